"""Reading a wave-gauge record, as loggers and spreadsheets save it.

The signature of `read_record` declares the command's flags and the config's keys as well: see
`support/options.py`. The command loads this file to start, so NumPy is imported only on a call.
"""

from collections.abc import Collection
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from thinship.support.errors import ThinshipError
from thinship.support.files import PathLike
from thinship.support.notices import Notes
from thinship.support.options import Limit, Options, Positive, between, checked_options
from thinship.support.units import METRES_PER, PASCALS_PER, SECONDS_PER
from thinship.tables.headings import includes_air, known_unit

if TYPE_CHECKING:
    from thinship.records.record import Record


def _is_date(value: object) -> bool:
    try:
        return 1900 < datetime.fromisoformat(str(value)).year < 3000
    except ValueError:
        return False


_A_DATE = Limit(_is_date, "must be a date and time such as 2024-06-01T08:00 or 2024-06-01T08:00Z")


def _one_of(units: Collection[str]) -> Limit:
    return Limit(lambda unit: known_unit(str(unit)) in units, f"must be one of {', '.join(units)}")


_ABOVE_BED = Limit(lambda height: height >= 0, "counts up from the bed, so it must be 0 or more")
_AIR_PRESSURE = Limit(
    lambda pressure: pressure == 0 or 500 <= pressure <= 1100,
    "is in hPa, and must be 0 or lie between 500 and 1100",
)


def read_record(
    path: PathLike,
    *,
    probe: int | str | None = None,
    unit: Annotated[str, _one_of(METRES_PER | PASCALS_PER)] | None = None,
    sample_rate: Positive | None = None,
    time_column: int | str | None = None,
    time_unit: Annotated[str, _one_of(SECONDS_PER)] | None = None,
    day_first: bool | None = None,
    start_clock: Annotated[str, _A_DATE] | None = None,
    sheet: int | str | None = None,
    encoding: str | None = None,
    detrend: bool = True,
    max_gap: Positive | None = None,
    start: float | None = None,
    stop: float | None = None,
    despike: bool = True,
    packets: bool | None = None,
    depth: Positive | None = None,
    sensor_height: Annotated[float, _ABOVE_BED] | None = None,
    cutoff: Positive | None = None,
    atmosphere: Annotated[float, _AIR_PRESSURE] | None = None,
    density: Annotated[float, between(900, 1300, "kg/m³")] | None = None,
) -> "Record":
    """Read one probe of a gauge file, in s and m.

    The file is text, a workbook, or LabVIEW, TDMS, MATLAB, NetCDF, Parquet or RBR's .rsk, and may
    be compressed or alone in a zip.

    Numeric times keep the file's origin, and timestamps count from the first one. The record's
    `notes` list every repair and assumption. Its `warnings` repeat the doubtful ones, and each is
    also raised as a `ThinshipWarning`.

    Args:
        probe: Which column holds the elevation, by its name or its number from 1. It is needed only
            if several columns could hold it.
        unit: The probe's unit: m, cm, mm, ft or in, or a pressure such as dbar. By default it is
            the unit that the file states, or else metres.
        sample_rate: The number of samples a second, in Hz. Any times in the file are then ignored,
            and time starts at 0. By default the file gives the times or the rate.
        time_column: Which column holds the time, by its name or its number from 1. By default it is
            detected.
        time_unit: The unit of times that are plain numbers: s, ms, us, ns, min, h or d. By default
            it is the unit that the file states, or else seconds.
        day_first: Whether 01/02/2024 is the first of February. It is needed only if the dates could
            be read either way.
        start_clock: The date and time of time 0, such as 2024-06-01T08:00Z. By default it comes
            from the file's dates, if the file has any.
        sheet: Which sheet of a workbook to read, by its name or its number from 1. It is needed
            only if several sheets have numbers.
        encoding: The encoding of a text file, such as cp1252. By default it is detected.
        detrend: Whether to remove the record's offset and linear drift, and the tide from a record
            of ten minutes or more.
        max_gap: The longest gap between two samples that is filled by interpolation, in s. The
            default is a quarter of the record's wave period.
        start: The first time to read, in s on the record's clock. By default it is the file's
            first.
        stop: The last time to read, in s on the record's clock. By default it is the file's last.
        despike: Whether to mend glitches, which are a few samples that leap far from the rest.
        packets: Whether each row holds consecutive samples of one sensor, and not one sample of
            several sensors. By default this is detected.
        depth: The water's mean depth, in m. A record of pressure needs this or `sensor_height`.
        sensor_height: A pressure sensor's height above the bed, in m. If you give it, a probe in
            units of length is read as a pressure head. By default it comes from the depth and the
            mean pressure.
        cutoff: The highest frequency to recover from a pressure, in Hz. The default is the
            frequency at which a tenth of a wave's pressure reaches the sensor.
        atmosphere: The air pressure that is included in the readings, in hPa. Give 0 if it has been
            taken off. By default the size of the readings decides between 0 and 1013.25.
        density: The water's density, in kg/m³. The default is 1025.
    """
    given = {name: value for name, value in locals().items() if name != "path"}
    return _read(path, given, split=False)[0]


def read_stretches(path: PathLike, **options: Any) -> list["Record"]:
    """Read a field record as the stretches between its long gaps, in order and on one clock.

    The options are those of `read_record`. Each stretch carries the notes of the whole file.
    """
    return _read(path, options, split=True)


def _read(path: PathLike, given: dict[str, Any], split: bool) -> list["Record"]:
    from thinship.records.conversion import opened_table, records_from_table

    options, notes = checked_reading(given), Notes(str(path))
    with opened_table(Path(path), options, notes) as table:
        records = records_from_table(table, options, notes, split)
    notes.warn()
    return records


def checked_reading(given: dict[str, Any]) -> Options:
    """Check the options against one another, and replace each unit by its symbol."""
    options = checked_options(read_record, **given)
    start, stop, height, depth = options.start, options.stop, options.sensor_height, options.depth
    if options.sample_rate and (options.time_column is not None or options.time_unit):
        raise ThinshipError("give either sample_rate, or time_column and time_unit, not both")
    if None not in (start, stop) and start >= stop:
        raise ThinshipError(f"start must come before stop, not at {start:.12g} s")
    if None not in (height, depth) and height >= depth:
        raise ThinshipError(
            f"sensor_height counts up from the bed, so it must be less than depth, not {height:g}"
        )
    if options.unit and options.atmosphere is None and includes_air(options.unit) is False:
        options = options.replace(atmosphere=0.0)
    return options.replace(
        unit=options.unit and known_unit(options.unit),
        time_unit=options.time_unit and known_unit(options.time_unit),
    )
