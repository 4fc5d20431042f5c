"""The wash over speeds and distances, and the speeds that keep it within its limits.

A `speed` is through the water. The speeds in a row or a range are over the ground.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
from scipy.optimize import brentq

from thinship.models.base import report_refusals
from thinship.models.depth import sweeping
from thinship.models.setting import Pace
from thinship.records.statistics import WAVE_FIGURES
from thinship.support.notices import held
from thinship.support.threads import Progress
from thinship.wash.site import WashLimits, limited
from thinship.wash.transit import Transit

Row = dict[str, Any]

CAPTION = (
    "Predicted wash: the highest wave from trough to crest, the leading and the most energetic "
    "waves, their energies per metre of crest, and the drawdown while the hull is abreast. The "
    "low and high heights are meant to hold nine measurements in ten. Any height by Kriebel and "
    "Seelig is empirical."
)
#: The relative tolerance of the ends of a compliant range: by a quick model, and by a costly one.
_SPEED_PRECISION, _COSTLY_PRECISION = 1e-4, 1e-2
#: The figure of height against distance has this many lines, of this many points.
_SPEEDS_SHOWN, _DISTANCES_SHOWN = 5, 25


@dataclass(frozen=True)
class SpeedRange:
    """Speeds at which the wash at a distance keeps to the limits that can be judged there."""

    distance_m: float
    lowest_m_s: float
    highest_m_s: float
    #: Whether any of the speeds is near the critical speed, or near a channel's limiting speed.
    transcritical: bool
    #: The spans of these speeds at which the top of the heights' range keeps to the limits too.
    with_margin_m_s: list[list[float]]
    #: Above the critical speed: the highest wave that the ship makes as it speeds up to the range.
    height_on_the_way_m: float | None = None
    speed_of_that_height_m_s: float | None = None


def assess(
    transit: Transit,
    paces: Sequence[Pace],
    distances: Sequence[float],
    limits: WashLimits,
    progress: Progress = iter,
) -> tuple[list[Row], list[SpeedRange]]:
    """The wash at each speed and distance, and the ranges in their span that keep to `limits`."""
    for distance in distances:
        transit.check_distance(distance)
    for pace in paces:
        transit.check_pace(pace)
    speeds = [pace.through_water for pace in paces]
    judges_waves = limits.are_on_waves and max(distances) >= transit.least_distance
    scan = transit.scan(speeds, judges_waves) if limits else speeds
    froudes = [speed / transit.wave_speed for speed in scan]
    with sweeping(transit.depth, froudes, transit.vessel.draft):
        transit.solved(scan, progress)
        report_refusals(transit.refusals, speeds)
        answered = [pace for pace in paces if pace.through_water not in transit.refusals]
        rows = [row for pace in progress(answered) for row in rows_at(transit, pace, distances)]
        judged = {y: judgeable(limits, rows, y, transit.least_distance) for y in distances}
        return rows, _ranges(
            transit, {y: each for y, each in judged.items() if each}, scan, progress
        )


def judgeable(
    limits: WashLimits, rows: Sequence[Row], distance: float, least_distance: float
) -> WashLimits:
    """The limits that can have a verdict at a distance.

    Limits on the free waves have none where the waves have not formed. A limit on the drawdown has
    none if no row has a drawdown, unless that is because the channel is choked.
    """
    has_drawdown = any(row["drawdown_m"] is not None or "squat_m" in row for row in rows)
    has_waves = distance >= least_distance
    known = (name for name in limits.given if (has_waves, has_drawdown)[name == "drawdown_limit"])
    return limits.only(*known)


def rows_at(transit: Transit, pace: Pace, distances: Sequence[float]) -> list[Row]:
    """A row for each distance. See docs/reference/columns.md. None is what cannot be told."""
    speed = pace.through_water
    start: Row = {"speed_m_s": pace.over_ground}
    start |= {"water_speed_m_s": speed} if transit.current else {}
    start |= {"froude": pace.froude, "depth_froude": speed / transit.water.critical_speed or None}
    rows, squat = [], squat_columns(transit, speed)
    for distance, drawdown in zip(distances, transit.drawdowns(speed, distances), strict=True):
        waves = _wave_columns(transit, speed, distance)
        highest = {key: waves.pop(key) for key in ("max_height_m", "period_s", "energy_j_m")}
        row = {**start, "distance_m": distance, **highest, "drawdown_m": drawdown, **waves}
        row["kriebel_seelig_height_m"] = transit.empirical_height(speed, distance)
        if squat:
            # This is Bernoulli's equation, in the frame of the ship.
            passing = math.sqrt(speed**2 + 2 * transit.water.gravity * (drawdown or 0))
            row |= {"return_current_m_s": drawdown and passing - speed, **squat}
        row |= dict.fromkeys(("linear_height_m", "height_low_m", "height_high_m"))
        if (height := row["max_height_m"]) is not None:
            row["linear_height_m"] = transit.linear_height(speed, distance)
            row["height_low_m"], row["height_high_m"] = (
                height * factor for factor in transit.height_range(speed)
            )
        rows.append(row)
    return rows


def _wave_columns(transit: Transit, speed: float, distance: float) -> Row:
    """The columns of the free waves, with the periods that a fixed gauge would show."""
    shore = ["shore_height_m"] if transit.waterway.shore_depth else []
    if not transit.has_waves(speed, distance):
        return dict.fromkeys([*WAVE_FIGURES, *shore])
    waves, doppler = transit.waves(speed, distance), speed / transit.over_ground(speed)
    found = asdict(waves.statistics)
    columns = {key: found[key] * (doppler if "period" in key else 1) for key in WAVE_FIGURES}
    return columns | dict.fromkeys(shore, waves.shore_height)


def squat_columns(transit: Transit, speed: float) -> Row:
    """How the hull sinks and trims. There are no such columns without banks."""
    if not transit.channel:
        return {}
    names = "sinkage_m", "trim_deg", "squat_m", "clearance_m"
    if not (squat := transit.squat(speed)):
        return dict.fromkeys(names)
    units = transit.length, math.degrees(1), transit.length, transit.length
    return {name: value * unit for name, value, unit in zip(names, squat, units, strict=True)}


def _ranges(
    transit: Transit, limits: Mapping[float, WashLimits], scan: list[float], progress: Progress
) -> list[SpeedRange]:
    """The compliant ranges at each distance, from the limits that can be judged there."""
    if not limits:
        return []
    precision = _COSTLY_PRECISION if transit.model.is_costly else _SPEED_PRECISION
    # The speeds are the outer loop, so that each model serves all the distances.
    found = [
        [_excess(transit, *each, speed) for each in limits.items()] for speed in progress(scan)
    ]
    ranges = []
    for (distance, judged), column in zip(limits.items(), np.transpose(found), strict=True):
        excess = partial(_excess, transit, distance, judged)
        for slow, fast in _within(excess, scan, column <= 0, precision):
            ends = transit.over_ground(slow), transit.over_ground(fast)
            inside = [slow, *(speed for speed in scan if slow < speed < fast), fast]
            margins = _with_margin(transit, distance, judged, inside)
            climb = _on_the_way(transit, distance, scan, slow)
            is_near = transit.is_near_critical(slow, fast)
            ranges.append(SpeedRange(distance, *ends, is_near, margins, *climb))
    return ranges


def _excess(transit: Transit, distance: float, limits: WashLimits, speed: float) -> float:
    """This is above 0 unless the speed is shown to keep to the limits, with the hull afloat."""
    # Below F = 0.05, use the waves at F = 0.05.
    wavy = max(speed, transit.least_speed)
    if transit.is_choked(speed) or not transit.solved([wavy]):
        return 1
    row = _wave_columns(transit, wavy, distance) if limits.are_on_waves else {}
    if limits.drawdown_limit:
        # The drawdown costs more than the waves, so it is left out where the waves already fail.
        if (share := limits.worst_share(row | {"drawdown_m": 0})) and share > 1:
            return share - 1
        (row["drawdown_m"],) = transit.drawdowns(speed, [distance])
    if (share := limits.worst_share(row)) is None:
        return 1
    return max(share - 1, -transit.clearance(speed))


def _with_margin(
    transit: Transit, distance: float, limits: WashLimits, speeds: Sequence[float]
) -> list[list[float]]:
    """The runs of these compliant speeds that would still comply with the highest likely waves."""

    def has_margin(speed: float) -> bool:
        if not (limits.limit or limits.energy_limit):
            return True
        wavy = max(speed, transit.least_speed)
        row = _wave_columns(transit, wavy, distance) if transit.solved([wavy]) else {}
        share = of_heights.worst_share(row, gain=transit.height_range(wavy)[1])
        return share is not None and share <= 1

    of_heights = limits.only("limit", "energy_limit")
    runs = (list(run) for is_safe, run in groupby(speeds, has_margin) if is_safe)
    return [[transit.over_ground(run[0]), transit.over_ground(run[-1])] for run in runs]


def _on_the_way(
    transit: Transit, distance: float, scan: Sequence[float], speed: float
) -> tuple[float, float] | tuple[()]:
    """The highest wave on the way up to a speed above the critical one, and the speed of that wave.

    The search starts below both the hump and the critical speed, whatever speeds were asked for.
    """
    if speed <= transit.water.critical_speed or not transit.has_waves(speed, distance):
        return ()
    start = max(
        min(0.3 * transit.wave_speed, 0.7 * transit.water.critical_speed), transit.least_speed
    )
    slower = transit.scan([start, scan[0]]) if start < scan[0] else []
    rows = _wave_rows(transit, [*slower, *(u for u in scan if u < speed), speed], [distance], iter)
    return max((limited("limit", row) or 0, row["speed_m_s"]) for row in rows)


def _within(
    excess: Callable[[float], float], scan: list[float], complies: np.ndarray, precision: float
) -> list[tuple[float, float]]:
    """The spans of speed over which `excess` ≤ 0. `complies` says where in the scan that holds."""
    edges = [
        brentq(excess, scan[index], scan[index + 1], rtol=precision)
        for index in np.flatnonzero(np.diff(complies))
    ]
    edges = [*scan[: int(complies[0])], *edges, *([scan[-1]] if complies[-1] else [])]
    return list(zip(edges[::2], edges[1::2], strict=True))


def rows_against_speed(
    transit: Transit, speeds: Sequence[float], distances: Sequence[float], progress: Progress = iter
) -> list[Row]:
    """The free waves at the distances, at enough speeds in their span to draw smooth curves."""
    scan = transit.scan(speeds, max(distances) >= transit.least_distance)
    return _wave_rows(transit, scan, distances, progress)


def rows_against_distance(
    transit: Transit, speeds: Sequence[float], distances: Sequence[float], progress: Progress = iter
) -> list[Row]:
    """The free waves at a few of the speeds, and at enough distances to draw smooth curves.

    The distances run from a third of the least to three times the greatest, or to the bank.
    """
    nearest = max(min(distances) / 3, transit.least_distance)
    furthest = min(3 * max(distances), (transit.waterway.banks or [math.inf])[0])
    around = np.geomspace(nearest, furthest, _DISTANCES_SHOWN * (furthest > nearest)).tolist()
    solved = [speed for speed in transit.solved(speeds) if speed >= transit.least_speed]
    picks = np.linspace(0, len(solved) - 1, min(len(solved), _SPEEDS_SHOWN))
    return _wave_rows(transit, [solved[round(index)] for index in picks], around, progress)


def _wave_rows(
    transit: Transit, speeds: Sequence[float], distances: Sequence[float], progress: Progress
) -> list[Row]:
    """A row for each speed and distance. The row of a refused speed has no waves."""
    with held():
        solved = set(transit.solved(speeds, progress))
        return [
            {"speed_m_s": transit.over_ground(speed), "distance_m": distance}
            | (_wave_columns(transit, speed, distance) if speed in solved else {})
            for speed in speeds
            for distance in distances
        ]


@dataclass(frozen=True)
class Heights:
    """`max_height_m[i][j]` is the highest wave at `speed_m_s[i]` and `distance_m[j]`.

    It is the wave at the shore's depth, if there is one. It is None where there are no waves.
    """

    speed_m_s: list[float]
    distance_m: list[float]
    max_height_m: list[list[float | None]]

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Heights":
        """From a row for each speed and distance, in which the distance changes faster."""
        distances = list(dict.fromkeys(row["distance_m"] for row in rows))
        groups = [rows[at : at + len(distances)] for at in range(0, len(rows), len(distances) or 1)]
        heights = [[limited("limit", row) for row in group] for group in groups]
        return cls([group[0]["speed_m_s"] for group in groups], distances, heights)
