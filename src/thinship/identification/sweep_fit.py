"""A distance and a passing time from a rising sweep alone, which is all that most fast boats leave.

Waves of frequency ω arrive at t₀ + y dky/dω. For short waves that is close to t₀ + 2yω/g, whatever
the speed. So for any one speed and depth, the arrivals of a sweep's bands lie on a straight line in
dky/dω, whose slope is y and whose intercept is t₀.

The speed and the depth are unknown. So are the scatter that the hull adds, and the bend that a
current, a turn or a sloping bed adds. A line is therefore fitted by generalised least squares for
each of many such models, and the lines are averaged by their marginal likelihood.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from thinship.identification.bursts import Burst, Stretch
from thinship.identification.findings import (
    WHAT_A_SWEEP_PROVES,
    Estimate,
    Finding,
    FittedWake,
    Reason,
    seems_shallow,
)
from thinship.identification.passage import GaugeWater, Known
from thinship.identification.sweep_pulses import BandArrivals, find_pulses, follow
from thinship.support.arrays import Floats

#: The values of g/U that are tried, over the lowest frequency that was seen.
_CUTOFFS = np.linspace(0.05, 1.15, 12)
#: Ships above the critical speed make longer waves still, so these depth Froude numbers are tried.
_DEPTH_FROUDES = np.array([2.5, 2, 1.7, 1.5, 1.35, 1.25, 1.15])
#: With no depth given: the depths tried, as ω²h/g of the lowest frequency, and their total prior.
_DEPTHS, _CHANCE_OF_SHALLOW = np.geomspace(0.05, 2, 9), 0.3
#: The scatters and the bends that are tried, in radians of the sweep's middle frequency.
_SCATTERS, _BENDS = np.geomspace(0.03, 30, 9), np.geomspace(0.03, 100, 10)
#: A given value enters as an observation, with this share of the error of the best band.
_EXACT = 1e-3

#: To bound the time, only so many of the most significant pulses are followed.
_PULSES_TO_FOLLOW = 6
#: A sweep's frequency must rise by this factor, which a wave group's frequency does not.
_LEAST_RISE = 1.7
#: A sweep's height must vary by this share, unlike a wave maker's. A random sea's varies by 52%.
_LEAST_VARIATION = 0.25
#: Half of a 90% interval, in standard deviations.
_DEVIATIONS = 1.645
#: A distance is of no use if its interval reaches further than this in its logarithm.
_WIDEST = 0.6
#: Shallow water is mentioned if it is this much likelier than deep water, in the logarithm.
_SHALLOW_ODDS = 3.0


@dataclass(frozen=True)
class _Line:
    """The `distance` and the passing `time`, and the standard deviations of both.

    `site` and `cutoff` belong to the likeliest line. `shallow_odds` is the log of how much
    better shallow water fits than deep water, if the depth was not given.
    """

    distance: float
    time: float
    distance_error: float
    time_error: float
    site: GaugeWater
    cutoff: float
    shallow_odds: float


def find_sweep(stretch: Stretch, burst: Burst, site: GaugeWater, known: Known) -> Finding | None:
    """Of the sweeps near the burst, the one that fixes its distance best."""
    sweeps = []
    for pulse in find_pulses(stretch, burst, site.water)[:_PULSES_TO_FOLLOW]:
        arrivals = follow(stretch, pulse, site.water)
        if arrivals and _is_like_a_wake(arrivals, stretch):
            line = _fit_line(arrivals, site, known)
            if line and _DEVIATIONS * line.distance_error < _WIDEST * line.distance:
                sweeps.append((arrivals, line))
    if not sweeps:
        return None
    best, _ = min(sweeps, key=lambda each: each[1].distance_error / each[1].distance)
    # A bent or forked sweep can be followed in several ways, and the interval must cover them all.
    return _finding(
        best, _pooled([line for each, line in sweeps if each is best or each.overlaps(best)])
    )


def _is_like_a_wake(arrivals: BandArrivals, stretch: Stretch) -> bool:
    """Whether the waves rise far enough in frequency, and come and go."""
    values = stretch.between(arrivals.waves.start, arrivals.waves.stop).levelled()
    height = np.abs(fft.ifft(fft.rfft(values), values.size))
    rises = arrivals.frequency[-1] > _LEAST_RISE * arrivals.frequency[0]
    return bool(rises and height.std() > _LEAST_VARIATION * height.mean())


def _finding(arrivals: BandArrivals, line: _Line) -> Finding:
    margin = _DEVIATIONS * line.distance_error / line.distance
    estimates: dict[str, Estimate | Reason] = {
        "speed_m_s": Reason.SWEEP_ALONE,
        "distance_m": Estimate.from_logarithm(math.log(line.distance), margin, margin),
        "passing_time_s": Estimate.around(line.time, _DEVIATIONS * line.time_error),
        "length_m": Reason.SWEEP_ALONE,
    }
    warnings = [seems_shallow(line.site.depth)] if line.shallow_odds > _SHALLOW_ODDS else []
    return Finding(estimates, _fitted_wake(arrivals, line), warnings, [WHAT_A_SWEEP_PROVES])


def _fitted_wake(arrivals: BandArrivals, line: _Line) -> FittedWake:
    frequency = np.linspace(arrivals.frequency[0], arrivals.frequency[-1], 100)
    delay = _delays(arrivals.frequency, line.site, line.cutoff)
    straight = np.polyfit(delay, arrivals.time, 1, w=np.sqrt(arrivals.height))
    arrival = straight[1] + straight[0] * _delays(frequency, line.site, line.cutoff)
    # A window is sharpest on a sweep if its own spread of frequencies is what the sweep covers.
    window = 7 * math.sqrt(np.ptp(arrival) / np.ptp(frequency))
    waves = arrivals.waves.between(line.time - window, arrivals.time.max() + window / 2)
    none = np.empty(0)
    curve, top = (arrival, frequency), 1.2 * frequency[-1]
    return FittedWake(waves.time, waves.values, top, line.time, curve, (none, none), window, True)


def _delays(frequency: Floats, site: GaugeWater, cutoff: float) -> Floats:
    """The seconds that each of a rising row of frequencies takes for a metre from the track.

    A band at the cusp is timed by the cusp's waves, and not by the later, transverse ones.
    """
    scaled = site.scaled_water(cutoff).delay(frequency, cutoff)
    return np.minimum.accumulate(scaled[::-1])[::-1] / site.apparent_gravity(cutoff)


def _fit_line(arrivals: BandArrivals, site: GaugeWater, known: Known) -> _Line | None:
    """The average of the lines, or None if no ship of a given speed makes such long waves."""
    lowest = float(arrivals.frequency[0])
    sites = {site: 1.0}
    if site.water.is_deep:
        weight = _CHANCE_OF_SHALLOW / (1 - _CHANCE_OF_SHALLOW) / _DEPTHS.size
        sites |= {replace(site, depth=h * site.gravity / lowest**2): weight for h in _DEPTHS}

    cases, lines, whitening = [], [], _whitening(arrivals)
    for trial, weight in sites.items():
        for cutoff in _cutoffs(lowest, trial, known):
            delay = _delays(arrivals.frequency, trial, cutoff)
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
    return _Line(float(middle[0]), time, error[0], error[1], *cases[cost.argmin()], odds)


def _pooled(lines: list[_Line]) -> _Line:
    """One line from several for the same sweep. Its errors include the spread of the lines."""
    mean = np.array([(line.distance, line.time) for line in lines])
    variance = np.array([(line.distance_error, line.time_error) for line in lines]) ** 2
    weights = mean[:, 0] ** 2 / variance[:, 0]
    (distance, time), errors = _mixture(mean, variance, weights)
    best = lines[weights.argmax()]
    return _Line(distance, time, errors[0], errors[1], best.site, best.cutoff, best.shallow_odds)


def _mixture(mean: Floats, variance: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of a weighted mixture of rows."""
    middle = np.average(mean, axis=0, weights=weights)
    return middle, np.sqrt(np.average(variance + (mean - middle) ** 2, axis=0, weights=weights))


def _cutoffs(lowest: float, site: GaugeWater, known: Known) -> list[float]:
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


def _whitening(arrivals: BandArrivals) -> Floats:
    """For each scatter and bend, the matrix that makes the errors independent, with variance 1.

    A bend is a random walk from band to band, so a bent sweep has an uncertain slope.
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
    arrivals: BandArrivals, whitening: Floats, delay: Floats, known: Known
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
