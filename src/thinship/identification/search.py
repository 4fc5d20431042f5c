"""The whole search of one record, from its events to a fitted hull or a reason for none."""

from dataclasses import dataclass

import numpy as np

from thinship.arrays import Floats
from thinship.identification import verdict
from thinship.identification.descent import Fit, descend_in_speed, with_new_noise
from thinship.identification.events import find_events
from thinship.identification.fit import Known, fit_cloud, fit_hulls
from thinship.identification.focus import first_guesses
from thinship.identification.intervals import Margins, margins

#: A wake needs at least this many samples.
_FEWEST_SAMPLES = 48
#: Variations below this share of the record's size are rounding errors.
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Finding:
    """A fitted wake, on a record that was divided by `scale`."""

    fit: Fit
    margins: Margins
    shows_length: bool
    unexplained: float
    scale: float


def search(elevation: Floats, step: float, known: Known) -> Finding | str:
    """The strongest wake in the record, or why there is none. Times count from its start."""
    if elevation.size < _FEWEST_SAMPLES:
        return f"the record has only {elevation.size} samples"
    values = elevation - np.linspace(elevation[0], elevation[-1], elevation.size)
    scale = float(np.abs(values).max())
    if scale <= _ROUNDING * np.abs(elevation).max():
        return "the record has no waves in it"
    values /= scale

    objections = []
    for event in find_events(values, step):
        guesses = first_guesses(values, step, event, known.cutoff, known.lag)
        cloud = fit_cloud(values, step, guesses, known)
        if cloud is None:
            objections.append("the record is too short or too coarsely sampled to hold one")
        elif objection := verdict.objection(cloud):
            objections.append(objection)
        else:
            return _finding(cloud, known, scale)
    return objections[0] if objections else "the record is too short to hold one"


def _finding(cloud: Fit, known: Known, scale: float) -> Finding:
    hulls = fit_hulls(cloud, known)
    fit = with_new_noise(hulls[0])
    if known.cutoff is None:
        fit = descend_in_speed(fit)
    unexplained = verdict.unexplained_share(fit)
    widths = margins(fit, hulls, known.cutoff is not None, unexplained)
    return Finding(fit, widths, verdict.shows_length(fit), unexplained, scale)
