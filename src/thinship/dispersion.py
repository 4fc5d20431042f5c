"""Deep-water waves that keep pace with the ship.

A wave travelling at an angle ψ to the track has the slope t = tan ψ and the wavenumber
k = (1 + t²)/F². Frequencies are ωU/g, as a fixed gauge sees them.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from thinship.arrays import Floats

#: ψc, the direction of the waves on the edge of the wake.
CUSP_ANGLE = math.atan(1 / math.sqrt(2))
#: The half-angle of Kelvin's wedge.
WEDGE_ANGLE = math.asin(1 / 3)
#: (x/y, ωU/g) where the transverse and the divergent branch meet.
FOLD = (math.sqrt(8), math.sqrt(1.5))


def wavenumbers(slope: Floats, froude: float) -> tuple[Floats, Floats, Floats]:
    """kx, ky and k of the waves with tan ψ = slope."""
    secant_squared = 1 + slope * slope
    kx = np.sqrt(secant_squared) / froude**2
    return kx, kx * slope, secant_squared / froude**2


def dispersion_curve(slope: ArrayLike) -> tuple[Floats, Floats]:
    """When (x/y) and at what frequency (ωU/g) the waves with tan ψ = slope > 0 reach a gauge."""
    t = np.asarray(slope, float)
    return (1 + 2 * t * t) / t, np.sqrt(1 + t * t)


def branch_frequencies(time: ArrayLike) -> tuple[Floats, Floats]:
    """ωU/g of the transverse and the divergent branch at x/y = time; NaN before the fold."""
    time = np.asarray(time, float)
    spread = np.sqrt(np.where(time >= FOLD[0], np.maximum(time**2 - 8, 0), np.nan))
    return np.hypot(1, (time - spread) / 4), np.hypot(1, (time + spread) / 4)
