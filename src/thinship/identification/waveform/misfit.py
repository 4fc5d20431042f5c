"""How much of a segment a fit explains, and how much it leaves."""

import numpy as np

from thinship.identification.waveform.descent import Fit
from thinship.identification.waveform.noise import noise_cost, smooth_power

#: The gain by which one account of the waves is clearly better than another.
CLEAR_GAIN = 12.0
#: The gain by which a wake must beat steady noise. It is more, as so many passages are tried.
_OVER_NOISE = 30.0
#: A fit is poor if it leaves waves of more than this share of the wake's RMS.
POOR_FIT = 0.25


def stands_out(fit: Fit) -> bool:
    """Whether the fit beats steady noise that has the record's own spectrum."""
    segment = fit.segment
    return noise_cost(segment, smooth_power(segment, segment.spectrum)) - fit.cost > _OVER_NOISE


def unexplained_share(fit: Fit) -> float:
    """The RMS of the unfitted waves that come with the wake, over the RMS of the wake.

    What is already there ahead of its front is background, and does not count.
    """
    segment, fitted = fit.segment, fit.posterior.spectrum
    wake, rest = np.abs(np.fft.ifft([fitted, segment.spectrum - fitted])) ** 2
    time = segment.start + segment.duration * np.arange(rest.size) / rest.size
    behind = time > fit.passage.front_time
    if not behind.any():
        return np.inf
    background = 4 * rest[~behind].mean() if not behind.all() else 0
    return float(np.sqrt(max(rest[behind].mean() - background, 0) / wake[behind].mean()))
