"""The whole walk as one program in plain Qiskit, for a student to run and to change."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import cast

from lackwalk.circuits.walk import Walk
from lackwalk.encodings.registers import FullIndex, GridIndex
from lackwalk.problems.coined import as_coined
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.reference.spread import left_to_right
from lackwalk.teach.drawing import drawn_ops
from lackwalk.teach.snippets import Writer, are_standard
from lackwalk.teach.subjects import subject_of

_RUN = """\
start(qc)
for _ in range(STEPS):
{step}
qc.add_register(outcome := ClassicalRegister(len(MEASURED), "outcome"))
qc.measure(MEASURED, outcome)

simulator = AerSimulator(fusion_enable=False)  # Fusion can give a wrong state on wide circuits.
counts = simulator.run(transpile(qc, simulator, optimization_level=1), shots=SHOTS).result()
found, bits_of = Counter(), {{}}
for key, shots in counts.get_counts().items():
    name = vertex_name(int(key, 2))
    found[name] += shots
    bits_of[name] = int(key, 2)
"""
_REPORT_MARKS = """\
# A measurement may give any vertex, so check the commonest ones before calling them found.
marks = [(name, shots) for name, shots in found.most_common(10) if is_marked(bits_of[name])]
for name, shots in marks:
    print(f"Found {name}, in {shots} of {SHOTS} shots.")
if not marks:
    print("No mark is among the ten vertices that were measured most often.")
"""
_REPORT_SPREAD = """\
for name in sorted(found, key={order}):{why}
    print(f"{{name:>12}} {{found[name]:5}}", "#" * round(100 * found[name] / SHOTS))
