"""The likelihood against direct formulas, and the trials' bookkeeping against hand sums."""

import csv
import io
import math
from dataclasses import replace

import numpy as np
import pytest

import thinship as ts
from thinship.identification import priors
from thinship.identification.basis import Segment
from thinship.identification.bursts import Stretch
from thinship.identification.candidates import symmetric_passage
from thinship.identification.findings import QUANTITIES
from thinship.identification.likelihood import Likelihood
from thinship.identification.optimiser import diffuse_near
from thinship.identification.passage import GaugeWater, Known, PassageTiming
from thinship.identification.priors import PARAMETER_COUNT, SPACING, Y_OVER_G
from thinship.plots.identification import errors_figure
from thinship.validation.identification import (
    DECOYS,
    Truth,
    full_hull,
    run_decoy,
    run_trial,
    simulate_trial,
    summarise,
    summarise_classes,
)

# With U = g = 1, seconds and the waves' own units are the same.
MODEL, STEP, PASSAGE = ts.TwoPressure(0.4, 1.0, 0.2, 1.0), 0.2, PassageTiming(1.0, 20.0, 0.0)


def segment_of(distance=PASSAGE.distance):
    elevation = ts.signal(MODEL, STEP * np.arange(1000) * 0.4**2, distance * 0.4**2)
    return Segment.of(Stretch(elevation, STEP), PASSAGE)


@pytest.mark.parametrize("further", [0, 0.5])
def test_basis_reproduces_the_forward_model_even_a_little_further_off(further):
    segment = segment_of(PASSAGE.distance + further)
    basis = segment.basis(PASSAGE)
    amplitude = MODEL.amplitude(np.arctan(basis.nodes.obliquity)).conj()
    amplitude *= np.exp(-1j * further * basis.nodes.ky)
    error = basis.columns @ amplitude - segment.spectrum
    assert np.linalg.norm(error) < 2e-3 * np.linalg.norm(segment.spectrum)


@pytest.fixture(scope="module")
def likelihood():
    segment = segment_of()
    noise = np.linspace(2, 1, segment.bins.size) * np.mean(np.abs(segment.spectrum) ** 2) / 20
    return Likelihood(segment, segment.basis(PASSAGE), noise)


def test_cost_is_the_gaussian_density_of_all_the_bins(likelihood):
    parameters = np.concatenate([[0, PASSAGE.y_over_g, math.log(6)], priors.FORM_MEAN, np.zeros(7)])
    basis, data = likelihood.basis, likelihood.segment.spectrum
    prior = priors.hull(basis.nodes, 6, priors.FORM_MEAN)
    total = basis.columns @ prior @ basis.columns.conj().T + np.diag(likelihood.noise)
    direct = np.vdot(data, np.linalg.solve(total, data)).real + np.linalg.slogdet(total)[1]
    assert likelihood.cost(priors.hull, parameters) == pytest.approx(direct, abs=1e-4)


def test_real_cost_is_the_density_of_the_real_and_imaginary_parts_of_the_bins():
    passage, rng = PassageTiming(1, 10, 0, GaugeWater(depth=0.5)), np.random.default_rng(0)
    segment = Segment.of(Stretch(rng.standard_normal(500), STEP), passage, radius=4)
    basis, noise = segment.basis(passage, 1), np.full(segment.bins.size, 2e-3)
    parameters = np.concatenate([[0, passage.y_over_g, math.log(3)], priors.FORM_MEAN, np.zeros(7)])
    prior = priors.closed_hull(basis.nodes, 3, priors.FORM_MEAN)
    # Row by row, Re = (z + z̄)/2 and Im = (z − z̄)/2i, and z̄ takes each wave for its opposite.
    conjugate = np.roll(basis.columns.conj(), basis.own.stop, axis=1)
    parts = np.vstack([basis.columns + conjugate, (basis.columns - conjugate) / 1j]) / 2
    total = (parts @ prior @ parts.conj().T).real + np.diag(np.tile(noise, 2) / 2)
    data = np.append(segment.spectrum.real, segment.spectrum.imag)
    direct = (data @ np.linalg.solve(total, data) + np.linalg.slogdet(2 * total)[1]) / 2
    cost = Likelihood(segment, basis, noise).cost(priors.closed_hull, parameters)
    assert cost == pytest.approx(direct, abs=1e-4)


def test_symmetry_finds_the_middle_of_two_like_pressures_from_a_diffuse_fit_that_is_off():
    segment = segment_of()
    off = replace(PASSAGE, y_over_g=PASSAGE.y_over_g + 0.5, time=-2.0)
    diffuse = diffuse_near(segment, off, Known())
    middle = symmetric_passage(diffuse, Known())
    assert (middle.y_over_g, middle.time) == pytest.approx((PASSAGE.y_over_g, 0), abs=0.1)


