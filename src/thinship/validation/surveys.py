"""Measuring `survey`: simulated wakes added to a sea, and seas with none."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from thinship.hulls.wigley import TransomWigley, Wigley
from thinship.jobs.survey import survey
from thinship.models.ships import Hogner
from thinship.records.record import Record
from thinship.records.spectra import joined
from thinship.support.arrays import Floats
from thinship.support.notices import held
from thinship.support.units import GRAVITY
from thinship.validation.identification import background_sea, log_uniform
from thinship.wake.elevation import signal

#: The highest elevation of an added wake, over the sea's RMS.
PEAK_OVER_RMS = 3.0
#: Peak periods, in s. Most boats' waves are shorter than a swell's, and as long as a chop's.
SEAS = {"swell": (6.0, 14.0), "chop": (1.5, 4.0)}
#: The most false wakes in an hour that are aimed for.
FALSE_PER_HOUR_TARGET = 0.5
#: The sample rate in Hz, and the length in s of a record with a wake and of one without.
_RATE, _DURATION, _QUIET_DURATION = 4.0, 1800.0, 7200.0
#: A simulated wake is faded out between these values of x/y.
_FADING = (12.0, 18.0)
#: The wake is computed at this multiple of the rate and then filtered, so that nothing is aliased.
_OVERSAMPLING = 4


def simulated_sea(seed: int, duration: float) -> tuple[str, Record]:
    """A JONSWAP sea of 0.1 m RMS that grows and fades, with gusts, noise, a tide and glitches."""
    random, kind = np.random.default_rng([seed, 0]), list(SEAS)[seed % len(SEAS)]
    time = np.arange(0, duration, 1 / _RATE)
    sea = background_sea(time.size, 1 / log_uniform(random, *SEAS[kind]) / _RATE, random)
    sea *= np.exp(0.5 * np.sin(time / log_uniform(random, 200, 2000) + random.uniform(0, 7)))
    gusts = np.zeros(time.size)
    for centre in random.uniform(0, duration, random.poisson(duration / 900)):
        gusts += random.uniform(0, 0.3) * np.exp(
            -(((time - centre) / log_uniform(random, 5, 60)) ** 2)
        )
    sea += gusts * background_sea(time.size, random.uniform(0.7, 1.5) / _RATE, random)
    sea = 0.1 * sea / sea.std() + random.normal(0, 0.002, time.size)
    sea[random.integers(time.size, size=2)] += random.uniform(-3, 3, 2)
    return kind, Record(time, sea + np.sin(time / 7000 + seed), simulated=True)


def simulated_wake(seed: int, rate: float) -> tuple[Floats, dict[str, float]]:
    """A boat's wake with a peak of 1, from its passing on, and the boat's particulars."""
    from scipy.signal import resample_poly

    random = np.random.default_rng([seed, 1])
    speed, froude = log_uniform(random, 2.5, 10), log_uniform(random, 0.3, 1)
    length = (speed / froude) ** 2 / GRAVITY
    distance = log_uniform(random, max(2 * length, 15), 300)
    hull = (Wigley, TransomWigley)[random.integers(2)](0.12, random.uniform(0.04, 0.08))
    x_over_y = np.arange(0, _FADING[1], speed / distance / rate / _OVERSAMPLING)
    wake = signal(Hogner(hull, froude), x_over_y * distance / length, distance / length, tol=1e-3)
    wake *= np.cos(np.pi / 2 * np.interp(x_over_y, _FADING, (0, 1))) ** 2
    wake = resample_poly(wake, 1, _OVERSAMPLING)
    return wake / np.abs(wake).max(), {"speed_m_s": speed, "distance_m": distance, "froude": froude}


def run_wake_trial(
    seed: int, sea: Sequence[Record] | None = None, rms: float | None = None
) -> dict[str, Any]:
    """Add a wake to a simulated sea, or at a random place to the stretches of a given one.

    The wake counts as found if a row holds the time of its peak. `rms` is the sea's RMS in m. The
    default is the simulated sea's 0.1 m.
    """
    random = np.random.default_rng([seed, 2])
    kind, record = ("given", _cut(sea, random)) if sea else simulated_sea(seed, _DURATION)
    wake, boat = simulated_wake(seed, record.sample_rate)
    peak_at, top = round(record.time.size * random.uniform(0.2, 0.6)), int(np.abs(wake).argmax())
    added = np.interp(np.arange(record.time.size) - peak_at + top, np.arange(wake.size), wake, 0, 0)
    rows = _wakes(
        replace(record, elevation=record.elevation + PEAK_OVER_RMS * (rms or 0.1) * added)
    )
    found = any(start <= record.time[peak_at] <= end for start, end in rows)
    return {"seed": seed, "sea": kind, **boat, "found": found, "extra_rows": len(rows) - found}


def run_quiet_trial(seed: int) -> dict[str, Any]:
    """Survey two hours of a simulated sea with no boats."""
    kind, record = simulated_sea(seed, _QUIET_DURATION)
    hours = _QUIET_DURATION / 3600
    return {"seed": seed, "sea": kind, "hours": hours, "false_wakes": len(_wakes(record))}


def run_trial(seed: int) -> dict[str, Any]:
    """Both trials of a seed, as one flat row."""
    return run_wake_trial(seed) | run_quiet_trial(seed) | {"simulated": True}


def summarise(rows: Iterable[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """A row for each kind of simulated sea. The rows may have been read back from a CSV file."""
    rows, summary = list(rows), []
    for kind in SEAS:
        if own := [row for row in rows if row["sea"] == kind]:
            hours = sum(float(row["hours"]) for row in own)
            summary.append(
                {
                    "simulated_sea": kind,
                    "wakes": len(own),
                    "found": sum(str(row["found"]) == "True" for row in own) / len(own),
                    "extra_rows": sum(int(row["extra_rows"]) for row in own),
                    "ship_free_hours": hours,
                    "false_per_hour": sum(int(row["false_wakes"]) for row in own) / hours,
                    "false_per_hour_target": FALSE_PER_HOUR_TARGET,
                }
            )
    return summary


def _cut(sea: Sequence[Record], random: np.random.Generator) -> Record:
    """Half an hour from anywhere in a record, with its gaps bridged by straight lines."""
    time, elevation = joined(sea)
    sound = ~np.isnan(elevation)
    count = min(math.ceil(_DURATION * sea[0].sample_rate), time.size)
    rows = random.integers(time.size - count + 1) + np.arange(count)
    return Record(time[rows], np.interp(time[rows], time[sound], elevation[sound]), simulated=True)


def _wakes(record: Record) -> list[tuple[float, float]]:
    with held():
        return [(wake.start_s, wake.end_s) for wake in survey(record, fit=False).wakes]
