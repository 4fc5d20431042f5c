"""Multihulls from meshes, the command line and studies, against those built from formulas."""

import json

import hull_files as files
import numpy as np
import pytest
import yaml
from cases import ROOT
from hull_files import BEAM, DRAFT

import thinship as ts
from thinship.cli.main import main
from thinship.pipeline.cases import plan_roots
from thinship.pipeline.config import check_config
from thinship.pipeline.specs import build_hull
from thinship.pipeline.stored import read_stored_hull, write_hull
from thinship.support.units import METRES_PER

pytestmark = pytest.mark.filterwarnings("error")

HALF = files.side()
WHOLE = files.both_sides(HALF)
WIGLEY = ts.Wigley(BEAM, DRAFT)
OUTRIGGER = 0.4 * WHOLE + [0.2, 0.25, 0]
BRIDGE = files.patch(np.array([[-0.3], [0.3]]), 0.15 * files.ACROSS, 0.03)
CATAMARAN = np.concatenate([files.both_sides(np.add(WHOLE, [0, 0.15, 0])), BRIDGE])
TRIMARAN = np.concatenate([WHOLE, files.both_sides(OUTRIGGER)])


@pytest.fixture
def read(tmp_path):
    return lambda mesh, **options: ts.read_hull(
        files.write_stl(tmp_path / "a.stl", mesh), **options
    )


def assert_alike(found, wanted, tolerance=0.01):
    assert type(found) is type(wanted)
    psi = np.linspace(0, 1.1, 40)
    waves, exact = (ts.Michell(each, 0.4).amplitude(psi) for each in (found, wanted))
    assert np.abs(waves - exact).max() <= tolerance * np.abs(exact).max()
    for name in "spacing", "beam", "volume", "wetted_area":
        assert getattr(found, name) == pytest.approx(getattr(wanted, name), rel=tolerance)


def test_two_hulls_under_a_bridge_are_a_catamaran(read):
    found = read(20 * CATAMARAN + [3, 7, 0])
    assert_alike(found, ts.Catamaran(WIGLEY, 0.3))
    assert (found.length, found.unit, found.warnings) == (20, "m", ())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mesh", "bow", "stagger"),
    [(TRIMARAN, "-x", 0.2), (TRIMARAN, "+x", -0.2), (np.concatenate([HALF, OUTRIGGER]), "-x", 0.2)],
)
def test_three_hulls_or_half_of_them_are_a_trimaran(read, mesh, bow, stagger):
    assert_alike(read(mesh, bow=bow), ts.Trimaran(WIGLEY, WIGLEY, 0.5, 0.4, stagger))


def test_bow_of_a_symmetric_hull_matters_if_its_side_hulls_are_staggered(read):
    with pytest.warns(ts.ThinshipWarning, match="--bow"):
        assert read(TRIMARAN * [-1, 1, 1]).stagger == pytest.approx(0.2)


def test_asymmetric_demihulls_keep_their_thickness_and_get_a_warning(read):
    flat_inside = np.concatenate([HALF * [1, 2, 1], HALF * [1, 0, 1]])
    with pytest.warns(ts.ThinshipWarning, match="demihulls are asymmetric"):
        found = read(files.both_sides(np.add(flat_inside, [0, 0.15, 0])))
    # The centre of volume lies (8/15)² / (2·4/9) of the beam from the flat side.
    assert found.spacing == pytest.approx(2 * (0.15 + 0.32 * BEAM), rel=5e-3)
    assert found.hull.half_breadth(0.2, -0.02) == pytest.approx(files.wigley(0.2, -0.02), rel=0.01)
    assert found.volume == pytest.approx(2 * files.WIGLEY_VOLUME, rel=0.01)


def test_sides_that_do_not_meet_are_one_hull(read):
    with pytest.warns(ts.ThinshipWarning, match="too full|area"):
        hull = read(files.both_sides(np.add(HALF, [0, 0.03, 0])), bow="-x")
    assert hull.beam == pytest.approx(BEAM + 0.06)


