"""Run the benchmarks: all of them, or those named on the command line."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))  # for its writers of hull files

from files import reading, sweep
from reproduction import reproduction
from wakes import scaling, surfaces, tables

from thinship.threads import thread_count

if __name__ == "__main__":
    print(f"{thread_count()} thread(s). Errors are relative to the peak; memory is the process's.")
    for benchmark in (surfaces, tables, scaling, sweep, reading, reproduction):
        if benchmark.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            print(f"\n{benchmark.__name__.title()}")
            benchmark()
