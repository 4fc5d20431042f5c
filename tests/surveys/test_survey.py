"""Simulated wakes, at known times, must each get one row; and nothing else may get any."""

import csv
import json
from datetime import datetime

import numpy as np
import pytest
from cases import ROOT
from scipy.stats import kstest

import thinship as ts
from thinship.cli.main import main
from thinship.cli.survey import _warnings
from thinship.identification.findings import NARROW_BAND, two_hulls
from thinship.records.statistics import wave_statistics
from thinship.support.notices import stored_form
from thinship.surveys import sweeps
from thinship.surveys.sections import split_into_sections
from thinship.surveys.sweeps import best_segments
from thinship.validation import surveys as trials
from thinship.validation.identification import background_sea
from thinship.water.dispersion import Water

pytestmark = pytest.mark.filterwarnings("error::thinship.ThinshipWarning")

CASES = ROOT / "tests/data"
RATE = 4
TIME = np.arange(0, 2400, 1 / RATE)
NOISE = np.random.default_rng(0).normal(0, 0.002, TIME.size)


def sweep(passing, distance, height, frequency=0.5, time=TIME):
    """Divergent waves, which are highest at `frequency`; and the time at which they are."""
    since, delay = (time - passing).clip(min=0), 4 * np.pi * distance * frequency / 9.81
    envelope = height / 2 * np.exp(-(((since - delay) / (0.35 * delay)) ** 2)) * (since > 0)
    return envelope * np.cos(9.81 * since**2 / (4 * distance)), passing + delay


def group(time, height, period=2.0):
    return (
        height
        / 2
        * np.exp(-(((TIME - time) / (6 * period)) ** 2))
        * np.sin(2 * np.pi * TIME / period)
    )


def trough(time, depth, width=30):
    return -depth * 0.5 ** ((2 * (TIME - time) / width) ** 2)


def sea(rms, period, seed=1):
    return rms * background_sea(TIME.size, 1 / period / RATE, np.random.default_rng(seed))


def wakes(elevation, **options):
    return ts.survey(ts.Record(TIME, elevation), fit=False, **options).wakes


@pytest.mark.parametrize("distance", [15, 60, 400])
def test_a_wake_is_measured_under_a_swell_and_a_tide(distance):
    waves, peak = sweep(600, distance, 0.2)
    swell = 0.3 * np.sin(0.5 * TIME) + np.sin(TIME / 7000)
    (wake,) = wakes(waves + swell + NOISE)
    assert wake.start_s < peak < wake.end_s < peak + 3 * (peak - 600) + 60
    assert wake.peak_time_s == pytest.approx(peak, abs=2 + 0.1 * (peak - 600))
    assert (wake.max_height_m, wake.period_s) == pytest.approx((0.2, 2), rel=0.15)
    highest = 1025 * 9.81**2 * (wake.max_height_m * wake.period_s) ** 2 / (16 * np.pi)
    assert wake.energy_j_m == pytest.approx(highest)


def test_a_wake_of_few_waves_is_found_on_a_wandering_level():
    (wake,) = ts.survey(CASES / "slow_level.csv", fit=False).wakes
    assert wake.peak_time_s == pytest.approx(8**0.5 * 60 / 5, abs=6)


def test_the_boats_share_of_the_energy_is_their_share_of_the_variance():
    chop = sea(0.02, 1 / 0.3) + NOISE
    boats = sweep(500, 60, 0.6)[0] + sweep(1500, 100, 0.4)[0]
    result = ts.survey(ts.Record(TIME, chop + boats), fit=False)
    assert len(result.wakes) == 2
    assert result.boat_energy_share == pytest.approx(boats.var() / (boats + chop).var(), abs=0.05)


def test_reflections_and_ringing_belong_to_their_wake_but_a_second_boat_does_not():
    direct, reflected = sweep(600, 40, 0.3)[0], sweep(600, 160, 0.08)
    ringing = 0.03 * np.exp(-(TIME - 630).clip(min=0) / 200) * np.sin(2.5 * TIME) * (TIME > 630)
    (wake,) = wakes(direct + reflected[0] + ringing + NOISE)
    assert wake.end_s > reflected[1] + 200
    second, peak = sweep(850, 20, 0.12, 0.7)
    first, last = wakes(direct + reflected[0] + ringing + second + NOISE)
    assert first.end_s <= last.start_s < peak < last.end_s


