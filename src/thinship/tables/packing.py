"""A file that is compressed, or alone in a zip archive, as a plain file."""

import bz2
import gzip
import lzma
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path
from typing import IO

from thinship.support.errors import ThinshipError
from thinship.support.notices import listed
from thinship.tables.decoding import first_bytes

ZIP_SIGNATURE = b"PK\x03\x04"
_COMPRESSIONS = {
    rb"\x1f\x8b\x08": gzip.GzipFile,
    rb"BZh\d1AY&SY": bz2.BZ2File,
    rb"\xfd7zXZ": lzma.LZMAFile,
}
_SUFFIXES = (".gz", ".gzip", ".bz2", ".xz", ".zip")
#: These members show that an archive is a document, such as a workbook.
_OF_DOCUMENTS = re.compile(r"\[Content_Types\]\.xml|mimetype|Index/.*\.iwa|.*\.npy")
_OF_THE_DESKTOP = re.compile(r"__MACOSX/.*|(.*/)?(\.DS_Store|Thumbs\.db|)")  # and folders
_CHUNK = 1 << 20


def unpacked_name(path: Path) -> Path:
    """`run.csv` for `run.csv.gz`, and any other path as it is."""
    return path.with_suffix("") if path.suffix.lower() in _SUFFIXES else path


@contextmanager
def unpacked(path: Path, max_bytes: int) -> Iterator[Path]:
    """Yield a plain file with the contents of `path`. Errors go on naming `path` itself.

    The first bytes decide, and not the name, as some browsers unpack what they fetch.
    """
    with _failing_clearly(path):
        packed = _contents(path, max_bytes)
    if packed is None:
        yield path
        return
    source, suffix = packed
    with source, tempfile.TemporaryDirectory(prefix="thinship-") as folder:
        copy = Path(folder, "unpacked" + re.sub(r"[^\w.]", "", suffix)[:16])
        with _failing_clearly(path), copy.open("wb") as target:
            while chunk := source.read(_CHUNK):
                _require_room(path, target.tell() + len(chunk), max_bytes)
                target.write(chunk)
        try:
            yield copy
        except ThinshipError as error:
            raise type(error)(str(error).replace(str(copy), str(path))) from None


def _contents(path: Path, max_bytes: int) -> tuple[IO[bytes] | BufferedIOBase, str] | None:
    """A stream of what is packed in the file, with its own suffix, or None for a plain file."""
    start = first_bytes(path, 10)
    for signature, stream in _COMPRESSIONS.items():
        if re.match(signature, start):
            return stream(path), unpacked_name(path).suffix
    if not start.startswith(ZIP_SIGNATURE) or path.suffix.lower() == ".xlsx":
        return None
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if not _OF_THE_DESKTOP.fullmatch(name)]
        if any(map(_OF_DOCUMENTS.fullmatch, names)):
            return None
        if len(names) != 1:
            raise ThinshipError(
                f"{path}: is a zip archive of {len(names)} files ({listed(map(repr, names))}); "
                "unpack it, and give the one to read"
            )
        member = archive.getinfo(names[0])
        if member.flag_bits & 1:
            raise ThinshipError(f"{path}: is a zip archive with a password; unpack it first")
        _require_room(path, member.file_size, max_bytes)
        return archive.open(member), Path(names[0]).suffix


def _require_room(path: Path, size: int, max_bytes: int) -> None:
    if size > max_bytes:
        raise ThinshipError(
            f"{path}: unpacks to more than the limit of {max_bytes / 1e6:g} MB; "
            "save only the part that is needed"
        )


@contextmanager
def _failing_clearly(path: Path) -> Iterator[None]:
    try:
        yield
    except NotImplementedError:
        raise ThinshipError(f"{path}: is packed by a rare method; unpack it first") from None
    except (OSError, EOFError, zipfile.BadZipFile, zlib.error, lzma.LZMAError) as error:
        if isinstance(error, OSError) and error.errno:
            raise ThinshipError(
                f"{path}: cannot be unpacked in {tempfile.gettempdir()} ({error.strerror}); free "
                "some space, or set TMPDIR"
            ) from None
        raise ThinshipError(f"{path}: is cut short or damaged; fetch or pack it again") from None
