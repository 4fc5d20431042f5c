"""What each column of a gauge file holds: which one is the probe, and in what unit."""

import re
from collections.abc import Sequence

import numpy as np

from thinship.records.formats.table import PRESSURE_NAME, TIME_NAME, Column, Table
from thinship.support.arrays import Floats
from thinship.support.notices import Notes
from thinship.support.options import Options
from thinship.support.units import METRES_PER, PASCALS_PER, SECONDS_PER
from thinship.tables.headings import Heading

_DRESSED_NUMBER = re.compile(r"\([\d.,]+\)|[\d.,]+-|[+-]?[\d.,]+ ?([cm]?m|m?s)")
_HOUSEKEEPING_NAME = re.compile(
    r"(flag|quality|qc|status|trigger|marker|event|comment|note|remark|temp|batt|burst).*",
    re.IGNORECASE,
)
_AIR_NAME = re.compile(r"baro|atm|\bair|luft", re.IGNORECASE)
_ELEVATION_NAME = re.compile(
    r"(.*\.)?(z?eta|η|ζ|heave|(surface[ _]?)?elev(ation)?|(water[ _]?)?level)", re.IGNORECASE
)
_HEAD_NAME = re.compile(
    r"depth(?![ _]to[ _])|head\b|(subm|imm)er[gs]|water.?col"
    r"|tiefe|wassers[aä]ule|diepte|profond|profund",
    re.IGNORECASE,
)
_LEVEL_NAME = re.compile(
    r"level|lvl|stage|pegel|wasserstand|waterstand|niveau|nivel", re.IGNORECASE
)
_TEMPERATURE_NAME = re.compile(r"temp(?!s\b|o\b)|°[CF]|deg ?[CF]", re.IGNORECASE)
#: What a sensor that still feels ship waves may read with the atmosphere included, in m of water.
_WITH_AIR = (9.0, 25.0)
_MOST_NAMES_SHOWN = 12
#: The share of its first rows by which a column is judged, so that a fault does not disguise it.
NEARLY_ALL = 0.9


def find_probe(table: Table, options: Options, time: Sequence[Column], notes: Notes) -> Column:
    """Return the column asked for, or the only one that can be an elevation."""
    numbers = [
        column
        for column in table.columns
        if column not in time and column.is_numeric and (column.label or column.kind == "number")
    ]
    _require_bare_numbers(table, options.probe)
    if (wanted := table.default_probe if options.probe is None else options.probe) is not None:
        return named_column(table, numbers, wanted, "probe")
    signals = [c for c in numbers if not is_counter(c) and not (is_called_time(c) and rises(c))]
    signals = [c for c in signals if c.unit in METRES_PER or not _HOUSEKEEPING_NAME.match(c.name)]
    lengths = [c for c in signals if c.unit in (None, *METRES_PER) and not is_pressure(table, c)]
    pressures = [c for c in signals if is_pressure(table, c) and not _is_of_air(c)]
    # A logger may write one pressure in several forms.
    pressures = [c for at, c in enumerate(pressures) if not _follows(c, pressures[:at], 0.99999)]
    if pressures and options.sensor_height is not None:  # then the probe is a pressure or a head
        lengths = [c for c in lengths if not (c.numbers() <= 0).any() and sign_of_a_head(table, c)]
    stated = [c for c in lengths if c.unit]
    if stated or pressures:  # a column of events is empty, and has no unit
        lengths = [c for c in lengths if c.unit or c.kind == "number"]
    choices = (lengths if stated else lengths + pressures) or signals
    called = [c for c in choices if _ELEVATION_NAME.fullmatch(c.name)]
    if len(choices) > 1 and len(called) == 1:
        finding = f"Of {column_names(choices)}, took {called[0]} for the elevation"
        notes.doubt("assumed-probe", finding, "set `probe` if that is wrong.")
        return called[0]
    if not choices:
        raise table.error(
            f"has no column of elevations among {column_names(table.columns)}; "
            "check the file, or set `probe`"
        )
    if len(choices) > 1:
        raise table.error(
            f"several columns may be the elevation; set `probe` to one of {column_names(choices)}"
        )
    return choices[0]


