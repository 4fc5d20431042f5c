"""The model `auto`, mostly with stand-ins whose forces are round numbers."""

import json

import numpy as np
import pytest
from toy_model import ENTRIES

import thinship as ts
from thinship.cli.main import main
from thinship.hulls.generic import generic_hull
from thinship.models.base import Forces
from thinship.models.choice import CANDIDATES, best_candidate, chosen_forces, favoured
from thinship.models.evidence import KINDS, judged_as
from thinship.models.registry import MODELS, ModelChoice
from thinship.pipeline.schema import ValidatedModel

pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")

SLENDER, BEAMY = ts.Wigley(0.1, 0.0625), ts.Wigley(0.4, 0.1)
WAVES = {("michell", None): 4, ("michell", "tank"): 3, ("michell", "ceiling"): 2}


def chosen(hull, froude, form_factor=0, strain=0, lowest=None):
    def solve(model):
        if model.name != "panel":
            return Forces(WAVES[model.name, model.correction])
        if strain is None:
            raise ts.ThinshipError("too many panels")
        return Forces(1, transom=0.5, strain=strain, lowest_waves=lowest)

    return chosen_forces(ModelChoice("auto"), hull, froude, form_factor, solve)


def test_the_choice_follows_the_evidence_and_changes_without_a_jump():
    assert [chosen(SLENDER, each).model for each in (0.25, 0.5)] == ["panel", "michell"]
    assert chosen(SLENDER, 0.25, "auto").model == "michell"
    assert chosen(SLENDER, 0.3).model == "panel 50% + michell 50%"
    waves = [chosen(SLENDER, each).waves for each in np.linspace(0.28, 0.32, 81)]
    assert (waves[0], waves[-1]) == (1, 4) and np.abs(np.diff(waves)).max() < 0.1


def test_doubtful_panels_give_way_gradually_and_keep_their_transom():
    found = [chosen(BEAMY, 0.35, strain=each) for each in np.linspace(0.7, 1.05, 36)]
    waves = [each.waves for each in found]
    assert (waves[0], waves[-1]) == (1, 2) and np.abs(np.diff(waves)).max() < 0.1
    assert {each.transom for each in found} == {0.5}
    assert not found[0].notes and "stands in" in found[-1].notes[0]


def test_doubtful_panels_give_way_no_further_than_their_lowest_estimate():
    below, above = (chosen(BEAMY, 0.35, strain=2, lowest=each) for each in (1.5, 2.5))
    assert (below.waves, below.model) == (2, "michell with ceiling")
    assert (above.waves, above.model) == (2.5, "panel's lowest estimate")


def test_it_answers_where_the_panel_method_refuses():
    slow, fast = (chosen(BEAMY, each, strain=None) for each in (0.3, 0.4))
    assert (slow.waves, slow.model, len(slow.notes)) == (2, "michell with ceiling", 1)
    assert (fast.waves, fast.model) == (pytest.approx(8**0.5), "michell midway to ceiling")
    assert "empirical" in fast.notes[0]


def test_a_full_hull_never_gets_linear_thin_ship_waves():
    tanker = generic_hull(0.17, 0.06, 0.8)
    for froude in 0.06, 0.15, 0.3, 1.5:
        assert set(favoured(tanker, froude, 0)) <= {("panel", None), ("michell", "ceiling")}


@pytest.mark.parametrize("sizes", [(0.35, 0.12, 0.5), (0.25, 0.1, 0.6), (0.13, 0.04, 0.49)])
def test_an_assumed_stern_without_a_transom_leaves_the_panels_without_a_jump(sizes):
    hull = generic_hull(*sizes)
    found = [chosen(hull, each, "auto") for each in np.linspace(0.3, 0.4, 101)]
    assert np.abs(np.diff([each.waves for each in found])).max() < 0.1
    assert "panel" in found[10].model and "panel" not in found[61].model
    assert found[-1].waves == pytest.approx(8**0.5)


