"""The tables of validation.md on the ceiling: its fit, its checks, and the range of heights.

validation_page.py calls `ceiling_tables`, which stops if the run gives other constants than those
in models/ceiling.py and models/evidence.py.
"""

import sys
from typing import NamedTuple

import numpy as np
from generic_cost import HULLS

import thinship as ts
from thinship.models.ceiling import CEILING, height_range
from thinship.models.evidence import SCATTER, Scatter
from thinship.models.registry import ModelChoice
from thinship.resistance.form_factor import estimated_form_factor
from thinship.validation.ceiling import (
    LEAST_CWP,
    MeasuredPattern,
    fitted_ceiling,
    fitted_without_each,
)

#: The models of validation.yaml.
CHOICES = {
    "michell": ModelChoice(),
    "ceiling": ModelChoice("michell", {"correction": "ceiling"}),
    "panel": ModelChoice("panel"),
    "panel_ceiling": ModelChoice("panel", {"correction": "ceiling"}),
}
HEADINGS = ["Michell", "With the ceiling", "Panel", "Panel with the ceiling"]
#: The series of the fit, by the start of their cases' names.
FITTED = {
    "Wigley": ("wigley_insel", "wigley_free"),
    "Series 60": "series60",
    "Southampton": "southampton_mono",
}
#: The edges between the bands of F that `Scatter.froudes` stand for.
EDGES = 0.275, 0.45
#: The overall length, beam and draft in m, the block coefficient, the speed in m/s, and the
#: distance and the median height in m. validation.md says where these come from.
SINGAPORE = {
    "tugs and workboats": (30, 12, 4, 0.52, 5.8, 380, 0.17),
    "ships of 75 to 150 m": (99, 18, 6, 0.74, 5.1, 650, 0.12),
    "longer ships": (183, 30, 9, 0.72, 5.9, 620, 0.17),
    "launches": (15, 5, 1, 0.45, 9.1, 350, 0.16),
}
SINGAPORE_DEPTH, WATERLINE_SHARE = 19, 0.95


class Point(NamedTuple):
    """One measured height, or a stand-in for it, and each model's prediction over it."""

    hull: object
    froude: float
    ratios: dict
    depth_froude: float | None = None


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


def series_of(cases, names, quantity, form_factor=None):
    for name, case in cases.items():
        for series in case["series"] if name.startswith(names) else ():
            if (series["quantity"], series["form_factor"]) == (quantity, form_factor):
                yield case, series


def predictions(series, index):
    found = {model: each[index] for model, each in series["predicted"].items() if model in CHOICES}
    return {model: value for model, value in found.items() if value is not None}


def patterns(cases, names):
    """√Cwp stands for the waves' height."""
    return [
        Point(case["vessel"], froude, {m: (v / cwp) ** 0.5 for m, v in predictions(s, i).items()})
        for case, s in series_of(cases, names, "pattern")
        for i, (froude, cwp) in enumerate(zip(s["x"], s["measured"], strict=True))
        if cwp >= LEAST_CWP
    ]


def residuaries(cases, names, form_factor):
    """√(Ct − (1 + k) Cf) stands for the waves' height, from F = 0.22 to 0.45."""
    points = []
    both = (series_of(cases, names, "total", each) for each in (0, form_factor))
    for (case, bare), (_, s) in zip(*both, strict=True):
        k = estimated_form_factor(case["vessel"]).k if form_factor == "auto" else form_factor
        viscous = np.subtract(s["predicted"]["michell"], bare["predicted"]["michell"]) * (1 + k) / k
        for i, (froude, rest) in enumerate(zip(s["x"], s["measured"] - viscous, strict=True)):
            if 0.22 <= froude <= 0.453:
                found = predictions(s, i).items()
                ratios = {model: ((total - viscous[i]) / rest) ** 0.5 for model, total in found}
                points.append(Point(case["vessel"], froude, ratios))
    return points


def whole_cuts(cases):
    return [each for each in series_of(cases, "", "cut") if "astern" not in each[1]["label"]]


def crests(cases):
    return [
        Point(
            case["vessel"],
            s["froude"],
            {model: max(s["predicted"][model]) / max(s["measured"]) for model in CHOICES},
        )
        for case, s in whole_cuts(cases)
    ]


def short_waves(cases):
    """Their depth Froude numbers are under 0.5, which does not widen a range."""
    return [
        Point(case["vessel"], s["froude"], {m: v / height for m, v in predictions(s, i).items()})
        for case, s in series_of(cases, "channel_run", "short_waves")
        for i, height in enumerate(s["measured"])
    ]


def singapore(length, beam, draft, block, speed, distance, height):
    ship = ts.Ship.generic(WATERLINE_SHARE * length, beam, draft, block=block)
    linear, capped = (
        ship.wash(speed, distance, depth=SINGAPORE_DEPTH, correction=each).rows[0]
        for each in ("none", "ceiling")
    )
    ratios = {
        "michell": linear["max_height_m"] / height,
        "ceiling": capped["max_height_m"] / height,
    }
    return [Point(ship.vessel, linear["froude"], ratios, linear["depth_froude"])]


