"""Which passage made each wake: the one whose waves of that period were due at that time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thinship.support.arrays import Floats
from thinship.surveys.traffic.passages import PERIODS, ExpectedArrivals
from thinship.surveys.wakes import SurveyedWake

HOUR = 3600
#: The ends of a span are blurred by so many seconds.
_BLUR = 4
#: The share of highest waves that come when their period says. The sea may spoil the rest.
_ON_TIME = 0.9
#: The share of passages that leave a wake, and how much likelier a ship must be than any other.
_FELT, _CLEAR = 0.5, 5.0


class Spans(NamedTuple):
    """When a wake's highest wave would come, if it were of each passage.

    Row 0 goes by its period and row 1 does not. `density` is the chance in each second of a span.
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
        """Those of the passages whose waves arrive `within` so many seconds of a Unix `time`."""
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
    """`times` are the wakes' peaks in Unix time, or NaN, in a record of `watched` seconds."""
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
    strangers = (
        1 + sum(each.sum() * watched < 1 for each in odds) - np.isnan(times).sum()
    ) / watched
    strangers = min(strangers, 1 / 600) if watched < HOUR else strangers
    matches = []
    for (passages, _), chances in zip(fits, odds, strict=True):
        order = np.argsort(-chances)
        order = order[chances[order] > max(chances.max(initial=0) / _CLEAR, strangers)]
        candidates = passages[order].tolist()
        is_clear = len({mmsi[each] for each in candidates}) == 1
        matches.append(Match(candidates[0] if is_clear else None, candidates))
    return matches
