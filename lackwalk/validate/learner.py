"""Checks a circuit written by hand, and explains the first thing that is wrong with it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate

from lackwalk.backends.simulators.lowering import lower
from lackwalk.encodings import encode
from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.arcs import BLOCKS
from lackwalk.problems.base import Problem
from lackwalk.validate.checks import TOLERANCE, Check
from lackwalk.validate.models import ArcModel, Model
from lackwalk.validate.trial import try_block

_MOST_ARCS, _MOST_QUBITS, _MOST_TERMS = 2500, 14, 6


def check_block(
    circuit: QuantumCircuit | Gate, search: Problem, block: str, *, encoding: str = "auto"
) -> Check:
    """Compare a block that you wrote yourself with the reference.

    Args:
        circuit: Your circuit. Its first qubits are the encoding's, and any more are ancillas.
        search: The problem.
        block: ``"start"``, ``"oracle"``, ``"coin"``, ``"shift"`` or ``"step"``.
        encoding: The encoding that your circuit uses.

    Returns:
        A :class:`Check`. On a mismatch, its ``detail`` sets a global phase aside, and names the
        first arc that still goes wrong, what it became, and what it should have. If the global
        phase is all that is wrong, it says just that.

    Example:
        >>> shift = QuantumCircuit(3)
        >>> _ = shift.cx(1, 0, ctrl_state=0)
        >>> check_block(shift, Search(2, 2, marked_x=[1]), "shift").passed
        True
    """
    block, encoded = inputs.choice("block", block, BLOCKS), encode(search, encoding)
    if not isinstance(circuit, QuantumCircuit | Gate):
        raise TypeError(f"circuit: must be a circuit or a gate, not {type(circuit).__name__}")
    width = circuit.num_qubits
    if width < encoded.num_qubits:
        registers = ", ".join(encoded.registers)
        raise InputError(
            "circuit", f"it has {width} qubits, but {registers} take {encoded.num_qubits}"
        )
    if search.num_arcs > _MOST_ARCS or width > _MOST_QUBITS:
        raise InputError("search", f"the limit is {_MOST_ARCS} arcs and {_MOST_QUBITS} qubits")
    try:
        lowered = lower(circuit)
    except ValueError as error:
        raise InputError("circuit", str(error)) from None

    model = ArcModel(encoded)
    basis, got, expected = try_block(lowered, model, block)
    errors = np.linalg.norm(got - expected, axis=1)
    case = f"{search.name} {encoded.name}"
    if errors.max() <= TOLERANCE:
        return Check(
            case, block, float(errors.max()), detail="matches the reference, phase included"
        )
    phase = _likeliest_phase(got, expected)
    got = got * np.exp(-1j * phase)
    wrong = np.flatnonzero(np.linalg.norm(got - expected, axis=1) > TOLERANCE)
    if not len(wrong):
        detail = f"The gates are right. Only the global phase is off: add {_phase(-phase)} to it."
        return Check(case, block, float(errors.max()), detail=detail)
    first = wrong[0]
    given = f"|{'0' * width}>" if block == "start" else _in_words(model, basis[first])
    detail = (
        f"{given} became {_describe_qubits(model, got[first])}, "
        f"but should have become {_describe_qubits(model, expected[first])}."
    )
    if len(got) > 1:
        detail += f" {len(got) - len(wrong)} of the {len(got)} states tried come out right."
    if phase:
        detail += f" A global phase of {_phase(phase)} is set aside."
    return Check(case, block, float(errors.max()), detail=detail)


def _likeliest_phase(got: np.ndarray, expected: np.ndarray) -> float:
    """Return the global phase under which the most results are right.

    On a tie, that of the first.
    """
    overlaps = np.sum(expected.conj() * got, axis=1)
    right = np.linalg.norm(got - overlaps[:, None] * expected, axis=1) <= TOLERANCE
    factors = overlaps[right]
    if not len(factors):
        # Nothing is right, but a plain sign on everything should still not be blamed.
        return np.pi if overlaps.real.sum() < -TOLERANCE else 0.0
    votes = (abs(factors[:, None] - factors) <= 2 * TOLERANCE).sum(axis=1)
    angle = float(np.angle(factors[votes.argmax()]))
    return angle if abs(angle) > TOLERANCE else 0.0


def _describe_qubits(model: Model, amplitudes: np.ndarray) -> str:
    arcs = model.extract(amplitudes)
    stray = np.linalg.norm(amplitudes - model.embed(arcs, len(amplitudes).bit_length() - 1))
    if stray <= TOLERANCE:
        return _in_words(model, arcs)
    if np.linalg.norm(arcs) <= TOLERANCE:
        return "a qubit state that is no arc"
    return f"{_in_words(model, arcs)}, plus amplitude {stray:.4g} on qubit states that are no arc"


def _in_words(model: Model, state: np.ndarray) -> str:
    labels: Sequence[str] = model.labels()
    present = np.flatnonzero(abs(state) > TOLERANCE)
    terms = [f"{_coefficient(state[i])}{labels[i]}" for i in present[:_MOST_TERMS]]
    if len(present) > _MOST_TERMS:
        terms.append(f"{len(present) - _MOST_TERMS} more")
    return " + ".join(terms).replace("+ -", "- ") or "0"


def _coefficient(value: complex) -> str:
    if abs(value.imag) > TOLERANCE:
        return f"({round(value.real, 10) + 0:.4g}{value.imag:+.4g}i)"
    text = f"{value.real:.4g}"
    return {"1": "", "-1": "-"}.get(text, text)


def _phase(angle: float) -> str:
    return "pi" if abs(abs(angle) - np.pi) < 1e-9 else f"{angle:.12g}"
