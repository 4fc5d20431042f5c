"""What the text in a table of offsets means: its headings, its labels and its notation.

Some habits of writing are undone before the table is looked for. They are feet-inches-eighths,
negative numbers in brackets, and notes at the side of the table.
"""

import re
import unicodedata
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from thinship.support.notices import Notes
from thinship.tables.dialect import FEET_INCHES_EIGHTHS, Cell
from thinship.tables.headings import known_unit
from thinship.tables.sheets import Comment, Row, Sheet

_LENGTH = r"mm|millimet(?:er|re)s?|cm|centimet(?:er|re)s?|m|met(?:er|re)s?|ft|feet|foot"
_LENGTH += r"|inch(?:es)?|in(?! *\w)"
_ALL_LENGTHS = r"units?|dimensions|lengths|coordinates|measurements|values|file uses"
_UNIT = re.compile(rf"(?:(?<=[\d\s(\[_/])|^)({_LENGTH})\.?\s*[)\]]?$")
_NUMBER = r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?"
_DESIGN = r"dwl|lwl|cwl|design (?:wl|waterline|draft|draught)"
_LEVEL_WORDS = rf"{_DESIGN}|w\.? ?l\.?|water ?lines?|levels?|heights?|z/t|z|h|t|y"
_BASELINE = re.compile(r"tan(gent)?( line)?|base ?(line)?|b\.?l\.?|keel|(flat of )?bottom|fob")
_STATION_WORDS = r"stations?|stn?s?|sta|sections?|ord(?:inate)?s?|frames?"
_BLANK = re.compile(r"[-–—.]+|n/?a|nan|#n/a|null|none")
_EXTRAS = re.compile(
    r"area|^sa[rc]$|sheer|deck|rail|butt|diag|girth|note|remark|comment|^id$|index"
)
_WATERLINE_WORDS = r"w\.?l\.?|water ?lines?|levels?"
_BREADTH_WORDS = r"half[ -]?(?:breadth|beam|width)s?|hb|offsets?"
_COUNTING = r"(?:no\.?|nr\.?|num|number|#|id|idx|index)"
_QUALIFIER = re.compile(
    rf"^(?:{_STATION_WORDS}|{_WATERLINE_WORDS}|{_BREADTH_WORDS}|height|point|pos|position|coord\w*)"
    r" (?=[xyz]\b)"
)
_FRACTION = re.compile(r"^2?([xyz]) ?(?:/|over|by) ?(?:0[.,]5 ?|half ?)?([lbtd]).*")
_AXES = {
    "station": re.compile(rf"(?:{_STATION_WORDS})\.?(?: {_COUNTING})?|x {_COUNTING}"),
    "level": re.compile(rf"(?:{_WATERLINE_WORDS}|z) {_COUNTING}"),
    "x": re.compile(
        r"x(?: .*)?|long(?:itudinal)?(?: .*)?|dist(?:ance)?(?: .*)?|(?:station )?position"
    ),
    "y": re.compile(rf"y(?: .*)?|{_BREADTH_WORDS}"),
    "z": re.compile(rf"z(?: .*)?|(?:water ?line )?heights?(?: .*)?|{_WATERLINE_WORDS}|vertical"),
}

#: The headings of the stations that tell at which end of the x axis the bow lies.
DIRECTIONS = {"-x": "x towards the stern", "+x": "x towards the bow"}
_BRACKETED = re.compile(r"\(\s*(\d+(?:[.,]\d+)?)\s*\)")


class Level(NamedTuple):
    """A waterline's heading: its height if it gives one, and whether it is the design waterline."""

    z: float | None
    is_design: bool = False


def words(cell: Cell) -> str:
    """A label in lower case, without its unit, brackets or underscores."""
    text = _UNIT.sub("", str(cell).strip().lower()) if isinstance(cell, str) else ""
    return " ".join(re.sub(r"[_=:()\[\]]", " ", text).split()).strip("/ ")


def unit(cell: Cell) -> str | None:
    """The unit at the end of a label, which may follow a number directly, as in `WL 500mm`."""
    found = _UNIT.search(cell.strip().lower()) if isinstance(cell, str) else None
    return known_unit(found[1]) if found else None


def stated_unit(text: str, subject: str = _ALL_LENGTHS) -> str | None:
    """Read remarks such as `units = mm` and `All dimensions are in feet`, if they agree."""
    between = r"(?:[ \t:=,;(\[\"']|\b(?:are|is|given|in)\b)+?"
    found = re.findall(rf"\b(?:{subject}){between}({_LENGTH})(?![\w/^²³-])", text.lower())
    units = set(map(known_unit, found))
    return units.pop() if len(units) == 1 else None


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and bool(_BLANK.fullmatch(cell.lower())))


