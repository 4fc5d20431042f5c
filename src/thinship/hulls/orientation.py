"""Which end of a hull is the bow, where its waterline is, and whether it is upright."""

from collections.abc import Callable

import numpy as np

from thinship.hulls.lines import Lines
from thinship.hulls.transom import find_transom
from thinship.support.arrays import Floats
from thinship.support.notices import Notes, Notice

LEVEL_TOLERANCE = 1e-3  # heights that differ by this share of the hull's height are the same

_SYMMETRY = 0.005  # a hull with less asymmetry is the same fore and aft
_ROUGH_SYMMETRY = 0.03  # this much arises when the diagonals of a coarse mesh all lean one way
#: A transom or a bulb shows which end is the bow if it is wider than this share of the beam.
_PLAIN_TRANSOM, _PLAIN_BULB = 0.15, 0.1
_PLAIN_SHIFT = 0.002  # so does a waterplane whose centre is this share of the length off midship
#: z = 0 is a waterline, and not a baseline, if these shares of the height and length lie under it.
_LEAST_DRAFT, _LEAST_WATERLINE = 0.1, 0.6
#: Waterplanes whose areas differ by less than the first share are equal. The second is a clear gap.
_AS_LARGE, _SMALLER = 0.005, 0.02
_FIN = 0.1  # a waterplane with less than this share of the area at z = 0 cuts only a fin or a mast

UPSIDE_DOWN = Notice(
    "upside-down",
    "the hull narrows upwards, as if upside down",
    "set `up` (--up -z, or +z if it is upright)",
)


def zero_is_waterline(bottom: float, top: float, wetted_share: float) -> bool:
    """Whether z = 0 tops or crosses the hull proper, rather than its keel, a fin or a dome.

    `wetted_share` is the share of the hull's length that reaches down to z = 0.
    """
    height = top - bottom
    crosses = top >= -LEVEL_TOLERANCE * height and -bottom > _LEAST_DRAFT * height
    return crosses and wetted_share > _LEAST_WATERLINE


def check_upright(
    area_at: Callable[[Floats], Floats], keel: float, top: float, notes: Notes
) -> None:
    """Warn of a hull that tapers above the water and not under it, as when z points down.

    `area_at` gives the areas of the waterplanes at heights from the surface. A deck or a deckhouse
    narrows a hull too, but in a few steps, whereas a bottom does so all the way to the keel.
    """
    if top < _LEAST_DRAFT * (top - keel):
        return
    heights = top * (np.arange(30) + 0.5) / 30
    above, below = area_at(heights), area_at(-heights)
    surface = (above[0] + below[0]) / 2
    is_fuller_below = (below > (1 - _AS_LARGE) * surface) & (above < (1 - _SMALLER) * surface)
    steps = np.diff(above)[above[:-1] > _FIN * surface]
    tapers = np.sum(steps < -_AS_LARGE / 10 * surface) > max(len(steps) / 2, 3)
    if tapers and is_fuller_below.any() and above.max() < (1 + _AS_LARGE) * surface:
        notes.keep(UPSIDE_DOWN)


def check_waterline(waterline: float, bottom: float, top: float, notes: Notes) -> float:
    """Refuse a waterline that misses the hull, unless it is above the top by a rounding error."""
    tolerance = LEVEL_TOLERANCE * (top - bottom)
    if not bottom + tolerance < waterline <= top + tolerance:
        beyond = max(bottom - waterline, waterline - top)
        where = f"{beyond:g} {'above' if waterline > top else 'below'}"
        raise notes.error(
            f"the waterline is {where if beyond > 0 else 'at the very bottom of'} the hull, which "
            f"is {top - bottom:g} high; give `waterline` in the file's own frame and unit"
        )
    return min(waterline, top)


def choose_bow(lines: Lines, transom: bool | None, notes: Notes) -> str:
    """Tell the bow from the wetted shape: for sure by a transom, or else as a guess."""
    asymmetry = _asymmetry(lines)
    if asymmetry < _SYMMETRY:
        notes.add("the bow is at -x: the hull is the same fore and aft")
        return "-x"
    # Each clue is measured for the bow at −x, and then for the bow at +x.
    ways = {"-x": lines, "+x": lines.turned()}
    sterns = {bow: find_transom(way, transom or None) for bow, way in ways.items()}
    transoms = {bow: stern.half_breadth[-1] * stern.is_clear for bow, stern in sterns.items()}
    bow = max(ways, key=lambda end: transoms[end])
    least = max(_PLAIN_TRANSOM * lines.y.max(), 2 * min(transoms.values()))
    if transom is not False and transoms[bow] > least:
        notes.add(f"the bow is at {bow}: the other end has a transom")
        return bow
    finer = [bow for bow, way in ways.items() if _waterplane_shift(way) > _PLAIN_SHIFT]
    bulbs = [bow for bow, way in ways.items() if _has_bulb(way)]
    if not finer + bulbs and asymmetry < _ROUGH_SYMMETRY:
        notes.add(f"the bow is at -x: the hull is the same fore and aft to {asymmetry:.1%}")
        return "-x"
    if len(set(finer + bulbs)) != 1:
        raise notes.error('the shape does not show which end is the bow; set `bow` to "+x" or "-x"')
    bow = (finer + bulbs)[0]
    reason = "that end has a bulb" if bulbs else "the waterline is finer at that end"
    doubt_bow(bow, reason, notes)
    return bow


def doubt_bow(bow: str, reason: str, notes: Notes) -> None:
    finding = f"the bow is guessed to be at {bow}: {reason}"
    notes.doubt("guessed-bow", finding, "set `bow` (--bow) to be sure")


def doubt_waterline(finding: str, notes: Notes) -> None:
    notes.doubt("guessed-waterline", finding, "set `waterline` (--waterline) to be sure")


def is_symmetric(lines: Lines) -> bool:
    """Whether the shape is too nearly the same fore and aft to show its bow."""
    return _asymmetry(lines) < _ROUGH_SYMMETRY


def _asymmetry(lines: Lines) -> float:
    """The mean difference from the mirror image, over the mean half-breadth."""
    x = np.linspace(lines.x[0], lines.x[-1], 101)
    y = np.array([np.interp(x, lines.x, level) for level in lines.y.T])
    return float(np.abs(y - y[:, ::-1]).sum() / y.sum())


def _waterplane_shift(lines: Lines) -> float:
    """How far the centre of the waterplane lies aft of amidships, over the length."""
    along = np.linspace(-0.5, 0.5, 401)
    first, last = lines.waterline_ends()
    y = np.interp(first + (along + 0.5) * (last - first), lines.x, lines.y[:, -1])
    return float(np.average(along, weights=y))


def _has_bulb(lines: Lines) -> bool:
    ahead = lines.y[lines.x <= lines.waterline_ends()[0]]
    return bool(ahead.max() > _PLAIN_BULB * lines.y.max() and not ahead[:, -1].any())
