"""`Ship.wash`: the waves at a bank, and the speeds that keep the waves within limits."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from thinship.jobs.options import WashOptions, usual_paces
from thinship.jobs.results import Row, TableResult, rows_of, without, xarray_dataset
from thinship.jobs.trust import unsupported
from thinship.jobs.wash_doubts import wash_doubts, with_waves
from thinship.models.base import listed_refusals
from thinship.models.ceiling import for_wash
from thinship.models.depth import LEAST_CLEARANCE
from thinship.models.evidence import LOW_BOW_WAVE, PLANING
from thinship.models.registry import ModelChoice
from thinship.models.setting import Pace, Setting
from thinship.support.errors import ThinshipError
from thinship.support.files import PathLike
from thinship.support.notices import Notice, held, warn
from thinship.support.threads import progress_bar
from thinship.tables.readable import span_of
from thinship.wash.assessment import (
    CAPTION,
    Heights,
    SpeedRange,
    assess,
    judgeable,
    rows_against_distance,
    rows_against_speed,
)
from thinship.wash.site import WashLimits, Waterway
from thinship.wash.transit import Transit
from thinship.wash.verdict import point_verdict, verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The columns that depend on the speed alone.
_OF_SPEED = ("speed_m_s", "water_speed_m_s", "froude", "depth_froude")
#: These columns stay in a table even if they have no values, since they tell what the table is.
_ALWAYS = ("max_height_m", "period_s", "drawdown_m")
#: The printed tables, each with the beginnings of its columns' names, in their order.
_PRINTED = (
    (
        "x_m",
        "y_m",
        *_OF_SPEED,
        "distance",
        "max_height",
        "height_",
        "shore_",
        "period",
        "energy",
        "drawdown",
    ),
    ("leading_", "energetic_", "max_energy_", "total_energy_"),
    ("return_current_", "sinkage_", "trim_", "squat_", "clearance_"),
)
_CEILING_NOTE = (
    "linear theory makes the waves of this kind of hull too high, so they are corrected by the "
    "empirical ceiling. linear_height_m is the uncorrected height, and --correction none turns the "
    "ceiling off. To compare two hulls, give both the same --correction"
)
_NEAR_CEILING_NOTE = (
    "these waves are linear, but a slightly beamier or fuller hull would get the empirical ceiling "
    "by default, and so lower waves. To compare two hulls, give both the same --correction"
)
#: A hull gets that note if this many times its beam or its fullness would bring the ceiling.
_NEAR_CEILING = 1.1
_ON_TRACK = (
    " The points were given as {}. The distance is the least from the track, and the speed is the "
    "greatest within twice that distance. The drawdown and the empirical height are those of a "
    "steady course at that speed and distance."
)
#: The evidence is looked up at this many speeds across a range.
_TRIED = 401


class Wash(TableResult):
    """A row for each speed and distance, or for each point by a track."""

    kind = "wash"
    #: The free waves at many more speeds and at many more distances, for a figure's curves.
    against_speed: Sequence[Row] = ()
    against_distance: Sequence[Row] = ()

    @classmethod
    def from_dict(cls, contents: Mapping[str, Any], name: str) -> Self:
        """A stored table opens whole, with any columns that have no value."""
        rows = contents["wash"]
        return cls(name, without(contents, "wash"), rows=rows, headings=list(rows[0]))

    def _data_as_json(self) -> dict[str, Any]:
        return {"wash": self.rows}

    def _table(self) -> dict[str, list[Any]]:
        """A job leaves out the columns with no value, as the depth Froude number in deep water."""
        return {
            name: column
            for name, column in self.columns.items()
            if name in (*_ALWAYS, *self.headings) or any(each is not None for each in column)
        }

    @property
    def tables(self) -> list[list[Row]]:
        """The columns in groups that fit a terminal. Other models' heights come last."""
        columns = self._table()
        if columns.get("linear_height_m") == columns["max_height_m"]:
            del columns["linear_height_m"]
        columns = without(columns, "latitude", "longitude")  # Four digits would say nothing.
        groups = [
            [name for start in starts for name in columns if name.startswith(start)]
            for starts in _PRINTED
        ]
        groups.append([name for name in columns if not any(name in group for group in groups)])
        keys = ("x_m", "y_m") if self._is_on_track else ("speed_m_s", "distance_m")
        groups[1:] = [[*keys, *group] for group in groups[1:] if group]
        return [rows_of({name: columns[name] for name in names}) for names in groups]

    @property
    def curves(self) -> tuple[Heights, Heights]:
        """The highest wave against speed, and against distance, as finely as the job found them."""
        return Heights.of(self.against_speed or self.rows), Heights.of(self.against_distance)

    @property
    def _is_on_track(self) -> bool:
        return "x_m" in self.rows[0]

    @property
    def _distances(self) -> list[float]:
        return list(dict.fromkeys(row["distance_m"] for row in self.rows))

    @property
    def caption(self) -> str:
        site = self.settings
        if "depth_m" not in site:  # a CSV file does not describe its waterway
            return CAPTION
        where = f"{site['depth_m']:g} m of water" if site["depth_m"] else "Deep water"
        if banks := site.get("banks_m"):
            where += " between banks {:g} and {:g} m from the track".format(*banks)
        if current := site.get("current_m_s"):
            where += f", with a current of {current:.3g} m/s along the course"
        shore = f" The shore is {depth:g} m deep." if (depth := site.get("shore_depth_m")) else ""
        if frame := site.get("at_frame"):
            shore += _ON_TRACK.format(frame)
        return f"{self._labelled(where)}. {CAPTION}{shore}"

    @property
    def verdicts(self) -> list[str]:
        """For each distance, a few sentences on the speeds that keep to the limits."""
        limits = WashLimits.from_dict(self.settings)
        if self._is_on_track:
            return [point_verdict(limits, row) for row in self.rows if limits]
        return [verdict(self.settings, self.rows, each) for each in self._distances if limits]

    def save(self, path: PathLike) -> None:
        """Write the table as .csv, .md, .tex or .html."""
        self._save_table(path, self.caption)

    def plot(self, title: str = "") -> "Figure":
        from thinship.plots.wash import points_figure, site_figure

        title = title or self._labelled(f"{self.name}{self._where}{self._by_model} (predicted)")
        if self._is_on_track:
            return points_figure(self.rows, self.settings.get("limit_m"), title)
        decay = self.against_distance or self.rows * (len(self._distances) > 2)
        return site_figure(self.rows, self.against_speed, Heights.of(decay), self.settings, title)

    def to_xarray(self) -> Any:
        """An `xarray.Dataset` of the columns, over `speed_m_s` and `distance_m`, or the `point`."""
        if self._is_on_track:
            columns = {key: ("point", np.array(each)) for key, each in self._table().items()}
            return xarray_dataset(columns, {}, self.to_dict())
        grids = {
            name: np.array(column, float).reshape(-1, len(self._distances))
            for name, column in self._table().items()
            if not isinstance(column[0], str)
        }
        axes = {name: ("speed_m_s", grids.pop(name)[:, 0]) for name in _OF_SPEED if name in grids}
        axes["distance_m"] = "distance_m", grids.pop("distance_m")[0]
        variables = {name: (("speed_m_s", "distance_m"), grid) for name, grid in grids.items()}
        return xarray_dataset(variables, axes, self.to_dict())

    def _summary(self) -> str:
        names = {"max_height_m": "highest wave", "drawdown_m": "drawdown", "squat_m": "squat"}
        found = {key: [row[key] for row in self.rows if row.get(key) is not None] for key in names}
        if found["max_height_m"] and not self.settings.get("banks_m"):
            del found["drawdown_m"]
        figures = (f"{names[key]} {span_of(each, 'm')}" for key, each in found.items() if each)
        speeds = span_of(self.columns["speed_m_s"], "m/s")
        return (
            self._labelled(f"{self.name}{self._where}{self._by_model}")
            + f", at {speeds} and {span_of(self._distances, 'm')}: {', '.join(figures)}"
        )


