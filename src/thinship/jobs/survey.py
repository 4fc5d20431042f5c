"""`survey`: find, measure and identify every wake in a long record."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np

from thinship.identification.findings import QUANTITIES
from thinship.jobs.gauge_options import SurveyOptions
from thinship.jobs.identify import identify
from thinship.jobs.results import RecordFindings
from thinship.jobs.traffic import WAKE_COLUMNS, Traffic, TrafficJob
from thinship.records.cleaning import without_glitches
from thinship.records.pressure import cutoff_under
from thinship.records.read import read_record, read_stretches
from thinship.records.record import SIMULATED_MARK, Record, Recorded, records_between
from thinship.support.errors import ThinshipError, positive
from thinship.support.files import PathLike
from thinship.support.notices import (
    Notes,
    Notice,
    as_warning,
    condensed,
    counted,
    held,
    stored_form,
)
from thinship.support.options import taking
from thinship.support.processes import map_in_processes
from thinship.support.units import SEA_DENSITY
from thinship.surveys.pictures import View, picture_of_record, picture_of_wake, view_of
from thinship.surveys.sections import (
    RecordSection,
    check_scannable,
    level_period,
    shortest_period,
    split_into_sections,
    warn_of_flags,
    wet_parts,
)
from thinship.surveys.wakes import Passage, SurveyedWake, Train, measured, scan
from thinship.tables.writing import write_tables
from thinship.water.dispersion import Water

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Step = TypeVar("Step")
#: Each time of a wake, and the key of its date and time of day.
CLOCKS = {"start_s": "start_clock", "end_s": "end_clock", "peak_time_s": "peak_clock"}
#: The columns of a table of wakes.
COLUMNS = (
    *(*CLOCKS, "max_height_m", "period_s", "energy_j_m", "total_energy_j_m", "score"),
    *CLOCKS.values(),
    *(f"{name}{part}" for name in QUANTITIES for part in ("", "_low", "_high")),
    *(f"{name}_reason" for name in QUANTITIES),
    *("warnings", "simulated"),
    *("kind", "drawdown_m", "flags", "leading_height_m", "leading_period_s"),
    *("energetic_height_m", "energetic_period_s", "max_energy_j_m"),
    *("depth_m", *WAKE_COLUMNS),
)
_LISTS = "flags", "mmsi_candidates"
_PANELS_TO_A_PAGE = 12
#: The depth at a wake, from the mean depth and the tide, may be off by this share.
_DEPTH_ERROR = 0.01
#: Starting a process takes about as long as this many fits.
_FITS_TO_A_PROCESS = 3


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Survey(RecordFindings):
    """The `wakes` of a record, in order of time.

    `boat_energy_share` is the share of the waves' variance by which the wakes exceed the sea that
    they came into, over the `duration_s` that has samples. The record shows no waves of a period
    below `shortest_period_s`.
    """

    kind: ClassVar[str] = "survey"

    wakes: tuple[SurveyedWake, ...]
    boat_energy_share: float
    duration_s: float
    start_clock: datetime | None
    notes: tuple[str, ...]
    shortest_period_s: float | None = None
    #: The mean depth, if it was given, and the start and stop of each stretch that has samples.
    depth_m: float | None = None
    stretches_s: tuple[tuple[float, float], ...] = ()
    #: The ships that passed and their ranking, if there was AIS.
    traffic: Traffic | None = None

    #: The record, and a view of each wake, for the figure. A file holds neither.
    sections: tuple[RecordSection, ...] = ()
    views: tuple[View, ...] = ()

    @property
    def passages(self) -> tuple[Passage, ...]:
        """Every ship of the AIS files that passed, whether or not it left a wake."""
        return self.traffic.passages if self.traffic else ()

    @property
    def reaches(self) -> tuple[RecordSection, ...]:
        """The name under which `sections` was released."""
        return self.sections

    def clock(self, seconds: float) -> str | None:
        """The date and time, in ISO 8601, of a time on the record's clock."""
        if self.start_clock is None:
            return None
        return (self.start_clock + timedelta(seconds=seconds)).isoformat(timespec="milliseconds")

    @staticmethod
    def _decoded(contents: Mapping[str, Any]) -> dict[str, Any]:
        clock = contents["start_clock"]
        traffic = {key: contents.get(key) for key in ("passages", "traffic")}
        return {
            "wakes": tuple(map(_wake_from_row, contents["wakes"])),
            "start_clock": datetime.fromisoformat(clock) if clock else None,
            "notes": tuple(contents["notes"]),
            "stretches_s": tuple(map(tuple, contents.get("stretches_s", ()))),
            "traffic": Traffic.from_dict(traffic) if traffic["traffic"] else None,
        }

    def _encoded(self) -> dict[str, Any]:
        return {
            "wakes": list(map(self._row, self.wakes)),
            "boat_energy_share": self.boat_energy_share,
            "duration_s": self.duration_s,
            "shortest_period_s": self.shortest_period_s,
            "start_clock": self.clock(0),
            **stored_form(self.warnings),
            "notes": list(self.notes),
            "simulated": self.simulated,
            "depth_m": self.depth_m,
            "stretches_s": list(map(list, self.stretches_s)),
            **(self.traffic.to_dict() if self.traffic else {"passages": [], "traffic": None}),
        }

    def csv_rows(self) -> list[dict[str, object]]:
        """A flat row for each wake, with its times to the millisecond."""
        rows = list(map(self._flat_row, self.to_dict()["wakes"]))
        return [{key: _cell(key, value) for key, value in row.items()} for row in rows]

    def write_csv(self, path: PathLike) -> None:
        """Write a row for each wake."""
        write_tables(self.csv_rows(), "", path, headings=COLUMNS)

    def plot(self, title: str = "", wakes: Sequence[int] | None = None) -> "Figure":
        """The whole record's spectrogram with the wakes marked, above the 12 highest wakes.

        With `wakes`, which are indices into `.wakes`, it has only the panels of those wakes. A
        stored survey has no record, so its figure is each wake's height against time.
        """
        from thinship.plots.survey import heights_figure, survey_figure

        count, lead = len(self.wakes), f"{title}: " * bool(title)
        title = f"{lead}{counted(count, 'wake')}, {self.boat_energy_share:.0%} of the wave energy"
        mark = f". {SIMULATED_MARK}" * self.simulated
        if not self.sections:
            return heights_figure(self.wakes, title + mark)
        whole = traffic = None
        if wakes is None:
            heights = [max(each.max_height_m, each.drawdown_m or 0) for each in self.wakes]
            wakes = sorted(sorted(range(count), key=lambda at: -heights[at])[:_PANELS_TO_A_PAGE])
            title += f"; the {len(wakes)} highest are numbered" * (count > len(wakes))
            whole = picture_of_record(self.sections, self.wakes, self.views)
            traffic = self.traffic.picture() if self.traffic else None
        panels = {
            at: picture_of_wake(self.sections, self.wakes[at], self.views[at]) for at in wakes
        }
        return survey_figure(self.wakes, panels, self.clock, title + mark, whole, traffic)

    def pages(self, title: str = "") -> Iterator["Figure"]:
        """The figure of `plot`. If it leaves out some wakes, further pages have them all."""
        yield self.plot(title)
        indices = range(len(self.views))
        if len(indices) > _PANELS_TO_A_PAGE:
            for first in indices[::_PANELS_TO_A_PAGE]:
                yield self.plot(title, indices[first : first + _PANELS_TO_A_PAGE])

    def headline(self) -> str:
        """How many wakes there are, and their share of the energy."""
        return (
            f"{counted(len(self.wakes), 'wake')} in {self.duration_s / 3600:.3g} h"
            f"{' of a simulated record' * self.simulated}, with "
            f"{self.boat_energy_share:.1%} of the wave energy"
        )

    def _summary(self) -> str:
        return self.headline()

    def _table(self) -> dict[str, list[object]]:
        rows = list(map(self._flat_row, self.to_dict()["wakes"]))
        return {column: [row[column] for row in rows] for column in COLUMNS}

    def _row(self, wake: SurveyedWake) -> dict[str, Any]:
        """A wake as the JSON has it."""
        row = asdict(wake)
        row |= {key: list(row[key]) for key in _LISTS}
        ship = row.pop("ship")
        clocks = {name: self.clock(row[key]) for key, name in CLOCKS.items()}
        return row | clocks | dict.fromkeys(QUANTITIES) | ship

    def _flat_row(self, wake: dict[str, Any]) -> dict[str, object]:
        """A wake as a table has it, with one value in each of the `COLUMNS`."""
        row: dict[str, Any] = wake | {"simulated": self.simulated}
        row |= {key: " | ".join(map(str, row.get(key, ()))) for key in ("warnings", *_LISTS)}
        for name in QUANTITIES:
            row[f"{name}_low"], row[f"{name}_high"] = row.get(f"{name}_interval") or (None, None)
        return {column: row.get(column) for column in COLUMNS}


