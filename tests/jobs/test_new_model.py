"""One line in the registry offers a model to Ship and the commands. Studies are in workflow/."""

import json

import numpy as np
import pytest
from cases import ROOT
from toy_model import ENTRIES, Toy

import thinship as ts
from thinship.cli.main import main
from thinship.models.registry import MODELS
from thinship.pipeline.fingerprint import sources

pytestmark = pytest.mark.filterwarnings("ignore:this is a toy")

SHIP = ts.Ship(ts.Wigley(0.1, 0.0625), length=10)


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setattr(Toy, "built", [])
    for name, entry in ENTRIES.items():
        monkeypatch.setitem(MODELS, name, entry)


def test_an_amplitude_alone_gives_resistance_wake_and_wash():
    michell = ts.wave_resistance(ts.Michell(SHIP.vessel, 0.4)) / SHIP.vessel.wetted_area
    found = SHIP.resistance(froude=0.4, model="plain").to_dict()
    assert found["cw"] == pytest.approx([4 * michell], rel=1e-4)
    plain, usual = (SHIP.wake(4, gauge=30, model=name) for name in ("plain", "michell"))
    assert plain.elevation == pytest.approx(2 * usual.elevation, abs=1e-6)
    plain, usual = (SHIP.wash(4, 30, model=m).to_dict()["wash"][0] for m in ("plain", "michell"))
    assert plain["max_height_m"] == pytest.approx(2 * usual["max_height_m"], rel=1e-3)
    assert plain["drawdown_m"] is None


def test_a_models_own_forces_reach_the_total_and_the_table():
    water = {"density": 1000, "viscosity": 4e-6}  # Re = 1e7, where Cf = 3e-3
    result = SHIP.resistance(4, model="toy", gain=3, form_factor=0.2, **water)
    row, newtons = result.to_pandas().iloc[0], 500 * 4**2 * 14.8791
    assert row.ct == pytest.approx(3e-3 + 5e-4 + 1.2 * 3e-3)
    found = [row.resistance_n, row.transom_n, row.sinkage_m, row.trim_deg]
    assert found == pytest.approx([3e-3 * newtons, 5e-4 * newtons, 0.1, 0.5], rel=1e-5)
    own, untested = result.warnings
    assert own == "this is a toy" and "nothing has been tested" in untested
    assert "Total, Toy" in [line.get_label() for line in result.plot().axes[1].lines]


def test_a_costly_model_is_built_once_for_each_speed_that_is_asked_for():
    SHIP.resistance([3, 4], model="toy").to_dict()
    assert len(Toy.built) == 2
    wash = SHIP.wash([3, 4], [20, 30, 40], model="toy", depth=5).to_pandas()
    assert len(Toy.built) == 4 and list(wash.drawdown_m) == pytest.approx([0.02] * 6)


def test_the_commands_offer_it_with_its_options(capsys):
    def run(line):
        command, *flags = line.split()
        assert main([command, "wigley", "--length", "10", *flags, "--model", "toy", "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    assert run("resistance --speed 4")["sinkage_m"] == pytest.approx([0.1])
    held = run("resistance --speed 4 --fixed --gain 5")
    assert held["cw"] == pytest.approx([5e-3]) and held["fixed"] and "sinkage_m" not in held
    assert run("hull --speed 4")["lowest_trough_m"] == pytest.approx(-0.02)
    assert run("wake --speed 4 --gauge 9 --near-field")["peak_elevation_m"] == pytest.approx(0.02)
    own, untested = run("wash --speed 4 --distance 30")["warnings"]
    assert own == "this is a toy" and "the waves have not been tested" in untested


def test_a_measurement_is_compared_with_the_models_own_total(tmp_path):
    np.savetxt(tmp_path / "tank.txt", [[0.3, 5.5e-3, 1e7], [0.4, 5.5e-3, 1e7]], header="Fr Ct Re")
    result = SHIP.resistance(4, model="toy", measured=tmp_path / "tank.txt")
    assert result.to_dict()["rms_ratio"] == pytest.approx(1)
    assert len(result.plot().axes) == 5 and len(Toy.built) == 3


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"model": "plain", "depth": 3}, "for deep water"),
        ({"model": "toy", "correction": "tank"}, "applies to michell and hogner"),
        ({"fixed": True}, "applies to panel and toy"),
        ({"model": "toy", "fixed": "no"}, "True or False"),
    ],
)
def test_what_a_model_does_not_take_is_refused(keywords, words):
    with pytest.raises(ts.ThinshipError, match=words):
        SHIP.resistance(4, **keywords)


def test_a_job_depends_on_the_models_that_the_registry_imports_by_name(tmp_path):
    (tmp_path / "job.py").write_text("import thinship.models.registry")
    assert ROOT / "src/thinship/models/ships.py" in sources(tmp_path / "job.py")[0]


def test_a_job_depends_on_another_model_only_if_it_uses_it():
    script, panel = (
        ROOT / "workflow/scripts/amplitude_table.py",
        ROOT / "src/thinship/flow/solve.py",
    )
    assert panel in sources(script, ("panel",))[0] - sources(script)[0]


def test_a_refused_speed_loses_no_other_and_does_not_comply():
    with pytest.warns(ts.ThinshipWarning):
        curve = SHIP.resistance([4, 13], model="toy").to_dict()
        wash = SHIP.wash([10.5, 11.5], 30, model="toy", limit=9).to_dict()
    assert curve["speed_m_s"] == [4]
    assert curve["refused"] == [{"speed_m_s": 13, "reason": "the toy would capsize"}]
    assert [row["speed_m_s"] for row in wash["wash"] + wash["refused"]] == [10.5, 11.5]
    assert wash["compliant"][0]["highest_m_s"] == pytest.approx(1.1 * 98.1**0.5, rel=0.01)
    with pytest.raises(ts.ThinshipError, match="capsize"):
        SHIP.resistance(13, model="toy")
