"""How far a fit lies from those that are nearly as good. Arrays are laid out as in `intervals`."""

import numpy as np

from thinship.identification.waveform.descent import Fit
from thinship.identification.waveform.intervals import values
from thinship.identification.waveform.length import is_ambiguous
from thinship.identification.waveform.misfit import CLEAR_GAIN
from thinship.identification.waveform.sources import HULLS
from thinship.support.arrays import Floats

#: Other sources, or another depth, that are this close in log likelihood are a rival.
_RIVAL, _RIVAL_DEPTH = 2.0, 3.0


def among_sources(fits: list[Fit], *others: Fit) -> Floats:
    """The half-widths about the first of some fits that take in its rivals, and any `others`.

    No real hull is two points, so the best hull is a rival unless they beat it clearly.
    """
    best = fits[0]
    close = [fit for fit in fits if fit.cost - best.cost < CLEAR_GAIN]
    if not is_ambiguous(best):
        hulls = [fit for fit in close if fit.shape in HULLS]
        close = [fit for fit in close if fit.cost - best.cost < _RIVAL] + hulls[:1]
    return np.abs([values(fit) - values(best) for fit in [*close, *others]]).max(axis=0)


def among_depths(fit: Fit, ladder: list[Fit]) -> Floats:
    """The widths below and above a fit that take in the depths that a ladder does not rule out.

    Its rungs are far apart, so the cost is taken to rise as a parabola from the best to each other.
    """
    rungs = np.array([values(each) for each in ladder])
    rise = np.array([each.cost - ladder[0].cost for each in ladder])
    shares = np.sqrt(_RIVAL_DEPTH / np.maximum(rise, _RIVAL_DEPTH))[:, None]
    offsets = rungs[0] + shares * (rungs - rungs[0]) - values(fit)
    doubt = np.maximum([-offsets.min(axis=0), offsets.max(axis=0)], 0)
    # Only the speed depends on a depth that hardly shows.
    shows = not fit.passage.water.is_deep or fit.cost - ladder[0].cost > _RIVAL / 2
    doubt[:, 1:] = doubt[:, 1:].max(axis=0) if shows else 0
    return doubt
