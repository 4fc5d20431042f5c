"""What all the kernels share: how they are compiled and cached, and their exponentials.

Numba's own cache notices an edit only in the file that defines a kernel, not in the files that it
calls. The cache folder is therefore named after a digest of every file in this folder.
"""

import hashlib
import math
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., object])

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    # Sums may be reordered and fused, which lets them vectorise. NaN keeps its meaning.
    "fastmath": {"contract", "reassoc", "nsz"},
}
#: Sources deeper than DEEPEST/k add less than rounding error, as exp(−36) = 2e-16.
DEEPEST = 36.0
#: Taylor coefficients of cos(a) and sin(a)/a in a², highest first. They suffice for |a| ≤ π/4.
_COSINE = tuple((-1) ** n / math.factorial(2 * n) for n in range(8, -1, -1))
_SINE = tuple((-1) ** n / math.factorial(2 * n + 1) for n in range(8, -1, -1))


@cache
def _cache_folder() -> Path | None:
    """A writable folder for this version of the kernels, if there is one."""
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    try:
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or _user_cache())
        folder = root / "thinship" / digest.hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else None


def _user_cache() -> Path:
    """The XDG specification has a relative path ignored."""
    chosen = Path(os.environ.get("XDG_CACHE_HOME", ""))
    return chosen if chosen.is_absolute() else Path.home() / ".cache"


class _ForgivingCache(FunctionCache):
    """A cache only saves time, so a damaged entry is compiled anew and a full disk is let pass."""

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling damaged bytes can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    folder = _cache_folder()
    if folder is None:
        return helper(function)
    settings: Any = numba.config
    others, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
    try:
        compiled: Any = numba.njit(**_OPTIONS)(function)
        compiled._cache = _ForgivingCache(function)  # what `cache=True` does, with numba's own
        return cast(Function, compiled)
    finally:
        settings.CACHE_DIR = others


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


@helper
def rotation(phase: float) -> complex:
    """exp(i phase), as the fourth power of a small rotation. It has no branches, so it is quick."""
    turns = phase * (0.5 / math.pi)
    angle = (turns - np.rint(turns)) * (math.pi / 2)
    square = angle * angle
    cosine = sine = 0.0
    for n in range(len(_COSINE)):
        cosine = cosine * square + _COSINE[n]
        sine = sine * square + _SINE[n]
    quarter = complex(cosine, sine * angle)
    half = quarter * quarter
    return half * half
