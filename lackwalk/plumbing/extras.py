"""Optional dependencies."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from lackwalk.errors import SetupError


def is_installed(module: str) -> bool:
    """Return whether a module can be imported. This is much quicker than importing it."""
    return find_spec(module) is not None


def require(module: str, extra: str) -> ModuleType:
    """Import a module that an extra installs."""
    try:
        return import_module(module)
    except ImportError:
        if extra == "qulacs" and sys.version_info >= (3, 14):
            raise SetupError(
                "Qulacs has no wheel for Python 3.14 or later, so lackwalk[qulacs] leaves it out: "
                "use the backend statevector, or build it with pip install qulacs"
            ) from None
        raise SetupError(
            f"this needs the {extra} extra, lackwalk[{extra}]: "
            f'run pip install ".[{extra}]" in a clone of lackwalk'
        ) from None
