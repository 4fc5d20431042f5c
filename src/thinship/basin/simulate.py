"""The record of a gauge in a basin, by linear, time-dependent thin-ship theory.

The hull is a sheet of sources 2V(t)Yₓ. They force each mode cos(kx X) cos(ky Y) of the basin with a
flux Q(t), and the mode answers with the elevation Re ∫ exp(λ(t − τ)) Q(τ) dτ. docs/theory/basin.md
has the derivation. Two things keep the sum over millions of modes small:

- Short waves are slow and soon damped, so beyond some wavenumber none reaches the gauge before the
  record ends. The sum is tapered off there, since a sharp cut would ring.
- Over a record of finite length, a mode's response is a smooth function of its frequency. So each
  mode is shared among its nearest few frequencies on a grid, with the weights of Lagrange
  interpolation, and only those few thousand oscillators are followed in time.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from thinship.basin.layout import (
    Basin,
    Tow,
    check_fit,
    corner_corrections,
    trajectory,
    turning_times,
)
from thinship.hulls.base import Hull, Multihull
from thinship.models.ships import Michell
from thinship.records.record import Record
from thinship.records.spectra import WINDOW
from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError, positive, within
from thinship.water.damping import Damping
from thinship.water.dispersion import Water
from thinship.water.kelvin import sweep_frequency

TOLERANCE_RANGE = (1e-5, 0.1)
MAX_MODES = 500_000_000
#: The limit on frequencies × (time steps + lengthwise modes), which the run time follows.
MAX_WORK = 2_000_000_000
#: The limit on the samples, the time steps and the modes in either direction.
MAX_AXIS = 200_000
#: A default record covers the paper's spectrogram, x/y ≤ 10 and ωU/g ≤ 5, and this share of a
#: window at either end.
_LAST_TIME, _TOP_FREQUENCY, _OVERHANG = 10, 5, 0.6
_SAMPLES_PER_PERIOD = 4
#: The error at the longest time step that does not alias. It falls as the step's fourth power.
_COARSEST_STEP_ERROR = 1e-3
_VALUES_AT_ONCE = 2**20
_SURVEY_POINTS = 2000
#: Waves travel along rays only if kr is large. Those with kr below this × ln(1/tol) are all kept.
_RAYS_HOLD = 8
#: The grid points that share a mode, counted from the one just below its frequency.
STENCIL = np.arange(-3, 5)

#: Hulls do not accept kx = 0, so this value, in inverse hull lengths, replaces it. The error in
#: Re T is below its square. A much smaller value would lose digits to cancellation.
_ALMOST_ZERO = 1e-3


@dataclass(frozen=True)
class Taper:
    """An error-function step from 1 at `start` to 0 at `end`, `sharpness` widths either side."""

    start: float
    width: float
    sharpness: float

    @property
    def end(self) -> float:
        return self.start + 2 * self.sharpness * self.width

    def __call__(self, wavenumber: Floats) -> Floats:
        scaled = (wavenumber - self.start) / self.width - self.sharpness
        return np.array([math.erfc(value) / 2 for value in scaled])


@dataclass(frozen=True)
class Resolution:
    """The tapers in k and in kx, and the highest frequency (rad/s) that reaches the gauge."""

    radial: Taper
    lengthwise: Taper
    highest_arrival: float


def simulate_basin(
    hull: Hull,
    basin: Basin,
    tow: Tow,
    duration: float | None = None,
    sample_rate: float | None = None,
    tol: float = 1e-3,
) -> Record:
    """The simulated elevation (m) at the gauge, against seconds from the start of the motion.

    The record ends at `duration`, by default late enough for a spectrogram up to x/y = 10. It
    begins at 0, or earlier if that spectrogram needs it. `sample_rate` (Hz) is by default enough
    for every wave that arrives. `tol` is the error aimed at, as a share of the peak of the wake.
    """
    if isinstance(hull, Multihull):
        raise ThinshipError("the basin simulates a single hull; use `signal` for a multihull")
    model = Michell(hull, tow.froude)
    check_fit(hull, basin, tow)
    within("tol", tol, *TOLERANCE_RANGE)
    overhang = _OVERHANG * WINDOW * tow.speed / tow.gravity
    if duration is None:
        duration = tow.passing_time + _LAST_TIME * abs(tow.gauge_offset) / tow.speed + overhang
    within("duration (in s)", positive("duration", duration), 1e-3, 1e6)

    resolution = choose_resolution(hull, basin, tow, duration, tol)
    rate = _checked_rate(sample_rate, tow, resolution)
    substeps = math.ceil(_step_rate(tow, resolution, tol) / rate)
    last = math.ceil(duration * rate)
    calm = max(math.ceil((overhang - tow.passing_time) * rate), 0)
    _check_size(basin, tow, resolution, last / rate, last * substeps + calm, tol)

    time = np.arange(last * substeps + 1) / (rate * substeps)
    elevation = _elevation(model, basin, tow, resolution, time, tol)[::substeps]
    return Record(np.arange(-calm, last + 1) / rate, np.pad(elevation, (calm, 0)), simulated=True)


def _checked_rate(sample_rate: float | None, tow: Tow, resolution: Resolution) -> float:
    """The sample rate in Hz; by default a multiple of ten."""
    shown = _TOP_FREQUENCY * tow.gravity / tow.speed
    highest = max(resolution.highest_arrival, shown) / (2 * np.pi)
    if sample_rate is None:
        return 10 * math.ceil(_SAMPLES_PER_PERIOD * highest / 10)
    if within("sample_rate (in Hz)", sample_rate, 1e-3, 1e6) < 2 * highest:
        raise ThinshipError(
            f"a sample_rate of {sample_rate:g} Hz would alias waves of up to {highest:.3g} Hz; "
            f"use at least {math.ceil(2 * highest)} Hz"
        )
    return sample_rate


def _step_rate(tow: Tow, resolution: Resolution, tol: float) -> float:
    """Time steps per second: one for each beat of the fastest mode with the fastest forcing."""
    ringing = tow.water.frequency(resolution.radial.end)
    forcing = tow.speed * min(resolution.lengthwise.end, resolution.radial.end)
    return (ringing + forcing) / (2 * np.pi) * max(_COARSEST_STEP_ERROR / tol, 1) ** 0.25


def _check_size(
    basin: Basin, tow: Tow, resolution: Resolution, duration: float, steps: int, tol: float
) -> None:
    k = resolution.radial.end
    along, across = (
        min(resolution.lengthwise.end, k) * basin.length / np.pi,
        k * basin.width / np.pi,
    )
    frequencies = tow.water.frequency(k) / frequency_step(duration, tol)
    if (
        max(along, across, steps) > MAX_AXIS
        or along * across > MAX_MODES
        or frequencies * (steps + along) > MAX_WORK
    ):
        raise ThinshipError(
            f"a simulation of {along:,.0f} × {across:,.0f} modes over {steps:,} time steps is too "
            "large; shorten the duration or the run-up, shrink the basin, move the gauge further "
            "from the track, lower sample_rate or raise tol"
        )


def choose_resolution(
    hull: Hull, basin: Basin, tow: Tow, duration: float, tol: float
) -> Resolution:
    """Follow the hull, and find the shortest wave that gets from each place to the gauge."""
    turns = turning_times(basin, tow)
    survey = np.linspace(0, min(duration, turns[-1]), _SURVEY_POINTS)
    time = np.append(survey, np.minimum([*turns, tow.passing_time], duration))
    position, _ = trajectory(basin, tow, time)
    half_length = max(map(abs, hull.ends)) * tow.hull_length
    along = np.maximum(np.abs(position - tow.gauge_position) - half_length, 0)
    distance = np.hypot(along, tow.gauge_offset)

    # Reflections come from further away, and so bring nothing shorter.
    in_time = sweep_frequency(duration - time, distance, tow.gravity)
    frequency = _limited_by_damping(basin, tow.gravity, in_time, distance, tol)
    sharpness = math.sqrt(-math.log(tol))
    k = np.maximum(tow.water.wavenumber(frequency), _RAYS_HOLD * sharpness**2 / distance)

    # What arrives at one moment is a band of wavenumbers, a Fresnel zone 2√(k/r) wide. A taper as
    # wide, centred √2 × sharpness widths further out, disturbs it by exp(−sharpness²).
    width = 2 * np.sqrt(k / distance)
    needed = k + (math.sqrt(2) - 1) * sharpness * width
    radial = Taper(float(needed.max()), float(width.max()), sharpness)

    # At a steady speed the hull makes only waves with kx = ω/U; otherwise it makes any.
    middle = needed + sharpness * width
    steady = (time > turns[1]) & (time < turns[2])
    kx = np.where(steady, np.minimum(tow.water.frequency(middle) / tow.speed, middle), middle)
    lengthwise = Taper(float(kx.max()), sharpness / abs(tow.gauge_offset), sharpness)
    return Resolution(radial, lengthwise, float(frequency.max()))


def _limited_by_damping(
    basin: Basin, gravity: float, frequency: Floats, distance: Floats, tol: float
) -> Floats:
    """Lower each frequency until its wave keeps `tol` of its height over the distance."""
    if not (basin.viscosity and frequency.any()):
        return frequency
    trial = np.linspace(0, frequency.max(), _SURVEY_POINTS)
    with np.errstate(divide="ignore"):
        decay_per_metre = -exponents(basin, gravity, trial).real / Water(gravity).group_speed(trial)
    return np.minimum(frequency, np.interp(-math.log(tol) / distance, decay_per_metre, trial))


def _elevation(
    model: Michell, basin: Basin, tow: Tow, resolution: Resolution, time: Floats, tol: float
) -> Floats:
    """Sum the modes at evenly spaced times from 0, one band of frequencies after another."""
    highest = resolution.radial.end
    kx = np.arange(0, min(resolution.lengthwise.end, highest), np.pi / basin.length, dtype=float)
    step = frequency_step(time[-1], tol)
    cells = range(math.ceil(tow.water.frequency(highest) / step))
    top = tow.water.wavenumber(float(len(cells) + STENCIL[-1]) * step)
    sources = ModeSources(model, tow.hull_length, kx, top, tol)
    lengthwise = resolution.lengthwise(kx)
    position, velocity = trajectory(basin, tow, time)
    velocity += corner_corrections(basin, tow, time)

    modes_per_cell = 4 * len(kx) * (highest * basin.width / np.pi) / len(cells)
    band = max(int(_VALUES_AT_ONCE / max(len(time), len(kx), modes_per_cell)), 1)
    elevation = np.zeros(len(time))
    for first in cells[::band]:
        part = cells[first : first + band]
        columns = int(np.searchsorted(kx, tow.water.wavenumber(part.stop * step)))
        frequency, weights = gauge_weights(basin, tow, kx[:columns], step, part)
        k = tow.water.wavenumber(frequency)
        weights *= resolution.radial(k)[:, None] * lengthwise[:columns]
        felt = _along_track(weights * sources(k, columns), np.pi * position / basin.length, tol)
        rates = exponents(basin, tow.gravity, frequency)
        elevation += _respond(2 * velocity * felt, rates, time[1])
    return elevation


def _along_track(coefficients: Complexes, angle: Floats, tol: float) -> Floats:
    """Re Σₘ coefficients[j, m] exp(−i m angle), with a row for each j."""
    import finufft

    centred = finufft.nufft1d2(angle, coefficients, isign=-1, eps=tol / 100, nthreads=1)
    centred *= np.exp(-1j * (coefficients.shape[1] // 2) * angle)
    return np.asarray(centred.real, float)


def _respond(flux: Floats, rates: Complexes, step: float) -> Floats:
    """Σⱼ Re ∫ exp(rates[j] (t − τ)) flux[j](τ) dτ by the trapezoid rule, corrected at τ = t."""
    advance = np.exp(rates * step)
    states = flux.T.astype(complex, order="C")
    for before, now in pairwise(states):
        now += advance * before
    total = flux.sum(axis=0)
    return step * (states.sum(axis=1).real - total / 2 - np.gradient(total) / 12)


def frequency_step(duration: float, tol: float) -> float:
    """The spacing at which exp(iωt) is interpolated in ω within `tol`, for t up to `duration`."""
    worst_error = np.abs(0.5 - STENCIL).prod() / math.factorial(len(STENCIL))
    return float((tol / worst_error) ** (1 / len(STENCIL)) / duration)


def gauge_weights(
    basin: Basin, tow: Tow, kx: Floats, step: float, cells: range
) -> tuple[Floats, Floats]:
    """Gather the modes for which ⌊ω/step⌋ lies in `cells`; kx holds mπ/length from m = 0.

    Returns the grid's frequencies, and weights in 1/m² with a row for each frequency and a column
    for each kx. They say how strongly a source on the track is felt at the gauge.
    """
    ky_step = np.pi / basin.width
    edges = tow.water.wavenumber(step * np.array([[cells.start], [cells.stop]], float))
    first, stop = np.ceil(np.sqrt(np.maximum(edges**2 - kx**2, 0)) / ky_step).astype(int)
    counts = stop - first
    m = np.repeat(np.arange(len(kx)), counts)
    n = np.arange(len(m)) - np.repeat(np.cumsum(counts) - stop, counts)

    ky = ky_step * np.arange(stop.max())
    across = _normalised(ky, basin.wall_distance - tow.gauge_offset, basin.width)
    across *= np.cos(ky * basin.wall_distance)

    place = tow.water.frequency(np.sqrt(kx[m] ** 2 + ky[n] ** 2)) / step - cells.start
    cell = np.minimum(place.astype(int), len(cells) - 1)
    shares = _lagrange_coefficients() @ _powers(place - cell, across[n])
    frequency = step * np.arange(cells.start + STENCIL[0], cells.stop + STENCIL[-1])
    weights = np.zeros((len(frequency), len(kx)))
    index = cell * len(kx) + m
    for row, share in enumerate(shares):
        np.add.at(weights[row:].reshape(-1), index, share)
    weights *= _normalised(kx, tow.gauge_position, basin.length)
    return frequency, weights


def _normalised(wavenumber: Floats, place: float, span: float) -> Floats:
    """Each cosine's value at a place, over the integral of its square."""
    return np.where(wavenumber > 0, 2, 1) / span * np.cos(wavenumber * place)


