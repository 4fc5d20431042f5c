"""A study's resistance or wash as one tidy table, and the nested JSON in which it is stored.

The workflow stores one file of resistance and one of wash for each hull, as
docs/reference/stored-files.md describes. Whatever reads those files gets their rows from here.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, Self

from thinship.jobs.results import rows_of, without
from thinship.support.notices import restored, stored_form

Entry = dict[str, Any]
Stored = Mapping[str, Any]

#: The columns that say which sweep a row belongs to. `hull` is the hull's number in the study,
#: from 0. `asked` is true at the study's own speeds, and false along the resistance curve.
KEYS = ("hull", "model", "depth_m", "asked", "site")
#: The columns of resistance that a file keeps apart from its `totals`, or not at all.
_NOT_TOTALS = (
    *("speed_m_s", "speed_kn", "froude", "depth_froude"),
    *("resistance_n", "cw", "interference"),
)


@dataclass
class StudyTable:
    """`rows` has one entry for each hull, model, depth and speed, and for wash each distance.

    A costly model's row of resistance is blank at a speed that it leaves out. `sweeps` has what
    holds for all the speeds of one hull in one water, such as the `warnings` and the `correction`.
    """

    rows: list[Entry] = field(default_factory=list)
    sweeps: list[Entry] = field(default_factory=list)

    @classmethod
    def of_resistance(cls, files: Iterable[Stored]) -> Self:
        """The table from each hull's file of resistance. Deep water comes first."""
        table = cls()
        for hull, file in enumerate(files):
            for water in file, *file.get("depths", ()):
                for curves in filter(None, [water, water.get("asked")]):
                    asked = curves is not water
                    keys = {"hull": hull, "depth_m": water.get("depth_m"), "asked": asked}
                    about = {key: curves.get(key) for key in ("correction", "cancelling")}
                    table.sweeps.append({**keys, **about, "warnings": restored(curves)})
                    table.rows += [keys | row for row in _unnested(curves, file["wave_speed_m_s"])]
        return table

    @classmethod
    def of_wash(cls, files: Iterable[Stored]) -> Self:
        """The table from each hull's file of wash. A refused speed has a row with its `reason`."""
        table = cls()
        for hull, file in enumerate(files):
            for water in *file["waters"], *file.get("sites", ()):
                depth = water["given"].get("depth") if "site" in water else water["depth_m"]
                keys = {"hull": hull, "model": file["model"], "depth_m": depth}
                keys["site"] = water.get("site")
                rows = [*water["wash"], *water.get("refused", ())]
                table.rows += [keys | row for row in sorted(rows, key=itemgetter("speed_m_s"))]
                about = without(water, "wash", "refused", "warning_details")
                table.sweeps.append({**about, **keys, "warnings": restored(water)})
        return table

    def resistance_file(self, length: float) -> Entry:
        """The inverse of `of_resistance`, for a table of one hull that is `length` metres long."""
        rows, waters = grouped(self.rows, "depth_m", "asked"), {}
        for sweep in self.sweeps:
            depth, asked = sweep["depth_m"], sweep["asked"]
            curves = _nested(rows[depth, asked]) | without(sweep, *KEYS)
            curves |= stored_form(sweep["warnings"])
            if not asked:
                waters[depth] = curves
            else:
                waters[depth]["asked"] = curves
        deep = waters.pop(None)
        shallow = [{"depth_m": h, "depth": h / length, **curves} for h, curves in waters.items()]
        return {**deep, "depths": shallow}


def grouped(rows: Iterable[Entry], *keys: str) -> dict[Any, list[Entry]]:
    """The rows by their value of one key, or by their tuple of values of several."""
    groups, key_of = defaultdict(list), itemgetter(*keys)
    for row in rows:
        groups[key_of(row)].append(row)
    return groups


def as_columns(rows: Sequence[Stored]) -> dict[str, list[Any]]:
    """The columns, in the order of the fullest row. A value that a row lacks is None."""
    names = dict.fromkeys(name for row in sorted(rows, key=len)[::-1] for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def _unnested(curves: Stored, wave_speed: float) -> Iterable[Entry]:
    speeds = [froude * wave_speed for froude in curves["froudes"]]
    for model, waves in curves["coefficients"].items():
        columns = {"speed_m_s": speeds, "froude": curves["froudes"], "cw": waves}
        if interference := curves.get("interference", {}).get(model):
            columns["interference"] = interference
        columns |= curves.get("totals", {}).get(model, {})
        yield from ({"model": model, **row} for row in rows_of(columns))


def _nested(rows: Sequence[Entry]) -> Entry:
    curves: Entry = {"froudes": [], "coefficients": {}, "interference": {}, "totals": {}}
    for model, own in grouped(rows, "model").items():
        columns = as_columns(own)
        curves["froudes"] = columns["froude"]
        curves["coefficients"][model] = [row.get("cw") for row in own]
        if "interference" in columns:
            curves["interference"][model] = columns["interference"]
        curves["totals"][model] = without(columns, *KEYS, *_NOT_TOTALS)
    return curves
