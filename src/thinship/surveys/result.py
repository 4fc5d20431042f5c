"""What `survey` returns, and its findings as flat tables."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from thinship.identification.result import QUANTITIES
from thinship.support.files import PathLike, write_text
from thinship.support.results import Result
from thinship.surveys.sections import RecordSection
from thinship.surveys.traffic.result import WAKE_COLUMNS, Passage, Traffic
from thinship.tables.writing import write_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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


@dataclass(frozen=True, kw_only=True)
class SurveyedWake:
    """One boat's waves, with their ringing. Times are on the record's clock.

    The height, period, peak time and `energy_j_m` are those of the highest wave. The leading and
    the most energetic wave are as in `WaveStatistics`. A steady sea reaches a `score` of s at one
    place with a chance of at most e⁻ˢ. `ship` holds what `identify` found, under its keys, and is
    empty without fitting.

    The `kind` is "sweep" if the waves rise in frequency, "group" if they do not, and "drawdown" if
    there is only the long trough beside a ship. `drawdown_m` is the depth of that trough, in a row
    of any kind that has one. `flags` may hold "clipped", "dry" and "gap": a part is then missing.
    """

    start_s: float
    end_s: float
    peak_time_s: float
    max_height_m: float
    period_s: float
    energy_j_m: float
    total_energy_j_m: float
    score: float
    kind: str = "sweep"  # as all were in a survey stored by release 0.2
    drawdown_m: float | None = None
    flags: tuple[str, ...] = ()
    leading_height_m: float | None = None
    leading_period_s: float | None = None
    energetic_height_m: float | None = None
    energetic_period_s: float | None = None
    max_energy_j_m: float | None = None
    ship: dict[str, Any] = field(default_factory=dict)
    depth_m: float | None = None
    # The rest come from AIS. See docs/ais.md.
    mmsi: int | None = None
    vessel_name: str | None = None
    ais_speed_m_s: float | None = None
    ais_distance_m: float | None = None
    predicted_height_m: float | None = None
    mmsi_candidates: tuple[int, ...] = ()
    mmsi_reason: str | None = None
    predicted_height_m_reason: str | None = None

    @property
    def speed_m_s(self) -> float | None:
        return self.ship.get("speed_m_s")

    @property
    def distance_m(self) -> float | None:
        return self.ship.get("distance_m")

    @property
    def passing_time_s(self) -> float | None:
        return self.ship.get("passing_time_s")

    @property
    def length_m(self) -> float | None:
        return self.ship.get("length_m")


class View(NamedTuple):
    """How to draw a wake's spectrogram: from `start` to `stop`, up to `top` Hz, with a `window`."""

    start: float
    stop: float
    top: float
    window: float


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Survey(Result):
    """The `wakes` of a record, in order of time.

    `boat_energy_share` is the share of the waves' variance, over the `duration_s` that has
    samples, by which the wakes exceed the sea that they came into. The record shows no
    waves of a period below `shortest_period_s`.
    """

    wakes: tuple[SurveyedWake, ...]
    boat_energy_share: float
    duration_s: float
    start_clock: datetime | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    simulated: bool
    shortest_period_s: float | None = None
    #: The mean depth, if it was given, and the start and stop of each stretch that has samples.
    depth_m: float | None = None
    stretches_s: tuple[tuple[float, float], ...] = ()
    #: The ships that passed and their ranking, if there was AIS.
    traffic: Traffic | None = None

    #: The record, and a view of each wake, for the figure. A stored survey has neither.
    sections: tuple[RecordSection, ...] = ()
    views: tuple[View, ...] = ()

    @classmethod
    def from_dict(cls, findings: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`."""
        measures = [each.name for each in fields(SurveyedWake) if each.name != "ship"]
        wakes = []
        for row in findings["wakes"]:
            ship = {key: row[key] for key in row if key not in (*measures, *CLOCKS.values())}
            if "warnings" not in ship:  # it was not fitted
                ship = {}
            stored = {key: row[key] for key in measures if key in row}
            stored |= {key: tuple(row.get(key, ())) for key in _LISTS}
            wakes.append(SurveyedWake(**stored, ship=ship))
        clock = findings["start_clock"]
        return cls(
            wakes=tuple(wakes),
            boat_energy_share=findings["boat_energy_share"],
            duration_s=findings["duration_s"],
            start_clock=datetime.fromisoformat(clock) if clock else None,
            warnings=tuple(findings["warnings"]),
            notes=tuple(findings["notes"]),
            simulated=findings["simulated"],
            shortest_period_s=findings.get("shortest_period_s"),
            depth_m=findings.get("depth_m"),
            stretches_s=tuple(map(tuple, findings.get("stretches_s", ()))),
            traffic=Traffic.from_dict(findings) if findings.get("traffic") else None,
        )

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

    def to_dict(self) -> dict[str, Any]:
        """The findings, as `thinship survey --json` prints them."""
        wakes = []
        for wake in self.wakes:
            row = asdict(wake)
            row |= {key: list(row[key]) for key in _LISTS}
            ship = row.pop("ship")
            clocks = {name: self.clock(row[key]) for key, name in CLOCKS.items()}
            wakes.append(row | clocks | dict.fromkeys(QUANTITIES) | ship)
        return {
            "wakes": wakes,
            "boat_energy_share": self.boat_energy_share,
            "duration_s": self.duration_s,
            "shortest_period_s": self.shortest_period_s,
            "start_clock": self.clock(0),
            "warnings": list(self.warnings),
            "notes": list(self.notes),
            "simulated": self.simulated,
            "depth_m": self.depth_m,
            "stretches_s": list(map(list, self.stretches_s)),
            **(self.traffic.to_dict() if self.traffic else {"passages": [], "traffic": None}),
        }

    def write_csv(self, path: PathLike) -> None:
        """Write a row for each wake."""
        write_rows(path, table_rows(self.to_dict()))

    def plot(self, title: str = "") -> "Figure":
        """The whole record's spectrogram with the wakes marked, above the 12 highest wakes."""
        from thinship.plots.survey import survey_figure

        return survey_figure(self, title)

    def headline(self) -> str:
        """How many wakes there are, and their share of the energy."""
        count = len(self.wakes)
        return (
            f"{count} wake{'s' * (count != 1)} in {self.duration_s / 3600:.3g} h"
            f"{' of a simulated record' * self.simulated}, with "
            f"{self.boat_energy_share:.1%} of the wave energy"
        )

    def _summary(self) -> str:
        return self.headline()

    def _table(self) -> dict[str, list[object]]:
        rows = _flat_rows(self.to_dict())
        return {column: [row[column] for row in rows] for column in COLUMNS}


def table_rows(findings: dict[str, Any]) -> list[dict[str, object]]:
    """The wakes of `Survey.to_dict` as rows of a CSV file, with times to the millisecond."""
    return [{key: _cell(key, value) for key, value in row.items()} for row in _flat_rows(findings)]


def _flat_rows(findings: dict[str, Any]) -> list[dict[str, object]]:
    rows = []
    for wake in findings["wakes"]:
        cells = wake | {"simulated": findings["simulated"]}
        cells |= {key: " | ".join(map(str, wake.get(key, ()))) for key in ("warnings", *_LISTS)}
        for name in QUANTITIES:
            ends = wake.get(f"{name}_interval") or (None, None)
            cells[f"{name}_low"], cells[f"{name}_high"] = ends
        rows.append({column: cells.get(column) for column in COLUMNS})
    return rows


def write_rows(path: PathLike, rows: list[dict[str, object]], *leading: str) -> None:
    """Write wakes as CSV. With none there is still a header, of `leading` and the usual columns."""
    if rows:
        write_tables(rows, "", path)
    else:
        write_text(path, ",".join([*leading, *COLUMNS]) + "\n")


def _cell(column: str, value: object) -> object:
    is_time = column in CLOCKS or column.startswith("passing_time_s")
    return f"{value:.3f}" if is_time and isinstance(value, float) else value


def summary_row(findings: dict[str, Any]) -> dict[str, object]:
    """One row for a whole record, from `Survey.to_dict` with the name of its `file`."""
    wakes = findings["wakes"]
    return {
        "file": findings["file"],
        "duration_s": findings["duration_s"],
        "wakes": len(wakes),
        "max_height_m": max((wake["max_height_m"] for wake in wakes), default=None),
        "total_energy_j_m": sum(wake["total_energy_j_m"] for wake in wakes),
        "boat_energy_share": findings["boat_energy_share"],
        "warnings": " | ".join(findings["warnings"]),
        "simulated": findings["simulated"],
    }
