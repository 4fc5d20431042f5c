"""Signals, alone or above their spectrograms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, PowerNorm
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from thinship.plots.style import (
    DECADES,
    Look,
    legend_below,
    lettered,
    new_figure,
    plain,
    set_heading,
    set_title,
    style,
)
from thinship.records.spectra import Spectrogram
from thinship.support.arrays import Floats

SCALED_AXES = ("$x/y$", r"$\zeta/L$", r"$\omega U/g$")
SI_AXES = ("Time (s)", "Elevation (m)", "Frequency (Hz)")
#: Further arrows along the divergent branch would only clutter it.
_MOST_RED_ARROWS = 4
#: The x/y and the ωU/g of a close-up of the fold, and its place in the panel's empty corner.
_FOLD_BOX, _CORNER = ((2.2, 4.6), (0.9, 2.35)), (0.012, 0.575, 0.42, 0.41)
#: A minimum of S is a point, and looks only as wide as the region below the colour scale. So a
#: close-up shows few decades, and the main panel stretches its colours over the brightest decades.
_CLOSE_UP_DECADES, _STRETCH = 1.8, 1.6
#: How far a spot's surroundings reach, both in x/y and in ωU/g.
_SURROUNDINGS = np.array([-0.2, 0.2])


@dataclass(frozen=True)
class SpectrogramPanel:
    """A signal and its spectrogram, with a line along `curve`. The signal may be empty.

    Arrows point at the dark spots (time, frequency) in the fold and on the divergent branch. A
    panel that `has_fold`, in scaled axes, gets a close-up of it.
    """

    title: str
    time: Floats
    elevation: Floats
    picture: Spectrogram
    curve: tuple[Floats, Floats] | None = None
    fold_spots: Sequence[tuple[float, float]] = ()
    divergent_spots: Sequence[tuple[float, float]] = ()
    has_fold: bool = False


def spectrogram_figure(
    panels: Sequence[SpectrogramPanel],
    title: str,
    decades: float = DECADES,
    names: tuple[str, str, str] = SCALED_AXES,
    columns: int = 2,
) -> Figure:
    """The panels in rows of `columns`, on shared axes and one colour scale.

    `names` labels time, elevation and frequency.
    """
    columns = min(len(panels), columns)
    rows = -(-len(panels) // columns)
    has_fold = any(panel.has_fold for panel in panels)
    has_insets = has_fold and style().insets
    figure = new_figure(7, 0.7 + 0.4 * has_insets + rows * (5.7 / columns if columns > 1 else 4.3))
    # A fixed layout, in lines of type, takes a fraction of the time of an automatic one.
    figure.set_layout_engine("none")
    across, down = style().font_size / 72 / figure.get_size_inches()
    heading = (3.2 if style().titles else 1.8) * down
    top, bottom = 1 - heading - 2 * down * style().titles, (3.8 + 3 * has_insets) * down
    right = 1 - 7 * across
    cell_height = (top - bottom - (rows - 1) * (heading + 1.8 * down)) / rows
    grid = figure.add_gridspec(rows, columns, left=6.2 * across, right=right, top=top)
    grid.update(bottom=bottom, wspace=0.06, hspace=(heading + 1.8 * down) / cell_height)

    brightest = np.log10(max(max(np.nanmax(panel.picture.power) for panel in panels), 1e-300))
    stretch = _STRETCH if has_fold and style().colour_scale == "stretched" else 1
    scale = PowerNorm(stretch, brightest - decades, brightest)
    start = min(panel.picture.time[0] for panel in panels)
    end = max(panel.picture.time[-1] for panel in panels)
    tallest = max(np.nanmax(np.abs(panel.elevation), initial=0) for panel in panels) or 1
    close_ups = []
    for index, panel in enumerate(panels):
        cell, is_left = grid[divmod(index, columns)], index % columns == 0
        if panel.time.size:
            parts = cell.subgridspec(2, 1, height_ratios=(1, 3.8), hspace=0.08)
            upper, heat = figure.add_subplot(parts[0]), figure.add_subplot(parts[1])
            upper.plot(panel.time, panel.elevation, color="k", linewidth=0.5)
            upper.set(xlim=(start, end), ylim=(-1.1 * tallest, 1.1 * tallest))
            upper.set_ylabel(names[1] if is_left else "")
            upper.tick_params(labelbottom=False, labelleft=is_left)
            upper.locator_params(axis="y", nbins=3)
        else:
            upper = heat = figure.add_subplot(cell)
        heading_text = lettered(index, panel.title) if len(panels) > 1 else panel.title
        set_heading(upper, heading_text, room=80 // columns)
        image = heat_map(heat, panel.picture, scale)
        if panel.curve is not None:
            heat.plot(*panel.curve, color="white", linewidth=0.5, linestyle=(0, (4, 4)))
        heat.set(xlim=(start, end), ylim=(0, panel.picture.frequency[-1]))
        heat.set(xlabel=names[0] if index + columns >= len(panels) else "")
        heat.set(ylabel=names[2] if is_left else "")
        heat.tick_params(labelleft=is_left)
        close_up = _close_up(heat, panel, 10 ** (brightest - 3)) if has_insets else None
        close_ups += [close_up] if close_up else []
        if style().arrows:
            _point_at_spots(panel, image, close_up)

    # The main bar runs beside every row, and the insets' bar lies apart, so that neither bar seems
    # to belong to one panel.
    beside = figure.add_axes((right + across, bottom, across, top - bottom))
    figure.colorbar(image, cax=beside, label=r"$\log_{10} S$")
    if close_ups:
        below = figure.add_axes((0.42, 2 * down, 0.26, 0.7 * down))
        figure.colorbar(close_ups[0], cax=below, orientation="horizontal")
        label = r"In the insets, $\log_{10} S/S_\mathrm{max}$"
        below.set_ylabel(label, rotation=0, ha="right", va="center", labelpad=8)
    set_title(figure, title, y=1 - 0.6 * down)
    return figure


def heat_map(axes: Axes, picture: Spectrogram, scale: Normalize, unit: float = 1) -> AxesImage:
    """log₁₀ of S over a `unit`, on a colour `scale`."""
    time, frequency = picture.time, picture.frequency
    column, row = (time[1] - time[0]) / 2, (frequency[1] - frequency[0]) / 2
    return axes.imshow(
        np.log10(np.maximum(picture.power / unit, 10 ** float(scale.vmin or 0))),
        extent=(time[0] - column, time[-1] + column, -row, frequency[-1] + row),
        origin="lower",
        aspect="auto",
        cmap=style().colour_map,
        norm=scale,
        interpolation="bilinear" if picture.power.size < 250_000 else "auto",
        interpolation_stage="data",
    )


def _within(picture: Spectrogram, times: Sequence[float], frequencies: Sequence[float]) -> Any:
    """The index of a box in the picture's array."""
    rows = slice(*np.searchsorted(picture.frequency, frequencies))
    return rows, slice(*np.searchsorted(picture.time, times))


