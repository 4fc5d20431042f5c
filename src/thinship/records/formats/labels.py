"""What the words in a gauge file mean: units, names of columns and marks for no value."""

import re

from thinship.support.units import SECONDS_PER
from thinship.tables.headings import known_unit

NO_VALUE = ("nan", "-nan", "na", "n/a", "#n/a", "#nv", "null", "none", "-", "--", "---", "?")

TIME_NAME = re.compile(
    r"(.*\.)?(t\d?|tt|x_value|(.*[ _])?(date|run|elapsed|unix)?(time|zeit|temps|tiempo|tempo|tijd"
    r"|tid|aika|czas|время|时间|時間)(stamp)?s?([ _\d].*)?|elapsed|epoch|datenum)",
    re.IGNORECASE,
)
COUNTER_NAME = re.compile(
    r"(index|idx|i|n|no|nr|id|row|scan|frame|record|samples?|count(er)?)([ _]?(no|nr|number|#))?\.?"
    r"|#|unnamed: 0",
    re.IGNORECASE,
)
HOUSEKEEPING_NAME = re.compile(
    r"(flag|quality|qc|status|trigger|marker|event|comment|note|remark|temp|batt|burst).*",
    re.IGNORECASE,
)

PRESSURE_NAME = re.compile(
    r"(?<![a-z])(abs|sea|water)?(pres|press|pressure|pression|pressione|press[aã]o|presi[oó]n)(?![a-z])"
    r"|druc?k|давление|压力|^p_?abs",
    re.IGNORECASE,
)
AIR_NAME = re.compile(r"baro|atm|\bair|luft", re.IGNORECASE)
ELEVATION_NAME = re.compile(
    r"(.*\.)?(z?eta|η|ζ|heave|(surface[ _]?)?elev(ation)?|(water[ _]?)?level)", re.IGNORECASE
)

# What a pressure's unit or name says of the atmosphere. "Gauge 1" is only an instrument, and CF's
# `sea_water_pressure` has the air in it, unlike its `sea_water_pressure_due_to_sea_water`.
_UNIT_THEN = r"(?<![a-z])([dm]?bar|psi|[hkm]?pa)[ _]?\(?"
_WITH_AIR = re.compile(rf"(?<![a-z])p?abs|{_UNIT_THEN}a(bs)?(?![a-z])", re.IGNORECASE)
_WITHOUT_AIR = re.compile(
    rf"{_UNIT_THEN}([gd]|gauge)(?![a-z])|due.to.sea.water|sea[ _]?pres|\(gau?ge\)"
    r"|(?<!wave.)(?<!strain.)gau?ge[ _]?pres|(?<![a-z])(diff|rel(ative|\b|_)|hydrost|depth)",
    re.IGNORECASE,
)

_STATED_UNIT = re.compile(
    r"(?:\bunits?|\b(?:elevations?|levels?|values|data)(?: are| is)? in)[\s:=(\[]+(\w+)[)\]]?"
    r"(?=\s*($|[,;.\t]))",
    re.IGNORECASE,
)
_STATED_RATE = re.compile(
    r"(?:(?:sampl(?:e|ing)|scan)[\s_]?(?:rate|freq(?:uency)?)|\bfs|^rate)"
    r"[\s_(\[]*(k?hz)?[\s)\]:=]*(\d+(?:[.,]\d+)?)\s*(k?hz|$)",
    re.IGNORECASE,
)
_STATED_BURSTS = re.compile(
    r"burst[\s_]?interval[\s_(\[]*([a-z]+)?[\s)\]:=]*(\d+(?:\.\d+)?)\s*([a-z]*)", re.IGNORECASE
)


def stated_unit(preamble: list[str]) -> str | None:
    """Find the probes' unit in a line such as `Units: mm`, if the file states just one."""
    units = {known_unit(match[1]) for line in preamble for match in _STATED_UNIT.finditer(line)}
    units -= {None, *SECONDS_PER}
    return units.pop() if len(units) == 1 else None


def stated_rate(preamble: list[str]) -> float | None:
    """Find the rate in a line such as `Sample rate: 100 Hz`, if the file states just one."""
    rates = {
        float(match[2].replace(",", ".")) * (1000 if "khz" in match[0].lower() else 1)
        for line in preamble
        if (match := _STATED_RATE.search(line)) and not re.fullmatch(r"\d+,\d{3}", match[2])
    }
    return (rates.pop() or None) if len(rates) == 1 else None


def stated_bursts(preamble: list[str]) -> tuple[float | None, int | None]:
    """Find `Burst interval: 20 min`, in seconds, and `Samples per burst: 512`."""
    intervals = (
        float(match[2]) * SECONDS_PER[unit]
        for match in filter(None, map(_STATED_BURSTS.search, preamble))
        if (unit := known_unit(match[1] or match[3] or "s")) and unit in SECONDS_PER
    )
    length = re.search(r"(?i)samples[\s_]?per[\s_]?burst[ \t:=]*(\d+)", "\n".join(preamble))
    return next(intervals, None), int(length[1]) if length else None


def includes_air(words: str) -> bool | None:
    """Whether a pressure's name or unit says that it includes the atmosphere, if it says."""
    with_air, without = bool(_WITH_AIR.search(words)), bool(_WITHOUT_AIR.search(words))
    return None if with_air == without else with_air
