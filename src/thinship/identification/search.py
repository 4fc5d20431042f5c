"""Searching a whole record, burst by burst, for a ship's whole wake or else for a sweep."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from thinship.identification.bursts import Burst, Stretch, find_bursts
from thinship.identification.findings import (
    QUANTITIES,
    Estimate,
    Finding,
    Reason,
    another_wake,
    disagreements,
    given_values,
    higher_waves,
    water_warnings,
)
from thinship.identification.passage import GaugeWater, Known
from thinship.identification.ship import find_ship
from thinship.identification.sweep_fit import find_sweep
from thinship.identification.sweep_pulses import find_pulses
from thinship.support.notices import Notice

#: A stretch needs at least this many samples to hold the few waves of the shortest wake.
_FEWEST_SAMPLES = 48
#: Variations below this share of the record's size are rounding errors.
_ROUNDING = 1e-12
#: How many bursts are fitted, and how many are listed for those to be chosen from.
_BURSTS_TRIED, _BURSTS_LISTED = 3, 12
#: Waves below this share of a wake's height may be its echoes, and are not mentioned.
_ECHO = 0.1
#: If a group of waves is no wake, this many periods around it are cut out, and the rest searched.
_GROUP_PERIODS = 24


def strongest_wake(
    stretches: Sequence[Stretch], site: GaugeWater, known: Known
) -> tuple[Finding | Reason, list[Notice]]:
    """The strongest wake that fits what is known, or why there is none, and all the warnings."""
    found = _search(stretches, site, Known())
    doubts: list[Notice] = []
    if given := given_values(known):
        free = found
        doubts += disagreements(given, free.estimates) if isinstance(free, Finding) else ()
        if isinstance(free, Finding) and not doubts:
            found = _improved(free, stretches, site, known)
        elif _are_apart(free, found := _search(stretches, site, known)):
            doubts.clear()
    if isinstance(found, Finding):
        doubts += found.warnings
        doubts += water_warnings(found.value("speed_m_s") or known.speed, site)
        if other := _another_wake(stretches, site, found):
            doubts.append(another_wake(other))
        elif found.wake.is_sweep and (burst := _higher_burst(stretches, found)):
            doubts.append(higher_waves(burst.time))
    return found, doubts


def _improved(
    free: Finding, stretches: Sequence[Stretch], site: GaugeWater, known: Known
) -> Finding | Reason:
    """The wake that the record alone shows, fitted again with given values that agree with it.

    Whatever the record alone determines is kept, if the second fit leaves it undetermined.
    """
    found = free.fit_again(known) if free.fit_again else _search(stretches, site, known)
    if isinstance(found, Reason):
        # A value that the record alone could not check may still rule the wake out.
        is_checked = all(free.value(name) is not None for name in given_values(known))
        return free if is_checked else found
    if _are_apart(free, found):
        return found
    lost = [name for name in QUANTITIES if found.value(name) is None]
    kept = {name: free.estimates[name] for name in lost if free.value(name) is not None}
    return replace(found, estimates=found.estimates | kept | _unstrained_length(free, known))


def _unstrained_length(free: Finding, known: Known) -> dict[str, Estimate]:
    """The length from a fit with the distance left free, if the given distance strains the fit.

    A film or a sloping bed makes the waves disperse as if from a slightly different distance. A fit
    that is held to the true distance would make up for that with a wrong length.
    """
    own = free.estimates["distance_m"]
    if not (free.fit_again and known.distance and isinstance(own, Estimate)):
        return {}
    if known.length or own.low <= known.distance <= own.high:
        return {}
    eased = replace(known, distance=None)
    found = free.fit_again(eased) if given_values(eased) else free
    length = found.estimates["length_m"] if isinstance(found, Finding) else found
    return {"length_m": length} if isinstance(length, Estimate) else {}


def _are_apart(strongest: Finding | Reason, chosen: Finding | Reason) -> bool:
    """Whether the given values have picked out another wake than the strongest."""
    if isinstance(strongest, Reason) or isinstance(chosen, Reason):
        return False
    first, second = strongest.wake.time, chosen.wake.time
    return bool(first[-1] < second[0] or second[-1] < first[0])


def _search(stretches: Sequence[Stretch], site: GaugeWater, known: Known) -> Finding | Reason:
    """The strongest wake in the record, or why there is none."""
    if max(stretch.values.size for stretch in stretches) < _FEWEST_SAMPLES:
        return Reason.TOO_FEW_SAMPLES
    if not (stretches := _with_waves(stretches)):
        return Reason.NO_WAVES
    bursts = find_bursts(stretches, _BURSTS_LISTED)
    if known.time is not None:
        later = [burst for burst in bursts if burst.time > known.time]
        bursts = sorted(later, key=lambda burst: burst.time) or bursts
    if not bursts:
        return Reason.NOTHING_STANDS_OUT
    found = _first_wake(stretches, bursts[:_BURSTS_TRIED], site, known)
    if isinstance(found, Finding) or found.is_conflict:
        return found
    return _sweep_beside(stretches, bursts[0], site, known) or found


def _another_wake(stretches: Sequence[Stretch], site: GaugeWater, first: Finding) -> Finding | None:
    """A second wake, at one of the rare bursts that lie outside the first wake."""
    start, stop = first.wake.passing_time, first.wake.time[-1]
    rest, bursts = _outside(stretches, start, stop, _BURSTS_LISTED)

    def is_apart(burst: Burst, passing_time: float) -> bool:
        """Whether this is another passage. The first wake's last waves also look like a sweep."""
        return burst.time < start or not 2 * start - stop < passing_time < stop

    def is_worth_fitting(burst: Burst) -> bool:
        pulses = find_pulses(_holding(rest, burst), burst, site.water)
        return bool(pulses) and is_apart(burst, pulses[0].time)

    least = _ECHO * np.ptp(first.wake.elevation)
    high = (burst for burst in bursts if burst.height > least / 2)
    for burst in islice(filter(is_worth_fitting, high), _BURSTS_TRIED):
        found = _first_wake(rest, [burst], site, Known())
        if isinstance(found, Finding) and is_apart(burst, found.wake.passing_time):
            return found if np.ptp(found.wake.elevation) > least else None
    return None


