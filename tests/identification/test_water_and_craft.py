"""`identify` against the forward models at a finite depth, in a current, and for two hulls."""

import math

import numpy as np
import pytest
from scipy.signal import hilbert

import thinship as ts
from thinship.identification.basis import Segment
from thinship.identification.bursts import Stretch
from thinship.identification.passage import GaugeWater, PassageTiming
from thinship.water.dispersion import Water

pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
LENGTH, OFFSET, PASSING = 10.0, 6.0, 20.0


def record_of(model, current=0.0):
    over_ground = model.froude * math.sqrt(9.81 * LENGTH) + current
    time = np.arange(0, PASSING + 10 * OFFSET * LENGTH / over_ground, 1 / 8)
    clean = LENGTH * ts.signal(model, (time - PASSING) * over_ground / LENGTH, OFFSET, tol=1e-4)
    white = np.random.default_rng(0).standard_normal(time.size)
    return ts.Record(time, clean + 0.1 * clean.std() * white, simulated=True)


def assert_matches(result, froude, speed_within=0.005):
    assert result.speed_m_s == pytest.approx(froude * math.sqrt(9.81 * LENGTH), rel=speed_within)
    assert result.distance_m == pytest.approx(OFFSET * LENGTH, rel=0.01)
    assert result.length_m == pytest.approx(LENGTH, rel=0.1)


@pytest.mark.parametrize("depth_froude", [0.6, 0.9, 1.2, 2])
def test_passage_has_the_waves_and_the_wedge_that_the_water_gives(depth_froude):
    water = Water(1, depth_froude**-2)
    passage, slopes = PassageTiming(1, 1, 0, GaugeWater(depth=water.depth)), np.array([0.1, 1, 3])
    kx, ky, _ = water.free_waves(slopes)
    assert passage.waves(passage.obliquity(kx))[1] == pytest.approx(ky)
    assert passage.arrival(kx) == pytest.approx(water.arrivals(slopes)[0])
    assert passage.front[0] == pytest.approx(1 / math.tan(water.wedge_angle(1)), rel=2e-3)


@pytest.mark.parametrize("depth_froude", [0.85, 1.5])
def test_basis_spans_the_forward_model_at_a_finite_depth(depth_froude):
    # With U = g = 1, seconds and the waves' own units are the same.
    model = ts.TwoPressure(0.4, 1.0, 0.2, 1.0, depth=(0.4 / depth_froude) ** 2)
    elevation = ts.signal(model, 0.2 * np.arange(1500) * 0.4**2, 30 * 0.4**2)
    passage = PassageTiming(1, 30, 0, GaugeWater(depth=depth_froude**-2))
    segment = Segment.of(Stretch(elevation, 0.2), passage, radius=6)
    columns = segment.basis(passage).columns
    error = columns @ np.linalg.lstsq(columns, segment.spectrum)[0] - segment.spectrum
    assert np.linalg.norm(error) < 0.01 * np.linalg.norm(segment.spectrum)


@pytest.mark.slow
def test_ship_above_the_critical_speed():
    result = ts.identify(record_of(ts.Michell(ts.Wigley(), 0.5, depth=0.15)), depth=1.5)
    assert_matches(result, 0.5, speed_within=0.03)


def close_and_fast(turn=0.0):
    """Only 5 U²/g from the track, so that a tenth of a radian is 2% of the speed."""
    speed, time = 0.7 * math.sqrt(9.81 * LENGTH), np.arange(0, 90, 1 / 8)
    model = ts.Hogner(ts.TransomWigley(), 0.7, depth=0.2)
    clean = LENGTH * ts.signal(model, (time - PASSING) * speed / LENGTH, 2.5, tol=1e-4)
    turned = (hilbert(clean) * np.exp(1j * turn)).real
    white = np.random.default_rng(0).standard_normal(time.size)
    return ts.Record(time, turned + 0.05 * clean.std() * white, simulated=True), speed


@pytest.mark.parametrize("turn", [0, pytest.param(math.pi, marks=pytest.mark.slow)])
@pytest.mark.slow
def test_phase_gives_the_speed_of_a_close_supercritical_ship_whichever_way_is_up(turn):
    record, speed = close_and_fast(turn)
    result = ts.identify(record, depth=2)
    assert result.speed_m_s == pytest.approx(speed, rel=0.03)
    assert result.speed_m_s_interval[0] < speed < result.speed_m_s_interval[1]


@pytest.mark.slow
def test_quarter_turn_of_a_pressure_is_not_taken_for_a_change_of_speed():
    record, speed = close_and_fast(math.pi / 2)  # which 30% of the speed would turn as much
    assert ts.identify(record, depth=2).speed_m_s == pytest.approx(speed, rel=0.05)


@pytest.mark.slow
def test_ship_above_the_critical_speed_is_a_sweep_if_no_depth_is_given():
    result = ts.identify(record_of(ts.Michell(ts.Wigley(), 0.5, depth=0.15)))
    assert result.speed_m_s is result.length_m is None
    assert result.distance_m == pytest.approx(OFFSET * LENGTH, rel=0.1)


@pytest.mark.slow
def test_given_distance_in_a_current_above_the_critical_speed():
    record = record_of(ts.Michell(ts.Wigley(), 0.6, depth=0.15), current=-0.8)
    result = ts.identify(record, depth=1.5, current=-0.8, distance=OFFSET * LENGTH)
    assert result.speed_m_s == pytest.approx(0.6 * math.sqrt(9.81 * LENGTH), rel=0.03)
    assert result.passing_time_s == pytest.approx(PASSING, abs=0.2)


@pytest.mark.slow
def test_current_in_shallow_water():
    record = record_of(ts.Michell(ts.Wigley(), 0.4, depth=0.25), current=0.6)
    assert_matches(ts.identify(record, depth=2.5, current=0.6), 0.4)


@pytest.mark.slow
def test_catamaran_gets_the_length_of_its_hulls_and_their_spacing():
    result = ts.identify(record_of(ts.Michell(ts.Catamaran(ts.Wigley(), 0.3), 0.42)))
    assert_matches(result, 0.42)
    assert result.warnings[0].startswith("two hulls about 3 m apart")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"current": math.inf}, "current"),
        ({"speed": 1, "current": -0.8}, "too slow against a current"),
        ({"start": 5, "stop": 2}, "start must come before stop"),
        ({"start": 500}, "runs from 0 to 99 s"),
    ],
)
def test_impossible_option_is_refused(options, words):
    with pytest.raises(ts.ThinshipError, match=words):
        ts.identify(ts.Record(np.arange(100), np.zeros(100)), **options)
