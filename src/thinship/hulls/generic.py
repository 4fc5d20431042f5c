"""A fair hull from the main particulars alone, by rules of preliminary design.

It has a plumb stem and wall-sided topsides, and no bulb or skeg. It is a displacement hull with a
cruiser stern, or else, if it is given a transom's area, a fast hull with a round bilge.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from thinship.hulls.base import Vessel, parts_of
from thinship.hulls.build import build_hull
from thinship.hulls.lines import Lines, Skin
from thinship.hulls.offsets import OffsetHull
from thinship.hulls.options import TRANSOM_RANGE
from thinship.support.arrays import Floats
from thinship.support.errors import finite, positive, within
from thinship.support.notices import Notes
from thinship.support.options import Options

BLOCK_RANGE = 0.35, 0.92
#: What follows such a hull's name in titles and tables.
ASSUMED_LABEL = " (assumed shape)"

#: Below this block coefficient, few real hulls have a cruiser stern.
FINE_BLOCK = 0.55
#: Above these block coefficients, a hull is a barge, or is too full to be a fast hull.
_FULLEST_SHIP, _FULLEST_FAST = 0.87, 0.7

_STATIONS, _LEVELS = 161, 33
#: Finer ships keep this prismatic coefficient, and lose their volume from the midship section.
_LEAST_PRISMATIC = 0.6
#: An LCB any further forward would leave the fullest hulls almost no entrance.
_FOREMOST_LCB = 0.025
#: The waterplane is fuller than the curve of areas. The entrance takes this share of the excess,
#: and the run takes the rest, so that the sections are U-shaped forward and V-shaped aft.
_FLARE_FORWARD = 1 / 3

#: A fast hull's entrance takes this share of its length, apart from any parallel middle body.
_FAST_ENTRANCE = 0.57
#: The fullness of that entrance's curve of areas, and of its waterline.
_FAST_AREA, _FAST_WATERLINE = 0.6, 0.62
#: A fast hull's buttocks bend over about this share of its run, and are straight after that.
_BEND = 0.2
#: At the transom, its sections have gone this share of the way to a rectangle.
_FLATTENING = 0.3


def generic_hull(
    beam: float, draft: float, block: float, transom_area: float = 0, appendage: float | None = 3
) -> OffsetHull:
    """The hull of this block coefficient, with its beam and draft in hull lengths.

    `transom_area` is a share of the largest section, and `appendage` is as for `read_hull`. The
    hull's `warnings` say that its shape is assumed. They are not raised here.
    """
    notes = Notes("generic")
    if reason := implausible_size(1, positive("beam", beam), positive("draft", draft)):
        raise notes.error(f"{reason}; check that `length`, `beam` and `draft` are in one unit")
    within("beam (in hull lengths)", beam, 0.005, 0.5)
    if transom_area:
        within("transom_area", transom_area, *TRANSOM_RANGE)
    if not BLOCK_RANGE[0] - 1e-9 <= finite("block", block) <= BLOCK_RANGE[1] + 1e-9:
        raise notes.error(
            f"the block coefficient is {block:.4g}, and must lie between {BLOCK_RANGE[0]} and "
            f"{BLOCK_RANGE[1]}; check the sizes and `block` or `displacement`, or give the "
            "hull's own lines"
        )
    aim = block
    for _ in range(6 if transom_area else 3):  # Straight lines between offsets lose some volume.
        unit = _fast_lines(aim, transom_area) if transom_area else _cruiser_lines(aim)
        aim *= block / unit.volume()
    wetted = Lines(unit.x, draft * unit.z, beam * unit.y)
    _note_doubts(beam, draft, block, transom_area, notes)
    options = Options(transom="last" if transom_area else False, appendage=appendage, up="+z")
    hull = build_hull(wetted, partial(_wall_sided, wetted), "-x", options, notes)
    return replace(hull, is_assumed=True)


def _note_doubts(beam: float, draft: float, block: float, transom: float, notes: Notes) -> None:
    stern = (
        f"a transom of {transom:.0%} of the largest section" if transom else "no bulb or transom"
    )
    finding = f"the hull's shape is assumed, with a block coefficient of {block:.3f} and {stern}"
    remedy = "see docs/reference/generic-hulls.md for how far the real hull's results may differ"
    if block < FINE_BLOCK and not transom:
        finding += ". A hull this fine usually has a transom, which lowers its waves at speed"
        remedy = "if your hull has a transom, set `transom_area` (--transom-area)"
    notes.doubt("assumed-shape", finding, remedy, block=block, transom_area=transom)
    if block > (fullest := _FULLEST_FAST if transom else _FULLEST_SHIP) + 1e-9:
        kind = "hull with a transom" if transom else "barge"
        notes.doubt(
            "untested-shape",
            f"the shape of a {kind} whose block coefficient is over {fullest} is untested, and "
            "the real hull's ends may make quite different waves",
            block=block,
        )
    if beam < 1 / 20 or not 1 <= round(beam / draft, 9) <= 12:
        notes.doubt(
            "unusual-proportions",
            f"few ships are {1 / beam:.3g} beams long with a beam of {beam / draft:.3g} drafts",
            "check `length`, `beam` and `draft`",
            length_over_beam=1 / beam,
            beam_over_draft=beam / draft,
        )


def implausible_size(length: float, beam: float | None, draft: float | None) -> str | None:
    """Why no ship can have these sizes, or None if one can.

    The sizes are in any one unit. A beam or a draft that is None or 0 is unknown, and passes.
    """
    if beam and not 0.005 <= beam / length <= 0.75:
        return f"no ship has a beam of {beam / length:.3g} times its length"
    if draft and not 0.002 <= draft / length <= 0.4:
        return f"no ship has a draft of {draft / length:.3g} times its length"
    # A multihull's slender hulls may be much deeper than they are wide, but are shallow even so.
    if beam and draft and draft > max(2 * beam, 0.1 * length):
        return f"no ship has a draft of {draft / beam:.3g} times its beam"
    return None


def is_assumed(vessel: Vessel) -> bool:
    """Whether any of its hulls is a generic one."""
    return any(getattr(part.hull, "is_assumed", False) for part in parts_of(vessel))


def _usual_prismatic(block: float) -> float:
    """Cp = Cb/Cm, with the midship coefficient Cm = 1/(1 + (1 − Cb)^3.5) of the textbooks."""
    return max(block * (1 + (1 - block) ** 3.5), _LEAST_PRISMATIC)


def _cruiser_lines(block: float) -> Lines:
    """The offsets of a hull with a cruiser stern, whose length, beam and draft are all 1.

    Its waterplane coefficient, its LCB forward of midship and the length of its parallel middle
    body follow from the prismatic coefficient, as textbooks have them.
    """
    x, z = np.linspace(-0.5, 0.5, _STATIONS), -np.sin(np.linspace(np.pi / 2, 0, _LEVELS))
    prismatic = _usual_prismatic(block)
    waterplane, lcb = prismatic ** (2 / 3), min(0.194 * prismatic - 0.135, _FOREMOST_LCB)
    parallel = 1.7 * (prismatic - _LEAST_PRISMATIC)
    ends = 1 - parallel
    fullness = (prismatic - parallel) / ends

    # The ends lack (1 − fullness) of their length, centred at the share `centre` of it from the
    # tips. The moment of that about midship sets how much longer the run is than the entrance.
    even = np.linspace(0, 1, 201)
    centre = float(np.trapezoid((1 - _taper(even, fullness)) * (1 - even), even)) / (1 - fullness)
    longer = lcb * prismatic / ((1 - fullness) * (0.5 - centre * ends))
    entrance, run = (ends - longer) / 2, (ends + longer) / 2

    fore, aft = np.maximum(1 - (x + 0.5) / entrance, 0), np.maximum(1 - (0.5 - x) / run, 0)
    flare = (waterplane - prismatic) / (_FLARE_FORWARD * entrance + (1 - _FLARE_FORWARD) * run)
    area = block / prismatic * _taper(fore + aft, fullness)
    breadth = _taper(fore, fullness + _FLARE_FORWARD * flare)
    breadth *= _taper(aft, fullness + (1 - _FLARE_FORWARD) * flare)
    y = np.zeros((len(x), len(z)))
    y[1:-1] = breadth[1:-1, None] * _sections(area[1:-1] / breadth[1:-1], -z)
    return Lines(x, z, y / (2 * y.max()))


def _fast_lines(block: float, transom: float) -> Lines:
    """The offsets of a round-bilge hull with a transom, whose length, beam and draft are all 1.

    The entrance is long and fine. In the run the waterline stays wide, and the bottom rises along
    straight buttocks until the section has only the `transom`'s share of its area.
    """
    x, z = np.linspace(-0.5, 0.5, _STATIONS), np.linspace(-1, 0, 2 * _LEVELS)
    mean_rise = float(_rise(np.linspace(0, 1, 201)).mean())
    fullness = _FAST_ENTRANCE * _FAST_AREA + (1 - _FAST_ENTRANCE) * (1 - (1 - transom) * mean_rise)
    # A hull that is too full for such ends gets a parallel middle body.
    prismatic = max(fullness, _usual_prismatic(block))
    ends, midship = (1 - prismatic) / (1 - fullness), block / prismatic
    fore = np.maximum(1 - (x + 0.5) / (ends * _FAST_ENTRANCE), 0)
    aft = np.maximum(1 - (0.5 - x) / (ends * (1 - _FAST_ENTRANCE)), 0)

    area = midship * _taper(fore, _FAST_AREA) * (1 - (1 - transom) * _rise(aft))
    breadth = _taper(fore, _FAST_WATERLINE) * (1 - (1 - transom**0.25) * aft**2)
    section = midship + _FLATTENING * (1 - midship) * _rise(aft)
    coefficients = area[1:] / breadth[1:]
    depth = np.where(aft[1:] > 0, coefficients / section[1:], 1)
    y = np.zeros((len(x), len(z)))
    y[1:] = breadth[1:, None] * _sections(coefficients, -z, depth)
    return Lines(x, z, y / (2 * y.max()))


def _rise(along: Floats) -> Floats:
    """A hyperbola that leaves 0 with no slope, and then runs straight to 1 where `along` is 1."""
    return (np.hypot(along, _BEND) - _BEND) / (math.hypot(1, _BEND) - _BEND)


def _taper(along: Floats, fullness: float) -> Floats:
    """A curve of area `fullness`, from 1 at the shoulder to 0 at the tip, where `along` is 1.

    It is hollow towards the tip if it is finer than a parabola.
    """
    if fullness < 2 / 3:
        return (1 - along**2) * (1 - (5 - 7.5 * fullness) * along**2)
    return 1 - along ** (fullness / (1 - fullness))


def _sections(coefficients: Floats, depths: Floats, deepest: Floats | float = 1.0) -> Floats:
    """Superellipses yⁿ + zⁿ = 1 of these areas, each no deeper than `deepest`.

    The keel also rises wherever a V-shaped section would be too full.
    """
    keel = deepest * (1 + (0.5 * deepest / coefficients) ** 6) ** (-1 / 6)
    keel /= keel.max()
    powers = np.geomspace(0.8, 200, 400)
    areas = [math.gamma(1 + 1 / n) ** 2 / math.gamma(1 + 2 / n) for n in powers]
    n = np.interp(coefficients / keel, areas, powers)[:, None]
    return (1 - np.minimum(depths / keel[:, None], 1) ** n) ** (1 / n)


def _wall_sided(wetted: Lines) -> Skin:
    """The hull with upright topsides, whose freeboard equals the draft."""
    y = np.column_stack([wetted.y, wetted.y[:, -1]])
    whole = Lines(wetted.x, np.append(wetted.z, -wetted.z[0]), y)
    return replace(Skin.of_lines(whole), has_ends=True)
