"""Reading a chart of depths: a GeoTIFF, an ESRI ASCII grid, NetCDF, or a table of x, y and z."""

import math
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import rasterio
import scipy
from pyproj import CRS
from rasterio.errors import NotGeoreferencedWarning

from thinship.maps.coordinates import DEGREE, WGS84, Box, coordinate_system, transformer
from thinship.support.arrays import Floats
from thinship.support.files import PathLike
from thinship.support.notices import Notes, listed
from thinship.tables.decoding import first_bytes, open_text, plain, unpacked
from thinship.tables.dialect import WHITESPACE, comment_text, detect_dialect
from thinship.tables.headings import read_heading
from thinship.tables.sheets import as_text

#: The limits on a grid's cells within the mapped area, and on the bytes of a grid and of a table.
MOST_CELLS, MOST_BYTES, MOST_TABLE_BYTES = 200_000_000, 4_000_000_000, 500_000_000
#: GDAL's driver for each format, by the file's first bytes. Any other file is read as a table.
_DRIVERS = {
    rb"II[*+]\x00|MM\x00[*+]": "GTiff",
    rb"CDF[\x01\x02\x05]|\x89HDF": "netCDF",
    rb"(?i)\s*(ncols|nrows|[xy]llc|cellsize)": "AAIGrid",
}
#: Files mark a missing value with numbers such as -9999, and no harbour is nearly as deep as this.
_NO_VALUE = 9000
_UNITS = {"m": 1, "cm": 0.01, "ft": 0.3048, "fathoms": 1.8288}
_COLUMNS = r"x|lon\w*|east\w*", r"y|lat\w*|north\w*", r"z|depth|elev\w*|height|bath\w*|topo\w*"


class DepthChart(NamedTuple):
    """A chart that is open. `spacing` is the distance between its values, in m.

    `values_at(longitude, latitude)` takes the nodes of a grid, and gives the chart's values there
    in m, or NaN where it has none. `positive` is "up" or "down", if the file says which way.
    """

    box: Box
    spacing: float
    positive: str | None
    values_at: Callable[[Floats, Floats], Floats]


@contextmanager
def open_chart(path: PathLike, notes: Notes, crs: str | None = None) -> Iterator[DepthChart]:
    """Open a chart. Of a grid, only the part that is asked for is read."""
    own = Notes(str(path), notes.lines, notes.doubts)
    with unpacked(Path(path), MOST_BYTES) as file, ExitStack() as stack:
        start = first_bytes(file, 64)
        driver = next((name for mark, name in _DRIVERS.items() if re.match(mark, start)), None)
        if not driver:
            yield _soundings(file, crs, own)
            return
        # We place such a grid ourselves, or else refuse it in our own words.
        warnings.filterwarnings("ignore", category=NotGeoreferencedWarning)
        try:
            grid = stack.enter_context(rasterio.open(file.resolve(), driver=driver))
            if not grid.count:
                grid = stack.enter_context(rasterio.open(_variable(grid.subdatasets, own)))
            if driver == "netCDF":
                grid = _by_own_axes(file, grid, stack, own) or grid
            yield _raster(grid, crs, own)
        except rasterio.errors.RasterioError:
            raise own.error("is cut short or damaged; fetch or export it again") from None


def _variable(names: list[str], notes: Notes) -> str:
    """The one variable of a NetCDF file that is named like a depth."""
    short = {name: re.split("[:/]", name)[-1] for name in names}
    likely = [name for name in names if re.fullmatch(_COLUMNS[2], short[name].lower())]
    if len(likely) != 1:
        raise notes.error(
            f"has the variables {listed(short.values(), 8) or 'none'}; save a file with only the "
            "depths, on an even grid"
        )
    return likely[0]


def _by_own_axes(path: Path, grid: Any, stack: ExitStack, notes: Notes) -> Any:
    """A copy of a NetCDF grid if GDAL misplaces it, as when its axes are rounded or x is first."""
    try:
        import netCDF4
    except ModuleNotFoundError:  # It comes with the extra `loggers`, and most grids do without it.
        return None
    with netCDF4.Dataset(path.resolve()) as file:
        values = file.variables.get(grid.tags(1).get("NETCDF_VARNAME"))
        if values is None or not file.variables.keys() >= set(names := values.dimensions[-2:]):
            return None
        is_turned = bool(re.fullmatch(_COLUMNS[0], names[0].lower()))
        y, x = (np.asarray(file[name][:], float) for name in (names[::-1] if is_turned else names))
        if not (is_turned or grid.transform.is_identity) or not (_is_even(x) and _is_even(y)):
            return None
        if x.size * y.size > MOST_CELLS:
            raise notes.error(f"has over {MOST_CELLS:,} cells; clip it, or save it as a GeoTIFF")
        cells = np.ma.filled(values[(0,) * (values.ndim - 2) + (...,)].astype(np.float32), np.nan)
    dx, dy = ((each[-1] - each[0]) / (each.size - 1) for each in (x, y))
    place = rasterio.Affine(dx, 0, x[0] - dx / 2, 0, dy, y[0] - dy / 2)
    layout = {"driver": "MEM", "width": x.size, "height": y.size, "count": 1, "dtype": "float32"}
    copy = stack.enter_context(rasterio.open("", "w+", **layout, crs=grid.crs, transform=place))
    copy.write(cells.T if is_turned else cells, 1)
    copy.update_tags(1, **grid.tags(1))
    return copy


