"""A gauge file of delimited text or an Excel sheet: where its samples begin, and their headings.

The samples are read in blocks. Lines that look like the first samples go through pandas' C parser.
The few others (comments, repeated headers, footers, damaged rows) are read one by one. Every row
keeps its line number.
"""

import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from thinship.records.formats.table import (
    HEAD_ROWS,
    TIME_NAME,
    UNREADABLE,
    Column,
    Kind,
    RowBlock,
    Table,
)
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes
from thinship.support.units import METRES_PER, PASCALS_PER, SECONDS_PER
from thinship.tables.decoding import open_text, plain
from thinship.tables.dialect import (
    WHITESPACE,
    Cell,
    Dialect,
    comment_text,
    detect_dialect,
    units_in_cells,
    whole_lines,
)
from thinship.tables.headings import known_unit, read_heading, read_unit
from thinship.tables.sheets import Row, Sheet, sheet_from_cells, sheet_from_lines, workbook_rows
from thinship.tables.timestamps import match_stamp

_NO_VALUE = ("nan", "-nan", "na", "n/a", "#n/a", "#nv", "null", "none", "-", "--", "---", "?")
_UNITS = {*METRES_PER, *PASCALS_PER, *SECONDS_PER}
_ROWS_THAT_START_DATA = 3
_MOST_HEADER_ROWS = 6  # names, units, and rows of gains or serial numbers

BLOCK_CHARACTERS = 1 << 22
_LONGEST_LINE = 20_000
_DEEPEST_INDENT = 32
_ROWS_THAT_SET_A_FORMAT = 20

MAX_WORKBOOK_BYTES = 1_000_000_000  # unpacked: a full sheet of about 20 columns
_BLOCK_ROWS = 50_000


@dataclass(frozen=True)
class Header:
    """The columns, the line of the first sample, and the rows and the text above it."""

    columns: list[Column]
    first_line: int
    rows: list[list[Cell]]
    preamble: list[str]


def find_header(head: Sheet, dialect: Dialect) -> Header:
    """Work out the layout from a file's first rows. `dialect` splits a header in a comment."""
    kinds = _column_kinds(head)
    start = _first_sample(head, kinds)
    above, body = head.rows[:start], head.rows[start:]
    comments = [comment for comment in head.comments if comment.line < body[0].line]
    commented = [_comment_cells(comment.text, dialect, kinds) for comment in comments]
    nearest_first = [row.cells for row in reversed(above)][:_MOST_HEADER_ROWS]
    nearest_first += commented[::-1][:_MOST_HEADER_ROWS]
    if dialect.delimiter == WHITESPACE:
        nearest_first = [_aligned(cells, kinds) for cells in nearest_first]
    names, units = _names_and_units(nearest_first, kinds)
    kinds += ["blank"] * (len(names) - len(kinds))
    columns = [
        _column(index, kind, _text(_cell_at(names, index)), _text(_cell_at(units, index)), body)
        for index, kind in enumerate(kinds)
    ]
    preamble = [comment.text for comment in comments]
    preamble += ["\t".join(_text(cell) for cell in row.cells).strip() for row in above]
    return Header(columns, body[0].line, [row.cells for row in above], preamble)


def _kind(cell: Cell) -> Kind:
    if cell is None or (isinstance(cell, str) and cell.lower() in _NO_VALUE):
        return "blank"
    if isinstance(cell, str):
        return "stamp" if match_stamp(cell) else "text"
    return "number"


