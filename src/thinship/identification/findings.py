"""What an estimator finds, or why it finds nothing, and the warnings and notes that go with it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass
from enum import Enum
from typing import Any

from thinship.identification.bursts import Stretch
from thinship.identification.passage import GaugeWater, Known
from thinship.models.depth import shallow_doubts
from thinship.support.arrays import Floats
from thinship.support.notices import Notice, Severity
from thinship.water.dispersion import Water

#: The name and the unit of each quantity that is estimated, under its key in the results.
WORDS = {
    "speed_m_s": ("speed", "m/s"),
    "distance_m": ("distance", "m"),
    "passing_time_s": ("passing time", "s"),
    "length_m": ("length", "m"),
}
QUANTITIES = tuple(WORDS)
#: The greatest median and 90th-percentile errors that the method aims for, as shares of the truth.
ERROR_TARGETS = {"speed_m_s": (0.01, 0.03), "distance_m": (0.02, 0.06), "length_m": (0.05, 0.15)}
#: An estimate is withheld if its interval reaches further below it than this, in the logarithm.
WIDEST_INTERVALS = {"speed_m_s": 0.15, "distance_m": 0.25, "length_m": 0.45}
#: Times in s, and frequencies in rad/s.
Curve = tuple[Floats, Floats]


class Reason(Enum):
    """Why there is no estimate. `no_wake` and `withheld` complete the words for the user."""

    # There is no wake.
    TOO_FEW_SAMPLES = "the record has only {samples}"
    NO_WAVES = "the record has no waves in it"
    NOTHING_STANDS_OUT = "nothing stands out of the steady waves and noise"
    NOT_DISPERSED = (
        "waves stand out, but do not follow a wake's dispersion curve. They may be a drawdown or a "
        "group of one period, which `thinship survey` measures"
    )
    NO_ROOM = (
        "the waves that stand out are too brief, too near an end or too coarsely sampled to fit"
    )
    NO_FIT_AS_GIVEN = "none fits the given values"

    # The waves are not a whole wake, though they may be a sweep.
    FRONT_NOT_RECORDED = (
        "the record does not run from before a wake's leading waves until well after them"
    )
    DISTANCE_OUT_OF_RANGE = "the waves are not dispersed as those of a passing ship are"
    NO_CUSP = "the waves show neither the cusp where a wake's two branches meet, nor a long sweep"
    TOO_FEW_WAVES = "the waves are too few to fix a dispersion curve"

    # There is a whole wake, but not of the ship that was described.
    WRONG_TIME = "none fits the given passing time"
    WRONG_LENGTH = "none fits the given length"
    WRONG_CURRENT = "no ship makes such short waves against the given current"

    # There is a wake, but it does not determine this quantity.
    SWEEP_ALONE = (
        "only a rising sweep fits, and a boat of any speed and length makes the same sweep"
    )
    NO_INTERFERENCE = (
        "the record shows too little interference between bow and stern to fix a length"
    )
    IRREGULAR_SOURCES = (
        "the waves cancel unlike those of one hull, as from a multihull or a boat with a tow"
    )
    NEEDS_DEPTH = "the water is shallow, and this depends on its depth; give the depth"
    TOO_UNCERTAIN = "the record leaves it uncertain by more than {widest:.0%}"

    @property
    def is_conflict(self) -> bool:
        """Whether a given value ruled out a whole wake. No sweep is then reported in its place."""
        return self in (Reason.WRONG_TIME, Reason.WRONG_LENGTH, Reason.WRONG_CURRENT)


@dataclass(frozen=True)
class Estimate:
    """A value and its 90% interval."""

    value: float
    low: float
    high: float

    @classmethod
    def around(cls, value: float, margin: float) -> "Estimate":
        return cls(float(value), float(value - margin), float(value + margin))

    @classmethod
    def from_logarithm(cls, logarithm: float, below: float, above: float) -> "Estimate":
        return cls(math.exp(logarithm), math.exp(logarithm - below), math.exp(logarithm + above))


@dataclass(frozen=True, eq=False)
class FittedWake:
    """The fitted `elevation` at `time`, for frequencies up to `top` (rad/s).

    The waves arrive along `curve`, from a ship that passed at `passing_time`, and cancel at
    `minima`. `window` is the duration of the spectrogram's window that shows them best. Of a
    sweep only the curve is fitted, and the elevation is the record's own along it.
    """

    time: Floats
    elevation: Floats
    top: float
    passing_time: float
    curve: Curve
    minima: Curve
    window: float
    is_sweep: bool = False


@dataclass(frozen=True, eq=False)
class Finding:
    """A wake, with an estimate of each of `QUANTITIES` or the reason why there is none."""

    estimates: dict[str, Estimate | Reason]
    wake: FittedWake
    warnings: list[Notice]
    notes: list[str]
    #: For a whole wake: fits the same part of the record again, with some values known.
    fit_again: "Callable[[Known], Finding | Reason] | None" = None

    def value(self, name: str) -> float | None:
        estimate = self.estimates[name]
        return estimate.value if isinstance(estimate, Estimate) else None


#: The note that goes with every sweep.
WHAT_A_SWEEP_PROVES = (
    "A sweep alone shows that waves set out from that distance at that time. A boat is the usual "
    "cause, but a splash makes the same sweep, and so does a wake's echo from a bank."
)
_FURTHER_OFF = "the results may be further off than their intervals say"
NARROW_BAND = Notice(
    "narrow-band",
    f"the sensor's depth hides the shortest waves, so two hulls can pass for one, and "
    f"{_FURTHER_OFF}",
)
#: Surface tension gets a warning if the transverse waves are shorter than the first of these, in m,
#: and a note if they are shorter than the second.
_RIPPLES, _MODEL_SCALE = 0.3, 2.5
#: A given value disagrees with the record if it is this many half-intervals from the estimate.
_DISAGREEMENT = 3
#: A given value may always be off by this share, since it may have been rounded to three digits.
_ROUNDING = 0.005

Estimates = Mapping[str, Estimate | Reason]


def given_values(known: Known) -> dict[str, float]:
    """The values that the user has fixed, under their keys in the results."""
    pairs = zip(QUANTITIES, astuple(known), strict=True)
    return {name: value for name, value in pairs if value is not None}


def no_wake(reason: Reason, stretches: Sequence[Stretch]) -> str:
    """Why no wake was found. Any gaps are named, since they may be the cause."""
    gaps, longest = len(stretches) - 1, max(stretch.values.size for stretch in stretches)
    samples = f"{longest} samples{' between gaps' if gaps else ''}"
    text = f"no wake found: {reason.value.format(samples=samples)}"
    if gaps:
        text += (
            f" (no wake is fitted across a gap, and the record has {gaps:,}, "
            f"the first at {stretches[0].stop:.12g} s)"
        )
    return text


def withheld(reason: Reason, quantity: str) -> str:
    """Why a wake gives no estimate of one quantity."""
    return reason.value.format(widest=WIDEST_INTERVALS.get(quantity))


def method_notes(
    estimates: Estimates, given: Mapping[str, float], site: GaugeWater, current_is_given: bool
) -> list[str]:
    """What the numbers mean, and what they rest on."""
    values = {name: each.value for name, each in estimates.items() if isinstance(each, Estimate)}
    speed, sentences = values.get("speed_m_s"), []
    if "length_m" in values:
        sentences.append(
            "The length is the wave-making length, which includes the hollow behind a transom."
        )
    if speed:
        sentences.append(
            "The passing time is when the middle of the wave-making length was abreast of the "
            "gauge. For a hull with a transom, that is a little after midship passes."
        )
    if speed and _RIPPLES <= _wavelength(speed, site) < _MODEL_SCALE:
        sentences.append(
            "At this scale surface tension or a film on the water can shift the distance by a few "
            "per cent, which the intervals do not allow for."
        )
    if values and not current_is_given:
        sentences.append(_without_current(speed))
    if given:
        sentences.append(f"Given, not estimated: {', '.join(WORDS[name][0] for name in given)}.")
    water = "deep water" if site.water.is_deep else f"a level bed at a depth of {site.depth:g} m"
    sentences.append(
        f"The method assumes {water} and a straight, steady course. It is validated, "
        "90% intervals included, on simulated records only."
    )
    return sentences


def _without_current(speed: float | None) -> str:
    lead = "No current was given, and the intervals allow for none."
    if speed is None:
        return (
            f"{lead} If a current of a tenth of the boat's speed ran against the boat, the true "
            "distance would be about 20% less. If it ran with the boat, it would be 20% more."
        )
    return (
        f"{lead} If a current of {speed / 10:.2g} m/s ran against the ship, the true speed would "
        "be about 10% less, and the distance and the length 20% less. If it ran with the ship, "
        "they would be greater."
    )


def decimals_for(low: float, high: float) -> int:
    """How many decimals show the width of an interval to two figures."""
    return min(max(0, 1 - math.floor(math.log10(max(high - low, 1e-9)))), 9)


def disagreements(given: Mapping[str, float], free: Estimates) -> Iterator[Notice]:
    """A warning for each given value that is far from what the record alone says."""
    for name, value in given.items():
        if isinstance(estimate := free[name], Reason):
            continue
        low, high, (word, unit) = estimate.low, estimate.high, WORDS[name]
        rounding = 0 if name == "passing_time_s" else _ROUNDING * value
        if abs(value - estimate.value) > max(_DISAGREEMENT * (high - low) / 2, rounding):
            digits = decimals_for(low, high)
            figures: dict[str, Any] = {name: value, f"{name}_interval": [low, high]}
            yield Notice(
                "given-value-disagrees",
                f"the given {word}, {value:.12g} {unit}, disagrees with the record, which alone "
                f"says {low:.{digits}f} to {high:.{digits}f} {unit}",
                "the other results rest on the given value, so check it or leave it out",
                Severity.GRAVE,
                **figures,
            )


_DISTURBANCES = "reflections, another ship, shallow water or a change of speed"
LATER_WAVES_LEFT_OUT = Notice(
    "later-waves-left-out",
    f"the later waves do not fit the wake, and were left out. They may come from {_DISTURBANCES}, "
    f"and {_FURTHER_OFF}",
)


def poor_fit(unexplained: float) -> Notice:
    return Notice(
        "poor-fit",
        f"waves of {unexplained:.0%} of the wake's RMS came with it but do not fit it. They may "
        f"come from {_DISTURBANCES}, and {_FURTHER_OFF}",
        unexplained_share=unexplained,
    )


def seems_shallow(depth: float) -> Notice:
    return Notice(
        "seems-shallow",
        f"shallow water, about {depth:.2g} m deep, fits clearly better than deep water, so the "
        "results are for that depth",
        "give the depth for surer results",
        depth_m=depth,
    )


def two_hulls(spacing: float) -> Notice:
    return Notice(
        "two-hulls",
        f"two hulls about {spacing:.2g} m apart, as of a catamaran, fit better than one. The "
        "length is that of each hull, and is less sure than the length of a monohull",
        spacing_m=spacing,
    )


def another_wake(other: Finding) -> Notice:
    speed, distance = other.value("speed_m_s"), other.value("distance_m")
    return Notice(
        "another-wake",
        f"the record holds another wake, of a ship that passed {distance:.3g} m away at "
        f"{other.wake.passing_time:.0f} s{f' at {speed:.2g} m/s' if speed else ''}",
        "choose it with start and stop, or list every wake with `thinship survey`",
        distance_m=distance,
        passing_time_s=other.wake.passing_time,
    )


def higher_waves(time: float) -> Notice:
    return Notice(
        "higher-waves-elsewhere",
        f"higher waves than this sweep's come at {time:.0f} s, and may be another boat's",
        "choose between them with start and stop",
        time_s=time,
    )


def water_warnings(speed: float | None, site: GaugeWater) -> Iterator[Notice]:
    """Warn of waves that are short enough to feel surface tension, or long enough for the bed."""
    if speed is None:
        return
    wavelength = _wavelength(speed, site)
    if wavelength < _RIPPLES:
        yield Notice(
            "surface-tension",
            f"the waves are at most {wavelength:.2g} m long, so surface tension and any film on "
            f"the water change their speed. The method leaves that out, and {_FURTHER_OFF}",
            wavelength_m=wavelength,
        )
    if site.depth < wavelength / 2:
        depth_froude = speed / site.water.critical_speed
        yield Notice(
            "waves-feel-bottom",
            f"the waves feel the bottom, at a depth Froude number of {depth_froude:.2f}. The "
            f"results assume that the water is {site.depth:g} m deep from the track to the gauge",
            depth_froude=depth_froude,
            depth_m=site.depth,
        )
        yield from shallow_doubts(1, [depth_froude], draft=0)


def _wavelength(speed: float, site: GaugeWater) -> float:
    """The length of the transverse waves in deep water, in m."""
    return Water(site.gravity).transverse_wavelength(speed) or math.inf
