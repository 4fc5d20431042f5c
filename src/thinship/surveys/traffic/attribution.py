"""Giving each wake its ship, and each passage its wakes, over all the records of one gauge."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

from thinship.support.arrays import Floats
from thinship.support.notices import Notes, counted, listed
from thinship.surveys.traffic.matching import (
    HOUR,
    Match,
    Timetable,
    find_clock,
    match_wakes,
    report_clock,
)
from thinship.surveys.traffic.passages import Approach, ExpectedArrivals, arrivals_of
from thinship.surveys.traffic.prediction import Prediction, predict, report_predictions
from thinship.surveys.traffic.ranking import NO_SHIP, SEVERAL, Passage
from thinship.surveys.wakes import SurveyedWake
from thinship.tracks.ais import utc_text
from thinship.wash.fleet import KnownHull
from thinship.water.dispersion import Water


class GaugeLog:
    """All that one gauge recorded, in Unix time by the logger's own clock.

    Args:
        surveys: The `Survey` of each record.
        origins: The Unix time of each record's time 0.
        clock_offset: The offset that the user gave, for which the origins already allow.
    """

    def __init__(
        self, surveys: Sequence[Any], origins: Sequence[float], clock_offset: float | None
    ) -> None:
        dated = list(zip(origins, surveys, strict=True))
        self.clock_offset = clock_offset
        self.wakes: list[SurveyedWake] = [wake for survey in surveys for wake in survey.wakes]
        times = [
            [at + w.start_s, at + w.peak_time_s, at + w.end_s] for at, s in dated for w in s.wakes
        ]
        self.starts, self.peaks, self.ends = np.reshape(times, (-1, 3)).T
        #: The start and the stop of each stretch that has samples, and its record's time 0.
        self.stretches = np.array(
            [[at + a, at + b, at] for at, s in dated for a, b in s.stretches_s]
        )
        self.duration = sum(survey.duration_s for survey in surveys)
        given = [survey.depth_m for survey in surveys if survey.depth_m]
        depths = given or [wake.depth_m for wake in self.wakes if wake.depth_m]
        self.depth = float(np.median(depths)) if depths else math.inf
        self.is_zone_stated = clock_offset is not None or all(
            survey.start_clock and survey.start_clock.tzinfo for survey in surveys
        )
        #: How far the clock is ahead at each wake, where that is known.
        self.offsets = np.full(len(self.wakes), np.nan)

    def at(self, utc: Floats, values: Floats, otherwise: float) -> Floats:
        """Interpolate a quantity that is known at each wake, or else give `otherwise`."""
        times = self.peaks - self.offsets
        known = np.argsort(times)[: np.isfinite(times).sum()]
        if not (known.size and np.isfinite(values[known]).all()):
            return np.full(len(utc), otherwise)
        return np.interp(utc, times[known], values[known])

    def median_offset(self) -> float | None:
        """How far the clock is ahead of UTC in s, with any offset that was given."""
        known = self.offsets[np.isfinite(self.offsets)]
        return round(float(np.median(known)) + (self.clock_offset or 0), 1) if known.size else None


class Attribution(NamedTuple):
    """The wakes with their ships and their `sources`, and the passages with their `approaches`."""

    wakes: list[SurveyedWake]
    sources: list[Passage | str]
    passages: list[Passage]
    approaches: list[Approach]


def attribute(
    log: GaugeLog,
    approaches: Sequence[Approach],
    gravity: float,
    current: float,
    fleet: Mapping[int | str, KnownHull],
    correction: str | None,
    notes: Notes,
    progress: bool,
) -> Attribution:
    """Set the log's clock by the ships, match its wakes to them, and predict their heights."""
    abreast = np.array([each.time[-1] for each in approaches])
    arrivals = [arrivals_of(each, Water(gravity, log.depth)) for each in approaches]
    if log.wakes and approaches:
        clock = find_clock(log.wakes, log.peaks, Timetable(arrivals), log.is_zone_stated)
        log.offsets = clock.offsets
        report_clock(clock, log.clock_offset, notes)
        _report_coverage(log, abreast, notes)
    # With the clock set, each passage can have the depth at its own state of the tide.
    depths = log.at(abreast, np.array([w.depth_m or log.depth for w in log.wakes]), log.depth)
    waters = [Water(gravity, round(depth, 2)) for depth in depths.tolist()]
    if log.depth < math.inf:
        arrivals = list(map(arrivals_of, approaches, waters))
    ships, peaks = [each.mmsi for each in approaches], log.peaks - log.offsets
    matches = match_wakes(log.wakes, peaks, Timetable(arrivals), ships, log.duration)

    passages = _passages(log, approaches, arrivals, matches)
    if passages and log.depth == math.inf:
        notes.add(
            "No `depth` was given, so the ships' waves are timed and predicted in deep water."
        )
    felt = {match.passage for match in matches if match.passage is not None}
    for at in tqdm(felt, "Predicting", leave=False, disable=None if progress else True):
        speed = round(approaches[at].speed - current, 2)
        found = Prediction.refused("it turned or changed speed as it passed")
        if arrivals[at].is_steady:
            vessel = fleet.get(approaches[at].mmsi, approaches[at].vessel)
            found = predict(vessel, speed, passages[at].distance_m, waters[at], correction)
        passages[at] = replace(passages[at], **found._asdict())
    report_predictions(passages.values(), notes)
    if passages and (absent := [str(mmsi) for mmsi in fleet if mmsi not in ships]):
        notes.add(f"Of the fleet's vessels, {len(absent):,} never passed: {listed(absent)}.")

    def source(match: Match) -> Passage | str:
        if match.passage is None:
            return SEVERAL if match.candidates else NO_SHIP
        return passages[match.passage]

    return Attribution(
        _with_ships(log, matches, passages),
        list(map(source, matches)),
        list(passages.values()),
        [approaches[at] for at in passages],
    )


