"""Put finished output in place, whole or not at all, and never over anything that is not ours.

A folder is ours if it holds a record: a JSON file that lists the files that we put there.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

from paperlib.app import files
from paperlib.app.swap import SWAP, Swap
from paperlib.errors import InputError, reason

FORMAT = 1
LOCK = ".paperlib-lock"


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait until no other run is changing `folder`. A run that is killed lets go by itself."""
    from filelock import FileLock

    (folder / LOCK).touch()  # fails at once in a barred folder, where the lock would wait
    with FileLock(folder / LOCK):
        try:
            yield
        finally:
            with suppress(OSError):  # Windows keeps an open file, and filelock then removes it
                (folder / LOCK).unlink()


def write_record(folder: Path, name: str, **content: Any) -> None:
    """Write the record that marks a folder as ours, and lists the files that we put in it."""
    record = {"tool": "paperlib", "format": FORMAT, **content, "files": files.names_in(folder)}
    (folder / name).write_text(json.dumps(record, indent=2, ensure_ascii=False) + "\n", "utf-8")


def our_files(out: Path, record: str) -> list[Path]:
    """Return what an earlier run left in `out`; refuse a folder that holds only others' files.

    A swap that was cut short is undone first.
    """
    try:
        nearest = next(path for path in [out, *out.absolute().parents] if path.exists())
        if not nearest.is_dir():
            raise InputError(f"{nearest} is a file. Give --out a new or empty folder.")
        if nearest != out:
            _try_writing_in(nearest)
            return []
        with locked(out):
            Swap(out).settle()
            return [out / name for name in _recorded_names(out, record)]
    except OSError as error:
        raise InputError(f"Cannot write to {out}: {reason(error)}. Choose another --out.") from None


def _try_writing_in(folder: Path) -> None:
    """This avoids `tempfile`, which on Windows goes on trying names in a folder that is barred."""
    probe = folder / f"{SWAP}-{uuid4().hex}"
    probe.mkdir()
    probe.rmdir()


def publish(finished: Path, out: Path, record: str) -> None:
    """Replace our earlier files in `out` by those in `finished`; the user's own stay."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        with locked(out):
            swap = Swap(out)
            swap.settle()
            old_names = _recorded_names(out, record)
            new_names = files.names_in(finished)
            _require_unused(out, set(new_names) - set(old_names))
            swap.replace(old_names, finished, new_names)
    except OSError as error:
        path = _path_for_user(error, out)
        raise InputError(
            f"Cannot write {path}: {files.explanation(error)} {out} is as it was."
        ) from None


def _recorded_names(out: Path, record: str) -> list[str]:
    """The files that the record lists and that are still there, and the record itself."""
    if all(path.name.startswith((SWAP, LOCK)) for path in out.iterdir()):
        return []
    with suppress(FileNotFoundError, IsADirectoryError, ValueError, KeyError, TypeError):
        content = json.loads((out / record).read_text("utf-8"))
        if content["tool"] == "paperlib":
            names = files.only_inside(out, [*content["files"], record])
            return [name for name in names if (out / name).is_file()]
    raise InputError(
        f"{out} holds files that this command did not write, so it is left as it is. "
        "Give --out a new or empty folder."
    )


def _require_unused(out: Path, names: set[str]) -> None:
    for name in names:
        if os.path.lexists(out / name):
            raise InputError(
                f"{out / name} is in the way and is not ours. Move it, or change --out."
            )


def _path_for_user(error: OSError, out: Path) -> Path:
    """The file that an error concerns, if the user can see it in `out`; or else `out` itself."""
    path = Path(error.filename or out)
    if out in path.parents and SWAP not in path.parts:
        return path
    return out
