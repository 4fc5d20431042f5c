"""Options, each of which is declared once.

An option is a keyword-only argument of a function, such as `read_hull`, or a field of an
`OptionGroup`. Its annotation gives its type and its range, and the `Args:` section of the docstring
gives its help and its unit. The check of a keyword, the command's flag and the config's key are all
made from that declaration.

| Annotation                           | The option takes                                     |
|--------------------------------------|------------------------------------------------------|
| `float`, `int`, `bool`, `str`        | One value of that type                               |
| `Literal["a", "b"]`                  | One of those words                                   |
| `int | str`                          | The number or the name of something, such as a sheet |
| `Annotated[float, Limit(...)]`       | A value that satisfies the limit                     |
| `Annotated[float, Parser(...)]`      | Whatever the parser reads, such as "9kn"             |
| `Annotated[float, Plausible(...)]`   | A physical quantity; see `quantities.py`             |
| `dict[str, X]`                       | A mapping, or text such as "name=value"              |
| `list[X]`, `tuple[X, X]`             | One or more values of X, or exactly that many        |
| `Annotated[X, Placeholders("A")]`    | An X, which `--help` shows as A                      |
"""

import inspect
import os
import re
import textwrap
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cache
from types import NoneType, SimpleNamespace, UnionType
from typing import (
    Annotated,
    Any,
    ClassVar,
    Literal,
    NamedTuple,
    Self,
    TypeVar,
    Union,
    get_args,
    get_origin,
)

from thinship.support.errors import ThinshipError, check_choice, finite
from thinship.support.notices import Notice, warn

#: A function with keyword-only arguments, or a subclass of `OptionGroup`.
Declaration = Callable[..., object]
Function = TypeVar("Function", bound=Callable[..., Any])
MOST_VALUES = 100_000
_COUNTS = {2: "two", 3: "three", 4: "four"}


class Limit(NamedTuple):
    """What a value must satisfy. `demand` follows the option's name: "must be greater than 0"."""

    holds: Callable[[Any], bool]
    demand: str

    def __repr__(self) -> str:
        return repr(self.demand)


class Parser(NamedTuple):
    """`read` turns a number or text into the value. Its `ValueError` follows the option's name."""

    read: Callable[[Any], Any]


class Plausible(NamedTuple):
    """The values of a quantity that are `possible`, and those that are `usual`, in its `unit`.

    `other_units` has the size of each unit in which users give the quantity by mistake.
    """

    unit: str
    possible: tuple[float, float]
    usual: tuple[float, float]
    other_units: Mapping[str, float]

    def check(self, name: str, value: float) -> None:
        """Refuse an impossible value, and warn of an unusual one."""
        lowest, highest = self.usual
        if lowest <= value <= highest:
            return
        guesses = (
            f"if that is in {unit}, give {value * size:.4g}"
            for unit, size in self.other_units.items()
            if lowest <= value * size <= highest
        )
        remedy = next(guesses, "check its unit")
        if not self.possible[0] <= value <= self.possible[1]:
            demand = between(*self.possible, self.unit).demand
            raise ValueError(f"{demand}, not {value:g}; {remedy}")
        finding = f"`{name}` is {value:g} {self.unit}, which is unusual"
        warn(Notice("unusual-value", finding, remedy, option=name, value=value))

    def __hash__(self) -> int:
        return hash(self[:3])


class Placeholders(str):
    """What `--help` shows in place of an option's values, separated by spaces."""


POSITIVE = Limit(lambda value: value > 0, "must be greater than 0")
Positive = Annotated[float, POSITIVE]


