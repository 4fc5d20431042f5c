"""STL and OBJ files as different programs write them, against the triangles that went in."""

import re

import hull_files as files
import numpy as np
import pytest

from thinship import ThinshipError, read_hull
from thinship.hulls.meshes.formats import load_mesh, mesh_format

MESH = files.wigley_mesh(256)


def load(path):
    return load_mesh(path, mesh_format(path), None).triangles


EDITS = {
    "as written": lambda text: text.encode(),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "tabs, indented": lambda text: re.sub("(?m)^| ", "\t", text).encode(),
    "capitals": lambda text: text.upper().encode(),
    "decimal commas": lambda text: text.replace(".", ",").encode(),
    "awkward name": lambda text: text.replace("hull", "solid vertex Kåre").encode("cp1252"),
}


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize(
    ("name", "write"), [("a.STL", files.write_text_stl), ("a.obj", files.write_obj)]
)
def test_text_gives_the_triangles_that_were_written(tmp_path, name, write, edit):
    path = write(tmp_path / name, MESH)
    path.write_bytes(EDITS[edit](path.read_text()))
    assert load(path) == pytest.approx(MESH, abs=1e-9)


@pytest.mark.parametrize("write", [files.write_stl, files.write_text_stl, files.write_obj])
def test_mesh_is_known_by_its_content(tmp_path, write):
    assert load(write(tmp_path / "hull.dat", MESH)) == pytest.approx(MESH, abs=1e-7)


def test_every_solid_of_a_text_stl_is_read(tmp_path):
    path = files.write_text_stl(tmp_path / "a.stl", MESH)
    path.write_text(2 * path.read_text())
    assert len(load(path)) == 2 * len(MESH)


def test_obj_with_quads_relative_indices_and_materials(tmp_path):
    (tmp_path / "paint.mtl").mkdir()  # which fails if it is opened
    square = "v 0 0 {0}\nv 1 0 {0} 1 0 0\nv 1 1 {0} # corner\nv 0 1 {0}\nvt 0 0\nvn 0 0 1\n"
    face = "usemtl red\nf -4/1/1 -3/1/1 \\\n -2/1/1 -1/1/1\n"
    path = tmp_path / "a.obj"
    path.write_text(f"mtllib paint.mtl\no a\n{square.format(0)}{face}o b\n{square.format(5)}{face}")
    quad = np.array([[[0, 0, 0], [1, 0, 0], [1, 1, 0]], [[0, 0, 0], [1, 1, 0], [0, 1, 0]]])
    assert np.array_equal(load(path), np.concatenate([quad, quad + np.array([0, 0, 5])]))


@pytest.mark.parametrize("write", [files.write_stl, files.write_text_stl])
def test_stl_cut_short_is_refused(tmp_path, write):
    path = write(tmp_path / "a.stl", MESH)
    path.write_bytes(path.read_bytes()[:5084])
    with pytest.raises(ThinshipError, match="cut short"):
        read_hull(path)


@pytest.mark.parametrize(
    "last", ["f 1 2 9", "f 0 1 2", "f 1 2", "f 1 2 x", "f -9 1 2", "v 1 a 2\nf 1 2 3", ""]
)
def test_faulty_obj_is_refused(tmp_path, last):
    path = tmp_path / "a.obj"
    path.write_text(f"v 0 0 0\nv 1 0 0\nv 0 1 1\n{last}\n")
    with pytest.raises(ThinshipError, match="export the mesh again"):
        read_hull(path)


def test_too_many_facets_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("thinship.hulls.meshes.loaders.MAX_FACETS", 100)
    with pytest.raises(ThinshipError, match="256 facets, over the limit"):
        read_hull(files.write_stl(tmp_path / "a.stl", MESH))


def test_other_formats_and_missing_files_are_named(tmp_path):
    (tmp_path / "a.3dm").write_text("1, 2, 3")
    with pytest.raises(ThinshipError, match=r"a Rhino model.*IGES, STEP or STL"):
        read_hull(tmp_path / "a.3dm")
    with pytest.raises(ThinshipError, match="cannot be read"):
        read_hull(tmp_path / "none.stl")
