"""The result of `Ship.wash`: the waves at a bank, and the speeds that keep them within limits."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import asdict, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from thinship.jobs.setting import Setting, ShipResult, span_of
from thinship.jobs.trust import doubt, warn_of
from thinship.jobs.wash_doubts import wash_doubts, with_waves
from thinship.models.base import listed_refusals
from thinship.models.depth import TRANSCRITICAL
from thinship.models.evidence import LOW_BOW_WAVE, PLANING
from thinship.models.registry import ModelChoice
from thinship.support.files import PathLike
from thinship.support.notices import held
from thinship.support.results import Table, xarray_dataset
from thinship.support.units import KNOT
from thinship.wash.assessment import (
    CAPTION,
    Heights,
    Progress,
    Row,
    SpeedRange,
    assess,
    can_judge,
    height_curves,
    wave_grid,
)
from thinship.wash.route import Route
from thinship.wash.site import WashLimits, Waterway, limited

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The columns that depend on the speed alone.
_OF_SPEED = ("speed_m_s", "water_speed_m_s", "froude", "depth_froude")
#: These stay in a table even if they have no values, since they tell what it is.
_ALWAYS = ("max_height_m", "period_s")
#: The beginnings of the columns that are printed in a table of their own.
_OF_LONG_WAVES = ("leading_", "energetic_", "max_energy_", "total_energy_")
_OF_CHANNEL = ("return_current_", "sinkage_", "trim_", "squat_", "clearance_")
#: The evidence is looked up at this many speeds across a range.
_TRIED = 401


def route_of(setting: Setting, density: float, site: Waterway) -> Route:
    return Route(setting.vessel, setting.length, setting.water, setting.model, density, site)


def usual_froudes(route: Route) -> tuple[float, float]:
    """The default range of F. Between banks it ends just short of the limiting speed."""
    if not route.channel:
        return 0.2, 1.0
    fastest = min(0.98 * route.limiting_speeds[0] / route.wave_speed, 1.0)
    return fastest / 5, fastest


class Wash(ShipResult):
    """A row for each speed and distance. docs/wash.md describes the columns."""

    def __init__(
        self,
        setting: Setting,
        route: Route,
        speeds: list[float],
        distances: list[float],
        limits: WashLimits,
        progress: Progress,
    ) -> None:
        """The `speeds` are through the water."""
        self.setting, self._route, self._limits, self._progress = setting, route, limits, progress
        self._speeds, self._distances = speeds, distances
        self._rows, ranges = assess(route, speeds, distances, limits, progress)
        self._planing = route.over_ground(PLANING * setting.wave_speed)
        self._ranges = [self._judged(each) for each in ranges if each.lowest_m_s < self._planing]
        # A limit is tried at all the speeds between those given.
        tried = np.linspace(speeds[0], speeds[-1], _TRIED).tolist() if limits else speeds
        warn_of(self._doubt(tried, distances[-1]), *wash_doubts(route, self._rows, tried, limits))
        if limits and (other := LOW_BOW_WAVE.get(setting.model.name)):
            self._add_heights_by(ModelChoice(other))

    def _doubt(self, speeds: Sequence[float], distance: float) -> str | None:
        """Of the model's free waves, where it gives any."""
        wavy = [each for each in speeds if self._route.has_waves(each, distance)]
        return doubt(self.setting, [each / self.setting.wave_speed for each in wavy])

    def _judged(self, span: SpeedRange) -> dict[str, Any]:
        """A range that keeps to the limits, cut off where the hull may plane."""
        span = replace(span, highest_m_s=min(span.highest_m_s, self._planing))
        speeds = np.linspace(span.lowest_m_s, span.highest_m_s, _TRIED) - self._route.site.current
        is_tested = self._limits.are_on_waves and self._route.has_waves(speeds[-1], span.distance_m)
        is_validated = is_tested and not self._doubt(speeds.tolist(), span.distance_m)
        return {**asdict(span), "validated": bool(is_validated)}

    def _add_heights_by(self, other: ModelChoice) -> None:
        route, column = replace(self._route, model=other), f"{other.name}_height_m"
        for row in self._rows:
            row[column] = None
        with held():
            for row, place in with_waves(self._rows):
                row[column] = route.waves(*place).max_height_m
        warn_of(
            f"the model {self.setting.model.name} may make the wave of a flared bow too low, so it "
            f"does not show that a limit is met; {column} has {other.label}'s height beside its own"
        )

    @property
    def rows(self) -> list[Row]:
        """Without the columns that have no value, such as the depth Froude number in deep water."""
        kept = {key for row in self._rows for key in row if row[key] is not None or key in _ALWAYS}
        return [{key: value for key, value in row.items() if key in kept} for row in self._rows]

    @property
    def tables(self) -> list[list[Row]]:
        """The columns in groups that fit a terminal: the highest wave, the others, the squat."""
        rows, apart = self.rows, (*_OF_LONG_WAVES, *_OF_CHANNEL)
        groups = [[key for key in rows[0] if not key.startswith(apart)]]
        for beginnings in _OF_LONG_WAVES, _OF_CHANNEL:
            if keys := [key for each in beginnings for key in rows[0] if key.startswith(each)]:
                groups.append(["speed_m_s", "distance_m", *keys])
        return [[{key: row[key] for key in keys} for row in rows] for keys in groups]

    @property
    def caption(self) -> str:
        site = self._route.site
        where = f"{depth:g} m of water" if (depth := self.setting.depth_m) else "Deep water"
        if site.banks:
            where += " between banks {:g} and {:g} m from the track".format(*site.banks)
        if site.current:
            where += f", with a current of {site.current:.3g} m/s along the course"
        shore = f" The shore is {site.shore_depth:g} m deep." if site.shore_depth else ""
        return f"{self.setting.labelled(where)}. {CAPTION}{shore}"

    @property
    def verdicts(self) -> list[str]:
        """For each distance, a sentence on the speeds that keep to the limits, if there are any."""
        return [self._verdict(distance) for distance in self._distances if self._limits]

    def _verdict(self, distance: float) -> str:
        if not can_judge(self._route, self._limits, distance):
            return (
                f"No verdict at {distance:g} m, where the free waves have not formed; only the "
                "drawdown can be limited there"
            )
        slowest, fastest = (self._route.over_ground(self._speeds[end]) for end in (0, -1))
        planing = self._planing
        unjudged = f"No verdict at {distance:g} m above {planing:.2f} m/s, where the hull may plane"
        if slowest >= planing:
            return unjudged
        ranges = [each for each in self._ranges if each["distance_m"] == distance]
        is_none_valid = bool(ranges) and not any(each["validated"] for each in ranges)
        spans = [_span_text(each, is_none_valid) for each in ranges]
        return (
            f"Of {slowest:.2f} to {min(fastest, planing):.2f} m/s, the waves at {distance:g} m "
            f"are within {self._limits} at {' and at '.join(spans) or 'none'}"
            + ". This is not validated; see the warnings" * is_none_valid
            + f". {unjudged}" * (fastest > planing)
        )

    @cached_property
    def curves(self) -> tuple[Heights, Heights]:
        """The figure's lines: the height against speed, and against distance."""
        return height_curves(self._route, self._speeds, self._distances, self._progress)

    def save(self, path: PathLike) -> None:
        """Write the table as .csv, .md, .tex or .html."""
        self._save_table(path, self.rows, self.caption)

    def plot(self) -> "Figure":
        from thinship.plots.wash import AgainstSpeed, site_figure

        setting, route, limits = self.setting, self._route, self._limits
        quantities, decay = [], None

        def add(limit: str, label: str, speeds: list[float], grid: list[list[Row]]) -> None:
            lines = {
                f"At {distance:g} m": [limited(limit, rows[index]) for rows in grid]
                for index, distance in enumerate(self._distances)
            }
            # The energy's peak near the critical speed would hide the rest.
            most, is_energy = getattr(limits, limit), limit == "energy_limit"
            quantities.append(AgainstSpeed(label, speeds, lines, most, is_logarithmic=is_energy))

        if has_waves := any(with_waves(self._rows)):
            heights, decay = self.curves
            grid = wave_grid(route, route.scan(self._speeds), self._distances)
            shore = f" in {route.site.shore_depth:g} m" if route.site.shore_depth else ""
            add("limit", f"Highest wave{shore} (m)", heights.speed_m_s, grid)
            add("period_limit", "Longest period (s)", heights.speed_m_s, grid)
            add("energy_limit", "Greatest energy of a wave (J/m)", heights.speed_m_s, grid)
        count = len(self._distances)
        grid = [self._rows[start : start + count] for start in range(0, len(self._rows), count)]
        speeds = [rows[0]["speed_m_s"] for rows in grid]
        if route.channel or limits.drawdown_limit or not has_waves:
            add("drawdown_limit", "Drawdown (m)", speeds, grid)
        if route.channel:
            squat = {"At the bow or the stern": [rows[0]["squat_m"] for rows in grid]}
            clearance = route.water.depth - route.hull.draft * route.length
            quantities.append(AgainstSpeed("Squat (m)", speeds, squat, clearance, "Clearance"))
        unreliable = np.multiply(TRANSCRITICAL, route.limiting_speeds) + route.site.current
        title = f"{setting.name}{setting.where}, {setting.model.label} (predicted)"
        decay = decay if decay and decay.distance_m else None
        return site_figure(quantities, decay, unreliable, setting.labelled(title))

    def to_xarray(self) -> Any:
        """An `xarray.Dataset` of the columns, over `speed_m_s` and `distance_m`."""
        rows, shape = self.rows, (-1, len(self._distances))
        columns = {name: np.array([row[name] for row in rows], float) for name in rows[0]}
        grids = {name: column.reshape(shape) for name, column in columns.items()}
        axes = {name: ("speed_m_s", grids.pop(name)[:, 0]) for name in _OF_SPEED if name in grids}
        axes["distance_m"] = "distance_m", grids.pop("distance_m")[0]
        variables = {name: (("speed_m_s", "distance_m"), grid) for name, grid in grids.items()}
        return xarray_dataset(variables, axes, self.to_dict())

    @property
    def _refusals(self) -> dict[float, str]:
        route = self._route
        return {route.over_ground(u): why for u, why in route.refusals.items() if u in self._speeds}

    @property
    def _critical_speed(self) -> float | None:
        return self.setting.depth_m and self.setting.water.critical_speed

    def _findings(self) -> dict[str, Any]:
        route, site = self._route, self._route.site
        return {
            **self.setting.about(),
            "depth_m": self.setting.depth_m,
            "critical_speed_m_s": self._critical_speed,
            "density_kg_m3": route.density,
            "banks_m": site.banks and list(site.banks),
            "blockage": route.channel and route.channel.blockage,
            "limiting_speed_m_s": route.channel and route.limiting_speeds[0],
            "current_m_s": site.current,
            "shore_depth_m": site.shore_depth,
            "wash": deepcopy(self._rows),
            **listed_refusals(self._refusals),
            **self._limits.to_dict(),
            "compliant": deepcopy(self._ranges) if self._limits else None,
            "planing_above_m_s": self._planing,
        }

    def _table(self) -> Table:
        return self.rows

    def _summary(self) -> str:
        setting, rows = self.setting, self._rows
        names = {"max_height_m": "highest wave", "drawdown_m": "drawdown", "squat_m": "squat"}
        found = {key: [row[key] for row in rows if row.get(key) is not None] for key in names}
        if not self._route.channel and found["max_height_m"]:
            del found["drawdown_m"]
        figures = (
            f"{names[key]} {span_of(values, 'm')}" for key, values in found.items() if values
        )
        speeds = span_of([row["speed_m_s"] for row in rows], "m/s")
        return (
            setting.labelled(f"{setting.name}{setting.where}, by {setting.model.label}")
            + f", at {speeds} and {span_of(self._distances, 'm')}: {', '.join(figures)}"
        )


def _span_text(span: Row, is_none_valid: bool) -> str:
    """If no range is validated, that is said once for them all."""
    lowest_m_s, highest_m_s = span["lowest_m_s"], span["highest_m_s"]
    return (
        f"{lowest_m_s:.2f} to {highest_m_s:.2f} m/s "
        f"({lowest_m_s / KNOT:.1f} to {highest_m_s / KNOT:.1f} kn"
        + "; unreliable near the critical speed" * span["transcritical"]
        + "; not validated, see the warning" * (not (span["validated"] or is_none_valid))
        + ")"
    )
