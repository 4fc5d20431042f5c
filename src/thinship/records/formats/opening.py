"""Opening a gauge file: unpacking it, telling its format, and handing it to that format's reader.

A format that holds records but is not read is refused by name, with what to export instead.
"""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from thinship.records.formats.channels import parquet_table, rsk_table, tdms_table
from thinship.records.formats.gauge_table import Table
from thinship.records.formats.instruments import with_known_layout
from thinship.records.formats.labview import labview_delimiter, labview_table
from thinship.records.formats.mat import is_mat, mat_table
from thinship.records.formats.netcdf import netcdf_table
from thinship.records.formats.text_xlsx import text_table, workbook_table
from thinship.support.notices import Notes
from thinship.support.options import Options
from thinship.tables.decoding import FormatError, first_bytes
from thinship.tables.packing import unpacked
from thinship.tables.workbook import is_workbook

MAX_UNPACKED_BYTES = 2_000_000_000

_BY_SIGNATURE = {
    rb"CDF[\x01\x02\x05]|\x89HDF": netcdf_table,
    rb"TDSm": tdms_table,
    rb"PAR1": parquet_table,
    rb"SQLite format 3\x00": rsk_table,
}
_AS_CSV = "save the time and the probe as CSV"
_NORTEK = "convert it to ASCII in Nortek's software, and keep the .hdr file beside the result"
_SEA_BIRD_HEX = rb"(?s)\* ?Sea-Bird(?!.*# name).*\*END\*\s+[0-9A-F]{12}"
#: What it is, the remedy, its suffixes if it is binary, and a pattern for its first bytes.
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


@contextmanager
def opened_table(path: Path, options: Options, notes: Notes) -> Iterator[Table]:
    """Yield a file's columns, which can be read until the block ends."""
    with unpacked(path, MAX_UNPACKED_BYTES) as plain, ExitStack() as files:
        table = replace(_table(plain, options, notes, files), path=path)
        yield with_known_layout(table, notes)


def _table(path: Path, options: Options, notes: Notes, files: ExitStack) -> Table:
    start = first_bytes(path, 1 << 15)
    is_binary = b"\x00" in start
    for signature, reader in _BY_SIGNATURE.items():
        if is_binary and re.match(signature, start):
            return reader(path, options.probe, notes, files)
    if is_mat(path):
        return mat_table(path, options.probe, notes)
    suffix = path.suffix.lower()[1:] if is_binary else None
    for name, remedy, suffixes, signature in _NOT_READ:
        if suffix in suffixes.split() or (signature and re.match(signature, start)):
            raise FormatError(f"{path}: is {name}, which is not read; {remedy}")
    if is_workbook(path):
        return workbook_table(path, options.sheet)
    if delimiter := labview_delimiter(path, options.encoding):
        return labview_table(path, options.encoding, delimiter, notes)
    return text_table(path, options.encoding, notes)
