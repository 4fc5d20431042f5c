"""Passages, the clock, matches and rankings, on simulated traffic."""

import csv
import json
import math
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
import simulated_traffic as trials
from simulated_traffic import POSITION, START, Boat

import thinship as ts
from thinship.cli.main import main
from thinship.jobs.gauge_options import SurveyOptions
from thinship.jobs.survey import Survey, with_traffic
from thinship.jobs.traffic import Traffic, TrafficJob, ratios
from thinship.records.statistics import wave_statistics
from thinship.support.archive import write_json
from thinship.support.notices import Notes, held
from thinship.surveys.attribution import predict
from thinship.surveys.passages import PERIODS, arrivals_of, read_approaches
from thinship.surveys.wakes import SurveyedWake
from thinship.tracks.ais import SeaRegion
from thinship.tracks.vessels import ReportedParticulars
from thinship.water.dispersion import Water

ZERO, DEEP, HOUR = START.timestamp(), Water(9.81), 3600


def write(tmp_path, tracks):
    """An AIS file of exact places, with no sizes. Each track is an MMSI, times and places."""
    rows = [
        f"{mmsi},{ZERO + time},{POSITION[0] + z.imag / 111_035},{POSITION[1] + z.real / 85_394}\n"
        for mmsi, times, places in tracks
        for time, z in zip(times, places, strict=True)
    ]
    (path := tmp_path / "ais.csv").write_text("".join(["mmsi,time,lat,lon\n", *rows]))
    return path


def straight(boat):
    since = np.arange(-290, 300, 20.0)
    return boat.mmsi, boat.time + since, boat.speed * since + 1j * boat.distance


def approaches(path):
    span = ZERO - 1e5, ZERO + 1e5
    return read_approaches([path], SeaRegion(*POSITION, 2000), span, Notes(""))


@pytest.mark.parametrize(
    ("depth", "speed", "behind"),
    [(math.inf, 6, 8**0.5), (4, 12, (12**2 / 9.81 / 4 - 1) ** 0.5)],
    ids=["Kelvin's wedge", "the critical wedge"],
)
def test_first_waves_come_on_the_edge_of_the_wedge(depth, speed, behind, tmp_path):
    (approach,) = approaches(write(tmp_path, [straight(Boat(1, 0, speed, 300, 20))]))
    first = arrivals_of(approach, Water(9.81, depth)).first
    assert first - ZERO == pytest.approx(behind * 300 / speed, abs=0.3)


@pytest.mark.parametrize(
    ("depth", "changes"),
    [(math.inf, {"turn": 1.4, "report_every": 20}), (6, {"gain": -0.5}), (3, {"turn": -0.5})],
)
def test_the_highest_simulated_wave_comes_when_its_period_is_due(depth, changes, tmp_path):
    boat, water = Boat(1, 0, 6.5, 150, 25, **changes), Water(9.81, depth)
    trials.write_ais(tmp_path / "ais.csv", [boat], np.random.default_rng(0))
    (approach,) = approaches(tmp_path / "ais.csv")
    first, waves = boat.waves(water)
    highest = wave_statistics((first + np.arange(waves.size)) / 4, waves, water)
    arrivals = arrivals_of(approach, water)
    start, stop = arrivals.by_period[:, abs(PERIODS - highest.period_s).argmin()] - ZERO
    assert start < highest.peak_time_s < stop < start + 100
    assert approach.distance == pytest.approx(150, abs=12)


