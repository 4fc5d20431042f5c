"""From a mesh in its file's frame to one hull, or to two or three side by side.

The mesh is stood upright and cut at the waterline. It is then split into the hulls that have open
water between them, and the centreplane of each is found.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from thinship.hulls.base import SIDE_HULLS, Catamaran, Trimaran, parts_of
from thinship.hulls.build import (
    LEVEL_TOLERANCE,
    check_upright,
    check_waterline,
    doubt_bow,
    doubt_waterline,
    is_symmetric,
    zero_is_waterline,
)
from thinship.hulls.lines import Lines
from thinship.hulls.meshes import facets
from thinship.hulls.meshes.facets import Centreplane, X, Y, Z, bounds, crossings, projected_areas
from thinship.hulls.meshes.sampling import hull_from_facets, waterline_ends
from thinship.hulls.offsets import OffsetHull
from thinship.hulls.particulars import moulded_draft
from thinship.support.arrays import Floats
from thinship.support.errors import blaming
from thinship.support.notices import Notes
from thinship.support.options import Options

_FLAT = 1e-6  # a mesh whose least extent is below this share of its greatest is flat
_BALANCE = 0.02  # a mesh whose area is less skewed along an axis may be symmetric in that axis
_SAMPLE = 200_000  # this many facets are enough to judge that
_LEAST_FREEBOARD = 0.1  # less freeboard, as a share of the height, suggests that z = 0 is the deck

#: Lines across the ship probe the mesh at these shares of its length and of its draft.
_PROBES = (np.arange(40) + 0.5) / 40
_STRAY, _MOST = 0.01, 0.8  # the shares of the probes that may hit ragged edges, and must agree
_ON_PLANE = 0.01  # a point within this share of the mesh's width of a plane lies on the plane
_KEEL_GAP = 0.05  # half a hull may stop short of y = 0 by this share of its width

_CRACK = 0.01  # a gap narrower than this share of the whole width does not part two hulls
_LEAST_LENGTH = 0.15  # a body with less than this share of the longest waterline is a fin or strut
_LEAST_BEAM = 0.002  # a body thinner than this share of its length is one side of a hull
_ALIKE = 0.02  # twin hulls differ by less than this share in their bounds and their area
_ASYMMETRY = 0.05  # a hull with a greater `MeanPlane.asymmetry` gets a warning
_HALF = 0.5  # a body is half a hull if this share of its profile has only one side


def vessel_from_mesh(
    triangles: Floats, options: Options, notes: Notes
) -> OffsetHull | Catamaran | Trimaran:
    """Make a hull or a multihull from facets in the file's frame."""
    waterline, up = options.waterline, options.up
    if waterline is not None and up and up[0] == "-":
        waterline = -waterline
    is_sized = bool(options.length or options.beam or options.draft)
    is_free = options.will_float and not is_sized
    mesh = _afloat(_upright(triangles, up, notes), waterline, is_free, notes)
    if up is None:
        areas_at = partial(_waterplane_areas, facets.without_repeats(mesh))
        check_upright(areas_at, *bounds(mesh, Z), notes)
    if is_sized:
        mesh = mesh * _stretch(_vessel(mesh, options, Notes(notes.source)), options, notes)
    return _vessel(mesh, options, notes)


def _upright(triangles: Floats, up: str | None, notes: Notes) -> Floats:
    """Reorder the axes so that z points up and x is the longer of the other two."""
    extents = [float(np.ptp(triangles[:, :, axis])) for axis in (X, Y, Z)]
    if min(extents) <= _FLAT * max(extents):
        raise notes.error("the mesh is flat, so it is no hull; export the hull's surface")
    vertical = "xyz".index((up or "+z")[1])
    along, across = sorted({X, Y, Z} - {vertical}, key=lambda axis: -extents[axis])
    if up is None and extents[Z] > extents[along]:
        raise notes.error('the mesh is longest along z; set `up` to its upward axis, such as "+y"')
    if up is None and _is_balanced(triangles, Z) and not _is_balanced(triangles, across):
        raise notes.error(
            f"the mesh is symmetric in z and not in {'xyz'[across]}, as if on its side; set `up` "
            f'to "+{"xyz"[across]}", or to "+z" if it is upright'
        )
    if along != X:
        notes.add(f"the hull lies along the file's {'xyz'[along]} axis, which is called x here")
    turned = np.take(triangles, [along, across, vertical], axis=2)
    if up and up[0] == "-":
        turned[:, :, Z] *= -1
    return turned


