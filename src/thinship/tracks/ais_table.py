"""AIS reports in a table, whose columns are told by their headings' words and by their contents."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from thinship.support.arrays import Floats
from thinship.support.errors import check_choice
from thinship.support.notices import Notes
from thinship.support.units import KNOT, METRES_PER, METRES_PER_SECOND, SECONDS_PER, unix_unit
from thinship.tables.decoding import open_text, plain
from thinship.tables.dialect import Dialect, detect_dialect, whole_lines
from thinship.tables.headings import known_unit, read_heading
from thinship.tables.timestamps import REGION, match_stamp, parse_stamps, stated_zone

#: Given latitudes and longitudes, it says which reports to keep.
IsWanted = Callable[[Floats, Floats], np.ndarray]
#: Each quantity's headings, the best first, in lower case and with no spaces, signs or unit.
_HEADINGS = {
    "mmsi": "mmsi sourcemmsi userid ssvid",
    "id": "shipid vesselid craftid identifier imo callsign shipname vesselname name trackid id",
    "time": "basedatetime positiontimestamp timestamp datetime postime msgtime tstamp time "
    "unixtime unixtimestamp epoch received utc t ts date",
    "date": "date",
    "zone": "timezone tz zone",
    "latitude": "latitude lat y",
    "longitude": "longitude lon long lng x",
    "speed": "sog speedoverground speed",
    "course": "cog courseoverground course",
    "name": "vesselname shipname name",
    "type": "vesseltype shiptype shipandcargotype typeofship aistype type typename category",
    "length": "length loa",
    "beam": "width beam breadth",
    "draft": "draft draught",
    "station": "typeofmobile mobiletype stationtype class",
    # The antenna's distances from the ends and the sides.
    "bow": "tobow bow dimensiontobow a",
    "stern": "tostern stern dimensiontostern b",
    "port": "toport dimport dimensiontoport c",
    "starboard": "tostarboard starboard dimensiontostarboard d",
}
#: These words do not change a heading's meaning.
_FILLERS = re.compile(
    r"ship|vessel|craft|target|ais|gps|pos(ition)?|report(ed)?|last|current|present|static|true|s"
    r"|max(imum)?|overall|total|dim(ension)?|size|decimal|dd|wgs|84|code|n[or]|number|value|utc"
    r"|extreme|mou?lded|registered"
)
#: These words give a heading its meaning, whatever other words it has.
_KEYWORDS = {"mmsi", "latitude", "lat", "longitude", "lon", "sog", "cog", "loa"}
_TEXTS = "mmsi", "id", "name", "type", "station"
#: The size of each unit. The unit "" is the one that is assumed.
_ANGLES, _LENGTHS = {"": 1.0, "deg": 1.0, "rad": 180 / np.pi}, METRES_PER | {"": 1.0}
_UNITS = dict.fromkeys(("latitude", "longitude", "course"), _ANGLES)
_UNITS["speed"] = METRES_PER_SECOND | {"": KNOT}
#: Degrees with a sign or a hemisphere, and perhaps with minutes and seconds.
_DEGREES = re.compile(r"[-+NSEW]? *(\d+([.,]\d+)?(?!\d)[°º'′\"″: ]*){1,3}[NSEW]?")
#: A line of headings has no such number as a latitude.
_REPORT = re.compile(r"\d[.,]\d{5}")
#: An id of nine digits or more, as a spreadsheet shortens it.
_ROUNDED = r"-?\d[.,]?\d{0,6}[eE]\+(?:0?[89]|1\d)"
_ZONE_REMARK = re.compile(r"(?i)\W*(time ?zone|tz|(all )?time(stamp)?s (are )?in)\b")
_ROWS_AT_ONCE = 250_000
#: The first of January 1970, as `parse_stamps` writes a date and as a spreadsheet counts days.
UNIX_DATE, _UNIX_SERIAL = 1970_01_01, 25_569


@dataclass(frozen=True)
class _Layout:
    """The number of lines above the reports, every heading, and each quantity's column."""

    skipped: int
    dialect: Dialect
    headings: list[str]
    columns: dict[str, int]

    def heading(self, quantity: str) -> str:
        return self.headings[self.columns[quantity]] if quantity in self.columns else ""


