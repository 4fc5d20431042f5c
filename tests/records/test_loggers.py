"""The layouts of particular loggers and programs. Each holds a sine of 0.1 m at 0.9 Hz."""

import warnings
from contextlib import nullcontext
from datetime import UTC, datetime, timedelta, timezone
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from scipy.signal import butter, sosfilt

from thinship.jobs.spectrogram import spectrogram
from thinship.records.formats.companions import companions
from thinship.records.read import read_record, read_stretches
from thinship.support.errors import ThinshipError, ThinshipWarning

pytestmark = pytest.mark.filterwarnings("error")

TIME = np.arange(320) / 8
SPOTTER = "millis,GPS_Epoch_Time(s),outx(mm),outy(mm),outz(mm)"
START = datetime(2024, 3, 14, 23, 59, 40)


def sine(time):
    return 0.1 * np.sin(2 * np.pi * 0.9 * time)


def rows(row, time=TIME):
    """Format rows from the time t, the stamp d, its hundredths c, and the height z or mm."""
    return [
        row.format(
            i=i, t=t, d=START + timedelta(seconds=t), c=t % 1 * 100, z=sine(t), mm=1000 * sine(t),
            s=(40 + t) % 60, unix=1710460780 + t, ms=1710460780000 + 1000 * t,
        )
        for i, t in enumerate(time)
    ]  # fmt: skip


@pytest.fixture
def write(tmp_path):
    def write(*lines, name="gauge.txt"):
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return tmp_path / name

    return write


def read(path, **options):
    return read_record(path, **{"detrend": False} | options)


def assert_is_the_sine(record, time=TIME, origin=0.0):
    np.testing.assert_allclose(record.time - origin, time, rtol=0, atol=1e-6)
    np.testing.assert_allclose(record.elevation, sine(time), rtol=0, atol=1e-6)


def labview(columns, segments, restart=False):
    """A file of two channels, whose second is the sine in mm."""
    lines = [
        "LabVIEW Measurement\t",
        "Writer_Version\t2",
        "Separator\tTab",
        f"X_Columns\t{columns}",
    ]
    lines += ["Date\t2020/01/01", "Time\t08:00:00", "***End_of_Header***\t"]
    between = "\t\t" if columns == "Multi" else "\t"
    for time in segments:
        stamp, first = START + timedelta(seconds=time[0]), 0 if restart else time[0]
        settings = {"Samples": [time.size] * 2, "Date": [f"{stamp:%Y/%m/%d}"] * 2}
        settings |= {"Time": [f"{stamp:%H:%M:%S.%f}0000000000000"] * 2, "X0": [f"{first:.4E}"] * 2}
        settings |= {"Y_Unit_Label": ["Volts", "mm"], "Delta_X": ["0.125000"] * 2}
        lines += ["\t", "***Start_Special***", "1\t2\t3", "***End_Special***", "Channels\t2\t\t"]
        lines += [f"{key}\t{between.join(map(str, cells))}\t" for key, cells in settings.items()]
        second = "X_Value\t" * (columns == "Multi")
        lines += ["***End_of_Header***\t\t", f"X_Value\tLoad\t{second}WG\tComment"]
        for t in time:
            x = "" if columns == "No" else f"{t - time[0] + first:.6f}"
            lead = f"{2 * float(x):.6f}\t1.5\t{x}" if columns == "Multi" else f"{x}\t1.5"
            lines.append(f"{lead}\t{1000 * sine(t):.6f}" + "\tstart, run 7" * int(t == time[0]))
    return "\n".join(lines)


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("columns", ["No", "One", "Multi"])
@pytest.mark.parametrize(("count", "restart"), [(1, False), (4, False), (4, True)])
def test_labview_segments_join_up(write, mark, columns, count, restart):
    path = write(labview(columns, np.split(TIME, count), restart).replace(".", mark))
    record = read(path)
    assert_is_the_sine(record)
    assert (record.probe, record.start_clock) == ("WG", START)
    with pytest.raises(ThinshipError, match="'Load' is in 'Volts'"):
        read(path, probe="Load")


