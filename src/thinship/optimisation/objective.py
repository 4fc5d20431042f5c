"""What is minimised: the power and the wash as the jobs give them, and their quick expansions.

The wave resistance is Σ|a|² over a fixed set of waves, and a gauge's record is a sum of the same
waves. Both a and the record are linear in the offsets, so a search needs no further integrals.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from thinship.models.base import Forces, Model, at_slopes, linear_of, water_of
from thinship.models.ceiling import for_wash
from thinship.models.registry import ModelChoice
from thinship.records.statistics import summits
from thinship.resistance.friction import Friction
from thinship.resistance.integral import forces_on
from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError
from thinship.wake.elevation import signal
from thinship.wake.gauge import passing_axis
from thinship.wake.table import tabulate
from thinship.wash.transit import Transit

#: The search takes the waves up to this slope t, and the records to this tolerance.
_LAST_SLOPE, _TOLERANCE = 12, 2e-3
#: The highest wave is smoothed into a norm of this order over all the waves.
_NORM = 60
#: The search aims at this share of a limit, and pays this much for the square of any excess.
_AIM, _PENALTY = 0.99, 200

#: The mean viscous power, the waves a whose Σ|a|² is the rest of the mean power, and then any
#: record in m for each speed. The terms' rates of change have a further axis in front.
Terms = list[Any]


class Performance(NamedTuple):
    """The effective power in W and the highest wave in m, at each speed. `wash` may be empty."""

    power: Floats
    wash: Floats


class Candidate(Transit):
    """A hull under trial. The panel method solves each speed once, for its power and its wash."""

    def forces(self, speed: float) -> Forces:
        if not self.model.is_costly:
            return forces_on(self.wave_model(speed), 1e-5)
        if speed in self.refusals:
            raise ThinshipError(self.refusals[speed])
        return forces_on(linear_of(self._model_at(speed)), 1e-5)

    def record(self, speed: float, distance: float, x: Floats) -> Floats:
        """The elevation in m at a distance in m, and at these x in hull lengths."""
        y = distance / self.length
        return self.length * signal(self._model_at(speed), x, y, tol=_TOLERANCE)

    def wave_model(self, speed: float) -> Model:
        """The thin-ship model of the resistance, which has no submergence."""
        return self.model.build(self.vessel, self._steady(speed) / self.wave_speed, self.depth, 0)


@dataclass(frozen=True)
class Objective:
    """The mean over the `speeds` of what to `minimise`, by `weights` that add up to 1.

    The wash is by the `wash_model`, at a `distance` in m, and must stay within any `limit`.
    """

    speeds: Sequence[float]
    weights: Floats
    minimise: str
    friction: Friction
    distance: float | None
    limit: float | None
    wash_model: ModelChoice

    def performance(self, ship: Candidate, speeds: Sequence[float] = ()) -> Performance:
        """What `resistance` and `wash` give, at the objective's speeds or at others."""
        speeds = speeds or self.speeds
        is_costly = ship.model.is_costly
        gauge = replace(
            ship, model=for_wash(ship.model, ship.vessel) if is_costly else self.wash_model
        )
        ship = gauge if is_costly else ship
        ship.solved(speeds)
        power = self._power(ship, speeds, list(map(ship.forces, speeds)))
        waves = [gauge.waves(each, self.distance) for each in speeds] if self.distance else []
        heights = [each.statistics.max_height_m for each in waves]
        return Performance(power, np.array(heights))

    def gain(self, before: Performance, after: Performance) -> float:
        """The share by which the objective falls."""
        old, new = (self.weights @ getattr(each, self.minimise) for each in (before, after))
        return float(1 - new / old)

    def complies(self, found: Performance) -> bool:
        return not self.limit or found.wash.max() <= self.limit

    def _power(self, ship: Transit, speeds: Sequence[float], forces: Sequence[Forces]) -> Floats:
        return np.array(
            self.friction.totals(ship.vessel, ship.length, speeds, forces)["effective_power_w"]
        )

    def axes(self, ship: Candidate) -> list[Floats]:
        """The x at which each speed's record is taken, in hull lengths."""
        if not self.distance:
            return []
        tables = (tabulate(ship.wave_model(speed), _TOLERANCE) for speed in self.speeds)
        return [passing_axis(table, self.distance / ship.length) for table in tables]

    def terms(self, ship: Candidate, axes: Sequence[Floats]) -> Terms:
        viscous = self.weights @ self._power(ship, self.speeds, [Forces(0)] * len(self.speeds))
        watts = self.weights * ship.density / 2 * np.power(self.speeds, 3) * ship.length**2
        models = map(ship.wave_model, self.speeds)
        waves = list(map(np.multiply, np.sqrt(watts), map(_resisting_waves, models)))
        gauge = replace(ship, model=self.wash_model)
        records = map(gauge.record, self.speeds, repeat(self.distance or 0), axes)
        return [viscous, np.concatenate(waves), *records]

    def merit(self, terms: Terms, rates: Terms | None = None) -> tuple[float, Floats]:
        """The objective's logarithm plus any penalty, and its gradient by the terms' `rates`."""
        rates = rates or [np.zeros((0, *np.shape(each))) for each in terms]
        viscous, waves, *records = terms
        value = viscous + np.sum(abs(waves) ** 2)
        gradient = rates[0] + 2 * (rates[1] @ waves.conj()).real
        found = list(map(_highest, records, rates[2:]))
        if self.minimise == "wash":
            value, gradient = (self.weights @ np.array(each) for each in zip(*found, strict=True))
        merit, gradient = math.log(value), gradient / value
        for height, growth in found:
            excess = math.log(max(height / (_AIM * (self.limit or math.inf)), 1))
            merit += _PENALTY * excess**2
            gradient += 2 * _PENALTY * excess * growth / height
        return merit, gradient


def _resisting_waves(model: Model) -> Complexes:
    """The a for which Σ|a|² is the wave resistance over ½ρU²L², by the midpoint rule."""
    water, reach = water_of(model), getattr(model, "half_spacing", 0)
    # The steps resolve the beat of bow and stern, and that of hulls side by side.
    band = 30 + water.gravity * (1 + 2 * reach * _LAST_SLOPE)
    count = 128 * math.ceil(_LAST_SLOPE * band / np.pi / 128)
    even = (np.arange(count) + 0.5) * _LAST_SLOPE / count
    # The slopes crowd towards t = 0, where the resistance has a spike near the critical speed.
    slope = even**3 / (1 + even**2)
    steps = 2 * _LAST_SLOPE / count * even**2 * (3 + even**2) / (1 + even**2) ** 2
    weight = (
        np.pi * water.gravity * water.steadiness(water.free_waves(slope)[2]) / water.ky_rate(slope)
    )
    return at_slopes(model, slope) / (1 + slope**2) * np.sqrt(weight * steps)


def _highest(record: Floats, rates: Floats) -> tuple[float, Floats]:
    """The smoothed height of the highest wave, and its gradient by the record's `rates`."""
    sizes, places = summits(record, np.flatnonzero(np.diff(record > 0)) + 1)
    heights = sizes[1:] + sizes[:-1]
    height = heights.max() * np.linalg.norm(heights / heights.max(), _NORM)
    tops = np.rint(places).astype(int)
    growth = rates[:, tops] * np.sign(record[tops])
    return height, (growth[:, 1:] + growth[:, :-1]) @ (heights / height) ** (_NORM - 1)
