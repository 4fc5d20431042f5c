"""`form_factor="auto"` picks a regression by the hull's form, and counts a transom once."""

import numpy as np
import pytest

import thinship as ts
from thinship.models.base import Forces
from thinship.resistance.form_factor import _Form, _holtrop, estimated_form_factor
from thinship.resistance.friction import Friction
from thinship.support.notices import held

FAST = ts.TransomWigley(0.1, 0.04)


def test_holtrops_regression_gives_the_worked_example_of_holtrop_and_mennen():
    """Their ship is 205 × 32 × 10 m, of 37,500 m³. Their earlier regression gave it 1.156."""
    form = _Form(32 / 205, 10 / 205, 37_500 / 205**3, prismatic=0.5833, lcb=-0.75, transom=0)
    assert 1 + _holtrop(form) == pytest.approx(1.156, abs=0.015)


def test_the_form_of_a_formula_hull_is_found():
    form = _Form.of(ts.Wigley(0.1, 0.0625))
    assert (form.prismatic, form.block, form.lcb) == pytest.approx((2 / 3, 4 / 9, 0), abs=2e-3)
    assert _Form.of(FAST).lcb == pytest.approx(-100 * (1 / 8 - 1 / 16) / (5 / 6), abs=0.3)


@pytest.mark.parametrize(
    ("hull", "name", "k"),
    [
        (ts.Wigley(0.1, 0.0625), "Holtrop", 0.487 * 0.0855 * 0.2785 * 1.143 * 8.56 * 1.942 - 0.07),
        (FAST, "monohulls", 2.76 * 450 ** (-0.4 / 3) - 1),
        (ts.Catamaran(FAST, 0.3), "catamarans", 3.03 * 450 ** (-0.4 / 3) - 1),
        (ts.Wigley(0.28, 0.06), "Delft", 25 / (5 + np.log10(0.7)) ** 2 - 1),
    ],
)
def test_each_kind_of_hull_has_its_regression(hull, name, k):
    found = estimated_form_factor(hull)
    assert name in found.source
    assert found.k == pytest.approx(k, abs=0.01)


def test_a_hull_that_no_regression_covers_gets_a_warning():
    with pytest.warns(ts.ThinshipWarning, match="no regression"):
        estimated_form_factor(ts.TransomWigley(0.35, 0.1))


@pytest.mark.parametrize(("beam", "has_none"), [(0.04, False), (0.02, True)])
def test_a_hull_too_slender_for_mollands_regression_gets_a_warning(beam, has_none):
    with held() as notices:
        estimated_form_factor(FAST)
        k = estimated_form_factor(ts.TransomWigley(beam, 0.03)).k
    [notice] = notices
    assert notice.code == "form-factor-extrapolated"
    assert (k == 0) == ("no form drag" in notice) == has_none


def test_a_transom_counts_only_beyond_what_the_form_factor_holds():
    share_of_k = estimated_form_factor(FAST).for_transom * 3e-3 * FAST.wetted_area
    forces = [Forces(0, transom=share * share_of_k) for share in (0, 0.9, 3)]
    _, viscous, total = Friction(form_factor="auto").coefficients(FAST, [1e7] * 3, forces)
    assert share_of_k > 0
    assert (total - viscous) * FAST.wetted_area == pytest.approx([0, 0, 2 * share_of_k])


@pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
def test_the_result_names_the_regression_for_any_model():
    found = ts.Ship(FAST, length=30).resistance(8, form_factor="auto").to_dict()
    assert "Molland" in found["form_factor_source"]
    assert found["form_factor_source"] in found["notes"][0]
    assert found["ct"][0] == pytest.approx(
        found["cw"][0] + (1 + found["form_factor"]) * found["cf"][0]
    )
