"""A result warns where towing tanks do not support it, and only there."""

import json
import warnings

import numpy as np
import pytest
from cases import ROOT

import thinship as ts
from thinship.cli.main import main
from thinship.hulls.particulars import proportions_of
from thinship.hulls.read import hull_from_offsets
from thinship.jobs.trust import steepness
from thinship.models import evidence
from thinship.models.evidence import kind_of
from thinship.water.dispersion import Water

pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")

WIGLEY = ts.Ship(ts.Wigley(0.1, 0.0625), length=10)
LAUNCH = ROOT / "examples" / "launch.csv"


def merchant():
    """Invented, like a container ship: 7.2 beams long, with a block coefficient of 0.64."""
    x, z = np.linspace(0, 230, 41), np.linspace(-10.8, 0, 13)
    offsets = 16 * np.outer(1 - abs(x / 115 - 1) ** 2.6, 1 - (z / 10.8) ** 8)
    return ts.Ship(hull_from_offsets(x, z, offsets, waterline=0, bow="-x"))


def doubts(result):
    return [text for text in result.warnings if text.code == "unsupported-model"]


def test_the_proportions_of_formula_hulls():
    volume = 4 / 9 * 0.1 * 0.0625
    found = proportions_of(ts.Catamaran(WIGLEY.vessel, 0.3))
    assert found == pytest.approx((volume ** (-1 / 3), 10, 4 / 9, 0, 2), abs=1e-3)
    assert proportions_of(ts.TransomWigley()).transom == pytest.approx(1)


@pytest.mark.parametrize(
    ("hull", "kind"),
    [
        (ts.Wigley(), "slender hull"),
        (ts.Wigley(0.01), "slender hull"),
        (ts.Wigley(0.25, 0.06), "beamy hull"),
        (ts.Catamaran(ts.Wigley(), 0.3), "slender catamaran"),
        (ts.read_hull(LAUNCH), "slender hull with a transom"),
        (merchant().vessel, "full hull"),
        (ts.Wigley(0.375), None),
        (ts.Trimaran(ts.Wigley(), ts.Wigley(), 0.5, 0.4), None),
    ],
)
def test_kinds_of_hull(hull, kind):
    assert getattr(kind_of(proportions_of(hull)), "name", None) == kind


@pytest.mark.parametrize("model", ["michell", "hogner"])
def test_a_slender_hull_at_a_moderate_speed_gets_no_warning(model):
    span = {"froude_range": (0.35, 0.5, 4), "model": model}
    assert not WIGLEY.resistance(**span).warnings
    assert not WIGLEY.wash(distance=20, **span).warnings
    assert not WIGLEY.wake(froude=0.35, model=model).warnings
    assert not WIGLEY.wake(froude=0.5, model=model, gauge=10).warnings


def test_a_full_hull_by_michell_gets_the_error_and_the_better_model():
    ship = merchant()
    [text] = ship.resistance(froude=[0.2, 0.23, 0.26]).warnings
    errors = evidence.KINDS[0].bands[0.18, 0.35]["michell"]
    assert "At F = 0.2 to 0.26 (9.5 to 12.4 m/s, 18.5 to 24 kn), " in text
    assert f"kn), this model's total resistance was typically {errors.total:.0%} off" in text
    assert "Use --model auto" in text.remedy
    linear_wash = ship.wash(froude=0.26, distance=300, correction="none")
    for result in ship.wake(froude=0.26, gauge=300), linear_wash:
        [text] = doubts(result)
        assert f"waves were {errors.waves**0.5:.1f} times the measured" in text and "panel" in text


def test_what_was_never_tested_says_so():
    [slow] = ts.Ship(ts.Wigley(), length=250).resistance(froude=0.08).warnings
    assert "At F = 0.08 (3.96 m/s, 7.7 kn), nothing has been tested" in slow
    [beamy] = ts.Ship(ts.Wigley(0.375), length=10).resistance(froude=0.4).warnings
    assert "2.67 beams" in beamy and "nothing has been tested. Use --model auto" in beamy


