"""Binary and packed files, written by other libraries than the reader where there is one."""

import bz2
import gzip
import lzma
import sqlite3
import sys
import zipfile
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import netCDF4
import nptdms
import numpy as np
import pandas as pd
import pytest
import scipy.io

from thinship.records import conversion
from thinship.records.formats import table as gauge_table
from thinship.records.read import read_record, read_stretches
from thinship.support.errors import ThinshipError, ThinshipWarning

pytestmark = pytest.mark.filterwarnings("error::thinship.support.errors.ThinshipWarning")

DATA = Path(__file__).parents[1] / "data"
TIME = np.arange(320) / 8
SINE = 0.1 * np.sin(2 * np.pi * 0.3 * TIME)
START = datetime(2024, 3, 14, 23, 59, 40, tzinfo=UTC)
DATES = np.datetime64("2024-03-14T23:59:40", "ns") + (1000 * TIME).astype("timedelta64[ms]")
TEXT = "\n".join(["t (s),z (m)", *map("{},{}".format, TIME, SINE), ""]).encode()


def assert_is_the_sine(path, within=1e-6, **options):
    record = read_record(path, detrend=False, **options)
    np.testing.assert_allclose(record.time, TIME, rtol=0, atol=1e-5)
    np.testing.assert_allclose(record.elevation, SINE, rtol=0, atol=within)
    return record


def netcdf(path, variables, kind="NETCDF4", **settings):
    """Each variable is (dimensions, values, attributes)."""
    with netCDF4.Dataset(path, "w", format=kind) as file:
        file.setncatts(settings)
        for name, (axes, values, about) in variables.items():
            values = np.asarray(values)
            for axis, size in zip(axes.split(), values.shape, strict=True):
                if axis not in file.dimensions:
                    file.createDimension(axis, size)
            variable = file.createVariable(name, values.dtype, axes.split())
            variable[...] = values
            variable.setncatts(about)
    return path


@pytest.mark.parametrize(
    ("kind", "times", "units"),
    [
        ("NETCDF3_CLASSIC", 27101 + (86380 + TIME) / 86400, "days since 1950-01-01 00:00:00 UTC"),
        ("NETCDF4", (1000 * TIME).astype(int), "milliseconds since 2024-03-15 01:59:40 +02:00"),
        ("NETCDF4", DATES.astype(int), "nanoseconds since 1970-01-01T00:00:00Z"),
        ("NETCDF4", TIME, "seconds since 2024-03-14 19:59:40 EDT"),
        ("NETCDF4", TIME, "seconds since 2024-03-15T01:59:40 UTC+2"),
    ],
)
def test_cf_times_units_scales_and_missing_values(tmp_path, kind, times, units):
    packed = np.round((100 * SINE - 3) / 0.001).astype("i2")
    packed[50] = -30000
    about = {"units": "centimeters", "scale_factor": 0.001, "add_offset": 3.0}
    about |= {"missing_value": np.int16(-30000), "standard_name": "sea_surface_height_above_geoid"}
    variables = {"TIME": ("TIME", times, {"units": units}), "x": ("TIME", -SINE, {"units": "m"})}
    variables["ssh"] = ("TIME lat", packed[:, None], about)
    record = assert_is_the_sine(netcdf(tmp_path / "a.nc", variables, kind), within=1e-5)
    assert abs((record.start_clock - START).total_seconds()) < 1e-3


@pytest.mark.parametrize("axes", ["time station", "station time"])
def test_netcdf_stations_are_probes(tmp_path, axes):
    both = np.stack([-SINE, SINE], axis=axes.split().index("station"))
    variables = {"time": ("time", TIME, {"units": "s"}), "eta": (axes, both, {"units": "m"})}
    path = netcdf(tmp_path / "a.nc", variables)
    assert_is_the_sine(path, probe="eta.2")
    with pytest.raises(ThinshipError, match=r"set `probe` to one of 'eta.1', 'eta.2'"):
        read_record(path)


@pytest.mark.parametrize("timing", ["rate", "offsets", "matrix"])
def test_netcdf_bursts_keep_their_times(tmp_path, timing):
    starts, units = np.array([0.0, 1200, 2400]), {"units": "seconds since 2024-01-01"}
    variables = {"time": ("time", starts, units), "z": ("time sample", [SINE] * 3, {"units": "m"})}
    if timing == "offsets":
        variables["sample"] = ("sample", TIME, {"units": "s"})
    if timing == "matrix":
        variables["stamp"] = ("time sample", starts[:, None] + TIME, units)
    settings = {"sample_interval": 0.125} if timing == "rate" else {}
    records = read_stretches(netcdf(tmp_path / "a.nc", variables, **settings), detrend=False)
    np.testing.assert_allclose([record.time for record in records], starts[:, None] + TIME)
    np.testing.assert_allclose([record.elevation for record in records], [SINE] * 3)


