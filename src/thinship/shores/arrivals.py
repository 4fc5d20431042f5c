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


class _Ends(NamedTuple):
    """The rays where they end, in the order of `trace_rays`. A `fate` of 0 or more is a segment."""

    place: Complexes
    direction: Complexes
    fate: np.ndarray
    delay: Floats
    depth: Floats
    shoal: Floats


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
    ends = _traced(rays, sea, fineness)
    budget = {
        "made_j": options.density * float(spectra.resistance[spectrum_of_leg] @ legs.length),
        "out_to_sea_j": float(rays.energy[ends.fate == OUT_TO_SEA].sum()),
        "aground_j": float(rays.energy[ends.fate == AGROUND].sum()),
    }
    met = np.flatnonzero(ends.fate >= 0)
    rays, ends = _Rays._make(each[met] for each in rays), _Ends._make(each[met] for each in ends)
    if options.shore_depth:
        ends = _shoaled(ends, rays.frequency, options.shore_depth, sea, options.gravity)
    pieces = sea.coast.pieces[sea.order[ends.fate]]
    heights, periods, kept = _heights(legs, rays, ends, pieces, sea, options)
    energy = rays.energy * kept
    budget |= {"shore_j": float(energy.sum()), "broken_j": float((rays.energy - energy).sum())}

    # A ray stands for a beam, so the next piece gets a share. That evens out the noise of the rays.
    neighbours, share = sea.coast.beside(pieces, ends.place)
    exposure = Exposure(
        np.r_[pieces, neighbours] // sea.coast.pieces_per_stretch,
        np.r_[energy * (1 - share), energy * share],
        np.r_[heights, heights * np.sqrt(share)],
        np.tile(periods, 2),
    )
    return Arrivals(np.tile(rays.leg, 2), np.tile(ends.delay, 2), exposure), budget


def _traced(rays: _Rays, sea: Seascape, fineness: float) -> _Ends:
    fates, (delays, depths, shoals) = np.empty_like(rays.leg), np.empty((3, rays.leg.size))
    ends = _Ends(rays.place - sea.corner, rays.direction.copy(), fates, delays, depths, shoals)

    def trace(first: int) -> None:
        rows = slice(first, first + _RAYS_PER_TASK)
        trace_rays(sea.grid, fineness, rays.frequency[rows], *_Ends._make(e[rows] for e in ends))

    map_tasks(trace, range(0, rays.leg.size, _RAYS_PER_TASK))
    return ends._replace(place=ends.place + sea.corner)


def _shoaled(ends: _Ends, frequency: Floats, depth: float, sea: Seascape, gravity: float) -> _Ends:
    """Snell's law takes the rays from the depth at the coast to the depth that the user chose."""
    alongshore = np.exp(1j * np.angle(sea.grid.ends[ends.fate] - sea.grid.starts[ends.fate]))
    before, after = (_wave_at(frequency, each, gravity)[0] for each in (ends.depth, depth))
    incidence = ends.direction / alongshore
    along = (incidence.real * np.minimum(before / after, 1)).clip(-1, 1)
    direction = alongshore * (along + 1j * np.copysign(np.sqrt(1 - along**2), incidence.imag))
    return ends._replace(direction=direction, depth=np.full(along.size, depth))


def _heights(
    legs: Legs, rays: _Rays, ends: _Ends, pieces: np.ndarray, sea: Seascape, options: ShoreOptions
) -> tuple[Floats, Floats, Floats]:
    """The waves' height and period as each ray arrives, and the share of it that is unbroken."""
    coast, gravity, periods = sea.coast, options.gravity, 2 * np.pi / rays.frequency
    # Each ray's arrival is moved to the middle of its piece, where the height is wanted.
    lag, to_middle = _lag(legs, rays, ends.place, gravity), coast.outlines[pieces, 2] - ends.place
    times = rays.time + ends.delay + (lag.conjugate() * to_middle).real
    order = np.argsort(pieces + (times - times.min(initial=0)) / (1 + np.ptp(np.r_[0, times])))

    # Close to the track, the most that can happen is that one wave holds all the energy.
    widths = np.maximum(_SPREAD * np.cbrt(periods**2 * ends.delay), periods / np.sqrt(2 * np.pi))
    # Where rays are few, each stands for all the waves until the next, and is no peak of its own.
    gaps = np.minimum(_gaps(pieces[order], times[order]), ends.delay[order] / 4)
    arrivals = pieces[order], times[order], np.maximum(widths[order], gaps)

    # H² is 8/ρg times the energy density, which is the flux across the rays over its speed.
    breadth = np.maximum(coast.breadths(pieces, ends.direction), _NARROWEST * coast.lengths[pieces])
    group_speed = _wave_at(rays.frequency, ends.depth, gravity)[1]
    weights = 8 / (options.density * gravity) * rays.energy / (breadth * group_speed)

    def overlapped(weights: Floats) -> Floats:
        found = np.empty((2, order.size))
        found[:, order] = overlap_arrivals(*arrivals, weights[order], periods[order])
        return found

    squares, mean_periods = overlapped(weights)
    kept = _unbroken(squares, 2 * np.pi / mean_periods, ends.shoal, group_speed, gravity)
    if (kept < 1).any():
        squares, mean_periods = overlapped(weights * kept)
    limit = _breaking_height(2 * np.pi / mean_periods, ends.depth, gravity)
    return np.minimum(np.sqrt(squares), limit), mean_periods, kept


def _launched(
    legs: Legs, spectra: Spectra, spectrum_of_leg: np.ndarray, options: ShoreOptions
) -> _Rays:
    """Evenly spaced rays, to both sides. Shorter stretches need more, to get as many each."""
    per_metre = options.rays * max(PIECE / options.stretch, 1)
    counts = np.ceil(per_metre * legs.length).astype(int)
    counts *= spectra.resistance[spectrum_of_leg] > 0
    leg = np.repeat(np.arange(counts.size), counts)
    number, which = np.arange(leg.size), spectrum_of_leg[leg]
    on_leg = number - (counts.cumsum() - counts)[leg]
    ahead = legs.length[leg] * ((on_leg + 0.5) / counts[leg] - 0.5)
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
