"""A study's tables."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from operator import itemgetter
from typing import Any

from thinship.hulls.base import Hull
from thinship.hulls.particulars import particulars
from thinship.jobs.trust import breaking_doubt, row_beside, steepness_along, unsupported
from thinship.models.registry import DEFAULT_MODEL, MODELS, ModelChoice, label_of
from thinship.models.setting import Setting
from thinship.pipeline.job import NoWavesError
from thinship.pipeline.specs import CaseParameters
from thinship.pipeline.stored import read_stored_hull
from thinship.resistance.friction import power_note
from thinship.support.archive import read_arrays, read_header, read_json
from thinship.support.notices import Notice, warn
from thinship.support.units import KNOT, SEA_DENSITY
from thinship.tables.readable import span_of
from thinship.tables.writing import Row
from thinship.wash.assessment import CAPTION as WASH_CAPTION
from thinship.wash.site import WashLimits
from thinship.water.dispersion import Water

Table = tuple[list[Row], str]
Stored = Mapping[str, Any]
#: The columns of resistance that have no model in their name, since the models agree on them.
_SHARED_COLUMNS = ("reynolds", "cf", "friction_n", "allowance_n")


def hull_table(
    labels: Sequence[str], hulls: Sequence[tuple[Hull, float]], density: float = SEA_DENSITY
) -> Table:
    rows: list[Row] = []
    for label, (hull, length) in zip(labels, hulls, strict=True):
        figures = particulars(hull, length, density)
        remarks = {"notes": figures["notes"], "warnings": getattr(hull, "warnings", ())}
        rows.append({"hull": label, **figures, **{k: "; ".join(v) for k, v in remarks.items()}})
    return rows, "The hulls below the waterline, and what was assumed in reading them."


def cautions(labels: Sequence[str], hulls: Sequence[tuple[Hull, float]]) -> str:
    """The warnings from reading the hulls, for the caption of any table that rests on them."""
    return "".join(
        f" Warning, {label}: {text.removesuffix('.')}."
        for label, (hull, _) in zip(labels, hulls, strict=True)
        for text in getattr(hull, "warnings", ())
    )


def parameter_table(labels: Sequence[str], cases: Sequence[CaseParameters]) -> Table:
    rows: list[Row] = []
    for label, case in zip(labels, cases, strict=True):
        if not (fit := case["models"].get("two_pressure")):
            continue
        if fit["type"] == "TwoPressure":
            half = fit["separation"] / 2
            pairs: tuple[Sequence[float], ...] = (
                [fit["strength"]] * 2,
                [fit["width"]] * 2,
                [-half, half],
            )
        else:
            pairs = fit["strengths"], fit["widths"], fit["positions"]
        row: dict[str, object] = {
            "hull": label,
            "froude": case["froude"],
            "speed_m_s": case["speed_m_s"],
        }
        for index, end in enumerate(("bow", "stern")):
            for name, pair in zip(("strength", "width", "position"), pairs, strict=True):
                row[f"{end}_{name}"] = pair[index]
        fitting = {"fitted_to": case["calibrated_to"], "method": fit["method"]}
        rows.append({**row, **fitting, "misfit": fit["misfit"], **_correction_column(fit)})
    caption = "The two pressures that stand in for each hull at each speed, in hull lengths."
    if len(rows) < len(cases):
        caption += " Cases with a depth have none, as the calibration is for deep water only."
    return rows or [{"hull": None}], caption


def _waters(labels: Sequence[str], curves: Sequence[Stored]) -> Iterator[tuple[str, float, Stored]]:
    """Each hull's label, its √(gL), and its curve in deep water and then at each depth."""
    for label, curve in zip(labels, curves, strict=True):
        for water in curve, *curve.get("depths", ()):
            yield label, curve["wave_speed_m_s"], water


def _depth_column(water: Stored) -> Row:
    return {"depth_m": water["depth_m"]} if water.get("depth_m") else {}


