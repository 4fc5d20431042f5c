"""Ship, against the commands, the dimensionless library and bad arguments."""

import argparse
import inspect
import json
import warnings

import numpy as np
import pytest
from cases import ROOT
from matplotlib.figure import Figure

import thinship as ts
from thinship.cli import ship as commands
from thinship.cli.main import main

LAUNCH = ROOT / "examples" / "launch.csv"
SHIP = ts.Ship(ts.Wigley(0.1, 0.0625), length=16)


@pytest.fixture
def doubtful(tmp_path, monkeypatch):
    """A hull whose bow has to be guessed, and two invented measurements."""
    monkeypatch.chdir(tmp_path)
    x, z = np.linspace(0, 10, 11), np.linspace(-0.6, 0, 4)
    offsets = np.outer(0.02 * x * (10 - x) * (1 + x / 30), 1 - (z / 0.6) ** 2)
    rows = [
        f"{a},{b},{c}" for (a, b), c in zip(np.broadcast(x[:, None], z), offsets.flat, strict=True)
    ]
    (tmp_path / "hull.csv").write_text("\n".join(["x,z,y", *rows]))
    (tmp_path / "drag.csv").write_text("Fr,Ct\n0.3,0.005\n0.4,0.006\n")
    (tmp_path / "cut.csv").write_text("x/L,z/L\n3,0.002\n3.2,-0.001\n3.5,0.001\n")
    return "hull.csv"


