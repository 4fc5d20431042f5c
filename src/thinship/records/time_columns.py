"""Which columns of a gauge file hold the time, and in what unit.

A time may be one number, a timestamp in one or several columns, six numbers from the year to the
second, or YYYYMMDD and hhmmss. A further column may count the parts of a second.
"""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from functools import reduce
from itertools import combinations, pairwise, takewhile
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from thinship.records.columns import (
    NEARLY_ALL,
    column_names,
    doubt_overruled_unit,
    is_called_time,
    is_counter,
    named_column,
    obeyed_factor,
    rises,
)
from thinship.records.formats.table import Column, Table
from thinship.support.arrays import Floats
from thinship.support.notices import Notes
from thinship.support.units import SECONDS_PER, unix_unit
from thinship.tables.timestamps import parse_stamps, stated_zone, unknown_zone

_WITH_CLOCK = r".*\d:\d\d.*|\d{8}\D?\d{6}.*"
_COUNTER_NAME = re.compile(
    r"(index|idx|i|n|no|nr|id|row|scan|frame|record|samples?|count(er)?)([ _]?(no|nr|number|#))?\.?"
    r"|#|unnamed: 0",
    re.IGNORECASE,
)
_CALENDAR_NAMES = (
    *("y(ea)?r|yy(yy)?|jahr", "mo(n(th)?)?|monat", "day|dd|tag"),
    *("h(ou)?rs?|hh|stunde", "min(utes?)?|mi|mn", "s(ec(onds?)?|s)|sekunde"),
)
#: Columns of times agree if the spans of their first rows differ by less than this share.
_AGREE_WITHIN = 0.01
#: The numbers by which Excel and MATLAB count recent days.
_SERIAL_DAYS = ((30_000, 70_000), (720_000, 770_000))


@dataclass(frozen=True)
class TimeColumns:
    """The columns of a time: one number, the pieces of a stamp, or the year down to the second.

    A `fraction`, times `fraction_unit`, adds the parts of a second.
    """

    parts: list[Column]
    kind: Literal["number", "stamp", "calendar"] = "number"
    day_may_be_month: bool = False
    fraction: Column | None = None
    fraction_unit: float = 1.0

    @property
    def columns(self) -> list[Column]:
        return [*self.parts, self.fraction] if self.fraction else self.parts

    def combine(self, cells: list[NDArray[Any]]) -> tuple[Floats | None, Floats]:
        """From the cells of `columns` to dates and seconds, as `parse_stamps` gives them.

        A plain number has no dates, and stays in the file's unit.
        """
        parts = cells[: len(self.parts)]
        dates: Floats | None
        if self.kind == "stamp":
            texts = (part.astype(str) for part in parts)
            dates, seconds = parse_stamps(reduce(lambda left, right: left + " " + right, texts))
        elif self.kind == "calendar":
            if len(parts) == 2:
                parts = [field for part in parts for field in _in_pairs_of_digits(part)]
            year, month, day, hour, minute, second = parts
            dates = (year + 2000 * (year < 100)) * 10_000 + month * 100 + day
            seconds = np.where(np.isfinite(dates), (hour * 60 + minute) * 60 + second, np.nan)
            dates = -dates if self.day_may_be_month else dates
        else:
            dates, seconds = None, parts[0]
        return dates, seconds + cells[-1] * self.fraction_unit if self.fraction else seconds

    @property
    def example(self) -> str:
        """The first time, as it is written."""
        return " ".join(str(part.head[0]) for part in self.parts)

    def first_rows(self) -> tuple[Floats | None, Floats]:
        """The dates and seconds of the rows from which the layout was learnt."""
        cells = [
            c.numbers() if c.is_numeric else np.array([*map(str, c.head)]) for c in self.columns
        ]
        return self.combine(cells)

    def head(self) -> Floats:
        """The times of the first rows, without their dates."""
        return self.first_rows()[1]


def _in_pairs_of_digits(number: Floats) -> tuple[Floats, Floats, Floats]:
    """The three parts of YYYYMMDD or hhmmss."""
    with np.errstate(invalid="ignore"):  # a damaged row is infinite
        return number // 10_000, number // 100 % 100, number % 100


def find_time(table: Table, wanted: str | int | None, notes: Notes) -> TimeColumns | None:
    """Return the columns that tell the time, if there are any."""
    time = _named_time(table, wanted) if wanted is not None else _likely_time(table, notes)
    return time and _with_fraction(table, time)


