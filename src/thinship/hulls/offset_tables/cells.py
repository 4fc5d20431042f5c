"""The cells that hold offsets: reading them, and dealing with signs, typos and blanks."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from thinship.hulls.build import MAX_OFFSETS
from thinship.hulls.offset_tables.labels import is_blank
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes, listed
from thinship.tables.dialect import Cell
from thinship.tables.sheets import Row

Place = Callable[[int, int], str]  # from a station's and a level's index to a line and a column

_SLIP = 3  # a slipped decimal point puts an offset at least this factor from its neighbours …
_PLAIN = 0.25  # … and it is plain if the difference is this share of the half-beam
_ODD = 0.1  # a difference that is only suspicious
_MOST_TYPOS = 1000
_ROUNDING = 1e-6  # a negative offset this small, over the half-beam, is zero
_WIDE = 0.25  # over the half-beam: no bulb is wider where it ends under a blank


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
        if width * len(rows) > 2 * MAX_OFFSETS:
            raise notes.error(f"has over {MAX_OFFSETS:,} offsets; keep fewer stations")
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
    if is_blank(cell):
        return np.nan
    if not isinstance(cell, float) or not np.isfinite(cell):
        raise notes.error(f"{str(cell)[:40]!r} is not a number; correct it", place)
    return cell


def without_signs(y: Floats, place: Place, notes: Notes) -> Floats:
    """Half-breadths that are all negative are those of the other side."""
    size = np.nan_to_num(np.abs(y)).max()
    negative, positive = y < -_ROUNDING * size, y > _ROUNDING * size
    if negative.any() and positive.any():
        i, j = np.argwhere(min(negative, positive, key=np.count_nonzero))[0]
        raise notes.error(
            f"the half-breadth {y[i, j]:g} differs in sign from the rest; correct it", place(i, j)
        )
    return np.maximum(-y if negative.any() else y, 0)


def check_typos(y: Floats, place: Place, notes: Notes) -> None:
    """Refuse the worst typo, if there is one."""
    for _, error in find_typos(y, place, notes):
        raise error


def find_typos(
    y: Floats, place: Place, notes: Notes, around: Floats | None = None
) -> list[tuple[tuple[int, int], ThinshipError]]:
    """The offsets that stand far outside the range of their four neighbours, the worst first.

    `around` holds them (fore, aft, below, above; NaN if there is none), by default from `y`.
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
    # The hull may end at any offset that lacks a neighbour fore or aft, so that may be small.
    shortfall = np.where(np.isfinite(around[:2]).all(axis=0), least - y, 0)
    excess = np.nan_to_num(np.maximum(y - most, shortfall))
    plain = (excess > _PLAIN * half_beam) & ((y > _SLIP * most) | (_SLIP * y < least))
    odd = (excess > _ODD * half_beam) & (excess > 2 * (most - least))

    def describe(i: int, j: int) -> str:
        return f"the offset {y[i, j]:g} lies among neighbours of {least[i, j]:g} to {most[i, j]:g}"

    if odd.any() and not plain.any():
        found = listed(f"at {place(i, j)} {describe(i, j)}" for i, j in np.argwhere(odd))
        notes.doubt(f"{found}; check for a typo")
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
        wide_below = over_hull and y[i, below[-1]] > _WIDE * filled.max()
        if over_hull and len(above) and (between or alone_in_section or wide_below):
            filled[i, j] = np.interp(z[j], z[section], y[i, section])
        elif between and (over_hull or not len(section) or alone_on_level):
            filled[i, j] = np.interp(x[i], x[level], y[level, j])
        else:
            cut_short += [place(i, j)] if wide_below else []
            continue
        missing.append(place(i, j))
    if missing:
        notes.doubt(f"blanks inside the hull are interpolated, at {listed(missing)}")
    if cut_short:
        notes.doubt(f"blanks above a wide section are taken as zero, at {listed(cut_short)}")
    if outside := blank.sum() - len(missing) - len(cut_short):
        notes.add(f"blank cells outside the hull are taken as zero ({outside} of them)")
    return filled