def _wake_from_row(row: Mapping[str, Any]) -> SurveyedWake:
    names = {each.name for each in fields(SurveyedWake)}
    own = {key: row[key] for key in row if key in names}
    own |= {key: tuple(row.get(key, ())) for key in _LISTS}
    ship = {key: row[key] for key in row if key not in (*names, *CLOCKS.values())}
    was_fitted = "warnings" in ship
    return SurveyedWake(**own, ship=ship if was_fitted else {})


def _cell(column: str, value: object) -> object:
    is_time = column in CLOCKS or column.startswith("passing_time_s")
    return f"{value:.3f}" if is_time and isinstance(value, float) else value


@taking(SurveyOptions, read_record)
def survey(
    record: Recorded | PathLike, *, workers: int = 1, progress: bool = False, **options: Any
) -> Survey:
    """List the wakes in a record or a gauge file, which may have gaps, a tide and glitches.

    Args:
        workers: The number of processes that fit. With more than 1, a script needs the usual
            `if __name__ == "__main__":`.
        progress: Whether to show progress bars, on a terminal.
        options: `fit=False` skips identifying the ships. `depth`, `current`, `density` and
            `gravity` describe the water. `ais` and `position` give each wake its ship. See
            `SurveyOptions` for these and the rest. A file takes all the options of `read_record`.
    """
    chosen, reading = SurveyOptions.split("survey", record, options, "density")
    density = reading.get("density")
    density = SEA_DENSITY if density is None else positive("density", density)
    if not isinstance(workers, int) or workers < 1:
        raise ThinshipError(f"workers must be a whole number from 1 up, not {workers!r}")
    traffic = TrafficJob(chosen) if chosen.ais else None
    notes = Notes(str(record) if isinstance(record, str | os.PathLike) else "the record")
    for _ in _with_progress([record], "Reading", 1, progress):
        records = _stretches_of(record, chosen.depth, reading)

    first, period = records[0], level_period(records, chosen.gravity)
    records, losses = wet_parts(records, period, notes)
    sections = list(split_into_sections(records, period))
    check_scannable(records, sections, notes)
    shortest = shortest_period(records, notes)
    duration = sum(map(losses.wet_time, records))
    stretches = tuple((float(each.time[0]), float(each.time[-1])) for each in records)
    del records  # The sections hold all that is needed, and a week of record is large.
    for job in _with_progress([traffic], "Reading AIS", 1, progress) if traffic else ():
        job.read([(first.start_clock, stretches)])

    scanned = _with_progress(sections, "Scanning", len(sections), progress)
    trains, share = scan(scanned, chosen.gravity)
    mean_level, levels = _levels(sections, trains)
    depths = _depths(levels, mean_level, chosen.depth, reading.get("sensor_height") is not None)
    wakes = [
        measured(train, Water(chosen.gravity, depth or math.inf), density, losses)
        for train, depth in zip(trains, depths, strict=True)
    ]
    warn_of_flags([wake.flags for wake in wakes], notes)
    if chosen.fit:
        tops = [first.cutoff and cutoff_under(each - mean_level, first.cutoff) for each in levels]
        water = {"gravity": chosen.gravity, "current": chosen.current}
        pairs = zip(_records_to_fit(trains, tops), depths, strict=True)
        tasks = [(part, water | {"depth": depth}) for part, depth in pairs]
        workers = min(workers, len(tasks) // _FITS_TO_A_PROCESS)
        fits = map_in_processes(_fit, tasks, workers) if workers > 1 else map(_fit, tasks)
        ships = _with_progress(fits, "Fitting", len(tasks), progress)
        wakes = [replace(wake, ship=ship) for wake, ship in zip(wakes, ships, strict=True)]
    notes.warn()
    result = Survey(
        wakes=tuple(wakes),
        boat_energy_share=share,
        duration_s=duration,
        shortest_period_s=shortest,
        start_clock=first.start_clock,
        warnings=tuple(condensed([*map(as_warning, first.warnings), *notes.doubts])),
        notes=(*first.notes, *notes.lines),
        simulated=first.simulated,
        sections=tuple(sections),
        views=tuple(map(view_of, trains)),
        depth_m=chosen.depth,
        stretches_s=stretches,
    )
    return with_traffic([result], traffic, progress)[0] if traffic else result


def with_traffic(
    surveys: Sequence[Survey], job: TrafficJob, progress: bool = False
) -> list[Survey]:
    """The surveys of one gauge, with their wakes' ships. They all share one `traffic`."""
    wakes, traffic = job.match(surveys, progress)
    job.notes.warn()
    rest = iter(wakes)
    return [
        replace(
            each,
            wakes=tuple(next(rest) for _ in each.wakes),
            traffic=traffic,
            warnings=tuple(condensed([*each.warnings, *traffic.warnings])),
            notes=(*each.notes, *job.notes.lines),
        )
        for each in surveys
    ]


def _stretches_of(record: Any, depth: float | None, reading: dict[str, Any]) -> list[Record]:
    """The record's unbroken stretches, without their glitches and with their tide."""
    if isinstance(record, str | os.PathLike):
        return read_stretches(record, **reading | {"depth": depth, "detrend": False})
    (whole,) = records_between([record])
    return [replace(whole, elevation=without_glitches(whole.elevation)[0])]


def _with_progress(steps: Iterable[Step], task: str, total: int, progress: bool) -> Iterable[Step]:
    from tqdm import tqdm

    return tqdm(steps, task, total, leave=False, disable=None if progress else True)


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
    """The depth at each level. The level of a converted pressure counts from the bed."""
    if mean_depth is None and not from_the_bed:
        return [None] * len(levels)
    bed = 0.0 if mean_depth is None else mean_level - mean_depth
    return [level - bed if level > bed else None for level in levels]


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


def _fit(task: tuple[Record, dict[str, Any]]) -> dict[str, Any]:
    """What `identify` finds. A wake that it refuses gets a warning, and the survey goes on."""
    record, options = task
    with held():  # The wake's row keeps the warnings.
        try:
            findings = identify(record, **options).to_dict()
        except ThinshipError as error:
            return stored_form([Notice("wake-not-fitted", f"Not fitted: {error}")])
    if findings["speed_m_s"] and options["depth"]:
        water = Water(options["gravity"], options["depth"])
        findings["speed_m_s_interval"] = _allowing_for_depth(findings, water)
    return {key: value for key, value in findings.items() if key not in ("simulated", "wake_found")}


def _allowing_for_depth(findings: dict[str, Any], water: Water) -> list[float]:
    """The speed's interval, widened because the depth at a wake is worked out and not sounded.

    The transverse waves give the speed, and at one frequency they are faster in deeper water.
    """
    speed, (low, high) = findings["speed_m_s"], findings["speed_m_s_interval"]
    if not (wavelength := water.transverse_wavelength(speed)):
        return [low, high]
    frequency = 2 * math.pi * speed / wavelength
    deeper = replace(water, depth=water.depth * (1 + _DEPTH_ERROR))
    change = frequency / float(deeper.wavenumber(frequency)) - speed
    return [speed - math.hypot(speed - low, change), speed + math.hypot(high - speed, change)]
