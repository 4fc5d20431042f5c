"""Friction by the ITTC 1957 line, and the total resistance and power that follow from it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from thinship.hulls.base import Vessel, parts_of
from thinship.models.base import Forces
from thinship.resistance.form_factor import FormFactor, estimated_form_factor
from thinship.resistance.options import FrictionOptions
from thinship.support.arrays import Floats
from thinship.support.notices import Notice, warn

#: Below this Reynolds number a boundary layer is largely laminar.
TURBULENT = 5e5
#: The ITTC line has a pole at Re = 100, so below this Re it keeps the value that it has here.
_LEAST_REYNOLDS = 1e3


def ittc_1957(reynolds: ArrayLike) -> Floats:
    """Cf = 0.075/(log₁₀ Re − 2)²."""
    return 0.075 / (np.log10(np.maximum(reynolds, _LEAST_REYNOLDS)) - 2) ** 2


def friction_coefficient(vessel: Vessel, reynolds: ArrayLike) -> Floats:
    """Cf on the whole wetted area. Re is the main hull's; any other hull has its own."""
    reynolds, parts = np.asarray(reynolds, float), parts_of(vessel)
    if reynolds.min() * min(part.scale for part in parts) < TURBULENT:
        finding = (
            f"the Reynolds number falls below {TURBULENT:,.0f}, so the flow may be laminar. The "
            "friction is that of turbulent flow, so it and the total resistance may be too high"
        )
        warn(Notice("laminar-flow", finding, turbulent_above=TURBULENT))
    areas = [part.count * part.scale**2 * part.hull.wetted_area for part in parts]
    return np.average([ittc_1957(reynolds * part.scale) for part in parts], 0, areas)


def power_note(settings: Mapping[str, Any]) -> str:
    """Sentences for a caption on the allowance and the efficiency, if the `settings` have them."""
    allowance = settings.get("correlation_allowance") or 0
    efficiency = settings.get("propulsive_efficiency")
    added = f" A correlation allowance of {1e3 * allowance:g} × 10⁻³ is added to ct."
    divided = f" The delivered power is at a propulsive efficiency of {efficiency}."
    return added * bool(allowance) + divided * bool(efficiency)


class Friction(FrictionOptions):
    """The friction, the total and the power that follow from the user's options."""

    def form_of(self, vessel: Vessel) -> FormFactor:
        if isinstance(self.form_factor, str):
            return estimated_form_factor(vessel)
        return FormFactor(self.form_factor)

    def coefficients(
        self, vessel: Vessel, reynolds: ArrayLike, forces: Sequence[Forces]
    ) -> tuple[Floats, Floats, Floats]:
        """Cf, the viscous part (1 + k) Cf, and the total Ct = Cw + viscous + transom.

        All are on the wetted area at rest, as a towing tank's are, and like a tank's they have no
        allowance. A transom's drag is added only so far as the form factor does not include it.
        """
        form, flat_plate = self.form_of(vessel), friction_coefficient(vessel, reynolds)
        viscous = (1 + form.k) * flat_plate
        waves, transom = (
            np.array([(each.waves, each.transom or 0) for each in forces]).T / vessel.wetted_area
        )
        return (
            flat_plate,
            viscous,
            viscous + waves + np.maximum(transom - form.for_transom * flat_plate, 0),
        )

    def force_scale(self, vessel: Vessel, length: float, speeds: Floats) -> Floats:
        """½ρU²S in newtons, for a length in metres and speeds in m/s."""
        return self.density / 2 * speeds**2 * (vessel.wetted_area * length**2)

    def totals(
        self,
        vessel: Vessel,
        length: float,
        speeds: ArrayLike,
        forces: Sequence[Forces],
        return_currents: Sequence[float] = (),
    ) -> dict[str, list[float]]:
        """The columns of friction, total and power, from a model's `forces` at the speeds.

        Between banks, the water flows past the hull faster than the speed by a return current.
        """
        speeds = np.asarray(speeds, float)
        reynolds, scale = speeds * length / self.viscosity, self.force_scale(vessel, length, speeds)
        flat_plate, viscous, smooth = self.coefficients(vessel, reynolds, forces)
        gain = 1 + np.divide(return_currents or 0, speeds)
        added = gain**2 * self.coefficients(vessel, gain * reynolds, forces)[1] - viscous
        total = smooth + added + self.correlation_allowance
        columns = {
            "reynolds": reynolds,
            "cf": flat_plate,
            "ct": total,
            "friction_n": scale * viscous,
            "total_n": scale * total,
            "effective_power_w": scale * total * speeds,
        }
        if forces[0].transom is not None:
            waves = np.array([each.waves for each in forces]) / vessel.wetted_area
            columns["transom_n"] = scale * np.maximum(smooth - viscous - waves, 0).round(15)
        if return_currents:
            columns["return_current_n"] = scale * added
        if self.correlation_allowance:
            columns["allowance_n"] = scale * self.correlation_allowance
        if self.propulsive_efficiency:
            columns["delivered_power_w"] = columns["effective_power_w"] / self.propulsive_efficiency
        return {name: values.tolist() for name, values in columns.items()}
