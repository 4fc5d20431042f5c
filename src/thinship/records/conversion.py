"""The steps from a gauge file to records: open it, find the time and the probe, and repair them.

A format that holds records but cannot be read is refused by name, with what to export instead.
"""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from thinship.records.bursts import without_packets
from thinship.records.cleaning import despiked, levelled
from thinship.records.columns import find_probe, obeyed_factor, probe_unit, sign_of_a_head
from thinship.records.formats.arrays import array_table, mat_contents, parquet_contents
from thinship.records.formats.instruments import rsk_contents, with_known_layout
from thinship.records.formats.labview import labview_delimiter, labview_table, tdms_contents
from thinship.records.formats.netcdf import netcdf_contents
from thinship.records.formats.table import Column, Table
from thinship.records.formats.text import text_table, workbook_table
from thinship.records.pressure import metres_per_pascal, place_sensor
from thinship.records.record import SIMULATED_MARK, Record
from thinship.records.samples import blank_sentinels, even_series, stretches, trimmed, unbroken
from thinship.records.time_columns import find_time
from thinship.records.timing import timed_samples
from thinship.support.errors import blaming
from thinship.support.notices import Notes, Notice, Severity, as_note
from thinship.support.options import Options
from thinship.support.units import METRES_PER, PASCALS_PER
from thinship.tables.decoding import FormatError, first_bytes, unpacked
from thinship.tables.sheets import is_workbook

MAX_UNPACKED_BYTES = 2_000_000_000

#: Each binary format's name, its reader, any suffix that proves it, and its first bytes.
#: A short signature might be a heading, so a zero byte must follow it.
_BINARY = [
    ("a NetCDF or HDF5 file", netcdf_contents, "", rb"(?s)(CDF[\x01\x02\x05]|\x89HDF).*\x00"),
    ("a TDMS file", tdms_contents, "", rb"(?s)TDSm.*\x00"),
    ("a Parquet file", parquet_contents, "", rb"(?s)PAR1.*\x00"),
    ("an RBR .rsk database", rsk_contents, "", rb"SQLite format 3\x00"),
    ("a MAT-file", mat_contents, "mat", rb"MATLAB.{,114}MAT-file"),
]
_AS_CSV = "save the time and the probe as CSV"
_NORTEK = "convert it to ASCII in Nortek's software, and keep the .hdr file beside the result"
_SEA_BIRD_HEX = rb"(?s)\* ?Sea-Bird(?!.*# name).*\*END\*\s+[0-9A-F]{12}"
#: Each format's name, the remedy, its suffixes if it is binary, and a pattern for its first bytes.
_NOT_READ = [
    ("a Solinst .xle file", "export it from Levelogger as CSV", "", rb"(?s).{,200}<Body_xle"),
    ("an Onset HOBO file", "export it from HOBOware as CSV", "hobo hproj dtf", b""),
    ("a Nortek binary file", _NORTEK, "vec vno wpr aqd prf wpb", rb"\xa5\x05\x18\x00"),
    ("a Nortek Signature file", "export it as MATLAB or NetCDF", "ad2cp", b""),
    ("a raw Sea-Bird file", "convert it to .cnv in SBE Data Processing", "hex", _SEA_BIRD_HEX),
    ("a Sea-Bird .wb file of bursts", _AS_CSV, "", rb"(SBE.*\s+)?\* +\d+ +\d+ +[\d.]+ +\d+\s"),
    ("a Teledyne RDI file", "export the pressure as text", "pd0 000", rb"\x7f[\x7f\x79].{,3}\x00"),
    ("an In-Situ log", "export it from Win-Situ as CSV", "wsl", b""),
    ("a Campbell binary table", "convert it to TOA5 in CardConvert", "", rb'"TOB[123]"'),
    ("a Datawell binary file", "export the displacements as CSV", "rdt sdt bva", b""),
    ("a Dewesoft file", "export it as CSV or MATLAB", "dxd dxz d7d d7z", b""),
    ("a DATAQ file", "export it from WinDaq as CSV", "wdq wdh", b""),
    ("an HBM catman or other raw binary file", "export it as CSV or MATLAB", "bin", b""),
    ("an ASAM MDF file", "export it as CSV or MATLAB", "mf4 mdf", rb"MDF {5}"),
    ("a MIKE file", "export it from MIKE Zero as text", "dfs0 dfs1 dfs2 dfsu", rb"DHI_DFS_"),
    ("the index or the data of another NI file", "give a .tdms file", "tdx", rb"TDSh"),
    ("a spreadsheet of another kind", "save it as xlsx or CSV", "ods xlsb numbers", b""),
    ("an Arrow file", "save it as Parquet or CSV", "feather arrow", rb"ARROW1"),
    ("a NumPy file", _AS_CSV, "npy npz", rb"\x93NUMPY"),
    ("a Python pickle", _AS_CSV, "pkl pickle", rb"\x80[\x02-\x05]"),
    ("an R data file", _AS_CSV, "rds rda rdata", rb"RD[XA][23]\n"),
    ("a sound file", _AS_CSV, "wav", rb"(?s)RIFF.{4}WAVE"),
    ("a PDF document", _AS_CSV, "", rb"%PDF-\d"),
    ("an archive", "unpack it", "7z rar tar zst zip gz", rb"(?s).{257}ustar[\x00 ]"),
    ("XML or HTML", _AS_CSV, "", rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html)"),
    ("JSON", _AS_CSV, "", rb'\s*(\[\s*)?\{\s*"(?!.*\}\s*\n[\w#"])'),
]

