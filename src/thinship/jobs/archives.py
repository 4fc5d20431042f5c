"""Hulls and amplitude tables as they are stored. See docs/reference/stored-files.md."""

from collections.abc import Mapping
from dataclasses import fields
from functools import partial
from typing import Any

import numpy as np

from thinship.hulls.base import Catamaran, Hull, Multihull, Trimaran, Vessel, parts_of
from thinship.hulls.definition import formula_shape
from thinship.hulls.lines import Skin
from thinship.hulls.offsets import OffsetHull, as_notices
from thinship.support.archive import read_arrays, write_arrays
from thinship.support.arrays import Floats
from thinship.support.files import PathLike
from thinship.support.notices import Notes, Notice, restored
from thinship.wake.table import AmplitudeTable, Envelope

#: The angles at which figures draw A, closer together where it oscillates faster. Every
#: stored table reaches them.
DRAWN_ANGLES = np.arctan(np.sinh(np.linspace(0, np.arcsinh(90), 4000)))
_HULL_ARRAYS = ("stations", "levels", "offsets")
#: The fields of an `OffsetHull` that are stored apart from its `particulars`, or not at all.
_HULL_EXTRAS = (*_HULL_ARRAYS, "is_assumed", "cut_skin", "origin")
_TABLE_FIELDS = ("froude", "tol", "decays_slowly", "depth", "half_spacing", "paired")
_SPACINGS = ("spacing", "scale", "stagger")
_TABLE_ARRAYS = ("edges", "coefficients", "bandwidths")


def write_hull(
    path: PathLike, hull: Vessel, definition: Mapping[str, Any], length_m: float | None
) -> None:
    """A formula hull is its definition. One read from a file also keeps its offsets and skin."""
    header: dict[str, Any] = {"definition": definition, "length_m": length_m}
    arrays: dict[str, Floats] = {}
    for prefix, part in zip(("", "side_"), parts_of(hull), strict=False):
        header[f"{prefix}particulars"] = {}
        if not isinstance(shape := part.hull, OffsetHull):
            continue
        names = [each.name for each in fields(shape) if each.name not in _HULL_EXTRAS]
        header[f"{prefix}particulars"] = {key: getattr(shape, key) for key in (*names, "warnings")}
        header[f"{prefix}note_details"] = [note.details() for note in shape.notes]
        header[f"{prefix}is_assumed"] = shape.is_assumed
        arrays |= {prefix + name: getattr(shape, name) for name in _HULL_ARRAYS}
        if skin := shape.skin:
            arrays |= {f"{prefix}skin_{axis}": getattr(skin, axis) for axis in "xyz"}
            header[f"{prefix}skin_has_ends"] = skin.has_ends
    if isinstance(hull, Multihull):
        header["arrangement"] = {
            name: getattr(hull, name) for name in _SPACINGS if hasattr(hull, name)
        }
    write_arrays(path, "hull", header, arrays)


def read_stored_hull(path: PathLike) -> tuple[Vessel, float | None]:
    """The hull or the multihull, and its length in metres if it has one."""
    return hull_from(*read_arrays(path, "hull"))


def hull_from(header: dict[str, Any], arrays: dict[str, Any]) -> tuple[Vessel, float | None]:
    def part(prefix: str, definition: Mapping[str, Any]) -> Hull:
        if not (stored := header[f"{prefix}particulars"]):
            return formula_shape(definition)
        given = {name: arrays[prefix + name] for name in _HULL_ARRAYS}
        given |= {"unit": definition.get("unit", "m"), **stored}
        given.pop("warnings", None)
        if details := header.get(f"{prefix}note_details"):
            given["notes"] = tuple(map(Notice.from_details, details))
        else:  # Files from before there were codes have only the sentences.
            given["notes"] = as_notices(Notes("", stored.get("notes", []), restored(stored)))
        given["is_assumed"] = header.get(
            f"{prefix}is_assumed", definition.get("shape") == "generic"
        )
        if (has_ends := header.get(f"{prefix}skin_has_ends")) is not None:
            sections = {axis: arrays[f"{prefix}skin_{axis}"] for axis in "xyz"}
            given["cut_skin"] = partial(Skin, **sections, has_ends=has_ends)
        return OffsetHull(**given)

    definition = header["definition"]
    vessel: Vessel
    vessel = hull = part("", definition)
    if "side_particulars" in header:
        side = part("side_", definition.get("side_hull", definition))
        vessel = Trimaran(hull, side, **header["arrangement"])
    elif "arrangement" in header:
        vessel = Catamaran(hull, **header["arrangement"])
    return vessel, header["length_m"]


def write_table(path: PathLike, table: AmplitudeTable, about: Mapping[str, Any]) -> None:
    header = {name: getattr(table, name) for name in _TABLE_FIELDS}
    arrays = {name: getattr(table, name) for name in _TABLE_ARRAYS}
    arrays["envelope"] = table.envelope.magnitude
    write_arrays(path, "amplitude table", {**header, "about": about}, arrays)


def read_table(path: PathLike) -> tuple[AmplitudeTable, dict[str, Any]]:
    """The table, which is a model, and what it is of: `model`, `hull` and `gauges`."""
    return table_from(*read_arrays(path, "amplitude table"))


def table_from(
    header: dict[str, Any], arrays: dict[str, Any]
) -> tuple[AmplitudeTable, dict[str, Any]]:
    about, envelope = header.pop("about"), Envelope(arrays.pop("envelope"))
    return AmplitudeTable(**header, envelope=envelope, **arrays), about
