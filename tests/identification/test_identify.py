"""`identify` against wakes from the forward models, none of which it assumes."""

import json
import math
from types import SimpleNamespace

import numpy as np
import pytest
from cases import ROOT

import thinship as ts
from thinship.identification import search
from thinship.identification.findings import QUANTITIES, Estimate, Finding, Reason
from thinship.identification.passage import GaugeWater, Known
from thinship.jobs.identify import MAX_SAMPLES
from thinship.plots.style import save
from thinship.records.record import write_record
from thinship.validation.identification import simulate_trial

LENGTH, FROUDE, OFFSET, PASSING = 10.0, 0.37, 3.0, 20.0
SPEED = FROUDE * math.sqrt(9.81 * LENGTH)
CROSSING = OFFSET * LENGTH / SPEED
HOGNER = ts.Hogner(ts.Wigley(), FROUDE)


def wake(time, model=HOGNER, offset=OFFSET):
    speed = model.froude * math.sqrt(9.81 * LENGTH)
    return LENGTH * ts.signal(model, (time - PASSING) * speed / LENGTH, offset, tol=1e-4)


def record_of(model=HOGNER, end=9, noise=0.1):
    time = np.arange(0, PASSING + end * CROSSING, 1 / 8)
    clean = wake(time, model)
    white = np.random.default_rng(0).standard_normal(time.size)
    return ts.Record(time, clean + noise * clean.std() * white, simulated=True)


def assert_matches(result, passing=PASSING, length=LENGTH, speed=SPEED):
    assert result.speed_m_s == pytest.approx(speed, rel=0.01)
    assert result.distance_m == pytest.approx(OFFSET * LENGTH, rel=0.02)
    assert result.passing_time_s == pytest.approx(passing, abs=0.1 * LENGTH / speed)
    assert result.length_m == (length and pytest.approx(length, rel=0.05))


@pytest.fixture(scope="module")
def result():
    return ts.identify(record_of())


def test_hogner_wake_gives_the_ship_that_made_it(result):
    assert_matches(result)
    assert result.warnings == ()


def test_findings_survive_json_and_lie_in_their_intervals(result):
    findings = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    keys = {name + ending for name in QUANTITIES for ending in ("", "_interval", "_reason")}
    assert set(findings) == keys | {
        "wake_found",
        "warnings",
        "warning_details",
        "notes",
        "simulated",
    }
    for name in QUANTITIES:
        low, high = findings[f"{name}_interval"]
        assert low < findings[name] < high
    assert findings["simulated"] is findings["wake_found"] is True
    assert any("transom" in note for note in findings["notes"])


def test_result_has_a_table_and_a_short_repr(result):
    table = result.to_pandas().set_index("quantity")
    assert table.loc["distance_m", "value"] == result.distance_m
    assert tuple(table.loc["length_m", ["low", "high"]]) == result.length_m_interval
    assert repr(result).startswith("<Identification: speed 3.66") and len(repr(result)) < 120


def test_stored_result_is_the_same_and_draws_its_estimates(result):
    stored = type(result).from_dict(json.loads(json.dumps(result.to_dict())))
    assert stored.to_dict() == result.to_dict()
    assert stored.speed_m_s_interval == result.speed_m_s_interval
    with pytest.raises(ts.ThinshipError, match="run `identify` on the record again"):
        stored.picture()
    assert f"{result.distance_m:.6g}" in stored.plot().axes[0].texts[0].get_text()


def test_fitted_signal_is_closer_to_the_clean_wake_than_the_record_is(result):
    time, fitted = result.picture().fitted
    clean = wake(time)
    assert np.std(fitted - clean) < 0.07 * clean.std()


def test_minima_are_at_the_zeros_of_the_wigley_amplitude(result):
    zeros = np.array([4.4934, 7.7253, 10.9041])  # of tan h = h, with h = sec ψ/2F²
    expected = 2 * FROUDE**2 * zeros * 9.81 / SPEED / (2 * np.pi)
    assert result.picture().minima[1][:3] == pytest.approx(expected, rel=0.04)


@pytest.mark.slow
def test_file_gives_the_same_ship_and_depth_warns_below_half_a_wavelength(tmp_path):
    write_record(tmp_path / "gauge.csv", record_of())
    with pytest.warns(ts.ThinshipWarning, match="feel the bottom"):
        result = ts.identify(tmp_path / "gauge.csv", depth=0.95 * math.pi * SPEED**2 / 9.81)
    assert_matches(result)
    assert result.simulated
    assert len(result.warnings) == 1


