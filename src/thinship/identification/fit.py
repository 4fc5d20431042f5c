"""From first guesses to a fitted wake: a cloud of sources first, and then a hull."""

import math
from dataclasses import dataclass, replace

import numpy as np

from thinship.arrays import Floats
from thinship.identification import sources
from thinship.identification.descent import Fit, descend, descend_in_speed, with_new_noise
from thinship.identification.evidence import DETAILS, LAG, LENGTH, TIME, Evidence, smooth_power
from thinship.identification.passage import Passage
from thinship.identification.segment import Segment

#: The lengths that are tried, over the cloud's, and the shifts of their middle, over the same.
_LENGTHS = np.geomspace(0.45, 2.6, 16)
_SHIFTS = np.linspace(-0.4, 0.4, 9)
_STARTS = 3
#: Rougher than usual, so that the grid need not be fine.
_ROUGH_START = sources.USUAL_DETAILS + np.array([1.5, 1, 0])


@dataclass(frozen=True)
class Known:
    """What the user has fixed, as in a `Passage`. The `length` is divided by g as well."""

    cutoff: float | None = None
    lag: float | None = None
    time: float | None = None
    length: float | None = None

    def imposed(self, fit: Fit) -> Fit:
        """The fit with the known values in place and fixed."""
        logarithm = None if self.length is None else math.log(self.length)
        values = {TIME: self.time, LAG: self.lag, LENGTH: logarithm}
        given = {place: value for place, value in values.items() if value is not None}
        parameters = fit.parameters.copy()
        parameters[list(given)] = list(given.values())
        return replace(fit, parameters=parameters, fixed=tuple({*fit.fixed, *given}))


def fit_cloud(elevation: Floats, step: float, guesses: list[Passage], known: Known) -> Fit | None:
    """The best of the guesses, refined with a cloud of sources. None if none fits in the record."""
    segments = (Segment.of(elevation, step, guess) for guess in guesses)
    if (segment := next(filter(None, segments), None)) is None:
        return None
    low, high = segment.frequency[[0, -1]]
    inside = [guess for guess in guesses if low < guess.cutoff < high / 1.3]
    fits = [cloud_near(segment, guess, known) for guess in inside]
    if not fits:
        return None
    best = min(fits, key=lambda fit: fit.cost)
    if known.cutoff is None:
        best = descend_in_speed(best)
    if (segment := Segment.of(elevation, step, best.passage)) is None:
        return None
    best = cloud_near(segment, best.passage, known, best.length)
    return with_new_noise(descend_in_speed(best) if known.cutoff is None else best)


def cloud_near(segment: Segment, guess: Passage, known: Known, length: float | None = None) -> Fit:
    evidence = Evidence(segment, segment.basis(guess), smooth_power(segment, segment.spectrum))
    parameters = evidence.first_parameters(sources.cloud, length or 0.7 * segment.reach)
    fit = Fit(evidence, sources.cloud, parameters, () if known.lag is None else (LAG,))
    return with_new_noise(with_new_noise(descend(fit, 3), 4), 6)


def fit_hulls(cloud: Fit, known: Known) -> list[Fit]:
    """Hulls at the minima near the cloud, best first, all at its speed and in its noise."""
    evidence, cutoff = cloud.evidence, cloud.passage.cutoff
    lengths = np.minimum(cloud.length * _LENGTHS, 1.8 * evidence.segment.reach)
    starts = []
    for length in np.unique(lengths) if known.length is None else [known.length * cutoff**2]:
        row = []
        for shift in _SHIFTS if known.time is None else [0.0]:
            parameters = cloud.parameters.copy()
            parameters[TIME] += shift * cloud.length / cutoff
            parameters[LENGTH] = math.log(length / cutoff**2)
            parameters[DETAILS] = _ROUGH_START
            start = known.imposed(replace(cloud, shape=sources.hull, parameters=parameters))
            row.append(replace(start, cost=evidence.cost(sources.hull, start.parameters)))
        starts.append(min(row, key=lambda fit: fit.cost))
    costs = np.array([math.inf, *(start.cost for start in starts), math.inf])
    dips = (costs[1:-1] <= costs[:-2]) & (costs[1:-1] <= costs[2:])
    chosen = np.lexsort((costs[1:-1], ~dips))[:_STARTS]
    return sorted((descend(starts[index], 20) for index in chosen), key=lambda fit: fit.cost)
