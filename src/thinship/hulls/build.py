"""From offsets in any unit and frame to a hull of unit waterline length, bow first.

Tables, meshes and arrays all end here. The waterline and the bow are found, and the offsets are
cut, scaled, turned and closed. A shape that is no hull is refused, and an unlikely one is doubted.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from thinship.hulls.lines import Lines, Skin
from thinship.hulls.offsets import OffsetHull, Origin, as_notices
from thinship.hulls.transom import Transom, find_transom, left_open, with_appendage
from thinship.support.arrays import Floats
from thinship.support.notices import Notes, Notice, Severity
from thinship.support.options import Options

MAX_OFFSETS = 1_000_000
LEVEL_TOLERANCE = 1e-3  # heights that differ by this share of the hull's height are the same
#: The codes of the notices of `build_hull` that hold only at the waterline where they were made.
WATERLINE_CODES = {
    *("mixed-units", "long-overhang", "too-full", "flat-bow"),
    *("unclear-transom", "dry-transom", "wetted-transom"),
}

_ROUNDING = 1e-9  # a half-breadth or a spacing below this share of the whole is zero
_MAX_BREAK = 0.1  # a waterline may break for this share of its length, as at a bulb or a rudder
_STRUT = 0.1  # between two struts, a submerged body lies at least this share of the draft down
_MAX_BEAM, _MAX_DRAFT = 0.75, 1.0  # as shares of the length. A larger shape is no hull
_SLIVER = 0.002  # a beam or a draft below this share of the length suggests mixed units
_THIN_BEAM, _THIN_ENTRANCE = 0.2, 30  # a thin ship's greatest B/L, and half angle of entrance
_ENTRANCE_LENGTH = 0.05  # that angle is measured over this share of the waterline
_WIDE_BOTTOM = 1.05  # a flat of bottom this many times the waterplane's area may be a deck
_MAX_OVERHANG = 0.5  # the wetted shape seldom exceeds the waterline by this share of its length

_SYMMETRY = 0.005  # a hull with less asymmetry is the same fore and aft
_ROUGH_SYMMETRY = 0.03  # this much arises when the diagonals of a coarse mesh all lean one way
#: A transom or a bulb shows which end is the bow if it is wider than this share of the beam.
_PLAIN_TRANSOM, _PLAIN_BULB = 0.15, 0.1
_PLAIN_SHIFT = 0.002  # so does a waterplane whose centre is this share of the length off midship
#: z = 0 is a waterline, and not a baseline, if these shares of the height and length lie under it.
_LEAST_DRAFT, _LEAST_WATERLINE = 0.1, 0.6
#: Waterplanes whose areas differ by less than the first share are equal. The second is a clear gap.
_AS_LARGE, _SMALLER = 0.005, 0.02
_FIN = 0.1  # a waterplane with less than this share of the area at z = 0 cuts only a fin or a mast

UPSIDE_DOWN = Notice(
    "upside-down",
    "the hull narrows upwards, as if upside down",
    "set `up` (--up -z, or +z if it is upright)",
)


def hull_from_arrays(
    arrays: tuple[ArrayLike, ArrayLike, ArrayLike], options: Options, notes: Notes
) -> OffsetHull:
    """Make a hull from a caller's stations, levels and half-breadths."""
    try:
        x, z, y = (np.array(values, dtype=float) for values in arrays)
    except (TypeError, ValueError):
        raise notes.error("stations, levels and half_breadths must be arrays of numbers") from None
    if x.ndim != 1 or z.ndim != 1 or y.shape != (x.size, z.size):
        raise notes.error(
            f"stations, levels and half_breadths have the shapes {x.shape}, {z.shape} and "
            f"{y.shape}; give one row for each station and one column for each level"
        )
    if not all(np.isfinite(values).all() for values in (x, z, y)) or (y < 0).any():
        raise notes.error("all values must be finite, and half_breadths must not be negative")
    lines, waterline = sorted_lines(x, z, y, notes), options.waterline
    waterline = default_waterline(lines, False, notes) if waterline is None else waterline
    wetted, whole = cut_at_waterline(lines, waterline, notes)
    bow = options.bow or choose_bow(wetted, options.transom, notes)
    return build_hull(wetted, whole, bow, options, notes)


