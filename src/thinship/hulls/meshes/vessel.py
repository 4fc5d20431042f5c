"""From a mesh to one hull, or to two or three side by side."""

from dataclasses import replace
from functools import partial

import numpy as np

from thinship.hulls.lines import Lines
from thinship.hulls.meshes import facets
from thinship.hulls.meshes.facets import X, Y, Z
from thinship.hulls.meshes.frame import (
    Centreplane,
    afloat,
    find_centreplane,
    mean_plane,
    upright,
    waterplane_areas,
)
from thinship.hulls.meshes.sampling import hull_from_facets, waterline_ends
from thinship.hulls.multihull import Catamaran, Trimaran, parts_of
from thinship.hulls.offsets import OffsetHull
from thinship.hulls.orientation import check_upright, is_symmetric
from thinship.hulls.particulars import moulded_draft
from thinship.support.arrays import Floats
from thinship.support.errors import blaming
from thinship.support.notices import Notes
from thinship.support.options import Options

_CRACK = 0.01  # over the whole width: a narrower gap parts no hulls
_LEAST_LENGTH = 0.15  # of a hull's waterline, over the longest. A shorter body is a fin or a strut
_LEAST_BEAM = 0.002  # over the length. A thinner body is a wall-sided hull's side
_ALIKE = 0.02  # the difference between twins: in their bounds over their size, or in their area
_ASYMMETRY = 0.05  # how far the middles of a hull's sections lie from a plane, over its half-beam
_HALF = 0.5  # the share of a hull's profile that has one side alone, if it is half a hull


def vessel_from_mesh(
    triangles: Floats, options: Options, notes: Notes
) -> OffsetHull | Catamaran | Trimaran:
    """Make a hull or a multihull from facets in the file's frame."""
    waterline, up = options.waterline, options.up
    if waterline is not None and up and up[0] == "-":
        waterline = -waterline
    is_sized = bool(options.length or options.beam or options.draft)
    is_free = options.will_float and not is_sized
    mesh = afloat(upright(triangles, up, notes), waterline, is_free, notes)
    if up is None:
        check_upright(
            partial(waterplane_areas, facets.without_repeats(mesh)), *facets.bounds(mesh, Z), notes
        )
    if is_sized:
        mesh = mesh * _stretch(_vessel(mesh, options, Notes(notes.source)), options, notes)
    return _vessel(mesh, options, notes)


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
            "`draft` (--draft) is that of the lowest point, so the moulded draft amidships becomes "
            f"{share * options.draft:.4g}; to float the hull higher or deeper without stretching "
            "it, set `waterline` or `displacement` instead"
        )
    return factors


