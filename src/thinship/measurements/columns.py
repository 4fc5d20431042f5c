"""Finding a table of measurements in a file, and choosing two of its columns and its rows."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from statistics import mode

import numpy as np

from thinship.records.columns import doubt_overruled_unit, obeyed_factor
from thinship.records.record import SIMULATED_MARK
from thinship.support.arrays import Floats
from thinship.support.files import PathLike
from thinship.support.notices import Notes, Notice, listed
from thinship.tables.dialect import Cell, Dialect
from thinship.tables.headings import read_heading
from thinship.tables.sheets import Row, Sheet, read_sheet

_UNIT_CELL = re.compile(r"[(\[].*[)\]]|-|[mck]?m(/[sh])?|m?s|ft(/s)?|in|k?n|knots?|kgf|lbf", re.I)
_FOREIGN_UNITS = ("V", "mV", "Pa", "kPa", "counts", "kg", "g", "%", "deg")

UNIT_REMEDY = "set --measured-units if that is wrong."
SIMULATED_DATA = Notice(
    "simulated-data", "The file is marked as simulated, so it is not a real measurement."
)


@dataclass(frozen=True)
class Choices:
    """What the user says of a file. Whatever is left out is taken from it, or guessed.

    `columns` (names, or numbers from 1) and `units` each give the abscissa and then the value.
    `where` keeps the rows that have these cells. `span` keeps the rows whose abscissa lies in it,
    in the file's own unit.
    """

    columns: Sequence[str | int] | None = None
    units: Sequence[str] | None = None
    where: Mapping[str, str] = field(default_factory=dict)
    span: Sequence[float] | None = None
    sheet: str | int | None = None
    encoding: str | None = None


@dataclass
class Columns:
    """A table's `headings`, and its rows at that width. A column is known by its index."""

    headings: list[str]
    rows: list[Row]
    notes: Notes

    def cells(self, column: int) -> list[Cell]:
        return [row.cells[column] for row in self.rows]

    def numeric(self) -> list[int]:
        """The columns that hold more numbers than words."""
        kinds = (
            [float if _is_garbled(cell) else type(cell) for cell in self.cells(column)]
            for column in range(len(self.headings))
        )
        return [index for index, kind in enumerate(kinds) if kind.count(float) > kind.count(str)]

    def named(self, pattern: str) -> list[int]:
        """The numeric columns whose `symbol` matches."""
        return [i for i in self.numeric() if re.fullmatch(pattern, symbol(self.headings[i]))]

    def find(self, wanted: str | int) -> int:
        """The column with this number, or else this heading, with or without its unit."""
        if isinstance(wanted, int) and 1 <= wanted <= len(self.headings):
            return wanted - 1
        spellings: list[Callable[[str], str]] = [str, str.casefold, symbol]
        for spelt in spellings:
            found = [i for i, name in enumerate(self.headings) if spelt(name) == spelt(str(wanted))]
            if len(found) == 1:
                return found[0]
        raise self.notes.error(
            f"has no single column called {wanted!r}; choose from {self.offer()}"
        )

    def offer(self) -> str:
        """The columns' numbers and headings, for a message."""
        return listed((f"{i} ({name})" for i, name in enumerate(self.headings, start=1)), 12)

    def pair(self, choices: Choices, first: list[int], second: list[int]) -> tuple[int, int]:
        """The columns of the abscissa and of the value.

        They are the user's choice; or else from `first` and `second`, the columns whose headings
        suit each role; or else the first two columns of numbers.
        """
        if choices.columns:
            x, y = map(self.find, choices.columns)
            if x == y:
                raise self.notes.error("--measured-columns names one column twice")
            return x, y
        numeric = self.numeric()
        abscissas = first or [i for i in numeric if i not in second]
        values = [i for i in second or numeric if abscissas and i != abscissas[0]]
        if not values:
            raise self.notes.error(f"needs two columns of numbers, and has {self.offer()}")
        x, y = abscissas[0], values[0]
        if not first or len(values) > 1:
            finding = f"Took {self.headings[y]!r} against {self.headings[x]!r}"
            self.notes.doubt("assumed-columns", finding, "set --measured-columns if that is wrong.")
        return x, y

    def numbers(self, x: int, y: int, span: Sequence[float] | None) -> tuple[Floats, Floats]:
        """Return two columns, and drop the rows that lack a number or lie outside the span."""
        table = np.array([[self._number(row, i) for i in (x, y)] for row in self.rows])
        kept = np.isfinite(table).all(axis=1)
        if not kept.any():
            raise self.notes.error(
                f"no row has numbers under both {self.headings[x]!r} and {self.headings[y]!r}; "
                f"set --measured-columns to two of {self.offer()}"
            )
        if not kept.all():
            lines = listed(str(self.rows[index].line) for index in np.flatnonzero(~kept))
            self.notes.doubt(
                "rows-without-numbers", f"Left out the lines that lack a number: {lines}."
            )
        if span:
            found = table[kept, 0]
            kept &= (min(span) <= table[:, 0]) & (table[:, 0] <= max(span))
            if not kept.any():
                raise self.notes.error(
                    f"no row is in --measured-range; {self.headings[x]!r} runs from "
                    f"{found.min():g} to {found.max():g}"
                )
        self.rows = [row for row, keep in zip(self.rows, kept, strict=True) if keep]
        self._doubt_mixtures({x, y})
        return table[kept, 0], table[kept, 1]

    def _number(self, row: Row, column: int) -> float:
        if _is_garbled(cell := row.cells[column]):
            raise self.notes.error(
                f"{cell!r} is no number; write it like -0.25", f"line {row.line}"
            )
        return cell if isinstance(cell, float) else np.nan

    def _doubt_mixtures(self, used: set[int]) -> None:
        """Warn if the rows seem to mix several series: another column has a few repeated values."""
        for column in sorted(set(range(len(self.headings))) - used):
            labels = self.labels(column)
            if 1 < len(labels) <= min(len(self.rows) / 4, 12):
                self.notes.doubt(
                    "pooled-rows",
                    f"The file seems to mix several series, since its column "
                    f"{self.headings[column]!r} holds {listed(labels)}. All the rows are used",
                    "choose one series with --measured-where.",
                )

    def labels(self, column: int) -> list[str]:
        """The different cells of a column, as text."""
        cells = dict.fromkeys(cell for cell in self.cells(column) if cell is not None)
        return [cell if isinstance(cell, str) else f"{cell:g}" for cell in cells]

    def keep(self, heading: str, label: str) -> None:
        """Keep only the rows that have this label under this heading."""
        column = self.find(int(heading) if heading.isdecimal() else heading)
        wanted = str(Dialect("\t").cell(label)).casefold()
        if not (rows := [row for row in self.rows if str(row.cells[column]).casefold() == wanted]):
            offer = listed(self.labels(column), 12)
            raise self.notes.error(f"no row is left with {heading}={label}; choose from {offer}")
        self.rows = rows


