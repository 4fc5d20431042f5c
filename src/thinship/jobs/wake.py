"""The results of `Ship.wake`: the whole pattern, or a gauge's record."""

import math
from abc import abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from thinship.hulls.multihull import Vessel
from thinship.hulls.particulars import waterplanes
from thinship.jobs.setting import Setting, ShipResult, check_suffix
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, within
from thinship.support.files import PathLike
from thinship.support.results import Table, xarray_dataset
from thinship.wake.elevation import CloseUp, signal, surface
from thinship.wake.limits import TOLERANCE_RANGE
from thinship.wake.table import tabulate
from thinship.water.dispersion import Water

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from thinship.records.record import Record

#: The pattern's grid has this many points along the track, and square cells.
_COLUMNS = 1001
#: With the near field, a pattern or a record starts this many lengths ahead of midship.
_AHEAD = 1.5
#: The tolerance of the signal in which the highest wave is sought.
_ROUGHLY = 1e-4
_METRES = {"units": "m"}


class Line(NamedTuple):
    """The elevation at evenly spaced `x`, at a distance `y` from the track, in hull lengths."""

    x: Floats
    y: float
    elevation: Floats

    @classmethod
    def beside(cls, vessel: Vessel, x: Floats, y: Floats, elevation: Floats) -> "Line":
        """The row of a pattern that is nearest to a quarter of a length from the hull's side."""
        row = np.abs(np.abs(y) - (vessel.beam / 2 + 0.25)).argmin()
        return cls(x, abs(float(y[row])), elevation[row])


class Wake(ShipResult):
    """The waves of a ship at one speed. `elevation` is in metres."""

    elevation: Floats

    def __init__(
        self, setting: Setting, speed: float, froude: float, near_field: bool, tol: float
    ) -> None:
        self.setting, self._speed, self._froude = setting, speed, froude
        self._near_field, self._tol = near_field, within("tol", tol, *TOLERANCE_RANGE)
        self._model = setting.model_at(froude)

    @abstractmethod
    def save(self, path: PathLike) -> None:
        """Write what the command writes with --output."""

    def _line(self) -> Line | None:
        """Where the waves are checked for breaking."""
        return None

    @property
    def _title(self) -> str:
        setting = self.setting
        run = f"{setting.name}, {setting.model.label}, {self._speed:.3g} m/s{setting.where}"
        return setting.labelled(f"{run} (simulated)")

    def _about(self) -> dict[str, Any]:
        setting, water, speed = self.setting, self.setting.water, self._speed
        return {
            **setting.about(),
            "speed_m_s": speed,
            "froude": self._froude,
            "transverse_wavelength_m": water.transverse_wavelength(speed),
            "depth_m": setting.depth_m,
            "depth_froude": setting.depth_m and speed / water.critical_speed,
            "near_field": self._near_field,
            "wedge_angle_deg": math.degrees(water.wedge_angle(speed)),
            **self._running,
        }

    @cached_property
    def _running(self) -> dict[str, Any]:
        """What a model that solves for its own forces says of the hull and of itself."""
        if not hasattr(self._model, "forces"):
            return {}
        return self._model.forces().figures(self.setting.length)

    def _along(self, x: Floats, y: float) -> Floats:
        """The elevation in metres on a line, whose x and y are in hull lengths."""
        found = signal(self._model, x, y, tol=self._tol, near_field=self._near_field)
        return self.setting.length * found

    @property
    def _peak(self) -> float:
        return float(abs(self.elevation).max())


