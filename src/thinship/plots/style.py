"""The look of the figures: the shared style, each model's name and colour, and saving."""

import math
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from thinship.models.base import labelled
from thinship.models.pressure import POOR_MISFIT
from thinship.models.registry import MODELS, OWN, label_of
from thinship.support.files import PathLike, atomic
from thinship.water.damping import Damping

# The paper's colours, in the order of MATLAB's default cycle.
BLUE, ORANGE, YELLOW, PURPLE, GREEN = "#0072bd", "#d95319", "#edb120", "#7e2f8e", "#77ac30"
GREY = "0.45"
#: Low intensity is blue, as in the paper's "blue spots".
HEAT_MAP = "turbo"
#: Decades of power between the two ends of a spectrogram's colour scale.
DECADES = 4.5
#: The size of type, in points, that every figure is laid out for.
_FONT_SIZE = 9
#: The least resolution of a raster in a PDF or an SVG, and the most at which a grid is kept whole.
_PRINT_DPI, _FINEST_DPI = 300, 1200

_FIXED: dict[Any, Any] = {
    "axes.titlesize": "medium",
    "axes.titlelocation": "left",
    "axes.formatter.use_mathtext": False,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "text.usetex": False,
    "text.parse_math": True,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",  # text stays text, and is not turned into outlines
    "svg.hashsalt": "thinship",
}
_SMALL_TYPE = ("legend.fontsize", "xtick.labelsize", "ytick.labelsize")
#: Dates and version numbers would make two runs differ.
_NO_STAMPS: dict[str, dict[str, None]] = {
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
}


@dataclass(frozen=True)
class Style:
    """The config's `figures` section. `width` is in mm; by default each figure has its own."""

    dpi: float = 170
    width: float | None = None
    font_size: float = _FONT_SIZE
    colour_map: str = HEAT_MAP
    surface_colour_map: str = "RdBu_r"
    titles: bool = True
    colour_scale: str = "stretched"
    insets: bool = True
    arrows: bool = True

    @property
    def small_font_size(self) -> float:
        """The size of ticks, legends and notes."""
        return self.font_size * 8 / 9

    def crowding(self, width: float) -> float:
        """How many times more room than usual the type takes, in a figure laid out this wide."""
        return self.font_size / _FONT_SIZE * (25.4 * width / self.width if self.width else 1)


_STYLE = ContextVar("style", default=Style())  # noqa: B039 (it is frozen)
style = _STYLE.get


@contextmanager
def styled(**settings: Any) -> Iterator[None]:
    """Draw and save in this `Style` inside the block."""
    before = _STYLE.set(Style(**settings))
    try:
        yield
    finally:
        _STYLE.reset(before)


def colour_maps() -> list[str]:
    return list(mpl.colormaps)


def new_figure(width: float, height: float) -> Figure:
    """An empty figure, sized in inches and then scaled to the style's width. It needs no display.

    Type does not shrink with the figure, so a crowded one is made a little taller.
    """
    now = style()
    sizes: dict[Any, Any] = {"font.size": now.font_size, "savefig.dpi": now.dpi}
    sizes |= dict.fromkeys(_SMALL_TYPE, now.small_font_size)
    mpl.rcParams.update(_FIXED | sizes)
    scale = now.width / 25.4 / width if now.width else 1
    taller = max(now.crowding(width), 1) ** 0.6
    return Figure(figsize=(scale * width, scale * height * taller), layout="constrained")


def letters_across(figure: Figure) -> float:
    """About how many letters of the style's type span the figure."""
    return 72 * figure.get_figwidth() / (0.56 * style().font_size)


def plain(text: str) -> str:
    """Users' text, made safe from being read as mathematics."""
    return text.replace("$", r"\$")


