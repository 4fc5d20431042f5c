"""Arrivals, which are waves that stand out of the sea, and the detection of groups and drawdowns.

An arrival is a sweep, a group or a drawdown, before it is given to a boat. A group is several waves
of about one period that are far higher than the sea. A distant boat, a deep sensor, a slow logger
and a tank all cut a wake's sweep off, and leave only the group at its cusp. Three other things also
stand out of a sea, and are told from a group as follows:

    a glitch       is short, and broad in frequency
    a gust         raises ripples that are lower than the sea that they ride on
    a rising sea   was nearly as high just before

A drawdown is the single long trough that travels with a large ship in a channel. It is sought in
the record smoothed at each scale in turn. Swell and seiches have crests to match their troughs, a
tide is far too flat, and a sensor's dropout begins abruptly.
"""

import math
from bisect import bisect, insort
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np
from scipy import fft

from thinship.support.arrays import Floats
from thinship.surveys.sections import RecordSection, filtered, sea_rms

#: Two sweeps' slopes, or their ages, are the same if they agree within this share.
SAME_LINE = 0.25
#: A week has thousands of arrivals, so each is compared only with this many before and after it.
_NEIGHBOURS = 4
_BY_TIME = attrgetter("peak_time")


@dataclass(frozen=True, eq=False)
class Arrival:
    """Waves of a `kind` that stand out of a section. Times are in s.

    Attributes:
        core: The two times between which nearly all of their energy lies.
        band: The lowest and the highest frequency in the core, in Hz.
        peak_time, period, power: Where they have most energy, and their variance there in m².
        origin, slope: A sweep's waves of frequency f arrive at origin + slope × f.
    """

    kind: str
    score: float
    core: tuple[float, float]
    band: tuple[float, float]
    peak_time: float
    period: float
    power: float
    origin: float = -math.inf
    slope: float = 0.0

    def overlaps(self, other: "Arrival") -> bool:
        """Whether the highest waves of either arrival come within the core of the other."""
        pairs = (self, other), (other, self)
        return any(one.core[0] <= two.peak_time <= one.core[1] for one, two in pairs)

    def goes_on_as(self, other: "Arrival") -> bool:
        """Whether the other waves set out with this sweep, as its lobes and its reflections do."""
        origin = other.origin if other.slope else other.peak_time - self.slope / other.period
        age = max(self.peak_time, other.peak_time) - self.origin
        return bool(self.slope) and abs(origin - self.origin) < SAME_LINE * age

    def joined(self, other: "Arrival") -> "Arrival":
        """The better of two arrivals, stretched to cover both. Any sweep is better than a group."""
        best = max(self, other, key=lambda each: (each.slope > 0, each.score))
        core = min(self.core[0], other.core[0]), max(self.core[1], other.core[1])
        band = min(self.band[0], other.band[0]), max(self.band[1], other.band[1])
        return replace(best, core=core, band=band, power=max(self.power, other.power))


def neighbours(found: list[Arrival], new: Arrival) -> list[Arrival]:
    """The arrivals next to a new one, the best first, out of a list that is in order of time."""
    at = bisect(found, new.peak_time, key=_BY_TIME)
    return sorted(found[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS], key=lambda each: -each.score)


def add_or_join(found: list[Arrival], new: Arrival) -> None:
    """Put an arrival in its place in the list, as a part of any sweep that it belongs to."""
    if whole := next((each for each in neighbours(found, new) if each.goes_on_as(new)), None):
        found.remove(whole)
        new = whole.joined(new)
    insort(found, new, key=_BY_TIME)


#: Each band is an octave wide, with this many samples of its envelope in a period. The first is at
#: this share of the sample rate, and the others follow at steps of half an octave down.
_PER_PERIOD, _FIRST_BAND = 3, 1 / 3
#: A group's power is the median over this many periods, so that one or two waves count for nothing.
_SEVERAL = 5
#: A group's power is at least this multiple of the sea's in its band. A steady sea reaches that
#: with a chance under e⁻¹².
LEAST_SCORE = 12.0
#: The sea's power is the greater of its medians over these numbers of periods: before, and around.
_BEFORE, _AROUND = 49, 193
#: A glitch's peak is more than this multiple of the amplitude that it sustains in any one band.
_PEAKED = 2.0
#: A group has this share of its energy, beyond twice the sea's, within half an octave.
_NARROW = 0.6
#: A group's core lasts while its power is above this share of its greatest.
_CORE = 0.25


def with_groups(section: RecordSection, sweeps: Sequence[Arrival]) -> list[Arrival]:
    """The sweeps and, wherever there is none, the best group, in order of time."""
    found = list(sweeps)
    for group, sustained in sorted(_candidates(section), key=lambda each: -each[0].score):
        is_new = not any(each.overlaps(group) for each in neighbours(found, group))
        if is_new and _is_group(section, group, sustained):
            add_or_join(found, group)
    return found


