"""The curves of a study's hulls, gathered for one figure of power and one of wash."""

import math

from matplotlib.figure import Figure

from thinship.pipeline.ranking import Entry, StudyComparison, Variant, water_name
from thinship.plots.power import HullCurve, Overlay, power_overlay, wash_overlay

#: The power is drawn from this share of the study's least speed to this of its greatest.
_SHOWN = 0.75, 1.1


def power_figure(study: StudyComparison) -> Figure:
    """The delivered power if there is an efficiency, and otherwise the effective power."""
    first = study.variants[0]
    kind = "delivered" if first.curve["friction"]["propulsive_efficiency"] else "effective"
    speeds = [
        row["speed_m_s"] for v in study.variants for row in v.resistance(study.model, None, True)
    ]
    slowest, fastest = _SHOWN[0] * min(speeds), _SHOWN[1] * max(speeds)

    def points(rows: list[Entry]) -> list[tuple[float, float]]:
        """A flagged or a refused speed breaks the line. A costly model skips others."""
        return [
            (row["speed_m_s"], math.nan if row.get("flagged") else row[f"{kind}_power_w"])
            for row in rows
            if slowest <= row["speed_m_s"] <= fastest and (row.get("flagged") or row.get("ct"))
        ]

    def curve(hull: Variant, depth: float | None) -> HullCurve:
        line, ranked = (points(hull.resistance(study.model, depth, own)) for own in (False, True))
        return HullCurve(hull.label, sorted([*line, *ranked]), ranked)

    panels = [
        Overlay(
            f"Predicted power in {water_name(depth)}, {study.by(study.model)}",
            depth and math.sqrt(first.gravity * depth),
            [curve(each, depth) for each in study.variants],
        )
        for depth in study.depths
    ]
    return power_overlay(panels, kind)


def wash_figure(study: StudyComparison) -> Figure:
    """At the nearest of the distances. Where that is not the same for all, each label has it."""
    spec = study.wash_spec
    assert study.wash and spec
    nearest = [each.wash_at(study.depths[0], spec)[0]["distance_m"] for each in study.variants]
    places = [f"at {distance:.4g} m" for distance in nearest]
    is_shared = len(set(places)) == 1

    def curve(hull: Variant, place: str, depth: float | None) -> HullCurve:
        line = [
            (speed, math.nan if heights[0] is None else heights[0])
            for each in hull.wash_in(depth)["curves"][:1]
            for speed, heights in zip(each["speed_m_s"], each["max_height_m"], strict=True)
        ]
        rows = hull.wash_at(depth, spec)
        ranked = [
            (row["speed_m_s"], row["max_height_m"])
            for row in rows
            if row["distance_m"] == rows[0]["distance_m"] and row["max_height_m"] is not None
        ]
        return HullCurve(hull.label + f", {place}" * (not is_shared), line, ranked)

    where = f" {places[0]} from the track" * is_shared
    panels = [
        Overlay(
            f"Predicted wash{where} in {water_name(depth)}, {study.by(study.wash['model'])}",
            study.variants[0].wash_in(depth)["critical_speed_m_s"],
            [curve(*each, depth) for each in zip(study.variants, places, strict=True)],
        )
        for depth in study.depths
    ]
    return wash_overlay(panels, study.wash["limit_m"])
