"""Every kind of table compiles with pdflatex and no package, and stays on the page."""

import os
import re
import shutil
import subprocess

import pytest
from released.compare import FROZEN, THIRD
from released.folders import copy_inputs, unpack
from released.program import thinship

import thinship as ts
from thinship.paper.tables import table1
from thinship.support.archive import read_json
from thinship.tables.latex import escape, latex_table
from thinship.tables.writing import write_tables

needs_latex = pytest.mark.skipif(
    not (shutil.which("pdflatex") or os.environ.get("THINSHIP_NEEDS_LATEX")),
    reason="pdflatex is not installed",
)
pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")


def compiled(folder, preamble=""):
    """The log of a document with all the folder's tables. A second run reads its list of tables."""
    inputs = "".join(rf"\input{{{path.name}}}" for path in sorted(folder.glob("*.tex")))
    assert inputs
    document = rf"\documentclass{{article}}{preamble}\begin{{document}}\listoftables {inputs}"
    (folder / "all.ltx").write_text(document + r"\end{document}", encoding="utf-8")
    for _ in range(2):
        command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "all.ltx"]
        status = subprocess.run(command, cwd=folder, capture_output=True).returncode
        log = (folder / "all.log").read_text(encoding="utf-8", errors="replace")
        assert status == 0, log[-2000:]
    return log


def overflows(log):
    """What sticks out of the page's text by over 20 points, which the margin would still hold."""
    found = re.findall(r"(Overfull \\.box \(|Float too large for page by )([\d.]+)pt", log)
    return [(what, size) for what, size in found if float(size) > 20]


@needs_latex
@pytest.mark.slow
def test_tables_of_the_commands_compile_and_fit(tmp_path, monkeypatch):
    monkeypatch.chdir(copy_inputs(tmp_path))
    ship = "wigley --length 30"
    for line in (
        f"resistance {ship} --depth 20 --propulsive-efficiency 0.6 --output resistance.tex",
        f"resistance {ship} --measured runs.csv --measured-columns 2 4 --output measured.tex",
        f"wash {ship} --speed 6kn 8kn --depth 6 --banks 40 60 --distance 30 40 --output wash.tex",
    ):
        assert thinship(line)[0] == 0
    place = {"ais": "ais.csv", "position": (55, 12), "clock_offset": 0}
    traffic = ts.survey("pier.csv", probe="staff", fit=False, **place).traffic
    for name in "passages", "vessels", "types":
        getattr(traffic, f"write_{name}")(f"{name}.tex")
    timing = read_json(FROZEN / "stored/data/runtimes.json", "timing")
    write_tables(*table1(timing, "Wigley hull"), "table1.tex")
    assert (tmp_path / "table1.tex").read_text(encoding="utf-8").count(r"\begin{tabular}") == 1
    assert overflows(compiled(tmp_path)) == []


@needs_latex
@pytest.mark.slow
def test_every_kind_of_table_of_the_workflow_compiles_and_fits(tmp_path):
    stored = unpack(THIRD, tmp_path / "stored") / "results"
    paths = [*stored.rglob("*.csv"), *(FROZEN / "stored/tables").glob("*.csv")]
    for number, path in enumerate(paths):
        write_tables(ts.load(path).to_dict()["rows"], path.name, tmp_path / f"{number}.tex")
    assert len(paths) > 20 and overflows(compiled(tmp_path)) == []


@needs_latex
@pytest.mark.slow
@pytest.mark.parametrize("preamble", ["", r"\usepackage{hyperref}"])
def test_any_text_compiles(tmp_path, preamble):
    codes = *range(0x500), *range(0x1E00, 0x2300), 0x6642, 0xFEFF, 0xFF01, 0x1F6A2
    every = "".join(map(chr, codes))
    rows = [{"name": every[at : at + 8], "ρ_x": 1.5} for at in range(0, len(every), 8)]
    rows += [{"name": name, "ρ_x": 0.5} for name in ("[1]", "*", "x" * 300, "Þór Ørsted")]
    write_tables(rows, every + " and so on" * 600, tmp_path / "text.tex")
    write_tables(rows[-4:], "ρ = 1025 kg/m³ for 時 [and] Ærø", tmp_path / "float.tex")
    write_tables([], "", tmp_path / "empty.tex")
    assert "Missing character" not in compiled(tmp_path, preamble)


def test_characters_are_spelled_in_latex():
    assert (
        escape("½ρU² ≤ ψ₁") == r"$\frac12$$\rho$U\textsuperscript{2} $\le$ $\psi$\textsubscript{1}"
    )
    assert escape("--model e\u0301") == r"-{}-model \unichar{é}{00E9}"


def test_a_table_that_is_cut_keeps_every_cell_beside_its_keys():
    places = [(f"{speed}", f"{distance}") for speed in range(40) for distance in (30, 60)]
    body = [[u, y, *(f"{u}.{y}.{column}" for column in range(20))] for u, y in places]
    text = latex_table([["speed", "distance", *"abcdefghijklmnopqrst"], *body], "")
    rows = [line.removesuffix(r"\\").split("&") for line in text.splitlines() if "&" in line]
    cells = [(u.strip(), y.strip(), cell.strip()) for u, y, *rest in rows for cell in rest]
    numbers = sorted(each for each in cells if each[0] != "speed")
    assert numbers == sorted((u, y, cell) for u, y, *rest in body for cell in rest)
    assert text.count("speed & distance") == text.count(r"\begin{tabular}") > 4
