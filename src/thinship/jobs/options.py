"""The options of a ship's jobs. The keywords of `Ship` and the commands' flags are made from these.

This module loads no library, so that `--help` is quick.
"""

from contextlib import suppress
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
from thinship.support.quantities import (
    Distance,
    EddyViscosity,
    ShipLength,
    Speed,
    WaterOptions,
    WaveHeight,
)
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
#: The usual and the greatest bound on a change of shape, in per cent of each half-breadth.
_USUAL_BOUND, _GREATEST_BOUND = 20, 50


@dataclass(frozen=True, kw_only=True)
class OneSpeed(OptionGroup):
    """The speed.

    Args:
        speed: The ship's speed. It is in m/s, unless it has a unit, as in 8kn or 15km/h.
        froude: The speed as a Froude number, F = U/√(gL), where L is the waterline length.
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
        speed: One or more speeds. They are in m/s, unless they have a unit, as in 8kn or 15km/h.
        froude: One or more speeds as Froude numbers, F = U/√(gL), where L is the waterline length.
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
        measured: A table of measurements from a towing tank, to compare the prediction with.
        measured_columns: The two columns to read, by their names or their numbers from 1. X holds
            the speed, the position or the time, and Y holds the measured value. By default they are
            detected.
        measured_units: The units of X and Y, such as froude N, or L mm. By default they come from
            the headings. docs/reference/measurement-files.md lists the units.
        measured_where: Keep only the rows that have these cells, as in attitude=fixed.
        measured_range: Keep only the rows whose X lies in this range, in the file's own unit.
        measured_length: The waterline length of the model that was towed, in m. By default it is
            the hull's length.
        measured_reference_length: The length on which the file's Froude numbers, Reynolds numbers
            and x/L are based, such as Lpp, in m. By default it is the model's waterline length.
        measured_sheet: Which sheet of a workbook to read, by its name or its number from 1.
        measured_encoding: The encoding of a text file, such as cp1252. By default it is detected.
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
        measured_part: Which quantity the file holds. By default it comes from the heading.
        measured_area: The wetted area on which the file's coefficients are based, in m². By default
            it is the hull's wetted area, at the scale of the test.
    """

    measured_part: Literal["wave", "total", "residuary", "sinkage", "trim"] | None = None
    measured_area: Annotated[Positive, Placeholders("S")] | None = None


@dataclass(frozen=True, kw_only=True)
class WaveCut(Measurement):
    """A measurement of waves.

    With a gauge, the file is a cut along the gauge's line. Otherwise it is the profile on the hull.

    Args:
        measured_origin: The point of the hull that is at X = 0: bow, midship or stern. It may
            instead be a number, which is the X of midship. The default is midship.
        measured_forward: The file's X increases towards the bow. By default it increases astern.
        measured_record: Options for reading a gauge's record in time, as in sensor_height=0.3. They
            are those of `read_record`, at the scale of the test.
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
        damping: The kinematic viscosity that damps the waves, in m²/s. Water itself has about
            1.2e-6, and an eddy viscosity is larger. By default the waves are not damped.
        surface_film: Damp the waves as if the surface had a film, as it has in a tank. The same
            viscosity then damps them far faster.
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
        track: The path of a ship that turns or changes speed. This is a GPX file, an AIS file, or a
            table of time with either x and y in m or latitude and longitude. In Python it may also
            be a `Track`.
        at: The point at which the waves are wanted. Give x and y in m, or the latitude and
            longitude if the track is in degrees. The wash takes up to 1,000 points.
        mmsi: The MMSI of the ship to follow, if an AIS file has several ships.
        track_span: Use only this part of the track, in s on the track's clock.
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
    """The form factor."""

    # The other options are inherited. The model `auto` must know whether the user gave this one.
    form_factor: FormFactorOption | None = None  # type: ignore[assignment]


@dataclass(frozen=True, kw_only=True)
class WakeOptions(SpeedOrTrack, TrackOptions, WaterOptions, DampingOptions, WaveCut):
    """The wake.

    Args:
        gauge: Give the record at a gauge this far from the ship's track, in m. By default the
            result is the whole wave pattern.
        astern: How far astern to compute the waves, in m. A pattern covers 10 hull lengths by
            default. A gauge's record covers 10 times the gauge's distance, or more if the highest
            wave has not passed by then.
        time: With a track, give the wave pattern at this time, in s on the track's clock.
        near_field: Add the local disturbance of the water, ahead of the hull and beside it. By
            default the result has only the waves that travel away.
        tol: The numerical error that is allowed, as a share of the peak elevation.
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
        distance: One or more distances from the ship's track, in m. It is needed unless you give a
            track or banks. Between banks, the default is the distance of the near bank.
    """

    distance: list[Distance] | None = None


@dataclass(frozen=True, kw_only=True)
class OptimiseOptions(Speeds, WaterOptions, FrictionOptions):
    """The search.

    Args:
        vary: What may change: the shape, which is the default, and any of length, beam, draft and
            spacing with a range in the hull's unit, as in spacing=5:9. The shape changes each
            half-breadth by up to 20%, or by another bound, as in shape=10%.
        minimise: What to make as small as possible: the effective power, or the wash, which is the
            height of the highest wave at your distance.
        weights: A weight for each speed in the order given, such as the hours at that speed. By
            default the weights are equal.
        distance: The distance from the track at which the wash is taken, in m. It is needed to
            minimise the wash, or to limit it.
        limit: The highest wave allowed at that distance, in m, at any of the speeds.
    """

    vary: Annotated[list[str], Placeholders("WHAT")] | None = None
    minimise: Literal["power", "wash"] = "power"
    weights: list[Positive] | None = None
    distance: Distance | None = None
    limit: Annotated[WaveHeight, Placeholders("HEIGHT")] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.distance is None and (self.limit or self.minimise == "wash"):
            raise ThinshipError("the wash needs its `distance` from the track, in metres")

    def freedoms(self) -> tuple[float, dict[str, tuple[float, float]]]:
        """The bound on the change of shape as a share, and the range of each dimension."""
        words = " ".join(map(str, self.vary or ["shape"])).split()
        given = {name: text for name, _, text in (word.partition("=") for word in words)}
        if len(given) < len(words):
            raise ThinshipError(f"`vary` names something twice in {' '.join(words)}; give it once")
        bound = _bound(given.pop("shape")) if "shape" in given else 0
        return bound, {name: _range(name, text) for name, text in given.items()}


def _bound(text: str) -> float:
    with suppress(ValueError):
        per_cent = float(text.removesuffix("%") or _USUAL_BOUND)
        if 1 <= per_cent <= _GREATEST_BOUND:
            return per_cent / 100
    raise ThinshipError(f"`vary` has shape={text}; give a bound from 1% to {_GREATEST_BOUND}%")


def _range(name: str, text: str) -> tuple[float, float]:
    if name not in ("length", "beam", "draft", "spacing"):
        raise ThinshipError(f"`vary` takes shape, length, beam, draft and spacing, not {name!r}")
    with suppress(ValueError):
        low, high = map(float, text.split(":"))
        if 0 < low <= high < float("inf"):
            return low, high
    raise ThinshipError(
        f"`vary` has {name}={text}; give {name}=LOW:HIGH, with LOW above 0 and not above HIGH"
    )
