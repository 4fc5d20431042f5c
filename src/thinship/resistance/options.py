"""The options that take a wave resistance to a total and a power. This module loads no library."""

from dataclasses import dataclass
from typing import Annotated

from thinship.support.options import Limit, Parser, Placeholders, read_word_or_number
from thinship.support.quantities import Allowance, DensityOption, Efficiency, Viscosity
from thinship.support.units import SEA_VISCOSITY

#: The form factor that asks for a regression.
AUTOMATIC = "auto"
_FORM_FACTORS = Limit(
    lambda k: k == AUTOMATIC if isinstance(k, str) else 0 <= k < 1,
    'is k in (1 + k) Cf, such as 0.15, or "auto"; it must be at least 0 and below 1',
)
FormFactorOption = Annotated[
    float | str, Parser(read_word_or_number), _FORM_FACTORS, Placeholders("K")
]


@dataclass(frozen=True, kw_only=True)
class FrictionOptions(DensityOption):
    """Friction and power.

    Args:
        viscosity: The water's kinematic viscosity, in m²/s. Sea water at 15 °C has the default.
        form_factor: k in the viscous resistance (1 + k) Cf, or auto for a published regression
            that suits the hull. By default k is 0, but the model auto takes the regression.
        correlation_allowance: Ca, such as 0.0004. It is added to Ct, to take a smooth model's total
            to a real ship's.
        propulsive_efficiency: The effective power over the delivered power, such as 0.65. It adds
            the delivered power to the table.
    """

    viscosity: Viscosity = SEA_VISCOSITY
    form_factor: FormFactorOption = 0.0
    correlation_allowance: Annotated[Allowance, Placeholders("CA")] = 0.0
    propulsive_efficiency: Annotated[Efficiency, Placeholders("ETA")] | None = None
