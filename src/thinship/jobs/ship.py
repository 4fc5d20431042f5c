"""A hull at its real size, and all that can be asked of it.

Each method imports its own job, so that a short one does not wait for the libraries of the others.
"""

import warnings
from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from thinship.hulls.definition import make_vessel
from thinship.hulls.generic import ASSUMED_LABEL, is_assumed
from thinship.hulls.multihull import Vessel, parts_of
from thinship.jobs.setting import Setting, Speed, SpeedRange, as_list, progress_bar
from thinship.models.registry import DEFAULT_MODEL, ModelChoice
from thinship.support.errors import ThinshipError, ThinshipWarning, positive
from thinship.support.files import PathLike
from thinship.support.results import gathered_warnings
from thinship.support.units import (
    GRAVITY,
    METRES_PER,
    SEA_DENSITY,
    SEA_VISCOSITY,
    current_in_m_s,
    displaced_volume,
)

if TYPE_CHECKING:
    from thinship.jobs.particulars import Particulars
    from thinship.jobs.resistance import Resistance
    from thinship.jobs.wake import Wake
    from thinship.jobs.wash import Wash

Method = TypeVar("Method", bound=Callable[..., Any])


def _keeping_warnings(method: Method) -> Method:
    """The method's result keeps the ship's warnings, and those raised while it was computed."""

    @wraps(method)
    def run(ship: "Ship", *arguments: Any, **keywords: Any) -> Any:
        raised = list(ship.warnings)
        with gathered_warnings(raised):
            result = method(ship, *arguments, **keywords)
        result._keep_warnings(raised)
        return result

    return cast(Method, run)