@pytest.mark.slow
def test_repeat_is_identical(result):
    assert ts.identify(record_of()).to_dict() == result.to_dict()


@pytest.mark.slow
def test_depth_of_over_half_a_wavelength_hardly_matters(result):
    again = ts.identify(record_of(), depth=1.05 * math.pi * SPEED**2 / 9.81)
    assert again.speed_m_s == pytest.approx(result.speed_m_s, rel=0.005)
    assert again.warnings == ()


@pytest.mark.slow
def test_transom_length_includes_the_hollow_and_its_middle_passes_late():
    result = ts.identify(record_of(ts.Hogner(ts.TransomWigley(), FROUDE)))
    assert_matches(result, PASSING + 0.15 * LENGTH / SPEED, 1.3 * LENGTH)


@pytest.mark.slow
def test_interval_reaches_the_end_of_a_long_hollow_whose_waves_are_faint():
    result = ts.identify(record_of(ts.Hogner(ts.TransomWigley(appendage=8), FROUDE)))
    low, high = result.length_m_interval
    assert low < result.length_m < 1.8 * LENGTH < high


@pytest.mark.slow
def test_noiseless_michell_wake_without_transverse_waves():
    result = ts.identify(record_of(ts.Michell(ts.Wigley(), 0.334), noise=0))
    assert_matches(result, speed=0.334 / FROUDE * SPEED)


@pytest.mark.slow
def test_two_pressures_give_their_separation():
    assert_matches(ts.identify(record_of(ts.TwoPressure(FROUDE, -0.02, 0.19, 1.05))), length=10.5)


@pytest.mark.slow
def test_single_pressure_has_no_length():
    result = ts.identify(record_of(ts.SinglePressure(FROUDE, -0.02, 0.19)))
    assert_matches(result, length=None)
    assert result.length_m_interval is None
    assert "interference" in result.length_m_reason


@pytest.mark.slow
def test_one_wake_in_an_hour_of_tide_and_higher_swell_on_an_epoch_clock():
    time = np.arange(-2000, 1600, 1 / 20)
    elevation, during = np.zeros(time.size), (time > 0) & (time < 250)
    elevation[during] = wake(time[during]) * np.exp(-((time[during] / 150) ** 4))
    white = np.random.default_rng(1).standard_normal(time.size)
    elevation += 3 + np.sin(time / 7000) + 0.2 * np.sin(0.6 * time) + 0.002 * white
    result = ts.identify(SimpleNamespace(time=time + 1.7e9, elevation=elevation))
    assert_matches(result, 1.7e9 + PASSING)
    assert not result.simulated


@pytest.mark.slow
def test_reflection_from_a_wall_is_left_out_with_a_warning():
    time = np.arange(0, PASSING + 12 * CROSSING, 1 / 8)
    with pytest.warns(ts.ThinshipWarning, match="reflections"):
        result = ts.identify(ts.Record(time, wake(time) + wake(time, offset=3 * OFFSET)))
    assert_matches(result)


@pytest.mark.slow
def test_given_values_are_kept_and_the_rest_estimated():
    result = ts.identify(record_of(), speed=SPEED, passing_time=PASSING)
    assert_matches(result)
    assert result.speed_m_s_interval == (SPEED, SPEED)
    assert result.passing_time_s == PASSING
    assert result.warnings == ()


@pytest.mark.slow
def test_true_values_do_not_hide_a_reflection_or_the_length():
    """The simulated basin's run of docs/theory/basin.md, with noise: a hull of 1.5 m."""
    with pytest.warns(ts.ThinshipWarning) as raised:
        result = ts.identify(ROOT / "tests/data/basin_run.csv.gz", speed=1.42, distance=3)
    assert "later-waves-left-out" in [each.message.code for each in raised]
    assert result.length_m == pytest.approx(1.5, rel=0.05)
    assert result.length_m_interval[0] < 1.5 < result.length_m_interval[1]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
def test_true_distance_does_not_spoil_the_length_when_a_film_slows_the_waves():
    tow = ts.Tow(0.6, speed=0.9, acceleration=0.25, start=4, gauge_position=24.5, gauge_offset=-3)
    run = ts.simulate_basin(ts.Wigley(), ts.Basin(surface_film=True), tow)
    noise = np.random.default_rng(0).normal(0, 0.03 * run.elevation.std(), run.time.size)
    result = ts.identify(ts.Record(run.time, run.elevation + noise), speed=0.9, distance=3)
    assert result.length_m == pytest.approx(0.6, rel=0.05)
    assert result.passing_time_s == pytest.approx(tow.passing_time, abs=0.15)


