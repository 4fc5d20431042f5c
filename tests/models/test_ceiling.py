"""The ceiling on the waves, against its formula and its limits."""

import numpy as np
import pytest
from toy_model import Plain, Toy

import thinship as ts
from thinship.hulls.generic import generic_hull
from thinship.models.ceiling import CEILING, Capped, for_wash, height_range, needs_ceiling
from thinship.models.registry import ModelChoice
from thinship.validation.ceiling import MeasuredPattern, fitted_ceiling, fitted_without_each
from thinship.wake.table import tabulate
from thinship.water.dispersion import Water

pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")

BEAMY = ts.Wigley(0.3, 0.1)
PSI = np.radians([0, 20, 35, 50, 65])


def capped(hull, froude, kind=ts.Michell, **options):
    return Capped(kind(hull, froude, **options), hull)


@pytest.mark.parametrize("froude", [0.2, 0.35, 0.6])
def test_the_factor_is_real_and_follows_the_formula(froude):
    model, every = capped(BEAMY, froude), (np.arange(20_000) + 0.5) * np.arctan(12) / 20_000
    density = np.abs(model.linear.amplitude(every)) ** 2 * np.cos(every) ** 3
    apart = (1 / np.cos(PSI[:, None]) - 1 / np.cos(every)) / froude**2
    window = np.exp(-((apart / 2.5) ** 2) / 2)
    expected = (1 + window @ density / window.sum(axis=1) / (CEILING * froude**2) ** 2) ** -0.5
    assert model.amplitude(PSI) / model.linear.amplitude(PSI) == pytest.approx(expected, rel=0.025)
    assert expected.min() < 0.7


def test_low_waves_stay_linear_and_high_waves_stop_growing():
    thin = capped(ts.Wigley(0.002, 0.06), 0.3)
    assert thin.amplitude(PSI) == pytest.approx(thin.linear.amplitude(PSI), rel=1e-3)

    class Louder:
        def __init__(self, times):
            self.froude, self.amplitude = 0.3, lambda psi: times * thin.linear.amplitude(psi)

    loud, louder = (Capped(Louder(times), thin.hull) for times in (1e4, 1e5))
    assert louder.amplitude(PSI) == pytest.approx(loud.amplitude(PSI), rel=1e-3)
    # Over all directions, π² (C F²)² is the most that can leave.
    assert 0.7 < ts.wave_resistance(loud, tol=1e-3) / (np.pi * CEILING * 0.3**2) ** 2 < 1.1


@pytest.mark.parametrize("depth", [None, 0.2])
def test_each_hull_of_a_trimaran_is_capped_alone_in_its_own_length(depth):
    three = capped(ts.Trimaran(BEAMY, BEAMY, 0.9, 0.4, 0.2), 0.3, depth=depth, submergence=0)
    main = capped(BEAMY, 0.3, depth=depth, submergence=0)
    side = capped(BEAMY, 0.3 / 0.4**0.5, depth=depth and depth / 0.4, submergence=0)
    slope = np.tan(PSI)
    kx, ky, _ = Water.around(0.3, depth).free_waves(slope)
    pair = 0.4 * side.at_slopes(slope) * 2 * np.cos(0.45 * ky) * np.exp(0.2j * kx)
    assert three.at_slopes(slope) == pytest.approx(main.at_slopes(slope) + pair, rel=2e-3)


def test_a_model_that_cannot_part_a_catamarans_hulls_still_caps_each_alone():
    pair = ts.Catamaran(BEAMY, 0.6)
    own, one = Capped(Plain(pair, 0.3), pair), Capped(Plain(BEAMY, 0.3), BEAMY)
    gains = [each.amplitude(PSI) / each.linear.amplitude(PSI) for each in (own, one)]
    assert gains[0] == pytest.approx(gains[1], rel=0.2)


@pytest.mark.parametrize("depth_froude", [0.9, 0.995, 1.005, 1.5])
def test_the_factor_stays_moderate_near_the_critical_speed_and_the_mach_angle(depth_froude):
    model = capped(ts.Wigley(), 0.4, depth=(0.4 / depth_froude) ** 2)
    slope = np.geomspace(1e-5, 3, 200)
    gain = (model.at_slopes(slope) / model.linear.at_slopes(slope)).real
    assert gain.min() > 0.3 and gain.max() <= 1 and np.ptp(gain[slope < 1e-3]) < 0.02


@pytest.mark.parametrize(
    ("hull", "kind", "depth"),
    [
        (BEAMY, ts.Michell, None),
        pytest.param(BEAMY, ts.Hogner, 0.2, marks=pytest.mark.slow),
        (ts.Wigley(0.3, 0.04), ts.Michell, 0.06),
        (ts.Catamaran(BEAMY, 0.5), ts.Michell, None),
        (ts.Trimaran(BEAMY, BEAMY, 0.9, 0.4), ts.Michell, None),
    ],
)
def test_a_table_under_the_ceiling_gives_the_wake_of_a_plain_sum(hull, kind, depth):
    model, x = capped(hull, 0.35, kind, depth=depth), np.linspace(2, 9, 30)
    slope = (np.arange(30_000) + 0.5) * 4e-4
    kx, ky, _ = Water.around(0.35, depth).free_waves(slope)
    taper = np.cos(np.pi / 2 * np.clip(slope / 6 - 1, 0, 1)) ** 2
    waves = model.at_slopes(slope) * 2 * np.cos(2 * ky) * taper * 4e-4 / (1 + slope**2)
    expected = (np.exp(-1j * np.outer(x, kx)) @ waves).real
    for each in model, tabulate(model.linear, 1e-6).under_ceiling(hull):
        assert ts.signal(each, x, 2) == pytest.approx(expected, abs=3e-6 * np.abs(expected).max())


