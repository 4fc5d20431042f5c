"""Stored results that are tables: what each kind of JSON file has for rows, and how it is drawn."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from typing import TYPE_CHECKING, Any, NamedTuple

from thinship.jobs.identify import Identification
from thinship.jobs.survey import Survey
from thinship.jobs.traffic import Traffic
from thinship.models.base import labelled
from thinship.support.errors import ThinshipError
from thinship.support.results import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Contents = dict[str, Any]
Rows = list[dict[str, Any]]


class Chart(NamedTuple):
    """Draws each column that matches the pattern `y` against the column `x`."""

    x: str
    y: str
    labels: tuple[str, str]
    #: As matplotlib writes it: "o" is for points alone.
    style: str = "o-"
    scale: str = "linear"


#: A line from one speed to the next would hide any hump between them.
_WASH = Chart("speed_m_s", "max_height_m", ("Speed (m/s)", "Highest wave (m)"), "o")
_ALONG = "Distance astern of midship (m)", "Elevation (m)"
#: Any other kind is drawn as a table.
CHARTS = {
    "resistance": Chart(
        "speed_m_s", "(resistance|friction|total)_n", ("Speed (m/s)", "Resistance (N)")
    ),
    "resistance curve": Chart("froude", "c[wt](_.+)?", ("$F$", r"$R\,/\,\frac{1}{2}\rho U^2 S$")),
    "wash": _WASH,
    "wave profile": Chart("x_m", "elevation_m", _ALONG, "-"),
    "wave cut": Chart("x_m", "(measured|simulated.*)_m", _ALONG),
    "survey": Chart("peak_time_s", "max_height_m", ("Time (s)", "Highest wave (m)"), "o"),
    "convergence test": Chart("tolerance", "error", ("Tolerance", "Error / peak"), scale="log"),
}
#: The columns that tell one curve from another, and how a legend gives each.
_SERIES = {
    "site": "{}",
    "hull": "{}",
    "record": "{}",
    "line": "{}",
    "model": "{}",
    "depth_m": "{:g} m deep",
}
_SERIES["flagged"] = "FLAGGED"
_LEGENDS = {"resistance_n": "Waves", "friction_n": "Friction", "total_n": "Total"}
_PREDICTED = (
    "resistance",
    "resistance curve",
    "wash",
    "wash limits",
    "allowed speeds",
    "cancellations",
)
_RANKINGS = ("ranking by power", "ranking by wash")
_SIMULATED = ("wake", "wave profile")


class StoredTable(Result):
    """A stored table, or findings that make one. `kind` says what it is of."""

    def __init__(
        self, name: str, kind: str, contents: Contents, rows: Rows, columns: Iterable[str] = ()
    ) -> None:
        self.kind, self._name, self._contents, self._rows = kind, name, contents, rows
        self._columns = list(dict.fromkeys([*columns, *(key for row in rows for key in row)]))
        parts = [contents, *contents.get("depths", ()), *contents.get("waters", ())]
        found = (text for part in parts for text in part.get("warnings", ()))
        self.warnings = tuple(dict.fromkeys(found))
        parts += rows
        self._correction = next(filter(None, (part.get("correction") for part in parts)), None)
        self._is_simulated = any(part.get("simulated") for part in parts)
        self._curves = self._curves_of(CHARTS[kind]) if kind in CHARTS else {}

    def to_dict(self) -> Contents:
        """All that the file holds. The rows of a CSV file are under `rows`."""
        return deepcopy(self._contents)

    def plot(self, title: str = "") -> "Figure":
        """Its curves, or else the start of the table itself."""
        from thinship.plots.stored import chart_figure, table_figure

        title = f"{title}, {self._title}" if title else self._title
        if not self._curves:
            return table_figure(self._table(), title)
        chart, limit = CHARTS[self.kind], self._contents.get("limit_m")
        return chart_figure(self._curves, title, chart.labels, chart.style, chart.scale, limit)

    def _curves_of(self, chart: Chart) -> dict[str, list[tuple[float, float]]]:
        """The points of each curve, by its name in the legend."""
        drawn = [name for name in self._columns if re.fullmatch(chart.y, name)]
        series = _SERIES | {"distance_m": "at {:g} m"} if chart is _WASH else _SERIES
        curves: dict[str, list[tuple[float, float]]] = {}
        for row in self._rows:
            words = [form.format(row[key]) for key, form in series.items() if row.get(key)]
            for name in (name for name in drawn if row.get(name) is not None):
                point = row[chart.x], row[name]
                if not all(isinstance(each, int | float) for each in point):
                    raise ThinshipError(f"`{chart.x}` and `{name}` must be numbers, not {point}")
                quantity = [] if name == chart.y else [_LEGENDS.get(name, name)]
                curves.setdefault(", ".join(quantity + words), []).append(point)
        return curves

    @property
    def _title(self) -> str:
        what, model = self.kind, self._contents.get("model")
        if model:
            what += f" by {model.title()}"
        if self.kind in (*_PREDICTED, *_RANKINGS):
            what += " (predicted)"
        elif "simulated" not in what and (self._is_simulated or self.kind in _SIMULATED):
            what += " (simulated)"
        return labelled(f"{self._name}: {what}", self._correction)

    def _table(self) -> dict[str, list[Any]]:
        return {name: [row.get(name) for row in self._rows] for name in self._columns}

    def _summary(self) -> str:
        return f"{self._title}, {len(self._rows):,} × {len(self._columns)} table"


def open_json(name: str, kind: str, contents: Contents) -> Result:
    """The result in a JSON file of one of the `JSON_KINDS`."""
    classes: dict[str, Any] = {each.kind: each for each in (Identification, Survey, Traffic)}
    if kind in classes:
        return classes[kind].from_dict(contents)
    return StoredTable(name, kind, contents, JSON_KINDS[kind](contents))


def printed_kind(contents: Contents) -> str | None:
    """What a command prints with --json does not name its kind, so its keys must tell."""
    return next((kind for kind, keys in _PRINTED.items() if contents.keys() >= keys), None)


_PRINTED = {
    "wave profile": {"block_coefficient", "wetted_area_m2", "profile"},
    "particulars": {"block_coefficient", "wetted_area_m2", "appendage_length_m"},
    "resistance": {"model", "speed_m_s", "resistance_n", "cw"},
    "wake": {"model", "froude", "transverse_wavelength_m"},
    "wash": {"model", "wash", "compliant"},
    "peak of a spectrogram": {"window_s", "peak_time_s", "peak_frequency_hz"},
    "identification": {"wake_found", "speed_m_s_interval", "distance_m_reason"},
    "survey": {"wakes", "boat_energy_share"},
}


def _from_columns(columns: Mapping[str, Sequence[Any]]) -> Rows:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _one_row(contents: Contents) -> Rows:
    return [{key: each for key, each in contents.items() if not isinstance(each, list | dict)}]


def _resistance(contents: Contents) -> Rows:
    other = ("weakest_", "refused", "compared", "notes", "warnings")
    lists = {key: each for key, each in contents.items() if isinstance(each, list)}
    return _from_columns({key: each for key, each in lists.items() if not key.startswith(other)})


def _resistance_curve(contents: Contents) -> Rows:
    """A row for each water, model and speed, under the names of the command's columns."""
    rows = []
    for water in contents, *contents.get("depths", ()):
        speeds = [froude * contents["wave_speed_m_s"] for froude in water["froudes"]]
        for model, waves in water["coefficients"].items():
            columns = {"speed_m_s": speeds, "froude": water["froudes"], "cw": waves}
            if interference := water.get("interference", {}).get(model):
                columns["interference"] = interference
            columns |= water.get("totals", {}).get(model, {})
            about = {"model": model, "depth_m": water.get("depth_m")}
            # A costly model has only some of the speeds.
            rows += [about | row for row in _from_columns(columns) if _is_filled(row)]
    return rows


