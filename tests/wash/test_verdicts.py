"""The ceiling as the wash's default, the range of each height, and what a verdict admits."""

import json

import numpy as np
import pytest

import thinship as ts
from thinship.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")

WIGLEY = ts.Ship(ts.Wigley(0.1, 0.0625), length=10)
BEAMY = ts.Ship(ts.Wigley(0.3, 0.1), length=10)


def codes(result):
    return [each.code for each in result.warnings]


@pytest.mark.parametrize("make", [lambda: BEAMY, lambda: ts.Ship.generic(30, 4, 2, block=0.5)])
def test_beamy_and_generic_hulls_get_the_ceiling_and_keep_the_linear_height(make):
    run = {"froude": 0.33, "distance": 60}
    capped, linear = make().wash(**run), make().wash(**run, correction="none")
    [row], [linear_row] = capped.rows, linear.rows
    assert row["linear_height_m"] == linear_row["max_height_m"] > 1.2 * row["max_height_m"]
    assert row["drawdown_m"] == linear_row["drawdown_m"]
    assert [each.to_dict()["correction"] for each in (capped, linear)] == ["ceiling", None]
    assert "empirical ceiling" in capped.caption and "empirical" not in repr(linear)
    assert any("--correction none" in note for note in capped.to_dict()["notes"])
    assert "notes" not in make().wash(**run, correction="ceiling").to_dict()


def test_the_wash_under_the_ceiling_is_the_highest_wave_of_the_wake_under_it():
    wash = BEAMY.wash(3.3, 40).rows[0]["max_height_m"]
    record = BEAMY.wake(3.3, gauge=40, correction="ceiling")
    assert ts.spectrogram(record).to_dict()["max_height_m"] == pytest.approx(wash, rel=0.03)


def test_a_slender_hull_keeps_its_linear_waves():
    result = WIGLEY.wash(4, 30)
    [row] = result.rows
    assert result.to_dict()["correction"] is None and row["linear_height_m"] == row["max_height_m"]
    assert row["height_low_m"] < row["max_height_m"] < row["height_high_m"]


def test_wake_stays_linear_and_says_when_the_ceiling_would_lower_it_by_much():
    linear, capped = (BEAMY.wake(3, gauge=40, correction=each) for each in (None, "ceiling"))
    [notice] = [each for each in linear.warnings if each.code == "above-ceiling"]
    lowered = capped.elevation.std() / linear.elevation.std()
    assert notice.figures["factor"] == pytest.approx(lowered, rel=0.3) and lowered < 0.5
    for quiet in capped, BEAMY.wake(3, gauge=40, correction="none"), WIGLEY.wake(5, gauge=40):
        assert "above-ceiling" not in codes(quiet)


def test_a_verdict_says_when_a_speed_complies_but_its_range_does_not():
    [row] = WIGLEY.wash(4, 30).rows
    between = (row["max_height_m"] + row["height_high_m"]) / 2
    for limit, has_margin in (between, False), (1.01 * row["height_high_m"], True):
        result = WIGLEY.wash(4, 30, limit=limit)
        [span], [verdict] = result.to_dict()["compliant"], result.verdicts
        assert span["with_margin_m_s"] == [[4, 4]] * has_margin
        assert ("top of their likely range" in verdict) != has_margin
    # Energy grows as the square of the height.
    most = row["max_energy_j_m"] * row["height_high_m"] / row["max_height_m"]
    assert not WIGLEY.wash(4, 30, energy_limit=most).to_dict()["compliant"][0]["with_margin_m_s"]


@pytest.mark.parametrize(("depth", "is_validated"), [(None, True), (5, True), (2.5, False)])
def test_a_range_is_validated_only_in_water_that_tanks_have_tested(depth, is_validated):
    result = WIGLEY.wash([4, 4.1], 30, limit=5, depth=depth)
    assert [span["validated"] for span in result.to_dict()["compliant"]] == [is_validated]
    assert ("unsupported-model" in codes(result)) != is_validated


@pytest.mark.slow
def test_a_range_above_the_critical_speed_gives_the_highest_wave_on_the_way_there():
    site = {"distance": 30, "depth": 1.5}
    result = WIGLEY.wash([6, 6.2], limit=1, **site)
    [span] = result.to_dict()["compliant"]
    sampled = WIGLEY.wash(np.linspace(2.7, 6, 12), **site).columns["max_height_m"]
    assert not span["validated"] and "On the way up to 6.00 m/s" in result.verdicts[0]
    assert span["height_on_the_way_m"] >= 0.97 * max(sampled) > 1.5 * sampled[-1]
    [at_worst] = WIGLEY.wash(span["speed_of_that_height_m_s"], **site).rows
    assert at_worst["max_height_m"] == pytest.approx(span["height_on_the_way_m"])


@pytest.mark.slow
def test_the_drawdown_is_judged_where_the_free_waves_cannot_be():
    run = {"speed": [1, 1.8], "depth": 1, "banks": (2.5, 2.5), "drawdown_limit": 0.03}
    both, alone = WIGLEY.wash(**run, limit=0.3), WIGLEY.wash(**run)
    [span] = both.to_dict()["compliant"]
    assert span["not_judged"] == "limit"
    assert [span | {"not_judged": None}] == alone.to_dict()["compliant"] and 1 < span[
        "highest_m_s"
    ] < 1.8
    assert "No verdict at 2.5 m on the limit of 0.3 m" in both.verdicts[0]


def test_a_missing_drawdown_keeps_its_column_and_has_a_reason():
    result = WIGLEY.wash([1.5, 2.6], depth=1, banks=(2.5, 2.5), drawdown_limit=1)
    assert result.rows[1]["drawdown_m"] is None and "choked-channel" in codes(result)
    assert "limiting speed" in result.verdicts[0] and "critical" not in result.verdicts[0]
    assert "drawdown_m" in WIGLEY.wash(2.6, depth=1, banks=(2.5, 2.5)).to_pandas()


def test_a_printed_wash_comes_back_with_the_same_verdicts_and_warnings(tmp_path, capsys):
    flags = "wigley --length 10 --beam 3 --draft 1 --speed 3 3.2 --distance 30 --limit 0.15"
    assert main(["wash", *flags.split(), "--json"]) == 0
    (tmp_path / "wash.json").write_text(printed := capsys.readouterr().out)
    fresh, loaded = BEAMY.wash([3, 3.2], 30, limit=0.15), ts.load(tmp_path / "wash.json")
    assert type(loaded) is type(fresh) and loaded.to_dict() == json.loads(printed)
    assert loaded.verdicts == fresh.verdicts and loaded.caption == fresh.caption
    assert [vars(each) for each in loaded.warnings] == [vars(each) for each in fresh.warnings] != []


def test_a_hull_near_the_onset_of_the_ceiling_is_told_how_to_compare():
    def notes(beams_long, **options):
        ship = ts.Ship(ts.Wigley(1 / beams_long, 0.06), 30)
        return " ".join(ship.wash(6, 60, **options).settings.get("notes", ()))

    assert "same --correction" in notes(5.9) and "slightly beamier" in notes(6.1)
    assert not notes(8) and not notes(6.1, correction="none")
