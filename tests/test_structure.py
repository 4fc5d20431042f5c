"""Imports follow the flow of data, and a job keeps to its threads and its caches."""

import ast
import os
import re
import subprocess
import sys
import tomllib
from collections import Counter
from functools import cache
from importlib.metadata import packages_distributions

import pytest
from cases import ROOT

import thinship as ts
from thinship.pipeline.fingerprint import sources
from thinship.support.threads import thread_count

PACKAGE = ROOT / "src" / "thinship"
#: A folder imports from those on later lines, and from none beside it. See docs/development.md.
LAYERS = [
    {"cli", "pipeline"},
    {"paper", "validation"},
    {"jobs"},
    {"plots"},
    {"surveys", "shores", "optimisation"},
    {"identification", "measurements"},
    {"basin", "resistance", "wash"},
    {"calibration"},
    {"wake"},
    {"models"},
    {"flow"},
    {"hulls", "records", "tracks", "maps"},
    {"water"},
    {"tables"},
    {"kernels"},
    {"support", "moved"},
]
LEVEL = {folder: level for level, folders in enumerate(LAYERS) for folder in folders}


def imported(tree):
    """The dotted names that are imported anywhere in some code, inside functions too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{node.module} is imported relatively"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_every_folder_has_a_place_in_the_layers_and_on_the_map():
    found = {path.relative_to(PACKAGE).parts[0] for path in PACKAGE.rglob("*.py")}
    assert {name.removesuffix(".py") for name in found} == {*LEVEL, "__init__"}
    manual = (ROOT / "docs" / "development.md").read_text(encoding="utf-8")
    assert [name for name in found - {"__init__.py"} if name not in manual] == []


def wrong_imports(code, folder):
    """The imports of some code in a folder that do not point down the layers."""
    return [
        name
        for name in imported(ast.parse(code))
        if name.startswith("thinship.")
        and (other := name.split(".")[1]) != folder
        and LEVEL.get(other, -1) <= LEVEL[folder]
    ]


@pytest.mark.parametrize("folder", sorted(LEVEL))
def test_imports_point_down(folder):
    files = [*(PACKAGE / folder).rglob("*.py"), *PACKAGE.glob(f"{folder}.py")]
    assert files
    wrong = {source.name: wrong_imports(source.read_bytes(), folder) for source in files}
    assert {name: found for name, found in wrong.items() if found} == {}


@pytest.mark.parametrize(("folder", "is_wrong"), [("jobs", False), ("records", True)])
def test_even_a_plot_method_may_not_import_upwards(folder, is_wrong):
    code = "class A:\n  def plot(self):\n    from thinship.plots.style import save"
    assert bool(wrong_imports(code, folder)) == is_wrong


@cache
def every_node():
    """Each class and each call in the whole package, with its file."""
    trees = {path: ast.parse(path.read_bytes()) for path in PACKAGE.rglob("*.py")}
    kinds = ast.ClassDef, ast.Call
    return [
        (path.relative_to(PACKAGE).as_posix(), node)
        for path, tree in trees.items()
        for node in ast.walk(tree)
        if isinstance(node, kinds)
    ]


def nodes(kind):
    return [(path, node) for path, node in every_node() if isinstance(node, kind)]


def test_no_two_classes_share_a_name():
    counts = Counter(node.name for _, node in nodes(ast.ClassDef))
    assert [name for name, count in counts.items() if count > 1] == []


def test_warnings_have_codes_and_go_through_the_notices():
    codes, raw = set(), set()
    for path, call in nodes(ast.Call):
        function = ast.unparse(call.func) if call.args or call.keywords else ""
        if function in ("warnings.warn", "warnings.catch_warnings"):
            raw.add(path)
        elif re.fullmatch(r"Notice|.*\.doubt", function) and path != "support/notices.py":
            codes |= {call.args[0].value} if isinstance(call.args[0], ast.Constant) else set()
            assert not isinstance(call.args[0], ast.JoinedStr), path
    assert raw == {"support/notices.py"} and len(codes) > 50
    assert [code for code in codes if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", code)] == []


def test_only_a_script_that_draws_depends_on_how_a_result_draws(tmp_path):
    result = "class A:\n  def plot(self):\n    from thinship.plots.style import save\n"
    for name, call, depends in ("computes", "to_dict", False), ("draws", "plot", True):
        script = tmp_path / f"{name}.py"
        script.write_text(f"{result}A().{call}()")
        assert (PACKAGE / "plots" / "style.py" in sources(script)[0]) == depends


@pytest.mark.parametrize("script", ["resistance.py", "wash.py", "surface.py", "spectrograms.py"])
def test_physics_does_not_depend_on_how_anything_is_drawn(script):
    files, libraries = sources(ROOT / "workflow" / "scripts" / script)
    assert "matplotlib" not in libraries and not any("plots" in each.parts for each in files)


def test_type_checkers_see_every_public_name_at_its_home():
    stub = (PACKAGE / "__init__.pyi").read_text(encoding="utf-8")
    homes = {name: home for home, name in re.findall(r"from (\S+) import (\w+) as \2", stub)}
    assert homes == {name: getattr(ts, name).__module__ for name in ts.__all__}


def test_importing_the_package_loads_no_library():
    assert python("import sys, thinship; print('numpy' in sys.modules)") == ["False"]


def python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


PHYSICS = """
import numpy as np, thinship as ts
model = ts.Hogner(ts.TransomWigley(), 0.4)
x = np.linspace(0, 20, 2000)
ts.spectrogram(x, ts.surface(model, x, np.linspace(1, 3, 99))[0], froude=0.4), ts.calibrate(model)
"""


@pytest.mark.slow
def test_physics_imports_no_plotting_and_keeps_to_one_thread():
    code = f"""{PHYSICS}
import psutil, sys
print(psutil.Process().num_threads(), *{{"matplotlib", "pandas", "snakemake"}} & set(sys.modules))
"""
    assert python(code, OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1") == ["1"]


def test_either_variable_caps_the_threads(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "64")
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    assert thread_count() == 1


@pytest.mark.slow
def test_kernels_compile_with_nowhere_to_cache_them(tmp_path):
    (tmp_path / "file").touch()
    code = "import thinship as ts; print(abs(ts.Hogner(ts.Wigley(), 0.287).amplitude(0)).round(4))"
    assert python(code, NUMBA_CACHE_DIR=str(tmp_path / "file" / "cache")) == ["0.0086"]


def test_every_library_that_is_imported_is_declared():
    def normal(requirement):
        return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", requirement)[0]).lower()

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    declared = {normal(requirement) for group in groups for requirement in group}
    files = [*PACKAGE.rglob("*.py"), *(ROOT / "workflow").rglob("*.py")]
    tops = {name.split(".")[0] for path in files for name in imported(ast.parse(path.read_bytes()))}
    # `compression` is standard from Python 3.14 on, and pydantic pins its own core.
    libraries = tops - {*sys.stdlib_module_names, "compression", "pydantic_core", "thinship"}
    # A new Python has zstd built in, and so does not install the backport.
    providers = {"backports": ["backports.zstd"], **packages_distributions()}
    assert {"numpy", "PIL"} <= libraries
    assert [n for n in libraries if declared.isdisjoint(map(normal, providers.get(n, [n])))] == []