def _is_even(axis: Floats) -> bool:
    """Whether each coordinate is within half a cell of its place on an even grid."""
    even = np.linspace(axis[0], axis[-1], axis.size)
    return axis.size > 1 and bool(abs(axis - even).max() < abs(even[1] - even[0]) / 2)


def _raster(grid: Any, crs: str | None, notes: Notes) -> DepthChart:
    if grid.transform.is_identity or grid.transform.is_degenerate:
        raise notes.error("does not say where its cells are; export an even grid with coordinates")
    if grid.count > 2 and grid.dtypes[0] == "uint8":
        raise notes.error("is a picture of a chart, and has no depths; give a grid of the depths")
    x, y = _mapped(grid.transform, np.r_[0, 1, 0, 1] * grid.width, np.r_[0, 0, 1, 1] * grid.height)
    bounds = x.min(), y.min(), x.max(), y.max()
    system = coordinate_system(crs, grid.crs and grid.crs.to_wkt(), bounds, "bathymetry_crs", notes)
    box, tags = Box.around(bounds, system), grid.tags(1)
    unit = read_heading(f"z ({grid.units[0] or tags.get('units', 'm')})", _UNITS).unit
    size, positive = _UNITS.get(unit or "m", 1), tags.get("positive", "").lower() or None
    for axis in system.axis_info[2:] if system.is_compound else ():
        size, positive = axis.unit_conversion_factor, axis.direction
    spacing = math.sqrt(_area(box) / (grid.width * grid.height))
    return DepthChart(box, spacing, positive, partial(_from_raster, grid, system, size, notes))


