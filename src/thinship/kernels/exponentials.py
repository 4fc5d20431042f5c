"""Exponentials that all the kernels share."""

import math

from thinship.kernels.jit import helper

#: Sources deeper than DEEPEST/k add less than rounding error, as exp(−36) = 2e-16.
DEEPEST = 36.0


@helper
def rotation(phase: float) -> complex:
    """exp(i phase)."""
    return complex(math.cos(phase), math.sin(phase))
