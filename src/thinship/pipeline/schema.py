"""The keys of the config and their limits. Every other key is refused."""

import re
from fractions import Fraction
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from thinship.models.base import FROUDE_RANGE
from thinship.wake.limits import TOLERANCE_RANGE

CONFIG_VERSION = 1
MAX_CASES = 5_000
MAX_GRID_SIDE = 10_000


def _number(value: object) -> object:
    """YAML reads 1e-8 and 1/15 as text, and `no` as a truth value."""
    if isinstance(value, bool):
        raise ValueError("must be a number")
    if isinstance(value, str) and re.fullmatch(r"\s*-?\d+/0*[1-9]\d*\s*", value):
        return float(Fraction(value))
    return value


def _name(text: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,59}", text):
        raise ValueError(
            "names a file, so it takes up to 60 letters, digits, '_', '.' and '-'; "
            "put any other text in `label`"
        )
    return text


def _inert(text: str) -> str:
    """Snakemake's report puts parameters into a script as they are, and these tags would end it.

    A space of no width breaks them up without showing.
    """
    return re.sub(r"<(?=/script|!--)", "<\u200b", text, flags=re.IGNORECASE)


def _listed(value: object) -> object:
    return value if value is None or isinstance(value, list | dict) else [value]


def _file_section(value: object) -> object:
    return {"file": value} if isinstance(value, str) else value


Number = Annotated[float, BeforeValidator(_number)]
Positive = Annotated[Number, Field(gt=0)]
Breadth = Annotated[Number, Field(gt=0, le=1)]
Depth = Annotated[Number, Field(ge=1e-4, le=1)]
Appendage = Annotated[Number, Field(ge=0, le=20)]
Froude = Annotated[Number, Field(ge=FROUDE_RANGE[0], le=FROUDE_RANGE[1])]
Name = Annotated[str, AfterValidator(_name)]
Label = Annotated[str, Field(max_length=120), AfterValidator(_inert)]
Unit = Literal["m", "cm", "mm", "ft", "in"]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)


class Span(Section):
    """`count` evenly spaced values, from `start` to `stop`."""

    start: Number
    stop: Number
    count: Annotated[int, Field(ge=2, le=MAX_GRID_SIDE)]

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.stop <= self.start:
            raise ValueError("must have `stop` above `start`")
        return self

    def values(self) -> list[float]:
        step = (self.stop - self.start) / (self.count - 1)
        return [self.start + step * index for index in range(self.count)]


class FroudeSpan(Span):
    start: Froude
    stop: Froude


class SpeedSpan(Span):
    start: Positive


class Grid(Section):
    x: Span
    y: Span

    @model_validator(mode="after")
    def _is_astern(self) -> Self:
        if self.x.stop <= 0:
            raise ValueError("must have x.stop above 0, since the wake lies at x > 0")
        return self


class SpectrogramSettings(Section):
    window: Annotated[Number, Field(ge=4, le=1000)]
    end: Annotated[Number, Field(ge=4, le=200)]
    max_frequency: Annotated[Number, Field(ge=2, le=100)]
    decades: Annotated[Number, Field(gt=0, le=20)]


class PaperWigley(Section):
    label: Label
    beam: Breadth
    draft: Depth


class PaperTransom(PaperWigley):
    appendage: Appendage


class PaperHulls(Section):
    wigley: PaperWigley
    transom: PaperTransom


class RecordFile(Section):
    """A gauge file, and the options of `read_record`."""

    file: str
    probe: int | str | None = None
    unit: Unit | None = None
    sample_rate: Positive | None = None
    time_column: int | str | None = None
    time_unit: str | None = None
    day_first: bool | None = None
    sheet: int | str | None = None
    encoding: str | None = None
    detrend: bool = True
    max_gap: Positive | None = None


Recording = Annotated[RecordFile, BeforeValidator(_file_section)]


class Run(Section):
    length: Positive
    speed: Positive
    gauge_offset: Positive
    label: Label | None = None
    record: Recording | None = None
    passing_time: Number | None = None


class Runs(Section):
    low: Run
    middle: Run
    high: Run
    transom: Run
    low_small: Run
    middle_small: Run
    high_small: Run


class LikePressures(Section):
    strength: Number
    width: Positive
    separation: Annotated[Positive, Field(le=3)]


