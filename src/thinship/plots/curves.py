"""Power and resistance against speed, and error against tolerance."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from thinship.plots.measurements import ComparisonPanel, draw_comparison
from thinship.plots.power import label_knots
from thinship.plots.style import (
    GREY,
    LOOKS,
    ORANGE,
    legend_below,
    lettered,
    new_figure,
    set_heading,
)
from thinship.support.arrays import Floats
from thinship.support.units import KNOT
from thinship.tables.readable import scaled_unit

_DEPTH_COLOURS = ("#7e2f8e", "#a2142f", "#4dbeee", "#edb120")
_CANCELLATIONS = {"transverse": (GREY, "--"), "cusp": (ORANGE, ":")}
#: A model's columns at each speed. A value is None where the model has none.
Columns = Mapping[str, Any]
#: The columns of a hull that is free to move, each of which gets a panel.
_ATTITUDES = {"sinkage_m": "Sinkage (m)", "trim_deg": "Trim, bow up (°)"}
_PARTS: tuple[tuple[str, str, dict[str, Any]], ...] = (
    ("Total", "total_n", {"linewidth": 2.4}),
    ("Transom", "transom_n", {"linestyle": ":", "markerfacecolor": "white"}),
)
_FLAGGED: dict[str, Any] = {"marker": "X", "ms": 7, "mec": "crimson", "mfc": "white", "ls": ""}


def resistance_figure(
    froudes: ArrayLike,
    coefficients: Mapping[str, ArrayLike],
    cancelling: Mapping[str, Sequence[float]],
    title: str,
    wave_speed: float | None = None,
    totals: Mapping[str, Columns] | None = None,
    measured: ComparisonPanel | None = None,
    shallow: Mapping[float, Mapping[str, Columns]] | None = None,
) -> Figure:
    """R/(½ρU²S) for each model, with lines where the "transverse" and "cusp" waves cancel.

    wave_speed: √(gL), in m/s.
    totals: Each model's columns. They add its total, its power in a panel above, any transom's
        drag, its sinkage and trim, and the first model's friction.
    measured: A comparison, for a panel below.
    shallow: For each depth in m, each model's columns, which include "cw".
    """
    totals, shallow = totals or {}, shallow or {}
    everything = [
        *totals.values(),
        *(each for water in shallow.values() for each in water.values()),
    ]
    attitudes = [key for key in _ATTITUDES if any(np.any(each.get(key)) for each in everything)]
    has_power = any("effective_power_w" in each for each in everything)
    ratios = [*[2.2] * has_power, 2.2, *[1] * len(attitudes), *[2.2] * bool(measured)]
    figure = new_figure(6.5, 1 + 1.25 * sum(ratios))
    panels = figure.subplots(len(ratios), squeeze=False, height_ratios=ratios).ravel()
    axes, *below = panels[int(has_power) :]
    froudes, deep = np.asarray(froudes), ", deep" if shallow else ""
    powers: list[tuple[str, Columns, dict[str, Any]]] = []

    def draw(columns: Columns, label: str, **style: Any) -> None:
        flagged, waves = columns.get("flagged"), 1e3 * np.array(columns["cw"], float)
        _draw_curve(axes, waves, froudes, flagged, label=f"Waves, {label}", **style)
        powers.append((label, columns, style))
        for key, panel in zip(attitudes, below, strict=False):
            if key in columns:
                _draw_curve(panel, np.array(columns[key], float), froudes, flagged, **style)

    for name, values in coefficients.items():
        look, columns = LOOKS[name], totals.get(name, {})
        draw({**columns, "cw": values}, f"{look.label}{deep}", color=look.colour)
        for part, key, style in _PARTS:
            if np.any(columns.get(key)):
                flagged, label = columns.get("flagged"), f"{part}, {look.label}{deep}"
                share = _coefficient(columns, key)
                _draw_curve(axes, share, froudes, flagged, color=look.colour, label=label, **style)
    for (depth, water), colour in zip(shallow.items(), cycle(_DEPTH_COLOURS)):
        for (name, columns), dashes in zip(water.items(), cycle(("--", "-"))):
            label = f"{LOOKS[name].label}, {depth:g} m deep"
            draw(columns, label, color=colour, linestyle=dashes)
    if first := next((each for each in totals.values() if "ct" in each), None):
        friction = _coefficient(first, "friction_n")
        _draw_curve(axes, friction, froudes, color="k", linestyle="-.", label="Friction")
    _mark_failures(axes, froudes, everything)
    for wave, places in cancelling.items():
        colour, dashes = _CANCELLATIONS[wave]
        for index, froude in enumerate(places):
            label = "" if index else f"Weakest {wave} waves{deep}"
            axes.axvline(froude, color=colour, linestyle=dashes, linewidth=0.9, label=label)
    axes.set_ylabel(r"$10^3\,R\,/\,\frac{1}{2}\rho U^2 S$")
    for key, panel in zip(attitudes, below, strict=False):
        panel.sharex(axes)
        panel.axhline(0, color=GREY, linewidth=0.5)
        panel.set_ylabel(_ATTITUDES[key])
    [axes, *below][len(attitudes)].set_xlabel("$F$")
    set_heading(panels[0], title, room=90)
    axes.set_ylim(bottom=0)
    if wave_speed and has_power:
        _draw_powers(panels[0], froudes * wave_speed / KNOT, powers)
        panels[0].set_xlim(np.multiply(axes.get_xlim(), wave_speed / KNOT))
    elif wave_speed:
        scales = (lambda f: np.multiply(f, wave_speed), lambda u: np.divide(u, wave_speed))
        axes.secondary_xaxis("top", functions=scales).set_xlabel("$U$ (m/s)")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    if measured:
        draw_comparison(below[-1], measured)
        below[-1].legend()
    return figure


def _draw_powers(
    axes: Axes, knots: Floats, curves: Sequence[tuple[str, Columns, dict[str, Any]]]
) -> None:
    """Draw each curve's effective power, and its delivered power, if any, as a heavier line."""
    lines = [
        (f"{kind.title()}, {label}", columns[key], columns.get("flagged"), {"lw": width, **style})
        for label, columns, style in curves
        for kind, width in (("delivered", 2.4), ("effective", 1.2))
        if (key := f"{kind}_power_w") in columns
    ]
    unit, size = scaled_unit("W", [value for line in lines for value in line[1]])
    for label, watts, flagged, style in lines:
        _draw_curve(axes, np.array(watts, float) / size, knots, flagged, label=label, **style)
    label_knots(axes, f"Power ({unit})")
    axes.legend(loc="upper left", ncols=1 + len(lines) // 7)


def _coefficient(columns: Columns, force: str) -> Floats:
    """10³ R/(½ρU²S) of one of the columns that are in newtons."""
    part, total, ct = (np.array(columns[key], float) for key in (force, "total_n", "ct"))
    return 1e3 * part / total * ct


def _draw_curve(
    axes: Axes, values: Floats, froudes: Floats, flagged: Any = None, **style: Any
) -> None:
    """Draw a line through the sound points. A flagged point breaks the line, and is a cross."""
    failed = np.array(flagged, float) == 1 if flagged else np.zeros(len(values), bool)
    tried = failed | ~np.isnan(values)
    marker = "o" if tried.sum() < 20 or flagged else ""
    axes.plot(froudes[tried], np.where(failed, np.nan, values)[tried], marker=marker, ms=4, **style)
    if failed.any():
        axes.plot(froudes[failed], values[failed], **_FLAGGED | {"mfc": style["color"]})


def _mark_failures(axes: Axes, froudes: Floats, tables: Sequence[Columns]) -> None:
    """Add the flagged points to the legend, and mark each refused speed on the axis."""
    is_flagged, refused = False, np.zeros(len(froudes), bool)
    for columns in (each for each in tables if "flagged" in each):
        failed = np.array(columns["flagged"], float) == 1
        missing = np.isnan(np.array(columns.get("ct", np.nan), float))
        is_flagged, refused = is_flagged or (failed & ~missing).any(), refused | failed & missing
    if is_flagged:
        axes.plot([], [], label="Flagged: failed a check", **_FLAGGED)
    if refused.any():
        places = froudes[refused], np.zeros(refused.sum())
        axes.plot(*places, "^", color="crimson", clip_on=False, label="Refused: no value")


def convergence_figure(
    tolerances: Sequence[float], panels: Mapping[str, Mapping[str, Sequence[float]]]
) -> Figure:
    """The error of each model at each tolerance, with a panel for each place in the wake."""
    figure = new_figure(7, 3.2)
    grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    exponents = np.log10(tolerances)
    for index, (title, errors) in enumerate(panels.items()):
        axes = grid[index]
        axes.plot(exponents, exponents, "k--", linewidth=0.8, label="Error = tolerance")
        for name, values in errors.items():
            look = LOOKS[name]
            axes.plot(exponents, np.log10(values), "o-", ms=3, color=look.colour, label=look.label)
        set_heading(axes, lettered(index, title), room=42)
        axes.set_xlabel("log₁₀ tolerance")
        axes.invert_xaxis()
    grid[0].set_ylabel("log₁₀ (error / peak)")
    legend_below(figure, *grid[0].get_legend_handles_labels())
    return figure
