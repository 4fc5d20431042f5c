"""The models of a hull that Ship, the commands and studies offer, and the options of each.

A model is a class that is called as `Class(hull, froude)`, and is described in `models.base.Model`.
Its module is imported on first use, so that listing the models costs nothing. `register` adds a
researcher's own model from a file.
"""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from importlib import import_module
from typing import TYPE_CHECKING, Any, Self

from thinship.support import own_code
from thinship.support.errors import ThinshipError, check_choice
from thinship.support.options import Option

if TYPE_CHECKING:
    from thinship.hulls.base import Vessel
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

    def build(self, hull: "Vessel", froude: float, **arguments: Any) -> "Model":
        """The model, from `ModelChoice.arguments`. Its class does not know about the ceiling."""
        if arguments.get("correction") != "ceiling":
            return self.load()(hull, froude, **arguments)
        from thinship.models.ceiling import Capped

        del arguments["correction"]
        return Capped(self.load()(hull, froude, **arguments), hull)


_CORRECTION = Option(
    "correction",
    str,
    "An empirical correction, fitted to towing-tank measurements. The correction ceiling lowers "
    "waves that linear theory makes too high, and tank adjusts a thin-ship model's sources. The "
    "default is none, except that the wash of a generic, full or beamy hull takes the ceiling.",
    choices=("tank", "ceiling", "none"),
)
#: Every model takes these corrections, whatever its entry lists.
_GENERAL_CORRECTIONS = ("ceiling", "none")
_FIXED = Option("fixed", bool, "Stop the panel method from sinking and trimming the hull.", False)
#: How fine the panel method's grid is at each `resolution`.
FINENESS = {"coarse": 0.7, "normal": 1.0, "fine": 1.4}
_RESOLUTION = Option(
    "resolution",
    str,
    "How fine the panel method's grid is. The default is normal.",
    choices=tuple(FINENESS),
)

#: A name goes into the names of files, so it has only small letters and underscores.
MODELS = {
    "michell": Entry("thinship.models.ships", "Michell", (_CORRECTION,)),
    "hogner": Entry("thinship.models.ships", "Hogner", (_CORRECTION,)),
    "panel": Entry("thinship.models.panel", "Panel", (_FIXED, _RESOLUTION), {"fixed": "free"}),
}
DEFAULT_MODEL = "michell"
#: This is no model, but a choice among them for a resistance. See `models.choice`.
AUTO = "auto"
#: How many speeds a costly model takes in a range by default.
COSTLY_SPEEDS = 17
#: A researcher's own model has this in front of its class's name.
OWN = "own_"


def label_of(name: str) -> str:
    """A model's name in titles. A stored result may name a model that is not registered."""
    return MODELS[name].class_name if name in MODELS else name.removeprefix(OWN)


def model_options() -> dict[str, Option]:
    """The options of all the models, by name."""
    return {option.name: option for entry in MODELS.values() for option in entry.options}


def choice_options() -> list[Option]:
    """The option `model`, and then the options of all the models."""
    about = (
        "How the waves are computed. michell and hogner are quick thin-ship models. panel solves "
        "the flow round the real hull, in a few seconds a speed. auto, which is only for "
        "resistance, takes the model that did best in towing tanks for this kind of hull and speed."
    )
    return [Option("model", str, about, DEFAULT_MODEL, (*MODELS, AUTO)), *model_options().values()]


def models_taking(option: str, value: object = None) -> list[str]:
    if option == "correction" and value in _GENERAL_CORRECTIONS:
        return list(MODELS)
    return [name for name, entry in MODELS.items() if option in (o.name for o in entry.options)]


