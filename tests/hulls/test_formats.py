"""PLY, GDF, Nemoh, CAD and packed files, against the hull that was written to them."""

import gzip
import lzma
import sys
import zipfile

import format_files as formats
import hull_files as files
import numpy as np
import pytest

from thinship import ThinshipError, ThinshipWarning, read_hull
from thinship.hulls.meshes import tessellate
from thinship.hulls.meshes.cad import unit_flag, yardstick

pytestmark = pytest.mark.filterwarnings("error")

X, Z, Y = files.offsets(stations=21, levels=7)
HALF = formats.quads(X[:, None], Y, Z)
WHOLE = np.concatenate([HALF, HALF * [1, -1, 1]])
VERTICES, QUADS = formats.indexed(WHOLE)
MIXED = [
    face
    for i, (a, b, c, d) in enumerate(QUADS)
    for face in ([[a, b, c, d]] if i % 40 < 25 else [[a, b, c], [a, c, d]])
]


def ahead(panels):
    return panels[panels[:, :, 0].mean(axis=1) > 0]


WRITERS = {
    "text.ply": lambda path: formats.write_ply(path, VERTICES, MIXED),
    "little.PLY": lambda path: formats.write_ply(path, VERTICES, MIXED, "binary_little_endian"),
    "big.ply": lambda path: formats.write_ply(path, VERTICES, QUADS, "binary_big_endian"),
    "whole.gdf": lambda path: formats.write_gdf(path, WHOLE, per_line=12),
    "port.GDF": lambda path: formats.write_gdf(path, HALF, "0 1", "25.0 9.81"),
    "fore.gdf": lambda path: formats.write_gdf(path, ahead(WHOLE), "1, 0", per_line=6),
    "quarter.gdf": lambda path: formats.write_gdf(path, ahead(HALF), "1 1"),
    "whole.mar": lambda path: formats.write_nemoh(path, WHOLE, is_half=False),
    "half.dat": lambda path: formats.write_nemoh(path, HALF, is_half=True),
    "input.nem": lambda path: formats.write_nemoh_input(path, HALF),
    "table.csv": lambda path: files.write_rows(path, files.grid_rows(X, Z, Y)),
}


def packed(path, name):
    path.with_name(name).write_bytes(gzip.compress(path.read_bytes()))
    return path.with_name(name)


@pytest.mark.slow
@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_hull_by_its_name_or_packed_without_one(tmp_path, name):
    path = WRITERS[name](tmp_path / name)
    volume = 2 * np.trapezoid(np.trapezoid(Y, Z), X)
    for source in path, packed(path, "hull.GZ"):
        hull = read_hull(source)
        figures = hull.length, hull.beam, hull.draft, hull.volume
        assert figures == pytest.approx((1, files.BEAM, files.DRAFT, volume), rel=1e-3)


@pytest.mark.parametrize("name", [name for name in WRITERS if name != "table.csv"])
@pytest.mark.parametrize("share", [0.01, 0.3, 0.9])
def test_file_cut_short_is_refused_under_its_own_name(tmp_path, name, share):
    path = WRITERS[name](tmp_path / name)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(ThinshipError, match=rf"{name}\.gz: .*again"):
        read_hull(packed(path, f"{name}.gz"))


def test_other_packings_open_but_a_cad_format_that_is_a_zip_is_named(tmp_path):
    path = WRITERS["whole.gdf"](tmp_path / "a.gdf")
    (tmp_path / "a.xz").write_bytes(lzma.compress(path.read_bytes()))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(path, path.name)
    for name in "a.xz", "a.zip":
        assert read_hull(tmp_path / name).volume == read_hull(path).volume
    with pytest.raises(ThinshipError, match="a FreeCAD"):
        read_hull((tmp_path / "a.zip").rename(tmp_path / "a.FCStd"))


def test_packed_file_is_held_to_the_limit_and_checked(tmp_path, monkeypatch):
    path = packed(WRITERS["whole.gdf"](tmp_path / "a.gdf"), "a.gdf.gz")
    with monkeypatch.context() as patched:
        patched.setattr("thinship.hulls.meshes.formats.MAX_BYTES", 2 * path.stat().st_size)
        with pytest.raises(ThinshipError, match="unpacks to more than"):
            read_hull(path)
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(ThinshipError, match="cut short or damaged"):
        read_hull(path)


def test_gdf_may_have_remarks_and_fortran_numbers(tmp_path):
    path = formats.write_gdf(tmp_path / "a.gdf", HALF, "0,1", per_line=12)
    lines = path.read_text().replace("E-", "D-").replace(" -", "-").splitlines()
    lines[3] += ", 20 by 6"
    rows = (f"{line}  {number} panel" for number, line in enumerate(lines[4:]))
    path.write_text("\n".join(["", *lines[1:4], *rows, "Drawn in 1998"]))
    assert read_hull(path).volume == pytest.approx(files.WIGLEY_VOLUME, rel=0.015)


