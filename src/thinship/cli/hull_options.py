"""The options that say which hull to read, and how."""

import argparse
from typing import TYPE_CHECKING, Any

from thinship.cli.flags import add_flags
from thinship.cli.options import keep_input, number, positive, working
from thinship.hulls.read import file_only_options, read_hull
from thinship.support.errors import ThinshipError

if TYPE_CHECKING:
    from thinship.hulls.multihull import Vessel

_SHAPES = ("wigley", "transom-wigley", "generic")


def add_hull(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "hull", help="a table of offsets, a mesh, a CAD file, generic, wigley or transom-wigley"
    )
    about = (
        "Sizes are in --unit. A formula hull needs --length, and by default has a tenth of that "
        "for its --beam and a fifteenth for its --draft. generic is an assumed shape for a ship "
        "of which only the main particulars are known: it needs all three, and --block or "
        "--displacement."
    )
    group = parser.add_argument_group("the hull", about)
    add_flags(group, read_hull)
    group.add_argument(
        "--block", type=positive, metavar="CB", help="generic's block coefficient, 0.35 to 0.87"
    )
    about = "The hull is floated anew, after any scaling. generic is made to suit --displacement."
    add = parser.add_argument_group("its loading", about).add_argument
    add("--displacement", help="of all the hulls: in tonnes, or with a unit, as in 5000kg or 117m3")
    add("--trim", type=number, metavar="DEGREES", help="bow up, at the same displacement")
    add = parser.add_argument_group(
        "a catamaran or a trimaran", "Sizes are in --unit."
    ).add_argument
    add("--spacing", type=positive, help="between the outer hulls' centreplanes")
    add("--side-scale", type=positive, help="a trimaran's side hulls' length, over the main one's")
    add(
        "--side-hull", metavar="HULL", help="their shape, if not the main hull's; in the same frame"
    )
    add("--stagger", type=number, help="how far their midships lie astern of the main one's (0)")


def load_hull(options: argparse.Namespace) -> tuple["Vessel", float]:
    """The hull or the multihull, and its waterline length in metres."""
    from thinship.hulls.definition import make_vessel

    names = [name for name in (options.hull, options.side_hull) if name]
    for name in names:
        keep_input(options, name)
    idle = [name for name in file_only_options() if getattr(options, name) is not None]
    if idle and set(names) <= set(_SHAPES):
        raise ThinshipError(f"--{idle[0]} applies only to a file; leave it out")
    if options.hull == "generic" and None in (options.length, options.beam, options.draft):
        raise ThinshipError("generic needs --length, --beam and --draft")
    if options.hull != "generic" and options.block:
        raise ThinshipError("--block applies only to the hull generic; leave it out")
    if options.side_hull == "generic":
        raise ThinshipError(
            "--side-hull cannot be generic; --side-scale alone makes copies of a generic main hull"
        )
    if options.hull in _SHAPES and options.length is None:
        raise ThinshipError(f"{options.hull} needs --length")
    if options.side_hull in _SHAPES and options.side_scale is None:
        raise ThinshipError(f"--side-hull {options.side_hull} needs --side-scale")

    definition = _source(options.hull, options, options.length, options.beam, options.draft)
    whole = "spacing", "side_scale", "stagger", "block", "displacement", "density", "trim"
    definition |= {name: getattr(options, name, None) for name in whole}
    if options.side_hull:
        definition["side_hull"] = _source(options.side_hull, options)
    with working("Reading the hull"):
        return make_vessel(definition)


def _source(
    name: str,
    options: argparse.Namespace,
    length: float | None = None,
    beam: float | None = None,
    draft: float | None = None,
) -> dict[str, Any]:
    """The definition of one hull, from a formula or a file."""
    common = {"unit": options.unit, "appendage": options.appendage, "length": length}
    if name in _SHAPES:
        size = length or 1
        return {**common, "shape": name, "beam": beam or size / 10, "draft": draft or size / 15}
    reading = {key: getattr(options, key) for key in file_only_options()}
    return {**common, "file": name, "beam": beam, "draft": draft, **reading}
