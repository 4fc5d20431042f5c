"""From arrivals to wakes: which arrivals belong to one boat, and the measures of its waves.

One boat's waves are detected many times: in each window and band, between each two interference
minima, and in their reflections. Its wake lasts until the ringing of the harbour or the channel has
died away.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any

import numpy as np

from thinship.records.statistics import WaveStatistics, whole_waves
from thinship.support.arrays import Floats
from thinship.surveys.arrivals import (
    Arrival,
    Drawdown,
    find_drawdowns,
    with_groups,
    without_drawdowns,
)
from thinship.surveys.sections import Losses, RecordSection, filtered
from thinship.surveys.sweeps import find_sweeps
from thinship.water.dispersion import Water

#: A reflection is less than this share as high as its wake. A reflected sweep also comes from no
#: nearer than this share of the boat's distance.
_ECHO_HEIGHT, _ECHO_DISTANCE = {"group": 1 / 2, "sweep": 1 / 3}, 0.7
#: Another boat's group is this many times as high as the lull before it.
_FRESH = 2.0
#: A ship's short waves come within this many of its drawdown's widths after the trough.
_FOLLOWING = 5.0

#: In periods of the highest waves: how long the sea is measured for before a wake, the longest
#: ringing, and the times over which the power is averaged to find the wake's end and its start.
_SEA_BEFORE, _LONGEST_RINGING, _SMOOTHING, _SHARP = 150, 900, 31, 4
#: A wake ends when the power falls to this multiple of the sea's power, or this share of its peak.
_QUIET, _FADED = 2.0, 0.003
#: Frequencies below this share of the lowest that arrived are left out as swell, and those above
#: this multiple of the highest are left out as noise.
_LOWEST_SHARE, _HIGHEST_MULTIPLE = 0.5, 4.0
#: The next octave down is kept if its variance grows by this factor when the wake arrives.
_STANDS_OUT = 6.0
#: One in a hundred of a sea's waves is this many times as high as the sea's RMS.
_SEA_HEIGHT = 6.0


@dataclass(frozen=True, kw_only=True)
class SurveyedWake:
    """One boat's waves, with their ringing. Times are on the record's clock.

    The height, period, peak time and `energy_j_m` describe the highest wave. The leading and
    the most energetic wave are as in `WaveStatistics`. A steady sea reaches a `score` of s at any
    one time with a chance of at most e⁻ˢ. `ship` holds what `identify` found, under its keys, and
    is empty without fitting.

    The `kind` is "sweep" if the waves rise in frequency, "group" if they do not, and "drawdown" if
    there is only the long trough beside a ship. `drawdown_m` is the depth of that trough, in a row
    of any kind that has one. `flags` may hold "clipped", "dry" and "gap": a part is then missing.
    """

    start_s: float
    end_s: float
    peak_time_s: float
    max_height_m: float
    period_s: float
    energy_j_m: float
    total_energy_j_m: float
    score: float
    kind: str = "sweep"  # Release 0.2 found only sweeps, and stored no kind.
    drawdown_m: float | None = None
    flags: tuple[str, ...] = ()
    leading_height_m: float | None = None
    leading_period_s: float | None = None
    energetic_height_m: float | None = None
    energetic_period_s: float | None = None
    max_energy_j_m: float | None = None
    ship: dict[str, Any] = field(default_factory=dict)
    depth_m: float | None = None
    # The rest come from AIS. See docs/reference/columns.md.
    mmsi: int | str | None = None
    vessel_name: str | None = None
    ais_speed_m_s: float | None = None
    ais_distance_m: float | None = None
    predicted_height_m: float | None = None
    mmsi_candidates: tuple[int | str, ...] = ()
    mmsi_reason: str | None = None
    predicted_height_m_reason: str | None = None
    linear_height_m: float | None = None

    @property
    def speed_m_s(self) -> float | None:
        return self.ship.get("speed_m_s")

    @property
    def distance_m(self) -> float | None:
        return self.ship.get("distance_m")

    @property
    def passing_time_s(self) -> float | None:
        return self.ship.get("passing_time_s")

    @property
    def length_m(self) -> float | None:
        return self.ship.get("length_m")


#: The source of a wake that has no single `Passage`, as a ranking names it.
SEVERAL, NO_SHIP = "(one of several)", "(no ship known)"


@dataclass(frozen=True, kw_only=True)
class Passage:
    """One ship's closest approach, and what it left. See docs/reference/columns.md."""

    mmsi: int | str
    name: str | None
    type: str | None
    length_m: float | None
    beam_m: float | None
    draft_m: float | None
    closest_utc: str
    distance_m: float
    speed_m_s: float
    course_deg: float
    arrival_utc: str
    arrival_s: float | None = None
    outcome: str = "no wake"
    wake: int | None = None
    max_height_m: float | None = None
    total_energy_j_m: float | None = None
    predicted_height_m: float | None = None
    predicted_height_m_reason: str | None = None
    block: float | None = None
    validated: bool | None = None
    linear_height_m: float | None = None
    correction: str | None = None
    hull: str | None = None