#: Below this rate, in Hz, even a large ship's waves fall between the samples.
SLOWEST_RATE = 0.5
#: No real record spans more than this, in m.
_HIGHEST = 40
_FROM_ABOVE = re.compile(r"(?i)air.?gap|(distance|range|depth).?to.?(the.)?(water|surface)")
_DOWN = re.compile(r"(?i)\W*(z\W+(is )?)?positive\W+down(wards?)?\W*")


@contextmanager
def opened_table(path: Path, options: Options, notes: Notes) -> Iterator[Table]:
    """Yield a file's columns, which can be read until the block ends."""
    with unpacked(path, MAX_UNPACKED_BYTES) as plain, ExitStack() as files:
        table = replace(_table(plain, options, notes, files), path=path)
        yield with_known_layout(table, notes)


def _table(path: Path, options: Options, notes: Notes, files: ExitStack) -> Table:
    start = first_bytes(path, 1 << 15)
    # Text may have any suffix: MATLAB's `save -ascii` also calls its files .mat.
    suffix = path.suffix.lower()[1:] if b"\x00" in start else None
    for name, reader, suffixes, signature in _BINARY:
        if suffix in suffixes.split() or re.match(signature, start):
            return array_table(path, name, reader(path, notes, files), options.probe, notes)
    for name, remedy, suffixes, signature in _NOT_READ:
        if suffix in suffixes.split() or (signature and re.match(signature, start)):
            raise FormatError(f"{path}: is {name}, which is not read; {remedy}")
    if is_workbook(path):
        return workbook_table(path, options.sheet)
    if delimiter := labview_delimiter(path, options.encoding):
        return labview_table(path, options.encoding, delimiter, notes)
    return text_table(path, options.encoding, notes)


