"""The ships behind a survey's wakes: their tracks, their waves and their ranking."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter, PercentFormatter

from thinship.plots.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    YELLOW,
    lettered,
    new_figure,
    plain,
    set_title,
)
from thinship.support.units import KNOT

#: The colours and markers of the types with the most energy, and then of all the others.
_LOOKS = (BLUE, "o"), (ORANGE, "s"), (GREEN, "^"), (PURPLE, "D"), (YELLOW, "v")
_OTHERS, _PALE = ("Other types", "k", "."), "0.8"
_MOST_BARS = 10
Row = Mapping[str, Any]
#: The passages that have a wake of their own, by their label, colour and marker in the legend.
Groups = dict[tuple[str, str, str], list[Row]]


class TrafficPicture(NamedTuple):
    """The rows of a survey's traffic, as its JSON has them, except that each names a `type`.

    A passage may also have a `trail`: its track in m from the gauge, as east plus i times north.
    """

    passages: Sequence[Row]
    vessels: Sequence[Row]
    types: Sequence[Row]
    position: Sequence[float]
    height_ratio: Row
    height_ratio_by_type: Mapping[str, Row]


def traffic_figure(traffic: TrafficPicture, title: str) -> Figure:
    figure = new_figure(9, 7.2)
    draw_traffic(list(figure.subplots(2, 2).flat), traffic)
    set_title(figure, title)
    return figure


def draw_traffic(axes: Sequence[Axes], traffic: TrafficPicture) -> None:
    """Fill four panels, in which each type of ship keeps its colour."""
    types = [row["type"] for row in traffic.types if row["wakes"] and row["passages"]]
    looks = {name: (name, *look) for name, look in zip(types, _LOOKS, strict=False)}
    groups: Groups = {look: [] for look in looks.values()}
    for each in traffic.passages:
        if each["outcome"] == "wake":
            groups.setdefault(looks.get(each["type"], _OTHERS), []).append(each)
    _map(axes[0], traffic, groups)
    _against_speed(axes[1], traffic, groups)
    _against_prediction(axes[2], traffic, groups)
    _ranking(axes[3], traffic, looks)


def _map(axes: Axes, traffic: TrafficPicture, groups: Groups) -> None:
    has_trails = any("trail" in each for each in traffic.passages)
    layers = [(_PALE, [each for each in traffic.passages if each["outcome"] != "wake"])]
    layers += [(colour, passages) for (_, colour, _), passages in reversed(groups.items())]
    for colour, passages in layers:
        lines = [np.c_[each["trail"].real, each["trail"].imag] for each in passages if has_trails]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=0.7, alpha=0.7))
    axes.plot(0, 0, "k*", markersize=10, markeredgecolor="w", markeredgewidth=0.5)
    if has_trails and layers[0][1]:
        axes.plot([], [], color=_PALE, label="No wake of its own")
        axes.legend(loc="lower left", frameon=True, edgecolor="none")
    shown = [each for group in groups.values() for each in group] or traffic.passages
    reach = 1.5 * max([100, *(each["distance_m"] for each in shown)])
    box = np.multiply(axes.get_position(original=True).size, axes.figure.bbox.size)
    axes.set(xlim=np.array([-reach, reach]) * box[0] / box[1], ylim=(-reach, reach), aspect=1)
    axes.set(xlabel="East of the gauge (m)", ylabel="North of the gauge (m)")
    latitude, longitude = traffic.position
    place = f"{abs(latitude):.4f}°{'NS'[latitude < 0]}, {abs(longitude):.4f}°{'EW'[longitude < 0]}"
    axes.set_title(lettered(0, f"Tracks past {place}" if has_trails else "No tracks are held"))


def _points(axes: Axes, groups: Groups, key: str) -> None:
    """Recorded heights against another field, where there is one."""
    for (label, colour, marker), passages in groups.items():
        known = [each for each in passages if each[key]]
        points = np.reshape([(each[key], each["max_height_m"]) for each in known], (-1, 2)).T
        look: dict[str, Any] = {"color": colour, "markersize": 4, "alpha": 0.75}
        axes.plot(*points, marker, label=plain(f" {label:.24}"), markeredgewidth=0, **look)


def _against_speed(axes: Axes, traffic: TrafficPicture, groups: Groups) -> None:
    _points(axes, groups, "speed_m_s")
    if unfelt := [each["speed_m_s"] for each in traffic.passages if each["outcome"] == "no wake"]:
        axes.plot(unfelt, np.zeros(len(unfelt)), "|", color=GREY, clip_on=False, label=" No wake")
    axes.set(xlabel="Speed over the ground (m/s)", ylabel="Highest wave (m)")
    axes.set(xlim=(0, 1.05 * axes.get_xlim()[1]), ylim=(0, None if groups else 1))
    knots = axes.secondary_xaxis(
        "top", functions=(lambda u: np.divide(u, KNOT), lambda u: np.multiply(u, KNOT))
    )
    knots.xaxis.set_major_formatter(FormatStrFormatter("%g kn"))
    knots.tick_params(direction="in", pad=-13, labelcolor=GREY)
    knots.locator_params("x", nbins=5, prune="both")
    axes.set_ylim(top=1.12 * axes.get_ylim()[1])
    axes.set_title(lettered(1, "Height against speed"))
    if groups or unfelt:
        axes.legend(loc="best", bbox_to_anchor=(0, 0, 1, 0.93), handletextpad=0)


def _against_prediction(axes: Axes, traffic: TrafficPicture, groups: Groups) -> None:
    ratio, scatter = traffic.height_ratio["ratio"], traffic.height_ratio["scatter"]
    axes.set(xlabel="Predicted (m)", ylabel="Recorded (m)")
    if not ratio:
        axes.set(xticks=[], yticks=[], title=lettered(2, "No height could be predicted"))
        return
    _points(axes, groups, "predicted_height_m")
    by_type = {
        plain(f" {name:.24}: {traffic.height_ratio_by_type[name]['ratio']:.2g}"): points
        for (name, *_), points in zip(groups, axes.lines, strict=True)
        if name in traffic.height_ratio_by_type
    }
    drawn = np.concatenate([line.get_xydata() for line in axes.lines], axis=None)
    ends = np.array([drawn[drawn > 0].min() / 1.5, drawn.max() * 1.5])
    lines = axes.plot(ends, ends, color=GREY, linewidth=0.8) + axes.plot(
        ends, ratio * ends, "k--", linewidth=0.8
    )
    if scatter:
        axes.fill_between(
            ends, ratio / scatter * ends, ratio * scatter * ends, color="0.92", zorder=0
        )
    axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends)
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if ends[1] < 500 * ends[0] else (1,)))
        axis.set_major_formatter(FormatStrFormatter("%g"))
        axis.set_minor_formatter(NullFormatter())
    site = f"This site: {ratio:.2g}" + (f", scattered by a factor {scatter:.2f}" if scatter else "")
    # The points can fill any corner, so the panel grows downwards to make room for the legend.
    room = 0.055 * (len(by_type) + 2)
    axes.set_ylim(bottom=ends[0] * (ends[0] / ends[1]) ** (room / (1 - room)))
    axes.legend([*lines, *by_type.values()], ["Equal", site, *by_type], loc="lower right")
    axes.set_title(lettered(2, "Recorded against predicted height"))


def _ranking(axes: Axes, traffic: TrafficPicture, looks: dict[str, tuple[str, str, str]]) -> None:
    rows = [row for row in traffic.vessels if row["wakes"]]
    for at, row in enumerate(rows[:_MOST_BARS]):
        colour = looks.get(row["type"], _OTHERS)[1] if row["mmsi"] else _PALE
        axes.barh(at + 0.2, row["energy_share"], height=0.35, color=colour)
        name = f"{row['name'] or row['mmsi']!s:.30}: {row['energy_share']:.1%}"
        axes.annotate(plain(name), (0, at), (3, 1), textcoords="offset points", size="small")
    axes.set(
        ylim=(max(len(rows[:_MOST_BARS]), 5) - 0.4, -0.7), yticks=[], xlim=(0, None if rows else 1)
    )
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.set_xlabel("Share of the wakes' energy")
    first = f", the first {_MOST_BARS} of {len(rows)}" * (len(rows) > _MOST_BARS)
    axes.set_title(lettered(3, f"Vessels by energy{first}"))
