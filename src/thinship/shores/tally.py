"""What each ship does to the shore, in a form that can be stored, and added to a day at a time."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any, Self

import numpy as np
from scipy.signal import find_peaks

from thinship.models.ceiling import height_range
from thinship.models.depth import TRANSCRITICAL
from thinship.models.evidence import PLANING
from thinship.shores.arrivals import Arrivals, Exposure, trip_to_shore
from thinship.shores.options import ShoreOptions
from thinship.shores.seascape import Seascape, is_within
from thinship.shores.voyages import Legs, ModelledShip, WaveMaker, depths_under, modelled
from thinship.support.archive import read_arrays, write_arrays
from thinship.support.arrays import Floats
from thinship.support.files import PathLike
from thinship.support.notices import Notes, held, restored, stored_form
from thinship.support.threads import each_result, progress_bar
from thinship.tracks.ais import read_ais, utc_text
from thinship.tracks.vessels import AisVessel
from thinship.wash.fleet import KnownHull, read_fleet, unlike_ais

#: The beginnings of the names of today's figures, and of those under a speed limit.
TODAY, LIMITED = "", "limited_"
#: The standard deviation of the logarithm of a height by rays, over the exact height.
_RAY_SCATTER = 0.15
#: A ship passes again once it has gone this much further from a stretch and come back, in m.
_LEAST_RETURN = 100.0


@dataclass
class ShipTally:
    """One ship. Its `sums` are lengths of track and energies, and add up from day to day.

    `exposures` has an entry for `TODAY`, and for `LIMITED` if there is a speed limit. `spans` has
    the first and last time of the ship's legs in each of the files that were read separately.
    """

    about: dict[str, Any]
    sums: Counter[str] = field(default_factory=Counter)
    exposures: dict[str, Exposure] = field(default_factory=dict)
    passages: list[dict[str, Any]] = field(default_factory=list)
    spans: list[list[float]] = field(default_factory=list)

    def add(self, other: Self) -> None:
        """The ship is described as it was where it did most."""
        if other.sums["shore_j"] > self.sums["shore_j"] or not self.spans:
            self.about = other.about
        self.sums.update(other.sums)
        self.passages += other.passages
        self.spans += other.spans
        for name, more in other.exposures.items():
            self.exposures[name] = Exposure.of(self.exposures.get(name, Exposure.of()), more)


@dataclass
class ShoreTally:
    """All the ships by their ids, and the cells of the grid that they `visited`."""

    ships: dict[int | str, ShipTally] = field(default_factory=dict)
    visited: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    notes: Notes = field(default_factory=lambda: Notes("AIS"))

    def add(self, other: Self) -> None:
        for mmsi, ship in other.ships.items():
            self.ships.setdefault(mmsi, ShipTally(ship.about)).add(ship)
        self.visited = np.union1d(self.visited, other.visited)
        self.notes.lines += other.notes.lines
        self.notes.doubts += other.notes.doubts

    def save(self, path: PathLike) -> None:
        ships, parts = [], [Exposure.of()]
        for ship in self.ships.values():
            counts = {name: each.stretches.size for name, each in ship.exposures.items()}
            ships.append(vars(ship) | {"exposures": counts})
            parts += ship.exposures.values()
        columns = zip(Exposure._fields, map(np.concatenate, zip(*parts, strict=True)), strict=True)
        header = {"ships": ships, "notes": self.notes.lines, **stored_form(self.notes.doubts)}
        write_arrays(path, "shore tally", header, dict(columns, visited=self.visited))

    @classmethod
    def read(cls, path: PathLike) -> Self:
        header, arrays = read_arrays(path, "shore tally")
        notes, first = Notes("AIS", header["notes"], restored(header)), 0
        tally = cls({}, arrays["visited"], notes)
        for each in header["ships"]:
            ship = ShipTally(**each | {"sums": Counter(each["sums"]), "exposures": {}})
            for name, count in each["exposures"].items():
                rows, first = slice(first, first + count), first + count
                ship.exposures[name] = Exposure._make(arrays[key][rows] for key in Exposure._fields)
            tally.ships[ship.about["mmsi"]] = ship
        return tally


def tally_traffic(sea: Seascape, options: ShoreOptions, progress: bool = False) -> ShoreTally:
    """Trace the waves of every ship in the AIS files. Each core takes one ship at a time."""
    fleet = read_fleet(options.fleet) if options.fleet else {}
    gauge = sea.nearest_stretch(options.position) if options.position else None
    tally, is_visited = ShoreTally(), np.zeros(sea.grid.depth.shape, bool)
    extract = read_ais(options.ais, tally.notes, sea.region, columns=options.ais_columns)
    known = (each for each in extract.vessels if each.mmsi in fleet)
    lengths = {each.mmsi: each.particulars(math.inf).length_m for each in known}
    if doubt := unlike_ais(fleet, lengths):
        tally.notes.keep(doubt)
    work = partial(_tally_ship, sea, options, fleet, gauge, is_visited)
    results = each_result(work, extract.vessels)
    for vessel in progress_bar(progress, "ship")(extract.vessels):
        tally.ships[vessel.mmsi] = next(results)
    tally.visited = np.flatnonzero(is_visited)
    return tally


def _tally_ship(
    sea: Seascape,
    options: ShoreOptions,
    fleet: Mapping[int | str, KnownHull],
    gauge: tuple[int, complex] | None,
    is_visited: np.ndarray,
    vessel: AisVessel,
) -> ShipTally:
    name, kind = vessel.particulars(math.inf)[:2]
    tally = ShipTally({"mmsi": vessel.mmsi, "name": name, "type": kind})
    every = Legs.of(vessel.track)
    mapped = every.only(sea.holds(every.place))
    legs = mapped.only(~is_within(sea.land, mapped.place))
    tally.sums["reports"] = int(sea.holds(vessel.track.place).sum())
    tally.sums["track_m"] = mapped.length.sum()
    tally.sums["on_land_m"] = mapped.length.sum() - legs.length.sum()
    if not legs.length.size:
        tally.about["reason"] = _why_left_out(vessel, every, mapped)
        return tally

    # A ship may go out laden and come back in ballast, so each trip has the draft of its time.
    trips, speed, names = legs.trips(), np.quantile(legs.speed, 0.9), tally.about
    sent = [vessel.particulars(float(np.median(legs.clock[rows]))) for rows in trips]
    for sizes in dict.fromkeys(sent):
        is_own = np.repeat([each == sizes for each in sent], [r.stop - r.start for r in trips])
        ship = modelled(sizes, fleet.get(vessel.mmsi), speed, options.correction)
        tally.add(_tally_trips(sea, options, gauge, is_visited, ship, legs.only(is_own), names))
    tally.spans = [[legs.clock[0], legs.clock[-1]]]
    return tally


def _tally_trips(
    sea: Seascape,
    options: ShoreOptions,
    gauge: tuple[int, complex] | None,
    is_visited: np.ndarray,
    ship: ModelledShip,
    legs: Legs,
    names: dict[str, Any],
) -> ShipTally:
    """The trips that a vessel made with one hull. `names` has its id, its name and its type."""
    tally = ShipTally(names)
    depth, is_aground = depths_under(legs, ship.hull.draft * ship.length, sea)
    nodes = tuple(np.rint(sea.nodes(legs.place)).astype(int))
    is_visited[nodes] = True
    tally.sums["aground_m"] = legs.length @ is_aground
    tally.sums["uncharted_m"] = legs.length @ (~sea.is_charted[nodes] & ~is_aground)
    tally.spans.append([legs.clock[0], legs.clock[-1]])

    cases, maker = {TODAY: legs}, WaveMaker(ship, options.gravity)
    if options.speed_limit:
        cases[LIMITED] = legs.limited(options.speed_limit, sea)
    waves = {case: maker.spectra(each.speed, depth) for case, each in cases.items()}
    tally.exposures = dict.fromkeys(cases, Exposure.of())
    for rows in legs.trips():
        felt = {}
        for case, (spectra, which) in waves.items():
            trip = cases[case].part(rows)
            if case == TODAY or (trip.speed != legs.speed[rows]).any():
                felt[case], budget = trip_to_shore(trip, spectra, which[rows], sea, options)
            felt.setdefault(case, felt[TODAY])
            tally.exposures[case] = Exposure.of(tally.exposures[case], felt[case].exposure)
            tally.sums.update({case + key: float(joules) for key, joules in budget.items()})
        if gauge:
            tally.passages += _passages(legs.part(rows), felt, gauge, sea, tally.about)
    spectra, which = waves[TODAY]
    made = options.density * spectra.resistance[which] * legs.length
    doubts = _doubts(ship, legs.speed, depth, made, options.gravity, tally.sums)
    tally.about = names | ship.about | doubts
    return tally


def _why_left_out(vessel: AisVessel, every: Legs, mapped: Legs) -> str:
    if mapped.length.size:
        return "it moved only where the map has land"
    if every.length.size:
        return "it moved only outside the map"
    if not vessel.track.joined.any():
        return "it has no two reports that are under ten minutes apart and fit one track"
    return "it was never under way"


def _doubts(
    ship: ModelledShip,
    speed: Floats,
    depth: Floats,
    made: Floats,
    gravity: float,
    sums: Counter[str],
) -> dict[str, list[float]]:
    """Add the energy that is beyond the theory to the `sums`, and give the heights' range."""
    froude, depth_froude = (speed / np.sqrt(gravity * each) for each in (ship.length, depth))
    is_transcritical = (TRANSCRITICAL[0] < depth_froude) & (depth_froude < TRANSCRITICAL[1])
    sums.update(
        {"transcritical_j": made @ is_transcritical, "planing_j": made @ (froude > PLANING)}
    )
    # The range is that of the leg which is the median by its energy.
    order = np.argsort(speed)
    usual = order[np.searchsorted(made[order].cumsum(), made.sum() / 2)]
    with held():
        at = float(np.clip(froude[usual], 0.1, 3))
        ends = height_range(ship.hull, ship.model, at, depth_froude[usual] * at / froude[usual])
    logs = np.copysign(np.hypot(np.log(ends), 1.645 * _RAY_SCATTER), [-1, 1])
    return {"height_factors": np.exp(logs).tolist()}


