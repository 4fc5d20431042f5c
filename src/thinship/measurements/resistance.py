"""A resistance test: measured resistance, sinkage or trim against the Froude number."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from thinship.hulls.base import Vessel
from thinship.measurements.columns import (
    Choices,
    Columns,
    assumed_unit,
    chosen_unit,
    heading_factor,
    read_columns,
    symbol,
)
from thinship.models.base import FROUDE_RANGE, Forces
from thinship.resistance.friction import Friction
from thinship.resistance.sweep import Sweep
from thinship.support.arrays import Floats
from thinship.support.errors import check_choice
from thinship.support.files import PathLike
from thinship.support.notices import Notes, listed
from thinship.support.units import GRAVITY, METRES_PER, METRES_PER_SECOND, NEWTONS_PER, wave_speed
from thinship.tables.headings import read_heading

MAX_POINTS = 10_000
#: The symbols of each part of the resistance. The residuary part is the total less Cf alone.
PARTS = {"wave": "[cr]wp?m?|wave", "total": "[cr]tm?|total", "residuary": "[cr]rm?|residu.*"}
#: The symbols of the hull's attitude. These columns are read only if `part` asks for them.
ATTITUDES = {"sinkage": "sinkage|squat|heave", "trim": "trim|pitch"}
_DEGREES_PER = {"deg": 1, "rad": 180 / math.pi, "min": 1 / 60, "mm/m": 0.18 / math.pi}
_FROUDE, _SPEED = "f[rn]?l?|froude.*", "[uv][ms]?|speed|velocity"
_FORCE, _REYNOLDS = "r|resistance|drag|force|fx|value", "r[en][lm]?|reynolds.*"
_PACES = ("froude", *filter(None, METRES_PER_SECOND))
_COEFFICIENTS = {"1": 1.0, "1e-3": 1e-3, "1e-4": 1e-4}
#: No hull has a larger coefficient, so larger values must be in thousandths or in newtons.
_LARGEST_COEFFICIENT = 0.1


@dataclass(frozen=True)
class Trial:
    """What was towed: a `hull` of this `length` in metres, in this water.

    The file's Froude and Reynolds numbers are on `reference_length` (m), and its coefficients on
    `area` (m²). The defaults are the hull's waterline length and wetted area.
    """

    hull: Vessel
    length: float
    friction: Friction
    gravity: float = GRAVITY
    reference_length: float | None = None
    area: float | None = None
    #: Rows below this F are left out.
    slowest: float = FROUDE_RANGE[0]

    @property
    def length_ratio(self) -> float:
        """The file's length over the waterline length."""
        return (self.reference_length or self.length) / self.length

    @property
    def area_ratio(self) -> float:
        """The file's area over the wetted area."""
        return self.area / (self.hull.wetted_area * self.length**2) if self.area else 1

    @property
    def wave_speed(self) -> float:
        return wave_speed(self.length, self.gravity)


