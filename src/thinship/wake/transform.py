"""Summing a rule's plane waves over a strip of the grid, by non-uniform FFT."""

import finufft
import numpy as np

from thinship.arrays import Complexes, Floats
from thinship.dispersion import wavenumbers
from thinship.wake.rule import Rule
from thinship.wake.table import AmplitudeTable

_NODES_AT_ONCE = 2**19
#: With fewer rows than this, one transform for each row beats a two-dimensional one.
_FEWEST_ROWS = 4


def rounding(values: Floats) -> float:
    """Coordinates of this size that differ by less than this are the same."""
    return 8 * float(np.finfo(float).eps * np.abs(values).max())


def even_step(values: Floats, slack: float) -> float | None:
    """The spacing of the values, if it is even."""
    step = (values[-1] - values[0]) / max(len(values) - 1, 1)
    uneven = np.abs(values[0] + step * np.arange(len(values)) - values).max() > slack
    return None if uneven else float(step)


def sum_waves(
    table: AmplitudeTable,
    rule: Rule,
    x: Floats,
    y: Floats,
    x_step: float | None,
    y_step: float | None,
) -> Floats:
    """ζ on the rows y and the columns x, whose steps are None if they are uneven."""
    elevation = np.zeros((len(y), len(x)))
    for first in range(0, rule.count, _NODES_AT_ONCE):
        slope, weight = rule.nodes(first, first + _NODES_AT_ONCE)
        kx, ky, _ = wavenumbers(slope, table.froude)
        strength = weight * table.interpolate(slope)
        if x_step is not None:
            # FINUFFT numbers its outputs from the middle one.
            strength *= np.exp(-1j * kx * x[len(x) // 2])
        if x_step is not None and y_step is not None and len(y) >= _FEWEST_ROWS:
            across = np.exp(-1j * ky * y[len(y) // 2])
            plan = _plan(1, elevation.shape, rule)
            plan.setpts(_wrap(np.append(ky, -ky) * y_step), np.tile(_wrap(kx * x_step), 2))
            elevation += plan.execute(np.append(strength * across, strength * across.conj())).real
        else:
            _add_rows(elevation, rule, kx, ky, strength, x, y, x_step)
    return elevation


def _add_rows(
    elevation: Floats,
    rule: Rule,
    kx: Floats,
    ky: Floats,
    strength: Complexes,
    x: Floats,
    y: Floats,
    x_step: float | None,
) -> None:
    if x_step is None:
        plan = _plan(3, 1, rule)
        plan.setpts(kx, s=x)
    else:
        plan = _plan(1, (len(x),), rule)
        plan.setpts(_wrap(kx * x_step))
    for row, offset in zip(elevation, y, strict=True):
        row += plan.execute(strength * (2 * np.cos(ky * offset))).real


def _plan(kind: int, shape: tuple[int, ...] | int, rule: Rule) -> finufft.Plan:
    """A plan on one thread, since more would sum in an order that varies from run to run."""
    # The smaller oversampling makes the FFT three times cheaper, but cannot go below 1e-9.
    oversampling = 1.25 if rule.precision > 1e-8 and kind == 1 else 2.0
    return finufft.Plan(
        kind, shape, eps=rule.precision, isign=-1, nthreads=1, upsampfac=oversampling
    )


def _wrap(phase: Floats) -> Floats:
    return phase - 2 * np.pi * np.rint(phase / (2 * np.pi))