@pytest.mark.parametrize(("suffix", "depth"), [("", 2.86), ("_due_to_sea_water", 12.93)])
def test_a_standard_name_says_whether_the_air_is_in_a_pressure(tmp_path, suffix, depth):
    about = {"units": "dbar", "standard_name": f"sea_water_pressure{suffix}"}
    variables = {"t": ("t", TIME, {"units": "s"}), "P_1": ("t", 13 + 0 * SINE, about)}
    with pytest.warns(ThinshipWarning, match="set `atmosphere`"):
        record = read_record(netcdf(tmp_path / "a.nc", variables), sensor_height=0, detrend=False)
    assert record.elevation.mean() == pytest.approx(depth, abs=0.01)


def test_a_netcdf_file_that_is_cut_short_or_too_long_is_refused(tmp_path, monkeypatch):
    variables = {"t": ("t", TIME, {"units": "s"}), "z": ("t", SINE, {"units": "m"})}
    path = netcdf(tmp_path / "a.nc", variables, "NETCDF3_CLASSIC")
    with monkeypatch.context() as patch, pytest.raises(ThinshipError, match="limit of 100 samples"):
        patch.setattr(gauge_table, "MAX_SAMPLES", 100)
        read_record(path)
    path.write_bytes(path.read_bytes()[:-1000])
    with pytest.raises(ThinshipError, match="cut short"):
        read_record(path)


def tdms(path, *channels):
    with nptdms.TdmsWriter(path) as writer:
        for half in (slice(160), slice(160, None)):
            writer.write_segment(
                [nptdms.ChannelObject(g, n, v[half], about) for g, n, v, about in channels]
            )
    return path


def test_each_tdms_channel_has_its_own_rate(tmp_path):
    wave = {"wf_increment": 0.125, "unit_string": "mm", "wf_start_time": DATES[0].astype("M8[us]")}
    load = {"wf_increment": 0.01, "unit_string": "N"}
    path = tdms(tmp_path / "a.tdms", ("run", "load", TIME, load), ("run", "WG1", 1000 * SINE, wave))
    assert assert_is_the_sine(path, probe="WG1").start_clock == START


def test_tdms_groups_are_told_apart(tmp_path):
    times = [(run, "Time", DATES.astype("M8[us]"), {}) for run in "ab"]
    waves = [("a", "WG (m)", -SINE, {}), ("b", "WG (m)", SINE, {})]
    path = tdms(tmp_path / "a.tdms", *times, *waves)
    assert assert_is_the_sine(path, probe="b.WG").start_clock == START
    with pytest.warns(ThinshipWarning, match=r"Passed over 'b.WG \(m\)'"):
        read_record(path)


@pytest.mark.parametrize(
    ("times", "clock"),
    [
        (pd.Index(TIME, name="time (s)"), None),
        (pd.DatetimeIndex(DATES, tz="UTC").tz_convert("Asia/Tokyo"), START),
        (pd.Index(DATES.astype(str), name="time"), START.replace(tzinfo=None)),
        (pd.to_timedelta(TIME, unit="s"), None),
    ],
)
def test_parquet_times(tmp_path, times, clock):
    frame = pd.DataFrame({"site": "pier", "eta_mm": 1000 * SINE}, index=times)
    frame.to_parquet(tmp_path / "a.parquet", row_group_size=100)
    assert assert_is_the_sine(tmp_path / "a.parquet").start_clock == clock


@pytest.mark.parametrize(
    ("channels", "order", "samples"),
    [
        (
            "channels(channelID, longName, units)",
            "instrumentChannels(channelID, channelOrder)",
            "burstData(tstamp, extra, channel01, channel02)",
        ),
        (
            "channel(id, longName, unit)",
            "instrumentChannel(channelId, channelOrder)",
            "dataWave(timestamp, scheduleId, channel01, channel02)",
        ),
    ],
)
def test_rbr_databases_give_their_fast_pressures(tmp_path, channels, order, samples):
    k = 0.42  # with a depth of 3 m, the wave has 0.3 Hz within 0.2%
    decibars = 10.1325 + 1025 * 9.81e-4 * (2.5 + SINE * np.cosh(k * 0.5) / np.cosh(k * 3))
    milliseconds = DATES.astype("M8[ms]").astype(int).tolist()
    tables = {
        channels: [(7, "Pressure", "dbar"), (8, "Temperature", "°C")],
        order: [(7, 2), (8, 1)],
        samples: [(ms, 1, 15.0, p) for ms, p in zip(milliseconds, decibars, strict=True)],
        "data(tstamp, channel01, channel02)": [(milliseconds[0], 15.0, 12.6)],
    }
    with closing(sqlite3.connect(tmp_path / "a #1.rsk")) as base, base:
        for table, rows in tables.items():
            base.execute(f"CREATE TABLE {table}")
            base.executemany(f"INSERT INTO {table} VALUES ({','.join('?' * len(rows[0]))})", rows)
    record = read_record(tmp_path / "a #1.rsk", depth=3, sensor_height=0.5)
    np.testing.assert_allclose(record.elevation, SINE, atol=2e-3)
    assert record.start_clock == START.replace(tzinfo=None)