def sorted_lines(x: Floats, z: Floats, y: Floats, notes: Notes) -> Lines:
    """Put stations and levels in rising order."""
    if len(x) < 3 or len(z) < 2 or y.size > MAX_OFFSETS:
        raise notes.error(
            f"there are {len(x)} stations and {len(z)} levels; give at least 3 stations and "
            f"2 levels, and at most {MAX_OFFSETS:,} offsets"
        )
    for name, values in ("station", x), ("level", z):
        ordered = np.sort(values)
        if (gaps := np.diff(ordered)).min() <= _ROUNDING * np.ptp(values):
            raise notes.error(
                f"of the {name}s from {ordered[0]:g} to {ordered[-1]:g}, two are as good as equal, "
                f"at {ordered[gaps.argmin()]:g}; give each {name} once"
            )
    if not y.any():
        raise notes.error("every half-breadth is zero; give the offsets of a hull")
    y = np.where(y > _ROUNDING * y.max(), y, 0.0)
    return Lines(np.sort(x), np.sort(z), y[np.ix_(x.argsort(), z.argsort())])


def cut_at_waterline(lines: Lines, waterline: float, notes: Notes) -> tuple[Lines, Lines]:
    """The wetted part of a table, and the whole of it, each with z measured from the waterline."""
    waterline = check_waterline(waterline, lines.z[0], lines.z[-1], notes)
    wetted = lines.below(waterline)
    check_body(wetted, notes)
    return wetted.trimmed(), Lines(lines.x, lines.z - waterline, lines.y)


def default_waterline(lines: Lines, is_scaled: bool, notes: Notes) -> float:
    """z = 0, or else the top level. That is a guess, unless the hull `is_scaled` to a draft."""
    if crosses_zero(lines):
        notes.add("the waterline is taken at z = 0")
        return 0.0
    if lines.z[0] < -LEVEL_TOLERANCE * np.ptp(lines.z):
        raise notes.error(
            f"the levels run from {lines.z[0]:g} to {lines.z[-1]:g}, and z = 0 does not look like "
            "the waterline; set `waterline`"
        )
    taken = f"the top level, z = {lines.z[-1]:g}, is taken as the waterline"
    if is_scaled:
        notes.add(taken)
    else:
        doubt_waterline(f"{taken}, although the table may have freeboard", notes)
    return float(lines.z[-1])


def doubt_waterline(finding: str, notes: Notes) -> None:
    notes.doubt("guessed-waterline", finding, "set `waterline` (--waterline) to be sure")


def crosses_zero(lines: Lines) -> bool:
    """Whether z = 0 is a likely waterline for this table."""
    reaching = lines.y[:, lines.z <= 0].any(axis=1)
    share = np.trapezoid(reaching * 1.0, lines.x) / np.trapezoid(lines.y.any(axis=1) * 1.0, lines.x)
    return zero_is_waterline(lines.z[0], lines.z[-1], float(share))


def zero_is_waterline(bottom: float, top: float, wetted_share: float) -> bool:
    """Whether z = 0 tops or crosses the hull proper, rather than its keel, a fin or a dome.

    `wetted_share` is the share of the hull's length that reaches down to z = 0.
    """
    height = top - bottom
    crosses = top >= -LEVEL_TOLERANCE * height and -bottom > _LEAST_DRAFT * height
    return crosses and wetted_share > _LEAST_WATERLINE


