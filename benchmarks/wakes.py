"""Surfaces, signals and amplitude tables, in the standard case."""

from functools import partial

import numpy as np
import scipy.fft
from baselines import GaussHogner, surface_by_matrix_product
from measure import best_time, best_times, peak_megabytes, ratio, show

import thinship as ts
from thinship.support.threads import thread_count
from thinship.wake.direct import direct_signal
from thinship.wake.rule import Region, choose_rule
from thinship.wake.table import first_slope_below, tabulate

FROUDE, TOL = 0.287, 1e-6
MICHELL = ts.Michell(ts.Wigley(), FROUDE)
X, Y = np.linspace(0, 10, 1001), np.linspace(-4, 4, 801)


def error(model, elevation, rows, last_slope):
    """The worst error over the peak, on some rows and every 50th column."""
    misses = (
        elevation[row, ::50] - direct_signal(model, X[::50], Y[row], last_slope(Y[row]), 0.1)
        for row in rows
    )
    return max(np.abs(miss).max() for miss in misses) / np.abs(elevation).max()


def surfaces():
    hogners = [ts.Hogner(hull, FROUDE) for hull in (ts.Wigley(), ts.TransomWigley())]
    michell, *others = (partial(ts.surface, model, X, Y) for model in (MICHELL, *hogners))
    # The baseline gets the same error budget, and is not charged for choosing its rule.
    table, budget = tabulate(MICHELL, TOL), TOL * np.abs(michell()).max() / 4
    cutoff = first_slope_below(table.envelope.tail(), budget)
    rule = choose_rule(table, Region(0, 10, 0, 4), budget / table.envelope.total, cutoff)
    plain = partial(surface_by_matrix_product, MICHELL, rule, X, Y)
    transform = partial(scipy.fft.fft2, michell().astype(complex), workers=thread_count())

    # Short calls are repeated, as BLAS keeps its threads spinning for a while after the baseline.
    times = best_times(plain, *others, *[michell] * 10, *[transform] * 10, rounds=6)
    baseline, ours, fft = times[0], min(times[3:13]), min(times[13:])
    rows = 400, 403, 420, 500, 600, 750
    for name, call, seconds in (
        ("Michell surface", michell, ours),
        (f"Baseline: matrix product, {rule.count:,} nodes", plain, baseline),
    ):
        show(name, seconds, error(MICHELL, call(), rows, lambda y: 55), peak_megabytes(call))
    show("One complex FFT of the grid", fft)
    ratio("Baseline over Michell", baseline / ours)
    ratio("Michell over the FFT", ours / fft, at_most=4)

    for model, call, seconds in zip(hogners, others, times[1:3], strict=True):
        name, elevation = type(model.hull).__name__, call()
        far = error(model, elevation, rows[2:], lambda y: 6 + 8 / (y - 0.1))
        show(f"Hogner surface, {name}", seconds, far, peak_megabytes(call))
        near = error(model, elevation, (400, 405), lambda y: 900)
        print(f"    beside the track, where the bound is 1e-4, its error is {near:.1e}")
        ratio(f"Baseline over Hogner, {name}", baseline / seconds, at_least=1)


def tables():
    model = ts.Hogner(ts.Wigley(), FROUDE)

    def table_to(reach):
        table = tabulate(model, TOL)
        table.extend(reach)
        return table

    needed = tabulate(model, TOL)
    ts.surface(needed, X, Y)
    # NumPy would take hours over the whole table, so it gets every 2,000th panel, times 2,000.
    for reach, every in ((25, 1), (needed.reach, 2000)):
        table, ours = best_time(partial(table_to, reach))
        panels = slice(every // 2, None, every)
        psi = np.arctan(
            np.linspace(table.edges[:-1][panels], table.edges[1:][panels], 32).T.ravel()
        )
        exact = model.amplitude(psi)
        weight = np.cos(psi) / np.abs(model.amplitude(np.linspace(0, 1.5, 999))).max()
        plain, baseline = best_time(partial(GaussHogner(model.hull, FROUDE).amplitude, psi), 2)
        errors = (np.max(np.abs(each - exact) * weight) for each in (table.amplitude(psi), plain))
        show(f"Hogner table to tan ψ = {reach:.0f}", ours, next(errors))
        show("NumPy Gauss quadrature of as many angles", baseline * every, next(errors))
    ratio("NumPy over the standard surface's table", baseline * every / ours, at_least=20)


def surface_of(columns, rows):
    return ts.surface(MICHELL, np.linspace(0, 10, columns), np.linspace(-4, 4, rows))


def signal_of(samples):
    return ts.signal(MICHELL, np.linspace(0, 40, samples), 2)


def scaling():
    for name, small, large in (
        ("surface", partial(surface_of, 1001, 801), partial(surface_of, 3165, 2533)),
        ("signal", partial(signal_of, 10**5), partial(signal_of, 10**6)),
        ("signal", partial(signal_of, 10**6), partial(signal_of, 10**7)),
    ):
        seconds = best_times(small, large, rounds=8)
        memory = [peak_megabytes(call) for call in (small, large)]
        for call, best, megabytes in zip((small, large), seconds, memory, strict=True):
            show(f"Michell {name}, {np.prod(call.args):,} points", best, megabytes=megabytes)
        ratio("Time for ten times the points", seconds[1] / seconds[0], at_most=13)
        ratio("Memory for ten times the points", memory[1] / memory[0], at_most=10)
        if name == "surface":
            ratio("The large surface's memory, in GB", memory[1] / 1024, at_most=1)
