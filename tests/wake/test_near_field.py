"""The whole elevation, against the reference, one plain grid, a symmetry and two limits."""

from types import SimpleNamespace

import numpy as np
import pytest
from cases import error_of_peak
from finite_depth import free_waves, rows_of

import thinship as ts

pytestmark = pytest.mark.filterwarnings("ignore:linear theory is unreliable")

REFERENCE = rows_of("near_field.csv", "froude", "depth", "y")
HULL = ts.Wigley()
X = np.linspace(-1.45, 2, 24)


@pytest.mark.parametrize("case", REFERENCE, ids=str)
def test_signal_matches_the_reference(case):
    (froude, depth, y), rows = case, REFERENCE[case]
    found = ts.signal(ts.Michell(HULL, froude, depth=depth), rows["x"], y, near_field=True)
    assert error_of_peak(found, rows["elevation"]) < 1e-5


def on_one_grid(model, x, y, cutoff, period):
    """The far field, and the local field on a single grid of midpoints with no bands."""
    step, g, depth = 2 * np.pi / period, model.froude**-2, model.depth or 1e6
    kx = ky = step * np.arange(0.5, 1.4 * cutoff / step)
    pole, free_k, steadiness = free_waves(model.froude, depth, ky)
    free = model.sources(pole, ky, free_k) * np.exp(-((free_k / cutoff) ** 8)) / steadiness
    free *= 4 / np.pi * step * np.cos(ky * y)
    poles = (1 - 1j * np.tan(np.pi * pole / step)) / 2 - (x[:, None] >= 0)
    bound = np.zeros(len(kx), complex)
    for across in ky:
        k = np.hypot(kx, across)
        response = 2j * kx / (kx**2 - g * k * np.tanh(k * depth)) * np.exp(-((k / cutoff) ** 8))
        bound += model.sources(kx, np.full(len(kx), across), k) * response * np.cos(across * y)
    local = np.exp(-1j * np.outer(x, kx)) @ bound * (step / np.pi) ** 2
    local += (np.exp(-1j * np.outer(x, pole)) * poles) @ free
    return local.real + ts.signal(model, x, y)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "y", "cutoff"),
    [
        (ts.Michell(HULL, 0.35), 0.1, 500),
        pytest.param(ts.Michell(HULL, 0.3, correction="tank"), 0.2, 250, marks=pytest.mark.slow),
        (ts.Michell(ts.Catamaran(HULL, 0.4), 0.6, depth=0.15), 0, 300),
        (ts.Michell(ts.Trimaran(HULL, HULL, 0.5, 0.4, 0.3), 0.4), 0.5, 250),
        pytest.param(ts.Hogner(ts.TransomWigley(), 0.4), 0.4, 130, marks=pytest.mark.slow),
    ],
)
def test_beside_and_between_hulls_it_matches_one_plain_grid(model, y, cutoff):
    exact = on_one_grid(model, X, y, cutoff, period=14)
    assert error_of_peak(ts.signal(model, X, y, near_field=True), exact) < 1e-4


@pytest.mark.parametrize("y", [0, 0.1, 1])
def test_local_field_of_a_symmetric_hull_is_even_in_x(y):
    model, x = ts.Michell(HULL, 0.3, depth=0.2), np.linspace(-1, 1, 40)
    whole = ts.signal(model, x, y, near_field=True)
    local = whole - ts.signal(model, x, y)
    assert np.abs(local - local[::-1]).max() < 1e-6 * np.abs(whole).max() < np.abs(local).max()


def test_drawdown_far_abeam_in_shallow_water_is_that_of_a_dipole():
    depth_froude, y = 0.7, 20
    model = ts.Michell(HULL, 0.4 * depth_froude, submergence=0, depth=0.16)
    dipole = -HULL.volume * depth_froude**2 / (2 * np.pi * (1 - depth_froude**2) ** 1.5 * y**2)
    assert ts.signal(model, [0], y, near_field=True) == pytest.approx(dipole, rel=2e-3)


def test_slow_pressure_only_dents_the_surface():
    x, y = np.linspace(-1, 1, 41), np.linspace(-0.5, 0.5, 11)
    found = ts.surface(ts.SinglePressure(0.05, 0.01, 1.5), x, y, near_field=True)
    assert (
        error_of_peak(found, -0.01 * np.exp(-(np.pi**2) * (x**2 + y[:, None] ** 2) / 2.25)) < 0.01
    )


def test_pressure_matches_one_plain_grid():
    model = ts.TwoPressure(0.4, 0.01, 0.3, 1)
    head = 0.005 * sum(np.exp(-(np.pi**2) * ((X - at) ** 2 + 0.05**2) / 0.09) for at in (-0.5, 0.5))
    exact = on_one_grid(model, X, 0.05, 300, period=20) - head
    assert error_of_peak(ts.signal(model, X, 0.05, near_field=True), exact) < 1e-4


def test_long_signal_and_any_grid_agree_with_short_ones():
    model, x = ts.Michell(HULL, 0.35), np.linspace(-3, 3, 60_001)
    some = ts.surface(model, x[::-3000], [0.3, -2, -0.3], near_field=True)
    assert error_of_peak(ts.signal(model, x, 0.3, near_field=True)[::-3000], some[2]) < 1e-5


def test_model_without_sources_is_refused():
    mine = SimpleNamespace(froude=0.3, amplitude=ts.Michell(HULL, 0.3).amplitude)
    with pytest.raises(ts.ThinshipError, match="near_field needs"):
        ts.signal(mine, X, near_field=True)
