"""Measurements, drawn over the predictions of them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from thinship.plots.models import Look
from thinship.plots.style import new_figure, plain, set_heading
from thinship.support.arrays import Floats

Curve = tuple[Floats, Floats]
#: More points than this are drawn as a line.
_MOST_MARKERS = 400
_ALONG = "$x/L$ from midship", r"$10^3\,\zeta/L$"
#: For all that a tank measures: its name, the labels of its axes, and the factor on its values.
QUANTITIES = {
    "total": ("total resistance", ("$F$", r"$10^3\,C_\mathrm{T}$"), 1e3),
    "residuary": ("residuary resistance", ("$F$", r"$10^3\,C_\mathrm{R}$"), 1e3),
    "wave": ("wave resistance", ("$F$", r"$10^3\,C_\mathrm{W}$"), 1e3),
    "pattern": ("wave-pattern resistance", ("$F$", r"$10^3\,C_\mathrm{WP}$"), 1e3),
    "sinkage": ("sinkage", ("$F$", "$10^3$ sinkage$/L$, down"), 1e3),
    "trim": ("trim", ("$F$", "Degrees, bow up"), 1.0),
    "cut": ("wave cut", _ALONG, 1e3),
    "profile": ("profile on the hull", _ALONG, 1e3),
    "drawdown": ("drawdown", ("$y/L$ from the track", "$10^3$ fall$/L$"), 1e3),
    "short_waves": ("highest short wave", ("$y/L$ from the track", "$10^3\\,H/L$"), 1e3),
}


@dataclass(frozen=True, eq=False)
class ComparisonPanel:
    """One panel. `names` label its axes, and the span of x that is `astern` is shaded."""

    title: str
    names: tuple[str, str]
    measured: Curve
    predictions: Mapping[Look, Curve]
    label: str = "Measured"
    astern: tuple[float, float] | None = None


def draw_comparison(axes: Axes, panel: ComparisonPanel, room: int = 90) -> None:
    for look, curve in panel.predictions.items():
        axes.plot(*curve, look.dashes, color=look.colour, label=plain(look.label))
    style = "k-" if len(panel.measured[0]) > _MOST_MARKERS else "ko"
    axes.plot(*panel.measured, style, ms=2.8, mfc="none", mew=0.7, lw=0.6, label=plain(panel.label))
    if panel.astern:
        axes.axvspan(*panel.astern, color="0.93", zorder=0, label="Astern")
    axes.set(xlabel=panel.names[0], ylabel=panel.names[1])
    set_heading(axes, panel.title, room)


def comparison_figure(panels: Sequence[ComparisonPanel], columns: int = 1) -> Figure:
    """Panels that fill rows of `columns`, over the legend of the first."""
    rows = math.ceil(len(panels) / columns)
    figure = new_figure(7.5, 0.8 + 2.5 * rows)
    grid = [figure.add_subplot(rows, columns, index + 1) for index in range(len(panels))]
    for axes, panel in zip(grid, panels, strict=True):
        draw_comparison(axes, panel, room=110 // columns)
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
