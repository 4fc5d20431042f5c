"""The files that a logger leaves beside a record. The workflow loads this, so it needs no NumPy."""

import re
from itertools import islice
from pathlib import Path

from thinship.tables.decoding import open_text, unpacked_name

_LINES_OF_SETTINGS = 82  # of a Spotter's log
_NO_RECORD = re.compile(r".*\.(hdr|tdms_index|rsk-(journal|wal|shm))", re.IGNORECASE)


def companions(path: Path) -> list[Path]:
    """The other files that reading this one may open."""
    return [file for file in (nortek_header(path), spotter_log(path)) if file]


def is_no_record(path: Path) -> bool:
    """Whether this is a header, an index or a journal, which only accompanies a record."""
    return bool(_NO_RECORD.fullmatch(path.name))


def nortek_header(path: Path) -> Path | None:
    """The .hdr file of the same name."""
    headers = (unpacked_name(path).with_suffix(suffix) for suffix in (".hdr", ".HDR"))
    return next((header for header in headers if header.is_file()), None)


def spotter_log(path: Path) -> Path | None:
    """For `0012_FLT.csv`, the latest SYS file up to 0012 that names the buoy's filter."""
    if not (match := re.fullmatch(r"(\d+)_FLT", unpacked_name(path).stem, re.IGNORECASE)):
        return None
    logs = path.parent.glob("[0-9]" * len(match[1]) + "_SYS.[cC][sS][vV]")
    earlier = sorted((log for log in logs if log.name[: len(match[1])] <= match[1]), reverse=True)
    return next((log for log in earlier if filter_type(log) is not None), None)


def filter_type(log: Path) -> int | None:
    """The "IIR weight type" at the start of a Spotter's SYS file."""
    with open_text(log, "latin-1") as stream:
        match = re.search(r"iir weight type.*: *(\d+)", "".join(islice(stream, _LINES_OF_SETTINGS)))
    return int(match[1]) if match else None
