"""The source integrals of a grid of offsets, cell by cell.

Michell's is exact on each bilinear cell, and separates into depth and length. `integrate_cells`
sums both for each wave: where the grid is evenly spaced, each exponential follows from the one
before by a multiplication. The next kernels fill and read the two tables of `SourceTable`.

Hogner's is exact on two flat triangles in each cell. There the exponent u = kz + i(kx x ± ky Y) is
linear, and the mean of exp(u) is twice the second divided difference of exp at the three corners.
"""

import math

import numpy as np

from thinship.kernels.jit import DEEPEST, helper, kernel, rotation
from thinship.support.arrays import Complexes, Floats

#: Steps that differ by less than this are equal but for rounding.
_SAME_STEP = 1e-15

#: Rows that each interpolation spans.
POINTS = 12
_SCALES = tuple(
    (-1) ** (POINTS - 1 - n) / (math.factorial(n) * math.factorial(POINTS - 1 - n))
    for n in range(POINTS)
)
#: An exponent u and exp(u).
Corner = tuple[complex, complex]


@helper
def _layer_weights(q: float) -> tuple[float, float]:
    """∫ (1 − s) exp(−qs) ds and ∫ s exp(−qs) ds over 0 < s < 1."""
    whole = -math.expm1(-q) / q
    if q < 1e-2:
        lower = 1 / 2 - q * (1 / 3 - q * (1 / 8 - q * (1 / 30 - q * (1 / 144 - q / 840))))
    else:
        lower = (whole - math.exp(-q)) / q
    return whole - lower, lower


@helper
def _sum_depth(levels: Floats, offsets: Floats, k: float, sections: Floats) -> None:
    """Fill `sections` with ∫ Y exp(kz) dz at each station."""
    for station in range(len(sections)):
        sections[station] = 0.0
    decay = math.exp(k * levels[-1])
    height, upper, lower, fade, carried = -1.0, 0.0, 0.0, 0.0, 0.0
    for level in range(len(levels) - 1, -1, -1):
        last = level == 0 or k * (levels[-1] - levels[level]) > DEEPEST
        if not last and abs(levels[level] - levels[level - 1] - height) > _SAME_STEP:
            height = levels[level] - levels[level - 1]
            upper, lower = _layer_weights(k * height)
            fade = math.exp(-k * height)
        weight = carried if last else carried + decay * height * upper
        for station in range(len(sections)):
            sections[station] += weight * offsets[level, station]
        if last:
            break
        carried = decay * height * lower
        decay *= fade


@kernel
def integrate_cells(
    stations: Floats, levels: Floats, offsets: Floats, kx: Floats, k: Floats, out: Complexes
) -> None:
    """Fill `out` with ∬ Yₓ exp(kz + i kx x) dx dz, where offsets[level, station] is Y."""
    sections = np.empty(len(stations))
    for n in range(len(k)):
        _sum_depth(levels, offsets, k[n], sections)
        # Horner's rule from the stern: `total` is the integral aft of a station, phased from it.
        total, turn, mean_wave, spacing = 0j, 0j, 0j, -1.0
        for station in range(len(stations) - 2, -1, -1):
            if abs(stations[station + 1] - stations[station] - spacing) > _SAME_STEP:
                spacing = stations[station + 1] - stations[station]
                half_turn = rotation(kx[n] * spacing / 2)
                turn = half_turn * half_turn
                mean_wave = half_turn * (half_turn.imag / (kx[n] * spacing / 2))
            total = total * turn + mean_wave * (sections[station + 1] - sections[station])
        out[n] = total * rotation(kx[n] * stations[0])


@kernel
def sections_at(levels: Floats, offsets: Floats, k: Floats) -> Floats:
    """∫ Y exp(kz) dz, with a row for each k and a column for each station."""
    sections = np.empty((len(k), offsets.shape[1]))
    for n in range(len(k)):
        _sum_depth(levels, offsets, k[n], sections[n])
    return sections


@kernel
def transform_rises(stations: Floats, rises: Floats, kx: Floats) -> Floats:
    """∫ Sₓ exp(i kx x) dx for each shape S, which gains `rises[cell, shape]` in a straight line.

    Each row holds the real parts, and then the imaginary ones.
    """
    cells, shapes = rises.shape
    table = np.zeros((len(kx), 2 * shapes))
    real, imag = np.empty(cells), np.empty(cells)
    columns = rises.T.copy()
    for n in range(len(kx)):
        for cell in range(cells):
            half = kx[n] * (stations[cell + 1] - stations[cell]) / 2 + 1e-150  # keeps off 0/0
            wave = rotation(kx[n] * stations[cell] + half) * (rotation(half).imag / half)
            real[cell], imag[cell] = wave.real, wave.imag
        for shape in range(shapes):
            total_real = total_imag = 0.0
            for cell in range(cells):
                total_real += real[cell] * columns[shape, cell]
                total_imag += imag[cell] * columns[shape, cell]
            table[n, shape], table[n, shapes + shape] = total_real, total_imag
    return table


