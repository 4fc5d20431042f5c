"""From AIS files to vessels, each with its clean track and the particulars that it sent."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from thinship.support.arrays import Complexes, Floats
from thinship.support.files import PathLike
from thinship.support.notices import Notes, listed
from thinship.support.units import KNOT
from thinship.tables.decoding import open_text
from thinship.tables.sheets import as_text
from thinship.tables.timestamps import day_number, stated_zone
from thinship.tracks.ais_table import IsWanted, read_table
from thinship.tracks.cleaning import clean_track
from thinship.tracks.nmea import SENTENCE, read_log
from thinship.tracks.vessels import AisVessel, identifier

#: The limits on a packed file's contents in bytes, and on the reports that are kept.
MOST_UNPACKED, MOST_REPORTS = 20e9, 20_000_000
#: WGS 84: the equator's radius in m, and the square of the eccentricity.
_RADIUS, _ECCENTRICITY = 6_378_137.0, 6.69438e-3
#: A file's kind and layout are told from this many of its first characters.
_HEAD = 50_000
_FIXES = ["time", "latitude", "longitude", "speed", "course"]
_PARTICULARS = ["name", "type", "length", "beam", "draft", "station"]
_HOUR, _DAY = 3600, 86_400


@dataclass(frozen=True)
class SeaRegion:
    """A circle of `radius` m. Its centre, in degrees, is the origin of the tracks' places."""

    latitude: float
    longitude: float
    radius: float = math.inf

    @np.errstate(invalid="ignore")
    def place(self, latitude: Floats, longitude: Floats) -> Complexes:
        """Metres east, plus i times metres north. It is NaN for AIS's "not available" 91, 181."""
        east = (longitude - self.longitude + 180) % 360 - 180
        is_known = (abs(latitude) <= 90) & (abs(longitude) <= 360) & (longitude != 181)
        squeeze = 1 - _ECCENTRICITY * math.sin(math.radians(self.latitude)) ** 2
        east = east * np.cos(np.radians((latitude + self.latitude) / 2))
        north = (latitude - self.latitude) * (1 - _ECCENTRICITY) / squeeze
        return np.where(
            is_known, math.radians(_RADIUS) / squeeze**0.5 * (east + 1j * north), np.nan
        )

    def position(self, place: Complexes) -> tuple[Floats, Floats]:
        """The latitudes and the longitudes of places. It is the inverse of `place`."""
        squeeze = 1 - _ECCENTRICITY * math.sin(math.radians(self.latitude)) ** 2
        degrees = place * squeeze**0.5 / math.radians(_RADIUS)
        latitude = self.latitude + degrees.imag * squeeze / (1 - _ECCENTRICITY)
        east = degrees.real / np.cos(np.radians((latitude + self.latitude) / 2))
        return latitude, (self.longitude + east + 180) % 360 - 180


@dataclass
class AisExtract:
    """The vessels of some AIS files. The other fields explain an extract that has none.

    `nearest` is the least distance of any report from the region's centre, in m. `first` and `last`
    are the Unix times of the reports in the region, whether or not they were in the span of time.
    """

    region: SeaRegion | None
    vessels: list[AisVessel] = field(default_factory=list)
    nearest: float = math.inf
    first: float = math.inf
    last: float = -math.inf

    def places(self, latitude: Floats, longitude: Floats) -> Complexes:
        """The places of some reports. If there is no region, the first position is the origin."""
        if not self.region and (known := np.flatnonzero(abs(latitude) <= 90)).size:
            self.region = SeaRegion(latitude[known[0]], longitude[known[0]])
        return (self.region or SeaRegion(0, 0)).place(latitude, longitude)

    def is_wanted(self, latitude: Floats, longitude: Floats) -> np.ndarray:
        """Which reports are in the region. A row with no position is kept for its particulars."""
        distance = abs(self.places(latitude, longitude))
        self.nearest = np.fmin.reduce(distance, initial=self.nearest)
        return ~(distance > (self.region.radius if self.region else math.inf))


