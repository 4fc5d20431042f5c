"""Results are never stale, never half-written, and the same every time."""

import os
import resource
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest
from cluster.compare import differences
from PIL import Image

from thinship.paper.tables import read_rows

SURFACE = "results/data/low/michell.surface.npz"


def elevation(project, name):
    with np.load(project / name) as saved:
        return saved["elevation"]


def test_edit_to_a_kernel_called_from_another_file_changes_the_results(project):
    target = "results/data/transom/michell_1.signal.npz"
    before = elevation(project, target)
    project.edit("src/thinship/kernels/jit.py", "return half * half", "return 2 * half * half")
    project.run(target)
    assert elevation(project, target) == pytest.approx(2 * before, abs=1e-8)


def test_plotting_edit_reruns_no_physics(project):
    project.edit("src/thinship/plots/surfaces.py", "0.998", "0.99")
    stale = project.pending("reproduce-all")
    patterns = "fig08_surfaces", "extra_track"
    drawn = {f"figures/{name}.{kind}" for name in patterns for kind in ("pdf", "png")}
    assert stale == {*drawn, "summary.html", "manifest.json", "verdict.txt"}
    project.edit("src/thinship/plots/style.py", '"turbo"', '"viridis"')
    assert not any(name.startswith(("data", "tables")) for name in project.pending("reproduce-all"))


def test_figures_section_reruns_no_physics_and_sets_the_format_and_size(project):
    style = "figures: {formats: svg, dpi: 100, width: 127, font_size: 7, titles: false}"
    project.edit("mine.yaml", "runs:", f"{style}\nruns:")
    stale = project.pending("reproduce-all")
    assert "figures/fig02_hulls.svg" in stale
    assert not any(name.startswith(("data", "tables")) or "pdf" in name for name in stale)
    project.quick = True
    project.run("results/figures/fig13_signals.svg")
    drawn = (project / "results/figures/fig13_signals.svg").read_text(encoding="utf-8")
    assert 'width="360pt"' in drawn and "F = 0.3704" not in drawn
    assert "Measured record: Hull" in drawn
    assert Image.open(project / "results/figures/fig13_signals.png").width == 500


def test_figure_8_without_the_near_field_is_drawn_from_the_far_field_alone(project):
    project.edit("mine.yaml", "runs:", "figures: {near_field: false}\nruns:")
    drawn = {f"figures/fig08_surfaces.{kind}" for kind in ("pdf", "png")}
    assert project.pending("reproduce-all") == {
        *drawn,
        "summary.html",
        "manifest.json",
        "verdict.txt",
    }
    project.quick = True
    said = project.run("results/figures/fig08_surfaces.png")
    assert "low/hogner.surface.npz" in said and "data/near_field" not in said


def test_new_speed_reruns_only_what_depends_on_it_and_fails_no_claim(project):
    project.edit("config.yaml", "speed: 1.28", "speed: 1.7")
    stale = {name.partition(".")[0] for name in project.pending("reproduce-all")}
    assert "data/middle/hogner" in stale
    assert {name for name in stale if not name.startswith("data/middle/")} == {
        "figures/fig05_amplitudes_calibrated",
        "figures/fig09_spectrograms_middle",
        *("tables/claims", "summary", "manifest", "verdict"),
    }
    project.quick = True
    project.run("results/figures/fig09_spectrograms_middle.png")
    assert not (project / "results/verdict.txt").exists()
    said = project.run("reproduce-all")
    assert "no claim can fail the run" in said and "Open results/summary.html" in said
    page = (project / "results/summary.html").read_text(encoding="utf-8")
    assert "runs.middle.speed is 1.7" in page and "middle_small is left out" in page
    assert "cancels the hull" not in page and "cancels the cusp waves" in page
    rows = read_rows(project / "results/tables/claims.csv")
    statuses = {row["id"]: row["status"] for row in rows}
    assert statuses["transverse-vanishes-michell"] == statuses["tank-fold-middle"] == "not-tested"
    assert statuses["tank-fold-middle_small"] == "not-tested"
    assert statuses["transverse-returns"] == statuses["match-low"] == "reproduced"


