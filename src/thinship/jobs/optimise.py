"""`Ship.optimise`: a better hull, its gains by two methods, and its curves at other speeds."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from thinship.hulls.base import Multihull, parts_of
from thinship.hulls.drawing import HullDrawing, stl_bytes
from thinship.hulls.particulars import particulars
from thinship.jobs.options import OptimiseOptions
from thinship.jobs.results import Row, TableResult, check_suffix, rows_of, without
from thinship.jobs.ship import Ship
from thinship.models.base import FROUDE_RANGE
from thinship.models.ceiling import for_wash, is_better_linear, needs_ceiling
from thinship.models.depth import sweeping
from thinship.models.evidence import PLANING
from thinship.models.registry import ModelChoice, label_of
from thinship.models.setting import Setting
from thinship.optimisation.check import CheckedStep, checked
from thinship.optimisation.designs import DesignSpace, inertias
from thinship.optimisation.objective import Objective, Performance
from thinship.optimisation.search import HullSearch
from thinship.resistance.friction import Friction
from thinship.support.errors import ThinshipError
from thinship.support.files import PathLike, atomic
from thinship.support.notices import Notice, held, warn
from thinship.support.units import METRES_PER
from thinship.tables.readable import speed_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_SPEEDS = 12
#: The points on the curves against speed and against a dimension.
_POINTS = 41
_SIZES = "length_m", "beam_m", "draft_m", "hull_beam_m", "spacing_m", "volume_m3", "lcb_forward_m"
#: How the verdict ends, for each outcome of the check.
_ENDINGS = {
    "confirmed": "The check confirms a gain.",
    "doubtful": "The check shows a gain, but the panel method failed some of its own checks.",
    "not possible": "The panel method cannot check this hull.",
    "no gain": "No better hull was found, but this one keeps the bounds that the original breaks.",
    "no better hull": "No better hull was found, so the hull is unchanged.",
}


class Optimisation(TableResult):
    """A row for each of many speeds, with the hull's figures before and after.

    The settings have the `gains` at the chosen speeds, the `hulls`, and any `range_curve`.
    """

    kind = "optimisation"
    #: The new ship. A printed result keeps neither the ship nor its lines.
    ship: Ship | None = None
    #: The main hull in metres, before and after.
    _drawings: Sequence[HullDrawing] = ()

    @classmethod
    def from_dict(cls, contents: Mapping[str, Any], name: str) -> Self:
        return cls(name, without(contents, "speed_curve"), rows=contents["speed_curve"])

    def _data_as_json(self) -> dict[str, Any]:
        return {"speed_curve": self.rows}

    @property
    def tables(self) -> list[list[Row]]:
        """What the command prints: the curves at every fourth point, and then the main figures."""
        curves = self.rows[::4], self.settings["range_curve"][::4]
        return [*filter(None, curves), self.settings["hulls"], self.settings["gains"]]

    @property
    def verdict(self) -> str:
        found = self.settings
        thin = self._labelled(label_of(found["model"]))
        gains = [
            f"{abs(gain):.1f}% {'more' if gain < 0 else 'less'} by {name}"
            for key, name in (("gain_pct", thin), ("panel_gain_pct", "the panel method"))
            if (gain := found[key])
        ]
        start = f"The {found['minimise']} is {', and '.join(gains)}. "
        return start * bool(gains) + _ENDINGS[found["check"]]

    def save(self, path: PathLike) -> None:
        """Write the new hull in its own unit: offsets as .csv, or a closed surface as .stl."""
        check_suffix(path, ".csv", ".stl")
        if not self.ship:
            raise ThinshipError("a printed result does not keep the hull; run it with --output")
        unit, bow, vessel = self.settings["unit"], self.settings["bow"], self.ship.vessel
        length, main = self.ship.length / METRES_PER[unit], self._drawings[-1]
        main = main.stretched(*[1 / METRES_PER[unit]] * 3)
        if Path(path).suffix.lower() == ".csv":
            contents = main.table(bow, unit).encode()
            if isinstance(vessel, Multihull):
                remedy = f"read it with --spacing {vessel.spacing * length:.5g}, or write an .stl"
                warn(Notice("one-hull-written", f"{path} holds only the main hull", remedy))
        else:
            contents = stl_bytes(main, vessel, length, bow, unit)
        with atomic(path) as scratch:
            scratch.write_bytes(contents)

    def plot(self, title: str = "") -> "Figure":
        from thinship.plots.optimisation import optimisation_figure

        title = title or self._labelled(f"{self.name}{self._where}{self._by_model} (predicted)")
        lines = [replace(each.lines, y=each.offsets) for each in self._drawings]
        return optimisation_figure(lines, self.columns, self.settings, title)

    def _summary(self) -> str:
        return f"{self.name}{self._where}. {self.verdict.removesuffix('.')}"


def optimise_hull(
    setting: Setting, options: OptimiseOptions, panel: ModelChoice, unit: str
) -> Optimisation:
    objective, space = _objective(setting, options), DesignSpace(setting, *options.freedoms(), unit)
    if options.distance and objective.wash_model is not setting.model and _may_be_slender(space):
        # A search across the hulls at which the ceiling sets in would find a false gain there.
        objective = replace(objective, wash_model=setting.model)
    if (correction := setting.model.options.get("correction")) != "tank":
        panel = panel.corrected(correction)
    search, speeds = HullSearch(space, objective), objective.speeds
    with held():  # Only the hulls that are reported have warnings that matter.
        best = search.best()
    with sweeping(setting.depth, [u / setting.wave_speed for u in speeds], setting.vessel.draft):
        step = checked(search, best, panel)
    drawings = [space.drawing(each) for each in (space.original, step.design)]
    new = space.setting_of(step.design) if step.share else setting
    ship = Ship(new.vessel, new.length, name=f"{setting.name}, optimised")
    with held():
        rows, range_curve = _speed_curve(search, step), list(_range_curve(search, step))
    gains = [{"model": setting.model.name, **row} for row in _compared(speeds, *step.thin)]
    if step.panel:
        gains += [{"model": "panel", **row} for row in _compared(speeds, *step.panel)]
    settings: Row = {
        **setting.about(),
        "depth_m": setting.depth_m,
        "unit": unit,
        "bow": getattr(setting.vessel, "bow", "-x"),
        "vary": space.words,
        "minimise": options.minimise,
        "weights": objective.weights.tolist(),
        "distance_m": options.distance,
        "limit_m": options.limit,
        "gain_pct": 100 * objective.gain(*step.thin),
        "panel_gain_pct": 100 * objective.gain(*step.panel) if step.panel else None,
        "check": step.check,
        "step": step.share,
        "gains": gains,
        "hulls": [_hull_row("before", setting), _hull_row("after", new)],
        "range_curve": range_curve,
        "notes": list(_notes(search, step, rows)),
    }
    warn(*_doubts(objective, step, setting, *settings["hulls"]))
    return Optimisation(setting.name, settings, rows=rows, ship=ship, _drawings=drawings)


def _objective(setting: Setting, options: OptimiseOptions) -> Objective:
    if setting.model.is_costly:
        raise ThinshipError(
            f"the `model` {setting.model.name} is too slow for a search; use michell or hogner, "
            "and the panel method will check the result"
        )
    if not 0 < len(paces := options.paces(setting)) <= _MOST_SPEEDS:
        raise ThinshipError(f"give from 1 to {_MOST_SPEEDS} speeds, with `speed` or `froude`")
    if len(weights := np.array(options.weights or [1] * len(paces))) != len(paces):
        raise ThinshipError(f"`weights` has {len(weights)} values; give one for each speed")
    for pace in paces:
        setting.check_pace(pace)
    if given := options.speed or options.froude:  # The paces are sorted, so the weights must be.
        weights = weights[np.argsort(given, kind="stable")]
    speeds, friction = [pace.through_water for pace in paces], Friction.picked_from(options)
    wash = options.distance, options.limit, for_wash(setting.model, setting.vessel)
    return Objective(speeds, weights / weights.sum(), options.minimise, friction, *wash)


def _may_be_slender(space: DesignSpace) -> bool:
    """Whether the ranges allow any hull whose wash is linear by default."""
    designs = (space.original._replace(shares=each) for each in space.spread())
    return not all(needs_ceiling(space.setting_of(each, is_trial=True).vessel) for each in designs)


def _compared(speeds: Sequence[float], before: Performance, after: Performance) -> list[Row]:
    columns = {"speed_m_s": np.array(speeds)}
    for name, unit, old, new in zip(Performance._fields, "wm", before, after, strict=True):
        if old.size:
            columns |= {f"{name}_before_{unit}": old, f"{name}_after_{unit}": new}
            columns[f"{name}_gain_pct"] = np.round(100 * (1 - new / old), 1)
    return rows_of({name: values.tolist() for name, values in columns.items()})


def _hull_row(label: str, ship: Setting) -> Row:
    found = particulars(ship.vessel, ship.length)
    inertia = float(np.sum(list(map(inertias, parts_of(ship.vessel))))) * ship.length**4
    sizes = {key: found[key] for key in _SIZES if key in found}
    return {"hull": label, **sizes, "inertia_m4": inertia}


def _speed_curve(search: HullSearch, step: CheckedStep) -> list[Row]:
    ships = search.candidate(None), search.candidate(step.design if step.share else None)
    slowest, fastest = np.outer(FROUDE_RANGE, [each.wave_speed for each in ships])
    given = search.objective.speeds
    ends = max(0.6 * given[0], 1.001 * slowest.max()), min(1.3 * given[-1], 0.999 * fastest.min())
    speeds = np.linspace(*ends, _POINTS).tolist()
    return _compared(speeds, *(search.objective.performance(each, speeds) for each in ships))


def _range_curve(search: HullSearch, step: CheckedStep) -> Iterator[Row]:
    """The new shape all across the range of a dimension, if only one has a range."""
    space, objective = search.space, search.objective
    for name, (low, high) in space.free.items() if len(space.ranges) == 1 else ():
        for shares in np.unique(np.linspace(low, high, _POINTS))[:, None]:
            with suppress(ThinshipError):  # as where the hulls would overlap, or go aground
                found = objective.performance(search.candidate(step.design._replace(shares=shares)))
                row = {f"{name}_m": float(shares[0] * space.sizes[name] * METRES_PER[space.unit])}
                row["power_w"] = float(objective.weights @ found.power)
                row |= {"wash_m": float(objective.weights @ found.wash)} if found.wash.size else {}
                yield row | {"allowed": int(space.allows(shares) and objective.complies(found))}


def _doubts(
    objective: Objective, step: CheckedStep, setting: Setting, before: Row, after: Row
) -> Iterator[Notice]:
    if step.panel and not objective.complies(step.panel[1]):
        finding = f"by the panel method, the highest wave is {step.panel[1].wash.max():.3g} m"
        yield Notice("unconfirmed-limit", f"{finding}, over the limit", "leave a margin in `limit`")
    share = after["inertia_m4"] / before["inertia_m4"]
    if "spacing_m" in after and share < 0.999:
        finding = f"the new spacing leaves {share:.0%} of the waterplane's transverse inertia"
        yield Notice("less-stability", finding, "check the stability")
    if objective.speeds[-1] > PLANING * setting.wave_speed:
        yield Notice("may-plane", f"above F = {PLANING:g} the hull may plane, and no model holds")


def _notes(search: HullSearch, step: CheckedStep, rows: list[Row]) -> Iterator[str]:
    space, objective, name = search.space, search.objective, search.objective.minimise
    if 0 < step.share < 1:
        yield f"the panel method favours a smaller change, so the hull takes {step.share:.0%} of it"
    gain, speed = min((row[f"{name}_gain_pct"], row["speed_m_s"]) for row in rows)
    if gain < 0:
        yield f"at {speed_text(speed)}, the {name} is {-gain}% more than before"
    if step.share and space.follower not in (None, *space.ranges):
        yield f"the {space.follower} changes too, so as to keep the displacement"
    if objective.distance:
        yield from _wash_notes(search, step)
    if isinstance(space.setting.vessel, Multihull):
        yield "a multihull is written without any cross-deck"


def _wash_notes(search: HullSearch, step: CheckedStep) -> Iterator[str]:
    """Say which heights are under the ceiling, where the user has not chosen."""
    original = search.space.setting
    model, ships = original.model, (original, search.space.setting_of(step.design))
    if search.objective.wash_model is not model:
        yield "the wash is under the empirical ceiling, as `wash` gives it for this kind of hull"
        if step.panel and is_better_linear(ModelChoice("panel"), original.vessel):
            yield "the panel method's wash is linear, since the ceiling makes its waves too low"
    elif any(for_wash(model, each.vessel) is not model for each in ships):
        yield (
            "the ranges include slender hulls, so every hull's wash is linear. To get the same "
            "heights from `wash`, give it --correction none"
        )
