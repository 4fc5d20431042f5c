"""The free waves of a solution, read from cuts across its wake, and their resistance.

Across the wake, ∫ ζ cos(ky y) dy over y > 0 is Re (2I/G) exp(−i kx x) and a local part that dies
away. A fit along x gives I, the spectrum of the sources that would make the same waves. It is the I
of thin-ship theory, so the wake follows from it as for any other model.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from scipy.interpolate import make_interp_spline
from scipy.special import erfc

from thinship.flow.solve import Flow
from thinship.support.arrays import Complexes, Floats
from thinship.water.dispersion import Water

#: A wave is resolved while its phase turns by less than this across a strip, and along a cell.
_MOST_ACROSS, _MOST_ALONG = 1.9, 1.1
#: The slopes at which the amplitude is half faded and gone, over the steepest resolved slope.
_FADED, _GONE = 1.16, 1.48
#: The cuts tell a wave from the local part only if they span enough of it. Between these spans,
#: in radians, their weight rises from 0 to 1.
_FEWEST_RADIANS = 2.0, 3.5
_SLOPES = np.linspace(0, 40, 4001)[1:]


@dataclass(frozen=True, eq=False)
class FreeWaves:
    """I as a Chebyshev `series` in the slope t, which holds up to the `steepest` slope."""

    water: Water
    steepest: float
    series: Complexes

    @classmethod
    def of(cls, flow: Flow) -> "FreeWaves":
        layout = flow.layout
        water, steepest = layout.spacing.water, _steepest(flow)
        if not steepest:
            return cls(water, 0.0, np.zeros(1, complex))
        # Sources within the hulls' own length and breadth make I vary no faster than this.
        (kx,), (ky,), _ = water.free_waves(np.array([_GONE * steepest]))
        length, breadth, _ = np.abs(flow.hull.corners).max(axis=(0, 1))
        degree = 16 + round(0.7 * (kx * (length + 0.25) + 2 * ky * (breadth + 0.02)))
        nodes = chebyshev.chebpts1(3 * degree)
        slope = (nodes + 1) / 2 * _GONE * steepest
        start, stop = layout.spacing.cuts(layout.bodies)
        trust = np.interp(water.free_waves(slope)[0] * (stop - start), _FEWEST_RADIANS, (0, 1))
        sources = trust * _from_cuts(flow, slope) + (1 - trust) * _from_hull(flow, slope)
        series = chebyshev.chebfit(nodes, sources / _vanishing(water, slope), degree)
        return cls(water, steepest, np.asarray(series, complex))

    def sources(self, slope: Floats) -> Complexes:
        """I, which is faded out smoothly beyond the steepest slope."""
        share = np.minimum(slope / self.steepest, _GONE)
        fade = np.where(share < _GONE, erfc(4.5 * (share - _FADED) / (_GONE - _FADED)) / 2, 0)
        return fade * self._unfaded(share * self.steepest)

    @property
    def resistance(self) -> float:
        """R/(½ρU²L²) = (8g/π) ∫ |I|² (dky/dt)/G dt.

        Beyond the steepest slope, the amplitude function is taken to keep its mean size, as that of
        any hull with a sharp stem does. This adds a few per cent.
        """
        if not self.steepest:
            return 0.0
        slope, step = np.linspace(0, self.steepest, 801, retstep=True)
        slope = slope[1:] - step / 2
        power = np.abs(self._unfaded(slope)) ** 2
        beyond, longer = np.linspace(self.steepest, 12 * self.steepest, 2000, retstep=True)
        # That is so where I falls as (1 + t²)^−3/2.
        size = (power * (1 + slope**2) ** 3)[slope > 0.6 * self.steepest].mean()
        tail = np.trapezoid(size / (1 + beyond**2) ** 3 * self._weight(beyond), dx=longer)
        # A grid that does not reach the cusp's waves says little of those beyond.
        return float(step * power @ self._weight(slope) + min(self.steepest, 1) ** 2 * tail)

    def _unfaded(self, slope: Floats) -> Complexes:
        place = 2 * slope / (_GONE * self.steepest) - 1
        series = np.asarray(chebyshev.chebval(place, self.series), complex)
        return series * _vanishing(self.water, slope)

    def _weight(self, slope: Floats) -> Floats:
        """The weight of |I|² in the resistance, for both signs of ψ together."""
        return 2 * self.water.resistance_weight(slope, self.water.free_waves(slope)[2])


def _vanishing(water: Water, slope: Floats) -> Floats:
    """A factor that is kept out of the series: above the critical speed, I is zero at t = 0."""
    return np.tanh(slope) if water.critical_speed < 1 else np.ones_like(slope)


def _steepest(flow: Flow) -> float:
    """The slope t up to which the grid carries the bow's waves as far as the cuts."""
    spacing, bodies = flow.layout.spacing, flow.layout.bodies
    kx, ky, _ = spacing.water.free_waves(_SLOPES)
    travelled = np.mean(spacing.cuts(bodies)) - min(body.x[0] for body in bodies)
    across = ky * spacing.strip_width(travelled * spacing.water.ray_slope(_SLOPES))
    lost = (across > _MOST_ACROSS) | (kx * spacing.in_wake > _MOST_ALONG)
    return float(_SLOPES[np.argmax(lost)] - _SLOPES[0] if lost.any() else _SLOPES[-1])