def predict_wash(setting: Setting, options: WashOptions, curves: bool, progress: bool) -> Wash:
    model = for_wash(setting.model, setting.vessel)
    transit = Transit(**vars(replace(setting, model=model)), waterway=Waterway.picked_from(options))
    limits, bar = WashLimits.picked_from(options), progress_bar(progress)
    if not (distances := sorted(set(options.distance or (options.banks or ())[:1]))):
        raise ThinshipError("wash needs the `distance` of the bank from the track, in metres")
    paces = options.paces(transit) or _usual_paces(transit)
    rows, ranges = assess(transit, paces, distances, limits, bar)

    speeds = [pace.through_water for pace in paces]
    # A verdict rests on all the speeds between those that are given.
    tried = np.linspace(speeds[0], speeds[-1], _TRIED).tolist() if limits else speeds
    warn(_unsupported(transit, tried, distances[-1]), *wash_doubts(transit, rows, tried, limits))
    add_heights_by(transit, rows, limits)

    planing = transit.at_froude(PLANING).over_ground
    compliant = [
        _judged(transit, limits, rows, each) for each in ranges if each.lowest_m_s < planing
    ]
    refused = [pace for pace in paces if pace.through_water in transit.refusals]
    settings = {
        **wash_settings(transit),
        **listed_refusals({p.over_ground: transit.refusals[p.through_water] for p in refused}),
        **limits.to_dict(),
        "compliant": compliant if limits else None,
        "planing_above_m_s": planing,
        **({"notes": notes} if (notes := ceiling_notes(setting)) else {}),
    }
    # The search for compliant speeds has computed the curves against speed already.
    more = {}
    if curves or limits.are_on_waves:
        more["against_speed"] = rows_against_speed(transit, speeds, distances, bar)
    if curves:
        more["against_distance"] = rows_against_distance(transit, speeds, distances, bar)
    return Wash(transit.name, settings, rows=rows, **more)


