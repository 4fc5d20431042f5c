"""A hull as the command line or a study defines it: a formula or a file, alone or with others."""

import inspect
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from thinship.hulls.base import LENGTH_RANGE, Catamaran, Hull, Multihull, Trimaran, Vessel, parts_of
from thinship.hulls.options import SHAPES, Arrangement, GenericShape, VesselOptions
from thinship.hulls.read import file_only_options, hull_from_offsets, read_hull, read_vessel
from thinship.hulls.wigley import ParabolicHull, TransomWigley, Wigley
from thinship.support import own_code
from thinship.support.errors import ThinshipError, blaming, finite, positive, within
from thinship.support.notices import Notes
from thinship.support.options import checked_options, options_of
from thinship.support.quantities import DensityOption
from thinship.support.units import METRES_PER, SEA_DENSITY, displaced_volume

Definition = Mapping[str, Any]


def definition_from(hull: str | Path, keywords: Mapping[str, Any]) -> Definition:
    """The definition of a file's hull, or of one of the SHAPES, from the keywords of a command.

    The keywords are the options of `read_hull`, the `VesselOptions` and the water's `density`.
    """
    rest = dict(keywords)
    whole = vars(VesselOptions.taken_from(rest)) | vars(DensityOption.taken_from(rest))
    if unknown := sorted(rest.keys() - options_of(read_hull).keys()):
        raise ThinshipError(f"there is no option `{unknown[0]}`; help() lists the keywords")
    reading, side = vars(checked_options(read_hull, **rest)), whole["side_hull"]
    _check_shapes(hull, side, reading | whole)
    if isinstance(side, str | PathLike):
        whole["side_hull"] = _source(side, reading | dict.fromkeys(("length", "beam", "draft")))
    return _source(hull, reading) | whole


def _check_shapes(hull: str | Path, side: object, given: Mapping[str, Any]) -> None:
    """Refuse an option that a named shape does not take, and ask for those that it needs."""
    idle = [name for name in file_only_options() if given[name] is not None]
    if idle and hull in SHAPES and side in (None, *SHAPES):
        raise ThinshipError(f"`{idle[0]}` applies only to a file; leave it out")
    if hull == "generic" and None in (given["length"], given["beam"], given["draft"]):
        raise ThinshipError("generic needs --length, --beam and --draft")
    for name in options_of(GenericShape):
        if hull != "generic" and given[name] is not None:
            raise ThinshipError(f"`{name}` applies only to the hull generic; leave it out")
    if side == "generic":
        raise ThinshipError(
            "--side-hull cannot be generic; --side-scale alone makes copies of a generic main hull"
        )
    if hull in SHAPES and given["length"] is None:
        raise ThinshipError(f"{hull} needs --length")
    if side in SHAPES and given["side_scale"] is None:
        raise ThinshipError(f"--side-hull {side} needs --side-scale")


def _source(hull: str | PathLike[str], reading: Mapping[str, Any]) -> dict[str, Any]:
    """The definition of one hull, from the options of `read_hull`."""
    reading = {**reading, "appendage": reading["appendage"] or 0}
    if hull not in SHAPES:
        return {**reading, "file": hull}
    length = reading["length"] or 1
    sizes = {"beam": reading["beam"] or length / 10, "draft": reading["draft"] or length / 15}
    return {"shape": hull, **sizes} | {key: reading[key] for key in ("unit", "appendage", "length")}


def make_vessel(definition: Definition) -> tuple[Vessel, float]:
    """The hull or the multihull, and the waterline length of its main hull in metres.

    `definition` has a `shape` with its sizes, or a `file` with the options of `read_hull`. It may
    have the options of an `Arrangement`, whose `side_hull` is a definition too. A value of None
    counts as left out. With both `shape` and `file`, the shape is "module:Name", a function in
    that file.

    The whole vessel is then floated at any `displacement`, in water of a `density`, and `trim`.
    The shape "generic" is instead made to have that displacement, or else a `block` coefficient.
    """
    given = {key: value for key, value in definition.items() if value is not None}
    arrangement = {key: given.pop(key) for key in options_of(Arrangement) if key in given}
    displacement, density = given.pop("displacement", None), given.pop("density", SEA_DENSITY)
    volume = None if displacement is None else displaced_volume(displacement, density)
    trim, notes = finite("trim", given.pop("trim", 0)), Notes(given.get("shape", ""))
    if given.get("shape") == "generic":
        vessel: Vessel = _generic(given, volume, arrangement)
        notes.doubts, volume = list(getattr(vessel, "warnings", ())), None
    elif "shape" in given:
        vessel = _own_shape(given) if "file" in given else formula_shape(given)
    else:
        notes = Notes(str(path := Path(given.pop("file"))))
        vessel = read_vessel(path, given, notes, will_float=volume is not None)
        given = {"length": vessel.length, "unit": vessel.unit}
    length, unit = given.get("length", 1), given.get("unit", "m")
    length_m = length * METRES_PER[unit]
    if arrangement:
        with blaming(f"for a hull {length:g} {unit} long"):
            vessel = _arranged(vessel, length, length_m, arrangement)
    if volume or trim:
        from thinship.hulls.loading import floated

        with blaming(notes.source):
            vessel, length_m = floated(vessel, length_m, volume, trim)
        notes.doubts = list(getattr(vessel, "warnings", ()))
    notes.warn()
    return vessel, length_m