def _named_time(table: Table, wanted: str | int) -> TimeColumns:
    usable = [column for column in table.columns if column.kind in ("number", "stamp")]
    column = named_column(table, usable, wanted, "time_column")
    dated = (time for time in dated_columns(table) if column in time.parts)
    return next(dated, TimeColumns([column]))


def _likely_time(table: Table, notes: Notes) -> TimeColumns | None:
    """Prefer a rising column headed as a time, then dates, and then a first column that rises."""
    dated = dated_columns(table)
    spoken_for = [part for time in dated for part in _with_fraction(table, time).columns]
    numbers = [c for c in table.columns if c.kind == "number" and c not in spoken_for]
    named = [column for column in numbers if is_called_time(column)]
    choices = [TimeColumns([column]) for column in named if rises(column)] or dated
    choices = choices or [TimeColumns([column]) for column in named if column.name != "T"]
    if len(choices) > 1:
        return _best_of_several(table, choices, notes)
    if choices:
        return choices[0]
    rising_first = [column for column in numbers[:2] if rises(column) and not column.unit]
    for column in sorted(rising_first, key=is_counter):
        if len(numbers) > 1 and not _COUNTER_NAME.fullmatch(column.name):
            return TimeColumns([column])
    return None


def _best_of_several(table: Table, choices: list[TimeColumns], notes: Notes) -> TimeColumns:
    """Choose among columns of times that agree: the most even, and then the nearest to zero."""
    heads = []
    for time in choices:
        head, column = time.head(), time.parts[0]
        if time.kind == "number":
            head = head * SECONDS_PER.get(column.unit or unix_unit(head[0]) or "s", np.nan)
        heads.append(head)
    spans = [np.nanmax(head) - np.nanmin(head) if np.isfinite(head).any() else 0 for head in heads]
    if not all(abs(a - b) < _AGREE_WITHIN * a for a, b in combinations(spans, 2)):
        raise table.error(
            "several columns hold times, and they disagree; "
            f"set `time_column` to one of {column_names([time.parts[0] for time in choices])}"
        )

    def merit(at: int) -> tuple[float, float]:
        steps = np.diff(heads[at])
        return round(float(np.nanstd(steps) / np.nanmean(steps)), 3), abs(heads[at][0])

    best = choices[min(range(len(choices)), key=merit)]
    notes.add(f"Of {len(choices)} columns of times that agree, took {best.parts[0]}.")
    return best


def dated_columns(table: Table) -> list[TimeColumns]:
    """Return each set of columns that makes up a date and a time of day."""
    stamps = [TimeColumns(group, "stamp") for group in _stamp_groups(table.columns)]
    return stamps or _calendar(table.columns)


def _stamp_groups(columns: list[Column]) -> list[list[Column]]:
    """Group a column of clock times with any columns of its date, its AM or PM and its zone."""
    stamps = [column for column in columns if column.kind == "stamp"]
    dates = [c for c in stamps if not _mostly(c, _WITH_CLOCK) or _mostly(c, r".+[T ]00:00:00")]
    groups = []
    for column in stamps:
        if column not in dates:
            group = dates[:1] if _mostly(column, r"\d+:.*") else []
            after = takewhile(_qualifies_a_clock, columns[column.index + 1 :])
            groups.append([*group, column, *after])
    return groups


def _qualifies_a_clock(column: Column) -> bool:
    may_be_zone = not column.label or re.search("(?i)tz|zone|time|offset", column.label)
    return _mostly(column, r"(?i:[AP]M)" + bool(may_be_zone) * r"|[A-Z]{1,4}T|UTC|[+-]\d\d:\d\d")


def in_stated_zone(
    table: Table, time: TimeColumns | None, clock: datetime, notes: Notes
) -> datetime:
    """Give a date and time the zone that the stamps, their headings or the preamble state."""
    time = next(iter(dated_columns(table)), time)
    places = [time.example, *(part.heading.text for part in time.parts)] if time else []
    declared = "" if clock.tzinfo else table.stated_zone
    for text in places[:1] if clock.tzinfo else [*places, declared]:
        if zone := stated_zone(text, notes, clock):
            return clock if clock.tzinfo else clock.replace(tzinfo=zone)
    if declared and "local" not in declared.lower() and not notes.has("unknown-zone"):
        notes.keep(unknown_zone(declared))
    return clock


def _mostly(column: Column, pattern: str) -> bool:
    """Whether nearly all of a column's first texts match a pattern."""
    texts = [cell for cell in column.head if isinstance(cell, str)]
    return sum(bool(re.fullmatch(pattern, text)) for text in texts) > NEARLY_ALL * len(texts) > 0


