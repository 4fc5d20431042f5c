"""The steps of a whole wake's fit, from a burst to a ship with its 90% intervals.

Each interval combines three things: the curvature of the likelihood, the spread of the other models
that fit nearly as well, and allowances for all the models being wrong. The allowances are
empirical: they were set on simulated records (see docs/validation.md).

An array of four holds log speed, log distance, the passing time in s, and log length, in that
order. With two rows, it holds half-widths below and above the estimate.
"""

import math
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from thinship.identification.acceptance import (
    POOR_FIT,
    conflict_with,
    interference_minima,
    is_irregular,
    shows_length,
    stands_out,
    unexplained_share,
    why_not_a_wake,
)
from thinship.identification.bursts import Burst, Stretch
from thinship.identification.candidates import Choice, asymmetry, choose, deep_or_shallow
from thinship.identification.findings import (
    LATER_WAVES_LEFT_OUT,
    NARROW_BAND,
    QUANTITIES,
    WIDEST_INTERVALS,
    Estimate,
    Finding,
    FittedWake,
    Reason,
    poor_fit,
    seems_shallow,
    two_hulls,
)
from thinship.identification.first_guess import first_guesses
from thinship.identification.optimiser import Fit, fit_diffuse, refit, speed_step
from thinship.identification.passage import GaugeWater, Known
from thinship.identification.priors import (
    BREADTH,
    HULLS,
    LENGTH,
    LOG_CUTOFF,
    PARAMETER_COUNT,
    TIME,
    Y_OVER_G,
)
from thinship.records.spectra import WINDOW
from thinship.support.arrays import Floats

#: With no depth given, the speed is reported if deep and shallow water agree on it to this share.
_AGREEMENT = 0.03
#: A disturbed wake is fitted only up to this x/y, if that cuts its misfit to this share or less.
_EARLY, _CLEANER = 7.0, 0.7
#: The paper's window suits a gauge at about this y g/U². The best one grows as the square root.
_PAPER_DISTANCE = 20

#: Half of a 90% interval of a normal law, in standard deviations. It serves for two point sources.
_NORMAL = 1.645
#: The multiples for a hull, below and above the critical speed. The prior is broader than real
#: hulls are, so the likelihood overstates the errors. These were set to cover 90% in simulations.
_HULL_MULTIPLES = np.array([[1.05, 0.58, 0.58, 1.2], [1.05, 0.58, 0.58, 0.5]])
_SUPERCRITICAL_MULTIPLES = np.array([[0.95, 0.7, 0.9, 1.2], [0.95, 0.7, 0.9, 0.7]])
#: The curvature in log speed is taken over a step of at most this.
_LONGEST_STEP = 0.1

# The allowance on the speed is a share of the speed. The others are shares of the ship's length,
# or of the time that the ship takes to cover its length.

#: For each unit of `asymmetry`, since the middle of such sources is ill defined. A stern that is
#: fuller than the bow seems further off.
_ASYMMETRY = np.array([[0, 0.03, 0.09, 0], [0, 0.01, 0.09, 0]])
#: For each unit of asymmetry times the breadth over length by which a hull exceeds a slender one.
_BROAD, _SLENDER = np.array([0, 0.2, 2.5, 4]), 0.09
#: For the square of the asymmetry: a stern that makes few waves may lie further aft than it seems.
_FAINT_STERN = np.array([[0, 0, 0, 0], [0, 0, 0, 0.25]])
#: For each unit of `unexplained_share`: the waves that come with a wake but do not fit it.
_MISFIT = np.array([0.05, 0.3, 0.8, 0.3])
#: For every hull, since its bow and stern are not quite as the prior has them.
_BOW_AND_STERN = np.array([[0, 0, 0, 0.03], [0, 0, 0, 0.02]])
#: For sources too irregular to have a middle.
_IRREGULAR = np.array([0, 0.25, 0.8, 0])
#: A full bow and stern seem further apart than they are, by this many U²/g.
_FULLNESS = 0.35
#: Above the critical speed, complex strengths leave the phase uncertain by this many radians, and
#: with it the speed.
_UNKNOWN_PHASE = 0.4


