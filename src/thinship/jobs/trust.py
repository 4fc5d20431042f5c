"""Warnings of a hull, a speed or a wave that is outside what the evidence supports."""

import math
import warnings
from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from thinship.hulls.generic import FINE_BLOCK
from thinship.hulls.particulars import Proportions, proportions_of
from thinship.jobs.setting import Setting, span_of
from thinship.models.evidence import (
    GOOD_TOTAL,
    PLANING,
    Errors,
    HullKind,
    band_of,
    judged_as,
    kind_of,
)
from thinship.models.registry import DEFAULT_MODEL, ModelChoice
from thinship.records.statistics import wave_statistics
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipWarning
from thinship.tables.readable import speed_text
from thinship.water.dispersion import Water

if TYPE_CHECKING:
    from thinship.jobs.wake import Line

#: The model to try where the default one is not supported. No correction is offered.
_OTHER_MODEL = "panel"
#: A hull is beamy below this L/B.
_BEAMY = 7
#: The error in height that `GOOD_WAVES` allows.
_HEIGHT_ERROR = 0.2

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


def doubt(setting: Setting, froudes: Sequence[float], form_factor: FormFactor = None) -> str | None:
    """One sentence on all those of the rising speeds at which the model is not supported."""
    hull = proportions_of(setting.vessel)
    kind, clauses = kind_of(hull), []
    # By the panel method, the assumed stern of a fine and beamy hull squats far too much.
    needs_lines = setting.shape and hull.block < FINE_BLOCK and hull.beams_long < _BEAMY
    for reason, run in groupby(froudes, lambda f: _reason(kind, setting.model, f, form_factor)):
        if reason:
            if needs_lines and f"--model {_OTHER_MODEL}" in reason:
                reason += ", but only with the hull's own lines"
            some = list(run)
            speeds = speed_text(*(each * setting.wave_speed for each in some))
            clauses.append(f"At F {span_of(some, '').strip()} ({speeds}), {reason}")
    if not clauses:
        return None
    model = setting.labelled(f"the model {setting.model.name}").replace(",", "")
    what = f"a {kind.name}" if kind else _described(hull)
    opening = f"towing tanks do not support {model} for {what}; see docs/validation.md"
    return ". ".join([opening, *clauses])


def known_error(
    kind: HullKind | None, model: ModelChoice, froude: float, form_factor: FormFactor = None
) -> tuple[float | None, bool]:
    """The relative error that tanks showed, if any did, and whether they support the model.

    It is that of the total resistance, or for waves alone that of their height. The second is
    known only as a mean over many hulls, so it is taken as no less than a supported model's.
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


def _reason(
    kind: HullKind | None, model: ModelChoice, froude: float, form_factor: FormFactor
) -> str | None:
    if froude > PLANING:
        return "the hull may plane, and then no model of thinship's holds"
    name = _judged_as(model)
    if not kind:
        advice = f"; --model {_OTHER_MODEL} at least solves the flow round the real hull"
        return "nothing has been tested" + advice * (name != _OTHER_MODEL)
    if not (band := band_of(kind, froude)):
        return "nothing has been tested"
    errors = kind.bands[band].get(name, Errors(None, None, None))
    if not rank(errors, form_factor):
        return None
    best, k = best_choice(kind.bands[band], form_factor is not None)
    flags = [f"--model {best}"] * (best != name) + ["--form-factor auto"] * (k == "auto")
    is_worse = rank(kind.bands[band][best], k) >= rank(errors, form_factor)
    if is_worse:
        return f"{_expected(errors, form_factor)}; no model does better"
    return f"{_expected(errors, form_factor)}; use {' '.join(flags) or 'no form factor'}"


def _expected(errors: Errors, form_factor: FormFactor) -> str:
    if form_factor is None:
        if errors.waves is None:
            return "the waves have not been tested"
        return f"expect waves about {math.sqrt(errors.waves):.1f} times as high as they are"
    if (total := errors.total_auto if form_factor else errors.total) is None:
        return "nothing has been tested"
    if errors.waves is None:
        return f"expect a total {total:.0%} off, but its wave part has not been tested"
    return f"expect a total {total:.0%} off, and {errors.waves:.1f} times the real wave resistance"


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


def wake_doubts(setting: Setting, froude: float, line: "Line | None") -> list[str | None]:
    """Those of the model at one speed, and of the highest wave on a `line` of its wake."""
    doubts = [doubt(setting, [froude])]
    if line:
        slope = steepness_along(line.x, line.elevation, Water.around(froude, setting.depth))
        doubts.append(breaking_doubt([slope], f"at {line.y * setting.length:.3g} m from the track"))
    return doubts


def breaking_doubt(slopes: Sequence[float], where: str) -> str | None:
    if not any(slopes):
        return None
    return (
        f"{where}, the highest wave has H/λ up to {max(slopes):.2f}, and would have broken (at "
        "1/7, or sooner in shallow water); no model here has breaking, so the real waves are lower"
    )


def warn_of(*doubts: str | None) -> None:
    for text in filter(None, doubts):
        warnings.warn(text, ThinshipWarning, stacklevel=3)
