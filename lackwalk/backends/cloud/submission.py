"""Compiles a job for a provider, and shows what it would cost and achieve before it is sent."""

from __future__ import annotations

import os
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from importlib.metadata import version
from math import exp
from pathlib import Path
from typing import Any

from qiskit import QuantumCircuit
from qiskit.transpiler import Target

from lackwalk import __version__
from lackwalk.backends.cloud.device import Device, Price
from lackwalk.backends.cloud.jobs import connect, refresh
from lackwalk.backends.cloud.provider import Provider
from lackwalk.backends.cloud.record import Record
from lackwalk.backends.cloud.sending import send
from lackwalk.backends.devices.compiled import Compiled
from lackwalk.backends.devices.compiling import Chip, compile_scan
from lackwalk.backends.devices.suppression import Suppression
from lackwalk.backends.devices.targets import has_error_rates
from lackwalk.backends.request import Request
from lackwalk.circuits.choosing import encode, evolution_in
from lackwalk.circuits.costs.oracle_calls import (
    classical_success,
    informed_classical_success,
    oracle_calls,
)
from lackwalk.circuits.one_hot.construction import measured_bits
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings.one_hot import NO_FASTER_SEARCH
from lackwalk.encodings.product import NO_SEARCH
from lackwalk.plumbing import files, inputs, limits
from lackwalk.plumbing.display import (
    Tabular,
    classical_baseline,
    compiled_size,
    counted,
    escaped,
    probability,
    split_loss,
)
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem
from lackwalk.results.detection import NO_ANCILLA
from lackwalk.results.scan import scan_points


