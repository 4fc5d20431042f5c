"""The widths of the 90% intervals.

Each combines the spread that the likelihood gives with an allowance for what the assumed sources
miss of a real hull. The factors were set on simulated records with seeds from 100,000 up.
"""

import math
from dataclasses import dataclass

import numpy as np

from thinship.identification.descent import Fit, moved, speed_stride
from thinship.identification.evidence import LAG, LENGTH, TIME

#: Half of an interval, in standard deviations of the likelihood: speed, distance, time, length.
_DEVIATIONS = np.array([1.645, 1.645, 1.645, 1.645])
#: Allowances for the distance, the place of the middle and the length, as shares of the length.
_ALLOWANCES = np.array([0, 0.01, 0.04, 0.08])
#: Another minimum that is this close in log likelihood is taken into the intervals.
_RIVAL = 1.35


@dataclass(frozen=True)
class Margins:
    """Half-widths: of the time in seconds, and of the logarithms of the rest."""

    speed: float
    distance: float
    time: float
    length: float


def margins(fit: Fit, rivals: list[Fit], speed_is_known: bool, unexplained: float) -> Margins:
    """The margins of a fit. `rivals` are the minima from which it was chosen, best first."""
    places = [LAG, TIME, LENGTH]
    variance = np.append(0, fit.covariance().diagonal()[places])
    if not speed_is_known:
        stride = speed_stride(fit) / 2
        lower, upper = (moved(fit, fit.passage.cutoff * math.exp(s)) for s in (-stride, stride))
        bend = max(lower.cost + upper.cost - 2 * fit.cost, 1e-3)
        change = np.append(stride, (upper.parameters - lower.parameters)[places] / 2)
        variance += change**2 / bend
    for rival in rivals[1:]:
        if rival.cost - rivals[0].cost < _RIVAL:
            gap = (rival.parameters - rivals[0].parameters)[places]
            variance[1:] = np.maximum(variance[1:], (gap / _DEVIATIONS[1:]) ** 2)

    passage = fit.passage
    spread = np.sqrt(np.abs(variance)) / [1, passage.lag, 1, 1]
    scale = [0, fit.length / passage.distance, fit.length / passage.cutoff, 1]
    return Margins(*np.hypot(_DEVIATIONS * spread, _ALLOWANCES * scale).tolist())
