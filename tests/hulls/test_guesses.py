"""Invented files that invite a wrong guess. Most hold one hull of 20 × 2 × 1 m."""

import re
import warnings
from pathlib import Path

import hull_files as files
import numpy as np
import pytest

from thinship import Michell, ThinshipError, ThinshipWarning, read_hull, wave_resistance
from thinship.support.units import METRES_PER

pytestmark = pytest.mark.filterwarnings("error")

DATA = Path(__file__).parents[1] / "data" / "hulls"
FLOATING = {"bow": "+x", "waterline": 1}


def newtons(hull, froude):
    length = hull.length * METRES_PER[hull.unit]
    return 1025 / 2 * 9.81 * froude**2 * length**3 * wave_resistance(Michell(hull, froude, 0))


SETTLED = [
    ("wl_hyphen.csv", FLOATING, 0.3, 1793),
    ("wl_hyphen_ref.csv", FLOATING, 0.3, 1793),
    ("freeboard.csv", FLOATING, 4 / (9.81 * 20) ** 0.5, 1367),
    ("bare_half_stations_ref.csv", FLOATING, 0.3, 2505),
    ("wl_numbers.csv", {"length": 20, "draft": 1, "bow": "+x"}, 0.3, 1793),
    ("small_mm.stl", {"bow": "-x", "unit": "mm"}, 0.3, 1798),
    ("steep_run_upright_transom.stl", {}, 0.2, 3677),
    ("steep_run_noisy_transom.stl", {}, 0.2, 3677),
]


@pytest.mark.parametrize(("name", "options", "froude", "wanted"), SETTLED)
def test_settled_file_gives_its_resistance_with_no_warning(name, options, froude, wanted):
    assert newtons(read_hull(DATA / name, **options), froude) == pytest.approx(wanted, abs=1)


BASE_HULLS = {
    "small.stl.gz": {},
    "small.gdf": {},
    "small.ply": {},
    "long_index_columns.csv": FLOATING,
    "long_name_column.csv": {"length": 20, "beam": 2, "draft": 1},
}


@pytest.mark.parametrize("name", BASE_HULLS)
def test_other_layouts_hold_the_same_hull(name):
    hull = read_hull(DATA / name, **{"bow": "-x", **BASE_HULLS[name]})
    figures = hull.length, hull.volume * 20**3, hull.wetted_area * 20**2
    assert figures == pytest.approx((20, 22.40, 58.82), abs=0.005)


GUESSES = {
    "freeboard.csv": ({"bow": "+x"}, "z = 2, is taken as the waterline.*--waterline"),
    "bare_half_stations.txt": ({"length": 20, "draft": 1}, "evenly spaced.*--bow.*--layout"),
    "wl_numbers.csv": ({"length": 20, "bow": "+x", "waterline": 4}, "as heights.*--draft"),
    "small_mm.stl": ({"bow": "-x"}, "20000 m long.*--unit mm"),
    "small.stl": ({}, "bow is guessed.*--bow"),
    "thruster_tunnel.stl": ({}, "a tunnel"),
}


@pytest.mark.parametrize("name", GUESSES)
def test_guess_is_one_warning_that_names_its_option_and_stays_with_the_hull(name):
    options, message = GUESSES[name]
    with pytest.warns(ThinshipWarning, match=message):
        (kept,) = read_hull(DATA / name, **options).warnings
    assert re.search(message, kept)


def test_raked_transom_a_tunnel_and_a_crowned_deck_have_their_figures():
    raked = read_hull(DATA / "steep_run_raked_transom.stl")
    assert 20 * (raked.ends[1] - raked.stern) == pytest.approx(1, abs=0.05)
    with warnings.catch_warnings(action="ignore"):
        tunnel = read_hull(DATA / "thruster_tunnel.stl")
        crowned = read_hull(DATA / "points_sheer_deck_crown.csv", bow="+x")
    assert tunnel.volume * 20**3 == pytest.approx(32.146, abs=1e-3)
    assert crowned.volume * 8**3 == pytest.approx(1.6, abs=1e-3)


def test_michlets_control_file_is_known_by_any_name(tmp_path):
    (tmp_path / "in.txt").write_bytes((DATA / "in.mlt").read_bytes())
    for path in DATA / "in.mlt", tmp_path / "in.txt":
        with pytest.raises(ThinshipError, match=r"Michlet's control file.*offsets"):
            read_hull(path)


