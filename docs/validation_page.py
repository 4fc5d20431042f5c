"""Put the results of `snakemake validate` into the manual, and refit the empirical constants.

    python docs/validation_page.py results/validation/public FOLDER

FOLDER holds the data. `make validation` runs both commands. This script fails if the run does not
give the constants in models/ships.py and models/ceiling.py, or the errors in models/evidence.py.
"""

import csv
import re
import sys
import warnings
from dataclasses import astuple
from itertools import groupby
from math import inf
from pathlib import Path

import numpy as np
import yaml
from PIL import Image
from scipy.optimize import least_squares
from validation_ceiling import ceiling_tables

import thinship as ts
from thinship.hulls.particulars import Proportions
from thinship.models.base import water_of
from thinship.models.choice import CANDIDATES, FOR_FULL_HULLS, best_candidate
from thinship.models.evidence import KINDS, Errors, band_of, judged_as, kind_of
from thinship.models.ships import CORRECTIONS, Correction, forebody
from thinship.pipeline.config import check_config
from thinship.pipeline.specs import build_hull
from thinship.pipeline.validation import pooled
from thinship.support.archive import read_json

DOCS = Path(__file__).parent
#: Each table is on one of these pages, after a comment that names it.
PAGES = DOCS / "validation.md", DOCS / "reference" / "validation-tables.md"
#: The models of validation.yaml, and their names in models/evidence.py.
JUDGED = {
    "michell": "michell",
    "corrected": "tank",
    "ceiling": "ceiling",
    "panel": "panel",
    "panel_ceiling": "panel_ceiling",
}
HEADINGS = {
    "michell": "Michell",
    "corrected": "Corrected",
    "ceiling": "Ceiling",
    "hogner": "Hogner",
    "panel": "Panel",
    "panel_ceiling": "Panel, ceiling",
    "auto": "Auto",
}
WIGLEY = ts.Wigley(0.1, 0.0625)
#: The cases, files and quantities to which the correction is fitted.
FITTED = (
    ("wigley_fixed", "wigley_wave_resistance.csv", "wave"),
    ("wigley_insel", "wigley_insel1990.csv", "pattern"),
)
#: The edges of the bands of F that the cross-validation leaves out in turn.
BANDS = (0.2, 0.25, 0.3, 0.35, 0.45, 0.9)


def measured_errors(cases, kind, band):
    """What models/evidence.py should hold for one band of one kind of hull."""

    def inside(series):
        kept = [band_of(kind, froude) == band for froude in series["x"]]
        return (
            series
            | {
                key: {model: np.array(each, object)[kept] for model, each in series[key].items()}
                for key in ("predicted", "remarks")
            }
            | {key: np.array(series[key])[kept] for key in ("x", "measured")}
        )

    alike = [case for case in cases.values() if kind_of(Proportions(**case["hull"])) is kind]
    every = [inside(each) for case in alike for each in case["series"] if not each["froude"]]

    def figure(model, name, quantities, form_factor=None):
        series = [
            s for s in every if s["quantity"] in quantities and s["form_factor"] == form_factor
        ]
        found = (pooled(series, model) or {}).get(name)
        return found and round(found, 2)

    return {
        name: Errors(
            *(figure(model, "rms_relative_error", ["total"], k) for k in (0, "auto")),
            figure(model, "sum_ratio", ["wave", "pattern"]),
        )
        for model, name in JUDGED.items()
    }


def stale_evidence(cases):
    return [
        f"{kind.name}, {band}: "
        + ", ".join(f'"{name}": Errors{tuple(each)}' for name, each in found.items())
        for kind in KINDS
        for band, stated in kind.bands.items()
        if (found := measured_errors(cases, kind, band)) != stated
    ]


