"""The trapezoid rule in t = tan ψ for one strip of the wake: its end, its step and its sum.

The integrand is analytic, so the rule's only errors are aliasing, if the step misses the fastest
phase, and the waves beyond its end. It ends in a smooth taper, at the earlier of two places:

- where every steeper wave passes nearer to the track than the strip lies;
- where the amplitude has died away.

A non-uniform FFT sums the rule's plane waves over the strip. Even axes take a transform of type 1,
which numbers its outputs from the middle one, and an uneven x takes a transform of type 3.

A damped wave is no plane wave, since it decays along x. Few such waves are summed by a matrix
product. For many, the decay is interpolated in x, with a transform for each point of interpolation.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import finufft
import numpy as np
from numpy.polynomial import chebyshev

from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError
from thinship.support.threads import one_blas_thread
from thinship.wake.limits import MAX_NODES, MAX_SLOPE, MAX_SPLIT_WORK
from thinship.wake.table import SLOPES, AmplitudeTable, first_slope_below
from thinship.water.damping import Damping
from thinship.water.dispersion import SURVEY_SLOPES, Water

#: If an amplitude decays slowly, its waves steeper than ALWAYS_KEPT are dropped once they are
#: below SLOW_TOLERANCE of the peak. Such waves stay within |y| < β/2 + (x + 1)/200.
SLOW_TOLERANCE = 1e-4
ALWAYS_KEPT = 100.0
#: A box that holds the sources of any slender hull.
_SOURCES_END, _SOURCES_HALF_WIDTH = 2.0, 0.25

#: Transforms of about this many points stay in the processor's cache.
POINTS_AT_ONCE = 2**17
_NODES_AT_ONCE = 2**17
#: With fewer rows than this, one transform for each row beats a two-dimensional one.
_FEWEST_ROWS = 3
#: Rounding in a transform grows with its length, and FINUFFT refuses a tolerance below that. So
#: a precise sum is split into short transforms, though none shorter than _SHORTEST.
_ROUNDING_PER_POINT = 1.1e-16
_SHORTEST = 256
#: The matrices of a direct sum of damped waves hold at most this many values.
_MOST_VALUES = 2**23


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


def rounding(values: Floats) -> float:
    """Coordinates of this size that differ by less than this are the same."""
    return 16 * float(np.finfo(float).eps * max(values.max(), -values.min()))


@dataclass(frozen=True, eq=False)
class Axis:
    """Coordinates, and their spacing if it is even."""

    values: Floats
    step: float | None

    @classmethod
    def of(cls, values: Floats) -> "Axis":
        drift = np.linspace(values[0], values[-1], len(values))
        drift -= values
        even = max(drift.max(), -drift.min()) <= rounding(values)
        return cls(values, (values[-1] - values[0]) / max(len(values) - 1, 1) if even else None)

    def __getitem__(self, part: slice) -> "Axis":
        return Axis(self.values[part], self.step)

    def shift(self, wavenumber: Floats) -> Complexes:
        """The factor that moves the origin to the middle coordinate."""
        return np.exp(-1j * wavenumber * self.values[len(self.values) // 2])


def sum_waves(
    table: AmplitudeTable, rule: Rule, x: Axis, y: Axis, elevation: Floats, damping: Damping
) -> None:
    """Fill `elevation`, whose rows are y and whose columns are x. With damping, x must rise."""
    elevation[:] = 0
    precision = max(rule.precision, _SHORTEST * _ROUNDING_PER_POINT)
    longest = int(precision / _ROUNDING_PER_POINT)
    width = max(POINTS_AT_ONCE, min(rule.count, _NODES_AT_ONCE) * 4) // len(y.values) + 1024
    at_once = _NODES_AT_ONCE
    if x.step is None:  # the length of such a transform follows its nodes, and not its points
        at_once = min(at_once, longest // 3)
        _refuse_many_pieces(rule.count // at_once * elevation.size, at_once < _NODES_AT_ONCE)
    elif longest < width:
        width = longest
        _refuse_many_pieces(len(x.values) // width * rule.count, True)
    for first in range(0, rule.count, at_once):
        slope, weight = rule.nodes(first, first + at_once)
        kx, ky, k = table.water.free_waves(slope)
        strength = weight * table.interpolate(slope)
        for rows, columns in product(_pieces(y, longest), _pieces(x, width)):
            waves = elevation[rows, columns], x[columns], y[rows], kx, ky, strength, precision
            if damping:
                _add_damped(*waves, damping.rate_astern(table.water, k))
            else:
                _add_tile(*waves)


def _pieces(axis: Axis, size: int) -> list[slice]:
    return [slice(start, start + size) for start in range(0, len(axis.values), size)]


def _refuse_many_pieces(work: int, for_precision: bool) -> None:
    if for_precision and work > MAX_SPLIT_WORK:
        raise ThinshipError(
            "so small a tol cannot be met on so many points this far from the ship in a "
            "reasonable time; raise tol, or ask for fewer points"
        )


def _add_tile(
    tile: Floats, x: Axis, y: Axis, kx: Floats, ky: Floats, strength: Complexes, precision: float
) -> None:
    """Add the waves of t and of −t, which differ only in the sign of ky."""
    if x.step is not None and y.step is not None and len(tile) >= _FEWEST_ROWS:
        shift = y.shift(ky)
        both = np.append(strength * shift, strength * shift.conj())
        steps = np.append(ky, -ky) * y.step, np.tile(kx, 2) * x.step
        _add_grid(tile, x, np.tile(kx, 2), steps, both, precision)
        return
    if x.step is None:
        plan = _plan(3, 1, precision, few_waves=False)
        plan.setpts(kx, s=x.values)
    else:
        strength = strength * x.shift(kx)
        plan = _plan(1, tile.shape[1:], precision, few_waves=len(kx) < tile.shape[1])
        plan.setpts(_wrap(kx * x.step))
    for row, offset in zip(tile, y.values, strict=True):
        row += plan.execute(strength * (2 * np.cos(ky * offset))).real


def _add_grid(
    tile: Floats,
    x: Axis,
    kx: Floats,
    steps: tuple[Floats, Floats],
    strength: Complexes,
    precision: float,
) -> None:
    """Add waves whose phase grows by `steps` from one row, and from one column, to the next."""
    rows, columns = tile.shape
    across, along = map(_wrap, steps)
    if tile.size < 30 * len(kx):
        plan = _plan(1, tile.shape, precision, few_waves=tile.size > 5 * len(kx))
        plan.setpts(across, along)
        tile += plan.execute(strength * x.shift(kx)).real
        return
    # With so few waves the FFT is the cost. Adding their conjugates makes the sum real, and then
    # the imaginary part is free to carry the right half of the tile.
    half = -(-columns // 2)
    left, right = (strength * part.shift(kx) / 2 for part in (x[:half], x[-half:]))
    plan = _plan(1, (rows, half), precision, few_waves=True)
    plan.setpts(np.append(across, -across), np.append(along, -along))
    packed = plan.execute(np.append(left + 1j * right, left.conj() + 1j * right.conj()))
    tile[:, :half] += packed.real
    tile[:, half:] += packed.imag[:, 2 * half - columns :]


@one_blas_thread()
def _add_damped(
    tile: Floats,
    x: Axis,
    y: Axis,
    kx: Floats,
    ky: Floats,
    strength: Complexes,
    precision: float,
    decay: Complexes,
) -> None:
    """As `_add_tile`, with each wave multiplied by exp(−decay × x)."""
    across = np.zeros((len(y.values), 0))
    for columns in _spans(x.values, float(abs(decay).max())):
        span, part = x[columns], tile[:, columns]
        start, end = span.values[[0, -1]]
        # The short waves that have died before this span are left out.
        left = np.cumsum((abs(strength) * np.exp(-decay.real * start))[::-1])[::-1]
        allowed = precision * abs(strength).sum() / 2
        if not (alive := np.count_nonzero(left > allowed)):
            return
        rate, height = decay[:alive], strength[:alive]
        terms = _terms_needed(rate, height, start, end, allowed)
        if _is_direct_cheaper(int(alive), len(part), part.shape[1], terms):
            if across.shape[1] < alive:
                across = 2 * np.cos(np.outer(y.values, ky[:alive]))
            part += across[:, :alive] @ _real_waves(height, rate + 1j * kx[:alive], span).T
            continue
        nodes = chebyshev.chebpts1(terms)
        place = (2 * span.values - start - end) / (end - start or 1)
        shares = np.linalg.inv(chebyshev.chebvander(nodes, terms - 1)).T
        for node, share in zip(nodes, shares, strict=True):
            frozen = height * np.exp(-rate * (start + (end - start) * (node + 1) / 2))
            term = np.zeros_like(part)
            _add_tile(term, span, y, kx[:alive], ky[:alive], frozen, precision)
            part += term * chebyshev.chebval(place, share)


def _spans(x: Floats, fastest_decay: float) -> Iterator[slice]:
    """Runs of a rising x, in each of which x at most doubles or no wave decays much."""
    first = 0
    while first < len(x):
        end = max(2 * x[first], x[first] + 1 / max(fastest_decay, 1e-300))
        yield slice(first, first := int(np.searchsorted(x, end, side="right")))


def _is_direct_cheaper(waves: int, rows: int, columns: int, transforms: int) -> bool:
    """A matrix product beats the transforms for few waves or few columns, as timings show."""
    are_few = waves <= 4 * transforms * rows or columns <= 12 * transforms
    return (are_few or waves * columns <= 2**17) and waves * (rows + columns) <= _MOST_VALUES


def _terms_needed(
    decay: Complexes, strength: Complexes, start: float, end: float, allowed: float
) -> int:
    """How many Chebyshev points interpolate every wave's decay, with the total error allowed."""
    terms, errors = 0, 2 * abs(strength) * np.exp(-decay.real * start)
    while not terms or errors.sum() > allowed:
        terms += 1
        errors *= abs(decay) * (end - start) / (4 * terms)
    return terms


def _real_waves(strength: Complexes, rate: Complexes, x: Axis) -> Floats:
    """Re strength × exp(−rate × x), with a row for each x. An even x needs few exponentials."""
    block = 1 if x.step is None else math.isqrt(len(x.values))
    starts = strength * np.exp(-np.outer(x.values[::block], rate))
    steps = np.exp(-np.outer((x.step or 0) * np.arange(block), rate))
    return np.ascontiguousarray(
        (starts[:, None] * steps).reshape(-1, len(rate))[: len(x.values)].real
    )


def _plan(
    kind: int, shape: tuple[int, ...] | int, precision: float, *, few_waves: bool
) -> finufft.Plan:
    """A plan on one thread, since more would sum in an order that varies from run to run."""
    # Less oversampling makes the FFT cheaper and each wave dearer, and cannot go below 1e-9.
    oversampling = 1.25 if few_waves and precision > 1e-8 else 2.0
    return finufft.Plan(
        kind, shape, eps=precision, isign=-1, nthreads=1, upsampfac=oversampling, spread_sort=0
    )


def _wrap(phase: Floats) -> Floats:
    return phase - 2 * np.pi * np.rint(phase / (2 * np.pi))
