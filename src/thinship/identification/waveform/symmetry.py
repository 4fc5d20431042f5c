"""The passage about which the sources are most nearly alike fore and aft.

Seen from their middle, such sources have an amplitude that keeps one phase, and only changes sign.
A cloud can take those changes for another distance or speed. The amplitude's square has none.
"""

import math
from dataclasses import replace

import numpy as np

from thinship.identification.passage import Known, Passage
from thinship.identification.waveform.descent import Fit
from thinship.support.arrays import Complexes, Floats

#: The amplitude is looked at in this many waves.
_SAMPLES = 128
#: A wave's weight stops growing at this power over the noise's.
_CLEAR = 10.0
#: The search reaches this many cloud lengths along the track and across it.
_ALONG, _ACROSS = 1.3, 0.6
#: The changes of speed that are tried, by the radians that they turn short waves, up to this share.
_TURNS, _MOST_CHANGE = np.linspace(-2.6, 2.6, 27), 0.3


def symmetric_passage(cloud: Fit, known: Known, sign: int = 0) -> Passage:
    """The best of a grid of passages near the cloud's.

    The square has any phase, or a given `sign`. Only a supercritical ship's speed is changed.
    """
    segment, passage = cloud.segment, cloud.evidence.basis.passage
    frequency, square = _weighted_square(cloud)
    kx, ky = passage.waves(passage.rise(frequency))
    reach = min(cloud.length, 0.4 * segment.reach)
    later = _grid(_ALONG * reach, 0.3 / kx[-1])
    further = _grid(min(_ACROSS * reach, 0.2 * passage.distance), 0.7 / ky[-1])
    if known.time is not None:
        later = np.array([(known.time - passage.time) * passage.cutoff])
    if known.distance:
        further = np.zeros(1)
    cutoffs = passage.cutoff * np.exp(_changes_of_speed(passage, known))
    along, across = np.exp(2j * np.outer(kx, later)), np.exp(2j * np.outer(further, ky))

    def best_at(cutoff: float) -> tuple[float, Passage]:
        trial = replace(passage, cutoff=cutoff)
        turn = trial.phase(frequency) - passage.phase(frequency)
        sums = (square * np.exp(2j * turn) * across) @ along
        match = sign * sums.real if sign else np.abs(sums)
        row, column = np.unravel_index(match.argmax(), match.shape)
        lag = passage.lag + float(further[row]) / passage.cutoff**2
        time = passage.time + float(later[column]) / passage.cutoff
        return match.max(), replace(trial, lag=lag, time=time)

    return max(map(best_at, cutoffs), key=lambda each: each[0])[1]


def asymmetry(fit: Fit) -> float:
    """From 0, if the sources are alike fore and aft about the fit's middle, to 1.

    While small, it is √2 times the RMS of the amplitude's phase.
    """
    frequency, square = _weighted_square(fit)
    base, passage = fit.evidence.basis.passage, fit.passage
    turn = passage.phase(frequency) - base.phase(frequency) + frequency * (passage.time - base.time)
    return math.sqrt(max(1 - abs(square @ np.exp(2j * turn)) / np.abs(square).sum(), 0))


def _weighted_square(fit: Fit) -> tuple[Floats, Complexes]:
    """Frequencies, and at each the phase of the amplitude's square, with its weight as its size."""
    segment, basis, posterior = fit.segment, fit.evidence.basis, fit.posterior
    lowest = basis.passage.lowest * basis.passage.cutoff
    frequency = np.linspace(lowest, segment.frequency[-1], _SAMPLES)[1:]
    amplitude = basis.interpolate(posterior.amplitude, basis.passage.rise(frequency))
    clarity = np.abs(posterior.spectrum) ** 2 / posterior.noise
    weight = np.interp(frequency, segment.frequency, clarity / (_CLEAR + clarity))
    return frequency, weight * np.exp(2j * np.angle(amplitude))


def _grid(reach: float, step: float) -> Floats:
    return step * np.arange(-(reach // step), reach // step + 1)


def _changes_of_speed(passage: Passage, known: Known) -> Floats:
    """In the logarithm of the cutoff. None brings the ship down to the critical speed."""
    if passage.lowest or known.speed:
        return np.zeros(1)
    changes = _TURNS / max(passage.distance, _TURNS[-1] / _MOST_CHANGE)
    kept = [not replace(passage, cutoff=passage.cutoff * np.exp(each)).lowest for each in changes]
    return changes[kept]
