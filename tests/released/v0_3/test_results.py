"""The results of commit 0ebb972 keep their values, and the files that it stored open whole."""

import json

import pytest
from released.compare import FROZEN, SECOND, THIRD, changes, contents
from released.folders import copy_inputs, unpack
from released.program import plain
from released.v0_3 import program

import thinship as ts

RELEASED = contents(THIRD / "program.json")
# A gauge's result is now one class, fresh or loaded, and the loaded one was already a `Record`.
RELEASED["results"]["gauge"]["classes"] = "Record"
#: The panel method iterates, and a ship's track is fitted to its reports.
TOLERANCES = {"panel": 1e-4, "traffic": 1e-3}
QUICK = ("full_hull", "ships")

pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")


@pytest.mark.parametrize(
    "part",
    [pytest.param(part, marks=[pytest.mark.slow] * (part not in QUICK)) for part in RELEASED],
)
def test_program_gives_what_it_gave(part, tmp_path, monkeypatch):
    monkeypatch.chdir(copy_inputs(tmp_path))
    today = plain(getattr(program, part)())
    assert list(changes(RELEASED[part], today, tol=TOLERANCES.get(part, 1e-6))) == []


def losses(old, new, place=""):
    """Where `new` lacks or alters anything of `old`. Warnings may come in another order."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new:
                yield f"{place}/{key} is gone"
            elif key in ("words", "warnings") and isinstance(value, list):
                # In a table's column, a blank is None or NaN, as the version of pandas has it.
                texts = (each for each in value if isinstance(each, str))
                yield from (f"{place} lost {text!r}" for text in texts if text not in new[key])
            else:
                yield from losses(value, new[key], f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{place}/{index}")
    elif isinstance(old, float) and isinstance(new, int | float):
        if new != pytest.approx(old, rel=1e-9, nan_ok=True):
            yield f"{place} was {old}, and is {new}"
    elif old != new and {str(old), str(new)} != {"None", "nan"}:
        yield f"{place} was {old!r:.80}, and is {new!r:.80}"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """For each release, the path of each of its files, with what `load` gave for that file."""
    folder = unpack(THIRD, tmp_path_factory.mktemp("stored"))
    homes = {"0.1": FROZEN / "stored", "0.2": SECOND / "stored", "0.3": folder}
    return {
        release: {homes[release] / name: opened for name, opened in files.items()}
        for release, files in json.loads((folder / "opened.txt").read_text()).items()
    }


@pytest.mark.parametrize("release", ["0.1", "0.2", "0.3"])
def test_load_gives_all_that_it_gave(stored, release):
    assert len(stored[release]) > 25
    lost = [
        loss
        for path, opened in stored[release].items()
        for loss in losses(opened, program.opened(path), path.name)
    ]
    assert lost == []


@pytest.mark.slow
def test_every_kind_of_file_draws(stored):
    kinds = {
        (opened.get("kind"), path.suffix, *sorted(opened["attributes"])): path
        for path, opened in stored["0.3"].items()
    }
    for path in kinds.values():
        assert ts.load(path).plot().axes, path


def test_a_lost_key_value_or_warning_is_noticed():
    old = {"a": [1.0, None], "b": "x", "warnings": ["One.", "Two."]}
    assert not list(losses(old, {**old, "more": 1, "warnings": ["New.", "Two.", "One."]}))
    assert len(list(losses(old, {"a": [1.001, 0], "warnings": ["One."]}))) == 4
