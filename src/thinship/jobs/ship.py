"""A hull at its real size, and all that can be asked of it.

Each method imports its own job, so that a short job does not wait for the libraries of the others.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from thinship.hulls.base import Vessel, parts_of
from thinship.hulls.definition import definition_from, make_vessel
from thinship.hulls.generic import ASSUMED_LABEL, is_assumed
from thinship.hulls.options import Arrangement, Loading, VesselOptions
from thinship.hulls.read import read_hull
from thinship.jobs.options import (
    DampingOptions,
    OptimiseOptions,
    ProfileOptions,
    ResistanceOptions,
    WakeOptions,
    WashOptions,
)
from thinship.models.registry import ModelChoice, choice_options
from thinship.models.setting import Setting
from thinship.resistance.options import FrictionOptions
from thinship.support.errors import ThinshipError, positive
from thinship.support.files import PathLike
from thinship.support.notices import as_warning, gathered, warn
from thinship.support.options import OptionGroup, taking
from thinship.support.quantities import DensityOption, WaterOptions
from thinship.support.units import METRES_PER, SEA_DENSITY, displaced_volume
from thinship.water.damping import Damping
from thinship.water.dispersion import Water

if TYPE_CHECKING:
    from thinship.jobs.optimise import Optimisation
    from thinship.jobs.particulars import Particulars
    from thinship.jobs.resistance import Resistance
    from thinship.jobs.wake import ComparedCut, GaugeRecord, Pattern
    from thinship.jobs.wash import Wash

Method = TypeVar("Method", bound=Callable[..., Any])
Options = TypeVar("Options", bound=WaterOptions)
#: One speed or several, each in m/s or as text with a unit.
SpeedOrSpeeds = float | str | Iterable[float | str]


def _job(*options: type[OptionGroup]) -> Callable[[Method], Method]:
    """Make a method into a job, whose result keeps the ship's warnings and the job's own."""

    def decorate(method: Method) -> Method:
        @wraps(method)
        def run(ship: "Ship", *arguments: Any, **keywords: Any) -> Any:
            with gathered(ship.warnings) as notices:
                result = method(ship, *arguments, **keywords)
            return result.with_warnings(notices)

        return cast(Method, taking(*options, choice_options())(run))

    return decorate


class Ship:
    """A hull or a multihull, whose waterline is `length` metres long. All is in SI units.

    A hull from a file knows its own length, and any other `length` scales it. `name` goes into the
    titles of figures.

    The methods' keywords are the flags of the commands of the same names, and `help` on a method
    lists them. With `progress=True`, a slow job shows a bar on a terminal.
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
        self._unit: str = getattr(main, "unit", "m")
        self.name = name or type(hull).__name__.replace("OffsetHull", "Hull")
        if is_assumed(hull) and not self.name.endswith(ASSUMED_LABEL):
            self.name += ASSUMED_LABEL
        #: The doubts from reading the hull. Every result repeats them.
        self.warnings = list(map(as_warning, getattr(hull, "warnings", ())))

    @classmethod
    @taking(read_hull, Loading, DensityOption, Arrangement)
    def read(cls, path: PathLike, **options: Any) -> "Ship":
        """The ship in a table of offsets, a mesh or a CAD file."""
        return ship_from(Path(path), options, Path(path).name, cls)

    @classmethod
    @taking(VesselOptions, DensityOption)
    def generic(
        cls, length: float, beam: float, draft: float, *, name: str = "generic", **options: Any
    ) -> "Ship":
        """A ship of which only the main particulars are known, in m. Its shape is assumed."""
        sizes = {"length": length, "beam": beam, "draft": draft}
        return ship_from("generic", sizes | options, name, cls)

    def floated(
        self,
        displacement: float | str | None = None,
        *,
        trim: float = 0.0,
        density: float = SEA_DENSITY,
    ) -> "Ship":
        """The same ship in another condition of loading. Its waterline length may change.

        Args:
            displacement: The displacement of all the hulls: in tonnes, or text such as "5000kg" or
                "117m3". By default it stays the same.
            trim: The change of trim in degrees, bow up.
            density: The water's density, in kg/m³.
        """
        from thinship.hulls.loading import floated

        density = DensityOption(density=density).density
        volume = None if displacement is None else displaced_volume(displacement, density)
        ship = Ship(*floated(self.vessel, self.length, volume, trim), name=self.name)
        known = {notice.finding for notice in self.warnings}
        warn(*(notice for notice in ship.warnings if notice.finding not in known))
        return ship

    def __repr__(self) -> str:
        beam, draft = self.vessel.beam * self.length, self.vessel.draft * self.length
        sizes = f"beam {beam:.3g} m, draft {draft:.3g} m"
        return f"<Ship: {self.name}, {self.length:.4g} m long, {sizes}>"

    @_job(ProfileOptions)
    def hull(self, speed: float | str | None = None, **options: Any) -> "Particulars":
        """The main dimensions and the lines, and at a speed the wave profile on the hull's side."""
        from thinship.jobs.particulars import describe_hull

        return describe_hull(*self._prepared(ProfileOptions, speed=speed, **options))

    @_job(ResistanceOptions, FrictionOptions)  # which shows the usual default of `form_factor`
    def resistance(
        self, speed: SpeedOrSpeeds | None = None, *, progress: bool = False, **options: Any
    ) -> "Resistance":
        """The wave resistance, the total resistance and the power, by default at F = 0.2 to 0.6."""
        from thinship.jobs.resistance import predict_resistance

        setting, chosen = self._prepared(ResistanceOptions, speed=speed, **options)
        return predict_resistance(setting, chosen, progress)

    @_job(WakeOptions)
    def wake(
        self, speed: float | str | None = None, **options: Any
    ) -> "Pattern | GaugeRecord | ComparedCut":
        """The whole wave pattern, the record at a gauge, or the comparison with a measured cut."""
        from thinship.jobs.wake import predict_wake

        setting, chosen = self._prepared(WakeOptions, speed=speed, **options)
        if chosen.track is not None:
            from thinship.jobs.track import track_wake

            return track_wake(setting, chosen)
        return predict_wake(setting, chosen)

    @_job(WashOptions)
    def wash(
        self,
        speed: SpeedOrSpeeds | None = None,
        distance: float | Iterable[float] | None = None,
        *,
        curves: bool = False,
        progress: bool = False,
        **options: Any,
    ) -> "Wash":
        """The waves and the drawdown at a bank, and between banks the ship's squat too.

        The default speeds are F = 0.2 to 1. Between banks they end at the limiting speed.

        With `curves=True` the job also tries many more speeds and distances, so that the result's
        figure has smooth curves against both, as the figure of `--plot` has.
        """
        from thinship.jobs.wash import predict_wash

        setting, chosen = self._prepared(WashOptions, speed=speed, distance=distance, **options)
        if chosen.track is not None:
            from thinship.jobs.track import track_wash

            return track_wash(setting, chosen, progress)
        return predict_wash(setting, chosen, curves, progress)

    @_job(OptimiseOptions)
    def optimise(self, speed: SpeedOrSpeeds | None = None, **options: Any) -> "Optimisation":
        """A hull of the same displacement that needs less power, or makes less wash.

        A thin-ship `model` guides the search. The panel method checks the result, and takes
        `fixed` and `resolution`. The ranges in `vary` are in the hull's own unit.
        """
        from thinship.jobs.optimise import optimise_hull

        panel = {name: options.pop(name, None) for name in ("fixed", "resolution")}
        setting, chosen = self._prepared(OptimiseOptions, speed=speed, **options)
        return optimise_hull(setting, chosen, ModelChoice("panel", panel), self._unit)

    def _prepared(self, kind: type[Options], **keywords: Any) -> tuple[Setting, Options]:
        """Sort a method's keywords into its job's options and its model's, and check them all."""
        options, model = kind.taken_from(keywords), ModelChoice.from_keywords(**keywords)
        water = Water(options.gravity, options.depth or math.inf)
        setting = Setting(self.vessel, self.length, water, model, options.density, self.name)
        if isinstance(options, DampingOptions):
            setting = replace(setting, damping=Damping.asked(options.damping, options.surface_film))
        return setting, options


def ship_from(
    hull: str | Path, options: Mapping[str, Any], name: str, ship_class: type[Ship] = Ship
) -> Ship:
    """The ship of a file or a named shape. It keeps the warnings of reading it."""
    with gathered() as notices:
        ship = ship_class(*make_vessel(definition_from(hull, options)), name=name)
    ship.warnings = notices
    ship._unit = options.get("unit") or ship._unit  # A formula hull does not keep its unit.
    return ship
