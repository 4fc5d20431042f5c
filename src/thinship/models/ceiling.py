"""An empirical ceiling on a hull's waves, and the range of heights that a gauge may really see.

Linear waves grow with the beam without end. Real waves cannot, since no crest rises above U²/2g and
a blunt bow's wave breaks. So the energy that leaves each hull in each direction is limited:

    A′ = A / √(1 + ⟨dR/dψ⟩ / π(C F²)²)

R is the hull's linear wave resistance over ½ρU²L², and ⟨ ⟩ is a Gaussian average over kx. The
average spans the interference of the bow and the stern, so the humps and the dark spots stay. The
phase does not change. docs/reference/limits.md has the details, docs/validation.md the evidence.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np

from thinship.hulls.base import Catamaran, Part, Vessel, parts_of
from thinship.hulls.generic import is_assumed
from thinship.hulls.particulars import proportions_of
from thinship.models.base import Forces, Model, SlopeModel, at_slopes, water_of, wave_making
from thinship.models.depth import is_transcritical
from thinship.models.evidence import PLANING, SCATTER, TESTED_DEPTH_FROUDE, has_tested_waves
from thinship.models.registry import AUTO, ModelChoice
from thinship.models.ships import ShipModel
from thinship.support.arrays import Complexes, Floats
from thinship.support.notices import held
from thinship.water.dispersion import Water

#: C. `validation/ceiling.py` fits it to the wave patterns that towing tanks measured.
CEILING = 0.0675
#: The standard deviation of the average over kx, per length of the hull.
_WINDOW = 2.5
#: The average is taken on bins of half that width, and reaches this many bins to each side.
_REACH = 14
#: The waves are sampled up to the second slope. From about the first, dR/dψ is extrapolated.
_TRUSTED_SLOPE, _LAST_SLOPE = 8, 12
#: A hull needs the ceiling below this L/B, or above this block coefficient.
_LEAST_SLENDER, _FULLEST_SLENDER = 6, 0.58
#: Nine tenths of a normal distribution lie within this many standard deviations.
_NINE_IN_TEN = 1.645

#: The waves of a hull or of a vessel at each slope t, as `SlopeModel.at_slopes` gives them.
Waves = Callable[[Floats], Complexes]


def needs_ceiling(vessel: Vessel, growth: float = 1) -> bool:
    """Whether any of the hulls has an assumed shape, or is too beamy or full for linear waves.

    With `growth`, the question is of a hull that is this many times as beamy and as full.
    """
    hulls = [proportions_of(part.hull) for part in parts_of(vessel)]
    return is_assumed(vessel) or any(
        round(hull.beams_long / growth, 6) < _LEAST_SLENDER
        or hull.block * growth > _FULLEST_SLENDER
        for hull in hulls
    )


def is_better_linear(choice: ModelChoice, vessel: Vessel) -> bool:
    """On the real lines of full hulls, the ceiling made the panel method's waves too low."""
    return choice.name == "panel" and not is_assumed(vessel)


def for_wash(choice: ModelChoice, vessel: Vessel, growth: float = 1) -> ModelChoice:
    """The model that gives a hull's wash: under the ceiling, if the hull needs it by default."""
    # `auto` gives no wash, and is left as it is so that it is refused for that reason.
    if choice.name == AUTO or "correction" in choice.options or is_better_linear(choice, vessel):
        return choice
    return choice.corrected("ceiling") if needs_ceiling(vessel, growth) else choice


