"""Arcs as qubits: registers, the embedding of states and the decoding of measured bits."""

from lackwalk import inputs
from lackwalk.encodings.base import Encoding
from lackwalk.encodings.pair import PairEncoding
from lackwalk.encodings.product import EdgeEncoding, FoldedEncoding, ReducedEncoding
from lackwalk.problem import Outcome, Problem
from lackwalk.search import Search

__all__ = ["ENCODINGS", "Encoding", "Outcome", "encode"]

ENCODINGS: dict[str, type[Encoding]] = {
    kind.name: kind for kind in (PairEncoding, EdgeEncoding, FoldedEncoding, ReducedEncoding)
}


def encode(search: Problem, encoding: str = "auto") -> Encoding:
    """Lay a search out on qubits. ``auto`` is ``folded`` where it applies, else ``edge``."""
    if not isinstance(search, Search):
        raise TypeError(f"search: must be a lackwalk.Search, not {type(search).__name__}")
    name = inputs.choice("encoding", encoding, ["auto", *ENCODINGS])
    if name == "auto":
        name = "folded" if FoldedEncoding.applies_to(search) else "edge"
    return ENCODINGS[name](search)


def applicable(search: Problem) -> list[str]:
    """The names of the encodings that can hold a search."""
    return [name for name, kind in ENCODINGS.items() if kind.applies_to(search)]
