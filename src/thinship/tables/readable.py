"""Results as a person reads them: plain decimals, kN and kW for a ship, and knots beside m/s.

A column's name ends in its unit, as in `total_n`. CSV and JSON files do not pass through here.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from thinship.support.units import KNOT

Row = Mapping[str, Any]
#: For the ending of a column's name: its ending in a larger unit, and the size of that unit.
_LARGER_UNITS = {"_n": ("_kN", 1e3), "_w": ("_kW", 1e3), "reynolds": ("reynolds_millions", 1e6)}
#: The units that end the names of columns, as a heading gives them. Longer endings come first.
_UNITS = {"j_m": "J/m", "m_s": "m/s", "m2": "m²", "m3": "m³", "n": "N", "w": "W", "hz": "Hz"}
_UNITS |= {"pct": "%", "deg": "°"} | {
    unit: unit for unit in ("m", "s", "t", "kn", "kN", "kW", "MJ")
}
#: Outside this range, a number is clearer with an exponent than with all its zeros.
_PLAIN = 1e-6, 1e13


def readable_columns(rows: Sequence[Row], digits: int = 4) -> dict[str, list[str]]:
    """The text of each column, by its heading. A missing value is blank.

    All the forces share one unit, and so do all the powers. Text stays as it is, on one line.
    """
    names = dict.fromkeys(name for row in rows for name in row)
    given = {name: [row.get(name) for row in rows] for name in names}
    numeric = {name: values for name, values in given.items() if _has_decimals(values)}
    larger = {
        end: unit
        for end, unit in _LARGER_UNITS.items()
        if any(_largest(numeric[name]) >= unit[1] for name in numeric if name.endswith(end))
    }
    columns = {}
    for name, values in given.items():
        if name not in numeric:
            columns[name] = ["" if each is None else " ".join(str(each).split()) for each in values]
            continue
        end = next((end for end in larger if name.endswith(end)), "")
        new_end, size = larger.get(end, ("", 1))
        columns[name.removesuffix(end) + new_end] = _column_text(values, size, digits)
        if name.endswith("_m_s"):
            columns[name.removesuffix("m_s") + "kn"] = _column_text(values, KNOT, digits)
    return columns


def heading(name: str) -> str:
    """A column's name in words: `total_kN` is "Total (kN)"."""
    end = next((end for end in _UNITS if name.endswith(f"_{end}")), None)
    words = name.removesuffix(f"_{end}").replace("_", " ").capitalize()
    return f"{words} ({_UNITS[end]})" if end else words


def number_text(value: float, digits: int = 4) -> str:
    """A number for reading, such as 0.001234, 12.5 or 34,558. Whole digits are never rounded."""
    return _column_text([value], 1, digits)[0]


def span_of(values: Sequence[float], unit: str) -> str:
    """The least and the greatest of some values, as in "2 to 3.5 m"."""
    ends = (number_text(float(f"{each:.3g}")) for each in (min(values), max(values)))
    return f"{' to '.join(dict.fromkeys(ends))} {unit}".strip()


def speed_text(*speeds: float) -> str:
    """One speed in m/s, or the least and the greatest of several, and the same in knots."""

    def span(unit: float) -> str:
        ends = (number_text(each / unit, 3) for each in (min(speeds), max(speeds)))
        return " to ".join(dict.fromkeys(ends))

    return f"{span(1)} m/s, {span(KNOT)} kn"


def scaled_unit(unit: str, values: Sequence[float | None]) -> tuple[str, float]:
    """The name and the size of the unit for these values: kN or kW for a ship, or else N or W."""
    return (f"k{unit}", 1e3) if _largest(values) >= 1e3 else (unit, 1)


def _has_decimals(values: Sequence[Any]) -> bool:
    """Whether a column holds measures. Whole numbers alone are counts, or names such as an MMSI."""
    present = [each for each in values if each is not None]
    is_numeric = all(isinstance(each, int | float) for each in present)
    return is_numeric and any(isinstance(each, float) for each in present)


def _largest(values: Sequence[float | None]) -> float:
    return max((abs(each) for each in values if each and math.isfinite(each)), default=0)


def _column_text(values: Sequence[float | None], unit: float, digits: int) -> list[str]:
    """The values over a `unit`, as text.

    The largest value gets `digits` significant figures. The others get the same decimals, but at
    least two significant figures. Trailing zeros are dropped if every value has them.
    """

    def decimals(value: float, figures: int) -> int:
        return max(figures - 1 - math.floor(math.log10(abs(value))), 0) if value else 0

    scaled = [each and each / unit for each in values]
    plain = [each for each in scaled if each and _PLAIN[0] <= abs(each) < _PLAIN[1]]
    shared = decimals(_largest(plain), digits)
    while shared and all(round(each, shared) == round(each, shared - 1) for each in plain):
        shared -= 1

    def text(value: float) -> str:
        if value and not _PLAIN[0] <= abs(value) < _PLAIN[1]:
            return f"{value:.3g}"
        needed = decimals(value, 2)
        places = shared if round(value, needed) == round(value, shared) else max(shared, needed)
        return f"{value:z,.{places}f}"

    return ["" if each is None else text(each) for each in scaled]
