"""The waves of one trip, from the track to the shore.

Rays leave the whole track, each with a share of the energy that is made there. A stretch
takes the energy of the rays that meet it. The highest wave needs no phases. Each ray's energy is
spread about its time of arrival, as a Gaussian whose standard deviation is

    0.16 T^(2/3) t^(1/3)

for its period T and its time of travel t. That smooths the cusp as Airy's function does. Then
H = √(8E/ρg) at the peak of the energy density E.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from thinship.kernels.rays import AGROUND, OUT_TO_SEA, overlap_arrivals, trace_rays
from thinship.shores.options import ShoreOptions
from thinship.shores.seascape import PIECE, Seascape
from thinship.shores.voyages import Legs, Spectra
from thinship.support.arrays import Complexes, Floats
from thinship.support.threads import map_tasks
from thinship.water.dispersion import Water, root_at_frequency

#: This was chosen to match the exact heights over a flat bed, and is used unchanged elsewhere.
_SPREAD = 0.16
#: Successive multiples of the golden ratio fill the directions evenly on any part of a track.
_GOLDEN = (math.sqrt(5) - 1) / 2
#: Ray theory makes the waves infinitely high where rays graze the coast, or cross at a caustic. So
#: the cosine of a ray's incidence, and the width between neighbouring rays, are at least this.
_NARROWEST = 0.15
_RAYS_PER_TASK = 4096


class Exposure(NamedTuple):
    """The `energy` in J, the highest wave's `height`, and its `period`, at some `stretches`."""

    stretches: np.ndarray
    energy: Floats
    height: Floats
    period: Floats

    @classmethod
    def of(cls, *parts: "Exposure") -> Self:
        """All the parts together, with each stretch once."""
        nothing = np.zeros(0, np.int32), *[np.zeros(0)] * 3
        stretch, energy, height, period = map(np.concatenate, zip(nothing, *parts, strict=True))
        total, highest = np.bincount(stretch, energy), np.zeros(stretch.max(initial=0) + 1)
        np.maximum.at(highest, stretch, height)
        periods, is_highest = 0 * highest, height == highest[stretch]
        periods[stretch[is_highest]] = period[is_highest]
        met = np.flatnonzero(total).astype(np.int32)
        return cls(met, total[met].astype(float), highest[met], periods[met])


class Arrivals(NamedTuple):
    """Each ray that reached the shore, with the height and the period of the waves as it came.

    `leg` is where the ray left the trip, and `delay` is its time of travel.
    """

    leg: np.ndarray
    delay: Floats
    exposure: Exposure


class _Rays(NamedTuple):
    """The rays as they leave. Their `time` counts from the start of the trip."""

    leg: np.ndarray
    time: Floats
    place: Complexes
    direction: Complexes
    frequency: Floats
    energy: Floats


