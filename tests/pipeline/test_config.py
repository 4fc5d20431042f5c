"""The config's checks, and the files that must agree with one another."""

import re
import tomllib

import pytest
import yaml
from cases import ROOT
from packaging.requirements import Requirement
from snakemake.utils import update_config

import thinship as ts
from thinship.pipeline.cases import plan_roots, plans
from thinship.pipeline.config import check_config, is_papers
from thinship.pipeline.parameters import settle_case
from thinship.support.files import PARTS

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
STUDY = "study: {name: s, hulls: {w: {shape: wigley, length: 2, beam: 0.2, draft: 0.1}}, %s}"


def checked(changes="{}"):
    config = yaml.safe_load((ROOT / "config.yaml").read_text(encoding="utf-8"))
    update_config(config, yaml.safe_load(changes))
    settings = check_config(config, [ROOT / "examples" / "study.yaml"])
    plan_roots(settings)
    return settings


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ("models: panel", "models: unknown key; did you mean `study.models`"),
        ("model: panel", "model: unknown key; did you mean `study.models`"),
        ("study: {limit: 1}", "study.limit: unknown key; did you mean `study.wash.limit`"),
        ("study: {hulls: {a.b: {lenght: 1}}}", "study.hulls.a.b.lenght: .* mean `length`"),
        ("gravty: 9.81", "gravty: unknown key; did you mean `gravity`"),
        ("runs: {low: {sped: 1}}", "runs.low.sped: unknown key"),
        ("hulls: {wigley: {beam: -0.1}}", "hulls.wigley.beam: must be greater than 0"),
        ("hulls: {wigley: {draft: no}}", "hulls.wigley.draft: must be a number"),
        ("hulls: {wigley: 3}", "hulls.wigley: must be a section"),
        ("runs: {low: {speed: 0}}", "runs.low.speed: must be greater than 0"),
        ("runs: {low: {speed: 50}}", "runs.low.speed: froude must lie between"),
        ("runs: {low: {gauge_offset: 9}}", "runs.low, simulated in `basin`: gauge_offset"),
        ("runs: {low: {record: none.csv}}", "runs.low.record: there is no file"),
        ("runs: {low: {passing_time: 3}}", "runs.low: has a `passing_time` but no `record`"),
        ("runs: {low: {speed: 1.2, froude: 0.4}}", "runs.low: has both `speed` and `froude`"),
        ("runs: {low: {froude: 9}}", "runs.low.froude: must be less than or equal to 5"),
        ("figures: {formats: [pdf, jpg]}", r"figures.formats\[1\]: must be 'pdf', 'png' or 'svg'"),
        ("figures: {colour_map: virdis}", "figures.colour_map: .* such as viridis"),
        ("figures: {width: 84, font_size: 12}", "figures: has no room for type of 12 points"),
        ("tolerance: .nan", "tolerance: must be a finite number"),
        ("surface: {x: {stop: -1}}", "surface.x: must have `stop` above `start`"),
        ("format_version: 2", "format_version: .* upgrade"),
        (STUDY % "froudes: [0.3, 0]", r"study.froudes\[1\]: must be greater"),
        (STUDY % "froudes: {start: 0, stop: 1, count: 3}", "study.froudes.start: must be greater"),
        (STUDY % "froudes: {start: 0.2, stop: 1}", "study.froudes: lacks `count`"),
        (STUDY % "froudes: [0.3, 0.30]", "study.froudes: has 0.3000 twice"),
        (STUDY % "speeds: 1, form_factor: 1.2", "study.form_factor: is k in"),
        (STUDY % "gauges: 2", "study: needs either `froudes` or `speeds`"),
        (STUDY.replace("name: s", "name: ../s") % "speeds: 1", "study.name: names a file"),
    ],
)
def test_mistake_gets_one_line_that_names_the_key(changes, message):
    with pytest.raises(ts.ThinshipError, match=f"^{message}") as caught:
        checked(changes)
    assert "\n" not in str(caught.value)


def test_numbers_that_yaml_reads_as_text_are_numbers():
    settings = checked("{tolerance: 1e-8, hulls: {wigley: {draft: 1/16}}}")
    assert (settings.tolerance, settings.hulls.wigley.draft) == (1e-8, 0.0625)


def test_claims_are_enforced_for_the_papers_parameters_only():
    assert is_papers(checked())
    assert is_papers(checked("runs: {low: {label: mine, record: launch.csv}}"))
    assert not is_papers(checked("runs: {low: {speed: 1.2}}"))