def check_upright(
    area_at: Callable[[Floats], Floats], keel: float, top: float, notes: Notes
) -> None:
    """Warn of a hull that tapers above the water and not under it, as when z points down.

    `area_at` gives the areas of the waterplanes at heights from the surface. A deck or a deckhouse
    narrows a hull too, but in a few steps, whereas a bottom does so all the way to the keel.
    """
    if top < _LEAST_DRAFT * (top - keel):
        return
    heights = top * (np.arange(30) + 0.5) / 30
    above, below = area_at(heights), area_at(-heights)
    surface = (above[0] + below[0]) / 2
    is_fuller_below = (below > (1 - _AS_LARGE) * surface) & (above < (1 - _SMALLER) * surface)
    steps = np.diff(above)[above[:-1] > _FIN * surface]
    tapers = np.sum(steps < -_AS_LARGE / 10 * surface) > max(len(steps) / 2, 3)
    if tapers and is_fuller_below.any() and above.max() < (1 + _AS_LARGE) * surface:
        notes.keep(UPSIDE_DOWN)


def check_waterline(waterline: float, bottom: float, top: float, notes: Notes) -> float:
    """Refuse a waterline that misses the hull, unless it is above the top by a rounding error."""
    tolerance = LEVEL_TOLERANCE * (top - bottom)
    if not bottom + tolerance < waterline <= top + tolerance:
        beyond = max(bottom - waterline, waterline - top)
        where = f"{beyond:g} {'above' if waterline > top else 'below'}"
        raise notes.error(
            f"the waterline is {where if beyond > 0 else 'at the very bottom of'} the hull, which "
            f"is {top - bottom:g} high; give `waterline` in the file's own frame and unit"
        )
    return min(waterline, top)


def check_body(wetted: Lines, notes: Notes) -> None:
    """Refuse a shape that does not pierce the surface, or is not in one piece."""
    afloat = np.flatnonzero(wetted.y[:, -1])
    if not len(afloat):
        raise notes.error(
            "the hull has no breadth at the waterline; check `waterline`, and set `up` if z does "
            "not point up"
        )
    first, last = wetted.waterline_ends()
    breaks = np.where(np.diff(afloat) > 1, np.diff(wetted.x[afloat]), 0)
    gaps = np.flatnonzero(breaks > _MAX_BREAK * (last - first))
    for gap in gaps:
        under = wetted.y[afloat[gap] + 1 : afloat[gap + 1]]
        shallow = under[:, wetted.z > _STRUT * wetted.z[0]]
        if not under.any(axis=1).all() or shallow.any(axis=1).mean() > _MAX_BREAK:
            raise notes.error(
                f"the waterline is broken after x = {wetted.x[afloat[gap]]:g}; give one hull "
                "whose sides reach the surface, and check `waterline`"
            )
    if len(gaps):
        notes.doubt(
            "tandem-struts",
            f"the waterline is broken after x = {wetted.x[afloat[gaps[0]]]:g}, so the hull is "
            "taken as a submerged body with tandem struts, and its length spans all the struts",
            "if it has no struts, check `waterline` (--waterline)",
        )


def choose_bow(lines: Lines, transom: bool | None, notes: Notes) -> str:
    """Tell the bow from the wetted shape: for sure by a transom, or else as a guess."""
    asymmetry = _asymmetry(lines)
    if asymmetry < _SYMMETRY:
        notes.add("the bow is at -x: the hull is the same fore and aft")
        return "-x"
    # Each clue is measured for the bow at −x, and then for the bow at +x.
    ways = {"-x": lines, "+x": lines.turned()}
    sterns = {bow: find_transom(way, transom or None) for bow, way in ways.items()}
    transoms = {bow: stern.half_breadth[-1] * stern.is_clear for bow, stern in sterns.items()}
    bow = max(ways, key=lambda end: transoms[end])
    least = max(_PLAIN_TRANSOM * lines.y.max(), 2 * min(transoms.values()))
    if transom is not False and transoms[bow] > least:
        notes.add(f"the bow is at {bow}: the other end has a transom")
        return bow
    finer = [bow for bow, way in ways.items() if _waterplane_shift(way) > _PLAIN_SHIFT]
    bulbs = [bow for bow, way in ways.items() if _has_bulb(way)]
    if not finer + bulbs and asymmetry < _ROUGH_SYMMETRY:
        notes.add(f"the bow is at -x: the hull is the same fore and aft to {asymmetry:.1%}")
        return "-x"
    if len(set(finer + bulbs)) != 1:
        raise notes.error('the shape does not show which end is the bow; set `bow` to "+x" or "-x"')
    bow = (finer + bulbs)[0]
    reason = "that end has a bulb" if bulbs else "the waterline is finer at that end"
    doubt_bow(bow, reason, notes)
    return bow


