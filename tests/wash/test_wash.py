"""Wash, against a plain reading of the signal, the cusp's known period and its known decay."""

import json

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

import thinship as ts
from thinship.cli.main import main
from thinship.records.statistics import WaveTrain
from thinship.wash.assessment import assess
from thinship.wash.kriebel_seelig import KriebelSeelig
from thinship.wash.site import WashLimits
from thinship.wash.transit import Transit
from thinship.water.dispersion import Water

pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")

HULL = ts.Wigley(0.1, 0.05)
SHIP = ts.Ship(HULL, 20)
FERRY = ts.Ship(ts.Catamaran(ts.TransomWigley(2 / 30, 1.1 / 30), 8 / 30), 30)
DEEP, SHALLOW = Transit(HULL, 20, Water(9.81)), Transit(HULL, 20, Water(9.81, 3))


@pytest.mark.parametrize(
    ("route", "speed"), [(DEEP, 4), (DEEP, 16), (SHALLOW, 4.4), (SHALLOW, 9), (SHALLOW, 21)]
)
def test_highest_wave_is_the_greatest_step_between_extremes_of_a_long_fine_record(route, speed):
    model = ts.Michell(HULL, speed / route.wave_speed, depth=route.water.depth / 20)
    elevation = 20 * ts.signal(model, np.linspace(0, 300, 300_001), y=3)
    turns = elevation[1:-1][np.diff(np.sign(np.diff(elevation))) != 0]
    found = route.waves(speed, 60).statistics
    assert found.max_height_m == pytest.approx(np.abs(np.diff(turns)).max(), rel=2e-3)


@pytest.mark.slow
def test_far_away_the_highest_wave_is_the_cusps_and_falls_like_the_cube_root():
    near, far = (DEEP.waves(6.5, distance).statistics for distance in (20_000, 160_000))
    assert far.period_s == pytest.approx(2 * np.pi * 6.5 / 9.81 / 1.5**0.5, rel=0.01)
    assert near.max_height_m / far.max_height_m == pytest.approx(2, rel=0.02)
    assert far.energy_j_m == pytest.approx(1962.4 * (far.max_height_m * far.period_s) ** 2, 1e-4)


def test_two_given_speeds_yield_a_range_on_each_side_of_the_critical_speed():
    with pytest.warns(ts.ThinshipWarning, match="near the critical speed"):
        _, ranges = assess(SHALLOW, [*map(SHALLOW.at_speed, [3, 14])], [100], WashLimits(limit=0.2))
    assert [each.highest_m_s < SHALLOW.water.critical_speed for each in ranges] == [True, False]
    assert (ranges[0].lowest_m_s, ranges[-1].highest_m_s) == (3, 14)
    for speed in np.linspace(3.1, 13.9, 31):
        inside = any(each.lowest_m_s < speed < each.highest_m_s for each in ranges)
        assert inside == (SHALLOW.waves(speed, 100).statistics.max_height_m <= 0.2)


