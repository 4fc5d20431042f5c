"""Giving a survey's wakes their ships. One `Ais` serves all the records of a gauge."""

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, within
from thinship.support.notices import Notes, listed
from thinship.surveys.result import Survey, SurveyedWake
from thinship.surveys.traffic.clock import MARGIN, find_clock, report_clock
from thinship.surveys.traffic.comparison import Prediction, predict, ratios, report_predictions
from thinship.surveys.traffic.matching import (
    HOUR,
    Match,
    Timetable,
    match_wakes,
)
from thinship.surveys.traffic.passages import (
    Approach,
    ExpectedArrivals,
    GaugePosition,
    arrivals_of,
    read_approaches,
)
from thinship.surveys.traffic.result import NO_SHIP, SEVERAL, Passage, Traffic, counted, ranking
from thinship.tables.decoding import first_bytes
from thinship.tracks.ais import utc_text
from thinship.water.dispersion import Water

#: The default of `ais_range`, in m.
USUAL_RANGE = 2000.0


class Ais:
    """The options of `survey` that are about AIS. First `read`, and then take `matched`."""

    def __init__(self, ais: Any, position: Any, ais_range: Any, clock_offset: Any) -> None:
        if ais is None:
            raise ThinshipError("`position`, `ais_range` and `clock_offset` are only for `ais`")
        is_many = isinstance(ais, Iterable) and not isinstance(ais, str | bytes)
        self.paths = tuple(ais) if is_many else (ais,)
        if not self.paths or not all(isinstance(each, str | os.PathLike) for each in self.paths):
            raise ThinshipError("`ais` must be the path of a file, or a list of one or more")
        try:
            latitude, longitude = position
        except (TypeError, ValueError):
            raise ThinshipError(
                "`ais` needs the gauge's `position`: its latitude and longitude, in degrees"
            ) from None
        self.site = GaugePosition(
            within("the latitude in `position`", latitude, -89, 89),
            within("the longitude in `position`", longitude, -180, 360),
            within(
                "`ais_range`, in m,", USUAL_RANGE if ais_range is None else ais_range, 10, 20_000
            ),
        )
        if clock_offset is not None:
            clock_offset = within("`clock_offset`, in s,", clock_offset, -1e9, 1e9)
        self.clock_offset: float | None = clock_offset
        for path in self.paths:
            first_bytes(Path(path), 1)
        self.notes, self.approaches = Notes("AIS"), list[Approach]()

    def origin(self, start_clock: datetime | None) -> float:
        """The Unix time of a record's time 0, if its clock is as stated."""
        if start_clock is None:
            raise ThinshipError(
                "the record has no dates, so it cannot be set against AIS; give the date and time "
                "of its time 0 as `start_clock`, such as 2024-06-01T08:00Z"
            )
        stated = start_clock.replace(tzinfo=start_clock.tzinfo or UTC)
        return stated.timestamp() - (self.clock_offset or 0)

    def read(self, records: Iterable[tuple[datetime | None, Sequence[Sequence[float]]]]) -> None:
        """Find the ships that could have been felt, given each record's clock and its stretches."""
        times = np.concatenate([self.origin(clock) + np.ravel(spans) for clock, spans in records])
        span = times.min() - MARGIN, times.max() + MARGIN
        self.approaches = read_approaches(self.paths, self.site, span, self.notes)

    def matched(
        self,
        surveys: Sequence[Survey],
        gravity: float,
        current: float | None,
        progress: bool = False,
    ) -> list[Survey]:
        """The surveys of one gauge, with their wakes' ships. They share one `traffic`."""
        approaches, notes = self.approaches, self.notes
        log, abreast = _Log(surveys, self), np.array([each.time[-1] for each in approaches])
        arrivals = [arrivals_of(each, Water(gravity, log.depth)) for each in approaches]
        if log.wakes and approaches:
            clock = find_clock(log.wakes, log.peaks, Timetable(arrivals), log.is_zone_stated)
            log.offsets = clock.offsets
            report_clock(clock, self.clock_offset, notes)
            _report_coverage(log, abreast, notes)
        # With the clock set, each passage can have the depth at its own state of the tide.
        depths = log.at(abreast, np.array([w.depth_m or log.depth for w in log.wakes]), log.depth)
        waters = [Water(gravity, round(depth, 2)) for depth in depths.tolist()]
        if log.depth < math.inf:
            arrivals = list(map(arrivals_of, approaches, waters))
        ships, peaks = [each.mmsi for each in approaches], log.peaks - log.offsets
        matches = match_wakes(log.wakes, peaks, Timetable(arrivals), ships, log.duration)

        passages = _passages(log, approaches, arrivals, matches)
        felt = {match.passage for match in matches if match.passage is not None}
        for at in tqdm(felt, "Predicting", leave=False, disable=None if progress else True):
            speed = approaches[at].speed - (current or 0)
            found = Prediction.refused("it turned or changed speed as it passed")
            if arrivals[at].is_steady:
                found = predict(
                    approaches[at].vessel, round(speed, 2), passages[at].distance_m, waters[at]
                )
            passages[at] = replace(passages[at], **found._asdict())
        report_predictions(list(passages.values()), log.depth, notes)
        wakes = _with_ships(log, matches, passages)

        is_set = np.isfinite(log.offsets)
        offset = float(np.median(log.offsets[is_set])) if is_set.any() else None
        traffic = Traffic(
            passages=tuple(passages.values()),
            position=[self.site.latitude, self.site.longitude],
            clock_offset_s=None if offset is None else round(offset + (self.clock_offset or 0), 1),
            **_rankings(wakes, matches, passages),
            **ratios(wakes, passages.values(), current or 0),
            warnings=list(notes.doubts),
            simulated=any(survey.simulated for survey in surveys),
            trails=tuple(approaches[at].trail for at in passages),
        )
        rest = iter(wakes)
        return [
            replace(
                survey,
                wakes=tuple(next(rest) for _ in survey.wakes),
                traffic=traffic,
                warnings=(*survey.warnings, *notes.doubts),
                notes=(*survey.notes, *notes.lines),
            )
            for survey in surveys
        ]


