"""The candidate models of a ship that have a bow and a stern, and the choice among them.

A candidate is a hull, two point sources, or two of either side by side. Its likelihood has a local
maximum for each way of matching the interference pattern, so it is started from a grid of lengths
around the diffuse fit. If no depth was given, shallow water is a candidate too.

The simpler model is chosen unless the other gains `CLEAR_GAIN`. Models that fit nearly as well as
the chosen one widen its intervals.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from thinship.identification import priors
from thinship.identification.acceptance import why_not_a_wake
from thinship.identification.likelihood import CLEAR_GAIN, Likelihood
from thinship.identification.optimiser import (
    Fit,
    arriving_alike,
    minimise,
    minimise_over_speed,
    with_new_noise,
)
from thinship.identification.passage import GaugeWater, Known, PassageTiming
from thinship.identification.priors import (
    BREADTH,
    ENVELOPE,
    HULL_FORM,
    LENGTH,
    LOG_CUTOFF,
    SPACING,
    TIME,
    Y_OVER_G,
)
from thinship.support.arrays import Complexes, Floats

#: The grid of starts: lengths, and shifts of their middle, both over the diffuse fit's span.
_LENGTHS, _SHIFTS = np.geomspace(0.45, 3.3, 18), np.linspace(-0.4, 0.4, 9)
#: How many of the best starts are refined, for a hull and for each kind of pair.
_HULL_STARTS, _PAIR_STARTS = 3, 2
#: A start has more scattered sources than usual. That broadens the maxima, so the grid hits them.
_STARTING_FORM = priors.FORM_MEAN + np.array([1.5, 1, 0])
#: To save time, two points whose start costs this much more than the best fit are not refined.
_HOPELESS = 80.0

#: The centre of symmetry is judged from the amplitude at this many frequencies.
_PHASE_SAMPLES = 128
#: A frequency has half of the full weight at this ratio of signal to noise.
_HALF_WEIGHT = 10.0
#: The centre is sought within these multiples of the diffuse span, along the track and across it.
_ALONG, _ACROSS = 1.3, 0.6
#: Above the critical speed, speeds are tried that turn the short waves by these angles, in radians,
#: but none that differs by more than this share.
_TURNS, _MOST_CHANGE = np.linspace(-2.6, 2.6, 27), 0.3

#: The range of a catamaran's spacing, and the lengths of its hulls that are tried, over the span of
#: a diffuse fit that covers both.
_SPACINGS, _TWIN_LENGTHS = (0.1, 1.0), (0.45, 0.9)
_USUAL_SPACING = 0.2
#: How many spacings are tried, and how many of the best starts are refined.
_SPACINGS_TRIED, _TWIN_STARTS = 3, 2
#: The spacing is judged from the amplitude at this many points, over its mean within this many.
_POWER_SAMPLES, _SMOOTHING = 600, 40

#: The phase factor of the waves of real sources, and of the waves of real pressures.
_SOURCES, _PRESSURES = 1, 1j
#: Two fits whose log lengths differ by less than this have found the same maximum.
_SAME_LENGTH = 0.02


def fit_hulls(diffuse: Fit, known: Known) -> list[Fit]:
    """Fits of a hull and of two points, best first.

    All are in the diffuse fit's noise, so that their costs can be compared.
    """
    given = {
        TIME: known.time,
        Y_OVER_G: known.distance,
        LENGTH: known.length,
        LOG_CUTOFF: known.speed,
    }
    diffuse = replace(diffuse, fixed=tuple(place for place in given if given[place] is not None))
    middle = symmetric_passage(diffuse, known)
    starts = _starts(diffuse, priors.hull, middle, known)
    fits = [minimise(start, 20) for start in starts[:_HULL_STARTS]]
    for shape in priors.PAIRS:
        for start in _starts(diffuse, shape, middle, known)[:_PAIR_STARTS]:
            if start.cost < min(fit.cost for fit in fits) + _HOPELESS:
                fits.append(minimise(start, 20))
    fits.sort(key=lambda fit: fit.cost)
    return _with_real_strengths(diffuse, fits, known) if middle.is_supercritical else fits


def _starts(diffuse: Fit, shape: priors.Shape, middle: PassageTiming, known: Known) -> list[Fit]:
    """A start for each of a grid of lengths: first the local minima of the cost, best first.

    Each is centred on `middle`, the centre of symmetry. A hull need not be symmetric, so it takes
    the best of that and some other places along the track.
    """
    shifts = np.empty(0) if TIME in diffuse.fixed or shape in priors.PAIRS else _SHIFTS
    rows = np.tile(diffuse.parameters, (1 + shifts.size, 1))
    rows[0, [TIME, Y_OVER_G]], rows[:, HULL_FORM] = (middle.time, middle.y_over_g), _STARTING_FORM
    rows[1:, TIME] += shifts * diffuse.length / middle.cutoff

    def best_at(length: float) -> Fit:
        rows[:, LENGTH] = math.log(length / middle.cutoff**2)
        costs = [diffuse.likelihood.cost(shape, parameters) for parameters in rows]
        best = rows[np.argmin(costs)].copy()
        return replace(diffuse, shape=shape, parameters=best, cost=min(costs))

    lengths = np.unique(np.minimum(diffuse.length * _LENGTHS, 1.8 * diffuse.segment.source_radius))
    starts = list(map(best_at, [known.length / middle.length_unit] if known.length else lengths))
    costs = np.array([start.cost for start in starts])
    on_slope = costs > ndimage.minimum_filter1d(costs, 3)
    return [starts[index] for index in np.lexsort((costs, on_slope))]


def symmetric_passage(diffuse: Fit, known: Known, sign: int = 0) -> PassageTiming:
    """The passage, near the diffuse fit's, about which the sources are most alike fore and aft.

    Seen from their middle, such sources have an amplitude that keeps one phase, and only changes
    sign. A diffuse fit can take those changes for another distance or speed, but the amplitude's
    square has none. So a grid is searched for the square whose phase is steadiest. That phase is
    free, unless the square is given a `sign`. Only a supercritical ship's speed is changed.
    """
    segment, passage = diffuse.segment, diffuse.likelihood.basis.passage
    frequency, square = _weighted_square(diffuse)
    kx, ky = passage.waves(passage.obliquity(frequency))
    radius = min(diffuse.length, 0.4 * segment.source_radius)
    later = _grid(_ALONG * radius, 0.3 / kx[-1])
    further = _grid(min(_ACROSS * radius, 0.2 * passage.distance), 0.7 / ky[-1])
    if known.time is not None:
        later = np.array([(known.time - passage.time) * passage.cutoff])
    if known.distance:
        further = np.zeros(1)
    cutoffs = passage.cutoff * np.exp(_changes_of_speed(passage, known))
    along, across = np.exp(2j * np.outer(kx, later)), np.exp(2j * np.outer(further, ky))

    def best_at(cutoff: float) -> tuple[float, PassageTiming]:
        trial = replace(passage, cutoff=cutoff)
        turn = trial.phase(frequency) - passage.phase(frequency)
        sums = (square * np.exp(2j * turn) * across) @ along
        match = sign * sums.real if sign else np.abs(sums)
        row, column = np.unravel_index(match.argmax(), match.shape)
        y_over_g = passage.y_over_g + float(further[row]) / passage.cutoff**2
        time = passage.time + float(later[column]) / passage.cutoff
        return match.max(), replace(trial, y_over_g=y_over_g, time=time)

    return max(map(best_at, cutoffs), key=lambda each: each[0])[1]


def asymmetry(fit: Fit) -> float:
    """From 0, if the sources are alike fore and aft about the fit's middle, to 1.

    While small, it is √2 times the RMS of the amplitude's phase.
    """
    frequency, square = _weighted_square(fit)
    base, passage = fit.likelihood.basis.passage, fit.passage
    turn = passage.phase(frequency) - base.phase(frequency) + frequency * (passage.time - base.time)
    return math.sqrt(max(1 - abs(square @ np.exp(2j * turn)) / np.abs(square).sum(), 0))


def _weighted_square(fit: Fit) -> tuple[Floats, Complexes]:
    """Frequencies, and at each the phase of the amplitude's square, with its weight as its size."""
    segment, passage = fit.segment, fit.likelihood.basis.passage
    lowest = passage.transverse_frequency * passage.cutoff
    frequency = np.linspace(lowest, segment.frequency[-1], _PHASE_SAMPLES)[1:]
    amplitude = fit.amplitude_at(passage.obliquity(frequency))
    ratio = fit.posterior.signal_to_noise
    weight = np.interp(frequency, segment.frequency, ratio / (_HALF_WEIGHT + ratio))
    return frequency, weight * np.exp(2j * np.angle(amplitude))


