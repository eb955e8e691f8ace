"""Every public function and class says what it takes and gives, and has an example that runs."""

import doctest
import inspect
import re
from importlib import import_module

import pytest
from qiskit import QuantumCircuit

from docs._extensions.example_imports import with_imports
from tests.support.problems import ROOT

PACKAGES = ("", ".backends", ".encodings", ".graphs", ".reference", ".study", ".teach", ".validate")
EXPORTED = {
    name: getattr(module, name)
    for module in (import_module(f"lackwalk{package}") for package in PACKAGES)
    for name in module.__all__
}


def documented():
    """Return what the pages of the API reference show, by its full name."""
    found = {}
    for page in sorted((ROOT / "docs" / "reference" / "api").glob("*.md")):
        text = page.read_text(encoding="utf-8")
        for path in re.findall(r"^\.\. auto(?:class|function):: ([\w.]+)", text, re.M):
            module, _, name = path.rpartition(".")
            found[path] = getattr(import_module(module), name)
    return found


DOCUMENTED = documented()


def test_the_api_reference_shows_everything_that_is_exported():
    shown = list(DOCUMENTED.values())
    assert [
        name for name, value in EXPORTED.items() if callable(value) and value not in shown
    ] == []


@pytest.mark.parametrize("path", DOCUMENTED)
def test_a_docstring_names_the_arguments_and_the_result_and_its_example_runs(path):
    value = DOCUMENTED[path]
    text = inspect.getdoc(value)
    if inspect.isfunction(value):
        described = " ".join(re.findall(r"^    ([\w, ]+):", text, re.M)).replace(",", "").split()
        assert [name for name in inspect.signature(value).parameters if name not in described] == []
        assert "Returns:" in text
        assert "Raises:" in text or not inspect.signature(value).parameters
    assert ">>>" in text
    shown = "\n".join(with_imports(path, text.splitlines()))
    example = doctest.DocTestParser().get_doctest(shown, {}, path, None, None)
    assert doctest.DocTestRunner().run(example).failed == 0
    names = {**EXPORTED, "QuantumCircuit": QuantumCircuit}
    for example in doctest.DocTestFinder().find(value, path, globs=names)[1:]:  # Its methods'.
        assert doctest.DocTestRunner().run(example).failed == 0
