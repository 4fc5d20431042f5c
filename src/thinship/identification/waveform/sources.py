"""What is assumed of the sources: Gaussian priors on the amplitude, not any one hull.

Each shape gives the correlation of the amplitude between waves, for sources that
span a `length` (in U²/g) about the origin. Strengths are complex and drift slowly with the
wavelength, so that depth, damping, and pressures in place of sources are all allowed for.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import j1, spherical_jn

from thinship.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Waves:
    """Free waves, by their `rise` (see `Passage`), with kx and ky in units of g/U²."""

    rise: Floats
    kx: Floats
    ky: Floats

    @property
    def pitch(self) -> Floats:
        """The scale on which strengths drift. In deep water it is log sec ψ."""
        return np.log1p(self.rise**2) / 2

    def with_opposites(self) -> "Waves":
        """These waves, and then those of the opposite wavenumbers."""
        return Waves(np.tile(self.rise, 2), *(np.append(k, -k) for k in (self.kx, self.ky)))


#: A shape takes the waves, the length and three details, which only `HULLS` read: the logs of
#: the roughness of long and of short waves, and of the breadth over the length.
Shape = Callable[[Waves, float, Floats], Floats]
#: The details' weak priors.
USUAL_DETAILS, DETAIL_SPREADS = np.array([-3.0, -1.5, -2.3]), np.array([1.0, 1.0, 0.5])

#: The change in pitch over which a source's strength changes.
_DRIFT = 1.5
#: Variances of Legendre polynomials along the hull. The first degree is a parabolic waterline.
_LEGENDRE_VARIANCES = np.array([0.01, 1, 0.1, 0.3, 0.03, 0.05, 0.01])
#: The same from the first degree on. The centre of buoyancy is seldom far from the middle.
_CLOSED_VARIANCES = np.array([1, 0.03, 0.3, 0.01, 0.05, 0.003])
#: Variances of a like and an unlike pair of point sources at the two ends.
_END_VARIANCES = np.array([0.02, 0.005])
#: The same, when there is nothing between the ends.
_PAIR_VARIANCES = np.array([1, 0.01])
#: A closed hull's scatter fades from waves whose phase at its edge is less than this.
_LONG_WAVE = 2.0
#: The share of the amplitude's variance that is left unexplained.
_UNEXPLAINED = 1e-5


def cloud(waves: Waves, length: float, details: Floats) -> Floats:
    """Independent sources in a Gaussian cloud. It knows nothing of ends, and so is forgiving."""
    return np.exp(-((_differences(waves.kx) * length) ** 2) / 16)


def point(waves: Waves, length: float, details: Floats) -> Floats:
    """One source, which makes no interference."""
    return _drift(waves) + _UNEXPLAINED * np.eye(waves.kx.size)


def dipole(waves: Waves, length: float, details: Floats) -> Floats:
    """A source and a sink too close together to interfere."""
    strength = waves.kx / np.hypot(1, waves.kx)
    return np.outer(strength, strength) * _drift(waves) + _UNEXPLAINED * np.eye(waves.kx.size)


def pair(waves: Waves, length: float, details: Floats) -> Floats:
    """Two sources, one at each end, which are nearly alike."""
    return _ends(waves, length, _PAIR_VARIANCES)


def source_and_sink(waves: Waves, length: float, details: Floats) -> Floats:
    """Two sources, one at each end, which are nearly opposite."""
    return _ends(waves, length, _PAIR_VARIANCES[::-1])


def hull(waves: Waves, length: float, details: Floats) -> Floats:
    """Smooth sources over an ellipse with a sharp edge, and weaker ones scattered within it.

    A wave meets the ellipse as it would a line of sources as long as the ellipse is in its own
    direction. Without that, the beam would pass for extra length in the divergent waves.
    """
    _, smooth, scatter = _ellipse(waves, length, details[2], is_closed=False)
    level = _roughness(waves, details)
    return smooth + scatter * np.outer(level, level)


def closed_hull(waves: Waves, length: float, details: Floats) -> Floats:
    """The same, with as much sink as source, so that its longest waves are those of a dipole.

    Only above the critical speed does a ship make waves long enough to show the difference.
    """
    phase, smooth, scatter = _ellipse(waves, length, details[2], is_closed=True)
    level = _roughness(waves, details) * phase**2 / (_LONG_WAVE**2 + phase**2)
    return smooth + scatter * np.outer(level, level)


HULLS, PAIRS = (hull, closed_hull), (pair, source_and_sink)
#: A ship is likelier to be a hull than two points, by this much in the logarithm.
PAIR_HANDICAP = 5.0


def _roughness(waves: Waves, details: Floats) -> Floats:
    return np.exp(np.interp(waves.pitch, [0, waves.pitch[-1]], details[:2]))


@lru_cache(maxsize=4)  # a fit often changes nothing but the time or the roughness
def _ellipse(
    waves: Waves, length: float, log_breadth: float, is_closed: bool
) -> tuple[Floats, Floats, Floats]:
    """Each wave's phase at the edge, and the correlations of smooth and of scattered sources."""
    along = waves.kx * length / 2
    across = np.copysign(waves.ky, along) * length / 2 * np.exp(log_breadth)
    phase = np.copysign(np.hypot(along, across), along)
    line = spherical_jn(np.arange(_LEGENDRE_VARIANCES.size), phase[:, None])
    if is_closed:
        line = line[:, 1:] * np.hypot(1, phase)[:, None]
        smooth = (line * _CLOSED_VARIANCES) @ line.T
    else:
        line, ends = line * phase[:, None], np.column_stack([np.cos(phase), np.sin(phase)])
        smooth = (line * _LEGENDRE_VARIANCES) @ line.T + (ends * _END_VARIANCES) @ ends.T
    smooth = smooth * _drift(waves) + _UNEXPLAINED * np.eye(phase.size)
    radius = np.hypot(_differences(along), _differences(across)) + 1e-9
    return phase, smooth, 2 * j1(radius) / radius


def side_by_side(waves: Waves, spacing: float) -> Floats:
    """The factor on any shape's correlation for two of it, `spacing` apart across the track."""
    phase = waves.ky[:, None] * spacing / 2
    sides = np.hstack([np.cos(phase), np.sin(phase)])
    return (sides * _PAIR_VARIANCES) @ sides.T


def _ends(waves: Waves, length: float, variances: Floats) -> Floats:
    phase = waves.kx[:, None] * length / 2
    ends = np.hstack([np.cos(phase), np.sin(phase)])
    return (ends * variances) @ ends.T * _drift(waves) + _UNEXPLAINED * np.eye(waves.kx.size)


@lru_cache(maxsize=2)
def _drift(waves: Waves) -> Floats:
    return np.exp(-((_differences(waves.pitch) / _DRIFT) ** 2) / 2)


def _differences(values: Floats) -> Floats:
    return values[:, None] - values
