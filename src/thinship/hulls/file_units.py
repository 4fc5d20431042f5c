"""The unit that a hull's file states, and whether the hull's size bears a unit out."""

import re

from thinship.support.notices import Notes
from thinship.support.units import METRES_PER

_SPELLINGS = {
    "mm": r"mm|millimet(?:er|re)s?",
    "cm": r"cm|centimet(?:er|re)s?",
    "m": r"m|met(?:er|re)s?",
    "ft": r"ft|feet|foot",
    "in": r"inch(?:es)?|in(?! *\w)",
}
#: A pattern for any unit, in lower case.
UNIT = "|".join(_SPELLINGS.values())

_EVERYTHING = r"units?|dimensions|lengths|coordinates|measurements|values|file uses"
_LONGEST, _SHORTEST = 500, 0.1  # metres: beyond any ship, and under any towed model


def unit_named(word: str) -> str:
    """The key in METRES_PER of a word that matches UNIT."""
    return next(unit for unit, spelling in _SPELLINGS.items() if re.fullmatch(spelling, word))


def stated_unit(text: str, subject: str = _EVERYTHING) -> str | None:
    """Read remarks such as `units = mm` and `All dimensions are in feet`, if they agree."""
    between = r"(?:[ \t:=,;(\[\"']|\b(?:are|is|given|in)\b)+?"
    found = re.findall(rf"\b(?:{subject}){between}({UNIT})(?![\w/^²³-])", text.lower())
    units = set(map(unit_named, found))
    return units.pop() if len(units) == 1 else None


def choose_unit(stated: str | None, given: str | None, notes: Notes) -> str | None:
    """The unit that the user gave, or else the file's. Exporters may fill in a header blindly."""
    if stated and given and stated != given:
        notes.doubt(f"`unit` (--unit {given}) overrules the file, which states {stated}")
    elif stated and not given:
        notes.add(f"the file states its unit, {stated}")
    return given or stated


def check_size(length: float, unit: str | None, is_given: bool, notes: Notes) -> None:
    """Warn of a unit that makes the hull longer than any ship, or shorter than any model."""
    metres = length * METRES_PER[unit or "m"]
    if is_given or _SHORTEST <= metres <= _LONGEST:
        return
    likely = "mm" if metres > _LONGEST else "m"
    notes.doubt(
        f"with {unit or 'm'} as its unit, the hull is {metres:g} m long; if that is wrong, set "
        f"`unit`, as in --unit {likely}"
    )


def check_cad_size(metres: float, notes: Notes) -> None:
    """The same for a CAD file, whose unit the user cannot overrule."""
    if not _SHORTEST <= metres <= _LONGEST:
        notes.doubt(
            f"in the unit that the file states, the hull is {metres:g} m long; if that is wrong, "
            "export it again, or as STL and set `unit` (--unit)"
        )
