"""Tables with a row for each station and a column for each waterline, or the other way round."""

from dataclasses import replace

import numpy as np

from thinship.hulls.offset_tables import labels
from thinship.hulls.offset_tables.raw_offsets import (
    CellBlock,
    RawOffsets,
    are_counted,
    check_order,
    checked_grid,
    fill_blanks,
    positions,
    with_station_labels,
)
from thinship.support.arrays import Floats
from thinship.support.notices import Notes
from thinship.tables.dialect import Cell

UNITY = 0.02  # the greatest of a set of fractions lies this close to 1
_FLARE = 1.1  # a waterline this many times as broad as another is the upper one


def read_grid(block: CellBlock, notes: Notes) -> RawOffsets:
    """A grid whose first row holds the heights, and whose first column holds the stations."""
    header = block.cells[0]
    named = [j for j, cell in enumerate(header) if labels.axis(cell) == "x"]
    x_column = named[0] if named else 0
    columns, z, waterline = _find_levels(block, x_column, notes)
    rows, scale_row = _station_rows(block, x_column, columns, notes)
    places = [block.place(i, x_column) for i in rows]
    x = positions([block.cells[i][x_column] for i in rows], places, notes)
    check_order(x, places, "station", notes)

    def place(station: int, level: int) -> str:
        return block.place(rows[station], columns[level])

    y = checked_grid(block.numbers(rows, columns, notes), place, notes)
    hyphens = np.array([labels.is_hyphenated(header[j]) for j in columns])
    if hyphens[z != 0].all() and _hyphens_are_separators(z, y, block.place(0, columns[0]), notes):
        z, waterline = 0 - z, waterline and -waterline
    table = RawOffsets(x, z, fill_blanks(x, z, y, place, notes), waterline=waterline)
    if scale_row is not None:
        scales = block.numbers([scale_row], columns, notes)[0]
        table = _scaled(table, scales, block.place(scale_row, 0), notes)
    names = [header[j] for j in columns]
    is_counted = any(map(labels.is_waterline_word, names)) and not any(map(labels.unit, names))
    table = replace(
        table,
        units=_stated_units(block, x_column, columns, notes),
        z_may_be_numbers=is_counted and are_counted(z),
    )
    return with_station_labels(table, [block.cells[i][0] for i in rows], header[x_column])


def _find_levels(
    block: CellBlock, x_column: int, notes: Notes
) -> tuple[list[int], Floats, float | None]:
    """The columns that are waterlines, their heights, and that of a design waterline."""
    columns, heights, ignored, design = [], [], [], None
    for j, heading in enumerate(block.cells[0]):
        has_numbers = any(isinstance(row[j], float) for row in block.cells[1:])
        names_stations = j == 0 and not labels.level(heading)
        if j == x_column or names_stations or not (has_numbers or labels.level(heading)):
            continue
        if (level := labels.level(heading)) is None:
            ignored.append(j)
        elif level.z is None or not np.isfinite(level.z):
            raise notes.error(
                f"{heading!r} gives no height; write it as in `DWL 1.25`", block.place(0, j)
            )
        else:
            columns.append(j)
            heights.append(level.z)
            design = level.z if level.is_design else design
    if len(columns) < 2:
        raise notes.error(
            "is no table of offsets; head the columns with waterlines' heights, or with x, y, z",
            block.place(0, 0),
        )
    for j in ignored:
        _leave_out(block.cells[0][j], columns[0] < j < columns[-1], block.place(0, j), notes)
    z = np.array(heights)
    check_order(z, [block.place(0, j) for j in columns], "waterline", notes)
    return columns, z, design


def _leave_out(heading: Cell, among_waterlines: bool, place: str, notes: Notes) -> None:
    """Skip a column that is not a waterline, but refuse one whose heading looks mistyped."""
    if labels.is_extra_column(heading):
        notes.add(f"the column {heading!r} is not a waterline, and is left out")
    elif among_waterlines or not labels.is_plain_name(heading):
        raise notes.error(
            f"the heading {heading or ''!r} is not a waterline's height; correct it, or remove "
            "the numbers that it heads",
            place,
        )
    else:
        remedy = "if it is a waterline, head it with its height"
        notes.doubt("ignored-column", f"the column {heading!r} is left out", remedy)


