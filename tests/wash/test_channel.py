"""A ship between banks, against Schijf's canal, Tuck's open water and a finite-difference solve."""

import json

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar
from scipy.sparse import diags, kronsum
from scipy.sparse.linalg import spsolve

import thinship as ts
from thinship.wash.channel import Channel

pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")

HULL = ts.Wigley(0.04, 0.01)
SHIP = ts.Ship(HULL, 200)  # 8 m wide and 2 m deep
MIDSHIP = 2 / 3 * 8 * 2


def passed(speed, fall, width, depth):
    """The flow past midship over that far ahead, by Bernoulli's equation, in a narrow canal."""
    return np.sqrt(1 + 2 * 9.81 * fall / speed**2) * (1 - fall / depth - MIDSHIP / width / depth)


def test_in_a_narrow_canal_the_drawdown_and_the_return_current_are_schijfs():
    found = SHIP.wash(2.5, depth=4, banks=(10, 10)).to_dict()
    (row,) = found["wash"]
    fall = brentq(lambda z: passed(2.5, z, 20, 4) - 1, 0, 0.6)
    assert row["drawdown_m"] == pytest.approx(fall, rel=0.01)
    assert row["return_current_m_s"] == pytest.approx(
        (2.5**2 + 19.62 * fall) ** 0.5 - 2.5, rel=0.01
    )

    def most_passed(speed):
        return -minimize_scalar(lambda z: -passed(speed, z, 20, 4), bounds=(0, 3)).fun

    limiting = brentq(lambda speed: most_passed(speed) - 1, 1, 6)
    assert found["limiting_speed_m_s"] == pytest.approx(limiting, rel=1e-4)


def test_in_open_water_the_sinkage_is_tucks():
    # Tuck's coefficient for parabolic sections and a parabolic waterline is 9/2π.
    squat = Channel(HULL, 0.02, 1e5, 1e5).squat(0.6)
    assert squat.sinkage == pytest.approx(9 / (2 * np.pi) * HULL.volume * 0.36 / 0.8, rel=2e-3)
    assert squat.trim == pytest.approx(0, abs=1e-12)
    assert squat.clearance == pytest.approx(0.01 - squat.sinkage)


@pytest.mark.parametrize("speed", [1.5, 4, 9])
def test_with_the_banks_far_apart_the_drawdown_is_the_open_waters(speed):
    open_water, between = (
        [row["drawdown_m"] for row in SHIP.wash(speed, [20, 90], depth=12, banks=banks).rows]
        for banks in (None, (1e5, 1e5))
    )
    assert between == pytest.approx(open_water, rel=1e-3)


def test_off_centre_the_fall_on_the_bank_solves_the_shallow_water_equation():
    # β² φxx + φyy = S′/h on the track, in cells, with no flow through the walls or the ends.
    pace, depth, near, far, step = 0.5, 0.02, 0.11, 0.49, 0.02
    x = np.arange(-2.99, 3, step)

    def second_difference(count):
        middle = np.r_[-1, np.full(count - 2, -2), -1]
        return diags([1.0, middle, 1.0], [-1, 0, 1], (count, count)) / step**2

    def area(x):
        return 2 / 3 * 0.04 * 0.01 * np.maximum(1 - 4 * x**2, 0)

    sources = np.zeros((len(x), 30))
    sources[:, 5] = (area(x + step / 2) - area(x - step / 2)) / (depth * step**2)
    matrix = kronsum(second_difference(30), (1 - pace**2) * second_difference(len(x))).tolil()
    matrix[0, 0] -= 1  # which fixes the constant
    on_bank = spsolve(matrix.tocsc(), sources.ravel()).reshape(sources.shape)[:, 0]
    fall = pace**2 * depth * (np.diff(on_bank) / step).max()
    speed = pace * (9.81 * 4) ** 0.5
    (row,) = SHIP.wash(speed, 20, depth=4, banks=(200 * near, 200 * far)).rows
    gain = Channel(HULL, depth, near, far).blockage_gain(pace)
    assert row["drawdown_m"] == pytest.approx(200 * fall * gain, rel=0.02)


def test_a_full_bow_trims_down_and_loses_more_clearance_than_midship():
    x, z = np.linspace(-0.5, 0.5, 41), np.linspace(-0.03, 0, 6)
    offsets = 0.05 * (1 - 4 * x**2)[:, None] * (1 - np.outer(1 + 1.6 * x, z / 0.03) ** 2 / 4)
    ship = ts.Ship(ts.hull_from_offsets(x, z, offsets, bow="-x"), 100)
    (row,) = ship.wash(3, depth=4.5, banks=(25, 25)).rows
    assert row["trim_deg"] < 0 and row["squat_m"] > row["sinkage_m"] > 0
    assert row["clearance_m"] == pytest.approx(1.5 - row["squat_m"], abs=0.005)


