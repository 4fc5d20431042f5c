"""Wakes at a finite depth and of multihulls, against the reference, brute force and limits."""

from types import SimpleNamespace

import numpy as np
import pytest
from cases import MODELS, error_of_peak
from finite_depth import brute_signal, rows_of
from hull_files import offsets, transom_wigley

import thinship as ts

pytestmark = pytest.mark.filterwarnings("ignore:linear theory is unreliable")

SIGNALS = rows_of("depth_signals.csv", "model", "froude", "depth", "spacing")
X = np.linspace(0, 12, 25)


def reference_model(name, froude, depth, spacing):
    hull = ts.Catamaran(ts.Wigley(), spacing) if spacing else ts.Wigley()
    if name == "single_pressure":
        return ts.SinglePressure(froude, 0.01, 0.2, depth=depth)
    return {"michell": ts.Michell, "hogner": ts.Hogner}[name](hull, froude, depth=depth)


@pytest.mark.parametrize("case", SIGNALS, ids=str)
def test_signal_matches_the_reference(case):
    rows = SIGNALS[case]
    found = ts.signal(reference_model(*case), rows["x"], y=2)
    assert error_of_peak(found, rows["elevation"]) < 1e-6


def random_case(seed):
    random = np.random.default_rng(seed)
    depth_froude = random.choice(
        [0.995, 1.005, 3, *random.uniform([0.4, 0.8, 1.01, 1.01], [0.99, 0.99, 1.3, 3])]
    )
    depth = random.uniform(0.08, 0.4)
    froude = depth_froude * depth**0.5
    hull = [ts.Wigley(), ts.TransomWigley(), ts.TransomWigley(appendage=0)][random.integers(3)]
    if random.random() < 0.3:
        hull = ts.Catamaran(hull, random.uniform(0.2, 0.5))
    model = [
        ts.Michell(hull, froude, depth=depth),
        ts.Hogner(hull, froude, depth=depth),
        ts.TwoPressure(froude, 0.01, 0.3, 1, depth=depth),
    ][seed % 3]
    y = np.exp(random.uniform(-0.3, 2.5))
    return model, y * X / 1.5, y, 10 ** -random.uniform(4, 9)


@pytest.mark.parametrize("seed", range(18))
@pytest.mark.slow
def test_seeded_sweep_meets_its_tolerance_against_brute_force(seed):
    model, x, y, tol = random_case(seed)
    exact = brute_signal(model, x, y, last=200 / model.froude**2 + 300)
    assert error_of_peak(ts.signal(model, x, y, tol=tol), exact) < tol


@pytest.mark.slow
@pytest.mark.parametrize("depth_froude", [0.9989, 0.995, 1.0011, 1.005])
def test_far_gauge_near_the_critical_speed_meets_its_tolerance(depth_froude):
    model, x = ts.Michell(ts.Wigley(), 0.4 * depth_froude, depth=0.16), 50 * X
    assert error_of_peak(ts.signal(model, x, 100), brute_signal(model, x, 100, last=180)) < 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("froude", [0.3, 0.4])
def test_surface_matches_brute_force_down_to_the_track(froude):
    model = ts.Michell(ts.Wigley(), froude, submergence=0.01, depth=0.11)
    x, y = np.linspace(0, 6, 121), np.linspace(-3, 3, 61)
    pattern = ts.surface(model, x, y)
    for row in 30, 31, 36, 5:
        exact = brute_signal(model, x[::10], y[row], last=2000)
        assert np.abs(pattern[row, ::10] - exact).max() < 1e-6 * np.abs(pattern).max()


@pytest.mark.parametrize("name", MODELS)
def test_great_depth_gives_the_deep_wake(name):
    deep = MODELS[name](0.37)
    fields = {key: value for key, value in vars(deep).items() if key != "depth"}
    bounded = type(deep)(**fields, depth=40)
    psi = np.linspace(-1.5, 1.5, 31)
    assert error_of_peak(bounded.amplitude(psi), deep.amplitude(psi)) < 1e-9
    assert error_of_peak(ts.signal(bounded, X), ts.signal(deep, X, tol=1e-9)) < 1e-6


