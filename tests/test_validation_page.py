"""The script behind docs/validation.md: the refit on simulated resistance, and the first table."""

import runpy
from types import SimpleNamespace

import numpy as np
import pytest
from cases import ROOT

import thinship as ts
from thinship.models.evidence import KINDS, Errors
from thinship.models.ships import CORRECTIONS

SCRIPT = SimpleNamespace(**runpy.run_path(str(ROOT / "docs" / "validation_page.py")))
PAGES = [path.read_text(encoding="utf-8") for path in SCRIPT.PAGES]
FROUDES = np.linspace(0.21, 0.6, 14)


def simulated(correction):
    hull = ts.Wigley(0.1, 0.0625)
    waves = [ts.wave_resistance(ts.Michell(hull, f, 0, correction=correction)) for f in FROUDES]
    return [{"x": FROUDES, "measured": np.array(waves) / hull.wetted_area}]


def test_the_fit_recovers_the_constants_and_the_page_has_them():
    table = SCRIPT.fit_tables(simulated("tank"))["constants"]
    assert table[1][1:] == pytest.approx([CORRECTIONS["tank"].advance, CORRECTIONS["tank"].smear])
    assert SCRIPT.with_table(PAGES, "constants", table) == PAGES, "run `make validation`"
    assert SCRIPT.with_table(PAGES, "constants", table[:2]) != PAGES


def test_the_script_stops_if_the_data_gives_other_constants():
    with pytest.raises(SystemExit, match="the fit gives"):
        SCRIPT.fit_tables(simulated(None))


def test_the_page_opens_with_the_evidence_behind_the_warnings():
    for name, table in SCRIPT.evidence_tables().items():
        assert SCRIPT.with_table(PAGES, name, table) == PAGES, "run `make validation`"
    assert PAGES[0].index("<!-- trust -->") < PAGES[0].index("\n|")


@pytest.mark.parametrize(
    "name",
    [
        *("totals", "waves", "attitudes", "cuts", "profiles", "channels", "bands"),
        *("ceiling", "ceiling fit", "scatter", "coverage"),
    ],
)
def test_each_table_of_tank_results_has_one_place_in_the_manual(name):
    assert "".join(SCRIPT.with_table(PAGES, name, [["new"], [1]])).count("| new |") == 1


def test_the_evidence_is_pooled_by_kind_of_hull_and_band_of_speed():
    def series(quantity, form_factor, predicted):
        points = {"x": [0.25, 0.4, 0.5], "measured": [1, 1, 2], "remarks": {"michell": [None] * 3}}
        about = {"quantity": quantity, "form_factor": form_factor, "froude": None}
        return {**points, **about, "predicted": {"michell": predicted}}

    hull = {"slenderness": 7, "beams_long": 10, "block": 0.44, "transom": 0, "hulls": 1}
    slender = [series("total", 0, [9, 1.1, 1.8]), series("pattern", None, [9, 2, 4])]
    cases = {
        "slender": {"hull": hull, "series": slender},
        "pair": {"hull": hull | {"hulls": 2}, "series": [series("total", 0, [9, 9, 9])]},
    }
    kind = next(each for each in KINDS if each.name == "slender hull")
    assert SCRIPT.measured_errors(cases, kind, (0.3, 0.9))["michell"] == Errors(0.1, None, 2)
    assert any(line.startswith("slender hull, (0.3") for line in SCRIPT.stale_evidence(cases))