@dataclass(frozen=True, eq=False)
class Train:
    """One boat's waves from `start` to `end`, in s.

    Attributes:
        time, waves: The record around them, without waves too long or too short to be the boat's.
        sea: The variance of those waves before `calm_until`.
    """

    section: RecordSection
    arrival: Arrival
    start: float
    end: float
    time: Floats
    waves: Floats
    sea: float
    calm_until: float
    drawdown: Drawdown | None = None

    def between(self, start: float, stop: float) -> tuple[Floats, Floats]:
        rows = slice(*np.searchsorted(self.time, [start, stop]))
        return self.time[rows], self.waves[rows]

    @property
    def excess(self) -> float:
        """∫ζ² dt beyond the sea's, in m² s."""
        waves = self.between(self.start, self.end)[1]
        return max(float(np.sum(waves**2 - self.sea)), 0) / self.section.rate

    @property
    def is_cut(self) -> bool:
        """Whether its core meets a gap, or an end of the record."""
        section, (begin, end) = self.section, self.arrival.core
        holes = section.holes[section.rows(begin, end)]
        return bool(begin < section.start or end > section.stop or holes.any())

    def lull(self, start: float, stop: float) -> tuple[float, float]:
        """The time and the variance of the lowest waves between two times."""
        time, waves = self.between(start - (margin := _SHARP * self.arrival.period), stop + margin)
        power = _averaged(waves**2, margin * self.section.rate)
        lowest = np.where(abs(time - time.clip(start, stop)) < self.arrival.period, power, np.inf)
        return float(time[lowest.argmin()]), float(lowest.min())


def scan(sections: Iterable[RecordSection], gravity: float) -> tuple[list[Train], float]:
    """The waves of each boat, and the boats' share of the variance of all the short waves."""
    trains, total = [], 0.0
    for section in sections:
        drawdowns = find_drawdowns(section, gravity)
        short = without_drawdowns(section, drawdowns)
        trains += _find_trains(short, drawdowns)
        total += float(np.sum(short.waves**2)) / short.rate
    boats = sum(train.excess for train in trains)
    return trains, min(boats / total, 1.0) if boats else 0.0


def _find_trains(section: RecordSection, drawdowns: Sequence[Drawdown]) -> list[Train]:
    """One train for each boat, in order of time. Each train ends before the next begins."""
    trains = _without_ringing(section, with_groups(section, find_sweeps(section)))
    trains = _with_drawdowns(section, trains, drawdowns)
    return [t for t in trains if t.drawdown or whole_waves(*t.between(t.start, t.end)).height.size]


def measured(train: Train, water: Water, density: float, losses: Losses) -> SurveyedWake:
    """A train's heights, periods and energies, as a row of the survey."""
    waves = whole_waves(*train.between(train.start, train.end))
    figures: dict[str, Any] = {each.name: 0.0 for each in fields(WaveStatistics)}
    if waves.height.size:
        figures = asdict(waves.statistics(water, density, _SEA_HEIGHT * math.sqrt(train.sea)))
    if train.arrival.kind == "drawdown":
        figures["peak_time_s"] = train.arrival.peak_time
    return SurveyedWake(
        start_s=float(train.start),
        end_s=float(train.end),
        score=train.arrival.score,
        kind=train.arrival.kind,
        drawdown_m=train.drawdown.depth if train.drawdown else None,
        flags=losses.flags(train.start, train.end) + ("gap",) * train.is_cut,
        depth_m=None if water.is_deep else water.depth,
        **figures,
    )


def _without_ringing(section: RecordSection, arrivals: Sequence[Arrival]) -> list[Train]:
    """A train for each arrival, except for an arrival that is part of the train before it."""
    trains: list[Train] = []
    for arrival in arrivals:
        train = _train(section, arrival)
        if not trains or (last := trains[-1]).end + _SMOOTHING * arrival.period < train.start:
            trains.append(train)
            continue
        since = last.arrival.peak_time + _SHARP * last.arrival.period
        if arrival.core[0] < since:  # it would cut the other's highest waves off
            trains[-1] = _train(section, last.arrival.joined(arrival), last.calm_until)
            trains[-1] = replace(trains[-1], start=last.start)
        elif _is_ringing(last, train, since):
            trains[-1] = replace(last, end=min(max(last.end, train.end), float(last.time[-1])))
        else:  # the sea was last seen alone before the earlier boat
            train = _train(section, arrival, last.calm_until)
            earliest = min(max(since, train.start, arrival.origin), arrival.core[0])
            start = train.lull(earliest, arrival.core[0])[0]
            trains[-1:] = replace(last, end=min(last.end, start)), replace(train, start=start)
    return trains


