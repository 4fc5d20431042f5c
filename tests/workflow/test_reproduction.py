"""What `snakemake reproduce-all` leaves behind."""

import csv
import hashlib
import html
import json
import re

import numpy as np
import pytest
from cases import ROOT, error_of_peak

import thinship as ts
from thinship.paper.panels import panel
from thinship.paper.tables import ASIDES, count
from thinship.pipeline.stored import read_analyses, read_table
from thinship.wash.transit import Transit
from thinship.water.dispersion import Water


@pytest.fixture
def claims(built):
    with (built / "results/tables/claims.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    assert len({row["id"] for row in rows}) == len(rows)
    return {row["id"]: row for row in rows}


def test_every_figure_and_table_is_built_and_a_second_run_does_nothing(built):
    for number in range(1, 14):
        found = (built / "results/figures").glob(f"fig{number:02}_*")
        assert sorted(path.read_bytes()[:4] for path in found) == [b"%PDF", b"\x89PNG"]
    assert all((built / f"results/tables/table1.{k}").stat().st_size for k in ("csv", "md", "tex"))
    assert "Nothing to be done" in built.run("reproduce-all")


def test_claims_come_out_as_expected(claims):
    assert {row["status"] for row in claims.values()} == {
        *("reproduced", "corrected", "differs", "needs-data", "runtime", "simulated")
    }
    assert all(row["expected"] in ("", row["holds"]) for row in claims.values())
    simulated = [row for row in claims.values() if row["basis"] == "simulated"]
    assert simulated and all(row["status"] == "simulated" and row["holds"] for row in simulated)


def test_summary_has_every_figure_and_claim_once_and_needs_no_network(built, claims):
    page = (built / "results/summary.html").read_text(encoding="utf-8")
    assert page.count('src="data:image/png') == page.count("src=") == 18
    assert all(link.startswith("#") for link in re.findall('href="(.*?)"', page))
    counted = [name for name, row in claims.items() if row["status"] not in ASIDES]
    assert f"{len(counted)} claims" in page and all(f"<code>{i}</code>" in page for i in counted)
    sections = dict(re.findall(r'<h2 id="(.*?)">(.*?)(?=<h2|$)', page, re.DOTALL))
    assert all('class="status reproduced"' in sections[f"figure-{n}"] for n in range(1, 14))
    assert "tank-phase" in sections["figure-13"] and "tank-phase" not in sections["figure-10"]
    assert "time-hogner" in sections["table-1"] and "<b>bold" not in page
    corrected = [row for row in claims.values() if row["status"] == "corrected"]
    assert sections["misprints"].count("<math>") == 2 * len(corrected)
    assert "σ = 0.1729, ℓ = 1.0167, ε = −0.0106." in sections["figure-7"]


def test_readme_gives_the_counts_of_claims(claims):
    """This run has some records, so the tank's claims are counted by their names."""
    tank = [name for name in claims if name.startswith("tank-")]
    counts = count(row for name, row in claims.items() if name not in tank)
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    assert (
        f"Of its {counts.total() + len(tank)} claims, {counts['reproduced']} are reproduced, "
        f"{counts['corrected']} hold once a misprint is corrected, {counts['differs']} differ and "
        f"{len(tank)} need"
    ) in readme


def test_figure_8_starts_ahead_of_the_bow_and_its_pdf_holds_the_whole_grid(built):
    whole = ts.load(built / "results/data/near_field/michell.whole.npz")
    assert whole.x[0] < -1 and np.abs(whole.elevation[:, np.abs(whole.x + 0.4) < 0.1]).max() > 5e-3
    pdf = (built / "results/figures/fig08_surfaces.pdf").read_bytes()
    assert len(re.findall(rb"/Width %d\b" % len(whole.x), pdf)) >= 4


def test_reference_explains_the_columns_of_the_claims(built):
    assert built.unexplained("results/tables/claims.csv", "claims") == []


def test_errata_explain_every_misprint_and_difference(claims):
    errata = (ROOT / "docs/theory/errata.md").read_text(encoding="utf-8")
    flagged = [
        i for i, row in claims.items() if row["status"] == "corrected" or row["expected"] == "no"
    ]
    assert [name for name in flagged if f"`{name}`" not in errata] == []


def test_supplied_record_is_the_panels_data(built, claims):
    tank = read_analyses(built / "results/data/high/spectrograms.npz")["tank_1"]
    model = ts.Michell(ts.Wigley(), tank.signal.about["froude"], submergence=0.004)
    assert error_of_peak(tank.signal.elevation, ts.signal(model, tank.signal.x, 2)) < 2e-3
    assert panel("tank_1", tank, None, arrows=False).title.startswith("Measured record")
    assert claims["tank-phase"]["status"] == "reproduced" and "simulated-phase" not in claims
    assert claims["tank-fold-low"]["status"] == "needs-data"


def test_missing_passing_time_is_estimated_and_flagged(built):
    tank = read_analyses(built / "results/data/high_small/spectrograms.npz")["tank_1"]
    assert tank.signal.about["passing_time_s"] == pytest.approx(built.passing_time, abs=0.01)
    assert "estimated" in panel("tank_1", tank, None, arrows=False).title


def test_run_without_a_record_is_marked_as_simulated(built):
    tank = read_analyses(built / "results/data/low/spectrograms.npz")["tank_1"]
    assert panel("tank_1", tank, "x", arrows=False).title.startswith(
        "Simulated basin (not measured)"
    )
    assert ts.read_record(built / "results/data/low/simulated_gauge.csv", detrend=False).simulated


def test_errors_in_the_convergence_figure_meet_their_tolerances(built):
    test = json.loads((built / "results/data/convergence.json").read_text(encoding="utf-8"))
    errors = np.array([list(line.values()) for line in test["errors"].values()])
    assert errors.shape == (2, 4, 9) and (errors < test["tolerances"]).all()


def test_manifest_has_the_checksum_of_every_output(built):
    manifest = json.loads((built / "results/manifest.json").read_text(encoding="utf-8"))
    outputs = {
        path.relative_to(built.folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in (built / "results").glob("*/**/*.*")
        if path.suffix != ".log" and ".receipts" not in path.parts
    }
    assert outputs.items() <= manifest["sha256"].items()
    assert manifest["versions"]["numpy"] == np.__version__
    assert manifest["config"]["hulls"]["wigley"]["beam"] == 0.1


def test_label_stays_text_in_commands_tables_and_the_report(project):
    assert not list(project.folder.rglob("pwned"))
    assert r"\$5 a\_b" in (project / "results/tables/table1.tex").read_text(encoding="utf-8")
    page = (project / "results/tables/table1.html").read_text(encoding="utf-8")
    assert html.escape(project.label) in page.replace("\u200b", "")
    project.run("reproduce-all", "--report", "report.html")
    report = (project / "report.html").read_text(encoding="utf-8")
    outside_scripts = re.sub(r"<script.*?</script>", "", report, flags=re.DOTALL)
    assert "fig13_signals.png" in report and "<b>bold</b>" in report
    assert "<b>bold</b>" not in outside_scripts and "pwned" not in outside_scripts


def test_study_reuses_the_rules_and_leaves_the_papers_results_alone(project):
    def papers():
        files = (path for path in (project / "results").rglob("*.*") if "studies" not in path.parts)
        return {path: path.stat().st_mtime_ns for path in files}

    study = {
        "name": "trial",
        "hulls": {"boat": {"file": "examples/launch.csv", "label": project.label}},
        "speeds": [4],
        "gauges": [24, 36],
        "gauge_unit": "m",
        "models": ["michell"],
        "surface": {axis: {"start": 0, "stop": 4, "count": 60} for axis in "xy"},
    }
    project.edit("mine.yaml", "runs:", f"study: {json.dumps(study)}\nruns:")
    before = papers()
    project.quick = True
    project.run("study")
    assert papers() == before and not project.pending("reproduce-all")

    folder, hull = project / "results/studies/trial", ts.read_hull(project / "examples/launch.csv")
    assert len(list(folder.glob("figures/*.png"))) == 6
    signal = read_analyses(folder / "data/boat_U4.0000/spectrograms.npz")["michell_2"].signal
    exact = ts.signal(ts.Michell(hull, 4 / np.sqrt(9.81 * 12)), signal.x, y=3)
    assert error_of_peak(signal.elevation, exact) < 1e-5


def test_identification_rule_recovers_the_supplied_run(unbuilt):
    sighting = {"run": {"record": {"file": "small.csv", "probe": "WP 1"}, "gravity": 9.8}}
    unbuilt.edit("mine.yaml", "runs:", f"identify: {json.dumps(sighting)}\ntrials: 2\nruns:")
    unbuilt.run("identify", "results/tables/identification_errors.csv")
    ship = json.loads((unbuilt / "results/identification/run.json").read_text(encoding="utf-8"))
    assert [ship["speed_m_s"], ship["distance_m"]] == pytest.approx([0.63, 0.8], rel=0.02)


def test_shallow_study_of_a_catamaran_gives_the_librarys_wake_resistance_and_wash(unbuilt):
    hull = {"shape": "wigley", "length": 20, "beam": 2, "draft": 1, "spacing": 6}
    study = {
        "name": "shoal",
        "hulls": {"cat": hull},
        "speeds": ["18kn"],
        "depths": [3],
        "models": ["michell"],
        "figures": ["spectrogram"],
        "near_field": True,
        "resistance": {"start": 0.5, "stop": 0.7, "count": 2},
        "wash": {"limit": 9, "speeds": ["18kn"]},
    }
    unbuilt.edit("mine.yaml", "runs:", f"study: {json.dumps(study)}\nruns:")
    unbuilt.run("study")
    folder, speed = unbuilt / "results/studies/shoal", 18 * 1852 / 3600
    ferry = ts.Catamaran(ts.Wigley(0.1, 0.05), 0.3)
    model = ts.Michell(ferry, speed / np.sqrt(9.81 * 20), depth=0.15)
    signal = read_analyses(folder / "data/cat_U9.2600_h3/spectrograms.npz")["michell_1"].signal
    assert error_of_peak(signal.elevation, ts.signal(model, signal.x, near_field=True)) < 1e-5
    table, _ = read_table(folder / "data/cat_U9.2600_h3/michell.amplitude.npz")
    assert error_of_peak(ts.signal(table, signal.x), ts.signal(model, signal.x)) < 1e-5

    def last_row(name):
        with (folder / f"tables/{name}.csv").open(encoding="utf-8") as stream:
            return list(csv.DictReader(stream))[-1]

    both, one = (ts.wave_resistance(ts.Michell(h, 0.7, 0, depth=0.15)) for h in (ferry, ferry.hull))
    row = last_row("resistance")
    assert float(row["cw_michell"]) == pytest.approx(both / ferry.wetted_area, rel=1e-4)
    assert float(row["interference_michell"]) == pytest.approx(both / (2 * one), rel=1e-4)
    waves = Transit(ferry, 20, Water(9.81, 3)).waves(speed, 40).statistics
    assert float(last_row("wash")["max_height_m"]) == pytest.approx(waves.max_height_m, rel=1e-4)
    assert float(last_row("wash_limits")["highest_m_s"]) == pytest.approx(speed)


def test_a_runs_pressures_are_fitted_to_its_own_record_with_the_configs_damping(unbuilt):
    unbuilt.quick = True
    unbuilt.edit("mine.yaml", "  high:\n", "  high:\n    calibration: record\n")
    unbuilt.edit("mine.yaml", "runs:\n", "damping: 1.0e-5\nruns:\n")
    unbuilt.run("results/data/high/parameters.json")

    record = ts.read_record(unbuilt / "gauge {1} $x.csv", probe="WP 1")
    known = {"speed": 1.42, "distance": 3, "length": 1.5, "passing_time": unbuilt.passing_time}
    damped, bare = (ts.calibrate(record, gravity=9.8, damping=nu, **known) for nu in (1e-5, 0))
    case = json.loads((unbuilt / "results/data/high/parameters.json").read_text(encoding="utf-8"))
    stored = case["models"]["two_pressure"]
    for name in "strength", "width", "separation":
        assert stored[name] == pytest.approx(getattr(damped, name), rel=1e-4)
    assert stored["strength"] != pytest.approx(bare.strength, rel=1e-3)
    assert (unbuilt / "results/calibration/high.png").is_file()
