"""The marginal likelihood of a segment, with the amplitude function integrated out.

The segment's spectrum is d = B a + n, for a basis B, a Gaussian amplitude a of covariance C, and
noise n of covariance N. So d is Gaussian with the covariance Σ = B C Bᴴ + N, and the cost is

    dᴴ Σ⁻¹ d + log det Σ − log(the parameters' prior).

The noise is steady, with any smooth spectrum, so a background sea counts only at its own
frequencies. That spectrum is estimated from the residual, in turns with the parameters.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg, ndimage
from scipy.interpolate import CubicSpline

from thinship.identification.basis import Basis, Segment
from thinship.identification.passage import PassageTiming
from thinship.identification.priors import (
    ENVELOPE,
    HULL_FORM,
    HULLS,
    KNOTS,
    LENGTH,
    LOG_CUTOFF,
    NON_HULL_PENALTY,
    PAIRS,
    PARAMETER_COUNT,
    PRIOR_MEAN,
    PRIOR_PRECISION,
    SPACING,
    TIME,
    Y_OVER_G,
    Shape,
    side_by_side,
)
from thinship.support.arrays import Complexes, Floats

#: The gain in log likelihood by which one model is clearly better than another.
CLEAR_GAIN = 12.0
#: The noise spectrum is averaged over about this many bins either way.
_NOISE_BINS = 5
#: The noise is at least this share of the record's mean power, since the model is never exact.
_NOISE_FLOOR = 1e-4
#: The step of finite differences in the parameters.
_STEP = 1e-5
#: A cubic spline for each knot of the envelope, which is 1 there and 0 at the others.
_SPLINES = CubicSpline(np.linspace(0, 1, KNOTS), np.eye(KNOTS), bc_type="natural")


@dataclass(frozen=True, eq=False)
class Posterior:
    """The mean `amplitude` at the nodes, its `spectrum`, and the `noise` in the residual."""

    amplitude: Complexes
    spectrum: Complexes
    noise: Floats

    @property
    def signal_to_noise(self) -> Floats:
        """The wake's power over the noise's, in each bin."""
        return np.abs(self.spectrum) ** 2 / self.noise


class Likelihood:
    """The cost as a function of the parameters, at one speed and near one passage.

    Small changes of time and distance act as factors on the amplitude, so they need no new basis.
    Complex strengths absorb any slow drift of phase. With real ones, the amplitude at −k is the
    conjugate of that at k, so every wave is counted twice, at half the weight.
    """

    def __init__(self, segment: Segment, basis: Basis, noise: Floats) -> None:
        self.segment, self.basis, self.noise = segment, basis, noise
        # Reduce the many bins to a few sufficient statistics: data = response a + white noise.
        self._columns = basis.columns / np.sqrt(noise)[:, None]
        adjoint = self._columns.conj().T
        gram, match = adjoint @ self._columns, adjoint @ (segment.spectrum / np.sqrt(noise))
        self._weight = 0.5 if basis.real else 1.0
        if basis.real:  # the bins of negative frequency, in which each wave stands for its opposite
            gram += np.roll(gram.conj(), basis.own.stop, (0, 1))
            match += np.roll(match.conj(), basis.own.stop)
        eigenvalues, directions = linalg.eigh(gram, check_finite=False)
        kept = eigenvalues > 1e-11 * eigenvalues[-1]
        roots, directions = np.sqrt(eigenvalues[kept]), directions[:, kept].conj().T
        self._response = roots[:, None] * directions
        self._data = directions @ match / roots
        self._fixed_cost = noise_cost(segment, noise) - self._weight * linalg.norm(self._data) ** 2

        self._factors = self._log_factors()
        self._origin = np.zeros(PARAMETER_COUNT)
        self._origin[[TIME, Y_OVER_G]] = basis.passage.time, basis.passage.y_over_g

    def passage(self, parameters: Floats) -> PassageTiming:
        """The passage that these parameters describe."""
        base = self.basis.passage
        y_over_g, time, log_cutoff = parameters[[Y_OVER_G, TIME, LOG_CUTOFF]].tolist()
        return PassageTiming(base.cutoff * math.exp(log_cutoff), y_over_g, time, base.site)

    def starting_parameters(self, shape: Shape, length: float) -> Floats:
        """The basis's own passage, a `length` in U²/g, and an envelope to match the record's."""
        passage, columns = self.basis.passage, self.basis.columns
        parameters = self._origin + PRIOR_MEAN
        parameters[LENGTH] = np.log(length / passage.cutoff**2)
        expected = np.sum((columns @ self._covariance(shape, parameters)) * columns.conj(), 1).real
        frequency, knots = self.segment.frequency, _SPLINES.x
        # Compare the power with that expected, in a triangular window around each knot.
        positions = self._knot_positions(frequency)
        hats = np.array([np.interp(positions, knots, row) for row in np.eye(KNOTS)])
        hats = hats * (frequency > 0.95 * passage.transverse_frequency * passage.cutoff) + 1e-6
        ratio = (hats @ np.abs(self.segment.spectrum) ** 2) / (hats @ expected)
        parameters[ENVELOPE] = np.log(ratio) / 2
        return parameters

    def cost(self, shape: Shape, parameters: Floats) -> float:
        """Minus the log of the marginal likelihood, and of the weak priors."""
        try:
            factor = self._cholesky(self._covariance(shape, parameters))
        except linalg.LinAlgError:
            return np.inf
        white = linalg.solve_triangular(factor, self._data, lower=True, check_finite=False)
        offset = parameters - PRIOR_MEAN
        misfit = np.vdot(white, white).real + 2 * np.log(factor.diagonal().real).sum()
        is_unlike_a_hull = shape in PAIRS or self.basis.phase not in (None, 1)
        prior = offset @ PRIOR_PRECISION @ offset / 2 + NON_HULL_PENALTY * is_unlike_a_hull
        return float(self._fixed_cost + self._weight * misfit + prior)

    def derivatives(self, shape: Shape, parameters: Floats) -> tuple[Floats, Floats]:
        """The cost's gradient, and Fisher's information in place of its Hessian."""
        covariance = self._covariance(shape, parameters)
        precision, weighted_data = self._precision_and_data(covariance)
        # With P the precision and C the covariance, these are tr((P − w wᴴ) ∂C) for the
        # weighted data w, and tr(P ∂C P ∂C). A factor g on the amplitude changes C by g C + C ḡ,
        # which needs no matrix product of its own.
        discrepancy = (precision - np.outer(weighted_data, weighted_data.conj())).T
        factors, gain = self._factors, covariance @ precision
        gradient = 2 * factors @ np.sum(covariance * discrepancy, axis=1)
        information = 2 * factors @ (gain * gain.T) @ factors.T
        information += 2 * factors @ (gain @ covariance * precision.T) @ factors.conj().T
        # The parameters that change the shape itself are differenced.
        changes = {}
        places = range(LENGTH, HULL_FORM.stop) if shape in HULLS else [LENGTH]
        steps = dict.fromkeys(places, _STEP)
        if parameters[SPACING]:
            steps[SPACING] = _STEP * parameters[SPACING]
        for place, step in steps.items():
            stepped = self._covariance(shape, parameters + step * np.eye(PARAMETER_COUNT)[place])
            changes[place] = change = (stepped - covariance) / step
            weighted = (precision @ change @ precision).T
            gradient[place] = np.sum(change * discrepancy)
            row = 2 * factors @ np.sum(covariance * weighted, axis=1)
            row[list(changes)] = [np.sum(other * weighted) for other in changes.values()]
            information[place] = information[:, place] = row
        gradient = self._weight * gradient.real + PRIOR_PRECISION @ (parameters - PRIOR_MEAN)
        return gradient, self._weight * information.real + PRIOR_PRECISION

    def posterior(self, shape: Shape, parameters: Floats) -> Posterior:
        """The wake that is likeliest, given the record and these parameters."""
        covariance = self._covariance(shape, parameters)
        precision, weighted_data = self._precision_and_data(covariance)
        amplitude = covariance @ weighted_data
        spread = covariance - covariance @ precision @ covariance
        leverage = np.sum((self._columns @ spread) * self._columns.conj(), axis=1).real
        spectrum = self.basis.columns @ amplitude
        residual = self.segment.spectrum - spectrum
        noise = smooth_power(self.segment, residual, 1 - leverage.clip(0, 1))
        return Posterior(amplitude, spectrum, noise)

    def _log_factors(self) -> Complexes:
        """The log of the factor on the amplitude at each node, for a unit of each parameter."""
        nodes, passage = self.basis.nodes, self.basis.passage
        frequency = passage.cutoff * nodes.kx
        factors = np.zeros((PARAMETER_COUNT, frequency.size), complex)
        factors[TIME] = -1j * frequency
        factors[Y_OVER_G] = -1j * passage.cutoff**2 * nodes.ky
        factors[ENVELOPE] = _SPLINES(self._knot_positions(frequency)).T
        if self.basis.real:
            slower = replace(passage, cutoff=passage.cutoff * math.exp(_STEP))
            turn = slower.phase(np.abs(frequency)) - passage.phase(np.abs(frequency))
            factors[LOG_CUTOFF] = -1j * np.sign(frequency) * turn / _STEP
        return factors

    def _knot_positions(self, frequency: Floats) -> Floats:
        """Where frequencies lie among the envelope's knots, which run from 0 to 1."""
        base = self.segment.base
        squares = (np.append(frequency, self.segment.frequency[-1]) / base.cutoff) ** 2
        log_secant = np.log(np.maximum(1 + squares - base.transverse_frequency**2, 1e-3))
        return np.clip(log_secant[:-1] / log_secant[-1], -0.25, 1.25)

    def _covariance(self, shape: Shape, parameters: Floats) -> Complexes:
        """C, the prior covariance of the amplitude at the nodes."""
        nodes, per_unit = self.basis.nodes, self.basis.passage.cutoff**2
        factor = np.exp((parameters - self._origin) @ self._factors)
        correlation = shape(nodes, np.exp(parameters[LENGTH]) * per_unit, parameters[HULL_FORM])
        if spacing := parameters[SPACING] * per_unit:
            correlation = correlation * side_by_side(nodes, spacing)
        return correlation * np.outer(factor, factor.conj())

    def _cholesky(self, covariance: Complexes) -> Complexes:
        """The Cholesky factor of the reduced data's covariance."""
        total = self._response @ covariance @ self._response.conj().T + np.eye(self._data.size)
        return linalg.cholesky(total, lower=True, check_finite=False)

    def _precision_and_data(self, covariance: Complexes) -> tuple[Complexes, Complexes]:
        """Bᴴ Σ⁻¹ B and Bᴴ Σ⁻¹ d."""
        both = np.column_stack([self._response, self._data])
        white = linalg.solve_triangular(self._cholesky(covariance), both, lower=True)
        products = white[:, :-1].conj().T @ white
        return products[:, :-1], products[:, -1]


def smooth_power(segment: Segment, residual: Complexes, freedom: Floats | None = None) -> Floats:
    """A noise spectrum from a residual.

    `freedom` is the share of each bin's degree of freedom that the fit has not used up.
    """
    power = ndimage.gaussian_filter1d(np.abs(residual) ** 2, _NOISE_BINS)
    if freedom is not None:
        power /= np.maximum(ndimage.gaussian_filter1d(freedom, _NOISE_BINS), 0.1)
    return power + _NOISE_FLOOR * np.mean(np.abs(segment.spectrum) ** 2)


def noise_cost(segment: Segment, noise: Floats) -> float:
    """The cost of the segment as noise alone."""
    return float(np.sum(np.abs(segment.spectrum) ** 2 / noise + np.log(noise)))
