"""A NetCDF file, with the units, missing values and times of the CF conventions.

The library opens most other HDF5 files too.
"""

import datetime
import math
import re
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thinship.records.formats.arrays import MOST_COLUMNS, Contents, LazyArray, setting
from thinship.records.formats.table import TIME_NAME
from thinship.support.notices import Notes
from thinship.support.units import SECONDS_PER
from thinship.tables.decoding import FormatError
from thinship.tables.headings import known_unit
from thinship.tables.timestamps import stated_zone

#: The EPIC conventions count Julian days from midnight, and this day starts at this time.
_EPIC_DAY, _EPIC_EPOCH = 2_440_000, "1968-05-23"
_MIDNIGHT = re.compile(r"0?0:00|midnight")
_WITHIN_A_BURST = re.compile(r"(n_?)?samples?(_?(no|num(ber)?|index))?", re.IGNORECASE)


def netcdf_contents(path: Path, notes: Notes, files: ExitStack) -> Contents:
    """The variables and the attributes. `eta.2` is the second station of `eta`."""
    import netCDF4

    dataset = files.enter_context(netCDF4.Dataset(path.resolve()))
    variables = dict(_variables(dataset))
    # The library would read the missing end of a classic file as zeros.
    stored = sum(math.prod(v.shape) * v.dtype.itemsize for v in variables.values())
    if dataset.data_model.startswith("NETCDF3") and stored > path.stat().st_size:
        raise FormatError(f"{path}: is a NetCDF file that is cut short; fetch it again")
    settings = {name: dataset.getncattr(name) for name in dataset.ncattrs()}
    settings |= {name: v[...] for name, v in variables.items() if math.prod(v.shape) == 1}
    for name, value in settings.items():
        if np.size(value) == 1:
            yield setting(name, np.asarray(value).item())
    yield from _series(variables)


