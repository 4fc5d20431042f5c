"""The trapezoid rule in t = tan ψ for one strip of the wake: where to stop, and what step to take.

The integrand is analytic, so the rule's only errors are aliasing, if the step misses the fastest
phase, and the waves beyond its end. It ends in a smooth taper, at the earlier of two places:

- where every steeper wave passes nearer to the track than the strip lies;
- where the amplitude has died away.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.wake.limits import MAX_NODES, MAX_SLOPE
from thinship.wake.table import SLOPES, AmplitudeTable, first_slope_below
from thinship.water.dispersion import SURVEY_SLOPES, Water

#: Of an amplitude that decays slowly, the waves steeper than ALWAYS_KEPT are dropped once they
#: are below SLOW_TOLERANCE of the peak. They stay within |y| < β/2 + (x + 1)/200.
SLOW_TOLERANCE = 1e-4
ALWAYS_KEPT = 100.0
#: A box that holds the sources of any slender hull.
_SOURCES_END, _SOURCES_HALF_WIDTH = 2.0, 0.25


@dataclass(frozen=True)
class Region:
    """The box x_min ≤ x ≤ x_max, y_min ≤ |y| ≤ y_max, astern of midship."""

    x_min: float
    x_max: float
    y_min: float
    y_max: float


@dataclass(frozen=True)
class Rule:
    """Nodes t = n × step, at full weight up to `start` and fading to nothing at `end`.

    `precision` is the error allowed, as a fraction of ∫ |A| dψ.
    """

    step: float
    start: float
    end: float
    precision: float

    @property
    def count(self) -> int:
        return math.ceil(self.end / self.step)

    def nodes(self, first: int, last: int) -> tuple[Floats, Floats]:
        """Slopes and weights dψ of the nodes first ≤ n < last. Their mirrors make the rest."""
        slope = self.step * np.arange(first, min(last, self.count), dtype=np.float64)
        weight = self.step / (1 + slope * slope)
        weight[slope == 0] /= 2
        fading = slope > self.start
        progress = 2 * (slope[fading] - self.start) / (self.end - self.start) - 1
        edge = _deviations(self.precision) / math.sqrt(2)
        weight[fading] *= np.array([math.erfc(each) / 2 for each in (edge * progress).tolist()])
        return slope, weight


class _BedEffects(NamedTuple):
    """What a finite depth changes in a rule. The defaults are those of deep water.

    `long_rise` bounds F² dkx/dt for all waves, and `short_rise` for those beyond `felt_until`.
    `margin` widens the band for the branch point of kx, which nears t = 0 at the critical speed.
    """

    long_rise: float = 1
    short_rise: float = 1
    felt_until: float = 0
    margin: float = 0

    @classmethod
    def of(cls, water: Water, deviations: float) -> "_BedEffects":
        if water.is_deep:
            return cls()
        rise = water.rays * water.ky_rate(SURVEY_SLOPES) / water.gravity
        # Off the real axis, on the way to the branch point, the phase runs up to √2 times faster.
        long_rise, short_rise = 1.5 * rise.max(), 1.01 * rise[SURVEY_SLOPES > 0.98].max()
        return cls(long_rise, short_rise, 1, 0.6 * deviations**2 / water.branch_slope)


def _deviations(precision: float) -> float:
    """How many standard deviations out a Gaussian has fallen to the precision."""
    return math.sqrt(-2 * math.log(precision))


def slow_cutoff(table: AmplitudeTable, region: Region, error: float) -> float:
    """The slope beyond which the waves of a slowly decaying amplitude stay below the error.

    Such short waves come from both sides of the hull, and only one side can be in step with a
    point, so they add up to half the tail of |A| at most. Far astern they are smaller still, and
    at most their stationary-phase value.
    """
    outboard = 0 if table.paired else table.half_spacing
    reaches_strip = 2 * SLOPES * (region.y_min - _SOURCES_HALF_WIDTH - outboard)
    astern = np.maximum(np.maximum(region.x_min, reaches_strip) - _SOURCES_END, 1e-9)
    crests = table.envelope.density * table.froude * np.sqrt(2 * np.pi * SLOPES / astern)
    highest_after = np.maximum.accumulate(crests[::-1])[::-1]
    bound = np.minimum(table.envelope.tail() / 2, 1.3 * highest_after)
    return max(ALWAYS_KEPT, first_slope_below(bound, error))


def choose_rule(table: AmplitudeTable, region: Region, precision: float, cutoff: float) -> Rule:
    """The rule for a region, given a `cutoff` slope beyond which the amplitude may be dropped.

    The table is extended to the rule's end.
    """
    froude_squared = table.froude**2
    deviations = _deviations(precision)
    bed = _BedEffects.of(table.water, deviations)

    def rule_from(start: float, taper: float) -> Rule:
        end = start + taper
        # The taper's spectrum and the poles at t = ±i widen the band that the step must resolve.
        margin = 2 * deviations**2 / taper + deviations**2
        fastest = (region.x_max * bed.long_rise + region.y_max * (2 * end + 1)) / froude_squared
        step = 2 * math.pi / (fastest + max(table.bandwidth(end), bed.margin) + margin)
        return Rule(step, start, end, precision)

    def next_rule(previous_end: float) -> Rule:
        faded = rule_from(cutoff, max(0.5, cutoff / 10)) if cutoff < math.inf else None
        if region.y_min == 0:
            return _checked(faded, region)
        # Past `start` the phase runs faster than A and the taper can, so that nothing adds up.
        # This taper length makes the rule end soonest.
        taper = deviations * table.froude / math.sqrt(region.y_min)
        slack = table.bandwidth(previous_end, bed.felt_until) + 2 * deviations**2 / taper
        start = (region.x_max * bed.short_rise + froude_squared * slack) / (2 * region.y_min)
        passed = rule_from(max(start, bed.felt_until), taper)
        return _checked(faded if faded and faded.end < passed.end else passed, region)

    # The end depends on the bandwidth of A, which is known only once the table gets there.
    known = 0.0
    while (rule := next_rule(known)).end > known:
        table.extend(rule.end)
        known = float(table.edges[np.searchsorted(table.edges, rule.end)])
    return rule


def _checked(rule: Rule | None, region: Region) -> Rule:
    if rule is None or rule.end > MAX_SLOPE:
        raise ThinshipError(
            f"the wake does not converge at |y| = {region.y_min:g}, because the amplitude has "
            f"not died away by tan ψ = {MAX_SLOPE:,.0f}; give the model some submergence, "
            "keep further from the centreline, or raise tol"
        )
    if rule.count > MAX_NODES:
        raise ThinshipError(
            f"the wake out to x = {region.x_max:g}, |y| = {region.y_max:g} needs {rule.count:,} "
            f"nodes, and the limit is {MAX_NODES:,}; x and y are in hull lengths, so check "
            "their unit, ask for a smaller region, or smooth any jump in the amplitude"
        )
    return rule
