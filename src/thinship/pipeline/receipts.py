"""What made each result: a receipt for every job, and a manifest for the whole run.

Both are kept beside the results, so that they travel with them. They also show which of the results
that a config no longer asks for were written by thinship, and so may be removed.
"""

import json
import platform
import re
import subprocess
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypedDict, cast

import thinship
from thinship.pipeline.fingerprint import LIBRARIES, installed_version
from thinship.support.archive import read_json, write_json
from thinship.support.errors import ThinshipError
from thinship.support.files import PathLike, checksum, write_text


class Receipt(TypedDict):
    """A finished job: its parameters, with its code's digest, and the SHA-256 of its files."""

    rule: str
    params: dict[str, Any]
    inputs: dict[str, str]
    outputs: dict[str, str]
    logs: dict[str, str]


def receipts_under(path: str) -> Path:
    """The place in `.receipts` that mirrors a path. A study has its own such folder."""
    results = r"(?:.*?/)??results(?:/studies/[^/]+)?"  # in a module, it may have a prefix
    root, rest = re.findall(rf"^({results}|[^/]+)(?:/|$)(.*)", path)[0]
    return Path(root, ".receipts", rest)


def receipt_path(output: str) -> Path:
    """A job's receipt is named after its first output."""
    return Path(f"{receipts_under(output)}.json")


def write_receipt(path: Path, receipt: Receipt) -> None:
    write_json(path, "receipt", receipt)


def read_receipt(path: Path) -> Receipt | None:
    """The receipt, or None if it is missing or damaged."""
    with suppress(ThinshipError):
        contents = read_json(path, "receipt")
        if contents.keys() >= Receipt.__required_keys__:
            return cast(Receipt, contents)
    return None


def files_behind(outputs: Collection[str], folder: str) -> set[str]:
    """All the files of the jobs that made these outputs, and of the jobs before those.

    They are known from the receipts for `folder`.
    """
    paths = receipts_under(folder).rglob("*.json") if outputs else ()
    makers = {
        name: each for each in filter(None, map(read_receipt, paths)) for name in each["outputs"]
    }
    found: set[str] = set()
    waiting = list(outputs)
    while waiting:
        if receipt := makers.pop(waiting.pop(), None):
            found |= {*receipt["inputs"], *receipt["outputs"], *receipt["logs"]}
            waiting += receipt["inputs"]
    return found


class Checksums:
    """Files' checksums. A cache saves reading a large study again, and may be lost at any time."""

    def __init__(self, cache: Path) -> None:
        self._cache = cache
        self._known: dict[str, list[Any]] = {}
        with suppress(OSError, ValueError, TypeError):
            self._known = dict(json.loads(cache.read_bytes()))

    def of(self, paths: Iterable[str]) -> dict[str, str]:
        """The checksum of each of these files that exists."""
        return {str(path): self._of(str(path)) for path in paths if Path(path).is_file()}

    def _of(self, path: str) -> str:
        status = Path(path).stat()
        state = [status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns]
        if self._known.get(path, [])[:-1] != state:
            self._known[path] = [*state, checksum(path)]
        return self._known[path][-1]

    def save(self) -> None:
        with suppress(ThinshipError):
            write_text(self._cache, json.dumps(self._known))


class Leftovers:
    """The files in `folder` that are not `wanted`, and which of them are unedited results.

    Build this before any job runs, since results that predate receipts are known by their manifest.
    """

    def __init__(self, folder: str, wanted: Collection[str], checksums: Checksums) -> None:
        self._folder, self._wanted, self._checksums = Path(folder), set(wanted), checksums
        self._wanted |= {
            receipt_path(name).as_posix() for name in wanted if "/results/" in f"/{name}"
        }
        receipts = receipts_under(folder).rglob("*.json")
        self._receipts = [path for path in receipts if path.as_posix() not in self._wanted]
        self._written: dict[str, str] = {}
        with suppress(ThinshipError):
            self._written |= read_json(self._folder / "manifest.json", "manifest").get("sha256", {})
        for receipt in filter(None, map(read_receipt, self._receipts)):
            self._written |= receipt["outputs"] | receipt["logs"]

    def unwanted(self) -> list[str]:
        """The files that are not wanted. Links are left out, since only a user makes those."""
        files = (path for path in self._folder.rglob("*") if path.is_file())
        names = [path.as_posix() for path in files if not path.is_symlink()]
        return sorted(name for name in names if name not in self._wanted)

    def ours(self) -> list[str]:
        """The unwanted files that are still exactly as a job wrote them."""
        recorded = self._checksums.of(name for name in self.unwanted() if name in self._written)
        return [name for name, digest in recorded.items() if digest == self._written[name]]

    def remove(self) -> int:
        """Remove `ours`, their receipts and any emptied folders. Return the number of results."""
        # Where names ignore case, an unwanted name can be that of a wanted file.
        in_use = {Path(name).stat().st_ino for name in self._wanted if Path(name).exists()}
        ours = [Path(name) for name in self.ours()]
        for path in *ours, *self._receipts:
            with suppress(OSError):
                if path.stat().st_ino not in in_use:
                    path.unlink()
                    for parent in path.parents:
                        parent.rmdir()  # fails, and so stops, at the first that holds anything
        return sum(not path.exists() for path in ours)


def commit(folder: PathLike) -> str | None:
    """The commit checked out there, with "-dirty" if it was edited. None outside a checkout."""
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        answer = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return answer.stdout.strip()


def write_manifest(
    path: PathLike, outputs: Iterable[str], config: Mapping[str, Any], revision: str | None
) -> None:
    """Record a run's config, the software that made it, and the checksum of each output."""
    libraries = {name: installed_version(name) for name in (*LIBRARIES, "snakemake")}
    versions = {"python": platform.python_version(), "thinship": thinship.__version__, **libraries}
    checksums = {output: checksum(output) for output in sorted(set(outputs))}
    contents = {"commit": revision, "versions": versions, "config": config, "sha256": checksums}
    write_json(path, "manifest", contents)