def find_ship(
    stretch: Stretch, burst: Burst, site: GaugeWater, known: Known, sound_until: float | None = None
) -> Finding | Reason:
    """The ship whose whole wake made the burst.

    `sound_until` says that an earlier fit found a whole wake here, undisturbed up to that time.
    That verdict then stands. A fit that is held to given values is a poorer judge, since even true
    values fit a real wake a little worse than the best values do, and the misfit passes for noise.
    """
    guesses = first_guesses(stretch, burst, site, known)
    if site.current and not known.speed and any(guess.is_supercritical for guess in guesses):
        # In a current, a distance fixes y/g only as well as the speed is known. Above the
        # critical speed, that is less well than the waves fix it.
        known = replace(known, distance=None)
    until = math.inf if sound_until is None else sound_until
    diffuse = fit_diffuse(stretch.between(stretch.start, until), guesses, known)
    if diffuse is None and known != Known():
        return Reason.NO_FIT_AS_GIVEN
    if diffuse is None:
        return Reason.NO_ROOM if burst.excess > 0 else Reason.NOTHING_STANDS_OUT
    if not stands_out(diffuse):
        # A burst may be rare in an empty band, and yet be lost between one sample and the next.
        shows = burst.excess > 0 and burst.height > np.median(np.abs(np.diff(stretch.values)))
        return Reason.NOT_DISPERSED if shows else Reason.NOTHING_STANDS_OUT

    best = deep_or_shallow(diffuse, known) if site.water.is_deep else diffuse
    if until == math.inf and (early := _before_disturbance(stretch, best, known)):
        best, until = early, early.segment.stop
    elif sound_until is None and (reason := why_not_a_wake(best)):
        return reason
    if reason := conflict_with(best, known):
        return reason
    choice = choose(best, known, depth_is_known=not site.water.is_deep)
    found = _finding(choice, diffuse, known, is_early=until < math.inf)
    again = partial(find_ship, stretch, burst, site, sound_until=until)
    return found if isinstance(found, Reason) else replace(found, fit_again=again)


def _finding(choice: Choice, first: Fit, known: Known, is_early: bool) -> Finding | Reason:
    """The estimates and the warnings for a choice.

    The `first` fit was for the water as it was given. `is_early` says that later waves were left
    out.
    """
    fit, passage, warnings = choice.fit, choice.fit.passage, []
    unexplained = unexplained_share(fit)
    interferes = known.length is not None or shows_length(fit)
    estimates = _estimates(fit, _half_widths(fit, choice.spread, known))
    if isinstance(estimates["distance_m"], Reason) and known.distance is None:
        return Reason.TOO_FEW_WAVES
    if not interferes:
        estimates["length_m"] = Reason.NO_INTERFERENCE
    elif is_irregular(fit):
        estimates["length_m"] = Reason.IRREGULAR_SOURCES

    if passage.site != first.passage.site:
        warnings.append(seems_shallow(passage.site.depth))
        if abs(first.passage.speed / passage.speed - 1) > _AGREEMENT:
            estimates["speed_m_s"] = estimates["length_m"] = Reason.NEEDS_DEPTH
    if fit.spacing:
        warnings.append(two_hulls(fit.spacing * passage.length_unit))
    if fit.segment.is_narrow:
        warnings.append(NARROW_BAND)
    if unexplained >= POOR_FIT:
        warnings.append(poor_fit(unexplained))
    elif is_early:
        warnings.append(LATER_WAVES_LEFT_OUT)
    return Finding(estimates, _fitted_wake(fit, interferes), warnings, [])


def _before_disturbance(stretch: Stretch, diffuse: Fit, known: Known) -> Fit | None:
    """A fit of the wake's early part alone, if the later waves spoil the whole, as echoes do."""
    passage = diffuse.passage
    end = passage.time + _EARLY * passage.y_over_u
    if not stretch.start < end < diffuse.segment.stop:
        return None
    if (unexplained := unexplained_share(diffuse)) < POOR_FIT:
        return None
    early = fit_diffuse(stretch.between(stretch.start, end), [passage], known)
    if early is None or unexplained_share(early) > _CLEANER * unexplained:
        return None
    return early if stands_out(early) and not why_not_a_wake(early) else None


