"""A hull given by its offsets on a grid, and the integrals over its sources.

Hogner's integral, and Michell's for a coarse grid, are summed cell by cell. For a fine grid or
many waves, Michell's is tabulated once, and serves every speed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from thinship.hulls.lines import Lines, Skin
from thinship.hulls.meshes.facets import Centreplane
from thinship.support.arrays import Complexes, Floats
from thinship.support.notices import Notes, Notice, Severity, as_note
from thinship.support.options import Options
from thinship.support.threads import map_blocks, one_blas_thread

#: A `SourceTable` is worth making if there are at least this many offsets, or this many waves.
_FEWEST_OFFSETS, _FEWEST_WAVES = 2000, 4000
_TABLES_KEPT = 4
#: The image in the bed is below rounding error once it lies this many times 1/k down.
_NEGLIGIBLE_IMAGE = 36.0

_LEAST_K, _GREATEST_K, _LOG_K_STEP = 1e-5, 1e8, 0.06
#: The step in kx is this many radians over the half-length of the hull.
_PHASE_STEP = 0.22
#: Enough for the resistance of a transom hull to 1e-6, down to F = 0.17.
_ROWS_OF_KX = 13_000
_NEGLIGIBLE = 1e-13


class Origin(NamedTuple):
    """What it takes to cut a hull again at another waterline. It is not stored.

    `options` are those that the hull was built with. `mesh` gives its facets in its own frame,
    their centreplane, and the height of a multihull's cross-deck. `additions` describes any parts
    of those facets that were made up, such as missing topsides. `lines` are its offsets in its own
    frame, without any appendage. They include the topsides of a table, but not those of a mesh.
    """

    options: Options
    mesh: Callable[[], tuple[Floats, Centreplane, float]] | None = None
    additions: tuple[str, ...] = ()
    lines: Lines | None = None


@dataclass(frozen=True, eq=False)
class OffsetHull:
    """A hull that is linear between its offsets. `read_hull` makes one.

    `stations` (x) and `levels` (z, ending at 0) rise strictly, and `offsets[i, j]` is
    Y(stations[i], levels[j]). The grid includes any virtual appendage, aft of `stern`. The first
    station's offsets are zero; offsets at the last station are an open transom, with no sink.

    `length` is the waterline length in `unit`, and everything else is scaled by it.
    `bow` is the end of the file's x axis that was taken as the bow, and `notes` lists what the
    reader assumed or did. `trim` is any static trim that the hull was given, in degrees and bow up.
    `baseline` is the moulded draft, where that is known better than the grid shows it. A hull
    `is_assumed` if its shape was made up from its main particulars.
    """

    stations: Floats = field(repr=False)
    levels: Floats = field(repr=False)
    offsets: Floats = field(repr=False)
    length: float
    beam: float
    draft: float
    volume: float
    wetted_area: float
    stern: float = 0.5
    bow: str = "-x"
    notes: tuple[Notice, ...] = ()
    unit: str = "m"
    trim: float = 0.0
    baseline: float | None = None
    is_assumed: bool = False
    cut_skin: Callable[[], Skin] | None = field(default=None, repr=False)
    origin: Origin | None = field(default=None, repr=False)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """Those of the notes that are doubts."""
        return tuple(note for note in self.notes if note.severity is not Severity.NOTE)

    @cached_property
    def skin(self) -> Skin | None:
        """The solid hull with its topsides. It is cut on demand, since few models need it."""
        return self.cut_skin() if self.cut_skin else None

    @property
    def ends(self) -> tuple[float, float]:
        return float(self.stations[0]), float(self.stations[-1])

    def half_breadth(self, x: ArrayLike, z: ArrayLike) -> Floats:
        from scipy.interpolate import RegularGridInterpolator

        interpolate = RegularGridInterpolator(
            (self.stations, self.levels), self.offsets, bounds_error=False, fill_value=0.0
        )
        return interpolate((x, z))

    def centreplane_transform(
        self, kx: Floats, k: Floats, submergence: float, depth: float = math.inf
    ) -> Complexes:
        if self.offsets.size < _FEWEST_OFFSETS and len(kx) < _FEWEST_WAVES:
            return self.summed_transform(kx, k, submergence, depth)
        values = self._table(submergence, depth)(kx, k)
        if (beyond := np.isnan(values.real)).any():
            values[beyond] = self.summed_transform(kx[beyond], k[beyond], submergence, depth)
        return values

    def summed_transform(
        self, kx: Floats, k: Floats, submergence: float, depth: float = math.inf
    ) -> Complexes:
        """The `centreplane_transform`, summed cell by cell with no table."""
        from thinship.kernels.cells import integrate_cells

        return self._with_image(integrate_cells, 2048, submergence, depth, kx, k)

    def surface_transform(
        self, kx: Floats, ky: Floats, k: Floats, depth: float = math.inf
    ) -> Complexes:
        from thinship.kernels.cells import integrate_triangles

        return self._with_image(integrate_triangles, 128, 0.0, depth, kx, ky, k)

    def _table(self, submergence: float, depth: float) -> "SourceTable":
        """The table for these sources. The latest few are kept, outside the dataclass's fields."""
        kept = vars(self).get("_tables", {})
        if (table := kept.get((submergence, depth))) is None:
            table = SourceTable(self.stations, *self._below(-submergence), depth)
            latest = [*kept.items(), ((submergence, depth), table)][-_TABLES_KEPT:]
            vars(self)["_tables"] = dict(latest)
        return table

    def _with_image(
        self, kernel: Callable[..., None], block: int, top: float, depth: float, *waves: Floats
    ) -> Complexes:
        """Sum a kernel over the hull and its image in the bed, which together give cosh k(z + h).

        The last of `waves` is k, and the sources end `top` below the surface.
        """
        stations, (levels, rows), k = self.stations, self._below(-top), waves[-1]
        values = map_blocks(partial(kernel, stations, levels, rows), *waves, block=block)
        if depth < math.inf:
            felt = k * (2 * depth + levels[0]) < _NEGLIGIBLE_IMAGE
            image = partial(kernel, stations, -2 * depth - levels[::-1], rows[::-1].copy())
            values[felt] += map_blocks(image, *(each[felt] for each in waves), block=block)
            values /= 1 + np.exp(-2 * k * depth)
        return values

    def _below(self, top: float) -> tuple[Floats, Floats]:
        """The levels up to z = top, and their offsets with one row for each level."""
        levels, offsets = self.levels, self.offsets
        kept = int(np.searchsorted(levels, top))
        lower, upper = levels[kept - 1 : kept + 1]
        share = (top - lower) / (upper - lower)
        cut = (1 - share) * offsets[:, kept - 1] + share * offsets[:, kept]
        rows = np.ascontiguousarray(np.vstack([offsets.T[:kept], cut]))
        return np.append(levels[:kept], top), rows


