"""A gauge file of any format as named columns, and what its names and its preamble say."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thinship.records.record import MAX_SAMPLES
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes, counted
from thinship.support.units import SECONDS_PER
from thinship.tables.dialect import Cell
from thinship.tables.headings import Heading, known_unit, read_heading, read_unit

TIME_NAME = re.compile(
    r"(.*\.)?(t\d?|tt|x_value|(.*[ _])?(date|run|elapsed|unix)?(time|zeit|temps|tiempo|tempo|tijd"
    r"|tid|aika|czas|время|时间|時間)(stamp)?s?([ _\d].*)?|elapsed|epoch|datenum)",
    re.IGNORECASE,
)

PRESSURE_NAME = re.compile(
    r"(?<![a-z])(abs|sea|water)?(pres|press|pressure|pression|pressione|press[aã]o|presi[oó]n)(?![a-z])"
    r"|druc?k|давление|压力|^p_?abs",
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
_STATED_ZONE = re.compile(
    r"(?:time.?zone|\btz|utc.?offset|offset.?from.?utc)\W*?[\s:=]+(\S.*)"
    r"|\btimes? (?:are )?in ((?-i:[A-Z]{3}).*)",
    re.IGNORECASE,
)
_STATED_BURSTS = re.compile(
    r"burst[\s_]?interval[\s_(\[]*([a-z]+)?[\s)\]:=]*(\d+(?:\.\d+)?)\s*([a-z]*)", re.IGNORECASE
)
_STATED_LENGTH = re.compile(r"samples[\s_]?per[\s_]?burst[ \t:=]*(\d+)", re.IGNORECASE)

#: The layout is learnt from this many lines.
HEAD_ROWS = 2000
#: This stands for text where a number belongs. NaN stands for a value that is marked as missing.
UNREADABLE = np.inf

Kind = Literal["number", "stamp", "text", "blank"]


@dataclass(frozen=True)
class Column:
    """A column's position from 0, its heading whole and in parts, and its first cells.

    `meaning` is whatever else the file says of the column, such as a standard name. `written_unit`
    is a unit that the file states apart from the label. A channel may have its own `start_clock`.
    """

    index: int
    label: str
    name: str
    unit: str | None
    kind: Kind
    head: list[Cell]
    meaning: str = ""
    written_unit: str = ""
    start_clock: datetime | None = None

    @property
    def heading(self) -> Heading:
        """All that the file says of the column's values: their unit, factor and direction."""
        apart, label = read_unit(self.written_unit), read_heading(self.label)
        scaled = label if apart.factor == 1 and label.unit in (None, self.unit) else apart
        text = f"{self.label} {self.meaning} {self.written_unit}"
        return scaled._replace(text=text, unit=self.unit)

    @property
    def is_numeric(self) -> bool:
        """Whether the column holds numbers, or is blank so far."""
        return self.kind in ("number", "blank")

    def numbers(self) -> Floats:
        """The first cells, with NaN for each that is no number."""
        return np.array([cell if isinstance(cell, float) else np.nan for cell in self.head])

    def __str__(self) -> str:
        return repr(self.name) if self.label else self.name


class RowBlock(NamedTuple):
    """The line numbers of some rows, and the numbers or the text of each column asked for."""

    lines: NDArray[np.int64]
    columns: list[NDArray[Any]]


@dataclass(frozen=True)
class Table:
    """The columns of a file, the text above them, and a way to read some of them in blocks.

    The probe is the last of the columns that `blocks` is asked for. The fields with defaults are
    known only for some formats. `start_clock` is the date and time of time 0, and `per_row` counts
    the samples in a row. `correction` undoes an instrument's filter, given the values and the rate.
    """

    path: Path
    columns: list[Column]
    preamble: list[str]
    blocks: Callable[[Sequence[Column]], Iterator[RowBlock]]
    row_word: str = "line"
    start_clock: datetime | None = None
    default_probe: str | None = None
    per_row: int = 1
    correction: Callable[[Floats, float, Notes], Floats] | None = None

    def error(self, text: str) -> ThinshipError:
        return ThinshipError(f"{self.path}: {text}")

    @cached_property
    def stated_unit(self) -> str | None:
        """The probes' unit in a line such as `Units: mm`, if the file states just one."""
        matches = (match for line in self.preamble for match in _STATED_UNIT.finditer(line))
        units = {known_unit(match[1]) for match in matches} - {None, *SECONDS_PER}
        return units.pop() if len(units) == 1 else None

    @cached_property
    def stated_rate(self) -> float | None:
        """The rate in a line such as `Sample rate: 100 Hz`, if the file states just one."""
        rates = {
            float(match[2].replace(",", ".")) * (1000 if "khz" in match[0].lower() else 1)
            for line in self.preamble
            if (match := _STATED_RATE.search(line)) and not re.fullmatch(r"\d+,\d{3}", match[2])
        }
        return (rates.pop() or None) if len(rates) == 1 else None

    @cached_property
    def stated_zone(self) -> str:
        """The zone in a line such as `Time zone: CEST` or `UTC offset: 2`, as a heading has it."""
        found = next(filter(None, map(_STATED_ZONE.search, self.preamble)), None)
        zone = (found[1] or found[2]).strip() if found else ""
        if re.fullmatch(r"[+-]?(\d|1[0-4])(\.\d+)?", zone):
            hours, minutes = divmod(round(60 * abs(float(zone))), 60)
            return f"UTC{'-' if float(zone) < 0 else '+'}{hours}:{minutes:02}"
        return f"UTC{zone}" if re.fullmatch(r"[+-]\d\d:?\d\d", zone) else zone

    @cached_property
    def stated_bursts(self) -> tuple[float | None, int | None]:
        """The `Burst interval: 20 min`, in seconds, and the `Samples per burst: 512`."""
        intervals = (
            float(match[2]) * SECONDS_PER[unit]
            for match in filter(None, map(_STATED_BURSTS.search, self.preamble))
            if (unit := known_unit(match[1] or match[3] or "s")) and unit in SECONDS_PER
        )
        length = _STATED_LENGTH.search("\n".join(self.preamble))
        return next(intervals, None), int(length[1]) if length else None


def with_missing(
    table: Table, flag: Column | None, is_bad: Callable[[NDArray[Any]], Any], notes: Notes
) -> Table:
    """Blank the probe wherever `is_bad` is true of the `flag` column, or else of the probe."""

    def blocks(wanted: Sequence[Column]) -> Iterator[RowBlock]:
        count = 0
        for lines, (*columns, flags, values) in table.blocks(
            [*wanted[:-1], flag or wanted[-1], wanted[-1]]
        ):
            bad = is_bad(flags)
            count += int(bad.sum())
            yield RowBlock(lines, [*columns, np.where(bad, np.nan, values)])
        if count:
            notes.add(f"Took {counted(count, 'row')} that the instrument has flagged as missing.")

    return replace(table, blocks=blocks)


def require_within_limit(path: Path, samples: float) -> None:
    """Refuse a record that is longer than `MAX_SAMPLES`."""
    if samples > MAX_SAMPLES:
        raise ThinshipError(
            f"{path}: comes to more than the limit of {MAX_SAMPLES:,} samples; "
            "cut out the part that holds the wake"
        )
