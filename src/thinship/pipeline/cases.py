"""From a checked config to the plain values that each job gets.

A case is one hull at one speed. The paper's cases live under `results`, and a study's under
`results/studies/NAME`, so the same rules build both.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Literal, cast

from thinship.basin.layout import Basin, Tow, check_fit
from thinship.hulls.definition import formula_shape
from thinship.jobs.results import without
from thinship.models.base import checked_froude
from thinship.models.registry import AUTO, COSTLY_SPEEDS, MODELS, ModelChoice
from thinship.pipeline.fields import Span
from thinship.pipeline.schema import Config, Run
from thinship.pipeline.specs import (
    PAPER_MODELS,
    PRESSURE_MODELS,
    Conditions,
    GridSpec,
    HullSpec,
    ModelSpec,
    ResistanceSpec,
    SolveSpec,
    WashSpec,
    formula_hull,
)
from thinship.pipeline.study_schema import Study, StudyWash
from thinship.support.errors import ThinshipError, blaming
from thinship.support.notices import held
from thinship.support.units import wave_speed

PAPER = "results"
FOUR_MODELS = ["single_pressure", "two_pressure", "michell", "hogner"]
TRANSOM_MODELS = ["manual_pressure", "michell", "hogner"]
#: With the near field, the default grid starts here, ahead of the bow.
_AHEAD = -1.5
_AROUND_THE_HULL: GridSpec = {
    "x": {"start": -0.9, "stop": 1.9, "count": 561},
    "y": {"start": -0.6, "stop": 0.6, "count": 241},
}
_FIRST_STUDY_KEYS = {
    *("name", "hulls", "gravity", "froudes", "speeds", "gauges", "gauge_unit"),
    *("models", "figures", "surface", "resistance"),
}
_WASH_FROUDES = [step / 20 for step in range(4, 21)]


@dataclass
class Case:
    """The name of a hull, the conditions that it runs in, and what is wanted of it."""

    hull: str
    conditions: Conditions
    #: The models whose signals are drawn, and the grid of their surfaces if those are.
    models: list[str] = field(default_factory=list)
    grid: GridSpec | None = None
    #: Whether a gauge in the tank, real or simulated, stands beside the models.
    tank: bool = False
    near_field: bool = False

    def signals(self) -> list[str]:
        """The names of the signals: the source, then the number of the gauge."""
        gauges = range(1, len(self.conditions["gauges"]) + 1)
        sources = [*self.models, "tank"] if self.tank else self.models
        return [f"{source}_{gauge}" for gauge in gauges for source in sources]


@dataclass
class Plan:
    """The hulls and the cases under one root folder."""

    hulls: dict[str, HullSpec]
    labels: dict[str, str]
    cases: dict[str, Case]


def study_root(study: Study) -> str:
    return f"{PAPER}/studies/{study.name}"


def plan_roots(config: Config) -> dict[str, Plan]:
    """The plan for each root folder."""
    found = {PAPER: _paper_plan(config)}
    if config.study:
        found[study_root(config.study)] = _study_plan(config, config.study)
    return found


def plans(config: Config) -> dict[str, Plan]:
    """`plan_roots` for a folder with its own copy of release 0.1's rules, which know fewer keys."""
    changed = config.study.model_dump(exclude_defaults=True) if config.study else {}
    newer = [f"study.{key}" for key in sorted(changed.keys() - _FIRST_STUDY_KEYS)]
    if config.study and (config.study.own_models() or AUTO in config.study.models):
        newer.append("study.models")
    newer += ["figures"] if config.figures.model_dump(exclude_defaults=True) else []
    newer += [
        *config.wave_keys(),
        *(f"runs.{n}.calibration" for n, r in config.runs if r.calibration),
    ]
    if newer:
        raise ThinshipError(
            f"{newer[0]}: this folder has its own, older copy of the workflow, which would "
            "ignore it; run `thinship init . --upgrade`"
        )
    return plan_roots(config)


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


def bow_and_stern_grids(grid: GridSpec) -> dict[str, GridSpec]:
    """The grids of Figure 8: one around the hull, and the given one, carried on past the bow."""
    x = grid["x"].copy()
    if _AHEAD < x["start"] <= 0:
        step = (x["stop"] - x["start"]) / (x["count"] - 1)
        added = min(math.ceil((x["start"] - _AHEAD) / step - 1e-9), x["count"])
        x |= {"start": x["start"] - added * step, "count": x["count"] + added}
    return {"close_up": _AROUND_THE_HULL, "whole": {"x": x, "y": grid["y"]}}


