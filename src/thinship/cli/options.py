"""Options and output that several commands share. Heavy libraries load only when needed."""

import argparse
import math
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from thinship.errors import ThinshipError
from thinship.units import METRES_PER

if TYPE_CHECKING:
    from thinship.hulls.base import Hull
    from thinship.record import Record

#: What a command returns: its findings for --json, and the same as text.
Outcome = tuple[dict[str, Any], str]

_SHAPES = ("wigley", "transom-wigley")
_HULL_FILE_OPTIONS = ("waterline", "bow", "up", "layout", "sheet", "encoding")
_RECORD_OPTIONS = (
    *("probe", "unit", "sample_rate", "time_column", "time_unit", "day_first"),
    *("sheet", "encoding", "detrend", "max_gap"),
)


def number(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def positive(text: str) -> float:
    if (value := number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"must be greater than 0, not {text}")
    return value


def name_or_number(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def add_output(parser: argparse.ArgumentParser, flag: str, what: str, *suffixes: str) -> None:
    def checked(text: str) -> Path:
        if Path(text).suffix.lower() not in suffixes:
            raise argparse.ArgumentTypeError(f"{text!r} must end in {' or '.join(suffixes)}")
        return Path(text)

    kinds = ", ".join(suffixes)
    parser.add_argument(flag, type=checked, metavar="FILE", help=f"write {what} ({kinds})")


def add_plot(parser: argparse.ArgumentParser, what: str) -> None:
    add_output(parser, "--plot", what, ".png", ".pdf", ".svg")


def add_gravity(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--gravity", type=positive, default=9.81, help="in m/s² (9.81)")


def keep_input(options: argparse.Namespace, source: str) -> None:
    """Refuse to write a result over the file that it came from."""
    output = getattr(options, "output", None)
    if output and output.exists() and Path(source).exists() and output.samefile(source):
        raise ThinshipError(f"{output}: is the input, and would be lost; choose another --output")


def add_hull(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("hull", help="a table of offsets, a mesh, wigley or transom-wigley")
    add = parser.add_argument_group("the hull", "Sizes are in --unit.").add_argument
    add("--unit", choices=METRES_PER, default="m", help="the unit of the file (m)")
    add("--length", type=positive, help="for a formula hull, or a table of fractions")
    add("--beam", type=positive, help="likewise; a formula hull has length/10 by default")
    add("--draft", type=positive, help="likewise; a formula hull has length/15 by default")
    add("--appendage", type=number, default=3, help="a transom's hollow, in breadths (3)")
    add("--waterline", type=number, help="the height of the water in the file")
    add("--bow", choices=("+x", "-x"), help="the end at which the bow lies")
    add("--up", help="the axis that points up (+z)")
    add("--layout", help="grid, transposed, points or michlet, if it is not recognised")
    add("--sheet", type=name_or_number, help="of a workbook")
    add("--encoding", help="of a text file")


def load_hull(options: argparse.Namespace) -> tuple["Hull", float]:
    """The hull, and its waterline length in metres."""
    keep_input(options, options.hull)
    reading = {name: getattr(options, name) for name in _HULL_FILE_OPTIONS}
    sizes = {name: getattr(options, name) for name in ("length", "beam", "draft", "appendage")}
    if options.hull in _SHAPES:
        from thinship.pipeline.specs import formula_hull

        if options.length is None:
            raise ThinshipError(f"{options.hull} needs --length")
        if idle := [name for name, value in reading.items() if value is not None]:
            raise ThinshipError(f"--{idle[0]} applies only to a file; leave it out")
        sizes["beam"] = options.beam or options.length / 10
        sizes["draft"] = options.draft or options.length / 15
        formula = formula_hull({"shape": options.hull, **sizes})
        return formula, options.length * METRES_PER[options.unit]

    from thinship.readers.hull_file import read_hull

    with working("Reading the hull"):
        hull = read_hull(options.hull, **reading, **sizes)
    return hull, hull.length * METRES_PER[options.unit]


def add_record(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("record", help="a gauge file: CSV, TSV, text, xlsx or .mat")
    add = parser.add_argument_group("the record").add_argument
    add("--probe", type=name_or_number, help="the elevation's column, by name or number from 1")
    add("--unit", choices=METRES_PER, help="the elevation's unit, if the file does not give it")
    add("--sample-rate", type=positive, help="in Hz, for a file with no times")
    add("--time-column", type=name_or_number, help="by name or number from 1")
    add("--time-unit", help="s, ms, us, ns, min, h or d")
    add("--day-first", action=argparse.BooleanOptionalAction, help="is 01/02 in February?")
    add("--sheet", type=name_or_number, help="of a workbook")
    add("--encoding", help="of a text file")
    add("--no-detrend", dest="detrend", action="store_false", help="keep any offset and drift")
    add("--max-gap", type=positive, help="the longest dropout to bridge, in s")


def load_record(options: argparse.Namespace) -> "Record":
    from thinship.readers.record_file import read_record

    with working("Reading the record"):
        return read_record(options.record, **{n: getattr(options, n) for n in _RECORD_OPTIONS})


@contextmanager
def working(task: str) -> Iterator[None]:
    """On a terminal, show a running clock for work that has no steps to count."""
    from tqdm import tqdm

    finished = threading.Event()
    with tqdm(desc=task, bar_format="{desc}: {elapsed}", delay=1, disable=None, leave=False) as bar:

        def tick() -> None:
            while not finished.wait(0.5):
                bar.update()

        clock = threading.Thread(target=tick, daemon=True)
        clock.start()
        try:
            yield
        finally:
            finished.set()
            clock.join()


def as_text(findings: Mapping[str, Any]) -> str:
    """A line for each finding that has a value, and then the notes."""
    values = {key: value for key, value in findings.items() if key != "notes" and value is not None}
    width = max(map(len, values))
    lines = [
        f"{key:<{width}}  {f'{value:.6g}' if isinstance(value, float) else value}"
        for key, value in values.items()
    ]
    return "\n".join([*lines, *(f"note: {note}" for note in findings.get("notes", ()))])
