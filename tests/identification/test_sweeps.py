"""Sweeps alone, made here from their spectrum, and the false-alarm rate of their detection."""

import math

import numpy as np
import pytest

import thinship as ts
from thinship.identification import sweep_pulses
from thinship.identification.bursts import Burst, Stretch
from thinship.identification.passage import GaugeWater, Known
from thinship.identification.sweep_fit import find_sweep
from thinship.identification.sweep_pulses import BandArrivals
from thinship.validation.identification import background_sea
from thinship.water.dispersion import Water

RATE, COUNT, DISTANCE, PASSING = 8, 2400, 70.0, 90.0
TIME, FREQUENCY = np.arange(COUNT) / RATE, 2 * np.pi * np.fft.rfftfreq(COUNT, 1 / RATE)
SITE, BURST = GaugeWater(9.81), Burst(time=140, frequency=3.5)


def sweep(depth=math.inf, bend=0.0, noise=0.05):
    """Waves that spread from one point. A `bend` slows the short ones, as a current would."""
    k = Water(9.81, depth).wavenumber(FREQUENCY) * (1 + bend * FREQUENCY / 3.5)
    spectrum = FREQUENCY**2 * np.exp(-((FREQUENCY / 3.5) ** 2))
    waves = np.fft.irfft(spectrum * np.exp(-1j * (DISTANCE * k + PASSING * FREQUENCY)))
    return waves / waves.max() + noise * np.random.default_rng(0).standard_normal(COUNT)


def distance_in(values, site=SITE, known=Known(), span=(0, math.inf)):  # noqa: B008
    found = find_sweep(Stretch(values, 1 / RATE).between(*span), BURST, site, known)
    return found and found.estimates["distance_m"]


@pytest.mark.parametrize("depth", [math.inf, 1.5])
def test_sweep_gives_its_distance_at_a_given_depth(depth):
    distance = distance_in(sweep(depth), GaugeWater(9.81, depth))
    assert distance.value == pytest.approx(DISTANCE, rel=0.02)
    assert distance.low < DISTANCE < distance.high


def test_sweep_shows_shallow_water_by_itself():
    found = find_sweep(Stretch(sweep(depth=1.5), 1 / RATE), BURST, SITE, Known())
    assert found.value("distance_m") == pytest.approx(DISTANCE, rel=0.05)
    assert "shallow water" in found.warnings[0]


@pytest.mark.slow
def test_bent_sweep_has_wider_intervals_that_overlap_however_it_is_cut():
    straight = distance_in(sweep())
    spans = (0, 300), (100, 200), (115, 300), (50, 165)
    cuts = [distance_in(sweep(bend=-0.1), span=span) for span in spans]
    assert max(cut.low for cut in cuts) < min(cut.high for cut in cuts)
    assert cuts[0].high / cuts[0].low - 1 > 3 * (straight.high / straight.low - 1)


def test_sweeps_that_share_their_short_waves_are_one_wake():
    frequency, height = np.linspace(2, 9, 8), np.linspace(1, 0.3, 8)
    first, forked, other = (
        BandArrivals(frequency, time, height, height, None)
        for time in (10 * frequency, np.maximum(10 * frequency, 60), 10 * frequency + 30)
    )
    assert first.overlaps(forked) and not first.overlaps(other)


@pytest.mark.slow
def test_given_passing_time_narrows_the_distance():
    free, fixed = (distance_in(sweep(), known=Known(time=time)) for time in (None, PASSING))
    assert fixed.high - fixed.low < free.high - free.low
    assert fixed.value == pytest.approx(DISTANCE, rel=0.01)


@pytest.mark.slow
def test_current_leaves_the_distance_as_unsure_as_the_speed():
    still, flowing = (distance_in(sweep(), GaugeWater(9.81, current=current)) for current in (0, 1))
    assert flowing.value > still.value
    assert flowing.high - flowing.low > 2 * (still.high - still.low)


def test_falling_sweep_is_none():
    assert distance_in(sweep()[::-1]) is None


def test_chirp_of_steady_height_is_none():
    assert distance_in(np.sin(TIME + TIME**2 / 110)) is None


@pytest.mark.slow
def test_sweep_before_a_far_higher_group_is_found_and_drawn():
    group = 8 * np.exp(-(((TIME - 240) / 8) ** 2)) * np.sin(3 * TIME)
    with pytest.warns(ts.ThinshipWarning, match="higher waves than this sweep's come at 240 s"):
        result = ts.identify(ts.Record(TIME, sweep() + group))
    assert result.distance_m == pytest.approx(DISTANCE, rel=0.03)
    assert result.speed_m_s is None
    legend = result.plot().axes[1].get_legend()
    assert [text.get_text() for text in legend.texts] == ["Record", "Waves along the curve"]


@pytest.mark.slow
def test_lower_sweep_just_before_is_mentioned_but_a_lone_one_has_no_warning():
    assert ts.identify(ts.Record(TIME, sweep())).warnings == ()
    earlier = np.fft.rfft(sweep(noise=0)) * np.exp(1j * (45 * FREQUENCY**2 / 9.81 + 50 * FREQUENCY))
    with pytest.warns(ts.ThinshipWarning, match="another wake.* 25 m away at 40 s"):
        result = ts.identify(ts.Record(TIME, sweep(noise=0.01) + 0.3 * np.fft.irfft(earlier)))
    assert result.distance_m == pytest.approx(DISTANCE, rel=0.03)


def test_steady_sea_passes_no_more_often_than_the_stated_rate(monkeypatch):
    """At a rate high enough to count. With no allowance for the number of tries, all would pass."""
    monkeypatch.setattr(sweep_pulses, "FALSE_ALARM_RATE", 0.2)
    random = np.random.default_rng(0)
    seas = (background_sea(600, random.uniform(0.04, 0.1), random) for _ in range(50))
    passed = [
        sweep_pulses.find_pulses(Stretch(sea, 1 / RATE), Burst(40, 3), SITE.water) for sea in seas
    ]
    assert sum(map(bool, passed)) <= 0.2 * len(passed)
