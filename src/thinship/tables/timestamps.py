"""Dates, clock times and time zones as loggers write them, turned into seconds.

Stamps that differ only in their digits share a shape. Each shape is matched once, and its digits
are then read by position. So any layout is fast, and the whole file settles whether the day or the
month comes first.
"""

import datetime
import re
import zoneinfo
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes, Notice

_DAY, _HOUR = 86400, 3600
_LONGEST_STAMP = 64
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAME = rf"(?:{'|'.join(_MONTHS)})[a-z]*"
_DATES = (
    r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?=[T ])",
    r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4}|\d\d)",
    r"(?P<day>\d\d?)(?P<doubt>[-/])(?P<month>\d\d?)(?P=doubt)(?P<year>\d{4}|\d\d)",
    rf"(?P<day>\d\d?)\.?[- /](?P<name>{_MONTH_NAME})[- /](?P<year>\d{{4}}|\d\d)",
    rf"(?P<name>{_MONTH_NAME})\.? (?P<day>\d\d?),? (?P<year>\d{{4}})",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_FRACTION = r"(?:[.,:](?P<fraction>\d+))?"

#: The abbreviations of time zones, by their hours ahead of UTC.
_ZONES_AT: dict[float, str] = {-10: "HST", -9: "AKST", -8: "PST AKDT", -7: "MST PDT", -6: "CST MDT"}
_ZONES_AT |= {-5: "EST CDT", -4: "AST EDT", -3.5: "NST", -3: "ADT BRT", -2.5: "NDT"}
_ZONES_AT |= {0: "Z UT UTC GMT WET", 1: "CET MEZ BST WEST WAT", 2: "CEST MESZ EET SAST", 4: "GST"}
_ZONES_AT |= {3: "EEST MSK TRT EAT", 5: "PKT", 5.5: "IST", 7: "ICT WIB", 8: "AWST HKT SGT MYT PHT"}
_ZONES_AT |= {9: "JST KST", 9.5: "ACST", 10: "AEST", 10.5: "ACDT", 11: "AEDT"}
_ZONES_AT |= {12: "NZST", 13: "NZDT"}
_HOURS_AHEAD = {name: hours for hours, names in _ZONES_AT.items() for name in names.split()}
#: Where else these abbreviations are in common use.
_ALSO_USED_IN = {
    "CST": "China and Cuba",
    "IST": "Ireland and Israel",
    "AST": "Arabia",
    "BST": "Bangladesh",
    "GST": "Guam and South Georgia",
}
_ZONE_REMEDY = "write the offset from UTC in its place, as in UTC+02:00."
_ABBREVIATION = "|".join(_HOURS_AHEAD)
_OFFSET = r"(?P<sign>[+-])(?P<zone>[01]?\d):?(?P<zone_minute>[0-5]\d)?"
REGION = r"(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|US)/[\w/-]+"
#: An offset, an abbreviation or both, in either order. A region's name may follow.
_ZONE = (
    rf" *\(?(?P<abbreviation>{_ABBREVIATION}|[A-Z]{{1,4}}T)?"
    rf" *(?:{_OFFSET}(?: \(?[A-Z]{{3,5}})?)?\)?(?:[ \[]{REGION}\]?)?"
)
_CLOCK = (
    rf"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d){_FRACTION})?"
    rf" *(?:(?P<half>[AP])\.? ?M\.?)?{_ZONE}"
)
_ZONE_IN_WORDS = re.compile(
    r"(?:(?<![A-Z])(?:UTC|GMT)|[(\[](?=[+-]\d\d:))[ _]?(?P<sign>[+\u2212-]|plus|minus)[ _]?"
    r"(?P<zone>[01]?\d(?:\.\d+)?):?(?P<zone_minute>[0-5]\d)?"
    rf"|(?-i:{REGION}|[(\[](?P<unknown>[A-Z]+T/[A-Z]+T|(?!(?:{_ABBREVIATION})\b)[A-Z]{{1,3}}T)\b)"
    rf"|(?:(?<![A-Z])|(?-i:(?<=[a-z])(?=[A-Z])))(?P<abbreviation>{_ABBREVIATION})(?![A-Z])",
    re.IGNORECASE,
)
#: YYYYMMDDhhmmss, with any parts of a second, which would otherwise pass for a number.
COMPACT_STAMP = re.compile(
    r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d[0-5]\d[0-6]\d(\.\d+|\d{3})?", re.ASCII
)
_COMPACT = (
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)[-T_ ]?"
    r"(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d)(?:[.,]?(?P<fraction>\d+))?" + _ZONE
)
# A date column may carry a midnight of its own, ahead of the clock column that is joined to it.
_LAYOUTS = [
    re.compile(layout, re.IGNORECASE | re.ASCII)
    for layout in (
        rf"(?P<minute>\d\d?):(?P<second>\d\d)(?!:){_FRACTION}",
        _CLOCK,
        _COMPACT,
        rf"{_WEEKDAY}(?P<name>{_MONTH_NAME}) +(?P<day>\d\d?) {_CLOCK} (?P<year>\d{{4}})",
        *(rf"{_WEEKDAY}{date}(?:[T ]00?:00:00(?= \d))?(?:[T ,_]+{_CLOCK})?" for date in _DATES),
    )
]


