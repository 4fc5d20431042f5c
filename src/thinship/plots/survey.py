"""A survey: the whole record with its wakes marked, and a panel for each wake."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D

from thinship.plots.style import BLUE, GREEN, HEAT_MAP, ORANGE, new_figure, plain, save, set_heading
from thinship.plots.traffic import TrafficPicture, draw_traffic
from thinship.support.files import PathLike, atomic
from thinship.surveys.pictures import RecordPicture
from thinship.surveys.wakes import SurveyedWake

#: Gives the date and time, in ISO 8601, of a time on the record's clock, if the record has dates.
Calendar = Callable[[float], str | None]
_ACROSS = 3
_WIDTH, _OVERVIEW, _ROW, _HEAD = 9.0, 3.7, 2.45, 0.35  # inches
_TRAFFIC = 7.0  # inches, for two rows of panels
#: The colour and the marker of each kind of wake.
_KINDS = {"sweep": (ORANGE, "v"), "group": (BLUE, "o"), "drawdown": (GREEN, "s")}
_PANEL_DECADES = 4.0


def save_pages(pages: Iterator[Figure], path: PathLike) -> None:
    """Write every page to a PDF, or the first page alone to any other kind of file."""
    if Path(path).suffix.lower() != ".pdf":
        save(next(pages), path)
        return
    stamps = {"CreationDate": None, "Creator": None, "Producer": None}
    with atomic(path) as scratch, PdfPages(scratch, metadata=stamps) as document:
        for page in pages:
            document.savefig(page)


def heights_figure(wakes: Sequence[SurveyedWake], title: str) -> Figure:
    """Each wake's height against time, for a survey whose record is not at hand."""
    figure = new_figure(6.5, 3.6)
    axes = figure.subplots()
    for kind in _KINDS:
        if own := [(each.peak_time_s, each.max_height_m) for each in wakes if each.kind == kind]:
            axes.plot(*np.transpose(own), label=kind, clip_on=False, **_marker(kind))
    axes.set(xlabel="Time (s)", ylabel="Highest wave (m)")
    axes.set_ylim(0, 1.1 * max((each.max_height_m for each in wakes), default=0) or 1)
    set_heading(axes, title, room=90)
    if wakes:
        figure.legend(loc="outside lower center", ncols=len(_KINDS))
    return figure