def test_only_ships_under_way_that_come_near_are_passages(tmp_path):
    random, time = np.random.default_rng(0), np.arange(0, HOUR, 10.0)
    tracks = [
        (1, time, 80 + random.normal(0, 8, (time.size, 2)) @ [1, 1j]),  # moored
        (2, time, 300 + 90 * np.exp(1j * time / 400)),  # swinging at anchor
        straight(Boat(3, 500, 6, 2100, 20)),
        straight(Boat(4, 500, 50, 200, 20)),  # an aircraft
        (5, time, 1500 * np.cos(np.pi * time / 1200) + 100j),  # a ferry, to and fro
        (6, time[:100], np.minimum(5 * time[:100] - 3000, -200) + 50j),  # to its berth
        (7, time[:50], 5 * time[:50] - 3000 + 50j),  # lost before it is abreast
    ]
    found = [(each.mmsi, each.time[-1] - ZERO) for each in approaches(write(tmp_path, tracks))]
    expected = [(6, 560), (5, 600), (5, 1800), (5, 3000)]
    assert np.array(found) == pytest.approx(np.array(expected), rel=0.02)


def cusp(boat, ahead=0.0, **changes):
    """The row that a boat's cusp waves would make, on a clock that is `ahead`."""
    period = 2 * math.pi * boat.speed / 9.81 * (2 / 3) ** 0.5
    peak = (
        boat.time + 8**0.5 * boat.distance / boat.speed + 3 * period + ahead
    )  # just inside the wedge
    figures = {"max_height_m": 0.2, "period_s": period, "energy_j_m": 1.0, "score": 30.0}
    times = {"start_s": peak - 20, "end_s": peak + 60, "peak_time_s": peak}
    return SurveyedWake(**times | figures | {"total_energy_j_m": 10.0} | changes)


def matched(tmp_path, boats, wakes, zone=None, hours=(-12, 60), **options):
    span = HOUR * hours[0], HOUR * hours[1]
    survey = Survey(
        wakes=tuple(sorted(wakes, key=lambda wake: wake.start_s)),
        **{"boat_energy_share": 0.1, "duration_s": span[1] - span[0], "stretches_s": (span,)},
        **{"start_clock": START.replace(tzinfo=zone), "warnings": (), "notes": ()},
        simulated=True,
    )
    ais = write(tmp_path, map(straight, boats))
    job = TrafficJob(SurveyOptions(ais=ais, position=POSITION, **options))
    job.read([(survey.start_clock, survey.stretches_s)])
    with held():
        return with_traffic([survey], job)[0]


def scattered(count, seed=0, hours=24):
    """Boats at least ten minutes apart."""
    random = np.random.default_rng(seed)
    times = np.sort(random.uniform(0, HOUR * hours - 600 * count, count)) + 600 * np.arange(count)
    return [
        Boat(n + 1, t, random.uniform(4, 9), random.uniform(80, 300), 20)
        for n, t in enumerate(times)
    ]


def ships(result):
    return [wake.mmsi for wake in result.wakes]


@pytest.mark.parametrize(("ahead", "zone"), [(-5 * HOUR - 130, None), (2 * HOUR, START.tzinfo)])
def test_a_wrong_clock_is_found_and_warned_of(ahead, zone, tmp_path):
    boats = scattered(10)
    result = matched(tmp_path, boats, [cusp(each, ahead) for each in boats], zone)
    assert ships(result) == list(range(1, 11))
    assert result.traffic.clock_offset_s == pytest.approx(ahead, abs=10)
    assert ("5 h 2 min" if ahead < 0 else "ahead of UTC") in result.warnings[0]


def test_a_clock_may_leap_by_an_hour(tmp_path):
    boats = scattered(20)
    result = matched(tmp_path, boats, [cusp(each, HOUR * (each.mmsi > 10)) for each in boats])
    assert ships(result) == list(range(1, 21))
    assert "clock is between" in result.warnings[0]


def test_ais_of_other_traffic_gives_no_ships(tmp_path):
    result = matched(tmp_path, scattered(40), map(cusp, scattered(30, seed=1)))
    assert set(ships(result)) == {None} and result.traffic.clock_offset_s is None
    assert {each.outcome for each in result.passages} == {"unknown"}
    assert "cannot be set" in result.warnings[0]


