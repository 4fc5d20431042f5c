"""What the models and the plots need from a hull."""

import math
from typing import Protocol

from numpy.typing import ArrayLike

from thinship.support.arrays import Complexes, Floats

#: The least and the greatest length, in metres, of a hull that is given a displacement.
LENGTH_RANGE = 0.01, 10_000


class Hull(Protocol):
    """A hull y = ±Y(x, z) of unit waterline length, with its virtual appendage if it has one."""

    @property
    def beam(self) -> float:
        """β, the greatest breadth below the waterline."""

    @property
    def draft(self) -> float:
        """δ, the depth of the lowest point."""

    @property
    def volume(self) -> float:
        """Displaced volume, without the appendage."""

    @property
    def wetted_area(self) -> float:
        """Wetted area of both sides and the bottom, without the appendage."""

    @property
    def ends(self) -> tuple[float, float]:
        """The first and the last x of the shape, bulb and appendage included."""

    @property
    def stern(self) -> float:
        """The last x of the solid hull, where an appendage would begin."""

    def half_breadth(self, x: ArrayLike, z: ArrayLike) -> Floats:
        """Y(x, z), broadcast over x and z, and zero outside the shape."""

    def centreplane_transform(
        self, kx: Floats, k: Floats, submergence: float, depth: float = math.inf
    ) -> Complexes:
        """∬ Yₓ Z exp(i kx x) dx dz over z < −submergence, for 1-D kx > 0 and k > 0.

        Z = cosh k(z + h)/cosh kh at the `depth` h, which in deep water is exp(kz).
        """

    def surface_transform(
        self, kx: Floats, ky: Floats, k: Floats, depth: float = math.inf
    ) -> Complexes:
        """∬ Yₓ Z exp(i kx x) cos(ky Y) dx dz over z < 0, for 1-D kx > 0, ky ≥ 0 and k > 0."""
