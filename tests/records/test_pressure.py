"""Pressures made wave by wave from linear theory must give back the surface."""

import numpy as np
import pytest
from scipy.optimize import brentq

from thinship.records.read import read_record
from thinship.support.errors import ThinshipError, ThinshipWarning

pytestmark = pytest.mark.filterwarnings("error")

WAVES = {0.11: 0.2, 0.23: 0.1, 0.37: 0.05}  # Hz: m
HEIGHT = 0.4


def surface_and_pascals(time, depth, waves=WAVES):
    """The waves, and the water's pressure at the sensor, in a depth that may change slowly."""
    surface, head = 0, depth - HEIGHT
    depths = np.linspace(np.min(depth), np.max(depth) + 1e-6, 50)
    for frequency, amplitude in waves.items():
        omega = 2 * np.pi * frequency
        k = [brentq(lambda k: 9.81 * k * np.tanh(k * h) - omega**2, 1e-6, 99) for h in depths]  # noqa: B023
        k = np.interp(depth, depths, k)
        wave = amplitude * np.cos(omega * time + 9 * frequency)
        surface, head = surface + wave, head + wave * np.cosh(k * HEIGHT) / np.cosh(k * depth)
    return surface, 1025 * 9.81 * head


TIME = np.arange(0, 200, 0.25)
SURFACE, PASCALS = surface_and_pascals(TIME, 4.0)


@pytest.fixture
def write(tmp_path):
    def write(header, *columns, time=TIME):
        table = np.column_stack([time, *columns])
        np.savetxt(tmp_path / "p.csv", table, "%.10g", ",", header=header, comments="")
        return tmp_path / "p.csv"

    return write


@pytest.mark.parametrize(
    ("heading", "values", "options"),
    [
        ("Pressure.mbar", PASCALS / 100 + 990, {"depth": 4}),
        ("p (kPa)", PASCALS / 1000, {"depth": 4}),
        ('"Abs Pres, psi (LGR S/N: 1)"', (PASCALS + 99e3) / 6894.757, {"atmosphere": 990}),
        ("Sea pressure (dbar)", PASCALS / 1e4, {}),
        ("P (cmH2O)", PASCALS / 98.0665, {}),
        ("pressure", PASCALS / 1e5, {"unit": "bar"}),
        ("level (m)", PASCALS / 1025 / 9.81, {}),
        ("p (Pa)", PASCALS / 1.025, {"density": 1000}),
    ],
)
def test_pressures_give_the_surface(write, heading, values, options):
    path = write(f"time (s),{heading}", values)
    record = read_record(path, sensor_height=HEIGHT, detrend=False, **options)
    np.testing.assert_allclose(record.elevation, 4 + SURFACE, atol=4e-3)
    assert "cut-off of 0.4" in record.notes[-1]


def test_the_depth_alone_places_the_sensor(write):
    record = read_record(write("time (s),p (Pa)", PASCALS), depth=4)
    np.testing.assert_allclose(record.elevation, SURFACE, atol=4e-3)


def test_the_gain_follows_the_tide(write):
    time = np.arange(0, 6 * 3600, 0.5)
    depth = 3.5 + 1.5 * np.cos(2 * np.pi * time / 44712)
    surface, pascals = surface_and_pascals(time, depth)
    path = write("time (s),p (Pa)", pascals + 101e3, time=time)
    record = read_record(path, depth=depth.mean(), sensor_height=HEIGHT)
    np.testing.assert_allclose(record.elevation[600:-600], surface[600:-600], atol=1e-3)


@pytest.mark.parametrize(
    ("header", "options", "message"),
    [
        ("time (s),WG (kPa),T (°C)", {}, "'WG' is a pressure.*`depth`.*`sensor_height`"),
        ("time (s),Pressure,Temp", {"depth": 4}, "does not give its unit; set `unit`"),
        ("time (s),Pressure,Temp", {"unit": "m"}, "is a pressure"),
        ("time (s),Pressure (dbar),Depth (m)", {"probe": "Depth"}, "a depth made from one"),
        ("time (s),Abs (kPa),Temp", {"sensor_height": 0}, "which is impossible"),
        ("time (s),p (kPa),Temp", {"depth": 1}, "which is impossible"),
        ("time (s),p (kPa),Temp", {"depth": 4, "sensor_height": 5}, "less than depth"),
        ("time (s),p (kPa),Temp", {"depth": 4, "cutoff": 1.5}, "`cutoff` of 1.5 Hz.*lower it"),
        ("time (s),p (kPa),Temp", {"depth": 4, "atmosphere": 101.3}, "in hPa"),
    ],
)
def test_what_is_missing_or_impossible_is_named(write, header, options, message):
    with pytest.raises(ThinshipError, match=message):
        read_record(write(header, PASCALS / 1000, PASCALS / 1e4), **options)


