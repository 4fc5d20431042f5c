"""What a record holds besides waves: an offset, a drift or a tide, and glitches."""

import numpy as np
from numpy.typing import NDArray

from thinship.support.arrays import Floats
from thinship.support.notices import Notes, counted

#: Slower changes of the level than this, in s, are not taken for waves.
LONGEST_PERIOD = 60.0
#: Slower changes than this, in s, are the tide. Even a ship's drawdown is quicker.
TIDE_PERIOD = 300.0
_FILTER_ORDER = 4

#: The most samples in a glitch, and how many of its neighbours show the range of the water.
_LONGEST_GLITCH, _NEIGHBOURS = 6, 81
#: A glitch leaps beyond that range by this many ranges: 7 standard deviations of white noise.
_GLITCH_RANGES = 2.0

#: As shares of the peak: a level too small to remove, the most that a straight level may curve, and
#: the most that the water may stray from a level that is certain.
_NEGLIGIBLE, _STRAIGHT_WITHIN, _CERTAIN_WITHIN = 1e-3, 0.02, 0.05
_SPECTRUM_SAMPLES = 1 << 17
_KAISER_BETA = 8.0  # passes about 0.1% of any wave that fits the window three times or more
_PERIODS_PER_WINDOW = 4
_SHORTEST_WINDOW, _LONGEST_WINDOW = 0.1, 0.75  # as shares of the record
_LEVELS = 41

_PREDICTION_ORDER = 32


