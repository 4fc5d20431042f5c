"""From a probe's samples, with their missing values, gaps and uneven times, to an even series.

Files round their times, so even sampling can look uneven, and times can repeat. The rate is the
simplest one that explains every time to within that rounding. A short gap is bridged by
interpolation. A long gap is refused, or the record is split there.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from thinship.records.cleaning import wave_period
from thinship.records.formats.table import Table, require_within_limit
from thinship.records.record import EVEN_WITHIN
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes, counted

_TIMES_THAT_SHOW_ROUNDING = 1000
_FEWEST_CARRIES = 5
_FIT_SLACK = 1.1  # a least-squares line misses the middle of the rounding errors a little

# What loggers and data centres write for no value. Others write 9.9e37 or -1e20.
_SENTINELS = (99.9, 99.99, 999, 999.25, 999.9, 999.99, 999.999, 6999, 7999, 9999, 9999.9, 9999.99)
_MORE_SENTINELS = (99, 32767, 32768, 65535, 99999, 999999, 9999999)
_OVERFLOW = 1e19
_SENTINEL_JUMP = 3  # times the largest step between ordinary values

#: Jitter does not make this share of the steps shorter than half the usual step.
_DENSE_SHARE = 0.2
_KNOTS = 6
_BLOCK = 1 << 15

_LONGEST_DEFAULT_GAP = 1.0  # s, for a record whose period is that of a tide or a seiche
_SHORTEST_DEFAULT_GAP = 3.5  # steps, so that two missing samples are always bridged
_FEWEST_SAMPLES = 16  # in a stretch between two gaps
_MOST_PAUSES_CHECKED = 10_000


@dataclass(frozen=True)
class Samples:
    """Times and values, NaN where missing, with the line that each came from.

    `rounding` is the last digit of the times, in s, and `start_clock` is the date and time of
    time 0. `find_rate` fills in the `rate`, in Hz, and whether the times lie `on_grid`.
    """

    table: Table
    lines: NDArray[np.int64]
    time: Floats
    values: Floats
    rounding: float = 0.0
    start_clock: datetime | None = None
    rate: float = 0.0
    on_grid: bool = False

    def __getitem__(self, rows: Any) -> Self:
        return replace(self, lines=self.lines[rows], time=self.time[rows], values=self.values[rows])

    def line(self, row: int | np.integer) -> str:
        """Return `line 12` for a row."""
        return f"{self.table.row_word} {self.lines[row]}"

    def place(self, row: int | np.integer) -> str:
        """Return `gauge.csv, line 12` for a row."""
        return f"{self.table.path}, {self.line(row)}"


def find_rate(samples: Samples, notes: Notes) -> Samples:
    """Find the sample rate, and drop the missing values. Samples on a grid get its exact times."""
    samples = _fit_grid(samples, samples.rounding, notes)
    missing = np.isnan(samples.values)
    return samples[~missing] if missing.any() else samples


def _fit_grid(samples: Samples, rounding: float, notes: Notes) -> Samples:
    steps = np.diff(samples.time)
    if steps.min() < 0:
        row = int(np.argmax(steps < 0)) + 1
        remedy = "; correct the row, or split the file here if it holds two runs"
        if is_clock_change(samples, row - 1):
            remedy = (
                f", as when daylight saving ends; set `stop` to {samples.time[row - 1]:.13g}, or "
                "export the times in UTC or with their offsets"
            )
        raise ThinshipError(
            f"{samples.place(row)}: time runs backwards, by {-steps[row - 1]:.6g} s{remedy}"
        )
    slots = np.arange(samples.time.size, dtype=float)
    rate = _even_rate(samples.time, slots, rounding) if _may_be_rounded(steps, rounding) else None
    if rate and steps.min() == 0:
        text = f"Times repeat, as they are rounded to {rounding:g} s; they fit {rate:g} Hz."
        notes.add(text, "rounded")
    if not rate:
        if steps.min() == 0:
            samples = _without_repeats(samples, steps == 0, notes)
            steps = np.diff(samples.time)
        step = _usual_step(steps)
        slots = np.r_[0, np.cumsum(np.rint(steps / step).clip(min=1))]
        rate = _even_rate(samples.time, slots, min(rounding, 0.7 * step))
        if not rate:
            return replace(samples, rate=float(f"{1 / step:.3g}"), on_grid=False)
    slots /= rate
    slots += samples.time[0]
    return replace(samples, time=slots, rate=rate, on_grid=True)


def is_clock_change(samples: Samples, row: int) -> bool:
    """Whether a local clock jumps by an hour, forwards or back, after a row."""
    zone = samples.start_clock and samples.start_clock.tzname()
    if zone and "/" not in zone:  # a fixed offset, and not a region such as Europe/Oslo
        return False
    usual = max(np.median(np.abs(np.diff(samples.time[:1000]))), samples.rounding)
    return bool(abs(abs(samples.time[row + 1] - samples.time[row] - usual) - 3600) <= 1.01 * usual)


def _may_be_rounded(steps: Floats, rounding: float) -> bool:
    """Whether rounding could explain the uneven steps.

    At 100 Hz with two decimals, one long step is a lost row and not a rounded 99.9 Hz.
    """
    if abs(steps.mean() - rounding) > rounding / 4:
        return bool(np.count_nonzero(steps) >= min(_FEWEST_CARRIES, steps.size))
    carries = np.count_nonzero(np.abs(steps - rounding) > rounding / 2)
    return bool(carries == 0 or carries >= _FEWEST_CARRIES)


def _usual_step(steps: Floats) -> float:
    """The mean step, leaving out the holes."""
    return float(steps[steps < 1.75 * np.percentile(steps, 75, method="lower")].mean())


def _even_rate(time: Floats, slots: Floats, rounding: float) -> float | None:
    """The simplest rate that puts every time in its slot, to within the rounding, or None."""
    centred = slots - slots.mean()
    elapsed = time - time[0]
    step = float(centred @ elapsed / (centred @ centred))
    noise = 4 * np.spacing(np.abs(time[[0, -1]]).max()) + 1e-9 * step

    def scatter(rate: float) -> float:
        np.divide(slots, rate, out=centred)
        return float(np.ptp(np.subtract(centred, elapsed, out=centred)))

    least = scatter(1 / step)
    if least > max(_FIT_SLACK * rounding + noise, EVEN_WITHIN * step):
        return None
    # A plainer rate must fit about as well: exact times must come back as they are.
    allowed = max(_FIT_SLACK * least, min(2 * least, rounding)) + noise
    for digits in range(1, 7):
        for rate in (float(f"{1 / step:.{digits}g}"), 1 / float(f"{step:.{digits}g}")):
            if abs(1 / rate - step) * slots[-1] <= 2 * allowed and scatter(rate) <= allowed:
                return rate
    return 1 / step


def _without_repeats(samples: Samples, same_time: np.ndarray, notes: Notes) -> Samples:
    repeats = np.flatnonzero(same_time) + 1
    same = np.isclose(samples.values[repeats], samples.values[repeats - 1], 0, 0, equal_nan=True)
    if not same.all() or same_time.all():
        raise ThinshipError(
            f"{samples.place(repeats[same.argmin()])}: time stands still, and rounding does not "
            "explain it; correct the times, or set `sample_rate` to ignore them"
        )
    rows = counted(repeats.size, "repeated row")
    notes.add(f"Dropped {rows} (first on {samples.line(repeats[0])}).", "repeated")
    return samples[np.r_[True, ~same_time]]


def last_digit(time: Floats) -> float:
    """Return the power of ten, 1 at most, to which the times are rounded, or else 0."""
    # Both ends, as a fixed number of significant digits rounds large times more coarsely.
    digits = [0.0]
    for end in (time[:_TIMES_THAT_SHOW_ROUNDING], time[-_TIMES_THAT_SHOW_ROUNDING:]):
        if np.array_equal(end, end.astype(np.float32)):
            digits.append(float(np.spacing(np.float32(np.abs(end).max()))))
        for decimals in range(12):
            noise = max(2 * np.spacing(np.abs(end).max()), 1e-4 * 10.0**-decimals)
            if np.abs(end - end.round(decimals)).max() <= noise:
                digits.append(10.0**-decimals)
                break
    return min(max(digits), 1.0)


def blank_sentinels(samples: Samples, notes: Notes) -> None:
    """Mark values such as -9999 as missing, unless the water could really have been there."""
    values = samples.values
    size = np.abs(values)
    suspect = np.isin(size, _SENTINELS + _MORE_SENTINELS) | (size > _OVERFLOW)
    if not suspect.any():
        return
    rows, ordinary = np.flatnonzero(suspect), np.flatnonzero(~suspect & ~np.isnan(values))
    if ordinary.size > 1:
        jump = np.abs(values[rows] - np.interp(rows, ordinary, values[ordinary]))
        rows = rows[jump > _SENTINEL_JUMP * np.abs(np.diff(values[ordinary])).max()]
    if rows.size:
        notes.add(
            f"Took {counted(rows.size, 'value')} such as {values[rows[0]]:g} as missing "
            f"(first on {samples.line(rows[0])})."
        )
        values[rows] = np.nan


def trimmed(samples: Samples, notes: Notes) -> Samples:
    """Drop missing values at both ends, where there is nothing to interpolate between."""
    present = ~np.isnan(samples.values)
    if np.count_nonzero(present) < 2:
        raise samples.table.error("the probe has fewer than 2 values; check the file and `probe`")
    leading, trailing = int(present.argmax()), int(present[::-1].argmax())
    for count, end in ((leading, "start"), (trailing, "end")):
        if count:
            notes.add(f"Dropped {counted(count, 'row')} without a value at the {end}.")
    return samples[leading : present.size - trailing]


def unbroken(samples: Samples, max_gap: float | None, notes: Notes) -> Samples:
    """Find the samples' rate, and refuse any gap that is too long to bridge."""
    rows, longest = _pauses(samples, max_gap)
    if not rows.size:
        samples = find_rate(samples, notes)
        rows, longest = _long_gaps(samples, max_gap)
        if not rows.size:
            return samples
    before, after = samples.time[rows[0] : rows[0] + 2]
    raise ThinshipError(
        f"{samples.place(rows[0])}: a gap of {after - before:.4g} s follows, up to "
        f"{samples.line(rows[0] + 1)}, and at most {longest:.3g} s is bridged; set `stop` to "
        f"{before:.13g} or `start` to {after:.13g}, or raise `max_gap`"
    )


