"""Sampling one hull of a mesh onto a grid of offsets, and measuring its volume and area."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from thinship.hulls.build import build_hull, check_body
from thinship.hulls.lines import Lines
from thinship.hulls.meshes import facets
from thinship.hulls.meshes.facets import X, Y, Z, thickness
from thinship.hulls.meshes.frame import Centreplane
from thinship.hulls.meshes.grid import check_holes, choose_grid, inset, without_cracks
from thinship.hulls.offsets import OffsetHull
from thinship.hulls.orientation import choose_bow
from thinship.hulls.particulars import MIDDLE_HALF, depth_of_bottom
from thinship.hulls.skin import Skin
from thinship.hulls.transom import find_transom, left_open
from thinship.support.arrays import Floats
from thinship.support.notices import Notes
from thinship.support.options import Options

_SHARP = 1e-3  # an end or a keel narrower than this share of the beam is an edge
_ON_CENTREPLANE = 1e-5  # over the beam
_MULTIHULL = 0.15  # the water between the sides, over the hull, in volume or in waterplane area
_POCKET = 0.5  # the most that a pocket takes of the length, or of the waterplane
_TUNNEL = 0.005  # the share of the volume at which water between the sides is worth a word
_FACE = 0.6  # the share of a facet's area that must face fore or aft for it to be dry
_DECLARED_FACE = 0.25  # likewise, if the user declares a transom
_BEHIND = 0.01  # how far from such a facet, over the length, the hull is looked for
_FLARE = 2.0  # topsides lie within this many times the half-beam of the centreplane
_SAME_VOLUME, _SAME_AREA = 0.01, 0.05  # within which the facets and the grid are one shape


def hull_from_facets(
    wetted: Floats,
    centreplane: Centreplane,
    mesh: Floats,
    options: Options,
    notes: Notes,
    room: float = math.inf,
) -> OffsetHull:
    """Make a hull from the facets of one body, upright and clipped at z = 0.

    Its topsides are kept from the whole `mesh`, which may hold other bodies too. Those lie
    further than `room` from the centreplane.
    """
    wetted = wetted - [0, centreplane.y, 0]
    reach = np.maximum(facets.highest(wetted, Y), -facets.lowest(wetted, Y))
    wetted = wetted[reach > _ON_CENTREPLANE * reach.max()]
    areas = facets.projected_areas(wetted)

    ends = waterline_ends(wetted, notes)
    lines, has_tunnels = _sample(wetted, areas, ends, centreplane, notes)
    bow = options.bow or choose_bow(lines, options.transom, notes)
    whole = partial(Skin.of_facets, mesh, centreplane, _FLARE * float(reach.max()))
    hull = build_hull(lines, whole, bow, options, notes, ends)

    # The facets themselves give better figures, as long as they are the hull's skin and no more.
    sides = 2 if centreplane.is_half else 1
    centres = facets.centroids(wetted)
    volume = sides * float(areas[:, Y] @ np.abs(centres[:, Y])) / hull.length**3
    area = sides * _skin_area(areas, centres, lines, bow, options.transom) / hull.length**2
    if centreplane.is_symmetric and abs(volume / hull.volume - 1) < _SAME_VOLUME:
        hull = replace(hull, volume=volume)
    is_reshaped = has_tunnels or not centreplane.is_symmetric
    if is_reshaped or abs(area / hull.wetted_area - 1) < _SAME_AREA:
        hull = replace(hull, wetted_area=area)
    else:
        notes.doubt(
            f"the facets have {area / hull.wetted_area:.0%} of the area of the shape that they "
            "enclose, so the shape's is reported; look for missing, doubled or inner surfaces"
        )
    beam = 2 * float(reach.max()) / hull.length if has_tunnels else hull.beam
    assert hull.origin
    own = partial(_own_facets, mesh, centreplane, room, ends, bow)
    baseline = _baseline(wetted, ends, -hull.draft * hull.length) / hull.length
    return replace(hull, beam=beam, baseline=baseline, origin=hull.origin._replace(mesh=own))


def _baseline(wetted: Floats, ends: tuple[float, float], keel: float) -> float:
    """The moulded draft, which may lie between two levels of the grid."""
    z = np.linspace(keel, 0, 1001)
    cuts = facets.sections(wetted, np.mean(ends) + np.ptp(ends) * MIDDLE_HALF)
    return max(depth_of_bottom(thickness(cut, inset(z)).solid[::-1], z[::-1]) for cut in cuts)


def _own_facets(
    mesh: Floats, centreplane: Centreplane, room: float, ends: tuple[float, float], bow: str
) -> tuple[Floats, Centreplane, float]:
    """The `mesh` of an `Origin`."""
    length = ends[1] - ends[0]
    mesh = facets.without_repeats(mesh) - [np.mean(ends), centreplane.y, 0]
    port, starboard = facets.lowest(mesh, Y), facets.highest(mesh, Y)
    inside = (port > -room) & (starboard < room)
    bridging = mesh[~inside & (port < room) & (starboard > -room)]
    ceiling = float(bridging[:, :, Z].min(initial=math.inf)) / length
    turned = [-1 if bow == "+x" else 1, 1, 1]
    return mesh[inside] * turned / length, centreplane._replace(y=0.0), ceiling


def waterline_ends(wetted: Floats, notes: Notes) -> tuple[float, float]:
    """The least and the greatest x at which the clipped facets reach z = 0."""
    at_surface = wetted[:, :, X][wetted[:, :, Z] == 0]
    if not len(at_surface) or not np.ptp(at_surface):
        raise notes.error("the hull has no breadth at the waterline; check `waterline` and `up`")
    return float(at_surface.min()), float(at_surface.max())


def _sample(
    wetted: Floats, areas: Floats, ends: tuple[float, float], centreplane: Centreplane, notes: Notes
) -> tuple[Lines, bool]:
    """Half the total thickness on a grid, and whether water lies between the outermost sides."""
    x, z, cuts = choose_grid(wetted, areas, ends, centreplane.is_half)
    solid, water = (
        np.array([thickness(cut, inset(z), centreplane.is_symmetric) for cut in cuts]).transpose(
            1, 0, 2
        )
        / 2
    )
    for edge in solid[0], solid[-1], solid[:, 0]:
        edge[edge < _SHARP * solid.max()] = 0.0
    for end in 0, -1:  # a flat counter ends wide, but with no depth
        if cuts[end][:, :, 1].min(initial=0) > _SHARP * z[0]:
            solid[end] = 0.0
    lines = without_cracks(Lines(x, z + 0.0, solid))
    has_tunnels = _check_single_hull(lines, Lines(x, z, water), notes)
    check_holes(lines, cuts, notes)
    check_body(lines, notes)
    return lines.trimmed(), has_tunnels


def _check_single_hull(hull: Lines, water: Lines, notes: Notes) -> bool:
    """Refuse hulls that are joined under water. Return whether one hull has tunnels.

    A pocket, twin keels or twin skegs part the sides over only some of the length.
    """
    waterplane, between = (np.trapezoid(lines.y[:, -1], lines.x) for lines in (hull, water))
    is_wide = between > _MULTIHULL * waterplane or water.volume() > _MULTIHULL * hull.volume()
    parted = np.trapezoid(water.y, water.z) > _MULTIHULL / 3 * np.trapezoid(hull.y, hull.z)
    is_long = np.trapezoid(parted * 1.0, hull.x) > _POCKET * np.ptp(hull.x)
    if (is_wide and is_long) or between > _POCKET * waterplane:
        raise notes.error(
            "the mesh has hulls side by side that are joined under water, or overlap as seen from "
            "ahead; check `waterline`, or export one hull alone and set `spacing`"
        )
    if water.volume() <= _TUNNEL * hull.volume():
        return False
    notes.doubt("the hull has tunnels, or parts side by side, which are merged on the centreplane")
    return True


def _skin_area(
    areas: Floats, centres: Floats, lines: Lines, bow: str, transom: bool | None
) -> float:
    """The wetted area of the facets. A transom is dry, and so is a bulkhead inside the hull."""
    area = np.linalg.norm(areas, axis=1)
    faces = np.flatnonzero(areas[:, X] > (_DECLARED_FACE if transom else _FACE) * area)
    x, y, z = centres[faces].T
    if bow == "+x":
        lines, x = lines.turned(), -x
    lines = left_open(lines, find_transom(lines, transom))
    level = np.minimum(np.searchsorted(lines.z, z), len(lines.z) - 1)
    dry = np.ones(len(faces), dtype=bool)
    for shift in np.array([-_BEHIND, _BEHIND]) * np.ptp(lines.x):
        station = np.minimum(np.searchsorted(lines.x, x + shift), len(lines.x) - 1)
        dry &= (np.abs(y) < lines.y[station, level]) & (x + shift > lines.x[0])
        if transom is False:
            dry &= x + shift < lines.x[-1]
    return float(area.sum() - area[faces[dry]].sum())
