"""The ships behind a survey's wakes: the job that finds them in AIS files, and its result."""

from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import asdict, dataclass, field, fields
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from thinship.jobs.gauge_options import SurveyOptions
from thinship.jobs.results import Result, Table
from thinship.records.record import SIMULATED_MARK
from thinship.support.arrays import Complexes
from thinship.support.errors import ThinshipError
from thinship.support.files import PathLike, write_text
from thinship.support.notices import Notes, Notice, condensed, counted, held, restored, stored_form
from thinship.surveys.traffic.ranking import NO_TYPE, RANKED, Passage, ranking, ratios
from thinship.surveys.wakes import SurveyedWake
from thinship.tables.decoding import first_bytes
from thinship.tables.writing import write_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from thinship.surveys.traffic.passages import Approach
    from thinship.wash.fleet import KnownHull

#: The default of `ais_range`, in m.
USUAL_RANGE = 2000.0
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
class Traffic(Result):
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
    warnings: tuple[Notice, ...]
    simulated: bool
    height_ratio_by_type: dict[str, dict[str, Any]] = field(default_factory=dict)
    #: Each passage's track in m, as east plus i times north, for the map. A file has no tracks.
    trails: tuple[Complexes, ...] = ()
    #: The contents of the file, if this was loaded. `replace` leaves them behind.
    _stored: dict[str, Any] = field(default_factory=dict, init=False)

    @classmethod
    def from_dict(cls, contents: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`. It takes the workflow's traffic.json, of any release."""
        traffic = contents["traffic"]
        result = cls(
            passages=tuple(Passage(**row) for row in contents["passages"]),
            warnings=tuple(restored(traffic)),
            **{name: traffic[name] for name in _PLAIN_FIELDS if name in traffic},
        )
        result._stored.update(deepcopy(contents))
        return result

    def to_dict(self) -> dict[str, Any]:
        """The keys `passages` and `traffic` of a survey's findings."""
        traffic = {name: deepcopy(getattr(self, name)) for name in _PLAIN_FIELDS}
        return deepcopy(self._stored) or {
            "passages": list(map(asdict, self.passages)),
            "traffic": traffic | stored_form(self.warnings),
        }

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
        for path in paths:
            if not rows and str(path).lower().endswith(".csv"):
                write_text(path, ",".join([*columns, "simulated"]) + "\n")
            else:
                marked = [row | {"simulated": self.simulated} for row in rows]
                write_tables(marked or [dict.fromkeys(columns)], caption, path)

    def plot(self, title: str = "") -> "Figure":
        """A map of the tracks, the heights against speed and prediction, and the ranking."""
        from thinship.plots.traffic import TrafficPicture, traffic_figure

        title = ": ".join(filter(None, [title, self._summary()]))
        picture = TrafficPicture(**self.drawn_rows())
        return traffic_figure(picture, title + f". {SIMULATED_MARK}" * self.simulated)

    def drawn_rows(self) -> dict[str, Any]:
        """What the figure shows, as the fields of a `TrafficPicture`."""
        passages = [asdict(each) | {"type": each.type or NO_TYPE} for each in self.passages]
        for row, trail in zip(passages, self.trails, strict=False):
            row["trail"] = trail
        return {
            "passages": passages,
            "vessels": [row | {"type": row["type"] or NO_TYPE} for row in self.vessels],
            "types": self.types,
            "position": self.position,
            "height_ratio": self.height_ratio,
            "height_ratio_by_type": self.height_ratio_by_type,
        }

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
        from thinship.surveys.traffic.matching import MARGIN
        from thinship.surveys.traffic.passages import GaugePosition, read_approaches
        from thinship.wash.fleet import read_fleet

        with held() as doubts:
            self.fleet = read_fleet(self.options.fleet) if self.options.fleet else {}
        for doubt in doubts:
            self.notes.keep(doubt)
        site = GaugePosition(*self.position, self.options.ais_range or USUAL_RANGE)
        times = np.concatenate([self.origin(clock) + np.ravel(spans) for clock, spans in records])
        span = times.min() - MARGIN, times.max() + MARGIN
        columns = dict(each.split("=", 1) for each in self.options.ais_columns or ())
        self.approaches = read_approaches(self.paths, site, span, self.notes, columns)

    def match(self, surveys: Sequence[Any], progress: bool) -> tuple[list[SurveyedWake], Traffic]:
        """The wakes of all the surveys, in order and with their ships, and the traffic."""
        from thinship.surveys.traffic.attribution import GaugeLog, attribute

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
