"""Meshes, against formula hulls and solids whose volume and area are known."""

import hull_files as files
import numpy as np
import pytest
from hull_files import (
    ACROSS,
    BEAM,
    DRAFT,
    both_sides,
    ellipsoid,
    patch,
    side,
    transom_hull,
    transom_wigley,
    wedge_barge,
    wigley,
)

from thinship import (
    Hogner,
    Michell,
    ThinshipError,
    ThinshipWarning,
    TransomWigley,
    Wigley,
    read_hull,
    wave_resistance,
)

pytestmark = pytest.mark.filterwarnings("error")

HALF = side()
WHOLE = both_sides(HALF)
FROM_KEEL = np.add(WHOLE, [0, 0, DRAFT])
WITH_FREEBOARD = both_sides(side(levels=19, top=DRAFT / 2))
ALONG, DOWN = np.linspace(-0.5, 0.5, 41)[:, None], np.linspace(-DRAFT, 0, 13)


@pytest.fixture
def read(tmp_path):
    return lambda mesh, **options: read_hull(
        files.write_stl(tmp_path / "hull.stl", mesh), **options
    )


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return read_hull(files.write_stl(tmp_path_factory.mktemp("plain") / "hull.stl", WHOLE))


def figures(hull):
    return hull.beam, hull.draft, hull.volume, hull.wetted_area, *hull.ends


def amplitude_error(hull, exact, model=Michell):
    psi = np.linspace(0, 1.1, 40)
    found, wanted = (model(shape, froude=0.35).amplitude(psi) for shape in (hull, exact))
    return np.abs(found - wanted).max() / np.abs(wanted).max()


def test_10000_facets_give_the_converged_resistance_within_1_percent(tmp_path):
    assert len(files.wigley_mesh(10_000)) == 10_000
    hull = read_hull(files.write_wigley_mesh(tmp_path / "wigley.stl"))
    for froude, wanted in files.WIGLEY_RESISTANCE.items():
        found = wave_resistance(Michell(hull, froude=froude, submergence=0))
        assert 1e3 * found / files.WIGLEY_AREA == pytest.approx(wanted, rel=0.01)
    wanted = BEAM, DRAFT, files.WIGLEY_VOLUME, files.WIGLEY_AREA, -0.5, 0.5
    assert figures(hull) == pytest.approx(wanted, rel=1e-3)
    assert amplitude_error(hull, Wigley(BEAM, DRAFT), Hogner) < 0.005


def mixed_winding(mesh):
    flip = np.random.default_rng(1).random(len(mesh)) < 0.5
    return np.where(flip[:, None, None], mesh[:, ::-1], mesh)


