"""Spectrograms: the squared short-time Fourier transform of a signal or of a gauge record.

The window is the four-term Blackman–Harris window, with a height of one. For a gauge record,
`default_view` chooses a window and a range of frequencies that show its wakes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from thinship.records.record import MAX_SAMPLES, Record
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, finite, positive
from thinship.water.dispersion import Water
from thinship.water.kelvin import FOLD

#: The window's length in units of U²/g, which in hull lengths is 36 F².
WINDOW = 36.0
#: A spectrogram has at least this many times, if its signal allows.
COLUMNS = 400
#: The frequency axis is sampled this many times more finely than the window's own bins.
_ZERO_PADDING = 12
#: The sizes of the window's cosine terms.
_BLACKMAN_HARRIS = 0.35875, 0.48829, 0.14128, 0.01168
#: A longer window is applied to a signal that has been thinned out first.
_MOST_WINDOW_SAMPLES = 512
MAX_CELLS = 100_000_000
_DEEP = Water(1)

#: No ship is fast enough for cusp waves below this frequency, in Hz: it would make 28 m/s.
_LOWEST_CUSP = 1 / 15
#: A wave with fewer periods than this in a record is taken for drift.
_FEWEST_PERIODS = 8
#: A steady random sea exceeds this multiple of its median power once in a million waves.
_RARE = 20
#: A burst below this share of the height of a steady wave is no more than its leakage.
_FAINTEST = 0.01
#: A record of more windows than this is from the field, and may hold boats of any size.
_MANY_WINDOWS = 30
_FIELD_WINDOW, _FIELD_TOP = 24.0, 2.0  # s and Hz


@dataclass(frozen=True, eq=False)
class Spectrogram:
    """`power[i, j]` is S at `frequency[i]` and `time[j]`.

    `scaled_power` gives time as x/y and frequency as ωU/g.
    """

    time: Floats
    frequency: Floats
    power: Floats


class LinearRidge(NamedTuple):
    """Where linear theory puts the waves, on a spectrogram's own axes.

    The `water` is as a ship of speed 1 sees it. The time is `start` + `time_scale` x/y, and the
    frequency is `frequency_scale` ωU/g.
    """

    water: Water
    start: float = 0.0
    time_scale: float = 1.0
    frequency_scale: float = 1.0

    def curve(self) -> tuple[Floats, Floats]:
        """The times and the frequencies along the ridge."""
        time, frequency = linear_theory(self.water)
        return self.start + self.time_scale * time, self.frequency_scale * frequency


def linear_theory(water: Water = _DEEP) -> tuple[Floats, Floats]:
    """The dispersion curve in x/y and ωU/g, in the water that a ship of speed 1 sees."""
    return water.arrivals(np.geomspace(0.01 if water.is_deep else 1e-5, 100, 400))


def scaled_power(
    x: ArrayLike,
    elevation: ArrayLike,
    *,
    froude: float,
    y: float = 2,
    window: float = WINDOW,
    times: tuple[float, float] = (0, 10),
    max_frequency: float = 5,
) -> Spectrogram:
    """S of a signal at evenly spaced x, a distance y from the track.

    It covers `times` in x/y and frequencies ωU/g up to `max_frequency`, with a window `window`
    U²/g long. Times at which the window would run off the signal are left out.
    """
    scale, offset = positive("froude", froude) ** 2, positive("|y|", abs(finite("y", y)))
    plain = short_time_power(
        x,
        elevation,
        positive("window", window) * scale,
        (times[0] * offset, times[1] * offset),
        positive("max_frequency", max_frequency) / (2 * np.pi * scale),
    )
    return Spectrogram(plain.time / offset, 2 * np.pi * scale * plain.frequency, plain.power)


def highest_frequency(x: Floats, froude: float) -> float:
    """The highest ωU/g that samples at the evenly spaced x can hold."""
    return float(np.pi * froude**2 * (len(x) - 1) / (x[-1] - x[0]))


def short_time_power(
    time: ArrayLike,
    values: ArrayLike,
    window: float,
    span: tuple[float, float],
    max_frequency: float,
) -> Spectrogram:
    """S in the signal's own units: `window` and `span` are times, and frequencies are cycles."""
    from scipy.fft import next_fast_len, rfft, rfftfreq

    time, values = np.asarray(time, float), np.asarray(values, float)
    step = _even_step(time, values)
    if max_frequency > 0.5 / step * (1 + 1e-9):
        raise ThinshipError(
            f"a signal sampled every {step:.3g} cannot show the highest frequency asked for; "
            f"sample it at least every {0.5 / max_frequency:.3g}, or lower max_frequency"
        )
    thinning = min(math.ceil(window / step / _MOST_WINDOW_SAMPLES), int(0.2 / max_frequency / step))
    if thinning > 1:
        from scipy.signal import resample_poly  # importing this takes longer than the transform

        values = resample_poly(values, 1, thinning, window=("kaiser", 10))
        time, step = time[::thinning], step * thinning

    half = round(window / step / 2)
    first, last = max(span[0], time[0] + half * step), min(span[1], time[-1] - half * step)
    if half < 4 or last - first < 2 * step:
        raise ThinshipError(
            f"a window of {window:.3g} does not fit a signal from {time[0]:.3g} to {time[-1]:.3g} "
            f"in steps of {step:.3g} anywhere between {span[0]:.3g} and {span[1]:.3g}; "
            "give a longer signal or change the window"
        )
    start, stop = round((first - time[0]) / step), round((last - time[0]) / step)
    hop = max(1, min((stop - start) // COLUMNS, half // 4))
    if (stop - start) // hop * _ZERO_PADDING * half > MAX_CELLS:
        raise ThinshipError(
            f"the spectrogram would take more than {MAX_CELLS:,} cells; show a shorter time"
        )
    phase = np.linspace(-np.pi, np.pi, 2 * half + 1)
    taper = step * sum(size * np.cos(k * phase) for k, size in enumerate(_BLACKMAN_HARRIS))
    frames = sliding_window_view(values, phase.size)[start - half : stop - half + 1 : hop]
    padded = next_fast_len(_ZERO_PADDING * 2 * half, real=True)
    frequency = rfftfreq(padded, step)
    shown = frequency < max_frequency + frequency[1]
    power = np.abs(rfft(frames * taper, padded)[:, shown].T) ** 2
    return Spectrogram(time[start : stop + 1 : hop], frequency[shown], np.ascontiguousarray(power))


def _even_step(time: Floats, values: Floats) -> float:
    if time.ndim != 1 or time.shape != values.shape or len(time) < 2:
        raise ThinshipError("a signal is two one-dimensional arrays of the same length")
    if not (np.isfinite(time).all() and np.isfinite(values).all()):
        raise ThinshipError("the signal holds NaN or infinity; fill the gaps first")
    step = float(time[-1] - time[0]) / (len(time) - 1)
    if step <= 0 or np.abs(np.diff(time) - step).max() > 1e-3 * step:
        raise ThinshipError("a spectrogram needs rising, evenly spaced samples; resample first")
    return step


def default_view(
    records: Sequence[Record], speed: float | None, gravity: float
) -> tuple[float, float]:
    """Choose a window (s) and a highest frequency (Hz), by the ship's speed or by the waves."""
    longest = max(records, key=lambda record: record.time.size)
    rate, duration = longest.sample_rate, float(np.ptp(longest.time))
    if speed:
        time_scale = speed / gravity
    else:
        parts = (record for record in records if record.time.size > longest.time.size / 20)
        *_, frequency = max(map(_strongest_waves, parts))
        time_scale = FOLD[1] / (2 * math.pi * frequency)
    window, top = WINDOW * time_scale, 5 / (2 * math.pi * time_scale)
    if not speed:
        if duration > _MANY_WINDOWS * min(window, _FIELD_WINDOW):
            window, top = min(window, _FIELD_WINDOW), max(top, _FIELD_TOP)
        window = max(min(window, 0.75 * duration), 8 / rate)
    return window, min(top, rate / 2)


def _strongest_waves(record: Record) -> tuple[float, int, float]:
    """Find the strongest waves that come and go, or else the strongest steady waves.

    Return their power above that of a steady sea, the record's size, and their frequency in Hz.
    """
    from scipy import fft

    size, rate = fft.next_fast_len(record.time.size, real=True), record.sample_rate
    frequency = fft.rfftfreq(size, 1 / rate)
    lowest = min(max(_FEWEST_PERIODS * rate / size, _LOWEST_CUSP), rate / 4)
    # The record's abrupt ends would pass for a burst of short waves, so they are faded.
    ends = np.minimum(record.time - record.time[0], record.time[-1] - record.time)
    fade = np.sin(np.pi / 2 * np.minimum(2 * lowest * ends, 1)) ** 2
    spectrum = fft.rfft(fade * (record.elevation - record.elevation.mean()), size)
    band, greatest = frequency >= lowest, 0.0
    faintest = (_FAINTEST * np.abs(spectrum[band]).max()) ** 2
    for centre in lowest * 2 ** np.arange(0.5, math.log2(rate / 2 / lowest), 0.25):
        octave = (frequency > centre / 2**0.5) & (frequency < centre * 2**0.5)
        part = spectrum[octave] * np.cos(np.pi * np.log2(frequency[octave] / centre)) ** 2
        power = np.abs(fft.ifft(part, fft.next_fast_len(2 * part.size + 8), norm="forward")) ** 2
        edge = math.ceil(2 * power.size * rate / (centre * size))  # two periods
        excess = power[edge:-edge].max(initial=0) - _RARE * np.median(power)
        if excess > max(greatest, faintest):
            band, greatest = octave, excess
    return greatest, record.time.size, float(frequency[band][np.abs(spectrum[band]).argmax()])


def joined(records: Sequence[Record]) -> tuple[Floats, Floats]:
    """Put stretches on one even grid of times, with NaN in the gaps."""
    if len(records) == 1:
        return records[0].time, records[0].elevation
    rate = max(records, key=lambda record: record.time.size).sample_rate
    first, span = records[0].time[0], records[-1].time[-1] - records[0].time[0]
    if span * rate > MAX_SAMPLES:
        raise ThinshipError(
            f"with its gaps the record spans {span:.3g} s, which is over {MAX_SAMPLES:,} samples; "
            "choose a part with `start` and `stop`"
        )
    time = first + np.arange(round(span * rate) + 1) / rate
    elevation = np.full(time.size, np.nan)
    for record in records:
        begin, end = np.rint((record.time[[0, -1]] - first) * rate).astype(int)
        same = end - begin + 1 == record.time.size
        part = slice(begin, end + 1)
        elevation[part] = (
            record.elevation if same else np.interp(time[part], record.time, record.elevation)
        )
    return time, elevation


def power_with_gaps(
    time: Floats, elevation: Floats, window: float, span: tuple[float, float], top: float
) -> Spectrogram:
    """The spectrogram of a signal that has NaN in its gaps. The power there is NaN too."""
    gaps = np.isnan(elevation)
    # Counting from the start keeps the steps of Unix times even, to rounding error.
    first, elapsed = time[0], np.linspace(0, time[-1] - time[0], time.size)
    if abs(first) < 1e6:
        first, elapsed = 0.0, time
    values = np.where(gaps, 0, elevation)
    picture = short_time_power(elapsed, values, window, (span[0] - first, span[1] - first), top)
    picture.power[:, gaps[np.searchsorted(elapsed, picture.time)]] = np.nan
    if np.isnan(picture.power).all():
        raise ThinshipError("the record has only a gap between `start` and `stop`; move them")
    return Spectrogram(picture.time + first, picture.frequency, picture.power)


def brightest_wave(picture: Spectrogram, window: float) -> tuple[int, int]:
    """The row and column of the greatest power, among waves that fit the window twice."""
    first = min(int(np.searchsorted(picture.frequency, 2 / window)), picture.frequency.size // 2)
    row, column = divmod(int(np.nanargmax(picture.power[first:])), picture.time.size)
    return first + row, column


def decades_to_the_sea(picture: Spectrogram, window: float) -> float:
    """How far a field record's usual power lies below its greatest; 0 for a short record.

    A colour scale that spans this much keeps one huge event from hiding all the others.
    """
    usual, most = np.nanmedian(picture.power), np.nanmax(picture.power)
    if np.ptp(picture.time) < _MANY_WINDOWS * window or not most:
        return 0.0
    return math.log10(most / max(usual, 1e-8 * most))
