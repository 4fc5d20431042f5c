"""The warnings on a wash. `trust.py` has the warning on how far towing tanks support its model."""

from collections.abc import Iterator, Sequence

from thinship.hulls.generic import FINE_BLOCK
from thinship.hulls.particulars import proportions_of
from thinship.jobs.trust import breaking_doubt, steepness
from thinship.models.ceiling import is_better_linear
from thinship.models.depth import TRANSCRITICAL
from thinship.support.notices import Notice, Severity, held
from thinship.tables.readable import span_of, speed_text
from thinship.wash.assessment import Row
from thinship.wash.site import WashLimits
from thinship.wash.transit import Transit

#: In water deeper than this, in hull lengths, shallow-water theory no longer suits the hull.
_DEEPEST_CHANNEL = 0.25
#: A height of this many times Kriebel and Seelig's gets a warning.
_FAR_ABOVE = 3


def wash_doubts(
    transit: Transit, rows: Sequence[Row], tried: Sequence[float], limits: WashLimits
) -> Iterator[Notice | None]:
    """`tried` are the rising speeds through the water on which the rows and any verdict rest."""
    if transit.model.correction == "tank" and limits:
        yield Notice(
            "tank-correction-and-limit",
            "the tank correction can make the highest wave a third too low, so it does not "
            "show that a limit is met",
            "check the ranges without the correction",
        )
    yield from _breaking(transit, rows)
    yield from _gaps(transit, tried, [row["distance_m"] for row in rows])
    if transit.model.correction != "ceiling" and proportions_of(transit.vessel).block >= FINE_BLOCK:
        yield _far_above_empirical(rows, is_better_linear(transit.model, transit.vessel))
    with held():
        lost = [row for row in rows if _lacks_drawdown(transit, row)]
    if lost:
        yield Notice(
            "no-drawdown",
            f"{_where(lost)}, no drawdown is given, since linear theory would lower the water "
            "below the bed",
            severity=Severity.GRAVE,
        )
    if limits.drawdown_limit:
        yield Notice(
            "drawdown-little-tested",
            "the predicted drawdown has been tested only on one container ship between banks. It "
            "was mostly too low there, so allow a margin on your drawdown limit",
            "see docs/validation.md for the evidence",
        )
    if limits.drawdown_limit and not limits.limit and tried[-1] > transit.limiting_speeds[1]:
        yield Notice(
            "trough-astern",
            "above the critical speed the deep trough comes after the ship has passed, so it "
            "counts as a wave, and your drawdown limit does not judge it",
            "set a `limit` on the height too",
            Severity.GRAVE,
        )
    yield from channel_doubts(transit, tried) if transit.channel else _aground(transit, tried)


def with_waves(rows: Sequence[Row]) -> Iterator[tuple[Row, tuple[float, float]]]:
    """Each row that has free waves, with its speed through the water and its distance."""
    for row in rows:
        if row["max_height_m"] is not None:
            yield row, (row.get("water_speed_m_s") or row["speed_m_s"], row["distance_m"])


def _lacks_drawdown(transit: Transit, row: Row) -> bool:
    """Whether the drawdown is missing for a reason that no other warning gives."""
    speed = row.get("water_speed_m_s") or row["speed_m_s"]
    return row["drawdown_m"] is None and transit.has_drawdown(speed)


def _breaking(transit: Transit, rows: Sequence[Row]) -> Iterator[Notice | None]:
    slopes, steep, at_shore = [], [], []
    for row, place in with_waves(rows):
        waves, _, breaks_at_shore = transit.waves(*place)
        if slope := steepness(waves.max_height_m, waves.period_s, transit.water):
            slopes.append(slope)
            steep.append(row)
        if breaks_at_shore:
            at_shore.append(row)
    if steep:
        yield breaking_doubt(slopes, _where(steep))
    if at_shore:
        depth = transit.waterway.shore_depth
        yield Notice(
            "breaks-at-shore",
            f"{_where(at_shore)}, the waves break before they reach the shore's depth of "
            f"{depth:g} m. So shore_height_m is the highest wave that this depth can hold",
            shore_depth_m=depth,
        )