def _is_balanced(triangles: Floats, axis: int) -> bool:
    """Whether the first and third moments of area vanish about the middle of this axis."""
    low, high = bounds(triangles, axis)
    if len(triangles) > _SAMPLE:
        triangles = triangles[np.random.default_rng(0).integers(len(triangles), size=_SAMPLE)]
    area = np.linalg.norm(projected_areas(triangles), axis=1)
    corners = (2 * triangles[:, :, axis] - low - high) / (high - low)
    p1, p2, p3 = ((corners**power).sum(axis=1) for power in (1, 2, 3))
    means = p1 / 3, (p1**3 + 3 * p1 * p2 + 2 * p3) / 60  # of a linear f and of f³ on a triangle
    return all(abs(area @ mean) < _BALANCE * area.sum() for mean in means)


def _afloat(triangles: Floats, waterline: float | None, is_free: bool, notes: Notes) -> Floats:
    """Measure z from the waterline. A hull that `is_free` to float anew may be cut anywhere."""
    bottom, top = bounds(triangles, Z)
    if waterline is None:
        reaching = triangles[facets.lowest(triangles, Z) < 0, :, X]
        share = np.ptp(reaching) / np.ptp(triangles[:, :, X]) if len(reaching) else 0.0
        if zero_is_waterline(bottom, top, share):
            _note_zero(triangles, bottom, top, notes)
        elif is_free:
            sides = projected_areas(triangles)[:, Y]
            waterline = float(np.average(triangles[:, :, Z].mean(axis=1), weights=sides))
            notes.add(f"the hull is first cut halfway up its sides, at z = {waterline:.5g}")
        else:
            raise notes.error(
                f"the mesh runs from z = {bottom:g} to {top:g}, and z = 0 does not look like the "
                "waterline; set `waterline`, and `up` if z does not point up"
            )
    waterline = check_waterline(waterline or 0.0, bottom, top, notes)
    shifted = triangles - [0, 0, waterline]
    # An edge or a lid that was meant to lie in the surface may miss it by a rounding.
    z = shifted[:, :, Z]
    z[np.abs(z) < LEVEL_TOLERANCE * (waterline - bottom)] = 0.0
    return shifted


def _note_zero(triangles: Floats, bottom: float, top: float, notes: Notes) -> None:
    """Note that z = 0 is taken as the waterline. Warn if it looks like the deck or mid-height."""
    tolerance, taken = LEVEL_TOLERANCE * (top - bottom), "the waterline is taken at z = 0"
    if tolerance < top < _LEAST_FREEBOARD * (top - bottom):
        doubt_waterline(f"{taken}, which leaves hardly any freeboard", notes)
    elif abs(top + bottom) < tolerance and not _is_balanced(triangles, Z):
        doubt_waterline(f"{taken}, which is just the middle of the mesh's height", notes)
    else:
        notes.add(taken)


def _waterplane_areas(triangles: Floats, levels: Floats) -> Floats:
    """Figures roughly in proportion to the waterplanes' areas, for any number of (half) hulls."""
    bow, stern = bounds(triangles, X)
    areas = np.zeros(len(levels))
    for cut in facets.sections(triangles, bow + (stern - bow) * _PROBES):
        y = crossings(cut, levels)
        is_half = np.isfinite(y).sum(axis=1) == 1
        areas += np.where(is_half, np.abs(y[:, 0]), np.nansum(np.diff(y, axis=1)[:, ::2], axis=1))
    return areas