"""


def script(walk: Walk, steps: int, most_gates: int) -> str | None:
    """Return None if a block has more than ``most_gates`` gates, or one that Qiskit lacks."""
    subject, writer, blocks = subject_of(walk.search), Writer(walk), {}
    is_search = not subject.gets_spreading_lesson
    step = ["oracle", "coin", "shift"] if is_search else ["coin", "shift"]
    for name in ("start", *step):
        ops = drawn_ops(walk, walk.block(name), most=most_gates)
        if ops is None or not are_standard(ops):
            return None
        blocks[name] = writer.lines(ops)
    constants = [f"STEPS, SHOTS = {steps}, 1000"]
    if mark := movable_mark(walk):
        index, vertex = mark
        definition, numbering = subject.mark_constant(vertex, index.size)
        constants += definition
        blocks["oracle"] = [*numbering, *_oracle_of_a_number(walk, index)]
        writer.uses_pi = True
    purposes = _purposes(walk)
    blocks = _with_shared_preparation(blocks)
    functions = [_function(f"{name}(qc)", purposes[name], lines) for name, lines in blocks.items()]
    reading = subject.reading(walk.encoding)
    functions.append(_function("vertex_name(bits)", "Bit 0 is the first qubit measured.", reading))
    if is_search:
        facing = writer.lines(subject.onto_negated_state(walk))
        is_shared = facing == blocks.get("prepare")
        functions.append(_asking_the_oracle(walk, ["prepare(qc)"] if is_shared else facing))
    measured, registers = walk.encoding.measured_qubits, walk.encoding.registers
    read = ", ".join(f"*{name}" for name, qubits in registers.items() if qubits[0] in measured)
    title = f"A quantum {'walk search' if is_search else 'walk'} on {walk.search.name}"
    head = [
        f'"""{title}, in plain Qiskit."""',
        "",
        "from collections import Counter",
        *writer.imports(", ClassicalRegister, transpile"),
        *(["from qiskit.quantum_info import Statevector"] if is_search else []),
        "from qiskit_aer import AerSimulator",
        "",
        *constants,
        *writer.definitions(),
        f"MEASURED = [{read}]",
    ]
    run = _RUN.format(step="\n".join(f"    {name}(qc)" for name in step))
    ending = f"{run}\n{_REPORT_MARKS if is_search else _report_spread(walk)}"
    return "\n\n\n".join(["\n".join(head), *functions, ending])


def _report_spread(walk: Walk) -> str:
    search = cast(GraphSearch, walk.search)
    if not (leftmost := int(left_to_right(search)[0])):
        return _REPORT_SPREAD.format(order="bits_of.get", why="")
    order = f"lambda name: (bits_of[name] - {leftmost}) % {search.sizes[0]}"
    return _REPORT_SPREAD.format(order=order, why="  # The start is in the middle.")


def _purposes(walk: Walk) -> dict[str, str]:
    parts = as_coined(walk.search).parts
    reflects = "At each vertex u, reflect its arcs about |s_u>, their weighted mean."
    straight_on = "Move one vertex on, and keep the direction where that is possible."
    return {
        "prepare": "At each vertex u, turn one bit string into |s_u>, its arcs weighted.",
        "start": "From all qubits in 0 to the start state.",
        "oracle": f"Negate {parts.oracle.negated}. Only this block knows the marks.",
        "coin": reflects if parts.coin.treats_directions_alike else "Mix each vertex's directions.",
        "shift": "Cross the edge, and turn around."
        if parts.shift.only_reverses_arcs
        else straight_on,
    }


def _asking_the_oracle(walk: Walk, onto_negated_state: Sequence[str]) -> str:
    registers = ", ".join(register.name for register in walk.empty_circuit().qregs)
    facing = ["# Take a state that the oracle negates at a mark.", *onto_negated_state]
    lines = [
        f"qc = QuantumCircuit({registers})",
        "for place, qubit in enumerate(MEASURED):",
        "    if (bits >> place) % 2:",
        "        qc.x(qubit)",
        *(facing if onto_negated_state else []),
        "before = Statevector(qc)",
        "oracle(qc)",
        "return before.inner(Statevector(qc)).real < 0",
    ]
    return _function(
        "is_marked(bits)", "Put the walker there, and see if the oracle negates it.", lines
    )


def movable_mark(walk: Walk) -> tuple[FullIndex, int] | None:
    """Return the register and the number of the one mark, if a constant can stand for it."""
    search, encoding = as_coined(walk.search), walk.encoding
    if search.has_oracle or sum(search.counts) != 1 or search.parts.oracle.negates_two_states:
        return None
    if not (search.parts.oracle.is_a_sign_on_the_vertex or "loop" in encoding.registers):
        return None
    side = search.counts.index(1)
    index = encoding.indices[side]
    if not (isinstance(index, FullIndex) and index.qubits):
        return None
    (vertex,) = search.listed_marks(side)
    return index, vertex


def _oracle_of_a_number(walk: Walk, index: FullIndex) -> list[str]:
    """Return the lines of an oracle whose gates follow from the variable ``number``."""
    registers, lines, value = walk.encoding.registers, [], "number"
    name = next(name for name, qubits in registers.items() if index.qubits[0] in qubits)
    if isinstance(index, GridIndex) and not index.holds_numbers:
        lines.append("bits = 0  # Each axis has its own bits, the last axis the lowest.")
        for axis, (side, qubits) in enumerate(zip(index.sides, index.axes, strict=True)):
            lines.append(
                f"bits += number // {prod(index.sides[axis + 1 :])} % {side} << {qubits[0]}"
            )
        value = "bits"
    lines.append(
        f"wanted = {{qubit: ({value} >> place) % 2 for place, qubit in enumerate({name})}}"
    )
    conditions = [f"wanted[side[0]] = {index.side}"] if "side" in registers else []
    if not as_coined(walk.search).parts.oracle.is_a_sign_on_the_vertex:
        conditions.append("wanted[loop[0]] = 1")
    is_controlled = len(index.qubits) + len(conditions) > 1
    return [
        *lines,
        *conditions,
        "zeros = [qubit for qubit, bit in wanted.items() if bit == 0]",
        "for qubit in zeros:  # The Z below asks for a 1 on every qubit.",
        "    qc.x(qubit)",
        "*controls, target = wanted",
        "qc.mcp(pi, controls, target)  # A controlled Z." if is_controlled else "qc.z(target)",
        "for qubit in zeros:",
        "    qc.x(qubit)",
    ]


def _function(signature: str, purpose: str, lines: Sequence[str]) -> str:
    return "\n    ".join([f"def {signature}:", f'"""{purpose}"""', *lines])


def _with_shared_preparation(blocks: dict[str, list[str]]) -> dict[str, list[str]]:
    """Give the preparation a function of its own, if the coin and the start repeat its gates."""
    coin, start = blocks["coin"], blocks["start"]
    if "# prepare" not in coin:
        return blocks
    reflect, again = coin.index("# reflect"), coin.index("# prepare")
    *prepare, phase = coin[again + 1 :]
    if start[-len(prepare) :] == prepare:
        start = [*start[: -len(prepare)], "prepare(qc)"]
    undone = [
        "prepare(forwards := qc.copy_empty_like())",
        "qc.compose(forwards.inverse(), inplace=True)",
    ]
    coin = ["# unprepare", *undone, *coin[reflect : again + 1], "prepare(qc)", phase]
    return {"prepare": prepare, **blocks, "start": start, "coin": coin}