@pytest.mark.parametrize("second", ["fails", "withholds"])
def test_what_the_record_alone_shows_outlives_a_second_fit_that_loses_it(second, monkeypatch):
    estimates = {name: Estimate.around(10, 1) for name in QUANTITIES}
    wake = SimpleNamespace(time=np.arange(2.0), is_sweep=False)
    poorer = Finding(estimates | {"length_m": Reason.NO_INTERFERENCE}, wake, [], [])
    again = Reason.NO_FIT_AS_GIVEN if second == "fails" else poorer
    monkeypatch.setattr(
        search, "_search", lambda *_: Finding(estimates, wake, [], [], lambda _: again)
    )
    monkeypatch.setattr(search, "_another_wake", lambda *_: None)
    found, _ = search.strongest_wake([], GaugeWater(9.81), Known(speed=10.5))
    assert found.value("length_m") == 10


@pytest.mark.slow
def test_given_value_that_contradicts_the_record_is_pointed_out():
    with pytest.warns(ts.ThinshipWarning, match="given length, 500 m, disagrees"):
        result = ts.identify(record_of(), length=500)
    assert "given length" in result.speed_m_s_reason


@pytest.mark.parametrize(
    "record",
    [
        ts.Record(np.arange(500), np.full(500, 2.5)),
        ts.Record(np.arange(500), 0.1 * np.arange(500)),
        ts.Record([0, 1], [0, 1]),
        ts.Record(np.arange(900) / 8, np.sin(np.arange(900) ** 2 / 2000)),
        record_of(end=3.2),
    ],
    ids=["constant", "ramp", "two samples", "chirp", "cut in the cusp"],
)
@pytest.mark.slow
def test_no_wake_is_a_result_with_reasons_and_a_figure(record):
    result = ts.identify(record)
    assert not result.wake_found
    for name in QUANTITIES:
        assert getattr(result, name) is getattr(result, f"{name}_interval") is None
        assert getattr(result, f"{name}_reason").startswith("no wake found: ")
    assert result.plot().axes[0].get_title("left").startswith("No wake found")


def test_figure_says_simulated_and_keeps_a_title_as_text(result, tmp_path):
    figure = result.plot(title=r"run $\nonsense$")
    save(figure, tmp_path / "figure.png")
    labels = [text.get_text() for axes in figure.axes[:2] for text in axes.get_legend().texts]
    assert {"Simulated record", "Fitted wake", "Interference minima"} <= set(labels)


@pytest.mark.parametrize(
    "option",
    [
        {"speed": 0},
        {"distance": -1},
        {"passing_time": math.nan},
        {"length": "9"},
        {"depth": 0},
        {"probe": 2},
    ],
)
def test_bad_option_is_refused_by_name(option):
    with pytest.raises(ts.ThinshipError, match=next(iter(option))):
        ts.identify(ts.Record([0, 1], [0, 1]), **option)


def test_oversized_or_shapeless_record_is_refused():
    huge = np.broadcast_to(0.0, MAX_SAMPLES + 1)
    with pytest.raises(ts.ThinshipError, match="cut out the part"):
        ts.identify(SimpleNamespace(time=huge, elevation=huge))
    with pytest.raises(ts.ThinshipError, match="must be a path"):
        ts.identify([1, 2, 3])


@pytest.mark.slow
def test_waves_that_a_deep_sensor_loses_are_not_taken_for_interference():
    """The edge of a pressure's band is a minimum in the spectrum, as a bow and a stern make."""
    record, truth, _ = simulate_trial(1024)
    cutoff = 2.9 * 9.81 / truth.speed_m_s / (2 * math.pi)
    ratio = np.fft.rfftfreq(2 * record.time.size, 1 / record.sample_rate) / cutoff
    fade = np.cos(np.pi / 2 * (4 * (ratio - 1)).clip(0, 1)) ** 2 * 0.1 ** (ratio**2 - 1).clip(0)
    felt = np.fft.irfft(np.fft.rfft(record.elevation, 2 * record.time.size) * fade)
    with pytest.warns(ts.ThinshipWarning, match="the sensor's depth hides the shortest waves"):
        found = ts.identify(ts.Record(record.time, felt[: record.time.size], cutoff=cutoff))
    for name in QUANTITIES:
        low, high = getattr(found, f"{name}_interval")
        assert low < getattr(truth, name) < high
