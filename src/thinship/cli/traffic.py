"""The part of `thinship survey` that is about AIS: its flags, its files and the printed ranking."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from thinship.cli import options as shared
from thinship.support.errors import ThinshipError

if TYPE_CHECKING:
    from thinship.jobs.survey import Survey
    from thinship.jobs.traffic import Traffic

#: Each flag that writes a table, and what that has a row for.
_TABLES = {"passages": "passage", "vessels": "vessel", "types": "type of vessel"}
_MOST_PRINTED = 15


def add_ais(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the ships' tracks").add_argument
    add("--ais", nargs="+", action="extend", metavar="FILE", help="AIS reports, as CSV or NMEA")
    add(
        "--position",
        nargs=2,
        type=shared.number,
        metavar=("LAT", "LON"),
        help="the gauge's, in degrees",
    )
    add("--ais-range", type=shared.positive, metavar="M", help="how near a ship must pass (2000)")
    add(
        "--clock-offset",
        type=shared.number,
        metavar="S",
        help="how far the logger is ahead of UTC, if known",
    )
    for name, each in _TABLES.items():
        shared.add_output(parser, f"--{name}", f"a row for each {each}, with --ais", ".csv")


def ais_options(options: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `survey`."""
    return {key: getattr(options, key) for key in ("ais", "position", "ais_range", "clock_offset")}


def check_files(options: argparse.Namespace) -> None:
    """Refuse a table that cannot be made, or that would take the place of another file."""
    taken = [Path(each).resolve() for each in (options.record, *(options.ais or ()))]
    for name in ("output", *_TABLES):
        if not (path := getattr(options, name)):
            continue
        if name in _TABLES and not options.ais:
            raise ThinshipError(f"--{name} needs --ais")
        for source in (options.record, *(options.ais or ())):
            shared.keep_input(argparse.Namespace(output=path), source)
        if path.resolve() in taken:
            raise ThinshipError(f"{path}: is named twice; choose another --{name}")
        taken.append(path.resolve())


def write(traffic: "Traffic | None", options: argparse.Namespace) -> None:
    for name in _TABLES:
        if path := getattr(options, name):
            getattr(traffic, f"write_{name}")(path)


def as_lines(survey: "Survey") -> list[str]:
    """The wakes that ships share, the comparisons, and last the rankings."""
    if not (traffic := survey.traffic):
        return []
    lines = [
        f"wake {number}: {wake.mmsi_reason}"
        for number, wake in enumerate(survey.wakes, start=1)
        if wake.mmsi_candidates[1:]
    ]
    lines += ["", *traffic.remarks()]
    for rows in (traffic.types, traffic.vessels) if traffic.passages else ():
        shown = [row | {"energy_share": f"{row['energy_share']:.1%}"} for row in rows]
        lines += ["", *shared.as_columns(shown[:_MOST_PRINTED])]
        if rest := len(shown[_MOST_PRINTED:]):
            lines.append(f"and {rest:,} more")
    return lines
