"""`thinship identify` on stored records, simulated apart from this package from two sources.

Unless stated, the ship is 16 m long, and passes 60 m away at 0 s, at 5 m/s through the water.
"""

import json
import re

import numpy as np
import pytest
from cases import ROOT

import thinship as ts
from thinship.cli.main import main

DATA = ROOT / "tests" / "data"
SHIP = {"speed_m_s": 5, "distance_m": 60, "passing_time_s": 0}


@pytest.fixture
def identify(capsys):
    def run(name, *options):
        assert main(["identify", str(DATA / f"{name}.csv"), *options, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def assert_finds(found, truth=SHIP):
    for name, true in truth.items():
        margin = 0.5 if name == "passing_time_s" else 0.01 * true
        assert found[name] == pytest.approx(true, abs=margin)
        low, high = found[f"{name}_interval"]
        assert low - margin / 10 < true < high + margin / 10


def says(found, key, words):
    return any(words in sentence for sentence in found[key])


@pytest.mark.slow
def test_control_gives_the_ship_and_what_a_current_would_do(identify):
    found = identify("control")
    assert_finds(found, SHIP | {"length_m": 16})
    assert found["warnings"] == []
    assert says(found, "notes", "No current was given")


@pytest.mark.slow
def test_sweep_alone_gives_a_distance_and_a_time_but_no_speed(identify):
    found = identify("sweep_only")
    assert_finds(found, {"distance_m": 100, "passing_time_s": 0})
    assert found["speed_m_s"] is found["length_m"] is None
    assert "sweep" in found["speed_m_s_reason"]
    assert found["wake_found"] and says(found, "notes", "splash")
    assert found["warnings"] == []


@pytest.mark.slow
def test_given_depth_enters_the_fit(identify):
    assert_finds(identify("shallow", "--depth", "4"), SHIP | {"length_m": 16})


@pytest.mark.slow
def test_shallow_water_is_noticed_and_what_rests_on_its_depth_withheld(identify):
    found = identify("shallow")
    assert_finds(found, {"distance_m": 60, "passing_time_s": 0})
    assert found["speed_m_s"] is found["length_m"] is None
    assert "give the depth" in found["speed_m_s_reason"]
    depth = re.search(r"about ([\d.]+) m deep", found["warnings"][0])[1]
    assert float(depth) == pytest.approx(4, rel=0.15)


@pytest.mark.slow
def test_given_current_is_taken_out(identify):
    found = identify("current", "--current", "-0.5")
    assert_finds(found, SHIP | {"length_m": 16})
    assert not says(found, "notes", "No current was given")


@pytest.mark.slow
def test_second_wake_is_mentioned_and_can_be_chosen(identify):
    first = identify("two_wakes")
    assert_finds(first, SHIP | {"passing_time_s": 100})
    assert says(first, "warnings", "another wake") and says(first, "warnings", "at 550 s at 4 m/s")
    second = identify("two_wakes", "--start", "450")
    assert_finds(second, {"speed_m_s": 4, "distance_m": 40, "passing_time_s": 550})
    assert second["warnings"] == []


@pytest.mark.slow
def test_calm_record_is_refused_because_nothing_stands_out(identify):
    found = identify("calm_buoy")
    assert not found["wake_found"]
    assert "nothing stands out" in found["distance_m_reason"]


@pytest.mark.slow
def test_a_drawdown_and_its_group_are_said_to_stand_out():
    time = np.arange(0, 120, 0.025)
    trough = -0.007 * np.exp(-(((time - 50) / 2) ** 2))
    group = 0.003 * np.exp(-(((time - 54) / 3) ** 2)) * np.sin(15 * time)
    noise = np.random.default_rng(0).normal(0, 5e-5, time.size)
    found = ts.identify(ts.Record(time, trough + group + noise))
    assert not found.wake_found and "waves stand out, but" in found.distance_m_reason


@pytest.mark.slow
def test_gap_after_the_wake_does_not_matter(identify):
    assert_finds(identify("gap_after_wake"))


def test_refusal_names_a_gap_that_cuts_the_wake():
    whole = ts.read_record(DATA / "control.csv")
    parts = [ts.Record(whole.time[k], whole.elevation[k]) for k in (slice(460), slice(900, None))]
    assert "gap, and the record has 1, the first at 32 s" in ts.identify(parts).distance_m_reason
