"""The one kind of result, and the one function that makes it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from lackwalk.encodings.one_hot import NO_FASTER_SEARCH
from lackwalk.encodings.product import NO_SEARCH
from lackwalk.plumbing import files
from lackwalk.plumbing.display import Tabular, probability
from lackwalk.results import as_json, ranking, report, table
from lackwalk.results.detection import detection_in
from lackwalk.results.findings import Findings
from lackwalk.results.ideal import NOISELESS, compare
from lackwalk.results.readout import Execution

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_FOR_A_FLOOR = 2**20  # The vertices of a search, whose report shows no fidelity.
_ENUMERATED = (
    "The oracle's solutions were counted by trying every input, and default weights and steps "
    "follow from that count."
)


class Result(Findings, Tabular):
    """The outcome of a circuit. Printing it gives the report that the command shows.

    :func:`run`, :func:`decode` and a job's record give one, whatever the backend. You never make it
    yourself. It has exact probabilities, or is made of shots, of which those that name no vertex
    count as failures. Reading an attribute never runs a circuit.

    Attributes:
        search: The problem that was run.
        backend: The name of the simulator or the device.
        steps: The number of steps that the circuit took. It is None for counts from elsewhere whose
            steps were not given, and so is everything that comes from the reference.
        qubits: The number of qubits that it used.
        kind: ``exact``, ``shots`` (noiseless), ``noise model``, ``simulator`` (a provider's),
            ``hardware``, ``counts`` (of unknown origin), or ``reference`` (no circuit ran). A
            continuous-time search that is read from the statevector is ``sliced``, because its
            steps only approximate the walk.
        paired: Whether the circuit took its steps in pairs, or None where that is not known.
        truncation_error: On the backend ``mps``, the sum of the norms that were cut off the state.
        curve: The circuit's success probability after 0, 1, ..., ``steps`` steps, if the run was
            asked for it.
        seed: The seed of the shots, if this machine took any.
        noise_floor_fidelity: For a result that may be noisy, the ``hellinger_fidelity`` that noise
            alone would score. In ``one-hot``, it is that of the shots that would be kept.
        detection: With ``detect_errors``, or for noisy shots in ``one-hot``, the
            :class:`~lackwalk.backends.Detection`.
            ``success_probability`` and everything else here still count every shot.
        grover: With ``with_grover``, the result of Grover's search, whose steps are iterations.
        two_qubit_gates: How many the compiled circuit has, or None for a noiseless run.
        predicted_success: What the device's published noise predicts, or None.

    Example:
        >>> result = run(Search(16, 16, marked_x=[5]))
        >>> result.steps, round(result.success_probability, 3), result.agrees
        (8, 0.975, True)
        >>> result = run(Search(16, 16, marked_x=[5]), backend="shots", shots=1000, seed=1)
        >>> low, high = result.confidence_interval()
        >>> result.shots, result.invalid_shots, low < result.reference_probability < high
        (1000, 0, True)
    """

    def rows(self) -> list[tuple[str, str]]:
        return report.rows(self)

    def curve_table(self) -> str | None:
        """Return a line for each step, if the run has a curve."""
        return report.curve_table(self)

    def to_dict(self) -> dict[str, Any]:
        """Return the result as JSON values."""
        return as_json.result_as_json(self)

    def to_csv(self, path: files.PathLike) -> None:
        """Write the curve as a CSV file, with a row for each step.

        Raises:
            ValueError: If the result has no curve, or the file cannot be written.
        """
        files.write_csv("output", path, table.curve_rows(self))

    def ranking_to_csv(self, path: files.PathLike) -> None:
        """Write every vertex as a row of a CSV file, in the order of ``average_probabilities``.

        Raises:
            ValueError: If the walk has marks or no curve, or the file cannot be written.
        """
        files.write_csv("ranking", path, ranking.csv_rows(self))

    def figure(self, ax: Axes | None = None) -> Figure:
        """Draw the result, on the Matplotlib axes ``ax`` if they are given, and return the figure.

        A curve is drawn beside the ideal ones, or with no marks as position against time.
        Without a curve, the picture shows the probability of the vertices. Under noise it has 95%
        error bars for any shots, and the ideal distribution beside it.
        """
        from lackwalk.results.picture import result_figure

        return result_figure(self, ax)

    def __repr__(self) -> str:
        has_marks = any(self.search.counts)
        what = probability(self.success_probability) if has_marks else "a walk with no marks"
        when = "" if self.steps is None else f" at step {self.steps}"
        return f"<Result ({self.kind}): {what}{when}>"


def result_of(execution: Execution, grover: Result | None = None) -> Result:
    """Set what a backend found beside the reference, and gather all that a report says."""
    program, curve = execution.program, execution.curve
    if curve is None and execution.history:
        curve = np.array([at.distribution.success if at else np.nan for at in execution.history])
    ideal = compare(execution, curve)
    expected, floor = ideal.distribution if ideal else None, None
    is_compared = program.search.is_spreading or sum(program.search.sizes) <= _MOST_FOR_A_FLOOR
    if expected and program.encoding and execution.kind not in NOISELESS and is_compared:
        floor = expected.fidelity(program.encoding.noise_alone(program.measured_bits))
    detection = detection_in(execution.readout, program, expected, floor)
    notes = [*program.search.notes, *program.notes, *execution.notes]
    if program.encoding and program.encoding.is_one_hot:
        notes.append(NO_FASTER_SEARCH)
    elif detection:
        notes += detection.notes
    if program.encoding and not program.encoding.names_vertices:
        notes.append(NO_SEARCH)
    if any(
        about and about.get("enumerated") for about in program.oracles or program.search.oracles
    ):
        notes.append(_ENUMERATED)
    return Result(
        search=program.search,
        steps=program.steps,
        encoding=program.encoding,
        qubits=program.qubits,
        backend=execution.backend,
        kind=execution.kind,
        paired=program.walk.is_paired if program.walk else None,
        curve=curve,
        seed=execution.seed,
        truncation_error=execution.truncation_error,
        detection=detection,
        grover=grover,
        noise_floor_fidelity=floor,
        two_qubit_gates=program.two_qubit_gates,
        routing_gates=program.routing_gates,
        predicted_success=program.predicted_success,
        losses=program.losses,
        duration=program.duration,
        notes=notes + report.notes_on_spread(program),
        execution=execution,
        ideal=ideal,
    )
