"""The options of the jobs that start from a gauge record, such as `identify` and `survey`.

The flags and the config's keys are made from these groups. The command loads this file to start,
so it must not import NumPy.
"""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from thinship.jobs.options import DampingOptions
from thinship.records.read import read_record
from thinship.support.errors import ThinshipError, within
from thinship.support.options import (
    FileName,
    OptionGroup,
    Parser,
    Placeholders,
    Positive,
    between,
    options_of,
)
from thinship.support.quantities import Current, Distance, Gravity, ShipLength, Speed, WaterDepth
from thinship.support.units import GRAVITY

#: The fit's arithmetic holds for any speed or length, in SI units, in this range.
_SIZE = between(1e-6, 1e6)


def _column(value: object) -> str:
    if not all(parts := [each.strip() for each in str(value).partition("=")]):
        raise ValueError(f"must be a quantity, = and a heading, as in time=Zeit, not {value!r}")
    return "".join(parts)


@dataclass(frozen=True, kw_only=True)
class GaugeOptions(OptionGroup):
    """The water at the gauge.

    Args:
        depth: The water's mean depth, in m. By default the water is taken to be deep, unless
            shallow water fits the wake clearly better. A record of pressure uses this depth too.
        current: The current along the ship's course, in m/s or with a unit. It is negative if it
            runs against the ship. The default is 0.
        gravity: The acceleration of gravity, in m/s².
    """

    depth: WaterDepth | None = None
    current: Current | None = None
    gravity: Gravity = GRAVITY

    @classmethod
    def split(
        cls, job: str, record: object, given: Mapping[str, Any], *for_any_record: str
    ) -> tuple[Self, dict[str, Any]]:
        """Sort a job's keywords into this group's options and those of `read_record`.

        Only a file takes the reader's options, apart from those named in `for_any_record`.
        """
        own = options_of(cls)
        reading = {name: value for name, value in given.items() if name not in own}
        for name in reading:
            if name not in options_of(read_record):
                raise ThinshipError(f"`{name}` is no option of {job} or of read_record")
            if name not in for_any_record and not isinstance(record, str | os.PathLike):
                raise ThinshipError(f"`{name}` is no option of {job}, unless the record is a file")
        return cls(**{name: given[name] for name in own if name in given}), reading


@dataclass(frozen=True, kw_only=True)
class KnownShipOptions(OptionGroup):
    """What is known about the ship already.

    A value that you give counts as exact, and the other results follow from it.

    Args:
        speed: The speed through the water. It is in m/s, unless it has a unit, as in 8kn.
        distance: The distance from the gauge to the track, in m.
        passing_time: The time at which the middle of the wave-making length was abreast of the
            gauge, in s on the record's clock.
        length: The wave-making length, in m. It runs from the bow to the stern, or to the end of
            the hollow behind a transom.
    """

    speed: Annotated[Speed, _SIZE] | None = None
    distance: Annotated[Distance, _SIZE] | None = None
    passing_time: float | None = None
    length: Annotated[ShipLength, _SIZE] | None = None


@dataclass(frozen=True, kw_only=True)
class IdentifyOptions(KnownShipOptions, GaugeOptions):
    """The options of `identify`."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.speed and self.current and self.speed < -2 * self.current:
            raise ThinshipError(
                f"a speed of {self.speed:g} m/s is too slow against a current of {-self.current:g} "
                "m/s; `speed` is through the water, and must be at least twice the current"
            )


@dataclass(frozen=True, kw_only=True)
class CalibrateOptions(IdentifyOptions, DampingOptions):
    """The options of `calibrate` for a record.

    Args:
        passing_time: The time at which the point midway between the two pressures was abreast of
            the gauge, in s on the record's clock. By default it is fitted.
        length: The hull's length, in m. The pressures' sizes are given as shares of this length.
        depth: The water's depth, in m. By default the water is deep. A record of pressure uses this
            depth too.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.speed and self.distance and self.length):
            raise ThinshipError(
                "a calibration to a record needs the ship's `speed`, `distance` and `length`; "
                "`thinship identify` estimates them"
            )


