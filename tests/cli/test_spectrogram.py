"""The default view of a record shows its wake, whatever else the water does."""

import json

import numpy as np
import pytest

from thinship.cli.main import main

TIME = np.arange(0, 1500, 0.25)
SINCE = (TIME - 600).clip(min=0)
# A sweep from 60 m away, which is highest at 0.5 Hz, 38 s after the boat has passed.
WAKE = 0.05 * np.exp(-(((SINCE - 38.4) / 12) ** 2)) * np.cos(9.81 * SINCE**2 / 240)
DISTURBANCES = {
    "tide": 2 * np.sin(TIME / 7000 + 1),
    "seiche": 0.2 * np.sin(TIME / 24),
    "swell": 0.03 * np.sin(0.6 * TIME),
    "glitch": 14.0 * (TIME == 200),
    "gaps": np.where((abs(TIME - 300) < 40) | (abs(TIME - 900) < 3), np.nan, 0),
}


@pytest.mark.slow
@pytest.mark.parametrize("origin", [0, 1.7e9 + 0.1])
@pytest.mark.parametrize("kind", DISTURBANCES)
def test_the_wake_is_in_view(tmp_path, capsys, kind, origin):
    noise = np.random.default_rng(0).normal(0, 1e-3, TIME.size)
    table = np.c_[origin + TIME, WAKE + DISTURBANCES[kind] + noise]
    np.savetxt(tmp_path / "a.csv", table, "%.5f", ",", header="time (s),z (m)", comments="")
    output = tmp_path / "a.npz"
    assert main(["spectrogram", str(tmp_path / "a.csv"), "--json", "--output", str(output)]) == 0
    out, error = capsys.readouterr()
    found = json.loads(out)
    assert not error and 8 < found["window_s"] < 25 and found["max_frequency_hz"] > 1
    assert found["peak_time_s"] - origin == pytest.approx(638, abs=4)
    assert found["peak_frequency_hz"] == pytest.approx(0.5, abs=0.05)
    with np.load(output) as saved:
        blank = saved["time"][np.isnan(saved["power"][0])] - origin
    assert (blank.size > 0) == (kind == "gaps") and not (abs(blank - 600) < 250).any()


def test_messages_name_the_flags(tmp_path, capsys):
    np.savetxt(tmp_path / "a.csv", np.c_[TIME, WAKE], "%.5f", ",", header="t,z (m)", comments="")
    assert main(["spectrogram", str(tmp_path / "a.csv"), "--json"]) == 0
    out, error = capsys.readouterr()
    assert json.loads(out)["warnings"][0].endswith("[--time-unit]") and "--time-unit" in error
    assert main(["spectrogram", str(tmp_path / "a.csv"), "--unit", "dbar"]) == 1
    assert "[--depth, --sensor-height]" in capsys.readouterr().err
