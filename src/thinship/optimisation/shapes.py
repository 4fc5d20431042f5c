"""The smooth changes of shape, and the linear constraints that keep a hull what it was.

Each half-breadth Y(x, z) is multiplied by 1 + Σ cᵢⱼ Bᵢ(x) Bⱼ(z), where the B are cubic B-splines.
They are positive and add up to at most 1, so a bound on every c bounds the change of every offset.
"""

from dataclasses import replace

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline
from scipy.ndimage import maximum_filter
from scipy.optimize import LinearConstraint

from thinship.hulls.drawing import HullDrawing
from thinship.support.arrays import Floats

#: The spans of the splines along the hull. There are three more splines than spans.
_SPANS = 9
#: Fairness and the beam are checked at this many stations, wetted levels and dry levels.
_STATIONS, _LEVELS, _DRY_LEVELS = 5 * _SPANS + 1, 17, 5
#: A line's curvature may move towards hollow by this share of itself. So a convex line stays
#: convex, and a hollow does not double its depth.
_FLATTENING = 0.9
#: A straight line may bend by this share of the curvature of a parabola of the same breadth.
_STRAIGHT = 0.01
#: A hollow may move within a square of this many of the checked points.
_NEARBY = 3
#: With less freeboard than this, in drafts, the top of a drawing is no deck, and may change.
_LEAST_FREEBOARD = 0.25


