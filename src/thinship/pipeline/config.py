"""Checking a config, so that a mistake gets one line that names its key.

The file's text is checked first, for what YAML would lose in silence: it keeps only the last of two
equal keys, and it reads `2026_01` as 202601, `010` as 8 and `1.10` as 1.1. Then the values are
checked against the schema, and the files that they name are found.
"""

import difflib
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, get_args, get_origin

import yaml
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from thinship.paper.departures import departures
from thinship.pipeline.fields import text_keys
from thinship.pipeline.schema import CONFIG_VERSION, Config, RecordFile, Validation
from thinship.pipeline.study_schema import HullSource
from thinship.pipeline.survey_files import expand_files, expand_patterns
from thinship.support import own_code
from thinship.support.errors import ThinshipError, blaming
from thinship.support.files import PathLike, workflow_home

_STRING, _NULL, _MERGE = (f"tag:yaml.org,2002:{kind}" for kind in ("str", "null", "merge"))
_REPEATED = "repeats the key on line {line}, which would be lost; rename one, or join the two"


def check_config(raw: Mapping[str, Any], config_files: Sequence[PathLike] = ()) -> Config:
    """Validate a config, and find the files that it names.

    A relative path is sought in the working directory, and then beside each config file.
    """
    for path in config_files:
        check_as_typed(Path(path))
    return _checked(raw, config_files)


def _checked(raw: Mapping[str, Any], config_files: Sequence[PathLike]) -> Config:
    version = raw.get("format_version", CONFIG_VERSION)
    if isinstance(version, int) and version > CONFIG_VERSION:
        raise ThinshipError(
            f"format_version: is {version}, and this thinship reads up to {CONFIG_VERSION}; "
            "upgrade thinship"
        )
    try:
        config = Config.model_validate(raw)
    except ValidationError as failure:
        raise ThinshipError(_describe(failure.errors(), raw)) from None
    folders = [Path(), *(Path(path).parent for path in config_files)]
    for survey in config.survey.values():
        survey.records = expand_patterns(survey, folders)
    for target in "survey", "shore":
        for name, section in getattr(config, target).items():
            files = expand_files(section.ais, folders)
            section.ais = [_find(f"{target}.{name}.ais", each, folders) for each in files]
            for key in "fleet", "land", "bathymetry", "zone":
                if file := getattr(section, key, None):
                    setattr(section, key, _find(f"{target}.{name}.{key}", file, folders))
    for key, source in _file_sections(config).items():
        source.file = _find(key, str(source.file), folders)
    if config.study:
        config.study.find_own_models(lambda name: _find_module("study.models", name, folders))
        for name, hull in config.study.hulls.items():
            for each in filter(None, (hull, hull.side_hull)):
                if own_code.is_reference(shape := each.shape or ""):
                    each.file = _find_module(f"study.hulls.{name}.shape", shape, folders)
    if config.validation:
        _find_measurements(config.validation, folders)
    return config


def utf8_file(path: Path) -> str:
    """The path of a config file, if Snakemake can decode it."""
    try:
        path.read_text(encoding="utf-8")
    except UnicodeError:
        raise ThinshipError(
            f"{path}: is in UTF-16 or another encoding that Snakemake cannot read; save it as UTF-8"
        ) from None
    return str(path)


def is_papers(config: Config) -> bool:
    """Whether everything that the theory depends on is as the paper has it."""
    return not departures(config.model_dump())


def check_as_module(
    parents: Mapping[str, Any], papers: Path, config_files: Sequence[PathLike]
) -> Config:
    """`check_config` for a Snakemake module: our keys of its parent's config, over the paper's."""
    from snakemake.utils import update_config

    raw = yaml.safe_load(papers.read_text(encoding="utf-8"))
    update_config(raw, {key: parents[key] for key in Config.model_fields if key in parents})
    try:
        return _checked(raw, config_files)
    except ThinshipError as error:
        raise ThinshipError(
            f"{error}. If that key is the parent workflow's own, give thinship's module a section "
            'to itself, as in `config: config["thinship"]`'
        ) from None


