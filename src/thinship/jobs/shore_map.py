"""The result of `shore`, and its files: tables, GeoJSON and a page for a client."""

import json
import tempfile
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from thinship.jobs.results import Row, TableResult, check_suffix, without
from thinship.support.archive import write_json
from thinship.support.files import PathLike, write_text
from thinship.support.notices import Severity, counted
from thinship.support.units import KNOT
from thinship.tables import writing
from thinship.tables.readable import heading, readable_columns

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from thinship.shores.seascape import Backdrop

#: The suffixes that `ShoreMap.save` takes.
SUFFIXES = ".geojson", ".csv", ".html", ".json"
#: Each table beside the stretches, and its first columns, which an empty table has too.
TABLES = {
    "vessels": ("mmsi", "name", "type", "made_j", "energy_j"),
    "types": ("type", "vessels", "made_j", "energy_j"),
    "left_out": ("mmsi", "name", "type", "reason"),
    "passages": ("mmsi", "name", "closest_utc", "max_height_m", "energy_j_m"),
}
#: The columns that a person is shown, in their order. The files for programs have them all.
_SHOWN = (
    *("stretch", "latitude", "longitude", "closest_utc", "mmsi", "name", "type", "vessels"),
    *("distance_m", "speed_m_s", "energy_j_m", "limited_energy_j_m", "energy_j"),
    *("limited_energy_j", "energy_share", "max_height_m", "limited_max_height_m", "period_s"),
    *("top_mmsi", "estimated", "reason"),
)
_BUDGET = {
    "made_j": "Made by the ships",
    "shore_j": "Reached the shore",
    "out_to_sea_j": "Left the map",
    "aground_j": "Ran onto dry ground away from the coast",
    "broken_j": "Broke on shoals",
}


