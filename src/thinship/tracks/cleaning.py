"""Cleaning one vessel's fixes, from AIS or from a GPS, by weighing each against its neighbours.

1. A position that comes again while the vessel moves on is a late copy, and is dropped.
2. Of all the ways to keep or drop the other fixes, the one is taken with the least

       Σ |change of velocity at each kept fix| + Σ (price of each dropped fix).

   Dropping a fix from a real turn saves nothing, since the vessel must still turn as far. Dropping
   a stray fix saves the swerve out to it and back.
3. A stated speed and course are kept if they fit the steps to and from their fix. Otherwise the
   velocity comes from the positions.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter

from thinship.kernels.jit import kernel
from thinship.support.arrays import Complexes, Floats

#: A track is not bridged across a longer silence than this, in s.
LONGEST_SILENCE = 600.0
#: A vessel is under way above the first speed, and no ship exceeds the second, in m/s.
UNDER_WAY, FASTEST = 1.0, 35.0
#: The error of a good fix, in m and in s.
_POSITION_ERROR, _TIME_ERROR = 20.0, 2.0
#: The accelerations, in m/s², with which any vessel may swerve and a nimble one manoeuvres.
_SWERVE, _MANOEUVRE = 0.02, 0.4
#: The fixes of a vessel at rest jump about by less than this, in m.
_SCATTER = 150.0
#: A longer run of stray fixes than this breaks the track instead of being dropped.
_LONGEST_RUN = 5
#: A vessel's stated speeds are all set aside if their mean is out by more than this share.
_BIAS = 0.1
#: Inexact times are averaged over about this many fixes to each side.
_CLOCK_FIXES = 6


class CleanTrack(NamedTuple):
    """Fixes in order of time. Places, in m, and velocities, in m/s, are east plus i times north.

    `joined` says whether the vessel can be followed from each fix to the next.
    """

    time: Floats
    place: Complexes
    velocity: Complexes
    joined: np.ndarray


def clean_track(
    time: Floats,
    place: Complexes,
    speed: Floats | float = np.nan,
    course: Floats | float = np.nan,
    spacing: float = 10.0,
) -> tuple[CleanTrack, Counter[str]]:
    """Clean one or more fixes, which may be in any order.

    The speed in m/s and the course in degrees from north are NaN where they are not stated. One fix
    is kept in each `spacing` seconds, since closer fixes differ mostly by their errors.

    The counter has the `copies` and `strays` that were dropped, the stated velocities that could be
    `checked` against the positions, and how many of those were `replaced`.
    """
    speed, course = np.broadcast_arrays(speed, course, time)[:2]
    rows = np.argsort(time, kind="stable")
    if np.ptp(time) > LONGEST_SILENCE and abs(place - place[0]).max() < _POSITION_ERROR:
        rows = _thinned(rows, time, spacing)  # a harbour's many moored vessels need no more
        joined = np.diff(time[rows]) <= LONGEST_SILENCE
        return CleanTrack(time[rows], place[rows], 0 * place[rows], joined), Counter()
    is_copy = _copies(time[rows], place[rows], speed[rows])
    rows = _thinned(rows[~is_copy], time, spacing)
    kept, joined = _smoothest_path(time[rows], place[rows].astype(complex))
    counts = Counter(copies=int(is_copy.sum()), strays=rows.size - kept.size)
    time, place, speed, course = (each[rows[kept]] for each in (time, place, speed, course))
    velocity = _velocities(time, place, joined, speed, course, 2 * spacing, counts)
    # A step that the velocities at its ends cannot explain is a leap of the clock or the receiver.
    taken, most = np.diff(time), np.maximum(abs(velocity[:-1]), abs(velocity[1:]))
    astray = abs(np.diff(place) - taken * (velocity[:-1] + velocity[1:]) / 2)
    joined &= astray < _SCATTER + (most + UNDER_WAY) * (_TIME_ERROR + taken / 2)
    return CleanTrack(time, place, velocity.astype(place.dtype), joined & (most < FASTEST)), counts


def retimed(track: CleanTrack) -> Floats | None:
    """Times that agree with a track's speeds, or None if its own times do.

    Some providers cut a time to the minute, or stamp it on receipt. A path through such times would
    surge. So the speeds time each step, and the stamps only keep the clock right in the long run.
    """
    speed = abs(track.velocity)
    is_timed = track.joined & (np.minimum(speed[1:], speed[:-1]) > UNDER_WAY)
    by_speed = 2 * abs(np.diff(track.place)) / (speed[1:] + speed[:-1] + 1e-9)
    misses = (by_speed - np.diff(track.time)) * is_timed
    if is_timed.sum() < 3 or np.median(abs(misses[is_timed])) < _TIME_ERROR / 2:
        return None
    rows, lag = np.arange(speed.size), np.r_[0, misses.cumsum()]
    lag -= np.polyval(np.polyfit(rows, lag, 1), rows)
    time = track.time + lag - gaussian_filter1d(lag, _CLOCK_FIXES)
    return time if (np.diff(time) > 0).all() else None


def _thinned(rows: np.ndarray, time: Floats, spacing: float) -> np.ndarray:
    return rows[np.diff(time[rows] // spacing, prepend=-np.inf) > 0]


def _usual(values: np.ndarray) -> Floats:
    """The median of each value and its neighbours."""
    return median_filter(values, min(9, (values.size - 1) | 1), mode="mirror")


def _copies(time: Floats, place: Complexes, speed: Floats) -> np.ndarray:
    """Which fixes repeat an earlier position, although the vessel had not stopped there."""
    order = np.argsort(place, kind="stable")
    is_new = np.r_[True, (np.diff(place[order]) != 0) | (np.diff(time[order]) > LONGEST_SILENCE)]
    original = np.empty_like(order)
    original[order] = order[is_new][np.cumsum(is_new) - 1]
    firsts = np.sort(order[is_new])
    # A vessel that had stopped is slow to reach its next position.
    onward = np.append(abs(np.diff(place[firsts])) / np.diff(time[firsts]).clip(_TIME_ERROR), 0)
    moves_on = np.zeros(time.size, bool)
    moves_on[firsts] = onward > np.maximum(_usual(onward) / 2, UNDER_WAY)
    lag, is_moving = time - time[original], moves_on[original] | (speed > UNDER_WAY)
    # The last position has no next one, so its repeats are copies if about as late as the others.
    is_moving |= (original == firsts[-1]) & (lag < 1.5 * lag[is_moving].max(initial=0))
    return is_moving & (lag > 0)


def _smoothest_path(time: Floats, place: Complexes) -> tuple[np.ndarray, np.ndarray]:
    """The fixes to keep, and whether each is joined to the next."""
    if time.size < 2:
        return np.arange(time.size), np.zeros(0, bool)
    taken = np.pad(np.diff(time), 1, "edge")
    step = np.pad(np.diff(place), 1, "edge") / taken
    before, after, change = taken[:-1], taken[1:], abs(np.diff(step))
    pace = np.minimum(_usual(np.abs(step[1:])), FASTEST)
    # The price is what dropping a fix would save if it were just the allowed distance out. It is
    # higher where the vessel often manoeuvres, as far as a vessel can in the time between fixes.
    allowed = _POSITION_ERROR + _TIME_ERROR * pace + _SWERVE * before * after / 2
    habit = np.quantile(change[pace > UNDER_WAY], 0.75) if (pace > UNDER_WAY).any() else 0
    agility = np.minimum(8 * np.maximum(_usual(change), habit), _MANOEUVRE * (before + after) / 2)
    price = 2 * allowed * (1 / before + 1 / after) + agility
    kept, is_joined = _cheapest_path(time, place, price, np.cumsum(before > LONGEST_SILENCE))
    return np.flatnonzero(kept), is_joined[kept][1:]


@kernel
def _cheapest_path(
    time: Floats, place: Complexes, price: Floats, spell: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Viterbi's algorithm. It gives which fixes are kept, and which are joined to the one before.

    `cost[i, back]` is the least cost of a path that ends with a step from fix i - back to fix i.
    With `back` = 0 the path starts anew at i, which is free only in a new `spell` of reports.
    """
    count, width = time.size, _LONGEST_RUN + 2
    cost, velocity = np.full((count, width), np.inf), np.zeros((width, width), np.complex128)
    source = np.full((count, width), -1)  # the state before, as an index into the flattened `cost`
    for i in range(count):
        if i <= _LONGEST_RUN:
            cost[i, 0] = price[:i].sum()
        dropped = 0.0
        for back in range(1, min(i + 1, width)):
            j = i - back
            restart = dropped + (FASTEST + _LONGEST_RUN * price[i]) * (spell[i] == spell[j])
            step = velocity[i % width, back] = (place[i] - place[j]) * (1 / (time[i] - time[j]))
            for earlier in range(width):
                if cost[j, earlier] + restart < cost[i, 0]:
                    cost[i, 0], source[i, 0] = cost[j, earlier] + restart, j * width + earlier
                total = cost[j, earlier] + dropped
                if total < cost[i, back] and time[i] - time[j] <= LONGEST_SILENCE:
                    change = step - velocity[j % width, earlier]
                    total += np.sqrt(change.real**2 + change.imag**2) if earlier else 0.0
                    if total < cost[i, back]:
                        cost[i, back], source[i, back] = total, j * width + earlier
            dropped += price[j]
    last = max(count - 1 - _LONGEST_RUN, 0)
    for i in range(last, count):
        cost[i] += price[i + 1 :].sum()
    kept, is_joined = np.zeros(count, np.bool_), np.zeros(count, np.bool_)
    state = last * width + int(cost[last:].argmin())
    while state >= 0:
        i, back = divmod(state, width)
        kept[i], is_joined[i], state = True, back > 0, source[i, back]
    return kept, is_joined


