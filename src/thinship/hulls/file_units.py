"""The unit that a hull's file states."""

import re

from thinship.support.notices import Notes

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
        finding = f"`unit` (--unit {given}) overrules the file, which states {stated}"
        notes.doubt("overruled-unit", finding)
    elif stated and not given:
        notes.add(f"the file states its unit, {stated}")
    return given or stated
