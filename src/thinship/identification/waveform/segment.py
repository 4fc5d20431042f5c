"""The stretch of record that is fitted, and what a wake of any amplitude would look like in it.

Once the passage is fixed the record is linear in the amplitude function. That function is smooth
in the rise (tan ψ, in deep water), so
its values at a few dozen Chebyshev nodes stand for all of it.
"""

import math
from dataclasses import dataclass, replace

import finufft
import numpy as np
from scipy import fft
from scipy.signal import detrend

from thinship.identification.passage import Passage
from thinship.identification.stretch import Stretch, edge_taper
from thinship.identification.waveform.sources import Waves
from thinship.support.arrays import Complexes, Floats

#: The stretch starts at this share of the front's x/y: clear of the ship, and well ahead of it.
_START = 0.14
#: The band starts at this share of the lowest frequency. Its top, in units of g/U, is lowered to
#: keep about `_MOST_BINS` frequencies.
_BOTTOM, _TOP_RANGE, _MOST_BINS = 0.4, (3.2, 6.0), 700
#: How far sources may lie from their middle, in U²/g: at first, and at most. A hull is 1/F² long.
_USUAL_REACH, _GREATEST_REACH = 26.0, 44.0
_TAPER_SHARE = 0.06
_FEWEST_BINS = 12
#: The nodes run this far below a rise of 0, so that a small change of distance, which is odd in ψ,
#: can be written as a smooth factor on the amplitude.
_OVERLAP = 0.5
#: A stretch is calm below this share of the record's greatest height.
_CALM = 1e-9


