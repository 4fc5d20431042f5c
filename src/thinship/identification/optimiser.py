"""Minimising the cost: locally for any shape, and from the first guesses for the diffuse one.

At one speed the parameters are found by Fisher scoring. A change of speed needs a new basis, so
the speed is found by an outer search along a line.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from thinship.identification import priors
from thinship.identification.basis import Segment
from thinship.identification.bursts import Stretch
from thinship.identification.likelihood import Likelihood, Posterior, smooth_power
from thinship.identification.passage import GaugeWater, Known, PassageTiming
from thinship.identification.priors import (
    LENGTH,
    LOG_CUTOFF,
    PARAMETER_COUNT,
    SPACING,
    TIME,
    Y_OVER_G,
    Shape,
)
from thinship.support.arrays import Complexes, Floats

#: A minimisation ends once a step gains less than this in the log likelihood.
_TOLERANCE = 0.03
#: The shortest span of sources, in U²/g. Any shorter one makes the same waves as a point.
_SHORTEST_SPAN = 0.5
#: The parameters that are logarithms, whose steps are limited.
_LOGARITHMS = np.delete(np.arange(PARAMETER_COUNT), [TIME, Y_OVER_G, SPACING])
#: Other local minima are sought at these numbers of `speed_step`s either way, this many times over.
_RESTART_STEPS, _RESTART_ROUNDS = np.array([3, 6, 9, 13, 18]), 3


@dataclass(frozen=True, eq=False)
class Fit:
    """A shape, its parameters and their cost. The parameters listed in `fixed` are not varied.

    A fit under the shape `priors.diffuse` is called a diffuse fit.
    """

    likelihood: Likelihood
    shape: Shape
    parameters: Floats
    fixed: tuple[int, ...]
    cost: float = math.inf

    @cached_property
    def passage(self) -> PassageTiming:
        return self.likelihood.passage(self.parameters)

    @property
    def length(self) -> float:
        """The span of the sources in U²/g."""
        return math.exp(self.parameters[LENGTH]) * self.passage.cutoff**2

    @property
    def spacing(self) -> float:
        """The distance between two hulls in U²/g, or 0 for a single hull."""
        return abs(self.parameters[SPACING]) * self.passage.cutoff**2

    @property
    def estimates(self) -> Floats:
        """The log speed, the log distance, the passing time and the log length, in SI units."""
        passage, unit = self.passage, self.passage.length_unit
        logs = np.log([passage.speed, passage.distance * unit, self.length * unit])
        return np.insert(logs, 2, passage.time)

    @property
    def segment(self) -> Segment:
        return self.likelihood.segment

    @cached_property
    def posterior(self) -> Posterior:
        return self.likelihood.posterior(self.shape, self.parameters)

    def amplitude_at(self, obliquity: Floats) -> Complexes:
        """The fitted amplitude function, for waves of any obliquities."""
        return self.likelihood.basis.interpolate(self.posterior.amplitude, obliquity)

    @property
    def free(self) -> np.ndarray:
        """The indices of the parameters that are varied."""
        return np.delete(np.arange(PARAMETER_COUNT), self.fixed)

    def covariance(self) -> Floats:
        """The covariance of the parameters at this speed: the inverse of Fisher's information."""
        _, information = self.likelihood.derivatives(self.shape, self.parameters)
        covariance, free = np.zeros_like(information), np.ix_(self.free, self.free)
        covariance[free] = _damped_inverse(information[free], 1e-9)
        return covariance


def minimise(fit: Fit, steps: int = 12) -> Fit:
    """The nearest minimum at this speed, by Fisher scoring with Marquardt's damping."""
    likelihood, free, parameters = fit.likelihood, fit.free, fit.parameters
    lowest, highest = _bounds(likelihood)
    cost, damping = likelihood.cost(fit.shape, parameters), 1e-3
    for _ in range(steps if cost < math.inf else 0):
        gradient, information = likelihood.derivatives(fit.shape, parameters)
        gain = 0.0
        while gain <= 0 and damping < 1e3:
            step = np.zeros(PARAMETER_COUNT)
            step[free] = -_damped_inverse(information[np.ix_(free, free)], damping) @ gradient[free]
            step /= max(1, np.abs(step[_LOGARITHMS]).max())  # none moves by more than one
            trial = parameters.copy()
            trial[free] = np.clip(parameters + step, lowest, highest)[free]
            gain = cost - likelihood.cost(fit.shape, trial)
            damping *= 0.3 if gain > 0 else 10
        if gain > 0:
            parameters, cost = trial, cost - gain
        if gain < _TOLERANCE:
            break
    return replace(fit, parameters=parameters, cost=cost)


