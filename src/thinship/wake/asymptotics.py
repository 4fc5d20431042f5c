"""Approximations to the wake at a large distance r from the ship, on a ray at an angle θ.

The paper writes them with exp(+irg), where the integral has exp(−irg), so they take the complex
conjugate of A. Throughout, D = √(1 − 8 tan²θ) is real inside Kelvin's wedge and imaginary outside.
"""

import math

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike

from thinship.models.base import Model
from thinship.models.depth import require_deep
from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError
from thinship.water.kelvin import CUSP_ANGLE, WEDGE_ANGLE

#: Beyond this argument Airy's function equals its own stationary-phase form to 1e-7.
_DEEP_INSIDE = 1e4


def stationary_angles(theta: ArrayLike) -> tuple[Floats, Floats]:
    """ψ₁ (divergent) and ψ₂ (transverse) on rays inside the wedge."""
    tangent = np.tan(np.abs(theta))
    spread = np.sqrt(np.maximum(1 - 8 * tangent**2, 0))
    return np.arctan2(1 + spread, 4 * tangent), np.arctan2(2 * tangent, 1 + spread)


def ray_angle(psi: ArrayLike) -> Floats:
    """The θ on which the waves of direction ψ are found."""
    slope = np.tan(psi)
    return np.arctan2(slope, 1 + 2 * slope**2)


def weight(psi: ArrayLike, froude: float) -> Floats:
    """w = 1/√|g″|, on the ray where ψ is stationary."""
    theta = ray_angle(psi)
    bend = np.abs(np.cos(theta) - 4 * np.tan(psi) * np.sin(theta))
    with np.errstate(divide="ignore"):
        return froude * np.sqrt(np.cos(psi) ** 3 / bend)


def stationary_phase(model: Model, x: ArrayLike, y: ArrayLike) -> Floats:
    """The elevation far astern, by stationary phase. It fails near the wedge, and is 0 outside."""
    require_deep(model, "stationary_phase")
    r, theta = _polar(x, y)
    elevation = np.zeros(r.shape)
    inside = theta < WEDGE_ANGLE
    r, theta = r[inside], theta[inside]
    for psi, shift in zip(stationary_angles(theta), (-np.pi / 4, np.pi / 4), strict=True):
        phase = r * np.cos(psi + theta) / (model.froude * np.cos(psi)) ** 2 + shift
        wave = np.conj(model.amplitude(psi)) * weight(psi, model.froude) * np.exp(1j * phase)
        elevation[inside] += np.sqrt(2 * np.pi / r) * wave.real
    return elevation


def uniform_approximation(model: Model, x: ArrayLike, y: ArrayLike) -> Floats:
    """The elevation far astern, by Airy's function. It holds inside, on and outside the wedge."""
    from scipy.special import airy

    require_deep(model, "uniform_approximation")
    r, theta = _polar(x, y)
    astern = theta < np.pi / 2
    tangent = np.maximum(np.tan(np.where(astern, theta, 1)), 1e-7)
    spread_squared = 1 - 8 * tangent**2
    # Keeping D off zero turns the 0/0 on the wedge into a difference quotient.
    spread = np.sqrt(np.where(np.abs(spread_squared) < 1e-10, 1e-10, spread_squared) + 0j)
    secant, scale = _secants(spread), np.cos(theta) / model.froude**2
    exact = _secants(np.sqrt(spread_squared + 0j))
    mean_phase = np.mean(exact**3 / (2 * exact**2 - 1), axis=0).real * scale
    # Δ/D², from g₁² − g₂² = (scale/4)² D³/tan²θ.
    stretch = np.abs(3 * scale**2 / (128 * tangent**2 * mean_phase)) ** (2 / 3)
    argument = r ** (2 / 3) * stretch * spread_squared

    divergent, transverse = _conjugate_amplitude(model, secant) / np.sqrt(abs(scale) * secant**3)
    ai, ai_slope, _, _ = airy(-np.clip(argument, -100, _DEEP_INSIDE))
    even = (divergent + transverse) * stretch**0.25 / r ** (1 / 3) * ai
    odd = (divergent - transverse) / (spread * stretch**0.25 * r ** (2 / 3)) * ai_slope
    elevation = (math.sqrt(2) * np.pi * (even + 1j * odd) * np.exp(1j * r * mean_phase)).real
    elevation = np.where(argument < _DEEP_INSIDE, elevation, stationary_phase(model, x, y))
    return np.where(astern, elevation, 0.0)


def on_wedge(model: Model, r: ArrayLike) -> Floats:
    """The elevation on the edge of the wedge, far astern, at a distance r from midship."""
    require_deep(model, "on_wedge")
    r, _ = _polar(r, 0)
    phase = r * math.sqrt(3) / (2 * model.froude**2)
    third_derivative = 4 / 3 * 1.5**2.5 / model.froude**2  # |g‴(ψc)|
    width = math.gamma(1 / 3) / math.sqrt(3) * (6 / (r * third_derivative)) ** (1 / 3)
    return width * (np.conj(model.amplitude(np.array([CUSP_ANGLE]))[0]) * np.exp(1j * phase)).real


def _secants(spread: Complexes) -> Complexes:
    """sec ψ₁ and sec ψ₂ for a given D."""
    signed = np.stack([spread, -spread])
    return np.sqrt((3 - signed) / (2 - 2 * signed))


def _polar(x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    r, theta = np.asarray(np.hypot(x, y)), np.asarray(np.arctan2(np.abs(y), x))
    if not (np.isfinite(r) & (r > 0)).all():
        raise ThinshipError("the approximations need finite points away from midship, r > 0")
    return r, theta


def _conjugate_amplitude(model: Model, secant: Complexes) -> Complexes:
    """The conjugate of A as a function of sec ψ, which is complex outside the wedge.

    A is analytic in sec ψ, so a polynomial through real values around the cusp continues it.
    """

    def conjugate(real_secant: Floats) -> Complexes:
        return np.conj(model.amplitude(np.arccos(1 / real_secant)))

    real = (secant.imag == 0) & (secant.real >= 1)
    series = Chebyshev.interpolate(conjugate, 64, domain=(1, 1.6))
    series = series.trim(1e-11 * np.abs(series.coef).max())
    values = np.empty(secant.shape, complex)
    values[real], values[~real] = conjugate(secant[real].real), series(secant[~real])
    return values
