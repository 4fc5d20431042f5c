"""Sampling one hull of a mesh onto a grid of offsets, and measuring its volume and area.

Stations and levels crowd where the shape changes fastest. The samples may show gaps. A crack
between two patches is filled, a tunnel gets a warning, and a hole is refused.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from thinship.hulls.build import build_hull, check_body, choose_bow
from thinship.hulls.lines import Lines, Skin
from thinship.hulls.meshes import facets
from thinship.hulls.meshes.facets import Centreplane, X, Y, Z, bounds, highest, lowest, thickness
from thinship.hulls.offsets import OffsetHull
from thinship.hulls.particulars import MIDDLE_HALF, depth_of_bottom
from thinship.hulls.transom import blunt_ends, find_transom, left_open
from thinship.support.arrays import Floats
from thinship.support.notices import Notes
from thinship.support.options import Options

_STATIONS, _LEVELS = 201, 51
_TRANSOM_STATIONS, _TRANSOM_LEVELS = 20, 20  # up to this many more are added around a transom
_CLOSEST_STATION, _CLOSEST_LEVEL = 2e-4, 1e-3  # their least spacing, as shares of the extent
_INSET = 1e-6  # the outermost samples lie this share of the extent inside the mesh
_BINS = 4096  # grid lines are chosen from this many even steps
_FOLLOWING = 0.3  # the share of the grid lines that go where the offsets change fastest

_SHARP = 1e-3  # an end or a keel narrower than this share of the beam is an edge
_ON_CENTREPLANE = 1e-5  # a facet within this share of the beam lies in the centreplane
_FLARE = 2.0  # topsides lie within this many half-beams of the centreplane
_ALIKE = 0.5  # the least ratio of the offsets on the two sides of a crack
_WIDE = 0.2  # only at a hole does a hull go from this share of its beam to nothing and back
_HOLE_HEIGHT = 0.02  # a gap lower than this share of the draft is ignored
#: Water between a hull's sides is a tunnel above the first share of the hull's volume, and may
#: show a multihull above the second.
_TUNNEL, _MULTIHULL = 0.005, 0.15
_POCKET = 0.5  # a pocket takes at most this share of the length, or of the waterplane

#: A facet can be dry if this share of its area faces fore or aft. Less will do for a transom that
#: the user declares.
_FACE, _DECLARED_FACE = 0.6, 0.25
_BEHIND = 0.01  # hull is looked for at this share of the length from such a facet
_SAME_VOLUME, _SAME_AREA = 0.01, 0.05  # the facets and the grid should agree this closely


def hull_from_facets(
    wetted: Floats,
    centreplane: Centreplane,
    mesh: Floats,
    options: Options,
    notes: Notes,
    room: float = math.inf,
) -> OffsetHull:
    """Make a hull from the facets of one body, upright and clipped at z = 0.

    Its topsides are taken from the whole `mesh`. Any other bodies in that mesh lie further than
    `room` from the centreplane.
    """
    wetted = wetted - [0, centreplane.y, 0]
    reach = np.maximum(highest(wetted, Y), -lowest(wetted, Y))
    wetted = wetted[reach > _ON_CENTREPLANE * reach.max()]
    areas = facets.projected_areas(wetted)

    ends = waterline_ends(wetted, notes)
    lines, has_tunnels = _sample(wetted, areas, ends, centreplane, notes)
    bow = options.bow or choose_bow(lines, options.transom, notes)
    whole = partial(Skin.of_facets, mesh, centreplane, _FLARE * float(reach.max()))
    hull = build_hull(lines, whole, bow, options, notes, ends)

    # The facets themselves give better figures, as long as they are the hull's skin and no more.
    sides = 2 if centreplane.is_half else 1
    volume = sides * facets.enclosed_volume(wetted) / hull.length**3
    area = sides * _skin_area(wetted, areas, lines, bow, options.transom) / hull.length**2
    if centreplane.is_symmetric and abs(volume / hull.volume - 1) < _SAME_VOLUME:
        hull = replace(hull, volume=volume)
    is_reshaped = has_tunnels or not centreplane.is_symmetric
    if is_reshaped or abs(area / hull.wetted_area - 1) < _SAME_AREA:
        hull = replace(hull, wetted_area=area)
    else:
        notes.doubt(
            "mismatched-area",
            f"the facets have {area / hull.wetted_area:.0%} of the area of the shape that they "
            "enclose, so the area of that shape is reported",
            "look for missing, doubled or inner surfaces",
        )
    beam = 2 * float(reach.max()) / hull.length if has_tunnels else hull.beam
    assert hull.origin
    own = partial(_own_facets, mesh, centreplane, room, ends, bow)
    baseline = _baseline(wetted, ends, -hull.draft * hull.length) / hull.length
    return replace(hull, beam=beam, baseline=baseline, origin=hull.origin._replace(mesh=own))


def waterline_ends(wetted: Floats, notes: Notes) -> tuple[float, float]:
    """The least and the greatest x at which the clipped facets reach z = 0."""
    at_surface = wetted[:, :, X][wetted[:, :, Z] == 0]
    if not len(at_surface) or not np.ptp(at_surface):
        raise notes.error("the hull has no breadth at the waterline; check `waterline` and `up`")
    return float(at_surface.min()), float(at_surface.max())


def _baseline(wetted: Floats, ends: tuple[float, float], keel: float) -> float:
    """The moulded draft, which may lie between two levels of the grid."""
    z = np.linspace(keel, 0, 1001)
    cuts = facets.sections(wetted, np.mean(ends) + np.ptp(ends) * MIDDLE_HALF)
    return max(depth_of_bottom(thickness(cut, _inset(z)).solid[::-1], z[::-1]) for cut in cuts)


def _own_facets(
    mesh: Floats, centreplane: Centreplane, room: float, ends: tuple[float, float], bow: str
) -> tuple[Floats, Centreplane, float]:
    """The hull's facets in its own frame, their centreplane, and any cross-deck's height."""
    length = ends[1] - ends[0]
    mesh = facets.without_repeats(mesh) - [np.mean(ends), centreplane.y, 0]
    port, starboard = lowest(mesh, Y), highest(mesh, Y)
    inside = (port > -room) & (starboard < room)
    bridging = mesh[~inside & (port < room) & (starboard > -room)]
    ceiling = float(bridging[:, :, Z].min(initial=math.inf)) / length
    turned = [-1 if bow == "+x" else 1, 1, 1]
    return mesh[inside] * turned / length, centreplane._replace(y=0.0), ceiling


def _skin_area(
    wetted: Floats, areas: Floats, lines: Lines, bow: str, transom: bool | None
) -> float:
    """The wetted area of the facets. A transom is dry, and so is a bulkhead inside the hull."""
    area = np.linalg.norm(areas, axis=1)
    faces = np.flatnonzero(areas[:, X] > (_DECLARED_FACE if transom else _FACE) * area)
    x, y, z = facets.centroids(wetted[faces]).T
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


def _sample(
    wetted: Floats, areas: Floats, ends: tuple[float, float], centreplane: Centreplane, notes: Notes
) -> tuple[Lines, bool]:
    """Half the total thickness on a grid, and whether water lies between the outermost sides."""
    x, z, cuts = _choose_grid(wetted, areas, ends, centreplane)
    breadths = np.array([thickness(cut, _inset(z), centreplane.is_symmetric) for cut in cuts])
    solid, water = breadths.transpose(1, 0, 2) / 2
    for edge in solid[0], solid[-1], solid[:, 0]:
        edge[edge < _SHARP * solid.max()] = 0.0
    for end in 0, -1:  # a flat counter ends wide, but with no depth
        if cuts[end][:, :, 1].min(initial=0) > _SHARP * z[0]:
            solid[end] = 0.0
    lines = _without_cracks(Lines(x, z + 0.0, solid))
    has_tunnels = _check_single_hull(lines, Lines(x, z, water), notes)
    _check_holes(lines, cuts, notes)
    check_body(lines, notes)
    return lines.trimmed(), has_tunnels


def _choose_grid(
    wetted: Floats, areas: Floats, ends: tuple[float, float], centreplane: Centreplane
) -> tuple[Floats, Floats, list[Floats]]:
    """Stations and levels that follow the shape, and the section at each station.

    `areas` are the facets' projected areas. The waterline's `ends` each get a station, and a
    possible transom gets more stations and levels.
    """
    (first, last), (keel, _) = bounds(wetted, X), bounds(wetted, Z)
    even = np.linspace(0, 1, 1025)
    crowded_at_ends = np.arccos(1 - 2 * even) / np.pi
    x = first + (last - first) * _grid_lines(wetted, X, areas[:, X], crowded_at_ends, _STATIONS)
    x = _with_added(x, np.array(ends), 2 * _INSET * (last - first))
    z = keel * (1 - _grid_lines(wetted, Z, areas[:, Z], even, _LEVELS))

    def cut_at(stations: Floats, inside: Floats) -> dict[float, Floats]:
        cuts = map(centreplane.both_sides, facets.sections(wetted, inside))
        return dict(zip(stations.tolist(), cuts, strict=True))

    cuts = cut_at(x, _inset(x))
    top = np.array([thickness(cut, _inset(z)[-1:]).solid for cut in cuts.values()]) / 2
    for inboard, outboard in blunt_ends(Lines(x, z[-1:], top)):
        girth = _round_girth(cuts[x[np.abs(x - inboard).argmin()]], keel)
        z = _with_added(z, girth, -_CLOSEST_LEVEL * keel)
        across, step = np.linspace(inboard, outboard, _TRANSOM_STATIONS, retstep=True)
        closest = max(abs(step), _CLOSEST_STATION * (last - first)) / 2
        finer = _with_added(x, across.clip(first, last), closest)
        added, x = np.setdiff1d(finer, x), finer
        cuts |= cut_at(added, added)
    return x, z, [cuts[station] for station in x.tolist()]


def _grid_lines(triangles: Floats, axis: int, facing: Floats, base: Floats, count: int) -> Floats:
    """About `count` positions from 0 to 1 along an axis, which crowd where the surface faces it.

    `facing` is each facet's area as seen along the axis, and `base` the cumulative share of the
    other lines at even steps. A flat bottom or a step gets a line on either side of it.
    """
    starts, stops = lowest(triangles, axis), highest(triangles, axis)
    low, scale = starts.min(), _BINS / (stops.max() - starts.min())
    first, last = (
        np.minimum(((ends - low) * scale).astype(int), _BINS - 1) for ends in (starts, stops)
    )
    rate = facing / (last - first + 1)
    change = np.bincount(first, rate, _BINS + 1) - np.bincount(last + 1, rate, _BINS + 1)
    area = np.append(0, np.cumsum(np.maximum(np.cumsum(change[:-1]), 0)))
    steps = np.linspace(0, 1, _BINS + 1)
    share = np.interp(steps, np.linspace(0, 1, len(base)), base)
    if area[-1] > 0:
        share = (1 - _FOLLOWING) * share + _FOLLOWING * area / area[-1]
    chosen = np.rint(np.interp(np.linspace(0, 1, count), share, steps) * _BINS).astype(int)
    jumps = np.flatnonzero(np.diff(share) > 1 / count)
    # A section exactly at a step shows the hull beyond the step, so another is added before it.
    is_on_line = np.isin(steps[jumps] * _BINS, (starts[starts == stops] - low) * scale)
    before = jumps[is_on_line & (jumps > 0) & (axis == X)] - 1
    return steps[np.unique(np.concatenate([chosen, before, jumps, jumps + 1]))]


def _round_girth(section: Floats, keel: float) -> Floats:
    """Levels at even steps along a section's girth, which resolve the appendage behind it."""
    z = keel * np.linspace(1, 0, 500) ** 2
    y = thickness(section, _inset(z)).solid / 2
    girth = np.append(0, np.cumsum(np.hypot(np.diff(y), np.diff(z) * (y[1:] > 0))))
    return np.interp(girth[-1] * np.linspace(0.01, 0.99, _TRANSOM_LEVELS), girth, z)


