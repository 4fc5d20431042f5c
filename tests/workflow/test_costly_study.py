"""A costly model in a study: each speed is one job, solved once."""

import json

import numpy as np
import pandas as pd
import pytest

import thinship as ts

pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")

HULLS = {"w": {"shape": "wigley", "length": 10, "beam": 1, "draft": 0.625}}
SHIP = ts.Ship(ts.Wigley(0.1, 0.0625), 10)
COUNT_SOLVES = """
import thinship.models.panel as panel
def counted(*arguments, solve=panel.run):
    print("solving the panels")
    return solve(*arguments)
panel.run = counted
"""


def configure(folder, **study):
    quick = {"figures": {"formats": ["png"], "dpi": 100}}
    config = {"study": {"name": "s", "hulls": HULLS, **study}, **quick}
    (folder / "mine.yaml").write_text(json.dumps(config))
    return folder / "results/studies/s"


def test_a_panel_study_solves_each_speed_once_and_gives_the_librarys_numbers(folder):
    folder.edit("Snakefile", "import thinship\n", f"import thinship\n{COUNT_SOLVES}")
    options = {"resolution": "coarse", "form_factor": "auto"}
    results = configure(
        folder,
        speeds=4,
        models="panel",
        near_field=True,
        figures=["surface"],
        surface={
            "x": {"start": -1, "stop": 3, "count": 41},
            "y": {"start": 0.1, "stop": 1, "count": 9},
        },
        resistance={"start": 0.35, "stop": 0.45, "count": 2},
        wash={"model": "panel", "speeds": 4, "distances": 30},
        **options,
    )
    assert folder.run("study").count("solving the panels") == 3
    assert len(list(results.glob("data/solutions/panel/*.npz"))) == 3

    found = SHIP.resistance(4, model="panel", **options).to_dict()
    row = pd.read_csv(results / "tables/resistance.csv").iloc[1]
    stored = row[
        ["cw_panel", "total_panel_n", "sinkage_panel_m", "trim_panel_deg", "flagged_panel"]
    ]
    names = "cw", "total_n", "sinkage_m", "trim_deg", "flagged"
    assert list(stored) == pytest.approx([found[name][0] for name in names], rel=1e-4)
    caption = (results / "tables/resistance.md").read_text(encoding="utf-8")
    assert f"k = {found['form_factor']:.3f}, by Holtrop" in caption

    (wash,) = ts.load(results / "data/hulls/w.wash.json").to_dict()["waters"][0]["wash"]
    (row,) = SHIP.wash(4, 30, model="panel", resolution="coarse").to_dict()["wash"]
    assert wash.pop("depth_froude") is row.pop("depth_froude") is None
    assert wash == pytest.approx(row, rel=1e-4)

    surface = ts.load(results / "data/w_U4.0000/panel.surface.npz")
    model = ts.Panel(SHIP.vessel, found["froude"][0], resolution="coarse")
    direct = ts.surface(model, surface.x, surface.y, near_field=True)
    assert surface.elevation == pytest.approx(direct, abs=1e-4 * np.abs(direct).max())
    assert (results / "figures/w_U4.0000_pressure_by_panel.png").exists()
    solution = ts.load(results / "data/solutions/panel/w_U4.npz")
    assert solution.forces.sinkage == pytest.approx(model.sinkage, rel=1e-4)
    assert solution.plot().axes[0].lines


def test_auto_ranks_a_study_from_the_panel_solves_and_gives_the_librarys_numbers(folder):
    folder.edit("Snakefile", "import thinship\n", f"import thinship\n{COUNT_SOLVES}")
    curve = {"start": 0.35, "stop": 0.45, "count": 2}
    speed = 0.45 * (9.81 * 10) ** 0.5
    results = configure(
        folder, froudes=0.45, models="auto", figures=[], resistance=curve, resolution="coarse"
    )
    assert folder.run("study").count("solving the panels") == 2

    found = SHIP.resistance(speed, model="auto", resolution="coarse").rows[0]
    row = pd.read_csv(results / "tables/resistance.csv").iloc[1]
    assert row["total_auto_n"] == pytest.approx(found["total_n"], rel=1e-3)
    assert row["chosen_by_auto"] == found["model"] == "panel"
    assert "total_michell_n" in row and "friction_auto_n" not in row
    ranked = pd.read_csv(results / "tables/ranking.csv").iloc[0]
    assert (ranked["model"], ranked["total_n"]) == ("auto", row["total_auto_n"])
    assert ranked["known_error_pct"] == 10 and ranked["validated"]