class _Log:
    """All that one gauge recorded, in Unix time by the logger's own clock."""

    def __init__(self, surveys: Sequence[Survey], ais: Ais) -> None:
        dated = [(ais.origin(survey.start_clock), survey) for survey in surveys]
        self.wakes = [wake for survey in surveys for wake in survey.wakes]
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
        self.is_zone_stated = ais.clock_offset is not None or all(
            survey.start_clock and survey.start_clock.tzinfo for survey in surveys
        )
        #: How far the clock is ahead at each wake, where that is known.
        self.offsets = np.full(len(self.wakes), np.nan)

    def at(self, utc: Floats, values: Floats, otherwise: float) -> Floats:
        """A quantity that is known at each wake, between the wakes."""
        times = self.peaks - self.offsets
        known = np.argsort(times)[: np.isfinite(times).sum()]
        if not (known.size and np.isfinite(values[known]).all()):
            return np.full(len(utc), otherwise)
        return np.interp(utc, times[known], values[known])


def _passages(
    log: _Log,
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
    log: _Log, matches: Sequence[Match], passages: dict[int, Passage]
) -> list[SurveyedWake]:
    sharers: dict[int | None, list[int]] = {}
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


def _rankings(
    wakes: Sequence[SurveyedWake], matches: Sequence[Match], passages: dict[int, Passage]
) -> dict[str, Any]:
    def source(match: Match) -> Passage | str:
        if match.passage is None:
            return SEVERAL if match.candidates else NO_SHIP
        return passages[match.passage]

    made = [
        (source(m), w.max_height_m, w.total_energy_j_m) for w, m in zip(wakes, matches, strict=True)
    ]
    every = list(passages.values())
    return {
        "vessels": ranking(every, made, by_type=False),
        "types": ranking(every, made, by_type=True),
    }


def _report_coverage(log: _Log, abreast: Floats, notes: Notes) -> None:
    """An AIS file that is missing would pass for boats without AIS."""
    peaks = log.peaks - np.nan_to_num(log.offsets)
    after = abreast.searchsorted(peaks)
    neighbours = abreast[np.clip([after - 1, after], 0, abreast.size - 1)]
    if count := int((abs(neighbours - peaks).min(axis=0) > 6 * HOUR).sum()):
        notes.doubt(
            f"No ship passes within 6 h of {counted(count, 'wake')}; check that the AIS files "
            "cover the whole record."
        )
