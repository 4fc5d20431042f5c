"""A study's calls of Ship: the resistance and the wash of one hull, in each of its waters."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from thinship.hulls.base import Vessel
from thinship.jobs.resistance import Resistance
from thinship.jobs.results import without
from thinship.jobs.ship import Ship
from thinship.jobs.study_table import Entry, StudyTable
from thinship.jobs.trust import breaking_doubt, row_beside, steepness_along, unsupported
from thinship.models.base import FROUDE_RANGE, AllRefusedError, listed_refusals
from thinship.models.depth import scaled_depth
from thinship.models.registry import DEFAULT_MODEL, MODELS, ModelChoice
from thinship.models.setting import Setting
from thinship.pipeline.job import no_waves
from thinship.pipeline.specs import ResistanceSpec, WashSpec
from thinship.pipeline.stored import SolvedChoice, read_stored_hull
from thinship.resistance.friction import Friction
from thinship.resistance.sweep import Sweep
from thinship.support.archive import read_arrays, read_header, read_json
from thinship.support.errors import ThinshipError, blaming
from thinship.support.notices import (
    Notice,
    Severity,
    condensed,
    gathered,
    held,
    stored_form,
    warn,
)
from thinship.support.units import wave_speed
from thinship.tables.readable import span_of
from thinship.wash.site import WashLimits
from thinship.wash.transit import SLOWEST
from thinship.water.damping import Damping
from thinship.water.dispersion import Water


def resistance_in_each_water(
    hull: Vessel, length: float, spec: ResistanceSpec, solutions: Sequence[str] = ()
) -> Entry:
    """The contents of a hull's file of resistance.

    Deep water and each of the `depths` have two sweeps by every model: one along the whole curve,
    and one at the study's own speeds. A costly model takes only a few of the curve's speeds.
    """
    ship, choices = _ship(hull, length, spec["depths"]), _choices(spec, solutions, "resistance")
    unit_speed = wave_speed(length, spec["gravity"])
    asked = [*spec.get("asked_froudes", ()), *(u / unit_speed for u in spec["costly_speeds"])]
    few = _distinct([*spec["costly_froudes"], *asked])
    many = _extended(spec["froudes"], asked) if spec.get("reaches_asked") else spec["froudes"]
    whole = _distinct([f for each in choices for f in (few if each.is_costly else many)])
    shared: Entry = {"gravity": spec["gravity"], **spec["friction"]}
    table, notes = StudyTable(), list[str]()

    def add_sweep(depth: float | None, froudes: list[float], is_asked: bool) -> None:
        keys: Entry = {"depth_m": depth, "asked": is_asked}
        cancelling: dict[str, list[float]] = {}
        with gathered() as warnings:
            for choice in choices:
                own = few if choice.is_costly and not is_asked else froudes
                rows, result = _resistance(ship, choice, own, depth, shared)
                table.rows += [{**keys, "model": choice.name, **row} for row in _at(froudes, rows)]
                if result:
                    cancelling = cancelling or result.cancelling_froudes
                    notes.extend(result.assumptions)
        about = {"warnings": warnings, "correction": spec["options"].get("correction")}
        table.sweeps.append(keys | about | ({} if is_asked else {"cancelling": cancelling}))

    for depth in None, *filter(None, spec["depths"]):
        add_sweep(depth, whole, is_asked=False)
        if asked:
            with held():  # the curve has just raised most of these warnings
                add_sweep(depth, _distinct(asked), is_asked=True)
    with held():
        form = Friction(**spec["friction"]).form_of(hull)
    return {
        "wave_speed_m_s": unit_speed,
        "friction": spec["friction"],
        "form_factor": form.k,
        "form_factor_source": form.source or None,
        "notes": [note for note in dict.fromkeys(notes) if note not in form.notes],
        **table.resistance_file(length),
    }


def _resistance(
    ship: Ship, choice: SolvedChoice, froudes: list[float], depth: float | None, shared: Entry
) -> tuple[list[Entry], Resistance | None]:
    """One model's rows, and its result if it has one. A refused or flagged row has a `reason`."""
    try:
        result = ship.resistance(froude=froudes, model=choice, depth=depth, **shared)
        refusals = result.refusals
    except AllRefusedError as error:
        warn(_all_refused(choice, error))
        result, refusals = None, dict(error.reasons)
    unit_speed = wave_speed(ship.length, shared["gravity"])
    rows: list[Entry] = [
        {"froude": speed / unit_speed, "flagged": 1, "reason": reason}
        for speed, reason in refusals.items()
    ]
    for row in result.rows if result else ():
        if "model" in row:  # auto names its choice there, but a study names auto itself
            row = {**without(row, "model"), "chosen_by": row["model"]}
        doubts = choice.doubts(row["froude"], depth and depth / ship.length)
        rows.append({**row, "reason": "; ".join(doubts)} if doubts else row)
    return rows, result


