"""How well a passage and a shape explain a segment, with the source strengths integrated out.

The cost is minus the logarithm of the marginal likelihood.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg
from scipy.interpolate import CubicSpline

from thinship.identification.passage import Passage
from thinship.identification.waveform.noise import noise_cost, smooth_power
from thinship.identification.waveform.parameters import (
    DETAILS,
    ENVELOPE,
    KNOTS,
    LAG,
    LENGTH,
    PACE,
    PARAMETERS,
    PRECISION,
    SPACING,
    TIME,
    USUAL,
)
from thinship.identification.waveform.segment import Basis, Segment
from thinship.identification.waveform.sources import (
    HULLS,
    PAIR_HANDICAP,
    PAIRS,
    Shape,
    side_by_side,
)
from thinship.support.arrays import Complexes, Floats

_SPLINES = CubicSpline(np.linspace(0, 1, KNOTS), np.eye(KNOTS), bc_type="natural")
_NUDGE = 1e-5


@dataclass(frozen=True, eq=False)
class Posterior:
    """The likeliest `amplitude` at the basis's nodes, its `spectrum`, and the noise left over."""

    amplitude: Complexes
    spectrum: Complexes
    noise: Floats


class Evidence:
    """The cost as a function of the parameters, at one speed and near one passage.

    The sources' strengths are complex, which forgives any slow drift of phase, unless the basis is
    for real ones. Then the amplitude at −k is the conjugate of that at k, so every wave is counted
    twice, at half the weight.
    """

    def __init__(self, segment: Segment, basis: Basis, noise: Floats) -> None:
        self.segment, self.basis, self.noise = segment, basis, noise
        # All that the bins say of the amplitude is in a few numbers: data = response a + white.
        self._columns = basis.columns / np.sqrt(noise)[:, None]
        adjoint = self._columns.conj().T
        gram, match = adjoint @ self._columns, adjoint @ (segment.spectrum / np.sqrt(noise))
        self._weight = 0.5 if basis.real else 1.0
        if basis.real:  # the bins of negative frequency, in which each wave stands for its opposite
            gram += np.roll(gram.conj(), basis.own.stop, (0, 1))
            match += np.roll(match.conj(), basis.own.stop)
        gains, directions = linalg.eigh(gram, check_finite=False)
        seen = gains > 1e-11 * gains[-1]
        gains, directions = np.sqrt(gains[seen]), directions[:, seen].conj().T
        self._response = gains[:, None] * directions
        self._data = directions @ match / gains
        self._unseen = noise_cost(segment, noise) - self._weight * linalg.norm(self._data) ** 2

        self._factors = self._log_factors()
        self._origin = np.zeros(PARAMETERS)
        self._origin[[TIME, LAG]] = basis.passage.time, basis.passage.lag

    def passage(self, parameters: Floats) -> Passage:
        """The passage that these parameters describe."""
        base, (lag, time, pace) = self.basis.passage, parameters[[LAG, TIME, PACE]].tolist()
        return Passage(base.cutoff * math.exp(pace), lag, time, base.site)

    def first_parameters(self, shape: Shape, length: float) -> Floats:
        """The basis's own passage, a `length` in U²/g, and an envelope to match the record's."""
        passage, columns = self.basis.passage, self.basis.columns
        parameters = self._origin + USUAL
        parameters[LENGTH] = np.log(length / passage.cutoff**2)
        expected = np.sum((columns @ self._covariance(shape, parameters)) * columns.conj(), 1).real
        frequency, knots = self.segment.frequency, _SPLINES.x
        hats = np.array([np.interp(self._places(frequency), knots, row) for row in np.eye(KNOTS)])
        hats = hats * (frequency > 0.95 * passage.lowest * passage.cutoff) + 1e-6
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
        unusual = parameters - USUAL
        misfit = np.vdot(white, white).real + 2 * np.log(factor.diagonal().real).sum()
        is_unlike_a_hull = shape in PAIRS or self.basis.phase not in (None, 1)
        prior = unusual @ PRECISION @ unusual / 2 + PAIR_HANDICAP * is_unlike_a_hull
        return float(self._unseen + self._weight * misfit + prior)

    def slopes(self, shape: Shape, parameters: Floats) -> tuple[Floats, Floats]:
        """The cost's gradient, and Fisher's information in place of its Hessian."""
        covariance = self._covariance(shape, parameters)
        precision, pull = self._precision_and_pull(covariance)
        # With P the precision and C the covariance, these are tr((P − pull pullᴴ) ∂C) and
        # tr(P ∂C P ∂C). A factor g changes C by g C + C ḡ, which needs no product of its own.
        surprise = (precision - np.outer(pull, pull.conj())).T
        factors, gain = self._factors, covariance @ precision
        gradient = 2 * factors @ np.sum(covariance * surprise, axis=1)
        information = 2 * factors @ (gain * gain.T) @ factors.T
        information += 2 * factors @ (gain @ covariance * precision.T) @ factors.conj().T
        changes = {}
        nudges = dict.fromkeys(
            range(LENGTH, DETAILS.stop if shape in HULLS else LENGTH + 1), _NUDGE
        )
        if parameters[SPACING]:
            nudges[SPACING] = _NUDGE * parameters[SPACING]
        for place, nudge in nudges.items():
            nudged = self._covariance(shape, parameters + nudge * np.eye(PARAMETERS)[place])
            changes[place] = change = (nudged - covariance) / nudge
            weighted = (precision @ change @ precision).T
            gradient[place] = np.sum(change * surprise)
            row = 2 * factors @ np.sum(covariance * weighted, axis=1)
            row[list(changes)] = [np.sum(other * weighted) for other in changes.values()]
            information[place] = information[:, place] = row
        prior = PRECISION @ (parameters - USUAL)
        return self._weight * gradient.real + prior, self._weight * information.real + PRECISION

    def posterior(self, shape: Shape, parameters: Floats) -> Posterior:
        """The wake that the record and the prior make likeliest."""
        covariance = self._covariance(shape, parameters)
        precision, pull = self._precision_and_pull(covariance)
        amplitude = covariance @ pull
        spread = covariance - covariance @ precision @ covariance
        leverage = np.sum((self._columns @ spread) * self._columns.conj(), axis=1).real
        spectrum = self.basis.columns @ amplitude
        noise = smooth_power(
            self.segment, self.segment.spectrum - spectrum, 1 - leverage.clip(0, 1)
        )
        return Posterior(amplitude, spectrum, noise)

    def _log_factors(self) -> Complexes:
        """The log of the factor on the amplitude at each node, for a unit of each parameter."""
        nodes, passage = self.basis.nodes, self.basis.passage
        frequency = passage.cutoff * nodes.kx
        factors = np.zeros((PARAMETERS, frequency.size), complex)
        factors[TIME] = -1j * frequency
        factors[LAG] = -1j * passage.cutoff**2 * nodes.ky
        factors[ENVELOPE] = _SPLINES(self._places(frequency)).T
        if self.basis.real:
            slower = replace(passage, cutoff=passage.cutoff * math.exp(_NUDGE))
            turn = slower.phase(np.abs(frequency)) - passage.phase(np.abs(frequency))
            factors[PACE] = -1j * np.sign(frequency) * turn / _NUDGE
        return factors

    def _places(self, frequency: Floats) -> Floats:
        """Where frequencies lie among the envelope's knots, which run from 0 to 1."""
        base = self.segment.base
        squares = (np.append(frequency, self.segment.frequency[-1]) / base.cutoff) ** 2
        pitch = np.log(np.maximum(1 + squares - base.lowest**2, 1e-3))
        return np.clip(pitch[:-1] / pitch[-1], -0.25, 1.25)

    def _covariance(self, shape: Shape, parameters: Floats) -> Complexes:
        nodes, per_unit = self.basis.nodes, self.basis.passage.cutoff**2
        factor = np.exp((parameters - self._origin) @ self._factors)
        correlation = shape(nodes, np.exp(parameters[LENGTH]) * per_unit, parameters[DETAILS])
        if spacing := parameters[SPACING] * per_unit:
            correlation = correlation * side_by_side(nodes, spacing)
        return correlation * np.outer(factor, factor.conj())

    def _cholesky(self, covariance: Complexes) -> Complexes:
        total = self._response @ covariance @ self._response.conj().T + np.eye(self._data.size)
        return linalg.cholesky(total, lower=True, check_finite=False)

    def _precision_and_pull(self, covariance: Complexes) -> tuple[Complexes, Complexes]:
        both = np.column_stack([self._response, self._data])
        white = linalg.solve_triangular(self._cholesky(covariance), both, lower=True)
        products = white[:, :-1].conj().T @ white
        return products[:, :-1], products[:, -1]