def test_mat_73_structs_cells_and_text(tmp_path):
    h5py = pytest.importorskip("h5py")

    def put(group, name, values, kind="double"):
        group[name] = np.atleast_2d(values).T
        group[name].attrs["MATLAB_class"] = np.bytes_(kind)
        return group[name]

    path = tmp_path / "a.mat"
    with h5py.File(path, "w", userblock_size=512) as file:
        run, hidden = file.create_group("run"), file.create_group("#refs#")
        put(run, "fs", 8.0)
        put(run, "units", np.array([*b"mm"], "u2"), "char")
        cells = [put(hidden, name, z).ref for name, z in (("a", -SINE), ("b", 1000 * SINE))]
        put(run, "probes", np.array(cells, h5py.ref_dtype), "cell")
        put(file, "title", np.ones(6, "u4"), "string").attrs["MATLAB_object_decode"] = 3
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    assert "no plain arrays: title" in assert_is_the_sine(path, probe="run.probes.2").notes[0]


def test_mat_73_as_matlab_wrote_it():
    pytest.importorskip("h5py")
    path = Path(scipy.io.matlab.__file__).parent / "tests" / "data" / "testhdf5_7.4_GLNX86.mat"
    if not path.exists():
        pytest.skip("SciPy was installed without its test data")
    record = read_record(path, sample_rate=1, unit="m", detrend=False)
    np.testing.assert_allclose(record.elevation, np.pi / 4 * np.arange(9))


def test_an_xls_workbook():
    """The file has the sine in mm against dates, on its second sheet, and was written by xlwt."""
    record = assert_is_the_sine(DATA / "gauge.xls.gz")
    assert record.start_clock == START.replace(tzinfo=None)


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize("library", [gzip, bz2, lzma])
def test_compressed_records(tmp_path, library, monkeypatch):
    path = tmp_path / "a.csv.gz"
    path.write_bytes(library.compress(TEXT))
    assert_is_the_sine(path)
    with pytest.raises(ThinshipError, match=r"a\.csv\.gz: 'WG' is no column"):
        read_record(path, probe="WG")
    with monkeypatch.context() as patch, pytest.raises(ThinshipError, match="unpacks to more"):
        patch.setattr(conversion, "MAX_UNPACKED_BYTES", len(TEXT) - 1)
        read_record(path)
    path.write_bytes(library.compress(TEXT)[:-100])
    with pytest.raises(ThinshipError, match=r"a\.csv\.gz: is cut short"):
        read_record(path)


def test_a_record_must_be_alone_in_its_zip(tmp_path, monkeypatch):
    path = zipped(tmp_path / "a.zip", {"d/": "", "d/a.csv": TEXT, "__MACOSX/d/._a.csv": "x"})
    assert_is_the_sine(path)
    with pytest.raises(ThinshipError, match=r"of 2 files \('a.csv'; 'b.csv'\); unpack it"):
        read_record(zipped(tmp_path / "b.zip", {"a.csv": TEXT, "b.csv": TEXT}))
    monkeypatch.setattr(conversion, "MAX_UNPACKED_BYTES", len(TEXT) - 1)
    with pytest.raises(ThinshipError, match="unpacks to more"):
        read_record(path)


@pytest.mark.parametrize(
    ("start", "library"),
    [
        (b"CDF\x01", "netCDF4"),
        (b"TDSm", "nptdms"),
        (b"PAR1", "pyarrow"),
        (b"\xd0\xcf\x11\xe0", "xlrd"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM", "h5py"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_damaged_file_and_a_missing_extra_are_explained(tmp_path, monkeypatch, start, library):
    if library == "h5py":  # which the extra leaves out where it has no wheel
        pytest.importorskip(library)
    (tmp_path / "a.dat").write_bytes(start + bytes(range(200)))
    with pytest.raises(ThinshipError, match=r"a\.dat: is (not readable as|.* with no series)"):
        read_record(tmp_path / "a.dat")
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ThinshipError, match=rf"thinship\[loggers\]; run `pip install {library}`"):
        read_record(tmp_path / "a.dat")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.xle", b'<?xml version="1.0" ?>\n<Body_xle>', "Solinst.*Levelogger as CSV"),
        ("a.hobo", b"HOBO\x00\x01", "HOBOware as CSV"),
        ("a.VEC", b"\xa5\x05\x18\x00", "Nortek.*ASCII"),
        ("a.hex", b"* Sea-Bird SBE19\n*END*\n0A1B2C3D4E5F60\n", "Sea-Bird.*to .cnv"),
        ("a.dat", b'"TOB3","Pier"', "TOA5"),
        ("a.json", b'[{"t": 0, "z": 1}]', "JSON.*as CSV"),
        ("a.pkl", b"\x80\x04\x95", "pickle"),
    ],
)
def test_other_formats_are_named_with_what_to_export(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(ThinshipError, match=message):
        read_record(tmp_path / name)


def test_text_is_read_whatever_its_suffix_and_first_word(tmp_path):
    (tmp_path / "a.wav").write_bytes(b"PAR1 was the tank's first run\n" + TEXT)
    assert_is_the_sine(tmp_path / "a.wav")
