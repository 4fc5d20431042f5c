"""A study's page."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from typing import Any

from matplotlib.figure import Figure

from thinship.hulls.generic import is_assumed
from thinship.hulls.particulars import particulars
from thinship.pipeline.ranking import Entry, StudyComparison, Variant, agree, water_name
from thinship.pipeline.study import Table
from thinship.plots.power import HullCurve, Overlay, power_overlay, wash_overlay
from thinship.resistance.friction import Friction, power_note
from thinship.support.files import PathLike
from thinship.tables.page import figure, page, table
from thinship.tables.readable import heading, number_text, readable_columns, scaled_unit, speed_text
from thinship.tables.writing import Row

_STYLE = """
body{max-width:74em}figure{margin:1em 0}th{vertical-align:bottom;font-size:.9em}
.lines{display:grid;grid-template-columns:repeat(auto-fill,minmax(26em,1fr));gap:0 2em}
li{margin-bottom:.3em}h3{margin-top:1.4em}h2,h3{break-after:avoid}figure,tr{break-inside:avoid}
@media print{body{font-size:11px;padding:0}.wide{overflow:visible}}
"""
_OPENING = (
    "Every number here is a prediction by thinship, for a bare hull at a steady speed in calm "
    "water. None is a measurement."
)
_TRUST = (
    "A result is validated if the model agreed with towing tanks for hulls of its kind at a like "
    "Froude number, in deep water. The known error is what those tests showed: the RMS error of "
    "the total resistance, or for wash the bias in height, taken as at least 20%. A difference "
    "within the errors of the two hulls, added in quadrature, does not establish which is better. "
    "Hulls that are alike may share much of "
    "their error, but how much has not been measured."
)
#: The columns of a ranking that its heading or its remarks give.
_UNSHOWN = (
    "speed_kn",
    "froude",
    "difference",
    "depth_m",
    "model",
    "correction",
    "validated",
    "flagged",
    "shape",
)
_RENAMED = {"total_n": "total_resistance_n", "max_height_m": "highest_wave_m"}
#: The clauses that advise whoever runs thinship. The tables keep them.
_ADVICE = re.compile(r"; (see docs/\w+\.md|docs/\w+\.md [^.;]*|(use )?--[^.;]*|give `.*?`[^.;]*)")
#: A table with more rows than this is folded away.
_MOST_ROWS = 25


def summary_page(
    study: StudyComparison,
    given: Mapping[str, Any],
    pictures: Mapping[str, Sequence[PathLike]],
    wash_tables: Mapping[str, Table],
    warnings: Sequence[Row],
) -> str:
    """`given` has the study's `name` and each hull's `sources`.

    `pictures` has the `overlays` of power and of any wash, and each hull's `lines`. `warnings` are
    the rows of the study's table of them.
    """
    rankings = study.tables()
    groups = list(study.power_groups()), list(study.wash_groups()) if study.wash else []
    body = [f"<p>{_OPENING}</p>"]
    if any(is_assumed(each.vessel) for each in study.variants):
        body.append(
            '<p class="notice">A hull marked “assumed shape” is known only by its main dimensions. '
            "Its lines are generic, and the real hull's power and wash may differ.</p>"
        )
    if findings := [_finding(group) for kind in groups for group in kind if group[0]["rank"]]:
        body += ["<h2>Findings</h2>", "<ul>", *findings, "</ul>"]

    marks = "The marks are at the speeds that are ranked below."
    body += ["<h2>Power</h2>", figure(pictures["overlays"][0], "Power against speed", marks)]
    body += _ranking(groups[0], rankings["ranking"][1])
    if study.wash:
        body += ["<h2>Wash</h2>", figure(pictures["overlays"][1], "Wash against speed", marks)]
        body += _ranking(groups[1], rankings["wash_ranking"][1])
    for name, (rows, caption) in sorted(wash_tables.items(), key=lambda each: len(each[1][0])):
        # The caption ends with warnings, which have their own section here.
        content = (
            f"<p><small>{escape(caption.partition(' Warning, ')[0])}</small></p>{_table(rows)}"
        )
        if len(rows) > _MOST_ROWS:
            content = f"<details><summary>{len(rows):,} rows</summary>{content}</details>"
        body.append(f"<h3>{heading(name)}</h3>{content}")

    body += ["<h2>How far to trust the results</h2>", f"<p>{_TRUST}</p>", *_warnings(warnings)]
    body += ["<h2>Inputs</h2>", _hulls(study, given["sources"]), _conditions(study)]
    body += ["<h2>Lines</h2>", '<div class="lines">']
    for each, path in zip(study.variants, pictures["lines"], strict=True):
        notes = getattr(each.vessel, "notes", ())
        body.append(figure(path, f"The lines of {each.label}", "; ".join(notes)))
    subject = "Power and wash" if study.wash else "Power"
    return page(f"{subject}: {given['name']}", [*body, "</div>"], _STYLE)


def _place(group: Sequence[Entry]) -> str:
    """The speed, the water and any distance that the rows of a group share."""
    first, shared = group[0], _shared(group)
    pace = speed_text(first["speed_m_s"]) if "speed_m_s" in shared else f"F = {first['froude']:.3g}"
    distance = f", {first['distance_m']:.4g} m from the track" if "distance_m" in shared else ""
    return f"At {pace}, in {water_name(first['depth_m'])}{distance}"


def _shared(group: Sequence[Entry]) -> list[str]:
    return [key for key in ("speed_m_s", "distance_m") if key in group[0] and agree(group, key)]


def _finding(group: Sequence[Entry]) -> str:
    """An item of a list: the best hull, and how far behind the next one is."""
    best, *others = (row for row in group if row["rank"])
    if "max_height_m" in best:
        least, value = "makes the lowest wash", f"waves of {number_text(best['max_height_m'], 3)} m"
    elif "resistance_per_weight" in best:
        least = "has the least resistance for its weight"
        value = f"{best['resistance_per_weight']:.2%} of it, at its own speed"
    else:
        kind = "delivered" if "delivered_power_w" in best else "effective"
        unit, size = scaled_unit("W", [watts := best[f"{kind}_power_w"]])
        least, value = "needs the least power", f"{number_text(watts / size, 3)} {unit} {kind}"
    text = f"<li>{_place(group)}: <b>{escape(best['hull'])}</b>"
    text += f" {least}, {value}." if others else f", {value}."
    if others and (excess := others[0]["over_best_pct"]) is not None:
        text += f" Next is <b>{escape(others[0]['hull'])}</b>, with {number_text(excess, 2)}% more"
        text += f", a difference {others[0]['difference']}."
    text += " The result is not validated." * (not all(r["validated"] for r in [best, *others[:1]]))
    unranked = len(group) - 1 - len(others)
    return text + f" {unranked} of the hulls could not be ranked." * bool(unranked)


def _ranking(groups: Sequence[Sequence[Entry]], caption: str) -> Iterator[str]:
    """A table for each group. They all have the same columns, in the same units."""
    rows = []
    for group in groups:
        hidden = {*_UNSHOWN, *_shared(group)}
        for row in group:
            shown = {_RENAMED.get(key, key): row[key] for key in row if key not in hidden}
            remarks = "; ".join(filter(None, [row["difference"], row["remarks"]]))
            shown["remarks"] = _ADVICE.sub("", remarks)
            rows.append({"rank": None, "hull": None} | shown)
    headings, *body = _lines(rows)
    yield f"<p>{escape(_ADVICE.sub('', caption))}</p>"
    for index, group in enumerate(groups):
        lines = body[index * len(group) : (index + 1) * len(group)]
        yield f"<h3>{_place(group)}</h3>{table([headings, *lines])}"


def _warnings(rows: Sequence[Row]) -> Iterator[str]:
    """By hull. Those on the wakes and on the whole curve of resistance are folded away."""
    for hull in dict.fromkeys(row["hull"] for row in rows if row["warning"]):
        texts: dict[bool, list[str]] = {False: [], True: []}
        for row in (row for row in rows if row["hull"] == hull):
            job = str(row["job"])
            is_aside = job.startswith(("wakes", "resistance curve"))
            text = _ADVICE.sub("", str(row["warning"])).removesuffix(".")
            texts[is_aside].append(f"{job[:1].upper()}{job[1:]}: {text}.")
        yield f"<h3>{escape(str(hull))}</h3>{_list(texts[False])}"
        if aside := texts[True]:
            label = f"{len(aside)} more, on the curve at other speeds and on the wakes"
            yield f"<details><summary>{label}</summary>{_list(aside)}</details>"
    if not any(row["warning"] for row in rows):
        yield "<p>There are no warnings.</p>"


def _hulls(study: StudyComparison, sources: Sequence[str]) -> str:
    shown: tuple[str, ...]
    shown = "length_m", "beam_m", "moulded_draft_m", "static_trim_deg", "wetted_area_m2"
    shown += "moulded_block_coefficient", "spacing_m"
    rows = []
    for each, source in zip(study.variants, sources, strict=True):
        figures = particulars(each.vessel, each.length)
        rows.append(
            {"hull": each.label, "source": source, "displacement_t": each.tonnes}
            | {name: figures.get(name) for name in shown}
            | {name: each.curve[name] for name in ("form_factor", "form_factor_source")}
        )
    return _table(rows)


def _conditions(study: StudyComparison) -> str:
    first = study.variants[0]
    friction = Friction(**first.curve["friction"])
    sentences = [
        f"The water's density is {friction.density:g} kg/m³, its viscosity "
        f"{1e6 * friction.viscosity:g} mm²/s, and gravity {first.gravity:.4g} m/s².",
        "The total resistance is ct = cw + (1 + k) cf, with the friction cf by the ITTC 1957 line "
        f"and the form factor k as above.{power_note(vars(friction))}",
        "There is no allowance for wind, a seaway or appendages.",
        *(f"The models' option {name} is {value}." for name, value in study.options.items()),
        *(f"{each.label}: {note}." for each in study.variants for note in each.curve["notes"]),
    ]
    return _list(sentences)


def _list(texts: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(text)}" for text in texts) + "</ul>"


def _table(rows: Sequence[Row]) -> str:
    return table(lines) if (lines := _lines(rows)) else "<p>None.</p>"


def _lines(rows: Sequence[Row]) -> list[tuple[str, ...]]:
    """Headings in words and then the cells, without the columns that are empty."""
    worded = [
        {key: ("no", "yes")[each] if isinstance(each, bool) else each for key, each in row.items()}
        for row in rows
    ]
    columns = readable_columns(worded)
    filled = ([heading(name), *cells] for name, cells in columns.items() if any(cells))
    return list(zip(*filled, strict=True))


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
