"""What a gauge and a pattern cost on a track, each against the same on a steady course."""

import warnings
from functools import partial
from pathlib import Path

import numpy as np
from measure import best_times, ratio, show

import thinship as ts

DATA = Path(__file__).parents[1] / "tests" / "data" / "tracks"
SHIP = ts.Ship(ts.Wigley(beam=0.1, draft=2 / 30), 30)
SPEED, DEPTH = 9, 20


def tracks():
    """A start from rest, and then a turn. The gauge is 50 m from the track."""
    warnings.simplefilter("ignore", ts.ThinshipWarning)
    columns = np.loadtxt(DATA / "track_turn.csv", delimiter=",", skiprows=1).T

    def on_track(**where):
        return SHIP.wake(track=ts.Track(*columns), depth=DEPTH, **where)

    def steady_surface():
        model = ts.Michell(SHIP.vessel, SPEED / np.sqrt(9.81 * 30), depth=DEPTH / 30)
        return ts.surface(model, np.linspace(0, 15, 500), np.linspace(-7.5, 7.5, 500))

    gauge, steady_gauge, pattern, surface = best_times(
        partial(on_track, at=(250, 110)),
        partial(SHIP.wake, SPEED, gauge=50, depth=DEPTH),
        partial(on_track, time=58),
        steady_surface,
        rounds=5,
    )
    rows, count = on_track(time=58).elevation.shape
    show("A gauge on a turn", gauge)
    show(f"A pattern of {count} × {rows} points on a turn", pattern)
    ratio("A gauge on a turn over a steady gauge", gauge / steady_gauge, at_most=30)
    per_point = pattern / (rows * count) * 500**2
    ratio("500 × 500 points on a turn over a steady surface", per_point / surface, at_most=500)
