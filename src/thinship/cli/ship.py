"""The commands `hull`, `resistance`, `wake` and `wash`, which call Ship's methods of those names.

A flag reaches the method as the keyword of the same name, so it needs only to be declared here.
"""

import argparse
import inspect
from pathlib import Path
from typing import Any

from thinship.cli import options as shared
from thinship.cli.flags import add_flags
from thinship.cli.hull_options import add_hull, load_hull
from thinship.cli.options import Command, Outcome, as_columns, as_text, number, positive, speed
from thinship.models.registry import choice_options, model_options
from thinship.support.errors import ThinshipError
from thinship.support.results import gathered_warnings
from thinship.support.units import SEA_DENSITY, SEA_VISCOSITY
from thinship.tables.readable import speed_text

_SPEED_HELP = "in m/s, or with a unit, as in 8kn"
_TABLES = ".csv", ".md", ".tex", ".html"


def _call(options: argparse.Namespace, task: str) -> Any:
    """Read the hull, call the command's method with the flags that were given, and write."""
    from thinship.jobs.ship import Ship

    if measured := getattr(options, "measured", None):
        shared.keep_input(options, measured)
    raised: list[str] = []
    with gathered_warnings(raised):
        ship = Ship(*load_hull(options), name=Path(options.hull).name)
    ship.warnings = raised
    method = getattr(ship, options.command)
    names = {*inspect.signature(method).parameters, *model_options()}
    keywords = {
        name: value
        for name, value in {**vars(options), "progress": True}.items()
        if value is not None and (name in names or name.startswith("measured_"))
    }
    with shared.working(task):
        result = method(**keywords)
        figure = options.plot and result.plot()
    if getattr(options, "output", None):
        result.save(options.output)
    if figure:
        from thinship.plots.style import save

        save(figure, options.plot)
    return result


def _summary(findings: dict[str, Any]) -> str:
    return as_text(
        {key: each for key, each in findings.items() if key not in ("profile", "warnings")}
    )


def _hull_flags(parser: argparse.ArgumentParser) -> None:
    add_hull(parser)
    _add_density(parser)
    group = parser.add_argument_group("the wave profile on its side")
    _add_one_speed(group, required=False)
    _add_model_and_water(group)
    shared.add_plot(parser, "a body plan, to check by eye")


def _hull(options: argparse.Namespace) -> Outcome:
    """Read a hull, and report its particulars and, at a speed, the wave profile on its side."""
    findings = _call(options, "Computing the profile").to_dict()
    return findings, _summary(findings)


def _resistance_flags(parser: argparse.ArgumentParser) -> None:
    add_hull(parser)
    _add_speeds(parser, usual="0.2 0.6 41")
    _add_model_and_water(parser)
    add = parser.add_argument
    add("--density", type=positive, help=f"in kg/m³ ({SEA_DENSITY:g}, sea water at 15 °C)")
    add("--viscosity", type=positive, help=f"in m²/s ({SEA_VISCOSITY:g}, sea water at 15 °C)")
    add(
        "--form-factor",
        type=lambda text: text if text == "auto" else number(text),
        metavar="K",
        help="in (1 + K) Cf, or auto for a published regression (0)",
    )
    add("--correlation-allowance", type=number, metavar="CA", help="added to Ct, as in 0.0004 (0)")
    efficiency = "as in 0.65, to add the delivered power"
    add("--propulsive-efficiency", type=number, metavar="ETA", help=efficiency)
    shared.add_output(parser, "--output", "the table", *_TABLES)
    shared.add_plot(parser, "the power against knots, and the parts of the resistance")
    units = "X: froude, m/s, kn, km/h or ft/s; Y: N, kN, kgf, lbf, or for a coefficient 1 or 1e-3"
    add = _add_measured(parser, "resistance against speed", units).add_argument
    parts = "wave", "total", "residuary", "sinkage", "trim"
    add("--measured-part", choices=parts, help="what Y is")
    add("--measured-area", type=positive, metavar="S", help="of its coefficients, in m² (ours)")


def _resistance(options: argparse.Namespace) -> Outcome:
    """Compute a hull's wave and total resistance, and its power, at several speeds."""
    result = _call(options, "Computing the resistance")
    findings, lines = result.to_dict(), as_columns(result.rows)
    for key, speeds in findings.items():
        if key.startswith("weakest_") and speeds:
            lines.append(f"{key.removesuffix('_m_s')}: {'; '.join(map(speed_text, speeds))}")
    lines += [result.caption, *(f"note: {each}" for each in result.assumptions)]
    if verdict := dict(result.comparison):
        lines += ["", f"The measurement ({verdict['measured_part']}), at the scale of the test:"]
        lines += [*as_columns(verdict.pop("compared")), as_text(verdict)]
    return findings, "\n".join(lines)


def _wake_flags(parser: argparse.ArgumentParser) -> None:
    add_hull(parser)
    _add_density(parser)
    _add_one_speed(parser, required=True)
    _add_model_and_water(parser)
    add = parser.add_argument
    add("--gauge", type=positive, metavar="Y", help="a gauge's distance from the track, in m")
    add(
        "--astern",
        type=positive,
        help="how far to go, in m (10 lengths; or 10 Y, or past the highest wave)",
    )
    add("--near-field", action="store_true", help="add the water ahead of the hull and beside it")
    add("--tol", type=positive, help="the error, over the peak (1e-6)")
    shared.add_output(parser, "--output", "the gauge's record, or the pattern", ".csv", ".npz")
    shared.add_plot(parser, "a figure")
    what = "elevation along the line of --gauge, or else along the hull's side"
    units = "L, m, cm, mm, ft or in; X may also be s or ms, and Y U2/g or U2/2g"
    add = _add_measured(parser, what, units).add_argument
    where = "bow, midship or stern, whichever is at X = 0; or the X of midship"
    add("--measured-origin", type=_word_or_number, metavar="WHERE", help=where)
    add("--measured-forward", action="store_true", default=None, help="X rises towards the bow")
    reading = "options for reading a gauge's record, such as sensor_height=0.3"
    add("--measured-record", nargs="+", action="extend", metavar="NAME=VALUE", help=reading)


