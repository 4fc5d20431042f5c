"""The source strengths that keep the water out of the hull and the surface free.

The flow is Dawson's. With Φ the flow round the hull and its mirror image in z = 0, and
H = F²(1 − |∇Φ|²)/2 the head of its pressure, the whole flow φ has ∂φ/∂n = 0 on the hull, and on
z = 0

    ζ = F² (1 + |∇Φ|² − 2 ∇Φ·∇φ)/2,
    ∇Φ·∇ζ + (∇φ − ∇Φ)·∇H − ∂φ/∂z = 0.

Behind a wet transom, the ζ of the second line is that under the dead water.
"""

import threading
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from thinship.flow.body import Body, transoms
from thinship.flow.grid import Spacing, SurfacePatch, lay_out
from thinship.flow.panels import Panels, mirrors
from thinship.kernels.rankine import Singles
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.threads import map_tasks

#: Two matrices of this order, in single precision, take 2 GB.
MAX_UNKNOWNS = 16_000
#: Solves that may hold their matrices at one time, however many cores there are.
_AT_ONCE = threading.BoundedSemaphore(4)
#: The rows that are made together. They stay in the processor's cache.
_BLOCK = 32
_STREAM = np.array([1.0, 0.0, 0.0])


@dataclass(frozen=True, eq=False)
class Layout:
    """The panels on one side of the track: a shell for each body, and the surface's patches."""

    bodies: Sequence[Body]
    spacing: Spacing
    shells: Sequence[Panels]
    patches: Sequence[SurfacePatch]

    @classmethod
    def of(cls, bodies: Sequence[Body], spacing: Spacing) -> "Layout":
        patches = lay_out(bodies, spacing)
        shells = [body.panels(patches[0].x, spacing.round_girth) for body in bodies]
        layout = cls(bodies, spacing, shells, patches)
        if layout.unknowns > MAX_UNKNOWNS:
            raise ThinshipError(
                f"the panels would number {layout.unknowns:,}, and the limit is {MAX_UNKNOWNS:,}; "
                "choose a coarser `resolution`"
            )
        return layout

    @property
    def unknowns(self) -> int:
        return sum(map(len, self.shells)) + sum(self._sizes)

    @property
    def _sizes(self) -> list[int]:
        return [patch.shape[0] * patch.shape[1] for patch in self.patches]

    def by_patch(self, values: Floats) -> list[tuple[SurfacePatch, Floats]]:
        """Split the values at all the surface's points, and pair each patch with its part."""
        return list(zip(self.patches, np.split(values, np.cumsum(self._sizes)[:-1]), strict=True))


@dataclass(frozen=True, eq=False)
class Flow:
    """A solution. Pressures are coefficients, 1 − |∇φ|², at the centres of the `hull`'s panels."""

    layout: Layout
    hull: Panels
    strengths: Floats
    #: This includes the fall towards the edge of a transom.
    pressure: Floats
    #: The pressure of the double body, which is the hull and its mirror image in z = 0.
    slow_pressure: Floats
    #: ζ at the surface's points.
    elevation: Floats

    def sections(self) -> list[tuple[Floats, Floats]]:
        """The rising y, and ζ, across each column of the grid."""
        parts = [
            (patch.points[:, :, 1], values.reshape(patch.shape))
            for patch, values in self.layout.by_patch(self.elevation)
        ]
        found = []
        # Every patch ends with the same columns, so they are counted from there.
        for column in range(-len(parts[0][0]), 0):
            y, zeta = np.hstack(
                [(y[column], zeta[column]) for y, zeta in parts if len(y) >= -column]
            )
            found.append((np.sort(y), zeta[np.argsort(y)]))
        return found


def solve(layout: Layout) -> Flow:
    with _AT_ONCE:
        return _solve(layout)


def _solve(layout: Layout) -> Flow:
    water, patches = layout.spacing.water, layout.patches
    hull = Panels(np.concatenate([shell.corners for shell in layout.shells]))
    surface = Panels.between(*(patch.corners for patch in patches))
    points = np.concatenate([patch.points.reshape(-1, 3) for patch in patches])
    doubled, single = mirrors(water.depth, in_surface=True), mirrors(water.depth, in_surface=False)
    wetted, count = len(hull), layout.unknowns

    # The hull's rows, and from their first block the double body.
    on_hull = np.dstack(
        [hull.velocities(hull.centres, doubled), surface.velocities(hull.centres, single)]
    )
    matrix = np.empty((count, count), np.float32)
    matrix[:wetted] = (hull.normals.astype(np.float32)[:, None] @ on_hull)[:, 0]
    inflow = -hull.normals[:, 0]
    slow = _solution(matrix[:wetted, :wetted].copy(), inflow)
    hull_at_surface = hull.velocities(points, doubled)
    base = (_STREAM + hull_at_surface @ slow) * [1, 1, 0]

    # The surface's rows. `rises` turns the strengths into ζ, bar the part that they do not set.
    speed_squared = (base**2).sum(axis=1)
    head = (1 - speed_squared) / (2 * water.gravity)
    level = (1 + speed_squared - 2 * base[:, 0]) / (2 * water.gravity)
    slopes = np.concatenate([patch.gradient(each) for patch, each in layout.by_patch(head)])
    slopes = np.column_stack([slopes, -np.ones(len(points))])
    parts, known = zip(
        *(patch.convection(each) for patch, each in layout.by_patch(base)), strict=True
    )
    convection = sparse.block_diag(parts, "csr", np.float32)
    rises, kinematic = np.empty((len(points), count), np.float32), matrix[wetted:]

    def fill(rows: slice) -> None:
        directions = np.stack([-base[rows] / water.gravity, slopes[rows]], 1, dtype=np.float32)
        of_surface = surface.velocities(points[rows], single)
        for columns, each in (
            (slice(wetted), hull_at_surface[rows]),
            (slice(wetted, None), of_surface),
        ):
            rises[rows, columns], kinematic[rows, columns] = (directions @ each).transpose(1, 0, 2)

    def convect(rows: slice) -> None:
        kinematic[rows] += convection[rows] @ rises

    blocks = [slice(start, start + _BLOCK) for start in range(0, len(points), _BLOCK)]
    map_tasks(fill, blocks)
    map_tasks(convect, blocks)
    under = level - np.concatenate([patch.dead_water.ravel() for patch in patches])
    forcing = convection @ under + np.concatenate(known) + ((_STREAM - base) * slopes).sum(axis=1)
    strengths = _solution(matrix, np.append(inflow, -forcing))

    def pressure(velocities: Singles) -> Floats:
        return 1 - ((_STREAM + velocities) ** 2).sum(axis=1)

    by_shell = np.split(pressure(on_hull @ strengths), np.cumsum([*map(len, layout.shells)])[:-1])
    for transom in transoms(layout.bodies, water):
        index = layout.bodies.index(transom.body)
        by_shell[index] = transom.settled(layout.shells[index].centres, by_shell[index])
    pressures = np.concatenate(by_shell), pressure(on_hull[:, :, :wetted] @ slow)
    return Flow(
        layout, hull, strengths[:wetted].astype(float), *pressures, level + rises @ strengths
    )


def _solution(matrix: Singles, values: Floats) -> Singles:
    """Solve the system, overwriting the matrix. Factorising the transpose spares scaling rows."""
    factors = linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)
    return linalg.lu_solve(factors, values.astype(np.float32), trans=1, check_finite=False)
