"""Amplitude functions against reference data, plain quadrature and their limits."""

import numpy as np
import pytest
from cases import MODELS, TRANSOM, WIGLEY, defining_amplitude, error_of_peak, gauss, reference
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import wofz

import thinship as ts
from thinship.hulls.offsets import OffsetHull
from thinship.hulls.wigley import ParabolicHull
from thinship.kernels.parabolas import integrate_chirp, tail_polynomials

REFERENCE = reference("amplitudes.csv")
PSI = np.linspace(0, 1.5, 13)
seeded = settings(derandomize=True, deadline=None, max_examples=20, database=None)


@pytest.mark.parametrize(("name", "froude"), REFERENCE)
def test_amplitude_matches_reference(name, froude):
    rows = REFERENCE[name, froude]
    amplitude = MODELS[name](froude).amplitude(rows["psi"])
    assert error_of_peak(amplitude, rows["real"] + 1j * rows["imag"]) < 1e-10


@seeded
@given(
    froude=st.floats(0.15, 1.5),
    beam=st.floats(0.01, 0.3),
    draft=st.floats(0.005, 0.2),
    appendage=st.sampled_from([None, 0, 1.5, 3]),
)
@pytest.mark.slow
def test_hull_models_match_gauss_quadrature(froude, beam, draft, appendage):
    hull = ts.Wigley(beam, draft) if appendage is None else ts.TransomWigley(beam, draft, appendage)
    hogner = [defining_amplitude(hull, froude, psi) for psi in PSI]
    michell = [defining_amplitude(hull, froude, psi, draft / 100, on_hull=False) for psi in PSI]
    assert error_of_peak(ts.Hogner(hull, froude).amplitude(PSI), hogner) < 1e-9
    assert error_of_peak(ts.Michell(hull, froude).amplitude(PSI), michell) < 1e-9


@pytest.mark.parametrize("froude", [0.15, 0.5, 5])
def test_closed_form_equals_the_kernel(froude):
    k = 1 / (froude * np.cos(PSI)) ** 2
    arguments = k * np.cos(PSI), k, 0.001
    by_kernel = ParabolicHull.centreplane_transform(WIGLEY, *arguments)
    assert error_of_peak(WIGLEY.centreplane_transform(*arguments), by_kernel) < 1e-10


