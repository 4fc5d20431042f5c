"""The job `spectrogram` and its result, for a signal in the paper's units or a gauge record."""

import math
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from thinship.jobs.gauge_options import SpectrogramOptions
from thinship.jobs.results import Result, Table, check_suffix, xarray_dataset
from thinship.records.cleaning import LONGEST_PERIOD, without_level
from thinship.records.read import read_record, read_stretches
from thinship.records.record import SIMULATED_MARK, Record, records_between
from thinship.records.spectra import (
    WINDOW,
    LinearRidge,
    Spectrogram,
    brightest_wave,
    decades_to_the_sea,
    default_view,
    joined,
    power_with_gaps,
    scaled_power,
)
from thinship.records.statistics import WAVE_FIGURES, wave_statistics
from thinship.support.archive import write_arrays
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, blaming
from thinship.support.files import PathLike
from thinship.support.notices import as_warning, gathered, stored_form
from thinship.support.options import checked_options, options_of
from thinship.support.units import SEA_DENSITY
from thinship.water.dispersion import Water

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The options of `read_record` that still mean something once a record has been read.
_OF_ANY_RECORD = ("start", "stop", "depth", "detrend", "density")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GaugeSpectrogram(Result, Spectrogram):
    """`power[i, j]` is S at `frequency[i]` and `time[j]`, and is NaN in a record's gaps.

    With `in_si_units`, the power is in m² s², the frequency in Hz and the time in s. Otherwise the
    time is x/y and the frequency is ωU/g.
    """

    in_si_units: bool
    #: The entries of `to_dict`, apart from the warnings.
    findings: Mapping[str, Any]
    warnings: Sequence[str] = ()
    # The other fields are for the figure. `trace` is the signal's time and elevation, if known.
    title: str
    heading: str
    trace: tuple[Floats, Floats] | None = None
    ridge: LinearRidge | None = None

    def to_dict(self) -> dict[str, Any]:
        """The window and the brightest point; for a record, what `thinship spectrogram` prints."""
        return {**deepcopy(dict(self.findings)), **stored_form(map(as_warning, self.warnings))}

    def to_xarray(self) -> Any:
        """An `xarray.Dataset` of the power, with `to_dict` as its attributes."""
        units = ("s", "Hz", "m2 s2") if self.in_si_units else ("x/y", "ωU/g", "L^4")
        time, frequency, power = ({"units": unit} for unit in units)
        axes = {
            "time": ("time", self.time, time),
            "frequency": ("frequency", self.frequency, frequency),
        }
        values = ("frequency", "time"), self.power, power
        return xarray_dataset({"power": values}, axes, self.to_dict())

    def save(self, path: PathLike) -> None:
        """Write the time, the frequency and the power as .npz, for `load` to open."""
        check_suffix(path, ".npz")
        arrays = {"time": self.time, "frequency": self.frequency, "power": self.power}
        kind = "spectrogram in SI units" if self.in_si_units else "spectrogram"
        write_arrays(path, kind, self.to_dict(), arrays)

    def panel(self) -> tuple[str, Floats, Floats, Spectrogram, tuple[Floats, Floats] | None]:
        """The arguments of the `SpectrogramPanel` that draws this result."""
        time, elevation = self.trace or (np.empty(0), np.empty(0))
        return self.heading, time, elevation, self, self.ridge.curve() if self.ridge else None

    def plot(self) -> "Figure":
        from thinship.plots.spectrograms import SI_AXES, SpectrogramPanel, spectrogram_figure
        from thinship.plots.style import DECADES

        panels = [SpectrogramPanel(*self.panel())]
        if not self.in_si_units:
            return spectrogram_figure(panels, self.title)
        decades = max(DECADES, decades_to_the_sea(self, self.findings["window_s"]))
        return spectrogram_figure(panels, self.title, decades, SI_AXES)

    def _table(self) -> Table:
        names = ("time_s", "frequency_hz", "power_m2_s2")
        if not self.in_si_units:
            names = ("time", "frequency", "power")
        grids = *np.meshgrid(self.time, self.frequency), self.power
        return {name: grid.ravel() for name, grid in zip(names, grids, strict=True)}

    def _summary(self) -> str:
        size, found = f"{len(self.frequency)} frequencies × {len(self.time)} times", self.findings
        if not self.in_si_units:
            span = f"x/y from {self.time[0]:.3g} to {self.time[-1]:.3g}"
            return f"{self.title}: {size}, {span}, ωU/g up to {self.frequency[-1]:.3g}"
        height = found.get("max_height_m")
        return (
            f"{self.title}{' (simulated)' * found['simulated']}: {size}, brightest at "
            f"{found['peak_time_s']:.1f} s and {found['peak_frequency_hz']:.3g} Hz"
            + (f", highest wave {height:.3g} m" if height else "")
        )