def read_table(
    path: Path, head: list[str], is_wanted: IsWanted, named: Mapping[str, str], notes: Notes
) -> tuple[list[pd.DataFrame], str]:
    """The wanted rows in SI units, and the headings whose time zone the times are still in.

    `head` is the file's first lines, and `named` has the headings that the user gave. The columns
    `date` and `time` of the result are those of `parse_stamps`.
    """
    for quantity in named:
        check_choice("a quantity in `ais_columns`", quantity, tuple(_HEADINGS))
    layout, example = _layout(path, whole_lines(head), named, notes)
    # A heading, the cells or a remark above the table may name the zone. The first one counts.
    region = re.findall(REGION, example)
    remarks = [line for line in head[: layout.skipped] if _ZONE_REMARK.match(line)]
    zone = " ".join([layout.heading("time"), layout.heading("date"), *region, *remarks])
    is_unix = unix_unit(_number(example, layout.dialect))
    if stated_zone(example, Notes("") if region else notes) or is_unix:
        zone = ""
    elif not stated_zone(zone, notes, pd.Timestamp(0)):
        if "local" in zone.lower():
            notes.doubt(
                "ais-local-time",
                f"The times of {notes.source} are local, but were taken as UTC",
                "add their zone to the heading, as in `Time (Europe/Oslo)` or `Time (UTC+2)`.",
            )
        zone = ""
    return [_reports(rows, layout) for rows in _rows(path, layout, is_wanted, notes)], zone


def _layout(
    path: Path, head: list[str], named: Mapping[str, str], notes: Notes
) -> tuple[_Layout, str]:
    """The table's layout, and one of its times. The headings are the line that names the most."""
    readings = [
        (number, delimiter, cells, _columns(cells, named))
        for number, line in enumerate(head)
        if (number < 20 and (named or not _REPORT.search(line))) or "mmsi" in line.lower()
        for delimiter in ",;\t| "
        if len(cells := Dialect(delimiter).split(plain(line))) > 1
    ]
    number, delimiter, headings, columns = max(
        readings, key=lambda reading: len(reading[3]), default=(0, "", [], {})
    )
    if len(columns) < 2:
        raise notes.error(
            "is neither an NMEA log nor a table of AIS reports; a table needs a line of headings "
            "with MMSI, time, latitude and longitude, or `ais_columns` to name those columns"
        )
    dialect = detect_dialect(path, [""] * (number + 1) + head[number + 1 :], delimiter)
    is_report = "latitude" in columns and _number(headings[columns["latitude"]], dialect) > -91
    skipped = number if is_report else number + 1  # a table may have no headings
    below = dialect.split(plain(head[skipped])) if skipped < len(head) else []
    if any(map(known_unit, below)) and not any(re.search(r"\d\d", cell) for cell in below):
        skipped += 1  # This is a row of units, as ERDDAP writes.
        for index, unit in enumerate(below[: len(headings)]):
            headings[index] += f" ({unit.strip('()[]')})" * bool(unit)
    for quantity, given in named.items():
        if (at := _place_of(given, headings)) is None:
            finding = f"{notes.source} has no column {given!r} for the {quantity}"
            notes.doubt("ais-column-absent", finding, "check `ais_columns`.")
        elif read_heading(given).name != given or "(" in given:
            headings[at] = given  # for the unit or the zone that the user added
    sample = pd.DataFrame([dict(enumerate(dialect.split(plain(line)))) for line in head[skipped:]])
    sample = sample.reindex(columns=range(len(headings))).fillna("").astype(str)
    if columns.keys() & {"latitude", "longitude", "speed", "course"}:
        if "time" not in named or "time" not in columns:
            columns = _with_times(columns, headings, sample, dialect, notes)
        needed = ["mmsi", "time", "latitude", "longitude"]
    else:
        notes.add(f"{notes.source} has no positions, so only the ships' particulars were read.")
        needed = ["mmsi"]
    if missing := [each for each in needed[int("id" in columns) :] if each not in columns]:
        raise notes.error(
            f"has no column of the {' or the '.join(missing)}; name it in `ais_columns`, as in "
            f"{missing[0]}=HEADING",
            f"line {number + 1}",
        )
    _check_columns(columns, headings, sample, notes)
    layout = _Layout(skipped, dialect, headings, columns)
    return layout, _first_time(layout, sample, notes)


def _first_time(layout: _Layout, sample: Any, notes: Notes) -> str:
    """The first time, with any zone from a column. The layout loses a column that does not fit."""
    columns = layout.columns
    example, zone = (
        next(filter(None, sample[columns[each]]), "") if each in columns else ""
        for each in ("time", "zone")
    )
    if example and zone and match_stamp(f"{example} {zone}"):
        example += f" {zone}"
    elif "zone" in columns:
        title = layout.headings[columns.pop("zone")]
        # A plain `Zone` may be a part of the harbour, and a Unix time needs no zone.
        if zone and title.lower() != "zone" and not unix_unit(_number(example, layout.dialect)):
            finding = f"Could not apply the column {title!r} to the times in {notes.source}"
            notes.doubt("unknown-zone", finding, "put the zone in the time's heading.")
    return example


