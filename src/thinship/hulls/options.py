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

    This is an assumed shape, for a ship of which only the main particulars are known. It needs a
    length, a beam and a draft, and either a block coefficient or a displacement.

    Args:
        block: The block coefficient, from 0.35 to 0.92.
        transom_area: The transom's wetted area at rest, as a share of the largest section, from
            0.05 to 0.9. It makes a fast hull with a round bilge, for which 0.5 is usual. Without
            it, the hull has a cruiser stern.
    """

    block: Annotated[Positive, Placeholders("CB")] | None = None
    transom_area: Annotated[float, _TRANSOM_SHARE, Placeholders("SHARE")] | None = None


@dataclass(frozen=True, kw_only=True)
class Loading(OptionGroup):
    """The loading.

    The hull is floated anew, after any scaling. A generic hull is made to suit its displacement.

    Args:
        displacement: The displacement of all the hulls: in tonnes, or with a unit, as in 5000kg or
            117m3.
        trim: The trim in degrees, bow up, at the same displacement.
    """

    displacement: Annotated[Any, _DISPLACEMENT] | None = None
    trim: Annotated[float, between(-MAX_TRIM, MAX_TRIM, "degrees")] | None = None


@dataclass(frozen=True, kw_only=True)
class Arrangement(OptionGroup):
    """A catamaran or a trimaran.

    Sizes are in the hull's unit.

    Args:
        spacing: The distance between the centreplanes of the outer hulls.
        side_scale: The length of a trimaran's side hulls, over that of its main hull.
        side_hull: The file or the shape of the side hulls, if it is not the main hull's. A file
            must use the same axes as the main hull's.
        stagger: How far the side hulls' midships lie astern of the main hull's.
    """

    spacing: Positive | None = None
    side_scale: Positive | None = None
    side_hull: Annotated[str, Placeholders("HULL")] | None = None
    stagger: float | None = None


@dataclass(frozen=True, kw_only=True)
class VesselOptions(GenericShape, Loading, Arrangement):
    """All of the above."""
