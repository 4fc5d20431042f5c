"""Lowering the cost: by Fisher scoring at one speed, and along the speed by parabolas."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from thinship.identification.passage import Passage
from thinship.identification.waveform.evidence import Evidence, Posterior
from thinship.identification.waveform.parameters import LAG, LENGTH, PACE, PARAMETERS, SPACING, TIME
from thinship.identification.waveform.segment import Segment
from thinship.identification.waveform.sources import Shape
from thinship.support.arrays import Floats

#: A descent ends once a step gains less than this in the log likelihood.
_SETTLED = 0.03
#: The shortest span of sources, in U²/g.
SHORTEST = 0.5
_LOGARITHMS = np.delete(np.arange(PARAMETERS), [TIME, LAG, SPACING])


@dataclass(frozen=True, eq=False)
class Fit:
    """A shape and its parameters, of which those at the places `fixed` stay as they are."""

    evidence: Evidence
    shape: Shape
    parameters: Floats
    fixed: tuple[int, ...]
    cost: float = math.inf

    @cached_property
    def passage(self) -> Passage:
        return self.evidence.passage(self.parameters)

    @property
    def length(self) -> float:
        """The span of the sources in U²/g."""
        return math.exp(self.parameters[LENGTH]) * self.passage.cutoff**2

    @property
    def spacing(self) -> float:
        """From one hull to the other in U²/g, and 0 if there is only one."""
        return abs(self.parameters[SPACING]) * self.passage.cutoff**2

    @property
    def segment(self) -> Segment:
        return self.evidence.segment

    @cached_property
    def posterior(self) -> Posterior:
        return self.evidence.posterior(self.shape, self.parameters)

    @property
    def free(self) -> np.ndarray:
        return np.delete(np.arange(PARAMETERS), self.fixed)

    def covariance(self) -> Floats:
        """The covariance of the parameters at this speed."""
        _, information = self.evidence.slopes(self.shape, self.parameters)
        covariance, free = np.zeros_like(information), np.ix_(self.free, self.free)
        covariance[free] = _damped_inverse(information[free], 1e-9)
        return covariance


def descend(fit: Fit, steps: int = 12) -> Fit:
    """The nearest minimum at this speed, by Fisher scoring with Marquardt's damping."""
    evidence, free, parameters = fit.evidence, fit.free, fit.parameters
    lowest, highest = _bounds(evidence)
    cost, damping = evidence.cost(fit.shape, parameters), 1e-3
    for _ in range(steps if cost < math.inf else 0):
        gradient, information = evidence.slopes(fit.shape, parameters)
        gain = 0.0
        while gain <= 0 and damping < 1e3:
            step = np.zeros(PARAMETERS)
            step[free] = -_damped_inverse(information[np.ix_(free, free)], damping) @ gradient[free]
            step /= max(1, np.abs(step[_LOGARITHMS]).max())  # none moves by more than one
            trial = parameters.copy()
            trial[free] = np.clip(parameters + step, lowest, highest)[free]
            gain = cost - evidence.cost(fit.shape, trial)
            damping *= 0.3 if gain > 0 else 10
        if gain > 0:
            parameters, cost = trial, cost - gain
        if gain < _SETTLED:
            break
    return replace(fit, parameters=parameters, cost=cost)


def moved(fit: Fit, cutoff: float, noise: Floats | None = None, steps: int = 12) -> Fit:
    """The fit at another speed or in other noise, on a basis centred on it."""
    segment = fit.segment
    basis = segment.basis(replace(fit.passage, cutoff=cutoff), fit.evidence.basis.phase)
    noise = fit.evidence.noise if noise is None else noise
    evidence = Evidence(segment, basis, noise)
    parameters = fit.parameters.copy()
    parameters[PACE] = 0
    return descend(replace(fit, evidence=evidence, parameters=parameters), steps)


def with_new_noise(fit: Fit, steps: int = 12) -> Fit:
    """The fit again, in the noise that it left."""
    return moved(fit, fit.passage.cutoff, fit.posterior.noise, steps)


def speed_stride(fit: Fit) -> float:
    """The change in log(g/U) that turns the transverse waves by a radian over the segment.

    Above the critical speed there are none, and it is that which turns the longest waves as much.
    """
    passage = fit.passage
    if not passage.lowest:
        return min(1 / passage.distance, 0.03)
    steadiness = float(passage.water.steadiness(np.array([passage.lowest]))[0])
    sensitivity = passage.lowest * (2 - steadiness) / steadiness  # of their frequency, to the speed
    return 1 / (fit.segment.duration * passage.cutoff * sensitivity)


def descend_in_speed(fit: Fit, tries: int = 8) -> Fit:
    """The nearest minimum with the speed free as well."""
    if fit.evidence.basis.real:  # its speed is a parameter like the rest
        return moved(fit, fit.passage.cutoff)
    stride = speed_stride(fit)
    fits = {0.0: fit}
    for _ in range(tries):
        places = sorted(fits)
        best = min(places, key=lambda place: fits[place].cost)
        index = places.index(best)
        if index in (0, len(places) - 1):  # not yet bracketed: go on downhill, ever faster
            leap = min(max(abs(best), stride), 0.05)
            place = best + (leap if index else -leap)
        else:
            near = np.array(places[index - 1 : index + 2])
            bend, slope, _ = np.polyfit(
                near - best, [fits[at].cost - fits[best].cost for at in near], 2
            )
            if not slope**2 > 4 * bend * _SETTLED:
                break
            place = best - slope / (2 * bend)
        fits[place] = moved(fits[best], fit.passage.cutoff * math.exp(place), steps=4)
    return min(fits.values(), key=lambda each: each.cost)


def _bounds(evidence: Evidence) -> tuple[Floats, Floats]:
    """Limits that keep the sources within the reach of the basis."""
    passage, reach = evidence.basis.passage, evidence.segment.reach
    lowest, highest = np.full(PARAMETERS, -np.inf), np.full(PARAMETERS, np.inf)
    sides = np.array([-1, 1])
    lowest[TIME], highest[TIME] = passage.time + sides * 0.6 * reach / passage.cutoff
    lowest[LAG], highest[LAG] = passage.lag * (1 + sides * min(0.3, 0.2 * reach / passage.distance))
    lowest[LENGTH], highest[LENGTH] = np.log(np.array([SHORTEST, 1.8 * reach]) / passage.cutoff**2)
    # A ship above the critical speed stays there.
    lowest[PACE], highest[PACE] = -0.1, math.log(np.clip(passage.depth_froude, 1, 1.2)) / 2
    return lowest, highest


def _damped_inverse(information: Floats, damping: float) -> Floats:
    scale = np.sqrt(np.maximum(information.diagonal(), 1e-100))
    scales = np.outer(scale, scale)
    return np.linalg.inv(information / scales + damping * np.eye(scale.size)) / scales