def resistance_spec(study: Study) -> ResistanceSpec:
    """What the resistance of each of a study's hulls is computed for."""
    span = study.resistance
    if "resistance" not in study.model_fields_set:
        span = span.model_copy(update={"count": COSTLY_SPEEDS})
    return ResistanceSpec(
        froudes=study.resistance.values(),
        models=[name for name in study.model_names() if name not in PRESSURE_MODELS],
        asked_froudes=study.sweep() if study.froudes else [],
        reaches_asked="resistance" not in study.model_fields_set,
        costly_froudes=[*span.values(), *(study.sweep() if study.froudes else ())],
        costly_speeds=study.sweep() if study.speeds else [],
        options=study.model_options(),
        gravity=study.gravity,
        depths=study.depths,
        friction=study.friction(),
    )


def wash_spec(study: Study) -> WashSpec:
    """What the wash of each of a study's hulls is computed for."""
    wash = study.wash or StudyWash()
    speeds = wash.speeds.values() if isinstance(wash.speeds, Span) else wash.speeds
    own = [] if speeds else study.sweep()
    in_metres = study.gauge_unit == "m"
    return WashSpec(
        models=study.wash_models()[:1],
        options=study.model_options(),
        gravity=study.gravity,
        density=study.density,
        depths=study.depths,
        limits=wash.limits(),
        damping=without(study.wave_keys(), "calibration"),
        sites=[wash.limits() | each.model_dump(exclude_none=True) for each in wash.sites],
        speeds=speeds or (own if study.speeds else []),
        froudes=[] if speeds else [*_WASH_FROUDES, *(own if study.froudes else [])],
        distances=wash.distances or (study.gauges if in_metres else []),
        offsets=[] if wash.distances or in_metres else study.gauges,
    )


def ranked_wash_spec(study: Study) -> WashSpec:
    """`wash_spec` at the ranked speeds. Those are the study's own, if the wash has them all."""
    spec = wash_spec(study)
    key: Literal["froudes", "speeds"] = "froudes" if study.froudes else "speeds"
    if all(any(math.isclose(own, each) for each in spec[key]) for own in study.sweep()):
        spec["speeds"], spec["froudes"] = [], []
        spec[key] = study.sweep()
    return spec


def _paper_plan(config: Config) -> Plan:
    shapes = {"wigley": "wigley", "transom": "transom-wigley"}
    hulls = {
        name: cast(HullSpec, {"shape": shapes[name], **hull.model_dump(exclude={"label"})})
        for name, hull in config.hulls
    }
    cases = {}
    for name, run in config.runs:
        with blaming(f"runs.{name}.speed"):
            froude = run.froude or checked_froude(
                run.speed / wave_speed(run.length, config.gravity)
            )
        hull = "transom" if name == "transom" else "wigley"
        if not run.record:
            with blaming(f"runs.{name}, simulated in `basin`"):
                check_fit(formula_shape(hulls[hull]), *basin_setup(config, run))
        gauges = [run.gauge_offset / run.length]
        conditions = Conditions(froude=froude, gauges=gauges, submergence=config.submergence)
        keys = config.wave_keys()
        keys |= {"speed_by_length": run.speed * run.length} if config.damping else {}
        keys |= {"calibration": run.calibration} if run.calibration else {}
        # The recipe is for symmetric hulls, and the transom's pressures are set by hand.
        conditions |= cast(Conditions, without(keys, "calibration") if hull == "transom" else keys)
        cases[name] = Case(hull, conditions, tank=True)

    for name in ("low", "middle", "high"):
        cases[name].models = FOUR_MODELS
    cases["low"].grid = config.surface.spec()
    cases["transom"].models = TRANSOM_MODELS
    guess, manual = config.pressures.uncalibrated, config.pressures.transom
    single = ModelSpec(type="SinglePressure", strength=guess.strength, width=guess.width)
    cases["high"].conditions["given"] = {
        "uncalibrated_single": single,
        "uncalibrated_two": {**single, "type": "TwoPressure", "separation": guess.separation},
    }
    cases["transom"].conditions["given"] = {
        "manual_pressure": ModelSpec(
            type="GeneralTwoPressure",
            strengths=list(manual.strengths),
            widths=list(manual.widths),
            positions=list(manual.positions),
        )
    }
    return Plan(hulls, {name: hull.label for name, hull in config.hulls}, cases)


