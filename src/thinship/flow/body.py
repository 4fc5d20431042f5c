"""The part of a hull that is under water at a given sinkage and trim: its panels and transom."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from thinship.flow.panels import Panels
from thinship.hulls.lines import Skin
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.water.dispersion import Water

#: Points round each wetted half-section. The panels take fewer.
_POINTS = 49
#: Where a section is thinner than this share of its breadth, as at a skeg, it gets fewer points.
_THIN = 0.15
#: A stern narrower than this share of the beam is taken as sharp.
_NARROWEST_TRANSOM = 0.08
#: Within this share of its length from either end, a body's panels are half as long.
_ENDS = 0.07
#: A large model's Reynolds number. The regression for η depends on it only to the power 0.013.
_REYNOLDS = 1e5
#: Flow behind a step reattaches after about six times its height, which here is √(face's area).
_REATTACHMENT = 6
#: The slope of the buttocks is taken over this much of the hull's length, and is held below 1/2.
_SLOPE_BASE, _STEEPEST = 0.03, 0.5


class Attitude(NamedTuple):
    """The `sinkage` at midship, downwards, in hull lengths; and the `trim`, bow up, as a slope."""

    sinkage: float = 0.0
    trim: float = 0.0


@dataclass(frozen=True, eq=False)
class Body:
    """Wetted half-sections, `y[station, point]` and `z[station, point]`, from the keel upwards.

    z is measured from the still water, and y from the hull's centreplane, which lies `offset` from
    the track. A body off the track has a twin on the other side.
    """

    x: Floats
    y: Floats
    z: Floats
    offset: float

    @classmethod
    def of(cls, skin: Skin, attitude: Attitude, offset: float) -> "Body":
        """The wetted part of a skin. Trim is applied as a shear, which is right to first order."""
        z = skin.z - (attitude.sinkage + attitude.trim * skin.x)[:, None]
        at_surface = np.array([np.interp(0, *section) for section in zip(z, skin.y, strict=True)])
        y, z = np.where(z < 0, skin.y, at_surface[:, None] * (z[:, :1] < 0)), np.minimum(z, 0)
        wet = np.flatnonzero(y.any(axis=1))
        if len(wet) < 2:
            raise ThinshipError("a hull is lifted out of the water")
        kept = slice(max(wet[0] - 1, 0), wet[-1] + 2)
        y, z = _round_girths(y, z)
        # A section with no breadth is the stem or the stern post of the nearest one that has some.
        z = z[wet[np.abs(np.arange(len(z))[:, None] - wet).argmin(axis=1)]]
        y, z = y[kept], z[kept]
        if y[-1, -1] < _NARROWEST_TRANSOM * y[:, -1].max():
            y[-1] = 0.0
        return cls(skin.x[kept], y, z, offset)

    @property
    def count(self) -> int:
        return 2 if self.offset else 1

    @property
    def waterline(self) -> Floats:
        """The half-breadth of each section at the still surface."""
        return self.y[:, -1]

    @property
    def has_transom(self) -> bool:
        return bool(self.waterline[-1] > 0)

    @cached_property
    def waterline_ends(self) -> tuple[float, float]:
        afloat = np.flatnonzero(self.waterline > 1e-3 * self.waterline.max())
        first, last = np.clip([afloat[0] - 1, afloat[-1] + 1], 0, len(self.x) - 1)
        return float(self.x[first]), float(self.x[last])

    @property
    def buoyancy(self) -> Floats:
        """The volume, and its moment about midship."""
        areas = 2 * self.count * np.trapezoid(self.y, self.z)
        return np.array([np.trapezoid(areas * self.x**power, self.x) for power in range(2)])

    @property
    def stiffness(self) -> Floats:
        """How fast `buoyancy` grows with sinkage and trim: the moments of the waterplane."""
        moments = np.array([np.trapezoid(self.waterline * self.x**n, self.x) for n in range(3)])
        return 2 * self.count * moments[[[0, 1], [1, 2]]]

    def breadth_at(self, x: Floats) -> Floats:
        """The waterline's half-breadth, which behind a transom stays that of its edge."""
        return np.interp(x, self.x, self.waterline)

    def sections_at(self, x: Floats) -> tuple[Floats, Floats]:
        """y and z of the sections at any stations."""
        place = np.interp(x, self.x, np.arange(len(self.x)))
        ahead = np.minimum(place.astype(int), len(self.x) - 2)
        share = (place - ahead)[:, None]
        y, z = ((1 - share) * each[ahead] + share * each[ahead + 1] for each in (self.y, self.z))
        return y, z

    def panels(self, columns: Floats, round_girth: int) -> Panels:
        """The panels of the outer side, and of the inner side if the body is off the track.

        Their stations line up with the surface's `columns`.
        """
        stations = self._stations(columns)
        place = np.linspace(0, _POINTS - 1, round_girth + 1)
        y, z = (
            np.array([np.interp(place, range(_POINTS), row) for row in each])
            for each in self.sections_at(stations)
        )
        outer, inner = self._grid(stations, y, z)[:, ::-1], self._grid(stations, -y, z)
        panels = Panels.between(outer, inner) if self.offset else Panels.between(outer)
        # Cells in the centreplane carry nothing, and those of a body off the track would coincide.
        is_solid = (panels.corners[:, :, 1] != self.offset).any(axis=1) & (panels.areas > 1e-10)
        return Panels(panels.corners[is_solid])

    def _grid(self, x: Floats, y: Floats, z: Floats) -> Floats:
        return np.stack(np.broadcast_arrays(x[:, None], self.offset + y, z), axis=2)

    def _stations(self, columns: Floats) -> Floats:
        """The surface's columns, and more stations towards the ends, where sections change fast."""
        bow, stern, margin = self.x[0], self.x[-1], np.diff(columns).min() / 3
        edges = [bow, *columns[(columns > bow + margin) & (columns < stern - margin)], stern]
        stations = [bow]
        for start, stop in pairwise(edges):
            from_end = min(start - bow, stern - stop) / (stern - bow)
            pieces = 4 if from_end == 0 else 2 if from_end < _ENDS else 1
            pieces = max(pieces, math.ceil(25 * (stop - start) / (stern - bow)))  # a short hull
            stations += np.linspace(start, stop, pieces + 1)[1:].tolist()
        return np.array(stations)


