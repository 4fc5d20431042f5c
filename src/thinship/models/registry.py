"""The models of a hull that Ship, the commands and studies offer, and the options of each.

A model is a class that is called as `Class(hull, froude)`, and is described in `models.base.Model`.
Its module is imported on first use, so that listing the models costs nothing.
"""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any

from thinship.support.errors import ThinshipError, check_choice
from thinship.support.options import Option

if TYPE_CHECKING:
    from thinship.hulls.multihull import Vessel
    from thinship.models.base import Model


@dataclass(frozen=True)
class Entry:
    """A model's class, by its `module` and its name, and the options that the model takes.

    Each option is a keyword of Ship's methods, a flag of the commands and a key of a study. If the
    user gives it, the class gets the keyword of the same name. A switch that is in `turns_off` sets
    another keyword to False instead.
    """

    module: str
    class_name: str
    options: tuple[Option, ...] = ()
    turns_off: Mapping[str, str] = field(default_factory=dict)

    def load(self) -> Any:
        return getattr(import_module(self.module), self.class_name)


_CORRECTION = Option(
    "correction",
    str,
    "An empirical change to the sources, fitted to towing-tank measurements.",
    choices=("tank",),
)
_FIXED = Option("fixed", bool, "Hold the hull as it floats at rest: no sinkage or trim.", False)
#: How fine the panel method's grid is at each `resolution`.
FINENESS = {"coarse": 0.7, "normal": 1.0, "fine": 1.4}
_RESOLUTION = Option(
    "resolution", str, "How fine the panels are. The default is normal.", choices=tuple(FINENESS)
)

#: A name goes into the names of files, so it has only small letters and underscores.
MODELS = {
    "michell": Entry("thinship.models.ships", "Michell", (_CORRECTION,)),
    "hogner": Entry("thinship.models.ships", "Hogner", (_CORRECTION,)),
    "panel": Entry("thinship.models.panel", "Panel", (_FIXED, _RESOLUTION), {"fixed": "free"}),
}
DEFAULT_MODEL = "michell"
#: How many speeds a costly model takes in a range by default.
COSTLY_SPEEDS = 17
#: A researcher's own model has this in front of its class's name. See `models.own`.
OWN = "own_"


def label_of(name: str) -> str:
    return name.removeprefix(OWN) if name.startswith(OWN) else MODELS[name].class_name


def model_options() -> dict[str, Option]:
    """The options of all the models, by name."""
    return {option.name: option for entry in MODELS.values() for option in entry.options}


def choice_options() -> list[Option]:
    """The option `model`, and then the options of all the models."""
    about = "The model of the waves."
    return [Option("model", str, about, DEFAULT_MODEL, tuple(MODELS)), *model_options().values()]


def models_taking(option: str) -> list[str]:
    return [name for name, entry in MODELS.items() if option in (o.name for o in entry.options)]


def given_options(values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the `values` that are set. None, and a switch that is off, count as left out."""
    return {key: value for key, value in values.items() if value is not None and value is not False}


@dataclass(frozen=True, eq=False)
class ModelChoice:
    """One of `MODELS` with the user's options, ready to be built for any hull and speed."""

    name: str = DEFAULT_MODEL
    options: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_choice("model", self.name or "", tuple(MODELS))
        known = model_options()
        if unknown := sorted(self.options.keys() - known.keys()):
            raise ThinshipError(f"there is no option `{unknown[0]}`; help() lists the keywords")
        object.__setattr__(self, "options", given_options(self.options))
        for option, value in self.options.items():
            known[option].checked(value)
            if self.name not in (takers := models_taking(option)):
                raise ThinshipError(
                    f"`{option}` applies to {' and '.join(takers)}, and not to the model "
                    f"{self.name}; leave it out"
                )

    @classmethod
    def sharing(cls, name: str, options: Mapping[str, Any]) -> "ModelChoice":
        """One of several models that share some `options`, with those that apply to it."""
        return cls(name, {key: each for key, each in options.items() if name in models_taking(key)})

    @property
    def label(self) -> str:
        return MODELS[self.name].class_name

    @property
    def correction(self) -> str | None:
        """Every title and table names this option, since it makes a result empirical."""
        return self.options.get("correction")

    @property
    def is_costly(self) -> bool:
        """Whether each speed takes too long for a search or a smooth line over many more."""
        return getattr(MODELS[self.name].load(), "is_costly", False)

    def arguments(self, depth: float | None, submergence: float | None) -> dict[str, Any]:
        """The keywords of the class. `submergence` goes only to a model that has one."""
        arguments: dict[str, Any] = {}
        if submergence is not None and "submergence" in self._parameters:
            arguments["submergence"] = submergence
        for name, value in self.options.items():
            opposite = MODELS[self.name].turns_off.get(name)
            arguments |= {opposite: False} if opposite else {name: value}
        if depth is not None:
            if "depth" not in self._parameters:
                raise ThinshipError(f"the model {self.name} is for deep water; leave `depth` out")
            arguments["depth"] = depth
        return arguments

    def build(
        self,
        hull: "Vessel",
        froude: float,
        depth: float | None = None,
        submergence: float | None = None,
    ) -> "Model":
        """The model at one speed. `depth` and `submergence` are in hull lengths."""
        return MODELS[self.name].load()(hull, froude, **self.arguments(depth, submergence))

    @cached_property
    def _parameters(self) -> Mapping[str, object]:
        return inspect.signature(MODELS[self.name].load()).parameters