@pytest.mark.slow
def test_command_line_sets_hulls_side_by_side_in_their_unit(tmp_path, capsys):
    def run(*arguments):
        assert main(["hull", *map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    path = files.write_stl(tmp_path / "a.stl", 2000 * WHOLE)
    small = files.write_stl(tmp_path / "b.stl", 500 * WHOLE)
    single, in_mm = run(path, "--unit", "mm"), ["--unit", "mm", "--spacing", 600]
    pair = run(path, *in_mm)
    assert (pair["hulls"], pair["spacing_m"], pair["beam_m"]) == pytest.approx((2, 0.6, 0.8))
    assert pair["volume_m3"] == pytest.approx(2 * single["volume_m3"])
    three = run(path, *in_mm, "--side-hull", small, "--stagger", -100, "--plot", tmp_path / "a.svg")
    assert (three["side_length_m"], three["stagger_m"]) == pytest.approx((0.5, -0.1))
    assert three["volume_m3"] == pytest.approx((1 + 2 / 64) * single["volume_m3"])
    assert run(files.write_stl(path, CATAMARAN), "--spacing", 0.5)["spacing_m"] == 0.5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--spacing 0.5", "overlap"),
        ("--side-scale 0.3", "--spacing"),
        ("--spacing 3 --stagger 1", "--side-scale"),
    ],
)
def test_impossible_arrangement_is_refused(capsys, options, message):
    assert main(["hull", "wigley", "--length", "10", *options.split()]) == 1
    assert message in capsys.readouterr().err


def planned(folder, hull):
    raw = yaml.safe_load((ROOT / "config.yaml").read_text(encoding="utf-8"))
    raw["study"] = {"name": "s", "hulls": {"h": hull}, "froudes": [0.4], "models": ["michell"]}
    return plan_roots(check_config(raw, [folder / "study.yaml"]))["results/studies/s"].hulls["h"]


SHAPE = {"shape": "wigley", "length": 10, "beam": 10 * BEAM, "draft": 10 * DRAFT}
THREE = ts.Trimaran(WIGLEY, WIGLEY, 0.5, 0.4, 0.2)
STUDIED = [
    ({**SHAPE, "spacing": 3}, ts.Catamaran(WIGLEY, 0.3)),
    ({**SHAPE, "spacing": 5, "side_scale": 0.4, "stagger": 2}, THREE),
    ({**SHAPE, "spacing": 5, "stagger": 2, "side_hull": {"file": "side.stl", "unit": "cm"}}, THREE),
    ({"file": "three.stl", "bow": "-x"}, THREE),
    ({"file": "side.stl", "unit": "cm", "spacing": 120}, ts.Catamaran(WIGLEY, 0.3)),
]


@pytest.mark.slow
@pytest.mark.parametrize(("hull", "wanted"), STUDIED)
def test_study_builds_stores_and_reads_back_a_multihull(tmp_path, hull, wanted):
    files.write_stl(tmp_path / "side.stl", 400 * WHOLE)
    files.write_stl(tmp_path / "three.stl", 10 * TRIMARAN)
    definition = planned(tmp_path, hull)
    built, length_m = build_hull(definition)
    write_hull(tmp_path / "h.npz", built, definition, length_m)
    stored, length_m = read_stored_hull(tmp_path / "h.npz")
    assert_alike(built, wanted)
    assert_alike(stored, built, tolerance=0)
    assert (length_m, stored.notes) == (4 if hull.get("unit") else 10, built.notes)


@pytest.mark.parametrize(
    ("corner", "keys"), [("x (mm)", {}), ("x", {"unit": "mm"}), ("x (mm)", {"spacing": 900})]
)
def test_released_script_gets_the_length_right(tmp_path, corner, keys):
    from thinship.readers.hull_file import read_hull

    offsets = (3000 * values for values in files.offsets())
    files.write_rows(tmp_path / "a.csv", files.grid_rows(*offsets, corner))
    definition = planned(tmp_path, {"file": "a.csv", **keys})
    options = {key: value for key, value in definition.items() if key not in ("file", "unit")}
    hull = read_hull(definition["file"], **options)
    assert hull.length * METRES_PER[definition["unit"]] == pytest.approx(3)
    assert hull.beam == pytest.approx(0.4 if "spacing" in keys else BEAM)
