"""Whether a mesh holds both sides of a hull or one, and where its centreplane is."""

from typing import NamedTuple

import numpy as np

from thinship.hulls.meshes.facets import X, Y, Z, bounds
from thinship.hulls.meshes.sections import crossings, sections
from thinship.support.arrays import Floats
from thinship.support.notes import Notes

_PROBES = (np.arange(40) + 0.5) / 40  # along the length and the draft
_ON_PLANE = 0.01  # a distance from a plane, over the mesh's width, that is none
_KEEL_GAP = 0.05  # how far, over its width, half a hull may stop short of y = 0
_STRAY = 0.01  # the share of the probes that may fall on ragged edges
_MOST = 0.8  # the share of the probes that must agree


class Centreplane(NamedTuple):
    y: float
    is_half: bool
    is_symmetric: bool = True


class MeanPlane(NamedTuple):
    """The plane through the centre of a hull's volume, and how the hull lies about it."""

    y: float
    asymmetry: float  # the RMS distance of the middles of its sections, over its half-beam
    one_sided: float  # the share of its profile in which only one side is found


def mean_plane(wetted: Floats) -> MeanPlane:
    """For one of several hulls, which need not be symmetric."""
    first, last = _sides(wetted)
    whole = last > first
    if not whole.any():
        return MeanPlane(0.0, 0.0, 1.0)
    middles, widths = (first + last)[whole] / 2, (last - first)[whole]
    centre = float(np.average(middles, weights=widths))
    asymmetry = 2 * float(np.sqrt(np.mean((middles - centre) ** 2)) / widths.max())
    return MeanPlane(centre, asymmetry, 1 - float(whole.sum() / np.isfinite(first).sum()))


def _sides(wetted: Floats) -> tuple[Floats, Floats]:
    """Where lines across the ship first and last meet the mesh, or NaN if they miss it."""
    (bow, stern), (keel, _) = bounds(wetted, X), bounds(wetted, Z)
    cuts = [
        crossings(cut, keel * _PROBES) for cut in sections(wetted, bow + (stern - bow) * _PROBES)
    ]
    return np.array([y[:, 0] for y in cuts]), np.array([np.fmax.reduce(y, axis=1) for y in cuts])


def find_centreplane(wetted: Floats, notes: Notes) -> Centreplane:
    """Decide whether a mesh is one symmetric hull or half of one."""
    (first, last), (low, high) = _sides(wetted), bounds(wetted, Y)
    met, tolerance = np.isfinite(first), _ON_PLANE * (high - low)
    if not met.any() or not tolerance:
        raise notes.error("the mesh has no sides under the waterline; check `waterline` and `up`")

    middles = (first + last) / 2
    centre = float(np.median(middles[met]))
    two_sided = last - first > tolerance / 100
    centred = np.abs(middles - centre) < tolerance
    if (two_sided & centred).sum() > _MOST * max(two_sided.sum(), met.sum() / 2):
        if abs(centre) > tolerance:
            notes.add(f"the centreplane is at y = {centre:g}")
        if min(abs(low), abs(high)) > _KEEL_GAP * (high - low) and low * high > 0:
            notes.add("if the mesh is one side of a catamaran, give its `spacing`")
        if (two_sided & ~centred).any():
            notes.add("the two sides differ in places, where their mean is used")
        if one_sided := (met & ~two_sided & ~centred).sum() / met.sum():
            say = notes.doubt if one_sided > _STRAY else notes.add
            say(f"{one_sided:.1%} of the profile has one side missing, and the other is mirrored")
        return Centreplane(centre, is_half=False)

    # The ends and the keel of half a hull lie nearer to the centreplane than the rest does.
    ends = np.concatenate([middles[met.any(axis=1)][[0, -1]].ravel(), middles[:, -1]])
    plane, inner = (low, first) if np.nanmean(ends) < np.nanmean(middles) else (high, last)
    open_or_closed_by_plane = ~two_sided | (np.abs(inner - plane) < tolerance)
    if open_or_closed_by_plane[met].mean() < _MOST:
        raise notes.error(
            "the mesh is neither one symmetric hull nor half of one; remove any heel, yaw or "
            "other bodies, and check `up`"
        )
    if abs(plane) < _KEEL_GAP * (high - low) and not (
        low < 0 < high and abs(plane) > tolerance / 100
    ):
        plane = 0.0
    text = f"the mesh is half a hull, and is mirrored in y = {plane:g}"
    if abs(plane) < tolerance:
        notes.add(text)
    else:
        notes.doubt(f"{text}; check the beam")
    return Centreplane(plane, is_half=True)
