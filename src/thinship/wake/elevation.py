"""The elevation ζ of the wake, on a line or on a grid, to a stated tolerance."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from thinship.models.base import Model, SourceModel, has_near_field
from thinship.models.ceiling import Capped
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, finite, within
from thinship.support.notices import warn
from thinship.support.threads import map_tasks
from thinship.wake.limits import MAX_POINTS, TOLERANCE_RANGE
from thinship.wake.rule import (
    ALWAYS_KEPT,
    POINTS_AT_ONCE,
    SLOW_TOLERANCE,
    Axis,
    Region,
    Rule,
    choose_rule,
    rounding,
    slow_cutoff,
    sum_waves,
)
from thinship.wake.table import AmplitudeTable, first_slope_below, tabulate
from thinship.water.damping import Damping
from thinship.water.dispersion import Water

#: Where the water is all but calm, the peak counts as this fraction of ∫ |A| dψ.
CALM = 1e-4
#: A strip's outer edge is at most this many times as far from the track as its inner edge.
_STRIP_RATIO = 3


def signal(
    model: Model,
    x: ArrayLike,
    y: float = 2,
    *,
    tol: float = 1e-6,
    near_field: bool = False,
    damping: float = 0.0,
    surface_film: bool = False,
) -> Floats:
    """The elevation ζ at the points x, on a line at a distance y from the track.

    All are in hull lengths. The result has the shape of x. The keywords are those of `surface`.
    """
    points = _coordinates("x", x)
    offset = finite("y", y[()] if isinstance(y, np.ndarray) else y)
    how: dict[str, Any] = {"tol": tol, "damping": damping, "surface_film": surface_film}
    elevation = surface(model, points.ravel(), [offset], near_field=near_field, **how)
    return elevation.reshape(points.shape)


def surface(
    model: Model,
    x: ArrayLike,
    y: ArrayLike,
    *,
    tol: float = 1e-6,
    near_field: bool = False,
    damping: float = 0.0,
    surface_film: bool = False,
) -> Floats:
    """The elevation ζ on the grid of x and y, in hull lengths. Its shape is (len(y), len(x)).

    By default this is the far field, which is zero where x < 0. With `near_field` it is the whole
    linear elevation, ahead of the bow and along the hull too.

    The error is at most `tol` times the largest |ζ| on the grid. For Hogner's model it is at most
    1e-4 times that close to the track, where |y| < 2β or x/|y| > 50. What `near_field` adds
    is good to 1e-4 for |y| ≥ β, whatever `tol` is.

    `damping` is ν/UL, for a molecular or an eddy viscosity ν. Each free wave then decays with its
    age, and faster under a `surface_film`.
    """
    within("tol", tol, *TOLERANCE_RANGE)
    loss = Damping.asked(within("damping, which is ν/UL,", damping, 0, 1e6), surface_film)
    x, y = np.atleast_1d(_coordinates("x", x), _coordinates("y", y))
    if x.ndim > 1 or y.ndim > 1:
        raise ThinshipError("x and y must be the one-dimensional axes of the grid, not a mesh")
    if x.size * y.size > MAX_POINTS:
        raise ThinshipError(
            f"a grid of {x.size:,} × {y.size:,} points exceeds the limit of {MAX_POINTS:,}; "
            "ask for it in parts"
        )
    if loss:
        warn(loss.doubt(Water.around(model.froude)))
    if not near_field:
        return _far_field(tabulate(model, tol), x, y, tol, loss)
    if not has_near_field(model):
        raise ThinshipError(
            "near_field needs a model's sources, which an amplitude alone does not give; use "
            "Michell, Hogner, Panel or a pressure model"
        )
    if isinstance(model, Capped):
        how: dict[str, Any] = {"tol": tol, "damping": damping, "surface_film": surface_film}
        lost = surface(model.linear, x, y, **how) - surface(model, x, y, **how)
        return surface(model.linear, x, y, near_field=True, **how) - model.onset(x, y) * lost
    from thinship.wake.local import add_local_field

    def with_local_field(sources: SourceModel) -> Floats:
        elevation = _far_field(tabulate(model, tol), x, y, tol, loss)
        if elevation.size:
            add_local_field(sources, x, y, elevation)
        return elevation

    if hasattr(model, "near_field"):
        return model.near_field(x, y, with_local_field)
    return with_local_field(cast(SourceModel, model))


def _far_field(table: AmplitudeTable, x: Floats, y: Floats, tol: float, damping: Damping) -> Floats:
    astern = x >= 0
    if not (astern.any() and y.size and table.envelope.total):
        return np.zeros((len(y), len(x)))
    if damping and (np.diff(x) < 0).any():
        rising, place = np.unique(x, return_inverse=True)
        return _far_field(table, rising, y, tol, damping)[:, place]
    if astern.all():
        return _surface_astern(table, x, y, tol, damping)
    elevation = np.zeros((len(y), len(x)))
    elevation[:, astern] = _surface_astern(table, x[astern], y, tol, damping)
    return elevation


def _coordinates(name: str, values: ArrayLike) -> Floats:
    if np.size(values) > MAX_POINTS:
        raise ThinshipError(f"{name} has more than {MAX_POINTS:,} points; ask for them in parts")
    array = np.asarray(values)
    if array.dtype.kind not in "iuf" or not np.isfinite(array).all():
        raise ThinshipError(f"{name} must hold finite real numbers, in hull lengths")
    return array.astype(float, copy=False)


def _distinct_offsets(y: Floats) -> tuple[Floats, np.ndarray]:
    """The different |y| in rising order, and each row's place among them. ζ is even in y."""
    offsets, place = np.unique(np.abs(y), return_inverse=True)
    distinct = np.append(True, np.diff(offsets) > rounding(y))
    return offsets[distinct], (np.cumsum(distinct) - 1)[place]