class Directions:
    """How one hull's linear wave resistance is shared among the directions of its waves.

    A direction is measured by arctan t, which in deep water is ψ. At a finite depth, ψ itself
    crowds all the long waves into the Mach angle, where dR/dψ is infinite.

    waves: The waves of the hull, or else those of all the `parts` together.
    scale: The hull's length, in lengths of the main hull.
    """

    def __init__(
        self, waves: Waves, water: Water, parts: tuple[Part, ...] = (), scale: float = 1
    ) -> None:
        # Each step is at most 0.6 in kx. They shrink towards t = 0, where dR/dt has a spike near
        # the critical speed.
        even = np.linspace(0, _LAST_SLOPE, math.ceil(_LAST_SLOPE * max(10, water.gravity / 0.6)))
        edges = even**3 / (1 + even**2)
        slope = (edges[1:] + edges[:-1]) / 2
        self.kx, ky, k = water.free_waves(slope)
        self.k = k
        power = np.abs(waves(slope) / (1 + slope**2)) ** 2 * np.diff(edges)
        self.resistance = np.pi * water.gravity * power * water.steadiness(k) / water.ky_rate(slope)
        angles = np.diff(np.arctan(edges))
        if parts:  # Dividing by their interference leaves the main hull's share.
            angles *= sum(part.count * part.scale * np.cos(ky * part.y) for part in parts) ** 2
        self._gravity, self._bin = water.gravity, _WINDOW / scale / 2
        self._binned = self._in_bins(self.resistance), self._in_bins(angles)

    def _in_bins(self, values: Floats) -> Floats:
        """Each value is shared between the two nearest bins, so that nothing jumps with speed."""
        below, share = np.divmod(self.kx / self._bin, 1)
        bins = _REACH + np.append(below, below + 1).astype(int)
        shared = np.append(values * (1 - share), values * share)
        return np.bincount(bins, shared, bins.max() + _REACH + 1).astype(float)

    def mean_density(self, kx: Floats) -> Floats:
        """⟨dR/dψ⟩. Beyond the samples it falls like kx⁻³, as it does for any sharp stem."""
        slowing = (1 + (kx / (_TRUSTED_SLOPE * self._gravity)) ** 8) ** (-1 / 8)
        place = _REACH + slowing * kx / self._bin
        near = np.rint(place).astype(int)[:, None] + np.arange(-_REACH, _REACH + 1)
        weights = np.exp(-((near - place[:, None]) ** 2) / 8)
        resistance, angle = (np.einsum("ij,ij->i", each[near], weights) for each in self._binned)
        return slowing**3 * resistance / angle

    def gain(self, kx: Floats, ceiling: float = CEILING) -> Floats:
        """The factor A′/A, which lies between 0 and 1."""
        return (1 + self.mean_density(kx) * (self._gravity / ceiling) ** 2 / np.pi) ** -0.5

    def kept_share(self, ceiling: float = CEILING) -> float:
        """The share of the linear wave resistance that stays in the waves."""
        total = self.resistance.sum()
        return float(self.resistance @ self.gain(self.kx, ceiling) ** 2 / total) if total else 1.0


