"""The hulls among which the search chooses: their dimensions, within the ranges."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.spatial.distance import sqeuclidean

from thinship.hulls.base import Catamaran, Multihull, Part, Trimaran, parts_of
from thinship.hulls.drawing import HullDrawing
from thinship.hulls.generic import is_assumed
from thinship.hulls.offsets import OffsetHull
from thinship.models.setting import Setting
from thinship.optimisation.shapes import ShapeChanges
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.units import METRES_PER

#: A range may reach from this share of the hull's own size to its inverse.
_LEAST_SHARE = 1 / 3
#: The first grid has this many points along each range, by the number of free dimensions.
_GRID_POINTS = 1, 21, 7, 4
#: The slack of a constraint that counts as met.
ROUNDING = 1e-6


class Design(NamedTuple):
    """The dimensions that are free, as shares of the hull's own, and the change of shape."""

    shares: Floats
    shape: Floats

    def towards(self, end: "Design", share: float) -> "Design":
        return Design(*(old + share * (new - old) for old, new in zip(self, end, strict=True)))


class _TrialHull(OffsetHull):
    """A hull that is used once, and so does not repay a table of its sources."""

    centreplane_transform = OffsetHull.summed_transform


@dataclass(frozen=True, eq=False)
class DesignSpace:
    """The changes to the main hull of a `setting`.

    `bound` limits the change of shape, and is 0 for none. The `ranges` are in the hull's `unit`.
    """

    setting: Setting
    bound: float
    ranges: Mapping[str, tuple[float, float]]
    unit: str

    def __post_init__(self) -> None:
        if "spacing" in self.ranges and not isinstance(self.setting.vessel, Multihull):
            raise ThinshipError("`vary` has a spacing, but there is one hull; set `spacing` too")
        for name in self.ranges:
            low, high = self._shares(name)
            if name != "spacing" and not _LEAST_SHARE <= low <= high <= 1 / _LEAST_SHARE:
                raise ThinshipError(
                    f"`vary` has {self._named(name)}, but the hull's {name} is "
                    f"{self.sizes[name]:.4g} {self.unit}; stay within a factor of 3 of that"
                )

    @cached_property
    def changes(self) -> ShapeChanges:
        return ShapeChanges(HullDrawing.of(parts_of(self.setting.vessel)[0].hull))

    @cached_property
    def sizes(self) -> dict[str, float]:
        """The main hull's dimensions and any spacing, in the hull's unit."""
        vessel, length = self.setting.vessel, self.setting.length / METRES_PER[self.unit]
        hull, spacing = parts_of(vessel)[0].hull, getattr(vessel, "spacing", 0)
        shares = {"length": 1, "beam": hull.beam, "draft": hull.draft, "spacing": spacing}
        return {name: length * share for name, share in shares.items() if share}

    @cached_property
    def follower(self) -> str | None:
        """The dimension that keeps the displacement. It has no range if only one other has."""
        varied = [name for name in ("length", "beam", "draft") if name in self.ranges]
        if len(varied) == 1:
            return "length" if varied == ["draft"] else "draft"
        return varied[-1] if varied else None

    @cached_property
    def free(self) -> dict[str, Floats]:
        """The least and the greatest share of each dimension that the search moves."""
        return {name: self._shares(name) for name in self.ranges if name != self.follower}

    @property
    def original(self) -> Design:
        return Design(np.ones(len(self.free)), np.zeros(len(self.changes.modes)))

    def factors(self, shares: Floats) -> dict[str, float]:
        """Each dimension over the hull's own."""
        found = dict.fromkeys(("length", "beam", "draft", "spacing"), 1.0)
        found |= zip(self.free, shares.tolist(), strict=True)
        if self.follower:
            found[self.follower] = 1 / (found["length"] * found["beam"] * found["draft"])
        return found

    def drawing(self, design: Design) -> HullDrawing:
        """The main hull, in metres."""
        *factors, _ = self.factors(design.shares).values()
        return self.changes.applied(design.shape).stretched(
            *self.setting.length * np.array(factors)
        )

    def setting_of(self, design: Design, is_trial: bool = False) -> Setting:
        """The setting with the design's vessel. A trimaran's side hulls do not change."""
        vessel, length = self.setting.vessel, self.setting.length
        hull = parts_of(vessel)[0].hull
        if self.bound or self.follower:
            drawn: dict[str, Any] = vars(self.drawing(design).hull()) | {
                "is_assumed": is_assumed(hull)
            }
            hull, length = (_TrialHull if is_trial else OffsetHull)(**drawn), drawn["length"]
        growth = length / self.setting.length
        spacing = getattr(vessel, "spacing", 0) * self.factors(design.shares)["spacing"] / growth
        if isinstance(vessel, Trimaran):
            vessel = replace(vessel, hull=hull, spacing=spacing, scale=vessel.scale / growth)
        else:
            vessel = Catamaran(hull, spacing) if spacing else hull
        return replace(self.setting, vessel=vessel, length=length)

    def slacks(self, shares: Floats) -> dict[str, float]:
        """How well these dimensions meet each demand, by its words. Below 0 they break it."""
        factor, vessel = self.factors(shares), self.setting.vessel
        slacks = {}
        for name in self.ranges:
            low, high = self._shares(name)
            demand = "keep the displacement" if name == self.follower else self._named(name)
            slacks[demand] = min(factor[name] - low, high - factor[name])
        # A new spacing changes the inertia by the user's own wish, so it is left out here.
        own, offset = self._inertias
        inertia = factor["length"] * factor["beam"] * (own * factor["beam"] ** 2 + offset)
        slacks["keep the waterplane's transverse inertia"] = inertia / (own + offset) - 1
        main, outer = parts_of(vessel)[0], parts_of(vessel)[-1]
        if depth := self.setting.depth:
            slacks["float in this `depth`"] = 0.999 - factor["draft"] * main.hull.draft / depth
        if isinstance(vessel, Multihull):
            breadth = (
                factor["beam"] * main.hull.beam
                + (outer is not main) * outer.scale * outer.hull.beam
            )
            slacks["keep its hulls apart"] = 0.99 * factor["spacing"] - breadth / vessel.spacing
        return slacks

    @cached_property
    def _inertias(self) -> tuple[float, float]:
        return inertias(parts_of(self.setting.vessel)[0])

    def allows(self, shares: Floats) -> bool:
        return min(self.slacks(shares).values()) > -ROUNDING

    def cheapest(self, cost: Callable[[Floats], float], start: Floats, tol: float) -> Floats:
        """The allowed dimensions near the `start` that have the least cost, if SLSQP finds any."""
        if not self.free:
            return start
        limits = {"type": "ineq", "fun": lambda shares: list(self.slacks(shares).values())}
        how = {"bounds": list(self.free.values()), "constraints": limits, "tol": tol}
        return minimize(cost, start, method="SLSQP", options={"eps": 1e-5, "maxiter": 25}, **how).x

    def spread(self) -> list[Floats]:
        """Allowed dimensions all over the ranges. Each is the nearest to a point of a grid."""
        low, high = np.reshape(list(self.free.values()), (-1, 2)).T
        grid = product(*np.linspace(low, high, _GRID_POINTS[len(low)]).T)
        aims = np.array([np.clip(1, low, high), *grid])
        moved = [self.cheapest(partial(sqeuclidean, aim), aim, 1e-12) for aim in aims]
        if not (allowed := [each for each in moved if self.allows(each)]):
            broken = [words for words, slack in self.slacks(moved[0]).items() if slack < -ROUNDING]
            sizes = ", ".join(f"{name} {size:.4g}" for name, size in self.sizes.items())
            raise ThinshipError(
                f"no hull with {self.words} can "
                f"{' and '.join(broken)}; widen `vary`. The hull has {sizes} {self.unit}"
            )
        return list({each.round(4).tobytes(): each for each in allowed}.values())

    @property
    def words(self) -> str:
        """The bounds, as `vary` gives them."""
        shape = [f"shape={100 * self.bound:g}%"] * bool(self.bound)
        return " ".join([*shape, *map(self._named, self.ranges)])

    def _shares(self, name: str) -> Floats:
        return np.divide(self.ranges[name], self.sizes[name])

    def _named(self, name: str) -> str:
        return "{}={:g}:{:g}".format(name, *self.ranges[name])


def inertias(part: Part) -> tuple[float, float]:
    """A part's transverse inertia about its own centreplanes, and what their distance adds."""
    x = np.linspace(-0.5, min(part.hull.stern, 0.5), 1001)
    y, length = part.scale * part.hull.half_breadth(x, 0), part.count * part.scale * x
    return float(np.trapezoid(2 / 3 * y**3, length)), float(np.trapezoid(2 * y * part.y**2, length))