def _estimates(fit: Fit, widths: Floats) -> dict[str, Estimate | Reason]:
    """Each quantity with its interval, unless that is too wide to be of use."""
    estimates: dict[str, Estimate | Reason] = {}
    for name, value, below, above in zip(QUANTITIES, fit.estimates, *widths, strict=True):
        if name == "passing_time_s":
            estimates[name] = Estimate.around(value, below)
        elif below <= WIDEST_INTERVALS[name]:
            estimates[name] = Estimate.from_logarithm(value, below, above)
        else:
            estimates[name] = Reason.TOO_UNCERTAIN
    return estimates


def _fitted_wake(fit: Fit, interferes: bool) -> FittedWake:
    """The fitted signal, dispersion curve and interference minima, for the figure."""
    passage, top = fit.passage, float(fit.segment.frequency[-1])
    time, elevation = fit.segment.signal(fit.likelihood.basis, fit.posterior.amplitude)
    shown = time < passage.arrival(top)  # later waves are shorter than any in the fit
    curve = passage.cutoff * passage.waves(np.geomspace(0.01, 1.2 * passage.obliquity(top), 400))[0]
    minima = interference_minima(fit) if interferes else np.empty(0)
    return FittedWake(
        time[shown],
        elevation[shown],
        top,
        passage.time,
        (passage.arrival(curve), curve),
        (passage.arrival(minima), minima),
        WINDOW * math.sqrt(passage.distance / _PAPER_DISTANCE) / passage.cutoff,
    )


def _half_widths(fit: Fit, spread: Floats, known: Known) -> Floats:
    """How far the intervals reach below and above, given the `spread` of the other models."""
    multiples: Floats | float = _NORMAL
    if fit.shape in HULLS:
        multiples = _SUPERCRITICAL_MULTIPLES if fit.passage.is_supercritical else _HULL_MULTIPLES
    statistical = multiples * _standard_deviations(fit, known.speed is not None)
    return np.sqrt(statistical**2 + spread**2 + _allowances(fit) ** 2)


def _allowances(fit: Fit) -> Floats:
    """The allowances that apply to this fit, added in quadrature."""
    passage, breadth = fit.passage, math.exp(fit.parameters[BREADTH]) * (fit.shape in HULLS)
    asymmetric = asymmetry(fit)
    parts = [
        _ASYMMETRY * asymmetric,
        _BROAD * max(breadth - _SLENDER, 0) * asymmetric,
        _FAINT_STERN * asymmetric**2,
        _MISFIT * unexplained_share(fit),
        _BOW_AND_STERN,
        _IRREGULAR * is_irregular(fit),
        np.array([[0, 0, 0, _FULLNESS / fit.length], [0, 0, 0, 0]]),
    ]
    if passage.is_supercritical and not fit.likelihood.basis.real:
        parts.append(np.array([_UNKNOWN_PHASE / passage.distance, 0, 0, 0]))
    scale = [1, fit.length / passage.distance, fit.length / passage.cutoff, 1]
    return reduce(np.hypot, parts) * np.array(scale)


def _standard_deviations(fit: Fit, speed_is_known: bool) -> Floats:
    """The standard deviations, from the likelihood's curvature."""
    places = [LOG_CUTOFF, Y_OVER_G, TIME, LENGTH]
    jacobian = np.diag([0, 1 / fit.passage.y_over_g, 1, 1])
    slower = replace(fit, parameters=fit.parameters + 1e-6 * np.eye(PARAMETER_COUNT)[LOG_CUTOFF])
    if fit.likelihood.basis.real:  # its speed is a parameter like the rest
        jacobian[:, 0] = (slower.estimates - fit.estimates) / 1e-6
    variance = np.abs(np.diag(jacobian @ fit.covariance()[np.ix_(places, places)] @ jacobian.T))
    step = speed_step(fit) / 2
    while not (speed_is_known or fit.likelihood.basis.real):
        lower, upper = (refit(fit, fit.passage.cutoff * math.exp(s)) for s in (-step, step))
        curvature = max(lower.cost + upper.cost - 2 * fit.cost, 1e-3)
        if curvature > 1 or 3 * step > _LONGEST_STEP:
            return np.sqrt(variance + ((upper.estimates - lower.estimates) / 2) ** 2 / curvature)
        step *= 3
    return np.sqrt(variance)
