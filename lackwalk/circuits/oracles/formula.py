"""Boolean formulas as oracles that compute, add a phase, and uncompute.

Each inner operator of the formula writes its value into a scratch qubit, so the circuit's size
follows the formula's, however many solutions it has. The outermost operator needs none.
"""

from __future__ import annotations

import ast
import re
import reprlib
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise
from math import isqrt
from typing import NamedTuple

from qiskit import AncillaRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit.library import XGate

from lackwalk.circuits.gates.ops import Bit, Op, place, sign_gate, undo
from lackwalk.plumbing.inputs import InputError

VARIABLES = "lackwalk variables"
_MOST_VARIABLES = 40
# More clauses than this are computed in groups, which doubles their gates but reuses their qubits.
_MOST_UNGROUPED = 6


class Node(NamedTuple):
    """``and`` or ``xor`` of its parts, or with ``value`` 0 the negation of that."""

    operator: str
    parts: tuple[Node | Bit, ...]
    value: int = 1


def from_text(text: str) -> QuantumCircuit:
    """The oracle, with the names of its variables in its metadata. The text is never run."""
    if not isinstance(text, str):
        raise TypeError(f"oracle: a formula is text, not {type(text).__name__}")
    source = re.sub("!(?!=)", "~", " ".join(text.replace("&&", "&").replace("||", "|").split()))
    source = re.sub(r"\b(AND|OR|NOT)\b", lambda word: word[0].lower(), source)
    names: list[str] = []
    try:
        formula = _parsed(ast.parse(source, mode="eval").body, names)
    except (SyntaxError, ValueError):
        raise InputError(
            "oracle",
            f"{reprlib.repr(text)} is no formula of names, brackets, &, |, ^, ~, !, ==, !=, "
            "and, or and not",
        ) from None
    except (RecursionError, MemoryError):
        raise InputError("oracle", "the formula is too long; give it as a DIMACS file") from None
    return _circuit(formula, len(names), names)


def from_dimacs(text: str) -> QuantumCircuit:
    """The oracle of a formula in DIMACS CNF. A fault in it is a ValueError."""
    body = re.split(r"^[ \t]*%", text, flags=re.M)[0]  # The SATLIB benchmarks end in such a line.
    words = [
        w
        for line in body.splitlines()
        if not line.lstrip().startswith(("c", "#"))
        for w in line.split()
    ]
    if words[:2] != ["p", "cnf"] or len(words) < 4:
        raise ValueError("it must begin with p cnf VARIABLES CLAUSES")
    if bad := [word for word in words[2:] if not re.fullmatch(r"[-+]?\d{1,9}", word)]:
        raise ValueError(f"{reprlib.repr(bad[0])} is no whole number")
    variables, stated, *literals = map(int, words[2:])
    clauses: list[Node | Bit] = []
    falsehoods: list[Bit] = []
    for literal in literals + [0] * any(literals[-1:]):
        if abs(literal) > variables:
            raise ValueError(f"it states {variables} variables, and uses number {abs(literal)}")
        if literal:
            falsehoods.append(Bit(abs(literal) - 1, int(literal < 0)))
        else:
            clauses.append(_joined("and", falsehoods, 0))
            falsehoods = []
    if len(clauses) != stated:
        raise ValueError(f"it states {stated} clauses, and holds {len(clauses)}")
    names = (f"x{number}" for number in range(1, variables + 1))
    return _circuit(_joined("and", clauses), variables, names)


