"""A digest of the code that a script runs, so that an edit reruns just the jobs that it touches."""

import ast
import hashlib
import re
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from thinship.models.registry import DEFAULT_MODEL, MODELS
from thinship.moved import current_name
from thinship.support.files import checksum

_PACKAGE = Path(__file__).parents[1]
_REGISTRY = _PACKAGE / "models" / "registry.py"
#: The libraries whose version can change a result, by the name that they are imported under.
LIBRARIES = (
    *("cascadio", "finufft", "matplotlib", "numba", "numpy"),
    *("openpyxl", "pandas", "pyais", "scipy", "trimesh"),
    *("h5py", "netCDF4", "nptdms", "pyarrow", "xlrd"),
    *("pyogrio", "pyproj", "rasterio", "shapely"),
)
_checksum = cache(checksum)


@cache
def fingerprint(script: Path, models: tuple[str, ...] = ()) -> str:
    """A digest of the script, of the package's files that it imports, and of library versions."""
    files, libraries = sources(script, models)
    parts = list(map(_checksum, files))
    parts += [f"{name}=={installed_version(name)}" for name in libraries]
    return hashlib.sha256(" ".join(sorted(parts)).encode()).hexdigest()[:16]


def sources(script: Path, models: tuple[str, ...] = ()) -> tuple[set[Path], set[str]]:
    """The files and the libraries behind a script, by its imports to any depth.

    What a result imports in order to draw itself counts only for a script that calls `.plot`. The
    registry imports its models by name, and only the default one and the given `models` count.
    """
    draws = bool(re.search(rb"\.plot\b", script.read_bytes()))
    by_name = {MODELS[name].module for name in (DEFAULT_MODEL, *models) if name in MODELS}
    files, libraries, waiting = {script}, set(), [script]
    while waiting:
        importer = waiting.pop()
        modules = _imports(importer, draws) | (by_name if importer == _REGISTRY else set())
        libraries |= {top for name in modules if (top := name.partition(".")[0]) in LIBRARIES}
        found = set(filter(None, map(_source, modules))) - files
        files |= found
        waiting += found
    return files, libraries


@cache
def _source(name: str) -> Path | None:
    """The file of the package that defines a dotted name. Its own lazy names have none."""
    top, *parts = current_name(name).split(".")
    if top != _PACKAGE.name:
        return None
    for depth in range(len(parts), 0, -1):
        place = _PACKAGE.joinpath(*parts[:depth])
        for source in place.with_suffix(".py"), place / "__init__.py":
            if source.is_file():
                return source
    return None


@cache
def installed_version(library: str) -> str | None:
    """A library's version, or None if it is an optional one that is not installed."""
    try:
        return version(library)
    except PackageNotFoundError:
        return None


@cache
def _imports(source: Path, draws: bool) -> set[str]:
    """The dotted names that a file imports anywhere. `from a import b` gives both a and a.b."""
    names, statements = set(), list[ast.AST](ast.parse(source.read_bytes(), source).body)
    while statements:
        node = statements.pop()
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module:
            names |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
        elif not draws and _is_for_drawing(node):
            continue
        for block in ("body", "orelse", "handlers", "finalbody", "cases"):
            statements += getattr(node, block, [])
    return names


def _is_for_drawing(node: ast.AST) -> bool:
    """Whether this is a `plot` method, or a block that only a type checker reads."""
    if isinstance(node, ast.If):
        return isinstance(node.test, ast.Name) and node.test.id == "TYPE_CHECKING"
    return isinstance(node, ast.FunctionDef) and node.name == "plot"
