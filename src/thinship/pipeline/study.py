"""The tables of a study, each as its rows and its caption, and the warnings that go with them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import fields
from math import isclose
from typing import NamedTuple

from thinship.hulls.base import Hull
from thinship.hulls.particulars import particulars
from thinship.jobs.results import without
from thinship.jobs.study_table import KEYS, Entry, Stored, StudyTable, as_columns, grouped
from thinship.models.registry import label_of
from thinship.pipeline.specs import CaseParameters
from thinship.resistance.friction import power_note
from thinship.support.notices import Notice, Severity, as_warning, listed
from thinship.support.units import KNOT, SEA_DENSITY
from thinship.tables.writing import Row
from thinship.wash.assessment import CAPTION as WASH_CAPTION
from thinship.wash.site import WashLimits
from thinship.water.damping import Damping

Table = tuple[list[Row], str]
#: The columns of resistance that have no model in their name, since the models agree on them.
_SHARED_COLUMNS = ("reynolds", "cf", "friction_n", "allowance_n")
#: A warning names at most this many hulls.
_MOST_NAMES = 8


class Caution(NamedTuple):
    """A warning on one hull's `job`. Its `place` is any site or depth, such as "in 5 m"."""

    hull: str
    job: str
    place: str
    notice: Notice


def hull_cautions(labels: Sequence[str], hulls: Iterable[Hull]) -> list[Caution]:
    """The warnings from reading the hulls. Every table rests on those."""
    return [
        Caution(label, "reading the hull", "", as_warning(text))
        for label, hull in zip(labels, hulls, strict=True)
        for text in getattr(hull, "warnings", ())
    ]


def sweep_cautions(labels: Sequence[str], sweeps: Iterable[Entry], job: str) -> list[Caution]:
    """The warnings of some sweeps of a `StudyTable`."""
    found = []
    for sweep in sweeps:
        depth, site = sweep["depth_m"], sweep.get("site")
        place = f"at {site}" if site else f"in {depth:g} m" if depth else ""
        name = "power at the study's speeds" if sweep.get("asked") else job
        found += [Caution(labels[sweep["hull"]], name, place, each) for each in sweep["warnings"]]
    return found


def by_kind(cautions: Iterable[Caution]) -> list[list[Caution]]:
    """A group for each code, the gravest first. Warnings with no code are grouped by their text."""
    groups: dict[str, list[Caution]] = {}
    for each in sorted(cautions, key=lambda each: list(Severity).index(each.notice.severity)):
        code = each.notice.code
        groups.setdefault(each.notice if code == "uncoded" else code, []).append(each)
    return list(groups.values())


def whom(cautions: Iterable[Caution]) -> str:
    """The hulls that some warnings apply to, with their places if they apply only there."""
    places: dict[str, dict[str, None]] = {}
    for each in cautions:
        places.setdefault(each.hull, {})[each.place] = None
    names = (hull + f" ({', '.join(own)})" * all(own) for hull, own in places.items())
    return listed(names, _MOST_NAMES)


def cautioned(caption: str, cautions: Iterable[Caution]) -> str:
    """The caption, followed by each kind of warning once."""
    sentences, is_abridged = [caption], False
    for group in by_kind(cautions):
        notice = group[0].notice
        same = [each for each in group if each.notice == notice]
        sentences.append(f"Warning for {whom(same)}: {notice.removesuffix('.')}.")
        named = {(each.hull, each.place) for each in same}
        if others := [each for each in group if (each.hull, each.place) not in named]:
            sentences.append(f"A similar warning applies to {whom(others)}.")
        is_abridged |= len(same) < len(group)
    return " ".join(sentences) + " The table of warnings gives each one in full." * is_abridged


def warnings_table(cautions: Iterable[Caution]) -> Table:
    """A row for each warning on each job of each hull, kind by kind and the gravest first."""
    rows: list[Row] = [
        {"hull": hull, "job": f"{job} {place}".strip(), "warning": str(notice)}
        | {"severity": notice.severity.value, "code": notice.code, "finding": notice.finding}
        for group in by_kind(cautions)
        for hull, job, place, notice in group
    ]
    caption = (
        "Every warning on the study's results, the gravest first. If there are none, the hulls and "
        "the speeds are like those at which the models agreed with towing tanks, in deep water."
    )
    blank = dict.fromkeys(("hull", "job", "warning", "severity", "code", "finding"))
    return rows or [blank], caption


def hull_table(
    labels: Sequence[str], hulls: Sequence[tuple[Hull, float]], density: float = SEA_DENSITY
) -> Table:
    rows: list[Row] = []
    for label, (hull, length) in zip(labels, hulls, strict=True):
        figures = particulars(hull, length, density)
        remarks = {"notes": figures["notes"], "warnings": getattr(hull, "warnings", ())}
        rows.append({"hull": label, **figures, **{k: "; ".join(v) for k, v in remarks.items()}})
    return rows, "The hulls below the waterline, and what was assumed in reading them."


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