def lookalike_keys(parents: Mapping[str, Any]) -> list[str]:
    """A warning for each of a parent's own keys that may be one of ours, misspelt."""
    return [
        f"`{key}` is left to the parent workflow; if it is for thinship, write `{close[0]}`"
        for key in parents
        if key not in Config.model_fields
        and (close := difflib.get_close_matches(str(key), Config.model_fields, cutoff=0.85))
    ]


def _file_sections(config: Config) -> dict[str, RecordFile | HullSource]:
    hulls = config.study.hulls if config.study else {}
    return {
        **{f"runs.{name}.record": run.record for name, run in config.runs if run.record},
        **{f"identify.{name}.record": each.record for name, each in config.identify.items()},
        **{
            f"survey.{name}.records[{at}]": record
            for name, survey in config.survey.items()
            for at, record in enumerate(survey.records)
        },
        **{f"study.hulls.{name}.file": hull for name, hull in hulls.items() if not hull.shape},
        **{
            f"study.hulls.{name}.side_hull.file": hull.side_hull
            for name, hull in hulls.items()
            if hull.side_hull and hull.side_hull.file
        },
    }


def _find_measurements(validation: Validation, folders: Sequence[Path]) -> None:
    """Every file of a validation is named from its `folder`."""
    data = Path(validation.folder).expanduser()
    if not any((folder / data).is_dir() for folder in folders):
        raise ThinshipError(
            f"validation.folder: there is no folder {validation.folder!r}; name the one that holds "
            "the data, as in --config 'validation={folder: /my/data}'"
        )
    for name, case in validation.cases.items():
        sections: dict[str, Any] = {"hull": case.hull, "hull.side_hull": case.hull.side_hull}
        sections |= {f"measured[{at}]": each for at, each in enumerate(case.measured)}
        for key, section in sections.items():
            if section and section.file:
                path = str(data / Path(section.file).expanduser())
                section.file = _find(f"validation.cases.{name}.{key}.file", path, folders)


def _find(key: str, name: str, folders: Sequence[Path]) -> str:
    """The file's path: relative if it is under the working directory, which can then be moved."""
    for folder in folders:
        if (path := folder / Path(name).expanduser()).is_file():
            here = Path.cwd()
            return (path.relative_to(here) if path.is_relative_to(here) else path).as_posix()
    raise ThinshipError(
        f"{key}: there is no file {name!r}; give its path from the working directory or from "
        "the config file"
    )


def _find_module(key: str, reference: str, folders: Sequence[Path]) -> str:
    """The file behind "module:Name". Its syntax is checked here, but only a job runs it."""
    path = _find(key, own_code.file_of(reference), folders)
    with blaming(key):
        own_code.sources(path)
    return path


def _describe(errors: list[ErrorDetails], raw: Mapping[str, Any]) -> str:
    """A message for the most useful error. A misspelt key also causes a missing key."""
    # Where a list or a range would do, the wrong one of the two only objects to the type.
    ranks = {"extra_forbidden": 0, "list_type": 2, "model_type": 2}
    error = min(errors, key=lambda each: ranks.get(each["type"], 1))
    key, value = [], raw
    for part in error["loc"]:
        if isinstance(value, Mapping) and part in value:
            key.append(f".{part}")
            value = value[part]  # type: ignore[index]
        elif isinstance(value, list) and isinstance(part, int):
            key.append(f"[{part}]")
            value = value[part] if part < len(value) else None
    if not error["loc"]:  # a check of the whole config, which names its own key
        return error["msg"].removeprefix("Value error, ")
    place, last = "".join(key).lstrip("."), str(error["loc"][-1])

    if error["type"] == "extra_forbidden":
        meant = _likely_key(last, [part[1:] for part in key[:-1] if part.startswith(".")])
        manual = workflow_home() / "docs/reference/config.md"
        remedy = f"did you mean `{meant}`?" if meant else f"{manual} lists the keys"
        return f"{place}: unknown key; {remedy}"
    if error["type"] == "missing":
        return f"{place or 'the config'}: lacks `{last}`; add it"
    if error["type"] == "model_type":
        return f"{place}: must be a section with keys of its own, not {error['input']!r:.60}"
    cause = error["msg"].removeprefix("Value error, ").replace("Input should", "must")
    given = "" if isinstance(error["input"], dict | list) else f" (it is {error['input']!r:.60})"
    return f"{place}: {cause}{given}"


