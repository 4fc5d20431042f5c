"""`ts.spectrogram` of a signal and of a record, as a result."""

import json
import sys

import numpy as np
import pytest
from cases import ROOT

import thinship as ts
from thinship.cli.main import main

GAUGE = ROOT / "tests/released/inputs/gauge.csv"
TIME = np.arange(0, 200, 0.1)
#: A group of waves of 0.5 Hz, which is 0.2 m high at 80 s.
GROUP = 0.1 * np.exp(-(((TIME - 80) / 25) ** 2)) * np.cos(np.pi * TIME)


def texts(figure):
    return [figure.get_suptitle(), *(axes.get_title("left") for axes in figure.axes)]


def test_one_call_gives_what_the_command_gives(tmp_path, capsys):
    flags = "--probe WG2 --speed 5.4km/h --distance 3 --passing-time 10 --start 12 --depth 2"
    output = tmp_path / "command.npz"
    assert main(["spectrogram", str(GAUGE), *flags.split(), "--json", "--output", str(output)]) == 0
    known = {"speed": "5.4km/h", "distance": 3, "passing_time": 10}
    result = ts.spectrogram(GAUGE, probe="WG2", **known, start=12, depth=2)
    assert result.to_dict() == json.loads(capsys.readouterr().out)
    with np.load(output) as saved:
        assert np.array_equal(saved["power"], result.power)


def test_record_in_memory_shows_its_waves():
    result = ts.spectrogram(ts.Record(TIME, GROUP, simulated=True), window=20)
    found = result.to_dict()
    assert found["peak_time_s"] == pytest.approx(80, abs=0.5)
    assert found["peak_frequency_hz"] == pytest.approx(0.5, abs=0.005)
    assert found["max_height_m"] == pytest.approx(0.2, rel=0.01)
    table, grid = result.to_pandas(), result.to_xarray()
    brightest = table.loc[table["power_m2_s2"].idxmax()]
    assert [brightest["time_s"], brightest["frequency_hz"]] == pytest.approx([80, 0.5], rel=0.01)
    assert grid["power"].sel(time=80, frequency=0.5, method="nearest") == result.power.max()
    assert grid["frequency"].attrs["units"] == "Hz" and grid.attrs["simulated"] == 1
    assert "simulated" in repr(result) and len(repr(result)) < 160
    assert "Simulated record (not measured)" in texts(result.plot())


def test_the_density_reaches_the_energies():
    sea, fresh = (ts.spectrogram(ts.Record(TIME, GROUP), density=d).to_dict() for d in (None, 1000))
    assert fresh["energy_j_m"] == pytest.approx(
        1000 * 9.81**2 * 0.2**2 * 4 / (16 * np.pi), rel=0.02
    )
    assert sea["total_energy_j_m"] == pytest.approx(1.025 * fresh["total_energy_j_m"])


def test_signal_is_a_result_in_the_papers_units():
    # At F = 0.5 a wavenumber of π is ωU/g = π/4, and x = 80 is x/y = 8.
    result = ts.spectrogram(TIME, GROUP, froude=0.5, y=10, window=100, times=(0, 15))
    found = json.loads(json.dumps(result.to_dict()))
    assert [found["peak_time"], found["peak_frequency"]] == pytest.approx([8, np.pi / 4], rel=0.01)
    assert list(result.to_pandas()) == ["time", "frequency", "power"]
    assert len(repr(result)) < 160 and not result.warnings
    assert "$x/y$" in [axes.get_xlabel() for axes in result.plot().axes]


def test_curve_lies_on_the_ridge():
    result = ts.spectrogram(GAUGE, probe="WG2", speed=1.5, distance=3, passing_time=10)
    (curve,) = result.plot().axes[1].lines
    time, frequency = curve.get_data()
    # The wedge reaches the gauge at x = √8 y, with waves of ω = √1.5 g/U.
    assert time.min() == pytest.approx(10 + 8**0.5 * 3 / 1.5, rel=1e-4)
    assert frequency[time.argmin()] == pytest.approx(1.5**0.5 * 9.81 / 1.5 / (2 * np.pi), rel=0.01)


def test_doubts_are_raised_once_and_kept(tmp_path):
    np.savetxt(tmp_path / "a.csv", np.c_[TIME, GROUP], delimiter=",", header="time (s),WG1")
    with pytest.warns(ts.ThinshipWarning) as raised:
        result = ts.spectrogram(tmp_path / "a.csv")
    assert list(result.warnings) == [str(each.message) for each in raised]
    assert "1 in .warnings" in repr(result)


def test_missing_xarray_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ts.ThinshipError, match="pip install xarray"):
        ts.spectrogram(ts.Record(TIME, GROUP)).to_xarray()


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((TIME, GROUP), {}, "needs `froude`"),
        ((TIME, GROUP), {"froude": 0.4, "speed": 3}, "`speed` is for a record"),
        ((GROUP,), {}, "not a ndarray alone"),
        ((GAUGE,), {"froude": 0.4}, "`froude` is for a signal"),
        ((GAUGE,), {"porbe": 2}, "`porbe` is no option"),
        ((GAUGE,), {"distance": 3}, "needs `speed`"),
        ((GAUGE,), {"speed": "fast"}, "must be a speed"),
        ((GAUGE,), {"probe": "WG2", "window": 0}, "window must be greater than 0"),
        ((GAUGE,), {"probe": "WG2", "start": 900}, "no samples between"),
        ((ts.Record(TIME, GROUP),), {"unit": "mm"}, "`unit` is for reading a file"),
        ((ts.Record(TIME, 0 * TIME),), {}, "never changes"),
    ],
)
def test_bad_calls_are_refused(arguments, options, message):
    with pytest.raises(ts.ThinshipError, match=message):
        ts.spectrogram(*arguments, **options)
