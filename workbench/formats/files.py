"""The one place where users' files are read, decoded and replaced."""

import codecs
import gzip
import io
import os
import shutil
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from workbench.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit_mb: float) -> bytes:
    """A file's content, unpacked if it is gzipped. The limit holds for the unpacked size."""
    limit = int(limit_mb * 1e6)
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"'{path}' is not a file.")
        with path.open("rb") as stream:
            packed = stream.read(2) == b"\x1f\x8b"
            stream.seek(0)
            data = (gzip.GzipFile(fileobj=stream) if packed else stream).read(limit + 1)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"'{path}' is a gzip file that is cut off or damaged.") from error
    except OSError as error:
        raise InputError(f"'{path}' cannot be read: {error.strerror}.") from error
    if len(data) > limit:
        raise InputError(f"'{path}' is larger than the limit of {limit_mb:g} MB.")
    return data


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    head = data[:4096]
    if head.count(0) * 4 > len(head):  # UTF-16 without a mark: Latin text has a zero in every character
        return ["utf-16-le" if head[1::2].count(0) > head[0::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252", "latin-1"]


def decode(data: bytes) -> str:
    """Text with plain line ends, from UTF-8, -16 or -32 or else the Western Windows code page."""
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError("This is not a text file, or it is damaged.")


def read_text(path: Path, limit_mb: float) -> str:
    data = read_bytes(path, limit_mb)
    try:
        return decode(data)
    except InputError as error:
        raise InputError(f"'{path}' is not a text file, or it is damaged.") from error


def read_lines(path: Path, limit_mb: float) -> Iterator[str]:
    """The lines of a large table of numbers, with their ends, one at a time. It may be gzipped."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"'{path}' is not a file.")
        with path.open("rb") as stream:
            source: Any = gzip.GzipFile(fileobj=stream) if stream.peek(2)[:2] == b"\x1f\x8b" else stream
            encoding = next((name for mark, name in _MARKS if source.peek(4).startswith(mark)), "latin-1")
            text, size = io.TextIOWrapper(source, encoding, errors="replace"), 0
            while line := text.readline(100_000):
                size += len(line)
                if size > limit_mb * 1e6:
                    raise InputError(f"'{path}' is larger than the limit of {limit_mb:g} MB.")
                yield line
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"'{path}' is a gzip file that is cut off or damaged.") from error
    except OSError as error:
        raise InputError(f"'{path}' cannot be read: {error.strerror}.") from error


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, so that a failure at any moment leaves the old one whole. Raises OSError."""
    path = Path(os.path.realpath(path))  # write through a symbolic link, not over it
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(13, "The file is read-only", str(path))
    draft = path.with_name(f".{path.name[:100]}.{os.urandom(4).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content.encode() if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        error.filename = str(path)  # not the draft, which means nothing to the user
        raise
    finally:
        if draft.exists():
            draft.unlink()
