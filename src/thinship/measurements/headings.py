"""What a column's heading says: its symbol, its unit, and any power of ten."""

import re
import unicodedata
from collections.abc import Collection

from thinship.records.formats.labels import known_unit
from thinship.support.notices import Notes

_POWER = re.compile(r"[x×*·]?\s*(?<![\d.])(?:10\s*(?:\^|\*\*)|1?e|10(?=-?[1-9]))\+?(-?\d)|1(00+)")


def _tidy(text: str) -> str:
    """In lower case, with ² as 2 and C_W as cw."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("−", "-")
    return re.sub(r"\b([crf])_(?=(w|wp|t|tm|r|n|f)\b)", r"\1", text)


def symbol(heading: str) -> str:
    """The first word: `cw` of `10^3 C_W (fixed)`, and `x` of `x/L`."""
    word = re.search(r"[^\W\d_]+", _POWER.sub(" ", _tidy(heading)))
    return word[0] if word else heading


def power_of_ten(heading: str) -> int | None:
    """The n of a heading whose values are 10ⁿ times the coefficient, if it has one.

    `1000 Cw`, `Cw×10³` and `Cw (1e-3)` all give 3, since a coefficient is far below one.
    """
    if not (found := _POWER.search(_tidy(heading))):
        return None
    return abs(int(found[1])) if found[1] else len(found[2])


def stated_unit(heading: str, units: Collection[str]) -> str | None:
    """Which of `units` a heading ends in, as in `x (mm)`, `x/L`, `R [kN]` or `speed_m_s`."""
    text = re.sub(r"[\^*]", "", _tidy(heading)).replace("_m_s", " m/s")
    bracketed = re.findall(r"[(\[]\s*([^()\[\]]*?)\s*[)\]]", text)
    endings = [text[mark.end() :] for mark in re.finditer(r"[\s_/,]+", text)]
    spelt = {unit.casefold(): unit for unit in units}
    for word in (*bracketed, *endings):
        if (word := known_unit(word) or word) in spelt:
            return spelt[word]
    return None


def chosen_unit(
    heading: str, given: str | None, units: Collection[str], notes: Notes
) -> str | None:
    """The unit that the user gave, or else the heading's, if it has one."""
    stated, offer = stated_unit(heading, units), ", ".join(units)
    if given is None:
        foreign = stated_unit(heading, ("V", "mV", "Pa", "kPa", "counts", "kg", "g", "%", "deg"))
        if foreign and not stated:
            raise notes.error(
                f"{heading!r} is in {foreign}; convert it, or set --measured-units ({offer})"
            )
        return stated
    unit = next((unit for unit in units if unit.casefold() == given.casefold()), None)
    if unit is None:
        raise notes.error(f"the unit of {heading!r} must be one of {offer}, not {given!r}")
    if stated not in (None, unit):
        notes.doubt(f"Read {heading!r} in {unit}, as asked, although the file says {stated}.")
    return unit
