"""Compile kernels once, and again whenever any file in this folder changes.

Numba's own cache notices an edit only in the file that defines a kernel, not in the files that it
calls. The cache folder is therefore named after a digest of them all.
"""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    # Sums may be reordered and fused, which lets them vectorise. NaN keeps its meaning.
    "fastmath": {"contract", "reassoc", "nsz"},
}


@cache
def _cache_folder() -> Path | None:
    """A writable folder for this version of the kernels, if there is one."""
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    try:
        user_cache = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache)
        folder = root / "thinship" / digest.hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else None


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    folder = _cache_folder()
    if folder is None:
        return helper(function)
    settings: Any = numba.config
    others, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    finally:
        settings.CACHE_DIR = others


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))
