"""List every wake in a long gauge record, with its height, period, energy and ship."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from thinship.cli import options as shared
from thinship.cli import traffic
from thinship.cli.record_options import add_record, reading_options
from thinship.tables.readable import number_text

#: The columns on the screen, and their formats.
_SHOWN: dict[str, str | Callable[[Any], str]] = {
    "kind": "",
    **dict.fromkeys(("start_s", "end_s", "peak_time_s"), ".1f"),
    "peak_clock": ".19",
    **dict.fromkeys(("max_height_m", "period_s", "drawdown_m"), ".3g"),
    "total_energy_j_m": partial(number_text, digits=3),
    "score": ".0f",
    **dict.fromkeys(("distance_m", "speed_m_s", "length_m"), ".4g"),
    "mmsi": "d",
    "flags": ",".join,
}


def configure(parser: argparse.ArgumentParser) -> None:
    add_record(parser)
    add = parser.add_argument
    add("--no-fit", dest="fit", action="store_false", help="do not identify the ships")
    add("--current", type=shared.number, help="along the ships' course, in m/s")
    add("--workers", type=int, help="the number of processes that fit (one for each core)")
    shared.add_gravity(parser)
    traffic.add_ais(parser)
    shared.add_output(parser, "--output", "a row for each wake", ".csv")
    shared.add_plot(parser, "the whole record and its 12 highest wakes; a PDF has every wake")


def run(options: argparse.Namespace) -> shared.Outcome:
    from thinship.jobs.survey import survey
    from thinship.support.threads import thread_count

    traffic.check_files(options)
    result = survey(
        options.record,
        fit=options.fit,
        current=options.current,
        gravity=options.gravity,
        workers=thread_count() if options.workers is None else options.workers,
        progress=True,
        **reading_options(options),
        **traffic.ais_options(options),
    )
    if options.output:
        result.write_csv(options.output)
    traffic.write(result.traffic, options)
    if options.plot:
        from thinship.plots.survey import save_pages

        with shared.working("Drawing"):
            save_pages(result.pages(Path(options.record).name), options.plot)
    findings = result.to_dict()
    lines = [*_table(findings["wakes"]), result.headline()]
    for number, wake in enumerate(findings["wakes"], start=1):
        lines += [f"wake {number}: {warning}" for warning in wake.get("warnings", ())]
    lines += [f"note: {note}" for note in result.notes]
    return findings, "\n".join([*lines, *traffic.as_lines(result)])


def _table(wakes: list[dict[str, Any]]) -> list[str]:
    """Aligned columns, but for those that are empty."""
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
