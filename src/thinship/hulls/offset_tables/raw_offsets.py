"""A table's offsets as they were found, and what its stations' numbers and labels say of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from thinship.hulls.offset_tables import labels
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes
from thinship.tables.dialect import Cell

_USUAL_COUNTS = (10, 20, 40)  # of spaces between the perpendiculars
_OVERHANG = 0.1  # of the stations beyond them, over that count


@dataclass(frozen=True, eq=False)
class RawOffsets:
    """Half-breadths `y[i, j]` at `x[i]` and `z[j]`, unscaled, with what the labels say of them."""

    x: Floats
    z: Floats
    y: Floats
    needs: tuple[str, ...] = ()  # the main dimensions without which these are not lengths
    bow: tuple[str, str] | None = None  # its end, and how the table shows that
    waterline: float | None = None
    perpendiculars: tuple[float, float] | None = None
    has_scale_row: bool = False
    x_is_named: bool = False  # whether a heading says that x is a distance
    z_is_fraction: bool = False  # whether one says that z is over the draft
    z_may_be_numbers: bool = False  # of the waterlines, and not their heights
    is_bare: bool = False  # whether it has no headings, and was guessed to be Michlet's grid
    units: tuple[str | None, str | None, str | None] = (None, None, None)  # of x, y and z
    tops: Floats | None = None  # where each section of points is cut short, or infinity
    typos: tuple[tuple[float, ThinshipError], ...] = ()  # by height: they matter only if wetted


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
