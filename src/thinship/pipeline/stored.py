"""What each stage of a case writes for the next. See docs/reference/stored-files.md.

A costly model is solved once for each speed. Later jobs resume its stored solution.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from thinship.hulls.base import Vessel

# The workflow's scripts import these names from here, as release 0.1's do.
from thinship.jobs.archives import read_stored_hull, read_table, write_hull, write_table  # noqa: F401
from thinship.models.base import Forces, Model
from thinship.models.depth import scaled_depth
from thinship.models.registry import ModelChoice
from thinship.paper.analysis import Analysis, Signal, Spot
from thinship.pipeline.job import answered, no_waves
from thinship.pipeline.specs import SolveSpec, build_model
from thinship.records.spectra import Spectrogram
from thinship.support.archive import read_arrays, read_json, write_arrays
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, blaming
from thinship.support.files import PathLike
from thinship.support.notices import warn
from thinship.support.units import wave_speed

#: A solution stores its amplitude at every quarter of a degree, so that the file can be plotted.
_ANGLES = np.radians(np.arange(0, 85, 0.25))
#: Relative tolerance for finding a stored speed. The files' names have eight significant figures.
_SAME = 1e-7


def write_solution(path: PathLike, hull: Vessel, length: float, name: str, spec: SolveSpec) -> None:
    """Solve the model of that `name`. If its waves alone are refused, the forces are still kept."""
    from thinship.resistance.integral import forces_on

    froude = spec.get("froude") or spec["speed"] / wave_speed(length, spec["gravity"])
    with blaming("study.depths"):
        depth = scaled_depth(spec["depth"], hull.draft, length)
    header: dict[str, Any] = {"model": name, **spec["options"], "froude": froude, "depth": depth}
    header |= {"length_m": length, "forces": None, "refusal": None}
    arrays: dict[str, Any] = {}
    try:
        model = ModelChoice(name, spec["options"]).build(hull, froude, depth, submergence=0)
        header["forces"] = asdict(forces_on(model, 1e-5))
        if hasattr(model, "solution"):
            arrays |= {f"model.{key}": value for key, value in model.solution().items()}
        arrays |= {"psi": _ANGLES, "amplitude": model.amplitude(_ANGLES)}
    except ThinshipError as error:
        header["refusal"] = str(error)
        warn(no_waves(header))
    write_arrays(path, "solution", header, arrays)


def resume(model: Any, path: PathLike) -> Model:
    """Give a model its stored solution, or only the stored forces if it has no method `resume`."""
    header, arrays = read_arrays(path, "solution")
    if not (stored := header["forces"]):
        raise ThinshipError(header["refusal"])
    tuples = {key: tuple(each) for key, each in stored.items() if isinstance(each, list)}
    forces = Forces(**stored | tuples)
    if hasattr(model, "resume"):
        own = (key for key in arrays if key.startswith("model."))
        model.resume(forces, {key.removeprefix("model."): arrays[key] for key in own})
    else:
        object.__setattr__(model, "forces", lambda: forces)
    return model


@dataclass(frozen=True, eq=False)
class SolvedChoice(ModelChoice):
    """A choice of model that resumes stored solutions. `solutions` has each file's header."""

    solutions: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def build(
        self,
        hull: Vessel,
        froude: float,
        depth: float | None = None,
        submergence: float | None = None,
    ) -> Model:
        model, path = super().build(hull, froude, depth, submergence), self._find(froude, depth)
        return resume(model, path) if path else model

    def doubts(self, froude: float, depth: float | None) -> list[str]:
        """The checks that a stored solution failed."""
        path = self._find(froude, depth)
        return (path and (self.solutions[path]["forces"] or {}).get("doubts")) or []

    def _find(self, froude: float, depth: float | None) -> str | None:
        for path, about in self.solutions.items():
            pairs = (about["froude"], froude), (about["depth"] or 0, depth or 0)
            if about["model"] == self.name and all(math.isclose(*p, rel_tol=_SAME) for p in pairs):
                return path
        return None


def read_models(parameters: PathLike, hull: PathLike, *names: str) -> dict[str, Model]:
    """The named models of a case, or else all of them, from its parameters and its hull."""
    case, (shape, _) = read_json(parameters, "case"), read_stored_hull(hull)
    specs = case["models"]
    return {name: build_model(specs[name], shape, case["froude"]) for name in names or specs}


def case_model(parameters: PathLike, hull: PathLike, name: str, solution: Sequence[str]) -> Model:
    """One model of a case. A costly one has the path of its `solution`, and is not solved again."""
    solved, model = answered(solution), read_models(parameters, hull, name)[name]
    return resume(model, *solved) if solved else model


def take_damping(about: dict[str, Any]) -> dict[str, Any]:
    """The keywords of a case's damping. Its settings move into the `parameters`, for titles."""
    damping = about.pop("damping", {})
    about["parameters"] = about["parameters"] | damping.get("settings", {})
    return dict(damping.get("keywords", {}))


def write_signal(path: PathLike, signal: Signal) -> None:
    write_arrays(path, "signal", signal.about, {"x": signal.x, "elevation": signal.elevation})


def read_signal(path: PathLike) -> Signal:
    header, arrays = read_arrays(path, "signal")
    return Signal(**arrays, about=header)


def write_analyses(
    path: PathLike, analyses: Mapping[str, Analysis], settings: Mapping[str, Any]
) -> None:
    panels = {}
    arrays: dict[str, Floats] = {}
    for name, each in analyses.items():
        panels[name] = {"about": each.signal.about, "spots": [asdict(spot) for spot in each.spots]}
        parts = {"x": each.signal.x, "elevation": each.signal.elevation, **vars(each.picture)}
        arrays |= {f"{name}.{part}": values for part, values in parts.items()}
    write_arrays(path, "spectrograms", {"settings": settings, "panels": panels}, arrays)


def read_analyses(path: PathLike) -> dict[str, Analysis]:
    header, arrays = read_arrays(path, "spectrograms")
    return {
        name: Analysis(
            Signal(arrays[f"{name}.x"], arrays[f"{name}.elevation"], panel["about"]),
            Spectrogram(*(arrays[f"{name}.{part}"] for part in ("time", "frequency", "power"))),
            [Spot(**spot) for spot in panel["spots"]],
        )
        for name, panel in header["panels"].items()
    }