def _with_added(positions: Floats, more: Floats, closest: float) -> Floats:
    """Add each of `more` that is further than `closest` from all the positions so far."""
    for position in more:
        if np.abs(positions - position).min() > closest:
            positions = np.union1d(positions, [position])
    return positions


def _inset(positions: Floats) -> Floats:
    """Move the outermost positions just inside the mesh, so that a cut there meets it."""
    margin = _INSET * np.ptp(positions)
    return np.clip(positions, positions[0] + margin, positions[-1] - margin)


def _without_cracks(lines: Lines) -> Lines:
    """Fill in a single station or level that fell between two patches of the surface."""
    y = lines.y.copy()
    for at, values in (lines.x, y), (lines.z, y.T):
        before, here, after = values[:-2], values[1:-1], values[2:]
        share = ((at[1:-1] - at[:-2]) / (at[2:] - at[:-2]))[:, None]
        is_crack = (here == 0) & (np.minimum(before, after) > _ALIKE * np.maximum(before, after))
        here[is_crack] = (before + share * (after - before))[is_crack]
    return Lines(lines.x, lines.z, y)


def _check_holes(lines: Lines, cuts: list[Floats], notes: Notes) -> None:
    """Warn of a tunnel from side to side, and refuse a hole that has no walls.

    `cuts` are the mesh's sections at the stations.
    """
    missing = _gaps(lines)
    sizes = np.trapezoid(missing * 1.0, lines.z) / -lines.z[0]
    sizes[missing[:, -1]] += 1
    stations = np.flatnonzero(sizes > _HOLE_HEIGHT)
    for station in stations:
        levels = np.flatnonzero(missing[station])
        bottom, top = lines.z[np.clip([levels[0] - 1, levels[-1] + 1], 0, len(lines.z) - 1)]
        walls = facets.heights(cuts[station], np.array([_WIDE * lines.y.max() / 2]))
        if not ((bottom <= walls) & (walls <= top)).any():
            raise notes.error(
                f"the mesh has a hole right through the hull near x = {lines.x[station]:g}, "
                f"{abs(lines.z[levels].mean()):.3g} under the waterline; close it"
            )
    if len(stations):
        notes.doubt(
            "thruster-tunnel",
            f"a tunnel, as for a thruster, runs through the hull near x = "
            f"{lines.x[sizes.argmax()]:g}. It is left out of the volume, and makes its own waves",
            "close it in the mesh if the water flows past it",
        )


def _gaps(lines: Lines) -> NDArray[np.bool_]:
    """The empty offsets that have wide hull right ahead of them and right behind them.

    They must reach the surface, or border on hull above or below. Otherwise they are open water,
    as between a stern and its propeller.
    """
    missing = np.zeros(lines.y.shape, dtype=bool)
    for level, y in enumerate(lines.y.T):
        filled = np.flatnonzero(y)
        for gap in np.flatnonzero(np.diff(filled) > 1):
            ahead, behind = filled[gap : gap + 2]
            missing[ahead + 1 : behind, level] = min(y[ahead], y[behind]) > _WIDE * lines.y.max()
    is_hull = lines.y > _WIDE / 2 * lines.y.max()
    borders = (missing[:, 1:] & is_hull[:, :-1]) | (missing[:, :-1] & is_hull[:, 1:])
    return missing & (borders.any(axis=1) | missing[:, -1])[:, None]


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
    finding = "the hull has tunnels, or parts side by side, which are merged on the centreplane"
    notes.doubt("merged-parts", finding)
    return True
