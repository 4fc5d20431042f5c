"""Opening a table: delimited text, an Excel workbook or Parquet, which may be packed.

`read_sheet` gives a small table as rows of numbers and text. `as_text` gives a table of any size as
a plain text file, for a reader that parses it in parts.
"""

import csv
import datetime
import io
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from thinship.support.errors import ThinshipError
from thinship.support.files import PathLike
from thinship.tables.decoding import (
    ZIP_SIGNATURE,
    first_bytes,
    open_text,
    plain,
    require_room,
    scratch_copy,
    through_library,
    unpacked,
)
from thinship.tables.dialect import (
    DECLARATION,
    Cell,
    Dialect,
    comment_text,
    detect_dialect,
    whole_lines,
)
from thinship.tables.timestamps import COMPACT_STAMP

#: A point in well-known binary, as GeoParquet holds it, starts with these bytes.
_WKB_POINT = b"\x01\x01\x00\x00\x00"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ROWS_TO_FIND_A_TABLE = 1000
_TYPED_NUMBERS = Dialect("\t")

#: A way to read each sheet's rows, by its title.
_Sheets = dict[str, Callable[[], Iterator[list[Cell]]]]

MAX_CHARACTERS = 20_000_000
MAX_WORKBOOK_BYTES = 100_000_000  # unpacked


def is_workbook(path: Path) -> bool:
    """Tell a workbook from text by its content, whatever the file is called."""
    return first_bytes(path, 4) in (ZIP_SIGNATURE, _XLS_SIGNATURE)


def workbook_rows(path: Path, sheet: str | int | None, max_bytes: int) -> Iterator[list[Cell]]:
    """Yield every row of a sheet, blank ones too. Dates and times come as ISO 8601 text."""
    is_old = first_bytes(path, 4) == _XLS_SIGNATURE
    kind = "an xls workbook" if is_old else "an xlsx workbook"
    with through_library(path, kind), ExitStack() as files:
        size = path.stat().st_size
        if not is_old:
            with zipfile.ZipFile(path) as archive:
                size = sum(member.file_size for member in archive.infolist())
        require_room(path, size, max_bytes)
        sheets = (_xls_sheets if is_old else _xlsx_sheets)(path, files)
        yield from sheets[_chosen_title(path, sheets, sheet)]()


def _xlsx_sheets(path: Path, files: ExitStack) -> _Sheets:
    import openpyxl

    def rows(sheet: Any) -> Iterator[list[Cell]]:
        sheet.reset_dimensions()  # some programs declare a wrong size
        for row in sheet.iter_rows(values_only=True):
            yield [_cell(value) for value in row]

    stream = files.enter_context(path.open("rb"))
    warnings.filterwarnings("ignore", module=r"openpyxl\.(styles|reader)")  # styles are not read
    book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
    files.enter_context(closing(book))
    return {sheet.title: partial(rows, sheet) for sheet in book.worksheets}


def _xls_sheets(path: Path, files: ExitStack) -> _Sheets:
    import xlrd

    book = files.enter_context(xlrd.open_workbook(path, logfile=io.StringIO(), on_demand=True))

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            if cell.value < 366:  # a time of day or a duration, and no date in 1900
                return datetime.timedelta(milliseconds=round(cell.value * 86_400_000))
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def rows(title: str) -> Iterator[list[Cell]]:
        for row in book.sheet_by_name(title).get_rows():
            yield [_cell(value(cell)) for cell in row]

    return {title: partial(rows, title) for title in book.sheet_names()}


def _chosen_title(path: Path, sheets: _Sheets, wanted: str | int | None) -> str:
    titles = list(sheets)
    names = ", ".join(map(repr, titles))
    if wanted is None:
        tables = [title for title in titles if _holds_a_table(sheets[title]())] or titles[:1]
        if len(tables) > 1:
            raise ThinshipError(
                f"{path}: several sheets hold numbers; set `sheet` to one of {names}"
            )
        return tables[0]
    for title in titles:
        if title.strip().casefold() == str(wanted).strip().casefold():
            return title
    if isinstance(wanted, int) and 1 <= wanted <= len(titles):
        return titles[wanted - 1]
    raise ThinshipError(f"{path}: has no sheet {wanted!r}; set `sheet` to one of {names}")


def _holds_a_table(rows: Iterator[list[Cell]]) -> bool:
    first = islice(rows, _ROWS_TO_FIND_A_TABLE)
    return sum(any(isinstance(cell, float) for cell in row) for row in first) > 1


def _cell(value: object) -> Cell:
    if value is None:
        return None
    if isinstance(value, int | float) and not isinstance(value, bool):
        return str(value) if value > 1e13 and COMPACT_STAMP.fullmatch(str(value)) else float(value)
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return _TYPED_NUMBERS.cell(" ".join(plain(str(value)).split()))


class Row(NamedTuple):
    """A row and its line, counted from 1. A blank cell is None; trailing blanks are dropped."""

    line: int
    cells: list[Cell]


class Comment(NamedTuple):
    """What a `#` or `%` line says, without the mark."""

    line: int
    text: str


@dataclass(frozen=True)
class Sheet:
    """The rows of a table that are not blank, titles included, and its comments."""

    path: Path
    rows: list[Row]
    comments: list[Comment]


