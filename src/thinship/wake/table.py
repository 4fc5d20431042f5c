"""A table of A(t), as Chebyshev polynomials on adaptive panels, that grows as far as it is needed.

A oscillates far more slowly than the wake's phase, so a small table serves very many nodes. A quick
survey, the `Envelope`, first finds how A dies away towards ψ = π/2.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from thinship.hulls.base import Vessel, parts_of
from thinship.models.base import Model, SlopeModel, at_slopes, checked_froude, water_of
from thinship.models.ceiling import Capped
from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError, positive
from thinship.support.threads import map_tasks
from thinship.wake.limits import MAX_PANELS, MAX_SLOPE, NEAREST_CRITICAL
from thinship.water.dispersion import Water

_SAMPLES = 640
_GOLDEN_RATIO = (1 + 5**0.5) / 2

_EDGES = np.sinh(np.linspace(0, np.arcsinh(MAX_SLOPE), _SAMPLES + 1))
_WIDTHS = np.diff(_EDGES)
#: One sample in each cell, placed irregularly so that no oscillation can hide between them.
SLOPES = _EDGES[:-1] + _WIDTHS * (_GOLDEN_RATIO * np.arange(1, _SAMPLES + 1) % 1)

#: The table is this much more precise than the wake that it serves.
_HEADROOM = 100
_BLOCK = 8192
#: A table that must grow gains this many panels, if its stretch has them.
_FEWEST_NEW = 16

TERMS = 32
#: A panel has converged when this many of its last terms are negligible.
_SPARE_TERMS = 3
#: The terms that even the narrowest panel needs, and the terms that a new panel is sized to use.
_BASIC_TERMS, _PLANNED_TERMS = 7, 26
_FIRST_EDGES = np.linspace(0, 12, 17)
#: Panels are shared out in pairs of large tasks, as threads lose time at every handover.
_FEWEST_TO_SHARE, _MOST_IN_A_TASK = 32, 1024

_NODES = chebyshev.chebpts1(TERMS)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, TERMS - 1))


@dataclass(frozen=True, eq=False)
class Envelope:
    """|A| at `SLOPES`."""

    magnitude: Floats

    @classmethod
    def of(cls, model: Model) -> "Envelope":
        magnitude = np.abs(at_slopes(model, SLOPES)).astype(float)
        if not np.isfinite(magnitude).all():
            slope = SLOPES[~np.isfinite(magnitude)][0]
            raise ThinshipError(f"the model's amplitude is not finite at tan ψ = {slope:.3g}")
        return cls(magnitude)

    @property
    def density(self) -> Floats:
        """|A| dψ/dt at `SLOPES`, both signs of t together."""
        return 2 * self.magnitude / (1 + SLOPES**2)

    @property
    def total(self) -> float:
        """∫ |A| dψ, which bounds the elevation everywhere."""
        return float(self.density @ _WIDTHS)

    def tail(self) -> Floats:
        """A bound on ∫ |A| dψ beyond each of `SLOPES`, with room for the sampling error."""
        masses = self.density * _WIDTHS
        # Under a density of t⁻², the last octave weighs as much as everything after it.
        unseen = masses[SLOPES > MAX_SLOPE / 2].sum()
        return 1.3 * (np.cumsum(masses[::-1])[::-1] + unseen)


def first_slope_below(bound: Floats, limit: float) -> float:
    """The first of `SLOPES` at which a falling bound is within the limit; infinity if none is."""
    return float(SLOPES[np.argmax(bound <= limit)]) if bound[-1] <= limit else np.inf


@dataclass(eq=False)
class AmplitudeTable(SlopeModel):
    """A model's amplitude on 0 ≤ tan ψ ≤ `reach`, good for wakes to `tol`.

    A table with a `source` grows when asked to. One read from a file cannot.
    """

    froude: float
    tol: float
    envelope: Envelope
    decays_slowly: bool
    edges: Floats = field(default_factory=lambda: np.zeros(1))
    #: [term, panel]
    coefficients: Complexes = field(default_factory=lambda: np.zeros((TERMS, 0), complex))
    #: For each panel, a bound on how fast A oscillates, in radians per unit of t.
    bandwidths: Floats = field(default_factory=lambda: np.zeros(0))
    source: Model | None = None
    depth: float | None = None
    #: How far from the track a multihull's outermost centreplane lies.
    half_spacing: float = 0.0
    #: For a catamaran the table holds one hull, and the factor 2 cos(ky × half_spacing) gives both.
    paired: bool = False

    @cached_property
    def water(self) -> Water:
        return water_of(self)

    @property
    def reach(self) -> float:
        return float(self.edges[-1])

    def bandwidth(self, slope: float, start: float = 0) -> float:
        """A bound on how fast A oscillates from `start` to the slope, as far as the table goes."""
        first, last = np.searchsorted(self.edges[1:], start), np.searchsorted(self.edges, slope)
        return float(self.bandwidths[first:last].max(initial=0))

    def at_slopes(self, slope: Floats) -> Complexes:
        alive = slope < self.fades_at()
        self.extend(slope[alive].max(initial=1))
        values = np.zeros(len(slope), complex)
        values[alive] = self.interpolate(slope[alive])
        return values

    def fades_at(self) -> float:
        """The slope beyond which A is zero to the table's precision; infinity if it never is."""
        loud = np.flatnonzero(self.envelope.magnitude > self._precision())
        quiet = loud.max(initial=0) + 4
        return float(SLOPES[quiet]) if quiet < len(SLOPES) else math.inf

    def interpolate(self, slope: Floats) -> Complexes:
        """A at slopes within reach."""
        values = self.polynomials(slope)
        if self.paired:
            values *= 2 * np.cos(self.water.cross_wavenumber(slope) * self.half_spacing)
        return values

    def polynomials(self, slope: Floats) -> Complexes:
        """The tabulated function at slopes within reach, by Clenshaw's recurrence."""
        values = np.empty(len(slope), complex)
        for start in range(0, len(slope), _BLOCK):
            block = slope[start : start + _BLOCK]
            panel = np.minimum(np.searchsorted(self.edges, block, "right"), len(self.edges) - 1) - 1
            left, right = self.edges[panel], self.edges[panel + 1]
            twice = (2 * (2 * block - left - right) / (right - left)).astype(complex)
            later, latest = np.zeros((2, len(block)), complex)
            for term in self.coefficients[:0:-1]:
                later, latest = term.take(panel) + twice * later - latest, later
            constant = self.coefficients[0].take(panel)
            values[start : start + _BLOCK] = constant + twice / 2 * later - latest
        return values

    def under_ceiling(self, hull: Vessel) -> "AmplitudeTable":
        """The table of this hull's waves under the ceiling, made without the hull's integrals.

        Only a trimaran needs them again, since this table does not keep its hulls apart.
        """
        main, *sides = parts_of(hull)
        if sides and self.source:
            return tabulate(Capped(self.source, hull), self.tol)
        capped = Capped(_Tabulated(self), main.hull if self.paired else hull)
        gain = capped.directions[0].gain(self.water.free_waves(SLOPES)[0])
        return AmplitudeTable(
            self.froude,
            self.tol,
            Envelope(gain * self.envelope.magnitude),
            self.decays_slowly,
            source=capped,
            depth=self.depth,
            half_spacing=self.half_spacing,
            paired=self.paired,
        )

    def extend(self, slope: float) -> None:
        """Tabulate at least up to the slope."""
        if self.reach >= slope:
            return
        if self.source is None:
            raise ThinshipError(
                f"the stored amplitude table ends at tan ψ = {self.reach:.0f}, and this "
                f"request needs {slope:.0f}; use the model itself"
            )
        panels = _Panels(self.edges[:-1], self.edges[1:], self.coefficients, self.bandwidths)
        while self.reach < slope:
            edges = _plan_stretch(panels)
            edges = edges[edges >= self.reach]
            room = MAX_PANELS - len(panels.left)
            _refuse_beyond(room, (slope - self.reach) / (edges[1] - edges[0]), slope)
            edges = edges[: max(int(np.searchsorted(edges, slope)), _FEWEST_NEW) + 1]
            panels = _joined([panels, _fit_panels(self.source, edges, self._precision(), room)])
            _, ends, self.coefficients, self.bandwidths = panels
            self.edges = np.append(0, ends)

    def _precision(self) -> float:
        return self.tol / _HEADROOM * self.envelope.total


