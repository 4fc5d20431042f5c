"""Signals, and places that cannot be written to."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from thinship import ThinshipError
from thinship.cli.main import main
from thinship.support.processes import map_in_processes

COMMAND = [sys.executable, "-c", "import sys, thinship.cli.main as m; sys.exit(m.main())"]
#: Each worker says when it is being imported and when it is at work, which it never finishes.
PROGRAM = """
import sys, time
from thinship.cli.main import until_stopped
from thinship.support.files import atomic
from thinship.support.processes import map_in_processes

def task(_):
    print("working", flush=True)
    time.sleep(600)

def work():
    with atomic("result") as scratch:
        scratch.touch()
        return sum(map_in_processes(task, range(4), 2))

if __name__ == "__main__":
    sys.exit(until_stopped(work))
print("starting", flush=True)
time.sleep(0.2)
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("moment", "send", "number", "status"),
    [
        ("starting", os.killpg, signal.SIGINT, 130),
        ("working", os.killpg, signal.SIGINT, 130),
        ("working", os.kill, signal.SIGTERM, 143),
        ("working", os.kill, signal.SIGKILL, -9),
    ],
)
def test_workers_end_with_the_command_and_say_nothing(tmp_path, moment, send, number, status):
    (tmp_path / "program.py").write_text(PROGRAM)
    with subprocess.Popen(
        [sys.executable, "program.py"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert any(moment in line for line in process.stdout)
        send(process.pid, number)
        _, said = process.communicate(timeout=60)  # the pipes close only when every worker has gone
    assert (process.returncode, said) == (status, "")
    assert status < 0 or not (tmp_path / ".partial.result").exists()


def test_workers_keep_the_order_and_pass_on_errors_and_their_own_death():
    assert list(map_in_processes(int, "31415", 2)) == [3, 1, 4, 1, 5]
    with pytest.raises(ValueError, match="invalid literal"):
        list(map_in_processes(int, "3x", 1))
    with pytest.raises(ThinshipError, match="use fewer `workers`"):
        list(map_in_processes(os._exit, [1], 1))


@pytest.mark.parametrize(
    "arguments",
    [
        "survey absent.csv --output file/a.csv",
        "survey absent.csv --output new/folders/a.csv --plot folder.png",
        "identify absent.csv --plot folder.png",
        f"spectrogram absent.csv --output {'x' * 300}.npz",
        "hull absent.stl --plot file/a.png",
        "resistance absent.stl --speed 3 --output file/a.csv",
        "wake absent.stl --speed 3 --plot folder.png",
        "wash absent.stl --speed 3 --distance 50 --output file/a.md",
    ],
    ids=lambda arguments: arguments[:40],
)
def test_output_is_checked_before_the_input_is_read(arguments, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("file").touch()
    Path("folder.png").mkdir()
    assert main(arguments.split()) == 1
    assert f"{arguments.split()[-1]}: cannot be written" in capsys.readouterr().err
    assert {path.name for path in tmp_path.iterdir()} == {"file", "folder.png"}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_full_disk_on_the_standard_output_gets_one_line(tmp_path, unbuffered):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [*COMMAND, "init", tmp_path],
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
        )
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1 and "standard output cannot be written" in line
