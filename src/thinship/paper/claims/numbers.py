"""The numbers and the formulas that the paper prints, each against an independent value."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.polynomial.legendre import leggauss

from thinship.calibration.fit import calibrate
from thinship.hulls.base import Hull
from thinship.hulls.transom import appendage_half_breadth
from thinship.hulls.wigley import TransomWigley
from thinship.models.pressure import GeneralTwoPressure, SinglePressure, patch_amplitude
from thinship.models.ships import Michell
from thinship.paper.analysis import ridge
from thinship.paper.claims.claim import (
    NAMES,
    Claim,
    Evidence,
    at_most,
    difference,
    misprint,
    printed,
)
from thinship.paper.departures import PAPER_CONFIG, papers_froude
from thinship.paper.signals import conjugated
from thinship.resistance.sweep import cancelling_froudes
from thinship.support.arrays import Complexes, Floats
from thinship.support.units import wave_speed
from thinship.wake.asymptotics import on_wedge, ray_angle, stationary_phase, uniform_approximation
from thinship.wake.elevation import signal
from thinship.water.dispersion import Water
from thinship.water.kelvin import CUSP_ANGLE, WEDGE_ANGLE

_RUNS = PAPER_CONFIG["runs"]
_FROUDES = (
    ("low", "Figure 7", "0.287"),
    ("middle", "Figure 9", "0.334"),
    ("high", "Figure 3", "0.3704"),
    ("transom", "Figure 12", "0.282"),
    ("low_small", "Figure 7", "0.286"),
    ("middle_small", "Figure 9", "0.332"),
    ("high_small", "Figure 10", "0.367"),
)
#: σ, ℓ and |ε| of each calibration.
_CALIBRATIONS = {
    "low": ("Figure 5a", "0.1729", "1.0167", "0.0106"),
    "middle": ("Figure 5b", "0.3086", "1.0167", "0.0103"),
    "high": ("Figure 5c", "0.1915", "1.0487", "0.0188"),
    "transom": ("Figure 11", "0.178", "1.0167", "0.010"),
}
_PSI = np.linspace(0, 1.2, 60)
_FAR = 20_000.0
_RUNTIMES = {"single_pressure": 20, "two_pressure": 20, "michell": 1200, "hogner": 7200}


def scales(evidence: Evidence) -> Iterator[Claim]:
    for run, place, digits in _FROUDES:
        length, speed = _RUNS[run]["length"], _RUNS[run]["speed"]
        froude = evidence.analysis(run, "tank").signal.about["froude"]
        claim = f"The F of the {length:g} m hull at {speed:g} m/s"
        yield printed(f"froude-{run}", place, claim, digits, froude).of(run)
    for run, digits in (("low", "2"), ("low_small", "2.67")):
        offset = evidence.analysis(run, "tank").signal.about["y"]
        claim = f"The gauge's offset in lengths of the {_RUNS[run]['length']:g} m hull"
        yield printed(f"gauge-{run}", "Figure 7", claim, digits, offset).of(run)
    michell = evidence.model("low", "michell")
    for run, beam, draft in (("low", "0.15", "0.10"), ("low_small", "0.03", "0.02")):
        length = evidence.runs[run]["length"]
        for name, digits in (("beam", beam), ("draft", draft)):
            size = getattr(michell.hull, name) * length
            claim = f"The {name} in m of the {_RUNS[run]['length']:g} m hull"
            yield printed(f"{name}-{run}", "Section 5", claim, digits, size).of(run)
    yield printed("draft", "Figure 2", "The draft δ", "0.0667", michell.hull.draft).of("hull")
    claim = "The submergence ν"
    yield printed("submergence", "Figure 3", claim, "0.0007", michell.submergence).of("hull")

    psi = np.linspace(0, np.pi / 2, 100_001)
    widest = np.argmax(ray_angle(psi))
    degrees = math.degrees(ray_angle(psi[widest]))
    yield printed("wedge-angle", "Section 2.4", "The wedge angle in degrees", "19.47", degrees)
    claim, miss = "The widest ray has ψc = arctan(1/√2)", abs(psi[widest] - CUSP_ANGLE)
    yield at_most("cusp-angle", "Section 2.4", claim, "difference", miss, 2e-5)


def calibrations(evidence: Evidence) -> Iterator[Claim]:
    hull = evidence.model("low", "michell").hull
    separations = []
    for run, (place, *digits) in _CALIBRATIONS.items():
        pressures, model = evidence.model(run, "two_pressure"), evidence.model(run, "michell")
        if run == "transom":  # its bow is the Wigley hull's, calibrated at the same speed
            share = model.submergence / model.hull.draft
            pressures = calibrate(Michell(hull, model.froude, share * hull.draft))
        values = pressures.width, pressures.separation, abs(pressures.strength)
        names = {"width": "σ", "separation": "ℓ", "strength": "|ε|"}
        for (name, symbol), text, value in zip(names.items(), digits, values, strict=True):
            claim = f"The calibrated {symbol} at F = {papers_froude(run):.3f}"
            yield printed(f"{name}-{run}", place, claim, text, value).of(run, "hull")
        separations.append(pressures.separation)
    claim = "The pressures lie less than a length apart, though every ℓ in Figure 5 exceeds 1"
    row = at_most("separation", "Section 2.1", claim, "least ℓ", min(separations), 1, known=False)
    yield row.of(*_CALIBRATIONS)


def special_speeds(evidence: Evidence) -> Iterator[Claim]:
    hull = evidence.model("low", "michell").hull
    scale = wave_speed(_RUNS["middle"]["length"], PAPER_CONFIG["gravity"])
    for name, psi, angle, froude, speed in (
        ("transverse", 0, "0", "0.334", "1.28"),
        ("cusp", CUSP_ANGLE, "ψc", "0.370", "1.42"),
    ):
        root = cancelling_froudes(hull, psi, 0.3, 0.6)[-1]
        claim = f"The speed in m/s at which A({angle}) = 0"
        yield printed(f"cancel-{name}-speed", "Section 5.1", claim, speed, root * scale)
        # The paper rounds the speed to 0.01 m/s first, and then computes F from it.
        claim = f"The F at which A({angle}) = 0, which is {root:.6f} before its speed is rounded,"
        rounded = round(root * scale, 2) / scale
        yield printed(f"cancel-{name}-froude", "Section 3.1", claim, froude, rounded)


def runtimes(evidence: Evidence) -> Iterator[Claim]:
    """The paper's runtimes. Ours are left to Table 1, so that this table never varies."""
    for name, seconds in evidence.seconds.items():
        claim = f"Seconds for the {NAMES[name]} surface; the paper's hardware and grid are unknown"
        computed = "under 5; see Table 1" if seconds < 5 else f"{seconds:.0f}"
        place, paper = "Section 3.2, Table 1", str(_RUNTIMES[name])
        yield Claim(f"time-{name}", place, claim, paper, computed, "", None, None, basis="timed")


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
    claim = "The calibrated ε must be negative for the signals to be in phase"
    row = misprint("strength-sign", "Figures 5, 13", claim, (1 - as_positive, 1 - match), 0.2)
    yield replace(row, tolerance=f"1 − correlation {row.tolerance}")


def asymptotic_formulas(evidence: Evidence) -> Iterator[Claim]:
    """The far-field formulas, at r = 20,000 for the transom's pressures, whose A is complex."""
    model = evidence.model("transom", "manual_pressure")
    along = np.linspace(0, 2 * np.pi * model.froude**2, 16)
    for name, theta, formula in (
        ("stationary-phase", 0.2, stationary_phase),
        ("uniform", WEDGE_ANGLE, uniform_approximation),
    ):
        x, y = _FAR * math.cos(theta) + along, _FAR * math.sin(theta)
        exact = signal(model, x, y)
        wrong, right = (
            difference(formula(each, x, y), exact) for each in (conjugated(model), model)
        )
        claim = f"The {name} approximation needs the conjugate of A"
        yield misprint(name, "Section 2.4", claim, (wrong, right), 0.01)

    # Its error falls only like r^(−1/3), so this formula needs a still greater distance.
    r = 1e4 * _FAR + along
    exact = uniform_approximation(model, r * math.cos(WEDGE_ANGLE), r * math.sin(WEDGE_ANGLE))
    errors = (
        difference(-on_wedge(conjugated(model), r), exact),
        difference(on_wedge(model, r), exact),
    )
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
