"""Detecting sweeps, as ridges in a spectrogram along which the frequency rises, by two tests.

`find_ridges` asks whether a steady sea could have made the ridge. A boat's divergent waves arrive
along the line t = t₀ + 4πy f/g. In a steady Gaussian sea, a cell's power over the background power
at its frequency, r, is exponential, and (1 + r)³/16 has a mean of 1. A product of such factors
along a line therefore passes eˢ with a chance of at most e⁻ˢ, however long the line is followed
(Ville's inequality). The ridge's `score` is s.

`rising_line` asks whether its waves really rise in frequency, since rising lines also cross a
group of waves, a glitch and a gust. Taking the phase of a sweep out of the spectrum compresses a
sweep into a pulse, but spreads the others.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from thinship.kernels.jit import kernel
from thinship.support.arrays import Floats
from thinship.surveys.arrivals import SAME_LINE, Arrival, add_or_join, neighbours
from thinship.surveys.sections import SHORTEST_WINDOW, RecordSection

#: A steady Gaussian sea reaches this score, on any line, less than once in 100,000 samples.
LEAST_SCORE = 18.0
#: A window moves on by one hop from each column to the next, and is this many hops long.
_HOPS = 4
#: The slopes that one window searches, in hops for each frequency bin. Other windows cover others.
_SLOPES = (0.5, 4.0)
#: The frequency bins that one window searches.
_FIRST_BIN, _LAST_BIN = 2, 48
#: The background is the median power over this many windows, of which a wake fills only a few.
_BACKGROUND_WINDOWS = 32
#: The window may spread this share of a column's greatest power to any other frequency.
_LEAKAGE = 1e-4
#: Power up to this multiple of the background may be the sea's, and is not counted as a ridge's.
_ABOVE_BACKGROUND = 4.0
#: A ridge's core leaves out this share of its energy at either end.
_TAILS = 0.01
#: This many windows are transformed at a time, to bound the memory.
_COLUMNS_AT_ONCE = 1 << 14

#: Samples below this multiple of the sea's power add to a pulse's spread by their energy, which no
#: change of phase alters. So only those that stand out decide between slopes.
_SPREAD_SCALE = 5.0
#: How many rising slopes are tried. As many falling slopes are tried too.
_SLOPES_TRIED = 40
#: A rising sweep must beat all others in spread by this much, plus this share of the spread's
#: square root, which chance may give. Both were chosen on simulated gusts.
_LEAST_SAVING, _BY_CHANCE = 3.0, 0.5
#: Beyond this multiple of the cusp's frequency, a wake has divergent waves alone.
_ABOVE_CUSP = 1.2
#: A ridge that rises this many times more slowly than the sweep is only a line that crosses it.
_MOST_MISMATCH = 5.0
#: A ridge is the sweep's own if the pulse on its line has this share of the power of the greatest.
_OWN_PULSE = 0.5


@dataclass(frozen=True, eq=False)
class SweepRidge:
    """A line from the frequency `low` at `start` to `high` at `stop`, in Hz and s.

    Attributes:
        arrival: The ridge's own score, core, peak and line, before its rise has been tested.
        window: The window of the spectrogram in which the ridge was found, in s.
        background: The sea's spectral density of `RecordSection.changes`, at each of `frequency`.
    """

    arrival: Arrival
    start: float
    stop: float
    low: float
    high: float
    window: float
    frequency: Floats
    background: Floats


def find_sweeps(section: RecordSection) -> list[Arrival]:
    """The ridges that rise, in order of time, with each sweep only once."""
    found: list[Arrival] = []
    for ridge in sorted(find_ridges(section), key=lambda ridge: -ridge.arrival.score):
        rough = ridge.arrival
        others = neighbours(found, rough)
        if any(each.overlaps(rough) and not _follows(each, rough) for each in others):
            continue
        if line := rising_line(section, ridge):
            add_or_join(found, replace(rough, origin=line[0], slope=line[1]))
    return found


def _follows(one: Arrival, other: Arrival) -> bool:
    """Whether two sweeps lie side by side, as the sweeps of boats in line ahead do."""
    parallel = abs(other.slope - one.slope) < SAME_LINE * max(other.slope, one.slope)
    return parallel and not one.goes_on_as(other)


def find_ridges(section: RecordSection) -> Iterator[SweepRidge]:
    """The ridges in every window. A window twice as long suits boats four times as far away."""
    longest = min(section.level_period * section.rate, section.waves.size / 3)
    size = SHORTEST_WINDOW
    while size <= longest:
        yield from _ridges(section, size // _HOPS)
        size *= 2


def _ridges(section: RecordSection, hop: int) -> Iterator[SweepRidge]:
    """The ridges in one window's spectrogram. Each is the best one around its time."""
    from scipy.signal import find_peaks

    window = _HOPS * hop / section.rate
    lowest = max(_FIRST_BIN, math.ceil(window / section.longest_waves))
    bins = np.arange(lowest, min(_LAST_BIN + 1, _HOPS * hop // 2))
    if bins.size < 3:
        return
    power = _density(section, hop, bins)
    # Rounding to the last digit q adds noise of variance q²/12, even where the water is flat.
    gain = (2 * np.sin(np.pi * bins / (_HOPS * hop))) ** 2  # from the waves to their changes
    rounding = gain * section.resolution**2 / 12
    floor = (rounding / section.rate + 1e-30).astype(np.float32)
    background = np.maximum(_background_power(power), floor)
    ratio = power / (background + _LEAKAGE * power.max(axis=1, keepdims=True))
    # Every other bin is independent, so each counts half.
    evidence = (3 * np.log1p(ratio) - np.float32(math.log(16))) / 2
    best = np.zeros((len(power), 4))
    best_segments(evidence, _slopes(bins.size), best)

    for column in find_peaks(np.r_[0, best[:, 0], 0], LEAST_SCORE, distance=_HOPS)[0] - 1:
        score, slope, first, last = best[column]
        rows = np.arange(int(first), int(last) + 1)
        columns = np.rint(column + slope * (rows - (first + last) / 2)).astype(int)
        columns = columns.clip(0, len(power) - 1)
        time = section.start + columns * hop / section.rate
        excess = power[columns, rows] - _ABOVE_BACKGROUND * background[columns, rows]
        energy = np.maximum(excess, 1e-30) / gain[rows]
        begin, end = np.searchsorted(np.cumsum(energy) / energy.sum(), [_TAILS, 1 - _TAILS])
        top = energy.argmax()
        near = slice(max(rows[top] - 2, 0), rows[top] + 3)
        above = (power[columns[top]] - background[columns[top]]) / gain
        frequency, slope = bins[rows] / window, slope * window**2 / _HOPS
        low, high = frequency[[0, -1]]
        core = time[begin] - window / 2, time[end] + window / 2
        band = frequency[begin], min(low + (core[1] - time[0]) / slope, high)
        peak = time[top], 1 / frequency[top], 2 * float(above[near].clip(min=0).sum()) / window
        arrival = Arrival("sweep", float(score), core, band, *peak, time[0] - slope * low, slope)
        sea = background[column] + _LEAKAGE * float(power[column].max())
        yield SweepRidge(arrival, time[0], time[-1], low, high, window, bins / window, sea)


def _slopes(bins: int) -> Floats:
    """The slopes to search, so close together that the ends of their lines are two hops apart."""
    return np.arange(*_SLOPES, 2 / bins)


def _density(section: RecordSection, hop: int, bins: NDArray[np.int_]) -> NDArray[np.float32]:
    """The two-sided spectral density of the changes, under a Hann window centred on every hop."""
    size = _HOPS * hop
    taper = (np.sin(np.pi * np.arange(size) / size) ** 2).astype(np.float32)
    changes = np.pad(section.changes().astype(np.float32), size // 2)
    frames = np.lib.stride_tricks.sliding_window_view(changes, size)[::hop]
    parts = np.array_split(frames, len(frames) // _COLUMNS_AT_ONCE + 1)
    power = np.concatenate([np.abs(fft.rfft(part * taper)[:, bins]) ** 2 for part in parts])
    return np.ascontiguousarray(power / np.float32(taper @ taper * section.rate))


def _background_power(power: NDArray[np.float32]) -> NDArray[np.float32]:
    """The sea's mean power at each time and frequency, from a median that ignores the wakes."""
    from scipy.ndimage import median_filter

    size = min(_BACKGROUND_WINDOWS * _HOPS, len(power)) // 2 * 2 + 1
    rows = [median_filter(row, size, mode="mirror") for row in np.ascontiguousarray(power.T)]
    return np.column_stack(rows) / np.float32(math.log(2))


def rising_line(section: RecordSection, ridge: SweepRidge) -> tuple[float, float] | None:
    """The origin in s, and s/Hz, of the sweep that compresses a ridge, if there clearly is one."""
    line = _best_line(section, ridge, ridge.low - 1.5 / ridge.window)
    # A slow ship's cusp and transverse waves do not rise, and can outweigh the sweep above them.
    above = _ABOVE_CUSP / ridge.arrival.period
    if not line and above < ridge.high - 3.5 / ridge.window:
        return _best_line(section, ridge, above)
    return line


def _best_line(section: RecordSection, ridge: SweepRidge, low: float) -> tuple[float, float] | None:
    """The `rising_line` of the waves above the frequency `low`, if no other line does as well.

    The spread of a pulse is Σ ln(1 + p/5) over their independent samples, where p is the
    power over the sea's: about the number that stand out, times the logarithm of how far.
    """
    from scipy.signal.windows import tukey

    margin = max(2 * ridge.window, (ridge.stop - ridge.start) / 2)
    changes = section.changes(rows := section.rows(ridge.start - margin, ridge.stop + margin))
    size = fft.next_fast_len(2 * changes.size, real=True)
    frequency = fft.rfftfreq(size, 1 / section.rate)
    high, slope = ridge.high + 1.5 / ridge.window, ridge.arrival.slope
    band = (frequency > low) & (frequency < high)
    spectrum = fft.rfft(changes * tukey(changes.size, 0.25), size)[band]
    background = np.exp(np.interp(frequency[band], ridge.frequency, np.log(ridge.background)))
    spectrum *= tukey(spectrum.size, 0.3) / np.sqrt(background * size * section.rate)

    rising = np.geomspace(0.5 / (high - low) ** 2, 2.5 * slope, _SLOPES_TRIED)
    phase = np.pi * np.outer(rising, (frequency[band] - (low + high) / 2) ** 2).astype(np.float32)
    turns = np.cos(phase) + 1j * np.sin(phase)
    turns = np.vstack([turns, np.ones_like(turns[0]), turns.conj()])
    turned = spectrum.astype(np.complex64) * turns
    pulses = fft.ifft(turned, fft.next_fast_len(2 * spectrum.size), norm="forward")
    power = np.abs(pulses) ** 2
    spread = np.log1p(power / (spectrum.size * _SPREAD_SCALE)).mean(axis=1) * spectrum.size
    best = spread[:_SLOPES_TRIED].argmin()
    needed = _LEAST_SAVING + _BY_CHANCE * np.sqrt(spread[best])
    if spread[_SLOPES_TRIED:].min() - spread[best] <= needed:
        return None
    if slope > _MOST_MISMATCH * rising[best]:
        return None
    # The pulse comes when the band's middle frequency does. A ridge may lie beside another's sweep.
    pulse, middle = power[best], (low + high) / 2
    time = section.start + (rows.start + np.arange(pulse.size) * size / pulse.size) / section.rate
    off = np.abs(time - ridge.start - slope * (middle - ridge.low))
    own = np.argmax(pulse * (off < margin / 2))
    if pulse[own] < _OWN_PULSE * pulse.max():
        return None
    return float(time[own] - rising[best] * middle), float(rising[best])


@kernel
def best_segments(
    evidence: NDArray[np.float32], slopes: NDArray[np.float64], best: NDArray[np.float64]
) -> None:
    """Sum `evidence[column, row]` along lines that advance by each slope, in columns for a row.

    On each line, Kadane's algorithm finds the run of rows with the greatest sum. `best[column]`
    keeps the sum, slope, first row and last row of the best run whose middle is in that column.
    """
    columns, rows = evidence.shape
    for slope in slopes:
        shifts = np.rint(slope * np.arange(rows)).astype(np.int64)
        for origin in range(-shifts[-1], columns):
            total, greatest, start, first, last = 0.0, 0.0, 0, 0, 0
            for row in range(rows):
                column = origin + shifts[row]
                if total <= 0:
                    total, start = 0.0, row
                if 0 <= column < columns:
                    total += evidence[column, row]
                    if total > greatest:
                        greatest, first, last = total, start, row
            middle = origin + (shifts[first] + shifts[last]) // 2
            if greatest > 0 and greatest > best[middle, 0]:
                best[middle, 0], best[middle, 1] = greatest, slope
                best[middle, 2], best[middle, 3] = first, last
