"""The options that describe a place along a waterway, and the limits on the wash there."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, Self

from thinship.support.notices import held
from thinship.support.options import OptionGroup, Placeholders
from thinship.support.quantities import (
    Current,
    Distance,
    WaterDepth,
    WaveEnergy,
    WaveHeight,
    WavePeriod,
)


@dataclass(frozen=True, kw_only=True)
class Banks(OptionGroup):
    """A river or a canal.

    Args:
        banks: The distances from the track to the two banks, in m, with the bank on the side of any
            gauges first. The table then has the return current and the squat. By default the water
            is open.
    """

    banks: Annotated[tuple[Distance, Distance], Placeholders("NEAR FAR")] | None = None


@dataclass(frozen=True, kw_only=True)
class Waterway(Banks):
    """The waterway.

    Args:
        current: The current along the ship's course, in m/s or with a unit. It is negative when the
            ship goes upstream, as in -2kn. Speeds are then over the ground, and Froude numbers are
            through the water. The default is 0.
        shore_depth: The depth of the water at the shore, in m. If you give it, the table also has
            the height of the waves once they have shoaled to that depth.
    """

    current: Current = 0.0
    shore_depth: WaterDepth | None = None


class _LimitKind(NamedTuple):
    """A limit's key in a result, its words, and the columns whose greatest value it limits."""

    key: str
    words: str
    columns: tuple[str, ...]
    #: The limited figure grows as this power of the free waves' height.
    power: int = 0


_PERIODS = "leading_period_s", "energetic_period_s", "period_s"
_KINDS = {
    "limit": _LimitKind("limit_m", "{:g} m", ("max_height_m",), 1),
    "period_limit": _LimitKind("period_limit_s", "a period of {:g} s", _PERIODS),
    "energy_limit": _LimitKind("energy_limit_j_m", "{:,g} J/m", ("max_energy_j_m",), 2),
    "drawdown_limit": _LimitKind("drawdown_limit_m", "a drawdown of {:g} m", ("drawdown_m",)),
}


@dataclass(frozen=True, kw_only=True)
class WashLimits(OptionGroup):
    """Limits on the wash.

    If you give any limit, the result lists the ranges of speed that keep to all of your limits.

    Args:
        limit: The highest wave allowed, in m from trough to crest. If you give the shore's depth,
            the limit applies at the shore.
        period_limit: The longest period allowed, in s. It applies to the leading wave, the most
            energetic wave and the highest wave.
        energy_limit: The most energy allowed in any one wave, in J per metre of crest.
        drawdown_limit: The most that the water may fall while the ship is abreast, in m.
    """

    limit: Annotated[WaveHeight, Placeholders("HEIGHT")] | None = None
    period_limit: Annotated[WavePeriod, Placeholders("PERIOD")] | None = None
    energy_limit: Annotated[WaveEnergy, Placeholders("ENERGY")] | None = None
    drawdown_limit: Annotated[WaveHeight, Placeholders("FALL")] | None = None

    @property
    def given(self) -> dict[str, float]:
        """The limits that are set, by the names of their options."""
        return {name: most for name in _KINDS if (most := getattr(self, name)) is not None}

    @property
    def are_on_waves(self) -> bool:
        return bool(self.given.keys() - {"drawdown_limit"})

    def only(self, *names: str) -> Self:
        """These limits alone, without the others."""
        with held():  # the job has warned of an unusual limit already
            return type(self)(**{name: getattr(self, name) for name in names})

    def worst_share(self, row: Mapping[str, Any], gain: float = 1) -> float | None:
        """The greatest share of a limit that a row takes up, or None if a figure is missing.

        The heights of the free waves are first multiplied by the `gain`.
        """
        shares = []
        for name, most in self.given.items():
            if (value := limited(name, row)) is None:
                return None
            shares.append(value / most * gain ** _KINDS[name].power)
        return max(shares)

    def to_dict(self) -> dict[str, float | None]:
        return {kind.key: getattr(self, name) for name, kind in _KINDS.items()}

    @classmethod
    def from_dict(cls, found: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`. A result may have other keys, or lack some."""
        with held():  # the job has warned of an unusual limit already
            return cls(**{name: found.get(kind.key) for name, kind in _KINDS.items()})

    def __bool__(self) -> bool:
        return bool(self.given)

    def __str__(self) -> str:
        return " and ".join(_KINDS[name].words.format(most) for name, most in self.given.items())


def limited(limit: str, row: Mapping[str, Any]) -> float | None:
    """The figure in a row of wash that the limit of this name applies to."""
    is_at_shore = limit == "limit" and "shore_height_m" in row
    columns = ("shore_height_m",) if is_at_shore else _KINDS[limit].columns
    return None if row.get(columns[0]) is None else max(row[name] for name in columns)
