"""Reads users' files, and writes ours so that a crash never leaves half of one."""

from __future__ import annotations

import codecs
import json
import os
import secrets
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lackwalk.inputs import InputError

PathLike = str | os.PathLike[str]


def read_text(name: str, path: PathLike) -> str:
    """The text of a UTF-8 or UTF-16 file, with or without a byte-order mark."""
    try:
        data = Path(path).read_bytes()
        if data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return data.decode("utf-8-sig" if data.startswith(codecs.BOM_UTF8) else "utf-16")
        return data.decode(json.detect_encoding(data))
    except OSError as error:
        raise InputError(name, f"cannot read {path}: {error.strerror}") from None
    except UnicodeError:
        raise InputError(name, f"{path} is not UTF-8 or UTF-16 text") from None


def read_json(name: str, path: PathLike, pairs: Callable[[Any], Any] = dict) -> Any:
    """The JSON value in a file. ``pairs`` builds each object from its keys and values."""
    text = read_text(name, path)
    try:
        return json.loads(text, object_pairs_hook=pairs)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(name, f"{path} is damaged or not JSON: {error}") from None


def check_writable(name: str, path: PathLike) -> Path:
    """Fail now, not after the work, if a file cannot be written."""
    path = Path(path)
    try:
        if path.is_dir():
            raise InputError(name, f"{path} is a directory")
        tempfile.TemporaryFile(dir=path.parent).close()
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
    draft = target.with_name(f".lackwalk-{secrets.token_hex(6)}.tmp")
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
