"""Warnings of a hull, a speed or a wave that is outside what the evidence supports."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from thinship.hulls.base import Vessel
from thinship.hulls.generic import FINE_BLOCK
from thinship.hulls.particulars import Proportions, proportions_of
from thinship.models.base import labelled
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
from thinship.models.registry import DEFAULT_MODEL, ModelChoice
from thinship.models.setting import Setting
from thinship.records.statistics import wave_statistics
from thinship.support.arrays import Floats
from thinship.support.notices import Notice, Severity
from thinship.tables.readable import span_of, speed_text
from thinship.water.dispersion import Water

#: The model to try where the default one is not supported. No correction is offered.
_OTHER_MODEL = "panel"
#: A hull is beamy below this L/B.
_BEAMY = 7
#: The error in height that `GOOD_WAVES` allows.
_HEIGHT_ERROR = 0.2
_UNTESTED = "nothing has been tested"
_TOO_SHALLOW = "nothing has been tested in water so shallow for the speed"

#: k or "auto" for a job that gives the resistance, and None for one that gives waves alone.
FormFactor = float | str | None


def rank(errors: Errors, form_factor: FormFactor) -> float:
    """0 if a model is supported, and otherwise its error in what the job gives.

    Every job gives the waves or their resistance, so those must have been measured.
    """
    total = errors.total_auto if form_factor else errors.total
    if form_factor is None and errors.waves:
        return 0 if errors.has_good_waves else abs(math.log(errors.waves))
    if total is None:
        return math.inf
    return 0 if errors.has_good_waves and total <= GOOD_TOTAL else max(total, 0.01)


def best_choice(tested: dict[str, Errors], is_resistance: bool) -> tuple[str, FormFactor]:
    """The quickest model and form factor that are supported, or else the least wrong."""
    form_factors: list[FormFactor] = [0, "auto"] if is_resistance else [None]
    choices = [(name, k) for name in (DEFAULT_MODEL, _OTHER_MODEL) for k in form_factors]
    return min(choices, key=lambda each: rank(tested[each[0]], each[1]))


def unsupported(
    setting: Setting, froudes: Sequence[float], form_factor: FormFactor = None
) -> Notice | None:
    """One warning for all of the rising speeds at which towing tanks do not support the model."""
    hull = proportions_of(setting.vessel)
    kind, findings, advice, spans = kind_of(hull), [], [], []
    # No towing tank has tested the waves in water that is shallow enough to change them.
    fastest_tested = TESTED_DEPTH_FROUDE * math.sqrt(setting.depth or math.inf)

    def reason_at(froude: float) -> _Reason | None:
        shallow = _Reason(_TOO_SHALLOW) if froude > fastest_tested else None
        return _reason(kind, setting.model, froude, form_factor) or shallow

    for reason, run in groupby(froudes, reason_at):
        if reason:
            some = list(run)
            speeds = speed_text(*(each * setting.wave_speed for each in some))
            findings.append(f"At F {span_of(some, '')} ({speeds}), {reason.finding}.")
            advice.append(reason.advice)
            spans.append([some[0], some[-1]])
    if not findings:
        return None
    model = labelled(f"the model {setting.model.name}", setting.model.correction).replace(",", "")
    what = f"a {kind.name}" if kind else _described(hull)
    remedy = "See docs/validation.md"
    if better := [each for each in advice if each]:
        remedy = f"Use {Counter(better).most_common(1)[0][0]}; see docs/validation.md"
    # By the panel method, the assumed stern of a fine and beamy hull squats far too much.
    has_assumed_stern = setting.shape and not hull.transom
    needs_lines = has_assumed_stern and hull.block < FINE_BLOCK and hull.beams_long < _BEAMY
    if needs_lines and any(each and each.model == _OTHER_MODEL for each in advice):
        remedy += ". The panel method is better only with the hull's own lines"
    opening = f"towing tanks do not support {model} for {what}."
    finding = " ".join([opening, *findings])
    return Notice("unsupported-model", finding, remedy, model=setting.model.name, froudes=spans)


def known_error(
    kind: HullKind | None, model: ModelChoice, froude: float, form_factor: FormFactor = None
) -> tuple[float | None, bool]:
    """The relative error that tanks showed, if any did, and whether they support the model.

    The error is in the total resistance, or for a job that gives waves alone, in their height. The
    error in height is known only as a mean over many hulls, so it is taken to be at least 20%.
    """
    band = kind and band_of(kind, froude)
    if not (kind and band and (errors := kind.bands[band].get(_judged_as(model)))):
        return None, False
    if form_factor is None:
        error = errors.waves and max(abs(math.sqrt(errors.waves) - 1), _HEIGHT_ERROR)
    else:
        error = errors.total_auto if form_factor else errors.total
    return error, not _reason(kind, model, froude, form_factor)


def _judged_as(model: ModelChoice) -> str:
    return judged_as(model.name, model.correction)


class _Advice(NamedTuple):
    """A better choice of model and form factor. As text, it is their flags."""

    model: str
    form_factor: FormFactor = None

    def __str__(self) -> str:
        factor = "" if self.form_factor is None else f" --form-factor {self.form_factor}"
        return f"--model {self.model}{factor}"


class _Reason(NamedTuple):
    finding: str
    advice: _Advice | None = None


def _reason(
    kind: HullKind | None, model: ModelChoice, froude: float, form_factor: FormFactor
) -> _Reason | None:
    """Why towing tanks do not support the model at this speed, or None if they do."""
    if froude > PLANING:
        return _Reason("the hull may plane, and then no model of thinship's holds")
    name = _judged_as(model)
    if not kind:  # the panel method at least solves the flow round the real hull
        is_best = name == _OTHER_MODEL or (model.correction == "ceiling" and form_factor is None)
        return _Reason(_UNTESTED, None if is_best else _Advice(_OTHER_MODEL))
    if not (band := band_of(kind, froude)):
        return _Reason(_UNTESTED)
    errors = kind.bands[band].get(name, Errors(None, None, None))
    if not rank(errors, form_factor):
        return None
    best, k = best_choice(kind.bands[band], form_factor is not None)
    if rank(kind.bands[band][best], k) >= rank(errors, form_factor):
        return _Reason(f"{_found_in_tanks(errors, form_factor)}, and no other model did better")
    return _Reason(_found_in_tanks(errors, form_factor), _Advice(best, k))


def _found_in_tanks(errors: Errors, form_factor: FormFactor) -> str:
    if form_factor is None:
        if errors.waves is None:
            return "the waves have not been tested"
        return f"this model's waves were {math.sqrt(errors.waves):.1f} times the measured height"
    if (total := errors.total_auto if form_factor else errors.total) is None:
        return _UNTESTED
    if errors.waves is None:
        return f"this model's total was {total:.0%} off, and its wave part has not been tested"
    waves = f"its wave resistance was {errors.waves:.1f} times the measured value"
    return f"this model's total was {total:.0%} off, and {waves}"


def _described(hull: Proportions) -> str:
    count = f"{hull.hulls} hulls" if hull.hulls > 1 else "a hull"
    return (
        f"{count} of L/B {hull.beams_long:.3g}, L/∇^⅓ {hull.slenderness:.3g} and block coefficient "
        f"{hull.block:.2f}"
        + f", with a transom {hull.transom:.0%} of the largest section"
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
        f"{where}, the highest wave has H/λ up to {max(slopes):.2f}, and would have broken (at "
        "1/7, or sooner in shallow water). No model here has breaking, so the real waves are lower"
    )
    return Notice("breaking", finding, severity=Severity.GRAVE, steepness=max(slopes))
