"""Estimate a ship's speed, distance, passing time and length from one gauge record."""

import argparse
from pathlib import Path

from thinship.cli import options as shared
from thinship.cli.record_options import add_record, reading_options
from thinship.support.units import KNOT


def configure(parser: argparse.ArgumentParser) -> None:
    add_record(parser)
    add = parser.add_argument_group("what is known already").add_argument
    add("--speed", type=shared.speed, help="in m/s, or with a unit, as in 8kn")
    add("--distance", type=shared.positive, help="from the track, in m")
    add("--passing-time", type=shared.number, help="in s, on the record's clock")
    add("--length", type=shared.positive, help="the wave-making length, in m")
    add(
        "--current", type=shared.number, help="along the ship's course, in m/s; negative against it"
    )
    shared.add_gravity(parser)
    shared.add_plot(parser, "the spectrogram and the record, with the fit")


def run(options: argparse.Namespace) -> shared.Outcome:
    from thinship.identification.findings import WORDS
    from thinship.jobs.identify import identify

    names = "speed", "distance", "passing_time", "length", "current", "gravity"
    known = {name: getattr(options, name) for name in names}
    with shared.working("Fitting"):
        result = identify(options.record, **known, **reading_options(options))
    if options.plot:
        from thinship.plots.style import save

        save(result.plot(Path(options.record).name), options.plot)

    findings, lines = result.to_dict(), []
    for key, (name, unit) in WORDS.items():
        if findings[key] is None:
            lines.append(f"{name:<13} not determined: {findings[f'{key}_reason']}")
        else:
            form = ".3f" if unit == "s" else ".5g"
            low, high = findings[f"{key}_interval"]
            interval = f"90% interval {low:{form}} to {high:{form}}" if low < high else "as given"
            knots = f", {findings[key] / KNOT:.3g} kn" * (unit == "m/s")
            lines.append(f"{name:<13} {findings[key]:{form}} {unit}{knots}  ({interval})")
    return findings, "\n".join([*lines, *(f"note: {note}" for note in findings["notes"])])
