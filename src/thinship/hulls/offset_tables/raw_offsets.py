"""A table's offsets as they were found: their stations, and their signs, typos and blanks."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from thinship.hulls.build import MAX_OFFSETS
from thinship.hulls.offset_tables import labels
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes, listed
from thinship.tables.dialect import Cell
from thinship.tables.sheets import Row

_USUAL_COUNTS = (10, 20, 40)  # the usual numbers of station spaces between the perpendiculars
_OVERHANG = 0.1  # numbered stations may reach beyond those by this share of the length

_SLIP = 3  # a slipped decimal point puts an offset at least this factor from its neighbours
#: An offset that is out by the first share of the half-beam is odd, and by the second is a typo.
_ODD, _PLAIN = 0.1, 0.25
_MOST_TYPOS = 1000
_ROUNDING = 1e-6  # a negative offset below this share of the half-beam is zero
WIDE = 0.25  # a section that stops while wider than this share of the half-beam is cut short

Place = Callable[[int, int], str]  # from a station's and a level's index to a line and a column


@dataclass(frozen=True, eq=False)
class RawOffsets:
    """Half-breadths `y[i, j]` at `x[i]` and `z[j]`, unscaled, with what the labels say of them."""

    x: Floats
    z: Floats
    y: Floats
    needs: tuple[str, ...] = ()  # the main dimensions without which these are not lengths
    bow: tuple[str, str] | None = None  # the bow's end, and how the table shows it
    waterline: float | None = None
    perpendiculars: tuple[float, float] | None = None
    has_scale_row: bool = False
    x_is_named: bool = False  # whether a heading says that x is a distance
    z_is_fraction: bool = False  # whether a heading says that z is a fraction of the draft
    z_may_be_numbers: bool = False  # whether z may count the waterlines, and not measure them
    is_bare: bool = False  # whether the table has no headings, and was guessed to be Michlet's
    units: tuple[str | None, str | None, str | None] = (None, None, None)  # those of x, y and z
    tops: Floats | None = None  # the height at which each section is cut short, or infinity
    typos: tuple[tuple[float, ThinshipError], ...] = ()  # each with its height, as it may be dry


def check_offset_count(count: float, notes: Notes) -> None:
    """Refuse a huge table before its grid is made."""
    if count > MAX_OFFSETS:
        raise notes.error(f"has over {MAX_OFFSETS:,} offsets; keep fewer stations or points")


def positions(cells: Sequence[Cell], places: Sequence[str], notes: Notes) -> Floats:
    """A number for every station. A bare FP or AP is station 0, or the last whole number."""
    x = np.array([labels.station(cell) for cell in cells], dtype=float)
    for index in np.flatnonzero(~np.isfinite(x)).tolist():
        if not labels.perpendicular(cells[index]):
            raise notes.error(
                f"{cells[index] or ''!r} is not the position of a station; give a number, or "
                "start the line with # if it is a remark",
                places[index],
            )
    numbered = np.flatnonzero(np.isfinite(x))
    if len(numbered) < 2:
        raise notes.error("fewer than two stations have a position; give at least 3 stations")
    rising = x[numbered[-1]] > x[numbered[0]]
    for index in np.flatnonzero(np.isnan(x)).tolist():
        lower = x[numbered[(numbered < index) == rising]]
        x[index] = math.floor(lower.max()) + 1 if (lower > 0).any() else 0
        if x[index] % 5:
            raise notes.error(
                f"the position of {cells[index]} does not follow from the other stations; "
                f"write it with its number, as in `{x[index]:g} {cells[index]}`",
                places[index],
            )
    return x


def check_order(values: Floats, places: Sequence[str], name: str, notes: Notes) -> None:
    """Point to the first station or waterline that is repeated or out of order."""
    steps = np.diff(values)
    wrong = np.flatnonzero(steps * np.sign(np.sign(steps).sum() + 0.5) <= 0)
    if len(wrong):
        at = wrong[0] + 1
        raise notes.error(
            f"the {name} {values[at]:g} follows {values[at - 1]:g}; give each {name} once, "
            "in rising or falling order",
            places[at],
        )


def with_station_labels(table: RawOffsets, names: Sequence[Cell], heading: Cell) -> RawOffsets:
    """Add the bow and the perpendiculars that the stations' `names` and `heading` show."""
    x = table.x
    marked = {labels.perpendicular(name): float(at) for name, at in zip(names, x, strict=True)}
    is_named = labels.axis(heading) == "x"
    table = replace(
        table, x_is_named=is_named, perpendiculars=None if is_named else _numbered_perpendiculars(x)
    )
    for bow, words in labels.DIRECTIONS.items():
        if labels.words(heading) == words:
            table = replace(table, bow=(bow, "the stations are headed so"))
    if "fp" in marked or "ap" in marked:
        middle = (x.min() + x.max()) / 2
        bow_is_low = marked["fp"] < middle if "fp" in marked else marked["ap"] > middle
        table = replace(table, bow=("-x" if bow_is_low else "+x", "the stations are labelled so"))
    if "fp" in marked and "ap" in marked and marked["fp"] != marked["ap"]:
        table = replace(table, perpendiculars=(marked["fp"], marked["ap"]))
    are_whole_quarters = not (4 * x % 1).any()
    if not is_named and are_whole_quarters and (table.bow or labels.axis(heading) == "station"):
        return replace(table, needs=(*table.needs, "length"))
    return table


