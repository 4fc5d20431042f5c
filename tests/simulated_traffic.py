"""Measuring the matches, on simulated traffic past a simulated gauge.

The waves owe nothing to `passages.py`. They are the sum of the rings that pressures at the bow and
the stern send out from every point of a track, and `survey` has to find them in a sea.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

from thinship.jobs.survey import Survey, survey
from thinship.records.record import Record
from thinship.support.arrays import Complexes, Floats
from thinship.support.notices import held
from thinship.support.units import GRAVITY, KNOT
from thinship.validation.identification import background_sea, log_uniform
from thinship.water.dispersion import Water

START, POSITION = datetime(2024, 6, 3, 6, tzinfo=UTC), (-40.0, -30.0)
#: The sample rate in Hz, the sea's RMS in m, and the metres there in a degree north and east.
_RATE, _SEA, _DEGREE = 4.0, 0.02, (111_035, 85_394)


@dataclass(frozen=True)
class Boat:
    """A boat that is abreast at `time`, in s from `START`. One with no AIS has an `mmsi` of None.

    `course` is in radians from east. About the closest point it turns away through the angle
    `turn`, and gains the share `gain` of its speed. Its highest wave has an amplitude of `peak`.
    """

    mmsi: int | None
    time: float
    speed: float
    distance: float
    length: float
    peak: float = 0.2
    course: float = 0.0
    turn: float = 0.0
    gain: float = 0.0
    report_every: float = 10.0

    @property
    def scale(self) -> float:
        """The time in which its bearing changes, in s."""
        return (self.distance + self.length) / self.speed

    def track(self, times: Floats) -> tuple[Complexes, Complexes]:
        """Its places and velocities, as east plus i times north, at times from being abreast."""
        fine = np.linspace(-1, 1, 20_001) * abs(times).max()
        change = np.tanh(fine / (1.5 * self.scale))
        velocity = self.speed * (1 + self.gain / 2 * change) * np.exp(1j * self.turn / 2 * change)
        place = (np.cumsum(velocity) - velocity / 2) * (fine[1] - fine[0])
        place += 1j * self.distance - place[10_000]
        turned = np.exp(1j * self.course)
        return turned * np.interp(times, fine, place), turned * np.interp(times, fine, velocity)

    def waves(self, water: Water) -> tuple[int, Floats]:
        """Its elevation at the gauge, and the record's sample at which that begins."""
        width = min(self.length / 8, 0.5 * self.speed**2 / water.gravity)
        top = min(float(water.frequency(3.5 / width)), 0.9 * math.pi * _RATE)
        before, slowest = 10 * self.scale + 30, float(water.group_speed(top))
        count = int(_RATE * (2 * before + 1.5 * (self.distance + self.length) / slowest))
        omega = 2 * np.pi * np.fft.rfftfreq(count, 1 / _RATE)[1:]
        k = water.wavenumber(omega := omega[omega < top])
        times = np.arange(-before, 2 * self.scale, 4 / (top + 1.3 * k[-1] * self.speed))
        fade = (
            np.sin(
                np.pi / 2 * np.interp(times, times[[0, 0, -1, -1]] * [1, 0.5, 0.2, 1], [0, 1, 1, 0])
            )
            ** 2
        )
        place, velocity = self.track(times)
        first = round(_RATE * (self.time - before))
        since, rings = times + self.time - first / _RATE, np.zeros(k.size, complex)
        for end in (0.4, -0.4):
            r = abs(place + end * self.length * velocity / abs(velocity))
            paths, weights = np.array([r, since], "f4"), (fade / np.sqrt(r)).astype("f4")
            for rows in np.array_split(np.arange(k.size), 1 + k.size * r.size // 200_000):
                phase = np.c_[k[rows], omega[rows]].astype("f4") @ paths
                rings[rows] += np.cos(phase) @ weights + 1j * (np.sin(phase) @ weights)
        size = np.sqrt(k) * omega / water.group_speed(omega) * np.exp(-((k * width) ** 2) / 2)
        size *= np.cos(np.pi / 2 * (omega / top) ** 8)
        elevation = np.fft.irfft(np.r_[0, (size * rings).conj()], count)
        return first, self.peak * elevation / abs(elevation).max()


def random_traffic(random: np.random.Generator, hours: float, per_hour: float) -> list[Boat]:
    """Boats at random times. A fifth have no AIS, and as many leave no wake or lead a convoy."""
    boats: list[Boat] = []
    for time in np.sort(random.uniform(300, 3600 * hours - 600, round(hours * per_hour))):
        kind = random.choice(["lone", "no AIS", "unfelt", "convoy"], p=[0.45, 0.2, 0.2, 0.15])
        speed, froude = log_uniform(random, 3.5, 13), log_uniform(random, 0.2, 1)
        length = float(np.clip((speed / froude) ** 2 / GRAVITY, 6, 150))
        distance = log_uniform(random, max(length, 40), 1800 if kind == "unfelt" else 600)
        # A rough law of the height, within which a wake is kept between faint and plain.
        usual = min(speed**2 / GRAVITY, length / 4) / 10 * (length / distance) ** (1 / 3)
        course = random.uniform(0, 2 * np.pi)
        for _ in range(2 if kind == "convoy" else 1):
            boats.append(
                Boat(
                    None if kind == "no AIS" else len(boats) + 1,
                    *(time, speed, distance * random.uniform(0.9, 1.1), length),
                    0
                    if kind == "unfelt"
                    else np.clip(usual * log_uniform(random, 0.5, 2), 4 * _SEA, 0.5),
                    course,
                    turn=random.uniform(-0.5, 1.5) * (random.random() < 0.4),
                    gain=random.uniform(-0.4, 0.4) * (random.random() < 0.3),
                    report_every=random.choice([3, 10, 30, 60, 180], p=[0.2, 0.3, 0.2, 0.2, 0.1]),
                )
            )
            time += length / speed + random.uniform(10, 90)
    return boats


def simulated_gauge(
    boats: Sequence[Boat], hours: float, water: Water, offset: float, random: np.random.Generator
) -> tuple[Record, list[Floats]]:
    """The record of a logger that is `offset` s ahead and states no zone, and each boat's part."""
    time = np.arange(0, 3600 * hours, 1 / _RATE)
    sea = background_sea(time.size, 1 / log_uniform(random, 2, 10) / _RATE, random)
    parts = []
    for boat in boats:
        first, waves = boat.waves(water) if boat.peak else (0, np.zeros(1))
        parts.append(np.interp(np.arange(time.size) - first, np.arange(waves.size), waves, 0, 0))
    elevation = _SEA * sea / sea.std() + random.normal(0, 0.002, time.size) + sum(parts)
    clock = START.replace(tzinfo=None) + timedelta(seconds=offset)
    return Record(time, elevation, simulated=True, start_clock=clock), parts


def write_ais(path: Path, boats: Iterable[Boat], random: np.random.Generator) -> None:
    """In NOAA's layout, with errors, lost reports, duplicates, jumps and "not available" codes."""
    lines = ["MMSI,BaseDateTime,LAT,LON,SOG,COG,VesselName,VesselType,Length,Width,Draft"]
    for boat in (each for each in boats if each.mmsi):
        times = np.arange(-1, 1, boat.report_every / (span := 5 * boat.scale + 400)) * span
        times += random.uniform(0, boat.report_every)
        sizes = f"{boat.length:.0f},{boat.length / 6:.0f},{boat.length / 25:.1f}"
        for time, place, velocity in zip(times, *boat.track(times), strict=True):
            fault = random.choice(
                ["none", "lost", "twice", "jump", "blank"], p=[0.83, 0.1, 0.03, 0.01, 0.03]
            )
            place += complex(*random.normal(0, 1500 if fault == "jump" else 4, 2))
            knots = 102.3 if fault == "blank" else abs(velocity) / KNOT + random.normal(0, 0.1)
            course = (
                360
                if fault == "blank"
                else (random.normal(90, 1) - np.angle(velocity, deg=True)) % 360
            )
            clock = START + timedelta(seconds=boat.time + time + random.uniform(0, 2))
            latitude, longitude = np.add(POSITION, np.divide([place.imag, place.real], _DEGREE))
            row = (
                f"{boat.mmsi},{clock:%Y-%m-%dT%H:%M:%S},{latitude:.5f},{longitude:.5f},{knots:.1f},"
                f"{course:.1f},SIMULATED {boat.mmsi},{70 if boat.length > 50 else 60},{sizes}"
            )
            lines += [row] * {"lost": 0, "twice": 2}.get(fault, 1)
    path.write_text("\n".join(["# Simulated traffic (not measured)", *lines, ""]), encoding="utf-8")


def tally(
    result: Survey, boats: Sequence[Boat], parts: Sequence[Floats]
) -> Counter[tuple[str, str]]:
    """Count the rows by what made them, and by their ship: right, wrong, several or none.

    A row is of the boat whose own waves are the highest in it, and is shared if another's are a
    third as high. It is of the sea if none reaches twice the sea's RMS.
    """
    counts: Counter[tuple[str, str]] = Counter()
    for wake in result.wakes:
        rows = slice(max(int(_RATE * wake.start_s), 0), int(_RATE * wake.end_s) + 1)
        heights = np.array([abs(part[rows]).max() for part in parts])
        is_maker = heights > max(heights.max() / 3, 2 * _SEA)
        makers = [boats[at].mmsi for at in np.flatnonzero(is_maker).tolist()]
        kind = (
            "shared" if makers[1:] else "sea" if not makers else "lone" if makers[0] else "no AIS"
        )
        verdict = "none" if wake.mmsi is None else "right" if wake.mmsi in makers else "wrong"
        if verdict == "none" and wake.mmsi_candidates[1:] and {*makers} & {*wake.mmsi_candidates}:
            verdict = "several"
        counts[kind, verdict] += 1
    return counts


def run_trial(
    seed: int, folder: Path, hours: float = 6, per_hour: float = 4, is_ais_true: bool = True
) -> tuple[Counter[tuple[str, str]], float | None]:
    """The `tally` of a survey, and its error in the clock. Most clocks are hours or minutes out.

    Unless `is_ais_true`, the AIS is of other traffic, so that every ship that is given is wrong.
    """
    random = np.random.default_rng([seed, 3])
    water = Water(GRAVITY, random.choice([math.inf, 20, 8, 5]))
    offset = (
        3600 * random.integers(2) * random.integers(-11, 13)
        + random.choice([5, 200]) * random.normal()
    )
    boats = random_traffic(random, hours, per_hour)
    record, parts = simulated_gauge(boats, hours, water, offset, random)
    reported = boats if is_ais_true else random_traffic(random, hours, per_hour)
    write_ais(path := folder / "ais.csv", reported, random)
    with held():
        depth = None if water.is_deep else water.depth
        result = survey(record, fit=False, depth=depth, ais=path, position=POSITION)
    assert result.traffic
    found, counts = result.traffic.clock_offset_s, tally(result, boats, parts)
    if not is_ais_true:
        counts = Counter(("other AIS", "wrong" if wake.mmsi else "none") for wake in result.wakes)
    return counts, None if found is None else found - offset
