"""Compare several models of one hull with all that a towing tank measured.

The files are read and predicted as `Ship.resistance` and `Ship.wake` do with `measured`. Here,
though, each speed is solved once for all the files, and a speed that a model refuses is recorded
instead of raising an error.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from thinship.hulls.base import Vessel, parts_of
from thinship.jobs.measured import choices_of, read_test, read_wave_cut
from thinship.jobs.options import ResistanceTest, WaveCut
from thinship.measurements.columns import read_columns
from thinship.measurements.resistance import MeasuredResistance
from thinship.models.base import FAILED_CHECK, Forces, Model
from thinship.models.ceiling import Capped
from thinship.models.registry import AUTO, ModelChoice
from thinship.models.setting import Setting
from thinship.resistance.friction import Friction
from thinship.resistance.sweep import Sweep
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, positive
from thinship.support.notices import held, muted
from thinship.wake.elevation import signal

_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Curve:
    """A `quantity` against speed: one of `measured_part`, or "pattern" for Cwp from wave cuts."""

    quantity: str
    measurement: ResistanceTest
    friction: Friction
    label: str | None = None


@dataclass(frozen=True)
class Cut:
    """The elevation at a distance `y` from the track, or with none the profile on the hull.

    `froude` is on `froude_length` (m), which is otherwise the measurement's reference length, and
    `y` is in reference lengths. Either may be the heading of a column, if the file has several.
    """

    measurement: WaveCut
    froude: float | str
    y: float | str | None = None
    froude_length: float | None = None
    label: str | None = None


@dataclass
class MeasuredSeries:
    """Measured values at each `x`, which is F, or along a cut the hull lengths from midship.

    Each model has a value at each x, or None, and a remark on any speed that it doubts or refuses.
    """

    quantity: str
    label: str
    file: str
    simulated: bool
    x: list[float]
    measured: list[float]
    form_factor: float | str | None = None
    froude: float | None = None
    predicted: dict[str, list[float | None]] = field(default_factory=dict)
    remarks: dict[str, list[str | None]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class _KeptChoice(ModelChoice):
    """A choice that keeps each costly model, so that one solve serves all that needs it."""

    kept: dict[str, Model] = field(default_factory=dict)

    def build(
        self,
        hull: Vessel,
        froude: float,
        depth: float | None = None,
        submergence: float | None = None,
    ) -> Model:
        if self.correction == "ceiling":
            return Capped(self.corrected(None).build(hull, froude, depth, submergence), hull)
        key = f"{self.name} {froude} {self.arguments(depth, submergence)}"
        model = self.kept.get(key) or super().build(hull, froude, depth, submergence)
        if self.is_costly:
            self.kept[key] = model
        return model


def validate(
    setting: Setting,
    measured: Sequence[Curve | Cut],
    models: Mapping[str, ModelChoice],
    step: float | None = None,
) -> list[MeasuredSeries]:
    """Every series in the files, with the predictions of each of `models`, by its name.

    With a `step` in F, a costly model runs only at the points nearest to each multiple of it.
    """
    # Every file is read first, so that a mistake in one costs no solve.
    comparisons: list[_CurveComparison | _CutComparison] = []
    for each in measured:
        if isinstance(each, Curve):
            comparisons.append(_CurveComparison(setting, each))
        else:
            comparisons += [_CutComparison(setting, cut) for cut in _separate(each)]
    kept: dict[str, Model] = {}
    for name, choice in models.items():
        points = defaultdict(list)
        for comparison in comparisons:
            series = comparison.series
            series.predicted[name] = [None] * len(series.x)
            series.remarks[name] = [None] * len(series.x)
            # The model auto is for totals alone, and its choice depends on the form factor.
            form_factor = series.form_factor if choice.name == AUTO else 0.0
            if form_factor is not None:
                for froude, at in comparison.points(step if choice.is_costly else None):
                    points[round(froude, 9), form_factor].append((comparison, at))
        run = replace(setting, model=_KeptChoice(choice.name, choice.options, kept))
        for (froude, form_factor), alike in points.items():
            _predict(run, name, froude, form_factor, alike)
    return [each.series for each in comparisons]


def _predict(
    setting: Setting,
    name: str,
    froude: float,
    form_factor: float | str,
    points: list[tuple[Any, slice]],
) -> None:
    """Fill in the model's values at one speed, wherever that speed was measured."""

    def fill(series: MeasuredSeries, at: slice, values: Floats | None, remark: str | None) -> None:
        series.remarks[name][at] = [remark] * len(series.x[at])
        if values is not None:
            series.predicted[name][at] = [v if math.isfinite(v) else None for v in values.tolist()]

    try:
        with muted(FAILED_CHECK):  # they are remarks
            [forces] = Sweep(setting.vessel, setting.model, setting.depth, form_factor).forces(
                [froude]
            )
    except ThinshipError as error:
        for comparison, at in points:
            fill(comparison.series, at, None, f"refused: {error}")
        return
    remark = f"flagged: {'; '.join(forces.doubts)}" if forces.doubts else None
    for comparison, at in points:
        try:
            fill(comparison.series, at, comparison.predict(setting, froude, forces, at), remark)
        except ThinshipError as error:
            fill(comparison.series, at, None, f"refused: {error}")


