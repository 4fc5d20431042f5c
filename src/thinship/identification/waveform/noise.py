"""The noise: Gaussian and steady, with any smooth spectrum.

So a background sea counts only at its own frequencies.
"""

import numpy as np
from scipy import ndimage

from thinship.identification.waveform.segment import Segment
from thinship.support.arrays import Complexes, Floats

#: The noise spectrum is averaged over about this many bins either way.
_NOISE_BINS = 5
#: No record is trusted beyond this share of its mean power.
_NOISE_FLOOR = 1e-4


def smooth_power(segment: Segment, residual: Complexes, freedom: Floats | None = None) -> Floats:
    """A noise spectrum from a residual, in which each bin has kept the share `freedom`."""
    power = ndimage.gaussian_filter1d(np.abs(residual) ** 2, _NOISE_BINS)
    if freedom is not None:
        power /= np.maximum(ndimage.gaussian_filter1d(freedom, _NOISE_BINS), 0.1)
    return power + _NOISE_FLOOR * np.mean(np.abs(segment.spectrum) ** 2)


def noise_cost(segment: Segment, noise: Floats) -> float:
    """The cost of the segment as noise alone."""
    return float(np.sum(np.abs(segment.spectrum) ** 2 / noise + np.log(noise)))
