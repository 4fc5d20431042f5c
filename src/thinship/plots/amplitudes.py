"""Amplitude functions against the wave direction ψ."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from thinship.arrays import Complexes, Floats
from thinship.dispersion import CUSP_ANGLE
from thinship.plots.models import LOOKS
from thinship.plots.style import GREEN, GREY, ORANGE, PURPLE, lettered, new_figure, plain

#: The angles at which to sample, closer together where A oscillates faster.
ANGLES = np.arctan(np.sinh(np.linspace(0, np.arcsinh(99), 4000)))

_TICKS = {
    0: "0",
    np.pi / 8: "π/8",
    CUSP_ANGLE: r"$\psi_c$",
    np.pi / 4: "π/4",
    3 * np.pi / 8: "3π/8",
    np.pi / 2: "π/2",
}


def mark_angles(axes: Axes, last: float = np.pi / 2) -> None:
    """Make the horizontal axis ψ, with a line at the cusp."""
    axes.set_xticks(list(_TICKS), list(_TICKS.values()))
    axes.set(xlim=(0, last), xlabel=r"$\psi$")
    axes.axvline(CUSP_ANGLE, color=GREY, linestyle=":", linewidth=0.8)


def amplitude_figure(panels: Mapping[str, Mapping[str, Complexes]]) -> Figure:
    """|A| at `ANGLES`, with a panel for each title and a curve for each model."""
    figure = new_figure(6.5, 0.9 + 2.1 * len(panels))
    grid = figure.subplots(len(panels), squeeze=False, sharey=True)[:, 0]
    for index, (axes, (title, curves)) in enumerate(zip(grid, panels.items(), strict=True)):
        for name, amplitude in curves.items():
            look = LOOKS[name]
            # The hulls' short waves are dense, and would bury the other curves.
            layer = 2 if name in ("michell", "hogner") else 3
            axes.plot(
                ANGLES, abs(amplitude), color=look.colour, label=look.label, lw=0.9, zorder=layer
            )
        mark_angles(axes)
        axes.set_title(plain(lettered(index, title) if len(panels) > 1 else title))
        axes.set_ylabel(r"$|A(\psi)|$")
    grid[0].set_ylim(bottom=0)
    grid[0].legend(loc="upper left")
    return figure


def fit_figure(
    psi: Floats, hull: Complexes, manual: tuple[Complexes, float], fitted: tuple[Complexes, float]
) -> Figure:
    """A hull's amplitude beside two pairs of pressures, each given with its misfit."""
    figure = new_figure(6.5, 6)
    curves = (
        (hull, "Hogner", GREEN, "-"),
        (manual[0], f"The paper's parameters, misfit {manual[1]:.3f}", PURPLE, "--"),
        (fitted[0], f"Least squares, misfit {fitted[1]:.3f}", ORANGE, "-"),
    )
    parts = (("Magnitude", "$|A|$", np.abs), ("Real part", "Re $A$", np.real))
    grid = figure.subplots(3)
    for index, (title, name, part) in enumerate((*parts, ("Imaginary part", "Im $A$", np.imag))):
        for amplitude, label, colour, dashes in curves:
            grid[index].plot(psi, part(amplitude), color=colour, linestyle=dashes, label=label)
        mark_angles(grid[index], psi[-1])
        grid[index].set(title=lettered(index, title), ylabel=name)
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
