"""A measured wave cut, gauge record or profile on the hull, as ζ against x in hull lengths."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from thinship.measurements.columns import (
    SIMULATED_DATA,
    UNIT_REMEDY,
    Choices,
    assumed_unit,
    chosen_unit,
    heading_factor,
    read_columns,
    symbol,
)
from thinship.records.cleaning import TIDE_PERIOD, levelled
from thinship.records.columns import is_called_time, named_column
from thinship.records.conversion import add_each_kind_once, opened_table, records_from_table
from thinship.records.formats.table import TIME_NAME, Column, RowBlock, Table
from thinship.records.read import checked_reading
from thinship.records.record import Record
from thinship.records.time_columns import TimeColumns, find_time
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, finite
from thinship.support.files import PathLike
from thinship.support.notices import Notes
from thinship.support.units import METRES_PER, SECONDS_PER
from thinship.tables.decoding import FormatError
from thinship.tables.dialect import Dialect
from thinship.tables.headings import known_unit, read_heading

#: The x of each end of the waterline.
ORIGINS = {"bow": -0.5, "midship": 0.0, "stern": 0.5}
_DISTANCE = "x|distance|position"
_ALONG, _ELEVATION = f"{_DISTANCE}|t|time", "z|zeta|ζ|eta|η|h|elevation|wave|height|level"
_OVER_VELOCITY_HEAD = re.compile(r"2\s*\*?g.*/\s*[uv]\W*[2²]", re.IGNORECASE)
_SCALED = ("L", "U2/g", "U2/2g")
#: A run is zeroed if it starts within this share of its peak from zero.
_ZEROED = 0.03
_SLACK = 1e-6  # the floating-point error of a time that is given exactly
#: The reader of records names its own options. A measurement gives them through other flags.
_REMEDIES = {
    **dict.fromkeys(("assumed-unit", "assumed-time-unit", "assumed-factor"), UNIT_REMEDY),
    "assumed-probe": "set --measured-columns if that is wrong.",
}
_FLAGS = (
    "For a measurement, `time_column` and `probe` are --measured-columns, their units are "
    "--measured-units, and other options go as in --measured-record sensor_height=0.3."
)


class _Points(NamedTuple):
    """The abscissa's heading, and the points in the units that they were read in."""

    along_name: str
    along: Floats
    along_unit: str
    up: Floats
    up_unit: str
    notes: Notes


@dataclass(frozen=True, eq=False)
class MeasuredCut:
    """`x` rises from bow to stern, and is 0 at midship."""

    x: Floats
    elevation: Floats
    notes: Notes


def read_cut(
    path: PathLike,
    length: float,
    speed: float,
    froude: float,
    choices: Choices,
    origin: str | float | None = None,
    bow: str = "-x",
    reading: Mapping[str, Any] | None = None,
    reference_length: float | None = None,
) -> MeasuredCut:
    """Read a cut of a hull of this `length` (m) and `speed` (m/s).

    `origin` names the part of the hull that lies at the file's zero, or gives the file's x or time
    at midship. `bow` is the end of the file's axis towards which the hull moves. A record in
    time goes through the reader of records, with the options in `reading`. The file's unit L is
    `reference_length` (m), if that is not the waterline length.
    """
    if not isinstance(origin, str | None):
        finite("measured_origin", origin)
    elif origin not in (None, *ORIGINS):
        raise ThinshipError(
            f"`measured_origin` must be bow, midship, stern or a number, not {origin!r}"
        )
    sizes = {"L": reference_length or length, **METRES_PER}
    lengths = {unit: metres / length for unit, metres in sizes.items()}
    alongs = {**lengths, **{unit: speed / length * s for unit, s in SECONDS_PER.items()}}
    ups = {**lengths, "U2/g": froude**2, "U2/2g": froude**2 / 2}
    along_name, along, along_unit, up, up_unit, notes = _as_record(
        Path(path), choices, reading or {}
    ) or _as_table(path, choices, alongs, ups)

    if origin is None:
        finding = f"Midship is assumed to be at {along_name!r} = 0"
        notes.doubt("assumed-origin", finding, "set --measured-origin if that is wrong.")
    scale = alongs[along_unit] * (-1 if bow == "+x" else 1)
    x = (
        along * scale + ORIGINS[origin]
        if isinstance(origin, str)
        else (along - (origin or 0)) * scale
    )
    order = np.argsort(x, kind="stable")
    return MeasuredCut(x[order], up[order] * ups[up_unit], notes)


def _as_table(
    path: PathLike, choices: Choices, alongs: Collection[str], ups: Collection[str]
) -> _Points:
    table = read_columns(path, choices)
    notes, (along_unit, up_unit) = table.notes, choices.units or (None, None)
    columns = table.pair(choices, table.named(_ALONG), table.named(_ELEVATION))
    along, up = table.numbers(*columns, choices.span)
    along_name, up_name = (table.headings[column] for column in columns)
    along *= heading_factor(along_name, along_unit, alongs, notes)
    up *= heading_factor(up_name, up_unit, ups, notes)
    up *= -1 if read_heading(up_name).positive == "down" else 1
    usual = "s" if TIME_NAME.fullmatch(symbol(along_name)) else "m"
    along_unit = _unit(along_name, along_unit, alongs, usual, notes)
    usual = "L" if along_unit == "L" else "m"
    up_unit = _unit(up_name, up_unit or _scaled_unit(up_name), ups, usual, notes)
    return _Points(along_name, along, along_unit, up, up_unit, notes)


