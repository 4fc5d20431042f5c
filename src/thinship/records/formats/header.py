"""Where the samples of a gauge file begin, and what its columns are called."""

import re
from collections import Counter
from dataclasses import dataclass

from thinship.records.formats.gauge_table import Column, Kind, cell_at, is_missing
from thinship.records.formats.labels import TIME_NAME
from thinship.support.errors import ThinshipError
from thinship.support.units import METRES_PER, PASCALS_PER, SECONDS_PER
from thinship.tables.dialect import WHITESPACE, Cell, Dialect
from thinship.tables.headings import known_unit, read_heading
from thinship.tables.sheets import Row, Sheet
from thinship.tables.timestamps import match_stamp

_UNITS = {*METRES_PER, *PASCALS_PER, *SECONDS_PER}
_ROWS_THAT_START_DATA = 3
_MOST_HEADER_ROWS = 6  # names, units, and rows of gains or serial numbers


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
        _column(index, kind, _text(cell_at(names, index)), _text(cell_at(units, index)), body)
        for index, kind in enumerate(kinds)
    ]
    preamble = [comment.text for comment in comments]
    preamble += ["\t".join(_text(cell) for cell in row.cells).strip() for row in above]
    return Header(columns, body[0].line, [row.cells for row in above], preamble)


def _kind(cell: Cell) -> Kind:
    if is_missing(cell):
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
    """The first of several rows running whose leading value is of the right kind."""
    lead = next((at for at, kind in enumerate(kinds) if kind in ("number", "stamp")), 0)
    cells = [cell_at(row.cells, lead) for row in head.rows]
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
    """Step back over rows that are samples but for their leading value, up to the header."""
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
    units = [word for word in words if known_unit(word) and word.lower() not in ("h", "d", "n")]
    return 3 * len(units) >= len(words) and not any(isinstance(cell, float) for cell in cells)


def _column(index: int, kind: Kind, label: str, below: str, body: list[Row]) -> Column:
    _, name, unit, *_ = read_heading(label)
    unit = unit or known_unit(below)
    head = [cell_at(row.cells, index) for row in body]
    beside = {cell_at(row.cells, index + 1) for row in body[:_ROWS_THAT_START_DATA]}
    if not unit and len(beside) == 1 and beside <= _UNITS:  # `12.5, mm` on every row
        unit = _text(beside.pop())
    return Column(index, label, name or f"column {index + 1}", unit, kind, head, below)


def _text(cell: Cell) -> str:
    return f"{cell:.12g}" if isinstance(cell, float) else cell or ""