def _station_rows(
    block: CellBlock, x_column: int, columns: list[int], notes: Notes
) -> tuple[list[int], int | None]:
    """The rows that are stations, and the row of each waterline's greatest half-breadth."""
    rows, scale_row = [], None
    for i, cells in enumerate(block.cells[1:], start=1):
        has_numbers = any(isinstance(cells[j], float) for j in columns)
        if has_numbers and labels.is_scale_row(cells[0]) and scale_row is None:
            scale_row = i
        elif has_numbers and labels.is_summary_row(cells[0]):
            notes.add(f"the row {cells[0]!r} is not a station, and is left out")
        elif (
            has_numbers
            or labels.station(cells[x_column]) is not None
            or labels.words(cells[x_column]).replace(".", "") in ("fp", "ap")
        ):
            rows.append(i)
    return rows, scale_row


def _hyphens_are_separators(z: Floats, y: Floats, place: str, notes: Notes) -> bool:
    """Whether `WL-0.5` means z = +0.5. A hull widens upwards, so its shape tells."""
    breadths = np.nansum(y, axis=0)[[j for j in np.argsort(-z) if not np.isnan(y[:, j]).all()]]
    if len(breadths) < 2:
        return False
    if breadths[-1] > _FLARE * breadths[0]:
        notes.add("the hyphens in the headings are no minus signs, for the hull widens upwards")
        return True
    if breadths[0] > _FLARE * breadths[-1] or np.allclose(breadths, breadths[0]):
        return False
    raise notes.error(
        "the shape does not show whether the hyphens in the headings are minus signs; write "
        "them as `WL 0.5` or as `WL -0.5`",
        place,
    )


def _scaled(table: RawOffsets, scales: Floats, place: str, notes: Notes) -> RawOffsets:
    """Multiply fractions of each waterline's maximum by the row of those maxima."""
    greatest = table.y.max(axis=0)
    if not (scales >= 0).all():
        raise notes.error("this scale row lacks a waterline's maximum; fill it in", place)
    if np.allclose(greatest, scales, rtol=UNITY) and not np.allclose(scales, 1, atol=UNITY):
        notes.add("the row of maxima only sums up the table, and is left out")
        return table
    if abs(np.median(greatest) - 1) > UNITY:
        raise notes.error(
            "this looks like a scale row, but the offsets are not fractions of it; remove it", place
        )
    notes.add("the offsets are fractions of each waterline's maximum, and are multiplied by it")
    return replace(table, y=table.y * scales, has_scale_row=True)


def _stated_units(
    block: CellBlock, x_column: int, columns: list[int], notes: Notes
) -> tuple[str | None, str | None, str | None]:
    """The units of x, y and z, from the headings and from a row of units under them."""
    header, below = block.cells[:2]
    if any(isinstance(cell, float) for cell in below):
        below = [None] * len(below)
    rows, _, heights = str(header[x_column] or "").partition("\\")
    if block.is_transposed and heights:
        rows, heights = heights, rows
    y = {labels.unit(below[j]) for j in columns} - {None}
    z = {labels.unit(cell) for cell in (heights, *(header[j] for j in columns))} - {None}
    if len(y) > 1 or len(z) > 1:
        place = block.place(0, columns[0])
        raise notes.error("the waterlines are in several units; use one", place)
    x = labels.unit(rows) or labels.unit(below[x_column])
    return x, next(iter(y), None), next(iter(z), None)


def read_michlet(block: CellBlock, notes: Notes) -> RawOffsets:
    """Half-breadths alone, evenly spaced: rows from bow to stern, columns from keel to surface."""
    y = block.numbers(list(range(len(block.cells))), list(range(len(block.cells[0]))), notes)
    if np.isnan(y).any():
        place = block.place(*np.argwhere(np.isnan(y))[0])
        raise notes.error("is blank, but a grid without headings must be full; fill it in", place)
    y = checked_grid(y, block.place, notes)
    notes.add(f"the table is read as Michlet's grid of {len(y)} even stations by {len(y.T)} levels")
    return RawOffsets(
        np.linspace(0, 1, y.shape[0]),
        np.linspace(-1, 0, y.shape[1]),
        y,
        needs=("length", "draft"),
        bow=("-x", "the first row of such a grid is the bow"),
        perpendiculars=(0.0, 1.0),
    )
