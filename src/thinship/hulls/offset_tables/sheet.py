"""From a sheet to a hull: finding the table among the titles and remarks, and scaling it.

The table's numbers may be lengths in several units, fractions of the main dimensions, or the
numbers of stations and waterlines. The user's `length`, `beam` and `draft` scale them.
"""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from thinship.hulls.build import (
    LEVEL_TOLERANCE,
    build_hull,
    check_upright,
    choose_bow,
    crosses_zero,
    cut_at_waterline,
    default_waterline,
    doubt_waterline,
    sorted_lines,
)
from thinship.hulls.lines import Lines
from thinship.hulls.offset_tables import labels
from thinship.hulls.offset_tables.grid import UNITY, read_grid, read_michlet
from thinship.hulls.offset_tables.labels import in_plain_numbers
from thinship.hulls.offset_tables.points import point_columns, read_points
from thinship.hulls.offset_tables.raw_offsets import CellBlock, RawOffsets
from thinship.hulls.offsets import OffsetHull
from thinship.support.notices import Notes
from thinship.support.options import Options
from thinship.support.units import METRES_PER
from thinship.tables.dialect import WHITESPACE, Cell, Dialect
from thinship.tables.headings import read_heading
from thinship.tables.sheets import Row, Sheet

_TITLE_ROWS = 200  # the table begins within this many rows
_MOSTLY = 0.7  # the least `_order` of a column of stations, which may hold a typo
_NO_TABLE = (
    "holds no table of offsets that can be recognised; head the columns with waterlines' heights "
    "or with x, y, z, or set `layout`"
)

_MAX_FRACTION = 3  # a table of fractions reaches up to this many drafts at most

#: The options that scale x, y and z, and the words by which a remark may state the unit of each.
_SIZES = ("length", "beam", "draft")
_SUBJECTS = (
    r"stations|distances",
    r"half[ -]?(?:breadth|beam|width)s?|offsets",
    r"heights|waterlines",
)


def hull_from_sheet(sheet: Sheet, options: Options, notes: Notes) -> tuple[OffsetHull, str | None]:
    """Make a hull from a table in any layout. Also return the unit that it states, if any."""
    waterline, up = options.waterline, options.up
    if up not in (None, "+z", "-z"):
        raise notes.error(f'is a table, whose heights are z; set `up` to "+z" or "-z", not {up!r}')
    sheet = in_plain_numbers(sheet, notes)
    table, unit = _in_one_unit(_read_table(sheet, options.layout, notes), sheet, options, notes)
    _warn_of_assumed_spacing(table, options, notes)
    if waterline is None and table.waterline is not None:
        waterline = table.waterline
        notes.add(f"the waterline is the one headed as the design waterline, z = {waterline:g}")
    sign = -1 if up == "-z" else 1
    lines = sorted_lines(table.x, sign * table.z, table.y, notes)
    waterline = None if waterline is None else sign * waterline

    y_in_fractions = abs(lines.y.max() - 1) < UNITY and bool(table.has_scale_row or options.beam)
    z_in_fractions = y_in_fractions and _are_fractions_of_draft(table, lines, options)
    z_in_fractions |= table.z_is_fraction and 0 <= lines.z[0] < 1 <= lines.z[-1]
    _ask_for_sizes(table, options, y_in_fractions, z_in_fractions, notes)
    if waterline is None and z_in_fractions:
        waterline = 1.0
        taken = "the heights are taken as fractions of the draft, with the waterline at 1"
        if table.has_scale_row or table.z_is_fraction or lines.z[-1] == 1:
            notes.add(taken)
        else:
            doubt_waterline(taken, notes)
    elif waterline is None:
        if options.draft:
            _refuse_ambiguous_draft(lines, options.draft, notes)
        waterline = default_waterline(lines, bool(options.draft) or options.will_float, notes)
    wetted, whole = cut_at_waterline(lines, waterline, notes)
    _check_wetted_points(table, waterline, sign, notes)
    if up is None:
        areas = np.trapezoid(whole.y, whole.x, axis=0)
        check_upright(lambda z: np.interp(z, whole.z, areas, 0, 0), whole.z[0], whole.z[-1], notes)

    along = _length_scale(table, wetted, options, notes)
    upwards = options.draft / (1 if z_in_fractions else -wetted.z[0]) if options.draft else 1
    across = options.beam / 2 / (1 if y_in_fractions else wetted.y.max()) if options.beam else 1
    wetted, whole = (
        Lines(each.x * along, each.z * upwards, each.y * across) for each in (wetted, whole)
    )
    for name in "beam", "draft":
        if size := getattr(options, name):
            notes.add(f"the table is scaled to a {name} of {size:g}")
    bow = _bow(table, wetted, options, notes)
    return build_hull(wetted, whole, bow, options, notes), unit


