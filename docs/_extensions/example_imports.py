"""Begins each docstring's example with its imports, so that it runs when it is copied."""

import re
from collections import defaultdict
from importlib import import_module

from sphinx.application import Sphinx

_PACKAGES = [".backends", ".encodings", ".graphs", ".reference", ".study", ".teach", ".validate"]
_MODULE_OF = {"QuantumCircuit": "qiskit"} | {
    name: module
    for module in (*(f"lackwalk{package}" for package in _PACKAGES), "lackwalk")
    for name in import_module(module).__all__
}


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("autodoc-process-docstring", _add_imports, priority=400)  # Before Napoleon.
    return {"parallel_read_safe": True}


def with_imports(path: str, lines: list[str]) -> list[str]:
    """Return the docstring of the public object at this dotted path."""
    code = [at for at, line in enumerate(lines) if line.lstrip().startswith((">>> ", "... "))]
    if not code:
        return lines
    own_module, _, own_name = path.rpartition(".")
    modules = _MODULE_OF | ({own_name: own_module} if own_module.islower() else {})
    used = defaultdict(list)
    for name in sorted({*re.findall(r"(?<![.\w])\w+(?=[(.])", " ".join(lines[at] for at in code))}):
        if name in modules:
            used[modules[name]].append(name)
    indent = lines[code[0]].partition(">>>")[0]
    imports = [
        f"{indent}>>> from {module} import {', '.join(used[module])}" for module in sorted(used)
    ]
    return [*lines[: code[0]], *imports, *lines[code[0] :]]


def _add_imports(
    app: Sphinx, what: str, path: str, _: object, __: object, lines: list[str]
) -> None:
    lines[:] = with_imports(path, lines)