def test_a_pause_between_labview_segments_is_a_gap(write):
    parts = [TIME[:100], TIME[200:]]
    records = read_stretches(write(labview("No", parts, restart=True)), detrend=False)
    for record, time in zip(records, parts, strict=True):
        assert_is_the_sine(record, time)


@pytest.mark.parametrize("gauges", [1, 2, 12, 400])
@pytest.mark.slow
def test_reef3d_positions_are_no_samples(write, gauges):
    positions = [f"{n + 1}\t {5 * n}\t 0.5" for n in range(gauges)]
    names = "time" + "".join(f"\t P{n + 1}" for n in range(gauges))
    samples = rows("{t:g}\t" + " {z:g}  \t " * gauges, np.arange(480) / 8)
    heading = f"number of gauges:  {gauges}", "", "x_coord     y_coord", *positions, "", ""
    record = read(write(*heading, names, "", *samples), probe="P1")
    assert_is_the_sine(record, np.arange(480) / 8)
    assert record.simulated


@pytest.mark.parametrize(
    ("header", "row", "zone"),
    [
        ("DateTime,frac.seconds,level (m)", "{d:%Y-%m-%d %H:%M:%S},{c},{z}", None),
        ("date,time,ms,level.m", "{d:%d.%m.%Y,%H:%M:%S},{c:04.1f}e1,{z}", None),
        ("Year,Month,Day,Hour,Min,Sec,z_m", "{d:%Y,%m,%d,%H,%M},{s},{z}", None),
        ("Units: m", "{d:%m %d %Y %H %M} {s:6.3f} {z:.7f}", None),
        ("Units: m", "{d:%Y %m %d %H %M %S %f} {z:.7f}", None),
        ("stamp,t (s),level (m NAP)", "{d:%Y-%m-%d %H:%M:%S.%f},{t},{z}", None),
        ("#\tDate Time\tTemp, °C\tLevel, m", "{i}\t{d}\t12.5\t{z}", None),
        ("timestamp_ms,t_s,z_m", "{ms:.0f},{t},{z}", UTC),
        (
            '"Plot Title: pier"\n"#","Date Time, GMT-05:00","Temp, °F (LGR S/N: 1, SEN S/N: 1)",'
            '"Water Level, meters (LGR S/N: 1)","Stopped (LGR S/N: 1)"',
            "{i},{d:%m/%d/%y %I:%M:%S %p},55.0,{z},",
            timezone(timedelta(hours=-5)),
        ),
    ],
)
def test_times_in_several_columns(write, header, row, zone):
    record = read(write(header, *rows(row)))
    assert_is_the_sine(record)
    assert record.start_clock == START.replace(tzinfo=zone)


def test_nortek_columns_are_named_by_the_header_file(write):
    path = write(*rows("{d:%m %d %Y %H %M} {s:6.3f} 3.{i:03} {z:.7f}"), name="site.wad")
    names = ["Month   (1-12)", "Day   (1-31)", "Year", "Hour   (0-23)", "Minute   (0-59)"]
    names += ["Second   (0-59)", "Pressure   (dbar)", "AST Distance1 (Beam4)   (m)"]
    listing = [f"{number:2}   {name}" for number, name in enumerate(names, start=1)]
    write(r"[C:\site.sen]", " 1   Month", "", r"[C:\site.wad]", *listing, name="site.hdr")
    assert_is_the_sine(read(path))
    with pytest.raises(ThinshipError, match="'Pressure' is a pressure"):
        read(path, probe=7)


def test_spotter_gives_its_heave_on_the_gps_clock_without_flagged_rows(write):
    lines = rows("{unix:.3f},12.5,-3.5,{mm:.4f},")
    late = np.random.default_rng(0).integers(0, 9, TIME.size)
    lines = [f"{9000 + 125 * i + late[i]},{line}" for i, line in enumerate(lines)]
    lines[-8:] = [line.rsplit(",", 2)[0] + ",-14036.40,V" for line in lines[-8:]]
    with pytest.warns(ThinshipWarning, match="filter uncorrected, as type 0 at 8 Hz"):
        record = read(write(SPOTTER, *lines))
    assert_is_the_sine(record, TIME[:-8], origin=1710460780)