def _extended(froudes: Sequence[float], asked: Sequence[float]) -> list[float]:
    """An evenly spaced curve, carried on at each end as far as the `asked` Froude numbers.

    Each end keeps the curve's step, unless it would then have more points than the curve itself.
    """
    step, points = froudes[1] - froudes[0], list(froudes)
    for low, high in (min(asked), froudes[0]), (froudes[-1], max(asked)):
        if low < high:
            count = min(math.ceil((high - low) / step), len(froudes))
            points += np.linspace(low, high, count + 1).tolist()
    return points


def _distinct(froudes: Sequence[float]) -> list[float]:
    """The values in rising order, without those that differ from another only by rounding."""
    return sorted({round(each, 9): each for each in reversed(froudes)}.values())


def _at(froudes: Sequence[float], rows: Iterable[Entry]) -> list[Entry]:
    """A row for each of the `froudes`. It is blank where `rows` has none."""
    found = {int(np.abs(np.subtract(froudes, row["froude"])).argmin()): row for row in rows}
    return [{**found.get(index, {}), "froude": froude} for index, froude in enumerate(froudes)]


def wash_in_each_water(
    hull: Vessel, length: float, spec: WashSpec, solutions: Sequence[str] = ()
) -> Entry:
    """The contents of a hull's file of wash.

    Each of the `depths` and each of the `sites` has its rows and the speeds that keep to the
    limits. Each depth also has the curves for a figure.
    """
    ship, choice = _ship(hull, length, spec["depths"]), _choices(spec, solutions, "wash")[0]
    unit_speed = wave_speed(length, spec["gravity"])
    speeds = sorted({*spec["speeds"], *(each * unit_speed for each in spec["froudes"])})
    distances = [*spec["distances"], *(each * length for each in spec["offsets"])]
    shared: Entry = {"gravity": spec["gravity"], "density": spec["density"], "model": choice}
    shared |= spec.get("damping", {})
    damping = Damping(shared.get("damping", 0), shared.get("surface_film", False))

    def in_water(depth: float | None) -> Entry:
        keywords = {"depth": depth, **spec["limits"], **shared}
        with blaming("study.wash"), gathered() as warnings:
            try:
                result = ship.wash(speeds, distances, curves=True, **keywords)
                found, curves = result.to_dict(), list(map(asdict, result.curves))
            except AllRefusedError as error:
                warn(_all_refused(choice, error))
                reasons = {speed: why for speed, why in error.reasons.items() if speed in speeds}
                found, curves = listed_refusals(reasons), []
        about = {"depth_m": depth, "critical_speed_m_s": found.get("critical_speed_m_s")}
        about |= {"refused": found["refused"]} if "refused" in found else {}
        return {**about, **_findings(found), "curves": curves, **stored_form(warnings)}

    def at_site(name: str, **site: Any) -> Entry:
        """A site that this hull cannot pass has only the reason, and does not stop the study."""
        # Between banks, `Ship.wash` chooses its own speeds, up to the limiting speed.
        asked = None if spec["froudes"] and "banks" in site else speeds
        if asked:  # the slowest may not outrun a current, or make any waves in deep water
            least = site["current"] + (SLOWEST if "depth" in site else FROUDE_RANGE[0]) * unit_speed
            asked = [speed for speed in asked if speed >= least] or asked
        try:
            with held() as warnings:
                result = ship.wash(asked, **site, **shared)
            found = result.to_dict()
            is_clear = found["compliant"] and not found["compliant"][0]["not_judged"]
            remark = None if is_clear else result.verdicts[0]
        except ThinshipError as error:
            found, remark = {}, str(error)
            warnings = [Notice("impassable-site", remark, severity=Severity.GRAVE)]
        warn(*(each.at(name) for each in warnings))
        about = {"site": name, "given": site, "limiting_speed_m_s": found.get("limiting_speed_m_s")}
        return {**about, **_findings(found), "remark": remark, **stored_form(warnings)}

    return {
        "model": choice.name,
        **damping.settings,
        **WashLimits(**spec["limits"]).to_dict(),
        "waters": [in_water(depth) for depth in spec["depths"]],
        "sites": [at_site(**each) for each in spec["sites"]],
    }


