"""Habits of writing that are undone before a table is looked for.

They are feet-inches-eighths, negative numbers in brackets, and notes at the side of the table.
"""

import re
from dataclasses import replace
from itertools import groupby

from thinship.hulls.offset_tables import labels
from thinship.support.notices import Notes
from thinship.tables.dialect import FEET_INCHES_EIGHTHS, Cell
from thinship.tables.sheets import Comment, Row, Sheet

_BRACKETED = re.compile(r"\(\s*(\d+(?:[.,]\d+)?)\s*\)")


def in_plain_numbers(sheet: Sheet, notes: Notes) -> Sheet:
    """The sheet with ordinary numbers in its cells, and blanks in place of notes at the side."""
    sheet = _in_feet(sheet, notes)
    rows = [Row(line, _with_minus_signs(cells)) for line, cells in sheet.rows]
    if rows != sheet.rows:
        notes.add("numbers in brackets are taken as negative")
    return replace(sheet, rows=_without_side_notes(rows, notes))


def _with_minus_signs(cells: list[Cell]) -> list[Cell]:
    """Accountants write −0.5 as (0.5). A row of `(1) (2) (3)` alone only numbers the columns."""
    found = [isinstance(cell, str) and _BRACKETED.fullmatch(cell) for cell in cells]
    has_fractions = any(match and not match[1].isdecimal() for match in found)
    if not (has_fractions or any(isinstance(cell, float) for cell in cells)):
        return cells
    pairs = zip(cells, found, strict=True)
    return [0 - float(match[1].replace(",", ".")) if match else cell for cell, match in pairs]


def _in_feet(sheet: Sheet, notes: Notes) -> Sheet:
    """Boatbuilders write 1 ft 2¾ in as 1-2-6. A date in a title does not make a table of those."""
    cells = [cell for row in sheet.rows for cell in row.cells]
    if sum(map(_is_eighths, cells)) <= max(3, sum(isinstance(cell, float) for cell in cells) / 2):
        return sheet
    notes.add("lengths such as 1-2-6 are taken as feet, inches and eighths")
    distances = {j for row in sheet.rows for j, cell in enumerate(row.cells) if _is_eighths(cell)}

    def converted(cell: Cell, column: int, line: int) -> Cell:
        if not isinstance(cell, str):
            return cell
        if whole := FEET_INCHES_EIGHTHS.fullmatch(cell):
            return _feet(whole, f"line {line}, column {column + 1}", notes)
        if column in distances and labels.axis(cell) == "station":  # which are then not numbered
            return f"{cell} (ft)"
        cell = FEET_INCHES_EIGHTHS.sub(lambda at: f"{_feet(at, f'line {line}', notes)} ft", cell)
        return re.sub(r"(?<=\d)'$", " ft", re.sub(r"(?<=\d)(\"|'')$", " in", cell))

    rows = [
        Row(line, [converted(cell, j, line) for j, cell in enumerate(row)])
        for line, row in sheet.rows
    ]
    return replace(sheet, rows=rows, comments=[Comment(0, "units: ft"), *sheet.comments])


def _is_eighths(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(FEET_INCHES_EIGHTHS.fullmatch(cell))


def _feet(found: re.Match[str], place: str, notes: Notes) -> float:
    """A + or a − at the end adds or takes a sixteenth of an inch."""
    minus, feet, inches, eighths, nudge = found.groups()
    if int(inches) > 11 or int(eighths) > 7:
        raise notes.error(f"{found[0]} has over 11 inches or 7 eighths; correct it", place)
    sixteenths = 2 * int(eighths) + {"+": 1, "-": -1, "": 0}[nudge]
    return (-1 if minus else 1) * (int(feet) + (int(inches) + sixteenths / 16) / 12)


def _without_side_notes(rows: list[Row], notes: Notes) -> list[Row]:
    """Blank the named values, such as `Density, 1.025`, that an empty column parts from the table.

    To its left they must be few, since a column of stations' names and positions looks the same.
    """
    body = [cells for _, cells in rows if sum(isinstance(cell, float) for cell in cells) > 1]
    used = sorted({j for cells in body for j, cell in enumerate(cells) if cell is not None})
    runs = [[j for _, j in run] for _, run in groupby(enumerate(used), lambda at: at[1] - at[0])]
    blocks = [slice(run[0], run[-1] + 1) for run in runs]
    if len(blocks) < 2:
        return rows

    def filled(block: slice) -> list[list[Cell]]:
        return [cells[block] for cells in body if any(cell is not None for cell in cells[block])]

    table = max(blocks, key=lambda at: sum(isinstance(c, float) for r in filled(at) for c in r))
    for block in blocks:
        lines = filled(block)
        named = sum(any(map(labels.is_plain_name, cells)) for cells in lines)
        is_apart = block.start > table.start or 2 * len(lines) < len(filled(table))
        if block != table and is_apart and 2 * named > len(lines):
            notes.add(f"the notes in column {block.start + 1}, beside the table, are left out")
            rows = [Row(line, _blanked(cells, block)) for line, cells in rows]
    return [row for row in rows if row.cells]


def _blanked(cells: list[Cell], block: slice) -> list[Cell]:
    kept = [None if block.start <= j < block.stop else cell for j, cell in enumerate(cells)]
    while kept and kept[-1] is None:
        kept.pop()
    return kept
