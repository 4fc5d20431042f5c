"""The `validate` target on a tank's own archive, which here is simulated."""

import json

import pytest

import thinship as ts
from thinship.records.record import SIMULATED_MARK

RESULTS = "results/validation/tank"
#: Michell's Cw of this hull by direct quadrature is 2.14167e-3 and 2.73393e-3. These are half.
RUNS = f"# {SIMULATED_MARK}\nFr,1000 Cw\n0.3,1.070835\n0.4,1.366965\n"


def test_a_tank_validates_its_own_archive(folder):
    (folder / "my {data}").mkdir()
    (folder / "my {data}/runs {1}.csv").write_text(RUNS, encoding="utf-8")
    hull = {"shape": "wigley", "length": 2, "beam": 0.2, "draft": 0.125}
    case = {"hull": hull, "measured": {"file": "runs {1}.csv", "quantity": "wave"}}
    validation = {
        "name": "tank",
        "folder": "my {data}",
        "models": {"michell": {}, "corrected": {"correction": "tank", "cases": "old*"}},
        "cases": {"new": case | {"label": folder.label}, "older": case},
        "summary": {"Slow": {"cases": "*", "quantity": "wave", "froudes": [0.2, 0.3]}},
    }
    (folder / "mine.yaml").write_text(json.dumps({"validation": validation}))
    folder.run("validate")
    errors, summary = (ts.load(folder / RESULTS / f"{name}.csv") for name in ("errors", "summary"))
    rows = errors.to_pandas()
    assert list(rows.model) == ["michell", "michell", "corrected"]
    assert rows.rms_relative_error[0] == pytest.approx(1, rel=1e-3)
    assert list(summary.to_pandas().points) == [2, 1]
    assert "simulated, not measured" in (folder / RESULTS / "errors.md").read_text(encoding="utf-8")
    assert folder.unexplained(f"{RESULTS}/*.csv", "validation comparison") == []
    assert len(ts.load(folder / RESULTS / "points.csv").to_pandas()) == 4
    assert len(ts.load(folder / RESULTS / "cases/new.json").to_pandas()) == 2
    assert (folder / RESULTS / "figures/older.png").exists() and not folder.pending("validate")

    folder.edit("my {data}/runs {1}.csv", "0.4,", "0.41,")
    assert "validation/tank/cases/new.json" in folder.pending("validate")


def test_a_study_lists_its_warnings(folder):
    hulls = {"tub": {"shape": "wigley", "length": 10, "beam": 3.75, "draft": 1}}
    study = {"name": "s", "hulls": hulls, "froudes": 0.3, "models": "michell", "gauges": 0.5}
    study |= {"figures": "spectrogram", "resistance": {"start": 0.4, "stop": 0.5, "count": 2}}
    (folder / "mine.yaml").write_text(json.dumps({"study": study}))
    folder.run("results/studies/s/tables/warnings.csv")
    rows = ts.load(folder / "results/studies/s/tables/warnings.csv").to_pandas()
    assert list(rows.job) == ["wakes", "resistance curve", "power at the study's speeds", "wakes"]
    assert "At F = 0.3 (2.97 m/s, 5.78 kn), nothing has been tested" in rows.warning[3]
    assert (rows.code[0], rows.severity[0]) == ("breaking", "grave")
    assert "would have broken" in rows.warning[0] and "F = 0.4 to 0.5" in rows.warning[1]
