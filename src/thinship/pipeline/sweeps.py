"""A study's resistance and wash of one hull in each of its waters, as they are stored."""

import math
from dataclasses import asdict
from typing import Any

from thinship.hulls.multihull import Vessel
from thinship.models.depth import shallow_doubts
from thinship.pipeline.parameters import scaled_depth
from thinship.pipeline.specs import ResistanceSpec, WashSpec
from thinship.resistance.friction import Friction
from thinship.resistance.sweep import resistance_curve
from thinship.support.errors import blaming
from thinship.wash.assessment import assess
from thinship.wash.curves import height_curves
from thinship.wash.route import Route
from thinship.water.dispersion import Water


def resistance_in_each_water(hull: Vessel, length: float, spec: ResistanceSpec) -> dict[str, Any]:
    """The curve in deep water, with one for each of the other `depths`."""
    froudes, friction = spec["froudes"], Friction(**spec["friction"])
    wave_speed = math.sqrt(spec["gravity"] * length)
    speeds = [froude * wave_speed for froude in froudes]

    def curve_at(depth: float | None) -> dict[str, Any]:
        curve = resistance_curve(hull, froudes, spec["models"], iter, depth, spec["correction"])
        totals = {
            name: friction.totals(hull, length, speeds, waves)
            for name, waves in curve.coefficients.items()
        }
        return {**asdict(curve), "totals": totals, "correction": spec["correction"]}

    shallow = []
    for metres in filter(None, spec["depths"]):
        depth = scaled_depth(metres, hull, length)
        doubts = shallow_doubts(depth, froudes, hull.draft)
        shallow.append({"depth_m": metres, "depth": depth, **curve_at(depth), "warnings": doubts})
    setting = {"wave_speed_m_s": wave_speed, "friction": spec["friction"]}
    return {**setting, **curve_at(None), "depths": shallow}


def wash_in_each_water(hull: Vessel, length: float, spec: WashSpec) -> list[dict[str, Any]]:
    waters = []
    for metres in spec["depths"]:
        depth = scaled_depth(metres, hull, length) if metres else math.inf
        water = Water(spec["gravity"], metres or math.inf)
        route = Route(hull, length, water, spec["model"], spec["density"], spec["correction"])
        speeds = sorted({*spec["speeds"], *(each * route.wave_speed for each in spec["froudes"])})
        distances = sorted({*spec["distances"], *(each * length for each in spec["offsets"])})
        with blaming("study.wash"):
            rows, ranges = assess(route, speeds, distances, spec["limit"])
        judged = route.scan(speeds) if spec["limit"] else speeds
        froudes = [speed / route.wave_speed for speed in judged]
        waters.append(
            {
                "depth_m": metres,
                "correction": spec["correction"],
                "critical_speed_m_s": metres and route.water.critical_speed,
                "wash": [asdict(row) for row in rows],
                "compliant": [asdict(each) for each in ranges],
                "curves": [asdict(each) for each in height_curves(route, speeds, distances)],
                "warnings": shallow_doubts(depth, froudes, hull.draft),
            }
        )
    return waters
