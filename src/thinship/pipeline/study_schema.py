"""The keys of a study and their limits."""

from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any, Literal, Self, cast

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter, model_validator

from thinship.hulls.generic import ASSUMED_LABEL
from thinship.hulls.options import SHAPES, Arrangement, GenericShape, Loading
from thinship.hulls.read import file_only_options, read_hull
from thinship.jobs.options import DampingOptions
from thinship.models.registry import (
    AUTO,
    DEFAULT_MODEL,
    MODELS,
    given_options,
    model_options,
    models_taking,
    own_name,
)
from thinship.pipeline.fields import (
    Froude,
    FroudeSpan,
    Gravity,
    GridSection,
    Label,
    Name,
    Number,
    Positive,
    Span,
    Speed,
    SpeedSpan,
    WaterDepth,
    listed,
    section_of,
)
from thinship.pipeline.specs import PAPER_MODELS, PRESSURE_MODELS, HullSpec, ModelSpec
from thinship.resistance.options import AUTOMATIC, FrictionOptions
from thinship.support.options import options_of
from thinship.support.own_code import is_reference
from thinship.support.units import GRAVITY, SEA_DENSITY
from thinship.wash.site import WashLimits, Waterway
from thinship.water.damping import Damping

MAX_CASES, MAX_SITES = 5_000, 200


def _one_of(known: Callable[[], list[str]]) -> AfterValidator:
    def check(name: str) -> str:
        if name not in known() and not is_reference(name):
            raise ValueError(f'must be one of {", ".join(known())}, or your own as "module:Name"')
        return name

    return AfterValidator(check)


def _parameter(value: Any) -> Any:
    """A parameter of a user's model. YAML reads the numbers 1e-8 and 1/15 as text."""
    if isinstance(value, list):
        return [_parameter(each) for each in value]
    if not isinstance(value, int | float | str | None):
        raise ValueError("must be a number, a text, true, false or a list of those")
    with suppress(ValueError):
        return TypeAdapter(Number).validate_python(value) if isinstance(value, str) else value
    return value


class HullSource(section_of(read_hull), section_of(GenericShape)):  # type: ignore[misc]
    """A formula `shape`, or a `file` with the options of `read_hull`.

    For a shape of the user's own, `check_config` sets `file` to its module's.
    """

    shape: Annotated[str, _one_of(lambda: [*SHAPES])] | None = None
    file: str | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.shape is None) == (self.file is None):
            raise ValueError("needs either `shape` or `file`")
        if is_reference(self.shape or ""):
            if None in (self.length, self.draft):
                raise ValueError("needs `length` and `draft` beside `shape`")
        elif self.shape and None in (self.length, self.beam, self.draft):
            raise ValueError("needs `length`, `beam` and `draft` beside `shape`")
        if self.shape and (idle := sorted(self.model_fields_set.intersection(file_only_options()))):
            raise ValueError(f"has `{idle[0]}`, which applies only to a `file`")
        for name in options_of(GenericShape):
            if getattr(self, name) is not None and self.shape != "generic":
                raise ValueError(f"has `{name}`, which applies only to the `shape` generic")
        return self


class WashLimitKeys(section_of(WashLimits)):  # type: ignore[misc]
    """The keywords of `Ship.wash` that limit the wash."""

    def limits(self) -> dict[str, float]:
        """Those that are set."""
        return self.model_dump(include=set(WashLimitKeys.model_fields), exclude_none=True)


class WashSite(WashLimitKeys, section_of(Waterway)):  # type: ignore[misc]
    """A place along a route. Its other keys are keywords of `Ship.wash` too."""

    name: Label | None = None
    depth: WaterDepth
    distance: Positive | None = None

    @model_validator(mode="after")
    def _is_a_place(self) -> Self:
        if not (self.distance or self.banks):
            raise ValueError("needs its `distance` from the track, or its `banks`")
        if self.banks and not self.depth:
            raise ValueError("has `banks`, so its `depth` must be a number")
        if self.banks and (self.distance or 0) > self.banks[0]:
            raise ValueError("has a `distance` beyond its first bank; put the near one first")
        if self.depth and (self.shore_depth or 0) > self.depth:
            raise ValueError("has a `shore_depth` greater than its `depth`; swap them")
        return self


