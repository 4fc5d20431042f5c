"""Surfaces, signals and amplitude tables, in the standard case."""

import os
from functools import partial
from unittest import mock

import numpy as np
import scipy.fft
from baselines import GaussHogner, surface_by_matrix_product
from measure import best_time, peak_megabytes, ratio, show

import thinship as ts
from thinship.threads import thread_count
from thinship.wake.direct import direct_signal
from thinship.wake.envelope import first_slope_below
from thinship.wake.rule import Region, choose_rule
from thinship.wake.table import tabulate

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
    rows = 400, 403, 420, 500, 600, 750
    michell_error = partial(error, MICHELL, rows=rows, last_slope=lambda y: 55)
    call = partial(ts.surface, MICHELL, X, Y)
    elevation, ours = best_time(call, 30)
    show("Michell surface", ours, michell_error(elevation), peak_megabytes(call))

    # The baseline gets the same error budget, and is not charged for choosing its rule.
    table, budget = tabulate(MICHELL, TOL), TOL * np.abs(elevation).max() / 4
    cutoff = first_slope_below(table.envelope.tail(), budget)
    rule = choose_rule(table, Region(0, 10, 0, 4), budget / table.envelope.total, cutoff)
    call = partial(surface_by_matrix_product, MICHELL, rule, X, Y)
    elevation, baseline = best_time(call, 3)
    name = f"Baseline: matrix product, {rule.count:,} nodes"
    show(name, baseline, michell_error(elevation), peak_megabytes(call))
    grid = elevation.astype(complex)
    _, fft = best_time(lambda: scipy.fft.fft2(grid, workers=thread_count()), 30)
    show("One complex FFT of the grid", fft)
    ratio("Baseline over Michell", baseline / ours, at_least=60)
    ratio("Michell over the FFT", ours / fft, at_most=4)

    for hull in (ts.Wigley(), ts.TransomWigley()):
        model, name = ts.Hogner(hull, FROUDE), type(hull).__name__
        call = partial(ts.surface, model, X, Y)
        elevation, seconds = best_time(call, 3)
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
    # NumPy would take minutes over the whole table, so it gets every 50th panel, times 50.
    for reach, every in ((25, 1), (needed.reach, 50)):
        table, ours = best_time(partial(table_to, reach))
        panels = slice(every // 2, None, every)
        psi = np.arctan(np.linspace(table.edges[:-1][panels], table.edges[1:][panels], 32).T.ravel())
        exact = model.amplitude(psi)
        weight = np.cos(psi) / np.abs(model.amplitude(np.linspace(0, 1.5, 999))).max()
        plain, baseline = best_time(partial(GaussHogner(model.hull, FROUDE).amplitude, psi), 2)
        errors = (np.max(np.abs(each - exact) * weight) for each in (table.amplitude(psi), plain))
        show(f"Hogner table to tan ψ = {reach:.0f}", ours, next(errors))
        show("NumPy Gauss quadrature of as many angles", baseline * every, next(errors))
    ratio("NumPy over the standard surface's table", baseline * every / ours, at_least=20)

    seconds = {}
    for threads in "12":
        with mock.patch.dict(os.environ, OMP_NUM_THREADS=threads):
            _, seconds[threads] = best_time(partial(table_to, needed.reach), 9)
        show(f"That table on {threads} thread(s)", seconds[threads])
    ratio("One thread over two", seconds["1"] / seconds["2"], at_least=1.7)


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
        seconds, memory = [], []
        for call in (small, large):
            result, best = best_time(call)
            seconds.append(best)
            memory.append(peak_megabytes(call))
            show(f"Michell {name}, {result.size:,} points", best, megabytes=memory[-1])
        ratio("Time for ten times the points", seconds[1] / seconds[0], at_most=13)
        ratio("Memory for ten times the points", memory[1] / memory[0], at_most=10)
        if name == "surface":
            ratio("The large surface's memory, in GB", memory[1] / 1024, at_most=1)
