"""Checks a circuit written by hand, and explains the first thing that is wrong with it."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import chain

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate

from lackwalk.backends.simulators.lowering import lower
from lackwalk.circuits.choosing import encode, evolution_in
from lackwalk.circuits.walk import step_block_names
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings import Encoding, applicable, kinds_for
from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem
from lackwalk.validate.checks import TOLERANCE, Check
from lackwalk.validate.models import ArcModel, Model
from lackwalk.validate.qubit_order import other_order
from lackwalk.validate.trial import FROM_ZERO, try_block

_MOST_ARCS, MOST_QUBITS, _MOST_TERMS = 2500, 14, 6
_NEARLY_RIGHT = re.compile("The gates are right|It is nearly right|It would be right")
_ROUNDED = 1e-3  # An error below this would not show in the four digits of an amplitude.
_ARC = "arc({} to {})"  # A ket with two numbers would be read as a position and a coin.


def check_block(
    circuit: QuantumCircuit | Gate,
    search: Problem,
    block: str,
    *,
    encoding: str = "auto",
    steps: int | None = None,
    up_to_global_phase: bool = False,
    tolerance: float = TOLERANCE,
) -> Check:
    """Compare a block that you wrote yourself with the reference.

    Args:
        circuit: Your circuit. Its first qubits are the encoding's, and any more are ancillas.
        search: The problem.
        block: ``"start"``, ``"oracle"``, ``"coin"``, ``"shift"``, ``"step"`` or ``"period"``, or
            ``"search"`` for the start and all the steps. If such a circuit has classical bits, it
            must measure the qubits that name the vertex, in their order, and only the sizes of its
            amplitudes must be right. A continuous-time walk has ``"hop"`` or ``"evolution"``.
        encoding: The encoding that your circuit uses. By default, each one that fits its qubits is
            tried, and ``detail`` says which it is.
        steps: How many steps the ``"search"`` takes. The default is the peak.
        up_to_global_phase: Accept a block that is right but for its global phase.
        tolerance: How far a state may be from the right one. Raise it for rounded angles.

    Returns:
        A :class:`Check`. On a mismatch, its ``detail`` sets a global phase aside, and names the
        first arc that still goes wrong, what it became, and what it should have. If the global
        phase is all that is wrong, it says just that. It also gives the arcs' basis states, and
        any other order of the qubits under which the circuit would be right.

    Raises:
        ValueError: If the circuit is not unitary or has too few qubits, the block is unknown, or
            the walk has more than 2,500 arcs or 14 qubits.
        TypeError: If ``circuit`` is no circuit or gate.

    Example:
        >>> shift = QuantumCircuit(3)
        >>> _ = shift.cx(1, 0, ctrl_state=0)
        >>> check_block(shift, Search(2, 2, marked_x=[1]), "shift").passed
        True
    """
    tolerance, known = (
        inputs.weight("tolerance", tolerance),
        encodings_for(search, block, encoding, steps),
    )
    if not isinstance(circuit, QuantumCircuit | Gate):
        raise TypeError(f"circuit: must be a circuit or a gate, not {type(circuit).__name__}")
    if (width := circuit.num_qubits) > MOST_QUBITS:
        raise InputError(
            "circuit", f"it is too large: it has {width:,} qubits, and the limit is {MOST_QUBITS}"
        )
    if not (fitting := [each for each in known if each.num_qubits <= width]):
        narrowest = min(known, key=lambda each: each.num_qubits)
        registers = ", ".join(narrowest.registers)
        raise InputError(
            "circuit", f"it has {width} qubits, but {registers} take {narrowest.num_qubits}"
        )
    block, failures = block.strip().lower(), []
    # The fewer of its qubits an encoding leaves over as ancillas, the likelier it was meant.
    for encoded in sorted(fitting, key=lambda each: -each.num_qubits):
        check = _check(circuit, encoded, block, steps, up_to_global_phase, tolerance)
        if len(known) > 1:
            check = replace(check, detail=f"In the encoding {encoded.name}: {check.detail}")
        if check:
            return check
        failures.append(check)
    return next((check for check in failures if _NEARLY_RIGHT.search(check.detail)), failures[0])


def encodings_for(search: Problem, block: str, encoding: str, steps: int | None) -> list[Encoding]:
    """Return the encodings in which a block could be checked, or refuse the arguments."""
    is_open = inputs.choice("encoding", encoding, ["auto", *kinds_for(search)]) == "auto"
    search.check_reference()
    if search.dimension > _MOST_ARCS:
        raise InputError("search", f"the limit is {_MOST_ARCS} arcs and {MOST_QUBITS} qubits")
    names = dict.fromkeys([encode(search).name, *applicable(search)] if is_open else [encoding])
    known = [encode(evolution_in(search, name, steps).search, name) for name in names]
    if not (known := [each for each in known if each.num_qubits <= MOST_QUBITS]):
        raise InputError("search", f"the limit is {_MOST_ARCS} arcs and {MOST_QUBITS} qubits")
    blocks = {
        each: ["start", *step_block_names(each), "step", "period", "search"] for each in known
    }
    block = inputs.choice("block", block, dict.fromkeys(chain.from_iterable(blocks.values())))
    if steps is not None and block != "search":
        raise InputError("steps", "it is for the block search")
    return [each for each in known if block in blocks[each]]


def _check(
    circuit: QuantumCircuit | Gate,
    encoded: Encoding,
    block: str,
    steps: int | None,
    up_to_global_phase: bool,
    tolerance: float,
) -> Check:
    is_measured = block == "search" and bool(circuit.num_clbits)
    try:
        lowered = lower(
            circuit.remove_final_measurements(inplace=False) if is_measured else circuit
        )
    except ValueError as cause:
        raise InputError("circuit", str(cause)) from None

    model = ArcModel(encoded)
    steps = Evolution.of(encoded.search, steps).steps if block == "search" else 0
    trial = try_block(lowered, model, block, steps)
    got, expected = (abs(states) if is_measured else states for states in trial[1:])
    phase = _likeliest_phase(got, expected, tolerance)
    turned = got * np.exp(-1j * phase)
    error = float(np.linalg.norm((turned if up_to_global_phase else got) - expected, axis=1).max())
    wrong = np.flatnonzero(np.linalg.norm(turned - expected, axis=1) > tolerance)
    fault = _fault_in_measurements(circuit, encoded) if is_measured else None
    rough_phase = _likeliest_phase(got, expected, _ROUNDED)
    rough_error = np.linalg.norm(got * np.exp(-1j * rough_phase) - expected, axis=1).max()
    if not len(wrong) and fault:
        error, detail = max(1.0, 2 * tolerance), f"The gates are right, but {fault}."
    elif error <= tolerance:
        extent = f"but for a global phase of {_phase(phase)}" if phase else "phase included"
        detail = f"matches the reference, {'but for phases' if is_measured else extent}"
    elif not len(wrong):
        detail = f"The gates are right. Only the global phase is off: add {_phase(-phase)} to it."
    elif rough_error < _ROUNDED:
        detail = (
            f"It is nearly right: the error is {rough_error:.1e}, and the tolerance {tolerance:g}. "
            "If its angles are rounded, write them with pi, or give a larger tolerance."
        )
    else:
        given = None if block in FROM_ZERO else trial.basis[wrong[0]]
        detail, in_qubits = _first_mistake(model, given, turned[wrong[0]], expected[wrong[0]])
        detail += f" The error is {error:.2g}."
        if len(got) > 1:
            detail += f" {len(got) - len(wrong)} of the {len(got)} states tried come out right."
        if phase:
            detail += f" A global phase of {_phase(phase)} is set aside."
        if is_measured:
            detail += " These are the amplitudes' sizes, which is all that a measurement sees."
        detail += f" With qubit 0 on the right, {in_qubits}."
        detail += other_order(lowered, encoded, model, trial, block, is_measured, tolerance)
    return Check(f"{encoded.search.name} {encoded.name}", block, error, tolerance, detail)


def _fault_in_measurements(circuit: QuantumCircuit, encoding: Encoding) -> str | None:
    """Say why the classical bits would not name the vertex. Further qubits may be measured too."""
    held = {
        circuit.find_bit(gate.clbits[0]).index: circuit.find_bit(gate.qubits[0]).index
        for gate in circuit.data
        if gate.name == "measure"
    }
    wanted = [*encoding.measured_qubits]
    read = [*dict.fromkeys(held[bit] for bit in sorted(held) if held[bit] in wanted)]
    if missing := [qubit for qubit in wanted if qubit not in read]:
        return f"the qubits {wanted} name the vertex, and no classical bit reads {missing}"
    if read != wanted:
        return f"from bit 0 up, the bits must read the qubits {wanted}, and they read {read}"
    return None


def _first_mistake(
    model: ArcModel, given: np.ndarray | None, got: np.ndarray, expected: np.ndarray
) -> tuple[str, str]:
    """Say what became of an arc, or with None of all qubits in 0, and give the arcs in qubits."""
    width = len(got).bit_length() - 1
    before = f"|{'0' * width}>" if given is None else _in_words(model, given)
    states = [*([] if given is None else [given]), model.extract(got), model.extract(expected)]
    arcs = dict.fromkeys(arc for state in states for arc in _shown_arcs(state))
    labels = model.labels(_ARC)
    in_qubits = (f"{labels[arc]} is {_basis_states(model, arc, width)}" for arc in arcs)
    became, wanted = (_describe_qubits(model, state) for state in (got, expected))
    return f"{before} became {became}, but should have become {wanted}.", "; ".join(in_qubits)


def _shown_arcs(state: np.ndarray) -> list[int]:
    return np.flatnonzero(abs(state) > TOLERANCE)[:_MOST_TERMS].tolist()


def _basis_states(model: Model, arc: int, width: int) -> str:
    states = model.embedding[:, [arc]].nonzero()[0].tolist()
    shown = " + ".join(f"|{state:0{width}b}>" for state in states[:4])
    return f"{shown} + {len(states) - 4} more" if states[4:] else shown


def _likeliest_phase(got: np.ndarray, expected: np.ndarray, tolerance: float) -> float:
    """Return the global phase under which the most results are right.

    On a tie, that of the first.
    """
    overlaps = np.sum(expected.conj() * got, axis=1)
    right = np.linalg.norm(got - overlaps[:, None] * expected, axis=1) <= tolerance
    factors = overlaps[right]
    if not len(factors):
        # Nothing is right, but a plain sign on everything should still not be blamed.
        return np.pi if overlaps.real.sum() < -TOLERANCE else 0.0
    votes = (abs(factors[:, None] - factors) <= 2 * tolerance).sum(axis=1)
    angle = float(np.angle(factors[votes.argmax()]))
    return angle if abs(angle) > tolerance else 0.0


def _describe_qubits(model: ArcModel, amplitudes: np.ndarray) -> str:
    arcs = model.extract(amplitudes)
    width = len(amplitudes).bit_length() - 1
    outside = amplitudes - model.embed(arcs, width)
    stray, example = np.linalg.norm(outside), f"|{abs(outside).argmax():0{width}b}>"
    if stray <= TOLERANCE:
        return _in_words(model, arcs)
    if np.linalg.norm(arcs) <= TOLERANCE:
        return f"a qubit state that is no arc, such as {example}"
    return (
        f"{_in_words(model, arcs)}, plus amplitude {stray:.4g} on qubit states that are no arc, "
        f"such as {example}"
    )


def _in_words(model: ArcModel, state: np.ndarray) -> str:
    labels = model.labels(_ARC)
    present = np.flatnonzero(abs(state) > TOLERANCE)
    terms = [f"{_coefficient(state[i])}{labels[i]}" for i in present[:_MOST_TERMS]]
    if len(present) > _MOST_TERMS:
        terms.append(f"{len(present) - _MOST_TERMS} more")
    return " + ".join(terms).replace("+ -", "- ") or "0"


def _coefficient(value: complex) -> str:
    if abs(value.imag) > TOLERANCE:
        return f"({round(value.real, 10) + 0:.4g}{value.imag:+.4g}i) "
    text = f"{value.real:.4g}"
    return {"1": "", "-1": "-"}.get(text, f"{text} ")


def _phase(angle: float) -> str:
    return "pi" if abs(abs(angle) - np.pi) < 1e-9 else f"{angle:.12g}"
