"""The local field: what the whole linear elevation has besides the free waves astern.

The whole elevation is (1/4π²) ∬ 2i kx I exp(−i(kx x + ky y))/(kx² − ω²) dkx dky, with kx passing
above the poles. It is summed here at the real midpoints of a grid of spacing Δ. At each ky, the
free wave κ times (1 − i tan(πκ/Δ))/2 cancels the error at the pole, and times −H(x) it takes the
far field away again.

What is left dies out within a few wavelengths of the sources. So the wavenumbers are cut into
nested bands, and each band needs only a small grid and fills only a box around the ship.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import finufft
import numpy as np
from scipy.special import erfc

from thinship.models.base import Lane, SourceModel, water_of
from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError
from thinship.support.threads import one_blas_thread
from thinship.water.dispersion import Water

#: A band fades in around k = K like erfc(_SHARPNESS (1 − k/K)), and out around _RATIO × K.
_RATIO, _SHARPNESS = 4, 3.6
#: Its field has then died out within _REACH/K of the sources, to below exp(−_SHARPNESS²).
_REACH = 2.2 * _SHARPNESS**2
#: The lowest K. Longer waves add less than 1e-7 of the peak.
_LONGEST = 2e-3
#: The highest K, for sources on a centreplane and K × breadth for those that are spread.
_SHORTEST, _SHORTEST_SPREAD = 20_000.0, 150.0
#: Waves that are shorter than this along the track matter only at the very stem.
_SHORTEST_ALONG = 1200
_MOST_NODES, _SPECTRA_KEPT = 20_000_000, 48
#: With more columns than this, a transform beats a matrix product.
_MANY_COLUMNS = 20_000


def add_local_field(model: SourceModel, x: Floats, y: Floats, elevation: Floats) -> None:
    """Turn the far field on the grid of x and y into the whole elevation."""
    water = water_of(model)
    for lane in model.lanes:
        _add_bands(lane, water, _bands(lane, water), _spectrum, x, y, elevation)
    elevation -= model.pressure(x, y)


class HullField:
    """The local field of a hull's sources at many speeds.

    Those sources are the same at every speed, so their spectrum in each band is computed once.
    """

    def __init__(self, lanes: list[Lane]) -> None:
        self._lanes = lanes
        self._spectrum = lru_cache(_SPECTRA_KEPT)(_spectrum)

    def local(self, water: Water, x: Floats, y: Floats, along: float | None = None) -> Floats:
        """The local field [y, x], which is the whole elevation less the far field.

        If `along` is given, the field is faded out around kx = `along`. If that is at most half the
        wavenumber of the transverse waves, the result is the whole elevation without its free
        waves.
        """
        elevation = np.zeros((len(y), len(x)))
        for lane in self._lanes:
            bands = _bands(lane, water, along)
            _add_bands(lane, water, bands, self._spectrum, x, y, elevation)
        return elevation


def _add_bands(
    lane: Lane,
    water: Water,
    bands: Iterable["_WavenumberBand"],
    spectrum: Callable[[Lane, "_WavenumberBand"], Complexes],
    x: Floats,
    y: Floats,
    elevation: Floats,
) -> None:
    offsets = [y - lane.y, y + lane.y] if lane.y else [y]
    distances, row_of = np.unique(np.abs(offsets).round(13), return_inverse=True)
    field = np.zeros((len(distances), len(x)))
    with one_blas_thread():
        for band in bands:
            rows = slice(int(np.searchsorted(distances, band.half_width)))
            columns = np.flatnonzero((band.ends[0] < x) & (x < band.ends[1]))
            if rows.stop and len(columns):
                where = columns if len(columns) < len(x) else slice(None)
                # Beyond the band's top, `along` does not change its nodes.
                share = spectrum(lane, replace(band, along=min(band.along, band.high)))
                grid = x[where], distances[rows]
                field[rows, where] += _band_field(lane, water, band, share, *grid)
    for rows_of_one_hull in row_of.reshape(len(offsets), -1):
        elevation += field[rows_of_one_hull]


@dataclass(frozen=True)
class _WavenumberBand:
    """The wavenumbers between `low` and `high`, and the box that holds their field."""

    low: float
    high: float
    #: The kx around which the band fades out along the track.
    along: float
    ends: tuple[float, float]
    half_width: float

    def weight(self, k: Floats) -> Floats:
        return _below(k, self.high) - _below(k, self.low)

    def nodes(self) -> tuple[Floats, Floats]:
        """The midpoints in kx and in ky, spaced so that the box is one period."""
        steps = 2 * np.pi / (self.ends[1] - self.ends[0]), np.pi / self.half_width
        counts = 2 * min(self.high, self.along) / steps[0], 2 * self.high / steps[1]
        if counts[0] * counts[1] > _MOST_NODES:
            raise ThinshipError(
                f"the near field needs more than {_MOST_NODES:,} wavenumbers; the sources are too "
                "far apart, or the speed is too near the critical one"
            )
        kx, ky = (step * np.arange(0.5, count) for step, count in zip(steps, counts, strict=True))
        return kx, ky


def _below(k: Floats, edge: float) -> Floats:
    return erfc(_SHARPNESS * (k / edge - 1)) / 2


def _bands(lane: Lane, water: Water, along: float | None = None) -> Iterator[_WavenumberBand]:
    bow, stern = min(lane.ends[0], 0), max(lane.ends[1], 0)  # H(x) jumps at x = 0
    # Sources that are spread cost more, so only what reaches a breadth from their middle is kept.
    shortest = min(_SHORTEST, _SHORTEST_SPREAD / lane.breadth) if lane.breadth else _SHORTEST
    has_waves, along = not along, along or max(_SHORTEST_ALONG, 3 * water.frequency(shortest))
    free_k, high = water.survey_wavenumbers, shortest
    while high > _LONGEST:
        low = high / _RATIO
        # Free waves carry the field sideways, and near the critical speed long waves spread too.
        ray = water.rays[free_k > low / 4].max(initial=0) * has_waves
        shallow = abs(1 - water.critical_speed**-2) + (low * water.depth) ** 2 / 12
        reach = _REACH / low
        margin = max(reach, _REACH / along)
        sideways = reach / math.sqrt(min(shallow, 1)) + ray * (stern - bow + margin / 2)
        box = (bow - margin, stern + margin), lane.breadth / 2 + sideways
        yield _WavenumberBand(low, high, along, *box)
        high = low


def _spectrum(lane: Lane, band: _WavenumberBand) -> Complexes:
    """The band's share of I, at its nodes [ky, kx]."""
    kx, ky = np.meshgrid(*band.nodes(), indexing="ij")  # a table is quickest one kx at a time
    k = np.sqrt(kx * kx + ky * ky)
    share = lane.sources(kx.ravel(), ky.ravel(), k.ravel()).reshape(k.shape) * band.weight(k)
    return np.ascontiguousarray(share.T)


