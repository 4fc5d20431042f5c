"""The commands `hull`, `resistance`, `wake`, `wash` and `optimise`, which are Ship's methods.

Their flags are made from the options in `hulls/options.py` and `jobs/options.py`.
"""

import argparse
from pathlib import Path
from typing import Any

from thinship.cli.flags import add_flag_groups, add_flags, flag_values
from thinship.cli.output import (
    Command,
    Outcome,
    add_output,
    add_plot,
    as_columns,
    as_text,
    keep_inputs,
    working,
)
from thinship.hulls.options import SHAPES, VesselOptions
from thinship.hulls.read import read_hull
from thinship.jobs.options import (
    OptimiseOptions,
    ProfileOptions,
    ResistanceOptions,
    WakeOptions,
    WashOptions,
)
from thinship.models.registry import choice_options
from thinship.support.errors import ThinshipError
from thinship.support.notices import listed
from thinship.support.options import OptionGroup
from thinship.tables.readable import speed_text

_TABLES = ".csv", ".md", ".tex", ".html"


def _add_ship(parser: argparse.ArgumentParser, job: type[OptionGroup], **how: bool) -> None:
    """Add the hull and its flags, then the job's flags, and then the model's."""
    about = f"A table of offsets, a mesh, a CAD file, or one of the shapes {', '.join(SHAPES)}."
    parser.add_argument("hull", help=about)
    about = (
        "Sizes are in the hull's unit, which is usually metres. A Wigley hull needs --length. By "
        "default its beam is a tenth of its length, and its draft is a fifteenth."
    )
    add_flags(parser.add_argument_group("The hull", about), read_hull)
    add_flag_groups(parser, VesselOptions)
    add_flag_groups(parser, job, **how)
    add_flags(parser.add_argument_group("The model"), choice_options())


def _call(flags: argparse.Namespace, job: type[OptionGroup], **more: bool) -> Any:
    """Read the hull, call the command's method, and write the files that were asked for."""
    from thinship.jobs.ship import ship_from

    keep_inputs(flags, *map(vars(flags).get, ["hull", "side_hull", "measured", "track"]))
    hull = flag_values(flags, read_hull) | flag_values(flags, VesselOptions)
    with working("Reading the hull"):
        ship = ship_from(flags.hull, hull | {"density": flags.density}, Path(flags.hull).name)
    keywords = flag_values(flags, job) | flag_values(flags, choice_options())
    with working("Computing"):
        result = getattr(ship, flags.command)(**keywords, **more)
        figure = flags.plot and result.plot()
    if getattr(flags, "output", None):
        result.save(flags.output)
    if figure:
        from thinship.plots.style import save

        save(figure, flags.plot)
    return result


def _hull_flags(parser: argparse.ArgumentParser) -> None:
    _add_ship(parser, ProfileOptions)
    add_plot(parser, "a drawing of the hull's lines, so that you can check them")


def _hull(flags: argparse.Namespace) -> Outcome:
    """Read a hull, and report its main dimensions.

    If you give a speed, the result also has the wave profile along the hull's side.
    For example: `thinship hull examples/launch.csv --plot lines.png`
    """
    result = _call(flags, ProfileOptions)
    return result.to_dict(), as_text(result.settings | {"profile": None})


def _resistance_flags(parser: argparse.ArgumentParser) -> None:
    _add_ship(parser, ResistanceOptions)
    add_output(parser, "--output", "the table", *_TABLES)
    add_plot(parser, "a figure of the power and the parts of the resistance, against speed")


