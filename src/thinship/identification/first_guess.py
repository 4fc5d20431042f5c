"""A first guess at the passage, from the dispersion curve that best focuses the record.

Each frequency ω of a wake arrives with the phase y ky, in deep water (y/g) ω √(ω² − (g/U)²). Taking
that phase out again compresses the whole wake into one pulse, as long as the ship takes to pass,
but only for the right speed and distance. So a grid of g/U and y/g is searched for the sharpest
pulse. In this file, times and frequencies are scaled so that the burst's frequency is 1.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft, ndimage

from thinship.identification.bursts import Burst, Stretch
from thinship.identification.passage import GaugeWater, Known, PassageTiming
from thinship.support.arrays import Complexes, Floats

#: The highest frequency that is used. A wake has little energy so far above its strongest waves.
_TOP = 4.0
#: The grid of g/U. In deep water that is the wake's lowest frequency, so it is hardly above 1.
_CUTOFFS = np.geomspace(0.11, 1.25, 42)
#: The grid of g/U in shallow water, where a wake has waves far below g/U too.
_SHALLOW_CUTOFFS = np.geomspace(0.11, 3, 66)
#: The grid of y/g.
_Y_OVER_GS = np.geomspace(2.5, 3000, 140)
#: The least and the greatest distance that are searched for, in U²/g.
DISTANCE_RANGE = (2.0, 1500.0)
#: A wake lies within these multiples of y/g before and after its burst, and `_MARGIN` more.
_BEFORE, _AFTER, _MARGIN = 3, 6, 100
#: Whitening stops at this share of the burst's power, so that it does not amplify mere noise.
_WHITENING_FLOOR = 0.1
#: The ship's length is unknown, so pulses of 2, 4, ... samples are tried, this many of them.
_PULSE_LENGTHS = 5
#: A pulse scores its energy over this power of its length. More would favour the bow alone.
_LENGTH_POWER = 0.25
#: Over this range of x/y, the transverse waves are about this much above the lowest frequency.
_TAIL, _TAIL_EXCESS = (4, 12), 1.012


@dataclass(frozen=True, eq=False)
class _Cut:
    """The `spectrum` of a part of the whitened record, from `start` on, for `duration`."""

    spectrum: Complexes
    frequency: Floats
    start: float
    duration: float

    def across(self, cutoffs: Floats, site: GaugeWater) -> Floats:
        """g ky, a row for each cutoff. Single precision will do here, and is twice as fast."""
        if site.current and not site.water.is_deep:
            rows = [site.scaled_water(each).across(self.frequency, each) for each in cutoffs]
            return np.array(rows, np.float32)
        water = site.scaled_water(cutoffs[0])
        return water.across(self.frequency, cutoffs[:, None]).astype(np.float32)

    def sharpness(self, across: Floats, y_over_g: float) -> tuple[Floats, Floats]:
        """For each row of g ky, the sharpest pulse's score, and its time modulo `duration`."""
        phase = np.float32(y_over_g) * across
        turned = np.empty(phase.shape, np.complex64)
        turned.real, turned.imag = np.cos(phase), np.sin(phase)
        turned *= self.spectrum
        turned[across <= 0] = 0
        energy = np.abs(fft.ifft(turned, overwrite_x=True)) ** 2
        energy -= energy.mean(axis=1, keepdims=True)  # or a long pulse of mere noise would score
        best, when = np.zeros(len(across)), np.zeros(len(across))
        for level in range(_PULSE_LENGTHS):
            energy = energy[:, ::2] + energy[:, 1::2]
            pulses = energy + (np.roll(energy, 1, 1) + np.roll(energy, -1, 1)) * np.float32(0.7)
            score = pulses.max(axis=1) / 2 ** (level * _LENGTH_POWER)
            when = np.where(score > best, (pulses.argmax(axis=1) + 0.5) / energy.shape[1], when)
            best = np.maximum(best, score)
        return best, self.start + when * self.duration


class _Whitened:
    """The record around a burst as an analytic signal, with its spectrum flattened.

    The weak, short waves then count as much as the strong ones, and make the pulse sharper.
    """

    def __init__(self, stretch: Stretch, centre: float) -> None:
        near = stretch.between(centre - _BEFORE * _Y_OVER_GS[-1], centre + _AFTER * _Y_OVER_GS[-1])
        values, step = near.levelled() * near.taper(10), near.step
        size = fft.next_fast_len(values.size + int(_MARGIN / step), real=True)
        spacing = 2 * math.pi / (size * step)
        spectrum = fft.rfft(values, size)[: int(_TOP / spacing)]
        power = ndimage.gaussian_filter1d(np.abs(spectrum) ** 2, max(0.05 / spacing, 2))
        frequency = spacing * np.arange(spectrum.size)
        floor = _WHITENING_FLOOR * np.interp(1, frequency, power)
        spectrum /= np.sqrt((power + floor) * (1 + frequency**2))

        self.signal = fft.ifft(spectrum, fft.next_fast_len(int(_TOP / spacing)), norm="ortho")
        self.step, self.start = size * step / self.signal.size, near.start
        self.centre = centre
        self._cuts: dict[int, _Cut] = {}

    def around(self, y_over_g: float) -> _Cut:
        """A part of the record that holds any wake through the burst with this y/g."""
        wanted = min(((_BEFORE + _AFTER) * y_over_g + 2 * _MARGIN) / self.step, self.signal.size)
        size = 2 ** math.ceil(math.log2(wanted))
        size = 3 * size // 4 if 3 * size // 4 >= wanted else size
        if size not in self._cuts:
            before = size * _BEFORE // (_BEFORE + _AFTER)
            first = int((self.centre - self.start) / self.step) - before
            first = max(0, min(first, self.signal.size - size))
            duration = size * self.step
            self._cuts[size] = _Cut(
                fft.fft(self.signal[first : first + size], size).astype(np.complex64),
                2 * math.pi / duration * np.arange(size),
                self.start + first * self.step,
                duration,
            )
        return self._cuts[size]