class Ship:
    """A hull or a multihull, whose waterline is `length` metres long. All is in SI units.

    A hull from a file knows its own length, and any other `length` scales it. `name` goes into the
    titles of figures.

    The methods' keywords are the flags of the commands of the same names. These are shared:

    speed: in m/s, or text with a unit, such as "9kn".
    froude: U/√(gL), in place of `speed`.
    speed_range, froude_range: (first, last, count), in place of a list of speeds.
    model: "michell", "hogner" or "panel". A model's own options follow as keywords: for the first
        two `correction="tank"`, which is empirical; and for the panel method `fixed=True` and
        `resolution`, which is "coarse", "normal" or "fine".
    depth: of the water in m, which is otherwise deep.
    gravity: in m/s².
    measured: a file to compare with. `measured_columns`, `measured_units`, `measured_where`,
        `measured_range`, `measured_length`, `measured_reference_length`, `measured_sheet` and
        `measured_encoding` say how to read it, as docs/resistance.md describes.
    progress: True shows a bar on a terminal.
    """

    def __init__(self, hull: Vessel, length: float | None = None, *, name: str = "") -> None:
        main = parts_of(hull)[0].hull
        if length is None:
            if not (unit := getattr(main, "unit", None)):
                raise ThinshipError("a formula hull needs its `length`, in metres")
            length = getattr(main, "length") * METRES_PER[unit]  # noqa: B009
        #: The shape, in hull lengths, as the models take it.
        self.vessel = hull
        self.length = positive("length", length)
        self.name = name or type(hull).__name__.replace("OffsetHull", "Hull")
        if is_assumed(hull) and not self.name.endswith(ASSUMED_LABEL):
            self.name += ASSUMED_LABEL
        #: The doubts from reading the hull. Every result repeats them.
        self.warnings = list(getattr(hull, "warnings", ()))

    @classmethod
    def read(cls, path: PathLike, **options: Any) -> "Ship":
        """The ship in a table of offsets, a mesh or a CAD file.

        The options are those of `read_hull` and of `floated`.
        """
        if options.get("appendage", 3) is None:  # where None is not the default
            options["appendage"] = 0
        return cls._defined({**options, "file": path}, Path(path).name)

    @classmethod
    def generic(
        cls,
        length: float,
        beam: float,
        draft: float,
        *,
        block: float | None = None,
        displacement: float | str | None = None,
        density: float = SEA_DENSITY,
        name: str = "generic",
    ) -> "Ship":
        """A ship of which only the main particulars are known, in m. Its shape is assumed.

        block: the block coefficient, from 0.35 to 0.87.
        displacement: in place of `block`. It is in tonnes, or is text such as "5000kg" or "117m3".
        density: of the water that it displaces, in kg/m³.
        """
        sizes = {"length": length, "beam": beam, "draft": draft, "block": block}
        loading = {"displacement": displacement, "density": density}
        return cls._defined({"shape": "generic", **sizes, **loading}, name)

    @classmethod
    def _defined(cls, definition: dict[str, Any], name: str) -> "Ship":
        """The ship of `make_vessel`, which keeps the warnings of making it."""
        raised: list[str] = []
        with gathered_warnings(raised):
            ship = cls(*make_vessel(definition), name=name)
        ship.warnings = raised
        return ship

    def floated(
        self,
        displacement: float | str | None = None,
        *,
        trim: float = 0.0,
        density: float = SEA_DENSITY,
    ) -> "Ship":
        """The same ship in another condition of loading. Its waterline length may change.

        displacement: of all its hulls, in tonnes, or text such as "5000kg" or "117m3". By default
            it is kept.
        trim: in degrees, bow up, from how it lies now.
        density: of the water, in kg/m³.
        """
        from thinship.hulls.loading import floated

        volume = None if displacement is None else displaced_volume(displacement, density)
        ship = Ship(*floated(self.vessel, self.length, volume, trim), name=self.name)
        for text in ship.warnings:
            if not any(known.endswith(text) for known in self.warnings):
                warnings.warn(text, ThinshipWarning, stacklevel=2)
        return ship

    def __repr__(self) -> str:
        beam, draft = self.vessel.beam * self.length, self.vessel.draft * self.length
        sizes = f"beam {beam:.3g} m, draft {draft:.3g} m"
        return f"<Ship: {self.name}, {self.length:.4g} m long, {sizes}>"

    @_keeping_warnings
    def hull(
        self,
        speed: Speed | None = None,
        *,
        froude: float | None = None,
        model: str = DEFAULT_MODEL,
        depth: float | None = None,
        gravity: float = GRAVITY,
        density: float = SEA_DENSITY,
        **options: Any,
    ) -> "Particulars":
        """The main dimensions and the lines, and at a speed the wave profile on the hull's side.

        density: of the water, for the displacement, in kg/m³.
        """
        from thinship.jobs.particulars import Particulars

        setting = self._setting(model, options, depth, gravity)
        density = positive("density", density)
        if speed is not None or froude is not None:
            return Particulars(setting, setting.one_speed(speed, froude)[1], density)
        idle = ["depth"] * (depth is not None) + ["model"] * (model != DEFAULT_MODEL)
        if idle := idle + list(setting.model.options):
            raise ThinshipError(
                f"`{idle[0]}` is for the wave profile, so it needs `speed` or `froude`"
            )
        return Particulars(setting, None, density)

    @_keeping_warnings
    def resistance(
        self,
        speed: Speed | Iterable[Speed] | None = None,
        *,
        froude: float | Iterable[float] | None = None,
        speed_range: SpeedRange | None = None,
        froude_range: tuple[float, float, int] | None = None,
        model: str = DEFAULT_MODEL,
        depth: float | None = None,
        gravity: float = GRAVITY,
        density: float = SEA_DENSITY,
        viscosity: float = SEA_VISCOSITY,
        form_factor: float | str = 0.0,
        correlation_allowance: float = 0.0,
        propulsive_efficiency: float | None = None,
        measured: PathLike | None = None,
        progress: bool = False,
        **options: Any,
    ) -> "Resistance":
        """The wave and the total resistance and the power, by default at F = 0.2 to 0.6.

        density, viscosity: of the water, in kg/m³ and m²/s.
        form_factor: k, in the viscous resistance (1 + k) Cf; or "auto", for a published regression.
        correlation_allowance: Ca, which is added to the total's coefficient, such as 0.0004.
        propulsive_efficiency: a fraction, such as 0.65. It adds the delivered power.
        measured: a table of resistance against speed. `measured_part` says whether it is the
            "wave", the "total" or the "residuary" resistance, or else the "sinkage" or the "trim".
            `measured_area` is that of its coefficients, in m².

        `help(Ship)` has the other keywords.
        """
        from thinship.jobs.measured import take_measurement
        from thinship.jobs.resistance import Resistance
        from thinship.resistance.friction import Friction

        friction = Friction(
            density, viscosity, form_factor, correlation_allowance, propulsive_efficiency
        )
        measurement = take_measurement(measured, options, "part", "area")
        setting = self._setting(model, options, depth, gravity)
        speeds = setting.speeds(speed, froude, speed_range, froude_range, usual=(0.2, 0.6))
        return Resistance(setting, *speeds, friction, measurement, progress_bar(progress))

    @_keeping_warnings
    def wake(
        self,
        speed: Speed | None = None,
        *,
        froude: float | None = None,
        model: str = DEFAULT_MODEL,
        depth: float | None = None,
        gravity: float = GRAVITY,
        gauge: float | None = None,
        astern: float | None = None,
        near_field: bool = False,
        tol: float = 1e-6,
        measured: PathLike | None = None,
        **options: Any,
    ) -> "Wake":
        """The whole wave pattern, or the record at a gauge, or the comparison with a measured cut.

        gauge: its distance from the track, in m.
        astern: how far to go, in m. The default is 10 lengths, or with a `gauge` 10 times its
            distance, and further if the highest wave has not passed by then.
        near_field: True adds the water ahead of the hull and beside it.
        tol: the error allowed, over the peak elevation.
        measured: a table of elevation along the line of `gauge`, or else along the hull's side.
            `measured_origin` is "bow", "midship" or "stern", whichever is at its zero, or else its
            x of midship. `measured_forward` says that its x rises towards the bow. A gauge's record
            is read by `read_record`, with the options in the mapping `measured_record`.

        `help(Ship)` has the other keywords.
        """
        from thinship.jobs.cuts import ComparedCut
        from thinship.jobs.measured import take_measurement
        from thinship.jobs.trust import wake_doubts, warn_of
        from thinship.jobs.wake import GaugeRecord, Pattern

        measurement = take_measurement(measured, options, "origin", "forward", "record")
        setting = self._setting(model, options, depth, gravity)
        gauge, astern = _optional("gauge", gauge), _optional("astern", astern)
        run = setting, *setting.one_speed(speed, froude), bool(near_field), tol
        if measurement:
            wake: Wake = ComparedCut(*run, gauge, measurement)
        else:
            wake = GaugeRecord(*run, gauge, astern) if gauge else Pattern(*run, astern)
        warn_of(*wake_doubts(setting, run[2], wake._line()))
        return wake

    @_keeping_warnings
    def wash(
        self,
        speed: Speed | Iterable[Speed] | None = None,
        distance: float | Iterable[float] | None = None,
        *,
        froude: float | Iterable[float] | None = None,
        speed_range: SpeedRange | None = None,
        froude_range: tuple[float, float, int] | None = None,
        limit: float | None = None,
        period_limit: float | None = None,
        energy_limit: float | None = None,
        drawdown_limit: float | None = None,
        shore_depth: float | None = None,
        banks: tuple[float, float] | None = None,
        current: Speed = 0.0,
        model: str = DEFAULT_MODEL,
        depth: float | None = None,
        gravity: float = GRAVITY,
        density: float = SEA_DENSITY,
        progress: bool = False,
        **options: Any,
    ) -> "Wash":
        """The waves and the drawdown at a bank, and between banks the ship's squat too.

        The default speeds are F = 0.2 to 1, or between banks those up to the limiting speed.

        distance: one or several, from the track, in m. The default is the near bank's.
        limit: the highest wave allowed, in m. It adds the ranges of speed that keep to it.
        period_limit, energy_limit, drawdown_limit: likewise, in s, J/m for any one wave, and m.
        shore_depth: in m. It adds the height that the waves shoal to there, which `limit` is on.
        banks: (near, far), their distances from the track in m. The first is on the gauges' side.
        current: along the ship's course, so negative upstream. Speeds are then over the ground,
            and Froude numbers through the water.
        density: of the water, in kg/m³.

        `help(Ship)` has the other keywords.
        """
        from thinship.jobs.wash import Wash, route_of, usual_froudes
        from thinship.wash.site import WashLimits, Waterway

        site = Waterway(banks, current_in_m_s(current), shore_depth)
        limits = WashLimits(limit, period_limit, energy_limit, drawdown_limit)
        if distance is None and not site.banks:
            raise ThinshipError("wash needs the `distance` of the bank from the track, in metres")
        places = site.banks[:1] if distance is None and site.banks else distance
        distances = sorted({positive("distance", each) for each in as_list("distance", places)})
        setting = self._setting(model, options, depth, gravity)
        route = route_of(setting, positive("density", density), site)
        asked = speed, froude, speed_range, froude_range
        values, is_speed = setting.asked_speeds(*asked, usual_froudes(route))
        speeds = [each - site.current if is_speed else each * route.wave_speed for each in values]
        if all(each is None for each in asked):
            speeds = list(filter(route.can_go, speeds)) or speeds
        return Wash(setting, route, speeds, distances, limits, progress_bar(progress))

    def _setting(
        self, model: str, options: dict[str, Any], depth: float | None, gravity: float
    ) -> Setting:
        choice = ModelChoice(model, options)
        return Setting(self.name, self.vessel, self.length, choice, depth, gravity)


def _optional(name: str, value: float | None) -> float | None:
    return None if value is None else positive(name, value)