def stretches(samples: Samples, max_gap: float | None, notes: Notes) -> list[Samples]:
    """Split samples at their long gaps. Each piece gets its own rate, as a logger may restart."""
    pieces: list[Samples] = []
    pauses = _pauses(samples, max_gap)[0]
    # Many gaps of an hour are pauses between bursts, and not a change of the clock.
    hours = [row for row in pauses[:_MOST_PAUSES_CHECKED] if is_clock_change(samples, row)]
    if len(hours) == 1:
        notes.doubt(
            "possible-clock-change",
            f"Time leaps by exactly an hour after {samples.line(hours[0])}. That was taken for a "
            "gap, but it may be the start of daylight saving",
            "export the times in UTC.",
        )
    for run in _split(samples, pauses):
        if np.count_nonzero(~np.isnan(run.values)) >= 2:
            rated = find_rate(run, notes)
            pieces += _split(rated, _long_gaps(rated, max_gap)[0])
    if not pieces:
        raise samples.table.error("has a long gap every few samples; raise `max_gap`")
    if len(pieces) > 1 or pieces[0].lines[[0, -1]].tolist() != [*samples.lines[[0, -1]]]:
        covered = sum(np.ptp(piece.time) for piece in pieces)
        notes.add(
            f"Gaps too long to bridge take {np.ptp(samples.time) - covered:.4g} s, and leave "
            f"{counted(len(pieces), 'part')} of the record (see `max_gap`).",
            "split",
        )
    return pieces


