"""What a run found, beside what the reference says."""

from __future__ import annotations

from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from qiskit import QuantumCircuit
from scipy.special import entr

from lackwalk import reference
from lackwalk.circuits.costs.oracle_calls import informed_classical_success, oracle_calls
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings import Encoding, Outcome
from lackwalk.encodings.product import NO_SEARCH
from lackwalk.plumbing import inputs
from lackwalk.plumbing.display import Tabular, circuit_label, counted, probability
from lackwalk.plumbing.intervals import clopper_pearson
from lackwalk.problems import assignments
from lackwalk.problems.base import Problem
from lackwalk.problems.coined import CoinedProblem
from lackwalk.problems.on_a_graph import GraphProblem
from lackwalk.reference import spread
from lackwalk.results.detection import Detection
from lackwalk.results.fidelity import hellinger_fidelity, ideal_shares
from lackwalk.results.marginal import Marginal, by_vertex
from lackwalk.results.reports import MOST_LISTED, Report, with_nulls
from lackwalk.results.search_report import Found, SearchReport
from lackwalk.results.slicing import Slicing, slicing_of
from lackwalk.results.spreading_report import SpreadingReport

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ENUMERATED = (
    "The oracle's solutions were counted by trying every input, and default weights and steps "
    "follow from that count. lackwalk solve needs no count."
)

# For each step, the marginal of each set. A step whose circuit gave no counts has none.
History = Sequence[Sequence[Marginal]]


