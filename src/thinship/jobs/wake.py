"""`Ship.wake`: the whole pattern, a gauge's record, or a measured cut beside its prediction."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from thinship.hulls.base import parts_of
from thinship.hulls.particulars import waterplanes
from thinship.jobs.options import WakeOptions
from thinship.jobs.results import ALONG_THE_TRACK, GridResult, TableResult, check_suffix, rows_of
from thinship.jobs.trust import breaking_doubt, row_beside, steepness_along, unsupported
from thinship.models.base import Model, labelled
from thinship.models.ceiling import Capped, is_better_linear
from thinship.models.setting import Pace, Setting
from thinship.records.record import Record, write_record
from thinship.records.statistics import whole_waves
from thinship.support.archive import write_arrays
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, blaming
from thinship.support.files import PathLike
from thinship.support.notices import Notice, Severity, as_warning, warn
from thinship.wake.elevation import CloseUp, signal, surface
from thinship.wake.gauge import gauge_axis, passing_axis
from thinship.wake.table import tabulate
from thinship.water.dispersion import Water

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The pattern's grid has this many points along the track, and square cells.
_COLUMNS = 1001
#: With the near field, a pattern or a record starts this many hull lengths ahead of midship.
_AHEAD = 1.5
#: The tolerance of the signal in which the highest wave is sought.
_ROUGHLY = 1e-4
#: A wake gets a warning if the ceiling would multiply its heights by less than this.
_MUCH_LOWER = 2 / 3
#: How many points there are on the line that is drawn through a measured cut.
_LINE_POINTS = 2001


class Pattern(GridResult):
    """`elevation[y, x]`, on a grid whose `x` runs astern from midship.

    All three are in metres, except in the workflow's own files, which are in hull lengths. For a
    ship on a track, x and y are the track's own, and `track` is [x or y, point] up to the ship.
    """

    kind = "surface"
    x: Floats
    y: Floats
    elevation: Floats
    track: Floats | None = None
    #: The figure shows the hulls' waterplanes, or else the pressure on them if the model gives it.
    _outlines: Sequence[Any] = ()
    _close_up: CloseUp | None = None

    def save(self, path: PathLike) -> None:
        """Write the grid as .npz."""
        check_suffix(path, ".npz")
        kind = "surface in metres" if self.unit == "m" else "surface"
        track = {} if self.track is None else {"track": self.track}
        write_arrays(path, kind, self.to_dict(), self.axes | self.values | track)

    def plot(self) -> "Figure":
        from thinship.plots.surfaces import pressure_figure, surface_figure

        if self._close_up:
            return pressure_figure(self.x, self.y, self.elevation, self._close_up, self.name)
        unit = "m" if self.unit == "m" else None
        marks = self._outlines, self.track
        return surface_figure(self.x, self.y, {"": self.elevation}, self.name, unit, *marks)

    def _summary(self) -> str:
        return f"{super()._summary()}, peak {abs(self.elevation).max():.3g} {self.unit}"


class GaugeRecord(GridResult, Record):
    """The `elevation` in metres at each `time` in seconds. It is a `Record` too.

    In the record of a ship's wake, midship passes the gauge at time 0. On a track, the time is the
    track's own, and the figure has the spectrogram with the dispersion curves of the `ridge`.
    """

    kind, unit = "record", "m"
    ridge: Any = None
    __repr__ = GridResult.__repr__

    def __init__(
        self, *, name: str = "Record", settings: Mapping[str, Any] = {}, **record: Any
    ) -> None:
        """The other keywords are those of `Record`."""
        Record.__init__(self, **record)
        peak, doubts = abs(self.elevation).argmax(), self.warnings
        height, time = float(abs(self.elevation[peak])), float(self.time[peak])
        settings = {**settings, "peak_elevation_m": height, "peak_time_s": time}
        super().__init__(name, settings, {"time": self.time}, {"elevation": self.elevation})
        self.with_warnings(doubts)

    def with_warnings(self, notices: Sequence[Notice]) -> Self:
        """A record's warnings do not end with its notes, which are in `notes`."""
        vars(self)["warnings"] = list(map(as_warning, notices))
        return self

    @property
    def record(self) -> Record:
        """The bare record, without the warnings of the job that made it."""
        return Record(self.time, self.elevation, simulated=self.simulated)

    def save(self, path: PathLike) -> None:
        """Write a .csv gauge file. Its comments say whether it is simulated, and give warnings."""
        check_suffix(path, ".csv")
        comments = [self.name]
        if gauge := self.settings.get("gauge_m"):
            comments.append(f"Midship passes at time 0, at a distance of {gauge:g} m")
        comments += [f"Warning {each.code}: {each}" for each in self.warnings]
        write_record(path, self, comments)

    def plot(self) -> "Figure":
        from thinship.plots.spectrograms import SI_AXES, signals_figure
        from thinship.plots.stored import chart_figure
        from thinship.plots.style import LOOKS

        if self.ridge:
            from thinship.jobs.spectrogram import spectrogram

            return replace(spectrogram(self), title=self.name).plot()
        if not (model := self.settings.get("model")):
            points = np.column_stack([self.time, self.elevation])
            return chart_figure({"": points}, self.name, SI_AXES[:2], "-")
        span = self.time[0] if self.settings["near_field"] else 0, self.time[-1]
        return signals_figure({LOOKS[model]: (self.time, self.elevation)}, span, self.name, SI_AXES)

    def _summary(self) -> str:
        peak = "peak {peak_elevation_m:.3g} m at {peak_time_s:.3g} s".format(**self.settings)
        return f"{super()._summary()}, {peak}"