def _vessel(mesh: Floats, options: Options, notes: Notes) -> OffsetHull | Catamaran | Trimaran:
    """From facets that are upright, with the waterline at z = 0."""
    every = facets.clip_below(mesh)
    wetted = facets.without_repeats(every)
    if len(wetted) < len(every):
        notes.add("repeated facets are counted once")
    bodies = _side_by_side(wetted)
    if len(bodies) == 1:
        return hull_from_facets(wetted, find_centreplane(wetted, notes), mesh, options, notes)
    if len(bodies) == 2:
        bodies = _with_other_half(bodies, notes)
    if len(bodies) > 3 or not _are_twins(bodies[0], bodies[-1]):
        raise notes.error(
            f"the mesh has {len(bodies)} hulls side by side, which are no catamaran or trimaran "
            "with like hulls to port and starboard; remove any heel, or export one hull alone"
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
    two_sided = [i for i in hulls if mean_plane(bodies[i]).one_sided < _HALF]
    if len(hulls) < 2 or not two_sided:  # as when the two sides of one hull do not meet
        return [wetted]
    middles = np.array([np.mean(facets.bounds(body, Y)) for body in bodies])
    nearest = np.abs(middles[:, None] - middles[hulls]).argmin(axis=1)
    return [
        np.concatenate([bodies[i] for i in np.flatnonzero(nearest == hull)])
        for hull in range(len(hulls))
    ]


def _with_other_half(bodies: list[Floats], notes: Notes) -> list[Floats]:
    """Complete half a trimaran, which is a side hull and half the main one, cut at y = 0."""
    inner, outer = sorted(bodies, key=lambda body: np.abs(body[:, :, Y]).min())
    nearest = min(np.abs(facets.bounds(inner, Y)))
    if _are_twins(inner, outer) or nearest > _CRACK * np.ptp(inner[:, :, Y]):
        return bodies
    notes.add("the mesh is half a trimaran, and is mirrored in y = 0")
    mirror = [1, -1, 1]
    return [outer * mirror, np.concatenate([inner, inner * mirror]), outer]


def _are_twins(one: Floats, other: Floats) -> bool:
    """Whether two bodies have the same bounds and profile area, as port and starboard hulls do."""
    sizes = np.ptp(one, axis=(0, 1))
    shifts = [
        np.subtract(facets.bounds(one, a), facets.bounds(other, a)) / sizes[a] for a in (X, Z)
    ]
    areas = [facets.projected_areas(body)[:, Y].sum() for body in (one, other)]
    ratios = np.ptp(other[:, :, Y]) / sizes[Y] - 1, areas[1] / areas[0] - 1
    return bool(np.abs([*shifts, ratios]).max() < _ALIKE)


def _multihull(
    bodies: list[Floats], mesh: Floats, options: Options, notes: Notes
) -> Catamaran | Trimaran:
    """A catamaran of two bodies, or a trimaran of three."""
    first, last = mean_plane(bodies[0]), mean_plane(bodies[-1])
    spacing = abs(last.y - first.y)
    name = "catamaran" if len(bodies) == 2 else "trimaran"
    notes.add(f"the mesh is a {name}, whose outer centreplanes are {spacing:g} apart")
    if last.asymmetry > _ASYMMETRY:
        notes.doubt(
            f"the {'demihulls' if len(bodies) == 2 else 'side hulls'} are asymmetric, by "
            f"{last.asymmetry:.0%} of their half-beam; each is taken as a symmetric hull of the "
            "same thickness, so the waves of its camber are left out"
        )
    outer = (
        bodies[-1],
        Centreplane(last.y, is_half=False, is_symmetric=last.asymmetry <= _ASYMMETRY),
        mesh,
    )
    if len(bodies) == 2:
        hull = hull_from_facets(*outer, options, notes, spacing / 2)
        with blaming(notes.source):
            return Catamaran(hull, spacing / hull.length)

    centreplane = find_centreplane(bodies[1], notes)
    if abs(centreplane.y - (first.y + last.y) / 2) > _ALIKE * spacing:
        raise notes.error("the middle hull is not midway between the others; export one hull alone")
    shift = np.mean(waterline_ends(bodies[-1], notes)) - np.mean(waterline_ends(bodies[1], notes))
    # Each hull's topsides may reach halfway across the water between them.
    room = (spacing + np.ptp(bodies[1][:, :, Y]) - np.ptp(bodies[-1][:, :, Y])) / 4
    middle = bodies[1], centreplane, mesh
    hull = hull_from_facets(*middle, options, notes, room)
    if (
        not options.bow
        and abs(shift) > _ALIKE * hull.length
        and is_symmetric(Lines(hull.stations, hull.levels, hull.offsets))
    ):
        bow = "-x" if shift > 0 else "+x"
        hull = hull_from_facets(*middle, options.replace(bow=bow), Notes(""), room)
        notes.doubt(
            f"the bow is guessed to be at {hull.bow} after all, so that the side hulls lie aft; "
            "set `bow` (--bow) to be sure"
        )
    # A transom is declared for the main hull. The side hulls may well have none.
    apart = Notes(f"{notes.source}, side hulls")
    alike = options.replace(bow=hull.bow, transom=None)
    side = hull_from_facets(*outer, alike, apart, spacing / 2 - room)
    for line in apart.lines:
        (notes.doubt if line in apart.doubts else notes.add)(f"in the side hulls, {line}")
    side = replace(side, notes=(), warnings=())
    stagger = float(shift if hull.bow == "-x" else -shift)
    with blaming(notes.source):
        return Trimaran(hull, side, *np.divide([spacing, side.length, stagger], hull.length))
