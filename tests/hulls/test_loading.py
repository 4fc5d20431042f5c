"""Scaling a mesh, floating any hull anew, and its hydrostatics, against closed forms."""

import json
import math

import hull_files as files
import numpy as np
import pytest
from hull_files import BEAM, DRAFT

import thinship as ts
from thinship.cli.main import main
from thinship.pipeline.specs import build_hull
from thinship.pipeline.stored import read_stored_hull, write_hull
from thinship.pipeline.study_schema import StudyHull

pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")


def figures(ship, *keys):
    found = ship.hull().to_dict()
    return [found[key] for key in keys]


def wedge():
    """20 m long, 2 m wide at its transom and 2 m high, with its keel at z = 0 and its bow at +x."""
    x, z = np.array([[0.0], [20.0]]), np.array([0, 0, 2.0])
    return files.both_sides(files.patch(x, (1 - x / 20) * [0, 1, 1], z))


@pytest.fixture
def stl(tmp_path):
    files.write_stl(tmp_path / "wedge.stl", wedge())
    return tmp_path / "wedge.stl"


def test_the_wigley_hull_has_its_textbook_coefficients():
    found = ts.Ship(ts.Wigley(BEAM, DRAFT), 100).hull(density=1000).to_dict()
    expected = {"displacement_t": 1e6 * files.WIGLEY_VOLUME, "moulded_draft_m": 6.25}
    expected |= {"prismatic_coefficient": 2 / 3, "moulded_block_coefficient": 4 / 9}
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-4)
    assert found["lcb_forward_m"] == 0
    # The forebody has 2/5 of the volume, centred 3/16 ahead, and the afterbody's is 1/4 astern.
    lcb = figures(ts.Ship(ts.TransomWigley(), 100), "lcb_forward_m")
    assert lcb == pytest.approx([100 * (2 / 5 * 3 / 16 - 3 / 5 / 4)], rel=1e-4)


@pytest.mark.parametrize(("start", "stop", "width"), [(-0.5, -0.38, 0.01), (-0.2, 0.3, 0.002)])
def test_a_dome_or_a_keel_is_no_part_of_the_moulded_draft(start, stop, width, tmp_path):
    x, z = np.linspace(-0.5, 0.5, 101), np.linspace(-0.08, 0, 81)
    y = 0.05 * (1 - 4 * x[:, None] ** 2) * np.maximum(1 + z / 0.05, 0)  # V sections, 0.05 deep
    y = np.maximum(y, width * ((start < x) & (x < stop))[:, None] * (z < -0.02))
    files.write_stl(tmp_path / "half.stl", files.patch(x[:, None], y, z))
    frame = {"waterline": 0, "bow": "-x"}
    for hull in (
        ts.hull_from_offsets(x, z, y, **frame),
        ts.read_hull(tmp_path / "half.stl", **frame),
    ):
        found = figures(ts.Ship(hull, 100), "draft_m", "moulded_draft_m")
        assert found == pytest.approx([8, 5], rel=5e-3)


@pytest.mark.parametrize(
    ("sizes", "expected"),
    [
        ({"length": 100}, [100, 10, 2.5]),
        pytest.param({"beam": 3, "draft": 1}, [20, 3, 1], marks=pytest.mark.slow),
    ],
)
def test_a_mesh_is_scaled_and_stretched(stl, sizes, expected):
    ship = ts.Ship.read(stl, waterline=0.5, **sizes)
    found = figures(ship, "length_m", "beam_m", "draft_m", "volume_m3")
    assert found == pytest.approx([*expected, math.prod(expected) / 2], rel=1e-4)


@pytest.mark.parametrize("trim", [1.5, pytest.param(-1.5, marks=pytest.mark.slow)])
def test_a_wedge_with_no_waterline_floats_and_trims_about_its_centre_of_flotation(stl, trim):
    ship = ts.Ship.read(stl, displacement=16, density=1000, trim=trim)
    slope, draft = math.tan(math.radians(trim)), 0.8
    # The waterplane's centre is L/6 astern of midship, and its second moment there is BL³/36.
    lcb = -20 / 6 - slope * 2 * 20**3 / 36 / 16
    deepest = draft + max(slope * 20 / 3, -slope * 40 / 3)
    amidships = draft - slope * 20 / 6
    area = 20 + 2 * math.hypot(20, 1) * amidships
    keys = "volume_m3", "lcb_forward_m", "draft_m", "moulded_draft_m", "wetted_area_m2"
    assert figures(ship, *keys) == pytest.approx([16, lcb, deepest, amidships, area], rel=3e-3)
    assert ship.vessel.bow == "+x" and not ship.warnings
    assert sum("wetted transom" in note for note in ship.vessel.notes) == 1


