"""Opening a hull's file: unpacking it, telling its format, and handing it to that format's loader.

A format that holds hulls but is not read is refused by name, with what to export instead.
"""

import re
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

import numpy as np

from thinship.hulls.meshes.cad import load_iges, load_step
from thinship.hulls.meshes.loaders import (
    Mesh,
    damaged,
    is_binary_stl,
    load_gdf,
    load_nemoh,
    load_obj,
    load_ply,
    load_stl,
)
from thinship.support.errors import ThinshipError
from thinship.tables import decoding
from thinship.tables.decoding import first_bytes

CAD = ("iges", "step")
MAX_BYTES = 600_000_000

_LOADERS: dict[str, Callable[[Path, str | None], Mesh]] = {
    "stl": load_stl,
    "obj": load_obj,
    "ply": load_ply,
    "gdf": load_gdf,
    "nemoh": load_nemoh,
    "iges": load_iges,
    "step": load_step,
}
_SUFFIXES = {kind: kind for kind in _LOADERS} | {"igs": "iges", "stp": "step", "p21": "step"}
_SUFFIXES |= {"mar": "nemoh", "nem": "nemoh", "wamit": "gdf"}
_NUMBER = r"[-+]?[\d.][-+.\ded]*"
_STARTS = {
    "ply": r"\A\s*ply\s+(comment|format)",
    "step": r"\A\s*iso-10303-21",
    "iges": r"\A[^\n]{72}s[ 0]{6}1\s",
    "stl": r"^\s*outer\s+loop",
    "obj": rf"(^v(\s+{_NUMBER}){{3}}.*\n(?s:.*?)){{3}}",
    "gdf": rf"\A.*\n\s*{_NUMBER}[ \t,]+{_NUMBER}[^\d\n]*\n\s*-?[01][ \t,]+-?[01]\b[^\d\n]*\n"
    r"\s*\d+[^\d\n]*\n",
    "nemoh": rf"\A\s*2[ \t]+[01][ \t]*\n\s*1([ \t]+{_NUMBER}){{3}}[ \t]*\n"
    rf"|\A\s*\d+[ \t]*\n\s*\d+[ \t]*\n(\s*{_NUMBER}([ \t]+{_NUMBER}){{2}}[ \t]*\n){{3}}",
}

_SURFACES = "export the hull as IGES, STEP or STL"
_MESH = "export the hull as STL, OBJ or PLY"
_PANELS = "export the hull as WAMIT GDF, a Nemoh mesh or STL"
_OFFSETS = "export its offsets as CSV, or the hull as IGES or STL"
_UNPACK = "unpack it, or pack the hull's file alone with gzip or zip"
_MICHLET = (
    "give the file of offsets that it refers to, such as useroff1.csv, with `layout` michlet, "
    "`length` and `draft`"
)
#: For each format that is not read: what it is, the remedy, its suffixes, and a pattern for its
#: first bytes in lower case.
_UNREAD = [
    ("Michlet's control file", _MICHLET, "mlt", r"^#.*(input file type|number of hulls)"),
    ("a Rhino model", _SURFACES, "3dm", r"\A3d geometry file format"),
    ("a Maxsurf design", _SURFACES, "msd", None),
    ("a DELFTship or FREE!ship model", _SURFACES, "fbm ftm", r"\A.{0,8}free!ship"),
    ("a DELFTship or FREE!ship table of offsets", _SURFACES, "", r"\d\s*//\s*number of waterlines"),
    ("a MultiSurf model", _SURFACES, "ms2", None),
    ("an AutoCAD drawing", _SURFACES, "dxf dwg", r"\A\s*0\s+section\s+2\s|\Aac10\d\d"),
    ("a SolidWorks model", _SURFACES, "sldprt sldasm", None),
    ("a CATIA model", _SURFACES, "catpart catproduct", None),
    ("an Inventor or Fusion model", _SURFACES, "ipt iam f3d f3z", None),
    ("a Creo, NX or Solid Edge model", _SURFACES, "prt par", None),
    ("a Parasolid or ACIS model", _SURFACES, "x_t x_b sat sab", None),
    ("a FreeCAD or OpenCASCADE model", _SURFACES, "fcstd brep", None),
    ("a SketchUp or Blender model", _MESH, "skp blend", None),
    ("a 3MF or AMF model", _MESH, "3mf amf", None),
    ("a glTF scene", _MESH, "glb gltf", r"\Agltf"),
    ("an FBX, COLLADA, 3DS or VRML scene", _MESH, "fbx dae 3ds wrl x3d", r"\A#vrml"),
    ("an OFF mesh", _MESH, "off", r"\Aoff\s+\d+\s+\d+\s+\d+\s"),
    ("a VTK mesh", _MESH, "vtk vtp vtu", r"\A# vtk datafile|<vtkfile"),
    ("a Gmsh or Fluent mesh", _MESH, "msh", r"\A\$meshformat"),
    ("a Nastran, Abaqus, CGNS or Salome mesh", _MESH, "bdf nas cgns med unv", r"^\*node\b"),
    ("a Tecplot mesh", _MESH, "szplt", r"\A#!tdv|^\s*zone\b.*\b(e|elements)\s*="),
    ("a HydroStar mesh", _PANELS, "hst", r"^\s*coordinates\b(?s:.*)^\s*endcoordinates"),
    ("a HAMS mesh", _PANELS, "pnl", r"hull mesh file"),
    ("Nemoh's control file", "give the mesh that it names", "cal", r"\A-+ *environment *-+"),
    ("a GHS geometry file", _OFFSETS, "gf gf1", None),
    ("a PolyCAD or Hullform model", _OFFSETS, "geo hud", None),
    ("an OpenDocument or Numbers sheet", "save it as xlsx or CSV", "ods numbers", None),
    ("a drawing or a document", _OFFSETS, "pdf png jpg jpeg tif tiff docx", r"\A%pdf-"),
    ("an archive", _UNPACK, "7z rar tar tgz", None),
]


