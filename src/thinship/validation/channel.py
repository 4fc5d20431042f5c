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

from thinship.models.registry import ModelChoice
from thinship.records.read import read_record
from thinship.records.statistics import whole_waves
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, blaming
from thinship.support.files import PathLike
from thinship.validation.tank import Curve, MeasuredSeries
from thinship.wake.elevation import signal
from thinship.wash.route import SLOWEST, Route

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
    route: Route, measured: Sequence[Curve | ChannelRun], models: Mapping[str, ModelChoice]
) -> list[MeasuredSeries]:
    """As `validation.validate`, on a `route` at the scale of the test."""
    every = []
    for each in measured:
        series = (
            _read_passage(route, each) if isinstance(each, ChannelRun) else _read_squat(route, each)
        )
        for name, choice in models.items():
            run = replace(route, model=choice)
            outcomes = [_outcome(run, series, x) for x in series.x]
            series.predicted[name] = [value for value, _ in outcomes]
            series.remarks[name] = [remark for _, remark in outcomes]
        if series.quantity == "short_waves":
            _add_empirical(route, series)
        every.append(series)
    return every


def _add_empirical(route: Route, series: MeasuredSeries) -> None:
    """Kriebel and Seelig's heights, as one more model's."""
    speed = (series.froude or 0) * route.wave_speed
    heights = (route.empirical_height(speed, y * route.length) for y in series.x)
    series.predicted["kriebel_seelig"] = [each and each / route.length for each in heights]
    series.remarks["kriebel_seelig"] = [None] * len(series.x)


def _read_squat(route: Route, curve: Curve) -> MeasuredSeries:
    from thinship.measurements.resistance import Trial, read_resistance

    file = curve.measurement
    towed = route.hull, route.length, curve.friction, route.water.gravity
    trial = Trial(*towed, file.reference_length, slowest=SLOWEST)
    found = read_resistance(file.path, trial, file.choices, curve.quantity)
    found.notes.warn()
    about = curve.label or "", Path(file.path).name, found.notes.has("simulated-data")
    return MeasuredSeries(
        curve.quantity, *about, found.froudes.tolist(), found.coefficients.tolist()
    )


def _read_passage(route: Route, passage: ChannelRun) -> MeasuredSeries:
    froude, values, is_simulated = passage.speed / route.wave_speed, [], False
    for probe, distance in passage.gauges.items():
        if passage.quantity == "drawdown":
            route.check_distance(distance)
        record = read_record(passage.path, probe=probe, detrend=False)
        x = (record.time - passage.passing_time) * passage.speed / route.length
        if not x[0] < _COMPARED[0] < 1 < x[-1]:
            raise ThinshipError(
                f"{passage.path}: must run from a length before the ship passes until a length "
                f"after, but has {record.time[0]:g} to {record.time[-1]:g} s; check `passing_time`"
            )
        with blaming(str(passage.path)):
            values.append(_measure(route, passage.quantity, froude, x, record.elevation))
        is_simulated |= record.simulated
    y = [distance / route.length for distance in passage.gauges.values()]
    about = passage.label or f"{passage.speed:g} m/s", Path(passage.path).name, is_simulated
    heights = [value / route.length for value in values]
    return MeasuredSeries(passage.quantity, *about, y, heights, froude=froude)


def _measure(route: Route, quantity: str, froude: float, x: Floats, elevation: Floats) -> float:
    """The drawdown or the highest short wave of an elevation along x, in its own unit."""
    cut = (x[1] - x[0]) / _wavelength(route, froude)  # a share of the Nyquist frequency
    if cut > 0.25:
        raise ThinshipError("the samples are too far apart to show the short waves")
    long_waves = sosfiltfilt(butter(4, cut, output="sos"), elevation)
    if quantity == "drawdown":
        return -float(long_waves[abs(x) <= 0.5].min())
    kept = (_COMPARED[0] <= x) & (x <= _COMPARED[1])
    return float(whole_waves(x[kept], (elevation - long_waves)[kept]).height.max(initial=0))


def _wavelength(route: Route, froude: float) -> float:
    """Of the transverse waves, in hull lengths."""
    if not (metres := route.water.transverse_wavelength(froude * route.wave_speed)):
        raise ThinshipError("above the critical speed there is no drawdown; check `speed`")
    return metres / route.length


def _outcome(route: Route, series: MeasuredSeries, x: float) -> tuple[float | None, str | None]:
    """The prediction at one point of a series, or else the reason why there is none."""
    try:
        value = _predicted(route, series, x)
    except ThinshipError as error:
        return None, f"refused: {error}"
    return value, None if value is not None else "refused: there is no steady flow at this speed"


def _predicted(route: Route, series: MeasuredSeries, x: float) -> float | None:
    if not (froude := series.froude):
        squat = route.squat(x * route.wave_speed)
        return squat and (math.degrees(squat.trim) if series.quantity == "trim" else squat.sinkage)
    if series.quantity == "drawdown":
        (fall,) = route.drawdowns(froude * route.wave_speed, [x * route.length])
        return fall and fall / route.length
    model = route.model.build(route.hull, froude, route.water.depth / route.length)
    along = np.arange(*_SUMMED, _wavelength(route, froude) / _SAMPLES_PER_WAVE)
    elevation = signal(model, along, x, tol=1e-4, near_field=True)
    return _measure(route, series.quantity, froude, along, elevation)
