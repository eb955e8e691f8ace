"""Counts from anywhere, read into the same report."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple, Protocol, runtime_checkable

from qiskit import QuantumCircuit

from lackwalk.circuits.choosing import encode
from lackwalk.circuits.walk import Walk, ancillas_for
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings import Encoding
from lackwalk.exchange.header import Header, checked_header, read_header
from lackwalk.exchange.outcomes import (
    are_quasi_probabilities,
    as_shots,
    bit_values,
    over_every_qubit,
    parse_counts,
)
from lackwalk.exchange.shapes import RawCounts, raw_counts_of, raw_points_of
from lackwalk.plumbing import files, inputs
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem
from lackwalk.results.detection import detection_in_shots, without_ancillas
from lackwalk.results.fidelity import expected_probabilities, log_likelihood
from lackwalk.results.marginal import Marginal, shares_of_shots
from lackwalk.results.quasi import NO_INTERVAL, QuasiResult
from lackwalk.results.sampled import SampledResult
from lackwalk.results.scan import Scan, ScanPoint, scan_points

# A note needs an event this unlikely.
_UNLIKELY = 1e-4
# The other bit order must raise the log-likelihood by this much: in all, and for each shot.
_CLEAR_GAIN, _CLEAR_GAIN_FOR_A_SHOT = 10, 0.05


@runtime_checkable
class CompiledCircuit(Protocol):
    """What decoding reads from the circuit that ``compile_for`` returns."""

    @property
    def walk(self) -> Walk: ...

    @property
    def steps(self) -> int: ...


def decode(
    search: Problem | QuantumCircuit | CompiledCircuit,
    counts: Any,
    steps: int | None = None,
    *,
    encoding: str = "auto",
    ancillas: int | str | None = None,
    detect_errors: bool = False,
    reverse_bits: bool = False,
    shots: int | None = None,
    values: Any = None,
) -> Any:
    """Turn the counts of a search circuit that was run elsewhere into a result.

    Args:
        search: The circuit from :func:`search_circuit` or :func:`export`, even if it has been
            transpiled, or what :func:`compile_for` returned. Those know their own problem, steps,
            encoding and ancillas. Or else the problem that the circuit was built for.
        counts: A result of Qiskit, IBM or Braket, as an object or as its JSON value; a
            ``BitArray``; a list of shots; or shots or probabilities by bit string, decimal number
            or ``0x`` hex.
        steps: The circuit's step count. Without it, the result has no ideal walk beside it.
        encoding: The circuit's encoding.
        ancillas: The ancillas that the circuit was allowed. By default, the width of the counts
            tells whether it had none, or those of :func:`export`.
        detect_errors: The circuit measured its ancillas. A result that names its registers shows
            this by itself.
        reverse_bits: Bit 0 is on the left, as in Braket and Cirq, not on the right as in Qiskit.
            A provider's own result is always read in that provider's order.
        shots: How many were taken, for probabilities that do not say.
        values: For a problem with parameters, those of each point, as for :func:`prepare_job`.
            ``counts`` is then a Sampler's result for them all, or a list with one for each.

    Returns:
        A :class:`SampledResult`, or with ``values`` a :class:`Scan`. Mitigated quasi-probabilities,
        of which some are negative, give a :class:`~lackwalk.Result` with no interval.

    Raises:
        ValueError: If a key is no outcome of this circuit, an amount is no count or probability,
            or probabilities come with no number of shots.

    Example:
        >>> decode(Search(4, 4, marked_x=[2]), {"100": 905, "001": 95}).success_probability
        0.905
    """
    if isinstance(search, CompiledCircuit | QuantumCircuit):
        if (
            values is not None
            or steps is not None
            or encoding != "auto"
            or ancillas
            or detect_errors
        ):
            raise InputError(
                "search",
                "a circuit gives its steps, encoding and ancillas; leave them out",
            )
        if isinstance(search, QuantumCircuit):
            header = checked_header(search.metadata, search.num_qubits, "this circuit")
            return _decode_by_header(header, counts, reverse_bits, shots)
        return _decode_compiled(search, counts, reverse_bits, shots)
    if values is not None:
        options = {"ancillas": ancillas, "detect_errors": detect_errors, "shots": shots}
        name = encode(search, encoding).name
        return _decode_scan(
            search, counts, steps, values, encoding=name, reverse_bits=reverse_bits, **options
        )
    evolution = Evolution.of(search, steps)
    allowed = [0, "auto"] if ancillas is None else [ancillas]
    circuits = (_circuit_of(evolution, encoding, each, bool(detect_errors)) for each in allowed)
    return _decode_as_one_of(circuits, counts, reverse_bits, shots)


def _circuit_of(evolution: Evolution, name: str, ancillas: Any, detect_errors: bool) -> _Circuit:
    search, steps = evolution.search, evolution.given_steps
    encoded = encode(search, name, ancillas=ancillas)
    # Only the gates can tell how many ancillas there are.
    number = ancillas_for(encoded, ancillas, evolution.steps)
    qubits = (Walk.encoded(encoded, number) if number or search.has_oracle else encoded).num_qubits
    detection_bits = len(encoded.ancilla_qubits(qubits)) if detect_errors else None
    return _Circuit(encoded, steps, qubits, detection_bits)


def _decode_as_one_of(circuits: Iterable[_Circuit], *reading: Any) -> Any:
    """Decode as the circuit that the counts fit. If several do, they must agree on each shot."""
    results, refusals = [], []
    for circuit in circuits:
        try:
            results.append(_decode(circuit, *reading))
        except InputError as refusal:
            refusals.append(refusal)
    if not results:
        raise refusals[0]
    if any(other.counts != results[0].counts for other in results[1:]):
        names = " or ".join(result.encoding.name for result in results)
        raise InputError("encoding", f"required: these counts could be those of {names}")
    return results[0]


def _decode_scan(
    search: Problem, counts: Any, steps: int | None, values: Any, **options: Any
) -> Scan:
    points, steps = scan_points(search, values), Evolution.of(search, steps).given_steps
    if steps is None:
        raise InputError("steps", "required: every point of a scan takes the same steps")
    results = map(raw_points_of, counts if isinstance(counts, list | tuple) else [counts])
    each = [point for raw in results for point in raw.points or [raw]]
    if len(each) != len(points):
        raise InputError(
            "values",
            f"they are for {counted(len(points), 'point')}, and the counts for {len(each):,}",
        )
    pairs = zip(points, each, strict=True)
    return Scan(
        [ScanPoint(at, decode(problem, own, steps, **options)) for (at, problem), own in pairs]
    )


class _Circuit(NamedTuple):
    """What is known of the circuit. ``detection_bits`` is None unless it was to detect errors."""

    encoding: Encoding
    steps: int | None
    qubits: int
    detection_bits: int | None


def _decode_compiled(compiled: Any, counts: Any, reverse_bits: bool, shots: int | None) -> Any:
    qubits = len(compiled.active_qubits)
    circuit = _Circuit(compiled.walk.encoding, compiled.steps, qubits, compiled.detection_bits)
    result = _decode(circuit, counts, reverse_bits, shots)
    result = replace(result, two_qubit_gates=compiled.two_qubit_gates)
    if isinstance(result, SampledResult) and compiled.fidelity < 1:
        return replace(
            result,
            predicted_success=compiled.predicted_success,
            losses=compiled.losses._asdict(),
            duration=compiled.duration,
        )
    return result


def _decode(circuit: _Circuit, counts: Any, reverse_bits: bool, shots: int | None) -> Any:
    encoding, steps, qubits, detection_bits = circuit
    search = encoding.search
    search.check_reference()
    if counts is None or isinstance(counts, str | bytes | int | float):
        raise TypeError(f"counts: must be a mapping or a result, not {type(counts).__name__}")
    raw = as_shots(raw_counts_of(counts), None if shots is None else inputs.shots(shots))
    detection_bits = raw.detection_bits or detection_bits
    ancillas = detection_bits or 0
    if raw.bit_0_left is None:
        raw = over_every_qubit(raw, len(encoding.measured_qubits) + ancillas, qubits, reverse_bits)
    bit_0_left = raw.bit_0_left
    if bit_0_left is None:
        bit_0_left = bool(reverse_bits) != raw.has_tuples
    every_qubit = bit_0_left and {len(str(key).replace(" ", "")) for key in raw} == {qubits}
    if every_qubit and not raw.columns:  # As an export for Braket measures them.
        raw = copy(raw)
        raw.columns = range(qubits)
    evolution = Evolution(search, steps)
    steps = evolution.steps
    notes = [*evolution.notes, *raw.notes, *_second_register(encoding, raw, ancillas)]
    common: dict[str, Any] = {"encoding": encoding, "steps": steps, "qubits": qubits}
    common |= {"backend": "counts", "kind": "counts"}
    result: SampledResult | QuasiResult
    if are_quasi_probabilities(raw):
        marginals = _quasi_marginals(encoding, raw, bit_0_left, ancillas)
        result = QuasiResult(marginals=marginals, **common)
        notes.append(NO_INTERVAL)
        if ancillas:
            notes.append("The ancillas' bits were set aside: only raw shots can be discarded.")
    else:
        parsed = parse_counts(encoding, raw, bit_0_left, ancillas)
        result = SampledResult(
            bit_counts=without_ancillas(encoding, parsed),
            detection=detection_in_shots(encoding, steps, detection_bits, parsed),
            **common,
        )
        if shots is not None and inputs.shots(shots) != result.shots:
            taken = counted(result.shots, "shot")
            notes.append(f"These are counts, of {taken}, whatever was stated.")
        if raw.bit_0_left is None and len(raw.columns) <= len(encoding.measured_qubits):
            notes += _doubt_bit_order(result, parsed, ancillas, bool(reverse_bits))
        notes += _doubt_options(result)
    if raw.bit_0_left is None:
        ends = (
            ("last entry", "first entry") if raw.has_tuples else ("rightmost bit", "leftmost bit")
        )
        notes.append(
            f"The counts do not state their bit order, so the {ends[bit_0_left]} of each key was "
            "taken for bit 0. --reverse-bits switches between the two orders."
        )
    return replace(result, notes=notes)


def decode_export(
    circuit: files.PathLike, counts: Any, *, reverse_bits: bool = False, shots: int | None = None
) -> Any:
    """Turn the counts of an exported circuit into a result, reading the problem from its file.

    Args:
        circuit: The file that :func:`export` wrote.
        counts: As for :func:`decode`.
        reverse_bits: As for :func:`decode`.
        shots: As for :func:`decode`.

    Returns:
        A :class:`SampledResult`.

    Raises:
        ValueError: If the file lacks its header, has parameters, or does not list its marks, or if
            the counts are not those of its circuit.

    Example:
        >>> _ = export(Search(4, 4, marked_x=[2]), "search.qasm")
        >>> decode_export("search.qasm", {"100": 905, "001": 95}).success_probability
        0.905
    """
    return _decode_by_header(read_header(circuit), counts, reverse_bits, shots)


def _decode_by_header(header: Header, counts: Any, reverse_bits: bool, shots: int | None) -> Any:
    encoding = encode(header.search, header.encoding)
    known = _Circuit(encoding, header.steps, header.qubits, header.detection_bits)
    return replace(_decode(known, counts, reverse_bits, shots), oracles=header.oracles)


def _second_register(encoding: Encoding, raw: RawCounts, ancillas: int) -> list[str]:
    groups = str(next(iter(raw), "")).split()
    if ancillas or len(groups) != 2 or len("".join(groups)) <= len(encoding.measured_qubits):
        return []
    return [
        "Each key has a second register, which was set aside. If it holds the ancillas, give "
        "--detect-errors and the circuit's --ancillas."
    ]


def _quasi_marginals(
    encoding: Encoding, raw: RawCounts, bit_0_left: bool, ancillas: int
) -> list[Marginal]:
    valid = defaultdict[int, float](float)
    values = bit_values(encoding, raw, bit_0_left, ancillas)
    for all_bits, share in zip(values, raw.values(), strict=True):
        bits = all_bits % 2 ** len(encoding.measured_qubits)
        if encoding.decode(bits):
            valid[bits] += share
    return shares_of_shots(encoding, valid, sum(raw.values()))


def _doubt_bit_order(
    result: SampledResult, counts: Mapping[int, int], ancillas: int, reverse_bits: bool
) -> list[str]:
    """Advise the other bit order if the whole distribution then fits the walk's far better."""
    width = len(result.encoding.measured_qubits) + ancillas
    mirrored = {int(f"{bits:0{width}b}"[::-1], 2): n for bits, n in counts.items()}
    other = replace(result, bit_counts=without_ancillas(result.encoding, mirrored))
    expected = expected_probabilities(result.encoding, result.steps)
    ours, theirs = (log_likelihood(r.encoding, r.bit_counts, expected) for r in (result, other))
    if theirs - ours < max(_CLEAR_GAIN, _CLEAR_GAIN_FOR_A_SHOT * result.shots):
        return []
    if any(result.search.counts):
        figure = f"success {other.success_probability:.4f}"
    else:
        figure = f"fidelity {other.hellinger_fidelity:.4f}"
    advice = "leave out" if reverse_bits else "add"
    return [
        f"The other bit order fits far better, with {figure}. "
        f"If that is your provider's, {advice} --reverse-bits."
    ]


def _doubt_options(result: SampledResult) -> list[str]:
    # Noise pulls the rate towards that of random bits, which can be the higher of the two.
    most = max(result.reference_probability, result.encoding.random_bits_success)
    if result.confidence_interval(1 - _UNLIKELY)[0] <= most + 0.01:
        return []
    return [
        "These counts are far better than the ideal walk allows. Check that the steps, weights "
        "and start are the export's; --circuit reads them from its file."
    ]
