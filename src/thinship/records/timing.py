"""Reading a probe with each sample's time: from numbers, from timestamps, or by counting rows."""

import datetime
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thinship.records.bursts import (
    burst_marker,
    spread,
    stamps_bursts,
    times_by_stamps,
    times_in_bursts,
)
from thinship.records.columns import is_called_time, is_counter
from thinship.records.formats.table import Column, Table, require_within_limit
from thinship.records.samples import Samples, last_digit
from thinship.records.time_columns import (
    TimeColumns,
    dated_columns,
    in_stated_zone,
    seconds_per_value,
)
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes, counted
from thinship.support.options import Options
from thinship.support.units import SECONDS_PER, unix_unit
from thinship.tables.timestamps import elapsed_seconds, first_moment, moment_of

_UNIX_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)

#: A file may end in this many rows that hold a time or a value, but not both.
_LONGEST_FOOTER = 20
_ROWS_THAT_SHOW_A_RATE = 10_000
_RATES_AGREE = 0.05


def timed_samples(
    table: Table, time: TimeColumns | None, probe: Column, options: Options, notes: Notes
) -> Samples:
    """Read a probe against time in seconds, from `start` to `stop`."""
    samples = None
    if options.time_column is None and not options.time_unit:
        samples = _samples_by_rate(table, time, probe, options, notes)
    if samples is None:
        if not time:
            raise table.error("has no column of times; set `sample_rate` or `time_column`")
        _require_seconds(table, time)
        samples = _clocked_samples(table, time, probe, options, notes)
        if table.per_row > 1:
            samples = spread(samples, notes)
        _check_stated_rate(samples, notes)
    if samples.start_clock and not options.start_clock:
        clock = in_stated_zone(table, time, samples.start_clock, notes)
        samples = replace(samples, start_clock=clock)
    return _between(samples, options.start, options.stop, notes)


def _samples_by_rate(
    table: Table, time: TimeColumns | None, probe: Column, options: Options, notes: Notes
) -> Samples | None:
    """Time the rows by a known rate, within the file or its bursts. None leaves it to the clock."""
    rate = options.sample_rate or table.stated_rate
    if rate and time and stamps_bursts(table, time):
        aside = Notes(notes.source)
        with suppress(ThinshipError):  # bad times may be just why a rate was given
            samples = _clocked_samples(table, time, probe, options, aside)
            if (times := times_by_stamps(samples.time, rate, aside)) is not None:
                notes.lines += aside.lines
                notes.doubts += aside.doubts
                return replace(samples, time=samples.time[0] + times, rounding=0.0)
    rate = _counting_rate(table, time, options.sample_rate, notes)
    return _counted_samples(table, probe, rate, notes) if rate else None


def _clocked_samples(
    table: Table, time: TimeColumns, probe: Column, options: Options, notes: Notes
) -> Samples:
    """Read a probe against the times that the file gives."""
    if time.kind == "number":
        unit = seconds_per_value(table, time.parts[0], options.time_unit, notes)
        samples = Samples(table, *_gather(table, time, probe))
        samples = samples[_timed_rows(samples, notes)]
        since = moment_of(time.parts[0].label.partition(" since ")[2].strip(" )]"))
        clock = since or _start_clock(table, time.head() * unit, options.day_first)
        rounding = last_digit(samples.time) * unit
        seconds = _over_midnight(samples.time * unit, notes)
        return replace(samples, time=seconds, rounding=rounding, start_clock=clock)
    lines, seconds, values, dates = _gather(table, time, probe)
    samples = Samples(table, lines, seconds, values)
    rows = _timed_rows(samples, notes)
    samples = samples[rows]
    notes.add(f"Time counts in seconds from the first timestamp, on {samples.line(0)}.")
    elapsed = elapsed_seconds(dates[rows], samples.time, options.day_first, samples.place)
    clock = first_moment(dates[rows], samples.time[0], options.day_first, time.example)
    return replace(samples, time=elapsed, rounding=last_digit(elapsed), start_clock=clock)


