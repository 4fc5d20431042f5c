"""Binary files as named arrays, and the table of the arrays that are sampled together.

Each binary format's reader only lists a file's `Contents`, and leaves the file open in `files`.
`array_table` then treats all formats alike. The readers of MATLAB and Parquet files are here.
"""

import datetime
import math
import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thinship.records.formats.table import (
    HEAD_ROWS,
    TIME_NAME,
    Column,
    Kind,
    RowBlock,
    Table,
    require_within_limit,
)
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes, listed
from thinship.support.units import METRES_PER, PASCALS_PER, SECONDS_PER
from thinship.tables.decoding import FormatError, through_library
from thinship.tables.headings import read_heading, read_unit
from thinship.tables.sheets import parquet_unit
from thinship.tables.timestamps import COMPACT_STAMP, match_stamp

#: A matrix with more columns than this is not a set of probes.
MOST_COLUMNS = 1000
#: A shorter series is passed over without a warning.
_FEWEST_SAMPLES = 16

MAX_NUMBERS = 250_000_000  # all variables are loaded together: 2 GB of doubles
#: The standard names of the water's surface, in the CF conventions.
_SURFACE = re.compile(r"(sea|water)_surface_(height|elevation)(_above_\w+)?\b")


class LazyArray(NamedTuple):
    """An array that is read on demand: `read(n)` gives its first n numbers, dates or strings.

    Series are sampled together if they agree in `size` and `axis`. A series may have a
    `start_clock`, the date and time of its time 0. A series of dates may have a `zone`.
    """

    label: str
    size: int
    read: Callable[[int], NDArray[Any]]
    unit: str = ""
    meaning: str = ""
    axis: Hashable = None
    start_clock: datetime.datetime | None = None
    zone: datetime.tzinfo | None = None


#: A file's series, and its settings as the lines of a preamble.
Contents = Iterator[LazyArray | str]


def _in_memory(label: str, values: NDArray[Any]) -> LazyArray:
    """The series of an array that has been read."""
    return LazyArray(label, values.size, lambda count: values[:count])


def setting(name: str, value: object) -> str:
    """Write a scalar as a text file's preamble would."""
    if name in ("dt", "sample_interval") and isinstance(value, int | float) and value > 0:
        return f"fs: {1 / value!r}"
    return f"{name}: {value}"


def array_table(
    path: Path, kind: str, contents: Contents, probe: str | int | None, notes: Notes
) -> Table:
    """Make columns of the series that go with `probe`. `kind` names the format, for messages."""
    with through_library(path, kind):
        found = list(contents)
        if not (every := [each for each in found if isinstance(each, LazyArray) and each.size > 1]):
            raise FormatError(f"{path}: is {kind} with no series of numbers; save plain arrays")
        together = _with_dates_as_seconds(_sampled_together(every, probe, notes))
        require_within_limit(path, size := together[0].size)
        columns = [_column(index, series) for index, series in enumerate(together)]

    def blocks(wanted: Sequence[Column]) -> Iterator[RowBlock]:
        with through_library(path, kind):
            cells = [_cells(together[column.index].read(size), column.kind) for column in wanted]
        yield RowBlock(np.arange(1, size + 1), cells)

    preamble = [each for each in found if isinstance(each, str)]
    clock = next((series.start_clock for series in together if series.start_clock), None)
    surfaces = [column.label for column in columns if _SURFACE.match(column.meaning)]
    default_probe = surfaces[0] if len(surfaces) == 1 else None
    return Table(path, columns, preamble, blocks, "sample", clock, default_probe)


def _sampled_together(
    every: Sequence[LazyArray], probe: str | int | None, notes: Notes
) -> list[LazyArray]:
    """Choose the longest group that has the probe, or else a time or a unit of waves, or any."""
    groups: dict[Hashable, list[LazyArray]] = {}
    for series in every:
        groups.setdefault((series.size, series.axis), []).append(series)

    def has_probe(group: list[LazyArray]) -> bool:
        names = (name for s in group for name in (s.label, _name_and_unit(s)[0]))
        return any(f".{name}".casefold().endswith(f".{probe}".casefold()) for name in names)

    def may_be_record(group: list[LazyArray]) -> bool:
        has_unit = any(read_unit(s.unit).unit in METRES_PER | PASCALS_PER for s in group)
        return has_unit or (len(group) > 1 and any(_is_time(s) and _rises(s) for s in group))

    longest_first = sorted(groups.values(), key=lambda group: -group[0].size)
    named = [group for group in longest_first if probe is not None and has_probe(group)]
    best, *rest = named or [*filter(may_be_record, longest_first)] or longest_first[:1]
    others = [s for group in rest for s in group if s.size >= _FEWEST_SAMPLES and not _is_time(s)]
    if others:
        notes.doubt(
            "other-series",
            f"Passed over {listed(repr(s.label) for s in others)}, which is not sampled together "
            f"with {best[-1].label!r}",
            "set `probe` to a whole name to choose.",
        )
    return best


