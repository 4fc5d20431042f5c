"""The ships behind a survey's wakes: the job that finds them in AIS files, and its result."""

import math
from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import asdict, dataclass, field, fields
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from thinship.jobs.gauge_options import SurveyOptions
from thinship.jobs.results import NO_TYPE, RecordFindings, Table
from thinship.records.record import SIMULATED_MARK
from thinship.support.arrays import Complexes
from thinship.support.errors import ThinshipError
from thinship.support.files import PathLike
from thinship.support.notices import Notes, condensed, counted, held, stored_form
from thinship.surveys.wakes import Passage, SurveyedWake
from thinship.tables.decoding import first_bytes
from thinship.tables.writing import write_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from thinship.plots.traffic import TrafficPicture
    from thinship.surveys.passages import Approach
    from thinship.wash.fleet import KnownHull

#: The default of `ais_range`, in m.
USUAL_RANGE = 2000.0
#: The figures in each row of a ranking.
RANKED = "passages", "wakes", "max_height_m", "total_energy_j_m", "energy_share"
#: What AIS adds to each wake.
WAKE_COLUMNS = (
    *("mmsi", "vessel_name", "ais_speed_m_s", "ais_distance_m", "predicted_height_m"),
    *("mmsi_candidates", "mmsi_reason", "predicted_height_m_reason", "linear_height_m"),
)
_RATIOS = {
    "height_ratio": "Recorded over predicted height",
    "speed_ratio": "Speed from the waves over the track's",
    "distance_ratio": "Distance from the waves over the track's",
}
#: The fields of a `Traffic` that JSON holds just as they are, under `traffic`.
_PLAIN_FIELDS = (
    *("vessels", "types", "position", "clock_offset_s", "simulated"),
    *(*_RATIOS, "height_ratio_by_type"),
)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Traffic(RecordFindings):
    """The `passages` in order of time, and the `vessels` and `types` in order of their energy.

    `clock_offset_s` is how far the logger's clock is ahead of UTC, or None if that is not settled.
    Each of the three ratios has a `ratio`, its `scatter` as a factor, and a `count`.
    `height_ratio_by_type` has such a ratio for each type of vessel that has a prediction.
    """

    kind: ClassVar[str] = "traffic"

    passages: tuple[Passage, ...]
    vessels: list[dict[str, Any]]
    types: list[dict[str, Any]]
    position: list[float]
    clock_offset_s: float | None
    height_ratio: dict[str, Any]
    speed_ratio: dict[str, Any]
    distance_ratio: dict[str, Any]
    height_ratio_by_type: dict[str, dict[str, Any]] = field(default_factory=dict)
    #: Each passage's track in m, as east plus i times north, for the map. A file has no tracks.
    trails: tuple[Complexes, ...] = ()

    @staticmethod
    def _decoded(contents: Mapping[str, Any]) -> dict[str, Any]:
        passages = tuple(Passage(**row) for row in contents["passages"])
        return contents["traffic"] | {"passages": passages}

    def _encoded(self) -> dict[str, Any]:
        """The keys `passages` and `traffic` of a survey's findings."""
        traffic = {name: deepcopy(getattr(self, name)) for name in _PLAIN_FIELDS}
        passages = list(map(asdict, self.passages))
        return {"passages": passages, "traffic": traffic | stored_form(self.warnings)}

    def write_passages(self, *paths: PathLike) -> None:
        """Write a row for each passage, as .csv, .md, .tex or .html."""
        rows = [asdict(each) for each in self.passages]
        for row in rows:  # a Unix time needs more figures than a table gives
            row["arrival_s"] = row["arrival_s"] and f"{row['arrival_s']:.1f}"
        self._write(rows, [each.name for each in fields(Passage)], "The ships that passed", paths)

    def write_vessels(self, *paths: PathLike) -> None:
        """Write the ranking of the vessels, in the same formats."""
        columns = "mmsi", "name", "type", *RANKED
        self._write(self.vessels, columns, "Vessels by their share of the wakes' energy", paths)

    def write_types(self, *paths: PathLike) -> None:
        """Write the ranking of the types of vessel, in the same formats."""
        columns = "type", *RANKED
        self._write(self.types, columns, "Types by their share of the wakes' energy", paths)

    def _write(
        self, rows: list[Any], columns: Sequence[str], title: str, paths: Sequence[PathLike]
    ) -> None:
        mark = " in a simulated record" * self.simulated
        caption = " ".join([f"{title}{mark}.", *self.remarks(), *self.warnings])
        marked = [row | {"simulated": self.simulated} for row in rows]
        write_tables(marked, caption, *paths, headings=[*columns, "simulated"])

    def plot(self, title: str = "") -> "Figure":
        """A map of the tracks, the heights against speed and prediction, and the ranking."""
        from thinship.plots.traffic import traffic_figure

        title = ": ".join(filter(None, [title, self._summary()]))
        return traffic_figure(self.picture(), title + f". {SIMULATED_MARK}" * self.simulated)

    def picture(self) -> "TrafficPicture":
        """The rows that the figure shows."""
        from thinship.plots.traffic import TrafficPicture

        passages = [asdict(each) | {"type": each.type or NO_TYPE} for each in self.passages]
        for row, trail in zip(passages, self.trails, strict=False):
            row["trail"] = trail
        vessels = [row | {"type": row["type"] or NO_TYPE} for row in self.vessels]
        heights = self.height_ratio, self.height_ratio_by_type
        return TrafficPicture(passages, vessels, self.types, self.position, *heights)

    def remarks(self) -> list[str]:
        """A sentence on the passages, and one on each comparison that could be made."""
        compared = {words: getattr(self, key) for key, words in _RATIOS.items()}
        if len(by_type := self.height_ratio_by_type) > 1:
            compared |= {f"{_RATIOS['height_ratio']}, {name}": by_type[name] for name in by_type}
        lines = [f"{self._summary()}."]
        for words, each in compared.items():
            if ratio := each["ratio"]:
                spread = each["scatter"] and f", with a scatter of a factor {each['scatter']:.2f}"
                passages = counted(each["count"], "passage")
                lines.append(f"{words}: {ratio:.3g}{spread or ''}, in {passages}.")
        return lines

    def _summary(self) -> str:
        ships = counted(len({each.mmsi for each in self.passages}), "vessel")
        felt = sum(each.outcome == "wake" for each in self.passages)
        return (
            f"{counted(len(self.passages), 'passage')} of {ships}, {felt} with a wake of their own"
        )

    def _table(self) -> Table:
        return {key.name: [getattr(p, key.name) for p in self.passages] for key in fields(Passage)}


