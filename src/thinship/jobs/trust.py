"""Warnings of a hull, a speed or a wave that is outside what the evidence supports."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple, Self

from thinship.hulls.base import Vessel
from thinship.hulls.particulars import Proportions, proportions_of
from thinship.models.base import labelled
from thinship.models.choice import (
    FAST,
    Candidate,
    best_candidate,
    candidates_for,
    needs_own_lines,
)
from thinship.models.evidence import (
    GOOD_TOTAL,
    PLANING,
    TESTED_DEPTH_FROUDE,
    Errors,
    HullKind,
    band_of,
    judged_as,
    kind_of,
)
from thinship.models.registry import AUTO, DEFAULT_MODEL, ModelChoice
from thinship.models.setting import Setting
from thinship.records.statistics import wave_statistics
from thinship.support.arrays import Floats
from thinship.support.notices import Notice, Severity
from thinship.tables.readable import span_of, speed_text
from thinship.water.dispersion import Water

#: The model to try where the waves of the default model are not supported.
_OTHER_MODEL = "panel"
#: The error in height that `GOOD_WAVES` allows.
_HEIGHT_ERROR = 0.2
_UNTESTED = "nothing has been tested"
#: What is wrong with these models for a fast hull whose assumed stern has no transom.
_SQUATTING = {
    _OTHER_MODEL: "the assumed stern has no transom to hold it up, so its waves are far too high",
    AUTO: "the panel method fails on the assumed stern, so the waves are only a rough estimate",
}
_TOO_SHALLOW = "nothing has been tested in water so shallow for the speed"

#: k or "auto" for a job that gives the resistance, and None for one that gives waves alone.
FormFactor = float | str | None


def rank(errors: Errors, form_factor: FormFactor) -> float:
    """0 if a model is supported, and otherwise its error in what the job gives.

    Every job gives the waves or their resistance, so those must have been measured.
    """
    total = errors.of_total(form_factor)
    if form_factor is None and errors.waves:
        return 0 if errors.has_good_waves else abs(math.log(errors.waves))
    if total is None:
        return math.inf
    return 0 if errors.has_good_waves and total <= GOOD_TOTAL else max(total, 0.01)


class HullEvidence(NamedTuple):
    """What the evidence needs to know of a hull, whatever the model and the speed."""

    proportions: Proportions
    kind: HullKind | None
    #: The models among which `auto` chooses.
    candidates: tuple[Candidate, ...]
    #: Whether its stern is assumed, and squats in the panel method when the hull is fast.
    squats: bool

    @classmethod
    def of(cls, vessel: Vessel) -> Self:
        hull = proportions_of(vessel)
        return cls(hull, kind_of(hull), candidates_for(vessel), needs_own_lines(vessel))

    def spoils(self, model: ModelChoice, froude: float) -> bool:
        """Whether the squat of the stern puts this model beyond the evidence."""
        return self.squats and model.name in _SQUATTING and froude >= FAST[1]

    def errors(self, froude: float, form_factor: FormFactor) -> dict[str, Errors]:
        """Each model's errors at a speed, if it was tested. `auto` has those of its choice."""
        if not (self.kind and (band := band_of(self.kind, froude))):
            return {}
        tested = self.kind.bands[band]
        favourite = judged_as(*best_candidate(tested, form_factor or 0, self.candidates))
        return {**tested, AUTO: tested[favourite]}


def unsupported(
    setting: Setting, froudes: Sequence[float], form_factor: FormFactor = None
) -> Notice | None:
    """One warning for all of the rising speeds at which towing tanks do not support the model."""
    hull, findings, advice, spans = HullEvidence.of(setting.vessel), [], [], []
    # No towing tank has tested the waves in water that is shallow enough to change them.
    fastest_tested = TESTED_DEPTH_FROUDE * math.sqrt(setting.depth or math.inf)

    def reason_at(froude: float) -> _Reason | None:
        shallow = _Reason(_TOO_SHALLOW) if froude > fastest_tested else None
        return _reason(hull, setting.model, froude, form_factor) or shallow

    for reason, run in groupby(froudes, reason_at):
        if reason:
            some = list(run)
            speeds = speed_text(*(each * setting.wave_speed for each in some))
            findings.append(f"At F = {span_of(some, '')} ({speeds}), {reason.finding}.")
            advice.append(reason.advice)
            spans.append([some[0], some[-1]])
    if not findings:
        return None
    model = labelled(f"the model {setting.model.name}", setting.model.correction).replace(",", "")
    what = f"a {hull.kind.name}" if hull.kind else _described(hull.proportions)
    remedy = "See docs/validation.md for the evidence"
    if better := [each for each in advice if each]:
        remedy = f"Use --model {Counter(better).most_common(1)[0][0]} instead. {remedy}"
    if _OTHER_MODEL in advice and hull.squats and froudes[-1] > FAST[0]:
        remedy += ". The panel method is better only if you have the real hull's lines"
    opening = f"towing tanks do not support {model} for {what}."
    finding = " ".join([opening, *findings])
    return Notice("unsupported-model", finding, remedy, model=setting.model.name, froudes=spans)


