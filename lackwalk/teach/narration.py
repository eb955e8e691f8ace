"""One sentence on what a gate did to a state."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lackwalk.circuits.gates.ops import Bit, Op
from lackwalk.plumbing.display import counted
from lackwalk.teach.diagram import gate_label
from lackwalk.teach.logical import taken_apart

NEGLIGIBLE = 1e-9


def narrate(op: Op, wires: Sequence[str], before: np.ndarray, after: np.ndarray, why: str) -> str:
    """Say what a gate did to a state.

    ``why`` is a clause on the gate's purpose, or empty.
    """
    gate, targets, controls = taken_apart(op)
    if not targets:
        return f"A global phase multiplies every amplitude by {gate_label(gate)}{why}."
    if gate.name == "z":
        controls = [*controls, Bit(targets[0])]
    name, on = gate_label(gate), _listed([wires[qubit] for qubit in targets])
    conditions = _listed([f"{wires[bit.qubit]} is {bit.value}" for bit in controls])
    where = f" where {conditions}" if controls else ""
    met = _holds(controls, len(before))
    if not (reached := _count(before[met])):
        return f"{name} acts only{where}, and there is no amplitude there."
    if gate.name == "z":
        return f"Z negates the {counted(reached, 'amplitude').removeprefix('1 ')}{where}{why}."
    if not _count(after - before):
        return f"{name} on {on}{where} leaves this state as it is."
    if gate.name in ("x", "swap"):
        return f"{name} {'flips' if gate.name == 'x' else 'exchanges'} {on}{where}{why}."
    if gate.name not in ("h", "ry"):
        return f"{name} on {on}{where} changes {counted(_count(after - before), 'amplitude')}{why}."
    is_one = met & _holds([Bit(targets[0])], len(before))
    old, new = (np.sum(abs(s[is_one]) ** 2) / np.sum(abs(s[met]) ** 2) for s in (before, after))
    left = _count(after[met])
    verb = "splits" if left > reached else "merges" if left < reached else "mixes"
    effect = f"{verb} {counted(reached, 'amplitude')}" + (
        f" into {left}" if left != reached else ""
    )
    chance = f"goes from {_percent(old)} to {_percent(new)}"
    if abs(new - old) < NEGLIGIBLE:
        chance = f"stays {_percent(new)}"
    return f"{name} on {on}{where} {effect}, and the chance of a 1 there {chance}{why}."


def is_idle(op: Op, state: np.ndarray) -> bool:
    """Return whether a gate's conditions hold for no amplitude of the state."""
    gate, targets, controls = taken_apart(op)
    conditions = [*controls, *map(Bit, targets if gate.name == "z" else ())]
    return not _count(state[_holds(conditions, len(state))])


def _holds(conditions: Sequence[Bit], size: int) -> np.ndarray:
    states, met = np.arange(size), np.ones(size, bool)
    for qubit, value in conditions:
        met &= states >> qubit & 1 == value
    return met


def _count(amplitudes: np.ndarray) -> int:
    return int(np.count_nonzero(abs(amplitudes) > NEGLIGIBLE))


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _percent(share: float) -> str:
    return f"{100 * round(share, 12):.3g}%"