X, Z, Y = (6000 * values for values in files.offsets(stations=11, levels=5))
GRID = files.grid_rows(X, Z, Y)
IN_MILLIMETRES = {
    "corner": files.grid_rows(X, Z, Y, "x (millimetres)"),
    "waterlines": files.grid_rows(X, [f"WL {z:g}mm" for z in Z], Y),
    "row of units": [GRID[0], ["[mm]"] * 6, *GRID[1:]],
    "title": [["All dimensions are in mm."], *GRID],
    "comment": [["# Units: mm"], *GRID],
    "remark below": [*GRID, ["Half-breadths in millimeters"]],
    "points": [["x_mm", "y_mm", "z_mm"], *files.point_rows(X, Z, Y)[1:]],
}


@pytest.mark.parametrize("name", IN_MILLIMETRES)
def test_unit_that_a_table_states_is_never_ignored(tmp_path, name):
    path = files.write_rows(tmp_path / "a.csv", IN_MILLIMETRES[name])
    assert (read_hull(path).length, read_hull(path).unit) == (6000, "mm")
    assert not read_hull(path, unit="mm").warnings
    with pytest.warns(ThinshipWarning, match=r"--unit cm\) overrules the file, which states mm"):
        assert read_hull(path, unit="cm").unit == "cm"


@pytest.mark.parametrize("corner", ["x (dm)", "x (mm x10)", "station [0.1 m]"])
def test_factor_in_a_heading_is_not_ignored_in_silence(tmp_path, corner):
    path = files.write_rows(tmp_path / "a.csv", files.grid_rows(X / 50, Z / 50, Y / 50, corner))
    with pytest.warns(ThinshipWarning):
        assert "ignored-factor" in [each.code for each in read_hull(path).warnings]


def test_offsets_of_delftship_are_named_with_what_to_export():
    with pytest.raises(ThinshipError, match=r"DELFTship.*offsets.*export the hull as IGES"):
        read_hull(DATA / "delftship_offsets.txt")


@pytest.mark.slow
def test_iges_surfaces_without_their_ranges_are_read():
    pytest.importorskip("cascadio")
    hull = read_hull(DATA / "no_ranges.igs", waterline=0)
    assert hull.volume * hull.length**3 == pytest.approx(4 / 9 * 80 * 10 * 6, rel=2e-3)


def test_dry_point_out_of_line_is_no_matter_but_a_wet_one_is(tmp_path):
    rows = files.point_rows(*files.offsets(stations=11, levels=9, top=files.DRAFT))
    rows[5 * 9 + 8][1] = 0.5
    path = files.write_rows(tmp_path / "a.csv", rows)
    assert read_hull(path).beam == pytest.approx(files.BEAM)
    with pytest.raises(ThinshipError, match="typo"):
        read_hull(path, waterline=0.06)


HULL = files.both_sides(files.side(levels=19, top=files.DRAFT / 2))
FLARED = files.prism([0, 10, 20], [0, 1, 0], (-1, 0))
FLARED[:, :, 1] *= 1 - 0.3 * FLARED[:, :, 2]
MESH_GUESSES = {
    "hardly any freeboard.*--waterline": HULL - [0, 0, 0.45 * files.DRAFT],
    "middle of the mesh's height.*--waterline": np.add(HULL, [0, 0, files.DRAFT / 4]),
    "upside down.*--up": FLARED,
}


@pytest.mark.parametrize("message", MESH_GUESSES)
def test_unlikely_frame_of_a_mesh_is_doubted_until_it_is_given(tmp_path, message):
    path = files.write_stl(tmp_path / "a.stl", MESH_GUESSES[message])
    with pytest.warns(ThinshipWarning, match=message):
        read_hull(path, bow="-x")
    assert not read_hull(path, bow="-x", waterline=0, up="+z").warnings


def test_crack_between_patches_is_closed(tmp_path):
    half = files.side()
    half[:, :, 0] += 1e-6 * np.sign(half[:, :, 0].mean(axis=1, keepdims=True))
    hull = read_hull(files.write_stl(tmp_path / "a.stl", half))
    assert hull.half_breadth(0, -0.01) == pytest.approx(files.wigley(0, -0.01), rel=3e-3)