@pytest.mark.parametrize(("weight_type", "order", "corner"), [(None, 4, 0.033), (1, 2, 0.033)])
def test_spotter_waves_come_back_in_phase(write, weight_type, order, corner):
    """The buoy's filters are Butterworth high-passes, which are designed anew here."""
    time = np.arange(-1000, 1500) / 2.5
    heave = 0.1 * np.sin(2 * np.pi * 0.1 * time)
    logged = sosfilt(butter(order, corner, "high", fs=2.5, output="sos"), heave)[1000:]
    assert np.abs(logged - heave[1000:]).max() > 0.04
    if weight_type:
        write("millis,type,message", f"1,INFO,iir weight type: {weight_type}", name="0003_SYS.csv")
        write("millis,type,message", "1,INFO,iir weight type: 2", name="0008_SYS.csv")
    lines = [f"{400 * i},{1.7e9 + 0.4 * i:.2f},0,0,{1000 * z:.3f}," for i, z in enumerate(logged)]
    path = write(SPOTTER, *lines, name="0007_FLT.csv")
    np.testing.assert_allclose(read(path).elevation, heave[1000:], atol=0.002)
    assert [file.name for file in companions(path)] == ["0003_SYS.csv"] * bool(weight_type)


def test_a_sea_bird_file_names_its_columns_and_its_mark_for_no_value(write):
    names = ["scan: Scan Count", "prdM: Pressure, Strain Gauge [db]", "flag:  0.000e+00"]
    head = ["* Sea-Bird SBE 39plus Data File:", r"* FileName = C:\a.hex", "# nquan = 3"]
    head += [f"# name {at} = {name}" for at, name in enumerate(names)]
    head += ["# interval = seconds: 0.125", "# start_time = Mar 14 2024 23:59:40 [Instrument's]"]
    lines = [f"{i + 1:9} {3 + 0.01 * np.sin(i / 8):9.4f} 0.000e+00" for i in range(320)]
    lines[100] = "101 -9.990e-29 0.000e+00"
    path = write(*head, "# bad_flag = -9.990e-29", "*END*", *lines)
    record = read(path, sensor_height=0.5)
    assert (record.probe, record.sample_rate, record.start_clock) == ("prdM", 8, START)
    assert record.elevation.mean() == pytest.approx(0.5 + 3e4 / 1025 / 9.81, abs=1e-3)
    assert any("1 row that the instrument has flagged" in note for note in record.notes)


def test_a_lev_file_names_its_channels(write):
    head = ["[CHANNEL 1 from data header]", "  Identification   =LEVEL", "  Unit   =cm"]
    head += ["[CHANNEL 2 from data header]", "  Identification   =TEMPERATURE", "  Unit   =°C"]
    lines = [
        f"{line} {1180 + 100 * sine(t):.5f} 15.0" for line, t in zip(rows("{d}"), TIME, strict=True)
    ]
    with pytest.warns(ThinshipWarning, match="'LEVEL' for the surface.*level logger"):
        record = read(write(*head, "[Data]", "320", *lines))
    np.testing.assert_allclose(record.elevation, 11.8 + sine(TIME), atol=1e-6)


def test_waves2foam_positions_are_no_samples(write):
    record = read(write("Time\tgauge_0", "-1\t12", "-2\t0", "-3\t4", *rows("{t}\t{z}")))
    assert_is_the_sine(record)
    assert record.simulated


def test_a_stated_rate_is_checked_against_the_times(write):
    lines = rows("{d:%Y%m%d%H%M%S} {z:.7f}")
    assert_is_the_sine(read(write("Sample rate(Hz): 8.000", "UTC z_m", *lines)))
    with pytest.warns(ThinshipWarning, match="header states 4 Hz, but the times give 8"):
        assert_is_the_sine(read(write("Sample rate(Hz): 4.000", "UTC z_m", *lines)))


def local_times(write, hours):
    """The clock is moved by so many hours at 20 s."""
    moved = [START + timedelta(seconds=t, hours=hours * int(t >= 20)) for t in TIME]
    return write("time,z (m)", *(f"{d},{sine(t)}" for d, t in zip(moved, TIME, strict=True)))


