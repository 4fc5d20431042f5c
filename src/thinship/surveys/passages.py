"""Each ship's approaches to the gauge, and when their waves should arrive.

A ship of speed U that sees the gauge at an angle θ from its course sends it the waves whose crests
move at U cos θ, and their energy travels at the group speed. So every moment of the approach gives
a period and a time of arrival, whether or not the ship turns. The earliest waves are the cusp
waves, or the leading wave if the ship is above the critical speed.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.signal import find_peaks

from thinship.hulls.generic import implausible_size
from thinship.support.arrays import Complexes, Floats
from thinship.support.files import PathLike
from thinship.support.notices import Notes, listed
from thinship.tracks.ais import SeaRegion, read_ais, utc_text
from thinship.tracks.cleaning import LONGEST_SILENCE, UNDER_WAY, CleanTrack
from thinship.tracks.vessels import AisVessel, ReportedParticulars
from thinship.water.dispersion import Water, steady_root

#: A ship under way is on a trip once it has moved this far, in m.
_LEAST_TRIP = 100.0
#: An approach brings a ship at least this much nearer, in m. Less is a wobble of its track.
_LEAST_APPROACH = 30.0
#: The periods, in s, for which arrivals are listed.
PERIODS = np.geomspace(0.3, 100, 120)
#: The highest wave of a group may differ in period from the theory by this factor.
_PERIOD_ERROR = 1.25
#: The length, in m, that is assumed for a ship that sends no length.
_USUAL_LENGTH = 50.0
#: A ship is steady if its speed and course change by less than this share and this angle.
_STEADY = 0.15, math.radians(25)


@dataclass(frozen=True, eq=False)
class Approach:
    """A ship's track up to its closest point, which is the last of these samples.

    Places and velocities are east plus i times north, from the gauge. `silence` is the longest time
    between its reports near that point, and `trail` is the track either side of it, for a map.
    """

    mmsi: int | str
    vessel: ReportedParticulars
    time: Floats
    place: Complexes
    velocity: Complexes
    silence: float
    trail: Complexes

    @property
    def distance(self) -> float:
        return float(abs(self.place[-1]))

    @property
    def speed(self) -> float:
        return float(abs(self.velocity[-1]))


class ExpectedArrivals(NamedTuple):
    """When an approach's waves reach the gauge, in Unix time. Each span allows for all errors.

    The highest wave comes within the span `any_period`. If its period is known, `by_period` has a
    narrower span: a column for each of `PERIODS`, which is NaN if the ship makes no such waves.
    """

    first: float
    by_period: Floats
    any_period: tuple[float, float]
    drawdown: tuple[float, float]
    #: Waves much higher than this, in m, are not this ship's.
    greatest_height: float
    #: Whether the ship kept its speed and course from making its first waves until it was abreast.
    is_steady: bool


def read_approaches(
    paths: Sequence[PathLike],
    gauge: SeaRegion,
    span: tuple[float, float],
    notes: Notes,
    columns: Mapping[str, str] | None = None,
) -> list[Approach]:
    """Every approach to within the `gauge`'s radius, in order of time, or a warning of why not."""
    # Waves set out well before the closest approach, and reports may be minutes apart.
    region = replace(gauge, radius=2 * gauge.radius + 2000)
    ais = read_ais(paths, notes, region, span, columns)
    approaches = [
        approach
        for vessel in ais.vessels
        for trip, has_stopped in _trips(vessel.track, gauge.radius)
        for approach in _approaches_in(vessel, trip, has_stopped, gauge.radius)
    ]
    missed = sum(_unseen_passages(vessel.track, gauge.radius) for vessel in ais.vessels)
    is_never_followed = ais.vessels and not any(each.track.joined.any() for each in ais.vessels)
    if ais.nearest > region.radius:
        notes.doubt(
            "ais-elsewhere",
            f"The nearest AIS report is {ais.nearest / 1000:,.1f} km from the gauge",
            "check `position`, which is the latitude and then the longitude, negative south and "
            "west.",
            nearest_m=ais.nearest,
        )
    elif not ais.vessels and ais.first <= ais.last:
        notes.doubt(
            "ais-other-time",
            f"The AIS reports near the gauge are from {utc_text(ais.first)} to "
            f"{utc_text(ais.last)}, and the record is from another time",
            "check the logger's date.",
        )
    elif missed > len(approaches) / 10 or is_never_followed:
        notes.doubt(
            "ais-sparse",
            "Ships that may have passed the gauge are left out, since their AIS reports are over "
            "ten minutes apart",
            "use AIS that has not been thinned, such as a nearby receiver's.",
            count=missed,
        )
    elif not approaches:
        notes.doubt(
            "ais-no-passage",
            f"No ship under way is seen to pass within {gauge.radius:g} m",
            "check `position`, or raise `ais_range`.",
            range_m=gauge.radius,
        )
    return sorted(_with_plausible_sizes(approaches, notes), key=lambda each: each.time[-1])


