"""The waves in a record, one by one: their heights, periods and energies.

A wave is a crest and the trough next to it, between crossings of still water. Both orders count,
so the highest wave is the greater of those by upward and by downward crossings. Predictions and
measurements both go through here.
"""

import math
from dataclasses import dataclass, fields

import numpy as np

from thinship.support.arrays import Floats
from thinship.support.units import SEA_DENSITY
from thinship.water.dispersion import Water

#: A crest or trough rises out of calm water if the one before it is below this share of its size.
_CALM = 0.05
#: Such a half wave lasts at most this many times as long as it takes to return to still water.
_LONGEST_HALF = 3
#: The leading wave is the first with this share of the greatest energy.
_LEADS = 0.1


@dataclass(frozen=True)
class WaveStatistics:
    """A train's highest, leading and most energetic waves. Energies are for a metre of crest."""

    max_height_m: float
    period_s: float
    #: When the highest wave's crest passed.
    peak_time_s: float
    #: ρgH²λ/8 of the highest wave, which in deep water is ρg²H²T²/16π.
    energy_j_m: float
    #: That energy, summed over all the waves.
    total_energy_j_m: float
    #: The first wave with a tenth of the greatest energy. In a fast ship's wake it is the longest.
    leading_height_m: float
    leading_period_s: float
    #: The wave of the greatest energy, which is often longer and lower than the highest.
    energetic_height_m: float
    energetic_period_s: float
    max_energy_j_m: float


#: The heights, periods and energies of `WaveStatistics`, which is all but its time.
WAVE_FIGURES = [each.name for each in fields(WaveStatistics) if each.name != "peak_time_s"]


@dataclass(frozen=True, eq=False)
class WaveTrain:
    """The height H, period T and crest's time of each wave. Each overlaps the next by half."""

    height: Floats
    period: Floats
    crest_time: Floats

    def energies(self, water: Water, density: float) -> Floats:
        """ρgH²λ/8, where λ is the length of a wave of period T in this water."""
        wavelength = 2 * math.pi / water.wavenumber(2 * math.pi / self.period)
        return density * water.gravity * self.height**2 * wavelength / 8

    def shoaled(self, water: Water, depth: float) -> tuple[float, bool]:
        """The greatest height once the waves have run straight into less `depth`, and if it broke.

        Each wave keeps its flux of energy, until it is as steep as a wave can be.
        """
        shore, frequency = Water(water.gravity, depth), 2 * math.pi / self.period
        grown = self.height * np.sqrt(water.group_speed(frequency) / shore.group_speed(frequency))
        heights = np.minimum(grown, shore.breaking_height(frequency))
        return float(heights.max()), bool((heights < grown)[heights.argmax()])

    def statistics(self, water: Water, density: float, sea: float = 0) -> WaveStatistics:
        """A wave lower than `sea` (m) is not the leading wave, unless it is the most energetic."""
        energies = self.energies(water, density)
        highest, energetic = self.height.argmax(), energies.argmax()
        counts = (energies >= _LEADS * energies[energetic]) & (self.height >= sea)
        counts[energetic] = True
        leading = counts.argmax()
        return WaveStatistics(
            max_height_m=float(self.height[highest]),
            period_s=float(self.period[highest]),
            peak_time_s=float(self.crest_time[highest]),
            energy_j_m=float(energies[highest]),
            total_energy_j_m=float(energies.sum() / 2),
            leading_height_m=float(self.height[leading]),
            leading_period_s=float(self.period[leading]),
            energetic_height_m=float(self.height[energetic]),
            energetic_period_s=float(self.period[energetic]),
            max_energy_j_m=float(energies[energetic]),
        )


def whole_waves(time: Floats, elevation: Floats) -> WaveTrain:
    """The waves of an even record about still water, without cut waves at the ends."""
    sign = np.sign(elevation)
    # A sample at still water stays on the side of the one before it.
    sign = sign[np.maximum.accumulate(np.where(sign != 0, np.arange(len(sign)), 0))]
    before = np.flatnonzero(np.diff(sign))
    if len(before) < 3:
        return WaveTrain(*np.zeros((3, 0)))
    crossing = before + elevation[before] / (elevation[before] - elevation[before + 1])
    size, extreme = summits(elevation, before + 1)
    halves = np.diff(crossing)
    # Where calm water goes before, only a precursor or rounding decides when a half begins.
    calm = np.append(elevation[before[0]] == 0, size[:-1] < _CALM * size[1:])
    halves = np.where(calm, np.minimum(halves, _LONGEST_HALF * (crossing[1:] - extreme)), halves)
    # Calm water has no length of its own, so it takes that of the crest or trough beside it.
    first = np.where(size[:-1] < _CALM * size[1:], np.minimum(halves[:-1], halves[1:]), halves[:-1])
    last = np.where(size[1:] < _CALM * size[:-1], np.minimum(halves[:-1], halves[1:]), halves[1:])
    crest = np.where(sign[before[:-2] + 1] > 0, extreme[:-1], extreme[1:])
    step = (time[-1] - time[0]) / (len(time) - 1)
    return WaveTrain(size[:-1] + size[1:], step * (first + last), time[0] + step * crest)


def wave_statistics(
    time: Floats, elevation: Floats, water: Water, density: float = SEA_DENSITY
) -> WaveStatistics | None:
    """The statistics of a record in SI units, or None if it holds no whole wave."""
    waves = whole_waves(time, elevation)
    return waves.statistics(water, density) if len(waves.height) else None


def summits(elevation: Floats, edges: np.ndarray) -> tuple[Floats, Floats]:
    """The greatest |elevation| from each edge to the next, and its place, both between samples."""
    span = np.abs(elevation[edges[0] : edges[-1]])
    greatest = np.maximum.reduceat(span, edges[:-1] - edges[0])
    at_top = edges[0] + np.flatnonzero(span == np.repeat(greatest, np.diff(edges)))
    top = at_top[np.searchsorted(at_top, edges[:-1])]
    # The vertex of the parabola through the highest sample and its neighbours.
    rise, fall = (greatest - np.sign(elevation[top]) * elevation[top + side] for side in (-1, 1))
    shift = (rise - fall) / (2 * (rise + fall))
    return greatest + (rise - fall) * shift / 4, top + shift
