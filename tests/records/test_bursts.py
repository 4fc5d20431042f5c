"""Bursts 1200 s apart on a rising tide must not be joined end to end."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from thinship.records.read import read_record, read_stretches
from thinship.support.errors import ThinshipError, ThinshipWarning

pytestmark = pytest.mark.filterwarnings("error")

START = datetime(2024, 5, 17, 12)
WITHIN = np.arange(256) / 8


def level(burst, time=WITHIN):
    return 0.15 * burst + 0.05 * np.sin(2 * time)


@pytest.fixture
def write(tmp_path):
    def write(head, row, bursts=(0, 1, 2)):
        lines = [
            row.format(b=b + 1, i=i + 1, z=z, p=2 + z, d=START + timedelta(seconds=1200 * b))
            for b in bursts
            for i, z in enumerate(level(b))
        ]
        (tmp_path / "a.dat").write_text("\n".join([head, *lines]) + "\n")
        return tmp_path / "a.dat"

    return write


def assert_are_the_bursts(records, bursts=(0, 1, 2), interval=1200):
    for record, burst in zip(records, bursts, strict=True):
        np.testing.assert_allclose(record.time, interval * burst + WITHIN, atol=1e-6)
        np.testing.assert_allclose(record.elevation, level(burst), atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("head", "row", "options"),
    [
        ("# Sample rate: 8 Hz\n# Burst interval: 20 min\nburst,z (m)", "{b},{z}", {}),
        ("# Burst interval (s): 1200\nsample,z (m)", "{i},{z}", {"sample_rate": 8}),
        ("# Sample rate: 8 Hz\ntime,z (m)", "{d},{z}", {}),
        ("time,z (m)", "{d:%Y-%m-%d %H:%M},{z}", {"sample_rate": 8}),
        ("# fs: 8\n# Burst interval: 1200\n# Samples per burst: 256\nz (m)", "{z}", {}),
        ("# fs: 8\n# Burst interval: 1200\nburst,z\n-,m", "{b},{z}", {}),
    ],
)
def test_bursts_get_their_own_times(write, head, row, options):
    path = write(head, row)
    assert_are_the_bursts(read_stretches(path, detrend=False, **options))
    with pytest.raises(ThinshipError, match="a gap of 1168 s"):
        read_record(path, **options)


@pytest.mark.parametrize(
    ("head", "row"),
    [("burst,z (m)", "{b},{z}"), ("a,b,z (m)", "{b},{i},{z}"), ("a,z (m)", "{b},{z}")],
)
def test_bursts_of_unknown_times_are_kept_apart_with_a_warning(write, head, row):
    with pytest.warns(ThinshipWarning, match="3 bursts, but not their times.* 92 s apart"):
        records = read_stretches(write(head, row), probe="z", sample_rate=8, detrend=False)
    assert_are_the_bursts(records, interval=92)


def test_a_nortek_header_gives_the_rate_the_interval_and_the_start(write):
    path = write("", "{b:5} {i:5} {p:.7f} 0", bursts=(0, 1, 3))
    settings = {"Time of first measurement": "5/17/2024 12:00:00 PM", "Sampling rate": "8 Hz"}
    lines = [f"{name:38}{value}" for name, value in settings.items()]
    lines += ["Burst interval                        1200 sec", "", r"[C:\a.dat]"]
    lines += [" 1   Burst counter", " 2   Ensemble counter    (1-65536)"]
    lines += [" 3   Pressure    (dbar)", " 4   Checksum    (1=failed)"]
    path.with_suffix(".hdr").write_text("\n".join(lines))
    records = read_stretches(path, sensor_height=0.3)
    assert [record.time[0] for record in records] == [0, 1200, 3600]
    assert records[0].start_clock == START
    assert all(0.1 < np.ptp(record.elevation) < 0.2 for record in records)


def test_bursts_that_cannot_be_found_are_warned_of(write):
    with pytest.warns(ThinshipWarning, match="nothing shows where a burst ends"):
        read_record(write("# Burst interval: 1200\nz (m)", "{z}"), sample_rate=8, detrend=False)


def test_a_header_that_contradicts_the_bursts_is_refused(write):
    with pytest.raises(ThinshipError, match="a burst lasts 32 s, but they start 20 s apart"):
        read_stretches(write("# Burst interval: 20\nburst,z (m)", "{b},{z}"), sample_rate=8)


@pytest.mark.parametrize(
    ("head", "lead"),
    [("n", lambda i: i % 256), ("# Burst interval: 32 s\nburst", lambda i: i // 256)],
)
def test_an_unbroken_record_stays_whole(tmp_path, head, lead):
    values = level(0, np.arange(1000) / 8)
    lines = [f"{head},z (m)", *(f"{lead(i)},{z}" for i, z in enumerate(values))]
    (tmp_path / "a.csv").write_text("\n".join(lines) + "\n")
    record = read_record(tmp_path / "a.csv", sample_rate=8, detrend=False)
    np.testing.assert_allclose(record.elevation, values, atol=1e-9)