def _read_table(sheet: Sheet, layout: str | None, notes: Notes) -> RawOffsets:
    """The table in the file's own numbers."""
    rows = _with_commented_header(sheet)
    titles = rows[:_TITLE_ROWS]
    if layout in (None, "points"):
        for index, row in enumerate(titles):
            if _heads_points(row.cells):
                return read_points(row.cells, rows[index + 1 :], notes)
    start = next((i for i, row in enumerate(titles) if _starts_table(row.cells)), len(rows))
    if start + 2 > len(rows):
        raise notes.error(_NO_TABLE)
    above, rows = rows[start - 1].cells if start else [], rows[start:]
    if is_guess := layout is None:
        layout = _guess_layout(rows)
        # Headings that were not understood may well say that the columns are something else.
        is_bare = layout in ("points", "michlet") or isinstance(rows[0].cells[0], float)
        if is_bare and len(above) == len(rows[0].cells):
            layout = None
    if layout is None:
        raise notes.error(_NO_TABLE)
    if layout == "points":
        notes.add("the first three columns are taken as x, y and z")
        return read_points([], rows, notes)
    if layout == "michlet":
        block = CellBlock.of([row for row in rows if _count(row.cells)] or rows, notes)
        return replace(read_michlet(block, notes), is_bare=is_guess)
    block = CellBlock.of(_with_corner(rows), notes)
    return read_grid(block.transposed() if layout == "transposed" else block, notes)


def _count(cells: list[Cell]) -> int:
    return sum(isinstance(cell, float) for cell in cells)


def _heads_points(cells: list[Cell]) -> bool:
    """Whether a row names x, y and z, and no waterlines. A lone number beside them is a note."""
    if not (columns := point_columns(cells)):
        return False
    among = cells[min(columns) : max(columns)]
    return not _count(cells) or not (_count(among) or _starts_table(cells))


def _with_commented_header(sheet: Sheet) -> list[Row]:
    """The rows, led by the last comment above them that holds their headings, as NumPy writes."""
    rows = sheet.rows
    if not rows or _count(rows[0].cells[1:]) < 2:
        return rows
    for line, text in reversed([entry for entry in sheet.comments if entry.line < rows[0].line]):
        delimiter = re.search("[\t;]", text) or re.search(",", text)
        cells = Dialect(delimiter[0] if delimiter else WHITESPACE).cells(text)
        heads_grid = len(cells) > 2 and labels.axis(cells[0]) and all(map(labels.level, cells[1:]))
        if len(cells) == len(rows[0].cells) and (heads_grid or point_columns(cells)):
            return [Row(line, cells), *rows]
    return rows


def _starts_table(cells: list[Cell]) -> bool:
    """Whether a row holds heights or offsets side by side, unlike a title such as `L, 12, B, 2`."""
    fitting = [bool(labels.level(cell) or labels.is_station_label(cell)) for cell in cells]
    return any(left and right for left, right in pairwise(fitting))


def _with_corner(rows: list[Row]) -> list[Row]:
    """Restore the blank corner that a table set out with spaces cannot show."""
    header, width = rows[0], max(len(row.cells) for row in rows[1:])
    if len(header.cells) == width - 1 and labels.level(header.cells[0]):
        return [Row(header.line, [None, *header.cells]), *rows[1:]]
    return rows