def test_gravity_of_a_gdf_shows_its_unit(tmp_path):
    path = formats.write_gdf(tmp_path / "a.gdf", 100 * HALF, "0 1", "100 32.174")
    assert (read_hull(path).length, read_hull(path).unit) == (100, "ft")
    with pytest.warns(ThinshipWarning, match="overrules the file, which states ft"):
        assert read_hull(path, unit="in").unit == "in"


@pytest.mark.filterwarnings("error")
def test_metric_gravity_of_a_gdf_is_only_a_guess(tmp_path):
    path = formats.write_gdf(tmp_path / "a.gdf", 100 * HALF, "0 1", "1 9.80665")
    assert "metres are a guess" in read_hull(path).notes[0]
    assert read_hull(path, unit="ft").unit == "ft"


def test_comment_of_a_mesh_states_its_unit(tmp_path):
    path = formats.write_ply(tmp_path / "a.ply", VERTICES, QUADS, comment="File units = inches")
    with pytest.warns(ThinshipWarning, match="with in as its unit, the hull is 0.0254 m"):
        assert read_hull(path).unit == "in"


def test_what_holds_no_panels_is_named(tmp_path):
    (tmp_path / "a.gdf").write_text("Splines\n1 9.81\n0 1\n4 1  NPATCH IGDEF\n4 4\n")
    with pytest.raises(ThinshipError, match="higher-order GDF"):
        read_hull(tmp_path / "a.gdf")
    with pytest.raises(ThinshipError, match="points but no faces"):
        read_hull(formats.write_ply(tmp_path / "a.ply", VERTICES, []))
    with pytest.raises(ThinshipError, match="vertex that is not listed"):
        read_hull(formats.write_ply(tmp_path / "a.ply", VERTICES, [[0, 1, -1]]))
    (tmp_path / "hull.txt").write_text("$MeshFormat\n4.1 0 8\n")
    with pytest.raises(ThinshipError, match=r"a Gmsh or Fluent mesh.* STL"):
        read_hull(tmp_path / "hull.txt")


CAD = {
    "in.IGS": (formats.write_iges, 500, "in"),
    "mm.stp": (formats.write_step, 12_700, "mm"),
    "in.txt": (formats.write_step, 500, "in"),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CAD)
def test_cad_file_gives_the_formula_hull_in_metres_and_prints_nothing(tmp_path, capfd, name):
    pytest.importorskip("cascadio")
    write, *size = CAD[name]
    hull = read_hull(write(tmp_path / name, *size))
    assert (hull.length, hull.unit) == (pytest.approx(12.7), "m")
    wanted = files.WIGLEY_VOLUME, files.WIGLEY_AREA
    assert (hull.volume, hull.wetted_area) == pytest.approx(wanted, rel=2e-3)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("unit", "metres"), [("in", 0.0254), ("ft", 0.3048), ("m", 1)])
@pytest.mark.parametrize("factor", [1, 0.001])
def test_iges_keeps_its_size_in_whatever_unit_cascadio_returns(
    tmp_path, monkeypatch, unit, metres, factor
):
    pytest.importorskip("cascadio")
    text = formats.write_iges(tmp_path / "a.igs", 20, unit).read_text()
    convert = tessellate._triangles
    monkeypatch.setattr(tessellate, "_triangles", lambda *a, **k: factor * convert(*a, **k))
    triangles = tessellate.tessellate(text.encode(), "iges", yardstick(unit_flag(text)).encode())
    assert np.ptp(triangles[:, :, 0]) == pytest.approx(20 * metres)


@pytest.mark.parametrize(
    ("fields", "flag"),
    [
        (",,,8Ha,b;c.ig,,,32,38,6,308,15,,1.,4,2HFT,1;", 4),
        ("1H//1H;/4Hh/ll////32/38/6/308/15//1./ 10/2HCM/1;", 10),
        (",,,,,,32,38,6,308,15,,1.,3,2HIN,1;", 1),
        (",,;", 2),
    ],
)
def test_unit_of_iges_is_found_past_text_that_holds_delimiters(fields, flag):
    assert unit_flag(f"{'':72}S      1\n{fields:<72}G      1\n") == flag


@pytest.mark.slow
def test_unit_of_a_cad_file_is_that_of_the_options_and_cannot_resize_it(tmp_path):
    pytest.importorskip("cascadio")
    path = packed(formats.write_iges(tmp_path / "a.igs", 16, "m"), "a.gz")
    hull = read_hull(path, unit="mm", waterline=-400)
    assert (hull.length, hull.length * hull.draft) == pytest.approx((16_000, 600))


@pytest.mark.parametrize("name", ["in.IGS", "mm.stp"])
def test_cad_file_cut_short_or_without_cascadio_says_what_to_do(tmp_path, monkeypatch, name):
    write, *size = CAD[name]
    path = write(tmp_path / name, *size)
    monkeypatch.setitem(sys.modules, "cascadio", None)
    with pytest.raises(ThinshipError, match=r"thinship\[cad\]; run `pip install cascadio`"):
        read_hull(path)
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(ThinshipError, match="cut short"):
        read_hull(path)