def as_notices(notes: Notes) -> tuple[Notice, ...]:
    """Every line of a reader's notes, as a hull keeps them: each doubt with its own code."""
    doubts: dict[str, Notice] = {doubt: doubt for doubt in notes.doubts}
    return tuple(doubts.get(line) or as_note(line) for line in notes.lines)


class SourceTable:
    """Michell's integral I of the offsets `rows[level, station]`, or NaN beyond the table's waves.

    The sums over depth depend on k alone, and those over length on kx alone. A singular value
    decomposition leaves a few dozen products of the two, I = Σ D(k) L(kx), and each factor is
    smooth enough to interpolate to about 1e-12 of the largest I.
    """

    def __init__(self, stations: Floats, levels: Floats, rows: Floats, depth: float) -> None:
        from thinship.kernels import cells

        log_k = np.arange(math.log(_LEAST_K), math.log(_GREATEST_K), _LOG_K_STEP)
        k, top = np.exp(log_k)[:, None], levels[-1]
        # exp(k top) is left out, and the rest is scaled to be of one size at every k.
        sections = cells.sections_at(levels - top, rows, k.ravel())
        if depth < math.inf:
            image = cells.sections_at(-2 * depth - top - levels[::-1], rows[::-1].copy(), k.ravel())
            sections = (sections + image) / (1 + np.exp(-2 * k * depth))
        size = 1 / (1 + k * (top - levels[0]))
        with one_blas_thread():
            downwards, sizes, along = np.linalg.svd(sections / size, full_matrices=False)
        rank = int(np.sum(sizes > _NEGLIGIBLE * sizes[0]))

        middle = (stations[0] + stations[-1]) / 2
        step = _PHASE_STEP / (stations[-1] - middle)
        kx = step * np.arange(-cells.POINTS // 2, _ROWS_OF_KX)
        self._kernel = partial(
            cells.interpolate_products,
            cells.transform_rises(stations - middle, np.diff(along[:rank]).T.copy(), kx),
            np.ascontiguousarray(downwards[:, :rank] * sizes[:rank] * size),
            (float(kx[0]), float(step), float(log_k[0]), _LOG_K_STEP, float(middle), float(top)),
        )

    def __call__(self, kx: Floats, k: Floats) -> Complexes:
        return map_blocks(self._kernel, kx, k, block=16384)
