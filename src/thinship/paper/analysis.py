"""A gauge's signal in the paper's units, and what the paper reads off its spectrogram."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from thinship.records.spectra import Spectrogram, highest_frequency, scaled_power
from thinship.support.arrays import Floats
from thinship.water.dispersion import Water
from thinship.water.kelvin import branch_frequencies, dispersion_curve

#: In a tank, the waves up to this x/y arrive before any reflection.
FIRST_WAVES = 5.0
#: The standard deviation of the Blackman–Harris window, as a fraction of its length.
_WINDOW_SPREAD = 0.139
#: The stretch of the dispersion curve, in tan ψ, that counts as the fold.
_FOLD_SLOPES = (0.4, 1.1)
#: A spot needs surroundings within this many decades of the peak to be seen.
_VISIBLE_DECADES = 3.5
#: A `side` counts if it differs this much from a symmetric hull's, which is within about ±0.05.
CLEAR = 0.1


@dataclass(frozen=True)
class Signal:
    """The elevation ζ(x) at a gauge, in hull lengths.

    `about` has the `froude`, the gauge's offset `y`, and the `origin`, which is "theory",
    "simulated" or "measured".
    """

    x: Floats
    elevation: Floats
    about: dict[str, Any]

    @property
    def time(self) -> Floats:
        """The paper's time axis, x/y."""
        return self.x / self.about["y"]

    @property
    def water(self) -> Water:
        return Water.around(self.about["froude"], self.about.get("parameters", {}).get("depth"))


@dataclass(frozen=True)
class Spot:
    """A minimum of S on the dispersion curve, where the bow's and the stern's waves cancel.

    `branch` is "transverse", "fold" or "divergent". `side` runs from −1 to 1, and is positive when
    more of the branch's power lies below the spot than above it. Lower frequencies are stronger, so
    `side` is positive even for a symmetric hull. The claims use the function `side` instead.
    """

    time: float
    frequency: float
    branch: str
    side: float


@dataclass(frozen=True)
class Analysis:
    """A signal, its spectrogram, and the dark spots in the spectrogram."""

    signal: Signal
    picture: Spectrogram
    spots: list[Spot]


def analyse(signal: Signal, settings: Mapping[str, float]) -> Analysis:
    """Analyse a signal with the config's `window`, `end` and `max_frequency`."""
    frame = {key: signal.about[key] for key in ("froude", "y")} | {"window": settings["window"]}
    top = min(settings["max_frequency"], highest_frequency(signal.x, frame["froude"]))
    times = 0, settings["end"]
    picture = scaled_power(signal.x, signal.elevation, times=times, max_frequency=top, **frame)
    return Analysis(signal, picture, dark_spots(picture, **frame) if signal.water.is_deep else [])


def blur(froude: float, y: float, window: float) -> tuple[float, float]:
    """The window's standard deviations in x/y and in ωU/g."""
    spread = _WINDOW_SPREAD * window
    return spread * froude**2 / abs(y), 1 / spread


def dark_spots(picture: Spectrogram, froude: float, y: float, window: float) -> list[Spot]:
    """The visible minima within one window spread of the dispersion curve, in order of time.

    The minima further in, between the branches, come from the two branches beating, and even a
    single pressure has them.
    """
    time, frequency, power = picture.time, picture.frequency, picture.power
    time_blur, frequency_blur = blur(froude, y, window)
    slopes = np.geomspace(0.02, 50, 4000)
    curve_time, curve_frequency = dispersion_curve(slopes)
    lowest_near = sliding_window_view(power, 3, axis=0).min(axis=-1)
    lowest_near = sliding_window_view(lowest_near, 3, axis=1).min(axis=-1)

    spots = []
    for row, column in 1 + np.argwhere((power[1:-1, 1:-1] == lowest_near) & (lowest_near > 0)):
        near = np.abs(frequency - frequency[row]) < 2 * frequency_blur
        if power[near, column].max() < power.max() * 10**-_VISIBLE_DECADES:
            continue
        distance = np.hypot(
            (curve_time - time[column]) / time_blur,
            (curve_frequency - frequency[row]) / frequency_blur,
        )
        if distance.min() > 1:
            continue
        stretch = np.searchsorted(_FOLD_SLOPES, slopes[distance.argmin()])
        side = np.average(np.sign(frequency[row] - frequency[near]), weights=power[near, column])
        branch = ("transverse", "fold", "divergent")[stretch]
        spots.append(Spot(float(time[column]), float(frequency[row]), branch, float(side)))
    return _without_twins(sorted(spots, key=lambda spot: spot.time), time_blur, frequency_blur)


def _without_twins(spots: list[Spot], time_blur: float, frequency_blur: float) -> list[Spot]:
    """Drop a spot that merely shares a slanting valley with the one before it."""
    kept: list[Spot] = []
    for spot in spots:
        if not any(
            abs(spot.time - other.time) < time_blur / 2
            and abs(spot.frequency - other.frequency) < frequency_blur / 2
            for other in kept
        ):
            kept.append(spot)
    return kept


def ridge(picture: Spectrogram, branch: str, start: float, end: float) -> tuple[Floats, ...]:
    """The time, frequency and power of the crest of the "transverse" or "divergent" branch.

    The crest is sought for start ≤ x/y ≤ end, within 0.4 in ωU/g of where linear theory puts it.
    """
    expected = branch_frequencies(picture.time)[("transverse", "divergent").index(branch)]
    shown = (picture.time >= start) & (picture.time <= end) & (expected < picture.frequency[-1])
    near = np.abs(picture.frequency[:, None] - expected[shown]) < 0.4
    power = np.where(near, picture.power[:, shown], 0)
    return picture.time[shown], picture.frequency[power.argmax(axis=0)], power.max(axis=0)


def side(analysis: Analysis, window: float, until: float = math.inf) -> float:
    """The side of the divergent branch on which the spots before x/y = `until` lie.

    The bow and the stern each draw a ridge along the branch, the stern's a little later. Their
    waves cancel where the ridges are equally bright, so the spots lie towards the weaker ridge.

    For each spot, take the power that comes after it, less the power before it, over their sum. The
    result is the median, from −1 to 1, and is positive for the upper, earlier side. Only the power
    at the spot's own frequency counts, so the fall of A along the branch has no effect.
    """
    picture, about = analysis.picture, analysis.signal.about
    in_time, in_frequency = blur(about["froude"], about["y"], window)
    reach = 1.5 * math.hypot(in_time, 2 * in_frequency)  # x/y rises twice as fast as ωU/g
    sides = []
    for spot in analysis.spots:
        if spot.branch == "divergent" and spot.time < min(until, picture.time[-1] - reach):
            power = picture.power[np.abs(picture.frequency - spot.frequency).argmin()]
            delay = picture.time - spot.time
            sides.append(np.average(np.sign(delay), weights=power * (np.abs(delay) < reach)))
    return float(np.median(sides)) if sides else math.nan
