"""The hulls of the ships in AIS: those that a fleet file lists, and the usual ship of each type.

A fleet file is YAML from each vessel's MMSI to its known hull, as a study writes a hull.

    512000001: {shape: wigley, length: 30, beam: 3, draft: 2, spacing: 9}
    512000002: {file: hulls/tug.stl, waterline: 3.1}

Any job that predicts from AIS takes such a file, and uses its hulls in place of generic ones.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import yaml

from thinship.hulls.base import Vessel
from thinship.hulls.definition import Definition, definition_from, make_vessel
from thinship.hulls.options import SHAPES, VesselOptions
from thinship.hulls.read import read_hull
from thinship.support.errors import ThinshipError, blaming
from thinship.support.files import PathLike
from thinship.support.notices import Notice, held, listed, warn
from thinship.support.options import options_of
from thinship.tables.decoding import open_text
from thinship.tracks.vessels import identifier

_EXAMPLE = "512000001: {shape: wigley, length: 30, beam: 3, draft: 2}"


#: A hull gets a warning if its length differs from that in AIS by this factor.
_UNLIKE = 1.5


class KnownHull(NamedTuple):
    """A hull or a multihull, and its waterline length in m."""

    vessel: Vessel
    length_m: float


class UsualShip(NamedTuple):
    """Round figures for a type of ship, which stand in for those that AIS does not send."""

    block: float
    length_m: float
    beam_m: float
    draft_m: float

    def sizes(
        self, length: float | None, beam: float | None, draft: float | None
    ) -> tuple[float, float, float]:
        """Fill in any missing size. Longer ships are more slender, so the beam grows as L^0.8."""
        length = length or self.length_m * ((beam or self.beam_m) / self.beam_m) ** (1 / 0.8)
        beam = beam or self.beam_m * (length / self.length_m) ** 0.8
        return length, beam, draft or beam * self.draft_m / self.beam_m


_TUG, _LAUNCH = UsualShip(0.55, 30, 10, 4), UsualShip(0.45, 16, 5, 1.3)
_USUAL_SHIPS = {
    "Cargo": UsualShip(0.7, 150, 23, 8),
    "Tanker": UsualShip(0.8, 150, 25, 9),
    "Dredging": UsualShip(0.8, 80, 16, 5),
    "Passenger": UsualShip(0.55, 35, 9, 2),
    "High-speed craft": UsualShip(0.45, 30, 7.5, 1.2),
    "Fishing": UsualShip(0.55, 20, 6.5, 2.7),
    "Pleasure": UsualShip(0.45, 12, 4, 1),
    "Sailing": UsualShip(0.4, 12, 3.8, 0.8),
    **{"Tug": _TUG, "Towing": _TUG, "Pilot": _LAUNCH, "Search and rescue": _LAUNCH},
}


def usual_ship(kind: str | None) -> UsualShip:
    """A ship of any other type, or of none, is taken for a workboat."""
    return _USUAL_SHIPS.get(kind or "", UsualShip(0.55, 25, 7.5, 2.3))


def read_fleet(path: PathLike) -> dict[int | str, KnownHull]:
    """The hull of each vessel, by its id as `AisVessel.mmsi` has it."""
    fleet = {}
    for mmsi, definition in _definitions(Path(path)).items():
        with blaming(place := f"{path}, vessel {mmsi}"), held() as doubts:
            fleet[mmsi] = KnownHull(*make_vessel(definition))
        warn(*(each.at(place) for each in doubts))
    return fleet


def unlike_ais(
    fleet: Mapping[int | str, KnownHull], lengths: Mapping[int | str, float | None]
) -> Notice | None:
    """The warning for those of a fleet's hulls that are far from the `lengths` in AIS."""
    odd = [
        f"{mmsi} is {fleet[mmsi].length_m:.3g} m long in the fleet, but {length:g} m in AIS"
        for mmsi, length in lengths.items()
        if length and mmsi in fleet and not 1 / _UNLIKE < fleet[mmsi].length_m / length < _UNLIKE
    ]
    if not odd:
        return None
    return Notice("fleet-unlike-ais", f"The vessel {listed(odd)}", "check its id and its unit.")


def fleet_files(path: PathLike) -> list[str]:
    """The fleet file and the hull files that it names, for a workflow to watch."""
    definitions = _definitions(Path(path)).values()
    hulls = [hull for each in definitions for hull in (each, each["side_hull"])]
    return [str(path), *sorted({str(each["file"]) for each in hulls if each and "file" in each})]


class _Loader(yaml.SafeLoader):
    """Reads whole numbers as people mean them. YAML itself takes 030 for octal, which is 24."""


_Loader.add_constructor("tag:yaml.org,2002:int", lambda _, node: identifier(node.value) or 0)


def _definitions(path: Path) -> dict[int | str, Definition]:
    with open_text(path) as stream:
        text = stream.read()
    try:
        root = (loader := _Loader(text)).get_single_node()
        pairs = root.value if isinstance(root, yaml.MappingNode) else []
        entries = [(key, loader.construct_document(value)) for key, value in pairs]
    except (yaml.YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        raise ThinshipError(f"{place}: is not valid YAML; write lines like {_EXAMPLE}") from None
    if not entries:
        raise ThinshipError(f"{path}: lists no vessels; write lines like {_EXAMPLE}")
    definitions: dict[int | str, Definition] = {}
    for key, entry in entries:
        mmsi = identifier(key.value) or ""
        with blaming(f"{path}, line {key.start_mark.line + 1}"):
            if mmsi in definitions:
                raise ThinshipError(f"the vessel {mmsi} is listed twice; keep one of its hulls")
            definitions[mmsi] = _definition(entry, path.parent)
    return definitions


def _definition(entry: object, folder: Path) -> Definition:
    """One hull's definition. Its file is sought beside the fleet file, and then from here."""
    if not isinstance(entry, dict) or ("shape" in entry) == ("file" in entry):
        raise ThinshipError(f"a hull needs either `shape` or `file`, as in {_EXAMPLE}")
    keys = {key: value for key, value in entry.items() if key not in ("shape", "file", "label")}
    known = [*options_of(read_hull), *options_of(VesselOptions)]
    if unknown := [key for key in keys if key not in known]:
        raise ThinshipError(f"`{unknown[0]}` is no key of a hull; use any of {', '.join(known)}")
    if keys.get("side_hull") is not None:
        keys["side_hull"] = _definition(keys["side_hull"], folder)
    if "file" in entry:
        file = Path(str(entry["file"])).expanduser()
        if not (found := [each for each in (folder / file, file) if each.is_file()]):
            raise ThinshipError(f"there is no file {file}; give its path from the fleet file")
        return definition_from(found[0], keys)
    if entry["shape"] not in SHAPES or not all(map(keys.get, ("length", "beam", "draft"))):
        raise ThinshipError(
            f"`shape` must be one of {', '.join(SHAPES)}, with a `length`, a `beam` and a `draft`"
        )
    return definition_from(entry["shape"], keys)