def known_error(
    hull: HullEvidence, model: ModelChoice, froude: float, form_factor: FormFactor = None
) -> tuple[float | None, bool]:
    """The relative error that tanks showed, if any did, and whether they support the model.

    The error is in the total resistance, or for a job that gives waves alone, in their height. The
    error in height is known only as a mean over many hulls, so it is taken to be at least 20%.
    """
    errors = hull.errors(froude, form_factor).get(_judged_as(model))
    if not errors or hull.spoils(model, froude):
        return None, False
    if form_factor is None:
        error = errors.waves and max(abs(math.sqrt(errors.waves) - 1), _HEIGHT_ERROR)
    else:
        error = errors.of_total(form_factor)
    return error, not _reason(hull, model, froude, form_factor)


def _judged_as(model: ModelChoice) -> str:
    return judged_as(model.name, model.correction)


class _Reason(NamedTuple):
    finding: str
    #: The name of a better model, if there is one.
    advice: str | None = None


def _reason(
    hull: HullEvidence, model: ModelChoice, froude: float, form_factor: FormFactor
) -> _Reason | None:
    """Why towing tanks do not support the model at this speed, or None if they do."""
    if froude > PLANING:
        return _Reason("the hull may plane, and then no model of thinship's holds")
    name, is_resistance = _judged_as(model), form_factor is not None
    if hull.spoils(model, froude):
        better = AUTO if is_resistance else DEFAULT_MODEL
        return _Reason(_SQUATTING[model.name], None if name == AUTO else better)
    if not (tested := hull.errors(froude, form_factor)):
        if is_resistance:
            return _Reason(_UNTESTED, None if name == AUTO else AUTO)
        # The panel method at least solves the flow round the real hull.
        is_best = bool(hull.kind) or name == _OTHER_MODEL or model.correction == "ceiling"
        return _Reason(_UNTESTED, None if is_best else _OTHER_MODEL)
    errors = tested.get(name, Errors(None, None, None))
    if not rank(errors, form_factor):
        return None
    found = _found_in_tanks(errors, form_factor)
    if is_resistance:
        is_best = name == AUTO or (errors is tested[AUTO] and bool(form_factor))
        return _Reason(found, None if is_best else AUTO)
    best = min(DEFAULT_MODEL, _OTHER_MODEL, key=lambda each: rank(tested[each], None))
    if rank(tested[best], None) >= rank(errors, None):
        return _Reason(f"{found}, and no other model did better")
    if best == model.name:
        return _Reason(f"{found}, and it did better without the correction")
    return _Reason(found, best)


def _found_in_tanks(errors: Errors, form_factor: FormFactor) -> str:
    if form_factor is None:
        if errors.waves is None:
            return "the waves have not been tested"
        ratio = math.sqrt(errors.waves)
        return f"this model's waves were {ratio:.1f} times the measured height in tank tests"
    if (total := errors.of_total(form_factor)) is None:
        return _UNTESTED
    found = f"this model's total resistance was typically {total:.0%} off in tank tests"
    if errors.waves is None:
        return f"{found}, and its wave resistance has not been tested"
    return f"{found}, and its wave resistance was {errors.waves:.1f} times the measured value"


def _described(hull: Proportions) -> str:
    count = f"{hull.hulls} hulls" if hull.hulls > 1 else "a hull"
    return (
        f"{count} with a length of {hull.beams_long:.3g} beams, a slenderness of "
        f"{hull.slenderness:.3g} and a block coefficient of {hull.block:.2f}"
        + f", and a transom that is {hull.transom:.0%} of the largest section"
        * (hull.transom > 0.01)
    )


def steepness(height: float, period: float, water: Water) -> float:
    """H/λ of a wave that would have broken, and otherwise 0."""
    frequency = 2 * math.pi / period
    slope = height * float(water.wavenumber(frequency)) / (2 * math.pi)
    return slope if height > water.breaking_height(frequency) else 0


def steepness_along(x: Floats, elevation: Floats, water: Water) -> float:
    """`steepness` of the highest wave on a line, in hull lengths and with the speed as 1."""
    found = wave_statistics(x, elevation, water)
    return steepness(found.max_height_m, found.period_s, water) if found else 0


def row_beside(vessel: Vessel, y: Floats) -> int:
    """The row of a pattern in which breaking is sought: a quarter length from the hull's side."""
    return int(abs(abs(y) - (vessel.beam / 2 + 0.25)).argmin())


def breaking_doubt(slopes: Sequence[float], where: str) -> Notice | None:
    """The warning for waves of these `steepness` values, if any would have broken."""
    if not any(slopes):
        return None
    finding = (
        f"{where}, the highest wave would have broken. Its height is up to {max(slopes):.2f} of "
        "its length, and waves break at 0.14, or sooner in shallow water. The models leave out "
        "breaking, so the real waves are lower"
    )
    return Notice("breaking", finding, severity=Severity.GRAVE, steepness=max(slopes))
