"""Amplitude tables that reach as far as the later stages will need."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from thinship.arrays import Floats
from thinship.models.base import Model
from thinship.spectra import gauge_axis
from thinship.wake.elevation import signal
from thinship.wake.table import AmplitudeTable, tabulate

#: The angles at which figures draw A, closer together where it oscillates faster.
DRAWN_ANGLES = np.arctan(np.sinh(np.linspace(0, np.arcsinh(90), 4000)))


def grid_axes(grid: Mapping[str, Any]) -> tuple[Floats, Floats]:
    """The x and the y of a `surface` section of the config."""
    x, y = (np.linspace(grid[n]["start"], grid[n]["stop"], grid[n]["count"]) for n in "xy")
    return x, y


def table_for(
    model: Model,
    tol: float,
    gauges: Sequence[float],
    window: Mapping[str, float],
    grid: Mapping[str, Any] | None,
) -> AmplitudeTable:
    """A table grows with use, so it is put to its hardest uses before it is stored."""
    table = tabulate(model, tol)
    table.amplitude(DRAWN_ANGLES)
    lines = [(gauge_axis(model.froude, y, **window), y) for y in gauges]
    if grid:
        x, y = grid_axes(grid)
        lines.append((x, float(np.abs(y).min())))  # the steepest waves lie nearest the track
    for x, offset in lines:
        signal(table, x, offset, tol=tol)
    table.extend(1.05 * table.reach)  # rounding may end a later rule a little further on
    return table