def _passages(
    log: GaugeLog,
    approaches: Sequence[Approach],
    arrivals: Sequence[ExpectedArrivals],
    matches: Sequence[Match],
) -> dict[int, Passage]:
    """The approaches whose waves were due while the logger recorded, by their index."""
    first = np.array([each.first for each in arrivals])
    own: dict[int | None, list[int]] = {}
    for number, match in enumerate(matches):
        own.setdefault(match.passage, []).append(number)
    suspected = {at: number for number, match in enumerate(matches) for at in match.candidates}
    passages = {}
    for at, due in enumerate(first + log.at(first, log.offsets, 0)):
        outside = np.maximum(log.stretches[:, 0] - due, due - log.stretches[:, 1])
        if outside.min() > 0 and at not in suspected:
            continue
        left: dict[str, Any] = {"arrival_s": float(due - log.stretches[outside.argmin(), 2])}
        during = np.flatnonzero((log.starts <= due) & (due <= log.ends))
        if at in own:
            highest = max(own[at], key=lambda number: log.wakes[number].max_height_m)
            left |= {
                "outcome": "wake",
                "wake": highest + 1,
                "max_height_m": log.wakes[highest].max_height_m,
                "total_energy_j_m": sum(log.wakes[each].total_energy_j_m for each in own[at]),
            }
        elif log.wakes and np.isnan(log.offsets[abs(log.peaks - due).argmin()]):
            left = {"outcome": "unknown"}
        elif at in suspected or during.size:
            left |= {
                "outcome": "shared",
                "wake": 1 + int(suspected[at] if at in suspected else during[0]),
            }
        approach = approaches[at]
        passages[at] = Passage(
            mmsi=approach.mmsi,
            **approach.vessel._asdict(),
            closest_utc=utc_text(approach.time[-1]),
            distance_m=round(approach.distance, 0),
            speed_m_s=round(approach.speed, 2),
            course_deg=round(90 - float(np.angle(approach.velocity[-1], deg=True)), 0) % 360,
            arrival_utc=utc_text(first[at]),
            **left,
        )
    return passages


def _with_ships(
    log: GaugeLog, matches: Sequence[Match], passages: dict[int, Passage]
) -> list[SurveyedWake]:
    sharers: dict[int | None, list[int | str]] = {}
    for passage in passages.values():
        sharers.setdefault(passage.wake, []).append(passage.mmsi)
    wakes = []
    for number, (wake, match) in enumerate(zip(log.wakes, matches, strict=True)):
        suspects = [passages[at].mmsi for at in match.candidates]
        ships = tuple(dict.fromkeys([*suspects, *sharers.get(number + 1, ())]))
        if match.passage is not None:
            passage, others = passages[match.passage], listed(map(str, ships[1:]))
            wake = replace(
                wake,
                mmsi=passage.mmsi,
                vessel_name=passage.name,
                ais_speed_m_s=passage.speed_m_s,
                ais_distance_m=passage.distance_m,
                predicted_height_m=passage.predicted_height_m,
                predicted_height_m_reason=passage.predicted_height_m_reason,
                linear_height_m=passage.linear_height_m,
            )
            reason = f"it may also hold the waves of {others}" if others else None
        elif suspects:
            reason = f"more than one ship could have made it: {listed(map(str, ships))}"
        elif np.isnan(log.offsets[number]) and passages:
            reason = "the logger's clock could not be set against the ships"
        else:
            reason = "no ship in the AIS files would have made such waves at that time"
        wakes.append(replace(wake, mmsi_candidates=ships, mmsi_reason=reason))
    return wakes


def _report_coverage(log: GaugeLog, abreast: Floats, notes: Notes) -> None:
    """Warn of wakes with no ship anywhere near in time, since an AIS file may be missing."""
    peaks = log.peaks - np.nan_to_num(log.offsets)
    after = abreast.searchsorted(peaks)
    neighbours = abreast[np.clip([after - 1, after], 0, abreast.size - 1)]
    if count := int((abs(neighbours - peaks).min(axis=0) > 6 * HOUR).sum()):
        notes.doubt(
            "ais-coverage",
            f"No ship passes within 6 h of {counted(count, 'wake')}",
            "check that the AIS files cover the whole record.",
            wakes=count,
        )