def test_broken_claim_fails_the_run_after_the_table_is_written(project):
    project.edit("src/thinship/paper/claims/numbers.py", '"0.1729"', '"0.1730"')
    assert "do not: width-low;" in project.run("reproduce-all", succeeds=False)
    assert "0.1730" in (project / "results/tables/claims.md").read_text(encoding="utf-8")


def test_edited_record_is_read_again(project):
    project.edit("small.csv", "\n0,00;0;12,00000", "\n0,00;0;12,00001")
    assert "data/high_small/tank_1.signal.npz" in project.pending("reproduce-all")


def test_job_killed_mid_write_is_redone(project, built):
    """The job is made to write half of its file, say who it is, and wait to be killed."""
    source, write = "src/thinship/support/archive.py", "        np.savez(stream,"
    stall = (
        "        if kind == 'surface' and Path('stall').exists():\n"
        "            import os, time; stream.write(b'PK half'); stream.flush()\n"
        "            write_text('pid', str(os.getpid())); time.sleep(100)\n"
    )
    project.edit(source, write, stall + write)
    (project / "stall").touch()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(project.command(SURFACE), cwd=project.folder, **quiet) as run:
        while not (project / "pid").exists():
            assert run.poll() is None
            time.sleep(0.1)
        os.kill(int((project / "pid").read_text()), signal.SIGKILL)
    assert run.returncode and not (project / SURFACE).exists()
    (project / "stall").unlink()
    project.run(SURFACE)
    assert (project / SURFACE).read_bytes() == (built / SURFACE).read_bytes()
    assert not list(project.folder.glob("results/data/low/.*"))


def test_full_disk_gives_a_message_and_the_next_run_recovers(project, built):
    """A limit on the size of files makes the write fail part-way, as a full disk does."""

    def shrink_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3_000_000, 3_000_000))

    (project / SURFACE).unlink()
    output = project.run(SURFACE, succeeds=False, preexec_fn=shrink_disk)
    assert f"{SURFACE}: cannot be written" in output and "Traceback" not in output
    project.run(SURFACE)
    assert (project / SURFACE).read_bytes() == (built / SURFACE).read_bytes()


def test_truncated_result_gets_a_clear_message_and_is_rebuilt(project, built):
    table = project / "results/data/low/michell.amplitude.npz"
    table.write_bytes(table.read_bytes()[:5000])
    output = project.run(SURFACE)
    assert "michell.amplitude.npz: is truncated" in output and "Traceback" not in output
    assert table.read_bytes() == (built / table.relative_to(project.folder)).read_bytes()


def test_deleted_figure_and_table_come_back(project, built):
    names = ["results/figures/fig04_stationary_phase.png", "results/tables/table1.tex"]
    for name in names:
        (project / name).unlink()
    project.quick = True
    project.run("reproduce-all")
    assert all((project / name).read_bytes() == (built / name).read_bytes() for name in names)


def test_results_answer_for_themselves_without_snakemakes_folder(project):
    shutil.rmtree(project / ".snakemake")
    assert not project.pending("reproduce-all")
    project.edit("config.yaml", "speed: 1.28", "speed: 1.7")
    project.edit("src/thinship/plots/surfaces.py", "0.998", "0.99")
    stale = project.pending("reproduce-all")
    assert {"data/middle/hogner.amplitude.npz", "figures/fig08_surfaces.png"} <= stale
    assert not any(name.startswith("data/low") for name in stale)


def test_bad_config_stops_before_any_job(unbuilt):
    unbuilt.edit("config.yaml", "label: Wigley hull, beam: 0.1", "label: Wigley hull, beam: -1")
    output = unbuilt.run("reproduce-all", succeeds=False)
    assert "hulls.wigley.beam: must be greater than 0" in output and "Traceback" not in output
    assert not (unbuilt / "results").exists()


def test_two_clean_runs_give_the_same_bytes(built, unbuilt):
    unbuilt.run("reproduce-all")
    assert differences(built / "results", unbuilt / "results") == []