def trip_to_shore(
    legs: Legs,
    spectra: Spectra,
    spectrum_of_leg: np.ndarray,
    sea: Seascape,
    options: ShoreOptions,
    fineness: float = 1.0,
) -> tuple[Arrivals, dict[str, float]]:
    """The arrivals of one trip, and its energy budget in J. `fineness` shortens the rays' steps."""
    rays = _launched(legs, spectra, spectrum_of_leg, options)
    ends, directions = rays.place - sea.corner, rays.direction.copy()
    fates, (delays, depths, shoals) = np.empty(ends.size, np.int32), np.empty((3, ends.size))

    def trace(first: int) -> None:
        arrays: tuple[np.ndarray, ...] = (
            rays.frequency,
            ends,
            directions,
            fates,
            delays,
            depths,
            shoals,
        )
        trace_rays(sea.grid, fineness, *(each[first : first + _RAYS_PER_TASK] for each in arrays))

    map_tasks(trace, range(0, ends.size, _RAYS_PER_TASK))
    budget: dict[str, float] = {}
    budget["made_j"] = options.density * float(spectra.resistance[spectrum_of_leg] @ legs.length)
    budget["out_to_sea_j"] = rays.energy[fates == OUT_TO_SEA].sum()
    budget["aground_j"] = rays.energy[fates == AGROUND].sum()

    met = np.flatnonzero(fates >= 0)
    rays, segments = _Rays._make(each[met] for each in rays), sea.order[fates[met]]
    ends, delays, pieces = ends[met] + sea.corner, delays[met], sea.coast.pieces[segments]
    # Each ray's arrival is moved to the middle of its piece, where the height is wanted.
    lag = _lag(legs, rays, ends, options.gravity)
    times = rays.time + delays + (lag.conjugate() * (sea.coast.outlines[pieces, 2] - ends)).real
    periods = 2 * np.pi / rays.frequency
    # Close to the track, the most that can happen is that one wave holds all the energy.
    widths = np.maximum(_SPREAD * np.cbrt(periods**2 * delays), periods / math.sqrt(2 * math.pi))

    shore_depth, direction = options.shore_depth or depths[met], directions[met]
    k, group_speed = _wave_at(rays.frequency, shore_depth, options.gravity)
    if options.shore_depth:  # Snell's law takes the waves from the depth at the coast to this one.
        alongshore = np.exp(1j * np.angle((sea.coast.ends - sea.coast.starts)[segments]))
        before = direction / alongshore
        along = before.real * np.minimum(
            _wave_at(rays.frequency, depths[met], options.gravity)[0] / k, 1
        )
        direction = alongshore * (
            along + 1j * np.copysign(np.sqrt(1 - along.clip(-1, 1) ** 2), before.imag)
        )
    breadth = np.maximum(
        sea.coast.breadths(pieces, direction), _NARROWEST * sea.coast.lengths[pieces]
    )
    # H² is 8/ρg times the energy density, which is the flux across the rays over its speed.
    to_square = 8 / (options.density * options.gravity)
    weights = to_square * rays.energy / (breadth * group_speed)

    order = np.argsort(pieces + (times - times.min(initial=0)) / (1 + np.ptp(np.r_[0, times])))
    # Where rays are few, each stands for all the waves until the next, and is no peak of its own.
    gaps = np.minimum(_gaps(pieces[order], times[order]), delays[order] / 4)
    arrivals = pieces[order], times[order], np.maximum(widths[order], gaps)
    squares, mean_periods = np.empty((2, met.size))
    squares[order], mean_periods[order] = overlap_arrivals(
        *arrivals, weights[order], periods[order]
    )
    kept = _unbroken(squares, 2 * np.pi / mean_periods, shoals[met], group_speed, options.gravity)
    if (kept < 1).any():
        found = overlap_arrivals(*arrivals, (weights * kept)[order], periods[order])
        squares[order], mean_periods[order] = found
    limit = _breaking_height(2 * np.pi / mean_periods, shore_depth, options.gravity)
    budget["broken_j"], budget["shore_j"] = (
        float(rays.energy @ (1 - kept)),
        float(rays.energy @ kept),
    )
    heights, energy = np.minimum(np.sqrt(squares), limit), rays.energy * kept
    # A ray stands for a beam, so the next piece gets a share. That evens out the noise of the rays.
    neighbours, share = sea.coast.beside(pieces, ends)
    exposure = Exposure(
        np.r_[pieces, neighbours] // sea.coast.pieces_per_stretch,
        np.r_[energy * (1 - share), energy * share],
        np.r_[heights, heights * np.sqrt(share)],
        np.tile(mean_periods, 2),
    )
    return Arrivals(np.tile(rays.leg, 2), np.tile(delays, 2), exposure), budget


