"""Figures of one identification, and of the errors over many."""

import math
import textwrap
from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from thinship.identification.findings import QUANTITIES
from thinship.identification.messages import WORDS
from thinship.identification.result import Identification, Picture
from thinship.plots.style import BLUE, DECADES, GREEN, GREY, HEAT_MAP, ORANGE, new_figure, plain
from thinship.support.arrays import Floats
from thinship.validation.identification import TARGETS, Row, errors_of

_NAMES = {name: word.capitalize() for name, (word, _) in WORDS.items()}
_UNITS = {name: unit for name, (_, unit) in WORDS.items()}
_HULL_STYLES = {"wigley": (BLUE, "o"), "transom": (ORANGE, "s"), "full": (GREEN, "^")}
#: A longer record is drawn by the highest and the lowest sample in each of this many parts.
_MOST_POINTS = 20_000


def identification_figure(result: Identification, title: str = "") -> Figure:
    """The spectrogram with the fitted curve and minima, over the record with the fitted signal."""
    picture = result.picture()
    figure = new_figure(7.2, 6.2)
    upper, lower = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    kind = "Simulated record" if result.simulated else "Record"
    if title:
        figure.suptitle(plain(textwrap.fill(title, 90)))
    upper.set_title(_findings(result))
    _draw_spectrogram(figure, upper, picture, kind)

    lower.plot(*_thinned(picture.time, picture.elevation), color=GREY, linewidth=1, label=kind)
    if picture.fitted:
        label = "Waves along the curve" if result.wake and result.wake.is_sweep else "Fitted wake"
        lower.plot(*picture.fitted, color=ORANGE, linewidth=0.6, label=label)
    lower.set(xlabel="Time (s)", ylabel="Elevation about the mean (m)", xlim=picture.time[[0, -1]])
    lower.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    return figure


def _draw_spectrogram(figure: Figure, axes: Axes, picture: Picture, kind: str) -> None:
    heat = picture.spectrogram
    level = np.log10(np.maximum(heat.power / (heat.power.max() or 1), 10**-DECADES))
    extent = heat.time[0], heat.time[-1], heat.frequency[0], heat.frequency[-1]
    image = axes.imshow(
        level, HEAT_MAP, aspect="auto", origin="lower", extent=extent, vmin=-DECADES, vmax=0
    )
    figure.colorbar(image, ax=axes, label="log₁₀ of power over its peak", pad=0.02)
    if picture.curve:
        axes.plot(*picture.curve, color="black", linewidth=1, label="Fitted dispersion curve")
    if picture.minima and picture.minima[0].size:
        axes.plot(*picture.minima, "o", color="white", mec="black", label="Interference minima")
    axes.set(ylabel="Frequency (Hz)", ylim=extent[2:])
    axes.legend(
        *axes.get_legend_handles_labels(),
        title=kind,
        loc="upper left",
        frameon=True,
        framealpha=0.9,
    )


def _findings(result: Identification) -> str:
    if not result.wake_found:
        return textwrap.fill(str(result.speed_m_s_reason).capitalize(), 95)
    parts = []
    for name in QUANTITIES:
        value, interval = getattr(result, name), getattr(result, f"{name}_interval")
        label = "Wave-making length" if name == "length_m" else _NAMES[name]
        if value is None:
            parts.append(f"{label} undetermined")
        elif interval[0] == interval[1]:
            parts.append(f"{label} {value:.12g} {_UNITS[name]} (given)")
        else:
            digits = max(0, 1 - math.floor(math.log10(interval[1] - interval[0])))
            middle, low, high = (f"{number:.{digits}f}" for number in (value, *interval))
            parts.append(f"{label} {middle} {_UNITS[name]} ({low} to {high})")
    ending = "90% intervals" + ("; see the warnings" if result.warnings else "")
    return f"{parts[0]};  {parts[1]}\n{parts[2]};  {parts[3]}\n{ending}"


def _thinned(time: Floats, values: Floats) -> tuple[Floats, Floats]:
    if time.size <= 2 * _MOST_POINTS:
        return time, values
    starts = np.linspace(0, time.size, _MOST_POINTS, endpoint=False).astype(int)
    extremes = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
    return time[starts].repeat(2), np.column_stack(extremes).ravel()


def errors_figure(rows: Iterable[Row]) -> Figure:
    """For each quantity, the errors against the Froude number and their distribution.

    The rows are those of `run_trial`.
    """
    rows = list(rows)
    figure = new_figure(9, 5.2)
    figure.suptitle(f"Identification errors on {len(rows)} simulated records")
    grid = figure.subplots(2, len(QUANTITIES))
    froude = np.array([float(row["froude"]) for row in rows])
    hulls = np.array([row["hull"] for row in rows])
    for name, (upper, lower) in zip(QUANTITIES, grid.T, strict=True):
        signed = 100 * np.array([float(row[f"{name}_error"]) for row in rows])
        upper.axhline(0, color=GREY, linewidth=0.6)
        for hull, (colour, marker) in _HULL_STYLES.items():
            chosen = (hulls == hull) & np.isfinite(signed)
            upper.plot(
                froude[chosen],
                signed[chosen],
                marker,
                color=colour,
                ms=2.5,
                label=hull.capitalize(),
            )
        unit = "% of L/U" if name == "passing_time_s" else "%"
        upper.set(xlabel="Froude number", ylabel=f"Error ({unit})")
        upper.set_title(f"{_NAMES[name]}: {np.isinf(signed).sum()} refused")
        _draw_distribution(lower, 100 * errors_of(rows, name), TARGETS.get(name), unit)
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
