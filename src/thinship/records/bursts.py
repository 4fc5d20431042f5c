"""Loggers that give no time to each sample, because they write in bursts or in packets.

A burst is a run of rows, with a pause before the next. It is marked by its time on all its rows, by
its number, by a counter that starts again, or by a length that the header states. A packet is one
row that holds several samples, after the time of the first.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from thinship.records.columns import NEARLY_ALL, is_counter
from thinship.records.formats.table import Column, RowBlock, Table
from thinship.records.samples import Samples, find_rate
from thinship.records.time_columns import TimeColumns
from thinship.support.arrays import Floats
from thinship.support.notices import Notes, counted

_FEWEST_IN_A_BURST = 16
#: Bursts that fill all but this share of their interval have no pause between them.
_JITTER = 0.005
#: A step of the water that is this many times the RMS step is a break, and no part of a wave.
_BREAK = 3.0
#: Breaks at this share of the joints show bursts. The other joints may meet by chance.
_BREAKS_THAT_SHOW_BURSTS = 0.25
#: The shortest pause, in s, that is put between bursts whose times are unknown.
_LEAST_PAUSE = 60.0

_FEWEST_IN_A_PACKET = 4
_MOST_SENSORS = 100


def stamps_bursts(table: Table, time: TimeColumns) -> bool:
    """Whether the time stands still for many rows, and then leaps by more than a second."""
    steps = np.diff(time.head())
    if table.per_row > 1:
        return table.per_row >= _FEWEST_IN_A_BURST
    return bool(np.mean(steps == 0) > NEARLY_ALL and not np.any((steps > 0) & (steps <= 1)))


def burst_marker(columns: Sequence[Column], probe: Column) -> Column | None:
    """The column that numbers the bursts, or else a column that may mark them in some way."""
    numbers = [c for c in columns if c.kind == "number" and c is not probe]
    named = [c for c in numbers if _is_called_burst(c) and _is_steady(c)]
    leading = [c for c in numbers[:1] if c.index < probe.index and not c.unit and _is_steady(c)]
    return next(iter([*named, *filter(is_counter, numbers), *leading]), None)


def _is_called_burst(column: Column) -> bool:
    return "burst" in column.name.casefold()


def _is_steady(column: Column) -> bool:
    """Whether a column keeps a whole number for many rows, and then goes up."""
    steps = np.diff(column.numbers())
    steps = steps[np.isfinite(steps)]
    is_whole = (steps == np.abs(steps.round())).all()
    return bool(steps.size and is_whole and np.mean(steps == 0) > NEARLY_ALL)


def times_in_bursts(
    samples: Samples, marker: Column | None, marks: Floats, rate: float, notes: Notes
) -> Floats | None:
    """The samples' times, if the marker's values or else the header show bursts."""
    interval, length = samples.table.stated_bursts
    starts, is_number = None, bool(marker and _is_steady(marker))
    if marker:
        marks = _filled(marks)
        starts = _starts(np.diff(marks) != 0 if is_number else np.diff(marks) < 0)
    is_certain = bool(marker and is_number and _is_called_burst(marker))
    if starts is None and length and not is_certain:
        starts, is_number = _starts(np.arange(1, marks.size) % length == 0), False
        is_certain = True
    if starts is None:
        if interval and not is_certain:
            notes.doubt(
                "unmarked-bursts",
                "The header gives a burst interval, but nothing shows where a burst ends, so the "
                "rows were read as unbroken",
                "add a line such as `# Samples per burst: 1024`.",
            )
        return None
    numbers: Floats = marks[starts] - marks[0] if is_number else np.arange(starts.size, dtype=float)
    if interval and (np.diff(numbers) > 0).all():
        return _times(starts, numbers * interval, marks.size, rate, notes)
    steps = np.abs(np.diff(np.where(np.isfinite(samples.values), samples.values, np.nan)))
    leaps = steps[starts[1:] - 1] > _BREAK * np.sqrt(np.nanmean(steps**2))
    if not is_certain and leaps.mean() < _BREAKS_THAT_SHOW_BURSTS:
        return None  # a counter has only overflowed, as the water runs on unbroken
    spacing = np.diff(starts, append=marks.size).max() / rate
    spacing += max(spacing, _LEAST_PAUSE)
    notes.doubt(
        "untimed-bursts",
        f"The file shows {starts.size:,} bursts, but not their times, so they were put "
        f"{spacing:g} s apart",
        "state the true interval in a first line such as `# Burst interval: 1200 s`.",
        assumed_interval_s=spacing,
    )
    return _times(starts, spacing * np.arange(starts.size), marks.size, rate, Notes(""))


def times_by_stamps(stamps: Floats, rate: float, notes: Notes) -> Floats | None:
    """The samples' times from the first, if each has the time of its burst."""
    starts = _starts(np.diff(stamps) != 0)
    if starts is None or (np.diff(stamps) < 0).any():
        return None
    return _times(starts, stamps[starts] - stamps[0], stamps.size, rate, notes)


def _filled(marks: Floats) -> Floats:
    """Give a damaged row the mark of the row before."""
    known = np.isfinite(marks)
    return marks[np.maximum.accumulate(np.where(known, np.arange(marks.size), known.argmax()))]


def _starts(changes: np.ndarray) -> np.ndarray | None:
    """The first row of each burst, if there are several of a useful length."""
    starts = np.r_[0, np.flatnonzero(changes) + 1]
    return starts if 1 < starts.size <= (changes.size + 1) / _FEWEST_IN_A_BURST else None


