"""`load`: telling what a file holds, and opening it as a result."""

import csv
import json
import os
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from thinship.jobs.calibrate import RecordCalibration
from thinship.jobs.csv_files import open_csv
from thinship.jobs.grids import ARRAY_KINDS
from thinship.jobs.identify import Identification
from thinship.jobs.optimise import Optimisation
from thinship.jobs.particulars import Particulars
from thinship.jobs.resistance import Resistance
from thinship.jobs.results import Result, Row, TableResult, rows_of, without
from thinship.jobs.shore_map import ShoreMap
from thinship.jobs.study_table import StudyTable
from thinship.jobs.survey import Survey
from thinship.jobs.traffic import Traffic
from thinship.jobs.wash import Wash
from thinship.support.archive import DAMAGE, unwrapped
from thinship.support.errors import ThinshipError
from thinship.support.files import PathLike
from thinship.support.notices import restored
from thinship.tables.decoding import first_bytes

Contents = dict[str, Any]
#: The largest files that are opened, in bytes. Arrays are counted unpacked.
MAX_ARRAYS, MAX_JSON = 4_000_000_000, 200_000_000
_PICKLES = tuple(bytes([0x80, protocol]) for protocol in range(2, 6))
_PICKLED = "holds a pickle, which could run any code, so it is not opened; thinship writes none"


def load(path: PathLike) -> Any:
    """Open a result that thinship stored, in any of its format versions so far.

    That is an .npz, JSON or CSV file from the workflow, from `--output` or from a result's `save`,
    or what a command printed with `--json`. The contents say which, whatever the file's name.

    A job's result comes back as the class that the job returned. Every result has `to_dict()`,
    `to_pandas()`, `plot()` and `warnings`. docs/reference/stored-files.md lists the rest.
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
        _check_kind(path, kind, _CLASSES | _ROWS)
    elif not (kind := next((k for k, keys in _PRINTED.items() if contents.keys() >= keys), "")):
        return None
    if kind in _CLASSES and "waters" not in contents:  # a study's wash has several waters
        return _CLASSES[kind](contents, path.name)
    # The warnings of a study's file are with the waters that they concern.
    parts = contents, *contents.get("depths", ()), *contents.get("waters", ())
    warnings = tuple(dict.fromkeys(notice for part in parts for notice in restored(part)))
    table = TableResult(path.name, contents, kind=kind, rows=_ROWS[kind](contents))
    table.settings, table.warnings = contents, warnings
    return table


def _check_kind(path: Path, kind: str, known: Any) -> None:
    if kind not in known:
        raise ThinshipError(
            f"{path}: holds a {kind!r:.60}, which this thinship does not know; upgrade thinship"
        )


def _check_size(path: Path, size: int, limit: int) -> None:
    if size > limit:
        raise ThinshipError(
            f"{path}: holds {size:,} bytes, and load opens at most {limit:,}; "
            "read a part of it as docs/reference/stored-files.md shows"
        )


#: What a command prints with --json does not name its kind, so these keys tell the kind.
_PRINTED = {
    "particulars": {"block_coefficient", "wetted_area_m2", "appendage_length_m"},
    "resistance": {"model", "speed_m_s", "resistance_n", "cw"},
    "wake": {"model", "froude", "transverse_wavelength_m"},
    "wash": {"model", "wash", "compliant"},
    "optimisation": {"minimise", "gain_pct", "panel_gain_pct"},
    "peak of a spectrogram": {"window_s", "peak_time_s", "peak_frequency_hz"},
    "identification": {"wake_found", "speed_m_s_interval", "distance_m_reason"},
    "calibration": {"strength_interval", "separation_interval", "misfit"},
    "survey": {"wakes", "boat_energy_share"},
    "shore": {"stretches", "budget", "lines"},
}
#: What makes a job's own result, from the contents and the name of its JSON file.
_CLASSES: dict[str, Callable[[Contents, str], Result]] = {
    "particulars": Particulars.from_dict,
    "resistance": Resistance.from_dict,
    "wash": Wash.from_dict,
    "optimisation": Optimisation.from_dict,
    "identification": Identification.from_dict,
    "calibration": lambda contents, _: RecordCalibration.from_dict(contents),
    "survey": Survey.from_dict,
    "traffic": Traffic.from_dict,
    "shore": ShoreMap.from_dict,
}


def _one_row(contents: Contents) -> list[Row]:
    return [{key: each for key, each in contents.items() if not isinstance(each, list | dict)}]


def _resistance_curve(contents: Contents) -> list[Row]:
    """A row for each water, model and speed of the curve. A costly model has only some speeds."""
    rows = StudyTable.of_resistance([contents]).rows
    return [
        {"model": row["model"], **without(row, "hull", "asked")}
        for row in rows
        if not row["asked"] and (row["cw"] is not None or row.get("reason"))
    ]


def _study_wash(contents: Contents) -> list[Row]:
    """A row for each depth, speed and distance that the model answered, without the sites."""
    rows = StudyTable.of_wash([contents]).rows
    kept = (row for row in rows if not row["site"] and "distance_m" in row)
    return [without(row, "hull", "model", "site") for row in kept]


def _convergence(contents: Contents) -> list[Row]:
    return [
        {"line": line, "model": model, "tolerance": tolerance, "error": error}
        for line, models in contents["errors"].items()
        for model, errors in models.items()
        for tolerance, error in zip(contents["tolerances"], errors, strict=True)
    ]


def _validation(case: Contents) -> list[Row]:
    rows = []
    for each in case["series"]:
        columns = {"x": each["x"], "measured": each["measured"]}
        columns |= {f"by_{model}": values for model, values in each["predicted"].items()}
        about = {key: each[key] for key in ("file", "simulated", "quantity", "label")}
        rows += [about | row for row in rows_of(columns)]
    return rows


def _pairs(entries: Contents, key: str, value: str) -> list[Row]:
    return rows_of({key: list(entries), value: list(entries.values())})


def _receipt(contents: Contents) -> list[Row]:
    return [
        {"role": role, **row}
        for role in ("inputs", "outputs", "logs")
        for row in _pairs(contents[role], "file", "sha256")
    ]


#: How the contents of each other kind of JSON file become the rows of a plain table.
_ROWS: dict[str, Callable[[Contents], list[Row]]] = {
    "resistance curve": _resistance_curve,
    "wake": _one_row,
    "wash": _study_wash,
    "peak of a spectrogram": _one_row,
    "refused record": _one_row,
    "case": lambda case: [{"model": name, **spec} for name, spec in case["models"].items()],
    "convergence test": _convergence,
    "timing": lambda contents: _pairs(contents["seconds"], "model", "seconds"),
    "batch of simulated trials": lambda contents: contents["rows"],
    "batch of simulated surveys": lambda contents: contents["rows"],
    "validation case": _validation,
    "manifest": lambda contents: _pairs(contents["sha256"], "file", "sha256"),
    "receipt": _receipt,
}
