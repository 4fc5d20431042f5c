"""The panel method against thin-ship theory, identities, and its own checks."""

import math
import warnings
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import thinship as ts
from thinship.flow import running, solve
from thinship.hulls.lines import skin_of
from thinship.water.dispersion import Water

THIN, WIGLEY = ts.Wigley(0.01, 0.0625), ts.Wigley(0.1, 0.0625)
TRANSOM = ts.TransomWigley(0.1, 0.04)


@cache
def panel(hull, froude, depth=None, free=False):
    return ts.Panel(hull, froude, depth, free, resolution="coarse")


@cache
def rough(hull):
    return running.run(hull, Water.around(0.35), 0.5, is_free=False)


def misfit(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


@pytest.mark.parametrize(
    ("hull", "froude", "depth"),
    [
        (THIN, 0.35, None),
        pytest.param(THIN, 0.42, 0.3, marks=pytest.mark.slow),
        pytest.param(THIN, 0.45, 0.1, marks=pytest.mark.slow),
        pytest.param(ts.Catamaran(THIN, 0.3), 0.5, None, marks=pytest.mark.slow),
        pytest.param(ts.Trimaran(THIN, THIN, 0.4, 0.5, 0.2), 0.5, None, marks=pytest.mark.slow),
    ],
    ids=["deep", "subcritical", "supercritical", "catamaran", "trimaran"],
)
def test_a_thin_hull_makes_michells_waves(hull, froude, depth):
    ours, michell = panel(hull, froude, depth), ts.Michell(hull, froude, 0, depth=depth)
    assert ts.wave_resistance(ours) == pytest.approx(ts.wave_resistance(michell, tol=1e-4), rel=0.1)
    psi = np.radians(np.linspace(0, 50, 200))
    assert misfit(ours.amplitude(psi), michell.amplitude(psi)) < 0.2
    assert ours.forces().doubts == ()


def test_its_near_field_is_michells_and_joins_its_own_wake():
    ours, michell = panel(THIN, 0.35), ts.Michell(THIN, 0.35)
    x, y = np.linspace(-2.5, 4, 326), np.array([0.03, 0.3, 1.2])
    found, expected = (
        ts.surface(each, x, y, tol=1e-3, near_field=True) for each in (ours, michell)
    )
    assert misfit(found[1:], expected[1:]) < 0.25
    assert misfit(found[0, x < 0.4], expected[0, x < 0.4]) < 0.15
    assert found[:, x > 3] == pytest.approx(ts.surface(ours, x[x > 3], y, tol=1e-3), abs=2e-6)


def test_its_amplitude_carries_its_resistance_and_ends_beyond_the_stated_angle():
    model = panel(THIN, 0.35)
    psi, step = np.linspace(0, np.pi / 2, 4000, retstep=True)
    carried = 2 * np.pi * step * (np.abs(model.amplitude(psi)) ** 2 @ np.cos(psi) ** 3)
    assert carried == pytest.approx(ts.wave_resistance(model), rel=0.05)
    assert 60 < math.degrees(model.steepest_angle) < 75
    assert model.amplitude(math.atan(1.5 * math.tan(model.steepest_angle))) == 0


@pytest.mark.slow
def test_a_free_hull_balances_its_own_pressure():
    """The Wigley hull is wall-sided, so its waterplane gives the buoyancy that it gains."""
    model = panel(WIGLEY, 0.4, free=True)
    corners, pressure = model.hull_pressure()
    upwards = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])[:, 2]
    suction = pressure * upwards * 0.4**2 / 2
    gained = 0.1 * np.array([2 / 3 * model.sinkage, model.trim / 30])
    assert gained == pytest.approx([suction.sum(), suction @ corners[..., 0].mean(1)], rel=0.02)
    assert model.sinkage > 0 < model.trim
    assert ts.wave_resistance(model) > 1.1 * ts.wave_resistance(panel(WIGLEY, 0.4))


