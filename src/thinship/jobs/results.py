"""What every result offers, and its two usual forms: a table and a grid.

A result computes nothing. A job fills it, or `load` fills it from a file, and it is then the same
class either way.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from thinship.models.base import labelled
from thinship.models.registry import label_of, model_options
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.files import PathLike
from thinship.support.notices import Notice, as_note, restored, stored_form
from thinship.water.damping import Damping

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: What tables call the type of a ship that gives none.
NO_TYPE = "Not stated"
#: Columns by name, or else a list of rows.
Table = Mapping[str, Any] | Sequence[Mapping[str, Any]]


class Result(ABC):
    """The outcome of one job. A subclass that is a dataclass needs `repr=False`."""

    #: All that a user should know before relying on the numbers.
    warnings: Sequence[str]

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Plain values, exactly as the command prints them with --json."""

    @abstractmethod
    def plot(self) -> "Figure":
        """The figure that the command draws with --plot."""

    @abstractmethod
    def _table(self) -> Table:
        """The contents of `to_pandas`."""

    @abstractmethod
    def _summary(self) -> str:
        """The main figures, in a line or a few."""

    def to_pandas(self) -> Any:
        """The numbers as a `pandas.DataFrame`."""
        import pandas

        return pandas.DataFrame(self._table())

    def __repr__(self) -> str:
        count = len(self.warnings)
        remark = f"; {count} in .warnings" if count else ""
        return f"<{type(self).__name__}: {self._summary()}{remark}>"


def xarray_dataset(
    variables: Mapping[str, Any], coordinates: Mapping[str, Any], about: Mapping[str, Any]
) -> Any:
    """An `xarray.Dataset`, for the `to_xarray` of a result on a grid.

    The numbers and words in `about` become its attributes, in forms that NetCDF can store.
    """
    try:
        import xarray
    except ImportError:
        raise ThinshipError("to_xarray() needs xarray; run `pip install xarray`") from None
    attributes = {
        key: int(value) if isinstance(value, bool) else value
        for key, value in about.items()
        if isinstance(value, str | int | float)
    }
    if about.get("warnings"):
        attributes["warnings"] = "\n".join(about["warnings"])
    return xarray.Dataset(variables, coordinates, attributes)


if TYPE_CHECKING:
    from matplotlib.figure import Figure

Row = dict[str, Any]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RecordFindings(Result):
    """What a job found in a gauge record. JSON holds each field under its own name."""

    warnings: tuple[Notice, ...]
    simulated: bool
    #: The contents of the file, if this was loaded. `replace` leaves them behind.
    _stored: dict[str, Any] = field(default_factory=dict, init=False)

    @classmethod
    def from_dict(cls, contents: Mapping[str, Any], name: str = "") -> Self:
        """The inverse of `to_dict`, for the JSON of any release. The file's `name` is not kept."""
        found = {**contents, **cls._decoded(contents)}
        found["warnings"] = tuple(restored(found))
        result = cls(**{f.name: found[f.name] for f in fields(cls) if f.init and f.name in found})
        result._stored.update(deepcopy(contents))
        return result

    def to_dict(self) -> dict[str, Any]:
        return deepcopy(self._stored) or self._encoded()

    @abstractmethod
    def _encoded(self) -> dict[str, Any]:
        """The fields as JSON holds them."""

    @staticmethod
    @abstractmethod
    def _decoded(contents: Mapping[str, Any]) -> dict[str, Any]:
        """The fields that JSON does not hold just as they are."""


