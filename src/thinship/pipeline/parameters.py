"""The first two stages of a case: the parameters of its models, and their amplitude tables."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from typing import Any, cast

import numpy as np

from thinship.hulls.base import Hull
from thinship.hulls.wigley import Wigley
from thinship.jobs.archives import DRAWN_ANGLES
from thinship.models.base import FROUDE_RANGE, Model
from thinship.models.depth import checked_depth, scaled_depth
from thinship.models.pressure import GeneralTwoPressure, TwoPressure
from thinship.models.registry import ModelChoice
from thinship.pipeline.specs import (
    PAPER_MODELS,
    CaseParameters,
    Conditions,
    GridSpec,
    ModelSpec,
    build_model,
    grid_axes,
)
from thinship.support.archive import read_json
from thinship.support.errors import ThinshipError, blaming
from thinship.support.notices import held
from thinship.support.units import wave_speed
from thinship.wake.elevation import signal
from thinship.wake.gauge import gauge_axis
from thinship.wake.table import AmplitudeTable, tabulate
from thinship.water.damping import Damping


def settle_case(
    hull: Hull, length: float | None, conditions: Conditions, fitted: Sequence[str] = ()
) -> CaseParameters:
    """The contents of a case's parameters.json. `length` is in metres, in a study.

    `fitted` has the path of a calibration to the run's record, if that is to give the pressures.
    """
    froude, gauges, speed = conditions.get("froude", 0), conditions["gauges"], None
    if length:
        unit_speed = wave_speed(length, conditions["gravity"])
        froude = froude or conditions["speed"] / unit_speed
        speed = froude * unit_speed
        if not FROUDE_RANGE[0] <= froude <= FROUDE_RANGE[1]:
            raise ThinshipError(
                f"study.speeds: {speed:g} m/s on a hull {length:g} m long is F = {froude:.3g}, "
                f"outside {FROUDE_RANGE[0]} to {FROUDE_RANGE[1]:g}; check the hull's `unit`"
            )
        if conditions["gauge_unit"] == "m":
            gauges = [offset / length for offset in gauges]

    depth = None
    if length:
        with blaming("study.depths"):
            depth = scaled_depth(conditions.get("depth"), hull.draft, length)
        checked_depth(depth, [froude], hull.draft)
    submergence, options = conditions["submergence"] * hull.draft, conditions.get("options", {})
    models: dict[str, ModelSpec] = {}
    for name in *PAPER_MODELS, *conditions.get("models", ()):
        choice = ModelChoice.sharing(name, options)
        models[name] = cast(
            ModelSpec, {"type": choice.label, **choice.arguments(depth, submergence)}
        )
    water: ModelSpec = {"depth": depth} if depth else {}
    for name, spec in conditions.get("own", {}).items():
        models[name] = {**spec, "submergence": submergence, **water}
        if options.get("correction") == "ceiling":
            models[name]["correction"] = "ceiling"
    target = None
    if not depth:
        # As in the paper, Michell's model is the target where it has a closed form.
        target = models["michell" if type(hull) is Wigley else "hogner"]
        shared: ModelSpec = {"correction": target["correction"]} if "correction" in target else {}
        pressures = _pressures(build_model(target, hull, froude), conditions, fitted)
        models |= {name: {**spec, **shared} for name, spec in pressures.items()}
    case: CaseParameters = {
        "froude": froude,
        "speed_m_s": speed,
        "gauges": gauges,
        "calibrated_to": "record" if fitted else target["type"] if target else None,
        "models": models | conditions.get("given", {}),
    }
    if damping := Damping(conditions.get("damping", 0), conditions.get("surface_film", False)):
        scale = speed * length if speed and length else conditions["speed_by_length"]
        case["damping"] = {"keywords": damping.keywords(scale, 1), "settings": damping.settings}
    return case


def _pressures(
    target: Model, conditions: Conditions, fitted: Sequence[str]
) -> dict[str, ModelSpec]:
    """The pressures that are fitted to the `target` or a record, by their names in the case."""
    # This loads SciPy's optimisers, which the jobs that make tables would wait for in vain.
    from thinship.calibration.fit import calibrate, enveloping_pressure

    pressures: TwoPressure | GeneralTwoPressure
    if fitted:
        found = read_json(fitted[0], "calibration")
        pressures = TwoPressure(**{each.name: found[each.name] for each in fields(TwoPressure)})
    else:
        pressures = calibrate(target, method=conditions.get("calibration"))
    arguments = {k: value for k, value in asdict(pressures).items() if k not in ("froude", "depth")}
    models = {"two_pressure": cast(ModelSpec, {"type": type(pressures).__name__, **arguments})}
    if conditions.get("single") or isinstance(pressures, TwoPressure):
        one = enveloping_pressure(pressures)
        models["single_pressure"] = ModelSpec(
            type="SinglePressure", strength=one.strength, width=one.width
        )
    return models


def table_for(
    model: Model,
    tol: float,
    gauges: Sequence[float],
    window: Mapping[str, float],
    grid: GridSpec | None,
    **damping: Any,
) -> AmplitudeTable:
    """A table that reaches the steepest waves of the case's figures, gauges and grid.

    A table grows as it is used, so it is used on each of those before it is stored. The
    `damping` lowers the highest wave, and so makes steeper waves matter.
    """
    table = tabulate(model, tol)
    table.amplitude(DRAWN_ANGLES)
    lines = [(gauge_axis(model.froude, y, **window), y) for y in gauges]
    if grid:
        x, y = grid_axes(grid)
        lines.append((x, float(np.abs(y).min())))  # the steepest waves lie nearest the track
    for x, offset in lines:
        signal(table, x, offset, tol=tol)
        if damping:
            with held():  # The jobs that use the table warn of the damping.
                signal(table, x, offset, tol=tol, **damping)
    table.extend(1.05 * table.reach)  # rounding may end a later rule a little further on
    return table
