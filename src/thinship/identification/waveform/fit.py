"""From first guesses to a fitted wake, whose sources are a shapeless cloud."""

import math
from dataclasses import replace

import numpy as np

from thinship.identification.passage import Known, Passage, Site
from thinship.identification.stretch import Stretch
from thinship.identification.waveform import sources
from thinship.identification.waveform.descent import (
    Fit,
    descend,
    descend_in_speed,
    moved,
    speed_stride,
    with_new_noise,
)
from thinship.identification.waveform.evidence import Evidence
from thinship.identification.waveform.noise import smooth_power
from thinship.identification.waveform.parameters import LAG
from thinship.identification.waveform.segment import Segment
from thinship.support.arrays import Floats

#: Other speeds are tried at these numbers of strides either way.
_HOPS, _MOST_ROUNDS = np.array([3, 6, 9, 13, 18]), 3


def fit_cloud(stretch: Stretch, guesses: list[Passage], known: Known) -> Fit | None:
    """The best of the guesses, refined with a cloud of sources. None if none fits in the record."""
    segments = (Segment.of(stretch, guess) for guess in guesses)
    if (segment := next(filter(None, segments), None)) is None:
        return None
    low, high = segment.frequency[[0, -1]]
    inside = [guess for guess in guesses if low < guess.cutoff < high / 1.3]
    fits = [cloud_near(segment, guess, known) for guess in inside]
    if not fits:
        return None
    best = min(fits, key=lambda fit: fit.cost)
    if known.speed is None:
        best = _hop(best)
    reach = 6 + 1.8 * best.length  # room for the longest hull that will be tried, and its shifts
    if (segment := Segment.of(stretch, best.passage, reach)) is None:
        return None
    best = _settled_cloud(segment, best, known)
    if (top := _highest_frequency(best)) < segment.frequency[-1]:
        best = _settled_cloud(segment.up_to(top), best, known)
    return with_new_noise(descend_in_speed(best) if known.speed is None else best)


def _settled_cloud(segment: Segment, like: Fit, known: Known) -> Fit:
    """The cloud on a new segment, starting from the noise that the last one left.

    A short cloud can settle on leaving weak transverse waves to the noise. So a long one is tried
    as well, in less noise than there can be.
    """
    old = like.segment
    noise = np.interp(segment.frequency, old.frequency, like.posterior.noise)
    noise *= old.duration / segment.duration
    warm = cloud_near(segment, like.passage, known, like.length, noise)
    cold = cloud_near(segment, like.passage, known, None, np.minimum(noise, np.median(noise)))
    return min(warm, cold, key=lambda fit: fit.cost)


def _highest_frequency(fit: Fit) -> float:
    """A little above the shortest waves that show. An empty band would only strain the envelope."""
    segment, posterior = fit.segment, fit.posterior
    shown = segment.frequency[np.abs(posterior.spectrum) ** 2 > posterior.noise]
    return 1.1 * shown.max(initial=1.6 * fit.passage.cutoff)


def _hop(fit: Fit) -> Fit:
    """The best minimum at the speeds around, since a slip of one wave makes a false minimum."""
    for _ in range(_MOST_ROUNDS):
        fit = with_new_noise(descend_in_speed(fit), 3)
        trials = []
        for hops in (_HOPS, -_HOPS):
            trial = fit
            for hop in np.clip(hops * speed_stride(fit), -0.3, 0.3):
                trial = moved(trial, fit.passage.cutoff * math.exp(hop), steps=2)
                trials.append(trial)
        best = min(trials, key=lambda trial: trial.cost)
        if best.cost > fit.cost - 1:
            break
        fit = best
    return fit


def cloud_near(
    segment: Segment,
    guess: Passage,
    known: Known,
    length: float | None = None,
    noise: Floats | None = None,
) -> Fit:
    """The cloud at the guess's speed that fits best near its distance and time."""
    if known.distance:
        guess = replace(guess, lag=known.distance / guess.site.apparent_gravity(guess.cutoff))
    noise = smooth_power(segment, segment.spectrum) if noise is None else noise
    evidence = Evidence(segment, segment.basis(guess), noise)
    parameters = evidence.first_parameters(sources.cloud, length or 0.7 * segment.reach)
    fit = Fit(evidence, sources.cloud, parameters, () if known.distance is None else (LAG,))
    return with_new_noise(with_new_noise(descend(fit, 3), 4), 6)


def arriving_alike(fit: Fit, cutoff: float, site: Site) -> Passage:
    """The passage, at another speed or depth, whose divergent waves arrive as the fit's do."""
    frequency, passage, other = fit.segment.frequency, fit.passage, Passage(cutoff, 1, 0, site)
    fold = max(each.front[1] * each.cutoff for each in (passage, other))
    divergent = frequency > min(fold, frequency[-3])
    delay, arrival = (each.arrival(frequency[divergent]) for each in (other, passage))
    lag, time = np.polyfit(delay, arrival, 1, w=np.abs(fit.posterior.spectrum[divergent]))
    return Passage(cutoff, lag, time, site)
