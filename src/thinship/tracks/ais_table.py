"""AIS reports in a table, whose columns are told by the meaning of their headings."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from thinship.support.arrays import Floats
from thinship.support.notices import Notes
from thinship.support.units import KNOT, METRES_PER, METRES_PER_SECOND, SECONDS_PER, unix_unit
from thinship.tables.decoding import open_text, plain
from thinship.tables.dialect import Dialect, detect_dialect
from thinship.tables.timestamps import day_number, parse_stamps

#: Given latitudes and longitudes, it says which reports to keep.
IsWanted = Callable[[Floats, Floats], np.ndarray]
#: Each quantity's headings, in small letters with no spaces, signs or unit. The first is the best.
_HEADINGS = {
    "mmsi": "mmsi mmsinumber mmsino mmsinr sourcemmsi userid ssvid",
    "time": "basedatetime timestamp datetime positiontimestamp postime msgtime tstamp time "
    "unixtime unixtimestamp epoch received utc t ts",
    "date": "date",
    "latitude": "latitude lat latdd y",
    "longitude": "longitude lon long lng londd x",
    "speed": "sog speedoverground speed",
    "course": "cog courseoverground course",
    "name": "vesselname shipname name",
    "type": "vesseltype shiptype shipandcargotype typeofship aistype type",
    "length": "length loa lengthoverall shiplength vessellength",
    "beam": "width beam breadth shipwidth vesselwidth",
    "draft": "draft draught maxdraught maximumstaticdraught",
    # The antenna's distances from the ends and the sides.
    "bow": "tobow dimbow dimensiontobow sizea dima a",
    "stern": "tostern dimstern dimensiontostern sizeb dimb b",
    "port": "toport dimport dimensiontoport sizec dimc c",
    "starboard": "tostarboard dimstarboard dimensiontostarboard sized dimd d",
}
_UNIT = re.compile(
    r"[(\[](.*)[)\]]|[ _](utc|gmt|deg(?:rees)?|kn(?:ots)?|kts?|km_?h|m_s|m|ft|m?s)$|(?<=...)utc$"
)
_SPEED_UNITS = METRES_PER_SECOND | {"": KNOT, "m_s": 1.0, "km_h": 1 / 3.6}
_ROWS_AT_ONCE = 250_000
_DAY = 86_400


@dataclass(frozen=True)
class _Layout:
    """The line of the headings, from 0, and each quantity's column and unit."""

    line: int
    dialect: Dialect
    columns: dict[str, int]
    units: dict[str, str]
    is_danish: bool


class _NoSuchDateError(Exception):
    pass


def read_table(
    path: Path, head: list[str], is_wanted: IsWanted, around: float | None, notes: Notes
) -> list[pd.DataFrame]:
    """The wanted rows of a table. `head` is the file's first lines.

    If a date may have its day or its month first, the reading nearer to the time `around` is taken.
    """
    layout = _layout(path, head, notes)
    orders = [True] if layout.is_danish else _likely_orders(head, layout, around)
    for day_first in orders:
        with suppress(_NoSuchDateError):
            parts = [
                _reports(rows, layout, day_first) for rows in _rows(path, layout, is_wanted, notes)
            ]
            dates = set().union(*(dates for _, dates in parts))
            if len(orders) > 1 and all(day_number(each, not day_first) for each in dates):
                notes.doubt(
                    "ais-date-order",
                    f"The dates of {notes.source} may have the day or the month first. Took the "
                    f"{'day' if day_first else 'month'} to be first"
                    f"{', which puts them nearer to the time in question' if around else ''}.",
                    day_first=day_first,
                )
            return [reports for reports, _ in parts]
    raise notes.error("has a date that does not exist; write the dates as 2024-06-01")


def _layout(path: Path, head: list[str], notes: Notes) -> _Layout:
    for number, line in enumerate(head):
        for delimiter in ",;\t| " if "mmsi" in line.lower() or number < 20 else "":
            names = [_name_and_unit(each) for each in Dialect(delimiter).split(plain(line))]
            places = {name: at for at, (name, _) in reversed(list(enumerate(names)))}
            columns = {
                quantity: found[0]
                for quantity, known in _HEADINGS.items()
                if (found := [places[name] for name in known.split() if name in places])
            }
            if "mmsi" in columns and len(columns) > 1:
                if "date" in columns and "time" not in columns:
                    columns["time"] = columns.pop("date")
                needed = {"time", "latitude", "longitude"}
                # A table of particulars alone has none of these.
                if needed & {*columns} and (missing := sorted(needed - {*columns})):
                    raise notes.error(
                        f"has no column of the {' or the '.join(missing)}; head one `{missing[0]}`",
                        f"line {number + 1}",
                    )
                units = {quantity: names[at][1] for quantity, at in columns.items()}
                dialect = detect_dialect(path, [""] * (number + 1) + head[number + 1 :], delimiter)
                return _Layout(number, dialect, columns, units, "typeofmobile" in places)
    raise notes.error(
        "is neither an NMEA log nor a table of AIS reports; a table needs a line of headings with "
        "MMSI, time, latitude and longitude"
    )