class _Tabulated(SlopeModel):
    """What a table holds, as a model. For a catamaran, that is one of its hulls."""

    is_thread_safe = False  # since the table grows

    def __init__(self, table: AmplitudeTable) -> None:
        self._table, self.froude, self.depth = table, table.froude, table.depth

    def at_slopes(self, slope: Floats) -> Complexes:
        self._table.extend(slope.max())
        return self._table.polynomials(slope)


def tabulate(model: Model, tol: float) -> AmplitudeTable:
    """A table of the model, which fills as it is used. A precise enough table is returned as is."""
    if not (hasattr(model, "froude") and hasattr(model, "amplitude")):
        raise ThinshipError(f"a model needs .froude and .amplitude(psi), which {model!r} lacks")
    if isinstance(model, AmplitudeTable):
        if model.tol > tol:
            raise ThinshipError(
                f"the amplitude table is good for tol={model.tol:g}, not {tol:g}; "
                "use the model itself"
            )
        return model
    demihull = model.demihull() if isinstance(model, SlopeModel) else None
    return AmplitudeTable(
        checked_froude(model.froude),
        tol,
        depth=_resolvable_depth(model),
        envelope=Envelope.of(model),
        decays_slowly=getattr(model, "decays_slowly", False),
        half_spacing=getattr(model, "half_spacing", 0.0),
        paired=demihull is not None,
        source=demihull or model,
    )


