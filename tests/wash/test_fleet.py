"""Reading a fleet file of known hulls."""

import shutil

import pytest
from cases import ROOT

import thinship as ts
from thinship.wash.fleet import fleet_files, read_fleet

WIGLEY = "{shape: wigley, length: 30, beam: 3, draft: 2}"


def test_hulls_are_written_as_in_a_study(tmp_path):
    (tmp_path / "hulls").mkdir()
    shutil.copy(ROOT / "examples/launch.csv", tmp_path / "hulls")
    (path := tmp_path / "fleet.yaml").write_text(
        "002320012: &ferry {shape: wigley, length: 030, beam: 3, draft: 2, label: Ferry}\n"
        "'512000002': {<<: *ferry, spacing: 9}\n"
        f"Tern: {{<<: *ferry, spacing: 9, side_hull: {WIGLEY.replace('30', '12')}}}\n"
        "7: {file: hulls/launch.csv}\n",
        encoding="utf-16",
    )
    fleet = read_fleet(path)
    assert list(fleet) == [2320012, 512000002, "Tern", 7]
    assert fleet[2320012].length_m == 30
    assert fleet[2320012].vessel.volume * 30**3 == pytest.approx(4 / 9 * 30 * 3 * 2)
    assert fleet[512000002].vessel.spacing == pytest.approx(0.3)
    assert fleet["Tern"].vessel.scale == pytest.approx(0.4)
    assert fleet[7].length_m == ts.Ship.read(ROOT / "examples/launch.csv").length
    assert fleet_files(path) == [str(path), str(tmp_path / "hulls/launch.csv")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "lists no vessels"),
        ("mmsi,length\n1,30\n", "lists no vessels"),
        (f"1: {WIGLEY[:-1]}\n2: {WIGLEY}", "line 2: is not valid YAML"),
        ("1: !!python/name:os.getcwd ''", "is not valid YAML"),
        (f"1: {WIGLEY}\n'01': {WIGLEY}", "line 2: the vessel 1 is listed twice"),
        (f"fleet:\n  1: {WIGLEY}", "line 1: a hull needs either `shape` or `file`"),
        ("1: wigley", "either `shape` or `file`"),
        (f"1: {WIGLEY.replace('draft', 'draught')}", "`draught` is no key.*draft"),
        ("1: {shape: wigley, length: 30}", "a `beam` and a `draft`"),
        (f"1: {WIGLEY.replace('wigley', 'barge')}", "must be one of wigley"),
        (f"1: {WIGLEY.replace('30', '30 m')}", "length must be a finite number"),
        (f"1: {WIGLEY.replace('wigley', 'generic')}", "vessel 1: a generic hull needs either"),
        ("1: {file: absent.stl}", "there is no file absent.stl"),
    ],
)
def test_a_fault_is_named_with_its_place(text, cause, tmp_path):
    (path := tmp_path / "fleet.yaml").write_text(text)
    with pytest.raises(ts.ThinshipError, match=rf"fleet\.yaml.*{cause}"):
        read_fleet(path)