class LabelledResult(Result):
    """A result with a `kind`, a `name` for its titles, and `settings` under the keys of its JSON.

    Its `warnings` have the gravest first, and end with any notes that the settings have.
    """

    kind: str
    name: str
    settings: dict[str, Any]
    warnings: Sequence[Notice]

    def __init__(self, name: str, settings: Mapping[str, Any], **data: Any) -> None:
        """`data` are the subclass's attributes. A stored file has its warnings in `settings`."""
        own = {key: each for key, each in settings.items() if key not in stored_form(())}
        vars(self).update(name=name, settings=own, **data)
        self.with_warnings(restored(settings))

    def with_warnings(self, notices: Sequence[Notice]) -> Self:
        said = {notice.sentence for notice in notices}
        notes = [as_note(text) for text in self.settings.get("notes") or () if text not in said]
        vars(self)["warnings"] = [*notices, *notes]
        return self

    def to_dict(self) -> dict[str, Any]:
        warnings = {} if "warnings" in self.settings else stored_form(self.warnings)
        return deepcopy(self.settings | self._data_as_json()) | warnings

    def _data_as_json(self) -> dict[str, Any]:
        """The entries of `to_dict` that hold the table, if the settings do not."""
        return {}

    @property
    def _where(self) -> str:
        depth = self.settings.get("depth_m")
        return f" in {depth:g} m of water" if depth else ""

    @property
    def _by_model(self) -> str:
        model = self.settings.get("model")
        return f", by {label_of(model)}" if model else ""

    def _labelled(self, title: str) -> str:
        """The title, with any damping and the name of any empirical correction."""
        damping = Damping(self._stated("damping_m2_s") or 0, bool(self._stated("surface_film")))
        return labelled(damping.labelled(title), self._stated("correction"))

    def _stated(self, key: str) -> Any:
        return self.settings.get(key)


class Chart(NamedTuple):
    """A plain figure of a table: each column that matches the pattern `y`, against column `x`."""

    x: str
    y: str
    labels: tuple[str, str]
    #: The marks and lines, as matplotlib writes them. "o" is for points alone.
    style: str = "o-"
    scale: str = "linear"


ALONG_THE_TRACK = "Distance astern of midship (m)", "Elevation (m)"
_FORCES = "Speed (m/s)", "Resistance (N)"
#: The chart of each kind of table. Any other kind is drawn as a table.
_CHARTS = {
    "resistance": Chart("speed_m_s", "(resistance|friction|total)_n", _FORCES),
    "resistance curve": Chart("froude", "c[wt](_.+)?", ("$F$", r"$R\,/\,\frac{1}{2}\rho U^2 S$")),
    # A line from one speed to the next would hide any hump of the wash between them.
    "wash": Chart("speed_m_s", "max_height_m", ("Speed (m/s)", "Highest wave (m)"), "o"),
    "wave profile": Chart("x_m", "elevation_m", ALONG_THE_TRACK, "-"),
    "wave cut": Chart("x_m", "(measured|simulated.*)_m", ALONG_THE_TRACK),
    "survey": Chart("peak_time_s", "max_height_m", ("Time (s)", "Highest wave (m)"), "o"),
    "convergence test": Chart("tolerance", "error", ("Tolerance", "Error / peak"), scale="log"),
}
#: The columns that tell one curve from another, and how a legend gives each.
_SERIES = dict.fromkeys(("site", "hull", "record", "line", "model"), "{}")
_SERIES |= {"depth_m": "{:g} m deep", "flagged": "FLAGGED"}
_LEGENDS = {"resistance_n": "Waves", "friction_n": "Friction", "total_n": "Total"}
#: The kinds of table whose titles must say that they are no measurement.
_PREDICTED = {"resistance", "resistance curve", "cancellations", "ranking by power"}
_PREDICTED |= {"wash", "wash limits", "allowed speeds", "ranking by wash"}
_SIMULATED = {"wake", "wave profile"}


