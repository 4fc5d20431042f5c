"""Rays of wave energy over a sloping bed, and the peaks that the rays make where they arrive.

A ray keeps its frequency ω, and moves at the group speed. It turns towards shallow water:

    dθ/ds = ∂(ln k)/∂n = −G/(1 + G) (1/h) ∂h/∂n,    G = 2kh/sinh 2kh

Places and directions are complex numbers, east plus i times north.
"""

import math
from typing import NamedTuple

import numpy as np

from thinship.kernels.jit import helper, kernel
from thinship.support.arrays import Complexes, Floats

#: The fates of a ray that meets no segment of the coast.
OUT_TO_SEA, AGROUND = -1, -2
#: The step in ω√(h/g) of the tables of `RayGrid`. Beyond their end the water is deep.
TABLE_STEP = 0.002
#: The depths in m by which `RayGrid.clearance` is listed.
CLEARANCE_DEPTHS = (-math.inf, 2.0, 4.0, 8.0, 16.0, 32.0, math.inf)
#: In one step, ln k may change by this much. No step is shorter than this share of a cell.
_MOST_CHANGE, _SHORTEST = 0.15, 0.05
#: Away from shoals, a step may span this many cells, if ln k changes by less than this.
_LONGEST, _SLIGHT_CHANGE = 4, 0.04
#: A shoal is behind a ray once the water is this many times deeper again.
_DEEPER = 1.5


class RayGrid(NamedTuple):
    """The sea, in m. Node [j, i] is at (i + ij) × `cell`, and is the first corner of cell [j, i].

    depth: At each node. It is negative on dry ground.
    clearance: For each of `CLEARANCE_DEPTHS`, the number of cells from each cell to the nearest
        that has coast, or that slopes and is shallower than that depth.
    starts, ends: The coast's segments, in the order of the cells that hold their midpoints.
    firsts: The index of each cell's first segment.
    bends, group_speeds: Tables of G/(1 + G), and of the group speed over g/ω.
    least_depth: Rays travel as if the water were nowhere shallower than this.
    dry_reach, reach: How far a ray goes over dry cells in search of the coast, and how far in all.
    """

    cell: float
    depth: np.ndarray
    clearance: np.ndarray
    starts: Complexes
    ends: Complexes
    firsts: np.ndarray
    bends: Floats
    group_speeds: Floats
    gravity: float
    least_depth: float
    dry_reach: float
    reach: float


@helper
def _bed(depth: np.ndarray, place: complex) -> tuple[float, complex]:
    """The depth and its gradient by bilinear interpolation, with lengths in cells."""
    i, j = int(place.real), int(place.imag)
    u, v = place.real - i, place.imag - j
    south, north = depth[j, i + 1] - depth[j, i], depth[j + 1, i + 1] - depth[j + 1, i]
    rise = depth[j + 1, i] - depth[j, i] + u * (north - south)
    return depth[j, i] + u * south + v * rise, complex(south + v * (north - south), rise)


@helper
def _cross(first: complex, second: complex) -> float:
    return first.real * second.imag - first.imag * second.real


@helper
def _turned(direction: complex, angle: float) -> complex:
    """A rotation by a small angle, which keeps the length at 1 with no division."""
    square = angle * angle
    cosine, sine = (
        1 - square * (1 / 2 - square * (1 / 24)),
        1 - square * (1 / 6 - square * (1 / 120)),
    )
    return direction * complex(cosine, angle * sine)


@helper
def _crossing(grid: RayGrid, place: complex, move: complex) -> tuple[int, float]:
    """The first segment that a move crosses, and the share of the move that reaches it."""
    first, least, width = OUT_TO_SEA, 1.0, grid.depth.shape[1]
    near, far = place * (1 / grid.cell), (place + move) * (1 / grid.cell)
    west, east = int(min(near.real, far.real) - 0.5), int(max(near.real, far.real) + 0.5)
    for j in range(int(min(near.imag, far.imag) - 0.5), int(max(near.imag, far.imag) + 0.5) + 1):
        for n in range(grid.firsts[j * width + west], grid.firsts[j * width + east + 1]):
            start, end = grid.starts[n] - place, grid.ends[n] - place
            if (_cross(move, start) > 0) != (_cross(move, end) > 0):
                share = _cross(start, end - start) / _cross(move, end - start)
                if 0 <= share <= least:
                    first, least = n, share
    return first, least


