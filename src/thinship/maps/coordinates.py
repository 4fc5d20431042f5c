"""Coordinate systems, and boxes of longitude and latitude."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from thinship.support.notices import Notes

WGS84 = "EPSG:4326"
#: The length of a degree of latitude, in m.
DEGREE = 111_200.0
#: The least x and y, and then the greatest, in any coordinate system.
Bounds = tuple[float, float, float, float]


class Box(NamedTuple):
    """An area, in degrees. If it spans the date line, then `east` is above 180."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, bounds: Bounds, system: CRS) -> "Box":
        """The box that holds some bounds, which are in another coordinate system."""
        west, south, east, north = transformer(system, WGS84).transform_bounds(*bounds)
        return cls(west, south, east + 360 * (east < west), north)

    @property
    def centre(self) -> tuple[float, float]:
        """The latitude and the longitude."""
        return (self.south + self.north) / 2, (self.west + self.east) / 2

    def widened(self, metres: float) -> "Box":
        tall = metres / DEGREE
        wide = tall / max(np.cos(np.radians(self.centre[0])), 0.01)
        south, north = max(self.south - tall, -90), min(self.north + tall, 90)
        return Box(self.west - wide, south, self.east + wide, north)

    def shared_with(self, other: "Box") -> "Box | None":
        """The part of this box that is also in the other, if there is any."""
        turn = 360 * round((self.centre[1] - other.centre[1]) / 360)
        west, east = max(self.west, other.west + turn), min(self.east, other.east + turn)
        south, north = max(self.south, other.south), min(self.north, other.north)
        return Box(west, south, east, north) if west < east and south < north else None

    def __str__(self) -> str:
        return "longitudes {0:.3f} to {2:.3f} and latitudes {1:.3f} to {3:.3f}".format(*self)


def transformer(source: CRS | str, target: CRS | str) -> Transformer:
    """The easting or the longitude comes first, whatever order a system's definition has."""
    return Transformer.from_crs(source, target, always_xy=True)


def coordinate_system(
    given: str | None, stated: str | None, bounds: Bounds, option: str, notes: Notes
) -> CRS:
    """The system that the user has `given` as this `option`, or else that the file has `stated`.

    If there is neither, coordinates that could be degrees are taken as longitudes and latitudes.
    """
    west, south, east, north = bounds
    could_be_degrees = west > -361 and east < 361 and south > -91 and north < 91
    remedy = f"name the file's coordinate system with `{option}`, as in EPSG:32618"
    if not (given or stated):
        if not could_be_degrees:
            raise notes.error(f"states no coordinate system, and is not in degrees; {remedy}")
        name = Path(notes.source).name
        notes.add(f"The file {name} states no coordinate system, so it was read as degrees.")
    try:
        system = CRS.from_user_input(given or stated or WGS84)
        is_on_earth = np.isfinite(Box.around(bounds, system)).all()
    except ProjError:
        which = f"the coordinate system {given!r}" if given else "its coordinate system"
        raise notes.error(f"{which} is unknown, or is only a local grid; {remedy}") from None
    if not is_on_earth or (system.is_geographic and not could_be_degrees):
        raise notes.error(
            f"its coordinates, such as {west:.8g} and {south:.8g}, do not fit the coordinate "
            f"system {system.name}; {remedy}"
        )
    return system
