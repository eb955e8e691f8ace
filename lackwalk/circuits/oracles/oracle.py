"""A user's own oracle, in place of a list of marks."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Operation

from lackwalk.circuits.gates.elementary import Elementary, elementary_gates, sign_on
from lackwalk.circuits.gates.ladder import Ancillas
from lackwalk.circuits.gates.ops import Bit, Op, control_state
from lackwalk.circuits.oracles import checking, control, formula, reading, rewriting
from lackwalk.encodings.registers import FullIndex
from lackwalk.formulas.formula import Formula, bracketed
from lackwalk.formulas.parsing import parse
from lackwalk.plumbing import files, inputs
from lackwalk.plumbing.display import shortened
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.marks import Marks

TOO_WIDE = (
    f"the oracle is too wide to simulate, which takes up to {checking.MAX_ENUMERATED_QUBITS} "
    "variables. Given its number of solutions, plan, cost, export and search_circuit still work"
)


class _PhaseForm(NamedTuple):
    """The oracle as signs, on the index qubits and then its ancillas.

    ``negated`` lists what it marks, unless it is too wide to try.
    """

    gates: list[Elementary]
    phase: float
    own_ancillas: int
    negated: np.ndarray | None


class Oracle(Marks):
    """A circuit that recognises the marked vertices of one set.

    Its *index* qubits hold a vertex's number, lowest bit first: ceil(log2(size of the set)) of
    them. A *phase oracle* negates each marked value. A *bit-flip oracle* has one more qubit,
    its *output*, and flips that instead. Either may have *ancillas*, which start in
    0 and must end in 0. They become ancillas of the walk, whatever its own ``ancillas`` is.

    Up to 20 index qubits it is simulated once, to check all that and to find the marks for the
    reference. The search circuit uses its gates, never that list. Values past the end of the set
    are not vertices, and their sign does not matter.

    Args:
        circuit: A circuit, a gate or any other unitary operation.
        solutions: How many vertices it marks. Required where it cannot be simulated, and
            otherwise checked.
        ancillas: How many of its last qubits are ancillas. By default, those of any
            ``AncillaRegister``.
        output: The number of a bit-flip oracle's output qubit. By default the last that is no
            ancilla, if there is one more of those than the index takes.

    Attributes:
        num_qubits: The circuit's qubits, with its output and its ancillas.

    Raises:
        ValueError: If the circuit is not unitary. When a search uses it, also if it does not fit
            the set, does more than change signs, leaves an ancilla changed, or marks another number
            than ``solutions``.

    Example:
        >>> both_ones = QuantumCircuit(2)
        >>> _ = both_ones.cz(0, 1)
        >>> vertex, probability = run(Search(4, 4, marked_x=Oracle(both_ones))).found[0]
        >>> print(vertex)
        x3
    """

    reads_number = True

    def __init__(
        self,
        circuit: QuantumCircuit | Operation,
        solutions: int | None = None,
        *,
        ancillas: int | None = None,
        output: int | None = None,
    ) -> None:
        if not isinstance(circuit, QuantumCircuit | Operation):
            raise TypeError(f"oracle: must be a gate or a circuit, not {type(circuit).__name__}")
        self.num_qubits = width = circuit.num_qubits
        try:
            gates, self._phase = elementary_gates(circuit)
        except ValueError as error:
            raise InputError("oracle", f"not a phase oracle: {error}") from None
        self._gates = rewriting.with_plain_signs(gates)
        self.solutions = None if solutions is None else inputs.whole_number("solutions", solutions)
        self._output = (
            None if output is None else inputs.whole_number("output", output, 0, width - 1)
        )
        others = [qubit for qubit in range(width) if qubit != self._output]
        if ancillas is None:
            clean = {circuit.find_bit(qubit).index for qubit in getattr(circuit, "ancillas", ())}
        else:
            count = inputs.whole_number("ancillas", ancillas, high=len(others))
            clean = set(others[len(others) - count :])
        self._data = [qubit for qubit in others if qubit not in clean]
        self._forms: dict[int, _PhaseForm] = {}
        self.formula: str | None = None
        self._names = (getattr(circuit, "metadata", None) or {}).get(formula.VARIABLES)

    @classmethod
    def from_formula(cls, text: str, solutions: int | None = None) -> Oracle:
        """Build the oracle of a Boolean formula such as ``"(a | b) & ~c"``.

        The formula may be spelled as in Python, C, a textbook, SymPy or Z3. As in Qiskit, the
        variables are the index bits in the order in which they first appear. The attribute
        ``formula`` of the result shows with brackets how the text was read.

        Args:
            text: The formula. It is parsed, and never run.
            solutions: As for :class:`Oracle`.

        Returns:
            The oracle.

        Raises:
            ValueError: If the text is no formula. The message says where it goes wrong.

        Example:
            >>> Oracle.from_formula("a == b && c -> not d").formula
            '((a == b) & c) -> ~d'
        """
        return cls._of_formula(parse(text), solutions)

    @classmethod
    def _of_formula(cls, read: Formula, solutions: int | None, phase: float = 0.0) -> Oracle:
        try:
            circuit, text = formula.formula_circuit(read), bracketed(read.expression)
        except RecursionError:
            raise InputError("oracle", "the formula is nested too deeply") from None
        circuit.global_phase += phase
        oracle = cls(circuit, solutions)
        oracle.formula, oracle.notes = text, tuple(read.notes)
        oracle.description = (
            f"the formula {shortened(text)} in {', '.join(read.variables)} (lowest bit first)"
        )
        return oracle

    @classmethod
    def from_file(
        cls,
        path: files.PathLike,
        solutions: int | None = None,
        *,
        ancillas: int | None = None,
        phase: float = 0.0,
    ) -> Oracle:
        """From DIMACS CNF, OpenQASM 2 or 3, QPY, or the text of a formula.

        In DIMACS, variable 1 is the lowest bit. A register whose name begins with ``anc``,
        ``scratch`` or ``work`` holds ancillas. ``phase`` is added to the global phase.

        Raises:
            ValueError: If the file cannot be read, or holds no formula or circuit.
        """
        read, phase = reading.read_oracle_file(path), inputs.angle("phase", phase)
        if isinstance(read, Formula):
            return cls._of_formula(read, solutions, phase)
        read.global_phase += phase
        return cls(read, solutions, ancillas=ancillas)

    def __repr__(self) -> str:
        return f"<Oracle on {self.num_qubits} qubits>"

    @property
    def variables(self) -> list[str]:
        """The name of each index bit, lowest first. Those of a circuit are q0, q1 and so on."""
        if self._names:
            return self._names
        has_output = self._output is None and rewriting.only_flips(self._gates, self._data[-1])
        return [f"q{bit}" for bit in range(len(self._data) - has_output)]

    def about(self, size: int) -> dict[str, Any]:
        names = self._names or [f"q{bit}" for bit in range(FullIndex.width(size))]
        return {"variables": names, "enumerated": self.solutions is None}

    def accepts(self, value: int) -> bool:
        """Return whether it marks this value of its ``variables``, from one pass through
        its gates.
        """
        width = len(self.variables)
        form = self._form(width, 2**width)
        return checking.negates(form.gates, form.phase, width, form.own_ancillas, value)

    def excluding(self, value: int) -> Oracle:
        """Return the same oracle less one of its solutions, which one more gate negates
        back again.
        """
        width = len(self.variables)
        form, other = self._form(width, 2**width), copy(self)
        gates = [*form.gates, sign_on(control_state(value, range(width)))]
        negated = checking.negated_values(gates, form.phase, width, form.own_ancillas)
        other._forms, other.solutions = {width: form._replace(gates=gates, negated=negated)}, None
        return other

    def count(self, size: int) -> int:
        negated = self._form(FullIndex.width(size), size).negated
        if negated is None:
            if self.solutions is None:
                raise InputError("solutions", f"required: {TOO_WIDE}")
            return inputs.whole_number("solutions", self.solutions, high=size)
        found = int(np.searchsorted(negated, size))
        if self.solutions not in (None, found):
            lost = "; if it lost its global phase, add pi" if self.solutions == size - found else ""
            raise InputError("solutions", f"the oracle marks {found}, not {self.solutions}{lost}")
        return found

    def listed(self, size: int) -> tuple[int, ...]:
        if (negated := self._form(FullIndex.width(size), size).negated) is None:
            raise InputError(
                "oracle",
                TOO_WIDE,
            )
        return tuple(negated[: self.count(size)].tolist())

    def num_ancillas(self, size: int) -> int:
        return self._form(FullIndex.width(size), size).own_ancillas

    def controlled(
        self,
        where: Sequence[Bit],
        qubits: Sequence[int],
        ancillas: Ancillas,
        own_ancillas: Ancillas = (),
    ) -> list[Op]:
        """Return the oracle on ``qubits`` and its own ancillas, acting only where the conditions
        hold.
        """
        form = self._form(len(qubits), 2 ** len(qubits))
        gates = rewriting.moved(form.gates, [*qubits, *own_ancillas])
        return control.controlled(gates, form.phase, where, ancillas)

    def _form(self, width: int, size: int) -> _PhaseForm:
        if width in self._forms:
            return self._forms[width]
        index, output = self._data, self._output
        guessed = output is None and len(index) == width + 1
        if guessed:
            *index, output = index
        mismatch = f"it acts on {len(self._data)} qubits, but {size} vertices take {width}"
        if len(self._data) > width:
            mismatch += "; say how many are ancillas"
        elif len(self._data) < self.num_qubits:
            mismatch += f"; its other {self.num_qubits - len(self._data)} are not part of the index"
        if len(index) != width:
            raise InputError("oracle", mismatch)
        gates, phase = (
            (self._gates, 0.0) if output is None else rewriting.kicked_back(self._gates, output)
        )
        used = {
            qubit for gate in gates for qubit in (gate.target, *(b.qubit for b in gate.controls))
        }
        order = [*index, *sorted(used.difference(index))]
        gates = rewriting.moved(gates, {qubit: place for place, qubit in enumerate(order)})
        phase, own_ancillas, negated = phase + self._phase, len(order) - width, None
        if checking.can_check(gates, width, own_ancillas):
            try:
                negated = checking.negated_values(gates, phase, width, own_ancillas)
            except InputError as error:
                if guessed and not isinstance(error, checking.GlobalPhaseError):
                    raise InputError("oracle", f"{mismatch} (it is no bit-flip oracle)") from None
                raise
        if (
            guessed
            and not (negated is not None and len(negated))
            and not rewriting.only_flips(self._gates, output)
        ):
            raise InputError("oracle", f"{mismatch}, or which is the output")
        self._forms[width] = _PhaseForm(gates, phase, own_ancillas, negated)
        return self._forms[width]
