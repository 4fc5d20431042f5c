"""What a file states about its values and its clock is obeyed."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta

import netCDF4
import nptdms
import numpy as np
import pytest

import thinship as ts
from thinship.records.read import read_stretches

pytestmark = pytest.mark.filterwarnings("error::thinship.support.errors.ThinshipWarning")

TIME = np.arange(320) / 8
SINE = 0.1 * np.sin(2 * np.pi * 0.3 * TIME)
START = datetime(2024, 6, 5, 23, 59, 40, tzinfo=UTC)
#: The head at 0.5 m above the bed in 3 m of water, where a wave of 0.3 Hz has k = 0.42/m.
HEAD = 2.5 + SINE * np.cosh(0.42 * 0.5) / np.cosh(0.42 * 3)
DECIBARS = 1025 * 9.81e-4 * HEAD


@pytest.fixture
def write(tmp_path):
    def write(header, *columns, delimiter=","):
        rows = (delimiter.join(map(str, row)) for row in zip(*columns, strict=True))
        (tmp_path / "a.csv").write_text("\n".join([header, *rows, ""]), encoding="utf-8")
        return tmp_path / "a.csv"

    return write


def netcdf(folder, **variables):
    with netCDF4.Dataset(folder / "a.nc", "w") as file:
        file.createDimension("time", TIME.size)
        for name, (values, about) in ({"time": (TIME, {"units": "s"})} | variables).items():
            file.createVariable(name, values.dtype, "time")[...] = values
            file[name].setncatts(about)
    return folder / "a.nc"


def read_sine(path, time=TIME, **options):
    record = ts.read_record(path, detrend=False, **options)
    assert record.time == pytest.approx(time, abs=1e-6)
    assert record.elevation == pytest.approx(SINE)
    return record


@pytest.mark.parametrize(
    ("header", "per_second", "per_metre"),
    [
        ("time (s),eta (0.1 mm)", 1, 1e4),
        ("time (1/8 s),eta (×10⁻³ m)", 8, 1e3),
        ("time,eta\n10^-3 s,dm", 1e3, 10),
        ('time (s),"z (cm, positive down)"', 1, -100),
        ('time (s),"z (m, + down)"', 1, -1),
        ("# positive: down\ntime (s),z (m)", 1, -1),
        ("time (s),Distance to water (m)", 1, -1),
    ],
)
def test_factors_and_directions_in_headings(write, header, per_second, per_metre):
    read_sine(write(header, per_second * TIME, per_metre * SINE))


def test_a_factor_that_may_mean_something_else_is_reported_and_can_be_overruled(write):
    with pytest.warns(ts.ThinshipWarning, match="steps of 0.001 m"):
        read_sine(write("time (s),eta*1000 (m)", TIME, 1000 * SINE))
    with pytest.warns(ts.ThinshipWarning, match="although the file says steps of 0.1 m"):
        read_sine(write("time (s),WG (0.1 m)", TIME, SINE), unit="m")


def test_positive_down_turns_a_surface_over_but_not_a_sensors_depth(tmp_path):
    read_sine(netcdf(tmp_path, z=(-1000 * SINE, {"units": "0.001 m", "positive": "DOWN"})))
    for name, values, unit in (("depth", HEAD, "m"), ("pres", DECIBARS, "dbar")):
        path = netcdf(tmp_path, **{name: (values, {"units": unit, "positive": "down"})})
        assert ts.read_record(path, sensor_height=0.5).elevation == pytest.approx(SINE, abs=2e-3)


@pytest.mark.parametrize(
    ("header", "form", "delimiter"),
    [
        ("time,z (m)", "{:%F %T.%f} CEST", ","),
        ("time, z (m)", "{:%F %I:%M:%S.%f %p} CEST", ", "),
        ("time z_m", "{:%F %T.%f} CEST", " "),
        ("time,tz_cd,z (m)", "{:%F %T.%f},CEST", ","),
        ("time (CEST),z (m)", "{:%F %T.%f}", ","),
        ("time (Europe/Oslo),z (m)", "{:%F %T.%f}", ","),
        ("time,z\nUTC+2,m", "{:%F %T.%f}", ","),
        ("# Time zone: GMT+02:00\ntime,z (m)", "{:%F %T.%f}", ","),
        ("UTC offset,2\ntime,z (m)", "{:%F %T.%f}", ","),
    ],
)
def test_a_zone_is_obeyed_wherever_it_is_stated(write, header, form, delimiter):
    stamps = [form.format(START + timedelta(hours=2, seconds=t)) for t in TIME]
    assert read_sine(write(header, stamps, SINE, delimiter=delimiter)).start_clock == START


@pytest.mark.parametrize(
    ("head", "zone", "code"),
    [
        ("", "CST", "ambiguous-zone"),
        ("", "LT", "unknown-zone"),
        ("Time zone: Pacific", "", "unknown-zone"),
    ],
)
def test_a_zone_that_cannot_be_obeyed_for_certain_is_reported(write, head, zone, code):
    stamps = [f"{START + timedelta(seconds=t):%F %T.%f} {zone}" for t in TIME]
    path = write(f"{head}\ntime,z (m)", stamps, SINE)
    with pytest.warns(ts.ThinshipWarning):
        assert [warning.code for warning in read_sine(path).warnings] == [code]
    assert read_sine(path, start_clock=START.isoformat()).start_clock == START


def test_a_heading_may_give_the_origin_of_its_times(write):
    path = write("time (minutes since 2024-06-05 23:59:40 UTC),z (m)", TIME / 60, SINE)
    assert read_sine(path).start_clock == START


@pytest.mark.parametrize(
    ("units", "day"), [("True Julian Day", 2460467), ("days since 2024-06-01", 4)]
)
def test_days_and_times_of_day_run_over_midnight(tmp_path, write, units, day):
    days, seconds = np.divmod(86380 + TIME, 86400)
    path = netcdf(
        tmp_path,
        time=((day + days).astype("i4"), {"units": units}),
        time2=((1000 * seconds).astype("i4"), {"units": "msec since 0:00 GMT"}),
        z=(SINE, {"units": "m"}),
    )
    assert read_sine(path).start_clock == START
    read_sine(write("time (s),z (m)", seconds, SINE), 86380 + TIME)


def test_a_sensors_height_chooses_the_pressure_over_waves_worked_out_from_it(write):
    tide = 1e-3 * TIME
    path = write("Time,Burst,Pressure,Wave", TIME, 0 * TIME + 1, DECIBARS + tide, HEAD - 2.5)
    record = ts.read_record(path, sensor_height=0.5, time_unit="s")
    assert record.elevation == pytest.approx(SINE, abs=3e-3)
    with pytest.raises(ts.ThinshipError, match="'Wave' swings about zero"):
        ts.read_record(path, sensor_height=0.5, time_unit="s", probe="Wave")
    with pytest.warns(ts.ThinshipWarning, match="worked out from 'Pressure'"):
        ts.read_record(path, time_unit="s")


def tdms(path, *segments):
    """Each segment has, for each channel, its samples and its start in s after START."""
    with nptdms.TdmsWriter(path) as writer:
        for segment in segments:
            channels = []
            for name, (values, later) in segment.items():
                start = np.datetime64((START + timedelta(seconds=later)).replace(tzinfo=None))
                about = {"wf_increment": 0.125, "wf_start_time": start, "unit_string": "m"}
                channels.append(nptdms.ChannelObject("run", name, values, about))
            writer.write_segment(channels)
    return path


def test_each_channel_has_its_own_start(tmp_path, write):
    path = tdms(tmp_path / "a.tdms", {"WG1": (-SINE, -3), "WG2": (SINE, 0)})
    assert read_sine(path, probe="WG2").start_clock == read_sine(path, probe=3).start_clock == START
    head = "LabVIEW Measurement,\nWriter_Version,2\nDate,2024/06/05,2024/06/05\n"
    head += "Time,23:59:37,23:59:40\nDelta_X,0.125,0.125\nX_Value,WG1 (m),WG2 (m)"
    path = write(head, [""] * TIME.size, -SINE, SINE)
    assert read_sine(path, probe="WG2").start_clock == START.replace(tzinfo=None)


@pytest.mark.parametrize("starts", [(0, 10, 20, 30), (0, 0, 0, 0), (0, 10.02, 19.99, 30.01)])
def test_tdms_segments_that_follow_one_another_join_up(tmp_path, starts):
    segments = ({"WG": part} for part in zip(np.split(SINE, 4), starts, strict=True))
    assert read_sine(tdms(tmp_path / "a.tdms", *segments)).start_clock == START


def test_a_pause_between_tdms_segments_is_a_gap_and_an_overlap_is_reported(tmp_path):
    path = tdms(tmp_path / "a.tdms", {"WG": (SINE, 0)}, {"WG": (SINE, 640)}, {"WG": (SINE, 680)})
    spans = [(r.start_clock, r.time[0], r.time.size) for r in read_stretches(path)]
    assert spans == [(START, 0, 320), (START, 640, 640)]
    with pytest.warns(ts.ThinshipWarning, match="overlap in time"):
        read_sine(tdms(path, {"WG": (SINE[:160], 0)}, {"WG": (SINE[160:], 5)}))


@pytest.mark.parametrize("change", ["is never called", "takes other arguments", "has no class"])
def test_a_later_nptdms_without_the_private_method_gets_a_warning(tmp_path, monkeypatch, change):
    class Later:
        def __init__(self, stream):
            pass

        def read_metadata(self):
            if change == "takes other arguments":
                self._read_segment_metadata(position=0)

    path = tdms(tmp_path / "a.tdms", {"WG": (SINE[:160], 0)}, {"WG": (SINE[160:], 640)})
    monkeypatch.setattr(nptdms.reader, "TdmsReader", Later)  # TdmsFile keeps the real class
    if change == "has no class":
        monkeypatch.delattr(nptdms.reader, "TdmsReader")
    with pytest.warns(ts.ThinshipWarning, match="pauses .* cannot be seen"):
        assert [each.code for each in read_sine(path).warnings] == ["pauses-unseen"]


@pytest.mark.parametrize(("offset", "clock"), [("-3.5", "23:59:40-03:30"), ("NaN", "23:59:40")])
def test_an_rbr_logger_states_its_zone(tmp_path, offset, clock):
    with closing(sqlite3.connect(tmp_path / "a.rsk")) as base, base:
        base.executescript(f"""
            CREATE TABLE channels AS SELECT 1 channelID, 'eta' longName, 'm' units;
            CREATE TABLE parameterKeys AS SELECT 'OFFSET_FROM_UTC' key, '{offset}' value;
            CREATE TABLE data(tstamp, channel01);""")
        rows = zip(1000 * (START.timestamp() + TIME), SINE, strict=True)
        base.executemany("INSERT INTO data VALUES (?, ?)", rows)
    assert read_sine(tmp_path / "a.rsk").start_clock.isoformat() == f"2024-06-05T{clock}"


def test_a_record_that_is_higher_than_any_wave_gets_a_warning(write):
    with pytest.warns(ts.ThinshipWarning, match="more than any real wave"):
        ts.read_record(write("time (s),eta (m)", TIME, 100 * SINE / SINE.max()))
