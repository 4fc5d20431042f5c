"""The track cleaner, against simulated tracks whose true places and velocities are known."""

import numpy as np
import pytest

from thinship.tracks.cleaning import clean_track, retimed


def straight(time):
    return 5.0 * time + 150j, np.full(time.size, 5 + 0j)


def turning(time):
    """At 6 m/s, with a turn of 150° on a radius of 150 m about time 0."""
    angle = np.clip(time / 25, -1.3, 1.3)
    velocity = 6 * np.exp(1j * angle)
    return -150j * np.exp(1j * angle) + velocity * (time - 25 * angle), velocity


def reports(path, every, noise=3.0, seed=0):
    """Times, places, speeds and courses, for 40 reports."""
    random = np.random.default_rng(seed)
    time = every * (np.arange(40) - 19.7)
    place, velocity = path(time)
    place = place + random.normal(0, noise, (time.size, 2)) @ [1, 1j]
    return [time, place, abs(velocity), (90 - np.angle(velocity, deg=True)) % 360]


def joined(*parts):
    return [np.concatenate(columns) for columns in zip(*parts, strict=True)]


def late(fixes, by, rows=slice(None), shift=0):
    time, place, speed, course = (each[rows] for each in fixes)
    return [time + by, place + shift, speed, course]


def changed(fixes, column, rows, change):
    fixes[column][rows] += change
    return fixes


FAULTS = {
    "none": lambda fixes: fixes,
    "a late copy": lambda fixes: joined(fixes, late(fixes, 7, [18])),
    "a rounded copy, very late": lambda fixes: joined(fixes, late(fixes, 215, [12], 0.3)),
    "polled": lambda fixes: joined(fixes, *(late(fixes, by) for by in (3, 6, 9))),
    "a second receiver": lambda fixes: joined(fixes, late(fixes, 47)),
    "a jump": lambda fixes: changed(fixes, 1, 10, -150j),
    "three jumps in a row": lambda fixes: changed(fixes, 1, [9, 10, 11], 900j),
    "jumps at both ends": lambda fixes: changed(fixes, 1, [0, -1], 2000),
    "every fifth far away": lambda fixes: changed(fixes, 1, slice(2, 14, 5), 4e6),
    "a stray speed": lambda fixes: changed(fixes, 2, 10, 21),
    "stray courses": lambda fixes: changed(fixes, 3, [10, 11, 30], 40),
    "a speed stuck at 0": lambda fixes: changed(fixes, 2, slice(None), -fixes[2]),
    "stuck for a while": lambda fixes: changed(fixes, 2, slice(3, 14), -fixes[2][3:14]),
    "km/h taken for knots": lambda fixes: changed(fixes, 2, slice(None), 0.852 * fixes[2]),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_leaves_the_true_track(fault):
    for path, every in (straight, 10), (straight, 20), (straight, 60), (turning, 10), (turning, 20):
        for columns in 2, 4:
            track, _ = clean_track(*FAULTS[fault](reports(path, every))[:columns])
            place, velocity = path(track.time)
            case = path.__name__, every, columns
            assert track.time.size >= 36 and track.joined.all(), case
            assert abs(track.place - place).max() < 15, case
            assert abs(track.velocity - velocity).max() < (0.6 if path is straight else 1.5), case


def test_what_was_dropped_and_replaced_is_counted():
    fixes = reports(straight, 20)
    for fault in "a late copy", "three jumps in a row":
        fixes = FAULTS[fault](fixes)
    counts = clean_track(*changed(fixes, 3, 30, 90))[1]
    assert counts == {"copies": 1, "strays": 3, "checked": 37, "replaced": 1}


def test_two_ships_with_one_id_are_not_mixed():
    fixes = reports(straight, 20)
    track, counts = clean_track(*joined(fixes, late(fixes, 10, shift=800j)))
    assert np.ptp(track.place.imag) < 20 and counts["strays"] == 40


def test_a_ferry_keeps_its_dashes_and_its_stops():
    time = np.arange(0, 3600, 63.0)
    speed = np.where(time % 378 < 189, 12.0, 0.0)
    place = np.cumsum(63 * speed * np.exp(2j * (time // 378))) + 0.1 * (time % 5)
    track, counts = clean_track(time, place)
    assert track.time.size == time.size and track.joined.all() and not counts["strays"]
    assert abs(track.velocity).max() == pytest.approx(12, rel=0.01)


@pytest.mark.parametrize("scatter", [0, 10, 30])
@pytest.mark.parametrize("speed", [np.nan, 0.05, 5])
def test_a_moored_ship_does_not_sail(scatter, speed):
    time = np.arange(0, 7200, 10.0)
    place = np.random.default_rng(0).normal(0, scatter, (time.size, 2)) @ [1, 1j]
    track, counts = clean_track(time, place, speed, 12)
    assert (abs(track.velocity[track.joined.nonzero()]) > 1).sum() < 8 and counts["replaced"] < 5


def test_a_gps_track_keeps_its_turn_and_its_stop():
    time = np.arange(-100, 200.0)
    slowing = np.clip(time - 100, 0, 30)
    place, velocity = turning(np.minimum(time, 100) + slowing - slowing**2 / 60)
    track, counts = clean_track(time, place + 200 * (time == 5), spacing=1)
    assert (counts["strays"], counts["copies"]) == (1, 0) and track.joined.all()
    assert track.velocity == pytest.approx((velocity * (1 - slowing / 30))[time != 5], abs=0.15)


def test_a_track_breaks_at_a_silence_and_at_a_leap():
    time, place, speed, course = reports(straight, 20)
    time, place = time + 700 * (np.arange(40) > 9), place + 3000j * (np.arange(40) > 24)
    assert np.flatnonzero(~clean_track(time, place, speed, course)[0].joined).tolist() == [9, 24]


@pytest.mark.parametrize("count", [1, 2, 3])
def test_the_shortest_tracks_are_kept(count):
    track, _ = clean_track(*(each[:count] for each in reports(straight, 20)))
    assert track.velocity == pytest.approx([5] * count)


@pytest.mark.parametrize("path", [straight, turning])
def test_inexact_times_are_moved_to_fit_the_speeds_and_exact_times_are_kept(path):
    time, place, speed, course = reports(path, 30)
    assert retimed(clean_track(time, place, speed, course)[0]) is None
    stamped = time + np.random.default_rng(1).uniform(-4, 4, time.size)
    better = retimed(clean_track(stamped, place, speed, course)[0])
    assert np.std(np.diff(better - time)) < 0.4 * np.std(np.diff(stamped - time))
    assert abs(better - time).max() < 4
