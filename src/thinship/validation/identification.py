"""Running `identify` on simulated records, and summing up its errors and its intervals."""

import math
import time
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from thinship.hulls.base import Hull
from thinship.identification.findings import ERROR_TARGETS, QUANTITIES
from thinship.jobs.identify import Identification, identify
from thinship.support.errors import ThinshipError
from thinship.support.notices import held
from thinship.validation.simulated import KINDS, Truth, simulate_decoy, simulate_trial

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

    Errors are signed shares of the truth; that of the passing time is a share of the time that the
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


def errors_of(rows: Iterable[Row], name: str) -> np.ndarray:
    """The sizes of one quantity's errors. The rows may have been read back from a CSV file."""
    return np.array([abs(float(row[f"{name}_error"])) for row in rows])


def summarise(rows: Iterable[Row]) -> list[dict[str, Any]]:
    """A row for each quantity: its errors, its intervals' coverage, and the targets for both.

    A percentile is the smallest error that so many of the records stay within.
    """
    rows = list(rows)
    if not rows:
        raise ThinshipError("there are no trials to summarise; run at least one")
    summary = []
    for name in QUANTITIES:
        errors = errors_of(rows, name)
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
    errors = errors_of(rows, name)
    answered = errors[np.isfinite(errors)]
    held = sum(str(row[f"{name}_covered"]) == "True" for row in rows)
    coverage = held / answered.size if answered.size else None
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
