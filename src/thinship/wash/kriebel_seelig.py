"""Kriebel and Seelig's empirical height of a ship's highest wave (2005).

    gH/U² = β (F* − 0.1)² (y/L)^(−1/3),   F* = F exp(α T/h)
    α = 2.35 (1 − Cb),   β = 1 + 8 tanh³(0.45 (L/Le − 2))

T is the draft, h the depth, and Le the length of the entrance. It was fitted to tests of merchant
ships, and holds for 0.1 < F* < 0.5 and β (F* − 0.1)² ≤ 0.4.
"""

import math
from dataclasses import dataclass
from typing import Self

from thinship.hulls.base import Multihull, Vessel
from thinship.hulls.particulars import moulded_draft
from thinship.wash.channel import sections_of

#: The entrance ends where the section has this share of the greatest area.
_FULL_SECTION = 0.98


@dataclass(frozen=True)
class KriebelSeelig:
    """A monohull's `block` coefficient, moulded `draft` and `entrance`. All is in hull lengths."""

    block: float
    draft: float
    entrance: float

    @classmethod
    def of(cls, vessel: Vessel) -> Self | None:
        if isinstance(vessel, Multihull):
            return None
        (hull,) = sections_of(vessel)
        shoulder = float(hull.x[(hull.area >= _FULL_SECTION * hull.area.max()).argmax()])
        draft = moulded_draft(vessel)
        return cls(
            vessel.volume / (vessel.beam * draft), draft, min(max(shoulder + 0.5, 0.01), 0.5)
        )

    def height(self, froude: float, y: float, depth: float = math.inf) -> float | None:
        """H at a distance y from the track, or None outside the formula's range."""
        modified = froude * math.exp(2.35 * (1 - self.block) * self.draft / depth)
        bluntness = 1 + 8 * math.tanh(0.45 * (1 / self.entrance - 2)) ** 3
        share = bluntness * (modified - 0.1) ** 2
        if not (0.1 < modified < 0.5 and share <= 0.4 and froude**2 < depth):
            return None
        return froude**2 * share * y ** (-1 / 3)