def survey_figure(
    wakes: Sequence[SurveyedWake],
    panels: Mapping[int, RecordPicture],
    clock: Calendar,
    title: str,
    whole: RecordPicture | None = None,
    traffic: TrafficPicture | None = None,
) -> Figure:
    """The `whole` record, then the `panels` of some wakes by their index, and last the traffic."""
    rows = -(-len(panels) // _ACROSS)
    height = _HEAD + _OVERVIEW * bool(whole) + _ROW * rows + _TRAFFIC * bool(traffic)
    figure = new_figure(_WIDTH, height)
    figure.set_layout_engine("none")  # an automatic layout of so many axes is slow

    def band(top: float, depth: float, across: int, right: float) -> list[SubplotSpec]:
        edges = {"top": 1 - (top + 0.4) / height, "bottom": 1 - (top + depth - 0.45) / height}
        grid = figure.add_gridspec(1, across, left=0.08, right=right, wspace=0.24, **edges)
        return [grid[at] for at in range(across)]

    if whole:
        (cell,) = band(_HEAD - 0.15, _OVERVIEW + 0.15, 1, 0.9)
        _whole_record(figure, cell, whole, wakes, list(panels), clock)
    tops = _HEAD + _OVERVIEW * bool(whole) + _ROW * np.arange(rows)
    cells = [cell for top in tops for cell in band(top, _ROW, _ACROSS, 0.98)]
    for at, (index, picture) in enumerate(panels.items()):
        trace, heat = _one_wake(figure, cells[at], picture, wakes[index], clock)
        trace.set_title(_caption(index, wakes[index]), fontsize=8)
        if at % _ACROSS == 0:
            trace.set_ylabel("(m)")
            heat.set_ylabel("Frequency (Hz)")
    if traffic:
        tops = height - _TRAFFIC * np.array([1, 0.5])
        cells = [cell for top in tops for cell in band(top, _TRAFFIC / 2, 2, 0.98)]
        draw_traffic([figure.add_subplot(cell) for cell in cells], traffic)
    figure.suptitle(plain(title), y=1 - 0.1 / height, fontsize=10)
    return figure


def _whole_record(
    figure: Figure,
    cell: SubplotSpec,
    picture: RecordPicture,
    wakes: Sequence[SurveyedWake],
    numbered: Sequence[int],
    clock: Calendar,
) -> None:
    image = picture.spectrogram
    start, stop = image.time[0] - (image.time[1] - image.time[0]) / 2, image.time[-1]
    # The axis has the table's seconds, unless they are too large to read.
    origin, unit = (0.0, 1) if abs(start) + abs(stop) < 1e5 else (start, 3600)
    brightest = max(np.nanmax(image.power), 1e-30)
    darkest = np.clip(np.nanpercentile(image.power, 25), 1e-8 * brightest, 1e-2 * brightest)
    trace, heat, drawn = _pair(figure, cell, picture, origin, unit, (darkest, brightest))
    for index, wake in enumerate(wakes):
        begin, end, peak = (
            (t - origin) / unit for t in (wake.start_s, wake.end_s, wake.peak_time_s)
        )
        trace.axvspan(begin, end, color=_KINDS[wake.kind][0], alpha=0.3, linewidth=0.4, zorder=0)
        heat.plot(peak, 0.97 * image.frequency[-1], **_marker(wake.kind))
        if index in numbered:
            place = {"xycoords": ("data", "axes fraction"), "textcoords": "offset points"}
            trace.annotate(str(index + 1), (peak, 1), (0, 2), ha="center", size=7, **place)  # type: ignore[arg-type]
    if kinds := [kind for kind in _KINDS if any(wake.kind == kind for wake in wakes)]:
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
    since = (clock(origin) or f"{origin:.10g} s")[:19].replace("T", " ")
    plain_seconds = unit == 1 and not clock(origin)
    heat.set_xlabel("Time (s)" if plain_seconds else f"Time ({'sh'[unit > 1]}) from {since}")
    trace.set_ylabel("Elevation (m)")
    heat.set_ylabel("Frequency (Hz)")
    figure.colorbar(drawn, heat.inset_axes((1.015, 0, 0.018, 1)), label=r"$\log_{10} S$ (m²/Hz)")


def _marker(kind: str) -> dict[str, Any]:
    colour, shape = _KINDS[kind]
    return {"marker": shape, "mfc": colour, "mec": "w", "mew": 0.6, "ms": 5.5, "linestyle": ""}


def _one_wake(
    figure: Figure, cell: SubplotSpec, picture: RecordPicture, wake: SurveyedWake, clock: Calendar
) -> tuple[Axes, Axes]:
    image = picture.spectrogram
    lowest = 0 if wake.kind == "drawdown" else 0.5 / wake.period_s
    waves = image.power[image.frequency >= lowest]
    brightest = np.nanmax(waves if waves.size else image.power)
    scale = brightest / 10**_PANEL_DECADES, brightest
    trace, heat, _ = _pair(figure, cell, picture, wake.peak_time_s, 1, scale)
    span = (time - wake.peak_time_s for time in (wake.start_s, wake.end_s))
    trace.axvspan(*span, color=_KINDS[wake.kind][0], alpha=0.15, linewidth=0, zorder=0)
    peak = clock(wake.peak_time_s)
    heat.set_xlabel(f"Time (s) from {peak[11:19] if peak else f'{wake.peak_time_s:.1f} s'}")
    return trace, heat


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
    picture: RecordPicture,
    origin: float,
    unit: float,
    scale: tuple[float, float],
) -> tuple[Axes, Axes, AxesImage]:
    """The elevation above its spectrogram, in `unit`s of time from `origin`."""
    image, extremes = picture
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
