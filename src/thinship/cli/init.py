"""Make a folder in which you can reproduce the paper and run studies of your own.

The folder gets a config, the examples and this manual. Go there and run `snakemake reproduce-all`.
For example: `thinship init my-folder`
"""

import argparse
import shutil
from pathlib import Path

from thinship.cli.output import Outcome
from thinship.support.errors import ThinshipError
from thinship.support.files import atomic, workflow_home
from thinship.support.notices import listed

#: What a folder gets a copy of, beside a Snakefile that includes the installed one.
_COPIED = ("config.yaml", "environment.yml", "profiles", "examples")
#: And the manual, which the config and some messages cite. An upgrade renews it.
_MANUAL = ("docs/**/*.md", "docs/figures/*.png")
#: What an upgrade sets aside, if it is not today's. The other files are the user's to edit.
_RENEWED = ("Snakefile", "environment.yml", "profiles/default/config.yaml")
_OWN_COPY = "workflow/rules/setup.smk"
_ASIDE = "before-upgrade"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, help="The folder to make. No file is overwritten.")
    parser.add_argument(
        "--upgrade",
        action="store_true",
        help=f"Renew a folder that an older thinship made. The old workflow and manual move to "
        f"{_ASIDE}/, and your settings and results stay.",
    )


def run(options: argparse.Namespace) -> Outcome:
    folder, sources = options.folder, _sources()
    if folder.resolve() == workflow_home().resolve():
        raise ThinshipError(f"{folder}: is the workflow itself; choose another folder")
    differing = [name for name, source in sources.items() if _differs(folder / name, source)]
    aside = []
    if options.upgrade:
        aside = [name for name in differing if name in _RENEWED or name.startswith("docs/")]
        aside += ["workflow"] if (folder / _OWN_COPY).exists() else []
        _set_aside(folder, aside)
    elif (folder / _OWN_COPY).exists():
        raise ThinshipError(
            f"{folder}: has its own copy of an older workflow, which still runs but does not "
            "follow upgrades; add --upgrade to switch, which keeps your settings and results"
        )
    elif differing:
        raise ThinshipError(
            f"{folder / differing[0]}: exists and differs; move it, or choose another folder"
        )
    for name, source in sources.items():
        if not (folder / name).exists():
            with atomic(folder / name) as scratch:
                shutil.copyfile(source, scratch)

    findings = {"folder": str(folder), "files": [str(folder / name) for name in sources]}
    moved = f"Moved {listed(aside)} to {folder / _ASIDE}.\n" if aside else ""
    text = f"{moved}Laid out {folder}. Go there and run: snakemake reproduce-all"
    return {**findings, "set_aside": aside}, text


def _sources() -> dict[str, Path]:
    """The file behind each name in a new folder."""
    home = workflow_home()
    paths = sorted(path for part in _COPIED for path in (home / part, *(home / part).rglob("*")))
    paths += sorted(path for pattern in _MANUAL for path in home.glob(pattern))
    copies = {path.relative_to(home).as_posix(): path for path in paths if path.is_file()}
    return {"Snakefile": home / "workflow" / "folder.smk", **copies}


def _differs(target: Path, source: Path) -> bool:
    return target.exists() and (target.is_dir() or target.read_bytes() != source.read_bytes())


def _set_aside(folder: Path, names: list[str]) -> None:
    if taken := [name for name in names if (folder / _ASIDE / name).exists()]:
        raise ThinshipError(f"{folder / _ASIDE / taken[0]}: exists; move it, and upgrade again")
    for name in names:
        try:
            (folder / _ASIDE / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).rename(folder / _ASIDE / name)
        except OSError as error:
            raise ThinshipError(
                f"{folder / name}: cannot be moved ({error.strerror}); check its permissions"
            ) from None
