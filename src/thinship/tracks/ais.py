"""From AIS files to vessels, each with its clean track and the particulars that it sent."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from thinship.support.arrays import Complexes, Floats
from thinship.support.files import PathLike
from thinship.support.notices import Notes, listed
from thinship.support.units import KNOT
from thinship.tables.decoding import open_text, unpacked
from thinship.tracks.ais_table import IsWanted, read_table
from thinship.tracks.cleaning import Fixes, jumps, wrong_velocities
from thinship.tracks.nmea import SENTENCE, read_log

#: The limits on a packed file's contents in bytes, and on the reports that are kept.
MOST_UNPACKED, MOST_REPORTS = 20e9, 20_000_000
#: WGS 84: the equator's radius in m, and the square of the eccentricity.
_RADIUS, _ECCENTRICITY = 6_378_137.0, 6.69438e-3
#: A file's kind and layout are told from this many of its first characters.
_HEAD = 50_000
_PARTICULARS = ["name", "type", "length", "beam", "draft"]
#: The types of ship, by their code or else by its first digit.
_TYPES = {
    **{30: "Fishing", 31: "Towing", 32: "Towing", 33: "Dredging", 34: "Diving", 35: "Military"},
    **{36: "Sailing", 37: "Pleasure", 50: "Pilot", 51: "Search and rescue", 52: "Tug"},
    **{53: "Port tender", 55: "Law enforcement"},
    **{4: "High-speed craft", 6: "Passenger", 7: "Cargo", 8: "Tanker"},
}
_TYPE_NAMES = {"hsc": _TYPES[4], "sar": _TYPES[51], "towing long/wide": "Towing"}
_BLANKS = {"", "unknown", "undefined", "not available", "n/a", "nan", "null", "none"}


@dataclass(frozen=True)
class SeaRegion:
    """A circle of `radius` m. Its centre, in degrees, is the origin of the tracks' places."""

    latitude: float
    longitude: float
    radius: float = math.inf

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


class ReportedParticulars(NamedTuple):
    """What a vessel says of itself. The length is the length overall."""

    name: str | None = None
    type: str | None = None
    length_m: float | None = None
    beam_m: float | None = None
    draft_m: float | None = None


@dataclass(frozen=True, eq=False)
class AisVessel:
    """A vessel's track. `sent` has the time and the particulars of each change that it reported."""

    mmsi: int
    track: Fixes
    sent: np.ndarray

    def particulars(self, time: float) -> ReportedParticulars:
        """Each particular as last sent before a time, or else as first sent. Drafts do change."""
        before = [row for row in self.sent if row[0] <= time]
        ordered = [*reversed(before), *(row for row in self.sent if not row[0] <= time)]
        readers = _name, _type, _size(500), _size(126), _size(25.5)
        return ReportedParticulars._make(
            next(filter(None, (read(row[column]) for row in ordered)), None)
            for column, read in enumerate(readers, start=1)
        )


def _name(value: object) -> str | None:
    """AIS pads a name with @."""
    text = " ".join("".join(c if c.isprintable() else " " for c in str(value)).rstrip("@ ").split())
    return None if text.lower() in _BLANKS else text[:60]


def _type(value: object) -> str | None:
    try:
        code = int(float(str(value).replace(",", ".")))
    except (ValueError, OverflowError):
        text = _name(value)
        return text and _TYPE_NAMES.get(text.lower(), text.capitalize())
    group = code // 10 if code // 10 in (4, 6, 7, 8) else code if code >= 30 else 0
    return _TYPES.get(group, "Other") if code else None


