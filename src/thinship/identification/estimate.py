"""`identify`: a ship's speed, distance, passing time and length from one gauge record."""

import math
import os
import warnings
from collections.abc import Sequence
from dataclasses import astuple, replace
from typing import Any, Protocol

import numpy as np

from thinship.identification import messages
from thinship.identification.bursts import Stretch
from thinship.identification.findings import QUANTITIES, Estimate, Finding, Reason
from thinship.identification.passage import GaugeWater, Known
from thinship.identification.result import Identification
from thinship.identification.search import another_wake, higher_burst, search
from thinship.records.record import Record
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError, ThinshipWarning, finite, positive, within
from thinship.support.files import PathLike
from thinship.support.threads import one_blas_thread
from thinship.support.units import GRAVITY

#: The most samples between two gaps. So many take about 3 GB.
MAX_SAMPLES = 20_000_000
#: No speed, length or acceleration in SI units lies outside this range.
_MAGNITUDES = (1e-6, 1e6)
#: In m/s. No tidal race is as fast.
_FASTEST_CURRENT = 20.0


class Recorded(Protocol):
    """Evenly spaced times in s, and elevations in m."""

    @property
    def time(self) -> Floats: ...

    @property
    def elevation(self) -> Floats: ...


Source = Recorded | Sequence[Recorded] | PathLike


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
    gravity: float = GRAVITY,
    **reading: Any,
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
        depth: The water's depth in m. Without it the water is deep, unless shallow fits better.
        current: In m/s, along the ship's course, and so negative against it.
        start, stop: The first and last times to look at, in s on the record's clock.
        gravity: In m/s².
        reading: The other options of `read_record`, for a file.
    """
    site = _checked_site(gravity, depth, current)
    known = _checked_known(speed, distance, passing_time, length, site)
    given = {
        name: value
        for name, value in zip(QUANTITIES, astuple(known), strict=True)
        if value is not None
    }
    records = _records_of(record, start, stop, depth, reading)
    stretches = list(map(_stretch, records))

    found, cautions = search(stretches, site, Known()), []
    if given:
        free, found = found, search(stretches, site, known)
        if isinstance(free, Finding) and not _are_apart(free, found):
            cautions += messages.disagreements(given, free.estimates)
    if isinstance(found, Finding):
        estimates = found.estimates | {name: Estimate.around(given[name], 0) for name in given}
        cautions += found.warnings
        cautions += messages.water_warnings(found.value("speed_m_s") or speed, site)
        if other := another_wake(stretches, site, found):
            cautions.append(messages.another_wake(other))
        elif found.wake.is_sweep and (burst := higher_burst(stretches, found)):
            cautions.append(messages.higher_waves(burst.time))
        wake, notes = found.wake, found.notes
        reasons = {
            name: messages.withheld(each, name)
            for name, each in estimates.items()
            if isinstance(each, Reason)
        }
    else:
        estimates, wake, notes = {}, None, []
        reasons = dict.fromkeys(QUANTITIES, messages.no_wake(found, stretches))

    for caution in cautions:
        warnings.warn(caution, ThinshipWarning, stacklevel=3)
    middle = wake.time[wake.time.size // 2] if wake else math.nan
    shown = max(records, key=lambda each: (each.time[0] <= middle <= each.time[-1], each.time.size))
    return Identification(
        **_public_fields(estimates, reasons),
        warnings=(*shown.warnings, *cautions),
        notes=(*notes, *messages.notes(estimates, given, site, current is not None)),
        simulated=shown.simulated,
        time=shown.time,
        elevation=shown.elevation,
        wake=wake,
    )


def _stretch(record: Record) -> Stretch:
    top = 2 * math.pi * (record.cutoff or math.inf)
    return Stretch(record.elevation, 1 / record.sample_rate, record.time[0], top)


def _are_apart(strongest: Finding, chosen: Finding | Reason) -> bool:
    """Whether the given values have picked out another wake than the strongest."""
    if isinstance(chosen, Reason):
        return False
    first, second = strongest.wake.time, chosen.wake.time
    return bool(first[-1] < second[0] or second[-1] < first[0])


def _public_fields(estimates: messages.Estimates, reasons: dict[str, str]) -> dict[str, Any]:
    """Each quantity with its interval and its reason, under the names of `Identification`."""
    fields: dict[str, Any] = {}
    for name in QUANTITIES:
        value, interval = None, None
        if isinstance(each := estimates.get(name), Estimate):
            value, interval = each.value, (each.low, each.high)
        fields |= {name: value, f"{name}_interval": interval, f"{name}_reason": reasons.get(name)}
    return fields


def _checked_site(gravity: float, depth: float | None, current: float | None) -> GaugeWater:
    """Deep, still water, unless it is given otherwise."""
    flow = 0.0 if current is None else finite("current", current)
    return GaugeWater(
        _magnitude("gravity", gravity),
        math.inf if depth is None else _magnitude("depth", min(positive("depth", depth), 1e6)),
        within("current", flow, -_FASTEST_CURRENT, _FASTEST_CURRENT),
    )


def _checked_known(
    speed: float | None,
    distance: float | None,
    passing_time: float | None,
    length: float | None,
    site: GaugeWater,
) -> Known:
    known = Known(
        None if speed is None else _magnitude("speed", speed),
        None if distance is None else _magnitude("distance", distance),
        None if passing_time is None else finite("passing_time", passing_time),
        None if length is None else _magnitude("length", length),
    )
    if known.speed and known.speed < -2 * site.current:
        raise ThinshipError(
            f"a speed of {known.speed:g} m/s is too slow against a current of {-site.current:g} "
            "m/s; it is the speed through the water, and must be twice the current or more"
        )
    return known


def _records_of(
    source: Source,
    start: float | None,
    stop: float | None,
    depth: float | None,
    reading: dict[str, Any],
) -> list[Record]:
    """The unbroken stretches of the record that lie between `start` and `stop`."""
    first = -math.inf if start is None else finite("start", start)
    last = math.inf if stop is None else finite("stop", stop)
    if first >= last:
        raise ThinshipError(f"start must come before stop, not at {first:.12g} s")
    if isinstance(source, str | os.PathLike):
        from thinship.records.read import read_stretches

        source = read_stretches(source, start=start, stop=stop, depth=depth, **reading)
    elif reading:
        raise ThinshipError(f"`{next(iter(reading))}` is no option of identify, unless for a file")
    parts = list(source) if isinstance(source, list | tuple) and not _is_recorded(source) else []
    parts = parts or [source]
    if not all(map(_is_recorded, parts)):
        raise ThinshipError(
            f"record must be a path, or have .time and .elevation, not a {type(source).__name__}"
        )
    records = [record for part in parts if (record := _between(part, first, last))]
    if not records:
        raise ThinshipError(
            f"the record runs from {parts[0].time[0]:.12g} to {parts[-1].time[-1]:.12g} s, and has "
            "no samples between start and stop; give them in s on the record's clock"
        )
    return records


def _is_recorded(source: object) -> bool:
    return hasattr(source, "time") and hasattr(source, "elevation")


def _between(part: Recorded, first: float, last: float) -> Record | None:
    time, elevation = part.time, part.elevation
    whole = (first, last) == (-math.inf, math.inf)
    if not whole:
        kept = slice(np.searchsorted(time, first), np.searchsorted(time, last, "right"))
        if len(time := time[kept]) < 2:
            return None
        elevation = elevation[kept]
    if (count := np.size(time)) > MAX_SAMPLES:
        raise ThinshipError(
            f"the record has {count:,} samples, and the limit is {MAX_SAMPLES:,}; "
            "cut out the part around the wake with start and stop"
        )
    if isinstance(part, Record):
        return part if whole else replace(part, time=time, elevation=elevation)
    return Record(time, elevation, simulated=getattr(part, "simulated", False))


def _magnitude(name: str, value: object) -> float:
    return within(name, positive(name, value), *_MAGNITUDES)
