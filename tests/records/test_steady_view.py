"""A steady wave sets the default view, wherever in its cycle the record is cut."""

import numpy as np
import pytest

import thinship as ts
from thinship.records.spectra import brightest_wave, default_view, power_with_gaps


@pytest.mark.parametrize(("duration", "rate"), [(100, 20), (61.3, 8), (333, 50), (3000.7, 4)])
@pytest.mark.parametrize("frequency", [0.159, 0.37, 1.13])
def test_sine_is_the_brightest_wave_of_its_default_view(duration, rate, frequency):
    time = np.arange(0, duration, 1 / rate)
    record = ts.Record(time, np.sin(2 * np.pi * frequency * time + 1))
    window, top = default_view([record], None, 9.81)
    picture = power_with_gaps(time, record.elevation, window, (-np.inf, np.inf), top)
    assert picture.frequency[brightest_wave(picture, window)[0]] == pytest.approx(
        frequency, rel=0.03
    )
