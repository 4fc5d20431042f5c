"""A full reproduction, built once in a copy of the checkout, and cheap copies of that."""

import fcntl
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from cases import ROOT
from make_reference import undescribed_columns

import thinship as ts
from thinship.cli.main import main
from thinship.support.files import PARTS

LABEL = """Hull $5 a_b $x^ "q" it's <b>bold</b> </script> {w} $(touch pwned)"""
#: Midship passes at this time in the gauge files, which hold Michell's signal.
PASSING_TIME = 31.25


@dataclass
class Project:
    folder: Path
    python: Path
    #: Whether the scripts run inside Snakemake's process, which spares each its imports.
    quick: bool = False
    label = LABEL
    passing_time = PASSING_TIME

    def command(self, *arguments):
        snakemake = [ROOT / "tests" / "in_process.py"] if self.quick else ["-m", "snakemake"]
        return [self.python, *snakemake, *arguments, "--configfile", "mine.yaml"]

    def run(self, *arguments, succeeds=True, **options):
        """Run Snakemake with no display, and return what it printed."""
        environment = {key: value for key, value in os.environ.items() if key != "DISPLAY"}
        done = subprocess.run(
            self.command(*arguments),
            cwd=self.folder,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=1200,
            **options,
        )
        assert (done.returncode == 0) == succeeds, done.stdout[-5000:]
        return done.stdout

    def pending(self, *targets):
        """The outputs that a run would rebuild, relative to results/."""
        lines = re.findall(r"^ +output: (.*)$", self.run(*targets, "--dry-run"), re.MULTILINE)
        return {path.removeprefix("results/") for line in lines for path in line.split(", ")}

    def unexplained(self, pattern, sections):
        """The columns of these CSV tables that those sections of the manual's page lack."""
        tables = [pd.read_csv(path, nrows=0) for path in self.folder.glob(pattern)]
        assert tables, pattern
        names = [name for table in tables for name in table.columns]
        return undescribed_columns(names, "common", *sections.split())

    def edit(self, name, old, new):
        text = (self.folder / name).read_text(encoding="utf-8")
        assert old in text
        (self.folder / name).write_text(text.replace(old, new), encoding="utf-8")

    def __truediv__(self, name):
        return self.folder / name


def write_gauge_file(path, length, speed, offset):
    """As a European logger would save it: millimetres, semicolons, two probes and an offset."""
    time = np.arange(0, 70, 0.02)
    model = ts.Michell(ts.Wigley(), speed / np.sqrt(9.8 * length), submergence=0.004)
    wave = 1000 * length * ts.signal(model, (time - PASSING_TIME) * speed / length, offset / length)
    rows = (f"{t:.2f};0;{z + 12:.5f}".replace(".", ",") for t, z in zip(time, wave, strict=True))
    path.write_text("\n".join(["Zeit [s];Ref [mm];WP 1 [mm]", *rows]), encoding="cp1252")


def lay_out(folder):
    """The checkout and its interpreter, under a path with spaces and accents."""
    folder = folder / "thin ship é"
    folder.mkdir()
    for part in (*PARTS, "src"):
        if (ROOT / part).is_dir():
            shutil.copytree(ROOT / part, folder / part)
        else:
            shutil.copy(ROOT / part, folder)
    (folder.parent / "my env").symlink_to(sys.prefix)
    write_gauge_file(folder / "gauge {1} $x.csv", 1.5, 1.42, 3)
    write_gauge_file(folder / "small.csv", 0.3, 0.63, 0.8)
    record = {"file": "gauge {1} $x.csv", "probe": "WP 1"}
    runs = {
        "high": {"record": record, "passing_time": PASSING_TIME, "label": LABEL},
        "high_small": {"record": {**record, "file": "small.csv"}},
    }
    config = {"hulls": {"wigley": {"label": LABEL}}, "runs": runs}
    (folder / "mine.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
    return Project(folder, folder.parent / "my env" / Path(sys.executable).relative_to(sys.prefix))


@pytest.fixture
def unbuilt(tmp_path):
    return lay_out(tmp_path)


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Tests only read this one. The first of xdist's workers to ask builds it for them all."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared
    with (shared / "built.txt").open("a+", encoding="utf-8") as note:
        fcntl.flock(note, fcntl.LOCK_EX)
        note.seek(0)
        if paths := note.read().splitlines():
            return Project(*map(Path, paths))
        project = lay_out(tmp_path_factory.mktemp("built"))
        project.run("reproduce-all")
        note.write(f"{project.folder}\n{project.python}")
    return project


@pytest.fixture
def project(built, tmp_path):
    """A copy of the finished reproduction, to change at will."""
    folder = tmp_path / built.folder.name
    shutil.copytree(built.folder, folder)
    yield Project(folder, built.python)
    shutil.rmtree(folder)


@pytest.fixture
def folder(tmp_path):
    """What `thinship init` lays out, with an empty config of the user's."""
    assert main(["init", str(tmp_path / "my wörk")]) == 0
    (tmp_path / "my wörk" / "mine.yaml").write_text("{}")
    return Project(tmp_path / "my wörk", Path(sys.executable), quick=True)


def pytest_collection_modifyitems(items):
    """One test of the reproduction runs first, so that no worker has to wait for it to be built."""
    if first := next((item for item in items if "built" in item.fixturenames), None):
        items.insert(0, items.pop(items.index(first)))
