"""The panel method as a model: the waves, the forces and the near field of the real hull."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from thinship.flow.running import LEAST_SLOPE, Running, Solution, run
from thinship.flow.waves import FreeWaves
from thinship.hulls.base import Vessel, parts_of
from thinship.models.base import (
    Forces,
    SlopeModel,
    SourceModel,
    checked_froude,
    failed_check,
    water_of,
    wave_making,
)
from thinship.models.depth import SHALLOW_DOUBTS, checked_depth
from thinship.models.registry import FINENESS
from thinship.models.ships import Michell
from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError, blaming, check_choice
from thinship.support.notices import muted, warn


@dataclass(frozen=True, eq=False)
class Panel(SlopeModel):
    """The flow round the real hull, by a panel method with Rankine sources.

    It is solved on first use, which takes a few seconds, and warns if it fails its own checks.

    depth: The depth of the water, in hull lengths. Without it, the water is deep.
    free: False holds the hull as it floats at rest. Otherwise it sinks and trims until it balances.
    resolution: "coarse", "normal" or "fine". Each step about doubles the number of panels.
    """

    hull: Vessel
    froude: float
    depth: float | None = None
    free: bool = True
    resolution: str = field(default="normal", kw_only=True)

    is_costly: ClassVar[bool] = True

    def __post_init__(self) -> None:
        parts_of(self.hull)
        check_choice("resolution", self.resolution or "", tuple(FINENESS))
        if not isinstance(self.free, bool | np.bool_):
            raise ThinshipError(f"free must be True or False, not {self.free!r}")
        object.__setattr__(self, "froude", checked_froude(self.froude))
        object.__setattr__(self, "depth", checked_depth(self.depth, [self.froude], self.hull.draft))

    @property
    def sinkage(self) -> float:
        """At midship, downwards, in hull lengths."""
        return self.forces().sinkage or 0.0

    @property
    def trim(self) -> float:
        """Bow up, in radians."""
        return self.forces().trim or 0.0

    @property
    def steepest_angle(self) -> float:
        """The greatest ψ whose waves are resolved, in radians. Beyond it, A fades to nothing."""
        return self.forces().steepest_angle or 0.0

    @property
    def half_spacing(self) -> float:
        """How far the outermost centreplane is from the track."""
        return parts_of(self.hull)[-1].y

    def forces(self) -> Forces:
        return self._solved[0]

    def at_slopes(self, slope: Floats) -> Complexes:
        water, solution = water_of(self), self._solved[1]
        waves = FreeWaves(water, float(solution.steepest), solution.series)
        if waves.steepest < LEAST_SLOPE:
            raise ThinshipError(
                f"at F = {self.froude:.3g} the waves are too short for the panels, so there is no "
                "wake to give; choose a higher speed, a finer `resolution` or Michell's model"
            )
        return wave_making(water, slope, water.free_waves(slope)[2]) * waves.sources(slope)

    def near_field(
        self, x: Floats, y: Floats, elsewhere: Callable[[SourceModel], Floats]
    ) -> Floats:
        """The solved surface. Beyond the solution's grid, the hull is treated as a thin ship."""
        elevation, weight = self._solved[1].elevation(x, y)
        if (weight == 1).all():
            return elevation
        with muted(*SHALLOW_DOUBTS):
            thin = Michell(self.hull, self.froude, depth=self.depth)
        return weight * elevation + (1 - weight) * elsewhere(thin)

    def hull_pressure(self) -> tuple[Floats, Floats]:
        """The corners [panel, 4, axis] of the panels at y ≥ 0, and p/(½ρU²) on each.

        That is the pressure of the flow, without the weight of the still water.
        """
        return self._solved[1].corners, self._solved[1].pressure

    def solution(self) -> dict[str, Any]:
        """The solution as named arrays. With `forces`, they are all that `resume` needs."""
        return dict(vars(self._solved[1]))

    def resume(self, forces: Forces, solution: Mapping[str, Any]) -> None:
        """Take the stored solution of an equal model, instead of solving again."""
        self._keep(forces, Solution(**solution))

    @property
    def _solved(self) -> tuple[Forces, Solution]:
        # Before Python 3.12, a `cached_property` would let only one model solve at a time.
        if "_kept" not in vars(self):
            with blaming(f"at F = {self.froude:.3g}"):
                found = run(self.hull, water_of(self), FINENESS[self.resolution], bool(self.free))
            self._keep(self._forces_of(found), Solution.of(found))
        return vars(self)["_kept"]

    def _keep(self, forces: Forces, solution: Solution) -> None:
        vars(self)["_kept"] = forces, solution
        warn(*(failed_check(doubt, [self.froude]) for doubt in forces.doubts or ()))

    def _forces_of(self, running: Running) -> Forces:
        notes = []
        for part in parts_of(self.hull) if self.free else ():
            if skin := getattr(part.hull, "skin", None):
                notes += skin.continued()[1]
        slope = running.waves.steepest
        return Forces(
            running.waves.resistance,
            transom=running.transom_drag,
            sinkage=running.attitude.sinkage,
            trim=float(np.arctan(running.attitude.trim)),
            steepest_angle=float(water_of(self).heading(np.array([slope]))[0][0]) if slope else 0.0,
            doubts=tuple(running.doubts),
            notes=tuple(dict.fromkeys(notes)),
            strain=float(max(running.strains)),
            lowest_waves=running.lowest_waves,
        )
