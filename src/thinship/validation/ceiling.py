"""Fit the ceiling's constant to the wave patterns that towing tanks measured.

The fit minimises the squared logarithm of √(predicted Cwp / measured Cwp), which is the error in
the waves' height. The hulls of one series are alike, so each series counts as much as another, and
the cross-validation leaves out a whole series at a time.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import minimize_scalar

from thinship.hulls.base import Hull
from thinship.models.ceiling import Capped, Directions
from thinship.models.ships import Michell

#: A smaller Cwp is under 2% of the total resistance, and is lost in the scatter of the tests.
LEAST_CWP = 1e-4


@dataclass(frozen=True, eq=False)
class MeasuredPattern:
    """The wave-pattern resistance of one hull of a `series`, as measured and by Michell's model."""

    series: str
    hull: Hull
    froude: float
    measured: float
    linear: float

    @cached_property
    def _directions(self) -> Directions:
        return Capped(Michell(self.hull, self.froude, submergence=0), self.hull).directions[0]

    def error(self, ceiling: float) -> float:
        """ln(predicted height / measured height), with this value of the constant."""
        return math.log(self.linear * self._directions.kept_share(ceiling) / self.measured) / 2


def fitted_ceiling(patterns: Sequence[MeasuredPattern]) -> float:
    def misfit(ceiling: float) -> float:
        squares: dict[str, list[float]] = {}
        for each in patterns:
            squares.setdefault(each.series, []).append(each.error(ceiling) ** 2)
        return float(sum(map(np.mean, squares.values())))

    return float(minimize_scalar(misfit, bounds=(0.01, 1), method="bounded").x)


def fitted_without_each(patterns: Sequence[MeasuredPattern]) -> dict[str, float]:
    """For each series, the constant that the other series give."""
    return {
        series: fitted_ceiling([each for each in patterns if each.series != series])
        for series in dict.fromkeys(each.series for each in patterns)
    }
