"""Imports follow the flow of data, and a job keeps to its threads and its caches."""

import os
import subprocess
import sys

from thinship.threads import thread_count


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


def test_kernels_compile_with_nowhere_to_cache_them(tmp_path):
    (tmp_path / "file").touch()
    code = "import thinship as ts; print(abs(ts.Hogner(ts.Wigley(), 0.287).amplitude(0)).round(4))"
    assert python(code, NUMBA_CACHE_DIR=str(tmp_path / "file" / "cache")) == ["0.0086"]