def given_options(values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the `values` that are set. None, and a switch that is off, count as left out."""
    return {key: value for key, value in values.items() if value is not None and value is not False}


@dataclass(frozen=True, eq=False)
class ModelChoice:
    """One of `MODELS`, or `AUTO`, with the user's options, for any hull and speed."""

    name: str = DEFAULT_MODEL
    options: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_choice("model", self.name or "", (*MODELS, AUTO))
        known = model_options()
        if unknown := sorted(self.options.keys() - known.keys()):
            raise ThinshipError(f"there is no option `{unknown[0]}`; help() lists the keywords")
        object.__setattr__(self, "options", given_options(self.options))
        for option, value in self.options.items():
            known[option].checked(value)
            if self.name == AUTO and option == "correction":
                raise ThinshipError("the model auto chooses its own `correction`; leave it out")
            if self._entry_name not in (takers := models_taking(option, value)):
                what = f"`correction` {value}" if option == "correction" else f"`{option}`"
                raise ThinshipError(
                    f"{what} applies to {' and '.join(takers)}, and not to the model "
                    f"{self.name}; leave it out"
                )

    @classmethod
    def from_keywords(
        cls, model: "str | ModelChoice | None" = None, **options: Any
    ) -> "ModelChoice":
        """From the keywords of a job. The `model` may be a choice that is made already."""
        if isinstance(model, ModelChoice) and not options:
            return model
        return cls(DEFAULT_MODEL if model is None else str(model), options)

    @classmethod
    def sharing(cls, name: str, options: Mapping[str, Any]) -> "ModelChoice":
        """One of several models that share some `options`, with those that apply to it."""
        if name == AUTO:  # it has the panel method's options, but chooses its own correction
            return cls(name, cls.sharing("panel", {**options, "correction": None}).options)
        return cls(name, dict(each for each in options.items() if name in models_taking(*each)))

    @property
    def label(self) -> str:
        return label_of(self.name)

    @property
    def _entry_name(self) -> str:
        """`AUTO` may use the panel method, so it has that method's options and its cost."""
        return "panel" if self.name == AUTO else self.name

    @property
    def correction(self) -> str | None:
        """Every title and table names this option, since it makes a result empirical."""
        given = self.options.get("correction")
        return None if given == "none" else given

    def corrected(self, correction: str | None) -> Self:
        """The same choice with another correction, or with none."""
        return replace(self, options={**self.options, "correction": correction})

    @property
    def is_costly(self) -> bool:
        """Whether each speed takes too long for a search or a smooth line over many more."""
        return getattr(MODELS[self._entry_name].load(), "is_costly", False)

    @property
    def has_fixed_sources(self) -> bool:
        """Whether it is a `SourceModel` whose sources are the same at every speed."""
        return getattr(MODELS[self._entry_name].load(), "has_fixed_sources", False)

    def arguments(self, depth: float | None, submergence: float | None) -> dict[str, Any]:
        """The keywords of the class. `submergence` goes only to a model that has one."""
        arguments: dict[str, Any] = {}
        if submergence is not None and "submergence" in self._parameters:
            arguments["submergence"] = submergence
        for name, value in given_options({**self.options, "correction": self.correction}).items():
            opposite = MODELS[self._entry_name].turns_off.get(name)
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
        if self.name == AUTO:
            raise ThinshipError(
                f"the model auto is only for `resistance`; for waves, use {' or '.join(MODELS)}"
            )
        return MODELS[self.name].build(hull, froude, **self.arguments(depth, submergence))

    @cached_property
    def _parameters(self) -> Mapping[str, object]:
        return inspect.signature(MODELS[self._entry_name].load()).parameters


def own_name(reference: str) -> str:
    """The name of "module:Class" in files and in columns."""
    return OWN + reference.partition(":")[2]


def register(reference: str, path: str, keywords: Mapping[str, Any] | None = None) -> str:
    """Offer the model in this process, under the name that is returned. It gets the `keywords`."""
    name = reference.partition(":")[2]
    MODELS[own_name(reference)] = _OwnEntry(path, name, keywords=keywords or {})
    return own_name(reference)


@dataclass(frozen=True)
class _OwnEntry(Entry):
    """A researcher's own model. Its `module` is the path of a file."""

    keywords: Mapping[str, Any] = field(default_factory=dict)

    def load(self) -> Any:
        """The class, behind a check that what it makes is a model."""
        theirs = own_code.load(self.module, self.class_name)

        @wraps(theirs, updated=())
        def build(hull: Any, froude: float, **options: Any) -> Any:
            options |= self.keywords
            try:
                inspect.signature(theirs).bind(hull, froude, **options)
            except TypeError as error:
                usage = "(hull, froude), with the keywords in `study.model_parameters`"
                raise self._fault(f"must be callable as {usage}: {error}") from None
            return self._checked(theirs(hull, froude, **options), froude, options.get("depth"))

        vars(build)["is_costly"] = getattr(theirs, "is_costly", False)
        return build

    def _checked(self, model: Any, froude: float, depth: float | None) -> Any:
        import numpy as np

        angles = np.linspace(0, 1.55, 12)
        if getattr(model, "froude", None) != froude:
            raise self._fault("must keep the Froude number that it is given, as `self.froude`")
        if depth and getattr(model, "depth", None) != depth:
            raise self._fault("must keep the depth that it is given, as `self.depth`")
        try:
            inspect.signature(model.amplitude).bind(angles)
        except (AttributeError, TypeError):
            raise self._fault("needs a method `amplitude(self, psi)`") from None
        values = np.asarray(model.amplitude(angles))
        if values.shape != angles.shape or values.dtype.kind not in "ifc":
            raise self._fault("must return from `amplitude` a number for each angle of psi")
        if not (is_finite := np.isfinite(values)).all():
            psi = angles[~is_finite][0]
            raise self._fault(f"has no finite amplitude at ψ = {psi:.3g} and F = {froude:.3g}")
        return model

    def _fault(self, cause: str) -> Exception:
        return own_code.fault(self.module, self.class_name, cause)
