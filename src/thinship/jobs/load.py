"""`load`: telling what a file holds, and opening it as a result."""

import csv
import json
import os
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from thinship.jobs.stored_arrays import ARRAY_KINDS
from thinship.jobs.stored_csv import open_csv
from thinship.jobs.stored_tables import JSON_KINDS, open_json, printed_kind
from thinship.support.archive import DAMAGE, unwrapped
from thinship.support.errors import ThinshipError
from thinship.support.files import PathLike
from thinship.tables.decoding import first_bytes

#: In bytes. The arrays are counted unpacked.
MAX_ARRAYS, MAX_JSON = 4_000_000_000, 200_000_000
_PICKLES = tuple(bytes([0x80, protocol]) for protocol in range(2, 6))
_PICKLED = "holds a pickle, which could run any code, so it is not opened; thinship writes none"


def load(path: PathLike) -> Any:
    """Open a result that thinship stored, in any of its format versions so far.

    That is an .npz, JSON or CSV file from the workflow, from `--output` or from a result's `save`,
    or what a command printed with `--json`. The contents say which, whatever the file's name.

    The result has `to_dict()`, `to_pandas()`, `plot()` and `warnings`, and `to_xarray()` if it is
    on a grid. docs/formats.md lists the kinds, and their other attributes.
    """
    if not isinstance(path, str | os.PathLike):
        raise ThinshipError(f"load needs the path of a file, not a {type(path).__name__}")
    file = Path(path)
    if file.is_dir():
        raise ThinshipError(f"{file}: is a folder; name one of the files in it")
    start = first_bytes(file, 1024)
    if not start:
        raise ThinshipError(f"{file}: is empty; compute it again")
    if start.startswith(_PICKLES):
        raise ThinshipError(f"{file}: {_PICKLED}")
    try:
        if start.startswith(b"PK\x03\x04"):
            result = _open_arrays(file)
        elif start.decode(json.detect_encoding(start), "replace").lstrip().startswith("{"):
            result = _open_json(file)
        else:
            result = open_csv(file)
        if result is not None:
            repr(result)  # a summary needs the main entries, so their loss shows now
    except ThinshipError as error:
        if str(error).startswith(str(file)):
            raise
        raise ThinshipError(f"{file}: is damaged ({error}); compute it again") from None
    except (*DAMAGE, OSError, MemoryError, csv.Error):
        raise ThinshipError(f"{file}: is truncated or damaged; compute it again") from None
    if result is None:
        raise ThinshipError(
            f"{file}: is no .npz, JSON or CSV result of thinship's; a gauge file opens with "
            "read_record, and a hull with read_hull"
        )
    return result


def _open_arrays(path: Path) -> Any:
    with zipfile.ZipFile(path) as archive:
        if "header.npy" not in archive.namelist():
            return None
        _check_size(path, sum(entry.file_size for entry in archive.infolist()), MAX_ARRAYS)
    with np.load(path, allow_pickle=False) as entries:
        text = str(_array(path, entries, "header"))
        if '"thinship ' not in text:
            return None
        kind, header = unwrapped(path, json.loads(text))
        _check_kind(path, kind, ARRAY_KINDS)
        arrays = {name: _array(path, entries, name) for name in entries if name != "header"}
    return ARRAY_KINDS[kind](path.name, header, arrays)


def _array(path: Path, entries: Any, name: str) -> Any:
    try:
        return entries[name]
    except ValueError as error:
        if "allow_pickle" in str(error):
            raise ThinshipError(f"{path}: {_PICKLED}") from None
        raise


def _open_json(path: Path) -> Any:
    _check_size(path, path.stat().st_size, MAX_JSON)
    contents = json.loads(path.read_bytes())  # as bytes, since PowerShell redirects to UTF-16
    if str(contents.get("format")).startswith("thinship "):
        kind, contents = unwrapped(path, contents)
        _check_kind(path, kind, JSON_KINDS)
        return open_json(path.name, kind, contents)
    printed = printed_kind(contents)
    return printed and open_json(path.name, printed, contents)


def _check_kind(path: Path, kind: str, known: Any) -> None:
    if kind not in known:
        raise ThinshipError(
            f"{path}: holds a {kind!r:.60}, which this thinship does not know; upgrade thinship"
        )


def _check_size(path: Path, size: int, limit: int) -> None:
    if size > limit:
        raise ThinshipError(
            f"{path}: holds {size:,} bytes, and load opens at most {limit:,}; "
            "read a part of it as docs/formats.md shows"
        )