def _over_midnight(seconds: Floats, notes: Notes) -> Floats:
    """Carry on counting where the seconds of the day start again."""
    day = SECONDS_PER["d"]
    if not 0.99 * day < seconds.max() <= day or not (turns := np.diff(seconds) < -0.98 * day).any():
        return seconds
    notes.add("The times start again at midnight, so a day was added there.")
    return seconds + day * np.r_[0, np.cumsum(turns)]


def _check_stated_rate(samples: Samples, notes: Notes) -> None:
    """Warn if the header's rate is not that of the times."""
    steps = np.diff(samples.time[:_ROWS_THAT_SHOW_A_RATE])
    if not (stated := samples.table.stated_rate) or not (steps > 0).any():
        return
    steps = steps[(steps >= 0) & (steps <= 1.6 * np.median(steps[steps > 0]) + samples.rounding)]
    if abs(steps.size / stated - steps.sum()) > _RATES_AGREE * steps.sum() + samples.rounding:
        notes.doubt(
            "conflicting-rate",
            f"The header states {stated:g} Hz, but the times give {1 / steps.mean():.4g} Hz and "
            "were used",
            "check `time_unit`, or set `sample_rate` to ignore the times.",
            stated_rate_hz=stated,
        )


def _counting_rate(
    table: Table, time: TimeColumns | None, given: float | None, notes: Notes
) -> float | None:
    """Return the rate at which to count the rows, or None if a column tells their times."""
    clock = time.parts[0] if time else None
    if time and time.kind == "number" and not time.parts[0].unit and is_counter(time.parts[0]):
        clock = None
    if given:
        if clock:
            finding = f"Ignored the times in {clock}, and counted from 0 at {given:g} Hz"
            notes.doubt("ignored-times", finding, "leave out `sample_rate` to use the times.")
        return given
    if not clock and (stated := table.stated_rate):
        notes.add(f"Time counts from 0 at the {stated:g} Hz that the file states.")
        return stated
    return None


def _counted_samples(table: Table, probe: Column, rate: float, notes: Notes) -> Samples:
    """Read a probe whose rows follow each other at a known rate, from time 0."""
    lead = next((column for column in table.columns if column.kind == "number"), probe)
    marker = burst_marker(table.columns, probe) if table.per_row == 1 else None
    lines, marks, values = _gather(table, TimeColumns([marker or lead]), probe)
    values[np.isinf(marks)] = np.inf  # a row such as `Mean, 0.01`
    samples = Samples(table, lines, np.arange(lines.size) / rate, values, 0.0, table.start_clock)
    rows = np.isfinite(marks)
    if marker is lead and is_counter(lead) and np.all(np.diff(marks[rows]) > 0):
        samples = replace(samples, time=(marks - marks[rows][0]) / rate)
        if not any(table.stated_bursts):
            return samples[_timed_rows(samples, notes)]
    if (times := times_in_bursts(samples, marker, marks, rate, notes)) is not None:
        samples = replace(samples, time=times)
    elif (breaks := np.flatnonzero(np.diff(lines) > 1)).size:
        notes.doubt(
            "broken-rows",
            f"Assumed that no samples are missing at {counted(breaks.size, 'break')} in the rows "
            f"(blank or text lines, first after {samples.line(breaks[0])})",
            "set `start` and `stop` to read an unbroken part.",
        )
    return samples[_timed_rows(samples, notes)]


def _start_clock(table: Table, head: Floats, day_first: bool | None) -> datetime.datetime | None:
    """The date and time at which numeric times are 0, from the format or from another column."""
    if unix_unit(head[0]) == "s":
        return _UNIX_EPOCH
    if table.start_clock or not abs(head[0]) < 1e9:
        return table.start_clock
    elapsed = datetime.timedelta(seconds=head[0])
    for dated in dated_columns(table):
        dates, seconds = dated.first_rows()
        if dates is not None and np.isfinite(seconds[0]):
            moment = first_moment(dates[np.isfinite(seconds)], seconds[0], day_first, dated.example)
            return moment and moment - elapsed
    for column in table.columns:
        if is_called_time(column) and (unit := unix_unit(first := column.numbers()[0])):
            return _UNIX_EPOCH + datetime.timedelta(seconds=first * SECONDS_PER[unit]) - elapsed
    return None


