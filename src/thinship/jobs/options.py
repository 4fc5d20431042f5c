"""The options of a ship's jobs. The keywords of `Ship` and the commands' flags are made from these.

This module loads no library, so that `--help` is quick.
"""

from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

from thinship.models.registry import COSTLY_SPEEDS, given_options
from thinship.resistance.options import FormFactorOption, FrictionOptions
from thinship.support.errors import ThinshipError
from thinship.support.options import (
    MOST_VALUES,
    Limit,
    OptionGroup,
    Parser,
    Placeholders,
    Positive,
    as_list,
    between,
    options_of,
    read_word_or_number,
)
from thinship.support.quantities import Distance, EddyViscosity, ShipLength, Speed, WaterOptions
from thinship.support.units import read_speed
from thinship.wake.limits import TOLERANCE_RANGE
from thinship.wash.site import Banks, WashLimits, Waterway

if TYPE_CHECKING:
    from thinship.models.setting import Pace, Setting

#: How many speeds there are in a job's default range, unless the model is costly.
_USUAL_COUNT = 41
_SpeedOrCount = Annotated[float, Parser(read_speed)]
_RANGE, _X_AND_Y = Placeholders("START STOP COUNT"), Placeholders("X Y")
_IS_PATH = Limit(lambda path: isinstance(path, str | PathLike), "must be the path of a file")
_IS_TRACK = Limit(
    lambda track: _IS_PATH.holds(track) or hasattr(track, "motion"), "must be a file or a Track"
)
_TrackOrFile = Annotated[Any, _IS_TRACK, Placeholders("FILE")]
_MOST_POINTS = 1000


@dataclass(frozen=True, kw_only=True)
class OneSpeed(OptionGroup):
    """The speed.

    Args:
        speed: The speed in m/s, or with a unit, as in 8kn.
        froude: The Froude number U/√(gL), in place of the speed.
    """

    exclude_each_other: ClassVar[bool] = True
    speed: Speed | None = None
    froude: Positive | None = None

    def pace(self, setting: "Setting") -> "Pace":
        if self.speed and not self.froude:
            pace = setting.at_speed(self.speed)
        elif self.froude and not self.speed:
            pace = setting.at_froude(self.froude)
        else:
            raise ThinshipError("give either `speed` or `froude`")
        setting.check_pace(pace)
        return pace


@dataclass(frozen=True, kw_only=True)
class Speeds(OptionGroup):
    """The speeds.

    Args:
        speed: One or more speeds, in m/s or with a unit, as in 8kn.
        froude: One or more Froude numbers U/√(gL), in place of speeds.
        speed_range: Evenly spaced speeds: the first, the last and how many, as in 5kn 25kn 21.
        froude_range: Evenly spaced Froude numbers: the first, the last and how many.
    """

    exclude_each_other: ClassVar[bool] = True
    speed: list[Speed] | None = None
    froude: list[Positive] | None = None
    speed_range: Annotated[tuple[_SpeedOrCount, _SpeedOrCount, _SpeedOrCount], _RANGE] | None = None
    froude_range: Annotated[tuple[Positive, Positive, Positive], _RANGE] | None = None

    def paces(self, setting: "Setting") -> "list[Pace]":
        """The speeds that were asked for, the slowest first. There may be none."""
        if sum(getattr(self, name) is not None for name in options_of(Speeds)) > 1:
            raise ThinshipError("give only one of `speed`, `froude`, `speed_range`, `froude_range`")
        span = self.speed_range or self.froude_range
        values = _evenly(*span) if span else sorted(self.speed or self.froude or ())
        is_speed = self.speed or self.speed_range
        return list(map(setting.at_speed if is_speed else setting.at_froude, values))


def usual_paces(setting: "Setting", least_froude: float, greatest_froude: float) -> "list[Pace]":
    """The speeds that a job takes when none is asked for."""
    count = COSTLY_SPEEDS if setting.model.is_costly else _USUAL_COUNT
    return list(map(setting.at_froude, _evenly(least_froude, greatest_froude, count)))


