"""Michell's and Hogner's models, which spread sources of strength Yₓ over the hull."""

import math
from abc import abstractmethod
from copy import copy
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import ClassVar

import numpy as np

from thinship.hulls.base import Catamaran, Hull, Part, Vessel, parts_of
from thinship.hulls.offsets import OffsetHull
from thinship.hulls.wigley import TransomWigley, Wigley
from thinship.models.base import Lane, SourceModel, checked_froude
from thinship.models.depth import checked_depth
from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError, check_choice, finite

#: The paper's ν, as a fraction of the draft.
SUBMERGENCE_SHARE = 0.01


@dataclass(frozen=True)
class Correction:
    """An empirical change to a hull's sources, which brings its waves closer to a towing tank's.

    Thin-ship theory makes bow waves too late and stern waves too high. So the sources ahead of the
    largest section move forward by the `advance` δ. Those behind it are smeared along the track
    over the length `smear` ℓ, with the weight exp(−|x|/ℓ)/2ℓ, as if by the boundary layer:

        I = I_fore exp(−i kx δ) + I_aft / (1 + kx² ℓ²)

    Both constants are in lengths of the hull. The sum of the sources does not change, so a closed
    hull stays closed. docs/validation.md describes the fit, and how well it holds elsewhere.
    """

    advance: float
    smear: float

    def sources(self, kx: Floats, whole: Complexes, fore: Complexes) -> Complexes:
        """The corrected I, from that of the `whole` hull and that of its forebody."""
        return fore * np.exp(-1j * self.advance * kx) + (whole - fore) / (
            1 + (self.smear * kx) ** 2
        )


#: Fitted by docs/validation_page.py to the wave resistance of the Wigley monohull alone.
CORRECTIONS = {"tank": Correction(advance=0.0809, smear=0.0845)}


class ShipModel(SourceModel):
    """A model of a hull, or of several side by side."""

    hull: Vessel
    froude: float
    depth: float | None
    correction: str | None

    has_fixed_sources: ClassVar[bool] = True

    @abstractmethod
    def _transform(self, part: Part, kx: Floats, ky: Floats, k: Floats, depth: float) -> Complexes:
        """I of the part's hull at the origin, with every argument in that hull's own lengths."""

    @property
    def parts(self) -> tuple[Part, ...]:
        return parts_of(self.hull)

    @property
    def half_spacing(self) -> float:
        """How far the outermost centreplane is from the track."""
        return self.parts[-1].y

    @property
    def source_breadth(self) -> float:
        """How widely the sources of any one hull are spread across it."""
        return 0.0

    @property
    def source_ends(self) -> tuple[float, float]:
        """The first and the last x of the sources, without the faint tails of smeared sources."""
        bow, stern = self.hull.ends
        if not self.correction:
            return bow, stern
        change, scale = CORRECTIONS[self.correction], max(part.scale for part in self.parts)
        return bow - scale * change.advance, stern + scale * 3 * change.smear

    @property
    def lanes(self) -> list[Lane]:
        # The near field feels even the faint tails of smeared sources.
        tail = 8 * CORRECTIONS[self.correction].smear if self.correction else 0
        ends = self.source_ends[0] - tail, self.source_ends[1] + tail
        return [
            Lane(partial(self.part_sources, part), ends, self.source_breadth, part.y)
            for part in self.parts
        ]

    def demihull(self) -> "ShipModel | None":
        if not isinstance(self.hull, Catamaran):
            return None
        single = copy(self)  # a new model would repeat the warnings
        vars(single)["hull"] = self.hull.hull
        return single

    def part_sources(self, part: Part, kx: Floats, ky: Floats, k: Floats) -> Complexes:
        """I of one of the part's hulls, as if it ran on the track."""
        depth, scale = self.depth or math.inf, part.scale
        if scale == 1:
            alone = self._corrected(part, kx, ky, k, depth)
        else:
            alone = scale**2 * self._corrected(
                part, scale * kx, scale * ky, scale * k, depth / scale
            )
        return alone * np.exp(1j * kx * part.x) if part.x else alone

    def sources(self, kx: Floats, ky: Floats, k: Floats) -> Complexes:
        def placed(part: Part) -> Complexes:
            alone = self.part_sources(part, kx, ky, k)
            return alone * (2 * np.cos(ky * part.y)) if part.y else alone

        first, *others = map(placed, self.parts)
        return sum(others, first)

    def _corrected(self, part: Part, kx: Floats, ky: Floats, k: Floats, depth: float) -> Complexes:
        whole = self._transform(part, kx, ky, k, depth)
        if not self.correction:
            return whole
        fore = self._transform(replace(part, hull=forebody(part.hull)), kx, ky, k, depth)
        return CORRECTIONS[self.correction].sources(kx, whole, fore)

    def _check(self) -> None:
        parts_of(self.hull)
        check_choice("correction", self.correction, tuple(CORRECTIONS))
        object.__setattr__(self, "froude", checked_froude(self.froude))
        object.__setattr__(self, "depth", checked_depth(self.depth, [self.froude], self.hull.draft))