@pytest.mark.slow
def test_the_squat_in_shallow_water_is_tucks():
    """For parabolic waterlines and sections, s = (6/π)(∇/L²) · 3/4 · F_h²/√(1 − F_h²)."""
    hull, depth_froude = ts.Wigley(0.05, 0.015), 0.55
    with pytest.warns(ts.ThinshipWarning, match="too short"):
        sinkage = ts.Panel(hull, depth_froude * 0.03**0.5, 0.03, resolution="coarse").sinkage
    tuck = 4.5 / np.pi * hull.volume * depth_froude**2 / math.sqrt(1 - depth_froude**2)
    assert sinkage == pytest.approx(tuck, rel=0.15)


@pytest.mark.slow
def test_a_table_of_offsets_runs_as_its_formula_does():
    x, z = np.linspace(-0.5, 0.5, 61), np.linspace(-0.0625, 0, 25)
    table = ts.hull_from_offsets(x, z, WIGLEY.half_breadth(x[:, None], z), waterline=0)
    found, expected = (panel(each, 0.4, free=True).forces() for each in (table, WIGLEY))
    for name in "waves", "sinkage", "trim":
        assert getattr(found, name) == pytest.approx(getattr(expected, name), rel=0.02)
    assert "no topsides" in found.notes[0]
    assert skin_of(table).continued()[1] == list(found.notes)


@pytest.mark.slow
def test_a_sweep_flags_short_waves_once_and_still_gives_the_total():
    ship, options = ts.Ship(TRANSOM, length=30), {"model": "panel", "resolution": "coarse"}
    with pytest.warns(ts.ThinshipWarning) as caught:
        table = ship.resistance(froude=[0.08, 0.1, 0.5], **options).to_pandas()
    (short,) = [str(each.message) for each in caught if "too short" in str(each.message)]
    assert short.startswith("at F = 0.08, 0.1 ")
    assert table.flagged.tolist() == [1, 1, 0]
    assert table.sinkage_m[1] / table.sinkage_m[0] == pytest.approx((0.1 / 0.08) ** 2, rel=0.1)
    assert (table.transom_n > 0).all()
    parts = table.resistance_n + table.friction_n + table.transom_n
    assert table.total_n.tolist() == pytest.approx(parts.tolist())
    with (
        pytest.raises(ts.ThinshipError, match="too short"),
        warnings.catch_warnings(action="ignore"),
    ):
        ship.wake(froude=0.1, fixed=True, **options)


@pytest.mark.parametrize(
    ("fault", "message"),
    [("coarser", "have not converged"), ("pressure", "two estimates of 10³ Cw disagree")],
)
def test_a_solution_whose_estimates_disagree_is_flagged(fault, message):
    sound, other = rough(THIN), rough(WIGLEY)
    assert sound.doubts == []
    pressed = replace(sound.flow, pressure=sound.flow.pressure * 100)
    spoilt = replace(sound, coarser=other) if fault == "coarser" else replace(sound, flow=pressed)
    assert [message in doubt for doubt in spoilt.doubts] == [True]


def test_too_many_panels_are_refused_before_any_is_solved(monkeypatch):
    monkeypatch.setattr(solve, "_solve", None)
    with pytest.raises(ts.ThinshipError, match=r"would number [\d,]+, and the limit is 16,000"):
        ts.Panel(ts.Catamaran(WIGLEY, 5), 0.2, resolution="fine").forces()


@pytest.mark.slow
def test_a_hull_that_squats_onto_the_bed_is_refused():
    with pytest.raises(ts.ThinshipError, match=r"at F = 0\.19: .*bed"), pytest.warns(match="keel"):
        ts.Panel(WIGLEY, 0.19, 0.064, resolution="coarse").forces()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"resolution": "best"}, "resolution"),
        ({"free": "no"}, "free"),
        ({"depth": 0.05}, "aground"),
    ],
)
def test_bad_arguments_are_refused_at_once(keywords, message):
    with pytest.raises(ts.ThinshipError, match=message):
        ts.Panel(WIGLEY, 0.3, **keywords)
