"""`shore`: the wash of the ships in AIS on each stretch of a real shore."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from thinship.jobs.results import NO_TYPE, Row, rows_of, without
from thinship.jobs.shore_map import ShoreMap
from thinship.shores.options import ShoreOptions
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes, Notice, Severity, counted, gathered, warn
from thinship.support.options import taking
from thinship.tables.decoding import first_bytes
from thinship.tracks.ais import utc_text

if TYPE_CHECKING:
    from thinship.shores.seascape import Seascape
    from thinship.shores.tally import ShipTally, ShoreTally

#: The ways in which energy misses the shore.
_LOSSES = "out_to_sea_j", "aground_j", "broken_j"
_BLAMED = "top_mmsi", "second_mmsi", "third_mmsi"
#: A share of the energy or of the traffic gets a warning above this, and a grave one above a half.
_NOTABLE = 0.05
#: A speed limit makes a stretch worse if a figure rises by this factor, and the waves are this
#: high in m. Smaller changes are within the noise of the rays.
_WORSE, _LEAST_HEIGHT = 1.2, 0.05


@taking(ShoreOptions)
def shore(ais: Any = None, *, progress: bool = False, **options: Any) -> ShoreMap:
    """Map the wash that the ships in AIS files send to each stretch of a shore.

    It needs the `land`, and one `depth` or a chart as `bathymetry`. The waves refract, shoal and
    break. Diffraction, reflection, currents and drawdown are left out. `progress` shows a bar.
    """
    with gathered() as notices:
        checked, notes = ShoreOptions(ais=ais, **options), Notes("the map")
        sea = seascape_of(checked, notes)
        from thinship.shores.tally import tally_traffic

        result = shore_map(sea, notes, tally_traffic(sea, checked, progress), checked)
    return result.with_warnings(notices)


def seascape_of(options: ShoreOptions, notes: Notes) -> "Seascape":
    """Read the land and the chart. Their libraries are optional, so they are imported here."""
    try:
        from thinship.shores.seascape import read_seascape
    except ModuleNotFoundError as error:
        raise ThinshipError(
            f"a map needs {error.name}, which is in the extra thinship[maps]; run "
            "`pip install pyogrio pyproj rasterio shapely`"
        ) from None
    return read_seascape(options, notes)


def shore_map(
    sea: "Seascape", notes: Notes, tally: "ShoreTally", options: ShoreOptions
) -> ShoreMap:
    """Sum up a tally, and raise the warnings on it. `notes` are those of reading the map."""
    if not any(ship.sums["reports"] for ship in tally.ships.values()):
        raise ThinshipError(
            f"no ship in `ais` is on the map, which covers {sea.box}; check the latitudes and the "
            "longitudes of `ais`, and the coordinate systems `land_crs` and `bathymetry_crs`"
        )
    ships = [ship for ship in tally.ships.values() if ship.exposures]
    ships.sort(key=lambda ship: -ship.sums["shore_j"])
    sums = Counter[str]()
    for ship in tally.ships.values():
        sums.update(ship.sums)
    cases = ["", "limited_"] if options.speed_limit else [""]
    lengths, (lines, centres) = sea.coast.stretch_lengths, sea.stretches_in_degrees()
    columns = {"stretch": range(1, lengths.size + 1), "latitude": centres[:, 1].tolist()}
    columns |= {"longitude": centres[:, 0].tolist(), "length_m": lengths.tolist()}
    for case in cases:
        columns |= _stretch_columns(ships, case, lengths)
    vessels = [
        _ranked([ship], cases, sums, without(ship.about, "height_factors")) for ship in ships
    ]
    spans = [time for ship in ships for span in ship.spans for time in span]
    settings: dict[str, Any] = {
        "simulated": any(b"simulated" in first_bytes(Path(f), 80).lower() for f in options.ais),
        "first_utc": utc_text(min(spans)) if spans else None,
        "last_utc": utc_text(max(spans)) if spans else None,
        **{f"{name}_m": getattr(options, name) for name in ("stretch", "depth", "shore_depth")},
        "water_level_m": options.water_level,
        "speed_limit_m_s": options.speed_limit,
        "has_zone": bool(options.zone),
        **sea.settings,
        "correction": next(filter(None, (ship.about["correction"] for ship in ships)), None),
        "height_factors": _mean_factors(ships),
        "track_m": float(sums["track_m"]),
        "shares": _shares(ships, sums),
        **{f"{case}budget": _budget(sums, case) for case in cases},
        "vessels": vessels,
        "types": _types(ships, cases, sums),
        "left_out": [ship.about for ship in tally.ships.values() if not ship.exposures],
        "notes": list(dict.fromkeys(_notes(notes, tally.notes))),
    }
    if options.position:
        passages = (row for ship in ships for row in ship.passages)
        settings["position_stretch"] = sea.nearest_stretch(options.position)[0] + 1
        settings["passages"] = sorted(passages, key=lambda row: row["closest_utc"])
    if options.speed_limit:
        settings["worse_stretches"] = _worse_stretches(columns)
    result = ShoreMap("", settings, rows=rows_of(columns), lines=lines)
    result.backdrop = sea.backdrop(tally.visited)
    warn(*notes.doubts, *tally.notes.doubts, *_doubts(settings), _counted_twice(ships))
    return result


def _notes(*sources: Notes) -> Iterator[str]:
    for each in sources:
        yield from (line for line in each.lines if line not in each.doubts)


def _stretch_columns(ships: Sequence["ShipTally"], case: str, lengths: Any) -> dict[str, Any]:
    """The sum over the ships, the highest wave of any ship, and the three that send most energy."""
    energy, height, period = np.zeros((3, lengths.size))
    highest, blamed, most = np.full(lengths.size, -1), *np.zeros((2, 3, lengths.size))
    for index, ship in enumerate(ships):
        at, *found = ship.exposures[case]
        energy[at] += found[0]
        is_higher = found[1] > height[at]
        higher = at[is_higher]
        height[higher], period[higher], highest[higher] = *(f[is_higher] for f in found[1:]), index
        rivals = np.vstack([most[:, at], found[0]])
        order = np.argsort(-rivals, axis=0, kind="stable")[:3]
        most[:, at] = np.take_along_axis(rivals, order, 0)
        blamed[:, at] = np.take_along_axis(np.vstack([blamed[:, at], 0 * at + index]), order, 0)

    ids = np.array([*(ship.about["mmsi"] for ship in ships), None], object)
    factors = np.array([*(ship.about["height_factors"] for ship in ships), [0, 0]])[highest]
    ranks = ids[np.where(most > 0, blamed, -1).astype(int)]
    columns = {"energy_j_m": energy / lengths, "max_height_m": height}
    if not case:
        columns |= {"height_low_m": height * factors[:, 0], "height_high_m": height * factors[:, 1]}
    columns |= {"period_s": np.where(height > 0, period, None), "highest_mmsi": ids[highest]}
    columns["top_mmsi"] = ranks[0]
    if not case:
        columns["top_share"] = np.where(energy > 0, most[0] / np.maximum(energy, 1e-300), None)
        columns |= dict(zip(_BLAMED[1:], ranks[1:], strict=True))
    return {case + name: values.tolist() for name, values in columns.items()}


def _ranked(ships: Sequence["ShipTally"], cases: list[str], sums: Counter[str], names: Row) -> Row:
    """A row of a ranking, for one ship or for all of a type. Its energy is that on the shore."""

    def total(key: str) -> float:
        return float(sum(ship.sums[key] for ship in ships))

    row = names | {"track_m": total("track_m"), "made_j": total("made_j")}
    for case in cases:
        row[f"{case}energy_j"] = total(f"{case}shore_j")
        if not case:
            row["energy_share"] = total("shore_j") / (sums["shore_j"] or 1)
        heights = (ship.exposures[case].height.max(initial=0) for ship in ships)
        row[f"{case}max_height_m"] = float(max(heights))
    return row


def _types(ships: Iterable["ShipTally"], cases: list[str], sums: Counter[str]) -> list[Row]:
    groups: dict[str, list[ShipTally]] = {}
    for ship in ships:
        groups.setdefault(ship.about["type"] or NO_TYPE, []).append(ship)
    rows = [
        _ranked(group, cases, sums, {"type": name, "vessels": len(group)})
        for name, group in groups.items()
    ]
    return sorted(rows, key=lambda row: -row["energy_j"])


def _budget(sums: Counter[str], case: str) -> dict[str, float]:
    made, reached, *losses = (float(sums[case + key]) for key in ("made_j", "shore_j", *_LOSSES))
    parts = dict(zip(_LOSSES, losses, strict=True))
    return {"made_j": made, "shore_j": reached, "lost_j": sum(losses), **parts}


def _mean_factors(ships: Sequence["ShipTally"]) -> list[float] | None:
    """The ships' ranges of doubt, weighted by the energy that each sends to the shore."""
    if not any(weights := [ship.sums["shore_j"] for ship in ships]):
        return None
    logs = np.log([ship.about["height_factors"] for ship in ships])
    return np.exp(np.average(logs, 0, weights)).tolist()


