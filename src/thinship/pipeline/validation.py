"""The job of one case of a validation, from its plain values to the form that is stored."""

from dataclasses import asdict
from typing import Any

from thinship.hulls.particulars import proportions_of
from thinship.jobs.measured import take_measurement
from thinship.jobs.setting import Setting
from thinship.models.depth import scaled_depth
from thinship.models.registry import ModelChoice
from thinship.pipeline.specs import build_hull
from thinship.resistance.friction import Friction
from thinship.support.results import gathered_warnings
from thinship.validation.channel import ChannelRun, validate_channel
from thinship.validation.tank import Curve, Cut, validate
from thinship.wash.route import Route
from thinship.wash.site import Waterway
from thinship.water.dispersion import Water

_READING = ("columns", "units", "range", "sheet", "encoding", "origin", "forward")


def run_case(spec: dict[str, Any]) -> dict[str, Any]:
    """`spec` is from `Validation.spec`. Each series is stored as a `ship.validation.Series`."""
    raised: list[str] = []
    with gathered_warnings(raised):
        hull, length = build_hull(spec["hull"])
        assert length
        # The depth is the tank's, and so at the scale of the model.
        depth = spec["depth"] and spec["depth"] * length / (spec["length"] or length)
        setting = Setting("", hull, length, ModelChoice(), depth, spec["gravity"])
        models = {name: ModelChoice(**each) for name, each in spec["models"].items()}
        measured = [each for file in spec["measured"] for each in _measured(file, spec)]
        if banks := spec["banks"]:
            water, towed = Water(spec["gravity"], spec["depth"]), spec["length"] or length
            scaled_depth(water.depth, hull.draft, towed)
            route = Route(hull, towed, water, site=Waterway(banks))
            series = validate_channel(route, measured, models)
        else:
            series = validate(setting, measured, models, spec["step"])
    return {
        "hull": proportions_of(hull)._asdict(),
        "depth_m": spec["depth"],
        "models": spec["models"],
        "series": [asdict(each) for each in series],
        "warnings": raised,
    }


def _measured(file: dict[str, Any], case: dict[str, Any]) -> list[Any]:
    """What a file holds. A total is compared once for each of the case's form factors."""
    if file["gauges"]:
        keys = "file", "quantity", "speed", "passing_time", "gauges", "label"
        return [ChannelRun(*(file[key] for key in keys))]
    given = {key: file[key] for key in _READING} | {key: case[key] for key in ("length", "area")}
    given["reference_length"] = file["reference_length"] or case["reference_length"]
    given["where"] = case["where"] | file["where"]
    keywords = {f"measured_{key}": value for key, value in given.items()}
    measurement = take_measurement(file["file"], keywords, "origin", "forward", "area")
    assert measurement
    quantity, label = file["quantity"], file["label"]
    if quantity in ("cut", "profile"):
        return [Cut(measurement, file["froude"], file["y"], file["froude_length"], label)]
    form_factors = case["form_factor"] if quantity in ("total", "residuary") else [0.0]
    water = case["density"], case["viscosity"]
    return [Curve(quantity, measurement, Friction(*water, k), label) for k in form_factors]