class MethodNote(str):
    """A note on how a result was computed. Nobody can act on it, so only the JSON shows it."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(Tabular):
    """The outcome of a circuit. Printing it gives the report that the command shows.

    :func:`run`, :func:`~lackwalk.backends.decode` and a job's record give one. You never make it
    yourself.

    Attributes:
        search: The problem that was run.
        backend: The name of the simulator or the device.
        steps: The number of steps that the circuit took.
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
        detection: With ``detect_errors``, the :class:`~lackwalk.backends.Detection`.
            ``success_probability`` and everything else here still count every shot.

    Example:
        >>> result = run(Search(16, 16, marked_x=[5]))
        >>> result.steps, round(result.success_probability, 3), result.agrees
        (8, 0.975, True)
    """

    encoding: Encoding
    steps: int
    qubits: int
    backend: str
    kind: str
    paired: bool | None = None
    simulator: str = "Aer"
    truncation_error: float | None = None
    curve: np.ndarray | None = None
    tolerance: float = 0.0
    notes: Sequence[str] = ()
    # ``Problem.oracles``, for a problem that was stored with only its marks.
    oracles: Sequence[Mapping[str, Any] | None] | None = None
    # Any shots as they were measured, by the integer value of the bits.
    bit_counts: Mapping[int, int] = field(default_factory=dict)
    seed: int | None = None
    detection: Detection | None = None
    # For a curve that has a circuit for each step: its shots, and what detection keeps of them.
    curve_shots: Sequence[int] = ()
    detection_curve: Sequence[Detection | None] = ()
    # These can be slow or large, so they are called only when the user asks.
    build_circuit: Callable[[], QuantumCircuit] | None = None
    get_history: Callable[[], History] | None = None
    get_state: Callable[[], np.ndarray] | None = None

    @property
    def search(self) -> Problem:
        return self.encoding.search

    @property
    @abstractmethod
    def success_probability(self) -> float:
        """The probability of a marked vertex, or in a result of shots their share."""

    @abstractmethod
    def most_likely(self, count: int) -> list[tuple[Outcome, float]]:
        """Return the ``count`` likeliest outcomes, each with its probability or share of shots."""

    @property
    @abstractmethod
    def _marginals(self) -> Sequence[Marginal]: ...

    @abstractmethod
    def _success_agrees(self) -> bool: ...

    @abstractmethod
    def _success_rows(self) -> list[tuple[str, str]]: ...

    @cached_property
    def circuit(self) -> QuantumCircuit | None:
        """The measured circuit that was run, or None for counts that came from elsewhere.

        Under noise it is in the device's gates. It is built when it is first asked for.
        """
        return self.build_circuit() if self.build_circuit else None

    @cached_property
    def counts(self) -> Counter[Outcome]:
        """The number of shots that found each vertex. An exact run has none without ``shots``."""
        counts: Counter[Outcome] = Counter()
        for bits, shots in sorted(self.bit_counts.items()):
            if shots and (outcome := self.encoding.decode(bits)):
                counts[outcome] += shots
        return counts

    def vertex_probabilities(self, name: str | None = None) -> np.ndarray:
        """Return the probability of each vertex by its number, or its share of the shots.

        On a complete bipartite graph, X comes before Y, and ``name`` picks one of the two.
        """
        names = [each.lower() for each in self.search.set_names]
        wanted = names if name is None else [inputs.choice("name", name, names)]
        sides = map(names.index, wanted)
        return np.concatenate(
            [by_vertex(self.encoding, side, self._marginals[side]) for side in sides]
        )

    @cached_property
    def vertex_curve(self) -> np.ndarray | None:
        """With ``curve=True``, a row of ``vertex_probabilities()`` for each of 0, ..., ``steps``.

        For a noiseless search with marks, the first use simulates the circuit once more.
        """
        if self.get_history is None:
            return None
        rows = np.full((self.steps + 1, sum(self.search.sizes)), np.nan)
        for row, marginals in zip(rows, self.get_history(), strict=True):
            if marginals:
                row[:] = np.concatenate(
                    [by_vertex(self.encoding, *each) for each in enumerate(marginals)]
                )
        return rows

    @property
    def mean_position(self) -> Any:
        """The mean displacement from the start: one number on a line, or one for each axis.

        It counts from the start's likeliest vertex, and on a cycle or torus the shorter way round.
        It is None on a graph without axes, and for a start on every vertex.
        """
        if (found := self._moments) is None:
            return None
        return found[0] if len(found[0]) > 1 else float(found[0][0])

    @property
    def standard_deviation(self) -> float | None:
        """The standard deviation of that displacement, over all the axes together."""
        return None if self._moments is None else float(self._moments[1])

    @cached_property
    def standard_deviation_curve(self) -> np.ndarray | None:
        """With ``curve=True``, ``standard_deviation`` after 0, 1, ..., ``steps`` steps."""
        if self._moments is None or self.vertex_curve is None:
            return None
        found = spread.moments(self.search, self.vertex_curve)
        return None if found is None else found[1]

    @cached_property
    def _moments(self) -> tuple[np.ndarray, np.ndarray] | None:
        has_axes = isinstance(self.search, GraphProblem) and self.search.graph.sides
        return spread.moments(self.search, self.vertex_probabilities()) if has_axes else None

    @cached_property
    def amplitudes(self) -> np.ndarray | None:
        """An exact run's final state by [vertex, direction], with the loop last. Otherwise None.

        It has the shape that ``start`` takes, whatever the encoding. On a complete bipartite graph,
        X comes before Y, and direction j leads to vertex j of the other set. The first use
        simulates the circuit once more, with no measurement, so that every phase is right. A
        :class:`ContinuousWalk` has one amplitude for each vertex, and no ``entanglement``.
        """
        if self.get_state is None:
            return None
        state = self.get_state()
        return self.search.by_direction(state) if isinstance(self.search, CoinedProblem) else state

    @cached_property
    def entanglement(self) -> float | None:
        """The entropy of entanglement between vertex and direction in ``amplitudes``, in bits."""
        if self.amplitudes is None or self.amplitudes.ndim == 1:
            return None
        shares = np.linalg.svd(self.amplitudes, compute_uv=False) ** 2
        return max(0.0, float(entr(shares).sum() / np.log(2)))

    @cached_property
    def hellinger_fidelity(self) -> float:
        """How alike this distribution over the vertices and the reference's are, from 0 to 1.

        It is the square of the sum of sqrt(p q), as in Qiskit. Too few shots lower it too.
        """
        return hellinger_fidelity(self.encoding, self._marginals, self.steps)

    @cached_property
    def reference_probability(self) -> float:
        """The ideal walk's exact success probability, from the classical reference."""
        return reference.success_probability(self.search, self.steps)

    @cached_property
    def reference_curve(self) -> np.ndarray:
        """The reference's success probability after 0, 1, ..., ``steps`` steps."""
        return reference.success_curve(self.search, self.steps)

    @property
    def noiseless(self) -> bool:
        return self.kind in ("exact", "sliced", "shots")

    @property
    def agrees(self) -> bool | None:
        """Whether a noiseless run matches the reference. It is None for any other run."""
        if not self.noiseless:
            return None
        is_spreading = self.search.is_spreading
        at_the_end = (
            self._vertices_agree(self._expected) if is_spreading else self._success_agrees()
        )
        return at_the_end and max(self._gap_in_curve, self._discarded_share) <= self.tolerance

    @property
    def mismatch(self) -> str:
        """How far the circuit is from the reference, in a line."""
        if self.search.is_spreading:
            gap = float(abs(self.vertex_probabilities() - self._expected).max())
        else:
            gap = abs(self.success_probability - self.reference_probability)
        gap = max(gap, self._gap_in_curve, self._discarded_share)
        allowed = f"; rounding explains {self.tolerance:.1e}" if self.kind != "shots" else ""
        return f"the circuit disagrees with the reference by {gap:.1e}{allowed}"

    @property
    def found(self) -> list[tuple[Outcome, float]]:
        """Up to ten marked vertices that beat a blind guess, each with its probability."""
        return [entry for entry in self._standing_out() if entry[0].marked]

    @property
    def invalid_share(self) -> float:
        """The share of the outcomes that name no vertex."""
        return 0.0

    def assignment(self, outcome: Outcome) -> dict[str, bool] | None:
        """Return the truth value of each variable at a vertex, if its set has an oracle."""
        about = self._oracles[self.search.set_names.index(outcome.set)]
        if about is None or outcome.index is None:
            return None
        return assignments.assignment(about["variables"], outcome.index)

    def figure(self, ax: Axes | None = None) -> Figure:
        """Draw the result, on the Matplotlib axes ``ax`` if they are given, and return the figure.

        A curve is drawn beside the ideal ones, or with no marks as position against time.
        Without a curve, the picture shows the probability of the vertices. Under noise it has 95%
        error bars for any shots, and the ideal distribution beside it.
        """
        from lackwalk.plots import vertices

        source, shots = self._source(), getattr(self, "shots", None)
        if self.curve is not None:
            return self._report.curve_figure(source, None if self.noiseless else shots, ax)
        likeliest = self.most_likely(vertices.MOST_BARS)
        outcomes = [at for at, _ in likeliest]
        found = vertices.Found(
            likeliest=likeliest,
            set_shares=[marginal.total() for marginal in self._marginals],
            invalid=self.invalid_share,
            shots=shots,
            every_vertex=self.vertex_probabilities,
            steps=self.steps,
            ideal=None
            if self.noiseless or self.kind == "reference"
            else ideal_shares(self.encoding, self.steps, outcomes),
        )
        return vertices.vertex_figure(self.search, found, source, ax)

    def _source(self) -> str:
        """Say where the numbers of a picture come from."""
        # Without noise the curve is read from the state, also beside shots.
        from_state = "sliced" if self._evolution.is_sliced else "exact"
        kind = from_state if self.noiseless and self.curve is not None else self.kind
        where = self.simulator if self.noiseless else self.backend
        origin = "counts from elsewhere" if kind == "counts" else f"{where} ({kind})"
        return circuit_label(self.encoding.name, origin)

    def to_dict(self) -> dict[str, Any]:
        """Return the result as JSON values."""
        fields = {
            **self.search.to_dict(),
            "steps": self.steps,
            "encoding": self.encoding.name,
            "qubits": self.qubits,
            "paired": self.paired,
            "backend": self.backend,
            "kind": self.kind,
            "success_probability": self.success_probability,
            "reference_probability": self.reference_probability,
            "agrees": self.agrees,
            "found": [
                {**at.to_dict(), "probability": p}
                | ({"assignment": values} if (values := self.assignment(at)) else {})
                for at, p in self.found
            ],
            "notes": self._all_notes(),
        }
        if self.bit_counts:
            counts = {outcome.key: shots for outcome, shots in self.counts.most_common()}
            fields |= {"shots": sum(self.bit_counts.values()), "counts": counts, "seed": self.seed}
        fields |= self._report.to_dict()
        if self.search.is_spreading and self._moments is not None:
            fields["mean_position"] = np.asarray(self.mean_position).tolist()
            fields["standard_deviation"] = self.standard_deviation
            if self.standard_deviation_curve is not None:
                fields["standard_deviation_curve"] = with_nulls(self.standard_deviation_curve)
        if self._slicing:
            fields |= self._slicing.to_dict(self.curve is not None)
        if self.detection:
            fields["detection"] = self.detection.to_dict()
        if self.truncation_error is not None:
            fields["truncation_error"] = self.truncation_error
        if self.curve is not None:
            fields["curve"] = with_nulls(self.curve)
            fields["reference_curve"] = self.reference_curve.tolist()
        if self.curve is not None and self.curve_shots:
            fields["confidence_interval_curve"] = [
                [*clopper_pearson(round(share * shots), shots)] if shots else None
                for share, shots in zip(self.curve, self.curve_shots, strict=True)
            ]
        if any(self.detection_curve):
            fields["detection_curve"] = [each and each.to_dict() for each in self.detection_curve]
        return fields

    def _size_row(self) -> tuple[str, str]:
        size = f"{counted(self.qubits, 'qubit')}, {counted(self.steps, 'step')}"
        if self.steps > 1 and self.paired is not None and self._evolution.step_time is None:
            size += " in pairs" if self.paired else " one by one"
        return "Circuit", f"{self.encoding.name} encoding, {size}"

    def rows(self) -> list[tuple[str, str]]:
        rows = [*self.search.rows(), self._size_row()]
        rows += self._report.success_rows(self._success_rows())
        if self.truncation_error is not None:
            rows.append(("Truncation", f"error at most {self.truncation_error:.1e}"))
        rows += self._slicing.rows(self._report.is_of_a_circuit) if self._slicing else []
        rows += self._report.rows()
        if self.agrees is False:
            rows.append(("MISMATCH", self.mismatch))
        return rows + [
            ("Note", note) for note in self._all_notes() if not isinstance(note, MethodNote)
        ]

    def curve_table(self) -> str | None:
        """Return a line for each step, if the run has a curve."""
        return self._report.curve_table()

    def __repr__(self) -> str:
        return (
            f"<Result ({self.kind}): {probability(self.success_probability)} at step {self.steps}>"
        )

    @cached_property
    def _report(self) -> Report:
        return self._new_report()

    def _new_report(self) -> Report:
        if self.search.is_spreading:
            return SpreadingReport(
                self._evolution,
                self.vertex_probabilities(),
                self._expected,
                self.hellinger_fidelity,
                self.most_likely(MOST_LISTED),
                self.vertex_curve,
                self._detection_rows(),
            )
        found: Any = [Found(at, share, self.assignment(at)) for at, share in self._standing_out()]
        found = found if self.encoding.names_vertices else None
        if self.curve is None:
            return SearchReport(self._evolution, found, None, None, {})
        return SearchReport(
            self._evolution, found, self.curve, self.reference_curve, self._beside_curve()
        )

    def _beside_curve(self) -> dict[str, np.ndarray]:
        """Return what a curve under noise is judged by: guessing, and the shots that were kept."""
        if self.noiseless or self.kind == "reference":
            return {}
        calls = (oracle_calls(self.encoding, steps) for steps in range(self.steps + 1))
        guessing = [informed_classical_success(self.search, each) for each in calls]
        curves = {"guessing, with as many oracle calls": np.array(guessing)}
        if any(each and each.ancillas for each in self.detection_curve):
            kept = [each and each.kept_success_probability for each in self.detection_curve]
            curves["among the shots that were kept"] = np.array(kept, float)
        return curves

    @property
    def _evolution(self) -> Evolution:
        return Evolution(self.search, self.steps)

    @cached_property
    def _expected(self) -> np.ndarray:
        """For a walk with no marks, the reference's probability of each vertex."""
        return spread.after(spread.quantum_spread(self.search), self.steps)

    @property
    def _gap_in_curve(self) -> float:
        """How far the worst step of the curve is from the reference, or 0 if there is no curve."""
        if self.curve is None:
            return 0.0
        if not self.search.is_spreading or self.vertex_curve is None:
            return float(abs(self.curve - self.reference_curve).max())
        rows = zip(self.vertex_curve, spread.quantum_spread(self.search), strict=False)
        return float(np.max([abs(found - expected).max() for found, expected in rows]))

    @cached_property
    def _slicing(self) -> Slicing | None:
        return slicing_of(self.search, self.steps)

    @property
    def _oracles(self) -> Sequence[Mapping[str, Any] | None]:
        return self.oracles or self.search.oracles

    @property
    def _discarded_share(self) -> float:
        return 1 - self.detection.kept_share if self.detection else 0.0

    def _detection_rows(self) -> list[tuple[str, str]]:
        return self.detection.rows() if self.detection else []

    def _vertices_agree(self, expected: np.ndarray) -> bool:
        return bool(abs(self.vertex_probabilities() - expected).max() <= self.tolerance)

    def _standing_out(self) -> list[tuple[Outcome, float]]:
        """Return the likeliest vertices that beat a guess, whether they are marked or not."""
        wanted = min(sum(self.search.counts), MOST_LISTED)
        likeliest = self.most_likely(2 * MOST_LISTED + 1)
        named = [
            (at, p) for at, p in likeliest if at.index is not None and self._beats_chance(at, p)
        ]
        marked = [entry for entry in named if entry[0].marked][:wanted]
        return sorted({*marked, *named[:wanted]}, key=lambda entry: entry[0][:2])

    def _beats_chance(self, outcome: Outcome, share: float) -> bool:
        return share * sum(self.search.sizes) > 1 + 1e-6

    def _all_notes(self) -> list[str]:
        notes = [*self.search.notes, *self.notes, *self._report.notes]
        if self.detection:
            notes += self.detection.notes
        if not self.encoding.names_vertices:
            notes.append(NO_SEARCH)
        if any(about and about.get("enumerated") for about in self._oracles):
            notes.append(_ENUMERATED)
        return notes
