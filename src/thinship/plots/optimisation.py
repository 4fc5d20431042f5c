"""A hull's lines before and after a search, and what the change does to its power and its wash."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from scipy.interpolate import make_interp_spline

from thinship.hulls.lines import Lines
from thinship.plots.power import label_knots
from thinship.plots.style import BLUE, ORANGE, legend_below, new_figure, set_title
from thinship.support.units import KNOT
from thinship.tables.readable import heading, scaled_unit

_LOOKS: dict[str, dict[str, Any]] = {
    "before": {"color": ORANGE, "ls": "--"},
    "after": {"color": BLUE},
}


def optimisation_figure(
    lines: Sequence[Lines], curves: Mapping[str, Any], found: Mapping[str, Any], title: str
) -> Figure:
    """The `lines` before and after, if there are any, over the `curves` against speed.

    `found` has the result's `gains`, and may have a `range_curve` and a `limit_m`.
    """
    power, watts = scaled_unit("W", curves["power_before_w"])
    scales = {
        "power": ("w", f"Effective power ({power})", watts),
        "wash": ("m", "Highest wave (m)", 1),
    }
    drawn = [name for name in scales if f"{name}_gain_pct" in curves]
    figure = new_figure(7.5, 6.4 if lines else 3.6)
    *upper, lower = figure.subfigures(1 + bool(lines), squeeze=False).flat
    panels = lower.subplots(1, len(drawn) + bool(found["range_curve"]), squeeze=False)[0]
    checks = [row for row in found["gains"] if row["model"] == "panel"]
    for axes, name in zip(panels, drawn, strict=False):
        unit, label, size = scales[name]
        for when, look in _LOOKS.items():
            key = f"{name}_{when}_{unit}"
            axes.plot(
                np.divide(curves["speed_m_s"], KNOT),
                np.divide(curves[key], size),
                label=when.title(),
                **look,
            )
            for row in checks:
                axes.plot(
                    row["speed_m_s"] / KNOT,
                    row[key] / size,
                    "o",
                    color=look["color"],
                    label=f"{when.title()}, by the panel method",
                )
        if name == "wash" and found["limit_m"]:
            axes.axhline(found["limit_m"], color="k", ls=":", label="Limit")
        label_knots(axes, label)
    if found["range_curve"]:
        unit, label, size = scales[found["minimise"]]
        _range_panel(panels[-1], found, f"{found['minimise']}_{unit}", size, label)
    for part in upper:
        _lines_panels(part, lines)
    keys = {each.get_label(): each for axes in panels for each in axes.lines}
    legend_below(figure, list(keys.values()), list(keys))
    set_title(figure, title)
    return figure


def _range_panel(axes: Axes, found: Mapping[str, Any], key: str, size: float, label: str) -> None:
    name = next(iter(found["range_curve"][0]))
    x, y, allowed = np.transpose(
        [(row[name], row[key] / size, row["allowed"]) for row in found["range_curve"]]
    )
    axes.plot(x, y, color=BLUE, label="After")
    if not allowed.all():
        axes.plot(x[allowed == 0], y[allowed == 0], "kx", ms=4, label="Breaks a constraint")
    after = found["hulls"][1]
    axes.axvline(after.get(f"hull_{name}", after[name]), color="0.6", lw=0.9, label="Chosen")
    axes.set(xlabel=heading(name), ylabel=label)
    axes.grid(color="0.9", linewidth=0.5)


def _lines_panels(part: SubFigure, hulls: Sequence[Lines]) -> None:
    sections, plan = part.subplots(1, 2, width_ratios=(2, 3))
    for hull, look in zip(hulls, _LOOKS.values(), strict=True):
        wetted = hull.below(0).trimmed()
        stations = np.linspace(wetted.x[0], wetted.x[-1], 11)
        for x, y in zip(stations, make_interp_spline(hull.x, hull.y, k=1)(stations), strict=True):
            y[np.maximum.accumulate(y[::-1])[::-1] == 0] = np.nan  # above the deck
            sections.plot(
                np.copysign(np.append(0, y), -x), np.append(hull.z[0], hull.z), lw=0.8, **look
            )
        for z in np.array([0, 0.4, 0.8]) * wetted.z[0]:
            plan.plot(hull.x, make_interp_spline(hull.z, hull.y, k=1, axis=1)(z), lw=0.9, **look)
    sections.axhline(0, color="k", lw=0.8)
    sections.set(
        title="Sections, forward on the right", xlabel="$y$ (m)", ylabel="$z$ (m)", aspect="equal"
    )
    plan.set(
        title="Waterlines at 0, 0.4 and 0.8 drafts down",
        xlabel="Astern of midship (m)",
        ylabel="Half-breadth (m)",
    )
