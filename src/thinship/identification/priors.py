"""The parameters of a fit, and what is assumed of the ship before the record is seen.

No hull form is assumed. The amplitude function is a Gaussian process, and a *shape* is its prior:
a function that gives the correlation of the amplitude between waves, for sources that span a
`length` (in U²/g) about the origin. The sources' strengths are complex and drift slowly with the
wavelength, so that draft, damping, and pressures in place of sources are all allowed for.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import j1, spherical_jn

from thinship.support.arrays import Floats

# The indices into a fit's vector of parameters.

#: The passing time in s, y/g in s², and log(length/g).
TIME, Y_OVER_G, LENGTH = 0, 1, 2
#: A hull's form: the logarithms of the strength of its scattered sources in the longest and in the
#: shortest waves, and of its breadth over its length.
HULL_FORM, BREADTH = slice(3, 6), 5
#: The spacing of two hulls over g, in s². It is 0 for one hull.
SPACING = 6
#: The logarithm of the amplitude's envelope, at the knots of a spline in `ObliqueWaves.log_secant`.
ENVELOPE, KNOTS = slice(7, 12), 5
#: The logarithm of the fit's g/U over the basis's g/U. It acts only on real strengths.
LOG_CUTOFF = 12
PARAMETER_COUNT = 13

#: The weak, normal prior on a hull's form: mostly smooth, and a tenth as broad as it is long.
FORM_MEAN, FORM_DEVIATIONS = np.array([-3.0, -1.5, -2.3]), np.array([1.0, 1.0, 0.5])
#: The prior's standard deviation of the log envelope's second differences, which keeps it smooth.
_ENVELOPE_CURVATURE = 1.5
#: The log of the prior odds for a hull of sources, against two points or against pressures.
NON_HULL_PENALTY = 5.0

#: A source's strength is correlated over this change in `ObliqueWaves.log_secant`.
_DRIFT = 1.5
#: Variances of Legendre polynomials along the hull. The first degree is a parabolic waterline, and
#: the odd degrees are the larger because they make a hull that is alike fore and aft.
_LEGENDRE_VARIANCES = np.array([0.01, 1, 0.1, 0.3, 0.03, 0.05, 0.01])
#: The variances for a closed hull, from degree 1 on. Its centre of buoyancy is near the middle.
_CLOSED_VARIANCES = np.array([1, 0.03, 0.3, 0.01, 0.05, 0.003])
#: Variances of an equal and an opposite pair of point sources at a hull's bow and stern.
_END_VARIANCES = np.array([0.02, 0.005])
#: Variances of the sum and the difference of two sources, or two hulls, that are nearly equal.
_PAIR_VARIANCES = np.array([1, 0.01])
#: A closed hull's scattered sources fade from waves whose phase at its edge is less than this.
_LONG_WAVE = 2.0
#: This share of the amplitude's variance is independent at each node, as no shape is exact.
_NUGGET = 1e-5


@dataclass(frozen=True, eq=False)
class ObliqueWaves:
    """Free waves, by their `obliquity` (see `PassageTiming`), with kx and ky in units of g/U²."""

    obliquity: Floats
    kx: Floats
    ky: Floats

    @property
    def log_secant(self) -> Floats:
        """log √(1 + u²) of the obliquity u. In deep water it is log sec ψ."""
        return np.log1p(self.obliquity**2) / 2

    def with_opposites(self) -> "ObliqueWaves":
        """These waves, and then those of the opposite wavenumbers."""
        return ObliqueWaves(
            np.tile(self.obliquity, 2), *(np.append(k, -k) for k in (self.kx, self.ky))
        )


#: A shape takes the waves, the length, and the `HULL_FORM`, which only `HULLS` read.
Shape = Callable[[ObliqueWaves, float, Floats], Floats]


def diffuse(waves: ObliqueWaves, length: float, form: Floats) -> Floats:
    """Independent sources, spread along the track with a Gaussian density.

    It has no bow or stern to put in the wrong place, so its likelihood has few local maxima, and
    every fit starts with it.
    """
    return np.exp(-((_differences(waves.kx) * length) ** 2) / 16)


def point(waves: ObliqueWaves, length: float, form: Floats) -> Floats:
    """One source, which makes no interference."""
    return _drift(waves) + _NUGGET * np.eye(waves.kx.size)


def pair(waves: ObliqueWaves, length: float, form: Floats) -> Floats:
    """Two point sources, at the bow and at the stern, which are nearly equal."""
    return _two_points(waves, length, _PAIR_VARIANCES)


def source_and_sink(waves: ObliqueWaves, length: float, form: Floats) -> Floats:
    """Two point sources, at the bow and at the stern, which are nearly opposite."""
    return _two_points(waves, length, _PAIR_VARIANCES[::-1])


def hull(waves: ObliqueWaves, length: float, form: Floats) -> Floats:
    """Smooth sources over an ellipse with a sharp edge, and weaker ones scattered within it.

    A wave meets the ellipse as it would a line of sources as long as the ellipse is in its own
    direction. Without that, the beam would pass for extra length in the divergent waves.
    """
    _, smooth, scatter = _ellipse(waves, length, form[2], is_closed=False)
    level = _scatter_strength(waves, form)
    return smooth + scatter * np.outer(level, level)


def closed_hull(waves: ObliqueWaves, length: float, form: Floats) -> Floats:
    """A `hull` with as much sink as source, so that its longest waves are a dipole's.

    Only above the critical speed does a ship make waves long enough to show the difference.
    """
    phase, smooth, scatter = _ellipse(waves, length, form[2], is_closed=True)
    level = _scatter_strength(waves, form) * phase**2 / (_LONG_WAVE**2 + phase**2)
    return smooth + scatter * np.outer(level, level)


#: The shapes that have a bow and a stern.
HULLS, PAIRS = (hull, closed_hull), (pair, source_and_sink)


def _scatter_strength(waves: ObliqueWaves, form: Floats) -> Floats:
    """The strength of a hull's scattered sources, in each wave."""
    return np.exp(np.interp(waves.log_secant, [0, waves.log_secant[-1]], form[:2]))