def _evenly(start: float, stop: float, count: float) -> list[float]:
    if not (start < stop and count == int(count) and 2 <= count <= MOST_VALUES):
        raise ThinshipError(
            f"a range needs START below STOP, and a whole COUNT from 2 to {MOST_VALUES:,}"
        )
    return [start + (stop - start) * step / (count - 1) for step in range(int(count))]


@dataclass(frozen=True, kw_only=True)
class Measurement(OptionGroup):
    """A measurement to compare with.

    Args:
        measured: The file of the measurement, which is a table.
        measured_columns: The names, or the numbers from 1, of the abscissa's column and the
            value's column.
        measured_units: The units of those two columns. For resistance, X is froude, m/s, kn, km/h
            or ft/s, and Y is N, kN, kgf or lbf, or for a coefficient 1 or 1e-3. For waves, both
            are L, m, cm, mm, ft or in; X may also be s or ms, and Y may be U2/g or U2/2g.
        measured_where: Keep only the rows that have these cells, as in attitude=fixed.
        measured_range: Keep only the rows whose abscissa, as it is written, lies in this range.
        measured_length: The waterline length of the model that was towed, in m. By default it is
            the hull's.
        measured_reference_length: The L in the file's F, Re and x/L, such as Lpp, in m. By default
            it is the model's waterline length.
        measured_sheet: The name, or the number from 1, of a workbook's sheet.
        measured_encoding: A text file's encoding, if the detected one is wrong.
    """

    measured: Annotated[Any, _IS_PATH, Placeholders("FILE")] = None
    measured_columns: Annotated[tuple[int | str, int | str], _X_AND_Y] | None = None
    measured_units: Annotated[tuple[str, str], Parser(str), _X_AND_Y] | None = None
    measured_where: Annotated[dict[str, str], Parser(str), Placeholders("NAME=CELL")] | None = None
    measured_range: Annotated[tuple[float, float], Placeholders("LOW HIGH")] | None = None
    measured_length: Annotated[ShipLength, Placeholders("L")] | None = None
    measured_reference_length: Annotated[ShipLength, Placeholders("L")] | None = None
    measured_sheet: Annotated[int | str, Placeholders("SHEET")] | None = None
    measured_encoding: Annotated[str, Placeholders("ENCODING")] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        idle = [name for name in given_options(vars(self)) if name.startswith("measured_")]
        if idle and self.measured is None:
            raise ThinshipError(f"--{idle[0].replace('_', '-')} needs --measured FILE")


@dataclass(frozen=True, kw_only=True)
class ResistanceTest(Measurement):
    """A measurement of resistance against speed.

    Args:
        measured_part: What the file's values are.
        measured_area: The wetted area in the file's coefficients, in m². By default it is the
            hull's, at the scale of the test.
    """

    measured_part: Literal["wave", "total", "residuary", "sinkage", "trim"] | None = None
    measured_area: Annotated[Positive, Placeholders("S")] | None = None


@dataclass(frozen=True, kw_only=True)
class WaveCut(Measurement):
    """A measurement of the elevation along the gauge's line, or else along the hull's side.

    Args:
        measured_origin: The place that is at X = 0: bow, midship or stern. Or the X of midship.
        measured_forward: X rises towards the bow.
        measured_record: Options of `read_record` for a gauge's record, as in sensor_height=0.3.
    """

    measured_origin: (
        Annotated[float | str, Parser(read_word_or_number), Placeholders("WHERE")] | None
    ) = None
    measured_forward: bool = False
    measured_record: Annotated[dict[str, Any], Placeholders("NAME=VALUE")] | None = None


@dataclass(frozen=True, kw_only=True)
class DampingOptions(OptionGroup):
    """The damping of the waves.

    Args:
        damping: The viscosity that damps the waves, in m²/s: about 1.2e-6 for water itself, or a
            larger eddy viscosity. By default the waves are not damped.
        surface_film: The surface has a film, as in a tank, and so damps the waves far faster.
    """

    damping: Annotated[EddyViscosity, Placeholders("NU")] = 0.0
    surface_film: bool = False