def _with_plausible_sizes(approaches: list[Approach], notes: Notes) -> list[Approach]:
    sound = [replace(each, vessel=each.vessel.plausible(implausible_size)) for each in approaches]
    if wrong := {
        each.mmsi: " × ".join(f"{size:g}" if size else "?" for size in each.vessel[2:])
        for each, checked in zip(approaches, sound, strict=True)
        if each.vessel != checked.vessel
    }:
        notes.doubt(
            "ais-implausible-size",
            "Set aside the AIS lengths, beams or drafts that no ship can have: "
            + listed(f"{sizes} m for {mmsi}" for mmsi, sizes in wrong.items()),
            "if a column is not in metres, put its unit in its heading, as in `Draught (dm)`.",
            mmsi=list(wrong),
        )
    return sound


def _unseen_passages(track: CleanTrack, reach: float) -> int:
    """The number of long silences in which a ship under way seems to have passed within reach."""
    moved, taken = np.diff(track.place), np.diff(track.time)
    is_unseen = (taken > LONGEST_SILENCE) & (abs(moved) > UNDER_WAY * taken)
    moved, start = moved[is_unseen], track.place[:-1][is_unseen]
    gauge = -start / moved  # along and across the step, as a share of its length
    return int(((abs(gauge.real - 0.5) < 0.5) & (abs(gauge.imag * moved) < reach)).sum())


def _trips(track: CleanTrack, reach: float) -> list[tuple[slice, bool]]:
    """Each run of reports under way that may come within reach, and whether it ends in a stop."""
    moved, taken = abs(np.diff(track.place)), np.diff(track.time)
    is_moving = abs(track.velocity) >= UNDER_WAY
    sails = track.joined & (is_moving[:-1] | is_moving[1:]) & (moved > UNDER_WAY / 2 * taken)
    edges = np.flatnonzero(np.diff(sails, prepend=False, append=False))
    if not edges.size:
        return []
    # Most trips are the jitter of a moored ship, or are far away. Those are dropped all at once.
    first, last = edges[::2], edges[1::2]
    trip = np.repeat(np.arange(first.size), last - first)
    ends, starts = np.flatnonzero(sails) + 1, np.r_[0, np.cumsum(last - first)[:-1]]
    extent = np.maximum.reduceat(abs(track.place[ends] - track.place[first[trip]]), starts)
    nearest = np.minimum.reduceat(abs(track.place[ends]) - moved[ends - 1], starts)
    chosen = (extent > _LEAST_TRIP) & (nearest < reach)
    return [
        (slice(start, stop + 1), any(track.joined[stop : stop + 1]))
        for start, stop in zip(first[chosen], last[chosen], strict=True)
    ]


