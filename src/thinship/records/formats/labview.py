"""The files of NI's LabVIEW: measurement files (.lvm), which are text, and binary TDMS files.

An .lvm file has a header, and then segments of samples under headers of their own. Its `X_Columns`
says whether there is no column of times, one column, or a column before each channel. Without such
a column, a channel's times are X0 + i Delta_X.
"""

import datetime
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thinship.records.formats.arrays import LazyArray, array_table, setting
from thinship.records.formats.table import HEAD_ROWS, TIME_NAME, UNREADABLE, Column, RowBlock, Table
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes
from thinship.tables.decoding import open_text, plain, through_library
from thinship.tables.dialect import Dialect
from thinship.tables.headings import known_unit, read_heading

_BLOCK_ROWS = 100_000
_SAMPLE = re.compile(r'[\s,;"]*([-+.\d]|NaN|Inf)')
_SIGNATURE = re.compile(r'LabVIEW Measurement.*?^"?Writer_Version"?([\t,;])', re.S | re.M)


@dataclass
class _Segment:
    """Some rows with their line numbers, and the settings in force, each as a list of cells."""

    settings: dict[str, list[str]]
    rows: list[tuple[int, list[str]]] = field(default_factory=list)

    def setting(self, name: str, channel: int) -> str:
        return _cell(self.settings.get(name, []), channel)

    def clock(self, channel: int) -> datetime.datetime | None:
        date, time = self.setting("Date", channel), self.setting("Time", channel)
        try:
            moment = datetime.datetime.fromisoformat(f"{date.replace('/', '-')} {time}")
        except ValueError:
            return None
        return moment if moment.year > 1904 else None  # LabVIEW's epoch stands for no date


def labview_delimiter(path: Path, encoding: str | None) -> str | None:
    """Return the separator of a LabVIEW measurement file, or None for any other text."""
    with open_text(path, encoding) as stream:
        match = _SIGNATURE.search(plain(stream.read(2000)))
    return match[1] if match else None


def labview_table(path: Path, encoding: str | None, delimiter: str, notes: Notes) -> Table:
    """Give the channels as columns, beside one column of times in seconds."""
    first = next(_segments(path, encoding, delimiter), None)
    if first is None or "X_Value" not in first.settings:
        raise ThinshipError(f"{path}: is a LabVIEW file without samples under a row `X_Value`")
    labels = first.settings["X_Value"]
    channels = [
        _channel(first, index, label)
        for index, label in enumerate(labels)
        if label not in ("", "X_Value", "Comment")
    ]
    if not channels:
        raise ThinshipError(f"{path}: is a LabVIEW file that names no channels")
    lead = channels[0].index
    if (dimension := first.setting("X_Dimension", lead) or "Time") != "Time":
        raise ThinshipError(f"{path}: holds values against {dimension}; save the time signal")

    def blocks(wanted: Sequence[Column]) -> Iterator[RowBlock]:
        segments = _segments(path, encoding, delimiter)
        for lines, time, values in _timed(segments, wanted[-1].index, lead, notes):
            yield RowBlock(lines, [values if column.index else time for column in wanted])

    times = next(_timed(iter([first]), lead, lead, Notes("")), (None, np.empty(0)))[1]
    time = Column(0, "X_Value", "X_Value", "s", "number", times[:HEAD_ROWS].tolist())
    clock = first.clock(lead)
    if clock and times.size and 0 < times[0] < 1e9:  # the stamp is that of the first sample
        clock -= datetime.timedelta(seconds=times[0])
    return Table(path, [time, *channels], [], blocks, start_clock=clock)


def _channel(segment: _Segment, index: int, label: str) -> Column:
    _, name, unit, *_ = read_heading(label)
    stated = segment.setting("Y_Unit_Label", index)
    head = [_number(_cell(cells, index)) for _, cells in islice(segment.rows, HEAD_ROWS)]
    return Column(index, label, name, known_unit(stated) or stated or unit, "number", list(head))


