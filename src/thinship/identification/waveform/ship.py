"""The steps of a whole wake's fit, in order: from a burst to a ship, or to why there is none."""

import math
from dataclasses import replace

import numpy as np

from thinship.identification import messages
from thinship.identification.bursts import Burst, Stretch
from thinship.identification.findings import (
    QUANTITIES,
    WIDEST_INTERVALS,
    Estimate,
    Finding,
    FittedWake,
    Reason,
)
from thinship.identification.passage import GaugeWater, Known
from thinship.identification.waveform.acceptance import (
    POOR_FIT,
    conflict_with,
    interference_minima,
    is_irregular,
    shows_length,
    stands_out,
    unexplained_share,
    why_not_a_wake,
)
from thinship.identification.waveform.first_guess import first_guesses
from thinship.identification.waveform.model_choice import Choice, choose, deep_or_shallow
from thinship.identification.waveform.optimiser import Fit, fit_diffuse
from thinship.identification.waveform.uncertainty import half_widths
from thinship.records.spectra import WINDOW
from thinship.support.arrays import Floats

#: With no depth given, the speed stands if deep and shallow water agree on it to this share.
_AGREEMENT = 0.03
#: A disturbed wake is fitted only up to this x/y, if that lowers its misfit to this share.
_EARLY, _CLEANER = 7.0, 0.7
#: The paper's window suits a gauge at about this y g/U². The best one grows as the square root.
_PAPER_DISTANCE = 20


def find_ship(stretch: Stretch, burst: Burst, site: GaugeWater, known: Known) -> Finding | Reason:
    """The ship whose whole wake made the burst."""
    guesses = first_guesses(stretch, burst, site, known)
    if site.current and not known.speed and any(guess.is_supercritical for guess in guesses):
        # In a current, a distance fixes y/g only as well as the speed is known. Above the
        # critical speed, that is less well than the waves fix it.
        known = replace(known, distance=None)
    diffuse = fit_diffuse(stretch, guesses, known)
    if diffuse is None and known != Known():
        return Reason.NO_FIT_AS_GIVEN
    if diffuse is None:
        return Reason.NO_ROOM if burst.excess > 0 else Reason.NOTHING_STANDS_OUT
    if not stands_out(diffuse):
        # A burst may be rare in an empty band, and yet be lost between one sample and the next.
        shows = burst.excess > 0 and burst.height > np.median(np.abs(np.diff(stretch.values)))
        return Reason.NOT_DISPERSED if shows else Reason.NOTHING_STANDS_OUT

    best = deep_or_shallow(diffuse, known) if site.water.is_deep else diffuse
    if early := _before_disturbance(stretch, best, known):
        best = early
    elif reason := why_not_a_wake(best):
        return reason
    if reason := conflict_with(best, known):
        return reason
    choice = choose(best, known, depth_is_known=not site.water.is_deep)
    return _finding(choice, diffuse, known, is_early=early is not None)


def _finding(choice: Choice, first: Fit, known: Known, is_early: bool) -> Finding | Reason:
    """The estimates and the warnings for a choice.

    The `first` fit was for the water as it was given. `is_early` says that later waves were left
    out.
    """
    fit, passage, warnings = choice.fit, choice.fit.passage, []
    unexplained = unexplained_share(fit)
    interferes = known.length is not None or shows_length(fit)
    estimates = _estimates(fit, half_widths(fit, choice.spread, known))
    if isinstance(estimates["distance_m"], Reason) and known.distance is None:
        return Reason.TOO_FEW_WAVES
    if not interferes:
        estimates["length_m"] = Reason.NO_INTERFERENCE
    elif is_irregular(fit):
        estimates["length_m"] = Reason.IRREGULAR_SOURCES

    if passage.site != first.passage.site:
        warnings.append(messages.seems_shallow(passage.site.depth))
        if abs(first.passage.speed / passage.speed - 1) > _AGREEMENT:
            estimates["speed_m_s"] = estimates["length_m"] = Reason.NEEDS_DEPTH
    if fit.spacing:
        warnings.append(messages.two_hulls(fit.spacing * passage.length_unit))
    if fit.segment.is_narrow:
        warnings.append(messages.NARROW_BAND)
    if unexplained >= POOR_FIT:
        warnings.append(messages.poor_fit(unexplained))
    elif is_early:
        warnings.append(messages.LATER_WAVES_LEFT_OUT)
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
