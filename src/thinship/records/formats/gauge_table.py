"""A gauge file as named columns, whatever its format."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thinship.records.formats.labels import NO_VALUE
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes
from thinship.tables.dialect import Cell
from thinship.tables.sheets import Row

MAX_SAMPLES = 30_000_000
HEAD_ROWS = 2000  # the layout is learnt from this many lines
UNREADABLE = np.inf  # text where a number belongs; NaN is a value marked as missing

Kind = Literal["number", "stamp", "text", "blank"]


@dataclass(frozen=True)
class Column:
    """A column's position from 0, its heading whole and in parts, and its first cells.

    `meaning` is whatever else the file says of it, such as a standard name or the unit as written.
    """

    index: int
    label: str
    name: str
    unit: str | None
    kind: Kind
    head: list[Cell]
    meaning: str = ""

    @property
    def is_numeric(self) -> bool:
        """Whether it holds numbers, or may do further down."""
        return self.kind in ("number", "blank")

    def numbers(self) -> Floats:
        """The first cells, with NaN for each that is no number."""
        return np.array([cell if isinstance(cell, float) else np.nan for cell in self.head])

    def __str__(self) -> str:
        return repr(self.name) if self.label else self.name


class RowBlock(NamedTuple):
    """Some rows: their lines, and for each column asked for, floats or else strings."""

    lines: NDArray[np.int64]
    columns: list[NDArray[Any]]


@dataclass(frozen=True)
class Table:
    """The columns of a file, the text above them, and a way to read some of them in blocks.

    `blocks` is asked for the probe last. A format may know the date and time of time 0, which
    column is the elevation, that a row holds several samples, and a `correction` of what the
    instrument did to an even series at a rate in Hz.
    """

    path: Path
    columns: list[Column]
    preamble: list[str]
    blocks: Callable[[Sequence[Column]], Iterator[RowBlock]]
    row_word: str = "line"
    start_clock: datetime | None = None
    default_probe: str | None = None
    per_row: int = 1
    correction: Callable[[Floats, float, Notes], Floats] | None = None


def with_missing(
    table: Table, flag: Column | None, is_bad: Callable[[NDArray[Any]], Any], notes: Notes
) -> Table:
    """The table without the probe's values where a `flag` column, or else the probe, `is_bad`."""

    def blocks(wanted: Sequence[Column]) -> Iterator[RowBlock]:
        count = 0
        for lines, (*columns, flags, values) in table.blocks(
            [*wanted[:-1], flag or wanted[-1], wanted[-1]]
        ):
            bad = is_bad(flags)
            count += int(bad.sum())
            yield RowBlock(lines, [*columns, np.where(bad, np.nan, values)])
        if count:
            notes.add(f"Took {counted(count, 'row')} that the instrument has flagged as missing.")

    return replace(table, blocks=blocks)


def counted(count: int, noun: str) -> str:
    """Return `1 row` or `2 rows`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def require_within_limit(path: Path, samples: float) -> None:
    """Refuse a record that is longer than `MAX_SAMPLES`."""
    if samples > MAX_SAMPLES:
        raise ThinshipError(
            f"{path}: comes to more than the limit of {MAX_SAMPLES:,} samples; "
            "cut out the part that holds the wake"
        )


def is_missing(cell: Cell) -> bool:
    """Whether a cell is blank or says that there is no value."""
    return cell is None or (isinstance(cell, str) and cell.lower() in NO_VALUE)


def cell_at(cells: Sequence[Cell], index: int) -> Cell:
    """Return a cell of a row that may end early."""
    return cells[index] if index < len(cells) else None


def as_number(cell: Cell) -> float:
    """Return a cell's number, NaN or `UNREADABLE`."""
    if isinstance(cell, float):
        return cell
    return np.nan if is_missing(cell) else UNREADABLE


def block_of_rows(rows: Sequence[Row], wanted: Sequence[Column]) -> RowBlock:
    """Pick columns out of rows that were read one by one."""
    columns: list[NDArray[Any]] = []
    for column in wanted:
        cells = [cell_at(row.cells, column.index) for row in rows]
        if column.is_numeric:
            columns.append(np.array([as_number(cell) for cell in cells], dtype=float))
        else:
            columns.append(np.array([str(cell or "") for cell in cells], dtype=object))
    return RowBlock(np.array([row.line for row in rows], dtype=np.int64), columns)