def _name_and_unit(series: LazyArray) -> tuple[str, str | None]:
    """`run.eta_mm` is in mm, but `run.m` is only a field. A stated unit overrules the name."""
    struct, dot, field = series.label.rpartition(".")
    _, name, unit, *_ = read_heading(field)
    if stated := series.unit.strip():
        symbol = read_unit(stated).unit or stated
        return (struct + dot + name if unit == symbol else series.label), symbol
    return struct + dot + name, None if dot and name == field else unit


def _is_time(series: LazyArray) -> bool:
    name, unit = _name_and_unit(series)
    return unit in SECONDS_PER or bool(TIME_NAME.fullmatch(name))


def _rises(series: LazyArray) -> bool:
    head = series.read(HEAD_ROWS)
    return head.dtype.kind not in "fiu" or not head[-1] <= head[0]


def _with_dates_as_seconds(together: list[LazyArray]) -> list[LazyArray]:
    """Count dates in seconds from the first of them, and durations in seconds."""
    origin, result = None, []
    for series in together:
        head = series.read(HEAD_ROWS)
        if head.dtype.kind == "m":
            series = _in_seconds(series, np.timedelta64(0, "s"))
        elif head.dtype.kind == "M" and (dates := head[~np.isnat(head)]).size:
            origin = dates[0] if origin is None else origin
            clock = origin.astype("datetime64[us]").item()
            if isinstance(clock, datetime.datetime):
                series = series._replace(start_clock=clock.replace(tzinfo=series.zone))
            series = _in_seconds(series, origin)
        result.append(series)
    return result


def _in_seconds(series: LazyArray, origin: Any) -> LazyArray:
    def read(count: int) -> NDArray[Any]:
        return (series.read(count) - origin) / np.timedelta64(1, "s")

    return series._replace(read=read, unit="s")


def _column(index: int, series: LazyArray) -> Column:
    head = series.read(HEAD_ROWS)
    kind: Kind = "number"
    if head.dtype.kind not in "fiu":
        kind = "stamp" if match_stamp(str(head[0])) else "text"
    elif COMPACT_STAMP.fullmatch(str(head[0])):
        kind = "stamp"
    name, unit = _name_and_unit(series)
    meaning, cells = f"{series.meaning} {series.unit}".strip(), _cells(head, kind).tolist()
    return Column(
        index, series.label, name, unit, kind, cells, meaning, series.unit, series.start_clock
    )


def _cells(values: NDArray[Any], kind: Kind) -> NDArray[Any]:
    if kind == "number":
        return np.ma.filled(values.astype(float), np.nan)
    return np.asarray(values).astype(str)


def mat_contents(path: Path, notes: Notes, files: ExitStack) -> Contents:
    """A MAT-file's vectors and the columns of its matrices, also from structs and cells."""
    from scipy.io.matlab import matfile_version

    skipped: list[str] = []
    _require_few(path, path.stat().st_size // 8)
    stream = files.enter_context(path.open("rb"))
    load = _hdf5_variables if matfile_version(stream)[0] == 2 else _classic_variables
    for name, value in _leaves("", load(path, stream, skipped)):
        if isinstance(value, str):
            yield f"{name}: {value}"
        elif (array := np.asarray(value)).dtype.kind not in "fiu" or not array.size:
            continue
        elif array.size == 1:
            yield setting(name.rpartition(".")[2], array.item())
        elif array.ndim == 1:
            yield _in_memory(name, array)
        elif array.ndim == 2 and min(array.shape) <= MOST_COLUMNS:
            rows = array.T if array.shape[0] >= array.shape[1] else array
            yield from (_in_memory(f"{name}.{at}", row) for at, row in enumerate(rows, start=1))
    if skipped:
        notes.add(f"Passed over variables that are no plain arrays: {listed(skipped)}.")


def _require_few(path: Path, numbers: int) -> None:
    if numbers > MAX_NUMBERS:
        raise ThinshipError(
            f"{path}: holds more than the limit of {MAX_NUMBERS:,} numbers; "
            "save only the time and the probe"
        )


def _classic_variables(path: Path, stream: BinaryIO, skipped: list[str]) -> dict[str, Any]:
    """Load versions 4 to 7, a variable at a time, leaving out objects that only MATLAB reads."""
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


def parquet_contents(path: Path, notes: Notes, files: ExitStack) -> Contents:
    """A Parquet file's columns, whose units are in their names or their metadata."""
    import pyarrow as pa
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(files.enter_context(path.open("rb")))

    def read(name: str, count: int) -> NDArray[Any]:
        batches, rows = [], 0
        for batch in file.iter_batches(columns=[name], use_threads=False):
            batches.append(batch.column(0))
            if (rows := rows + len(batch)) >= count:
                break
        values = pa.chunked_array(batches)[:count]
        if pa.types.is_decimal(values.type):
            values = values.cast(pa.float64())
        elif pa.types.is_date(values.type) or pa.types.is_time(values.type):
            values = values.cast(pa.string())
        return values.to_numpy()

    for field in file.schema_arrow:
        if not pa.types.is_nested(field.type):
            zone = datetime.UTC if getattr(field.type, "tz", None) else None
            values, unit = partial(read, field.name), parquet_unit(field)
            yield LazyArray(field.name, file.metadata.num_rows, values, unit, zone=zone)
