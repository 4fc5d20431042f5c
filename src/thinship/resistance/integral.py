"""Wave resistance, the energy that the wake carries away."""

import math
from collections.abc import Callable

import numpy as np
import scipy

from thinship.models.base import Forces, Model, at_slopes, checked_froude, water_of
from thinship.models.ships import ShipModel
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, within
from thinship.water.dispersion import Water

MAX_NODES = 20_000_000
#: The slope t to which the rule runs at first.
_FIRST_END = 32
#: A `branch_slope` that is zero but for rounding.
_CRITICAL = 1e-10

#: The resistance for each unit of the slope t, as a function of t.
Density = Callable[[Floats], Floats]


def wave_resistance(model: Model, *, tol: float = 1e-6) -> float:
    """The wave resistance R, as R/(½ρU²L²), to a relative error of `tol`.

    In deep water it is π ∫ |A|² cos³ψ dψ. For the classical Michell values, use `submergence=0`.
    """
    return forces_on(model, tol).waves


def forces_on(model: Model, tol: float) -> Forces:
    """The model's own forces if it has them, and otherwise the resistance of its waves."""
    within("tol", tol, 1e-10, 0.1)
    checked_froude(model.froude)
    if callable(own := getattr(model, "forces", None)):
        return own()
    water = water_of(model)
    # Every second node still resolves the beat of sources 1.5 lengths apart, and the poles at ±i.
    band = 1.5 * water.gravity + 6 - math.log(tol)
    if not isinstance(model, ShipModel):
        return Forces(_integrate(_any_density(model, water), water, band, tol))
    separate = _separate_density(model, water)
    alone = _integrate(separate, water, band, tol)
    if not model.half_spacing:
        return Forces(alone)
    added = _interference(model, water, band, tol, alone)
    # The cut tail is within tol/2 of `alone`, which is too much if the hulls' waves largely cancel.
    if added < -0.45 * alone:
        alone = _integrate(separate, water, band, tol * (1 + added / alone))
    return Forces(alone + added, interference=1 + added / alone)


def _any_density(model: Model, water: Water) -> Density:
    """From the amplitude alone."""

    def density(slope: Floats) -> Floats:
        steadiness = water.steadiness(water.free_waves(slope)[2])
        power = np.abs(at_slopes(model, slope) / (1 + slope * slope)) ** 2
        return np.pi * water.gravity * power * steadiness / water.ky_rate(slope)

    return density


def _separate_density(model: ShipModel, water: Water) -> Density:
    """Of the hulls if each ran alone."""
    parts = model.parts

    def density(slope: Floats) -> Floats:
        waves = water.free_waves(slope)
        power = sum(part.count * np.abs(model.part_sources(part, *waves)) ** 2 for part in parts)
        return power * water.resistance_weight(slope, waves[2])

    return density


def _interference(model: ShipModel, water: Water, band: float, tol: float, alone: float) -> float:
    """What the hulls' waves add to the resistance by meeting, which may be negative.

    The waves of one hull meet another's only up to a slope of about length/(2 × gap). Steeper ones
    beat ever faster and add up to nothing, so they are faded out and not resolved.
    """
    parts, (bow, stern) = model.parts, model.source_ends
    nearest = model.half_spacing * (2 if len(parts) == 1 else 1)
    gap = max(nearest - model.source_breadth, nearest / 100)
    # The fade is as wide as a Fresnel zone, and starts beyond the last wave that can be in step.
    width, sharpness = 1 / math.sqrt(water.gravity * gap), math.sqrt(-math.log(tol / 10))
    in_step = (stern - bow) / (2 * gap) if water.is_deep else max((stern - bow) / gap, 1)
    middle = in_step + math.sqrt(2) * sharpness * width

    def density(slope: Floats) -> Floats:
        kx, ky, k = water.free_waves(slope)
        sources = [(part, model.part_sources(part, kx, ky, k)) for part in parts]
        together = sum(part.count * np.cos(ky * part.y) * each for part, each in sources)
        apart = sum(part.count * np.abs(each) ** 2 for part, each in sources)
        fade = scipy.special.erfc((slope - middle) / width) / 2
        return (np.abs(together) ** 2 - apart) * fade * water.resistance_weight(slope, k)

    band += water.gravity * model.hull.beam * (2 * middle + 1)
    return _integrate(density, water, band, tol, end=middle + sharpness * width, added_to=alone)


def _integrate(
    density: Density,
    water: Water,
    band: float,
    tol: float,
    *,
    end: float | None = None,
    added_to: float = 0,
) -> float:
    """∫ density dt over all t, by the trapezoid rule. The density is even in t.

    It oscillates by about `band` radians per unit of t. The rule is lengthened until its tail is
    negligible, unless the density is known to vanish beyond `end`. It is refined until dropping
    every second node no longer matters. `tol` is relative to the result plus `added_to`.
    """
    if water.branch_slope < _CRITICAL and not end:
        nearer, near = density(np.array([1e-7, 1e-4]))
        if nearer > 100 * near:
            raise ThinshipError(
                "at the critical speed itself, a hull that is open astern has no finite "
                "resistance; change the speed or the depth a little, or give it an appendage"
            )
    if water.branch_slope < 0.25:
        density, end = _crowded_at_zero(density), end and end + 1
    step = np.pi / band
    values = density(step * np.arange(2 * math.ceil((end or _FIRST_END) / 2 / step), dtype=float))
    while len(values) <= MAX_NODES:
        total, count = _trapezoid(values, step), len(values)
        if not math.isfinite(total):
            raise ThinshipError("the model's amplitude is not finite; check its parameters")
        allowed = tol / 2 * abs(total + added_to)
        # Even behind a blunt bow the density falls like t⁻³, and then what lies beyond the end
        # is 1.3 times the last quarter.
        if not end and 2 * step * 1.3 * values[-(count // 4) :].sum() > allowed:
            values = np.append(values, density(step * np.arange(count, 2 * count, dtype=float)))
        elif abs(_trapezoid(values[::2], 2 * step) - total) > allowed:
            between = density(step * (np.arange(count) + 0.5))
            values, step = np.column_stack([values, between]).ravel(), step / 2
        else:
            return total
    raise ThinshipError(
        f"the wave resistance does not converge to tol={tol:g} within {MAX_NODES:,} nodes; "
        "raise tol, or give the model some submergence"
    )


def _trapezoid(values: Floats, step: float) -> float:
    return float(2 * step * (values.sum() - values[0] / 2))


def _crowded_at_zero(density: Density) -> Density:
    """The density in v, where t = v³/(1 + v²). Near the critical speed it has a spike at t = 0."""

    def mapped(v: Floats) -> Floats:
        square = v * v
        return density(v * square / (1 + square)) * (square * (3 + square) / (1 + square) ** 2)

    return mapped