def ceiling_notes(setting: Setting) -> list[str]:
    """What to say if the ceiling applies by default, or if the hull only just escapes it."""
    model, vessel = setting.model, setting.vessel
    if for_wash(model, vessel) is not model:
        return [_CEILING_NOTE]
    return [] if for_wash(model, vessel, _NEAR_CEILING) is model else [_NEAR_CEILING_NOTE]


def _usual_paces(transit: Transit) -> list[Pace]:
    paces = usual_paces(transit, *transit.usual_froudes(1.0))
    return list(filter(transit.can_go, paces)) or paces


def wash_settings(transit: Transit) -> dict[str, Any]:
    waterway, depth = transit.waterway, transit.depth_m
    return {
        **transit.about(),
        "draft_m": transit.vessel.draft * transit.length,
        "depth_m": depth,
        "critical_speed_m_s": depth and transit.water.critical_speed,
        "density_kg_m3": transit.density,
        **transit.about_channel(),
        "unreliable_speeds_m_s": depth
        and list(map(transit.over_ground, transit.unreliable_speeds)),
        "least_distance_m": transit.least_distance,
        "current_m_s": waterway.current,
        "shore_depth_m": waterway.shore_depth,
    }


def _unsupported(transit: Transit, speeds: Sequence[float], distance: float) -> Notice | None:
    """The warning on the evidence for the model's free waves, at the speeds that have any."""
    wavy = [speed for speed in speeds if transit.has_waves(speed, distance)]
    return unsupported(transit, [speed / transit.wave_speed for speed in wavy])


def _judged(transit: Transit, limits: WashLimits, rows: Sequence[Row], span: SpeedRange) -> Row:
    """A compliant range, cut off where the hull may plane, and whether tanks validate it."""
    highest = min(span.highest_m_s, transit.at_froude(PLANING).over_ground)
    speeds = (np.linspace(span.lowest_m_s, highest, _TRIED) - transit.current).tolist()
    is_tested = limits.are_on_waves and transit.has_waves(speeds[-1], span.distance_m)
    has_clearance = (transit.depth or np.inf) >= LEAST_CLEARANCE * transit.vessel.draft
    is_sound = has_clearance and not span.transcritical
    is_validated = is_tested and is_sound and not _unsupported(transit, speeds, span.distance_m)
    margins = [[low, min(high, highest)] for low, high in span.with_margin_m_s if low <= highest]
    changes = {"highest_m_s": highest, "with_margin_m_s": margins, "validated": is_validated}
    judged = judgeable(limits, rows, span.distance_m, transit.least_distance).given
    left_out = ", ".join(name for name in limits.given if name not in judged)
    return asdict(span) | changes | {"not_judged": left_out or None}


def add_heights_by(transit: Transit, rows: list[Row], limits: WashLimits) -> None:
    """Add a second model's heights, beside those of a model whose bow wave may be too low."""
    if not (limits and (name := LOW_BOW_WAVE.get(transit.model.name))):
        return
    other = ModelChoice(name).corrected(transit.model.correction)
    second, column = replace(transit, model=other), f"{other.name}_height_m"
    for row in rows:
        row[column] = None
    with held():
        for row, place in with_waves(rows):
            row[column] = second.waves(*place).statistics.max_height_m
    finding = (
        f"the model {transit.model.name} may make the wave of a flared bow too low, so it does not "
        "show that a limit is met"
    )
    warn(Notice("low-bow-wave", finding, f"compare {other.label}'s height, in {column}"))
