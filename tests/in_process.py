"""Snakemake, with every script run inside Snakemake's process rather than in a new one.

Most of a small job's time goes on imports, so tests that are not about processes use this.
"""

import runpy
import sys
import threading
from unittest.mock import patch

from snakemake.cli import main
from snakemake.exceptions import WorkflowError
from snakemake.script import PythonScript


def execute_script(self, path, edit=False):
    search_path = sys.path[:]  # each script doubles it
    try:
        # A real job has the main thread, which alone catches the warnings of a user's model.
        with patch("threading.main_thread", return_value=threading.current_thread()):
            runpy.run_path(path, run_name="__main__")
    except SystemExit:
        raise WorkflowError("the script failed") from None
    finally:
        sys.path[:] = search_path


if __name__ == "__main__":
    PythonScript.execute_script = execute_script
    main([*sys.argv[1:], "--cores", "1"])