def _close_up(axes: Axes, panel: SpectrogramPanel, faint: float) -> AxesImage | None:
    """Add an inset that enlarges the fold, if the inset would hide only `faint` power."""
    picture, ((first, last), (lowest, highest)) = panel.picture, _FOLD_BOX
    (start, end), (left, low, width, _) = axes.get_xlim(), _CORNER
    corner = (start, start + (left + width) * (end - start)), (low * picture.frequency[-1], np.inf)
    hidden, peak = (picture.power[_within(picture, *b)].max(initial=0) for b in (corner, _FOLD_BOX))
    if not panel.has_fold or hidden >= faint or not peak:
        return None
    inset = axes.inset_axes(_CORNER, xticks=[], yticks=[])
    image = heat_map(inset, picture, Normalize(-_CLOSE_UP_DECADES, 0), peak)
    inset.set(xlim=(first, last), ylim=(lowest, highest))
    inset.spines[:].set(color="white", linewidth=0.5)
    frame = [first, last, last, first, first], [lowest, lowest, highest, highest, lowest]
    axes.plot(*frame, color="white", linewidth=0.4)
    return image


def _point_at_spots(panel: SpectrogramPanel, main: AxesImage, close_up: AxesImage | None) -> None:
    """Point at each dark spot, in the close-up if it shows there, or else in the main image."""
    picture, axes, ((_, last), (_, highest)) = panel.picture, main.axes, _FOLD_BOX

    def shows(image: AxesImage, time: float, frequency: float) -> bool:
        """A spot shows only if most of its surroundings are brighter than the background."""
        box = _within(picture, time + _SURROUNDINGS, frequency + _SURROUNDINGS)
        colours = np.asarray(image.norm(np.asarray(image.get_array())[box]))
        return bool(np.mean(colours > 0.02) > 0.5)

    size = min(axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi / 2.7, 1)
    with_room = [spot for spot in panel.divergent_spots if spot[1] < 0.88 * picture.frequency[-1]]
    arrows = {"white": panel.fold_spots, "red": with_room[:_MOST_RED_ARROWS]}
    for colour, places in arrows.items():
        for place in places:
            is_framed = place[0] < last - 0.1 and place[1] < highest - 0.45
            image = close_up if close_up and is_framed and shows(close_up, *place) else main
            if not shows(image, *place):
                continue
            gap = size * (4.5 if image is main else 7)
            look = {"arrowstyle": "simple,head_length=0.4,head_width=0.4,tail_width=0.13"}
            arrow = {**look, "fc": colour, "ec": "k", "lw": 0.3, "shrinkA": 0, "shrinkB": gap}
            tail = (gap + 11 * size) * np.array((-0.87, 0.5) if colour == "white" else (-0.5, 0.87))
            image.axes.annotate(
                "", place, tuple(tail), textcoords="offset points", arrowprops=arrow
            )


