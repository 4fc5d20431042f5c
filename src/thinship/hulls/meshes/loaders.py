"""Reading the triangles of a mesh file: STL, OBJ, PLY, WAMIT's GDF, and Nemoh's two formats.

Only vertices and faces are read, so no other file that a mesh names is ever opened. Decimal commas
are accepted, since some exporters follow the computer's language.
"""

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.units import GRAVITY, METRES_PER
from thinship.tables.decoding import first_bytes, open_text, plain

MAX_FACETS = 5_000_000

_STL_HEADER = 84  # bytes
_STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_HEAD = 4096  # a comment that states the unit must lie within this many characters
_STL_VERTEX = re.compile(r"\n[ \t]*vertex[ \t]([^\n]*)")
_OBJ_RECORD = re.compile(r"\n[ \t]*([vf])[ \t]([^\n#]*)")

_TYPES = {"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4"}
_TYPES |= {"float": "f4", "double": "f8"}
_TYPES |= {np.dtype(code).name: code for code in (*_TYPES.values(), "i8", "u8")}
_BYTE_ORDERS = {"binary_little_endian": "<", "binary_big_endian": ">"}
_PLY_HEADER_END = r"end_header[ \t]*(?:\r\n|\n|\r)"
_FIRST_RUN = 16  # this many rows of PLY are tried as one block after each change of layout

_LEADING_NUMBERS = re.compile(r"(?:[ \t,]*[-+]?\.?\d[\d.,]*(?:[ed][-+]?\d+)?)*")


class Mesh(NamedTuple):
    """`triangles` has the shape (facets, 3 corners, 3 coordinates).

    `header` is the text in which a remark may state their unit, and `unit` is one that is certain.
    """

    triangles: Floats
    header: str = ""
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


def read_text(path: Path, encoding: str | None) -> str:
    with open_text(path, encoding) as stream:
        return plain(stream.read())


def _lower_text(path: Path, encoding: str | None) -> str:
    """The whole file in lower case. A newline is put first, so that one starts every line."""
    return "\n" + read_text(path, encoding).lower()


