"""The candidate models of a ship: sources that have a bow and a stern, and so a length.

They are a hull, two points, or two of either side by side. Their likelihoods have a local maximum
for each way of matching the interference pattern, so each is started from a grid of lengths around
the diffuse fit.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import ndimage

from thinship.identification.passage import Known, PassageTiming
from thinship.identification.waveform import priors
from thinship.identification.waveform.likelihood import Likelihood
from thinship.identification.waveform.optimiser import Fit, minimise, minimise_over_speed
from thinship.identification.waveform.priors import (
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
#: So many of the best starts are refined, for a hull and for each kind of pair.
_HULL_STARTS, _PAIR_STARTS = 3, 2
#: A start has more scattered sources than usual. That broadens the maxima, so the grid hits them.
_STARTING_FORM = priors.FORM_MEAN + np.array([1.5, 1, 0])
#: To save time, two points whose start costs this much more than the best fit are not refined.
_HOPELESS = 80.0

#: The centre of symmetry is judged from the amplitude at this many frequencies.
_PHASE_SAMPLES = 128
#: Each has half of the full weight at this ratio of signal to noise.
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
#: So many spacings are tried, and so many of the best starts refined.
_SPACINGS_TRIED, _TWIN_STARTS = 3, 2
#: The spacing is judged from the amplitude at this many points, over its mean within this many.
_POWER_SAMPLES, _SMOOTHING = 600, 40

#: The factor on the waves of real sources, and that on those of real pressures.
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
    """Fits of two hulls side by side, best first; none if two diffuse ones fit no better than one.

    At a spacing s, their waves are those of one times 2 cos(ky s/2). That factor cancels waves just
    as a bow and a stern do, so a fit of one hull would take it for length.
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
    """The s, over the diffuse span, for which the amplitude's square most follows cos(ky s)."""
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
    """Supercritical fits again with real strengths, best first, unless those fit worse.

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
    """The fits without those that repeat an earlier one."""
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