def match_stamp(text: str) -> re.Match[str] | None:
    """Match a date, a clock time or both."""
    return next(filter(None, (layout.fullmatch(text) for layout in _LAYOUTS)), None)


def parse_stamps(stamps: NDArray[np.str_]) -> tuple[Floats, Floats]:
    """Return dates as yyyymmdd, and seconds into the day (NaN for what is no stamp).

    A date is 0 where there is none, and negative where day and month may be the other way round.
    A stamp that states its zone is converted to UTC, so its seconds may lie outside the day. Pass
    such a stamp to `stated_zone` as well, which warns if the zone is ambiguous or unknown.
    """
    width = min(stamps.dtype.itemsize // 4, _LONGEST_STAMP) or 1
    letters = stamps.astype(f"U{width}").view(np.uint32).reshape(-1, width)
    letters = letters.clip(max=127).astype(np.uint8)
    digits = letters - np.uint8(ord("0"))
    shapes = np.where(digits < 10, np.uint8(ord("0")), letters).view(f"S{width}").ravel()
    run_starts = np.flatnonzero(np.r_[True, shapes[1:] != shapes[:-1]])
    distinct, of_run = np.unique(shapes[run_starts], return_inverse=True)
    of_row = np.repeat(of_run, np.diff(run_starts, append=stamps.size))
    dates, seconds = np.zeros(stamps.size), np.full(stamps.size, np.nan)
    for index, shape in enumerate(distinct):
        if match := match_stamp(shape.decode().strip()):
            rows = of_row == index
            indent = len(shape) - len(shape.lstrip())
            dates[rows], seconds[rows] = _read_digits(match, digits[rows, indent:])
    return dates, seconds


def _read_digits(match: re.Match[str], digits: NDArray[np.uint8]) -> tuple[Floats, Floats]:
    parts = {name: text for name, text in match.groupdict().items() if text}

    def number(name: str) -> Floats:
        value = np.zeros(len(digits))
        for position in range(*match.span(name)) if name in parts else ():
            value = 10 * value + digits[:, position]
        return value

    hour, minute, second = number("hour"), number("minute"), number("second")
    if "half" in parts:
        hour = hour % 12 + 12 * (parts["half"].upper() == "P")
    zone = (number("zone") * 60 + number("zone_minute")) * (-1 if parts.get("sign") == "-" else 1)
    if "sign" not in parts:
        zone += 60 * _HOURS_AHEAD.get(parts.get("abbreviation", "").upper(), 0)
    fraction = number("fraction") / 10.0 ** len(parts.get("fraction", ""))
    seconds = hour * _HOUR + (minute - zone) * 60 + second + fraction
    month = _MONTHS.index(parts["name"][:3].lower()) + 1 if "name" in parts else number("month")
    year = number("year") + 2000 * (len(parts.get("year", "")) == 2)
    date = year * 10_000 + month * 100 + number("day")
    return -date if "doubt" in parts else date, seconds


def elapsed_seconds(
    dates: Floats, seconds: Floats, day_first: bool | None, place: Callable[[int], str]
) -> Floats:
    """Return seconds from the first stamp. `place` names the line of a sample, for messages."""
    elapsed = seconds - seconds[0]
    if not dates.any():
        # A clock alone starts again at midnight, or on the hour if it shows only mm:ss.
        turn = _HOUR if seconds.max() < _HOUR else _DAY
        elapsed[1:] += turn * np.cumsum(np.diff(seconds) < -0.9 * turn)
        return elapsed
    starts = np.flatnonzero(np.r_[True, dates[1:] != dates[:-1]])
    orders = (True, False) if day_first is None else (day_first,)
    readings = [np.array([day_number(date, order) for date in dates[starts]]) for order in orders]
    possible = [days - days[0] for days in readings if days.all()]
    if not possible:
        row = starts[max(days.argmin() for days in readings)]
        raise ThinshipError(f"{place(row)}: there is no such date; correct it, or `day_first`")
    if (differ := possible[0] != possible[-1]).any():
        raise ThinshipError(
            f"{place(starts[differ.argmax()])}: the date may have the day or the month first; "
            "set `day_first` to true or false"
        )
    return elapsed + np.repeat(possible[0] * _DAY, np.diff(starts, append=dates.size))


def first_moment(
    dates: Floats, seconds: float, day_first: bool | None, example: str
) -> datetime.datetime | None:
    """Return the first stamp, if its date is certain, in any zone that the stamp `example` has."""
    distinct = dates[np.r_[True, dates[1:] != dates[:-1]]]
    orders = (True, False) if day_first is None else (day_first,)
    readings = [[day_number(date, order) for date in distinct] for order in orders]
    firsts = {days[0] for days in readings if all(days)}
    if len(firsts) != 1:
        return None
    moment = datetime.datetime.fromordinal(firsts.pop()) + datetime.timedelta(seconds=seconds)
    zone = stated_zone(example, Notes(""))
    return moment.replace(tzinfo=datetime.UTC).astimezone(zone) if zone else moment


def stated_zone(
    text: str, notes: Notes, around: datetime.datetime | None = None
) -> datetime.timezone | None:
    """The time zone that a stamp or a heading states, as in `10:05 CEST` or `Time (GMT-05:00)`.

    A heading may name a region, such as Europe/Oslo, whose offset is taken at the time `around`.
    An ambiguous abbreviation gets its commonest meaning, and an unknown one gives None. Both are
    added to the doubts in `notes`.
    """
    # IANA's names for fixed zones have the opposite sign to every other way of writing them.
    text = text.replace("Etc/GMT+", "GMT minus").replace("Etc/GMT-", "GMT plus")
    match = (is_stamp := match_stamp(text.strip())) or _ZONE_IN_WORDS.search(text)
    parts = match.groupdict() if match else {}
    if parts.get("sign"):
        hours = float(parts["zone"]) + int(parts["zone_minute"] or 0) / 60
        is_ahead = parts["sign"].lower() in ("+", "plus")
        return datetime.timezone(datetime.timedelta(hours=hours if is_ahead else -hours))
    region = re.search(REGION, text)
    if around and region and not is_stamp:
        with suppress(zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
            offset = zoneinfo.ZoneInfo(region[0]).utcoffset(around.replace(tzinfo=None))
            return datetime.timezone(offset or datetime.timedelta(), region[0])
    name = (parts.get("abbreviation") or "").upper() or parts.get("unknown")
    name = name or (region and region[0])
    if name not in _HOURS_AHEAD:
        if name:
            notes.keep(unknown_zone(name))
        return None
    zone = datetime.timezone(datetime.timedelta(hours=_HOURS_AHEAD[name]))
    if name in _ALSO_USED_IN:
        finding = f"Took {name} as {zone}, but it means another zone in {_ALSO_USED_IN[name]}"
        notes.doubt("ambiguous-zone", finding, f"if that is wrong, {_ZONE_REMEDY}")
    return zone


def unknown_zone(name: str) -> Notice:
    return Notice("unknown-zone", f"Ignored the time zone {name}, which is unknown", _ZONE_REMEDY)


def moment_of(text: str) -> datetime.datetime | None:
    """Return the date and time in a line of a header, if they are certain."""
    dates, seconds = parse_stamps(np.array([text]))
    return first_moment(dates, seconds[0], None, text) if np.isfinite(seconds[0]) else None


def day_number(date: float, day_first: bool) -> int:
    """Count days from the year 1, or return 0 for a date that does not exist."""
    year, rest = divmod(int(abs(date)), 10_000)
    month, day = divmod(rest, 100)
    if date < 0 and not day_first:
        month, day = day, month
    try:
        return datetime.date(year, month, day).toordinal()
    except ValueError:
        return 0