def _study_plan(config: Config, study: Study) -> Plan:
    hulls = {name: hull.spec(study.density) for name, hull in study.hulls.items()}
    quantity: Literal["froude", "speed"] = "froude" if study.froudes else "speed"
    letter = "F" if study.froudes else "U"
    grid = (study.surface or config.surface).spec() if "surface" in study.figures else None
    if grid and study.near_field and not study.surface:
        grid["x"]["start"] = min(grid["x"]["start"], _AHEAD)
    cases = {}
    for hull, definition in hulls.items():
        if "file" not in definition and "file" not in definition.get("side_hull", {}):
            # The hull's own job gives its warnings, and floats it, which takes a second.
            slow = ("trim",) if definition["shape"] == "generic" else ("trim", "displacement")
            drawn = {key: value for key, value in definition.items() if key not in slow}
            with blaming(f"study.hulls.{hull}"), held():
                formula_hull(cast(HullSpec, drawn))
        for value, depth in product(study.sweep(), study.depths):
            name = f"{hull}_{letter}{value:.4f}" + (f"_h{depth:.10g}" if depth else "")
            if name in cases:
                raise ThinshipError(
                    f"study.{quantity}s: has {value:.4f} twice, to four decimals; drop one"
                )
            conditions = Conditions(
                gravity=study.gravity,
                gauges=study.gauges,
                gauge_unit=study.gauge_unit,
                submergence=config.submergence,
            )
            # Rounding keeps a case up to date when its range gains other speeds.
            conditions[quantity] = round(value, 12)
            with blaming("study"):
                conditions |= cast(Conditions, study.wave_keys())
            if depth:
                conditions["depth"] = depth
            if others := [each for each in study.models if each in MODELS.keys() - PAPER_MODELS]:
                conditions["models"] = others
            if options := study.model_options():
                conditions["options"] = options
            if own := study.own_models():
                conditions["own"] = own
            if "single_pressure" in study.models:
                conditions["single"] = True
            no_waves = {AUTO, *(PRESSURE_MODELS if depth else ())}
            models = [each for each in study.model_names() if each not in no_waves]
            cases[name] = Case(hull, conditions, models, grid, near_field=study.near_field)
    return Plan(hulls, {name: hull.title(name) for name, hull in study.hulls.items()}, cases)


class Solves:
    """The solves that a study needs of its costly models. Each solve is a job of its own.

    Each method gives the paths of the solutions that one later job reads.
    """

    def __init__(self, study: Study) -> None:
        self._study = study
        self.models = [n for n in study.solved_models() if n in MODELS and ModelChoice(n).is_costly]
        #: For the path of each solution, the hull's name and what to solve.
        self.jobs: dict[str, tuple[str, SolveSpec]] = {}
        for hull in study.hulls:
            self.of_resistance(hull)  # these include the solves of the cases
            self.of_wash(hull)

    def of_case(self, case: Case, model: str) -> list[str]:
        given = case.conditions
        froudes = [given["froude"]] if "froude" in given else []
        speeds = [given["speed"]] if "speed" in given else []
        return self._paths(case.hull, [model], [given.get("depth")], froudes, speeds)

    def of_resistance(self, hull: str) -> list[str]:
        spec = resistance_spec(self._study)
        depths = list(dict.fromkeys([None, *spec["depths"]]))
        return self._paths(hull, self.models, depths, spec["costly_froudes"], spec["costly_speeds"])

    def of_wash(self, hull: str) -> list[str]:
        """The wash also tries speeds between those given. Only Froude numbers can be foreseen."""
        spec = wash_spec(self._study)
        if not (self._study.wash and set(spec["models"]) & set(self.models)):
            return []
        from thinship.wash.transit import scanned_froudes

        choice = ModelChoice(spec["models"][0])
        froudes = spec["froudes"] and scanned_froudes(spec["froudes"], choice)
        return self._paths(hull, spec["models"], spec["depths"], froudes, spec["speeds"])

    def _paths(
        self,
        hull: str,
        models: Sequence[str],
        depths: Sequence[float | None],
        froudes: Sequence[float],
        speeds: Sequence[float],
    ) -> list[str]:
        paces: list[tuple[str, Literal["froude", "speed"], float]] = []
        paces += [("F", "froude", round(each, 12)) for each in froudes]
        paces += [("U", "speed", round(each, 12)) for each in speeds]
        paths, study = [], self._study
        for model in (name for name in models if name in self.models):
            options = dict(ModelChoice.sharing(model, study.model_options()).options)
            for depth in depths:
                for letter, quantity, value in paces:
                    name = f"{hull}_{letter}{value:.8g}" + (f"_h{depth:.10g}" if depth else "")
                    spec = SolveSpec(options=options, gravity=study.gravity, depth=depth)
                    spec[quantity] = value
                    paths.append(f"{study_root(study)}/data/solutions/{model}/{name}.npz")
                    self.jobs.setdefault(paths[-1], (hull, spec))
        return list(dict.fromkeys(paths))
