"""Takes shots of a compiled circuit under noise, on whichever simulator is quickest for it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import starmap
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.transpiler import Target
from qiskit_aer.noise import NoiseModel

from lackwalk.backends.devices.error_budget import refuse_hopeless
from lackwalk.backends.devices.noise_model import (
    DeviceNoise,
    device_noise,
    noise_in,
    with_idle_noise,
)
from lackwalk.backends.devices.one_hot.noise import METHOD, noisy_shots
from lackwalk.backends.devices.targets import active_qubits, placed_gates
from lackwalk.backends.devices.trajectories import Trajectories
from lackwalk.backends.request import Options
from lackwalk.backends.simulators.aer import aer_seeds, execute, measured_counts, simulator
from lackwalk.plumbing import limits
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.extras import is_installed
from lackwalk.plumbing.processes import map_apart
from lackwalk.plumbing.progress import Progress, silent, warn_if_long

# The gate limit takes this much work for one gate.
_SECONDS_PER_GATE = 1e-4
_GATES_PER_TWO_QUBIT_GATE = 6
_WIDEST_DENSITY_MATRIX, _WIDEST_EXACT_ONE_HOT = 14, 8
_QSIM_START_SECONDS, _BATCH_SECONDS = 2.0, 0.5


class Method(NamedTuple):
    """One of Aer's methods or ``qsim``, and the processor time that it should take."""

    name: str
    seconds: float


@dataclass
class Sampler:
    """The noise is the user's ``model``, or else comes from the target. Both get its idle noise."""

    target: Target
    model: NoiseModel | None
    shots: int
    aer_options: Options = field(default_factory=dict)
    max_gates: int = limits.MAX_GATES
    force: bool = True
    warn_if_long: bool = True
    progress: Progress = silent
    is_one_hot: bool = False
    simulator: str = "Aer"

    def quickest(self, qubits: int, two_qubit_gates: int) -> Method:
        """Choose the quickest method for a circuit of this size.

        It goes by the work alone, so that a seed gives the same counts on any machine.
        """
        gates, shots = max(qubits, two_qubit_gates), self.shots
        passes = _GATES_PER_TWO_QUBIT_GATE * gates
        if self.is_one_hot and not self.aer_options:
            if qubits <= _WIDEST_EXACT_ONE_HOT:
                return Method("density_matrix", passes * 4.0**qubits * 4e-9)
            return Method(METHOD, gates * (1e-3 + shots * 1e-7))
        methods = [Method("statevector", passes * shots * (2e-6 + 2.0**qubits * 6e-9))]
        if qubits <= _WIDEST_DENSITY_MATRIX:
            methods.append(Method("density_matrix", passes * 4.0**qubits * 4e-9))
        if not (self.model or self.aer_options) and is_installed("qsimcirq"):
            seconds = gates * shots * (5e-6 + 2.0**qubits * 4e-10)
            methods.append(Method("qsim", _QSIM_START_SECONDS + seconds))
        return min(methods, key=lambda method: method.seconds)

    def check_size(self, qubits: int, two_qubit_gates: int, roughly: str = "about") -> None:
        what = f"a noisy run on {qubits} qubits"
        method = self.quickest(qubits, two_qubit_gates)
        if method.name != METHOD:
            limits.check_memory("encoding", what, 32 * 2.0**qubits, "try a smaller graph")
        gates = round(method.seconds / _SECONDS_PER_GATE)
        advice = f"{what} repeats each gate: {self._quicker()}"
        limits.check_gates(gates, self.max_gates, advice, roughly)

    def check_hopeless(self, qubits: int, unrouted_gates: int, why: str) -> None:
        """Refuse a long run of a circuit that noise will ruin. Routing about doubles its gates."""
        routing = 2 if self.target.build_coupling_map() else 1
        seconds = self.quickest(qubits, routing * unrouted_gates).seconds
        if not self.force:
            refuse_hopeless(seconds / limits.available_cores(), why)

    def sample(self, circuits: Sequence[QuantumCircuit], seed: int) -> list[Counter[int]]:
        """Return the counts of each circuit."""
        sizes = [(_width(circuit), circuit.num_nonlocal_gates()) for circuit in circuits]
        qubits = max(width for width, _ in sizes)
        self.check_size(qubits, gates := sum(gates for _, gates in sizes))
        method, seconds = self.quickest(qubits, gates)
        work = f"{counted(self.shots, 'shot')} on {counted(qubits, 'qubit')} under noise"
        if self.warn_if_long:
            warn_if_long(seconds / limits.available_cores(), work, self._quicker)
        self.simulator = method if method in ("qsim", METHOD) else "Aer"
        is_given = self.model is not None and method == METHOD
        noise = noise_in(self.model, circuits) if is_given else device_noise(self.target, circuits)
        runs = []
        for circuit, size, own in zip(circuits, sizes, aer_seeds(seed, len(circuits)), strict=True):
            share = seconds * max(1, size[1]) / max(1, gates)
            if method == METHOD:
                batches = noisy_shots(circuit, self.target, noise, self.shots, own)
            elif method == "qsim":
                batches = self._on_qsim(circuit, noise, own, share)
            else:
                batches = self._on_aer(circuit, noise, own, share, method)
            runs.append(Counter[int]())
            for batch in batches:
                runs[-1].update(batch)
                done = sum(run.total() for run in runs)
                self.progress(done, len(circuits) * self.shots)
        return runs

    def _on_aer(
        self, circuit: QuantumCircuit, noise: DeviceNoise, seed: int, seconds: float, method: str
    ) -> Iterator[Counter[int]]:
        model = self.model or noise.for_aer()
        backend = simulator({"method": method, "noise_model": model, **self.aer_options})
        noisy = with_idle_noise(circuit, self.target)
        yield measured_counts(execute(backend, noisy, self.shots, seed, seconds / 2e-9))

    def _on_qsim(
        self, circuit: QuantumCircuit, noise: DeviceNoise, seed: int, seconds: float
    ) -> Iterator[Counter[int]]:
        """Yield the counts of qsim's shots, a batch at a time.

        Each batch of shots has its own seed, so it does not matter which process takes it.
        """
        shots, noisy = self.shots, Trajectories.of(circuit, self.target, noise)
        count = min(shots, 1 + int(seconds / _BATCH_SECONDS))
        sizes = (len(range(first, shots, count)) for first in range(count))
        batches = list(zip(sizes, aer_seeds(seed, count), strict=True))
        fitting = limits.available_memory() // (2**29 + 32 * 2 ** _width(circuit))
        processes = max(1, min(limits.available_cores(), fitting))
        if seconds < 4 * _QSIM_START_SECONDS:
            yield from starmap(noisy, batches)
            return
        with closing(map_apart(noisy, batches, processes)) as counts:
            yield from counts

    def _quicker(self) -> str:
        has_quickest = self.model or self.is_one_hot or is_installed("qsimcirq")
        install = "" if has_quickest else "install lackwalk[noise] if qsim runs here, or "
        return f"{install}take fewer shots, ancillas or steps"


def _width(circuit: QuantumCircuit) -> int:
    return len(active_qubits(placed_gates(circuit)))
