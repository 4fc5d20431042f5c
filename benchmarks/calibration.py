"""How often the 90% intervals of a calibration hold the truth, on seeded, simulated records.

Run it alone, with the number of records: python benchmarks/calibration.py 200
"""

import sys
import warnings

import numpy as np

import thinship as ts

LENGTH, RATE, PASSING_TIME = 1.5, 20, 20.0


def trial(seed):
    """Whether each interval holds. Half of the records are timed, and half have a narrow sea."""
    random = np.random.default_rng(seed)
    froude, y, noise = random.uniform([0.25, 1.5, 0.02], [0.5, 4, 0.2])
    truth = random.uniform([-0.02, 1.2 * froude**2, 0.8], [-0.005, 3 * froude**2, 1.2])
    speed, time = froude * np.sqrt(9.81 * LENGTH), np.arange(0, 60, 1 / RATE)
    x = (time - PASSING_TIME) * speed / LENGTH
    wake = LENGTH * ts.signal(ts.TwoPressure(froude, *truth), x, y)
    sea = random.normal(size=time.size)
    if seed % 2:  # The sea has the same periods as the wake.
        frequency = 2 * np.pi * np.fft.rfftfreq(time.size, 1 / RATE) * speed / 9.81
        sea = np.fft.irfft(np.fft.rfft(sea) * np.exp(-(((frequency - 1.4) / 0.5) ** 2)))
    record = ts.Record(time, wake + noise * abs(wake).max() * sea / sea.std(), simulated=True)
    known = {"passing_time": PASSING_TIME} if seed % 4 < 2 else {}
    fit = ts.calibrate(record, speed=speed, distance=y * LENGTH, length=LENGTH, **known)
    pairs = zip(fit.intervals.values(), [*truth, PASSING_TIME], strict=True)
    holds = [float(low <= true <= high) if low < high else np.nan for (low, high), true in pairs]
    return [*holds, fit.misfit]


if __name__ == "__main__":
    warnings.simplefilter("ignore", ts.ThinshipWarning)
    rows = np.array([trial(seed) for seed in range(int(sys.argv[1]))])
    print("Share that hold: strength, width, separation, passing time. Then the mean misfit.")
    for name, part in ("White noise", rows[::2]), ("A sea", rows[1::2]), ("All", rows):
        print(f"{name:<12}", np.nanmean(part, axis=0).round(2))