def _correction_column(stored: Stored) -> Row:
    """A CSV file has no caption, so the correction is named on every row."""
    return {"correction": stored["correction"]} if stored.get("correction") else {}


def resistance_table(
    labels: Sequence[str], curves: Sequence[Stored], cautions: Sequence[Caution] = ()
) -> Table:
    """A row for each hull, water and speed, with the models side by side.

    `curves` are the hulls' files of resistance. `cautions` are added to their warnings.
    """
    table, rows = StudyTable.of_resistance(curves), list[Row]()
    has_depths = any(each["depth_m"] for each in table.sweeps)
    has_asked = any(each["asked"] for each in table.sweeps)
    for (hull, depth), water in grouped(table.rows, "hull", "depth_m").items():
        curve = curves[hull]
        # Where one of the study's own speeds is on the curve too, its row replaces the curve's.
        speeds = {round(f, 9): at for (_, f), at in grouped(water, "asked", "froude").items()}
        for _, models in sorted(speeds.items()):
            first = models[0]
            rows.append(
                {
                    "hull": labels[hull],
                    "froude": first["froude"],
                    "speed_m_s": first["speed_m_s"],
                    **_by_model(models, "cw"),
                    **({"depth_m": depth} if has_depths else {}),
                    **_by_model(models, "interference"),
                    # A CSV file has no caption, so a regression's k is on every row.
                    **({"form_factor": curve["form_factor"]} if _regression(curve) else {}),
                    **_totals(models),
                    **_correction_column(curve),
                    "speed_kn": first["speed_m_s"] / KNOT,
                    **({"asked": int(first["asked"])} if has_asked else {}),
                }
            )
    caption = _resistance_caption(rows, curves[0].get("friction"))
    caption += " Rows with no depth are for deep water." * has_depths
    caption += " Rows where asked is 1 are at the study's own speeds." * has_asked
    for label, curve in zip(labels, curves, strict=True):
        if source := _regression(curve):
            caption += f" For {label}, k = {curve['form_factor']:.3f}, by {source}."
    notes = [
        Caution(label, "", "", as_warning(text))
        for label, curve in zip(labels, curves, strict=True)
        for text in curve.get("notes", ())
    ]
    caption += "".join(f" Note for {whom(each)}: {each[0].notice}." for each in by_kind(notes))
    own = sweep_cautions(labels, table.sweeps, "resistance curve")
    return rows, cautioned(caption, [*own, *cautions])


def _regression(curve: Stored) -> str | None:
    """The name of the regression that gave the form factor, if one did."""
    return curve.get("form_factor_source")


def _by_model(models: Sequence[Entry], column: str) -> Row:
    return {f"{column}_{row['model']}": row[column] for row in models if column in row}


def _totals(models: Sequence[Entry]) -> Row:
    """The friction, and then each model's own columns, with its name before any unit."""
    merged: Entry = {}
    for row in models:
        totals = without(row, *KEYS, "speed_m_s", "froude", "cw", "interference")
        merged = {name: row[name] for name in _SHARED_COLUMNS if row.get(name) is not None} | merged
        for name, value in totals.items():
            if name not in _SHARED_COLUMNS or (value and not isclose(value, merged[name])):
                named = re.sub(r"(_(n|w|m|m2|deg))?$", rf"_{row['model']}\g<0>", name, count=1)
                merged[named] = value
    return merged


def _resistance_caption(rows: Sequence[Row], friction: Stored | None) -> str:
    caption = "Wave resistance as R/(½ρU²S), where S is the wetted area."
    if friction:
        k = "k" if friction["form_factor"] == "auto" else f"{friction['form_factor']:g}"
        caption += (
            " The total is ct = cw + (1 + {k}) cf, by the ITTC 1957 line, in water of "
            "{density:g} kg/m³ and {viscosity:g} m²/s."
        ).format(**friction, k=k) + power_note(friction)
    if any(name.startswith("transom_") for name in rows[0]):
        caption += " A model's ct also has any drag that it gives for a transom."
    if any(value for row in rows for name, value in row.items() if name.startswith("flagged_")):
        caption += " Where flagged is 1, the model failed a check or refused, for the reason given."
    return caption


