"""A ship that passes one place along a waterway, and the wash that it makes there.

All is in SI units, and each `speed` is through the water.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple, cast

import numpy as np

from thinship.hulls.wigley import Wigley
from thinship.models.base import (
    FROUDE_RANGE,
    Model,
    SourceModel,
    has_near_field,
    linear_of,
    solve_each,
)
from thinship.models.ceiling import height_range
from thinship.models.depth import LEAST_CLEARANCE, TRANSCRITICAL
from thinship.models.registry import ModelChoice
from thinship.models.setting import Pace, Setting
from thinship.records.statistics import WaveStatistics, WaveTrain, whole_waves
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import held
from thinship.support.threads import Progress
from thinship.wake.elevation import signal, surface
from thinship.wake.gauge import passing_axis
from thinship.wake.limits import NEAREST_CRITICAL
from thinship.wake.local import HullField
from thinship.wake.table import AmplitudeTable, tabulate
from thinship.wash.channel import Channel, Squat
from thinship.wash.kriebel_seelig import KriebelSeelig
from thinship.wash.site import Waterway
from thinship.water.dispersion import Water

_TOLERANCE = 1e-4
#: Damped waves below this share of ∫ |A| dψ are lost in the error of their sum, and count as none.
_DIED_AWAY = 1e-7
#: The least Froude number in water of finite depth. Below the models' own least Froude number the
#: free waves are negligible, but there is still a drawdown.
SLOWEST = 0.002
#: Transverse waves shorter than this, in hull lengths, ride on the drawdown and are no part of it.
_SHORT_WAVES = 1 / 6
#: A drawdown of less than this, in hull lengths, is within the error of its sum. It is given as 0.
_LEAST_DRAWDOWN = 1e-8
#: The drawdown is sought while any part of the hull is abreast of the gauge.
_ABREAST = np.linspace(-0.5, 0.5, 41)
#: The largest steps of a scan over speeds. The first is in F. The second is in 1/F², in which the
#: humps of the wash are evenly spaced. The third is in the depth Froude number, near critical.
_FROUDE_STEP, _HUMP_STEP, _CRITICAL_STEP = 0.02, 0.3, 0.02
#: A costly model's steps are this many times longer, which still leaves five steps to a hump.
_COSTLY_STEPS = 4
#: A costly model's shortest step in F. It applies below F = 0.2, where the waves are small.
_COSTLY_LEAST = 0.005


class WavesAtGauge(NamedTuple):
    """The free waves at one distance. Their periods are those in the moving water."""

    statistics: WaveStatistics
    #: The highest wave at the shore's depth, if the waterway has one, and whether it breaks there.
    shore_height: float | None = None
    breaks_at_shore: bool = False


@dataclass(frozen=True, eq=False)
class Transit(Setting):
    """A setting in a `waterway`. It keeps what it computes, so that nothing is computed twice."""

    waterway: Waterway = field(default_factory=Waterway)

    def __post_init__(self) -> None:
        super().__post_init__()
        if (banks := self.waterway.banks) and self.water.is_deep:
            raise ThinshipError("`banks` needs the `depth` of the channel, in metres")
        if banks and min(banks) <= self._half_beam:
            raise ThinshipError(
                f"a bank {min(banks):g} m from the track is inside the hull; `banks` are measured "
                f"from its centreline, and must exceed {self._half_beam:.3g} m"
            )
        if (self.waterway.shore_depth or 0) > self.water.depth:
            raise ThinshipError(
                f"`shore_depth` is {self.waterway.shore_depth:g} m, but waves shoal into less "
                f"water than the `depth` of {self.water.depth:g} m; swap them, or lessen the first"
            )

    # Which speeds and distances can be asked for.

    @property
    def current(self) -> float:
        return self.waterway.current

    def over_ground(self, speed: float) -> float:
        return round(speed + self.current, 12) if self.current else speed

    @property
    def least_distance(self) -> float:
        """The free waves have formed from this distance out: a quarter length clear of the hull."""
        return self._half_beam + 0.25 * self.length

    @property
    def least_speed(self) -> float:
        """The models give free waves from this speed up."""
        return FROUDE_RANGE[0] * self.wave_speed * (1 - 1e-12)

    @property
    def least_froude(self) -> float:
        return FROUDE_RANGE[0] if self.water.is_deep else SLOWEST

    @property
    def _half_beam(self) -> float:
        return self.vessel.beam * self.length / 2

    def has_waves(self, speed: float, distance: float) -> bool:
        return speed >= self.least_speed and distance >= self.least_distance

    def can_go(self, pace: Pace) -> bool:
        """Whether the ship makes way, and fast enough for there to be any wash."""
        return pace.over_ground > 0 and pace.froude >= self.least_froude

    def usual_froudes(self, fastest: float) -> tuple[float, float]:
        """A job's default range of F. Between banks, it ends just short of the limiting speed."""
        if self.channel:
            fastest = min(0.98 * self.limiting_speeds[0] / self.wave_speed, fastest)
        return fastest / 5, fastest

    def check_pace(self, pace: Pace) -> None:
        if min(pace) <= 0:
            raise ThinshipError(
                f"with a `current` of {self.current:g} m/s along its course, the ship makes "
                f"{pace.over_ground:.3g} m/s over the ground and {pace.through_water:.3g} m/s "
                "through the water; give faster speeds"
            )
        super().check_pace(pace)

    def check_distance(self, distance: float) -> None:
        if distance <= self._half_beam:
            raise ThinshipError(
                f"a distance of {distance:g} m is inside the hull; it is measured from the "
                f"centreline, and must exceed {self._half_beam:.3g} m"
            )
        if self.waterway.banks and distance > (near := self.waterway.banks[0]):
            raise ThinshipError(
                f"a distance of {distance:g} m is beyond the bank at {near:g} m; the first of "
                "`banks` is the one on the gauges' side"
            )

    def scan(self, speeds: Sequence[float], for_waves: bool = True) -> list[float]:
        """The speeds, rising, with enough more between them that no hump of the wash can hide.

        The drawdown alone has no such humps, and so needs fewer speeds.
        """
        scan = [min(speeds)]
        for given in sorted(set(speeds))[1:]:
            while (following := scan[-1] + self._step_from(scan[-1], for_waves)) < 0.9999 * given:
                scan.append(following)
            scan.append(given)
        return scan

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

    # The channel between the banks.

    @cached_property
    def channel(self) -> Channel | None:
        if not self.waterway.banks:
            return None
        sizes = self.water.depth, *self.waterway.banks
        return Channel(self.vessel, *(each / self.length for each in sizes))

    def about_channel(self) -> dict[str, Any]:
        """The settings of a result that describe the channel. In open water they are None."""
        return {
            "banks_m": self.waterway.banks and list(self.waterway.banks),
            "blockage": self.channel and self.channel.blockage,
            "limiting_speed_m_s": self.channel and self.limiting_speeds[0],
        }

    @property
    def limiting_speeds(self) -> tuple[float, float]:
        """There is no steady flow between these speeds. In open water both are the critical one."""
        lower, upper = self.channel.limiting_froudes if self.channel else (1, 1)
        return lower * self.water.critical_speed, upper * self.water.critical_speed

    @property
    def unreliable_speeds(self) -> tuple[float, float]:
        """Linear theory is unreliable between these speeds, which surround the limiting speeds."""
        lower, upper = np.multiply(TRANSCRITICAL, self.limiting_speeds).tolist()
        return lower, upper

    def is_near_critical(self, slow: float, fast: float) -> bool:
        """Whether linear theory is unreliable at any speed of a range."""
        return slow < self.unreliable_speeds[1] and fast > self.unreliable_speeds[0]

    def is_choked(self, speed: float) -> bool:
        return bool(self.channel) and self.limiting_speeds[0] <= speed <= self.limiting_speeds[1]

    def squat(self, speed: float) -> Squat | None:
        """The squat in hull lengths. It is known only between banks, below the limiting speed."""
        if self.channel and speed < self.limiting_speeds[0]:
            return self.channel.squat(speed / self.water.critical_speed)
        return None

    def clearance(self, speed: float) -> float:
        """The water under the squatting hull, in drafts. It is infinite where it is not checked."""
        bed, depth_froude = self._squatting_in, speed / self.water.critical_speed
        if not bed or depth_froude >= bed.limiting_froudes[0]:
            return math.inf
        return bed.squat(depth_froude).clearance / self.vessel.draft

    def first_aground(self, speeds: Sequence[float]) -> float | None:
        """The slowest of some rising speeds at which the hull would squat onto the bed."""
        if not (bed := self._squatting_in):
            return None
        # The squat grows with the speed, up to the limiting speed.
        slow = [u for u in speeds if u / self.water.critical_speed < bed.limiting_froudes[0]]
        first = bisect_left(slow, True, key=lambda speed: self.clearance(speed) < 0)
        return slow[first] if first < len(slow) else None

    @cached_property
    def _squatting_in(self) -> Channel | None:
        """Open water stands as a very wide channel, if there is little of it under the keel."""
        if self.channel or not self.depth or self.depth >= LEAST_CLEARANCE * self.vessel.draft:
            return self.channel
        return Channel(self.vessel, self.depth, 1000, 1000)

    # The free waves.

    @cached_property
    def waves(self) -> Callable[[float, float], WavesAtGauge]:
        """The free waves at a speed and a distance."""
        return cache(self._waves)

    def _waves(self, speed: float, distance: float) -> WavesAtGauge:
        if distance < self.least_distance:
            raise ThinshipError(
                f"a distance of {distance:g} m is beside the hull, where its waves have not yet "
                f"formed; give at least {self.least_distance:.3g} m"
            )
        train = self._train(speed, distance)
        statistics = train.statistics(self.water, self.density)
        if not (shore_depth := self.waterway.shore_depth):
            return WavesAtGauge(statistics)
        return WavesAtGauge(statistics, *train.shoaled(self.water, shore_depth))

    def linear_height(self, speed: float, distance: float) -> float:
        """The highest free wave without any ceiling."""
        if self.model.correction != "ceiling":
            return self.waves(speed, distance).statistics.max_height_m
        return float(self._train(speed, distance, is_linear=True).height.max())

    @cached_property
    def height_range(self) -> Callable[[float], tuple[float, float]]:
        """The factors on the heights at a speed that should hold nine measurements in ten."""

        def factors(speed: float) -> tuple[float, float]:
            steady = self._steady(speed)
            froude = max(steady / self.wave_speed, FROUDE_RANGE[0])
            return height_range(self.vessel, self.model, froude, steady / self.water.critical_speed)

        return cache(factors)

    def _train(self, speed: float, distance: float, is_linear: bool = False) -> WaveTrain:
        table = self._tables_at(speed)[0 if is_linear else -1]
        x = passing_axis(table, y := distance / self.length)
        damping = self.damping.keywords(speed, self.length)
        elevation = self.length * signal(table, x, y, tol=_TOLERANCE, **damping)
        if damping and abs(elevation).max() < _DIED_AWAY * self.length * table.envelope.total:
            # One wave of no height stands for the calm. It has the period of the transverse waves.
            return WaveTrain(*np.array([[0], [2 * math.pi * speed / self.water.gravity], [0]]))
        if not len((train := whole_waves(x * self.length / speed, elevation)).height):
            raise ThinshipError(f"at {speed:.3g} m/s no whole wave reaches {distance:g} m")
        return train

    @cached_property
    def _tables_at(self) -> Callable[[float], list[AmplitudeTable]]:
        """The table of the linear amplitude, and then that of the amplitude under any ceiling."""

        def tables(speed: float) -> list[AmplitudeTable]:
            linear = tabulate(linear_of(self._model_at(speed)), _TOLERANCE)
            is_capped = self.model.correction == "ceiling"
            return [linear, linear.under_ceiling(self.vessel)] if is_capped else [linear]

        return lru_cache(1)(tables)

    def empirical_height(self, speed: float, distance: float) -> float | None:
        """Kriebel and Seelig's highest wave, where their formula applies."""
        place = speed / self.wave_speed, distance / self.length, self.water.depth / self.length
        height = self._empirical.height(*place) if self._empirical else None
        return height and height * self.length

    @cached_property
    def _empirical(self) -> KriebelSeelig | None:
        return KriebelSeelig.of(self.vessel)

    # The drawdown.

    def has_drawdown(self, speed: float) -> bool:
        """There is none in a choked channel, or by a model that has no near field."""
        model = self._model_at(max(speed, self.least_speed))
        return not self.is_choked(speed) and has_near_field(model)

    def drawdowns(self, speed: float, distances: Sequence[float]) -> list[float | None]:
        """How far the water falls while the hull is abreast, or None where that cannot be told."""
        y = np.divide(distances, self.length)
        if not self.has_drawdown(speed):
            return [None] * len(distances)
        falls = self._open_water_falls(speed, y)
        if self.channel and (depth_froude := speed / self.water.critical_speed) < 1:
            pairs = zip(y, falls, strict=True)
            falls = np.array([self.channel.fall(depth_froude, _ABREAST, *pair) for pair in pairs])
        deepest = self.length * np.where(falls > _LEAST_DRAWDOWN, falls, 0).max(axis=1)
        return [float(each) if each < self.water.depth else None for each in deepest]

    def _open_water_falls(self, speed: float, y: Floats) -> Floats:
        """−ζ[y, x] abreast of the hull, in hull lengths. The ceiling does not change it."""
        water = Water.around(self._steady(speed) / self.wave_speed, self.depth)
        wavelength = water.transverse_wavelength(1) or math.inf
        if wavelength < _SHORT_WAVES:
            return -self._hull_field.local(water, _ABREAST, y, along=math.pi / wavelength)
        if not self.model.has_fixed_sources:
            model = linear_of(self._model_at(speed))
            return -surface(model, _ABREAST, y, tol=_TOLERANCE, near_field=True)
        free_waves = surface(self._tables_at(speed)[0], _ABREAST, y, tol=_TOLERANCE)
        return -free_waves - self._hull_field.local(water, _ABREAST, y)

    @cached_property
    def _hull_field(self) -> HullField:
        """The local field of sources that serve every speed: the model's, or else the default's."""
        choice = self.model if self.model.has_fixed_sources else ModelChoice()
        with held():
            model = linear_of(choice.build(self.vessel, FROUDE_RANGE[0], self.depth))
        return HullField(cast(SourceModel, model).lanes)

    # The model at each speed.

    @cached_property
    def refusals(self) -> dict[float, str]:
        """A costly model's reason for each speed so far at which it gives no waves."""
        return {}

    def solved(self, speeds: Sequence[float], progress: Progress = iter) -> list[float]:
        """The speeds that the model does not refuse. A costly model solves several at once."""
        if self.model.is_costly:
            fresh = [u for u in speeds if u >= self.least_speed and u not in self.refusals]
            _, reasons = solve_each(lambda each: self._model_at(each).amplitude(0), fresh, progress)
            self.refusals.update(reasons)
        return [speed for speed in speeds if speed not in self.refusals]

    @cached_property
    def _model_at(self) -> Callable[[float], Model]:
        """The last model is kept, to serve every distance. Costly models are all kept."""

        def build(speed: float) -> Model:
            return self.model_at(max(self._steady(speed) / self.wave_speed, FROUDE_RANGE[0]))

        return lru_cache(None if self.model.is_costly else 1)(build)

    def _steady(self, speed: float) -> float:
        """The critical speed has no steady wake, so the nearest speed that has one stands in."""
        excess = speed / self.water.critical_speed - 1
        if abs(excess) < (nearest := 1.01 * NEAREST_CRITICAL):
            return self.water.critical_speed * (1 + math.copysign(nearest, excess))
        return speed


def scanned_froudes(froudes: Sequence[float], model: ModelChoice) -> list[float]:
    """`Transit.scan` in deep water, where it is the same for every hull."""
    return Transit(Wigley(), 1, Water(1), model).scan(froudes)
