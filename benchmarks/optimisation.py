"""The search for a better hull, against the panel method's check of it."""

import warnings
from pathlib import Path
from unittest import mock

from measure import best_time, ratio, show

import thinship as ts
from thinship.jobs import optimise
from thinship.optimisation.search import HullSearch


def timed(ship, **options):
    """The result, and the seconds of its search and of its check."""
    seconds = []

    def timing(function):
        def run(*arguments):
            result, taken = best_time(lambda: function(*arguments), 1)
            seconds.append(taken)
            return result

        return run

    with (
        mock.patch.object(HullSearch, "best", timing(HullSearch.best)),
        mock.patch.object(optimise, "checked", timing(optimise.checked)),
        warnings.catch_warnings(action="ignore"),
    ):
        return ship.optimise(**options), *seconds


def optimisation():
    wigley, launch = ts.Ship(ts.Wigley(), 30), Path(__file__).parents[1] / "examples/launch.csv"
    twin = ts.Ship.read(launch, spacing=3.5)
    cases = {
        "Wigley, power": (wigley, {"froude": 0.3}),
        "Wigley, wash": (wigley, {"froude": 0.35, "minimise": "wash", "distance": 100}),
        "Catamaran, shape and spacing": (twin, {"speed": "12kn", "vary": "shape spacing=3:5"}),
    }
    timed(twin, speed="12kn", distance=50, resolution="coarse", fixed=True)  # compiles
    for name, (ship, options) in cases.items():
        result, search, check = timed(ship, **options)
        show(f"{name}: the search", search)
        show(f"The check, which found a gain of {result.settings['panel_gain_pct']:.1f}%", check)
        ratio("The search over its check", search / check, at_most=1)
