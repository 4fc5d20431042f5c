"""The options that define a vessel, beyond those of `read_hull`. This module loads no library."""

from dataclasses import dataclass
from typing import Annotated, Any

from thinship.support.options import Limit, OptionGroup, Placeholders, Positive, between
from thinship.support.units import displaced_volume

#: The hulls that have a name in place of a file.
SHAPES = ("wigley", "transom-wigley", "generic")
#: The greatest static trim, in degrees. Up to this angle, a shear is within 0.4% of a rotation.
MAX_TRIM = 5
#: The least and the greatest area of a generic hull's transom, as shares of its largest section.
TRANSOM_RANGE = 0.05, 0.9


_TRANSOM_SHARE = Limit(
    lambda share: share == 0 or TRANSOM_RANGE[0] <= share <= TRANSOM_RANGE[1],
    "must be a share of the largest section from {} to {}, or 0 for none".format(*TRANSOM_RANGE),
)
#: A displacement stays as it was given, since its volume depends on the water's density.
_DISPLACEMENT = Limit(lambda given: displaced_volume(given) > 0, "must be above 0")


@dataclass(frozen=True, kw_only=True)
class GenericShape(OptionGroup):
    """A generic hull.

    If you know only a ship's main dimensions, thinship can assume a shape for it. A generic hull
    needs a length, a beam and a draft, and either a block coefficient or a displacement.

    Args:
        block: The block coefficient, which is volume / (length × beam × draft), from 0.35 to 0.92.
        transom_area: The transom's wetted area at rest, as a share of the largest section. It gives
            a fast round-bilge hull, for which 0.5 is usual. By default the hull has a cruiser
            stern.
    """

    block: Annotated[Positive, Placeholders("CB")] | None = None
    transom_area: Annotated[float, _TRANSOM_SHARE, Placeholders("SHARE")] | None = None


@dataclass(frozen=True, kw_only=True)
class Loading(OptionGroup):
    """The loading.

    By default the hull floats as it is drawn. These options float it anew, after any scaling.

    Args:
        displacement: The displacement of all the hulls together. It is in tonnes, unless it has a
            unit, as in 5000kg or 117m3.
        trim: The change of trim at rest, in degrees, bow up. The displacement stays the same.
    """

    displacement: Annotated[Any, _DISPLACEMENT] | None = None
    trim: Annotated[float, between(-MAX_TRIM, MAX_TRIM, "degrees")] | None = None


@dataclass(frozen=True, kw_only=True)
class Arrangement(OptionGroup):
    """A catamaran or a trimaran.

    By default the ship has the hulls that its file has. These sizes are in the hull's unit.

    Args:
        spacing: The distance between the centreplanes of the two outer hulls. On its own, it makes
            a catamaran from two copies of the hull.
        side_scale: Make a trimaran whose side hulls are this share of the main hull's length.
        side_hull: The file or the shape of a trimaran's side hulls. By default they have the main
            hull's shape. A file must use the same axes as the main hull's file.
        stagger: How far the side hulls' midships lie astern of the main hull's. The default is 0.
    """

    spacing: Positive | None = None
    side_scale: Positive | None = None
    side_hull: Annotated[str, Placeholders("HULL")] | None = None
    stagger: float | None = None


@dataclass(frozen=True, kw_only=True)
class VesselOptions(GenericShape, Loading, Arrangement):
    """All of the above."""
