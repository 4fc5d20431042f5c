"""Choosing the model: one hull or two, and, if no depth was given, deep water or shallow.

The simpler model stands unless the other gains `CLEAR_GAIN`. Models that fit nearly as well as the
chosen one widen its intervals.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thinship.identification.passage import GaugeWater, Known, PassageTiming
from thinship.identification.waveform.acceptance import why_not_a_wake
from thinship.identification.waveform.candidates import fit_catamarans, fit_hulls
from thinship.identification.waveform.likelihood import CLEAR_GAIN, Likelihood
from thinship.identification.waveform.optimiser import (
    Fit,
    arriving_alike,
    minimise,
    minimise_over_speed,
    with_new_noise,
)
from thinship.identification.waveform.priors import LENGTH, TIME, Y_OVER_G
from thinship.identification.waveform.uncertainty import spread_over_depths, spread_over_shapes
from thinship.support.arrays import Floats

#: The depth Froude numbers that are tried. The steps shrink, because the wake changes ever faster
#: towards the critical speed.
_DEPTH_FROUDES = np.array(
    [0, 0.48, 0.54, 0.6, 0.65, 0.7, 0.74, 0.78, 0.81, 0.84, 0.87, 0.89, 0.91, 0.93]
)
#: Depths are tried in each direction until one costs this much more than the best. After a smaller
#: rise, the cost may fall again.
_HOPELESS = 8.0
#: A depth between those of the grid is tried if a parabola promises this gain.
_WORTH_A_STEP = 0.2


class Choice(NamedTuple):
    """A fit, and the half-widths that take in the models that fit nearly as well.

    The `spread` is laid out as the arrays of `uncertainty` are.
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
        spread = np.hypot(spread, spread_over_depths(fit, profile))
    fit = with_new_noise(fit)
    return Choice(fit if known.speed else minimise_over_speed(fit), spread)


def _one_hull_or_two(diffuse: Fit, known: Known) -> Choice:
    singles, twins = fit_hulls(diffuse, known), fit_catamarans(diffuse, known)
    gain = singles[0].cost - twins[0].cost if twins else 0
    if gain > CLEAR_GAIN:
        # The two sides of one broad hull can pass for two hulls, though not by much.
        broad_hull = singles[:1] if gain < 2 * CLEAR_GAIN else []
        return Choice(twins[0], spread_over_shapes(twins, *broad_hull))
    # Two hulls have one more parameter to fit by luck, so they must gain a little to count. But in
    # a narrow band one minimum may be all there is, and a spacing explains it as a length does.
    least = -math.inf if diffuse.segment.is_narrow else CLEAR_GAIN / 4
    likely = [fit for fit in twins if singles[0].cost - fit.cost > least]
    return Choice(singles[0], spread_over_shapes(singles + likely))


def _depth_profile(start: Fit, known: Known) -> list[Fit]:
    """The profile likelihood of the depth: the best fit at each depth that was tried, best first.

    A fit in deep water gets the frequency of the transverse waves right, and the speed wrong. So
    that frequency is kept, while the depth Froude number is changed step by step.
    """
    fits, nearest = [start], int(np.abs(_DEPTH_FROUDES - start.passage.depth_froude).argmin())
    for direction in (_DEPTH_FROUDES[nearest + 1 :], _DEPTH_FROUDES[:nearest][::-1]):
        fit: Fit | None = start
        for depth_froude in direction:
            if fit is None or fit.cost > min(each.cost for each in fits) + _HOPELESS:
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
