"""The grid on which a mesh is sampled, and the gaps that sampling finds in it.

Stations and levels crowd where the shape changes fastest. A gap may be a crack between two patches,
which is filled; a tunnel, which is warned of; or a hole, which is refused.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thinship.hulls.lines import Lines
from thinship.hulls.meshes.facets import X, Z, bounds, heights, highest, lowest, sections, thickness
from thinship.hulls.transom import blunt_ends
from thinship.support.arrays import Floats
from thinship.support.notices import Notes

_STATIONS, _LEVELS = 201, 51

_TRANSOM_STATIONS, _TRANSOM_LEVELS = 20, 20  # more of each, at most
_INSET = 1e-6  # the outermost samples lie this share of the extent inside the mesh
_CLOSEST = 2e-4, 1e-3  # an added station and an added level to another, over the extent

_BINS = 4096  # grid lines are chosen from this many even steps

_FOLLOWING = 0.3  # the share of the grid lines that go where the offsets change fastest

_ALIKE = 0.5  # the least ratio of the offsets on the two sides of a crack
_WIDE = 0.2  # over the beam: no hull goes from this to nothing and back, unless it has a hole
_HOLE_HEIGHT = 0.02  # over the draft


class SamplingGrid(NamedTuple):
    """`cuts` are the sections at the stations `x`, with both sides."""

    x: Floats
    z: Floats
    cuts: list[Floats]


def choose_grid(
    wetted: Floats, areas: Floats, ends: tuple[float, float], is_half: bool
) -> SamplingGrid:
    """Stations and levels that follow the shape, with more of both around a possible transom.

    `areas` are the facets' projected areas, and `ends` the waterline's, which each get a station.
    """
    (first, last), (keel, _) = bounds(wetted, X), bounds(wetted, Z)
    even = np.linspace(0, 1, 1025)
    crowded_at_ends = np.arccos(1 - 2 * even) / np.pi
    x = first + (last - first) * _grid_lines(wetted, X, areas[:, X], crowded_at_ends, _STATIONS)
    x = _with_added(x, np.array(ends), 2 * _INSET * (last - first))
    z = keel * (1 - _grid_lines(wetted, Z, areas[:, Z], even, _LEVELS))

    def cut_at(stations: Floats, inside: Floats) -> dict[float, Floats]:
        cuts = sections(wetted, inside)
        if is_half:
            cuts = [np.concatenate([cut, cut * [-1, 1]]) for cut in cuts]
        return dict(zip(stations.tolist(), cuts, strict=True))

    cuts = cut_at(x, inset(x))
    top = np.array([thickness(cut, inset(z)[-1:]).solid for cut in cuts.values()]) / 2
    for inboard, outboard in blunt_ends(Lines(x, z[-1:], top)):
        z = _with_added(
            z, _round_girth(cuts[x[np.abs(x - inboard).argmin()]], keel), -_CLOSEST[1] * keel
        )
        across, step = np.linspace(inboard, outboard, _TRANSOM_STATIONS, retstep=True)
        finer = _with_added(
            x, across.clip(first, last), max(abs(step), _CLOSEST[0] * (last - first)) / 2
        )
        added, x = np.setdiff1d(finer, x), finer
        cuts |= cut_at(added, added)
    return SamplingGrid(x, z, [cuts[station] for station in x.tolist()])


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
    # A cut right through a step across the ship shows what lies beyond it, so one more goes before.
    is_on_line = np.isin(steps[jumps] * _BINS, (starts[starts == stops] - low) * scale)
    before = jumps[is_on_line & (jumps > 0) & (axis == X)] - 1
    return steps[np.unique(np.concatenate([chosen, before, jumps, jumps + 1]))]


def _round_girth(section: Floats, keel: float) -> Floats:
    """Levels at even steps along a section's girth, which resolve the appendage behind it."""
    z = keel * np.linspace(1, 0, 500) ** 2
    y = thickness(section, inset(z)).solid / 2
    girth = np.append(0, np.cumsum(np.hypot(np.diff(y), np.diff(z) * (y[1:] > 0))))
    return np.interp(girth[-1] * np.linspace(0.01, 0.99, _TRANSOM_LEVELS), girth, z)


def _with_added(positions: Floats, more: Floats, closest: float) -> Floats:
    """Add each of `more` that is further than `closest` from all the positions so far."""
    for position in more:
        if np.abs(positions - position).min() > closest:
            positions = np.union1d(positions, [position])
    return positions


def inset(positions: Floats) -> Floats:
    """Move the outermost positions just inside the mesh, so that a cut there meets it."""
    margin = _INSET * np.ptp(positions)
    return np.clip(positions, positions[0] + margin, positions[-1] - margin)


def without_cracks(lines: Lines) -> Lines:
    """Fill in a single station or level that fell between two patches of the surface."""
    y = lines.y.copy()
    for at, values in (lines.x, y), (lines.z, y.T):
        before, here, after = values[:-2], values[1:-1], values[2:]
        share = ((at[1:-1] - at[:-2]) / (at[2:] - at[:-2]))[:, None]
        is_crack = (here == 0) & (np.minimum(before, after) > _ALIKE * np.maximum(before, after))
        here[is_crack] = (before + share * (after - before))[is_crack]
    return Lines(lines.x, lines.z, y)


def check_holes(lines: Lines, cuts: list[Floats], notes: Notes) -> None:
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
        walls = heights(cuts[station], np.array([_WIDE * lines.y.max() / 2]))
        if not ((bottom <= walls) & (walls <= top)).any():
            raise notes.error(
                f"the mesh has a hole right through the hull near x = {lines.x[station]:g}, "
                f"{abs(lines.z[levels].mean()):.3g} under the waterline; close it"
            )
    if len(stations):
        notes.doubt(
            f"a tunnel, as for a thruster, runs through the hull near x = "
            f"{lines.x[sizes.argmax()]:g}; it is left out of the volume and makes waves of its "
            "own, so close it in the mesh if the water flows past it"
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