@dataclass(frozen=True, eq=False)
class Basis:
    """`columns[:, j]` is the spectrum of the wake whose amplitude is 1 at the jth node alone."""

    passage: Passage
    nodes: Waves
    columns: Complexes
    phase: complex | None = None

    @property
    def real(self) -> bool:
        return self.phase is not None

    @property
    def own(self) -> slice:
        """The nodes that are not the opposites of others."""
        return slice(self.nodes.rise.size // (2 if self.real else 1))

    def interpolate(self, amplitude: Complexes, rises: Floats) -> Complexes:
        """An amplitude between the nodes."""
        return amplitude[self.own] @ _cardinal_functions(self.nodes.rise[self.own], rises)


@dataclass(frozen=True, eq=False)
class Segment:
    """The tapered `spectrum`, at `bins`, of the record from `start` on, for `duration`.

    Sources may lie within `reach` (in U²/g) of the passage's middle. `base` is the passage for
    which the stretch was cut.
    """

    start: float
    duration: float
    bins: np.ndarray
    spectrum: Complexes
    reach: float
    base: Passage

    @classmethod
    def of(
        cls, stretch: Stretch, passage: Passage, reach: float = _USUAL_REACH
    ) -> "Segment | None":
        """The part of the record that holds this passage's wake, or None if there is too little."""
        distance, cutoff = passage.distance, passage.cutoff
        reach = min(reach, _GREATEST_REACH, 5 + 0.7 * distance)
        top = float(np.clip(math.sqrt(math.pi * _MOST_BINS / distance), *_TOP_RANGE))
        top = min(top, 0.92 * math.pi / (stretch.step * cutoff))
        if top <= 1.25:
            return None
        # The end comes soon after the band's shortest waves: later ones may be aliased into it.
        end = float(passage.arrival(1.1 * top * cutoff)) + reach / cutoff
        cut = stretch.between(passage.time + _START * passage.front[0] * passage.crossing, end)
        spacing = 2 * math.pi / max(cut.duration, cut.step)
        bottom = max(2, int(_BOTTOM * passage.lowest * cutoff / spacing))
        bins = np.arange(bottom, int(top * cutoff / spacing))
        if bins.size < _FEWEST_BINS or cut.values.size < 2 * bins[-1]:
            return None
        values = cut.levelled()
        if np.abs(values).max() < _CALM * np.abs(stretch.values).max():
            return None
        spectrum = fft.rfft(values * cut.taper(_TAPER_SHARE * cut.duration), norm="forward")
        return cls(cut.start, cut.duration, bins, spectrum[bins], reach, passage)

    @property
    def stop(self) -> float:
        return self.start + self.duration

    @property
    def frequency(self) -> Floats:
        """The bins' frequencies in rad/s."""
        return 2 * math.pi / self.duration * self.bins

    def up_to(self, top: float) -> "Segment":
        """The same stretch without the frequencies above `top` (rad/s)."""
        kept = slice(max(int(np.searchsorted(self.frequency, top)), _FEWEST_BINS))
        return replace(self, bins=self.bins[kept], spectrum=self.spectrum[kept])

    def basis(self, passage: Passage, phase: complex | None = None) -> Basis:
        """The wakes of this passage, tapered and transformed as the record was.

        With a `phase`, the basis is for real strengths, whose waves are all turned by that factor.
        It then has the opposite waves too, and is levelled as the record was, since both reach
        into the lowest bins.
        """
        last_bin = 1.04 * self.bins[-1] + 6  # waves just above the band leak into it
        top = max(2 * math.pi * last_bin / (self.duration * passage.cutoff), 1.3)
        overlap = _OVERLAP if passage.lowest else 0
        span = overlap + float(passage.rise(top * passage.cutoff))
        count = math.ceil(0.42 * self.reach * span) + 10
        rises = span * np.sin(np.linspace(0, math.pi / 2, count)) ** 2 - overlap
        samples = fft.next_fast_len((2 if phase else 1) * int(last_bin) + 16)
        waves = self._waves(passage, rises, (phase or 1) * np.eye(count), samples)
        time = self.duration / samples * np.arange(samples)
        nodes = Waves(rises, *passage.waves(rises))
        if phase:
            waves, nodes = detrend(np.vstack([waves, waves.conj()])), nodes.with_opposites()
        waves *= edge_taper(time, self.duration, _TAPER_SHARE * self.duration)
        return Basis(passage, nodes, fft.fft(waves, norm="forward")[:, self.bins].T, phase)

    def signal(self, basis: Basis, amplitude: Complexes) -> tuple[Floats, Floats]:
        """The times and the elevation of the wake with this amplitude at the basis's nodes."""
        samples = 8 * int(self.bins[-1])
        own = basis.own
        waves = self._waves(
            basis.passage, basis.nodes.rise[own], (basis.phase or 1) * amplitude[own, None], samples
        )
        return self.start + self.duration / samples * np.arange(samples), 2 * waves[0].real

    def _waves(
        self, passage: Passage, nodes: Floats, amplitudes: np.ndarray, samples: int
    ) -> Complexes:
        """∫ a exp(i kx x) cos(ky y) dψ at even times, a row for each column of amplitudes.

        At a finite depth, dky/G (1 + u²)^(−3/2) takes the place of dψ, which it is in deep water.
        """
        first = (self.start - passage.time) * passage.cutoff
        span, last = self.duration * passage.cutoff, nodes[-1]
        steepest = 2 * last + 1 + passage.depth_froude  # dky/du
        fastest = max(abs(first), first + span) + self.reach + passage.distance * steepest
        count = math.ceil(last * (fastest + 20) / (2 * math.pi))
        rise = (np.arange(count) + 0.5) * last / count
        kx, ky = passage.waves(rise)
        density = rise / (ky * (2 - passage.water.steadiness(np.hypot(kx, ky))))  # dky/du over G
        # The transform counts its samples from the middle one.
        middle = first + span * (samples // 2) / samples
        weight = np.exp(1j * kx * middle) * last / count * density / (2 * (1 + rise**2) ** 1.5)
        towards = np.exp(-1j * passage.distance * ky)
        direct = amplitudes.T @ _cardinal_functions(nodes, rise)
        strengths = direct * (weight * towards)
        if passage.lowest:
            # The waves that head away from the gauge mirror the rest, except close to ψ = 0.
            near = rise < _OVERLAP
            own = amplitudes.T @ _cardinal_functions(nodes, -rise[near])
            blend = np.cos(np.pi / 2 * rise[near] / _OVERLAP) ** 2
            direct[:, near] += (own - direct[:, near]) * blend
            strengths += direct * (weight * towards.conj())
        turn = np.mod(kx * span / samples, 2 * math.pi)
        waves = finufft.nufft1d1(turn, strengths, samples, eps=1e-5, isign=1, nthreads=1)
        return np.asarray(waves, complex)


def _cardinal_functions(nodes: Floats, points: Floats) -> Floats:
    """Lagrange's polynomials on Chebyshev nodes, a row each, by the barycentric formula."""
    weights = (-1.0) ** np.arange(nodes.size)
    weights[[0, -1]] /= 2
    gaps = points - nodes[:, None]
    terms = weights[:, None] / np.where(gaps == 0, 1e-300, gaps)
    return terms / terms.sum(axis=0)
