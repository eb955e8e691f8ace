"""The pulses that IBM's error suppression adds to a compiled circuit.

IBM adds them after our compilation, so the circuit that we send does not show them. They have the
errors of ``x`` and ``sx``, and a prediction must count them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from qiskit.transpiler import Target

from lackwalk.backends.devices.targets import BARRIER, Placed, gate_properties
from lackwalk.backends.devices.timing import Timing


@dataclass(frozen=True)
class Suppression:
    """The kinds of error suppression that a job asks for, with IBM's default settings."""

    dynamical_decoupling: bool = False
    twirling: bool = False

    @property
    def notes(self) -> list[str]:
        """Say what a prediction with these pulses cannot see."""
        chosen = [name.replace("_", " ") for name, wanted in vars(self).items() if wanted]
        if not chosen:
            return []
        return [
            f"The prediction counts the errors of the pulses added by {' and '.join(chosen)}. It "
            "cannot see their benefit, because the coherent errors, crosstalk and slow drift that "
            "they suppress are not in the device's calibration data."
        ]


def twirled(gates: Sequence[Placed]) -> list[Placed]:
    """Return the pulses of a circuit after Pauli twirling.

    The two-qubit gates are gathered in layers, which run one after another, and the measurements
    make a last layer. Before each layer, every qubit that has been used so far gets a general
    rotation. This takes two ``sx`` pulses, and absorbs the circuit's own one-qubit gates.
    """
    layers, depth = defaultdict[int, list[Placed]](list), defaultdict[int, int](int)
    for name, qubits in gates:
        if len(qubits) == 2 and name != BARRIER:
            layer = max(depth[qubit] for qubit in qubits)
            layers[layer].append((name, qubits))
            depth.update(dict.fromkeys(qubits, layer + 1))
    measurements = [gate for gate in gates if gate[0] == "measure"]
    pulses: list[Placed] = []
    used: set[int] = set()
    for together in (*layers.values(), measurements):
        used.update(qubit for _, qubits in together for qubit in qubits)
        barrier = BARRIER, tuple(sorted(used))
        pulses += [barrier, *[("sx", (qubit,)) for qubit in barrier[1]] * 2, barrier, *together]
    return pulses


def echo_pulses(timing: Timing, target: Target) -> list[Placed]:
    """Return the pulses of dynamical decoupling: two X gates in each idle time that has room."""
    return [
        ("x", (idle.qubit,))
        for idle in timing.idle_times
        for _ in range(2)
        if idle.seconds >= 2 * (gate_properties(target, "x", (idle.qubit,)).duration or 0)
    ]