def _correction_column(stored: Stored) -> Row:
    """A CSV file has no caption, so the correction is named on every row."""
    return {"correction": stored["correction"]} if stored.get("correction") else {}


def _total_columns(water: Stored, index: int) -> Row:
    """The friction, and then each model's own columns, with its name before any unit."""
    row: dict[str, object] = {}
    for model, totals in water.get("totals", {}).items():
        at = {name: values[index] for name, values in totals.items()}
        row = {name: at[name] for name in _SHARED_COLUMNS if at.get(name) is not None} | row
        for name, value in at.items():
            if name not in _SHARED_COLUMNS or value not in (None, row.get(name)):
                row[re.sub(r"(_(n|w|m|m2|deg))?$", rf"_{model}\g<0>", name, count=1)] = value
    return row


def _doubts(waters: Iterable[tuple[str, Stored]]) -> str:
    """The warnings of each hull in each water, for a caption."""
    sentences = []
    for label, water in waters:
        where = f" in {water['depth_m']:g} m" if water.get("depth_m") else ""
        sentences += [f" Warning, {label}{where}: {text}." for text in water.get("warnings", ())]
    return "".join(sentences)


def _assumptions(labels: Sequence[str], curves: Sequence[Stored]) -> str:
    """Each hull's form factor, if a regression gave it, and what a model took for granted."""
    sentences = []
    for label, curve in zip(labels, curves, strict=True):
        if source := curve.get("form_factor_source"):
            sentences.append(f" For {label}, k = {curve['form_factor']:.3f}, by {source}.")
        sentences += [f" Note, {label}: {text}." for text in curve.get("notes", ())]
    return "".join(sentences)


def resistance_table(labels: Sequence[str], curves: Sequence[Stored]) -> Table:
    waters = list(_waters(labels, curves))
    # A CSV file has no caption, so a regression's k is on every row.
    factors = [
        {"form_factor": curve["form_factor"]} if curve.get("form_factor_source") else {}
        for curve in curves
        for _ in (curve, *curve.get("depths", ()))
    ]
    rows: list[Row] = [
        {
            "hull": label,
            "froude": froude,
            "speed_m_s": froude * wave_speed,
            **{f"cw_{name}": values[index] for name, values in part["coefficients"].items()},
            **({"depth_m": water.get("depth_m")} if len(waters) > len(curves) else {}),
            **{
                f"interference_{name}": values[index]
                for name, values in part.get("interference", {}).items()
            },
            **factor,
            **_total_columns(part, index),
            **_correction_column(water),
            "speed_kn": froude * wave_speed / KNOT,
            **({"asked": int(part is not water)} if "asked" in water else {}),
        }
        for (label, wave_speed, water), factor in zip(waters, factors, strict=True)
        for froude, part, index in _every_speed(water)
    ]
    caption = "Wave resistance as R/(½ρU²S), where S is the wetted area."
    if friction := curves[0].get("friction"):
        k = "k" if friction["form_factor"] == "auto" else f"{friction['form_factor']:g}"
        caption += (
            " The total is ct = cw + (1 + {k}) cf, by the ITTC 1957 line, in water of "
            "{density:g} kg/m³ and {viscosity:g} m²/s."
        ).format(**friction, k=k) + power_note(friction)
    if any(name.startswith("transom_") for name in rows[0]):
        caption += " A model's ct also has any drag that it gives for a transom."
    if any(value for row in rows for name, value in row.items() if name.startswith("flagged_")):
        caption += " Where flagged is 1, the model failed a check or refused, for the reason given."
    if len(waters) > len(curves):
        caption += " Rows with no depth are for deep water."
    if "asked" in curves[0]:
        caption += " Rows where asked is 1 are at the study's own speeds."
    caption += _assumptions(labels, curves)
    return rows, caption + _doubts((label, _whole_range(water)) for label, _, water in waters)


