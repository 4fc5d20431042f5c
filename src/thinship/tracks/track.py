"""One ship's track, the smooth path through its fixes, and the files that hold one."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple
from xml.etree import ElementTree

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import sparse
from scipy.interpolate import CubicSpline
from scipy.linalg import solveh_banded
from scipy.ndimage import uniform_filter1d

from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError, blaming
from thinship.support.notices import Notes, Severity, counted, listed
from thinship.support.units import METRES_PER, SECONDS_PER
from thinship.tables.decoding import open_text
from thinship.tables.headings import read_heading
from thinship.tables.sheets import as_text, read_sheet
from thinship.tables.timestamps import elapsed_seconds, parse_stamps

if TYPE_CHECKING:
    from thinship.tracks.ais import SeaRegion

#: The limits on a track's positions, and on the size of a GPX file in bytes.
MOST_FIXES, _MOST_GPX = 200_000, 100_000_000
#: Even a model's track is longer than this, in m.
_SHORTEST = 0.5
#: Jitter is measured by differences of this order, which a smooth manoeuvre hardly has.
_ORDER = 6
#: How briskly a ship is assumed to manoeuvre: the spectral density of its acceleration, in m²/s³.
_BRISKNESS = 0.01
#: A ship is under way above this share of its top speed.
UNDER_WAY = 0.05
_LENGTHS, _ANGLES = METRES_PER | {"km": 1e3, "nm": 1852.0}, {"deg": 1.0, "rad": 180 / np.pi}
#: A pattern for the words of each column's heading, and the sizes of its units.
_COLUMNS: dict[str, tuple[str, dict[Any, float]]] = {
    "time": ("t|utc|seconds|elapsed|(date|unix|gps|elapsed)?time(stamp)?(utc)?", SECONDS_PER),
    "x": ("x|east(ing)?", _LENGTHS),
    "y": ("y|north(ing)?", _LENGTHS),
    "latitude": ("lat(itude)?", _ANGLES),
    "longitude": ("lng|lon(g|gitude)?", _ANGLES),
}
_MMSI_HEADING = re.compile(r"^[^#%\n]*mmsi", re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True, eq=False, repr=False)
class Track:
    """Where midship is, `x` and `y` in metres, at each `time` in seconds. The bow points ahead.

    The ship follows a smooth path, from which any jitter of the positions is removed. If it is
    under way at the first or the last time, it keeps that course and speed before or after.
    """

    time: Floats
    x: Floats
    y: Floats

    def __post_init__(self) -> None:
        try:
            columns = np.array([self.time, self.x, self.y], float)
        except (TypeError, ValueError):
            columns = np.empty(0)
        if columns.ndim != 2 or not np.isfinite(columns).all():
            raise ThinshipError("a track's time, x and y must be finite numbers, as many of each")
        if not 2 <= (count := columns.shape[1]) <= MOST_FIXES:
            raise ThinshipError(f"a track needs from 2 to {MOST_FIXES:,} positions, not {count:,}")
        columns.flags.writeable = False
        vars(self).update(time=columns[0], x=columns[1], y=columns[2])
        if (back := np.flatnonzero(np.diff(self.time) <= 0)).size:
            raise ThinshipError(
                f"the track's times are out of order: {self.time[back[0] + 1]:.12g} s follows "
                f"{self.time[back[0]]:.12g} s; sort them, and give each time once"
            )

    def __repr__(self) -> str:
        return f"<Track: {len(self.time):,} positions over {np.ptp(self.time):.4g} s>"

    def motion(self, time: Floats) -> tuple[Complexes, Complexes]:
        """The place x + iy and the velocity at any times."""
        inside = np.clip(time, self.time[0], self.time[-1])
        velocity = self.path(inside, 1)
        velocity[(time != inside) & (abs(velocity) < UNDER_WAY * self.top_speed)] = 0
        return self.path(inside) + velocity * (time - inside), velocity

    def approaches(self, gauge: complex) -> tuple[Floats, Floats]:
        """Many times, among them those of each closest approach to a gauge, and the distances."""
        time = self.moments
        place, velocity = self.motion(time)
        abreast = time + ((gauge - place) * velocity.conj()).real / (abs(velocity) ** 2 + 1e-12)
        # Only a ship that is under way at an end of its track goes on beyond that end.
        reach = np.where(abs(velocity[[0, -1]]) < UNDER_WAY * self.top_speed, 0, np.inf)
        edges = np.r_[time[0] - reach[0], time, time[-1] + reach[1]]
        time = abreast.clip(edges[:-2], edges[2:])
        return time, np.abs(gauge - self.motion(time)[0])

    @cached_property
    def moments(self) -> Floats:
        """Times that are close enough together to find the extremes of the motion."""
        count = len(self.time)
        return np.interp(np.linspace(0, count - 1, max(2 * count, 2000)), range(count), self.time)

    @cached_property
    def top_speed(self) -> float:
        return float(abs(self.path(self.moments, 1)).max())

    @cached_property
    def top_acceleration(self) -> float:
        return float(abs(self.path(self.moments, 2)).max())

    @cached_property
    def jitter(self) -> float:
        """The typical error of a position, in m. It is too low if the errors change slowly."""
        if len(self.time) <= 2 * _ORDER:
            return 0.0
        times, places = (sliding_window_view(each, _ORDER + 1) for each in (self.time, self._fixes))
        weights = 1 / (times[:, :, None] - times[:, None] + np.eye(_ORDER + 1)).prod(axis=2)
        steps = places - places[:, :1]
        errors = abs((weights * steps).sum(axis=1)) / np.linalg.norm(weights, axis=1)
        moving = steps.any(axis=1)
        return float(np.median(errors[moving]) / np.sqrt(np.log(2))) if moving.any() else 0.0

    @cached_property
    def path(self) -> CubicSpline:
        """x + iy against time.

        The fixes are smoothed over the time that is best for a brisk ship, and then over longer
        times for as long as no run of them lies further from the path than their jitter explains.
        """
        step, fixes = float(np.median(np.diff(self.time))), self._fixes
        width = (self.jitter**2 * step / 2 / _BRISKNESS) ** 0.25
        if width < step / 10:
            return CubicSpline(self.time, fixes)
        while (wider := 1.3 * width) < 300 * step:
            misses, run = fixes - self._smoothed(fixes, wider, step), round(2 * wider / step) + 1
            if (
                abs(uniform_filter1d(misses, run, mode="constant")).max()
                > 3 * self.jitter / run**0.5
            ):
                break
            width = wider
        # Smoothing cuts the corners. Most of what it cuts is in the smooth part of the misses.
        places = self._smoothed(fixes, width, step)
        return CubicSpline(self.time, places + self._smoothed(fixes - places, width, step))

    @property
    def _fixes(self) -> Complexes:
        return self.x + 1j * self.y

    def _smoothed(self, fixes: Complexes, width: float, step: float) -> Complexes:
        """The places z with the least Σ |z − fix|² step + width⁴ ∫ |z″|² dt."""
        gaps, count = np.diff(self.time).clip(step / 10), len(self.time)
        before, after = 1 / gaps[:-1], 1 / gaps[1:]
        rows = np.array([before, -before - after, after]) * np.sqrt(2 / (gaps[:-1] + gaps[1:]))
        bend = sparse.diags_array(list(rows), offsets=[0, 1, 2], shape=(count - 2, count))
        matrix = sparse.eye_array(count) + min(width, 300 * step) ** 4 / step * (bend.T @ bend)
        bands = [np.pad(matrix.diagonal(offset), (offset, 0)) for offset in (2, 1, 0)]
        return fixes[0] + solveh_banded(bands, fixes - fixes[0])


class LoggedTrack(NamedTuple):
    """A track from a file. The `origin` of its x and y is known if the file has latitudes."""

    track: Track
    origin: "SeaRegion | None" = None


class _Fixes(NamedTuple):
    """Times in s, and either places x + iy in m or else longitude + i latitude in degrees."""

    time: Floats
    place: Complexes
    is_geographic: bool


def read_track(
    path: Path, notes: Notes, mmsi: int | str | None = None, span: tuple[float, float] | None = None
) -> LoggedTrack:
    """The track in a table, a GPX file or an AIS file, within a `span` of its times.

    Dates and clock times become seconds from the first fix. Fixes that stray are dropped.
    """
    from thinship.tracks.ais import MOST_UNPACKED, SeaRegion
    from thinship.tracks.cleaning import clean_track
    from thinship.tracks.nmea import SENTENCE

    with as_text(path, int(MOST_UNPACKED)) as file:
        with open_text(file) as stream:
            head = stream.read(5000)
        is_gpx = "<gpx" in head
        is_ais = not is_gpx and (mmsi or SENTENCE.search(head) or _MMSI_HEADING.search(head))
        if not is_ais:
            time, place, is_geographic = (_gpx if is_gpx else _table)(file, notes)
    if is_ais:
        time, place, is_geographic = _ais(path, mmsi, notes)
    rows = np.diff(time, prepend=-np.inf) != 0 if is_geographic else np.full(len(time), True)
    if span:
        rows &= (span[0] <= time) & (time <= span[1])
    time, place, origin = time[rows], place[rows], None
    if is_geographic and len(time):
        origin = SeaRegion(float(place[0].imag), float(place[0].real))
        place = origin.place(place.imag, place.real)
    with blaming(notes.source + " within `track_span`" * bool(span)):
        track = Track(time, place.real, place.imag)
    if len(time) <= _ORDER:
        return LoggedTrack(track, origin)

    # A simulated ship may retrace its places exactly. A slight drift tells that from late copies.
    drift = 0 if is_geographic else 1e-7 * (time - time[0])
    clean, counts = clean_track(time, place + drift, spacing=1)
    pieces = np.split(np.arange(len(clean.time)), np.flatnonzero(~clean.joined) + 1)
    if dropped := counts["strays"] + counts["copies"]:
        notes.add(f"Left out {counted(dropped, 'position')} that did not fit the track.")
    if dropped or len(pieces) > 1:
        kept = max(pieces, key=lambda piece: abs(np.diff(clean.place[piece])).sum())
        if len(kept) < 2:
            raise notes.error("has no two positions that a ship could join; check their units")
        track = Track(clean.time[kept], clean.place[kept].real, clean.place[kept].imag)
    if len(pieces) > 1:
        notes.doubt(
            "broken-track",
            f"The track has {counted(len(pieces) - 1, 'break')}, where it leaps or falls silent, "
            f"so only its longest part is used, from {track.time[0]:.12g} to "
            f"{track.time[-1]:.12g} s of {time[-1]:.12g} s",
            "choose another part with `track_span`.",
            severity=Severity.GRAVE,
        )
    return LoggedTrack(track, origin)


def _table(path: Path, notes: Notes) -> _Fixes:
    """The headings are the first row that names the time and both coordinates."""
    rows = read_sheet(path).rows
    for count, row in enumerate(rows[:50], start=1):  # noqa: B007
        found: dict[str, tuple[int, float]] = {}
        for index, cell in enumerate(row.cells):
            for quantity, (names, units) in _COLUMNS.items():
                heading = read_heading(str(cell), units)
                if re.fullmatch(names, "".join(heading.words)):
                    found.setdefault(quantity, (index, heading.factor * units.get(heading.unit, 1)))
        pair = ("x", "y") if {"x", "y"} <= found.keys() else ("longitude", "latitude")
        if {"time", *pair} <= found.keys():
            break
    else:
        raise notes.error(
            "is no track; a table needs the headings time, x and y, or time, latitude and longitude"
        )
    # A ship's own log may have rows with no position.
    body = [
        row._replace(cells=row.cells + [None] * len(rows[count - 1].cells)) for row in rows[count:]
    ]
    body = [row for row in body if any(row.cells[found[name][0]] is not None for name in pair)]

    def column(quantity: str) -> Floats:
        index, scale = found[quantity]
        for row in body:
            if not isinstance(cell := row.cells[index], float):
                raise notes.error(
                    f"the {quantity} must be a number, not {cell or ''!r}", f"line {row.line}"
                )
        return scale * np.array([row.cells[index] for row in body], float)

    if body and isinstance(body[0].cells[found["time"][0]], str):
        stamps = [str(row.cells[found["time"][0]]) for row in body]
        time = _elapsed(stamps, lambda index: f"{notes.source}, line {body[index].line}")
    else:
        time = column("time")
    place = column(pair[0]) + 1j * column(pair[1])
    if pair[0] == "x" and place.size and 0 < abs(place - place[0]).max() < _SHORTEST:
        raise notes.error(
            f"has a track under {_SHORTEST:g} m long; if its x and y are degrees, head them "
            "longitude and latitude"
        )
    return _Fixes(time, place, pair[0] != "x")


def _gpx(path: Path, notes: Notes) -> _Fixes:
    if path.stat().st_size > _MOST_GPX:
        raise notes.error(f"is over the limit of {_MOST_GPX:,} bytes; export a shorter track")
    try:
        points = ElementTree.parse(path).findall(".//{*}trkpt")
        place = [complex(float(each.attrib["lon"]), float(each.attrib["lat"])) for each in points]
    except (ElementTree.ParseError, KeyError, ValueError) as error:
        raise notes.error(f"is a damaged GPX file ({error}); export it again") from None
    if not points:
        raise notes.error("has no track points; export the recorded track, and not a route")
    stamps = [each.findtext("{*}time", "").strip() for each in points]
    time = _elapsed(stamps, lambda index: f"{notes.source}, point {index + 1}")
    return _Fixes(time, np.array(place), True)


def _elapsed(stamps: list[str], place: Callable[[int], str]) -> Floats:
    dates, seconds = parse_stamps(np.array(stamps))
    if (wrong := np.flatnonzero(np.isnan(seconds))).size:
        raise ThinshipError(
            f"{place(wrong[0])}: {stamps[wrong[0]]!r} is no time; write it as 2024-06-01T08:00:00Z"
        )
    return elapsed_seconds(dates, seconds, None, place)


def _ais(path: Path, mmsi: int | str | None, notes: Notes) -> _Fixes:
    from thinship.tracks.ais import read_ais, utc_text
    from thinship.tracks.cleaning import retimed

    extract = read_ais([path], notes)
    chosen = [each for each in extract.vessels if not mmsi or str(each.mmsi) == str(mmsi)]
    if len(chosen) != 1 or not extract.region:
        known = listed(str(each.mmsi) for each in extract.vessels)
        problem = f"has no ship {mmsi}" if mmsi else f"has {counted(len(chosen), 'ship')}"
        raise notes.error(f"{problem}; set `mmsi` to one of {known}")
    time, place = chosen[0].track[:2]
    if (better := retimed(chosen[0].track)) is not None:
        most = abs(better - time).max()
        notes.add(f"The track's times were moved by up to {most:.0f} s, to fit its speeds.")
        time = better
    notes.add(f"The track's time 0 is {utc_text(time[0])}.")
    latitude, longitude = extract.region.position(place.astype(complex))
    return _Fixes(time - time[0], longitude + 1j * latitude, True)
