"""The numbers of a result. Its report, JSON and picture are functions of these."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from scipy.special import bdtrc, entr

from lackwalk import reference
from lackwalk.circuits.costs.oracle_calls import oracle_calls
from lackwalk.circuits.program import Program
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings import Encoding, Outcome
from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.intervals import clopper_pearson
from lackwalk.problems import assignments
from lackwalk.problems.base import Problem
from lackwalk.problems.distribution import Distribution
from lackwalk.reference import spread
from lackwalk.results.detection import Detection
from lackwalk.results.ideal import NOISELESS, Ideal
from lackwalk.results.readout import Execution, Readout

MOST_LISTED = 10
# How often shots that are mere guesses are said to have found a vertex.
_FALSE_FIND = 1e-3
_NOT_KEPT = "required for {}, which a run of this size does not keep by default"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Findings:
    """:class:`~lackwalk.Result` describes the attributes."""

    search: Problem
    steps: int | None
    encoding: Encoding | None
    qubits: int
    backend: str
    kind: str
    paired: bool | None
    curve: np.ndarray | None
    seed: int | None
    truncation_error: float | None
    detection: Detection | None
    noise_floor_fidelity: float | None
    grover: Findings | None
    two_qubit_gates: int | None
    routing_gates: int | None
    predicted_success: float | None
    losses: Mapping[str, float] | None
    duration: float | None
    notes: list[str]
    execution: Execution
    ideal: Ideal | None

    @property
    def program(self) -> Program:
        return self.execution.program

    @property
    def readout(self) -> Readout:
        return self.execution.readout

    @property
    def evolution(self) -> Evolution:
        return Evolution(self.search, self.steps or 0)

    @property
    def noiseless(self) -> bool:
        return self.kind in NOISELESS

    @property
    def is_one_hot(self) -> bool:
        return self.encoding is not None and self.encoding.is_one_hot

    def shown(self, readout: Readout) -> Distribution:
        """Return where a report puts the walker. In ``one-hot``, that is among the kept shots."""
        return readout.kept if self.is_one_hot and readout.kept else readout.distribution

    @property
    def success_probability(self) -> float:
        """The probability of a marked vertex, or in a result of shots their share."""
        return self.readout.distribution.success

    @property
    def counts(self) -> Counter[Outcome]:
        """The number of shots that found each vertex. An exact run has none without ``shots``."""
        return self.readout.counts

    @property
    def shots(self) -> int:
        """How many shots came back, which a provider may round up."""
        return self.readout.shots

    @property
    def successes(self) -> int:
        """The shots that found a marked vertex."""
        return sum(shots for outcome, shots in self.counts.items() if outcome.marked)

    @property
    def invalid_shots(self) -> int:
        """The shots that name no vertex. They count as failures."""
        return self.shots - self.counts.total()

    @property
    def invalid_share(self) -> float:
        """The share of the outcomes that name no vertex."""
        if self.readout.is_sampled:
            return self.invalid_shots / self.shots
        if self.noiseless or self.encoding is None:
            return 0.0
        return max(0.0, round(1 - sum(self.readout.distribution.set_shares), 12))

    def confidence_interval(self, level: float = 0.95) -> tuple[float, float]:
        """Return the exact (Clopper-Pearson) interval on the success rate of a result of shots."""
        if not 0 < level < 1:
            raise InputError("level", f"must lie between 0 and 1, not {level}")
        if not self.readout.is_sampled:
            raise InputError("counts", "only a result that is made of raw shots has an interval")
        return clopper_pearson(self.successes, self.shots, level)

    def most_likely(self, count: int = MOST_LISTED) -> list[tuple[Outcome, float]]:
        """Return the ``count`` likeliest outcomes, each with its probability or share of shots."""
        return self.readout.distribution.most_likely(inputs.whole_number("count", count))

    def vertex_probabilities(self, name: str | None = None) -> np.ndarray:
        """Return the probability of each vertex by its number, or its share of the shots.

        On a complete bipartite graph, X comes before Y, and ``name`` picks one of the two.
        """
        names = [each.lower() for each in self.search.set_names]
        sides = None if name is None else [names.index(inputs.choice("name", name, names))]
        return self.readout.distribution.as_array(sides)

    @cached_property
    def vertex_curve(self) -> np.ndarray | None:
        """With ``curve=True``, a row of ``vertex_probabilities()`` for each of 0, ..., ``steps``.

        A search keeps up to four million of these numbers, or with ``keep_all`` any number.
        """
        if self.curve is None:
            return None
        if not self.execution.history:
            raise InputError("keep_all", _NOT_KEPT.format("every vertex at every step"))
        missing = np.full(sum(self.search.sizes), np.nan)
        history = self.execution.history
        return np.array([each.distribution.as_array() if each else missing for each in history])

    @cached_property
    def average_probabilities(self) -> np.ndarray | None:
        """With ``curve=True``, the probability of each vertex, averaged over the steps from 1 on.

        One step's distribution jumps about, so this is what ranks the vertices. In ``one-hot``, it
        is among the shots that were kept.
        """
        if self.vertex_curve is None:
            return None
        later = [self.shown(at).as_array() for at in self.execution.history[1:] if at]
        return np.mean(later, axis=0) if later else None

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
        return spread.moments(self.search, self.vertex_curve)[1]

    @cached_property
    def _moments(self) -> tuple[np.ndarray, np.ndarray] | None:
        has_moments = spread.has_moments(self.search)
        return spread.moments(self.search, self.vertex_probabilities()) if has_moments else None

    @cached_property
    def amplitudes(self) -> np.ndarray | None:
        """An exact run's final state by [vertex, direction], with the loop last. Otherwise None.

        It has the shape that ``start`` takes, whatever the encoding. On a complete bipartite graph,
        X comes before Y, and direction j leads to vertex j of the other set. A
        :class:`ContinuousWalk` has one amplitude for each vertex, and no ``entanglement``. A run
        keeps the state of up to 18 qubits, or with ``keep_all`` of any number.
        """
        if self.readout.is_sampled or self.kind not in (*NOISELESS, "reference"):
            return None
        if (state := self.execution.state) is None:
            raise InputError("keep_all", _NOT_KEPT.format("the amplitudes"))
        return self.search.by_direction(self.encoding.arcs_of(state) if self.encoding else state)

    @cached_property
    def entanglement(self) -> float | None:
        """The entropy of entanglement between vertex and direction in ``amplitudes``, in bits."""
        if self.amplitudes is None or self.amplitudes.ndim == 1:
            return None
        shares = np.linalg.svd(self.amplitudes, compute_uv=False) ** 2
        return max(0.0, float(entr(shares).sum() / np.log(2)))

    @cached_property
    def circuit(self) -> QuantumCircuit | None:
        """The measured circuit that was run, or None for counts that came from elsewhere.

        Under noise it is in the device's gates. It is built when it is first asked for.
        """
        return self.program.circuit()

    @cached_property
    def hellinger_fidelity(self) -> float | None:
        """How alike this distribution over the vertices and the reference's are, from 0 to 1.

        It is the square of the sum of sqrt(p q), as in Qiskit. Too few shots lower it too.
        """
        if self.encoding is None:
            return 1.0
        return self.readout.distribution.fidelity(self.ideal.distribution) if self.ideal else None

    @property
    def reference_probability(self) -> float | None:
        """The ideal walk's exact success probability, or None if the steps are not known."""
        return self.ideal.success if self.ideal else None

    @cached_property
    def reference_curve(self) -> np.ndarray | None:
        """The reference's success probability after 0, 1, ..., ``steps`` steps.

        If the run has no curve, reading this calls :func:`~lackwalk.reference.success_curve`.
        """
        if self.ideal is None or self.ideal.curve is not None:
            return self.ideal.curve if self.ideal else None
        return reference.success_curve(self.search, self.evolution.steps)

    @property
    def agrees(self) -> bool | None:
        """Whether a noiseless run matches the reference. It is None for any other run."""
        return self.ideal.agrees if self.ideal else None

    @property
    def mismatch(self) -> str:
        """How far the circuit is from the reference, in a line."""
        gap, tolerance = self.ideal.gap if self.ideal else 0, self.execution.tolerance
        allowed = "" if self.readout.is_sampled else f"; rounding explains {tolerance:.1e}"
        return f"the circuit disagrees with the reference by {gap:.1e}{allowed}"

    @property
    def oracle_calls(self) -> int | None:
        """The oracle calls in one shot, if the circuit and its steps are known."""
        if self.encoding is None or self.steps is None:
            return None
        return oracle_calls(self.encoding, self.steps, self.program.share_ladder)

    @property
    def found(self) -> list[tuple[Outcome, float]]:
        """Up to ten marked vertices that beat a blind guess, each with its probability."""
        return [entry for entry in self.standing_out() if entry[0].marked]

    def standing_out(self) -> list[tuple[Outcome, float]]:
        """Return the likeliest vertices that beat a guess, whether they are marked or not."""
        wanted = min(sum(self.search.counts), MOST_LISTED)
        likeliest = self.most_likely(2 * MOST_LISTED + 1)
        named = [
            each for each in likeliest if each[0].index is not None and self._stands_out(*each)
        ]
        marked = [entry for entry in named if entry[0].marked][:wanted]
        return sorted({*marked, *named[:wanted]}, key=lambda entry: entry[0][:2])

    def _stands_out(self, outcome: Outcome, share: float) -> bool:
        """Say whether guessing would seldom give any vertex this much, and nor would noise."""
        size = sum(self.search.sizes)
        if not self.readout.is_sampled:
            return share * size > 1 + 1e-6
        is_noisy = self.encoding is not None and not self.noiseless
        chance = max(1 / size, self.encoding.by_noise(outcome) if self.encoding and is_noisy else 0)
        shots = self.counts.total() if self.is_one_hot else self.shots
        return bool(size * bdtrc(self.counts[outcome] - 1, shots, chance) < _FALSE_FIND)

    def assignment(self, outcome: Outcome) -> dict[str, bool] | None:
        """Return the truth value of each variable at a vertex, if its set has an oracle."""
        oracles = self.program.oracles or self.search.oracles
        about = oracles[self.search.set_names.index(outcome.set)]
        if about is None or outcome.index is None:
            return None
        return assignments.assignment(about["variables"], outcome.index)
