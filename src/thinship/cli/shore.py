"""Map the wash on a real shore, from AIS, the land's outline and a chart.

It finds which stretches of the shore take the most wave energy, from which ships, and what a speed
limit would change. For example:
`thinship shore --ais june/*.csv --land coast.gpkg --bathymetry bed.tif --plot shore.png`
"""

import argparse

from thinship.cli import output as shared
from thinship.cli.flags import add_flag_groups, flag_values
from thinship.shores.options import ShoreOptions
from thinship.support.errors import ThinshipError

#: Each flag that writes a further table, and what that table lists.
_TABLES = {
    "vessels": "the ships, ranked by the energy that they send to the shore",
    "types": "the types of ship, ranked in the same way",
    "left_out": "the ships that are left out, with the reasons",
    "passages": "the passages at the stretch that is nearest to --position",
}
#: The most rows of a table that are printed.
_MOST_PRINTED = 5


def configure(parser: argparse.ArgumentParser) -> None:
    add_flag_groups(parser, ShoreOptions)
    what = "one or more files: a layer for a GIS, a table, a page for a client, or the whole result"
    shared.add_output(parser, "--output", what, ".geojson", ".csv", ".html", ".json", nargs="+")
    for name, each in _TABLES.items():
        shared.add_output(parser, f"--{name.replace('_', '-')}", f"a table of {each}", ".csv")
    shared.add_plot(parser, "the map")


def run(options: argparse.Namespace) -> shared.Outcome:
    from thinship.jobs.shore import shore

    if options.passages and not options.position:
        raise ThinshipError("--passages needs --position")
    shared.keep_inputs(options, options.land, options.bathymetry, options.zone, *options.ais or ())
    result = shore(progress=True, **flag_values(options, ShoreOptions))
    with shared.working("Writing"):
        for path in options.output or ():
            result.save(path)
        for name in filter(vars(options).get, _TABLES):
            result.save_table(name, getattr(options, name))
        if options.plot:
            from thinship.plots.style import save

            save(result.plot(), options.plot)
    lines = [result.doubt, *result.findings]
    for title, rows in result.shown(_MOST_PRINTED).items():
        lines += ["", f"{title}:", *shared.as_columns(rows)]
    lines += [f"note: {note}" for note in result.settings["notes"]]
    return result.to_dict(), "\n".join(lines)
