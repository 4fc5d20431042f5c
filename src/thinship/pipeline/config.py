"""Checking a config, so that a mistake gets one line that names its key."""

import difflib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from thinship.paper.departures import departures
from thinship.pipeline.config_text import check_as_typed
from thinship.pipeline.fields import all_keys
from thinship.pipeline.schema import CONFIG_VERSION, Config, RecordFile
from thinship.pipeline.study_schema import HullSource
from thinship.pipeline.survey_files import expand_ais, expand_patterns
from thinship.pipeline.validation_schema import Validation
from thinship.support import own_code
from thinship.support.errors import ThinshipError, blaming
from thinship.support.files import PathLike, workflow_home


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
    for name, survey in config.survey.items():
        survey.records = expand_patterns(survey, folders)
        survey.ais = [
            _find(f"survey.{name}.ais", each, folders) for each in expand_ais(survey, folders)
        ]
    for key, section in _file_sections(config).items():
        section.file = _find(key, str(section.file), folders)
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
    """A file under the working directory is named from there, so that the folder can be moved."""
    for folder in folders:
        if (path := folder / Path(name).expanduser()).is_file():
            here = Path.cwd()
            return (path.relative_to(here) if path.is_relative_to(here) else path).as_posix()
    raise ThinshipError(
        f"{key}: there is no file {name!r}; give its path from the working directory or from "
        "the config file"
    )


def _find_module(key: str, reference: str, folders: Sequence[Path]) -> str:
    """The file behind "module:Name", if it is sound Python. Only a job runs it."""
    path = _find(key, own_code.file_of(reference), folders)
    with blaming(key):
        own_code.sources(path)
    return path


def _describe(errors: list[ErrorDetails], raw: Mapping[str, Any]) -> str:
    """The most telling error. A misspelt key also shows as a missing one, which says less."""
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
        close = difflib.get_close_matches(last, sorted(all_keys() - {last}), n=1, cutoff=0.75)
        manual = workflow_home() / "docs" / "configuration.md"
        remedy = f"did you mean `{close[0]}`?" if close else f"{manual} lists the keys"
        return f"{place}: unknown key; {remedy}"
    if error["type"] == "missing":
        return f"{place or 'the config'}: lacks `{last}`; add it"
    if error["type"] == "model_type":
        return f"{place}: must be a section with keys of its own, not {error['input']!r:.60}"
    cause = error["msg"].removeprefix("Value error, ").replace("Input should", "must")
    given = "" if isinstance(error["input"], dict | list) else f" (it is {error['input']!r:.60})"
    return f"{place}: {cause}{given}"
