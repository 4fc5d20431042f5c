"""Flat quadrilaterals that each carry a constant source strength, and their mirror images."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from thinship.kernels.rankine import Singles, add_velocities
from thinship.support.arrays import Floats

#: Within this many times its radius, a panel's velocity is integrated exactly.
_NEAR = 5.0
#: In shallow water: the depth down to which images are kept, and the most pairs of images.
_IMAGES_REACH, _MOST_IMAGES = 0.4, 3


@dataclass(frozen=True, eq=False)
class Panels:
    """`corners[panel, 4, axis]` run anticlockwise as seen from the water. Twists are flattened."""

    corners: Floats

    @classmethod
    def between(cls, *grids: Floats) -> "Panels":
        """The cells of grids of points [i, j, axis]. The water is on the side of i × j."""
        cells = [np.stack([p[:-1, :-1], p[1:, :-1], p[1:, 1:], p[:-1, 1:]], 2) for p in grids]
        return cls(np.concatenate([each.reshape(-1, 4, 3) for each in cells]))

    def __len__(self) -> int:
        return len(self.corners)

    @cached_property
    def vector_areas(self) -> Floats:
        """Area times normal, which is half the cross product of the diagonals."""
        a, b, c, d = self.corners.transpose(1, 0, 2)
        return np.cross(c - a, d - b) / 2

    @cached_property
    def areas(self) -> Floats:
        return np.linalg.norm(self.vector_areas, axis=1)

    @cached_property
    def normals(self) -> Floats:
        return self.vector_areas / self.areas[:, None]

    @cached_property
    def centres(self) -> Floats:
        triangles, shares = self._halves
        return np.einsum("pt,ptca->pa", shares, triangles) / 3

    def velocities(self, points: Floats, mirrors: Floats) -> Singles:
        """The velocities [point, axis, panel] due to a unit strength on a panel and its images."""
        out = np.zeros((len(points), 3, len(self)), np.float32)
        add_velocities(np.ascontiguousarray(points), mirrors, self._moments, self._outlines, out)
        return out

    @cached_property
    def _flat(self) -> Floats:
        offsets = self.corners - self.corners.mean(axis=1, keepdims=True)
        heights = np.einsum("pca,pa->pc", offsets, self.normals)
        return self.corners - heights[:, :, None] * self.normals[:, None]

    @cached_property
    def _halves(self) -> tuple[Floats, Floats]:
        """Two triangles [panel, 2, corner, axis], and their shares of the area."""
        triangles = self._flat[:, [[0, 1, 2], [0, 2, 3]]]
        sides = triangles[:, :, 1:] - triangles[:, :, :1]
        doubled = np.einsum("pta,pa->pt", np.cross(sides[:, :, 0], sides[:, :, 1]), self.normals)
        return triangles, doubled / (2 * self.areas[:, None])

    @cached_property
    def _moments(self) -> Singles:
        """Rows of the centre, the area and the quadrupole over 4π, and the square of "near"."""
        triangles, shares = self._halves
        arms = triangles - self.centres[:, None, None]
        arms = np.concatenate([arms, arms.sum(axis=2, keepdims=True)], axis=2)
        second = np.einsum("pt,ptca,ptcb->pab", shares, arms, arms) / 12
        quadrupole = 3 * second - np.einsum("paa->p", second)[:, None, None] * np.eye(3)
        strength = self.areas / (4 * math.pi)
        radius = ((self._flat - self.centres[:, None]) ** 2).sum(axis=2).max(axis=1)
        terms = quadrupole[:, [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]].T * strength
        rows = [*self.centres.T, strength, *terms, _NEAR**2 * radius]
        return np.array(rows, np.float32)

    @cached_property
    def _outlines(self) -> Floats:
        """A row for each corner, with the edge that ends there, and then one for the normal."""
        edges = self._flat - np.roll(self._flat, 1, axis=1)
        lengths = np.linalg.norm(edges, axis=2, keepdims=True)
        outwards = np.cross(edges, self.normals[:, None]) / np.maximum(lengths, 1e-300)
        outlines = np.zeros((len(self), 5, 7))
        outlines[:, :4] = np.concatenate([self._flat, outwards, lengths], axis=2)
        outlines[:, 4, :3] = self.normals
        return outlines


def mirrors(depth: float, in_surface: bool) -> Floats:
    """A panel itself and its images in the centreplane, in the bed and, if asked, in z = 0.

    Each row is the sign of y, the sign of z and a shift in z. Between the bed and z = 0 the images
    would go on for ever. Those kept leave the bed exact, and the surface's panels make up the rest.
    """
    upright = [(1.0, 0.0), (-1.0, 0.0)] if in_surface else [(1.0, 0.0)]
    if depth < math.inf:
        pairs = min(int(_IMAGES_REACH / (2 * depth)), _MOST_IMAGES) if in_surface else 0
        upright = [(sign, 2 * n * depth) for n in range(pairs + 1) for sign, _ in upright]
        upright += [(-sign, -2 * depth - shift) for sign, shift in upright]
    return np.array([(side, sign, shift) for side in (1.0, -1.0) for sign, shift in upright])
