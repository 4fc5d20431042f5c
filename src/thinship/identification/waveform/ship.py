"""From an event to a fitted ship, or the reason why there is none."""

import math
from dataclasses import replace

import numpy as np

from thinship.identification import remarks
from thinship.identification.events import Event
from thinship.identification.finding import QUANTITIES, Estimate, Finding, FittedWake
from thinship.identification.passage import Known, Site
from thinship.identification.stretch import Stretch
from thinship.identification.waveform import fold, intervals
from thinship.identification.waveform.choice import Choice, choose
from thinship.identification.waveform.descent import Fit
from thinship.identification.waveform.fit import fit_cloud
from thinship.identification.waveform.focus import first_guesses
from thinship.identification.waveform.length import (
    LONGEST,
    interference_minima,
    is_ragged,
    shows_length,
)
from thinship.identification.waveform.misfit import (
    CLEAR_GAIN,
    POOR_FIT,
    stands_out,
    unexplained_share,
)
from thinship.identification.waveform.shallows import depth_ladder
from thinship.records.spectra import WINDOW
from thinship.support.arrays import Floats

#: A quantity is undetermined if its interval reaches further than this in its logarithm.
_WIDEST = {"speed_m_s": 0.15, "distance_m": 0.25, "length_m": 0.45}
#: With no depth given, the speed stands if deep and shallow water agree on it to this share.
_AGREEMENT = 0.03
#: A disturbed wake is fitted up to this x/y, if that lowers the misfit to this share.
_EARLY, _CLEANER = 7.0, 0.7
#: The paper's window suits a gauge at about this y g/U². The best one grows as the square root.
_PAPER_DISTANCE = 20


def find_ship(stretch: Stretch, event: Event, site: Site, known: Known) -> Finding | str:
    """The ship whose whole wake made the event."""
    guesses = first_guesses(stretch, event, site, known)
    if site.current and not known.speed and any(not guess.lowest for guess in guesses):
        # In a current, a distance fixes the lag only as well as the speed is known. Above the
        # critical speed, that is less well than the waves fix it.
        known = replace(known, distance=None)
    cloud = fit_cloud(stretch, guesses, known)
    if cloud is None and known != Known():
        return "none fits the given values"
    if cloud is None:
        return remarks.NO_ROOM if event.excess > 0 else remarks.NOTHING_STANDS_OUT
    if not stands_out(cloud):
        return remarks.NOTHING_STANDS_OUT

    clouds = _at_likely_depths(stretch, cloud, known) if site.water.is_deep else [cloud]
    if early := _before_disturbance(stretch, clouds[0], known):
        clouds = [early]
    if objection := (None if early else fold.objection(clouds[0])) or _conflict(clouds[0], known):
        return objection
    choice = choose(clouds, known, depth_is_known=not site.water.is_deep)
    return _finding(choice, cloud, known, is_early=early is not None)


def _finding(choice: Choice, first: Fit, known: Known, is_early: bool) -> Finding | str:
    """What can be said of the choice. The `first` fit was for the water as it was given."""
    fit, passage, warnings = choice.fit, choice.fit.passage, []
    unexplained = unexplained_share(fit)
    has_length = known.length is not None or shows_length(fit)
    has_ends = has_length and not is_ragged(fit)
    found_depth = passage.site != first.passage.site
    estimates = _estimates(fit, intervals.margins(fit, choice.doubt, known, has_ends, found_depth))
    if isinstance(estimates["distance_m"], str) and known.distance is None:
        return "the waves are too few to fix a dispersion curve"
    if not has_ends:
        estimates["length_m"] = remarks.RAGGED if has_length else remarks.NO_INTERFERENCE

    if found_depth:
        warnings.append(remarks.seems_shallow(passage.site.depth))
        if abs(first.passage.speed / passage.speed - 1) > _AGREEMENT:
            estimates["speed_m_s"] = estimates["length_m"] = remarks.NEEDS_DEPTH
    if fit.spacing:
        warnings.append(remarks.two_hulls(fit.spacing * passage.unit))
    if unexplained >= POOR_FIT or is_early:
        warnings.append(remarks.poor_fit(unexplained if unexplained >= POOR_FIT else None))
    return Finding(estimates, _fitted_wake(fit, has_length), warnings, [])


def _at_likely_depths(stretch: Stretch, deep: Fit, known: Known) -> list[Fit]:
    """The cloud in deep water, or in shallow water if that is clearly better, or else both."""
    best = depth_ladder(deep, known)[0]
    if deep.cost - best.cost > CLEAR_GAIN:
        shallow = fit_cloud(stretch, [best.passage], known)
        if shallow and not fold.objection(shallow):
            return [shallow]
    return [deep] if best is deep else [deep, best]


def _before_disturbance(stretch: Stretch, cloud: Fit, known: Known) -> Fit | None:
    """A fit of the wake's early part alone, if the later waves spoil the whole, as echoes do."""
    passage = cloud.passage
    end = passage.time + _EARLY * passage.crossing
    if not stretch.start < end < cloud.segment.stop:
        return None
    if (unexplained := unexplained_share(cloud)) < POOR_FIT:
        return None
    early = fit_cloud(stretch.between(stretch.start, end), [passage], known)
    if early is None or unexplained_share(early) > _CLEANER * unexplained:
        return None
    return early if stands_out(early) and not fold.objection(early) else None


def _conflict(cloud: Fit, known: Known) -> str | None:
    """Why this wake cannot have the given values, or None if it can."""
    passage, reach = cloud.passage, cloud.segment.reach
    if known.time is not None and abs(known.time - passage.time) * passage.cutoff > reach:
        return remarks.CONFLICTS["time"]
    if known.length is not None and known.length / passage.unit > LONGEST * reach:
        return remarks.CONFLICTS["length"]
    if not passage.site.allows(passage.cutoff):
        return remarks.CONFLICTS["current"]
    return None


def _estimates(fit: Fit, margins: Floats) -> dict[str, Estimate | str]:
    estimates: dict[str, Estimate | str] = {}
    for name, value, below, above in zip(QUANTITIES, intervals.values(fit), *margins, strict=True):
        if name == "passing_time_s":
            estimates[name] = Estimate.around(value, below)
        elif below <= _WIDEST[name]:
            estimates[name] = Estimate.from_logarithm(value, below, above)
        else:
            estimates[name] = f"the record leaves it uncertain by more than {_WIDEST[name]:.0%}"
    return estimates


def _fitted_wake(fit: Fit, has_length: bool) -> FittedWake:
    passage, top = fit.passage, float(fit.segment.frequency[-1])
    time, elevation = fit.segment.signal(fit.evidence.basis, fit.posterior.amplitude)
    shown = time < passage.arrival(top)  # later waves are shorter than any in the fit
    curve = passage.cutoff * passage.waves(np.geomspace(0.01, 1.2 * passage.rise(top), 400))[0]
    minima = interference_minima(fit) if has_length else np.empty(0)
    return FittedWake(
        time[shown],
        elevation[shown],
        top,
        passage.time,
        (passage.arrival(curve), curve),
        (passage.arrival(minima), minima),
        WINDOW * math.sqrt(passage.distance / _PAPER_DISTANCE) / passage.cutoff,
    )
