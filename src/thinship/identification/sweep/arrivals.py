"""When each band of a sweep arrives.

With the sweep's phase taken out, every band is a short pulse at about the same moment. The peak of
each is timed on its own, so that their scatter shows how well any one distance fits them all.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

from thinship.identification.bursts import Stretch
from thinship.identification.sweep.detection import Pulse
from thinship.support.arrays import Complexes, Floats
from thinship.water.dispersion import Water

#: The standard deviation of a band, and the top of the last, over the pulse's frequency.
_WIDTH, _TOP = 0.08, 5.0
#: A band shows the sweep at this many times its mean noise, which a sea reaches once in 150.
_LEAST_SIGNAL_TO_NOISE = 5.0
#: Bands below this share of the strongest one's power may be mere leakage, or echoes.
_FAINTEST = 1e-2
#: A line takes two bands, and its scatter needs two more.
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

    `height` is each band's, as a share of the highest. `waves` is the sweep cut out of the record.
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
        """Whether these share the other's highest band, or several, and so may be the same wake."""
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
    """The arrivals of the longest run of bands that stand out near the pulse, if any do."""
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