def doubt_bow(bow: str, reason: str, notes: Notes) -> None:
    finding = f"the bow is guessed to be at {bow}, because {reason}"
    notes.doubt("guessed-bow", finding, "check that, and set `bow` (--bow) to be sure")


def is_symmetric(lines: Lines) -> bool:
    """Whether the shape is too nearly the same fore and aft to show its bow."""
    return _asymmetry(lines) < _ROUGH_SYMMETRY


def _asymmetry(lines: Lines) -> float:
    """The mean difference from the mirror image, over the mean half-breadth."""
    x = np.linspace(lines.x[0], lines.x[-1], 101)
    y = np.array([np.interp(x, lines.x, level) for level in lines.y.T])
    return float(np.abs(y - y[:, ::-1]).sum() / y.sum())


def _waterplane_shift(lines: Lines) -> float:
    """How far the centre of the waterplane lies aft of amidships, over the length."""
    along = np.linspace(-0.5, 0.5, 401)
    first, last = lines.waterline_ends()
    y = np.interp(first + (along + 0.5) * (last - first), lines.x, lines.y[:, -1])
    return float(np.average(along, weights=y))


def _has_bulb(lines: Lines) -> bool:
    ahead = lines.y[lines.x <= lines.waterline_ends()[0]]
    return bool(ahead.max() > _PLAIN_BULB * lines.y.max() and not ahead[:, -1].any())


def build_hull(
    wetted: Lines,
    whole: Lines | Callable[[], Skin],
    bow: str,
    options: Options,
    notes: Notes,
    ends: tuple[float, float] | None = None,
) -> OffsetHull:
    """Turn, scale and close a wetted shape.

    `whole` gives the same shape in the same frame, with its topsides. `ends` are the ends of the
    waterline, if they are known more exactly than the grid shows them.
    """
    first, last = ends or wetted.waterline_ends()
    length = last - first
    drawn = wetted
    if isinstance(whole, Lines):
        drawn, whole = whole, partial(Skin.of_lines, whole)
    lines, drawn = (each.scaled((first + last) / 2, length) for each in (wetted, drawn))
    if bow == "+x":
        lines, drawn = lines.turned(), drawn.turned()
    lines = Lines(np.round(lines.x, 13), lines.z, lines.y)  # so that the ends are ±1/2 exactly
    _check_proportions(lines, length, bool(options.up), notes)
    if lines.y[0].max() > 0.01 * lines.y.max():
        finding = "the bow ends in a flat face, which is kept as a very short wedge"
        notes.add(Notice("flat-bow", finding, severity=Severity.NOTE))
    lines = lines.closed_at_bow()
    if options.transom is False:
        lines = lines.turned().closed_at_bow().turned()
    transom = find_transom(lines, options.transom)
    shape = _finish_stern(lines, transom, options, notes)
    return OffsetHull(
        stations=np.ascontiguousarray(shape.x),
        levels=np.ascontiguousarray(shape.z),
        offsets=np.ascontiguousarray(shape.y),
        length=length,
        beam=2 * float(lines.y.max()),
        draft=-float(lines.z[0]),
        volume=lines.volume(),
        wetted_area=lines.wetted_area() - _raked_face_area(lines, transom),
        stern=float(lines.x[-1]),
        bow=bow,
        notes=as_notices(notes),
        cut_skin=partial(_placed, whole, (first + last) / 2, length, bow, transom, options.transom),
        origin=Origin(options, lines=drawn),
    )