class UnlikePressures(Section):
    strengths: tuple[Number, Number]
    widths: tuple[Positive, Positive]
    positions: tuple[Number, Number]


class Pressures(Section):
    uncalibrated: LikePressures
    transom: UnlikePressures


class Assumed(Section):
    acceleration: Positive
    start: Positive
    gauge_end: Literal["start", "far"]
    gauge_side: Literal["left", "right"]
    viscosity: Annotated[Number, Field(ge=0)]
    surface_film: bool


class BasinSettings(Section):
    length: Positive
    width: Positive
    wall_distance: Positive
    gauge_from_end: Positive
    assumed: Assumed


class StudyHull(Section):
    """A formula `shape`, or a `file` with the options of `read_hull`."""

    label: Label | None = None
    shape: Literal["wigley", "transom-wigley"] | None = None
    file: str | None = None
    unit: Unit = "m"
    length: Positive | None = None
    beam: Positive | None = None
    draft: Positive | None = None
    appendage: Appendage = 3
    waterline: Number | None = None
    bow: Literal["+x", "-x"] | None = None
    up: str | None = None
    layout: str | None = None
    sheet: int | str | None = None
    encoding: str | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.shape is None) == (self.file is None):
            raise ValueError("needs either `shape` or `file`")
        if self.shape and None in (self.length, self.beam, self.draft):
            raise ValueError("needs `length`, `beam` and `draft` beside `shape`")
        for_files = {"waterline", "bow", "up", "layout", "sheet", "encoding"}
        if self.shape and (idle := sorted(for_files & self.model_fields_set)):
            raise ValueError(f"has `{idle[0]}`, which applies only to a `file`")
        return self


class Study(Section):
    name: Name
    hulls: Annotated[dict[Name, StudyHull], Field(min_length=1)]
    gravity: Positive = 9.81
    froudes: Annotated[list[Froude] | FroudeSpan | None, BeforeValidator(_listed)] = None
    speeds: Annotated[list[Positive] | SpeedSpan | None, BeforeValidator(_listed)] = None
    gauges: Annotated[
        list[Positive], BeforeValidator(_listed), Field(min_length=1, max_length=8)
    ] = [2]
    gauge_unit: Literal["hull-lengths", "m"] = "hull-lengths"
    models: Annotated[
        list[Literal["michell", "hogner", "two_pressure"]],
        BeforeValidator(_listed),
        Field(min_length=1),
    ] = ["michell", "hogner", "two_pressure"]
    figures: Annotated[
        list[Literal["amplitude", "surface", "spectrogram"]], BeforeValidator(_listed)
    ] = ["amplitude", "surface", "spectrogram"]
    surface: Grid | None = None
    resistance: FroudeSpan = FroudeSpan(start=0.2, stop=0.6, count=101)

    @model_validator(mode="after")
    def _has_speeds(self) -> Self:
        if bool(self.froudes) == bool(self.speeds):
            raise ValueError("needs either `froudes` or `speeds`")
        if len(self.hulls) * len(self.sweep()) > MAX_CASES:
            raise ValueError(f"has more than {MAX_CASES:,} hulls × speeds; split it into several")
        self.models = list(dict.fromkeys(self.models))
        return self

    def sweep(self) -> list[float]:
        """The Froude numbers, or else the speeds."""
        given = self.froudes or self.speeds or []
        return given.values() if isinstance(given, Span) else given


class Sighting(Section):
    """A record to identify a ship from, and what is known already, in SI units."""

    record: Recording
    label: Label | None = None
    speed: Positive | None = None
    distance: Positive | None = None
    passing_time: Number | None = None
    length: Positive | None = None
    depth: Positive | None = None
    gravity: Positive = 9.81


class Config(Section):
    format_version: Literal[1] = 1
    gravity: Positive
    tolerance: Annotated[Number, Field(ge=TOLERANCE_RANGE[0], le=TOLERANCE_RANGE[1])]
    submergence: Annotated[Number, Field(ge=1e-4, lt=1)]
    hulls: PaperHulls
    runs: Runs
    pressures: Pressures
    surface: Grid
    spectrogram: SpectrogramSettings
    basin: BasinSettings
    study: Study | None = None
    identify: dict[Name, Sighting] = {}
    trials: Annotated[int, Field(ge=1, le=100_000)] = 240
