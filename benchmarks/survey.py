"""A survey of a week at 8 Hz, from its file."""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from measure import peak_megabytes, ratio, show

import thinship as ts

RATE, DAY = 8, 86_400
WAKES_APART = 1200  # s


def write_days(path, days):
    """A logger's file of stamps and levels: sea, tide, three boats an hour and a daily pause."""
    # Imported here, or they would count in the memory of every benchmark's fresh process.
    from thinship.validation.identification import background_sea
    from thinship.validation.surveys import simulated_wake

    random = np.random.default_rng(0)
    seconds = np.arange(days * DAY * RATE) / RATE
    level = 0.05 * background_sea(seconds.size, 1 / 8 / RATE, random) + np.sin(seconds / 7116)
    level += random.normal(0, 0.002, seconds.size)
    wakes = [simulated_wake(seed, RATE)[0][: 1000 * RATE] for seed in range(20)]
    firsts = range(100 * RATE, seconds.size, WAKES_APART * RATE)
    for number, first in enumerate(firsts):
        wake = wakes[number % len(wakes)]
        level[first : first + wake.size] += 0.15 * wake
    kept = seconds % DAY < DAY - 60
    stamps = np.datetime64("2024-03-14") + (1000 * seconds[kept]).astype("timedelta64[ms]")
    with path.open("w") as stream:
        stream.write("time,level (m)\n")
        stream.writelines(map("{},{:.3f}\n".format, stamps.astype(str), level[kept].tolist()))
    return len(firsts)


def week():
    seconds = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "gauge.csv"
        call = partial(ts.survey, path, fit=False)
        for days in (1, 1, 7):  # the first run compiles
            boats = write_days(path, days)
            start = time.process_time()
            rows = len(call().wakes)
            seconds[days] = time.process_time() - start
        megabytes = peak_megabytes(call)
    show(f"CPU time for a week: {boats} boats, {rows} rows", seconds[7], megabytes=megabytes)
    ratio("Time for a week over a day", seconds[7] / seconds[1], at_most=9)
    ratio("Seconds for a week", seconds[7], at_most=60)
    ratio("Gigabytes for a week", megabytes / 1024, at_most=2)