def _scaled_unit(heading: str) -> str | None:
    """The unit of an elevation whose heading shows it to be scaled, as 2gζ/U² is."""
    return "U2/2g" if _OVER_VELOCITY_HEAD.search(heading) else read_heading(heading, _SCALED).unit


def _as_record(path: Path, choices: Choices, reading: Mapping[str, Any]) -> _Points | None:
    """Read the file as a gauge's record, unless it is a table against distance."""
    time, probe = choices.columns or (None, None)
    time_unit, unit = choices.units or (None, None)
    if time_unit and known_unit(time_unit) not in SECONDS_PER:
        return None
    notes = Notes(str(path))
    given = {"probe": probe, "sheet": choices.sheet, "encoding": choices.encoding}
    with ExitStack() as files:
        try:
            table = files.enter_context(opened_table(path, checked_reading(given), notes))
            clock = find_time(table, time, Notes(""))
        except FormatError:
            raise
        except ThinshipError:  # reading it as a table will say what is wrong
            return None
        if not (time_unit or "sample_rate" in reading or _is_in_time(table, clock, time)):
            return None
        heading = clock.parts[0] if clock else None
        scaled = next((name for name in _SCALED if name.casefold() == str(unit).casefold()), None)
        meant = (c.label for c in table.columns if probe in (None, c.label, c.index + 1))
        # The reader of records knows no unit such as L, so it is told of metres.
        given |= {"time_column": time, "time_unit": time_unit, "unit": "m" if scaled else unit}
        if not unit and (scaled := next(filter(None, map(_scaled_unit, meant)), None)):
            columns = [replace(c, unit="m") if _scaled_unit(c.label) else c for c in table.columns]
            table = replace(table, columns=columns)
        options = checked_reading(given | {"detrend": False} | dict(reading))
        try:
            records = records_from_table(_rows_where(table, choices.where), options, notes, True)
        except ThinshipError as error:
            raise ThinshipError(f"{error}. {_FLAGS}") from None
    if "detrend" not in reading:
        levels = Notes(notes.source)
        records = [_on_still_water(record, levels) for record in records]
        add_each_kind_once(levels, notes)
    notes = _with_measured_flags(notes)
    if not unit:  # the probe may be another column than the scaled one
        scaled = scaled and _scaled_unit(records[0].probe)
    if records[0].simulated:
        notes.keep(SIMULATED_DATA)
    # The range and the origin are given in the unit of the file's own times.
    time_unit = options.time_unit or (heading and heading.unit) or "s"
    time_unit = time_unit if time_unit in SECONDS_PER else "s"
    times = np.concatenate([record.time for record in records]) / SECONDS_PER[time_unit]
    low, high = sorted(choices.span or (-np.inf, np.inf))
    if not (kept := (low - _SLACK <= times) & (times <= high + _SLACK)).any():
        raise notes.error(
            f"no row is in --measured-range; the times run from {times[0]:g} to {times[-1]:g}"
        )
    elevation = np.concatenate([record.elevation for record in records])[kept]
    name = heading.label if heading and heading.label else "time"
    return _Points(name, times[kept], time_unit, elevation, scaled or "m", notes)


def _on_still_water(record: Record, notes: Notes) -> Record:
    """Level a record. A short run that starts at zero is spared, so its drawdown is not tilted."""
    values, rate = record.elevation, record.sample_rate
    start = values[: values.size // 10 + 1].mean()
    if values.size < 2 * TIDE_PERIOD * rate and abs(start) <= _ZEROED * np.abs(values).max():
        return record
    return replace(record, elevation=levelled(values, rate, notes))


def _is_in_time(table: Table, clock: TimeColumns | None, chosen: str | int | None) -> bool:
    """Whether a file states a rate, or has times with no column of distances before them."""
    if clock is None:
        return bool(table.stated_rate) or table.row_word == "sample"
    first = clock.parts[0]
    before = table.columns[: first.index] if chosen is None else []
    has_distance = any(c.label and re.fullmatch(_DISTANCE, symbol(c.label)) for c in before)
    is_time = clock.kind != "number" or is_called_time(first) or table.row_word == "sample"
    return is_time and not has_distance


def _rows_where(table: Table, conditions: Mapping[str, str]) -> Table:
    """Keep only the rows that have these cells under these headings."""
    keys = [named_column(table, table.columns, name, "measured_where") for name in conditions]
    cells = [str(Dialect("\t").cell(cell)).casefold() for cell in conditions.values()]

    def blocks(wanted: Sequence[Column]) -> Iterator[RowBlock]:
        for lines, columns in table.blocks([*keys, *wanted]):
            rows = np.ones(lines.size, dtype=bool)
            for column, cell in zip(columns, cells, strict=False):
                rows &= np.strings.lower(np.strings.strip(column.astype(str))) == cell
            yield RowBlock(lines[rows], [column[rows] for column in columns[len(keys) :]])

    return replace(table, blocks=blocks) if keys else table


def _with_measured_flags(notes: Notes) -> Notes:
    """The notes of the reader of records, with remedies that suit a measurement."""
    suited = Notes(notes.source, [line for line in notes.lines if line not in notes.doubts])
    for doubt in notes.doubts:
        remedy = _REMEDIES.get(doubt.code, doubt.remedy and f"{doubt.remedy} {_FLAGS}")
        suited.doubt(doubt.code, doubt.finding, remedy, **doubt.figures)
    return suited


def _unit(heading: str, given: str | None, units: Collection[str], usual: str, notes: Notes) -> str:
    return chosen_unit(heading, given, units, notes) or assumed_unit(heading, usual, notes)
