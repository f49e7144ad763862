"""A file's bytes: loaded and unpacked, within stated limits."""

from __future__ import annotations

import errno
import gzip
import io
import os
import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from paperlib.errors import InputError

MOST_BYTES = 2 * 1024**3
MOST_ROWS = 20_000_000
MOST_CELLS = 30_000_000
"""A sheet of Excel's full height with 28 columns, which is wider than the UN's life tables."""
MOST_SWELLING = 100
"""How many times its size a workbook may unpack to. Real downloads reach about 7."""
MOST_COLUMNS, LONGEST_CELL = 16_384, 32_767
"""Excel's own limits."""
LONGEST_LINE = 1_000_000
HEAD_ROWS = 200
GZIP, WORKBOOK = b"\x1f\x8b", (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class File:
    """A file's bytes, and the name that it has in messages and checksums."""

    name: str
    data: bytes = field(repr=False)


def too_big(name: str, what: str) -> InputError:
    """Refuse a file that is past a limit."""
    return InputError(f"{name} is past the limit of {what}. Split it, or keep the part you need.")


def check_size(name: str, size: int) -> None:
    """Refuse more bytes than we take."""
    if size > MOST_BYTES:
        raise too_big(name, f"{MOST_BYTES / 1024**3:g} GiB unpacked")


def expanded(path: str | os.PathLike[str]) -> Path:
    """A path with a leading ``~`` as the home folder; an unknown ``~name`` stays as it is."""
    return Path(os.path.expanduser(path))


def load(path: str | os.PathLike[str]) -> File:
    """Read a file or pipe once, under the name as given. A leading ``~`` is the home folder."""
    name = os.fspath(path)
    path = Path(name if os.path.exists(name) else os.path.expanduser(name))
    try:
        check_size(name, path.stat().st_size)
        with path.open("rb") as file:
            return File(name, file.read() if path.is_file() else _within_limit(name, file.read))
    except OSError as error:
        raise_if_memory(error)
        cause = "it is a folder" if path.is_dir() else (error.strerror or str(error)).lower()
        raise InputError(f"Cannot open {name}: {cause}. Check the name and folder.") from None


def _within_limit(name: str, read: Callable[[int], bytes]) -> bytes:
    whole = io.BytesIO()
    while piece := read(1 << 24):
        whole.write(piece)
        check_size(name, whole.tell())
    return whole.getvalue()


def gunzipped(name: str, data: bytes) -> bytes:
    """Unpack a gzip file."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            while file.read(1 << 20):  # measure first, so that an oversized file takes no memory
                check_size(name, file.tell())
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise_if_memory(error)
        raise InputError(f"{name} is a damaged or cut-off gzip file. Download it again.") from None


def raise_if_memory(error: Exception) -> None:
    """The system, zlib and pandas each report a lack of memory as an error of their own."""
    if isinstance(error, OSError):
        is_memory = error.errno == errno.ENOMEM
    else:
        signs = r"out of memory|MemoryError|^Error -4 |read\(nbytes\)"
        is_memory = bool(re.search(signs, str(error)))
    if is_memory:
        raise MemoryError from error
