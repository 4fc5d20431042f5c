"""AIS reports in an NMEA log. pyais decodes the messages, and their times are found here."""

import re
from collections.abc import Iterable, Iterator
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
from thinship.tables.timestamps import day_number, parse_stamps, stated_zone
from thinship.tracks.ais_table import UNIX_DATE, IsWanted

#: The groups are the number of parts, the part, the message's name, and the letter of its type.
SENTENCE = re.compile(r"![^,!]{2}VD[MO],(\d),(\d),([^,]*,[^,]*),([^,]?)[^*]*\*\w\w")
_GATEHOUSE = re.compile(r"\$PGHP,1" + r",(\d{1,4})" * 7)
_TAG_BLOCK = re.compile(r"[\\,]c:(\d+)")
#: A message's group in a tag block, and its station in a tag block or after the sentence.
_GROUP = re.compile(r"[\\,](?:g:\d-\d-|\dG\d:)(\d+)|$")
_STATION = re.compile(r"[\\,]s:([^,*]*)|,[rbB](\w+),|$")
_STAMP = re.compile(
    r"\d+[-/.]\w+[-/.]\d+[T ,_]+\d\d?:[\d:.]+( ?[AaPp]\.?[Mm]\b\.?)?"
    r"( ?(Z|UTC|ME?S?Z|[A-Z]{1,4}T)\b)?( ?[+-]\d\d?(:?\d\d)?\b(?![.\d]))?"
)
#: A Unix time, or a date and a time with no marks. An MMSI or a station's id has only nine digits.
_LONG_NUMBER = re.compile(r"(?<![\d.])\d{10,}(?:\.\d+)?")
#: Messages 1 to 3 are class A's positions and 5 its particulars, and 18, 19 and 24 are class B's.
#: Message 8 may have an inland vessel's sizes.
_WANTED = "12358BCH"
_COLUMNS = "mmsi date time latitude longitude speed course name type length beam draft".split()  # noqa: SIM905
_REPORTS_AT_ONCE = 100_000


#: A date and a time of day, as `parse_stamps` gives them.
Stamp = tuple[float, float]
#: A message's time, and its sentences.
_Message = tuple[Stamp | None, list[str]]


def read_log(path: Path, is_wanted: IsWanted, notes: Notes) -> list[pd.DataFrame]:
    """The wanted reports, in parts, in the form that `read_table` gives."""
    parts = []
    with open_text(path) as stream:
        if stamp := _STAMP.search(stream.readline() + stream.readline()):
            stated_zone(stamp[0], notes)  # for its warning of a zone that is not clear
        stream.seek(0)
        reports = _reports(_messages(stream), notes)
        while rows := list(islice(reports, _REPORTS_AT_ONCE)):
            table = pd.DataFrame(rows, columns=_COLUMNS, dtype=object)
            table = table.astype({each: float for each in _COLUMNS if each not in ("name", "type")})
            parts.append(table[is_wanted(*table[["latitude", "longitude"]].to_numpy().T)].copy())
    return parts


def _messages(lines: Iterable[str]) -> Iterator[_Message]:
    """Each whole message that is wanted."""
    announced: Stamp | None = None  # by a line of its own, for the next message
    # Several stations' messages may be interleaved, and only a first part need name its station.
    begun: dict[tuple[str, str], dict[str, _Message]] = {}
    for line in lines:
        if not (sentence := SENTENCE.search(line)):
            announced = _time_in(line) or announced
            continue
        count, part, name, letter = sentence.groups()
        rest = f"{line[: sentence.start()]} {line[sentence.end() :]}"
        message: _Message | None = None
        if part == "1":
            if letter and letter in _WANTED:
                message = _time_in(rest) or announced, []
            announced = None
        if count != "1":
            key = name, _GROUP.search(rest)[1]  # type: ignore[index]
            station = _STATION.search(rest)[0][1:]  # type: ignore[index]
            waiting = begun.setdefault(key, {})
            if part != "1" and not station:
                station = next(reversed(waiting), "")
            earlier = waiting.pop(station, None)
            message = message if part == "1" else earlier
            if message and part != count:
                waiting[station] = message
            if not waiting:
                del begun[key]
        if message:
            message[1].append(sentence[0])
            if part == count:
                yield message


def _time_in(text: str) -> Stamp | None:
    """From a tag block, a $PGHP line, or a plain stamp before or after a sentence."""
    if tag := _TAG_BLOCK.search(text):
        return _read_stamp(tag[1])
    if line := _GATEHOUSE.search(text):
        year, month, day, hour, minute, second, milliseconds = map(int, line.groups())
        date, seconds = 10_000 * year + 100 * month + day, 3600 * hour + 60 * minute + second
        return (date, seconds + milliseconds / 1000) if day_number(date, True) else None
    stamps = [*(each[0] for each in _STAMP.finditer(text)), *_LONG_NUMBER.findall(text)[::-1]]
    return next(filter(None, map(_read_stamp, stamps)), None)


@lru_cache(1024)
def _read_stamp(text: str) -> Stamp | None:
    if text.replace(".", "", 1).isdecimal() and (unit := unix_unit(float(text))):
        return UNIX_DATE, float(text) * SECONDS_PER[unit]
    (date,), (seconds,) = parse_stamps(np.array([text]))
    return (date, seconds) if day_number(date, True) or day_number(date, False) else None


def _reports(messages: Iterable[_Message], notes: Notes) -> Iterator[tuple[Any, ...]]:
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
        if (is_inland := message.msg_type == 8) and not hasattr(message, "vin"):
            continue

        def field(name: str, message: object = message) -> Any:
            return np.nan if (value := getattr(message, name, None)) is None else value

        yield (
            *(field("mmsi"), *time, field("lat"), field("lon")),
            *(KNOT * field("speed"), field("course"), field("shipname"), float(field("ship_type"))),
            field("length") if is_inland else field("to_bow") + field("to_stern"),
            field("beam") if is_inland else field("to_port") + field("to_starboard"),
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
