"""From AIS files to the clean tracks and the particulars of the ships near a gauge."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from thinship.support.arrays import Floats
from thinship.support.files import PathLike
from thinship.support.notices import Notes, listed
from thinship.support.units import KNOT
from thinship.tables.decoding import open_text
from thinship.tables.packing import unpacked
from thinship.tracks.ais_table import read_table
from thinship.tracks.nmea import SENTENCE, read_log

#: The limits on a packed file's contents in bytes, and on the reports that are kept.
MOST_UNPACKED, MOST_REPORTS = 20e9, 20_000_000
#: A track is not bridged across a longer silence than this, in s.
LONGEST_SILENCE = 600.0
#: No ship is faster, in m/s. Rescue aircraft send AIS too.
FASTEST = 35.0
#: One report is kept in each span of so many seconds. Closer ones differ mostly by their errors.
_SPACING = 10.0
#: How far a good report may be out, in m and in s.
_POSITION_ERROR, _TIME_ERROR = 30.0, 5.0
#: WGS 84: the equator's radius in m, and the square of the eccentricity.
_RADIUS, _ECCENTRICITY = 6_378_137.0, 6.69438e-3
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
class GaugePosition:
    """A gauge's place in degrees, and the `reach` in m within which a ship passes it."""

    latitude: float
    longitude: float
    reach: float

    def place(self, latitude: Floats, longitude: Floats) -> np.ndarray:
        """Metres east, plus i times metres north. It is NaN for AIS's "not available" 91, 181."""
        east = (longitude - self.longitude + 180) % 360 - 180
        is_known = (abs(latitude) <= 90) & (abs(longitude) <= 360) & (longitude != 181)
        squeeze = 1 - _ECCENTRICITY * math.sin(math.radians(self.latitude)) ** 2
        east = east * np.cos(np.radians((latitude + self.latitude) / 2))
        north = (latitude - self.latitude) * (1 - _ECCENTRICITY) / squeeze
        return np.where(
            is_known, math.radians(_RADIUS) / squeeze**0.5 * (east + 1j * north), np.nan
        )

    @property
    def radius(self) -> float:
        """Waves set out well before the closest approach, and reports may be minutes apart."""
        return 2 * self.reach + 2000


class ReportedParticulars(NamedTuple):
    """What a vessel says of itself. The length is overall."""

    name: str | None = None
    type: str | None = None
    length_m: float | None = None
    beam_m: float | None = None
    draft_m: float | None = None


@dataclass(frozen=True, eq=False)
class Tracks:
    """Reports in order of MMSI and Unix time, with the `place` of `GaugePosition.place`.

    The speed in m/s and the course in degrees are over the ground, and NaN where not given.
    `joined` says whether a ship sailed from each report to the next. `statics` has the particulars.
    """

    mmsi: np.ndarray
    time: Floats
    place: np.ndarray
    speed: np.ndarray
    course: np.ndarray
    joined: np.ndarray
    statics: pd.DataFrame

    def particulars(self, mmsi: int, time: float) -> ReportedParticulars:
        """Each as it was last sent before a time, since a draft changes, or else as first sent."""
        rows = self._statics_of.get(mmsi, np.zeros(0, int))
        sent = self.statics.iloc[rows].to_numpy(object)
        before = [row for row in sent if row[1] <= time]
        ordered = [*reversed(before), *(row for row in sent if not row[1] <= time)]
        readers = _name, _type, _size(500), _size(126), _size(25.5)
        return ReportedParticulars._make(
            next(filter(None, (read(row[column]) for row in ordered)), None)
            for column, read in enumerate(readers, start=2)
        )

    @cached_property
    def _statics_of(self) -> dict[int, np.ndarray]:
        return self.statics.groupby("mmsi").indices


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
    """AIS sends 0 for a size that is not available, and its greatest number for one beyond that."""
    return lambda value: round(float(value), 2) if 0 < value < limit else None


