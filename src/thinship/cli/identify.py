"""Estimate a ship's speed, distance, passing time and length from one gauge record.

Each estimate has a 90% interval. For a record of many ships, use `thinship survey` instead.
For example: `thinship identify gauge.csv --plot fit.png`
"""

import argparse
from pathlib import Path
from typing import Any

from thinship.cli import output as shared
from thinship.cli.flags import add_flag_groups, add_record, flag_values, reading_options
from thinship.jobs.gauge_options import CalibrateOptions, IdentifyOptions
from thinship.support.units import KNOT


def configure(parser: argparse.ArgumentParser) -> None:
    parser.conflict_handler = "resolve"  # The job's --depth takes the place of the reader's.
    add_record(parser)
    add_flag_groups(parser, IdentifyOptions)
    shared.add_plot(parser, "a figure of the spectrogram and the record, with the fitted wake")


def run(options: argparse.Namespace) -> shared.Outcome:
    from thinship.identification.findings import WORDS
    from thinship.jobs.identify import identify

    keywords = reading_options(options) | flag_values(options, IdentifyOptions)
    with shared.working("Fitting"):
        result = identify(options.record, **keywords)
    if options.plot:
        from thinship.plots.style import save

        save(result.plot(Path(options.record).name), options.plot)
    findings = result.to_dict()
    lines = [f"{name:<13} {_estimate(findings, key, unit)}" for key, (name, unit) in WORDS.items()]
    return findings, "\n".join([*lines, *(f"note: {note}" for note in result.notes)])


def _estimate(findings: dict[str, Any], key: str, unit: str) -> str:
    if (value := findings[key]) is None:
        return f"not determined: {findings[f'{key}_reason']}"
    form = ".3f" if unit == "s" else ".5g"
    low, high = findings[f"{key}_interval"]
    interval = f"90% interval {low:{form}} to {high:{form}}" if low < high else "as given"
    knots = f", {value / KNOT:.3g} kn" * (unit == "m/s")
    return f"{value:{form}} {unit}{knots}  ({interval})"


def _configure_calibrate(parser: argparse.ArgumentParser) -> None:
    parser.conflict_handler = "resolve"
    add_record(parser)
    add_flag_groups(parser, CalibrateOptions)
    shared.add_plot(parser, "a figure of the record, with the fitted waves")


def _calibrate(options: argparse.Namespace) -> shared.Outcome:
    from thinship.jobs.calibrate import RecordCalibration, calibrate

    keywords = reading_options(options) | flag_values(options, CalibrateOptions)
    with shared.working("Fitting"):
        result = calibrate(options.record, **keywords)
    assert isinstance(result, RecordCalibration)
    if options.plot:
        from thinship.plots.style import save

        save(result.plot(Path(options.record).name), options.plot)
    origin = "a simulated record" if result.findings["simulated"] else "the record"
    heading = f"Fitted to {origin} at F = {result.froude:.4f}: {result.verdict}"
    return result.to_dict(), "\n".join([heading, *result.estimates, "The intervals are of 90%."])


CALIBRATE = shared.Command(
    "Fit the paper's two pressures to the wake of a known ship in one gauge record.\n\n"
    "Two moving patches of pressure can then stand in for the hull. Give the ship's speed, "
    "distance and length. "
    "For example: `thinship calibrate gauge.csv --speed 4 --distance 60 --length 16`",
    _configure_calibrate,
    _calibrate,
)