def _is_garbled(cell: Cell) -> bool:
    """Whether a cell is a number in an odd form, like (0.25) or 0.25-.

    Such numbers are usually negative, so leaving their rows out would bias the measurement.
    """
    return isinstance(cell, str) and bool(re.fullmatch(r"\W*\d*[.,]\d+([eE][-+]?\d+)?\W*", cell))


def read_columns(path: PathLike, choices: Choices) -> Columns:
    """The table in a text file or a workbook, with the rows that `choices.where` asks for."""
    sheet = read_sheet(path, sheet=choices.sheet, encoding=choices.encoding)
    notes = Notes(str(path))
    if any(comment.text == SIMULATED_MARK for comment in sheet.comments):
        notes.keep(SIMULATED_DATA)
    numeric = [row for row in sheet.rows if _numbers_in(row) > 1]
    if not numeric:
        raise notes.error("holds no table with two columns of plain numbers")
    # A title may hold numbers too, so the table starts with two rows of the usual width.
    width = mode(len(row.cells) for row in numeric)
    runs = (a for a, b in pairwise(numeric) if len(a.cells) == len(b.cells) == width)
    line, headings = _headings(sheet, next(runs, numeric[0]).line, width)
    width = max(width, len(headings))
    rows = [row for row in sheet.rows if row.line > line]
    for row in rows:
        if any(isinstance(cell, float) for cell in row.cells[width:]) and headings:
            raise notes.error(
                f"has {len(row.cells)} cells under {width} headings; look for a stray delimiter",
                f"line {row.line}",
            )
    columns = Columns(
        [name or f"column {i + 1}" for i, name in zip_longest(range(width), headings)],
        [Row(row.line, [*row.cells, *[None] * width][:width]) for row in rows],
        notes,
    )
    for heading, label in choices.where.items():
        columns.keep(heading, label)
    return columns


def _headings(sheet: Sheet, start: int, width: int) -> tuple[int, list[str]]:
    """The last line of the headings above line `start`, and their text. They may be a comment."""
    above = {
        row.line: [str(cell or "") for cell in row.cells]
        for row in sheet.rows
        if row.line < start and len(row.cells) > 1 and _is_words(row)
    }
    if not any(len(cells) >= width for cells in above.values()):
        for line, text in sheet.comments:
            splits = (Dialect(delimiter).split(text) for delimiter in "\t;,| ")
            if line < start and (cells := next((s for s in splits if len(s) == width), None)):
                above[line] = cells
    if not above:
        return 0, []
    *earlier, last = sorted(above)
    if earlier and all(_UNIT_CELL.fullmatch(cell) for cell in above[last] if cell):
        pairs = zip_longest(above[earlier[-1]], above[last], fillvalue="")
        return last, [f"{name} ({unit.strip('()[]')})" if unit else name for name, unit in pairs]
    return last, above[last]


def _is_words(row: Row) -> bool:
    return not _numbers_in(row) and not any(map(_is_garbled, row.cells))


def _numbers_in(row: Row) -> int:
    return sum(isinstance(cell, float) for cell in row.cells)


def symbol(heading: str) -> str:
    return read_heading(heading).symbol


def chosen_unit(
    heading: str, given: str | None, units: Collection[str], notes: Notes
) -> str | None:
    """The unit that the user gave, or else the heading's, if it has one."""
    stated, offer = read_heading(heading, units).unit, ", ".join(units)
    if given is None:
        foreign = read_heading(heading, _FOREIGN_UNITS).unit
        if foreign and not stated:
            raise notes.error(
                f"{heading!r} is in {foreign}; convert it, or set --measured-units ({offer})"
            )
        return stated
    unit = next((unit for unit in units if unit.casefold() == given.casefold()), None)
    if unit is None:
        raise notes.error(f"the unit of {heading!r} must be one of {offer}, not {given!r}")
    doubt_overruled_unit(repr(heading), stated, unit, notes)
    return unit


def heading_factor(heading: str, given: str | None, units: Collection[str], notes: Notes) -> float:
    """The factor of a heading such as `zeta/L ×1000`, unless the user has `given` the unit."""
    stated = read_heading(heading, units)
    return obeyed_factor(repr(heading), stated, given, "--measured-units", notes)


def assumed_unit(heading: str, unit: str, notes: Notes, in_words: str = "") -> str:
    """Warn that a heading has no unit, and return the `unit` that is assumed."""
    finding = f"{heading!r} has no unit, so assumed {in_words or unit}"
    notes.doubt("assumed-unit", finding, UNIT_REMEDY)
    return unit
