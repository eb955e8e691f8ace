"""Two steps for one oracle call and one ladder.

Split a step by side. A is the oracle and the coin on the arcs that leave X, and B the same on the
arcs that leave Y. They act on different arcs, so either may go first. Let them take turns, and
equal letters meet across each shift S::

    step by step   B A S   A B S   B A S   A B S
    regrouped      B (A S A) (B S B) (A S A) B S

Each bracket is a *link*, and costs about as much as one of its two letters.

* The two oracles of A S A negate an edge once, whichever way it points, if its end in X is marked.
  They negate a loop twice, which is not at all. So together they are a single call, controlled
  on ``loop`` = 0 in place of ``side``.
* Its two coins both ask whether ``index_y`` is in its uniform superposition |+n>. Nothing between
  them touches that register, so one ladder computes the answer into a flag for both::

      index_y -unprepare-o--------------------------o-prepare-
      flag    -----------X---*------------------*---X---------
      side    ---------------o----X-------------o-------------
      loop    -------------rotate-o-----o-----rotate----------
      index_x ------------------------oracle------------------

* Where the set has no loops there is nothing to rotate. The two coins are then one reflection about
  |+n>, controlled on ``loop`` = 0: Grover's diffusion.

The first coin is left out, because the start is |s_u> at every vertex, which the coin fixes.
"""

from __future__ import annotations

from lackwalk.circuits.bipartite.product_encodings import ProductConstruction
from lackwalk.circuits.construction import Closing, PairedSearch, Runs
from lackwalk.circuits.gates.ladder import Ancillas, conjoin, negate
from lackwalk.circuits.gates.ops import MINUS_ONE, Bit, Op, conjugate, reflection, sign_gate, undo
from lackwalk.encodings.base import SIDE_QUBIT
from lackwalk.problems.search import X, Y

LINKS = ("paired_x", "paired_y")


class TwoStepConstruction(ProductConstruction):
    """The blocks of the product encodings, and their regrouped search."""

    def paired(self, ancillas: Ancillas) -> PairedSearch:
        return _paired_search(self, ancillas)


def _paired_search(build: ProductConstruction, ancillas: Ancillas) -> PairedSearch:
    """Return the regrouped search. The links may use the qubits ``ancillas``."""
    # A marked set goes first: then the lone letter at the front holds no gate at all.
    first, second = (Y, X) if build.search.counts[Y] and not build.search.counts[X] else (X, Y)
    oracles, links = {}, {}
    for side in (second, first):
        for_ladder, for_oracle = _share_ancillas(build, side, ancillas)
        oracles[side] = build.negate_marks(side, build.on_edge, for_oracle)
        links[LINKS[side]] = _link(build, side, oracles[side], for_ladder)
    opening = [
        ("oracle", build.set_oracles[second] + oracles[first]),
        ("shift", build.shift()),
        ("coin", build.reflect(first)),
    ]
    closings = [
        Closing(
            [],
            build.set_oracles[side],
            [("coin", [*build.reflect(side), MINUS_ONE]), ("shift", build.shift())],
        )
        for side in (second, first)
    ]
    return PairedSearch(opening, links, closings)


def _link(build: ProductConstruction, side: int, oracle: list[Op], ancillas: Ancillas) -> Runs:
    """Return a S A for X, or B S B for Y. The shift brings the sign that makes a reflection the
    coin.
    """
    uniform, loop = build.uniform(1 - side), build.loop_share(side)
    middle = [("shift", [*build.shift(), MINUS_ONE]), ("oracle", oracle)]
    if not loop.rotations:
        diffusion = negate([*build.on_edge, *uniform.initial_bits], build.ancillas)
        return [*middle, ("diffusion", reflection(uniform.from_initial_bits(), diffusion))]
    ladder: list[Op] = []
    flags = list(uniform.initial_bits)
    if ancillas and len(flags) > 1:
        ladder, flags = conjoin(
            flags, ancillas, down_to=1 if len(ancillas) > 1 or len(flags) == 2 else 2
        )
    conditions = [Bit(SIDE_QUBIT, side), *loop.initial_bits, *flags]
    if ladder or len(flags) < 2:
        # CCZ ends with two CX gates between its controls, which then merge with the shift.
        sign = sign_gate(conditions, keep_order=True)
    else:
        sign = negate(conditions, build.ancillas)
    rotation = ("rotate", conjugate(undo(loop.from_initial_bits()), sign))
    unprepare = undo(uniform.from_initial_bits()) + ladder
    return [("unprepare", unprepare), rotation, *middle, rotation, ("prepare", undo(unprepare))]


def _share_ancillas(
    build: ProductConstruction, side: int, ancillas: Ancillas
) -> tuple[Ancillas, Ancillas]:
    """Return the ancillas of a link's ladder and of its oracle, which runs while the ladder
    stands.
    """
    own, other = (build.encoding.indices[s] for s in (side, 1 - side))
    if not build.search.weights[side] or len(other.qubits) < 2:
        return (), build.ancillas
    if not own.count or len(own.qubits) < 3:
        return ancillas, ()
    # Two are enough for the ladder's lowest count. Several marks can use more, to save gates.
    wanted = 2 if own.count > 1 else max(2, len(ancillas) // 2)
    taken = max(0, min(wanted, len(other.qubits) - 1, len(ancillas) - 1))
    return ancillas[:taken], ancillas[taken:]
