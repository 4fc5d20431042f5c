"""What YAML or a pattern would change in silence."""

from pathlib import Path

import pytest

from thinship import ThinshipError
from thinship.pipeline.config import check_as_typed, check_config
from thinship.pipeline.schema import SurveySettings
from thinship.pipeline.survey_files import expand_patterns, named_records


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("study:\n  hulls:\n    ferry: 1\n    ferry: 2", "line 4: study.hulls.ferry: .* on line 3"),
        ("gravity: 9.8\n'gravity': 9.81", "gravity: repeats the key"),
        ('{\n\t"survey": {"a": {"records": [{"file": "a", "file": "b"}]}}}', r"s\[0\].file: rep"),
        ("study: {name: 2026_01}", 'study.name: .* 202601; put it in quotes, as "2026_01"'),
        ("study: {hulls: {010: {}}}", 'as "010"'),
        ("study: {hulls: {1.1: {}, 1.10: {}}}", 'as "1.10"'),
        ("study: {hulls: {5415: {}, '5415': {}}}", "repeats the key"),
        ("identify: {no: {}}", 'as "no"'),
        ("survey: {2026-01-05: {}}", 'as "2026-01-05"'),
        ("runs: {low: {label: 12:30}}", 'as "12:30"'),
        ("runs: {low: {record: {probe: 1.10}}}", 'as "1.10"'),
        ("runs: {low: {length: 012}}", "runs.low.length: YAML reads 012 in base 8, as 10"),
    ],
)
def test_what_yaml_would_change_is_refused(tmp_path, text, message):
    (tmp_path / "my.yaml").write_text(text)
    with pytest.raises(ThinshipError, match=message):
        check_config({}, [tmp_path / "my.yaml"])


def test_what_yaml_keeps_is_accepted(tmp_path):
    (tmp_path / "my.yaml").write_text(
        "study:\n  name: '2026_01'\n  hulls:\n    5415: &a {length: 1_000, beam: 1.10, draft: 07}\n"
        "    '010': {<<: *a, beam: 2, label: 1.5}\nruns: {low: {record: {probe: 2}, label: null}}"
    )
    assert check_as_typed(tmp_path / "my.yaml") is None


@pytest.mark.parametrize(
    ("pattern", "found"),
    [
        ("**/*.csv", ["a.csv", "logs/results/b.csv"]),
        ("{here}/**/*.csv", ["a.csv", "logs/results/b.csv"]),
        ("results/**/*.csv", ["results/data/gauge.csv"]),
        (".old/*.csv", [".old/c.csv"]),
        ("**/.o*/*.csv", [".old/c.csv"]),
    ],
)
def test_wildcards_skip_results_and_hidden_files(tmp_path, monkeypatch, pattern, found):
    monkeypatch.chdir(tmp_path)
    names = "a", "._a", ".old/c", "logs/results/b", "results/data/gauge", "results/surveys/s/wakes"
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(f"{name}.csv").touch()
    survey = SurveySettings(records=pattern.format(here=tmp_path))
    files = [Path(record.file).resolve() for record in expand_patterns(survey, [Path()])]
    assert files == [tmp_path.resolve() / name for name in found]


def test_a_pattern_finds_every_format_but_no_header_or_index(tmp_path):
    for name in ("a.dat", "a.hdr", "b.tdms", "b.tdms_index", "c.csv.gz", "d.nc"):
        (tmp_path / name).touch()
    records = expand_patterns(SurveySettings(records=[{"file": "*"}]), [tmp_path])
    assert list(named_records(SurveySettings(records=records))) == list("abcd")