class ShoreMap(TableResult):
    """A row for each stretch of shore. docs/guides/shore.md explains the figures.

    The rankings `vessels` and `types`, the `budget`, the ships `left_out` and any `passages` are
    attributes too. `lines` has each stretch's longitudes and latitudes.
    """

    kind = "shore"
    lines: list[list[list[float]]]
    #: The land, the depths and the tracks, for the map. A file has none.
    backdrop: "Backdrop | None" = None

    @classmethod
    def from_dict(cls, contents: Mapping[str, Any], name: str) -> Self:
        data = {"rows": contents["stretches"], "lines": contents["lines"]}
        return cls("", without(contents, "stretches", "lines"), **data)

    def _data_as_json(self) -> dict[str, Any]:
        return {"stretches": self.rows, "lines": self.lines}

    def __getattr__(self, name: str) -> Any:
        if name not in ("stretches", "budget", *TABLES):
            raise AttributeError(f"a ShoreMap has no attribute {name!r}")
        return self.rows if name == "stretches" else self.settings.get(name, [])

    @property
    def doubt(self) -> str:
        """How far to trust the map. Every form of the result states this first."""
        text = "These figures are predicted, and no such map has been checked against a gauge."
        text += " The traffic is simulated." * self.settings["simulated"]
        if factors := self.settings["height_factors"]:
            text += (
                " Judging mainly by towing tanks, nine real heights in ten should be {:.2f} to "
                "{:.1f} times those given here, and energies {:.2f} to {:.1f} times."
            ).format(*factors, *np.square(factors))
        return f"{text} Diffraction, reflection, currents and drawdown are left out."

    @property
    def findings(self) -> list[str]:
        """A few sentences on the traffic, and on what any speed limit would change."""
        found, sentences = self.settings, []
        if self.vessels:
            sentences.append(
                f"From {found['first_utc']} to {found['last_utc']}, "
                f"{counted(len(self.vessels), 'ship')} sailed {found['track_m'] / 1000:,.1f} km. "
                f"Of the energy of their waves, {self._summary()}."
            )
        if self.left_out:
            sentences.append(f"The map leaves out {counted(len(self.left_out), 'ship')}.")
        if (limit := found["speed_limit_m_s"]) and self.budget["shore_j"]:
            change = found["limited_budget"]["shore_j"] / self.budget["shore_j"] - 1
            where = "in the zone" if found["has_zone"] else "everywhere"
            highest = max(row["limited_max_height_m"] for row in self.rows)
            sentences.append(
                f"With a limit of {limit / KNOT:.3g} kn {where}, the shore would take "
                f"{abs(change):.0%} {'more' if change > 0 else 'less'} energy, and the highest "
                f"wave would be {highest:.2f} m. The limit would make "
                f"{len(found['worse_stretches']):,} of the {len(self.rows):,} stretches worse."
            )
        return sentences

    def shown(self, most: int) -> dict[str, list[Row]]:
        """The tables for a person to read, by their titles, with the `most` important rows."""
        worse = [self.rows[number - 1] for number in self.settings.get("worse_stretches", ())]
        worse.sort(key=lambda row: row["energy_j_m"] - row["limited_energy_j_m"])
        tables = {
            "The stretches that take most energy": sorted(
                self.rows, key=lambda r: -r["energy_j_m"]
            ),
            "The stretches that the limit makes worse": worse,
            "The ships that send most energy to the shore": self.vessels,
            "The types of ship": self.types,
            f"The highest waves at stretch {self.settings.get('position_stretch')}": sorted(
                self.passages, key=lambda row: -row["max_height_m"]
            ),
        }
        names = {row["mmsi"]: row["name"] or row["mmsi"] for row in self.vessels}
        shown = {title: _shown(rows[:most], names) for title, rows in tables.items() if rows}
        cases = {"energy_MJ": "budget", "limited_energy_MJ": "limited_budget"}
        cases = {name: key for name, key in cases.items() if key in self.settings}
        budget = [
            {"energy": words}
            | {name: self.settings[key][part] / 1e6 for name, key in cases.items()}
            for part, words in _BUDGET.items()
        ]
        return shown | {"Where the energy goes": budget}

    def plot(self, title: str = "") -> "Figure":
        """Maps of the energy and of the highest wave, and of what any speed limit would change."""
        from thinship.plots.shore import shore_figure

        traffic = " of simulated traffic" * self.settings["simulated"]
        title = title or self._labelled(f"The predicted wash{traffic}")
        limit = self.settings["speed_limit_m_s"]
        return shore_figure(self.lines, self.columns, self.backdrop, limit, title)

    def save(self, path: PathLike) -> None:
        """Write the stretches as .csv or .geojson, a page as .html, or everything as .json."""
        check_suffix(path, *SUFFIXES)
        if (suffix := Path(path).suffix.lower()) == ".csv":
            writing.write_tables(list(map(_with_exact_place, self.rows)), "", path)
        elif suffix == ".json":
            write_json(path, self.kind, self.to_dict())
        else:
            write_text(path, self._page() if suffix == ".html" else self._geojson())

    def save_table(self, name: str, path: PathLike) -> None:
        """Write "vessels", "types", "left_out" or "passages", as .csv, .md, .tex or .html."""
        check_suffix(path, ".csv", ".md", ".tex", ".html")
        writing.write_tables(getattr(self, name), self.doubt, path, headings=TABLES[name])

    def _geojson(self) -> str:
        features = [
            {"type": "Feature", "geometry": {"type": "LineString", "coordinates": line}}
            | {"properties": row}
            for line, row in zip(self.lines, self.rows, strict=True)
        ]
        about = {"type": "FeatureCollection", "name": "wash", "description": self.doubt}
        return json.dumps(about | {"features": features}, ensure_ascii=False, allow_nan=False)

    def _page(self) -> str:
        from thinship.plots.style import save

        with tempfile.TemporaryDirectory() as folder:
            save(self.plot(), picture := Path(folder, "map.png"))
            drawn = writing.figure(picture, "A map of the wash", "", widest=2400)
        doubts = [each.finding for each in self.warnings if each.severity is not Severity.NOTE]
        body = [f'<p class="notice">{escape(self.doubt)}</p>', *_paragraphs(self.findings), drawn]
        tables = self.shown(15) | {"The ships that are left out": _shown(self.left_out, {})}
        body += ["<h2>What the figures rest on</h2>", *_paragraphs(doubts + self.settings["notes"])]
        for title, rows in (each for each in tables.items() if each[1]):
            columns = readable_columns(rows, 3)
            lines = [list(map(heading, columns)), *zip(*columns.values(), strict=True)]
            body += [f"<h2>{title}</h2>", writing.table(lines)]
        return writing.page("The wash on the shore", body, "img{max-width:100%}figure{margin:0}")

    def _summary(self) -> str:
        budget, highest = self.budget, max(row["max_height_m"] for row in self.rows)
        length = sum(row["length_m"] for row in self.rows) / 1000
        return (
            f"{budget['shore_j'] / (budget['made_j'] or 1):.0%} reaches the "
            f"{length:,.1f} km of shore, where the highest wave is {highest:.2f} m"
        )


def _with_exact_place(row: Row) -> Row:
    """A table keeps six figures of a number, which would misplace a stretch."""
    return row | {name: f"{row[name]:.6f}" for name in ("latitude", "longitude") if name in row}


def _shown(rows: Sequence[Row], ships: Mapping[object, object]) -> list[Row]:
    """Joules become megajoules, shares become percentages, and the `ships` get their names."""

    def entry(name: str, value: Any) -> tuple[str, Any]:
        if name.endswith("_j"):
            return f"{name[:-2]}_MJ", value / 1e6
        if name == "top_mmsi":
            return "most_to_blame", ships.get(value)
        return ("share_pct", 100 * value) if name == "energy_share" else (name, value)

    exact = map(_with_exact_place, rows)
    return [dict(entry(name, row[name]) for name in _SHOWN if name in row) for row in exact]


def _paragraphs(texts: Sequence[str]) -> list[str]:
    return [f"<p>{escape(text[0].upper() + text[1:].removesuffix('.'))}.</p>" for text in texts]