def _stretch(drawn: OffsetHull | Catamaran | Trimaran, options: Options, notes: Notes) -> Floats:
    """The factors along x, y and z that give the user's sizes. `length` alone scales all three."""
    along = options.length / drawn.length if options.length else 1
    across = options.beam / (drawn.beam * drawn.length) if options.beam else along
    upwards = options.draft / (drawn.draft * drawn.length) if options.draft else along
    factors = np.array([along, across, upwards], float)
    if not (factors.min() > 1e-6 and factors.max() < 1e6):
        raise notes.error(
            f"the mesh is {drawn.length:g} long, and would be scaled over a millionfold; check "
            "`length`, `beam`, `draft` and `unit`"
        )
    notes.add(
        f"the mesh is scaled by {along:.5g} in length, {across:.5g} in beam and {upwards:.5g} in "
        "draft, about its waterline"
    )
    share = moulded_draft(parts_of(drawn)[0].hull) / drawn.draft
    if options.draft and share < 1 - _ALIKE:
        notes.doubt(
            "draft-of-lowest-point",
            "`draft` (--draft) is that of the lowest point, so the moulded draft amidships becomes "
            f"{share * options.draft:.4g}",
            "to float the hull higher or deeper without stretching it, set `waterline` or "
            "`displacement` instead",
        )
    return factors


def _vessel(mesh: Floats, options: Options, notes: Notes) -> OffsetHull | Catamaran | Trimaran:
    """Make a hull or a multihull from upright facets whose waterline is z = 0."""
    every = facets.clip_below(mesh)
    wetted = facets.without_repeats(every)
    if len(wetted) < len(every):
        notes.add("repeated facets are counted once")
    bodies = _side_by_side(wetted)
    if len(bodies) == 1:
        return hull_from_facets(wetted, _find_centreplane(wetted, notes), mesh, options, notes)
    if len(bodies) == 2:
        bodies = _with_other_half(bodies, notes)
    if len(bodies) > 3 or not _are_twins(bodies[0], bodies[-1]):
        raise notes.error(
            f"the mesh has {len(bodies)} hulls side by side, but they do not form a catamaran or "
            "a trimaran with equal outer hulls; remove any heel, or export one hull alone"
        )
    return _multihull(bodies, mesh, options, notes)


def _side_by_side(wetted: Floats) -> list[Floats]:
    """Split a mesh into the hulls that have open water between them, in order of y."""
    starts, stops = facets.lowest(wetted, Y), facets.highest(wetted, Y)
    order = np.argsort(starts)
    reached = np.maximum.accumulate(stops[order])
    gaps = starts[order][1:] - reached[:-1] > _CRACK * (reached[-1] - starts.min())
    if not gaps.any():
        return [wetted]
    bodies = np.split(wetted[order], np.flatnonzero(gaps) + 1)
    waterlines = [body[:, :, X][body[:, :, Z] == 0] for body in bodies]
    lengths = np.array([np.ptp(x) if len(x) else 0 for x in waterlines])
    beams = np.array([np.ptp(body[:, :, Y]) for body in bodies])
    hulls = np.flatnonzero(
        (lengths > _LEAST_LENGTH * lengths.max()) & (beams > _LEAST_BEAM * lengths)
    )
    two_sided = [i for i in hulls if _mean_plane(bodies[i]).one_sided < _HALF]
    if len(hulls) < 2 or not two_sided:  # as when the two sides of one hull do not meet
        return [wetted]
    middles = np.array([np.mean(bounds(body, Y)) for body in bodies])
    nearest = np.abs(middles[:, None] - middles[hulls]).argmin(axis=1)
    return [
        np.concatenate([bodies[i] for i in np.flatnonzero(nearest == hull)])
        for hull in range(len(hulls))
    ]


