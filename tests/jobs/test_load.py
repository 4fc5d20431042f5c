"""`ts.load` on today's files and on bad ones. tests/released has it open every released kind."""

import json
import pickle
import sys

import numpy as np
import pytest
from cases import ROOT

import thinship as ts
from thinship.jobs import load as loading
from thinship.pipeline.unsurveyed import set_aside_if_refused
from thinship.support.archive import write_arrays, write_json
from thinship.tables.writing import write_tables

STORED = ROOT / "tests/released/stored"
PRINTED = ROOT / "tests/released/v0_2/stored"
SURFACE = STORED / "data/low/michell.surface.npz"
SHIP = ts.Ship(ts.Wigley(), length=16)


def test_saved_tables_come_back(tmp_path):
    for result in SHIP.resistance([4, 5], depth=9), SHIP.wash([4], [30, 40]):
        table = result.to_pandas()
        result.save(tmp_path / "table.csv")
        (tmp_path / "printed").write_text(json.dumps(result.to_dict()), encoding="utf-16")
        printed, written = ts.load(tmp_path / "printed"), ts.load(str(tmp_path / "table.csv"))
        assert printed.to_dict() == result.to_dict()
        assert printed.to_pandas().dropna(axis=1).equals(table)
        assert list(written.to_pandas()) == list(table)
        assert written.to_pandas().to_numpy() == pytest.approx(table.to_numpy(), rel=1e-5)


def test_saved_gauge_is_a_record_as_it_was_written(tmp_path):
    wake = SHIP.wake(4, gauge=40, astern=200)
    wake.save(tmp_path / "gauge.csv")
    record = ts.load(tmp_path / "gauge.csv")
    assert isinstance(record, ts.Record) and record.simulated
    assert np.array_equal(record.elevation, wake.elevation)
    assert record.to_dict()["peak_time_s"] == pytest.approx(wake.to_dict()["peak_time_s"])
    assert ts.spectrogram(record).to_dict()["simulated"]


def test_saved_spectrograms_are_the_same_results(tmp_path):
    x = np.arange(600) / 10
    record = ts.Record(x, np.sin(3 * x))
    for result in ts.spectrogram(record), ts.spectrogram(x, record.elevation, froude=0.5):
        result.save(tmp_path / "power.npz")
        again = ts.load(tmp_path / "power.npz")
        assert type(again) is type(result) and again.to_xarray().identical(result.to_xarray())


def test_surface_keeps_its_axes_apart():
    surface = ts.load(SURFACE)
    with np.load(SURFACE) as saved:
        x, y, elevation = saved["x"][7], saved["y"][4], saved["elevation"][4, 7]
    assert surface.to_xarray()["elevation"].sel(x=x, y=y) == elevation != 0
    assert surface.to_pandas().set_index(["x", "y"])["elevation"][x, y] == elevation
    assert list(ts.load(PRINTED / "pattern.npz").to_pandas()) == ["x_m", "y_m", "elevation_m"]


def test_hull_and_amplitude_are_those_of_the_formula():
    hull = ts.load(STORED / "data/hulls/wigley.npz")
    offsets = hull.to_pandas()
    exact = 0.045 * (1 - 4 * offsets["x"] ** 2) * (1 - (16 * offsets["z"]) ** 2)
    assert offsets["half_breadth"].to_numpy() == pytest.approx(exact.to_numpy())
    stored = ts.load(STORED / "data/high/michell.amplitude.npz")
    table = stored.to_pandas()[:2000]
    amplitude = ts.Michell(hull.hull, stored.model.froude, 0.00125).amplitude(table["psi"].values)
    assert (table["real"] + 1j * table["imaginary"]).values == pytest.approx(amplitude, abs=1e-6)


def test_curves_are_the_columns():
    stored = ts.load(PRINTED / "wash.json")
    near, far, limit = stored.plot().axes[0].lines
    rows = stored.to_dict()["wash"]
    assert near.get_ydata().tolist() == [rows[0]["max_height_m"], rows[2]["max_height_m"]]
    assert far.get_xdata().tolist() == [rows[1]["speed_m_s"], rows[3]["speed_m_s"]]
    assert limit.get_ydata()[0] == 0.3


@pytest.mark.parametrize("label", ["007", "=1+1", "#3, $x^$", "_b", 'say "a"', "True"])
def test_labels_stay_text(label, tmp_path):
    rows = [{"hull": label, "froude": f, "speed_m_s": 9 * f, "cw_michell": f} for f in (0.3, 0.4)]
    write_tables(rows, "", tmp_path / "a.csv")
    stored = ts.load(tmp_path / "a.csv")
    assert stored.to_pandas()["hull"].tolist() == [label, label]
    stored.plot().draw_without_rendering()