def _column_kinds(head: Sheet) -> list[Kind]:
    """What each column mostly holds, in the later half of the rows, clear of any preamble."""
    rows = [[_kind(cell) for cell in row.cells] for row in head.rows]
    rows = [row for row in rows if "number" in row or "stamp" in row]
    if len(rows) < 2:
        raise _no_samples(head)
    rows = rows[(len(rows) - 1) // 2 :]
    # A few overlong rows, such as a footer, make no column.
    width = sorted(map(len, rows))[len(rows) * 3 // 4]
    kinds: list[Kind] = []
    for index in range(width):
        votes = Counter(row[index] for row in rows if index < len(row) and row[index] != "blank")
        kinds.append(votes.most_common(1)[0][0] if votes else "blank")
    return kinds


def _first_sample(head: Sheet, kinds: list[Kind]) -> int:
    """The first of several consecutive rows whose leading value is of its column's kind."""
    lead = next((at for at, kind in enumerate(kinds) if kind in ("number", "stamp")), 0)
    cells = [_cell_at(row.cells, lead) for row in head.rows]
    fits = [_kind(cell) in (kinds[lead], "blank") for cell in cells]
    starts = [
        at
        for at, first in enumerate(cells[:-1])
        if first is not None
        and all(fits[at : at + _ROWS_THAT_START_DATA])
        # In a row of units such as `-, mm`, the dash is no missing value.
        and {_kind(cell) for cell in head.rows[at].cells} != {"blank", "text"}
    ]
    if not starts:
        raise _no_samples(head)
    # A table of settings, such as the gauges' positions, may stand above the samples' headings.
    headings = (at for at, row in enumerate(head.rows) if _are_headings(row.cells, kinds))
    below = next(headings, 0) if starts[0] else 0
    start = next((at for at in starts if at >= below), starts[0])
    return _back_over_damage(head.rows, start, lead)


def _are_headings(cells: list[Cell], kinds: list[Kind]) -> bool:
    """Whether a row names a time and has a word for every column."""
    worded = all(isinstance(cell, str) for cell in cells)
    return worded and len(cells) >= len(kinds) - kinds.count("blank") and _has_time_name(cells)


def _back_over_damage(rows: list[Row], start: int, lead: int) -> int:
    """Step back towards the header, over samples whose leading value is damaged."""
    shapes = [[_kind(cell) for cell in row.cells] for row in rows[: start + 1]]
    usual = shapes[start]
    for at in range(start - 1, max(start - _ROWS_THAT_START_DATA, 0) - 1, -1):
        if len(usual) < 2 or _has_time_name(rows[at].cells):
            break
        if shapes[at] == usual:
            start = at
        elif shapes[at][lead + 1 :] != usual[lead + 1 :]:
            break
        elif at and len(shapes[at - 1]) == len(usual) and _has_time_name(rows[at - 1].cells):
            return at
    return start


def _no_samples(head: Sheet) -> ThinshipError:
    return ThinshipError(
        f"{head.path}: has no columns of numbers near its start; "
        "a record needs one row per sample and one column per probe"
    )


def _comment_cells(text: str, dialect: Dialect, kinds: list[Kind]) -> list[Cell]:
    """Split a comment as a header, which is often delimited otherwise than the numbers."""
    for lead in ("columns:", "fields:"):
        if text.lower().startswith(lead):
            text = text[len(lead) :].strip()
    splits = (Dialect(mark).cells(text) for mark in (dialect.delimiter, ",", WHITESPACE))
    cells = dialect.cells(text)
    if kinds[:2] == ["number", "stamp"] and _has_time_name(cells[:1]) and len(cells) != len(kinds):
        return [None, *cells]  # the mark was the heading of a column that numbers the rows
    return next((split for split in splits if len(split) == len(kinds)), cells)


def _aligned(cells: list[Cell], kinds: list[Kind]) -> list[Cell]:
    """Line up a header with its columns, where white space also splits names and stamps."""
    if len(cells) == len(kinds) - 1 and kinds[:2] == ["stamp", "stamp"]:
        return [cells[0], *cells]
    if len(cells) == len(kinds) - 2 and kinds[:3] == ["stamp", "stamp", "text"]:  # AM, or a zone
        return [cells[0], cells[0], *cells]
    if len(cells) <= len(kinds):
        return cells
    joined: list[Cell] = []
    for word in map(_text, cells):
        if joined and (word[:1].isdigit() or word == "in" or known_unit(word)):
            joined[-1] = f"{joined[-1]} {word}"
        else:
            joined.append(word)
    if len(joined) > len(kinds) == 2 and TIME_NAME.fullmatch(read_heading(_text(joined[0])).name):
        return [joined[0], " ".join(map(_text, joined[1:]))]
    return joined if len(joined) == len(kinds) else []


def _names_and_units(rows: list[list[Cell]], kinds: list[Kind]) -> tuple[list[Cell], list[Cell]]:
    values = [at for at, kind in enumerate(kinds) if kind in ("number", "stamp")]
    wide = [cells for cells in rows if len(cells) > max(values, default=0)]
    units = next((cells for cells in wide if _is_unit_row(cells)), [])
    named = [cells for cells in wide if cells is not units]
    with_time = [cells for cells in named if _has_time_name(cells)]
    worded = [cells for cells in named if not any(isinstance(cell, float) for cell in cells)]
    # `Start time, 12:00` has a time's name, but is a setting.
    with_time = [cells for cells in with_time if cells in worded or cells is named[0]]
    names = next(iter(with_time + worded), [])
    # Above the names, `Depth, m` is a setting, and only `Units, mm` speaks of the columns.
    if units and with_time and wide.index(units) > wide.index(names):
        label = _text(units[0])
        if label and not (known_unit(label) or label.lower().startswith(("unit", "y_unit"))):
            return names, []
    return names, units


def _has_time_name(cells: list[Cell]) -> bool:
    return not any(_kind(cell) == "stamp" for cell in cells) and any(
        TIME_NAME.fullmatch(read_heading(_text(cell)).name) for cell in cells
    )


def _is_unit_row(cells: list[Cell]) -> bool:
    words = [_text(cell) for cell in cells if cell is not None]
    if not words or TIME_NAME.fullmatch(read_heading(words[0]).name):
        return False
    if any(re.fullmatch("(?i)years?|yr|yyyy|jahr", word) for word in words):
        return False  # `Year, Month, Day, Hour, Minute, Second`
    units = [w for w in words if read_unit(w).unit and not re.fullmatch("(?i)[hdn]|.*, .*", w)]
    return 3 * len(units) >= len(words) and not any(isinstance(cell, float) for cell in cells)


def _column(index: int, kind: Kind, label: str, below: str, body: list[Row]) -> Column:
    _, name, unit, *_ = read_heading(label)
    unit = unit or read_unit(below).unit
    head = [_cell_at(row.cells, index) for row in body]
    beside = {_cell_at(row.cells, index + 1) for row in body[:_ROWS_THAT_START_DATA]}
    if not unit and len(beside) == 1 and beside <= _UNITS:  # `12.5, mm` on every row
        unit = _text(beside.pop())
    return Column(index, label, name or f"column {index + 1}", unit, kind, head, below, below)


def _text(cell: Cell) -> str:
    return f"{cell:.12g}" if isinstance(cell, float) else cell or ""


def text_table(path: Path, encoding: str | None, notes: Notes) -> Table:
    """Learn the layout of a text file from its first lines."""
    with open_text(path, encoding) as stream:
        lines = whole_lines(plain(_read_line(path, stream)).rstrip("\n") for _ in range(HEAD_ROWS))
    dialect = detect_dialect(path, lines, with_units=True)
    header = find_header(sheet_from_lines(path, lines, dialect), dialect)
    samples = [line for line in lines[header.first_line - 1 :] if line.strip()]
    samples = [line for line in samples if comment_text(line) is None]
    usual_fields = int(np.median([len(dialect.split(line)) for line in samples]))
    body = _Body(path, encoding, dialect, header, usual_fields, notes)
    units = units_in_cells(dialect, lines)
    columns = [
        replace(column, unit=known_unit(units[column.index])) if column.index in units else column
        for column in header.columns
    ]
    return Table(path, columns, header.preamble, body.blocks)


def _read_line(path: Path, stream: TextIO) -> str:
    line = stream.readline(_LONGEST_LINE)
    if len(plain(line)) == _LONGEST_LINE:
        raise ThinshipError(
            f"{path}: has a line of over {_LONGEST_LINE:,} characters; "
            "a record needs one row per sample and one column per probe"
        )
    return line


@dataclass(frozen=True)
class _Body:
    """The lines from the first sample on."""

    path: Path
    encoding: str | None
    dialect: Dialect
    header: Header
    usual_fields: int
    notes: Notes

    def blocks(self, wanted: Sequence[Column]) -> Iterator[RowBlock]:
        with open_text(self.path, self.encoding) as stream:
            for _ in range(self.header.first_line - 1):
                stream.readline()
            line = self.header.first_line
            while text := plain(stream.read(BLOCK_CHARACTERS) + _read_line(self.path, stream)):
                if not text.endswith("\n"):
                    text = self._finished(text, line)
                if text:
                    yield self._block(text.encode(), line, wanted)
                line += text.count("\n")

    def _finished(self, text: str, line: int) -> str:
        """End the file's last line, or drop it if the logger stopped while writing it."""
        *before, last = text.rsplit("\n", _ROWS_THAT_SET_A_FORMAT + 1)
        earlier = [fields for row in before[1:] if (fields := self.dialect.split(row))]
        if not _is_cut_short(self.dialect.split(last), earlier):
            return text + "\n"
        line += text.count("\n")
        self.notes.add(f"Dropped line {line}, the last, which is cut short.")
        return text.removesuffix(last)

    def _block(self, data: bytes, first_line: int, wanted: Sequence[Column]) -> RowBlock:
        letters = np.frombuffer(data, np.uint8)
        ends = np.flatnonzero(letters == ord("\n")) + 1
        starts = np.r_[0, ends[:-1]]
        regular = self._are_regular(letters, starts, ends)
        regular &= max(column.index for column in wanted) < self.usual_fields
        regular &= not self.dialect.spaced_signs
        odd = np.flatnonzero(~regular & (ends - starts > 1)).tolist()
        rows = (self._odd_row(first_line + at, data[starts[at] : ends[at]].decode()) for at in odd)
        slow = _block_of_rows([row for row in rows if row], wanted)
        if not regular.any():
            return slow
        if not regular.all():
            data = letters[np.repeat(regular, ends - starts)].tobytes()
        lines = np.r_[first_line + np.flatnonzero(regular), slow.lines]
        order = np.argsort(lines, kind="stable")
        pairs = zip(self._parse(data, wanted), slow.columns, strict=True)
        return RowBlock(lines[order], [np.concatenate(pair)[order] for pair in pairs])

    def _are_regular(
        self, letters: NDArray[np.uint8], starts: NDArray[np.intp], ends: NDArray[np.intp]
    ) -> NDArray[np.bool_]:
        """Mark the lines that start like a sample and have the usual number of fields."""
        if self.dialect.delimiter == WHITESPACE:
            gaps = (letters == ord(" ")) | (letters == ord("\t")) | (letters == ord("\n"))
            field_ends = gaps & ~np.r_[True, gaps[:-1]]
        else:
            field_ends = (letters == ord(self.dialect.delimiter)) | (letters == ord("\n"))
        balanced = np.ones(starts.size, dtype=bool)
        if (quotes := letters == ord('"')).any():
            quoted = np.logical_xor.accumulate(quotes)
            quoted ^= np.repeat(np.r_[False, quoted[ends[:-1] - 1]], ends - starts)
            field_ends &= ~quoted
            balanced = ~quoted[ends - 1]
        fields = np.add.reduceat(field_ends, starts, dtype=np.int32)
        first = starts.copy()
        for _ in range(_DEEPEST_INDENT):
            if not (padding := np.isin(letters[first], list(b' \t"'))).any():
                break
            first += padding
        openers = b"0123456789+-."
        if (lead := self.header.columns[0]).kind in ("text", "stamp"):
            openers += bytes({str(cell).encode()[0] for cell in lead.head if cell})
        return balanced & (fields == self.usual_fields) & np.isin(letters[first], list(openers))

    def _parse(self, data: bytes, wanted: Sequence[Column]) -> list[NDArray[Any]]:
        import pandas as pd

        # Before 3.1, pandas may get the last digit of a number wrong unless it is asked not to.
        is_old = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
        frame = pd.read_csv(
            io.BytesIO(data),
            sep=r"\s+" if self.dialect.delimiter == WHITESPACE else self.dialect.delimiter,
            decimal="," if self.dialect.decimal_marks == "," else ".",
            names=range(self.usual_fields),
            usecols=sorted({column.index for column in wanted}),
            dtype={column.index: object for column in wanted if not column.is_numeric},
            index_col=False,
            skipinitialspace=True,
            low_memory=False,
            **({"float_precision": "round_trip"} if is_old else {}),
        )
        columns = []
        for column in wanted:
            cells = frame[column.index]
            if not column.is_numeric:
                columns.append(cells.to_numpy(dtype=object, na_value=""))
            elif cells.dtype.kind in "fiu":
                columns.append(cells.to_numpy(dtype=float))
            else:
                codes, fields = pd.factorize(cells)  # a missing cell has the code -1
                numbers = [_as_number(self.dialect.cell(str(field))) for field in fields.tolist()]
                columns.append(np.array([*numbers, np.nan])[codes])
        return columns

    def _odd_row(self, line: int, text: str) -> Row | None:
        """Read a line by itself. Return None if it cannot be a sample."""
        if text.strip() == '""':  # how a CSV file of one column writes a missing value
            return Row(line, [])
        rows = sheet_from_lines(self.path, [text.rstrip("\n")], self.dialect).rows
        if not rows or rows[0].cells in self.header.rows:
            return None
        cells, columns = rows[0].cells, self.header.columns
        spills = any(isinstance(cell, float) for cell in cells[len(columns) :])
        last_number = max((c.index for c in columns if c.kind == "number"), default=0)
        slid = self.dialect.delimiter == WHITESPACE and len(cells) <= last_number
        # With a cell too many or too few, nobody can say which number belongs to which column.
        return Row(line, ["damaged"] * len(columns) if spills or slid else cells)


def _is_cut_short(last: list[str], earlier: list[list[str]]) -> bool:
    """Whether a row has fewer fields, or its last number fewer digits, than all earlier rows."""
    if not earlier or not last or not re.search(r"^[\d+-]", last[0]):
        return False
    if len(last) < min(map(len, earlier)):
        return True
    if not all(re.fullmatch(r"[-+.,\deE]+", fields[-1]) for fields in earlier):
        return False
    *endings, ending = (re.sub(r"^[+-]?\d*", "", fields[-1]) for fields in (*earlier, last))
    if all("e" in other.lower() for other in endings):
        return not re.search(r"[eE][+-]?\d\d", ending) and bool(ending.strip(".,0"))
    return len(set(map(len, endings))) == 1 and len(ending) < len(endings[0])


def workbook_table(path: Path, sheet: str | int | None) -> Table:
    """Learn the layout of a sheet from its first rows."""
    head = islice(workbook_rows(path, sheet, MAX_WORKBOOK_BYTES), HEAD_ROWS)
    header = find_header(sheet_from_cells(path, head), Dialect("\t"))

    def blocks(wanted: Sequence[Column]) -> Iterator[RowBlock]:
        skipped = header.first_line - 1
        body = islice(workbook_rows(path, sheet, MAX_WORKBOOK_BYTES), skipped, None)
        while part := list(islice(body, _BLOCK_ROWS)):
            rows = [
                row for row in sheet_from_cells(path, part).rows if row.cells not in header.rows
            ]
            yield _block_of_rows([Row(skipped + line, cells) for line, cells in rows], wanted)
            skipped += len(part)

    return Table(path, header.columns, header.preamble, blocks, row_word="row")


def _cell_at(cells: Sequence[Cell], index: int) -> Cell:
    """Return a cell of a row that may end early."""
    return cells[index] if index < len(cells) else None


def _as_number(cell: Cell) -> float:
    """Return a cell's number, NaN or `UNREADABLE`."""
    if isinstance(cell, float):
        return cell
    return np.nan if cell is None or cell.lower() in _NO_VALUE else UNREADABLE


def _block_of_rows(rows: Sequence[Row], wanted: Sequence[Column]) -> RowBlock:
    """Pick columns out of rows that were read one by one."""
    columns: list[NDArray[Any]] = []
    for column in wanted:
        cells = [_cell_at(row.cells, column.index) for row in rows]
        if column.is_numeric:
            columns.append(np.array([_as_number(cell) for cell in cells], dtype=float))
        else:
            columns.append(np.array([str(cell or "") for cell in cells], dtype=object))
    return RowBlock(np.array([row.line for row in rows], dtype=np.int64), columns)