def _with_other_half(bodies: list[Floats], notes: Notes) -> list[Floats]:
    """Complete half a trimaran, which is a side hull and half the main one, cut at y = 0."""
    inner, outer = sorted(bodies, key=lambda body: np.abs(body[:, :, Y]).min())
    nearest = min(np.abs(bounds(inner, Y)))
    if _are_twins(inner, outer) or nearest > _CRACK * np.ptp(inner[:, :, Y]):
        return bodies
    notes.add("the mesh is half a trimaran, and is mirrored in y = 0")
    mirror = [1, -1, 1]
    return [outer * mirror, np.concatenate([inner, inner * mirror]), outer]


def _are_twins(one: Floats, other: Floats) -> bool:
    """Whether two bodies have the same bounds and profile area, as port and starboard hulls do."""
    sizes = np.ptp(one, axis=(0, 1))
    shifts = [np.subtract(bounds(one, axis), bounds(other, axis)) / sizes[axis] for axis in (X, Z)]
    areas = [projected_areas(body)[:, Y].sum() for body in (one, other)]
    ratios = np.ptp(other[:, :, Y]) / sizes[Y] - 1, areas[1] / areas[0] - 1
    return bool(np.abs([*shifts, ratios]).max() < _ALIKE)


def _multihull(
    bodies: list[Floats], mesh: Floats, options: Options, notes: Notes
) -> Catamaran | Trimaran:
    """A catamaran of two bodies, or a trimaran of three."""
    first, last = _mean_plane(bodies[0]), _mean_plane(bodies[-1])
    spacing = abs(last.y - first.y)
    name = "catamaran" if len(bodies) == 2 else "trimaran"
    notes.add(f"the mesh is a {name}, whose outer centreplanes are {spacing:g} apart")
    if last.asymmetry > _ASYMMETRY:
        notes.doubt(
            "asymmetric-hulls",
            f"the {'demihulls' if len(bodies) == 2 else SIDE_HULLS} are asymmetric, by "
            f"{last.asymmetry:.0%} of their half-beam. Each is taken as a symmetric hull of the "
            "same thickness, so the waves of its camber are left out",
            asymmetry=last.asymmetry,
        )
    outer = bodies[-1], Centreplane(last.y, False, last.asymmetry <= _ASYMMETRY), mesh
    if len(bodies) == 2:
        hull = hull_from_facets(*outer, options, notes, spacing / 2)
        with blaming(notes.source):
            return Catamaran(hull, spacing / hull.length)

    centreplane = _find_centreplane(bodies[1], notes)
    if abs(centreplane.y - (first.y + last.y) / 2) > _ALIKE * spacing:
        raise notes.error("the middle hull is not midway between the others; export one hull alone")
    shift = np.mean(waterline_ends(bodies[-1], notes)) - np.mean(waterline_ends(bodies[1], notes))
    # Each hull's topsides may reach halfway across the water between them.
    room = (spacing + np.ptp(bodies[1][:, :, Y]) - np.ptp(bodies[-1][:, :, Y])) / 4
    middle = bodies[1], centreplane, mesh
    hull = hull_from_facets(*middle, options, notes, room)
    lines = Lines(hull.stations, hull.levels, hull.offsets)
    if not options.bow and abs(shift) > _ALIKE * hull.length and is_symmetric(lines):
        bow = "-x" if shift > 0 else "+x"
        hull = hull_from_facets(*middle, options.replace(bow=bow), Notes(""), room)
        doubt_bow(bow, "the side hulls then lie aft", notes)
    # A transom is declared for the main hull. The side hulls may well have none.
    apart = Notes(f"{notes.source}, {SIDE_HULLS}")
    alike = options.replace(bow=hull.bow, transom=None)
    side = hull_from_facets(*outer, alike, apart, spacing / 2 - room)
    for note in side.notes:
        (notes.keep if note in side.warnings else notes.add)(note.at(SIDE_HULLS))
    side = replace(side, notes=())
    stagger = float(shift if hull.bow == "-x" else -shift)
    with blaming(notes.source):
        return Trimaran(hull, side, *np.divide([spacing, side.length, stagger], hull.length))


