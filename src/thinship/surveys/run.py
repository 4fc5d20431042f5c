"""`survey`: find, measure and identify every wake in a long record."""

import math
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, fields, replace
from typing import Any, TypeVar

import numpy as np

from thinship.identification.estimate import Recorded, identify
from thinship.records.cleaning import without_glitches
from thinship.records.conversion import SLOWEST_RATE
from thinship.records.pressure import cutoff_under
from thinship.records.read import read_record, read_stretches
from thinship.records.record import Record
from thinship.records.statistics import WaveStatistics, whole_waves
from thinship.support.errors import ThinshipError, finite, positive
from thinship.support.files import PathLike
from thinship.support.notices import Notes, held
from thinship.support.options import options_of
from thinship.support.processes import map_in_processes
from thinship.support.units import GRAVITY, SEA_DENSITY
from thinship.surveys.drawdowns import find_drawdowns, without_drawdowns
from thinship.surveys.limits import Losses, shortest_period, warn_of_flags, wet_parts
from thinship.surveys.result import Survey, SurveyedWake, View
from thinship.surveys.sections import RecordSection, level_period, split_into_sections
from thinship.surveys.sweeps import SHORTEST_WINDOW
from thinship.surveys.wakes import Train, find_trains
from thinship.water.dispersion import Water

Step = TypeVar("Step")
#: The fewest samples on end in which a wake could show.
_FEWEST_SAMPLES = 3 * SHORTEST_WINDOW
#: One of a sea's waves in a hundred is this many times as high as its RMS.
_SEA_HEIGHT = 6.0
#: The depth at a wake, from the mean depth and the tide, may be off by this share.
_DEPTH_ERROR = 0.01
#: Starting a process takes about as long as this many fits.
_FITS_TO_A_PROCESS = 3


def survey(
    record: Recorded | PathLike,
    *,
    fit: bool = True,
    depth: float | None = None,
    current: float | None = None,
    density: float | None = None,
    gravity: float = GRAVITY,
    ais: PathLike | Iterable[PathLike] | None = None,
    position: tuple[float, float] | None = None,
    ais_range: float | None = None,
    clock_offset: float | None = None,
    workers: int = 1,
    progress: bool = False,
    **reading: Any,
) -> Survey:
    """List the wakes in a record or a gauge file, which may have gaps, a tide and glitches.

    Args:
        fit: Whether to `identify` the ship behind each wake, which takes longer than the scan.
        depth: The water's mean depth, in m. Each wake gets the depth at its state of the tide.
        current: Along the ships' course, in m/s, for `identify`.
        density: In kg/m³. The default is 1025.
        gravity: In m/s².
        ais: One or more CSV files or NMEA logs of AIS reports, to give each wake its ship.
        position: The gauge's latitude and longitude in degrees, which `ais` needs.
        ais_range: How near a ship must come, in m, to count as a passage. The default is 2000.
        clock_offset: How far the logger's clock is ahead of UTC, in s, if that is known.
        workers: The number of processes that fit. With more than 1, a script needs the usual
            `if __name__ == "__main__":`.
        progress: Whether to show progress bars, on a terminal.
        reading: The options of `read_record`, for a file.
    """
    gravity = positive("gravity", gravity)
    depth = None if depth is None else positive("depth", depth)
    density = None if density is None else positive("density", density)
    known: dict[str, Any] = {"gravity": gravity}
    if current is not None:
        known["current"] = finite("current", current)
    if not isinstance(workers, int) or workers < 1:
        raise ThinshipError(f"workers must be a whole number from 1 up, not {workers!r}")
    traffic = None
    if any(each is not None for each in (ais, position, ais_range, clock_offset)):
        from thinship.surveys.traffic.run import Ais  # which loads pandas

        traffic = Ais(ais, position, ais_range, clock_offset)
    if isinstance(record, str | os.PathLike):
        notes = Notes(str(record))
        if unknown := sorted(reading.keys() - options_of(read_record).keys()):
            raise ThinshipError(f"`{unknown[0]}` is no option of survey or of read_record")
        reading |= {"depth": depth, "density": density, "detrend": False}
        for _ in _with_progress([record], "Reading", 1, progress):
            records = read_stretches(record, **reading)
    else:
        notes, records = Notes("the record"), [_mended(record, reading)]
    first, period = records[0], level_period(records, gravity)
    records, losses = wet_parts(records, period, notes)
    sections = _usable(records, period, notes)
    shortest = shortest_period(records, notes)
    duration = sum(map(losses.wet_time, records))
    stretches = tuple((float(record.time[0]), float(record.time[-1])) for record in records)
    del records
    for each in _with_progress([traffic], "Reading AIS", 1, progress) if traffic else ():
        each.read([(first.start_clock, stretches)])

    short, trains = _scan(sections, gravity, progress)
    mean_level, levels = _levels(sections, trains)
    depths = _depths(levels, mean_level, depth, reading.get("sensor_height") is not None)
    wakes = [
        _measured(train, Water(gravity, local or math.inf), density or SEA_DENSITY, losses)
        for train, local in zip(trains, depths, strict=True)
    ]
    warn_of_flags([wake.flags for wake in wakes], notes)
    if fit:
        tops = [first.cutoff and cutoff_under(each - mean_level, first.cutoff) for each in levels]
        pairs = zip(_records_to_fit(trains, tops), depths, strict=True)
        tasks = [_Task(stretch, known | {"depth": local}) for stretch, local in pairs]
        ships = _with_progress(_identified(tasks, workers), "Fitting", len(tasks), progress)
        wakes = [replace(wake, ship=ship) for wake, ship in zip(wakes, ships, strict=True)]
    notes.warn()
    boats = sum(train.excess for train in trains)
    total = sum(float(np.sum(each.waves**2)) / each.rate for each in short)
    result = Survey(
        wakes=tuple(replace(w, depth_m=local) for w, local in zip(wakes, depths, strict=True)),
        boat_energy_share=min(boats / total, 1.0) if boats else 0.0,
        duration_s=duration,
        shortest_period_s=shortest,
        start_clock=first.start_clock,
        warnings=(*first.warnings, *notes.doubts),
        notes=(*first.notes, *notes.lines),
        simulated=first.simulated,
        sections=tuple(sections),
        views=tuple(map(_view, trains)),
        depth_m=depth,
        stretches_s=stretches,
    )
    if traffic:
        (result,) = traffic.matched([result], gravity, current, progress)
        traffic.notes.warn()
    return result