def read_ais(
    paths: Sequence[PathLike],
    notes: Notes,
    region: SeaRegion | None = None,
    span: tuple[float, float] | None = None,
    columns: Mapping[str, str] | None = None,
) -> AisExtract:
    """Read the ships in a region and a span of Unix time. `columns` names a table's columns."""
    extract, parts, statics, kept, unusable = AisExtract(region), [], [], 0, 0
    start, stop = span or (-math.inf, math.inf)
    #: Each vessel's index by its id, and the ids that were given as MMSIs.
    indices, true_mmsis = dict[int | str, int](), set[int | str | None]()
    files = (_tables(Path(path), extract.is_wanted, span, columns or {}, notes) for path in paths)
    for table in chain.from_iterable(files):
        codes, written = pd.factorize(table["mmsi" if "mmsi" in table else "id"])
        ids = [*map(identifier, written.tolist()), None]
        true_mmsis.update(ids if "mmsi" in table else ())
        known = [indices.setdefault(each, len(indices)) if each else -1 for each in ids]
        ship = np.array(known, np.int32)[codes]
        statics.append(_changes(table.reindex(columns=["time", *_PARTICULARS]).assign(ship=ship)))
        time, latitude, longitude, speed, course = table.reindex(columns=_FIXES).to_numpy(float).T
        place = extract.places(latitude, longitude)
        time = np.where((time > 0) & (time < 1e10), time, np.nan)
        times = time[np.isfinite(place)]
        extract.first = np.fmin.reduce(times, initial=extract.first)
        extract.last = np.fmax.reduce(times, initial=extract.last)
        unusable += int((np.isfinite(place) & (np.isnan(time) | (ship < 0))).sum())
        rows = np.flatnonzero(np.isfinite(place) & (start <= time) & (time <= stop) & (ship >= 0))
        speed = np.where((speed >= 0) & (speed < 102.15 * KNOT), speed, np.nan).astype(np.float32)
        fixes = ship, time, place.astype(np.complex64), speed, _courses(course)
        parts.append([each[rows] for each in fixes])
        if (kept := kept + rows.size) > MOST_REPORTS:
            raise notes.error(
                f"the files have over {MOST_REPORTS:,} reports in the region; "
                "take a shorter time or a smaller range"
            )
    source = Notes(listed(map(str, paths)))
    if not parts or extract.nearest == math.inf:
        raise source.error(
            "has no report of a ship's position; latitude and longitude must be in degrees, and "
            "`ais_columns` can name their columns"
        )
    if unusable and extract.first == math.inf:
        raise source.error(
            "has no times with dates; write them as 2024-06-01T08:00:00Z or as Unix times"
        )
    if unusable:
        finding = f"Left out {unusable:,} AIS positions that have no time or no ship's id."
        if unusable > kept / 10:
            notes.doubt("ais-unusable-positions", finding, count=unusable)
        else:
            notes.add(finding)
    counts = Counter[str]()
    for vessel, found in _vessels(list(indices), parts, pd.concat(statics)):
        if vessel.is_ship(vessel.mmsi in true_mmsis):
            extract.vessels.append(vessel)
            counts.update(found, kept=vessel.track.time.size)
        else:
            counts["others"] += 1
    _report_cleaning(counts, notes)
    return extract


