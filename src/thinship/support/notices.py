"""Warnings and notes as data, and how they reach the user.

Code that has a doubt makes a `Notice` and passes it to `warn`. A job runs inside `gathered`, which
keeps the notices for the job's result and then raises each one once, the gravest first. Outside
any job, `warn` raises a `ThinshipWarning` at once. Code tells notices apart by their `code`, and
never by their words.
"""

import sys
import threading
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from enum import StrEnum
from functools import partial
from typing import Any, Self

from thinship.support.errors import ThinshipError, ThinshipWarning


class Severity(StrEnum):
    """How much a notice matters. The members are in order, the gravest first."""

    #: A figure is probably far out, or could not be given.
    GRAVE = "grave"
    #: The result rests on a guess, or stretches the theory.
    DOUBT = "doubt"
    #: The result is sound, and this is how it was obtained.
    NOTE = "note"


class Notice(str):
    """A warning or a note. It is the sentence that a user reads, and it keeps the parts as well.

    code: A fixed name for this kind of notice, such as "laminar-flow".
    finding: What was found, in words that a user's client could read.
    remedy: What whoever runs thinship can do about it. It may name options and pages of the manual.
    place: The file, hull or site that the notice is about.
    figures: The numbers behind the finding, as plain values whose names end in their units.
    """

    code: str
    finding: str
    remedy: str
    severity: Severity
    place: str
    figures: dict[str, Any]

    def __new__(
        cls,
        code: str,
        finding: str,
        remedy: str = "",
        severity: Severity = Severity.DOUBT,
        place: str = "",
        **figures: Any,
    ) -> Self:
        text = (" " if finding.endswith(".") else "; ").join(filter(None, [finding, remedy]))
        notice = super().__new__(cls, f"{place}: {text}" if place else text)
        notice.code, notice.finding, notice.remedy = code, str(finding), remedy
        notice.severity, notice.place = Severity(severity), place
        # NumPy's numbers become Python's, which JSON can hold.
        notice.figures = {
            name: value.tolist() if hasattr(value, "tolist") else value
            for name, value in figures.items()
        }
        return notice

    def __reduce__(self) -> tuple[Any, ...]:
        parts = self.code, self.finding, self.remedy, self.severity, self.place
        return partial(Notice, **self.figures), parts

    @property
    def sentence(self) -> str:
        """The words without the place."""
        return str(self._moved(""))

    def at(self, place: str) -> "Notice":
        """The same notice, with a file, a hull or a site named in front of any place it has."""
        return self._moved(": ".join(filter(None, [place, self.place])))

    def _moved(self, place: str) -> "Notice":
        return Notice(self.code, self.finding, self.remedy, self.severity, place, **self.figures)

    def details(self) -> dict[str, Any]:
        """The parts of the notice, as plain values for JSON."""
        return {**vars(self), "severity": self.severity.value, "figures": dict(self.figures)}

    @classmethod
    def from_details(cls, details: Mapping[str, Any]) -> Self:
        """The inverse of `details`."""
        parts = (details[key] for key in ("code", "finding", "remedy", "severity", "place"))
        return cls(*parts, **details["figures"])


def as_note(text: str) -> Notice:
    """A remark on how a result was obtained, in the form that a result's `warnings` hold."""
    return text if isinstance(text, Notice) else Notice("note", text, severity=Severity.NOTE)


def as_warning(text: str) -> Notice:
    """A warning that may have only its words: one from a user's own model, or from an old file."""
    return text if isinstance(text, Notice) else Notice("uncoded", text)


def condensed(notices: Iterable[Notice]) -> list[Notice]:
    """Each notice once, the gravest first. Notices that differ only in their place are joined."""
    alike: dict[tuple[str, str, str], list[Notice]] = {}
    for notice in notices:
        alike.setdefault((notice.code, notice.finding, notice.remedy), []).append(notice)
    joined = [
        group[0]._moved(", ".join(dict.fromkeys(each.place for each in group if each.place)))
        for group in alike.values()
    ]
    # Among equals, a doubt about the whole job comes before a doubt about one of its inputs.
    return sorted(joined, key=lambda each: (list(Severity).index(each.severity), bool(each.place)))


def stored_form(notices: Iterable[Notice]) -> dict[str, list[Any]]:
    """The two entries under which JSON holds warnings: their sentences, and their parts.

    Notes are left out, since a result stores those under `notes`.
    """
    kept = [each for each in notices if each.severity is not Severity.NOTE]
    return {"warnings": list(map(str, kept)), "warning_details": [each.details() for each in kept]}