def _from_cuts(flow: Flow, slope: Floats) -> Complexes:
    layout = flow.layout
    water, (start, stop) = layout.spacing.water, layout.spacing.cuts(layout.bodies)
    kx, ky, k = water.free_waves(slope)
    x = layout.patches[0].points[:, 0, 0]
    used = np.flatnonzero((start < x) & (x < stop))
    x, cuts = x[used], flow.sections()[used[0] : used[-1] + 1]

    width = min(y[-1] for y, _ in cuts)
    count = math.ceil(width * (ky.max() + 2 / float(layout.spacing.strip_width(0))) / 2)
    even = (np.arange(count) + 0.5) * width / count
    elevation = [
        make_interp_spline(np.r_[-y[::-1], y], np.r_[zeta[::-1], zeta], 5)(even) for y, zeta in cuts
    ]
    window = np.cos(np.pi / 2 * np.clip((even / width - 0.7) / 0.3, 0, 1)) ** 2
    transforms = (np.cos(np.outer(ky, even)) * window) @ np.transpose(elevation) * width / count

    weight = np.sqrt(np.sin(np.pi * (x - start) / (stop - start)) * np.gradient(x))
    local = np.exp(-np.outer(ky, x - x[0])) * (x[0] / x) ** 2
    shapes = np.dstack([np.cos(np.outer(kx, x)), np.sin(np.outer(kx, x)), local])
    fitted = np.linalg.pinv(shapes * weight[:, None]) @ (transforms * weight)[:, :, None]
    return (fitted[:, 0, 0] + 1j * fitted[:, 1, 0]) * water.steadiness(k) / 2


def _from_hull(flow: Flow, slope: Floats) -> Complexes:
    """I of the hull's own sources, which is right for waves much longer than its beam.

    Their net outflow is taken back in at the stern, as when the hollow behind a transom closes.
    """
    water, (x, y, z) = flow.layout.spacing.water, flow.hull.centres.T
    kx, ky, k = (each[:, None] for each in water.free_waves(slope))
    fading = np.exp(k * z)
    if not water.is_deep:
        fading = (fading + np.exp(-k * (z + 2 * water.depth))) / (1 + np.exp(-2 * k * water.depth))
    waves = (fading * np.exp(1j * kx * x) - np.exp(1j * kx * x.max())) * np.cos(ky * y)
    return waves @ (flow.strengths * flow.hull.areas)