def records_from_table(table: Table, options: Options, notes: Notes, split: bool) -> list[Record]:
    """Return one record, or with `split` a record for each stretch between long gaps."""
    times = find_time(table, options.time_column, notes)
    table = without_packets(table, times, options.packets, notes)
    column = find_probe(table, options, times.columns if times else [], notes)
    table = replace(table, start_clock=column.start_clock or table.start_clock)
    metres, is_head = _metres_per_value(table, column, options, notes)
    samples = timed_samples(table, times, column, options, notes)
    blank_sentinels(samples, notes)
    samples = trimmed(samples, notes)
    clock, gap, sensor = samples.start_clock, options.max_gap, None
    if options.start_clock:
        clock = datetime.fromisoformat(str(options.start_clock))
    if is_head:
        sensor = place_sensor(column, samples.values, metres, options, notes)

    repairs = Notes(notes.source)
    pieces = stretches(samples, gap, repairs) if split else [unbroken(samples, gap, repairs)]
    del samples  # a long record needs the room
    if (fastest := max(piece.rate for piece in pieces)) < 0.99 * SLOWEST_RATE:
        notes.doubt(
            "slow-sampling",
            f"A sample every {1 / fastest:.4g} s is too slow to hold ship waves, which need "
            f"{SLOWEST_RATE:g} Hz or more",
            "check `time_unit`.",
            sample_rate_hz=fastest,
        )
    series, total = [], sum(piece.time.size for piece in pieces)
    while pieces:
        rate = pieces[0].rate
        time, values = even_series(pieces.pop(0), repairs)
        values *= metres
        if options.despike:
            values = despiked(time, values, repairs)
        if table.correction:
            values = table.correction(values, rate, repairs)
        if sensor:
            with blaming(notes.source):
                values = sensor.surface(values, rate, repairs)
        if options.detrend:  # a scrap of a long record is not worth a warning
            values = levelled(values, rate, repairs if values.size > total / 4 else Notes(""))
        series.append((time, values))
    add_each_kind_once(repairs, notes)
    if (span := max(values.max() - values.min() for _, values in series)) > _HIGHEST:
        finding = f"The record spans {span:,.0f} m, which is more than any real wave"
        notes.doubt("record-too-high", finding, "check `unit`.", severity=Severity.GRAVE)

    cutoff = sensor.mean_cutoff(fastest) if sensor else None
    simulated = any(SIMULATED_MARK.casefold() in line.casefold() for line in table.preamble)
    about = column.name, tuple(notes.lines), simulated, tuple(notes.doubts), clock, cutoff
    return [Record(time, elevation, *about) for time, elevation in series]


def _metres_per_value(
    table: Table, probe: Column, options: Options, notes: Notes
) -> tuple[float, bool]:
    """Return the metres upwards in one unit of the probe, and whether it is a head of water."""
    unit, is_head = probe_unit(table, probe, options.unit, notes)
    metres = METRES_PER.get(unit) or PASCALS_PER[unit] * metres_per_pascal(options)
    metres *= obeyed_factor(str(probe), probe.heading, options.unit, "`unit`", notes)
    if is_head and options.depth is None and options.sensor_height is None:
        raise notes.error(
            f"{probe} is a pressure, or a depth made from one, and waves fade on their way down to "
            "the sensor; set `depth` to the water's mean depth and `sensor_height` to the sensor's "
            "height above the bed, in m"
        )
    if is_head or options.sensor_height is not None:
        return metres, True  # never turned over: a sensor's depth rises with the surface
    if sign := sign_of_a_head(table, probe, metres):
        notes.doubt(
            "pressure-as-surface",
            f"Took {probe} for the surface, but {sign}, and so it understates short waves",
            "set `sensor_height` to correct them.",
        )
    elif _counts_down(table, probe):
        notes.add(f"Turned {probe} over, since the file says that it is positive down.")
        metres = -metres
    return metres, False


def _counts_down(table: Table, probe: Column) -> bool:
    """The heading may say so, or a line of the header. So does a distance down to the water."""
    if stated := probe.heading.positive:
        return stated == "down"
    return bool(_FROM_ABOVE.search(probe.heading.name)) or any(map(_DOWN.fullmatch, table.preamble))


def add_each_kind_once(repairs: Notes, notes: Notes) -> None:
    """Note only the first repair of each kind, so that many stretches do not make many notes."""
    doubts = {str(doubt): doubt for doubt in repairs.doubts}
    kinds: dict[str, list[Notice]] = {}
    for line in repairs.lines:
        notice = doubts.get(line) or as_note(line)
        kinds.setdefault(notice.code, []).append(notice)
    for first, *rest in kinds.values():
        more = f" Likewise in {len(rest):,} more of the record's parts." if rest else ""
        if first in doubts:
            notes.doubt(first.code, first.finding, first.remedy + more, **first.figures)
        else:
            notes.add(first + more)