def spectrogram(
    x: ArrayLike | Record | Sequence[Record] | PathLike,
    elevation: ArrayLike | None = None,
    *,
    froude: float | None = None,
    y: float | None = None,
    window: float | None = None,
    times: tuple[float, float] | None = None,
    max_frequency: float | None = None,
    speed: float | str | None = None,
    distance: float | None = None,
    passing_time: float | None = None,
    gravity: float | None = None,
    **reading: Any,
) -> GaugeSpectrogram:
    """The spectrogram of a signal, as in the paper, or of a gauge record, as the command gives it.

    `spectrogram(x, elevation, froude=…)` takes a signal at evenly spaced x, in hull lengths.
    Times at which the window would run off the signal are left out.

        y: The distance from the track. The default is 2.
        window: The window's length, in U²/g. The default is 36.
        times: The first and the last x/y. The default is (0, 10).
        max_frequency: The highest ωU/g. The default is 5.

    `spectrogram(record)` takes a gauge file, a `Record`, or a list of the stretches between gaps.
    It works in SI units, and also finds the highest wave.

        speed: The ship's speed, in m/s or as in "8kn". It sets the window.
        distance: The gauge's distance from the track, in m. With `speed`, it adds the dispersion
            curve to the figure.
        passing_time: When the ship was abreast of the gauge, in s. The default is 0.
        window: In s. The default is about seven periods of the strongest waves.
        max_frequency: In Hz. The default is four times the frequency of the strongest waves, or
            2 in a long record.
        gravity: In m/s². The default is 9.81.
        reading: The options of `read_record`. `start` and `stop` choose the times to show,
            `depth` also shapes the curve, and `density` also scales the energies.
    """
    of_both = _given(window=window, max_frequency=max_frequency)
    of_signal = _given(froude=froude, y=y, times=times)
    of_record = _given(speed=speed, distance=distance, passing_time=passing_time, gravity=gravity)
    if unknown := sorted(reading.keys() - options_of(read_record).keys()):
        raise ThinshipError(f"`{unknown[0]}` is no option of spectrogram or of read_record")
    of_record |= _given(**reading)
    if elevation is None:
        if of_signal:
            raise ThinshipError(
                f"`{next(iter(of_signal))}` is for a signal; add `elevation`, or leave it out"
            )
        with gathered() as raised:
            result = _of_record(x, **of_both, **of_record)
        return replace(result, warnings=tuple(raised) or result.warnings)
    if of_record:
        raise ThinshipError(
            f"`{next(iter(of_record))}` is for a record in SI units; leave it out, or give "
            "Record(time, elevation) in place of x and `elevation`"
        )
    if froude is None:
        raise ThinshipError(
            "a signal in hull lengths needs `froude`; for seconds and metres, give "
            "Record(time, elevation)"
        )
    return _of_signal(x, elevation, **of_both, **of_signal)


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _of_signal(
    x: Any, elevation: ArrayLike, froude: float, y: float = 2, window: float = WINDOW, **span: Any
) -> GaugeSpectrogram:
    picture = scaled_power(x, elevation, froude=froude, y=y, window=window, **span)
    row, column = brightest_wave(picture, window / (2 * math.pi))
    findings = {
        "froude": froude,
        "y": y,
        "window": window,
        "peak_time": picture.time[column],
        "peak_frequency": picture.frequency[row],
    }
    return GaugeSpectrogram(
        **vars(picture),
        in_si_units=False,
        findings={key: float(value) for key, value in findings.items()},
        title=f"F = {froude:.3f}, y = {y:.3g} L",
        heading="The signal, above its spectrogram and the curve of deep water (dashed)",
        trace=(np.asarray(x, float) / abs(y), np.array(elevation, float)),
        ridge=LinearRidge(Water(1)),
    )


