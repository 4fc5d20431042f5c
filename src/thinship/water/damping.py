"""How viscosity damps a wave: its height falls like exp(−rate × age).

Under a clean surface the rate is 2νk², at any depth. Under a film that cannot stretch, a boundary
layer forms, and the rate is k coth(kh) √(νω/8). Both hold while a wave loses little in one period.
The friction of the bed is left out.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notice
from thinship.water.dispersion import Water

#: The greatest rate, per radian of a wave's phase, that counts as weak.
_WEAK = 0.05


@dataclass(frozen=True)
class Damping:
    """A kinematic `viscosity`, molecular or eddy, in the units of the `Water` that it damps.

    It is false if it damps nothing.
    """

    viscosity: float = 0.0
    surface_film: bool = False

    @classmethod
    def asked(cls, damping: float, surface_film: bool) -> "Damping":
        """The damping that a user's two options ask for."""
        if surface_film and not damping:
            raise ThinshipError(
                "`surface_film` needs a viscosity too; give `damping`, which for water itself is "
                "about 1.2e-6 m²/s, or that over UL in `signal` and `surface`"
            )
        return cls(damping, surface_film)

    @classmethod
    def stated(cls, settings: Mapping[str, Any]) -> "Damping":
        """The inverse of `settings`."""
        return cls(settings.get("damping_m2_s") or 0, bool(settings.get("surface_film")))

    def __bool__(self) -> bool:
        return bool(self.viscosity)

    def rate(self, water: Water, k: Floats) -> Complexes:
        """The rate at which the wave exp(iωt) decays. Conjugate it for the wave exp(−iωt).

        It is complex, since a film slows a wave's phase as much as it damps the wave's height.
        """
        if not self.surface_film:
            return np.asarray(2 * self.viscosity * k**2, complex)
        stretch = k if water.is_deep else k / np.tanh(np.maximum(k * water.depth, 1e-300))
        return (1 + 1j) * stretch * np.sqrt(self.viscosity * water.frequency(k) / 8)

    def rate_astern(self, water: Water, k: Floats) -> Complexes:
        """The rate at which the free wave exp(−i kx x) of a ship of speed 1 decays along x.

        The wave's energy follows the ship at c_g cos ψ, so at x its age is x/(1 − c_g cos ψ).
        """
        return np.asarray(self.rate(water, k).conj() * 2 / water.steadiness(k), complex)

    def doubt(self, water: Water) -> Notice | None:
        """A warning if a ship of speed 1 makes even its longest waves too short for these rates."""
        k = np.array([water.gravity])
        if self.rate(water, k)[0].real <= _WEAK * water.frequency(k)[0]:
            return None
        finding = (
            "the damping takes over a quarter of the longest waves' height in each period, but its "
            "theory holds only for weak damping"
        )
        return Notice("strong-damping", finding, "check the unit of `damping`")

    def keywords(self, speed: float, length: float) -> dict[str, Any]:
        """The keywords of `signal` and `surface`, for a ship of this speed and length."""
        scaled = self.viscosity / (speed * length)
        return {"damping": scaled, "surface_film": self.surface_film} if self else {}

    @property
    def settings(self) -> dict[str, Any]:
        """What a result records of a damping in SI units. An undamped result records nothing."""
        return {"damping_m2_s": self.viscosity, "surface_film": self.surface_film} if self else {}

    def labelled(self, title: str) -> str:
        """The title of a result in SI units, with its damping if it has any."""
        film = " under a film" * self.surface_film
        return f"{title}, damped by {self.viscosity:g} m²/s{film}" if self else title