@pytest.mark.parametrize("shape", [ts.Wigley, ts.TransomWigley])
def test_hogner_tends_to_michell_as_the_square_of_the_beam(shape):
    def gap(beam):
        models = ts.Hogner(shape(beam), 0.3), ts.Michell(shape(beam), 0.3, submergence=0)
        return error_of_peak(*(model.amplitude(PSI[:-2]) for model in models))

    assert gap(1e-3) < 1e-3
    assert gap(1e-4) / gap(1e-5) == pytest.approx(100, rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(("p", "q"), [(3, 0.5), (-40, 35), (1e4, -2e4), (0, 1e3), (-7, -300)])
def test_chirp_integral_matches_faddeeva_function(p, q):
    root = np.sqrt(-1j * complex(q))
    ends = np.array([0, 1])
    shifted = root * (ends + p / (2 * q))
    tails = np.exp(1j * (p * ends + q * ends**2)) * wofz(1j * shifted)
    exact = np.sqrt(np.pi) / (2 * root) * (tails[0] - tails[1])
    ours = integrate_chirp(tail_polynomials(), 1.0, 0.0, 0.0, float(p), float(q), 1.0)
    assert ours == pytest.approx(exact, rel=1e-10)


def wedge(stations, levels):
    """A hull that is flat on each side of midship, so that any grid describes it exactly."""
    x, z = np.array(stations), np.array(levels)
    offsets = 0.1 * (0.5 - abs(x[:, None])) + 0 * z
    return OffsetHull(x, z, offsets, 1, 0.1, 0.06, 0.003, 0.17)


@pytest.mark.parametrize("model", [ts.Michell, ts.Hogner])
def test_coarse_grid_makes_no_false_short_waves(model):
    coarse = wedge([-0.5, 0, 0.5], [-0.06, 0])
    fine = wedge([-0.5, -0.31, -0.3, 0, 1e-7, 0.2, 0.5], [-0.06, -0.02, -1e-8, 0])
    psi = np.linspace(0, 1.56, 200)
    assert (
        error_of_peak(model(coarse, 0.25).amplitude(psi), model(fine, 0.25).amplitude(psi)) < 1e-9
    )


def test_hogner_on_a_grid_matches_gauss_quadrature():
    (x, dx), k = gauss(-0.5, 0.5, 40), 1 / (0.3 * np.cos(PSI[:, None])) ** 2
    breadth, slope = 0.1 * (0.5 - abs(x)), -0.1 * np.sign(x)
    waves = np.exp(1j * k * np.cos(PSI[:, None]) * x) * np.cos(k * np.sin(PSI[:, None]) * breadth)
    exact = (
        (slope * waves * (1 - np.exp(-0.06 * k)) / k) @ dx * 2 / (np.pi * 0.09 * np.cos(PSI) ** 3)
    )
    assert (
        error_of_peak(ts.Hogner(wedge([-0.5, 0, 0.5], [-0.06, 0]), 0.3).amplitude(PSI), exact)
        < 1e-9
    )


@pytest.mark.parametrize("model", [ts.Michell, ts.Hogner])
def test_grid_converges_to_the_formula_hull_at_second_order(model):
    def error(cells):
        x, z = np.linspace(-0.5, 0.5, 2 * cells + 1), np.linspace(-WIGLEY.draft, 0, cells + 1)
        grid = OffsetHull(x, z, WIGLEY.half_breadth(x[:, None], z), 1, 0.1, WIGLEY.draft, 0, 0)
        return error_of_peak(*(model(hull, 0.3).amplitude(PSI[:-3]) for hull in (grid, WIGLEY)))

    assert error(20) / error(40) == pytest.approx(4, rel=0.15)


@pytest.mark.parametrize("name", MODELS)
def test_amplitude_is_even_and_keeps_the_shape_of_psi(name):
    model, psi = MODELS[name](0.3), np.array([[0.3, -0.3], [np.pi / 2, 0]])
    amplitude = model.amplitude(psi)
    assert amplitude.shape == (2, 2) and amplitude[0, 0] == amplitude[0, 1]
    assert abs(amplitude[1, 0]) < 1e-9
    assert model.amplitude(0.3).shape == () and model.amplitude([]).shape == (0,)


def test_particulars_match_published_and_exact_values():
    assert ts.Wigley(0.1, 0.0625).wetted_area == pytest.approx(0.148791, abs=5e-7)
    assert WIGLEY.volume == pytest.approx(4 / 9 * 0.1 * 0.0667)
    assert TRANSOM.volume == pytest.approx(5 / 9 * 0.1 * 0.0667)
    assert TRANSOM.ends == pytest.approx((-0.5, 0.8))


@pytest.mark.parametrize(
    ("make", "word"),
    [
        (lambda: ts.Wigley(beam=-0.1), "beam"),
        (lambda: ts.Wigley(draft=float("nan")), "draft"),
        (lambda: ts.TransomWigley(appendage=-1), "appendage"),
        (lambda: ts.Michell(WIGLEY, 0), "froude"),
        (lambda: ts.Michell(WIGLEY, 0.3, submergence=0.1), "submergence"),
        (lambda: ts.Hogner("ship.stl", 0.3), "hull"),
        (lambda: ts.SinglePressure(0.3, 0.01, 0), "width"),
        (lambda: ts.GeneralTwoPressure(0.3, (1, 2, 3), (1, 1), (0, 1)), "strengths"),
        (lambda: ts.Michell(WIGLEY, 0.3).amplitude(45), "radians"),
    ],
)
def test_bad_arguments_are_named(make, word):
    with pytest.raises(ts.ThinshipError, match=word):
        make()
