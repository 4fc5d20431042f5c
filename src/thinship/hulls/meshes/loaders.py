"""What every loader returns, and the limits and errors that they share.

STL and OBJ files.

trimesh is handed a copy in memory that holds only vertices and faces. So it sees no name of
another file to open, and none of the spacing, comments and relative indices that it misreads.

PLY files, in text or binary. trimesh cannot read those that mix triangles and quadrilaterals.

The panel meshes of seakeeping programs: WAMIT's GDF, and Nemoh's two formats.
"""

import io
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from thinship.hulls.file_units import stated_unit
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.units import GRAVITY, METRES_PER
from thinship.tables.decoding import first_bytes, open_text, plain

MAX_FACETS = 5_000_000
MAX_BYTES = 600_000_000


class Mesh(NamedTuple):
    """`triangles` has the shape (facets, 3 corners, 3 coordinates). The file may state a `unit`."""

    triangles: Floats
    unit: str | None = None


def damaged(path: Path, what: str) -> ThinshipError:
    return ThinshipError(f"{path}: {what}; export the mesh again")


def check_count(path: Path, facets: int) -> None:
    if facets <= 0:
        raise damaged(path, "holds no facets")
    if facets > MAX_FACETS:
        raise ThinshipError(
            f"{path}: has {facets:,} facets, over the limit of {MAX_FACETS:,}; "
            "export a coarser mesh"
        )


def check_bytes(path: Path) -> None:
    if path.stat().st_size > MAX_BYTES:
        raise ThinshipError(
            f"{path}: is over the limit of {MAX_BYTES / 1e6:g} MB; export the hull alone, as "
            "binary STL"
        )


def lower_text(path: Path, encoding: str | None) -> str:
    """The whole file in lower case. A newline is put first, so that one starts every line."""
    check_bytes(path)
    with open_text(path, encoding) as stream:
        return "\n" + plain(stream.read()).lower()


_STL_HEADER, _STL_FACET = 84, 50  # bytes
_HEAD = 4096  # characters, within which a comment may state the unit
_STL_VERTEX = re.compile(r"\n[ \t]*vertex[ \t]([^\n]*)")
_OBJ_RECORD = re.compile(r"\n[ \t]*([vf])[ \t]([^\n#]*)")


def load_stl(path: Path, encoding: str | None) -> Mesh:
    if is_binary_stl(path):
        return Mesh(_binary_stl(path), stated_unit(first_bytes(path, 80).decode("latin-1")))
    if b"facet" not in first_bytes(path, 1 << 16).replace(b"\0", b"").lower():
        raise damaged(path, "is empty, cut short or not an STL file")
    text = lower_text(path, encoding)
    return Mesh(_text_stl(path, text), stated_unit(text[:_HEAD]))


def load_obj(path: Path, encoding: str | None) -> Mesh:
    text = lower_text(path, encoding)
    return Mesh(_obj(path, text), stated_unit(text[:_HEAD]))


def _declared_facets(path: Path) -> int:
    return int.from_bytes(first_bytes(path, _STL_HEADER)[80:], "little")


def is_binary_stl(path: Path) -> bool:
    """Whether the size fits the header's count of facets, give or take some padding."""
    spare = path.stat().st_size - _STL_HEADER - _STL_FACET * _declared_facets(path)
    return 0 <= spare < _STL_FACET


def _binary_stl(path: Path) -> Floats:
    from trimesh.exchange.stl import load_stl_binary

    facets = _declared_facets(path)
    check_count(path, facets)
    content = first_bytes(path, _STL_HEADER + _STL_FACET * facets)
    return _corners(load_stl_binary(io.BytesIO(bytes(80) + content[80:])))


