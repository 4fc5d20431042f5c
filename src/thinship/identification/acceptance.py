"""Whether to believe a fit: that it is a whole wake, fits well, and shows a length.

Only a wake's longest waves carry the ship's speed. Below the critical speed they are the transverse
waves, which meet the divergent ones at the cusp. Above the critical speed they are the waves that
feel the bottom. A record without them shows at most a sweep.
"""

from dataclasses import replace

import numpy as np

from thinship.identification import priors
from thinship.identification.findings import Reason
from thinship.identification.first_guess import DISTANCE_RANGE
from thinship.identification.likelihood import CLEAR_GAIN, noise_cost, smooth_power
from thinship.identification.optimiser import Fit, arriving_alike, diffuse_near, minimise
from thinship.identification.passage import Known, PassageTiming
from thinship.identification.priors import HULL_FORM
from thinship.support.arrays import Complexes, Floats

#: A wake must gain this much over steady noise: more than `CLEAR_GAIN`, as so many are tried.
_GAIN_OVER_NOISE = 30.0
#: A fit is poor if it leaves waves of more than this share of the wake's RMS.
POOR_FIT = 0.25

#: The record must start by this share of the front's x/y, and run on for this much more x/y behind
#: the front. In deep water that is from 2.2 to 4.4.
_AHEAD, _BEHIND = 0.78, 1.57
#: The far-field model needs the track to be this many diffuse spans away: about one hull length.
_NEAREST = 1.3
#: Nearer than this, in U²/g, a wake cannot be told from a train of waves that starts abruptly.
_LEAST_DISTANCE = 4.5
#: Sources longer than this multiple of the segment's `source_radius` are at the optimiser's bound.
_LONGEST_SPAN = 1.75
#: The transverse waves are counted through a gate that opens over this x/y behind the front.
_GATE = (0.27, 1.17)
#: Below this share of the spectrum's peak, one branch of the wake may be leakage from the other.
_FAINTEST = 1e-4
#: A sweep is modelled as a wake with this share of the g/U, which puts its cusp below the band.
_SWEEP_CUTOFF = 0.4
#: Above the critical speed a wake differs little from a sweep, so this gain over one is enough.
_SUPERCRITICAL_GAIN = 2.0

#: Sources shorter than this, in U²/g, interfere too little to show a length. That is at F > 0.8.
_SHORTEST_LENGTH = 1.55
#: If an interference minimum is seen, a hull need beat a single source by only this gain.
_GAIN_WITH_MINIMUM = 3.0
#: A minimum of the amplitude counts if it is below this share of the maxima on both sides.
_DIP = 0.6
#: Scattered sources this many standard deviations above their prior mean are too strong for a hull.
_IRREGULAR = 2.5


def stands_out(fit: Fit) -> bool:
    """Whether the fit beats steady noise that has the record's own spectrum."""
    segment = fit.segment
    as_noise = noise_cost(segment, smooth_power(segment, segment.spectrum))
    return as_noise - fit.cost > _GAIN_OVER_NOISE


def unexplained_share(fit: Fit) -> float:
    """The RMS of the unfitted waves that come with the wake, over the RMS of the wake.

    Waves that are already there ahead of the wake's front are background, and do not count.
    """
    segment, fitted = fit.segment, fit.posterior.spectrum
    wake, rest = np.abs(np.fft.ifft([fitted, segment.spectrum - fitted])) ** 2
    time = segment.start + segment.duration * np.arange(rest.size) / rest.size
    behind = time > fit.passage.front_time
    if not behind.any():
        return np.inf
    background = 4 * rest[~behind].mean() if not behind.all() else 0
    return float(np.sqrt(max(rest[behind].mean() - background, 0) / wake[behind].mean()))


def why_not_a_wake(diffuse: Fit) -> Reason | None:
    """Why this is not a whole wake, or None if it is one."""
    segment, passage = diffuse.segment, diffuse.passage
    first, last = (np.array([segment.start, segment.stop]) - passage.time) / passage.y_over_u
    if first > _AHEAD * passage.front[0] or last < passage.front[0] + _BEHIND:
        return Reason.FRONT_NOT_RECORDED
    nearest = max(0 if passage.is_supercritical else _LEAST_DISTANCE, _NEAREST * diffuse.length)
    if not nearest < passage.distance < DISTANCE_RANGE[1]:
        return Reason.DISTANCE_OUT_OF_RANGE
    needed = _SUPERCRITICAL_GAIN if passage.is_supercritical else CLEAR_GAIN
    if min(_branch_gains(diffuse)) < CLEAR_GAIN or _gain_over_sweep(diffuse) < needed:
        return Reason.NO_CUSP
    return None