def _times(
    starts: np.ndarray, offsets: Floats, count: int, rate: float, notes: Notes
) -> Floats | None:
    """Count from each burst's offset, in s. Return None if there is no pause between them."""
    lengths = np.diff(starts, append=count)
    filled = lengths[:-1] / rate / np.diff(offsets)
    if np.median(filled) > 1 + 10 * _JITTER:
        raise notes.error(
            f"at {rate:g} Hz a burst lasts {np.median(lengths) / rate:g} s, but they start "
            f"{np.median(np.diff(offsets)):g} s apart; correct the header, or `sample_rate`"
        )
    # A clock that only shows minutes leaves the first of its runs short.
    if filled[1 if filled.size > 1 else 0 :].min() > 1 - _JITTER:
        return None
    notes.add(
        f"Read {counted(starts.size, 'burst')} at {rate:g} Hz, which start "
        f"{np.median(np.diff(offsets)):g} s apart."
    )
    paused = np.maximum.accumulate(offsets - starts / rate)  # no burst starts within another
    return np.repeat(paused, lengths) + np.arange(count) / rate


def without_packets(
    table: Table, time: TimeColumns | None, packets: bool | None, notes: Notes
) -> Table:
    """Turn packets into one column, or into one for each sensor that a row's first cell names."""
    cells = _packet_columns(table, time) if time and packets is not False else []
    if packets and len(cells) < 2:
        raise table.error(
            "`packets` needs rows of a time and then samples, with no headings or numbered ones"
        )
    if time is None or not (packets or _is_one_series(table, time, cells)):
        return table
    found = f"Read each row as {len(cells)} samples of one sensor, the first at the row's time"
    if packets:
        notes.add(f"{found}.")
    else:
        remedy = "set `packets` to true, or to false if the columns are separate probes."
        notes.doubt("assumed-packets", found, remedy)

    name = _name_column(table)
    sensors = _sensors(table, name) if name else []
    first = cells[0]
    probes = [replace(first, label=sensor, name=sensor) for sensor in sensors]
    default = None
    if len(probes) < 2:  # then the number of any of the packet's columns names it
        probes = [replace(cell, label=cell.label or cell.name) for cell in cells]
        default = probes[0].label

    def blocks(wanted: Sequence[Column]) -> Iterator[RowBlock]:
        *times, probe = wanted
        for lines, columns in table.blocks([*times, *cells, *([name] if name else [])]):
            rows = columns[-1] == probe.name if len(sensors) > 1 else slice(None)
            values = np.column_stack(columns[len(times) : len(times) + len(cells)])[rows].ravel()
            lines, *clocks = (
                np.repeat(c[rows], len(cells)) for c in (lines, *columns[: len(times)])
            )
            yield RowBlock(lines, [*clocks, values])

    columns = [*time.columns, *probes]
    return replace(table, columns=columns, blocks=blocks, per_row=len(cells), default_probe=default)


def spread(samples: Samples, notes: Notes) -> Samples:
    """Share out the time from one row to the next among the samples of its packet."""
    count = samples.table.per_row
    rows = samples[::count]
    if rows.time.size < 2:
        raise samples.table.error("one packet does not show the rate")
    rows = find_rate(replace(rows, values=np.zeros(rows.time.size)), notes)
    kept = samples[np.isin(samples.lines, rows.lines)]
    time = (rows.time[:, None] + np.arange(count) / (count * rows.rate)).ravel()
    return replace(kept, time=time, rounding=0.0)


def _packet_columns(table: Table, time: TimeColumns) -> list[Column]:
    """The last numbers of a row, as far back as their headings are the same but for a number."""
    after = max(column.index for column in time.columns)
    numbers = [c for c in table.columns if c.kind == "number" and c.index > after]
    cells: list[Column] = []
    for column in reversed(numbers):
        if cells and (column.index + 1, _stem(column)) != (cells[0].index, _stem(cells[0])):
            break
        cells.insert(0, column)
    return cells


def _stem(column: Column) -> str:
    return re.sub(r"\d+", "", column.label)


def _name_column(table: Table) -> Column | None:
    return table.columns[0] if table.columns[0].kind == "text" else None


def _is_one_series(table: Table, time: TimeColumns, cells: list[Column]) -> bool:
    """Whether each row continues from the end of the row before, unlike a row of probes."""
    if len(cells) < _FEWEST_IN_A_PACKET:
        return False
    values, seconds = np.column_stack([cell.numbers() for cell in cells]), time.head()
    rows = np.isfinite(values).all(axis=1) & np.isfinite(seconds)
    if name := _name_column(table):
        rows &= np.array([cell == name.head[0] for cell in name.head])
    values, seconds = values[rows], seconds[rows]
    if len(values) < 3:
        return False
    along = np.abs(np.diff(values, axis=1)).mean(axis=0)
    onwards = np.abs(values[1:, 0] - values[:-1, -1]).mean()
    down = np.abs(np.diff(values, axis=0)).mean()
    typical = np.median(along)
    if not typical / 2 < min(onwards, along.min()) <= max(onwards, along.max()) < 2 * typical:
        return False
    too_slow_for_waves = time.kind != "number" and np.median(np.diff(seconds)) >= 1
    return bool(typical < 0.7 * down or (too_slow_for_waves and not cells[0].label))


def _sensors(table: Table, name: Column) -> list[str]:
    """The sensors' names in the whole file, leaving out rare ones from damaged lines."""
    counts: Counter[str] = Counter()
    for _, (names,) in table.blocks([name]):
        counts.update(np.sort(names.astype(str)).tolist())
    sensors = [sensor for sensor, count in counts.items() if sensor and count > 2]
    return sensors if len(sensors) <= _MOST_SENSORS else []
