"""Loggers that write a packet of samples on each row, after the time of the first."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from thinship.records.formats.gauge_table import Column, RowBlock, Table
from thinship.records.series.samples import Samples, find_rate
from thinship.records.series.time_columns import TimeColumns
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes

_FEWEST_IN_A_PACKET = 4
_MOST_SENSORS = 100


def unpacked(table: Table, time: TimeColumns | None, packets: bool | None, notes: Notes) -> Table:
    """Turn packets into one column, or into one for each sensor that a row's first cell names."""
    cells = _packet_columns(table, time) if time and packets is not False else []
    if packets and len(cells) < 2:
        raise ThinshipError(
            f"{table.path}: `packets` needs rows of a time and then samples, with no headings or "
            "numbered ones"
        )
    if time is None or not (packets or _is_one_series(table, time, cells)):
        return table
    found = f"Read each row as {len(cells)} samples of one sensor, the first at the row's time"
    if packets:
        notes.add(f"{found}.")
    else:
        notes.doubt(f"{found} (set `packets` to true, or to false if they are separate probes).")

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
        raise ThinshipError(f"{samples.table.path}: one packet does not show the rate")
    rows, rate, _ = find_rate(replace(rows, values=np.zeros(rows.time.size)), notes)
    kept = samples[np.isin(samples.lines, rows.lines)]
    time = (rows.time[:, None] + np.arange(count) / (count * rate)).ravel()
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
    """Whether each row goes on where the one before ends, and not as a row of probes would."""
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
    """The names on the rows of the whole file, but for those of damaged lines."""
    counts: dict[str, int] = {}
    for _, (names,) in table.blocks([name]):
        for sensor, count in zip(*np.unique(names.astype(str), return_counts=True), strict=True):
            counts[str(sensor)] = counts.get(str(sensor), 0) + int(count)
    sensors = [sensor for sensor, count in counts.items() if sensor and count > 2]
    return sensors if len(sensors) <= _MOST_SENSORS else []
