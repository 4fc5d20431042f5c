"""Floating a hull or a multihull at another displacement, and with a static trim.

Each hull's surface is cut again at the new waterplane, and read as any mesh is. Trim is a shear, as
in the panel method: the waterplane cuts the hull where it should, and the sections stay upright.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from thinship.hulls.base import LENGTH_RANGE, Catamaran, Hull, Part, Trimaran, Vessel, parts_of
from thinship.hulls.build import WATERLINE_CODES
from thinship.hulls.lines import Lines, skin_of
from thinship.hulls.meshes import facets
from thinship.hulls.meshes.facets import Centreplane, X, Y, Z
from thinship.hulls.meshes.sampling import hull_from_facets, waterline_ends
from thinship.hulls.offsets import OffsetHull, Origin, as_notices
from thinship.hulls.options import MAX_TRIM
from thinship.hulls.particulars import moulded_draft
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, within
from thinship.support.notices import Notes, as_note
from thinship.support.options import Options
from thinship.support.units import METRES_PER
from thinship.tables.readable import number_text

#: The least share of its first volume at which a hull is floated.
_LIGHTEST = 0.02
#: The relative error in the volume that is aimed at, and the greatest that is accepted.
_CLOSE, _CLOSE_ENOUGH = 1e-4, 5e-3
#: The stations at which the water must stay below the deck.
_PROBES = np.linspace(-0.5, 0.5, 21)
#: Where the deck's height is measured for each. The very ends could show the top of a bulb.
_INBOARD = _PROBES.clip(-0.44, 0.48)
#: Topsides, or a rise of the water, of less than this share of the draft are ignored.
_NO_HEIGHT = 0.01


def floated(
    vessel: Vessel, length_m: float, volume_m3: float | None, trim: float
) -> tuple[Vessel, float]:
    """The vessel at this volume, or else its own, and `trim` degrees bow up; and its new length.

    Its `notes` and `warnings` are brought up to date. They are not raised here.
    """
    slope = math.tan(math.radians(within("trim (in degrees)", trim, -MAX_TRIM, MAX_TRIM)))
    cube = within("length (in m)", length_m, *LENGTH_RANGE) ** 3
    shells = [_Shell.of(part) for part in parts_of(vessel)]
    wanted = vessel.volume if volume_m3 is None else volume_m3 / cube
    asked = f"{number_text(wanted * cube)} m³" + f" and a trim of {trim:g}°" * bool(trim)
    remedy = "check `displacement`, which is in tonnes, `trim` and `unit`"
    if wanted < _LIGHTEST * vessel.volume:
        raise ThinshipError(f"at {asked} the hull would hardly be in the water; {remedy}")

    def excess(sinkage: float, slope: float, aim: float = 0.0) -> float:
        return sum(shell.volume(sinkage, slope) for shell in shells) - aim

    lowest = min(shells, key=lambda shell: shell.deepest(slope))
    dry, deepest = -vessel.draft - 3 * abs(slope), lowest.deepest(slope)
    # Facets that overlap enclose more than the hull does, so each cut corrects the aim.
    aim = wanted * excess(0, 0) / vessel.volume
    for _ in range(5):
        if (most := excess(deepest, slope)) < aim:
            raise ThinshipError(
                f"at {asked} the water would rise {lowest.limit}, as it does beyond "
                f"{number_text(most * wanted / aim * cube)} m³; {remedy}"
            )
        sinkage = brentq(excess, dry, deepest, (slope, aim), xtol=1e-8)
        parts = [shell.cut(sinkage, slope, length_m) for shell in shells]
        share = sum(part.count * part.scale**3 * part.hull.volume for part in parts) / wanted
        if abs(share - 1) < _CLOSE:
            break
        aim /= share
    if abs(share - 1) > _CLOSE_ENOUGH:
        raise ThinshipError(f"no waterline gives {asked}; close the hull, or set `waterline`")

    bow, stern = ((sinkage + slope * x) * length_m for x in (-0.5, 0.5))
    rise = f"{bow:+.3g} m" + f" at the bow and {stern:+.3g} m at the stern" * bool(trim)
    note = f"the hull is floated at {asked}, which changes its draft by {rise}"
    return _assembled(vessel, parts, note), length_m * parts[0].scale


class _Shell(NamedTuple):
    """One hull's facets with their topsides, in its own frame.

    `deck` is the deck's height at each of the probes. Facets that are made from offsets have a
    little more area than the offsets do, and `area_factor` corrects that. In the methods, `sinkage`
    is that of the whole vessel at its midship, in lengths of its main hull.
    """

    part: Part
    origin: Origin
    triangles: Floats
    centreplane: Centreplane
    deck: Floats
    area_factor: float = 1.0

    @classmethod
    def of(cls, part: Part) -> "_Shell":
        hull = part.hull
        appendage = getattr(hull, "appendage", 0 if hull.ends[1] == hull.stern else 3)
        origin = getattr(hull, "origin", None) or Origin(Options(transom=None, appendage=appendage))
        if origin.mesh:
            triangles, centreplane, ceiling = origin.mesh()
            cuts = facets.sections(triangles, _INBOARD)
            deck = np.array([cut[:, :, 1].max(initial=0) for cut in cuts])
            if np.median(deck) > _NO_HEIGHT * hull.draft:
                return cls(part, origin, triangles, centreplane, deck.clip(max=ceiling))
        lines, deck, additions = _with_topsides(hull)
        triangles, origin = _facets_of(lines), origin._replace(additions=tuple(additions))
        shell = cls(part, origin, triangles, Centreplane(0.0, True), deck)
        same = shell._read(triangles, Notes("as drawn"))[0]
        return shell._replace(area_factor=hull.wetted_area / (same.wetted_area * same.length**2))

    @property
    def limit(self) -> str:
        if self.origin.additions:
            return "by more than the draft of a hull that has no topsides"
        return "over the deck, or the top of the hull as it is drawn"

    def deepest(self, slope: float) -> float:
        """The sinkage at which the water reaches the deck. Submerged stretches have none."""
        room = (self.deck - slope * _PROBES)[self.deck > 0].min()
        return float(self.part.scale * room - slope * self.part.x)

    def volume(self, sinkage: float, slope: float) -> float:
        wetted = facets.clip_below(self._moved(sinkage, slope))
        sides = self.part.count * (1 + self.centreplane.is_half)
        return sides * self.part.scale**3 * facets.enclosed_volume(wetted)

    def cut(self, sinkage: float, slope: float, length_m: float) -> Part:
        """The hull as it then floats, placed in the frame that the vessel had before."""
        part, old, notes = self.part, self.part.hull, Notes("as floated")
        hull, midship = self._read(self._moved(sinkage, slope), notes)
        midship = part.x + part.scale * midship
        assert hull.origin
        rise = sinkage + slope * part.x + abs(slope) * part.scale / 2
        if self.origin.additions and rise > _NO_HEIGHT * old.draft * part.scale:
            notes.doubt(
                "assumed-topsides",
                f"the water rises by up to {rise * length_m:.3g} m, over an assumed shape: "
                + "; ".join(self.origin.additions),
                rise_m=rise * length_m,
            )
        lasting = [note for note in getattr(old, "notes", ()) if note.code not in WATERLINE_CODES]
        scale, unit = part.scale * hull.length, getattr(old, "unit", "m")
        hull = replace(
            hull,
            wetted_area=hull.wetted_area * self.area_factor,
            length=scale * length_m / METRES_PER[unit],
            unit=unit,
            bow=getattr(old, "bow", "-x"),
            trim=getattr(old, "trim", 0) + round(math.degrees(math.atan(slope)), 12),
            baseline=(part.scale * moulded_draft(old) + sinkage + slope * midship) / scale,
            is_assumed=getattr(old, "is_assumed", False),
            notes=tuple(dict.fromkeys([*lasting, *as_notices(notes)])),
            origin=hull.origin._replace(additions=self.origin.additions),
        )
        return Part(hull, midship, part.y, scale)

    def _read(self, mesh: Floats, notes: Notes) -> tuple[OffsetHull, float]:
        """The hull under z = 0, and the x of its midship."""
        wetted, options = facets.clip_below(mesh), self.origin.options.replace(bow="-x", up="+z")
        hull = hull_from_facets(wetted, self.centreplane, mesh, options, notes)
        return hull, float(np.mean(waterline_ends(wetted, notes)))

    def _moved(self, sinkage: float, slope: float) -> Floats:
        moved = self.triangles.copy()
        moved[:, :, Z] -= (sinkage + slope * self.part.x) / self.part.scale + slope * moved[:, :, X]
        return moved


def _with_topsides(hull: Hull) -> tuple[Lines, Floats, list[str]]:
    """The hull's offsets with topsides added, its deck's heights, and notes on the additions."""
    drawn = skin_of(hull)
    skin, additions = drawn.continued()
    deck = np.full(len(_PROBES), hull.draft)
    if drawn.has_topsides:
        tops = np.where(drawn.y > 0, drawn.z, 0).max(axis=1)
        deck = np.interp(_INBOARD, drawn.x[tops > 0], tops[tops > 0])
    under = getattr(hull, "levels", np.linspace(-hull.draft, 0, 51))
    z = np.append(under, deck.max() * np.append(np.linspace(0, 1, 31)[1:], 2))
    y = np.array([np.interp(z, *section, left=0) for section in zip(skin.z, skin.y, strict=True)])
    solid = skin.x <= min(hull.stern, drawn.x[-1])
    y[solid, : len(under)] = hull.half_breadth(skin.x[solid, None], under)
    return Lines(skin.x, z, y), deck, [] if drawn.has_topsides else additions


def _facets_of(lines: Lines) -> Floats:
    """One side and its flat of bottom. Four facets to a cell keep the volume of the offsets."""
    y, z = np.insert(lines.y, 0, 0, axis=1), np.append(lines.z[0], lines.z)
    points = np.stack(np.broadcast_arrays(lines.x[:, None], y, z), axis=2)
    corners = [points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]]
    centre = np.mean(corners, axis=0)
    fans = [np.stack([corners[i - 1], corners[i], centre], axis=2) for i in range(4)]
    return np.concatenate([fan[centre[:, :, Y] > 0] for fan in fans])


def _assembled(vessel: Vessel, parts: list[Part], note: str) -> Vessel:
    """Put the floated hulls back in their places, in lengths of the new main hull."""
    main, side = parts[0], parts[-1]
    assert isinstance(main.hull, OffsetHull)
    hull = replace(main.hull, notes=(*main.hull.notes, as_note(note)))
    if isinstance(vessel, Trimaran):
        sizes = (size / main.scale for size in (vessel.spacing, side.scale, side.x - main.x))
        return Trimaran(hull, side.hull, *sizes)
    return Catamaran(hull, vessel.spacing / main.scale) if isinstance(vessel, Catamaran) else hull
