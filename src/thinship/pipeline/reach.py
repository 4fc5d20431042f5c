"""Amplitude tables that reach as far as the later stages will need."""

from collections.abc import Mapping, Sequence

import numpy as np

from thinship.jobs.archives import DRAWN_ANGLES
from thinship.models.base import Model
from thinship.pipeline.specs import GridSpec
from thinship.support.arrays import Floats
from thinship.wake.elevation import signal
from thinship.wake.gauge import gauge_axis
from thinship.wake.table import AmplitudeTable, tabulate


def grid_axes(grid: GridSpec) -> tuple[Floats, Floats]:
    """The x and the y of a `surface` section of the config."""
    x, y = (
        np.linspace(span["start"], span["stop"], span["count"]) for span in (grid["x"], grid["y"])
    )
    return x, y


def table_for(
    model: Model,
    tol: float,
    gauges: Sequence[float],
    window: Mapping[str, float],
    grid: GridSpec | None,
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