def _resolvable_depth(model: Model) -> float | None:
    if getattr(model, "depth", None) is None or (water := water_of(model)).is_deep:
        return None
    depth = positive("depth", getattr(model, "depth", None))
    if abs(1 / water.critical_speed - 1) < NEAREST_CRITICAL:
        raise ThinshipError(
            f"the depth Froude number, {1 / water.critical_speed:.5f}, is within "
            f"{NEAREST_CRITICAL:g} of the critical speed, where linear theory has no steady wake; "
            "change the speed or the depth a little"
        )
    return depth


class _Panels(NamedTuple):
    """Intervals of t, their coefficients[term, panel], and how fast A can oscillate on each."""

    left: Floats
    right: Floats
    coefficients: Complexes
    bandwidths: Floats

    @property
    def terms(self) -> Floats:
        """How many terms each panel needs."""
        return np.rint(self.bandwidths * (self.right - self.left) / 2)

    def chosen(self, indices: np.ndarray) -> "_Panels":
        return _Panels(
            self.left[indices],
            self.right[indices],
            self.coefficients.take(indices, axis=1),
            self.bandwidths[indices],
        )


def _joined(groups: Sequence[_Panels]) -> _Panels:
    return _Panels(*map(np.hstack, zip(*groups, strict=True))) if len(groups) > 1 else groups[0]


def _fit_panels(model: Model, edges: Floats, precision: float, room: int) -> _Panels:
    """At most `room` panels, made by halving those between the edges until each converges."""
    bounds = np.column_stack([edges[:-1], edges[1:]])
    accepted: list[_Panels] = []
    while len(bounds):
        _refuse_beyond(room, len(bounds), edges[-1])
        shared = getattr(model, "is_thread_safe", False) and len(bounds) >= _FEWEST_TO_SHARE
        tasks = 2 * math.ceil(len(bounds) / (2 * _MOST_IN_A_TASK)) if shared else 1
        trial = _joined(map_tasks(partial(_fit, model, precision), np.array_split(bounds, tasks)))
        rough = trial.terms > TERMS - _SPARE_TERMS
        if not accepted and not rough.any():
            return trial
        accepted.append(trial.chosen(np.flatnonzero(~rough)))
        room -= len(accepted[-1].left)
        left, right = bounds[rough].T
        middle = (left + right) / 2
        bounds = np.column_stack([left, middle, middle, right]).reshape(-1, 2)
    panels = _joined(accepted)
    return panels.chosen(np.argsort(panels.left))


def _fit(model: Model, precision: float, bounds: Floats) -> _Panels:
    left, right = bounds.T
    half = (right - left) / 2
    slopes = left + half * (1 + _NODES[:, None])
    values = at_slopes(model, slopes.ravel()).reshape(slopes.shape)
    parts = np.ascontiguousarray(values).view(float)  # real and imaginary alike
    coefficients = np.einsum("ij,jk->ik", _TO_COEFFICIENTS, parts).view(complex)
    # The wake weighs A by cos²ψ, so steep waves may be rougher. Rounding ψ blurs them too.
    secant = np.hypot(1, left)
    blur = np.finfo(float).eps * secant**2 * TERMS / half * np.abs(values).max(axis=0)
    matters = ~(np.abs(coefficients) <= precision * secant + 4 * blur)
    terms = (matters * np.arange(1, TERMS + 1)[:, None]).max(axis=0)
    return _Panels(left, right, coefficients, terms / half)


def _plan_stretch(fitted: _Panels) -> Floats:
    """Edges for the stretch of t in which the fitted panels end, or for the next if that is full.

    Each stretch is as long as all the stretches before it, and its edges depend only on them. So a
    table is the same whatever the steps in which it grew.
    """
    reach = fitted.right.max(initial=0)
    if reach < _FIRST_EDGES[-1]:
        return _FIRST_EDGES
    start = _FIRST_EDGES[-1]
    while 2 * start <= reach:
        start *= 2
    # The terms spent on oscillation, per unit of t, are steady for Michell's A and grow in
    # proportion to t for Hogner's. They are extrapolated from the last two quarters of the range.
    spent = np.cumsum(np.maximum(fitted.terms - _BASIC_TERMS, _BASIC_TERMS / 2))
    quarter = start / 4
    earlier, later = np.diff(np.interp(quarter * np.arange(2, 5), fitted.right, spent)) / quarter
    proportional = later / (start - quarter / 2)
    growth = min(max(later - earlier, 0) / quarter, proportional)
    ahead = np.linspace(0, start, 65)
    needed = ahead * (later + growth * (quarter + ahead) / 2)
    count = math.ceil(needed[-1] / (_PLANNED_TERMS - _BASIC_TERMS))
    return start + np.interp(np.linspace(0, needed[-1], count + 1), needed, ahead)


def _refuse_beyond(room: int, needed: float, slope: float) -> None:
    if needed > room:
        raise ThinshipError(
            f"tabulating the amplitude up to tan ψ = {slope:.0f} takes more than "
            f"{MAX_PANELS:,} panels, as it is too rough or oscillates too fast; "
            "raise tol or keep further from the track"
        )