def axis(cell: Cell) -> str | None:
    """Whether a heading names "x", "y", "z", or the number of a "station" or a "level"."""
    text = _FRACTION.sub(r"\1", _name(cell))
    if re.search(r"(?<!/)\d", text):
        return None
    name = next((name for name, pattern in _AXES.items() if pattern.fullmatch(text)), None)
    return "x" if name == "station" and unit(cell) else name


def _name(cell: Cell) -> str:
    """What a heading names, without qualifiers. A corner such as `x/z` names the rows."""
    text = re.split(r"\s*\\|\s*/\s*(?=[xz]|w|st)", words(cell))[0]
    return re.sub(rf"(?<=^[xyz]) ?(?:{_LENGTH})$", "", _QUALIFIER.sub("", text))


def is_letter(cell: Cell) -> bool:
    """Whether a heading calls its column x, y or z, which is surer than `waterline` or `offset`."""
    return bool(re.match(r"2?[xyz]\b", _name(cell)))


def is_waterline_word(cell: Cell) -> bool:
    """Whether a heading such as `WL 2` or `waterline` may count waterlines, and not measure."""
    return bool(re.match(rf"(?:{_WATERLINE_WORDS})[ -]?(?:\d|{_COUNTING}|$)", words(cell)))


def divisor(cell: Cell) -> str | None:
    """The l, b, t or d under a heading such as `x/L` or `y_over_B2`."""
    found = _FRACTION.match(_name(cell))
    return found[2] if found else None


def is_hyphenated(cell: Cell) -> bool:
    """Whether a heading such as `WL-0.5` has a hyphen that may or may not be a minus sign."""
    return isinstance(cell, str) and bool(re.search(r"[a-z.](?:-| - )[\d.]", cell.lower()))


def names_hulls(cell: Cell) -> bool:
    return bool(re.fullmatch(r"(hull|ship|vessel|model|design|variant)( name| id)?", words(cell)))


def level(cell: Cell) -> Level | None:
    """Read headings such as 0.5, `WL 0.5`, `z = 0.5 m`, `1.2 (DWL)` and `baseline`."""
    if isinstance(cell, float):
        return Level(cell)
    text = words(cell).replace(" - ", "-")
    is_design = bool(re.search(_DESIGN, text))
    if _BASELINE.fullmatch(text):
        return Level(0.0)
    if re.fullmatch(_DESIGN, text):
        return Level(None, is_design)
    name = f"(?:(?:{_LEVEL_WORDS}) ?)*"
    found = re.fullmatch(rf"{name}({_NUMBER}) ?(?:{_LENGTH})? ?{name}", text)
    return Level(float(found[1].replace(",", ".")), is_design) if found else None


def perpendicular(cell: Cell) -> str | None:
    """Whether a label marks the forward ("fp") or the after ("ap") perpendicular."""
    found = re.search(r"(?<![a-z])([fa])\.? ?p(?![a-z])", words(cell))
    return f"{found[1]}p" if found else None


def station(cell: Cell) -> float | None:
    """Read labels such as 9.5, `St 3`, `9 1/2`, `9½` and `0 (FP)`."""
    if not isinstance(cell, str):
        return cell
    text = re.sub(
        r"([¼½¾])", lambda mark: " " + unicodedata.normalize("NFKD", mark[1]), words(cell)
    )
    text = re.sub(rf"(?:{_STATION_WORDS}|x|[fa]\.? ?p)\.?", "", text).replace("⁄", "/").strip()
    if fraction := re.fullmatch(r"(-?) ?(?:(\d+)[ -]+)?(\d)/([248])", text):
        value = int(fraction[2] or 0) + int(fraction[3]) / int(fraction[4])
        return -value if fraction[1] else value
    return float(text.replace(",", ".")) if re.fullmatch(_NUMBER, text) else None


def is_station_label(cell: Cell) -> bool:
    """Whether text such as `FP` or `St 3` shows that it labels a station."""
    named = re.match(rf"(?:{_STATION_WORDS}|x)\.? ?[-\d]", words(cell))
    return bool(named or perpendicular(cell))


def is_extra_column(cell: Cell) -> bool:
    """Whether a heading names something that tables of offsets often carry besides waterlines."""
    return bool(axis(cell) or _EXTRAS.search(words(cell)))


def is_plain_name(cell: Cell) -> bool:
    """Whether a cell is words alone, and so is no mistyped or miscalculated number."""
    text = words(cell)
    return bool(re.fullmatch(r"[^\d#]+", text)) and not is_blank(cell) and "inf" not in text


def is_scale_row(cell: Cell) -> bool:
    return bool(re.match(r"max|scale", words(cell)))


def is_summary_row(cell: Cell) -> bool:
    summary = r"total|\bsum(s|mary|me)?\b|area|\bmean\b|average|coefficient"
    return isinstance(cell, str) and bool(re.search(summary, words(cell)))