@pytest.mark.slow
def test_busy_days_are_no_evidence_of_an_offset(tmp_path):
    random = np.random.default_rng(0)
    times = 24 * HOUR * random.integers(2, size=400) + random.uniform(0, 10 * HOUR, 400)
    boats = [Boat(number + 1, time, 6, 400, 20) for number, time in enumerate(times)]
    result = matched(tmp_path, boats[:200], map(cusp, boats[200:]), START.tzinfo)
    assert set(ships(result)) == {None} and "too few wakes fit" in result.warnings[0]


def test_one_wake_of_one_ship_needs_only_a_right_clock(tmp_path):
    (boat,) = scattered(1)
    assert ships(matched(tmp_path, [boat], [cusp(boat)])) == [1]
    assert ships(matched(tmp_path, [boat], [cusp(boat, 2000)])) == [None]


def test_a_timetable_does_not_settle_the_time_zone(tmp_path):
    ferries = [Boat(1 + hour % 2, HOUR * hour, 6, 150, 20) for hour in range(-20, 30)]
    wakes = [cusp(each, HOUR) for each in ferries[20:30]]
    result = matched(tmp_path, ferries, wakes, hours=(0.5, 10.5))
    assert set(ships(result)) == {None} and "timetable" in result.warnings[0]
    told = matched(tmp_path, ferries, wakes, clock_offset=HOUR, hours=(0.5, 10.5))
    assert ships(told) == [1, 2] * 5 and len(told.passages) == 10
    assert "timetable" in told.warnings[0]


@pytest.fixture(scope="module")
def busy(tmp_path_factory):
    """Six lone ships, two abreast, one in another's wake, one unfelt, and one with a drawdown."""
    lone = scattered(6, hours=6)
    abreast = [Boat(7, 7 * HOUR, 6, 150, 20), Boat(8, 7 * HOUR + 3, 6, 160, 20)]
    convoy = [Boat(9, 8 * HOUR, 6, 100, 20), Boat(10, 8 * HOUR + 100, 6, 100, 20)]
    unfelt, slow = Boat(11, 9 * HOUR, 3, 200, 20), Boat(12, 10 * HOUR, 4, 150, 20)
    wakes = [
        *map(cusp, [*lone, abreast[0]]),
        cusp(convoy[0], end_s=8 * HOUR + 300, total_energy_j_m=50.0),
        cusp(unfelt, period_s=6.0, max_height_m=0.8),  # too long and too high for it
        cusp(slow, -(8**0.5) * 150 / 4, kind="drawdown", drawdown_m=0.1),
    ]
    return matched(tmp_path_factory.mktemp("ais"), [*lone, *abreast, *convoy, unfelt, slow], wakes)


def test_a_wake_gets_one_ship_or_none_or_says_which_could_have_made_it(busy):
    assert ships(busy) == [1, 2, 3, 4, 5, 6, None, 9, None, 12]
    assert [set(wake.mmsi_candidates) for wake in busy.wakes[5:9]] == [{6}, {7, 8}, {9, 10}, {11}]
    assert "more than one" in busy.wakes[6].mmsi_reason
    outcomes = [(each.outcome, each.wake) for each in busy.passages[6:11]]
    assert outcomes == [("shared", 7), ("shared", 7), ("wake", 8), ("shared", 8), ("shared", 9)]
    assert busy.wakes[0].predicted_height_m_reason == "AIS gives no length or beam or draft"
    assert not busy.warnings


def test_shares_of_the_energy_add_up(busy):
    first, *rest = busy.traffic.vessels
    assert (first["mmsi"], first["energy_share"]) == (9, pytest.approx(50 / 140))
    assert sum(row["energy_share"] for row in rest) == pytest.approx(90 / 140)
    shares = {row["type"]: round(14 * row["energy_share"]) for row in busy.traffic.types}
    assert shares == {"Not stated": 12, "(one of several)": 1, "(no ship known)": 1}


