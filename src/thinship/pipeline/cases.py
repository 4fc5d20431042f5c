"""From a checked config to the plain values that each job gets.

A case is one hull at one speed. The paper's cases live under `results`, and a study's under
`results/studies/NAME`, so the same rules build both.
"""

import math
from dataclasses import dataclass, field
from typing import Any

from thinship.basin.layout import Basin, Tow
from thinship.basin.motion import check_fit
from thinship.errors import ThinshipError, blaming
from thinship.models.base import checked_froude
from thinship.pipeline.schema import Config, Run
from thinship.pipeline.specs import formula_hull
from thinship.pipeline.study_schema import Study

PAPER = "results"
FOUR_MODELS = ["single_pressure", "two_pressure", "michell", "hogner"]
TRANSOM_MODELS = ["manual_pressure", "michell", "hogner"]


@dataclass
class Case:
    """`conditions` holds all that the physics depends on, bar the hull's shape."""

    hull: str
    conditions: dict[str, Any]
    #: The models whose signals are drawn, and the grid of their surfaces if those are.
    models: list[str] = field(default_factory=list)
    grid: dict[str, Any] | None = None
    #: Whether a gauge in the tank, real or simulated, stands beside the models.
    tank: bool = False

    def signals(self) -> list[str]:
        """The names of the signals: the source, then the number of the gauge."""
        gauges = range(1, len(self.conditions["gauges"]) + 1)
        sources = [*self.models, "tank"] if self.tank else self.models
        return [f"{source}_{gauge}" for gauge in gauges for source in sources]


@dataclass
class Plan:
    """The hulls and the cases under one root folder."""

    hulls: dict[str, dict[str, Any]]
    labels: dict[str, str]
    cases: dict[str, Case]


def study_root(study: Study) -> str:
    return f"{PAPER}/studies/{study.name}"


def plans(config: Config) -> dict[str, Plan]:
    """The plan for each root folder."""
    found = {PAPER: _paper_plan(config)}
    if config.study:
        found[study_root(config.study)] = _study_plan(config, config.study)
    return found


def basin_setup(config: Config, run: Run) -> tuple[Basin, Tow]:
    """The basin and the tow that simulate a run."""
    settings, assumed = config.basin, config.basin.assumed
    sizes = settings.length, settings.width, settings.wall_distance
    from_start = settings.gauge_from_end
    tow = Tow(
        run.length,
        run.speed,
        assumed.acceleration,
        assumed.start,
        from_start if assumed.gauge_end == "start" else settings.length - from_start,
        run.gauge_offset if assumed.gauge_side == "left" else -run.gauge_offset,
        config.gravity,
    )
    return Basin(*sizes, assumed.viscosity, assumed.surface_film), tow


def _paper_plan(config: Config) -> Plan:
    shapes = {"wigley": "wigley", "transom": "transom-wigley"}
    hulls = {
        name: {"shape": shapes[name], **hull.model_dump(exclude={"label"})}
        for name, hull in config.hulls
    }
    cases = {}
    for name, run in config.runs:
        with blaming(f"runs.{name}.speed"):
            froude = checked_froude(run.speed / math.sqrt(config.gravity * run.length))
        hull = "transom" if name == "transom" else "wigley"
        if not run.record:
            with blaming(f"runs.{name}, simulated in `basin`"):
                check_fit(formula_hull(hulls[hull]), *basin_setup(config, run))
        conditions = {
            "froude": froude,
            "gauges": [run.gauge_offset / run.length],
            "submergence": config.submergence,
        }
        cases[name] = Case(hull, conditions, tank=True)

    for name in ("low", "middle", "high"):
        cases[name].models = FOUR_MODELS
    cases["low"].grid = config.surface.model_dump()
    cases["transom"].models = TRANSOM_MODELS
    guess = config.pressures.uncalibrated
    cases["high"].conditions["given"] = {
        "uncalibrated_single": {
            "type": "SinglePressure",
            **guess.model_dump(exclude={"separation"}),
        },
        "uncalibrated_two": {"type": "TwoPressure", **guess.model_dump()},
    }
    manual = config.pressures.transom.model_dump(mode="json")
    cases["transom"].conditions["given"] = {
        "manual_pressure": {"type": "GeneralTwoPressure", **manual}
    }
    return Plan(hulls, {name: hull.label for name, hull in config.hulls}, cases)


def _study_plan(config: Config, study: Study) -> Plan:
    hulls = {
        name: hull.model_dump(exclude={"label"}, exclude_none=True)
        for name, hull in study.hulls.items()
    }
    quantity, letter = ("froude", "F") if study.froudes else ("speed", "U")
    grid = (study.surface or config.surface).model_dump() if "surface" in study.figures else None
    cases = {}
    for hull, definition in hulls.items():
        if "shape" in definition:
            with blaming(f"study.hulls.{hull}"):
                formula_hull(definition)
        for value in study.sweep():
            name = f"{hull}_{letter}{value:.4f}"
            if name in cases:
                raise ThinshipError(
                    f"study.{quantity}s: has {value:.4f} twice, to four decimals; drop one"
                )
            conditions = {
                # Rounding keeps a case up to date when its range gains other speeds.
                quantity: round(value, 12),
                "gravity": study.gravity,
                "gauges": study.gauges,
                "gauge_unit": study.gauge_unit,
                "submergence": config.submergence,
            }
            cases[name] = Case(hull, conditions, list(study.models), grid)
    return Plan(hulls, {name: hull.label or name for name, hull in study.hulls.items()}, cases)
