"""Boolean formulas as oracles that compute, add a phase, and uncompute.

Each inner operator of the formula writes its value into an ancilla, so the circuit's size follows
the formula's, however many solutions it has. The outermost operator needs no ancilla.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import isqrt
from typing import NamedTuple

from qiskit import AncillaRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit.library import XGate

from lackwalk.circuits.gates.ops import Bit, Op, place, sign_gate, undo
from lackwalk.formulas.formula import Expression, Formula, Operation

VARIABLES = "lackwalk variables"
# More clauses than this are computed in groups, which doubles their gates but reuses their qubits.
_MOST_UNGROUPED = 6


class Node(NamedTuple):
    """``and`` or ``xor`` of its parts, or with ``value`` 0 the negation of that."""

    operator: str
    parts: tuple[Node | Bit, ...]
    value: int = 1


def formula_circuit(formula: Formula) -> QuantumCircuit:
    """Return the phase oracle of a formula, with the names of its variables in its metadata."""
    names, variables = list(formula.variables), len(formula.variables)
    top = _as_node(formula.expression, {name: qubit for qubit, name in enumerate(names)})
    top = top if isinstance(top, Node) else Node("and", (top,))
    compute: list[Op] = []
    bits, _ = _compute_parts(top, variables, compute)
    signs = [op for term in _terms(top, bits) for op in sign_gate(term)]
    ops = [*compute, *signs, *([] if top.value else sign_gate([])), *undo(compute)]
    ancillas = 1 + max((qubit for op in ops for qubit in op.qubits), default=0) - variables
    circuit = QuantumCircuit(QuantumRegister(variables, "index"), metadata={VARIABLES: names})
    if ancillas > 0:
        circuit.add_register(AncillaRegister(ancillas, "ancilla"))
    return place(ops, circuit)


def _as_node(expression: Expression, qubits: Mapping[str, int]) -> Node | Bit:
    """Return the expression in the two operators that gates compute. An empty ``and`` is true."""
    if isinstance(expression, str):
        return Bit(qubits[expression])
    if not isinstance(expression, Operation):
        return Node("and", (), int(expression))
    parts = [_as_node(operand, qubits) for operand in expression.operands]
    match expression.operator:
        case "~":
            return _negated(parts[0])
        case "&":
            return _joined("and", parts)
        case "|":
            return _joined("and", [*map(_negated, parts)], 0)
        case "->":
            return _joined("and", [parts[0], _negated(parts[1])], 0)
    return _joined("xor", parts, int(expression.operator in ("^", "!=")))


def _negated(part: Node | Bit) -> Node | Bit:
    return part._replace(value=1 - part.value)


def _joined(operator: str, parts: Sequence[Node | Bit], value: int = 1) -> Node | Bit:
    flat: list[Node | Bit] = []
    for part in parts:
        if isinstance(part, Node) and part.operator == operator and part.value:
            flat += part.parts
        elif isinstance(part, Node) and not part.parts and operator == "xor":
            value ^= part.value  # A constant needs no ancilla.
        else:
            flat.append(part)
    if not flat and operator == "xor":
        return Node("and", (), 1 - value)
    if len(flat) == 1:
        return flat[0] if value else _negated(flat[0])
    return Node(operator, tuple(flat), value)


def _terms(node: Node, bits: Sequence[Bit]) -> list[list[Bit]]:
    """Return the operator on these conditions, as an exclusive or of conjunctions."""
    if node.operator == "xor":
        return [[bit] for bit in bits]
    distinct = list(dict.fromkeys(bits))
    contradiction = len({bit.qubit for bit in distinct}) < len(distinct)
    return [] if contradiction else [distinct]


def _compute_parts(node: Node, free: int, ops: list[Op]) -> tuple[list[Bit], int]:
    """Return conditions that stand for a node's parts, and the first qubit that is still free."""
    bits = [part for part in node.parts if isinstance(part, Bit)]
    inner = [part for part in node.parts if isinstance(part, Node)]
    clauses = all(isinstance(leaf, Bit) for part in inner for leaf in part.parts)
    if clauses and len(inner) > _MOST_UNGROUPED:
        # Each group leaves one qubit set, so the next must be smaller by one.
        size = (isqrt(8 * len(inner) - 7) + 1) // 2
        while len(inner) > size + 1:
            group, inner = inner[:size], inner[size:]
            own: list[Op] = []
            conditions = [
                _compute(clause, free + 1 + at, own)[0] for at, clause in enumerate(group)
            ]
            ops += [*own, *_flips(Node(node.operator, tuple(group)), conditions, free), *undo(own)]
            bits.append(Bit(free))
            free, size = free + 1, max(2, size - 1)
    for part in inner:
        bit, free = _compute(part, free, ops)
        bits.append(bit)
    return bits, free


def _compute(node: Node, free: int, ops: list[Op]) -> tuple[Bit, int]:
    bits, free = _compute_parts(node, free, ops)
    ops += _flips(node, bits, free)
    return Bit(free, node.value), free + 1


def _flips(node: Node, bits: Sequence[Bit], target: int) -> list[Op]:
    ops = []
    for term in _terms(node, bits):
        state = sum(bit.value << at for at, bit in enumerate(term))
        gate = XGate().control(len(term), ctrl_state=state, annotated=False) if term else XGate()
        ops.append(Op(gate, (*(bit.qubit for bit in term), target)))
    return ops
