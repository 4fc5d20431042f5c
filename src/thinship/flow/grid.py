"""How fine the free surface's grid is, how far it goes, and how it is fitted round the hulls."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
from scipy.special import ndtr

from thinship.flow.body import Body
from thinship.flow.surface import SurfacePatch, TransomFlow
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.water.dispersion import Water

# The sizes at a fineness of 1, in hull lengths.
_PANELS_PER_WAVELENGTH, _STRIPS_PER_WAVELENGTH = 16, 9
_SHORTEST_STEP, _LONGEST_BY_HULL = 0.013, 0.025
#: Over F. It keeps the steep waves of a fast ship, whose length along the track grows as F.
_LONGEST_IN_WAKE = 0.045
#: The strip beside a hull, how much wider each further one is, and the least limit on that.
_FIRST_STRIP, _WIDENING, _WIDE_STRIP = 0.011, 0.07, 0.025
_PANELS_ROUND_GIRTH = 12
#: Beyond the waves, each cell is this much larger than the last, and soon too large to hold any.
_STRETCH = 1.45
#: Near the critical speed the wake is wider than this angle, in radians, but the fine grid is not.
_WIDEST_WEDGE = 0.9


@dataclass(frozen=True)
class Spacing:
    """The sizes of the panels in a `water`. Their number goes as the square of the `fineness`."""

    water: Water
    fineness: float

    @property
    def wavelength(self) -> float:
        """2πF², that of the transverse waves in deep water. A bed only lengthens them."""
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
        """How far the grid goes ahead of the hull, and twice how far beyond the waves."""
        return max(1.2, 0.7 * self.wavelength)

    def strip_width(self, distance: Floats | float) -> Floats:
        """At a distance from the hull's side."""
        widest = max(self.wavelength / _STRIPS_PER_WAVELENGTH, _WIDE_STRIP)
        return np.minimum(_FIRST_STRIP + _WIDENING * distance, widest) / self.fineness

    def cuts(self, bodies: Sequence[Body]) -> tuple[float, float]:
        """The first and the last x at which the free waves are read, clear of any hollow."""
        clear = 0.15 * max(1, (self.wavelength / 0.6) ** 0.35)
        hollows = [each.x + 0.8 * each.hollow_length for each in transoms(bodies, self.water)]
        start = max([body.x[-1] + clear for body in bodies] + hollows)
        return start, start + 0.75 * max(0.4, min(self.wavelength, self.wavelength**0.35))


def transoms(bodies: Sequence[Body], water: Water) -> list[TransomFlow]:
    return [TransomFlow(body, water.gravity) for body in bodies if body.has_transom]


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
    """Even along the hulls, with one at each end of the main hull's waterline."""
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
