"""A(t) as Chebyshev polynomials on panels that adapt to it.

A oscillates far more slowly than the wake's phase, so a small table serves very many nodes.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.polynomial import chebyshev

from thinship.arrays import Complexes, Floats
from thinship.errors import ThinshipError
from thinship.models.base import Model, SlopeModel, checked_froude
from thinship.wake.envelope import SLOPES, Envelope
from thinship.wake.limits import MAX_PANELS

TERMS = 32
#: The table is this much more precise than the wake that it serves.
_HEADROOM = 100
_BLOCK = 8192

_NODES = chebyshev.chebpts1(TERMS)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, TERMS - 1))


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

    @property
    def reach(self) -> float:
        return float(self.edges[-1])

    def bandwidth(self, slope: float) -> float:
        """A bound on how fast A oscillates anywhere up to the slope, as far as the table goes."""
        return float(self.bandwidths[: np.searchsorted(self.edges, slope)].max(initial=0))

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
        """A at slopes within reach, by Clenshaw's recurrence."""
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

    def extend(self, slope: float) -> None:
        """Tabulate at least up to the slope, in stretches that do not depend on who asks."""
        while self.reach < slope:
            if self.source is None:
                raise ThinshipError(
                    f"the stored amplitude table ends at tan ψ = {self.reach:.0f}, and this "
                    f"request needs {slope:.0f}; use the model itself"
                )
            width = self._next_width()
            self._refuse_beyond_limit((slope - self.reach) / width, slope)
            stretch = max(4.0, self.reach / 6)
            edges = np.linspace(self.reach, self.reach + stretch, math.ceil(stretch / width) + 1)
            self._append(self.source, edges[:-1], edges[1:])

    def _precision(self) -> float:
        return self.tol / _HEADROOM * self.envelope.total

    def _next_width(self) -> float:
        """A panel width that would have suited the latest stretch."""
        if not len(self.bandwidths):
            return 0.5
        latest = self.edges[1:] > 0.9 * self.reach
        widths = np.diff(self.edges)[latest]
        spare = np.max(self.bandwidths[latest] * widths / 2) < 0.6 * TERMS
        return float(np.median(widths)) * (1.5 if spare else 1)

    def _append(self, source: Model, left: Floats, right: Floats) -> None:
        """Add these panels, halving each until its last coefficients are negligible."""
        accepted = []
        while len(left):
            self._refuse_beyond_limit(len(left), right.max())
            middle, half = (left + right) / 2, (right - left) / 2
            slopes = middle + half * _NODES[:, None]
            values = np.reshape(source.amplitude(np.arctan(slopes).ravel()), slopes.shape)
            parts = np.ascontiguousarray(values, complex).view(float)  # real and imaginary alike
            coefficients = np.einsum("ij,jk->ik", _TO_COEFFICIENTS, parts).view(complex)
            # The wake weighs A by cos²ψ, so steep waves may be rougher. Rounding ψ blurs them too.
            secant = np.hypot(1, left)
            blur = np.finfo(float).eps * secant**2 * TERMS / half * np.abs(values).max(axis=0)
            matters = ~(np.abs(coefficients) <= self._precision() * secant + 4 * blur)
            terms = (matters * np.arange(1, TERMS + 1)[:, None]).max(axis=0)
            done = terms <= TERMS - 3
            accepted.append((right[done], coefficients[:, done], (terms / half)[done]))
            left = np.append(left[~done], middle[~done])
            right = np.append(middle[~done], right[~done])
        ends, polynomials, rates = (np.hstack(part) for part in zip(*accepted, strict=True))
        order = np.argsort(ends)
        self.edges = np.append(self.edges, ends[order])
        self.coefficients = np.hstack([self.coefficients, polynomials[:, order]])
        self.bandwidths = np.append(self.bandwidths, rates[order])

    def _refuse_beyond_limit(self, new_panels: float, slope: float) -> None:
        if len(self.bandwidths) + new_panels > MAX_PANELS:
            raise ThinshipError(
                f"tabulating the amplitude up to tan ψ = {slope:.0f} takes more than "
                f"{MAX_PANELS:,} panels, as it is too rough or oscillates too fast; "
                "raise tol or keep further from the track"
            )


def tabulate(model: Model, tol: float) -> AmplitudeTable:
    """A table of the model, empty until asked. A table that is precise enough serves as it is."""
    if not (hasattr(model, "froude") and hasattr(model, "amplitude")):
        raise ThinshipError(f"a model needs .froude and .amplitude(psi), which {model!r} lacks")
    if isinstance(model, AmplitudeTable):
        if model.tol > tol:
            raise ThinshipError(
                f"the amplitude table is good for tol={model.tol:g}, not {tol:g}; "
                "use the model itself"
            )
        return model
    slow = getattr(model, "decays_slowly", False)
    return AmplitudeTable(checked_froude(model.froude), tol, Envelope.of(model), slow, source=model)