SAME_HULL = {
    "inside out": (WHOLE[:, ::-1], {}),
    "mixed winding": (mixed_winding(WHOLE), {}),
    "two-sided facets": (np.concatenate([WHOLE, WHOLE[:, ::-1]]), {}),
    "port half": (HALF, {}),
    "starboard half": (HALF * [1, -1, 1], {}),
    "closed half": (np.concatenate([HALF, HALF * [1, 0, 1]]), {}),
    "lid": (np.concatenate([WHOLE, patch(ALONG, wigley(ALONG, 0) * ACROSS, 0)]), {}),
    "freeboard": (WITH_FREEBOARD, {}),
    "top a rounding short": (WHOLE - [0, 0, 1e-7], {}),
    "millimetres, off centre": (
        WITH_FREEBOARD * 3e3 + [1500, 400, 187.5],
        {"waterline": 187.5, "unit": "mm"},
    ),
    "along y": (WHOLE[:, :, [1, 0, 2]], {}),
    "y up": (WITH_FREEBOARD[:, :, [1, 2, 0]], {"up": "+y"}),
    "z down": (WITH_FREEBOARD * [1, 1, -1] + [0, 0, 1], {"up": "-z", "waterline": 1}),
    "bulkhead": (np.concatenate([WHOLE, patch(0, wigley(0, DOWN) * ACROSS[:, None], DOWN)]), {}),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", SAME_HULL)
def test_however_it_was_modelled_it_is_the_same_hull(read, plain, name):
    mesh, options = SAME_HULL[name]
    hull = read(mesh, **options)
    assert figures(hull) == pytest.approx(figures(plain), rel=2e-5)
    x, z, _ = files.offsets()
    x, z = 0.999 * x[:, None], 0.999 * z
    assert hull.half_breadth(x, z) == pytest.approx(plain.half_breadth(x, z), abs=3e-5)


@pytest.mark.parametrize("mirror", [1, -1])
def test_half_hull_off_centre_is_mirrored_in_its_keel(read, plain, mirror):
    with pytest.warns(ThinshipWarning, match="half a hull"):
        hull = read((HALF - [0, BEAM / 2, 0]) * [1, mirror, 1])
    assert figures(hull) == pytest.approx(figures(plain), rel=1e-5)


@pytest.mark.parametrize(("shift", "is_clear"), [(0.5, False), (2, True), (-2, True)])
def test_hull_clear_of_the_axis_may_be_half_a_catamaran(read, shift, is_clear):
    notes = read(WHOLE + np.array([0, shift * BEAM, 0])).notes
    assert any("catamaran" in note for note in notes) == is_clear


def test_coarse_symmetric_mesh_needs_no_bow(read):
    assert read(files.wigley_mesh(256)).bow == "-x"


def test_inner_skin_adds_nothing(read, plain):
    with pytest.warns(ThinshipWarning, match="inner surfaces"):
        hull = read(np.concatenate([WHOLE, 0.9 * WHOLE]))
    assert figures(hull) == pytest.approx(figures(plain), rel=1e-3)


@pytest.mark.parametrize("direction", [1, -1])
def test_flat_bottomed_barge_has_its_exact_figures(read, direction):
    hull = read(wedge_barge() * [direction, 1, 1])
    area = 0.075 + 2 * 0.04 * (0.5 + np.hypot(0.5, 0.05))
    assert figures(hull) == pytest.approx((0.1, 0.04, 0.003, area, -0.5, 0.8), rel=1e-5)
    assert hull.bow == ("-x" if direction == 1 else "+x")
    assert hull.half_breadth(0.25, -0.03999) == pytest.approx(0.05)


def test_dome_under_a_flat_bottom_keeps_both_volumes(read):
    mesh = np.concatenate([wedge_barge(), ellipsoid([0.1, 0, -0.04], [0.08, 0.02, 0.0173])])
    with pytest.warns(ThinshipWarning, match="inner surfaces"):
        hull = read(mesh, appendage=0)
    on_grid = 2 * np.trapezoid(np.trapezoid(hull.offsets, hull.levels), hull.stations)
    wanted = 0.003 + 2 / 3 * np.pi * 0.08 * 0.02 * 0.0173
    assert on_grid == pytest.approx(wanted, rel=1e-3)
    assert hull.volume == pytest.approx(wanted, rel=1e-3)
    assert hull.draft == pytest.approx(0.0573)


def test_bulb_reaches_beyond_the_waterline_and_marks_the_bow(read):
    mesh = np.concatenate([WHOLE, ellipsoid([0.5, 0, -0.04], [0.04, 0.012, 0.015])])
    with pytest.warns(ThinshipWarning, match="bulb"):
        hull = read(mesh)
    assert (hull.bow, hull.length) == ("+x", 1)
    assert hull.ends == pytest.approx((-0.54, 0.5))
    assert hull.half_breadth(-0.52, -0.04) == pytest.approx(0.012 * 0.75**0.5, rel=0.02)


def test_raked_stem_is_measured_at_the_waterline(read):
    mesh = WITH_FREEBOARD.copy()
    mesh[:, :, 0] += mesh[:, :, 2] * (mesh[:, :, 0] - 0.5)
    hull = read(mesh, bow="-x")
    assert (hull.length, *hull.ends) == pytest.approx((1, -0.5, 0.5))
    assert hull.half_breadth(-0.47, -0.04) == 0
    assert hull.volume == pytest.approx(files.WIGLEY_VOLUME * (1 - 3 / 8 * DRAFT), rel=3e-3)


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("factor", [3, 0])
@pytest.mark.slow
def test_transom_matches_the_formula_hull(read, closed, factor):
    hull, exact = (
        read(transom_hull(closed=closed), appendage=factor),
        TransomWigley(BEAM, DRAFT, factor),
    )
    assert figures(hull) == pytest.approx(figures(exact), rel=3e-3)
    assert amplitude_error(hull, exact) < 0.005


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("rake", [0.01, 0.3, -0.5])
@pytest.mark.slow
def test_appendage_starts_from_a_raked_transom(read, closed, rake):
    hull = read(transom_hull(rake, closed) * [-1, 1, 1])
    z = np.array([-0.001, -0.02, -0.04])
    width = transom_wigley(0.5, z)
    assert hull.bow == "+x"
    assert hull.half_breadth(0.5 + rake * z + 3 * width, z) == pytest.approx(0.75 * width, rel=0.03)
    upright = TransomWigley(BEAM, DRAFT)
    assert hull.wetted_area == pytest.approx(upright.wetted_area * (1 - rake * DRAFT / 2), rel=5e-3)
    left_open = read(transom_hull(rake, closed), appendage=0)
    assert left_open.half_breadth(left_open.stern, z) == pytest.approx(width, rel=0.01)


def test_round_stern_is_no_transom(read):
    hull = read(ellipsoid([0, 0, 0], [0.5, 0.04, 0.05]))
    assert hull.ends == (-0.5, 0.5)
    assert hull.volume == pytest.approx(2 / 3 * np.pi * 0.5 * 0.04 * 0.05, rel=0.01)


def test_rising_flat_counter_is_no_transom(read):
    x, keel = np.array([[-0.5], [0], [0.3], [0.5]]), np.array([[-0.04], [-0.04], [-0.04], [0]])
    y = np.array([[0], [0.05], [0.05], [0.05]])
    mesh = np.concatenate([both_sides(patch(x, y, keel * [1, 0])), patch(x, y * ACROSS, keel)])
    hull = read(mesh, bow="-x")
    assert hull.ends == (-0.5, 0.5)
    assert hull.volume == pytest.approx(0.001 + 0.0012 + 0.0004)


def test_blunt_bow_keeps_its_face_as_a_source(read):
    with pytest.warns(ThinshipWarning, match="too full"):
        hull = read(transom_hull(), bow="+x")
    assert not hull.offsets[0].any()
    assert hull.half_breadth(-0.4999, 0) == pytest.approx(BEAM / 2)
    face = 2 / 3 * BEAM * DRAFT
    assert hull.wetted_area == pytest.approx(TransomWigley(BEAM, DRAFT).wetted_area + face, 1e-3)


def test_twin_keels_count_by_their_thickness(read):
    keels = [ellipsoid([0.2, y, -0.04], [0.15, 0.008, 0.02]) for y in (-0.03, 0.03)]
    with pytest.warns(ThinshipWarning, match="side by side"):
        hull = read(np.concatenate([wedge_barge(), *keels]))
    assert hull.half_breadth(0.2, -0.05) == pytest.approx(2 * 0.008 * 0.75**0.5, rel=0.02)


def heeled(mesh, angle=0.2):
    return mesh @ [[1, 0, 0], [0, np.cos(angle), np.sin(angle)], [0, -np.sin(angle), np.cos(angle)]]


def holed(mesh):
    x, _, z = mesh.mean(axis=1).T
    return mesh[(np.abs(x) > 0.1) | (np.abs(z + 0.03) > 0.01)]


def test_hole_in_one_side_is_filled_from_the_other(read, plain):
    with pytest.warns(ThinshipWarning, match="one side missing"):
        hull = read(np.concatenate([holed(HALF), HALF * [1, -1, 1]]))
    assert hull.half_breadth(0, -0.03) == pytest.approx(plain.half_breadth(0, -0.03), rel=1e-3)


REFUSED = {
    "unlike hulls": (
        np.concatenate([WHOLE, 0.5 * WHOLE + [0, 0.15, 0]]),
        {},
        "do not form a catamaran",
    ),
    "four hulls": (
        np.concatenate([np.add(WHOLE, [0, y, 0]) for y in range(4)]) / [1, 5, 1],
        {},
        "4 hulls",
    ),
    "two in line": (np.concatenate([WHOLE, np.add(WHOLE, [1.5, 0, 0])]), {}, "waterline is broken"),
    "ball": (ellipsoid([0, 0, 0], [1, 1, 0.99]), {}, "no ship's hull"),
    "plate": (HALF * [1, 0, 1], {}, "flat"),
    "submarine": (ellipsoid([0, 0, -1], [0.5, 0.05, 0.05]), {"waterline": 0}, "above the hull"),
    "heeled": (heeled(WITH_FREEBOARD), {}, "heel"),
    "holed": (holed(HALF), {}, "hole"),
    "z from the keel": (FROM_KEEL, {}, "set `waterline`"),
    "z from a baseline over a dome": (
        np.concatenate([FROM_KEEL, ellipsoid([-0.4, 0, 0], [0.05, 0.02, 0.02])]),
        {},
        "set `waterline`",
    ),
    "on its side": (WITH_FREEBOARD[:, :, [0, 2, 1]], {}, "set `up`"),
    "on end": (WHOLE[:, :, [1, 2, 0]], {}, "set `up`"),
    "table option": (WHOLE, {"layout": "grid"}, "only to tables"),
    "not finite": (WHOLE * [1, np.nan, 1], {}, "finite"),
    "empty": (WHOLE[:0], {}, "no facets"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_not_one_upright_hull_is_refused(read, name):
    mesh, options, message = REFUSED[name]
    with pytest.raises(ThinshipError, match=rf"hull\.stl: .*{message}"):
        read(mesh, **options)
