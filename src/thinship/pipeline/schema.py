"""The keys of the config and their limits. Every other key is refused.

A study's keys are in study_schema.py.
"""

import difflib
import math
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from thinship.jobs.gauge_options import IdentifyOptions, SurveyOptions
from thinship.models.registry import (
    AUTO,
    DEFAULT_MODEL,
    ModelChoice,
    given_options,
    model_options,
    models_taking,
)
from thinship.paper.departures import PAPER_CONFIG
from thinship.pipeline.fields import (
    Appendage,
    Breadth,
    ConfigSection,
    Depth,
    Froude,
    Gravity,
    GridSection,
    Label,
    Name,
    Number,
    Positive,
    Speed,
    file_section,
    listed,
    section_of,
)
from thinship.pipeline.study_schema import ModelOptions, Study, StudyHull, WaveKeys
from thinship.records.read import read_record
from thinship.resistance.options import FrictionOptions
from thinship.shores.options import ShoreOptions
from thinship.support.notices import held
from thinship.support.units import GRAVITY, SEA_DENSITY, SEA_VISCOSITY, wave_speed
from thinship.wake.limits import TOLERANCE_RANGE

CONFIG_VERSION = 1
#: The width of most figures, in mm.
_USUAL_WIDTH = 178


class SpectrogramSettings(ConfigSection):
    window: Annotated[Number, Field(ge=4, le=1000)]
    end: Annotated[Number, Field(ge=4, le=200)]
    max_frequency: Annotated[Number, Field(ge=2, le=100)]
    decades: Annotated[Number, Field(gt=0, le=20)]


def _colour_map(name: str) -> str:
    if name in ("turbo", "RdBu_r"):  # the usual ones need no import of matplotlib, which is slow
        return name
    from thinship.plots.style import colour_maps

    if name not in colour_maps():
        close = difflib.get_close_matches(name, colour_maps(), n=1) or ["viridis"]
        raise ValueError(f"must be one of matplotlib's colour maps, such as {close[0]}")
    return name


class Figures(ConfigSection):
    """How figures are drawn. `width` is in mm, and `font_size` in points."""

    formats: Annotated[list[Literal["pdf", "png", "svg"]], BeforeValidator(listed)] = ["pdf", "png"]
    dpi: Annotated[int, Field(ge=50, le=1200)] = 300
    width: Annotated[Number, Field(ge=60, le=400)] | None = None
    font_size: Annotated[Number, Field(ge=4, le=24)] = 9
    colour_map: Annotated[str, AfterValidator(_colour_map)] = "turbo"
    surface_colour_map: Annotated[str, AfterValidator(_colour_map)] = "RdBu_r"
    titles: bool = True
    colour_scale: Literal["stretched", "even"] = "stretched"
    insets: bool = True
    arrows: bool = True
    near_field: bool = True

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        width = self.width or _USUAL_WIDTH
        if self.font_size > (largest := width / 9):
            raise ValueError(
                f"has no room for type of {self.font_size:g} points in a figure {width:g} mm wide; "
                f"lower `font_size` to {math.floor(largest)}, or raise `width`"
            )
        if width * self.dpi > 1200 * 200:
            raise ValueError("would have over 9,000 pixels across; lower `dpi` or `width`")
        return self

    def suffixes(self) -> list[str]:
        """The formats, and last a PNG whether asked for or not, for the summary and the report."""
        return [*sorted(set(self.formats) - {"png"}), "png"]


class PaperWigley(ConfigSection):
    label: Label
    beam: Breadth
    draft: Depth


class PaperTransom(PaperWigley):
    appendage: Appendage


class PaperHulls(ConfigSection):
    wigley: PaperWigley
    transom: PaperTransom


class RecordFile(section_of(read_record)):  # type: ignore[misc]
    """A gauge file, and the options of `read_record`."""

    file: str


Recording = Annotated[RecordFile, BeforeValidator(file_section)]


