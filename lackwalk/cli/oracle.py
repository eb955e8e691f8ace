"""An oracle as it is typed on the command line: a formula, or the name of a file."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from lackwalk.cli import options as o
from lackwalk.plumbing.inputs import InputError

if TYPE_CHECKING:
    from lackwalk.circuits.oracles.oracle import Oracle


def read_oracle(
    source: str, size: int | None, solutions: o.Text, ancillas: o.Text, phase: o.Text
) -> "Oracle":
    """Return the oracle for a set of ``size`` vertices, or with None for all the values of its
    bits.
    """
    from lackwalk.circuits.oracles.checking import MAX_ENUMERATED_QUBITS
    from lackwalk.circuits.oracles.oracle import Oracle

    if os.path.isfile(source) or _looks_like_a_path(source):
        oracle = Oracle.from_file(source, solutions, **o.given(ancillas=ancillas, phase=phase))
    elif size != 2 and re.fullmatch(r"(?![^\W\d]_?\d*$)[\w-]+", source):
        # A lone word is a formula too, but hardly one that anybody needs to search.
        raise InputError(
            "oracle", f"there is no file {source!r}; if it is one variable, put it in brackets"
        )
    else:
        oracle = Oracle.from_formula(source, solutions)
    if size is None and len(oracle.variables) > MAX_ENUMERATED_QUBITS:
        return oracle
    size = size or 2 ** len(oracle.variables)
    marks = oracle.count(size)
    if ".qasm" in source.lower() and 2 * marks > size and phase is None:
        raise InputError(
            "phase",
            f"required: {source} marks {marks:,} of {size:,} vertices, as an oracle does that has "
            "lost its global phase in OpenQASM; give pi if it should mark the others, or else 0",
        )
    return oracle


@contextmanager
def blaming(option: str) -> Iterator[None]:
    """Report a fault in an oracle under the command line's name for the argument."""
    try:
        yield
    except InputError as error:
        names = {"oracle": option, "ancillas": "oracle_ancillas", "phase": "oracle_phase"}
        raise InputError(names.get(error.name, error.name), error.cause) from None


def _looks_like_a_path(source: str) -> bool:
    """Return whether it has a dot or a slash that is no part of an operator, and no operator at
    all.
    """
    rest = re.sub(r"/\\|\\/", "&", source)
    return bool(re.search(r"[./\\]", rest)) and not re.search(r"[&|^=<>!¬∧\u2228⊕→↔#]", rest)
