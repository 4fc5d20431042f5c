"""How a text table separates its cells and writes its numbers."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from thinship.support.errors import ThinshipError
from thinship.support.units import METRES_PER, PASCALS_PER, SECONDS_PER
from thinship.tables.timestamps import COMPACT_STAMP, match_stamp

Cell = float | str | None

WHITESPACE = " "
_DELIMITERS = ("\t", ";", ",", "|", WHITESPACE)  # in order of preference
_VOTING_LINES = 500

DECLARATION = re.compile(r'"?sep=(.)"?[,;\s]*$', re.IGNORECASE)  # Excel's first line
_COMMENT = re.compile(r'\s*"?(?!#(N/A|NV|NUM!|VALUE!|DIV/0!|REF!|NAME\?))[#%]')
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\d*[.,]\d+)([eEdD][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. '’])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234: a fraction, or thousands
_DATE_OR_CLOCK = re.compile(
    r"\d{14}[.\d]*|"
    r"(\d+[-/.]\w+[-/.]\d+)?[T ]*(\d+:\d\d(:\d\d)?([.,]\d+(?=\D*$))? ?([AP]M|Z|[+-][\d:]+)?)?"
)
_SPACED_SIGN = re.compile(r"(?<!\S)([+-]) +(?=[\d.,])")  # as in `+  12.30`
_UNITS = "|".join([*METRES_PER, *SECONDS_PER, *PASCALS_PER, "sec"])
#: A number with its unit in the same cell.
QUANTITY = re.compile(rf"([+-]? *\d+(?:[.,]\d+)*(?:[eE][+-]?\d+)?) ?({_UNITS})")
#: As boatbuilders write lengths, with a sign before and a sixteenth more or less after.
FEET_INCHES_EIGHTHS = re.compile(r"(?<![\w.])(-?)(\d{1,3}) ?- ?(\d\d?) ?- ?(\d)([+-]?)(?![\w.])")
_WORD = re.compile(r'"([^"]*)"|([(\[][^()\[\]]*[)\]](?!\S)|\S+)')


@dataclass(frozen=True)
class Dialect:
    """A delimiter, and the marks (`.`, `,` or both) that stand before a fraction.

    With `spaced_signs`, a lone sign between spaces belongs to the next number. `cell_units` are
    dropped from the numbers that they follow.
    """

    delimiter: str
    decimal_marks: str = ".,"
    spaced_signs: bool = False
    cell_units: frozenset[str] = frozenset()

    def split(self, line: str) -> list[str]:
        """Cut a line into fields, without quotes and padding."""
        if self.delimiter == WHITESPACE:
            return _words(_SPACED_SIGN.sub(r"\1", line) if self.spaced_signs else line)
        try:
            fields = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
        except csv.Error:  # a field longer than any number or name
            fields = [line]
        return [field.strip() for field in fields]

    def cell(self, field: str) -> Cell:
        """Return a field as a number if it is one, None if it is blank, or else as text."""
        field = field.strip()
        digits = field.removeprefix("'")  # a spreadsheet's mark for a number kept as text
        if self.cell_units and (match := QUANTITY.fullmatch(digits)):
            digits = match[1] if match[2] in self.cell_units else digits
        if " " in digits:
            digits = _SPACED_SIGN.sub(r"\1", digits)
        if COMPACT_STAMP.fullmatch(digits):
            return digits
        grouped = _GROUPED.fullmatch(digits)
        if grouped and not (_EITHER_WAY.fullmatch(digits) and grouped[1] in self.decimal_marks):
            digits = digits.replace(grouped[1], "")
        if _NUMBER.fullmatch(digits):
            return float(digits.replace(",", ".").lower().replace("d", "e"))
        return field or None

    def cells(self, line: str) -> list[Cell]:
        """Cut a line into numbers, text and blanks."""
        return [self.cell(field) for field in self.split(line)]


def comment_text(line: str) -> str | None:
    """Return what a `#` or `%` line says, or None for any other line."""
    if not _COMMENT.match(line):
        return None
    text = line.strip().rstrip(",; \t")
    if text.startswith('"'):
        text = text[1:].replace('"', "", 1).removesuffix('""').rstrip(',;"')
    return text.lstrip("#%").strip()


def detect_dialect(
    path: Path, lines: Sequence[str], delimiter: str | None = None, with_units: bool = False
) -> Dialect:
    """Find the dialect in which most lines read as numbers and times, given any `delimiter`.

    `with_units` is for a caller that takes the units in the cells from `units_in_cells`.
    """
    table = {
        number: line
        for number, line in enumerate(lines, start=1)
        if line.strip() and comment_text(line) is None
    }
    declared = DECLARATION.match(lines[0]) if lines else None
    delimiter = delimiter or (declared[1] if declared else _elect_delimiter(list(table.values())))
    dialect = Dialect(delimiter)
    if delimiter == WHITESPACE:
        dialect = replace(dialect, spaced_signs=_has_spaced_signs(list(table.values())))
    if with_units:
        dialect = replace(dialect, cell_units=frozenset(units_in_cells(dialect, lines).values()))
    return replace(dialect, decimal_marks=_decimal_marks(path, table, dialect))


def units_in_cells(dialect: Dialect, lines: Sequence[str]) -> dict[int, str]:
    """The unit that follows most numbers of a column, by that column's index."""
    rows = [dialect.split(line) for line in lines if line.strip()][-_VOTING_LINES:]
    found = Counter(
        (index, match[2])
        for row in rows
        for index, field in enumerate(row)
        if (match := QUANTITY.fullmatch(field))
    )
    return {index: unit for (index, unit), count in found.items() if 2 * count > len(rows)}


