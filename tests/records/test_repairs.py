"""A damaged copy of a known signal must come back as that signal, with a note of the repair."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from thinship.records.cleaning import without_drift
from thinship.records.read import read_record
from thinship.records.samples import interpolate
from thinship.support.errors import ThinshipError, ThinshipWarning
from thinship.support.notices import Notes

pytestmark = pytest.mark.filterwarnings("error")

PEAK = 0.01
TIME = 30 + np.arange(1000) / 50


def wave(time):
    """A wave with a period of 1 s."""
    return PEAK * np.sin(2 * np.pi * time + 1)


def wake(time):
    """Still water, a sudden arrival at 8 s, then a rising chirp over a steady long wave."""
    since = (time - 8).clip(min=0)
    chirp = np.exp(-since / 8) * np.sin(8 * since + 0.3 * since**2)
    return PEAK * (1 - np.exp(-4 * since)) * (chirp + 0.4 * np.sin(6 * since))


def rows(time, elevation=None, decimals=6):
    elevation = wave(time) if elevation is None else elevation
    return [f"{t:.{decimals}f},{z:.9f}" for t, z in zip(time, elevation, strict=True)]


def read(tmp_path, lines, header="time (s),eta (m)", end="\n", **options):
    (tmp_path / "gauge.csv").write_text("\n".join([header, *lines]) + end)
    return read_record(tmp_path / "gauge.csv", **{"detrend": False} | options)


def error(record):
    return np.abs(record.elevation - wave(record.time)).max() / PEAK


@pytest.mark.parametrize(
    ("rate", "decimals"), [(100, 2), (128, 3), (128, 2), (96, 2), (60, 2), (30, 3), (1 / 0.03, 2)]
)
def test_rounded_times_give_the_true_grid_and_untouched_values(tmp_path, rate, decimals):
    time = np.arange(1000) / rate
    record = read(tmp_path, rows(time, decimals=decimals))
    np.testing.assert_allclose(record.time, time, rtol=0, atol=1e-12)
    np.testing.assert_allclose(record.elevation, wave(time), rtol=0, atol=5e-10)
    assert not any("Resampled" in note or "Filled" in note for note in record.notes)


@pytest.mark.parametrize(("rate", "decimals"), [(100, 2), (50, 2), (128, 3), (60, 2)])
@pytest.mark.parametrize("lost", [[500], [333, 666], [7, 8, 9]])
def test_lost_rows_are_not_taken_for_rounding(tmp_path, rate, decimals, lost):
    time = np.arange(1000) / rate
    record = read(tmp_path, rows(np.delete(time, lost), decimals=decimals))
    np.testing.assert_allclose(record.time, time, rtol=0, atol=1e-12)
    assert error(record) < 1e-4
    assert f"Filled {len(lost)} missing" in record.notes[0]


@pytest.mark.parametrize("mark", ["", "NaN", "#N/A", "-9999", "9.9E+37", "ERR", "0,5"])
def test_marked_dropouts_are_filled_with_the_wave(tmp_path, mark):
    lines = rows(TIME)
    for at in (100, *range(400, 408)):
        lines[at] = f"{TIME[at]:.6f},{mark}"
    record = read(tmp_path, lines)
    assert record.time.size == TIME.size
    assert error(record) < 1e-3
    assert record.notes[-1] == (
        "Filled 9 missing samples in 2 dropouts (the longest spans 0.18 s, after line 401)."
    )


def test_a_real_height_that_looks_like_a_sentinel_is_kept(tmp_path):
    heights = (1.001e5 * wave(TIME)).round()
    assert {999, -999} & set(heights)
    record = read(tmp_path, rows(TIME, heights), "time (s),eta (mm)")
    np.testing.assert_array_equal(record.elevation, heights * 1e-3)


def test_dropouts_keep_their_place_without_a_time_column(tmp_path):
    lines = [f"{z:.9f}" for z in wave(TIME)]
    lines[0], lines[50], lines[70] = "NaN", '""', "ERR"
    record = read(tmp_path, [*lines, "End"], header="eta (m)", sample_rate=50)
    np.testing.assert_allclose(record.time, TIME[1:] - 30, atol=1e-12)
    assert error(record) < 1e-5
    with pytest.warns(ThinshipWarning, match="no samples are missing at 1 break"):
        read(tmp_path, [*lines[:9], "", *lines[9:]], header="eta (m)", sample_rate=50)


def test_a_sample_counter_shows_lost_rows(tmp_path):
    lines = [f"{n},{z:.9f}" for n, z in enumerate(wave(TIME)) if n != 300]
    assert error(read(tmp_path, lines, header="sample,eta (m)", sample_rate=50)) < 1e-5


def test_a_missing_cell_does_not_slide_the_next_probe_into_its_place(tmp_path):
    lines = [line.replace(",", " ") + " 7.0" for line in rows(TIME)]
    lines[200] = f"{TIME[200]} 7.0"
    assert error(read(tmp_path, lines, header="time_s a_m b_m", probe="a")) < 1e-5


@pytest.mark.parametrize("cut", [4, 9, 13, 17])
def test_a_truncated_last_line_is_dropped(tmp_path, cut):
    *lines, last = rows(TIME)
    record = read(tmp_path, [*lines, last[:-cut]], end="")
    assert record.notes == ("Dropped line 1001, the last, which is cut short.",)
    assert record.time.size == TIME.size - 1


@pytest.mark.parametrize("row", [0, 1, 2])
def test_a_damaged_time_among_the_first_rows_is_reported(tmp_path, row):
    lines = rows(TIME)
    lines[row] = "?" + lines[row]
    record = read(tmp_path, lines)
    assert record.notes[0].endswith(f"without a time (first on line {row + 2}).")
    assert record.time[0] == TIME[0 if row else 1]


def test_repeated_rows_are_dropped(tmp_path):
    lines = rows(TIME)
    record = read(tmp_path, lines[:500] + lines[499:])
    assert record.notes == ("Dropped 1 repeated row (first on line 502).",)
    assert error(record) < 1e-6


def test_jittered_samples_are_resampled_onto_the_wave(tmp_path):
    time = TIME + np.random.default_rng(0).uniform(-0.008, 0.008, TIME.size)
    record = read(tmp_path, rows(time))
    assert record.sample_rate == pytest.approx(50, rel=0.02)
    assert error(record) < 1e-4
    assert record.notes[0].startswith("Resampled 1,000 unevenly spaced samples")


def test_thinning_a_faster_part_is_warned_of(tmp_path):
    time = np.r_[np.arange(0, 20, 0.05), np.arange(20, 21, 0.005)]
    with pytest.warns(ThinshipWarning, match="sampled much faster"):
        assert error(read(tmp_path, rows(time))) < 1e-4


def test_a_gap_of_over_a_quarter_period_needs_consent(tmp_path):
    assert error(read(tmp_path, rows(np.delete(TIME, range(400, 411))))) < 0.003
    lines = rows(np.delete(TIME, range(400, 419)))
    with pytest.raises(ThinshipError, match=r"line 401: a gap of 0.4 s .* line 402.* `max_gap`"):
        read(tmp_path, lines)
    assert error(read(tmp_path, lines, max_gap=0.4)) < 0.05


def test_noise_at_the_edges_does_not_grow_across_a_wide_gap(tmp_path):
    time = np.delete(np.arange(5000) / 1000, range(2000, 2200))
    noise = np.random.default_rng(1).normal(0, 0.01 * PEAK, time.size)
    assert error(read(tmp_path, rows(time, wave(time) + noise))) < 0.06


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.lists(st.floats(0.5, 1), min_size=1, max_size=12))
def test_interpolation_is_exact_for_polynomials(steps):
    time = np.cumsum([0, *steps])
    polynomial = np.polynomial.Polynomial(np.ones(min(time.size, 6)), domain=time[[0, -1]])
    wanted = np.linspace(0, time[-1], 25)
    result = interpolate(time, polynomial(time), wanted)
    np.testing.assert_allclose(result, polynomial(wanted), atol=1e-10)


@pytest.mark.parametrize("end", np.linspace(20, 40, 13))
def test_removing_a_known_drift_leaves_a_wake_that_is_cut_mid_wave(end):
    time = np.arange(0, end, 0.02)
    clean = wake(time)
    for level in (0, 0.35 + 0.001 * time):
        result = without_drift(clean + level, Notes(""))
        assert np.abs(result - clean).max() < 1e-3 * np.abs(clean).max()


def test_the_removed_level_is_reported_and_can_be_kept(tmp_path):
    lines = rows(TIME, wave(TIME) + np.linspace(0.35, 0.37, TIME.size))
    record = read(tmp_path, lines, detrend=True)
    assert record.notes == ("Removed an offset of 0.35 m and a drift of 0.02 m over the record.",)
    assert error(record) < 1e-3
    assert read(tmp_path, lines).elevation.min() > 0.3


def test_a_record_of_few_waves_loses_its_offset_only(tmp_path):
    with pytest.warns(ThinshipWarning, match="too few waves"):
        record = read(tmp_path, rows(TIME[:170], wave(TIME[:170]) + 0.35), detrend=True)
    assert error(record) < 2e-3


def test_a_level_that_is_not_straight_is_warned_of(tmp_path):
    with pytest.warns(ThinshipWarning, match="it wanders by"):
        read(tmp_path, rows(TIME, wave(TIME) + 1e-4 * (TIME - 30) ** 2), detrend=True)
