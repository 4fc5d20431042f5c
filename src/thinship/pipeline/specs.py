"""The plain values that jobs receive, and the hulls and models that those describe.

They are typed dictionaries, because Snakemake compares only plain values from one run to the next,
and because they are stored as JSON just as they are.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, NotRequired, TypedDict, cast

import numpy as np

from thinship.hulls.base import Catamaran, Trimaran, Vessel, parts_of
from thinship.hulls.definition import make_vessel
from thinship.hulls.offsets import OffsetHull
from thinship.models.base import Model
from thinship.models.pressure import GeneralTwoPressure, SinglePressure, TwoPressure
from thinship.models.registry import MODELS, ModelChoice, register
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.units import METRES_PER

#: The paper's models of a hull. Every case has both, since its pressures are fitted to one of them.
PAPER_MODELS = ("michell", "hogner")
PRESSURE_MODELS = ("single_pressure", "two_pressure")
_PRESSURES = {each.__name__: each for each in (SinglePressure, TwoPressure, GeneralTwoPressure)}


class HullSpec(TypedDict, total=False):
    """A formula `shape` with its sizes, or a `file` with any further options of `read_hull`.

    In a study `unit` is always there, since the released hull.py needs it. So for a file it may be
    only a default, and `given_unit` is the one that the user set, if any.
    """

    shape: str
    file: str
    unit: str
    given_unit: str
    length: float
    beam: float
    draft: float
    appendage: float
    block: float
    transom_area: float
    displacement: float | str
    density: float
    trim: float
    spacing: float
    side_hull: "HullSpec"
    side_scale: float
    stagger: float


class ModelSpec(TypedDict, total=False):
    """The name of a model's class as `type`, and its arguments bar the hull and the speed.

    A researcher's own has "module:Class" as its `type`, the path of its `file`, and any `keywords`.
    """

    type: str
    file: str
    keywords: dict[str, Any]
    depth: float
    #: For pressures, that of the model to which they were fitted.
    correction: str
    submergence: float
    strength: float
    width: float
    separation: float
    strengths: Sequence[float]
    widths: Sequence[float]
    positions: Sequence[float]
    method: str | None
    misfit: float | None


class Conditions(TypedDict):
    """All that a case's physics depends on, bar the hull's shape.

    It has either `froude` or `speed`, and any `depth` is in m. `models` are those of the registry
    that it needs beyond the paper's two, and `options` are theirs. `given` holds the pressures that
    are not calibrated, `own` a researcher's models, and `single` asks for one pressure beside an
    unlike pair too.
    """

    froude: NotRequired[float]
    speed: NotRequired[float]
    gravity: NotRequired[float]
    depth: NotRequired[float]
    models: NotRequired[list[str]]
    options: NotRequired[dict[str, Any]]
    gauges: list[float]
    gauge_unit: NotRequired[Literal["hull-lengths", "m"]]
    submergence: float
    given: NotRequired[dict[str, ModelSpec]]
    own: NotRequired[dict[str, ModelSpec]]
    single: NotRequired[bool]
    #: The method of calibration, and the viscosity in m²/s. The paper's runs give their UL too.
    calibration: NotRequired[str]
    damping: NotRequired[float]
    surface_film: NotRequired[bool]
    speed_by_length: NotRequired[float]


class CaseParameters(TypedDict):
    """A settled case, as in its parameters.json. The gauges are in hull lengths."""

    froude: float
    speed_m_s: float | None
    gauges: list[float]
    calibrated_to: str | None
    models: dict[str, ModelSpec]
    #: The `keywords` of a damped `signal`, and the `settings` that its result records.
    damping: NotRequired[dict[str, Any]]


class ResistanceSpec(TypedDict):
    """In SI units. `options` are the models', and `friction` has the arguments of `Friction`.

    A costly model takes `costly_froudes` and `costly_speeds`, and the others take them as well.
    """

    froudes: list[float]
    #: The study's own, which are ranked.
    asked_froudes: NotRequired[list[float]]
    #: Whether the curve goes on beyond `froudes` to reach the study's own speeds.
    reaches_asked: NotRequired[bool]
    costly_froudes: list[float]
    costly_speeds: list[float]
    models: list[str]
    options: dict[str, Any]
    gravity: float
    depths: list[float | None]
    friction: dict[str, float]


class SolveSpec(TypedDict):
    """One solve of a costly model, at either a `froude` or a `speed`. All is in SI units."""

    froude: NotRequired[float]
    speed: NotRequired[float]
    gravity: float
    depth: float | None
    options: dict[str, Any]


class WashSpec(TypedDict):
    """In SI units, by the first of `models`.

    To `speeds` are added `froudes`, and to `distances` the `offsets`, which are in hull lengths.
    """

    models: list[str]
    options: dict[str, Any]
    gravity: float
    density: float
    depths: list[float | None]
    #: Keywords of `Ship.wash`.
    limits: dict[str, Any]
    damping: NotRequired[dict[str, Any]]
    #: The `name` of each, and its keywords.
    sites: list[dict[str, Any]]
    speeds: list[float]
    froudes: list[float]
    distances: list[float]
    offsets: list[float]


class SpanSpec(TypedDict):
    start: float
    stop: float
    count: int


class GridSpec(TypedDict):
    x: SpanSpec
    y: SpanSpec


def build_hull(spec: HullSpec) -> tuple[Vessel, float | None]:
    """The hull or the multihull, and its length in metres. The paper's hulls have none."""
    definition: dict[str, Any] = dict(spec)
    if "file" in spec:
        definition["unit"] = definition.pop("given_unit", None)
    vessel, length_m = make_vessel(definition)
    return vessel, length_m if "file" in spec or "length" in spec else None


