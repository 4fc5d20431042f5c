"""Wave patterns seen from above."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from thinship.plots.style import lettered, new_figure, set_heading, set_title, style
from thinship.support.arrays import Floats

TRACK_LINE: dict[str, Any] = {"color": "0.15", "linewidth": 0.6, "linestyle": (0, (5, 3))}


class SurfaceGrid(NamedTuple):
    """ζ[y, x] on an even grid."""

    x: Floats
    y: Floats
    elevation: Floats


def surface_figure(
    x: Floats,
    y: Floats,
    panels: Mapping[str, Floats],
    title: str,
    unit: str | None = None,
    waterplanes: Sequence[Floats] = (),
    track: Floats | None = None,
) -> Figure:
    """Elevations on one even grid and one colour scale, in hull lengths or in a given unit.

    `waterplanes` are outlines [x or y, point] to cover the water with, and `track` is a line.
    """
    columns = min(len(panels), 2)
    rows = -(-len(panels) // columns)
    figure = new_figure(7, 0.5 + rows * (0.4 + _shape(x, y) * 5.6 / columns))
    names = [f"${name}$ ({unit})" if unit else f"${name}/L$" for name in ("x", "y", r"\zeta")]
    limit = _limit(list(panels.values()))
    for index, (name, elevation) in enumerate(panels.items()):
        axes = figure.add_subplot(rows, columns, index + 1)
        image = draw_pattern(axes, SurfaceGrid(x, y, elevation), limit)
        if track is not None:
            axes.plot(*track, **TRACK_LINE)
        for outline in waterplanes:
            axes.fill(*outline, facecolor="0.25", linewidth=0)
        set_heading(axes, lettered(index, name) if len(panels) > 1 else name, room=80 // columns)
        axes.set(xlabel=names[0], ylabel=names[1])
    figure.colorbar(image, ax=figure.axes, label=names[2], extend="both", shrink=0.7, aspect=30)
    set_title(figure, title)
    return figure


def near_and_far_figure(
    panels: Mapping[str, tuple[SurfaceGrid, SurfaceGrid]],
    title: str,
    waterplane: Floats,
    pressures: Mapping[str, Sequence[float]],
) -> Figure:
    """For each named model, a close-up of the hull above the whole wake, in hull lengths.

    For a model that is among `pressures`, the centres of the pressures are marked, and the hull is
    only outlined.
    """
    near, far = zip(*panels.values(), strict=True)
    shapes, rows = [_shape(each[0].x, each[0].y) for each in (near, far)], -(-len(panels) // 2)
    figure = new_figure(7, 0.5 + rows * (0.75 + 2.7 * sum(shapes)))
    grid = figure.subplots(2 * rows, 2, height_ratios=shapes * rows)
    limits = [_limit([each.elevation for each in views]) for views in (near, far)]
    for index, (name, views) in enumerate(panels.items()):
        row, column = divmod(index, 2)
        pair = grid[2 * row : 2 * row + 2, column]
        images = list(map(draw_pattern, pair, views, limits))
        for axes in pair:
            fill = "none" if name in pressures else "0.25"
            axes.fill(*waterplane, facecolor=fill, edgecolor="0.25", linewidth=0.5)
            axes.set_ylabel("" if column else "$y/L$")
            axes.tick_params(labelleft=not column)
        for x in pressures.get(name, ()):
            pair[0].plot(x, 0, "o", ms=3.5, mfc="white", mec="k", mew=0.6)
        pair[1].set_xlabel("$x/L$" if row == rows - 1 else "")
        set_heading(pair[0], lettered(index, name), room=40)
    for pair, image, shape in zip(grid, images * rows, shapes * rows, strict=True):
        figure.colorbar(image, ax=pair, label=r"$\zeta/L$", extend="both", aspect=25 * shape)
    set_title(figure, title)
    return figure


def _shape(x: Floats, y: Floats) -> float:
    return float(np.clip((y[-1] - y[0]) / (x[-1] - x[0]), 0.3, 1.2))


def _limit(elevations: Sequence[Floats]) -> float:
    """The end of the colour scale. It leaves out the few highest crests, beside the hull."""
    return max(float(np.quantile(np.abs(each[::2, ::2]), 0.998)) for each in elevations)


def draw_pattern(axes: Axes, pattern: SurfaceGrid, limit: float) -> AxesImage:
    x, y, elevation = pattern
    image = axes.imshow(
        elevation,
        extent=(x[0], x[-1], y[0], y[-1]),
        origin="lower",
        cmap=style().surface_colour_map,
        vmin=-limit,
        vmax=limit,
        interpolation_stage="data",
    )
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    return image


def pressure_figure(
    x: Floats, y: Floats, elevation: Floats, close_up: Sequence[Floats], title: str
) -> Figure:
    """A wave pattern in metres, and the pressure on the hull, seen from below and from abeam.

    `close_up` has x, y and the elevation round the hull; the corners [panel, 4, axis] of its panels
    at y ≥ 0; and the pressure coefficient on each panel.
    """
    around, (corners, pressure) = SurfaceGrid(*close_up[:3]), close_up[3:]
    figure = new_figure(7, 8)
    whole, below, abeam = figure.subplots(3, 1, height_ratios=[3, 3, 1])
    for axes, grid in (whole, SurfaceGrid(x, y, elevation)), (below, around):
        image = draw_pattern(axes, grid, float(np.quantile(np.abs(grid.elevation), 0.998)))
        figure.colorbar(image, ax=axes, label=r"$\zeta$ (m)", extend="both", shrink=0.9)
        axes.set(xlabel="$x$ (m)", ylabel="$y$ (m)")

    limit = np.quantile(np.abs(pressure), 0.98)
    both = np.concatenate([corners, corners * [1, -1, 1]]), np.tile(pressure, 2)
    # The panels that are nearest to the eye are drawn last.
    for axes, shown, hidden, sign in (below, 1, 2, -1), (abeam, 2, 1, 1):
        order = np.argsort(sign * both[0][:, :, hidden].mean(axis=1))
        panels = PolyCollection(
            list(both[0][order][:, :, [0, shown]]),
            array=both[1][order],
            cmap="PuOr_r",
            clim=(-limit, limit),
            edgecolors="face",
            linewidths=0.2,
        )
        axes.add_collection(panels)
    # Of several hulls, the outermost is the one in sight.
    offsets = np.unique(corners[:, :, 1])
    outermost = np.split(offsets, 1 + np.flatnonzero(np.diff(offsets) > offsets[-1] / 10))[-1]
    side = around.elevation[np.abs(around.y - outermost[[0, -1]].mean()).argmin()]
    bow, stern = corners[:, :, 0].min(), corners[:, :, 0].max()
    beside = (bow <= around.x) & (around.x <= bow + 0.97 * (stern - bow))
    abeam.plot(around.x[beside], side[beside], color="0.1", linewidth=1)
    abeam.axhline(0, color="0.6", linewidth=0.5)
    abeam.set(xlabel="$x$ (m)", ylabel="$z$ (m)", xlim=(1.05 * bow, 1.05 * stern))
    figure.colorbar(panels, ax=abeam, label=r"$p/(\frac{1}{2}\rho U^2)$", extend="both", aspect=7)
    headings = (
        "The wake",
        "The hull from below, coloured as in (c), among its waves",
        "The pressure on the hull's side, and the wave along it",
    )
    for index, (axes, heading) in enumerate(zip((whole, below, abeam), headings, strict=True)):
        axes.set_title(lettered(index, heading))
    set_title(figure, title)
    return figure