def _check_columns(columns: dict[str, int], headings: list[str], sample: Any, notes: Notes) -> None:
    """Refuse ids that no longer tell ships apart, and warn of a unit that cannot be obeyed."""
    ids = sample[columns["mmsi" if "mmsi" in columns else "id"]]
    if len(rounded := ids[ids.str.fullmatch(_ROUNDED)]) > len(ids) / 2:
        raise notes.error(
            f"has ids such as {rounded.iloc[0]}, which a spreadsheet has rounded, so its ships "
            "cannot be told apart; use the original file, or save that column as text"
        )
    for quantity in {"speed", "length", "beam", "draft"} & columns.keys():
        text, units = headings[columns[quantity]], _UNITS.get(quantity, _LENGTHS)
        remark = re.search(r"[(\[](.+)[)\]]|$", read_heading(text).name)[1]  # type: ignore[index]
        is_stated = read_heading(text).unit or (remark and not _ranks(f"{quantity} {remark}"))
        if is_stated and not read_heading(text, units).unit:
            finding = f"Ignored the unit of the column {text!r} in {notes.source}"
            notes.doubt("ais-unknown-unit", finding, "convert it to knots or to metres.")


def _columns(headings: list[str], named: Mapping[str, str]) -> dict[str, int]:
    """Each quantity's column: the one that the user named, or else the best by its heading."""
    given = {each: at for each in named if (at := _place_of(named[each], headings)) is not None}
    ranked = [
        (rank, at, quantity)
        for at in {*range(len(headings))} - {*given.values()}
        for quantity, rank in _ranks(headings[at][:100]).items()
    ]
    columns = {quantity: at for _, at, quantity in sorted(ranked, reverse=True)} | given
    if "id" in columns and "mmsi" in columns:
        del columns["mmsi" if "id" in given else "id"]
    return columns


def _place_of(given: str, headings: list[str]) -> int | None:
    """The column that has a heading, whatever its case and its brackets, or has a number from 1."""
    for key in str.casefold, lambda text: read_heading(text).words:
        if key(given) and key(given) in (keys := list(map(key, headings))):
            return keys.index(key(given))
    number = re.fullmatch(r"(\d+) *([(\[].*)?", given)
    return int(number[1]) - 1 if number and 0 < int(number[1]) <= len(headings) else None


@lru_cache(1024)
def _ranks(heading: str) -> dict[str, float]:
    """The quantities that a heading may name, each with a rank. The lowest rank is the best."""
    words = read_heading(heading).words
    essence = "".join(word for word in words if not _FILLERS.fullmatch(word))
    forms = dict.fromkeys(_KEYWORDS.intersection(words), 99.0) | {essence: 0.5, "".join(words): 0}
    return {
        quantity: min(known.split().index(form) + forms[form] for form in matches)
        for quantity, known in _HEADINGS.items()
        if (matches := forms.keys() & known.split())
    }


def _with_times(
    columns: dict[str, int], headings: list[str], sample: Any, dialect: Dialect, notes: Notes
) -> dict[str, int]:
    """The columns with the time, and any separate date, chosen by their contents."""
    others = {each: at for each, at in columns.items() if each not in ("time", "date")}
    dated, clocks, is_midnight = list[Any](), list[Any](), {}
    for at in sorted({*range(len(headings))} - {*others.values()}):
        words, cells = read_heading(headings[at]).words, sample[at][sample[at] != ""]
        if cells.empty or {"eta", "etd", "arrival", "departure"} & {*words}:
            continue
        rank, (dates, seconds) = _ranks(headings[at]).get("time", np.inf), _stamps(cells, dialect)
        # Under an unknown heading, a small number is more likely an id or a tonnage than a time.
        is_time = np.isfinite(seconds).mean() > 0.5
        if is_time and (rank < np.inf or not _number(cells.iloc[0], dialect) < 1e9):
            (dated if dates.any() else clocks).append((rank, -cells.nunique(), at))
            is_midnight[at] = not np.nansum(seconds)
    if not dated:
        return columns
    rank, _, at = min(dated)
    clock = min(clocks)[2] if clocks else columns.get("time", at)
    if is_midnight[at] and clock != at:
        return others | {"date": at, "time": clock}
    if rank == np.inf and len(dated) > 1:
        finding = f"{notes.source} has several columns of dates. Took {headings[at]!r} as the time"
        notes.doubt("ais-time-column", finding, "if that is wrong, name it in `ais_columns`.")
    return others | {"time": at}


