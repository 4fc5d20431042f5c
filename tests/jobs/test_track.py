"""The wake and the wash of a ship on a track. The records in data/tracks sum every source."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import thinship as ts
from thinship.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
DATA = Path(__file__).parents[1] / "data" / "tracks"
HULL = ts.Wigley(beam=0.1, draft=2 / 30)
SHIP, WAVE_SPEED = ts.Ship(HULL, 30), np.sqrt(9.81 * 30)
FLAGS = ["wigley", "--length", "30", "--beam", "3", "--draft", "2"]
#: The metres in a degree of latitude and of longitude at 50° N, from a table of WGS 84.
NORTH, EAST = 111_229, 71_696


def table(name):
    return np.loadtxt(DATA / f"track_{name}.csv", delimiter=",", skiprows=1)


def straight(speed=7.0, start=-200.0, stop=400.0, count=2):
    x = np.linspace(start, stop, count)
    return ts.Track(x / speed, x, 0 * x)


def misfit(found, wanted):
    return np.linalg.norm(found - wanted) / np.linalg.norm(wanted)


def codes(result):
    return {each.code for each in result.warnings}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["turn", "speed_up", "stop"])
def test_records_agree_with_the_sum_of_every_source(name):
    signals = table(f"{name}_signals")
    for depth, damping, x, y in (gauges := np.unique(signals[:, :4], axis=0)):
        time, wanted = signals[(signals[:, :4] == (depth, damping, x, y)).all(axis=1), 4:][:-80].T
        record = SHIP.wake(
            track=DATA / f"track_{name}.csv", at=(x, y), depth=depth, damping=damping
        )
        found = np.interp(time, record.time, record.elevation)
        assert misfit(found, wanted) < 0.12
        assert np.ptp(found) == pytest.approx(np.ptp(wanted), rel=0.04)
        assert not codes(record) & {"tight-turn", "beyond-track"}
    assert len(gauges)


@pytest.mark.parametrize(
    ("vessel", "froude", "options"),
    [
        (HULL, 0.3, {}),
        (HULL, 1.0, {}),
        (HULL, 0.4, {"depth": 20}),
        (HULL, 0.6, {"depth": 6}),
        pytest.param(HULL, 0.4, {"model": "hogner"}, marks=pytest.mark.slow),
        (HULL, 0.4, {"damping": 0.003}),
        (HULL, 0.4, {"damping": 1e-5, "surface_film": True}),
        (ts.Wigley(beam=0.25), 0.35, {"correction": "ceiling"}),
        (ts.Catamaran(HULL, 0.3), 0.5, {}),
    ],
)
def test_a_straight_course_has_the_steady_waves_and_none_from_its_ends(vessel, froude, options):
    ship, speed = ts.Ship(vessel, 30), froude * WAVE_SPEED
    steady = ship.wake(speed, gauge=90, **options)
    record = ship.wake(track=straight(speed, -60, 60), at=(0, -90), **options)
    time = steady.time[(steady.time > 90 / speed) & (steady.time < record.time[-1])]
    found, wanted = (CubicSpline(each.time, each.elevation)(time) for each in (record, steady))
    assert time[-1] > 890 / speed and misfit(found, wanted) < 0.01


@pytest.mark.slow
def test_the_pattern_of_a_straight_course_is_the_steady_one(tmp_path):
    pattern = SHIP.wake(track=straight(), time=0, astern=240)
    astern, aside = pattern.x < -45, abs(pattern.y) > 20
    model = ts.Michell(HULL, 7 / WAVE_SPEED)
    wanted = 30 * ts.surface(model, -pattern.x[astern] / 30, pattern.y[aside] / 30, tol=1e-4)
    assert misfit(pattern.elevation[aside][:, astern], wanted) < 0.04
    pattern.save(tmp_path / "pattern.npz")
    loaded = ts.load(tmp_path / "pattern.npz")
    assert type(loaded) is type(pattern) and (loaded.track == pattern.track).all()
    assert loaded.plot().axes[0].lines[0].get_xdata()[-1] == pytest.approx(0, abs=1e-9)


@pytest.mark.slow
def test_the_pattern_of_a_turn_agrees_with_its_gauges():
    track = ts.Track(*table("turn").T)
    pattern = SHIP.wake(track=track, time=65, depth=20)
    found, wanted = [], []
    for point in (250, 110), (270, 130), (350, 60), (360, 100), (285, 150), (230, 60):
        column, row = (
            abs(axis - at).argmin() for axis, at in zip((pattern.x, pattern.y), point, strict=True)
        )
        record = SHIP.wake(track=track, at=(pattern.x[column], pattern.y[row]), depth=20)
        found.append(pattern.elevation[row, column])
        wanted.append(np.interp(65, record.time, record.elevation))
    assert misfit(np.array(found), wanted) < 0.05


def test_the_dispersion_curve_of_a_straight_course_is_kelvins():
    record = SHIP.wake(track=straight(), at=(0, 60))
    time, frequency = ts.spectrogram(record).ridge.curve()
    scaled = 2 * np.pi * frequency * 7 / 9.81
    kept = scaled > 1.01
    slope = np.sqrt(scaled[kept] ** 2 - 1)
    assert kept.sum() > 100 and time[kept] * 7 / 60 == pytest.approx(2 * slope + 1 / slope)
    assert any(len(line.get_xdata()) == len(time) for line in record.plot().axes[1].lines)


def test_the_wash_of_a_straight_course_is_the_steady_wash(tmp_path):
    ship, options = ts.Ship.generic(30, 8, 2.5, block=0.6), {"depth": 15, "shore_depth": 2}
    (steady,) = ship.wash(6, 80, **options).rows
    limit = 0.9 * steady["shore_height_m"]
    wash = ship.wash(track=straight(6), at=[(0, 80), (50, -400)], limit=limit, **options)
    near, far = wash.rows
    assert near["linear_height_m"] > 1.5 * near["max_height_m"]
    assert {key: near[key] for key in steady} == pytest.approx(steady, rel=0.03)
    assert near["share_of_limit"] > 1 > far["share_of_limit"]
    assert ["not within" in each for each in wash.verdicts] == [True, False]
    wash.save(tmp_path / "wash.csv")
    (tmp_path / "wash.json").write_text(json.dumps(wash.to_dict()))
    for name in "wash.csv", "wash.json":
        loaded = ts.load(tmp_path / name)
        assert type(loaded) is type(wash) and loaded.columns["y_m"] == [80, -400] and loaded.plot()
    assert loaded.verdicts == wash.verdicts


def gpx(time, x, y):
    stamps = np.datetime64("2024-06-01T23:59:30") + time.astype("timedelta64[s]")
    points = "".join(
        f'<trkpt lat="{50 + north / NORTH:.7f}" lon="{east / EAST - 1:.7f}">'
        f"<time>{at}Z</time></trkpt>"
        for at, east, north in zip(stamps, x, y, strict=True)
    )
    return (
        f'<gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>{points}</trkseg></trk></gpx>'
    )


def logged(time, x, y, ship=""):
    return "".join(
        f"{ship}{1717228800 + at:.0f},{50 + north / NORTH:.7f},{east / EAST - 1:.7f}\n"
        for at, east, north in zip(time, x, y, strict=True)
    )


@pytest.mark.parametrize("kind", ["gpx", "table", "ais", "jitter"])
def test_each_kind_of_file_gives_the_waves_of_its_track(kind, tmp_path):
    time, x, y = table("turn")[::2].T
    wanted = SHIP.wake(track=ts.Track(time, x, y), at=(250, 110))
    if kind == "jitter":
        x, y = np.array([x, y]) + np.random.default_rng(1).normal(0, 2, (2, len(x)))
        x[40] += 300
    texts = {
        "table": "time,lat,lon\n" + logged(time, x, y),
        "ais": "mmsi,time,lat,lon\n"
        + logged(time, x + 2e5, y + 3e5, "235000001,")
        + logged(time, x, y, "235000002,"),
    }
    (path := tmp_path / "track").write_text(texts.get(kind) or gpx(time, x, y))
    mmsi = 235000002 if kind == "ais" else None
    record = SHIP.wake(track=path, at=(50 + 110 / NORTH, 250 / EAST - 1), mmsi=mmsi)
    assert record.settings["at_frame"].startswith("latitude")
    assert record.time[0] == (1717228800 if kind == "table" else 0)
    is_rough = kind in ("ais", "jitter")
    assert np.ptp(record.elevation) == pytest.approx(
        np.ptp(wanted.elevation), rel=0.1 if is_rough else 0.01
    )
    if kind == "ais":
        with pytest.raises(ts.ThinshipError, match=r"2 ships.*235000001"):
            SHIP.wake(track=path, time=9)


def test_jitter_is_removed_and_a_clean_track_is_left_alone():
    time, x, y = table("turn").T
    assert abs(ts.Track(time, x, y).motion(time)[0] - x - 1j * y).max() < 1e-3
    time = np.arange(120.0)
    noise = np.random.default_rng(2).normal(0, 3, (2, len(time)))
    assert abs(ts.Track(time, 7 * time + noise[0], noise[1]).motion(time)[1] - 7).max() < 0.15


def test_a_ship_may_retrace_its_track(tmp_path):
    rows = [f"{t},{200 * np.sin(np.pi * t / 100):.3f},0" for t in range(101)]
    (path := tmp_path / "ferry.csv").write_text("\n".join(["t,x,y", *rows]))
    assert "notes" not in SHIP.wake(track=path, at=(100, 60)).settings


def test_a_broken_track_and_a_tight_turn_get_warnings(tmp_path):
    time = np.arange(60.0)
    circle = 60 * np.exp(7j / 60 * time[:20])
    record = SHIP.wake(track=ts.Track(time[:20], circle.real, circle.imag), at=(60, 120))
    (tight,) = (each for each in record.warnings if each.code == "tight-turn")
    assert tight.figures["radius_m"] == pytest.approx(60, rel=0.05)
    assert "beyond-track" in codes(SHIP.wake(track=straight(), at=(500, 60)))
    rows = [f"{t + 2000 * (t > 39)},{7 * t},0" for t in time]
    (path := tmp_path / "broken.csv").write_text("\n".join(["t,x,y", *rows]))
    assert "broken-track" in codes(SHIP.wake(track=path, at=(100, 60)))
    later = SHIP.wake(track=path, at=(350, 60), track_span=(2000, 3000))
    assert later.time[0] == 2040 and "broken-track" not in codes(later)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"at": (33, 0)}, "is on the track"),
        ({"at": (900, 0)}, "continuation"),
        ({"at": (0, 1e5)}, "within 20,000 m"),
        ({"at": (0, 60, 9)}, "pairs"),
        ({"at": (0, 60), "speed": 3}, "steady course"),
        ({"at": (0, 60), "time": 3}, "either"),
        ({"at": (0, 60), "mmsi": 3}, "in a file"),
        ({"at": (0, 60), "track": None, "speed": 3}, "needs a `track`"),
        ({"at": (0, 60), "track": straight(stop=1e8)}, "the limit is"),
        ({"at": (0, 60), "track": ts.Track([0, 9], [0, 0], [0, 0])}, "top speed"),
        ({"time": 1e3}, "track's clock"),
        ({"time": 0, "astern": 1e4}, "cannot resolve"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(ts.ThinshipError, match=words):
        SHIP.wake(**{"track": straight()} | options)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,x,y\n0,0,0\n2,9,0\n1,20,0\n", "out of order: 1 s follows 2 s"),
        ("time,x,y\n0,0,0\n2,far,0\n", "line 3: the x must be a number"),
        ("time,x\n0,0\n", "is no track"),
        ("time,x,y\n0,0,0\n", "from 2 to"),
        ("<gpx><trk>", "damaged GPX"),
        ('<gpx><trkpt lat="1" lon="2"/></gpx>', "point 1: '' is no time"),
    ],
)
def test_a_bad_file_is_refused_by_name(text, words, tmp_path):
    (path := tmp_path / "bad.csv").write_text(text)
    with pytest.raises(ts.ThinshipError, match=rf"bad\.csv.*{words}"):
        SHIP.wake(track=path, at=(0, 60))


def test_the_commands(tmp_path, capsys):
    track, output = ["--track", str(DATA / "track_turn.csv")], tmp_path / "gauge.csv"
    assert not main(["wake", *FLAGS, *track, "--at", "330", "-10", "--output", str(output)])
    assert ts.load(output).simulated and "x and y" in capsys.readouterr().out
    assert not main(["wash", *FLAGS, *track, "--at", "330", "-10", "--at", "250", "110", "--json"])
    near, _ = json.loads(capsys.readouterr().out)["wash"]
    assert near["max_height_m"] == pytest.approx(np.ptp(ts.load(output).elevation), rel=0.1)


def test_degrees_under_the_headings_x_and_y_are_named(tmp_path):
    (path := tmp_path / "track.csv").write_text("time,x,y\n0,8.99,55\n100,9,55\n")
    with pytest.raises(ts.ThinshipError, match="head them longitude and latitude"):
        SHIP.wake(track=path, at=(9, 55.001))
