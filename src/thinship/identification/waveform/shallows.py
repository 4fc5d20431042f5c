"""Whether shallow water explains a wake better than deep water, when no depth was given.

A fit in deep water gets the frequency of the transverse waves right, and the speed wrong. So that
frequency is kept, while the depth Froude number is changed step by step.
"""

import math
from dataclasses import replace

import numpy as np

from thinship.identification.passage import Known, Passage, Site
from thinship.identification.waveform.descent import Fit, descend, descend_in_speed
from thinship.identification.waveform.evidence import Evidence
from thinship.identification.waveform.fit import arriving_alike
from thinship.identification.waveform.parameters import LAG, LENGTH, TIME

#: The steps shrink, because the wake changes ever faster towards the critical speed.
_DEPTH_FROUDES = np.array(
    [0, 0.48, 0.54, 0.6, 0.65, 0.7, 0.74, 0.78, 0.81, 0.84, 0.87, 0.89, 0.91, 0.93]
)
#: A climb ends at a step that costs this much more than the best. Less may be a false minimum.
_HOPELESS = 8.0
#: A depth between the rungs is tried if it promises this gain.
_WORTH_A_STEP = 0.2


def depth_ladder(start: Fit, known: Known) -> list[Fit]:
    """The fit, and the like of it at the depths around that were worth trying, best first."""
    fits, rung = [start], int(np.abs(_DEPTH_FROUDES - start.passage.depth_froude).argmin())
    for climb in (_DEPTH_FROUDES[rung + 1 :], _DEPTH_FROUDES[:rung][::-1]):
        fit: Fit | None = start
        for depth_froude in climb:
            if fit is None or fit.cost > min(each.cost for each in fits) + _HOPELESS:
                break
            fit = _at(depth_froude, fit, known)
            fits += [fit] if fit else []
    fits += filter(None, [_between_rungs(fits, known)])
    return sorted(fits, key=lambda each: each.cost)


def _between_rungs(fits: list[Fit], known: Known) -> Fit | None:
    """The fit at the lowest point of a parabola through the best rung and its neighbours."""
    rungs = sorted(fits, key=lambda each: each.passage.depth_froude)
    place = int(np.argmin([each.cost for each in rungs]))
    if not 1 < place < len(rungs) - 1:
        return None
    best, near = rungs[place], rungs[place - 1 : place + 2]
    steps = [each.passage.depth_froude - best.passage.depth_froude for each in near]
    bend, slope, _ = np.polyfit(steps, [each.cost - best.cost for each in near], 2)
    if not slope**2 > 4 * bend * _WORTH_A_STEP:
        return None
    return _at(best.passage.depth_froude - slope / (2 * bend), best, known)


def _at(depth_froude: float, fit: Fit, known: Known) -> Fit | None:
    """The fit at another depth, in the same noise. None if a current leaves no such ship."""
    old, depth = fit.passage, depth_froude**-2 if depth_froude else math.inf
    ratio = 1 if known.speed else old.lowest / Passage(1, 1, 0, Site(depth=depth)).lowest
    if not (ratio and old.site.allows(cutoff := ratio * old.cutoff)):
        return None
    site = replace(old.site, depth=depth * replace(old, cutoff=cutoff).unit)
    new, parameters = arriving_alike(fit, cutoff, site), fit.parameters.copy()
    free = [place for place in (TIME, LAG, LENGTH) if place not in fit.fixed]
    changed = {TIME: new.time, LAG: new.lag, LENGTH: parameters[LENGTH] - math.log(ratio)}
    parameters[free] = [changed[place] for place in free]
    basis = fit.segment.basis(replace(new, time=parameters[TIME], lag=parameters[LAG]))
    evidence = Evidence(fit.segment, basis, fit.evidence.noise)
    fit = descend(replace(fit, evidence=evidence, parameters=parameters), 5)
    return fit if known.speed else descend_in_speed(fit, tries=4)