@pytest.mark.parametrize("depth_froude", [1.3, 2])
def test_supercritical_wake_begins_at_the_arcsine(depth_froude):
    model = ts.Michell(ts.Wigley(), 0.4 * depth_froude, depth=0.16)
    x = np.linspace(0, 1000, 20001)
    height = np.abs(ts.signal(model, x, y=400))
    front = x[np.argmax(height > 0.1 * height.max())]
    assert np.arctan(400 / front) == pytest.approx(np.arcsin(1 / depth_froude), rel=0.01)
    edge = np.arccos(1 / depth_froude)
    assert model.amplitude(edge - 1e-6) == 0 != model.amplitude(edge + 1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("froude", [0.36, 0.5])
def test_amplitude_integrates_over_psi_to_the_wake_and_serves_a_users_model(froude):
    model = ts.SinglePressure(froude, 0.01, 0.4, depth=0.16)
    first = np.arccos(min(0.4 / froude, 1))
    points, weights = np.polynomial.legendre.leggauss(600)
    root = (1 + points) / 2 * np.sqrt(1.4 - first)  # ψ = first + root², as k starts like a root
    psi, step = first + root**2, weights * root * np.sqrt(1.4 - first)
    k = np.full(len(psi), 1e3)
    for _ in range(20_000):
        k = np.tanh(0.16 * k) / (froude * np.cos(psi)) ** 2
    waves = np.exp(-1j * np.outer(X, k * np.cos(psi))) * np.cos(2 * k * np.sin(psi))
    exact = ts.signal(model, X, tol=1e-9)
    assert error_of_peak(2 * (waves @ (model.amplitude(psi) * step)).real, exact) < 1e-3
    mine = SimpleNamespace(froude=froude, depth=0.16, amplitude=model.amplitude)
    assert error_of_peak(ts.signal(mine, X), exact) < 1e-6


@pytest.mark.parametrize("kind", [ts.Michell, ts.Hogner])
@pytest.mark.parametrize("froude", [0.3, 0.6])
def test_table_of_offsets_has_the_wake_of_its_formula_hull(kind, froude):
    table = ts.hull_from_offsets(*offsets(transom_wigley, 81, 31), bow="-x")
    formula = ts.TransomWigley(table.beam, table.draft)
    found, exact = (
        ts.signal(kind(hull, froude, depth=0.1), X, tol=1e-8) for hull in (table, formula)
    )
    assert error_of_peak(found, exact) < 5e-3


@pytest.mark.parametrize("kind", [ts.Michell, ts.Hogner])
@pytest.mark.parametrize("depth", [None, 0.12])
def test_trimaran_is_the_sum_of_its_hulls_moved_and_scaled(kind, depth):
    main, side, scale = ts.Wigley(), ts.TransomWigley(0.08, 0.05), 0.4
    options = {"submergence": 0} if kind is ts.Michell else {}
    trimaran = ts.Trimaran(main, side, spacing=0.5, scale=scale, stagger=0.2)
    x = X + 1
    total = ts.signal(kind(main, 0.4, depth=depth, **options), x, 1.5)
    small = kind(side, 0.4 / scale**0.5, depth=depth and depth / scale, **options)
    for y in 1.25, 1.75:
        total += scale * ts.signal(small, (x - 0.2) / scale, y / scale)
    found = ts.signal(kind(trimaran, 0.4, depth=depth, **options), x, 1.5)
    assert error_of_peak(found, total) < 3e-6


@pytest.mark.parametrize(("kind", "bound"), [(ts.Michell, 3e-6), (ts.Hogner, 3e-4)])
def test_catamarans_surface_is_two_monohulls_beside_and_between_its_tracks(kind, bound):
    x, y = np.linspace(0, 4, 41), np.linspace(-0.6, 0.6, 13)
    found = ts.surface(kind(ts.Catamaran(ts.Wigley(), 0.4), 0.5), x, y)
    total = sum(ts.surface(kind(ts.Wigley(), 0.5), x, y + shift) for shift in (-0.2, 0.2))
    assert error_of_peak(found, total) < bound


def test_catamaran_with_no_submergence_converges_just_outside_its_hulls():
    found = ts.signal(ts.Michell(ts.Catamaran(ts.Wigley(), 1), 0.4, 0), X, 0.7)
    total = sum(ts.signal(ts.Michell(ts.Wigley(), 0.4, 0), X, y) for y in (0.2, 1.2))
    assert error_of_peak(found, total) < 3e-6


def test_critical_speed_is_refused():
    with pytest.raises(ts.ThinshipError, match="critical speed"):
        ts.signal(ts.Michell(ts.Wigley(), 0.4, depth=0.16), X)