def levelled(elevation: Floats, rate: float, notes: Notes) -> Floats:
    """Subtract the still-water level. It is straight, unless a long record shows a tide."""
    if elevation.size >= 2 * TIDE_PERIOD * rate:
        level = slow_level(elevation, rate, TIDE_PERIOD)
        waves = elevation - level
        some = level[:: max(level.size // 1000, 1)]
        at = np.arange(some.size)
        curve = np.ptp(some - np.polyval(np.polyfit(at, some, 1), at))
        if curve > _STRAIGHT_WITHIN * max(waves.max(), -waves.min()):
            notes.add(
                f"Removed a level that moves between {level.min():.4g} and {level.max():.4g} m: "
                f"all that is slower than {TIDE_PERIOD:g} s (see `detrend`).",
                "level",
            )
            return waves
    return without_drift(elevation, notes)


def without_drift(elevation: Floats, notes: Notes) -> Floats:
    """Subtract a straight still-water level, unless it is too close to zero to matter.

    A least-squares line is tilted by the last half wave and by the wake's arrival. Here the waves
    are first averaged out under a smooth window, and the line through those levels ignores
    outliers.
    """
    count = elevation.size
    width = max(round(_PERIODS_PER_WINDOW * wave_period(elevation)), int(_SHORTEST_WINDOW * count))
    can_drift = width <= _LONGEST_WINDOW * count
    if can_drift:
        first, last, scatter = _level_at_ends(elevation, width)
    else:
        first = last = float(np.average(elevation, weights=np.kaiser(count, _KAISER_BETA)))
        scatter = np.inf
    level = np.linspace(first, last, count)
    waves = np.subtract(elevation, level, out=level)
    peak = max(waves.max(), -waves.min())
    if max(abs(first), abs(last)) <= _NEGLIGIBLE * peak:
        return elevation
    removed = f"Removed an offset of {first:.4g} m"
    if abs(last - first) > _NEGLIGIBLE * peak:
        removed += f" and a drift of {last - first:.3g} m over the record"
    if scatter <= _CERTAIN_WITHIN * peak:
        notes.add(f"{removed}.", "level")
    else:
        cause = f"it wanders by {scatter:.1g} m" if can_drift else "the record has too few waves"
        finding = f"{removed}, but the level is uncertain, as {cause}"
        notes.doubt("uncertain-level", finding, "turn off `detrend` if the record is zeroed.")
    return waves


def _level_at_ends(elevation: Floats, width: int) -> tuple[float, float, float]:
    """Fit Siegel's repeated-median line to local mean levels; return its ends and their scatter."""
    window = np.kaiser(width, _KAISER_BETA)
    window /= window.sum()
    starts = np.unique(np.linspace(0, elevation.size - width, _LEVELS).astype(int))
    levels = np.array([window @ elevation[start : start + width] for start in starts])
    centres = starts + (width - 1) / 2
    apart = centres - centres[:, None]
    np.fill_diagonal(apart, np.nan)
    slope = np.median(np.nanmedian((levels - levels[:, None]) / apart, axis=1))
    first = np.median(levels - slope * centres)
    scatter = np.percentile(np.abs(levels - first - slope * centres), 75)
    return float(first), float(first + slope * (elevation.size - 1)), float(scatter)


def wave_period(values: Floats) -> float:
    """The median period of the energy around the highest wave, in samples."""
    centre = int(np.abs(values - values.mean()).argmax())
    start = max(min(centre - _SPECTRUM_SAMPLES // 2, values.size - _SPECTRUM_SAMPLES), 0)
    part = values[start : start + _SPECTRUM_SAMPLES]
    position = np.linspace(-1, 1, part.size)
    part = part - part.mean() - position * (position @ part) / (position @ position)
    energy = np.cumsum(np.abs(np.fft.rfft(part)) ** 2)
    return part.size / max(int(np.searchsorted(energy, energy[-1] / 2)), 1)


def slow_level(values: Floats, rate: float, longest_period: float = LONGEST_PERIOD) -> Floats:
    """The level about which the waves move: all that is slower than `longest_period`, in s.

    The filter shifts no phase. It takes half of a wave of that period, 0.4% of one of half that
    period, and all but 0.4% of one of twice that period. `rate` is in Hz.
    """
    from scipy.signal import butter, sosfiltfilt

    period = max(longest_period * rate, 4.0)  # in samples
    if values.size < period:
        return _line(values, np.arange(values.size))
    reach = min(round(3 * period), values.size - 1)
    before, after = (_continued(end[: reach + 1], round(period)) for end in (values, values[::-1]))
    sections = butter(_FILTER_ORDER, 2 / period, output="sos")
    level = sosfiltfilt(sections, np.r_[before[::-1], values, after], padtype=None)
    return level[reach:-reach]


def without_level(values: Floats, rate: float, longest_period: float = LONGEST_PERIOD) -> Floats:
    """The waves alone, without an offset, a tide or a wandering level."""
    return values - slow_level(values, rate, longest_period)


def _line(values: Floats, at: NDArray[np.int_]) -> Floats:
    """A straight line through values, under a window that keeps a cut wave from tilting it."""
    weights = np.sqrt(np.hanning(values.size + 2)[1:-1])
    slope, first = np.polyfit(np.arange(values.size), values, 1, w=weights)
    return first + slope * at


def _continued(end: Floats, span: int) -> Floats:
    """Continue a record beyond `end[0]`, nearest first, with its trend and its mirrored waves."""
    steps = np.arange(1, end.size)
    return _line(end[:span], -steps) + end[1:] - _line(end[:span], steps)


def despiked(time: Floats, values: Floats, notes: Notes) -> Floats:
    """Mend the glitches of an even series, in metres."""
    mended, glitches = without_glitches(values)
    if glitches.any():
        leaps = np.abs(values[glitches] - mended[glitches])
        notes.add(
            f"Mended {counted(leaps.size, 'sample')} in glitches (the largest is "
            f"{leaps.max():.3g} m, at {time[glitches][leaps.argmax()]:.12g} s; see `despike`).",
            "mended",
        )
    return mended


def without_glitches(values: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """Return the values with each glitch bridged by a straight line, and where the glitches are."""
    glitches = find_glitches(values)
    if not glitches.any():
        return values, glitches
    mended, sound = values.copy(), np.flatnonzero(~glitches)
    mended[glitches] = np.interp(np.flatnonzero(glitches), sound, values[sound])
    return mended, glitches


def find_glitches(values: Floats) -> NDArray[np.bool_]:
    """Mark the samples that leap far out of the range of their neighbours, and soon return.

    A wave is spared however high it is, because it takes longer than a few samples or has a trough
    beside its crest.
    """
    from scipy.ndimage import find_objects, label, rank_filter

    glitches = np.zeros(values.size, dtype=bool)
    window, rank = min(_NEIGHBOURS, values.size), 2 * _LONGEST_GLITCH  # a mirror shows one twice
    if window < 3 * rank:
        return glitches
    low = rank_filter(values, rank, window, mode="mirror")
    high = rank_filter(values, -rank - 1, window, mode="mirror")
    # In a flat calm the last digit flickers, and that is no glitch.
    least = max(np.median(high - low), 2 * resolution(values))
    margin = _GLITCH_RANGES * np.maximum(high - low, least)
    for (run,) in find_objects(label((values > high + margin) | (values < low - margin))[0]):
        near = slice(max(run.start - _LONGEST_GLITCH, 0), run.stop + _LONGEST_GLITCH)
        departure = values[near] - (low[run.start] + high[run.start]) / 2
        peak = departure[np.abs(departure).argmax()]
        outside = (values[near] > high[near]) | (values[near] < low[near])
        leap = outside & (departure / peak > 0.1)
        one_sided = (departure / peak).min() > -0.25
        sudden = np.abs(np.diff(departure)).max() > abs(peak) / 4
        own = np.zeros_like(leap)
        own[run.start - near.start : run.stop - near.start] = True
        parts = label(leap | own)[0]
        leap = parts == parts[own][0]
        if one_sided and sudden and leap.sum() <= _LONGEST_GLITCH:
            glitches[near] |= leap
    return glitches


def resolution(values: Floats) -> float:
    """The step to which values were rounded, even if a smooth level has been taken off since."""
    bends = np.abs(np.diff(values[: 1 << 20], 2))
    bends = bends[bends > 0.05 * bends.mean()]
    return float(np.percentile(bends, 5)) if bends.size else 0.0


def extended(waves: Floats, count: int) -> Floats:
    """Add at each end `count` predicted samples that fade out, so that a filter meets no edge."""
    fade = np.cos(np.linspace(0, np.pi / 2, count)) ** 2
    before, after = (fade * _predicted(end[-count:], count) for end in (waves[::-1], waves))
    return np.r_[before[::-1], waves, after]


def _predicted(past: Floats, count: int) -> Floats:
    """Continue an autoregression, fitted by Burg's method, which cannot grow without bound."""
    from scipy.signal import lfilter, lfiltic

    forward, backward, recursion = past[1:], past[:-1], np.ones(1)
    for _ in range(min(_PREDICTION_ORDER, past.size // 3)):
        energy = forward @ forward + backward @ backward
        if energy <= 1e-12 * (past @ past):
            break
        reflection = -2 * (forward @ backward) / energy
        recursion = np.r_[recursion, 0] + reflection * np.r_[0, recursion[::-1]]
        forward, backward = (
            (forward + reflection * backward)[1:],
            (backward + reflection * forward)[:-1],
        )
    if recursion.size == 1:
        return np.zeros(count)
    return lfilter([1], recursion, np.zeros(count), zi=lfiltic([1], recursion, past[::-1]))[0]