def test_daylight_saving_is_named_and_stop_ends_the_record_before_it(write):
    path = local_times(write, -1)
    with pytest.raises(ThinshipError, match=r"line 162.*daylight saving.*`stop` to 19.875"):
        read_stretches(path)
    assert_is_the_sine(read(path, stop=15), TIME[TIME <= 15])
    assert_is_the_sine(read(path, stop=19.875), TIME[TIME < 20])
    assert spectrogram(path, stop=15).to_dict()["max_height_m"] == pytest.approx(0.2, abs=0.01)
    with pytest.warns(ThinshipWarning, match="may be the start of daylight saving"):
        read_stretches(local_times(write, 1))


def test_an_hourly_log_is_too_slow_for_a_spectrogram(write):
    path = write("time,z (m)", *rows("{d},{z}", 3600.3 * np.arange(100)))
    with warnings.catch_warnings(action="ignore"), pytest.raises(ThinshipError, match="too slow"):
        spectrogram(path)


def packets(sensor, count, scale=1):
    return [
        f"{sensor},B0,{START + timedelta(seconds=time[0]):%Y-%m-%dT%H:%M:%S},"
        + ",".join(f"{z:.7f}" for z in scale * sine(time))
        for time in TIME.reshape(-1, count)
    ]


@pytest.mark.parametrize("count", [8, 32])
@pytest.mark.parametrize("probe", [None, 4, 6])
def test_packets_are_unpacked(write, count, probe):
    path = write(*packets("G1", count))
    with pytest.warns(ThinshipWarning, match=f"as {count} samples of one sensor.*`packets`"):
        assert_is_the_sine(read(path, unit="m", probe=probe))
    assert_is_the_sine(read(path, unit="m", probe=probe, packets=True))
    with pytest.warns(ThinshipWarning, match="too slow") if count == 32 else nullcontext():
        assert read(path, unit="m", probe=4, packets=False).sample_rate == 8 / count


def test_the_packets_of_two_sensors_are_kept_apart(write):
    path = write(
        *(row for pair in zip(packets("A", 8, -2), packets("B", 8), strict=True) for row in pair)
    )
    with pytest.raises(ThinshipError, match="set `probe` to one of 'A', 'B'"):
        read(path, unit="m")
    assert_is_the_sine(read(path, unit="m", probe="B", packets=True))


@pytest.mark.parametrize("lag", [0, 0.01, 0.05, 0.3])
def test_a_row_of_probes_is_no_packet(write, lag):
    lines = [",".join(map(str, [t, *sine(t - lag * np.arange(8))])) for t in TIME]
    assert_is_the_sine(read(write(*lines), probe=2, unit="m", time_unit="s"))


def test_a_whole_last_row_is_kept_without_its_newline(tmp_path):
    (tmp_path / "a.csv").write_text("\n".join(["t (s),z (m),station", *rows("{t},{z},North pier")]))
    assert_is_the_sine(read(tmp_path / "a.csv"))


def test_choosing_a_probe_by_its_name_is_warned_of(write):
    with pytest.warns(ThinshipWarning, match=r"took 'eta' for the elevation; set `probe`"):
        assert_is_the_sine(read(write("t (s),x (m),eta (m)", *rows("{t},{mm},{z}"))))


@pytest.mark.parametrize(
    "sample",
    [
        "sqr.mat",
        "testfunc_7.4_GLNX86.mat",
        "testobject_7.4_GLNX86.mat",
        "testsparse_7.4_GLNX86.mat",
        "string",
    ],
)
def test_other_variables_of_a_mat_file_are_passed_over(tmp_path, sample):
    path = tmp_path / "run.mat"
    scipy.io.savemat(path, {"t_s": TIME, "eta_m": sine(TIME), "spectrum": np.ones(4096)})
    if sample == "string":
        other = Path(__file__).parents[1] / "data" / "with_string.mat"
    elif not (other := Path(scipy.io.matlab.__file__).parent / "tests" / "data" / sample).exists():
        pytest.skip("SciPy was installed without its test data")
    for name, part in scipy.io.matlab.varmats_from_mat(BytesIO(other.read_bytes())):
        if name not in ("t", "eta"):
            path.write_bytes(path.read_bytes() + part.getvalue()[128:])
    record = read(path)
    assert_is_the_sine(record)
    assert record.notes[0].startswith("Passed over")
