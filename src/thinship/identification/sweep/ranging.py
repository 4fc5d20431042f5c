"""The distance and the passing time, from the arrivals of a sweep's bands.

For any one speed and depth, the arrivals lie on a straight line in dky/dω, whose slope is y and
whose intercept is t₀. Neither is known, and nor are the scatter that the hull adds and the bend
that a current, a turn or a sloping bed adds. So a line is fitted for each of many such cases, and
the answer is their average, weighted by how well each fits.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from thinship.identification.passage import Known, Site
from thinship.identification.sweep.arrivals import Arrivals
from thinship.support.arrays import Floats

#: The values of g/U that are tried, over the lowest frequency that was seen.
_CUTOFFS = np.linspace(0.05, 1.15, 12)
#: Ships above the critical speed make longer waves still, so these are tried too.
_DEPTH_FROUDES = np.array([2.5, 2, 1.7, 1.5, 1.35, 1.25, 1.15])
#: With no depth given, these are tried as well, as ω²h/g of that frequency, and share this weight.
_DEPTHS, _CHANCE_OF_SHALLOWS = np.geomspace(0.05, 2, 9), 0.3
#: The scatters and the bends that are tried, in radians of the sweep's middle frequency.
_SCATTERS, _BENDS = np.geomspace(0.03, 30, 9), np.geomspace(0.03, 100, 10)
#: A given value is an observation with this share of the error of the best band.
_EXACT = 1e-3


@dataclass(frozen=True)
class Range:
    """The `distance` and the passing `time`, and the standard deviations of both.

    `site` and `cutoff` are those of the likeliest line. `shallow_odds` is the log of how much
    better shallow water fits than deep water, if the depth was not given.
    """

    distance: float
    time: float
    distance_error: float
    time_error: float
    site: Site
    cutoff: float
    shallow_odds: float


def delays(frequency: Floats, site: Site, cutoff: float) -> Floats:
    """The seconds that each of a rising row of frequencies takes for a metre from the track.

    A band at the fold is timed by the cusp's waves, and not by the later, transverse ones.
    """
    scaled = site.scaled_water(cutoff).delay(frequency, cutoff)
    return np.minimum.accumulate(scaled[::-1])[::-1] / site.apparent_gravity(cutoff)


def fit_range(arrivals: Arrivals, site: Site, known: Known) -> Range | None:
    """The average of the lines, or None if no ship of a given speed makes such long waves."""
    lowest = float(arrivals.frequency[0])
    sites = {site: 1.0}
    if site.water.is_deep:
        weight = _CHANCE_OF_SHALLOWS / (1 - _CHANCE_OF_SHALLOWS) / _DEPTHS.size
        sites |= {replace(site, depth=h * site.gravity / lowest**2): weight for h in _DEPTHS}

    cases, lines, whitening = [], [], _whitening(arrivals)
    for trial, weight in sites.items():
        for cutoff in _cutoffs(lowest, trial, known):
            delay = delays(arrivals.frequency, trial, cutoff)
            if np.isfinite(delay).all() and delay[0] < delay[-1]:
                cost, mean, variance = _lines(arrivals, whitening, delay, known)
                cases += [(trial, cutoff)] * cost.size
                lines.append((cost - math.log(weight), mean, variance))
    if not lines:
        return None
    cost, mean, variance = (np.concatenate(part) for part in zip(*lines, strict=True))
    middle, error = _mixture(mean, variance, np.exp(cost.min() - cost))
    as_given = np.array([trial == site for trial, _ in cases])
    odds = cost[as_given].min(initial=np.inf) - cost[~as_given].min(initial=np.inf)
    time = float(arrivals.time[0] + middle[1])
    return Range(float(middle[0]), time, error[0], error[1], *cases[cost.argmin()], odds)


def pooled(lines: list[Range]) -> Range:
    """One answer from several for the same sweep, as uncertain as they are and as they differ."""
    mean = np.array([(line.distance, line.time) for line in lines])
    variance = np.array([(line.distance_error, line.time_error) for line in lines]) ** 2
    weights = mean[:, 0] ** 2 / variance[:, 0]
    (distance, time), errors = _mixture(mean, variance, weights)
    best = lines[weights.argmax()]
    return Range(distance, time, errors[0], errors[1], best.site, best.cutoff, best.shallow_odds)


def _mixture(mean: Floats, variance: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of a weighted mixture of rows."""
    middle = np.average(mean, axis=0, weights=weights)
    return middle, np.sqrt(np.average(variance + (mean - middle) ** 2, axis=0, weights=weights))


def _cutoffs(lowest: float, site: Site, known: Known) -> list[float]:
    """g/U of ships that would make waves of about the `lowest` frequency."""
    cutoffs = list(lowest * _CUTOFFS)
    if not site.water.is_deep:
        fast = (site.cutoff(speed) for speed in site.water.critical_speed * _DEPTH_FROUDES)
        cutoffs += [cutoff for cutoff in fast if cutoff > cutoffs[-1]]
    near = np.array([1.2 * lowest])
    return [
        cutoff
        for cutoff in ([site.cutoff(known.speed)] if known.speed else cutoffs)
        if site.allows(cutoff) and site.scaled_water(cutoff).across(near, cutoff)[0] > 0
    ]


def _whitening(arrivals: Arrivals) -> Floats:
    """For each scatter and bend, the matrix that makes the errors independent, with variance 1.

    A bend is a random walk from band to band, so a crooked sweep has an uncertain slope.
    """
    place = (arrivals.frequency - arrivals.frequency[0]) / np.ptp(arrivals.frequency)
    walk, rough = np.minimum.outer(place, place), np.diag(1 / arrivals.height)
    covariances = [
        np.diag(arrivals.error**2) + scatter**2 * rough + bend**2 * walk
        for scatter in _SCATTERS / arrivals.middle
        for bend in _BENDS / arrivals.middle
    ]
    return np.linalg.inv(np.linalg.cholesky(covariances))


def _lines(
    arrivals: Arrivals, whitening: Floats, delay: Floats, known: Known
) -> tuple[Floats, Floats, Floats]:
    """For each whitening: minus the log of the marginal likelihood, (y, t₀), and their variances.

    t₀ counts from the first arrival.
    """
    first = arrivals.time[0]
    rows = whitening @ np.column_stack([delay, np.ones_like(delay), arrivals.time - first])
    given = []
    if known.distance is not None:
        given.append([delay[-1], 0, known.distance * delay[-1]])
    if known.time is not None:
        given.append([0, 1, known.time - first])
    exact = np.reshape(given, (1, -1, 3)) / (_EXACT * arrivals.error.min())
    rows = np.hstack([exact.repeat(len(rows), axis=0), rows])
    triangle = np.asarray(np.linalg.qr(rows, mode="r"))

    inverse = np.linalg.inv(triangle[:, :2, :2])
    volume = np.linalg.slogdet(inverse)[1] + np.linalg.slogdet(whitening)[1]
    mean = (inverse @ triangle[:, :2, 2:])[..., 0]
    volume -= np.log(np.abs(mean[:, 0]))  # no scale of distance is likelier than another
    return triangle[:, 2, 2] ** 2 / 2 - volume, mean, np.sum(inverse**2, axis=2)