@lru_cache(maxsize=4)  # a fit often changes nothing but the time or the scatter
def _ellipse(
    waves: ObliqueWaves, length: float, log_breadth: float, is_closed: bool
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
        line, points = line * phase[:, None], np.column_stack([np.cos(phase), np.sin(phase)])
        smooth = (line * _LEGENDRE_VARIANCES) @ line.T + (points * _END_VARIANCES) @ points.T
    smooth = smooth * _drift(waves) + _NUGGET * np.eye(phase.size)
    radius = np.hypot(_differences(along), _differences(across)) + 1e-9
    return phase, smooth, 2 * j1(radius) / radius


def side_by_side(waves: ObliqueWaves, spacing: float) -> Floats:
    """The factor on a shape's correlation when two such shapes lie `spacing` apart, abreast."""
    phase = waves.ky[:, None] * spacing / 2
    sides = np.hstack([np.cos(phase), np.sin(phase)])
    return (sides * _PAIR_VARIANCES) @ sides.T


def _two_points(waves: ObliqueWaves, length: float, variances: Floats) -> Floats:
    phase = waves.kx[:, None] * length / 2
    points = np.hstack([np.cos(phase), np.sin(phase)])
    return (points * variances) @ points.T * _drift(waves) + _NUGGET * np.eye(waves.kx.size)


@lru_cache(maxsize=2)
def _drift(waves: ObliqueWaves) -> Floats:
    """The correlation of one source's strength between waves."""
    return np.exp(-((_differences(waves.log_secant) / _DRIFT) ** 2) / 2)


def _differences(values: Floats) -> Floats:
    return values[:, None] - values


def _prior_precision() -> Floats:
    precision = np.zeros((PARAMETER_COUNT, PARAMETER_COUNT))
    precision[HULL_FORM, HULL_FORM] = np.diag(FORM_DEVIATIONS**-2)
    curvature = np.diff(np.eye(KNOTS), 2, axis=0) / _ENVELOPE_CURVATURE
    precision[ENVELOPE, ENVELOPE] = curvature.T @ curvature
    return precision


#: The normal prior on the parameters. It is flat in all but the hull's form and the envelope.
PRIOR_MEAN = np.concatenate([np.zeros(3), FORM_MEAN, np.zeros(2 + KNOTS)])
PRIOR_PRECISION = _prior_precision()