@dataclass(frozen=True, eq=False)
class Submission(Tabular):
    """A compiled job that has not been sent. Showing it gives what it would cost and achieve.

    Attributes:
        compiled: The circuit as it was compiled for the device, with its prediction.
        circuits: The circuits that would be sent.
        price: Its ``dollars`` are the sum, or None where that is not known beforehand.

    Example:
        >>> job = prepare_job(Search(4, 4, marked_x=[2]), "braket:local")
        >>> job.price.dollars
        0.0
        >>> job.submit("job.json").status
        'DONE'
    """

    compiled: Compiled
    circuits: Sequence[QuantumCircuit]
    _draft: Record
    _provider: Provider
    _device: Device
    price: Price

    def check_worthwhile(self) -> None:
        """Refuse a circuit that is not predicted to do better than a guess."""
        if not _is_predictable(self._device):
            raise InputError(
                "force",
                f"{self._device.name} publishes no error rates, so the result may be pure noise; "
                "force it to send it anyway",
            )
        if reason := self.compiled.why_wasted:
            raise InputError("force", f"{reason}, or force it")

    def submit(
        self,
        path: files.PathLike,
        *,
        force: bool = False,
        announce: Callable[[str], None] = lambda job_id: None,
    ) -> Record:
        """Send the job, after writing its record.

        Args:
            path: The file for the record, which must not exist yet.
            force: Send even a circuit that is not predicted to do better than a guess.
            announce: Is called with each task's id as soon as there is one.

        Returns:
            The :class:`Record`.

        Raises:
            ValueError: If the file exists, or without ``force`` if the circuit is not predicted to
                beat a guess.
            RuntimeError: If the provider fails.
        """
        if not force:
            self.check_worthwhile()
        path = check_new_record(path)
        created = datetime.now(UTC).isoformat(timespec="seconds")
        record = replace(self._draft, created=created, tag=f"lackwalk-{uuid.uuid4().hex}")
        record.circuits = [*map(self._device.source_of, self.circuits)]
        record.tasks = self._provider.tasks(len(self.circuits))
        send(self._provider, self.circuits, record, path, announce)
        if not self._provider.keeps_jobs:
            refresh(record, self._provider, path)
        return record

    def to_dict(self) -> dict[str, Any]:
        search = self.compiled.search
        shown = ("backend", "encoding", "qubits", "two_qubit_gates", "shots", "predicted_success")
        return {
            **self._draft.problem,
            **{key: getattr(self._draft, key) for key in shown},
            "steps": self.compiled.steps,
            "circuits": len(self.circuits),
            "routing_gates": self._draft.routing_gates,
            "losses": self.compiled.losses._asdict()
            if self._is_noisy and any(search.counts)
            else None,
            "predicted_error_free_share": self._error_free_share
            if _is_predictable(self._device)
            else None,
            "detection_bits": self.compiled.detection_bits,
            "duration": self.compiled.duration,
            "oracle_calls": self._calls,
            "classical_probability": classical_success(search, self._calls),
            "informed_classical_probability": informed_classical_success(search, self._calls),
            "cost": self.price.dollars,
            "price": str(self.price),
            "payer": self._device.payer,
            "next_run": self._device.next_run,
            **({} if self._draft.scan is None else {"scan": self._points}),
            **({} if self._draft.grover is None else {"grover": self._draft.grover}),
        }

    def rows(self) -> list[tuple[str, str]]:
        draft = self._draft
        size = [counted(draft.qubits, "qubit"), counted(self.compiled.steps, "step")]
        if draft.detection_bits:
            size.append(f"{counted(draft.detection_bits, 'ancilla')} measured to detect errors")
        each = f" for each of {len(self.circuits)} circuits" if len(self.circuits) > 1 else ""
        guess = probability(self.compiled.search.guess_probability)
        chosen = [name.replace("_", " ") for name, on in draft.options.items() if on]
        classical = informed_classical_success(self.compiled.search, self._calls)
        baselines = [
            ("Blind guess", guess),
            (
                "Classical",
                classical_baseline(classical, self._calls, len(self.compiled.search.sizes) > 1),
            ),
        ]
        return [
            *(
                row
                for row in self.compiled.search.rows()
                if not (draft.scan and row[0] == "Weights")
            ),
            ("Device", ", ".join([f"{draft.backend} ({draft.kind})", *chosen])),
            ("Circuit", f"{draft.encoding} encoding, {', '.join(size)}"),
            (
                "Compiled",
                compiled_size(draft.two_qubit_gates, draft.routing_gates, self.compiled.duration),
            ),
            ("Shots", f"{draft.shots:,}{each}"),
            *self._scan_rows(),
            ("At best" if draft.scan else "Predicted", self._prediction()),
            *(baselines if any(self.compiled.search.counts) else []),
            *self._grover_rows(),
            *([("Paid by", self._device.payer)] if self._device.payer else []),
            *([("Runs", self._device.next_run)] if self._device.next_run else []),
            ("Price", str(self.price)),
            *(("Note", note) for note in self._notes()),
        ]

    @property
    def _points(self) -> list[dict[str, Any]]:
        keys = ("values", "predicted_success")
        return [{key: point[key] for key in keys} for point in self._draft.scan or ()]

    def _scan_rows(self) -> list[tuple[str, str]]:
        lines = []
        for point in self._points:
            line = ", ".join(f"{escaped(k)} = {v:.6g}" for k, v in point["values"].items())
            success = point["predicted_success"]
            lines.append(line if success is None else f"{line}: predicted success {success:.3g}")
        return [("" if place else "Scan", line) for place, line in enumerate(lines)]

    def _grover_rows(self) -> list[tuple[str, str]]:
        if (own := self._draft.grover) is None:
            return []
        size = (
            counted(own["iterations"], "iteration"),
            counted(own["two_qubit_gates"], "two-qubit gate"),
        )
        success = own["predicted_success"]
        predicted = "" if success is None else f"; predicted success {success:.3g}"
        return [("Grover", ", ".join(size) + predicted)]

    def _prediction(self) -> str:
        if not _is_predictable(self._device):
            return "nothing: the device publishes no error rates"
        is_one_hot, has_marks = (
            self.compiled.walk.encoding.is_one_hot,
            any(self.compiled.search.counts),
        )
        if is_one_hot or not has_marks:
            share = f"{self._error_free_share:.0%} of the shots"
            success = f", and of all the shots {self.compiled.predicted_success:.3g} succeed"
            return (
                f"{share} are kept{success * has_marks}"
                if is_one_hot
                else f"{share} follow the walk"
            )
        basis = (
            split_loss(self.compiled.losses._asdict())
            if self._is_noisy
            else " (ideal: a simulator)"
        )
        return f"success {self.compiled.predicted_success:.3g}{basis}"

    def _notes(self) -> list[str]:
        notes = [*self._provider.doubts(), *self.compiled.notes]
        if self.compiled.walk.encoding.is_one_hot:
            notes.append(NO_FASTER_SEARCH)
        elif self.compiled.detection_bits == 0:
            notes.append(NO_ANCILLA)
        if self._is_noisy:
            notes += [*self._device.assumptions, *self.compiled.omissions]
        return notes + ([] if self.compiled.walk.encoding.names_vertices else [NO_SEARCH])

    @property
    def _is_noisy(self) -> bool:
        return _is_predictable(self._device) and self._device.kind != "simulator"

    @property
    def _error_free_share(self) -> float:
        return exp(-sum(self.compiled.error_budget))

    @property
    def _calls(self) -> int:
        return oracle_calls(self.compiled.walk.encoding, self.compiled.steps)