class Run(ConfigSection):
    """`Config` sets the `speed` of a run that has a `froude`."""

    length: Positive
    speed: Speed = 0
    froude: Froude | None = None
    gauge_offset: Positive
    label: Label | None = None
    record: Recording | None = None
    passing_time: Number | None = None
    calibration: Literal["recipe", "least-squares", "record"] | None = None

    @model_validator(mode="after")
    def _times_a_record(self) -> Self:
        if self.calibration == "record" and not self.record:
            raise ValueError("has `calibration: record`, and so needs its own `record`")
        if self.passing_time is not None and not self.record:
            raise ValueError("has a `passing_time` but no `record`; add the one or drop the other")
        return self


class Runs(ConfigSection):
    low: Run
    middle: Run
    high: Run
    transom: Run
    low_small: Run
    middle_small: Run
    high_small: Run


class LikePressures(ConfigSection):
    strength: Number
    width: Positive
    separation: Annotated[Positive, Field(le=3)]


class UnlikePressures(ConfigSection):
    strengths: tuple[Number, Number]
    widths: tuple[Positive, Positive]
    positions: tuple[Number, Number]


class Pressures(ConfigSection):
    uncalibrated: LikePressures
    transom: UnlikePressures


class Assumed(ConfigSection):
    acceleration: Positive
    start: Positive
    gauge_end: Literal["start", "far"]
    gauge_side: Literal["left", "right"]
    viscosity: Annotated[Number, Field(ge=0)]
    surface_film: bool


class BasinSettings(ConfigSection):
    length: Positive
    width: Positive
    wall_distance: Positive
    gauge_from_end: Positive
    assumed: Assumed


class Sighting(section_of(IdentifyOptions)):  # type: ignore[misc]
    """A record to identify a ship from, and what is known already, in SI units."""

    record: Recording
    label: Label | None = None

    @model_validator(mode="after")
    def _shares_the_depth(self) -> Self:
        """One depth serves both the fit and a record of pressure."""
        depths = {self.depth, self.record.depth} - {None}  # type: ignore[has-type]
        if len(depths) > 1:
            raise ValueError("has one `depth` here and another under `record`; give only one")
        self.depth = self.record.depth = max(depths, default=None)
        return self


class SurveySettings(section_of(SurveyOptions)):  # type: ignore[misc]
    """Long records to list the wakes of, and their options. Files may be given by patterns."""

    records: Annotated[
        list[Recording],
        BeforeValidator(lambda value: value if isinstance(value, list) else [value]),
        Field(min_length=1),
    ]
    ais: Annotated[list[str], BeforeValidator(lambda value: listed(value) or [])] = Field([])

    @model_validator(mode="after")
    def _has_options_that_go_together(self) -> Self:
        with held():  # The job warns of any unusual value.
            SurveyOptions(**self.model_dump(exclude={"records", "ais"}), ais=self.ais or None)
        return self


class ShoreSettings(section_of(ShoreOptions)):  # type: ignore[misc]
    """A shore to map the wash on. Its AIS files may be given by patterns."""

    @model_validator(mode="after")
    def _has_options_that_go_together(self) -> Self:
        with held():  # The job warns of any unusual value.
            ShoreOptions(**self.model_dump())
        return self


Quantity = Literal[
    "total",
    "residuary",
    "wave",
    "pattern",
    "sinkage",
    "trim",
    "cut",
    "profile",
    "drawdown",
    "short_waves",
]
FormFactor = Number | Literal["auto"]
Patterns = Annotated[list[str], BeforeValidator(listed), Field(min_length=1)]
_OF_CUTS = ("froude", "y", "origin", "forward", "froude_length")
#: The quantities that are read from gauges' records beside a bank, and the keys that they need.
AT_GAUGES, _OF_GAUGES = ("drawdown", "short_waves"), ("speed", "passing_time", "gauges")


