"""From a file's bytes to its text: unpacking the file, and finding its encoding."""

import bz2
import codecs
import gzip
import lzma
import re
import sys
import tempfile
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from thinship.support.errors import ThinshipError
from thinship.support.notices import listed

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

_SAMPLE_BYTES = 1 << 18
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Typographic minus signs and spaces, stray byte-order marks, padding, and DOS's end of file.
_PLAIN = {"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " "}
_PLAIN |= {"\ufeff": "", "\u200b": "", "\x00": "", "\x1a": ""}
_FULL_WIDTH = re.compile("[\u3000\uff01-\uff5e]+")  # ASCII as East Asian keyboards type it

ZIP_SIGNATURE = b"PK\x03\x04"
_COMPRESSIONS = {
    rb"\x1f\x8b\x08": gzip.GzipFile,
    rb"BZh\d1AY&SY": bz2.BZ2File,
    rb"\xfd7zXZ": lzma.LZMAFile,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": zstd.ZstdFile,  # the second is from pzstd
}
_SUFFIXES = (".gz", ".gzip", ".bz2", ".xz", ".zst", ".zstd", ".zip")
#: These members show that an archive is a document, such as a workbook.
_OF_DOCUMENTS = re.compile(r"\[Content_Types\]\.xml|mimetype|Index/.*\.iwa|.*\.npy")
_OF_THE_DESKTOP = re.compile(r"__MACOSX/.*|(.*/)?(\.DS_Store|Thumbs\.db|)")  # and folders
_CHUNK = 1 << 20
_DAMAGE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, zstd.ZstdError)


class FormatError(ThinshipError):
    """A file's format is known, but it cannot be read."""


@contextmanager
def through_library(path: Path, kind: str) -> Iterator[None]:
    """Explain the failure of the library that reads this `kind` of file, or its absence."""
    try:
        yield
    except ThinshipError:
        raise
    except ImportError as error:
        package = (error.name or "").partition(".")[0]
        raise FormatError(
            f"{path}: is {kind}, and reading it needs the extra thinship[loggers]; run "
            f"`pip install {package}`, or export the table as CSV"
        ) from None
    except Exception as error:  # a parser raises whatever a damaged file leads it to
        raise FormatError(
            f"{path}: is not readable as {kind} ({type(error).__name__}), so it may be cut short, "
            "damaged or encrypted; save it again, or export the table as CSV"
        ) from None


def first_bytes(path: Path, count: int) -> bytes:
    """Return the start of a file, or say why it cannot be read."""
    try:
        with path.open("rb") as stream:
            return stream.read(count)
    except OSError as error:
        raise ThinshipError(
            f"{path}: cannot be read ({error.strerror or error}); check the path"
        ) from None


@contextmanager
def open_text(path: Path, encoding: str | None = None) -> Iterator[TextIO]:
    """Open a text file in the given or the detected encoding, with line ends as newlines."""
    sample = first_bytes(path, _SAMPLE_BYTES)
    # A guess rests on the sample alone. A stray byte further on can spoil a word, but it
    # cannot turn one number into another.
    errors = "strict" if encoding else "replace"
    try:
        stream = path.open(encoding=encoding or _detect_encoding(path, sample), errors=errors)
    except LookupError:
        raise ThinshipError(
            f"{path}: the encoding {encoding!r} is unknown; use a name such as utf-8 or cp1252"
        ) from None
    with stream:
        try:
            yield stream
        except UnicodeError:
            raise ThinshipError(
                f"{path}: is not {encoding} text; correct `encoding` or leave it out"
            ) from None


def plain(text: str) -> str:
    """Replace typographic signs, spaces and digits, and drop invisible characters."""
    for fancy, simple in _PLAIN.items():
        text = text.replace(fancy, simple)
    if text.isascii():
        return text
    return _FULL_WIDTH.sub(lambda wide: unicodedata.normalize("NFKC", wide[0]), text)


