"""The coast and the depths on one grid in metres, and the coast cut into stretches."""

import math
import threading
from contextlib import nullcontext
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy
import shapely
from pyproj import CRS

from thinship.kernels.rays import CLEARANCE_DEPTHS, TABLE_STEP, RayGrid
from thinship.maps.charts import DepthChart, counts_up, open_chart
from thinship.maps.coordinates import WGS84, Box
from thinship.maps.outlines import Outlines, read_outlines
from thinship.shores.options import MapOptions
from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes
from thinship.tracks.ais import SeaRegion
from thinship.water.dispersion import Water

#: Ships count if they are within this distance of the land's bounds. Rays go twice as far. In m.
OFFING = 10_000.0
#: A chart may put the coast this far from where the land's file has it, in m, or by three cells.
_MISMATCH = 250.0
#: The limits on the map's width in m, and on the number of its stretches.
WIDEST, MOST_STRETCHES = 300_000.0, 300_000
#: The grid's cells follow the chart's within this range, in m, unless there would be too many.
_CELLS, _MOST_NODES = (10.0, 40.0), 4_000_000
#: Over a chart, waves are followed to this depth at least, in m, unless the user names another.
USUAL_SHORE_DEPTH = 1.0
#: Heights are found on pieces of coast about this long, or on shorter stretches, in m.
PIECE = 50.0
#: Waves pass round an islet with less coast than the first length. The second smooths the coast.
_LEAST_ISLET, _SMOOTHING = 25.0, 1.0
#: A gauge's `position` must be this near to the shore, in m.
_FURTHEST_GAUGE = 2000.0
#: GEOS indexes a shape when it is first searched, so only one thread may search at a time.
_SEARCHING = threading.Lock()


class Coast(NamedTuple):
    """The coast as straight segments. Each is part of a piece, and each piece part of a stretch.

    `pieces` has each segment's piece. `outlines` has a row of evenly spaced points on each piece,
    and `lengths` has the pieces' lengths.
    """

    starts: Complexes
    ends: Complexes
    pieces: np.ndarray
    outlines: Complexes
    lengths: Floats
    pieces_per_stretch: int

    @property
    def stretch_lengths(self) -> Floats:
        return self.lengths.reshape(-1, self.pieces_per_stretch).sum(axis=1)

    def breadths(self, pieces: np.ndarray, directions: Complexes) -> Floats:
        """How broad some pieces are across the directions of the waves that meet them."""
        across = (self.outlines[pieces] * directions.conjugate()[:, None]).imag.T
        return np.maximum.reduce(list(across)) - np.minimum.reduce(list(across))

    def beside(self, pieces: np.ndarray, places: Complexes) -> tuple[np.ndarray, Floats]:
        """For places on some pieces: the nearer of the next pieces, and a weight of up to a half.

        The weight grows towards that neighbour. It is 0 if the coast ends or turns a corner there.
        """
        first, middle, last = self.outlines[:, ::2].T
        chords = last - first + 1e-9
        goes_on = (abs(first[1:] - last[:-1]) < 1e-3) & (
            abs(np.angle(chords[1:] / chords[:-1])) < 0.5
        )
        offset = ((places - middle[pieces]) / chords[pieces]).real.clip(-0.5, 0.5)
        is_joined = np.r_[False, goes_on, False][pieces + (offset > 0)]
        return pieces + np.where(offset > 0, 1, -1) * is_joined, abs(offset) * is_joined

    def stretch_lines(self) -> np.ndarray:
        """Shapely's line for each stretch."""
        stretch = self.pieces // self.pieces_per_stretch
        lasts = np.flatnonzero(np.diff(stretch, append=-1))
        corners = np.insert(self.starts, lasts + 1, self.ends[lasts])
        owners = np.insert(stretch, lasts + 1, stretch[lasts])
        return shapely.simplify(
            shapely.linestrings(corners.real, corners.imag, indices=owners), 0.1
        )