def restored(contents: Mapping[str, Any]) -> list[Notice]:
    """The warnings of `stored_form`. Files from before there were codes have only the sentences."""
    texts, details = contents.get("warnings") or (), contents.get("warning_details") or ()
    if len(details) == len(texts):
        return list(map(Notice.from_details, details))
    return list(map(as_warning, texts))


#: The list of the innermost `held` block, if there is one.
_HELD: ContextVar[list[Notice] | None] = ContextVar("held notices", default=None)


def warn(*notices: Notice | None) -> None:
    """Hand each notice to the job that is running, or else raise it as a `ThinshipWarning`."""
    for notice in filter(None, notices):
        if (kept := _HELD.get()) is not None:
            kept.append(notice)
        else:
            warnings.warn(ThinshipWarning(notice), stacklevel=_level_of_caller())


def _level_of_caller() -> int:
    """The `stacklevel` of the user's own line, which is the first one outside thinship."""
    level, frame = 1, sys._getframe(1)
    inside = ("thinship.", "contextlib")
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(inside):
        level, frame = level + 1, frame.f_back
    return level


@contextmanager
def held() -> Iterator[list[Notice]]:
    """Keep the block's notices in a list, and pass none of them on."""
    notices: list[Notice] = []
    token = _HELD.set(notices)
    try:
        with _catching_python_warnings(notices):
            yield notices
    finally:
        _HELD.reset(token)


@contextmanager
def _catching_python_warnings(notices: list[Notice]) -> Iterator[None]:
    """Add each `ThinshipWarning` that a user's own model raises with `warnings.warn`.

    Python's filters belong to the whole process, so only the main thread changes them.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    show_others = warnings.showwarning

    def show(message: Warning | str, *where: Any) -> None:
        if isinstance(message, ThinshipWarning) and not isinstance(message.args[0], Notice):
            notices.append(as_warning(str(message)))
        else:
            show_others(message, *where)

    with warnings.catch_warnings(action="always", category=ThinshipWarning):
        warnings.showwarning = show  # type: ignore[assignment]
        yield


@contextmanager
def muted(*codes: str) -> Iterator[None]:
    """Drop the block's notices that have one of these codes, and pass the others on."""
    try:
        with held() as notices:
            yield
    finally:
        warn(*(notice for notice in notices if notice.code not in codes))


@contextmanager
def gathered(known: Iterable[Notice] = ()) -> Iterator[list[Notice]]:
    """Run a job. When the block ends, the list has the job's warnings and those already `known`.

    The new warnings are then passed on, each once and the gravest first.
    """
    earlier = list(known)
    try:
        with held() as notices:
            yield notices
    finally:
        notices[:] = condensed([*earlier, *notices])
        warn(*(notice for notice in notices if notice not in earlier))


@dataclass
class Notes:
    """What was assumed or repaired in reading the file `source`.

    `lines` has every note, and `doubts` those that also deserve a warning. The doubts are held
    back until `warn` is called, so that a refusal comes alone.
    """

    source: str
    lines: list[str] = field(default_factory=list)
    doubts: list[Notice] = field(default_factory=list)

    def add(self, text: str, code: str = "") -> None:
        """Add a note. It needs a `code` only if code must tell it from other notes."""
        self.lines.append(Notice(code, text, severity=Severity.NOTE) if code else text)

    def doubt(self, code: str, finding: str, remedy: str = "", **more: Any) -> None:
        """Add a note that also deserves a warning. The arguments are those of `Notice`."""
        self.keep(Notice(code, finding, remedy, **more))

    def keep(self, notice: Notice) -> None:
        """Add a doubt that is already a notice."""
        self.lines.append(str(notice))
        self.doubts.append(notice)

    def has(self, code: str) -> bool:
        return any(notice.code == code for notice in self.doubts)

    def error(self, text: str, place: str = "") -> ThinshipError:
        return ThinshipError(f"{self.source}{place and ', '}{place}: {text}")

    def warn(self) -> None:
        """Pass the doubts on, each with the name of the file."""
        warn(*condensed(notice.at(self.source) for notice in self.doubts))


def counted(count: int, noun: str) -> str:
    """Such as "1 wake" or "1,200 wakes"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[str], most: int = 4) -> str:
    """The first few items, and a count of the rest."""
    every = list(items)
    rest = f" and {len(every) - most} more" if len(every) > most else ""
    return "; ".join(every[:most]) + rest
