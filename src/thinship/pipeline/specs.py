"""Hulls and models from the plain dictionaries that describe them in configs and files."""

from collections.abc import Mapping
from typing import Any

from thinship.hulls.base import Hull
from thinship.hulls.wigley import ParabolicHull, TransomWigley, Wigley
from thinship.models.base import Model
from thinship.models.pressure import GeneralTwoPressure, SinglePressure, TwoPressure
from thinship.models.ships import Hogner, Michell

_PRESSURES = {each.__name__: each for each in (SinglePressure, TwoPressure, GeneralTwoPressure)}
_SHIPS = {each.__name__: each for each in (Michell, Hogner)}


def formula_hull(definition: Mapping[str, Any]) -> ParabolicHull:
    """The hull of a `shape`, `beam` and `draft`, in the unit of `length` if there is one."""
    length = definition.get("length") or 1
    sizes = definition["beam"] / length, definition["draft"] / length
    if definition["shape"] == "wigley":
        return Wigley(*sizes)
    return TransomWigley(*sizes, definition["appendage"])


def build_model(spec: Mapping[str, Any], hull: Hull, froude: float) -> Model:
    """The model whose class is named by `type`, with the other entries as its arguments."""
    arguments = {key: value for key, value in spec.items() if key != "type"}
    if spec["type"] in _SHIPS:
        return _SHIPS[spec["type"]](hull, froude, **arguments)
    return _PRESSURES[spec["type"]](froude, **arguments)
