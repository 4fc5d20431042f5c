"""The search of a whole record: event by event, for a ship's whole wake or else for a sweep."""

import math
from collections.abc import Sequence
from itertools import islice

import numpy as np

from thinship.identification import remarks
from thinship.identification.events import Event, find_events
from thinship.identification.finding import Finding
from thinship.identification.passage import Known, Site
from thinship.identification.stretch import Stretch
from thinship.identification.sweep.boat import find_sweep
from thinship.identification.sweep.detection import find_pulses
from thinship.identification.waveform.ship import find_ship

#: A wake needs at least this many samples.
_FEWEST_SAMPLES = 48
#: Variations below this share of the record's size are rounding errors.
_ROUNDING = 1e-12
#: This many events are tried, and chosen from this many by a given passing time or a first wake.
_EVENTS, _EVENTS_TO_CHOOSE_FROM = 3, 12
#: Waves below this share of a wake's height may be its echoes, and are not mentioned.
_ECHO = 0.1
#: The periods that are cut out with a group that is no wake.
_GROUP_PERIODS = 24


def search(stretches: Sequence[Stretch], site: Site, known: Known) -> Finding | str:
    """The strongest wake in the record, or why there is none."""
    if (most := max(stretch.values.size for stretch in stretches)) < _FEWEST_SAMPLES:
        return f"the record has only {most} samples" + (" between gaps" * (len(stretches) > 1))
    if not (stretches := _with_waves(stretches)):
        return "the record has no waves in it"
    events = find_events(stretches, _EVENTS_TO_CHOOSE_FROM)
    if known.time is not None:
        later = [event for event in events if event.time > known.time]
        events = sorted(later, key=lambda event: event.time) or events
    if not events:
        return remarks.NOTHING_STANDS_OUT
    found = _first_wake(stretches, events[:_EVENTS], site, known)
    if isinstance(found, Finding) or found in remarks.CONFLICTS.values():
        return found
    return _masked_sweep(stretches, events[0], site, known) or found


def another_wake(stretches: Sequence[Stretch], site: Site, first: Finding) -> Finding | None:
    """A wake in what is left of the record without the first, where a rare burst suggests one."""
    start, stop = first.wake.passing_time, first.wake.time[-1]
    rest, events = _outside(stretches, start, stop, _EVENTS_TO_CHOOSE_FROM)

    def is_apart(event: Event, passing_time: float) -> bool:
        """The first wake's own last waves are a sweep too, but from the same passage."""
        return event.time < start or not 2 * start - stop < passing_time < stop

    def is_worth_fitting(event: Event) -> bool:
        pulses = find_pulses(_holding(rest, event), event, site.water)
        return bool(pulses) and is_apart(event, pulses[0].time)

    least = _ECHO * np.ptp(first.wake.elevation)
    high = (event for event in events if event.height > least / 2)
    for event in islice(filter(is_worth_fitting, high), _EVENTS):
        found = _first_wake(rest, [event], site, Known())
        if isinstance(found, Finding) and is_apart(event, found.wake.passing_time):
            return found if np.ptp(found.wake.elevation) > least else None
    return None


def higher_burst(stretches: Sequence[Stretch], sweep: Finding) -> Event | None:
    """The record's highest rare burst, if it is higher than the sweep and lies off its line."""
    wake = sweep.wake
    line = np.polyfit(wake.curve[1], wake.curve[0], 1)
    for event in find_events(_with_waves(stretches), most=1):
        is_off = abs(event.time - np.polyval(line, event.frequency)) > wake.window
        if is_off and event.excess > 0 and event.height > np.ptp(wake.elevation):
            return event
    return None


def _masked_sweep(
    stretches: Sequence[Stretch], group: Event, site: Site, known: Known
) -> Finding | None:
    """A sweep before or after a higher group of waves, whose phases would swamp its own."""
    half = _GROUP_PERIODS * math.pi / group.frequency
    for span in ((group.time - half, math.inf), (-math.inf, group.time + half)):
        rest, events = _outside(stretches, *span, most=1)
        if events and (sweep := find_sweep(_holding(rest, events[0]), events[0], site, known)):
            return sweep
    return None


def _outside(
    stretches: Sequence[Stretch], start: float, stop: float, most: int
) -> tuple[list[Stretch], list[Event]]:
    """The record without a span of time, and the highest rare bursts in it."""
    spans = (-math.inf, start), (stop, math.inf)
    rest = _with_waves([each.between(*span) for each in stretches for span in spans])
    return rest, [event for event in find_events(rest, most) if event.excess > 0]


def _holding(stretches: Sequence[Stretch], event: Event) -> Stretch:
    return next(each for each in stretches if each.start <= event.time <= each.stop)


def _with_waves(stretches: Sequence[Stretch]) -> list[Stretch]:
    def has_waves(values: np.ndarray) -> bool:
        return np.abs(np.diff(values, 2)).max() > _ROUNDING * np.abs(values).max()

    long = (each for each in stretches if each.values.size >= _FEWEST_SAMPLES)
    return [each for each in long if has_waves(each.values)]


def _first_wake(
    stretches: Sequence[Stretch], events: list[Event], site: Site, known: Known
) -> Finding | str:
    objections: list[str] = []
    sweep = None
    for event in events:
        # A sweep stands only if none of its other events shows it to be part of a whole wake.
        if sweep and not sweep.wake.passing_time < event.time < sweep.wake.time[-1]:
            continue
        stretch = _holding(stretches, event)
        found = find_ship(stretch, event, site, known)
        if isinstance(found, Finding):
            return found
        objections.append(found)
        if found not in remarks.CONFLICTS.values():
            sweep = sweep or find_sweep(stretch, event, site, known)
    return sweep or objections[0]