def _placed(
    whole: Callable[[], Skin],
    midship: float,
    length: float,
    bow: str,
    transom: Transom,
    declared: bool | None,
) -> Skin:
    """The skin in the hull's own frame, ending where the water first leaves a transom."""
    skin = whole().scaled(midship, length)
    skin = skin.turned() if bow == "+x" else skin
    if declared is False:
        return skin.turned().closed_at_bow().turned()
    skin = replace(skin, has_ends=True) if declared else skin
    wide = transom.half_breadth > transom.half_breadth.max() / 3
    return skin.ending_at(float(transom.x[wide].min())) if transom.wetted else skin


def _check_proportions(lines: Lines, length: float, is_up_given: bool, notes: Notes) -> None:
    """Refuse a shape whose proportions are no ship's, and warn of unlikely or full ones."""
    beam, draft = 2 * lines.y.max(), -lines.z[0]
    size = f"length {length:.4g}, beam {beam * length:.4g} and draft {draft * length:.4g}"
    if beam > _MAX_BEAM or draft > _MAX_DRAFT:
        raise notes.error(
            f"a shape of {size} is no ship's hull; check the axes, the units and `waterline`, "
            "or give a table's `length`, `beam` and `draft`"
        )
    if min(beam, draft) < _SLIVER:
        notes.doubt("mixed-units", f"the hull has {size}", "check that x, y and z are in one unit")
    if np.ptp(lines.x) > 1 + _MAX_OVERHANG:
        finding = "the hull is much longer under water than at the surface"
        notes.doubt("long-overhang", finding, "check `waterline` (--waterline)")
    bottom, waterplane = (np.trapezoid(lines.y[:, level], lines.x) for level in (0, -1))
    if bottom > _WIDE_BOTTOM * waterplane and not is_up_given and not notes.has(UPSIDE_DOWN.code):
        notes.keep(UPSIDE_DOWN)
    entrance = np.interp(_ENTRANCE_LENGTH - 0.5, lines.x, lines.y[:, -1]) / _ENTRANCE_LENGTH
    angle = math.degrees(math.atan(entrance))
    if beam > _THIN_BEAM or angle > _THIN_ENTRANCE:
        notes.doubt(
            "too-full",
            "the hull is too full for thin-ship theory, so its waves are only a rough estimate. "
            f"Its beam is {beam:.3f} of its length, and its half angle of entrance is "
            f"{angle:.0f}°. The theory suits up to {_THIN_BEAM} and {_THIN_ENTRANCE}°",
            beam_over_length=beam,
            entrance_deg=angle,
        )


def _finish_stern(lines: Lines, transom: Transom, options: Options, notes: Notes) -> Lines:
    """Close a wetted transom with the virtual appendage, or leave it open, and note which."""
    if not transom.is_clear:
        notes.doubt(
            "unclear-transom",
            "the stern is between round and square, and is taken as "
            + ("a transom" if transom.wetted else "round"),
            "set `transom` (--transom or --no-transom) to be sure",
        )
    if not transom.wetted:
        if options.transom is True:
            notes.doubt(
                "dry-transom",
                "a transom is declared, but no blunt stern is wetted, so there is no appendage",
                "check `transom` (--transom), `waterline` (--waterline) and `bow` (--bow)",
            )
        return lines
    if options.appendage:
        shape = with_appendage(lines, transom, options.appendage)
        reach = shape.x[-1] - transom.x[transom.half_breadth.argmax()]
        closure = f"closed by a virtual appendage {reach:.3g} waterline lengths long"
    else:
        shape, closure = left_open(lines, transom), "which is left open"
    share = transom.half_breadth.max() / lines.y.max()
    finding = f"the stern ends in a wetted transom {share:.1%} as wide as the hull, {closure}"
    notes.add(Notice("wetted-transom", finding, severity=Severity.NOTE))
    return shape


def _raked_face_area(lines: Lines, transom: Transom) -> float:
    """The area of a raked transom's face, which runs dry but is counted in the grid's area."""
    inside = (transom.x < lines.x[-1]) & (transom.half_breadth > 0)
    if not inside.any():
        return 0.0
    rake = np.ptp(transom.x[inside]) / max(np.ptp(lines.z[inside]), -lines.z[-2])
    return 2 * float(np.trapezoid(transom.half_breadth * inside, lines.z)) * math.hypot(1, rake)
