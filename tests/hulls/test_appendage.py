"""The virtual appendage, against the paper's printed formula and the hull that it continues."""

import numpy as np
import pytest
from hull_files import BEAM, DRAFT, offsets, transom_wigley

from thinship import Hogner, Michell, TransomWigley
from thinship.hulls.read import hull_from_offsets
from thinship.hulls.transom import appendage_half_breadth

C, WIDTH = 3, 0.04
REACH = 2 * C * WIDTH


def printed_distance(y, slope):
    """Xᵥ − xₛ, as the paper prints it."""
    root = np.sqrt((C * slope + 1) ** 2 - (2 * C * slope + 1) * y / WIDTH)
    return REACH * (C * slope + root) / (2 * C * slope + 1)


@pytest.mark.parametrize("slope", [0.2, 0, -0.1, -1 / (2 * C), -1 / C, -0.6])
def test_meets_the_hull_in_offset_and_slope(slope):
    start, next_to_it = appendage_half_breadth([0, 1e-8], WIDTH, slope, C)
    assert start == WIDTH
    assert (next_to_it - start) / 1e-8 == pytest.approx(slope, abs=1e-6)


@pytest.mark.parametrize("slope", [0, -0.1, -0.25, -1 / C, -0.6])
def test_inverts_the_printed_formula_where_the_hull_narrows(slope):
    y = np.linspace(0, 0.999 * WIDTH, 50)
    distance = printed_distance(y, slope)
    assert appendage_half_breadth(distance, WIDTH, slope, C) == pytest.approx(y, abs=1e-14)
    assert printed_distance(WIDTH, slope) == pytest.approx(0, abs=1e-14)


def test_is_a_straight_wedge_where_the_printed_formula_is_zero_over_zero():
    slope, distance = -1 / (2 * C), np.linspace(0, REACH, 9)
    with np.errstate(invalid="ignore"):
        assert np.isnan(printed_distance(np.float64(WIDTH / 2), slope))
    wedge = WIDTH + slope * distance
    assert appendage_half_breadth(distance, WIDTH, slope, C) == pytest.approx(wedge)


def test_printed_formula_skips_the_bulge_behind_a_widening_hull():
    slope = 0.1
    skipped = printed_distance(WIDTH, slope)
    assert skipped == pytest.approx(REACH * 2 * C * slope / (2 * C * slope + 1))
    halfway, end = appendage_half_breadth([skipped / 2, skipped], WIDTH, slope, C)
    assert halfway > WIDTH
    assert end == pytest.approx(WIDTH)


def test_steep_run_closes_early_and_stays_closed():
    slope = -0.6
    closing = -REACH / (2 * C * slope + 1)
    assert closing < REACH
    assert appendage_half_breadth(0.99 * closing, WIDTH, slope, C) > 0
    assert not appendage_half_breadth(np.linspace(1.001 * closing, 9, 999), WIDTH, slope, C).any()


def test_dry_level_has_no_appendage():
    assert not appendage_half_breadth([0, 0.1], 0, -0.1, C).any()


@pytest.mark.parametrize("factor", [3, 1.5, 0, None])
@pytest.mark.parametrize("model", [Michell, Hogner])
def test_table_with_a_transom_has_the_amplitude_of_the_formula_hull(model, factor):
    hull = hull_from_offsets(*offsets(transom_wigley), appendage=factor)
    exact = TransomWigley(BEAM, DRAFT, factor)
    assert (*hull.ends, hull.stern) == pytest.approx((*exact.ends, exact.stern))
    assert (hull.volume, hull.wetted_area) == pytest.approx((exact.volume, exact.wetted_area), 2e-3)
    psi = np.linspace(0, 1.1, 60)
    found, wanted = (model(shape, froude=0.35).amplitude(psi) for shape in (hull, exact))
    assert np.abs(found - wanted).max() < 0.005 * np.abs(wanted).max()


def test_appendage_of_a_table_follows_its_narrowing_stern():
    x, z, y = offsets(transom_wigley)
    hull = hull_from_offsets(x, z, y * (1 - 0.8 * np.maximum(x, 0))[:, None])
    behind = hull.stations[hull.stations > 0.5]
    wanted = appendage_half_breadth(behind - 0.5, 0.6 * BEAM / 2, -0.8 * BEAM / 2, 3)
    assert hull.half_breadth(behind, 0) == pytest.approx(wanted)
