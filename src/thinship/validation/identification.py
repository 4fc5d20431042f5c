"""Trials of `identify`: seeded, simulated records, and a summary of its errors and its intervals.

A record is either of a ship whose particulars are known, or a decoy that holds no whole wake.
"""

import math
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from thinship.hulls.base import Catamaran, Hull, Vessel
from thinship.hulls.offsets import OffsetHull
from thinship.hulls.wigley import TransomWigley, Wigley
from thinship.identification.findings import ERROR_TARGETS, QUANTITIES
from thinship.jobs.identify import Identification, identify
from thinship.models.depth import SHALLOW_DOUBTS
from thinship.models.ships import Hogner
from thinship.records.record import Record
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import held, muted
from thinship.support.units import GRAVITY, wave_speed
from thinship.wake.elevation import signal
from thinship.water.dispersion import Water

#: The forms of hull. Successive seeds take them in turn.
FORMS = ("wigley", "transom", "full")
#: Every eighth ship runs at the speed at which the Wigley hull makes no transverse waves.
CANCELLING_FROUDE, CANCELLING_EVERY = 0.334, 8

#: The kinds of record that hold no whole wake.
DECOYS = (
    "white noise",
    "drifting noise",
    "swell",
    "wind sea",
    "sinusoid",
    "beats",
    "chirp",
    "chirp group",
    "curved chirp",
    "wave group",
    "wave train",
    "splash",
    "glitch",
    "cut wake",
)
#: The decoys' sample rate in Hz.
_DECOY_RATE = 10.0


@dataclass(frozen=True)
class TrialClass:
    """A class of hull and water: the ranges that are drawn from, and what `identify` is told.

    The spacing is in hull lengths, and the current is a share of the speed.
    """

    froude: tuple[float, float] = (0.25, 0.6)
    depth_froude: tuple[float, float] | None = None
    current: tuple[float, float] | None = None
    spacing: tuple[float, float] | None = None
    told: tuple[str, ...] = ()


#: The classes of trial.
KINDS = {
    "deep": TrialClass(),
    "shallow": TrialClass(depth_froude=(0.5, 0.9), told=("depth",)),
    "supercritical": TrialClass(depth_froude=(1.15, 2), told=("depth",)),
    "depth unknown": TrialClass(depth_froude=(0.5, 0.9)),
    "current": TrialClass(current=(-0.2, 0.2), told=("current",)),
    "catamaran": TrialClass(spacing=(0.2, 0.5)),
    "sweep": TrialClass(froude=(1, 2)),
}
#: Depths in hull lengths. The least is 1.5 times the deepest draft, and the greatest keeps a
#: supercritical ship's Froude number below 1.
_LEAST_DEPTH, _GREATEST_SUPERCRITICAL_DEPTH = 0.12, 0.25


@dataclass(frozen=True)
class Truth:
    """What one record can tell of a ship, in SI units.

    `length_m` is the wave-making length, from the bow to the end of the hollow behind a transom
    at the waterline. `passing_time_s` is when the middle of that length is abreast of the gauge.
    """

    speed_m_s: float
    distance_m: float
    passing_time_s: float
    length_m: float

    @classmethod
    def of(
        cls, hull: Vessel, *, length: float, speed: float, distance: float, midship_time: float
    ) -> "Truth":
        """The truth for a hull of waterline `length` whose midship passes at `midship_time`."""
        bow, stern = hull.ends
        delay = (bow + stern) / 2 * length / speed
        return cls(speed, distance, midship_time + delay, (stern - bow) * length)


