"""Aer, set up to be exact, with its failures as one line."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.exceptions import QiskitError
from qiskit_aer import AerSimulator

from lackwalk.backends.request import Options
from lackwalk.backends.simulators.lowering import Lowered
from lackwalk.encodings.base import Encoding
from lackwalk.plumbing import limits
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.processes import call_apart

# The methods of Aer that can run a search, and what a report calls each.
METHODS = {
    "statevector": "Aer statevector",
    "density_matrix": "Aer density matrix",
    "matrix_product_state": "Aer matrix product state",
    "tensor_network": "Aer tensor network",
}
_UNFIT_METHODS = {
    "stabilizer": "runs Clifford gates only",
    "extended_stabilizer": "is approximate, and gives no probabilities",
    "unitary": "gives a matrix, not a state",
    "superop": "gives a matrix, not a state",
}
# Aer's matrix product state is right, and quick, while one register at most holds marks.
_WIDEST_TANGLED_MPS = 10

_BATCH_AMPLITUDES = 2**16
_LONG_JOB = 2e9  # A few seconds.


def method_of(options: Options) -> str:
    """Return the method that the options ask for. For a noiseless search, automatic is the
    statevector.
    """
    method = str(options.get("method", "statevector"))
    if method in _UNFIT_METHODS:
        raise InputError(
            "aer_options",
            f"the method {method} {_UNFIT_METHODS[method]}; use statevector or density_matrix",
        )
    return "statevector" if method == "automatic" else method


def simulator(options: Options | None = None) -> AerSimulator:
    """Set up Aer without gate fusion, which can give a wrong state for some gates."""
    defaults = {
        "fusion_enable": False,
        "mps_lapack": True,  # Its own SVD is good to 1e-10 only.
    }
    options = options or {}
    try:
        return AerSimulator(**{**defaults, **options, "method": method_of(options)})
    except (QiskitError, AttributeError, TypeError) as error:
        raise InputError("aer_options", _one_line(error)) from None


def execute(
    backend: AerSimulator, circuit: QuantumCircuit, shots: int = 1, seed: int = 0, work: float = 0
) -> dict[str, Any]:
    """Return the data of one job. ``work`` is about how many amplitudes its gates update in all."""
    # The matrix product state can crash, which must not take the caller with it.
    fragile = backend.options.method == "matrix_product_state"
    # Blocking is how MPI runs are set up, and those must stay in their own process.
    if (work > _LONG_JOB or fragile) and not backend.options.blocking_enable:
        return call_apart(_execute_here, backend, circuit, shots, seed)
    return _execute_here(backend, circuit, shots, seed)


def _execute_here(
    backend: AerSimulator, circuit: QuantumCircuit, shots: int, seed: int
) -> dict[str, Any]:
    try:
        result = backend.run(circuit, shots=shots, seed_simulator=seed).result()
        if not result.success:
            raise QiskitError(result.status)
    except (QiskitError, RuntimeError, TypeError, ValueError) as error:
        # Our own circuits always run, so a failure is the doing of the options.
        raise InputError("aer_options", f"Aer failed: {_one_line(error)}") from None
    return result.data(0)


def measured_counts(data: Mapping[str, Any]) -> Counter[int]:
    """Return a job's shots, by the integer value of the bits."""
    return Counter({int(key, 16): shots for key, shots in data.get("counts", {}).items()})


def zero_state(qubits: int) -> np.ndarray:
    """Return |0...0>."""
    return np.eye(1, 2**qubits)[0]


def evolve(lowered: Lowered, state: np.ndarray) -> np.ndarray:
    """Return a normalised state after the gates. Qubits past theirs are bystanders."""
    circuit = QuantumCircuit(len(state).bit_length() - 1)
    circuit.set_statevector(state)
    circuit.compose(lowered.circuit, range(lowered.num_qubits), inplace=True)
    circuit.global_phase = 0  # Setting the state would discard it.
    circuit.save_statevector()
    data = execute(simulator(), circuit)
    return np.exp(1j * lowered.phase) * np.asarray(data["statevector"])


def evolve_each(lowered: Lowered, states: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    """Yield many states after the same gates, which run several to a job."""
    batch = max(1, _BATCH_AMPLITUDES >> lowered.num_qubits)
    stream = iter(states)
    while group := list(islice(stream, batch)):
        stacked = np.zeros((1 << (len(group) - 1).bit_length(), len(group[0])), complex)
        stacked[: len(group)] = group
        norm = np.linalg.norm(stacked)
        yield from (norm * evolve(lowered, stacked.ravel() / norm)).reshape(stacked.shape)[
            : len(group)
        ]


def aer_seeds(seed: int, count: int) -> list[int]:
    """Return unrelated seeds. Aer's own streams for s and s + 1 overlap."""
    return [int(word) >> 1 for word in np.random.SeedSequence(seed).generate_state(count)]


def check_fits(encoding: Encoding, qubits: int, options: Options, extra: float = 0) -> None:
    """Refuse a run that this machine cannot hold. Options can send the state itself elsewhere."""
    if encoding.is_one_hot:  # It takes one amplitude for each qubit.
        return
    method = method_of(options)
    tangled = all(encoding.search.counts)
    if method == "matrix_product_state" and tangled and qubits > _WIDEST_TANGLED_MPS:
        raise InputError(
            "aer_options",
            "Aer's matrix_product_state crashes or loses accuracy on a walk this entangled; "
            "use the backend mps",
        )
    elsewhere = str(options.get("device", "CPU")).upper() != "CPU" or options.get("blocking_enable")
    dense = not elsewhere and method in ("statevector", "density_matrix")
    amplitudes = 4.0**qubits if method == "density_matrix" else 2.0**qubits
    state = dense * amplitudes * (8 if options.get("precision") == "single" else 16)
    readout = 32 * sum(2.0 ** len(index.qubits) for index in encoding.indices)
    advice = "allow fewer ancillas" if qubits > encoding.num_qubits else encoding.leaner
    if encoding.barely_entangled:
        advice += ", or the backend mps"
    what = f"{encoding.name} on {qubits} qubits"
    limits.check_memory("encoding", what, state + readout + extra, advice)


def _one_line(error: object) -> str:
    return " ".join(str(error).strip("'\"").split())[:300]
