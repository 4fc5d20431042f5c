"""The `survey` target over several files."""

import csv
import json

import numpy as np

import thinship as ts

SURVEY = "results/surveys/pier"


def write_gauge(path, *passings):
    time = np.arange(0, 900, 0.25)
    elevation = np.random.default_rng(0).normal(0, 0.002, time.size)
    for passing in passings:
        since = (time - passing).clip(min=0)
        elevation += 0.1 * np.exp(-(((since - 38) / 13) ** 2)) * np.cos(9.81 * since**2 / 240)
    path.parent.mkdir(parents=True, exist_ok=True)
    ts.write_record(path, ts.Record(time, elevation, simulated=True))


def write_ais(path, passings):
    """Ships that go east at 12 knots, 60 m north of the gauge."""
    rows = [
        f"{mmsi},{1717200000 + abreast + since},-39.99946,{-30 + 6.17 * since / 85_394},<b>$x$\n"
        for mmsi, abreast in passings.items()
        for since in range(-90, 90, 10)
    ]
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(["mmsi,time,lat,lon,name\n", *rows]))


def column(path, name):
    with path.open(encoding="utf-8") as stream:
        return [row[name] for row in csv.DictReader(stream)]


def test_a_pattern_follows_the_files_that_it_matches(folder):
    write_gauge(folder / "logs/day {1}.csv", 100, 500)
    write_gauge(folder / "logs/calm.csv")
    write_ais(folder / "ais/june {1}.csv", {7: 100, 8: 700})
    records = {"file": "logs/**/*.csv", "start_clock": "2024-06-01T00:00Z"}
    survey = {"pier": {"records": records, "fit": False, "ais": "ais/*", "position": [-40, -30]}}
    survey["pier"]["fleet"] = "fleet.yaml"
    (folder / "fleet.yaml").write_text("7: {shape: wigley, length: 20, beam: 2, draft: 1}")
    (folder / "mine.yaml").write_text(json.dumps({"survey": survey, "trials": 1}))
    folder.run("survey", "results/tables/survey_detection.csv")
    assert column(folder / SURVEY / "wakes.csv", "record") == ["day_1_"] * 2
    assert column(folder / SURVEY / "summary.csv", "wakes") == ["0", "2"]
    assert column(folder / "results/tables/survey_detection.csv", "found") == ["1"]
    assert column(folder / SURVEY / "wakes.csv", "mmsi") == ["7", ""]
    assert column(folder / SURVEY / "passages.csv", "outcome") == ["wake", "no wake"]
    assert "&lt;b&gt;$x$" in (folder / SURVEY / "vessels.html").read_text(encoding="utf-8")
    for name in "traffic.json", "passages.csv", "vessels.csv", "types.csv":
        assert len(ts.load(folder / SURVEY / name).to_pandas()) >= 2
    assert column(folder / SURVEY / "passages.csv", "hull") == ["fleet", ""]
    assert folder.unexplained(f"{SURVEY}/*.csv", "survey waves identify ais passages traffic") == []
    assert not folder.pending("survey")
    folder.edit("fleet.yaml", "draft: 1", "draft: 2")
    assert "surveys/pier/traffic.json" in folder.pending("survey")
    folder.edit("fleet.yaml", "draft: 2", "draft: 1")
    write_ais(folder / "ais/more.csv", {9: 300})
    pending = folder.pending("survey")
    assert (
        "surveys/pier/traffic.json" in pending and "surveys/pier/records/calm.json" not in pending
    )
    (folder / "logs/calm.hdr").write_text("As a Nortek logger leaves beside its data.")
    assert "surveys/pier/records/calm.json" in folder.pending("survey")

    (folder / "logs/calm.csv").unlink()
    write_gauge(folder / "logs/later/next.csv", 300)
    assert "surveys/pier/records/day_1_.json" not in folder.pending("survey")
    (folder / "logs/empty.csv").touch()
    folder.edit("mine.yaml", ', "ais": "ais/*", "position": [-40, -30], "fleet": "fleet.yaml"', "")
    assert "1 of 3 records could not be surveyed" in folder.run("survey")
    assert column(folder / SURVEY / "summary.csv", "record") == ["day_1_", "empty", "next"]
    assert column(folder / SURVEY / "summary.csv", "wakes") == ["2", "", "1"]
    assert "Not surveyed: logs/empty.csv" in column(folder / SURVEY / "summary.csv", "warnings")[1]
    assert "empty" in ts.load(folder / SURVEY / "records/empty.json").warnings[0]
    assert not (folder / SURVEY / "records/calm.png").exists()
    assert not (folder / SURVEY / "vessels.csv").exists()

    folder.edit("mine.yaml", "**/*.csv", "e*.csv")
    assert "no record could be surveyed" in folder.run("survey", succeeds=False)
    assert not (folder / SURVEY / "summary.csv").exists()

    folder.edit("mine.yaml", "*.csv", "*.txt")
    assert "survey.pier.records[0]: there is no file" in folder.run("survey", succeeds=False)
