"""The empirical correction, against sums over sources that are moved and smeared one by one."""

import numpy as np
import pytest
from numpy.polynomial import laguerre, legendre

import thinship as ts
from thinship.models.ships import CORRECTIONS

TANK = CORRECTIONS["tank"]
#: Free waves or not, as the near field asks for them.
KX, KY = np.array([0.3, 4.0, 11.0, 9.0]), np.array([2.0, 0.0, 7.0, 25.0])
WAVES = KX, KY, np.hypot(KX, KY)


def gauss(start, stop):
    nodes, weights = legendre.leggauss(40)
    return start + (stop - start) * (nodes + 1) / 2, (stop - start) * weights / 2


def summed(widest, depth, on_hull):
    """I of a hull with parabolic ends, beam 0.1 and draft 0.0625, that is widest at x = widest."""
    (z, dz), (lag, share) = gauss(-0.0625, 0), laguerre.laggauss(60)
    fullness = 0.05 * (1 - (z / 0.0625) ** 2)
    smeared = TANK.smear * np.append(lag, -lag), np.append(share, share) / 2
    total = np.zeros(len(KX), complex)
    for end, (shifts, shares) in ((-0.5, ([-TANK.advance], [1])), (0.5, smeared)):
        x, dx = gauss(*sorted((end, widest)))
        along = (x[:, None] - widest) / (end - widest)
        breadth, slope = fullness * (1 - along**2), -2 * fullness * along / (end - widest)
        for index, (kx, ky, k) in enumerate(zip(*WAVES, strict=True)):
            fading = np.cosh(k * (z + depth)) / np.cosh(k * depth) if depth else np.exp(k * z)
            sections = (slope * np.cos(ky * breadth * on_hull)) @ (fading * dz)
            total[index] += (sections * dx) @ np.exp(1j * kx * np.add.outer(x, shifts)) @ shares
    return total


def model_of(kind, hull, **options):
    own = {"submergence": 0} if kind is ts.Michell else {}
    return kind(hull, 0.25, correction="tank", **own, **options)


@pytest.mark.parametrize("depth", [None, 0.15])
@pytest.mark.parametrize("kind", [ts.Michell, ts.Hogner])
def test_wigley_sources_are_moved_and_smeared(kind, depth):
    found = model_of(kind, ts.Wigley(0.1, 0.0625), depth=depth).sources(*WAVES)
    assert found == pytest.approx(summed(0, depth, kind is ts.Hogner), rel=1e-8)


@pytest.mark.parametrize("kind", [ts.Michell, ts.Hogner])
def test_a_hull_of_offsets_is_parted_at_its_largest_section(kind):
    x, z = np.linspace(-0.5, 0.5, 101), np.linspace(-0.0625, 0, 41)
    along = (x - 0.1) / np.where(x < 0.1, 0.6, 0.4)
    offsets = 0.05 * np.outer(np.maximum(1 - along**2, 0), 1 - (z / 0.0625) ** 2)
    found = model_of(kind, ts.hull_from_offsets(x, z, offsets, bow="-x"), depth=0.2).sources(*WAVES)
    assert found == pytest.approx(summed(0.1, 0.2, kind is ts.Hogner), rel=2e-3)


def test_each_hull_of_a_trimaran_is_corrected_by_its_own_length():
    hull = ts.Wigley()
    three = model_of(ts.Michell, ts.Trimaran(hull, hull, spacing=0.6, scale=0.4, stagger=0.2))
    one = model_of(ts.Michell, hull)
    side = 0.4**2 * one.sources(*(0.4 * each for each in WAVES))
    expected = one.sources(*WAVES) + side * 2 * np.cos(0.3 * KY) * np.exp(0.2j * KX)
    assert three.sources(*WAVES) == pytest.approx(expected, rel=1e-12)


def test_catamaran_resistance_matches_the_plain_integral_of_its_amplitude():
    model = ts.Michell(ts.Catamaran(ts.Wigley(), 0.3), 0.35, submergence=0.002, correction="tank")
    slope = (np.arange(40_000) + 0.5) * 5e-4
    power = np.abs(model.amplitude(np.arctan(slope))) ** 2
    expected = 2 * np.pi * 5e-4 * np.sum(power / (1 + slope**2) ** 2.5)
    assert ts.wave_resistance(model, tol=1e-7) == pytest.approx(expected, rel=1e-6)


def test_it_is_off_by_default_and_named_when_on():
    assert ts.Michell(ts.Wigley(), 0.3).correction is ts.Hogner(ts.Wigley(), 0.3).correction is None
    assert "correction='tank'" in repr(ts.Michell(ts.Wigley(), 0.3, correction="tank"))
    with pytest.raises(ts.ThinshipError, match="correction must be one of 'tank', not True"):
        ts.Hogner(ts.Wigley(), 0.3, correction=True)


def test_a_corrected_wigley_hull_is_calibrated_as_the_lopsided_thing_it_is():
    pressures = ts.calibrate(ts.Michell(ts.Wigley(), 0.35, correction="tank"))
    assert isinstance(pressures, ts.GeneralTwoPressure)
    assert pressures.misfit < 0.5
