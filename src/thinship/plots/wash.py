"""The wash, against speed and against distance."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from thinship.models.depth import TRANSCRITICAL
from thinship.plots.style import GREY, new_figure, set_title
from thinship.support.units import KNOT
from thinship.tables.readable import number_text
from thinship.wash.assessment import Heights, Row
from thinship.wash.site import WashLimits, limited

HEIGHT = "Highest wave (m)"


class WashPanels(NamedTuple):
    """The wash in one depth of water."""

    depth: float | None
    critical_speed: float | None
    against_speed: Heights
    against_distance: Heights


class AgainstSpeed(NamedTuple):
    """One quantity of the wash: a line of it for each name, and the most that is allowed."""

    label: str
    speeds: Sequence[float]
    lines: Mapping[str, Sequence[float | None]]
    limit: float | None = None
    limit_name: str = "Limit"
    is_logarithmic: bool = False
    is_joined: bool = True

    @classmethod
    def of(cls, heights: Heights, label: str, limit: float | None) -> "AgainstSpeed":
        names = (f"At {distance:g} m" for distance in heights.distance_m)
        lines = dict(zip(names, zip(*heights.max_height_m, strict=True), strict=True))
        return cls(label, heights.speed_m_s, lines, limit)


def wash_figure(waters: Sequence[WashPanels], title: str, limit: float | None) -> Figure:
    """A row of two panels for each water, with a line at the `limit`."""
    figure = new_figure(8, 0.4 + 3.3 * len(waters))
    set_title(figure, title)
    for (left, right), each in zip(
        figure.subplots(len(waters), 2, squeeze=False), waters, strict=True
    ):
        unreliable = each.critical_speed and np.multiply(TRANSCRITICAL, each.critical_speed)
        _against_speed(left, AgainstSpeed.of(each.against_speed, HEIGHT, limit), unreliable)
        _against_distance(right, each.against_distance, HEIGHT, limit)
        left.set_title(f"{each.depth:g} m of water" if each.depth else "Deep water")
    return figure


def site_figure(
    rows: Sequence[Row], fine: Sequence[Row], decay: Heights, settings: Row, title: str
) -> Figure:
    """A panel for each quantity of a wash against speed, and one for its `decay` with distance.

    `rows` and `settings` are those of a `Wash`. `fine` are the free waves at many more speeds.
    """
    quantities = list(_quantities(rows, fine, settings))
    has_decay = bool(decay.distance_m) and any(row["max_height_m"] for row in rows)
    count = len(quantities) + has_decay
    columns, lines = min(count, 2), (count + 1) // 2
    figure = new_figure(3 + 2.5 * columns, 0.4 + 3 * lines)
    set_title(figure, title)
    panels = [figure.add_subplot(lines, columns, index + 1) for index in range(count)]
    if has_decay:
        _against_distance(panels.pop(1), decay, quantities[0].label, quantities[0].limit)
    for axes, quantity in zip(panels, quantities, strict=True):
        _against_speed(axes, quantity, settings.get("unreliable_speeds_m_s"))
    return figure


def points_figure(rows: Sequence[Row], limit: float | None, title: str) -> Figure:
    """The highest wave at each point by a track, and the range that it may lie in."""
    figure = new_figure(6, 3.4)
    set_title(figure, title)
    axes, number = figure.subplots(), np.arange(1, len(rows) + 1)
    low, high = ([row[key] for row in rows] for key in ("height_low_m", "height_high_m"))
    axes.vlines(number, low, high, color=GREY, lw=1, label="Likely range")
    axes.plot(number, [row["max_height_m"] for row in rows], "o", label="Predicted")
    if "shore_height_m" in rows[0]:
        axes.plot(number, [row["shore_height_m"] for row in rows], "s", label="At the shore")
    axes.set(xlabel="Point, in the order given", ylabel=HEIGHT, xlim=(0.5, len(rows) + 0.5))
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    _finish(axes, limit, "Limit", is_logarithmic=False)
    return figure


def _quantities(rows: Sequence[Row], fine: Sequence[Row], settings: Row) -> Iterator[AgainstSpeed]:
    limits, shore = WashLimits.from_dict(settings), settings.get("shore_depth_m")

    def limited_by(limit: str, label: str, source: Sequence[Row]) -> AgainstSpeed:
        lines: dict[str, list[float | None]] = {}
        for row in source:
            lines.setdefault(f"At {row['distance_m']:g} m", []).append(limited(limit, row))
        speeds = [row["speed_m_s"] for row in source[:: len(lines)]]
        return AgainstSpeed(label, speeds, lines, getattr(limits, limit))

    if has_waves := any(row["max_height_m"] for row in rows):
        at_shore = f" in {shore:g} m" if shore else ""
        for limit, label in (
            ("limit", f"Highest wave{at_shore} (m)"),
            ("period_limit", "Longest period (s)"),
            ("energy_limit", "Greatest energy of a wave (J/m)"),
        ):
            # A line between distant speeds would hide any hump between them. And on a linear
            # scale, the energy's peak near the critical speed would hide the rest of its curve.
            looks = {"is_joined": bool(fine), "is_logarithmic": limit == "energy_limit"}
            quantity = limited_by(limit, label, fine or rows)._replace(**looks)  # type: ignore[arg-type]
            if any(map(any, quantity.lines.values())):
                yield quantity
    if "squat_m" in rows[0] or limits.drawdown_limit or not has_waves:
        yield (drawdown := limited_by("drawdown_limit", "Drawdown (m)", rows))
    if "squat_m" in rows[0]:
        squat = {
            "At the bow or the stern": [row["squat_m"] for row in rows[:: len(drawdown.lines)]]
        }
        clearance = settings["depth_m"] - settings["draft_m"] if "draft_m" in settings else None
        yield AgainstSpeed("Squat (m)", drawdown.speeds, squat, clearance, "Clearance")


def _against_speed(axes: Axes, quantity: AgainstSpeed, unreliable: Any) -> None:
    style = "-" if quantity.is_joined and len(quantity.speeds) > 1 else "o"
    for index, (name, line) in enumerate(quantity.lines.items()):
        if any(each is not None for each in line):
            axes.plot(quantity.speeds, np.array(line, float), f"C{index % 10}{style}", label=name)
    shown = axes.get_xlim()
    if unreliable is not None and unreliable[0] < shown[1] and unreliable[1] > shown[0]:
        axes.axvspan(*unreliable, color=GREY, alpha=0.15, lw=0, label="Theory unreliable")
        axes.set_xlim(shown)
    axes.set(xlabel="Speed (m/s)", ylabel=quantity.label)
    knots = (lambda u: np.divide(u, KNOT), lambda u: np.multiply(u, KNOT))
    axes.secondary_xaxis("top", functions=knots).set_xlabel("Speed (kn)")
    most = f"{number_text(quantity.limit or 0, 3)} {quantity.label.rpartition('(')[2][:-1]}"
    _finish(axes, quantity.limit, f"{quantity.limit_name}, {most}", quantity.is_logarithmic)


def _finish(axes: Axes, limit: float | None, name: str | None, is_logarithmic: bool) -> None:
    if limit is not None:
        axes.axhline(limit, color="crimson", linestyle="--", lw=0.9, label=name)
    if is_logarithmic:
        axes.set_yscale("log")
        axes.set_ylim(top=5 * axes.get_ylim()[1])
    else:
        axes.set_ylim(0, 1.25 * axes.get_ylim()[1])
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper right", ncols=2, fontsize=7, columnspacing=1)


def _against_distance(axes: Axes, heights: Heights, label: str, limit: float | None) -> None:
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(heights.speed_m_s)))
    lines = np.array(heights.max_height_m, float)
    for speed, line, colour in zip(heights.speed_m_s, lines, colours, strict=True):
        axes.plot(heights.distance_m, line, color=colour, label=f"{speed:.3g} m/s")
    axes.set(xscale="log", xlabel="Distance from the track (m)", ylabel=label)
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    _finish(axes, limit, None, is_logarithmic=False)