def read_tracks(
    paths: Sequence[PathLike], site: GaugePosition, span: tuple[float, float], notes: Notes
) -> Tracks:
    """The reports near a site, in a `span` of Unix time. Only those are ever held in memory."""
    fixes, statics, kept = [], [], 0
    seen = _Seen(site)
    for table in (table for path in paths for table in _tables(Path(path), seen, span, notes)):
        table = table.reindex(
            columns=["mmsi", "time", "latitude", "longitude", "speed", "course", *_PARTICULARS]
        )
        table = table[(table["mmsi"] > 0) & (table["mmsi"] < 1 << 30)].astype({"mmsi": np.int32})
        statics.append(_changes(table[["mmsi", "time", *_PARTICULARS]]))
        mmsi, time, latitude, longitude, speed, course = (
            table[k].to_numpy() for k in table.columns[:6]
        )
        place = site.place(latitude, longitude)
        seen.add_times(time[np.isfinite(place)])
        rows = np.flatnonzero(np.isfinite(place) & (span[0] <= time) & (time <= span[1]))
        speed = np.where((speed >= 0) & (speed < 102.15 * KNOT), speed, np.nan).astype(np.float32)
        course = np.where((course >= 0) & (course < 360), course, np.nan).astype(np.float32)
        fixes.append(
            [each[rows] for each in (mmsi, time, place.astype(np.complex64), speed, course)]
        )
        if (kept := kept + rows.size) > MOST_REPORTS:
            raise notes.error(
                f"the AIS files have over {MOST_REPORTS:,} reports near the gauge; survey a "
                "shorter time, or lower `ais_range`"
            )
    if not fixes or seen.nearest == math.inf:
        raise Notes(listed(map(str, paths))).error(
            "has no report of a ship's position; latitude and longitude must be in degrees"
        )
    if not kept:
        seen.explain(paths, notes)
    if seen.timeless:
        (notes.doubt if seen.timeless > kept / 10 else notes.add)(
            f"Left out {seen.timeless:,} AIS positions that have no time that can be read."
        )
    columns = [np.concatenate(each) for each in zip(*fixes, strict=True)]
    del fixes
    return Tracks(*_cleaned(columns, notes), pd.concat(statics).sort_values("time", kind="stable"))  # type: ignore[call-arg]


class _Seen:
    """Picks out the near reports, and keeps what would explain why there are none."""

    def __init__(self, site: GaugePosition) -> None:
        self.site, self.nearest, self.first, self.last = site, math.inf, math.inf, -math.inf
        self.timeless = 0

    def is_near(self, latitude: Floats, longitude: Floats) -> np.ndarray:
        """A row with no position is kept too, for its particulars."""
        distance = abs(self.site.place(latitude, longitude))
        self.nearest = np.fmin.reduce(distance, initial=self.nearest)
        return ~(distance > self.site.radius)

    def add_times(self, time: Floats) -> None:
        self.first = np.fmin.reduce(time, initial=self.first)
        self.timeless += int(np.isnan(time).sum())
        self.last = np.fmax.reduce(time, initial=self.last)

    def explain(self, paths: Sequence[PathLike], notes: Notes) -> None:
        if self.nearest > self.site.radius:
            notes.doubt(
                f"The nearest AIS report is {self.nearest / 1000:,.1f} km from the gauge; check "
                "`position`, which is the latitude and then the longitude, negative south and west."
            )
        elif 0 < self.first <= self.last < 1e10:
            notes.doubt(
                f"The AIS reports near the gauge are from {utc_text(self.first)} to "
                f"{utc_text(self.last)}, and the record is not; check the logger's date."
            )
        else:
            raise Notes(listed(map(str, paths))).error(
                "has no times with dates; write them as 2024-06-01T08:00:00Z or as Unix times"
            )


