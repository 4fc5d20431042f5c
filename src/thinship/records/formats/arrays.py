"""From the named arrays of a binary file to a table of those that are sampled together."""

import datetime
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thinship.records.formats.gauge_table import (
    HEAD_ROWS,
    Column,
    Kind,
    RowBlock,
    Table,
    require_within_limit,
)
from thinship.records.formats.labels import TIME_NAME
from thinship.support.notices import Notes, listed
from thinship.support.units import METRES_PER, PASCALS_PER, SECONDS_PER
from thinship.tables.decoding import FormatError, through_library
from thinship.tables.headings import known_unit, read_heading
from thinship.tables.timestamps import COMPACT_STAMP, match_stamp

MOST_COLUMNS = 1000  # of a matrix
_FEWEST_SAMPLES = 16  # of a series that is worth a mention


class LazyArray(NamedTuple):
    """An array that is read on demand: `read(n)` gives its first n numbers, dates or strings.

    Series are sampled together if they agree in `size` and `axis`. A series of times may know
    the date and time at which it is 0, and a series of dates its zone.
    """

    label: str
    size: int
    read: Callable[[int], NDArray[Any]]
    unit: str = ""
    meaning: str = ""
    axis: Hashable = None
    start_clock: datetime.datetime | None = None
    zone: datetime.tzinfo | None = None


def in_memory(label: str, values: NDArray[Any]) -> LazyArray:
    """The series of an array that has been read."""
    return LazyArray(label, values.size, lambda count: values[:count])


def setting(name: str, value: object) -> str:
    """Write a scalar as a text file's preamble would."""
    if name in ("dt", "sample_interval") and isinstance(value, int | float) and value > 0:
        return f"fs: {1 / value!r}"
    return f"{name}: {value}"


def array_table(
    path: Path,
    kind: str,
    every: Sequence[LazyArray],
    probe: str | int | None,
    notes: Notes,
    preamble: Sequence[str] = (),
) -> Table:
    """Make columns of the series that go with `probe`. `kind` names the format, for messages."""
    if not (every := [series for series in every if series.size > 1]):
        raise FormatError(f"{path}: is {kind} with no series of numbers; save plain arrays")
    together = _sampled_together(every, probe, notes)
    size = together[0].size
    require_within_limit(path, size)
    together = _with_dates_as_seconds(together)
    columns = [_column(index, series) for index, series in enumerate(together)]

    def blocks(wanted: Sequence[Column]) -> Iterator[RowBlock]:
        with through_library(path, kind):
            cells = [_cells(together[column.index].read(size), column.kind) for column in wanted]
        yield RowBlock(np.arange(1, size + 1), cells)

    clock = next((series.start_clock for series in together if series.start_clock), None)
    return Table(path, columns, list(preamble), blocks, row_word="sample", start_clock=clock)


def _sampled_together(
    every: Sequence[LazyArray], probe: str | int | None, notes: Notes
) -> list[LazyArray]:
    """The longest group that has the probe, or else a time or a unit of waves, or else any."""
    groups: dict[Hashable, list[LazyArray]] = {}
    for series in every:
        groups.setdefault((series.size, series.axis), []).append(series)

    def has_probe(group: list[LazyArray]) -> bool:
        names = (name for s in group for name in (s.label, _name_and_unit(s)[0]))
        return any(f".{name}".casefold().endswith(f".{probe}".casefold()) for name in names)

    def may_be_record(group: list[LazyArray]) -> bool:
        has_unit = any(known_unit(s.unit) in METRES_PER | PASCALS_PER for s in group)
        return has_unit or (len(group) > 1 and any(_is_time(s) and _rises(s) for s in group))

    longest_first = sorted(groups.values(), key=lambda group: -group[0].size)
    named = [group for group in longest_first if probe is not None and has_probe(group)]
    best, *rest = named or [*filter(may_be_record, longest_first)] or longest_first[:1]
    others = [s for group in rest for s in group if s.size >= _FEWEST_SAMPLES and not _is_time(s)]
    if others:
        notes.doubt(
            f"Passed over {listed(repr(s.label) for s in others)}, sampled apart from "
            f"{best[-1].label!r} (set `probe` to a whole name)."
        )
    return best


def _name_and_unit(series: LazyArray) -> tuple[str, str | None]:
    """`run.eta_mm` is in mm, but `run.m` is only a field. A unit of its own goes first."""
    struct, dot, field = series.label.rpartition(".")
    _, name, unit, *_ = read_heading(field)
    if stated := series.unit.strip():
        symbol = known_unit(stated) or stated
        return (struct + dot + name if unit == symbol else series.label), symbol
    return struct + dot + name, None if dot and name == field else unit


def _is_time(series: LazyArray) -> bool:
    name, unit = _name_and_unit(series)
    return unit in SECONDS_PER or bool(TIME_NAME.fullmatch(name))


def _rises(series: LazyArray) -> bool:
    head = series.read(HEAD_ROWS)
    return head.dtype.kind not in "fiu" or not head[-1] <= head[0]


def _with_dates_as_seconds(together: list[LazyArray]) -> list[LazyArray]:
    """Count dates in seconds from the first of them, and durations in seconds."""
    origin, result = None, []
    for series in together:
        head = series.read(HEAD_ROWS)
        if head.dtype.kind == "m":
            series = _in_seconds(series, np.timedelta64(0, "s"))
        elif head.dtype.kind == "M" and (dates := head[~np.isnat(head)]).size:
            origin = dates[0] if origin is None else origin
            clock = origin.astype("datetime64[us]").item()
            if isinstance(clock, datetime.datetime):
                series = series._replace(start_clock=clock.replace(tzinfo=series.zone))
            series = _in_seconds(series, origin)
        result.append(series)
    return result


def _in_seconds(series: LazyArray, origin: Any) -> LazyArray:
    def read(count: int) -> NDArray[Any]:
        return (series.read(count) - origin) / np.timedelta64(1, "s")

    return series._replace(read=read, unit="s")


def _column(index: int, series: LazyArray) -> Column:
    head = series.read(HEAD_ROWS)
    kind: Kind = "number"
    if head.dtype.kind not in "fiu":
        kind = "stamp" if match_stamp(str(head[0])) else "text"
    elif COMPACT_STAMP.fullmatch(str(head[0])):
        kind = "stamp"
    column = Column(index, series.label, *_name_and_unit(series), kind, _cells(head, kind).tolist())
    return replace(column, meaning=f"{series.meaning} {series.unit}".strip())


def _cells(values: NDArray[Any], kind: Kind) -> NDArray[Any]:
    if kind == "number":
        return np.ma.filled(values.astype(float), np.nan)
    return np.asarray(values).astype(str)