def _launched(
    legs: Legs, spectra: Spectra, spectrum_of_leg: np.ndarray, options: ShoreOptions
) -> _Rays:
    """Evenly spaced rays, to both sides. Shorter stretches need more, to get as many each."""
    per_metre = options.rays * max(PIECE / options.stretch, 1)
    counts = (
        np.ceil(per_metre * legs.length).astype(int) * (spectra.resistance > 0)[spectrum_of_leg]
    )
    leg = np.repeat(np.arange(counts.size), counts)
    number, which = np.arange(leg.size), spectrum_of_leg[leg]
    ahead = legs.length[leg] * (
        (number - (counts.cumsum() - counts)[leg] + 0.5) / counts[leg] - 0.5
    )
    fan = 2 * ((number + 0.5) * _GOLDEN % 1) - 1
    quantile = which, (abs(fan) * spectra.angles.shape[1] * (1 - 1e-12)).astype(int)
    turning, gaining = (each[leg] for each in legs.rates())
    durations, speed = legs.length / legs.speed, legs.speed[leg] * (1 + gaining * ahead)
    angle = np.copysign(spectra.angles[quantile], fan) + turning * ahead
    frequency = spectra.frequencies[quantile] * spectra.speed[which] / speed
    share = frequency**-0.5
    share /= np.bincount(leg, share)[leg]
    return _Rays(
        leg,
        (durations.cumsum() - durations / 2)[leg] + ahead / speed,
        legs.place[leg] + ahead * legs.course[leg],
        legs.course[leg] * np.exp(1j * angle),
        frequency,
        options.density * spectra.resistance[which] * legs.length[leg] * share,
    )


def _lag(legs: Legs, rays: _Rays, ends: Complexes, gravity: float) -> Complexes:
    """The gradient of the time at which the waves of each ray's frequency arrive, in s/m.

    It follows from the next ray of that frequency, which leaves a metre later, and which turns as
    the ship turns and changes speed. Refraction keeps the gradient's part along the shore.
    """
    turning, gaining = legs.rates()
    angle, speed = rays.direction / legs.course[rays.leg], legs.speed[rays.leg]
    # The crests move at U cos ψ, and that gives the group speed with no need of the depth.
    cosine = np.maximum(angle.real, 0.02)
    sine = np.copysign(np.maximum(abs(angle.imag), 1e-3), angle.imag)
    tanh = np.minimum(rays.frequency * speed * cosine / gravity, 1 - 1e-12)
    group_speed = speed * cosine * (1 + np.arctanh(tanh) * (1 / tanh - tanh)) / 2
    spreading = turning[rays.leg] + gaining[rays.leg] * cosine / sine
    width = abs(ends - rays.place) * spreading - sine
    width = np.copysign(np.maximum(abs(width), _NARROWEST), width)
    return rays.direction * (1 / group_speed + 1j * (1 / speed - cosine / group_speed) / width)


def _gaps(pieces: np.ndarray, times: Floats) -> Floats:
    """The mean time between sorted arrivals, over the three before each or the three after it."""
    spans = np.where(pieces[3:] == pieces[:-3], times[3:] - times[:-3], np.inf) / 3
    ends = np.full(times.size - spans.size, np.inf)
    return np.minimum(np.r_[ends, spans], np.r_[spans, ends])


def _wave_at(frequency: Floats, depth: Floats | float, gravity: float) -> tuple[Floats, Floats]:
    """The wavenumber and the group speed, where each wave has its own depth."""
    q = root_at_frequency(frequency**2 * depth / gravity)
    tanh = frequency**2 * depth / (gravity * q)
    return q / depth, gravity / (2 * frequency) * (tanh + q * (1 - tanh**2))


def _breaking_height(frequency: Floats, depth: Floats | float, gravity: float) -> Floats:
    """Miche's limit on the height, where each wave has its own depth."""
    return depth * Water(1, 1).breaking_height(frequency * np.sqrt(depth / gravity))


def _unbroken(
    squares: Floats, frequency: Floats, shoal: Floats, group_speed: Floats, gravity: float
) -> Floats:
    """The share of each ray's energy that gets over its shoal, given H² at the shore.

    No more energy can pass in a second than the highest unbroken wave would carry.
    """
    kept, at = np.ones(squares.size), np.flatnonzero(np.isfinite(shoal))
    waves = frequency[at], shoal[at], gravity
    most = _breaking_height(*waves) ** 2 * _wave_at(*waves)[1]
    kept[at] = np.minimum(most / (squares * group_speed)[at], 1)
    return kept