def load_stl(path: Path, encoding: str | None) -> Mesh:
    if is_binary_stl(path):
        check_count(path, count := _declared_facets(path))
        corners = np.fromfile(path, _STL_FACET, count, offset=_STL_HEADER)["corners"]
        return Mesh(corners, first_bytes(path, 80).decode("latin-1"))
    if b"facet" not in first_bytes(path, 1 << 16).replace(b"\0", b"").lower():
        raise damaged(path, "is empty, cut short or not an STL file")
    text = _lower_text(path, encoding)
    vertices = _STL_VERTEX.findall(text)
    if text.rfind("endsolid") < text.rfind("endloop") or len(vertices) != 3 * text.count("endloop"):
        raise damaged(path, "is cut short, or has a facet without three vertices")
    check_count(path, count := len(vertices) // 3)
    return Mesh(_coordinates(vertices).reshape(count, 3, 3), text[:_HEAD])


def _declared_facets(path: Path) -> int:
    return int.from_bytes(first_bytes(path, _STL_HEADER)[80:], "little")


def is_binary_stl(path: Path) -> bool:
    """Whether the size fits the header's count of facets, give or take some padding."""
    spare = path.stat().st_size - _STL_HEADER - _STL_FACET.itemsize * _declared_facets(path)
    return 0 <= spare < _STL_FACET.itemsize


def _coordinates(rows: list[str]) -> Floats:
    return np.loadtxt((row.replace(",", ".") for row in rows), ndmin=2)


def load_obj(path: Path, encoding: str | None) -> Mesh:
    text = _lower_text(path, encoding)
    # Continued lines are joined, and a corner's texture and normal are dropped.
    records = re.sub(r"/\S*", "", re.sub(r"\\[ \t]*\n(?![ \t]*[vf][ \t])", " ", text))
    vertices: list[str] = []
    faces: list[tuple[int, int, int]] = []
    for kind, record in _OBJ_RECORD.findall(records):
        fields = record.split()
        if len(fields) < 3 or (kind == "f" and "0" in fields):
            raise damaged(path, f"has the faulty line {f'{kind} {record.strip()}'[:60]!r}")
        if kind == "v":
            vertices.append(" ".join(fields[:3]))
        else:  # A negative index counts back from the latest vertex.
            corners = [i - 1 if i > 0 else len(vertices) + i for i in map(int, fields)]
            faces += [(corners[0], *edge) for edge in pairwise(corners[1:])]
    check_count(path, len(faces))
    _check_listed(path, np.array(faces), np.arange(len(vertices)))
    return Mesh(_coordinates(vertices)[np.array(faces)], text[:_HEAD])


def _check_listed(path: Path, corners: np.ndarray, listed: np.ndarray) -> None:
    if not np.isin(corners, listed).all():
        raise damaged(path, "has a face with a vertex that is not listed")


class _Element(NamedTuple):
    """A section of a PLY file, such as its vertices or its faces."""

    name: str
    rows: int
    #: Each property's name and type. A list also has the type of its length.
    properties: list[tuple[str, str, str | None]]


def load_ply(path: Path, encoding: str | None) -> Mesh:
    content = path.read_bytes()
    if binary := re.search(rb"format\s+(binary_\w+)", content[:4096]):
        head, body = re.split(_PLY_HEADER_END.encode(), content, maxsplit=1)
        header, order = head.decode("latin-1").lower(), _BYTE_ORDERS[binary[1].decode()]
        types = {name: order + code for name, code in _TYPES.items()}
    else:  # Text is read as a binary file in which every value is a double.
        header, text = re.split(_PLY_HEADER_END, _lower_text(path, encoding), maxsplit=1)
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
    _check_listed(path, corners, np.arange(len(vertices)))
    return Mesh(vertices[corners.astype(int)], header)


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


def load_gdf(path: Path, encoding: str | None) -> Mesh:
    """Read a title, ULEN and GRAV, ISX and ISY, a count, and four corners for each panel.

    ULEN scales only WAMIT's results, and not the corners. GRAV shows the corners' unit, except that
    it does not prove metres: Rhino writes 9.80665 whatever the unit.
    """
    text = _lower_text(path, encoding)[1:]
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
    units = [u for u, m in METRES_PER.items() if math.isclose(gravity * m, GRAVITY, rel_tol=0.03)]
    unit = units[0] if units and units != ["m"] else None
    return Mesh(triangles, text[: header.start(1)], unit)


def load_nemoh(path: Path, encoding: str | None) -> Mesh:
    """The solver's mesh, or the input of Nemoh's meshing tool.

    The first has a 2 and a flag for symmetry in y, numbered vertices, and panels, with a row of
    zeros after each list. The second has two counts, bare vertices, and panels.
    """
    first, _, rest = _lower_text(path, encoding).strip().partition("\n")
    header = _leading(first)
    if len(header) == 1:
        values, count = _numbers(rest), int(header[0])
        vertices = values[1 : 1 + 3 * count].reshape(count, 3)
        numbers: Floats = np.arange(1, count + 1, dtype=np.float64)
        panels = values[1 + 3 * count :].reshape(int(values[0]), 4)
    else:
        lists = re.split(r"(?m)^[ \t]*0(?:\.0*)?(?:[ \t,].*)?$", rest)
        if len(lists) < 3:
            raise damaged(path, "is cut short: a row of zeros must end each of its two lists")
        rows, panels = _numbers(lists[0]).reshape(-1, 4), _numbers(lists[1]).reshape(-1, 4)
        rows = rows[rows[:, 0].argsort()]
        numbers, vertices = rows[:, 0], rows[:, 1:]
    is_half = len(header) > 1 and header[1] == 1
    check_count(path, 2 * len(panels) * (1 + is_half))
    _check_listed(path, panels, numbers)
    triangles = _triangles(vertices[np.searchsorted(numbers, panels)])
    return Mesh(np.concatenate([triangles, triangles * [1, -1, 1]]) if is_half else triangles)


def _gdf_panels(text: str) -> Floats:
    """Each panel has twelve numbers. Fortran ignores the rest of the line after those."""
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
    found = _LEADING_NUMBERS.match(line)
    return _numbers(found[0] if found else "")


def _numbers(text: str) -> Floats:
    """Numbers as Fortran reads and writes them, however they are spread over the lines."""
    text = re.sub(r"[!#].*", "", text)
    if "." not in text:  # commas between digits are then decimal
        text = re.sub(r"(?<![\d,])(\d+),(\d\d+)(?![\d,])", r"\1.\2", text)
    text = re.sub(r"(?<=\d)-", " -", text.replace(",", " ").replace("d", "e"))
    return np.array(text.split(), dtype=float)


def _triangles(panels: Floats) -> Floats:
    """Split each panel into two triangles, or into one if the panel repeats a corner.

    The diagonal alternates, because always taking one would bias the volume of twisted panels.
    """
    panels = np.concatenate([panels[::2], np.roll(panels[1::2], 1, axis=1)])
    triangles = np.concatenate([panels[:, [0, 1, 2]], panels[:, [0, 2, 3]]])
    return triangles[(triangles != np.roll(triangles, 1, axis=1)).any(axis=2).all(axis=1)]