def _require_seconds(table: Table, time: TimeColumns) -> None:
    clocks = [str(cell) for column in time.parts for cell in column.head if ":" in str(cell)]
    if clocks and not any(
        clock.count(":") > 1 or "." in clock[-7:] or "," in clock[-7:] for clock in clocks
    ):
        raise table.error(
            f"times such as {time.parts[-1].head[0]} do not show hours, minutes and "
            "seconds; export them in full, or set `sample_rate`"
        )


def _gather(table: Table, time: TimeColumns, probe: Column) -> list[Any]:
    """Return lines, times and values, and then the dates if there are any."""
    parts: list[tuple[NDArray[Any], ...]] = []
    count = 0
    for lines, (*cells, values) in table.blocks([*time.columns, probe]):
        count += lines.size
        require_within_limit(table.path, count)
        if lines.size:
            dates, times = time.combine(cells)
            parts.append((lines, times, values) if dates is None else (lines, times, values, dates))
    if not parts:
        raise table.error("the probe has no values; check `probe`")
    return [np.concatenate(column) for column in zip(*parts, strict=True)]


def _timed_rows(samples: Samples, notes: Notes) -> NDArray[np.bool_] | slice:
    """Choose the rows that have a time, and report what could not be read."""
    timed, valued = np.isfinite(samples.time), np.isfinite(samples.values)
    garbled = timed & np.isinf(samples.values)
    whole = timed & valued
    end = whole.size - whole[::-1].argmax() if whole.any() else 0
    halves = end + np.flatnonzero((garbled | (valued & ~timed))[end:])
    if halves.size > _LONGEST_FOOTER:
        raise ThinshipError(
            f"{samples.place(halves[0])}: from here on the "
            f"{'elevations' if timed[halves[0]] else 'times'} cannot be read; "
            "write them as in the first rows, or cut the file here"
        )
    if not end:
        raise samples.table.error("the probe has no values; check `probe`")
    if garbled.any():
        samples.values[garbled] = np.nan
        notes.add(
            f"Took {counted(garbled.sum(), 'unreadable value')} as missing "
            f"(first on {samples.line(garbled.argmax())})."
        )
    if timed.all():
        return slice(None)
    notes.add(
        f"Skipped {counted((~timed).sum(), 'row')} of text, damaged or without a time "
        f"(first on {samples.line(timed.argmin())})."
    )
    return timed


def _between(samples: Samples, start: float | None, stop: float | None, notes: Notes) -> Samples:
    """Keep the samples from `start` to `stop`."""
    if start is None and stop is None:
        return samples
    time = samples.time
    slack = 1e-6  # s: the floating-point error of a time that is given exactly
    kept = time >= (-np.inf if start is None else start - slack)
    if stop is not None:
        kept &= time <= stop + slack
        # If the clock is put back once it has reached `stop`, the record ends there.
        put_back = (time[1:-1] >= stop - slack) & (time[2:] < time[:-2])
        put_back &= np.logical_or.accumulate(kept)[1:-1]
        over = np.logical_or.accumulate(np.r_[False, False, put_back][: time.size])
        if (again := kept & over & (time >= time[kept.argmax()])).any():
            finding = f"The times up to `stop` come again from {samples.line(again.argmax())}"
            notes.doubt("repeated-times", f"{finding}, so only their first run was read.")
        kept &= ~over
    if kept.sum() < 2:
        raise samples.table.error(
            "has fewer than 2 samples between `start` and `stop`; "
            f"its times run from {time.min():.12g} to {time.max():.12g} s"
        )
    return samples[kept]
