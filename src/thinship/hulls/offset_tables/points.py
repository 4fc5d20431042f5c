"""Tables with one point of the hull's surface, x, y and z, on each row."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from thinship.hulls.lines import STEP
from thinship.hulls.offset_tables import labels
from thinship.hulls.offset_tables.raw_offsets import (
    WIDE,
    RawOffsets,
    are_counted,
    check_offset_count,
    find_typos,
    offset,
    positions,
    with_station_labels,
)
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes, listed
from thinship.tables.dialect import Cell
from thinship.tables.sheets import Row

MAX_LEVELS = 200  # the most levels of a grid whose stations have points at different heights

_SHARED = 1.5  # stations share their heights if there are this many times the fullest one's in all
_NOISE = 1e-6  # coordinates that differ by this share of the extent are equal
_LOPSIDED = 0.02  # half-breadths that differ by more than this share are unequal


def point_columns(header: list[Cell]) -> tuple[int, int, int] | None:
    """The columns of x, y and z, if these headings name them."""

    def column(*names: str) -> int | None:
        found = [j for name in names for j, cell in enumerate(header) if labels.axis(cell) == name]
        lettered = [
            j for j in found if labels.axis(header[j]) == names[0] and labels.is_letter(header[j])
        ]
        return next(iter(lettered + found), None)

    x, y, z = column("x", "station"), column("y"), column("z", "level")
    return None if x is None or y is None or z is None else (x, y, z)


def read_points(header: list[Cell], rows: list[Row], notes: Notes) -> RawOffsets:
    """Put sections, each of points at one x, on a grid."""
    if summaries := [repr(_first(row)) for row in rows if labels.is_summary_row(_first(row))]:
        notes.add(f"these rows are not points, and are left out: {listed(summaries)}")
        rows = [row for row in rows if not labels.is_summary_row(_first(row))]
    _check_one_hull(header, rows, notes)
    columns = point_columns(header) or (0, 1, 2)
    x, y, z, lines, names = _points(header, rows, columns, notes)
    x, z = _without_noise(x), _without_noise(z)
    stations, first, which = np.unique(x, return_index=True, return_inverse=True)
    if len(stations) < 3 or 2 * len(stations) > len(x):
        raise notes.error(
            f"the {len(x)} points lie at {len(stations)} values of x; give at least 3 stations, "
            "with the points of each at one x"
        )
    if not header and 3 * len(np.unique(y)) < len(np.unique(z)):
        remedy = "head the columns if they are x, z, y"
        notes.doubt("swapped-columns", "the second column looks like heights", remedy)
    if y.min() < 0 < y.max() and 0.5 < -y.min() / y.max() < 2:
        if abs(y.min() + y.max()) > _LOPSIDED * y.max():
            raise notes.error("the two sides differ; give y from the centreplane")
        notes.add("the points cover both sides, which are taken to be alike")
    order = np.lexsort((z, which))
    members = np.split(order, np.flatnonzero(np.diff(which[order])) + 1)
    check_offset_count(len(stations) * min(len(np.unique(z)), MAX_LEVELS), notes)
    y, step = np.abs(y), STEP * np.ptp(z)
    typos = _find_typos(members, y, z, lines, columns[1], notes)

    # A lone point between two sections marks the stem or the keel, and is no section itself.
    is_section = np.array([np.ptp(z[points]) > 0 for points in members])
    within = np.maximum.accumulate(is_section) & np.maximum.accumulate(is_section[::-1])[::-1]
    kept = np.flatnonzero(is_section | ~within)
    if lone := [f"line {lines[first[i]]}" for i in np.flatnonzero(within & ~is_section)]:
        notes.doubt("lone-points", f"points that are in no section are left out, at {listed(lone)}")
    curves = [_curve(z[members[i]], y[members[i]], step) for i in kept]
    levels = _levels(curves, step, notes)
    grid = np.array([np.interp(levels, *curve, left=0) for curve in curves])
    tops = np.array([heights[-1] for heights, _ in curves])
    cut_short = np.array([widths[-1] > WIDE * y.max() for _, widths in curves])
    grid[(levels > tops[:, None]) & ~cut_short[:, None]] = 0.0
    table = RawOffsets(
        stations[kept], levels, grid, tops=np.where(cut_short, tops, np.inf), typos=typos
    )
    headings = [header[j] for j in columns] if header else ["x", "y", "z"]
    under = [[*rows[0].cells[j : j + 1], None][0] for j in columns]
    table = _with_headings(table, headings, under)
    return with_station_labels(table, [names[first[i]] for i in kept], headings[0])


def _first(row: Row) -> Cell:
    return next(cell for cell in row.cells if cell is not None)


def _check_one_hull(header: list[Cell], rows: list[Row], notes: Notes) -> None:
    """Refuse a list in which a column such as `hull` names several."""
    for j in (j for j, heading in enumerate(header) if labels.names_hulls(heading)):
        points = (cells for _, cells in rows if any(isinstance(cell, float) for cell in cells))
        names = {str(cell) for cells in points for cell in cells[j : j + 1] if cell is not None}
        if len(names) > 1:
            raise notes.error(
                f"lists several hulls ({listed(sorted(names))}); keep the rows of one"
            )


def _points(
    header: list[Cell], rows: list[Row], columns: tuple[int, int, int], notes: Notes
) -> tuple[Floats, Floats, Floats, list[int], list[Cell]]:
    """x, y and z, with each point's line and the name of its station."""
    axes = [labels.axis(cell) for cell in header]
    name_column = axes.index("station") if "station" in axes else columns[0]
    found, blanks = [], []
    for line, cells in rows:
        x, y, z, name = ([*cells[j : j + 1], None][0] for j in (*columns, name_column))
        if not any(isinstance(cell, float) for cell in (x, y, z)):
            continue  # units, a repeated header or a remark
        y, z = (
            offset(c, f"line {line}, column {j + 1}", notes)
            for c, j in [(y, columns[1]), (z, columns[2])]
        )
        if np.isnan(y + z):
            blanks.append(f"line {line}")
        else:
            found.append((x, y, z, line, name))
    if not found:
        raise notes.error("holds no points; give x, y and z on each row")
    if blanks:
        notes.doubt("blank-points", f"points with a blank are left out, at {listed(blanks)}")
    xs, ys, zs, lines, names = map(list, zip(*found, strict=True))
    runs = [
        (cell, [line for _, line in run])
        for cell, run in groupby(zip(xs, lines, strict=True), key=lambda pair: pair[0])
    ]
    places = [f"line {run[0]}, column {columns[0] + 1}" for _, run in runs]
    at = np.repeat(
        positions([cell for cell, _ in runs], places, notes), [len(run) for _, run in runs]
    )
    return at, np.array(ys), np.array(zs), lines, names


