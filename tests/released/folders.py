"""Setting up a user's folder from the frozen files, and running Snakemake in it."""

import re
import shutil
import subprocess
import sys
import tarfile

from released.compare import FROZEN, SECOND, THIRD


def copy_inputs(folder):
    """Each release's inputs add to those before."""
    for release in FROZEN, SECOND, THIRD:
        shutil.copytree(release / "inputs", folder, dirs_exist_ok=True)
    return folder


def unpack(release, folder):
    with tarfile.open(release / "folder.tar.gz") as archive:
        archive.extractall(folder, filter="data")
    return folder


def snakemake(folder, targets, *arguments):
    """What a run prints. It must succeed."""
    command = [sys.executable, FROZEN.parent / "in_process.py", *targets.split(), *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-5000:]
    return done.stdout + done.stderr


def planned(folder, targets, *arguments):
    """The files that a run would write."""
    printed = snakemake(folder, targets, "--dry-run", *arguments)
    lines = re.findall(r"^ +output: (.*)$", printed, re.MULTILINE)
    return {path for line in lines for path in line.split(", ")}
