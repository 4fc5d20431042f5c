"""Where to sample a model's signal at a gauge: for a spectrogram, or to see its highest wave."""

import math

import numpy as np

from thinship.records.spectra import COLUMNS, WINDOW
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.wake.limits import MAX_POINTS
from thinship.wake.table import SLOPES, AmplitudeTable
from thinship.water.kelvin import CUSP_ANGLE

#: The divergent waves reach a gauge in order of their slope t, with heights that follow |A| dψ/dt.
#: A record ends once those heights stay below this share of their peak.
_WANED = 0.4
_SAMPLES_PER_PERIOD, _MOST_SAMPLES = 12, 20_000_000
#: In hull lengths. Nearer to a centreplane than this, the shortest waves are not followed.
_NEAREST = 0.05


def gauge_axis(
    froude: float,
    y: float,
    window: float = WINDOW,
    end: float = 10,
    max_frequency: float = 5,
    ahead: float = 0,
) -> Floats:
    """The x at which a signal gives a whole, unaliased spectrogram of 0 ≤ x/y ≤ end.

    The axis starts at least `ahead` lengths ahead of midship.
    """
    overhang = 0.55 * window * froude**2 + abs(y) * end / COLUMNS
    last = end * abs(y) + overhang
    # The bow's divergent waves reach ωU/g ≈ (x + 1/2)/2y. Eight samples draw a period well.
    highest = max(max_frequency, 1 + (last + 1) / (2 * abs(y)))
    step = min(2 * np.pi * froude**2 / (8 * highest), abs(y) * end / COLUMNS)
    if (last + overhang) / step > MAX_POINTS:
        raise ThinshipError(
            f"a gauge {abs(y):g} lengths from the track, followed to x/y = {end:g}, needs more "
            f"than {MAX_POINTS:,} samples; check the distances and their unit"
        )
    return step * np.arange(
        -math.ceil(max(ahead, overhang) / step), math.ceil(last / step) + 1, dtype=float
    )


def passing_axis(table: AmplitudeTable, y: float) -> Floats:
    """The x from midship until the highest wave has surely passed, resolving every wave."""
    heights = np.where(math.tan(CUSP_ANGLE) < SLOPES, table.envelope.density, 0)
    steepest = max(SLOPES[heights >= _WANED * heights.max()].max(), 3)
    period = 2 * math.pi * table.froude**2  # of the transverse waves
    last = 2.6 * steepest * (y + table.half_spacing) + 2 + 3 * period
    # The bow's divergent waves reach ωU/g ≈ x/2y.
    nearer = max(abs(y - table.half_spacing), _NEAREST)
    step = period / (1 + last / (2 * nearer)) / _SAMPLES_PER_PERIOD
    if last / step > _MOST_SAMPLES:
        raise ThinshipError(
            f"{y:.3g} lengths from the track, the record would take more than {_MOST_SAMPLES:,} "
            "samples; check the distance, which is in metres"
        )
    return step * np.arange(-1, last / step)