class StudyWash(WashLimitKeys):
    """In m. Without `speeds`, the study's own are added to a range of Froude numbers."""

    model: str | None = None
    sites: Annotated[list[WashSite], Field(max_length=MAX_SITES)] = []
    distances: Annotated[
        Annotated[list[Positive], Field(min_length=1, max_length=8)] | None, BeforeValidator(listed)
    ] = None
    speeds: Annotated[list[Speed] | SpeedSpan | None, BeforeValidator(listed)] = None

    @model_validator(mode="after")
    def _limits_each_site(self) -> Self:
        for number, site in enumerate(self.sites, 1):
            site.name = site.name or f"Site {number}"
            if not (self.limits() or site.limits()):
                raise ValueError(f"needs a `limit`, or else one for the site {site.name!r}")
        if len({site.name for site in self.sites}) < len(self.sites):
            raise ValueError("has two `sites` of the same name; rename one")
        return self

    def tables(self) -> list[str]:
        """The names of its tables."""
        of_sites = ["allowed_speeds", "wash_at_sites"] if self.sites else []
        return ["wash", *["wash_limits"] * bool(self.limits()), *of_sites]


class StudyHull(HullSource, section_of(Loading), section_of(Arrangement)):  # type: ignore[misc]
    """A hull alone, or with `spacing` a catamaran, or with side hulls too a trimaran."""

    label: Label | None = None
    side_hull: HullSource | None = None

    def title(self, name: str) -> str:
        """For figures and tables, which say if the shape is assumed."""
        shapes = self.shape, self.side_hull and self.side_hull.shape
        return (self.label or name) + ASSUMED_LABEL * ("generic" in shapes)

    def spec(self, density: float = SEA_DENSITY) -> HullSpec:
        given = self.model_dump(exclude={"label"}, exclude_none=True)
        if self.displacement:
            given["density"] = density
        if self.file and self.unit:
            given["given_unit"] = self.unit
        return cast(HullSpec, {"unit": "m", **given})


#: A section with a key for each option of the models in the registry.
ModelOptions: Any = section_of(model_options().values())


class WaveKeys(section_of(DampingOptions)):  # type: ignore[misc]
    """The damping, and how two pressures are fitted to a hull. A study inherits the config's."""

    calibration: Literal["recipe", "least-squares"] | None = None

    def wave_keys(self) -> dict[str, Any]:
        """The keys that are set."""
        Damping.asked(self.damping, self.surface_film)
        return self.model_dump(include=set(WaveKeys.model_fields), exclude_defaults=True)


