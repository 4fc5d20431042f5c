"""What every job on a ship starts from: the hull at its real size, the water and the model."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from thinship.hulls.base import Vessel
from thinship.hulls.generic import is_assumed
from thinship.models.base import FROUDE_RANGE, Model
from thinship.models.depth import scaled_depth
from thinship.models.registry import ModelChoice
from thinship.support.errors import blaming, within
from thinship.support.units import GRAVITY, SEA_DENSITY, wave_speed
from thinship.water.damping import Damping
from thinship.water.dispersion import Water


class Pace(NamedTuple):
    """One speed of a ship, in m/s and as F = U/√(gL). The Froude number is through the water."""

    over_ground: float
    through_water: float
    froude: float


@dataclass(frozen=True, eq=False)
class Setting:
    """A `vessel` whose waterline is `length` metres long, in `water` of a `density`, by a `model`.

    All is in SI units. The `name` goes into titles.
    """

    vessel: Vessel
    length: float
    water: Water = field(default_factory=lambda: Water(GRAVITY))
    model: ModelChoice = field(default_factory=ModelChoice)
    density: float = SEA_DENSITY
    name: str = ""
    damping: Damping = field(default_factory=Damping)

    def __post_init__(self) -> None:
        # This refuses a hull that is aground, and a depth that the model does not take.
        self.model.arguments(self.depth, None)

    @property
    def depth_m(self) -> float | None:
        """The depth of the water in metres, or None if the water is deep."""
        return None if self.water.is_deep else self.water.depth

    @property
    def depth(self) -> float | None:
        """The depth of the water in hull lengths, as the models take it."""
        return scaled_depth(self.depth_m, self.vessel.draft, self.length)

    @property
    def wave_speed(self) -> float:
        """√(gL), the speed at F = 1."""
        return wave_speed(self.length, self.water.gravity)

    @property
    def current(self) -> float:
        """The water's own speed along the ship's course."""
        return 0.0

    def at_speed(self, over_ground: float) -> Pace:
        through_water = over_ground - self.current
        return Pace(over_ground, through_water, through_water / self.wave_speed)

    def at_froude(self, froude: float) -> Pace:
        through_water = froude * self.wave_speed
        return Pace(through_water + self.current, through_water, froude)

    @property
    def least_froude(self) -> float:
        return FROUDE_RANGE[0]

    def check_pace(self, pace: Pace) -> None:
        with blaming(f"at {pace.through_water:g} m/s, for a hull {self.length:g} m long"):
            within("froude", round(pace.froude, 12), self.least_froude, FROUDE_RANGE[1])

    def model_at(self, froude: float) -> Model:
        return self.model.build(self.vessel, froude, self.depth)

    @property
    def shape(self) -> dict[str, str]:
        """The setting that marks the results of a generic hull."""
        return {"shape": "assumed"} if is_assumed(self.vessel) else {}

    def about(self) -> dict[str, Any]:
        """The settings with which every result of this hull begins."""
        choice = {"model": self.model.name, **self.model.options}
        choice["correction"] = self.model.correction
        return {**choice, **self.shape, **self.damping.settings, "length_m": self.length}
