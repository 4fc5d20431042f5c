"""Maps of the wash on a shore. Each stretch is a line in the colour of its figure."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from thinship.maps.coordinates import DEGREE
from thinship.plots.style import lettered, new_figure, set_title, style
from thinship.shores.seascape import Backdrop
from thinship.support.arrays import Floats
from thinship.support.units import KNOT

#: The map shows the stretches that take this share of the energy, and a margin around them.
_SHOWN_SHARE = 0.99
#: The colours span this many decades of energy, and this factor of change each way.
_DECADES, _MOST_CHANGE = 3, 4
_WATER = ListedColormap(np.linspace([0.95, 0.98, 1], [0.74, 0.85, 0.94], 32))
_LAND, _CALM, _TRACK = "#e9e5dc", "0.7", ListedColormap(["#5d7a94"])


def shore_figure(
    lines: Sequence[Any],
    columns: Mapping[str, Sequence[Any]],
    backdrop: Backdrop | None,
    speed_limit: float | None,
    title: str,
) -> Figure:
    """The energy and the highest wave, and under a speed limit the change in each."""
    energy, height = np.array(columns["energy_j_m"]), np.array(columns["max_height_m"])
    top = float(np.quantile(energy[energy > 0], 0.999)) if energy.any() else 1.0
    highest = float(np.quantile(height[energy > 0], 0.995)) if energy.any() else 1.0
    is_felt = energy > top / 10**_DECADES
    panels: list[tuple[str, str, Floats, Normalize, str]] = [
        (
            "Energy",
            "Energy (J per m of shore)",
            energy,
            LogNorm(min(energy[is_felt].min(initial=top), top / 10), top),
            "plasma_r",
        ),
        ("Highest wave", "Height (m)", height, Normalize(0, highest), "viridis_r"),
    ]
    if speed_limit:
        is_felt |= np.array(columns["limited_energy_j_m"]) > top / 10**_DECADES
        change = LogNorm(1 / _MOST_CHANGE, _MOST_CHANGE)
        for (name, _, today, *_), key in zip(
            panels[:], ("energy_j_m", "max_height_m"), strict=True
        ):
            ratio = np.clip(columns[f"limited_{key}"] / np.maximum(today, 1e-12), 1e-3, 1e3)
            heading = f"{name} with a limit of {speed_limit / KNOT:.3g} kn"
            panels.append((heading, "With the limit, over today's", ratio, change, "coolwarm"))

    squeeze = math.cos(math.radians(np.median(columns["latitude"])))
    west, east, south, north = view = _view(lines, energy, squeeze)
    tallness = (north - south) / ((east - west) * squeeze)
    across = 1 if tallness < 0.45 else 2
    down, width = len(panels) // across, 9.5 / across
    figure = new_figure(9.5, down * ((width - 1.15) * tallness + 0.6) + 0.4)
    every = figure.subplots(down, across, squeeze=False).flat
    for index, (axes, (heading, label, values, norm, colours)) in enumerate(
        zip(every, panels, strict=True)
    ):
        _draw_backdrop(axes, backdrop)
        axes.add_collection(LineCollection(lines, colors=_CALM, linewidths=0.5))
        order = [at for at in np.argsort(values) if is_felt[at]]
        looks: dict[str, Any] = {"norm": norm, "cmap": colours, "capstyle": "round"}
        drawn = LineCollection([lines[at] for at in order], array=values[order], lw=2.4, **looks)
        axes.add_collection(drawn)
        extend = "both" if index > 1 else "max"
        bar = figure.colorbar(drawn, ax=axes, label=label, extend=extend, shrink=0.85, aspect=25)
        if index > 1:
            bar.set_ticks([0.25, 0.5, 1, 2, 4], labels=["1/4", "1/2", "1", "2", "4"])
            bar.minorticks_off()
        _frame(axes, view, squeeze)
        axes.set_title(lettered(index, heading))
    set_title(figure, title)
    return figure


def _view(lines: Sequence[Any], energy: Floats, squeeze: float) -> tuple[float, ...]:
    """The west, east, south and north of the map, which is never a narrow strip."""
    order = np.argsort(-energy)
    count = np.searchsorted(energy[order].cumsum(), _SHOWN_SHARE * energy.sum()) + 1
    points = np.concatenate([lines[at] for at in (order[:count] if energy.any() else order)])
    middle, size = (points.max(0) + points.min(0)) / 2, np.ptp(points, axis=0) * (squeeze, 1)
    half = (np.maximum(size, size[::-1] * (0.7, 0.3)) / 2 + 0.06 * size.max()) / (squeeze, 1)
    return tuple(np.transpose([middle - half, middle + half]).ravel())


def _draw_backdrop(axes: Axes, backdrop: Backdrop | None) -> None:
    if not backdrop:
        return
    depth, tracks = backdrop.depth, np.ma.masked_equal(backdrop.tracks, 0)
    looks: dict[str, Any] = {"origin": "lower", "extent": backdrop.extent}
    axes.imshow(np.ma.masked_less_equal(depth, 0), cmap=_WATER, vmin=0, vmax=25, **looks)
    axes.imshow(tracks, cmap=_TRACK, alpha=0.35, **looks)
    if backdrop.rings:
        land = Path.make_compound_path(*(Path(ring, closed=True) for ring in backdrop.rings))
        axes.add_artist(PathPatch(land, facecolor=_LAND, linewidth=0))


def _frame(axes: Axes, view: tuple[float, ...], squeeze: float) -> None:
    """Degrees on the axes, with north up, and a scale bar of a round length."""
    axes.set(xlim=view[:2], ylim=view[2:], aspect=1 / squeeze)
    for axis, letters, count in (axes.xaxis, "EW", 5), (axes.yaxis, "NS", 3):
        axis.set_major_locator(MaxNLocator(count, steps=[1, 2, 5, 10], min_n_ticks=1))
        axis.set_major_formatter(partial(_degrees, letters))
    axes.tick_params("y", labelrotation=90)
    for tick in axes.get_yticklabels():
        tick.set_verticalalignment("center")
    quarter = (view[1] - view[0]) * squeeze * DEGREE / 4
    decade = 10 ** math.floor(math.log10(quarter))
    metres = max(step * decade for step in (1, 2, 5) if step * decade <= quarter)
    label = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
    looks = {"size_vertical": (view[3] - view[2]) / 200, "borderpad": 0.5, "pad": 0.3, "sep": 3}
    size = metres / (squeeze * DEGREE)
    font = {"size": style().small_font_size}
    bar = AnchoredSizeBar(
        axes.transData, size, label, "lower right", fontproperties=font, frameon=False, **looks
    )
    axes.add_artist(bar)


def _degrees(letters: str, angle: float, _: object) -> str:
    return f"{abs(angle):g}°{letters[int(angle < 0)]}"
