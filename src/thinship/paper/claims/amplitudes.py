"""What the paper says of its amplitude functions, and of where the waves are made.

The paper says these things in words, so the measures and the limits are ours. "Close" means that
|A| agrees within 25%, in the root mean square.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from thinship.hulls.wigley import Wigley
from thinship.models.base import Model
from thinship.models.ships import Hogner, Michell
from thinship.paper.claims.claim import (
    NAMES,
    WIGLEY_RUNS,
    Claim,
    Evidence,
    at_least,
    at_most,
    difference,
)
from thinship.paper.departures import papers_froude
from thinship.support.arrays import Floats
from thinship.wake.asymptotics import ray_angle, stationary_angles, weight
from thinship.water.kelvin import CUSP_ANGLE, WEDGE_ANGLE

CLOSE = 0.25
_MISMATCH = "relative difference"
_MODERATE = 3 * np.pi / 8
_STEEP = 1.55
#: A pressure counts as being at a place if it is within this many hull lengths of it.
_NEAR = 0.05


def _dips(magnitude: Floats) -> np.ndarray:
    return 1 + np.flatnonzero(
        (magnitude[1:-1] < magnitude[:-2]) & (magnitude[1:-1] < magnitude[2:])
    )


def _roots(model: Model, count: int = 3) -> Floats:
    """The first roots in ψ of an imaginary amplitude, with NaN for any that are missing."""
    psi = np.linspace(0, 1.5, 3001)
    value = model.amplitude(psi).imag
    before = np.flatnonzero(value[:-1] * value[1:] < 0)[:count]
    found = psi[before] + psi[1] * value[before] / (value[before] - value[before + 1])
    return np.append(found, np.full(count - len(found), np.nan))


def general(evidence: Evidence) -> Iterator[Claim]:
    psi = np.linspace(0, _STEEP, 200)
    for name in NAMES:
        amplitude = evidence.model("high", name).amplitude(psi)
        share = np.abs(amplitude.real).max() / np.abs(amplitude).max()
        claim = f"A is imaginary for the symmetric {NAMES[name]} model"
        yield at_most(f"imaginary-{name}", "Section 2.1", claim, "real share", share, 1e-9)

    michell, hogner = evidence.model("high", "michell"), evidence.model("high", "hogner")

    def tail(model: Model) -> float:
        far, near = (np.arctan(np.linspace(start, 2 * start, 300)) for start in (500, 5))
        return float(np.abs(model.amplitude(far)).max() / np.abs(model.amplitude(near)).max())

    fall = "|A| at tan ψ ≈ 500 over that at 5"
    bare = tail(Michell(michell.hull, michell.froude, 0))
    yield at_least("michell-tail", "Section 2.2", "A_M does not decay if ν = 0", fall, bare, 0.5)
    yield at_most("submerged-tail", "Section 2.2", "A_M decays if ν > 0", fall, tail(michell), 0.1)
    yield at_most("hogner-tail", "Section 2.2", "A_H decays", fall, tail(hogner), 0.1)

    hull, froude = michell.hull, michell.froude
    other, thin = Wigley(hull.beam / 2, hull.draft / 2), Wigley(hull.beam / 1000, hull.draft)
    moved = "largest move of three roots"
    claim = "The roots of A_M do not depend on beam and draft"
    shift = np.abs(_roots(michell) - _roots(Michell(other, froude))).max()
    yield at_most("michell-roots", "Section 2.3", claim, moved, shift, 1e-5)
    claim = "The roots of A_H depend on the hull's shape"
    shift = np.abs(_roots(hogner) - _roots(Hogner(other, froude))).max()
    yield at_least("hogner-roots", "Section 2.3", claim, moved, shift, 1e-4)
    claim = "The roots of A_M and A_H lie very close together"
    shift = np.abs(_roots(hogner) - _roots(michell)).max()
    yield at_most("roots-close", "Section 2.3", claim, moved, shift, 0.01)
    psi = np.linspace(0, _MODERATE, 100)
    error = difference(Hogner(thin, froude).amplitude(psi), Michell(thin, froude, 0).amplitude(psi))
    claim = "Michell's model is Hogner's limit for a thin hull"
    yield at_most("thin-limit", "Section 2.2", claim, f"{_MISMATCH} at β/1000", error, 1e-5)


def uncalibrated(evidence: Evidence) -> Iterator[Claim]:
    one, two = (evidence.magnitude("high", f"uncalibrated_{n}", 0, 1.4) for n in ("single", "two"))
    claim = "|A₁| is the envelope of |A₂|"
    miss = abs((two / one)[one > 1e-3 * one.max()].max(initial=0) - 1)
    yield at_most("envelope", "Section 2.1", claim, "|largest ratio − 1|", miss, 1e-3)
    claim = "|A₁| rises to a single maximum, so it shows no cancellation"
    yield at_most("single-hump", "Figure 3, Table 1", claim, "minima", len(_dips(one)), 0)
    claim = "|A₂| has a sequence of zeros"
    yield at_least("two-zeros", "Figure 3, Table 1", claim, "minima", len(_dips(two)), 3)


def stationary_points(evidence: Evidence) -> Iterator[Claim]:
    theta = np.linspace(0.01, WEDGE_ANGLE - 1e-3, 100)
    divergent, transverse = stationary_angles(theta)
    gap = min((divergent - CUSP_ANGLE).min(), (CUSP_ANGLE - transverse).min())
    claim = "The angle ψc lies between the transverse ψ₂ and the divergent ψ₁"
    yield at_least("angles-order", "Figure 4a", claim, "least gap", gap, 0)
    # g′ = 0 where 2 tan ψ cos(ψ + θ) = sin(ψ + θ).
    both = np.stack([divergent, transverse])
    slope = np.abs(2 * np.tan(both) * np.cos(both + theta) - np.sin(both + theta)).max()
    yield at_most("stationary", "Section 2.4", "g′ = 0 at ψ₁ and ψ₂", "largest g′", slope, 1e-9)
    start, cusp, end = weight([0, CUSP_ANGLE + 1e-8, math.pi / 2 - 1e-3], froude=1)
    claim = "The weight is singular at ψc"
    yield at_least("weight-cusp", "Figure 4b", claim, "w(ψc + 1e-8)/w(0)", cusp / start, 1000)
    claim = "The weight decays towards π/2"
    yield at_most("weight-tail", "Figure 4b", claim, "w(π/2 − 0.001)/w(0)", end / start, 0.01)


def _mismatch(
    evidence: Evidence, run: str, name: str, start: float, stop: float, target: str = "michell"
) -> float:
    return difference(*(evidence.magnitude(run, each, start, stop) for each in (name, target)))


def matches(evidence: Evidence) -> Iterator[Claim]:
    mismatch = partial(_mismatch, evidence)
    best = CUSP_ANGLE, 5 * np.pi / 16
    for run, letter in zip(WIGLEY_RUNS, "abc", strict=True):
        place, speed = f"Figure 5{letter}", f"At F = {papers_froude(run):.3f}"
        claim = f"{speed}, |A₂| is close to |A_M| for ψc < ψ < 5π/16"
        value = mismatch(run, "two_pressure", *best)
        yield at_most(f"match-{run}", place, claim, _MISMATCH, value, CLOSE).of(run)
        claim = f"{speed}, |A_H| is close to |A_M| for ψ < 3π/8"
        value = mismatch(run, "hogner", 0, _MODERATE)
        yield at_most(f"hogner-match-{run}", place, claim, _MISMATCH, value, CLOSE).of(run)
    for name, claim, start in (
        ("two_pressure", "|A₂| and |A_M| part beyond 5π/16", best[1]),
        ("hogner", "|A_H| and |A_M| part near π/2", 1.45),
        ("single_pressure", "|A₁| is a poor match to |A_M|", 0),
    ):
        value = mismatch("low", name, start, _STEEP if start else best[1])
        yield at_least(f"mismatch-{name}", "Figure 5a", claim, _MISMATCH, value, CLOSE)

    claim = "All four amplitudes are very close at small ψ, taken as ψ < π/16"
    others = ("single_pressure", "two_pressure", "hogner")
    value = max(mismatch("low", name, 0, np.pi / 16) for name in others)
    yield at_most(
        "small-angles", "Section 3.2, Figure 5a", claim, _MISMATCH, value, CLOSE, known=False
    )
    claim = "At F = 0.334, |A₂| is close to |A_M| for ψ < ψc"
    value = mismatch("middle", "two_pressure", 0, CUSP_ANGLE)
    yield at_most(
        "match-middle-transverse", "Figure 5b", claim, _MISMATCH, value, CLOSE, known=False
    ).of("middle")
    claim = "At F = 0.334, the pressures' transverse waves are larger than the hull's"
    two, hull = (
        evidence.magnitude("middle", name, 0, 1)[0] for name in ("two_pressure", "michell")
    )
    measure = "|A₂(0)/A_M(0)|"
    yield at_least("residual-transverse", "Figure 5b", claim, measure, two / hull, 2).of("middle")


def transom(evidence: Evidence) -> Iterator[Claim]:
    mismatch = partial(_mismatch, evidence)
    hogner = evidence.magnitude("transom", "hogner", 0, _MODERATE)
    claim = "The transom's |A_H| has minima for ψ < 3π/8"
    yield at_least("transom-minima", "Figure 11", claim, "minima", len(_dips(hogner)), 2)
    claim, least = "The transom's A_H has no roots there", hogner.min() / hogner.max()
    yield at_least("transom-no-roots", "Figure 11", claim, "least over greatest", least, 0.02)
    claim = "The transom's |A_M| is close to |A_H| there"
    value = mismatch("transom", "michell", 0, _MODERATE, "hogner")
    yield at_most("transom-michell", "Figure 11", claim, _MISMATCH, value, CLOSE)
    claim = "The hand-tuned pressures match the transom's |A_H| quite well there"
    value = mismatch("transom", "manual_pressure", 0, _MODERATE, "hogner")
    yield at_most("transom-pressures", "Figure 11", claim, _MISMATCH, value, CLOSE, known=False)

    pressures = evidence.magnitude("transom", "manual_pressure", 0, _MODERATE)
    ours, hulls = (np.append(each[_dips(each)], [np.nan] * 2)[:2] for each in (pressures, hogner))
    first, second = (
        f"{one:.2g} against Hogner's {other:.2g}" for one, other in zip(ours, hulls, strict=True)
    )
    yield Claim(
        "transom-first-minimum",
        "Figure 11",
        "The stern pressure is tuned so that the first minimum of |A₂| matches Hogner's",
        "stated",
        f"first minimum: {first}; second: {second}",
        f"± {CLOSE:.0%}",
        holds=bool(abs(ours[0] / hulls[0] - 1) <= CLOSE),
        expected=False,
    )


def ray_geometry(evidence: Evidence) -> Iterator[Claim]:
    """Waves that left the track a unit astern have since gone ½ cos ψ, at their group speed."""
    psi = np.linspace(0.05, 1.5, 30)
    travelled = np.cos(psi) / 2
    theta = np.arctan2(travelled * np.sin(psi), 1 - travelled * np.cos(psi))
    claim = "The waves on the ray θ left an earlier position of the ship at the angle ψ"
    miss = np.abs(theta - ray_angle(psi)).max()
    yield at_most("ray-geometry", "Figure 1", claim, "largest miss in θ", miss, 1e-9)


def pressures(evidence: Evidence) -> Iterator[Claim]:
    places = np.array([evidence.model(run, "two_pressure").positions for run in WIGLEY_RUNS])
    claim = "The pressures lie in much the same places at the three speeds"
    move = np.ptp(places, axis=0).max()
    yield at_most("places-alike", "Figure 6a", claim, "largest move", move, _NEAR).of(*WIGLEY_RUNS)

    bow, stern = evidence.model("transom", "manual_pressure").positions
    claim, gap = "The transom's bow pressure lies where the Wigley hull's does", bow - places[0, 0]
    yield at_most("place-bow", "Figure 6b", claim, "distance", abs(gap), 1e-4)
    claim = "Its stern pressure lies near the end of the virtual appendage"
    gap = stern - evidence.model("transom", "hogner").hull.ends[1]
    yield at_most("place-stern", "Figure 6b", claim, "distance", abs(gap), _NEAR).of("transom")


def ends_over_midship(model: Model) -> float:
    """The strength of the waves from the weaker end of the hull, over that from midship.

    A source at x puts exp(i kx x) into A, so the transform of A over kx traces the waves back.
    """
    secants = np.linspace(1, 3, 400)
    tapered = np.hanning(len(secants)) * model.amplitude(np.arccos(1 / secants))
    phases = np.outer([-0.5, 0, 0.5], secants / model.froude**2)
    bow, midship, stern = np.abs(np.exp(-1j * phases) @ tapered)
    return float(min(bow, stern) / midship)


def wave_makers(evidence: Evidence) -> Iterator[Claim]:
    measure = "waves traced to the weaker end over those traced to midship"
    for name in NAMES:
        value = ends_over_midship(evidence.tables["low"][name])
        if name == "single_pressure":
            claim = "The single pressure makes its waves in one place"
            yield at_most(f"ends-{name}", "Figure 8", claim, measure, value, 0.5)
        else:
            claim = f"The {NAMES[name]} model makes waves at the bow and at the stern"
            yield at_least(f"ends-{name}", "Figure 8", claim, measure, value, 2)