def _is_ringing(wake: Train, later: Train, since: float) -> bool:
    """Whether the later waves are the wake's own: a lower reflection, or a slow swelling."""
    first, second = wake.arrival, later.arrival
    if second.power < _FADED * first.power:  # no more than the wake leaves when it is over
        return True
    lower = second.power < _ECHO_HEIGHT[second.kind] ** 2 * first.power
    if second.kind == "group":
        lull = later.lull(max(since, second.core[0] - _SMOOTHING * second.period), second.core[0])
        return lower or second.power < _FRESH**2 * lull[1]
    return lower and (
        second.origin < first.peak_time or second.slope > _ECHO_DISTANCE * first.slope
    )


def _with_drawdowns(
    section: RecordSection, trains: list[Train], drawdowns: Sequence[Drawdown]
) -> list[Train]:
    """Give each drawdown to the waves that come with it, or else a train of its own."""
    trains = list(trains)
    for each in drawdowns:
        begin, end = each.span
        at = next((n for n, t in enumerate(trains) if t.arrival.core[1] > begin), len(trains))
        if at < len(trains) and trains[at].arrival.core[0] < each.time + _FOLLOWING * each.width:
            if not (other := trains[at].drawdown) or other.depth < each.depth:
                trains[at] = replace(trains[at], drawdown=each, start=min(trains[at].start, begin))
        else:
            lowest = 1 / each.longest_waves
            band = lowest / _LOWEST_SHARE, math.inf
            alone = Arrival("drawdown", each.score, each.span, band, each.time, 1 / lowest, 0)
            trains.insert(at, replace(_train(section, alone), start=begin, end=end, drawdown=each))
    starts = [train.start for train in trains[1:]]
    return [
        replace(t, end=min(t.end, s)) for t, s in zip(trains, [*starts, math.inf], strict=False)
    ]


def _train(section: RecordSection, arrival: Arrival, calm_until: float = math.inf) -> Train:
    """Measure the sea before an arrival, and find its first waves and the end of its ringing."""
    (begin, end), period, rate = arrival.core, arrival.period, section.rate
    calm_until = max(min(calm_until, begin), begin - _LONGEST_RINGING * period)
    rows = section.rows(calm_until - _SEA_BEFORE * period, end + _LONGEST_RINGING * period)
    time, width = section.time(rows), _SMOOTHING * period
    core, before = (time >= begin) & (time <= end), time < calm_until - width / 2
    if not (has_calm := before.sum() > width * rate):
        before = np.ones_like(core)

    low, high = (each / rate for each in arrival.band)
    record = section.waves[rows]
    if _HIGHEST_MULTIPLE * high < 0.5:
        record = filtered(record, _HIGHEST_MULTIPLE * high, "lowpass")
    waves = filtered(record, cut := _LOWEST_SHARE * low, "highpass")
    # A short window is blind to long waves, so lower octaves may be the boat's too.
    while cut * rate * section.longest_waves > 1 and arrival.kind != "drawdown":
        wider = filtered(record, cut := cut / 2, "highpass")
        octave = (wider - waves) ** 2
        if octave[core].mean() <= _STANDS_OUT * octave[before].mean():
            break
        waves = wider

    # Neither swell nor a rising wind's ripples may keep a wake from ending.
    band = filtered(waves, min(high, 0.5), "lowpass") ** 2
    power, band_power = (_averaged(each, width * rate) for each in (waves**2, band))
    sea, band_sea = (
        float(np.median(each[before]) if has_calm else np.percentile(each, 25))
        for each in (power, band_power)
    )
    quiet = max(_QUIET * band_sea, _FADED * band_power[core].max())
    early = time[(time <= begin) & (_averaged(band, _SHARP * period * rate) <= quiet)]
    late = time[(time >= end) & (band_power <= quiet)]
    start = max([*early[-1:], time[0], begin - width / 2])
    if arrival.slope and power[core].max() < _STANDS_OUT * sea:  # the sea hides its longest waves
        longest_due = arrival.origin + arrival.slope * _LOWEST_SHARE * low * rate
        start = max(min(start, longest_due), time[0])
    stop = late[0] if late.size else time[-1]
    return Train(section, arrival, float(start), float(stop), time, waves, sea, calm_until)


def _averaged(values: Floats, samples: float) -> Floats:
    from scipy.ndimage import uniform_filter1d

    return uniform_filter1d(values, max(round(samples), 1))