def _is_filled(row: Contents) -> bool:
    return row["cw"] is not None or bool(row.get("reason"))


def _wash(contents: Contents) -> Rows:
    """A study's file has several waters, and a command's one."""
    if "waters" not in contents:
        return contents["wash"]
    waters = contents["waters"]
    return [{"depth_m": water["depth_m"], **row} for water in waters for row in water["wash"]]


def _estimates(contents: Contents) -> Rows:
    rows = []
    for name in (key.removesuffix("_interval") for key in contents if key.endswith("_interval")):
        low, high = contents[f"{name}_interval"] or (None, None)
        rows.append({"quantity": name, "estimate": contents[name], "5%": low, "95%": high})
    return rows


def _convergence(contents: Contents) -> Rows:
    return [
        {"line": line, "model": model, "tolerance": tolerance, "error": error}
        for line, models in contents["errors"].items()
        for model, errors in models.items()
        for tolerance, error in zip(contents["tolerances"], errors, strict=True)
    ]


def _validation(case: Contents) -> Rows:
    rows = []
    for each in case["series"]:
        columns = {"x": each["x"], "measured": each["measured"]}
        columns |= {f"by_{model}": values for model, values in each["predicted"].items()}
        about = {key: each[key] for key in ("file", "simulated", "quantity", "label")}
        rows += [about | row for row in _from_columns(columns)]
    return rows


def _pairs(entries: Contents, key: str, value: str) -> Rows:
    return _from_columns({key: list(entries), value: list(entries.values())})


def _receipt(contents: Contents) -> Rows:
    return [
        {"role": role, **row}
        for role in ("inputs", "outputs", "logs")
        for row in _pairs(contents[role], "file", "sha256")
    ]


#: How the contents of each kind of JSON file become rows.
JSON_KINDS: dict[str, Callable[[Contents], Rows]] = {
    "particulars": _one_row,
    "wave profile": lambda contents: _from_columns(contents["profile"]),
    "resistance": _resistance,
    "resistance curve": _resistance_curve,
    "wake": _one_row,
    "wash": _wash,
    "peak of a spectrogram": _one_row,
    "identification": _estimates,
    "survey": lambda contents: contents["wakes"],
    "traffic": lambda contents: contents["passages"],
    "refused record": _one_row,
    "case": lambda case: [{"model": name, **spec} for name, spec in case["models"].items()],
    "convergence test": _convergence,
    "timing": lambda contents: _pairs(contents["seconds"], "model", "seconds"),
    "batch of simulated trials": lambda contents: contents["rows"],
    "batch of simulated surveys": lambda contents: contents["rows"],
    "validation case": _validation,
    "manifest": lambda contents: _pairs(contents["sha256"], "file", "sha256"),
    "receipt": _receipt,
}