def _wake(options: argparse.Namespace) -> Outcome:
    """Compute a hull's wake: the whole pattern, or the record at a gauge."""
    suffix = ".csv" if options.measured or options.gauge else ".npz"
    if options.output and options.output.suffix.lower() != suffix:
        raise ThinshipError("--output is a .csv file with --gauge or --measured, or else an .npz")
    findings = _call(options, "Computing the wake").to_dict()
    return findings, _summary(findings)


def _wash_flags(parser: argparse.ArgumentParser) -> None:
    add_hull(parser)
    _add_speeds(parser, usual="0.2 1.0 41, or with --banks up to the limiting speed")
    _add_model_and_water(parser)
    parser.add_argument("--density", type=positive, help=f"in kg/m³ ({SEA_DENSITY:g})")
    add = parser.add_argument_group("the site").add_argument
    add("--distance", type=positive, nargs="+", help="from the track, in m (the near bank's)")
    banks = "from the track, in m, the first on the gauges' side; adds the squat"
    add("--banks", type=positive, nargs=2, metavar=("NEAR", "FAR"), help=banks)
    add("--current", help="along the course, in m/s or as in --current=-2kn for going upstream (0)")
    add("--shore-depth", type=positive, help="in m; adds the height that the waves shoal to there")
    add = parser.add_argument_group("limits, which add the speeds that keep to all").add_argument
    add("--limit", type=positive, metavar="HEIGHT", help="the highest wave allowed, in m")
    add("--period-limit", type=positive, metavar="PERIOD", help="the longest wave allowed, in s")
    add("--energy-limit", type=positive, metavar="ENERGY", help="of any one wave, in J/m")
    add("--drawdown-limit", type=positive, metavar="FALL", help="in m")
    shared.add_output(parser, "--output", "the table", *_TABLES)
    shared.add_plot(parser, "the wash against speed and against distance")


def _wash(options: argparse.Namespace) -> Outcome:
    """Predict the waves and the drawdown at a bank, and the speeds that keep them to limits."""
    result = _call(options, "Computing the wash")
    tables = ["\n".join(as_columns(rows)) for rows in result.tables]
    return result.to_dict(), "\n\n".join([*tables, "\n".join([result.caption, *result.verdicts])])


def _add_density(parser: argparse.ArgumentParser) -> None:
    about = f"of the water, for the displacement, in kg/m³ ({SEA_DENSITY:g})"
    parser.add_argument("--density", type=positive, help=about)


def _add_one_speed(parser: Any, required: bool) -> None:
    add = parser.add_mutually_exclusive_group(required=required).add_argument
    add("--speed", type=speed, help=_SPEED_HELP)
    add("--froude", type=positive, help="U/√(gL)")


def _add_speeds(parser: argparse.ArgumentParser, usual: str) -> None:
    add, span = parser.add_mutually_exclusive_group().add_argument, ("START", "STOP", "COUNT")
    add("--speed", type=speed, nargs="+", help=_SPEED_HELP)
    add("--froude", type=positive, nargs="+", help="U/√(gL)")
    add("--speed-range", type=speed, nargs=3, metavar=span, help="likewise, as in 5kn 25kn 21")
    add("--froude-range", type=positive, nargs=3, metavar=span, help=f"({usual})")


def _add_model_and_water(parser: Any) -> None:
    add_flags(parser, choice_options())
    parser.add_argument("--depth", type=positive, help="of the water, in m (deep)")
    shared.add_gravity(parser)


def _add_measured(parser: argparse.ArgumentParser, what: str, units: str) -> Any:
    group = parser.add_argument_group("a measurement to compare with")
    add, pair, cell = group.add_argument, ("X", "Y"), shared.name_or_number
    add("--measured", metavar="FILE", help=f"a table of {what}")
    add("--measured-columns", type=cell, nargs=2, metavar=pair, help="names or numbers")
    add("--measured-units", nargs=2, metavar=pair, help=units)
    rows = "keep only such rows"
    add("--measured-where", nargs="+", action="extend", metavar="NAME=CELL", help=rows)
    add("--measured-range", type=number, nargs=2, metavar=("LOW", "HIGH"), help="of X, as written")
    add("--measured-length", type=positive, metavar="L", help="of the model, in m (the hull's)")
    ratios = "of the file's F, Re and x/L, such as Lpp, in m (the model's waterline)"
    add("--measured-reference-length", type=positive, metavar="L", help=ratios)
    add("--measured-sheet", type=cell, metavar="SHEET", help="of a workbook")
    add("--measured-encoding", metavar="ENCODING", help="of a text file")
    return group


def _word_or_number(text: str) -> str | float:
    try:
        return number(text)
    except ValueError:
        return text


HULL = Command(_hull.__doc__, _hull_flags, _hull)
RESISTANCE = Command(_resistance.__doc__, _resistance_flags, _resistance)
WAKE = Command(_wake.__doc__, _wake_flags, _wake)
WASH = Command(_wash.__doc__, _wash_flags, _wash)
