"""Above the critical speed, where only the phase of the waves gives the ship's speed.

For short waves y ky tends to y ω²/g − y g/2U², so a change of speed turns them all alike, and
strengths that are complex absorb it. But a ship's are real, and its hull is closed. The waves of a
real pressure, as under a planing boat, are a quarter of a turn from those of a real source.
"""

import math
from dataclasses import replace

from thinship.identification.passage import Known
from thinship.identification.waveform import sources
from thinship.identification.waveform.descent import Fit, descend, descend_in_speed
from thinship.identification.waveform.evidence import Evidence
from thinship.identification.waveform.parameters import BREADTH, LENGTH, SPACING
from thinship.identification.waveform.symmetry import symmetric_passage

_SOURCES, _PRESSURES = 1, 1j
#: Lengths whose logarithms differ by less than this are one.
_SAME = 0.02


def with_real_strengths(cloud: Fit, fits: list[Fit], known: Known) -> list[Fit]:
    """The fits with real strengths, best first, or as they are if the record's phase denies it."""
    segment, noise, real = cloud.segment, cloud.evidence.noise, []
    imaginary_middle, real_middle = (symmetric_passage(cloud, known, sign) for sign in (-1, 1))
    for fit in _distinct(fits):
        for phase in (_SOURCES, _PRESSURES):
            # Only like sources and unlike pressures have a real amplitude about their middle.
            is_real = (fit.shape is sources.pair) == (phase == _SOURCES)
            middle = real_middle if is_real else imaginary_middle
            real.append(_refitted(fit, Evidence(segment, segment.basis(middle, phase), noise)))
    real.sort(key=lambda fit: fit.cost)
    loose = fits[0] if known.speed else descend_in_speed(fits[0])
    return real if real[0].cost < loose.cost else [loose, *fits[1:]]


def _distinct(fits: list[Fit]) -> list[Fit]:
    kept: list[Fit] = []
    for fit in fits:
        lengths = (other.length for other in kept if other.shape is fit.shape)
        if all(abs(math.log(fit.length / length)) > _SAME for length in lengths):
            kept.append(fit)
    return kept


def _refitted(fit: Fit, evidence: Evidence) -> Fit:
    """Sources of the same size, whose envelope and phase settle before that size may change."""
    shape = sources.closed_hull if fit.shape is sources.hull else fit.shape
    size = [LENGTH, BREADTH, SPACING]
    parameters = evidence.first_parameters(shape, fit.length)
    parameters[size] = fit.parameters[size]
    settled = descend(Fit(evidence, shape, parameters, (*fit.fixed, *size)), 4)
    return descend(replace(settled, fixed=fit.fixed), 20)