def test_a_stored_survey_keeps_its_traffic(busy, tmp_path):
    (tmp_path / "survey.json").write_text(json.dumps(busy.to_dict(), allow_nan=False))
    stored = ts.load(tmp_path / "survey.json")
    assert (stored.wakes, stored.passages) == (busy.wakes, busy.passages)
    assert stored.traffic.to_dict() == busy.traffic.to_dict()


def test_stored_traffic_keeps_its_warnings_and_all_that_its_file_held(tmp_path):
    boats = scattered(10)
    traffic = matched(tmp_path, boats, [cusp(each, HOUR) for each in boats]).traffic
    write_json(tmp_path / "a.json", "traffic", contents := traffic.to_dict() | {"notes": ["a"]})
    stored = ts.load(tmp_path / "a.json")
    assert type(stored) is Traffic and stored.to_dict() == contents
    assert [each.code for each in stored.warnings] == ["clock-offset"]
    assert stored.to_pandas().equals(traffic.to_pandas())


COASTER = ReportedParticulars("", "Cargo", 60, 9, 3)


@pytest.mark.parametrize(
    ("speed", "distance", "depth", "reason"),
    [
        (30, 200, 50, "plane"),
        (7, 200, 5, "critical"),
        (3, 200, 2.5, "aground"),
        (6, 9, 9, "beside"),
    ],
)
def test_no_height_is_predicted_beyond_the_theory(speed, distance, depth, reason):
    found = predict(COASTER, speed, distance, Water(9.81, depth))
    assert found.predicted_height_m is None and reason in found.predicted_height_m_reason


@pytest.mark.slow
def test_no_height_is_predicted_for_a_wave_that_would_have_broken():
    tug = ReportedParticulars("", "Tug", 24, 11, 5)
    assert "broken" in predict(tug, 6, 25, DEEP, "none").predicted_height_m_reason


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
def test_a_generic_hull_is_predicted_under_the_ceiling_unless_that_is_turned_off():
    ship = ts.Ship.generic(60, 9, 3, block=0.7)
    capped, linear = (ship.wash(6, 200, correction=each).rows[0] for each in ("ceiling", "none"))
    usual, plain = (predict(COASTER, 6, 200, DEEP, each) for each in (None, "none"))
    assert usual.predicted_height_m == pytest.approx(capped["max_height_m"])
    assert usual.linear_height_m == pytest.approx(linear["max_height_m"])
    assert usual.predicted_height_m < 0.7 * usual.linear_height_m
    assert (plain.predicted_height_m, plain.correction) == (usual.linear_height_m, None)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
def test_a_vessel_of_the_fleet_is_predicted_from_its_own_hull(tmp_path):
    hull = "{shape: wigley, length: 30, beam: 3, draft: 2, spacing: 9}"
    (fleet := tmp_path / "fleet.yaml").write_text(f"2: {hull}\n99: {hull}\n")
    boats = scattered(3)
    result = matched(tmp_path, boats, map(cusp, boats), fleet=fleet)
    assert [each.hull for each in result.passages] == [None, "fleet", None]
    ferry = result.passages[1]
    ship = ts.Ship(ts.Catamaran(ts.Wigley(0.1, 2 / 30), 0.3), 30)
    (row,) = ship.wash(ferry.speed_m_s, ferry.distance_m).rows
    assert result.wakes[1].predicted_height_m == pytest.approx(row["max_height_m"])
    assert ferry.correction is None and ferry.linear_height_m == ferry.predicted_height_m
    assert "Of the fleet's vessels, 1 never passed: 99." in result.notes


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ais": __file__}, "needs the gauge's `position`"),
        ({"position": (0, 0)}, "only for `ais`"),
        ({"ais": [], "position": (0, 0)}, "ais takes from 1"),
        ({"ais": 7, "position": (0, 0)}, "path of a file"),
        ({"ais": "absent.csv", "position": (0, 0)}, "absent.csv: cannot be read"),
        ({"ais": __file__, "position": (151, -33)}, "latitude"),
        ({"ais": __file__, "position": (0, 0), "clock_offset": math.nan}, "clock_offset"),
        ({"ais": __file__, "position": (0, 0)}, "no dates.*`start_clock`"),
    ],
)
def test_bad_options_are_refused(options, cause):
    time = np.arange(0, 600, 0.25)
    with pytest.raises(ts.ThinshipError, match=cause):
        ts.survey(ts.Record(time, np.sin(time)), **options)


