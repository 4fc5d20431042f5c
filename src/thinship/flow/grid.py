"""The free surface's grid: its spacing, its fit round the hulls, and derivatives along the flow.

As in Raven's method, the sources lie above the water, so that their field is smooth on z = 0. The
derivatives lean upwind, which keeps the waves astern.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.special import ndtr

from thinship.flow.body import Body, TransomFlow, transoms
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.water.dispersion import Water

# The sizes at a fineness of 1, in hull lengths.
_PANELS_PER_WAVELENGTH, _STRIPS_PER_WAVELENGTH = 16, 9
_SHORTEST_STEP, _LONGEST_BY_HULL = 0.013, 0.025
#: The longest cell astern, over F. It resolves a fast ship's steep waves, whose length grows as F.
_LONGEST_IN_WAKE = 0.045
#: The width of the strip beside a hull, its growth with distance, and a width that it may reach.
_FIRST_STRIP, _WIDENING, _WIDE_STRIP = 0.011, 0.07, 0.025
_PANELS_ROUND_GIRTH = 12
#: Beyond the waves, each cell is this much larger than the last, and soon too large to hold any.
_STRETCH = 1.45
#: Near the critical speed the wake is wider than this angle, in radians, but the fine grid is not.
_WIDEST_WEDGE = 0.9

#: The weights of finite differences, by their offset from the point. Those along the grid are of
#: fifth order, so that a wave 12 panels long loses under 1% of its height in a wavelength.
_ALONG = {-3: -2 / 60, -2: 15 / 60, -1: -1.0, 0: 20 / 60, 1: 30 / 60, 2: -3 / 60}
_ACROSS = {-2: 1 / 6, -1: -1.0, 0: 3 / 6, 1: 2 / 6}
_FROM_EDGE = {-3: -1 / 6, -2: 1.0, -1: -15 / 6, 0: 10 / 6}
_AT_OUTFLOW = {-2: 0.5, -1: -2.0, 0: 1.5}
#: The number of ghost points ahead of the grid that those differences need.
_GHOSTS = 3
#: A collocation point lies this share of the way along its cell.
_COLLOCATION = 0.25
#: A panel is raised by √(its area), but at most by this many times its shorter side.
_HIGHEST = 1.5


@dataclass(frozen=True)
class Spacing:
    """The sizes of the panels in a `water`. Their number goes as the square of the `fineness`."""

    water: Water
    fineness: float

    @property
    def wavelength(self) -> float:
        """2πF², the length of the transverse waves in deep water. Shallow water lengthens them."""
        return 2 * math.pi / self.water.gravity

    @property
    def in_wake(self) -> float:
        """The length of a cell astern."""
        steep = _LONGEST_IN_WAKE / math.sqrt(self.water.gravity)
        step = min(self.wavelength / _PANELS_PER_WAVELENGTH, steep)
        return max(step, _SHORTEST_STEP) / self.fineness

    @property
    def by_hull(self) -> float:
        return min(self.in_wake, _LONGEST_BY_HULL / self.fineness)

    @property
    def round_girth(self) -> int:
        return round(_PANELS_ROUND_GIRTH * self.fineness)

    @property
    def margin(self) -> float:
        """How far the grid extends ahead of the hull. It extends half as far beyond the waves."""
        return max(1.2, 0.7 * self.wavelength)

    def strip_width(self, distance: Floats | float) -> Floats:
        """The width of a strip at a distance from the hull's side."""
        widest = max(self.wavelength / _STRIPS_PER_WAVELENGTH, _WIDE_STRIP)
        return np.minimum(_FIRST_STRIP + _WIDENING * distance, widest) / self.fineness

    def cuts(self, bodies: Sequence[Body]) -> tuple[float, float]:
        """The first and the last x at which the free waves are read, clear of any hollow."""
        clear = 0.15 * max(1, (self.wavelength / 0.6) ** 0.35)
        hollows = [each.x + 0.8 * each.hollow_length for each in transoms(bodies, self.water)]
        start = max([body.x[-1] + clear for body in bodies] + hollows)
        return start, start + 0.75 * max(0.4, min(self.wavelength, self.wavelength**0.35))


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
        """The corners of the raised panels, [i, j, axis]."""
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
        """The gradient [point, x or y] of a smooth field at the points, by central differences."""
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
        """The matrix that differentiates by column number. It acts on the ghosts and the points."""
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


