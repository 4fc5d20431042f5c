"""`identify`: a ship's speed, distance, passing time and length from one gauge record."""

import math
import warnings
from dataclasses import astuple

from thinship.identification import remarks
from thinship.identification.finding import QUANTITIES, Estimate, Finding
from thinship.identification.inputs import Source, checked_known, checked_site, records_of
from thinship.identification.passage import Known
from thinship.identification.result import Identification, public_fields
from thinship.identification.search import another_wake, higher_burst, search
from thinship.identification.stretch import Stretch
from thinship.support.errors import ThinshipWarning
from thinship.support.threads import one_blas_thread


@one_blas_thread()
def identify(
    record: Source,
    *,
    speed: float | None = None,
    distance: float | None = None,
    passing_time: float | None = None,
    length: float | None = None,
    depth: float | None = None,
    current: float | None = None,
    start: float | None = None,
    stop: float | None = None,
    gravity: float = 9.81,
) -> Identification:
    """Identify the ship that made the strongest wake in a record, or in a gauge file.

    It assumes a level bed and a straight, steady course. What the record does not determine is
    None, with a reason, and finding no wake is a result, not an error.

    Args:
        record: A path, a record, or the list of a record's stretches between its gaps.
        speed: Fixes the speed through the water, in m/s.
        distance: Fixes the distance from the gauge to the track, in m.
        passing_time: Fixes when the middle of the wave-making length was abreast of the gauge, in
            s on the record's clock.
        length: Fixes the wave-making length, in m. The hollow behind a transom counts.
        depth: The water's depth in m. Without it the water is deep, unless the waves deny that.
        current: In m/s, along the ship's course, and so negative against it.
        start, stop: The first and last times to look at, in s on the record's clock.
        gravity: In m/s².
    """
    site = checked_site(gravity, depth, current)
    known = checked_known(speed, distance, passing_time, length, site)
    given = {
        name: value
        for name, value in zip(QUANTITIES, astuple(known), strict=True)
        if value is not None
    }
    records = records_of(record, start, stop, depth)
    stretches = [Stretch(each.elevation, 1 / each.sample_rate, each.time[0]) for each in records]

    found, cautions = search(stretches, site, Known()), []
    if given:
        free, found = found, search(stretches, site, known)
        if isinstance(free, Finding) and not _are_apart(free, found):
            cautions += remarks.disagreements(given, free.estimates)
    if isinstance(found, Finding):
        estimates = found.estimates | {name: Estimate.around(given[name], 0) for name in given}
        cautions += found.warnings + remarks.water_doubts(found.value("speed_m_s") or speed, site)
        if other := another_wake(stretches, site, found):
            cautions.append(remarks.another_wake(other))
        elif found.wake.is_sweep and (burst := higher_burst(stretches, found)):
            cautions.append(remarks.higher_waves(burst.time))
        wake, notes = found.wake, found.notes
    else:
        reason = f"no wake found: {found}{remarks.gaps(stretches)}"
        estimates, wake, notes = dict.fromkeys(QUANTITIES, reason), None, []

    for caution in cautions:
        warnings.warn(caution, ThinshipWarning, stacklevel=3)
    middle = wake.time[wake.time.size // 2] if wake else math.nan
    shown = max(records, key=lambda each: (each.time[0] <= middle <= each.time[-1], each.time.size))
    return Identification(
        **public_fields(estimates),
        warnings=(*shown.warnings, *cautions),
        notes=(*notes, *remarks.notes(estimates, given, site, current is not None)),
        simulated=shown.simulated,
        time=shown.time,
        elevation=shown.elevation,
        wake=wake,
    )


def _are_apart(strongest: Finding, chosen: Finding | str) -> bool:
    """Whether the given values have picked out another wake than the strongest."""
    if isinstance(chosen, str):
        return False
    first, second = strongest.wake.time, chosen.wake.time
    return bool(first[-1] < second[0] or second[-1] < first[0])