def test_ruskin_is_in_decibars(write):
    path = write("Time,Pressure,Sea pressure,Depth", PASCALS / 1e4 + 10.1, *[PASCALS / 1e4] * 2)
    record = read_record(path, depth=4, sensor_height=HEIGHT, time_unit="s")
    np.testing.assert_allclose(record.elevation, SURFACE, atol=4e-3)


@pytest.mark.parametrize(
    ("header", "options", "message"),
    [
        ("time (s),p (hPa),Temp", {"sensor_height": HEIGHT}, "1013.25 hPa.*set `atmosphere`"),
        ("time (s),p (hPa),Temp", {"sensor_height": HEIGHT, "depth": 2}, "check `depth`"),
        ("time (s),p (hPa),Temp", {"sensor_height": HEIGHT, "depth": 4, "cutoff": 0.2}, "`cutoff`"),
        ("time (s),p (hPa),Water Level (m)", {}, "worked out from 'p'.*`sensor_height`"),
    ],
)
def test_doubts_name_their_option(write, header, options, message):
    with pytest.warns(ThinshipWarning, match=message):
        read_record(write(header, PASCALS / 100 + 1013, PASCALS / 1e4), **options)


def deep_pressure(write, heading, air):
    """A sensor 12 m down, whose reading could be from 2 m down with the atmosphere."""
    depth = 12.4 - 10 * bool(air)
    surface, pascals = surface_and_pascals(TIME, depth, {0.15: 0.2})
    unit = 6894.757 if "psi" in heading else 1e5 if "(bar" in heading else 1e4
    return write(f"time (s),{heading}", (pascals + air) / unit), surface


@pytest.mark.parametrize(
    ("heading", "air"),
    [
        ("sea_water_pressure (dbar)", 101_325),
        ("Gauge 1 pressure (dbar)", 101_325),
        ("Wave gauge pressure (dbar)", 101_325),
        ("Pressure (psia)", 101_325),
        ("Pressure (psig)", 0),
        ("Pressure (psi(g))", 0),
        ("P (barg)", 0),
        ("Sea pressure (dbar)", 0),
        ("sea_water_pressure_due_to_sea_water (dbar)", 0),
        ("Gauge pressure (dbar)", 0),
    ],
)
def test_where_the_numbers_cannot_tell_the_heading_chooses_with_a_warning(write, heading, air):
    path, surface = deep_pressure(write, heading, air)
    with pytest.warns(ThinshipWarning, match=r"m down, and not .* m as with .*set `atmosphere`"):
        record = read_record(path, sensor_height=HEIGHT)
    np.testing.assert_allclose(record.elevation, surface, atol=4e-3)


def test_the_numbers_overrule_the_heading(write):
    path, surface = deep_pressure(write, "Sea pressure (dbar)", 101_325)
    with pytest.warns(ThinshipWarning, match="although the heading of 'Sea pressure' says"):
        np.testing.assert_allclose(read_record(path, depth=2.4).elevation, surface, atol=4e-3)
    with pytest.warns(ThinshipWarning, match="check `depth`"):
        read_record(path, depth=2.4, sensor_height=HEIGHT)


def test_a_gauge_unit_that_the_user_gives_needs_no_warning(write):
    path, surface = deep_pressure(write, "P (psi)", 0)
    record = read_record(path, unit="psig", sensor_height=HEIGHT)
    np.testing.assert_allclose(record.elevation, surface, atol=4e-3)


def test_a_reading_just_under_an_atmosphere_is_asked_about(write):
    with pytest.raises(ThinshipError, match=r"impossible.*`atmosphere`"):
        read_record(write("time (s),p (Pa)", PASCALS + 60e3), sensor_height=HEIGHT)


@pytest.mark.parametrize(
    ("header", "air"),
    [("Depth (m)", 0), ("Head (m)", 0), ("LEVEL (m)", 10.1), ("Level (m),Temperature (°C)", 0)],
)
def test_a_level_logger_is_warned_of_until_it_is_placed(write, header, air):
    columns = [PASCALS / 1025 / 9.81 + air, 0 * TIME + 15][: header.count(",") + 1]
    path = write(f"time (s),{header}", *columns)
    with pytest.warns(ThinshipWarning, match="understates short waves.*`sensor_height`"):
        read_record(path)
    record = read_record(path, depth=4, sensor_height=HEIGHT)
    np.testing.assert_allclose(record.elevation, SURFACE, atol=4e-3)


@pytest.mark.parametrize(("heading", "level"), [("Depth (m)", 0), ("Level (m)", 2), ("WG (m)", 11)])
def test_other_levels_are_the_surface(write, heading, level):
    assert not read_record(write(f"time (s),{heading}", SURFACE + level)).warnings