def _resistance(flags: argparse.Namespace) -> Outcome:
    """Predict a hull's resistance, and the power that it needs, at each speed.

    By default the speeds run from a Froude number of 0.2 to 0.6.
    For example: `thinship resistance examples/launch.csv --speed 6kn 8kn --model auto`
    """
    result = _call(flags, ResistanceOptions, progress=True)
    lines = as_columns(result.rows)
    for key, speeds in result.settings.items():
        if key.startswith("weakest_") and speeds:
            # At low speeds these crowd together, and only the fastest few are of any use.
            fastest = listed(map(speed_text, reversed(speeds)))
            lines.append(f"{key.removesuffix('_m_s')}: {fastest}")
    lines += [result.caption, *(f"note: {each}" for each in result.assumptions)]
    if verdict := dict(result.comparison):
        lines += ["", f"The measurement ({verdict['measured_part']}), at the scale of the test:"]
        lines += [*as_columns(verdict.pop("compared")), as_text(verdict)]
    return result.to_dict(), "\n".join(lines)


def _wake_flags(parser: argparse.ArgumentParser) -> None:
    _add_ship(parser, WakeOptions, needs_choice=True)
    add_output(
        parser, "--output", "a gauge's record as CSV, or a pattern as arrays", ".csv", ".npz"
    )
    add_plot(parser, "a figure of the pattern or the record")


def _wake(flags: argparse.Namespace) -> Outcome:
    """Predict a ship's whole wave pattern, or the record at one gauge.

    Give either a speed or a track.
    For example: `thinship wake examples/launch.csv --speed 8kn --plot pattern.png`
    """
    suffix = ".csv" if flags.measured or flags.gauge or flags.at else ".npz"
    if flags.output and flags.output.suffix.lower() != suffix:
        raise ThinshipError(
            "--output is a .csv file with --gauge, --at or --measured, or else .npz"
        )
    result = _call(flags, WakeOptions)
    return result.to_dict(), as_text(result.settings)


def _wash_flags(parser: argparse.ArgumentParser) -> None:
    _add_ship(parser, WashOptions)
    add_output(parser, "--output", "the table", *_TABLES)
    add_plot(parser, "a figure of the wash against speed and against distance")


def _wash(flags: argparse.Namespace) -> Outcome:
    """Predict the waves that reach a bank, and the speeds that keep them within your limits.

    The result also has the drawdown, which is the fall of the water as the ship passes. By default
    the speeds run from a Froude number of 0.2 to 1, or up to a channel's limiting speed.
    For example: `thinship wash examples/launch.csv --depth 2.5 --distance 30 --limit 0.2`
    """
    result = _call(flags, WashOptions, progress=True, curves=bool(flags.plot))
    tables = ["\n".join(as_columns(rows)) for rows in result.tables]
    notes = (f"note: {note}" for note in result.settings.get("notes", ()))
    words = "\n".join([result.caption, *notes, *result.verdicts])
    return result.to_dict(), "\n\n".join([*tables, words])


def _optimise_flags(parser: argparse.ArgumentParser) -> None:
    _add_ship(parser, OptimiseOptions, needs_choice=True)
    add_output(parser, "--output", "the new hull, with its waterline at z = 0", ".csv", ".stl")
    add_plot(parser, "a figure of the lines before and after, and the power against speed")


def _optimise(flags: argparse.Namespace) -> Outcome:
    """Find a hull of the same displacement that needs less power, or makes less wash.

    A thin-ship model guides the search, and the panel method checks the result.
    For example: `thinship optimise examples/launch.csv --speed 9kn --output better.csv`
    """
    result = _call(flags, OptimiseOptions)
    tables = ["\n".join(as_columns(rows)) for rows in result.tables]
    notes = (f"note: {note}" for note in result.settings["notes"])
    return result.to_dict(), "\n\n".join([*tables, "\n".join([result.verdict, *notes])])


HULL = Command(_hull.__doc__, _hull_flags, _hull)
RESISTANCE = Command(_resistance.__doc__, _resistance_flags, _resistance)
WAKE = Command(_wake.__doc__, _wake_flags, _wake)
WASH = Command(_wash.__doc__, _wash_flags, _wash)
OPTIMISE = Command(_optimise.__doc__, _optimise_flags, _optimise)
