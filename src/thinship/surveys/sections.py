"""A long record as the survey holds it: in sections between long gaps, with the tide taken off.

The survey has no constant in seconds or metres, so a tank's record gives the rows that it would at
full scale. It counts in samples, in periods of the waves at hand, and in the `level_period`.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from thinship.records.cleaning import resolution, slow_level
from thinship.records.record import Record
from thinship.records.spectra import joined
from thinship.support.arrays import Floats

#: A rise and fall of height H and period T is too flat to be a wave if H/gT² is below this.
_FLATTEST = 3.4e-6
#: Still water stands in for a gap of up to this share of the level's period, so a wake may span it.
_LONGEST_HOLE = 1 / 3
#: The level's period is at least the first of these, in samples. With twice the second or more,
#: the record is thinned out.
_FEWEST_SAMPLES, _ENOUGH_SAMPLES = 32, 4096


@dataclass(frozen=True, eq=False)
class RecordSection:
    """A part of a record that has no long gap, sampled at a `rate` in Hz from `start` on.

    The elevation in m is split into a slow `level`, such as the tide, and the `waves` about it,
    at the `level_period` in s. `holes` marks the samples in short gaps, where the waves are 0.
    """

    waves: Floats
    level: Floats
    holes: np.ndarray
    rate: float
    start: float
    level_period: float

    @property
    def stop(self) -> float:
        return self.start + (self.waves.size - 1) / self.rate

    @property
    def longest_waves(self) -> float:
        """The longest period, in s, that the level leaves whole."""
        return self.level_period / 4

    @cached_property
    def resolution(self) -> float:
        """The step to which the record was rounded, in m."""
        return resolution(self.waves)

    def rows(self, start: float, stop: float) -> slice:
        """The samples that there are between two times."""
        first, last = ((time - self.start) * self.rate for time in (start, stop))
        return slice(max(math.ceil(first), 0), min(max(math.floor(last) + 1, 0), self.waves.size))

    def time(self, rows: slice) -> Floats:
        return self.start + np.arange(rows.start, rows.stop) / self.rate

    def changes(self, rows: slice = slice(None)) -> Floats:
        """The step from each sample to the next, whose spectrum is flatter than the waves'."""
        waves, holes = self.waves[rows], self.holes[rows]
        steps = np.diff(waves, append=waves[-1])
        steps[holes | np.roll(holes, -1)] = 0
        return steps


def level_period(records: Sequence[Record], gravity: float) -> float:
    """The period in s beyond which even the record's highest waves would be too flat to be waves.

    It is 60 s if they are 0.12 m high, and 17 s if they are 10 mm. It is rounded to two figures in
    samples, so that a little more or less of a record seldom changes it.
    """
    rate = max(record.sample_rate for record in records)
    period = least = _FEWEST_SAMPLES / rate
    for _ in range(3):  # the height is that within one such period, which leaves the tide out
        height = max(np.ptp(block_extremes(record, period), axis=0).max() for record in records)
        period = max(math.sqrt(height / (gravity * _FLATTEST)), least)
    return float(f"{period * rate:.2g}") / rate


def block_extremes(record: Record, duration: float) -> Floats:
    """The least and the greatest elevation in each block of this many s, as two rows."""
    firsts = np.arange(0, record.time.size, max(round(duration * record.sample_rate), 1))
    return np.array([each.reduceat(record.elevation, firsts) for each in (np.minimum, np.maximum)])


def split_into_sections(records: Sequence[Record], period: float) -> Iterator[RecordSection]:
    """Join the stretches of a record that only short gaps keep apart, and find its level."""
    first, hole = 0, _LONGEST_HOLE * period
    for end in range(1, len(records) + 1):
        if end == len(records) or records[end].time[0] - records[end - 1].time[-1] > hole:
            yield _section(records[first:end], period)
            first = end


def _section(records: Sequence[Record], period: float) -> RecordSection:
    from scipy.signal import resample_poly

    levels = [replace(r, elevation=slow_level(r.elevation, r.sample_rate, period)) for r in records]
    (time, elevation), (_, level) = joined(records), joined(levels)
    rate, holes = (time.size - 1) / float(time[-1] - time[0]), np.isnan(level)
    waves = np.where(holes, 0, elevation - level)
    if (thinning := int(min(rate * period, time.size) / _ENOUGH_SAMPLES)) > 1:
        waves = resample_poly(waves, 1, thinning)
        level, holes, rate = level[::thinning], holes[::thinning], rate / thinning
    return RecordSection(waves, level, holes, rate, float(time[0]), period)


def sea_rms(waves: Floats) -> float:
    """The RMS of a Gaussian sea, from a median that ignores the wakes in it."""
    return float(np.median(np.abs(waves))) / 0.6745


def filtered(values: Floats, cycles_per_sample: float, kind: str) -> Floats:
    """A "lowpass" or a "highpass" that shifts no phase."""
    from scipy.signal import sosfiltfilt

    reach = min(values.size - 1, round(3 / cycles_per_sample))
    return sosfiltfilt(_filter(float(f"{cycles_per_sample:.6g}"), kind), values, padlen=reach)


@lru_cache(maxsize=1024)
def _filter(cycles_per_sample: float, kind: str) -> Floats:
    """Designing a filter takes longer than applying it, and the same few come up again."""
    from scipy.signal import butter

    return butter(4, min(2 * cycles_per_sample, 0.95), kind, output="sos")
