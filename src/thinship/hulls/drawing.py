"""A solid hull with its topsides, as offsets that can be changed and written to a file."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import zoom

from thinship.hulls.base import Hull, Vessel, parts_of
from thinship.hulls.build import hull_from_arrays
from thinship.hulls.generic import is_assumed
from thinship.hulls.lines import Lines
from thinship.hulls.meshes import facets
from thinship.hulls.meshes.facets import Centreplane, X, Z
from thinship.hulls.offset_tables.labels import DIRECTIONS
from thinship.hulls.offsets import OffsetHull, Origin
from thinship.support.arrays import Floats
from thinship.support.notices import Notes
from thinship.support.options import Options

#: The grid on which a formula hull is drawn, and the levels of a mesh's topsides.
_STATIONS, _LEVELS, _DRY_LEVELS = 121, 41, 30
#: A mesh is cut this far inside its ends and its deck, and inside its stern, in hull lengths.
_INSET, _LEAN = 1e-6, 1e-3
_SAME_VOLUME = 5e-4


@dataclass(frozen=True, eq=False)
class HullDrawing:
    """The `lines` of a hull, bow first and with a level at z = 0, in any one unit.

    At each station, the hull ends at the height of the `deck`, although the lines may go on.
    `options` are those with which the hull was read.
    """

    lines: Lines
    deck: Floats
    options: Options

    @classmethod
    def of(cls, hull: Hull) -> "HullDrawing":
        """The drawing in hull lengths. A table keeps its own stations and levels."""
        options = Options(transom=None, appendage=getattr(hull, "appendage", 3))
        origin = getattr(hull, "origin", None) or Origin(options)
        if not (lines := origin.lines):
            x = np.linspace(hull.ends[0], hull.stern, _STATIONS)
            z = np.linspace(-hull.draft, 0, _LEVELS)
            lines = Lines(x, z, hull.half_breadth(x[:, None], z))
        wetted, is_dry = lines.below(0), lines.z > _INSET
        dry, above = lines.z[is_dry], lines.y[:, is_dry]
        if is_assumed(hull):  # A generic hull is wall-sided, and its freeboard equals its draft.
            dry, above = -wetted.z[-2::-1], wetted.y[:, [-1] * (len(wetted.z) - 1)]
        lines = Lines(lines.x, np.append(wetted.z, dry), np.hstack([wetted.y, above]))
        deck = np.full(len(lines.x), lines.z[-1])
        if origin.mesh:
            mesh, plane, _ = origin.mesh()
            lines, deck = _with_topsides_of(wetted, mesh, plane)
        drawing = cls(lines, deck, origin.options.replace(waterline=0, bow="-x", up="+z"))
        # A grid may miss some of a mesh's volume, as at a thin keel. The draft then makes it up.
        lack = hull.volume / wetted.volume()
        return drawing.stretched(1, 1, lack) if abs(lack - 1) > _SAME_VOLUME else drawing

    def stretched(self, along: float, across: float, upwards: float) -> "HullDrawing":
        """The freeboard stays in proportion to the draft."""
        lines = Lines(along * self.lines.x, upwards * self.lines.z, across * self.lines.y)
        return replace(self, lines=lines, deck=upwards * self.deck)

    @property
    def offsets(self) -> Floats:
        """The half-breadths, with none above the deck."""
        return self.lines.y * (self.lines.z <= self.deck[:, None])

    def hull(self) -> OffsetHull:
        """The hull that its table gives when it is read."""
        arrays = self.lines.x, self.lines.z, self.offsets
        return hull_from_arrays(arrays, self.options, Notes("the new hull"))

    def table(self, bow: str, unit: str) -> str:
        """The offsets as CSV, with the bow at this end of the x axis."""
        lines = replace(self.lines, y=self.offsets)
        lines = lines.turned() if bow == "+x" else lines
        rows = [[f"{DIRECTIONS[bow]} ({unit})", *(f"{z:z.9g}" for z in lines.z)]]
        rows += [[f"{each:z.9g}" for each in row] for row in np.column_stack([lines.x, lines.y])]
        return "".join(f"{','.join(row)}\n" for row in rows)

    def facets(self) -> Floats:
        """A closed surface with its normals outwards. Four facets to a cell keep the volume."""
        z = np.minimum(self.lines.z, self.deck[:, None])
        level = np.minimum(range(z.shape[1]), z.argmax(axis=1)[:, None])  # The deck has one edge.
        grids = np.broadcast_arrays(
            self.lines.x[:, None], np.take_along_axis(self.lines.y, level, 1), z
        )
        # A coarse table's cells are divided, since their facets would show as wrinkles.
        cells = np.subtract(z.shape, 1)
        finer = (cells * np.ceil(np.array([_STATIONS, _LEVELS]) / 2 / cells) + 1) / z.shape
        x, y, z = (zoom(each, finer, order=1, mode="nearest") for each in grids)
        # A border of zeros closes the bottom, the deck and any transom.
        y = _without_pinches(np.pad(y * (y > 1e-7 * y.max()), 1))
        points = np.dstack([np.pad(x, 1, "edge"), y, np.pad(z, 1, "edge")])
        corners = [points[:-1, :-1], points[:-1, 1:], points[1:, 1:], points[1:, :-1]]
        centre = ((corners[0] + corners[1]) + (corners[2] + corners[3])) / 4
        fans = [np.stack([corners[i - 1], corners[i], centre], axis=2) for i in range(4)]
        side = np.concatenate([fan[centre[:, :, 1] > 0] for fan in fans])
        side = side[facets.projected_areas(side).max(axis=1) > 1e-16 * np.ptp(x) ** 2]
        return np.concatenate([side, side[:, ::-1] * [1, -1, 1]])


def _without_pinches(y: Floats) -> Floats:
    """Give a little breadth to each edge at which the two sides would touch between solid cells."""
    while True:
        count = np.count_nonzero(y)
        for grid in y, y.T:
            is_solid = grid[:, 1:] + grid[:, :-1] > 0
            is_pinched = is_solid[:-2] & ~is_solid[1:-1] & is_solid[2:]
            grid[1:-1, 1:-1][is_pinched[:, 1:] | is_pinched[:, :-1]] = 1e-4 * y.max()
        if np.count_nonzero(y) == count:
            return y


def _with_topsides_of(wetted: Lines, mesh: Floats, plane: Centreplane) -> tuple[Lines, Floats]:
    """The wetted lines with the mesh's topsides and overhangs, and the height of its deck."""
    (first, last), top = facets.bounds(mesh, X), facets.bounds(mesh, Z)[1]
    if top < -0.01 * wetted.z[0]:
        return wetted, np.zeros(len(wetted.x))
    step = np.ptp(wetted.x) / _STATIONS / 2
    ahead = np.linspace(first, wetted.x[0], round((wetted.x[0] - first) / step) + 1)[:-1]
    astern = np.linspace(wetted.x[-1], last, round((last - wetted.x[-1]) / step) + 1)[1:]
    x, dry = np.r_[ahead, wetted.x, astern], top * np.linspace(0, 1, _DRY_LEVELS + 1)[1:] ** 1.5
    # A cut at the very stern could pass behind the topsides of a transom that leans a little.
    inside = np.r_[ahead, wetted.x.clip(max=wetted.x[-1] - _LEAN), astern]
    inside = inside.clip(first + _INSET, last - _INSET)
    cuts = list(map(plane.both_sides, facets.sections(mesh, inside)))
    deck = np.array([cut[:, :, 1].max(initial=0) for cut in cuts])
    above = [
        facets.thickness(cut, dry.clip(max=height - _INSET), plane.is_symmetric).solid / 2
        for cut, height in zip(cuts, deck, strict=True)
    ]
    under = np.pad(wetted.y, ((len(ahead), len(astern)), (0, 0)))
    is_decked = deck > dry[0]
    y = np.hstack([under, above * is_decked[:, None]])
    return Lines(x, np.append(wetted.z, dry), y), np.interp(x, x[is_decked], deck[is_decked])


def stl_bytes(main: HullDrawing, vessel: Vessel, length: float, bow: str, unit: str) -> bytes:
    """A binary STL file of a vessel, whose `main` hull and `length` are in this `unit`."""
    import trimesh

    bodies = []
    for index, part in enumerate(parts_of(vessel)):
        body = HullDrawing.of(part.hull).facets() * part.scale * length if index else main.facets()
        bodies += [body + length * np.array([part.x, y, 0]) for y in sorted(part.centreplanes)]
    triangles = np.concatenate(bodies) * ([-1, -1, 1] if bow == "+x" else 1)
    mesh = trimesh.Trimesh(**trimesh.triangles.to_kwargs(triangles), process=False)
    header = f"thinship hull, waterline at z = 0, units = {unit}".ljust(80).encode()
    return header + trimesh.exchange.stl.export_stl(mesh)[80:]
