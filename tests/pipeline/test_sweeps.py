"""The sweeps of a study, in SI units."""

import numpy as np
import pytest

import thinship as ts
from thinship.models.registry import ModelChoice
from thinship.pipeline.cases import Solves, resistance_spec, wash_spec
from thinship.pipeline.study import wash_tables
from thinship.pipeline.study_schema import Study
from thinship.pipeline.sweeps import resistance_in_each_water, wash_in_each_water
from thinship.wash.transit import Transit
from thinship.water.dispersion import Water


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
def test_wash_limit_warns_of_a_critical_speed_between_the_listed_speeds():
    spec = {"models": ["michell"], "options": {}, "gravity": 9.81, "density": 1025, "sites": []}
    spec |= {"depths": [2.5], "speeds": [4, 6], "froudes": [], "distances": [20], "offsets": []}
    spec["limits"] = {"limit": 0.3}
    (water,) = wash_in_each_water(ts.Wigley(), 10, spec)["waters"]  # √(gh) is 4.95 m/s
    assert "near the critical speed" in water["warnings"][0]


def test_study_of_pressures_alone_says_which_model_gives_its_resistance():
    spec = {"models": [], "options": {}, "gravity": 9.81, "depths": [None], "friction": {}}
    spec |= {"costly_froudes": [], "costly_speeds": []}
    with pytest.warns(ts.ThinshipWarning, match="by the model michell"):
        found = resistance_in_each_water(ts.Wigley(), 10, spec | {"froudes": [0.3]})
    assert list(found["coefficients"]) == ["michell"]


def test_a_costly_model_has_a_job_for_each_speed_of_its_resistance_and_its_wash():
    hulls = {"w": {"shape": "wigley", "length": 10, "beam": 1, "draft": 0.6}}
    solves = Solves(Study(name="s", hulls=hulls, froudes=0.33, models="panel", wash={}))
    assert len(solves.of_resistance("w")) == 17 + 1
    route = Transit(ts.Wigley(), 10, Water(9.81), ModelChoice("panel"))
    tried = route.scan(np.append(np.linspace(0.2, 1, 17), 0.33) * route.wave_speed)
    planned = [solves.jobs[path][1]["froude"] for path in solves.of_wash("w")]
    assert planned == pytest.approx(np.divide(tried, route.wave_speed), rel=1e-9)


def route_study(*sites, **wash):
    hulls = {"w": {"shape": "wigley", "length": 10, "beam": 1, "draft": 0.6}}
    wash = {"speeds": [3.6, 4], "distances": 30, "sites": list(sites), **wash}
    return Study(name="s", hulls=hulls, speeds=4, models="michell", wash=wash)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
def test_each_site_of_a_route_has_the_speeds_that_wash_allows_there():
    river = {"depth": 4, "banks": [12, 20], "current": "-0.5kn", "drawdown_limit": 0.007}
    sites = [{"name": "=River", **river}, {"depth": "deep", "distance": 50}]
    study = route_study(*sites, {"name": "Bar", "depth": 0.5, "distance": 20}, limit=0.5)
    found = wash_in_each_water(ts.Wigley(0.1, 0.06), 10, wash_spec(study))
    tables = wash_tables(["Boat"], [found])
    assert list(tables) == study.wash.tables()
    first, second, aground = tables["allowed_speeds"][0]
    alone = ts.Ship(ts.Wigley(0.1, 0.06), 10).wash([3.6, 4], limit=0.5, **river).to_dict()
    assert 3.6 < first["highest_m_s"] == alone["compliant"][0]["highest_m_s"] < 4
    assert (second["site"], second["lowest_m_s"], second["highest_m_s"]) == ("Site 2", 3.6, 4)
    assert aground["highest_m_s"] is None and "aground" in aground["remark"]


@pytest.mark.parametrize(
    ("site", "message"),
    [
        ({"depth": 3, "limit": 1}, "needs its `distance`"),
        ({"depth": 3, "distance": 9}, "needs a `limit`"),
        ({"depth": "deep", "banks": [9, 9], "limit": 1}, "must be a number"),
        ({"depth": 3, "banks": [9, 20], "distance": 15, "limit": 1}, "near one first"),
    ],
)
def test_a_site_that_is_no_place_is_refused_with_the_config(site, message):
    with pytest.raises(ValueError, match=message):
        route_study(site)


@pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
@pytest.mark.parametrize(
    ("given", "ends"),
    [({}, (0.18, 0.7)), ({"resistance": {"start": 0.3, "stop": 0.4, "count": 30}}, (0.3, 0.4))],
)
def test_the_default_curve_reaches_the_studys_speeds_and_a_given_range_is_kept(given, ends):
    hulls = {"w": {"shape": "wigley", "length": 10, "beam": 1, "draft": 0.6}}
    study = Study(name="s", hulls=hulls, speeds=[1.8, 7], gravity=10, models="michell", **given)
    froudes = resistance_in_each_water(ts.Wigley(), 10, resistance_spec(study))["froudes"]
    assert (froudes[0], froudes[-1]) == pytest.approx(ends) and np.diff(froudes).max() < 0.0041