def _parsed(node: ast.expr, names: list[str]) -> Node | Bit:
    match node:
        case ast.Name(name):
            names += [name] * (name not in names)
            return Bit(names.index(name))
        case ast.UnaryOp(ast.Invert() | ast.Not(), operand):
            return _negated(_parsed(operand, names))
        case ast.Compare(first, tests, others) if {*map(type, tests)} <= {ast.Eq, ast.NotEq}:
            sides = pairwise(_parsed(side, names) for side in (first, *others))
            unequal = (int(isinstance(test, ast.NotEq)) for test in tests)
            return _joined("and", [*map(partial(_joined, "xor"), sides, unequal)])
        case ast.BinOp(left, operator, right):
            kind, operands = type(operator).__name__, [left, right]
        case ast.BoolOp(joiner, operands):
            kind = f"Bit{type(joiner).__name__}"
        case _:
            raise ValueError
    parts = [_parsed(operand, names) for operand in operands]
    if kind == "BitOr":
        return _joined("and", [*map(_negated, parts)], 0)
    if kind not in ("BitAnd", "BitXor"):
        raise ValueError
    return _joined(kind[3:].lower(), parts)


def _negated(part: Node | Bit) -> Node | Bit:
    return part._replace(value=1 - part.value)


def _joined(operator: str, parts: Sequence[Node | Bit], value: int = 1) -> Node | Bit:
    flat: list[Node | Bit] = []
    for part in parts:
        same = isinstance(part, Node) and part.operator == operator and part.value
        flat += part.parts if same and isinstance(part, Node) else [part]
    if len(flat) == 1:
        return flat[0] if value else _negated(flat[0])
    return Node(operator, tuple(flat), value)


def _circuit(formula: Node | Bit, variables: int, names: Iterable[str]) -> QuantumCircuit:
    if not 0 < variables <= _MOST_VARIABLES:
        raise InputError(
            "oracle", f"a formula has 1 to {_MOST_VARIABLES} variables, not {variables}"
        )
    top = formula if isinstance(formula, Node) else Node("and", (formula,))
    compute: list[Op] = []
    bits, _ = _compute_parts(top, variables, compute)
    signs = [op for term in _terms(top, bits) for op in sign_gate(term)]
    ops = [*compute, *signs, *(sign_gate([]) * (not top.value)), *undo(compute)]
    scratch = 1 + max((qubit for op in ops for qubit in op.qubits), default=0) - variables
    circuit = QuantumCircuit(QuantumRegister(variables, "index"), metadata={VARIABLES: [*names]})
    if scratch > 0:
        circuit.add_register(AncillaRegister(scratch, "scratch"))
    return place(ops, circuit)


def _terms(node: Node, bits: Sequence[Bit]) -> list[list[Bit]]:
    """The operator on these conditions, as an exclusive or of conjunctions."""
    if node.operator == "xor":
        return [[bit] for bit in bits]
    distinct = list(dict.fromkeys(bits))
    contradiction = len({bit.qubit for bit in distinct}) < len(distinct)
    return [] if contradiction else [distinct]


def _compute_parts(node: Node, free: int, ops: list[Op]) -> tuple[list[Bit], int]:
    """Conditions that stand for a node's parts, and the first qubit that is still free."""
    bits = [part for part in node.parts if isinstance(part, Bit)]
    inner = [part for part in node.parts if isinstance(part, Node)]
    clauses = all(isinstance(leaf, Bit) for part in inner for leaf in part.parts)
    if clauses and len(inner) > _MOST_UNGROUPED:
        # Each group leaves one qubit set, so the next must be smaller by one.
        size = (isqrt(8 * len(inner) - 7) + 1) // 2
        while len(inner) > size + 1:
            group, inner = Node(node.operator, tuple(inner[:size])), inner[size:]
            own: list[Op] = []
            conditions = [
                _compute(clause, free + 1 + at, own)[0] for at, clause in enumerate(group.parts)
            ]
            ops += [*own, *_flips(group, conditions, free), *undo(own)]
            bits.append(Bit(free))
            free, size = free + 1, max(2, size - 1)
    for part in inner:
        bit, free = _compute(part, free, ops)
        bits.append(bit)
    return bits, free


def _compute(node: Node | Bit, free: int, ops: list[Op]) -> tuple[Bit, int]:
    if isinstance(node, Bit):
        return node, free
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