class Backdrop(NamedTuple):
    """The `rings` of the land, and two grids whose west, east, south and north are the `extent`."""

    rings: list[Floats]
    depth: Floats
    tracks: np.ndarray
    extent: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Seascape:
    """All that rays need. Places are in m from the centre of the `region`, as AIS tracks are.

    The `grid` has its own origin, at the `corner`, and has the coast's segments in this `order`.
    `is_charted` marks the nodes at which the chart has a depth. `land` and `zone` are shapely's.
    """

    box: Box
    region: SeaRegion
    land: shapely.Geometry
    coast: Coast
    corner: complex
    grid: RayGrid
    order: np.ndarray
    is_charted: np.ndarray
    zone: shapely.Geometry | None
    settings: dict[str, object]

    def nodes(self, places: Complexes) -> tuple[Floats, Floats]:
        """The fractional rows and columns of places on the grid."""
        on_grid = (places - self.corner) / self.grid.cell
        return on_grid.imag, on_grid.real

    def holds(self, places: Complexes) -> np.ndarray:
        (row, column), (height, width) = self.nodes(places), self.grid.depth.shape
        return (row > 3) & (row < height - 4) & (column > 3) & (column < width - 4)

    def depth_at(self, places: Complexes) -> Floats:
        return scipy.ndimage.map_coordinates(self.grid.depth, self.nodes(places), float, order=1)

    def nearest_stretch(self, position: tuple[float, float]) -> tuple[int, complex]:
        """The index of the stretch nearest to a latitude and a longitude, and the nearest place."""
        middles = (self.coast.starts + self.coast.ends) / 2
        distances = abs(middles - self.region.place(*map(np.array, position)))
        if (distance := distances[nearest := distances.argmin()]) > _FURTHEST_GAUGE:
            raise ThinshipError(
                f"`position` is {distance / 1000:,.1f} km from the nearest shore on the map; give "
                "the latitude and then the longitude, which are negative south and west"
            )
        return int(self.coast.pieces[nearest] // self.coast.pieces_per_stretch), middles[nearest]

    def stretches_in_degrees(self) -> tuple[list[list[list[float]]], Floats]:
        """The longitudes and the latitudes of each stretch's corners, and of its middle."""
        lines = self.coast.stretch_lines()
        middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
        corners = [each.round(7).tolist() for each in self._in_degrees(lines)]
        return corners, np.concatenate(self._in_degrees(middles)).round(7)

    def backdrop(self, visited: np.ndarray) -> Backdrop:
        """What a map shows behind the stretches. `visited` lists the nodes on ships' tracks."""
        tracks, (height, width) = np.zeros(self.grid.depth.shape, bool), self.grid.depth.shape
        tracks.flat[visited] = True
        west, south = (self.corner.real, self.corner.imag) - np.array(self.grid.cell / 2)
        east, north = (west, south) + self.grid.cell * np.array([width, height])
        latitude, longitude = self.region.position(np.array([west, east, 1j * south, 1j * north]))
        rings = shapely.get_rings(shapely.orient_polygons(shapely.get_parts(self.land)))
        extent = *longitude[:2], *latitude[2:]
        return Backdrop(self._in_degrees(rings), self.grid.depth, tracks, extent)

    def _in_degrees(self, shapes: np.ndarray) -> list[Floats]:
        points, owners = shapely.get_coordinates(shapes, return_index=True)
        degrees = np.column_stack(self.region.position(points @ np.array([1, 1j]))[::-1])
        return np.split(degrees, np.flatnonzero(np.diff(owners)) + 1) if owners.size else []


def is_within(shape: shapely.Geometry, places: Complexes) -> np.ndarray:
    with _SEARCHING:
        shapely.prepare(shape)
        return shapely.contains_xy(shape, places.real, places.imag)


def read_seascape(options: MapOptions, notes: Notes) -> Seascape:
    """The map covers the land and its offing, as far as the chart and any `area` reach."""
    path = options.bathymetry
    with open_chart(path, notes, options.bathymetry_crs) if path else nullcontext() as chart:
        box, outlines = _common_ground(options, chart, notes)
        region, (south_west, north_east) = _frame(box)
        size = north_east - south_west
        cell = float(np.clip(chart.spacing if chart else math.inf, *_CELLS))
        cell = max(cell, math.sqrt(size.real * size.imag / _MOST_NODES))
        corner = south_west - 4 * cell * (1 + 1j)
        rows, columns = (np.arange(math.ceil(each / cell) + 9) for each in (size.imag, size.real))
        nodes = corner + cell * (columns + 1j * rows[:, None]).astype(complex)

        land = shapely.union_all(_in_metres(outlines.polygons, region))
        rims = shapely.boundary(shapely.get_parts(land))
        edges = _drawn_once(rims, _in_metres(outlines.lines, region))
        frame = south_west.real, south_west.imag, north_east.real, north_east.imag
        coast = _cut(_coastlines(edges, frame), options, cell)
        settings: dict[str, object] = {"grid_cell_m": cell}
        if chart:
            depth, is_charted = _depths(chart, options, region, nodes, land, settings, notes)
        else:
            depth = np.full(nodes.shape, min(options.depth or 0, 1e4))
            is_charted = np.ones(nodes.shape, bool)
    least = (options.shore_depth or USUAL_SHORE_DEPTH) if chart else float(depth[0, 0])
    dry_reach = max(_MISMATCH, 3 * chart.spacing if chart else 0)
    grid, order = _ray_grid(coast, corner, cell, depth, options.gravity, least, dry_reach)
    zone = _zone(options, box, region, notes)
    region = SeaRegion(region.latitude, region.longitude, abs(size) / 2 + 2000)
    return Seascape(box, region, land, coast, corner, grid, order, is_charted, zone, settings)


def _common_ground(
    options: MapOptions, chart: DepthChart | None, notes: Notes
) -> tuple[Box, Outlines]:
    box = Box.around(options.area, CRS(WGS84)) if options.area else None
    if chart:
        charted = chart.box.widened(_MISMATCH)
        if not (box := charted.shared_with(box or charted)):
            raise ThinshipError(f"`area` is outside `bathymetry`, which covers {chart.box}")
    # The land is read further out than it is used, so that the cut is not taken for a coast.
    wider = box and box.widened(2000)
    outlines = read_outlines(options.land, notes, wider, options.land_crs, options.land_layer)
    offing = outlines.box.widened(OFFING)
    shared = offing.shared_with(box or offing)
    if not shared or not (outlines.polygons.size or outlines.lines.size):
        other = "area" if options.area else "bathymetry"
        where = f", and `{other}` covers {box}" if box else ""
        raise ThinshipError(
            f"{options.land}: has no coast to map. `land` covers {outlines.box}{where}; if a file "
            "is misplaced, name its coordinate system with `land_crs` or `bathymetry_crs`"
        )
    return shared, outlines


def _frame(box: Box) -> tuple[SeaRegion, tuple[complex, complex]]:
    """The frame of places in m, and the south-western and north-eastern corners of the map."""
    region = SeaRegion(*box.centre)
    latitude, longitude = box.centre
    north, south = region.place(np.array([box.north, box.south]), np.array(longitude)).imag
    east = region.place(np.array(latitude), np.array(longitude + 0.5)).real * (box.east - box.west)
    if (width := max(2 * east, north - south)) > WIDEST:
        raise ThinshipError(
            f"the map would be {width / 1000:,.0f} km across, and the limit is {WIDEST / 1000:g} "
            "km; choose a part of it with `area`"
        )
    return region, (complex(-east, south), complex(east, north))


def _in_metres(shapes: np.ndarray, region: SeaRegion) -> np.ndarray:
    def placed(degrees: Floats) -> Floats:
        places = region.place(degrees[:, 1], degrees[:, 0])
        return np.column_stack([places.real, places.imag])

    return shapely.make_valid(shapely.transform(shapes, placed))


def _drawn_once(rims: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """The `rims` of the land, and the `lines` less any parts that run along an earlier edge.

    Map sheets overlap, and a coast that is drawn twice would share its waves between the two.
    """
    edges = np.concatenate([rims, lines])
    pairs = shapely.STRtree(edges).query(lines, "dwithin", _SMOOTHING)
    pairs[0] += len(rims)
    for later, earlier in pairs[:, pairs[0] > pairs[1]].T:
        window = shapely.bounds(lines[later - len(rims)]) + _LEAST_ISLET * np.array([-1, -1, 1, 1])
        near = shapely.clip_by_rect(edges[earlier], *window)
        rest = edges[later] - shapely.buffer(near, _SMOOTHING, cap_style="flat")
        if rest.length < edges[later].length - _LEAST_ISLET:  # Lines that only meet stay whole.
            edges[later] = rest
    return edges


def _coastlines(edges: np.ndarray, frame: tuple[float, ...]) -> np.ndarray:
    """The edges, as far as they are in the frame, and joined up."""
    parts = shapely.get_parts(shapely.clip_by_rect(edges, *frame))
    joined = shapely.line_merge(shapely.multilinestrings(parts[shapely.get_type_id(parts) == 1]))
    lines = shapely.simplify(shapely.get_parts(joined), _SMOOTHING)
    return lines[shapely.length(lines) > _LEAST_ISLET * shapely.is_closed(lines)]


def _cut(lines: np.ndarray, options: MapOptions, cell: float) -> Coast:
    """Cut each line into equal stretches, and into segments that are no longer than a cell."""
    counts = np.maximum(np.rint(shapely.length(lines) / options.stretch), 1).astype(int)
    if not lines.size:
        raise ThinshipError(
            f"{options.land}: has no coast in the mapped area; check that `land` covers the same "
            "place as `bathymetry` and any `area`"
        )
    if counts.sum() > MOST_STRETCHES:
        raise ThinshipError(
            f"the coast has {counts.sum():,} stretches, and the limit is {MOST_STRETCHES:,}; "
            "choose a longer `stretch` or a smaller `area`"
        )
    per_stretch, parts, first = max(round(options.stretch / PIECE), 1), [], 0
    for line, count in zip(shapely.segmentize(lines, cell), counts * per_stretch, strict=True):
        corners = shapely.get_coordinates(line) @ np.array([1, 1j])
        along = np.r_[0, abs(np.diff(corners)).cumsum()]
        cuts = np.linspace(0, along[-1], count + 1)
        marks = np.union1d(along, cuts)
        points = np.interp(marks, along, corners)
        pieces = first + np.searchsorted(cuts, marks[:-1], "right") - 1
        outlines = np.interp(np.linspace(cuts[:-1], cuts[1:], 5).T, along, corners)
        parts.append((points[:-1], points[1:], pieces, outlines, np.diff(cuts)))
        first += count
    return Coast._make([*map(np.concatenate, zip(*parts, strict=True)), per_stretch])


def _depths(
    chart: DepthChart,
    options: MapOptions,
    region: SeaRegion,
    nodes: Complexes,
    land: shapely.Geometry,
    settings: dict[str, object],
    notes: Notes,
) -> tuple[Floats, np.ndarray]:
    """The water's depth at each node, and whether the chart has it. Gaps get the nearest depth."""
    latitude, longitude = region.position(nodes)
    values = chart.values_at(longitude, latitude)
    is_charted = np.isfinite(values)
    some = np.flatnonzero(is_charted)[:: max(is_charted.sum() // 20_000, 1)]
    is_ashore, sample = is_within(land, nodes.flat[some]), values.flat[some]
    if is_ashore.all():
        raise ThinshipError(
            f"{options.bathymetry}: has no depths in the water beside `land`; check "
            "`bathymetry_crs`, and that the polygons of `land` are the land and not the water"
        )
    positive: str | None = options.bathymetry_positive
    reason = "as you said"
    if not positive and chart.positive in ("up", "down"):
        positive, reason = chart.positive, "as the file says"
    elif not positive:
        is_up = counts_up(sample[~is_ashore], sample[is_ashore], options.water_level)
        positive, reason = "up" if is_up else "down", "judging by its values"
    kind = "elevations" if positive == "up" else "depths"
    notes.add(f"The chart has {kind}, which are positive {positive}, {reason}.")
    settings["bathymetry_positive"] = positive
    gaps = {"return_distances": False, "return_indices": True}
    nearest = tuple(scipy.ndimage.distance_transform_edt(~is_charted, **gaps))
    return options.water_level + values[nearest] * (-1 if positive == "up" else 1), is_charted


def _ray_grid(
    coast: Coast,
    corner: complex,
    cell: float,
    depth: Floats,
    gravity: float,
    least_depth: float,
    dry_reach: float,
) -> tuple[RayGrid, np.ndarray]:
    depth = depth.astype(np.float32)
    middles = ((coast.starts + coast.ends) / 2 - corner) / cell
    cells = middles.imag.astype(int) * depth.shape[1] + middles.real.astype(int)
    order, counts = np.argsort(cells, kind="stable"), np.bincount(cells, minlength=depth.size)
    has_coast = scipy.ndimage.maximum_filter(counts.reshape(depth.shape) > 0, 3)
    has_coast[[0, -1]] = has_coast[:, [0, -1]] = True  # so that no ray leaps off the grid
    least = scipy.ndimage.minimum_filter(depth, 2, origin=-1)
    slopes = scipy.ndimage.maximum_filter(depth, 2, origin=-1) > least + 1e-4
    clearance = np.empty((len(CLEARANCE_DEPTHS), *depth.shape), np.uint8)
    for level, each in enumerate(CLEARANCE_DEPTHS):
        if level == 0 or slopes.any():
            distance = scipy.ndimage.distance_transform_cdt(~(has_coast | slopes & (least < each)))
        clearance[level] = distance.clip(0, 255)

    water, frequency = Water(1, 1), TABLE_STEP * np.arange(1500).clip(0.5)
    speeds = water.group_speed(frequency) * frequency
    bends = 1 - frequency**2 / (2 * speeds * water.wavenumber(frequency))
    starts, ends = (coast.starts - corner)[order], (coast.ends - corner)[order]
    firsts = np.r_[0, counts.cumsum()].astype(np.int32)
    limits = gravity, least_depth, dry_reach, 2 * OFFING
    return RayGrid(cell, depth, clearance, starts, ends, firsts, bends, speeds, *limits), order


def _zone(options: MapOptions, box: Box, region: SeaRegion, notes: Notes) -> shapely.Geometry:
    if not options.zone:
        return None
    found = read_outlines(options.zone, notes, box.widened(2000), options.zone_crs, option="zone")
    if not (found.polygons.size and found.box.shared_with(box)):
        raise ThinshipError(
            f"{options.zone}: has no polygon on the map, which covers {box}; check `zone` and "
            "`zone_crs`"
        )
    return shapely.union_all(_in_metres(found.polygons, region))
