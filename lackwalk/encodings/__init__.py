"""Arcs as qubits: registers, the embedding of states and the decoding of measured bits."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from lackwalk.encodings.any_graph import DirectionEncoding, GraphPairEncoding
from lackwalk.encodings.base import Encoding
from lackwalk.encodings.continuous import VertexEncoding
from lackwalk.encodings.one_hot import OneHotEncoding
from lackwalk.encodings.packed import PackedEncoding
from lackwalk.encodings.pair import PairEncoding
from lackwalk.encodings.product import EdgeEncoding, FoldedEncoding, ReducedEncoding
from lackwalk.problems.base import Outcome, Problem, not_a_problem
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.search import Search

__all__ = ["ENCODINGS", "Encoding", "Outcome", "encode"]

# The encodings of each kind of problem. Of two that are as cheap, ``auto`` takes the earlier.
_KINDS: dict[type, tuple[type[Encoding], ...]] = {
    Search: (PairEncoding, EdgeEncoding, FoldedEncoding, ReducedEncoding, OneHotEncoding),
    GraphSearch: (DirectionEncoding, PackedEncoding, GraphPairEncoding, OneHotEncoding),
    ContinuousProblem: (VertexEncoding, OneHotEncoding),
}
ENCODINGS = {kind.name: kind for kind in _KINDS[Search]}


def __getattr__(name: str) -> Any:
    """``encode`` counts gates to choose for ``auto``, so its home is among the circuits."""
    if name == "encode":
        return import_module("lackwalk.circuits.choosing").encode
    raise AttributeError(f"module 'lackwalk.encodings' has no attribute {name!r}")


def kinds_for(search: Problem) -> dict[str, type[Encoding]]:
    """Return the encodings of a problem's kind, by name."""
    for problem, kinds in _KINDS.items():
        if isinstance(search, problem):
            return {kind.name: kind for kind in kinds}
    raise not_a_problem(search)


def applicable(search: Problem) -> list[str]:
    """Return the names of the encodings that can hold a search."""
    return [name for name, kind in kinds_for(search).items() if kind.applies_to(search)]
