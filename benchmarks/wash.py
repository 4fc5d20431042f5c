"""The wash against that of release 0.2, which is taken from git, and the ceiling's cost."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import warnings
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path

from measure import best_time, best_times, ratio, show

ROOT, RELEASE = Path(__file__).parents[1], "6ed8460"
WASH = ["wash", str(ROOT / "examples/launch.csv"), "--distance", "30", "--limit", "0.2"]
WATERS = {"in 2.5 m": ["--depth", "2.5"], "in deep water": []}


def seconds_by(source):
    """In each of the waters, in a process that imports thinship from this folder."""
    env = os.environ | {"PYTHONPATH": str(source)}
    printed = subprocess.run([sys.executable, __file__], env=env, capture_output=True, check=True)
    return list(map(float, printed.stdout.split()))


def wash():
    archive = subprocess.run(["git", "archive", RELEASE, "src"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        print(f"  Left out, since this is no git checkout that has commit {RELEASE}.")
        return
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        before, now = seconds_by(Path(folder) / "src"), seconds_by(ROOT / "src")
    for water, old, new in zip(WATERS, before, now, strict=True):
        show(f"41 speeds and a limit, {water}", new)
        ratio(f"Release 0.2 over today's, {water}", old / new, at_least=2)


def ceiling():
    import thinship as ts

    with warnings.catch_warnings(action="ignore"):
        tug = ts.Ship.generic(28.5, 12, 4, block=0.52)
        runs = {"one speed": {"speed": 5.8}, "a limit": {"speed_range": (4, 8, 9), "limit": 0.3}}
        for name, run in runs.items():
            job = partial(tug.wash, distance=380, depth=19, **run)
            linear, capped = best_times(partial(job, correction="none"), job, rounds=5)
            show(f"A generic tug under the ceiling, {name}", capped)
            ratio(f"Over the linear wash, {name}", capped / linear, at_most=1.3)


if __name__ == "__main__":
    from thinship.cli.main import main

    for flags in WATERS.values():
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            status, seconds = best_time(partial(main, [*WASH, *flags]), 3)
        if status:
            sys.exit(status)
        print(seconds)
