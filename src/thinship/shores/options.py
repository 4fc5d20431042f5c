"""The options of `shore`. The command loads this file to start, so it must not import NumPy."""

from dataclasses import dataclass
from typing import Annotated, Literal

from thinship.support.errors import ThinshipError, within
from thinship.support.options import FileName, Placeholders, between
from thinship.support.quantities import Speed, WaterDepth, WaterOptions

_System = Annotated[str, Placeholders("CRS")]


@dataclass(frozen=True, kw_only=True)
class MapOptions(WaterOptions):
    """The land and the water.

    Args:
        land: The land as polygons, or the coast as lines, in a GeoJSON file, a shapefile (which may
            be zipped) or a GeoPackage.
        land_layer: The layer to read, if that file has several.
        land_crs: The coordinate system of that file, as in EPSG:32618, if the file states none.
        depth: One depth for all the water, in m, in place of a chart.
        bathymetry: A chart of the depths: a GeoTIFF, an ESRI ASCII grid, a NetCDF file, or a table
            of x, y and z.
        bathymetry_crs: The coordinate system of the chart, if the file states none.
        bathymetry_positive: Whether the chart has elevations (up) or depths (down). By default
            thinship finds that from the chart.
        water_level: The height of the water above the chart's datum, in m.
        area: Map only this area. Give its edges in degrees of longitude and latitude.
        stretch: The length of each stretch of shore, in m.
        shore_depth: The depth at which the heights are given, in m. By default it is the depth at
            the coast, and at least 1 m on a chart.
        zone: A file of polygons, in which the speed limit holds. By default it holds everywhere.
        zone_crs: The coordinate system of that file, if the file states none.
    """

    land: FileName = None  # type: ignore[assignment]
    land_layer: Annotated[str, Placeholders("NAME")] | None = None
    land_crs: _System | None = None
    depth: WaterDepth | None = None
    bathymetry: FileName | None = None
    bathymetry_crs: _System | None = None
    bathymetry_positive: Literal["up", "down"] | None = None
    water_level: Annotated[float, between(-500, 5000, "m")] = 0.0
    area: (
        Annotated[tuple[float, float, float, float], Placeholders("WEST SOUTH EAST NORTH")] | None
    ) = None
    stretch: Annotated[float, between(10, 5000, "m")] = 50.0
    shore_depth: WaterDepth | None = None
    zone: FileName | None = None
    zone_crs: _System | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.land:
            raise ThinshipError("a map needs `land`, a file with the land's polygons or its coast")
        if bool(self.depth) == bool(self.bathymetry):
            raise ThinshipError("give either one `depth` for all the water, or `bathymetry`")
        for name in "bathymetry_crs", "bathymetry_positive", "water_level":
            if self.depth and getattr(self, name):
                raise ThinshipError(f"`{name}` is only for `bathymetry`, and not for one `depth`")
        if self.depth and (self.shore_depth or 0) > self.depth:
            raise ThinshipError("`shore_depth` is greater than `depth`; swap them")
        if self.area:
            west, south, east, north = self.area
            is_across_date_line = east < 0 < west and west - east > 180
            if not ((west < east or is_across_date_line) and -90 <= south < north <= 90):
                raise ThinshipError("`area` must be the west, south, east and north, in degrees")


@dataclass(frozen=True, kw_only=True)
class ShoreOptions(MapOptions):
    """The ships.

    Args:
        ais: One or more tables or NMEA logs of AIS reports.
        ais_columns: The AIS tables' columns, if they are not found, as in time=Zeit. Name any of
            mmsi, time, date, latitude, longitude, speed, course, name, type, length, beam, draft.
        fleet: A YAML file from MMSIs to known hulls. Any other ship gets a generic hull.
        correction: The empirical correction of the waves. By default, the ceiling lowers the waves
            of generic, full or beamy hulls, as it does in wash.
        speed_limit: A speed limit to try, in m/s or with a unit, as in 10kn. It adds each figure
            as it would be if all ships kept to that limit.
        position: A latitude and a longitude in degrees, such as a gauge's. It adds a list of every
            passage at the nearest stretch.
        rays: How many rays leave each metre of a track. Double it to see how far a result has
            converged.
    """

    ais: Annotated[list[FileName], Placeholders("FILE")] = None  # type: ignore[assignment]
    ais_columns: Annotated[dict[str, str], Placeholders("WHAT=HEADING")] | None = None
    fleet: FileName | None = None
    correction: Literal["ceiling", "none"] | None = None
    speed_limit: Annotated[Speed, Placeholders("SPEED")] | None = None
    position: Annotated[tuple[float, float], Placeholders("LAT LON")] | None = None
    rays: Annotated[float, between(1, 200)] = 8.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.ais:
            raise ThinshipError("a map needs `ais`, one or more files of AIS reports")
        if self.zone and not self.speed_limit:
            raise ThinshipError("`zone` is where a speed limit holds; give the `speed_limit` too")
        if self.position:
            within("the latitude in `position`", self.position[0], -89, 89)
            within("the longitude in `position`", self.position[1], -180, 360)