def test_boats_in_line_ahead_get_a_row_each():
    boats = [sweep(600 + 50 * n, 60, height) for n, height in enumerate([0.2, 0.15, 0.2, 0.12])]
    found = wakes(sum(waves for waves, _ in boats) + NOISE)
    assert [wake.peak_time_s for wake in found] == pytest.approx([at for _, at in boats], abs=5)


#: A sweep, a group, a drawdown, and a drawdown with short waves, on a sea and a tide.
EVERY_KIND = sweep(300, 60, 0.2)[0] + group(900, 0.15) + trough(1400, 0.3)
EVERY_KIND += trough(2000, 0.4) + group(2030, 0.12) + sea(0.008, 2.5) + np.sin(TIME / 7000) + NOISE


def test_each_kind_is_named_and_drawdown_is_not_a_height():
    result = ts.survey(ts.Record(TIME, EVERY_KIND), fit=False)
    table = result.to_pandas()
    assert table["kind"].tolist() == ["sweep", "group", "drawdown", "group"]
    assert table["peak_time_s"].tolist() == pytest.approx([338, 900, 1400, 2030], abs=6)
    assert table["max_height_m"].tolist() == pytest.approx([0.2, 0.15, 0.03, 0.12], abs=0.03)
    depths = [wake.drawdown_m for wake in result.wakes]
    assert depths[:2] == [None, None] and depths[2:] == pytest.approx([0.3, 0.4], rel=0.05)
    assert result.shortest_period_s == 0.5 and not any(wake.flags for wake in result.wakes)


@pytest.mark.parametrize("scale", [1 / 156.25, 1 / 7, 3.9])  # the first is a tank's, at 50 Hz
def test_a_froude_scaled_record_gives_the_same_rows(scale):
    scaled = ts.survey(ts.Record(TIME * scale**0.5, EVERY_KIND * scale), fit=False).wakes
    powers = {"start_s": 0.5, "end_s": 0.5, "period_s": 0.5, "max_height_m": 1, "score": 0}
    for wake, same in zip(wakes(EVERY_KIND), scaled, strict=True):
        assert same.kind == wake.kind
        for name, power in (powers | {"total_energy_j_m": 3, "drawdown_m": 1}).items():
            expected = (getattr(wake, name) or 0) * scale**power
            assert (getattr(same, name) or 0) == pytest.approx(expected, rel=0.01), name


@pytest.mark.parametrize(
    "kind", ["step", "dropout", "glitch", "gust", "ripples", "onset", "seiche", "flat"]
)
def test_what_no_boat_makes_is_no_wake(kind):
    white, bump = NOISE[::-1] / 0.002, np.exp(-(((TIME - 900) / 20) ** 2))
    disturbance = {
        "step": 0.5 * (TIME > 900),
        "dropout": -0.3 * (abs(TIME - 900) < 10),
        "glitch": 3 * (TIME - 900) * np.exp(-(((TIME - 900) / 5) ** 2)) + sea(0.1, 10),
        "gust": 0.05 * bump * white,
        "ripples": group(900, 0.08, 0.8) + sea(0.1, 10),
        "onset": 0.05 * (TIME > 900) * white,
        "seiche": 0.2 * np.exp(-(((TIME - 900) / 300) ** 2)) * np.sin(TIME / 20),
        "flat": -NOISE,
    }
    assert wakes(disturbance[kind] + NOISE) == ()


def test_falling_waves_are_a_group_and_no_sweep():
    assert [wake.kind for wake in wakes(sweep(600, 60, 0.3)[0][::-1] + NOISE)] == ["group"]


def test_the_leading_wave_is_the_wakes_and_not_the_seas():
    waves = sweep(600, 60, 0.3, 0.3)[0]
    alone = wave_statistics(TIME, waves, Water(9.81))
    (wake,) = wakes(waves + sea(0.005, 2) + NOISE)
    assert wake.leading_period_s == pytest.approx(alone.leading_period_s, rel=0.2)
    assert wake.energetic_height_m == pytest.approx(alone.energetic_height_m, rel=0.1)


@pytest.mark.parametrize("flag", ["clipped", "dry", "gap"])
def test_a_wake_that_is_cut_off_is_flagged(flag):
    (high, peak), low = sweep(600, 60, 0.3), sweep(1500, 60, 0.1)[0]
    whole = high + low + NOISE
    record = {
        "clipped": ts.Record(TIME, whole.clip(-0.08, 0.08)),
        "dry": ts.Record(TIME, whole.clip(min=-0.08)),
        "gap": ts.Record(TIME[peak < TIME], whole[peak < TIME]),
    }[flag]
    with pytest.warns(ts.ThinshipWarning, match=f'1 wake is .*"{flag}"'):
        found = ts.survey(record, fit=False).wakes
    assert [wake.flags for wake in found] == [(flag,), ()]