def test_a_table_is_capped_without_asking_the_model_again():
    linear, asked = ts.Michell(BEAMY, 0.3), []

    class Counted:
        froude = 0.3

        def amplitude(self, psi):
            asked.append(len(psi))
            return linear.amplitude(psi)

    table, x = tabulate(Counted(), 1e-4), np.linspace(2, 9, 30)
    ts.signal(table, x, 2, tol=1e-4)
    asked.clear()
    ts.signal(table.under_ceiling(BEAMY), x, 2, tol=1e-4)
    assert not asked


def test_the_near_field_is_linear_ahead_and_has_no_step_at_midship():
    model, x, y = capped(BEAMY, 0.3), np.array([-0.6, -0.2, -1e-6, 1e-6, 6]), [0.16, 1.5]
    whole, linear = (ts.surface(m, x, y, tol=1e-4, near_field=True) for m in (model, model.linear))
    assert whole[:, :4] == pytest.approx(linear[:, :4], abs=1e-8)
    assert whole[:, 4] == pytest.approx(ts.surface(model, [6], y)[:, 0], abs=5e-5)


def test_a_models_own_wave_resistance_falls_with_its_waves_and_its_other_forces_stay():
    model = Capped(Toy(BEAMY, 0.3), BEAMY)
    plain = Capped(Plain(BEAMY, 0.3), BEAMY)
    share = ts.wave_resistance(plain, tol=1e-4) / ts.wave_resistance(plain.linear, tol=1e-4)
    found, linear = model.forces(), model.linear.forces()
    assert found.waves == pytest.approx(share * linear.waves, rel=0.01) and share < 0.2
    assert (found.transom, found.sinkage) == (linear.transom, linear.sinkage)
    assert not hasattr(plain, "forces")


@pytest.mark.parametrize("name", ["michell", "hogner", "panel"])
def test_every_model_takes_the_ceiling_and_none(name):
    with_it, without = (ModelChoice(name, {"correction": each}) for each in ("ceiling", "none"))
    model = with_it.build(BEAMY, 0.3, depth=0.5)
    assert (with_it.correction, model.correction, model.depth) == ("ceiling", "ceiling", 0.5)
    assert without.correction is None
    assert type(without.build(BEAMY, 0.3)) is type(model.linear)


def test_the_ceiling_lowers_a_washs_waves_but_not_its_drawdown():
    ship = ts.Ship(BEAMY, 30)
    linear, low = (
        ship.wash([2.5, 5], 30, depth=6, correction=each).to_pandas()
        for each in ("none", "ceiling")
    )
    assert (low["max_height_m"] < 0.6 * linear["max_height_m"]).all()
    assert low["drawdown_m"].tolist() == linear["drawdown_m"].tolist()


@pytest.mark.parametrize(
    ("hull", "expected"),
    [
        (ts.Wigley(), False),
        (ts.Wigley(1 / 6, 0.05), False),
        (ts.Wigley(0.17, 0.05), True),
        (ts.Catamaran(ts.Wigley(), 0.4), False),
        (ts.Trimaran(ts.Wigley(), BEAMY, 0.6, 0.3), True),
        (ts.Catamaran(generic_hull(0.08, 0.04, 0.45), 0.3), True),
    ],
)
def test_which_hulls_need_the_ceiling(hull, expected):
    assert needs_ceiling(hull) is expected


def test_a_wash_by_the_panel_method_gets_the_ceiling_only_for_an_assumed_shape():
    hulls = BEAMY, generic_hull(0.3, 0.1, 0.6)
    assert [for_wash(ModelChoice("panel"), hull).correction for hull in hulls] == [None, "ceiling"]


CAPPED = ModelChoice("michell", {"correction": "ceiling"})


def test_the_range_of_heights_widens_with_each_cause_of_doubt():
    slender = ts.Wigley(0.1, 0.0625)
    low, high = height_range(slender, CAPPED, 0.6, 0.5)
    assert low * high == pytest.approx(1) and 1.1 < high < 1.5
    wider = [height_range(slender, CAPPED, 0.6, pace)[1] for pace in (1.5, 1.0)]
    assert high < wider[0] < wider[1]
    assert height_range(BEAMY, CAPPED, 0.6, None)[1] > high
    assert height_range(generic_hull(0.1, 0.0625, 0.45), CAPPED, 0.6, None)[1] > high


@pytest.mark.parametrize("choice", [ModelChoice(), ModelChoice("hogner", {"correction": "tank"})])
def test_a_linear_heights_range_reaches_down_as_far_as_the_ceilings(choice):
    x = np.linspace(4, 16, 600)
    heights = [
        np.ptp(ts.signal(each.build(BEAMY, 0.3), x, 2, tol=1e-3)) for each in (choice, CAPPED)
    ]
    (low, high), (capped_low, _) = (height_range(BEAMY, each, 0.3) for each in (choice, CAPPED))
    assert low * heights[0] == pytest.approx(capped_low * heights[1], rel=0.25)
    assert high == 1


def test_the_fit_recovers_the_constant_from_simulated_resistance_and_leaves_a_series_out():
    def simulated(series, hull, froude, error=1):
        model = capped(hull, froude, submergence=0)
        low, linear = (ts.wave_resistance(each, tol=1e-4) for each in (model, model.linear))
        return MeasuredPattern(series, hull, froude, error * low, linear)

    true = [simulated("true", ts.Wigley(), 0.25), simulated("true", BEAMY, 0.35)]
    assert fitted_ceiling(true) == pytest.approx(CEILING, rel=0.01)
    without = fitted_without_each([*true, simulated("high", BEAMY, 0.3, error=2)])
    assert without["high"] == pytest.approx(CEILING, rel=0.01) and without["true"] > 1.3 * CEILING
