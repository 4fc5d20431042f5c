"""The verdict of a wash in words: the speeds that keep to the limits, and how sure that is."""

import math
from collections.abc import Iterator, Sequence

from thinship.support.units import KNOT
from thinship.wash.assessment import Row, judgeable
from thinship.wash.site import WashLimits, limited


def verdict(settings: Row, rows: Sequence[Row], distance: float) -> str:
    """The verdict at one distance, from the settings and the rows of a `Wash`."""
    return ". ".join(_sentences(settings, rows, distance))


def _sentences(settings: Row, rows: Sequence[Row], distance: float) -> Iterator[str]:
    limits, least_distance = WashLimits.from_dict(settings), settings.get("least_distance_m", 0)
    judged = judgeable(limits, rows, distance, least_distance)
    speeds = [row["speed_m_s"] for row in (*rows, *settings.get("refused", ()))]
    slowest, fastest = min(speeds), max(speeds)
    planing = settings.get("planing_above_m_s", math.inf)

    if judged and slowest < planing:
        ranges = [each for each in settings["compliant"] if each["distance_m"] == distance]
        is_none_valid = bool(ranges) and not any(each.get("validated") for each in ranges)
        spans = " and at ".join(_range_text(each, settings, is_none_valid) for each in ranges)
        subject = f"the waves at {distance:g} m are"
        if not judged.are_on_waves:
            subject = f"the wash at {distance:g} m is"
        searched = _between(slowest, min(fastest, planing))
        yield f"Of {searched} m/s, {subject} within {judged} at {spans or 'none'}"
        yield from _cautions(ranges)
        if is_none_valid:
            yield "This is not validated; see the warnings"
    if left_out := limits.only(*limits.given.keys() - judged.given.keys()):
        reason = "the model gives no drawdown"
        if left_out.are_on_waves:
            reason = f"the free waves form only from {least_distance:.3g} m out"
        yield f"No verdict at {distance:g} m on the limit of {left_out}, since {reason}"
    if judged and fastest > planing:
        yield f"No verdict at {distance:g} m above {planing:.2f} m/s, where the hull may plane"


def _between(low: float, high: float, decimals: int = 2) -> str:
    return " to ".join(dict.fromkeys(f"{each:.{decimals}f}" for each in (low, high)))


def _range_text(span: Row, settings: Row, is_none_valid: bool) -> str:
    """A compliant range in words. If no range is validated, the verdict says so once for all."""
    lowest, highest = span["lowest_m_s"], span["highest_m_s"]
    barrier = "the channel's limiting speed" if settings.get("banks_m") else "the critical speed"
    return (
        f"{_between(lowest, highest)} m/s ({_between(lowest / KNOT, highest / KNOT, 1)} kn"
        + f"; unreliable near {barrier}" * span["transcritical"]
        + "; not validated, see the warning" * (not (span.get("validated") or is_none_valid))
        + ")"
    )


def _cautions(ranges: Sequence[Row]) -> Iterator[str]:
    """What a reader must know before relying on the ranges. An old file does not have it."""
    whole = [[span["lowest_m_s"], span["highest_m_s"]] for span in ranges]
    margins = [run for span in ranges for run in span.get("with_margin_m_s", [None])]
    if margins != whole and None not in margins:
        safe = " and at ".join(f"{_between(*run)} m/s" for run in margins)
        yield (
            "Real waves may be higher than predicted. At the top of their likely range, they "
            + (f"comply only at {safe}" if safe else "comply at none of these speeds")
        )
    if climbs := [span for span in ranges if span.get("height_on_the_way_m")]:
        yield (
            "On the way up to {lowest_m_s:.2f} m/s the ship passes the critical speed, and its "
            "waves reach {height_on_the_way_m:.2g} m at {speed_of_that_height_m_s:.2f} m/s; real "
            "waves there can be higher still"
        ).format(**climbs[0])


def point_verdict(limits: WashLimits, row: Row) -> str:
    """A sentence on whether the wash of a track keeps to the limits at one point."""
    names = ("latitude", "longitude") if "latitude" in row else ("x_m", "y_m")
    point = "{:.10g}, {:.10g}".format(*map(row.get, names))
    if (share := row["share_of_limit"]) is None:
        return f"No verdict at {point}, since the hull may plane or a figure is missing."
    if share > 1:
        return f"At {point}, the predicted wash is not within {limits}."
    top = (limited("limit", row) or 0) * row["height_high_m"] / row["max_height_m"]
    doubt = ", but the top of its likely range is not" * (top > (limits.limit or top))
    return f"At {point}, the predicted wash is within {limits}{doubt}."