def _higher_burst(stretches: Sequence[Stretch], sweep: Finding) -> Burst | None:
    """The record's highest rare burst, if it is higher than the sweep and lies off its line."""
    wake = sweep.wake
    line = np.polyfit(wake.curve[1], wake.curve[0], 1)
    for burst in find_bursts(_with_waves(stretches), most=1):
        is_off = abs(burst.time - np.polyval(line, burst.frequency)) > wake.window
        if is_off and burst.excess > 0 and burst.height > np.ptp(wake.elevation):
            return burst
    return None


def _sweep_beside(
    stretches: Sequence[Stretch], group: Burst, site: GaugeWater, known: Known
) -> Finding | None:
    """A sweep before or after a higher group of waves, whose phases would swamp its own."""
    half = _GROUP_PERIODS * math.pi / group.frequency
    for span in ((group.time - half, math.inf), (-math.inf, group.time + half)):
        rest, bursts = _outside(stretches, *span, most=1)
        if bursts and (sweep := find_sweep(_holding(rest, bursts[0]), bursts[0], site, known)):
            return sweep
    return None


def _outside(
    stretches: Sequence[Stretch], start: float, stop: float, most: int
) -> tuple[list[Stretch], list[Burst]]:
    """The record without a span of time, and the highest rare bursts in it."""
    spans = (-math.inf, start), (stop, math.inf)
    rest = _with_waves([each.between(*span) for each in stretches for span in spans])
    return rest, [burst for burst in find_bursts(rest, most) if burst.excess > 0]


def _holding(stretches: Sequence[Stretch], burst: Burst) -> Stretch:
    return next(each for each in stretches if each.start <= burst.time <= each.stop)


def _with_waves(stretches: Sequence[Stretch]) -> list[Stretch]:
    def has_waves(values: np.ndarray) -> bool:
        return np.abs(np.diff(values, 2)).max() > _ROUNDING * np.abs(values).max()

    long = (each for each in stretches if each.values.size >= _FEWEST_SAMPLES)
    return [each for each in long if has_waves(each.values)]


def _first_wake(
    stretches: Sequence[Stretch], bursts: list[Burst], site: GaugeWater, known: Known
) -> Finding | Reason:
    """The first whole wake at any of the bursts, or else the first sweep."""
    reasons: list[Reason] = []
    sweep = None
    for burst in bursts:
        # A sweep stands only if none of its other bursts shows it to be part of a whole wake.
        if sweep and not sweep.wake.passing_time < burst.time < sweep.wake.time[-1]:
            continue
        stretch = _holding(stretches, burst)
        found = find_ship(stretch, burst, site, known)
        if isinstance(found, Finding):
            return found
        reasons.append(found)
        if not found.is_conflict:
            sweep = sweep or find_sweep(stretch, burst, site, known)
    return sweep or reasons[0]
