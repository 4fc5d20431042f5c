"""Whether a fit is a wake at all, whether it shows a length, and how well it explains the record."""

from dataclasses import replace

import numpy as np

from thinship.arrays import Floats
from thinship.identification import sources
from thinship.identification.descent import Fit, descend
from thinship.identification.evidence import noise_cost, smooth_power
from thinship.identification.fit import Known, cloud_near
from thinship.identification.focus import DISTANCE_RANGE
from thinship.identification.passage import slope_of

#: The log likelihoods by which a wake must beat steady noise and a plain sweep in frequency, and
#: by which a hull must beat a single source.
_OVER_NOISE, _OVER_SWEEP, _OVER_POINT = 30.0, 12.0, 4.0
#: The record must cover this range of x/y, which has the cusp at 2.83.
_COVERED = (2.2, 4.0)
#: A sweep is a wake whose fold is this much lower, and so out of the way.
_SWEEP_CUTOFF = 0.4
#: A minimum of the amplitude counts if it is this far below the maxima on both sides.
_DIP = 0.6


def objection(cloud: Fit) -> str | None:
    """Why this is not a wake, or None if it is one."""
    segment, passage = cloud.evidence.segment, cloud.passage
    if noise_cost(segment, smooth_power(segment, segment.spectrum)) - cloud.cost < _OVER_NOISE:
        return "nothing stands out of the steady waves and noise along a wake's dispersion curve"
    ends = (segment.start + np.array([0, segment.duration]) - passage.time) / passage.crossing
    if ends[0] > _COVERED[0] or ends[1] < _COVERED[1]:
        return "the record does not run from before a wake's leading waves until well after them"
    if not DISTANCE_RANGE[0] < passage.distance < DISTANCE_RANGE[1]:
        return "the waves are not dispersed as those of a passing ship are"
    if _sweep_cost(cloud) - cloud.cost < _OVER_SWEEP:
        return "the waves do not show the fold where a wake's two branches meet"
    return None


def _sweep_cost(cloud: Fit) -> float:
    """The cost of waves whose frequency rises evenly, like those from a distant splash."""
    segment, passage = cloud.evidence.segment, cloud.passage
    wide = replace(segment, reach=_SWEEP_CUTOFF * segment.reach)
    sweep = replace(passage, cutoff=_SWEEP_CUTOFF * passage.cutoff)
    return cloud_near(wide, sweep, Known()).cost


def shows_length(hull: Fit) -> bool:
    """Whether the bow and the stern interfere, so that a single source will not do."""
    single = descend(replace(hull, shape=sources.point), 30)
    return single.cost - hull.cost > _OVER_POINT


def unexplained_share(fit: Fit) -> float:
    """The RMS of the unfitted waves that come with the wake, over the RMS of the wake.

    What is already there ahead of the cusp is background, and does not count.
    """
    segment = fit.evidence.segment
    fitted = fit.evidence.posterior(fit.shape, fit.parameters).spectrum
    wake, rest = np.abs(np.fft.ifft([fitted, segment.spectrum - fitted])) ** 2
    time = segment.start + segment.duration * np.arange(rest.size) / rest.size
    behind = time > fit.passage.cusp_time
    background = 4 * rest[~behind].mean() if not behind.all() else 0
    return float(np.sqrt(max(rest[behind].mean() - background, 0) / wake[behind].mean()))


def interference_minima(hull: Fit) -> Floats:
    """tan ψ at the clear minima of the fitted amplitude, among the waves that were recorded."""
    evidence, passage = hull.evidence, hull.passage
    segment, posterior = evidence.segment, evidence.posterior(hull.shape, hull.parameters)
    secants = np.linspace(1, segment.frequency[-1] / passage.cutoff, 2000)[1:]
    height = np.abs(evidence.basis.interpolate(posterior.amplitude, secants))
    clarity = np.interp(
        secants * passage.cutoff,
        segment.frequency,
        np.abs(posterior.spectrum) ** 2 / posterior.noise,
    )
    recorded = passage.curve(slope_of(secants))[0] < segment.start + segment.duration
    turns = np.flatnonzero(np.diff(np.diff(height) > 0)) + 1
    turns = np.concatenate([[0], turns, [height.size - 1]])
    minima = [
        here
        for before, here, after in zip(turns, turns[1:], turns[2:], strict=False)
        if height[here] < _DIP * min(height[before], height[after])
        and recorded[here]
        and min(clarity[before:here].max(), clarity[here:after].max()) > 2
    ]
    return slope_of(secants[minima])
