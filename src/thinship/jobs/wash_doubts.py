"""The warnings on a wash, besides that of how far towing tanks support its model."""

from collections.abc import Iterator, Sequence

from thinship.hulls.generic import FINE_BLOCK
from thinship.hulls.particulars import proportions_of
from thinship.jobs.setting import span_of
from thinship.jobs.trust import breaking_doubt, steepness
from thinship.models.depth import TRANSCRITICAL
from thinship.tables.readable import speed_text
from thinship.wash.assessment import Row
from thinship.wash.route import Route
from thinship.wash.site import WashLimits

#: In hull lengths. In deeper water the hull is no longer a long wave.
_DEEPEST_CHANNEL = 0.25
#: A height this many times the empirical one gets a warning.
_FAR_ABOVE = 3
_DRAWDOWN_DOUBT = (
    "the drawdown has been tested only on a container ship between banks, where it mostly came "
    "out too low, so allow a margin on its limit; see docs/validation.md"
)


def wash_doubts(
    route: Route, rows: Sequence[Row], tried: Sequence[float], limits: WashLimits
) -> Iterator[str | None]:
    """`tried` are the rising speeds through the water that the rows and any verdict rest on."""
    yield from _breaking(route, rows)
    yield from _gaps(route, tried, [row["distance_m"] for row in rows])
    if proportions_of(route.hull).block >= FINE_BLOCK:
        yield _far_above_empirical(rows)
    if limits.drawdown_limit:
        yield _DRAWDOWN_DOUBT
    if route.channel:
        yield from _of_channel(route, rows, tried)


def with_waves(rows: Sequence[Row]) -> Iterator[tuple[Row, tuple[float, float]]]:
    """Each row that has free waves, with its speed through the water and its distance."""
    for row in rows:
        if row["max_height_m"] is not None:
            yield row, (row.get("water_speed_m_s") or row["speed_m_s"], row["distance_m"])


def _breaking(route: Route, rows: Sequence[Row]) -> Iterator[str | None]:
    slopes, steep, at_shore = [], [], []
    for row, place in with_waves(rows):
        waves = route.waves(*place)
        if slope := steepness(waves.max_height_m, waves.period_s, route.water):
            slopes.append(slope)
            steep.append(row)
        if route.site.shore_depth and route.shore_height(*place)[1]:
            at_shore.append(row)
    if steep:
        yield breaking_doubt(slopes, _where(steep))
    if at_shore:
        yield (
            f"{_where(at_shore)}, waves break before they reach {route.site.shore_depth:g} m "
            "of water, so shore_height_m is the most that this depth can hold"
        )


def _far_above_empirical(rows: Sequence[Row]) -> str | None:
    high = [
        row
        for row, _ in with_waves(rows)
        if 0 < _FAR_ABOVE * (row["kriebel_seelig_height_m"] or 0) < row["max_height_m"]
    ]
    if not high:
        return None
    return (
        f"{_where(high)}, the highest wave is over {_FAR_ABOVE} times Kriebel and Seelig's "
        "empirical one; for a slow, full ship the real one is likely to lie between them"
    )


def _gaps(route: Route, speeds: Sequence[float], distances: Sequence[float]) -> Iterator[str]:
    """Why some rows have no free waves."""
    if beside := [each for each in distances if each < route.least_distance]:
        yield (
            f"at {span_of(beside, 'm')} from the track the free waves have not formed, so "
            f"their heights and periods are left out; they are given from "
            f"{route.least_distance:.3g} m"
        )
    slow = [route.over_ground(each) for each in speeds if each < route.least_speed]
    if slow and len(beside) < len(distances):
        yield (
            f"at {speed_text(*slow)}, the ship is too slow for the models' free waves, which "
            "are left out; they are lower than those of any faster row"
        )


def _of_channel(route: Route, rows: Sequence[Row], speeds: Sequence[float]) -> Iterator[str]:
    assert route.channel
    lower, upper = route.limiting_speeds
    limit = (
        f"the hull blocks {100 * route.channel.blockage:.2g}% of the channel, whose limiting "
        f"speed is then {speed_text(lower)} through the water"
    )
    if any(map(route.is_choked, speeds)):
        yield (
            f"{limit}. From there to {upper:.3g} m/s water piles up ahead of the hull: there "
            "is no steady drawdown or squat, and no speed is said to keep to a limit"
        )
    elif any(TRANSCRITICAL[0] * lower < each < lower for each in speeds):
        yield (
            f"{limit}. Above {TRANSCRITICAL[0]:.0%} of that, the drawdown and the squat rise "
            "steeply and are unreliable"
        )
    if speeds[-1] > upper:
        yield f"above {upper:.3g} m/s the banks are left out, and no squat is given"
    if aground := [row for row in rows if (row["clearance_m"] or 0) < 0]:
        yield (
            f"at {speed_text(*(row['speed_m_s'] for row in aground))}, the hull would squat "
            "onto the bed; a negative clearance_m is the depth that is lacking"
        )
    if route.channel.depth > _DEEPEST_CHANNEL:
        yield (
            "the squat and the banks' effect are by shallow-water theory, which makes them too "
            f"small in water deeper than {_DEEPEST_CHANNEL * route.length:.3g} m for this hull"
        )


def _where(rows: Sequence[Row]) -> str:
    speeds, distances = ([row[key] for row in rows] for key in ("speed_m_s", "distance_m"))
    return f"at {span_of(speeds, 'm/s')} and {span_of(distances, 'm')} from the track"
