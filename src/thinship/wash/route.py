"""A hull in its water, and the wash that it makes at a speed and a distance.

All is in SI units, and speeds are through the water.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache

import numpy as np

from thinship.hulls.multihull import Vessel
from thinship.hulls.wigley import Wigley
from thinship.models.base import FROUDE_RANGE, Model, has_near_field, linear_of, solve_each
from thinship.models.depth import TRANSCRITICAL
from thinship.models.registry import ModelChoice
from thinship.models.ships import Hogner, Michell
from thinship.records.statistics import WaveStatistics, WaveTrain, whole_waves
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, blaming, within
from thinship.support.units import SEA_DENSITY, wave_speed
from thinship.wake.elevation import signal, surface
from thinship.wake.gauge import passing_axis
from thinship.wake.limits import NEAREST_CRITICAL
from thinship.wake.local import HullField
from thinship.wake.table import tabulate
from thinship.wash.channel import Channel, Squat
from thinship.wash.kriebel_seelig import KriebelSeelig
from thinship.wash.site import Waterway
from thinship.water.dispersion import Water

_TOLERANCE = 1e-4
#: The least F. Below the models' own, there are no free waves to speak of, but still a drawdown.
SLOWEST = 0.002
#: Transverse waves shorter than this, in hull lengths, ride on the drawdown and are no part of it.
_SHORT_WAVES = 1 / 6
#: In hull lengths. Anything less is within the error of the sum, and is given as zero.
_LEAST_DRAWDOWN = 1e-8
#: The drawdown is sought while any of the hull is abreast.
_ABREAST = np.linspace(-0.5, 0.5, 41)
#: The largest steps of a scan over speeds: in F; in 1/F², in which the humps of the wash are evenly
#: spaced; and near the critical speed, in the depth Froude number.
_FROUDE_STEP, _HUMP_STEP, _CRITICAL_STEP = 0.02, 0.3, 0.02
#: A costly model's steps are this many times longer, which still leaves five to a hump. They
#: are no shorter than this in F, which leaves fewer below F = 0.2, where the waves are small.
_COSTLY_STEPS, _COSTLY_LEAST = 4, 0.005

#: Of one train of waves: at the gauge, and at any shore.
_Figures = tuple[WaveStatistics, tuple[float, bool] | None]


@dataclass(frozen=True, eq=False)
class Route:
    """A `hull` of a waterline `length`, in `water` of a `density` at a `site`, by one `model`."""

    hull: Vessel
    length: float
    water: Water
    model: ModelChoice = field(default_factory=ModelChoice)
    density: float = SEA_DENSITY
    site: Waterway = field(default_factory=Waterway)

    def __post_init__(self) -> None:
        if (banks := self.site.banks) and self.water.is_deep:
            raise ThinshipError("`banks` needs the `depth` of the channel, in metres")
        if banks and min(banks) <= self._half_beam:
            raise ThinshipError(
                f"a bank {min(banks):g} m from the track is inside the hull; `banks` are measured "
                f"from its centreline, and must exceed {self._half_beam:.3g} m"
            )
        if (self.site.shore_depth or 0) > self.water.depth:
            raise ThinshipError(
                f"`shore_depth` is {self.site.shore_depth:g} m, but waves shoal into less water "
                f"than the `depth` of {self.water.depth:g} m; swap them, or give a smaller one"
            )

    @property
    def wave_speed(self) -> float:
        """√(gL), the speed at F = 1."""
        return wave_speed(self.length, self.water.gravity)

    @property
    def least_distance(self) -> float:
        """Free waves describe the water only clear of the hull."""
        return self._half_beam + 0.25 * self.length

    @property
    def least_speed(self) -> float:
        """The models give free waves from here up."""
        return FROUDE_RANGE[0] * self.wave_speed * (1 - 1e-12)

    @property
    def _half_beam(self) -> float:
        return self.hull.beam * self.length / 2

    def over_ground(self, speed: float) -> float:
        return round(speed + self.site.current, 12) if self.site.current else speed

    def has_waves(self, speed: float, distance: float) -> bool:
        return speed >= self.least_speed and distance >= self.least_distance

    def check_speed(self, speed: float) -> None:
        ground, current = self.over_ground(speed), self.site.current
        if min(speed, ground) <= 0:
            raise ThinshipError(
                f"with a `current` of {current:g} m/s along its course, the ship makes "
                f"{ground:.3g} m/s over the ground and {speed:.3g} m/s through the water; give "
                "faster speeds"
            )
        with blaming(f"at {speed:g} m/s, for a hull {self.length:g} m long"):
            within("froude", round(speed / self.wave_speed, 12), self._slowest, FROUDE_RANGE[1])

    def can_go(self, speed: float) -> bool:
        """Whether the ship makes way, fast enough for there to be anything to tell."""
        return self.over_ground(speed) > 0 and speed >= self._slowest * self.wave_speed

    @property
    def _slowest(self) -> float:
        return FROUDE_RANGE[0] if self.water.is_deep else SLOWEST

    def check_distance(self, distance: float) -> None:
        if distance <= self._half_beam:
            raise ThinshipError(
                f"a distance of {distance:g} m is inside the hull; it is measured from the "
                f"centreline, and must exceed {self._half_beam:.3g} m"
            )
        if self.site.banks and distance > (near := self.site.banks[0]):
            raise ThinshipError(
                f"a distance of {distance:g} m is beyond the bank at {near:g} m; the first of "
                "`banks` is the one on the gauges' side"
            )

    @cached_property
    def channel(self) -> Channel | None:
        if not self.site.banks:
            return None
        sizes = self.water.depth, *self.site.banks
        return Channel(self.hull, *(each / self.length for each in sizes))

    @property
    def limiting_speeds(self) -> tuple[float, float]:
        """There is no steady flow between these. In open water both are the critical speed."""
        lower, upper = self.channel.limiting_froudes if self.channel else (1, 1)
        return lower * self.water.critical_speed, upper * self.water.critical_speed

    def is_near_critical(self, slow: float, fast: float) -> bool:
        """Whether linear theory is unreliable at any speed of a range."""
        lower, upper = np.multiply(TRANSCRITICAL, self.limiting_speeds)
        return bool(slow < upper and fast > lower)

    def is_choked(self, speed: float) -> bool:
        return bool(self.channel) and self.limiting_speeds[0] <= speed <= self.limiting_speeds[1]

    def scan(self, speeds: Sequence[float], for_waves: bool = True) -> list[float]:
        """The speeds, rising, with enough more between them that no hump of the wash can hide.

        The drawdown alone has no such humps.
        """
        scan = [min(speeds)]
        for given in sorted(set(speeds))[1:]:
            while (following := scan[-1] + self._step_from(scan[-1], for_waves)) < 0.9999 * given:
                scan.append(following)
            scan.append(given)
        return scan

    def waves(self, speed: float, distance: float) -> WaveStatistics:
        """The statistics of the free waves, with their periods in the moving water."""
        return self._passing(speed, distance)[0]

    def shore_height(self, speed: float, distance: float) -> tuple[float, bool]:
        """The highest wave at the shore's depth, and whether it is one that breaks there."""
        shore = self._passing(speed, distance)[1]
        assert shore, "the site has a shore"
        return shore

    @cached_property
    def _passing(self) -> Callable[[float, float], _Figures]:
        """Each train of waves is computed once."""

        def figures(speed: float, distance: float) -> _Figures:
            waves, depth = self._train(speed, distance), self.site.shore_depth
            shore = waves.shoaled(self.water, depth) if depth else None
            return waves.statistics(self.water, self.density), shore

        return cache(figures)

    def _train(self, speed: float, distance: float) -> WaveTrain:
        if distance < self.least_distance:
            raise ThinshipError(
                f"a distance of {distance:g} m is beside the hull, where its waves have not yet "
                f"formed; give at least {self.least_distance:.3g} m"
            )
        table, y = tabulate(self._model_at(speed), _TOLERANCE), distance / self.length
        x = passing_axis(table, y)
        elevation = self.length * signal(table, x, y, tol=_TOLERANCE)
        if not len((waves := whole_waves(x * self.length / speed, elevation)).height):
            raise ThinshipError(f"at {speed:.3g} m/s no whole wave reaches {distance:g} m")
        return waves

    def empirical_height(self, speed: float, distance: float) -> float | None:
        """Kriebel and Seelig's highest wave, where their formula applies."""
        place = speed / self.wave_speed, distance / self.length, self.water.depth / self.length
        height = self._empirical.height(*place) if self._empirical else None
        return height and height * self.length

    @cached_property
    def _empirical(self) -> KriebelSeelig | None:
        return KriebelSeelig.of(self.hull)

    def drawdowns(self, speed: float, distances: Sequence[float]) -> list[float | None]:
        """How far the water falls while the hull is abreast, where that can be told."""
        y = np.divide(distances, self.length)
        if self.is_choked(speed) or (falls := self._open_water_falls(speed, y)) is None:
            return [None] * len(distances)
        if self.channel and (pace := speed / self.water.critical_speed) < 1:
            pairs = zip(y, falls, strict=True)
            falls = np.array([self.channel.fall(pace, _ABREAST, *pair) for pair in pairs])
        deepest = self.length * np.where(falls > _LEAST_DRAWDOWN, falls, 0).max(axis=1)
        return [float(each) if each < self.water.depth else None for each in deepest]

    def squat(self, speed: float) -> Squat | None:
        """In hull lengths, between banks and below the limiting speed."""
        if self.channel and speed < self.limiting_speeds[0]:
            return self.channel.squat(speed / self.water.critical_speed)
        return None

    def _open_water_falls(self, speed: float, y: Floats) -> Floats | None:
        """−ζ[y, x] abreast of the hull, in hull lengths, if the model has a near field."""
        if not has_near_field(model := linear_of(self._model_at(max(speed, self.least_speed)))):
            return None
        water = Water.around(self._steady(speed) / self.wave_speed, self._depth)
        wavelength = water.transverse_wavelength(1) or math.inf
        kind = type(model) if type(model) in (Michell, Hogner) else None
        if wavelength < _SHORT_WAVES:
            field = self._field_of(kind or Michell)
            return -field.local(water, _ABREAST, y, along=math.pi / wavelength)
        elevation = surface(model, _ABREAST, y, tol=_TOLERANCE, near_field=not kind)
        return -elevation - (self._field_of(kind).local(water, _ABREAST, y) if kind else 0)

    @cached_property
    def _field_of(self) -> Callable[[type], HullField]:
        """The thin-ship models' sources are the same at every speed, and so are kept."""

        def field(kind: type) -> HullField:
            correction = self.model.correction if self.model.correction == "tank" else None
            options = {"depth": self._depth, "correction": correction}
            return HullField(kind(self.hull, FROUDE_RANGE[0], **options).lanes)

        return cache(field)

    @property
    def _depth(self) -> float | None:
        return None if self.water.is_deep else self.water.depth / self.length

    def _step_from(self, speed: float, for_waves: bool) -> float:
        froude = speed / self.wave_speed
        has_humps = for_waves and speed >= self.least_speed
        step = _HUMP_STEP * froude**3 / 2 if has_humps else froude / 10
        step = self.wave_speed * min(_FROUDE_STEP, step)
        if self.is_near_critical(speed, speed + step):
            step = min(step, _CRITICAL_STEP * self.water.critical_speed)
        if self.model.is_costly:
            return max(_COSTLY_STEPS * step, _COSTLY_LEAST * self.wave_speed)
        return step

    @cached_property
    def _model_at(self) -> Callable[[float], Model]:
        """The model at a speed. The last one is kept, to serve every distance, or all if costly."""
        return lru_cache(None if self.model.is_costly else 1)(self._build_model)

    @cached_property
    def refusals(self) -> dict[float, str]:
        """A costly model's reason for each speed so far at which it gives no waves."""
        return {}

    def solved(
        self,
        speeds: Sequence[float],
        progress: Callable[[Sequence[float]], Iterable[float]] = iter,
    ) -> list[float]:
        """Those of the speeds that are not refused. A costly model takes several at once."""
        if self.model.is_costly:
            fresh = [u for u in speeds if u >= self.least_speed and u not in self.refusals]
            _, reasons = solve_each(lambda each: self._model_at(each).amplitude(0), fresh, progress)
            self.refusals.update(reasons)
        return [speed for speed in speeds if speed not in self.refusals]

    def _build_model(self, speed: float) -> Model:
        froude = max(self._steady(speed) / self.wave_speed, FROUDE_RANGE[0])
        return self.model.build(self.hull, froude, self._depth)

    def _steady(self, speed: float) -> float:
        """The critical speed has no steady wake, so the nearest speed with one stands in."""
        excess = speed / self.water.critical_speed - 1
        if abs(excess) < (nearest := 1.01 * NEAREST_CRITICAL):
            return self.water.critical_speed * (1 + math.copysign(nearest, excess))
        return speed


def scanned_froudes(froudes: Sequence[float], model: ModelChoice) -> list[float]:
    """`Route.scan` in deep water, which is the same for every hull."""
    return Route(Wigley(), 1, Water(1), model).scan(froudes)
