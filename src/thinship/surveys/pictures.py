"""The spectrograms that a survey's figure shows: one of the whole record, and one of each wake."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from thinship.records.spectra import Spectrogram
from thinship.support.arrays import Floats
from thinship.surveys.sections import RecordSection
from thinship.surveys.wakes import SurveyedWake, Train

#: The whole record's window holds this many periods of the shortest waves that are shown.
_PERIODS = 40
#: A record shorter than this many of its level's periods has no tide to hide a drawdown.
_ONE_RUN = 50
#: This many windows are transformed at a time, to bound the memory.
_COLUMNS_AT_ONCE = 4096


class View(NamedTuple):
    """How to draw a spectrogram: from `start` to `stop`, up to `top` Hz, with a `window` in s."""

    start: float
    stop: float
    top: float
    window: float


class RecordPicture(NamedTuple):
    """A spectrogram in m²/Hz, and the least and the greatest elevation in each of its columns."""

    spectrogram: Spectrogram
    extremes: Floats


def view_of(train: Train) -> View:
    """The times, the frequencies and the window that show one boat's waves best."""
    arrival, (begin, end) = train.arrival, train.arrival.core
    end = max(end, begin + 16 * arrival.period)
    if train.drawdown:
        begin = min(begin, train.drawdown.span[0])
    top = min(max(1.5 * arrival.band[1], 3 / arrival.period), 8 / arrival.period)
    top = min(top, train.section.rate / 2)
    window = min(max(2.5 * math.sqrt(arrival.slope), 16 / top), end - begin)
    return View(begin - (end - begin) / 2, 2 * end - begin, top, window)


def picture_of_record(
    sections: Sequence[RecordSection], wakes: Sequence[SurveyedWake], views: Sequence[View]
) -> RecordPicture:
    """The whole record, up to the highest frequency of any wake."""
    first = sections[0]
    start, stop = first.start, sections[-1].stop
    top = max((view.top for view in views), default=first.rate / 2)
    view = View(start, stop, top, min(_PERIODS / top, (stop - start) / 8))
    is_one_run = len(sections) == 1 and stop - start < _ONE_RUN * first.level_period
    shows_level = is_one_run and any(wake.drawdown_m for wake in wakes)
    return _picture(sections, view, 1200, first if shows_level else None)


def picture_of_wake(
    sections: Sequence[RecordSection], wake: SurveyedWake, view: View
) -> RecordPicture:
    section = next(each for each in sections if wake.start_s <= each.stop)
    return _picture(sections, view, 400, section if wake.drawdown_m else None)


def _picture(
    sections: Sequence[RecordSection], view: View, columns: int, with_level: RecordSection | None
) -> RecordPicture:
    """A column that spans several windows shows the greatest power of any of them.

    So a brief wake still shows in a week of record. Gaps are NaN. The section `with_level` gets
    its slow level back in the elevation, since much of a drawdown is part of that level.
    """
    start, stop, top, window = view
    step = max((stop - start) / columns, 1 / sections[0].rate)
    time = start + step * (np.arange(math.ceil((stop - start) / step)) + 0.5)
    frequency = np.arange(0, top, 1 / (3 * window))
    power, extremes = np.full((time.size, frequency.size), np.nan), np.full((2, time.size), np.nan)
    for section in sections:
        half = max(round(window * section.rate / 2), 2)
        rows = section.rows(start, stop)
        recorded = np.arange(rows.start, rows.stop)[~section.holes[rows]]
        if not recorded.size:
            continue
        elapsed = section.start - start + recorded / section.rate
        column = (elapsed / step + 1e-6).astype(int).clip(max=time.size - 1)
        elevation = section.waves[recorded]
        if section is with_level:
            elevation += section.level[recorded] - np.median(section.level[recorded])
        np.fmin.at(extremes[0], column, elevation)
        np.fmax.at(extremes[1], column, elevation)

        taper = np.hanning(2 * half + 1)
        size = round(3 * window * section.rate)
        around = slice(max(rows.start - half, 0), rows.stop + half)
        frames = sliding_window_view(np.pad(section.waves[around], half), taper.size)
        chosen = np.arange(0, recorded.size, max(min(half // 2, int(step * section.rate)), 1))
        for part in np.array_split(chosen, chosen.size // _COLUMNS_AT_ONCE + 1):
            spectra = fft.rfft(frames[recorded[part] - around.start] * taper, size)
            density = 2 * np.abs(spectra[:, : frequency.size]) ** 2 / (taper @ taper * section.rate)
            firsts = np.flatnonzero(np.diff(column[part], prepend=-1))
            cells = column[part][firsts], slice(density.shape[1])
            power[cells] = np.fmax(power[cells], np.maximum.reduceat(density, firsts))
    return RecordPicture(Spectrogram(time, frequency, power.T), extremes)