def _findings(found: Entry) -> Entry:
    """What a study keeps of any wash's `to_dict`. That is empty if there was no result."""
    lists = {key: found.get(key) or [] for key in ("wash", "compliant")}
    return {**lists, "correction": found.get("correction")}


def wake_warnings(files: Mapping[str, Any], study: Mapping[str, Any]) -> list[Notice]:
    """How far to trust one hull's wakes.

    `files` has the paths of the `hull`, of its `cases`, and of the signals and surfaces that are
    its `waves`. `study` has the `models`, their `options` and the `gravity`.
    """
    hull, length = read_stored_hull(files["hull"])
    assert length
    froudes = sorted({read_json(path, "case")["froude"] for path in files["cases"]})
    headers = {path: read_header(path) for path in files["waves"]}
    found: list[Notice | None] = [
        no_waves(each) for each in headers.values() if each.get("refusal")
    ]
    answers = {path: each["model"] for path, each in headers.items() if not each.get("refusal")}
    for name in [name for name in study["models"] if name in MODELS] or [DEFAULT_MODEL]:
        choice = ModelChoice.sharing(name, study["options"])
        setting = Setting(hull, length, Water(study["gravity"]), choice)
        paths = [path for path, model in answers.items() if model == name]
        found += [unsupported(setting, froudes), _breaking(setting, paths)]
    return condensed(filter(None, found))


def _breaking(setting: Setting, paths: Iterable[str]) -> Notice | None:
    """One warning for all those of a model's signals and surfaces whose waves would break."""
    slopes = {}
    for path in paths:
        kind = path.split(".")[-2]
        about, arrays = read_arrays(path, kind)
        x, elevation = arrays["x"], arrays["elevation"]
        if kind == "surface":
            elevation = elevation[row_beside(setting.vessel, arrays["y"])]
        water = Water.around(about["froude"], about["parameters"].get("depth"))
        if slope := steepness_along(x, elevation, water):
            slopes[slope] = about["froude"] * setting.wave_speed
    if not slopes:
        return None
    where = f"by the model {setting.model.name} at {span_of(list(slopes.values()), 'm/s')}"
    return breaking_doubt(list(slopes), where)


def _ship(hull: Vessel, length: float, depths: Sequence[float | None]) -> Ship:
    """The ship, if it floats in all the depths."""
    with blaming("study.depths"):
        for depth in depths:
            scaled_depth(depth, hull.draft, length)
    return Ship(hull, length)


def _choices(
    spec: ResistanceSpec | WashSpec, solutions: Sequence[str], job: str
) -> list[SolvedChoice]:
    """The study's models of the hull. The costly ones resume the stored `solutions`."""
    if not spec["models"]:
        finding = f"pressures give no {job}, so the {job} is by the model {DEFAULT_MODEL}"
        warn(Notice("only-pressures", finding, "to choose, add a hull's model to study.models"))
    headers = {path: read_header(path) for path in solutions}
    return [
        SolvedChoice(name, ModelChoice.sharing(name, spec["options"]).options, headers)
        for name in spec["models"] or [DEFAULT_MODEL]
    ]


def _all_refused(choice: ModelChoice, error: AllRefusedError) -> Notice:
    finding = f"the model {choice.name} refuses every speed: {error}"
    return Notice("all-speeds-refused", finding, severity=Severity.GRAVE)


@dataclass(frozen=True)
class _ReleasedCurve:
    froudes: list[float]
    coefficients: dict[str, list[float]]
    cancelling: dict[str, list[float]]


def resistance_curve(hull: Vessel, froudes: list[float], models: list[str]) -> _ReleasedCurve:
    """Serve release 0.1's resistance.py, which wants the waves alone and gives no length."""
    sweeps = {name: Sweep(hull, ModelChoice(name)) for name in models}
    coefficients = {
        name: [each.waves / hull.wetted_area for each in sweep.forces(froudes)]
        for name, sweep in sweeps.items()
    }
    cancelling = sweeps[models[0]].cancelling_froudes(min(froudes), max(froudes))
    return _ReleasedCurve(list(froudes), coefficients, cancelling)