def _mapped(affine: Any, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    return affine.a * x + affine.b * y + affine.c, affine.d * x + affine.e * y + affine.f


def _area(box: Box) -> float:
    degrees = (box.east - box.west) * (box.north - box.south)
    return degrees * DEGREE**2 * math.cos(math.radians(box.centre[0]))


def _from_raster(
    grid: Any, system: CRS, unit: float, notes: Notes, longitude: Floats, latitude: Floats
) -> Floats:
    """Bilinear interpolation. A grid that is much finer than the nodes is averaged first."""
    x, y = transformer(WGS84, system).transform(longitude, latitude)
    if system.is_geographic:
        middle = (grid.bounds.left + grid.bounds.right) / 2
        x = x - 360 * np.round((x - middle) / 360)
    column, row = _mapped(~grid.transform, x, y)
    is_inside = (column >= 0) & (column <= grid.width) & (row >= 0) & (row <= grid.height)
    if not is_inside.any():
        return np.full(x.shape, np.nan)
    spans = [
        (max(int(each[is_inside].min()) - 1, 0), min(int(each[is_inside].max()) + 2, most))
        for each, most in ((row, grid.height), (column, grid.width))
    ]
    sizes = [stop - start for start, stop in spans]
    if math.prod(sizes) > MOST_CELLS:
        raise notes.error(
            f"has {math.prod(sizes):,} cells in the mapped area, and the limit is {MOST_CELLS:,}; "
            "resample it to cells of about 10 m, or map a smaller `area`"
        )
    thinning = max(int(math.sqrt(math.prod(sizes) / is_inside.sum())), 1)
    shape = tuple(-(-size // thinning) for size in sizes)
    average = rasterio.enums.Resampling.average
    window = rasterio.windows.Window.from_slices(*spans)
    cells = grid.read(1, window=window, out_shape=shape, masked=True, resampling=average)
    cells = (cells.astype(float).filled(np.nan) * grid.scales[0] + grid.offsets[0]) * unit
    places = [
        (each - start) * count / (stop - start) - 0.5
        for each, (start, stop), count in zip((row, column), spans, shape, strict=True)
    ]
    is_known = abs(cells) < _NO_VALUE
    total, weight = (
        scipy.ndimage.map_coordinates(each, places, order=1, mode="nearest")
        for each in (np.where(is_known, cells, 0), is_known.astype(float))
    )
    return total / np.where(is_inside & (weight > 0.01), weight, np.nan)


def _soundings(path: Path, crs: str | None, notes: Notes) -> DepthChart:
    """A table of points, which need not lie on a grid."""
    (x, y, z), positive = _table(path, notes)
    bounds = x.min(), y.min(), x.max(), y.max()
    system = coordinate_system(crs, None, bounds, "bathymetry_crs", notes)
    box, points = Box.around(bounds, system), transformer(system, WGS84).transform(x, y)

    def values_at(longitude: Floats, latitude: Floats) -> Floats:
        """Linear interpolation on triangles. The points near one node are averaged first."""
        step = latitude[1, 0] - latitude[0, 0]
        squeeze = math.cos(math.radians(box.centre[0]))
        nodes, places = (
            (((east - box.centre[1] + 180) % 360 - 180) * squeeze + 1j * north) / step
            for east, north in ((longitude, latitude), points)
        )
        group = pd.factorize(np.rint(places))[0]
        *means, values = (np.bincount(group, each) for each in (places.real, places.imag, z))
        count, origin = np.bincount(group), places.mean()
        corners = np.transpose(means / count) - (origin.real, origin.imag)
        try:
            surface = scipy.interpolate.LinearNDInterpolator(corners, values / count)
        except scipy.spatial.QhullError:
            raise notes.error("its points lie on one line; give depths over an area") from None
        return surface((nodes - origin).real, (nodes - origin).imag)

    return DepthChart(box, math.sqrt(_area(box) / z.size), positive, values_at)


def _table(path: Path, notes: Notes) -> tuple[Floats, str | None]:
    """The rows x, y and z, and the way that z counts. Without headings, they are in that order."""
    with as_text(path, MOST_TABLE_BYTES) as file, open_text(file) as stream:
        if file.stat().st_size > MOST_TABLE_BYTES:
            raise notes.error(f"is over {MOST_TABLE_BYTES / 1e6:g} MB; save it as a GeoTIFF")
        head = [plain(line).rstrip("\n") for line in islice(stream, 200)]
        dialect = detect_dialect(file, head)
        numbers = [sum(isinstance(each, float) for each in dialect.cells(line)) for line in head]
        starts = [at for at, line in enumerate(head) if numbers[at] > 2 and not comment_text(line)]
        if not starts:
            raise notes.error(
                "is no GeoTIFF, ESRI ASCII grid, NetCDF file or table of x, y and z; export the "
                "depths as one of those"
            )
        order, size, positive = [0, 1, 2], 1.0, None
        for line in head[: starts[0]]:
            titles = [read_heading(each, _UNITS) for each in dialect.split(line.lstrip("#% "))]
            found = [
                [at for at, title in enumerate(titles) if re.fullmatch(pattern, title.words[0])]
                for pattern in _COLUMNS * all(title.words for title in titles)
            ]
            if found and all(found):
                order = [each[0] for each in found]
                title = titles[order[2]]
                size, positive = title.factor * _UNITS[title.unit or "m"], title.positive
        stream.seek(0)
        separator = r"\s+" if dialect.delimiter == WHITESPACE else dialect.delimiter
        layout = {"sep": separator, "skiprows": starts[0], "header": None, "usecols": order}
        decimal = "," if dialect.decimal_marks == "," else "."
        try:
            cells = pd.read_csv(stream, **layout, decimal=decimal, low_memory=False)[order]
        except ValueError:
            raise notes.error("has rows of different lengths; give x, y and z on each") from None
    for name in cells.select_dtypes(exclude="number"):
        cells[name] = pd.to_numeric(
            cells[name].map(plain, "ignore").map(dialect.cell, "ignore"), "coerce"
        )
    points = cells.dropna(how="all").to_numpy(float).T * np.array([[1], [1], [size]])
    is_known = np.isfinite(points).all(axis=0) & (abs(points[2]) < _NO_VALUE)
    if is_known.sum() < 3:
        raise notes.error("has fewer than three depths; give depths over an area")
    if skipped := int((~is_known).sum()):
        notes.add(f"Left out {skipped:,} rows of the chart that have no depth.")
    return points[:, is_known], positive


def counts_up(at_sea: Floats, ashore: Floats, water_level: float) -> bool:
    """Whether a chart has elevations, and not depths, judged by its values off and on the land."""
    if (at_sea < 0).mean() > 0.95:
        return True
    if (at_sea >= 0).mean() > 0.95:  # These are depths, unless they are a river's or a lake's bed.
        has_dry_banks = ashore.size and np.median(ashore) > water_level
        return bool(water_level > np.median(at_sea) and (water_level > 20 or has_dry_banks))
    if ashore.size:
        return bool(np.median(ashore) > np.median(at_sea))
    return bool(np.quantile(at_sea, 0.1) < -2)  # No bank dries by much more than that.
