"""The wash over speeds and distances, and the speeds that keep it within its limits.

Speeds are through the water, bar those in a row or a range, which are over the ground.
"""

import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import brentq

from thinship.models.base import report_refusals
from thinship.models.depth import sweeping
from thinship.records.statistics import WAVE_FIGURES
from thinship.support.errors import ThinshipWarning
from thinship.support.notices import held
from thinship.wash.route import Route
from thinship.wash.site import WashLimits, limited

Row = dict[str, Any]
Progress = Callable[[Sequence[float]], Iterable[float]]

CAPTION = (
    "Predicted wash: the highest wave from trough to crest, the leading and the most energetic "
    "waves, their energies per metre of crest, and the drawdown while the hull is abreast. Any "
    "height by Kriebel and Seelig is empirical."
)
#: The ends of a range of speeds are found to this share of the speed, or by a costly model to that.
_SPEED_PRECISION, _COSTLY_PRECISION = 1e-4, 1e-2
#: The figure of height against distance has this many lines, of this many points.
_SPEEDS_SHOWN, _DISTANCES_SHOWN = 5, 25


@dataclass(frozen=True)
class SpeedRange:
    """Speeds at which the wash at a distance keeps to the limits.

    `transcritical` says that some of them are near the critical speed, or a channel's limiting
    speed, where theory is unreliable.
    """

    distance_m: float
    lowest_m_s: float
    highest_m_s: float
    transcritical: bool


def rows_at(route: Route, speed: float, distances: Sequence[float]) -> list[Row]:
    """A row for each distance. docs/wash.md describes the columns; None is what cannot be told."""
    pace: Row = {"speed_m_s": route.over_ground(speed)}
    pace |= {"water_speed_m_s": speed} if route.site.current else {}
    pace["froude"] = speed / route.wave_speed
    pace["depth_froude"] = speed / route.water.critical_speed or None
    rows, squat = [], _squat_columns(route, speed)
    for distance, drawdown in zip(distances, route.drawdowns(speed, distances), strict=True):
        waves = wave_columns(route, speed, distance)
        highest = {key: waves.pop(key) for key in ("max_height_m", "period_s", "energy_j_m")}
        row = {**pace, "distance_m": distance, **highest, "drawdown_m": drawdown, **waves}
        row["kriebel_seelig_height_m"] = route.empirical_height(speed, distance)
        if squat:
            # By Bernoulli's equation, in the frame of the ship.
            passing = math.sqrt(speed**2 + 2 * route.water.gravity * (drawdown or 0))
            row |= {"return_current_m_s": drawdown and passing - speed, **squat}
        rows.append(row)
    return rows


def wave_columns(route: Route, speed: float, distance: float) -> Row:
    """Those of the free waves, with the periods that a fixed gauge would show."""
    shore = ["shore_height_m"] if route.site.shore_depth else []
    if not route.has_waves(speed, distance):
        return dict.fromkeys([*WAVE_FIGURES, *shore])
    found, doppler = asdict(route.waves(speed, distance)), speed / route.over_ground(speed)
    columns = {
        key: found[key] * (doppler if key.endswith("period_s") else 1) for key in WAVE_FIGURES
    }
    return columns | {key: route.shore_height(speed, distance)[0] for key in shore}


def _squat_columns(route: Route, speed: float) -> Row:
    if not route.channel:
        return {}
    names = "sinkage_m", "trim_deg", "squat_m", "clearance_m"
    if not (squat := route.squat(speed)):
        return dict.fromkeys(names)
    units = route.length, math.degrees(1), route.length, route.length
    return {name: value * unit for name, value, unit in zip(names, squat, units, strict=True)}


def assess(
    route: Route,
    speeds: Sequence[float],
    distances: Sequence[float],
    limits: WashLimits | None = None,
    progress: Progress = iter,
) -> tuple[list[Row], list[SpeedRange]]:
    """The wash at each speed and distance, and the ranges in their span that keep to `limits`."""
    for distance in distances:
        route.check_distance(distance)
    if route.model.correction and limits:
        warnings.warn(
            f"the {route.model.correction} correction can make the highest wave a third too low, "
            "so it does not show that a limit is met; check the ranges without it",
            ThinshipWarning,
            stacklevel=2,
        )
    for speed in speeds:
        route.check_speed(speed)
    scan = route.scan(speeds, limits.are_on_waves) if limits else list(speeds)
    froudes = [speed / route.wave_speed for speed in scan]
    with sweeping(route.water.depth / route.length, froudes, route.hull.draft):
        route.solved(scan, progress)
        report_refusals(route.refusals, speeds)
        rows = [row for u in progress(route.solved(speeds)) for row in rows_at(route, u, distances)]
        if not limits:
            return rows, []
        judged = [each for each in distances if can_judge(route, limits, each)]
        return rows, _ranges(route, limits, scan, judged, progress)