@helper
def _interpolate(table: Floats, place: float, weights: Floats, out: Floats) -> bool:
    """Fill `out` with the table's row at a fractional place, unless that is too near an end."""
    if not POINTS // 2 - 1 <= place < len(table) - POINTS // 2:
        return False
    first = int(place) - (POINTS // 2 - 1)
    offset, product = place - first, 1.0
    for n in range(POINTS):
        weights[n] = product * _SCALES[n]
        product *= offset - n
    product = 1.0
    for n in range(POINTS - 1, -1, -1):
        weights[n] *= product
        product *= offset - n
    rows = table[first : first + POINTS]
    for column in range(len(out)):
        total = 0.0
        for n in range(POINTS):
            total += weights[n] * rows[n, column]
        out[column] = total
    return True


@kernel
def interpolate_products(
    along: Floats,
    downwards: Floats,
    frame: tuple[float, ...],
    kx: Floats,
    k: Floats,
    out: Complexes,
) -> None:
    """Fill `out` with exp(k top + i kx middle) Σ D(k) L(kx), or with NaN beyond the tables."""
    first_kx, kx_step, first_log_k, log_k_step, middle, top = frame
    rank = downwards.shape[1]
    weights, lengthwise, depthwise = np.empty(POINTS), np.empty(2 * rank), np.empty(rank)
    inside, turn = False, 0j
    for n in range(len(k)):
        if n == 0 or kx[n] != kx[n - 1]:  # a column of a grid shares one kx
            inside = _interpolate(along, (kx[n] - first_kx) / kx_step, weights, lengthwise)
            turn = rotation(kx[n] * middle)
        place = (math.log(k[n]) - first_log_k) / log_k_step
        if not (inside and _interpolate(downwards, place, weights, depthwise)):
            out[n] = math.nan
            continue
        real = imag = 0.0
        for term in range(rank):
            real += depthwise[term] * lengthwise[term]
            imag += depthwise[term] * lengthwise[rank + term]
        out[n] = complex(real, imag) * turn * math.exp(k[n] * top)


@helper
def _divide(top: complex, bottom: complex) -> complex:
    return top * bottom.conjugate() * (1 / (bottom.real**2 + bottom.imag**2))


@helper
def _edge(start: Corner, end: Corner) -> complex:
    """The mean of exp(u) along an edge."""
    step = end[0] - start[0]
    if abs(step.real) + abs(step.imag) > 1e-2:
        return _divide(end[1] - start[1], step)
    square = step * step  # the series of tanh(step/2)/(step/2) avoids the cancellation
    return (start[1] + end[1]) * (1 / 2 - square * (1 / 24 - square * (1 / 240)))


@helper
def _cell(
    low: Corner, low_next: Corner, high: Corner, high_next: Corner, lower: float, upper: float
) -> complex:
    """Both triangles of a cell cut from `low` to `high_next`, weighted by their rise in Y."""
    diagonal = _edge(low, high_next)
    below = _divide(diagonal - _edge(low, low_next), high_next[0] - low_next[0])
    above = _divide(_edge(high, high_next) - diagonal, high[0] - low[0])
    return lower * below + upper * above


@kernel
def integrate_triangles(
    stations: Floats,
    levels: Floats,
    offsets: Floats,
    kx: Floats,
    ky: Floats,
    k: Floats,
    out: Complexes,
) -> None:
    """Fill `out` with ∬ Yₓ exp(kz + i kx x) cos(ky Y) dx dz, where offsets[level, station] is Y."""
    count = len(stations)
    along = np.empty(count, np.complex128)
    # u and exp(u) on the two levels in hand, as [level % 2, side, station].
    exponent = np.empty((2, 2, count), np.complex128)
    wave = np.empty((2, 2, count), np.complex128)
    for n in range(len(k)):
        for i in range(count):
            along[i] = rotation(kx[n] * stations[i])
        total = 0j
        for level in range(len(levels) - 1, -1, -1):
            low, high = level % 2, (level + 1) % 2
            depth = k[n] * levels[level]
            decay = math.exp(depth)
            for i in range(count):
                across = ky[n] * offsets[level, i]
                turn = decay * rotation(across) if depth > -DEEPEST else 0j
                exponent[low, 0, i] = complex(depth, kx[n] * stations[i] + across)
                exponent[low, 1, i] = complex(depth, kx[n] * stations[i] - across)
                wave[low, 0, i] = along[i] * turn
                wave[low, 1, i] = along[i] * turn.conjugate()
            if level == len(levels) - 1:
                continue
            for i in range(count - 1):
                lower = offsets[level, i + 1] - offsets[level, i]
                upper = offsets[level + 1, i + 1] - offsets[level + 1, i]
                if lower == 0 and upper == 0:
                    continue
                # Diagonals mirror at midship, so that a symmetric hull stays symmetric.
                near, far = (i, i + 1) if stations[i] + stations[i + 1] < 0 else (i + 1, i)
                for side in range(2):
                    total += (levels[level + 1] - levels[level]) * _cell(
                        (exponent[low, side, near], wave[low, side, near]),
                        (exponent[low, side, far], wave[low, side, far]),
                        (exponent[high, side, near], wave[high, side, near]),
                        (exponent[high, side, far], wave[high, side, far]),
                        lower,
                        upper,
                    )
            if depth <= -DEEPEST:
                break
        out[n] = total * 0.5