def _rows(path: Path, layout: _Layout, is_wanted: IsWanted, notes: Notes) -> Iterator[pd.DataFrame]:
    """The table a part at a time, with its positions as numbers and without the distant rows."""
    columns, dialect = layout.columns, layout.dialect
    with open_text(path) as stream:
        for _ in range(layout.skipped):
            stream.readline()
        try:
            for cells in pd.read_csv(
                stream,
                sep=r"\s+" if dialect.delimiter == " " else dialect.delimiter,
                decimal="," if dialect.decimal_marks == "," != dialect.delimiter else ".",
                names=range(len(layout.headings)),
                usecols=list({*columns.values()}),
                dtype={columns[each]: "category" for each in _TEXTS if each in columns},
                index_col=False,
                skipinitialspace=True,
                keep_default_na=False,
                na_values=[""],
                low_memory=False,
                chunksize=_ROWS_AT_ONCE,
            ):
                rows = pd.DataFrame({each: cells[at] for each, at in columns.items()}, copy=False)
                if any(_holds_rows(rows[each], layout) for each in _TEXTS if each in rows):
                    raise pd.errors.ParserError
                if "latitude" in rows:
                    place = {e: _numbers(rows, e, layout) for e in ("latitude", "longitude")}
                    rows = rows.assign(**place)[is_wanted(*place.values())]
                yield rows
        except pd.errors.ParserError:
            raise notes.error(
                "has a quotation mark that is not closed, or is cut short; correct it"
            ) from None


def _holds_rows(column: Any, layout: _Layout) -> bool:
    """Whether a quotation mark that was left open has drawn whole rows into one cell."""
    texts = (text for text in map(str, column.unique().tolist()) if "\n" in text)
    return any(text.count(layout.dialect.delimiter) >= len(layout.headings) - 1 for text in texts)


def _reports(rows: Any, layout: _Layout) -> pd.DataFrame:
    """The rows in SI units, with their dates apart from their times of day."""
    found = {each: rows[each] for each in (*_TEXTS, "latitude", "longitude") if each in rows}
    for quantity in {*rows} - {*found, "time", "date", "zone"}:
        found[quantity] = _numbers(rows, quantity, layout)
    for size, ends in {"length": ("bow", "stern"), "beam": ("port", "starboard")}.items():
        if found.keys() >= {*ends}:
            summed, given = found.pop(ends[0]) + found.pop(ends[1]), found.get(size, np.nan)
            found[size] = np.where(given > 0, given, summed)
    if "time" in rows:
        times = rows["time"]
        if "zone" in rows:
            times = times.astype(str) + " " + rows["zone"].astype(str)
        dates, found["time"] = _stamps(times, layout.dialect)
        if "date" in rows:
            dates = np.where(dates, dates, _stamps(rows["date"], layout.dialect)[0])
        # The Danish files, which this heading marks, always have the day first.
        found["date"] = abs(dates) if layout.heading("station") == "Type of mobile" else dates
    return pd.DataFrame(found)


def _numbers(rows: Any, quantity: str, layout: _Layout) -> Floats:
    """A column in SI units or degrees, by the unit of each cell or else of its heading."""
    column, units = rows[quantity], _UNITS.get(quantity, _LENGTHS)
    heading = read_heading(layout.heading(quantity), units)
    scale = heading.factor * units[heading.unit or ""]
    if column.dtype.kind in "iuf":
        return scale * column.to_numpy(float)

    def value(text: str) -> float:
        if not np.isnan(number := _number(text, layout.dialect)):
            return scale * number
        if units is _ANGLES and _DEGREES.fullmatch(text):
            parts = re.findall(r"[\d.]+", text.replace(",", "."))
            sign = -1 if re.search("[-SW]", text) else 1
            return sign * sum(float(part) / 60**at for at, part in enumerate(parts))
        digits = re.match(r"[-+\d.,]*", text)[0]  # type: ignore[index]
        cell = read_heading(f"({text[len(digits) :]})", units)
        return _number(digits, layout.dialect) * cell.factor * units.get(cell.unit or "?", np.nan)

    places, texts = pd.factorize(column)
    return np.array([*(value(plain(str(text)).strip()) for text in texts), np.nan])[places]


def _number(text: str, dialect: Dialect) -> float:
    """NaN stands for whatever is no number."""
    return cell if isinstance(cell := dialect.cell(text), float) else np.nan


def _stamps(column: Any, dialect: Dialect) -> tuple[Floats, Floats]:
    """As `parse_stamps`, but the column may also have Unix times or a spreadsheet's days."""
    places, texts = pd.factorize(column)
    numbers = (_number(plain(str(text)), dialect) for text in texts)
    usual = pd.Series(islice(numbers, 100), dtype=float).dropna().median()
    is_serial = unix_unit(SECONDS_PER["d"] * (usual - _UNIX_SERIAL)) == "s"
    if unit := "d" if is_serial else unix_unit(usual):
        if column.dtype.kind not in "iuf":
            column = column.map(lambda text: _number(plain(str(text)), dialect))
        seconds = SECONDS_PER[unit] * (column.astype(float) - _UNIX_SERIAL * is_serial)
        return np.full(column.size, float(UNIX_DATE)), seconds.to_numpy(float)
    words = [text if text.isascii() else plain(text) for text in map(str, texts.tolist())]
    dates, seconds = parse_stamps(np.array([each.strip()[:64] for each in [*words, ""]]))
    return dates[places], seconds[places]
