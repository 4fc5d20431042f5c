"""The site, and the three numbers that fix when each wave of a steady wake reaches the gauge.

A current along the track changes only the rate at which the pattern is carried past the gauge. The
record is that of still water, with the speed over the ground V in place of U and g (V/U)² for g.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from thinship.support.arrays import Floats
from thinship.water.dispersion import Water

#: The front of a wake is taken to be the earliest of the waves with these obliquities.
_OBLIQUITIES = np.geomspace(1e-3, 3, 80)


@dataclass(frozen=True)
class GaugeWater:
    """The water in SI units. The `current` is positive along the ship's course."""

    gravity: float = 1.0
    depth: float = math.inf
    current: float = 0.0

    @property
    def water(self) -> Water:
        return Water(self.gravity, self.depth)

    def cutoff(self, speed: float) -> float:
        """g V/U², or g/U with no current, of a ship whose `speed` through the water is U."""
        return self.gravity * (speed + self.current) / speed**2

    def speed(self, cutoff: float) -> float:
        """The inverse of `cutoff`. Against a current two speeds fit, and this is the faster."""
        still = self.gravity / cutoff
        return still * (0.5 + math.sqrt(max(0.25 + self.current / still, 0)))

    def allows(self, cutoff: float) -> bool:
        """Whether any speed has this cutoff. A current against the ship sets a limit."""
        return -4 * self.current * cutoff <= self.gravity

    def apparent_gravity(self, cutoff: float) -> float:
        """g (V/U)²: the gravity under which still water would give the same record."""
        return (cutoff * self.speed(cutoff)) ** 2 / self.gravity if cutoff else self.gravity

    def scaled_water(self, cutoff: float) -> Water:
        """The water in which lengths are divided by the apparent gravity, as y is in y/g."""
        return Water(1, self.depth / self.apparent_gravity(cutoff))


@dataclass(frozen=True)
class Known:
    """What the user has fixed, in SI units. The `time` is on the record's clock."""

    speed: float | None = None
    distance: float | None = None
    time: float | None = None
    length: float | None = None


@dataclass(frozen=True)
class PassageTiming:
    """A ship's passage at the speed U and the distance y, in the terms that a gauge measures.

    Its waves are numbered by their *obliquity* u, for which (ωU/g)² = `transverse_frequency`² + u².
    In deep water that is tan ψ, for waves that head at ψ to the track. Their kx and ky are smooth
    in it at any depth, however near the critical speed.

    Attributes:
        cutoff: g/U in rad/s, which in deep water is the lowest frequency in the wake.
        y_over_g: In s². It sets how slowly the frequency of the divergent waves rises.
        time: When the middle of the sources is abreast of the gauge, in s.
    """

    cutoff: float
    y_over_g: float
    time: float
    site: GaugeWater = field(default_factory=GaugeWater)

    @property
    def speed(self) -> float:
        """U in m/s."""
        return self.site.speed(self.cutoff)

    @property
    def length_unit(self) -> float:
        """U²/g in m."""
        return self.speed**2 / self.site.gravity

    @property
    def distance(self) -> float:
        """y in units of U²/g."""
        return self.y_over_g * self.cutoff**2

    @property
    def y_over_u(self) -> float:
        """y/U, the seconds in which x/y grows by one."""
        return self.y_over_g * self.cutoff

    @property
    def water(self) -> Water:
        """The water in the waves' own units, in which U = g = 1."""
        return Water(1, self.site.depth / self.length_unit)

    @property
    def depth_froude(self) -> float:
        return 1 / self.water.critical_speed

    @cached_property
    def transverse_frequency(self) -> float:
        """ωU/g of the transverse waves. It is zero above the critical speed, which has none."""
        return 2 * math.pi / (self.water.transverse_wavelength(1) or math.inf)

    @property
    def is_supercritical(self) -> bool:
        """Whether the ship is faster than the longest waves, √(gh)."""
        return not self.transverse_frequency

    @cached_property
    def front(self) -> tuple[float, float]:
        """x/y and ωU/g of the waves that arrive first: in deep water, the cusp waves."""
        kx, _ = self.waves(_OBLIQUITIES)
        delay = self.water.delay(kx, 1)
        return float(delay.min()), float(kx[delay.argmin()])

    @property
    def front_time(self) -> float:
        """When the edge of the wake reaches the gauge."""
        return self.time + self.front[0] * self.y_over_u

    def obliquity(self, frequency: Floats | float) -> Floats:
        """The obliquity of the waves of a frequency in rad/s, and zero below the lowest."""
        return np.sqrt(
            np.maximum(np.square(frequency / self.cutoff) - self.transverse_frequency**2, 0)
        )

    def waves(self, obliquity: Floats) -> tuple[Floats, Floats]:
        """kx and ky in units of g/U². The first is also ωU/g."""
        kx = np.hypot(self.transverse_frequency, obliquity)
        return kx, np.sign(obliquity) * self.water.across(kx, 1)

    def phase(self, frequency: Floats) -> Floats:
        """y ky, by which the waves of a frequency in rad/s are turned on their way to the gauge."""
        return self.y_over_g * self.site.scaled_water(self.cutoff).across(frequency, self.cutoff)

    def arrival(self, frequency: Floats | float) -> Floats:
        """When the waves of a frequency in rad/s arrive. Below the lowest, it is infinite."""
        delay = self.water.delay(np.atleast_1d(frequency / self.cutoff), 1)
        return (self.time + self.y_over_u * delay).reshape(np.shape(frequency))
