"""Compiles a job for a provider, shows it, and sends it without ever losing it."""

from __future__ import annotations

import os
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2

from lackwalk import __version__, files, limits
from lackwalk.backends.cloud.jobs import connect, refresh
from lackwalk.backends.cloud.provider import Provider
from lackwalk.backends.cloud.record import Record
from lackwalk.backends.devices.compiling import Compiled, compile_encoded
from lackwalk.backends.settings import Settings
from lackwalk.display import Tabular, counted, probability
from lackwalk.encodings import encode
from lackwalk.encodings.product import NO_SEARCH
from lackwalk.errors import ServiceError
from lackwalk.inputs import InputError
from lackwalk.problem import Problem


@dataclass(frozen=True, eq=False)
class Submission(Tabular):
    """A compiled job that has not been sent. Showing it gives what it would cost and achieve."""

    compiled: Compiled
    circuits: Sequence[QuantumCircuit]
    _draft: Record
    _provider: Provider
    _device: BackendV2

    def check_worthwhile(self) -> None:
        """Refuse a circuit that is predicted to do no better than a guess."""
        encoding = self.compiled.walk.encoding
        # Noise alone can beat a guess, where an encoding gives the marks more than their share
        # of the bit strings. That is no search.
        blind = max(encoding.search.guess_probability, encoding.random_bits_success)
        if self._draft.predicted_success <= blind * 1.01:
            raise InputError(
                "force",
                f"the predicted success {probability(self._draft.predicted_success)} is no better "
                f"than a guess ({probability(blind)}); take a smaller graph, or force it",
            )

    def submit(
        self,
        path: files.PathLike,
        *,
        force: bool = False,
        announce: Callable[[str], None] = lambda job_id: None,
    ) -> Record:
        """Send the job. The record is written first, and ``announce`` hears the id at once."""
        if not force:
            self.check_worthwhile()
        path = check_new_record(path)
        created = datetime.now(UTC).isoformat(timespec="seconds")
        record = replace(self._draft, created=created, tag=f"lackwalk-{uuid.uuid4().hex}")
        record.save(path, replace=False)
        try:
            with self._provider.reporting("submit the job"):
                record.job_id = self._provider.submit(self._device, self.circuits, record)
        except ServiceError as error:
            record.job_id = self._recover(record, path, error)
        record.status = "QUEUED"
        try:
            announce(record.job_id)
        finally:
            record.save(path)
        if not self._provider.keeps_jobs:
            refresh(record, self._provider, path)
        return record

    def to_dict(self) -> dict[str, Any]:
        shown = ("backend", "encoding", "qubits", "two_qubit_gates", "shots", "predicted_success")
        return {
            **self._draft.problem,
            **{key: getattr(self._draft, key) for key in shown},
            "steps": self.compiled.steps,
            "circuits": len(self.circuits),
        }

    def rows(self) -> list[tuple[str, str]]:
        draft, walk = self._draft, self.compiled.walk
        size = [counted(draft.qubits, "qubit"), counted(self.compiled.steps, "step")]
        each = f" for each of {len(self.circuits)} circuits" if len(self.circuits) > 1 else ""
        basis = (
            "from the device's error rates"
            if self.compiled.fidelity < 1
            else "ideal: no error rates"
        )
        guess = probability(walk.search.guess_probability)
        chosen = [name.replace("_", " ") for name, on in draft.options.items() if on]
        notes = [*self.compiled.notes, *([] if walk.encoding.names_vertices else [NO_SEARCH])]
        return [
            *walk.search.rows(),
            ("Device", ", ".join([f"{draft.backend} ({draft.kind})", *chosen])),
            ("Circuit", f"{draft.encoding} encoding, {', '.join(size)}"),
            ("Compiled", counted(draft.two_qubit_gates, "two-qubit gate")),
            ("Shots", f"{draft.shots:,}{each}"),
            ("Predicted", f"success {draft.predicted_success:.3g} ({basis}); a guess gets {guess}"),
            *(("Note", note) for note in notes),
        ]

    def _recover(self, record: Record, path: Path, error: ServiceError) -> str:
        """The job may have arrived although its answer did not. Never lose one that did."""
        try:
            with self._provider.reporting("look for the job"):
                if job_id := self._provider.find(record.tag):
                    return job_id
        except ServiceError:
            pass
        if self._provider.was_refused(error.__cause__):
            path.unlink()
            raise error
        raise ServiceError(
            f"{error}. It may still have arrived: lackwalk fetch {path} looks for it"
        )


def prepare_job(
    search: Problem,
    backend: str,
    steps: int | None = None,
    *,
    encoding: str = "auto",
    ancillas: int | None = None,
    shots: int | None = None,
    curve: bool = False,
    dynamical_decoupling: bool = False,
    twirling: bool = False,
    max_gates: int = limits.MAX_GATES,
) -> Submission:
    """Compile for ``ibm:NAME``, ``ibm:least-busy``, ``braket:NAME`` or ``braket:local``.

    Nothing is spent until ``submit``. With ``curve``, the job holds a circuit for each step count.
    """
    layout, problem = encode(search, encoding), search.to_dict()
    settings = Settings.checked(steps=steps, ancillas=ancillas, shots=shots, max_gates=max_gates)
    shots = settings.shots
    prefix, provider = connect(backend)
    options = {"dynamical_decoupling": bool(dynamical_decoupling), "twirling": bool(twirling)}
    for option, wanted in options.items():
        if wanted and option not in provider.options:
            raise InputError(option, f"{prefix} does not offer it")
    with provider.reporting("reach the device"):
        name, device, kind = provider.device(layout.num_qubits)
        target = device.target
    if ancillas is None and kind == "simulator":
        settings = replace(settings, ancillas=1)  # More would only widen the state.
    compiled = compile_encoded(layout, target, settings)
    step_counts = list(range(compiled.steps + 1)) if curve else [compiled.steps]
    provider.check_job(len(step_counts), shots)
    limits.check_gates(compiled.circuit.size() * (len(step_counts) + 1) // 2, max_gates)
    versions = {package: version(package) for package in ("qiskit", *provider.packages)}
    draft = Record(
        problem=problem,
        encoding=layout.name,
        bit_layout=layout.bit_layout,
        steps=step_counts,
        shots=shots,
        backend=f"{prefix}:{name}",
        kind=kind,
        qubits=len(compiled.active_qubits),
        two_qubit_gates=compiled.two_qubit_gates,
        predicted_success=compiled.predicted_success,
        options=options,
        versions={"lackwalk": __version__, **versions},
        created="",
        tag="",
    )
    circuits = compiled.curve_circuits() if curve else [compiled.circuit]
    return Submission(compiled, circuits, draft, provider, device)


def check_new_record(path: files.PathLike) -> Path:
    """Refuse a record that exists or cannot be written."""
    if os.path.lexists(path):
        raise InputError("record", f"{path} exists and is never overwritten; choose another name")
    return files.check_writable("record", path)
