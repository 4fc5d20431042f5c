"""What a column's heading says: its words, its unit and any factor.

Every reader of tables calls `read_heading`:

| Heading              | name      | unit | factor |
|----------------------|-----------|------|--------|
| `WG1_mm`             | `WG1`     | mm   | 1      |
| `Level, feet (S/N)`  | `Level`   | ft   | 1      |
| `SPEED (KNOTSx10)`   | `SPEED`   | kn   | 0.1    |
| `Draught [1/10 m]`   | `Draught` | m    | 0.1    |
"""

import re
import unicodedata
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import NamedTuple

from thinship.support.units import PASCALS_PER

#: The other spellings of each unit's symbol, in lower case.
_SPELLINGS = {
    "m": "met(er|re)s?|м",
    "cm": "centimet(er|re)s?|см",
    "mm": "millimet(er|re)s?|мм",
    "ft": "feet|foot",
    "in": "inch(es)?",
    "s": "secs?|seconds?|sek|с",
    "ms": "msecs?|millis|milliseconds?|мс",
    "us": "μs|usecs?|micros|microseconds?",
    "ns": "nanoseconds?",
    "min": "mins|minutes?",
    "h": "hrs?|hours?",
    "d": "days?",
    "kn": "knots?|kts?",
    "m/s": r"m_s|mps|m[ .]s\^?-1",
    "km/h": "km_?h|kph",
    "deg": "degrees?|°",
    "N": "newtons?",
    "kN": "kilonewtons?",
    "Pa": r"pascals?|n/m\^?2",
    "hPa": "hectopascals?",
    "kPa": "kilopascals?",
    "mbar": "millibars?|mbars",
    "dbar": "decibars?|dbars",
    "bar": "bars",
}
# `psig` is a gauge pressure, `psid` a differential pressure, and `bara` an absolute pressure.
_SPELLINGS |= {
    unit: rf"{_SPELLINGS.get(unit, unit.casefold())}|{unit.casefold()}[ _]?(\(?[agd]\)?|abs|gauge)"
    for unit in PASCALS_PER
}
#: A length above a datum, such as `m NAP` or `ft NAVD88`, or a column of water, such as `mH2O`.
_QUALIFIED_LENGTH = re.compile(
    r"(?P<unit>[cm]?m|ft|feet|met(?:er|re)s?|in(?= ?h2o))"
    r"(?: ?(?P<water>h2o|w[cs])| ?(?:a\.?s\.?l\.?|a?od|ahd|nap|cd|msl)"
    r"| (?:above|rel|ü|navd|ngvd|mllw|n+h?n).*)"
)
_OTHER_UNIT = re.compile(
    r"[mμu]?v|(milli)?volts?|voltage|vdc|ma|counts?|bits?|adc|nm|kg|hz|%"
    r"|[°*][cf]|deg ?[cf]|rad|[cm]?m/s(\^?2)?|ft/s|mph|μm|um|km|-"
)

_BRACKETS = re.compile(r"[\s_]*[(\[{]\s*(?:in )?([^()\[\]{}]*?(?:\([ag]\))?)\s*[)\]}]")
_BEFORE_SUFFIX = re.compile(
    r"(?<=.)(?:\s+in\s+|\s*[_/,-]\s*|\.+|\s+)"
    r"|(?<=[a-z\d])(?=(?:Ms|Millis|Sec|Seconds|Mm|Cm|Met(?:er|re)s|Ft|Feet|Kn|Kts|Knots|Kmh)$)"
)
#: After a name, these letters more often mean inlet, a position, an extreme or north than a unit.
_UNLIKELY_SUFFIXES = ("in", "d", "h", "n", "-")
_WORD = re.compile(r"[A-Z]+(?![^\W\dA-Z_])|[^\W\d_][^\W\dA-Z_]*|\d+")

_POSITIVE = re.compile(
    r"(?:positive|\+ve|\+(?= ?(?:up|down)))[\W_]*(?:bow.)?(up|down)"
    r"|(up|down)(?:wards?)?[\W_]*(?:is )?(?:positive|\+ve)",
    re.IGNORECASE,
)

