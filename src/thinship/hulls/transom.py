"""Finding a hull's wetted transom, and closing the hollow behind it with a virtual appendage.

The hull's bow comes first. Its stern is searched for a face: a surface that looks aft rather than
sideways or down, and reaches the waterline. The face may be raked, curved or uneven. It is a
transom if it is wide enough and meets the side in a corner. Otherwise the stern is round.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from thinship.hulls.lines import Lines
from thinship.support.arrays import Floats

_FACE_SLOPE = 1.0  # the −Yₓ above which the surface faces aft rather than sideways
_MAX_RAKE = 1.2  # tan 50°. A face that leans further is a rising bottom
_DECLARED = 0.5, 3.7  # that slope and rake for a transom that the user declares: 27° and 75°
_LEAST_WIDTH = 0.1  # as a share of the beam. A narrower face is a stern post
_WIDE = 0.25  # as a share of the beam. A narrower face hardly changes the waves
_CORNER = 37  # degrees. A semicircular stern has a corner of under 30°, and a square one of 90°
_UNCLEAR = 6  # a corner within this many degrees of _CORNER could be taken either way
_SLOPE_BASE = 0.01  # Yₓ is measured over this share of the length, to pass over fillets
_AFTERBODY = 0.2  # a face is looked for in this share of the length
_LEAST_DEPTH = 2.5  # a face must be deeper than this many spacings of the stations
_KINK = 0.02  # a greater change of slope from one station to the next shows a corner
_FINE = 0.008  # stations closer than this share of the length may have a face between them
_APPENDAGE_STATIONS = 24  # chords then stay within 1/(4·24²) = 0.04% of a parabola's height


@dataclass(frozen=True, eq=False)
class Transom:
    """At each level: where the side ends (xₛ), its half-breadth there (Yₛ) and its slope (Yₓ).

    `is_clear` is false if the stern could as well be taken the other way, as round or as a transom.
    """

    x: Floats
    half_breadth: Floats
    slope: Floats
    is_clear: bool = True

    @property
    def wetted(self) -> bool:
        return bool(self.half_breadth.any())


def find_transom(lines: Lines, declared: bool | Literal["last"] | None = None) -> Transom:
    """The edge of a face that meets the hull in a corner, or else the last station's offsets.

    `declared` is true to take any blunt stern for a transom, and false to take none. It is "last"
    for a hull that is known to end in an upright transom at its last station.
    """
    if declared is False:
        return Transom(np.full(len(lines.z), lines.x[-1]), 0 * lines.z, 0 * lines.z)
    face, is_clear = _find_face(lines, _FACE_SLOPE, _MAX_RAKE), True
    if declared == "last":
        face = None
    elif declared:
        if not (face and face.is_resolved) and not lines.y[-1].any():
            face = _find_face(lines, *_DECLARED)
    elif face and face.is_resolved and face.half_breadths.max() > _LEAST_WIDTH * lines.y.max():
        corner = face.corner()
        matters = face.half_breadths.max() > _WIDE * lines.y.max()
        is_clear = abs(corner - _CORNER) > _UNCLEAR or not matters
        face = face if corner > _CORNER else None
    else:
        face = None

    # The transom follows the face's outer edge. Levels without a face end at the last station.
    edges = np.full(len(lines.z), len(lines.x) - 1)
    if face:
        edges[face.levels] = face.edges
    x, half_breadth = lines.x[edges], lines.y[edges, np.arange(len(edges))]
    base = _SLOPE_BASE * np.ptp(lines.x)
    ahead = [np.interp(end - base, lines.x, level) for end, level in zip(x, lines.y.T, strict=True)]
    return Transom(x, half_breadth, (half_breadth - ahead) / base, is_clear)


def blunt_ends(waterline: Lines) -> list[tuple[float, float]]:
    """The span of x, inboard end first, at each end of a waterline that could be a transom."""
    found = []
    for sign, way in (1, waterline), (-1, waterline.turned()):
        cells = _facing_aft(way.x, way.y[:, -1], _FACE_SLOPE)
        if len(cells) and way.y[cells[0], -1] > _LEAST_WIDTH * way.y.max():
            margin, tip = _SLOPE_BASE / 4 * np.ptp(way.x), min(cells[-1] + 1, len(way.x) - 1)
            found.append((sign * (way.x[cells[0]] - margin), sign * (way.x[tip] + margin)))
    return found


@dataclass(frozen=True, eq=False)
class _Face:
    """A face over the top levels of the lines.

    For each of those levels, from the lowest, `edges` is the station at which the face leaves the
    side, and `tips` the one at which it ends.
    """

    lines: Lines
    edges: NDArray[np.intp]
    tips: NDArray[np.intp]

    @property
    def levels(self) -> NDArray[np.intp]:
        return np.arange(len(self.lines.z) - len(self.edges), len(self.lines.z))

    @property
    def half_breadths(self) -> Floats:
        return self.lines.y[self.edges, self.levels]

    @property
    def depth(self) -> float:
        return -float(self.lines.z[self.levels[0]])

    @property
    def spacing(self) -> float:
        """The median distance between the stations that cross the face."""
        return float(np.median(np.diff(self.lines.x)[self.tips - 1]))

    @property
    def is_resolved(self) -> bool:
        """Whether it is deep enough for its stations to tell it from a rising bottom."""
        return self.depth > _LEAST_DEPTH * self.spacing

    def corner(self) -> float:
        """The mean angle, in degrees, between the face and the side or bottom just ahead of it."""
        x, z, y = self.lines.x, self.lines.z, self.lines.y
        width, base = self.half_breadths, _SLOPE_BASE * np.ptp(x)
        angles = []
        overhang = x[self.tips[-1]] - x[self.tips[0]]
        rake = np.sign(overhang) * max(abs(overhang) - 2 * self.spacing, 0) / self.depth
        for level, edge, tip, outer in zip(self.levels, self.edges, self.tips, width, strict=True):
            ahead = np.array([np.interp(x[edge] - base, x, line) for line in y.T])
            side = np.array([(ahead[level] - outer) / base, 1, -np.gradient(ahead, z)[level]])
            face = np.array([1, (x[tip] - x[edge]) / outer, -rake])
            cosine = side @ face / np.linalg.norm(side) / np.linalg.norm(face)
            angles.append(math.degrees(math.acos(min(cosine, 1))))
        return float(np.average(angles, weights=width * np.gradient(z)[self.levels]))


def _find_face(lines: Lines, least_slope: float, most_rake: float) -> _Face | None:
    """The face on which −Yₓ exceeds `least_slope`, and whose buttocks lean by under `most_rake`.

    It is followed down from the waterline. Each level is compared only with those above it, so the
    face does not depend on how much hull lies under it.
    """
    x, z, y = lines.x, lines.z, lines.y
    spacing = np.append(np.diff(x), 0.0)
    blur = np.where(spacing < _FINE * np.ptp(x), spacing, 0.0)
    blur = np.maximum(blur, np.roll(blur, 1))
    beyond = np.vstack([y[1:], np.zeros(len(z))])
    runs: dict[int, NDArray[np.intp]] = {}
    for level in reversed(range(len(z))):
        cells = _facing_aft(x, y[:, level], least_slope)
        middle = (y[cells, level] + beyond[cells, level]) / 2
        upright = np.ones(len(cells), dtype=bool)
        for upper, run in runs.items():
            # Where the level above is narrower or ends wider, its nearest point stands in.
            outline = np.append(run, run[-1] + 1)[::-1]
            widths = np.append(y[:, upper], 0.0)[outline]
            above = np.interp(middle, widths, np.append(x, x[-1])[outline])
            leeway = most_rake * (z[upper] - z[level]) + np.maximum(middle - widths[-1], 0)
            upright &= np.abs(x[cells] + spacing[cells] / 2 - above) <= leeway + blur[cells]
        if not upright.any():
            break
        runs[level] = cells[upright.argmax() :]
    if len(runs) < 2:
        return None
    edges = np.array([run[0] for run in reversed(runs.values())])
    tips = np.minimum([run[-1] + 1 for run in reversed(runs.values())], len(x) - 1)
    # The top level has no level above it, so the level below tells its face from a flat bottom.
    earliest = x[edges[-2]] + most_rake * z[-2] - 2 * blur[edges[-2]]
    edges[-1] = np.clip(np.searchsorted(x, earliest), edges[-1], runs[len(z) - 1][-1])
    face = _Face(lines, edges, tips)
    return _Face(lines, edges - _is_past_corner(face), tips)


def _is_past_corner(face: _Face) -> NDArray[np.bool_]:
    """Where the corner lies between two samples, so that the cell ahead is partly steep already."""
    x, y, edges = face.lines.x, face.lines.y, face.edges
    stations = np.maximum(edges - np.array([[2], [1], [0]]), 0)
    steps = np.maximum(np.diff(x[stations], axis=0), 1e-12 * np.ptp(x))
    earlier, later = -np.diff(y[stations, face.levels], axis=0) / steps
    is_sampled = (edges > 1) & (edges < len(x) - 1) & (steps[1] < _FINE * np.ptp(x))
    return is_sampled & (later > earlier + _KINK)


def _facing_aft(x: Floats, y: Floats, least_slope: float) -> NDArray[np.intp]:
    """The widest run of cells in which a waterline falls steeply. The last cell is an open end."""
    drops = -np.diff(y, append=0.0)
    is_steep = drops > least_slope * np.append(np.diff(x), 0.0)
    is_steep &= np.append(x[1:], x[-1]) > x[-1] - _AFTERBODY * np.ptp(x)
    runs = np.cumsum(~is_steep)  # constant along each run
    widest = np.bincount(runs, np.where(is_steep, drops, 0)).argmax()
    return np.flatnonzero(is_steep & (runs == widest))


def appendage_half_breadth(
    distance: ArrayLike, half_breadth: ArrayLike, slope: ArrayLike, factor: float
) -> Floats:
    """Y at `distance` = x − xₛ ≥ 0 behind a transom of half-breadth Yₛ and slope Yₓ.

    With c the `factor` and ξ = (x − xₛ)/(2cYₛ), this is the parabola

        Y/Yₛ = (1 − ξ)(1 + (2cYₓ + 1)ξ),

    which meets the hull in offset and slope, up to its first zero. That is at ξ = 1, or sooner
    if Yₓ < −1/c. The paper's Xᵥ is the inverse of its falling part; unlike Xᵥ, this form also
    holds at Yₓ = −1/(2c) and along the bulge that follows Yₓ > 0.
    """
    width = np.asarray(half_breadth, dtype=float)
    reach = 2 * factor * width
    xi = np.minimum(np.asarray(distance) / np.where(reach > 0, reach, 1.0), 1.0)
    return width * (1 - xi) * np.maximum(1 + (2 * factor * np.asarray(slope) + 1) * xi, 0.0)


def with_appendage(lines: Lines, transom: Transom, factor: float) -> Lines:
    """Continue every level from the transom's edge until it closes."""
    reach = 2 * factor * transom.half_breadth / np.maximum(-2 * factor * transom.slope - 1, 1)
    tail = np.max(transom.x + reach, where=reach > 0, initial=lines.x[-1])
    x = np.union1d(lines.x, np.linspace(lines.x[-1], tail, _APPENDAGE_STATIONS + 1))
    y = np.pad(lines.y, ((0, len(x) - len(lines.x)), (0, 0)))
    distance = x[:, None] - transom.x
    added = appendage_half_breadth(distance, transom.half_breadth, transom.slope, factor)
    added[-1] = 0.0
    return Lines(x, lines.z, np.where(distance > 0, np.maximum(y, added), y))


def left_open(lines: Lines, transom: Transom) -> Lines:
    """Carry a raked transom's edge straight aft, so that its face holds no sinks."""
    behind = lines.x[:, None] > transom.x
    return Lines(lines.x, lines.z, np.where(behind, transom.half_breadth, lines.y))
