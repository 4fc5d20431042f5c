"""A hull under way: the attitude at which it balances, its forces, and the checks on them.

The hull is balanced on a coarser grid, whose solves are cheap, and solved once more on the grid
that was asked for. The difference between the two grids then measures the error, at no cost.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import Akima1DInterpolator, PchipInterpolator

from thinship.flow.body import Attitude, Body, transoms
from thinship.flow.grid import Spacing
from thinship.flow.solve import Flow, Layout, solve
from thinship.flow.waves import FreeWaves
from thinship.hulls.base import Vessel, parts_of
from thinship.hulls.lines import Skin, skin_of
from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError
from thinship.support.threads import one_blas_thread
from thinship.water.dispersion import Water

#: The fineness of the coarser grid, as a share of the fineness that was asked for.
_COARSER = 0.68
_MOST_STEPS = 12
#: A hull is balanced when one more step would move its ends by less than a share of their whole
#: movement. These are the shares on the coarser and the finer grid, and a step that always passes.
_BALANCED, _STILL_BALANCED, _TINY = 0.03, 0.12, 2e-5
#: The ends of a displacement hull move less than this, in hull lengths.
_FURTHEST = 0.1
#: A grid that does not resolve the waves up to this slope, 45° in deep water, misses much of them.
LEAST_SLOPE = 1.0
#: How far two values of the wave resistance may differ: a share of it, plus a Cw. Friction has a
#: coefficient of about 3e-3, so that much of Cw matters little to the total. The second pair is
#: wide because the pressure on a full hull is a small difference of large forces.
_BETWEEN_GRIDS, _BETWEEN_ESTIMATES = (0.2, 1e-4), (0.4, 4e-4)


@dataclass(frozen=True, eq=False)
class Running:
    """The `flow` round a vessel, which has a wetted `area` at rest and balances at `attitude`."""

    flow: Flow
    attitude: Attitude
    area: float
    #: The solution on the coarser grid.
    coarser: "Running | None" = None

    @cached_property
    def waves(self) -> FreeWaves:
        return FreeWaves.of(self.flow)

    @property
    def pressure_drag(self) -> float:
        """The drag of the pressure on the panels, over ½ρU²L², without a transom's face.

        The double body has no drag, so any drag that its panels give is an error, and is
        subtracted.
        """
        excess = self.flow.pressure - self.flow.slow_pressure
        return -2 * float(excess @ self.flow.hull.vector_areas[:, 0])

    @property
    def face_drag(self) -> float:
        layout = self.flow.layout
        return sum(each.drag for each in transoms(layout.bodies, layout.spacing.water))

    @property
    def transom_drag(self) -> float:
        """The part of the face's drag that is not in the waves already.

        The hollow behind a transom makes waves, and the rest of its energy is lost as they break.
        """
        whole = self.pressure_drag + self.face_drag
        return float(np.clip(whole - self.waves.resistance, 0, self.face_drag))

    @property
    def strains(self) -> tuple[float, float, float]:
        """How near the wave resistance is to failing each of its checks. Above 1, it fails.

        The checks are of the shortest waves, of the coarser grid, and of the hull's pressure.
        """
        assert self.coarser
        waves = self.waves.resistance
        return (
            LEAST_SLOPE / max(self.waves.steepest, 1e-9),
            abs(waves - self.coarser.waves.resistance) / self._allowed(*_BETWEEN_GRIDS),
            abs(waves - self._by_pressure) / self._allowed(*_BETWEEN_ESTIMATES),
        )

    @property
    def lowest_waves(self) -> float:
        """The least of the three wave resistances that `strains` compares."""
        assert self.coarser
        return float(min(self.waves.resistance, self.coarser.waves.resistance, self._by_pressure))

    @property
    def _by_pressure(self) -> float:
        """The wave resistance by the pressure on the hull, and on any transom's face."""
        return self.pressure_drag + self.face_drag - self.transom_drag

    @property
    def doubts(self) -> list[str]:
        """The checks that the solution fails, each with its figures."""
        assert self.coarser
        waves, doubts = self.waves.resistance, []
        shortness, between_grids, between_estimates = self.strains
        if shortness > 1:
            doubts.append(
                "the waves are too short for the panels, so the wave resistance is too low or left "
                "out; the sinkage, the trim and the rest of the total still hold"
            )
        elif between_grids > 1:
            doubts.append(
                f"the panels have not converged: 10³ Cw is {self._cw(waves)}, and "
                f"{self._cw(self.coarser.waves.resistance)} on a coarser grid; try a finer "
                "`resolution`"
            )
        if between_estimates > 1:
            doubts.append(
                f"the two estimates of 10³ Cw disagree: it is {self._cw(waves)} from the waves, "
                f"and {self._cw(self._by_pressure)} from the pressure on the hull"
            )
        return doubts

    def _allowed(self, share: float, coefficient: float) -> float:
        return share * self.waves.resistance + coefficient * self.area

    def _cw(self, resistance: float) -> str:
        return f"{1e3 * resistance / self.area:.2f}"


def run(vessel: Vessel, water: Water, fineness: float, is_free: bool) -> Running:
    """Solve the flow round a vessel, which sinks and trims if it `is_free`."""
    skins = [
        (skin_of(part.hull).continued()[0].scaled(-part.x / part.scale, 1 / part.scale), part.y)
        for part in parts_of(vessel)
    ]
    balance = _Balance(skins, water, is_free)
    fine, coarse = Spacing(water, fineness), Spacing(water, _COARSER * fineness)
    Layout.of(balance.at_rest, fine)  # refuses too many panels before any work is done
    area = vessel.wetted_area
    with one_blas_thread():
        coarser = Running(*balance.settle(coarse, Attitude(), _BALANCED), area)
        return Running(*balance.settle(fine, coarser.attitude, _STILL_BALANCED), area, coarser)