def _every_speed(water: Stored) -> list[tuple[float, Stored, int]]:
    """Each F of the curve or of the study's own, rising, with the part that has it and where."""
    found = {
        round(froude, 9): (froude, part, index)
        for part in filter(None, (water, water.get("asked")))
        for index, froude in enumerate(part["froudes"])
    }
    return [found[key] for key in sorted(found)]


def _whole_range(water: Stored) -> Stored:
    """With the warnings of the study's own speeds too, if the curve does not reach them all."""
    froudes, asked = water["froudes"], water.get("asked", water)
    if all(min(froudes) <= each <= max(froudes) for each in asked["froudes"]):
        return water
    return {**water, "warnings": dict.fromkeys([*water["warnings"], *asked["warnings"]])}


def cancellation_table(labels: Sequence[str], curves: Sequence[Stored]) -> Table:
    rows: list[Row] = [
        {
            "hull": label,
            "waves": waves,
            "froude": froude,
            "speed_m_s": froude and froude * wave_speed,
            **_depth_column(water),
            **_correction_column(water),
        }
        for label, wave_speed, water in _waters(labels, curves)
        for waves, froudes in water["cancelling"].items()
        for froude in froudes or [None]
    ]
    caption = "The speeds at which each kind of wave is weakest; blank if none is in the range."
    if not rows:
        return [{"hull": None}], "The speeds of the weakest waves are not sought by these models."
    return rows, caption


def wash_tables(labels: Sequence[str], washes: Sequence[Stored]) -> dict[str, Table]:
    """The wash at each speed, and the ranges of speed that keep to the limit."""
    waters = [
        (label, water)
        for label, each in zip(labels, washes, strict=True)
        for water in each["waters"]
    ]
    model, limits = label_of(washes[0]["model"]), WashLimits.from_dict(washes[0])
    heights: list[Row] = []
    ranges: list[Row] = []
    for label, water in waters:
        about = {"hull": label, "depth_m": water["depth_m"], **_correction_column(water)}
        rows = sorted([*water["wash"], *water.get("refused", ())], key=itemgetter("speed_m_s"))
        heights += [about | row for row in rows]
        for distance in dict.fromkeys(row["distance_m"] for row in water["wash"]):
            spans = [each for each in water["compliant"] if each["distance_m"] == distance]
            ranges += [about | each for each in spans or [{"distance_m": distance}]]
    # A refused speed has only its reason, which belongs after the columns of the others.
    names = dict.fromkeys(name for row in sorted(heights, key=len)[::-1] for name in row)
    heights = [{name: row.get(name) for name in names} for row in heights]
    method = f" By {model}'s model; a blank depth is deep water."
    ending = method + _doubts(waters)
    tables = {"wash": (heights, WASH_CAPTION + ending)}
    if limits:
        rule = f"Of the speeds in the table of wash, those whose waves are within {limits}."
        tables["wash_limits"] = (
            ranges or [{"hull": None, "depth_m": None, "distance_m": None}],
            rule + ending,
        )
    return tables | _site_tables(labels, washes, method)


def _site_tables(labels: Sequence[str], washes: Sequence[Stored], ending: str) -> dict[str, Table]:
    """The speeds that are allowed at each site along a route, and the wash there."""
    allowed: list[Row] = []
    heights: list[Row] = []
    for sites in zip(*(wash.get("sites", ()) for wash in washes), strict=True):
        for label, site in zip(labels, sites, strict=True):
            given = site["given"]
            near, far = given.get("banks", (None, None))
            about = {"site": site["site"], "hull": label, "depth_m": given.get("depth")}
            about |= {"distance_m": given.get("distance", near), **_correction_column(site)}
            limits = WashLimits(**{each.name: given.get(each.name) for each in fields(WashLimits)})
            place = {"near_bank_m": near, "far_bank_m": far, "current_m_s": given["current"]}
            place |= {"shore_depth_m": given.get("shore_depth"), **limits.to_dict()}
            place |= {"limiting_speed_m_s": site["limiting_speed_m_s"], "remark": site["remark"]}
            nothing = dict.fromkeys(("lowest_m_s", "highest_m_s", "transcritical", "validated"))
            allowed += [about | span | place for span in site["compliant"] or [nothing]]
            heights += [about | row for row in site["wash"]]
            ending += _doubts([(f"{label} at {site['site']}", site)])
    if not allowed:
        return {}
    rule = (
        "Of the speeds that were tried, those over the ground at which the wash keeps to each "
        "site's limits. A site has a row for each range, or a remark if there is none."
    )
    return {
        "allowed_speeds": (allowed, rule + ending),
        "wash_at_sites": (
            heights or [{"site": None, "hull": None}],
            WASH_CAPTION + ending,
        ),
    }


