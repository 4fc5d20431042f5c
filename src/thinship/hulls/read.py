"""Reading a hull from a table of offsets, a mesh, a CAD file or arrays.

The signature of `read_hull` declares the command's flags and the config's keys as well: see
`support/options.py`. The command loads this file to start, so NumPy is imported only on a call.
"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from thinship.support.files import PathLike
from thinship.support.notices import Notes
from thinship.support.options import Options, Positive, between, checked_options, options_of
from thinship.support.units import METRES_PER

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from thinship.hulls.base import Catamaran, Trimaran
    from thinship.hulls.offsets import OffsetHull

_FOR_FORMULAS_TOO = ("length", "beam", "draft", "appendage", "unit")
_FOR_TABLES_ONLY = ("layout", "sheet")
_SHORTEST, _LONGEST = 0.1, 500  # in metres. No towed model is shorter, and no ship is longer


def read_hull(
    path: PathLike,
    *,
    waterline: float | None = None,
    bow: Literal["+x", "-x"] | None = None,
    length: Positive | None = None,
    beam: Positive | None = None,
    draft: Positive | None = None,
    appendage: Annotated[float, between(0, 20)] | None = 3,
    transom: bool | None = None,
    unit: Literal["m", "cm", "mm", "ft", "in"] | None = None,
    up: Literal["+z", "-z", "+y", "-y", "+x", "-x"] | None = None,
    layout: Literal["grid", "transposed", "points", "michlet"] | None = None,
    sheet: int | str | None = None,
    encoding: str | None = None,
) -> "OffsetHull | Catamaran | Trimaran":
    """Read a table of offsets, a mesh or a CAD file, and cut it at the waterline.

    The formats are CSV, text and xlsx; STL, OBJ, PLY, WAMIT GDF and Nemoh; IGES and STEP. Any
    of them may be packed. Hulls side by side make a Catamaran or a Trimaran.

    The hull's `.length` is the waterline length in its `.unit`, and scales everything else.
    Its `.notes` list what was assumed. What cannot be inferred is asked for by a ThinshipError.

    Args:
        waterline: The height of the water surface in the file, in the hull's unit. By default it is
            inferred from the file.
        bow: Whether the bow points towards +x or -x, where x is the file's lengthwise axis. By
            default it is inferred from the labels or the shape.
        length: Scale the hull to this waterline length. A mesh or a CAD hull keeps its proportions,
            but a table keeps its beam and draft. By default the file gives the length.
        beam: Stretch the hull to this beam. By default the file gives the beam.
        draft: Stretch the hull until its lowest point has this draft. To float the same hull deeper
            instead, set the waterline. By default the file gives the draft.
        appendage: The length of the hollow behind a wetted transom, in breadths of the transom. The
            models fill the hollow with a virtual appendage, and 0 leaves it open.
        transom: Whether a blunt stern is a transom, from which the flow separates. By default the
            shape of the stern decides.
        unit: The unit of the file and of the hull's sizes. By default it is the unit that the file
            states, or else metres. A CAD file is converted to this unit, by default to metres.
        up: The file's axis that points up. The default is +z. A table allows only +z and -z.
        layout: The layout of a table of offsets. By default it is detected.
        sheet: Which sheet of a workbook to read, by its name or its number from 1. It is needed
            only if several sheets have numbers.
        encoding: The encoding of a text file, such as cp1252. By default it is detected.
    """
    given = {name: value for name, value in locals().items() if name != "path"}
    notes = Notes(str(Path(path)))
    vessel = read_vessel(Path(path), given, notes)
    notes.warn()
    return vessel


def hull_from_offsets(
    stations: "ArrayLike",
    levels: "ArrayLike",
    half_breadths: "ArrayLike",
    *,
    waterline: float | None = None,
    bow: str | None = None,
    appendage: float | None = 3,
    transom: bool | None = None,
) -> "OffsetHull":
    """Make a hull from `half_breadths[i, j]` at x = `stations[i]` and z = `levels[j]`.

    All three are in one unit, with any origin and z up. The options are those of `read_hull`.
    """
    from thinship.hulls.build import hull_from_arrays

    notes = Notes("offsets")
    options = checked_options(
        read_hull, waterline=waterline, bow=bow, appendage=appendage, transom=transom
    )
    hull = hull_from_arrays((stations, levels, half_breadths), options, notes)
    notes.warn()
    return hull


def file_only_options() -> list[str]:
    """The options of `read_hull` that mean nothing to a formula hull."""
    return [name for name in options_of(read_hull) if name not in _FOR_FORMULAS_TOO]


def read_vessel(
    path: Path, given: dict[str, Any], notes: Notes, will_float: bool = False
) -> "OffsetHull | Catamaran | Trimaran":
    """`read_hull`, with its warnings left in `notes`.

    A hull that `will_float` at a given displacement needs no waterline.
    """
    from thinship.hulls.meshes.formats import CAD, mesh_format, unpacked
    from thinship.hulls.offset_tables.sheet import hull_from_sheet
    from thinship.hulls.offsets import OffsetHull, as_notices
    from thinship.tables.sheets import read_sheet

    options = checked_options(read_hull, **given).replace(will_float=will_float)
    with unpacked(path) as source:
        if kind := mesh_format(source):
            vessel, stated = _read_mesh(source, kind, options, notes)
        else:
            sheet = read_sheet(source, sheet=options.sheet, encoding=options.encoding)
            vessel, stated = hull_from_sheet(sheet, options, notes)
    unit = options.unit or stated or "m"
    if stated and stated != unit:  # Exporters may fill in a header blindly.
        finding = f"`unit` (--unit {unit}) overrules the file, which states {stated}"
        notes.doubt("overruled-unit", finding)
    elif stated and not options.unit:
        notes.add(f"the file states its unit, {stated}")
    if kind in CAD or not options.unit:
        _check_size(vessel.length, unit, kind in CAD, notes)

    # A multihull keeps the unit and the notes on its main hull.
    main = vessel if isinstance(vessel, OffsetHull) else vessel.hull
    assert isinstance(main, OffsetHull)
    main = replace(main, unit=unit, notes=as_notices(notes))
    return main if isinstance(vessel, OffsetHull) else replace(vessel, hull=main)


def _check_size(length: float, unit: str, is_cad: bool, notes: Notes) -> None:
    """Warn of a unit that makes the hull longer than any ship, or shorter than any model."""
    if _SHORTEST <= (metres := length * METRES_PER[unit]) <= _LONGEST:
        return
    if is_cad:  # whose unit the user cannot overrule
        taken, remedy = "in the unit that the file states", "export it again, or as STL with `unit`"
    else:
        likely = "mm" if metres > _LONGEST else "m"
        taken, remedy = f"with {unit} as its unit", f"set `unit`, as in --unit {likely}"
    finding = f"{taken}, the hull is {metres:g} m long"
    notes.doubt("unlikely-length", finding, f"if that is wrong, {remedy}", length_m=metres)


def _read_mesh(
    path: Path, kind: str, options: Options, notes: Notes
) -> tuple["OffsetHull | Catamaran | Trimaran", str | None]:
    """The hull or the multihull, and any unit that the file states and the user may overrule."""
    from thinship.hulls.meshes.formats import CAD, load_mesh
    from thinship.hulls.meshes.vessel import vessel_from_mesh
    from thinship.hulls.offset_tables.labels import stated_unit

    for name in _FOR_TABLES_ONLY:
        if getattr(options, name) is not None:
            raise notes.error(f"is a mesh, and `{name}` applies only to tables; leave it out")
    triangles, header, unit = load_mesh(path, kind, options.encoding)
    if kind in CAD:
        unit = options.unit or "m"
        notes.add(f"lengths are converted to {unit} from the unit that the file states")
        return vessel_from_mesh(triangles / METRES_PER[unit], options, notes), None
    unit = unit or stated_unit(header)
    is_sized = options.length or options.beam or options.draft
    if is_sized and not options.unit and unit not in (None, "m"):
        finding = f"`length`, `beam` and `draft` are taken in {unit}, which is the file's unit"
        notes.doubt("unit-of-sizes", finding, "set `unit` (--unit) to be sure")
    if kind == "gdf" and not (unit or options.unit):
        notes.add(
            "metres are a guess, since exporters such as Rhino write GRAV 9.80665 whatever the "
            "unit; set `unit` (--unit) to be sure"
        )
    return vessel_from_mesh(triangles, options, notes), unit
