"""A study's calls of Ship for one hull in each of its waters, in the form that it stores."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from thinship.hulls.multihull import Vessel
from thinship.jobs.ship import Ship
from thinship.models.base import FROUDE_RANGE, AllRefusedError, listed_refusals
from thinship.models.depth import scaled_depth
from thinship.models.registry import DEFAULT_MODEL, ModelChoice
from thinship.pipeline.specs import ResistanceSpec, WashSpec
from thinship.pipeline.stored import SolvedChoice
from thinship.resistance.friction import Friction
from thinship.resistance.sweep import Sweep
from thinship.support.archive import read_header
from thinship.support.errors import ThinshipError, ThinshipWarning, blaming
from thinship.support.notices import held
from thinship.support.results import gathered_warnings
from thinship.support.units import wave_speed
from thinship.wash.site import WashLimits
from thinship.wash.transit import SLOWEST

Columns = dict[str, list[Any]]
#: The columns of `Ship.resistance` that are stored elsewhere, or not at all. The rest are `totals`.
_NOT_TOTALS = (
    "speed_m_s",
    "speed_kn",
    "froude",
    "resistance_n",
    "cw",
    "depth_froude",
    "interference",
)


def resistance_in_each_water(
    hull: Vessel, length: float, spec: ResistanceSpec, solutions: Sequence[str] = ()
) -> dict[str, Any]:
    """The curves in deep water, with those for each of the other `depths`.

    All share one list of speeds, and a costly model's values are None at those that it leaves out.
    Each water has the same again under `asked`, at the study's own speeds.
    """
    ship, choices = (
        _StudyShip(hull, length, spec["depths"], solutions),
        _choices(spec, "resistance"),
    )
    unit_speed = wave_speed(length, spec["gravity"])
    asked = [*spec.get("asked_froudes", ()), *(u / unit_speed for u in spec["costly_speeds"])]
    few = _distinct([*spec["costly_froudes"], *asked])
    wanted = {each.name: few if each.is_costly else spec["froudes"] for each in choices}
    whole = _distinct([froude for each in wanted.values() for froude in each])
    shared: dict[str, Any] = {"gravity": spec["gravity"], **spec["friction"]}
    notes: dict[str, None] = {}

    def columns_of(choice: ModelChoice, depth: float | None, curve: dict[str, Any]) -> Columns:
        """The model's columns. Its warnings, and any weakest waves, go into the `curve`."""
        froudes, is_whole = curve["froudes"], "cancelling" in curve
        own = few if choice.is_costly and is_whole else froudes
        try:
            with gathered_warnings(curve["warnings"]):
                result = ship.resistance(
                    froude=own, model=ship.solved(choice), depth=depth, **shared
                )
        except AllRefusedError as error:
            rows, refused = [], error.reasons
            curve["warnings"].append(_nothing_by(choice, error))
        else:
            rows, refused = result.rows, result.refusals
            if is_whole:
                curve["cancelling"] = curve["cancelling"] or result.cancelling_froudes
            notes.update(dict.fromkeys(result.assumptions))
        marked: list[dict[str, Any]] = [
            {"froude": speed / unit_speed, "flagged": 1, "reason": reason}
            for speed, reason in refused.items()
        ]
        for row in rows:
            doubts = ship.solved(choice).doubts(row["froude"], depth and depth / length)
            marked.append({**row, "reason": "; ".join(doubts)} if doubts else row)
        return _spread(marked, froudes)

    def curves_at(depth: float | None) -> dict[str, Any]:
        curve = filled(depth, {"froudes": whole, "cancelling": {}, "warnings": []})
        if asked:
            # The table of warnings shows these, most of which the whole curve has just raised.
            with held():
                curve["asked"] = filled(depth, {"froudes": _distinct(asked), "warnings": []})
        return curve

    def filled(depth: float | None, curve: dict[str, Any]) -> dict[str, Any]:
        columns = {each.name: columns_of(each, depth, curve) for each in choices}
        return {
            **curve,
            "coefficients": {name: each["cw"] for name, each in columns.items()},
            "interference": {
                name: each["interference"]
                for name, each in columns.items()
                if "interference" in each
            },
            "totals": {
                name: {key: values for key, values in each.items() if key not in _NOT_TOTALS}
                for name, each in columns.items()
            },
            "correction": spec["options"].get("correction"),
        }

    shallow = [
        {"depth_m": metres, "depth": metres / length, **curves_at(metres)}
        for metres in filter(None, spec["depths"])
    ]
    with held():
        form = Friction(**spec["friction"]).form_of(hull)
    setting = {"wave_speed_m_s": unit_speed, "friction": spec["friction"]}
    setting |= {"form_factor": form.k, "form_factor_source": form.source or None}
    deep = curves_at(None)
    assumed = [note for note in notes if note not in form.notes]
    return {**setting, **deep, "notes": assumed, "depths": shallow}


def _distinct(froudes: Sequence[float]) -> list[float]:
    """Rising, and without those that differ from another only by rounding."""
    return sorted({round(each, 9): each for each in reversed(froudes)}.values())


