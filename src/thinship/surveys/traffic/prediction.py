"""A wake against what its ship should have made: the height that a generic hull would give."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from thinship.hulls.generic import generic_hull
from thinship.hulls.offsets import OffsetHull
from thinship.hulls.particulars import proportions_of
from thinship.models.depth import is_transcritical, scaled_depth
from thinship.models.evidence import PLANING, HullKind, band_of, kind_of
from thinship.models.registry import DEFAULT_MODEL
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes, held
from thinship.surveys.traffic.ranking import Passage
from thinship.tracks.vessels import ReportedParticulars
from thinship.wash.transit import Transit
from thinship.water.dispersion import Water

#: AIS does not send a block coefficient, so a round figure stands in for each type.
BLOCKS = {"Tanker": 0.8, "Cargo": 0.7, "Dredging": 0.8, "High-speed craft": 0.45}
BLOCKS |= {"Pleasure": 0.45, "Sailing": 0.4, "Pilot": 0.45, "Search and rescue": 0.45}
_USUAL_BLOCK = 0.55
#: Below this Froude number a hull's short waves come from details that no generic one has.
_SLOWEST = 0.1


class Prediction(NamedTuple):
    """The fields of a `Passage` of these names. It is `validated` if towing tanks support it."""

    predicted_height_m: float | None
    block: float | None
    validated: bool | None
    predicted_height_m_reason: str | None = None

    @classmethod
    def refused(cls, reason: str) -> "Prediction":
        return cls(None, None, None, reason)


@lru_cache(4096)
def predict(vessel: ReportedParticulars, speed: float, distance: float, water: Water) -> Prediction:
    """The highest wave that `thinship wash generic` gives for a vessel's particulars."""
    sizes = {"length": vessel.length_m, "beam": vessel.beam_m, "draft": vessel.draft_m}
    if not (vessel.length_m and vessel.beam_m and vessel.draft_m):
        missing = " or ".join(name for name, size in sizes.items() if not size)
        return Prediction.refused(f"AIS gives no {missing}")
    length, block = vessel.length_m, BLOCKS.get(vessel.type or "", _USUAL_BLOCK)
    froude = speed / math.sqrt(water.gravity * length)
    if froude > PLANING:
        return Prediction.refused(f"at F = {froude:.2f} the hull may plane")
    if froude < _SLOWEST:
        return Prediction.refused(f"at F = {froude:.2f} a generic hull says nothing of the waves")
    if is_transcritical(speed / water.critical_speed):
        return Prediction.refused("linear theory fails near the critical speed")
    try:
        hull, kind = _hull(vessel.beam_m / length, vessel.draft_m / length, block)
        scaled_depth(None if water.is_deep else water.depth, hull.draft, length)
        transit = Transit(hull, length, water)
        transit.check_distance(distance)
        with held() as doubts:
            waves = transit.waves(speed, distance).statistics
    except ThinshipError as error:  # its remedy is for those who typed the sizes
        return Prediction.refused(str(error).partition(";")[0])
    if waves.max_height_m > water.breaking_height(2 * math.pi / waves.period_s):
        return Prediction.refused("linear theory gives a wave that would have broken")
    return Prediction(waves.max_height_m, block, not doubts and _is_supported(kind, froude))


@lru_cache(256)
def _hull(beam: float, draft: float, block: float) -> tuple[OffsetHull, HullKind | None]:
    hull = generic_hull(beam, draft, block)
    return hull, kind_of(proportions_of(hull))


def _is_supported(kind: HullKind | None, froude: float) -> bool:
    if not (kind and (band := band_of(kind, froude))):
        return False
    return kind.bands[band][DEFAULT_MODEL].has_good_waves


def report_predictions(passages: Iterable[Passage], notes: Notes) -> None:
    """Say what the predicted heights rest on, and warn if towing tanks do not support them all."""
    if not (predicted := [each for each in passages if each.predicted_height_m]):
        return
    untested = sum(not each.validated for each in predicted)
    text = (
        "The predicted heights are Michell's, for single hulls of an assumed shape. Towing "
        f"tanks do not support {untested:,} of the {len(predicted):,}"
    )
    if untested:
        notes.doubt("untested-predictions", text, "see docs/validation.md.", passages=untested)
    else:
        notes.add(f"{text}; see docs/validation.md.")