def _calendar(columns: list[Column]) -> list[TimeColumns]:
    """Find a date and a time in six columns, by their names or their values, or in two."""
    numbers = [column for column in columns if column.kind == "number"]
    named = [
        next((c for c in numbers if re.fullmatch(pattern, c.name, re.IGNORECASE)), None)
        for pattern in _CALENDAR_NAMES
    ]
    if len(parts := [column for column in named if column]) == len(named):
        return [TimeColumns(parts, "calendar")]
    for date, time_of_day in pairwise(numbers):
        year, month, day = _in_pairs_of_digits(date.numbers())
        fits = (year >= 1970) & (year < 2100) & (month <= 12) & (day <= 31) & (month * day >= 1)
        hour, minute, seconds = _in_pairs_of_digits(time_of_day.numbers())
        fits &= (hour >= 0) & (hour < 24) & (minute < 60) & (seconds < 60)
        forward, backward = (np.sum(sign * np.diff(time_of_day.numbers()) > 0) for sign in (1, -1))
        if fits.mean() > 0.99 and forward > 10 * backward and not time_of_day.unit:
            return [TimeColumns([date, time_of_day], "calendar")]
    for at in range(len(numbers) - 5):
        first, second, third, *clock = numbers[at : at + 6]
        for time in (
            TimeColumns([first, second, third, *clock], "calendar"),
            TimeColumns([third, second, first, *clock], "calendar", day_may_be_month=True),
        ):
            year, month, day, hour, minute, seconds = (part.numbers() for part in time.parts)
            fits = (year >= 1970) & (year < 2100) & (np.minimum(month, day) <= 12)
            for values, low, end in ((month, 1, 32), (day, 1, 32), (hour, 0, 24), (minute, 0, 60)):
                fits &= (values >= low) & (values < end) & (values == values.round())
            if np.mean(fits & (seconds >= 0) & (seconds <= 60)) > NEARLY_ALL:
                return [time]
    return []


def _with_fraction(table: Table, time: TimeColumns) -> TimeColumns:
    """Add a column that counts the parts of a second, if the time is in whole seconds.

    Such a column rises within a second, falls when the second changes, and spans a power of ten.
    """
    ticks = np.diff(time.head())
    still = ticks == 0
    if still.mean() < 0.4 or not (ticks == 1).any():
        return time
    for column in table.columns:
        if column.kind != "number" or column in time.parts:
            continue
        values = column.numbers()
        steps = np.diff(values)
        if np.mean(np.where(still, steps > 0, steps < 0)) > NEARLY_ALL and np.nanmin(values) >= 0:
            second = np.nanmedian(steps[still]) - np.nanmedian(steps[ticks == 1])
            if second > 0 and abs(second / (power := 10.0 ** round(np.log10(second))) - 1) < 0.05:
                return replace(time, fraction=column, fraction_unit=1 / power)
    return time


def seconds_per_value(table: Table, time: Column, given: str | None, notes: Notes) -> float:
    """Return the duration in seconds of one unit of a numeric time column."""
    factor = (
        obeyed_factor(str(time), time.heading, given, "`time_unit`", notes) if time.unit else 1.0
    )
    if given:
        doubt_overruled_unit(str(time), time.unit, given, notes)
        return SECONDS_PER[given]
    if time.unit in SECONDS_PER:
        return SECONDS_PER[time.unit] * factor
    values = time.numbers()
    values = values[np.isfinite(values)]
    first = values[0] if values.size else 0.0
    step = np.median(np.diff(values)) if values.size > 1 else 0.0
    lacking, remedy = f"The file gives no unit for {time}", "set `time_unit` if that is wrong."
    if unit := unix_unit(first):
        notes.doubt(
            "assumed-time-unit", f"{lacking}, so it is assumed to be Unix time in {unit}", remedy
        )
        return SECONDS_PER[unit]
    # No wake is sampled at less than 1 Hz, and hardly any at exactly that.
    if step >= 1:
        raise table.error(
            f"{time} has no unit and counts in steps of {step:g}, so it may not be "
            "in seconds; set `time_unit`, or `sample_rate` if it only numbers the samples"
        )
    if step * SECONDS_PER["d"] < 10 and any(low < first < high for low, high in _SERIAL_DAYS):
        raise table.error(
            f"{time} has no unit and starts at {first:g}, like a date counted in "
            "days; set `time_unit` to d or s"
        )
    notes.doubt("assumed-time-unit", f"{lacking}, so it is assumed to be in seconds", remedy)
    return 1.0
