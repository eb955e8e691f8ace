"""Links each public name and each command in code font to its entry in the reference."""

import inspect
import re
from collections import defaultdict
from importlib import import_module

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.nodes import make_refnode

from lackwalk.cli.main import COMMANDS

_COMMANDS = {command.__name__ for command in COMMANDS}
_NAME = re.compile(r"([A-Za-z_][\w.]*)(\(.*\))?")
_ALREADY_PLACED = (nodes.reference, nodes.title, addnodes.desc_signature)
# In the guides, these words also stand for an argument, a register or a block.
_AMBIGUOUS = {"reference", "encode", "subspace", "theta", "phi"}
_PLAIN = {"entanglement", "amplitudes", "grover", "agrees"}  # These can be nothing but a result's.


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-resolved", _link_names)
    return {"parallel_read_safe": True}


def _link_names(app: Sphinx, doctree: nodes.document, page: str) -> None:
    entries = _entries(app)
    for literal in list(doctree.findall(nodes.literal)):
        ancestor = literal.parent
        while ancestor is not None and not isinstance(ancestor, _ALREADY_PLACED):
            ancestor = ancestor.parent
        if ancestor is None and (target := _target(literal.astext(), entries, page)):
            literal.replace_self(make_refnode(app.builder, page, *target, literal.deepcopy()))


def _target(text: str, entries: dict[str, tuple[str, str]], page: str) -> tuple[str, str] | None:
    """Return a page and an anchor.

    A word that is both, such as run, is the function if brackets follow it or in a docstring.
    """
    first, second, *_ = [*text.split(), "", ""]
    name = found[1] if (found := _NAME.fullmatch(text)) else None
    if name and "." in name and name not in entries:  # An object is named as its class is.
        name = name[0].upper() + name[1:]
    command = second if first == "lackwalk" else first
    is_function = name in entries and (name != text or page.startswith("reference/api/"))
    if command in _COMMANDS and not is_function:
        return "reference/commands", f"command-{command}"
    return entries.get(name) if name not in _AMBIGUOUS else None


def _entries(app: Sphinx) -> dict[str, tuple[str, str]]:
    """Return the entries by each ending of their full names that belongs to just one."""
    by_ending = defaultdict(set)
    known = app.env.get_domain("py").objects
    objects = {name: entry for name, entry in known.items() if not entry.aliased}
    for name, entry in [*objects.items()]:
        for attribute in _attributes(name) if entry.objtype == "class" else ():
            objects.setdefault(f"{name}.{attribute}", entry._replace(objtype="attribute"))
    for name, entry in objects.items():
        parts = name.split(".")
        # A member's bare name, such as steps, is more often an argument. So it needs its class.
        is_member = entry.objtype not in ("class", "function")
        for first in range(len(parts) - is_member):
            by_ending[".".join(parts[first:])].add((entry.docname, entry.node_id))
        if is_member and "_" in parts[-1]:
            by_ending[parts[-1]].add((entry.docname, entry.node_id))
    entries = {ending: found.pop() for ending, found in by_ending.items() if len(found) == 1}
    # Other classes repeat some of a result's members, and the guides mean the result's.
    of_results = {
        key.removeprefix("Result."): at for key, at in entries.items() if key.startswith("Result.")
    }
    return {name: at for name, at in of_results.items() if "_" in name or name in _PLAIN} | entries


def _attributes(name: str) -> list[str]:
    """Return what a class lists under "Attributes". Those have their entry within the class's."""
    module, _, short = name.rpartition(".")
    listed = inspect.getdoc(getattr(import_module(module), short)).partition("Attributes:\n")[2]
    lines = re.findall(r"^    (\w[\w, ]*):", listed.partition("\n\n")[0], re.M)
    return [each for line in lines for each in line.split(", ")]
