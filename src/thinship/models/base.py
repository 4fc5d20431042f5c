"""What a model is, what our models share, and how a costly model is solved at many speeds."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError, within
from thinship.support.notices import Notice, Severity, warn
from thinship.support.threads import each_result
from thinship.water.dispersion import Water

FROUDE_RANGE = (0.05, 5.0)
#: The code of the warning that a model failed a check of its own.
FAILED_CHECK = "failed-check"

Found = TypeVar("Found")


class Model(Protocol):
    """Anything with a Froude number and an amplitude function that is even in ψ.

    A model may also have any of the following. All lengths are in hull lengths.

    depth: The depth of the water. Without it, the water is deep.
    forces(): The model's own `Forces`. Without it, the wave resistance is integrated from the
        amplitude.
    near_field(x, y, elsewhere): The whole elevation on a grid [y, x], beside and ahead of the hull
        too. Where the model has no solution, it may call `elsewhere(sources)`, which adds the
        local field of a `SourceModel` to the model's free waves.
    hull_pressure(): The corners of the hull's panels, and the pressure coefficient on each panel.
    decays_slowly: True if the amplitude falls only like 1/tan ψ, as Hogner's does.
    is_costly: True, on the class, if the model should be built only at the speeds that are asked
        for. A study then solves each speed in a job of its own, and stores the forces.
    has_fixed_sources: True, on its class, if it is a `SourceModel` whose sources do not depend on
        the speed. One local field then serves every speed of a wash.
    solution(), resume(forces, solution): The first gives a costly model's solution as named
        arrays, and the second hands them to a new model. A study then solves each speed only once.

    A model may raise a `ThinshipWarning`, which the job's result then keeps.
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
    #: The checks that the model failed. It is None if the model makes no checks.
    doubts: tuple[str, ...] | None = None
    #: What the model assumed about the hull.
    notes: tuple[str, ...] = ()
    #: How near the wave resistance is to failing a check. Above 1, it has failed one.
    strain: float = 0.0
    #: Where the model `auto` gave these forces, the model or the blend that it chose.
    model: str | None = None
    #: The least of the estimates of `waves` that the model's checks compare.
    lowest_waves: float | None = None

    def figures(self, length: float) -> dict[str, float | str]:
        """The sinkage, trim, checks and choice by name, for a hull `length` metres long."""
        figures = {
            "sinkage_m": self.sinkage and self.sinkage * length,
            "trim_deg": self.trim and math.degrees(self.trim),
            "steepest_angle_deg": self.steepest_angle and math.degrees(self.steepest_angle),
            "flagged": None if self.doubts is None else int(bool(self.doubts)),
            "model": self.model,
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

    @property
    def is_thread_safe(self) -> bool:
        """Our own models may be called from several threads at once, but a user's may not."""
        return True

    @abstractmethod
    def at_slopes(self, slope: Floats) -> Complexes:
        """(1 + t²) A dψ/dt, for a 1-D array of slopes t ≥ 0. In deep water that is A itself."""

    def demihull(self) -> "Model | None":
        """For a catamaran with its hulls at ±`half_spacing`, the model of one hull on the track."""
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

    `sources(kx, ky, k)` is the spectrum I of one hull, as if that hull ran on the track. The
    sources lie between the x of `ends`, in a strip that is `breadth` wide.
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


def linear_of(model: Model) -> Model:
    """The model without any ceiling on its waves. See `models.ceiling`."""
    return model.linear if isinstance(model, SlopeModel) and hasattr(model, "linear") else model


def has_near_field(model: Model) -> bool:
    """Whether the model gives the water around the hull, as well as the free waves."""
    linear = linear_of(model)
    return isinstance(linear, SourceModel) or hasattr(linear, "near_field")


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


def labelled(text: str, correction: str | None) -> str:
    """A title or a caption, which names the correction if there is one."""
    return f"{text}, with the empirical {correction} correction" if correction else text


class AllRefusedError(ThinshipError):
    """The model refused every speed. `reasons` has its reason for each speed in m/s."""

    def __init__(self, reasons: Mapping[float, str]) -> None:
        super().__init__(next(iter(reasons.values())))
        self.reasons = reasons


def solve_each(
    solve: Callable[[float], Found],
    speeds: Sequence[float],
    progress: Callable[[Sequence[float]], Iterable[float]] = iter,
) -> tuple[dict[float, Found], dict[float, str]]:
    """Solve several speeds at once. Return the solutions and the reasons for refusals, by speed."""
    found, reasons = {}, {}

    def attempt(speed: float) -> Found | ThinshipError:
        try:
            return solve(speed)
        except ThinshipError as error:
            return error.with_traceback(None)

    results = each_result(attempt, speeds)
    for speed in progress(speeds):
        if isinstance(result := next(results), ThinshipError):
            reasons[speed] = str(result)
        else:
            found[speed] = result
    return found, reasons


def report_refusals(reasons: Mapping[float, str], speeds: Sequence[float]) -> None:
    """Warn of each speed in m/s that is left out, or raise if none of the `speeds` remains."""
    if all(speed in reasons for speed in speeds):
        raise AllRefusedError(reasons)
    for speed, reason in reasons.items():
        finding = f"the speed of {speed:.3g} m/s is left out: {reason}"
        warn(Notice("refused-speed", finding, severity=Severity.GRAVE, speed_m_s=speed))


def listed_refusals(reasons: Mapping[float, str]) -> dict[str, list[dict[str, float | str]]]:
    """The entry `refused` of a result's `to_dict`, if any speed was refused."""
    rows = [dict[str, float | str](speed_m_s=speed, reason=text) for speed, text in reasons.items()]
    return {"refused": rows} if rows else {}