def prepare_job(
    search: Problem,
    backend: str,
    steps: int | None = None,
    *,
    encoding: str = "auto",
    ancillas: int | None = None,
    shots: int | None = None,
    curve: bool = False,
    detect_errors: bool = False,
    with_grover: bool = False,
    dynamical_decoupling: bool | None = None,
    twirling: bool = False,
    max_gates: int = limits.MAX_GATES,
    max_cost: float | None = None,
    force: bool = False,
    values: Any = None,
) -> Submission:
    """Compile a search for a cloud device and price it. Nothing is spent until it is submitted.

    Args:
        search: The problem.
        backend: ``"ibm:NAME"``, ``"ibm:least-busy"``, ``"braket:NAME"`` or ``"braket:local"``.
            The name of one of IBM's fake devices, such as ``"fake_boston"``, simulates the
            whole job on this machine, under that device's noise model.
        steps: The step count. By default, the one up to the peak with the best prediction.
        encoding: As for :func:`~lackwalk.run`.
        ancillas: The most ancillas that may be used. By default, as many as help.
        shots: The default is 4096, or the nearest number that the device takes.
        curve: Send a circuit for each step count from 0 up.
        detect_errors: Measure the ancillas too, as in :func:`~lackwalk.run`.
        with_grover: Add a circuit of Grover's search for the same marks, as a control. It stops at
            its own best count, and the price covers it.
        dynamical_decoupling: Have IBM fill the idle time with echo pulses. It is on by default
            where the provider has it, because the published T2, and so the prediction, assumes it.
            In ``one-hot`` it is off, because its pulses would lift every empty qubit to 1, from
            where it can decay.
        twirling: Have IBM twirl the gates and the measurements.
        max_gates: Refuse a job with more gates than this.
        max_cost: Refuse a job whose sum in US dollars is higher, or is not known beforehand.
        force: Pass the limits that the device's own document does not give, and the time that an
            IBM instance has left.
        values: Scan a problem with Qiskit parameters: a row of values for each point, in the order
            of the parameters' names, or a mapping from the parameters to their columns. One
            parameter may have a list of numbers. The circuit is compiled once, so all the points
            run on the same qubits.

    Returns:
        A :class:`Submission`, to look at and then to submit.

    Raises:
        ValueError: If the backend is unknown, or the job does not fit the device, a quota or
            ``max_cost``.
        RuntimeError: If an extra or a credential is missing, or the provider fails.

    Example:
        >>> job = prepare_job(Search(4, 4, marked_x=[2]), "braket:local", steps=3, curve=True)
        >>> len(job.circuits)
        4
    """
    search = evolution_in(search, encoding, steps).search
    narrowest, points, alike = encode(search, encoding), [], search
    if values is not None:
        if curve:
            raise InputError("curve", "a job is a curve or a scan, and not both")
        points = scan_points(search, values)
        # The largest values leave out no loop, so their circuit is the most like the scan's.
        largest = {name: max(at[name] for at, _ in points) for name in points[0][0]}
        alike = search.assign_parameters(largest)
    alike.to_dict()  # It refuses a problem that no record could hold.
    wanted_shots = None if shots is None else inputs.shots(shots)
    budget = None if max_cost is None else inputs.dollars("max_cost", max_cost)
    prefix, provider = connect(backend)
    options = {"dynamical_decoupling": bool(dynamical_decoupling), "twirling": bool(twirling)}
    for option, wanted in options.items():
        if wanted and option not in provider.options:
            raise InputError(option, f"{prefix} does not offer it")
    with provider.reporting("reach the device"):
        reached = (
            None
            if points or steps is None
            else measured_bits(narrowest, Evolution.of(search, steps).steps)
        )
        device = provider.device(len(reached) if reached else narrowest.num_qubits)
    device.fit_shots(wanted_shots, 1)  # Before the slow part.
    if ancillas is None and device.kind == "simulator":
        ancillas = 1  # More would only widen the state.
    chip = Chip(device.target)
    # A scan's circuit has parameters, which not every encoding takes.
    encoding = narrowest.name if points else encoding
    shape: dict[str, Any] = {
        "encoding": encoding,
        "ancillas": ancillas,
        "detect_errors": bool(detect_errors),
        "with_grover": bool(with_grover),
    }
    request = Request.of(alike, chip, steps, max_gates=max_gates, **shape)
    encoded = (compiled := chip.compile(request)).walk.encoding
    if dynamical_decoupling is None and not encoded.is_one_hot:
        options["dynamical_decoupling"] = "dynamical_decoupling" in provider.options
    compiled = replace(compiled, suppression=Suppression(**options))
    scan = compile_scan(compiled, narrowest, points, request) if points else []
    compiled = max(scan or [compiled], key=lambda point: point.predicted_success)
    step_counts = list(range(compiled.steps + 1)) if curve else [compiled.steps] * max(1, len(scan))
    controls = [chip.compile(request.for_grover())] if with_grover else []
    controls = [replace(own, suppression=compiled.suppression) for own in controls]
    shots = device.fit_shots(wanted_shots, len(step_counts) + len(controls))
    limits.check_gates(
        compiled.circuit.size() * max(len(scan), (len(step_counts) + 1) // 2), max_gates
    )
    routed = compiled.curve_circuits() if curve else [each.circuit for each in scan or [compiled]]
    routed += [own.circuit for own in controls]
    circuits = [*map(device.to_native, routed)]
    physical_qubits, calibration = device.describe(routed)
    executed = provider.executed_shots(shots, options)
    with provider.reporting("check the limits"):
        usage = provider.usage(circuits, executed)
    forced = [note for quota, used in usage for note in quota.check(used, device.name, force)]
    compiled = replace(compiled, notes=(*compiled.notes, *forced))
    with provider.reporting("get the price"):
        price = provider.price(circuits, executed)
    _check_budget(price, budget)
    predictable = _is_predictable(device) and any(search.counts)
    versions = {package: version(package) for package in ("qiskit", *provider.packages)}
    draft = Record(
        problem=encoded.search.to_dict(),
        encoding=encoded.name,
        bit_layout=encoded.bit_layout,
        steps=step_counts,
        shots=shots,
        backend=f"{prefix}:{device.name}" if prefix else device.name,
        kind=device.kind,
        qubits=len(compiled.active_qubits),
        two_qubit_gates=compiled.two_qubit_gates,
        routing_gates=compiled.routing_gates,
        predicted_success=compiled.predicted_success if predictable else None,
        options=options,
        versions={"lackwalk": __version__, **versions},
        created="",
        tag="",
        location=device.location,
        oracles=search.oracles if search.has_oracle else None,
        detection_bits=compiled.detection_bits,
        physical_qubits=physical_qubits,
        calibration=calibration,
    )
    for own in controls:
        draft.grover = {
            "items": own.search.dimension,
            "iterations": own.steps,
            "qubits": len(own.active_qubits),
            "two_qubit_gates": own.two_qubit_gates,
            "routing_gates": own.routing_gates,
            "predicted_success": own.predicted_success if predictable else None,
        }
    if scan:
        draft.scan = [
            {
                "values": at,
                "problem": own.to_dict(),
                "predicted_success": point.predicted_success if predictable else None,
            }
            for (at, own), point in zip(points, scan, strict=True)
        ]
    return Submission(compiled, circuits, draft, provider, device, price)


def device_target(backend: str, qubits: int) -> Target:
    """Return the gates and error rates of a provider's device."""
    _, provider = connect(backend)
    with provider.reporting("reach the device"):
        return provider.device(qubits).target


def _is_predictable(device: Device) -> bool:
    return device.kind == "simulator" or has_error_rates(device.target)


def _check_budget(price: Price, budget: float | None) -> None:
    if budget is None:
        return
    if price.dollars is None:
        raise InputError("max_cost", f"the sum is not known beforehand ({price})")
    if price.dollars > budget:
        raise InputError(
            "max_cost",
            f"over ${budget:,.{2 if round(budget, 2) == budget else 4}f}: the job costs {price}",
        )


def check_new_record(path: files.PathLike) -> Path:
    """Refuse a record that exists or cannot be written."""
    if os.path.lexists(path):
        raise InputError("record", f"{path} exists and is never overwritten; choose another name")
    return files.check_writable("record", path)
