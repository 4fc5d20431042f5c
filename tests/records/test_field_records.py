"""Long records from the field: gaps, clocks, tides and glitches."""

from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest

from thinship.records.cleaning import find_glitches, without_glitches, without_level
from thinship.records.read import read_record, read_stretches
from thinship.records.record import Record, write_record
from thinship.support.errors import ThinshipError, ThinshipWarning

pytestmark = pytest.mark.filterwarnings("error")

FIRST = datetime(2024, 3, 14, 23, 59, 30)
# The logger comes back from its second pause between two of its earlier ticks.
PARTS = [np.arange(0, 40, 0.125), np.arange(44, 80, 0.125), np.arange(300.06, 340, 0.125)]


def wave(time):
    return 0.1 * np.sin(np.pi * time)


def stamped(tmp_path, time, form="%Y-%m-%d %H:%M:%S.%f", header="time,level (m)"):
    rows = (f"{FIRST + timedelta(seconds=t):{form}},{wave(t):.6f}" for t in time)
    (tmp_path / "gauge.csv").write_text("\n".join([header, *rows, ""]))
    return tmp_path / "gauge.csv"


def test_stretches_share_a_clock_and_keep_their_values(tmp_path):
    records = read_stretches(stamped(tmp_path, np.concatenate(PARTS)), detrend=False)
    for record, time in zip(records, PARTS, strict=True):
        np.testing.assert_allclose(record.time, time, atol=1e-9)
        np.testing.assert_allclose(record.elevation, wave(time), atol=1e-6)
        assert record.start_clock == FIRST
    assert "leave 3 parts" in records[0].notes[-1]


def test_stamps_in_whole_seconds_survive_a_gap(tmp_path):
    path = stamped(tmp_path, np.concatenate(PARTS[:2]), "%Y-%m-%d %H:%M:%S")
    assert [record.sample_rate for record in read_stretches(path)] == pytest.approx([8, 8])


def test_start_and_stop_choose_a_stretch_before_gaps_are_judged(tmp_path):
    path = stamped(tmp_path, np.concatenate(PARTS))
    with pytest.raises(ThinshipError, match=r"gap of 4.125 s .* `stop` to 39.875 or `start` to 44"):
        read_record(path)
    assert read_record(path, start=44, stop=70).time[[0, -1]].tolist() == [44, 70]
    with pytest.raises(ThinshipError, match=r"times run from 0 to 339\.935 s"):
        read_record(path, start=100, stop=200)


@pytest.mark.parametrize(
    ("form", "clock"),
    [
        ("%Y-%m-%dT%H:%M:%S.%fZ", FIRST.replace(tzinfo=UTC)),
        ("%Y-%m-%dT%H:%M:%S.%f-05:00", FIRST.replace(tzinfo=timezone(timedelta(hours=-5)))),
        ("%m/%d/%Y %H:%M:%S.%f", FIRST),
        ("01/02/%Y %H:%M:%S.%f", None),
        ("%H:%M:%S.%f", None),
    ],
)
def test_the_clock_is_given_only_where_it_is_certain(tmp_path, form, clock):
    assert str(read_record(stamped(tmp_path, PARTS[0][:200], form)).start_clock) == str(clock)


def test_a_record_keeps_its_warnings(tmp_path):
    assert read_record(stamped(tmp_path, PARTS[0])).warnings == ()
    with pytest.warns(ThinshipWarning, match="assumed to be in metres"):
        (warning,) = read_record(stamped(tmp_path, PARTS[0], header="time,level")).warnings
    assert "`unit`" in warning


def test_a_tide_and_a_seiche_go_and_the_waves_stay():
    time = np.arange(0, 4000, 0.25)
    level = 3 + 2 * np.sin(time / 7000 + 1) + 0.1 * np.sin(time / 100)
    error = np.abs(without_level(wave(time) + level, 4) - wave(time))
    assert error[480:-480].max() < 1e-4
    assert error.max() < 5e-3


@pytest.mark.parametrize("at", [0, 500, 996])
@pytest.mark.parametrize("glitch", [[1.5], [-2, -2], [-2.7, -5.8, -9.7, -14]])
def test_glitches_are_mended(at, glitch):
    clean = wave(np.arange(1000) / 16)
    values = clean.copy()
    values[at : at + len(glitch)] = glitch
    mended, found = without_glitches(values)
    assert np.flatnonzero(found).tolist() == list(range(at, at + len(glitch)))
    assert np.abs(mended - clean).max() < 0.08


@pytest.mark.parametrize("rate", [1, 2, 8, 100])
@pytest.mark.parametrize("duration", [2, 5, 20])
def test_a_sudden_high_wake_in_calm_water_is_no_glitch(rate, duration):
    time = np.arange(-200, 200, 1 / rate)
    since = time.clip(min=0)
    values = np.exp(-since / duration) * np.sin(2 * since + 0.01 * since**2)
    values += np.random.default_rng(0).normal(0, 1e-3, time.size)
    assert not find_glitches(values).any()
    assert not find_glitches(values.round(2) + 1e-5 * time).any()


def test_reading_mends_a_glitch_and_removes_a_tide(tmp_path):
    time = np.arange(0, 3000, 0.25)
    values = wave(time) + np.sin(time / 2000)
    values[5000] = 14
    write_record(tmp_path / "gauge.csv", Record(time, values))
    record = read_record(tmp_path / "gauge.csv")
    assert np.abs(np.delete(record.elevation - wave(time), 5000)).max() < 0.01
    assert abs(record.elevation[5000]) < 0.1
    assert [note.split()[0] for note in record.notes] == ["Mended", "Removed"]
    assert read_record(tmp_path / "gauge.csv", despike=False, detrend=False).elevation[5000] == 14