class Pattern(Wake):
    """`elevation[y, x]`, on a grid whose `x` runs astern from midship. All are in metres."""

    def __init__(
        self,
        setting: Setting,
        speed: float,
        froude: float,
        near_field: bool,
        tol: float,
        astern: float | None,
    ) -> None:
        super().__init__(setting, speed, froude, near_field, tol)
        length = setting.length
        self.x, self.y = self._grid(astern or 10 * length)
        self.elevation = length * surface(
            self._model, self.x / length, self.y / length, tol=tol, near_field=near_field
        )

    def _grid(self, astern: float) -> tuple[Floats, Floats]:
        x = np.linspace(0, astern, _COLUMNS)
        step = x[1]
        # Shallow water stretches the transverse waves, but not the short ones.
        wavelength = Water(self.setting.gravity).transverse_wavelength(self._speed) or math.inf
        if step > wavelength / 6:
            raise ThinshipError(
                f"a pattern {astern:g} m long cannot resolve these waves on {_COLUMNS} points; "
                f"keep `astern` below {wavelength / 6 * (_COLUMNS - 1):.3g}, or give a `gauge`"
            )
        if self._near_field:
            ahead = min(round(_AHEAD * self.setting.length / step), 2 * _COLUMNS)
            x = step * np.arange(-ahead, _COLUMNS)
        # A little wider than the wedge: 400 rows on each side in deep water.
        rows = 50 * round(min(22.5 * math.tan(self.setting.water.wedge_angle(self._speed)), 16))
        return x, step * np.arange(-rows, rows + 1)

    def _line(self) -> Line:
        grid = (each / self.setting.length for each in (self.x, self.y, self.elevation))
        return Line.beside(self.setting.vessel, *grid)

    def save(self, path: PathLike) -> None:
        """Write the grid as .npz."""
        from thinship.support.archive import write_arrays

        check_suffix(path, ".npz")
        arrays = {"x": self.x, "y": self.y, "elevation": self.elevation}
        write_arrays(path, "surface in metres", {**self._about(), "tol": self._tol}, arrays)

    def plot(self) -> "Figure":
        from thinship.plots.surfaces import pressure_figure, surface_figure

        if hasattr(self._model, "hull_pressure"):
            near = CloseUp.of(self._model).in_metres(self.setting.length)
            return pressure_figure(self.x, self.y, self.elevation, near, self._title)
        outlines = waterplanes(self.setting.vessel, self.setting.length)
        return surface_figure(self.x, self.y, {"": self.elevation}, self._title, "m", outlines)

    def to_xarray(self) -> Any:
        """An `xarray.Dataset` of the elevation, with `to_dict` as its attributes."""
        axes = {"x": ("x", self.x, _METRES), "y": ("y", self.y, _METRES)}
        elevation = ("y", "x"), self.elevation, _METRES
        return xarray_dataset({"elevation": elevation}, axes, self.to_dict())

    def _findings(self) -> dict[str, Any]:
        return {**self._about(), "peak_elevation_m": self._peak}

    def _table(self) -> Table:
        x, y = np.meshgrid(self.x, self.y)
        return {"x_m": x.ravel(), "y_m": y.ravel(), "elevation_m": self.elevation.ravel()}

    def _summary(self) -> str:
        grid = f"{len(self.x)} × {len(self.y)} points to {self.x[-1]:.4g} m astern"
        return f"{self._title}: {grid}, peak {self._peak:.3g} m"


class GaugeRecord(Wake):
    """The `elevation` in metres at each `time` in seconds. Midship passes at time 0."""

    simulated = True

    def __init__(
        self,
        setting: Setting,
        speed: float,
        froude: float,
        near_field: bool,
        tol: float,
        gauge: float,
        astern: float | None,
    ) -> None:
        from thinship.wake.gauge import gauge_axis

        super().__init__(setting, speed, froude, near_field, tol)
        self._gauge, y = gauge, gauge / setting.length
        ahead = _AHEAD + 2 * y if near_field else 0
        x = gauge_axis(froude, y, end=astern / gauge if astern else self._end(y), ahead=ahead)
        self.time, self.elevation = x * setting.length / speed, self._along(x, y)

    def _end(self, y: float) -> float:
        """The x/y at which the record ends: 10, or a quarter beyond a later highest wave."""
        from thinship.records.statistics import whole_waves
        from thinship.wake.gauge import passing_axis

        table = tabulate(self._model, _ROUGHLY)
        x = passing_axis(table, y)
        waves = whole_waves(x, signal(table, x, y, tol=_ROUGHLY))
        highest = waves.crest_time[waves.height.argmax()] if len(waves.height) else 0
        return max(10, 1.25 * highest / y)

    def _line(self) -> Line:
        length = self.setting.length
        return Line(self.time * self._speed / length, self._gauge / length, self.elevation / length)

    @property
    def record(self) -> "Record":
        """As a simulated `Record`, which `identify` and `survey` take."""
        from thinship.records.record import Record

        return Record(self.time, self.elevation, simulated=True)

    def save(self, path: PathLike) -> None:
        """Write a .csv gauge file, which is marked as simulated."""
        from thinship.records.record import write_record

        check_suffix(path, ".csv")
        passing = f"Midship passes at time 0, at a distance of {self._gauge:g} m"
        write_record(path, self.record, [self._title, passing, *self._raised])

    def plot(self) -> "Figure":
        from thinship.plots.spectrograms import SI_AXES, signals_figure
        from thinship.plots.style import LOOKS

        curves = {LOOKS[self.setting.model.name]: (self.time, self.elevation)}
        span = self.time[0] if self._near_field else 0, self.time[-1]
        return signals_figure(curves, span, self._title, SI_AXES)

    def to_xarray(self) -> Any:
        """An `xarray.Dataset` of the elevation, with `to_dict` as its attributes."""
        axes = {"time": ("time", self.time, {"units": "s"})}
        elevation = "time", self.elevation, _METRES
        return xarray_dataset({"elevation": elevation}, axes, self.to_dict())

    def _findings(self) -> dict[str, Any]:
        time = float(self.time[abs(self.elevation).argmax()])
        return {**self._about(), "peak_elevation_m": self._peak, "peak_time_s": time}

    def _table(self) -> Table:
        return {"time_s": self.time, "elevation_m": self.elevation}

    def _summary(self) -> str:
        time = self._findings()["peak_time_s"]
        return f"{self._title}: at {self._gauge:g} m, peak {self._peak:.3g} m after {time:.3g} s"