def formula_shape(definition: Definition) -> ParabolicHull:
    """The hull of a `shape`, `beam` and `draft`, in the unit of `length` if there is one."""
    beam, draft = (definition[key] / (definition.get("length") or 1) for key in ("beam", "draft"))
    if definition["shape"] == "wigley":
        return Wigley(beam, draft)
    return TransomWigley(beam, draft, definition.get("appendage", 0))


def _generic(definition: Definition, volume: float | None, arrangement: Definition) -> Hull:
    """The generic hull of a `block`, or the one with which the whole vessel has this volume."""
    from thinship.hulls.generic import generic_hull

    if ("block" in definition) == (volume is not None):
        raise ThinshipError(
            "a generic hull needs either `block` (--block) or `displacement` (--displacement)"
        )
    length, beam, draft = (positive(k, definition.get(k)) for k in ("length", "beam", "draft"))
    unit, beam, draft = definition.get("unit", "m"), beam / length, draft / length
    block = definition.get("block", 0.6)
    stern = definition.get("transom_area", 0), definition.get("appendage", 0)
    length_m = within("length (in m)", length * METRES_PER[unit], *LENGTH_RANGE)
    if volume is not None:
        trial = generic_hull(beam, draft, block, *stern)
        vessel = _arranged(trial, length, length_m, arrangement) if arrangement else trial
        copies = sum(part.count * part.scale**3 for part in parts_of(vessel) if part.hull is trial)
        lacking = volume / length_m**3 - vessel.volume
        block += lacking / (copies * beam * draft)
    return replace(generic_hull(beam, draft, block, *stern), length=length, unit=unit)


def _own_shape(definition: Definition) -> Hull:
    """A researcher's Y(x, z), in hull lengths, on a grid as fine as a mesh's."""
    path, name = definition["file"], definition["shape"].partition(":")[2]
    function, length = own_code.load(path, name), definition["length"]
    x, z = np.linspace(-0.5, 0.5, 201), np.linspace(-definition["draft"] / length, 0, 51)
    grid = np.meshgrid(x, z, indexing="ij")
    try:
        inspect.signature(function).bind(*grid)
    except TypeError as error:
        raise own_code.fault(path, name, f"must be callable as (x, z): {error}") from None
    y = np.asarray(function(*grid))
    if y.shape != grid[0].shape or y.dtype.kind not in "if":
        raise own_code.fault(path, name, "must return a half-breadth for each point of x and z")
    if (wrong := ~np.isfinite(y) | (y < -1e-9)).any() or not y.any():
        at = np.unravel_index(wrong.argmax(), y.shape)
        place = f"x = {grid[0][at]:.4g}, z = {grid[1][at]:.4g}"
        cause = f"gives {y[at]:.3g} at {place}" if wrong.any() else "is zero everywhere"
        raise own_code.fault(path, name, f"{cause}; give half-breadths, down to the `draft`")
    scale = definition["beam"] / (2 * y.max()) if "beam" in definition else length
    offsets = length * x, length * z, scale * np.maximum(y, 0)
    with blaming(f"your file {path}, `{name}`"):
        hull = hull_from_offsets(*offsets, waterline=0, bow="-x", appendage=definition["appendage"])
    return replace(hull, unit=definition.get("unit", "m"))


def _arranged(vessel: Vessel, length: float, length_m: float, wanted: Definition) -> Vessel:
    """Set a hull beside others, or move a multihull's. `length` is in the unit of `wanted`."""
    sizes = {key: wanted[key] / length for key in ("spacing", "stagger") if key in wanted}
    if "side_hull" in wanted:
        side, side_length_m = make_vessel(wanted["side_hull"])
        sizes |= {"side": _single(side, "`side_hull`"), "scale": side_length_m / length_m}
    if "side_scale" in wanted:
        sizes["scale"] = wanted["side_scale"]

    if isinstance(vessel, Trimaran) or (
        isinstance(vessel, Catamaran) and set(sizes) == {"spacing"}
    ):
        return replace(vessel, **sizes)
    hull = _single(vessel, "the main hull of a trimaran")
    if "spacing" not in sizes:
        raise ThinshipError("a trimaran needs `spacing` (--spacing), between its side hulls")
    if "scale" in sizes:
        return Trimaran(hull, **{"side": hull, **sizes})
    if "stagger" in sizes:
        raise ThinshipError(
            "`stagger` (--stagger) moves a trimaran's side hulls; set `side_scale` (--side-scale) "
            "or `side_hull` (--side-hull) too"
        )
    return Catamaran(hull, **sizes)


def _single(vessel: Vessel, role: str) -> Hull:
    if isinstance(vessel, Multihull):
        raise ThinshipError(f"{role} must be one hull, but its file holds several; export one")
    return vessel
