"""Colours, and the saving of figures. It loads no Matplotlib, so a path is checked at once."""

from __future__ import annotations

import io
from pathlib import Path
from typing import TYPE_CHECKING

from lackwalk.plumbing import files
from lackwalk.plumbing.inputs import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")

# The Okabe-Ito palette, which readers with any common colour blindness can tell apart.
BLACK, VERMILION, GREEN, BLUE, ORANGE, SKY, GREY = (
    "#000000",
    "#d55e00",
    "#009e73",
    "#0072b2",
    "#e69f00",
    "#56b4e9",
    "#8c8c8c",
)


def check_picture_path(name: str, path: files.PathLike) -> Path:
    """Refuse a picture that could not be saved, before the work of making it."""
    if Path(path).suffix.lower()[1:] not in FORMATS:
        raise InputError(name, f"{path} must end in .png, .svg or .pdf")
    return files.check_writable(name, path)


def render(figure: Figure, format: str, dpi: int = 150) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=format, dpi=dpi, bbox_inches="tight", facecolor="white")
    return buffer.getvalue()


def save(figure: Figure, path: files.PathLike) -> None:
    path = check_picture_path("output", path)
    files.write(path, render(figure, path.suffix.lower()[1:]))