@dataclass(frozen=True, init=False)
class Michell(ShipModel):
    """Michell's thin-ship model A_M, with the sources on the centreplane.

    Sources shallower than `submergence` (ν, by default 1% of the draft) are left out, so that the
    shortest waves die away. The water is deep, unless it has a `depth` in hull lengths.

    `correction="tank"` changes the sources by an empirical fit to towing-tank measurements.
    """

    hull: Vessel
    froude: float
    submergence: float
    depth: float | None
    correction: str | None

    def __init__(
        self,
        hull: Vessel,
        froude: float,
        submergence: float | None = None,
        *,
        depth: float | None = None,
        correction: str | None = None,
    ) -> None:
        vars(self).update(hull=hull, froude=froude, depth=depth, correction=correction)
        self._check()
        if submergence is None:
            submergence = SUBMERGENCE_SHARE * hull.draft
        draft = min(part.scale * part.hull.draft for part in self.parts)
        if not 0 <= finite("submergence", submergence) < draft:
            raise ThinshipError(
                f"submergence must be at least 0 and less than the draft, {draft:g}, "
                f"not {submergence:g}"
            )
        object.__setattr__(self, "submergence", float(submergence))

    def _transform(self, part: Part, kx: Floats, ky: Floats, k: Floats, depth: float) -> Complexes:
        return part.hull.centreplane_transform(kx, k, self.submergence / part.scale, depth)


@dataclass(frozen=True)
class Hogner(ShipModel):
    """Hogner's model A_H, with the sources on the hull itself. The options are `Michell`'s."""

    hull: Vessel
    froude: float
    depth: float | None = field(default=None, kw_only=True)
    correction: str | None = field(default=None, kw_only=True)

    #: A_H falls only like 1/tan ψ and oscillates ever faster. See `wake.rule.SLOW_TOLERANCE`.
    decays_slowly: ClassVar[bool] = True

    def __post_init__(self) -> None:
        self._check()

    @property
    def source_breadth(self) -> float:
        return max(part.scale * part.hull.beam for part in self.parts)

    def _transform(self, part: Part, kx: Floats, ky: Floats, k: Floats, depth: float) -> Complexes:
        return part.hull.surface_transform(kx, ky, k, depth)


def forebody(hull: Hull) -> Hull:
    """A hull with the same sources up to the largest section, and none behind it.

    Use only its sources. Its volume and its wetted area are not those of the forebody.
    """
    if isinstance(hull, Wigley | TransomWigley):
        return TransomWigley(hull.beam, hull.draft, appendage=0)
    if not isinstance(hull, OffsetHull):
        raise ThinshipError(
            f"a correction needs a hull from Wigley, TransomWigley or read_hull, not {hull!r}"
        )
    return _front_of_grid(hull)


# A grid keeps the tables of its sources, so a sweep must get the same forebody at every speed.
@lru_cache(maxsize=8)
def _front_of_grid(hull: OffsetHull) -> OffsetHull:
    areas = np.trapezoid(hull.offsets, hull.levels) * (hull.stations <= hull.stern)
    kept = int(areas.argmax()) + 1
    return replace(hull, stations=hull.stations[:kept], offsets=hull.offsets[:kept])