class ShapeChanges:
    """The changes to a `drawing` in hull lengths. `modes[n]` is the change of Y for cₙ = 1."""

    def __init__(self, drawing: HullDrawing) -> None:
        self.drawing, lines = drawing, drawing.lines
        self._wetted = lines.below(0).trimmed()
        (bow, stern), keel = self._wetted.x[[0, -1]], self._wetted.z[0]
        self._deck = float(np.median(drawing.deck))
        # The sheer is a parabola that lies under nine tenths of the deck.
        sheer = np.polyval(np.polyfit(lines.x, drawing.deck, 2), lines.x)
        sheer -= np.percentile(sheer - drawing.deck, 90)
        least = -_LEAST_FREEBOARD * keel
        tops = sheer.clip(least) if self._deck > least else np.full(len(sheer), -keel)
        along = _splines(lines.x, np.linspace(bow, stern, _SPANS + 1))
        upwards = np.stack([_fading_splines(lines.z, keel, top) for top in tops], axis=1)
        self.modes = np.concatenate(lines.y * along[:, None, :, None] * upwards)

    def applied(self, coefficients: Floats) -> HullDrawing:
        y = self.drawing.lines.y + np.tensordot(coefficients, self.modes, 1)
        return replace(self.drawing, lines=replace(self.drawing.lines, y=y))

    def constraints(self, keeps_waterplane: bool) -> list[LinearConstraint]:
        """Keep the volume, its centre, the beam and the fairness, and do not lower the inertia.

        A catamaran's inertia rests on the area of its waterplane, so it also `keeps_waterplane`.
        """
        x, z, offsets = self._wetted.x, self._wetted.z, self._wetted.y
        fine = np.union1d(x, np.linspace(x[0], x[-1], 401))
        y = self._sampled(fine, z)
        arms = 1, fine[:, None], z / z[0]
        moments = np.array([np.trapezoid(np.trapezoid(y * arm, z), fine) for arm in arms])
        flat_of_side = np.argwhere(offsets > (1 - 1e-4) * offsets.max())
        station, level = flat_of_side[len(flat_of_side) // 2]
        widest = self._sampled(x[[station]], z[[level]])[:, 0, 0]
        kept = np.vstack([moments[:, 1:] / moments[0, 0], widest[1:] / widest[0]])
        # The inertia ∫Y³ is convex, so it cannot fall if its linear part does not.
        powers = (2, 0) if keeps_waterplane else (2,)
        waterplane = np.array([np.trapezoid(y[:, :, -1] * y[0, :, -1] ** n, fine) for n in powers])
        rising = waterplane[:, 1:] / waterplane[:, :1]
        return [
            LinearConstraint(kept, 0, 0),
            LinearConstraint(rising, 0),
            *self._fair_within_beam(),
        ]

    def _fair_within_beam(self) -> list[LinearConstraint]:
        wetted = self._wetted
        along = np.union1d(np.linspace(0, 1, _STATIONS), [0.008, 0.992])  # and close to each end
        x = wetted.x[0] + np.ptp(wetted.x) * along
        under = wetted.z[0] * (1 - np.linspace(0, 1, _LEVELS) ** 1.5)  # crowded at the keel
        z = np.union1d(under, np.linspace(0, self._deck, _DRY_LEVELS))
        y = self._sampled(x, z) / wetted.y.max()
        areas = np.atleast_3d(np.trapezoid(y[:, :, :_LEVELS], under / -under[0]))
        rows, room = [], []
        for lines, places in (y, x), (areas, x), (y.swapaxes(1, 2), z):
            slopes = np.diff(lines, axis=1) / np.diff(places)[:, None]
            bends = np.diff(slopes, axis=1) / (places[2:] - places[:-2])[:, None]
            bends *= np.ptp(places) ** 2 / 4
            straight = _STRAIGHT * lines[0].max(axis=0)
            most = bends[0] + np.maximum(_FLATTENING * abs(bends[0]), straight)
            # Where a line leaves the stem or the keel it has a corner, which is no hollow to move.
            is_solid = (lines[0, 2:] > 0) & (lines[0, :-2] > 0)
            most = np.maximum(most, maximum_filter(np.where(is_solid, most, -np.inf), _NEARBY))
            allowed = (most - bends[0])[is_hull := lines[0, 1:-1] > 0]
            rows.append((bends[1:, is_hull] / (allowed + 1)).T)
            room.append(allowed / (allowed + 1))
        clear = np.where(z > 0, max(y[0].max(), 1), 1) - y[0]
        is_near = clear < y[0] / 2
        rows, room = [*rows, y[1:, is_near].T], [*room, clear[is_near] + 1e-4]
        return [LinearConstraint(np.vstack(rows), ub=np.concatenate(room))]

    def stretching(self) -> Floats:
        """The second derivatives of the wetted area by the coefficients, over that area."""
        x, z = (np.linspace(at[0], at[-1], _STATIONS) for at in (self._wetted.x, self._wetted.z))
        y = self._sampled(x, z)
        slopes = np.array(np.gradient(y, x, z, axis=(1, 2)))[:, :, y[0] > 0]
        secant = np.sqrt(1 + (slopes[:, 0] ** 2).sum(axis=0))
        weighted = np.hstack(slopes[:, 1:] / secant**1.5)
        return weighted @ weighted.T / secant.sum()

    def _sampled(self, x: Floats, z: Floats) -> Floats:
        """The half-breadths [shape, x, z] of the hull, and then those of each mode."""
        lines = self.drawing.lines
        shapes = np.concatenate([lines.y[None], self.modes])
        at_levels = make_interp_spline(lines.z, shapes, k=1, axis=2)(z)
        return make_interp_spline(lines.x, at_levels, k=1, axis=1)(x)


def _splines(places: Floats, knots: Floats) -> Floats:
    """Each cubic B-spline at the places. Beyond the knots it keeps its last value."""
    inside = places.clip(knots[0], knots[-1])
    return BSpline.design_matrix(inside, np.pad(knots, 3, "edge"), 3).toarray().T


def _fading_splines(levels: Floats, keel: float, top: float) -> Floats:
    """The splines of a section. The upper ones are tied, so as to run straight to 0 at the top."""
    *lower, high, higher, _ = _splines(levels, np.array([keel, keel / 2, 0, top]))
    return np.array([*lower, high + higher * top / (2 * top - keel / 2)])
