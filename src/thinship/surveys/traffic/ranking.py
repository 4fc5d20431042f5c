"""The ships that passed a gauge: their ranking by energy, and their wakes against expectation."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from thinship.surveys.wakes import SurveyedWake

#: The names, in a ranking, of the wakes that have no ship, and the type of a ship that gives none.
SEVERAL, NO_SHIP, NO_TYPE = "(one of several)", "(no ship known)", "Not stated"
#: The figures in each row of a ranking.
RANKED = "passages", "wakes", "max_height_m", "total_energy_j_m", "energy_share"


@dataclass(frozen=True, kw_only=True)
class Passage:
    """One ship's closest approach, and what it left. docs/ais.md describes the fields."""

    mmsi: int | str
    name: str | None
    type: str | None
    length_m: float | None
    beam_m: float | None
    draft_m: float | None
    closest_utc: str
    distance_m: float
    speed_m_s: float
    course_deg: float
    arrival_utc: str
    arrival_s: float | None = None
    outcome: str = "no wake"
    wake: int | None = None
    max_height_m: float | None = None
    total_energy_j_m: float | None = None
    predicted_height_m: float | None = None
    predicted_height_m_reason: str | None = None
    block: float | None = None
    validated: bool | None = None
    linear_height_m: float | None = None
    correction: str | None = None
    hull: str | None = None


def ranking(
    passages: Sequence[Passage],
    wakes: Sequence[SurveyedWake],
    sources: Sequence[Passage | str],
    by_type: bool,
) -> list[dict[str, Any]]:
    """Rows for the vessels or the types, the most energetic first. The shares add up to 1.

    Each wake's source is its passage, or else `SEVERAL` or `NO_SHIP`.
    """
    rows: dict[object, dict[str, Any]] = {}

    def row_of(source: Passage | str) -> dict[str, Any]:
        names: dict[str, Any]
        if isinstance(source, str):
            names = {"type": source} if by_type else {"mmsi": None, "name": source, "type": None}
        elif by_type:
            names = {"type": source.type or NO_TYPE}
        else:
            names = {"mmsi": source.mmsi, "name": source.name, "type": source.type}
        start = dict(zip(RANKED, (0, 0, None, 0.0, 0.0), strict=True))
        return rows.setdefault(next(filter(None, names.values())), names | start)

    for passage in passages:
        row_of(passage)["passages"] += 1
    total = sum(wake.total_energy_j_m for wake in wakes)
    for wake, source in zip(wakes, sources, strict=True):
        row = row_of(source)
        row["wakes"] += 1
        row["max_height_m"] = max(row["max_height_m"] or 0.0, wake.max_height_m)
        row["total_energy_j_m"] += wake.total_energy_j_m
        row["energy_share"] = row["total_energy_j_m"] / (total or 1)
    return sorted(rows.values(), key=lambda row: (-row["energy_share"], -row["passages"]))


def ratios(
    wakes: Sequence[SurveyedWake], passages: Iterable[Passage], current: float
) -> dict[str, Any]:
    """Recorded over predicted height, and the waves' speed and distance over the track's.

    Each passage counts once, by its highest wake. A flagged wake lacks a part, so its height is
    left out.
    """
    felt = [(p, wakes[p.wake - 1]) for p in passages if p.outcome == "wake" and p.wake]
    whole = [passage for passage, wake in felt if wake.kind != "drawdown" and not wake.flags]
    heights: dict[str, list[tuple[float | None, float | None]]] = {}
    for each in (each for each in whole if each.predicted_height_m):
        pair = each.max_height_m, each.predicted_height_m
        heights.setdefault(each.type or NO_TYPE, []).append(pair)
    return {
        "height_ratio": _ratio(pair for pairs in heights.values() for pair in pairs),
        "height_ratio_by_type": {name: _ratio(pairs) for name, pairs in sorted(heights.items())},
        "speed_ratio": _ratio((w.speed_m_s, max(p.speed_m_s - current, 0)) for p, w in felt),
        "distance_ratio": _ratio((wake.distance_m, passage.distance_m) for passage, wake in felt),
    }


def _ratio(pairs: Iterable[tuple[float | None, float | None]]) -> dict[str, Any]:
    """The geometric mean of the first of each pair over the second, where there are both.

    The `scatter` is a factor: e to the standard deviation of the ratios' logarithms.
    """
    logs = np.array([math.log(above / below) for above, below in pairs if above and below])
    return {
        "ratio": math.exp(logs.mean()) if logs.size else None,
        "scatter": math.exp(logs.std(ddof=1)) if logs.size > 2 else None,
        "count": logs.size,
    }