def _find_centreplane(wetted: Floats, notes: Notes) -> Centreplane:
    """The centreplane of one symmetric hull, or of half of one. Any other mesh is refused."""
    (first, last), (low, high) = _sides(wetted), bounds(wetted, Y)
    met, tolerance = np.isfinite(first), _ON_PLANE * (high - low)
    if not met.any() or not tolerance:
        raise notes.error("the mesh has no sides under the waterline; check `waterline` and `up`")

    middles = (first + last) / 2
    centre = float(np.median(middles[met]))
    two_sided = last - first > tolerance / 100
    centred = np.abs(middles - centre) < tolerance
    if (two_sided & centred).sum() > _MOST * max(two_sided.sum(), met.sum() / 2):
        if abs(centre) > tolerance:
            notes.add(f"the centreplane is at y = {centre:g}")
        if min(abs(low), abs(high)) > _KEEL_GAP * (high - low) and low * high > 0:
            notes.add("if the mesh is one side of a catamaran, give its `spacing`")
        if (two_sided & ~centred).any():
            notes.add("the two sides differ in places, where their mean is used")
        if one_sided := (met & ~two_sided & ~centred).sum() / met.sum():
            text = f"{one_sided:.1%} of the profile has one side missing, and the other is mirrored"
            if one_sided > _STRAY:
                notes.doubt("missing-side", text)
            else:
                notes.add(text)
        return Centreplane(centre, is_half=False)

    # The ends and the keel of half a hull lie nearer to the centreplane than the rest does.
    ends = np.concatenate([middles[met.any(axis=1)][[0, -1]].ravel(), middles[:, -1]])
    plane, inner = (low, first) if np.nanmean(ends) < np.nanmean(middles) else (high, last)
    open_or_closed_by_plane = ~two_sided | (np.abs(inner - plane) < tolerance)
    if open_or_closed_by_plane[met].mean() < _MOST:
        raise notes.error(
            "the mesh is neither one symmetric hull nor half of one; remove any heel, yaw or "
            "other bodies, and check `up`"
        )
    straddles_zero = low < 0 < high and abs(plane) > tolerance / 100
    if abs(plane) < _KEEL_GAP * (high - low) and not straddles_zero:
        plane = 0.0
    text = f"the mesh is half a hull, and is mirrored in y = {plane:g}"
    if abs(plane) < tolerance:
        notes.add(text)
    else:
        notes.doubt("guessed-centreplane", text, "check the beam")
    return Centreplane(plane, is_half=True)


class MeanPlane(NamedTuple):
    """The plane through the centre of a hull's volume, and how the hull lies about it."""

    y: float
    asymmetry: float  # the RMS distance of the middles of its sections, over its half-beam
    one_sided: float  # the share of its profile in which only one side is found


def _mean_plane(wetted: Floats) -> MeanPlane:
    """The plane that serves as the centreplane of a multihull's hull, which may be asymmetric."""
    first, last = _sides(wetted)
    whole = last > first
    if not whole.any():
        return MeanPlane(0.0, 0.0, 1.0)
    middles, widths = (first + last)[whole] / 2, (last - first)[whole]
    centre = float(np.average(middles, weights=widths))
    asymmetry = 2 * float(np.sqrt(np.mean((middles - centre) ** 2)) / widths.max())
    return MeanPlane(centre, asymmetry, 1 - float(whole.sum() / np.isfinite(first).sum()))


def _sides(wetted: Floats) -> tuple[Floats, Floats]:
    """Where lines across the ship first and last meet the mesh, or NaN if they miss it."""
    (bow, stern), (keel, _) = bounds(wetted, X), bounds(wetted, Z)
    sections = facets.sections(wetted, bow + (stern - bow) * _PROBES)
    cuts = [crossings(section, keel * _PROBES) for section in sections]
    return np.array([y[:, 0] for y in cuts]), np.array([np.fmax.reduce(y, axis=1) for y in cuts])