def formula_hull(spec: HullSpec) -> Vessel:
    """The hull of a `shape`, with any others beside it."""
    return build_hull(spec)[0]


def read_hull_as_released(path: str, **options: Any) -> Vessel:
    """Serve the released hull.py, which withholds `unit` and takes the length to be in it."""
    vessel, length_m = build_hull(cast(HullSpec, {"file": path, **options}))
    unit, main = options.get("given_unit", "m"), parts_of(vessel)[0].hull
    assert length_m and isinstance(main, OffsetHull)
    main = replace(main, length=length_m / METRES_PER[unit], unit=unit)
    return replace(vessel, hull=main) if isinstance(vessel, Catamaran | Trimaran) else main


def register_all(own: Mapping[str, ModelSpec]) -> None:
    """Offer a study's own models to `Ship`."""
    for spec in own.values():
        register(spec["type"], spec["file"], spec.get("keywords"))


def build_model(spec: ModelSpec, hull: Vessel, froude: float) -> Model:
    """The model whose class is named by `type`, with the other entries as its arguments."""
    arguments: dict[str, Any] = {key: value for key, value in spec.items() if key != "type"}
    if "file" in spec:
        name = register(spec["type"], spec["file"], spec.get("keywords"))
        choice = ModelChoice(name).corrected(spec.get("correction"))
        return choice.build(hull, froude, spec.get("depth"), spec["submergence"])
    if spec["type"] in _PRESSURES:
        arguments.pop("correction", None)
        return _PRESSURES[spec["type"]](froude, **arguments)
    for entry in MODELS.values():
        if entry.class_name == spec["type"]:
            return entry.build(hull, froude, **arguments)
    raise ThinshipError(f"this thinship has no model {spec['type']}; upgrade it")


def grid_axes(grid: GridSpec) -> tuple[Floats, Floats]:
    """The x and the y of a `surface` section of the config."""
    x, y = (
        np.linspace(span["start"], span["stop"], span["count"]) for span in (grid["x"], grid["y"])
    )
    return x, y
