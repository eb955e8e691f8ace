"""Reads users' files, and writes ours so that a crash never leaves half of one."""

from __future__ import annotations

import csv
import gzip
import io
import json
import os
import re
import secrets
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np
from boltons.fileutils import atomic_save
from charset_normalizer import from_bytes

from lackwalk.plumbing.inputs import InputError

PathLike = str | os.PathLike[str]
MAX_FILE_BYTES = 64 * 2**20
# Of those that fit, the earliest is taken. Valid UTF-8 is hardly ever anything else.
_ENCODINGS = {"utf_8": 0, "cp1252": 1, "utf_32": 2, "utf_16": 2, "utf_16_le": 2, "utf_16_be": 2}


def read_bytes(name: str, path: PathLike, most: int | None = None) -> bytes:
    """Return a file's contents.

    ``name`` is the argument to blame, and ``most`` a limit in bytes.
    """
    try:
        with open(path, "rb") as file:
            data = file.read(-1 if most is None else most + 1)
    except OSError as error:
        raise InputError(name, f"cannot read {path}: {error.strerror}") from None
    if most is not None and len(data) > most:
        raise InputError(name, f"{path} is over the limit of {most >> 20} MiB")
    return data


def read_unpacked(name: str, path: PathLike, most: int = MAX_FILE_BYTES) -> bytes:
    """Return a file's contents, unpacked if it is under gzip. ``most`` limits both sizes."""
    data = read_bytes(name, path, most)
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(most + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(name, f"cannot unpack {path}: {error}") from None
    if len(data) > most:
        raise InputError(name, f"unpacked, {path} is over the limit of {most >> 20} MiB")
    return data


def read_text(name: str, path: PathLike) -> str:
    """Return the text of a file. See :func:`as_text`."""
    return as_text(name, path, read_bytes(name, path))


def as_text(name: str, path: PathLike, data: bytes) -> str:
    """Decode Unicode or Windows-1252. With no list of those, other code pages would be guessed."""
    # Tables of numbers and symbols look like chaos to it, so no amount of that rules a code out.
    found = from_bytes(data, cp_isolation=[*_ENCODINGS], threshold=99, preemptive_behaviour=False)
    if not (texts := [each for each in found if "\0" not in str(each)]):
        raise InputError(name, f"{path} is not UTF-8 or UTF-16 text")
    return str(min(texts, key=lambda each: _ENCODINGS[each.encoding])).removeprefix("\ufeff")


def array_in(data: bytes) -> np.ndarray | None:
    """Return the array if these are the bytes of a ``.npy`` file. A damaged one is a ValueError."""
    if not data.startswith(b"\x93NUMPY"):
        return None
    try:
        return np.load(io.BytesIO(data), allow_pickle=False)
    except (EOFError, MemoryError):
        raise ValueError("its array is cut short") from None


def as_table(array: np.ndarray) -> str:
    """Return a real array as the text of a table, with a line for each row."""
    if array.ndim not in (1, 2) or not array.size or array.dtype.kind not in "biufU":
        raise ValueError(f"expected a table of real numbers, not {array.dtype} {array.shape}")
    rows = (array + 0 if array.dtype == bool else array).reshape(len(array), -1).tolist()
    return "\n".join("\t".join(map(str, row)) for row in rows)


def read_json(name: str, path: PathLike, pairs: Callable[[Any], Any] = dict) -> Any:
    """Return the JSON value in a file. ``pairs`` builds each object from its keys and values."""
    text = read_text(name, path)
    try:
        return json.loads(text, object_pairs_hook=pairs)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(name, f"{path} is damaged or not JSON: {cause(error)}") from None


def cause(error: Exception) -> str:
    """Say in a line why a parser gave up on a file."""
    if isinstance(error, RecursionError | MemoryError):
        return "it is nested too deeply"
    return f"{error} is missing"[:300] if isinstance(error, KeyError) else str(error)[:300]


def check_writable(name: str, path: PathLike, *, is_own: bool = False) -> Path:
    """Fail now, not after the work, if a file cannot be written or must not be replaced.

    A job's record or a sweep's file is replaced only by its own writer, which passes ``is_own``.
    """
    path = Path(path)
    try:
        if path.is_file() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
            raise InputError(name, f"{path} is read-only; choose another name")
        if not is_own and (kind := _kind_to_keep(path)):
            raise InputError(name, f"{path} is {kind}, and is never replaced; choose another name")
        if path.is_dir():
            raise InputError(name, f"{path} is a directory")
        # On Windows, tempfile would try one name after another in a folder that refuses them all.
        draft = _draft_beside(path)
        draft.touch(exist_ok=False)
        draft.unlink()
    except OSError as error:
        raise InputError(name, f"cannot write {path}: {error.strerror}") from None
    return path


def write(path: PathLike, content: str | bytes, *, replace: bool = True) -> None:
    """Write a whole file or nothing. Unless ``replace``, an existing one is a FileExistsError."""
    data = content.encode() if isinstance(content, str) else content
    if not replace:
        Path(path).touch(exist_ok=False)
    elif Path(path).exists() and not Path(path).is_file():
        Path(path).write_bytes(data)  # A pipe or a device must not be renamed over.
        return
    target = Path(path).resolve()
    with atomic_save(str(target), part_file=_draft_beside(target).name) as file:
        file.write(data)


def write_csv(name: str, path: PathLike, rows: Iterable[Iterable[Any]]) -> None:
    """Write a table. Text that a spreadsheet would run as a formula gets an apostrophe in front."""

    def as_text(cell: Any) -> Any:
        is_formula = isinstance(cell, str) and re.match(r"\s*[-=+@]|[\t\r]", cell)
        return f"'{cell}" if is_formula and not re.fullmatch(r"-?\d+", cell) else cell

    csv.writer(text := io.StringIO()).writerows([*map(as_text, row)] for row in rows)
    write(check_writable(name, path), text.getvalue().encode(errors="backslashreplace"))


@contextmanager
def locked(path: Path) -> Iterator[bool]:
    """Lock a file, and yield whether its file system has locks. One that is held is a TimeoutError.

    The system lifts the lock if this process is killed.
    """
    from filelock import FileLock, Timeout

    try:
        held = FileLock(marker := _lock_beside(path), fallback_to_soft=False).acquire(
            blocking=False
        )
    except Timeout:
        raise
    except OSError:
        held = None
    with held or nullcontext():
        try:
            yield held is not None
        finally:
            marker.unlink(missing_ok=True)


def _lock_beside(path: Path) -> Path:
    """The file itself cannot hold the lock, because it is replaced whenever it is rewritten."""
    target = path.resolve()
    return target.with_name(f".{target.name}.lock")


def _kind_to_keep(path: Path) -> str | None:
    """Say if this is a file that took money or hours to fill."""
    if _lock_beside(path).exists():
        try:
            with locked(path):
                pass
        except TimeoutError:
            return "being written by a sweep"
    if not (path.is_file() and os.access(path, os.R_OK)):
        return None
    with path.open("rb") as file:
        data = file.read(MAX_FILE_BYTES).replace(b"\0", b"")  # UTF-16 has these between letters.
    if re.match(rb'(?s)\W{0,9}?\{.*?"format"\s*:\s*"lackwalk-job"', data):
        return "a job's record"
    is_sweep = re.search(rb"(?im)^.*\btotal_runtime\b.*\bsweep\b", data[:2000])
    return "a sweep's file" if is_sweep else None


def _draft_beside(path: Path) -> Path:
    return path.parent / f".lackwalk-{secrets.token_hex(6)}.tmp"