def _guess_layout(rows: list[Row]) -> str | None:
    margin = min(next(j for j, c in enumerate(cells) if c is not None) for _, cells in rows)
    header, *body = [cells[margin:] for _, cells in rows]
    first = [cells[0] for cells in body if _count(cells)]
    if len(header) < 3 and max(map(len, body)) < 3:
        return None
    has_axes = _order(header[1:]) > 0 and _order(first) >= _MOSTLY
    if isinstance(header[0], float) and not has_axes:
        return "points" if len(header) == 3 else "michlet"
    names_levels = any(labels.words(cell).startswith("w") and labels.level(cell) for cell in first)
    names_stations = any(map(labels.is_station_label, header[1:]))
    is_transposed = labels.axis(header[0]) == "z" or names_levels or names_stations
    return "transposed" if is_transposed else "grid"


def _order(cells: list[Cell]) -> float:
    """The net share of the steps between these numbers that go one way."""
    steps = np.sign(np.diff([cell for cell in cells if isinstance(cell, float)]))
    return float(abs(steps.mean())) if len(steps) else 1.0


def _in_one_unit(
    table: RawOffsets, sheet: Sheet, options: Options, notes: Notes
) -> tuple[RawOffsets, str | None]:
    """Convert the three axes to one of the units that the table states."""
    if (options.length and options.beam and options.draft) or table.has_scale_row:
        return table, None  # the numbers are mere proportions
    _warn_of_factors(sheet, notes)
    remarks = _remarks(sheet)
    units = [
        heading or labels.stated_unit(remarks, subject) or labels.stated_unit(remarks)
        for heading, subject in zip(table.units, _SUBJECTS, strict=True)
    ]
    x, y, z = units
    if not (stated := x or z or y):
        return table, None
    unit = options.unit if options.unit and options.unit in units else stated
    if is_mixed := len(set(units) - {None}) > 1:
        notes.add(f"all lengths are converted to {unit}, the unit of `waterline` too")
    unknown = [size for size, each in zip(_SIZES, units, strict=True) if not each]
    along, across, up = (METRES_PER[each or stated] / METRES_PER[unit] for each in units)
    ends = table.perpendiculars
    return replace(
        table,
        x=table.x * along,
        y=table.y * across,
        z=table.z * up,
        needs=(*table.needs, *(unknown if is_mixed else ())),
        waterline=table.waterline and table.waterline * up,
        perpendiculars=ends and (ends[0] * along, ends[1] * along),
        tops=None if table.tops is None else table.tops * up,
        typos=tuple((height * up, error) for height, error in table.typos),
    ), unit


def _warn_of_factors(sheet: Sheet, notes: Notes) -> None:
    """Warn of a heading such as `y (dm)` or `x (mm x10)`, whose factor is not applied."""
    for text in dict.fromkeys(cell for row in sheet.rows[:_TITLE_ROWS] for cell in row.cells):
        if isinstance(text, str) and not labels.level(text):
            heading = read_heading(text, METRES_PER)
            if heading.factor != 1 and labels.axis(heading.name):
                finding = f"the scale that the heading {text!r} states is not applied"
                remedy = (
                    "give the table in m, cm, mm, ft or in, or set `length`, `beam` and `draft`"
                )
                notes.doubt("ignored-factor", finding, remedy)


def _remarks(sheet: Sheet) -> str:
    """The comments, and the words in every row, a line for each."""
    worded = ([cell for cell in cells if isinstance(cell, str)] for _, cells in sheet.rows)
    return "\n".join([*(text for _, text in sheet.comments), *map(" ".join, filter(None, worded))])


def _warn_of_assumed_spacing(table: RawOffsets, options: Options, notes: Notes) -> None:
    if table.z_may_be_numbers and not options.draft:
        notes.doubt(
            "numbered-waterlines",
            f"the waterlines {table.z.min():g} to {table.z.max():g} are taken as heights",
            "set `draft` (--draft) if they are only numbered, or put their unit in the headings",
        )
    if table.is_bare:
        order = "" if options.bow else ", and the first row as the bow (`bow`, --bow)"
        notes.doubt(
            "even-spacing",
            "the table has no headings, so its stations and waterlines are taken as evenly "
            f"spaced{order}",
            "head them with their positions, or set `layout` (--layout michlet)",
        )


