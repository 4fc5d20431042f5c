"""A probe's samples as the file has them, and the even grid of times on which they lie.

Files round their times, so even sampling can look uneven, and times can repeat. The rate is the
simplest one that explains every time to within that rounding.
"""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from thinship.records.formats.gauge_table import Table, counted
from thinship.records.record import EVEN_WITHIN
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes

_TIMES_THAT_SHOW_ROUNDING = 1000
_FEWEST_CARRIES = 5
_FIT_SLACK = 1.1  # a least-squares line misses the middle of the rounding errors a little


@dataclass(frozen=True)
class Samples:
    """Times and values, NaN where missing, with the line that each came from.

    `rounding` is the last digit of the times, in s, and `start_clock` the date and time of time 0.
    """

    table: Table
    lines: NDArray[np.int64]
    time: Floats
    values: Floats
    rounding: float = 0.0
    start_clock: datetime | None = None

    def __getitem__(self, rows: Any) -> Self:
        return replace(self, lines=self.lines[rows], time=self.time[rows], values=self.values[rows])

    def line(self, row: int | np.integer) -> str:
        """Return `line 12` for a row."""
        return f"{self.table.row_word} {self.lines[row]}"

    def place(self, row: int | np.integer) -> str:
        """Return `gauge.csv, line 12` for a row."""
        return f"{self.table.path}, {self.line(row)}"


class RatedSamples(NamedTuple):
    """Samples with no missing value, their rate in Hz, and whether they lie on an even grid."""

    samples: Samples
    rate: float
    on_grid: bool


def find_rate(samples: Samples, notes: Notes) -> RatedSamples:
    """Find the sample rate, and drop the missing values. Samples on a grid get its exact times."""
    samples, rate, on_grid = _fit_grid(samples, samples.rounding, notes)
    missing = np.isnan(samples.values)
    return RatedSamples(samples[~missing] if missing.any() else samples, rate, on_grid)


def _fit_grid(samples: Samples, rounding: float, notes: Notes) -> tuple[Samples, float, bool]:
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
        notes.add(f"Times repeat, as they are rounded to {rounding:g} s; they fit {rate:g} Hz.")
    if not rate:
        if steps.min() == 0:
            samples = _without_repeats(samples, steps == 0, notes)
            steps = np.diff(samples.time)
        step = _usual_step(steps)
        slots = np.r_[0, np.cumsum(np.rint(steps / step).clip(min=1))]
        rate = _even_rate(samples.time, slots, min(rounding, 0.7 * step))
        if not rate:
            return samples, float(f"{1 / step:.3g}"), False
    slots /= rate
    slots += samples.time[0]
    return replace(samples, time=slots), rate, True


def is_clock_change(samples: Samples, row: int) -> bool:
    """Whether the step after a row is a usual one and an hour, either way, on a local clock."""
    if samples.start_clock and samples.start_clock.tzinfo:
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
    """The rate of fewest digits that puts every time in its slot, within the rounding, or None."""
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
    notes.add(
        f"Dropped {counted(repeats.size, 'repeated row')} (first on {samples.line(repeats[0])})."
    )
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
