"""The kinds of value that the config holds."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from types import GenericAlias
from typing import Annotated, Any, Literal, Self, cast, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    create_model,
    model_validator,
)

from thinship.models.base import FROUDE_RANGE
from thinship.pipeline.specs import GridSpec
from thinship.support import quantities
from thinship.support.notices import held
from thinship.support.options import Declaration, Option, option_of, options_of
from thinship.support.units import read_speed

MAX_GRID_SIDE = 10_000


def _number(value: object) -> object:
    """YAML reads 1e-8 and 1/15 as text, and `no` as a truth value."""
    if isinstance(value, bool):
        raise ValueError("must be a number")
    if isinstance(value, str) and re.fullmatch(r"\s*-?\d+/0*[1-9]\d*\s*", value):
        return float(Fraction(value))
    return value


def _speed(value: object) -> object:
    has_unit = isinstance(value, str) and value.rstrip()[-1:].isalpha()
    return read_speed(str(value)) if has_unit else value


def _water_depth(value: object) -> object:
    return None if value == "deep" else value


def _name(text: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,59}", text):
        raise ValueError(
            "names a file, so it takes up to 60 letters, digits, '_', '.' and '-'; "
            "put any other text in `label`"
        )
    return text


def _inert(text: str) -> str:
    """Snakemake's report puts parameters into a script as they are, and these tags would end it.

    A space of no width breaks them up without showing.
    """
    return re.sub(r"<(?=/script|!--)", "<\u200b", text, flags=re.IGNORECASE)


def listed(value: object) -> object:
    return value if value is None or isinstance(value, list | dict) else [value]


def file_section(value: object) -> object:
    return {"file": value} if isinstance(value, str) else value


Number = Annotated[float, BeforeValidator(_number)]
Positive = Annotated[Number, Field(gt=0)]
Speed = Annotated[Positive, BeforeValidator(_speed)]
WaterDepth = Annotated[Positive | None, BeforeValidator(_water_depth)]
Breadth = Annotated[Number, Field(gt=0, le=1)]
Depth = Annotated[Number, Field(ge=1e-4, le=1)]
Appendage = Annotated[Number, Field(ge=0, le=20)]
Froude = Annotated[Number, Field(ge=FROUDE_RANGE[0], le=FROUDE_RANGE[1])]
Name = Annotated[str, AfterValidator(_name)]
Label = Annotated[str, Field(max_length=120), AfterValidator(_inert)]


class ConfigSection(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)


class Span(ConfigSection):
    """`count` evenly spaced values, from `start` to `stop`."""

    start: Number
    stop: Number
    count: Annotated[int, Field(ge=2, le=MAX_GRID_SIDE)]

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.stop <= self.start:
            raise ValueError("must have `stop` above `start`")
        return self

    def values(self) -> list[float]:
        step = (self.stop - self.start) / (self.count - 1)
        return [self.start + step * index for index in range(self.count)]


class FroudeSpan(Span):
    start: Froude
    stop: Froude


class SpeedSpan(Span):
    start: Speed
    stop: Speed


class GridSection(ConfigSection):
    x: Span
    y: Span

    @model_validator(mode="after")
    def _is_astern(self) -> Self:
        if self.x.stop <= 0:
            raise ValueError("must have x.stop above 0, since the wake lies at x > 0")
        return self

    def spec(self) -> GridSpec:
        return cast(GridSpec, self.model_dump())


@cache
def text_keys(kind: type[ConfigSection] = ConfigSection) -> set[str]:
    """The keys, in every kind of section, that take a name or other text but never a quantity."""

    def types_in(annotation: Any) -> set[type]:
        if isinstance(annotation, type):
            return {annotation}
        if get_origin(annotation) is dict:  # whose keys are names, and whose values are sections
            return set()
        return set().union(*map(types_in, get_args(annotation)))

    types = {key: types_in(field.annotation) for key, field in kind.model_fields.items()}
    own = {key for key, each in types.items() if str in each and float not in each}
    return own.union(*map(text_keys, kind.__subclasses__()))


def section_of(options: Declaration | Iterable[Option]) -> Any:
    """A section with a key for each of the options, to derive other sections from."""
    every = options_of(options).values()
    # Each key keeps its option, from which the manual's reference takes the help.
    keys: dict[str, Any] = {o.name: (Annotated[key_type(o), o], o.default) for o in every}
    return create_model("Options", __base__=ConfigSection, **keys)


def _checker(option: Option) -> AfterValidator:
    def checked(value: object) -> object:
        if option.limit and isinstance(value, int | float) and not option.limit.holds(value):
            raise ValueError(option.limit.demand)  # the config's message adds the value
        with held():  # the job that gets the value warns of it
            return option.checked(value) if option.arity == "pairs" else option.read(value)

    return AfterValidator(checked)


def key_type(option: Option) -> Any:
    """The type of an option's key, which checks a value as the option's keyword does."""
    kind: Any = Number if option.kind is float else option.kind
    if option.choices:
        kind = Literal[option.choices]
    elif option.parser or option.arity == "pairs":
        kind = Annotated[Any, BeforeValidator(_number)]
    kind = Annotated[kind, _checker(option)]
    if option.arity == "+":
        kind = Annotated[list[kind], BeforeValidator(listed)]
    elif isinstance(option.arity, int):
        kind = GenericAlias(tuple, (kind,) * option.arity)
    return kind | None if option.default is None else kind


Gravity = Annotated[Number, _checker(option_of("gravity", quantities.Gravity))]