def simulate_trial(
    seed: int, kind: str = "deep", hull: Hull | None = None
) -> tuple[Record, Truth, dict[str, Any]]:
    """A record of Hogner's wake in noise, its truth, and the conditions that were drawn.

    The `hull` is drawn too, unless one is given.
    """
    if kind not in KINDS:
        raise ThinshipError(f"there are no trials of the kind {kind!r}; use one of {list(KINDS)}")
    random, ranges = np.random.default_rng(seed), KINDS[kind]
    form = "given" if hull else FORMS[seed % len(FORMS)]
    hull = hull or _draw_hull(form, random)
    length, offset = log_uniform(random, 0.3, 100), log_uniform(random, 2, 20)
    froude, depth = _draw_froude_and_depth(ranges, seed, random)
    vessel = Catamaran(hull, random.uniform(*ranges.spacing)) if ranges.spacing else hull
    speed = froude * wave_speed(length)
    current = speed * random.uniform(*ranges.current) if ranges.current else 0.0
    over_ground = speed + current
    # A fast boat's highest waves are shorter than its transverse ones, and come later, by this.
    quickening = max(1, froude / 0.6)
    period = 2 * math.pi * speed**2 / (GRAVITY * over_ground * quickening)
    crossing = offset * length / over_ground

    rate = log_uniform(random, 8, 60) / period
    midship_time, end = random.uniform(0, 8) * crossing, log_uniform(random, 7, 25) * quickening
    time = np.arange(math.ceil((midship_time + end * crossing) * rate)) / rate
    x = (time - midship_time) * over_ground / length
    with muted(*SHALLOW_DOUBTS):
        wake = length * signal(Hogner(vessel, froude, depth=depth), x, offset, tol=1e-4)

    noise, sea_share = random.uniform(0.02, 0.2), random.uniform()
    sea = background_sea(time.size, log_uniform(random, 0.5, 3) / period / rate, random)
    white = random.standard_normal(time.size)
    level = noise * wake[x >= offset / math.tan(Water.around(froude, depth).wedge_angle(1))].std()
    elevation = wake + level * (math.sqrt(sea_share) * sea + math.sqrt(1 - sea_share) * white)

    truth = Truth.of(
        hull, length=length, speed=over_ground, distance=offset * length, midship_time=midship_time
    )
    conditions = {
        "hull": form,
        "beam": hull.beam,
        "draft": hull.draft,
        "hull_length_m": length,
        "froude": froude,
        "distance_lengths": offset,
        "noise": noise,
        "sea_share": sea_share,
        "sample_rate_hz": rate,
        "end_x_over_y": end,
        "kind": kind,
        "depth": depth and depth * length,
        "current": current,
    }
    return Record(time, elevation, simulated=True), replace(truth, speed_m_s=speed), conditions


def _draw_froude_and_depth(
    ranges: TrialClass, seed: int, random: np.random.Generator
) -> tuple[float, float | None]:
    if ranges.depth_froude is None:
        cancelling = seed % CANCELLING_EVERY == 0 and ranges.froude[0] < CANCELLING_FROUDE
        return CANCELLING_FROUDE if cancelling else random.uniform(*ranges.froude), None
    depth_froude = random.uniform(*ranges.depth_froude)
    if depth_froude > 1:
        depth = random.uniform(_LEAST_DEPTH, _GREATEST_SUPERCRITICAL_DEPTH)
        return depth_froude * math.sqrt(depth), depth
    least = max(ranges.froude[0], depth_froude * math.sqrt(_LEAST_DEPTH))
    froude = random.uniform(least, ranges.froude[1])
    return froude, (froude / depth_froude) ** 2


def background_sea(count: int, peak: float, random: np.random.Generator) -> Floats:
    """A JONSWAP sea (γ = 3.3) of unit RMS, with its `peak` in cycles per sample."""
    ratio = np.fft.rfftfreq(2 * count)[1:] / peak  # twice as long, so that it does not repeat
    width = np.where(ratio < 1, 0.07, 0.09)
    density = ratio**-5 * np.exp(-1.25 / ratio**4)
    density *= 3.3 ** np.exp(-((ratio - 1) ** 2) / (2 * width**2))
    waves = np.sqrt(density) * ([1, 1j] @ random.standard_normal((2, count)))
    sea = np.fft.irfft(np.append(0, waves))[:count]
    return sea / sea.std()


def full_hull(beam: float, draft: float, entrance: float, run: float, bilge: float) -> OffsetHull:
    """Y = (β/2)(1 − |2x|ⁿ)(1 − |z/δ|ᵐ): n is `entrance` forward and `run` aft, and m is `bilge`."""
    x, z = np.linspace(-0.5, 0.5, 41), draft * np.linspace(-1, 0, 9)
    waterline = 1 - np.abs(2 * x) ** np.where(x < 0, entrance, run)
    offsets = beam / 2 * np.outer(waterline, 1 - np.abs(z / draft) ** bilge)
    stretch = np.sqrt(1 + sum(np.square(slope) for slope in np.gradient(offsets, x, z)))
    volume, area = (2 * float(np.trapezoid(np.trapezoid(f, z), x)) for f in (offsets, stretch))
    return OffsetHull(x, z, offsets, 1.0, beam, draft, volume, area)


def _draw_hull(form: str, random: np.random.Generator) -> Hull:
    beam, draft = random.uniform(0.07, 0.15), random.uniform(0.04, 0.08)
    if form == "wigley":
        return Wigley(beam, draft)
    if form == "transom":
        return TransomWigley(beam, draft, appendage=random.uniform(2, 4))
    return full_hull(beam, draft, *random.uniform([2.5, 2.5, 3], [5, 5, 8]))


