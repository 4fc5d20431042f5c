"""Each ship's hull, the legs of its track, and the waves that it makes on each leg.

A ship leaves R joules of waves behind on each metre, where R is its wave resistance. They leave in
the directions ψ, as dR/dψ, with the frequency kU cos ψ.
"""

import math
from dataclasses import fields, replace
from functools import lru_cache, partial
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from thinship.hulls.base import Multihull, Vessel
from thinship.hulls.generic import generic_hull, implausible_size
from thinship.hulls.offsets import OffsetHull
from thinship.models.base import FROUDE_RANGE, at_slopes
from thinship.models.ceiling import Capped, Directions, for_wash
from thinship.models.depth import LEAST_CLEARANCE
from thinship.models.registry import ModelChoice
from thinship.shores.seascape import Seascape, is_within
from thinship.support.arrays import Complexes, Floats
from thinship.support.notices import held
from thinship.support.units import GRAVITY
from thinship.tracks.cleaning import UNDER_WAY, CleanTrack
from thinship.tracks.vessels import ReportedParticulars
from thinship.wash.fleet import KnownHull, usual_ship
from thinship.water.dispersion import Water

#: The longest leg, and the longest trip, in m. A longer trip is cut, to bound the memory.
_LEG, _LONGEST_TRIP = 25.0, 100_000.0
#: Only a light craft goes faster than this Froude number.
_FASTEST_HEAVY = 0.5
#: A ship slows down for a zone, and speeds up after it, at this rate in m/s².
_ACCELERATION = 0.25
#: Legs share their waves if their speeds and their depths differ by less than these shares.
_SPEED_STEP, _DEPTH_STEP = 0.04, 0.15
#: The waves on each side of a ship are held as this many directions.
_QUANTILES = (np.arange(512) + 0.5) / 512


class ModelledShip(NamedTuple):
    """A `hull` of a `length` in m, its `model`, and what a row of the results says `about` it."""

    hull: Vessel
    length: float
    model: ModelChoice
    about: dict[str, object]


def modelled(
    sent: ReportedParticulars, known: KnownHull | None, speed: float, correction: str | None
) -> ModelledShip:
    """A vessel's `known` hull from the fleet, or else a generic hull of the sizes that it `sent`.

    Missing sizes are estimated from the type, or are a light craft's if the `speed` is high.
    """
    sent = sent.plausible(implausible_size)
    about: dict[str, object] = {"name": sent.name, "type": sent.type}
    if known:
        hull, length = known
        about |= {"hull": "fleet", "estimated": None}
    else:
        usual, sizes = usual_ship(sent.type), sent[2:]
        if not all(sizes) and speed > _FASTEST_HEAVY * math.sqrt(GRAVITY * usual.sizes(*sizes)[0]):
            usual = min(usual, usual_ship("High-speed craft"), key=lambda each: each.draft_m)
        length, beam, draft = usual.sizes(*sizes)
        hull = _generic(min(beam / length, 0.5), min(draft / length, 0.4), usual.block)
        names = zip(("length", "beam", "draft"), sizes, strict=True)
        missing = ", ".join(name for name, size in names if not size)
        about |= {"hull": "generic", "estimated": missing or None}
    about |= {"length_m": length, "beam_m": hull.beam * length, "draft_m": hull.draft * length}
    model = for_wash(ModelChoice(options={"correction": correction}), hull)
    return ModelledShip(_summed(hull), length, model, about | {"correction": model.correction})


@lru_cache(64)
def _generic(beam: float, draft: float, block: float) -> OffsetHull:
    """The lines are so smooth that every second station and level gives the same waves."""
    hull = generic_hull(beam, draft, block)
    coarser = {name: getattr(hull, name)[::2] for name in ("stations", "levels")}
    return replace(hull, **coarser, offsets=hull.offsets[::2, ::2])


class _SummedHull(OffsetHull):
    """A hull that makes no tables of its sources. Each depth would need one, and use it once."""

    centreplane_transform = OffsetHull.summed_transform


def _summed(vessel: Vessel) -> Vessel:
    if isinstance(vessel, Multihull):
        hulls = {name: getattr(vessel, name) for name in ("hull", "side") if hasattr(vessel, name)}
        return replace(vessel, **{name: _summed(hull) for name, hull in hulls.items()})  # type: ignore[type-var]
    if isinstance(vessel, OffsetHull):
        return _SummedHull(**{each.name: getattr(vessel, each.name) for each in fields(vessel)})
    return vessel


