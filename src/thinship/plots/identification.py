"""Figures of one identification, and of the errors over many."""

import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from thinship.identification.findings import ERROR_TARGETS, WORDS, Curve
from thinship.plots.style import BLUE, DECADES, GREEN, GREY, HEAT_MAP, ORANGE, new_figure, plain
from thinship.records.spectra import Spectrogram
from thinship.support.arrays import Floats

_HULL_STYLES = {"wigley": (BLUE, "o"), "transom": (ORANGE, "s"), "full": (GREEN, "^")}
#: A longer record is drawn by the highest and the lowest sample in each of this many parts.
_MOST_POINTS = 20_000


def fit_figure(
    time: Floats,
    elevation: Floats,
    spectrogram: Spectrogram,
    fitted: Curve | None,
    curve: Curve | None,
    minima: Curve | None,
    *,
    title: str,
    heading: str,
    simulated: bool,
    is_sweep: bool,
) -> Figure:
    """The spectrogram with the fitted curve and minima, over the record with the fitted signal."""
    figure = new_figure(7.2, 6.2)
    upper, lower = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    kind = "Simulated record" if simulated else "Record"
    if title:
        figure.suptitle(plain(textwrap.fill(title, 90)))
    upper.set_title(heading if fitted else textwrap.fill(heading, 95))
    _draw_spectrogram(figure, upper, spectrogram)
    if curve:
        upper.plot(*curve, color="black", linewidth=1, label="Fitted dispersion curve")
    if minima and minima[0].size:
        upper.plot(*minima, "o", color="white", mec="black", label="Interference minima")
    entries = upper.get_legend_handles_labels()
    upper.legend(*entries, title=kind, loc="upper left", frameon=True, framealpha=0.9)

    lower.plot(*_thinned(time, elevation), color=GREY, linewidth=1, label=kind)
    if fitted:
        label = "Waves along the curve" if is_sweep else "Fitted wake"
        lower.plot(*fitted, color=ORANGE, linewidth=0.6, label=label)
    lower.set(xlabel="Time (s)", ylabel="Elevation about the mean (m)", xlim=time[[0, -1]])
    lower.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    return figure


def identification_figure(result: Any, title: str = "") -> Figure:
    """The call that the workflow scripts of release 0.1 make. Use `result.plot` instead."""
    return result.plot(title)


def _draw_spectrogram(figure: Figure, axes: Axes, heat: Spectrogram) -> None:
    level = np.log10(np.maximum(heat.power / (heat.power.max() or 1), 10**-DECADES))
    extent = heat.time[0], heat.time[-1], heat.frequency[0], heat.frequency[-1]
    image = axes.imshow(
        level, HEAT_MAP, aspect="auto", origin="lower", extent=extent, vmin=-DECADES, vmax=0
    )
    figure.colorbar(image, ax=axes, label="log₁₀ of power over its peak", pad=0.02)
    axes.set(ylabel="Frequency (Hz)", ylim=extent[2:])


def _thinned(time: Floats, values: Floats) -> tuple[Floats, Floats]:
    if time.size <= 2 * _MOST_POINTS:
        return time, values
    starts = np.linspace(0, time.size, _MOST_POINTS, endpoint=False).astype(int)
    extremes = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
    return time[starts].repeat(2), np.column_stack(extremes).ravel()


def errors_figure(rows: Iterable[Mapping[str, Any]]) -> Figure:
    """For each quantity, the errors against the Froude number and their distribution.

    The rows are those of `run_trial`.
    """
    rows = list(rows)
    figure = new_figure(9, 5.2)
    figure.suptitle(f"Identification errors on {len(rows)} simulated records")
    grid = figure.subplots(2, len(WORDS))
    froude = np.array([float(row["froude"]) for row in rows])
    hulls = np.array([row["hull"] for row in rows])
    for name, (upper, lower) in zip(WORDS, grid.T, strict=True):
        signed = 100 * np.array([float(row[f"{name}_error"]) for row in rows])
        upper.axhline(0, color=GREY, linewidth=0.6)
        for hull, (colour, marker) in _HULL_STYLES.items():
            chosen = (hulls == hull) & np.isfinite(signed)
            points = froude[chosen], signed[chosen]
            upper.plot(*points, marker, color=colour, ms=2.5, label=hull.capitalize())
        unit = "% of L/U" if name == "passing_time_s" else "%"
        upper.set(xlabel="Froude number", ylabel=f"Error ({unit})")
        upper.set_title(f"{WORDS[name][0].capitalize()}: {np.isinf(signed).sum()} refused")
        _draw_distribution(lower, np.abs(signed), ERROR_TARGETS.get(name), unit)
    grid[1, 0].set_ylabel("Records within the error (%)")
    entries = [axes.get_legend_handles_labels() for axes in grid[:, 0]]
    handles, labels = (first + second for first, second in zip(*entries, strict=True))
    figure.legend(handles, labels, loc="outside lower center", ncols=len(labels))
    return figure


def _draw_distribution(
    axes: Axes, errors: Floats, targets: tuple[float, float] | None, unit: str
) -> None:
    finite = np.sort(errors[np.isfinite(errors)])
    share = 100 * np.arange(1, finite.size + 1) / errors.size
    axes.step(finite, share, where="post", color="black", label="All hulls")
    if targets:
        label = "Targets, met if the curve passes to their left"
        axes.plot(100 * np.array(targets), [50, 90], "<", color="crimson", label=label)
    axes.set(xscale="log", xlim=(1e-3, 100), ylim=(0, 102), xlabel=f"Size of error ({unit})")
    axes.set_xticks([0.01, 0.1, 1, 10, 100], ["0.01", "0.1", "1", "10", "100"])
    axes.grid(color="0.9")