def refit(fit: Fit, cutoff: float, noise: Floats | None = None, steps: int = 12) -> Fit:
    """Minimise again on a new basis, at the speed that has this g/U, and in any new noise."""
    segment = fit.segment
    basis = segment.basis(replace(fit.passage, cutoff=cutoff), fit.likelihood.basis.phase)
    noise = fit.likelihood.noise if noise is None else noise
    likelihood = Likelihood(segment, basis, noise)
    parameters = fit.parameters.copy()
    parameters[LOG_CUTOFF] = 0
    return minimise(replace(fit, likelihood=likelihood, parameters=parameters), steps)


def with_new_noise(fit: Fit, steps: int = 12) -> Fit:
    """Minimise again, with the noise spectrum estimated from this fit's residual."""
    return refit(fit, fit.passage.cutoff, fit.posterior.noise, steps)


def speed_step(fit: Fit) -> float:
    """The scale on which the cost varies with log(g/U).

    It is the change that turns the transverse waves by a radian over the segment. Above the
    critical speed there are no transverse waves, so the longest waves are used instead.
    """
    passage = fit.passage
    if passage.is_supercritical:
        return min(1 / passage.distance, 0.03)
    steadiness = float(passage.water.steadiness(np.array([passage.transverse_frequency]))[0])
    # The change in the transverse waves' ωU/g, for a unit change in log(g/U):
    sensitivity = passage.transverse_frequency * (2 - steadiness) / steadiness
    return 1 / (fit.segment.duration * passage.cutoff * sensitivity)


def minimise_over_speed(fit: Fit, tries: int = 8) -> Fit:
    """The nearest minimum with the speed free as well, by successive parabolas."""
    if fit.likelihood.basis.real:  # its speed is a parameter like the rest
        return refit(fit, fit.passage.cutoff)
    step = speed_step(fit)
    fits = {0.0: fit}
    for _ in range(tries):
        places = sorted(fits)
        best = min(places, key=lambda place: fits[place].cost)
        index = places.index(best)
        if index in (0, len(places) - 1):  # not yet bracketed: go on downhill, ever faster
            leap = min(max(abs(best), step), 0.05)
            place = best + (leap if index else -leap)
        else:
            near = np.array(places[index - 1 : index + 2])
            costs = [fits[at].cost - fits[best].cost for at in near]
            curvature, slope, _ = np.polyfit(near - best, costs, 2)
            if not slope**2 > 4 * curvature * _TOLERANCE:
                break
            place = best - slope / (2 * curvature)
        fits[place] = refit(fits[best], fit.passage.cutoff * math.exp(place), steps=4)
    return min(fits.values(), key=lambda each: each.cost)


def _bounds(likelihood: Likelihood) -> tuple[Floats, Floats]:
    """Limits on the parameters that keep the sources where the basis can represent them."""
    passage, radius = likelihood.basis.passage, likelihood.segment.source_radius
    sides = np.array([-1, 1])
    bounds = np.tile(sides * np.inf, (PARAMETER_COUNT, 1))
    bounds[TIME] = passage.time + sides * 0.6 * radius / passage.cutoff
    bounds[Y_OVER_G] = passage.y_over_g * (1 + sides * min(0.3, 0.2 * radius / passage.distance))
    bounds[LENGTH] = np.log(np.array([_SHORTEST_SPAN, 1.8 * radius]) / passage.cutoff**2)
    # A ship above the critical speed stays there.
    bounds[LOG_CUTOFF] = -0.1, math.log(np.clip(passage.depth_froude, 1, 1.2)) / 2
    return bounds[:, 0], bounds[:, 1]


def _damped_inverse(information: Floats, damping: float) -> Floats:
    scale = np.sqrt(np.maximum(information.diagonal(), 1e-100))
    scales = np.outer(scale, scale)
    return np.linalg.inv(information / scales + damping * np.eye(scale.size)) / scales