def test_froude_replaces_the_papers_speed():
    settings = checked("runs: {low: {froude: 0.5}}")
    assert settings.runs.low.speed == pytest.approx(0.5 * (9.8 * 1.5) ** 0.5)
    assert plan_roots(settings)["results"].cases["low"].conditions["froude"] == 0.5
    assert not is_papers(settings) and is_papers(checked("figures: {dpi: 600}"))


def test_environment_pins_every_dependency_within_pyprojects_bounds():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    *from_conda, _, with_pip = environment["dependencies"]
    pins = dict(re.split(r"(?:-base|\[.*)?=+", each) for each in [*from_conda, *with_pip["pip"]])
    project = PROJECT["project"]
    extras = project["optional-dependencies"]
    needed = [*project["dependencies"], *extras["loggers"], *extras["maps"]]
    for requirement in map(Requirement, [f"python{project['requires-python']}", *needed]):
        # conda takes the last release of a series.
        assert f"{pins.pop(requirement.name)}.99" in requirement.specifier, requirement
    assert not pins


def test_lock_satisfies_pyproject():
    lock = (ROOT / "requirements" / "base.txt").read_text(encoding="utf-8")
    for requirement in map(Requirement, PROJECT["project"]["dependencies"]):
        pins = re.findall(rf"^{requirement.name}==(\S+)", lock, re.MULTILINE)
        assert pins and all(pin in requirement.specifier for pin in pins), requirement


def test_wheel_carries_what_init_lays_out():
    carried = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    assert tuple(carried) == PARTS


def test_every_public_name_can_be_imported():
    assert all(getattr(ts, name).__name__ == name for name in ts.__all__)
    assert ts.__version__ == PROJECT["project"]["version"]


def test_released_folders_rules_refuse_a_depth_that_they_would_ignore():
    assert plans(checked(STUDY % "speeds: 1, depths: deep"))["results/studies/s"].cases
    with pytest.raises(ts.ThinshipError, match=r"study\.depths: .* --upgrade"):
        plans(checked(STUDY % "speeds: 1, depths: [0.5]"))


def test_study_takes_speeds_with_units_and_has_two_pressures_in_deep_water_alone():
    cases = plan_roots(checked(STUDY % "speeds: 3.6km/h, depths: [deep, 0.5]"))[
        "results/studies/s"
    ].cases
    models = {name: "two_pressure" in case.models for name, case in cases.items()}
    assert models == {"w_U1.0000": True, "w_U1.0000_h0.5": False}
    with pytest.raises(ts.ThinshipError, match="deep water only"):
        checked(STUDY % "speeds: 1, depths: 0.5, models: [two_pressure]")


def test_the_damping_and_the_method_of_calibration_reach_each_case():
    keys = "damping: 3.3e-6, calibration: least-squares, runs: {high: {calibration: recipe}}"
    settings = checked(f"{{{keys}, {STUDY % 'speeds: [1.65]'}}}")
    paper, study = (plan.cases for plan in plan_roots(settings).values())
    wanted = {"low": (2e-6, "least-squares"), "high": (3.3e-6 / 2.13, "recipe")}
    cases = [(paper[run], None, *each) for run, each in wanted.items()]
    for case, length, damping, method in *cases, (*study.values(), 2, 1e-6, "least-squares"):
        settled = settle_case(ts.Wigley(), length, case.conditions)
        assert settled["damping"]["keywords"]["damping"] == pytest.approx(damping)
        assert settled["models"]["two_pressure"]["method"] == method
    assert not is_papers(settings)
    with pytest.raises(ts.ThinshipError, match="needs its own `record`"):
        checked("runs: {low: {calibration: record}}")


def test_auto_in_a_study_draws_no_waves_and_brings_michell_and_its_form_factor():
    settings = checked(STUDY % "speeds: 1, models: auto, fixed: true")
    [case] = plan_roots(settings)["results/studies/s"].cases.values()
    assert (case.models, settings.study.form_factor) == (["michell"], "auto")
    assert checked(STUDY % "speeds: 1, models: auto, form_factor: 0").study.form_factor == 0
    for keys, cause in ("correction: tank", "chooses its own"), ("wash: {model: auto}", "only a"):
        with pytest.raises(ts.ThinshipError, match=cause):
            checked(STUDY % f"speeds: 1, models: [michell, auto], {keys}")
    with pytest.raises(ts.ThinshipError, match=r"study\.models: .* --upgrade"):
        plans(checked(STUDY % "speeds: 1, models: [michell, auto], form_factor: 0"))
