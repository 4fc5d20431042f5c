"""A long record as the survey holds it: in sections between long gaps, with the tide taken off.

The survey has no constant in seconds or metres, so a tank's record gives the rows that it would at
full scale. It counts in samples, in periods of the waves at hand, and in the `level_period`.

The second half of this file finds what a record cannot show: short waves, clipped crests, and the
times when its gauge was dry.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from thinship.records.cleaning import resolution, slow_level
from thinship.records.conversion import SLOWEST_RATE
from thinship.records.record import Record, records_between
from thinship.records.spectra import joined
from thinship.support.arrays import Floats
from thinship.support.notices import Notes

#: A rise and fall of height H and period T is too flat to be a wave if H/gT² is below this.
_FLATTEST = 3.4e-6
#: Still water stands in for a gap of up to this share of the level's period, so a wake may span it.
_LONGEST_HOLE = 1 / 3
#: The level's period has at least the first number of samples. If it has twice the second number
#: or more, the record is thinned out.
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
        """The samples between two times, as far as the section reaches."""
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
    """The values after a "lowpass" or a "highpass" filter that shifts no phase."""
    from scipy.signal import sosfiltfilt

    reach = min(values.size - 1, round(3 / cycles_per_sample))
    return sosfiltfilt(_filter(float(f"{cycles_per_sample:.6g}"), kind), values, padlen=reach)


@lru_cache(maxsize=1024)
def _filter(cycles_per_sample: float, kind: str) -> Floats:
    """Designing a filter takes longer than applying it, and the same few come up again."""
    from scipy.signal import butter

    return butter(4, min(2 * cycles_per_sample, 0.95), kind, output="sos")


#: The shortest window of a spectrogram that is searched for sweeps, in samples.
SHORTEST_WINDOW = 20
#: The fewest samples without a gap in which a wake could show.
_SHORTEST_RECORD = 3 * SHORTEST_WINDOW
#: Small boats make waves of down to this period, in s. It affects only a warning.
_SMALL_BOATS = 1.0
#: A dry gauge's readings vary by less than this share of their usual range. They also lie within
#: this share of the record's range from its lowest value.
_DRY = 0.1
#: A gauge has met its limit if the record's extreme value has over twice as many samples as this
#: many of the next values together.
_NEXT_VALUES = 3
#: Each flag of a wake, with the code and the words of its warning.
_MEANINGS = {
    "clipped": ("wake-clipped", "clipped"),
    "dry": ("wake-cut-by-drying", "cut off by the gauge's drying"),
    "gap": ("wake-cut-by-gap", "cut by a gap or by an end of the record"),
}


def check_scannable(
    records: Sequence[Record], sections: Sequence[RecordSection], notes: Notes
) -> None:
    """Refuse a record that is too short or too slowly sampled for any wake to show."""
    count, rate = max(each.waves.size for each in sections), max(r.sample_rate for r in records)
    if rate < 0.99 * SLOWEST_RATE or count < _SHORTEST_RECORD:
        raise notes.error(
            f"has at most {count:,} samples without a gap, at {rate:.3g} Hz, and a survey needs "
            f"{_SHORTEST_RECORD} at {SLOWEST_RATE:g} Hz or more; check `time_unit` and `max_gap`"
        )


def shortest_period(records: Sequence[Record], notes: Notes) -> float:
    """The shortest period, in s, that the sample rate and a pressure sensor's depth let through."""
    record = max(records, key=lambda each: each.time.size)
    period, cause = 2 / record.sample_rate, f"At {record.sample_rate:.3g} Hz"
    if record.cutoff and 1 / record.cutoff > period:
        period, cause = 1 / record.cutoff, "From the sensor's depth"
    text = f"{cause} the record shows no waves shorter than {period:.2g} s"
    if period > 1.01 * _SMALL_BOATS:
        notes.doubt(
            "short-waves-lost",
            f"{text}, so small boats may be missed, and heights and the boats' share of the "
            "energy may be too low.",
            shortest_period_s=period,
        )
    else:
        notes.add(f"{text}.")
    return period


@dataclass(frozen=True, eq=False)
class Losses:
    """The times, in order, at which a gauge was `clipped` and at which it was `dry`."""

    clipped: Floats
    dry: Floats

    def wet_time(self, record: Record) -> float:
        first = self.dry.searchsorted(record.time[0])
        end = self.dry.searchsorted(record.time[-1], "right")
        return float(record.time.size - (end - first)) / record.sample_rate

    def flags(self, start: float, stop: float) -> tuple[str, ...]:
        times = {"clipped": self.clipped, "dry": self.dry}
        return tuple(flag for flag, at in times.items() if np.ptp(at.searchsorted([start, stop])))


def wet_parts(
    records: Sequence[Record], period: float, notes: Notes
) -> tuple[list[Record], Losses]:
    """The record without its spells of a `period` or more out of the water, and what it lost.

    Troughs that are cut off at one value count as dry. If crests are cut off too, both are clipped.
    """
    tops, bottoms = (_at_limit(records, sign) for sign in (1, -1))
    blocks = [block_extremes(record, period) for record in records]
    low, high = np.hstack(blocks)
    still, floor = _DRY * np.percentile(high - low, 75), low.min() + _DRY * (high.max() - low.min())
    parts: list[Record] = []
    lost = [bottoms[: 0 if tops.size else None]]
    for record, (low, high) in zip(records, blocks, strict=True):
        dry = (high - low <= still) & (high < floor)
        dry = dry.repeat(max(round(period * record.sample_rate), 1))[: record.time.size]
        lost.append(record.time[dry])
        parts += _runs(record, ~dry) if dry.any() else [record]
    losses = Losses(np.union1d(tops, bottoms) if tops.size else tops, np.unique(np.hstack(lost)))
    if losses.dry.size:
        notes.add(
            f"The gauge seems dry for {losses.dry.size / records[0].sample_rate:.4g} s, first at "
            f"{losses.dry[0]:.10g} s, which do not count as record."
        )
    return parts or list(records), losses


def _at_limit(records: Sequence[Record], sign: int) -> Floats:
    """The times of the highest value, or with a sign of −1 the lowest, if samples pile up there."""
    values = sign * np.concatenate([record.elevation for record in records])
    extreme = values == values.max()
    rest, following = values[~extreme], 0
    for _ in range(_NEXT_VALUES):
        lower = rest < rest.max(initial=-np.inf)
        rest, following = rest[lower], following + int(np.count_nonzero(~lower))
    if not rest.size or np.count_nonzero(extreme) <= 2 * following:
        return np.zeros(0)
    return np.concatenate([record.time for record in records])[extreme]


def _runs(record: Record, kept: np.ndarray) -> Iterator[Record]:
    for first, end in np.flatnonzero(np.diff(np.r_[False, kept, False])).reshape(-1, 2):
        if end - first > 1:
            yield from records_between(record, record.time[first], record.time[end - 1])


def warn_of_flags(flags: Sequence[tuple[str, ...]], notes: Notes) -> None:
    """A warning for each flag that any of the rows has."""
    for flag, (code, meaning) in _MEANINGS.items():
        if count := sum(flag in each for each in flags):
            notes.doubt(
                code,
                f"{count} wake{' is' if count == 1 else 's are'} {meaning}, and may have been "
                f'higher than recorded (see "{flag}" under `flags`).',
                wakes=count,
            )