def _variables(group: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, variable in group.variables.items():
        if isinstance(variable.datatype, np.dtype) and variable.dtype.kind in "fiu":
            yield prefix + name, variable
    for name, member in group.groups.items():
        yield from _variables(member, f"{prefix}{name}.")


def _series(variables: dict[str, Any]) -> Iterator[LazyArray]:
    """A series for each vector, for each station of a matrix, and for a matrix of bursts."""
    parts = {id(_time_of_day(variable)) for variable in variables.values()}
    variables = {name: v for name, v in variables.items() if id(v) not in parts}
    times = {name: v for name, v in variables.items() if _is_time(name, v)}
    timed = {tuple(_axes(variable)) for variable in times.values()}
    bursts: dict[tuple[str, ...], dict[str, int]] = {}
    for name, variable in variables.items():
        axes = _axes(variable)
        if variable.dimensions == (variable.name,) and name not in times:
            continue  # a coordinate, such as the depths of a profile
        if len(axes) == 1:
            yield _along(name, variable, axes)
        elif len(axes) == 2 and _holds_bursts(axes, timed):
            bursts[tuple(axes)] = axes
            yield _along(name, variable, axes)
        elif len(axes) == 2:
            across, along = sorted(axes, key=lambda axis: ((axis,) in timed, axes[axis]))
            for at in range(axes[across] if axes[across] <= MOST_COLUMNS else 0):
                yield _along(f"{name}.{at + 1}", variable, {along: axes[along]}, {across: at})
    for key in bursts.keys() - timed:
        clocks = [
            [_along(name, v, _axes(v)) for name, v in times.items() if tuple(_axes(v)) == (axis,)]
            for axis in key
        ]
        if clocks[0]:
            yield _burst_times(clocks[0][0], next(iter(clocks[1]), None), bursts[key])


def _holds_bursts(axes: dict[str, int], timed: set[tuple[str, ...]]) -> bool:
    """Whether the rows of a matrix follow one another in time."""
    outer, inner = axes
    if (outer, inner) in timed:
        return True
    is_inner = bool(_WITHIN_A_BURST.fullmatch(inner))
    return (is_inner and (outer,) in timed) or {(outer,), (inner,)} <= timed


def _burst_times(starts: LazyArray, within: LazyArray | None, axes: dict[str, int]) -> LazyArray:
    """Give each sample its burst's time, plus its own time within the burst if that is known."""
    _, length = axes.values()

    def read(count: int) -> NDArray[Any]:
        offsets = _seconds(within, length) if within else np.zeros(length)
        return (_seconds(starts, math.ceil(count / length))[:, None] + offsets).ravel()[:count]

    return starts._replace(size=starts.size * length, read=read, unit="s", axis=tuple(axes))


def _seconds(series: LazyArray, count: int) -> NDArray[Any]:
    return series.read(count) * SECONDS_PER.get(known_unit(series.unit) or "s", math.nan)


def _axes(variable: Any) -> dict[str, int]:
    pairs = zip(variable.dimensions, variable.shape, strict=True)
    return {name: size for name, size in pairs if size != 1}


def _attribute(variable: Any, *names: str) -> str:
    return next((str(variable.getncattr(n)) for n in names if n in variable.ncattrs()), "")


def _is_time(name: str, variable: Any) -> bool:
    units = _attribute(variable, "units")
    is_offset = variable.dimensions == (variable.name,) and known_unit(units) in SECONDS_PER
    return (
        " since " in units
        or "julian" in units.lower()
        or is_offset
        or bool(TIME_NAME.fullmatch(name))
    )


def _along(
    label: str, variable: Any, axes: dict[str, int], station: dict[str, int] | None = None
) -> LazyArray:
    """The values along these axes, row after row."""
    (outer, rows), size = next(iter(axes.items())), math.prod(axes.values())

    def read(count: int) -> NDArray[Any]:
        chosen: dict[str, Any] = {outer: slice(math.ceil(count * rows / size)), **(station or {})}
        values = variable[tuple(chosen.get(name, slice(None)) for name in variable.dimensions)]
        return values.ravel()[:count]

    unit, _, epoch = _attribute(variable, "units", "unit", "Units").partition(" since ")
    meaning = _attribute(variable, "standard_name", "long_name")
    if direction := _attribute(variable, "positive"):
        meaning += f" (positive {direction})"
    # Without named dimensions, only their lengths tell which arrays go together.
    axis = None if outer.startswith("phony_dim") else tuple(axes)
    series = LazyArray(label, size, read, unit, meaning, axis)
    if (of_day := _time_of_day(variable)) is not None:
        series = _with_time_of_day(series, _along(label, of_day, axes, station))
        epoch, unit = epoch or _EPIC_EPOCH, "s"
    is_dated = epoch and size and known_unit(unit) in SECONDS_PER and not _MIDNIGHT.match(epoch)
    return _from_first_date(series, epoch, _attribute(variable, "calendar")) if is_dated else series


def _time_of_day(days: Any) -> Any:
    """For a count of days, the variable that has the time since midnight, as in EPIC's layout."""
    if not re.search(r"(?i)julian|^days? since", _attribute(days, "units")):
        return None
    beside = (v for v in days.group().variables.values() if v.dimensions == days.dimensions)
    since = ((v, _attribute(v, "units").partition(" since ")[2]) for v in beside if v is not days)
    return next((variable for variable, epoch in since if _MIDNIGHT.match(epoch)), None)


def _with_time_of_day(days: LazyArray, of_day: LazyArray) -> LazyArray:
    first = _EPIC_DAY if "julian" in days.unit.lower() else 0

    def read(count: int) -> NDArray[Any]:
        return np.floor(days.read(count).astype(float) - first) * 86_400.0 + _seconds(of_day, count)

    return days._replace(read=read, unit="s")


def _from_first_date(series: LazyArray, epoch: str, calendar: str) -> LazyArray:
    """Turn times such as `days since 1950-01-01` into seconds from the first."""
    import netCDF4

    seconds = SECONDS_PER[known_unit(series.unit) or "s"]
    known = np.ma.masked_invalid(series.read(MOST_COLUMNS)).compressed()
    first = known[0] if known.size else 0

    def read(count: int) -> NDArray[Any]:
        return (series.read(count) - first).astype(float) * seconds

    zone: datetime.tzinfo | None = datetime.UTC
    if named := re.search(r"(?<=[\d\s])[A-Za-z]{2}.*", epoch):  # The library reads only offsets.
        epoch, zone = epoch[: named.start()], stated_zone(f"({named[0]})", Notes(""))
    try:
        start, calendar = [float(first) * seconds], calendar.lower() or "standard"
        (date,) = np.asarray(netCDF4.num2date(start, f"seconds since {epoch}", calendar))
        clock = datetime.datetime.fromisoformat(date.isoformat()).replace(tzinfo=zone)
    except (ValueError, OverflowError, TypeError):  # the steps are good without a real date
        clock = None
    return series._replace(read=read, unit="s", start_clock=clock)
