"""The command line, in SI units, against published values and the library."""

import json

import numpy as np
import pytest
from cases import ROOT

import thinship as ts
from thinship.cli.main import main

LAUNCH = str(ROOT / "examples" / "launch.csv")
WIGLEY = ["wigley", "--length", "16", "--beam", "1.6", "--draft", "1"]


@pytest.fixture
def thinship(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        assert main([*arguments, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def is_png(path):
    return path.read_bytes().startswith(b"\x89PNG")


def test_hull_reports_metres_whatever_the_unit(thinship, tmp_path):
    metres = thinship("hull", LAUNCH, "--bow", "-x", "--plot", "lines.png")
    feet = thinship("hull", LAUNCH, "--unit", "ft")
    assert (metres["length_m"], metres["bow"]) == (pytest.approx(12), "-x")
    assert feet["volume_m3"] == pytest.approx(metres["volume_m3"] * 0.3048**3)
    assert is_png(tmp_path / "lines.png")


def test_resistance_in_newtons_matches_the_converged_coefficient(thinship, tmp_path):
    speed = 0.3 * (9.81 * 16) ** 0.5
    found = thinship("resistance", *WIGLEY, "--speed", str(speed), "--density", "1000")
    assert found["resistance_n"] == pytest.approx([2.14167e-3 * 500 * speed**2 * 38.0905], rel=1e-4)
    swept = thinship("resistance", *WIGLEY, "--plot", "curve.png", "--output", "curve.csv")
    assert swept["weakest_transverse_waves_m_s"][-1] == pytest.approx(speed / 0.3 * 0.333578, 1e-5)
    assert len((tmp_path / "curve.csv").read_text().splitlines()) == 42


def test_wake_pattern_is_the_librarys_in_metres(thinship, tmp_path):
    thinship("wake", *WIGLEY, "--froude", "0.4", "--output", "wake.npz", "--plot", "wake.png")
    with np.load(tmp_path / "wake.npz") as saved:
        model = ts.Michell(ts.Wigley(0.1, 0.0625), 0.4)
        row = 16 * ts.signal(model, saved["x"] / 16, saved["y"][500] / 16)
        assert saved["elevation"][500] == pytest.approx(row, abs=1e-6)
    assert is_png(tmp_path / "wake.png")


@pytest.mark.slow
def test_simulated_record_goes_through_spectrogram_and_identify(thinship, tmp_path):
    thinship("wake", *WIGLEY, "--speed", "4", "--gauge", "60", "--output", "gauge.csv")
    picture = thinship("spectrogram", "gauge.csv", "--plot", "picture.png")
    assert picture["simulated"] and is_png(tmp_path / "picture.png")
    assert picture["peak_time_s"] == pytest.approx(8**0.5 * 60 / 4, rel=0.15)
    ship = thinship("identify", "gauge.csv", "--plot", "ship.png")
    found = [ship[key] for key in ("speed_m_s", "distance_m", "length_m")]
    assert found == pytest.approx([4, 60, 16], rel=0.03)


def test_init_lays_out_the_workflow_and_overwrites_nothing(thinship, tmp_path, capsys):
    thinship("init", "my wörk")
    config = tmp_path / "my wörk" / "config.yaml"
    assert config.read_bytes() == (ROOT / "config.yaml").read_bytes()
    config.write_text("mine")
    assert main(["init", "my wörk"]) == 1
    assert "exists" in capsys.readouterr().err and config.read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["hull", "missing.stl"], "missing.stl"),
        (["hull", "wigley"], "--length"),
        (["wake", *WIGLEY, "--speed", "500"], "froude"),
        (["wake", *WIGLEY, "--speed", "1", "--astern", "5000"], "--astern"),
        (["resistance", LAUNCH, "--output", LAUNCH], "would be lost"),
        (["resistance", *WIGLEY, "--speed-range", "5", "2", "9"], "START"),
        (["spectrogram", LAUNCH], "launch.csv"),
    ],
)
def test_bad_input_gets_one_line_and_a_failing_status(arguments, words, capsys):
    assert main(arguments) == 1
    out, error = capsys.readouterr()
    assert not out and words in error and error.count("\n") == 1


def test_speed_may_have_a_unit(thinship, capsys):
    found = thinship("resistance", *WIGLEY, "--speed", "8kn", "18 km/h", "4.5")
    assert found["speed_m_s"] == pytest.approx([4.11556, 4.5, 5], rel=1e-5)
    assert thinship("resistance", *WIGLEY, "--speed-range", "6kn", "8kn", "3")["speed_m_s"][
        1
    ] == pytest.approx(3.60111)
    with pytest.raises(SystemExit):
        main(["wake", *WIGLEY, "--speed", "8parsecs"])
    assert "followed by kn" in capsys.readouterr().err


def test_depth_is_in_metres_and_a_sweep_warns_once(thinship, capsys):
    found = thinship("resistance", *WIGLEY, "--depth", "1.6", "--froude", "0.25")
    assert found["resistance_n"] == pytest.approx(
        [0.0001705493 * 512.5 * 0.25**2 * 9.81 * 16**3], rel=2e-5
    )
    assert main(["resistance", *WIGLEY, "--depth", "1.6"]) == 0
    critical, slow = capsys.readouterr().err.split("warning")[1:]
    assert "depth Froude number of 0.854 to 1.138" in critical and "At F = 0.2 to 0.29" in slow
    wake = thinship("wake", *WIGLEY, "--depth", "2.56", "--froude", "0.8", "--gauge", "32")
    assert (wake["depth_froude"], wake["wedge_angle_deg"]) == pytest.approx((2, 30))
    assert wake["transverse_wavelength_m"] is None
    assert main(["wake", *WIGLEY, "--depth", "0.9", "--froude", "0.8"]) == 1
    assert "draft is 1 m" in capsys.readouterr().err


def test_near_field_reaches_ahead_of_the_bow(thinship, tmp_path):
    options = [*WIGLEY, "--froude", "0.3", "--near-field"]
    thinship("wake", *options, "--astern", "40", "--output", "wake.npz", "--plot", "wake.png")
    thinship("wake", *options, "--gauge", "4", "--output", "gauge.csv")
    record = ts.read_record(tmp_path / "gauge.csv", detrend=False)
    with np.load(tmp_path / "wake.npz") as saved:
        x, row = saved["x"], saved["elevation"][500]
    assert x[0] == pytest.approx(-24) and row[x < -8].max() > 0.005
    along = record.time * 0.3 * (9.81 * 16) ** 0.5
    assert np.interp(x, along, record.elevation) == pytest.approx(row, abs=2e-3)


def test_hull_at_a_speed_has_the_wave_profile_with_a_crest_just_aft_of_the_bow(thinship, tmp_path):
    found = thinship("hull", *WIGLEY, "--froude", "0.25", "--plot", "side.png")
    x, elevation = (np.array(found["profile"][key]) for key in ("x_m", "elevation_m"))
    assert -8 < x[elevation.argmax()] < -6 and found["highest_crest_m"] == elevation.max()
    model = ts.Michell(ts.Wigley(0.1, 0.0625), 0.25)
    assert elevation == pytest.approx(16 * ts.signal(model, x / 16, 0, near_field=True), abs=1e-4)
    assert is_png(tmp_path / "side.png")