def are_counted(values: Floats) -> bool:
    """Whether these are 0, 1, 2, … or 1, 2, 3, …, perhaps with a half among the first."""
    whole = np.sort(values[values != 0.5])
    return len(whole) > 2 and whole[0] in (0, 1) and bool((np.diff(whole) == 1).all())


def _numbered_perpendiculars(x: Floats) -> tuple[float, float] | None:
    """The numbers of the perpendiculars, if these look like stations 0 to 10, 20 or 40."""
    for count in _USUAL_COUNTS:
        if {0, 1, count - 1, count} <= set(x) and np.abs(x / count - 0.5).max() <= 0.5 + _OVERHANG:
            return 0.0, float(count)
    return None


@dataclass(frozen=True)
class CellBlock:
    """A rectangle of cells that remembers where each stood in the file."""

    cells: list[list[Cell]]
    lines: list[int]
    margin: int  # blank columns to its left
    is_transposed: bool = False

    @classmethod
    def of(cls, rows: list[Row], notes: Notes) -> "CellBlock":
        width = max(len(row.cells) for row in rows)
        check_offset_count(width * len(rows) / 2, notes)
        margin = min(
            next(j for j, cell in enumerate(cells) if cell is not None) for _, cells in rows
        )
        cells = [[*cells, *[None] * (width - len(cells))][margin:] for _, cells in rows]
        return cls(cells, [row.line for row in rows], margin)

    def transposed(self) -> "CellBlock":
        cells = [list(column) for column in zip(*self.cells, strict=True)]
        return replace(self, cells=cells, is_transposed=True)

    def place(self, row: int, column: int) -> str:
        if self.is_transposed:
            row, column = column, row
        return f"line {self.lines[row]}, column {self.margin + column + 1}"

    def numbers(self, rows: list[int], columns: list[int], notes: Notes) -> Floats:
        return np.array(
            [[offset(self.cells[i][j], self.place(i, j), notes) for j in columns] for i in rows]
        )


def offset(cell: Cell, place: str, notes: Notes) -> float:
    """A cell's number, or NaN if it is blank."""
    if labels.is_blank(cell):
        return np.nan
    if not isinstance(cell, float) or not np.isfinite(cell):
        raise notes.error(f"{str(cell)[:40]!r} is not a number; correct it", place)
    return cell


