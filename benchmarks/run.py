"""Run the benchmarks: all of them, or those named on the command line."""

import os
import subprocess
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))  # for its writers of hull files

from ais import ais_matches, ais_rows
from files import reading, sweep
from optimisation import optimisation
from panels import panel_sweep
from reproduction import reproduction
from survey import week
from tracks import tracks
from wakes import scaling, surfaces, tables
from wash import ceiling, wash
from waters import damping, meshes, waters

from thinship.support.threads import thread_count


def surfaces_on_one_thread():
    """BLAS reads its thread count when it is loaded, so this takes a process of its own."""
    threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    subprocess.run([sys.executable, __file__, "surfaces"], env=os.environ | threads, check=True)


def shore():
    """Its libraries are imported only here, or they would count in every benchmark's memory."""
    from shore import shore as benchmark

    benchmark()


BENCHMARKS = (
    surfaces,
    surfaces_on_one_thread,
    tables,
    scaling,
    waters,
    damping,
    tracks,
    meshes,
    sweep,
    wash,
    ceiling,
    panel_sweep,
    optimisation,
    reading,
    week,
    ais_rows,
    ais_matches,
    shore,
    reproduction,
)

if __name__ == "__main__":
    for benchmark in BENCHMARKS:
        if benchmark.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            if benchmark is not surfaces_on_one_thread:
                print(f"\n{benchmark.__name__.title()}, on {thread_count()} thread(s)", flush=True)
            benchmark()
