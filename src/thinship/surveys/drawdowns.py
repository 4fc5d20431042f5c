"""Detecting drawdowns: the single long trough that travels with a large ship in a channel.

It is sought in the record smoothed at each scale in turn. Swell and seiches have crests to match
their troughs, a tide is far too flat, and a sensor's dropout begins abruptly.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from thinship.support.arrays import Floats
from thinship.surveys.sections import RecordSection, filtered, sea_rms

#: The range of D/gT², for a trough that is D deep and lasts for T at half that depth. D scales
#: with U²/g and T with L/U, so this is the channel's blockage times about the fourth power of F.
_FLATTEST, _STEEPEST = 2e-7, 1e-3
#: In samples at each scale: the range of T, the span whose median is still water, and the span
#: before the trough over which the sea is measured.
_WIDTHS, _STILL, _BEFORE = (3, 7), 65, 128
#: A trough is this many of the sea's standard deviations deep, and this many times any crest
#: within `_BESIDE` times T.
_RARE, _ONE_SIDED, _BESIDE = 6.0, 2.0, 2.0
#: Waves shorter than this share of T are no part of a drawdown.
_SHORT = 0.5


@dataclass(frozen=True)
class Drawdown:
    """A trough that is `depth` m below still water at `time`, and half as deep for `width` s."""

    time: float
    width: float
    depth: float
    score: float

    @property
    def span(self) -> tuple[float, float]:
        return self.time - self.width, self.time + self.width

    @property
    def longest_waves(self) -> float:
        """The longest period, in s, of the short waves that may ride on this trough."""
        return _SHORT * self.width


def find_drawdowns(section: RecordSection, gravity: float) -> list[Drawdown]:
    """The drawdowns, in order of time."""
    from scipy.signal import resample_poly

    time = section.time(slice(0, section.waves.size))
    elevation = np.interp(
        time, time[~section.holes], (section.waves + section.level)[~section.holes]
    )
    least = max(section.resolution, 1e-9 * np.ptp(elevation), 1e-30)
    mean = elevation.mean()
    smooth, step, found = elevation - mean, 1 / section.rate, []
    while smooth.size > _STILL:
        smooth, step = resample_poly(smooth, 1, 2, padtype="line"), 2 * step
        for at, width, still, score in _troughs(smooth, least):
            trough = Drawdown(section.start + at * step, width * step, still - smooth[at], score)
            steepness = trough.depth / (gravity * trough.width**2)
            around = section.rows(trough.time - _STILL * step, trough.time + _STILL * step)
            if _FLATTEST < steepness < _STEEPEST and trough.depth > sea_rms(section.waves[around]):
                found += _measured(section, elevation, still + mean, trough)
    distinct: list[Drawdown] = []
    for trough in sorted(found, key=lambda each: -each.width):
        if not any(each.span[0] < trough.time < each.span[1] for each in distinct):
            distinct.append(trough)
    return sorted(distinct, key=lambda each: each.time)


def _troughs(smooth: Floats, least: float) -> Iterator[tuple[int, float, float, float]]:
    """The sample, width, still water and score of each trough that stands out at one scale."""
    from scipy.ndimage import median_filter
    from scipy.signal import find_peaks

    still = median_filter(smooth, _STILL, mode="mirror")
    fall = still - smooth
    peaks, shape = find_peaks(np.maximum(fall, 0), _RARE * least, width=_WIDTHS)
    for at, width in zip(peaks, shape["widths"], strict=True):
        reach = round(_BESIDE * width)
        if not reach <= at < fall.size - reach:
            continue
        if fall[at] > -_ONE_SIDED * fall[at - reach : at + reach + 1].min():
            first = max(at - _BEFORE, 0)
            sea = max(sea_rms(fall[first : first + _BEFORE]), least)
            if fall[at] > _RARE * sea:
                yield at, width, still[at], float(fall[at] / sea) ** 2 / 2


def _measured(
    section: RecordSection, elevation: Floats, still: float, rough: Drawdown
) -> list[Drawdown]:
    """The trough with its depth and time from every sample, unless it is a dropout."""
    rows = section.rows(rough.time - 3 * rough.width, rough.time + 3 * rough.width)
    steps = np.abs(np.diff(elevation[rows]))
    if steps.max() > max(rough.depth / 2, 4 * np.percentile(steps, 90)):
        return []
    long = filtered(elevation[rows], 1 / (rough.longest_waves * section.rate), "lowpass")
    time = section.time(rows)
    lowest = np.where(np.abs(time - rough.time) < rough.width, long, np.inf).argmin()
    return [replace(rough, time=float(time[lowest]), depth=float(still - long[lowest]))]


def without_drawdowns(section: RecordSection, drawdowns: Sequence[Drawdown]) -> RecordSection:
    """The section with only the short waves around each drawdown."""
    from scipy.signal.windows import tukey

    waves = section.waves.copy() if drawdowns else section.waves
    for each in drawdowns:
        rows = section.rows(each.time - 8 * each.width, each.time + 8 * each.width)
        long = filtered(waves[rows], 1 / (each.longest_waves * section.rate), "lowpass")
        waves[rows] -= long * tukey(long.size) * ~section.holes[rows]
    return replace(section, waves=waves)
