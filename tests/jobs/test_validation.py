"""Several files against several models, on simulated numbers that can be checked by hand."""

from dataclasses import replace

import numpy as np
import pytest
import yaml
from cases import ROOT
from toy_model import ENTRIES, Toy

import thinship as ts
from thinship.models.registry import MODELS
from thinship.pipeline.config import check_config
from thinship.pipeline.validation import run_case, validation_tables

pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")

HULL = {"shape": "wigley", "length": 10, "beam": 1, "draft": 0.625}
SHIP = ts.Ship(ts.Wigley(0.1, 0.0625), length=10)
#: The toy model sinks by 0.01 L, which is 16% of the draft, and trims by 0.5°. Its Cw is 0.002.
RUNS = """model,Fr,Re,ct,cw,sinkage (% of draft),heave (mm),trim (rad)
a,0.30,1e7,0.0055,0.001,8,-100,0.01
a,0.34,1e7,0.0055,0.001,8,-100,0.01
a,0.40,1e7,0.0055,0.001,8,-100,0.01
b,0.50,1e7,0.9,0.9,1,1,1
"""
CUTS = "y/L,x/L,zeta/L\n" + "".join(f"{y},{x},-0.001\n" for y in (0.2, 0.4) for x in (0, 1, 2))


@pytest.fixture(autouse=True)
def archive(monkeypatch, tmp_path):
    monkeypatch.setattr(Toy, "built", [])
    monkeypatch.setitem(MODELS, "toy", ENTRIES["toy"])
    monkeypatch.chdir(tmp_path)
    (tmp_path / "runs.csv").write_text(RUNS)
    (tmp_path / "cuts.csv").write_text(CUTS)


def checked(measured, models=("toy",), **case):
    cases = {"boat": {"hull": HULL, "measured": measured, **case}}
    validation = {"name": "v", "models": {name: {"model": name} for name in models}, "cases": cases}
    paper = yaml.safe_load((ROOT / "config.yaml").read_text(encoding="utf-8"))
    return check_config(paper | {"validation": validation}).validation


def run(measured, **keys):
    case = run_case(checked(measured, **keys).spec("boat"))
    return case, validation_tables({"boat": case}, {"boat": "Boat"}, {})["errors"][0]


def curve(quantity, column, **keys):
    about = {"quantity": quantity, "columns": ["Fr", column], "where": {"model": "a"}}
    return {"file": "runs.csv", **about, **keys}


CUT = {"file": "cuts.csv", "quantity": "cut", "froude": 0.3, "y": "y/L", "origin": "bow"}
CUT["columns"] = ["x/L", "zeta/L"]


def test_one_solve_at_each_speed_serves_every_quantity():
    heave = curve("sinkage", "heave", units=["froude", "mm_up"])
    measured = [curve("total", "ct"), curve("pattern", "cw"), curve("sinkage", 6), heave]
    _, rows = run([*measured, curve("trim", "trim"), CUT], form_factor=[0, 0.5])
    assert Toy.built == [0.3, 0.34, 0.4]
    bare, formed, pattern, sinkage, upwards, trim, *cuts = rows
    # At Re = 1e7, Cf = 0.003. The toy's transom adds 0.0005.
    assert bare["rms_error"] == pytest.approx(0, abs=1e-9)
    assert formed["rms_error"] == pytest.approx(0.5 * 0.003) and formed["series"] == "k = 0.5"
    assert [pattern["sum_ratio"], sinkage["sum_ratio"]] == pytest.approx([2, 2])
    assert upwards["sum_ratio"] == pytest.approx(1)
    assert trim["rms_error"] == pytest.approx(np.degrees(0.01) - 0.5)
    assert [each["series"] for each in cuts] == ["F 0.3, y/L 0.2", "F 0.3, y/L 0.4"]
    assert [each["rms_ratio"] for each in cuts] == pytest.approx([2, 2])


def test_a_file_on_another_length_and_area():
    area = 3 * SHIP.vessel.wetted_area * 10**2
    measured = [curve("wave", "cw"), curve("total", "ct"), CUT]
    waves, total, cut, _ = run(measured, reference_length=6.4, area=area)[0]["series"]
    assert waves["x"] == pytest.approx([0.24, 0.272, 0.32]) and cut["froude"] == pytest.approx(0.24)
    assert waves["measured"] == pytest.approx([0.003] * 3)
    flat_plate = 0.075 / (np.log10(1e7 / 0.64) - 2) ** 2
    assert total["predicted"]["toy"] == pytest.approx([0.0025 + flat_plate] * 3)
    assert cut["x"] == pytest.approx([-0.5, 0.14, 0.78])
    assert cut["measured"] == pytest.approx([-0.00064] * 3)
    assert len(Toy.built) == 3