def branch_figure(panels: Sequence[tuple[str, Spectrogram, float]]) -> Figure:
    """The divergent branch of each titled spectrogram, with the side that its spots lie on."""
    figure = new_figure(7, 4.6)
    grid = figure.subplots(2, 3, sharex=True, sharey=True)
    for index, (axes, (title, picture, side)) in enumerate(zip(grid.flat, panels, strict=True)):
        unit = picture.power[picture.frequency > 1.9].max()
        image = heat_map(axes, picture, Normalize(-_CLOSE_UP_DECADES, 0), unit)
        axes.set(xlim=(3, min(8, picture.time[-1])), ylim=(1.6, min(4.2, picture.frequency[-1])))
        note = "no spots" if np.isnan(side) else f"side {side:+.2f}".replace("-", "−")
        backing = {"facecolor": "white", "linewidth": 0, "pad": 2}
        axes.text(0.05, 0.95, note, transform=axes.transAxes, va="top", bbox=backing)
        set_heading(axes, lettered(index, title), room=26)
        axes.set(xlabel=SCALED_AXES[0], ylabel=SCALED_AXES[2])
        axes.label_outer()
    label = r"$\log_{10} S/S_\mathrm{max}$ on the branch"
    figure.colorbar(image, ax=grid, label=label, extend="max", shrink=0.7, aspect=30)
    return figure


def signals_figure(
    signals: Mapping[Look, tuple[Floats, Floats]],
    span: tuple[float, float],
    title: str,
    names: tuple[str, ...] = SCALED_AXES,
) -> Figure:
    """Signals (time, elevation) drawn over one another, with the last on top."""
    figure = new_figure(7, 3.2)
    axes = figure.subplots()
    for look, (time, elevation) in signals.items():
        label = plain(look.label)
        axes.plot(time, elevation, look.dashes, color=look.colour, label=label, lw=look.width)
    axes.set(xlim=span, xlabel=names[0], ylabel=names[1])
    set_heading(axes, title, room=90)
    legend_below(figure, *axes.get_legend_handles_labels())
    return figure
