"""What particular instruments and programs leave unsaid in their files, and RBR's own format.

Each function of `with_known_layout` recognises one layout, and returns any other table as it is.
"""

import datetime
import re
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thinship.records.cleaning import extended
from thinship.records.formats.arrays import Contents, LazyArray
from thinship.records.formats.companions import filter_type, nortek_header, spotter_log
from thinship.records.formats.table import PRESSURE_NAME, Column, RowBlock, Table, with_missing
from thinship.records.record import SIMULATED_MARK
from thinship.support.arrays import Floats
from thinship.support.notices import Notes
from thinship.tables.decoding import FormatError, open_text, unpacked_name
from thinship.tables.headings import read_unit
from thinship.tables.timestamps import moment_of

_SPOTTER_RATE = 2.5  # Hz
#: A Spotter's filter forgets an edge within this many samples.
_RINGING = 300
#: A Spotter's second-order sections (b0, b1, b2, 1, a1, a2), for each "IIR weight type".
_FILTERS = {
    0: [
        [0.8972684452, -1.7945369122, 0.8972684291, 1, -1.8514229621, 0.8578089736],
        [1, -1.9999999768, 1.0000000180, 1, -1.9318795385, 0.9385430645],
    ],
    1: [
        [0.9430391609, -1.8860783217, 0.9430391609, 1, 1.9999999964, 0.9999999964],
        [1, 2, 1, 1, -1.8828311523, 0.8893254984],
    ],
    2: [
        [0.6012434213, -1.2024868427, 0.6012434213, 1, 1.1375322034, 0.4141775928],
        [1, 2, 1, 1, -1.8827396569, 0.8894088696],
    ],
}

_LONGEST_NORTEK_HEADER = 1 << 20  # characters
_NORTEK_COLUMN = re.compile(r"^ *(\d+) +(\S.*?)(?: {2,}\((.*)\))? *$", re.MULTILINE)
_SEA_BIRD_COLUMN = re.compile(r"^name \d+ = ([^:\n]+):(.*?)(?:\[([^\]\n]*)\].*)?$", re.MULTILINE)
_SEA_BIRD_UNITS = {"db": "dbar", "julian days": "d"}

#: An RBR logger that measures waves keeps its fast samples in one of the first three tables.
_RBR_TABLES = ("datawave", "databurst", "burstdata", "data")


def _spotter(table: Table, notes: Notes) -> Table:
    """Sofar's Spotter buoy has its heave in `outz`, and flags bad rows under no heading."""
    names = [re.sub("[ _]", "", column.name).casefold() for column in table.columns if column.label]
    if not {"gpsepochtime", "outz"} <= set(names):
        return table
    if table.row_word != "sample":  # a binary copy has no column without a name
        flag = Column(len(names), "", "flag", None, "text", [])
        table = with_missing(table, flag, lambda f: np.strings.strip(f.astype(str)) != "", notes)
    log = spotter_log(table.path)
    correction = partial(_in_phase, filter_type(log) if log else 0)
    return replace(table, default_probe="outz", correction=correction)


def _in_phase(weight_type: int | None, heave: Floats, rate: float, notes: Notes) -> Floats:
    """Undo the phase shift of a Spotter's high-pass filter, which is 50° at 0.1 Hz.

    The filter is run again backwards, as in Sofar's own parser (sofarocean/spotter-sd-parser).
    """
    from scipy.signal import sosfilt

    if weight_type not in _FILTERS or abs(rate / _SPOTTER_RATE - 1) > 0.01:
        notes.doubt(
            "uncorrected-phase",
            f"Left the phase shift of the buoy's filter uncorrected, as type {weight_type} at "
            f"{rate:g} Hz is not a known filter",
            "use the output of Sofar's parser.",
        )
        return heave
    notes.add(f"Undid the phase shift of the buoy's filter (type {weight_type}).", "phase")
    margin = min(_RINGING, heave.size)
    backwards = sosfilt(_FILTERS[weight_type], extended(heave, margin)[::-1])
    return backwards[::-1][margin:-margin]


def with_known_layout(table: Table, notes: Notes) -> Table:
    """Add the names, units and flags that go with the file's layout."""
    for layout in (_nortek, _sea_bird, _level_logger, _waves2foam, _reef3d, _ruskin, _spotter):
        table = layout(table, notes)
    return table


def _named(column: Column, name: str, unit: str, meaning: str = "") -> Column:
    symbol, meaning = read_unit(unit).unit or unit or None, f"{meaning} {unit}"
    return replace(column, label=name, name=name, unit=symbol, meaning=meaning, written_unit=unit)


def _found(pattern: str, text: str) -> str:
    match = re.search(pattern, text, re.MULTILINE)
    return match[1].strip() if match else ""


