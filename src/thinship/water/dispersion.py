"""The water, and the waves that it carries: ω² = gk tanh kh.

The free waves of a ship of speed 1 are those with ω = kx. They are numbered by their `slope` t,
for which ky = g t √(1 + t²). In deep water that is tan ψ. At a finite depth it is not, but unlike
tan ψ it keeps the wake's integrand smooth above the critical speed, so one quadrature serves all.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from thinship.support.arrays import Floats, Reals

#: Beyond this q = kh, tanh q is 1 to rounding error, and the water is deep.
DEEP = 20.0
_MOST_STEPS = 200
#: Above the critical speed k = 0 at t = 0. This slope stands for that limit.
_LEAST_SLOPE = 1e-12
#: Slopes close enough together to find the extremes of anything that the water alone decides.
SURVEY_SLOPES = np.geomspace(1e-6, 1e3, 1500)


@dataclass(frozen=True)
class Water:
    """Water of a given `depth` h under a given `gravity` g, in any consistent units."""

    gravity: float
    depth: float = math.inf

    @classmethod
    def around(cls, froude: float, depth: float | None = None) -> "Water":
        """The water in a ship's units, where its length and its speed are 1, and so g = 1/F²."""
        return cls(1 / froude**2, depth or math.inf)

    @property
    def is_deep(self) -> bool:
        return self.depth == math.inf

    @property
    def critical_speed(self) -> float:
        """√(gh), which no wave exceeds. A ship's speed over this is its depth Froude number F_h."""
        return math.sqrt(self.gravity * self.depth)

    def frequency(self, k: Reals) -> Reals:
        """ω, in radians per unit of time."""
        return np.sqrt(self.gravity * k * (1 if self.is_deep else np.tanh(k * self.depth)))

    def wavenumber(self, frequency: Reals) -> Reals:
        """The k of the waves of frequency ω."""
        deep = frequency**2 / self.gravity
        return deep if self.is_deep else root_at_frequency(deep * self.depth) / self.depth

    def group_speed(self, frequency: Reals) -> Reals:
        """dω/dk, at which the energy of the waves of frequency ω > 0 travels."""
        deep = self.gravity / (2 * frequency)
        if self.is_deep:
            return deep
        q = np.minimum(self.wavenumber(frequency) * self.depth, DEEP)
        return deep * (np.tanh(q) + q / np.cosh(q) ** 2)

    def breaking_height(self, frequency: Reals) -> Reals:
        """Miche's limit on the height of a wave of frequency ω, which is λ tanh(kh)/7."""
        k = self.wavenumber(frequency)
        return 2 * np.pi / k * np.tanh(k * self.depth) / 7

    def transverse_wavelength(self, speed: float) -> float | None:
        """The length of the waves that follow a ship; above the critical speed there are none."""
        if self.is_deep:
            return 2 * math.pi * speed**2 / self.gravity
        q = float(steady_root((self.critical_speed / speed) ** 2, 0.0)[0])
        return 2 * math.pi * self.depth / q if q else None

    def wedge_angle(self, speed: float) -> float:
        """The half-angle of the wake."""
        if self.is_deep:
            return math.asin(1 / 3)
        if speed >= self.critical_speed:
            return math.asin(self.critical_speed / speed)
        return math.atan(self.seen_at(speed).rays.max())

    def seen_at(self, speed: float) -> "Water":
        """The same water, with time scaled so that `speed` is 1."""
        return Water(self.gravity / speed**2, self.depth)

    def across(self, frequency: Floats, pace: Floats | float) -> Floats:
        """ky, the wavenumber across the track, of a ship's waves of frequency ω.

        `pace` is 1/U. The result is zero at the frequencies of which the ship makes no waves.
        """
        return np.sqrt(np.maximum(self.wavenumber(frequency) ** 2 - (frequency * pace) ** 2, 0))

    def delay(self, frequency: Floats, pace: float) -> Floats:
        """dky/dω, the time that those waves take for each unit of distance from the track."""
        growth = self.wavenumber(frequency) / self.group_speed(frequency) - frequency * pace**2
        across = self.across(frequency, pace)
        return np.divide(growth, across, out=np.full_like(growth, np.inf), where=across > 0)

    # From here on, the ship's speed is 1.

    def free_waves(self, slope: Floats) -> tuple[Floats, Floats, Floats]:
        """kx, ky and k of the waves that keep pace with the ship."""
        if self.is_deep:
            secant_squared = 1 + slope * slope
            kx = np.sqrt(secant_squared) * self.gravity
            return kx, kx * slope, secant_squared * self.gravity
        ky = self.cross_wavenumber(np.maximum(slope, _LEAST_SLOPE))
        k = steady_root(self.gravity * self.depth, ky * self.depth) / self.depth
        return self.frequency(k), ky, k

    def cross_wavenumber(self, slope: Floats) -> Floats:
        """ky, which is the same at every depth."""
        return self.gravity * slope * np.sqrt(1 + slope * slope)

    def slope_at(self, ky: Floats) -> Floats:
        """The t of the free waves with a given ky."""
        scaled = ky / self.gravity
        return scaled / np.sqrt(0.5 + np.hypot(0.5, scaled))

    def ky_rate(self, slope: Floats) -> Floats:
        """dky/dt."""
        return self.gravity * (1 + 2 * slope * slope) / np.sqrt(1 + slope * slope)

    def steadiness(self, k: Floats) -> Floats:
        """G = 2 − g (tanh kh/k + h sech² kh), which is 2 (1 − the energy's speed along the track).

        It is small for the waves whose energy stays with the ship, and so builds up.
        """
        if self.is_deep:
            return 2 - self.gravity / k
        return steadiness(self.gravity * self.depth, k * self.depth)

    def resistance_weight(self, slope: Floats, k: Floats) -> Floats:
        """(4g/π)(dky/dt)/G, which turns the sources' spectrum |I|² into resistance."""
        return 4 / np.pi * self.gravity * self.ky_rate(slope) / self.steadiness(k)

    def ray_slope(self, slope: Floats) -> Floats:
        """y/x = dkx/dky of the ray on which each free wave is found."""
        return _ray_slope(self, *self.free_waves(slope))

    @property
    def rays(self) -> Floats:
        """`ray_slope` at `SURVEY_SLOPES`."""
        return _surveyed(self)[1]

    @property
    def survey_wavenumbers(self) -> Floats:
        """k of the free waves at `SURVEY_SLOPES`."""
        return _surveyed(self)[0]

    @property
    def cusp_heading(self) -> float:
        """ψ of the waves on the edge of the wake, to about 1e-5."""
        top = int(np.clip(self.rays.argmax(), 1, len(self.rays) - 2))
        rise, fall = self.rays[top] - self.rays[[top - 1, top + 1]]
        shift = np.clip((rise - fall) / (2 * (rise + fall) or 1), -1, 1)
        slope = SURVEY_SLOPES[top] * (SURVEY_SLOPES[1] / SURVEY_SLOPES[0]) ** shift
        return float(self.heading(np.array([slope]))[0][0])

    @property
    def branch_slope(self) -> float:
        """A lower bound on how far from t = 0 the function kx(t) has a branch point.

        That is at an imaginary t, where G = 0. The nearer it is, the finer a quadrature must be.
        """
        n = self.gravity * self.depth
        # There |ky| h tends to |1 − n| √3/2 at the critical speed, and to n/2 in deep water.
        return min(abs(1 / n - 1) / 2, 0.5)

    def arrivals(self, slope: Floats) -> tuple[Floats, Floats]:
        """When (x/y) and at what frequency (ωU/g) each free wave reaches a gauge."""
        return 1 / self.ray_slope(slope), self.free_waves(slope)[0] / self.gravity

    def heading(self, slope: Floats) -> tuple[Floats, Floats]:
        """ψ, the angle between a free wave's course and the ship's, and dψ/dt."""
        if self.is_deep:
            return np.arctan(slope), 1 / (1 + slope * slope)
        kx, ky, k = self.free_waves(slope)
        turn = self.gravity * dispersiveness(k * self.depth) / (kx * k * self.steadiness(k))
        return np.arctan2(ky, kx), turn * self.ky_rate(slope)

    def slope_heading(self, psi: Floats) -> Floats:
        """The t of the waves of direction ψ ≥ 0. It is NaN where cos ψ > 1/F_h, as none exist."""
        if self.is_deep:
            return np.tan(psi)
        q = steady_root(self.gravity * self.depth / np.cos(psi) ** 2, 0.0)
        return np.where(q > 0, self.slope_at(q / self.depth * np.sin(psi)), np.nan)