def unpacked(path: Path) -> AbstractContextManager[Path]:
    """A plain file with the contents of `path`."""
    if first_bytes(path, len(decoding.ZIP_SIGNATURE)) == decoding.ZIP_SIGNATURE:
        _refuse_unread(path, "")  # Many CAD programs' own formats are zip archives.
    return decoding.unpacked(path, MAX_BYTES)


def mesh_format(path: Path) -> str | None:
    """The kind of mesh, by the name or else the first bytes of the file, or None for a table."""
    # Only ASCII matters here, and that survives in every encoding once the rest is dropped.
    start = first_bytes(path, 8192).replace(b"\0", b"").decode("ascii", "ignore").lower()
    start = re.sub(r"\r\n?", "\n", start)
    if kind := _SUFFIXES.get(path.suffix.lower()[1:]):
        return kind
    if is_binary_stl(path):
        return "stl"
    found = (kind for kind, mark in _STARTS.items() if re.search(mark, start, re.MULTILINE))
    if (kind := next(found, None)) is None:
        _refuse_unread(path, start)
    return None if kind == "nemoh" and _ends_in_a_point(path) else kind


def _ends_in_a_point(path: Path) -> bool:
    """A list of points under two counts begins as Nemoh's input does, but has no panels."""
    with path.open("rb") as stream:
        stream.seek(max(path.stat().st_size - 256, 0))
        return len(stream.read().replace(b"\0", b"").strip().rpartition(b"\n")[2].split()) == 3


def _refuse_unread(path: Path, start: str) -> None:
    """Name the format, if the file's suffix or the `start` of its text is a known one."""
    suffix = path.suffix.lower()[1:]
    for name, remedy, suffixes, mark in _UNREAD:
        if suffix in suffixes.split() or (mark and re.search(mark, start, re.MULTILINE)):
            raise ThinshipError(f"{path}: is {name}, which is not read; {remedy}")


def load_mesh(path: Path, kind: str, encoding: str | None) -> Mesh:
    """The triangles of a file whose format is `kind`, in its own frame."""
    if path.stat().st_size > MAX_BYTES:
        raise ThinshipError(
            f"{path}: is over the limit of {MAX_BYTES / 1e6:g} MB; export the hull alone, as "
            "binary STL"
        )
    try:
        mesh = _LOADERS[kind](path, encoding)
    except ThinshipError:
        raise
    except (ValueError, IndexError, KeyError, TypeError, OverflowError):
        raise damaged(path, "has a header, a vertex or a face that cannot be read") from None
    if not np.isfinite(mesh.triangles).all():
        raise damaged(path, "has a vertex that is not a finite number")
    return mesh._replace(triangles=np.ascontiguousarray(mesh.triangles, dtype=float))