@dataclass(frozen=True, kw_only=True)
class SpeedOrTrack(OneSpeed):
    """The speed, or else a track."""

    exclude_each_other: ClassVar[bool] = True
    speed: Speed | None = None
    froude: Positive | None = None
    track: _TrackOrFile = None


@dataclass(frozen=True, kw_only=True)
class TrackOptions(OptionGroup):
    """On a track.

    Args:
        track: The ship's track, in place of a speed: a table of time with x and y in m, or with
            latitude and longitude; a GPX file; or an AIS file. In Python it may be a `Track`.
        at: Where the waves are wanted: x and y as in the track, or the latitude and longitude if
            the track has those. The wash takes any number of such pairs.
        mmsi: Which ship of an AIS file to follow.
        track_span: Take only this part of the track's file, in s on the track's clock.
    """

    track: _TrackOrFile = None
    at: Annotated[list[float], Placeholders("X Y")] | None = None
    mmsi: Annotated[int | str, Placeholders("MMSI")] | None = None
    track_span: Annotated[tuple[float, float], Placeholders("START STOP")] | None = None

    def __post_init__(self) -> None:
        if self.at is not None:  # Python may give a list of pairs.
            flat = [each for pair in as_list("at", self.at) for each in as_list("at", pair)]
            object.__setattr__(self, "at", flat)
        super().__post_init__()
        if len(self.at or ()) % 2 or len(self.at or ()) > 2 * _MOST_POINTS:
            raise ThinshipError(f"`at` takes pairs of numbers, X Y, and at most {_MOST_POINTS:,}")
        for name in given_options(vars(self)).keys() & {"at", "time", "mmsi", "track_span"}:
            if self.track is None:
                raise ThinshipError(f"`{name}` needs a `track`")
            if name in ("mmsi", "track_span") and not _IS_PATH.holds(self.track):
                raise ThinshipError(f"`{name}` is for a track in a file; leave it out")

    def refuse_with_track(self, *names: str) -> None:
        if given := [name for name in names if getattr(self, name)]:
            raise ThinshipError(f"`{given[0]}` is for a steady course; leave it out with a `track`")


@dataclass(frozen=True, kw_only=True)
class ProfileOptions(OneSpeed, WaterOptions):
    """The options of `Ship.hull`."""


@dataclass(frozen=True, kw_only=True)
class ResistanceOptions(Speeds, WaterOptions, Banks, FrictionOptions, ResistanceTest):
    """The options of `Ship.resistance`."""

    # Only the model `auto` needs to know whether the user gave a form factor.
    form_factor: FormFactorOption | None = None  # type: ignore[assignment]


@dataclass(frozen=True, kw_only=True)
class WakeOptions(SpeedOrTrack, TrackOptions, WaterOptions, DampingOptions, WaveCut):
    """The wake.

    Args:
        gauge: A gauge's distance from the track, in m. It gives the gauge's record in place of the
            whole pattern.
        astern: How far astern to go, in m. The default is 10 hull lengths. With a gauge it is 10
            times the gauge's distance, or further if the highest wave has not passed by then.
        time: With a track, the time of the pattern, in s on the track's clock.
        near_field: Add the water ahead of the hull and beside it.
        tol: The error allowed, as a share of the peak elevation.
    """

    gauge: Annotated[Distance, Placeholders("Y")] | None = None
    astern: Distance | None = None
    time: Annotated[float, Placeholders("T")] | None = None
    near_field: bool = False
    tol: Annotated[float, between(*TOLERANCE_RANGE)] = 1e-6


@dataclass(frozen=True, kw_only=True)
class WashOptions(Speeds, TrackOptions, WaterOptions, DampingOptions, Waterway, WashLimits):
    """Where the wash is wanted.

    Args:
        distance: One or more distances from the track, in m. The default is the near bank's.
    """

    distance: list[Distance] | None = None