class TrafficJob:
    """Finds the ships behind the wakes in all the records of one gauge.

    First `read` the AIS files, which shows their faults before any long scan, and then `match`.
    Each of those imports what it needs, so that a survey without AIS starts quickly.
    """

    def __init__(self, options: SurveyOptions) -> None:
        assert options.ais and options.position
        self.options, self.paths, self.position = options, options.ais, options.position
        for path in self.paths:
            first_bytes(Path(path), 1)
        self.notes = Notes("AIS")
        self.approaches: list[Approach] = []
        self.fleet: dict[int | str, KnownHull] = {}

    def origin(self, start_clock: datetime | None) -> float:
        """The Unix time of a record's time 0, if its clock is as stated."""
        if start_clock is None:
            raise ThinshipError(
                "the record has no dates, so it cannot be set against AIS; give the date and time "
                "of its time 0 as `start_clock`, such as 2024-06-01T08:00Z"
            )
        stated = start_clock.replace(tzinfo=start_clock.tzinfo or UTC)
        return stated.timestamp() - (self.options.clock_offset or 0)

    def read(self, records: Iterable[tuple[datetime | None, Sequence[Sequence[float]]]]) -> None:
        """Find the ships that could have been felt, given each record's clock and its stretches."""
        from thinship.surveys.matching import MARGIN
        from thinship.surveys.passages import read_approaches
        from thinship.tracks.ais import SeaRegion
        from thinship.wash.fleet import read_fleet, unlike_ais

        with held() as doubts:
            self.fleet = read_fleet(self.options.fleet) if self.options.fleet else {}
        for doubt in doubts:
            self.notes.keep(doubt)
        site = SeaRegion(*self.position, self.options.ais_range or USUAL_RANGE)
        times = np.concatenate([self.origin(clock) + np.ravel(spans) for clock, spans in records])
        span = times.min() - MARGIN, times.max() + MARGIN
        columns = dict(each.split("=", 1) for each in self.options.ais_columns or ())
        self.approaches = read_approaches(self.paths, site, span, self.notes, columns)
        lengths = {each.mmsi: each.vessel.length_m for each in self.approaches}
        if mismatch := unlike_ais(self.fleet, lengths):
            self.notes.keep(mismatch)

    def match(self, surveys: Sequence[Any], progress: bool) -> tuple[list[SurveyedWake], Traffic]:
        """The wakes of all the surveys, in order and with their ships, and the traffic."""
        from thinship.surveys.attribution import GaugeLog, attribute

        options, current = self.options, self.options.current or 0
        origins = [self.origin(each.start_clock) for each in surveys]
        log = GaugeLog(surveys, origins, options.clock_offset)
        wakes, sources, passages, approaches = attribute(
            log,
            self.approaches,
            options.gravity,
            current,
            self.fleet,
            options.correction,
            self.notes,
            progress,
        )
        return wakes, Traffic(
            passages=tuple(passages),
            vessels=ranking(passages, wakes, sources, by_type=False),
            types=ranking(passages, wakes, sources, by_type=True),
            position=list(self.position),
            clock_offset_s=log.median_offset(),
            **ratios(wakes, passages, current),
            warnings=tuple(condensed(self.notes.doubts)),
            simulated=any(each.simulated for each in surveys),
            trails=tuple(each.trail for each in approaches),
        )


