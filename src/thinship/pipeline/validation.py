"""A validation: the job that runs one case, and the tables that sum up the stored cases."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from thinship.hulls.particulars import proportions_of
from thinship.jobs.options import ResistanceTest, WaveCut
from thinship.measurements.agreement import Agreement
from thinship.models.registry import ModelChoice
from thinship.models.setting import Setting
from thinship.pipeline.specs import build_hull
from thinship.resistance.friction import Friction
from thinship.support.notices import condensed, gathered, restored, stored_form
from thinship.tables.writing import Row
from thinship.validation.channel import ChannelRun, validate_channel
from thinship.validation.tank import Curve, Cut, validate
from thinship.wash.site import Waterway
from thinship.wash.transit import Transit
from thinship.water.dispersion import Water

Stored = Mapping[str, Any]
Table = tuple[list[Row], str]

#: Speeds this near to an end of a range count as inside, since a file rounds its Froude numbers.
_MARGIN = 0.003
_UNITS = (
    "Resistance is R/(½ρU²S) on thinship's wetted area, trim is in degrees, and sinkage and "
    "elevation are in hull lengths."
)
_COLUMNS = (
    "rms_error is of prediction − measurement, and rms_relative_error of their ratio − 1. The "
    "ratios are of the prediction's sum, RMS and highest crest to the measurement's. Points that "
    "the model refused are left out, and those that it flagged are counted in. "
)
_READING = ("columns", "units", "range", "sheet", "encoding", "origin", "forward")


def run_case(spec: dict[str, Any]) -> dict[str, Any]:
    """The contents of a case's file. `spec` is from `Validation.spec`."""
    with gathered() as warnings:
        hull, length = build_hull(spec["hull"])
        assert length
        # The depth is the tank's, and so at the scale of the model.
        depth = spec["depth"] and spec["depth"] * length / (spec["length"] or length)
        setting = Setting(hull, length, Water(spec["gravity"], depth or math.inf))
        models = {name: ModelChoice(**each) for name, each in spec["models"].items()}
        measured = [each for file in spec["measured"] for each in _measured(file, spec)]
        if banks := spec["banks"]:
            water, towed = Water(spec["gravity"], spec["depth"]), spec["length"] or length
            transit = Transit(hull, towed, water, waterway=Waterway(banks=banks))
            series = validate_channel(transit, measured, models)
        else:
            series = validate(setting, measured, models, spec["step"])
    return {
        "hull": proportions_of(hull)._asdict(),
        "depth_m": spec["depth"],
        "models": spec["models"],
        "series": [asdict(each) for each in series],
        **stored_form(warnings),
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
    keywords["measured"], quantity, label = file["file"], file["quantity"], file["label"]
    if quantity in ("cut", "profile"):
        cut = WaveCut.taken_from(keywords)
        return [Cut(cut, file["froude"], file["y"], file["froude_length"], label)]
    form_factors = case["form_factor"] if quantity in ("total", "residuary") else [0.0]
    test = ResistanceTest.taken_from(keywords)
    water = {key: case[key] for key in ("density", "viscosity")}
    return [Curve(quantity, test, Friction(**water, form_factor=k), label) for k in form_factors]


def validation_tables(
    cases: Mapping[str, Stored], labels: Mapping[str, str], pools: Mapping[str, Stored]
) -> dict[str, Table]:
    """Each table's rows and caption. `pools` are the summary's rows, each naming its `cases`.

    Without any pools, the summary has a row for each quantity over all the cases.
    """
    every = [series for case in cases.values() for series in case["series"]]
    ending = _UNITS + "".join(
        f" {file} is simulated, not measured."
        for file in dict.fromkeys(each["file"] for each in every if each["simulated"])
    )
    warnings = (each.at(labels[name]) for name, case in cases.items() for each in restored(case))
    doubts = "".join(f" Warning for {each.removesuffix('.')}." for each in condensed(warnings))
    pools = pools or {
        each["quantity"]: {"cases": list(cases), "quantity": each["quantity"]} for each in every
    }
    return {
        "summary": (
            list(_summary(cases, pools)) or [{"pool": None}],
            f"Each model's error over several cases. {_COLUMNS}{ending}",
        ),
        "errors": (
            list(_errors(cases)) or [{"case": None}],
            f"Each model's error on each measurement. {_COLUMNS}{ending}{doubts}",
        ),
        "points": (list(_points(cases)), f"Every point, measured and predicted. {ending}"),
    }


def pooled(
    series: Sequence[Stored], model: str, froudes: Sequence[float] | None = None
) -> dict[str, Any] | None:
    """A model's errors over series of one quantity, or None if it was tried on none of them."""
    low, high = froudes or (0, np.inf)
    points = [
        (froude, measured, predicted, remark)
        for each in series
        if model in each["predicted"]
        for x, measured, predicted, remark in zip(
            each["x"],
            each["measured"],
            each["predicted"][model],
            each["remarks"][model],
            strict=True,
        )
        if low - _MARGIN <= (froude := each["froude"] or x) <= high + _MARGIN
        and (predicted is not None or remark)
    ]
    if not points:
        return None
    answered = [point for point in points if point[2] is not None]
    row: dict[str, Any] = {
        "points": len(answered),
        "flagged": sum(bool(remark) for *_, remark in answered),
        "refused": len(points) - len(answered),
    }
    if not answered:
        return row
    speeds, measured, predicted = np.array([point[:3] for point in answered]).T
    match, quantity = Agreement(predicted, measured), series[0]["quantity"]
    row |= {"lowest_froude": speeds.min(), "highest_froude": speeds.max()}
    row["rms_error"] = match.rms_error
    if quantity in ("cut", "profile"):
        ratios = {"rms_ratio": match.ratio, "crest_ratio": match.crest_ratio}
        return {**row, **ratios, "correlation": match.correlation}
    if quantity == "trim":  # it passes through zero, so no ratio means anything
        return row
    return {**row, "rms_relative_error": match.rms_relative_error, "sum_ratio": match.sum_ratio}


def _summary(cases: Mapping[str, Stored], pools: Mapping[str, Stored]) -> Iterator[Row]:
    models = dict.fromkeys(model for case in cases.values() for model in case["models"])
    for title, pool in pools.items():
        series = [
            each
            for name in pool["cases"]
            for each in cases[name]["series"]
            if each["quantity"] == pool["quantity"]
            and pool.get("form_factor") in (None, each["form_factor"])
        ]
        for k in dict.fromkeys(each["form_factor"] for each in series):
            alike = [each for each in series if each["form_factor"] == k]
            about = {"pool": title, "quantity": pool["quantity"], "form_factor": k}
            for model in models:
                if errors := pooled(alike, model, pool.get("froudes")):
                    yield {**about, "model": model, **errors}


def _errors(cases: Mapping[str, Stored]) -> Iterator[Row]:
    for name, case in cases.items():
        for series in case["series"]:
            for model in series["predicted"]:
                if errors := pooled([series], model):
                    yield {**_about(name, series), "model": model, **errors}


def _points(cases: Mapping[str, Stored]) -> Iterator[Row]:
    for name, case in cases.items():
        for series in case["series"]:
            for index, x in enumerate(series["x"]):
                remarks = {model: each[index] for model, each in series["remarks"].items()}
                yield {
                    **_about(name, series),
                    "froude": series["froude"] or x,
                    "x": x if series["froude"] else None,
                    "measured": series["measured"][index],
                    "remarks": "; ".join(f"{key} {text}" for key, text in remarks.items() if text),
                    **{f"by_{model}": each[index] for model, each in series["predicted"].items()},
                }


def _about(case: str, series: Stored) -> Row:
    file = series["file"] + " (simulated)" * series["simulated"]
    return {"case": case, "file": file, "quantity": series["quantity"], "series": series["label"]}
