"""The basin and the tow: where the hull is at each moment, and whether it has room.

All is in SI units, and distances run from the end wall at which the tow begins.
"""

from dataclasses import dataclass

import numpy as np

from thinship.hulls.base import Hull
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, finite, positive, within
from thinship.support.options import option_of
from thinship.support.quantities import Gravity
from thinship.support.units import wave_speed
from thinship.water.dispersion import Water

#: In m²/s, a hundred times that of water. The decay rates hold only while damping is weak.
MAX_VISCOSITY = 1e-4
#: No length, speed or acceleration in SI units lies outside this range.
_MAGNITUDES = (1e-6, 1e6)


@dataclass(frozen=True)
class Basin:
    """A deep rectangular basin, with the track `wall_distance` from its left wall.

    `viscosity` is kinematic. With `surface_film` the surface cannot stretch, as on water that has
    stood in a tank, and the same viscosity damps the waves far faster.
    """

    length: float = 35.0
    width: float = 12.0
    wall_distance: float = 4.0
    viscosity: float = 1e-6
    surface_film: bool = False

    def __post_init__(self) -> None:
        _store_positive(self, "length", "width", "wall_distance")
        viscosity = within("viscosity (in m²/s)", self.viscosity, 0, MAX_VISCOSITY)
        object.__setattr__(self, "viscosity", viscosity)
        if not isinstance(self.surface_film, bool):
            raise ThinshipError(f"surface_film must be true or false, not {self.surface_film!r}")
        if self.wall_distance >= self.width:
            raise ThinshipError(
                f"wall_distance of {self.wall_distance:g} m puts the track outside the basin; "
                f"make it less than the width, {self.width:g} m"
            )


@dataclass(frozen=True)
class Tow:
    """A run from rest, with midship at `start`, past a gauge at `gauge_position`.

    The hull gains `speed` at a constant `acceleration`. It brakes at the same rate, to stop with
    midship one hull length from the far wall. `gauge_offset` is measured from the track, and is
    positive towards the left wall.
    """

    hull_length: float
    speed: float
    acceleration: float
    start: float
    gauge_position: float
    gauge_offset: float
    gravity: float = 9.8

    def __post_init__(self) -> None:
        _store_positive(self, "hull_length", "speed", "acceleration", "start", "gauge_position")
        object.__setattr__(self, "gravity", option_of("gravity", Gravity).checked(self.gravity))
        object.__setattr__(self, "gauge_offset", finite("gauge_offset", self.gauge_offset))
        if self.start + self.ramp_length > self.gauge_position:
            raise ThinshipError(
                f"the hull reaches its speed at {self.start + self.ramp_length:.4g} m, past the "
                f"gauge at {self.gauge_position:g} m; lower start or raise acceleration"
            )

    @property
    def water(self) -> Water:
        """The basin is deep."""
        return Water(self.gravity)

    @property
    def froude(self) -> float:
        """F = U/√(gL)."""
        return self.speed / wave_speed(self.hull_length, self.gravity)

    @property
    def ramp_length(self) -> float:
        """The distance in which the hull gains its speed, or loses it."""
        return self.speed**2 / (2 * self.acceleration)

    @property
    def passing_time(self) -> float:
        """Seconds from the start of the motion until midship is abreast of the gauge."""
        return (self.gauge_position - self.start + self.ramp_length) / self.speed


def _store_positive(owner: object, *names: str) -> None:
    for name in names:
        value = within(name, positive(name, getattr(owner, name)), *_MAGNITUDES)
        object.__setattr__(owner, name, value)


def stopping_place(basin: Basin, tow: Tow) -> float:
    """Where midship comes to rest."""
    return basin.length - tow.hull_length


def turning_times(basin: Basin, tow: Tow) -> Floats:
    """When the hull starts, reaches its speed, begins to brake and stops."""
    ramp = tow.speed / tow.acceleration
    braking = (stopping_place(basin, tow) - tow.start) / tow.speed
    return np.array([0, ramp, braking, braking + ramp])


def trajectory(basin: Basin, tow: Tow, time: Floats) -> tuple[Floats, Floats]:
    """The position X and the velocity V of midship."""
    _, ramp, braking, stop = turning_times(basin, tow)
    time = np.clip(time, 0, stop)
    gaining, losing = np.minimum(time, ramp), np.maximum(time - braking, 0)
    travelled = tow.acceleration * (gaining**2 - losing**2) / 2 + tow.speed * (time - gaining)
    return tow.start + travelled, tow.acceleration * (gaining - losing)


def corner_corrections(basin: Basin, tow: Tow, time: Floats) -> Floats:
    """What to add to V, at evenly spaced times from 0, for a trapezoid rule of fourth order.

    V has a corner wherever the acceleration jumps. The two samples around it take up the leading
    Euler–Maclaurin terms, which hold the Bernoulli polynomials B₂ and B₃.
    """
    step = time[1]
    corrections = np.zeros(len(time))
    for turn, sign in zip(turning_times(basin, tow), (1, -1, -1, 1), strict=True):
        after = int(np.searchsorted(time, turn, side="right"))
        if after < len(time):
            gap = (time[after] - turn) / step
            total, moment = (gap**2 - gap + 1 / 6) / 2, gap * (gap - 0.5) * (gap - 1) / 3
            before = gap * total - moment
            jump = sign * tow.acceleration * step
            corrections[after - 1 : after + 1] += jump * before, jump * (total - before)
    return corrections


def check_fit(hull: Hull, basin: Basin, tow: Tow) -> None:
    """Refuse a tow in which the hull would hit a wall or the gauge, or the gauge is outside."""
    bow, tail = (end * tow.hull_length for end in hull.ends)
    beam = hull.beam * tow.hull_length
    right_wall = basin.width - basin.wall_distance
    braking_place = stopping_place(basin, tow) - tow.ramp_length
    if tow.gauge_position > basin.length:
        raise ThinshipError(
            f"gauge_position of {tow.gauge_position:g} m is outside the basin; "
            f"make it less than the length, {basin.length:g} m"
        )
    if not -right_wall <= tow.gauge_offset <= basin.wall_distance:
        raise ThinshipError(
            f"gauge_offset of {tow.gauge_offset:g} m is outside the basin; "
            f"keep it between {-right_wall:g} (right wall) and {basin.wall_distance:g} (left wall)"
        )
    if abs(tow.gauge_offset) < beam:
        raise ThinshipError(
            f"gauge_offset of {tow.gauge_offset:g} m is in the hull's way; "
            f"keep the gauge at least one beam, {beam:.4g} m, from the track"
        )
    if min(basin.wall_distance, right_wall) <= beam / 2:
        raise ThinshipError(
            f"a hull {beam:.4g} m wide hits a side wall; change wall_distance or widen the basin"
        )
    if tow.start < tail:
        raise ThinshipError(
            f"start of {tow.start:g} m puts the stern, or its virtual appendage, through the end "
            f"wall; start at least {tail:.4g} m from it"
        )
    if -bow > tow.hull_length:
        raise ThinshipError(
            f"a bow {-bow:.4g} m ahead of midship hits the far wall, as the tow ends one hull "
            "length from it; check the hull's waterline"
        )
    if braking_place < tow.gauge_position:
        raise ThinshipError(
            f"the hull must brake from {braking_place:.4g} m to clear the far wall, before the "
            f"gauge at {tow.gauge_position:g} m; lower gauge_position or raise acceleration"
        )