def evidence_tables():
    """The page's first table, and the limits of its kinds of hull."""

    def waves(errors):
        return "" if errors.waves is None else f"{errors.waves:.2f}"

    trust = [["Hull", "F", "Auto: model", "Auto: total", "Auto: waves"]]
    trust[0] += ["Default: total", "Default: waves", "Default with the ceiling: waves"]
    for kind in KINDS:
        among = FOR_FULL_HULLS if kind.name in ("full hull", "beamy hull") else CANDIDATES
        for (low, high), tested in kind.bands.items():
            best = best_candidate(tested, "auto", among)
            chosen, default = tested[judged_as(*best)], tested["michell"]
            where = kind.name.capitalize(), f"{low:g} to {high:g}"
            by_auto = " with ".join(filter(None, best)), f"{chosen.total_auto:.0%}", waves(chosen)
            by_default = f"{default.total:.0%}", waves(default)
            trust.append([*where, *by_auto, *by_default, waves(tested["ceiling"])])

    def span(low, high):
        return (
            f"{low:g} or more" if high == inf else f"{low:g} to {high:g}".replace("0 to", "Up to")
        )

    keys = "beams_long", "slenderness", "block", "transom"
    limits = [["Kind", "L/B", "L/∇^⅓", "Block coefficient", "Transom"]] + [
        [kind.name.capitalize(), *(span(*kind.limits[key]) for key in keys)]
        for kind in KINDS
        if kind.limits["hulls"] == (1, 1)
    ]
    return {"trust": trust, "kinds": limits}


def _cell(row):
    if not int(row["points"]):
        return "Refused"
    if row["quantity"] in ("cut", "profile"):
        keys = "rms_ratio", "correlation", "crest_ratio"
        text = ", ".join(f"{float(row[key]):.2f}" for key in keys)
    elif row["quantity"] == "trim":
        text = f"{float(row['rms_error']):.2f}°"
    else:
        text = f"{float(row['rms_relative_error']):.0%} ({float(row['sum_ratio']):.2f})"
    return text


def by_model(path, keys, quantities, shown=HEADINGS):
    """From a table of the run, a row for each value of the `keys` and a column for each model."""
    with path.open(encoding="utf-8") as stream:
        rows = [row for row in csv.DictReader(stream) if row["quantity"] in quantities]
    rows = [row for row in rows if "channel" not in row.get("pool", "")]
    models = [model for model in shown if any(row["model"] == model for row in rows)]
    table = [[*keys.values(), *(HEADINGS[model] for model in models), "Panel's points"]]
    for names, group in groupby(rows, lambda row: [row[key] for key in keys]):
        found = {row["model"]: row for row in group}
        cells = [_cell(found[model]) if model in found else "" for model in models]
        panel = found.get("panel", {})
        doubted = [
            f"{panel[key]} {key}" for key in ("flagged", "refused") if int(panel.get(key, 0))
        ]
        table.append([*names, *cells, ", ".join([panel.get("points", ""), *doubted])])
    return table


def channel_table(cases):
    """Each quantity that was measured between banks, as the prediction over the measurement."""
    rows = [["Quantity", "Points", "Mean", "Least", "Greatest", "RMS error"]]
    every = [s for key, case in cases.items() if "channel" in key for s in case["series"]]
    for name, quantity, model in (
        ("Sinkage", "sinkage", "michell"),
        ("Drawdown", "drawdown", "michell"),
        ("Short waves, by Michell", "short_waves", "michell"),
        ("Short waves, by Michell with the ceiling", "short_waves", "ceiling"),
        ("Short waves, by Kriebel and Seelig", "short_waves", "kriebel_seelig"),
    ):
        alike = [each for each in every if each["quantity"] == quantity]
        ratios = np.hstack([np.divide(s["predicted"][model], s["measured"]) for s in alike])
        cells = (f"{figure(ratios):.2f}" for figure in (np.mean, np.min, np.max))
        error = f"{np.sqrt(np.mean((ratios - 1) ** 2)):.0%}"
        rows.append([name, len(ratios), *cells, error])
    return rows


def relative_errors(froudes, measured):
    """The Wigley hull's errors as a function of the constants, on one rule t = sinh v for all F."""
    v, step = np.linspace(0, 4, 1000, retstep=True)
    rows = []
    for froude in froudes:
        models = [ts.Michell(hull, froude, 0) for hull in (WIGLEY, forebody(WIGLEY))]
        waves = water_of(models[0]).free_waves(np.sinh(v))
        rows.append([waves[0], *(model.sources(*waves) for model in models)])
    kx, whole, fore = np.swapaxes(rows, 0, 1)
    weight = 8 / np.pi * kx.real**2 / WIGLEY.wetted_area

    def errors(constants):
        power = abs(Correction(*constants).sources(kx.real, whole, fore)) ** 2
        return np.trapezoid(weight * power, dx=step) / measured - 1

    return errors


def fit(errors, used=slice(None)):
    return least_squares(lambda constants: errors(constants)[used], (0.05, 0.05)).x