def _likely_key(unknown: str, section: Sequence[str]) -> str | None:
    """The nearest key like an unknown one. A key of another section comes with its whole path."""

    def is_inside(path: Sequence[str]) -> bool:
        pairs = zip(path, section, strict=False)
        return len(path) > len(section) and all(ours in ("NAME", given) for ours, given in pairs)

    paths = list(_key_paths(Config))
    close = difflib.get_close_matches(unknown, {path[-1] for path in paths}, n=5, cutoff=0.75)
    if not (found := [path for name in close for path in paths if path[-1] == name]):
        return None
    best = min(found, key=lambda path: (not is_inside(path), len(path)))
    return best[-1] if is_inside(best) and len(best) == len(section) + 1 else ".".join(best)


def _key_paths(kind: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    """The path of every key under a type of the schema. "NAME" stands for a user's own name."""
    for name, field in (kind.model_fields if isinstance(kind, type(Config)) else {}).items():
        yield (*path, name)
        yield from _key_paths(field.annotation, (*path, name))
    for inner in get_args(kind):
        yield from _key_paths(inner, (*path, "NAME") if get_origin(kind) is dict else path)


def check_as_typed(path: Path) -> None:
    """Refuse a repeated key, and a name or a number that would not be read as it was typed."""
    try:
        # JSON is YAML too, but for its tabs.
        root = yaml.compose(path.read_text(encoding="utf-8").replace("\t", " "), yaml.SafeLoader)
    except (OSError, UnicodeError, yaml.YAMLError):  # Snakemake reports those
        return
    for node, place, fault in _faults(root, "", False, set()):
        raise ThinshipError(f"{path}, line {node.start_mark.line + 1}: {place}: {fault}")


def _faults(
    node: yaml.Node | None, place: str, is_text: bool, seen: set[yaml.Node | None]
) -> Iterator[tuple[yaml.Node, str, str]]:
    """Each node at fault, with its dotted key and the cause. Aliases are followed only once."""
    if node in seen:
        return
    seen.add(node)
    if isinstance(node, yaml.ScalarNode) and node.tag != _NULL:
        if fault := _misread_name(node) if is_text else _misread_number(node):
            yield node, place, fault
    elif isinstance(node, yaml.SequenceNode):
        for at, item in enumerate(node.value):
            yield from _faults(item, f"{place}[{at}]", is_text, seen)
    elif isinstance(node, yaml.MappingNode):
        lines: dict[str, int] = {}
        for key, value in node.value:
            name = str(key.value)
            inner = f"{place}.{name}" if place else name
            if isinstance(key, yaml.ScalarNode) and key.tag != _MERGE:
                if name in lines:
                    yield key, inner, _REPEATED.format(line=lines[name])
                if fault := _misread_name(key):
                    yield key, inner, fault
                lines[name] = key.start_mark.line + 1
            yield from _faults(value, inner, name in text_keys(), seen)


def _misread_name(node: yaml.ScalarNode) -> str | None:
    """A number may serve as a name if it prints as it was typed, as 5415 does."""
    if node.tag == _STRING:
        return None
    try:
        value = yaml.constructor.SafeConstructor().construct_object(node)
    except (yaml.YAMLError, ValueError):
        return None
    if type(value) in (int, float) and str(value) == node.value:
        return None
    kind = node.tag.rpartition(":")[2]
    return f'YAML reads {node.value} as the {kind} {value}; put it in quotes, as "{node.value}"'


def _misread_number(node: yaml.ScalarNode) -> str | None:
    if node.style is None and re.fullmatch(r"[-+]?0+[1-7][0-7]+", node.value):
        return f"YAML reads {node.value} in base 8, as {int(node.value, 8)}; drop the leading 0"
    return None