def test_gradient_matches_central_differences(likelihood):
    parameters = likelihood.starting_parameters(priors.hull, 5)
    parameters[[Y_OVER_G, SPACING]] += 0.1
    differences = [
        likelihood.cost(priors.hull, parameters + step)
        - likelihood.cost(priors.hull, parameters - step)
        for step in 1e-4 * np.eye(PARAMETER_COUNT)
    ]
    gradient, _ = likelihood.derivatives(priors.hull, parameters)
    assert gradient == pytest.approx(np.array(differences) / 2e-4, rel=1e-2, abs=1e-2)


def test_full_hull_with_square_powers_is_the_wigley_hull():
    hull, wigley = full_hull(0.1, 0.06, 2, 2, 2), ts.Wigley(0.1, 0.06)
    assert hull.volume == pytest.approx(wigley.volume, rel=0.01)
    assert hull.wetted_area == pytest.approx(wigley.wetted_area, rel=0.01)


def test_truth_of_a_transom_counts_the_hollow():
    truth = Truth.of(ts.TransomWigley(), length=10, speed=3, distance=40, midship_time=7)
    assert (truth.length_m, truth.passing_time_s) == pytest.approx((13, 7.5))


def test_trial_takes_a_given_hull():
    _, truth, conditions = simulate_trial(100_000, hull=ts.TransomWigley(0.2, 0.05))
    assert truth.length_m == pytest.approx(1.6 * conditions["hull_length_m"])


@pytest.mark.slow
def test_trial_row_gives_the_same_summary_after_a_csv_file():
    row = run_trial(100_001)
    assert list(row)[-1] == "seconds"
    assert row["speed_m_s_error"] == pytest.approx(row["speed_m_s"] / row["speed_m_s_true"] - 1)
    assert abs(row["speed_m_s_error"]) < 0.01
    text = io.StringIO()
    csv.writer(text).writerows([row, row.values()])
    read_back = list(csv.DictReader(text.getvalue().splitlines()))
    assert summarise(read_back) == summarise([row])
    assert "simulated" in errors_figure(read_back).get_suptitle()


def test_refusals_count_as_misses():
    def rows(refusals):
        errors = [-0.001 * n for n in range(1, 11 - refusals)] + [math.inf] * refusals
        return [
            {f"{name}_error": error for name in QUANTITIES}
            | {f"{name}_covered": error < math.inf for name in QUANTITIES}
            for error in errors
        ]

    keys = "refused", "median_error", "p90_error", "coverage", "targets_met"
    one, two = (summarise(rows(refusals))[0] for refusals in (1, 2))
    assert [one[key] for key in keys] == [1, 0.005, pytest.approx(0.009), 0.9, True]
    assert [two[key] for key in keys] == [2, 0.005, math.inf, 0.8, False]


def test_classes_count_a_refusal_as_an_error_but_not_as_a_missed_interval():
    def row(kind, hull, error):
        errors = {f"{name}_error": error for name in QUANTITIES}
        covered = {f"{name}_covered": error < 0.085 for name in QUANTITIES}
        return {"kind": kind, "hull": hull} | errors | covered

    rows = [row("sweep", hull, 0.01 * n) for n in range(10) for hull in ("full", "wigley")]
    rows += [row("sweep", "full", math.inf)] * 2 + [row("deep", "full", math.inf)]
    table = {
        (each["kind"], each["hull"], each["quantity"]): each for each in summarise_classes(rows)
    }
    keys = "records", "refused", "p90_error", "coverage", "targets_met"
    assert [table["sweep", "all", "distance_m"][key] for key in keys] == [22, 2, 0.09, 0.9, True]
    assert [table["deep", "full", "speed_m_s"][key] for key in keys] == [
        1,
        1,
        math.inf,
        None,
        False,
    ]


@pytest.mark.parametrize("kind", ["white noise", "swell", "sinusoid", "wave group", "cut wake"])
@pytest.mark.slow
def test_decoy_is_not_taken_for_a_ship(kind):
    row = run_decoy(10_000 * len(DECOYS) + DECOYS.index(kind))
    assert (row["kind"], row["wake_found"]) == (kind, False)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["chirp group", "splash"])
def test_decoy_that_sweeps_is_given_no_speed_or_length(kind):
    row = run_decoy(10_000 * len(DECOYS) + DECOYS.index(kind))
    assert (row["kind"], row["speed_m_s"], row["length_m"]) == (kind, None, None)