class ComparedCut(TableResult):
    """The predicted `elevation` and the `measured` one at each `x`, in metres at the ship's scale.

    The points lie along the line of a gauge, or else along the hull's side.
    """

    kind = "wave cut"
    #: How well the prediction agrees with the measurement. These are among the settings too.
    comparison: Mapping[str, Any] = {}
    #: For the figure: the prediction at many more points, and the name of the measured points.
    _line: tuple[Floats, Floats] | None = None
    _legend = ""

    x = property(lambda self: self._column(0))
    measured = property(lambda self: self._column(1))
    elevation = property(lambda self: self._column(2))

    def _column(self, index: int) -> Floats:
        return np.array(list(self.columns.values())[index])

    def save(self, path: PathLike) -> None:
        """Write the measured and the predicted elevation as .csv."""
        from thinship.tables.writing import write_tables

        check_suffix(path, ".csv")
        write_tables(self.rows, self.name, path)

    def plot(self, title: str = "") -> "Figure":
        from thinship.plots.measurements import ComparisonPanel, comparison_figure
        from thinship.plots.style import LOOKS

        if not self._line:
            return super().plot(title)
        curves = (self.x, self.measured), {LOOKS[self.settings["model"]]: self._line}
        panel = ComparisonPanel(title or self.name, ALONG_THE_TRACK, *curves, self._legend)
        return comparison_figure([panel])

    def _summary(self) -> str:
        error = math.sqrt(np.mean((self.elevation - self.measured) ** 2))
        return f"{self.name}: {error:.3g} m RMS from {self._legend or 'the measurement'}"


def predict_wake(setting: Setting, options: WakeOptions) -> Pattern | GaugeRecord | ComparedCut:
    pace = options.pace(setting)
    wake = _Wake(setting, pace, setting.model_at(pace.froude), options)
    warn(unsupported(setting, [pace.froude]), above_ceiling(setting, wake.model))
    if options.measured:
        return wake.compared_cut()
    return wake.gauge_record(options.gauge) if options.gauge else wake.pattern()


def above_ceiling(setting: Setting, model: Model) -> Notice | None:
    """The warning that the ceiling would lower these waves by much, if no correction is chosen."""
    if "correction" in setting.model.options or is_better_linear(setting.model, setting.vessel):
        return None
    factor = math.sqrt(Capped(model, setting.vessel).directions[0].kept_share())
    if factor > _MUCH_LOWER:
        return None
    finding = (
        "these waves are probably too high, because linear theory overstates the waves of such a "
        f"hull. An empirical correction would lower them to about {factor:.0%} of their height"
    )
    remedy = "to apply it, use --correction ceiling"
    return Notice("above-ceiling", finding, remedy, Severity.GRAVE, factor=factor)


