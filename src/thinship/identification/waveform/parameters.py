"""The places in a fit's vector of parameters, and the weak priors on them."""

import numpy as np

from thinship.identification.waveform.sources import DETAIL_SPREADS, USUAL_DETAILS
from thinship.support.arrays import Floats

#: The passing time in s, y/g in s², and log(length/g).
TIME, LAG, LENGTH = 0, 1, 2
#: The shape's details (see `sources`), the last of which is its breadth.
DETAILS, BREADTH = slice(3, 6), 5
#: The spacing of two hulls over g, in s². It is 0 for one hull.
SPACING = 6
#: The logarithm of the amplitude's envelope, at even steps of pitch.
ENVELOPE, KNOTS = slice(7, 12), 5
#: The logarithm of the cutoff over the basis's. It acts only on real strengths.
PACE = 12
PARAMETERS = 13

#: The prior's spread of the second differences of the log envelope.
_BEND_SPREAD = 1.5


def _prior_precision() -> Floats:
    precision = np.zeros((PARAMETERS, PARAMETERS))
    precision[DETAILS, DETAILS] = np.diag(DETAIL_SPREADS**-2)
    bends = np.diff(np.eye(KNOTS), 2, axis=0) / _BEND_SPREAD
    precision[ENVELOPE, ENVELOPE] = bends.T @ bends
    return precision


#: The prior's mean and precision.
USUAL = np.concatenate([np.zeros(3), USUAL_DETAILS, np.zeros(2 + KNOTS)])
PRECISION = _prior_precision()
