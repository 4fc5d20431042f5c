"""Detecting a rising sweep by focusing it into a pulse, and timing each of its frequency bands.

`find_pulses` is a test whose false-alarm rate is known. The Fourier phases of a steady random sea
are independent and uniform, whatever its spectrum. So the heights are thrown away, and the phase
y k(ω) is taken out for one distance y after another. At the right distance, a sweep gathers into a
pulse. By Chernoff's bound, a sea puts the energy E into m samples of mean energy 1 with a chance of
at most exp(−(E − m − m ln E/m)). That exponent is the pulse's *significance*.

`follow` then times the peak of each band separately. The scatter of those times shows how well any
one distance fits them all.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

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
#: A cut reaches before and after the burst by these multiples of that phase, plus `_MARGIN`.
_BEFORE, _AFTER, _MARGIN = 4, 7, 80
#: The widths of pulse that are tried, in samples, since the boat's length is unknown.
_PULSE_SAMPLES = np.array([1, 2, 4, 8, 16])
#: Waves that focus as well at these multiples of the distance do not rise, so they are no sweep.
_NULL_DISTANCES = np.array([-1, -0.5, 0])
#: Two pulses count as the same if their distances differ by less than this share.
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


#: The standard deviation of a band, and the top of the highest band, over the pulse's frequency.
_WIDTH, _TOP = 0.08, 5.0
#: A band shows the sweep at this many times its mean noise, which a sea reaches once in 150.
_LEAST_SIGNAL_TO_NOISE = 5.0
#: Bands below this share of the strongest one's power may be mere leakage, or echoes.
_FAINTEST = 1e-2
#: Fitting a line needs two bands, and measuring the scatter about it needs two more.
_FEWEST_BANDS = 4
#: The sweep may vanish for this many bands, as where bow and stern waves cancel.
_LONGEST_GAP = 2
#: A band's peak is sought within this share of its delay, besides the peak's own width.
_SEARCH_SHARE = 0.12
#: In simulations, a peak's time errs by this share of its width over √(signal to noise).
_TIMING_ERROR = 0.6
#: The line along which the peaks are sought is redrawn through them this many times.
_ROUNDS = 4


@dataclass(frozen=True, eq=False)
class BandArrivals:
    """For each band that shows the sweep: its `frequency` (rad/s), `time` and timing `error`.

    `height` is a share of the highest band's height. `waves` is the sweep, cut out of the record.
    """

    frequency: Floats
    time: Floats
    error: Floats
    height: Floats
    waves: Stretch

    @property
    def middle(self) -> float:
        """The frequency around which the sweep is strongest."""
        return math.exp(np.average(np.log(self.frequency), weights=self.height))

    def overlaps(self, other: "BandArrivals") -> bool:
        """Whether this may be the other's wake: it shares the other's highest band, or several."""
        own = np.interp(other.frequency, self.frequency, self.time, np.inf, np.inf)
        shared = np.abs(own - other.time) < 1 / (_WIDTH * other.frequency)
        return bool(shared[other.height.argmax()] or shared.sum() >= _FEWEST_BANDS - 1)


def follow(stretch: Stretch, pulse: Pulse, water: Water) -> BandArrivals | None:
    """The arrivals of the sweep that made a pulse, or None if too few bands show it.

    The bands are timed near the pulse's line, which is then redrawn through those times. So the
    result hardly depends on where the pulse began.
    """
    arrivals = None
    for _ in range(_ROUNDS):
        arrivals = _time_bands(stretch, pulse, water)
        if arrivals is None:
            break
        delay = 1 / water.group_speed(arrivals.frequency)
        distance, time = np.polyfit(delay, arrivals.time, 1, w=np.sqrt(arrivals.height))
        if not 0 < distance * np.ptp(delay) < 2 * stretch.duration:
            return None
        pulse = Pulse(distance, time, arrivals.middle)
    return arrivals


def _time_bands(stretch: Stretch, pulse: Pulse, water: Water) -> BandArrivals | None:
    """The arrivals of the best run of bands that stand out near the pulse, if there is one."""
    width = _WIDTH * pulse.frequency
    top = min(_TOP * pulse.frequency, 0.95 * math.pi / stretch.step)
    centres = np.arange(3 * width, top, 2 * width)
    if centres.size < _FEWEST_BANDS:
        return None
    delays = pulse.distance / water.group_speed(centres)
    peak_width = 1 / width  # the standard deviation of a band's peak
    room = delays[-1] / 4 + 20 * peak_width
    cut = stretch.between(pulse.time - room, pulse.time + delays[-1] + room)
    if cut.duration < 3 * peak_width:
        return None

    size = fft.next_fast_len(int((delays[-1] + 2 * room) / cut.step) + 2)
    frequency = 2 * math.pi * fft.rfftfreq(size, cut.step)
    frequency = frequency[frequency < top + 3 * width]
    spectrum = fft.rfft(cut.levelled() * cut.taper(peak_width / 2), size)[: frequency.size]
    focusing = np.exp(
        1j * (pulse.distance * water.wavenumber(frequency) + frequency * (pulse.time - cut.start))
    )
    filtered = spectrum * focusing * np.exp(-(((frequency - centres[:, None]) / width) ** 2) / 2)
    # From here on, time counts from the pulse.
    late = fft.fftshift(fft.fftfreq(frequency.size, 1 / (size * cut.step)))
    bands = fft.fftshift(fft.ifft(filtered), axes=1)
    frequency_weighted = fft.fftshift(fft.ifft(filtered * frequency), axes=1)
    clock = pulse.time + delays[:, None] + late
    recorded = (clock > cut.start) & (clock < cut.stop)

    def smoothed(values: Floats) -> Floats:
        return ndimage.gaussian_filter1d(values, 0.7 * peak_width / (late[1] - late[0]))

    power = smoothed(np.abs(bands) ** 2)
    clear_of_ends = (clock > cut.start + peak_width) & (clock < cut.stop - peak_width)
    near = clear_of_ends & (np.abs(late) < 2 * peak_width + _SEARCH_SHARE * delays[:, None])
    offset, peak = _peaks(power, near)
    at_peak = np.arange(centres.size), np.rint(offset).astype(int)
    # The mean frequency at a band's peak lies off its centre wherever the spectrum slopes.
    moment = smoothed((frequency_weighted * bands.conj()).real)
    mean_frequency = moment[at_peak] / np.maximum(power[at_peak], 1e-300)
    signal_to_noise = peak / _noise(np.abs(bands) ** 2, recorded)
    stands_out = (signal_to_noise > _LEAST_SIGNAL_TO_NOISE) & (peak > _FAINTEST * peak.max())
    shown = _best_run(stands_out & (mean_frequency > 0), signal_to_noise)
    if shown.size < _FEWEST_BANDS:
        return None

    mean_frequency = mean_frequency[shown]
    lateness = np.interp(offset[shown], np.arange(late.size), late)
    low, high = centres[shown[0]] - 2 * width, mean_frequency[-1] + 2 * width
    kept = (low < frequency) & (frequency < high)
    gated = _gated(spectrum * focusing * kept, late, 2 * peak_width + np.abs(lateness).max())
    return BandArrivals(
        mean_frequency,
        pulse.time + pulse.distance / water.group_speed(mean_frequency) + lateness,
        _TIMING_ERROR * peak_width / np.sqrt(signal_to_noise[shown]),
        np.sqrt(peak[shown] / peak[shown].max()),
        Stretch(fft.irfft(gated / focusing, size)[: cut.values.size], cut.step, cut.start),
    )


def _peaks(power: Floats, near: np.ndarray) -> tuple[Floats, Floats]:
    """The place, in samples, and the height of each row's highest summit among the `near` ones."""
    summits = near & (power == ndimage.maximum_filter1d(power, 3))
    place = np.where(summits, power, 0).argmax(axis=1).clip(1, power.shape[1] - 2)
    before, here, after = (power[np.arange(place.size), place + side] for side in (-1, 0, 1))
    shift = (after - before) / (2 * np.maximum(2 * here - before - after, 1e-300))
    return place + shift.clip(-0.5, 0.5), np.where(summits.any(axis=1), here, 0)


def _noise(power: Floats, recorded: np.ndarray) -> Floats:
    """Each band's mean power without the wake, from the lower quartile of an exponential law."""
    quiet = [
        np.quantile(row[kept], 0.25) if kept.any() else np.inf
        for row, kept in zip(power, recorded, strict=True)
    ]
    return np.array(quiet) / math.log(4 / 3) + 1e-300


def _best_run(shown: np.ndarray, signal_to_noise: Floats) -> np.ndarray:
    """The bands of the run, with no long gap in it, that stands out most."""
    places = np.flatnonzero(shown)
    runs = np.split(places, np.flatnonzero(np.diff(places) > _LONGEST_GAP + 1) + 1)
    return max(runs, key=lambda run: np.log(signal_to_noise[run]).sum())


def _gated(focused: Complexes, late: Floats, half_width: float) -> Complexes:
    """The spectrum of what lies within `half_width` of the pulse."""
    return fft.fft(fft.ifft(focused) * fft.ifftshift(np.exp(-((late / half_width) ** 6))))