class TableResult(LabelledResult):
    """A result whose numbers are `rows`. Its subclasses are the results of a ship's jobs."""

    rows: list[Row]
    #: The names of the columns, which a table may have although it has no rows.
    headings: Sequence[str] = ()

    @property
    def columns(self) -> dict[str, list[Any]]:
        names = dict.fromkeys([*self.headings, *(name for row in self.rows for name in row)])
        return {name: [row.get(name) for row in self.rows] for name in names}

    def plot(self, title: str = "") -> "Figure":
        """The table's main columns as curves, or else the start of the table itself."""
        from thinship.plots.stored import chart_figure, table_figure

        title = f"{title}, {self._title}" if title else self._title
        if self.kind not in _CHARTS or not (curves := self._curves(_CHARTS[self.kind])):
            return table_figure(self.columns, title)
        return chart_figure(curves, title, *_CHARTS[self.kind][2:], self.settings.get("limit_m"))

    def _curves(self, chart: Chart) -> dict[str, list[tuple[float, float]]]:
        """The points of each curve, by the curve's name in the legend."""
        drawn = [name for name in self.columns if re.fullmatch(chart.y, name)]
        series = _SERIES | {"distance_m": "at {:g} m"} if self.kind == "wash" else _SERIES
        curves: dict[str, list[tuple[float, float]]] = {}
        for row in self.rows:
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
        is_simulated = self.kind in _SIMULATED or self._stated("simulated")
        origin = " (simulated)" if is_simulated and "simulated" not in self.kind else ""
        origin = " (predicted)" if self.kind in _PREDICTED else origin
        return self._labelled(f"{self.name}: {self.kind}{self._by_model}{origin}")

    def _stated(self, key: str) -> Any:
        """A setting. A CSV file has no place for settings, so it repeats them in a column."""
        return next(filter(None, (part.get(key) for part in (self.settings, *self.rows))), None)

    def _save_table(self, path: PathLike, caption: str) -> None:
        from thinship.tables.writing import write_tables

        check_suffix(path, ".csv", ".md", ".tex", ".html")
        for warning in stored_form(self.warnings)["warnings"]:
            caption += f" Warning: {warning.removesuffix('.')}."
        names = *model_options(), "shape", "damping_m2_s", "surface_film"
        marks = {name: self.settings[name] for name in names if self.settings.get(name)}
        write_tables([row | marks for row in rows_of(self._table())], caption, path)

    def _table(self) -> dict[str, list[Any]]:
        return self.columns

    def _summary(self) -> str:
        return f"{self._title}, {len(self.rows):,} × {len(self.columns)} table"


class GridResult(LabelledResult):
    """A result whose numbers are `values` on `axes`, which are in the order of the indices.

    Each axis and each array of values is also an attribute, under its name.
    """

    axes: dict[str, Floats]
    values: dict[str, Floats]
    #: The unit of lengths: "m", or "L" for hull lengths.
    unit = "L"

    def __init__(
        self,
        name: str,
        settings: Mapping[str, Any],
        axes: dict[str, Floats],
        values: dict[str, Floats],
        **data: Any,
    ) -> None:
        super().__init__(name, settings, axes=axes, values=values, **axes, **values, **data)

    def to_xarray(self) -> Any:
        """An `xarray.Dataset`, with the numbers and words of `to_dict` as its attributes."""
        axes = {name: (name, each, self._units(name)) for name, each in self.axes.items()}
        values = {key: (tuple(axes), each, self._units(key)) for key, each in self.values.items()}
        return xarray_dataset(values, axes, {"title": self.name, **self.to_dict()})

    def _units(self, name: str) -> dict[str, str]:
        return {"units": {"psi": "rad", "time": "s"}.get(name, self.unit)}

    def _table(self) -> Table:
        grids = dict(zip(self.axes, np.meshgrid(*self.axes.values(), indexing="ij"), strict=True))
        return {
            f"{name}_{self._units(name)['units']}" if self.unit == "m" else name: grid.ravel()
            for name, grid in (dict(sorted(grids.items())) | self.values).items()
        }

    def _summary(self) -> str:
        size = " × ".join(f"{len(axis):,}" for axis in self.axes.values())
        return f"{self.name}, {size} points"


def rows_of(columns: Mapping[str, Iterable[Any]]) -> list[Row]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def without(contents: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in contents.items() if key not in keys}


def check_suffix(path: PathLike, *suffixes: str) -> None:
    if Path(path).suffix.lower() not in suffixes:
        raise ThinshipError(f"{path}: must end in {' or '.join(suffixes)}")