def matching(names: Iterable[str], patterns: Sequence[str]) -> list[str]:
    """The names that match any of the patterns, in which * stands for any text."""
    return [name for name in names if any(fnmatchcase(name, each) for each in patterns)]


class MeasuredFile(ConfigSection):
    """One quantity in one file. The keys for reading it are Ship's, without `measured_`."""

    file: str
    quantity: Quantity
    label: Label | None = None
    columns: tuple[int | str, int | str] | None = None
    units: tuple[str, str] | None = None
    where: dict[str, str] = {}
    range: tuple[Number, Number] | None = None
    sheet: int | str | None = None
    encoding: str | None = None
    froude: Froude | str | None = None
    y: Positive | str | None = None
    origin: Literal["bow", "midship", "stern"] | Number | None = None
    forward: bool = False
    reference_length: Positive | None = None
    froude_length: Positive | None = None
    speed: Speed | None = None
    passing_time: Number | None = None
    gauges: Annotated[dict[str, Positive], Field(min_length=1, max_length=64)] | None = None

    @model_validator(mode="after")
    def _suits_its_quantity(self) -> Self:
        for key in _OF_GAUGES:
            if (getattr(self, key) is None) == (self.quantity in AT_GAUGES):
                raise ValueError(f"needs `{key}` if and only if it is {' or '.join(AT_GAUGES)}")
        if self.quantity not in ("cut", "profile"):
            if idle := [key for key in _OF_CUTS if key in self.model_fields_set]:
                raise ValueError(f"has `{idle[0]}`, which is only for a cut or a profile")
        elif self.froude is None:
            raise ValueError(f"needs the `froude` of its {self.quantity}: a number, or a column")
        elif (self.y is None) == (self.quantity == "cut"):
            raise ValueError("needs `y`, its distance from the track, if and only if it is a cut")
        return self


class ValidationCase(ConfigSection):
    """A hull as it was towed, in SI units, and what was measured."""

    hull: StudyHull
    measured: Annotated[
        list[MeasuredFile],
        BeforeValidator(lambda value: value if isinstance(value, list) else [value]),
        Field(min_length=1, max_length=24),
    ]
    label: Label | None = None
    fixed: bool = False
    where: dict[str, str] = {}
    length: Positive | None = None
    reference_length: Positive | None = None
    area: Positive | None = None
    depth: Positive | None = None
    banks: tuple[Positive, Positive] | None = None
    gravity: Gravity = GRAVITY
    density: Positive = SEA_DENSITY
    viscosity: Positive = SEA_VISCOSITY
    form_factor: Annotated[
        list[FormFactor], BeforeValidator(listed), Field(min_length=1, max_length=4)
    ] = [0.0]
    step: Annotated[Number, Field(ge=0.001, le=1)] | None = None

    @model_validator(mode="after")
    def _can_be_compared(self) -> Self:
        for form_factor in self.form_factor:
            FrictionOptions(density=self.density, viscosity=self.viscosity, form_factor=form_factor)
        quantities = {each.quantity for each in self.measured}
        if self.banks and (not self.depth or quantities - {"sinkage", "trim", *AT_GAUGES}):
            raise ValueError(
                "has `banks`, so it needs a `depth`, and takes only sinkage, trim, drawdown and "
                "short_waves"
            )
        if not self.banks and quantities & set(AT_GAUGES):
            raise ValueError("needs its `banks` and `depth`, for a drawdown or short_waves")
        if self.fixed and {"sinkage", "trim"} & quantities:
            raise ValueError("is `fixed`, and so has no sinkage or trim; drop the one or the other")
        return self


