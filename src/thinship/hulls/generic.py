"""A fair displacement hull from the main particulars alone, by rules of preliminary design.

It has a plumb stem, a cruiser stern and wall-sided topsides, and no bulb, skeg or transom.
"""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from thinship.hulls.build import build_hull
from thinship.hulls.lines import Lines, Skin
from thinship.hulls.multihull import Vessel, parts_of
from thinship.hulls.offsets import OffsetHull
from thinship.support.arrays import Floats
from thinship.support.errors import finite, positive, within
from thinship.support.notices import Notes
from thinship.support.options import Options

BLOCK_RANGE = 0.35, 0.87
#: What follows such a hull's name in titles and tables.
ASSUMED_LABEL = " (assumed shape)"

_STATIONS, _LEVELS = 161, 33
#: Finer ships keep this prismatic coefficient, and lose their volume from the midship section.
_LEAST_PRISMATIC = 0.6
#: Below this block coefficient, few real hulls have a cruiser stern.
FINE_BLOCK = 0.55
#: Any further forward, the LCB would leave the fullest hulls almost no entrance.
_FOREMOST_LCB = 0.025
#: The entrance's share of the waterplane beyond Cp, so that its sections are U and the run's V.
_FLARE_FORWARD = 1 / 3


class Form(NamedTuple):
    """Cm, Cp and Cwp; the LCB, forward of midship; and the length of the parallel middle body."""

    midship: float
    prismatic: float
    waterplane: float
    lcb: float
    parallel: float

    @classmethod
    def usual(cls, block: float) -> "Form":
        """Cm = 1/(1 + (1 − Cb)^3.5), and the rest from Cp, as textbooks have them."""
        prismatic = max(block * (1 + (1 - block) ** 3.5), _LEAST_PRISMATIC)
        return cls(
            midship=block / prismatic,
            prismatic=prismatic,
            waterplane=prismatic ** (2 / 3),
            lcb=min(0.194 * prismatic - 0.135, _FOREMOST_LCB),
            parallel=1.7 * (prismatic - _LEAST_PRISMATIC),
        )


def generic_hull(beam: float, draft: float, block: float) -> OffsetHull:
    """The hull of this block coefficient, with its beam and draft in hull lengths.

    Its `warnings` say that the shape is assumed. They are not raised here.
    """
    notes = Notes("generic")
    beam = within("beam (in hull lengths)", positive("beam", beam), 0.005, 0.5)
    draft = within("draft (in hull lengths)", positive("draft", draft), 0.002, 0.5)
    if not BLOCK_RANGE[0] - 1e-9 <= finite("block", block) <= BLOCK_RANGE[1] + 1e-9:
        raise notes.error(
            f"the block coefficient is {block:.4g}, and must lie between {BLOCK_RANGE[0]} and "
            f"{BLOCK_RANGE[1]}; check the sizes and `block` or `displacement`, or give the "
            "hull's own lines"
        )
    aim = block
    for _ in range(3):  # straight lines between the offsets lose a little volume
        unit = _unit_lines(Form.usual(aim))
        aim *= block / unit.volume()
    wetted = Lines(unit.x, draft * unit.z, beam * unit.y)
    notes.doubt(
        "assumed-shape",
        f"the shape is assumed from the main particulars, with a block coefficient of {block:.3f} "
        "and no bulb or transom",
        "docs/hulls.md says how far a real hull's results may differ",
        block=block,
    )
    if block < FINE_BLOCK:
        notes.doubt(
            "assumed-stern",
            "a hull this fine usually has a transom or an overhang, which the assumed stern lacks, "
            "so at speed its waves are often too high. In the panel method that stern squats, and "
            "a beamy hull's resistance comes out several times too high.",
        )
    options = Options(transom=False, appendage=0, up="+z")
    hull = build_hull(wetted, partial(_wall_sided, wetted), "-x", options, notes)
    return replace(hull, is_assumed=True)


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


def _unit_lines(form: Form) -> Lines:
    """The offsets for a length, a beam and a draft of 1."""
    x, z = np.linspace(-0.5, 0.5, _STATIONS), -np.sin(np.linspace(np.pi / 2, 0, _LEVELS))
    ends = 1 - form.parallel
    fullness = (form.prismatic - form.parallel) / ends

    # The ends lack (1 − fullness) of their length, centred at the share `centre` of it from the
    # tips. The moment of that about midship sets how much longer the run is than the entrance.
    even = np.linspace(0, 1, 201)
    centre = float(np.trapezoid((1 - _taper(even, fullness)) * (1 - even), even)) / (1 - fullness)
    longer = form.lcb * form.prismatic / ((1 - fullness) * (0.5 - centre * ends))
    entrance, run = (ends - longer) / 2, (ends + longer) / 2

    fore, aft = np.maximum(1 - (x + 0.5) / entrance, 0), np.maximum(1 - (0.5 - x) / run, 0)
    flare = (form.waterplane - form.prismatic) / (
        _FLARE_FORWARD * entrance + (1 - _FLARE_FORWARD) * run
    )
    area = form.midship * _taper(fore + aft, fullness)
    breadth = _taper(fore, fullness + _FLARE_FORWARD * flare)
    breadth *= _taper(aft, fullness + (1 - _FLARE_FORWARD) * flare)
    y = np.zeros((len(x), len(z)))
    y[1:-1] = breadth[1:-1, None] * _sections(area[1:-1] / breadth[1:-1], -z)
    return Lines(x, z, y / (2 * y.max()))


def _taper(along: Floats, fullness: float) -> Floats:
    """A curve of area `fullness`, from 1 at the shoulder to 0 at the tip, where `along` is 1.

    It is hollow towards the tip if it is finer than a parabola.
    """
    if fullness < 2 / 3:
        return (1 - along**2) * (1 - (5 - 7.5 * fullness) * along**2)
    return 1 - along ** (fullness / (1 - fullness))


def _sections(coefficients: Floats, depths: Floats) -> Floats:
    """Superellipses yⁿ + zⁿ = 1 of these areas. The keel rises where a V would be too full."""
    keel = (1 + (0.5 / coefficients) ** 6) ** (-1 / 6)
    keel /= keel.max()
    powers = np.geomspace(0.8, 200, 400)
    areas = [math.gamma(1 + 1 / n) ** 2 / math.gamma(1 + 2 / n) for n in powers]
    n = np.interp(coefficients / keel, areas, powers)[:, None]
    return (1 - np.minimum(depths / keel[:, None], 1) ** n) ** (1 / n)


def _wall_sided(wetted: Lines) -> Skin:
    """With a freeboard as high as the draft is deep."""
    y = np.column_stack([wetted.y, wetted.y[:, -1]])
    whole = Lines(wetted.x, np.append(wetted.z, -wetted.z[0]), y)
    return replace(Skin.of_lines(whole), has_ends=True)
