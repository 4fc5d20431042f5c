"""A hull's lines: half-breadths on a grid, and the body plan of the solid hull.

Thin-ship theory needs only the `Lines` under the still waterline. A panel method needs the `Skin`,
which is the real surface with its topsides, and cuts it again as the hull sinks and trims.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from thinship.hulls.base import Hull
from thinship.hulls.meshes import facets
from thinship.hulls.meshes.facets import Centreplane, X, Y, Z
from thinship.support.arrays import Floats

#: A jump in the offsets is drawn as a slope of this width, as a share of the hull's extent.
STEP = 1e-5

#: The number of points in each section of a skin, and the number of its sections.
_POINTS, _STATIONS = 160, 201
#: A mesh's topsides are kept to this height over its length. No hull sinks further.
_KEPT_HEIGHT = 0.1
#: Where the topsides end, each section goes on along its tangent, but leans out by 45° at most.
_MOST_FLARE = 1.0
#: How far the sides and the overhangs are continued, in hull lengths.
_ADDED_HEIGHT, _ADDED_OVERHANG = 0.3, 0.25
#: The slope of the keel at an end is taken over this much of the hull's length.
_SLOPE_BASE = 0.04


@dataclass(frozen=True, eq=False)
class Lines:
    """`y[i, j]` is the half-breadth at the rising `x[i]` and `z[j]`, and is linear between."""

    x: Floats
    z: Floats
    y: Floats

    def below(self, waterline: float) -> "Lines":
        """The part under z = waterline, with z measured from there."""
        kept = int(np.searchsorted(self.z, waterline - 1e-9 * np.ptp(self.z)))
        top = np.array([np.interp(waterline, self.z, section) for section in self.y])
        z = np.append(self.z[:kept] - waterline, 0.0)
        return Lines(self.x, z, np.column_stack([self.y[:, :kept], top]))

    def trimmed(self) -> "Lines":
        """Without the empty stations and levels beyond those that close the shape."""
        along, up = _support(self.y.any(axis=1)), slice(_support(self.y.any(axis=0)).start, None)
        return Lines(self.x[along], self.z[up], self.y[along, up])

    def turned(self) -> "Lines":
        """End for end."""
        return Lines(-self.x[::-1], self.z, self.y[::-1])

    def scaled(self, origin: float, unit: float) -> "Lines":
        """With x measured from `origin`, and every length in units of `unit`."""
        return Lines((self.x - origin) / unit, self.z / unit, self.y / unit)

    def closed_at_bow(self) -> "Lines":
        """With a flat face at the first station turned into a very short wedge."""
        if not self.y[0].any():
            return self
        step = min(STEP * np.ptp(self.x), (self.x[1] - self.x[0]) / 2)
        x = np.insert(self.x, 1, self.x[0] + step)
        return Lines(x, self.z, np.insert(self.y, 0, 0.0, axis=0))

    def waterline_ends(self) -> tuple[float, float]:
        """The first and the last x of the top level."""
        wetted = self.x[_support(self.y[:, -1] > 0)]
        return float(wetted[0]), float(wetted[-1])

    def volume(self) -> float:
        return 2 * float(np.trapezoid(np.trapezoid(self.y, self.z), self.x))

    def wetted_area(self) -> float:
        """Both sides and the flat of the bottom. A face at the last station is dry."""
        y, dx, dz = self.y, np.diff(self.x)[:, None], np.diff(self.z)
        cell = y[:-1, :-1], y[1:, :-1], y[1:, 1:], y[:-1, 1:]  # its corners, in order round it

        def triangle(corner: Floats, along: Floats, above: Floats) -> Floats:
            slopes = np.hypot((along - corner) / dx, (above - corner) / dz)
            return np.where(corner + along + above > 0, dx * dz * np.hypot(1, slopes) / 2, 0)

        a, b, c, d = cell
        # Along a raked stem, the smaller of the two ways to halve a cell follows the profile.
        side = np.minimum(
            triangle(a, b, d) + triangle(c, d, b), triangle(b, a, c) + triangle(d, c, a)
        )
        return 2 * float(side.sum() + np.trapezoid(y[:, 0], self.x))


def _support(filled: ArrayLike) -> slice:
    """From the last empty entry before the filled ones to the first after them."""
    found = np.flatnonzero(filled)
    return slice(max(found[0] - 1, 0), found[-1] + 2)


@dataclass(frozen=True, eq=False)
class Skin:
    """Half-sections from the keel upwards, `y[station, point]` and `z[station, point]`.

    The stations `x` rise. If the last section has any breadth, the hull ends there in a transom.
    A skin `has_ends` if it is known to show the whole of the bow and the stern. A table may not,
    since offsets often stop where the waterline does.
    """

    x: Floats
    y: Floats
    z: Floats
    has_ends: bool = False

    @classmethod
    def of_lines(cls, lines: Lines) -> "Skin":
        """The sections of a table of offsets."""
        return cls._of_sections(lines.x, [(y, _with_keel(y, lines.z)) for y in lines.y])

    @classmethod
    def of_facets(cls, triangles: Floats, centreplane: Centreplane, reach: float) -> "Skin":
        """The sections of the facets that lie within `reach` of a centreplane."""
        triangles = triangles - [0, centreplane.y, 0]
        top = _KEPT_HEIGHT * np.ptp(triangles[:, :, X])
        near = np.abs(triangles[:, :, Y]).max(axis=1) < reach
        triangles = triangles[near & (facets.lowest(triangles, Z) < top)]
        triangles = facets.without_repeats(triangles)
        first, last = facets.bounds(triangles, X)
        x = _stations(first, last)
        inside = np.clip(x, first + 1e-6 * (last - first), last - 1e-6 * (last - first))
        sections = []
        for cut in facets.sections(triangles, inside):
            sections.append(
                _half_section(centreplane.both_sides(cut), top, centreplane.is_symmetric)
            )
        # A station that falls in a crack between two patches has lost much of its section.
        areas = np.array([np.trapezoid(y, z) for y, z in sections])
        whole = np.r_[True, areas[1:-1] >= 0.8 * np.minimum(areas[:-2], areas[2:]), True]
        skin = cls._of_sections(x[whole], [sections[i] for i in np.flatnonzero(whole)])
        return replace(skin, has_ends=skin.has_topsides)

    @classmethod
    def _of_sections(cls, x: Floats, sections: Sequence[tuple[Floats, Floats]]) -> "Skin":
        """Give each section, as half-breadths at rising levels, the same number of points."""
        y, z = np.zeros((2, len(x), _POINTS))
        for station, (breadths, levels) in enumerate(sections):
            keel = max(int(np.argmax(breadths > 0)) - 1, 0)
            breadths, levels = np.append(0, breadths[keel:]), np.append(levels[keel], levels[keel:])
            girth = np.append(0, np.cumsum(np.hypot(np.diff(breadths), np.diff(levels))))
            along = np.linspace(0, girth[-1], _POINTS)
            y[station], z[station] = (np.interp(along, girth, each) for each in (breadths, levels))
        return cls(x, y, z)

    @property
    def has_topsides(self) -> bool:
        """Whether most of the sections go on above the still waterline."""
        return bool(np.median(self.z[self.y.any(axis=1), -1]) > -0.01 * self.z.min())

    def scaled(self, origin: float, unit: float) -> "Skin":
        """With x measured from `origin`, and every length in units of `unit`."""
        return replace(self, x=(self.x - origin) / unit, y=self.y / unit, z=self.z / unit)

    def turned(self) -> "Skin":
        """End for end."""
        return replace(self, x=-self.x[::-1], y=self.y[::-1], z=self.z[::-1])

    def closed_at_bow(self) -> "Skin":
        """With a section of no breadth just ahead of the first."""
        x = np.append(self.x[0] - STEP * np.ptp(self.x), self.x)
        y, z = np.vstack([0 * self.y[0], self.y]), np.vstack([self.z[0], self.z])
        return replace(self, x=x, y=y, z=z)

    def ending_at(self, edge: float) -> "Skin":
        """Cut off at a transom's edge, where the last section ahead of the edge is used."""
        kept = int(np.searchsorted(self.x, edge + 1e-9))
        return replace(
            self, x=np.append(self.x[: kept - 1], edge), y=self.y[:kept], z=self.z[:kept]
        )

    def continued(self) -> tuple["Skin", list[str]]:
        """Add the topsides and overhangs that the hull needs to sink, and say what was added."""
        skin, notes = self._with_higher_sides(), []
        if not self.has_topsides:
            notes.append(
                "the hull has no topsides, so each section is continued upwards along its tangent, "
                "with a flare of 45° at most"
            )
        for end in "stern", "bow":
            if not self.has_ends and (longer := skin._with_overhang()):
                skin = longer
                notes.append(
                    f"the offsets stop where the {end} leaves the water, so its last section is "
                    "continued along the slope of the keel, as an overhang"
                )
            skin = skin.turned()
        return skin.closed_at_bow(), notes

    def _with_higher_sides(self) -> "Skin":
        rise, spread = (each[:, -1] - each[:, -4] for each in (self.z, self.y))
        flare = np.clip(spread / np.maximum(rise, 1e-12), 0, _MOST_FLARE) * (self.y[:, -1] > 0)
        y = np.column_stack([self.y, self.y[:, -1] + flare * _ADDED_HEIGHT])
        return replace(self, y=y, z=np.column_stack([self.z, self.z[:, -1] + _ADDED_HEIGHT]))

    def _with_overhang(self) -> "Skin | None":
        """Continued aft, if the keel rises to the surface at the last station by under 45°."""
        solid = np.flatnonzero(self.y.any(axis=1))
        x, keel, last = self.x[solid], self.z[solid, 0], solid[-1]
        slope = (keel[-1] - np.interp(x[-1] - _SLOPE_BASE, x, keel)) / _SLOPE_BASE
        depth_at_end = -keel[-1] - slope * (0.5 - x[-1])
        if not 0 < slope < 1 or x[-1] > 0.501 or depth_at_end > -0.05 * keel.min():
            return None
        further = np.linspace(0, _ADDED_OVERHANG, 51)[1:, None]
        return Skin(
            np.append(self.x[: last + 1], x[-1] + further),
            np.vstack([self.y[: last + 1], self.y[last] + 0 * further]),
            np.vstack([self.z[: last + 1], self.z[last] + slope * further]),
        )


