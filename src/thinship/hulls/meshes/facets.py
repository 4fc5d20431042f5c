"""Plain geometry on a mesh: measuring its facets, clipping them, and cutting sections through them.

A mesh is an array of triangles, of shape (facets, 3 corners, 3 coordinates). Nothing here depends
on the winding of the facets, or on their sharing edges.
"""

from typing import NamedTuple

import numpy as np

from thinship.support.arrays import Floats

X, Y, Z = 0, 1, 2

_PROBES = np.array([1, 3, 5, 7]) / 8  # where a stretch between two crossings is tested


class Centreplane(NamedTuple):
    """The plane's y, whether the mesh holds only one side, and whether the sides are alike."""

    y: float
    is_half: bool
    is_symmetric: bool = True

    def both_sides(self, section: Floats) -> Floats:
        """A section about this plane, with its mirror image if the mesh is half a hull."""
        return np.concatenate([section, section * [-1, 1]]) if self.is_half else section


def lowest(triangles: Floats, axis: int) -> Floats:
    """Each facet's least coordinate. This is several times faster than `min(axis=1)`."""
    a, b, c = triangles[:, :, axis].T
    return np.minimum(np.minimum(a, b), c)


def highest(triangles: Floats, axis: int) -> Floats:
    a, b, c = triangles[:, :, axis].T
    return np.maximum(np.maximum(a, b), c)


def bounds(triangles: Floats, axis: int) -> tuple[float, float]:
    values = triangles[:, :, axis]
    return float(values.min()), float(values.max())


def enclosed_volume(triangles: Floats) -> float:
    """The volume between the facets and the plane y = 0."""
    return float(projected_areas(triangles)[:, Y] @ np.abs(centroids(triangles)[:, Y]))


def centroids(triangles: Floats) -> Floats:
    return (triangles[:, 0] + triangles[:, 1] + triangles[:, 2]) / 3


def projected_areas(triangles: Floats) -> Floats:
    """Each facet's area as seen along x, y and z. Winding does not matter."""
    first = triangles[:, 0]
    return np.abs(np.cross(triangles[:, 1] - first, triangles[:, 2] - first)) / 2


def without_repeats(triangles: Floats) -> Floats:
    """Keep one of the facets that have the same corners, in whatever order."""
    # Each corner's bits are mixed into one integer, and a facet's key is the sum of its three.
    bits = np.ascontiguousarray(triangles + 0.0).view(np.uint64)  # adding 0 turns −0 into 0
    key = np.zeros(bits.shape[:2], dtype=np.uint64)
    for axis in X, Y, Z:
        key ^= bits[:, :, axis]
        for _ in range(2):
            key ^= key >> np.uint64(32)
            key *= np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio
    _, kept = np.unique(key[:, 0] + key[:, 1] + key[:, 2], return_index=True)
    return triangles if len(kept) == len(triangles) else triangles[np.sort(kept)]


def _cut(triangles: Floats, axis: int, at: float) -> tuple[Floats, Floats, Floats]:
    """Cut facets that have corners on both sides of a plane. A corner on it counts as below.

    Return their corners, starting with the one that is alone on its side, and the two points where
    the edges from that corner meet the plane.
    """
    above = triangles[:, :, axis] > at
    alone = (above == (above.sum(axis=1) == 1)[:, None]).argmax(axis=1)
    corners = triangles[np.arange(len(triangles))[:, None], (alone[:, None] + np.arange(3)) % 3]
    tip, others = corners[:, :1], corners[:, 1:]
    share = (at - tip[:, :, axis]) / (others[:, :, axis] - tip[:, :, axis])
    points = tip + share[:, :, None] * (others - tip)
    points[:, :, axis] = at
    return corners, points[:, 0], points[:, 1]


def clip_below(triangles: Floats) -> Floats:
    """The parts of the facets that lie under z = 0. A lid in that plane is dropped."""
    under, over = lowest(triangles, Z) < 0, highest(triangles, Z) > 0
    corners, left, right = _cut(triangles[under & over], Z, 0.0)
    tip, second, third = corners.transpose(1, 0, 2)
    tip_is_wet = tip[:, Z] <= 0
    return np.concatenate(
        [
            triangles[under & ~over],
            np.stack([tip, left, right], axis=1)[tip_is_wet],
            np.stack([left, second, third], axis=1)[~tip_is_wet],
            np.stack([left, third, right], axis=1)[~tip_is_wet],
        ]
    )


def sections(triangles: Floats, stations: Floats) -> list[Floats]:
    """At each station, the mesh's cut as segments of shape (segments, 2 ends, [y, z])."""
    starts, stops = lowest(triangles, X), highest(triangles, X)
    found = []
    for x in stations:
        _, left, right = _cut(triangles[np.flatnonzero((starts <= x) & (x < stops))], X, x)
        found.append(np.stack([left, right], axis=1)[:, :, [Y, Z]])
    return found


def crossings(section: Floats, levels: Floats) -> Floats:
    """The y at which each level crosses a section: one rising row a level, padded with NaN."""
    y, z = section[:, :, 0], section[:, :, 1]
    level, segment = np.nonzero((z[:, 0] > levels[:, None]) != (z[:, 1] > levels[:, None]))
    (start, stop), (first, last) = z[segment].T, y[segment].T
    rank = np.arange(len(level)) - np.searchsorted(level, level)
    found = np.full((len(levels), max(rank.max(initial=0) + 1, 2)), np.nan)
    found[level, rank] = first + (levels[level] - start) / (stop - start) * (last - first)
    return np.sort(found, axis=1)


def heights(section: Floats, buttocks: Floats) -> Floats:
    """The z at which an upright line at each y crosses a section, in rows like `crossings`."""
    return crossings(section[:, :, ::-1], buttocks)


class Thickness(NamedTuple):
    """At each level of a section, the breadths of hull and of water between its outermost sides."""

    solid: Floats
    water: Floats


def thickness(section: Floats, levels: Floats, is_symmetric: bool = True) -> Thickness:
    """Measure a section whose centreplane is y = 0.

    A level that crosses two sides has hull between them. Where it crosses more, each stretch is
    hull if some of the section lies beneath it, and is otherwise water, as in a tunnel. So inner
    skins and overlapping parts add nothing. A lone side is mirrored if the hull `is_symmetric`.
    """
    y = crossings(section, levels)
    counts = np.isfinite(y).sum(axis=1)
    widths = np.nan_to_num(np.diff(y, axis=1))
    level, stretch = np.nonzero((widths > 0) & (counts > 2)[:, None])
    water = np.zeros(len(levels))
    if len(level):
        probes = y[level, stretch, None] + widths[level, stretch, None] * _PROBES
        floor = heights(section, probes.ravel())[:, 0]
        covered = (floor.reshape(probes.shape) <= levels[level, None]).mean(axis=1) > 0.5
        water += np.bincount(level, widths[level, stretch] * ~covered, len(levels))
    solid = np.where(counts == 1, 2 * np.abs(y[:, 0]) * is_symmetric, widths.sum(axis=1) - water)
    return Thickness(np.maximum(solid, 0), water)