def _detect_encoding(path: Path, sample: bytes) -> str:
    for mark, name in _BYTE_ORDER_MARKS.items():
        if sample.startswith(mark):
            return name
    if b"\x00" in sample.rstrip(b"\x00"):
        return _wide_encoding(path, sample)
    try:
        codecs.getincrementaldecoder("utf-8")().decode(sample)
    except UnicodeDecodeError:
        return _code_page(sample)
    return "utf-8"


def _wide_encoding(path: Path, sample: bytes) -> str:
    """Recognise unmarked UTF-16 or UTF-32 as the reading that gives mostly ASCII."""
    for name in (*_BYTE_ORDER_MARKS.values(), "utf-8"):
        text = sample.decode(name, errors="replace")
        if sum(" " <= letter <= "~" or letter in "\t\r\n" for letter in text) > 0.8 * len(text):
            return name
    raise ThinshipError(
        f"{path}: is neither text nor a workbook nor Parquet; export it as CSV or xlsx"
    )


def _code_page(sample: bytes) -> str:
    """Guess a legacy code page. Only names depend on it, since digits are the same in all."""
    worded = b"\n".join(line for line in sample.splitlines() if not line.isascii())
    # Western text has its accents one or two at a time; other scripts fill whole words.
    if not any(min(worded[at : at + 3]) > 127 for at in range(len(worded) - 2)):
        return "cp1252"
    from charset_normalizer import from_bytes

    common = ["cp1252", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5"]
    match = from_bytes(worded, cp_isolation=common).best()
    return match.encoding if match else "cp1252"


def unpacked_name(path: Path) -> Path:
    """`run.csv` for `run.csv.gz`, and any other path as it is."""
    return path.with_suffix("") if path.suffix.lower() in _SUFFIXES else path


@contextmanager
def unpacked(path: Path, max_bytes: int, layers: int = 2) -> Iterator[Path]:
    """Yield a plain file with the contents of a gzip, bzip2, xz or zstd file, or of a zip of one.

    The first bytes decide, and not the name, since some browsers unpack what they fetch. A file
    may be packed in up to `layers` ways, as `run.csv.gz` in a zip is.
    """
    with _failing_clearly(path):
        packed = _contents(path, max_bytes) if layers else None
    if packed is None:
        yield path
        return
    source, suffix = packed
    with source, scratch_copy(path, suffix) as copy:
        with _failing_clearly(path), copy.open("wb") as target:
            while chunk := source.read(_CHUNK):
                require_room(path, target.tell() + len(chunk), max_bytes)
                target.write(chunk)
        with unpacked(copy, max_bytes, layers - 1) as inner:
            yield inner


@contextmanager
def scratch_copy(path: Path, suffix: str) -> Iterator[Path]:
    """Yield the path for a temporary stand-in for a file. Errors go on naming the file itself."""
    with tempfile.TemporaryDirectory(prefix="thinship-") as folder:
        copy = Path(folder, "unpacked" + re.sub(r"[^\w.]", "", suffix)[-16:])
        try:
            yield copy
        except ThinshipError as error:
            raise type(error)(str(error).replace(str(copy), str(path))) from None


def _contents(path: Path, max_bytes: int) -> tuple[Any, str] | None:
    """A stream of the file's packed contents and their suffix, or None for a plain file."""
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
        require_room(path, member.file_size, max_bytes)
        return archive.open(member), "".join(Path(names[0]).suffixes[-2:])


def require_room(path: Path, size: int, max_bytes: int) -> None:
    """Refuse a file whose contents take more than `max_bytes`."""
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
    except _DAMAGE as error:
        if isinstance(error, OSError) and error.errno:
            raise ThinshipError(
                f"{path}: cannot be unpacked in {tempfile.gettempdir()} ({error.strerror}); free "
                "some space, or set TMPDIR"
            ) from None
        raise ThinshipError(f"{path}: is cut short or damaged; fetch or pack it again") from None
