"""Exponentials that all the kernels share."""

import math

import numpy as np

from thinship.kernels.jit import helper

#: Sources deeper than DEEPEST/k add less than rounding error, as exp(−36) = 2e-16.
DEEPEST = 36.0
#: Taylor coefficients of cos(a) and sin(a)/a in a², highest first. They suffice for |a| ≤ π/4.
_COSINE = tuple((-1) ** n / math.factorial(2 * n) for n in range(8, -1, -1))
_SINE = tuple((-1) ** n / math.factorial(2 * n + 1) for n in range(8, -1, -1))


@helper
def rotation(phase: float) -> complex:
    """exp(i phase), as the fourth power of a small rotation. It has no branches, so it is quick."""
    turns = phase * (0.5 / math.pi)
    angle = (turns - np.rint(turns)) * (math.pi / 2)
    square = angle * angle
    cosine = sine = 0.0
    for n in range(len(_COSINE)):
        cosine = cosine * square + _COSINE[n]
        sine = sine * square + _SINE[n]
    quarter = complex(cosine, sine * angle)
    half = quarter * quarter
    return half * half
