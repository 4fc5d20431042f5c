"""Matching wakes to passages, and finding the offset of the logger's clock from UTC.

A wake fits a passage if that ship's waves of the same period were due at the same time. But ships
pass at all times, so one wake that fits one passage proves little. The clock's offset is therefore
weighed over all the wakes, and a wake gets a ship only where that offset is settled.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from thinship.support.arrays import Floats
from thinship.support.notices import Notes, Severity, counted, listed
from thinship.surveys.passages import PERIODS, ExpectedArrivals
from thinship.surveys.wakes import SurveyedWake

HOUR = 3600
#: The ends of a span are blurred by this many seconds.
_BLUR = 4
#: The share of highest waves that come when their period says. The sea may spoil the rest.
_ON_TIME = 0.9
#: The share of passages that leave a wake, and how much likelier a ship must be than any other.
_FELT, _CLEAR = 0.5, 5.0


class Spans(NamedTuple):
    """When a wake's highest wave would come, if each of some passages had made it.

    Row 0 is the narrow span for the wave's period, and row 1 is the wide span for any period.
    `density` is the chance that the wave comes in each second of a span.
    """

    passages: np.ndarray
    start: Floats
    stop: Floats
    density: Floats


class Timetable:
    """The arrivals of all the passages, in order of time."""

    def __init__(self, arrivals: Sequence[ExpectedArrivals]) -> None:
        self.first = np.array([each.first for each in arrivals])
        self._by_period = np.reshape([each.by_period for each in arrivals], (-1, 2, PERIODS.size))
        self._longest = (PERIODS * np.isfinite(self._by_period[:, 0])).max(axis=1)
        self._any_period = np.reshape([each.any_period for each in arrivals], (-1, 2))
        self._drawdown = np.reshape([each.drawdown for each in arrivals], (-1, 2))
        self._height = np.array([each.greatest_height for each in arrivals])

    def spans(self, wake: SurveyedWake, time: float, within: float) -> Spans:
        """The spans of the passages whose waves arrive `within` some seconds of a Unix `time`."""
        near = np.flatnonzero(abs(self.first - time) < within)
        if wake.kind == "drawdown":
            narrow = self._drawdown[near]
            wide, height = narrow + np.diff(narrow) * [-1, 1], wake.drawdown_m or 0
        else:
            narrow = self._by_period[near, :, abs(np.log(PERIODS / wake.period_s)).argmin()]
            wide, height = self._any_period[near], wake.max_height_m
        start, stop = np.transpose([narrow, wide], (2, 0, 1))
        share = np.array([[_ON_TIME], [1 - _ON_TIME]]) / (1 + (height / self._height[near]) ** 3)
        if wake.kind != "drawdown":  # a slow ship makes no long waves
            share *= np.minimum(self._longest[near] / wake.period_s, 1) ** 4
        return Spans(near, *np.nan_to_num([start, stop, share / (stop - start)]))


class Match(NamedTuple):
    """The passage that made a wake's highest wave, if one clearly did, and all that could have."""

    passage: int | None
    candidates: list[int]


def match_wakes(
    wakes: Sequence[SurveyedWake],
    times: Floats,
    timetable: Timetable,
    mmsi: Sequence[int | str],
    watched: float,
) -> list[Match]:
    """The match of each wake, in a record that lasts for `watched` seconds.

    `times` are the wakes' peaks in Unix time, or NaN where the clock is not set.
    """
    fits = []
    for wake, time in zip(wakes, times, strict=True):
        spans = timetable.spans(wake, time, 4 * HOUR)
        outside = np.maximum(np.maximum(spans.start - time, time - spans.stop), 0)
        fits.append((spans.passages, spans.density * np.exp(-((outside / _BLUR) ** 2) / 2)))
    # A passage may leave several rows, but all except its best must be on time for their period.
    best = np.zeros(len(mmsi))
    for passages, fit in fits:
        best[passages] = np.maximum(best[passages], fit.sum(axis=0))
    odds = [
        _FELT * np.where(fit.sum(axis=0) < best[at], fit[0], fit.sum(axis=0)) for at, fit in fits
    ]
    # The wakes that fit nothing say how often a boat without AIS comes by.
    unmatched = sum(each.sum() * watched < 1 for each in odds) - np.isnan(times).sum()
    strangers = (1 + unmatched) / watched
    strangers = min(strangers, 1 / 600) if watched < HOUR else strangers
    matches = []
    for (passages, _), chances in zip(fits, odds, strict=True):
        order = np.argsort(-chances)
        order = order[chances[order] > max(chances.max(initial=0) / _CLEAR, strangers)]
        candidates = passages[order].tolist()
        is_clear = len({mmsi[each] for each in candidates}) == 1
        matches.append(Match(candidates[0] if is_clear else None, candidates))
    return matches


