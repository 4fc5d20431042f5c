"""Giving each wake its ship, and each passage its wakes, over all the records of one gauge.

The second half of this file predicts the height of a passing ship's highest wave, as `wash` does.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

from thinship.hulls.generic import generic_hull
from thinship.hulls.particulars import proportions_of
from thinship.models.ceiling import for_wash
from thinship.models.depth import is_transcritical
from thinship.models.evidence import PLANING, TESTED_DEPTH_FROUDE, band_of, judged_as, kind_of
from thinship.models.registry import ModelChoice
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes, counted, held, listed
from thinship.surveys.matching import HOUR, Match, Timetable, find_clock, match_wakes, report_clock
from thinship.surveys.passages import Approach, ExpectedArrivals, arrivals_of
from thinship.surveys.wakes import NO_SHIP, SEVERAL, Passage, SurveyedWake
from thinship.tracks.ais import utc_text
from thinship.tracks.vessels import ReportedParticulars
from thinship.wash.fleet import KnownHull, usual_ship
from thinship.wash.transit import Transit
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
            shared = suspected[at] if at in suspected else int(during[0])
            left |= {"outcome": "shared", "wake": shared + 1}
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


#: Below this Froude number a hull's short waves come from details that its description lacks.
_SLOWEST = 0.1


class Prediction(NamedTuple):
    """The fields of a `Passage` that have these names. docs/reference/columns.md describes them."""

    predicted_height_m: float | None = None
    predicted_height_m_reason: str | None = None
    linear_height_m: float | None = None
    correction: str | None = None
    hull: str | None = None
    block: float | None = None
    validated: bool | None = None

    @classmethod
    def refused(cls, reason: str) -> "Prediction":
        return cls(predicted_height_m_reason=reason)


def predict(
    vessel: ReportedParticulars | KnownHull,
    speed: float,
    distance: float,
    water: Water,
    correction: str | None = None,
) -> Prediction:
    """The highest wave of a known hull, or of a generic hull with the sizes that AIS gives."""
    if isinstance(vessel, KnownHull):
        source, (hull, length), block = "fleet", vessel, proportions_of(vessel.vessel).block
    elif vessel.length_m and vessel.beam_m and vessel.draft_m:
        source, length = "generic", vessel.length_m
        block = usual_ship(vessel.type).block
        try:
            hull = _generic_hull(vessel.beam_m / length, vessel.draft_m / length, block)
        except ThinshipError:
            return Prediction.refused("no generic hull has the proportions that AIS gives")
    else:
        sizes = {"length": vessel.length_m, "beam": vessel.beam_m, "draft": vessel.draft_m}
        missing = " or ".join(name for name, size in sizes.items() if not size)
        return Prediction.refused(f"AIS gives no {missing}")

    froude = speed / math.sqrt(water.gravity * length)
    if froude > PLANING:
        return Prediction.refused(f"at F = {froude:.2f} the hull may plane")
    if froude < _SLOWEST:
        return Prediction.refused(f"at F = {froude:.2f} the hull's form says little of its waves")
    if is_transcritical(speed / water.critical_speed):
        return Prediction.refused("linear theory fails near the critical speed")
    if hull.draft * length >= water.depth:
        return Prediction.refused("at its draft, the hull would be aground at the gauge's depth")
    model = for_wash(ModelChoice(options={"correction": correction}), hull)
    found = _heights(Transit(hull, length, water, model), speed, distance)
    return found._replace(hull=source, block=block) if found.predicted_height_m else found


_generic_hull = lru_cache(256)(generic_hull)


def _heights(transit: Transit, speed: float, distance: float) -> Prediction:
    if distance < transit.least_distance:
        return Prediction.refused("the gauge is beside the hull, where its waves have not formed")
    try:
        with held() as doubts:
            waves = transit.waves(speed, distance).statistics
            linear = transit.linear_height(speed, distance)
    except ThinshipError as error:
        return Prediction.refused(str(error))
    if waves.max_height_m > transit.water.breaking_height(2 * math.pi / waves.period_s):
        return Prediction.refused("the theory gives a wave that would have broken")
    return Prediction(
        waves.max_height_m,
        linear_height_m=linear,
        correction=transit.model.correction,
        validated=not doubts and _is_supported(transit, speed),
    )


def _is_supported(transit: Transit, speed: float) -> bool:
    """Whether the model's waves agreed with towing tanks, for such a hull, speed and depth."""
    if speed > TESTED_DEPTH_FROUDE * transit.water.critical_speed:
        return False
    kind = kind_of(proportions_of(transit.vessel))
    if not (kind and (band := band_of(kind, speed / transit.wave_speed))):
        return False
    errors = kind.bands[band].get(judged_as(transit.model.name, transit.model.correction))
    return bool(errors and errors.has_good_waves)


def report_predictions(passages: Iterable[Passage], notes: Notes) -> None:
    """Say what the predicted heights rest on, and warn if towing tanks do not support them all."""
    if not (predicted := [each for each in passages if each.predicted_height_m]):
        return
    total, known = len(predicted), sum(each.hull == "fleet" for each in predicted)
    hulls = "single hulls of an assumed shape"
    if known:
        hulls = "the fleet's hulls" + f", and in {total - known:,} cases for {hulls}" * (
            known < total
        )
    notes.add(f"The predicted heights are Michell's, for {hulls}.")
    if corrected := sum(bool(each.correction) for each in predicted):
        notes.add(
            f"The empirical ceiling lowers {corrected:,} of the {total:,} predicted heights, since "
            "linear theory makes the waves of such hulls too high. linear_height_m is the "
            "uncorrected height, and --correction none turns the ceiling off."
        )
    if untested := sum(not each.validated for each in predicted):
        finding = f"Towing tanks do not support {untested:,} of the {total:,} predicted heights"
        remedy = "the column validated says which, and docs/validation.md has the evidence."
        notes.doubt("untested-predictions", finding, remedy, passages=untested)