def set_heading(axes: Axes, text: str, room: int) -> None:
    """Title a panel with a user's text, where `room` letters fit on a line in the usual style.

    A longer text is broken into two lines. If those are still too long, the type is made smaller.
    """
    now = style()
    room = int(room / max(now.crowding(7), 0.8) ** 1.5)  # the margins take more of the width too
    if "\n" not in text and len(text) > 1.15 * room:
        first, *rest = textwrap.wrap(text, max(room, len(text) // 2 + 4))
        if ", " in first[len(first) // 2 :]:
            first, _, tail = first.rpartition(", ")
            first, rest = f"{first},", [tail, *rest]
        text = f"{first}\n{' '.join(rest)}"
    longest = max(map(len, text.splitlines()), default=0)
    axes.set_title(plain(text), fontsize=now.font_size * room / max(longest, room))


def set_title(figure: Figure, text: str, y: float | None = None) -> None:
    """Title a whole figure with users' text, in smaller type if it would not fit."""
    size = style().font_size * min(1.2, 0.95 * letters_across(figure) / max(len(text), 1))
    figure.suptitle(plain(text), y=y, fontsize=size)


def legend_below(figure: Figure, handles: Sequence[Any], labels: Sequence[str]) -> None:
    """One legend under the figure, in as many columns as fit."""
    columns, room = len(labels), 9 / 8 * letters_across(figure)
    while columns > 1 and sum(sorted(len(label) + 7 for label in labels)[-columns:]) > room:
        columns = -(-columns // 2)
    figure.legend(handles, labels, loc="outside lower center", ncols=columns)


def notice_figure(title: str, text: str) -> Figure:
    """A figure that only says why there is nothing to show."""
    figure = new_figure(6.5, 1.8)
    figure.suptitle(plain(title))
    figure.text(0.5, 0.45, plain(textwrap.fill(text, 90)), ha="center", va="center")
    return figure


def lettered(index: int, title: str) -> str:
    """A panel's title, with its letter."""
    return f"({chr(ord('a') + index)}) {title}"


def save(figure: Figure, *paths: PathLike) -> None:
    """Write the figure to each path, in the format of its suffix."""
    if not style().titles:
        _drop_titles(figure)
    for path in paths:
        kind = Path(path).suffix.lower().removeprefix(".")
        dpi = style().dpi if kind == "png" else max(style().dpi, _PRINT_DPI)
        with atomic(path) as scratch, _whole_grids(figure, dpi, embed=kind != "png"):
            figure.savefig(scratch, format=kind, dpi=dpi, metadata=_NO_STAMPS[kind])
        # One layout is enough. With "none", Matplotlib would still make a trial drawing.
        figure.set_layout_engine(None)


def _drop_titles(figure: Figure) -> None:
    """Keep only each panel's letter, and the word that tells a simulation from a measurement."""
    if figure.get_suptitle():
        figure.suptitle("").set_in_layout(False)
    for axes in figure.axes:
        kept = re.findall(r"^\(\w\)|[Ss]imulated", axes.get_title(loc="left"))
        axes.set_title(" ".join(dict.fromkeys(kept)))


@contextmanager
def _whole_grids(figure: Figure, dpi: float, *, embed: bool) -> Iterator[None]:
    """In a vector file, embed any grid that is finer than `dpi` whole, and not resampled."""

    def is_finer(image: AxesImage) -> bool:
        left, right, *_ = image.get_extent()
        zoom = (right - left) / image.axes.viewLim.width
        inches = zoom * image.axes.get_position().width * figure.get_figwidth()
        return dpi < image.get_size()[1] / inches < _FINEST_DPI

    images = filter(is_finer, figure.findobj(AxesImage)) if embed else []
    before = {image: image.get_interpolation() for image in images}
    for image in before:
        image.set_interpolation("none")
    yield
    for image, interpolation in before.items():
        image.set_interpolation(interpolation)


class Look(NamedTuple):
    """A model's name in a legend, and the style of its line."""

    label: str
    colour: str
    dashes: str = "-"
    #: Whether its steepest waves are so dense and high that they would bury other curves.
    is_dense: bool = False
    width: float = 0.9


class _Looks(dict[str, Look]):
    """The looks by model. An unlisted model gets its class's name and a spare colour."""

    def __missing__(self, name: str) -> Look:
        if name.startswith(OWN) and name not in _OWN_MET:
            _OWN_MET.append(name)
        unlisted = [each for each in (*MODELS, *_OWN_MET) if each not in self]
        return Look(label_of(name), _SPARE[unlisted.index(name) % len(_SPARE)])


_SPARE = ("#c0308c", "#008b8b", "#8c564b", "#1a1a70")
#: Researchers' own models, in the order in which they were first drawn.
_OWN_MET: list[str] = []
LOOKS = _Looks(
    single_pressure=Look("Single pressure", YELLOW),
    two_pressure=Look("Two pressures", PURPLE),
    michell=Look("Michell", BLUE),
    hogner=Look("Hogner", GREEN, is_dense=True),
    auto=Look("auto", PURPLE),
    manual_pressure=Look("General two pressures", PURPLE),
    uncalibrated_single=Look("Single pressure", YELLOW),
    uncalibrated_two=Look("Two pressures", PURPLE),
)


def pressures_note(parameters: Mapping[str, Any]) -> str:
    """σ, ℓ and ε of a pair of pressures, from its stored `parameters`; empty for other models."""
    if "separation" in parameters:
        return "σ = {width:.4f}, ℓ = {separation:.4f}, ε = {strength:.4f}".format(
            **parameters
        ).replace("-", "−")
    pairs = (parameters.get(key, ()) for key in ("widths", "positions", "strengths"))
    return "\n".join(
        f"σ{end} = {width:.3f}, ℓ{end} = {2 * abs(position):.4f}, ε{end} = {strength:.3f}"
        for end, width, position, strength in zip("₁₂", *pairs, strict=False)
    ).replace("-", "−")


def misfit_note(parameters: Mapping[str, Any]) -> str:
    """A line to follow `pressures_note`, if the pressures fit poorly or were fitted to a record."""
    method, misfit = parameters.get("method"), parameters.get("misfit") or 0
    source = {"recipe": "by the paper's recipe", "record": "to the record"}.get(method or "")
    if misfit > POOR_MISFIT:
        return f"\nPOOR FIT {source or 'by least squares'}: misfit {misfit:.2f}"
    return f"\nFitted {source}: misfit {misfit:.2f}" if method == "record" else ""


def resolved_note(about: Mapping[str, Any]) -> str:
    """The words that follow a model's name if its waves fade beyond a `steepest_angle`."""
    angle = about.get("steepest_angle")
    return f", resolved to ψ = {math.degrees(angle):.0f}°" if angle else ""


def case_title(label: str, froude: float, parameters: Mapping[str, Any]) -> str:
    """A title with the hull, the speed, and any depth, damping or correction in `parameters`."""
    title = f"{label}, F = {froude:.3f}"
    if depth := parameters.get("depth"):
        title += f", depth {depth:.3g} L (depth Froude number {froude / depth**0.5:.2f})"
    return labelled(Damping.stated(parameters).labelled(title), parameters.get("correction"))
