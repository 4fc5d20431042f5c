"""The whole reproduction, against the same graph of jobs that do nothing."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import best_time, ratio, show

IDLE_SCRIPT = "import numpy\n\nfor path in snakemake.output:\n    open(path, 'w').close()\n"


def snakemake(folder, *arguments):
    command = [sys.executable, "-m", "snakemake", "--cores", "2", *arguments]
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(folder / "compiled")}

    def run():
        subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)

    return best_time(run, 1)[1]


def reproduction():
    with tempfile.TemporaryDirectory() as scratch:
        real, idle, parts = folders = [Path(scratch, name) for name in ("real", "idle", "parts")]
        for folder in folders:
            init = Path(sys.executable).with_name("thinship"), "init", folder
            subprocess.run(init, check=True, capture_output=True)
        for script in (idle / "workflow" / "scripts").glob("*.py"):
            script.write_text(IDLE_SCRIPT)
        whole, floor = snakemake(real), snakemake(idle)
        snakemake(parts, "--until", "simulate_basin")
        rest = snakemake(parts)
    show("reproduce-all, compiling included", whole)
    show("The same graph, scripts that only import NumPy", floor)
    show("reproduce-all with the basin already simulated", rest)
    ratio("reproduce-all over the idle graph", whole / floor, at_most=2)
    ratio("With the seven basin runs over without", whole / rest, at_most=2)
