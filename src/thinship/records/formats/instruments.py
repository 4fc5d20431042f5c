"""What some instruments and programs leave unsaid in their files.

Each function knows one layout by its signature, and returns any other table as it is.

Sofar's Spotter buoy, whose FLT files hold displacements that a filter on board has shifted.

The filter is a high-pass, which advances a wave of 0.1 Hz by 50°. Running it again from the end of
the record to the start undoes that, as in Sofar's own parser (sofarocean/spotter-sd-parser).
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from thinship.records.cleaning import extended
from thinship.records.formats.companions import filter_type, nortek_header, spotter_log
from thinship.records.formats.table import PRESSURE_NAME, Column, RowBlock, Table, with_missing
from thinship.records.record import SIMULATED_MARK
from thinship.support.arrays import Floats
from thinship.support.notices import Notes
from thinship.tables.decoding import open_text, unpacked_name
from thinship.tables.headings import known_unit
from thinship.tables.timestamps import moment_of

_RATE = 2.5  # Hz
_RINGING = 300  # samples, in which the filter forgets an edge
#: The buoy's second-order sections (b0, b1, b2, 1, a1, a2), for each "IIR weight type".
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


def spotter_layout(table: Table, notes: Notes) -> Table:
    """The heave is in `outz`, and a column with no heading flags bad rows."""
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
    from scipy.signal import sosfilt

    if weight_type not in _FILTERS or abs(rate / _RATE - 1) > 0.01:
        notes.doubt(
            f"Left the phase of the buoy's filter uncorrected, as type {weight_type} at "
            f"{rate:g} Hz is not one that is known; use the output of Sofar's parser."
        )
        return heave
    notes.add(f"Undid the phase shift of the buoy's filter (type {weight_type}).")
    margin = min(_RINGING, heave.size)
    backwards = sosfilt(_FILTERS[weight_type], extended(heave, margin)[::-1])
    return backwards[::-1][margin:-margin]


def with_known_layout(table: Table, notes: Notes) -> Table:
    """Add the names, units and flags that go with the file's layout."""
    for layout in (_nortek, _sea_bird, _level_logger, _waves2foam, _reef3d, _ruskin):
        table = layout(table, notes)
    return spotter_layout(table, notes)


def _named(column: Column, name: str, unit: str, meaning: str = "") -> Column:
    symbol = known_unit(unit) or unit or None
    return replace(column, label=name, name=name, unit=symbol, meaning=f"{meaning} {unit}")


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
    if "time" not in labels or not (
        "sea pressure" in labels or labels[1:3] == ["burst", "pressure"]
    ):
        return table

    def unit(column: Column) -> str | None:
        if PRESSURE_NAME.search(column.name):
            return "dbar"
        return "m" if column.name.casefold() in ("depth", "wave") else None

    return replace(table, columns=[replace(c, unit=c.unit or unit(c)) for c in table.columns])
