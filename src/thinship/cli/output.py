"""The outputs that the commands share: their files, their text and their running clock."""

import argparse
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from thinship.support.errors import ThinshipError
from thinship.support.files import check_writable
from thinship.tables.readable import readable_columns

#: What a command returns: its findings for --json, and the same as text.
Outcome = tuple[dict[str, Any], str]


class Command(NamedTuple):
    """`configure` declares the flags, and `run` does the work."""

    help: str | None
    configure: Callable[[argparse.ArgumentParser], None]
    run: Callable[[argparse.Namespace], Outcome]


def add_output(
    parser: argparse.ArgumentParser, flag: str, what: str, *suffixes: str, **more: Any
) -> None:
    endings = " or ".join(", ".join(suffixes).rsplit(", ", 1))

    def checked(text: str) -> Path:
        if Path(text).suffix.lower() not in suffixes:
            raise argparse.ArgumentTypeError(f"{text!r} must end in {endings}")
        return Path(text)

    about = f"Write {what}. The file's name must end in {endings}."
    added = parser.add_argument(flag, type=checked, metavar="FILE", help=about, **more)
    parser.set_defaults(written=[*(parser.get_default("written") or ()), added.dest])


def check_outputs(options: argparse.Namespace) -> None:
    """Refuse a file that cannot be written now, and not after all the work."""
    for _, path in _outputs(options):
        check_writable(path)


def _outputs(options: argparse.Namespace) -> Iterator[tuple[str, Path]]:
    """Each file that is to be written, with its flag."""
    for name in getattr(options, "written", ()):
        paths = getattr(options, name) or []
        for path in paths if isinstance(paths, list) else [paths]:
            yield f"--{name.replace('_', '-')}", path


def add_plot(parser: argparse.ArgumentParser, what: str) -> None:
    add_output(parser, "--plot", what, ".png", ".pdf", ".svg")


def keep_inputs(options: argparse.Namespace, *sources: str | None) -> None:
    """Refuse to write a result over a file that it came from, or over another result."""
    named = set()
    for flag, path in _outputs(options):
        if path.exists() and any(
            Path(each).exists() and path.samefile(each) for each in sources if each
        ):
            raise ThinshipError(f"{path}: is the input, and would be lost; choose another {flag}")
        if path.resolve() in named:
            raise ThinshipError(f"{path}: is named twice; choose another {flag}")
        named.add(path.resolve())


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
    texts = readable_columns([values], digits=5)
    lines = [f"{key:<{max(map(len, texts))}}  {text}" for key, (text,) in texts.items()]
    return "\n".join([*lines, *(f"note: {note}" for note in findings.get("notes", ()))])


def as_columns(rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """A line of headings, and a line for each row. A missing value is a dash."""
    columns = [[name, *(t or "-" for t in texts)] for name, texts in readable_columns(rows).items()]
    widths = [max(map(len, column)) for column in columns]
    return ["  ".join(map(str.rjust, line, widths)) for line in zip(*columns, strict=True)]