def fit_tables(fitted):
    """The constants beside those of the source, and the errors in each band of speed."""
    froudes, measured = np.hstack([(each["x"], each["measured"]) for each in fitted])
    errors, band = relative_errors(froudes, measured), np.digitize(froudes, BANDS[1:-1])
    found, source = fit(errors), astuple(CORRECTIONS["tank"])
    if not np.allclose(found, source, rtol=0, atol=1e-4):
        sys.exit(f"the fit gives {found.round(4)}, but models/ships.py has {source}")
    rows = [
        ["F", "Points", "Michell", "Corrected", "Fitted without this band", "δ and ℓ without it"]
    ]
    for index in np.unique(band):
        inside, without = band == index, fit(errors, band != index)
        cells = [
            f"{np.sqrt(np.mean(each**2)):.0%} ({each.mean():+.0%})"
            for each in (errors(constants)[inside] for constants in ((0, 0), source, without))
        ]
        span = f"{BANDS[index]:.2f} to {BANDS[index + 1]:.2f}"
        rows.append([span, inside.sum(), *cells, "{:.3f}, {:.3f}".format(*without)])
    constants = [["", "δ", "ℓ"], ["Refitted", *found.round(4)], ["In the source", *source]]
    return {"constants": constants, "bands": rows}


def with_table(pages, name, rows):
    """The pages' texts, with new rows in the table that follows the comment `<!-- name -->`."""
    head, *body = ("| " + " | ".join(map(str, row)) + " |\n" for row in rows)
    table = "".join([head, "|---" * len(rows[0]) + "|\n", *body, "\n"])
    old = re.compile(rf"(<!-- {name} -->\n\n)(\|.*\n)*\n?")
    if sum(len(old.findall(page)) for page in pages) != 1:
        sys.exit(f"the validation's pages need one <!-- {name} -->")
    return [old.sub(lambda match: match[1] + table, page) for page in pages]


def with_vessels(cases, folder):
    """The cases, each with its hull."""
    config = {}
    for path in DOCS.parent / "config.yaml", DOCS / "validation.yaml":
        config |= yaml.safe_load(path.read_text(encoding="utf-8"))
    config["validation"]["folder"] = str(folder)
    validation = check_config(config).validation
    hulls = {name: build_hull(validation.spec(name)["hull"])[0] for name in validation.cases}
    return {name: cases[name] | {"vessel": hull} for name, hull in hulls.items()}


def rebuild(results, folder):
    cases = {path.stem: read_json(path, "validation case") for path in results.glob("cases/*.json")}
    if stale := stale_evidence(cases):
        sys.exit("\n".join(["models/evidence.py must now have:", *stale]))
    fitted = [
        series
        for case, *wanted in FITTED
        for series in cases[case]["series"]
        if [series["file"], series["quantity"]] == wanted
    ]
    summary, errors, cuts = (
        results / "summary.csv",
        results / "errors.csv",
        {"case": "Case", "series": "Where"},
    )
    tables = {
        **evidence_tables(),
        "totals": by_model(summary, {"pool": "Data", "form_factor": "k"}, ["total"]),
        "waves": by_model(summary, {"pool": "Data"}, ["wave", "pattern"]),
        "attitudes": by_model(summary, {"pool": "Data"}, ["sinkage", "trim"], ["panel"]),
        "cuts": by_model(errors, cuts, ["cut"]),
        "profiles": by_model(
            errors, cuts, ["profile"], ["michell", "corrected", "hogner", "panel"]
        ),
        "channels": channel_table(cases),
        **fit_tables(fitted),
        **ceiling_tables(with_vessels(cases, folder), folder),
    }
    pages = [path.read_text(encoding="utf-8") for path in PAGES]
    for name, rows in tables.items():
        pages = with_table(pages, name, rows)
    for path, page in zip(PAGES, pages, strict=True):
        path.write_text(page, encoding="utf-8")
    for case in re.findall(r"figures/validation_(.*?)\.png", "".join(pages)):
        picture = Image.open(results / "figures" / f"{case}.png").convert("RGB")
        picture.quantize(64, dither=0).save(DOCS / f"figures/validation_{case}.png", optimize=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ts.ThinshipWarning)
    rebuild(*map(Path, sys.argv[1:] if len(sys.argv) == 3 else sys.exit(__doc__)))
