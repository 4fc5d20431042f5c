"""One hull between banks, against what a tank measured: its squat, and the water at its gauges.

A gauge's record is split at half the frequency of the transverse waves. Below that is the drawdown,
and above it are the short waves.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.signal import butter, sosfiltfilt

from thinship.jobs.measured import choices_of
from thinship.models.registry import ModelChoice
from thinship.records.read import read_record
from thinship.records.statistics import whole_waves
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, blaming
from thinship.support.files import PathLike
from thinship.validation.tank import Curve, MeasuredSeries
from thinship.wake.elevation import signal
from thinship.wash.transit import SLOWEST, Transit

#: In hull lengths astern of midship: where the short waves are compared, and where they are summed.
_COMPARED, _SUMMED = (-1, 4), (-2, 5)
_SAMPLES_PER_WAVE = 24


@dataclass(frozen=True)
class ChannelRun:
    """A record of one run at a `speed` in m/s, with midship abreast at `passing_time` in s.

    `quantity` is "drawdown" or "short_waves". `gauges` has each probe's distance from the track.
    """

    path: PathLike
    quantity: str
    speed: float
    passing_time: float
    gauges: Mapping[str, float]
    label: str | None = None


def validate_channel(
    transit: Transit, measured: Sequence[Curve | ChannelRun], models: Mapping[str, ModelChoice]
) -> list[MeasuredSeries]:
    """As `validation.validate`, for a `transit` at the scale of the test."""
    every = []
    for each in measured:
        series = (
            _read_passage(transit, each)
            if isinstance(each, ChannelRun)
            else _read_squat(transit, each)
        )
        for name, choice in models.items():
            run = replace(transit, model=choice)
            outcomes = [_outcome(run, series, x) for x in series.x]
            series.predicted[name] = [value for value, _ in outcomes]
            series.remarks[name] = [remark for _, remark in outcomes]
        if series.quantity == "short_waves":
            _add_empirical(transit, series)
        every.append(series)
    return every


def _add_empirical(transit: Transit, series: MeasuredSeries) -> None:
    """Kriebel and Seelig's heights, as one more model's."""
    speed = (series.froude or 0) * transit.wave_speed
    heights = (transit.empirical_height(speed, y * transit.length) for y in series.x)
    series.predicted["kriebel_seelig"] = [each and each / transit.length for each in heights]
    series.remarks["kriebel_seelig"] = [None] * len(series.x)


def _read_squat(transit: Transit, curve: Curve) -> MeasuredSeries:
    from thinship.measurements.resistance import Trial, read_resistance

    file = curve.measurement
    towed = transit.vessel, transit.length, curve.friction, transit.water.gravity
    trial = Trial(*towed, file.measured_reference_length, slowest=SLOWEST)
    found = read_resistance(file.measured, trial, choices_of(file), curve.quantity)
    found.notes.warn()
    about = curve.label or "", Path(file.measured).name, found.notes.has("simulated-data")
    return MeasuredSeries(
        curve.quantity, *about, found.froudes.tolist(), found.coefficients.tolist()
    )


def _read_passage(transit: Transit, passage: ChannelRun) -> MeasuredSeries:
    froude, values, is_simulated = passage.speed / transit.wave_speed, [], False
    for probe, distance in passage.gauges.items():
        if passage.quantity == "drawdown":
            transit.check_distance(distance)
        record = read_record(passage.path, probe=probe, detrend=False)
        x = (record.time - passage.passing_time) * passage.speed / transit.length
        if not x[0] < _COMPARED[0] < 1 < x[-1]:
            raise ThinshipError(
                f"{passage.path}: must run from a length before the ship passes until a length "
                f"after, but has {record.time[0]:g} to {record.time[-1]:g} s; check `passing_time`"
            )
        with blaming(str(passage.path)):
            values.append(_measure(transit, passage.quantity, froude, x, record.elevation))
        is_simulated |= record.simulated
    y = [distance / transit.length for distance in passage.gauges.values()]
    about = passage.label or f"{passage.speed:g} m/s", Path(passage.path).name, is_simulated
    heights = [value / transit.length for value in values]
    return MeasuredSeries(passage.quantity, *about, y, heights, froude=froude)


def _measure(transit: Transit, quantity: str, froude: float, x: Floats, elevation: Floats) -> float:
    """The drawdown or the highest short wave of an elevation along x, in its own unit."""
    cut = (x[1] - x[0]) / _wavelength(transit, froude)  # a share of the Nyquist frequency
    if cut > 0.25:
        raise ThinshipError("the samples are too far apart to show the short waves")
    long_waves = sosfiltfilt(butter(4, cut, output="sos"), elevation)
    if quantity == "drawdown":
        return -float(long_waves[abs(x) <= 0.5].min())
    kept = (_COMPARED[0] <= x) & (x <= _COMPARED[1])
    return float(whole_waves(x[kept], (elevation - long_waves)[kept]).height.max(initial=0))


def _wavelength(transit: Transit, froude: float) -> float:
    """Of the transverse waves, in hull lengths."""
    if not (metres := transit.water.transverse_wavelength(froude * transit.wave_speed)):
        raise ThinshipError("above the critical speed there is no drawdown; check `speed`")
    return metres / transit.length


def _outcome(transit: Transit, series: MeasuredSeries, x: float) -> tuple[float | None, str | None]:
    """The prediction at one point of a series, or else the reason why there is none."""
    try:
        value = _predicted(transit, series, x)
    except ThinshipError as error:
        return None, f"refused: {error}"
    return value, None if value is not None else "refused: there is no steady flow at this speed"


def _predicted(transit: Transit, series: MeasuredSeries, x: float) -> float | None:
    if not (froude := series.froude):
        squat = transit.squat(x * transit.wave_speed)
        return squat and (math.degrees(squat.trim) if series.quantity == "trim" else squat.sinkage)
    if series.quantity == "drawdown":
        (fall,) = transit.drawdowns(froude * transit.wave_speed, [x * transit.length])
        return fall and fall / transit.length
    model = transit.model.build(transit.vessel, froude, transit.water.depth / transit.length)
    along = np.arange(*_SUMMED, _wavelength(transit, froude) / _SAMPLES_PER_WAVE)
    elevation = signal(model, along, x, tol=1e-4, near_field=True)
    return _measure(transit, series.quantity, froude, along, elevation)