def _without_noise(values: Floats) -> Floats:
    """Make equal the coordinates that differ only by an exporter's rounding."""
    unique, which = np.unique(values, return_inverse=True)
    is_new = np.diff(unique, prepend=-np.inf) > _NOISE * np.ptp(unique)
    return unique[is_new][np.cumsum(is_new) - 1][which]


def _find_typos(
    members: list[np.ndarray], y: Floats, z: Floats, lines: list[int], column: int, notes: Notes
) -> tuple[tuple[float, ThinshipError], ...]:
    """Compare each point with the next two in its section, and with the next two sections."""
    shape = len(members), max(map(len, members))
    check_offset_count(shape[0] * shape[1] / 2, notes)
    values, around = np.full(shape, np.nan), np.full((4, *shape), np.nan)
    for i, points in enumerate(members):
        count = len(points)
        values[i, :count] = y[points]
        around[2, i, 1:count], around[3, i, : count - 1] = y[points[:-1]], y[points[1:]]
        for side, other in enumerate([i - 1, i + 1]):
            if 0 <= other < len(members):
                near = members[other]
                around[side, i, :count] = np.interp(z[points], z[near], y[near], 0, 0)
        # Points at one height draw a flat, whose inner end is rightly small.
        flat = np.flatnonzero(np.diff(z[points]) == 0)
        around[0, i, flat] = around[0, i, flat + 1] = np.nan
        if y[points[-1]] == 0:  # the crown of a deck is rightly small too
            around[0, i, count - 1] = np.nan
    found = find_typos(
        values, lambda i, j: f"line {lines[members[i][j]]}, column {column + 1}", notes, around
    )
    # A point shapes the hull down to the one below it.
    return tuple((float(z[members[i][max(j - 1, 0)]]), error) for (i, j), error in found)


def _curve(z: Floats, y: Floats, step: float) -> tuple[Floats, Floats]:
    """A section as Y of rising z. Points at one height are a flat bottom, a deck or a step."""
    heights: list[float] = []
    widths: list[float] = []
    starts = np.flatnonzero(np.diff(z, prepend=-np.inf))
    inners, outers = np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)
    for height, inner, outer in zip(z[starts], inners, outers, strict=True):
        if heights and height < z[-1] and outer - inner > _LOPSIDED * outer:
            inner_first = widths[-1] < (inner + outer) / 2
            heights.append(max(height - step, (height + heights[-1]) / 2))
            widths.append(inner if inner_first else outer)
            outer = outer if inner_first else inner
        heights.append(height)
        widths.append(outer)
    return np.array(heights), np.array(widths)


def _levels(curves: list[tuple[Floats, Floats]], step: float, notes: Notes) -> Floats:
    """Heights at which a grid holds every section."""
    levels = np.unique(np.concatenate([heights for heights, _ in curves]))
    if len(levels) <= _SHARED * max(len(heights) for heights, _ in curves):
        return levels
    flat_bottoms = [z[0] - step for z, y in curves if y[0] > 0 and z[0] > levels[0] + step]
    levels = np.union1d(levels, flat_bottoms)
    if len(levels) <= MAX_LEVELS:
        return levels
    notes.add(f"the stations have different heights, and are resampled on {MAX_LEVELS} at most")
    shares = np.linspace(0, 1, MAX_LEVELS // 2)
    picked = np.quantile(levels, shares, method="nearest")
    return np.union1d(picked, levels[0] + np.ptp(levels) * shares[1:-1])


def _with_headings(table: RawOffsets, headings: Sequence[Cell], under: list[Cell]) -> RawOffsets:
    """Add what the headings, or the cells `under` them, say of units and of fractions like x/L."""
    x, y, z = (labels.unit(a) or labels.unit(b) for a, b in zip(headings, under, strict=True))
    along, across, up = map(labels.divisor, headings)
    needs = ["beam"] * (across == "b") + ["draft"] * (up in ("t", "d"))
    is_counted = labels.is_waterline_word(headings[2]) and not z and are_counted(table.z)
    if len({x, y, z} - {None}) > 1:
        x, y, z = (unit or x or z for unit in (x, y, z))
    return replace(
        table,
        needs=(*needs, "length") if needs and along else tuple(needs),
        z_is_fraction=up == "t",
        z_may_be_numbers=is_counted,
        units=(x, y, z),
    )
