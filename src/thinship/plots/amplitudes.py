"""Figures of the wave direction ψ: amplitude functions, and where each direction is found."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Arc

from thinship.plots.style import (
    BLUE,
    GREEN,
    GREY,
    LOOKS,
    ORANGE,
    PURPLE,
    Look,
    legend_below,
    lettered,
    new_figure,
    set_heading,
    style,
)
from thinship.support.arrays import Complexes, Floats
from thinship.water.kelvin import CUSP_ANGLE, WEDGE_ANGLE

#: A title, and the amplitude of each model.
AmplitudePanel = tuple[str, Mapping[str, Complexes]]

_TICKS = {
    0: "0",
    np.pi / 8: "π/8",
    CUSP_ANGLE: r"$\psi_c$",
    np.pi / 4: "π/4",
    3 * np.pi / 8: "3π/8",
    np.pi / 2: "π/2",
}
#: The steeper waves are far higher and closer together, so they have axes of their own.
_STEEP = 3 * np.pi / 8
#: Crests that are closer than this share of their axis would merge into a block of ink.
_CLOSEST_CRESTS = 0.022


def mark_angles(axes: Axes, last: float = np.pi / 2, *, cusp: bool = True) -> None:
    """Make the horizontal axis ψ, with a line at Kelvin's `cusp`."""
    ticks = {psi: name for psi, name in _TICKS.items() if cusp or psi != CUSP_ANGLE}
    axes.set_xticks(list(ticks), list(ticks.values()))
    axes.set(xlim=(0, last), xlabel=r"$\psi$")
    if cusp:
        axes.axvline(CUSP_ANGLE, color=GREY, linestyle=":", linewidth=0.8)


def amplitude_figure(
    psi: Floats, panels: Sequence[AmplitudePanel], *, deep: bool = True, notes: Sequence[str] = ()
) -> Figure:
    """|A(ψ)|, in panels that share their scales. In `deep` water the cusp is marked.

    `notes` has some lines for the corner of each panel.
    """
    figure = new_figure(7, 1.0 + 2.0 * len(panels))
    grid = figure.subplots(len(panels), 2, squeeze=False, sharey="col", width_ratios=(2.3, 1))
    split = int(np.searchsorted(psi, _STEEP))
    parts = slice(split + 1), slice(split - 1, None)
    for index, (title, curves) in enumerate(panels):
        moderate, steep = grid[index]
        for name, amplitude in curves.items():
            for axes, part in zip(grid[index], parts, strict=True):
                _draw_magnitude(axes, psi[part], np.abs(amplitude[part]), LOOKS[name])
        mark_angles(moderate, _STEEP, cusp=deep)
        steep.set_xticks(np.pi * np.array([6, 7, 8]) / 16, ["3π/8", "7π/16", "π/2"])
        steep.set(xlim=(_STEEP, np.pi / 2), xlabel=r"$\psi$")
        if index < len(panels) - 1:
            moderate.set_xlabel("")
            steep.set_xlabel("")
        set_heading(moderate, lettered(index, title) if len(panels) > 1 else title, room=66)
        moderate.set_ylabel(r"$|A(\psi)|$")
        if notes:
            place = {"transform": moderate.transAxes, "va": "top", "in_layout": False}
            backing = {"facecolor": "white", "linewidth": 0, "pad": 1}
            size = style().small_font_size / max(style().crowding(7) / 1.3, 1)
            moderate.text(0.02, 0.96, notes[index], fontsize=size, bbox=backing, **place)
    lines = max((len(note.splitlines()) for note in notes), default=0)
    low, high = (max(each.dataLim.y1 for each in column) or 1 for column in grid.T)
    tops = (1.05 + 0.11 * lines) * low, 1.05 * high
    for axes, top in zip(grid[0], tops, strict=True):
        axes.set_ylim(0, max(tops) if high < 2.5 * low else top)  # one scale, if that will do
    legend_below(figure, *grid[0, 0].get_legend_handles_labels())
    return figure


