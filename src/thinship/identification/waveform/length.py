"""Whether the bow and the stern interfere enough to show a length, and where they cancel."""

from dataclasses import replace

import numpy as np

from thinship.identification.waveform import sources
from thinship.identification.waveform.descent import Fit, descend
from thinship.identification.waveform.misfit import CLEAR_GAIN
from thinship.identification.waveform.parameters import DETAILS
from thinship.support.arrays import Floats

#: A length is believed from this many U²/g (F = 0.8) up to this share of the reach.
_SHORTEST, LONGEST = 1.55, 1.75
#: If a minimum of the interference is seen, a hull need beat a single source by only this gain.
_GAIN_WITH_MINIMUM = 3.0
#: Waves up to this ωU/g show where the next minimum is, or that there is none.
_WIDE_BAND = 3.1
#: A minimum of the amplitude counts if it is this far below the maxima on both sides.
_DIP = 0.6
#: In standard deviations of the prior on a hull's roughness.
_RAGGED = 2.5


def shows_length(hull: Fit) -> bool:
    """Whether the bow and the stern interfere, so that a single source will not do."""
    if not _SHORTEST < hull.length < LONGEST * hull.segment.reach:
        return False
    minima = interference_minima(hull).size
    if not minima and highest_seen(hull) < _WIDE_BAND:
        return False
    singles = (sources.point, sources.dipole) if hull.evidence.basis.real else (sources.point,)
    gain = min(descend(replace(hull, shape=shape), 30).cost for shape in singles) - hull.cost
    return gain > (_GAIN_WITH_MINIMUM if minima else CLEAR_GAIN)


def is_ambiguous(hull: Fit) -> bool:
    """Whether other sources may well make the same waves, though they fit a little worse.

    A lone minimum could be the first of one hull, or the second of a longer one.
    """
    return is_ragged(hull) or (
        highest_seen(hull) < _WIDE_BAND and interference_minima(hull).size < 2
    )


def is_ragged(hull: Fit) -> bool:
    """Whether the sources are far rougher than any one hull's, as several hulls' would be."""
    roughness = (hull.parameters[DETAILS] - sources.USUAL_DETAILS) / sources.DETAIL_SPREADS
    return hull.shape in sources.HULLS and roughness[0] > _RAGGED


def highest_seen(fit: Fit) -> float:
    """ωU/g of the shortest waves that the fitted stretch holds."""
    frequency, passage = fit.segment.frequency, fit.passage
    arrived = frequency[passage.arrival(frequency) < fit.segment.stop] / passage.cutoff
    return float(arrived.max(initial=passage.front[1]))


def interference_minima(hull: Fit) -> Floats:
    """The frequencies, in rad/s, at the clear minima of the amplitude of the recorded waves."""
    segment, passage, posterior = hull.segment, hull.passage, hull.posterior
    frequency = np.linspace(passage.lowest * passage.cutoff, segment.frequency[-1], 2000)[1:]
    height = np.abs(hull.evidence.basis.interpolate(posterior.amplitude, passage.rise(frequency)))
    clarity = np.interp(
        frequency, segment.frequency, np.abs(posterior.spectrum) ** 2 / posterior.noise
    )
    recorded = passage.arrival(frequency) < segment.stop
    turns = np.flatnonzero(np.diff(np.diff(height) > 0)) + 1
    turns = np.concatenate([[0], turns, [height.size - 1]])
    minima = [
        here
        for before, here, after in zip(turns, turns[1:], turns[2:], strict=False)
        if height[here] < _DIP * min(height[before], height[after])
        and recorded[here]
        and min(clarity[before:here].max(), clarity[here:after].max()) > 2
    ]
    return frequency[minima]
