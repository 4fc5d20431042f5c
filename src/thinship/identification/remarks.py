"""The reasons, warnings and notes that go with an identification."""

import math
from typing import Any

TOO_UNCERTAIN = "the record leaves it uncertain by more than {:.0%}"
NO_DISTANCE = "it cannot be told without the distance"
NO_INTERFERENCE = (
    "the record shows no clear interference between bow and stern: one source fits it as well"
)
#: Unfitted waves above this share of the wake's RMS earn a warning.
POOR_FIT = 0.25
#: A given value disagrees with the record if it is this many half-intervals from the estimate.
_DISAGREEMENT = 3
_WORDS = {
    "speed_m_s": ("speed", "m/s"),
    "distance_m": ("distance", "m"),
    "passing_time_s": ("passing time", "s"),
    "length_m": ("length", "m"),
}


def notes(fields: dict[str, Any], given: dict[str, float]) -> tuple[str, ...]:
    """What the numbers mean, and what they rest on."""
    sentences = []
    if fields["length_m"] is not None:
        sentences.append(
            "The length is the wave-making one: the hollow behind a transom counts as hull."
        )
    if fields["passing_time_s"] is not None:
        sentences.append(
            "The passing time is when the middle of the wave-making length was abreast of the "
            "gauge. With a transom that is a little after midship."
        )
    if given:
        sentences.append(f"Given, not estimated: {', '.join(_WORDS[name][0] for name in given)}.")
    sentences.append(
        "The method assumes deep, still water and a straight, steady course. It is validated, "
        "90% intervals included, on simulated records only."
    )
    return tuple(sentences)


def disagreements(given: dict[str, float], free: dict[str, Any]) -> list[str]:
    """A warning for each given value that is far from what the record alone says."""
    sentences = []
    for name, value in given.items():
        if free[name] is None:
            continue
        (low, high), (word, unit) = free[f"{name}_interval"], _WORDS[name]
        if abs(value - free[name]) > _DISAGREEMENT * (high - low) / 2:
            digits = min(max(0, 1 - math.floor(math.log10(max(high - low, 1e-9)))), 9)
            sentences.append(
                f"the given {word}, {value:.12g} {unit}, disagrees with the record, which alone "
                f"says {low:.{digits}f} to {high:.{digits}f} {unit}; the other results rest on "
                "the given value, so check it or leave it out"
            )
    return sentences


def poor_fit(unexplained: float) -> list[str]:
    """A warning if much of what came with the wake is not a steady wake."""
    if unexplained < POOR_FIT:
        return []
    return [
        f"waves of {unexplained:.0%} of the wake's RMS came with it but do not fit it, as from "
        "reflections, another ship, shallow water or a change of speed; the results may be "
        "further off than their intervals say"
    ]


def shallow_water(depth: float, speed: float | None, gravity: float) -> list[str]:
    """A warning if the water is shallower than half of the transverse waves' length."""
    if speed is None:
        return []
    wavelength = 2 * math.pi * speed**2 / gravity
    if depth >= wavelength / 2:
        return []
    return [
        f"the waves feel the bottom: the depth, {depth:g} m, is less than half of their length, "
        f"{wavelength:.3g} m (depth Froude number {speed / math.sqrt(gravity * depth):.2f}); "
        "the results assume deep water and may be further off than their intervals say"
    ]