@dataclass(frozen=True, eq=False)
class Capped(SlopeModel):
    """The free waves of any `linear` model of the `hull`, under the ceiling.

    Thin-ship models give each hull's waves separately, and each hull then has its own factor. Any
    other model of a multihull gets the main hull's factor on all its waves.
    """

    linear: Model
    hull: Vessel

    correction: ClassVar[str] = "ceiling"
    #: The ceiling does not change these, so they are the linear model's, if it has them.
    _UNCHANGED: ClassVar[set[str]] = {
        *("depth", "half_spacing", "decays_slowly", "steepest_angle"),
        *("sinkage", "trim", "hull_pressure", "solution"),
    }

    def __getattr__(self, name: str) -> Any:
        if name not in self._UNCHANGED:
            raise AttributeError(f"a model under the ceiling has no {name!r}")
        return getattr(self.linear, name)

    @property
    def froude(self) -> float:
        return self.linear.froude

    @property
    def is_thread_safe(self) -> bool:
        return getattr(self.linear, "is_thread_safe", False)

    def demihull(self) -> "Capped | None":
        single = self.linear.demihull() if isinstance(self.linear, SlopeModel) else None
        return (
            Capped(single, self.hull.hull) if single and isinstance(self.hull, Catamaran) else None
        )

    def at_slopes(self, slope: Floats) -> Complexes:
        kx, ky, _ = water_of(self).free_waves(slope)
        linear = [waves(slope) for waves, _ in self._hulls]
        total = np.zeros(len(slope), complex)
        for waves, (_, part), directions in zip(linear, self._hulls, self.directions, strict=True):
            placing = part.count * np.cos(ky * part.y) if part else 1
            total += waves * placing * directions.gain(kx)
        return total

    @property
    def _hulls(self) -> list[tuple[Waves, Part | None]]:
        """The linear waves of each part alone on the track, or else of the whole vessel."""
        if not isinstance(ship := self.linear, ShipModel):
            return [(partial(at_slopes, self.linear), None)]
        water = water_of(ship)

        def alone(part: Part, slope: Floats) -> Complexes:
            kx, ky, k = water.free_waves(slope)
            return wave_making(water, slope, k) * ship.part_sources(part, kx, ky, k)

        return [(partial(alone, part), part) for part in ship.parts]

    @cached_property
    def directions(self) -> list[Directions]:
        """Those of each hull whose waves are known separately, the main hull first."""
        water, together = water_of(self), parts_of(self.hull)
        return [
            Directions(waves, water, scale=part.scale)
            if part
            else Directions(waves, water, together)
            for waves, part in self._hulls
        ]

    @cached_property
    def forces(self) -> Callable[[], Forces]:
        """The linear model's `forces`, with only the resistance of the waves that remain.

        Where the linear model has no such method, this attribute does not exist either.
        """
        linear_forces = self.linear.forces  # type: ignore[attr-defined]

        def capped_forces() -> Forces:
            found = linear_forces()
            return replace(found, waves=found.waves * self.directions[0].kept_share())

        return capped_forces

    def resume(self, forces: Forces, solution: Mapping[str, Any]) -> None:
        """Take the stored forces and solution of an equal model, instead of solving again."""
        vars(self)["forces"] = lambda: forces
        if hasattr(self.linear, "resume"):
            self.linear.resume(forces, solution)

    def onset(self, x: Floats, y: Floats) -> Floats:
        """How far the ceiling has taken effect on a grid [y, x] that includes the near field.

        The water ahead of midship stays linear. The ceiling takes over within a sixth of a
        wavelength, but only where the whole hull's waves have formed.
        """
        distance = np.abs(np.abs(y)[:, None] - [part.y for part in parts_of(self.hull)]).min(axis=1)
        length = self.froude**2 + np.maximum(0.5 - math.sqrt(8) * distance, 0)
        return np.sin(np.pi / 2 * np.clip(x / length[:, None], 0, 1)) ** 2


def height_range(
    vessel: Vessel, model_choice: ModelChoice, froude: float, depth_froude: float | None = None
) -> tuple[float, float]:
    """The factors on a predicted wave height that should hold nine measurements in ten.

    The range is centred on the height under the ceiling, whichever model made the prediction, and
    is widened if need be to include the prediction. `depth_froude` is None or 0 in deep water.
    """
    depth_froude = depth_froude or 0
    untested = (
        (not has_tested_waves(proportions_of(vessel), froude))
        + (froude > PLANING)
        + (depth_froude > TESTED_DEPTH_FROUDE)
        + is_transcritical(depth_froude)
    )
    deviation = math.hypot(
        np.interp(froude, SCATTER.froudes, SCATTER.tank),
        np.interp(froude, SCATTER.froudes, SCATTER.shape) * is_assumed(vessel),
        SCATTER.crest,
        SCATTER.untested * math.sqrt(untested),
    )
    spread = math.exp(_NINE_IN_TEN * deviation)
    if model_choice.correction == "ceiling":
        return 1 / spread, spread

    def directions(choice: ModelChoice) -> Directions:
        with held():  # The model that made the prediction has warned already.
            depth = (froude / depth_froude) ** 2 if depth_froude else None
            return Capped(choice.build(vessel, froude, depth), vessel).directions[0]

    thin = directions(ModelChoice())
    centre = math.sqrt(thin.kept_share())
    if model_choice.is_costly:  # Its waves lie somewhere between the linear and the capped ones.
        return centre / spread, spread
    if model_choice.name != ModelChoice().name or model_choice.correction:
        centre *= math.sqrt(
            thin.resistance.sum() / (directions(model_choice).resistance.sum() or 1)
        )
    return min(centre / spread, 1), max(centre * spread, 1)