#: The ways to mark the exponent of ten. Copying `10⁻³` may leave `10-3`.
_EXPONENT = re.compile(r"(?<=10)(?: ?(?:\*\*|\^) ?|[⁻⁰¹²³⁴-⁹]+|(?<=[x×*(\[]10)(?=-\d\b))")
_POWER = r"10\^[-+]?\d\d?|1e[-+]?\d\d?"
_FRACTION = r"0?[.,]0*1|1/[1-9]\d*"
#: A multiplication, as in `eta*1000`, `(x10^-3 m)`, `KNOTSx10` or `10^3 Cw`.
_TIMES = re.compile(
    r"(?:[*×·]|(?<=[(\[])x|(?<=\s)x(?! ?\d+ ?[cm]?m\b)|(?<=[smnt])_?x)"
    rf"\s*({_POWER}|{_FRACTION}|10+)(?![\d.])"
    rf"|^({_POWER}|10+(?=\s*[*×·]))\s*[*×·]?",
    re.IGNORECASE,
)
#: A part or a multiple of a unit, as in `0.1 m`, `10^3 Pa`, `m/10`, `dm` or `tenths of a metre`.
_SCALED_UNIT = re.compile(
    rf"(?:({_POWER}|{_FRACTION})\s*|(tenths of (?:a )?|d(?=m$)|deci))?(.*?)(/10+)?\.?", re.I | re.S
)
_ANY_POWER = re.compile(
    r"[x×*·]?\s*(?<![\d.])(?:10\s*(?:\^|\*\*)|1?e|10(?=-?[1-9]))\+?(-?\d)|1(00+)"
)

# What a pressure's unit or name says of the atmosphere. "Gauge 1" is only an instrument. CF's
# `sea_water_pressure` includes the air, unlike its `sea_water_pressure_due_to_sea_water`.
_UNIT_THEN = r"(?<![a-z])([dm]?bar|psi|[hkm]?pa)[ _]?\(?"
_WITH_AIR = re.compile(rf"(?<![a-z])p?abs|{_UNIT_THEN}a(bs)?(?![a-z])", re.IGNORECASE)
_WITHOUT_AIR = re.compile(
    rf"{_UNIT_THEN}([gd]|gauge)(?![a-z])|due.to.sea.water|sea[ _]?pres|\(gau?ge\)"
    r"|(?<!wave.)(?<!strain.)gau?ge[ _]?pres|(?<![a-z])(diff|rel(ative|\b|_)|hydrost|depth)",
    re.IGNORECASE,
)


class Heading(NamedTuple):
    """A heading's `text`, and its parts. A cell times `factor` is the quantity in `unit`.

    `name` is the text without its unit and factor. `factor_is_guess` says that the factor could be
    meant in another way: `(Pa x10)` may count tenths or tens, and `WG (0.1 m)` may be a position.
    """

    text: str
    name: str
    unit: str | None = None
    factor: float = 1.0
    factor_is_guess: bool = False

    @property
    def words(self) -> list[str]:
        """The name's words in lower case, without remarks in brackets: base, date, time."""
        return [word.casefold() for word in _WORD.findall(_BRACKETS.sub(" ", self.name))]

    @property
    def positive(self) -> str | None:
        """The way that values count, "up" or "down", if the heading says `positive down`."""
        found = _POSITIVE.search(self.text)
        return found and (found[1] or found[2]).lower()

    @property
    def symbol(self) -> str:
        """The first word, as a formula would have it: `cw` for `10^3 C_W (fixed)`."""
        word = re.search(r"[^\W\d_]+", _ANY_POWER.sub(" ", _folded(self.text)))
        return word[0] if word else self.text

    @property
    def power_of_ten(self) -> int:
        """The size of any power of ten, for a caller that knows which way the quantity is scaled.

        `1000 Cw`, `Cw×10³` and `Cw (1e-3)` all give 3.
        """
        if not (found := _ANY_POWER.search(_folded(self.text))):
            return 0
        return abs(int(found[1])) if found[1] else len(found[2])


