"""The steps from a gauge file to records: open it, find the time and the probe, and repair them."""

from datetime import datetime
from pathlib import Path

import numpy as np

from thinship.records.cleaning import levelled
from thinship.records.formats.gauge_table import Column, Table
from thinship.records.formats.opening import opened_table
from thinship.records.record import SIMULATED_MARK, Record
from thinship.records.series.columns import find_probe, probe_unit, sign_of_a_head
from thinship.records.series.packets import unpacked
from thinship.records.series.pressure import metres_per_pascal, place_sensor, require_position
from thinship.records.series.repair import despiked, even_series, stretches, unbroken, usable
from thinship.records.series.time_columns import find_time
from thinship.records.series.timing import timed_samples
from thinship.support.errors import blaming
from thinship.support.notices import Notes
from thinship.support.options import Options
from thinship.support.units import METRES_PER, PASCALS_PER

#: Below this rate, in Hz, even a large ship's waves fall between the samples.
SLOWEST_RATE = 0.5


def records_from_file(path: Path, options: Options, notes: Notes, split: bool) -> list[Record]:
    """One record, or with `split` one for each stretch between gaps too long to bridge."""
    with opened_table(path, options, notes) as table:
        return records_from_table(table, options, notes, split)


def records_from_table(table: Table, options: Options, notes: Notes, split: bool) -> list[Record]:
    """The same, from a file that is open."""
    times = find_time(table, options.time_column, notes)
    table = unpacked(table, times, options.packets, notes)
    column = find_probe(table, options.probe, times.columns if times else [], notes)
    metres, is_head = _metres_per_value(table, column, options, notes)
    samples = usable(timed_samples(table, times, column, options, notes), notes)
    clock, gap, sensor = samples.start_clock, options.max_gap, None
    if options.start_clock:
        clock = datetime.fromisoformat(str(options.start_clock))
    if is_head:
        sensor = place_sensor(column, float(np.nanmean(samples.values)) * metres, options, notes)

    repairs = Notes(notes.source)
    pieces = stretches(samples, gap, repairs) if split else [unbroken(samples, gap, repairs)]
    del samples  # a long record needs the room
    if (fastest := max(piece.rate for piece in pieces)) < 0.99 * SLOWEST_RATE:
        notes.doubt(
            f"A sample every {1 / fastest:.4g} s is too slow to hold ship waves, which need "
            f"{SLOWEST_RATE:g} Hz or more (check `time_unit`)."
        )
    series, total = [], sum(piece.samples.time.size for piece in pieces)
    while pieces:
        rate = pieces[0].rate
        time, values = even_series(pieces.pop(0), repairs)
        values *= metres
        if options.despike:
            values = despiked(time, values, repairs)
        if table.correction:
            values = table.correction(values, rate, repairs)
        if sensor:
            with blaming(notes.source):
                values = sensor.surface(values, rate, repairs)
        if options.detrend:  # a scrap of a long record is not worth a warning
            values = levelled(values, rate, repairs if values.size > total / 4 else Notes(""))
        series.append((time, values))
    _add_each_kind_once(repairs, notes)

    cutoff = sensor.mean_cutoff(fastest) if sensor else None
    simulated = any(SIMULATED_MARK.casefold() in line.casefold() for line in table.preamble)
    about = column.name, tuple(notes.lines), simulated, tuple(notes.doubts), clock, cutoff
    return [Record(time, elevation, *about) for time, elevation in series]


def _metres_per_value(
    table: Table, probe: Column, options: Options, notes: Notes
) -> tuple[float, bool]:
    """Return the metres in one unit of the probe, and whether they are a head of water."""
    unit, is_head = probe_unit(table, probe, options.unit, notes)
    metres = METRES_PER.get(unit) or PASCALS_PER[unit] * metres_per_pascal(options)
    if is_head:
        require_position(probe, options, notes)
    elif options.sensor_height is None and (sign := sign_of_a_head(table, probe, metres)):
        notes.doubt(
            f"Took {probe} for the surface, but {sign}, and so understates short waves "
            "(set `sensor_height` to correct them)."
        )
    return metres, is_head or options.sensor_height is not None


def _add_each_kind_once(repairs: Notes, notes: Notes) -> None:
    """Keep a thousand stretches from making a thousand notes. A note's first word is its kind."""
    kinds: dict[tuple[str, bool], list[str]] = {}
    for line in repairs.lines:
        kinds.setdefault((line.split()[0], line in repairs.doubts), []).append(line)
    for (_, doubtful), (first, *rest) in kinds.items():
        more = f" Likewise in {len(rest):,} more of the record's parts." if rest else ""
        (notes.doubt if doubtful else notes.add)(first + more)
