"""One patch of the free surface's grid: its raised panels, and derivatives along the flow.

As in Raven's method the sources lie above the water, where their field is smooth on z = 0. The
derivatives lean upwind, which is what keeps the waves astern.

The water behind a transom, from wet to dry.

The flow always leaves the edge along the buttocks. Above it lies dead water, whose level has
fallen by a share η of the transom's draft. Its weight presses on the flow, and holds open a hollow
that closes like a virtual appendage. As the speed rises the dead water drains, and once η = 1 the
hollow is a free surface. So one set of equations serves every speed, with no jump.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from thinship.flow.body import Body
from thinship.support.arrays import Floats

#: The regression for η depends on the Reynolds number to the power 0.013. This is a large model's.
_REYNOLDS = 1e5
#: Flow behind a step reattaches after about six times its height, which here is √(face's area).
_REATTACHMENT = 6
#: The slope of the buttocks is taken over this much of the hull's length, and is held below 1/2.
_SLOPE_BASE, _STEEPEST = 0.03, 0.5


@dataclass(frozen=True, eq=False)
class TransomFlow:
    """The last section of a `body`, in water of a `gravity` g = 1/F²."""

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
        """T, a little off the centreplane, so that a skeg does not count."""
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
        """Its thickness on a grid [x, y]: a cubic that starts along the buttock and ends flat."""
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


#: Weights by their offset from the point. Along the grid they are of fifth order, so that a wave
#: of 12 panels loses under 1% of its height in a wavelength. The others are of lower order.
_ALONG = {-3: -2 / 60, -2: 15 / 60, -1: -1.0, 0: 20 / 60, 1: 30 / 60, 2: -3 / 60}
_ACROSS = {-2: 1 / 6, -1: -1.0, 0: 3 / 6, 1: 2 / 6}
_FROM_EDGE = {-3: -1 / 6, -2: 1.0, -1: -15 / 6, 0: 10 / 6}
_AT_OUTFLOW = {-2: 0.5, -1: -2.0, 0: 1.5}
#: The most points ahead of the grid that any of them takes.
_GHOSTS = 3
#: A collocation point lies this share of the way along its cell.
_COLLOCATION = 0.25
#: A panel is raised by √(its area), but at most by this many times its shorter side.
_HIGHEST = 1.5


@dataclass(frozen=True, eq=False)
class SurfacePatch:
    """Cells between the columns `x` and the `lines`, which give y[i, j] at any x[i].

    It may start from a `transom`.
    """

    x: Floats
    lines: Callable[[Floats], Floats]
    transom: TransomFlow | None = None

    @cached_property
    def y(self) -> Floats:
        return self.lines(self.x)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.x) - 1, self.y.shape[1] - 1

    @cached_property
    def corners(self) -> Floats:
        """Of the raised panels, [i, j, axis]."""
        along, across = np.gradient(self.x)[:, None], np.gradient(self.y, axis=1)
        height = np.minimum(np.sqrt(along * across), _HIGHEST * np.minimum(along, across))
        return np.stack(np.broadcast_arrays(self.x[:, None], self.y, height), axis=2)

    @cached_property
    def points(self) -> Floats:
        """Where the surface's conditions are imposed, on z = 0, [i, j, axis].

        They follow the lines and not the cells' straight sides, which cut into a blunt end.
        """
        x = self.x[:-1] + _COLLOCATION * np.diff(self.x)
        y = self.lines(x)
        return np.stack(np.broadcast_arrays(x[:, None], (y[:, 1:] + y[:, :-1]) / 2, 0.0), axis=2)

    @cached_property
    def dead_water(self) -> Floats:
        """The thickness of the water that lies on the flow behind a wet transom."""
        if not self.transom:
            return np.zeros(self.shape)
        return self.transom.dead_water(self.points[:, 0, 0], self.points[0, :, 1])

    def gradient(self, values: Floats) -> Floats:
        """Of a smooth field at the points, by central differences: [point, x or y]."""
        x, y, values = self.points[:, :, 0], self.points[:, :, 1], values.reshape(self.shape)
        across = np.gradient(values, axis=1) / np.gradient(y, axis=1)
        along = np.gradient(values, axis=0) - across * np.gradient(y, axis=0)
        return np.column_stack([(along / np.gradient(x, axis=0)).ravel(), across.ravel()])

    def convection(self, velocity: Floats) -> tuple[sparse.csr_array, Floats]:
        """u ∂ζ/∂x + v ∂ζ/∂y at the points, as a matrix times ζ plus a known part.

        Ahead of the grid ζ is level, or else follows the buttocks that end at the transom.
        """
        (columns, strips), x, y = self.shape, self.points[:, 0, 0], self.points[:, :, 1]
        along = self._along()
        ahead = x[0] + (x[1] - x[0]) * np.arange(-_GHOSTS, 0)
        # How many columns, and how many strips, the flow crosses in unit time.
        forwards = velocity[:, 0].reshape(self.shape) / (along @ np.append(ahead, x))[:, None]
        drift = forwards * (along @ np.pad(y, ((_GHOSTS, 0), (0, 0)), "edge"))
        sideways = (velocity[:, 1].reshape(self.shape) - drift) / np.gradient(y, axis=1)

        ghosts, inside = along[:, :_GHOSTS], along[:, _GHOSTS:]
        known = np.zeros(self.shape)
        if self.transom:
            depth, slope = self.transom.edge(y[0])
            known = forwards * (ghosts @ (slope * (ahead - self.transom.x)[:, None] - depth))
        else:
            inside[:, 0] += ghosts.sum(axis=1)
        outwards = _across(strips)
        terms = (
            (forwards, sparse.kron(inside, sparse.eye_array(strips), "csr")),
            (np.maximum(sideways, 0), sparse.kron(sparse.eye_array(columns), outwards, "csr")),
            (
                -np.minimum(sideways, 0),
                sparse.kron(sparse.eye_array(columns), outwards[::-1, ::-1], "csr"),
            ),
        )
        matrix = sum(sparse.diags_array(speed.ravel()) @ each for speed, each in terms)
        return sparse.csr_array(matrix), known.ravel()

    def _along(self) -> Floats:
        """The derivative by the column's number, of the ghosts and then the points."""
        columns = self.shape[0]
        matrix = np.zeros((columns, _GHOSTS + columns))
        for i in range(columns):
            weights = _FROM_EDGE if self.transom and i < 2 else _ALONG
            for offset, weight in (weights if i + 2 < columns else _AT_OUTFLOW).items():
                matrix[i, _GHOSTS + i + offset] = weight
        return matrix


def _across(strips: int) -> Floats:
    """The derivative by the strip's number, for a flow away from the track.

    ζ is level beyond the first strip. Where the flow comes out from under an overhang, a one-sided
    difference would lean downwind there, and the solution would not converge.
    """
    matrix, rows = np.zeros((strips, strips)), np.arange(strips)
    for offset, weight in _ACROSS.items():
        matrix[rows, np.clip(rows + offset, 0, strips - 1)] += weight
    return matrix
