"""Fitting Chebyshev polynomials to A(t), on panels that adapt to it."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from thinship.arrays import Complexes, Floats
from thinship.errors import ThinshipError
from thinship.models.base import Model, SlopeModel
from thinship.threads import map_tasks
from thinship.wake.limits import MAX_PANELS

TERMS = 32
#: A panel has converged when this many of its last terms are negligible.
_SPARE_TERMS = 3
#: Panels are shared out in pairs of large tasks, as threads lose time at every handover.
_FEWEST_TO_SHARE, _MOST_IN_A_TASK = 32, 512

_NODES = chebyshev.chebpts1(TERMS)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, TERMS - 1))


class Panels(NamedTuple):
    """Intervals of t, their coefficients[term, panel], and how fast A can oscillate on each."""

    left: Floats
    right: Floats
    coefficients: Complexes
    bandwidths: Floats

    @property
    def terms(self) -> Floats:
        """How many terms each panel needs."""
        return np.rint(self.bandwidths * (self.right - self.left) / 2)

    def chosen(self, indices: np.ndarray) -> "Panels":
        return Panels(
            self.left[indices],
            self.right[indices],
            self.coefficients.take(indices, axis=1),
            self.bandwidths[indices],
        )


def joined(groups: Sequence[Panels]) -> Panels:
    return Panels(*map(np.hstack, zip(*groups, strict=True))) if len(groups) > 1 else groups[0]


def fit_panels(model: Model, edges: Floats, precision: float, room: int) -> Panels:
    """At most `room` panels, made by halving those between the edges until each converges."""
    bounds = np.column_stack([edges[:-1], edges[1:]])
    accepted: list[Panels] = []
    while len(bounds):
        refuse_beyond(room, len(bounds), edges[-1])
        # Our own models may be called from several threads at once; a user's may not.
        shared = isinstance(model, SlopeModel) and len(bounds) >= _FEWEST_TO_SHARE
        tasks = 2 * math.ceil(len(bounds) / (2 * _MOST_IN_A_TASK)) if shared else 1
        trial = joined(map_tasks(partial(_fit, model, precision), np.array_split(bounds, tasks)))
        rough = trial.terms > TERMS - _SPARE_TERMS
        if not accepted and not rough.any():
            return trial
        accepted.append(trial.chosen(np.flatnonzero(~rough)))
        room -= len(accepted[-1].left)
        left, right = bounds[rough].T
        middle = (left + right) / 2
        bounds = np.column_stack([left, middle, middle, right]).reshape(-1, 2)
    panels = joined(accepted)
    return panels.chosen(np.argsort(panels.left))


def _fit(model: Model, precision: float, bounds: Floats) -> Panels:
    left, right = bounds.T
    half = (right - left) / 2
    slopes = left + half * (1 + _NODES[:, None])
    values = np.asarray(model.amplitude(np.arctan(slopes).ravel()), complex).reshape(slopes.shape)
    parts = np.ascontiguousarray(values).view(float)  # real and imaginary alike
    coefficients = np.einsum("ij,jk->ik", _TO_COEFFICIENTS, parts).view(complex)
    # The wake weighs A by cos²ψ, so steep waves may be rougher. Rounding ψ blurs them too.
    secant = np.hypot(1, left)
    blur = np.finfo(float).eps * secant**2 * TERMS / half * np.abs(values).max(axis=0)
    matters = ~(np.abs(coefficients) <= precision * secant + 4 * blur)
    terms = (matters * np.arange(1, TERMS + 1)[:, None]).max(axis=0)
    return Panels(left, right, coefficients, terms / half)


def next_width(panels: Panels) -> float:
    """A width for the panels that follow these, from the last tenth of their range."""
    if not len(panels.left):
        return 0.5
    latest = panels.right > 0.9 * panels.right[-1]
    spare = panels.terms[latest].max() < 0.6 * TERMS
    return float((panels.right - panels.left)[latest].mean()) * (1.5 if spare else 1)


def refuse_beyond(room: int, needed: float, slope: float) -> None:
    if needed > room:
        raise ThinshipError(
            f"tabulating the amplitude up to tan ψ = {slope:.0f} takes more than "
            f"{MAX_PANELS:,} panels, as it is too rough or oscillates too fast; "
            "raise tol or keep further from the track"
        )
