"""What a depth, a second hull and the near field cost, each against the same case without."""

import warnings
from functools import partial
from unittest import mock

import numpy as np
from finite_depth import brute_signal
from hull_files import offsets, transom_wigley
from measure import best_time, best_times, ratio, show
from wakes import FROUDE, MICHELL, X, Y

import thinship as ts
from thinship.hulls.offsets import OffsetHull

HULL = ts.Wigley()
CATAMARAN = ts.Catamaran(HULL, 0.3)


def resistances(hull):
    froudes = np.linspace(0.2, 0.6, 41)
    return np.array([ts.wave_resistance(ts.Michell(hull, each, 0)) for each in froudes])


def waters():
    warnings.filterwarnings("ignore", "linear theory is unreliable")
    models = {
        "Deep water": MICHELL,
        "At a depth of 0.11": ts.Michell(HULL, FROUDE, depth=0.11),
        "A catamaran, spacing 0.3": ts.Michell(CATAMARAN, FROUDE),
    }
    calls = [partial(ts.surface, model, X, Y) for model in models.values()]
    *seconds, near = best_times(*calls, partial(calls[0], near_field=True), rounds=15)
    for (name, model), call, best in zip(models.items(), calls, seconds, strict=True):
        pattern = call()
        misses = (
            pattern[row, ::100]
            - brute_signal(model, X[::100], Y[row], last=30_000 if row < 450 else 3000)
            for row in (415, 500, 700)
        )
        show(name, best, max(np.abs(miss).max() for miss in misses) / np.abs(pattern).max())
    show("Deep water, with the near field", near)
    ratio("A depth of 0.11 over deep water", seconds[1] / seconds[0], at_most=3)
    ratio("A catamaran's surface over its monohull's", seconds[2] / seconds[0], at_most=1.5)
    ratio("With the near field over without", near / seconds[0], at_most=30)


def damping():
    """Water's own viscosity at full scale and in a tank, with a film, and an eddy viscosity."""
    kinds = {
        "1e-9": {"damping": 1e-9},
        "6e-7": {"damping": 6e-7},
        "6e-7 under a film": {"damping": 6e-7, "surface_film": True},
        "1e-4": {"damping": 1e-4},
    }
    for model in MICHELL, ts.Hogner(HULL, FROUDE):
        calls = [partial(ts.surface, model, X, Y, **how) for how in ({}, *kinds.values())]
        plain, *seconds = best_times(*calls, rounds=3)
        for name, each in zip(kinds, seconds, strict=True):
            label = f"{type(model).__name__}'s surface with ν/UL = {name}, over undamped"
            ratio(label, each / plain, at_most=5)


def meshes():
    """A mesh is sampled on about 201 × 51 uneven offsets, as this hull is."""
    x, z = (
        np.sin(np.linspace(-np.pi / 2, np.pi / 2, 201)) / 2,
        offsets()[1][0] * np.linspace(1, 0, 51) ** 1.5,
    )
    build = partial(ts.hull_from_offsets, x, z, transom_wigley(x[:, None], z), bow="-x")
    hull = build()

    def untabulated():
        with mock.patch.object(OffsetHull, "centreplane_transform", OffsetHull.summed_transform):
            return resistances(hull)

    error = np.abs(resistances(hull) / untabulated() - 1).max()
    pairs = [
        partial(resistances, each) for one in (hull, HULL) for each in (one, ts.Catamaran(one, 0.3))
    ]
    plain, ours, twin, wigley, wigley_twin = best_times(untabulated, *pairs, rounds=7)
    show("Each speed, summed over the grid", plain / 41)
    show("Each speed, from the hull's table", ours / 41, error)
    show(
        "The first speed, which builds it",
        best_time(lambda: ts.wave_resistance(ts.Michell(build(), 0.3, 0)))[1],
    )
    ratio("Summed over tabulated", plain / ours, at_least=8)
    ratio("A catamaran's sweep over its monohull's: this hull", twin / ours, at_most=1.5)
    ratio("The same for the Wigley hull", wigley_twin / wigley, at_most=1.5)
