"""What a record cannot show: short waves, clipped crests, and the time that its gauge was dry."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from thinship.records.conversion import SLOWEST_RATE
from thinship.records.record import Record
from thinship.support.arrays import Floats
from thinship.support.notices import Notes
from thinship.surveys.sections import RecordSection, block_extremes
from thinship.surveys.sweeps import SHORTEST_WINDOW

#: The fewest samples without a gap in which a wake could show.
_FEWEST_SAMPLES = 3 * SHORTEST_WINDOW
#: Small boats make waves of down to this period, in s. It decides a warning, and never a row.
_SMALL_BOATS = 1.0
#: A dry gauge's readings vary by less than this share of what is usual, and lie within this share
#: of the record's range from its lowest.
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
    if rate < 0.99 * SLOWEST_RATE or count < _FEWEST_SAMPLES:
        raise notes.error(
            f"has at most {count:,} samples without a gap, at {rate:.3g} Hz, and a survey needs "
            f"{_FEWEST_SAMPLES} at {SLOWEST_RATE:g} Hz or more; check `time_unit` and `max_gap`"
        )


def shortest_period(records: Sequence[Record], notes: Notes) -> float:
    """That which the sample rate and a pressure sensor's depth let through, in s."""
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
        first, end = (
            self.dry.searchsorted(record.time[0]),
            self.dry.searchsorted(record.time[-1], "right"),
        )
        return float(record.time.size - (end - first)) / record.sample_rate

    def flags(self, start: float, stop: float) -> tuple[str, ...]:
        times = {"clipped": self.clipped, "dry": self.dry}
        return tuple(flag for flag, at in times.items() if np.ptp(at.searchsorted([start, stop])))


def wet_parts(
    records: Sequence[Record], period: float, notes: Notes
) -> tuple[list[Record], Losses]:
    """The record without its spells of a `period` or more out of the water, and what it lost.

    Troughs that are cut off at one value are dry too, unless crests are cut off as well.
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
            yield replace(
                record, time=record.time[first:end], elevation=record.elevation[first:end]
            )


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