def _band_field(
    lane: Lane, water: Water, band: _WavenumberBand, spectrum: Complexes, x: Floats, y: Floats
) -> Floats:
    kx, ky = band.nodes()
    step_x, step_y = 2 * kx[0], 2 * ky[0]
    frequency = water.frequency(np.sqrt(kx * kx + (ky * ky)[:, None]))
    along = 2j * kx * _below(kx, band.along) * (step_x * step_y / np.pi**2)
    bound = spectrum * (along / (kx**2 - frequency**2))

    pole, _, free_k = water.free_waves(water.slope_at(ky))
    felt = free_k < 2.5 * band.high
    pole, free_k = pole[felt], free_k[felt]
    free = lane.sources(pole, ky[felt], free_k) if felt.any() else np.zeros(0, complex)
    free *= band.weight(free_k) * _below(pole, band.along)
    free *= 4 / np.pi * step_y / water.steadiness(free_k)

    across = np.cos(np.outer(y, ky))
    bound = (across @ bound.view(float)).view(complex)
    field = np.empty((len(y), len(x)))
    for side, step in (x < 0, 0), (x >= 0, 1):
        if side.any():
            poles = free * ((1 - 1j * np.tan(np.pi * pole / step_x)) / 2 - step)
            strengths = np.hstack([bound, across[:, felt] * poles])
            waves = _sum_along(np.append(kx, pole), strengths, x[side])
            if side.all():
                return waves
            field[:, side] = waves
    return field


def _sum_along(kx: Floats, strengths: Complexes, x: Floats) -> Floats:
    """Re Σ strengths[row, n] exp(−i kx[n] x)."""
    if len(x) > _MANY_COLUMNS:
        return np.real(finufft.nufft1d3(kx, strengths, x, isign=-1, eps=1e-9, nthreads=1))
    phase = np.outer(kx, x)
    waves = np.vstack([np.cos(phase), np.sin(phase)])
    return np.asarray(np.hstack([strengths.real, strengths.imag]) @ waves, float)
