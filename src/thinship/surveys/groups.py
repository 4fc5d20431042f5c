"""Detecting groups: several waves of about one period that are far higher than the sea.

A distant boat, a deep sensor, a slow logger and a tank all cut a wake's sweep off, and leave only
the group at its cusp. Three other things stand out of a sea too, and each is known by what it is:

    a glitch       is short, and broad in frequency
    a gust         raises ripples that are lower than the sea that they ride on
    a rising sea   was nearly as high just before
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import fft

from thinship.support.arrays import Floats
from thinship.surveys.arrivals import Arrival, add_or_join, neighbours
from thinship.surveys.sections import RecordSection, filtered, sea_rms

#: Each band is an octave wide, with this many samples of its envelope in a period. The first is at
#: this share of the sample rate, and each other is half an octave below the last.
_PER_PERIOD, _FIRST_BAND = 3, 1 / 3
#: A group's power is the median over this many periods, so that one or two waves count for nothing.
_SEVERAL = 5
#: It must be this multiple of the sea's in its band. A steady sea's is so with a chance under e⁻¹².
LEAST_SCORE = 12.0
#: The sea's power is the greater of its medians over these numbers of periods: before, and around.
_BEFORE, _AROUND = 49, 193
#: A glitch's peak is more than this multiple of the amplitude that it keeps up in any one band.
_PEAKED = 2.0
#: A group has this share of its energy, beyond twice the sea's, within half an octave.
_NARROW = 0.6
#: A group's core lasts while its power is above this share of its greatest.
_CORE = 0.25


def with_groups(section: RecordSection, sweeps: Sequence[Arrival]) -> list[Arrival]:
    """The sweeps and, wherever there is none, the best group, in order of time."""
    found = list(sweeps)
    for group, kept_up in sorted(_candidates(section), key=lambda each: -each[0].score):
        is_new = not any(each.overlaps(group) for each in neighbours(found, group))
        if is_new and _is_group(section, group, kept_up):
            add_or_join(found, group)
    return found


def _candidates(section: RecordSection) -> Iterator[tuple[Arrival, float]]:
    """What stands out in each band, and the power that it keeps up. A wake shows in several."""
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
        kept_up = median_filter(power, _SEVERAL * _PER_PERIOD, mode="constant")
        score = kept_up / np.maximum(_sea_power(power), rounding)
        for peak in find_peaks(kept_up * (score > LEAST_SCORE), distance=_SEVERAL * _PER_PERIOD)[0]:
            sides = kept_up[peak::-1], kept_up[peak:]
            back, on = (
                np.argmax(np.r_[side[: _BEFORE * _PER_PERIOD], 0] < _CORE * kept_up[peak])
                for side in sides
            )
            time, period = section.start + peak * step, 1 / frequency
            core = time - back * step - period, time + on * step + period
            band, top = (frequency / 2**0.5, frequency * 2**0.5), power[peak - back + 1 : peak + on]
            group = Arrival("group", float(score[peak]), core, band, time, period, top.max())
            yield group, kept_up[peak]
        frequency /= 2**0.5


def _band_power(spectrum: np.ndarray, centre: float) -> Floats:
    """The variance from moment to moment, half the envelope squared, in the octave about a bin."""
    bins = np.arange(math.ceil(centre / 2), min(int(2 * centre) + 1, spectrum.size))
    band = spectrum[bins] * np.cos(np.pi / 2 * np.log2(bins / centre))
    count = fft.next_fast_len(round(_PER_PERIOD * centre))
    return 2 * np.abs(fft.ifft(band, count, norm="forward")) ** 2


def _sea_power(power: Floats) -> Floats:
    """A band's mean power without the wakes. Beyond the record's ends it is as usual."""
    from scipy.ndimage import median_filter

    each_period, lag = power[::_PER_PERIOD], (_BEFORE + _SEVERAL) // 2
    padded = np.pad(each_period, (lag, 0), constant_values=(usual := np.median(each_period)))
    before = median_filter(padded, _BEFORE, mode="constant", cval=usual)[:-lag]
    around = median_filter(each_period, _AROUND, mode="constant", cval=usual)
    return np.maximum(before, around).repeat(_PER_PERIOD)[: power.size] / math.log(2)


def _is_group(section: RecordSection, group: Arrival, kept_up: float) -> bool:
    """Whether waves that keep up this power are neither a gust's nor a glitch's."""
    time, reach = group.peak_time, _SEVERAL * group.period
    wide = max(_AROUND * group.period, section.level_period) / 2
    around = section.waves[rows := section.rows(time - wide, time + wide)]
    long = filtered(around, 2 / (group.period * section.rate), "lowpass")  # without a short chop
    peak = np.abs(long[np.abs(section.time(rows) - time) < reach]).max() - (sea := sea_rms(long))
    if kept_up < sea**2 or peak > _PEAKED * math.sqrt(2 * kept_up):
        return False
    waves = section.waves[section.rows(group.core[0] - reach, group.core[1] + reach)]
    below = np.cumsum(np.abs(fft.rfft(waves, 4 * waves.size)) ** 2) / (2 * waves.size)
    frequency = fft.rfftfreq(4 * waves.size, 1 / section.rate)
    lows = np.geomspace(group.band[0] / 2**0.25, group.band[1] / 2**0.25, 9)
    within = np.diff(np.interp([lows, lows * 2**0.5], frequency, below), axis=0).max()
    return bool(within > _NARROW * np.sum(waves**2 - 2 * sea_rms(around) ** 2))
