"""The job record: all that is needed to find a job again and to read its counts offline."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from lackwalk.backends.cloud.migration import from_version_1
from lackwalk.backends.cloud.task import DONE, FINAL, PARTIAL, SUBMITTING, Task, job_status
from lackwalk.circuits.choosing import encode
from lackwalk.circuits.grover import ItemEncoding
from lackwalk.circuits.one_hot.construction import measured_bits
from lackwalk.circuits.program import Program
from lackwalk.encodings import Encoding
from lackwalk.exchange.outcomes import parse_counts
from lackwalk.exchange.stored import checked_oracles, problem_from_dict
from lackwalk.plumbing import files, inputs
from lackwalk.plumbing.display import Tabular
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.grover import GroverSearch
from lackwalk.results.readout import Execution
from lackwalk.results.result import Result, result_of
from lackwalk.results.scan import Scan, ScanPoint

FORMAT = "lackwalk-job"
VERSION = 2
_OPTIONAL_KEYS = (
    *("oracles", "detection_bits", "physical_qubits", "calibration"),
    *("circuits", "scan", "grover"),
)
_OF_GROVER = {
    "iterations",
    "qubits",
    "two_qubit_gates",
    "routing_gates",
    "predicted_success",
    "items",
}

_JSON_TYPES: dict[str, type | tuple[type, ...]] = {
    "str": str,
    "int": int,
    "float": (int, float),
    "dict": dict,
    "list": list,
}


@dataclass
class Record(Tabular):
    """A submitted job. It holds no credential.

    Attributes:
        steps: The step count of each circuit in the job: one, 0, 1, 2, ... for a curve, or the same
            for each point of a scan.
        tag: Sent with the job, so that it can be found even if its id never came back.
        predicted_success: None for a walk with no marks, and for hardware that publishes no error
            rates.
        status: One of Qiskit's ``JobStatus`` names, or ``SUBMITTING``, ``CANCELLING``, or
            ``PARTIAL`` when only some circuits gave counts.
        job_id: The ids of the tasks, joined by semicolons.
        counts: Once the job has ended with any, the shots of each circuit by bit string, bit 0 on
            the right. A circuit that failed has an empty object.
        location: What the provider needs, besides the tag, to search for the job.
        oracles: If the marks came from any, the names of their variables, by set.
        detection_bits: For a job that detects errors, how many ancillas it measures. Their bits are
            the leftmost in ``counts``. A record may lack this key, ``oracles``, and those below.
        physical_qubits: The device's qubits that the circuits use.
        calibration: The ``date`` of the device's data, and the part that the prediction rests on:
            T1 and T2 of those ``qubits``, and the error and duration of the ``gates`` on them.
        circuits: Each circuit as it was sent, in OpenQASM 3.
        scan: For a scan, each circuit's ``values``, ``problem`` and ``predicted_success``.
        grover: For a job with Grover's search, its ``iterations`` and the size of its circuit. That
            circuit comes last in ``circuits`` and ``counts``, and has no entry in ``steps``.

    Example:
        >>> _ = prepare_job(Search(4, 4, marked_x=[2]), "braket:local").submit("job.json")
        >>> record = Record.load("job.json")
        >>> record.status, record.result().shots
        ('DONE', 4096)
    """

    problem: dict[str, Any]
    encoding: str
    bit_layout: list[str]
    steps: list[int]
    shots: int
    backend: str
    kind: str
    qubits: int
    two_qubit_gates: int
    predicted_success: float | None
    options: dict[str, bool]
    versions: dict[str, str]
    created: str
    tag: str
    status: str = SUBMITTING
    job_id: str | None = None
    message: str | None = None
    counts: list[dict[str, int]] | None = None
    tasks: list[Task] = field(default_factory=list)
    routing_gates: int | None = None
    location: dict[str, str] = field(default_factory=dict)
    oracles: list[Any] | None = None
    detection_bits: int | None = None
    physical_qubits: list[int] | None = None
    calibration: dict[str, Any] | None = None
    circuits: list[str] | None = field(default=None, repr=False)
    scan: list[dict[str, Any]] | None = None
    grover: dict[str, Any] | None = None
    _unknown: dict[str, Any] = field(default_factory=dict, repr=False)

    @classmethod
    def load(cls, path: files.PathLike) -> Record:
        """Read and check a record."""
        data = files.read_json("record", path)
        if not is_record(data):
            raise InputError("record", f"{path} is not a lackwalk job record")
        version = data.pop("version", None)
        if isinstance(version, int) and version > VERSION:
            raise InputError(
                "record",
                f"{path} has the newer format version {version}, and this lackwalk reads up to "
                f"{VERSION}; upgrade lackwalk",
            )
        try:
            if version == 1:
                data = from_version_1(data)
            elif version != VERSION:
                raise ValueError(f"its format version is {version!r}")
            return cls._from_fields(data)
        except (ValueError, TypeError) as error:
            raise InputError("record", f"{path} is damaged: {error}") from None

    def save(self, path: files.PathLike, *, replace: bool = True) -> None:
        """Write the record atomically."""
        if replace:
            files.check_writable("record", path, is_own=True)
        files.write(path, json.dumps(self.to_dict(), indent=2) + "\n", replace=replace)

    @property
    def finished(self) -> bool:
        """Whether the job has ended, well or badly."""
        return self.counts is not None or self.status in FINAL

    def result(self) -> Any:
        """Return a :class:`~lackwalk.Result`, for a scan a :class:`Scan`, or None with no counts.

        If part of a curve failed, it ends at the last circuit that did not, with NaN in any gap.
        """
        walks = (self.counts or [])[: len(self.steps)]
        if not any(walks):
            return None
        if self.scan is not None:
            return Scan([*map(self._point, self.scan, walks)])
        encoding, ancillas = self.encoded(), self.detection_bits or 0
        last = max(at for at, counts in enumerate(walks) if counts)
        program = Program(
            encoding.search,
            self.steps[last],
            encoding,
            self.qubits,
            self.detection_bits,
            oracles=self.oracles,
            measured_bits=measured_bits(encoding, self.steps[last]),
            notes=[f"No counts for {self.message}"] if self.status == PARTIAL else [],
        )
        if last == len(self.steps) - 1:  # What was compiled and predicted is the last circuit.
            names = ("two_qubit_gates", "routing_gates", "predicted_success")
            program = replace(program, **{name: getattr(self, name) for name in names})
        runs = [
            parse_counts(encoding, counts, ancillas=ancillas) if counts else {}
            for counts in walks[: last + 1]
        ]
        execution = Execution.of_shots(program, self.backend, self.kind, runs, len(self.steps) > 1)
        # Only a fake device's report names its simulator.
        return result_of(replace(execution, simulator="this machine"), self._grover_result())

    def _grover_result(self) -> Result | None:
        if not (self.grover and self.counts and self.counts[-1]):
            return None
        encoding, own = self.encoded(len(self.steps)), self.grover
        compiled = {key: own[key] for key in _OF_GROVER - {"iterations", "items"}}
        program = Program(encoding.search, own["iterations"], encoding, **compiled)
        runs = [parse_counts(encoding, self.counts[-1])]
        return result_of(Execution.of_shots(program, self.backend, self.kind, runs))

    def _point(self, point: dict[str, Any], counts: dict[str, int]) -> ScanPoint:
        alone = replace(
            self,
            problem=point["problem"],
            predicted_success=point["predicted_success"],
            steps=self.steps[:1],
            counts=[counts, *(self.counts or [])[len(self.steps) :]],
            status=DONE,
            scan=None,
        )
        return ScanPoint(point["values"], alone.result())

    def sum_up_tasks(self) -> None:
        """Set the job's id, status and message from those of its tasks."""
        self.job_id = ";".join(task.id for task in self.tasks if task.id) or None
        self.status = job_status(self.tasks)
        places: dict[str, list[int]] = {}
        for task in self.tasks:
            if task.message:
                lost = [at for at in task.circuits if not (self.counts and self.counts[at])]
                places.setdefault(task.message, []).extend(lost)
        noun = "step" if self.scan is None else "point"
        reasons = [
            reason
            if len(lost) == self.num_circuits
            else f"Grover's search: {reason}"
            if lost == [len(self.steps)]
            else f"{noun}{'s' if len(lost) > 1 else ''} {', '.join(map(str, lost))}: {reason}"
            for reason, lost in places.items()
        ]
        self.message = "; ".join(reasons) or None

    def to_dict(self) -> dict[str, Any]:
        known = asdict(self)
        del known["_unknown"]
        for key in _OPTIONAL_KEYS:
            if known[key] is None:
                del known[key]
        return {"format": FORMAT, "version": VERSION, **known, **self._unknown}

    def rows(self) -> list[tuple[str, str]]:
        rows = [("Job", f"{self.job_id or 'no id'} on {self.backend}"), ("Status", self.status)]
        return rows + ([("Reason", self.message)] if self.message else [])

    @property
    def num_circuits(self) -> int:
        return len(self.steps) + bool(self.grover)

    def encoded(self, place: int | None = None) -> Encoding:
        """Return the problem, laid out on qubits. With a ``place``, it is that circuit's."""
        if place == len(self.steps):
            return ItemEncoding(GroverSearch(self._first_encoding.search))
        if self.scan and place is not None and self._first_encoding.is_one_hot:
            # A loop of weight 0 has no qubit, so the points can differ in their bits.
            return encode(problem_from_dict(self.scan[place]["problem"]), self.encoding)
        return self._first_encoding

    @cached_property
    def _first_encoding(self) -> Encoding:
        return encode(problem_from_dict(self.problem), self.encoding)

    def ancillas_in(self, place: int) -> int:
        """Return how many ancillas the circuit at this place measures."""
        return (self.detection_bits or 0) if place < len(self.steps) else 0

    @classmethod
    def _from_fields(cls, data: dict[str, Any]) -> Record:
        known = {}
        for entry in fields(cls)[: -1 - len(_OPTIONAL_KEYS)]:
            if entry.name not in data:
                raise ValueError(f"{entry.name} is missing")
            value = known[entry.name] = data.pop(entry.name)
            declared = str(entry.type)
            expected = _JSON_TYPES[declared.split("[")[0].split()[0]]
            if not (isinstance(value, expected) or (value is None and declared.endswith("None"))):
                raise ValueError(f"{entry.name} has the wrong type")
        del data["format"]
        record = cls(**known, _unknown=data)  # A user's own additions survive a fetch.
        record.steps = [inputs.whole_number("steps", steps) for steps in record.steps]
        record._take_optional_keys(data)
        if (
            record.scan is None
            and len(record.steps) != 1
            and record.steps != list(range(max(2, len(record.steps))))
        ):
            raise ValueError("steps must be one count, or 0, 1, 2, ...")
        record.tasks = [_read_task(task) for task in known["tasks"]]
        if [at for task in record.tasks for at in task.circuits] != list(
            range(record.num_circuits)
        ):
            raise ValueError("its tasks do not match its circuits")
        encoding = record.encoded()
        if record.bit_layout != encoding.bit_layout:
            raise ValueError("its bit layout does not belong to its problem and encoding")
        if record.counts is not None and len(record.counts) != record.num_circuits:
            raise ValueError("its counts do not match its circuits")
        if record.counts is not None and not any(record.counts):
            raise ValueError("its counts hold no shots")
        with suppress(ValueError):  # Then it is a key of the user's own.
            record.oracles = checked_oracles(data.get("oracles"), encoding.search)
        if "detection_bits" in data:
            record.detection_bits = inputs.whole_number("detection_bits", data["detection_bits"])
        for place, counts in enumerate(record.counts or ()):
            if counts:
                parse_counts(record.encoded(place), counts, ancillas=record.ancillas_in(place))
        for point in record.scan or ():
            problem_from_dict(point["problem"])
        return record

    def _take_optional_keys(self, data: dict[str, Any]) -> None:
        """A key of one of these names that has another form is the user's own, and stays so."""
        for name, kind in (("physical_qubits", list), ("calibration", dict), ("circuits", list)):
            if isinstance(data.get(name), kind):
                setattr(self, name, data[name])
        if isinstance(grover := data.get("grover"), dict) and {*grover} >= _OF_GROVER:
            self.grover = grover
        scan, keys = data.get("scan"), {"values", "problem", "predicted_success"}
        if isinstance(scan, list) and len(scan) == len(self.steps) and len({*self.steps}) == 1:
            is_ours = all(isinstance(point, dict) and keys <= {*point} for point in scan)
            self.scan = scan if is_ours else None


def is_record(data: object) -> bool:
    """Return whether a JSON value claims to be a job record."""
    return isinstance(data, dict) and data.get("format") == FORMAT


def _read_task(data: object) -> Task:
    if not isinstance(data, dict) or set(data) != {entry.name for entry in fields(Task)}:
        raise ValueError("a task lacks a key, or has an unknown one")
    return Task(**data)
