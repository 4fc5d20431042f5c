"""Measurements, drawn over the predictions: for one comparison, or for a validation's case."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from thinship.plots.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    YELLOW,
    Look,
    lettered,
    new_figure,
    plain,
    set_heading,
)
from thinship.support.arrays import Floats

Curve = tuple[Floats, Floats]
#: More points than this are drawn as a line.
_MOST_MARKERS = 400
_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, YELLOW, "#008b8b", "#8c564b", GREY)
#: A prediction with at most this many points gets markers, as the line between them is straight.
_FEW = 20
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


def case_figure(case: Mapping[str, Any], title: str, models: Mapping[str, str]) -> Figure:
    """A panel for each series of a stored case. `models` has the labels, in order of colour."""
    every = case["series"]
    columns = min(len(every), 2 if len(every) < 5 else 3)
    rows = math.ceil(len(every) / columns)
    figure = new_figure(8 if columns > 1 else 6, 0.9 + (2.5 if columns < 3 else 2.1) * rows)
    figure.suptitle(plain(title))
    entries: dict[str, Any] = {}
    for index, series in enumerate(every):
        axes = figure.add_subplot(rows, columns, index + 1)
        _draw_series(axes, series, models)
        name = QUANTITIES[series["quantity"]][0].capitalize()
        heading = ", ".join(filter(None, (name, series["label"])))
        set_heading(axes, lettered(index, heading) if index < 26 else heading, 96 // columns)
        handles, labels = axes.get_legend_handles_labels()
        entries |= zip(labels, handles, strict=True)
    figure.legend(
        entries.values(), entries, loc="outside lower center", ncols=4 if columns > 1 else 3
    )
    return figure


def _draw_series(axes: Axes, series: Mapping[str, Any], models: Mapping[str, str]) -> None:
    _, names, scale = QUANTITIES[series["quantity"]]
    x, measured = np.array(series["x"]), scale * np.array(series["measured"])
    label = "Simulated, not measured" if series["simulated"] else "Measured"
    axes.plot(x, measured, "ko", ms=2.8, mfc="none", mew=0.7, label=label, zorder=3)
    for (model, label), colour in zip(models.items(), _COLOURS, strict=False):
        if model not in series["predicted"]:
            continue
        values = scale * np.array(series["predicted"][model], float)
        if (given := np.isfinite(values)).any():
            style = ".-" if given.sum() <= _FEW else "-"
            axes.plot(x[given], values[given], style, ms=4, color=colour, label=plain(label))
        if (flagged := given & np.array(series["remarks"][model], bool)).any():
            if series["froude"]:
                axes.lines[-1].set_linestyle("--")
                axes.plot([], [], "k--", label="Flagged by the model")
            else:
                axes.plot(x[flagged], values[flagged], "kx", ms=5, label="Flagged by the model")
    axes.set(xlabel=names[0], ylabel=names[1])
    if series["quantity"] in ("drawdown", "short_waves"):
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
