"""Reads users' files, and writes ours so that a crash never leaves half of one."""

from __future__ import annotations

import gzip
import io
import json
import os
import secrets
import shutil
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from lackwalk.plumbing.inputs import InputError

PathLike = str | os.PathLike[str]
MAX_FILE_BYTES = 64 * 2**20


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
    """Decode Unicode in any form, with or without a byte-order mark, or else Windows-1252."""
    for encoding in (json.detect_encoding(data), "cp1252"):
        with suppress(UnicodeError):
            if "\0" not in (text := data.decode(encoding)):
                return text.removeprefix("\ufeff")
    raise InputError(name, f"{path} is not UTF-8 or UTF-16 text")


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


def check_writable(name: str, path: PathLike) -> Path:
    """Fail now, not after the work, if a file cannot be written."""
    path = Path(path)
    try:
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
    target = Path(path).resolve() if replace else Path(path)
    data = content.encode() if isinstance(content, str) else content
    if replace and Path(path).exists() and not Path(path).is_file():
        Path(path).write_bytes(data)  # A pipe or a device must not be renamed over.
        return
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if not replace:
            try:
                os.link(draft, target)
                return
            except OSError:  # The file exists, or this file system has no hard links.
                target.touch(exist_ok=False)
        elif target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _draft_beside(path: Path) -> Path:
    return path.parent / f".lackwalk-{secrets.token_hex(6)}.tmp"
