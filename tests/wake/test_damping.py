"""Damped waves, against plain quadrature and a track. The basin's tests have a damped tow."""

import numpy as np
import pytest

import thinship as ts
from thinship.support.notices import held

HULL = ts.Wigley()
SHIP = ts.Ship(ts.Wigley(0.1, 2 / 30), 30)


def plain_signal(model, x, y, damping, film):
    """The midpoint rule in deep water, where a wave's age is x/(1 − cos²ψ/2)."""
    slope = (np.arange(40_000) + 0.5) / 2000
    psi, k = np.arctan(slope), (1 + slope**2) / model.froude**2
    kx, ky = k * np.cos(psi), k * np.sin(psi)
    rate = (1 - 1j) * k * np.sqrt(damping * kx / 8) if film else 2 * damping * k**2
    waves = model.amplitude(psi) * np.cos(psi) ** 2 * np.cos(ky * y) / 1000
    return np.real(np.exp(-np.outer(x, 1j * kx + rate / (1 - np.cos(psi) ** 2 / 2))) @ waves)


@pytest.mark.parametrize(("damping", "film"), [(1e-5, False), (1e-3, False), (1e-4, True)])
def test_a_surface_and_an_uneven_signal_keep_to_their_tolerance(damping, film):
    model, how = ts.Michell(HULL, 0.35), {"damping": damping, "surface_film": film}
    x, y = np.linspace(4, 12, 801), np.linspace(0, 3, 31)
    pattern = ts.surface(model, x, y, **how)
    for row in 0, 5, 30:
        exact = plain_signal(model, x[::100], y[row], damping, film)
        assert abs(pattern[row, ::100] - exact).max() < 1e-6 * abs(pattern).max()
    order = np.random.default_rng(0).permutation(801)[:700]
    line = ts.signal(model, x[order], y[5], **how)
    assert abs(line - pattern[5, order]).max() < 2e-6 * abs(pattern).max()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
@pytest.mark.parametrize(("depth", "film"), [(10, False), (10, True), (4, False)])
def test_a_straight_track_is_damped_alike_at_a_finite_depth(depth, film):
    """A track's waves decay over their true ages, with no use of a group velocity."""
    how = {"depth": depth, "damping": 0.001 if film else 0.02, "surface_film": film}
    time = np.arange(-200.0, 101)
    along = SHIP.wake(track=ts.Track(time, 8 * time, 0 * time), at=(0, 90), **how)
    steady, plain = (SHIP.wake(8, gauge=90, **each) for each in (how, {"depth": depth}))
    time = along.time[(along.time > 8) & (along.time < 70)]
    along, steady, plain = (np.interp(time, r.time, r.elevation) for r in (along, steady, plain))
    assert np.std(steady - along) < 0.02 * np.std(along) < np.std(plain - along) / 10


def test_the_near_field_is_not_damped():
    model, x = ts.Michell(HULL, 0.4), np.linspace(-1, 3, 41)
    whole, far = (ts.signal(model, x, 0.5, near_field=each) for each in (True, False))
    damped = [ts.signal(model, x, 0.5, near_field=each, damping=1e-3) for each in (True, False)]
    assert np.allclose(np.subtract(*damped), whole - far, atol=1e-8)
    assert abs(damped[0] - whole).max() > 1e-4


@pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
def test_results_say_when_they_are_damped(tmp_path):
    plain, damped = (SHIP.wash([1, 6], 300, **how) for how in ({}, {"damping": 0.01}))
    assert "damping_m2_s" not in plain.to_dict() and damped.to_dict()["damping_m2_s"] == 0.01
    dead, lowered = damped.columns["max_height_m"]
    assert dead == 0 and 0.2 < lowered / plain.columns["max_height_m"][1] < 0.6
    damped.save(tmp_path / "wash.csv")
    assert "damped by 0.01 m²/s" in repr(ts.load(tmp_path / "wash.csv"))
    assert "under a film" in SHIP.wake(6, gauge=60, damping=1e-6, surface_film=True).name


def test_bad_damping_is_refused_and_strong_damping_is_doubted():
    model = ts.Michell(HULL, 0.3)
    for how in {"damping": -1}, {"damping": np.nan}, {"damping": "1"}, {"surface_film": True}:
        with pytest.raises(ts.ThinshipError, match="damping"):
            ts.signal(model, [5], **how)
    with pytest.raises(ts.ThinshipError, match="centistokes"):
        SHIP.wake(6, damping=1.19)
    with held() as notices:
        ts.signal(model, [5], damping=0.01)
    assert [each.code for each in notices] == ["strong-damping"]