class _CurveComparison:
    def __init__(self, setting: Setting, curve: Curve) -> None:
        part = "wave" if curve.quantity == "pattern" else curve.quantity
        measurement = replace(curve.measurement, measured_part=part)  # type: ignore[arg-type]
        self._found: MeasuredResistance = read_test(setting, measurement, curve.friction)
        k = curve.friction.form_factor if part in ("total", "residuary") else None
        factor = None if k is None else f"k = {k}".removesuffix(".0")
        self.series = MeasuredSeries(
            curve.quantity,
            _joined(curve.label, factor),
            Path(measurement.measured).name,
            self._found.notes.has("simulated-data"),
            self._found.froudes.tolist(),
            self._found.coefficients.tolist(),
            form_factor=k,
        )

    def points(self, step: float | None) -> list[tuple[float, slice]]:
        froudes = self._found.froudes
        kept = np.ones(len(froudes), bool)
        if step:
            marks = np.unique(np.round(froudes / step)) * step
            kept = np.isin(froudes, froudes[abs(froudes[:, None] - marks).argmin(axis=0)])
        return [(float(froudes[i]), slice(i, i + 1)) for i in np.flatnonzero(kept)]

    def predict(self, setting: Setting, froude: float, forces: Forces, at: slice) -> Floats | None:
        return self._found.part_of([forces], self._found.reynolds[at])


class _CutComparison:
    def __init__(self, setting: Setting, cut: Cut) -> None:
        measurement = cut.measurement
        towed = measurement.measured_length or setting.length
        reference = measurement.measured_reference_length or towed
        stated = positive("froude", cut.froude)
        self._froude = stated * math.sqrt((cut.froude_length or reference) / towed)
        y = None if cut.y is None else positive("y", cut.y)
        self._y = y * reference / towed if y else parts_of(setting.vessel)[-1].y
        found = read_wave_cut(setting, measurement, self._froude, is_on_hull=not y)
        found.notes.warn()
        self.series = MeasuredSeries(
            "cut" if y else "profile",
            _joined(f"F {stated:g}", f"y/L {y:g}" if y else None, cut.label),
            Path(measurement.measured).name,
            found.notes.has("simulated-data"),
            found.x.tolist(),
            found.elevation.tolist(),
            froude=self._froude,
        )

    def points(self, step: float | None) -> list[tuple[float, slice]]:
        return [(self._froude, slice(None))]

    def predict(self, setting: Setting, froude: float, forces: Forces, at: slice) -> Floats:
        with held():
            model = setting.model_at(froude)
            return signal(model, self.series.x, self._y, tol=_TOLERANCE, near_field=True)


def _joined(*words: str | None) -> str:
    return ", ".join(filter(None, words))


def _separate(cut: Cut) -> Iterator[Cut]:
    """A cut for each speed and distance in a file that has columns of them."""
    key = next((key for key in ("froude", "y") if isinstance(getattr(cut, key), str)), None)
    if key is None:
        yield cut
        return
    measurement, heading = cut.measurement, getattr(cut, key)
    table = read_columns(measurement.measured, choices_of(measurement))
    for value in dict.fromkeys(table.cells(table.find(heading))):
        if not isinstance(value, float):
            raise table.notes.error(f"every row needs a number under {heading!r}, not {value!r}")
        where = {**(measurement.measured_where or {}), heading: repr(value)}
        changes: dict[str, Any] = {key: value}
        changes["measurement"] = replace(measurement, measured_where=where)
        yield from _separate(replace(cut, **changes))
