"""A wave-gauge record in SI units, and the ordinary gauge file that holds one."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.files import PathLike, atomic
from thinship.support.notices import as_warning

SIMULATED_MARK = "Simulated record (not measured)"
MAX_SAMPLES = 30_000_000
#: How far an even time may stray, as a share of a step. It is 2° of phase at the Nyquist frequency.
EVEN_WITHIN = 0.01
_ROWS_PER_WRITE = 100_000


@dataclass(frozen=True, eq=False)
class Record:
    """The `elevation` (m) at one probe, at evenly spaced `time` (s). Both are read-only copies.

    `notes` has a sentence for each repair or assumption made in reading, and `warnings` repeats
    the doubtful ones. `start_clock` is the date and time at which `time` is 0, if that is known.
    `cutoff` is the highest frequency in Hz that was recovered from a pressure.
    """

    time: Floats
    elevation: Floats
    probe: str = "elevation"
    notes: Sequence[str] = ()
    simulated: bool = False
    warnings: Sequence[str] = ()
    start_clock: datetime | None = None
    cutoff: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "time", _series("time", self.time))
        object.__setattr__(self, "elevation", _series("elevation", self.elevation))
        object.__setattr__(self, "notes", _strings(self.notes))
        object.__setattr__(self, "simulated", bool(self.simulated))
        object.__setattr__(self, "warnings", tuple(map(as_warning, _strings(self.warnings))))
        if self.time.size != self.elevation.size:
            raise ThinshipError(
                f"a record has {self.time.size} times but {self.elevation.size} elevations; "
                "give one of each per sample"
            )
        _require_even(self.time)

    @property
    def sample_rate(self) -> float:
        """Samples per second."""
        return float((self.time.size - 1) / (self.time[-1] - self.time[0]))


class Recorded(Protocol):
    """Evenly spaced times in s, and elevations in m."""

    @property
    def time(self) -> Floats: ...

    @property
    def elevation(self) -> Floats: ...


def records_between(
    source: Any, start: float = -math.inf, stop: float = math.inf, most: float = math.inf
) -> list[Record]:
    """The parts of anything `Recorded`, or of a list of stretches, from `start` to `stop`.

    They are in order of time. A part of more than `most` samples is refused.
    """
    is_many = isinstance(source, list | tuple) and source and not hasattr(source, "time")
    parts, records = source if is_many else [source], []
    for part in parts:
        if not (hasattr(part, "time") and hasattr(part, "elevation")):
            raise ThinshipError(
                "record must be a path, or have .time and .elevation, and not a "
                f"{type(part).__name__} alone"
            )
        time, elevation = part.time, part.elevation
        if (start, stop) != (-math.inf, math.inf):
            kept = slice(np.searchsorted(time, start), np.searchsorted(time, stop, "right"))
            time, elevation = time[kept], elevation[kept]
            if len(time) < 2:
                continue
        if (count := np.size(time)) > most:
            raise ThinshipError(
                f"the record has {count:,} samples, and the limit is {most:,}; "
                "cut out the part around the wake with `start` and `stop`"
            )
        if not isinstance(part, Record):
            part = Record(time, elevation, simulated=getattr(part, "simulated", False))
        elif count < part.time.size:
            part = replace(part, time=time, elevation=elevation)
        records.append(part)
    if not records:
        raise ThinshipError(
            f"the record runs from {parts[0].time[0]:.12g} to {parts[-1].time[-1]:.12g} s, and has "
            "no samples between `start` and `stop`; give them in s on the record's clock"
        )
    return sorted(records, key=lambda record: record.time[0])


def write_record(path: PathLike, record: Record, comments: Iterable[str] = ()) -> None:
    """Write a record as a CSV gauge file, under `#` comments. A simulated record says so."""
    heading = [SIMULATED_MARK] if record.simulated else []
    heading += [line for comment in _strings(comments) for line in comment.splitlines()]
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as stream:
        stream.writelines(f"# {line}\n" for line in heading)
        stream.write("time (s),elevation (m)\n")
        for start in range(0, record.time.size, _ROWS_PER_WRITE):
            part = slice(start, start + _ROWS_PER_WRITE)
            rows = zip(record.time[part].tolist(), record.elevation[part].tolist(), strict=True)
            stream.writelines(f"{time:.15g},{elevation!r}\n" for time, elevation in rows)


def _strings(given: Iterable[str]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given)


def _series(name: str, given: ArrayLike) -> Floats:
    try:
        if np.asarray(given).dtype.kind in "cmM":  # NumPy would cast these, and lose meaning
            raise TypeError
        values = np.array(given, dtype=float)
    except (TypeError, ValueError):
        raise ThinshipError(f"a record's {name} must be real numbers, in SI units") from None
    if values.ndim != 1 or values.size < 2:
        raise ThinshipError(
            f"a record's {name} must be one row of 2 or more samples, not of shape {values.shape}"
        )
    if np.ma.is_masked(given) or not np.isfinite(values).all():
        raise ThinshipError(
            f"a record's {name} has missing or infinite values; "
            "fill them, or let read_record repair the file"
        )
    values.flags.writeable = False
    return values


def _require_even(time: Floats) -> None:
    step = (time[-1] - time[0]) / (time.size - 1)
    error = np.linspace(time[0], time[-1], time.size)
    error -= time
    allowed = EVEN_WITHIN * step + 2 * np.spacing(abs(time[-1]))
    if step <= 0 or max(error.max(), -error.min()) > allowed:
        raise ThinshipError(
            "a record's time must increase in even steps; "
            "resample it, or let read_record repair the file"
        )