def conflict_with(diffuse: Fit, known: Known) -> Reason | None:
    """Why this wake cannot have the given values, or None if it can."""
    passage, radius = diffuse.passage, diffuse.segment.source_radius
    if known.time is not None and abs(known.time - passage.time) * passage.cutoff > radius:
        return Reason.WRONG_TIME
    if known.length is not None and known.length / passage.length_unit > _LONGEST_SPAN * radius:
        return Reason.WRONG_LENGTH
    if not passage.site.allows(passage.cutoff):
        return Reason.WRONG_CURRENT
    return None


def _gain_over_sweep(diffuse: Fit) -> float:
    """By how much the fit beats a plain sweep whose divergent waves arrive at the same times."""
    sweep = arriving_alike(diffuse, _SWEEP_CUTOFF * diffuse.passage.cutoff, diffuse.passage.site)
    wide = replace(diffuse.segment, source_radius=_SWEEP_CUTOFF * diffuse.segment.source_radius)
    return diffuse_near(wide, sweep, Known(), _SWEEP_CUTOFF * diffuse.length).cost - diffuse.cost


def _bands(passage: PassageTiming) -> tuple[tuple[float, float], tuple[float, float]]:
    """The ranges of ωU/g of the long waves and of the divergent ones."""
    lowest, cusp = passage.transverse_frequency, passage.front[1]
    if not passage.is_supercritical:
        return (0.9 * lowest, (lowest + cusp) / 2), (1.14 * cusp, np.inf)
    feels_bottom = float(passage.water.frequency(1 / passage.water.depth))  # kh = 1
    return (0, feels_bottom), (feels_bottom, np.inf)


def _branch_gains(diffuse: Fit) -> tuple[float, float]:
    """The power that the fit explains, over the noise's, in the long and in the divergent waves.

    Transverse waves count only behind the cusp. A sweep has moved on from their frequency by then.
    """
    segment, passage = diffuse.segment, diffuse.passage
    noise = diffuse.posterior.noise + _FAINTEST * np.max(np.abs(segment.spectrum) ** 2)
    whole = long = np.array([segment.spectrum, segment.spectrum - diffuse.posterior.spectrum])
    if not passage.is_supercritical:
        time = segment.start + segment.duration * np.arange(noise.size) / noise.size
        opening = np.interp((time - passage.front_time) / passage.y_over_u, _GATE, [0, np.pi / 2])
        long = np.fft.fft(np.sin(opening) ** 2 * np.fft.ifft(whole))
    frequency = segment.frequency / passage.cutoff

    def gain(spectra: Complexes, low: float, high: float) -> float:
        before, after = np.abs(spectra) ** 2 / noise
        return float(np.sum(before - after, where=(low < frequency) & (frequency < high)))

    long_band, divergent_band = _bands(passage)
    return gain(long, *long_band), gain(whole, *divergent_band)


def shows_length(hull: Fit) -> bool:
    """Whether the bow and the stern interfere, so that a single source will not do."""
    if not _SHORTEST_LENGTH < hull.length < _LONGEST_SPAN * hull.segment.source_radius:
        return False
    gain = minimise(replace(hull, shape=priors.point), 30).cost - hull.cost
    return gain > (_GAIN_WITH_MINIMUM if interference_minima(hull).size else CLEAR_GAIN)


def is_irregular(hull: Fit) -> bool:
    """Whether the sources are far less smooth than any one hull's, as several hulls' would be."""
    scatter = (hull.parameters[HULL_FORM] - priors.FORM_MEAN) / priors.FORM_DEVIATIONS
    return hull.shape in priors.HULLS and scatter[0] > _IRREGULAR


def interference_minima(hull: Fit) -> Floats:
    """The frequencies, in rad/s, at the clear minima of the amplitude of the recorded waves."""
    segment, passage = hull.segment, hull.passage
    lowest = passage.transverse_frequency * passage.cutoff
    frequency = np.linspace(lowest, segment.frequency[-1], 2000)[1:]
    height = np.abs(hull.amplitude_at(passage.obliquity(frequency)))
    signal_to_noise = np.interp(frequency, segment.frequency, hull.posterior.signal_to_noise)
    recorded = passage.arrival(frequency) < segment.stop
    turns = np.flatnonzero(np.diff(np.diff(height) > 0)) + 1
    turns = np.concatenate([[0], turns, [height.size - 1]])
    minima = [
        here
        for before, here, after in zip(turns, turns[1:], turns[2:], strict=False)
        if height[here] < _DIP * min(height[before], height[after])
        and recorded[here]
        and min(signal_to_noise[before:here].max(), signal_to_noise[here:after].max()) > 2
    ]
    return frequency[minima]