def test_a_sweep_warns_once_and_its_table_keeps_the_warning(tmp_path):
    with pytest.warns(ts.ThinshipWarning) as raised:
        result = WIGLEY.resistance(froude=[0.08, 0.09, 0.22, 0.25, 0.4, 1.5])
    assert [str(each.message) for each in raised] == result.warnings == result.to_dict()["warnings"]
    [text] = result.warnings
    assert text.count("At F") == 3 and "F = 0.08 to 0.09 " in text and "F = 0.22 to 0.25 " in text
    result.save(tmp_path / "table.md")
    assert "may plane" in (tmp_path / "table.md").read_text(encoding="utf-8")


def test_a_planing_launch_does_not_comply(capsys):
    command = ["wash", str(LAUNCH), "--distance", "50", "--limit", "5", "--speed"]
    assert main([*command, "45kn"]) == 0
    printed = capsys.readouterr()
    assert "No verdict" in printed.out and "within" not in printed.out
    assert "may plane, and then no model" in printed.err
    assert main([*command, "24kn", "26kn", "--json"]) == 0
    [span] = json.loads(capsys.readouterr().out)["compliant"]
    assert span["highest_m_s"] == pytest.approx(1.2 * (9.81 * 12) ** 0.5)


def test_a_range_that_keeps_to_a_limit_says_whether_it_is_validated():
    for froudes, is_validated in ([0.4, 0.42], True), ([0.29, 0.32], False):
        [span] = WIGLEY.wash(froude=froudes, distance=20, limit=5).to_dict()["compliant"]
        assert span["validated"] is is_validated


def test_the_limit_on_steepness():
    period = (2 * np.pi * 7 / 9.81) ** 0.5  # of a wave 7 m long
    assert steepness(0.99, period, Water(9.81)) == 0
    assert steepness(1.4, period, Water(9.81)) == pytest.approx(0.2)
    # A long wave breaks at a height of 2π/7 of the depth.
    assert steepness(0.85, 30, Water(9.81, 1)) == 0 < steepness(0.95, 30, Water(9.81, 1))


def test_waves_that_would_have_broken(tmp_path):
    ship = ts.Ship(ts.Wigley(0.375, 0.1), length=10)
    record = ship.wake(froude=0.3, gauge=5)
    linear_wash = ship.wash(froude=[0.3, 0.32], distance=5, correction="none")
    for result in record, ship.wake(froude=0.3), linear_wash:
        assert sum("would have broken" in text for text in result.warnings) == 1
    assert not any("broken" in text for text in ship.wake(froude=0.3, gauge=500).warnings)
    record.save(tmp_path / "gauge.csv")
    assert "would have broken" in (tmp_path / "gauge.csv").read_text(encoding="utf-8")


def test_the_models_themselves_stay_silent():
    with warnings.catch_warnings(action="error"):
        model = ts.Michell(ts.Wigley(0.375), 0.08)
        assert ts.wave_resistance(model, tol=1e-3) > 0


def test_a_limit_by_the_panel_method_shows_michells_height_too():
    run = {"froude": 0.45, "distance": 20}
    result = WIGLEY.wash(**run, limit=0.3, model="panel", resolution="coarse", fixed=True)
    [own], [michell] = result.rows, WIGLEY.wash(**run).rows
    assert own["michell_height_m"] == michell["max_height_m"] != own["max_height_m"]
    assert sum("flared bow too low" in text for text in result.warnings) == 1


def test_the_panel_method_is_not_advised_on_an_assumed_stern_that_would_squat():
    for block, beam, froude, is_advised in (0.4, 3, 0.4, False), (0.62, 1.5, 0.3, True):
        ship = ts.Ship.generic(length=10, beam=beam, draft=0.6, block=block)
        [text] = [each for each in ship.wake(froude=froude, gauge=30).warnings if "--model" in each]
        assert ("only if you have the real hull's lines" not in text) == is_advised


def test_only_a_full_hull_is_told_that_its_waves_are_far_above_the_empirical_ones():
    for block in 0.4, 0.8:
        ship = ts.Ship.generic(length=100, beam=15, draft=5, block=block)
        wash = ship.wash(froude=0.2, distance=300, correction="none")
        [row] = wash.to_dict()["wash"]
        assert row["max_height_m"] > 3 * row["kriebel_seelig_height_m"]
        assert any("Kriebel" in text for text in wash.warnings) == (block == 0.8)
