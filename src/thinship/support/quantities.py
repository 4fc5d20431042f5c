"""The physical quantities that options take, each with its plausible range.

This is the one place that says what is plausible. A value that cannot be meant is refused, and a
value that is only unusual gets a warning. Both messages name the unit that was probably meant.
"""

from dataclasses import dataclass
from math import inf
from typing import Annotated

from thinship.support.options import POSITIVE, OptionGroup, Parser, Plausible
from thinship.support.units import GRAVITY, KNOT, SEA_DENSITY, read_current, read_speed

_SMALL_UNITS = {"cm": 0.01, "mm": 0.001}
_SPEED_UNITS = {"knots": KNOT, "km/h": 1 / 3.6, "cm/s": 0.01}

# The possible densities run from liquid methane to mercury, and the usual ones up to the Dead Sea.
_DENSITY_UNITS = {"t/m³": 1000, "lb/ft³": 16.01846, "slug/ft³": 515.3788, "kgf s²/m⁴": 9.80665}
Density = Annotated[float, POSITIVE, Plausible("kg/m³", (400, 14e3), (950, 1300), _DENSITY_UNITS)]
# Other worlds are possible, and so is a gravity of 1 in scaled units.
_GRAVITY_UNITS = {"ft/s²": 0.3048, "cm/s²": 0.01, "mm/s²": 0.001, "in/s²": 0.0254}
Gravity = Annotated[float, POSITIVE, Plausible("m/s²", (0.1, 25), (9.7, 10), _GRAVITY_UNITS)]
_VISCOSITY_UNITS = {"centistokes": 1e-6, "Pa s, and so not kinematic": 1e-3, "ft²/s": 0.3048**2}
Viscosity = Annotated[
    float, POSITIVE, Plausible("m²/s", (1e-7, 1e-4), (3e-7, 5e-6), _VISCOSITY_UNITS)
]
# Damping runs from none, through water's own viscosity, to the eddy viscosity of a rough sea.
EddyViscosity = Annotated[float, Plausible("m²/s", (0, 1), (0, 0.1), {"centistokes": 1e-6})]

# A huge depth is a common way to say "deep", so it is never refused.
WaterDepth = Annotated[float, POSITIVE, Plausible("m", (0, inf), (0.02, inf), {"km": 1000})]
Distance = Annotated[
    float, POSITIVE, Plausible("m", (0, 1e9), (0.02, 1e5), {"km": 1e3, "mm": 1e-3})
]
ShipLength = Annotated[float, POSITIVE, Plausible("m", (0, 1e4), (0.05, 500), _SMALL_UNITS)]
WaveHeight = Annotated[float, POSITIVE, Plausible("m", (0, inf), (0, 10), _SMALL_UNITS)]
WavePeriod = Annotated[float, POSITIVE, Plausible("s", (0, inf), (0.1, 600), {"ms": 0.001})]
WaveEnergy = Annotated[float, POSITIVE, Plausible("J/m", (0, inf), (0, 1e8), {})]

#: These two are in m/s, or are text with a unit, such as "9kn". Whether a speed is possible
#: depends on the ship, so each job checks its Froude number.
Speed = Annotated[float, Parser(read_speed), Plausible("m/s", (0, inf), (0, 40), _SPEED_UNITS)]
Current = Annotated[float, Parser(read_current), Plausible("m/s", (-20, 20), (-6, 6), _SPEED_UNITS)]

Allowance = Annotated[
    float, Plausible("", (-0.0008, 0.003), (-0.0008, 0.003), {"thousandths": 1e-3})
]
Efficiency = Annotated[float, Plausible("", (0.1, 1), (0.1, 1), {"per cent": 0.01})]


@dataclass(frozen=True, kw_only=True)
class DensityOption(OptionGroup):
    """The water's density.

    Args:
        density: The water's density, in kg/m³. At 15 °C, sea water has 1025 and fresh water 999.
    """

    density: Density = SEA_DENSITY


@dataclass(frozen=True, kw_only=True)
class WaterOptions(DensityOption):
    """The water.

    Args:
        depth: The depth of the water, in m. By default the water is deep.
        gravity: The acceleration of gravity, in m/s².
    """

    depth: WaterDepth | None = None
    gravity: Gravity = GRAVITY