def _name_and_unit(heading: str) -> tuple[str, str]:
    unit = _UNIT.search(heading := heading.lower().strip())
    name = re.sub(r"[\W_]", "", _UNIT.sub("", heading))
    return name, (unit[1] or unit[2] or "").strip() if unit else ""


def _likely_orders(head: list[str], layout: _Layout, around: float | None) -> list[bool]:
    """The values of `day_first` to try. There is only one if the dates leave no doubt."""
    at = layout.columns.get("date", layout.columns.get("time", 0))
    cells = [
        cell for line in head[layout.line + 1 :] for cell in layout.dialect.split(line)[at:][:1]
    ]
    dates = parse_stamps(np.array([*cells, ""]))[0]
    if not (doubtful := dates[dates < 0]).size:
        return [True]
    if around is None:
        return [True, False]
    today = datetime.fromtimestamp(around, UTC).toordinal()
    return sorted((True, False), key=lambda order: abs(day_number(doubtful[0], order) - today))


def _rows(path: Path, layout: _Layout, is_wanted: IsWanted, notes: Notes) -> Iterator[pd.DataFrame]:
    """The table a part at a time, with its positions as numbers and without the distant rows."""
    columns, dialect = layout.columns, layout.dialect
    with open_text(path) as stream:
        for _ in range(layout.line):
            stream.readline()
        try:
            for rows in pd.read_csv(
                stream,
                sep=r"\s+" if dialect.delimiter == " " else dialect.delimiter,
                decimal="," if dialect.decimal_marks == "," != dialect.delimiter else ".",
                usecols=list(columns.values()),
                dtype={columns[each]: "category" for each in ("name", "type") if each in columns},
                index_col=False,
                skipinitialspace=True,
                keep_default_na=False,
                na_values=[""],
                low_memory=False,
                chunksize=_ROWS_AT_ONCE,
            ):
                if rows.empty:
                    continue
                rows.columns = sorted(columns, key=columns.__getitem__)
                if "name" in rows and any("\n" in each for each in rows["name"].cat.categories):
                    raise pd.errors.ParserError
                if "latitude" in rows:
                    place = {
                        each: _numbers(rows[each], dialect) for each in ("latitude", "longitude")
                    }
                    rows = rows.assign(**place)[is_wanted(*place.values())]
                yield rows
        except pd.errors.ParserError:
            raise notes.error(
                "has a quotation mark that is not closed, or is cut short; correct it"
            ) from None


def _numbers(column: Any, dialect: Dialect) -> Floats:
    """NaN stands for whatever is no number."""
    if column.dtype.kind in "iuf":
        return column.to_numpy(float)
    places, texts = pd.factorize(column)
    cells = (dialect.cell(plain(str(text))) for text in texts)
    return np.array([*(c if isinstance(c, float) else np.nan for c in cells), np.nan])[places]


def _reports(rows: Any, layout: _Layout, day_first: bool) -> tuple[pd.DataFrame, set[float]]:
    """The rows in SI units and Unix time, and the dates that they have."""
    found: dict[str, Any] = {}
    dates: set[float] = set()
    for quantity, unit in layout.units.items():
        if quantity in ("name", "type"):
            found[quantity] = rows[quantity].to_numpy(object)
        elif quantity == "time":
            found["time"], dates = _times(rows, layout.dialect, day_first)
        elif quantity != "date":
            scale = _SPEED_UNITS.get(unit, KNOT) if quantity == "speed" else METRES_PER.get(unit, 1)
            found[quantity] = scale * _numbers(rows[quantity], layout.dialect)
    for size, ends in {"length": ("bow", "stern"), "beam": ("port", "starboard")}.items():
        if found.keys() >= {*ends}:
            summed, given = found[ends[0]] + found[ends[1]], found.get(size, np.nan)
            found[size] = np.where(given > 0, given, summed)
    return pd.DataFrame(found), dates


def _times(rows: Any, dialect: Dialect, day_first: bool) -> tuple[Floats, set[float]]:
    def stamps(column: Any) -> Floats:
        places, texts = pd.factorize(column)
        words = np.array([plain(str(text)).strip()[:60] for text in texts.tolist()] + [""])
        return np.array(parse_stamps(words))[:, places]

    column = rows["time"]
    numbers = _numbers(column.iloc[:100], dialect)
    if np.isfinite(numbers).any() and (unit := unix_unit(np.nanmedian(numbers))):
        return SECONDS_PER[unit] * _numbers(column, dialect), set()
    dates, seconds = stamps(column)
    if "date" in rows:
        dates = np.where(dates, dates, stamps(rows["date"])[0])
    distinct, places = np.unique(dates, return_inverse=True)
    days = np.array([day_number(each, day_first) if each else np.nan for each in distinct])
    if (days == 0).any():
        raise _NoSuchDateError
    return _DAY * (days[places] - date(1970, 1, 1).toordinal()) + seconds, {*distinct} - {0}