@pytest.mark.slow
def test_command_reports_metres_and_passes_through_the_critical_speed(tmp_path, capsys):
    hull = ["wigley", "--length", "20", "--draft", "1", "--depth", "3", "--distance", "400", "60"]
    files = ["--plot", str(tmp_path / "wash.png"), "--output", str(tmp_path / "wash.csv")]
    speeds = ["--speed", "3", str(SHALLOW.water.critical_speed)]
    assert main(["wash", *hull, *speeds, *files, "--limit", "9", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    near, far = found["wash"][:2]
    assert near["max_height_m"] == pytest.approx(SHALLOW.waves(3, 60).statistics.max_height_m)
    squared = 3**2 / (9.81 * 3)  # F_h², in the drawdown of a dipole
    dipole = 0.99 * HULL.volume * 20**3 * squared / (2 * np.pi * (1 - squared) ** 1.5 * 400**2)
    assert far["drawdown_m"] == pytest.approx(dipole, rel=0.01)
    assert [each["transcritical"] for each in found["compliant"]] == [True, True]
    critical, slow, *_ = found["warnings"]
    assert "unreliable" in critical and "towing tanks do not support" in slow
    assert len((tmp_path / "wash.csv").read_text().splitlines()) == 5


def test_limit_with_the_correction_is_warned_of():
    with pytest.warns(ts.ThinshipWarning, match="does not show that a limit is met"):
        ts.Ship(HULL, 20).wash(5, 60, limit=1, correction="tank")


def test_beside_the_hull_there_is_a_drawdown_but_no_waves_and_no_verdict_on_them():
    wash = SHIP.wash(4, [3, 8], limit=9, depth=3)
    beside, clear = wash.rows
    assert beside["max_height_m"] is None and clear["max_height_m"] > 0
    whole = ts.signal(
        ts.Michell(HULL, 4 / DEEP.wave_speed, depth=0.15),
        np.linspace(-0.5, 0.5, 41),
        0.15,
        near_field=True,
    )
    assert beside["drawdown_m"] == pytest.approx(-20 * whole.min(), rel=1e-3)
    assert [each["distance_m"] for each in wash.to_dict()["compliant"]] == [8]
    assert wash.verdicts[0].startswith("No verdict at 3 m")
    assert any("have not formed" in each for each in wash.warnings)


def test_a_slow_ships_drawdown_leaves_out_the_short_waves_that_ride_on_it():
    froude, y, x = 0.1, 0.15, np.linspace(-0.75, 0.75, 1501)
    whole = ts.signal(ts.Michell(HULL, froude, depth=0.15), x, y, near_field=True, tol=1e-4)
    # A Gaussian that is a third of a wavelength wide, with the fall that it costs put back.
    width = 2 * np.pi * froude**2 / 1.8 / (x[1] - x[0])
    smooth = gaussian_filter1d(whole, width)
    smooth = 2 * smooth - gaussian_filter1d(smooth, width)
    (row,) = SHIP.wash(froude=froude, distance=3, depth=3).rows
    assert row["drawdown_m"] == pytest.approx(-20 * smooth[250:-250].min(), rel=0.02)
    assert row["drawdown_m"] < -20 * whole[250:-250].min() / 1.2


@pytest.mark.slow
def test_fast_ferrys_gauge_record_holds_its_highest_wave_and_its_long_leading_one():
    (row,) = FERRY.wash("30kn", 150, depth=5).rows
    seen = ts.spectrogram(FERRY.wake("30kn", gauge=150, depth=5).record, depth=5).to_dict()
    for key in "max_height_m", "leading_height_m", "leading_period_s", "max_energy_j_m":
        assert seen[key] == pytest.approx(row[key], rel=0.01)
    assert row["leading_period_s"] > row["energetic_period_s"] > 5 * row["period_s"]
    assert row["total_energy_j_m"] > row["max_energy_j_m"] > 5 * row["energy_j_m"]


@pytest.mark.parametrize(
    ("option", "key"),
    [("energy_limit", "max_energy_j_m"), ("drawdown_limit", "drawdown_m")],
)
def test_a_range_ends_where_its_limit_is_reached(option, key):
    most = np.mean([row[key] for row in SHIP.wash([5.4, 6.6], 30, depth=8).rows])
    found = SHIP.wash([5.4, 6.6], 30, depth=8, **{option: most})
    first = found.to_dict()["compliant"][0]
    (row,) = SHIP.wash(first["highest_m_s"], 30, depth=8).rows
    assert first["lowest_m_s"] == 5.4 and first["highest_m_s"] < 6.6
    assert row[key] == pytest.approx(most, rel=0.01)


def test_a_limit_on_the_period_is_on_the_leading_wave_and_not_the_highest():
    short, long = (FERRY.wash("24kn", 150, depth=5, period_limit=most) for most in (5, 15))
    assert short.rows[0]["period_s"] < 2
    assert not short.to_dict()["compliant"] and long.to_dict()["compliant"]


def test_long_waves_shoal_by_greens_law_until_they_break():
    long = WaveTrain(np.array([0.1]), np.array([200.0]), np.zeros(1))
    assert long.shoaled(Water(9.81, 16), 1) == (pytest.approx(0.2, rel=1e-3), False)
    assert long.shoaled(Water(9.81, 16), 0.1) == (pytest.approx(0.2 * np.pi / 7, rel=1e-3), True)
    # The limit is then on the height at the shore.
    options = {"depth": 5, "limit": 0.3}
    assert FERRY.wash("18kn", 150, **options).to_dict()["compliant"]
    assert not FERRY.wash("18kn", 150, shore_depth=1, **options).to_dict()["compliant"]


def test_a_current_leaves_the_waves_of_a_speed_through_the_water_but_carries_them_past():
    (still,), (upstream,) = SHIP.wash(5, 60).rows, SHIP.wash(4, 60, current=-1).rows
    assert (upstream["speed_m_s"], upstream["water_speed_m_s"]) == (4, 5)
    assert all(upstream[key] == still[key] for key in ("max_height_m", "energy_j_m", "froude"))
    assert upstream["period_s"] == pytest.approx(still["period_s"] * 5 / 4)


def test_kriebel_and_seeligs_height_against_a_sum_by_hand():
    # F* = 0.15 exp(0.47 × 0.5) = 0.18974, and β = 1 + 8 tanh³(0.9) = 3.9402.
    tanker = KriebelSeelig(block=0.8, draft=0.05, entrance=0.25)
    expected = 0.15**2 * 3.9402 * 0.08974**2 / 2
    assert tanker.height(0.15, 8, depth=0.1) == pytest.approx(expected, rel=1e-3)
    assert [tanker.height(froude, 8) for froude in (0.09, 0.45, 0.6)] == [None] * 3
    # The Wigley hull's parabola reaches 98% of its section at √0.02/2 from midship.
    assert KriebelSeelig.of(HULL).entrance == pytest.approx(0.5 - 0.02**0.5 / 2, abs=0.005)
    assert KriebelSeelig.of(FERRY.vessel) is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"distance": 0.9}, "inside the hull"),
        ({"banks": (30, 30)}, "needs the `depth`"),
        ({"banks": 30, "depth": 3}, "two values, NEAR and FAR"),
        ({"banks": (0.5, 30), "depth": 3}, "inside the hull"),
        ({"banks": (20, 30), "depth": 3, "distance": 25}, "beyond the bank"),
        ({"distance": 30, "depth": 3, "shore_depth": 4}, "shoal into less water"),
        ({"distance": 30, "current": "9kn"}, "give faster speeds"),
        ({"distance": 30, "current": "fast"}, "current must be in m/s"),
        ({"distance": 30, "period_limit": -1}, "period_limit must be greater than 0"),
        ({"distance": 30, "depth": 0.5, "banks": (30, 30)}, "aground"),
    ],
)
def test_impossible_site_is_refused(options, message):
    with pytest.raises(ts.ThinshipError, match=message):
        SHIP.wash(4, **options)
