"""What each stage writes for the next, and how it is read back. See docs/formats.md."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

# Scripts, the released ones among them, import these from here too.
from thinship.jobs.archives import read_stored_hull, read_table, write_hull, write_table  # noqa: F401
from thinship.models.base import Model
from thinship.paper.analysis import Analysis, Signal, Spot
from thinship.pipeline.solutions import answered, resume
from thinship.pipeline.specs import build_model
from thinship.records.spectra import Spectrogram
from thinship.support.archive import read_arrays, read_json, write_arrays
from thinship.support.arrays import Floats
from thinship.support.files import PathLike


def read_models(parameters: PathLike, hull: PathLike, *names: str) -> dict[str, Model]:
    """The named models of a case, or else all of them, from its parameters and its hull."""
    case, (shape, _) = read_json(parameters, "case"), read_stored_hull(hull)
    specs = case["models"]
    return {name: build_model(specs[name], shape, case["froude"]) for name in names or specs}


def case_model(parameters: PathLike, hull: PathLike, name: str, solution: Sequence[str]) -> Model:
    """One model of a case. A costly one has the path of its `solution`, and is not solved again."""
    solved, model = answered(solution), read_models(parameters, hull, name)[name]
    return resume(model, *solved) if solved else model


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