def _split(samples: Samples, rows: np.ndarray) -> Iterator[Samples]:
    """Cut after each of the rows, and leave out the pieces that are too short to use."""
    for first, end in pairwise([0, *(rows + 1), samples.time.size]):
        if end - first >= _FEWEST_SAMPLES or not rows.size:
            yield samples[first:end]


def _pauses(samples: Samples, max_gap: float | None) -> tuple[np.ndarray, float]:
    """The rows before gaps that are too long whatever the rate, and the longest gap allowed."""
    steps = np.diff(samples.time)
    forward = steps[steps > 0]
    usual = float(np.percentile(forward, 75, method="lower")) if forward.size else 0.0
    longest = max(max_gap or _LONGEST_DEFAULT_GAP, _SHORTEST_DEFAULT_GAP * usual)
    return np.flatnonzero(steps > longest + usual), max_gap or longest


def _long_gaps(samples: Samples, max_gap: float | None) -> tuple[np.ndarray, float]:
    """The rows that a long gap follows, and the longest gap that is bridged."""
    steps, rate = np.diff(samples.time), samples.rate
    if max_gap is None:
        max_gap = _SHORTEST_DEFAULT_GAP / rate
        if steps.max() > max_gap:
            quarter_period = wave_period(samples.values) / rate / 4
            max_gap = max(min(quarter_period, _LONGEST_DEFAULT_GAP), max_gap)
    # The slack covers the floating-point error of the times. A single step is no gap.
    return np.flatnonzero(steps > max(max_gap + 0.01 / rate, 1.5 / rate)), max_gap


