"""The command and the library in awkward surroundings, and warnings that must not get lost."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from cases import ROOT

import thinship as ts
from thinship.cli.main import main

COMMAND = [sys.executable, "-c", "import sys, thinship.cli.main as m; sys.exit(m.main())"]
WIGLEY = ["wigley", "--length", "16"]


def run(command, **environment):
    done = subprocess.run(command, env=os.environ | environment, capture_output=True)
    assert done.returncode == 0 and b"Traceback" not in done.stderr, done.stderr
    return done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [["hull", *WIGLEY], ["wake", "--help"]])
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_reader_that_has_gone_gets_no_complaint(arguments, unbuffered):
    reader, writer = os.pipe()
    os.close(reader)
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    done = subprocess.run(
        [*COMMAND, *arguments], env=environment, stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_help_spells_out_what_the_console_lacks(encoding):
    assert b"U/sqrt(gL)" in run([*COMMAND, "wake", "--help"], PYTHONIOENCODING=encoding)


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["module://matplotlib_inline.backend_inline", "absent"])
def test_figure_is_drawn_whatever_backend_is_inherited(backend, tmp_path):
    run([*COMMAND, "hull", *WIGLEY, "--plot", tmp_path / "lines.png"], MPLBACKEND=backend)
    assert (tmp_path / "lines.png").read_bytes().startswith(b"\x89PNG")


def test_backend_that_works_stays_the_users():
    code = "import thinship.plots, matplotlib; print(matplotlib.get_backend())"
    assert run([sys.executable, "-c", code], MPLBACKEND="svg").strip() == b"svg"


@pytest.mark.slow
def test_damaged_cache_is_compiled_anew_and_mended(tmp_path):
    (tmp_path / "doubling.py").write_text(
        "from thinship.kernels.jit import kernel\n"
        "double = kernel(lambda x: 2 * x)\n"
        "print(double(21), len(double.stats.cache_hits))\n"
    )

    def answer_and_hits():
        command = [sys.executable, tmp_path / "doubling.py"]
        return run(command, NUMBA_CACHE_DIR="", XDG_CACHE_HOME=str(tmp_path)).split()

    assert answer_and_hits() == [b"42", b"0"]
    for pattern in "*.nbi", "*.nbc":
        (path,) = (tmp_path / "thinship").rglob(pattern)
        path.write_bytes(path.read_bytes()[:60])
        assert answer_and_hits() == [b"42", b"0"]
    assert answer_and_hits() == [b"42", b"1"]


@pytest.fixture
def unitless(tmp_path, monkeypatch):
    """A record that states no unit, so that reading it is a guess."""
    monkeypatch.chdir(tmp_path)
    noise = np.random.default_rng(0).normal(0, 0.01, 600)
    rows = (f"{index / 10},{value:.5f}\n" for index, value in enumerate(noise))
    (tmp_path / "bare.csv").write_text("time (s),WG1\n" + "".join(rows))
    return "bare.csv"


@pytest.mark.parametrize("command", ["spectrogram", "identify"])
def test_json_lists_each_warning_once(command, unitless, capsys):
    assert main([command, unitless, "--json"]) == 0
    printed, errors = capsys.readouterr()
    listed = json.loads(printed)["warnings"]
    assert [f"warning: {text}" for text in listed] == errors.splitlines()
    assert sum("unit" in text for text in listed) == 1


@pytest.mark.parametrize(
    "arguments",
    [
        ["hull", *WIGLEY],
        ["resistance", *WIGLEY, "--speed", "4"],
        ["wake", *WIGLEY, "--speed", "4", "--gauge", "40"],
        ["spectrogram", str(ROOT / "tests/released/inputs/gauge.csv"), "--probe", "WG2"],
        ["init", "folder"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_clean_input_has_an_empty_list_of_warnings(arguments, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main([*arguments, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["warnings"] == []


def test_estimate_keeps_the_doubts_about_its_record(unitless):
    with pytest.warns(ts.ThinshipWarning):
        ship = ts.identify(unitless)
    assert sum("unit" in text for text in ship.to_dict()["warnings"]) == 1
