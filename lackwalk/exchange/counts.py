"""Counts from anywhere, read into the same report."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np
from qiskit import QuantumCircuit

from lackwalk.circuits.choosing import encode, evolution_in
from lackwalk.circuits.one_hot.construction import measured_bits
from lackwalk.circuits.program import Program
from lackwalk.circuits.walk import Walk, ancillas_for
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings import Encoding
from lackwalk.exchange import outcomes
from lackwalk.exchange.header import Header, checked_header, read_header
from lackwalk.exchange.shapes import RawCounts, raw_counts_of, raw_points_of
from lackwalk.plumbing import files, inputs
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem
from lackwalk.problems.distribution import Distribution
from lackwalk.problems.parts.ramp import Ramp
from lackwalk.reference.spread import distributions
from lackwalk.results.readout import Execution, Readout, by_vertex
from lackwalk.results.result import Result, result_of
from lackwalk.results.scan import Scan, ScanPoint, scan_points

_NO_INTERVAL = (
    "These are quasi-probabilities, as error mitigation gives them. They do not show their own "
    "uncertainty, so no interval is given."
)
_NOISE_SHARES = np.array([0.01, 0.03, *np.linspace(0.1, 1, 10)])
# A note needs an event this unlikely.
_UNLIKELY = 1e-4
# The other bit order must raise the log-likelihood by this much: in all, and for each shot.
_CLEAR_GAIN, _CLEAR_GAIN_FOR_A_SHOT = 10, 0.05


@runtime_checkable
class CompiledCircuit(Protocol):
    """What decoding reads from the circuit that ``compile_for`` returns."""

    def program(self) -> Program: ...


class _Reading(NamedTuple):
    """What the user says about the counts."""

    reverse_bits: bool | None
    keys: str | None
    shots: int | None


def decode(
    search: Problem | QuantumCircuit | CompiledCircuit,
    counts: Any,
    steps: int | None = None,
    *,
    encoding: str = "auto",
    ancillas: int | str | None = None,
    detect_errors: bool = False,
    reverse_bits: bool | None = None,
    keys: str | None = None,
    shots: int | None = None,
    values: Any = None,
) -> Any:
    """Turn the counts of a search circuit that was run elsewhere into a result.

    Args:
        search: The circuit from :func:`search_circuit` or :func:`export`, even if it has been
            transpiled, or what :func:`compile_for` returned. Those know their own problem, steps,
            encoding and ancillas. Or else the problem that the circuit was built for.
        counts: A result of Qiskit, IBM, Braket, IonQ or Azure, as an object or as its JSON value; a
            ``BitArray``; a list of shots; or shots or probabilities by bit string, decimal number
            or ``0x`` hex.
        steps: The circuit's step count. Without it, the result has no ideal walk beside it.
        encoding: The circuit's encoding.
        ancillas: The ancillas that the circuit was allowed. By default, the width of the counts
            tells whether it had none, or those of :func:`export`.
        detect_errors: The circuit measured its ancillas. A result that names its registers shows
            this by itself.
        reverse_bits: Bit 0 is on the left, as in Braket and Cirq, not on the right as in Qiskit.
            A provider's own result is always read in that provider's order. If you leave this out,
            counts that fit the other order far better are refused.
        keys: For keys such as ``10`` and ``11`` that can be read in several ways: ``"bits"``,
            ``"decimal"``, or ``"ionq"`` for decimal numbers over all of the circuit's qubits.
        shots: How many were taken, for probabilities that do not say.
        values: For a problem with parameters, those of each point, as for :func:`prepare_job`.
            ``counts`` is then a Sampler's result for them all, or a list with one for each.

    Returns:
        A :class:`~lackwalk.Result`, or with ``values`` a :class:`~lackwalk.backends.Scan`.
        Mitigated quasi-probabilities, of which some are negative, give a result with no interval.

    Raises:
        ValueError: If a key is no outcome of this circuit, an amount is no count or probability,
            or probabilities come with no number of shots.

    Example:
        >>> decode(Search(4, 4, marked_x=[2]), {"100": 905, "001": 95}).success_probability
        0.905
    """
    reading = _Reading(reverse_bits, keys, shots)
    if isinstance(search, CompiledCircuit | QuantumCircuit):
        if (
            values is not None
            or steps is not None
            or encoding != "auto"
            or ancillas
            or detect_errors
        ):
            raise InputError(
                "search", "a circuit gives its steps, encoding and ancillas; leave them out"
            )
        if isinstance(search, CompiledCircuit):
            return _decoded(replace(search.program(), notes=()), counts, reading)
        header = checked_header(search.metadata, search.num_qubits, "this circuit")
        return _decoded(_program_in(header), counts, reading)
    if values is None:
        is_untold = steps is None and isinstance(search, Problem) and search.ramp == Ramp()
        evolution = Evolution(search) if is_untold else evolution_in(search, encoding, steps)
        return _by_problem(evolution, encoding, ancillas, detect_errors, counts, reading)
    points, steps = scan_points(search, values), Evolution.of(search, steps).given_steps
    if steps is None:
        raise InputError("steps", "required: every point of a scan takes the same steps")
    results = map(raw_points_of, counts if isinstance(counts, list | tuple) else [counts])
    each = [point for raw in results for point in raw.points or [raw]]
    if len(each) != len(points):
        cause = f"they are for {counted(len(points), 'point')}, and the counts for {len(each):,}"
        raise InputError("values", cause)
    circuit = (name := encode(search, encoding).name), ancillas, detect_errors
    return Scan(
        [
            ScanPoint(at, _by_problem(evolution_in(problem, name, steps), *circuit, own, reading))
            for (at, problem), own in zip(points, each, strict=True)
        ]
    )


def _by_problem(
    evolution: Evolution,
    name: str,
    ancillas: Any,
    detect_errors: bool,
    counts: Any,
    reading: _Reading,
) -> Result:
    """Decode as the circuit that the counts fit: that of ``search_circuit``, or of ``export``."""
    search, results, refusals = evolution.search, list[Result](), []
    usual: list[Any] = ["auto", 0] if detect_errors else [0, "auto"]
    for allowed in usual if ancillas is None else [ancillas]:
        encoding = encode(search, name, ancillas=allowed)
        if any(type(result.encoding) is type(encoding) for result in results):
            break
        # Only the gates can tell how many ancillas there are.
        number = ancillas_for(encoding, allowed, evolution.steps)
        qubits = (
            Walk.encoded(encoding, number) if number or search.has_oracle else encoding
        ).num_qubits
        detection_bits = len(encoding.ancilla_qubits(qubits)) if detect_errors else None
        bits = measured_bits(encoding, evolution.given_steps)
        layout = encoding, len(bits) if bits else qubits, detection_bits
        program = Program(search, evolution.given_steps, *layout, measured_bits=bits)
        try:
            results.append(_decoded(program, counts, reading))
        except InputError as refusal:
            refusals.append(refusal)
    if not results:
        raise refusals[0]
    if any(other.counts != results[0].counts for other in results):
        raise InputError(
            "encoding", "required: these counts fit two encodings, which differ on them"
        )
    return results[0]


def _decoded(program: Program, counts: Any, reading: _Reading) -> Result:
    encoding = program.encoding
    assert encoding is not None
    program.search.check_reference(program.steps or 0)
    if counts is None or isinstance(counts, str | bytes | int | float):
        raise TypeError(f"counts: must be a mapping or a result, not {type(counts).__name__}")
    shots = None if reading.shots is None else inputs.shots(reading.shots)
    raw = outcomes.as_shots(raw_counts_of(counts), shots)
    program = replace(program, detection_bits=raw.detection_bits or program.detection_bits)
    ancillas, reverse = program.detection_bits or 0, bool(reading.reverse_bits)
    width = len(encoding.measured_qubits) + ancillas
    raw = outcomes.in_one_spelling(raw, width, program.qubits, reading.keys, reverse)
    bit_0_left = reverse != raw.has_tuples if raw.bit_0_left is None else raw.bit_0_left
    every_qubit = bit_0_left and {len(str(key).replace(" ", "")) for key in raw} == {program.qubits}
    if program.measured_bits:
        raw = outcomes.with_every_bit(raw, program.measured_bits, width, bit_0_left)
    elif every_qubit and not raw.columns:  # As an export for Braket measures them.
        raw = raw.rekeyed(raw, columns=range(program.qubits))
    notes = [*raw.notes, *_second_register(encoding, raw, ancillas)]
    if outcomes.are_quasi_probabilities(raw):
        readout = _of_quasi_probabilities(encoding, raw, bit_0_left, ancillas)
        notes.append(_NO_INTERVAL)
        notes += ["The ancillas' bits were set aside: only raw shots can be discarded."] * (
            ancillas > 0
        )
    else:
        by_bits = outcomes.parse_counts(encoding, raw, bit_0_left, ancillas)
        readout = Readout.of_shots(program, by_bits)
        if shots not in (None, readout.shots):
            notes.append(
                f"These are counts, of {counted(readout.shots, 'shot')}, whatever was stated."
            )
        if raw.bit_0_left is None and reading.reverse_bits is None and len(raw.columns) <= width:
            _check_bit_order(program, by_bits, width)
    if raw.bit_0_left is None:
        ends = (
            ("last entry", "first entry") if raw.has_tuples else ("rightmost bit", "leftmost bit")
        )
        notes.append(
            f"The counts do not state their bit order, so the {ends[bit_0_left]} of each key was "
            "taken for bit 0."
        )
    result = result_of(Execution(program, "counts", "counts", readout, notes=notes))
    return replace(result, notes=[*result.notes, *_doubt_options(result, encoding)])


def decode_export(
    circuit: files.PathLike,
    counts: Any,
    *,
    reverse_bits: bool | None = None,
    keys: str | None = None,
    shots: int | None = None,
) -> Any:
    """Turn the counts of an exported circuit into a result, reading the problem from its file.

    Args:
        circuit: The file that :func:`export` wrote.
        counts: As for :func:`decode`.
        reverse_bits: As for :func:`decode`.
        keys: As for :func:`decode`.
        shots: As for :func:`decode`.

    Returns:
        A :class:`~lackwalk.Result`.

    Raises:
        ValueError: If the file lacks its header, has parameters, or does not list its marks, or if
            the counts are not those of its circuit.

    Example:
        >>> _ = export(Search(4, 4, marked_x=[2]), "search.qasm")
        >>> decode_export("search.qasm", {"100": 905, "001": 95}).success_probability
        0.905
    """
    return _decoded(_program_in(read_header(circuit)), counts, _Reading(reverse_bits, keys, shots))


def _program_in(header: Header) -> Program:
    layout = encode(header.search, header.encoding), header.qubits, header.detection_bits
    stored: dict[str, Any] = {"oracles": header.oracles, "measured_bits": header.measured_bits}
    return Program(header.search, header.steps, *layout, **stored)


def _second_register(encoding: Encoding, raw: RawCounts, ancillas: int) -> list[str]:
    groups = str(next(iter(raw), "")).split()
    if ancillas or len(groups) != 2 or len("".join(groups)) <= len(encoding.measured_qubits):
        return []
    return [
        "Each key has a second register, which was set aside. If it holds the ancillas, give "
        "--detect-errors and the circuit's --ancillas."
    ]


def _of_quasi_probabilities(
    encoding: Encoding, raw: RawCounts, bit_0_left: bool, ancillas: int
) -> Readout:
    by_bits: Counter[int] = Counter()
    values = outcomes.bit_values(encoding, raw, bit_0_left, ancillas)
    for bits, share in zip(values, raw.values(), strict=True):
        by_bits[bits] += share
    shares = by_vertex(encoding, by_bits)
    return Readout(Distribution.of_amounts(encoding.search, shares, sum(raw.values())))


def _check_bit_order(program: Program, by_bits: Mapping[int, int], width: int) -> None:
    """Refuse counts whose whole distribution fits the walk's far better in the other bit order."""
    encoding = program.encoding
    assert encoding is not None
    mirrored = {int(f"{bits:0{width}b}"[::-1], 2): shots for bits, shots in by_bits.items()}
    # Steps that were not told are most likely the peak's, which is enough to tell the orders apart.
    ideal = next(distributions(program.search, Evolution(program.search, program.steps).steps))
    ours, theirs = (_log_likelihood(encoding, each, ideal) for each in (by_bits, mirrored))
    if theirs - ours >= max(_CLEAR_GAIN, _CLEAR_GAIN_FOR_A_SHOT * sum(by_bits.values())):
        raise InputError(
            "counts",
            "they do not state their bit order, and fit the walk far better in the other one; give "
            "--reverse-bits (reverse_bits=True) if that is your provider's, or else "
            "--no-reverse-bits (reverse_bits=False)",
        )


def _log_likelihood(encoding: Encoding, by_bits: Mapping[int, int], ideal: Distribution) -> float:
    """Return how much better than noise alone the walk explains some shots, as a logarithm.

    The walk is mixed with as large a share of noise as fits best.
    """
    counts = by_vertex(encoding, by_bits)
    ratios = [0.0, *(ideal.of_outcome(at) / encoding.by_noise(at) for at in counts)]
    shots = [sum(by_bits.values()) - counts.total(), *counts.values()]
    mixed = np.outer(1 - _NOISE_SHARES, ratios) + _NOISE_SHARES[:, None]
    return float((np.log(mixed) @ shots).max())


def _doubt_options(result: Result, encoding: Encoding) -> list[str]:
    if result.ideal is None or not result.readout.is_sampled:
        return []
    # Noise pulls the rate towards that of random bits, which can be the higher of the two.
    most = max(result.ideal.success, encoding.random_bits_success)
    if result.confidence_interval(1 - _UNLIKELY)[0] <= most + 0.01:
        return []
    return [
        "These counts are far better than the ideal walk allows. Check that the steps, weights "
        "and start are the export's; --circuit reads them from its file."
    ]
