"""How a mesh lies in its file's frame: its upward axis, its waterline and its centreplane."""

from typing import NamedTuple

import numpy as np

from thinship.hulls.meshes.facets import (
    X,
    Y,
    Z,
    bounds,
    crossings,
    lowest,
    projected_areas,
    sections,
)
from thinship.hulls.orientation import LEVEL_TOLERANCE, check_waterline, zero_is_waterline
from thinship.support.arrays import Floats
from thinship.support.notices import Notes

_FLAT = 1e-6  # an extent, over the greatest, that is no extent at all
_BALANCE = 0.02  # the skewness, of area along an axis, below which a mesh may be symmetric
_LEAST_FREEBOARD = 0.1  # over the height
_SAMPLE = 200_000  # facets that are enough to judge that

_PROBES = (np.arange(40) + 0.5) / 40  # along the length and the draft
_ON_PLANE = 0.01  # a distance from a plane, over the mesh's width, that is none
_KEEL_GAP = 0.05  # how far, over its width, half a hull may stop short of y = 0
_STRAY = 0.01  # the share of the probes that may fall on ragged edges
_MOST = 0.8  # the share of the probes that must agree


def upright(triangles: Floats, up: str | None, notes: Notes) -> Floats:
    """Reorder the axes so that z points up and x is the longer of the other two."""
    extents = [float(np.ptp(triangles[:, :, axis])) for axis in (X, Y, Z)]
    if min(extents) <= _FLAT * max(extents):
        raise notes.error("the mesh is flat, so it is no hull; export the hull's surface")
    vertical = "xyz".index((up or "+z")[1])
    along, across = sorted({X, Y, Z} - {vertical}, key=lambda axis: -extents[axis])
    if up is None:
        _check_z_is_up(triangles, extents, along, across, notes)
    if along != X:
        notes.add(f"the hull lies along the file's {'xyz'[along]} axis, which is called x here")
    turned = np.take(triangles, [along, across, vertical], axis=2)
    if up and up[0] == "-":
        turned[:, :, Z] *= -1
    return turned


def _check_z_is_up(
    triangles: Floats, extents: list[float], along: int, across: int, notes: Notes
) -> None:
    if extents[Z] > extents[along]:
        raise notes.error('the mesh is longest along z; set `up` to its upward axis, such as "+y"')
    if _is_balanced(triangles, Z) and not _is_balanced(triangles, across):
        raise notes.error(
            f"the mesh is symmetric in z and not in {'xyz'[across]}, as if on its side; set `up` "
            f'to "+{"xyz"[across]}", or to "+z" if it is upright'
        )


def _is_balanced(triangles: Floats, axis: int) -> bool:
    """Whether the first and third moments of area vanish about the middle of this axis."""
    low, high = bounds(triangles, axis)
    if len(triangles) > _SAMPLE:
        triangles = triangles[np.random.default_rng(0).integers(len(triangles), size=_SAMPLE)]
    area = np.linalg.norm(projected_areas(triangles), axis=1)
    corners = (2 * triangles[:, :, axis] - low - high) / (high - low)
    p1, p2, p3 = ((corners**power).sum(axis=1) for power in (1, 2, 3))
    means = p1 / 3, (p1**3 + 3 * p1 * p2 + 2 * p3) / 60  # of a linear f and of f³ on a triangle
    return all(abs(area @ mean) < _BALANCE * area.sum() for mean in means)


def afloat(triangles: Floats, waterline: float | None, is_free: bool, notes: Notes) -> Floats:
    """The facets, with z measured from the waterline. Any will do for a hull that `is_free`."""
    bottom, top = bounds(triangles, Z)
    if waterline is None:
        reaching = triangles[lowest(triangles, Z) < 0, :, X]
        share = np.ptp(reaching) / np.ptp(triangles[:, :, X]) if len(reaching) else 0.0
        if zero_is_waterline(bottom, top, share):
            _note_zero(triangles, bottom, top, notes)
        elif is_free:
            sides = projected_areas(triangles)[:, Y]
            waterline = float(np.average(triangles[:, :, Z].mean(axis=1), weights=sides))
            notes.add(f"the hull is first cut halfway up its sides, at z = {waterline:.5g}")
        else:
            raise notes.error(
                f"the mesh runs from z = {bottom:g} to {top:g}, and z = 0 does not look like the "
                "waterline; set `waterline`, and `up` if z does not point up"
            )
    waterline = check_waterline(waterline or 0.0, bottom, top, notes)
    shifted = triangles - [0, 0, waterline]
    # An edge or a lid that was meant to lie in the surface may miss it by a rounding.
    z = shifted[:, :, Z]
    z[np.abs(z) < LEVEL_TOLERANCE * (waterline - bottom)] = 0.0
    return shifted


def waterplane_areas(triangles: Floats, levels: Floats) -> Floats:
    """Roughly, and in proportion, for a whole mesh or half of one, with any number of hulls."""
    bow, stern = bounds(triangles, X)
    areas = np.zeros(len(levels))
    for cut in sections(triangles, bow + (stern - bow) * _PROBES):
        y = crossings(cut, levels)
        is_half = np.isfinite(y).sum(axis=1) == 1
        areas += np.where(is_half, np.abs(y[:, 0]), np.nansum(np.diff(y, axis=1)[:, ::2], axis=1))
    return areas


def _note_zero(triangles: Floats, bottom: float, top: float, notes: Notes) -> None:
    """Note that z = 0 is taken as the waterline. Warn if it looks like the deck or mid-height."""
    tolerance, taken = LEVEL_TOLERANCE * (top - bottom), "the waterline is taken at z = 0"
    remedy = "set `waterline` (--waterline) to be sure"
    if tolerance < top < _LEAST_FREEBOARD * (top - bottom):
        notes.doubt(f"{taken}, which leaves hardly any freeboard; {remedy}")
    elif abs(top + bottom) < tolerance and not _is_balanced(triangles, Z):
        notes.doubt(f"{taken}, which is just the middle of the mesh's height; {remedy}")
    else:
        notes.add(taken)


class Centreplane(NamedTuple):
    """The plane's y, whether the mesh holds only one side, and whether the sides are alike."""

    y: float
    is_half: bool
    is_symmetric: bool = True


def find_centreplane(wetted: Floats, notes: Notes) -> Centreplane:
    """The centreplane of one symmetric hull, or of half of one. Any other mesh is refused."""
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


class MeanPlane(NamedTuple):
    """The plane through the centre of a hull's volume, and how the hull lies about it."""

    y: float
    asymmetry: float  # the RMS distance of the middles of its sections, over its half-beam
    one_sided: float  # the share of its profile in which only one side is found


def mean_plane(wetted: Floats) -> MeanPlane:
    """What stands for the centreplane in a multihull's hull, which need not be symmetric."""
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
