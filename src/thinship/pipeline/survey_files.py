"""The files of a survey or a shore: from the patterns in a config to names of their own."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from fnmatch import fnmatch
from itertools import takewhile
from pathlib import Path

from thinship.pipeline.schema import RecordFile, SurveySettings
from thinship.records.formats.companions import is_no_record
from thinship.tables.decoding import unpacked_name

_LONGEST_NAME = 60


def expand_patterns(survey: SurveySettings, folders: Sequence[Path]) -> list[RecordFile]:
    """A section for each file. A pattern that matches none stays, to be reported as missing."""
    return [
        section.model_copy(update={"file": name})
        for section in survey.records
        for name in _matches(section.file, folders) or [section.file]
    ]


def expand_files(patterns: Sequence[str], folders: Sequence[Path]) -> list[str]:
    """Each file once. A pattern that matches none stays, as above."""
    names = (name for pattern in patterns for name in _matches(pattern, folders) or [pattern])
    return list(dict.fromkeys(names))


def _matches(pattern: str, folders: Sequence[Path]) -> list[str]:
    """The matches in the first folder that has any. A file's exact name is no pattern."""
    expanded = Path(pattern).expanduser()
    for folder in folders:
        if (folder / expanded).is_file():
            return []
        relative = expanded.relative_to(expanded.anchor).as_posix()
        try:
            found = list((folder / expanded.anchor).glob(relative))
        except (ValueError, IndexError):  # such as `a**b`, or no name at all
            return []
        if files := [path for path in found if _is_meant(path, folder, expanded)]:
            return sorted(map(str, files))
    return []


def _is_meant(match: Path, folder: Path, pattern: Path) -> bool:
    """Whether the user means this match. A wildcard skips hidden files and `results/`.

    A pattern may name a place in `results/` outright, but never finds a survey's own tables, or
    a logger's header or index.
    """
    fixed = list(takewhile(lambda part: not re.search(r"[*?[]", part), pattern.parts))
    start, results = folder.joinpath(*fixed), Path("results").resolve()
    hidden = [part for part in pattern.parts if part.startswith(".")]
    for part in match.relative_to(start).parts:
        if part.startswith(".") and not any(fnmatch(part, each) for each in hidden):
            return False
    skipped = results / "surveys" if start.resolve().is_relative_to(results) else results
    return (
        match.is_file() and not is_no_record(match) and not match.resolve().is_relative_to(skipped)
    )


def named_records(survey: SurveySettings) -> dict[str, RecordFile]:
    """Name each record after its file. Records of the same name get a digest of their options."""
    options = [each.model_dump_json(exclude_defaults=True) for each in survey.records]
    names = _names([each.file for each in survey.records], options)
    return dict(zip(names, survey.records, strict=True))


def named_files(paths: Sequence[str]) -> dict[str, str]:
    """Name each path after its file. Files of the same name get a digest of their paths."""
    return dict(zip(_names(paths, paths), paths, strict=True))


def _names(paths: Sequence[str], identities: Sequence[str]) -> Iterator[str]:
    stems = [re.sub(r"[^\w.-]+|^\.", "_", unpacked_name(Path(each)).stem) for each in paths]
    counts = Counter(stem[:_LONGEST_NAME].casefold() for stem in stems)
    for stem, identity in zip((each[:_LONGEST_NAME] for each in stems), identities, strict=True):
        digest = hashlib.sha256(identity.encode()).hexdigest()
        yield stem if counts[stem.casefold()] == 1 else f"{stem}_{digest[:8]}"
