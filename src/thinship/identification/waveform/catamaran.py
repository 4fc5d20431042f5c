"""Two hulls side by side, whose waves are those of one times 2 cos(ky s/2).

That factor cancels waves just as a bow and a stern do, so a fit of one hull takes it for length.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import ndimage

from thinship.identification.passage import Known
from thinship.identification.waveform.descent import Fit, descend
from thinship.identification.waveform.ends import fit_hulls
from thinship.identification.waveform.parameters import ENVELOPE, LENGTH, SPACING
from thinship.support.arrays import Floats

#: The range of spacings s, and the lengths, that are tried, over that of a cloud that spans both.
_SPACINGS, _LENGTHS = (0.1, 1.0), (0.45, 0.9)
_CANDIDATES, _STARTS = 3, 2
#: The amplitude is looked at in this many waves, and levelled over this many either way.
_SAMPLES, _LEVELLING = 600, 40


def fit_catamarans(cloud: Fit, known: Known) -> list[Fit]:
    """Pairs of hulls near the cloud, best first, if a pair of clouds fits better than the one."""
    starts = [
        _twins(cloud, each, length) for each in _likely_spacings(cloud) for length in _LENGTHS
    ]
    starts.sort(key=lambda fit: fit.cost)
    twins = min([cloud, *(descend(each, 6) for each in starts[:_STARTS])], key=lambda fit: fit.cost)
    return [] if twins is cloud else fit_hulls(twins, known)


def _likely_spacings(cloud: Fit) -> Floats:
    """The s, over the cloud's length, for which the amplitude's square most follows cos(ky s)."""
    rise = np.linspace(0, cloud.passage.rise(cloud.segment.frequency[-1]), _SAMPLES + 1)[1:]
    power = np.abs(cloud.evidence.basis.interpolate(cloud.posterior.amplitude, rise)) ** 2
    ripple = power / ndimage.gaussian_filter1d(power, _LEVELLING) - 1
    turns = cloud.passage.waves(rise)[1] * cloud.length
    spacings = np.arange(*_SPACINGS, 0.3 / turns[-1])
    match = np.cos(np.outer(spacings, turns)) @ ripple
    peaks = np.flatnonzero(match == ndimage.maximum_filter1d(match, 3))
    return spacings[peaks[np.argsort(-match[peaks])[:_CANDIDATES]]]


def _twins(cloud: Fit, spacing: float, length: float) -> Fit:
    parameters = cloud.parameters.copy()
    parameters[SPACING] = spacing * math.exp(parameters[LENGTH])
    parameters[LENGTH] += math.log(length)
    parameters[ENVELOPE] += math.log(2) / 2  # the mean of cos² is a half
    return replace(cloud, parameters=parameters, cost=cloud.evidence.cost(cloud.shape, parameters))
