"""The generated reference is current, and its columns are those of real outputs."""

import argparse
import json
import re
import subprocess

import make_reference as reference
import pytest
from cases import ROOT
from released.folders import copy_inputs

import thinship as ts
from thinship.cli.main import _parser, main
from thinship.pipeline.config import _key_paths
from thinship.pipeline.schema import Config

SLENDER = "wigley --length 30"
TRACK = f"{SLENDER} --track {ROOT / 'examples' / 'turn.csv'}"
HARBOUR = ROOT / "examples" / "harbour"
PIER = "pier.csv --probe staff --depth 8"
#: Commands that between them give most columns, and the sections that must explain those columns.
COMMANDS = {
    f"hull {SLENDER} --spacing 9 --side-scale 0.4 --trim 0.2 --speed 6": "hull",
    f"resistance {SLENDER} --spacing 9 --speed 5 --form-factor auto --depth 9 --banks 40 40"
    " --correlation-allowance 4e-4 --propulsive-efficiency 0.6": "resistance wash",
    "resistance wigley --length 4 --froude 0.4 --measured runs.csv --measured-columns 2 4"
    " --measured-where attitude=fixed": "resistance comparison",
    f"resistance {SLENDER} --froude 0.4 --model panel --resolution coarse --fixed": "resistance",
    f"wake {SLENDER} --speed 6 --gauge 40 --damping 1e-4": "wake",
    f"wake {SLENDER} --froude 0.35 --gauge 9 --measured cut.csv": "wake comparison",
    f"wake {TRACK} --time 20 --astern 40": "wake track",
    f"wash {TRACK} --at 150 40 --limit 0.2": "wash waves track compliant",
    f"wash {SLENDER} --speed 3 3.1 --depth 6 --banks 40 60 --current 0.2 --shore-depth 2"
    " --limit 0.3": "wash waves compliant",
    f"optimise {SLENDER} --spacing 8 --speed 7 --vary spacing=7:9 --distance 40 --fixed"
    " --resolution coarse": "optimise hull",
    f"spectrogram {PIER}": "spectrogram waves",
    f"identify {PIER} --start 30 --stop 260": "identify",
    "calibrate gauge.csv --probe WG2 --speed 1.5 --distance 3 --length 1.5": "calibrate",
    f"survey {PIER} --no-fit --ais ais.csv --position 55 12 --clock-offset 0 --output table.csv": (
        "survey waves identify ais passages traffic"
    ),
    f"shore --ais {HARBOUR}/monday.csv --land {HARBOUR}/land.geojson --rays 1 --stretch 500"
    f" --bathymetry {HARBOUR}/bed.asc --speed-limit 10kn --position 55.486 4.955": (
        "shore shore_ships shore_budget"
    ),
    "init new": "init",
}


def page(name):
    return (ROOT / "docs" / "reference" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", reference.PAGES)
def test_page_is_current(name):
    assert page(name) == reference.text_of(name), "run `make reference`"


def test_every_name_flag_and_key_is_on_its_page():
    (choice,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    actions = [action for parser in choice.choices.values() for action in parser._actions]
    flags = {flag for action in actions for flag in action.option_strings} - {"-h", "--help"}
    assert flags - set(re.findall(r"`(--[\w-]+)", page("commands.md"))) == set()
    assert {action.dest for action in actions if not action.help.strip()} == set()
    keys = set(re.findall(r"^\| `(\w+)` \| \S", page("config.md"), re.MULTILINE))
    assert {path[-1] for path in _key_paths(Config)} == keys
    assert set(ts.__all__) - set(re.findall(r"^### (\w+)$", page("library.md"), re.M)) == set()


def test_a_missing_or_a_spare_meaning_is_noticed():
    with pytest.raises(LookupError, match="add new; remove old"):
        reference.check_same("warnings", ["kept", "new"], ["kept", "old"])
    assert reference.undescribed_columns(["cw_own", "cw"], "study") == ["cw"]
    codes = reference.warning_codes()
    assert codes["failed-check"] and not codes["wake-clipped"] and not codes["odd-offset"]


def keys_in(value):
    if isinstance(value, dict):
        for key, each in value.items():
            yield key
            if key not in ("warning_details", "height_ratio_by_type"):
                yield from keys_in(each)
    elif isinstance(value, list):
        yield from (key for each in value for key in keys_in(each))


@pytest.mark.slow
@pytest.mark.parametrize("line", COMMANDS, ids=COMMANDS.values())
def test_commands_columns_are_explained(line, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(copy_inputs(tmp_path))
    assert main([*line.split(), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    names = list(keys_in(printed))
    for table in tmp_path.glob("table.csv"):
        names += ts.load(table).to_pandas().columns.tolist()
    assert reference.undescribed_columns(names, "common", *COMMANDS[line].split()) == []
    assert {each["code"] for each in printed["warning_details"]} <= set(reference.warning_codes())


def test_every_explained_column_is_in_the_source():
    """These few names are put together from parts."""
    starts = "bow stern weakest power wash limited michell start end peak stretch".replace(" ", "|")
    built = rf"({starts})_\w+|.*[A-Z].*"
    source = "\n".join(path.read_text(encoding="utf-8") for path in ROOT.glob("src/**/*.py"))
    words = set(re.findall(r"\w+", source))
    sections = reference.meanings("columns").values()
    names = {name for each in sections for entry in each["columns"] for name in entry.split(", ")}
    assert {name for name in names - words if not re.fullmatch(built, name)} == set()


def test_library_page_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    opening, names = page("library.md").partition(reference.MARK)[0], {}
    for example in re.findall(r"```python\n(.*?)```", opening, re.DOTALL):
        exec(example, names)
    assert len(names["power"]) == 2
    assert names["pattern"].shape == (801, 1001)


def test_every_cited_page_exists():
    """The frozen files of past releases cite the pages of their own time."""
    search = ["git", "grep", "-IoE", r"docs/[a-z/-]+\.md", "--", ".", ":!tests/released"]
    found = subprocess.run(search, cwd=ROOT, capture_output=True, text=True)
    if found.returncode > 1:
        pytest.skip("this is not a git checkout")
    cited = {tuple(line.split(":")) for line in found.stdout.splitlines()}
    assert ("config.yaml", "docs/reference/config.md") in cited
    assert sorted(each for each in cited if not (ROOT / each[1]).is_file()) == []
