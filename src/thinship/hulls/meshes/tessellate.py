"""A program that turns CAD surfaces into triangles: `tessellate.py KIND SOURCE TARGET.npy`.

OpenCASCADE prints to the standard output, cannot be interrupted, and may crash on a damaged file.
So it runs in a process of its own. The standard input may hold a model that is one metre across,
by which the result is scaled. Otherwise the result is taken to be in metres, as glTF should be.
"""

import io
import sys
from pathlib import Path
from typing import Any

import numpy as np

NOT_INSTALLED = 3  # the exit status without cascadio

_ANGLE = 0.05  # radians, by which neighbouring facets may turn
_CHORD = 1e-4  # over the model's length: how far a facet may lie from its surface
_METRES_PER_TOLERANCE = 0.001


def tessellate(content: bytes, kind: str, yardstick: bytes) -> np.ndarray:
    """The triangles in metres. A rough pass finds the size that sets the tolerance."""
    metre = float(f"{np.ptp(_triangles(yardstick, kind)[:, :, 0]):.6g}") if yardstick else 1.0
    rough = _triangles(content, kind, tol_linear=0.01, tol_relative=True) / metre
    if not len(rough):
        return rough
    chord = _CHORD * np.ptp(rough, axis=(0, 1)).max() / _METRES_PER_TOLERANCE
    return _triangles(content, kind, tol_linear=chord, tol_angular=_ANGLE) / metre


def _triangles(content: bytes, kind: Any, **tolerances: Any) -> np.ndarray:
    import cascadio
    import trimesh

    found = [np.empty((0, 3, 3))]
    if packed := cascadio.load(content, kind, use_parallel=False, **tolerances):
        scene: Any = trimesh.load(io.BytesIO(packed), "glb", force="scene", process=False)
        found += [part.triangles for part in scene.dump() if isinstance(part, trimesh.Trimesh)]
    return np.concatenate(found)


if __name__ == "__main__":
    kind, source, target = sys.argv[1:]
    try:
        np.save(target, tessellate(Path(source).read_bytes(), kind, sys.stdin.buffer.read()))
    except ImportError:
        sys.exit(NOT_INSTALLED)