def _shares(ships: Sequence["ShipTally"], sums: Counter[str]) -> dict[str, float]:
    """The shares of the shore's energy, of the tracks and of all the energy that are in doubt."""
    guessed = [(ship.about["estimated"] or "", ship.sums["shore_j"]) for ship in ships]
    parts = {
        "estimated_size": (sum(energy for sizes, energy in guessed if sizes), "shore_j"),
        "estimated_length": (sum(e for sizes, e in guessed if "length" in sizes), "shore_j"),
        **{name: (sums[f"{name}_m"], "track_m") for name in ("on_land", "aground", "uncharted")},
        **{name: (sums[f"{name}_j"], "made_j") for name in ("transcritical", "planing")},
    }
    return {name: float(part / (sums[whole] or 1)) for name, (part, whole) in parts.items()}


def _worse_stretches(columns: dict[str, Any]) -> list[int]:
    names = "energy_j_m", "max_height_m"
    today, limited = (
        np.array([columns[case + name] for name in names]) for case in ("", "limited_")
    )
    is_worse = (limited > _WORSE * today).any(axis=0) & (limited[1] > _LEAST_HEIGHT)
    return (np.flatnonzero(is_worse) + 1).tolist()


def _doubts(settings: dict[str, Any]) -> Iterator[Notice]:
    """A warning for each notable share. The notes of the result give the smaller shares."""
    share, vessels = settings["shares"], settings["vessels"]
    by_share = {
        "estimated_size": Notice(
            "estimated-sizes",
            f"{share['estimated_size']:.0%} of the energy on the shore comes from ships with an "
            f"estimated size, and {share['estimated_length']:.0%} from ships that sent no length",
            "give the hulls of the ships that are most to blame in `fleet`",
        ),
        "on_land": Notice(
            "tracks-on-land",
            f"{share['on_land']:.1%} of the ships' tracks is on land, and so makes no waves",
            "if that is much, check that `land` is the land, and is accurate enough",
        ),
        "aground": Notice(
            "tracks-aground",
            f"on {share['aground']:.1%} of the ships' tracks the water would be too shallow for "
            "them, so the depths before and after those places were used",
            "if that is much, check `depth`, or `water_level` and `bathymetry_positive`",
        ),
        "uncharted": Notice(
            "tracks-uncharted",
            f"the chart has no depth under {share['uncharted']:.1%} of the ships' tracks, so the "
            "nearest depth was used",
        ),
        "transcritical": Notice(
            "transcritical-energy",
            f"{share['transcritical']:.1%} of the wave energy is made near the critical speed, "
            "where linear theory is unreliable",
        ),
        "planing": Notice(
            "planing-energy",
            f"{share['planing']:.1%} of the wave energy is made by boats so fast that they may "
            "plane, which the theory does not describe",
        ),
    }
    for name, notice in by_share.items():
        severity = (
            Severity.GRAVE if share[name] > 0.5 and name != "estimated_size" else Severity.DOUBT
        )
        if share[name] > _NOTABLE:
            yield Notice(notice.code, notice.finding, notice.remedy, severity, share=share[name])
        elif share[name]:
            settings["notes"].append(f"{notice.finding[0].upper()}{notice.finding[1:]}.")
    if not settings["budget"]["shore_j"]:
        finding = "no waves reach the shore" if vessels else "no ship is under way on the water"
        yield Notice("no-wash", finding, "`left_out` lists the ships that were left out, and why")
    if worse := settings.get("worse_stretches"):
        louder = sum(row["limited_energy_j"] > _WORSE * row["energy_j"] for row in vessels)
        yield Notice(
            "limit-makes-worse",
            f"under the speed limit, the energy or the highest wave rises on {len(worse):,} of the "
            "stretches" + f", and {counted(louder, 'ship')} would send more energy" * bool(louder),
            "a ship may make more waves at a lower speed, so try other limits",
            stretches=len(worse),
        )


def _counted_twice(ships: Iterable["ShipTally"]) -> Notice | None:
    """The workflow reads each file alone, so it cannot drop a report that two files share."""
    for ship in ships:
        firsts, lasts = np.transpose(sorted(ship.spans))
        if (firsts[1:] < lasts[:-1]).any():
            return Notice(
                "files-overlap",
                f"two AIS files follow the ship {ship.about['mmsi']} over the same hours, so its "
                "waves may be counted twice",
                "join the files that cover the same time",
                Severity.GRAVE,
            )
    return None
