"""The widths of the 90% intervals of a fitted hull.

Each combines the spread that the likelihood gives with allowances for the model being wrong. These
are empirical: they were set on simulated records (see docs/identification.md).

Every array here holds the logarithms of the speed and the distance, the time in seconds, and the
logarithm of the length. One with two rows holds them below and above the estimate.
"""

import math
from dataclasses import replace
from functools import reduce

import numpy as np

from thinship.identification.passage import Known
from thinship.identification.waveform.descent import Fit, moved, speed_stride
from thinship.identification.waveform.length import highest_seen, is_ragged
from thinship.identification.waveform.misfit import unexplained_share
from thinship.identification.waveform.parameters import BREADTH, LAG, LENGTH, PACE, PARAMETERS, TIME
from thinship.identification.waveform.sources import HULLS
from thinship.identification.waveform.symmetry import asymmetry
from thinship.support.arrays import Floats

#: Half of an interval, in standard deviations of the likelihood. A hull's prior is broad, so these
#: are mostly less than those of a normal law, which serve for two points.
_DEVIATIONS = np.array([[1.05, 0.58, 0.58, 1.2], [1.05, 0.58, 0.58, 0.5]])
_SUPERCRITICAL_DEVIATIONS = np.array([[0.95, 0.7, 0.9, 1.2], [0.95, 0.7, 0.9, 0.7]])
_NORMAL = 1.645

# The allowances are shares of the speed, and then of the length or of the time that it takes.

#: For sources that differ fore and aft, and for the waves that come with a wake but do not fit it.
#: A stern that is fuller than the bow seems further off.
_ASYMMETRY = np.array([[0, 0.03, 0.09, 0], [0, 0.01, 0.09, 0]])
_MISFIT = np.array([0.05, 0.3, 0.8, 0.3])
#: For the same asymmetry, and each unit of breadth over length beyond that of a slender hull.
_BROAD, _SLENDER = np.array([0, 0.2, 2.5, 4]), 0.09
#: For ends other than assumed; for two hulls, which hide each other's minima; for a depth that the
#: fit had to find; and for sources too ragged to have a middle.
_ENDS = np.array([[0, 0, 0, 0.03], [0, 0, 0, 0.02]])
_CATAMARAN = np.array([0, 0, 0, 0.03])
_FOUND_DEPTH = np.array([0, 0.003, 0.03, 0.02])
_RAGGED = np.array([0, 0.25, 0.8, 0])
#: A stern that makes far fewer waves than the bow may lie further aft than it seems, by this for
#: the square of the asymmetry.
_FAINT_STERN = np.array([[0, 0, 0, 0], [0, 0, 0, 0.25]])
#: Full ends seem further apart than they are, by this many U²/g.
_FULLNESS = 0.35
#: Sources of unknown extent can mimic a change of distance, and with it of passing time: by this
#: many U²/g, which fall by a factor of e for each such band of ωU/g that was seen.
_BLUR, _SHARPENING = 16.0, 0.67
#: Above the critical speed, strengths that are not real leave the phase in doubt by this many
#: radians, and so the speed.
_LOOSE_PHASE = 0.4
#: The likelihood's curvature in speed is taken over a step of at most this in its logarithm.
_LONGEST_STRIDE, _NUDGE = 0.1, 1e-6


def values(fit: Fit) -> Floats:
    passage = fit.passage
    logs = np.log([passage.speed, passage.distance * passage.unit, fit.length * passage.unit])
    return np.insert(logs, 2, passage.time)


def margins(fit: Fit, doubt: Floats, known: Known, has_ends: bool, found_depth: bool) -> Floats:
    """The widths, from the likelihood, any `doubt` between rival fits, and the allowances."""
    deviations = _spread(fit, known.speed is not None)
    if fit.shape in HULLS:
        multiples = _DEVIATIONS if fit.passage.lowest else _SUPERCRITICAL_DEVIATIONS
        statistical = np.maximum(multiples * deviations, doubt)
    else:
        statistical = np.hypot(_NORMAL * deviations, doubt)
    return np.hypot(statistical, _allowances(fit, has_ends, found_depth))


def _allowances(fit: Fit, has_ends: bool, found_depth: bool) -> Floats:
    passage, breadth = fit.passage, math.exp(fit.parameters[BREADTH]) * (fit.shape in HULLS)
    unlike = asymmetry(fit)
    parts = [
        np.hypot(_ASYMMETRY, _BROAD * max(breadth - _SLENDER, 0)) * unlike,
        _FAINT_STERN * unlike**2,
        _MISFIT * unexplained_share(fit),
        _ENDS,
        _CATAMARAN * bool(fit.spacing),
        _FOUND_DEPTH * found_depth,
        _RAGGED * is_ragged(fit),
        np.array([[0, 0, 0, _FULLNESS / fit.length], [0, 0, 0, 0]]),
    ]
    if not has_ends:
        blur = _BLUR * math.exp((passage.lowest - highest_seen(fit)) / _SHARPENING) / fit.length
        parts.append(blur * np.array([0, 1, 1 + passage.front[0], 0]))
    if not (passage.lowest or fit.evidence.basis.real):
        parts.append(np.array([_LOOSE_PHASE / passage.distance, 0, 0, 0]))
    scale = [1, fit.length / passage.distance, fit.length / passage.cutoff, 1]
    return reduce(np.hypot, parts) * np.array(scale)


def _spread(fit: Fit, speed_is_known: bool) -> Floats:
    """The standard deviations, from the likelihood's curvature."""
    places = [PACE, LAG, TIME, LENGTH]
    slopes = np.diag([0, 1 / fit.passage.lag, 1, 1])
    slower = replace(fit, parameters=fit.parameters + _NUDGE * np.eye(PARAMETERS)[PACE])
    if fit.evidence.basis.real:  # its speed is a parameter like the rest
        slopes[:, 0] = (values(slower) - values(fit)) / _NUDGE
    variance = np.abs(np.diag(slopes @ fit.covariance()[np.ix_(places, places)] @ slopes.T))
    stride = speed_stride(fit) / 2
    while not (speed_is_known or fit.evidence.basis.real):
        lower, upper = (moved(fit, fit.passage.cutoff * math.exp(s)) for s in (-stride, stride))
        bend = max(lower.cost + upper.cost - 2 * fit.cost, 1e-3)
        if bend > 1 or 3 * stride > _LONGEST_STRIDE:
            return np.sqrt(variance + ((values(upper) - values(lower)) / 2) ** 2 / bend)
        stride *= 3
    return np.sqrt(variance)