def read_sheet(
    path: PathLike, *, sheet: str | int | None = None, encoding: str | None = None
) -> Sheet:
    """Read a small table in any format.

    `sheet` is the name, or the number from 1, of a workbook's sheet. It is needed only if several
    sheets hold numbers. `encoding` overrides the detected encoding of a text file.
    """
    path = Path(path)
    with unpacked(path, MAX_WORKBOOK_BYTES) as file:
        if is_workbook(file):
            return sheet_from_cells(path, workbook_rows(file, sheet, MAX_WORKBOOK_BYTES))
        with as_text(file, MAX_WORKBOOK_BYTES) as saved, open_text(saved, encoding) as stream:
            text = stream.read(MAX_CHARACTERS + 1)
    if len(text) > MAX_CHARACTERS:
        raise ThinshipError(
            f"{path}: is longer than the limit of {MAX_CHARACTERS:,} characters for a table; "
            "keep fewer rows"
        )
    lines = whole_lines(plain(text).split("\n"))
    return sheet_from_lines(path, lines, detect_dialect(path, lines))


@contextmanager
def as_text(path: Path, max_bytes: int, sheet: str | int | None = None) -> Iterator[Path]:
    """Yield a plain text file with the table. A workbook or a Parquet file is written as CSV.

    Its dates are then in ISO 8601. Neither the unpacked file nor the text may exceed `max_bytes`.
    """
    with unpacked(path, max_bytes) as file:
        if not (is_workbook(file) or is_parquet(file)):
            yield file
            return
        with scratch_copy(file, ".csv") as copy:
            if is_parquet(file):
                _parquet_to_csv(file, copy, max_bytes)
            else:
                _workbook_to_csv(file, copy, sheet, max_bytes)
            yield copy


def sheet_from_lines(path: Path, lines: Sequence[str], dialect: Dialect) -> Sheet:
    """Sort lines of text into rows and comments."""
    sheet = Sheet(path, [], [])
    for number, line in enumerate(lines, start=1):
        if (text := comment_text(line)) is not None:
            sheet.comments.append(Comment(number, text))
        elif not DECLARATION.match(line) and (cells := _trimmed(dialect.cells(line))):
            sheet.rows.append(Row(number, cells))
    return sheet


def sheet_from_cells(path: Path, rows: Iterable[list[Cell]]) -> Sheet:
    """Sort a workbook's rows into rows and comments, whose cells are joined by tabs."""
    sheet = Sheet(path, [], [])
    for number, row in enumerate(rows, start=1):
        if not (cells := _trimmed(row)):
            continue
        if isinstance(cells[0], str) and comment_text(cells[0]) is not None:
            line = "\t".join("" if cell is None else str(cell) for cell in cells)
            sheet.comments.append(Comment(number, comment_text(line) or ""))
        else:
            sheet.rows.append(Row(number, cells))
    return sheet


def _trimmed(cells: list[Cell]) -> list[Cell]:
    end = len(cells)
    while end and cells[end - 1] is None:
        end -= 1
    return cells[:end]


def _workbook_to_csv(path: Path, target: Path, sheet: str | int | None, max_bytes: int) -> None:
    with target.open("w", encoding="utf-8", newline="") as stream:
        writer, size = csv.writer(stream), 0
        for row in workbook_rows(path, sheet, max_bytes):
            size += writer.writerow(f"{c:.15g}" if isinstance(c, float) else c for c in row)
            require_room(path, size, max_bytes)


def is_parquet(path: Path) -> bool:
    start = first_bytes(path, 1 << 15)
    return start.startswith(b"PAR1") and b"\x00" in start


def parquet_unit(field: Any) -> str:
    """The unit in the metadata of a Parquet column, or else an empty string."""
    about = field.metadata or {}
    return about.get(b"units", about.get(b"unit", b"")).decode(errors="replace")


def _parquet_to_csv(path: Path, target: Path, max_bytes: int) -> None:
    with through_library(path, "a Parquet file"), path.open("rb") as source:
        import pyarrow.csv
        import pyarrow.parquet

        batches = pyarrow.parquet.ParquetFile(source).iter_batches(use_threads=False)
        with target.open("wb") as stream:
            for batch in batches:
                options = pyarrow.csv.WriteOptions(include_header=not stream.tell())
                pyarrow.csv.write_csv(pyarrow.table(_text_columns(batch)), stream, options)
                require_room(path, stream.tell(), max_bytes)


def _text_columns(batch: Any) -> dict[str, Any]:
    """The columns of a Parquet file that text can hold, with any index of pandas first."""
    import numpy as np
    import pyarrow as pa

    index = (batch.schema.pandas_metadata or {}).get("index_columns", [])
    columns = {}
    for field in sorted(batch.schema, key=lambda field: field.name not in index):
        values, unit = batch[field.name], parquet_unit(field)
        name = "" if field.name.startswith("__index_level_") else field.name
        is_binary = field.type in (pa.binary(), pa.large_binary())
        if is_binary and name == "geometry":
            cells, nowhere = values.to_pylist(), np.full(2, np.nan).tobytes()
            points = b"".join(c[5:] if c and c[:5] == _WKB_POINT else nowhere for c in cells)
            columns["longitude"], columns["latitude"] = np.frombuffer(points).reshape(-1, 2).T
        elif not (is_binary or pa.types.is_nested(field.type)):
            columns[f"{name} ({unit})" if unit else name] = values
    return columns
