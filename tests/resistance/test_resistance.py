"""Wave resistance at a finite depth and of multihulls, against the reference and plain sums."""

from types import SimpleNamespace

import numpy as np
import pytest
from finite_depth import free_waves, nodes, rows_of
from hull_files import offsets, transom_wigley

import thinship as ts

pytestmark = pytest.mark.filterwarnings("ignore:linear theory is unreliable")

HULL = ts.Wigley(0.1, 0.0625)
REFERENCE = rows_of("depth_resistance.csv", "froude", "depth", "spacing")


@pytest.mark.parametrize("case", REFERENCE, ids=str)
def test_michell_resistance_matches_the_reference(case):
    froude, depth, spacing = case
    model = ts.Michell(ts.Catamaran(HULL, spacing) if spacing else HULL, froude, 0, depth=depth)
    assert ts.wave_resistance(model) == pytest.approx(REFERENCE[case]["resistance"][0], rel=2e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("vessel", "froude", "depth"),
    [
        (HULL, 0.398, 0.16),
        (HULL, 0.402, 0.16),
        (HULL, 1.2, 0.16),
        (ts.Catamaran(HULL, 0.11), 0.25, None),
        (ts.Catamaran(HULL, 2), 0.6, None),
        (ts.Catamaran(ts.TransomWigley(), 0.3), 0.402, 0.16),
        (ts.Catamaran(HULL, 0.2), 1.2, 0.16),
        (ts.Trimaran(HULL, HULL, 0.3, scale=0.4, stagger=0.5), 0.35, None),
        (ts.Trimaran(HULL, HULL, 0.6, scale=0.4, stagger=-0.2), 0.45, 0.1),
    ],
)
def test_tolerance_is_met_against_brute_force(vessel, froude, depth):
    model = ts.Michell(vessel, froude, submergence=0.005, depth=depth)
    ky, weight = nodes(2500, 4)
    kx, k, steadiness = free_waves(froude, depth or 1e6, ky)
    exact = 8 / (np.pi * froude**2) * weight @ (np.abs(model.sources(kx, ky, k)) ** 2 / steadiness)
    assert ts.wave_resistance(model, tol=1e-8) == pytest.approx(exact, rel=1e-8)


@pytest.mark.parametrize("depth", [None, 0.12])
def test_hogner_catamaran_has_the_resistance_of_its_amplitude_alone(depth):
    model = ts.Hogner(ts.Catamaran(HULL, 0.25), 0.45, depth=depth)
    mine = SimpleNamespace(froude=0.45, depth=depth, amplitude=model.amplitude)
    assert ts.wave_resistance(model) == pytest.approx(ts.wave_resistance(mine, tol=1e-5), rel=1e-5)


def test_resistance_at_the_critical_speed_lies_between_its_neighbours():
    below, at, above = (
        ts.wave_resistance(ts.Michell(HULL, froude, depth=0.25)) for froude in (0.4999, 0.5, 0.5001)
    )
    assert at == pytest.approx((below + above) / 2, rel=1e-3)
    with pytest.raises(ts.ThinshipError, match="open astern"):
        ts.wave_resistance(ts.Michell(ts.TransomWigley(appendage=0), 0.5, depth=0.25))


@pytest.mark.parametrize(("submergence", "depth"), [(0, np.inf), (0.001, 0.08), (0, 30)])
def test_tabulated_integral_of_a_rough_grid_equals_the_plain_sum(submergence, depth):
    random = np.random.default_rng(0)
    x, z, y = offsets(transom_wigley, 101, 41)
    hull = ts.hull_from_offsets(x, z, y * random.uniform(0.95, 1.05, y.shape), bow="-x")
    k = np.geomspace(1e-3, 1e9, 2000)
    kx = np.minimum(k * random.random(len(k)), 8000 * random.random(len(k)))
    exact = hull.summed_transform(kx, k, submergence, depth)
    error = np.abs(hull.centreplane_transform(kx, k, submergence, depth) - exact)
    assert 0 < np.max(error * (1 + k * hull.draft)) < 1e-11 * np.abs(exact).max()
