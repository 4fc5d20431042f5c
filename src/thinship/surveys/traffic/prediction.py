"""The height of the highest wave that a passing ship should have made, as `wash` predicts it."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from thinship.hulls.generic import generic_hull
from thinship.hulls.particulars import proportions_of
from thinship.models.ceiling import for_wash
from thinship.models.depth import is_transcritical
from thinship.models.evidence import PLANING, TESTED_DEPTH_FROUDE, band_of, judged_as, kind_of
from thinship.models.registry import ModelChoice
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes, held
from thinship.surveys.traffic.ranking import Passage
from thinship.tracks.vessels import ReportedParticulars
from thinship.wash.fleet import KnownHull
from thinship.wash.transit import Transit
from thinship.water.dispersion import Water

#: AIS does not send a block coefficient, so a round figure stands in for each type.
BLOCKS = {"Tanker": 0.8, "Cargo": 0.7, "Dredging": 0.8, "High-speed craft": 0.45}
BLOCKS |= {"Pleasure": 0.45, "Sailing": 0.4, "Pilot": 0.45, "Search and rescue": 0.45}
_USUAL_BLOCK = 0.55
#: Below this Froude number a hull's short waves come from details that its description lacks.
_SLOWEST = 0.1


class Prediction(NamedTuple):
    """The fields of a `Passage` that have these names. docs/ais.md describes them."""

    predicted_height_m: float | None = None
    predicted_height_m_reason: str | None = None
    linear_height_m: float | None = None
    correction: str | None = None
    hull: str | None = None
    block: float | None = None
    validated: bool | None = None

    @classmethod
    def refused(cls, reason: str) -> "Prediction":
        return cls(predicted_height_m_reason=reason)


def predict(
    vessel: ReportedParticulars | KnownHull,
    speed: float,
    distance: float,
    water: Water,
    correction: str | None = None,
) -> Prediction:
    """The highest wave of a known hull, or of a generic hull with the sizes that AIS gives."""
    if isinstance(vessel, KnownHull):
        source, (hull, length), block = "fleet", vessel, proportions_of(vessel.vessel).block
    elif vessel.length_m and vessel.beam_m and vessel.draft_m:
        source, length = "generic", vessel.length_m
        block = BLOCKS.get(vessel.type or "", _USUAL_BLOCK)
        try:
            hull = _generic_hull(vessel.beam_m / length, vessel.draft_m / length, block)
        except ThinshipError:
            return Prediction.refused("no generic hull has the proportions that AIS gives")
    else:
        sizes = {"length": vessel.length_m, "beam": vessel.beam_m, "draft": vessel.draft_m}
        missing = " or ".join(name for name, size in sizes.items() if not size)
        return Prediction.refused(f"AIS gives no {missing}")

    froude = speed / math.sqrt(water.gravity * length)
    if froude > PLANING:
        return Prediction.refused(f"at F = {froude:.2f} the hull may plane")
    if froude < _SLOWEST:
        return Prediction.refused(f"at F = {froude:.2f} the hull's form says little of its waves")
    if is_transcritical(speed / water.critical_speed):
        return Prediction.refused("linear theory fails near the critical speed")
    if hull.draft * length >= water.depth:
        return Prediction.refused("at its draft, the hull would be aground at the gauge's depth")
    model = for_wash(ModelChoice(options={"correction": correction}), hull)
    found = _heights(Transit(hull, length, water, model), speed, distance)
    return found._replace(hull=source, block=block) if found.predicted_height_m else found


_generic_hull = lru_cache(256)(generic_hull)


def _heights(transit: Transit, speed: float, distance: float) -> Prediction:
    if distance < transit.least_distance:
        return Prediction.refused("the gauge is beside the hull, where its waves have not formed")
    try:
        with held() as doubts:
            waves = transit.waves(speed, distance).statistics
            linear = transit.linear_height(speed, distance)
    except ThinshipError as error:
        return Prediction.refused(str(error))
    if waves.max_height_m > transit.water.breaking_height(2 * math.pi / waves.period_s):
        return Prediction.refused("the theory gives a wave that would have broken")
    return Prediction(
        waves.max_height_m,
        linear_height_m=linear,
        correction=transit.model.correction,
        validated=not doubts and _is_supported(transit, speed),
    )


def _is_supported(transit: Transit, speed: float) -> bool:
    """Whether the model's waves agreed with towing tanks, for such a hull, speed and depth."""
    if speed > TESTED_DEPTH_FROUDE * transit.water.critical_speed:
        return False
    kind = kind_of(proportions_of(transit.vessel))
    if not (kind and (band := band_of(kind, speed / transit.wave_speed))):
        return False
    errors = kind.bands[band].get(judged_as(transit.model.name, transit.model.correction))
    return bool(errors and errors.has_good_waves)


def report_predictions(passages: Iterable[Passage], notes: Notes) -> None:
    """Say what the predicted heights rest on, and warn if towing tanks do not support them all."""
    if not (predicted := [each for each in passages if each.predicted_height_m]):
        return
    total, known = len(predicted), sum(each.hull == "fleet" for each in predicted)
    hulls = "single hulls of an assumed shape"
    if known:
        hulls = "the fleet's hulls" + f", and in {total - known:,} cases for {hulls}" * (
            known < total
        )
    notes.add(f"The predicted heights are Michell's, for {hulls}.")
    if corrected := sum(bool(each.correction) for each in predicted):
        notes.add(
            f"The empirical ceiling lowers {corrected:,} of the {total:,} predicted heights, since "
            "linear theory makes the waves of such hulls too high. linear_height_m is the "
            "uncorrected height, and --correction none turns the ceiling off."
        )
    if untested := sum(not each.validated for each in predicted):
        finding = f"Towing tanks do not support {untested:,} of the {total:,} predicted heights"
        notes.doubt("untested-predictions", finding, "see docs/validation.md.", passages=untested)