def _are_fractions_of_draft(table: RawOffsets, lines: Lines, options: Options) -> bool:
    could_be = 1 in lines.z and lines.z[-1] <= _MAX_FRACTION and not crosses_zero(lines)
    return (
        could_be
        and table.waterline in (None, 1)
        and (table.has_scale_row or options.draft not in (None, lines.z[-1]))
    )


def _ask_for_sizes(
    table: RawOffsets, options: Options, y_in_fractions: bool, z_in_fractions: bool, notes: Notes
) -> None:
    """Refuse a table of fractions or station numbers if a dimension that scales it is not given."""
    needs = set(table.needs)
    if y_in_fractions and table.has_scale_row:
        needs |= {"beam"} if table.x_is_named else {"length", "beam"}
        needs |= {"draft"} if z_in_fractions else set()
    elif table.y.max() == 1 and (needs or np.ptp(table.x) in (1, 2)) and np.ptp(table.z) <= 2:
        needs |= {"length", "beam", "draft"}
    missing = [f"`{name}`" for name in _SIZES if name in needs and not getattr(options, name)]
    if missing:
        raise notes.error(
            f"the table does not give all its lengths in one unit; set {', '.join(missing)}"
        )


def _refuse_ambiguous_draft(lines: Lines, draft: float, notes: Notes) -> None:
    """A draft below the top level may mean a cut there, or a shallower hull. Ask which."""
    height = np.ptp(lines.z)
    is_numbered = np.array_equal(lines.z, np.arange(len(lines.z)))
    might_be_fractions = 1 in lines.z[:-1] and lines.z[-1] <= _MAX_FRACTION
    is_clear = crosses_zero(lines) or is_numbered or lines.z[-1] == 1
    differs = abs(draft / height - 1) >= LEVEL_TOLERANCE
    if not is_clear and differs and (draft < height or might_be_fractions):
        raise notes.error(
            f"the heights run from {lines.z[0]:g} to {lines.z[-1]:g}, and `draft` only scales "
            "them; set `waterline` to the height at which the hull floats"
        )


def _check_wetted_points(table: RawOffsets, waterline: float, sign: int, notes: Notes) -> None:
    """Refuse typos under the waterline, and sections that stop there while still wide."""
    tolerance = LEVEL_TOLERANCE * (waterline - (sign * table.z).min())
    for height, error in table.typos:
        if sign * height < waterline - tolerance or sign < 0:
            raise error
    if (tops := table.tops) is not None and tops.min() < waterline - tolerance:
        raise notes.error(
            f"the section at x = {table.x[tops.argmin()]:g} stops at z = {tops.min():g}, under "
            f"the waterline at {waterline:g}; complete it, or set `waterline`"
        )


def _length_scale(table: RawOffsets, wetted: Lines, options: Options, notes: Notes) -> float:
    """The factor that brings x to the user's `length`, or 1."""
    if options.length is None:
        if table.perpendiculars and not table.x_is_named and not table.bow:
            notes.doubt(
                "numbered-stations",
                f"the stations 0 to {table.perpendiculars[1]:g} are taken as distances",
                "set `length` (--length) if they are station numbers",
            )
        return 1.0
    first, last = table.perpendiculars or wetted.waterline_ends()
    span = "between its perpendiculars" if table.perpendiculars else "at the waterline"
    kept = "" if options.beam or options.draft else ", and keeps its beam and draft"
    notes.add(f"the table is scaled to a length of {options.length:g} {span}{kept}")
    return options.length / abs(last - first)


def _bow(table: RawOffsets, wetted: Lines, options: Options, notes: Notes) -> str:
    """The user's choice, or else what the labels say, or else a guess from the shape."""
    given = options.bow
    if table.bow is None:
        return given or choose_bow(wetted, options.transom, notes)
    end, reason = table.bow
    if given is None:
        notes.add(f"the bow is at {end}: {reason}")
    elif given != end and not table.is_bare:
        finding = f"`bow` (--bow) overrules the table, which has its bow at {end}: {reason}"
        notes.doubt("overruled-bow", finding)
    return given or end
