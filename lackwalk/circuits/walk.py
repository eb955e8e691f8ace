"""The blocks of a walk as named Qiskit gates, and the whole search."""

from __future__ import annotations

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister

from lackwalk import inputs
from lackwalk.arcs import BLOCKS
from lackwalk.circuits.construction import Construction, Parts
from lackwalk.circuits.feed_forward import place_with_feed_forward
from lackwalk.circuits.ops import BlockGate, Op, place
from lackwalk.circuits.pair import PairConstruction
from lackwalk.circuits.product import ProductConstruction
from lackwalk.display import Tabular, counted
from lackwalk.encodings import Encoding, encode
from lackwalk.problem import Problem

CONSTRUCTIONS: dict[str, type[Construction]] = {
    "pair": PairConstruction,
    "edge": ProductConstruction,
    "folded": ProductConstruction,
    "reduced": ProductConstruction,
}

OUTCOME = "outcome"
MAX_STEPS = 10_000_000
ALL_USEFUL_ANCILLAS = 64


class Walk(Tabular):
    """A search compiled to gates.

    Every gate acts on all ``num_qubits`` qubits, in the order of ``empty_circuit()``: the
    encoding's registers, then the work qubits, which start and end in 0.

    Args:
        search: The problem.
        encoding: ``auto``, ``pair``, ``edge``, ``folded``, or ``reduced`` (a model of the
            success probability that names no vertex, and so no search).
        ancillas: The most work qubits to add. With none, ``step`` is always ``oracle``, ``coin``
            and ``shift`` in turn.
        share_ladder: With work qubits, let ``step`` share a ladder between oracle and coin where
            that saves gates.

    Attributes:
        start: Takes |0> to the initial state.
        oracle: Q, which negates the arcs that leave a marked vertex.
        coin: C, which is 2|s_u><s_u| - I on the arcs that leave each vertex u.
        shift: S, which takes |u,v> to |v,u>.
        step: U = S C Q.
    """

    def __init__(
        self,
        search: Problem,
        *,
        encoding: str = "auto",
        ancillas: int = 0,
        share_ladder: bool = True,
    ) -> None:
        self._build(encode(search, encoding), ancillas, share_ladder)

    @classmethod
    def encoded(cls, encoding: Encoding, ancillas: int = 0, share_ladder: bool = True) -> Walk:
        """The walk of a search that is already laid out on qubits."""
        walk = cls.__new__(cls)
        walk._build(encoding, ancillas, share_ladder)
        return walk

    def _build(self, encoding: Encoding, ancillas: int, share_ladder: bool) -> None:
        self.search, self.encoding = encoding.search, encoding
        data = self.encoding.num_qubits
        work = range(data, data + min(inputs.whole_number("ancillas", ancillas), 1000))
        construction = CONSTRUCTIONS[self.encoding.name]
        build = construction(self.encoding, work)
        shared = build.shared_step() if work and share_ladder else None
        if shared:
            # The other blocks make do with the step's work qubits, so that none is idle in it.
            build = construction(self.encoding, range(data, _width(shared)))
        start = build.start()
        plain = [("oracle", build.oracle()), ("coin", build.coin()), ("shift", build.shift())]
        self.num_qubits = max(data, _width([("start", start), *plain, *(shared or [])]))

        self.start = BlockGate("start", self.num_qubits, start)
        blocks = [BlockGate(name, self.num_qubits, ops) for name, ops in plain]
        self.oracle, self.coin, self.shift = blocks
        if shared:
            blocks = [BlockGate(name, self.num_qubits, ops) for name, ops in shared]
        wires = tuple(range(self.num_qubits))
        self.step = BlockGate("step", self.num_qubits, [Op(block, wires) for block in blocks])

    def block(self, name: str) -> BlockGate:
        """One of the five gates, by name."""
        return getattr(self, inputs.choice("block", name, BLOCKS))

    def empty_circuit(self) -> QuantumCircuit:
        """A circuit with the walk's quantum registers and no gate."""
        widths = {name: len(qubits) for name, qubits in self.encoding.registers.items()}
        widths["work"] = self.num_qubits - self.encoding.num_qubits
        return QuantumCircuit(*(QuantumRegister(n, name) for name, n in widths.items() if n))

    def circuit(
        self, steps: int, *, measure: bool = True, feed_forward: bool = False
    ) -> QuantumCircuit:
        """The start and ``steps`` steps. See :func:`search_circuit`."""
        steps = inputs.whole_number("steps", steps, high=MAX_STEPS)
        circuit = self.empty_circuit()
        circuit.name = "lackwalk_search"
        outcome = ClassicalRegister(len(self.encoding.measured_qubits), OUTCOME)
        if measure:
            circuit.add_register(outcome)
        wires = tuple(range(self.num_qubits))
        ops = [Op(self.start, wires), *[Op(self.step, wires)] * steps]
        (place_with_feed_forward if feed_forward else place)(ops, circuit)
        if measure:
            circuit.measure(self.encoding.measured_qubits, outcome)
        return circuit

    def rows(self) -> list[tuple[str, str]]:
        registers = ", ".join(f"{reg.name} ({reg.size})" for reg in self.empty_circuit().qregs)
        qubits = counted(self.num_qubits, "qubit")
        return [*self.search.rows(), ("Encoding", f"{self.encoding.name}, {qubits}: {registers}")]


def search_circuit(
    search: Problem,
    steps: int,
    *,
    encoding: str = "auto",
    ancillas: int = 0,
    measure: bool = True,
    share_ladder: bool = True,
    feed_forward: bool = False,
) -> QuantumCircuit:
    """The whole search as a circuit: the start state, ``steps`` steps, and a measurement.

    Args:
        search, encoding, ancillas, share_ladder: As for :class:`Walk`.
        steps: How many steps to take.
        measure: Read the qubits that name the vertex into the register ``outcome``.
        feed_forward: Clear work qubits by measuring them, for backends that can act on a
            measurement mid-circuit. It saves a third of each ladder's CX gates.
    """
    inputs.whole_number("steps", steps, high=MAX_STEPS)
    walk = Walk(search, encoding=encoding, ancillas=ancillas, share_ladder=share_ladder)
    return walk.circuit(steps, measure=measure, feed_forward=feed_forward)


def _width(parts: Parts) -> int:
    return 1 + max(qubit for _, ops in parts for op in ops for qubit in op.qubits)
