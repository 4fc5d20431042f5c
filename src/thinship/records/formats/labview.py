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
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from thinship.records.formats.arrays import Contents, LazyArray, setting
from thinship.records.formats.table import HEAD_ROWS, TIME_NAME, UNREADABLE, Column, RowBlock, Table
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes
from thinship.support.units import SECONDS_PER
from thinship.tables.decoding import open_text, plain
from thinship.tables.dialect import Cell, Dialect
from thinship.tables.headings import known_unit, read_heading, read_unit

_BLOCK_ROWS = 100_000
#: A computer stamps a block of samples up to this long after it began, in s. More is a pause.
_STAMP_JITTER = 0.05
#: The TDMS properties that time a waveform, and their values as set from each of some samples on.
_TIMING = "wf_start_time", "wf_start_offset", "wf_increment"
_Timings = dict[int, dict[str, Any]]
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


class _Run(NamedTuple):
    """Samples of a waveform from the `first` on, which is at `time`."""

    first: int
    time: float
    step: float

    def at(self, sample: Any) -> Any:
        return self.time + self.step * (sample - self.first)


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
    first = _Segment(first.settings, first.rows[:HEAD_ROWS])
    labels = enumerate(first.settings["X_Value"])
    named = {index: label for index, label in labels if label not in ("", "X_Value", "Comment")}
    if not named:
        raise ThinshipError(f"{path}: is a LabVIEW file that names no channels")
    lead = min(named)
    if (dimension := first.setting("X_Dimension", lead) or "Time") != "Time":
        raise ThinshipError(f"{path}: holds values against {dimension}; save the time signal")

    def blocks(wanted: Sequence[Column]) -> Iterator[RowBlock]:
        segments = _segments(path, encoding, delimiter)
        for lines, time, values in _timed(segments, wanted[-1].index, lead, notes):
            yield RowBlock(lines, [values if column.index else time for column in wanted])

    time = Column(0, "X_Value", "X_Value", "s", "number", _first_times(first, lead, lead).tolist())
    channels = [_channel(first, index, label, lead) for index, label in named.items()]
    return Table(path, [time, *channels], [], blocks)


def _first_times(segment: _Segment, channel: int, lead: int) -> Floats:
    return next(_timed(iter([segment]), channel, lead, Notes("")), (None, np.empty(0)))[1]


def _channel(segment: _Segment, index: int, label: str, lead: int) -> Column:
    heading, stated = read_heading(label), segment.setting("Y_Unit_Label", index)
    unit = read_unit(stated).unit or stated or heading.unit
    head: list[Cell] = [_number(_cell(cells, index)) for _, cells in segment.rows]
    clock, times = segment.clock(index) or segment.clock(lead), _first_times(segment, index, lead)
    if clock and times.size and 0 < times[0] < 1e9:  # the stamp is that of the first sample
        clock -= datetime.timedelta(seconds=times[0])
    return Column(index, label, heading.name, unit, "number", head, "", stated, clock)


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
        lead_step = _number(segment.setting("Delta_X", lead))
        own_rate = column < channel - 1 and step > 0 and step not in (1, lead_step)
        if _cell(rows[0][1], column).strip() and not own_rate:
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
            stamped = last
            if clock and origin[0]:
                stamped = (clock - origin[0]).total_seconds() + origin[1]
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


def tdms_contents(path: Path, notes: Notes, files: ExitStack) -> Contents:
    """The channels, named `group.channel` if there are several groups, and the properties."""
    import nptdms

    # From a stream, the library does not trust an index file that may be stale.
    file = nptdms.TdmsFile.open(files.enter_context(path.open("rb")))
    if file.file_status.incomplete_final_segment:
        notes.doubt("file-cut-short", "The file is cut short, so its last samples are missing.")
    groups = [group for group in file.groups() if any(map(len, group.channels()))]
    timings = _waveform_timings(path)
    for group in groups:
        yield from _tdms_series(group, f"{group.name}." if len(groups) > 1 else "", timings, notes)
    yield from (setting(*pair) for part in (file, *groups) for pair in part.properties.items())