def _nortek(table: Table, notes: Notes) -> Table:
    """Nortek's columns have no headings. The .hdr file beside them lists each file's columns."""
    if any(column.label for column in table.columns) or not (header := nortek_header(table.path)):
        return table
    with open_text(header) as stream:
        text = stream.read(_LONGEST_NORTEK_HEADER)
    suffix = re.escape(unpacked_name(table.path).suffix)
    section = re.search(rf"(?i)^\[.*{suffix}\] *\n((?: *\d+ .*\n?)+)", text, re.M)
    listed = _NORTEK_COLUMN.findall(section[1]) if section else []
    if len(listed) != len(table.columns):
        return table
    notes.add(f"Took the columns' names and units from {header.name}.")
    columns = [_named(c, *entry[1:]) for c, entry in zip(table.columns, listed, strict=True)]
    # The sampling is that of the velocities and pressures, and not of the slower sensors' file.
    is_fast = any(column.name == "Pressure" for column in columns) and "sen" not in suffix.lower()
    settings = re.findall(r"^(?:Sampling rate|Burst interval) .*", text, re.M) if is_fast else []
    start = moment_of(_found(r"^Time of first measurement(.*)", text))
    table = replace(table, columns=columns, preamble=table.preamble + settings, start_clock=start)
    checksum = next((column for column in columns if column.unit == "1=failed"), None)
    return with_missing(table, checksum, lambda flags: flags == 1, notes) if checksum else table


def _sea_bird(table: Table, notes: Notes) -> Table:
    """A .cnv file lists its columns in lines such as `# name 1 = prdM: Pressure [db]`."""
    text = "\n".join(table.preamble)
    listed = _SEA_BIRD_COLUMN.findall(text)
    if len(listed) != len(table.columns):
        return table
    columns = []
    for column, (name, meaning, unit) in zip(table.columns, listed, strict=True):
        if unit == "db":  # Sea-Bird takes the atmosphere off a pressure in decibars
            meaning = "sea pressure"
        unit = unit.rpartition(",")[2].strip()  # of `salt water, m`
        columns.append(_named(column, name, _SEA_BIRD_UNITS.get(unit, unit) or "-", meaning))
    step = float(_found(r"^interval = seconds: *(\d+\.?\d*)", text) or 0)
    is_elapsed = not any(column.unit == "d" for column in columns)
    start = moment_of(_found(r"^start_time = ([^\[\n]*)", text)) if is_elapsed else None
    preamble = [f"fs: {1 / step!r}"] if step else []
    table = replace(table, columns=columns, preamble=preamble, start_clock=start)
    bad = float(_found(r"^bad_flag = (-?\d+\.?\d*(?:e[-+]?\d+)?)", text) or "nan")
    return with_missing(table, None, lambda values: abs(values - bad) <= 1e-9 * abs(bad), notes)


def _level_logger(table: Table, notes: Notes) -> Table:
    """Solinst's .lev and the Diver's .mon describe each channel in a section above the samples."""
    sections = re.split(r"(?i)\[channel\s\d+\sfrom\sdata\sheader\]", "\n".join(table.preamble))[1:]
    numbers = [column for column in table.columns if column.kind == "number"]
    if not sections or len(sections) != len(numbers):
        return table
    columns = list(table.columns)
    for column, section in zip(numbers, sections, strict=True):
        unit = _found(r"(?:Unit\s*=|Range\s*=[-\s\d.,]*)(.*)", section)
        columns[column.index] = _named(column, _found(r"Identification\s*=(.*)", section), unit)
    return replace(table, columns=columns)


def _waves2foam(table: Table, notes: Notes) -> Table:
    """The flow solver waves2Foam gives its gauges' x, y and z in rows at the times -1, -2, -3."""
    time, *gauges = table.columns
    if time.head[:3] != [-1, -2, -3] or time.head[3:4] == [-4]:
        return table

    def blocks(wanted: Sequence[Column]) -> Iterator[RowBlock]:
        for count, (lines, columns) in enumerate(table.blocks(wanted)):
            rows = slice(0 if count else 3, None)
            yield RowBlock(lines[rows], [column[rows] for column in columns])

    notes.add("Took the rows at the times -1, -2 and -3 for the gauges' positions.")
    columns = [replace(c, head=c.head[3:], unit=c.unit or "m") for c in gauges]
    columns.insert(0, replace(time, head=time.head[3:], unit=time.unit or "s"))
    preamble = [*table.preamble, SIMULATED_MARK]
    return replace(table, columns=columns, blocks=blocks, preamble=preamble)