def _spread(rows: Sequence[Mapping[str, Any]], froudes: Sequence[float]) -> Columns:
    """Columns with a value for each of the `froudes`, which is None where there is no row."""
    at = {int(np.abs(np.subtract(froudes, row["froude"])).argmin()): row for row in rows}
    names = dict.fromkeys(["cw", *(name for row in sorted(rows, key=len)[::-1] for name in row)])
    return {name: [at.get(i, {}).get(name) for i in range(len(froudes))] for name in names}


def _reasons(found: Mapping[str, Any]) -> Mapping[float, str]:
    return {each["speed_m_s"]: each["reason"] for each in found.get("refused", ())}


def _nothing_by(choice: ModelChoice, error: AllRefusedError) -> str:
    text = f"the model {choice.name} refuses every speed: {error}"
    warnings.warn(text, ThinshipWarning, stacklevel=2)
    return text


def wash_in_each_water(
    hull: Vessel, length: float, spec: WashSpec, solutions: Sequence[str] = ()
) -> dict[str, Any]:
    """The wash, the speeds that keep to the limit and the figure's curves, in each of `depths`.

    Each of the `sites` has the same, without the curves.
    """
    ship, choice = _StudyShip(hull, length, spec["depths"], solutions), _choices(spec, "wash")[0]
    unit_speed = wave_speed(length, spec["gravity"])
    speeds = {*spec["speeds"], *(each * unit_speed for each in spec["froudes"])}
    distances = [*spec["distances"], *(each * length for each in spec["offsets"])]

    shared: dict[str, Any] = {"gravity": spec["gravity"], "density": spec["density"]}
    shared |= {"model": ship.solved(choice)}

    def at_site(name: str, **site: Any) -> dict[str, Any]:
        """One that this hull cannot pass has only the reason, and does not stop the study."""
        # The usual Froude numbers are no use between banks, which have their own usual speeds.
        asked = None if spec["froudes"] and "banks" in site else sorted(speeds)
        if asked:  # the slowest may not outrun a current, or make any waves in deep water
            least = site["current"] + (SLOWEST if "depth" in site else FROUDE_RANGE[0]) * unit_speed
            asked = [speed for speed in asked if speed >= least] or asked
        try:
            with held():
                result = ship.wash(asked, **site, **shared)
        except ThinshipError as error:
            found: dict[str, Any] = {"wash": [], "compliant": [], "remark": str(error)}
            found["warnings"] = [str(error)]
        else:
            found = result.to_dict()
            found["remark"] = None if found["compliant"] else result.verdicts[0]
        for text in found["warnings"]:
            warnings.warn(f"{name}: {text}", ThinshipWarning, stacklevel=2)
        kept = "wash", "compliant", "remark", "warnings", "correction", "limiting_speed_m_s"
        return {"site": name, "given": site, **{key: found.get(key) for key in kept}}

    def wash_at(depth: float | None) -> dict[str, Any]:
        with blaming("study.wash"):
            try:
                result = ship.wash(
                    speeds, distances, depth=depth, curves=True, **spec["limits"], **shared
                )
            except AllRefusedError as error:
                nothing: dict[str, Any] = {key: [] for key in ("wash", "compliant", "curves")}
                nothing |= {"depth_m": depth, "correction": None, "critical_speed_m_s": None}
                asked = {speed: why for speed, why in error.reasons.items() if speed in speeds}
                return nothing | listed_refusals(asked) | {"warnings": [_nothing_by(choice, error)]}
        found = result.to_dict()
        return {
            **listed_refusals(_reasons(found)),
            **{key: found[key] for key in ("depth_m", "correction", "critical_speed_m_s", "wash")},
            "compliant": found["compliant"] or [],
            "curves": [asdict(each) for each in result.curves],
            "warnings": found["warnings"],
        }

    waters = [wash_at(depth) for depth in spec["depths"]]
    limits, sites = WashLimits(**spec["limits"]), [at_site(**each) for each in spec["sites"]]
    return {"model": choice.name, **limits.to_dict(), "waters": waters, "sites": sites}


class _StudyShip(Ship):
    """Its costly models resume the stored `solutions`.

    It lacks the doubts from reading it, which the tables take from the stored hull.
    """

    def __init__(
        self, hull: Vessel, length: float, depths: Sequence[float | None], solutions: Sequence[str]
    ) -> None:
        with blaming("study.depths"):
            for depth in depths:
                scaled_depth(depth, hull.draft, length)
        super().__init__(hull, length)
        self.warnings, self._solutions = [], {path: read_header(path) for path in solutions}

    def solved(self, choice: ModelChoice) -> SolvedChoice:
        return SolvedChoice(choice.name, choice.options, self._solutions)


def _choices(spec: ResistanceSpec | WashSpec, job: str) -> list[ModelChoice]:
    if not spec["models"]:
        warnings.warn(
            f"study.models has only pressures, which give no {job}, so that is by the model "
            f"{DEFAULT_MODEL}; add a model of the hull to choose",
            ThinshipWarning,
            stacklevel=2,
        )
    return [
        ModelChoice.sharing(name, spec["options"]) for name in spec["models"] or [DEFAULT_MODEL]
    ]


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
