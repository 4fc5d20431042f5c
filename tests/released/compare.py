"""Comparing what thinship gives today with what each release gave."""

import csv
import json
from pathlib import Path

import numpy as np

#: The files of releases 0.1 and 0.2, and of commit 0ebb972.
FROZEN = Path(__file__).parent
SECOND = FROZEN / "v0_2"
THIRD = FROZEN / "v0_3"
ESTIMATES = ("speed_m_s", "distance_m", "passing_time_s", "length_m")
#: Those of the ships in gauge.csv and pier.csv, and how closely an estimate must find each.
SHIPS = (
    ((1.5, 0.015), (3, 0.06), (10, 0.1), (1.5, 0.15)),
    ((4, 0.04), (40, 0.8), (100, 0.3), (12, 1.2)),
)
#: Words for people, which may be put better.
PROSE = ("notes", "warnings")


def changes(old, new, place="", tol=1e-6):
    """Where `new` lacks or alters something of `old`. It may have more keys.

    Numbers in a list are held to `tol` of the largest of them.
    """
    if isinstance(old, dict) and isinstance(new, dict):
        if old.get("speed_m_s_interval"):
            ship = min(SHIPS, key=lambda ship: abs(ship[0][0] - old["speed_m_s"]))
            yield from _misses(new, ship, place)
            old = {key: value for key, value in old.items() if not key.startswith(ESTIMATES)}
        for key, value in old.items():
            if key not in new:
                yield f"{place}/{key} is gone"
            elif key == "format_version" and new[key] > value:
                continue  # a later release may write a later format, if it reads the old one
            elif key == "classes" and isinstance(value, str):  # a result may gain a base class
                yield from (f"{place} is no {c}" for c in {*value.split()} - {*new[key].split()})
            elif key not in PROSE:
                yield from changes(value, new[key], f"{place}/{key}", tol)
            elif not (isinstance(new[key], list) and all(type(n) is str for n in new[key])):
                yield f"{place}/{key} is no list of sentences"
    elif _is_numeric(old) and _is_numeric(new) and np.shape(old) == np.shape(new):
        held = ~(np.isnan(old) & np.isnan(new))
        error = np.abs(np.subtract(old, new)).max(initial=0, where=held)
        if not error <= tol * np.abs(old).max(initial=0, where=held) + 1e-14:
            yield f"{place} is off by {error:.3g}"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from changes(*pair, f"{place}/{index}", tol)
    elif type(old) is not type(new) or old != new:
        yield f"{place} was {old!r:.80}, and is {new!r:.80}"


def _is_numeric(value):
    try:
        return np.asarray(value).dtype.kind in "ifc"
    except ValueError:
        return False


def _misses(estimate, ship, place):
    """An estimate may improve, so it is held to the truth and not to the release."""
    for name, (true, margin) in zip(ESTIMATES, ship, strict=True):
        low, high = estimate[f"{name}_interval"]
        if estimate[f"{name}_reason"] is not None or not low <= estimate[name] <= high:
            yield f"{place}/{name} is refused, or outside its own interval"
        if abs(estimate[name] - true) > margin:
            yield f"{place}/{name} is {estimate[name]}, and not {true}"


def contents(path):
    """A stored file as plain data, read as docs/formats.md says and without thinship."""
    if path.suffix == ".json":
        return json.loads(path.read_text(encoding="utf-8"))
    if path.suffix == ".npz":
        with np.load(path) as saved:
            arrays = {key: saved[key].tolist() for key in saved if key != "header"}
            return {"header": json.loads(str(saved["header"])), **arrays}
    with path.open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(line for line in stream if not line.startswith("#")))
    return {column: [_cell(row[column]) for row in rows] for column in rows[0]}


def _cell(text):
    try:
        return float(text)
    except ValueError:
        return text