@dataclass(frozen=True, eq=False)
class MeasuredResistance:
    """R/(½ρU²S) of one of the `PARTS`, at rising `froudes`, on thinship's length and area.

    For one of the `ATTITUDES`, the `coefficients` are the sinkage in hull lengths or the trim in
    degrees.
    """

    trial: Trial
    part: str
    froudes: Floats
    coefficients: Floats
    reynolds: Floats
    notes: Notes

    def predicted(self, sweep: Sweep, froudes: Floats | None = None) -> Floats:
        """A model's values of the measured part, at the measured speeds or at `froudes`."""
        reynolds = self.reynolds
        if froudes is None:
            froudes = self.froudes
        else:
            reynolds = np.interp(froudes, self.froudes, reynolds)
        distinct, place = np.unique(froudes, return_inverse=True)
        found = sweep.forces(distinct.tolist())
        values = self.part_of([found[index] for index in place], reynolds)
        if values is None:
            raise self.notes.error(
                f"holds {self.part}, which only a hull that is free to move has; use --model "
                "panel, without --fixed"
            )
        return values

    def beside(self, predicted: Floats) -> list[dict[str, float | None]]:
        """A row for each point and its prediction, at the scale of the test.

        Resistance is given as a coefficient and in newtons, sinkage in metres and trim in degrees.
        """
        trial, speeds = self.trial, self.froudes * self.trial.wave_speed
        newtons = trial.friction.force_scale(trial.hull, trial.length, speeds)
        attitudes: dict[str, Any] = {"sinkage": {"m": trial.length}, "trim": {"deg": 1}}
        columns = {"speed_m_s": speeds, "froude": self.froudes}
        for unit, scale in attitudes.get(self.part, {f"c{self.part[0]}": 1, "n": newtons}).items():
            columns[f"measured_{unit}"] = scale * self.coefficients
            columns[f"predicted_{unit}"] = scale * predicted
        return [
            {name: float(values[index]) for name, values in columns.items()}
            | {"error_pct": float(100 * (predicted[index] / measured - 1)) if measured else None}
            for index, measured in enumerate(self.coefficients)
        ]

    def part_of(self, forces: Sequence[Forces], reynolds: Floats) -> Floats | None:
        """What was measured, from a model's forces. It is None if the model does not give it."""
        hull, friction = self.trial.hull, self.trial.friction
        if self.part in ATTITUDES:
            values = [getattr(each, self.part) for each in forces]
            scale = _DEGREES_PER["rad"] if self.part == "trim" else 1
            return None if None in values else scale * np.array(values)
        if self.part == "wave":
            return np.array([each.waves for each in forces]) / hull.wetted_area
        flat_plate, _, total = friction.coefficients(hull, reynolds, forces)
        return total - flat_plate if self.part == "residuary" else total


def read_resistance(
    path: PathLike, trial: Trial, choices: Choices, part: str | None = None
) -> MeasuredResistance:
    """Read a table of resistance. Its own column of Reynolds numbers overrides the trial's."""
    check_choice("measured_part", part, (*PARTS, *ATTITUDES))
    table = read_columns(path, choices)
    notes, (pace_unit, value_unit) = table.notes, choices.units or (None, None)
    names = (PARTS | ATTITUDES)[part] if part else "|".join(PARTS.values())
    x, y = table.pair(
        choices,
        table.named(_FROUDE) or table.named(_SPEED),
        table.named(names) or table.named("value" if part in ATTITUDES else _FORCE),
    )
    quantity = _quantity(table, y)
    paces, values = table.numbers(x, y, choices.span)
    if len(paces) > MAX_POINTS:
        raise notes.error(f"has more than {MAX_POINTS:,} rows; give one mean value for each run")
    paces *= heading_factor(table.headings[x], pace_unit, _PACES, notes)
    froudes = paces * _froudes_per_value(table.headings[x], pace_unit, trial, notes)
    kept = _in_range(froudes, trial.slowest, notes)
    kept = kept[np.argsort(froudes[kept], kind="stable")]
    froudes, values = froudes[kept], values[kept]
    speeds = froudes * trial.wave_speed
    reynolds = speeds * trial.length / trial.friction.viscosity
    if part in ATTITUDES:
        values *= _attitude_scale(part, quantity, value_unit, trial, notes)
        return MeasuredResistance(trial, part, froudes, values, reynolds, notes)
    unit = _value_unit(quantity, value_unit, values, notes)
    if unit in NEWTONS_PER:
        values *= heading_factor(quantity, value_unit, NEWTONS_PER, notes)
        values *= NEWTONS_PER[unit] / trial.friction.force_scale(trial.hull, trial.length, speeds)
    else:
        values *= float(unit) * trial.area_ratio
    part = part or _part(quantity, notes)
    if part != "wave" and (stated := _stated_reynolds(table)) is not None:
        reynolds = stated[kept] / trial.length_ratio
    elif part != "wave":
        notes.add(f"The friction is that of a hull {trial.length:.4g} m long (--measured-length).")
    return MeasuredResistance(trial, part, froudes, values, reynolds, notes)


def _part_named(text: str) -> str | None:
    return next((part for part, names in PARTS.items() if re.fullmatch(names, symbol(text))), None)


def _quantity(table: Columns, column: int) -> str:
    """What a column holds: its heading, or else the label that another column gives its rows."""
    if not _part_named(table.headings[column]):
        for other in set(range(len(table.headings))) - set(table.numeric()):
            if any(map(_part_named, labels := table.labels(other))):
                if len(labels) > 1:
                    raise table.notes.error(
                        f"mixes {listed(labels)}; choose one, as in "
                        f"--measured-where {table.headings[other]}={labels[0]}"
                    )
                return labels[0]
    return table.headings[column]