def _velocities(
    time: Floats,
    place: Complexes,
    joined: np.ndarray,
    speed: Floats,
    course: Floats,
    window: float,
    counts: Counter[str],
) -> Complexes:
    """The stated velocity if it fits the track `window` s either side, or else that made good."""
    is_first, is_last = np.r_[True, ~joined], np.r_[~joined, True]
    piece = np.cumsum(is_first) - 1
    before = np.minimum(time - time[is_first][piece], window)
    after = np.minimum(time[is_last][piece] - time, window)
    arriving = (place - np.interp(time - before, time, place)) / np.maximum(before, 1e-9)
    leaving = (np.interp(time + after, time, place) - place) / np.maximum(after, 1e-9)
    made_good = (before * arriving + after * leaving) / np.maximum(before + after, 1e-9)
    change = abs(leaving - arriving) * ~(is_first | is_last)
    usual_change, pace = _usual(change), abs(made_good)
    bearing, heading = np.angle(made_good), np.radians(90 - course)

    slack = np.maximum(change, usual_change) + UNDER_WAY / 2 + pace / 10
    misses = np.array([abs(speed - pace), abs(pace * np.exp(1j * heading) - made_good)])
    is_wrong = (misses > slack) & (before + after > 0)
    is_checked = np.isfinite(misses) & (pace > UNDER_WAY + 4 * usual_change)
    # A speed or a course in the wrong unit would still fit wherever the slack is large.
    is_wrong[2 * (is_wrong & is_checked).sum(axis=1) > np.maximum(is_checked.sum(axis=1), 5)] = True
    # A smaller bias, as of miles an hour, shows only in the whole distance that was run.
    is_run = joined & is_checked[0, 1:] & is_checked[0, :-1] & ~is_wrong[0, 1:] & ~is_wrong[0, :-1]
    logged = ((speed[1:] + speed[:-1]) / 2 * np.diff(time))[is_run].sum()
    if is_run.sum() > 5 and abs(logged / abs(np.diff(place))[is_run].sum() - 1) > _BIAS:
        is_wrong[0] = True
    counts["checked"] = int(is_checked.any(axis=0).sum())
    counts["replaced"] = int((is_checked & is_wrong).any(axis=0).sum())
    lacks_speed, lacks_course = is_wrong | np.isnan(misses)
    speed = np.where(lacks_speed, pace, speed) * ~_at_rest(time, place, joined)
    return speed * np.exp(1j * np.where(lacks_course, bearing, heading))


def _at_rest(time: Floats, place: Complexes, joined: np.ndarray) -> np.ndarray:
    """Which fixes are only scattered: their steps are short, and several of them lead nowhere."""
    steps = np.pad(abs(np.diff(place)) * joined, 1)
    longest = np.maximum(steps[:-1], steps[1:])
    scatter, span = _usual(longest), np.maximum(4 * np.diff(time, prepend=time[0]), 60)
    progress = _usual(
        np.abs(np.interp(time + span, time, place) - np.interp(time - span, time, place))
    )
    is_scattered = (progress < 2 * scatter) & (scatter < _SCATTER) & (longest < 4 * scatter)
    return is_scattered & (time.size > 4)