def first_guesses(
    stretch: Stretch, burst: Burst, site: GaugeWater, known: Known, most: int = 3
) -> list[PassageTiming]:
    """The passages that focus the waves around a burst, best first.

    A speed or a distance that is known is kept in every guess.
    """
    scale = burst.frequency
    scaled = GaugeWater(site.gravity, site.depth * scale**2, site.current * scale)
    clock = Stretch(stretch.values, stretch.step * scale, stretch.start * scale)
    whitened = _Whitened(clock, burst.time * scale)
    cutoffs = _CUTOFFS if site.water.is_deep else _SHALLOW_CUTOFFS
    y_over_gs = _Y_OVER_GS[clock.duration > _Y_OVER_GS]
    if known.speed:
        cutoffs = np.array([site.cutoff(known.speed) / scale])
    # With a current, a given distance fixes y/g only once the speed is known.
    free = np.array([not known.speed, not known.distance or bool(site.current)])
    if known.distance and not site.current:
        y_over_gs = np.array([known.distance / site.gravity * scale**2])

    scores, across = np.zeros((len(y_over_gs), len(cutoffs))), {}
    for row, y_over_g in zip(scores, y_over_gs, strict=True):
        distance, cut = y_over_g * cutoffs**2, whitened.around(y_over_g)
        allowed = (distance >= DISTANCE_RANGE[0]) & (distance <= DISTANCE_RANGE[1])
        if allowed.any():
            if cut not in across:
                across[cut] = cut.across(cutoffs, scaled)
            row[allowed] = cut.sharpness(across[cut][allowed], y_over_g)[0]

    is_peak = (scores == ndimage.maximum_filter(scores, 3)) & (scores > 0)
    peaks = np.argwhere(is_peak)[np.argsort(-scores[is_peak])[: 2 * most]]
    found = [
        _refined(whitened, PassageTiming(cutoffs[j], y_over_gs[i], 0, scaled), free)
        for i, j in peaks
    ]
    guesses = [
        PassageTiming(each.cutoff * scale, each.y_over_g / scale**2, each.time / scale, site)
        for _, each in sorted(found, key=lambda pair: -pair[0])[:most]
    ]
    if guesses and not known.speed:
        guesses += _from_transverse_waves(stretch, guesses[0])
    return guesses


def _from_transverse_waves(stretch: Stretch, guess: PassageTiming) -> list[PassageTiming]:
    """Further guesses, whose speeds are read from the two strongest tones behind the cusp.

    Those are the transverse waves. They are needed where bow and stern waves cancel at the cusp,
    since the divergent waves alone focus well at a wrong speed.
    """
    tail = stretch.between(*(guess.time + at * guess.y_over_u for at in _TAIL)).values
    if tail.size < 16:
        return []
    size = fft.next_fast_len(4 * tail.size, real=True)
    height = np.abs(fft.rfft((tail - tail.mean()) * np.hanning(tail.size), size))[1:]
    tones = 2 * np.pi * fft.rfftfreq(size, stretch.step)[1:] / _TAIL_EXCESS
    # Transverse waves are as fast as the ship.
    ratio = guess.site.scaled_water(guess.cutoff).wavenumber(tones) / tones / guess.cutoff
    peaks = (height == ndimage.maximum_filter1d(height, 17)) & (ratio > 0.5) & (ratio < 2.2)
    best = ratio[peaks][np.argsort(-height[peaks])[:2]]
    return [replace(guess, cutoff=guess.cutoff * each) for each in best if abs(each - 1) > 0.01]


def _refined(
    whitened: _Whitened, start: PassageTiming, free: np.ndarray
) -> tuple[float, PassageTiming]:
    """The score and the passage at the peak nearest to a point of the grid.

    Three ever finer grids are searched. `free` says whether g/U and y/g may change.
    """
    cutoff, y_over_g, cut = start.cutoff, start.y_over_g, whitened.around(start.y_over_g)
    for spread in (1, 1 / 3, 1 / 9):
        steps = spread * np.linspace(-1, 1, 7)
        cutoffs = cutoff * np.exp(0.06 * np.linspace(-spread, spread, 15) if free[0] else [0.0])
        y_over_gs = y_over_g * np.exp(0.04 * steps if free[1] else [0.0])
        across = cut.across(cutoffs, start.site)
        scores, times = np.stack([cut.sharpness(across, trial) for trial in y_over_gs], axis=1)
        i, j = np.unravel_index(scores.argmax(), scores.shape)
        cutoff, y_over_g = float(cutoffs[j]), float(y_over_gs[i])
    # Of the times that the periodic transform confuses, one brings the waves to the burst.
    best = PassageTiming(cutoff, y_over_g, float(times[i, j]), start.site)
    arrival = float(best.arrival(max(1.0, best.front[1] * cutoff)))
    turns = round((whitened.centre - arrival) / cut.duration)
    return float(scores[i, j]), replace(best, time=best.time + turns * cut.duration)