def test_an_assumed_stern_is_not_supported_at_speed_unless_it_has_a_transom(ship):
    def advice(model, **stern):
        hull = ts.Ship.generic(13, 1.7, 0.55, block=0.49, **stern)
        return " ".join(hull.resistance(froude=0.5, model=model).warnings)

    assert "assumed stern" in advice("panel") and "Use --model auto" in advice("panel")
    assert "rough estimate" in advice("auto")
    assert "assumed stern" not in advice("panel", transom_area=0.4)


def test_the_regression_for_k_costs_at_most_two_points_in_any_band():
    """That is why `auto` takes the regression at every speed."""
    for tested in (band for kind in KINDS for band in kind.bands.values()):
        bare, with_k = (tested[judged_as(*best_candidate(tested, k))].of_total(k) for k in (0, 0.1))
        assert with_k <= bare + 0.0201
        assert with_k == min(tested[judged_as(*each)].total_auto for each in CANDIDATES)


@pytest.fixture
def ship(monkeypatch):
    monkeypatch.setitem(MODELS, "panel", ENTRIES["toy"])
    return ts.Ship(SLENDER, 40)


def test_a_resistance_names_its_models_and_obeys_a_form_factor(ship):
    slow, fast = ship.resistance(froude=[0.25, 0.5], model="auto", form_factor=0).rows
    for row, model in (slow, "panel"), (fast, "michell"):
        [plain] = ship.resistance(froude=row["froude"], model=model).rows
        assert (row["model"], row["total_n"]) == (model, pytest.approx(plain["total_n"]))
    free = ship.resistance(froude=0.25, model="auto").to_dict()
    assert free["model"] == ["michell"] and "Holtrop" in free["form_factor_source"]


@pytest.mark.slow
def test_the_command_saves_and_draws_a_result_that_loads_again(ship, tmp_path, capsys):
    command = "resistance wigley --length 40 --beam 4 --draft 2.5 --froude 0.25 0.5 --model auto"
    files = ["--output", str(tmp_path / "a.csv"), "--plot", str(tmp_path / "a.png")]
    assert main([*command.split(), "--form-factor", "0", "--json", *files]) == 0
    (tmp_path / "a.json").write_text(printed := capsys.readouterr().out, encoding="utf-8")
    for name in "a.csv", "a.json":
        assert ts.load(tmp_path / name).columns["model"] == ["panel", "michell"]
    assert ts.load(tmp_path / "a.json").to_dict() == json.loads(printed)


def test_the_warning_gives_the_error_of_the_chosen_model_and_no_other_advice(ship):
    assert not ship.resistance(froude=0.5, model="auto", form_factor=0).warnings
    found = ts.Ship(ts.Wigley(0.25, 0.06), 10).resistance(froude=0.35, model="auto")
    [text] = [each for each in found.warnings if each.code == "unsupported-model"]
    beamy = next(kind for kind in KINDS if kind.name == "beamy hull")
    assert (
        f"{beamy.bands[0.28, 0.45]['panel'].total_auto:.0%} off" in text and "--model" not in text
    )


def test_auto_is_refused_for_waves_and_with_a_correction(ship):
    for job in ship.wake, lambda **keywords: ship.wash(distance=100, **keywords):
        with pytest.raises(ts.ThinshipError, match="only for `resistance`"):
            job(speed=8, model="auto")
    with pytest.raises(ts.ThinshipError, match="only for `resistance`"):
        ts.Ship(BEAMY, 40).wash(8, 100, model="auto")
    with pytest.raises(ts.ThinshipError, match="chooses its own `correction`"):
        ship.resistance(8, model="auto", correction="tank")


def test_a_resistance_under_the_ceiling_warns_that_breaking_is_still_drag():
    ship = ts.Ship(BEAMY, 20)
    capped, linear = (ship.resistance(froude=0.3, correction=each) for each in ("ceiling", "none"))
    assert capped.rows[0]["cw"] < 0.3 * linear.rows[0]["cw"]
    codes = [{each.code for each in result.warnings} for result in (capped, linear)]
    assert "breaking-drag" in codes[0] - codes[1]


def test_a_validation_holds_the_hull_fixed_for_auto_too():
    assert ValidatedModel(model="auto").options(fixed=True) == {"fixed": True}
