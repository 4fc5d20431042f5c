"""In a folder of one's own, no missing, outdated or dropped result passes for a current one."""

import csv
import json
import os
import re
import shutil
from dataclasses import replace

import pytest
from cases import ROOT

STUDY = "results/studies/s"
GAUGE = ROOT / "tests/released/inputs/gauge.csv"


def configure(project, speeds, hull=None):
    study = {
        "name": "s",
        "hulls": {"w": hull or {"shape": "wigley", "length": 10, "beam": 1, "draft": 0.6}},
        "speeds": speeds,
        "models": "michell",
        "figures": "amplitude",
        "resistance": {"start": 0.3, "stop": 0.4, "count": 2},
    }
    (project / "mine.yaml").write_text(json.dumps({"study": study}))


def results(project):
    files = (project / "results").rglob("*")
    return {path.relative_to(project.folder).as_posix() for path in files if path.is_file()}


def test_copy_is_current_until_its_config_or_a_file_changes(folder, tmp_path):
    configure(folder, [3], {"file": "examples/launch.csv"})
    folder.run("study")
    copy = replace(folder, folder=tmp_path / "copy")
    shutil.copytree(folder.folder, copy.folder, ignore=shutil.ignore_patterns(".snakemake"))
    for name in results(copy):  # the first results are made the newest
        os.utime(copy / name, (0, 1e9 + 1000 * ("/data/" in name)))
    assert not copy.pending("study")

    (copy / STUDY / "data/w_U3.0000/michell.amplitude.npz").unlink()
    (copy / STUDY / "figures/w_lines.pdf").write_text("damaged")
    assert {name.split("/")[-1].split(".")[0] for name in copy.pending("study")} == {
        *("michell", "w_U3", "w_lines", "summary", "manifest")
    }
    copy.edit("config.yaml", "submergence: 0.01", "submergence: 0.02")
    assert "studies/s/data/w_U3.0000/parameters.json" in copy.pending("study")
    assert "studies/s/data/hulls/w.npz" not in copy.pending("study")
    shutil.rmtree(copy / STUDY / ".receipts")
    assert "studies/s/data/hulls/w.npz" in copy.pending("study")


@pytest.mark.parametrize("receipts", [True, False], ids=["receipts", "only a manifest"])
def test_dropped_case_goes_and_the_users_files_stay(folder, receipts):
    configure(folder, [3, 4])
    folder.run("study")
    if not receipts:  # as release 0.1 left its results
        shutil.rmtree(folder / STUDY / ".receipts")
    names = "figures/w_U4.0000_amplitude.pdf", "figures/my_surface.png", "data/w_U4.0000/notes.txt"
    for name in names:
        (folder / STUDY / name).write_text("mine")
    shutil.copy(folder / STUDY / "figures/w_U4.0000_amplitude.png", folder / STUDY / "kept.png")
    before = results(folder)

    configure(folder, [3])
    folder.run("study", "--dry-run")
    assert results(folder) == before
    said = folder.run("study")
    mine = {f"{STUDY}/{name}" for name in (*names, "kept.png")}
    logs = {name for name in results(folder) if name.endswith(".log") and not receipts}
    assert {name for name in results(folder) - logs if "U4" in name} <= mine <= results(folder)
    assert f"may be yours: {STUDY}/{names[1]}; {STUDY}/{names[0]}" in said
    assert not folder.pending("study")


def test_identification_and_its_trials_are_held_to_their_receipts(folder):
    shutil.copy(GAUGE, folder.folder)
    folder.edit("gauge.csv", "WG2 (mm)", "WG2")
    sighting = {"record": {"file": "gauge.csv", "probe": "WG2"}}
    (folder / "mine.yaml").write_text(json.dumps({"identify": {"a": sighting}, "trials": 1}))
    targets = "identify", "results/tables/identification_errors.csv"
    folder.run(*targets)
    ship = json.loads((folder / "results/identification/a.json").read_text(encoding="utf-8"))
    assert sum("unit" in warning for warning in ship["warnings"]) == 1

    shutil.rmtree(folder / ".snakemake")
    assert not folder.pending(*targets)
    (folder / "results/identification/a.png").unlink()
    folder.edit("mine.yaml", '"trials": 1', '"trials": 2')
    assert {"identification/a.png", "data/trials/batch_0.json"} <= folder.pending(*targets)


def test_guess_about_a_hull_reaches_the_tables_and_the_report(folder):
    """Nothing says which end of this hull is the bow."""
    rows = [
        f"{x},0,{0.2 * y:.4f},{0.3 * y:.4f}"
        for x in range(11)
        for y in [(x / 10) ** 2 * (1 - x / 10) * 6.75]
    ]
    (folder / "hull.csv").write_text("\n".join(["x (m),-0.6,-0.3,0", *rows]))
    configure(folder, [3], {"file": "hull.csv"})
    folder.run("study")
    with (folder / STUDY / "tables/hulls.csv").open(encoding="utf-8") as stream:
        assert "bow" in next(csv.DictReader(stream))["warnings"]
    page = (folder / STUDY / "tables/resistance.html").read_text(encoding="utf-8")
    assert re.search(r"Warning for w: [^.]*bow", page)
    shutil.rmtree(folder / ".snakemake")
    folder.run("study", "--report", "report.html")
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert "resistance.html" in report and "A study of hulls" in report and "Buttle" not in report