def log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    """A draw whose logarithm is uniform."""
    return math.exp(random.uniform(math.log(low), math.log(high)))


def simulate_decoy(seed: int) -> tuple[str, Record]:
    """The seed's kind of decoy, and a record of that kind with 0, 1% or 10% of noise."""
    random, kind = np.random.default_rng(seed), DECOYS[seed % len(DECOYS)]
    if kind == "cut wake":  # it ends before the cusp at x/y = 2.83, or within the cusp's waves
        record, truth, _ = simulate_trial(seed)
        end = truth.passing_time_s + random.uniform(1.5, 3.4) * truth.distance_m / truth.speed_m_s
        kept = record.time < end
        return kind, Record(record.time[kept], record.elevation[kept], simulated=True)
    count = int(log_uniform(random, 400, 12_000))
    waves = _decoy_waves(kind, count, log_uniform(random, max(0.01, 12 / count), 0.15), random)
    noise = random.choice([0, 0.01, 0.1]) * random.standard_normal(count)
    return kind, Record(np.arange(count) / _DECOY_RATE, waves / waves.std() + noise, simulated=True)


def _decoy_waves(kind: str, count: int, frequency: float, random: np.random.Generator) -> Floats:
    """`count` samples, around a `frequency` in cycles per sample."""
    progress = np.arange(count) / count
    ratio = np.fft.rfftfreq(2 * count) / frequency
    group = np.exp(
        -(((progress - random.uniform(0.3, 0.7)) / log_uniform(random, 0.03, 0.25)) ** 2)
    )
    sweep = np.linspace(random.uniform(), log_uniform(random, 1.2, 3), count)
    white = random.standard_normal(2 * count)

    def tone(factor: Floats | float) -> Floats:
        return np.sin(2 * np.pi * frequency * np.cumsum(np.broadcast_to(factor, count)))

    match kind:
        case "white noise":
            return white[:count]
        case "drifting noise":
            return white[:count].cumsum()
        case "swell":
            band = np.exp(-(((ratio - 1) / log_uniform(random, 0.02, 0.2)) ** 2) / 2)
            return np.fft.irfft(np.fft.rfft(white) * band)[:count]
        case "wind sea":
            return background_sea(count, frequency, random)
        case "sinusoid":
            return tone(1)
        case "beats":
            return tone(1) + random.uniform(0.5, 1) * tone(random.uniform(1.02, 1.5))
        case "chirp":
            return tone(sweep if random.uniform() < 0.8 else sweep[::-1])
        case "chirp group":
            return tone(sweep) * group
        case "curved chirp":
            return tone(0.5 + 2 * progress ** random.choice([0.5, 2])) * group ** random.integers(2)
        case "wave group":
            return tone(1) * group
        case "wave train":
            return tone(1) * (group > 0.5)
        case "splash":  # deep-water dispersion from one place and moment
            turns = count * frequency * ratio * (0.1 + random.uniform(0.05, 0.15) * ratio)
            return np.fft.irfft(ratio**2 * np.exp(-(ratio**2) - 2j * np.pi * turns))[:count]
    glitch = 0.01 * white[:count]  # a spike, a short plateau or a step
    glitch[count // 3 :][: random.choice([1, 5, count])] += 1
    return glitch


#: The share of the 90% intervals that should hold the truth.
COVERAGE_TARGET = (0.85, 0.97)

Row = Mapping[str, Any]

#: The greatest 90th-percentile errors aimed for, in each kind that has any.
_KNOWN_DEPTH = {"speed_m_s": 0.03, "distance_m": 0.06}
_P90_TARGETS = {
    "deep": {name: p90 for name, (_, p90) in ERROR_TARGETS.items()},
    "shallow": _KNOWN_DEPTH,
    "supercritical": _KNOWN_DEPTH,
    "sweep": {"distance_m": 0.1},
}
#: The share of a class's 90% intervals that should hold the truth.
_CLASS_COVERAGE_TARGET = (0.8, 0.97)


def run_trial(seed: int, kind: str = "deep", hull: Hull | None = None) -> dict[str, Any]:
    """One flat row: the seed, the conditions, `compare`'s columns and the CPU `seconds` taken."""
    record, truth, conditions = simulate_trial(seed, kind, hull)
    start = time.process_time()
    with held():  # the row keeps them
        result = identify(record, **{name: conditions[name] for name in KINDS[kind].told})
    seconds = time.process_time() - start
    return {"seed": seed, **conditions, **compare(result, truth), "seconds": seconds}


def run_decoy(seed: int) -> dict[str, Any]:
    """One flat row for a record that holds no whole wake, with whatever was claimed of it."""
    kind, record = simulate_decoy(seed)
    with held():
        result = identify(record)
    claims = {name: getattr(result, name) for name in QUANTITIES}
    return {"seed": seed, "kind": kind, "wake_found": result.wake_found, **claims}


def compare(result: Identification, truth: Truth) -> dict[str, Any]:
    """For each quantity: `_true`, the estimate, `_low`, `_high`, `_error` and `_covered`.

    Errors are signed shares of the truth. The passing time's error is a share of the time that the
    wave-making length takes to pass. A refusal has an infinite error and is not covered.
    """
    row: dict[str, Any] = {"simulated": result.simulated, "wake_found": result.wake_found}
    for name in QUANTITIES:
        true, value = getattr(truth, name), getattr(result, name)
        low, high = getattr(result, f"{name}_interval") or (None, None)
        scale = truth.length_m / truth.speed_m_s if name == "passing_time_s" else true
        row |= {
            f"{name}_true": true,
            name: value,
            f"{name}_low": low,
            f"{name}_high": high,
            f"{name}_error": math.inf if value is None else (value - true) / scale,
            f"{name}_covered": bool(value is not None and low <= true <= high),
        }
    return row | {"warnings": " | ".join(result.warnings)}


def _errors_of(rows: Iterable[Row], name: str) -> np.ndarray:
    """The sizes of one quantity's errors. The rows may have been read back from a CSV file."""
    return np.array([abs(float(row[f"{name}_error"])) for row in rows])


def summarise(rows: Iterable[Row]) -> list[dict[str, Any]]:
    """A row for each quantity: its errors, its intervals' coverage, and the targets for both.

    A percentile is the smallest error within which that share of the records lies.
    """
    rows = list(rows)
    if not rows:
        raise ThinshipError("there are no trials to summarise; run at least one")
    summary = []
    for name in QUANTITIES:
        errors = _errors_of(rows, name)
        median, p90 = np.quantile(errors, [0.5, 0.9], method="inverted_cdf").tolist()
        coverage = sum(str(row[f"{name}_covered"]) == "True" for row in rows) / len(rows)
        median_target, p90_target = ERROR_TARGETS.get(name, (None, None))
        summary.append(
            {
                "quantity": name,
                "records": len(rows),
                "refused": int(np.isinf(errors).sum()),
                "median_error": median,
                "median_target": median_target,
                "p90_error": p90,
                "p90_target": p90_target,
                "coverage": coverage,
                "coverage_target_low": COVERAGE_TARGET[0],
                "coverage_target_high": COVERAGE_TARGET[1],
                "targets_met": median <= (median_target or math.inf)
                and p90 <= (p90_target or math.inf)
                and COVERAGE_TARGET[0] <= coverage <= COVERAGE_TARGET[1],
            }
        )
    return summary


def run_other_kinds(seeds: Iterable[int]) -> list[dict[str, Any]]:
    """The rows of `run_trial` for every kind but the plain one in deep water."""
    return [run_trial(seed, kind) for seed in seeds for kind in KINDS if kind != "deep"]


def summarise_classes(rows: Iterable[Row]) -> list[dict[str, Any]]:
    """A row for each class and quantity. In deep water, each form of hull is a class.

    A refusal counts as an infinite error. It gives no interval, so the coverage leaves it out.
    """
    classes: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        kind = row.get("kind", "deep")
        classes.setdefault((kind, row["hull"] if kind == "deep" else "all"), []).append(row)
    return [
        {"kind": kind, "hull": hull, "quantity": name}
        | _figures(members, name, _P90_TARGETS.get(kind, {}).get(name))
        for (kind, hull), members in classes.items()
        for name in QUANTITIES
    ]


def _figures(rows: list[Row], name: str, target: float | None) -> dict[str, Any]:
    errors = _errors_of(rows, name)
    answered = errors[np.isfinite(errors)]
    covered = sum(str(row[f"{name}_covered"]) == "True" for row in rows)
    coverage = covered / answered.size if answered.size else None
    p90 = _p90(errors)
    return {
        "records": len(rows),
        "refused": errors.size - answered.size,
        "p90_error": p90,
        "p90_error_of_answers": _p90(answered) if answered.size else None,
        "p90_target": target,
        "coverage": coverage,
        "targets_met": p90 <= (target or math.inf)
        and (
            coverage is None or _CLASS_COVERAGE_TARGET[0] <= coverage <= _CLASS_COVERAGE_TARGET[1]
        ),
    }


def _p90(errors: np.ndarray) -> float:
    return float(np.quantile(errors, 0.9, method="inverted_cdf"))