_DAY = 86_400
#: The offsets that are tried, in s, which cover every time zone.
_GREATEST, _STEP = 15 * HOUR, 4
_OFFSETS = np.arange(-_GREATEST, _GREATEST + 1, _STEP)
#: The usual traffic is averaged over this many seconds. `MARGIN` is how far beyond the record the
#: AIS reports are needed.
_AROUND = 4 * HOUR
MARGIN = _GREATEST + _AROUND + HOUR
#: The prior chances that a clock is right, is in another zone or is simply wrong, and that the AIS
#: is of other traffic. The key says whether the record states its zone.
_CHANCES = {True: (0.97, 0.01, 0.01, 0.01), False: (0.5, 0.2, 0.15, 0.15)}
#: How well a clock is set, and how far it drifts in a day, in s; and its chance of a leap in a day.
_SETTING, _DRIFT, _LEAP = 20.0, 6.0, 1e-3
#: An offset is settled if the offsets within this many seconds of it have this chance.
_NEAR, _SURE = 90, 0.95
#: The share of wakes whose boats are taken to have AIS. It is low, so that wakes of boats
#: without AIS do not hide a match.
_WITH_AIS = 0.2
#: The clock is followed in at most this many steps.
_MOST_BLOCKS = 200
#: A clock that is further out than this, in s, gets a warning.
_NOTABLE = 45.0


class Clock(NamedTuple):
    """How far the logger's clock is ahead at each wake, in s, or NaN where that is not settled.

    `rivals` are the offsets that fit about as well as the best, the likeliest first.
    """

    offsets: Floats
    rivals: list[float]


def find_clock(
    wakes: Sequence[SurveyedWake], times: Floats, timetable: Timetable, is_zone_stated: bool
) -> Clock:
    """Follow the offset through the record, as it drifts or leaps. `times` are the wakes' peaks.

    This is the forward-backward algorithm. Its last state is for AIS of some other traffic.
    """
    blocks = np.array_split(np.argsort(times), min(len(wakes), _MOST_BLOCKS))
    with_ais = max(_WITH_AIS, 2 / (len(wakes) + 3))
    logs = np.zeros((len(blocks), _OFFSETS.size + 1))
    for row, block in zip(logs, blocks, strict=True):
        for at in block:
            row += _evidence(wakes[at], times[at], timetable, with_ais)
    fits = np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), -200))
    days = np.diff([times[block].mean() for block in blocks]) / _DAY
    prior, after_leap = _prior(is_zone_stated), _prior(False)

    def drifted(chances: Floats, days: float) -> Floats:
        spread = max(_DRIFT * days**0.5 * max(days, 1) ** 0.5 / _STEP, 1e-3)
        # A narrow kernel would round to no drift at all, so a wider one takes a share.
        share = min(spread**2, 1)
        wider = np.append(gaussian_filter1d(chances[:-1], min(max(spread, 1), 200)), chances[-1])
        return (1 - share) * chances + share * wider

    forward = [prior * fits[0]]
    for fit, taken in zip(fits[1:], days, strict=True):
        before = forward[-1] / forward[-1].sum()
        forward.append(fit * (drifted(before, taken) + _LEAP * taken * after_leap + 1e-300))
    offsets, backward = np.full(len(wakes), np.nan), np.ones_like(prior)
    for at in reversed(range(len(blocks))):
        chances = forward[at] / forward[at].sum() * backward
        offsets[blocks[at]] = _settled(chances / chances.sum())
        if at:
            ahead, taken = backward * fits[at], days[at - 1]
            ahead /= ahead.max()
            backward = drifted(ahead, taken) + _LEAP * taken * (after_leap @ ahead) + 1e-300
    return Clock(offsets, _rivals(logs.sum(axis=0), prior))


def _evidence(wake: SurveyedWake, time: float, timetable: Timetable, with_ais: float) -> Floats:
    """For each offset, the log of how much likelier a wake is with it than by coincidence."""
    spans, half = timetable.spans(wake, time, MARGIN), _AROUND // _STEP // 2
    offsets = np.arange(-_GREATEST - _AROUND, _GREATEST + _AROUND + 1, _STEP)
    steps = np.zeros(offsets.size + 1)
    for edge, sign in (spans.stop, 1), (spans.start, -1):
        np.add.at(steps, offsets.searchsorted(time - edge), sign * spans.density)
    density = gaussian_filter1d(np.cumsum(steps[:-1]), 1.5)
    # Ships and wakes are both commoner by day, so coincidence is judged by the busier hours nearby.
    means = uniform_filter1d(density, 2 * half)
    usual = np.max([means[shift * half :][: _OFFSETS.size] for shift in (1, 2, 3)], axis=0)
    excess = (density[2 * half : -2 * half] - usual) / (usual + 1e-6)
    return np.append(np.log1p(with_ais * excess), 0)


