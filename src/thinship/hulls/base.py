"""What the models and the plots need from a vessel: one hull, or several side by side.

Each hull of a catamaran or a trimaran makes its waves as if it were alone. The flow that one hull
induces across another is left out.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from numpy.typing import ArrayLike

from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError, within
from thinship.support.notices import Notice, Severity

#: The least and the greatest length, in metres, of a hull that is given a displacement.
LENGTH_RANGE = 0.01, 10_000
SIDE_HULLS = "side hulls"
#: The greatest spacing, in hull lengths.
MAX_SPACING = 5.0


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


@dataclass(frozen=True)
class Part:
    """A hull at `scale` times its size, with midship at `x`: alone if y = 0, or a pair at ±y."""

    hull: Hull
    x: float = 0.0
    y: float = 0.0
    scale: float = 1.0

    @property
    def count(self) -> int:
        return 2 if self.y else 1

    @property
    def centreplanes(self) -> set[float]:
        """The y of each of its hulls."""
        return {self.y, -self.y}


class Multihull(ABC):
    """The figures are those of all the hulls together, in lengths of the main `hull`."""

    hull: Hull
    spacing: float

    @property
    @abstractmethod
    def parts(self) -> tuple[Part, ...]:
        """From the centreline outwards."""

    @cached_property
    def beam(self) -> float:
        """Over all the hulls."""
        return max(2 * part.y + part.scale * part.hull.beam for part in self.parts)

    @cached_property
    def draft(self) -> float:
        return max(part.scale * part.hull.draft for part in self.parts)

    @property
    def volume(self) -> float:
        return sum(part.count * part.scale**3 * part.hull.volume for part in self.parts)

    @property
    def wetted_area(self) -> float:
        return sum(part.count * part.scale**2 * part.hull.wetted_area for part in self.parts)

    @cached_property
    def ends(self) -> tuple[float, float]:
        ends = [part.x + part.scale * end for part in self.parts for end in part.hull.ends]
        return min(ends), max(ends)

    # The main hull keeps what `read_hull` found. A formula hull has none of these attributes.

    @property
    def length(self) -> float:
        """The main hull's waterline length, in `unit`."""
        return getattr(self.hull, "length", 1.0)

    @property
    def unit(self) -> str:
        return getattr(self.hull, "unit", "m")

    @property
    def bow(self) -> str:
        return getattr(self.hull, "bow", "-x")

    @property
    def notes(self) -> tuple[Notice, ...]:
        main, *sides = (getattr(part.hull, "notes", ()) for part in self.parts)
        return (
            *main,
            *(note.at(SIDE_HULLS) for side in sides for note in side if note not in main),
        )

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return tuple(note for note in self.notes if note.severity is not Severity.NOTE)

    def _check_spacing(self, touching: float) -> None:
        spacing = within("spacing (in hull lengths)", self.spacing, 0, MAX_SPACING)
        if spacing <= touching:
            raise ThinshipError(
                f"at a spacing of {spacing:g} hull lengths the hulls overlap; it is measured "
                f"between the outer hulls' centreplanes, and must exceed {touching:g}"
            )
        object.__setattr__(self, "spacing", spacing)


@dataclass(frozen=True)
class Catamaran(Multihull):
    """Two copies of a hull, whose centreplanes are `spacing` hull lengths apart."""

    hull: Hull
    spacing: float

    def __post_init__(self) -> None:
        _check_single("hull", self.hull)
        self._check_spacing(self.hull.beam)

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        return (Part(self.hull, y=self.spacing / 2),)


@dataclass(frozen=True)
class Trimaran(Multihull):
    """A main `hull` between two copies of a `side` hull, whose centreplanes are `spacing` apart.

    The side hulls are `scale` times as long as the main one, and their midships lie `stagger`
    astern of its own. All are in lengths of the main hull.
    """

    hull: Hull
    side: Hull
    spacing: float
    scale: float = 1.0
    stagger: float = 0.0

    def __post_init__(self) -> None:
        _check_single("hull", self.hull)
        _check_single("side", self.side)
        object.__setattr__(self, "scale", within("scale", self.scale, 0.02, 1.5))
        object.__setattr__(
            self, "stagger", within("stagger (in hull lengths)", self.stagger, -1, 1)
        )
        self._check_spacing(self.hull.beam + self.scale * self.side.beam)

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        return Part(self.hull), Part(self.side, self.stagger, self.spacing / 2, self.scale)


#: What a ship model takes.
Vessel = Hull | Multihull


def parts_of(vessel: Vessel) -> tuple[Part, ...]:
    """The parts of a multihull, or a single hull as the only one."""
    if isinstance(vessel, Multihull):
        return vessel.parts
    _check_single("hull", vessel)
    return (Part(vessel),)


def _check_single(name: str, hull: object) -> None:
    if not hasattr(hull, "centreplane_transform"):
        raise ThinshipError(
            f"{name} must be one hull, from Wigley, TransomWigley or read_hull, not {hull!r}"
        )