def _size(limit: float) -> Any:
    """AIS sends 0 for an unknown size, and its greatest number for a size beyond its range."""
    return lambda value: round(float(value), 2) if 0 < value < limit else None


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
) -> AisExtract:
    """Read the reports in a region and a span of Unix time. No others are held in memory."""
    extract, parts, statics, kept, timeless = AisExtract(region), [], [], 0, 0
    start, stop = span or (-math.inf, math.inf)
    for table in (t for path in paths for t in _tables(Path(path), extract.is_wanted, span, notes)):
        table = table.reindex(
            columns=["mmsi", "time", "latitude", "longitude", "speed", "course", *_PARTICULARS]
        )
        table = table[(table["mmsi"] > 0) & (table["mmsi"] < 1 << 30)].astype({"mmsi": np.int32})
        statics.append(_changes(table[["mmsi", "time", *_PARTICULARS]]))
        mmsi, time, latitude, longitude, speed, course = (
            table[k].to_numpy() for k in table.columns[:6]
        )
        place = extract.places(latitude, longitude)
        times = time[np.isfinite(place)]
        extract.first = np.fmin.reduce(times, initial=extract.first)
        extract.last = np.fmax.reduce(times, initial=extract.last)
        timeless += int(np.isnan(times).sum())
        rows = np.flatnonzero(np.isfinite(place) & (start <= time) & (time <= stop))
        speed = np.where((speed >= 0) & (speed < 102.15 * KNOT), speed, np.nan).astype(np.float32)
        course = np.where((course >= 0) & (course < 360), course, np.nan).astype(np.float32)
        parts.append(
            [each[rows] for each in (mmsi, time, place.astype(np.complex64), speed, course)]
        )
        if (kept := kept + rows.size) > MOST_REPORTS:
            raise notes.error(
                f"the files have over {MOST_REPORTS:,} reports in the region; "
                "take a shorter time or a smaller range"
            )
    files = Notes(listed(map(str, paths)))
    if not parts or extract.nearest == math.inf:
        raise files.error(
            "has no report of a ship's position; latitude and longitude must be in degrees"
        )
    if not kept and (timeless or extract.first < math.inf) and not 0 < extract.last < 1e10:
        raise files.error(
            "has no times with dates; write them as 2024-06-01T08:00:00Z or as Unix times"
        )
    if timeless:
        finding = f"Left out {timeless:,} AIS positions that have no time that can be read."
        if timeless > kept / 10:
            notes.doubt("ais-without-times", finding, count=timeless)
        else:
            notes.add(finding)
    sent = pd.concat(statics).sort_values("time", kind="stable")
    changes, rows_of = sent.iloc[:, 1:].to_numpy(object), sent.groupby("mmsi").indices
    extract.vessels = [
        AisVessel(mmsi, track, changes[rows_of.get(mmsi, [])])
        for mmsi, track in _clean_tracks(parts, notes).items()
    ]
    return extract


def utc_text(time: float) -> str:
    """A Unix time in ISO 8601."""
    return datetime.fromtimestamp(round(time), UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _tables(
    path: Path, is_wanted: IsWanted, span: tuple[float, float] | None, notes: Notes
) -> Iterator[pd.DataFrame]:
    """The wanted reports of a table or an NMEA log, a part at a time."""
    own = Notes(str(path), notes.lines, notes.doubts)
    with unpacked(path, int(MOST_UNPACKED)) as plain:
        with open_text(plain) as stream:
            head = stream.read(_HEAD).split("\n")
        if any(map(SENTENCE.search, head)) and "mmsi" not in head[0].lower():
            for rows in read_log(plain, own):
                yield rows[is_wanted(rows["latitude"].to_numpy(), rows["longitude"].to_numpy())]
        else:
            yield from read_table(plain, head[:-1] or head, is_wanted, span and sum(span) / 2, own)


def _changes(statics: pd.DataFrame) -> pd.DataFrame:
    """Only the rows in which a vessel's particulars are new."""
    statics = statics.dropna(how="all", subset=_PARTICULARS).sort_values(["mmsi", "time"])
    codes = np.array([pd.factorize(statics[each])[0] for each in ("mmsi", *_PARTICULARS)])
    return statics[np.diff(codes, prepend=-2).any(axis=0)]


def _clean_tracks(parts: list[list[np.ndarray]], notes: Notes) -> dict[int, Fixes]:
    """Each vessel's track, by its MMSI. `parts` is emptied, to spare the memory."""
    mmsi, *columns = (np.concatenate(each) for each in zip(*parts, strict=True))
    parts.clear()
    order, reports = np.lexsort((columns[0], mmsi)), Fixes(*columns)
    ships = np.split(order, np.flatnonzero(np.diff(mmsi[order])) + 1) if order.size else []
    tracks = {int(mmsi[rows[0]]): reports.at(rows).thinned() for rows in ships}
    wrong, checked = np.sum([(0, 0), *map(wrong_velocities, tracks.values())], axis=0)
    if wrong > max(checked / 2, 5):
        notes.doubt(
            "ais-velocities-wrong",
            "The AIS speeds and courses disagree with the positions, as if they were not in knots "
            "and degrees, so they were taken from the positions instead.",
        )
        for track in tracks.values():
            track.speed[:] = track.course[:] = np.nan
    count = 0
    for ship, track in tracks.items():
        is_jump = jumps(track)
        tracks[ship], count = track.at(~is_jump), count + is_jump.sum()
    if count:
        notes.add(f"Left out {count:,} AIS positions that jump from their ship's track.")
    return tracks
