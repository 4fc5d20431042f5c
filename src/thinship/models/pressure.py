"""The minimal models: Gaussian pressures exp(−π²r²/σ²) applied to the surface.

A negative strength ε is suction, which is what puts the waves in phase with a hull's. The water is
deep, unless a model is given a `depth` in hull lengths.
"""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from thinship.models.base import Lane, SourceModel, checked_froude
from thinship.models.depth import checked_depth
from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError, finite, positive, within

#: A fit gets a warning if its error holds over a third of the waves' energy.
POOR_MISFIT = 3**-0.5


def patch_amplitude(k: Floats, width: float) -> Complexes:
    """A₁ of a pressure of unit strength and half-width σ at the origin, in deep water."""
    size = (width * k / np.pi) ** 2
    return -1j * size * np.exp(-size / 4)


class PressurePatch(NamedTuple):
    """One pressure, on the track at x = `position`."""

    strength: float
    width: float
    position: float

    def spectrum(self, kx: Floats, k: Floats) -> Complexes:
        """p̂, the Fourier transform of the pressure."""
        size = (
            self.strength * self.width**2 / np.pi * np.exp(-((self.width * k / (2 * np.pi)) ** 2))
        )
        return np.asarray(size * np.exp(1j * kx * self.position))


@dataclass(frozen=True)
class PressureModel(SourceModel):
    """A model that is a sum of patches."""

    froude: float
    depth: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "depth", checked_depth(self.depth, [checked_froude(self.froude)]))

    @property
    @abstractmethod
    def patches(self) -> tuple[PressurePatch, ...]:
        """From bow to stern."""

    def sources(self, kx: Floats, ky: Floats, k: Floats) -> Complexes:
        return -0.5j * kx * sum(patch.spectrum(kx, k) for patch in self.patches)

    @property
    def lanes(self) -> list[Lane]:
        reach = 1.4 * max(patch.width for patch in self.patches)  # where exp(−π²r²/σ²) is 4e-9
        places = [patch.position for patch in self.patches]
        return [Lane(self.sources, (min(places) - reach, max(places) + reach), 2 * reach)]

    def pressure(self, x: Floats, y: Floats) -> Floats | float:
        return sum(
            strength * np.outer(*(np.exp(-((np.pi * r / width) ** 2)) for r in (y, x - position)))
            for strength, width, position in self.patches
        )


@dataclass(frozen=True)
class SinglePressure(PressureModel):
    """One pressure of `strength` ε and half-`width` σ at midship: the paper's A₁."""

    strength: float
    width: float

    def __post_init__(self) -> None:
        super().__post_init__()
        finite("strength", self.strength)
        positive("width", self.width)

    @property
    def patches(self) -> tuple[PressurePatch, ...]:
        return (PressurePatch(self.strength, self.width, 0),)


@dataclass(frozen=True)
class TwoPressure(PressureModel):
    """Two pressures of half the `strength` ε each, a `separation` ℓ apart: the paper's A₂.

    `method` and `misfit` tell how `calibrate` chose the parameters and how well they fit.
    """

    strength: float
    width: float
    separation: float
    method: str | None = field(default=None, compare=False, kw_only=True)
    misfit: float | None = field(default=None, compare=False, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        finite("strength", self.strength)
        positive("width", self.width)
        within("separation", self.separation, 0, np.inf)

    @property
    def positions(self) -> tuple[float, float]:
        """The x of the two centres."""
        return -self.separation / 2, self.separation / 2

    @property
    def patches(self) -> tuple[PressurePatch, ...]:
        return tuple(PressurePatch(self.strength / 2, self.width, x) for x in self.positions)


@dataclass(frozen=True)
class GeneralTwoPressure(PressureModel):
    """Two unlike pressures, at x = `positions`, which are the paper's −ℓ₁/2 and ℓ₂/2.

    Each has half of its entry in `strengths`, so that equal entries give `TwoPressure`.
    `method` and `misfit` are as there.
    """

    strengths: tuple[float, float]
    widths: tuple[float, float]
    positions: tuple[float, float]
    method: str | None = field(default=None, compare=False, kw_only=True)
    misfit: float | None = field(default=None, compare=False, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, check in (("strengths", finite), ("widths", positive), ("positions", finite)):
            pair = getattr(self, name)
            if np.shape(pair) != (2,):
                raise ThinshipError(f"{name} must be two numbers, bow then stern, not {pair!r}")
            object.__setattr__(self, name, tuple(check(name, value) for value in pair))

    @property
    def patches(self) -> tuple[PressurePatch, ...]:
        halves = (strength / 2 for strength in self.strengths)
        return tuple(map(PressurePatch, halves, self.widths, self.positions))
