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
* Its two coins both ask whether ``index_y`` is in its even superposition |+n>. Nothing between
  them touches that register, so one ladder computes the answer into a flag for both::

      index_y -unprepare-o--------------------------o-prepare-
      flag    -----------X---*------------------*---X---------
      side    ---------------o----X-------------o-------------
      loop    --------------turn--o-----o------turn-----------
      index_x ------------------------oracle------------------

* Where the set has no loops there is nothing to turn. The two coins are then one reflection about
  |+n>, controlled on ``loop`` = 0: Grover's diffusion.

The first coin is left out, because the start is |s_u> at every vertex, which the coin fixes.
"""

from __future__ import annotations

from lackwalk.circuits.bipartite.product_encodings import ProductConstruction
from lackwalk.circuits.construction import Chain, Parts
from lackwalk.circuits.gates.ladder import Work, conjoin, negate
from lackwalk.circuits.gates.ops import MINUS_ONE, Bit, Op, around, reflection, sign_gate, undo
from lackwalk.encodings.base import SIDE_QUBIT
from lackwalk.problems.search import X, Y

LINKS = ("paired_x", "paired_y")


class TwoStepConstruction(ProductConstruction):
    """The blocks of the product encodings, and their regrouped search."""

    def paired(self, work: Work) -> Chain:
        return _chain(self, work)


def _chain(build: ProductConstruction, work: Work) -> Chain:
    """The regrouped search. The links may use the qubits ``work``."""
    # A marked set goes first: then the lone letter at the front holds no gate at all.
    first, second = (Y, X) if build.search.counts[Y] and not build.search.counts[X] else (X, Y)
    oracles, links = {}, {}
    for side in (second, first):
        for_ladder, for_oracle = _share_work(build, side, work)
        oracles[side] = build.negate_marks(side, build.on_edge, for_oracle)
        links[LINKS[side]] = _link(build, side, oracles[side], for_ladder)
    opening = [
        ("oracle", build.set_oracles[second] + oracles[first]),
        ("shift", build.shift()),
        ("coin", build.reflect(first)),
    ]
    closings = [
        [
            ("oracle", build.set_oracles[side]),
            ("coin", [*build.reflect(side), MINUS_ONE]),
            ("shift", build.shift()),
        ]
        for side in (second, first)
    ]
    return Chain(opening, links, closings)


def _link(build: ProductConstruction, side: int, oracle: list[Op], work: Work) -> Parts:
    """A S A for X, or B S B for Y. The shift brings the sign that makes a reflection the coin."""
    even, loop = build.even(1 - side), build.loop_share(side)
    middle = [("shift", [*build.shift(), MINUS_ONE]), ("oracle", oracle)]
    if not loop.turns:
        diffusion = negate([*build.on_edge, *even.home], build.work)
        return [*middle, ("diffusion", reflection(even.from_home(), diffusion))]
    ladder: list[Op] = []
    flags = list(even.home)
    if work and len(flags) > 1:
        ladder, flags = conjoin(flags, work, down_to=1 if len(work) > 1 or len(flags) == 2 else 2)
    conditions = [Bit(SIDE_QUBIT, side), *loop.home, *flags]
    if ladder or len(flags) < 2:
        # CCZ ends with two CX gates between its controls, which then merge with the shift.
        sign = sign_gate(conditions, keep_order=True)
    else:
        sign = negate(conditions, build.work)
    turn = ("turn", around(undo(loop.from_home()), sign))
    unprepare = undo(even.from_home()) + ladder
    return [("unprepare", unprepare), turn, *middle, turn, ("prepare", undo(unprepare))]


def _share_work(build: ProductConstruction, side: int, work: Work) -> tuple[Work, Work]:
    """The work qubits of a link's ladder and of its oracle, which runs while the ladder stands."""
    own, other = (build.encoding.indices[s] for s in (side, 1 - side))
    if not build.search.weights[side] or len(other.qubits) < 2:
        return (), build.work
    if not own.count or len(own.qubits) < 3:
        return work, ()
    # Two are enough for the ladder's lowest count. Several marks can use more, to save gates.
    wanted = 2 if own.count > 1 else max(2, len(work) // 2)
    taken = max(0, min(wanted, len(other.qubits) - 1, len(work) - 1))
    return work[:taken], work[taken:]