def _require_bare_numbers(table: Table, probe: str | int | None) -> None:
    """Refuse a column of `12.5 mm`, `(12.5)` or `12.5-` that may be the probe or the time."""
    for column in table.columns:
        dressed = [c for c in column.head if isinstance(c, str) and _DRESSED_NUMBER.fullmatch(c)]
        names = _key(column.name), _key(column.label), str(column.index + 1)
        meant = probe is None or _key(str(probe)) in names or is_called_time(column)
        if meant and len(dressed) > (1 - NEARLY_ALL) * len(column.head):
            raise table.error(
                f"{column} holds cells such as {dressed[0]!r}; write bare numbers, "
                "with the sign in front and the unit in the heading, or set `probe` to another"
            )


def probe_unit(table: Table, probe: Column, given: str | None, notes: Notes) -> tuple[str, bool]:
    """Return the probe's unit, and whether the probe measures a pressure."""
    stated = probe.unit or table.stated_unit
    pressure = is_pressure(table, probe) or stated in PASCALS_PER or given in PASCALS_PER
    if given:
        doubt_overruled_unit(str(probe), stated, given, notes)
    elif stated is None and pressure:
        raise table.error(
            f"{probe} is a pressure, but the file does not give its unit; set "
            "`unit` (such as dbar, kPa or mbar), with `depth` and `sensor_height` in m"
        )
    elif stated is None:
        finding = f"The file gives no unit for {probe}, so it is assumed to be in metres"
        notes.doubt("assumed-unit", finding, "set `unit` if that is wrong.")
    elif stated not in METRES_PER | PASCALS_PER:
        raise table.error(
            f"{probe} is in {stated!r}, not in {', '.join(METRES_PER)} or a "
            "pressure; calibrate the record, or set `unit` if the heading is wrong"
        )
    return given or stated or "m", pressure


def doubt_overruled_unit(column: str, stated: str | None, given: str, notes: Notes) -> None:
    """Warn if the unit that the user gives differs from the unit that the file states."""
    if stated not in (None, given):
        finding = f"Read {column} in {given}, as asked, although the file says {stated}."
        notes.doubt("overruled-unit", finding)


def obeyed_factor(
    column: str, heading: Heading, given: str | None, option: str, notes: Notes
) -> float:
    """The factor that a heading states for its values. A unit `given` by `option` overrules it."""
    stated = f"steps of {heading.factor:g} {heading.unit or 'units'}"
    if given:
        doubt_overruled_unit(column, stated if heading.factor != 1 else None, given, notes)
        return 1.0
    if heading.factor_is_guess:
        finding = f"Took the heading of {column} to mean that it counts in {stated}"
        notes.doubt("assumed-factor", finding, f"set {option} if that is wrong.")
    elif heading.factor != 1:
        notes.add(f"By its heading, {column} counts in {stated}.")
    return heading.factor


def is_pressure(table: Table, column: Column) -> bool:
    """Whether a column is a pressure by its unit or name, or is a depth made from a pressure."""
    if _is_called_pressure(column):
        return True
    return "depth" in _words(column).casefold() and pressure_behind(table, column) is not None


def _is_called_pressure(column: Column) -> bool:
    if column.unit in PASCALS_PER or PRESSURE_NAME.search(column.name):
        return True
    return column.unit is None and bool(PRESSURE_NAME.search(column.meaning))


def _is_of_air(column: Column) -> bool:
    return bool(_AIR_NAME.search(column.name)) or "air_pressure" in column.meaning


def _words(column: Column) -> str:
    return f"{column.name} {column.meaning}"


def pressure_behind(table: Table, column: Column) -> Column | None:
    """The column of pressures from which a level was worked out, if there is one."""
    others = (c for c in table.columns if c is not column and c.is_numeric)
    return next(
        (c for c in others if _is_called_pressure(c) and _follows(column, [c], 0.999)), None
    )