def _mended(record: Recorded, reading: dict[str, Any]) -> Record:
    """A record that was not read from a file, checked and without its glitches."""
    if reading:
        raise ThinshipError(f"`{next(iter(reading))}` is no option of survey, unless for a file")
    if not (hasattr(record, "time") and hasattr(record, "elevation")):
        raise ThinshipError(
            f"record must be a path, or have .time and .elevation, not a {type(record).__name__}"
        )
    whole = record if isinstance(record, Record) else Record(record.time, record.elevation)
    return replace(whole, elevation=without_glitches(whole.elevation)[0])


def _usable(records: Sequence[Record], period: float, notes: Notes) -> list[RecordSection]:
    """Refuse a record in which no wake could be found."""
    sections = list(split_into_sections(records, period))
    count, rate = max(each.waves.size for each in sections), max(r.sample_rate for r in records)
    if rate < 0.99 * SLOWEST_RATE or count < _FEWEST_SAMPLES:
        raise notes.error(
            f"has at most {count:,} samples on end, at {rate:.3g} Hz, and a survey needs "
            f"{_FEWEST_SAMPLES} at {SLOWEST_RATE:g} Hz or more; check `time_unit` and `max_gap`"
        )
    return sections


def _scan(
    sections: Sequence[RecordSection], gravity: float, progress: bool
) -> tuple[list[RecordSection], list[Train]]:
    """The sections without their drawdowns, and the waves of each boat."""
    short, trains = [], []
    for section in _with_progress(sections, "Scanning", len(sections), progress):
        drawdowns = find_drawdowns(section, gravity)
        short.append(without_drawdowns(section, drawdowns))
        trains += find_trains(short[-1], drawdowns)
    return short, trains


def _levels(
    sections: Sequence[RecordSection], trains: Sequence[Train]
) -> tuple[float, list[float]]:
    """The water's mean level over the whole record, and its level at each wake."""
    count = sum(np.count_nonzero(~section.holes) for section in sections)
    levels = (np.nanmean(t.section.level[t.section.rows(*t.arrival.core)]) for t in trains)
    return float(sum(np.nansum(each.level) for each in sections) / count), list(map(float, levels))


