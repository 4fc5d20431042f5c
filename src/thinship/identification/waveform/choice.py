"""Which account of a wake to believe: deep or shallow water, and one hull or two.

The plainer one stands unless the other is clearly better. What is not ruled out leaves a `doubt`.
"""

from typing import NamedTuple

import numpy as np

from thinship.identification.passage import Known
from thinship.identification.waveform import rivals
from thinship.identification.waveform.catamaran import fit_catamarans
from thinship.identification.waveform.descent import Fit, descend_in_speed, with_new_noise
from thinship.identification.waveform.ends import fit_hulls
from thinship.identification.waveform.length import is_ragged
from thinship.identification.waveform.misfit import CLEAR_GAIN
from thinship.identification.waveform.shallows import depth_ladder
from thinship.support.arrays import Floats


class Choice(NamedTuple):
    """A fit, and the half-widths that take in its rivals, laid out as in `intervals`."""

    fit: Fit
    doubt: Floats


def choose(clouds: list[Fit], known: Known, depth_is_known: bool) -> Choice:
    """The sources with ends that best account for a wake, given its cloud at the likely depths."""
    hulls = [_one_hull_or_two(cloud, known) for cloud in clouds]
    fit, doubt = hulls[0] if depth_is_known else _deep_or_shallow(hulls, known)
    fit = with_new_noise(fit)
    return Choice(fit if known.speed else descend_in_speed(fit), doubt)


def _one_hull_or_two(cloud: Fit, known: Known) -> Choice:
    singles, twins = fit_hulls(cloud, known), fit_catamarans(cloud, known)
    gain = singles[0].cost - twins[0].cost if twins else 0
    if gain > CLEAR_GAIN and not is_ragged(twins[0]):
        # The two sides of one broad hull can pass for two hulls, though not by much.
        broad = singles[:1] if gain < 2 * CLEAR_GAIN else []
        return Choice(twins[0], rivals.among_sources(twins, *broad))
    # Two hulls have one more parameter to fit by luck, so they must gain a little to be rivals.
    likely = [fit for fit in twins if singles[0].cost - fit.cost > CLEAR_GAIN / 4]
    return Choice(singles[0], rivals.among_sources(singles + likely))


def _deep_or_shallow(hulls: list[Choice], known: Known) -> Choice:
    first, best = hulls[0], min(hulls, key=lambda each: each.fit.cost)
    ladder = depth_ladder(best.fit, known)
    if not (first.fit.passage.water.is_deep and first.fit.cost - ladder[0].cost < CLEAR_GAIN):
        first = Choice(ladder[0], best.doubt)
    return Choice(first.fit, np.hypot(first.doubt, rivals.among_depths(first.fit, ladder)))
