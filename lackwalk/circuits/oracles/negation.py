"""The gates that negate the marked vertices, for each kind of marks."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import singledispatch
from typing import NamedTuple

from lackwalk.circuits.gates.ladder import Ancillas
from lackwalk.circuits.gates.marks import negate_strings
from lackwalk.circuits.gates.ops import Bit, Op
from lackwalk.circuits.oracles.oracle import Oracle
from lackwalk.circuits.oracles.signs import KnownSigns, signs
from lackwalk.problems.marks import Marks


class Site(NamedTuple):
    """Where an oracle acts.

    Attributes:
        qubits: The register that holds the vertex, lowest bit first.
        where: The conditions under which the oracle acts at all.
        ancillas: Ancillas for Toffoli ladders.
        oracle_ancillas: The ancillas of a user's own oracle.
        marked_values: Gives the register's values that stand for marked vertices.
    """

    qubits: Sequence[int]
    where: Sequence[Bit]
    ancillas: Ancillas
    oracle_ancillas: Ancillas
    marked_values: Callable[[], Collection[int]]


@singledispatch
def negating(marks: Marks, site: Site) -> list[Op]:
    """Return the gates that negate the marks. By default they are built from the list."""
    strings = [value << min(site.qubits, default=0) for value in site.marked_values()]
    return negate_strings(strings, site.qubits, site.where, site.ancillas)


@negating.register
def _by_its_own_gates(marks: Oracle, site: Site) -> list[Op]:
    return marks.controlled(site.where, site.qubits, site.ancillas, site.oracle_ancillas)


@negating.register
def _by_one_diagonal(marks: KnownSigns, site: Site) -> list[Op]:
    return [signs(sorted(site.marked_values()), site.qubits, site.where)]
