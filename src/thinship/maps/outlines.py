"""Reading the polygons or lines of a GeoJSON file, a shapefile or a GeoPackage."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyogrio
import shapely
from pyproj import CRS

from thinship.maps.coordinates import WGS84, Bounds, Box, coordinate_system, transformer
from thinship.support.errors import ThinshipError
from thinship.support.files import PathLike
from thinship.support.notices import Notes, listed
from thinship.tables.decoding import ZIP_SIGNATURE, first_bytes, open_text, scratch_copy, unpacked

#: The limits on a file's unpacked size in bytes, and on the corners of the shapes in the area.
MOST_BYTES, MOST_CORNERS = 4_000_000_000, 20_000_000
_SHAPEFILE, _GEOPACKAGE = b"\x00\x00\x27\x0a", b"SQLite format 3"
_FORMATS = "GeoJSON, a shapefile or a GeoPackage"


class Outlines(NamedTuple):
    """Arrays of shapely's `polygons` and `lines`, in degrees. The `box` holds the whole file."""

    polygons: np.ndarray
    lines: np.ndarray
    box: Box


def read_outlines(
    path: PathLike,
    notes: Notes,
    within: Box | None = None,
    crs: str | None = None,
    layer: str | None = None,
    option: str = "land",
) -> Outlines:
    """The shapes of a file, or their parts `within` a box. Errors name the file's `option`."""
    own = Notes(str(path), notes.lines, notes.doubts)
    try:
        with _openable(Path(path), own) as source:
            layer = _chosen_layer(source, layer, option, own)
            about = pyogrio.read_info(source, layer, force_total_bounds=True)
            if about["total_bounds"] is None or not about["features"]:
                raise own.error("has no shapes; export the layer again")
            bounds = about["total_bounds"]
            system = coordinate_system(crs, about["crs"], bounds, f"{option}_crs", own)
            window = within and _window(within, system, bounds)
            binary = pyogrio.raw.read(source, layer, columns=[], force_2d=True, bbox=window)[2]
    except (RuntimeError, zipfile.BadZipFile, UnicodeError):
        raise own.error(
            f"is not readable as {_FORMATS}, so it may be damaged; a shapefile also needs its .shx "
            "file beside it"
        ) from None
    shapes = _simple_parts(shapely.from_wkb(binary, on_invalid="fix"))
    if window:
        shapes = _simple_parts(shapely.clip_by_rect(shapes, *window))
    if (corners := shapely.get_num_coordinates(shapes).sum()) > MOST_CORNERS:
        raise own.error(f"has {corners:,} corners, and the limit is {MOST_CORNERS:,}; set `area`")
    # A long straight edge in one coordinate system is a curve in another.
    shapes = shapely.segmentize(shapes, 0.005 if system.is_geographic else 500)
    shapes = shapely.transform(shapes, transformer(system, WGS84).transform, interleaved=False)
    box, kinds = Box.around(bounds, system), shapely.get_dimensions(shapes)
    if box.east - box.west > 359 and not window:  # GeoJSON cuts its shapes at the date line.
        joined = shapely.transform(shapes, lambda x, y: (x % 360, y), interleaved=False)
        if (whole := Box(*shapely.total_bounds(joined))).east - whole.west < 180:
            shapes, box = joined, whole
    return Outlines(shapes[kinds == 2], shapes[kinds == 1], box)


def _simple_parts(shapes: np.ndarray) -> np.ndarray:
    """Single valid polygons and lines, with no collections among them."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapes)))
    parts = shapely.get_parts(parts)
    return parts[~shapely.is_empty(parts)]


def _window(box: Box, system: CRS, bounds: Bounds) -> Bounds | None:
    """The box in the file's own coordinates, or None if it is no simple rectangle there."""
    window = transformer(WGS84, system).transform_bounds(*box)
    is_simple = np.isfinite(window).all() and window[0] < window[2]
    is_wrapped = system.is_geographic and max(box.east, bounds[2]) > 180.001
    return window if is_simple and not is_wrapped else None


def _chosen_layer(source: str, wanted: str | None, option: str, notes: Notes) -> str:
    layers = [name for name, kind in pyogrio.list_layers(source) if kind and "Point" not in kind]
    if not layers:
        raise notes.error("has no polygons or lines; export a layer that has them")
    if wanted in layers or (not wanted and len(layers) == 1):
        return wanted or layers[0]
    remedy = "choose one with `land_layer`" if option == "land" else "export only one of them"
    raise notes.error(f"has the layers {listed(map(repr, layers), 12)}; {remedy}")


@contextmanager
def _openable(path: Path, notes: Notes) -> Iterator[str]:
    """A path for GDAL. Its other formats can point at further files or servers, so are refused."""
    if first_bytes(path, 4) == ZIP_SIGNATURE:
        with zipfile.ZipFile(path) as archive, scratch_copy(path, "") as folder:
            parts = [each for each in archive.infolist() if _is_of_shapefile(each.filename)]
            if sum(each.file_size for each in parts) > MOST_BYTES:
                raise notes.error(f"unpacks to over {MOST_BYTES / 1e9:g} GB; clip it to your area")
            for each in parts:  # GDAL takes a folder of shapefiles for a file of layers.
                each.filename = Path(each.filename).name
                archive.extract(each, folder)
            if parts:
                yield str(folder)
                return
    with unpacked(path, MOST_BYTES) as plain:
        if first_bytes(plain, 16).startswith((_SHAPEFILE, _GEOPACKAGE)):
            yield str(plain.resolve())
            return
        text = ""
        with suppress(ThinshipError), open_text(plain) as stream:
            text = stream.read().lstrip("\ufeff \t\n")
        if not text.startswith("{"):
            raise notes.error(f"is not {_FORMATS}; export it as one of those")
        with scratch_copy(path, ".geojson") as copy:
            copy.write_text(text, encoding="utf-8")
            yield f"GeoJSON:{copy}"


def _is_of_shapefile(name: str) -> bool:
    return bool(re.fullmatch(r"(?i)(.*/)?[^./][^/]*\.(shp|shx|dbf|prj)", name))
