"""Where to look for a wake: a record's unbroken stretches, and the bursts of waves in them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft, ndimage

from thinship.support.arrays import Floats

#: The record is filtered into bands that are an octave wide, and whose centres have this ratio.
_BAND_STEP = 2**0.25
#: A band needs this many periods in the record. It ignores `_EDGE_PERIODS` at either end, where
#: the filter rings.
_FEWEST_PERIODS, _EDGE_PERIODS = 6, 1.5
#: Slower changes than this, in s, are seiches and tides. A ship would need 60 m/s to make them.
_LONGEST_PERIOD = 40.0
#: A steady random sea exceeds this multiple of its median power once in a million waves.
_RARE = 20
#: Two bursts belong to one wake if they are within this many periods, and this ratio of frequency.
_SAME_PERIODS, _SAME_RATIO = 40, 2.0


@dataclass(frozen=True, eq=False)
class Stretch:
    """An unbroken run of elevations in m, every `step` s from `start` on the record's clock.

    Waves above the frequency `top`, in rad/s, were recorded too low, as by a pressure sensor.
    """

    values: Floats
    step: float
    start: float = 0.0
    top: float = math.inf

    @property
    def duration(self) -> float:
        return self.values.size * self.step

    @property
    def stop(self) -> float:
        return self.start + self.duration

    @property
    def time(self) -> Floats:
        return self.start + self.step * np.arange(self.values.size, dtype=float)

    def between(self, start: float, stop: float) -> "Stretch":
        """The part from `start` to `stop`, as far as the record reaches."""
        first, last = (
            math.ceil(np.clip((time - self.start) / self.step, 0, self.values.size))
            for time in (start, stop)
        )
        return replace(self, values=self.values[first:last], start=self.start + first * self.step)

    def levelled(self) -> Floats:
        """The values, less their linear trend."""
        index = np.arange(self.values.size)
        return self.values - np.polyval(np.polyfit(index, self.values, 1), index)

    def taper(self, ramp: float) -> Floats:
        """A window that rises and falls over `ramp` s."""
        time = self.step * np.arange(self.values.size, dtype=float)
        return edge_taper(time, self.duration, ramp)


def edge_taper(time: Floats, duration: float, ramp: float) -> Floats:
    """A window on 0 ≤ time ≤ duration that rises and falls over `ramp`."""
    inside = np.minimum(time, duration - time) / ramp
    return np.sin(np.pi / 2 * np.clip(inside, 0, 1)) ** 2


@dataclass(frozen=True)
class Burst:
    """A peak of the record's power, at a `time` (s) in the band around a `frequency` (rad/s).

    `excess` is its `power` less the most that a steady sea would reach. If that is positive, the
    burst is called rare.
    """

    time: float
    frequency: float
    power: float = 0.0
    excess: float = 0.0

    @property
    def height(self) -> float:
        """The height from trough to crest. The `power` is the square of half the amplitude."""
        return 4 * math.sqrt(self.power)

    def is_near(self, other: "Burst") -> bool:
        low, high = sorted((self.frequency, other.frequency))
        periods = abs(self.time - other.time) * low / (2 * math.pi)
        return periods < _SAME_PERIODS and high < _SAME_RATIO * low


def find_bursts(stretches: Sequence[Stretch], most: int) -> list[Burst]:
    """The likeliest places for a wake, best first.

    Rare bursts come first, by their excess. The highest burst of all is always included, because a
    wake that fills its record sets the median itself.
    """
    peaks = [peak for stretch in stretches for peak in _band_peaks(stretch, most)]
    if not peaks:
        return []
    highest = max(peaks, key=lambda peak: peak.power)
    rare = sorted((peak for peak in peaks if peak.excess > 0), key=lambda peak: -peak.excess)
    bursts: list[Burst] = []
    for burst in [*rare[:1], highest, *rare[1:]]:
        if not any(burst.is_near(earlier) for earlier in bursts):
            bursts.append(burst)
    return bursts[:most]


def _band_peaks(stretch: Stretch, most: int) -> Iterator[Burst]:
    """The highest few peaks of each band."""
    values, step = stretch.values, stretch.step
    size = fft.next_fast_len(values.size, real=True)
    spectrum = fft.rfft(values - np.linspace(values[0], values[-1], values.size), size)
    centre = max(_FEWEST_PERIODS, size * step / _LONGEST_PERIOD)
    while centre < 0.45 * size:
        bins = np.arange(math.ceil(centre / 2**0.5), min(int(centre * 2**0.5) + 1, spectrum.size))
        band = spectrum[bins] / size * np.cos(np.pi * np.log2(bins / centre)) ** 2
        count = fft.next_fast_len(3 * bins.size)
        edge = math.ceil(_EDGE_PERIODS * count / centre)
        power = np.abs(fft.ifft(band, count, norm="forward")) ** 2
        power = power[edge : count * values.size // size - edge]
        if power.size:
            steady, frequency = _RARE * np.median(power), 2 * math.pi * centre / (size * step)
            around = ndimage.maximum_filter1d(power, int(2 * _SAME_PERIODS * count / centre))
            peaks = np.flatnonzero(power == around)
            for peak in peaks[np.argsort(-power[peaks])[:most]]:
                time = stretch.start + (edge + peak) * size * step / count
                yield Burst(time, frequency, power[peak], power[peak] - steady)
        centre *= _BAND_STEP