CAPTION = (
    "Every warning on the study's results. With none, the hulls and the speeds are like those on "
    "which the models agreed with towing tanks, in deep water."
)


def warnings_table(hulls: Sequence[Mapping[str, Any]], study: Mapping[str, Any]) -> list[Row]:
    """Each of `hulls` has its `label`, and the paths of what was stored for it.

    Those are its `hull`, its `cases`, its `sweeps` by kind, and the signals or surfaces that are
    its `waves`. `study` has the `models`, their `options` and the `gravity`.
    """
    names = [name for name in study["models"] if name in MODELS] or [DEFAULT_MODEL]
    rows: list[Row] = []
    for each in hulls:
        hull, length = read_stored_hull(each["hull"])
        assert length
        froudes = sorted({read_json(path, "case")["froude"] for path in each["cases"]})
        found = [("reading the hull", text) for text in getattr(hull, "warnings", ())]
        for name in names:
            choice = ModelChoice.sharing(name, study["options"])
            setting = Setting(hull, length, Water(study["gravity"]), choice)
            doubts = unsupported(setting, froudes), _breaking(setting, each["waves"])
            warn(*(notice.at(each["label"]) for notice in doubts if notice))
            found += [("wakes", text) for text in doubts if text]
        refused = (header for header in map(read_header, each["waves"]) if header.get("refusal"))
        found += dict.fromkeys(("wakes", str(NoWavesError(header))) for header in refused)
        for kind, path in each["sweeps"].items():
            found += _stored_warnings(kind, read_json(path, kind))
        rows += [{"hull": each["label"], "job": job, "warning": text} for job, text in found]
    return rows or [{"hull": None, "job": None, "warning": None}]


def _breaking(setting: Setting, paths: Iterable[str]) -> Notice | None:
    """One doubt for all the signals and surfaces by the setting's model."""
    slopes = {}
    for path in paths:
        if read_header(path).get("refusal"):
            continue
        kind = path.split(".")[-2]
        about, arrays = read_arrays(path, kind)
        if about["model"] != setting.model.name:
            continue
        x, elevation = arrays["x"], arrays["elevation"]
        if kind == "surface":
            elevation = elevation[row_beside(setting.vessel, arrays["y"])]
        water = Water.around(about["froude"], about["parameters"].get("depth"))
        if slope := steepness_along(x, elevation, water):
            slopes[slope] = about["froude"] * setting.wave_speed
    if not slopes:
        return None
    where = f"by the model {setting.model.name} at {span_of(list(slopes.values()), 'm/s')}"
    return breaking_doubt(list(slopes), where)


def _stored_warnings(kind: str, sweep: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for water in sweep, *sweep.get("depths", ()), *sweep.get("waters", ()):
        where = f" in {water['depth_m']:g} m" if water.get("depth_m") else ""
        yield from ((kind + where, text) for text in water.get("warnings", ()))
        asked = water.get("asked", {}).get("warnings", ())
        yield from ((f"power at the study's speeds{where}", text) for text in asked)
    for site in sweep.get("sites", ()):
        yield from ((f"wash at {site['site']}", text) for text in site["warnings"])
