"""From a cloud to sources that have ends: a hull, or two points."""

import math
from dataclasses import replace

import numpy as np
from scipy import ndimage

from thinship.identification.passage import Known, Passage
from thinship.identification.waveform import sources
from thinship.identification.waveform.descent import Fit, descend
from thinship.identification.waveform.evidence import Evidence
from thinship.identification.waveform.parameters import DETAILS, LAG, LENGTH, PACE, TIME
from thinship.identification.waveform.supercritical import with_real_strengths
from thinship.identification.waveform.symmetry import symmetric_passage

#: The lengths that are tried, over the cloud's, and the shifts of their middle, over the same.
_LENGTHS = np.geomspace(0.45, 3.3, 18)
_SHIFTS = np.linspace(-0.4, 0.4, 9)
_HULL_STARTS, _PAIR_STARTS = 3, 2
#: Rougher than usual, so that the grid need not be fine.
_ROUGH_START = sources.USUAL_DETAILS + np.array([1.5, 1, 0])
#: Two points that start out this much worse than a hull are not refined.
_HOPELESS = 80.0


def fit_hulls(cloud: Fit, known: Known) -> list[Fit]:
    """Hulls and pairs at the minima near the cloud, best first, all in its noise."""
    given = {TIME: known.time, LAG: known.distance, LENGTH: known.length, PACE: known.speed}
    cloud = replace(cloud, fixed=tuple(place for place in given if given[place] is not None))
    middle = symmetric_passage(cloud, known)
    near = cloud if middle.lowest else _recentred(cloud, middle)
    starts = _starts(near, sources.hull, middle, known)
    fits = [descend(start, 20) for start in starts[:_HULL_STARTS]]
    for shape in sources.PAIRS:
        for start in _starts(near, shape, middle, known)[:_PAIR_STARTS]:
            if start.cost < min(fit.cost for fit in fits) + _HOPELESS:
                fits.append(descend(start, 20))
    fits.sort(key=lambda fit: fit.cost)
    return fits if middle.lowest else with_real_strengths(cloud, fits, known)


def _recentred(cloud: Fit, passage: Passage) -> Fit:
    parameters = cloud.parameters.copy()
    parameters[[TIME, LAG]] = passage.time, passage.lag
    evidence = Evidence(cloud.segment, cloud.segment.basis(passage), cloud.evidence.noise)
    return replace(cloud, evidence=evidence, parameters=parameters)


def _starts(cloud: Fit, shape: sources.Shape, middle: Passage, known: Known) -> list[Fit]:
    """A start for each of a grid of lengths, those in separate dips first.

    Each has the given middle. A hull need not be symmetric, and may have one along the cloud.
    """
    shifts = np.empty(0) if TIME in cloud.fixed or shape in sources.PAIRS else _SHIFTS
    rows = np.tile(cloud.parameters, (1 + shifts.size, 1))
    rows[0, [TIME, LAG]], rows[:, DETAILS] = (middle.time, middle.lag), _ROUGH_START
    rows[1:, TIME] += shifts * cloud.length / middle.cutoff

    def best_at(length: float) -> Fit:
        rows[:, LENGTH] = math.log(length / middle.cutoff**2)
        costs = [cloud.evidence.cost(shape, parameters) for parameters in rows]
        best = rows[np.argmin(costs)].copy()
        return replace(cloud, shape=shape, parameters=best, cost=min(costs))

    lengths = np.unique(np.minimum(cloud.length * _LENGTHS, 1.8 * cloud.segment.reach))
    starts = list(map(best_at, [known.length / middle.unit] if known.length else lengths))
    costs = np.array([start.cost for start in starts])
    on_slope = costs > ndimage.minimum_filter1d(costs, 3)
    return [starts[index] for index in np.lexsort((costs, on_slope))]
