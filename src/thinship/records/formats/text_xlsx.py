"""A gauge file of delimited text or an Excel sheet: headings over rows, which are read in blocks.

Lines of text that look like the first samples go through pandas' C parser. The few that do not
(comments, repeated headers, footers, damaged rows) are read one by one, and every row keeps its
line number.
"""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from thinship.records.formats.gauge_table import (
    HEAD_ROWS,
    Column,
    RowBlock,
    Table,
    as_number,
    block_of_rows,
)
from thinship.records.formats.header import Header, find_header
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes
from thinship.tables.decoding import open_text, plain
from thinship.tables.dialect import (
    WHITESPACE,
    Dialect,
    comment_text,
    detect_dialect,
    units_in_cells,
    whole_lines,
)
from thinship.tables.headings import known_unit
from thinship.tables.sheets import Row, sheet_from_cells, sheet_from_lines
from thinship.tables.workbook import workbook_rows

BLOCK_CHARACTERS = 1 << 22
_LONGEST_LINE = 20_000
_DEEPEST_INDENT = 32
_ROWS_THAT_SET_A_FORMAT = 20

MAX_WORKBOOK_BYTES = 1_000_000_000  # unpacked: a full sheet of about 20 columns
_BLOCK_ROWS = 50_000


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
        slow = block_of_rows([row for row in rows if row], wanted)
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
                numbers = [as_number(self.dialect.cell(str(field))) for field in fields.tolist()]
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
    """Whether a row has fewer fields, or its last number fewer digits, than all before it."""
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
            yield block_of_rows([Row(skipped + line, cells) for line, cells in rows], wanted)
            skipped += len(part)

    return Table(path, header.columns, header.preamble, blocks, row_word="row")