def utc_text(time: float) -> str:
    """A Unix time in ISO 8601."""
    return datetime.fromtimestamp(round(time), UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _tables(
    path: Path, seen: _Seen, span: tuple[float, float], notes: Notes
) -> Iterator[pd.DataFrame]:
    own = Notes(str(path), notes.lines, notes.doubts)
    with unpacked(path, int(MOST_UNPACKED)) as plain:
        with open_text(plain) as stream:
            head = stream.read(_HEAD).split("\n")
        if any(map(SENTENCE.search, head)) and "mmsi" not in head[0].lower():
            for rows in read_log(plain, own):
                yield rows[seen.is_near(rows["latitude"].to_numpy(), rows["longitude"].to_numpy())]
        else:
            yield from read_table(plain, head[:-1] or head, seen.is_near, sum(span) / 2, own)


def _changes(statics: pd.DataFrame) -> pd.DataFrame:
    """Only the rows in which a vessel's particulars are new."""
    statics = statics.dropna(how="all", subset=_PARTICULARS).sort_values(["mmsi", "time"])
    codes = np.array([pd.factorize(statics[each])[0] for each in ("mmsi", *_PARTICULARS)])
    return statics[np.diff(codes, prepend=-2).any(axis=0)]


def _cleaned(columns: list[np.ndarray], notes: Notes) -> Iterable[np.ndarray]:
    """The columns in order, without duplicates and jumps, and then `joined`."""

    def keep(rows: np.ndarray) -> None:
        for at, column in enumerate(columns):  # one at a time, to spare the memory
            columns[at] = column[rows]

    keep(np.lexsort((columns[1], columns[0])))
    keep(
        np.diff(columns[0], prepend=0) | np.diff(columns[1] // _SPACING, prepend=0).astype(bool)
        != 0
    )
    _drop_wrong_velocities(columns, notes)
    # A jump is a report or two that the ship can neither have reached nor have left.
    follows, possible = _steps(*columns)
    piece = np.cumsum(np.r_[True, ~possible])[: columns[0].size]
    leaps = follows & ~possible
    is_jump = np.isin(piece, np.r_[piece[:-1][leaps], piece[1:][leaps]]) & (
        np.bincount(piece)[piece] < 3
    )
    if is_jump.any():
        notes.add(f"Left out {is_jump.sum():,} AIS positions that jump from their ship's track.")
        keep(~is_jump)
        possible = _steps(*columns)[1]
    return *columns, possible


def velocities(speed: np.ndarray, course: np.ndarray) -> np.ndarray:
    """East plus i times north. A ship that lies still needs no course."""
    return np.where(speed == 0, 0, speed * 1j * np.exp(-1j * np.radians(course)))


def _steps(
    mmsi: np.ndarray, time: Floats, place: np.ndarray, speed: np.ndarray, course: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Whether each report is followed soon by the ship's next, and also near its dead reckoning."""
    taken, moved = np.diff(time).astype(np.float32), np.diff(place)
    follows = (np.diff(mmsi) == 0) & (taken <= LONGEST_SILENCE)
    velocity, most = velocities(speed, course), np.fmax(speed[:-1], speed[1:])
    astray = abs(moved - taken * (velocity[:-1] + velocity[1:]) / 2)
    is_astray = astray > _POSITION_ERROR + (most + 1) * (_TIME_ERROR + taken / 2)
    is_too_far = abs(moved) > _POSITION_ERROR + np.fmin(2 * most + 3, FASTEST) * (
        _TIME_ERROR + taken
    )
    return follows, follows & ~is_astray & ~is_too_far


def _drop_wrong_velocities(columns: list[np.ndarray], notes: Notes) -> None:
    """Some files have speeds and courses in tenths, or in km/h, and do not say so."""
    mmsi, time, place, speed, course = columns
    taken, moved = np.diff(time), np.diff(place)
    steps = np.flatnonzero((np.diff(mmsi) == 0) & (taken >= _SPACING / 2) & (taken < 200))
    steps = steps[(abs(moved[steps]) > np.maximum(2 * taken[steps], _POSITION_ERROR))]
    ratio = velocities(speed[steps], course[steps]) * taken[steps] / moved[steps]
    faster = speed[steps] * taken[steps] / abs(moved[steps])
    is_wrong = (abs(faster - 1) > 0.4) | (abs(np.angle(ratio)) > 0.7)
    if is_wrong[faster > 0].sum() > max(np.count_nonzero(faster > 0) / 2, 5):
        notes.doubt(
            "The AIS speeds and courses disagree with the positions, as if they were not in knots "
            "and degrees, so they were taken from the positions instead."
        )
        speed[:] = course[:] = np.nan
