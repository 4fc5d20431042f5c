"""Binary files that hold a list of channels: NI's TDMS, Parquet and RBR's databases."""

import datetime
import re
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thinship.records.formats.arrays import LazyArray, array_table, setting
from thinship.records.formats.table import TIME_NAME, Table
from thinship.support.notices import Notes
from thinship.tables.decoding import FormatError, through_library
from thinship.tables.headings import read_heading
from thinship.tables.sheets import parquet_unit

#: An RBR logger that measures waves keeps its fast samples in one of the first three.
_RBR_TABLES = ("datawave", "databurst", "burstdata", "data")


def tdms_table(path: Path, probe: str | int | None, notes: Notes, files: ExitStack) -> Table:
    """Give the channels as columns, named `group.channel` if there are several groups."""
    kind = "a TDMS file"
    with through_library(path, kind):
        import nptdms

        # From a stream, the library does not trust an index file that may be stale.
        file = nptdms.TdmsFile.open(files.enter_context(path.open("rb")))
        if file.file_status.incomplete_final_segment:
            notes.doubt("The file is cut short; read the samples that it has.")
        groups = [group for group in file.groups() if any(map(len, group.channels()))]
        series = [
            each
            for group in groups
            for each in _tdms_series(group, f"{group.name}." if len(groups) > 1 else "")
        ]
        preamble = [setting(*pair) for part in (file, *groups) for pair in part.properties.items()]
        return array_table(path, kind, series, probe, notes, preamble)


def _tdms_series(group: Any, prefix: str) -> Iterator[LazyArray]:
    """A group's channels. Unless one is a time, each waveform's step makes a series of times."""
    channels = group.channels()
    timed = {
        len(channel)
        for channel in channels
        if channel.dtype.kind == "M" or TIME_NAME.fullmatch(read_heading(channel.name).name)
    }
    clocks = set()
    for channel in channels:
        about, size = channel.properties, len(channel)
        step, start = about.get("wf_increment", 0), about.get("wf_start_offset", 0)
        # LabVIEW writes a step of 1 for no rate.
        is_waveform = size not in timed and step not in (0, 1)
        axis = (group.name, size, step, start) if is_waveform else group.name
        if is_waveform and axis not in clocks:
            clocks.add(axis)
            clock = np.datetime64(about.get("wf_start_time", "1904"), "us").item()
            yield LazyArray(
                f"{prefix}time",
                size,
                partial(_steps, start, step, size),
                about.get("wf_xunit_string") or "s",
                axis=axis,
                start_clock=clock.replace(tzinfo=datetime.UTC) if clock.year > 1904 else None,
            )
        unit = str(about.get("unit_string") or about.get("NI_UnitDescription", ""))
        read = partial(channel.read_data, 0)
        yield LazyArray(prefix + channel.name, size, read, unit, axis=axis, zone=datetime.UTC)


def _steps(start: float, step: float, size: int, count: int) -> NDArray[Any]:
    return start + step * np.arange(min(size, count))


def parquet_table(path: Path, probe: str | int | None, notes: Notes, files: ExitStack) -> Table:
    """Give the columns, whose units are in their names or their metadata."""
    kind = "a Parquet file"
    with through_library(path, kind):
        import pyarrow as pa
        import pyarrow.parquet

        file = pyarrow.parquet.ParquetFile(files.enter_context(path.open("rb")))

        def read(name: str, count: int) -> NDArray[Any]:
            batches, rows = [], 0
            for batch in file.iter_batches(columns=[name], use_threads=False):
                batches.append(batch.column(0))
                if (rows := rows + len(batch)) >= count:
                    break
            values = pa.chunked_array(batches)[:count]
            if pa.types.is_decimal(values.type):
                values = values.cast(pa.float64())
            elif pa.types.is_date(values.type) or pa.types.is_time(values.type):
                values = values.cast(pa.string())
            return values.to_numpy()

        series = []
        for field in file.schema_arrow:
            unit = parquet_unit(field)
            zone = datetime.UTC if getattr(field.type, "tz", None) else None
            if not pa.types.is_nested(field.type):
                values = partial(read, field.name)
                series.append(
                    LazyArray(field.name, file.metadata.num_rows, values, unit, zone=zone)
                )
        return array_table(path, kind, series, probe, notes)


def rsk_table(path: Path, probe: str | int | None, notes: Notes, files: ExitStack) -> Table:
    """Give the channels of an RBR logger's SQLite database, laid out as pyRSKtools reads it."""
    kind = "an RBR .rsk database"
    with through_library(path, kind):
        address = f"{path.resolve().as_uri()}?mode=ro&immutable=1"
        base = files.enter_context(closing(sqlite3.connect(address, uri=True)))
        listing = base.execute("SELECT lower(name) FROM sqlite_master WHERE type = 'table'")
        tables = {name for (name,) in listing}
        channels = _rbr_channels(base, tables)
        table = next((t for t in _RBR_TABLES if t in tables and _rows(base, t, 1)), None)
        if not (table and channels):
            raise FormatError(
                f"{path}: is an SQLite database without the samples and the list of channels of "
                "an RBR .rsk file; export the record from Ruskin as text or xlsx"
            )
        fields = _rows(base, table, 1)[0]
        time = "tstamp" if "tstamp" in fields else "timestamp"
        source = table
        if "scheduleid" in fields:  # a logger may run several schedules: take the busiest
            busiest = f"SELECT scheduleid FROM {table} GROUP BY 1 ORDER BY count(*) DESC LIMIT 1"
            source += f" WHERE scheduleid = {int(base.execute(busiest).fetchone()[0])}"

        def read(field: str, count: int) -> NDArray[Any]:
            rows = base.execute(f"SELECT {field} FROM {source} ORDER BY {time} LIMIT {count}")
            values = np.fromiter((np.nan if cell is None else cell for (cell,) in rows), float)
            return values.astype("datetime64[ms]") if field == time else values

        numbered = [field for field in fields if re.fullmatch(r"channel\d+", field)]
        counts = ", ".join(f"count({field})" for field in ("*", *numbered))
        size, *filled = base.execute(f"SELECT {counts} FROM {source}").fetchone()
        series = [LazyArray("Time", size, partial(read, time))]
        for field, count in zip(numbered, filled, strict=True):
            if count:
                name, unit = channels.get(int(field.removeprefix("channel")), (field, ""))
                series.append(LazyArray(name, size, partial(read, field), unit))
        return array_table(path, kind, series, probe, notes)


def _rbr_channels(base: sqlite3.Connection, tables: set[str]) -> dict[int, tuple[str, str]]:
    """Each channel's name and unit, by the number of its column. Version 3 renamed the tables."""

    def rows(name: str) -> list[dict[str, Any]]:
        return [row for table in tables & {name, f"{name}s"} for row in _rows(base, table, 1000)]

    order = {row["channelid"]: row["channelorder"] for row in rows("instrumentchannel")}
    channels = {}
    for row in rows("channel"):
        number = row["channelid" if "channelid" in row else "id"]
        unit = row.get("units", row.get("unit")) or ""
        channels[order.get(number) or number] = str(row["longname"]), str(unit)
    return channels


def _rows(base: sqlite3.Connection, table: str, most: int) -> list[dict[str, Any]]:
    cursor = base.execute(f"SELECT * FROM {table} LIMIT {most}")
    names = [field[0].lower() for field in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor]
