"""The records of a survey, of which some may be refused, such as a logger's empty file.

A refused record must not block the others. Its job stores the reason in place of its findings, and
the summary shows that reason.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from thinship.support.archive import read_json, write_json
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notice, Severity, listed, stored_form, warn

_KIND = "refused record"


@contextmanager
def set_aside_if_refused(record: str, findings: str, figures: Iterable[str]) -> Iterator[None]:
    """If the block refuses the record, write the reason to the job's outputs and carry on."""
    try:
        yield
    except ThinshipError as error:
        from thinship.plots.style import notice_figure, save

        warn(reason := Notice("not-surveyed", f"Not surveyed: {error}", severity=Severity.GRAVE))
        save(notice_figure(Path(record).name, reason), *figures)
        write_json(findings, _KIND, {"file": record, **stored_form([reason])})


def read_surveys(paths: Iterable[str]) -> dict[str, dict[str, Any]]:
    """What each record's job stored, by the record's name. A refused record has no `wakes`."""
    stored = {Path(path).stem: _read(path) for path in paths}
    refused = [each for each in stored.values() if "wakes" not in each]
    if len(refused) == len(stored):
        raise ThinshipError(f"no record could be surveyed. {refused[0]['warnings'][0]}")
    if files := [each["file"] for each in refused]:
        finding = (
            f"{len(files)} of {len(stored)} records could not be surveyed, and the summary says "
            f"why: {listed(files)}"
        )
        warn(Notice("records-not-surveyed", finding, files=files))
    return stored


def _read(path: str) -> dict[str, Any]:
    with suppress(ThinshipError):
        return read_json(path, _KIND)
    return read_json(path, "survey")


def summary_rows(stored: Mapping[str, dict[str, Any]]) -> list[dict[str, object]]:
    """A row for each record. A refused record has only its file and the reason."""
    return [{"record": name, **_summary_row(findings)} for name, findings in stored.items()]


def _summary_row(findings: Mapping[str, Any]) -> dict[str, object]:
    wakes, was_surveyed = findings.get("wakes", ()), "wakes" in findings
    energy = sum(wake["total_energy_j_m"] for wake in wakes)
    return {
        "file": findings["file"],
        "duration_s": findings.get("duration_s"),
        "wakes": len(wakes) if was_surveyed else None,
        "max_height_m": max((wake["max_height_m"] for wake in wakes), default=None),
        "total_energy_j_m": energy if was_surveyed else None,
        "boat_energy_share": findings.get("boat_energy_share"),
        "warnings": " | ".join(findings["warnings"]),
        "simulated": findings.get("simulated"),
    }
