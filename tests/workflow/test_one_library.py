"""The library, the command and a study give the same numbers, for a new model too."""

import json

import pandas as pd
import pytest

import thinship as ts
from thinship.cli.main import main

STUDY = {
    "name": "s",
    "hulls": {"w": {"shape": "wigley", "length": 10, "beam": 1, "draft": 0.625}},
    "speeds": 4,
    "depths": 3,
    "resistance": {"start": 0.3, "stop": 0.4, "count": 2},
    "wash": {"speeds": [3.9, 4], "distances": 30, "limit": 0.16},
    "form_factor": 0.1,
}


def run_study(folder, **changes):
    (folder / "mine.yaml").write_text(json.dumps({"study": STUDY | changes}))
    folder.run("study")
    return folder / "results/studies/s"


def test_library_command_and_study_agree(folder, capsys):
    def command(line):
        name, *flags = f"{line} --model hogner --depth 3 --json".split()
        assert main([name, "wigley", "--length", "10", "--draft", "0.625", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    def stored(kind):
        return json.loads((results / f"data/hulls/w.{kind}.json").read_text(encoding="utf-8"))

    results = run_study(folder, models="hogner", figures=[])
    ship, water = ts.Ship(ts.Wigley(0.1, 0.0625), 10), {"model": "hogner", "depth": 3}

    found = ship.resistance(froude=[0.3, 0.4], form_factor=0.1, **water).to_dict()
    assert found == command("resistance --froude 0.3 0.4 --form-factor 0.1")
    (curve,) = stored("resistance")["depths"]
    columns = {"cw": curve["coefficients"]["hogner"], **curve["totals"]["hogner"]}
    assert len(columns) == 7 and columns == {name: found[name] for name in columns}

    found = ship.resistance(4, form_factor=0.1, **water).to_dict()
    table = pd.read_csv(results / "tables/resistance.csv").query("asked == 1 and depth_m == 3")
    (ranked,) = ts.load(results / "tables/ranking.csv").to_dict()["rows"]
    assert list(table.speed_m_s) == [ranked["speed_m_s"]] == [4]
    powers = [*table.effective_power_hogner_w, ranked["effective_power_w"]]
    assert powers == pytest.approx(2 * found["effective_power_w"], rel=1e-5)
    assert f"{powers[0] / 1e3:.3g} kW" in (results / "summary.html").read_text(encoding="utf-8")

    found = ship.wash([3.9, 4], 30, limit=0.16, **water).to_dict()
    assert found == command("wash --speed 3.9 4 --distance 30 --limit 0.16")
    (wash,) = stored("wash")["waters"]
    assert (wash["wash"], wash["compliant"]) == (found["wash"], found["compliant"])
    sections = "hull resistance wash waves compliant study ranking parameters cautions"
    assert folder.unexplained("results/studies/s/tables/*.csv", sections) == []


def test_study_takes_a_new_model_with_its_options(folder):
    register = "import toy_model, thinship.models.registry as r\nr.MODELS |= toy_model.ENTRIES\n"
    folder.edit("Snakefile", "import thinship\n", f"import thinship\n{register}")
    # The toy refuses the second speed of each.
    speeds = {"speeds": [4, 12], "wash": {"speeds": [10.8, 11], "distances": 30}}
    results = run_study(
        folder, models="toy", gain=3, figures=["amplitude", "spectrogram"], **speeds
    )
    table = pd.read_csv(results / "tables/resistance.csv")
    refused, table = table[table.flagged_toy == 1], table[table.flagged_toy != 1]
    assert list(table.cw_toy) == pytest.approx([3e-3] * 6)
    assert list(table.sinkage_toy_m) == pytest.approx([0.1] * 6)
    assert list(refused.reason_toy) == ["the toy would capsize"] * 2 and refused.cw_toy.isna().all()
    wash = ts.load(results / "tables/wash.csv").to_pandas()
    assert wash.drawdown_m[0] == pytest.approx(0.02) and wash.reason[1] == "the toy would capsize"
    assert ts.load(results / "data/w_U12.0000_h3/toy_1.signal.npz").warnings == [wash.reason[1]]
    assert "gives no waves" in (results / "tables/warnings.md").read_text(encoding="utf-8")
    assert list(pd.read_csv(results / "tables/ranking.csv").flagged) == [False, True]
    assert "not ranked: the toy would" in (results / "summary.html").read_text(encoding="utf-8")
    assert "this is a toy" in (results / "tables/wash.md").read_text(encoding="utf-8")
    case = json.loads((results / "data/w_U4.0000_h3/parameters.json").read_text(encoding="utf-8"))
    assert case["models"]["toy"] == {"type": "Toy", "gain": 3, "depth": 0.3}
    assert (results / "figures/w_U4.0000_h3_spectrogram.png").exists()