def _draw_magnitude(axes: Axes, psi: Floats, size: Floats, look: Look) -> None:
    """Draw |A| as a line. Where its crests crowd together, draw a pale band up to them instead."""
    crests = 1 + np.flatnonzero((size[1:-1] > size[:-2]) & (size[1:-1] >= size[2:]))
    step = _CLOSEST_CRESTS * (psi[-1] - psi[0])
    crowded = crests[:-3][psi[crests[3:]] - psi[crests[:-3]] < 3 * step]
    end = crowded[0] if len(crowded) else len(psi)
    draw = partial(axes.plot, color=look.colour, linewidth=0.9, zorder=1.5 if look.is_dense else 2)
    draw(psi[: end + 1], size[: end + 1], label=look.label)
    if len(crowded):
        # The outline passes through every crest, until several fall within the width of its line.
        rest = crests[crests >= end]
        groups = np.split(rest, 1 + np.flatnonzero(np.diff(psi[rest] // (step / 4))))
        tops = [group[size[group].argmax()] for group in groups]
        axes.fill_between(psi[tops], size[tops], color=look.colour, alpha=0.25, linewidth=0)
        draw(psi[tops], size[tops], linewidth=0.6)


def fit_figure(
    psi: Floats, hull: Complexes, manual: tuple[Complexes, float], fitted: tuple[Complexes, float]
) -> Figure:
    """A hull's amplitude beside two pairs of pressures, each given with its misfit."""
    figure = new_figure(6.5, 6)
    curves = (
        (hull, "Hogner", GREEN, "-"),
        (manual[0], f"Set by hand, misfit {manual[1]:.3f}", PURPLE, "--"),
        (fitted[0], f"Least squares, misfit {fitted[1]:.3f}", ORANGE, "-"),
    )
    parts = {"Magnitude": "$|A|$", "Real part": "Re $A$", "Imaginary part": "Im $A$"}
    grid = figure.subplots(3)
    for amplitude, label, colour, dashes in curves:
        for axes, part in zip(grid, (abs(amplitude), amplitude.real, amplitude.imag), strict=True):
            axes.plot(psi, part, color=colour, linestyle=dashes, label=label)
    for index, (title, name) in enumerate(parts.items()):
        mark_angles(grid[index], psi[-1])
        grid[index].set(title=lettered(index, title), ylabel=name)
    legend_below(figure, *grid[0].get_legend_handles_labels())
    return figure


def schematic(theta: float, psi: float) -> Figure:
    """A point on the ray θ, and the wave of direction ψ that has reached it."""
    figure = new_figure(6.5, 2.9)
    axes = figure.subplots()
    point = 4.2 * np.array([np.cos(theta), np.sin(theta)])
    past = np.array([point[0] + point[1] / np.tan(psi), 0])
    along = np.linspace(-0.5, 0.5, 50)
    outline = 0.09 * (1 - 4 * along**2)

    axes.plot([-1.3, 6.6], [0, 0], color=GREY, linewidth=0.6, linestyle="-.", zorder=0)
    axes.plot([0, 6.4], [0, 6.4 * np.tan(WEDGE_ANGLE)], color=GREY, linewidth=0.8, linestyle="--")
    axes.text(5.2, 1.92, "Kelvin's wedge", color=GREY, rotation=np.degrees(WEDGE_ANGLE))
    axes.fill_between(along, -outline, outline, color="0.25")
    axes.fill_between(along + past[0], -outline, outline, facecolor="white", edgecolor=GREY)
    axes.text(0, -0.35, "ship now", ha="center")
    axes.text(past[0], -0.35, "ship in the past", ha="center", color=GREY)
    axes.annotate("", (-1.2, 0.3), (-0.4, 0.3), arrowprops={"arrowstyle": "-|>", "color": "k"})
    axes.text(-0.8, 0.38, "$U$", ha="center")
    axes.text(6.65, 0, "$x$", va="center")

    axes.plot([0, point[0]], [0, point[1]], color="k")
    axes.text(0.62 * point[0], 0.62 * point[1] - 0.2, "$r$")
    arrow = {"arrowstyle": "-|>", "color": BLUE, "linewidth": 1.2}
    axes.annotate("", tuple(point), tuple(past), arrowprops=arrow)
    crest = 0.16 * np.array([np.sin(psi), np.cos(psi)])
    for share in (0.55, 0.65, 0.75):
        middle = past + share * (point - past)
        axes.plot(*np.transpose([middle - crest, middle + crest]), color=BLUE, linewidth=0.8)
    axes.plot(*point, "ko", markersize=4)
    axes.text(point[0] + 0.1, point[1] + 0.05, r"$(r, \theta)$")
    _angle(axes, np.zeros(2), 1.4, 0, theta, r"$\theta$")
    _angle(axes, past, 0.6, np.pi - psi, np.pi, r"$\psi$")
    axes.set(aspect="equal", xlim=(-1.4, 6.9), ylim=(-0.5, 2.5))
    axes.set_axis_off()
    return figure


def _angle(axes: Axes, corner: Floats, radius: float, start: float, end: float, name: str) -> None:
    first, last = np.degrees([start, end])
    axes.add_patch(Arc(tuple(corner), 2 * radius, 2 * radius, theta1=first, theta2=last))
    middle = (start + end) / 2
    x, y = corner + (radius + 0.17) * np.array([np.cos(middle), np.sin(middle)])
    axes.text(x, y, name, ha="center", va="center")


def stationary_figure(psi: Floats, theta: Floats, weight: Floats) -> Figure:
    """The ray θ on which each ψ is stationary, and its weight w/F."""
    figure = new_figure(5.5, 5.2)
    angles, weights = figure.subplots(2)
    for part, colour, label in (
        (psi >= CUSP_ANGLE, ORANGE, r"$\psi_1$, divergent"),
        (psi <= CUSP_ANGLE, BLUE, r"$\psi_2$, transverse"),
    ):
        angles.plot(psi[part], np.degrees(theta[part]), color=colour, label=label)
        weights.plot(psi[part], weight[part], color=colour)
    wedge = np.degrees(WEDGE_ANGLE)
    angles.axhline(wedge, color=GREY, linestyle="--", linewidth=0.8)
    angles.text(1.55, wedge + 0.5, rf"$\theta_\mathrm{{wedge}}$ = {wedge:.2f}°", ha="right")
    angles.set(title="(a) Stationary angles", ylabel=r"$\theta$ (degrees)", ylim=(0, 23))
    angles.legend(loc="lower center", bbox_to_anchor=(0.6, 0))
    weights.set(title="(b) Weight function", ylabel=r"$w(\psi)/F$", ylim=(0, 5))
    for axes in (angles, weights):
        mark_angles(axes)
    return figure