def _approaches_in(
    vessel: AisVessel, trip: slice, has_stopped: bool, reach: float
) -> Iterator[Approach]:
    time = vessel.track.time[trip]
    place, velocity = (each[trip].astype(complex) for each in vessel.track[1:3])
    track = CubicHermiteSpline(time, place, velocity)
    moments = np.linspace(time[0], time[-1], int((time[-1] - time[0]) / 3) + 3)
    distance = abs(track(moments))
    # A trip that ends while it nears the gauge counts if the ship stopped, and not if it was lost.
    ended = np.append(distance, math.inf) if has_stopped else distance
    since = 0
    for nearest in find_peaks(-ended, prominence=_LEAST_APPROACH)[0]:
        begin, since = moments[since + distance[since:nearest].argmax()], nearest
        about = np.linspace(moments[nearest - 1], moments[nearest : nearest + 2][-1], 61)
        closest = about[abs(track(about)).argmin()]
        # The gauge's bearing turns fastest at the end, so the samples crowd there.
        sampled = closest - np.append(np.geomspace(closest - begin, 0.05, 240), 0)
        heading, speed = np.interp(sampled, time, velocity), np.interp(sampled, time, abs(velocity))
        places = track(sampled)
        if abs(places[-1]) > reach or speed.max() < UNDER_WAY:
            continue
        span = max(3 * abs(places[-1]), 300) / speed.max()
        first, last = time.searchsorted([closest - span, closest])
        silence = float(np.diff(time[max(first - 1, 0) : last + 1]).max())
        trail = track(np.clip(closest + np.linspace(-3, 3, 121) * span, begin, time[-1]))
        ship, velocities = vessel.particulars(closest), speed * np.exp(1j * np.angle(heading))
        yield Approach(vessel.mmsi, ship, sampled, places, velocities, silence, trail)


def arrivals_of(approach: Approach, water: Water) -> ExpectedArrivals:
    """The times at which the waves of each period arrive, in this water."""
    distance = np.maximum(abs(approach.place), 1)
    crest_speed = np.maximum(-(approach.velocity * approach.place.conj()).real / distance, 0.01)
    if water.is_deep:
        frequency = water.gravity / crest_speed
    else:  # No crest outruns the critical speed. The longest waves stand in for any that would.
        slowness = np.maximum((water.critical_speed / crest_speed) ** 2, 1.0002)
        frequency = water.frequency(steady_root(slowness, 0.0) / water.depth)
    period, arrival = 2 * np.pi / frequency, approach.time + distance / water.group_speed(frequency)

    at, abreast = int(arrival.argmin()), float(approach.time[-1])
    first, speed = float(arrival[at]), max(float(abs(approach.velocity[at])), UNDER_WAY)
    length = approach.vessel.length_m or _USUAL_LENGTH
    crossing = approach.distance / speed
    # The antenna is anywhere on the hull, and the track between two reports is a guess.
    error = 4 + 0.75 * length / speed + 0.04 * approach.silence + 0.15 * crossing
    # Transverse waves set out before the first waves, and soon fade. Divergent waves last longer.
    lasting = np.where(np.arange(arrival.size) < at, 0.5, 12) * crossing + error
    is_high = arrival <= first + lasting
    pairs = np.sort([period[:-1], period[1:]], axis=0), np.sort([arrival[:-1], arrival[1:]], axis=0)
    (short, long), (early, late) = (each[:, is_high[:-1] | is_high[1:]] for each in pairs)
    late = np.minimum(late, first + lasting.max())
    short, long = short / _PERIOD_ERROR, long * _PERIOD_ERROR
    brings = (short <= PERIODS[:, None]) & (PERIODS[:, None] <= long)
    earliest = np.where(brings, early, math.inf).min(axis=1) - error - PERIODS
    latest = np.where(brings, late, -math.inf).max(axis=1) + error + 2 * PERIODS

    change = approach.velocity[at:] / (approach.velocity[-1] or 1e-9)
    is_steady = abs(abs(change) - 1).max() < _STEADY[0] and abs(np.angle(change)).max() < _STEADY[1]
    # Heights grow with U²/g until the hull's length limits them, and fall as distance^(-1/3).
    height = min(speed**2 / water.gravity, length / 4) / 2 * (length / distance[-1]) ** (1 / 3)
    return ExpectedArrivals(
        first,
        np.where(brings.any(axis=1), [earliest, latest], np.nan),
        (first - error, first + error + 30 + 3 * crossing),
        (abreast - error - crossing / 2, abreast + error + crossing / 2),
        height,
        bool(is_steady),
    )
