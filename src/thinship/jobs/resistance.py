"""The result of `Ship.resistance`: forces and power at each speed, beside any measurement."""

import math
from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from thinship.jobs.measured import Measurement, legend_of, verdict
from thinship.jobs.setting import Setting, ShipResult, span_of
from thinship.jobs.trust import doubt, warn_of
from thinship.models.base import listed_refusals, report_refusals
from thinship.resistance.friction import Friction
from thinship.resistance.sweep import Sweep
from thinship.support.arrays import Floats
from thinship.support.files import PathLike
from thinship.support.notices import held
from thinship.support.results import Table
from thinship.support.units import KNOT
from thinship.tables.readable import scaled_unit, speed_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from thinship.measurements.resistance import MeasuredResistance

#: The speeds on the line that is drawn through the measured points.
_LINE_POINTS = 81


class Resistance(ShipResult):
    """A row for each speed. docs/resistance.md describes the `columns`."""

    def __init__(
        self,
        setting: Setting,
        speeds: list[float],
        froudes: list[float],
        friction: Friction,
        measurement: Measurement | None,
        progress: Callable[[Sequence[float]], Iterable[float]],
    ) -> None:
        self.setting, self._friction = setting, friction
        self._form = friction.form_of(setting.vessel)
        self._sweep = Sweep(setting.vessel, setting.model, setting.depth)
        #: How well the prediction agrees with the measurement. It is empty without one.
        self.comparison: dict[str, Any] = {}
        self._measured = self._compare(measurement) if measurement else None
        self.columns = self._columns(speeds, froudes, progress)
        warn_of(doubt(setting, froudes, friction.form_factor))

    def _columns(
        self,
        speeds: list[float],
        froudes: list[float],
        progress: Callable[[Sequence[float]], Iterable[float]],
    ) -> dict[str, list[float]]:
        """Every front end shows these. A column that the model does not give is left out."""
        vessel, length, depth = self.setting.vessel, self.setting.length, self.setting.depth
        found, refusals = self._sweep.outcomes(froudes, progress)
        pairs = list(zip(speeds, froudes, strict=True))
        #: Why the model gives nothing at a speed, by the speed.
        self.refusals = {speed: refusals[froude] for speed, froude in pairs if froude in refusals}
        report_refusals(self.refusals, speeds)
        speeds = [speed for speed, froude in pairs if froude in found]
        froudes = [froude for froude in froudes if froude in found]
        forces = [found[froude] for froude in froudes]
        #: What the model and the form factor took for granted.
        self.assumptions = [*forces[0].notes, *self._form.notes]
        newtons = self._friction.force_scale(vessel, length, np.array(speeds))

        figures = [each.figures(length) for each in forces]
        waves = [each.waves / vessel.wetted_area for each in forces]
        columns = {
            "speed_m_s": speeds,
            "froude": froudes,
            "resistance_n": (newtons * waves).tolist(),
            "cw": waves,
            "depth_froude": [froude / math.sqrt(depth) for froude in froudes] if depth else None,
            "interference": forces[0].interference and [each.interference for each in forces],
            **self._friction.totals(vessel, length, speeds, forces),
            **{name: [each[name] for each in figures] for name in figures[0]},
            "speed_kn": [speed / KNOT for speed in speeds],
        }
        return {name: values for name, values in columns.items() if values is not None}

    def _compare(self, measurement: Measurement) -> "MeasuredResistance":
        from thinship.measurements.agreement import Agreement

        found = measurement.read_resistance(self.setting, self._friction)
        self._predicted = found.predicted(self._sweep)
        match = Agreement(self._predicted, found.coefficients)
        errors = {"rms_error": match.rms_error, "rms_relative_error": match.rms_relative_error}
        self.comparison = {**verdict(match, found.notes, **errors), "measured_part": found.part}
        self.comparison["compared"] = found.beside(self._predicted)
        if self._friction.correlation_allowance:
            self.comparison["notes"].append("The comparison leaves out the correlation allowance.")
        return found

    @cached_property
    def cancelling_froudes(self) -> dict[str, list[float]]:
        """Where among the speeds the "transverse" and the "cusp" waves are weakest."""
        froudes = self.columns["froude"]
        return self._sweep.cancelling_froudes(froudes[0], froudes[-1])

    @property
    def rows(self) -> list[dict[str, float]]:
        rows = zip(*self.columns.values(), strict=True)
        return [dict(zip(self.columns, row, strict=True)) for row in rows]

    @property
    def caption(self) -> str:
        k = self._form.k
        factor = f"{1 + k:.4g} " if k else ""
        transom = ", plus the transom's drag" * ("transom_n" in self.columns)
        flag = " A row with flagged = 1 failed a check." * any(self.columns.get("flagged", ()))
        return (
            f"Resistance{self.setting.labelled(self.setting.where)}: resistance and "
            f"cw = R/(½ρU²S) are of the waves alone; ct = cw + {factor}cf (ITTC 1957)"
            f"{transom}.{self._friction.power_note}{flag}"
        )

    def save(self, path: PathLike) -> None:
        """Write the table as .csv, .md, .tex or .html."""
        self._save_table(path, self.rows, self.caption)

    def plot(self) -> "Figure":
        from thinship.plots.curves import resistance_figure
        from thinship.plots.measurements import QUANTITIES, ComparisonPanel
        from thinship.plots.style import LOOKS

        setting, model, panel = self.setting, self.setting.model.name, None
        if found := self._measured:
            froudes, line = self._line_through(found)
            name, axes, scale = QUANTITIES[found.part]
            panel = ComparisonPanel(
                setting.labelled(f"The {name} at the scale of the test"),
                axes,
                (found.froudes, scale * found.coefficients),
                {LOOKS[model]: (froudes, scale * line)},
                legend_of(found.notes),
            )
        curves = self.columns["froude"], {model: self.columns["cw"]}, self.cancelling_froudes
        title = setting.labelled(setting.name + setting.where)
        return resistance_figure(*curves, title, setting.wave_speed, {model: self.columns}, panel)

    def _line_through(self, found: "MeasuredResistance") -> tuple[Floats, Floats]:
        if self.setting.model.is_costly:
            return found.froudes, self._predicted
        even = np.linspace(found.froudes[0], found.froudes[-1], _LINE_POINTS)
        with held():
            return even, found.predicted(self._sweep, even)

    def _findings(self) -> dict[str, Any]:
        setting = self.setting
        return {
            **setting.about(),
            "wetted_area_m2": setting.vessel.wetted_area * setting.length**2,
            "depth_m": setting.depth_m,
            "density_kg_m3": self._friction.density,
            "viscosity_m2_s": self._friction.viscosity,
            "form_factor": self._form.k,
            **({"form_factor_source": self._form.source} if self._form.source else {}),
            "correlation_allowance": self._friction.correlation_allowance,
            "propulsive_efficiency": self._friction.propulsive_efficiency,
            **deepcopy(self.columns),
            **{
                f"weakest_{kind}_waves_m_s": [setting.wave_speed * each for each in froudes]
                for kind, froudes in self.cancelling_froudes.items()
            },
            **deepcopy(self.comparison),
            **listed_refusals(self.refusals),
            **({"notes": list(self._notes())} if self.assumptions else {}),
        }

    def _notes(self) -> Sequence[str]:
        return [*self.assumptions, *self.comparison.get("notes", ())]

    def _table(self) -> Table:
        return self.columns

    def _summary(self) -> str:
        setting, columns = self.setting, self.columns
        error = self.comparison.get("rms_relative_error")
        return (
            setting.labelled(f"{setting.name}{setting.where}, by {setting.model.label}")
            + f", at {speed_text(*columns['speed_m_s'])}: "
            + f"total {_span(columns['total_n'], 'N')}, "
            + f"power {_span(columns['effective_power_w'], 'W')}"
            + ("" if error is None else f"; {error:.0%} RMS from the measurement")
        )


def _span(values: Sequence[float], unit: str) -> str:
    name, size = scaled_unit(unit, values)
    return span_of([each / size for each in values], name)
