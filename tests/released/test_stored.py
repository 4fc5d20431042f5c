"""What users stored with release 0.1 opens whole."""

import numpy as np
import pytest
import yaml
from cases import ROOT, error_of_peak
from released.compare import FROZEN, changes, contents

import thinship as ts
from thinship.paper.tables import table1
from thinship.paper.tables import verdict
from thinship.pipeline import stored
from thinship.pipeline.cases import plans
from thinship.pipeline.config import check_config
from thinship.support.archive import read_arrays, read_json

STORED, INPUTS = FROZEN / "stored", FROZEN / "inputs"
ARCHIVES = sorted(path for path in STORED.rglob("*") if path.suffix in (".json", ".npz"))
HIGH, STUDY = STORED / "data/high", STORED / "studies/frozen/data"


def kind_of(path):
    saved = contents(path)
    return saved.get("header", saved)["format"].removeprefix("thinship ")


def test_there_is_a_sample_of_every_kind():
    assert set(map(kind_of, ARCHIVES)) == {
        *("hull", "case", "amplitude table", "surface", "signal", "spectrograms", "timing"),
        *("convergence test", "resistance curve", "batch of simulated trials", "identification"),
        *("manifest", "surface in metres", "spectrogram in SI units"),
    }


@pytest.mark.parametrize("path", ARCHIVES, ids=lambda path: path.name)
def test_archive_opens_whole(path):
    saved = contents(path)
    header = saved.pop("header", saved)
    del header["format"], header["format_version"]
    if path.suffix == ".json":
        assert read_json(path, kind_of(path)).items() >= header.items()
    else:
        read, arrays = read_arrays(path, kind_of(path))
        assert read.items() >= header.items()
        assert {key: arrays[key].tolist() for key in saved} == saved


def test_stored_hull_case_and_table_give_the_stored_signal():
    signal = stored.read_signal(HIGH / "michell_1.signal.npz")
    models = stored.read_models(HIGH / "parameters.json", STORED / "data/hulls/wigley.npz")
    table, about = stored.read_table(HIGH / "michell.amplitude.npz")
    assert models.keys() == contents(HIGH / "parameters.json")["models"].keys()
    for model in table, models["michell"]:
        elevation = ts.signal(model, signal.x, about["gauges"][0], tol=table.tol)
        assert error_of_peak(elevation, signal.elevation) < table.tol


def test_stored_offsets_give_the_stored_surface():
    case = STUDY / "table_U4.5000"
    model = stored.read_models(case / "parameters.json", STUDY / "hulls/table.npz")["michell"]
    header, saved = read_arrays(case / "michell.surface.npz", "surface")
    elevation = ts.surface(model, saved["x"], saved["y"])
    assert error_of_peak(elevation, saved["elevation"]) < header["tol"]
    assert stored.read_stored_hull(STUDY / "hulls/table.npz")[1] == pytest.approx(40 * 0.3048)


def test_stored_spectrogram_holds_its_signal():
    panel = stored.read_analyses(HIGH / "spectrograms.npz")["tank_1"]
    signal = stored.read_signal(HIGH / "tank_1.signal.npz")
    assert np.array_equal(panel.signal.elevation, signal.elevation)
    assert panel.picture.power.shape == (len(panel.picture.frequency), len(panel.picture.time))


def test_gauge_file_reads_back_as_simulated():
    path = STORED / "data/low/simulated_gauge.csv"
    record = ts.read_record(path, detrend=False)
    assert record.simulated and record.elevation.tolist() == contents(path)["elevation (m)"]


def test_claims_and_timings_still_make_their_summaries():
    said = (STORED / "verdict.txt").read_text(encoding="utf-8")
    assert verdict(STORED / "tables/claims.csv", enforced=False).startswith(said.split(".")[0])
    rows, _ = table1(read_json(STORED / "data/runtimes.json", "timing"), "")
    assert rows[0].keys() >= contents(STORED / "tables/table1.csv").keys()


@pytest.mark.parametrize("name", ["study.yaml", "sweep.yaml"])
def test_configs_are_accepted_and_planned(name):
    files = ROOT / "config.yaml", INPUTS / "paper.yaml", INPUTS / name
    raw = {}
    for path in files:
        raw |= yaml.safe_load(path.read_text(encoding="utf-8"))
    config = check_config(raw, files)
    assert plans(config)[f"results/studies/{config.study.name}"].cases
    if name == "study.yaml":
        recorded = contents(STORED / "studies/frozen/manifest.json")["config"]
        for hull in recorded["study"]["hulls"].values():
            del hull["file"]  # found from another working directory
        assert list(changes(recorded, config.model_dump(mode="json"))) == []