@dataclass(frozen=True, kw_only=True)
class AisOptions(OptionGroup):
    """The ships' tracks.

    Args:
        ais: One or more tables or NMEA logs of AIS reports. Each wake is then matched to its ship.
        position: The gauge's latitude and longitude, in degrees north and east. `ais` needs this.
        ais_columns: Name any columns of an AIS table that are not detected, as in time=Zeit. The
            quantities are mmsi, time, date, latitude, longitude, speed, course, name, type, length,
            beam and draft.
        ais_range: How near to the gauge a ship must come to count, in m. The default is 2000.
        clock_offset: How far the logger's clock is ahead of UTC, in s. By default it is found from
            the ships' wakes.
        fleet: A YAML file that gives the hulls of ships that you know, by their MMSI. By default
            each predicted height is that of a generic hull.
        correction: The empirical correction of the predicted heights. By default, the ceiling
            lowers the waves of generic, full or beamy hulls, as it does in the command wash.
    """

    ais: Annotated[list[FileName], Placeholders("FILE")] | None = None
    position: Annotated[tuple[float, float], Placeholders("LAT LON")] | None = None
    ais_columns: (
        Annotated[list[Annotated[str, Parser(_column)]], Placeholders("WHAT=HEADING")] | None
    ) = None
    ais_range: Annotated[float, between(10, 20_000, "m"), Placeholders("M")] | None = None
    clock_offset: Annotated[float, between(-1e9, 1e9, "s"), Placeholders("S")] | None = None
    fleet: FileName | None = None
    correction: Literal["ceiling", "none"] | None = None

    def __post_init__(self) -> None:
        if isinstance(self.ais_columns, Mapping):
            pairs = [f"{what}={heading}" for what, heading in self.ais_columns.items()]
            object.__setattr__(self, "ais_columns", pairs)
        super().__post_init__()
        for name, option in options_of(AisOptions).items():
            if not self.ais and getattr(self, name) != option.default:
                raise ThinshipError(f"`{name}` is only for `ais`; give the AIS files too")
        if self.ais and not self.position:
            raise ThinshipError(
                "`ais` needs the gauge's `position`: its latitude and longitude, in degrees"
            )
        if self.position:
            within("the latitude in `position`", self.position[0], -89, 89)
            within("the longitude in `position`", self.position[1], -180, 360)


@dataclass(frozen=True, kw_only=True)
class SurveyOptions(GaugeOptions, AisOptions):
    """The survey.

    Args:
        fit: Whether to estimate each wake's ship from the waves. That takes a few seconds a wake.
        depth: The water's mean depth, in m. Each wake gets the depth at its own state of the tide.
            By default the water is deep. A record of pressure uses this depth too.
    """

    fit: bool = True


@dataclass(frozen=True, kw_only=True)
class SpectrogramOptions(OptionGroup):
    """The spectrogram.

    Args:
        speed: The ship's speed, in m/s or with a unit, as in 8kn. If you give it, it sets the
            length of the window.
        distance: The gauge's distance from the ship's track, in m. If you give both this and the
            speed, the figure shows where linear theory puts the waves.
        passing_time: The time at which the ship was abreast of the gauge, in s. The default is 0.
        window: The length of the window that slides along the record, in s. The default is about
            seven periods of the strongest waves.
        max_frequency: The highest frequency shown, in Hz. The default is four times the frequency
            of the strongest waves, or 2 Hz in a long record.
        gravity: The acceleration of gravity, in m/s².
    """

    speed: Speed | None = None
    distance: Distance | None = None
    passing_time: float = 0.0
    window: Positive | None = None
    max_frequency: Positive | None = None
    gravity: Gravity = GRAVITY