def _part(quantity: str, notes: Notes) -> str:
    if not (part := _part_named(quantity)):
        finding = f"Took {quantity!r} as the total resistance"
        notes.doubt("assumed-part", finding, "set --measured-part if that is wrong.")
    return part or "total"


def _froudes_per_value(heading: str, given: str | None, trial: Trial, notes: Notes) -> float:
    unit = chosen_unit(heading, given, _PACES, notes)
    if unit is None and not re.fullmatch(_FROUDE, symbol(heading)):
        unit = "m/s" if re.fullmatch(_SPEED, symbol(heading)) else "froude"
        assumed_unit(heading, unit, notes)
    if unit in (None, "froude"):
        return math.sqrt(trial.length_ratio)
    return METRES_PER_SECOND[unit] / trial.wave_speed


def _attitude_scale(
    part: str, heading: str, given: str | None, trial: Trial, notes: Notes
) -> float:
    """Hull lengths of sinkage, or degrees of trim, for each unit in the file.

    A `given` unit such as mm_up or deg_down says that the file counts upwards, or bow down. So does
    a heading with `positive up` or `positive bow down`.
    """
    units: dict[str, float] = _DEGREES_PER
    if part == "sinkage":
        units = {unit: metres / trial.length for unit, metres in METRES_PER.items()}
        units |= {"L": trial.length_ratio, "%L": trial.length_ratio / 100}
        units |= {"draft": trial.hull.draft, "%draft": trial.hull.draft / 100}
    heading = re.sub(r"(%|pct|percent)[\s_]*(of[\s_]+)?", "%", heading, flags=re.IGNORECASE)
    reverse = "_up" if part == "sinkage" else "_down"
    unit = chosen_unit(heading, given and given.removesuffix(reverse), units, notes)
    if unit is None:
        raise notes.error(f"{heading!r} has no unit; set --measured-units ({', '.join(units)})")
    direction = read_heading(heading).positive if part == "sinkage" or "bow" in heading else None
    is_reversed = reverse == f"_{direction}" or (given and given.endswith(reverse))
    return (-1 if is_reversed else 1) * units[unit] * heading_factor(heading, given, units, notes)


def _in_range(froudes: Floats, lowest: float, notes: Notes) -> np.ndarray:
    highest = FROUDE_RANGE[1]
    kept = np.flatnonzero((lowest <= froudes) & (froudes <= highest))
    if not len(kept):
        raise notes.error(
            f"its Froude numbers, {froudes.min():.3g} to {froudes.max():.3g}, are outside "
            f"{lowest:g} to {highest:g}; check --measured-columns, -units and -length"
        )
    if left := len(froudes) - len(kept):
        finding = f"Left out {left} of the rows, whose F is outside {lowest:g} to {highest:g}."
        notes.doubt("rows-out-of-range", finding, rows=left)
    return kept


def _value_unit(quantity: str, given: str | None, values: Floats, notes: Notes) -> str:
    """A unit of force, or the number that turns the values into coefficients."""
    if unit := chosen_unit(quantity, given, (*NEWTONS_PER, *_COEFFICIENTS), notes):
        return unit
    is_small = np.median(np.abs(values)) < _LARGEST_COEFFICIENT
    if not symbol(quantity).startswith("c"):
        unit, meaning = ("1", "a coefficient") if is_small else ("N", "newtons")
        return assumed_unit(quantity, unit, notes, meaning)
    if power := read_heading(quantity).power_of_ten:
        return f"1e-{power}"
    return "1" if is_small else assumed_unit(quantity, "1e-3", notes, "thousandths, by its size")


def _stated_reynolds(table: Columns) -> Floats | None:
    for column in table.named(_REYNOLDS):
        heading, cells = table.headings[column], table.cells(column)
        values = np.array([cell if isinstance(cell, float) else 0 for cell in cells])
        values = values * 10.0 ** read_heading(heading).power_of_ten
        if values.min() > 1e3:
            table.notes.add(f"The friction is at the Reynolds numbers under {heading!r}.")
            return values
        finding = f"Ignored {heading!r}, because not every cell is a Reynolds number."
        table.notes.doubt("ignored-reynolds", finding)
    return None
