"""What each gate of a block is for, as a clause that ends the sentence on what it did."""

from __future__ import annotations

from collections.abc import Sequence

from lackwalk.circuits.gates.ops import Op
from lackwalk.circuits.walk import Walk
from lackwalk.encodings.any_graph import DirectionEncoding
from lackwalk.problems.coined import as_coined
from lackwalk.teach.logical import taken_apart, wire_names

_SPREADING = {
    "side": ", which is Y's share of the start",
    "loop": ", which is the loop's share",
    "vertex": ", to put the walker on its first vertices",
    "direction": ", as part of facing every direction alike",
    "neighbour": ", so that each of the vertex's arcs gets its share",
    "neighbour_side": ", to choose between the loop and the other set",
    "neighbour_index": ", to name each neighbour alike, or on the loop the vertex itself",
}
_IN_THE_COIN = {
    "unprepare": ", which undoes the preparation, so that the weighted mean becomes one bit string",
    "reflect": ", the string that now stands for the weighted mean of a vertex's arcs",
    "prepare": ", which prepares again, so that the strings are arcs once more",
    "phase": ", which turns the reflection into the coin",
}


def purpose(walk: Walk, block: str, gates: Sequence[tuple[str, Op]], place: int) -> str:
    """Say what a gate is for.

    ``gates`` are a block's, each with the heading that stands before it, if any.
    """
    gate, targets, controls = taken_apart(gates[place][1])
    register = wire_names(walk)[targets[0]].partition("[")[0] if targets else ""

    def is_sign(at: int) -> bool:
        if not 0 <= at < len(gates):
            return False
        other, on, _ = taken_apart(gates[at][1])
        return other.name == "z" and on == targets

    if gate.name == "x" and not controls and is_sign(place + 1):
        return ", so that the next gate, which looks for a 1, finds the 0"
    if gate.name == "x" and not controls and is_sign(place - 1):
        return " back again"
    parts = as_coined(walk.search).parts
    if block == "coin":
        heading = next((title for title, _ in gates[place::-1] if title), "")
        is_reflection = parts.coin.treats_directions_alike
        return _IN_THE_COIN.get(heading.rpartition(" ")[2], "") if is_reflection else ""
    if block == "oracle":
        return ", as part of recognising the marks"
    if block == "shift":
        is_last = place == len(gates) - 1 and not controls
        return _in_the_shift(walk, register, gate.name, is_last and parts.shift.only_reverses_arcs)
    # On a grid, or from a state of the user's own, a gate serves no one simple purpose.
    is_usual = parts.start.treats_directions_alike and not _has_table_of_states(walk)
    if register != "vertex" and not is_usual:
        return ", as part of the start's coin state" if targets else ""
    return _SPREADING.get(register, ", as part of preparing the index" if targets else "")


def _has_table_of_states(walk: Walk) -> bool:
    encoding = walk.encoding
    return isinstance(encoding, DirectionEncoding) and not encoding.search.graph.has_every_direction


def _in_the_shift(walk: Walk, register: str, name: str, turns_around: bool) -> str:
    if name == "swap" and walk.encoding.name == "pair":
        return ", so that the walker stands where it faced, and faces where it stood"
    if register == "side":
        return ", so the walker crosses its edge to the other set"
    if register == "direction" and turns_around:
        return ", so that the walker faces the way that it came"
    return ", as part of moving the walker along its edge"
