"""A study on one page for a client: what was found, how far to trust it, and what it rests on.

The page leaves out all advice on how to run thinship. Its two figures overlay the hulls' curves.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from typing import Any

from matplotlib.figure import Figure

from thinship.hulls.generic import is_assumed
from thinship.hulls.particulars import particulars
from thinship.jobs.study_table import Entry, grouped
from thinship.pipeline.ranking import StudyComparison, agree, water_name
from thinship.pipeline.study import Caution, WashTable, by_kind, whom
from thinship.plots.power import HullCurve, Overlay, power_overlay, wash_overlay
from thinship.resistance.friction import Friction, power_note
from thinship.support.files import PathLike
from thinship.support.notices import Notice, Severity
from thinship.tables.readable import heading, number_text, readable_columns, scaled_unit, speed_text
from thinship.tables.writing import Row, figure, page, table

#: The power is drawn between these multiples of the study's least and greatest speeds.
_SHOWN = 0.75, 1.1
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
#: The columns of a ranking that are left out, as the heading or the remarks say the same.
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
#: A table with more rows than this is folded away.
_MOST_ROWS = 25


def summary_page(
    study: StudyComparison,
    given: Mapping[str, Any],
    pictures: Mapping[str, Sequence[PathLike]],
    wash_tables: Mapping[str, WashTable],
    warnings: Sequence[Row],
) -> str:
    """The page, as HTML. `given` has the study's `name` and each hull's `sources`.

    `pictures` has the `overlays` of power and of any wash, and each hull's `lines`. `warnings` are
    the rows of the study's table of warnings.
    """
    rankings = study.tables(advises=False)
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
    for name, (rows, caption, _) in sorted(wash_tables.items(), key=lambda each: len(each[1].rows)):
        content = f"<p><small>{escape(caption)}</small></p>{_table(rows)}"
        if len(rows) > _MOST_ROWS:
            content = _folded(f"{len(rows):,} rows", content)
        body.append(f"<h3>{heading(name)}</h3>{content}")

    body += ["<h2>How far to trust the results</h2>", f"<p>{_TRUST}</p>", _warnings(warnings)]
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
            shown["remarks"] = "; ".join(filter(None, [row["difference"], row["remarks"]]))
            rows.append({"rank": None, "hull": None} | shown)
    headings, *body = _lines(rows)
    yield f"<p>{escape(caption)}</p>"
    for index, group in enumerate(groups):
        lines = body[index * len(group) : (index + 1) * len(group)]
        yield f"<h3>{_place(group)}</h3>{table([headings, *lines])}"


def _warnings(rows: Sequence[Row]) -> str:
    """Each kind of warning once, the gravest first, without the advice on running thinship.

    Kinds that bear only on the wakes or on the rest of the resistance curve are folded away.
    """

    def is_aside(caution: Caution) -> bool:
        return caution.job.startswith(("wakes", "resistance curve"))

    cautions = []
    for row in (row for row in rows if row["warning"]):
        hull, job, code, finding = (str(row[key]) for key in ("hull", "job", "code", "finding"))
        notice = Notice(code, finding, severity=Severity(str(row["severity"])))
        cautions.append(Caution(hull, job, job, notice))
    if not cautions:
        return "<p>There are no warnings.</p>"
    # A finding on the power or the wash need not be repeated for the other jobs.
    said = {(each.hull, each.notice) for each in cautions if not is_aside(each)}
    kept = (each for each in cautions if not is_aside(each) or (each.hull, each.notice) not in said)
    groups = by_kind(sorted(kept, key=is_aside))
    main = [_warning(group) for group in groups if not all(map(is_aside, group))]
    aside = [_warning(group) for group in groups if all(map(is_aside, group))]
    label = f"{len(aside)} more, on the resistance at other speeds and on the wakes"
    return f"<ul>{''.join(main)}</ul>" + _folded(label, f"<ul>{''.join(aside)}</ul>") * bool(aside)


def _warning(group: Sequence[Caution]) -> str:
    """An item of a list: the first finding of one kind, with any other findings folded away."""
    alike: dict[str, list[Caution]] = {}
    for each in group:
        alike.setdefault(each.notice.removesuffix("."), []).append(each)
    first, *others = (f"{whom(cautions)}: {finding}." for finding, cautions in alike.items())
    if not others:
        return f"<li>{escape(first)}"
    hulls = whom(each._replace(place="") for each in group if each.notice != group[0].notice)
    return f"<li>{escape(first)}{_folded(f'{len(others)} similar, for {hulls}', _list(others))}"


def _folded(label: str, content: str) -> str:
    return f"<details><summary>{escape(label)}</summary>{content}</details>"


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


def power_figure(study: StudyComparison) -> Figure:
    """The delivered power if there is an efficiency, and otherwise the effective power."""
    first, model = study.variants[0], study.model
    kind = "delivered" if first.curve["friction"]["propulsive_efficiency"] else "effective"
    speeds = [row["speed_m_s"] for rows in study.resistance_in(None, model, True) for row in rows]
    slowest, fastest = _SHOWN[0] * min(speeds), _SHOWN[1] * max(speeds)

    def points(rows: list[Entry]) -> list[tuple[float, float]]:
        """A flagged or a refused speed breaks the line. A blank row does not."""
        return [
            (row["speed_m_s"], math.nan if row.get("flagged") else row[f"{kind}_power_w"])
            for row in rows
            if slowest <= row["speed_m_s"] <= fastest and (row.get("flagged") or row.get("ct"))
        ]

    panels = []
    for depth in study.depths:
        lines = map(points, study.resistance_in(depth, model, asked=False))
        marks = map(points, study.resistance_in(depth, model, asked=True))
        curves = [
            HullCurve(hull.label, sorted([*line, *ranked]), ranked)
            for hull, line, ranked in zip(study.variants, lines, marks, strict=True)
        ]
        title = f"Predicted power in {water_name(depth)}, {study.by(model)}"
        panels.append(Overlay(title, depth and math.sqrt(first.gravity * depth), curves))
    return power_overlay(panels, kind)


def wash_figure(study: StudyComparison) -> Figure:
    """The highest wave at the nearest distance. If hulls differ in that, each label says it."""
    assert study.wash
    places = [f"at {rows[0]['distance_m']:.4g} m" for rows in study.wash_in(study.depths[0])]
    is_shared = len(set(places)) == 1
    where = f" {places[0]} from the track" * is_shared

    def curve(sweep: Entry, rows: list[Entry]) -> HullCurve:
        line = [
            (speed, math.nan if heights[0] is None else heights[0])
            for each in sweep["curves"][:1]
            for speed, heights in zip(each["speed_m_s"], each["max_height_m"], strict=True)
        ]
        ranked = [
            (row["speed_m_s"], row["max_height_m"])
            for row in rows
            if row["distance_m"] == rows[0]["distance_m"] and row["max_height_m"] is not None
        ]
        label, place = study.variants[sweep["hull"]].label, places[sweep["hull"]]
        return HullCurve(label if is_shared else f"{label}, {place}", line, ranked)

    panels = []
    for depth in study.depths:
        sweeps = grouped(study.washes.sweeps, "site", "depth_m")[None, depth]
        curves = list(map(curve, sweeps, study.wash_in(depth)))
        title = f"Predicted wash{where} in {water_name(depth)}, {study.wash_by}"
        panels.append(Overlay(title, sweeps[0]["critical_speed_m_s"], curves))
    return wash_overlay(panels, study.wash["limit_m"])