class _Balance:
    """Buoyancy and lift against a weight, which is that of the water displaced at rest."""

    def __init__(self, skins: Sequence[tuple[Skin, float]], water: Water, is_free: bool) -> None:
        self._skins, self._water, self._is_free = skins, water, is_free
        self.at_rest = self._bodies(np.zeros(2))
        self._weight = np.sum([body.buoyancy for body in self.at_rest], axis=0)

    def settle(self, spacing: Spacing, start: Attitude, tolerance: float) -> tuple[Flow, Attitude]:
        """Solve and move by turns. Broyden's method learns how the lift follows the attitude."""
        attitude, last = np.array(start), None
        response = np.eye(2)
        for _ in range(_MOST_STEPS):
            flow = solve(Layout.of(self._bodies(attitude), spacing))
            if not np.isfinite(flow.elevation).all():
                raise ThinshipError("the equations of the panels have no solution")
            if not self._is_free:
                return flow, start
            move = self._floated(flow, attitude) - attitude
            if _movement(move) < tolerance * _movement(attitude + move) + _TINY:
                return flow, Attitude(*(attitude + move).tolist())
            if last:
                stepped, change = attitude - last[0], last[1] - move
                response += np.outer(stepped - response @ change, change) / (change @ change)
            last, step = (attitude, move), response @ move
            # A jump in the panels can mislead the method, so its steps are kept near plain ones.
            attitude = attitude + step * min(1, 3 * _movement(move) / _movement(step))
        raise ThinshipError(f"the hull does not balance in {_MOST_STEPS} steps; try `fixed`")

    def _floated(self, flow: Flow, attitude: Floats) -> Floats:
        """The attitude at which buoyancy and the flow's present lift would carry the weight."""
        lift = -2 * flow.pressure * flow.hull.vector_areas[:, 2]
        lifted = np.array([lift.sum(), lift @ flow.hull.centres[:, 0]]) / (2 * self._water.gravity)
        bodies = flow.layout.bodies
        for again in False, True:
            bodies = self._bodies(attitude) if again else bodies
            excess = self._weight - lifted - np.sum([body.buoyancy for body in bodies], axis=0)
            stiffness = np.sum([body.stiffness for body in bodies], axis=0)
            attitude = attitude + np.linalg.solve(stiffness, excess)
        return attitude

    def _bodies(self, attitude: Floats) -> list[Body]:
        if not _movement(attitude) < _FURTHEST:
            raise ThinshipError(
                f"the hull finds no balance, but trims by {math.degrees(attitude[1]):.0f}° and "
                f"sinks by {attitude[0]:.2g} lengths; try `fixed`, or a lower speed"
            )
        bodies = [Body.of(skin, Attitude(*attitude), offset) for skin, offset in self._skins]
        if -min(body.z.min() for body in bodies) >= self._water.depth:
            raise ThinshipError("the hull squats onto the bed; give a lower speed or more depth")
        return bodies


def _movement(attitude: Floats) -> float:
    """The rise or the fall of whichever end of the hull has moved more."""
    return float(abs(attitude[0]) + abs(attitude[1]) / 2)


@dataclass(frozen=True, eq=False)
class Solution:
    """What is kept of a solve, as plain arrays that can be stored. It is in hull lengths, y ≥ 0."""

    #: The fields of `FreeWaves`.
    steepest: float
    series: Complexes
    #: The x of each column of the surface's grid, and the number of points across it.
    columns: Floats
    counts: np.ndarray
    #: [y or ζ, point], one column after another.
    surface: Floats
    #: Four values of x. The grid's weight rises between the first two, and falls between the rest.
    trusted: Floats
    #: The corners [panel, 4, axis] of the hull's panels, and p/(½ρU²) on each.
    corners: Floats
    pressure: Floats

    @classmethod
    def of(cls, running: Running) -> "Solution":
        layout, sections = running.flow.layout, running.flow.sections()
        columns = layout.patches[0].points[:, 0, 0]
        ahead = columns[0] + layout.spacing.margin * np.array([0.2, 0.5])
        return cls(
            running.waves.steepest,
            running.waves.series,
            columns,
            np.array([len(y) for y, _ in sections]),
            np.hstack(sections),
            np.array([*ahead, *layout.spacing.cuts(layout.bodies)]),
            running.flow.hull.corners,
            running.flow.pressure,
        )

    def elevation(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """ζ on a grid [y, x], and a weight that falls from 1 to 0 where the fine grid ends.

        Within the waterline, ζ is that on the hull's side.
        """
        sections, y = np.split(self.surface, np.cumsum(self.counts)[:-1], axis=1), np.abs(y)
        across = [PchipInterpolator(*cut)(np.clip(y, cut[0][0], cut[0][-1])) for cut in sections]
        along_track = Akima1DInterpolator(self.columns, across, method="makima")
        elevation = along_track(np.clip(x, self.columns[0], self.columns[-1])).T
        along = np.interp(x, self.trusted, [0, 1, 1, 0])
        aside = np.interp(y / sections[0][0][-1], [0.6, 0.8], [1, 0])
        return elevation, np.outer(aside, along)
