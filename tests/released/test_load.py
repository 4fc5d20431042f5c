"""`ts.load` opens every result that either release stored, whole."""

import json

import numpy as np
import pytest
from released.compare import FROZEN, SECOND, contents
from released.folders import unpack

import thinship as ts
from thinship.jobs.identify import Identification
from thinship.jobs.survey import Survey

#: These hold no waves, whether simulated or measured, or name the origin in their legend.
UNLABELLED = ("hull", "case", "timing", "manifest", "receipt", "convergence test", "particulars")
UNLABELLED += ("claims", "Table 1", "calibrated pressures", "wave cut")


def results_in(folder):
    paths = sorted(path for path in folder.rglob("*") if path.suffix in (".npz", ".json", ".csv"))
    assert len(paths) > 25
    return paths


@pytest.fixture(scope="module", params=["0.1", "0.2 commands", "0.2 workflow"])
def paths(request, tmp_path_factory):
    if request.param == "0.2 workflow":
        return results_in(unpack(SECOND, tmp_path_factory.mktemp("folder")) / "results")
    return results_in((FROZEN if request.param == "0.1" else SECOND) / "stored")


def test_every_file_opens_whole(paths):
    for path in paths:
        result, saved = ts.load(path), contents(path)
        found, table = json.loads(json.dumps(result.to_dict())), result.to_pandas()
        assert len(table) and len(repr(result)) < 160
        assert set(result.warnings) >= set(found.get("warnings", ()))
        if path.suffix == ".csv":
            assert table.shape == (len(next(iter(saved.values()))), len(saved))
            for cells, (name, column) in zip(saved.values(), table.items(), strict=True):
                if all(isinstance(cell, float) for cell in cells):
                    assert column.tolist() == pytest.approx(cells, rel=1e-12), (path, name)
            continue
        header = saved.get("header", saved)
        stored = {key: value for key, value in header.items() if not key.startswith("format")}
        assert json.dumps({key: found[key] for key in stored}) == json.dumps(stored), path
        for name in {"x", "y", "elevation", "time", "frequency", "power"} & saved.keys():
            assert np.array_equal(getattr(result, name), saved[name])
            assert np.array_equal(result.to_xarray()[name], saved[name])


@pytest.mark.slow
def test_every_kind_draws_and_says_that_it_is_simulated(paths):
    drawn = set()
    for path in paths:
        result = ts.load(path)
        kind = getattr(result, "kind", type(result).__name__.removeprefix("Stored").lower())
        if (kind, path.suffix, path.name.startswith("tank")) not in drawn:
            drawn.add((kind, path.suffix, path.name.startswith("tank")))
            figure = result.plot()
            figure.draw_without_rendering()
            titles = figure.get_suptitle() + "".join(each.get_title("left") for each in figure.axes)
            is_labelled = "simulated" in titles.lower() or "predicted" in titles
            assert is_labelled or kind in UNLABELLED, path


def test_estimates_come_back_as_the_library_gives_them():
    ship = ts.load(FROZEN / "stored/identification/unknown.json")
    assert isinstance(ship, Identification) and ship.speed_m_s == pytest.approx(1.5, rel=1e-3)
    survey = ts.load(SECOND / "stored/survey.json")
    assert isinstance(survey, Survey) and survey.wakes[0].distance_m == pytest.approx(40, rel=1e-3)
