"""A ship between banks: how much further the water falls, and how the ship squats.

Waves much longer than the depth h obey Tuck's shallow-water theory (1966, 1967). With
β² = 1 − F_h², a hull of sectional area S(x) on y₀, between walls at 0 and W, lowers the surface by

    −ζ(k, y) = F_h² S(k) (k/β) cosh(βk y<) cosh(βk (W − y>)) / sinh(βk W)

where y< and y> are the lesser and the greater of y and y₀. That is linear in the blockage
m = S/Wh. Schijf's balance of mass and energy (1949) is not: the hull and the fall itself take room
from the return current. So the fall is raised by the ratio of Schijf's to the linear one, which is
exact in a narrow canal, and 1 when the banks are far apart. Nothing is fitted.

All is in hull lengths, and y runs from the track towards the near bank.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from thinship.hulls.base import Part, Vessel, parts_of
from thinship.support.arrays import Complexes, Floats

_STATIONS, _LEVELS = 241, 120


@dataclass(frozen=True, eq=False)
class Sections:
    """One hull at evenly spaced `x`, with its centreplane at `y`. All is in hull lengths.

    The `area` includes a virtual appendage, since the water flows round that too. The waterline's
    `breadth` and the `draft` are those of the solid hull.
    """

    x: Floats
    y: float
    area: Floats
    breadth: Floats
    draft: Floats


def sections_of(vessel: Vessel) -> list[Sections]:
    """Those of each of its hulls, at the same stations."""
    x = np.linspace(*vessel.ends, _STATIONS)
    return [
        Sections(x, side, *_cut(part, x))
        for part in parts_of(vessel)
        for side in sorted(part.centreplanes)
    ]


def _cut(part: Part, x: Floats) -> tuple[Floats, Floats, Floats]:
    hull, own_x = part.hull, (x - part.x) / part.scale
    step = hull.draft / _LEVELS
    depths = step * np.arange(0.5, _LEVELS)
    offsets = hull.half_breadth(own_x[:, None], -depths)
    solid = part.scale * (own_x <= hull.stern)
    area = 2 * step * offsets.sum(axis=1) * part.scale**2
    draft = np.where(offsets > 0, depths + step / 2, 0).max(axis=1)
    return area, solid * 2 * hull.half_breadth(own_x, 0), solid * draft


#: Distant banks act through very long waves, and the hull's ends through short ones.
_K = np.concatenate([np.geomspace(1e-7, 2, 240, endpoint=False), np.arange(2, 150, 0.2)])
_WEIGHTS = np.gradient(_K)


class Squat(NamedTuple):
    #: Downwards, at midship.
    sinkage: float
    #: Bow up, in radians.
    trim: float
    #: The greatest sinkage, which is at the bow or the stern.
    greatest: float
    #: The least water left under the hull.
    clearance: float


@dataclass(frozen=True, eq=False)
class Channel:
    """A `vessel` in water of a `depth`, between upright banks `near` and `far` from its track."""

    vessel: Vessel
    depth: float
    near: float
    far: float

    @cached_property
    def blockage(self) -> float:
        """m, the greatest share of the channel's section that the vessel fills."""
        greatest = np.sum([hull.area for hull in self._hulls], axis=0).max()
        return float(greatest / ((self.near + self.far) * self.depth))

    @property
    def limiting_froudes(self) -> tuple[float, float]:
        """Between these F_h the water cannot all pass the hull, and piles up ahead of it.

        They are the roots of m = 1 + F_h²/2 − (3/2) F_h^⅔.
        """
        angle = math.asin(1 - self.blockage)
        return (2 * math.sin(angle / 3)) ** 1.5, (2 * math.sin((math.pi - angle) / 3)) ** 1.5

    def return_current(self, depth_froude: float) -> float:
        """Schijf's mean flow astern past midship, as a share of a speed below the limiting one."""
        squared, m = depth_froude**2, self.blockage

        def shortfall(current: float) -> float:
            """Of the flow past the hull, with a return current of this share of the speed."""
            return m * (1 + current) - current * (1 - squared * (1 + current) * (1 + current / 2))

        choked = math.sqrt((2 * (1 - m) / squared + 1) / 3) - 1  # which passes the most water
        return brentq(shortfall, 0, choked, xtol=1e-300) if shortfall(choked) < 0 else choked

    def blockage_gain(self, depth_froude: float) -> float:
        """Schijf's fall over the linear one, below the limiting speed."""
        current = self.return_current(depth_froude)
        return current * (1 + current / 2) * (1 - depth_froude**2) / self.blockage

    def fall(self, depth_froude: float, x: Floats, y: float, in_open_water: Floats) -> Floats:
        """−ζ along a line, from what it would be with no banks."""
        by_banks = sum(
            spectrum * self._reflected(depth_froude, y, hull.y)
            for hull, spectrum in zip(self._hulls, self._spectra, strict=True)
        )
        waves = np.exp(-1j * np.outer(x, _K))
        added = _along(self._response(depth_froude) * by_banks, waves)
        return self.blockage_gain(depth_froude) * (in_open_water + added)

    def squat(self, depth_froude: float) -> Squat:
        """The vessel sinks and trims until it has back the buoyancy that the fall took away."""
        x, decay = self._hulls[0].x, math.sqrt(1 - depth_froude**2) * _K
        response = self.blockage_gain(depth_froude) * self._response(depth_froude)
        lost = np.zeros(len(x))
        for hull in self._hulls:
            for other, spectrum in zip(self._hulls, self._spectra, strict=True):
                felt = np.exp(-decay * abs(hull.y - other.y))
                felt += self._reflected(depth_froude, hull.y, other.y)
                lost += hull.breadth * _along(response * spectrum * felt, self._waves.conj())
        breadth = np.sum([hull.breadth for hull in self._hulls], axis=0)
        motions = np.array([np.ones_like(x), x])
        sinkage, trim = np.linalg.solve(motions * breadth @ motions.T, motions @ lost)
        draft = np.max([hull.draft for hull in self._hulls], axis=0)
        clearance = self.depth - (draft + sinkage + trim * x).max()
        return Squat(*map(float, (sinkage, trim, sinkage + abs(trim) / 2, clearance)))

    @cached_property
    def _hulls(self) -> list[Sections]:
        return sections_of(self.vessel)

    @cached_property
    def _waves(self) -> Complexes:
        return np.exp(1j * np.outer(self._hulls[0].x, _K))

    @cached_property
    def _spectra(self) -> list[Complexes]:
        """S(k) of each hull."""
        step = np.ptp(self._hulls[0].x[:2])
        return [step * hull.area @ self._waves for hull in self._hulls]

    def _response(self, depth_froude: float) -> Floats:
        """−ζ(k)/S(k) on the track, in open water."""
        return depth_froude**2 * _K / (2 * math.sqrt(1 - depth_froude**2))

    def _reflected(self, depth_froude: float, y: float, source: float) -> Floats:
        """Σ exp(−βk d) over the distances d from y to all the images of a hull in the banks."""
        decay, twice_width = math.sqrt(1 - depth_froude**2) * _K, 2 * (self.near + self.far)
        nearest = 2 * self.near - y - source, 2 * self.far + y + source
        images = *nearest, twice_width - y + source, twice_width + y - source
        return np.exp(-np.outer(images, decay)).sum(axis=0) / -np.expm1(-decay * twice_width)


def _along(spectrum: np.ndarray, waves: Complexes) -> Floats:
    """The real function of x with this spectrum. `waves[x, k]` is exp(−ikx)."""
    return np.real(waves @ (spectrum * _WEIGHTS)) / np.pi