def _depths(
    levels: Sequence[float], mean_level: float, mean_depth: float | None, from_the_bed: bool
) -> list[float | None]:
    """The depth at each level. That of a converted pressure counts from the bed."""
    if mean_depth is None and not from_the_bed:
        return [None] * len(levels)
    bed = 0.0 if mean_depth is None else mean_level - mean_depth
    return [level - bed if level > bed else None for level in levels]


def _measured(train: Train, water: Water, density: float, losses: Losses) -> SurveyedWake:
    waves = whole_waves(*train.between(train.start, train.end))
    figures = {each.name: 0.0 for each in fields(WaveStatistics)}
    if waves.height.size:
        figures = asdict(waves.statistics(water, density, _SEA_HEIGHT * math.sqrt(train.sea)))
    if train.arrival.kind == "drawdown":
        figures["peak_time_s"] = train.arrival.peak_time
    return SurveyedWake(
        start_s=float(train.start),
        end_s=float(train.end),
        score=train.arrival.score,
        kind=train.arrival.kind,
        drawdown_m=train.drawdown.depth if train.drawdown else None,
        flags=losses.flags(train.start, train.end) + ("gap",) * train.is_cut,
        **figures,  # type: ignore[arg-type]
    )


def _view(train: Train) -> View:
    arrival, (begin, end) = train.arrival, train.arrival.core
    end = max(end, begin + 16 * arrival.period)
    if train.drawdown:
        begin = min(begin, train.drawdown.span[0])
    top = min(max(1.5 * arrival.band[1], 3 / arrival.period), 8 / arrival.period)
    top = min(top, train.section.rate / 2)
    window = min(max(2.5 * math.sqrt(arrival.slope), 16 / top), end - begin)
    return View(begin - (end - begin) / 2, 2 * end - begin, top, window)


def _with_progress(steps: Iterable[Step], task: str, total: int, progress: bool) -> Iterable[Step]:
    from tqdm import tqdm

    return tqdm(steps, task, total, leave=False, disable=None if progress else True)


@dataclass(frozen=True)
class _Task:
    """A wake's stretch of the record, and the arguments of `identify`."""

    record: Record
    known: dict[str, Any]


def _records_to_fit(trains: Sequence[Train], cutoffs: Sequence[float | None]) -> Iterator[Record]:
    """Each wake, with calm before it and its transverse waves after it, clear of other boats."""
    for at, train in enumerate(trains):
        begin, end = min(train.start, train.arrival.core[0]), train.arrival.core[1]
        room = max(end - begin, 20 * train.arrival.period)
        start, stop = begin - room, end + 2 * room
        if at:
            start = max(start, min(trains[at - 1].arrival.core[1], begin))
        if at + 1 < len(trains):
            stop = min(stop, trains[at + 1].start)
        rows = train.section.rows(start, stop)
        yield Record(train.section.time(rows), train.section.waves[rows], cutoff=cutoffs[at])


def _identified(tasks: Sequence[_Task], workers: int) -> Iterator[dict[str, Any]]:
    """The findings for each task, in order."""
    workers = min(workers, len(tasks) // _FITS_TO_A_PROCESS)
    return map_in_processes(_fit, tasks, workers) if workers > 1 else map(_fit, tasks)


def _fit(task: _Task) -> dict[str, Any]:
    """One wake that cannot be fitted must not cost the others."""
    with held():  # the row keeps them
        try:
            findings = identify(task.record, **task.known).to_dict()
        except ThinshipError as error:
            return {"warnings": [f"Not fitted: {error}"]}
    if findings["speed_m_s"] and task.known["depth"]:
        water = Water(task.known["gravity"], task.known["depth"])
        findings["speed_m_s_interval"] = _allowing_for_depth(findings, water)
    return {key: value for key, value in findings.items() if key not in ("simulated", "wake_found")}


def _allowing_for_depth(findings: dict[str, Any], water: Water) -> list[float]:
    """The speed's interval, widened since the depth at a wake is worked out and not sounded.

    Transverse waves of one frequency are faster in deeper water, and they give the speed.
    """
    speed, (low, high) = findings["speed_m_s"], findings["speed_m_s_interval"]
    if not (wavelength := water.transverse_wavelength(speed)):
        return [low, high]
    frequency = 2 * math.pi * speed / wavelength
    deeper = replace(water, depth=water.depth * (1 + _DEPTH_ERROR))
    change = frequency / float(deeper.wavenumber(frequency)) - speed
    return [speed - math.hypot(speed - low, change), speed + math.hypot(high - speed, change)]