def _of_record(source: Any, **reading: Any) -> GaugeSpectrogram:
    view, options = SpectrogramOptions.taken_from(reading), checked_options(read_record, **reading)
    water = Water(view.gravity, options.depth or math.inf)
    ridge = _ridge(water, view.speed, view.distance, view.passing_time) if view.distance else None
    speed = view.speed
    if not ridge and (ridge := getattr(source, "ridge", None)):  # as a ship on a track gives it
        speed = speed or source.settings["top_speed_m_s"]
    span = (
        -math.inf if options.start is None else options.start,
        math.inf if options.stop is None else options.stop,
    )
    name, records = _stretches(source, reading)
    with blaming(name):
        records = _levelled(records, options.detrend)
        shown = records_between(records, *span)
        usual_window, usual_top = default_view(shown, speed, water.gravity)
        window, top = view.window or usual_window, view.max_frequency or usual_top
        trace = joined(records_between(records, span[0] - window, span[1] + window))
        picture = power_with_gaps(*trace, window, span, top)

    density = options.density or SEA_DENSITY
    found = (wave_statistics(part.time, part.elevation, water, density) for part in shown)
    highest = max(filter(None, found), key=lambda waves: waves.max_height_m, default=None)
    record, (row, column) = records[0], brightest_wave(picture, window)
    findings = {
        "window_s": float(window),
        "max_frequency_hz": float(top),
        "peak_time_s": float(picture.time[column]),
        "peak_frequency_hz": float(picture.frequency[row]),
        **{key: highest and float(getattr(highest, key)) for key in WAVE_FIGURES},
        "simulated": record.simulated,
        "notes": list(record.notes),
    }
    return GaugeSpectrogram(
        **vars(picture),
        in_si_units=True,
        findings=findings,
        warnings=record.warnings,
        title=Path(name).name,
        heading=SIMULATED_MARK if record.simulated else record.probe,
        trace=trace,
        ridge=ridge,
    )


def _ridge(water: Water, speed: float | None, distance: float, passing_time: float) -> LinearRidge:
    if speed is None:
        raise ThinshipError("`distance` needs `speed` too; identify estimates both")
    hertz = water.gravity / (2 * math.pi * speed)
    return LinearRidge(water.seen_at(speed), passing_time, distance / speed, hertz)


def _stretches(source: Any, reading: Mapping[str, Any]) -> tuple[str, list[Record]]:
    """The record's name and its stretches. They are whole, as a window reaches past `stop`."""
    if isinstance(source, str | os.PathLike):
        if reading.keys() & {"start", "stop"}:
            with suppress(ThinshipError):  # the fault may lie outside the times to show
                whole = {**reading, "start": None, "stop": None}
                return str(source), read_stretches(source, **whole)
        return str(source), read_stretches(source, **reading)
    if idle := [name for name in reading if name not in _OF_ANY_RECORD]:
        raise ThinshipError(f"`{idle[0]}` is for reading a file; leave it out")
    return "Gauge record", records_between(source)


def _levelled(records: list[Record], detrend: bool) -> list[Record]:
    """Remove the tide from each stretch. Refuse a record with no waves to show."""
    if not any(record.elevation.max() > record.elevation.min() for record in records):
        raise ThinshipError("the elevation never changes; check `probe`")
    if (step := min(1 / record.sample_rate for record in records)) > LONGEST_PERIOD / 4:
        raise ThinshipError(
            f"has a sample every {step:.4g} s, which is too slow to hold ship waves; check "
            "`time_unit`, or log at 2 Hz or more"
        )
    return [
        replace(record, elevation=without_level(record.elevation, record.sample_rate))
        if detrend and record.time[-1] - record.time[0] > 2 * LONGEST_PERIOD
        else record
        for record in records
    ]