def can_judge(route: Route, limits: WashLimits, distance: float) -> bool:
    """A limit on the free waves has no verdict where they have not formed."""
    return distance >= route.least_distance or not limits.are_on_waves


def _ranges(
    route: Route, limits: WashLimits, scan: list[float], distances: list[float], progress: Progress
) -> list[SpeedRange]:
    excess, ground = partial(_excess, route, limits), route.over_ground
    precision = _COSTLY_PRECISION if route.model.is_costly else _SPEED_PRECISION
    # One speed at a time, so that each model serves all the distances.
    complies = np.array([[excess(each, u) <= 0 for each in distances] for u in progress(scan)])
    return [
        SpeedRange(distance, ground(slow), ground(fast), route.is_near_critical(slow, fast))
        for distance, column in zip(distances, complies.T, strict=True)
        for slow, fast in _within(partial(excess, distance), scan, column, precision)
    ]


def _excess(route: Route, limits: WashLimits, distance: float, speed: float) -> float:
    """Above 0 unless the speed is shown to keep to the limits, with the hull afloat."""
    # The waves of the slowest speed that has any stand for those of all below it.
    wavy = max(speed, route.least_speed)
    if route.is_choked(speed) or not route.solved([wavy]):
        return 1
    row = wave_columns(route, wavy, distance) if limits.are_on_waves else {}
    if limits.drawdown_limit:
        # It costs more than the waves, so it is left out where they already decide.
        if (share := limits.worst_share(row | {"drawdown_m": 0})) and share > 1:
            return share - 1
        (row["drawdown_m"],) = route.drawdowns(speed, [distance])
    if (share := limits.worst_share(row)) is None:
        return 1
    squat = route.squat(speed)
    return max(share - 1, -squat.clearance / route.hull.draft) if squat else share - 1


def _within(
    excess: Callable[[float], float], scan: list[float], complies: np.ndarray, precision: float
) -> list[tuple[float, float]]:
    """The spans of speed over which `excess` ≤ 0. `complies` says where in the scan it is."""
    edges = [
        brentq(excess, scan[index], scan[index + 1], rtol=precision)
        for index in np.flatnonzero(np.diff(complies))
    ]
    edges = [*scan[: int(complies[0])], *edges, *([scan[-1]] if complies[-1] else [])]
    return list(zip(edges[::2], edges[1::2], strict=True))


@dataclass(frozen=True)
class Heights:
    """`max_height_m[i][j]` is the highest wave at `speed_m_s[i]` and `distance_m[j]`.

    It is that at the shore's depth, if there is one. It is None where there are no waves to give.
    """

    speed_m_s: list[float]
    distance_m: list[float]
    max_height_m: list[list[float | None]]


def height_curves(
    route: Route, speeds: Sequence[float], distances: Sequence[float], progress: Progress = iter
) -> tuple[Heights, Heights]:
    """The height of the wash against speed, and against distance, finely enough to draw.

    The first is at the given distances. The second is at a few of the given speeds, from a third of
    the least distance to three times the greatest, or to the bank.
    """

    def heights(paces: list[float], places: list[float]) -> Heights:
        found = wave_grid(route, paces, places, progress)
        lines = [[limited("limit", row) for row in rows] for rows in found]
        return Heights(list(map(route.over_ground, paces)), places, lines)

    nearest = max(min(distances) / 3, route.least_distance)
    furthest = min(3 * max(distances), (route.site.banks or [math.inf])[0])
    around = np.geomspace(nearest, furthest, _DISTANCES_SHOWN * (furthest > nearest)).tolist()
    solved = [speed for speed in route.solved(speeds) if speed >= route.least_speed]
    picks = np.linspace(0, len(solved) - 1, min(len(solved), _SPEEDS_SHOWN))
    few = [solved[round(index)] for index in picks]
    scan = route.scan(speeds, max(distances) >= route.least_distance)
    return heights(scan, list(distances)), heights(few, around)


def wave_grid(
    route: Route, speeds: Sequence[float], distances: Sequence[float], progress: Progress = iter
) -> list[list[Row]]:
    """`wave_columns` at each speed and distance, for a figure. A refused speed has none."""
    with held():
        solved = set(route.solved(speeds, progress))
        return [
            [wave_columns(route, speed, each) if speed in solved else {} for each in distances]
            for speed in speeds
        ]