def test_time_out_of_the_water_is_not_record():
    surface = 0.5 * np.cos(2 * np.pi * TIME / 2400) + sea(0.02, 2) + sweep(300, 60, 0.4)[0]
    result = ts.survey(ts.Record(TIME, surface.clip(min=0) + NOISE / 4), fit=False)
    assert result.duration_s == pytest.approx(1200, abs=250)
    assert [wake.flags for wake in result.wakes] == [()]


@pytest.mark.slow
def test_bursts_of_noise_seldom_pass():
    time = np.arange(0, 12_000, 1 / RATE)
    bursts = 0.002 + 0.05 * np.exp(-(((time % 300 - 150) / 15) ** 2))
    noise = bursts * np.random.default_rng(4).standard_normal(time.size)
    assert len(ts.survey(ts.Record(time, noise), fit=False).wakes) <= 4  # of 40


def test_a_steady_sea_is_as_the_bound_on_false_alarms_takes_it():
    sea = background_sea(200_000, 0.2 / RATE, random := np.random.default_rng(2))
    sea += random.normal(0, 0.05, sea.size)
    (section,) = split_into_sections([ts.Record(np.arange(sea.size) / RATE, sea)], 60)
    power = sweeps._density(section, 16, np.arange(2, 31))
    ratio = power / sweeps._background_power(power)
    assert kstest(ratio[::8, ::2].ravel(), "expon").statistic < 0.03
    # An estimated level makes the mean factor somewhat over 1; neighbours' halving makes up for it.
    factors = np.sqrt((1 + ratio) ** 3 / 16)
    assert np.mean(factors[:-1, :-1] * factors[1:, 1:]) < 1
    assert not list(sweeps.find_ridges(section))


def test_best_segments_match_a_search_of_every_segment():
    evidence = np.random.default_rng(3).normal(-0.2, 1, (30, 7)).astype(np.float32)
    best, slopes = np.zeros((30, 4)), np.array([0.5, 1.3, 3.0])
    best_segments(evidence, slopes, best)
    padded = np.pad(evidence, ((20, 20), (0, 0)))
    sums = [
        padded[origin + np.rint(slope * rows).astype(int), rows].sum()
        for slope in slopes
        for origin in range(50)
        for rows in (np.arange(first, end) for end in range(8) for first in range(end))
    ]
    assert best[:, 0].max() == pytest.approx(max(sums), rel=1e-6)


@pytest.mark.slow
def test_trials_find_wakes_in_a_swell_and_none_without():
    (row,) = trials.summarise(trials.run_trial(seed) for seed in range(0, 16, 2))
    assert (row["found"], row["false_per_hour"]) == (1, 0)


@pytest.mark.slow
def test_a_file_of_pressure_with_stamps_gaps_and_a_glitch(tmp_path, capsys):
    (first, peak), (second, later) = sweep(500, 60, 0.2, 0.35), sweep(1800, 80, 0.1, 0.35)
    k = Water(9.81, 2).wavenumber(2 * np.pi * np.fft.rfftfreq(TIME.size, 1 / RATE))
    head = 2 + np.fft.irfft(np.fft.rfft(first + second) / np.cosh(2 * k)) + NOISE / 4
    head[4000] = 14
    kept = (abs(TIME - peak - 12) > 1.5) & (abs(TIME - 1300) > 100)
    stamps = np.datetime64("2024-03-14T10:00") + (1000 * TIME[kept]).astype("timedelta64[ms]")
    rows = map("{},{:.4f}\n".format, stamps, 1.025 * 0.981 * head[kept])
    (tmp_path / "a.csv").write_text("time,Sea pressure (dbar)\n" + "".join(rows))
    files = "--output", str(tmp_path / "b.csv"), "--plot", str(tmp_path / "b.pdf")
    options = "--sensor-height", "0", "--no-fit", "--json"
    assert main(["survey", str(tmp_path / "a.csv"), *options, *files]) == 0
    found = json.loads(capsys.readouterr().out)
    assert [wake["peak_time_s"] for wake in found["wakes"]] == pytest.approx([peak, later], abs=5)
    assert [wake["max_height_m"] for wake in found["wakes"]] == pytest.approx([0.2, 0.1], rel=0.1)
    assert found["duration_s"] == pytest.approx(2197, abs=1)
    # At 2 m down, cosh kh is 10 at 0.61 Hz.
    assert found["shortest_period_s"] == pytest.approx(1 / 0.61, rel=0.01)
    assert [wake["flags"] for wake in found["wakes"]] == [["gap"], []]
    assert "small boats may be missed" in found["warnings"][0] and len(found["warnings"]) == 2
    with (tmp_path / "b.csv").open() as stream:
        for row, wake in zip(csv.DictReader(stream), found["wakes"], strict=True):
            since = datetime.fromisoformat(row["peak_clock"]) - datetime(2024, 3, 14, 10)
            assert [since.total_seconds(), float(row["peak_time_s"])] == pytest.approx(
                [wake["peak_time_s"]] * 2, abs=2e-3
            )
    assert (tmp_path / "b.pdf").read_bytes().startswith(b"%PDF")