def cancellation_table(labels: Sequence[str], curves: Sequence[Stored]) -> Table:
    rows: list[Row] = [
        {
            "hull": labels[sweep["hull"]],
            "waves": waves,
            "froude": froude,
            "speed_m_s": froude and froude * curves[sweep["hull"]]["wave_speed_m_s"],
            **({"depth_m": sweep["depth_m"]} if sweep["depth_m"] else {}),
            **_correction_column(sweep),
        }
        for sweep in StudyTable.of_resistance(curves).sweeps
        for waves, froudes in (sweep["cancelling"] or {}).items()
        for froude in froudes or [None]
    ]
    if not rows:
        return [{"hull": None}], "These models do not search for the speeds of the weakest waves."
    return rows, "The speeds at which each kind of wave is weakest; blank if none is in the range."


class WashTable(NamedTuple):
    """Its caption does not have the warnings, since the summary shows those apart."""

    rows: list[Row]
    caption: str
    cautions: list[Caution]


def wash_tables(labels: Sequence[str], washes: Sequence[Stored]) -> dict[str, WashTable]:
    """The wash and the speeds that keep to the limits: in each depth, and at each of any sites."""
    table = StudyTable.of_wash(washes)
    rows = grouped(table.rows, "hull", "site", "depth_m")
    by_site = grouped(table.sweeps, "site")
    waters, sites = by_site.pop(None), [each for hulls in by_site.values() for each in hulls]

    def finished(found: list[Row], caption: str, sweeps: list[Entry]) -> WashTable:
        damping = Damping.stated(washes[0])
        caption += damping.labelled(f" By {label_of(washes[0]['model'])}'s model")
        caption += "; a blank depth is deep water."
        found = [{**row, **damping.settings} for row in found]
        return WashTable(found, caption, sweep_cautions(labels, sweeps, "wash"))

    def rows_of(sweep: Entry) -> list[Entry]:
        return [without(row, *KEYS) for row in rows[sweep["hull"], sweep["site"], sweep["depth_m"]]]

    heights: list[Row] = []
    ranges: list[Row] = []
    for water in waters:
        about = {"hull": labels[water["hull"]], "depth_m": water["depth_m"]}
        about |= _correction_column(water)
        heights += [about | row for row in rows_of(water)]
        spans = grouped(map(_range_row, water["compliant"]), "distance_m")
        for distance in dict.fromkeys(filter(None, (r.get("distance_m") for r in rows_of(water)))):
            ranges += [about | each for each in spans[distance] or [{"distance_m": distance}]]
    # A refused speed has only its reason, which belongs after the columns of the other rows.
    blank = dict.fromkeys(as_columns(heights))
    tables = {"wash": finished([{**blank, **row} for row in heights], WASH_CAPTION, waters)}
    if limits := WashLimits.from_dict(washes[0]):
        caption = f"Of the speeds in the table of wash, those whose waves are within {limits}."
        ranges = ranges or [dict.fromkeys(("hull", "depth_m", "distance_m"))]
        tables["wash_limits"] = finished(ranges, caption, waters)
    if sites:
        caption = (
            "The speeds over the ground at which the wash keeps to each site's limits, among the "
            "speeds that were tried. A site has a row for each range, or a remark if there is none."
        )
        allowed = [row for site in sites for row in _allowed_speeds(labels, site)]
        tables["allowed_speeds"] = finished(allowed, caption, sites)
        heights = [_about_site(labels, site) | row for site in sites for row in rows_of(site)]
        heights = heights or [dict.fromkeys(("site", "hull"))]
        tables["wash_at_sites"] = finished(heights, WASH_CAPTION, sites)
    return tables


def _about_site(labels: Sequence[str], site: Entry) -> Entry:
    given = site["given"]
    distance = given["distance"] if "distance" in given else given["banks"][0]
    about = {"site": site["site"], "hull": labels[site["hull"]], "depth_m": site["depth_m"]}
    return {**about, "distance_m": distance, **_correction_column(site)}


def _allowed_speeds(labels: Sequence[str], site: Entry) -> list[Row]:
    """A row for each range of speed at one site, or a blank row with the reason for none."""
    given = site["given"]
    near, far = given.get("banks", (None, None))
    limits = WashLimits(**{each.name: given.get(each.name) for each in fields(WashLimits)})
    place = {"near_bank_m": near, "far_bank_m": far, "current_m_s": given["current"]}
    place |= {"shore_depth_m": given.get("shore_depth"), **limits.to_dict()}
    place |= {"limiting_speed_m_s": site["limiting_speed_m_s"], "remark": site["remark"]}
    blank = dict.fromkeys(("lowest_m_s", "highest_m_s", "transcritical", "validated"))
    spans = list(map(_range_row, site["compliant"])) or [blank]
    return [_about_site(labels, site) | span | place for span in spans]


def _range_row(span: Entry) -> Entry:
    """A compliant range as a row. A cell cannot list the parts of the range that have a margin."""
    has_margin = span.get("with_margin_m_s") == [[span["lowest_m_s"], span["highest_m_s"]]]
    return {**without(span, "with_margin_m_s"), "has_margin": has_margin}