def shape_errors(folder):
    """F, and ln(a real hull's highest wave / a generic hull's), two lengths from the track."""
    for file, options, length, span in HULLS.values():
        real = ts.Ship(ts.read_hull(folder / "hulls" / file, **options), length)
        known, froudes = real.hull().to_dict(), np.linspace(*span, 9)
        sizes = length, known["beam_m"], known["moulded_draft_m"]
        generic = ts.Ship.generic(*sizes, block=known["moulded_block_coefficient"])
        heights = (
            ship.wash(froude=froudes, distance=2 * length, correction="ceiling").to_pandas()
            for ship in (real, generic)
        )
        ratios = np.divide(*(each["max_height_m"] for each in heights))
        yield from zip(froudes, np.log(ratios), strict=True)


def by_band(pairs):
    froudes, errors = np.transpose(list(pairs))
    bands = np.digitize(froudes, EDGES)
    return tuple(round(rms(errors[bands == band]), 2) for band in range(len(EDGES) + 1))


def mean_and_range(ratios):
    if len(ratios) < 2:
        return "".join(f"{each:.2f}" for each in ratios)
    return f"{np.mean(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def ratio_table(groups):
    return [["Data", "Points", *HEADINGS]] + [
        [name, len(points)]
        + [mean_and_range([p.ratios[m] for p in points if m in p.ratios]) for m in CHOICES]
        for name, points in groups.items()
    ]


def fit(cases):
    """The table of the cross-validation, and F and the error of each point that was left out."""
    measured = [
        MeasuredPattern(series, p.hull, p.froude, 1, p.ratios["michell"] ** 2)
        for series, names in FITTED.items()
        for p in patterns(cases, names)
    ]
    if abs((found := fitted_ceiling(measured)) - CEILING) > 1e-4:
        sys.exit(f"the fit gives {found:.4f}, but models/ceiling.py has {CEILING}")
    without = fitted_without_each(measured)
    rows = [["Left out", "C from the others", "Its heights with that C", "RMS error", "Linear"]]
    for series, constant in without.items():
        own = [each for each in measured if each.series == series]
        errors = [each.error(constant) for each in own]
        linear = [np.log(each.linear / each.measured) / 2 for each in own]
        cells = f"{constant:.4f}", mean_and_range(np.exp(errors))
        rows.append([series, *cells, f"{rms(errors):.0%}", f"{rms(linear):.0%}"])
    rows.append(["None", f"{found:.4f}", "", "", ""])
    return rows, [(each.froude, each.error(without[each.series])) for each in measured]


def scatter_table(scatter):
    return [
        ["Cause of doubt", *(f"F = {froude:g}" for froude in scatter.froudes)],
        ["The waves' energy", *scatter.tank],
        ["The highest wave, given the energy", *[scatter.crest] * 3],
        ["An assumed shape", *scatter.shape],
        ["Each untested condition", *[scatter.untested] * 3],
    ]


def coverage_table(groups):
    def held(points, model):
        inside = [
            low <= 1 / p.ratios[model] <= high
            for p in points
            if model in p.ratios
            for low, high in [height_range(p.hull, CHOICES[model], p.froude, p.depth_froude)]
        ]
        return f"{sum(inside)} of {len(inside)}" if inside else ""

    groups = groups | {"All": [point for points in groups.values() for point in points]}
    rows = [[name, *(held(points, model) for model in CHOICES)] for name, points in groups.items()]
    return [["Data", *HEADINGS], *rows]


def ceiling_tables(cases, folder):
    """Each of the `cases` has its hull under "vessel". `folder` holds the data."""
    fitted = {f"{series}, √Cwp": patterns(cases, names) for series, names in FITTED.items()}
    pairs = {
        "Wigley catamarans, √Cwp": patterns(cases, "wigley_catamaran"),
        "Southampton catamarans, √Cwp": patterns(cases, "southampton_catamaran"),
    }
    unlike = {
        "KCS, √(Ct − 1.1 Cf)": residuaries(cases, "kcs", 0.1),
        "DTMB 5415, √(Ct − (1 + k) Cf)": residuaries(cases, "dtmb", "auto"),
        "Yachts, √(Ct − (1 + k) Cf)": residuaries(cases, "yacht", "auto"),
    }
    heights = {
        "KCS and DTMB 5415, highest crest of a cut": crests(cases),
        "Flanders' short waves": short_waves(cases),
    }
    field = {f"Singapore, {name}": singapore(*row) for name, row in SINGAPORE.items()}

    def peakiness(elevation):
        return max(elevation) / rms(elevation)

    cross_validation, held_out = fit(cases)
    peaks = [
        peakiness(s["predicted"]["ceiling"]) / peakiness(s["measured"])
        for _, s in whole_cuts(cases)
    ]
    strangers = [rms(np.log([p.ratios["ceiling"] for p in each])) for each in unlike.values()]
    scatter = Scatter(
        SCATTER.froudes,
        by_band(held_out),
        by_band(shape_errors(folder)),
        round(rms(np.log(peaks)), 2),
        round(rms(strangers), 2),
    )
    if scatter != SCATTER:
        sys.exit(f"models/evidence.py must now have {scatter}")
    known = fitted | pairs | unlike | heights
    return {
        "ceiling": ratio_table(known | field),
        "ceiling fit": cross_validation,
        "scatter": scatter_table(scatter),
        "coverage": coverage_table(known | {"Singapore": [point for [point] in field.values()]}),
    }
