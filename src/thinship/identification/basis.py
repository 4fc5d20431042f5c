"""The segment of the record that is fitted, and a basis for any wake in it.

Once the passage is fixed, the record is linear in the ship's amplitude function. That function is
smooth in the obliquity (see `PassageTiming`), so its values at a few dozen Chebyshev nodes stand
for all of it. The fit is to the segment's Fourier coefficients, whose steady noise is independent.
"""

import math
from dataclasses import dataclass, replace

import finufft
import numpy as np
from scipy import fft
from scipy.signal import detrend

from thinship.identification.bursts import Stretch, edge_taper
from thinship.identification.passage import PassageTiming
from thinship.identification.priors import ObliqueWaves
from thinship.support.arrays import Complexes, Floats

#: A segment starts at this share of the front's x/y: clear of the ship, and well ahead of the wake.
_START = 0.14
#: Its band starts at this share of the transverse waves' frequency, to take in their leakage.
_BOTTOM = 0.4
#: The band's top, as ωU/g, is chosen in this range to give about `_MOST_BINS` frequencies, which
#: bounds the time that a fit takes.
_TOP_RANGE, _MOST_BINS = (3.2, 6.0), 700
#: With fewer frequencies than this, there are fewer data than parameters.
_FEWEST_BINS = 12
#: How far sources may lie from their middle, in U²/g: at first, and at most. A hull is 1/F² long,
#: and the number of nodes grows in proportion.
_USUAL_RADIUS, _GREATEST_RADIUS = 26.0, 44.0
#: This share of the segment is tapered at either end, against leakage.
_TAPER_SHARE = 0.06
#: The nodes run this far below an obliquity of 0, so that a small change of distance, which is odd
#: in ψ, can be written as a smooth factor on the amplitude.
_OVERLAP = 0.5
#: A segment below this share of the record's greatest height holds only rounding errors.
_CALM = 1e-9