def skin_of(hull: Hull) -> Skin:
    """The hull's own skin if it was read with one, and otherwise that of its half-breadths."""
    if (skin := getattr(hull, "skin", None)) is not None:
        return skin
    x, z = _stations(hull.ends[0], hull.stern), -hull.draft * np.linspace(1, 0, _POINTS // 2)
    return Skin.of_lines(Lines(x, z, hull.half_breadth(x[:, None], z)))


def _stations(first: float, last: float) -> Floats:
    """Stations that lie three times as close together at the ends as amidships."""
    even = np.linspace(0, 1, _STATIONS)
    return first + (last - first) * (even - np.sin(2 * np.pi * even) / (4 * np.pi))


def _with_keel(y: Floats, levels: Floats) -> Floats:
    """The levels, with the last empty one raised to where the section's tangent meets y = 0.

    Otherwise a keel that rises between the levels of a table would do so in steps.
    """
    first, levels = int(np.argmax(y > 0)), levels.copy()
    if 0 < first < len(y) - 1 and y[first + 1] > y[first]:
        below = y[first] * (levels[first + 1] - levels[first]) / (y[first + 1] - y[first])
        levels[first - 1] = max(levels[first - 1], levels[first] - below)
    return levels


def _half_section(cut: Floats, top: float, is_symmetric: bool) -> tuple[Floats, Floats]:
    """Half the thickness of a mesh's section, at the levels of its own corners."""
    corners = np.unique(np.minimum(cut[:, :, 1], top))
    if len(corners) < 2:
        return np.zeros(2), np.array([0.0, top])
    levels = np.union1d(corners[:: 1 + len(corners) // _POINTS], corners[-1:])
    # The thickness jumps at a flat bottom or deck, so it is taken on both sides of each level.
    margin = 1e-5 * np.ptp(levels)
    levels = np.sort(np.append(levels[1:] - margin, levels[:-1] + margin))
    y = facets.thickness(cut, levels, is_symmetric).solid / 2
    # A level that passes through a crack between two patches is far thinner than its neighbours.
    beside = np.minimum(np.r_[0, y[:-1]], np.r_[y[1:], 0])
    beside = np.maximum(beside, np.minimum(np.r_[0, 0, y[:-2]], np.r_[y[2:], 0, 0]))
    whole = y >= beside / 4
    return y[whole], levels[whole]