class Study(ModelOptions, WaveKeys, section_of(FrictionOptions)):  # type: ignore[misc]
    name: Name
    hulls: Annotated[dict[Name, StudyHull], Field(min_length=1)]
    gravity: Gravity = GRAVITY
    froudes: Annotated[list[Froude] | FroudeSpan | None, BeforeValidator(listed)] = None
    speeds: Annotated[list[Speed] | SpeedSpan | None, BeforeValidator(listed)] = None
    depths: Annotated[
        list[WaterDepth], BeforeValidator(listed), Field(min_length=1, max_length=8)
    ] = [None]
    near_field: bool = False
    wash: StudyWash | None = None
    gauges: Annotated[
        list[Positive], BeforeValidator(listed), Field(min_length=1, max_length=8)
    ] = [2]
    gauge_unit: Literal["hull-lengths", "m"] = "hull-lengths"
    models: Annotated[
        list[Annotated[str, _one_of(lambda: [*MODELS, *PRESSURE_MODELS, AUTO])]],
        BeforeValidator(listed),
        Field(min_length=1),
    ] = [*PAPER_MODELS, "two_pressure"]
    model_parameters: dict[str, dict[str, Annotated[Any, AfterValidator(_parameter)]]] = {}
    figures: Annotated[
        list[Literal["amplitude", "surface", "spectrogram"]], BeforeValidator(listed)
    ] = ["amplitude", "surface", "spectrogram"]
    surface: GridSection | None = None
    resistance: FroudeSpan = FroudeSpan(start=0.2, stop=0.6, count=101)
    #: The user's own models, by their names in files, once `check_config` has found them.
    _own: dict[str, ModelSpec] = {}

    @model_validator(mode="after")
    def _suits_auto(self) -> Self:
        """The model auto gives only a resistance, so the waves need a model beside it."""
        if AUTO in self.models:
            if self.correction not in (None, "none"):
                raise ValueError("has `correction`, but the model auto chooses its own; drop one")
            if "form_factor" not in self.model_fields_set:
                self.form_factor = AUTOMATIC
            if set(self.models) <= {AUTO, *PRESSURE_MODELS}:
                self.models = [DEFAULT_MODEL, *self.models]
        return self

    @model_validator(mode="after")
    def _has_speeds(self) -> Self:
        if bool(self.froudes) == bool(self.speeds):
            raise ValueError("needs either `froudes` or `speeds`")
        if len(self.hulls) * len(self.sweep()) * len(self.depths) > MAX_CASES:
            raise ValueError(f"has more than {MAX_CASES:,} hulls × speeds × depths; split it up")
        self.depths = list(dict.fromkeys(self.depths))
        pressures = [name for name in self.models if name in PRESSURE_MODELS]
        if "models" in self.model_fields_set and pressures and any(self.depths):
            raise ValueError(
                f"has `depths`, and `{pressures[0]}` is calibrated in deep water only; drop it "
                "from `models`, or leave `models` out to have two pressures in the deep cases alone"
            )
        if self.wash is None and (any(self.depths) or "wash" in self.model_fields_set):
            self.wash = StudyWash()
        self.models = list(dict.fromkeys(self.models))
        if len({name.lower() for name in self.model_names()}) < len(self.models):
            raise ValueError("has two `models` whose classes have the same name; rename one")
        if self.wash and self.wash.model == AUTO:
            raise ValueError("has `wash.model` auto, which gives only a resistance; drop it")
        hull_models = [name for name in self.models if name not in PRESSURE_MODELS]
        if self.wash and self.wash.model not in (None, *hull_models):
            raise ValueError(
                f"has `wash.model` {self.wash.model}, which is no model of a hull in `models`; "
                "list it there too"
            )
        # The pressures take on the options of the model that they are fitted to.
        used = {*self.solved_models(), *(PAPER_MODELS if pressures else ())}
        for option, value in self.model_options().items():
            if not used & set(takers := models_taking(option, value)):
                raise ValueError(
                    f"has `{option}`, which applies only to {' and '.join(takers)}; drop it, or "
                    "add to `models`"
                )
        return self

    @model_validator(mode="after")
    def _has_parameters_of_own_models(self) -> Self:
        for name, keywords in self.model_parameters.items():
            if not is_reference(name) or name not in self.models:
                raise ValueError(
                    f"has `model_parameters` for {name}, which is not one of your own `models`; "
                    'name it in both places as "module:Name"'
                )
            if taken := sorted(keywords.keys() & {"hull", "froude", "depth", "submergence"}):
                raise ValueError(f"sets `{taken[0]}` itself; drop it from `model_parameters`")
        return self

    def model_names(self) -> list[str]:
        """As files and columns name them."""
        return [own_name(each) if is_reference(each) else each for each in self.models]

    def solved_models(self) -> list[str]:
        """The `models`, with the panel method in place of auto, which calls on that method."""
        return list(dict.fromkeys("panel" if each == AUTO else each for each in self.models))

    def wash_models(self) -> list[str]:
        """Those that could give the wash, the preferred one first."""
        if self.wash and self.wash.model:
            return [self.model_names()[self.models.index(self.wash.model)]]
        return [*(name for name in MODELS if name in self.models), *self.own_models()]

    def find_own_models(self, find: Callable[[str], str]) -> None:
        """`find` gives the path of the file behind "module:Class"."""
        for each in filter(is_reference, self.models):
            self._own[own_name(each)] = spec = ModelSpec(type=each, file=find(each))
            if keywords := self.model_parameters.get(each):
                spec["keywords"] = keywords

    def own_models(self) -> dict[str, ModelSpec]:
        return self._own

    def model_options(self) -> dict[str, Any]:
        """Those that are set. Each goes to the models that take it."""
        return given_options(self.model_dump(include=set(model_options())))

    def friction(self) -> dict[str, float]:
        """The arguments of `Friction`."""
        return self.model_dump(include=set(options_of(FrictionOptions)))

    def sweep(self) -> list[float]:
        """The Froude numbers, or else the speeds."""
        given = self.froudes or self.speeds or []
        return given.values() if isinstance(given, Span) else given