def _segments(path: Path, encoding: str | None, delimiter: str) -> Iterator[_Segment]:
    """Yield the rows in blocks. The blocks of one segment share a dictionary of settings."""
    segment, special, in_header = _Segment({}), False, True
    with open_text(path, encoding) as stream:
        for number, line in enumerate(stream, start=1):
            line = line.rstrip("\n") if line.isascii() else plain(line.rstrip("\n"))
            cells = Dialect(delimiter).split(line) if '"' in line else line.split(delimiter)
            if cells[0].startswith(("***Start_Special", "***End_Special")):
                special = cells[0].startswith("***Start")
            elif special or not line.strip(delimiter + " "):
                continue
            elif _SAMPLE.match(line) and "X_Value" in segment.settings:
                in_header = False
                segment.rows.append((number, cells))
                if len(segment.rows) == _BLOCK_ROWS:
                    yield segment
                    segment = _Segment(segment.settings)
            else:
                if not in_header:
                    yield segment
                    segment, in_header = _Segment(dict(segment.settings)), True
                segment.settings[cells[0].strip()] = [cell.strip() for cell in cells]
    if segment.rows:
        yield segment


def _timed(
    segments: Iterator[_Segment], channel: int, lead: int, notes: Notes
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Yield a channel's lines, times and values, with all segments on the clock of the first."""
    settings: dict[str, list[str]] = {}
    origin: tuple[datetime.datetime | None, float] | None = None
    count, shift, last = 0, 0.0, -np.inf
    for segment in segments:
        rows = [(line, cells) for line, cells in segment.rows if _cell(cells, channel).strip()]
        if not rows:
            continue
        if is_new := segment.settings is not settings:
            settings, count = segment.settings, 0
        step = _number(segment.setting("Delta_X", channel))
        column = channel - 1 if segment.setting("X_Value", channel - 1) == "X_Value" else 0
        own_rate = column < channel - 1 and step not in (
            1,
            _number(segment.setting("Delta_X", lead)),
        )
        if _cell(rows[0][1], column).strip() and not (own_rate and step > 0):
            time = np.array([_number(_cell(cells, column)) for _, cells in rows])
        else:
            time = np.nan_to_num(_number(segment.setting("X0", channel)))
            time = time + step * np.arange(count, count + len(rows))
            if origin is None and step == 1:
                notes.doubt(
                    "assumed-rate",
                    "Delta_X is 1 s, which LabVIEW also writes when it does not know the rate",
                    "set `sample_rate` if that is wrong.",
                )
        clock = segment.clock(channel)
        origin = origin or (clock, time[0])
        if is_new and time[0] + shift <= last:
            # The times start again. The segment follows at once, unless its stamp shows a pause.
            stamped = (
                (clock - origin[0]).total_seconds() + origin[1] if clock and origin[0] else last
            )
            shift = (stamped if stamped > last + 2 * step else last + step) - time[0]
        count, last = count + len(rows), time[-1] + shift
        values = np.array([_number(cells[channel]) for _, cells in rows])
        yield np.array([line for line, _ in rows]), time + shift, values


def _cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return UNREADABLE if text.strip() else np.nan


def tdms_table(path: Path, probe: str | int | None, notes: Notes, files: ExitStack) -> Table:
    """Give the channels as columns, named `group.channel` if there are several groups."""
    kind = "a TDMS file"
    with through_library(path, kind):
        import nptdms

        # From a stream, the library does not trust an index file that may be stale.
        file = nptdms.TdmsFile.open(files.enter_context(path.open("rb")))
        if file.file_status.incomplete_final_segment:
            notes.doubt("file-cut-short", "The file is cut short, so its last samples are missing.")
        groups = [group for group in file.groups() if any(map(len, group.channels()))]
        series = [
            each
            for group in groups
            for each in _tdms_series(group, f"{group.name}." if len(groups) > 1 else "")
        ]
        preamble = [setting(*pair) for part in (file, *groups) for pair in part.properties.items()]
        return array_table(path, kind, series, probe, notes, preamble)


def _tdms_series(group: Any, prefix: str) -> Iterator[LazyArray]:
    """A group's channels. If none of them is a time, each waveform's step gives its times."""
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
        # LabVIEW writes a step of 1 when it does not know the rate.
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