def test_a_table_floats_as_if_it_were_cut_there(tmp_path):
    path = tmp_path / "wigley.csv"
    files.write_rows(path, files.grid_rows(*files.offsets(stations=21, levels=16, top=DRAFT / 2)))
    cut = ts.Ship.read(path, waterline=0.02)
    floated = ts.Ship.read(path, displacement=f"{cut.vessel.volume}m3")
    keys = "length_m", "draft_m", "wetted_area_m2", "prismatic_coefficient"
    assert figures(floated, *keys) == pytest.approx(figures(cut, *keys), rel=1e-3)
    waves = [ts.Michell(ship.vessel, 0.3).amplitude([0, 0.5]) for ship in (floated, cut)]
    assert waves[0] == pytest.approx(waves[1], rel=3e-3)


@pytest.mark.slow
def test_topsides_that_are_assumed_are_warned_of_and_limited():
    ship = ts.Ship(ts.Wigley(BEAM, DRAFT), 100)
    volume, waterplane = 1e6 * files.WIGLEY_VOLUME, 2 / 3 * 100 * 10
    with pytest.warns(ts.ThinshipWarning, match="no topsides"):
        deeper = ship.floated(f"{volume + waterplane}m3")
    assert figures(deeper, "draft_m") == pytest.approx([7.25], rel=2e-3)
    assert not ship.floated(f"{volume / 2}m3").warnings
    with pytest.raises(ts.ThinshipError, match="no topsides"):
        ship.floated(f"{volume + 7 * waterplane}m3")


@pytest.mark.slow
def test_the_hulls_of_a_multihull_sink_together(stl, tmp_path):
    mesh = [wedge(), *(wedge() / 2 + [0, y, 0.25] for y in (-4, 4))]
    files.write_stl(tmp_path / "three.stl", np.concatenate(mesh))
    arranged = {"file": str(stl), "spacing": 8, "side_scale": 0.5, "stagger": 5}
    for keys in {"file": str(tmp_path / "three.stl")}, arranged:
        # The waterplanes have 20 + 2 × 5 m², over 12.5 m³, so 15 m³ more are 0.5 m deeper.
        spec = StudyHull(**keys, waterline=0.5, displacement="27.5m3").spec()
        hull, length = build_hull(spec)
        write_hull(tmp_path / "hull.npz", hull, spec, length)
        hull, length = read_stored_hull(tmp_path / "hull.npz")
        found = hull.hull.draft, hull.scale * hull.side.draft, hull.spacing, hull.stagger
        assert length * np.array(found) == pytest.approx([1, 0.75, 8, 5], rel=1e-3)


@pytest.mark.slow
def test_the_command_keeps_the_displacement_as_it_trims(stl, capsys):
    assert main(f"hull {stl} --waterline 0.5 --spacing 6 --trim 1 --json".split()) == 0
    found = json.loads(capsys.readouterr().out)
    assert [found["displacement_t"], found["static_trim_deg"]] == pytest.approx([20.5, 1], rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--displacement 42", "over the deck, or the top of the hull as it is drawn, as it does"),
        ("--displacement 36 --trim -2", "over the deck"),
        ("--displacement 20kg", "hardly be in the water"),
        ("--displacement -3", "must be above 0"),
        ("--waterline 1 --trim 6", "between -5 and 5"),
        ("--displacement 20 --length 30", "set `waterline`"),
    ],
)
def test_refusals(stl, flags, message, capsys):
    assert main(f"hull {stl} {flags}".split()) == 1
    assert message in capsys.readouterr().err


def test_floating_replaces_the_warnings_that_depend_on_the_waterline():
    with pytest.warns(ts.ThinshipWarning):
        ship = ts.Ship.generic(30, 9, 2, block=0.6).floated(200)
    assert sorted(each.code for each in ship.vessel.warnings) == ["assumed-shape", "too-full"]
    (full,) = (each for each in ship.vessel.warnings if each.code == "too-full")
    assert full.figures["beam_over_length"] == ship.vessel.beam