def fit_diffuse(stretch: Stretch, guesses: list[PassageTiming], known: Known) -> Fit | None:
    """The best fit under the diffuse prior, from any of the guesses.

    The guesses are compared on one segment, which is then cut anew to suit the best. The result is
    None if the record has no room for the wake of any.
    """
    segments = (Segment.of(stretch, guess) for guess in guesses)
    if (segment := next(filter(None, segments), None)) is None:
        return None
    low, high = segment.frequency[[0, -1]]
    inside = [guess for guess in guesses if low < guess.cutoff < high / 1.3]
    fits = [diffuse_near(segment, guess, known) for guess in inside]
    if not fits:
        return None
    best = min(fits, key=lambda fit: fit.cost)
    if known.speed is None:
        best = _best_of_nearby_speeds(best)
    radius = 6 + 1.8 * best.length  # room for the longest hull that will be tried, and its shifts
    if (segment := Segment.of(stretch, best.passage, radius)) is None:
        return None
    best = _diffuse_on(segment, best, known)
    if (top := _top_of_signal(best)) < segment.frequency[-1]:
        best = _diffuse_on(segment.up_to(top), best, known)
    return with_new_noise(minimise_over_speed(best) if known.speed is None else best)


def _diffuse_on(segment: Segment, like: Fit, known: Known) -> Fit:
    """The diffuse fit on a new segment, starting from the span and the noise of an earlier one."""
    old = like.segment
    noise = np.interp(segment.frequency, old.frequency, like.posterior.noise)
    noise *= old.duration / segment.duration
    return diffuse_near(segment, like.passage, known, like.length, noise)


def _top_of_signal(fit: Fit) -> float:
    """A little above the highest frequency at which the wake exceeds the noise, in rad/s.

    The band is cut there, since the smooth envelope cannot follow a fall to nothing.
    """
    shown = fit.segment.frequency[fit.posterior.signal_to_noise > 1]
    return 1.1 * shown.max(initial=1.6 * fit.passage.cutoff)


def _best_of_nearby_speeds(fit: Fit) -> Fit:
    """The best local minimum at the speeds around.

    A speed at which the transverse waves slip by a whole period over the segment fits fairly well
    too, so the nearest minimum may not be the best.
    """
    for _ in range(_RESTART_ROUNDS):
        fit = with_new_noise(minimise_over_speed(fit), 3)
        trials = []
        for steps in (_RESTART_STEPS, -_RESTART_STEPS):
            trial = fit
            for change in np.clip(steps * speed_step(fit), -0.3, 0.3):
                trial = refit(trial, fit.passage.cutoff * math.exp(change), steps=2)
                trials.append(trial)
        best = min(trials, key=lambda trial: trial.cost)
        if best.cost > fit.cost - 1:
            break
        fit = best
    return fit


def diffuse_near(
    segment: Segment,
    guess: PassageTiming,
    known: Known,
    length: float | None = None,
    noise: Floats | None = None,
) -> Fit:
    """The diffuse fit at the guess's speed, near its distance and time."""
    if known.distance:
        guess = replace(guess, y_over_g=known.distance / guess.site.apparent_gravity(guess.cutoff))
    noise = smooth_power(segment, segment.spectrum) if noise is None else noise
    likelihood = Likelihood(segment, segment.basis(guess), noise)
    span = length or 0.7 * segment.source_radius
    parameters = likelihood.starting_parameters(priors.diffuse, span)
    fit = Fit(likelihood, priors.diffuse, parameters, () if known.distance is None else (Y_OVER_G,))
    return with_new_noise(with_new_noise(minimise(fit, 3), 4), 6)


def arriving_alike(fit: Fit, cutoff: float, site: GaugeWater) -> PassageTiming:
    """The passage, at another speed or depth, whose divergent waves arrive as the fit's do."""
    frequency, passage = fit.segment.frequency, fit.passage
    other = PassageTiming(cutoff, 1, 0, site)
    cusp = max(each.front[1] * each.cutoff for each in (passage, other))
    divergent = frequency > min(cusp, frequency[-3])
    delay, arrival = (each.arrival(frequency[divergent]) for each in (other, passage))
    y_over_g, time = np.polyfit(delay, arrival, 1, w=np.abs(fit.posterior.spectrum[divergent]))
    return PassageTiming(cutoff, y_over_g, time, site)