def checked_grid(y: Floats, place: Place, notes: Notes) -> Floats:
    """Refuse a stray sign, or the worst typo. A grid that is all negative is of the other side."""
    size = np.nan_to_num(np.abs(y)).max()
    negative, positive = y < -_ROUNDING * size, y > _ROUNDING * size
    if negative.any() and positive.any():
        i, j = np.argwhere(min(negative, positive, key=np.count_nonzero))[0]
        raise notes.error(
            f"the half-breadth {y[i, j]:g} differs in sign from the rest; correct it", place(i, j)
        )
    y = np.maximum(-y if negative.any() else y, 0)
    for _, error in find_typos(y, place, notes):
        raise error
    return y


def find_typos(
    y: Floats, place: Place, notes: Notes, around: Floats | None = None
) -> list[tuple[tuple[int, int], ThinshipError]]:
    """The offsets that stand far outside the range of their four neighbours, the worst first.

    `around` holds the neighbours fore, aft, below and above, or NaN where there is none. By default
    they are the adjacent entries of `y`.
    """
    if len(y) < 5 or y.shape[1] < 3:
        return []
    if around is None:
        padded = np.pad(y, 1, constant_values=np.nan)
        around = np.array(
            [padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]]
        )
    least, most = np.fmin.reduce(around), np.fmax.reduce(around)
    half_beam = np.nan_to_num(np.minimum(y, most)).max()
    # An offset that lacks a neighbour fore or aft may be small, since the hull may end there.
    shortfall = np.where(np.isfinite(around[:2]).all(axis=0), least - y, 0)
    excess = np.nan_to_num(np.maximum(y - most, shortfall))
    plain = (excess > _PLAIN * half_beam) & ((y > _SLIP * most) | (_SLIP * y < least))
    odd = (excess > _ODD * half_beam) & (excess > 2 * (most - least))

    def describe(i: int, j: int) -> str:
        return f"the offset {y[i, j]:g} lies among neighbours of {least[i, j]:g} to {most[i, j]:g}"

    if odd.any() and not plain.any():
        found = listed(f"at {place(i, j)} {describe(i, j)}" for i, j in np.argwhere(odd))
        notes.doubt("odd-offset", found, "check for a typo")
    worst = sorted(np.argwhere(plain).tolist(), key=lambda at: -excess[at[0], at[1]])[:_MOST_TYPOS]
    return [
        ((i, j), notes.error(f"{describe(i, j)} and looks like a typo; correct it", place(i, j)))
        for i, j in worst
    ]


def fill_blanks(x: Floats, z: Floats, y: Floats, place: Place, notes: Notes) -> Floats:
    """Interpolate the blanks that have hull around them. The others lie outside the hull."""
    blank, solid = np.isnan(y), y > 0
    if not blank.any():
        return y
    along, up = np.argsort(x), np.argsort(z)
    filled, missing, cut_short = np.nan_to_num(y), [], []
    for i, j in np.argwhere(blank):
        level, section = along[~blank[along, j]], up[~blank[i, up]]
        fore, aft = level[x[level] < x[i]], level[x[level] > x[i]]
        below, above = section[z[section] < z[j]], section[z[section] > z[j]]
        over_hull = len(below) and solid[i, below[-1]]
        between = len(fore) and len(aft)
        alone_in_section = blank[i].sum() == 1
        alone_on_level = between and len(aft) + len(fore) + 1 == len(x)
        wide_below = over_hull and y[i, below[-1]] > WIDE * filled.max()
        if over_hull and len(above) and (between or alone_in_section or wide_below):
            filled[i, j] = np.interp(z[j], z[section], y[i, section])
        elif between and (over_hull or not len(section) or alone_on_level):
            filled[i, j] = np.interp(x[i], x[level], y[level, j])
        else:
            cut_short += [place(i, j)] if wide_below else []
            continue
        missing.append(place(i, j))
    if missing:
        finding = f"blanks inside the hull are interpolated, at {listed(missing)}"
        notes.doubt("interpolated-blanks", finding)
    if cut_short:
        finding = f"blanks above a wide section are taken as zero, at {listed(cut_short)}"
        notes.doubt("zeroed-blanks", finding)
    if outside := blank.sum() - len(missing) - len(cut_short):
        notes.add(f"blank cells outside the hull are taken as zero ({outside} of them)")
    return filled
