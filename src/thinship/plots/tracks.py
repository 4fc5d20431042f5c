"""The waves of ships that turn or accelerate: their patterns, and their spectrograms."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from thinship.plots.spectrograms import SCALED_AXES, heat_map
from thinship.plots.style import (
    DECADES,
    lettered,
    new_figure,
    set_heading,
    set_title,
    style,
)
from thinship.plots.surfaces import TRACK_LINE, SurfaceGrid, draw_pattern
from thinship.records.spectra import Spectrogram, linear_theory
from thinship.support.arrays import Floats


class TrackGauge(NamedTuple):
    """A gauge beside a track: its x and y, its spectrogram, and that track's dispersion curves."""

    title: str
    place: Sequence[float]
    picture: Spectrogram
    curve: Floats


def track_figure(
    rows: Mapping[str, tuple[SurfaceGrid, Floats, Sequence[TrackGauge]]], hull: str
) -> Figure:
    """For each named manoeuvre, its pattern with its track, and the spectrograms of two gauges."""
    figure = new_figure(7, 1.3 + 2.05 * len(rows))
    figure.set_layout_engine("none")
    across, down = style().font_size / 72 / figure.get_size_inches()
    edges = {"left": 4.5 * across, "right": 1 - across, "top": 1 - 4.3 * down, "bottom": 9 * down}
    spaces = {"wspace": 17 * across, "hspace": 19 * down, "width_ratios": (1.2, 1, 1)}
    grid = figure.subplots(len(rows), 3, gridspec_kw=edges | spaces, squeeze=False)
    limit = max(np.quantile(abs(each[0].elevation), 0.99) for each in rows.values())
    brightest = np.log10(max(each.picture.power.max() for row in rows.values() for each in row[2]))
    for row, (name, (pattern, track, gauges)) in enumerate(rows.items()):
        plan = grid[row, 0]
        water = draw_pattern(plan, pattern, limit)
        plan.plot(*track, **TRACK_LINE)
        plan.set(xlabel="$x/L$", ylabel="$y/L$")
        set_heading(plan, lettered(3 * row, name), room=28)
        for index, gauge in enumerate(gauges, start=3 * row + 1):
            disc = {"boxstyle": "circle,pad=0.15", "fc": "white", "lw": 0.4}
            plan.text(*gauge.place, chr(97 + index), ha="center", va="center", size=6, bbox=disc)
            axes = grid.flat[index]
            heat = heat_map(axes, gauge.picture, Normalize(brightest - DECADES, brightest))
            axes.plot(*gauge.curve, color="white", linewidth=0.9)
            axes.plot(*linear_theory(), color="0.6", linewidth=0.7, linestyle=(0, (3, 2)))
            axes.set(xlim=(0, 10), ylim=(0, 5), xlabel="$Ut/d$", ylabel=SCALED_AXES[2])
            set_heading(axes, lettered(index, gauge.title), room=26)
    bars = (water, 0.08, 0.26, r"$\zeta/L$"), (heat, 0.48, 0.46, r"$\log_{10} S$")
    for image, left, width, label in bars:
        place = figure.add_axes((left, 3.8 * down, width, down))
        figure.colorbar(image, cax=place, orientation="horizontal", label=label)
        place.locator_params(nbins=round(11 * width))
    set_title(figure, f"{hull}, by Michell's model (simulated)", y=1 - 0.6 * down)
    return figure