def even_series(samples: Samples, notes: Notes) -> tuple[Floats, Floats]:
    """Return even times and their values. Samples that lie on the grid keep their values."""
    rate, on_grid = samples.rate, samples.on_grid
    span = (samples.time[-1] - samples.time[0]) * rate
    count = round(span) + 1 if on_grid else max(int(span + 1e-6) + 1, 2)
    if on_grid and count == samples.time.size:
        return samples.time, samples.values

    steps = np.diff(samples.time)
    require_within_limit(samples.table.path, count)
    time = samples.time[0] + np.arange(count) / rate
    holes = np.flatnonzero(steps * rate > 1.75)
    where = f"the longest spans {steps.max():.3g} s, after {samples.line(steps.argmax())}"
    if not on_grid:
        notes.add(
            f"Resampled {samples.time.size:,} unevenly spaced samples to {count:,} at {rate:g} Hz "
            f"(steps from {steps.min():.3g} s; {where}).",
            "resampled",
        )
        if np.mean(steps * rate < 0.5) > _DENSE_SHARE:
            notes.doubt(
                "mixed-rates",
                f"Part of the record is sampled much faster than {rate:g} Hz, and was assumed to "
                f"hold no waves above {rate / 2:g} Hz",
                "set `start` and `stop` to read one part.",
            )
        return time, interpolate(samples.time, samples.values, time)
    notes.add(
        f"Filled {counted(count - samples.time.size, 'missing sample')} in "
        f"{counted(holes.size, 'dropout')} ({where}).",
        "filled",
    )
    values = np.full(count, np.nan)
    values[np.rint((samples.time - time[0]) * rate).astype(int)] = samples.values
    missing = np.isnan(values)
    values[missing] = interpolate(samples.time, samples.values, time[missing])
    return time, values


def interpolate(time: Floats, values: Floats, wanted: Floats) -> Floats:
    """Evaluate at each wanted time the quintic through three samples on either side.

    The samples are taken at least a quarter of the gap apart. A spline through all of them would
    carry the slope of the noise at the edges far into a wide gap.
    """
    blocks = np.array_split(wanted, wanted.size // _BLOCK + 1)
    return np.concatenate([_quintic(time, values, block) for block in blocks])


def _quintic(time: Floats, values: Floats, wanted: Floats) -> Floats:
    low = (np.searchsorted(time, wanted, "right") - 1).clip(0, time.size - 2)
    high = low + 1
    spacing = (time[high] - time[low]) / 4
    knots = [low, high]
    for turn in range(_KNOTS - 2):
        before = np.searchsorted(time, time[low] - spacing, "right") - 1
        after = np.searchsorted(time, time[high] + spacing)
        leftwards = (before >= 0) & ((turn % 2 == 0) | (after == time.size))
        low = np.where(leftwards, before, low)
        high = np.where(leftwards | (after == time.size), high, after)
        knots.append(np.where(leftwards, low, high))
    # Newton's divided differences. A knot repeats if the record runs out, and then adds nothing.
    at, terms = time[np.array(knots)], values[np.array(knots)]
    result, product = terms[0].copy(), np.ones(wanted.size)
    for order in range(1, _KNOTS):
        apart = at[order:] - at[order - 1]
        terms = (terms[1:] - terms[0]) / np.where(apart == 0, np.inf, apart)
        product *= wanted - at[order - 1]
        result += np.where((at[order] == at[:order]).any(axis=0), 0, terms[0] * product)
    return result