def _ray_slope(water: Water, kx: Floats, ky: Floats, k: Floats) -> Floats:
    return ky / kx * (2 / water.steadiness(k) - 1)


@lru_cache(maxsize=16)
def _surveyed(water: Water) -> tuple[Floats, Floats]:
    """k and the ray at `SURVEY_SLOPES`. They are cached, since equal Waters are made often."""
    kx, ky, k = water.free_waves(SURVEY_SLOPES)
    return k, _ray_slope(water, kx, ky, k)


# Solving the dispersion relation at a finite depth, for q = kh.


def root_at_frequency(target: Reals) -> Reals:
    """The q for which q tanh q = target, which is ω²h/g."""
    bounded = np.clip(target, 1e-200, DEEP)
    q = bounded / np.sqrt(np.tanh(bounded))  # Eckart's approximation, which is within 5%
    for _ in range(4):
        tanh = np.tanh(q)
        q = q - (q * tanh - bounded) / (tanh + q * (1 - tanh * tanh))
    return np.maximum(target, q)


def steady_root(n: Floats | float, across: Floats | float) -> Floats:
    """The greatest q for which q² − nq tanh q = across².

    For free waves, n = 1/F_h² and across = ky h. The left side is convex in q², so Newton's method
    falls straight to the root from above.
    """
    n, across = np.broadcast_arrays(*np.atleast_1d(n, across))
    q = n / 2 + np.hypot(n / 2, across)
    # Long waves have closer bounds, from tanh q < q and from (q coth q)² > 1 + 2q²/3.
    q = np.where(n < 1, np.minimum(q, across / np.sqrt(np.maximum(1 - n, 1e-300))), q)
    q = np.where(across == 0, np.minimum(q, np.sqrt(1.5 * np.maximum(n * n - 1, 0))), q)
    moving = np.flatnonzero((q > 0) & (q < DEEP))
    for _ in range(_MOST_STEPS):
        if not len(moving):
            break
        now, ratio = q[moving], n[moving]
        square = 2 * across[moving] ** 2 + ratio * now * dispersiveness(now)
        q[moving] = np.sqrt(square / steadiness(ratio, now))
        moving = moving[q[moving] < now * (1 - 1e-9)]
    return q


def dispersiveness(q: Floats) -> Floats:
    """tanh q − q sech² q, which is 2 tanh q times (1 − group speed/phase speed)."""
    square, tanh = q * q, np.tanh(q)
    series = q * square * (2 / 3 - square * (8 / 15 - square * (34 / 105 - square * 496 / 2835)))
    return np.where(q < 0.03, series, tanh - q * (1 - tanh * tanh))


def steadiness(n: Floats | float, q: Floats) -> Floats:
    """G = 2 − n (tanh q/q + sech² q), written so that it keeps its digits as n → 1 and q → 0."""
    tanh = np.tanh(q)
    return 2 * (1 - n) + n * (2 * tanh * tanh - dispersiveness(q) / q)
