"""The `shore` target has a job for each AIS file."""

import json
import shutil

from cases import ROOT

import thinship as ts

SHORE = "results/shores/port"


def test_a_new_day_reruns_one_job(folder):
    shutil.copytree(ROOT / "examples" / "harbour", folder / "in {1}")
    (folder / "in {1}/tuesday.csv").rename(folder / "later")
    files = {"ais": "in {1}/*.csv", "land": "in {1}/land.geojson", "bathymetry": "in {1}/bed.asc"}
    options = {"speed_limit": "10kn", "position": [55.503, 5.03], "rays": 1}
    (folder / "mine.yaml").write_text(json.dumps({"shore": {"port": files | options}}))
    folder.quick = True
    folder.run("shore")
    result = ts.load(folder / SHORE / "shore.json")
    assert len(result.vessels) == 3 and len(ts.load(folder / SHORE / "passages.csv").rows) == 4
    assert len(ts.load(folder / SHORE / "stretches.csv").rows) == len(result.stretches)
    assert folder.unexplained(f"{SHORE}/*.csv", "shore shore_ships shore_budget") == []

    (folder / "later").rename(folder / "in {1}/tuesday.csv")
    assert [each for each in folder.pending("shore") if "traffic" in each] == [
        "shores/port/traffic/tuesday.npz"
    ]
    folder.edit("in {1}/bed.asc", "xllcorner 4.9584", "xllcorner 4.9585")
    assert "shores/port/traffic/monday.npz" in folder.pending("shore")
