"""The model `auto`: the forces by whichever model came closest in towing tanks.

The choice depends only on the hull, on the form factor and on the one speed. Where it changes, the
two models' forces are blended, so that a resistance curve has no jump.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from thinship.hulls.base import Vessel
from thinship.hulls.generic import is_assumed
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
    "the panel method refused some speeds, or failed or nearly failed its checks there, so another "
    "estimate stands in for its waves; see the column `model`"
)
_MIDWAY_NOTE = (
    "the panel method does not suit this hull at some speeds, so an empirical estimate stands in, "
    "midway between Michell's waves with and without the ceiling; see the column `model`"
)
#: Two bands of speed are blended within this share of the Froude number of their common edge.
_OVERLAP = 0.05
#: The panel method's waves give way to the fallback between these values of `Forces.strain`.
_GIVING_WAY = 0.75, 1.0
#: Between these Froude numbers two things set in. A stern with no transom or overhang starts to
#: squat, and a beamy hull's breaking waves start to cost much drag, which the ceiling leaves out.
FAST = 0.3, 0.36


def candidates_for(vessel: Vessel) -> tuple[Candidate, ...]:
    """Those that are safe for this hull, even if it is fuller than any that a tank has tested."""
    return FOR_FULL_HULLS if needs_ceiling(vessel) else CANDIDATES


def needs_own_lines(vessel: Vessel) -> bool:
    """Whether the stern is assumed, and would squat far too much in the panel method when fast."""
    return is_assumed(vessel) and not proportions_of(vessel).transom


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

    @cache
    def by(name: str, correction: str | None) -> Forces:
        options = auto.options if name == "panel" else {}
        return solve(replace(auto, name=name, options={**options, "correction": correction}))

    parts: list[_Part] = []
    for candidate, share in favoured(vessel, froude, form_factor).items():
        if candidate == _PANEL:
            own = _panel_parts(by, _rise(froude, *FAST), needs_own_lines(vessel))
            parts += [each._replace(share=share * each.share) for each in own]
        else:
            parts.append(_Part(" with ".join(filter(None, candidate)), share, by(*candidate)))
    return Forces(
        sum(each.share * each.forces.waves for each in parts),
        transom=sum(each.share * (each.forces.transom or 0) for each in parts),
        notes=tuple(note for each in parts for note in each.forces.notes),
        model=_named(parts),
    )


class _Part(NamedTuple):
    """One estimate of the forces, and its share in a blend."""

    name: str
    share: float
    forces: Forces


def _panel_parts(
    by: Callable[[str, str | None], Forces], fast: float, squats: bool
) -> Iterator[_Part]:
    """The panel method, and what stands in for it. `fast` runs from 0 to 1 across `FAST`."""
    panel = unsolved = Forces(0, strain=math.inf)
    if not (squats and fast == 1):
        with suppress(ThinshipError):
            panel = by(*_PANEL)
    # Linear waves are too high and the ceiling's drag is too low, so take their geometric mean.
    if midway := fast * (squats or panel is unsolved):
        waves = math.sqrt(by("michell", None).waves * by(*_FALLBACK).waves)
        yield _Part("michell midway to ceiling", midway, Forces(waves, notes=(_MIDWAY_NOTE,)))
    doubted = _rise(panel.strain, *_GIVING_WAY)
    if share := (1 - midway) * (1 - doubted):
        yield _Part("panel", share, panel)
    # The checks are of the waves alone, so the transom's drag is kept. And if all the panel
    # method's estimates exceed the fallback, they agree at least on that.
    if share := (1 - midway) * doubted:
        estimates = {"michell with ceiling": by(*_FALLBACK).waves}
        estimates["panel's lowest estimate"] = panel.lowest_waves or 0
        name = max(estimates, key=estimates.__getitem__)
        notes = *panel.notes, _FALLBACK_NOTE
        yield _Part(name, share, replace(panel, waves=estimates[name], notes=notes))


def _named(parts: Iterable[_Part]) -> str:
    """For example "panel", or "panel 70% + michell with ceiling 30%"."""
    shares: dict[str, float] = defaultdict(float)
    for each in parts:
        shares[each.name] += each.share
    if len(used := [name for name in shares if shares[name] >= 0.005]) == 1:
        return used[0]
    return " + ".join(f"{name} {shares[name]:.0%}" for name in used)