@dataclass(frozen=True, eq=False)
class Basis:
    """`columns[:, j]` is the spectrum of the wake whose amplitude is 1 at the jth node alone.

    The sources' strengths are complex, unless a `phase` is given. Then they are real multiples of
    that factor, and the nodes are followed by those of the opposite wavenumbers.
    """

    passage: PassageTiming
    nodes: ObliqueWaves
    columns: Complexes
    phase: complex | None = None

    @property
    def real(self) -> bool:
        """Whether the sources' strengths are real."""
        return self.phase is not None

    @property
    def own(self) -> slice:
        """The nodes of the waves themselves, without those of the opposite wavenumbers."""
        return slice(self.nodes.obliquity.size // (2 if self.real else 1))

    def interpolate(self, amplitude: Complexes, obliquities: Floats) -> Complexes:
        """The amplitude at any obliquities, from its values at the nodes."""
        nodes = self.nodes.obliquity[self.own]
        return amplitude[self.own] @ _cardinal_functions(nodes, obliquities)


@dataclass(frozen=True, eq=False)
class Segment:
    """The tapered `spectrum`, at the Fourier `bins`, of the record from `start` on.

    `base` is the passage for which the segment was cut. Its bases can represent sources that lie
    within `source_radius` (in U²/g) of the passage's middle. It `is_narrow` if the sensor's depth
    may have ended its band early, which leaves few minima of interference to go by.
    """

    start: float
    duration: float
    bins: np.ndarray
    spectrum: Complexes
    source_radius: float
    base: PassageTiming
    is_narrow: bool

    @classmethod
    def of(
        cls, stretch: Stretch, passage: PassageTiming, radius: float = _USUAL_RADIUS
    ) -> "Segment | None":
        """The part of the record that holds this passage's wake, or None if there is too little."""
        distance, cutoff = passage.distance, passage.cutoff
        radius = min(radius, _GREATEST_RADIUS, 5 + 0.7 * distance)
        top = float(np.clip(math.sqrt(math.pi * _MOST_BINS / distance), *_TOP_RANGE))
        top = min(top, 0.92 * math.pi / (stretch.step * cutoff))
        # A filter's edge would pass for the interference of a bow and a stern.
        # Above the critical speed, too high a speed can make any such band seem wide enough.
        is_narrow = stretch.top < (math.inf if passage.is_supercritical else top * cutoff)
        top = min(top, stretch.top / cutoff)
        if top <= 1.25:
            return None
        # The end comes soon after the band's shortest waves: later ones may be aliased into it.
        end = float(passage.arrival(1.1 * top * cutoff)) + radius / cutoff
        cut = stretch.between(passage.time + _START * passage.front[0] * passage.y_over_u, end)
        spacing = 2 * math.pi / max(cut.duration, cut.step)
        bottom = max(2, int(_BOTTOM * passage.transverse_frequency * cutoff / spacing))
        bins = np.arange(bottom, int(top * cutoff / spacing))
        if bins.size < _FEWEST_BINS or cut.values.size < 2 * bins[-1]:
            return None
        values = cut.levelled()
        if np.abs(values).max() < _CALM * np.abs(stretch.values).max():
            return None
        spectrum = fft.rfft(values * cut.taper(_TAPER_SHARE * cut.duration), norm="forward")
        return cls(cut.start, cut.duration, bins, spectrum[bins], radius, passage, is_narrow)

    @property
    def stop(self) -> float:
        return self.start + self.duration

    @property
    def frequency(self) -> Floats:
        """The bins' frequencies in rad/s."""
        return 2 * math.pi / self.duration * self.bins

    def up_to(self, top: float) -> "Segment":
        """The same segment without the frequencies above `top` (rad/s)."""
        kept = slice(max(int(np.searchsorted(self.frequency, top)), _FEWEST_BINS))
        return replace(self, bins=self.bins[kept], spectrum=self.spectrum[kept])

    def basis(self, passage: PassageTiming, phase: complex | None = None) -> Basis:
        """The wakes of this passage, tapered and transformed as the record was.

        With a `phase`, the basis is for real strengths. Those are used above the critical speed,
        where the waves reach into the lowest bins, so it is then detrended as the record was too.
        """
        last_bin = 1.04 * self.bins[-1] + 6  # waves just above the band leak into it
        top = max(2 * math.pi * last_bin / (self.duration * passage.cutoff), 1.3)
        overlap = 0 if passage.is_supercritical else _OVERLAP
        span = overlap + float(passage.obliquity(top * passage.cutoff))
        count = math.ceil(0.42 * self.source_radius * span) + 10
        obliquities = span * np.sin(np.linspace(0, math.pi / 2, count)) ** 2 - overlap
        samples = fft.next_fast_len((2 if phase else 1) * int(last_bin) + 16)
        waves = self._waves(passage, obliquities, (phase or 1) * np.eye(count), samples)
        time = self.duration / samples * np.arange(samples)
        nodes = ObliqueWaves(obliquities, *passage.waves(obliquities))
        if phase:
            waves, nodes = detrend(np.vstack([waves, waves.conj()])), nodes.with_opposites()
        waves *= edge_taper(time, self.duration, _TAPER_SHARE * self.duration)
        return Basis(passage, nodes, fft.fft(waves, norm="forward")[:, self.bins].T, phase)

    def signal(self, basis: Basis, amplitude: Complexes) -> tuple[Floats, Floats]:
        """The times and the elevation of the wake with this amplitude at the basis's nodes."""
        samples = 8 * int(self.bins[-1])
        column = (basis.phase or 1) * amplitude[basis.own, None]
        waves = self._waves(basis.passage, basis.nodes.obliquity[basis.own], column, samples)
        return self.start + self.duration / samples * np.arange(samples), 2 * waves[0].real

    def _waves(
        self, passage: PassageTiming, nodes: Floats, amplitudes: np.ndarray, samples: int
    ) -> Complexes:
        """∫ a exp(i kx x) cos(ky y) dψ at even times, a row for each column of amplitudes.

        At a finite depth, dky/G (1 + u²)^(−3/2) takes the place of dψ, which it is in deep water.
        Here u is the obliquity, and G is `Water.steadiness`. The integral is a sum over even steps
        of u, so close that the phase turns by less than a cycle in each, by a non-uniform FFT.
        """
        first = (self.start - passage.time) * passage.cutoff
        span, last = self.duration * passage.cutoff, nodes[-1]
        steepest = 2 * last + 1 + passage.depth_froude  # dky/du
        fastest = max(abs(first), first + span) + self.source_radius + passage.distance * steepest
        count = math.ceil(last * (fastest + 20) / (2 * math.pi))
        obliquity = (np.arange(count) + 0.5) * last / count
        kx, ky = passage.waves(obliquity)
        steadiness = passage.water.steadiness(np.hypot(kx, ky))
        density = obliquity / (ky * (2 - steadiness))  # dky/du over G
        # The transform counts its samples from the middle one.
        middle = first + span * (samples // 2) / samples
        weight = np.exp(1j * kx * middle) * last / count * density / (2 * (1 + obliquity**2) ** 1.5)
        towards = np.exp(-1j * passage.distance * ky)
        direct = amplitudes.T @ _cardinal_functions(nodes, obliquity)
        strengths = direct * (weight * towards)
        if not passage.is_supercritical:
            # The waves that head away from the gauge mirror the rest, except close to ψ = 0.
            near = obliquity < _OVERLAP
            own = amplitudes.T @ _cardinal_functions(nodes, -obliquity[near])
            blend = np.cos(np.pi / 2 * obliquity[near] / _OVERLAP) ** 2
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