def _passages(
    trip: Legs,
    felt: Mapping[str, Arrivals],
    gauge: tuple[int, complex],
    sea: Seascape,
    about: Mapping[str, Any],
) -> Iterable[dict[str, Any]]:
    """A row for each time that a trip comes near the gauge's stretch, and its waves get there."""
    stretch, place = gauge
    distance, length = abs(trip.place - place), sea.coast.stretch_lengths[stretch]
    edges = [0, *find_peaks(distance, prominence=_LEAST_RETURN)[0], distance.size]
    for first, last in pairwise(edges):
        closest = first + distance[first:last].argmin()
        row = {**about, "closest_utc": utc_text(trip.clock[closest]), "arrival_utc": None}
        row |= {"distance_m": distance[closest], "speed_m_s": trip.speed[closest]}
        for case, (leg, delay, waves) in felt.items():
            rays = np.flatnonzero((waves.stretches == stretch) & (first <= leg) & (leg < last))
            top = rays[waves.height[rays].argmax()] if rays.size else None
            row[f"{case}max_height_m"] = 0.0 if top is None else waves.height[top]
            row[f"{case}period_s"] = None if top is None else waves.period[top]
            row[f"{case}energy_j_m"] = waves.energy[rays].sum() / length
            if case == TODAY and top is not None:
                row["arrival_utc"] = utc_text(trip.clock[leg[top]] + delay[top])
        if any(row[f"{case}energy_j_m"] for case in felt):
            yield {key: float(x) if isinstance(x, np.floating) else x for key, x in row.items()}
