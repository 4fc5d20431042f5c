"""A vessel as AIS describes it: its id, its track, and the particulars that it sent."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from thinship.tracks.cleaning import FASTEST, UNDER_WAY, CleanTrack

#: Each type of ship, and a pattern for its codes and its words. The first that matches is taken.
#: Codes of two digits are AIS's own, and those from 1001 are in NOAA's files from before 2018.
_TYPES = {
    "High-speed craft": r"4\d|hsc|.*(high.?speed|hydrofoil|hovercraft).*",
    "Tanker": r"8\d|1017|1024|.*(tank|\bl[np]g\b|gas carrier).*",
    "Fishing": r"30|100[12]|.*(fish|trawl).*",
    "Tug": r"52|.*(\btug|pusher).*",
    "Towing": r"3[12]|102[35]|.*\btow.*",
    "Dredging": r"33|.*dredg.*",
    "Diving": r"34|.*\bdiv(e|ing).*",
    "Military": r"35|.*(military|naval|navy|warship).*",
    "Sailing": r"36|sail.*",
    "Pleasure": r"37|1019|.*(pleasure|recreation|yacht).*",
    "Pilot": r"50|.*pilot.*",
    "Search and rescue": r"51|sar|.*rescue.*",
    "Port tender": r"53|port tender.*",
    "Law enforcement": r"55|.*(law enforce|police).*",
    "Passenger": r"6\d|101[2-5]|.*(passenger|ferry|cruise|ro.?pax).*",
    "Cargo": r"7\d|100[34]|1016|.*(cargo|freight|container|bulk|carrier|reefer|\bro.?ro\b).*",
    "Other": r"\d+",
}
#: The types and the MMSIs of aircraft, shore stations, aids to navigation and distress beacons.
_NO_SHIPS_TYPE = re.compile(
    r"1021|.*(aircraft(?! carrier)|airborne|helicopter|base.?station|\baton\b|aids? to nav|beacon"
    r"|navigation(al)? aid|buoy$|\bsart\b|rescue transponder|overboard|pirb).*"
)
_NO_SHIPS_MMSI = re.compile(r"111[2-7]\d{5}|99[2-7]\d{6}|97[024]\d{6}")
_BLANKS = {"", "0", "unknown", "undefined", "not available", "n/a", "nan", "null", "none"}
#: No ship is longer, wider or deeper than this, in m.
_LARGEST = 500, 126, 25.5


class ReportedParticulars(NamedTuple):
    """What a vessel says of itself. The length is the length overall."""

    name: str | None = None
    type: str | None = None
    length_m: float | None = None
    beam_m: float | None = None
    draft_m: float | None = None

    def plausible(self, objection: Callable[..., str | None]) -> "ReportedParticulars":
        """Set aside the fewest sizes that will satisfy `objection(length, beam, draft)`."""
        length, beam, draft = (
            size if size and size < limit else None
            for size, limit in zip(self[2:], _LARGEST, strict=True)
        )
        for sizes in (length, beam, draft), (length, beam, None), (length, None, draft):
            if not (length and objection(*sizes)):
                return ReportedParticulars(self.name, self.type, *sizes)
        return ReportedParticulars(self.name, self.type)


@dataclass(frozen=True, eq=False)
class AisVessel:
    """A vessel's track. `mmsi` is whatever number or text the files have as its id.

    `sent` has a row for each change that it reported: the time, the five particulars as they were
    written, and the kind of station.
    """

    mmsi: int | str
    track: CleanTrack
    sent: np.ndarray

    def particulars(self, time: float) -> ReportedParticulars:
        """Each particular as last sent before a time, or else as first sent. Drafts do change."""
        before = [row for row in self.sent if row[0] <= time]
        ordered = [*reversed(before), *(row for row in self.sent if not row[0] <= time)]
        return ReportedParticulars._make(
            next(filter(None, (read(row[column]) for row in ordered)), None)
            for column, read in enumerate((_name, _type, _size, _size, _size), start=1)
        )

    def is_ship(self, is_true_mmsi: bool) -> bool:
        """Aircraft and beacons are told by their MMSI, by their type, or by their speed."""
        speed = abs(self.track.velocity)
        kinds = {str(identifier(each)).lower() for each in {*self.sent[:, [2, 6]].flat}}
        return not (
            (is_true_mmsi and _NO_SHIPS_MMSI.fullmatch(str(self.mmsi)))
            or any(map(_NO_SHIPS_TYPE.fullmatch, kinds))
            or (speed > FASTEST).sum() > (speed > UNDER_WAY).sum() / 4
        )


@lru_cache(1 << 16)
def identifier(value: object) -> int | str | None:
    """An id or a code as a whole number if it is one, or else as text. It is None if blank."""
    text = _name(value, 200)
    if text and re.fullmatch(r"\d{1,3}([,. '’]\d{3}){2,}", text):  # with marks for thousands
        text = re.sub(r"\D", "", text)
    if text and re.fullmatch(r"'?-?\d{1,18}([.,]0*)?|\d([.,]\d+)?[eE]\+?[01]?\d", text, re.ASCII):
        return int(Decimal(text.lstrip("'").replace(",", "."))) or None
    return text


def _name(value: object, longest: int = 60) -> str | None:
    """AIS pads a name with @."""
    text = " ".join("".join(c if c.isprintable() else " " for c in str(value)).rstrip("@ ").split())
    return None if text.lower() in _BLANKS else text[:longest]


def _type(value: object) -> str | None:
    if not (code := identifier(value)):
        return None
    text = str(code).lower()[:60]
    names = (name for name, pattern in _TYPES.items() if re.fullmatch(pattern, text))
    return next(names, text.capitalize())


def _size(value: float) -> float | None:
    """AIS sends 0 for an unknown size."""
    return round(float(value), 2) if value > 0 else None
