"""A gauge file saved by MATLAB: vectors, matrices, and structs of them."""

import math
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from thinship.records.formats.arrays import MOST_COLUMNS, array_table, in_memory, setting
from thinship.records.formats.gauge_table import Table
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes, listed
from thinship.tables.decoding import first_bytes, through_library

MAX_NUMBERS = 250_000_000  # all variables are loaded together: 2 GB of doubles
_KIND = "a MAT-file"


def is_mat(path: Path) -> bool:
    """Tell a binary MAT-file from text, which `save -ascii` also calls .mat."""
    start = first_bytes(path, 128)
    return (start.startswith(b"MATLAB") and b"MAT-file" in start) or (
        path.suffix.lower() == ".mat" and b"\x00" in start
    )


def mat_table(path: Path, probe: str | int | None, notes: Notes) -> Table:
    """Make columns of the vectors as long as `probe`, or as a time, or else of the longest."""
    from scipy.io.matlab import matfile_version

    skipped: list[str] = []
    with through_library(path, _KIND), path.open("rb") as stream:
        _require_few(path, path.stat().st_size // 8)
        load = _hdf5_variables if matfile_version(stream)[0] == 2 else _classic_variables
        with warnings.catch_warnings(action="ignore"):
            variables = load(path, stream, skipped)
    if skipped:
        notes.add(f"Passed over variables that are no plain arrays: {listed(skipped)}.")
    series, preamble = [], []
    for name, value in _leaves("", variables):
        if isinstance(value, str):
            preamble.append(f"{name}: {value}")
            continue
        array = np.asarray(value)
        if array.dtype.kind not in "fiu" or not array.size:
            continue
        if array.size == 1:
            preamble.append(setting(name.rpartition(".")[2], array.item()))
        elif array.ndim == 1:
            series.append(in_memory(name, array))
        elif array.ndim == 2 and min(array.shape) <= MOST_COLUMNS:
            rows = array.T if array.shape[0] >= array.shape[1] else array
            series += [in_memory(f"{name}.{at}", row) for at, row in enumerate(rows, start=1)]
    return array_table(path, _KIND, series, probe, notes, preamble)


def _require_few(path: Path, numbers: int) -> None:
    if numbers > MAX_NUMBERS:
        raise ThinshipError(
            f"{path}: holds more than the limit of {MAX_NUMBERS:,} numbers; "
            "save only the time and the probe"
        )


def _classic_variables(path: Path, stream: BinaryIO, skipped: list[str]) -> dict[str, Any]:
    """Load versions 4 to 7, a variable at a time, but for objects that only MATLAB reads."""
    from scipy.io.matlab import loadmat, matfile_version, varmats_from_mat, whosmat

    parts = varmats_from_mat(stream) if matfile_version(stream)[0] == 1 else [("all", stream)]
    plain, numbers = [], 0
    for name, part in parts:
        try:
            listing = whosmat(part) if name else []  # the objects' own data has no name
        except TypeError:  # a string, a table or a datetime has no shape
            listing = []
        if listing and listing[0][2] not in ("function", "object", "opaque", "sparse"):
            plain.append(part)
            numbers += sum(math.prod(shape) for _, shape, _ in listing)
        elif name:
            skipped.append("an object" if name == "None" else name)  # no name before SciPy 1.18
    _require_few(path, numbers)
    return {name: v for part in plain for name, v in loadmat(part, simplify_cells=True).items()}


def _hdf5_variables(path: Path, stream: BinaryIO, skipped: list[str]) -> dict[str, Any]:
    """Load version 7.3, which is HDF5, in the shapes that the other versions come in."""
    import h5py

    numbers = 0

    def members(group: Any) -> dict[str, Any]:
        own = (name for name in group if isinstance(group.get(name, getlink=True), h5py.HardLink))
        return {name: value(group[name]) for name in own if not name.startswith("#")}

    def value(node: Any) -> Any:
        nonlocal numbers
        kind = np.bytes_(node.attrs.get("MATLAB_class", b""))
        if kind == b"function_handle" or {"MATLAB_object_decode", "MATLAB_sparse"} & {*node.attrs}:
            skipped.append(node.name.rpartition("/")[2])
            return None
        if isinstance(node, h5py.Group):
            return members(node)
        if node.attrs.get("MATLAB_empty"):
            return None
        _require_few(path, numbers := numbers + node.size)
        array = np.squeeze(node[()].T)
        if h5py.check_ref_dtype(node.dtype):  # a cell, or a field of an array of structs
            return [value(node.file[reference]) for reference in array.ravel()]
        return "".join(map(chr, array.ravel())) if kind == b"char" else array

    with h5py.File(stream, "r") as file:
        return members(file)


def _leaves(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Walk through structs and cells, naming what they hold `run.probes.2`."""
    if isinstance(value, dict):
        members = [(key, member) for key, member in value.items() if not key.startswith("__")]
    elif isinstance(value, list) or (
        type(value) is np.ndarray and value.dtype == object and value.ndim
    ):
        members = [(str(number), member) for number, member in enumerate(value, start=1)]
    else:
        yield name, value
        return
    for key, member in members:
        yield from _leaves(f"{name}.{key}" if name else key, member)
