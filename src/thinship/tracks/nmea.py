"""AIS reports in an NMEA log. pyais decodes the messages, and their times are found here."""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pyais import decode
from pyais.exceptions import AISBaseException

from thinship.support.notices import Notes
from thinship.support.units import KNOT, SECONDS_PER, unix_unit
from thinship.tables.decoding import open_text
from thinship.tables.timestamps import moment_of

#: The groups are the number of parts, the part, the message's name, and the letter of its type.
SENTENCE = re.compile(r"![^,!]{2}VD[MO],(\d),(\d),([^,]*,[^,]*),([^,]?)[^*]*\*\w\w")
_GATEHOUSE = re.compile(r"\$PGHP,1" + r",(\d{1,4})" * 7)
_TAG_BLOCK = re.compile(r"[\\,]c:(\d+)")
_STAMP = re.compile(r"\d{9,}(\.\d+)?|\d+[-/.]\d\d?[-/.]\d+[T ,_]+\d\d?:[\d:.]+ ?(Z|[+-][\d:]+)?")
#: Messages 1 to 3 are class A's positions and 5 its particulars; 18, 19 and 24 are class B's.
_WANTED = "1235BCH"
_COLUMNS = "mmsi time latitude longitude speed course name type length beam draft".split()  # noqa: SIM905
_REPORTS_AT_ONCE = 100_000


def read_log(path: Path, notes: Notes) -> Iterator[pd.DataFrame]:
    """The ships' reports, a part at a time, in SI units and Unix time."""
    with open_text(path) as stream:
        reports = _reports(_messages(stream), notes)
        while rows := list(islice(reports, _REPORTS_AT_ONCE)):
            table = pd.DataFrame(rows, columns=_COLUMNS, dtype=object)
            yield table.astype({each: float for each in _COLUMNS if each not in ("name", "type")})


def _messages(lines: Iterable[str]) -> Iterator[tuple[float | None, list[str]]]:
    """The time and the sentences of each whole message that is wanted."""
    announced: float | None = None  # by a line of its own, for the next message
    begun: dict[str, tuple[float | None, list[str]]] = {}
    for line in lines:
        if not (sentence := SENTENCE.search(line)):
            announced = _time_in(line) or announced
            continue
        count, part, name, letter = sentence.groups()
        if part == "1":
            time = _time_in(f"{line[: sentence.start()]} {line[sentence.end() :]}") or announced
            announced, name = None, name * (count != "1")
            begun.pop(name, None)
            if letter and letter in _WANTED:
                begun[name] = time, []
        if name in begun:
            begun[name][1].append(sentence[0])
            if part == count:
                yield begun.pop(name)


def _time_in(text: str) -> float | None:
    """From a tag block, a $PGHP line, or a plain stamp before or after a sentence."""
    if tag := _TAG_BLOCK.search(text):
        return _unix_time(tag[1])
    if line := _GATEHOUSE.search(text):
        try:
            *clock, milliseconds = map(int, line.groups())
            return datetime(*clock, tzinfo=UTC).timestamp() + milliseconds / 1000  # type: ignore[misc, arg-type]
        except ValueError:
            return None
    return next(filter(None, (_unix_time(each[0]) for each in _STAMP.finditer(text))), None)


@lru_cache(1024)
def _unix_time(stamp: str) -> float | None:
    if stamp.replace(".", "", 1).isdecimal() and (unit := unix_unit(float(stamp))):
        return float(stamp) * SECONDS_PER[unit]
    moment = moment_of(stamp.strip())
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() if moment else None


def _reports(
    messages: Iterable[tuple[float | None, list[str]]], notes: Notes
) -> Iterator[tuple[Any, ...]]:
    total = damaged = timeless = 0
    for time, sentences in messages:
        total += 1
        if time is None:
            timeless += 1
            continue
        try:
            message = decode(*sentences, error_if_checksum_invalid=True)
        except (AISBaseException, ValueError):
            damaged += 1
            continue

        def field(name: str, message: object = message) -> Any:
            return np.nan if (value := getattr(message, name, None)) is None else value

        yield (
            *(field("mmsi"), time, field("lat"), field("lon")),
            *(KNOT * field("speed"), field("course"), field("shipname"), float(field("ship_type"))),
            field("to_bow") + field("to_stern"),
            field("to_port") + field("to_starboard"),
            field("draught"),
        )
    if total and timeless == total:
        raise notes.error(
            "has NMEA sentences but no times, which AIS itself does not send; log it with tag "
            "blocks, $PGHP lines, or a Unix or ISO 8601 time on each line"
        )
    finding = (
        f"Of the {total:,} ships' messages in {notes.source}, left out {damaged:,} that are "
        f"damaged and {timeless:,} that have no time."
    )
    if damaged + timeless > total / 2:
        notes.doubt("nmea-mostly-lost", finding, total=total, damaged=damaged, timeless=timeless)
    elif damaged or timeless:
        notes.add(finding)
