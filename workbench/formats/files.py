"""The one place where users' files are read and replaced."""

import gzip
import io
import os
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from workbench.errors import InputError
from workbench.formats.decoding import MARKS, decode


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """A stream of a file's content, unpacked if it is gzipped. What goes wrong in reading it becomes an InputError."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"'{path}' is not a file.")
        with path.open("rb") as stream:
            yield gzip.GzipFile(fileobj=stream) if stream.peek(2)[:2] == b"\x1f\x8b" else stream
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"'{path}' is a gzip file that is cut off or damaged.") from error
    except OSError as error:
        raise InputError(f"'{path}' cannot be read: {error.strerror}.") from error


def _check_size(path: Path, size: int, limit_mb: float) -> None:
    if size > limit_mb * 1e6:
        raise InputError(f"'{path}' is larger than the limit of {limit_mb:g} MB.")


def read_bytes(path: Path, limit_mb: float) -> bytes:
    """A file's content, unpacked if it is gzipped. The limit holds for the unpacked size."""
    with _opened(path) as stream:
        data = stream.read(int(limit_mb * 1e6) + 1)
    _check_size(path, len(data), limit_mb)
    return data


def read_text(path: Path, limit_mb: float, warnings: list[str] | None = None) -> str:
    data = read_bytes(path, limit_mb)
    try:
        return decode(data, warnings)
    except InputError as error:
        raise InputError(error.problem.replace("This", f"'{path}'", 1)) from error


def read_lines(path: Path, limit_mb: float) -> Iterator[str]:
    """The lines of a large table of numbers, with their ends, one at a time. It may be gzipped."""
    with _opened(path) as stream:
        encoding = next((name for mark, name in MARKS if stream.peek(4).startswith(mark)), "latin-1")
        text, size = io.TextIOWrapper(stream, encoding, errors="replace"), 0
        while line := text.readline(100_000):
            _check_size(path, size := size + len(line), limit_mb)
            yield line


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