def _far_above_empirical(rows: Sequence[Row], stays_linear: bool) -> Notice | None:
    high = [
        row
        for row, _ in with_waves(rows)
        if 0 < _FAR_ABOVE * (row["kriebel_seelig_height_m"] or 0) < row["max_height_m"]
    ]
    if not high:
        return None
    return Notice(
        "far-above-empirical",
        f"{_where(high)}, the highest wave is over {_FAR_ABOVE} times as high as Kriebel and "
        "Seelig's empirical formula predicts. For a slow, full ship, the real height probably lies "
        "between the two predictions",
        "" if stays_linear else "for a more realistic height, use --correction ceiling",
        Severity.GRAVE,
    )


def _gaps(
    transit: Transit, speeds: Sequence[float], distances: Sequence[float]
) -> Iterator[Notice]:
    """Why some rows have no free waves."""
    if beside := [each for each in distances if each < transit.least_distance]:
        yield Notice(
            "waves-not-formed",
            f"at {span_of(beside, 'm')} from the track, the ship's waves have not formed yet, so "
            "no heights or periods are given there",
            f"for those, choose a distance of at least {transit.least_distance:.3g} m",
            least_distance_m=transit.least_distance,
        )
    slow = [transit.over_ground(each) for each in speeds if each < transit.least_speed]
    if slow and len(beside) < len(distances):
        yield Notice(
            "too-slow-for-waves",
            f"at {speed_text(*slow)}, the ship is too slow for the models, so no wave heights are "
            "given. The waves are lower than those at any faster speed in the table",
            speeds_m_s=[slow[0], slow[-1]],
        )


def _aground(transit: Transit, speeds: Sequence[float]) -> Iterator[Notice]:
    if (first := transit.first_aground(speeds)) is not None:
        speed = transit.over_ground(first)
        finding = (
            f"from {speed_text(speed)}, the hull would squat onto the bed. A speed at which it is "
            "aground never counts as keeping to your limits"
        )
        yield Notice("squats-aground", finding, severity=Severity.GRAVE, from_m_s=speed)


def channel_doubts(transit: Transit, speeds: Sequence[float]) -> Iterator[Notice]:
    """The warnings between banks. The `speeds` rise, and are through the water."""
    assert transit.channel
    (lower, upper), blockage = transit.limiting_speeds, transit.channel.blockage
    limit = (
        f"the hull blocks {100 * blockage:.2g}% of the channel, so the water can flow past it only "
        f"up to a limiting speed of {speed_text(lower)}, through the water"
    )
    figures: Row = {"blockage": blockage, "limiting_speeds_m_s": [lower, upper]}
    if any(map(transit.is_choked, speeds)):
        finding = (
            f"{limit}. From that speed to {upper:.3g} m/s, water piles up ahead of the hull. These "
            "speeds have no steady drawdown or squat, and never count as keeping to your limits"
        )
        yield Notice("choked-channel", finding, severity=Severity.GRAVE, **figures)
    elif any(TRANSCRITICAL[0] * lower < each < lower for each in speeds):
        finding = (
            f"{limit}. Above {TRANSCRITICAL[0]:.0%} of that speed, the drawdown and the squat rise "
            "steeply and are unreliable"
        )
        yield Notice("near-limiting-speed", finding, **figures)
    if speeds[-1] > upper:
        finding = f"above {upper:.3g} m/s, the water is treated as open, and no squat is given"
        yield Notice("banks-left-out", finding, **figures)
    yield from _aground(transit, speeds)
    if transit.channel.depth > _DEEPEST_CHANNEL:
        deepest = _DEEPEST_CHANNEL * transit.length
        finding = (
            "the squat and the banks' effect are by shallow-water theory, which makes them too "
            f"small in water deeper than {deepest:.3g} m for this hull"
        )
        yield Notice("deep-channel", finding, greatest_depth_m=deepest)


def _where(rows: Sequence[Row]) -> str:
    speeds, distances = ([row[key] for row in rows] for key in ("speed_m_s", "distance_m"))
    return f"at {span_of(speeds, 'm/s')} and {span_of(distances, 'm')} from the track"