def utc_text(time: float) -> str:
    """A Unix time in ISO 8601."""
    return datetime.fromtimestamp(round(time), UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _tables(
    path: Path,
    is_wanted: IsWanted,
    span: tuple[float, float] | None,
    columns: Mapping[str, str],
    notes: Notes,
) -> Iterator[pd.DataFrame]:
    """The wanted reports of a table or an NMEA log, a part at a time, in Unix time."""
    own = Notes(str(path), notes.lines, notes.doubts)
    with as_text(path, int(MOST_UNPACKED)) as plain:
        with open_text(plain) as stream:
            head = stream.read(_HEAD).split("\n")
        has_headings = "mmsi" in head[0].lower() and not SENTENCE.search(head[0])
        if any(map(SENTENCE.search, head)) and not has_headings:
            parts, zone = read_log(plain, is_wanted, own), ""
        else:
            parts, zone = read_table(plain, head[:-1] or head, is_wanted, columns, own)
    dates = {each for part in parts if "date" in part for each in part["date"].unique() if each}
    midnights = _midnights(sorted(dates), span and sum(span) / 2, own)
    while parts:
        if "date" in (part := parts.pop(0)):
            part["time"] += part.pop("date").map(midnights)
            if zone:
                hours = part["time"] // _HOUR * _HOUR
                part["time"] -= hours.map({at: _ahead(zone, at) for at in hours.dropna().unique()})
        yield part


def _midnights(dates: list[float], around: float | None, notes: Notes) -> dict[float, float]:
    """The Unix time at which each of a file's dates begins. The dates are those of `parse_stamps`.

    If the day or the month may be first, the reading that is nearer to the time `around` is taken.
    """
    readings = {}
    for first in "day", "month":
        days = np.array([day_number(each, first == "day") for each in dates])
        if days.all():
            readings[first] = _DAY * (days - date(1970, 1, 1).toordinal())
    if not readings:
        raise notes.error("has a date that does not exist; write the dates as 2024-06-01")
    first = next(iter(readings))
    if len(readings) > 1 and not np.array_equal(*readings.values()):
        if around:
            first = min(readings, key=lambda each: abs(readings[each] - around).mean())
        notes.doubt(
            "ais-date-order",
            f"The dates of {notes.source} may have the day or the month first. Took the {first} "
            f"to be first{', which puts them nearer to the time in question' if around else ''}.",
            day_first=first == "day",
        )
    return dict(zip(dates, readings[first], strict=True))


def _ahead(zone: str, time: float) -> float:
    """The seconds by which the time zone in a heading is ahead of UTC, at a time on its clock."""
    found = stated_zone(zone, Notes(""), datetime(1970, 1, 1) + timedelta(seconds=time))
    return found.utcoffset(None).total_seconds() if found else 0


def _courses(course: Floats) -> np.ndarray:
    """From 0 to 360°, or NaN. NOAA wrote AIS's 12 bits with a sign, which takes 409.6° off."""
    is_signed_angle = ((course > -49.5) & (course < -1)).any() and not (abs(course) > 180).any()
    course = np.where(course < 0, course + (360 if is_signed_angle else 409.6), course)
    return np.where((course >= 0) & (course < 359.99), course, np.nan).astype(np.float32)


def _changes(statics: pd.DataFrame) -> pd.DataFrame:
    """Only the rows in which a vessel's particulars are new."""
    statics = statics.dropna(how="all", subset=_PARTICULARS).sort_values(["ship", "time"])
    codes = np.array([pd.factorize(statics[each])[0] for each in ("ship", *_PARTICULARS)])
    return statics[np.diff(codes, prepend=-2).any(axis=0)]


def _vessels(
    ids: list[int | str], parts: list[list[np.ndarray]], statics: pd.DataFrame
) -> Iterator[tuple[AisVessel, Counter[str]]]:
    """Each vessel with what its cleaning found. `parts` is emptied, to spare the memory."""
    ship, time, place, speed, course = (np.concatenate(each) for each in zip(*parts, strict=True))
    parts.clear()
    statics = statics.sort_values("time", kind="stable")
    sent, sent_by = statics.to_numpy(object), statics.groupby("ship").indices
    for at, rows in pd.Series(ship).groupby(ship).indices.items():
        track, counts = clean_track(time[rows], place[rows], speed[rows], course[rows])
        yield AisVessel(ids[at], track, sent[sent_by.get(at, [])]), counts


def _report_cleaning(counts: Counter[str], notes: Notes) -> None:
    dropped = {
        "copies": "late copies",
        "strays": "positions that jump from their track",
        "others": "aircraft and beacons",
    }
    if found := [f"{words} ({counts[key]:,})" for key, words in dropped.items() if counts[key]]:
        notes.add(f"Left out of the AIS: {', '.join(found)}.")
    if counts["strays"] > max(counts["kept"] / 5, 5):
        notes.doubt(
            "ais-many-strays",
            f"Of the AIS positions, {counts['strays']:,} do not fit their ships' tracks",
            "check that no two ships share an id, and that all the receivers' clocks agree.",
            count=counts["strays"],
        )
    finding = (
        f"In {counts['replaced']:,} of {counts['checked']:,} AIS reports the speed or the course "
        "disagrees with the positions, so it was taken from the positions."
    )
    if counts["replaced"] > max(counts["checked"] / 2, 5):
        remedy = "If they are not in knots and degrees, put their units in the headings."
        notes.doubt("ais-velocities-wrong", finding, remedy, count=counts["replaced"])
    elif counts["replaced"]:
        notes.add(finding)
