"""The paper's formulas, typed in as printed and set against independent values."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import ArrayLike

from thinship.hulls.base import Hull
from thinship.hulls.transom import appendage_half_breadth
from thinship.hulls.wigley import TransomWigley
from thinship.models.base import Model
from thinship.models.pressure import GeneralTwoPressure, SinglePressure, patch_amplitude
from thinship.models.ships import Michell
from thinship.paper.analysis import ridge
from thinship.paper.claims.claim import Claim, Evidence, at_most, difference, misprint
from thinship.support.arrays import Complexes, Floats
from thinship.wake.asymptotics import on_wedge, stationary_phase, uniform_approximation
from thinship.wake.elevation import signal
from thinship.water.dispersion import Water
from thinship.water.kelvin import WEDGE_ANGLE

_PSI = np.linspace(0, 1.2, 60)
_FAR = 20_000.0


@dataclass(frozen=True)
class Reversed:
    """The model with A conjugated, which swaps the bow and the stern and changes the sign."""

    original: Model

    @property
    def froude(self) -> float:
        return self.original.froude

    def amplitude(self, psi: ArrayLike) -> Complexes:
        return np.conj(self.original.amplitude(psi))


def _gauss(start: float, stop: float) -> tuple[Floats, Floats]:
    nodes, weights = leggauss(200)
    return start + (stop - start) * (nodes + 1) / 2, weights * (stop - start) / 2


def _by_parts(hull: Hull, froude: float, submergence: float) -> Complexes:
    """A_M from the paper's P and Q, by plain quadrature of the offsets."""
    kx, _, k = Water.around(froude).free_waves(np.tan(_PSI))
    x, dx = np.hstack([_gauss(-0.5, 0), _gauss(0, 0.5)])
    z, dz = _gauss(-hull.draft, -submergence)
    decay = dz * np.exp(np.outer(k, z))
    body = (decay @ hull.half_breadth(x, z[:, None]) * np.exp(1j * np.outer(kx, x))) @ dx
    transom = 1j / kx * np.exp(0.5j * kx) * (decay @ hull.half_breadth(0.5, z))
    return -2j / np.pi * k**2 * (body + transom)


def hull_formulas(evidence: Evidence) -> Iterator[Claim]:
    model = evidence.model("low", "michell")
    froude, nu, beta, delta = model.froude, model.submergence, model.hull.beam, model.hull.draft
    cos = np.cos(_PSI)
    layer = (froude * cos) ** 2
    top, keel = np.exp(-nu / layer), np.exp(-delta / layer)
    depth = (delta + layer) ** 2 * keel - (nu + layer) ** 2 * top
    depth += (delta**2 - layer**2) * (top - keel)
    beat = np.cos(np.arctan(2 * froude**2 * cos) + 1 / (2 * froude**2 * cos))
    size = 8 * froude**2 * beta * np.sqrt(1 + 4 * froude**4 * cos**2) / (np.pi * delta**2)
    as_printed, exact = -1j * size * cos**4 * beat * depth, _by_parts(model.hull, froude, nu)
    errors = difference(as_printed, exact), difference(-as_printed / cos**4, exact)
    claim = "The closed form of A_M for the Wigley hull needs a further factor −sec⁴ψ"
    yield misprint("closed-form", "Section 2.3", claim, errors, 1e-8)

    open_transom = Michell(TransomWigley(beta, delta, appendage=0), froude, nu)
    error = difference(
        _by_parts(open_transom.parts[0].hull, froude, nu), open_transom.amplitude(_PSI)
    )
    claim = "P and Q, transom terms included, give the integral of Yₓ"
    yield at_most("p-and-q", "Section 2.2", claim, "relative error", error, 1e-8)

    # The printed X_v for a transom of unit half-breadth, on a stern that narrows.
    factor, slope, breadth = 3, -0.1, np.linspace(0, 1, 21)
    lean = factor * slope
    root = np.sqrt((lean + 1) ** 2 - (2 * lean + 1) * breadth)
    aft = 2 * factor * (lean + root) / (2 * lean + 1)
    error = difference(appendage_half_breadth(aft, 1.0, slope, factor), breadth)
    claim = "X_v is the parabola that meets a narrowing stern in offset and slope"
    yield at_most("appendage", "Section 2.3", claim, "relative error", error, 1e-8)


