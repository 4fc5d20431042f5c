"""The paper's Table 1 with this run's times, and the verdict on the table of claims."""

import csv
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from thinship.paper.departures import Departure, sentence
from thinship.support.errors import ThinshipError
from thinship.support.files import PathLike
from thinship.tables.writing import Row

#: The statuses of a claim, in the order of the table, which puts the disagreements first.
STATUSES = ("differs", "corrected", "reproduced", "needs-data", "not-tested")
#: The statuses of the table's last rows, which are not counted as claims.
ASIDES = ("runtime", "simulated")


def read_rows(path: PathLike, *columns: str) -> list[dict[str, str]]:
    """The rows of a CSV table that the workflow wrote. These `columns` must be filled."""
    with Path(path).open(encoding="utf-8", newline="") as stream:
        rows = list(csv.DictReader(stream))
    if not rows or not all(row.get(column) for row in rows for column in columns):
        raise ThinshipError(f"{path}: is truncated or damaged; delete it and run again")
    return rows


def count(rows: Iterable[Mapping[str, str]]) -> Counter[str]:
    """The number of claims of each status."""
    return Counter(row["status"] for row in rows if row["status"] in STATUSES)


def verdict(
    claims: PathLike,
    *,
    enforced: bool,
    found: Sequence[Departure] = (),
    page: PathLike | None = None,
) -> str:
    """The counts of the claims in one line, which points to the summary's `page` if there is one.

    `enforced` says that the config is the paper's, so that a claim that should hold and does not is
    an error. Otherwise `found` lists the config's departures from the paper's.
    """
    rows = read_rows(claims, "status")
    broken = [row["id"] for row in rows if row["expected"] == "yes" and row["holds"] != "yes"]
    if broken and enforced:
        raise ThinshipError(
            f"{claims}: these claims should hold for the paper's config and do not: "
            f"{', '.join(broken)}; look for a change in the code or in a library"
        )
    counts = ", ".join(f"{number} {status}" for status, number in count(rows).most_common())
    config = sentence(found) if found or enforced else "The config is not the paper's."
    remark = "" if enforced else " So no claim can fail the run."
    return f"Claims: {counts}. {config}{remark} See {page or claims}"


_COLUMNS = (
    "Model",
    "Physical parameters",
    "Convenient parameters",
    "Closed form",
    "Wave cancellation",
    "Runtime in the paper",
)
_PAPER = {
    "hogner": ("Hogner", "hull geometry, speed", "none", "no", "yes", "hundreds of minutes"),
    "michell": (
        "Thin-ship (Michell)",
        "hull geometry, speed",
        "ν",
        "yes",
        "yes",
        "tens of minutes",
    ),
    "two_pressure": (
        "Two pressures",
        "length scale, speed",
        "strength, half-width, separation",
        "yes",
        "yes",
        "tens of seconds",
    ),
    "single_pressure": ("Single pressure", "speed", "strength, half-width", "yes", "no", "seconds"),
}


def table1(timing: Mapping[str, Any], hull: str) -> tuple[list[Row], str]:
    """The rows and the caption of Table 1, from the stored `timing` of the named hull."""
    rows: list[Row] = [
        {
            **dict(zip(_COLUMNS, cells, strict=True)),
            "Runtime here (s)": f"{timing['seconds'][name]:.2g}",
        }
        for name, cells in _PAPER.items()
    ]
    columns, lines = timing["points"]
    caption = (
        f"The four models of the {hull}. The runtime here is for one surface of "
        f"{columns} × {lines} points at tolerance {timing['tol']:g} on one thread, amplitude "
        "table included, and is the least of several turns. The three closed forms take much the "
        "same, since most of it goes on one Fourier transform of the grid. The paper's runtimes "
        "come from other hardware and an unknown grid."
    )
    return rows, caption