@pytest.mark.parametrize(
    ("line", "keywords"),
    [
        ("hull", {}),
        ("resistance --speed 9kn 3 --depth 2.5", {"speed": ["9kn", 3], "depth": 2.5}),
        ("resistance --froude 0.3 --measured drag.csv", {"froude": 0.3, "measured": "drag.csv"}),
        ("wake --speed 4 --gauge 30", {"speed": 4, "gauge": 30}),
        (
            "wake --speed 4 --gauge 9 --measured cut.csv",
            {"speed": 4, "gauge": 9, "measured": "cut.csv"},
        ),
        ("wash --speed 4 --distance 30 --limit 0.3", {"speed": 4, "distance": 30, "limit": 0.3}),
    ],
)
def test_result_is_what_the_command_prints(line, keywords, doubtful, capsys):
    command, *flags = line.split()
    assert main([command, doubtful, *flags, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    with pytest.warns(ts.ThinshipWarning) as raised:
        result = getattr(ts.Ship.read(doubtful), command)(**keywords)
    assert result.to_dict() == printed
    assert sorted(str(each.message) for each in raised) == sorted(printed["warnings"])
    assert any("bow is guessed" in text for text in result.warnings)
    for text in printed["warnings"] + printed.get("notes", []):
        assert any(kept.endswith(text) for kept in result.warnings)
    assert len(repr(result)) < 200 and len(result.to_pandas())


@pytest.mark.parametrize("command", ["hull", "resistance", "wake", "wash"])
def test_every_flag_is_a_keyword(command):
    """A flag with no keyword would be dropped in silence."""
    parser = argparse.ArgumentParser()
    getattr(commands, command.upper()).configure(parser)
    flags = {each.dest for each in parser._actions} - {"help", "hull", "plot", "output"}
    methods = getattr(ts.Ship, command), ts.Ship.read, ts.Ship.generic
    keywords = {name for each in methods for name in inspect.signature(each).parameters}
    assert flags == keywords - {"self", "path", "name", "options", "progress", "curves"}


def test_a_generic_ship_takes_all_that_the_command_takes(capsys):
    sizes = "--length 30 --beam 3 --draft 1.5 --block 0.5 --spacing 7 --trim 0.5"
    assert main(["hull", "generic", *sizes.split(), "--json"]) == 0
    with warnings.catch_warnings(action="ignore"):
        ship = ts.Ship.generic(30, 3, 1.5, block=0.5, spacing=7, trim=0.5)
    assert isinstance(ship.vessel, ts.Catamaran)
    assert ship.hull().to_dict() == json.loads(capsys.readouterr().out)
    assert "spacing: The distance between" in ts.Ship.generic.__doc__


def test_length_is_in_metres_whatever_the_files_unit_and_may_scale_the_hull():
    feet = ts.Ship.read(LAUNCH, unit="ft")
    assert feet.length == pytest.approx(12 * 0.3048)
    assert ts.Ship(ts.Catamaran(feet.vessel, 0.5)).length == feet.length
    small, large = (ts.Ship(feet.vessel, each).resistance(froude=0.4) for each in (10, 20))
    assert large.to_pandas().resistance_n[0] == pytest.approx(8 * small.to_pandas().resistance_n[0])


def test_pattern_is_the_models_in_metres_as_a_table_a_dataset_and_a_figure():
    pattern = SHIP.wake(froude=0.4, astern=80)
    x, y = pattern.x[700], pattern.y[450]
    exact = 16 * ts.signal(ts.Michell(SHIP.vessel, 0.4), x / 16, y / 16)
    table = pattern.to_pandas().query("x_m == @x and y_m == @y")
    assert table.elevation_m.item() == pytest.approx(exact, abs=1e-6)
    assert isinstance(pattern.plot(), Figure)
    pytest.importorskip("xarray")
    assert pattern.to_xarray().elevation.sel(x=x, y=y).item() == pytest.approx(exact, abs=1e-6)


def test_wash_is_a_grid_of_speeds_and_distances():
    pytest.importorskip("xarray")
    grid = SHIP.wash(np.array([5, 4]), (60, 30, 40)).to_xarray()
    alone = SHIP.wash(5, 40).to_pandas().max_height_m.item()
    assert grid.max_height_m.sel(speed_m_s=5, distance_m=40).item() == alone


def test_warnings_are_kept_although_they_are_not_shown():
    with warnings.catch_warnings(action="ignore"):
        result = SHIP.wake(4, depth=1.6, gauge=30)
    assert "near the critical speed" in result.warnings[0]
    assert SHIP.wake(4, gauge=30).warnings == []


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ts.Ship(ts.Wigley()), "needs its `length`"),
        (lambda: ts.Ship("ferry.stl"), "must be one hull"),
        (lambda: ts.Ship(ts.Wigley(), -3), "length must be greater than 0"),
        (lambda: SHIP.hull(depth=3), "needs `speed` or `froude`"),
        (lambda: SHIP.resistance("8 parsecs"), "followed by kn"),
        (lambda: SHIP.resistance([]), "from 1 to"),
        (lambda: SHIP.resistance([3, np.nan]), "finite"),
        (lambda: SHIP.resistance(400), "16 m long: froude must lie"),
        (lambda: SHIP.resistance(4, froude=0.3), "only one of"),
        (lambda: SHIP.resistance(speed_range=(5, 2, 9)), "START below STOP"),
        (lambda: SHIP.resistance(4, depth=0.9), "aground: its draft is 1 m"),
        (lambda: SHIP.resistance(4, model="kelvin"), "one of 'michell', 'hogner'"),
        (lambda: SHIP.resistance(4, correction="basin"), "one of 'tank'"),
        (lambda: SHIP.resistance(4, viscosity="thick"), "viscosity must be a finite number"),
        (lambda: SHIP.resistance(4, dpeth=3), "no option `dpeth`"),
        (lambda: SHIP.resistance(4, measured_part="wave"), "needs --measured"),
        (lambda: SHIP.resistance(4, measured="a.csv", measured_part="all"), "one of 'wave'"),
        (lambda: SHIP.resistance(4, measured="a.csv", measured_units="N"), "two values"),
        (lambda: SHIP.resistance(4).save("table.xlsx"), "must end in .csv"),
        (lambda: SHIP.wake(), "either `speed` or `froude`"),
        (lambda: SHIP.wake(4, gauge=0), "gauge must be greater than 0"),
        (lambda: SHIP.wake(4, measured="a.csv", measured_origin="aft"), "bow, midship, stern"),
        (lambda: SHIP.wash(4), "needs the `distance`"),
        (lambda: SHIP.wash(4, 30, limit=-1), "limit must be greater than 0"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(ts.ThinshipError, match=words):
        call()
