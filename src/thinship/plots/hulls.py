"""Drawings of hulls, and of where each model puts its sources."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from thinship.hulls.base import Hull, Multihull, Part, Vessel, parts_of
from thinship.plots.style import (
    BLUE,
    GREY,
    LOOKS,
    ORANGE,
    legend_below,
    lettered,
    new_figure,
    set_heading,
    style,
)
from thinship.support.arrays import Floats


def hulls_figure(hulls: Sequence[tuple[str, Hull]]) -> Figure:
    """A body plan above a view in three dimensions, for each named hull."""
    figure = new_figure(3.5 * len(hulls), 4.3)
    figure.set_layout_engine("none")  # the automatic layout cannot place a zoomed 3-D view
    crowding = max(style().crowding(3.5 * len(hulls)), 1)
    width, margin = 1 / len(hulls), min(0.21 * crowding, 0.5)
    for index, (name, hull) in enumerate(hulls):
        plan = figure.add_axes(((index + margin) * width, 0.5, (0.94 - margin) * width, 0.44))
        _body_plan(plan, hull, spacing=0.1)
        plan.locator_params(axis="x", nbins=5 if crowding < 1.25 else 3)
        set_heading(plan, lettered(index, name), room=36)
        _perspective(
            figure.add_axes(
                ((index - 0.01) * width, 0.02, width, 0.4 / crowding**0.7), projection="3d"
            ),
            hull,
        )
    return figure


def lines_figure(vessel: Vessel, title: str, wave: tuple[Floats, Floats] | None = None) -> Figure:
    """A body plan, waterlines and profile, to check by eye that a file was read rightly.

    `wave` is the x and ζ of the water along the hull's side.
    """
    parts, is_multihull = parts_of(vessel), isinstance(vessel, Multihull)
    figure = new_figure(6.5, 6.2)
    heights = (1.6, 2.8, 1.1) if is_multihull else (3, 1.2, 1.2)
    sections, plan, profile = figure.subplots(3, height_ratios=heights)
    _body_plan(sections, vessel, spacing=0.05)
    set_heading(sections, f"{title}: body plan", room=70)
    for part in parts:
        _waterlines(plan, part, both_sides=is_multihull)
    has_hollow = any(part.hull.ends[1] > part.hull.stern + 1e-6 for part in parts)
    hollow = "; the virtual appendage is dotted" if has_hollow else ""
    plan.set(title=f"Waterlines, bow to the left{hollow}", xlabel="$x/L$", ylabel="$y/L$")
    if not is_multihull:
        plan.set_ylim(bottom=0)

    for part in parts:
        hull = part.hull
        x, z = np.linspace(hull.ends[0], hull.stern, 400), np.linspace(-hull.draft, 0, 100)
        breadth = hull.half_breadth(x, z[:, None]) / hull.beam
        x, z = part.x + part.scale * x, part.scale * z
        if part is parts[0]:
            profile.contourf(x, z, breadth, np.linspace(1e-4, 0.5001, 9), cmap="Blues")
        else:
            profile.contourf(x, z, breadth, [1e-4, 1], colors=[ORANGE], alpha=0.8)
    sides = "; the side hulls are orange" if len(parts) > 1 else ""
    if wave:
        profile.plot(*wave, color="crimson")
        profile.set_ylim(-1.05 * vessel.draft, max(1.3 * wave[1].max(), 0.05 * vessel.draft))
        sides += "; the predicted wave is red"
    profile.set(title=f"Profile, darker where wider{sides}", xlabel="$x/L$", ylabel="$z/L$")
    profile.set_xlim(plan.get_xlim())
    return figure


def _waterlines(axes: Axes, part: Part, both_sides: bool) -> None:
    hull = part.hull
    x = np.union1d(np.linspace(*hull.ends, 600), [hull.stern])
    along, solid, hollow = part.x + part.scale * x, x <= hull.stern, x >= hull.stern
    for z in np.linspace(-hull.draft, 0, 4 if both_sides else 7)[1:]:
        breadth = part.scale * hull.half_breadth(x, z)
        breadth[np.convolve(breadth > 0, np.ones(3), "same") == 0] = np.nan
        for centre, side in product(part.centreplanes, (1, -1) if both_sides else (1,)):
            y = centre + side * breadth
            axes.plot(along[solid], y[solid], color="k" if z == 0 else BLUE, lw=0.9)
            axes.plot(along[hollow], y[hollow], color=GREY, linestyle=":", lw=0.9)


def _body_plan(axes: Axes, vessel: Vessel, spacing: float) -> None:
    """Sections of each forebody on the right and of each afterbody on the left."""
    for part in parts_of(vessel):
        hull = part.hull
        z = np.linspace(-hull.draft, 0, 120)
        stations = np.arange(0, 0.5 + spacing / 2, spacing)
        for station, (side, colour) in product(stations, ((1, BLUE), (-1, ORANGE))):
            breadth = np.append(0, hull.half_breadth(min(-side * station, hull.stern), z))
            for centre in part.centreplanes:
                y = centre + side * part.scale * breadth
                axes.plot(y, part.scale * np.append(z[0], z), color=colour, lw=0.8)
    axes.axhline(0, color="k", linewidth=1.5)
    axes.text(0.02, 0.03, "aft", color=ORANGE, transform=axes.transAxes)
    axes.text(0.98, 0.03, "forward", color=BLUE, ha="right", transform=axes.transAxes)
    axes.set(aspect="equal", xlabel="$y/L$", ylabel="$z/L$")
    room = 0.03 * vessel.beam if isinstance(vessel, Multihull) else 0  # for those two words
    axes.set_ylim(-1.12 * vessel.draft - room, 0.05 * vessel.draft)
    axes.locator_params(nbins=5)


def _perspective(axes: Any, hull: Hull) -> None:
    x, z = np.linspace(-0.5, hull.stern, 31), np.linspace(-hull.draft, 0, 9)
    y = hull.half_breadth(x, z[:, None])
    x_grid, z_grid = np.meshgrid(x, z)
    look = {"color": "#9cc7e4", "edgecolor": BLUE, "linewidth": 0.15}
    axes.computed_zorder = False
    for side in (1, -1):
        axes.plot_surface(x_grid, side * y, z_grid, **look)
    face = np.column_stack([-y[:, -1], y[:, -1]])
    axes.plot_surface(np.full_like(face, hull.stern), face, np.column_stack([z, z]), **look)
    loop = np.concatenate([x, x[::-1]]), np.concatenate([y[-1], -y[-1, ::-1]])
    axes.plot(*loop, 0, color="k", linewidth=1.2, zorder=5)
    axes.text(-0.5, 0, 0.03, "bow", ha="center")
    axes.set_box_aspect((1, 1.2 * hull.beam, 1.2 * hull.draft), zoom=2.0)
    axes.set(xlim=(-0.5, 0.5), ylim=0.6 * hull.beam * np.array([-1, 1]))
    axes.set_zlim(-1.1 * hull.draft, 0.1 * hull.draft)
    axes.view_init(elev=20, azim=-48)
    axes.set_axis_off()
    for artist in axes.get_children():
        artist.set_clip_on(False)


def sources_figure(panels: Sequence[tuple[str, Hull, Mapping[str, Sequence[float]]]]) -> Figure:
    """Plan views of the models' sources.

    Each panel is a title, a hull, and the x of the centres of each model's pressures.
    """
    figure = new_figure(6.5, 0.6 + 1.5 * len(panels))
    grid = figure.subplots(len(panels), squeeze=False, sharex=True)[:, 0]
    for index, (title, hull, pressures) in enumerate(panels):
        axes = grid[index]
        x = np.linspace(*hull.ends, 400)
        y = hull.half_breadth(x, 0)
        axes.fill_between(x, -y, y, where=(x <= hull.stern).tolist(), color="0.92", linewidth=0)
        for name, line, dashes in (
            ("michell", (hull.ends, (0, 0)), ":"),
            ("hogner", (np.append(x, x[::-1]), np.append(y, -y[::-1])), "--"),
        ):
            axes.plot(*line, dashes, color=LOOKS[name].colour, label=LOOKS[name].label, lw=1.5)
        for name, centres in pressures.items():
            look = LOOKS[name]
            axes.plot(centres, np.zeros(len(centres)), "o", color=look.colour, label=look.label)
        set_heading(axes, lettered(index, title), room=85)
        axes.set(aspect="equal", ylabel="$y/L$")
        axes.set_ylim(-1.1 * max(hull.beam, 0.1), 1.1 * max(hull.beam, 0.1))
    grid[-1].set_xlabel("$x/L$")
    legend_below(figure, *grid[0].get_legend_handles_labels())
    return figure
