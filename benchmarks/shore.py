"""The shore's map: the cost of a kilometre of track, and how the cost grows with the traffic."""

import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from harbours import block, mapped, reports, write_chart
from measure import best_time, peak_megabytes, ratio, show

import thinship as ts

LAND = [block(-5000, 400, 5000, 900), block(-5000, -1100, 5000, -600)]
KILOMETRES, TRIPS = 8, 5


def bed(places):
    """A channel whose depth changes along it as well as across it."""
    across = np.interp(places.imag, [-600, -200, 100, 400], [1, 14, 14, 1])
    return across * (1 - 0.15 * np.sin(places.real / 700) ** 2)


def traffic(ships):
    """Generic ships of many sizes. Each makes several trips, and weaves and changes its speed."""
    for ship in range(ships):
        random = np.random.default_rng(ship % 4)  # so that more ships are the same mix of traffic
        length, speed = random.uniform(20, 90) + ship / 10, random.uniform(4.5, 8)
        about = f"SHIP,70,{length:.1f},{length / 5:.1f},{length / 18:.1f}"
        for trip in range(TRIPS):
            time = np.linspace(0, 1000 * KILOMETRES / speed, 60)
            along = speed * time + 40 * np.sin(2 * np.pi * time / time[-1]) - 4000
            places = (-1) ** trip * along + 80j * np.sin(along / 900 + random.uniform(0, 6))
            yield reports(7200 * trip + time, places, ship + 1, about)


def run(folder, ships, is_charted):
    water = {"bathymetry": folder / "bed.tif"} if is_charted else {"depth": 14}
    return mapped(folder, list(traffic(ships)), LAND, hull=None, **water)


def shore():
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(action="ignore"):
        folder, tug = Path(name), ts.Ship.generic(30, 10, 4, block=0.55)
        write_chart(folder / "bed.tif", bed, (-5000, -1000, 5000, 800), cell=40)
        _, wash = best_time(lambda: tug.wash(5.8, 380, depth=14), 9)
        show("One wash of a generic hull", wash)
        for water, is_charted in ("one depth", False), ("a chart", True):
            jobs = [partial(run, folder, ships, is_charted) for ships in (4, 40)]
            few, many = (best_time(job, 2)[1] for job in jobs)
            per_kilometre = (many - few) / (36 * TRIPS * KILOMETRES)
            show(f"A kilometre of track, over {water}", per_kilometre)
            ratio(f"That over one wash, over {water}", per_kilometre / wash, at_most=0.5)
            ratio("Time for ten times the traffic", many / few, at_most=10)
        few, many = map(peak_megabytes, jobs)
        ratio("Memory for ten times the traffic", many / few, at_most=2)
