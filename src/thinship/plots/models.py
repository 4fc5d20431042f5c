"""How each model is named and coloured, in every figure."""

from typing import NamedTuple

from thinship.plots.style import BLUE, GREEN, PURPLE, YELLOW


class Look(NamedTuple):
    label: str
    colour: str
    dashes: str = "-"


LOOKS = {
    "single_pressure": Look("Single pressure", YELLOW),
    "two_pressure": Look("Two pressures", PURPLE),
    "michell": Look("Michell", BLUE),
    "hogner": Look("Hogner", GREEN),
    "manual_pressure": Look("General two pressures", PURPLE),
    "uncalibrated_single": Look("Single pressure", YELLOW),
    "uncalibrated_two": Look("Two pressures", PURPLE),
}
