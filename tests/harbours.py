"""Invented harbours for the tests and the benchmark of `shore`.

Places are east plus i times north, in m. They become degrees through PROJ's own projection, which
thinship's frame of places has nothing to do with.
"""

import json
import warnings

import numpy as np
import pyproj
import rasterio

import thinship as ts

LOCAL = "+proj=aeqd +lat_0=55 +lon_0=11 +datum=WGS84"
_TO_DEGREES = pyproj.Transformer.from_crs(LOCAL, "EPSG:4326", always_xy=True)
MMSI = 219000001
WIGLEY = "{shape: wigley, length: 30, beam: 3, draft: 2}"
HEADINGS = "MMSI,Time,Latitude,Longitude,SOG,COG,Name,Ship type,Length,Width,Draught"


def degrees(places):
    """The longitudes and the latitudes."""
    places = np.asarray(places, complex)
    return _TO_DEGREES.transform(places.real, places.imag)


def position(place):
    return tuple(map(float, degrees(place)[::-1]))


def places_of(rows):
    columns = ([row[name] for row in rows] for name in ("longitude", "latitude"))
    x, y = _TO_DEGREES.transform(*columns, direction="INVERSE")
    return np.array(x) + 1j * np.array(y)


def block(west, south, east, north):
    return np.array([west, east, east, west, west]) + 1j * np.array(
        [south] * 2 + [north] * 2 + [south]
    )


def circle(centre, radius):
    return centre + radius * np.exp(2j * np.pi * np.r_[0:360, 0] / 360)


def write_shapes(path, *shapes, kind="Polygon"):
    """Each shape is a ring or a line, or else a list of an outer ring and its holes."""
    features = []
    for shape in shapes:
        rings = [np.transpose(degrees(each)).tolist() for each in _rings(shape)]
        geometry = {"type": kind, "coordinates": rings if kind == "Polygon" else rings[0]}
        features.append({"type": "Feature", "properties": {}, "geometry": geometry})
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def _rings(shape):
    return shape if isinstance(shape, list) else [shape]


def write_chart(path, depth_at, bounds, cell=20, sign=-1, **profile):
    """A grid of `depth_at(places)`, as elevations unless the `sign` is 1."""
    west, south, east, north = bounds
    x, y = np.arange(west + cell / 2, east, cell), np.arange(north - cell / 2, south, -cell)
    places = x + 1j * y[:, None]
    values = (sign * depth_at(places) + 0 * places.real).astype("float32")
    placing = {"crs": LOCAL, "transform": rasterio.Affine(cell, 0, west, 0, -cell, north)}
    sizes = {"width": x.size, "height": y.size, "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", **{"driver": "GTiff", **placing, **sizes, **profile}) as grid:
        grid.write(values, 1)
    return path


def reports(time, places, mmsi=MMSI, about="FERRY,60,30,3,2"):
    """AIS rows, with the speeds and the courses that the places imply."""
    velocity = np.gradient(places, time, edge_order=2)
    clocks = (np.datetime64("2024-06-01T08:00") + (1000 * time).astype("m8[ms]")).astype(str)
    motion = abs(velocity) * 3600 / 1852, (90 - np.angle(velocity, deg=True)) % 360
    columns = zip(clocks, *degrees(places), *motion, strict=True)
    return [
        f"{mmsi},{clock}Z,{north:.7f},{east:.7f},{speed:.3f},{course:.2f},{about}"
        for clock, east, north, speed, course in columns
    ]


def straight(speed, start=-4000, stop=1000, when=0, **about):
    time = np.linspace(0, abs(stop - start) / speed, round(abs(stop - start) / speed / 15) + 1)
    return reports(when + time, start + (stop - start) * time / time[-1] + 0j, **about)


def write_ais(path, *ships):
    path.write_text("\n".join([HEADINGS, *(row for ship in ships for row in ship), ""]))
    return path


def mapped(folder, ships, land=None, hull=WIGLEY, **options):
    """`ts.shore` of some ships. By default the coast runs east, 300 m north of the origin."""
    if not isinstance(land, type(folder)):
        land = write_shapes(folder / "land.geojson", *land or [block(-5000, 300, 3000, 600)])
    if hull:
        (folder / "fleet.yaml").write_text(f"{MMSI}: {hull}")
        options["fleet"] = folder / "fleet.yaml"
    with warnings.catch_warnings(action="ignore", category=ts.ThinshipWarning):
        return ts.shore(write_ais(folder / "ais.csv", *ships), land=land, **options)


def near(result, place, radius, column):
    """A column's values on the stretches within a radius of a place."""
    is_near = abs(places_of(result.rows) - place) < radius
    assert is_near.any()
    return np.array(result.columns[column])[is_near]