def _waveform_timings(path: Path) -> dict[str, _Timings]:
    """The timing of each channel's segments. npTDMS keeps only the timing of the last segment.

    It has no public hook for this, so a private method is wrapped. If a later npTDMS lacks that
    method or changes it, the result is empty.
    """
    timings: dict[str, _Timings] = {}
    try:
        from nptdms.reader import TdmsReader

        class Reader(TdmsReader):
            def _read_segment_metadata(self, *arguments: Any) -> Any:
                segment, properties = super()._read_segment_metadata(*arguments)
                for channel, pairs in (properties or {}).items():
                    count = getattr(self.object_metadata.get(channel), "num_values", 0)
                    if changes := {name: _plain(each) for name, each in pairs if name in _TIMING}:
                        timings.setdefault(channel, {}).setdefault(count, {}).update(changes)
                return segment, properties

        with path.open("rb") as stream:
            Reader(stream).read_metadata()
    except (ImportError, AttributeError, TypeError, ValueError):
        return {}
    return timings


def _plain(value: Any) -> Any:
    return value.as_datetime64() if hasattr(value, "as_datetime64") else value


def _tdms_series(
    group: Any, prefix: str, timings: dict[str, _Timings], notes: Notes
) -> Iterator[LazyArray]:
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
        axis, clock = group.name, None
        # LabVIEW writes a step of 1 when it does not know the rate.
        if size not in timed and about.get("wf_increment", 0) not in (0, 1):
            clock, runs = _runs(channel, timings.get(channel.path, {}), notes)
            if (axis := (group.name, size, runs)) not in clocks:
                clocks.add(axis)
                unit = about.get("wf_xunit_string") or "s"
                yield LazyArray(f"{prefix}time", size, partial(_times, runs, size), unit, axis=axis)
        unit = str(about.get("unit_string") or about.get("NI_UnitDescription", ""))
        read = partial(channel.read_data, 0)
        yield LazyArray(prefix + channel.name, size, read, unit, "", axis, clock, datetime.UTC)


def _runs(
    channel: Any, timings: _Timings, notes: Notes
) -> tuple[datetime.datetime | None, tuple[_Run, ...]]:
    """The date and time of a waveform's time 0, and its unbroken runs of samples."""
    if not timings and not notes.has("pauses-unseen"):
        notes.doubt(
            "pauses-unseen",
            "With this version of npTDMS, pauses between the file's segments cannot be seen. The "
            "samples were read as unbroken, and from the start time of the last segment",
            "upgrade thinship, or install an earlier npTDMS.",
        )
    seconds = SECONDS_PER.get(known_unit(channel.properties.get("wf_xunit_string", "")) or "s", 1)
    # A property that is first written after some samples holds for those samples too.
    about: dict[str, Any] = {"wf_start_time": np.datetime64("1904", "us"), "wf_start_offset": 0}
    about |= channel.properties
    for changes in reversed(timings.values()):
        about |= changes
    clock = np.datetime64(about["wf_start_time"], "us").item()
    runs = [stamped := _Run(0, about["wf_start_offset"], about["wf_increment"])]
    for first, changes in timings.items():
        before, about = about, about | changes
        later = (about["wf_start_time"] - before["wf_start_time"]) / np.timedelta64(1, "s")
        later = later / seconds or about["wf_start_offset"] - before["wf_start_offset"]
        step, expected = about["wf_increment"], stamped.at(first)
        if first >= len(channel) or not (later or step != stamped.step):
            continue
        stamped = _Run(first, stamped.time + later if later else expected, step)
        pause, slack = stamped.time - expected, max(1.5 * step, _STAMP_JITTER / seconds)
        if pause > slack or step != runs[-1].step:
            runs.append(stamped._replace(time=max(stamped.time, runs[-1].at(first))))
        elif pause < -slack and not notes.has("overlapping-segments"):
            finding = f"The segments of {channel.name!r} overlap in time, so they were joined up."
            notes.doubt("overlapping-segments", finding)
    return clock.replace(tzinfo=datetime.UTC) if clock.year > 1904 else None, tuple(runs)


def _times(runs: Sequence[_Run], size: int, count: int) -> Floats:
    samples = np.split(np.arange(min(size, count)), [run.first for run in runs[1:]])
    return np.concatenate(list(map(_Run.at, runs, samples)))
