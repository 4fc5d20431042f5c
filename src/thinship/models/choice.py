"""The model `auto`: the forces by whichever model came closest in towing tanks.

The choice depends only on the hull, on the form factor and on the one speed. Where it changes, the
two models' forces are blended, so that a resistance curve has no jump.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from thinship.hulls.base import Vessel
from thinship.hulls.generic import FINE_BLOCK, is_assumed
from thinship.hulls.particulars import Proportions, proportions_of
from thinship.models.base import Forces
from thinship.models.ceiling import needs_ceiling
from thinship.models.evidence import KINDS, Errors, HullKind, judged_as, kind_of
from thinship.models.registry import ModelChoice
from thinship.support.errors import ThinshipError

#: A model and its correction.
Candidate = tuple[str, str | None]
_PANEL = "panel", None
#: This model always answers, and its waves came closest to the measured waves.
_FALLBACK = "michell", "ceiling"
#: Among equals, the first is chosen.
CANDIDATES: tuple[Candidate, ...] = (("michell", None), _PANEL, ("michell", "tank"), _FALLBACK)
#: Linear thin-ship waves can be many times too high for a hull that needs the ceiling.
FOR_FULL_HULLS: tuple[Candidate, ...] = (_PANEL, _FALLBACK)
_FALLBACK_NOTE = (
    "the panel method refused some speeds, or failed or nearly failed its checks there, so "
    "Michell's model with the empirical ceiling stands in for its waves; see the column `model`"
)
#: Two bands of speed are blended within this share of the Froude number of their common edge.
_OVERLAP = 0.05
#: The panel method's waves give way to the fallback between these values of `Forces.strain`.
_GIVING_WAY = 0.75, 1.0
#: A hull is beamy below this L/B.
_BEAMY = 7


def candidates_for(vessel: Vessel) -> tuple[Candidate, ...]:
    """Those that are safe for this hull, even if it is fuller than any that a tank has tested."""
    if not needs_ceiling(vessel):
        return CANDIDATES
    return (_FALLBACK,) if needs_own_lines(vessel) else FOR_FULL_HULLS


def needs_own_lines(vessel: Vessel) -> bool:
    """Whether the stern is assumed, and would squat far too much in the panel method."""
    hull = proportions_of(vessel)
    is_fine_and_beamy = hull.block < FINE_BLOCK and hull.beams_long < _BEAMY
    return is_assumed(vessel) and is_fine_and_beamy and not hull.transom


def best_candidate(
    tested: dict[str, Errors], form_factor: float | str, among: tuple[Candidate, ...] = CANDIDATES
) -> Candidate:
    """The candidate with the least error in the total, in one band of the evidence."""
    return min(among, key=lambda each: tested[judged_as(*each)].of_total(form_factor) or math.inf)


def favoured(vessel: Vessel, froude: float, form_factor: float | str) -> dict[Candidate, float]:
    """The share of each candidate. The slowest and the fastest band stand for all beyond them."""
    bands, among = _nearest_kind(proportions_of(vessel)).bands, candidates_for(vessel)
    passed = [_rise(froude / low, 1 - _OVERLAP, 1 + _OVERLAP) for low, _ in list(bands)[1:]]
    shares: dict[Candidate, float] = defaultdict(float)
    for tested, share in zip(bands.values(), -np.diff([1, *passed, 0]), strict=True):
        if share:
            shares[best_candidate(tested, form_factor, among)] += float(share)
    return shares


def _nearest_kind(hull: Proportions) -> HullKind:
    def distance(kind: HullKind) -> float:
        """The sum of the shares by which the hull lies outside the kind's limits."""
        pairs = ((getattr(hull, key), limits) for key, limits in kind.limits.items())
        nearest = ((value, float(np.clip(value, *limits))) for value, limits in pairs)
        return sum(abs(value - limit) / (max(value, limit) or 1) for value, limit in nearest)

    return kind_of(hull) or min(KINDS, key=distance)


def _rise(value: float, start: float, end: float) -> float:
    """A smooth step from 0 at `start` to 1 at `end`."""
    along = min(max((value - start) / (end - start), 0), 1)
    return along**2 * (3 - 2 * along)


def chosen_forces(
    auto: ModelChoice,
    vessel: Vessel,
    froude: float,
    form_factor: float | str,
    solve: Callable[[ModelChoice], Forces],
) -> Forces:
    """The forces at one speed. `solve` gives those of any one model."""

    def by(name: str, correction: str | None) -> Forces:
        options = auto.options if name == "panel" else {}
        return solve(replace(auto, name=name, options={**options, "correction": correction}))

    waves = transom = 0.0
    shares: dict[Candidate, float] = defaultdict(float)
    notes: list[str] = []
    stand_in = 0.0
    for candidate, share in favoured(vessel, froude, form_factor).items():
        try:
            forces = by(*candidate)
        except ThinshipError:
            if candidate != _PANEL:
                raise
            forces = Forces(0, strain=math.inf)
        # The panel method's checks are of its waves alone, so its transom's drag is always kept.
        doubted = share * _rise(forces.strain, *_GIVING_WAY)
        shares[candidate] += share - doubted
        waves += (share - doubted) * forces.waves
        transom += share * (forces.transom or 0)
        stand_in += doubted
        notes += forces.notes
    if stand_in:
        shares[_FALLBACK] += stand_in
        waves += stand_in * by(*_FALLBACK).waves
        notes.append(_FALLBACK_NOTE)
    return Forces(waves, transom=transom, notes=tuple(notes), model=_named(shares))


def _named(shares: dict[Candidate, float]) -> str:
    """For example "panel", or "panel 70% + michell with ceiling 30%"."""
    names = {" with ".join(filter(None, each)): share for each, share in shares.items()}
    if len(used := [name for name in names if names[name] >= 0.005]) == 1:
        return used[0]
    return " + ".join(f"{name} {names[name]:.0%}" for name in used)