def test_no_speed_beyond_the_limiting_one_is_allowed_or_has_a_drawdown():
    wash = SHIP.wash([2, 5], depth=4, banks=(10, 10), drawdown_limit=3.9)
    found = wash.to_dict()
    (allowed,) = found["compliant"]
    assert allowed["highest_m_s"] == pytest.approx(found["limiting_speed_m_s"], rel=1e-3)
    assert allowed["transcritical"] and not allowed["validated"]
    assert [found["wash"][1][key] for key in ("drawdown_m", "squat_m", "clearance_m")] == [None] * 3
    assert any("piles up" in each for each in wash.warnings)
    near = SHIP.wash(0.9 * found["limiting_speed_m_s"], depth=4, banks=(10, 10))
    assert any("rise steeply" in each for each in near.warnings)


def test_no_speed_at_which_the_hull_touches_the_bed_is_allowed():
    site = {"depth": 2.1, "banks": (15, 15)}
    wash = SHIP.wash([1, 2.3], drawdown_limit=1, **site)
    (allowed,) = wash.to_dict()["compliant"]
    (row,) = SHIP.wash(allowed["highest_m_s"], **site).rows
    assert row["clearance_m"] == pytest.approx(0, abs=1e-3)
    assert any("onto the bed" in each for each in wash.warnings)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
def test_resistance_between_banks_has_the_return_current_of_continuity_and_its_friction():
    barge, site = ts.Ship.generic(200, 9, 2.5, block=0.9), {"depth": 4, "banks": (16, 16)}
    canal, lake = barge.resistance([0.5, 2.5, 5], **site), barge.resistance(2.5, depth=4)
    (slow, row), [in_lake] = canal.rows, lake.rows
    assert list(canal.refusals) == [5] and "limiting speed" in canal.refusals[5]
    assert "untested-banks" in [each.code for each in canal.warnings]
    # The canal is narrow and the water hardly falls, so all that is displaced passes the hull.
    blockage = 0.9 * 9 * 2.5 / (32 * 4)
    assert slow["return_current_m_s"] == pytest.approx(0.5 * blockage / (1 - blockage), rel=0.15)
    assert row["squat_m"] == barge.wash(2.5, **site).rows[0]["squat_m"]
    [faster] = barge.resistance(2.5 + row["return_current_m_s"]).rows
    assert row["friction_n"] + row["return_current_n"] == pytest.approx(faster["friction_n"])
    assert row["total_n"] == pytest.approx(in_lake["total_n"] + row["return_current_n"])


@pytest.mark.parametrize("speeds", [[2], [2, 3], [2, 3, 4]])
def test_a_resistance_between_banks_loads_again(speeds, tmp_path):
    found = SHIP.resistance(speeds, depth=4, banks=(20, 30))
    (tmp_path / "r.json").write_text(json.dumps(found.to_dict()), encoding="utf-8")
    loaded = ts.load(tmp_path / "r.json")
    assert loaded.rows == found.rows and loaded.settings["banks_m"] == [20, 30]


def test_distant_banks_give_the_resistance_of_open_water():
    [far], [open_water] = (SHIP.resistance(3, depth=4, banks=b).rows for b in ((5e3, 5e3), None))
    assert far["total_n"] == pytest.approx(open_water["total_n"], rel=2e-3)


def test_in_shallow_open_water_a_speed_that_grounds_the_hull_does_not_comply():
    site = {"speed": [2, 4.3], "distance": 150, "depth": 2.06, "drawdown_limit": 1}
    open_water, wide = (SHIP.wash(**site, banks=each) for each in (None, (2e4, 2e4)))
    [span], [expected] = (each.to_dict()["compliant"] for each in (open_water, wide))
    assert span["highest_m_s"] == pytest.approx(expected["highest_m_s"], rel=0.01)
    assert span["highest_m_s"] < 4.2
    assert "squats-aground" in {each.code for each in open_water.warnings}


def test_a_drawdown_limit_above_the_critical_speed_gets_a_warning():
    found = (SHIP.wash(speed, 150, depth=4, drawdown_limit=1) for speed in (4, 9))
    assert ["trough-astern" in {w.code for w in each.warnings} for each in found] == [False, True]
    with_height = SHIP.wash(9, 150, depth=4, drawdown_limit=1, limit=1)
    assert "trough-astern" not in {each.code for each in with_height.warnings}


def test_a_hull_that_is_aground_just_below_the_limiting_speed_gets_the_warning():
    site = {"depth": 2.1, "banks": (30, 30)}
    found = SHIP.wash(0.995 * SHIP.wash(1, **site).settings["limiting_speed_m_s"], **site)
    assert found.rows[0]["clearance_m"] < 0
    assert "squats-aground" in {each.code for each in found.warnings}
