"""What an estimator returns: estimates in SI units, or the reason why there are none."""

import math
from dataclasses import dataclass
from enum import Enum

from thinship.support.arrays import Floats
from thinship.support.notices import Notice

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
#: An estimate is of no use, and is withheld, if its logarithm may be lower by more than this.
WIDEST_INTERVALS = {"speed_m_s": 0.15, "distance_m": 0.25, "length_m": 0.45}
#: Times in s, and frequencies in rad/s.
Curve = tuple[Floats, Floats]


class Reason(Enum):
    """Why there is no estimate. `messages` fills in the words that the user reads."""

    # There is no wake.
    TOO_FEW_SAMPLES = "the record has only {samples}"
    NO_WAVES = "the record has no waves in it"
    NOTHING_STANDS_OUT = "nothing stands out of the steady waves and noise"
    NOT_DISPERSED = (
        "waves stand out, but do not follow a wake's dispersion curve, as a drawdown or a group of "
        "one period does not; `thinship survey` measures those"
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
    SWEEP_ALONE = "only a rising sweep fits, and a boat of any speed and length makes the same one"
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
        """Whether a wake was turned down for a given value, so that no sweep may stand in."""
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

    def value(self, name: str) -> float | None:
        estimate = self.estimates[name]
        return estimate.value if isinstance(estimate, Estimate) else None