class ValidatedModel(ModelOptions):
    """A model with its options, and the cases that it runs."""

    model: str = DEFAULT_MODEL
    label: Label | None = None
    cases: Patterns = ["*"]

    @model_validator(mode="after")
    def _is_a_model(self) -> Self:
        ModelChoice(self.model, self.options())
        if "fixed" in self.options():
            raise ValueError("has `fixed`; put that on each case whose hull was held fixed")
        return self

    def options(self, fixed: bool = False) -> dict[str, Any]:
        """The model's options for one case. A model without `fixed` always holds the hull."""
        held = {"fixed": fixed and self.model in (*models_taking("fixed"), AUTO)}
        return given_options(self.model_dump(include=set(model_options()))) | given_options(held)


class Pool(ConfigSection):
    """A row of the summary: one quantity over several cases, at some of their speeds."""

    cases: Patterns
    quantity: Quantity
    froudes: tuple[Number, Number] | None = None
    form_factor: FormFactor | None = None


class Validation(ConfigSection):
    name: Name
    folder: str = "."
    models: Annotated[dict[Name, ValidatedModel], Field(min_length=1, max_length=8)]
    cases: Annotated[dict[Name, ValidationCase], Field(min_length=1, max_length=2000)]
    summary: dict[Label, Pool] = {}

    @model_validator(mode="after")
    def _names_its_cases(self) -> Self:
        for section in "models", "summary":
            for name, each in getattr(self, section).items():
                for pattern in each.cases:
                    if not matching(self.cases, [pattern]):
                        raise ValueError(
                            f"has no case like {pattern!r}, which `{section}.{name}.cases` lists"
                        )
        return self

    def spec(self, name: str) -> dict[str, Any]:
        """All that a case's job needs, as plain values."""
        case = self.cases[name]
        return {
            **case.model_dump(mode="json", exclude={"hull", "label"}),
            "hull": case.hull.spec(),
            "models": {
                key: {"name": each.model, "options": each.options(case.fixed)}
                for key, each in self.models.items()
                if matching([name], each.cases)
            },
        }

    def label(self, name: str) -> str:
        return self.cases[name].label or self.cases[name].hull.label or name

    def model_labels(self) -> dict[str, str]:
        return {name: each.label or name for name, each in self.models.items()}


class Config(WaveKeys):
    format_version: Literal[1] = 1
    gravity: Gravity
    tolerance: Annotated[Number, Field(ge=TOLERANCE_RANGE[0], le=TOLERANCE_RANGE[1])]
    submergence: Annotated[Number, Field(ge=1e-4, lt=1)]
    hulls: PaperHulls
    runs: Runs
    pressures: Pressures
    surface: GridSection
    spectrogram: SpectrogramSettings
    basin: BasinSettings
    figures: Figures = Figures()
    study: Study | None = None
    identify: dict[Name, Sighting] = {}
    survey: dict[Name, SurveySettings] = {}
    shore: dict[Name, ShoreSettings] = {}
    validation: Validation | None = None
    trials: Annotated[int, Field(ge=1, le=100_000)] = 240

    @model_validator(mode="after")
    def _shares_the_wave_keys(self) -> Self:
        if self.runs.transom.calibration:
            raise ValueError("runs.transom: takes no `calibration`; set `pressures.transom`")
        if self.study and "damping" not in self.study.model_fields_set:
            self.study.damping = self.damping
            self.study.surface_film |= self.surface_film
        if self.study:
            self.study.calibration = self.study.calibration or self.calibration
        return self

    @model_validator(mode="after")
    def _has_speeds(self) -> Self:
        """A `froude` replaces the paper's `speed`, which lies under every config."""
        for name, run in self.runs:
            if run.froude:
                speed = run.froude * wave_speed(run.length, self.gravity)
                is_left_alone = run.speed in (0, PAPER_CONFIG["runs"][name]["speed"])
                if not (is_left_alone or math.isclose(run.speed, speed)):
                    raise ValueError(f"runs.{name}: has both `speed` and `froude`; drop one")
                run.speed = speed
            elif not run.speed:
                raise ValueError(f"runs.{name}: needs either `speed` or `froude`")
        return self