def _round_girths(y: Floats, z: Floats) -> tuple[Floats, Floats]:
    """Space `_POINTS` round each section, passing over what has no breadth."""
    breadths = (y[:, 1:] + y[:, :-1]) / 2
    weight = np.minimum(breadths / (_THIN * y.max(axis=1, keepdims=True) + 1e-300), 1)
    steps = np.hypot(np.diff(y), np.diff(z) * weight)
    girths = np.pad(np.cumsum(steps, axis=1), ((0, 0), (1, 0)))
    shares = np.linspace(1e-9, 1 - 1e-9, _POINTS)
    y, z = (
        np.array([np.interp(shares * g[-1], g, row) for g, row in zip(girths, each, strict=True)])
        for each in (y, z)
    )
    y[y < 1e-8], z[z > -1e-8] = 0.0, 0.0
    return y, z


@dataclass(frozen=True, eq=False)
class TransomFlow:
    """The water behind the transom of a `body`, from wet to dry, where `gravity` is 1/F².

    The flow always leaves the edge along the buttocks. Above the flow lies dead water, whose level
    has fallen by a share η of the transom's draft. The dead water's weight holds open a hollow,
    which closes like a virtual appendage. As the speed rises the dead water drains, and once η = 1
    the hollow is a free surface. So one set of equations serves every speed.
    """

    body: Body
    gravity: float

    @property
    def x(self) -> float:
        return float(self.body.x[-1])

    @property
    def half_breadth(self) -> float:
        return float(self.body.waterline[-1])

    @cached_property
    def area(self) -> float:
        return max(2 * float(np.trapezoid(self.body.y[-1], self.body.z[-1])), 1e-12)

    @cached_property
    def draft(self) -> float:
        """The draft T, measured a little off the centreplane so that a skeg does not count."""
        return max(float(self._depths(self.x, np.array(0.15 * self.half_breadth))), 1e-9)

    @property
    def dryness(self) -> float:
        """η = 0.05 F_T^2.834 (B/T)^0.1352 Re^0.01338, with F_T = U/√(gT): Doctors' regression.

        It is not capped here, so above 1 the transom is dry with room to spare.
        """
        froude, aspect = (self.gravity * self.draft) ** -0.5, 2 * self.half_breadth / self.draft
        return 0.05 * froude**2.834 * aspect**0.1352 * _REYNOLDS**0.01338

    @property
    def drop(self) -> float:
        """How far the dead water lies under the still surface."""
        return self.dryness * self.draft

    @property
    def hollow_length(self) -> float:
        return _REATTACHMENT * math.sqrt(self.area)

    @property
    def drag(self) -> float:
        """The hydrostatic force that is missing from the face, over ½ρU²L²."""
        y, z = self.body.y[-1], self.body.z[-1]
        missing = 2 * np.trapezoid(y * np.minimum(-z, self.drop), z)
        return 2 * self.gravity * self.body.count * float(missing)

    def edge(self, y: Floats) -> tuple[Floats, Floats]:
        """The depth of the edge at each y, and the slope dz/dx of the buttock that ends there."""
        across = np.abs(y - self.body.offset)
        here, ahead = (self._depths(x, across) for x in (self.x, self.x - _SLOPE_BASE))
        return here, np.clip((ahead - here) / _SLOPE_BASE, -_STEEPEST, _STEEPEST)

    def dead_water(self, x: Floats, y: Floats) -> Floats:
        """The water's thickness [x, y]: a cubic that starts along the buttock and ends flat."""
        depth, slope = self.edge(y)
        wet = np.maximum(1 - self.drop / np.maximum(depth, 1e-9), 0)
        length = max(self.hollow_length, 3 * (x[1] - x[0]))
        share = np.minimum((x[:, None] - self.x) / length, 1)
        closing = (1 - share) ** 2 * (depth * (1 + 2 * share) - slope * length * share)
        return wet * np.maximum(closing, 0)

    def settled(self, points: Floats, pressure: Floats) -> Floats:
        """The hull's pressure coefficients at `points`, brought to the dead water's at the edge.

        The surface's condition is imposed on z = 0, above the edge, so the solution makes only part
        of that fall. The rest is local, and is spread over the transom's mean depth.
        """
        ahead = self.x - points[:, 0]
        last = np.flatnonzero(ahead < 1.5 * ahead.min())
        wanted = -2 * self.gravity * np.minimum(-points[last, 2], self.drop)
        # Each point takes the shortfall of the panel that ends its own buttock.
        apart = np.linalg.norm(points[:, None, 1:] - points[last, 1:], axis=2)
        shortfall = (wanted - pressure[last])[apart.argmin(axis=1)]
        return pressure + shortfall * np.exp(-ahead * 2 * self.half_breadth / self.area)

    def _depths(self, x: float, across: Floats) -> Floats:
        (y,), (z,) = self.body.sections_at(np.array([x]))
        return -np.interp(across, np.maximum.accumulate(y), z)


def transoms(bodies: Sequence[Body], water: Water) -> list[TransomFlow]:
    """The flow behind each of the bodies that has a transom."""
    return [TransomFlow(body, water.gravity) for body in bodies if body.has_transom]