def test_table_may_have_been_through_a_spreadsheet(tmp_path):
    text = (PRINTED / "wash.csv").read_text(encoding="utf-8").replace(",", ";").replace(".", ",")
    text = text.upper()
    (tmp_path / "a.csv").write_text(f"Our ferry\n\n{text};;;\n", "utf-8-sig", newline="\r\n")
    assert ts.load(tmp_path / "a.csv").to_dict() == ts.load(PRINTED / "wash.csv").to_dict()


def test_tables_with_no_rows_open(tmp_path):
    calm = ts.Record(np.arange(400) / 4, np.random.default_rng(0).normal(size=400))
    ts.survey(calm, fit=False).write_csv(tmp_path / "wakes.csv")
    write_tables([{"hull": None}], "", tmp_path / "parameters.csv")
    for name, column in ("wakes.csv", "max_height_m"), ("parameters.csv", "hull"):
        stored = ts.load(tmp_path / name)
        assert stored.to_pandas()[column].empty and stored.plot().axes


def test_record_that_a_survey_refused_gives_the_reason(tmp_path):
    with (
        pytest.warns(ts.ThinshipWarning),
        set_aside_if_refused("a.csv", str(tmp_path / "a.json"), []),
    ):
        raise ts.ThinshipError("a.csv: is empty")
    assert ts.load(tmp_path / "a.json").warnings == ("Not surveyed: a.csv: is empty",)


def test_missing_xarray_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    for path in SURFACE, STORED / "data/high/spectrograms.npz":
        with pytest.raises(ts.ThinshipError, match="pip install xarray"):
            ts.load(path).to_xarray()


def saved(path, **arrays):
    with path.open("wb") as stream:
        np.savez(stream, **arrays)


LATER = json.dumps({"format": "thinship novelty", "format_version": 99})
HEADER = {"model": "michell", "froude": 0.3}
GRID = {"x": np.arange(3), "y": np.arange(2)}
WASH = (PRINTED / "wash.csv").read_text(encoding="utf-8")
BAD = {
    "absent": (lambda path: None, "cannot be read"),
    "folder": (lambda path: path.mkdir(), "is a folder"),
    "empty": (lambda path: path.touch(), "is empty"),
    "later json": (lambda path: path.write_text(LATER), "version 99"),
    "later npz": (lambda path: saved(path, header=LATER), "version 99"),
    "new kind": (lambda path: write_json(path, "novelty", {}), "does not know"),
    "pickle": (lambda path: path.write_bytes(pickle.dumps({"a": 1})), "pickle"),
    "pickled array": (
        lambda path: write_arrays(path, "surface", HEADER, {"x": np.array([{}])}),
        "pickle",
    ),
    "cut npz": (lambda path: path.write_bytes(SURFACE.read_bytes()[:2000]), "truncated"),
    "cut json": (lambda path: path.write_text(LATER[:-5]), "truncated"),
    "cut csv": (lambda path: path.write_text(WASH[:-30]), "line 5: has"),
    "word in csv": (
        lambda path: path.write_text(WASH.replace("2.09092", "2 s")),
        "must be numbers",
    ),
    "lost key": (lambda path: write_json(path, "wash", {}), "damaged"),
    "lost array": (lambda path: write_arrays(path, "surface", HEADER, GRID), "damaged"),
    "wrong shape": (
        lambda path: write_arrays(path, "surface", HEADER, GRID | {"elevation": np.ones((3, 2))}),
        "no grid",
    ),
    "other npz": (lambda path: saved(path, a=[1]), "no .npz, JSON or CSV result"),
    "other json": (lambda path: path.write_text('{"format": 1}'), "no .npz, JSON or CSV result"),
    "other csv": (lambda path: path.write_text("a,b\n1,2\n"), "read_record"),
    "figure": (lambda path: ts.load(SURFACE).plot().savefig(path, format="png"), "no .npz"),
}


@pytest.mark.parametrize("fault", BAD)
def test_bad_file_is_refused_by_name(fault, tmp_path):
    write, message = BAD[fault]
    write(path := tmp_path / "file")
    with pytest.raises(ts.ThinshipError) as refusal:
        ts.load(path)
    assert str(refusal.value).startswith(str(path))
    assert message in str(refusal.value).removeprefix(str(path))


def test_size_is_checked_before_unpacking(monkeypatch):
    monkeypatch.setattr(loading, "MAX_ARRAYS", 1000)
    with pytest.raises(ts.ThinshipError, match="at most 1,000"):
        ts.load(SURFACE)