def lay_out(bodies: Sequence[Body], spacing: Spacing) -> list[SurfacePatch]:
    """The surface on one side of the track: outside the hulls, between them, behind transoms."""
    x, last = _columns(bodies, spacing), bodies[-1]
    wedge = math.tan(min(spacing.water.wedge_angle(1), _WIDEST_WEDGE))
    lines = _lines(spacing, wedge * (spacing.cuts(bodies)[1] - min(body.x[0] for body in bodies)))
    lines = np.append(lines, lines[-1] + _stretched(lines[-1] - lines[-2], spacing.margin / 2))
    patches = [SurfacePatch(x, lambda at: last.offset + _waterline(last, at, lines) + lines)]
    for inner, outer in pairwise([None, *bodies]):
        if outer and outer.offset:
            patches.append(SurfacePatch(x, partial(_between, inner, outer, spacing)))
    for transom in transoms(bodies, spacing.water):
        behind = np.append(transom.x, x[x > transom.x + spacing.by_hull / 2])
        strips = max(round(transom.half_breadth / float(spacing.strip_width(0))), 2)
        offset = transom.body.offset
        shares = np.linspace(-1, 1, 2 * strips + 1) if offset else np.linspace(0, 1, strips + 1)
        patches.append(
            SurfacePatch(
                behind, partial(_straight, offset + transom.half_breadth * shares), transom
            )
        )
    return patches


def _columns(bodies: Sequence[Body], spacing: Spacing) -> Floats:
    """The x of the columns: even along the hulls, with one at each end of the waterline."""
    bow, stern = bodies[0].waterline_ends
    count = round(1 / spacing.by_hull)
    step = (stern - bow) / count
    first, last = min(body.x[0] for body in bodies), max(body.x[-1] for body in bodies)
    before, after = math.ceil((bow - first) / step) + 3, math.ceil((last - stern) / step) + 2
    x = (bow + step * np.arange(-before, count + after + 1)).tolist()
    ahead, end = x[0] - _stretched(step, spacing.margin)[::-1], spacing.cuts(bodies)[1]
    while x[-1] < end + step:
        step = min(1.05 * step, max(spacing.in_wake, step))
        x.append(x[-1] + step)
    return np.concatenate([ahead, x, x[-1] + _stretched(step, spacing.margin / 2)])


def _lines(spacing: Spacing, width: float) -> Floats:
    """The edges of the strips, from a hull's side out to a width. There are three or more."""
    lines = [0.0]
    while lines[-1] < width or len(lines) < 3:
        lines.append(lines[-1] + float(spacing.strip_width(lines[-1])))
    return np.array(lines)


def _stretched(step: float, length: float) -> Floats:
    """The ends of ever larger cells that follow one of a size `step`, and cover a length."""
    count = math.ceil(math.log(1 + length / step * (1 - 1 / _STRETCH), _STRETCH))
    return np.cumsum(step * _STRETCH ** np.arange(1, count + 1))


def _waterline(body: Body, x: Floats, distances: Floats) -> Floats:
    """The half-breadth [x, distance], blurred along x as the distance grows, like a streamline."""
    along = np.linspace(body.x[0], body.x[-1], 151)
    blur = np.maximum(distances / 2, 1e-9)[:, None]
    passed = ndtr((x[:, None, None] - (along[1:] + along[:-1]) / 2) / blur)
    blurred = passed @ np.diff(body.breadth_at(along))
    return np.where(distances > 0, blurred, body.breadth_at(x)[:, None])


def _straight(y: Floats, x: Floats) -> Floats:
    return np.tile(y, (len(x), 1))


def _between(inner: Body | None, outer: Body, spacing: Spacing, x: Floats) -> Floats:
    """The lines from the track, or from the side of a hull on it, to the next hull."""
    inboard = inner.breadth_at(outer.x) if inner else 0
    gap = float((outer.offset - outer.waterline - inboard).min())
    if gap < spacing.strip_width(0) / 2:
        raise ThinshipError("the hulls are too close for panels to fit between them")
    lines = _lines(spacing, gap / 2 if inner else gap)
    lines = np.append(lines, 2 * lines[-1] - lines[-2::-1]) if inner else lines[-1] - lines[::-1]
    shares = lines / lines[-1]
    low = _waterline(inner, x, shares * gap) if inner else 0
    return (1 - shares) * low + shares * (outer.offset - _waterline(outer, x, (1 - shares) * gap))