@pytest.mark.slow
def test_simulated_traffic_is_matched_by_a_real_survey(tmp_path):
    counts, clock_error = trials.run_trial(0, tmp_path, hours=3, per_hour=5)
    lone = sum(count for (maker, _), count in counts.items() if maker == "lone")
    assert counts["lone", "right"] == lone >= 4 and abs(clock_error) < 15
    assert not [maker for maker, verdict in counts if verdict == "wrong"]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
def test_the_command_compares_ranks_and_keeps_names_as_text(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    random, name = np.random.default_rng(0), r"=cmd $\x$ <b>"
    boats = [Boat(1, 200, 6, 120, 30), Boat(2, 900, 6, 100, 30), Boat(1, 1500, 7, 90, 30)]
    ts.write_record("gauge.csv", trials.simulated_gauge(boats, 0.5, DEEP, 0, random)[0])
    trials.write_ais(path := tmp_path / "ais.csv", boats, random)
    path.write_text(path.read_text().replace("SIMULATED 1", name))
    command = "survey gauge.csv --no-fit --ais ais.csv --position -40 -30 --start-clock".split()  # noqa: SIM905
    command.append((START + timedelta(seconds=10)).isoformat())
    assert main([*command, "--passages", "ais.csv"]) == 1
    assert main([*command, "--vessels", "v.csv", "--output", "w.csv", "--plot", "w.png"]) == 0
    assert name in capsys.readouterr().out.splitlines()[-2]
    with (tmp_path / "v.csv").open() as stream:
        assert next(csv.DictReader(stream))["name"] == f"'{name}"
    first = ts.load("w.csv").to_dict()["rows"][0]
    assert (first["mmsi"], first["vessel_name"]) == (1, name)
    wash = ts.Ship.generic(30, 5, 1.2, block=0.55).wash(
        first["ais_speed_m_s"], first["ais_distance_m"]
    )
    assert first["predicted_height_m"] == pytest.approx(wash.rows[0]["max_height_m"], rel=1e-3)


def test_ratios_are_geometric_means_with_a_factor_of_scatter(busy):
    passages = [
        replace(p, predicted_height_m=h)
        for p, h in zip(busy.passages, (0.2, 0.4, 0.8), strict=False)
    ]
    wakes = [replace(w, ship={"speed_m_s": 1.1 * (w.ais_speed_m_s - 1)}) for w in busy.wakes[:3]]
    found = ratios(wakes, passages, current=1)
    assert found["height_ratio"] == pytest.approx({"ratio": 0.5, "scatter": 2, "count": 3})
    assert found["speed_ratio"]["ratio"] == pytest.approx(1.1)
    assert found["distance_ratio"] == {"ratio": None, "scatter": None, "count": 0}


def test_recorded_over_predicted_is_given_for_each_type(busy):
    kinds = ("Tug", 0.1), ("Tug", 0.4), (None, 0.8), ("Cargo", None)
    pairs = zip(busy.passages, kinds, strict=False)
    passages = [replace(each, type=kind, predicted_height_m=h) for each, (kind, h) in pairs]
    found = ratios(busy.wakes, passages, current=0)
    assert found["height_ratio_by_type"] == {
        "Not stated": {"ratio": pytest.approx(0.25), "scatter": None, "count": 1},
        "Tug": {"ratio": pytest.approx(1), "scatter": None, "count": 2},
    }
    remarks = replace(busy.traffic, **found).remarks()
    assert "Recorded over predicted height, Tug: 1, in 2 passages." in remarks
