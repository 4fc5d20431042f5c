"""Finding the table among a sheet's titles and remarks, and telling its layout."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from thinship.hulls.offset_tables import labels
from thinship.hulls.offset_tables.cells import CellBlock
from thinship.hulls.offset_tables.grid import read_grid, read_michlet
from thinship.hulls.offset_tables.points import point_columns, read_points
from thinship.hulls.offset_tables.raw_offsets import RawOffsets
from thinship.support.notices import Notes
from thinship.tables.dialect import WHITESPACE, Cell, Dialect
from thinship.tables.sheets import Row, Sheet

_TITLE_ROWS = 200  # within which the table begins
_MOSTLY = 0.7  # the net share of steps in one direction, for stations that may hold a typo
_NO_TABLE = (
    "holds no table of offsets that can be recognised; head the columns with waterlines' heights "
    "or with x, y, z, or set `layout`"
)


def read_table(sheet: Sheet, layout: str | None, notes: Notes) -> RawOffsets:
    """The table in the file's own numbers."""
    rows = _with_commented_header(sheet)
    titles = rows[:_TITLE_ROWS]
    if layout in (None, "points"):
        for index, row in enumerate(titles):
            if _heads_points(row.cells):
                return read_points(row.cells, rows[index + 1 :], notes)
    start = next((i for i, row in enumerate(titles) if _starts_table(row.cells)), len(rows))
    if start + 2 > len(rows):
        raise notes.error(_NO_TABLE)
    above, rows = rows[start - 1].cells if start else [], rows[start:]
    if is_guess := layout is None:
        layout = _guess_layout(rows)
        # Headings that were not understood may well say that the columns are something else.
        is_bare = layout in ("points", "michlet") or isinstance(rows[0].cells[0], float)
        if is_bare and len(above) == len(rows[0].cells):
            layout = None
    if layout is None:
        raise notes.error(_NO_TABLE)
    if layout == "points":
        notes.add("the first three columns are taken as x, y and z")
        return read_points([], rows, notes)
    if layout == "michlet":
        block = CellBlock.of([row for row in rows if _count(row.cells)] or rows, notes)
        return replace(read_michlet(block, notes), is_bare=is_guess)
    block = CellBlock.of(_with_corner(rows), notes)
    return read_grid(block.transposed() if layout == "transposed" else block, notes)


def _count(cells: list[Cell]) -> int:
    return sum(isinstance(cell, float) for cell in cells)


def _heads_points(cells: list[Cell]) -> bool:
    """Whether a row names x, y and z, and no waterlines. A lone number beside them is a note."""
    if not (columns := point_columns(cells)):
        return False
    among = cells[min(columns) : max(columns)]
    return not _count(cells) or not (_count(among) or _starts_table(cells))


def _with_commented_header(sheet: Sheet) -> list[Row]:
    """The rows, led by the last comment above them that holds their headings, as NumPy writes."""
    rows = sheet.rows
    if not rows or _count(rows[0].cells[1:]) < 2:
        return rows
    for line, text in reversed([entry for entry in sheet.comments if entry.line < rows[0].line]):
        delimiter = re.search("[\t;]", text) or re.search(",", text)
        cells = Dialect(delimiter[0] if delimiter else WHITESPACE).cells(text)
        heads_grid = len(cells) > 2 and labels.axis(cells[0]) and all(map(labels.level, cells[1:]))
        if len(cells) == len(rows[0].cells) and (heads_grid or point_columns(cells)):
            return [Row(line, cells), *rows]
    return rows


def _starts_table(cells: list[Cell]) -> bool:
    """Whether a row holds heights or offsets side by side, unlike a title such as `L, 12, B, 2`."""
    fitting = [bool(labels.level(cell) or labels.is_station_label(cell)) for cell in cells]
    return any(left and right for left, right in pairwise(fitting))


def _with_corner(rows: list[Row]) -> list[Row]:
    """Restore the blank corner that a table set out with spaces cannot show."""
    header, width = rows[0], max(len(row.cells) for row in rows[1:])
    if len(header.cells) == width - 1 and labels.level(header.cells[0]):
        return [Row(header.line, [None, *header.cells]), *rows[1:]]
    return rows


def _guess_layout(rows: list[Row]) -> str | None:
    margin = min(next(j for j, c in enumerate(cells) if c is not None) for _, cells in rows)
    header, *body = [cells[margin:] for _, cells in rows]
    first = [cells[0] for cells in body if _count(cells)]
    if len(header) < 3 and max(map(len, body)) < 3:
        return None
    has_axes = _order(header[1:]) > 0 and _order(first) >= _MOSTLY
    if isinstance(header[0], float) and not has_axes:
        return "points" if len(header) == 3 else "michlet"
    names_levels = any(labels.words(cell).startswith("w") and labels.level(cell) for cell in first)
    names_stations = any(map(labels.is_station_label, header[1:]))
    is_transposed = labels.axis(header[0]) == "z" or names_levels or names_stations
    return "transposed" if is_transposed else "grid"


def _order(cells: list[Cell]) -> float:
    """The net share of the steps between these numbers that go one way."""
    steps = np.sign(np.diff([cell for cell in cells if isinstance(cell, float)]))
    return float(abs(steps.mean())) if len(steps) else 1.0