def sign_of_a_head(table: Table, column: Column, metres: float = 1) -> str | None:
    """Why a column of lengths seems to come from a pressure sensor, if it does.

    Such a logger calls its reading a depth or a level, and logs the temperature to correct it. The
    reading stands clear of zero, by some ten metres if the atmosphere is in it.
    """
    if source := pressure_behind(table, column):
        return f"it was worked out from {source}"
    values = column.numbers() * metres
    values = values[np.isfinite(values)]
    if not values.size or abs(mean := np.median(values)) <= 3 * np.median(np.abs(values - mean)):
        return None
    words = _words(column)
    if _HEAD_NAME.search(words) or PRESSURE_NAME.search(words):
        return f"at about {mean:.3g} m it looks like the head of water over a sensor"
    has_thermometer = any(_TEMPERATURE_NAME.search(_words(c)) for c in table.columns)
    if _LEVEL_NAME.search(words) and (has_thermometer or _WITH_AIR[0] < mean < _WITH_AIR[1]):
        return f"at about {mean:.3g} m it looks like a level logger's pressure"
    return None


def _follows(column: Column, others: Sequence[Column], correlation: float) -> bool:
    """Whether a column is little more than one of the others, scaled and shifted."""
    for other in others:
        pair = np.array([column.numbers(), other.numbers()])
        pair = pair[:, np.isfinite(pair).all(axis=0)]
        for both in (pair, np.diff(pair)):  # the steps agree even if a tide was taken off one
            varies = both.size > 4 and np.ptp(both, axis=1).all()
            if varies and np.corrcoef(both)[0, 1] > correlation:
                return True
    return False


def is_called_time(column: Column) -> bool:
    """Whether the heading is that of a time, by its unit or else by its name."""
    if column.unit:
        return column.unit in SECONDS_PER
    return bool(TIME_NAME.fullmatch(column.name))


def is_counter(column: Column) -> bool:
    """Whether a column numbers the rows."""
    steps = _steps(column)
    return steps.size > 0 and bool(np.mean(steps == 1) > NEARLY_ALL)


def rises(column: Column) -> bool:
    """Whether a column goes up as a time does."""
    steps = _steps(column)
    forward, backward = np.sum(steps > 0), np.sum(steps < 0)
    if column.label and is_called_time(column):  # rounded times may repeat
        return bool(forward > NEARLY_ALL * (forward + backward))
    return bool(forward > NEARLY_ALL * steps.size)


def _steps(column: Column) -> Floats:
    values = column.numbers()
    return np.diff(values[np.isfinite(values)])


def named_column(table: Table, columns: list[Column], wanted: str | int, option: str) -> Column:
    """Find a column by its heading, by its name in any case, or by its number from 1."""
    text = str(wanted).strip()
    for matches in (
        [c for c in columns if isinstance(wanted, str) and text == c.label],
        [c for c in columns if _key(text) in (_key(c.label), _key(c.name))],
        [c for c in columns if text == str(c.index + 1)],
        # A field of a MATLAB struct, or a channel of a group.
        [c for c in columns if any(_key(n).endswith(f".{_key(text)}") for n in (c.name, c.label))],
    ):
        if len(matches) == 1:
            return matches[0]
        if matches:
            numbers = ", ".join(str(column.index + 1) for column in matches)
            raise table.error(
                f"several columns are called {wanted!r}; "
                f"set `{option}` to one of the column numbers {numbers}"
            )
    raise table.error(
        f"{wanted!r} is no column that `{option}` can name; "
        f"set it to one of {column_names(columns)}"
    )


def _key(name: str) -> str:
    return "".join(name.casefold().split())


def column_names(columns: Sequence[Column]) -> str:
    """List the columns for a message, by the names or numbers that an option takes."""
    names = [str(column) if column.label else str(column.index + 1) for column in columns]
    if len(names) > _MOST_NAMES_SHOWN:
        names[_MOST_NAMES_SHOWN - 1 : -1] = ["..."]
    return ", ".join(names) or "(none)"
