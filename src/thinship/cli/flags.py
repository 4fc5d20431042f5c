"""Flags, made from the declarations of options that `support/options.py` describes.

A flag only turns its text into a value. The job checks the value, as it does a keyword's.
"""

import argparse
import math
from collections.abc import Callable, Iterable
from typing import Any

from thinship.records.read import read_record
from thinship.support.options import POSITIVE, Declaration, Option, OptionGroup, options_of


def add_flags(group: argparse._ActionsContainer, options: Declaration | Iterable[Option]) -> None:
    """Add a flag for each option."""
    for option in options_of(options).values():
        flag, text = option.name.replace("_", "-"), option.help.replace("%", "%%")
        if option.default is True:
            text = text.replace("Whether to", "Do not")
            group.add_argument(f"--no-{flag}", dest=option.name, action="store_false", help=text)
        else:
            text += " The default is %(default)s." if option.default else ""
            group.add_argument(f"--{flag}", default=option.default, help=text, **_parsing(option))


def add_flag_groups(
    parser: argparse.ArgumentParser, job: type[OptionGroup], needs_choice: bool = False
) -> None:
    """Add the flags of a job, under a heading for each group of options that the job inherits.

    With `needs_choice`, one flag must be given from a group whose options exclude each other.
    """
    options = options_of(job)
    for kind in job.__mro__:
        if own := [options.pop(name) for name in kind.__annotations__ if name in options]:
            heading, _, rest = (kind.__doc__ or "").partition("Args:")[0].partition("\n")
            group = parser.add_argument_group(heading.removesuffix("."), " ".join(rest.split()))
            if vars(kind).get("exclude_each_other"):
                group = group.add_mutually_exclusive_group(required=needs_choice)
            add_flags(group, own)
        if not options:
            return


def flag_values(
    parsed: argparse.Namespace, options: Declaration | Iterable[Option]
) -> dict[str, Any]:
    """What the flags of these options say, as keywords."""
    return {name: getattr(parsed, name) for name in options_of(options)}


def _parsing(option: Option) -> dict[str, Any]:
    """The arguments of `add_argument` that say how to read the flag's text."""
    if option.kind is bool:
        return {
            "action": argparse.BooleanOptionalAction if option.default is None else "store_true"
        }
    names = option.placeholders
    shown = {"metavar": names if len(names) > 1 else names[0]} if names else {}
    if option.arity == "pairs":
        return {"nargs": "+", "action": "extend", **shown}
    reading: dict[str, Any] = (
        {"choices": option.choices} if option.choices else {"type": _converter(option)}
    )
    if option.arity == "+" and (option.kind is str or len(names) > 1) and not option.default:
        reading["action"] = "extend"  # Files and points may be named in several places on the line.
    return {"nargs": option.arity, **reading, **shown}


def _converter(option: Option) -> Callable[[str], Any]:
    def parsed(text: str) -> Any:
        try:
            return option.parser and option.parser.read(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    if option.parser:
        return parsed
    if option.kind is float:
        return positive if option.limit is POSITIVE else number
    if option.kind == int | str:
        return name_or_number
    return int if option.kind is int else str


def add_record(parser: argparse.ArgumentParser) -> None:
    """Add the record and its options, among which are --start, --stop and --depth."""
    about = "A wave gauge's file. It may be text, a workbook, or a .lvm, .tdms, .mat, .nc or .rsk."
    parser.add_argument("record", help=about)
    add_flags(parser.add_argument_group("The record"), read_record)


def reading_options(options: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `read_record`."""
    return flag_values(options, read_record)


def number(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def positive(text: str) -> float:
    if (value := number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"must be greater than 0, not {text}")
    return value


def name_or_number(text: str) -> str | int:
    return int(text) if text.isdecimal() else text
