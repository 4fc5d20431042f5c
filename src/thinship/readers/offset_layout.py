"""Finding the table among a sheet's titles and remarks, and telling its layout."""

import re
from itertools import pairwise

import numpy as np

from thinship.arrays import Floats
from thinship.hulls.notes import Notes
from thinship.readers import offset_labels as labels
from thinship.readers.dialect import Cell
from thinship.readers.offset_grid import Block, read_grid, read_michlet
from thinship.readers.offset_points import point_columns, read_points
from thinship.readers.offset_table import Table
from thinship.readers.sheets import Row, Sheet

LAYOUTS = ("grid", "transposed", "points", "michlet")

_TITLE_ROWS = 200  # within which the table begins


def read_table(sheet: Sheet, layout: str | None, notes: Notes) -> tuple[Table, Floats | None]:
    """The table and, if it lists points, the heights at which its sections are cut short."""
    rows = sheet.rows
    if layout in (None, "points") and (named := _named_points(sheet)):
        return read_points(*named, notes)
    start = next(
        (i for i in range(len(rows[:_TITLE_ROWS])) if _starts_table(rows[i : i + 2])), None
    )
    if start is None:
        raise notes.error(
            "holds no table of offsets; give a grid of stations and waterlines, or x, y, z rows"
        )
    rows = rows[start:]
    layout = layout or _guess_layout(rows, notes)
    if layout == "points":
        notes.add("the first three columns are taken as x, y and z")
        return read_points([], rows, notes)
    if layout == "michlet":
        return read_michlet(
            Block.of([row for row in rows if _count(row.cells)], notes), notes
        ), None
    block = Block.of(_with_corner(rows), notes)
    return read_grid(block.transposed() if layout == "transposed" else block, notes), None


def _count(cells: list[Cell]) -> int:
    return sum(isinstance(cell, float) for cell in cells)


def _named_points(sheet: Sheet) -> tuple[list[Cell], list[Row]] | None:
    """Headings that name x, y and z, in a row or a comment, and the rows under them."""
    for index, row in enumerate(sheet.rows[:_TITLE_ROWS]):
        if point_columns(row.cells) and not _count(row.cells):
            return row.cells, sheet.rows[index + 1 :]
    for line, text in reversed(sheet.comments[:_TITLE_ROWS]):
        cells: list[Cell] = [
            *re.split(r"\s*[,;\t]\s*" if re.search("[,;\t]", text) else r"\s+(?![(\[])", text)
        ]
        below = [row for row in sheet.rows if row.line > line]
        if point_columns(cells) and below and len(below[0].cells) == len(cells):
            return cells, below
    return None


def _is_header(cells: list[Cell]) -> bool:
    return sum(bool(labels.level(cell) or labels.is_station_label(cell)) for cell in cells[1:]) > 1


def _starts_table(rows: list[Row]) -> bool:
    """Whether a row holds heights or offsets, and not a title such as `L, 12, B, 2`."""
    cells = [cell for cell in rows[0].cells if cell is not None]
    if len(rows) < 2 or not _is_header([None, *cells]):
        return False
    words = [cell for cell in cells if isinstance(cell, str) and not labels.level(cell)]
    if labels.axis(cells[0]) or not words:
        return _is_header(rows[0].cells) or len(rows[1].cells) <= len(cells) + 1
    is_run = [bool(labels.level(cell) or labels.is_station_label(cell)) for cell in cells]
    return any(a and b for a, b in pairwise(is_run))


def _with_corner(rows: list[Row]) -> list[Row]:
    """Restore the blank corner that a table set out with spaces cannot show."""
    header, width = rows[0], max(len(row.cells) for row in rows[1:])
    if len(header.cells) == width - 1 and labels.level(header.cells[0]):
        return [Row(header.line, [None, *header.cells]), *rows[1:]]
    return rows


def _guess_layout(rows: list[Row], notes: Notes) -> str:
    margin = min(next(j for j, c in enumerate(cells) if c is not None) for _, cells in rows)
    header, *body = [cells[margin:] for _, cells in rows]
    first = [cells[0] for cells in body if _count(cells)]
    if _count(header) == len(header):
        if not (_is_ordered(header[1:]) and _is_ordered(first, mostly=True)):
            return "points" if len(header) == 3 else "michlet"
    names_levels = any(
        isinstance(cell, str) and cell.lower().startswith("w") and labels.level(cell)
        for cell in first
    )
    if (
        labels.axis(header[0]) == "z"
        or names_levels
        or any(map(labels.is_station_label, header[1:]))
    ):
        return "transposed"
    return "grid"


def _is_ordered(cells: list[Cell], mostly: bool = False) -> bool:
    steps = np.sign(np.diff([cell for cell in cells if isinstance(cell, float)]))
    return bool(abs(steps.sum()) >= (0.7 if mostly else 1) * len(steps))
