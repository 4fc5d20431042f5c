"""A hull keeps its real surface and topsides, whatever it was read from."""

import hull_files as files
import numpy as np
import pytest

import thinship as ts
from thinship.hulls.lines import skin_of
from thinship.jobs.archives import read_stored_hull, write_hull

pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")


def flared(x, z):
    """The Wigley hull, whose topsides lean out by 1 in 2 amidships."""
    return files.wigley(x, z) + np.maximum(z, 0) * (1 - 4 * x**2) / 2


def volume_under(skin, level):
    z = np.linspace(-files.DRAFT, level, 400)
    breadths = [np.interp(z, zs, ys, left=0) for ys, zs in zip(skin.y, skin.z, strict=True)]
    return 2 * np.trapezoid(np.trapezoid(breadths, z), skin.x)


def from_mesh(tmp_path, mesh, **options):
    files.write_stl(tmp_path / "hull.stl", mesh)
    return ts.read_hull(tmp_path / "hull.stl", **options)


@pytest.mark.parametrize("kind", ["table", "mesh", "half a mesh", "catamaran"])
def test_the_topsides_hold_the_volume_of_the_formula(kind, tmp_path):
    grid = {"stations": 61, "levels": 31, "top": files.DRAFT / 2}
    half = files.side(flared, **grid)
    whole = files.both_sides(half)
    if kind == "table":
        x, z, y = files.offsets(flared, **grid)
        hull = ts.hull_from_offsets(20 * x + 3, 20 * z + 1, 20 * y, waterline=1)
    elif kind == "catamaran":
        hull = from_mesh(tmp_path, np.vstack([np.add(whole, [0, y, 0]) for y in (-0.2, 0.2)])).hull
    else:
        hull = from_mesh(tmp_path, 20 * (whole if kind == "mesh" else half))
    exact = files.WIGLEY_VOLUME + 2 / 3 * (files.BEAM * 0.02 + 0.02**2 / 2)
    assert volume_under(hull.skin, 0.02) == pytest.approx(exact, rel=3e-3)
    assert hull.skin.continued()[1] == []


def test_a_hull_with_no_topsides_is_continued_along_its_tangents():
    x, z, y = files.offsets(lambda x, z: files.BEAM / 2 * (1 - 4 * x**2) * (1 + z / files.DRAFT))
    skin, (note,) = ts.hull_from_offsets(x, z, y, waterline=0).skin.continued()
    assert "no topsides" in note
    wedge = files.BEAM * (1.5 * files.DRAFT) ** 2 / files.DRAFT / 3
    assert volume_under(skin, files.DRAFT / 2) == pytest.approx(wedge, rel=3e-3)


def test_offsets_that_stop_at_the_ends_of_the_waterline_get_overhangs():
    def canoe(x, z):
        return np.sqrt(np.maximum(z + files.DRAFT * (1 - 4 * x**2), 0)) / 2

    x, z, y = files.offsets(canoe, levels=61, top=files.DRAFT / 2)
    skin, notes = ts.hull_from_offsets(x, z, y, waterline=0, bow="-x").skin.continued()
    assert [note.split()[5] for note in notes] == ["stern", "bow"]
    assert np.interp(0.6, skin.x, skin.z[:, 0]) == pytest.approx(0.4 * files.DRAFT, rel=0.1)


@pytest.mark.parametrize("rake", [0, 0.5])
def test_the_skin_ends_at_a_transom_with_no_appendage(rake, tmp_path):
    hull = from_mesh(tmp_path, files.transom_hull(rake) * [-1, 1, 1])
    for skin in hull.skin, skin_of(ts.TransomWigley(files.BEAM, files.DRAFT)):
        assert 0.5 - rake * files.DRAFT - 0.01 < skin.x[-1] <= 0.5
        area = 2 * np.trapezoid(skin.y[-1], skin.z[-1])
        assert area == pytest.approx(2 / 3 * files.BEAM * files.DRAFT, rel=0.05)


def test_a_stored_hull_keeps_its_skin(tmp_path):
    hull = from_mesh(tmp_path, files.wedge_barge())
    write_hull(tmp_path / "hull.npz", hull, {"file": "hull.stl"}, 1.0)
    stored = read_stored_hull(tmp_path / "hull.npz")[0].skin
    assert stored.has_ends
    assert volume_under(stored, 0.01) == pytest.approx(0.75 * 0.1 * 0.05, rel=0.01)