def _candidates(section: RecordSection) -> Iterator[tuple[Arrival, float]]:
    """Each group that stands out in a band, with its sustained power. A wake has several."""
    from scipy.ndimage import median_filter
    from scipy.signal import find_peaks

    size = fft.next_fast_len(section.waves.size + round(section.level_period * section.rate), True)
    spectrum, span = fft.rfft(section.waves, size) / size, size / section.rate
    rounding = section.resolution**2 / 12 + 1e-30
    frequency = _FIRST_BAND * section.rate
    while 1 / frequency < min(section.longest_waves, (section.stop - section.start) / _SEVERAL):
        power = _band_power(spectrum, frequency * span)
        step = span / power.size
        power = power[: math.ceil((section.stop - section.start) / step)]
        sustained = median_filter(power, _SEVERAL * _PER_PERIOD, mode="constant")
        score = sustained / np.maximum(_sea_power(power), rounding)
        peaks, _ = find_peaks(sustained * (score > LEAST_SCORE), distance=_SEVERAL * _PER_PERIOD)
        for peak in peaks:
            sides = sustained[peak::-1], sustained[peak:]
            back, on = (
                np.argmax(np.r_[side[: _BEFORE * _PER_PERIOD], 0] < _CORE * sustained[peak])
                for side in sides
            )
            time, period = section.start + peak * step, 1 / frequency
            core = time - back * step - period, time + on * step + period
            band, top = (frequency / 2**0.5, frequency * 2**0.5), power[peak - back + 1 : peak + on]
            group = Arrival("group", float(score[peak]), core, band, time, period, top.max())
            yield group, sustained[peak]
        frequency /= 2**0.5


def _band_power(spectrum: np.ndarray, centre: float) -> Floats:
    """The variance from moment to moment, half the envelope squared, in the octave about a bin."""
    bins = np.arange(math.ceil(centre / 2), min(int(2 * centre) + 1, spectrum.size))
    band = spectrum[bins] * np.cos(np.pi / 2 * np.log2(bins / centre))
    count = fft.next_fast_len(round(_PER_PERIOD * centre))
    return 2 * np.abs(fft.ifft(band, count, norm="forward")) ** 2


def _sea_power(power: Floats) -> Floats:
    """A band's mean power without the wakes. Beyond the record's ends, it is the median."""
    from scipy.ndimage import median_filter

    each_period, lag = power[::_PER_PERIOD], (_BEFORE + _SEVERAL) // 2
    padded = np.pad(each_period, (lag, 0), constant_values=(usual := np.median(each_period)))
    before = median_filter(padded, _BEFORE, mode="constant", cval=usual)[:-lag]
    around = median_filter(each_period, _AROUND, mode="constant", cval=usual)
    return np.maximum(before, around).repeat(_PER_PERIOD)[: power.size] / math.log(2)


def _is_group(section: RecordSection, group: Arrival, sustained: float) -> bool:
    """Whether waves that sustain this power are neither a gust nor a glitch."""
    time, reach = group.peak_time, _SEVERAL * group.period
    wide = max(_AROUND * group.period, section.level_period) / 2
    around = section.waves[rows := section.rows(time - wide, time + wide)]
    long = filtered(around, 2 / (group.period * section.rate), "lowpass")  # without a short chop
    peak = np.abs(long[np.abs(section.time(rows) - time) < reach]).max() - (sea := sea_rms(long))
    if sustained < sea**2 or peak > _PEAKED * math.sqrt(2 * sustained):
        return False
    waves = section.waves[section.rows(group.core[0] - reach, group.core[1] + reach)]
    below = np.cumsum(np.abs(fft.rfft(waves, 4 * waves.size)) ** 2) / (2 * waves.size)
    frequency = fft.rfftfreq(4 * waves.size, 1 / section.rate)
    lows = np.geomspace(group.band[0] / 2**0.25, group.band[1] / 2**0.25, 9)
    within = np.diff(np.interp([lows, lows * 2**0.5], frequency, below), axis=0).max()
    return bool(within > _NARROW * np.sum(waves**2 - 2 * sea_rms(around) ** 2))


#: The range of D/gT², for a trough that is D deep and lasts for T at half that depth. D scales
#: with U²/g and T with L/U, so this is the channel's blockage times about the fourth power of F.
_FLATTEST, _STEEPEST = 2e-7, 1e-3
#: In samples at each scale: the range of T, the span whose median is still water, and the span
#: before the trough over which the sea is measured.
_WIDTHS, _STILL, _CALM = (3, 7), 65, 128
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
    kept = ~section.holes
    elevation = np.interp(time, time[kept], (section.waves + section.level)[kept])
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
            first = max(at - _CALM, 0)
            sea = max(sea_rms(fall[first : first + _CALM]), least)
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
