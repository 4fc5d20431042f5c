"""What a place on a route has besides its depth, and the limits on the wash there. All is SI."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np

from thinship.support.errors import ThinshipError, positive, within

#: In m. A bank further away than this is no bank.
_FURTHEST_BANK = 1e9


@dataclass(frozen=True)
class Waterway:
    #: The distances from the track to the bank on the gauges' side, and to the other.
    banks: tuple[float, float] | None = None
    #: Along the ship's course, so negative when the ship goes upstream.
    current: float = 0.0
    #: The depth to which the waves are shoaled.
    shore_depth: float | None = None

    def __post_init__(self) -> None:
        if self.banks is not None:
            if isinstance(self.banks, str) or not np.iterable(self.banks) or len(self.banks) != 2:
                raise ThinshipError(
                    f"banks takes two distances from the track, NEAR and FAR, not {self.banks!r}"
                )
            both = (within("banks", positive("banks", y), 0, _FURTHEST_BANK) for y in self.banks)
            vars(self)["banks"] = tuple(both)
        if self.shore_depth is not None:
            vars(self)["shore_depth"] = positive("shore_depth", self.shore_depth)


@dataclass(frozen=True)
class WashLimits:
    """The most that is allowed. The fields are named as the options are."""

    #: On the height of any wave, at the shore's depth if the site has one.
    limit: float | None = None
    #: On the period of the leading, the most energetic and the highest wave.
    period_limit: float | None = None
    #: On the energy of any one wave.
    energy_limit: float | None = None
    drawdown_limit: float | None = None

    def __post_init__(self) -> None:
        vars(self).update({name: positive(name, most) for name, most in self._given.items()})

    @property
    def _given(self) -> dict[str, float]:
        return {name: most for name, most in asdict(self).items() if most is not None}

    def __bool__(self) -> bool:
        return bool(self._given)

    @property
    def are_on_waves(self) -> bool:
        return bool(self._given.keys() - {"drawdown_limit"})

    def worst_share(self, row: Mapping[str, Any]) -> float | None:
        """The greatest share of a limit that a row takes up, or None if a figure is missing."""
        shares = []
        for name, most in self._given.items():
            if (value := limited(name, row)) is None:
                return None
            shares.append(value / most)
        return max(shares)

    def to_dict(self) -> dict[str, float | None]:
        return {f"{name}_{_UNITS[name][0]}": most for name, most in asdict(self).items()}

    @classmethod
    def from_dict(cls, found: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`. A result may have other keys, or lack some."""
        return cls(**{name: found.get(f"{name}_{unit}") for name, (unit, _) in _UNITS.items()})

    def __str__(self) -> str:
        return " and ".join(_UNITS[name][1].format(most) for name, most in self._given.items())


#: The end of each limit's key in a result, and its words.
_UNITS = {
    "limit": ("m", "{:g} m"),
    "period_limit": ("s", "a period of {:g} s"),
    "energy_limit": ("j_m", "{:,g} J/m"),
    "drawdown_limit": ("m", "a drawdown of {:g} m"),
}


def limited(limit: str, row: Mapping[str, Any]) -> float | None:
    """The figure in a row of wash that the limit of this name applies to."""
    keys = {
        "limit": ["shore_height_m" if "shore_height_m" in row else "max_height_m"],
        "period_limit": ["leading_period_s", "energetic_period_s", "period_s"],
        "energy_limit": ["max_energy_j_m"],
        "drawdown_limit": ["drawdown_m"],
    }[limit]
    return None if row.get(keys[0]) is None else max(row[key] for key in keys)
