"""`identify`: a ship's speed, distance, passing time and length from one gauge record."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from thinship.identification.bursts import Stretch
from thinship.identification.findings import (
    QUANTITIES,
    WORDS,
    Curve,
    Estimate,
    FittedWake,
    Reason,
    decimals_for,
    given_values,
    method_notes,
    no_wake,
    withheld,
)
from thinship.identification.passage import GaugeWater, Known
from thinship.identification.search import strongest_wake
from thinship.jobs.gauge_options import IdentifyOptions
from thinship.jobs.results import RecordFindings
from thinship.records.read import read_record, read_stretches
from thinship.records.record import Record, Recorded, records_between
from thinship.records.spectra import Spectrogram, short_time_power
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, finite
from thinship.support.files import PathLike
from thinship.support.notices import as_warning, condensed, stored_form, warn
from thinship.support.options import taking
from thinship.support.threads import one_blas_thread

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Interval = tuple[float, float]
#: The most samples between two gaps. A fit of so many takes about 3 GB.
MAX_SAMPLES = 20_000_000
#: Any greater depth, in m, is fitted as this one.
_DEEPEST = 1e6
#: The figure's margin in time and in frequency, as a share of what the wake covers.
_BORDER = 0.12
#: With no wake, the figure's window is this share of the record, and its band holds this share of
#: the power.
_PLAIN_WINDOW, _PLAIN_POWER = 1 / 6, 0.99
#: A window has at least this many samples. With no wake it has at most this many of the shortest
#: waves that are shown.
_FEWEST_WINDOW_SAMPLES, _MOST_PLAIN_CYCLES = 10, 80


class FitPicture(NamedTuple):
    """The part of the record that the figure shows, and its spectrogram, on the record's clock.

    `fitted` is (time, elevation), and `curve` and `minima` are (time, frequency in Hz). All three
    are None if no wake was found.
    """

    time: Floats
    elevation: Floats
    spectrogram: Spectrogram
    fitted: Curve | None = None
    curve: Curve | None = None
    minima: Curve | None = None


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Identification(RecordFindings):
    """A ship's speed, closest distance, passing time and wave-making length, in SI units.

    Each has a 90% `_interval`. What the record does not determine is None, and has a `_reason`.
    The passing time is on the record's clock, for the middle of the wave-making length.
    """

    kind: ClassVar[str] = "identification"

    speed_m_s: float | None
    speed_m_s_interval: Interval | None
    speed_m_s_reason: str | None
    distance_m: float | None
    distance_m_interval: Interval | None
    distance_m_reason: str | None
    passing_time_s: float | None
    passing_time_s_interval: Interval | None
    passing_time_s_reason: str | None
    length_m: float | None
    length_m_interval: Interval | None
    length_m_reason: str | None
    notes: tuple[str, ...]

    #: The record and the fit, for the figure. A file holds neither.
    time: Floats = field(default_factory=lambda: np.empty(0))
    elevation: Floats = field(default_factory=lambda: np.empty(0))
    wake: FittedWake | None = None

    @property
    def wake_found(self) -> bool:
        """Whether the record holds a wake. Every wake gives a passing time."""
        return self.passing_time_s is not None

    @staticmethod
    def _decoded(contents: Mapping[str, Any]) -> dict[str, Any]:
        lists = "notes", *(f"{name}_interval" for name in QUANTITIES)
        return {key: None if contents[key] is None else tuple(contents[key]) for key in lists}

    def _encoded(self) -> dict[str, Any]:
        findings: dict[str, Any] = {"wake_found": self.wake_found}
        for name in QUANTITIES:
            value, interval, reason = self._estimate(name)
            findings |= _fields(name, value, interval and list(interval), reason)
        about = {"notes": list(self.notes), "simulated": self.simulated}
        return findings | stored_form(self.warnings) | about

    def picture(self) -> FitPicture:
        """The spectrogram and the curves that the figure shows."""
        if not self.time.size:
            raise ThinshipError(
                "a stored identification does not hold its record; run `identify` on the record "
                "again"
            )
        if self.wake is None:
            return _plain_picture(self.time, self.elevation)
        return _picture_of_wake(self.time, self.elevation, self.wake)

    def plot(self, title: str = "") -> "Figure":
        """The spectrogram with the fitted curve, above the record with the fitted signal.

        A stored identification has no record, so its figure is a table of the estimates.
        """
        from thinship.plots.identification import fit_figure
        from thinship.plots.stored import table_figure

        if not self.time.size:
            heading = "Identification" + " (simulated)" * self.simulated
            return table_figure(self._table(), ": ".join(filter(None, [title, heading])))
        return fit_figure(
            *self.picture(),
            title=title,
            heading=self._heading(),
            simulated=self.simulated,
            is_sweep=bool(self.wake and self.wake.is_sweep),
        )

    def _estimate(self, name: str) -> tuple[Any, Any, Any]:
        """One quantity's value, interval and reason."""
        return tuple(getattr(self, name + ending) for ending in ("", "_interval", "_reason"))

    def _heading(self) -> str:
        """The estimates, as the figure gives them."""
        if not self.wake_found:
            return str(self.speed_m_s_reason).capitalize()
        parts = []
        for name, (word, unit) in WORDS.items():
            value, interval, _ = self._estimate(name)
            label = "Wave-making length" if name == "length_m" else word.capitalize()
            if value is None:
                parts.append(f"{label} undetermined")
            elif interval[0] == interval[1]:
                parts.append(f"{label} {value:.12g} {unit} (given)")
            else:
                digits = decimals_for(*interval)
                middle, low, high = (f"{number:.{digits}f}" for number in (value, *interval))
                parts.append(f"{label} {middle} {unit} ({low} to {high})")
        ending = "90% intervals" + "; see the warnings" * bool(self.warnings)
        return f"{parts[0]};  {parts[1]}\n{parts[2]};  {parts[3]}\n{ending}"

    def _table(self) -> dict[str, list[Any]]:
        """A row for each quantity. What is not determined is NaN."""
        values, intervals, reasons = zip(*map(self._estimate, QUANTITIES), strict=True)
        lows, highs = zip(*(each or (math.nan, math.nan) for each in intervals), strict=True)
        return {
            "quantity": list(QUANTITIES),
            "value": [math.nan if value is None else value for value in values],
            "low": list(lows),
            "high": list(highs),
            "reason": list(reasons),
        }

    def _summary(self) -> str:
        if not self.wake_found:
            return str(self.distance_m_reason)
        parts = [
            f"{word} {value:{'.1f' if unit == 's' else '.4g'}} {unit}"
            for name, (word, unit) in WORDS.items()
            if (value := getattr(self, name)) is not None
        ]
        return ", ".join(parts) + " (simulated)" * self.simulated