def _path(value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise ValueError(f"must be the path of a file, not {value!r}")
    return os.fspath(value)


FileName = Annotated[str, Parser(_path), Placeholders("FILE")]


def between(lowest: float, highest: float, unit: str = "") -> Limit:
    demand = f"must lie between {lowest:g} and {highest:g} {unit}"
    return Limit(lambda value: lowest <= value <= highest, demand.strip())


class Option(NamedTuple):
    """One option.

    `arity` is None for one value, "+" for one or more, "pairs" for a mapping, or else a count.
    """

    name: str
    kind: Any
    help: str
    default: Any = None
    choices: tuple[str, ...] = ()
    limit: Limit | None = None
    parser: Parser | None = None
    plausible: Plausible | None = None
    arity: int | Literal["+", "pairs"] | None = None
    placeholders: tuple[str, ...] = ()

    def checked(self, given: Any) -> Any:
        """The value, in its plain form, if it is allowed. None is always allowed."""
        if given is None:
            return None
        if not self.arity:
            return self._checked_value(given)
        if self.arity == "pairs":
            return {key: self._checked_value(value) for key, value in self._pairs(given)}
        values = as_list(self.name, given)
        if self.arity not in ("+", len(values)):
            count, wanted = _COUNTS[int(self.arity)], " and ".join(self.placeholders)
            raise ThinshipError(f"{self.name} takes {count} values, {wanted}, not {given!r}")
        checked = list(map(self._checked_value, values))
        return checked if self.arity == "+" else tuple(checked)

    def _pairs(self, given: Any) -> list[tuple[str, Any]]:
        """From a mapping such as {"attitude": "fixed"}, or from text such as "attitude=fixed"."""
        if isinstance(given, Mapping):
            return [(str(key), value) for key, value in given.items()]
        parts = [str(text).rpartition("=") for text in as_list(self.name, given)]
        if wrong := [value for _, equals, value in parts if not equals]:
            form = " ".join(self.placeholders) or "NAME=VALUE"
            raise ThinshipError(f"`{self.name}` must be like {form}, not {wrong[0]!r}")
        return [(key.strip(), value) for key, _, value in parts]

    def _checked_value(self, value: Any) -> Any:
        try:
            return self.read(value)
        except ThinshipError:
            raise
        except ValueError as error:
            raise ThinshipError(f"{self.name} {error}") from None

    def read(self, value: Any) -> Any:
        """Check one value. The words of a plain `ValueError` follow the option's name."""
        if self.parser:
            value = self.parser.read(value)
        elif self.choices:
            check_choice(self.name, value, self.choices)
        elif self.kind is float:
            value = finite(self.name, value)
        elif self.kind is bool:
            if value not in (True, False):
                raise ValueError(f"must be True or False, not {value!r}")
            value = bool(value)
        elif self.kind is int and (isinstance(value, bool) or not hasattr(value, "__index__")):
            raise ValueError(f"must be a whole number, not {value!r}")
        if self.limit and not self.limit.holds(value):
            shown = f"{value:g}" if isinstance(value, float) else repr(value)
            raise ValueError(f"{self.limit.demand}, not {shown}")
        if self.plausible:
            self.plausible.check(self.name, value)
        return value


def read_word_or_number(given: object) -> float | str:
    """A finite number, which may be given as text, or else a word."""
    if isinstance(given, str):
        with suppress(ValueError):
            given = float(given)
    return given if isinstance(given, str) else finite("the value", given)


def as_list(name: str, given: Any) -> list[Any]:
    """One value or several, as a list."""
    if getattr(given, "ndim", None) == 0:  # one of NumPy's single numbers
        given = given.item()
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not 0 < len(values) <= MOST_VALUES:
        raise ThinshipError(f"{name} takes from 1 to {MOST_VALUES:,} values, not {len(values):,}")
    return values


@dataclass(frozen=True, kw_only=True)
class OptionGroup:
    """Options that belong together. A subclass is a frozen dataclass, with a field for each.

    The first line of its docstring heads its flags in `--help`. A job's options are one class that
    inherits from all the groups that the job takes. Values are checked when a group is made, and
    None stands for an option's default.
    """

    #: Set by a group of which at most one option may be given.
    exclude_each_other: ClassVar[bool] = False

    def __post_init__(self) -> None:
        for name, option in options_of(type(self)).items():
            value = option.checked(getattr(self, name))
            object.__setattr__(self, name, option.default if value is None else value)

    @classmethod
    def taken_from(cls, keywords: dict[str, Any]) -> Self:
        """This group's options, which are removed from a function's `keywords`."""
        return cls(**{name: keywords.pop(name) for name in options_of(cls) if name in keywords})

    @classmethod
    def picked_from(cls, source: object) -> Self:
        """This group's options, out of a larger group or a section of the config."""
        return cls(**{name: getattr(source, name) for name in options_of(cls)})


class Options(SimpleNamespace):
    """The checked value of each of a function's options, as an attribute."""

    def replace(self, **changes: Any) -> "Options":
        return Options(**vars(self) | changes)


def checked_options(function: Declaration, **given: Any) -> Options:
    """The values that are given, and the function's defaults for the rest."""
    options = options_of(function)
    if unknown := sorted(given.keys() - options.keys()):
        raise TypeError(f"{function.__name__} has no option {unknown[0]!r}")
    return Options(
        **{name: each.checked(given.get(name, each.default)) for name, each in options.items()}
    )


def options_of(source: Declaration | Iterable[Option]) -> dict[str, Option]:
    """The options of a function, of a group or of a list, by name and in their order."""
    if callable(source):
        return dict(_declared_options(source))
    return {option.name: option for option in source}


def option_of(name: str, annotation: Any) -> Option:
    """An option on its own, with no help and no default, to check a single value."""
    return _refined(Option(name, None, ""), annotation)


def taking(*sources: Declaration | Iterable[Option]) -> Callable[[Function], Function]:
    """List options in the signature and the docstring of a function that takes them as `**`."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *named, rest = signature.parameters.values()
        options = options_of(each for one in sources for each in options_of(one).values()).values()
        added = [
            inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, default=option.default)
            for option in options
            if option.name not in signature.parameters
        ]
        vars(function)["__signature__"] = signature.replace(parameters=[*named, *added, rest])
        indents: dict[str, Any] = {"initial_indent": " " * 4, "subsequent_indent": " " * 8}
        entries = [textwrap.fill(f"{each.name}: {each.help}", 96, **indents) for each in options]
        function.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Args:", *entries])
        return function

    return decorate


@cache
def _declared_options(declaration: Any) -> dict[str, Option]:
    if hasattr(declaration, "__dataclass_fields__"):
        declared = {each.name: (each.type, each.default) for each in fields(declaration)}
        documented: Iterable[object] = reversed(declaration.__mro__)
    else:
        defaults, documented = declaration.__kwdefaults__ or {}, [declaration]
        declared = {name: (declaration.__annotations__[name], defaults[name]) for name in defaults}
    helps = {name: text for each in documented for name, text in _described_arguments(each)}
    return {
        name: _refined(Option(name, None, helps.get(name, ""), default), annotation)
        for name, (annotation, default) in declared.items()
    }


def _refined(option: Option, annotation: Any) -> Option:
    """The option, with all that its annotation says."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin in (Union, UnionType) and NoneType in parts:
        return _refined(option, Union[tuple(each for each in parts if each is not NoneType)])  # noqa: UP007
    if origin in (list, tuple):
        return _refined(option._replace(arity="+" if origin is list else len(parts)), parts[0])
    if origin is dict:
        return _refined(option._replace(arity="pairs"), parts[1])
    if origin is Literal:
        return option._replace(kind=str, choices=parts)
    if origin is not Annotated:
        return option._replace(kind=annotation)
    option = _refined(option, parts[0])
    for mark in parts[1:]:
        if isinstance(mark, Placeholders):
            option = option._replace(placeholders=tuple(mark.split()))
        else:
            option = option._replace(**{type(mark).__name__.lower(): mark})
    return option


def _described_arguments(declaration: object) -> list[tuple[str, str]]:
    """The entries `name: text` under `Args:`. A text goes on in lines that are indented further."""
    section = inspect.cleandoc(declaration.__doc__ or "").partition("Args:")[2]
    entries = re.findall(r"^( +)(\w+): (.*(?:\n\1 +.*)*)", section, re.M)
    return [(name, " ".join(text.split())) for _, name, text in entries]
