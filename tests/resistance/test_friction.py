"""Friction and the total, against tabulated values and sums by hand."""

import pytest

import thinship as ts
from thinship.models.base import Forces
from thinship.resistance.friction import Friction, friction_coefficient, ittc_1957


def test_the_line_has_its_round_values():
    assert ittc_1957([1e6, 1e7, 1e9]) == pytest.approx([4.6875e-3, 3e-3, 1.530612e-3])


def test_each_hull_of_a_trimaran_has_its_own_reynolds_number():
    hull = ts.Wigley()
    three = ts.Trimaran(hull, hull, spacing=0.5, scale=0.1)
    expected = (3e-3 + 2 * 0.01 * 4.6875e-3) / 1.02
    assert friction_coefficient(three, [1e7]) == pytest.approx([expected])
    assert friction_coefficient(ts.Catamaran(hull, 0.3), [1e7]) == pytest.approx([3e-3])


def test_totals_add_up_in_newtons_and_watts():
    hull = ts.Wigley(0.1, 0.0625)
    found = Friction(density=1000, viscosity=1e-6, form_factor=0.2).totals(
        hull, 5, [2], [Forces(1e-3 * hull.wetted_area)]
    )
    scale = 500 * 2**2 * 0.148791 * 5**2
    expected = [1e7, 3e-3, 4.6e-3, 3.6e-3 * scale, 4.6e-3 * scale, 9.2e-3 * scale]
    assert [value for (value,) in found.values()] == pytest.approx(expected, rel=1e-5)


def test_the_allowance_adds_to_the_total_alone_and_the_efficiency_divides_the_power():
    hull, scale = ts.Wigley(0.1, 0.0625), 500 * 2**2 * 0.148791 * 5**2
    forces = Forces(1e-3 * hull.wetted_area, transom=2e-4 * hull.wetted_area)
    found = Friction(
        density=1000, viscosity=1e-6, correlation_allowance=4e-4, propulsive_efficiency=0.5
    ).totals(hull, 5, [2], [forces])
    names = "friction_n", "transom_n", "allowance_n", "total_n", "delivered_power_w"
    expected = [3e-3, 2e-4, 4e-4, 4.6e-3, 4.6e-3 * 2 / 0.5]
    assert [found[name][0] / scale for name in names] == pytest.approx(expected, rel=1e-5)


def test_laminar_flow_is_warned_of_and_the_pole_is_not_reached():
    with pytest.warns(ts.ThinshipWarning, match="laminar"):
        assert friction_coefficient(ts.Wigley(), [100]) == pytest.approx([0.075])


@pytest.mark.parametrize(
    ("mistake", "remedy"),
    [
        ({"form_factor": 1.15}, "such as 0.15"),
        ({"viscosity": 1.1e-3}, "kinematic"),
        ({"correlation_allowance": 0.4}, "thousandths, give 0.0004"),
        ({"propulsive_efficiency": 65}, "per cent, give 0.65"),
        ({"propulsive_efficiency": 0}, "between 0.1 and 1"),
        ({"propulsive_efficiency": "65%"}, "number"),
    ],
)
def test_the_usual_mix_ups_are_refused(mistake, remedy):
    with pytest.raises(ts.ThinshipError, match=remedy):
        Friction(**mistake)