def _prior(is_zone_stated: bool) -> Floats:
    def near(distance: Floats) -> Floats:
        """Most clocks are well set, but some are minutes out."""
        return np.exp(-((distance / _SETTING) ** 2) / 2) + 0.02 * np.exp(-abs(distance) / 300)

    def off(unit: float) -> Floats:
        return (_OFFSETS + unit / 2) % unit - unit / 2

    zones = (near(off(HOUR)) + 0.03 * near(off(HOUR / 4))) * (abs(_OFFSETS) > HOUR / 8)
    *chances, unrelated = _CHANCES[is_zone_stated]
    shapes = near(_OFFSETS.astype(float)), zones, np.ones(_OFFSETS.size)
    mixed = sum(chance * shape / shape.sum() for chance, shape in zip(chances, shapes, strict=True))
    return np.append(mixed, unrelated)


def _settled(chances: Floats) -> float:
    """The mean of the likeliest offsets, if they leave the others little chance."""
    near = abs(_OFFSETS - _OFFSETS[chances[:-1].argmax()]) <= _NEAR
    weights = chances[:-1][near]
    return float(weights @ _OFFSETS[near] / weights.sum()) if weights.sum() >= _SURE else np.nan


def _rivals(logs: Floats, prior: Floats) -> list[float]:
    """The offsets that fit nearly as well as the best, if that beats coincidence."""
    good = np.flatnonzero(logs[:-1] > max(logs.max() - 3, 5))
    breaks = np.flatnonzero(np.diff(good) * _STEP > 4 * _NEAR) + 1
    runs = np.split(good, breaks) if good.size else []
    runs.sort(key=lambda run: -prior[run].max())
    return [float(_OFFSETS[run].mean()) for run in runs]


def report_clock(clock: Clock, clock_offset: float | None, notes: Notes) -> None:
    """Say what was found. The clock's offsets are on top of any `clock_offset` that was given."""
    given = clock_offset or 0
    known = clock.offsets[np.isfinite(clock.offsets)]
    rivals = listed(f"{given + each:.0f} s" for each in clock.rivals) if clock.rivals[1:] else ""
    if lost := clock.offsets.size - known.size:
        cause = "too few wakes fit the ships, at any offset within 15 h"
        if rivals:
            cause = f"several offsets fit, as they do for a timetable ({rivals})"
        remedy = "Check that the AIS is of this place and day."
        if clock_offset is None:
            remedy += (
                " If you know how many seconds the clock is ahead of UTC, give `clock_offset`."
            )
        notes.doubt(
            "clock-not-set",
            f"No ship is given for {counted(lost, 'wake')} of {clock.offsets.size:,}, since the "
            f"logger's clock cannot be set: {cause}.",
            remedy,
            severity=Severity.GRAVE,
            wakes=lost,
        )
    elif rivals:
        notes.doubt(
            "clock-ambiguous",
            f"The wakes fit the ships at several offsets of the clock ({rivals}), as they do for a "
            "timetable. The matches assume that the clock's time zone is right.",
            offsets_s=[given + each for each in clock.rivals],
        )
    if known.size:
        low, high = (_span_text(given + each) for each in (known.min(), known.max()))
        found = _span_text(offset := given + np.median(known))
        if np.ptp(known) > _NOTABLE:
            found = f"between {low} and {high}"
        text = f"By the ships' wakes, the logger's clock is {found}. The matches allow for that."
        if abs(known).max() > _NOTABLE:
            notes.doubt("clock-offset", text, clock_offset_s=offset)
        else:
            notes.add(text)


def _span_text(seconds: float) -> str:
    """Such as `2 h 1 min 5 s ahead of UTC`."""
    minutes, rest = divmod(round(abs(seconds)), 60)
    parts = zip((*divmod(minutes, 60), rest), ("h", "min", "s"), strict=True)
    span = " ".join(f"{count} {unit}" for count, unit in parts if count) or "0 s"
    return f"{span} {'behind' if seconds < 0 else 'ahead of'} UTC"
