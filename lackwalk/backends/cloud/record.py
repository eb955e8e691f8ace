"""The job record: all that is needed to find a job again and to read its counts offline."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from lackwalk import files, inputs
from lackwalk.backends.exchange.counts import parse_counts, success_rates
from lackwalk.backends.results.sampled import SampledResult
from lackwalk.display import Tabular
from lackwalk.encodings import Encoding, encode
from lackwalk.inputs import InputError
from lackwalk.search import Search

FORMAT = "lackwalk-job"
VERSION = 1

SUBMITTING, DONE, ERROR, CANCELLED = "SUBMITTING", "DONE", "ERROR", "CANCELLED"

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
        steps: The step count of each circuit in the job: one, or 0, 1, 2, ... for a curve.
        tag: Sent with the job, so that it can be found even if its id never came back.
        counts: Once fetched, the shots of each circuit by bit string, bit 0 on the right.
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
    predicted_success: float
    options: dict[str, bool]
    versions: dict[str, str]
    created: str
    tag: str
    status: str = SUBMITTING
    job_id: str | None = None
    message: str | None = None
    counts: list[dict[str, int]] | None = None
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
            if version != VERSION:
                raise ValueError(f"its format version is {version!r}")
            return cls._from_fields(data)
        except (ValueError, TypeError) as error:
            raise InputError("record", f"{path} is damaged: {error}") from None

    def save(self, path: files.PathLike, *, replace: bool = True) -> None:
        """Write the record atomically."""
        files.write(path, json.dumps(self.to_dict(), indent=2) + "\n", replace=replace)

    @property
    def finished(self) -> bool:
        """Whether the provider has nothing more to tell."""
        return self.counts is not None or self.status in (ERROR, CANCELLED)

    def result(self) -> SampledResult | None:
        """The decoded counts, or None before they are fetched."""
        if self.counts is None:
            return None
        encoding = self._encoding()
        runs = [parse_counts(encoding, counts) for counts in self.counts]
        return SampledResult(
            encoding=encoding,
            steps=self.steps[-1],
            qubits=self.qubits,
            backend=self.backend,
            kind=self.kind,
            curve=success_rates(encoding, runs) if len(runs) > 1 else None,
            bit_counts=runs[-1],
            two_qubit_gates=self.two_qubit_gates,
            predicted_success=self.predicted_success,
        )

    def to_dict(self) -> dict[str, Any]:
        known = asdict(self)
        del known["_unknown"]
        return {"format": FORMAT, "version": VERSION, **known, **self._unknown}

    def rows(self) -> list[tuple[str, str]]:
        rows = [("Job", f"{self.job_id or 'no id'} on {self.backend}"), ("Status", self.status)]
        return rows + ([("Reason", self.message)] if self.message else [])

    def _encoding(self) -> Encoding:
        return encode(Search(**self.problem), self.encoding)

    @classmethod
    def _from_fields(cls, data: dict[str, Any]) -> Record:
        known = {}
        for entry in fields(cls)[:-1]:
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
        if len(record.steps) != 1 and record.steps != list(range(max(2, len(record.steps)))):
            raise ValueError("steps must be one count, or 0, 1, 2, ...")
        if missing := {entry.name for entry in fields(Search)} - set(record.problem):
            raise ValueError(f"the problem lacks {', '.join(sorted(missing))}")
        if record.bit_layout != record._encoding().bit_layout:
            raise ValueError("its bit layout does not belong to its problem and encoding")
        if record.counts is not None and len(record.counts) != len(record.steps):
            raise ValueError("its counts do not match its circuits")
        record.result()
        return record


def is_record(data: object) -> bool:
    """Whether a JSON value claims to be a job record."""
    return isinstance(data, dict) and data.get("format") == FORMAT
