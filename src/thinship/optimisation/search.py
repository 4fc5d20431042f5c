"""The search for the best dimensions and the best shape, by a thin-ship model."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize

from thinship.hulls.base import Catamaran
from thinship.models.registry import ModelChoice
from thinship.optimisation.designs import ROUNDING, Design, DesignSpace
from thinship.optimisation.objective import Candidate, Objective, Terms
from thinship.support.arrays import Floats
from thinship.support.threads import one_blas_thread

#: The change of a coefficient over which the terms are differenced.
_STEP = 0.02


@dataclass(frozen=True, eq=False)
class HullSearch:
    space: DesignSpace
    objective: Objective

    def candidate(self, design: Design | None, model: ModelChoice | None = None) -> Candidate:
        """The ship of a design, or else the user's own ship, by this model or the search's."""
        setting = self.space.setting_of(design, is_trial=True) if design else self.space.setting
        return Candidate(**vars(replace(setting, model=model or setting.model)))

    def merit(self, design: Design) -> float:
        ship = self.candidate(design)
        return self.objective.merit(self.objective.terms(ship, self.objective.axes(ship)))[0]

    @one_blas_thread()
    def best(self) -> Design:
        """The dimensions come first. A second round suits them, and any wash, to the new shape."""
        space, design, starts = self.space, self.space.original, self.space.spread()
        for _ in range(2 if space.bound and (space.free or self.objective.distance) else 1):
            design = self._resized(design, starts)
            design, starts = self._reshaped(design) if space.bound else design, [design.shares]
        return design

    def _resized(self, design: Design, starts: list[Floats]) -> Design:
        def merit(shares: Floats) -> float:
            return self.merit(design._replace(shares=shares))

        start = min(starts, key=merit)
        found = filter(self.space.allows, [start, self.space.cheapest(merit, start, 1e-5)])
        return design._replace(shares=min(found, key=merit))

    def _reshaped(self, design: Design) -> Design:
        """The best shape, by terms that are linear about this design's.

        The wetted area is taken to second order. The transom's appendage and any ceiling are not
        quite linear, so the step is shortened unless it lowers the true merit.
        """
        objective, changes, start = self.objective, self.space.changes, design.shape
        axes = objective.axes(self.candidate(design))

        def terms(shape: Floats) -> Terms:
            return objective.terms(self.candidate(design._replace(shape=shape)), axes)

        base, *moved = map(terms, [start, *(start + _STEP * np.eye(len(start)))])
        rates = [(np.array(new) - old) / _STEP for old, *new in zip(base, *moved, strict=True)]
        bending = base[0] * changes.stretching()

        def expanded(shape: Floats) -> tuple[float, Floats]:
            step = shape - start
            linear = [old + step @ rate for old, rate in zip(base, rates, strict=True)]
            linear[0] += step @ bending @ step / 2
            return objective.merit(linear, [rates[0] + bending @ step, *rates[1:]])

        limits = changes.constraints(isinstance(self.space.setting.vessel, Catamaran))
        bounds = [(-self.space.bound, self.space.bound)] * len(start)
        end = minimize(expanded, start, (), "SLSQP", True, bounds=bounds, constraints=limits).x
        if min(np.min(each.residual(end)) for each in limits) < -10 * ROUNDING:
            return design
        shapes = end, (start + end) / 2, start
        return min((design._replace(shape=each) for each in shapes), key=self.merit)
