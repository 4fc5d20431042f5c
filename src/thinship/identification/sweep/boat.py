"""From an event to the distance and the passing time of a sweep."""

import math

import numpy as np
from scipy import fft

from thinship.identification import remarks
from thinship.identification.events import Event
from thinship.identification.finding import Estimate, Finding, FittedWake
from thinship.identification.passage import Known, Site
from thinship.identification.stretch import Stretch
from thinship.identification.sweep.arrivals import Arrivals, follow
from thinship.identification.sweep.detection import find_pulses
from thinship.identification.sweep.ranging import Range, delays, fit_range, pooled

#: Half of a 90% interval, in standard deviations.
_DEVIATIONS = 1.645
#: A sweep's frequency must rise by this factor, which a group of like waves does not.
_LEAST_RISE = 1.7
#: The height of a random sea varies by 52%, and a wake's by more. A machine's is steady.
_STEADY = 0.25
#: A sweep's distance is too vague if the interval reaches further than this in its logarithm.
_WIDEST = 0.6
_PULSES_TO_FOLLOW = 6
#: Shallow water is mentioned if it is this much likelier, in the logarithm.
_SHALLOW_ODDS = 3.0


def find_sweep(stretch: Stretch, event: Event, site: Site, known: Known) -> Finding | None:
    """Of the sweeps near the event, the one that fixes its distance best."""
    sweeps = []
    for pulse in find_pulses(stretch, event, site.water)[:_PULSES_TO_FOLLOW]:
        arrivals = follow(stretch, pulse, site.water)
        if arrivals and _is_like_a_wake(arrivals, stretch):
            line = fit_range(arrivals, site, known)
            if line and _DEVIATIONS * line.distance_error < _WIDEST * line.distance:
                sweeps.append((arrivals, line))
    if not sweeps:
        return None
    best, _ = min(sweeps, key=lambda each: each[1].distance_error / each[1].distance)
    # A crooked sweep can be followed in several ways, and each has its say.
    return _finding(
        best, pooled([line for each, line in sweeps if each is best or each.meets(best)])
    )


def _is_like_a_wake(arrivals: Arrivals, stretch: Stretch) -> bool:
    """Whether the waves rise far enough in frequency, and come and go."""
    values = stretch.between(arrivals.waves.start, arrivals.waves.stop).levelled()
    height = np.abs(fft.ifft(fft.rfft(values), values.size))
    rises = arrivals.frequency[-1] > _LEAST_RISE * arrivals.frequency[0]
    return bool(rises and height.std() > _STEADY * height.mean())


def _finding(arrivals: Arrivals, line: Range) -> Finding:
    margin = _DEVIATIONS * line.distance_error / line.distance
    estimates: dict[str, Estimate | str] = {
        "speed_m_s": remarks.SWEEP_ALONE,
        "distance_m": Estimate.from_logarithm(math.log(line.distance), margin, margin),
        "passing_time_s": Estimate.around(line.time, _DEVIATIONS * line.time_error),
        "length_m": remarks.SWEEP_ALONE,
    }
    warnings = [remarks.seems_shallow(line.site.depth)] if line.shallow_odds > _SHALLOW_ODDS else []
    return Finding(estimates, _fitted_wake(arrivals, line), warnings, [remarks.WHAT_A_SWEEP_PROVES])


def _fitted_wake(arrivals: Arrivals, line: Range) -> FittedWake:
    frequency = np.linspace(arrivals.frequency[0], arrivals.frequency[-1], 100)
    delay = delays(arrivals.frequency, line.site, line.cutoff)
    straight = np.polyfit(delay, arrivals.time, 1, w=np.sqrt(arrivals.height))
    arrival = straight[1] + straight[0] * delays(frequency, line.site, line.cutoff)
    # A window is sharpest on a sweep if its own spread of frequencies is what the sweep covers.
    window = 7 * math.sqrt(np.ptp(arrival) / np.ptp(frequency))
    waves = arrivals.waves.between(line.time - window, arrivals.time.max() + window / 2)
    none = np.empty(0)
    curve, top = (arrival, frequency), 1.2 * frequency[-1]
    return FittedWake(waves.time, waves.values, top, line.time, curve, (none, none), window, True)
