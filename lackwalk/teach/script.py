"""The whole search as one program in plain Qiskit, for a student to run and to change."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from textwrap import wrap

from lackwalk.circuits.walk import Walk
from lackwalk.encodings.registers import FullIndex, GridIndex, MarkedBit
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.teach.drawing import drawn_ops
from lackwalk.teach.snippets import Writer

_PURPOSES = {
    "prepare": "At each vertex u, turn one bit string into |s_u>, its arcs weighted.",
    "start": "From all qubits in 0 to the start state.",
    "oracle": "Negate {negated}. Only this block knows the marks.",
    "coin": "At each vertex u, reflect its arcs about |s_u>, their weighted mean.",
    "shift": "Cross the edge, and turn around.",
}
_RUN = """\
start(qc)
for _ in range(STEPS):
    oracle(qc)
    coin(qc)
    shift(qc)
qc.add_register(outcome := ClassicalRegister({bits}, "outcome"))
qc.measure([{measured}], outcome)

simulator = AerSimulator(fusion_enable=False)  # Fusion can give a wrong state on wide circuits.
counts = simulator.run(transpile(qc, simulator, optimization_level=1), shots=SHOTS).result()
found = Counter()
for bits, shots in counts.get_counts().items():
    found[vertex_name(int(bits, 2))] += shots
best, shots = found.most_common(1)[0]
print(f"Found {{best}}, in {{shots}} of {{SHOTS}} shots.")
"""


def script(walk: Walk, steps: int, most_gates: int) -> str | None:
    """Return None if a block has more than ``most_gates`` gates."""
    writer, blocks = Writer(walk), {}
    for name in ("start", "oracle", "coin", "shift"):
        if (ops := drawn_ops(walk, walk.block(name), most=most_gates)) is None:
            return None
        blocks[name] = writer.lines(ops)
    constants = [f"STEPS, SHOTS = {steps}, 1000"]
    if mark := movable_mark(walk):
        index, vertex = mark
        blocks["oracle"] = _oracle_of_the_constant(walk, index)
        writer.uses_pi = True
        constants.append(f"MARKED = {vertex}  # Any vertex from 0 to {index.size - 1}.")
    negated = (
        "the marks' loops" if walk.search.parts.oracle.needs_loops else "the arcs that leave a mark"
    )
    functions = [
        _function(f"{name}(qc)", _PURPOSES[name].format(negated=negated), lines)
        for name, lines in _with_shared_preparation(blocks).items()
    ]
    measured, registers = walk.encoding.measured_qubits, walk.encoding.registers
    read = ", ".join(f"*{name}" for name, qubits in registers.items() if qubits[0] in measured)
    head = [
        f'"""A quantum walk search on {walk.search.name}, in plain Qiskit."""',
        "",
        "from collections import Counter",
        *writer.imports(", ClassicalRegister, transpile"),
        "from qiskit_aer import AerSimulator",
        "",
        *constants,
        *writer.definitions(),
    ]
    naming = _function("vertex_name(bits)", "Bit 0 is the first qubit measured.", _reading(walk))
    run = _RUN.format(bits=len(measured), measured=read)
    return "\n\n\n".join(["\n".join(head), *functions, naming, run])


def movable_mark(walk: Walk) -> tuple[FullIndex, int] | None:
    """Return the register and the number of the one mark, if a constant can stand for it."""
    search, encoding = walk.search, walk.encoding
    if search.has_oracle or sum(search.counts) != 1:
        return None
    if search.parts.oracle.needs_loops and "loop" not in encoding.registers:
        return None
    side = search.counts.index(1)
    index = encoding.indices[side]
    if not (isinstance(index, FullIndex) and index.qubits):
        return None
    (vertex,) = search.listed_marks(side)
    return index, vertex


def _oracle_of_the_constant(walk: Walk, index: FullIndex) -> list[str]:
    """Return the lines of an oracle whose gates follow from ``MARKED``."""
    registers = walk.encoding.registers
    name = next(name for name, qubits in registers.items() if index.qubits[0] in qubits)
    lines = [f'assert 0 <= MARKED < {index.size}, "there is no such vertex"']
    value = "MARKED"
    if isinstance(index, GridIndex) and not index.holds_numbers:
        lines.append("bits = 0  # Each axis has its own bits, the last axis the lowest.")
        for axis, (side, qubits) in enumerate(zip(index.sides, index.axes, strict=True)):
            lines.append(
                f"bits += MARKED // {prod(index.sides[axis + 1 :])} % {side} << {qubits[0]}"
            )
        value = "bits"
    lines.append(
        f"wanted = {{qubit: ({value} >> place) % 2 for place, qubit in enumerate({name})}}"
    )
    if "side" in registers:
        lines.append(f"wanted[side[0]] = {index.side}")
    if walk.search.parts.oracle.needs_loops:
        lines.append("wanted[loop[0]] = 1")
    is_controlled = (
        len(index.qubits) > 1 or "side" in registers or walk.search.parts.oracle.needs_loops
    )
    return [
        *lines,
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


def _reading(walk: Walk) -> list[str]:
    """Return the lines that turn measured bits into a vertex's name."""
    encoding, search = walk.encoding, walk.search
    if isinstance(search, GraphSearch):
        return _graph_reading(search, encoding.indices[0])
    returns = []
    for side, (index, name) in enumerate(zip(encoding.indices, search.set_names, strict=True)):
        place = encoding.bits_of(side, 1).bit_length() - 1
        value = f"(bits >> {place}) % {2 ** len(index.qubits)}"
        if isinstance(index, FullIndex):
            returns.append(f'return f"{name.lower()}{{{value}}}"')
        elif isinstance(index, MarkedBit):
            returns.append(f'return "marked {name}" if {value} else "unmarked {name}"')
        else:
            returns.append(f'return "unmarked {name}"')
    return ["if bits % 2 == 0:  # The walker stands in X.", f"    {returns[0]}", returns[1]]


def _graph_reading(search: GraphSearch, index: object) -> list[str]:
    graph = search.graph
    if isinstance(index, GridIndex) and not index.holds_numbers:
        lines = ["number = 0  # Each axis has its own bits, the last axis the lowest."]
        for side, qubits in zip(index.sides, index.axes, strict=True):
            lines.append(f"number = number * {side} + (bits >> {qubits[0]}) % {2 ** len(qubits)}")
        return [*lines, 'return f"vertex {number}"']
    if graph.is_numbered and not graph.names:
        return ['return f"vertex {bits}"']
    # A name is a literal, so it stays text. The no-break spaces keep each on one line.
    names = (ascii(graph.text(vertex)).replace(" ", "\xa0") for vertex in range(graph.num_vertices))
    rows = wrap(", ".join(names), 88, break_long_words=False, break_on_hyphens=False)
    return [
        "names = [",
        *("    " + row.replace("\xa0", " ") for row in rows),
        "]",
        "return names[bits]",
    ]