def _lagrange_coefficients() -> Floats:
    """Row i holds the polynomial that is 1 at STENCIL[i] and 0 at the others."""
    return np.linalg.inv(polynomial.polyvander(STENCIL, len(STENCIL) - 1)).T.astype(float)


def _powers(fraction: Floats, factor: Floats) -> Floats:
    """Row p holds factor × fraction^p."""
    powers = np.empty((len(STENCIL), len(fraction)))
    powers[0] = factor
    for degree in range(1, len(STENCIL)):
        np.multiply(powers[degree - 1], fraction, out=powers[degree])
    return powers


def exponents(basin: Basin, gravity: float, frequency: Floats) -> Complexes:
    """λ in exp(λt), for the waves that without viscosity would have the frequency ω = √(gk)."""
    frequency = np.abs(frequency)
    water, damping = Water(gravity), Damping(basin.viscosity, basin.surface_film)
    return 1j * frequency - damping.rate(water, water.wavenumber(frequency))


class ModeSources:
    """T = ∬ Yₓ exp(kz + i kx x) dx dz in m², at the given kx and any k up to `highest`.

    T is smooth in log(1 + k × draft), so a short Chebyshev series for each kx replaces millions of
    integrals over the hull.
    """

    def __init__(
        self, model: Michell, length: float, kx: Floats, highest: float, tol: float
    ) -> None:
        hull = model.parts[0].hull
        self._draft = hull.draft * length
        self._span = math.log1p(highest * self._draft)
        # exp(kz) stays bounded within π/2 of the real axis of log k, which sets the convergence.
        terms = 4 + math.ceil(-math.log(tol) / math.asinh(math.pi / (1 + self._span)))
        nodes = chebyshev.chebpts1(terms)
        k = np.expm1(self._span * (nodes + 1) / 2) / self._draft
        values = hull.centreplane_transform(
            np.tile(np.where(kx > 0, kx * length, _ALMOST_ZERO), terms),
            np.repeat(k * length, len(kx)),
            model.submergence,
        )
        self._series = np.linalg.solve(
            chebyshev.chebvander(nodes, terms - 1), length**2 * values.reshape(terms, -1)
        )

    def __call__(self, k: Floats, columns: int) -> Complexes:
        """T with a row for each k, and a column for each of the first `columns` of kx."""
        place = 2 * np.log1p(k * self._draft) / self._span - 1
        basis = chebyshev.chebvander(place, len(self._series) - 1)
        return (basis @ self._series[:, :columns].copy().view(float)).view(complex)