@kernel
def trace_rays(
    grid: RayGrid,
    fineness: float,
    frequency: Floats,
    places: Complexes,
    directions: Complexes,
    fates: np.ndarray,
    times: Floats,
    depths: Floats,
    shoals: Floats,
) -> None:
    """Move each ray's place and direction to its end, and fill the last four arrays.

    They get the segment that the ray met, its time of travel, the depth at its end, and the least
    depth of any shoal that it passed. `fineness` divides the length of the steps.
    """
    height, width = grid.depth.shape
    scale, usual, last_row = 1 / grid.cell, grid.cell / fineness, len(grid.bends) - 1
    for n in range(len(frequency)):
        place, direction, level = places[n], directions[n], 1
        while CLEARANCE_DEPTHS[level] < math.pi * grid.gravity / frequency[n] ** 2:
            level += 1
        rows = frequency[n] / math.sqrt(grid.gravity) / TABLE_STEP
        fate, step, run, dry_run, slowness = OUT_TO_SEA, usual, 0.0, 0.0, 0.0
        has_floated, least, shoal = False, math.inf, math.inf
        while fate == OUT_TO_SEA and run < grid.reach:
            i, j = int(place.real * scale), int(place.imag * scale)
            if not (2 <= i < width - 3 and 2 <= j < height - 3):
                break
            # Where nothing can bend or stop the ray, it leaps.
            free = int(grid.clearance[level, j, i]) - 1
            room = min(max(int(grid.clearance[2, j, i]) - 1, 1), _LONGEST)
            step = min(step, room * usual)
            leaps = free >= room
            length = free * grid.cell if leaps else step
            depth, slope = _bed(grid.depth, (place + direction * (length / 2)) * scale)
            row = min(int(rows * math.sqrt(max(depth, grid.least_depth)) + 0.5), last_row)
            move, change, turn = direction * length, 0.0, 0.0
            if not leaps and depth > grid.least_depth:
                pull = slope * (-grid.bends[row] * scale * length / depth)
                change = math.sqrt(pull.real**2 + pull.imag**2) * fineness
                if step > usual and change > _SLIGHT_CHANGE:
                    step = usual
                    continue
                if change > _MOST_CHANGE and step > _SHORTEST * usual:
                    step *= max(0.8 * _MOST_CHANGE / change, 0.25)
                    continue
                if change > fineness:  # Even the shortest step does not resolve a cliff.
                    pull *= fineness / change
                midway = _turned(direction, _cross(direction, pull) / 2)
                move, turn = midway * length, _cross(midway, pull)
            share = 1.0
            if grid.clearance[0, j, i] < 2:
                fate, share = _crossing(grid, place, move)
            place, direction, run = (
                place + move * share,
                _turned(direction, turn * share),
                run + length,
            )
            step = 2 * step if change < _SLIGHT_CHANGE / 3 else min(1.5 * step, max(step, usual))
            slowness += length * share / grid.group_speeds[row]

            dry_run = dry_run + length if depth <= 0 else 0.0
            has_floated |= depth > grid.least_depth
            least = min(least, depth) if has_floated else least
            if depth > max(_DEEPER * least, grid.least_depth):
                shoal = least
            if shoal <= 0 or (dry_run > grid.dry_reach and fate == OUT_TO_SEA):
                fate = AGROUND
        places[n], directions[n], fates[n], shoals[n] = place, direction, fate, shoal
        times[n] = slowness * frequency[n] / grid.gravity
        depths[n] = max(_bed(grid.depth, place * scale)[0], grid.least_depth) if fate >= 0 else 0


@kernel
def overlap_arrivals(
    groups: np.ndarray, times: Floats, widths: Floats, weights: Floats, periods: Floats
) -> tuple[Floats, Floats]:
    """The sum of a Gaussian for each arrival, and the mean period in that sum, at each arrival.

    Each Gaussian has an area of its weight, and adds only to its own group. The arrivals are in
    order of their groups, and then of time. Those that are close together share one sum.
    """
    count, moments = len(times), 0
    shared, leaders = np.empty(count, np.int64), np.empty(count, np.int64)
    for n in range(count):
        before = leaders[moments - 1] if n else 0
        if not n or groups[n] != groups[before] or times[n] - times[before] > 0.5 * widths[n]:
            leaders[moments] = n
            moments += 1
        shared[n] = moments - 1
    sums, period_sums = np.zeros(moments), np.zeros(moments)
    for n in range(count):
        peak = weights[n] / (math.sqrt(2 * math.pi) * widths[n])
        for way in (-1, 1):
            moment = shared[n] + max(way, 0)
            while 0 <= moment < moments and groups[leaders[moment]] == groups[n]:
                apart = (times[leaders[moment]] - times[n]) / widths[n]
                if abs(apart) > 3:
                    break
                part = peak * math.exp(-apart * apart / 2)
                sums[moment] += part
                period_sums[moment] += part * periods[n]
                moment += way
    return sums[shared], (period_sums / sums)[shared]
