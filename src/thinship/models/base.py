"""What a model is, and the handling of angles that all of ours share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError, within
from thinship.support.notices import Notice, Severity
from thinship.water.dispersion import Water

FROUDE_RANGE = (0.05, 5.0)
#: The code of the warning that a model failed a check of its own.
FAILED_CHECK = "failed-check"


class Model(Protocol):
    """Anything with a Froude number and an amplitude function that is even in ψ.

    It may also have any of these, all in hull lengths:

    depth: of the water, which is otherwise deep.
    forces(): its own `Forces`. Otherwise its wave resistance is integrated from its amplitude.
    near_field(x, y, elsewhere): the whole elevation on a grid [y, x], beside the hull and ahead of
        it too. Where it has none of its own, `elsewhere(sources)` gives its free waves plus the
        local field of a `SourceModel`.
    hull_pressure(): the corners of the hull's panels, and the pressure coefficient on each.
    decays_slowly: True if the amplitude falls only like 1/tan ψ, as Hogner's does.
    is_costly: True, on its class, if it should be built only at the speeds that are asked for.
        A study then solves each speed in a job of its own, and stores its forces.
    solution(), resume(forces, solution): a costly model's solve as named arrays, and the way to
        hand both back to a new one. With these, a study's wakes and wash do not solve it again.

    It gives its doubts as a `ThinshipWarning`, which the result of the job then keeps.
    """

    @property
    def froude(self) -> float:
        """F = U/√(gL)."""

    def amplitude(self, psi: ArrayLike) -> Complexes:
        """A(ψ), with the shape of psi."""


@dataclass(frozen=True)
class Forces:
    """What a model finds at one speed, in hull lengths. A figure that it does not give is None."""

    #: The wave resistance, over ½ρU²L².
    waves: float
    #: A multihull's wave resistance, over that of the same hulls far apart.
    interference: float | None = None
    #: The drag of a transom, over ½ρU²L².
    transom: float | None = None
    #: Downwards, at midship.
    sinkage: float | None = None
    #: Bow up, in radians.
    trim: float | None = None
    #: The greatest ψ whose waves are resolved, in radians.
    steepest_angle: float | None = None
    #: The checks of its own that the model failed, if it makes any.
    doubts: tuple[str, ...] | None = None
    #: What it assumed of the hull.
    notes: tuple[str, ...] = ()

    def figures(self, length: float) -> dict[str, float]:
        """The attitude and the checks that are given, for a hull `length` metres long."""
        figures = {
            "sinkage_m": self.sinkage and self.sinkage * length,
            "trim_deg": self.trim and math.degrees(self.trim),
            "steepest_angle_deg": self.steepest_angle and math.degrees(self.steepest_angle),
            "flagged": None if self.doubts is None else int(bool(self.doubts)),
        }
        return {name: value for name, value in figures.items() if value is not None}


def failed_check(doubt: str, froudes: Sequence[float]) -> Notice:
    """The warning for one of `Forces.doubts`, which the model had at these Froude numbers."""
    speeds = ", ".join(f"{froude:.3g}" for froude in froudes)
    return Notice(FAILED_CHECK, f"at F = {speeds} {doubt}", "", Severity.GRAVE, froudes=[*froudes])


class SlopeModel(ABC):
    """A model whose waves are numbered by their slope t, which in deep water is |tan ψ|.

    `water/dispersion.py` defines t at any depth. The wake's integrals are taken over it.
    """

    @abstractmethod
    def at_slopes(self, slope: Floats) -> Complexes:
        """(1 + t²) A dψ/dt, for a 1-D array of slopes t ≥ 0. In deep water that is A itself."""

    def demihull(self) -> "Model | None":
        """The model of one hull on the track, if this one is two such at ±`half_spacing`."""
        return None

    def amplitude(self, psi: ArrayLike) -> Complexes:
        """The complex amplitude A(ψ), with the shape of psi, for −π/2 ≤ ψ ≤ π/2."""
        angles = np.abs(np.asarray(psi, float))
        if not angles.max(initial=0) <= math.pi / 2:
            raise ThinshipError("psi must be in radians, between −π/2 and π/2")
        water = water_of(self)
        slope = water.slope_heading(angles.ravel())
        if water.is_deep:
            return self.at_slopes(slope).reshape(angles.shape)
        values, exists = np.zeros(len(slope), complex), ~np.isnan(slope)
        slope = slope[exists]
        values[exists] = self.at_slopes(slope) / ((1 + slope * slope) * water.heading(slope)[1])
        return values.reshape(angles.shape)


class Lane(NamedTuple):
    """The sources of one hull on the track, or of a pair of hulls at ±y.

    `sources(kx, ky, k)` is the spectrum I of one hull's, as if it ran on the track. They lie
    between the x of `ends`, in a strip that is `breadth` wide.
    """

    sources: Callable[[Floats, Floats, Floats], Complexes]
    ends: tuple[float, float]
    breadth: float
    y: float = 0.0


class SourceModel(SlopeModel):
    """A model that is given by the spectrum of its sources."""

    @abstractmethod
    def sources(self, kx: Floats, ky: Floats, k: Floats) -> Complexes:
        """I, the Fourier transform of the sources, with each weighted by its depth.

        It takes 1-D kx > 0, ky ≥ 0 and k = |(kx, ky)|, which need not be those of free waves.
        """

    @property
    @abstractmethod
    def lanes(self) -> list[Lane]:
        """Where the sources are."""

    def pressure(self, x: Floats, y: Floats) -> Floats | float:
        """The head of any pressure that is applied to the surface, on a grid [y, x]."""
        return 0.0

    def at_slopes(self, slope: Floats) -> Complexes:
        water = water_of(self)
        kx, ky, k = water.free_waves(slope)
        return wave_making(water, slope, k) * self.sources(kx, ky, k)


def wave_making(water: Water, slope: Floats, k: Floats) -> Floats:
    """The factor that turns the sources' spectrum I into the waves' amplitude.

    It is (2/π)(1 + t²)(dky/dt)/G, where G is `Water.steadiness`, or 2 sec³ψ/(πF²) in deep water.
    """
    secant_squared = 1 + slope * slope
    if water.is_deep:
        return 2 / np.pi * k * np.sqrt(secant_squared)
    return 2 / np.pi * secant_squared * water.ky_rate(slope) / water.steadiness(k)


def has_near_field(model: Model) -> bool:
    """Whether it gives the water around the hull, and not only the waves that have left it."""
    return isinstance(model, SourceModel) or hasattr(model, "near_field")


def water_of(model: object) -> Water:
    """The water around a model, in its own units."""
    return Water.around(getattr(model, "froude"), getattr(model, "depth", None))  # noqa: B009


def at_slopes(model: Model, slope: Floats) -> Complexes:
    """`SlopeModel.at_slopes` of any model."""
    if isinstance(model, SlopeModel) and type(model).amplitude is SlopeModel.amplitude:
        return model.at_slopes(slope)
    psi, turn = water_of(model).heading(slope)
    return np.asarray(model.amplitude(psi), complex) * ((1 + slope * slope) * turn)


def checked_froude(froude: object) -> float:
    """Return the Froude number as a float, if it lies in the supported range."""
    return within("froude", froude, *FROUDE_RANGE)