def in_plain_numbers(sheet: Sheet, notes: Notes) -> Sheet:
    """The sheet with ordinary numbers in its cells, and blanks in place of notes at the side."""
    sheet = _in_feet(sheet, notes)
    rows = [Row(line, _with_minus_signs(cells)) for line, cells in sheet.rows]
    if rows != sheet.rows:
        notes.add("numbers in brackets are taken as negative")
    return replace(sheet, rows=_without_side_notes(rows, notes))


def _with_minus_signs(cells: list[Cell]) -> list[Cell]:
    """Accountants write −0.5 as (0.5). A row of `(1) (2) (3)` alone only numbers the columns."""
    found = [isinstance(cell, str) and _BRACKETED.fullmatch(cell) for cell in cells]
    has_fractions = any(match and not match[1].isdecimal() for match in found)
    if not (has_fractions or any(isinstance(cell, float) for cell in cells)):
        return cells
    pairs = zip(cells, found, strict=True)
    return [0 - float(match[1].replace(",", ".")) if match else cell for cell, match in pairs]


def _in_feet(sheet: Sheet, notes: Notes) -> Sheet:
    """Boatbuilders write 1 ft 2¾ in as 1-2-6. A date in a title does not make a table of those."""
    cells = [cell for row in sheet.rows for cell in row.cells]
    if sum(map(_is_eighths, cells)) <= max(3, sum(isinstance(cell, float) for cell in cells) / 2):
        return sheet
    notes.add("lengths such as 1-2-6 are taken as feet, inches and eighths")
    distances = {j for row in sheet.rows for j, cell in enumerate(row.cells) if _is_eighths(cell)}

    def converted(cell: Cell, column: int, line: int) -> Cell:
        if not isinstance(cell, str):
            return cell
        if whole := FEET_INCHES_EIGHTHS.fullmatch(cell):
            return _feet(whole, f"line {line}, column {column + 1}", notes)
        if column in distances and axis(cell) == "station":  # so the stations are distances
            return f"{cell} (ft)"
        cell = FEET_INCHES_EIGHTHS.sub(lambda at: f"{_feet(at, f'line {line}', notes)} ft", cell)
        return re.sub(r"(?<=\d)'$", " ft", re.sub(r"(?<=\d)(\"|'')$", " in", cell))

    rows = [
        Row(line, [converted(cell, j, line) for j, cell in enumerate(row)])
        for line, row in sheet.rows
    ]
    return replace(sheet, rows=rows, comments=[Comment(0, "units: ft"), *sheet.comments])


def _is_eighths(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(FEET_INCHES_EIGHTHS.fullmatch(cell))


def _feet(found: re.Match[str], place: str, notes: Notes) -> float:
    """A length such as 1-2-6, in feet. A final + or − adds or takes a sixteenth of an inch."""
    minus, feet, inches, eighths, nudge = found.groups()
    if int(inches) > 11 or int(eighths) > 7:
        raise notes.error(f"{found[0]} has over 11 inches or 7 eighths; correct it", place)
    sixteenths = 2 * int(eighths) + {"+": 1, "-": -1, "": 0}[nudge]
    return (-1 if minus else 1) * (int(feet) + (int(inches) + sixteenths / 16) / 12)


def _without_side_notes(rows: list[Row], notes: Notes) -> list[Row]:
    """Blank the named values, such as `Density, 1.025`, that an empty column parts from the table.

    On the table's left they count as notes only if they are few, since a column of stations' names
    and positions looks the same.
    """
    body = [cells for _, cells in rows if sum(isinstance(cell, float) for cell in cells) > 1]
    used = sorted({j for cells in body for j, cell in enumerate(cells) if cell is not None})
    runs = [[j for _, j in run] for _, run in groupby(enumerate(used), lambda at: at[1] - at[0])]
    blocks = [slice(run[0], run[-1] + 1) for run in runs]
    if len(blocks) < 2:
        return rows

    def filled(block: slice) -> list[list[Cell]]:
        return [cells[block] for cells in body if any(cell is not None for cell in cells[block])]

    table = max(blocks, key=lambda at: sum(isinstance(c, float) for r in filled(at) for c in r))
    for block in blocks:
        lines = filled(block)
        named = sum(any(map(is_plain_name, cells)) for cells in lines)
        is_apart = block.start > table.start or 2 * len(lines) < len(filled(table))
        if block != table and is_apart and 2 * named > len(lines):
            notes.add(f"the notes in column {block.start + 1}, beside the table, are left out")
            rows = [Row(line, _blanked(cells, block)) for line, cells in rows]
    return [row for row in rows if row.cells]


def _blanked(cells: list[Cell], block: slice) -> list[Cell]:
    kept = [None if block.start <= j < block.stop else cell for j, cell in enumerate(cells)]
    while kept and kept[-1] is None:
        kept.pop()
    return kept