def _fields(name: str, value: object, interval: object, reason: object) -> dict[str, Any]:
    return {name: value, f"{name}_interval": interval, f"{name}_reason": reason}


@taking(IdentifyOptions, read_record)
@one_blas_thread()
def identify(record: Recorded | Sequence[Recorded] | PathLike, **options: Any) -> Identification:
    """Identify the ship that made the strongest wake in a record, or in a gauge file.

    It assumes a level bed and a straight, steady course. What the record does not determine is
    None, with a reason. Finding no wake is a result, and not an error.

    Args:
        record: A path, a record, or the list of a record's stretches between its gaps.
        options: `speed`, `distance`, `passing_time` and `length` fix what is known already, and
            `depth`, `current` and `gravity` describe the water; see `IdentifyOptions`. `start` and
            `stop` choose a part of the record. A file takes all the options of `read_record`.
    """
    chosen, reading = IdentifyOptions.split("identify", record, options, "start", "stop")
    depth = min(chosen.depth, _DEEPEST) if chosen.depth else math.inf
    site = GaugeWater(chosen.gravity, depth, chosen.current or 0.0)
    known = Known(chosen.speed, chosen.distance, chosen.passing_time, chosen.length)
    given = given_values(known)
    records = records_of(record, chosen.depth, reading)
    stretches = list(map(_stretch, records))

    found, doubts = strongest_wake(stretches, site, known)
    estimates: Mapping[str, Estimate | Reason]
    if isinstance(found, Reason):
        estimates, wake, notes = dict.fromkeys(QUANTITIES, found), None, []
    else:
        estimates = found.estimates | {name: Estimate.around(given[name], 0) for name in given}
        wake, notes = found.wake, found.notes
    findings: dict[str, Any] = {}
    for name, each in estimates.items():
        if isinstance(each, Estimate):
            findings |= _fields(name, each.value, (each.low, each.high), None)
        else:
            reason = withheld(each, name) if wake else no_wake(each, stretches)
            findings |= _fields(name, None, None, reason)

    warn(*condensed(doubts))
    middle = wake.time[wake.time.size // 2] if wake else math.nan
    shown = max(records, key=lambda each: (each.time[0] <= middle <= each.time[-1], each.time.size))
    return Identification(
        **findings,
        warnings=tuple(condensed([*map(as_warning, shown.warnings), *doubts])),
        notes=(*notes, *method_notes(estimates, given, site, chosen.current is not None)),
        simulated=shown.simulated,
        time=shown.time,
        elevation=shown.elevation,
        wake=wake,
    )


def records_of(source: Any, depth: float | None, reading: dict[str, Any]) -> list[Record]:
    """The unbroken stretches of the record that lie between its options `start` and `stop`."""
    start, stop = reading.get("start"), reading.get("stop")
    first = -math.inf if start is None else finite("start", start)
    last = math.inf if stop is None else finite("stop", stop)
    if first >= last:
        raise ThinshipError(f"start must come before stop, not at {first:.12g} s")
    if isinstance(source, str | os.PathLike):
        source = read_stretches(source, depth=depth, **reading)
    return records_between(source, first, last, MAX_SAMPLES)


def _stretch(record: Record) -> Stretch:
    top = 2 * math.pi * (record.cutoff or math.inf)
    return Stretch(record.elevation, 1 / record.sample_rate, record.time[0], top)


def _picture_of_wake(time: Floats, elevation: Floats, wake: FittedWake) -> FitPicture:
    """The part of the record around the wake, with the fit."""
    step = float(time[-1] - time[0]) / (time.size - 1)
    border = _BORDER * (wake.time[-1] - wake.passing_time)
    shown = slice(*np.searchsorted(time, [wake.passing_time - border, wake.time[-1] + border]))
    values = elevation[shown] - elevation[shown].mean()
    top = (1 + _BORDER) * wake.top / (2 * np.pi)
    return FitPicture(
        time[shown],
        values,
        _spectrogram(values, time[shown][0], step, wake.window, top),
        (wake.time, wake.elevation),
        (wake.curve[0], wake.curve[1] / (2 * np.pi)),
        (wake.minima[0], wake.minima[1] / (2 * np.pi)),
    )


def _plain_picture(time: Floats, elevation: Floats) -> FitPicture:
    """The whole of a record in which no wake was found."""
    step = float(time[-1] - time[0]) / (time.size - 1)
    values, duration = elevation - elevation.mean(), time.size * step
    power = np.cumsum(np.abs(np.fft.rfft(values)) ** 2)
    cycles = 1.5 * max(np.searchsorted(power, _PLAIN_POWER * power[-1]), 2 / _PLAIN_WINDOW)
    window = duration * min(_PLAIN_WINDOW, _MOST_PLAIN_CYCLES / cycles)
    return FitPicture(time, values, _spectrogram(values, time[0], step, window, cycles / duration))


def _spectrogram(
    values: Floats, start: float, step: float, window: float, top: float
) -> Spectrogram:
    """The water counts as calm beyond both ends, so that the whole stretch is shown."""
    window = max(window, _FEWEST_WINDOW_SAMPLES * step)
    calm = math.ceil(window / step / 2) + 2
    time = step * np.arange(-calm, values.size + calm)
    span = -step, values.size * step
    plain = short_time_power(time, np.pad(values, calm), window, span, min(top, 0.5 / step))
    return Spectrogram(start + plain.time, plain.frequency, plain.power)
