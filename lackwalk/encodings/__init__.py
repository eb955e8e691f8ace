"""Arcs as qubits: registers, the embedding of states and the decoding of measured bits."""

from lackwalk.encodings.any_graph import DirectionEncoding, GraphPairEncoding
from lackwalk.encodings.base import Encoding
from lackwalk.encodings.continuous import VertexEncoding
from lackwalk.encodings.packed import PackedEncoding
from lackwalk.encodings.pair import PairEncoding
from lackwalk.encodings.product import EdgeEncoding, FoldedEncoding, ReducedEncoding
from lackwalk.plumbing import inputs
from lackwalk.problems.base import Outcome, Problem, not_a_problem
from lackwalk.problems.continuous import ContinuousProblem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.search import Search

__all__ = ["ENCODINGS", "Encoding", "Outcome", "encode"]

ENCODINGS: dict[str, type[Encoding]] = {
    kind.name: kind for kind in (PairEncoding, EdgeEncoding, FoldedEncoding, ReducedEncoding)
}
# For each kind of problem: its encodings, and their names in the order in which auto tries them.
_CHOICES: dict[type, tuple[dict[str, type[Encoding]], tuple[str, ...]]] = {
    Search: (ENCODINGS, ("folded", "edge")),
    GraphSearch: (
        {kind.name: kind for kind in (GraphPairEncoding, DirectionEncoding, PackedEncoding)},
        ("packed", "direction", "pair"),
    ),
    ContinuousProblem: ({VertexEncoding.name: VertexEncoding}, (VertexEncoding.name,)),
}


def encode(search: Problem, encoding: str = "auto") -> Encoding:
    """Lay a search out on qubits.

    Args:
        search: The problem.
        encoding: For a ``Search``: ``"pair"``, ``"edge"``, ``"folded"`` or ``"reduced"``.
            ``"auto"`` is ``folded`` where it applies, and otherwise ``edge``. For a
            ``GraphSearch``: ``"direction"``, ``"pair"`` or ``"packed"``. ``"auto"`` is
            ``direction`` on a cycle, torus, hypercube or complete graph, and ``packed`` for the
            interpolated search of a network with listed marks. Otherwise it is the first of
            ``pair``, ``direction`` and ``packed`` that applies. A ``ContinuousWalk`` has only
            ``"vertex"``.

    Returns:
        The :class:`Encoding`.

    Raises:
        ValueError: If the encoding is unknown, or cannot hold this search.

    Example:
        >>> encode(Search(1000, 800, marked_x=[5])).name
        'folded'
    """
    kinds, (*tried, fallback) = _choices(search)
    name = inputs.choice("encoding", encoding, ["auto", *kinds])
    if name == "auto":
        name = next((each for each in tried if kinds[each].is_preferred_for(search)), fallback)
    return kinds[name](search)


def cheaper_note(encoding: Encoding) -> str:
    """Return the note for an encoding that has a ``cheaper_encoding``."""
    return (
        f"With no ancillas, --encoding {encoding.cheaper_encoding} would take far fewer gates than "
        f"{encoding.name} here, and so run more quickly. lackwalk cost counts them."
    )


def applicable(search: Problem) -> list[str]:
    """Return the names of the encodings that can hold a search."""
    return [name for name, kind in _choices(search)[0].items() if kind.applies_to(search)]


def _choices(search: Problem) -> tuple[dict[str, type[Encoding]], tuple[str, ...]]:
    for kind, choices in _CHOICES.items():
        if isinstance(search, kind):
            return choices
    raise not_a_problem(search)
