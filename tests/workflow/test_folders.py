"""A folder from `thinship init` runs the installed workflow."""

import re
import tarfile

import pytest
from cases import ROOT

from thinship.cli.main import main

FIGURE = "results/figures/fig04_stationary_phase.png"


def test_folder_holds_no_rules_and_no_path_and_lies_over_the_papers_config(folder):
    files = [path for path in folder.folder.rglob("*") if path.is_file()]
    assert not [
        path for path in files if path.suffix in (".smk", ".py") and path.parent.name != "examples"
    ]
    assert not [path for path in files if str(ROOT).encode() in path.read_bytes()]
    (folder / "config.yaml").write_text("runs: {low: {speed: -1}}")
    assert "runs.low.speed: must be greater" in folder.run(succeeds=False)
    (folder / "config.yaml").write_text("gravity: 9.81")
    assert "verdict.txt" in folder.pending()


def test_folder_has_the_docs_that_it_and_our_messages_cite(folder):
    files = [*(ROOT / "src").rglob("*.py"), *(ROOT / "workflow").rglob("*.smk")]
    files += folder.folder.rglob("*.yaml")
    cited = {
        name for path in files for name in re.findall(r"docs/[\w/-]+\.md", path.read_text("utf-8"))
    }
    assert cited and [name for name in cited if not (folder / name).is_file()] == []


PARENT = """
import thinship
configfile: "config.yaml"
rule all:
    input: "copy.svg"
module wakes:
    snakefile: thinship.snakefile()
    config: config
    prefix: "wakes"
use rule * from wakes as wakes_*
rule copy:
    input: "wakes/results/figures/fig04_stationary_phase.svg"
    output: "copy.svg"
    params: samples=config["samples"]
    shell: "cp {input} {output}"
"""


def test_workflow_is_a_module_of_a_parent_with_keys_of_its_own(folder):
    (folder / "Snakefile").write_text(PARENT)
    (folder / "config.yaml").write_text("{samples: [a, b], gravty: 1, figures: {formats: svg}}")
    assert "write `gravity`" in folder.run()
    assert (folder / "copy.svg").is_file() and not (folder / "results").exists()
    (folder / "wakes/results/figures/fig04_stationary_phase.svg").write_text("spoilt")
    stale = folder.pending("wakes_reproduce-all")
    assert {"wakes/results/summary.html", f"wakes/{FIGURE}"} <= stale


def test_editing_an_own_model_reruns_only_what_depends_on_it(folder):
    hulls = "{w: {shape: wigley, length: 2, beam: 0.2, draft: 0.1}}"
    study = f'{{name: s, hulls: {hulls}, froudes: 0.3, models: [michell, "examples.own:Damped"]}}'
    (folder / "mine.yaml").write_text(f"study: {study}")
    (folder / "examples/helper.py").touch()
    folder.edit("examples/own.py", "import numpy", "import helper\nimport numpy")
    ours, theirs = (f"studies/s/data/w_F0.3000/{n}_1.signal.npz" for n in ("michell", "own_Damped"))
    targets = f"results/{ours}", f"results/{theirs}"
    folder.run(*targets)
    assert not folder.pending(*targets)
    (folder / "examples/helper.py").write_text("1 / 0")
    assert folder.pending(*targets) == {theirs, theirs.replace("_1.signal", ".amplitude")}
    said = folder.run(*targets, succeeds=False)
    assert "error: your file examples/helper.py, line 1: ZeroDivisionError" in said


def test_users_own_rule_is_left_to_snakemake(folder, monkeypatch):
    with (folder / "Snakefile").open("a") as stream:
        stream.write(f'\nrule mine:\n input: "{FIGURE}"\n output: "mine.png"\n')
        stream.write(' shell: "cp {input} {output}"\n')
    monkeypatch.setenv("MPLBACKEND", "module://matplotlib_inline.backend_inline")
    folder.quick = False
    folder.run("mine")
    assert (folder / "mine.png").read_bytes().startswith(b"\x89PNG")
    (folder / "mine.png").write_text("edited")
    assert not folder.pending("mine")


@pytest.mark.parametrize(
    ("name", "profile"),
    [("mine.yaml", "default"), ("mine.yaml", "slurm"), ("config.yaml", "default")],
)
def test_config_in_utf16_gets_one_line(folder, name, profile):
    (folder / name).write_text("trials: 3", encoding="utf-16")
    said = folder.run("--dry-run", "--workflow-profile", f"profiles/{profile}", succeeds=False)
    assert f"{name}: is in UTF-16" in said and "Traceback" not in said


def test_released_folder_is_upgraded_only_on_request_and_loses_nothing(folder, tmp_path, capsys):
    old = tmp_path / "old"
    with tarfile.open(ROOT / "tests/released/folder.tar.gz") as archive:
        archive.extractall(old, filter="data")
    folder.folder = old
    folder.edit("config.yaml", "speed: 1.28", "speed: 1.3")
    (old / "mine.yaml").write_text("{}")
    before = {path.relative_to(old): path.read_bytes() for path in old.rglob("*") if path.is_file()}

    assert main(["init", str(old)]) == 1 and "--upgrade" in capsys.readouterr().err
    assert main(["init", str(old), "--upgrade"]) == main(["init", str(old), "--upgrade"]) == 0
    for name, contents in before.items():
        places = old / name, old / "before-upgrade" / name
        assert contents in [path.read_bytes() for path in places if path.exists()]
    assert "speed: 1.3" in (old / "config.yaml").read_text(encoding="utf-8")
    assert not (old / "workflow").exists() and "verdict.txt" in folder.pending()