def _reef3d(table: Table, notes: Notes) -> Table:
    """REEF3D is a flow solver, and writes its wave gauges P1, P2, ... in SI units."""
    time, *gauges = table.columns
    if not (
        any(line.startswith("number of gauges:") for line in table.preamble)
        and time.label == "time"
        and all(re.fullmatch(r"(P\d+)?", gauge.label) for gauge in gauges)
    ):
        return table
    columns = [replace(time, unit="s"), *(replace(gauge, unit="m") for gauge in gauges)]
    return replace(table, columns=columns, preamble=[*table.preamble, SIMULATED_MARK])


def _ruskin(table: Table, notes: Notes) -> Table:
    """RBR's Ruskin exports pressures in dbar and depths in m, under headings without units."""
    labels = [column.label.casefold() for column in table.columns]
    has_pressure = "sea pressure" in labels or labels[1:3] == ["burst", "pressure"]
    if not ("time" in labels and has_pressure):
        return table

    def unit(column: Column) -> str | None:
        if PRESSURE_NAME.search(column.name):
            return "dbar"
        return "m" if column.name.casefold() in ("depth", "wave") else None

    return replace(table, columns=[replace(c, unit=c.unit or unit(c)) for c in table.columns])


def rsk_contents(path: Path, notes: Notes, files: ExitStack) -> Contents:
    """The channels of an RBR logger's SQLite database, laid out as pyRSKtools reads it."""
    address = f"{path.resolve().as_uri()}?mode=ro&immutable=1"
    base = files.enter_context(closing(sqlite3.connect(address, uri=True)))
    listing = base.execute("SELECT lower(name) FROM sqlite_master WHERE type = 'table'")
    tables = {name for (name,) in listing}
    channels = _rbr_channels(base, tables)
    table = next((t for t in _RBR_TABLES if t in tables and _rows(base, t, 1)), None)
    if not (table and channels):
        raise FormatError(
            f"{path}: is an SQLite database without the samples and the list of channels of "
            "an RBR .rsk file; export the record from Ruskin as text or xlsx"
        )
    fields = _rows(base, table, 1)[0]
    time = "tstamp" if "tstamp" in fields else "timestamp"
    source = table
    if "scheduleid" in fields:  # a logger may run several schedules: take the busiest
        busiest = f"SELECT scheduleid FROM {table} GROUP BY 1 ORDER BY count(*) DESC LIMIT 1"
        source += f" WHERE scheduleid = {int(base.execute(busiest).fetchone()[0])}"

    def read(field: str, count: int) -> NDArray[Any]:
        rows = base.execute(f"SELECT {field} FROM {source} ORDER BY {time} LIMIT {count}")
        values = np.fromiter((np.nan if cell is None else cell for (cell,) in rows), float)
        return values.astype("datetime64[ms]") if field == time else values

    numbered = [field for field in fields if re.fullmatch(r"channel\d+", field)]
    counts = ", ".join(f"count({field})" for field in ("*", *numbered))
    size, *filled = base.execute(f"SELECT {counts} FROM {source}").fetchone()
    yield LazyArray("Time", size, partial(read, time), zone=_rbr_zone(base, tables))
    for field, count in zip(numbered, filled, strict=True):
        if count:
            name, unit = channels.get(int(field.removeprefix("channel")), (field, ""))
            yield LazyArray(name, size, partial(read, field), unit)


def _rbr_zone(base: sqlite3.Connection, tables: set[str]) -> datetime.timezone | None:
    """The zone of the logger's clock, if Ruskin knew it."""
    settings = {row["key"]: row["value"] for row in _listing(base, tables, "parameterkey")}
    with suppress(KeyError, TypeError, ValueError, OverflowError):
        return datetime.timezone(datetime.timedelta(hours=float(settings["OFFSET_FROM_UTC"])))
    return None


def _listing(base: sqlite3.Connection, tables: set[str], name: str) -> list[dict[str, Any]]:
    """The rows of a small table. Before version 3 of the format, the names were plural."""
    return [row for table in tables & {name, f"{name}s"} for row in _rows(base, table, 1000)]


def _rbr_channels(base: sqlite3.Connection, tables: set[str]) -> dict[int, tuple[str, str]]:
    """Each channel's name and unit, by the number of its column."""
    rows = partial(_listing, base, tables)
    order = {row["channelid"]: row["channelorder"] for row in rows("instrumentchannel")}
    channels = {}
    for row in rows("channel"):
        number = row["channelid" if "channelid" in row else "id"]
        unit = row.get("units", row.get("unit")) or ""
        channels[order.get(number) or number] = str(row["longname"]), str(unit)
    return channels


def _rows(base: sqlite3.Connection, table: str, most: int) -> list[dict[str, Any]]:
    cursor = base.execute(f"SELECT * FROM {table} LIMIT {most}")
    names = [field[0].lower() for field in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor]
