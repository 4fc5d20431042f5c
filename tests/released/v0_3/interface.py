"""The commands' flags, the library's signatures and the config's keys, as plain data.

`interface.json` holds what commit 0ebb972 had. This file may follow the source when it moves.
"""

import argparse
import inspect
from typing import get_args
from unittest.mock import patch

from pydantic import BaseModel
from released.program import thinship

import thinship as ts
from thinship.pipeline.schema import Config

COMMANDS = "hull wake spectrogram resistance wash identify survey init"
SHIP_METHODS = "read generic floated hull resistance wake wash"


def flags(command):
    """Each flag and positional argument of the parser that answers `--help`."""
    with patch.object(argparse.ArgumentParser, "print_help", autospec=True) as print_help:
        thinship(f"{command} --help")
    found, actions = {}, print_help.call_args.args[0]._actions
    positional = [action for action in actions if not action.option_strings]
    for action in actions:
        for name in action.option_strings or [f"argument {positional.index(action) + 1}"]:
            found[name] = {
                "values": action.nargs,
                "required": action.required,
                "choices": list(action.choices or ()),
                "default": None if action.default == argparse.SUPPRESS else action.default,
            }
    return found


def callables():
    """The public functions and classes, and the methods of `Ship`, by name."""
    public = {name: getattr(ts, name) for name in ts.__all__ if not name.startswith("Thinship")}
    return public | {f"Ship.{name}": getattr(ts.Ship, name) for name in SHIP_METHODS.split()}


def signature(function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    named = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    return {
        "positional": [p.name for p in named if p.kind is p.POSITIONAL_OR_KEYWORD],
        "required": [p.name for p in named if p.default is p.empty],
        "defaults": {
            p.name: getattr(p.default, "__name__", p.default)
            for p in named
            if p.default is not p.empty
        },
        "takes any keyword": any(p.kind is p.VAR_KEYWORD for p in parameters),
    }


def config_keys(annotation=Config, prefix=""):
    """Every key, after the keys of the sections that it is in."""
    if not (inspect.isclass(annotation) and issubclass(annotation, BaseModel)):
        return {key for part in get_args(annotation) for key in config_keys(part, prefix)}
    keys = set()
    for name, field in annotation.model_fields.items():
        key = prefix + (field.alias or name)
        keys |= {key, *config_keys(field.annotation, f"{key}.")}
    return keys
