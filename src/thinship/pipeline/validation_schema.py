"""The keys of a validation: the models, and the cases that a tank has measured."""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from thinship.models.registry import (
    DEFAULT_MODEL,
    ModelChoice,
    given_options,
    model_options,
    models_taking,
)
from thinship.pipeline.fields import (
    ConfigSection,
    Froude,
    Label,
    Name,
    Number,
    Positive,
    Speed,
    listed,
)
from thinship.pipeline.study_schema import ModelOptions, StudyHull
from thinship.resistance.options import FrictionOptions
from thinship.support.units import GRAVITY, SEA_DENSITY, SEA_VISCOSITY

Quantity = Literal[
    "total",
    "residuary",
    "wave",
    "pattern",
    "sinkage",
    "trim",
    "cut",
    "profile",
    "drawdown",
    "short_waves",
]
FormFactor = Number | Literal["auto"]
Patterns = Annotated[list[str], BeforeValidator(listed), Field(min_length=1)]
_OF_CUTS = ("froude", "y", "origin", "forward", "froude_length")
#: The quantities that are read from gauges' records beside a bank, and the keys that they need.
AT_GAUGES, _OF_GAUGES = ("drawdown", "short_waves"), ("speed", "passing_time", "gauges")


def matching(names: Iterable[str], patterns: Sequence[str]) -> list[str]:
    """The names that match any of the patterns, in which * stands for any text."""
    return [name for name in names if any(fnmatchcase(name, each) for each in patterns)]


class MeasuredFile(ConfigSection):
    """One quantity in one file. The keys for reading it are Ship's, without `measured_`."""

    file: str
    quantity: Quantity
    label: Label | None = None
    columns: tuple[int | str, int | str] | None = None
    units: tuple[str, str] | None = None
    where: dict[str, str] = {}
    range: tuple[Number, Number] | None = None
    sheet: int | str | None = None
    encoding: str | None = None
    froude: Froude | str | None = None
    y: Positive | str | None = None
    origin: Literal["bow", "midship", "stern"] | Number | None = None
    forward: bool = False
    reference_length: Positive | None = None
    froude_length: Positive | None = None
    speed: Speed | None = None
    passing_time: Number | None = None
    gauges: Annotated[dict[str, Positive], Field(min_length=1, max_length=64)] | None = None

    @model_validator(mode="after")
    def _suits_its_quantity(self) -> Self:
        for key in _OF_GAUGES:
            if (getattr(self, key) is None) == (self.quantity in AT_GAUGES):
                raise ValueError(f"needs `{key}` if and only if it is {' or '.join(AT_GAUGES)}")
        if self.quantity not in ("cut", "profile"):
            if idle := [key for key in _OF_CUTS if key in self.model_fields_set]:
                raise ValueError(f"has `{idle[0]}`, which is only for a cut or a profile")
        elif self.froude is None:
            raise ValueError(f"needs the `froude` of its {self.quantity}: a number, or a column")
        elif (self.y is None) == (self.quantity == "cut"):
            raise ValueError("needs `y`, its distance from the track, if and only if it is a cut")
        return self


class ValidationCase(ConfigSection):
    """A hull as it was towed, in SI units, and what was measured."""

    hull: StudyHull
    measured: Annotated[
        list[MeasuredFile],
        BeforeValidator(lambda value: value if isinstance(value, list) else [value]),
        Field(min_length=1, max_length=24),
    ]
    label: Label | None = None
    fixed: bool = False
    where: dict[str, str] = {}
    length: Positive | None = None
    reference_length: Positive | None = None
    area: Positive | None = None
    depth: Positive | None = None
    banks: tuple[Positive, Positive] | None = None
    gravity: Positive = GRAVITY
    density: Positive = SEA_DENSITY
    viscosity: Positive = SEA_VISCOSITY
    form_factor: Annotated[
        list[FormFactor], BeforeValidator(listed), Field(min_length=1, max_length=4)
    ] = [0.0]
    step: Annotated[Number, Field(ge=0.001, le=1)] | None = None

    @model_validator(mode="after")
    def _can_be_compared(self) -> Self:
        for form_factor in self.form_factor:
            FrictionOptions(density=self.density, viscosity=self.viscosity, form_factor=form_factor)
        quantities = {each.quantity for each in self.measured}
        if self.banks and (not self.depth or quantities - {"sinkage", "trim", *AT_GAUGES}):
            raise ValueError(
                "has `banks`, so it needs a `depth`, and takes only sinkage, trim, drawdown and "
                "short_waves"
            )
        if not self.banks and quantities & set(AT_GAUGES):
            raise ValueError("needs its `banks` and `depth`, for a drawdown or short_waves")
        if self.fixed and {"sinkage", "trim"} & quantities:
            raise ValueError("is `fixed`, and so has no sinkage or trim; drop the one or the other")
        return self


class ValidatedModel(ModelOptions):
    """A model with its options, and the cases that it runs."""

    model: str = DEFAULT_MODEL
    label: Label | None = None
    cases: Patterns = ["*"]

    @model_validator(mode="after")
    def _is_a_model(self) -> Self:
        ModelChoice(self.model, self.options())
        if "fixed" in self.options():
            raise ValueError("has `fixed`, which goes with each case that was towed so")
        return self

    def options(self, fixed: bool = False) -> dict[str, Any]:
        """A model that takes no `fixed` is so always."""
        held = {"fixed": fixed and self.model in models_taking("fixed")}
        return given_options(self.model_dump(include=set(model_options()))) | given_options(held)


class Pool(ConfigSection):
    """A row of the summary: one quantity over several cases, at some of their speeds."""

    cases: Patterns
    quantity: Quantity
    froudes: tuple[Number, Number] | None = None
    form_factor: FormFactor | None = None


class Validation(ConfigSection):
    name: Name
    folder: str = "."
    models: Annotated[dict[Name, ValidatedModel], Field(min_length=1, max_length=8)]
    cases: Annotated[dict[Name, ValidationCase], Field(min_length=1, max_length=2000)]
    summary: dict[Label, Pool] = {}

    @model_validator(mode="after")
    def _names_its_cases(self) -> Self:
        for section in "models", "summary":
            for name, each in getattr(self, section).items():
                for pattern in each.cases:
                    if not matching(self.cases, [pattern]):
                        raise ValueError(
                            f"has no case like {pattern!r}, which `{section}.{name}.cases` lists"
                        )
        return self

    def spec(self, name: str) -> dict[str, Any]:
        """All that a case's job needs, as plain values."""
        case = self.cases[name]
        return {
            **case.model_dump(mode="json", exclude={"hull", "label"}),
            "hull": case.hull.spec(),
            "models": {
                key: {"name": each.model, "options": each.options(case.fixed)}
                for key, each in self.models.items()
                if matching([name], each.cases)
            },
        }

    def label(self, name: str) -> str:
        return self.cases[name].label or self.cases[name].hull.label or name

    def model_labels(self) -> dict[str, str]:
        return {name: each.label or name for name, each in self.models.items()}
