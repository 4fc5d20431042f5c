"""List every wake in a long gauge record, with its height, period, energy and ship.

With the ships' AIS reports, it also names each ship, and ranks the ships by their wakes' energy.
For example: `thinship survey pier.csv --output wakes.csv --plot wakes.pdf`
"""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from thinship.cli import output as shared
from thinship.cli.flags import add_flag_groups, add_record, flag_values, reading_options
from thinship.jobs.gauge_options import SurveyOptions
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notice, restored
from thinship.tables.readable import number_text

if TYPE_CHECKING:
    from thinship.jobs.survey import Survey

#: The columns on the screen, and their formats.
_SHOWN: dict[str, str | Callable[[Any], str]] = {
    "kind": "",
    **dict.fromkeys(("start_s", "end_s", "peak_time_s"), ".1f"),
    "peak_clock": ".19",
    **dict.fromkeys(("max_height_m", "period_s", "drawdown_m"), ".3g"),
    "total_energy_j_m": partial(number_text, digits=3),
    "score": ".0f",
    **dict.fromkeys(("distance_m", "speed_m_s", "length_m"), ".4g"),
    "mmsi": "",
    "flags": ",".join,
}
#: Each flag that writes a table of the traffic, and what that table has a row for.
_TRAFFIC_TABLES = {"passages": "passage", "vessels": "vessel", "types": "type of vessel"}
#: The most rows of a ranking that are printed.
_MOST_PRINTED = 15


def configure(parser: argparse.ArgumentParser) -> None:
    parser.conflict_handler = "resolve"  # The job's --depth takes the place of the reader's.
    add_record(parser)
    add_flag_groups(parser, SurveyOptions)
    about = "How many processes fit the wakes. The default is one for each core."
    parser.add_argument("--workers", type=int, help=about)
    shared.add_output(parser, "--output", "a table with a row for each wake", ".csv")
    for name, each in _TRAFFIC_TABLES.items():
        shared.add_output(parser, f"--{name}", f"a row for each {each}. This needs --ais", ".csv")
    shared.add_plot(parser, "a figure of the record and its 12 highest wakes. A PDF has every wake")


def run(options: argparse.Namespace) -> shared.Outcome:
    from thinship.jobs.survey import survey
    from thinship.support.threads import thread_count

    if not options.ais and (name := next(filter(vars(options).get, _TRAFFIC_TABLES), None)):
        raise ThinshipError(f"--{name} needs --ais")
    shared.keep_inputs(options, options.record, *(options.ais or ()))
    workers = thread_count() if options.workers is None else options.workers
    keywords = reading_options(options) | flag_values(options, SurveyOptions)
    result = survey(options.record, workers=workers, progress=True, **keywords)
    if options.output:
        result.write_csv(options.output)
    for name in _TRAFFIC_TABLES:
        if path := getattr(options, name):
            getattr(result.traffic, f"write_{name}")(path)
    if options.plot:
        from thinship.plots.survey import save_pages

        with shared.working("Drawing"):
            save_pages(result.pages(Path(options.record).name), options.plot)
    findings = result.to_dict()
    lines = [*_table(findings["wakes"]), result.headline(), *_warnings(findings["wakes"])]
    lines += [f"note: {note}" for note in result.notes]
    return findings, "\n".join([*lines, *_traffic(result)])


def _table(wakes: list[dict[str, Any]]) -> list[str]:
    """The wakes in aligned columns. A column with nothing in it is left out."""
    rows = [
        {"wake": number} | {key: _cell(key, wake[key]) for key in _SHOWN}
        for number, wake in enumerate(wakes, start=1)
    ]
    filled = [key for key in ("wake", *_SHOWN) if any(row[key] for row in rows)]
    return shared.as_columns([{key: row[key] for key in filled} for row in rows])


def _cell(key: str, value: Any) -> str:
    form = _SHOWN[key]
    if value is None:
        return ""
    return form(value) if callable(form) else format(value, form)


def _warnings(wakes: list[dict[str, Any]]) -> list[str]:
    """The warnings of the fits. Each kind is said once, with all the wakes that it applies to."""
    kinds: dict[str, dict[int, Notice]] = {}
    for number, wake in enumerate(wakes, start=1):
        for notice in restored(wake):
            kinds.setdefault(notice.code, {}).setdefault(number, notice)
    lines = []
    for notices in kinds.values():
        first, *others = notices
        place = f"wake{'s' * bool(others)} {', '.join(map(str, notices))}"
        if len(set(notices.values())) > 1:
            place += f" (with the figures of wake {first})"
        lines.append(f"{place}: {notices[first]}")
    return lines


def _traffic(survey: "Survey") -> list[str]:
    """The wakes that ships share, then the comparisons, and last the rankings."""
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