def _strips(x: Floats, y: Floats, cutoff: float) -> Iterator[slice]:
    """Groups of rows that can share a rule, from the outermost in."""
    most_rows = max(POINTS_AT_ONCE // len(x), 32)
    # A row needs the waves up to t = x/2y, and about a third more for its rule's margins.
    needs_every_wave = x.max() / (1.5 * cutoff)
    stop = len(y)
    while stop:
        inner = y[stop - 1] / _STRIP_RATIO
        start = int(np.searchsorted(y, inner)) if inner > needs_every_wave else 0
        start = max(start, stop - most_rows)
        yield slice(start, stop)
        stop = start


def _surface_astern(
    table: AmplitudeTable, x: Floats, signed_y: Floats, tol: float, damping: Damping
) -> Floats:
    """ζ for x ≥ 0.

    The error allowed depends on the peak, which is not known beforehand. So the first pass assumes
    one, and strips whose rule then changes are computed again.
    """
    total, tail = table.envelope.total, table.envelope.tail()
    x_min, x_max = float(x.min()), float(x.max())
    y, row_of = _distinct_offsets(signed_y)
    # A catamaran's rules must serve each row's distance from its nearer and its further hull.
    shift = table.half_spacing * table.paired
    near, far = np.maximum(y - shift, 0), y + shift
    columns, offsets = Axis.of(x), Axis.of(y)
    elevation, highest = np.empty((len(signed_y), len(x))), np.empty(len(y))
    done: dict[tuple[int, int], Rule] = {}

    def compute(task: tuple[slice, Rule]) -> None:
        rows, rule = task
        strip = elevation if len(elevation) == 1 else np.empty((len(y[rows]), len(x)))
        sum_waves(table, rule, columns, offsets[rows], strip, damping)
        highest[rows] = max(strip.max(), -strip.min())
        if strip is not elevation:
            places = np.flatnonzero((rows.start <= row_of) & (row_of < rows.stop))
            elevation[places] = strip[row_of[places] - rows.start]

    # Waves spread like 1/√r, and interference takes some more away.
    nearest = max(x_min, math.sqrt(8) * y[0])
    assumed = total / 4 / math.sqrt(1 + 4 * nearest / table.froude**2)
    peak = None
    while True:
        # The transform, the taper and the dropped waves each get a part of the error.
        precision = max(tol * assumed / total / 4, 1e-14)
        faded = first_slope_below(tail, tol * assumed / 4)
        tasks = []
        for rows in _strips(x, near, min(faded, ALWAYS_KEPT) if table.decays_slowly else faded):
            region = Region(x_min, x_max, near[rows.start], far[rows.stop - 1])
            cutoff = faded
            if table.decays_slowly:
                error = math.inf if peak is None else max(tol, SLOW_TOLERANCE) * peak
                cutoff = min(faded, slow_cutoff(table, region, error))
            rule = choose_rule(table, region, precision, cutoff)
            if done.get((rows.start, rows.stop)) != rule:
                done[rows.start, rows.stop] = rule
                tasks.append((rows, rule))
        map_tasks(compute, sorted(tasks, key=lambda task: -task[1].count))
        found = max(highest.max(), CALM * total)
        if found >= assumed and (not table.decays_slowly or found >= (peak or math.inf)):
            return elevation
        peak = 0.9 * found
        if found < assumed:
            assumed = found / 2


class CloseUp(NamedTuple):
    """The water round a hull, with the pressure on the hull.

    It holds `elevation[y, x]`, the `corners` [panel, 4, axis] at y ≥ 0, and p/(½ρU²) on each panel.
    """

    x: Floats
    y: Floats
    elevation: Floats
    corners: Floats
    pressure: Floats

    @classmethod
    def of(cls, model: Any) -> "CloseUp":
        """The close-up of a model that has `hull_pressure`, in hull lengths."""
        corners, pressure = model.hull_pressure()
        x, y = np.linspace(-0.7, 1.3, 401), np.linspace(-1, 1, 201) * (0.35 + corners[..., 1].max())
        return cls(x, y, surface(model, x, y, tol=1e-4, near_field=True), corners, pressure)

    def in_metres(self, length: float) -> "CloseUp":
        x, y, elevation, corners = (length * each for each in self[:4])
        return CloseUp(x, y, elevation, corners, self.pressure)
