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
        viscosity: The water's kinematic viscosity, in m²/s. At 15 °C, fresh water has 1.14e-6.
        form_factor: The form factor k, by which the viscous resistance is (1 + k) times the
            friction of a flat plate. Give auto to take k from a published regression. By default k
            is 0, except that the model auto takes the regression.
        correlation_allowance: An allowance Ca for roughness and all else between a smooth model and
            a real ship, such as 0.0004. It is added to the total coefficient Ct. The default is 0.
        propulsive_efficiency: The effective power divided by the delivered power, such as 0.65. If
            you give it, the table has the delivered power too.
    """

    viscosity: Viscosity = SEA_VISCOSITY
    form_factor: FormFactorOption = 0.0
    correlation_allowance: Annotated[Allowance, Placeholders("CA")] = 0.0
    propulsive_efficiency: Annotated[Efficiency, Placeholders("ETA")] | None = None
