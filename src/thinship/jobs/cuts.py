"""The result of `Ship.wake` with `measured`: a measured cut or profile beside its prediction."""

from collections.abc import Sequence
from copy import deepcopy
from typing import TYPE_CHECKING, Any

import numpy as np

from thinship.hulls.multihull import parts_of
from thinship.jobs.measured import Measurement, legend_of, verdict
from thinship.jobs.setting import Setting, check_suffix
from thinship.jobs.wake import Wake
from thinship.support.arrays import Floats
from thinship.support.errors import blaming
from thinship.support.files import PathLike
from thinship.support.results import Table
from thinship.support.units import wave_speed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from thinship.measurements.cuts import MeasuredCut

#: The points on the line that is drawn through a measured cut.
_LINE_POINTS = 2001
#: A profile on the hull may be read this many lengths beyond its ends.
_OVERHANG = 0.25


class ComparedCut(Wake):
    """The predicted `elevation` and the `measured` one at each `x`, in metres at the ship's scale.

    They lie along the line of a gauge, or else along the hull's side.
    """

    def __init__(
        self,
        setting: Setting,
        speed: float,
        froude: float,
        near_field: bool,
        tol: float,
        gauge: float | None,
        measurement: Measurement,
    ) -> None:
        from thinship.measurements.agreement import Agreement

        super().__init__(setting, speed, froude, near_field or not gauge, tol)
        length = setting.length
        self._y = gauge / length if gauge else parts_of(setting.vessel)[-1].y
        self._cut = cut = self._read(measurement, is_on_hull=not gauge)
        with blaming(str(measurement.path)):
            self.elevation = self._along(cut.x, self._y)
        self.x, self.measured = length * cut.x, length * cut.elevation
        agreement = Agreement(self.elevation, self.measured)
        self.comparison = verdict(agreement, cut.notes, rms_error_m=agreement.rms_error)

    def _read(self, measurement: Measurement, is_on_hull: bool) -> "MeasuredCut":
        cut = read_measured_cut(self.setting, self._froude, measurement, is_on_hull)
        vessel = self.setting.vessel
        is_close = self._y < parts_of(vessel)[-1].y + 1 and cut.x[0] < vessel.ends[1]
        if is_close and not self._near_field:
            cut.notes.doubt(
                "The far field alone misses the water around the hull (add --near-field)."
            )
        elif is_on_hull:
            cut.notes.add("With no --gauge, this was taken as the profile on the hull's side.")
        cut.notes.warn()
        return cut

    def save(self, path: PathLike) -> None:
        """Write the measured and the predicted elevation as .csv."""
        from thinship.tables.writing import write_tables

        check_suffix(path, ".csv")
        columns = self._columns()
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        write_tables(rows, self._title, path)

    def plot(self) -> "Figure":
        from thinship.plots.measurements import ComparisonPanel, comparison_figure
        from thinship.plots.style import LOOKS

        x = self._cut.x
        even = np.union1d(np.linspace(x[0], x[-1], _LINE_POINTS), x)
        line = self.setting.length * even, self._along(even, self._y)
        panel = ComparisonPanel(
            self._title,
            ("Distance astern of midship (m)", "Elevation (m)"),
            (self.x, self.measured),
            {LOOKS[self.setting.model.name]: line},
            legend_of(self._cut.notes),
        )
        return comparison_figure([panel])

    def _columns(self) -> dict[str, Floats]:
        correction = self.setting.model.correction
        name = f"simulated_{correction}_correction_m" if correction else "simulated_m"
        return {"x_m": self.x, "measured_m": self.measured, name: self.elevation}

    def _findings(self) -> dict[str, Any]:
        return {**self._about(), **deepcopy(self.comparison)}

    def _notes(self) -> Sequence[str]:
        return self.comparison["notes"]

    def _table(self) -> Table:
        return self._columns()

    def _summary(self) -> str:
        error = self.comparison["rms_error_m"]
        return f"{self._title}: {error:.3g} m RMS from {legend_of(self._cut.notes)}"


def read_measured_cut(
    setting: Setting, froude: float, measurement: Measurement, is_on_hull: bool
) -> "MeasuredCut":
    """The cut in hull lengths. A profile on the hull must lie along it."""
    from thinship.measurements.cuts import read_cut

    length = measurement.length or setting.length
    towed = length, froude * wave_speed(length, setting.gravity), froude
    frame = measurement.origin, "+x" if measurement.forward else "-x"
    depth = setting.depth_m and setting.depth_m * length / setting.length
    reading, reference = {"depth": depth, **measurement.record}, measurement.reference_length
    cut = read_cut(measurement.path, *towed, measurement.choices, *frame, reading, reference)
    bow, stern = setting.vessel.ends
    if is_on_hull and (cut.x[0] < bow - _OVERHANG or cut.x[-1] > stern + _OVERHANG):
        raise cut.notes.error(
            f"runs from {cut.x[0]:.3g} to {cut.x[-1]:.3g} lengths astern of midship, so it "
            "is no profile on the hull; give --gauge, or check --measured-units and -origin"
        )
    return cut
