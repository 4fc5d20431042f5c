"""IGES and STEP files, which OpenCASCADE turns into triangles by way of cascadio.

cascadio does not say in which unit it returns IGES, and has used mm where glTF asks for metres. So
it is also given a yardstick: a square metre, written in the file's own unit.
"""

import re
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

import numpy as np

from thinship.hulls.meshes import tessellate
from thinship.hulls.meshes.loaders import Mesh, check_count, read_text
from thinship.support.errors import ThinshipError

#: The names and the sizes, in metres, of the units of IGES 5.3, by their flags.
_UNITS = {
    1: ("INCH", 0.0254),
    2: ("MM", 1e-3),
    4: ("FT", 0.3048),
    5: ("MI", 1609.344),
    6: ("M", 1.0),
    7: ("KM", 1e3),
    8: ("MIL", 2.54e-5),
    9: ("UM", 1e-6),
    10: ("CM", 1e-2),
    11: ("UIN", 2.54e-8),
}
_MM, _NAMED = 2, "3"
_FLAG = 13  # the index of the unit's flag in the global section. The unit's name follows it


def load_iges(path: Path, encoding: str | None) -> Mesh:
    text = read_text(path, encoding)
    if "\n" not in text.strip():  # 80-column records with nothing between them
        text = "\n".join(text[at : at + 80] for at in range(0, len(text), 80))
    lines = [line for line in text.split("\n") if line.strip()]
    if not lines or lines[-1][72:73] != "T":
        raise _damaged(path, "IGES")
    text = "\n".join(_with_ranges(lines)) + "\n"
    return _load(path, "iges", text, yardstick(unit_flag(text)))


def load_step(path: Path, encoding: str | None) -> Mesh:
    text = read_text(path, encoding)
    if "END-ISO-10303-21" not in text:
        raise _damaged(path, "STEP")
    return _load(path, "step", text)


def _damaged(path: Path, name: str) -> ThinshipError:
    return ThinshipError(f"{path}: is cut short, damaged or not {name}; export the hull again")


def _load(path: Path, kind: str, text: str, metre: str = "") -> Mesh:
    """The surfaces in metres, from whichever unit the file states.

    `metre` is the text of a yardstick, for a format in which cascadio's own unit is in doubt.
    """
    missing = ThinshipError(
        f"{path}: reading {kind.upper()} needs the extra thinship[cad]; run "
        "`pip install cascadio`, or export the hull as STL"
    )
    if find_spec("cascadio") is None:
        raise missing
    with tempfile.TemporaryDirectory(prefix="thinship-") as folder:
        source, target = Path(folder, "source"), Path(folder, "triangles.npy")
        source.write_bytes(text.encode("ascii", "replace"))  # a byte for each of IGES's columns
        command = [sys.executable, "-P", tessellate.__file__, kind, str(source), str(target)]
        status = subprocess.run(command, input=metre.encode(), capture_output=True).returncode
        if status:
            raise missing if status == tessellate.NOT_INSTALLED else _damaged(path, kind.upper())
        if not (facets := len(np.load(target, mmap_mode="r"))):
            raise ThinshipError(
                f"{path}: holds no surfaces that can be read; export the hull's surfaces or "
                "solid, not only its curves"
            )
        check_count(path, facets)
        return Mesh(np.load(target))


def _with_ranges(lines: list[str]) -> Iterator[str]:
    """An IGES file's lines, with the ranges of the parameters added to any surface that lacks them.

    FREE!ship leaves them out, and OpenCASCADE then drops the surface. They follow from the knots.
    """
    for (entity, section), run in groupby(lines, lambda line: (line[64:72], line[72:73])):
        record = list(run)
        if section != "P" or not record[0].lstrip().startswith("128,"):
            yield from record
            continue
        fields = "".join(line[:64] for line in record).partition(";")[0].replace(" ", "").split(",")
        last_u, last_v, degree_u, degree_v = (int(float(field)) for field in fields[1:5])
        knots_u, knots_v = fields[10:], fields[10 + last_u + degree_u + 2 :]
        before_ranges = 10 + (last_u + degree_u + 2) + (last_v + degree_v + 2)
        before_ranges += 4 * (last_u + 1) * (last_v + 1)  # a weight and a point for each control
        if before_ranges <= len(fields) < before_ranges + 4:
            ranges = knots_u[degree_u], knots_u[last_u + 1], knots_v[degree_v], knots_v[last_v + 1]
            rows = textwrap.wrap(", ".join([*fields[:before_ranges], *ranges]) + ";", 64)
            # OpenCASCADE ignores the lines' numbers, so the new lines may share one.
            record = [f"{row:<64}{entity}{record[0][72:]}" for row in rows]
        yield from record


def unit_flag(text: str) -> int:
    """The flag of an IGES file's unit. OpenCASCADE takes an unknown unit for mm."""
    flag, name = [*_global_fields(text)[_FLAG:], "", ""][:2]
    if flag == _NAMED:
        flags = {each: flag for flag, (each, _) in _UNITS.items()} | {"IN": 1}
        return flags.get(name.upper(), _MM)
    return int(flag) if flag.isdecimal() and int(flag) in _UNITS else _MM


def _global_fields(text: str) -> list[str]:
    """The global section's first fields. Text follows its length (2HMM), and may hold commas."""
    rest = "".join(line[:72] for line in text.split("\n") if line[72:73] == "G").lstrip()
    delimiter = rest[2:3] if rest.startswith("1H") else ","
    fields: list[str] = []
    while rest and len(fields) < _FLAG + 2:
        counted = re.match(r" *(\d+)H", rest)
        start, end = (counted.end(), counted.end() + int(counted[1])) if counted else (0, 0)
        after, _, remainder = rest[end:].partition(delimiter)
        fields.append((rest[start:end] + after).strip())
        rest = remainder
    return fields


def yardstick(flag: int) -> str:
    """An IGES file of a flat square, with sides of one metre, in the unit of this flag."""
    name, metres = _UNITS[flag]
    side = f"{1 / metres:.9E}"
    corners = [f"{x},{y},0.," for y in ("0.", side) for x in ("0.", side)]
    patch = ["128,1,1,1,1,0,0,1,0,0,", "0.,0.,1.,1.," * 2 + "1.," * 4, *corners, "0.,1.,0.,1.;"]
    entry = [(128, 1, 0, 0, 0, 0, 0, 0, "00000000"), (128, 0, 0, len(patch), 0, "", "", "", 0)]
    sections = {
        "S": [""],
        "G": [f",,,,,,32,38,6,308,15,,1.,{flag},{len(name)}H{name},1,1.,", ",1.E-6,0.,,,11,0;"],
        "D": ["".join(f"{field:>8}" for field in line) for line in entry],
        "P": [f"{line:<64}{1:>8}" for line in patch],
    }
    sections["T"] = ["".join(f"{mark}{len(lines):>7}" for mark, lines in sections.items())]
    return "".join(
        f"{line:<72}{mark}{number:>7}\n"
        for mark, lines in sections.items()
        for number, line in enumerate(lines, start=1)
    )
