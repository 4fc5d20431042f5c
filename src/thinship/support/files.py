"""Writing files so that a reader never sees half of one, and finding the installed workflow."""

import errno
import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from thinship.support.errors import ThinshipError

PathLike = str | os.PathLike[str]
#: The files and folders that make up the workflow.
PARTS = ("Snakefile", "config.yaml", "environment.yml", "workflow", "profiles", "examples", "docs")


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path beside `path`, and move it into place if the block succeeds.

    The scratch name is always the same, so the next attempt clears up after a killed one.
    """
    with _scratch_for(Path(path)) as scratch:
        yield scratch
        scratch.replace(path)


def check_writable(path: PathLike) -> None:
    """Raise the error that writing to `path` would, by a trial that leaves nothing behind."""
    target = Path(path)
    new_folders = [folder for folder in target.parents if not os.path.lexists(folder)]
    try:
        with _scratch_for(target) as scratch:
            if target.is_dir():
                raise IsADirectoryError(errno.EISDIR, "it is a folder")
            scratch.write_bytes(b"\0")
    finally:
        for folder in new_folders:
            with suppress(OSError):
                folder.rmdir()


@contextmanager
def _scratch_for(target: Path) -> Iterator[Path]:
    scratch = target.with_name(f".partial.{target.name}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        raise ThinshipError(
            f"{target}: cannot be written ({error.strerror or error}); "
            f"{'free some space or ' * is_full}choose another place"
        ) from None


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def checksum(path: PathLike) -> str:
    """The SHA-256 of a file."""
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def workflow_home() -> Path:
    """The folder of the `PARTS`: thinship/template in a wheel, or the top of a checkout."""
    package = Path(__file__).parents[1]
    return package / "template" if (package / "template").is_dir() else package.parents[1]


def snakefile() -> str:
    """The path of the installed workflow, for a Snakefile of your own to `include`."""
    return str(workflow_home() / "Snakefile")