def pressure_formulas(evidence: Evidence) -> Iterator[Claim]:
    like = evidence.model("high", "two_pressure")
    froude, strength, width = like.froude, like.strength, like.width
    kx, _, k = Water.around(froude).free_waves(np.tan(_PSI))
    as_printed = 4 * strength * patch_amplitude(k, width) * np.cosh(kx * like.separation / 2)
    general = GeneralTwoPressure(froude, (strength,) * 2, (width,) * 2, like.positions)
    exact = like.amplitude(_PSI)
    errors = difference(as_printed, exact), difference(general.amplitude(_PSI), exact)
    claim = (
        "The general A₂ reduces to the symmetric one only with a factor 1/2 and imaginary exponents"
    )
    yield misprint("general-two-pressure", "Section 2.1", claim, errors, 1e-8)

    # On water whose surface obeys φx + ζ/F² + cp = 1, the pole at k = k₀ leaves this amplitude.
    x, dx = _gauss(-3 * width, 3 * width)
    profile = dx * np.exp(-((np.pi * x / width) ** 2))
    transform = np.cos(np.outer(k, x)) @ profile * profile.sum()
    per_unit_c = -1j * froude**2 * k**2 * transform / np.pi
    exact = SinglePressure(froude, 1, width).amplitude(_PSI)
    errors = difference(per_unit_c, exact), difference(per_unit_c / froude**2, exact)
    claim = "A₁ belongs to a surface condition with εp/F² in place of εp"
    yield misprint("pressure-scale", "Section 2.1", claim, errors, 1e-8)

    hull, pressures = (
        evidence.analysis("high", name).signal for name in ("michell", "two_pressure")
    )
    first = (hull.time > 2) & (hull.time < 6)
    match = np.corrcoef(hull.elevation[first], pressures.elevation[first])[0, 1]
    as_positive = match * math.copysign(1, strength)
    claim = (
        "The calibrated ε must be negative for the signals to be in phase (error: 1 − correlation)"
    )
    yield misprint("strength-sign", "Figures 5, 13", claim, (1 - as_positive, 1 - match), 0.2)


def asymptotic_formulas(evidence: Evidence) -> Iterator[Claim]:
    """Tested at r = 20,000 on the transom's pressures, whose A is complex."""
    model = evidence.model("transom", "manual_pressure")
    along = np.linspace(0, 2 * np.pi * model.froude**2, 16)
    for name, theta, formula in (
        ("stationary-phase", 0.2, stationary_phase),
        ("uniform", WEDGE_ANGLE, uniform_approximation),
    ):
        x, y = _FAR * math.cos(theta) + along, _FAR * math.sin(theta)
        exact = signal(model, x, y)
        wrong, right = (difference(formula(each, x, y), exact) for each in (Reversed(model), model))
        claim = f"The {name} approximation needs the conjugate of A"
        yield misprint(name, "Section 2.4", claim, (wrong, right), 0.01)

    # Its error falls only like r^(−1/3), so this formula needs a still greater distance.
    r = 1e4 * _FAR + along
    exact = uniform_approximation(model, r * math.cos(WEDGE_ANGLE), r * math.sin(WEDGE_ANGLE))
    errors = difference(-on_wedge(Reversed(model), r), exact), difference(on_wedge(model, r), exact)
    claim = "The approximation on the wedge needs the conjugate of A, and |g‴|"
    yield misprint("on-wedge", "Section 2.4", claim, errors, 0.02)

    kx, ky, k = Water.around(model.froude).free_waves(np.tan(_PSI))
    cartesian = kx * math.cos(0.2) + ky * math.sin(0.2)
    wrong, right = (difference(k * np.cos(sign * _PSI + 0.2), cartesian) for sign in (1, -1))
    claim = "The phase k₀ cos(ψ + θ) is the Cartesian one after ψ → −ψ; harmless, as A is even"
    yield misprint("phase-function", "Section 1", claim, (wrong, right), 1e-8)

    picture = evidence.analysis("transom", "michell").picture
    frequency = ridge(picture, "transverse", 3.5, np.inf)[1][-1]
    errors = abs(frequency / (2 * np.pi * model.froude**2) - 1), abs(frequency - 1)
    claim = "The transverse waves lie near a frequency of one if the axis is ωU/g, not f (inferred)"
    yield replace(misprint("frequency-axis", "Section 5.1", claim, errors, 0.05), paper="about 1")
