"""A survey: the whole record with its wakes marked, and a panel for each wake."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D

from thinship.plots.style import BLUE, GREEN, HEAT_MAP, ORANGE, new_figure, plain, save
from thinship.plots.traffic import draw_traffic
from thinship.records.record import SIMULATED_MARK
from thinship.records.spectra import Spectrogram
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.files import PathLike, atomic
from thinship.surveys.result import Survey, SurveyedWake
from thinship.surveys.sections import display_spectrogram

PANELS_TO_A_PAGE = 12
_ACROSS = 3
_WIDTH, _OVERVIEW, _ROW, _HEAD = 9.0, 3.7, 2.45, 0.35  # inches
_TRAFFIC = 7.0  # inches, for two rows of panels
#: The colour and the marker of each kind of wake.
_KINDS = {"sweep": (ORANGE, "v"), "group": (BLUE, "o"), "drawdown": (GREEN, "s")}
#: The whole record's window holds this many periods of the shortest waves that are shown.
_PERIODS = 40
#: A record shorter than this many of its level's periods has no tide to hide a drawdown.
_ONE_RUN = 50
_PANEL_DECADES = 4.0


def survey_figure(survey: Survey, title: str) -> Figure:
    """The whole record, above its highest wakes."""
    if not survey.sections:
        raise ThinshipError(
            "a stored survey does not hold its record, and so cannot be drawn; run `survey` on the "
            "record again"
        )
    by_height = np.argsort(
        [-max(w.max_height_m, w.drawdown_m or 0) for w in survey.wakes], kind="stable"
    )
    shown = sorted(by_height[:PANELS_TO_A_PAGE].tolist())
    count = len(survey.wakes)
    title += ": " * bool(title)
    title += f"{count} wake{'s' * (count != 1)}, {survey.boat_energy_share:.0%} of the wave energy"
    if count > len(shown):
        title += f"; the {len(shown)} highest are numbered"
    return _page(survey, shown, title, overview=True)


def save_survey(survey: Survey, title: str, path: PathLike) -> None:
    """Write the figure. If that leaves out some wakes, a PDF has further pages with them all."""
    if Path(path).suffix.lower() != ".pdf":
        save(survey_figure(survey, title), path)
        return
    stamps = {"CreationDate": None, "Creator": None, "Producer": None}
    with atomic(path) as scratch, PdfPages(scratch, metadata=stamps) as pages:
        numbers = range(len(survey.wakes))
        pages.savefig(survey_figure(survey, title))
        if len(numbers) > PANELS_TO_A_PAGE:
            for first in numbers[::PANELS_TO_A_PAGE]:
                shown = numbers[first : first + PANELS_TO_A_PAGE]
                pages.savefig(_page(survey, shown, title, overview=False))


def _page(survey: Survey, shown: Sequence[int], title: str, overview: bool) -> Figure:
    rows = -(-len(shown) // _ACROSS)
    traffic = survey.traffic if overview else None
    height = _HEAD + _OVERVIEW * overview + _ROW * rows + _TRAFFIC * bool(traffic)
    figure = new_figure(_WIDTH, height)
    figure.set_layout_engine("none")  # an automatic layout of so many axes is slow

    def band(top: float, depth: float, across: int, right: float) -> list[SubplotSpec]:
        edges = {"top": 1 - (top + 0.4) / height, "bottom": 1 - (top + depth - 0.45) / height}
        grid = figure.add_gridspec(1, across, left=0.08, right=right, wspace=0.24, **edges)
        return [grid[at] for at in range(across)]

    if overview:
        _whole_record(figure, band(_HEAD - 0.15, _OVERVIEW + 0.15, 1, 0.9)[0], survey, shown)
    tops = _HEAD + _OVERVIEW * overview + _ROW * np.arange(rows)
    cells = [cell for top in tops for cell in band(top, _ROW, _ACROSS, 0.98)]
    for at, index in enumerate(shown):
        _one_wake(figure, cells[at], survey, index, labelled=at % _ACROSS == 0)
    if traffic:
        tops = height - _TRAFFIC * np.array([1, 0.5])
        cells = [cell for top in tops for cell in band(top, _TRAFFIC / 2, 2, 0.98)]
        draw_traffic([figure.add_subplot(cell) for cell in cells], traffic)
    mark = f". {SIMULATED_MARK}" if survey.simulated else ""
    figure.suptitle(plain(title) + mark, y=1 - 0.1 / height, fontsize=10)
    return figure


def _whole_record(figure: Figure, cell: SubplotSpec, survey: Survey, shown: Sequence[int]) -> None:
    start, stop = survey.sections[0].start, survey.sections[-1].stop
    top = max((view.top for view in survey.views), default=survey.sections[0].rate / 2)
    window = min(_PERIODS / top, (stop - start) / 8)
    view = start, stop, top, window
    image, extremes = display_spectrogram(survey.sections, *view, columns=1200)
    first = survey.sections[0]
    if (
        any(wake.drawdown_m for wake in survey.wakes)
        and len(survey.sections) == 1
        and stop - start < _ONE_RUN * first.level_period
    ):
        extremes = display_spectrogram([first.with_level(start, stop)], *view, columns=1200)[1]
    # Seconds as the table has them, unless those are too many to read.
    origin, unit = (0.0, 1) if abs(start) + abs(stop) < 1e5 else (start, 3600)
    brightest = max(np.nanmax(image.power), 1e-30)
    darkest = np.clip(np.nanpercentile(image.power, 25), 1e-8 * brightest, 1e-2 * brightest)
    trace, heat, drawn = _pair(figure, cell, image, extremes, origin, unit, (darkest, brightest))
    for index, wake in enumerate(survey.wakes):
        begin, end, peak = (
            (t - origin) / unit for t in (wake.start_s, wake.end_s, wake.peak_time_s)
        )
        trace.axvspan(begin, end, color=_KINDS[wake.kind][0], alpha=0.3, linewidth=0.4, zorder=0)
        heat.plot(peak, 0.97 * top, **_marker(wake.kind))
        if index in shown:
            place = {"xycoords": ("data", "axes fraction"), "textcoords": "offset points"}
            trace.annotate(str(index + 1), (peak, 1), (0, 2), ha="center", size=7, **place)  # type: ignore[arg-type]
    if kinds := [kind for kind in _KINDS if any(wake.kind == kind for wake in survey.wakes)]:
        handles = [Line2D([], [], label=kind, **_marker(kind)) for kind in kinds]
        heat.legend(
            handles=handles,
            loc="upper right",
            bbox_to_anchor=(1, -0.1),
            ncols=3,
            frameon=False,
            handletextpad=0,
            columnspacing=1,
            borderaxespad=0,
        )
    since = (survey.clock(origin) or f"{origin:.10g} s")[:19].replace("T", " ")
    plain_seconds = unit == 1 and not survey.start_clock
    heat.set_xlabel("Time (s)" if plain_seconds else f"Time ({'sh'[unit > 1]}) from {since}")
    trace.set_ylabel("Elevation (m)")
    heat.set_ylabel("Frequency (Hz)")
    figure.colorbar(drawn, heat.inset_axes((1.015, 0, 0.018, 1)), label=r"$\log_{10} S$ (m²/Hz)")


def _marker(kind: str) -> dict[str, Any]:
    colour, shape = _KINDS[kind]
    return {"marker": shape, "mfc": colour, "mec": "w", "mew": 0.6, "ms": 5.5, "linestyle": ""}


def _one_wake(
    figure: Figure, cell: SubplotSpec, survey: Survey, index: int, labelled: bool
) -> None:
    wake = survey.wakes[index]
    image, extremes = display_spectrogram(survey.sections, *survey.views[index], columns=400)
    if wake.drawdown_m:  # much of it is slow enough to be in the level
        view = survey.views[index]
        section = next(each for each in survey.sections if wake.start_s <= each.stop)
        extremes = display_spectrogram([section.with_level(*view[:2])], *view, columns=400)[1]
    lowest = 0 if wake.kind == "drawdown" else 0.5 / wake.period_s
    waves = image.power[image.frequency >= lowest]
    brightest = np.nanmax(waves if waves.size else image.power)
    scale = brightest / 10**_PANEL_DECADES, brightest
    trace, heat, _ = _pair(figure, cell, image, extremes, wake.peak_time_s, 1, scale)
    span = (time - wake.peak_time_s for time in (wake.start_s, wake.end_s))
    trace.axvspan(*span, color=_KINDS[wake.kind][0], alpha=0.15, linewidth=0, zorder=0)
    trace.set_title(_caption(index, wake), fontsize=8)
    clock = survey.clock(wake.peak_time_s)
    heat.set_xlabel(f"Time (s) from {clock[11:19] if clock else f'{wake.peak_time_s:.1f} s'}")
    if labelled:
        trace.set_ylabel("(m)")
        heat.set_ylabel("Frequency (Hz)")


def _caption(index: int, wake: SurveyedWake) -> str:
    ship = {"m away": wake.distance_m, "m/s": wake.speed_m_s, "m long": wake.length_m}
    found = [f"{value:.{int(value < 10)}f} {unit}" for unit, value in ship.items() if value]
    heading = f"{index + 1}: {', '.join([wake.kind, *wake.flags])}"
    if wake.kind == "drawdown":
        return f"{heading}, {wake.drawdown_m:.2g} m deep"
    if wake.drawdown_m:
        found = [f"drawdown {wake.drawdown_m:.2g} m", *found[:2]]
    waves = f"{wake.max_height_m:.2g} m high, {wake.period_s:.2g} s"
    return f"{heading}, {waves}\n{', '.join(found)}".strip()


def _pair(
    figure: Figure,
    cell: SubplotSpec,
    image: Spectrogram,
    extremes: Floats,
    origin: float,
    unit: float,
    scale: tuple[float, float],
) -> tuple[Axes, Axes, AxesImage]:
    """The elevation above its spectrogram, in `unit`s of time from `origin`."""
    grid = cell.subgridspec(2, 1, height_ratios=(1, 2.6), hspace=0.08)
    trace, heat = figure.add_subplot(grid[0]), figure.add_subplot(grid[1])
    time = (image.time - origin) / unit
    trace.fill_between(time, extremes[0], extremes[1], color="k", linewidth=0.5)
    column, row = (time[1] - time[0]) / 2, image.frequency[1] / 2
    limits = time[0] - column, time[-1] + column
    drawn = heat.imshow(
        np.log10(np.maximum(image.power, scale[0])),
        extent=(*limits, -row, image.frequency[-1] + row),
        origin="lower",
        aspect="auto",
        cmap=HEAT_MAP,
        vmin=np.log10(scale[0]),
        vmax=np.log10(scale[1]),
        interpolation_stage="data",
    )
    heat.set(xlim=limits, ylim=(0, image.frequency[-1]))
    trace.set_xlim(limits)
    trace.tick_params(labelbottom=False)
    trace.locator_params(axis="y", nbins=2)
    return trace, heat, drawn