class Legs(NamedTuple):
    """Short, straight parts of a track, in order. Legs that follow each other share a `trip`.

    Each has the Unix time, the place, the course as a unit vector, and the speed at its middle.
    """

    trip: np.ndarray
    clock: Floats
    place: Complexes
    course: Complexes
    speed: Floats
    length: Floats

    @classmethod
    def of(cls, track: CleanTrack) -> Self:
        """The legs on which a vessel is under way, on a smooth curve through its fixes."""
        speeds, chords = abs(track.velocity), abs(np.diff(track.place))
        is_moving = track.joined & (np.maximum(speeds[1:], speeds[:-1]) > UNDER_WAY)
        counts = np.ceil(chords / _LEG).astype(int) * is_moving
        if not counts.any():
            return cls._make([np.zeros(0)] * len(cls._fields))
        step = np.repeat(np.arange(counts.size), counts)
        duration = np.diff(track.time)[step] / counts[step]
        start = track.time[step] + duration * (
            np.arange(step.size) - (counts.cumsum() - counts)[step]
        )
        # The stated velocities set the speed and the course, since positions jitter.
        curve = CubicHermiteSpline(track.time, track.place.astype(complex), track.velocity)
        clock, length = start + duration / 2, abs(curve(start + duration) - curve(start))
        course = np.exp(1j * np.angle(np.interp(clock, track.time, track.velocity)))
        trip = np.cumsum(~is_moving)[step]
        legs = cls(trip, clock, curve(clock), course, np.interp(clock, track.time, speeds), length)
        return legs.only((legs.speed > UNDER_WAY) & (length > 0.01))

    def only(self, is_kept: np.ndarray) -> Self:
        """Some of the legs. A trip ends wherever a leg is dropped."""
        trip = self.trip + np.cumsum(~is_kept)
        return self._replace(trip=trip).part(is_kept)

    def part(self, rows: slice | np.ndarray) -> Self:
        return self._replace(**{name: each[rows] for name, each in self._asdict().items()})

    def trips(self) -> list[slice]:
        along = self.length.cumsum()
        since_start = along - along[np.searchsorted(self.trip, self.trip)]
        is_new = (np.diff(self.trip) > 0) | (np.diff(since_start // _LONGEST_TRIP) > 0)
        return [slice(*each) for each in pairwise([0, *np.flatnonzero(is_new) + 1, along.size])]

    def rates(self) -> tuple[Floats, Floats]:
        """How fast the course and the logarithm of the speed change along one trip, per metre."""
        if self.length.size < 2:
            return 0 * self.length, 0 * self.length
        angles = np.unwrap(np.angle(self.course)), np.log(self.speed)
        turning, gaining = (np.gradient(each).clip(-0.5, 0.5) / self.length for each in angles)
        return turning, gaining

    def limited(self, limit: float, sea: Seascape) -> Self:
        """The same legs under a speed limit. Near a zone, a ship changes its speed gradually."""
        if sea.zone is None:
            return self._replace(speed=np.minimum(self.speed, limit))
        # Each trip is put far beyond the last, so that no zone of another trip is near.
        along = self.length.cumsum() + 1e5 * self.trip
        inside = np.r_[-np.inf, along[is_within(sea.zone, self.place)], np.inf]
        ahead = np.searchsorted(inside, along)
        distance = np.minimum(inside[ahead] - along, along - inside[ahead - 1])
        most = np.sqrt(limit**2 + 2 * _ACCELERATION * distance)
        return self._replace(speed=np.minimum(self.speed, most))


def depths_under(legs: Legs, draft: float, sea: Seascape) -> tuple[Floats, np.ndarray]:
    """The depth on each leg, and whether the chart would have the ship aground there.

    The ship did float, so such a leg gets the depths before and after it on the ship's track.
    """
    depth = sea.depth_at(legs.place)
    if (is_aground := depth <= 1.02 * draft).all():
        return np.full(depth.size, LEAST_CLEARANCE * draft), is_aground
    along = legs.length.cumsum()
    return np.interp(along, along[~is_aground], depth[~is_aground]), is_aground


class Spectra(NamedTuple):
    """The waves that a ship makes, with a row for each `speed` and depth.

    `resistance` is R in N, over the density. `angles` and `frequencies` are ψ and ω at
    `_QUANTILES` of the energy times √ω. So short waves get more rays, as they need, since a little
    energy makes them high.
    """

    speed: Floats
    resistance: Floats
    angles: Floats
    frequencies: Floats


class WaveMaker:
    """Finds the waves of one ship. Legs of nearly the same speed and depth share one spectrum."""

    def __init__(self, ship: ModelledShip, gravity: float) -> None:
        self.ship, self.gravity = ship, gravity
        self._spectrum = lru_cache(None)(self._computed)

    def spectra(self, speed: Floats, depth: Floats) -> tuple[Spectra, np.ndarray]:
        """The spectra, and the row for each leg."""
        # Further than this below the keel, even the longest waves do not feel the bed.
        is_deep = depth > self.ship.hull.draft * self.ship.length + 4 * speed**2 / self.gravity
        depth_class = np.where(is_deep, 0, 500 + np.floor(np.log(depth) / _DEPTH_STEP))
        classes = 1000 * np.floor(np.log(speed) / _SPEED_STEP) + depth_class
        _, index, counts = np.unique(classes, return_inverse=True, return_counts=True)
        means = (np.bincount(index, each) / counts for each in (speed, depth * ~is_deep))
        found = map(self._spectrum, *(each.round(4).tolist() for each in means))
        return Spectra._make(map(np.array, zip(*found, strict=True))), index

    def _computed(self, speed: float, depth: float) -> tuple[float, float, Floats, Floats]:
        """A row of `Spectra`. A `depth` of 0 is deep water."""
        hull, length, choice, _ = self.ship
        froude = speed / math.sqrt(self.gravity * length)
        if froude < FROUDE_RANGE[0]:
            return speed, 0.0, _QUANTILES, _QUANTILES
        froude = min(froude, FROUDE_RANGE[1])
        water = Water.around(froude, depth / length)
        with held():  # The map says how much of its energy is in doubt, and not at which speeds.
            model = choice.build(hull, froude, depth / length or None)
        if isinstance(model, Capped) and not isinstance(hull, Multihull):
            waves = model.directions[0]  # The ceiling has sampled the linear waves already.
            parts = waves.resistance * waves.gain(waves.kx) ** 2
        else:
            waves = Directions(partial(at_slopes, model), water)
            parts = waves.resistance
        one_side, angles = parts.sum(), np.arccos(np.minimum(waves.kx / waves.k, 1))
        rays = parts * np.sqrt(waves.kx)
        shares = (rays.cumsum() - rays / 2) / rays.sum()
        angles, kx = (np.interp(_QUANTILES, shares, each) for each in (angles, waves.kx))
        return speed, one_side * (speed * length) ** 2, angles, kx * speed / length
