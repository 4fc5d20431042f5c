"""How each model is named and coloured, in every figure."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from thinship.models.base import labelled
from thinship.models.registry import MODELS, OWN, label_of
from thinship.plots.style import BLUE, GREEN, PURPLE, YELLOW


class Look(NamedTuple):
    label: str
    colour: str
    dashes: str = "-"
    #: Whether its steepest waves are so dense and high that they would bury other curves.
    is_dense: bool = False


class _Looks(dict[str, Look]):
    """A model that is not listed here has its class's name, and one of the spare colours."""

    def __missing__(self, name: str) -> Look:
        if name.startswith(OWN) and name not in _OWN_MET:
            _OWN_MET.append(name)
        unlisted = [each for each in (*MODELS, *_OWN_MET) if each not in self]
        return Look(label_of(name), _SPARE[unlisted.index(name) % len(_SPARE)])


_SPARE = ("#c0308c", "#008b8b", "#8c564b", "#1a1a70")
#: Researchers' own models, in the order in which they were first drawn.
_OWN_MET: list[str] = []
LOOKS = _Looks(
    single_pressure=Look("Single pressure", YELLOW),
    two_pressure=Look("Two pressures", PURPLE),
    michell=Look("Michell", BLUE),
    hogner=Look("Hogner", GREEN, is_dense=True),
    manual_pressure=Look("General two pressures", PURPLE),
    uncalibrated_single=Look("Single pressure", YELLOW),
    uncalibrated_two=Look("Two pressures", PURPLE),
)


def pressures_note(parameters: Mapping[str, Any]) -> str:
    """σ, ℓ and ε of a pair of pressures, from its stored `parameters`. Other models have none."""
    if "separation" in parameters:
        return "σ = {width:.4f}, ℓ = {separation:.4f}, ε = {strength:.4f}".format(
            **parameters
        ).replace("-", "−")
    pairs = (parameters.get(key, ()) for key in ("widths", "positions", "strengths"))
    return "\n".join(
        f"σ{end} = {width:.3f}, ℓ{end} = {2 * abs(position):.4f}, ε{end} = {strength:.3f}"
        for end, width, position, strength in zip("₁₂", *pairs, strict=False)
    ).replace("-", "−")


def resolved_note(about: Mapping[str, Any]) -> str:
    """What follows the name of a model whose waves fade out beyond a stored `steepest_angle`."""
    angle = about.get("steepest_angle")
    return f", resolved to ψ = {math.degrees(angle):.0f}°" if angle else ""


def case_title(label: str, froude: float, parameters: Mapping[str, Any]) -> str:
    """The hull, the speed, and any depth or correction among a model's stored `parameters`."""
    title = f"{label}, F = {froude:.3f}"
    if depth := parameters.get("depth"):
        title += f", depth {depth:.3g} L (depth Froude number {froude / depth**0.5:.2f})"
    return labelled(title, parameters.get("correction"))