def ranking(
    passages: Sequence[Passage],
    wakes: Sequence[SurveyedWake],
    sources: Sequence[Passage | str],
    by_type: bool,
) -> list[dict[str, Any]]:
    """Rows for the vessels or the types, the most energetic first. The shares add up to 1.

    Each wake's source is its passage, or else `SEVERAL` or `NO_SHIP`.
    """
    rows: dict[object, dict[str, Any]] = {}

    def row_of(source: Passage | str) -> dict[str, Any]:
        names: dict[str, Any]
        if isinstance(source, str):
            names = {"type": source} if by_type else {"mmsi": None, "name": source, "type": None}
        elif by_type:
            names = {"type": source.type or NO_TYPE}
        else:
            names = {"mmsi": source.mmsi, "name": source.name, "type": source.type}
        start = dict(zip(RANKED, (0, 0, None, 0.0, 0.0), strict=True))
        return rows.setdefault(next(filter(None, names.values())), names | start)

    for passage in passages:
        row_of(passage)["passages"] += 1
    total = sum(wake.total_energy_j_m for wake in wakes)
    for wake, source in zip(wakes, sources, strict=True):
        row = row_of(source)
        row["wakes"] += 1
        row["max_height_m"] = max(row["max_height_m"] or 0.0, wake.max_height_m)
        row["total_energy_j_m"] += wake.total_energy_j_m
        row["energy_share"] = row["total_energy_j_m"] / (total or 1)
    return sorted(rows.values(), key=lambda row: (-row["energy_share"], -row["passages"]))


def ratios(
    wakes: Sequence[SurveyedWake], passages: Iterable[Passage], current: float
) -> dict[str, Any]:
    """Recorded over predicted height, and the waves' speed and distance over the track's.

    Each passage counts once, by its highest wake. A flagged wake lacks a part, so its height is
    left out.
    """
    felt = [(p, wakes[p.wake - 1]) for p in passages if p.outcome == "wake" and p.wake]
    whole = [passage for passage, wake in felt if wake.kind != "drawdown" and not wake.flags]
    heights: dict[str, list[tuple[float | None, float | None]]] = {}
    for each in (each for each in whole if each.predicted_height_m):
        pair = each.max_height_m, each.predicted_height_m
        heights.setdefault(each.type or NO_TYPE, []).append(pair)
    return {
        "height_ratio": _ratio(pair for pairs in heights.values() for pair in pairs),
        "height_ratio_by_type": {name: _ratio(pairs) for name, pairs in sorted(heights.items())},
        "speed_ratio": _ratio((w.speed_m_s, max(p.speed_m_s - current, 0)) for p, w in felt),
        "distance_ratio": _ratio((wake.distance_m, passage.distance_m) for passage, wake in felt),
    }


def _ratio(pairs: Iterable[tuple[float | None, float | None]]) -> dict[str, Any]:
    """The geometric mean of the first of each pair over the second, where there are both.

    The `scatter` is a factor: e to the standard deviation of the ratios' logarithms.
    """
    logs = np.array([math.log(above / below) for above, below in pairs if above and below])
    return {
        "ratio": math.exp(logs.mean()) if logs.size else None,
        "scatter": math.exp(logs.std(ddof=1)) if logs.size > 2 else None,
        "count": logs.size,
    }
