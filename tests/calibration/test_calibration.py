"""Calibration and wave resistance against printed values and known answers."""

import numpy as np
import pytest
from hull_files import WIGLEY_RESISTANCE
from scipy.integrate import quad

import thinship as ts
from thinship.calibration.fit import FIT_ANGLES, misfit
from thinship.water.kelvin import CUSP_ANGLE


def froude(speed):
    return speed / np.sqrt(9.8 * 1.5)


@pytest.mark.parametrize(
    ("speed", "digits"),
    [
        (1.10, (0.1729, 1.0167, -0.0106)),
        (1.28, (0.3086, 1.0167, -0.0103)),
        (1.42, (0.1915, 1.0487, -0.0188)),
    ],
)
def test_recipe_gives_every_printed_digit(speed, digits):
    found = ts.calibrate(ts.Michell(ts.Wigley(), froude(speed)))
    assert found.method == "recipe"
    assert tuple(np.round([found.width, found.separation, found.strength], 4)) == digits


def test_cancelling_speeds_match_roots_of_the_closed_form():
    """The closed form vanishes where tan u = u, with u = sec ψ/2F²."""
    roots = np.array([10.9041216594, 7.7252518369, 4.4934094579])
    assert ts.cancelling_froudes(ts.Wigley(), 0) == pytest.approx((2 * roots) ** -0.5, abs=1e-7)
    assert ts.cancelling_froudes(ts.Wigley(), CUSP_ANGLE)[-1] == pytest.approx(0.369164, abs=1e-6)


def test_transom_fit_beats_the_papers_parameters():
    hull = ts.Hogner(ts.TransomWigley(), froude(1.08))
    manual = ts.GeneralTwoPressure(hull.froude, (-0.010, -0.014), (0.178,) * 2, (-0.50835, 0.775))
    fitted = ts.calibrate(hull)
    assert isinstance(fitted, ts.GeneralTwoPressure) and fitted.misfit <= 0.41
    assert misfit(manual, hull.amplitude(FIT_ANGLES)) == pytest.approx(0.588, abs=1e-3)


@pytest.mark.parametrize("number", [0.18, 0.3, 0.55])
@pytest.mark.slow
def test_least_squares_recovers_known_pressures(number):
    unlike = ts.GeneralTwoPressure(number, (-0.01, 0.02), (0.15, 0.25), (-0.43, 0.81))
    like = ts.TwoPressure(number, -0.01, 0.2, 0.93)
    assert ts.calibrate(unlike).positions == pytest.approx(unlike.positions, abs=1e-5)
    assert ts.calibrate(like).separation == pytest.approx(like.separation, abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("number", [0.2, 0.334, 0.4, 0.7])
@pytest.mark.filterwarnings("ignore:at F = .* fit the hull poorly")
def test_least_squares_beats_the_recipe_and_both_are_in_phase(number):
    hull, x = ts.Michell(ts.Wigley(), number), np.linspace(4, 12, 400)
    recipe, fitted = ts.calibrate(hull), ts.calibrate(hull, method="least-squares")
    assert fitted.misfit < recipe.misfit
    for pressures in (recipe, fitted):
        assert np.corrcoef(ts.signal(hull, x), ts.signal(pressures, x))[0, 1] > 0.3


@pytest.mark.parametrize(("draft", "number"), [(1 / 15, 1.2), (0.5, 4.5)])
@pytest.mark.slow
def test_recipe_without_an_answer_falls_back_and_says_so(draft, number):
    with pytest.warns(ts.ThinshipWarning, match="least squares"):
        found = ts.calibrate(ts.Michell(ts.Wigley(draft=draft), number))
    assert found.method == "least-squares" and found.misfit < 0.1


def test_recipe_is_refused_for_an_asymmetric_hull():
    with pytest.raises(ts.ThinshipError, match="symmetric"):
        ts.calibrate(ts.Michell(ts.TransomWigley(), 0.3), method="recipe")


@pytest.mark.parametrize(
    ("number", "converged"),
    WIGLEY_RESISTANCE.items(),
)
def test_wigley_resistance_matches_converged_values(number, converged):
    resistance = ts.wave_resistance(ts.Michell(ts.Wigley(0.1, 0.0625), number, submergence=0))
    assert 1e3 * resistance / 0.148791 == pytest.approx(converged, rel=1e-5)


@pytest.mark.parametrize(
    "model", [ts.Hogner(ts.TransomWigley(), 0.45), ts.TwoPressure(1.2, 0.01, 0.1, 2.5)]
)
def test_resistance_matches_adaptive_quadrature(model):
    def density(psi):
        return 2 * np.pi * abs(model.amplitude(psi)) ** 2 * np.cos(psi) ** 3

    exact = quad(density, 0, 1.562, limit=3000, epsabs=0, epsrel=1e-7)[0]
    assert ts.wave_resistance(model) == pytest.approx(exact, rel=2e-6)


@pytest.mark.slow
def test_only_the_waves_that_a_model_resolves_are_fitted():
    pair = ts.GeneralTwoPressure(0.35, (-0.014, -0.019), (0.19, 0.2), (-0.55, 0.5))

    class Cut:
        """Like the panel method, it has a Wigley hull and yet no symmetry."""

        hull, froude, steepest_angle = ts.Wigley(), 0.35, 0.9

        def amplitude(self, psi):
            return pair.amplitude(psi) * (psi <= 0.9)

    found = ts.calibrate(Cut())
    assert found.misfit < 1e-4 and found.positions == pytest.approx(pair.positions, rel=1e-3)
