"""Calibration to simulated records, whose pressures are known."""

import json

import numpy as np
import pytest

import thinship as ts
from thinship.cli.main import main
from thinship.support.notices import held

SHIP = {"speed": 1.2, "distance": 3, "length": 1.5}
TRUTH = {"strength": -0.012, "width": 0.2, "separation": 1.05, "passing_time_s": 20}
TIME = np.arange(0, 50, 0.05)


def simulated(noise=0.0, seed=0, **how):
    model = ts.TwoPressure(1.2 / np.sqrt(9.81 * 1.5), -0.012, 0.2, 1.05)
    wake = 1.5 * ts.signal(model, (TIME - 20) * 0.8, 2, **how)
    errors = noise * abs(wake).max() * np.random.default_rng(seed).normal(size=TIME.size)
    return ts.Record(TIME, 0.3 + wake + errors, simulated=True)


@pytest.mark.slow
def test_the_command_finds_the_pressures_and_the_passing_time(tmp_path, capsys):
    ts.write_record(tmp_path / "gauge.csv", simulated())
    flags = [f"--{key}={value}" for key, value in SHIP.items()] + ["--no-despike", "--json"]
    assert main(["calibrate", f"{tmp_path}/gauge.csv", *flags, f"--plot={tmp_path}/fit.png"]) == 0
    (tmp_path / "fit.json").write_text(printed := capsys.readouterr().out, encoding="utf-8")
    found = ts.load(tmp_path / "fit.json")
    assert isinstance(found, ts.TwoPressure) and found.to_dict() == json.loads(printed)
    assert {key: getattr(found, key) for key in TRUTH} == pytest.approx(TRUTH, rel=1e-4)
    assert found.misfit < 1e-3 and "(simulated)" in repr(found)
    assert (tmp_path / "fit.png").exists()


@pytest.mark.slow
def test_a_damped_record_needs_its_damping():
    record, known = simulated(damping=1e-4 / 1.8), {"passing_time": 20, **SHIP}
    assert ts.calibrate(record, damping=1e-4, **known).width == pytest.approx(0.2, rel=1e-4)
    assert ts.calibrate(record, **known).width > 0.21


@pytest.mark.slow
def test_the_intervals_hold_the_truth_and_match_the_scatter():
    fits = [ts.calibrate(simulated(0.05, seed), passing_time=20, **SHIP) for seed in range(8)]
    for key in "strength", "width", "separation":
        low, high = np.transpose([each.intervals[key] for each in fits])
        assert np.sum((low < TRUTH[key]) & (TRUTH[key] < high)) >= 6
        assert np.mean(high - low) < 7 * np.std([getattr(each, key) for each in fits])


def test_noise_alone_and_the_recipe_at_a_bad_speed_are_poor_fits():
    noise = ts.Record(TIME, np.random.default_rng(1).normal(0, 0.01, TIME.size))
    with held() as notices:
        assert ts.calibrate(noise, passing_time=20, **SHIP).warnings[0].code == "poor-calibration"
        notices.clear()
        model = ts.Michell(ts.Wigley(), 0.45)
        misfits = [ts.calibrate(model, method=each).misfit for each in (None, "least-squares")]
    assert misfits == pytest.approx([0.65, 0.10], abs=0.01)
    assert [each.code for each in notices] == ["poor-calibration"]


@pytest.mark.parametrize(
    ("source", "changes", "message"),
    [
        (simulated, {"length": None}, "needs the ship's `speed`, `distance` and `length`"),
        (simulated, {"passing_time": 48}, "the record is not whole"),
        (simulated, {"method": "recipe"}, "leave `method` out"),
        (simulated, {"speed": 0.25}, "cannot hold this ship's waves"),
        (simulated, {"distance": 9e4}, "too many waves"),
        (lambda: ts.Record(TIME, 0 * TIME + 1), {"passing_time": 20}, "has no waves"),
        (lambda: ts.Michell(ts.Wigley(), 0.3), {}, "is for a record"),
        (lambda: [1, 2], {}, "record must be a path"),
    ],
)
def test_bad_requests_are_refused(source, changes, message):
    with pytest.raises(ts.ThinshipError, match=message):
        ts.calibrate(source(), **SHIP | changes)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("factor", "codes"), [(1, []), (-1, ["unlike-a-hull"]), (1000, ["waves-too-high"])]
)
def test_a_good_fit_warns_if_no_ship_could_have_made_it(factor, codes):
    record = ts.Record(TIME, factor * simulated().elevation, simulated=True)
    with held():
        found = ts.calibrate(record, passing_time=20, **SHIP)
    assert found.misfit < 1e-3 and [each.code for each in found.warnings] == codes