def _has_spaced_signs(lines: list[str]) -> bool:
    """Tell the sign of `-  12.3` from a dash for no value, by the rows' widths."""
    lines = lines[len(lines) // 2 :]
    signs = [sign for line in lines for sign in _SPACED_SIGN.findall(line)]
    if not signs or 10 * signs.count("+") > len(lines):
        return bool(signs)
    apart, joined = (
        max(Counter(len(Dialect(WHITESPACE, ".,", join).split(line)) for line in lines).values())
        for join in (False, True)
    )
    return joined > apart


def _elect_delimiter(lines: list[str]) -> str:
    voters = lines[:: len(lines) // _VOTING_LINES + 1]
    votes = Counter(vote for line in voters if (vote := _best_delimiter(line)))
    winner = max(_DELIMITERS, key=lambda delimiter: votes[delimiter])
    return ";" if winner == "," and _is_one_column_of_decimal_commas(lines) else winner


def _best_delimiter(line: str) -> str | None:
    """The delimiter that leaves the least of a line unexplained, if any finds a number."""
    ranking = []
    for preference, delimiter in enumerate(_DELIMITERS):
        if delimiter not in line and preference:
            continue
        if delimiter == WHITESPACE and "\t" in line and not re.search(r"\d +[-+.\d]", line):
            continue  # the spaces lie inside cells, such as `1 Feb 2024`
        cells = Dialect(delimiter).cells(line)
        words = [cell for cell in cells if isinstance(cell, str) and not _is_measure(cell)]
        if len(words) + cells.count(None) < len(cells):
            words = [w for w in words if not (_DATE_OR_CLOCK.fullmatch(w) or match_stamp(w))]
            left = sum(len(word.replace(" ", "")) for word in words)
            ranking.append((left, len(cells) < 2, preference, delimiter))
    return min(ranking)[-1] if ranking else None


def _is_measure(text: str) -> bool:
    return bool(QUANTITY.fullmatch(text) or FEET_INCHES_EIGHTHS.fullmatch(text))


def _is_one_column_of_decimal_commas(lines: list[str]) -> bool:
    """Tell a column of `0,25` from two columns of integers, of which the first counts up."""
    pairs = [re.fullmatch(r"\s*([+-]?\d+)(,\d+([eE][+-]?\d+)?)?\s*", line) for line in lines]
    whole_parts = [int(pair[1]) for pair in pairs if pair]
    if 2 * len(whole_parts) <= len(lines):
        return False
    first = next(index for index, pair in enumerate(pairs) if pair)
    if first and len(Dialect(",").split(lines[first - 1])) == 2:
        return False
    return whole_parts != sorted(set(whole_parts))


def _decimal_marks(path: Path, table: dict[int, str], dialect: Dialect) -> str:
    """Learn the decimal mark from numbers such as 0,25 that can be read in one way only."""
    certain: set[str] = set()
    doubtful: dict[str, tuple[int, str]] = {}
    for number, line in table.items():
        for field in dialect.split(line):
            marks = re.findall("[.,]", field)
            if not marks or not isinstance(dialect.cell(field), float):
                continue
            if _EITHER_WAY.fullmatch(re.sub(r" |[a-zA-Z]\w*$(?<!\d)", "", field)):
                doubtful.setdefault(marks[0], (number, field))
            elif marks.count(marks[-1]) == 1:
                certain.add(marks[-1])
    if certain:
        return "".join(sorted(certain))
    if "," not in doubtful:
        return ".,"
    if dialect.delimiter == ";" and "." not in doubtful:
        return ","
    number, field = doubtful[","]
    raise ThinshipError(
        f"{path}, line {number}: the comma in {field} may mark decimals or thousands; "
        "save the numbers with a decimal point and no thousands separator"
    )


def _words(line: str) -> list[str]:
    """Split at white space, but keep `time (s)` and quoted names whole."""
    words: list[str] = []
    for quoted, bare in _WORD.findall(line):
        if words and bare.startswith(("(", "[")) and not words[-1].endswith((")", "]")):
            words[-1] += f" {bare}"
        else:
            words.append(quoted.strip() or bare)
    return words


def whole_lines(lines: Iterable[str]) -> list[str]:
    """Join a quoted cell that runs over a line break. A blank line keeps the numbering."""
    joined = list(lines)
    for index in range(len(joined) - 1, 0, -1):
        above, below = joined[index - 1], joined[index]
        opens = above.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', above)
        if opens and below.count('"') % 2 and re.match(r'[^"]*"([,;\t]|$)', below):
            joined[index - 1 : index + 1] = f"{above} {below}", ""
    return joined