def test_a_step_thins_only_a_costly_model_and_a_fixed_one_has_no_sinkage():
    measured = [curve("wave", "cw"), curve("sinkage", 6)]
    case, rows = run(measured, models=("toy", "michell"), step=0.1)
    found = [(row["quantity"], row["model"], row["points"]) for row in rows]
    assert found == [("wave", "toy", 2), ("wave", "michell", 3), ("sinkage", "toy", 2)]
    waves = case["series"][0]["predicted"]["michell"]
    assert waves[::2] == pytest.approx([2.14167e-3, 2.73393e-3], rel=1e-4)  # by direct quadrature


def test_refused_and_flagged_speeds_are_counted_and_the_rest_go_on(monkeypatch):
    forces = Toy.forces

    def fussy(model):
        if model.froude == 0.34:
            raise ts.ThinshipError("it did not converge")
        return replace(forces(model), doubts=("it rings",) * (model.froude == 0.4))

    monkeypatch.setattr(Toy, "forces", fussy)
    case, [row] = run([curve("wave", "cw")])
    assert (row["points"], row["flagged"], row["refused"]) == (2, 1, 1)
    assert case["series"][0]["remarks"]["toy"] == [
        None,
        "refused: it did not converge",
        "flagged: it rings",
    ]


def test_a_ship_compares_sinkage_too():
    keywords = {"measured": "runs.csv", "measured_part": "sinkage", "measured_where": "model=a"}
    result = SHIP.resistance(4, model="toy", measured_columns=["Fr", 6], **keywords)
    assert result.comparison["rms_ratio"] == pytest.approx(2)
    assert "sinkage" in result.plot().axes[-1].get_ylabel()
    with pytest.raises(ts.ThinshipError, match="use --model panel"):
        SHIP.resistance(4, **keywords)


@pytest.mark.parametrize(
    ("measured", "keys", "message"),
    [
        (curve("wave", "cw", colums=[1, 2]), {}, "colums: unknown key; did you mean `columns`"),
        (curve("wave", "cw", froude=0.3), {}, "`froude`, which is only for a cut"),
        (CUT | {"y": None}, {}, "needs `y`"),
        (CUT | {"froude": None}, {}, "needs the `froude`"),
        (CUT | {"file": "lost.csv"}, {}, r"boat.measured\[0\].file: there is no file"),
        (curve("trim", "trim"), {"fixed": True}, "is `fixed`, and so has no sinkage"),
        (curve("total", "ct"), {"form_factor": 1.2}, "form_factor is k"),
        (CUT, {"models": ["mitchell"]}, "model must be one of"),
    ],
)
def test_mistakes_in_the_config(measured, keys, message):
    with pytest.raises(ts.ThinshipError, match=message):
        checked([measured], **keys)


def test_our_own_config_is_sound_and_asks_for_its_data():
    paper, ours = (
        yaml.safe_load((ROOT / name).read_text(encoding="utf-8"))
        for name in ("config.yaml", "docs/validation.yaml")
    )
    with pytest.raises(ts.ThinshipError, match=r"validation\.folder: there is no folder"):
        check_config(paper | ours)


def test_between_banks_a_record_is_split_into_its_drawdown_and_its_short_waves(tmp_path):
    time = np.arange(0, 100, 0.02)  # the transverse waves of 1.5 m/s have a period of 0.96 s
    elevation = -0.03 * np.exp(-(((time - 40) / 3) ** 2)) + 0.01 * np.sin(2 * np.pi * time / 0.6)
    lines = (f"{t:.2f},{z:.6f}\n" for t, z in zip(time, elevation, strict=True))
    (tmp_path / "run.csv").write_text("time (s),near (m)\n" + "".join(lines))
    (tmp_path / "squat.csv").write_text("V (m/s),sinkage (mm)\n0.3,1\n1.5,10\n3.5,10\n")
    record = {"file": "run.csv", "speed": 1.5, "passing_time": 40, "gauges": {"near": 3}}
    measured = [record | {"quantity": each} for each in ("drawdown", "short_waves")]
    measured.append({"file": "squat.csv", "quantity": "sinkage"})
    site = {"depth": 1.5, "banks": [4, 6]}
    fall, waves, squat = run(measured, models=["michell"], **site)[0]["series"]
    assert (*fall["measured"], *waves["measured"]) == pytest.approx((0.003, 0.002), rel=0.01)
    (row,) = SHIP.wash(1.5, 3, **site).rows
    assert fall["predicted"]["michell"] == pytest.approx([row["drawdown_m"] / 10])
    # The far field, which `wash` gives, has nearly the whole of the short waves there.
    assert waves["predicted"]["michell"] == pytest.approx([row["max_height_m"] / 10], rel=0.2)
    slow, usual, choked = squat["predicted"]["michell"]
    assert 0 < slow < usual == pytest.approx(row["sinkage_m"] / 10) and choked is None
    with pytest.raises(ts.ThinshipError, match="needs its `banks`"):
        checked(measured)