def _grid(limit: float, step: float) -> Floats:
    return step * np.arange(-(limit // step), limit // step + 1)


def _changes_of_speed(passage: PassageTiming, known: Known) -> Floats:
    """The changes in log(g/U) to try, none of which brings the ship down to the critical speed."""
    if known.speed or not passage.is_supercritical:
        return np.zeros(1)
    changes = _TURNS / max(passage.distance, _TURNS[-1] / _MOST_CHANGE)
    kept = [
        replace(passage, cutoff=passage.cutoff * np.exp(each)).is_supercritical for each in changes
    ]
    return changes[kept]


def fit_catamarans(diffuse: Fit, known: Known) -> list[Fit]:
    """Fits of two hulls side by side, best first. There are none if one diffuse hull fits as well.

    At a spacing s, the waves of two hulls are one hull's times 2 cos(ky s/2). That factor cancels
    waves just as a bow and a stern do, so a fit of one hull would mistake it for length.
    """
    starts = [
        _twin_start(diffuse, each, length)
        for each in _likely_spacings(diffuse)
        for length in _TWIN_LENGTHS
    ]
    starts.sort(key=lambda fit: fit.cost)
    refined = [minimise(each, 6) for each in starts[:_TWIN_STARTS]]
    twins = min([diffuse, *refined], key=lambda fit: fit.cost)
    fits = [] if twins is diffuse else fit_hulls(twins, known)
    if diffuse.segment.is_narrow:  # it may have too few minima to suggest a spacing
        usual = _twin_start(diffuse, _USUAL_SPACING, _TWIN_LENGTHS[1])
        fits += fit_hulls(minimise(usual, 6), known)
    return sorted(fits, key=lambda fit: fit.cost)


def _likely_spacings(diffuse: Fit) -> Floats:
    """The spacings s, over the diffuse span, for which the power best follows cos(ky s)."""
    top = diffuse.passage.obliquity(diffuse.segment.frequency[-1])
    obliquity = np.linspace(0, top, _POWER_SAMPLES + 1)[1:]
    power = np.abs(diffuse.amplitude_at(obliquity)) ** 2
    ripple = power / ndimage.gaussian_filter1d(power, _SMOOTHING) - 1
    turns = diffuse.passage.waves(obliquity)[1] * diffuse.length
    spacings = np.arange(*_SPACINGS, 0.3 / turns[-1])
    match = np.cos(np.outer(spacings, turns)) @ ripple
    peaks = np.flatnonzero(match == ndimage.maximum_filter1d(match, 3))
    return spacings[peaks[np.argsort(-match[peaks])[:_SPACINGS_TRIED]]]


def _twin_start(diffuse: Fit, spacing: float, length: float) -> Fit:
    """Two diffuse hulls, whose spacing and length are these shares of the single one's span."""
    parameters = diffuse.parameters.copy()
    parameters[SPACING] = spacing * math.exp(parameters[LENGTH])
    parameters[LENGTH] += math.log(length)
    parameters[ENVELOPE] += math.log(2) / 2  # the mean of cos² is a half
    cost = diffuse.likelihood.cost(diffuse.shape, parameters)
    return replace(diffuse, parameters=parameters, cost=cost)


def _with_real_strengths(diffuse: Fit, fits: list[Fit], known: Known) -> list[Fit]:
    """Fit a supercritical ship again with real strengths, and keep those fits if they are better.

    Above the critical speed only the phase of the waves gives the speed. For short waves y ky tends
    to y ω²/g − y g/2U², so a change of speed turns them all alike, and complex strengths absorb it.
    But a ship's strengths are real, and its hull is closed. The waves of a real pressure, as under
    a planing boat, are a quarter of a turn from those of a real source, so both are tried.
    """
    segment, noise, real = diffuse.segment, diffuse.likelihood.noise, []
    imaginary_middle, real_middle = (symmetric_passage(diffuse, known, sign) for sign in (-1, 1))
    for fit in _distinct(fits):
        for phase in (_SOURCES, _PRESSURES):
            # The amplitude about the middle is real only for equal sources or opposite pressures.
            is_real = (fit.shape is priors.pair) == (phase == _SOURCES)
            middle = real_middle if is_real else imaginary_middle
            likelihood = Likelihood(segment, segment.basis(middle, phase), noise)
            real.append(_refitted_as_real(fit, likelihood))
    real.sort(key=lambda fit: fit.cost)
    complex_fit = fits[0] if known.speed else minimise_over_speed(fits[0])
    return real if real[0].cost < complex_fit.cost else [complex_fit, *fits[1:]]


def _distinct(fits: list[Fit]) -> list[Fit]:
    """The fits, without any that repeats an earlier fit's shape and length."""
    kept: list[Fit] = []
    for fit in fits:
        lengths = (other.length for other in kept if other.shape is fit.shape)
        if all(abs(math.log(fit.length / length)) > _SAME_LENGTH for length in lengths):
            kept.append(fit)
    return kept


def _refitted_as_real(fit: Fit, likelihood: Likelihood) -> Fit:
    """The fit on a real basis. Its envelope and phase settle before its size may change."""
    shape = priors.closed_hull if fit.shape is priors.hull else fit.shape
    size = [LENGTH, BREADTH, SPACING]
    parameters = likelihood.starting_parameters(shape, fit.length)
    parameters[size] = fit.parameters[size]
    settled = minimise(Fit(likelihood, shape, parameters, (*fit.fixed, *size)), 4)
    return minimise(replace(settled, fixed=fit.fixed), 20)


#: The depth Froude numbers that are tried. The steps shrink, because the wake changes ever faster
#: towards the critical speed.
_DEPTH_FROUDES = np.array(
    [0, 0.48, 0.54, 0.6, 0.65, 0.7, 0.74, 0.78, 0.81, 0.84, 0.87, 0.89, 0.91, 0.93]
)
#: Depths are tried in each direction until one costs this much more than the best. After a smaller
#: rise, the cost may fall again.
_HOPELESS_DEPTH = 8.0
#: A depth between those of the grid is tried if a parabola promises this gain.
_WORTH_A_STEP = 0.2
#: The intervals take in other shapes, and other depths, whose costs are within these of the best.
_CLOSE_SHAPE, _CLOSE_DEPTH = 2.0, 3.0


class Choice(NamedTuple):
    """A fit, and the half-widths that take in the models that fit nearly as well.

    The `spread` is in the order of `Fit.estimates`. With two rows, it is below and above the fit.
    """

    fit: Fit
    spread: Floats


def deep_or_shallow(deep: Fit, known: Known) -> Fit:
    """The diffuse fit in deep water, unless a whole wake in shallow water is clearly better."""
    best = _depth_profile(deep, known)[0]
    return best if deep.cost - best.cost > CLEAR_GAIN and not why_not_a_wake(best) else deep


def choose(diffuse: Fit, known: Known, depth_is_known: bool) -> Choice:
    """The best model with a bow and a stern, near a diffuse fit."""
    fit, spread = _one_hull_or_two(diffuse, known)
    if not depth_is_known:  # a hull shows the depth more sharply than the diffuse fit did
        profile = _depth_profile(fit, known)
        if not fit.passage.water.is_deep or fit.cost - profile[0].cost > CLEAR_GAIN:
            fit = profile[0]
        spread = np.hypot(spread, _spread_over_depths(fit, profile))
    fit = with_new_noise(fit)
    return Choice(fit if known.speed else minimise_over_speed(fit), spread)


def _one_hull_or_two(diffuse: Fit, known: Known) -> Choice:
    singles, twins = fit_hulls(diffuse, known), fit_catamarans(diffuse, known)
    gain = singles[0].cost - twins[0].cost if twins else 0
    if gain > CLEAR_GAIN:
        # The two sides of one broad hull can pass for two hulls, though not by much.
        broad_hull = singles[:1] if gain < 2 * CLEAR_GAIN else []
        return Choice(twins[0], _spread_over_shapes(twins, *broad_hull))
    # Two hulls have one more parameter to fit by luck, so they must gain a little to count. But in
    # a narrow band one minimum may be all there is, and a spacing explains it as a length does.
    least = -math.inf if diffuse.segment.is_narrow else CLEAR_GAIN / 4
    likely = [fit for fit in twins if singles[0].cost - fit.cost > least]
    return Choice(singles[0], _spread_over_shapes(singles + likely))


def _depth_profile(start: Fit, known: Known) -> list[Fit]:
    """The profile likelihood of the depth: the best fit at each depth that was tried, best first.

    A fit in deep water gets the frequency of the transverse waves right, and the speed wrong. So
    that frequency is kept, while the depth Froude number is changed step by step.
    """
    fits, nearest = [start], int(np.abs(_DEPTH_FROUDES - start.passage.depth_froude).argmin())
    for direction in (_DEPTH_FROUDES[nearest + 1 :], _DEPTH_FROUDES[:nearest][::-1]):
        fit: Fit | None = start
        for depth_froude in direction:
            if fit is None or fit.cost > min(each.cost for each in fits) + _HOPELESS_DEPTH:
                break
            fit = _at_depth(depth_froude, fit, known)
            fits += [fit] if fit else []
    fits += filter(None, [_between_depths(fits, known)])
    return sorted(fits, key=lambda each: each.cost)


def _between_depths(fits: list[Fit], known: Known) -> Fit | None:
    """The fit at the lowest point of a parabola through the best depth and its neighbours."""
    ordered = sorted(fits, key=lambda each: each.passage.depth_froude)
    place = int(np.argmin([each.cost for each in ordered]))
    if not 1 < place < len(ordered) - 1:
        return None
    best, near = ordered[place], ordered[place - 1 : place + 2]
    steps = [each.passage.depth_froude - best.passage.depth_froude for each in near]
    curvature, slope, _ = np.polyfit(steps, [each.cost - best.cost for each in near], 2)
    if not slope**2 > 4 * curvature * _WORTH_A_STEP:
        return None
    return _at_depth(best.passage.depth_froude - slope / (2 * curvature), best, known)


def _at_depth(depth_froude: float, fit: Fit, known: Known) -> Fit | None:
    """The fit at another depth, in the same noise. None if a current leaves no such ship."""
    old, depth = fit.passage, depth_froude**-2 if depth_froude else math.inf
    at_depth = PassageTiming(1, 1, 0, GaugeWater(depth=depth))
    ratio = 1 if known.speed else old.transverse_frequency / at_depth.transverse_frequency
    if not (ratio and old.site.allows(cutoff := ratio * old.cutoff)):
        return None
    site = replace(old.site, depth=depth * replace(old, cutoff=cutoff).length_unit)
    new, parameters = arriving_alike(fit, cutoff, site), fit.parameters.copy()
    free = [place for place in (TIME, Y_OVER_G, LENGTH) if place not in fit.fixed]
    changed = {TIME: new.time, Y_OVER_G: new.y_over_g, LENGTH: parameters[LENGTH] - math.log(ratio)}
    parameters[free] = [changed[place] for place in free]
    basis = fit.segment.basis(replace(new, time=parameters[TIME], y_over_g=parameters[Y_OVER_G]))
    likelihood = Likelihood(fit.segment, basis, fit.likelihood.noise)
    fit = minimise(replace(fit, likelihood=likelihood, parameters=parameters), 5)
    return fit if known.speed else minimise_over_speed(fit, tries=4)


def _spread_over_shapes(fits: list[Fit], *others: Fit) -> Floats:
    """The half-widths about the first fit that take in those nearly as good, and any `others`."""
    best = fits[0]
    close = [fit for fit in fits if fit.cost - best.cost < _CLOSE_SHAPE]
    return np.abs([fit.estimates - best.estimates for fit in [*close, *others]]).max(axis=0)


def _spread_over_depths(fit: Fit, profile: list[Fit]) -> Floats:
    """The half-widths that take in the depths whose cost is within `_CLOSE_DEPTH` of the best.

    The depths of the `profile` are far apart, so the cost is taken to rise as a parabola from the
    best to each of the others.
    """
    estimates = np.array([each.estimates for each in profile])
    extra_cost = np.array([each.cost - profile[0].cost for each in profile])
    shares = np.sqrt(_CLOSE_DEPTH / np.maximum(extra_cost, _CLOSE_DEPTH))[:, None]
    offsets = estimates[0] + shares * (estimates - estimates[0]) - fit.estimates
    spread = np.maximum([-offsets.min(axis=0), offsets.max(axis=0)], 0)
    spread[:, 1:] = spread[:, 1:].max(axis=0)  # only the speed errs to one side with the depth
    return spread
