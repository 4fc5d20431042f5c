"""The flags of a reader, made from its signature."""

import argparse
from typing import Any

from thinship.cli.options import name_or_number, number, positive
from thinship.support.options import POSITIVE, Declaration, Option, options_of


def add_reader_flags(group: argparse._ArgumentGroup, reader: Declaration) -> None:
    """Add a flag for each of the reader's options."""
    for option in options_of(reader).values():
        flag, text = option.name.replace("_", "-"), option.help.replace("%", "%%")
        if option.default is True:
            text = text.replace("Whether to", "Do not")
            group.add_argument(f"--no-{flag}", dest=option.name, action="store_false", help=text)
        else:
            text += " The default is %(default)s." if option.default else ""
            group.add_argument(f"--{flag}", default=option.default, help=text, **_parsing(option))


def reader_arguments(options: argparse.Namespace, reader: Declaration) -> dict[str, Any]:
    """What the flags say, as the reader's arguments."""
    return {name: getattr(options, name) for name in options_of(reader)}


def _parsing(option: Option) -> dict[str, Any]:
    if option.kind is bool:
        return {"action": argparse.BooleanOptionalAction}
    if option.kind is float:
        return {"type": positive if option.limit is POSITIVE else number}
    if option.kind == int | str:
        return {"type": name_or_number}
    return {"type": option.kind, "choices": option.choices or None}
