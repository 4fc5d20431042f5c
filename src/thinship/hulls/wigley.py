"""The paper's two formula hulls. Both have sections proportional to 1 − z²/δ²."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre, polynomial
from numpy.typing import ArrayLike

from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import positive, within
from thinship.support.threads import map_blocks

#: (sin a − a cos a)/a², in powers of a.
_LONG_WAVE_SERIES = (0, 1 / 3, 0, -1 / 30, 0, 1 / 840, 0, -1 / 45360)


class Arc(NamedTuple):
    """One parabolic stretch of every waterline.

    Where 1 − z²/δ² = w it runs from `start` over `length + stretch w`, and a fraction ξ of the way
    along, Y = w (offset + rise ξ + bend ξ²).
    """

    start: float
    length: float
    stretch: float
    offset: float
    rise: float
    bend: float


@dataclass(frozen=True)
class ParabolicHull(ABC):
    """A hull of beam β and draft δ whose waterlines are chains of parabolas."""

    beam: float = 0.1
    draft: float = 1 / 15

    def __post_init__(self) -> None:
        for name in ("beam", "draft"):
            object.__setattr__(self, name, positive(name, getattr(self, name)))
        within("beam (in hull lengths)", self.beam, 0, 1)
        within("draft (in hull lengths)", self.draft, 1e-4, 1)

    @property
    @abstractmethod
    def arcs(self) -> tuple[Arc, ...]:
        """The stretches from bow to stern."""

    @property
    def stern(self) -> float:
        return 0.5

    @property
    def ends(self) -> tuple[float, float]:
        last = self.arcs[-1]
        return -0.5, last.start + last.length + last.stretch

    @property
    def volume(self) -> float:
        mean_offsets = (
            arc.length * (arc.offset + arc.rise / 2 + arc.bend / 3) for arc in self.arcs
        )
        return 4 / 3 * self.draft * sum(mean_offsets)

    @property
    def wetted_area(self) -> float:
        """Both sides, without a transom's face, which runs dry."""
        nodes, weights = legendre.leggauss(96)
        along, depth = (nodes + 1) / 2, (nodes[:, None] + 1) / 2
        area = 0.0
        for arc in (arc for arc in self.arcs if arc.length):
            slope_x = (1 - depth**2) * (arc.rise + 2 * arc.bend * along) / arc.length
            slope_z = 2 * depth / self.draft * polynomial.polyval(along, arc[3:])
            area += arc.length * (weights @ np.sqrt(1 + slope_x**2 + slope_z**2) @ weights)
        return float(area * self.draft / 2)

    def half_breadth(self, x: ArrayLike, z: ArrayLike) -> Floats:
        x, z = np.broadcast_arrays(np.asarray(x, float), np.asarray(z, float))
        fullness = 1 - (z / self.draft) ** 2
        breadth = np.zeros(x.shape)
        for arc in self.arcs:
            length = arc.length + arc.stretch * fullness
            inside = (fullness > 0) & (z <= 0) & (x >= arc.start) & (x <= arc.start + length)
            along = (x[inside] - arc.start) / length[inside]
            breadth[inside] = fullness[inside] * polynomial.polyval(along, arc[3:])
        return breadth

    def centreplane_transform(
        self, kx: Floats, k: Floats, submergence: float, depth: float = math.inf
    ) -> Complexes:
        return self.surface_transform(kx, np.zeros_like(kx), k, depth, submergence)

    def surface_transform(
        self, kx: Floats, ky: Floats, k: Floats, depth: float = math.inf, submergence: float = 0.0
    ) -> Complexes:
        from thinship.kernels.parabolas import integrate_parabolas, tail_polynomials

        sources = np.array([arc for arc in self.arcs if arc.rise or arc.bend], float)
        shape = sources, self.beam, self.draft, float(submergence), float(depth)
        kernel = partial(integrate_parabolas, tail_polynomials(), *shape)
        return map_blocks(kernel, kx, ky, k, block=192)


@dataclass(frozen=True)
class Wigley(ParabolicHull):
    """The Wigley hull, Y = (β/2)(1 − z²/δ²)(1 − 4x²), of `beam` β and `draft` δ in hull lengths."""

    @property
    def arcs(self) -> tuple[Arc, ...]:
        return (Arc(-0.5, 1, 0, 0, 2 * self.beam, -2 * self.beam),)

    def centreplane_transform(
        self, kx: Floats, k: Floats, submergence: float, depth: float = math.inf
    ) -> Complexes:
        """The closed form, a factor for the length times a factor for the depth."""
        half_phase = kx / 2
        along = (np.sin(half_phase) - half_phase * np.cos(half_phase)) / half_phase**2
        if (long := half_phase < 0.05).any():  # where those two terms cancel
            along[long] = polynomial.polyval(half_phase[long], _LONG_WAVE_SERIES)
        return -2j * self.beam * along * self._depth_factor(k, submergence, depth)

    def _depth_factor(self, k: Floats, submergence: float, depth: float) -> Floats:
        """∫ (1 − z²/δ²) Z dz over −δ < z < −ν."""
        top = submergence / self.draft
        height = 1 - top
        q = k * self.draft * height
        # At a fraction s of the way down, 1 − z²/δ² is this polynomial in s.
        downwards = 1 - top**2, -2 * top * height, -(height**2)
        mean = np.exp(-k * submergence) * _fading_mean(*downwards, q)
        if depth < math.inf:  # the image in the bed, which fades from the keel upwards
            image = np.exp(k * (self.draft - 2 * depth)) * _fading_mean(
                0, 2 * height, -(height**2), q
            )
            mean = (mean + image) / (1 + np.exp(-2 * k * depth))
        return self.draft * height * mean


def _fading_mean(constant: float, linear: float, square: float, q: Floats) -> Floats:
    """∫ (constant + linear s + square s²) exp(−qs) ds over 0 < s < 1."""
    at_start = constant + (linear + 2 * square / q) / q
    at_end = (linear + 2 * square + 2 * square / q) / q + (constant + linear + square)
    mean = (at_start - at_end * np.exp(-q)) / q
    # For long waves those two terms cancel, and the power series takes over.
    if (long := q < 0.25).any():
        series = [
            (constant / (n + 1) + linear / (n + 2) + square / (n + 3)) / math.factorial(n)
            for n in range(12)
        ]
        mean[long] = polynomial.polyval(-q[long], series)
    return mean


@dataclass(frozen=True)
class TransomWigley(ParabolicHull):
    """A Wigley forebody, a parallel afterbody and a transom.

    A virtual appendage, `appendage` (c) times as long as the transom is wide at each depth, closes
    the hollow behind it. With `appendage=0` the transom is open: the sources end with no sink.
    """

    appendage: float = 3

    def __post_init__(self) -> None:
        super().__post_init__()
        factor = 0.0 if self.appendage is None else within("appendage", self.appendage, 0, 20)
        object.__setattr__(self, "appendage", factor)

    @property
    def arcs(self) -> tuple[Arc, ...]:
        half = self.beam / 2
        solid = Arc(-0.5, 0.5, 0, 0, 2 * half, -half), Arc(0, 0.5, 0, half, 0, 0)
        hollow = Arc(0.5, 0, self.appendage * self.beam, half, 0, -half)
        return (*solid, hollow) if self.appendage else solid