def _text_stl(path: Path, text: str) -> Floats:
    from trimesh.exchange.stl import load_stl_ascii

    vertices = _STL_VERTEX.findall(text)
    if text.rfind("endsolid") < text.rfind("endloop") or len(vertices) != 3 * text.count("endloop"):
        raise damaged(path, "is cut short, or has a facet without three vertices")
    check_count(path, len(vertices) // 3)
    # Some exporters follow the computer's language and write decimal commas.
    body = "\nvertex ".join(["solid", *vertices]).replace(",", ".")
    triangles = _corners(load_stl_ascii(io.StringIO(f"{body}\nendsolid")))
    if 3 * len(triangles) != len(vertices):
        raise ValueError("a vertex does not have three coordinates")
    return triangles


def _obj(path: Path, text: str) -> Floats:
    from trimesh.exchange import obj

    vertices: list[str] = []
    faces: list[str] = []
    text = re.sub(r"/\S*", "", re.sub(r"\\[ \t]*\n(?![ \t]*[vf][ \t])", " ", text))
    for kind, record in _OBJ_RECORD.findall(text):
        fields = record.split()
        if len(fields) < 3 or (kind == "f" and "0" in fields):
            raise damaged(path, f"has the faulty line {f'{kind} {record.strip()}'[:60]!r}")
        if kind == "v":
            vertices.append("v " + " ".join(fields[:3]).replace(",", "."))
            continue
        if "-" in record:  # counted back from the latest vertex
            fields = [_absolute(int(field), len(vertices)) for field in fields]
        faces += [f"f {fields[0]} {fields[i - 1]} {fields[i]}" for i in range(2, len(fields))]
    check_count(path, len(faces))
    loaded = obj.load_obj(io.StringIO("\n".join(vertices + faces)), skip_materials=True)
    (mesh,) = loaded["geometry"].values() if "geometry" in loaded else [loaded]
    return _corners(mesh)


def _absolute(index: int, known: int) -> str:
    if index < -known:
        raise IndexError(index)
    return str(index if index > 0 else known + 1 + index)


def _corners(mesh: dict[str, Any]) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.asarray(mesh["vertices"], dtype=float)[mesh["faces"]]


_TYPES = {"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4"}
_TYPES |= {"float": "f4", "double": "f8"}
_TYPES |= {np.dtype(code).name: code for code in (*_TYPES.values(), "i8", "u8")}
_ORDERS = {"binary_little_endian": "<", "binary_big_endian": ">"}
_END = r"end_header[ \t]*(?:\r\n|\n|\r)"
_FIRST_RUN = 16  # rows that are tried as one block, at first and after each change of layout


class _Element(NamedTuple):
    name: str
    rows: int
    #: Each one's name, its type, and for a list the type of its length.
    properties: list[tuple[str, str, str | None]]


def load_ply(path: Path, encoding: str | None) -> Mesh:
    check_bytes(path)
    content = path.read_bytes()
    if binary := re.search(rb"format\s+(binary_\w+)", content[:4096]):
        head, body = re.split(_END.encode(), content, maxsplit=1)
        header, order = head.decode("latin-1").lower(), _ORDERS[binary[1].decode()]
        types = {name: order + code for name, code in _TYPES.items()}
    else:  # Text is read as a binary file in which every value is a double.
        header, text = re.split(_END, lower_text(path, encoding), maxsplit=1)
        body = np.array(text.replace(",", ".").split(), dtype=float).tobytes()
        types = dict.fromkeys(_TYPES, "f8")
    elements = _elements(header, types)
    faces = sum(element.rows for element in elements if element.name == "face")
    if not faces:
        raise ThinshipError(f"{path}: holds points but no faces; export the hull as a mesh")
    check_count(path, faces)

    blocks: dict[str, list[np.ndarray]] = {}
    offset = 0
    for element in elements:
        blocks[element.name] = list(_blocks(path, body, offset, element))
        offset += sum(block.nbytes for block in blocks[element.name])
        if {"vertex", "face"} <= set(blocks):
            break
    vertices = np.concatenate([np.column_stack([b[x] for x in "xyz"]) for b in blocks["vertex"]])
    polygons = [block["corners"] for block in blocks["face"]]
    check_count(path, sum(len(each) * max(each.shape[1] - 2, 0) for each in polygons))
    fans = [each[:, [0, i - 1, i]] for each in polygons for i in range(2, each.shape[1])]
    corners = np.concatenate(fans)
    if not ((corners >= 0) & (corners < len(vertices)) & (corners % 1 == 0)).all():
        raise damaged(path, "has a face with a vertex that is not listed")
    with np.errstate(invalid="ignore"):
        return Mesh(vertices.astype(float)[corners.astype(int)], stated_unit(header))


def _elements(header: str, types: dict[str, str]) -> list[_Element]:
    elements: list[_Element] = []
    for keyword, *words in filter(None, map(str.split, header.splitlines())):
        if keyword == "element":
            elements.append(_Element(words[0], int(words[1]), []))
        elif keyword == "property":
            name = "corners" if words[-1].startswith("vertex_ind") else words[-1]
            length = types[words[1]] if words[0] == "list" else None
            elements[-1].properties.append((name, types[words[-2]], length))
    return elements


def _blocks(path: Path, body: bytes, offset: int, element: _Element) -> Iterator[np.ndarray]:
    """The rows of an element, in runs whose lists are of one length."""
    left, run = element.rows if element.properties else 0, _FIRST_RUN
    while left > 0:
        layout = _layout(body, offset, element)
        if not (room := (len(body) - offset) // layout.itemsize):
            raise damaged(path, "is cut short")
        rows = np.frombuffer(body, layout, min(left, run, room), offset)
        for name, _, length in element.properties:
            if length and (differs := rows[f"{name} length"] != rows[f"{name} length"][0]).any():
                rows = rows[: differs.argmax()]
        yield rows
        left, offset = left - len(rows), offset + rows.nbytes
        run = max(2 * len(rows), _FIRST_RUN)


def _layout(body: bytes, offset: int, element: _Element) -> np.dtype:
    """The type of the row that starts at `offset`."""
    fields: list[tuple[str, str, tuple[int, ...]]] = []
    for name, kind, length in element.properties:
        if length:
            count = int(np.frombuffer(body, length, 1, offset + np.dtype(fields).itemsize)[0])
            fields += [(f"{name} length", length, ()), (name, kind, (count,))]
        else:
            fields.append((name, kind, ()))
    return np.dtype(fields)


_LEADING = re.compile(r"(?:[ \t,]*[-+]?\.?\d[\d.,]*(?:[ed][-+]?\d+)?)*")


def load_gdf(path: Path, encoding: str | None) -> Mesh:
    """A title; ULEN and GRAV; ISX and ISY; a count; and four corners for each panel.

    The corners are lengths as they stand: ULEN scales only WAMIT's results. GRAV shows their unit,
    unless that is metres, for Rhino writes 9.80665 whatever the unit.
    """
    text = lower_text(path, encoding)[1:]
    header = re.match(r"\s*?.*\n" + r"\s*([-+.\d].*)\n" * 3, text)
    if not header:
        raise damaged(path, "lacks the four lines that begin a GDF file")
    (_, gravity, *_), (in_x, in_y, *_), (count, *more) = map(_leading, header.groups())
    if more and more[0]:
        raise ThinshipError(
            f"{path}: is a higher-order GDF file (IGDEF = {more[0]:g}), which is not read; export "
            "low-order panels, or the hull as IGES"
        )
    check_count(path, int(2 * count * 2 ** ((in_x > 0) + (in_y > 0))))
    panels = _gdf_panels(text[header.end() :])
    if len(panels) != count:
        raise damaged(path, f"declares {count:g} panels, but holds {len(panels)}")
    triangles = _triangles(panels)
    for flag, mirror in (in_x, [-1, 1, 1]), (in_y, [1, -1, 1]):
        if flag > 0:  # −1 stands for a wall in that plane
            triangles = np.concatenate([triangles, triangles * mirror])
    units = (
        u for u, size in METRES_PER.items() if math.isclose(gravity * size, GRAVITY, rel_tol=0.03)
    )
    unit = next((each for each in units if each != "m"), None)
    return Mesh(triangles, unit or stated_unit(text[: header.start(1)]))


def load_nemoh(path: Path, encoding: str | None) -> Mesh:
    """The solver's mesh, or the input of Nemoh's meshing tool.

    The first has a 2 and a flag for symmetry in y, numbered vertices, and panels, with a row of
    zeros after each list. The second has two counts, bare vertices, and panels.
    """
    first, _, rest = lower_text(path, encoding).strip().partition("\n")
    header = _leading(first)
    if len(header) == 1:
        values, count = _numbers(rest), int(header[0])
        vertices = values[1 : 1 + 3 * count].reshape(count, 3)
        numbers: Floats = np.arange(1, count + 1, dtype=np.float64)
        panels = values[1 + 3 * count :].reshape(int(values[0]), 4)
    else:
        lists = re.split(r"(?m)^[ \t]*0(?:\.0*)?(?:[ \t,].*)?$", rest)
        if len(lists) < 3:
            raise damaged(path, "is cut short, for a row of zeros must end each list")
        rows, panels = _numbers(lists[0]).reshape(-1, 4), _numbers(lists[1]).reshape(-1, 4)
        rows = rows[rows[:, 0].argsort()]
        numbers, vertices = rows[:, 0], rows[:, 1:]
    is_half = len(header) > 1 and header[1] == 1
    check_count(path, 2 * len(panels) * (1 + is_half))
    if not np.isin(panels, numbers).all():
        raise damaged(path, "has a panel with a vertex that is not listed")
    triangles = _triangles(vertices[np.searchsorted(numbers, panels)])
    return Mesh(np.concatenate([triangles, triangles * [1, -1, 1]]) if is_half else triangles)


def _gdf_panels(text: str) -> Floats:
    """Twelve numbers for each, after which Fortran passes over the rest of the line."""
    panels: list[list[float]] = []
    corners: list[float] = []
    for line in text.split("\n"):
        corners += _leading(line).tolist()
        if len(corners) >= 12:
            panels.append(corners[:12])
            corners = []
    return np.reshape(panels, (-1, 4, 3))


def _leading(line: str) -> Floats:
    """The numbers that begin a line, without any remark after them."""
    found = _LEADING.match(line)
    return _numbers(found[0] if found else "")


def _numbers(text: str) -> Floats:
    """Numbers as Fortran reads and writes them, however they are spread over the lines."""
    text = re.sub(r"[!#].*", "", text)
    if "." not in text:  # commas between digits are then decimal
        text = re.sub(r"(?<![\d,])(\d+),(\d\d+)(?![\d,])", r"\1.\2", text)
    text = re.sub(r"(?<=\d)-", " -", text.replace(",", " ").replace("d", "e"))
    return np.array(text.split(), dtype=float)


def _triangles(panels: Floats) -> Floats:
    """Two for each panel, or one if it repeats a corner.

    The diagonal alternates, because always taking one would bias the volume of twisted panels.
    """
    panels = np.concatenate([panels[::2], np.roll(panels[1::2], 1, axis=1)])
    triangles = np.concatenate([panels[:, [0, 1, 2]], panels[:, [0, 2, 3]]])
    return triangles[(triangles != np.roll(triangles, 1, axis=1)).any(axis=2).all(axis=1)]
