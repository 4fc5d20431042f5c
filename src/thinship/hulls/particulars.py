"""A vessel's main figures, the proportions that tell its kind, and its outline on the water."""

from typing import Any, NamedTuple

import numpy as np

from thinship.hulls.base import Catamaran, Hull, Trimaran, Vessel, parts_of
from thinship.support.arrays import Floats
from thinship.support.units import SEA_DENSITY

#: A part of a section that is narrower than this share of it may be a keel.
_KEEL_WIDTH = 0.15
#: The stations at which the baseline is looked for.
MIDDLE_HALF = np.linspace(-0.25, 0.25, 11)


def particulars(vessel: Vessel, length: float, density: float = SEA_DENSITY) -> dict[str, Any]:
    """The main figures in metres, for a waterline `length` in metres.

    A multihull's beam, draft, volume, area and LCB are over all its hulls. Its coefficients,
    moulded draft and appendage are the main hull's. `bow` and `notes` come from reading a file.
    """
    parts = parts_of(vessel)
    hull, moulded = parts[0].hull, moulded_draft(parts[0].hull)
    curves = [_sectional_areas(part.hull) for part in parts]
    moment = 0.0
    for part, (x, areas) in zip(parts, curves, strict=True):
        centre = part.x + part.scale * np.trapezoid(areas * x, x) / np.trapezoid(areas, x)
        moment += part.count * part.scale**3 * part.hull.volume * float(centre)
    return {
        "length_m": length,
        "beam_m": vessel.beam * length,
        "draft_m": vessel.draft * length,
        "volume_m3": vessel.volume * length**3,
        "wetted_area_m2": vessel.wetted_area * length**2,
        "block_coefficient": hull.volume / (hull.beam * hull.draft),
        "appendage_length_m": (hull.ends[1] - hull.stern) * length,
        "displacement_t": vessel.volume * length**3 * density / 1000,
        "moulded_draft_m": moulded * length,
        "moulded_block_coefficient": hull.volume / (hull.beam * moulded),
        "prismatic_coefficient": hull.volume / float(curves[0][1].max()),
        "lcb_forward_m": (round(-moment / vessel.volume, 9) + 0.0) * length,
        **({"static_trim_deg": trim} if (trim := getattr(hull, "trim", 0)) else {}),
        **_arrangement(vessel, length),
        "bow": getattr(vessel, "bow", "-x"),
        "notes": list(map(str, getattr(vessel, "notes", ()))),
    }


def moulded_draft(hull: Hull) -> float:
    """The depth amidships of the baseline, which touches the bottom in the hull's middle half.

    Domes, skegs and rudders lie nearer to the ends, and so do not count.
    """
    if baseline := getattr(hull, "baseline", None):
        return float(baseline)
    z = np.linspace(0, -hull.draft, 2001)
    return max(depth_of_bottom(y, z) for y in hull.half_breadth(MIDDLE_HALF[:, None], z))


def depth_of_bottom(y: Floats, z: Floats) -> float:
    """The depth at which a section, given from the top down, would end if it had no keel."""
    z, y = np.append(z[y.argmax() :], z[-1]), np.append(y[y.argmax() :], 0)
    outer, inner, keel = (z[np.argmax(y <= n * _KEEL_WIDTH * y[0])] for n in (2, 1, 0))
    return -float(max(2 * inner - outer, keel))


def _sectional_areas(hull: Hull) -> tuple[Floats, Floats]:
    """Stations along the solid hull, and the area of each section."""
    x = np.linspace(hull.ends[0], hull.stern, 401)
    z = getattr(hull, "levels", np.linspace(-hull.draft, 0, 401))
    return x, 2 * np.asarray(np.trapezoid(hull.half_breadth(x[:, None], z), z))


def _arrangement(vessel: Vessel, length: float) -> dict[str, float]:
    if not isinstance(vessel, Catamaran | Trimaran):
        return {}
    sizes = {"spacing_m": vessel.spacing, "hull_beam_m": vessel.hull.beam}
    if isinstance(vessel, Trimaran):
        sizes["side_length_m"] = vessel.scale
        sizes["side_beam_m"] = vessel.scale * vessel.side.beam
        sizes["stagger_m"] = vessel.stagger
    count = sum(part.count for part in vessel.parts)
    return {"hulls": count, **{name: size * length for name, size in sizes.items()}}


class Proportions(NamedTuple):
    """The ratios by which one kind of hull is told from another. They are the main hull's."""

    #: L/∇^⅓.
    slenderness: float
    #: L/B.
    beams_long: float
    #: ∇/LBT, where T is the draft of the largest section, so that a dome or a skeg does not count.
    block: float
    #: The wetted area of the transom, over that of the largest section.
    transom: float
    #: How many hulls the vessel has.
    hulls: int


def proportions_of(vessel: Vessel) -> Proportions:
    parts = parts_of(vessel)
    hull = parts[0].hull
    x, z = np.linspace(-0.5, min(hull.stern, 0.5), 41), np.linspace(-hull.draft, 0, 201)
    breadths = hull.half_breadth(x[:, None], z)
    areas = np.asarray(np.trapezoid(breadths, z))
    keel = max(int(np.argmax(breadths[areas.argmax()] > 0)) - 1, 0)
    return Proportions(
        hull.volume ** (-1 / 3),
        1 / hull.beam,
        float(hull.volume / (hull.beam * -z[keel])),
        float(areas[-1] / areas.max()),
        sum(part.count for part in parts),
    )


def waterplanes(vessel: Vessel, length: float = 1) -> list[Floats]:
    """A closed outline [x or y, point] for each solid hull, in the unit of the `length`."""
    outlines = []
    for part in parts_of(vessel):
        x = np.linspace(-0.5, min(part.hull.stern, 0.5), 101)
        y = part.hull.half_breadth(x, 0)
        loop = part.scale * np.array([np.append(x, x[::-1]), np.append(y, -y[::-1])])
        outlines += [length * (loop + np.array([[part.x], [side]])) for side in part.centreplanes]
    return outlines
