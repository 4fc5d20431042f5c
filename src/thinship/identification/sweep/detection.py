"""Whether a record holds a sweep, by a test whose false-alarm rate is known.

The Fourier phases of a steady random sea are independent and uniform, whatever its spectrum. So the
heights are thrown away, and the phase y k(ω) is taken out for one distance y after another. A sweep
then gathers into a pulse. A sea puts the energy E into m samples, of mean energy 1, with a chance
of at most exp(−(E − m − m ln E/m)), by Chernoff's bound. That exponent is its *significance*.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import fft

from thinship.identification.bursts import Burst, Stretch
from thinship.support.arrays import Complexes, Floats
from thinship.water.dispersion import Water

#: The greatest chance that a steady sea passes one search.
FALSE_ALARM_RATE = 1e-4
#: The bands that are tried, over the burst's frequency, which may lie anywhere in its sweep.
_BANDS = ((0.3, 1.4), (0.5, 2.0), (0.7, 2.8), (0.9, 4.0))
#: The distances that are tried, as the phase y k of the burst's waves, and how many of them share
#: one cut of the record.
_PHASES, _PHASES_PER_CUT = np.geomspace(2.5, 3000, 240), 20
#: A cut reaches this many times that phase, and `_MARGIN` more, before and after the burst.
_BEFORE, _AFTER, _MARGIN = 4, 7, 80
#: The widths of pulse that are tried, in samples, since the boat's length is unknown.
_PULSE_SAMPLES = np.array([1, 2, 4, 8, 16])
#: Waves that focus as well at these multiples of the distance do not rise, and are a gust or such.
_NULL_DISTANCES = np.array([-1, -0.5, 0])
#: Pulses whose distances differ by less than this share are one.
_SAME_DISTANCE = 0.1


@dataclass(frozen=True)
class Pulse:
    """Waves around `frequency` (rad/s) that focus at `distance` (m) and `time`."""

    distance: float
    time: float
    frequency: float


@dataclass(frozen=True, eq=False)
class _PhasorBand:
    """One band of a cut of the record, whose Fourier coefficients are scaled to unit `phasors`."""

    phasors: Complexes
    frequency: Floats
    start: float
    duration: float

    def best_pulse(self, distances: Floats, water: Water) -> tuple[float, Pulse]:
        """The greatest significance at any of the distances, and the pulse that has it."""
        turns = np.outer(distances, water.wavenumber(self.frequency))
        energy = np.abs(fft.ifft(self.phasors * np.exp(1j * turns), norm="ortho")) ** 2
        count, widths = self.phasors.size, _PULSE_SAMPLES[: int(math.log2(self.phasors.size / 4))]
        total = np.cumsum(np.hstack([energy, energy[:, : widths[-1]]]), axis=1)
        sums = np.array([total[:, m : m + count] - total[:, :count] for m in widths])
        mean = np.maximum(sums.max(axis=(1, 2)) / widths, 1)
        significances = widths * (mean - 1 - np.log(mean))
        best = significances.argmax()
        row, first = np.unravel_index(sums[best].argmax(), energy.shape)

        # The transform is periodic. Of the times that it confuses, one puts the waves in the cut.
        middle = math.sqrt(self.frequency[0] * self.frequency[-1])
        delay = distances[row] / water.group_speed(middle)
        step = self.duration / count
        arrival = ((first + (widths[best] + 1) / 2) * step + delay) % self.duration
        return significances[best], Pulse(
            float(distances[row]), self.start + arrival - delay, middle
        )


def find_pulses(stretch: Stretch, burst: Burst, water: Water) -> list[Pulse]:
    """The sweeps near a burst that a steady sea would hardly make, the clearest first."""
    searches = list(_searches(stretch, burst, water))
    tries = sum(distances.size * band.phasors.size for distances, band in searches)
    by_chance, found = math.log(1 + tries * _PULSE_SAMPLES.size), []
    for distances, band in searches:
        significance, pulse = band.best_pulse(distances, water)
        null, _ = band.best_pulse(pulse.distance * _NULL_DISTANCES, water)
        if (margin := significance - max(by_chance, null)) > -math.log(FALSE_ALARM_RATE):
            found.append((margin, pulse))
    pulses: list[Pulse] = []
    for _, pulse in sorted(found, key=lambda each: -each[0]):
        if all(abs(pulse.distance / clearer.distance - 1) > _SAME_DISTANCE for clearer in pulses):
            pulses.append(pulse)
    return pulses


def _searches(stretch: Stretch, burst: Burst, water: Water) -> Iterator[tuple[Floats, _PhasorBand]]:
    """Groups of distances, each with the bands of a cut that would hold their sweeps."""
    for phases in _PHASES.reshape(-1, _PHASES_PER_CUT):
        if phases[0] > stretch.duration * burst.frequency:
            return
        before, after = (np.array([_BEFORE, _AFTER]) * phases[-1] + _MARGIN) / burst.frequency
        cut = stretch.between(burst.time - before, burst.time + after)
        # Differences keep a wandering level, and the cut's ends, from leaking into the band.
        spectrum = fft.rfft(np.diff(cut.values, prepend=cut.values[0]))
        frequency = 2 * math.pi * fft.rfftfreq(cut.values.size, cut.step)
        phasors = np.exp(1j * np.angle(spectrum))
        for low, high in burst.frequency * np.array(_BANDS):
            inside = (low < frequency) & (frequency < high)
            if inside.sum() > -2 * math.log(FALSE_ALARM_RATE):  # fewer could never pass
                band = _PhasorBand(phasors[inside], frequency[inside], cut.start, cut.duration)
                yield phases / water.wavenumber(burst.frequency), band