def test_no_wakes_still_give_a_header_and_a_figure(tmp_path):
    result = ts.survey(ts.Record(1.7e9 + TIME, NOISE, simulated=True))
    result.write_csv(tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text().startswith("start_s,end_s,peak_time_s,max_height_m,")
    assert "0 wakes" in (title := result.plot().get_suptitle())
    assert "Simulated" in title
    assert result.to_pandas().empty and "max_height_m" in result.to_pandas()


def test_result_has_a_table_and_a_short_repr_and_can_be_stored():
    record = ts.Record(TIME, sweep(600, 60, 0.2)[0] + NOISE, start_clock=datetime(2024, 3, 14))
    result = ts.survey(record, fit=False)
    assert result.to_pandas()["peak_time_s"].tolist() == [result.wakes[0].peak_time_s]
    assert repr(result).startswith("<Survey: 1 wake in 0.667 h, with ")
    stored = type(result).from_dict(json.loads(json.dumps(result.to_dict())))
    assert (stored.wakes, stored.to_dict()) == (result.wakes, result.to_dict())
    (heights,) = stored.plot().axes[0].lines
    assert list(heights.get_ydata()) == [wake.max_height_m for wake in result.wakes]


@pytest.mark.slow
def test_each_of_two_ships_is_identified():
    result = ts.survey(CASES / "two_wakes.csv")
    first, second = result.wakes
    assert type(result).from_dict(result.to_dict()).wakes == result.wakes
    found = [(wake.speed_m_s, wake.distance_m, wake.passing_time_s) for wake in (first, second)]
    np.testing.assert_allclose(found, [(5, 60, 100), (4, 40, 550)], rtol=0.03)


@pytest.mark.parametrize(
    ("record", "options", "message"),
    [
        (ts.Record(TIME[:40], NOISE[:40]), {}, "a survey needs 60 at"),
        (ts.Record(60 * TIME, NOISE), {}, "at 0.5 Hz or more"),
        (ts.Record(TIME, NOISE), {"probe": 2}, "`probe` is no option"),
        (ts.Record(TIME, NOISE), {"workers": 0}, "workers must be"),
        ("gauge.csv", {"dept": 3}, "`dept` is no option"),
        ([1, 2], {}, "must be a path"),
    ],
)
def test_bad_input_is_named(record, options, message):
    with pytest.raises(ts.ThinshipError, match=message):
        ts.survey(record, **options)


@pytest.mark.slow
def test_the_speeds_interval_allows_for_a_depth_that_is_a_little_off():
    speed, depth, length = 5.5, 4.5, 20
    model = ts.Michell(ts.Wigley(0.1, 0.05), speed / np.sqrt(9.81 * length), depth=depth / length)
    after = (TIME - 600).clip(min=0)
    waves = length * ts.signal(model, after * speed / length, 5, tol=1e-3) * (after > 0)
    record = ts.Record(TIME, waves * np.exp(-((after / 250) ** 8)) + NOISE)
    ship = ts.survey(record, depth=1.005 * depth).wakes[0].ship
    low, high = ship["speed_m_s_interval"]
    assert low < speed < high < 1.01 * speed and ship["speed_m_s"] > 1.0005 * speed


def test_the_command_says_each_kind_of_warning_once():
    fits = [[two_hulls(3)], [], [NARROW_BAND, two_hulls(4)], [NARROW_BAND]]
    assert _warnings([stored_form(each) for each in fits]) == [
        f"wakes 1, 3 (with the figures of wake 1): {two_hulls(3)}",
        f"wakes 3, 4: {NARROW_BAND}",
    ]
