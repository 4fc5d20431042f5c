"""Records that cannot be surveyed, such as a logger's empty file, must not block the others.

The job of such a record stores the reason in place of its findings, and the summary shows it.
"""

import textwrap
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from thinship.support.archive import read_json, write_json
from thinship.support.errors import ThinshipError, ThinshipWarning
from thinship.support.notices import listed
from thinship.surveys.result import summary_row

_KIND = "refused record"


@contextmanager
def set_aside_if_refused(record: str, findings: str, figures: Iterable[str]) -> Iterator[None]:
    """If the block blames the record's file, write that to the job's outputs. Other errors pass."""
    try:
        yield
    except ThinshipError as error:
        if not str(error).startswith((record, str(Path(record)))):
            raise
        from thinship.plots.style import new_figure, plain, save

        warnings.warn(reason := f"Not surveyed: {error}", ThinshipWarning, stacklevel=1)
        figure = new_figure(6, 1.5)
        figure.text(0.5, 0.5, plain(textwrap.fill(reason, 72)), ha="center", va="center")
        save(figure, *figures)
        write_json(findings, _KIND, {"file": record, "warnings": [reason]})


def read_surveys(paths: Iterable[str]) -> dict[str, dict[str, Any]]:
    """What each record's job stored, by the record's name. A refused record has no `wakes`."""
    stored = {Path(path).stem: _read(path) for path in paths}
    refused = [each for each in stored.values() if "wakes" not in each]
    if len(refused) == len(stored):
        raise ThinshipError(f"no record could be surveyed. {refused[0]['warnings'][0]}")
    if refused:
        warnings.warn(
            f"{len(refused)} of {len(stored)} records could not be surveyed, and the summary says "
            f"why: {listed(each['file'] for each in refused)}",
            ThinshipWarning,
            stacklevel=1,
        )
    return stored


def _read(path: str) -> dict[str, Any]:
    with suppress(ThinshipError):
        return read_json(path, _KIND)
    return read_json(path, "survey")


def summary_rows(stored: Mapping[str, dict[str, Any]]) -> list[dict[str, object]]:
    """A row for each record. One that was refused has only its file and the reason."""
    rows = {name: summary_row(each) for name, each in stored.items() if "wakes" in each}
    blank = dict.fromkeys(next(iter(rows.values())))
    for name in stored.keys() - rows.keys():
        rows[name] = blank | {"file": stored[name]["file"], "warnings": stored[name]["warnings"][0]}
    return [{"record": name, **rows[name]} for name in stored]