def read_heading(text: str, units: Collection[str] = ()) -> Heading:
    """Split a heading such as `WG1 (mm)`, `WG1_mm`, `WG1/mm` or `WG1 in mm` into its parts.

    A caller that knows the quantity may list the `units` that it can have. Then only those are
    found, and they may include units of the caller's own, such as the L of `x/L`.
    """
    bare = _EXPONENT.sub(lambda found: "^" + _folded(found[0].strip("*^ ")), text)
    factor, is_guess = 1.0, False
    if times := _TIMES.search(bare) or (units and re.match(r"()(100+) ?(?=[^\W\d])", bare)):
        size = _number(times[1] or times[2])
        # Both `m x1000` and `m x10^-3` usually stand over a column of millimetres.
        factor, is_guess = min(size, 1 / size), size > 1
        bare = re.sub(r"\(\s*\)|\[\s*\]", "", bare.replace(times[0], "", 1)).strip()
    found = []  # the readings to fall back on, if the heading has no plain unit
    for name, stated in _names_and_units(bare, is_any_suffix_likely=bool(units)):
        if unit := _unit_among(stated.rstrip("."), units):
            if not re.search(r"[(\[][^)\]]*$", name):
                return Heading(text, name, unit, factor, is_guess)
            # The number in `WG (2 m)` is more likely a position than a factor.
            is_numbered = bool(re.search(r"[(\[][\d.,]+$", name))
            found.append(Heading(text, bare, unit, factor, is_guess or is_numbered))
        elif (scaled := _SCALED_UNIT.fullmatch(stated)) and (unit := _unit_among(scaled[3], units)):
            size = _number(scaled[1] or ("0.1" if scaled[2] else f"1{scaled[4] or ''}"))
            may_be_place = unit in ("m", "ft") and bool(re.match(r"0?[.,]", stated))
            found.append(Heading(text, name, unit, factor * size, is_guess or may_be_place))
    return found[0] if found else Heading(text, bare, None, factor, is_guess)


def read_unit(text: str) -> Heading:
    """Read a unit that a file states apart from the heading, such as `0.1 mm`."""
    inner = text.strip("()[] ")
    found = read_heading(f"value ({inner})")
    if found.name != "value" or re.search(r"[(\[]", inner):
        return Heading(text, text, known_unit(text))
    return found._replace(factor_is_guess=found.factor_is_guess and not inner[0].isdigit())


def _names_and_units(text: str, is_any_suffix_likely: bool) -> Iterator[tuple[str, str]]:
    """Each way to split a heading into a name and what may be its unit, the likeliest first."""
    for found in _BRACKETS.finditer(text):
        name = (text[: found.start()] + text[found.end() :]).strip(" ,") or text
        yield name, found[1]
        if len(parts := re.split(r"[,;] +| since ", found[1])) == 2:  # `(mm, positive down)`
            yield from ((name, part) for part in parts)
    for mark in _BEFORE_SUFFIX.finditer(text):
        suffix = text[mark.end() :]
        is_likely = is_any_suffix_likely or suffix.lower().rstrip(".") not in _UNLIKELY_SUFFIXES
        if is_likely and not suffix.isdecimal():
            yield text[: mark.start()], suffix
    if remarked := re.fullmatch(r"(.+?)\s*\([^()]*\)", text):  # `Level, feet (S/N: 1)`
        yield from _names_and_units(remarked[1], is_any_suffix_likely)
    if not is_any_suffix_likely and (len(text) > 1 or text in ("s", "m")):
        yield text, text


def _unit_among(text: str, units: Collection[str]) -> str | None:
    if not units:
        return known_unit(text)
    spelt = {unit.casefold(): unit for unit in units}
    written = re.sub(r"[\^*]", "", _folded(text))
    return spelt.get(written) or spelt.get((known_unit(text) or written).casefold()) or None


@lru_cache(maxsize=4096)
def known_unit(text: str) -> str | None:
    """The symbol of a unit in any spelling, or a rarer unit as it is written, or else None."""
    text = text.strip("()[]{} ")
    if text in _SPELLINGS:
        return text
    word = _folded(text)
    for symbol, spellings in _SPELLINGS.items():
        if word == symbol.casefold() or re.fullmatch(spellings, word):
            return symbol
    if match := _QUALIFIED_LENGTH.fullmatch(word):
        return f"{known_unit(match['unit'])}{'H2O' if match['water'] else ''}"
    return text if _OTHER_UNIT.fullmatch(word) else None


def includes_air(words: str) -> bool | None:
    """Whether a pressure's name or unit says that it includes the atmosphere, if it says."""
    with_air, without = bool(_WITH_AIR.search(words)), bool(_WITHOUT_AIR.search(words))
    return None if with_air == without else with_air


def _folded(text: str) -> str:
    """The text in lower case, with ² as 2 and C_W as cw."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("−", "-")
    return re.sub(r"\b([crf])_(?=(w|wp|t|tm|r|n|f)\b)", r"\1", text)


def _number(text: str) -> float:
    """The value of `1000`, `10^3`, `0,1` or `1/10`."""
    above, _, below = text.replace("10^", "1e").replace(",", ".").partition("/")
    return float(above) / float(below or 1)
