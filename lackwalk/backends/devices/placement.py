"""Routes a circuit on a chip, and moves it to the qubits on which it comes to the least error."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from math import expm1

from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.converters import circuit_to_dag
from qiskit.transpiler import (
    InstructionProperties,
    PassManager,
    Target,
    TranspilerError,
    generate_preset_pass_manager,
)
from qiskit.transpiler.passes import ApplyLayout, VF2PostLayout
from qiskit.transpiler.preset_passmanagers.common import generate_embed_passmanager

from lackwalk.backends.devices.error_budget import ErrorRates
from lackwalk.backends.devices.routing import MOST_QUBITS, BeamLayout, BeamSwap, Region
from lackwalk.backends.devices.targets import for_transpiler, placed_gates
from lackwalk.backends.devices.timing import schedule
from lackwalk.plumbing.inputs import InputError

_IDLE = Gate("idle", 1, [])
_IDLE_UNITS_IN_A_CIRCUIT = 50
_MOST_CALLS = 300_000
_TRIES_FOR_A_BEAM = 6


def transpiled(
    circuit: QuantumCircuit, target: Target, level: int, tries: int, layout: list[int] | None = None
) -> Iterator[QuantumCircuit]:
    """Yield up to ``tries`` routings by Qiskit, and with many tries one by a beam search.

    A ``layout`` gives the qubits to begin on.
    """
    coupling, shown = target.build_coupling_map(), for_transpiler(target)
    layout = layout if coupling else None
    for seed in range(tries if coupling else 1):
        passes = generate_preset_pass_manager(
            level, target=shown, seed_transpiler=seed, initial_layout=layout
        )
        routed = _run(passes, circuit)
        yield _best_placed(routed, target) if coupling else routed
        if not coupling or routed.layout.final_layout is None:  # It needed no swap.
            return
    if tries >= _TRIES_FOR_A_BEAM and circuit.num_qubits <= MOST_QUBITS:
        region = (
            Region(coupling, layout) if layout else Region.compact(coupling, circuit.num_qubits)
        )
        if not layout:
            passes.layout = PassManager([BeamLayout(region)]) + generate_embed_passmanager(target)
        passes.routing = PassManager([BeamSwap(region)])
        yield _best_placed(_run(passes, circuit), target)


def _run(passes: PassManager, circuit: QuantumCircuit) -> QuantumCircuit:
    try:
        return passes.run(circuit)
    except TranspilerError as error:
        raise InputError("backend", f"cannot compile for this device: {error.message}") from None


def _best_placed(circuit: QuantumCircuit, target: Target) -> QuantumCircuit:
    """Move a routed circuit to the qubits that give it the least error.

    Qiskit's search knows only the errors of gates, so it is shown idle time as such gates.
    """
    timing, shown = schedule(placed_gates(circuit), target), circuit_to_dag(circuit, False)
    unit = timing.duration / _IDLE_UNITS_IN_A_CIRCUIT if timing else 0.0
    idle_units = defaultdict[int, float](float)
    for period in timing.idle_times if timing else ():
        idle_units[period.qubit] += period.seconds / unit
    for qubit, units in idle_units.items():
        for _ in range(round(units)):
            shown.apply_operation_back(_IDLE, [circuit.qubits[qubit]])
    search = VF2PostLayout(_weighted_errors(target, unit), seed=-1, call_limit=_MOST_CALLS)
    search.run(shown)
    if (layout := search.property_set["post_layout"]) is None:
        return circuit
    known = {"post_layout": layout}
    circuit.layout.write_into_property_set(known)
    return PassManager([ApplyLayout()]).run(circuit, property_set=known)


def _weighted_errors(target: Target, unit: float) -> Target:
    def as_error(error: float) -> InstructionProperties:
        return InstructionProperties(error=-expm1(-error))

    shown, rates = Target(num_qubits=target.num_qubits), ErrorRates(target)
    for name in target.operation_names:
        places = {at: as_error(rates.of_gate(name, at)) for at in target[name]}
        shown.add_instruction(target.operation_from_name(name), places, name=name)
    qubits = range(target.num_qubits)
    shown.add_instruction(_IDLE, {(q,): as_error(rates.of_idle_time(q, unit)) for q in qubits})
    return shown