class _Wake:
    """The waves of a ship at one speed, from which each kind of result is made."""

    def __init__(self, setting: Setting, pace: Pace, model: Model, options: WakeOptions) -> None:
        self.setting, self.model, self.options = setting, model, options
        self.speed, self.froude, self.length = pace.through_water, pace.froude, setting.length
        self.damping = setting.damping.keywords(self.speed, self.length)
        # A profile on the hull's side is all near field.
        self.near_field = options.near_field or bool(options.measured and not options.gauge)

    def pattern(self) -> Pattern:
        length, vessel = self.length, self.setting.vessel
        x, y = self._grid(self.options.astern or 10 * length)
        how: dict[str, Any] = {"tol": self.options.tol, "near_field": self.near_field}
        scaled = surface(self.model, x / length, y / length, **how, **self.damping)
        row = row_beside(vessel, y / length)
        self._warn_of_breaking(x / length, abs(y[row]), scaled[row])
        elevation, has_pressure = length * scaled, hasattr(self.model, "hull_pressure")
        return Pattern(
            self._title,
            {**self._about(), **how, "peak_elevation_m": float(abs(elevation).max())},
            {"y": y, "x": x},
            {"elevation": elevation},
            unit="m",
            _outlines=waterplanes(vessel, length),
            _close_up=CloseUp.of(self.model).in_metres(length) if has_pressure else None,
        )

    def _grid(self, astern: float) -> tuple[Floats, Floats]:
        x, water = np.linspace(0, astern, _COLUMNS), self.setting.water
        step = x[1]
        # Shallow water stretches the transverse waves, but not the short waves.
        wavelength = Water(water.gravity).transverse_wavelength(self.speed) or math.inf
        if step > wavelength / 6:
            raise ThinshipError(
                f"a pattern {astern:g} m long cannot resolve these waves on {_COLUMNS} points; "
                f"keep `astern` below {wavelength / 6 * (_COLUMNS - 1):.3g}, or give a `gauge`"
            )
        if self.near_field:
            ahead = min(round(_AHEAD * self.length / step), 2 * _COLUMNS)
            x = step * np.arange(-ahead, _COLUMNS)
        # The grid is a little wider than the wedge: 400 rows on each side in deep water.
        rows = 50 * round(min(22.5 * math.tan(water.wedge_angle(self.speed)), 16))
        return x, step * np.arange(-rows, rows + 1)

    def gauge_record(self, gauge: float) -> GaugeRecord:
        y, astern = gauge / self.length, self.options.astern
        for part in parts_of(self.setting.vessel):
            if abs(y - part.y) < (half_beam := part.scale * part.hull.beam / 2):
                raise ThinshipError(
                    f"a `gauge` {gauge:g} m from the track is inside the hull; give more than "
                    f"{(part.y + half_beam) * self.length:.3g} m"
                )
        ahead = _AHEAD + 2 * y if self.near_field else 0
        x = gauge_axis(self.froude, y, end=astern / gauge if astern else self._end(y), ahead=ahead)
        time, elevation = x * self.length / self.speed, self._along(x, y)
        self._warn_of_breaking(x, gauge, elevation / self.length)
        about: dict[str, Any] = {
            "name": self._title,
            "settings": self._about() | {"gauge_m": gauge},
        }
        return GaugeRecord(time=time, elevation=elevation, simulated=True, **about)

    def _end(self, y: float) -> float:
        """The x/y at which a record ends: 10, or a quarter beyond a later highest wave."""
        table = tabulate(self.model, _ROUGHLY)
        x = passing_axis(table, y)
        waves = whole_waves(x, signal(table, x, y, tol=_ROUGHLY, **self.damping))
        highest = waves.crest_time[waves.height.argmax()] if len(waves.height) else 0
        return max(10, 1.25 * highest / y)

    def compared_cut(self) -> ComparedCut:
        from thinship.jobs.measured import legend_of, read_wave_cut, verdict
        from thinship.measurements.agreement import Agreement

        length, gauge, vessel = self.length, self.options.gauge, self.setting.vessel
        outermost = parts_of(vessel)[-1].y
        y = gauge / length if gauge else outermost
        cut = read_wave_cut(self.setting, self.options, self.froude, is_on_hull=not gauge)
        if y < outermost + 1 and cut.x[0] < vessel.ends[1] and not self.near_field:
            finding = "the cut passes near the hull, but the prediction leaves out the flow there"
            cut.notes.doubt("no-near-field", finding, "add --near-field")
        elif not gauge:
            cut.notes.add("With no --gauge, this was taken as the profile on the hull's side.")
        cut.notes.warn()

        many = np.union1d(np.linspace(cut.x[0], cut.x[-1], _LINE_POINTS), cut.x)
        with blaming(str(self.options.measured)):
            match = Agreement(self._along(cut.x, y), length * cut.elevation)
            line = length * many, self._along(many, y)
        comparison = verdict(match, cut.notes, rms_error_m=match.rms_error)
        correction = self.setting.model.correction
        predicted = f"simulated_{correction}_correction_m" if correction else "simulated_m"
        columns = {"x_m": length * cut.x, "measured_m": match.measured, predicted: match.predicted}
        return ComparedCut(
            self._title,
            self._about() | comparison,
            rows=rows_of({name: values.tolist() for name, values in columns.items()}),
            comparison=comparison,
            _line=line,
            _legend=legend_of(cut.notes),
        )

    def _along(self, x: Floats, y: float) -> Floats:
        """The elevation in metres on a line, whose x and y are in hull lengths."""
        how = {"tol": self.options.tol, "near_field": self.near_field, **self.damping}
        return self.length * signal(self.model, x, y, **how)

    def _warn_of_breaking(self, x: Floats, distance: float, elevation: Floats) -> None:
        """`x` and `elevation` are in hull lengths, on a line `distance` metres from the track."""
        slope = steepness_along(x, elevation, Water.around(self.froude, self.setting.depth))
        warn(breaking_doubt([slope], f"at {distance:.3g} m from the track"))

    @property
    def _title(self) -> str:
        setting = self.setting
        where = f" in {setting.depth_m:g} m of water" if setting.depth_m else ""
        run = f"{setting.name}, {setting.model.label}, {self.speed:.3g} m/s{where}"
        return labelled(f"{setting.damping.labelled(run)} (simulated)", setting.model.correction)

    def _about(self) -> dict[str, Any]:
        setting, water = self.setting, self.setting.water
        # A model that solves for its own forces also says how the hull runs.
        running = self.model.forces().figures(self.length) if hasattr(self.model, "forces") else {}
        return {
            **setting.about(),
            "speed_m_s": self.speed,
            "froude": self.froude,
            "transverse_wavelength_m": water.transverse_wavelength(self.speed),
            "depth_m": setting.depth_m,
            "depth_froude": setting.depth_m and self.speed / water.critical_speed,
            "near_field": self.near_field,
            "wedge_angle_deg": math.degrees(water.wedge_angle(self.speed)),
            **running,
        }
