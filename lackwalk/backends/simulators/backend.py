"""A noiseless simulator as a backend."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import replace

import numpy as np

from lackwalk.backends.request import Backend, Request
from lackwalk.backends.simulators.base import Simulation
from lackwalk.backends.simulators.one_walker import OneWalkerSimulation
from lackwalk.circuits.construction import oracle_ancilla_qubits
from lackwalk.circuits.gate_limit import check_by_sample
from lackwalk.circuits.oracles.signs import KnownSigns
from lackwalk.circuits.program import Program
from lackwalk.circuits.walk import Walk
from lackwalk.encodings import Encoding
from lackwalk.plumbing import limits
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress, warn_if_long
from lackwalk.results.readout import Execution, MethodNote, Readout, by_vertex

SIGNS_APPLIED = MethodNote(
    "The oracle's gates were simulated once, on every input. The signs that they gave were then "
    "applied as one diagonal gate, which needs no ancilla."
)
TABLES_APPLIED = MethodNote(
    "Each large multiplexer, such as a flip of the shift, was applied whole, as a sparse matrix "
    "in SciPy. It is the same unitary as its CX gates and rotations."
)
FOURIER_BASIS = MethodNote(
    "The walk stayed in the Fourier basis, where its shift takes fewer gates."
)
_CURVE_FROM_STATE = MethodNote("The curve is read from the state that the shots were drawn from.")
_WIDEST_WITH_ORACLE_ANCILLAS = 16


class Simulator(Backend):
    """A subclass gives its ``name`` and its ``simulation``."""

    most_qubits: int | None = limits.MOST_SIMULATED_QUBITS

    @abstractmethod
    def simulation(self, request: Request) -> type[Simulation]:
        """Return the kind of run that suits a request."""

    def check(self, request: Request) -> None:
        if request.aer_options:
            raise InputError("aer_options", f"the backend {self.name} does not run on Aer")

    def _kind(self, request: Request) -> type[Simulation]:
        """Whichever simulator is named, ``one-hot`` needs only one amplitude for each qubit."""
        if not request.encoding.is_one_hot:
            return self.simulation(request)
        if request.aer_options:
            raise InputError("aer_options", "without noise, one-hot does not run on Aer")
        return OneWalkerSimulation

    def quicker_ways(self, request: Request) -> list[str]:
        """Suggest other simulators that are known to be quicker."""
        return []

    def prepare(self, request: Request) -> Program:
        kind, encoding, ancillas = self._kind(request), request.encoding, request.ancillas or 0
        applies_signs = kind.holds_statevector and not request.aer_options
        simulated = _without_oracle_ancillas(encoding) if applies_signs else encoding
        # Halfway through a pair of merged steps, the state is not that of the walk.
        share_ladder = request.share_ladder and not request.curve
        check_by_sample(
            simulated,
            lambda walk: kind(walk, request).gates,
            request.max_gates,
            ancillas,
            share_ladder,
        )
        walk = Walk.encoded(simulated, ancillas, share_ladder)
        program = Program.of(walk, request.evolution, request.detect_errors)
        notes = [*program.notes, *[SIGNS_APPLIED] * (simulated is not encoding)]
        notes += [FOURIER_BASIS] * walk.uses_fourier_basis(request.evolution.steps)
        return replace(program, search=request.search, encoding=encoding, notes=notes)

    def execute(self, program: Program, request: Request, progress: Progress) -> Execution:
        walk = program.walk
        assert walk is not None
        is_sampled = self.samples(request)
        simulation = self._kind(request)(walk, request, is_sampled)
        limits.check_gates(simulation.gates, request.max_gates)
        work = f"{counted(simulation.steps, 'step')} on {counted(walk.num_qubits, 'qubit')}"
        if request.warn_if_long:
            warn_if_long(simulation.seconds, work, lambda: self._quicker(walk, request))
        end = simulation.run(progress)
        readout = Readout(found := replace(end.distribution, search=program.search))
        if request.detect_errors:  # An ancilla that is not in 0 makes a mismatch.
            kept = found if round(end.ancillas_clear, 9) == 1 else end.kept
            readout = replace(readout, kept_share=end.ancillas_clear, kept=kept)
        if end.bit_counts:
            counts = by_vertex(request.encoding, end.bit_counts)
            readout = readout.with_counts(counts, sum(end.bit_counts.values()), is_sampled)
        else:
            readout = readout.with_drawn_shots(request.shots, request.seed, is_sampled)
        notes = [TABLES_APPLIED] * bool(simulation.table_runs)
        notes += [_CURVE_FROM_STATE] * bool(request.shots and request.curve)
        return Execution(
            program,
            self.name,
            "shots" if is_sampled else "sliced" if request.evolution.is_sliced else "exact",
            readout,
            history=[*map(Readout, simulation.history)],
            curve=np.array(simulation.curve) if request.curve else None,
            state=end.state,
            simulator=simulation.method,
            seed=request.shots and request.seed,
            tolerance=max(simulation.tolerance, request.evolution.rounding),
            truncation_error=end.truncation_error,
            notes=notes,
        )

    def _quicker(self, walk: Walk, request: Request) -> str:
        """List the ways in which a long run could be made shorter."""
        encoding, ways = request.encoding, self.quicker_ways(request)
        if encoding.barely_entangled and self.most_qubits and walk.num_qubits > 20:
            ways.append("use the backend mps")
        if walk.num_qubits > encoding.num_qubits and request.ancillas:
            ways.append("allow fewer ancillas")
        if encoding.names_vertices:
            ways.append(encoding.leaner)
        return "; ".join([*ways, "or get the numbers from the backend reference"]).removeprefix(
            "or "
        )


def _without_oracle_ancillas(encoding: Encoding) -> Encoding:
    """Put an oracle's known signs in place of its gates, if its ancillas would make a run slow."""
    ancillas = oracle_ancilla_qubits(encoding)
    if not ancillas or ancillas.stop <= _WIDEST_WITH_ORACLE_ANCILLAS:
        return encoding
    marks = [KnownSigns(m) if m.is_oracle else m for m in encoding.search.marks]
    return type(encoding)(encoding.search.with_marks(marks))
