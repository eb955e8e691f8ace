"""What a backend hands back: plain data by vertex, whatever the qubits were."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lackwalk.circuits.program import Program
from lackwalk.encodings import Encoding, Outcome
from lackwalk.problems.distribution import Distribution


@dataclass(frozen=True, eq=False)
class Readout:
    """Where one circuit left the walker.

    Attributes:
        distribution: The probability of each vertex, or if ``is_sampled`` its share of the shots.
        counts: The shots that name a vertex. Exact probabilities may have some beside them.
        shots: All the shots, with those that name no vertex.
        kept_share: The share with no detected error, or None if errors are not detected.
        kept: The distribution within that share, unless the share is 0.
    """

    distribution: Distribution
    counts: Counter[Outcome] = field(default_factory=Counter)
    shots: int = 0
    is_sampled: bool = False
    kept_share: float | None = None
    kept: Distribution | None = None

    @classmethod
    def of_shots(cls, program: Program, by_bits: Mapping[int, int]) -> Readout:
        """Read shots by the value of all the measured bits, of which any ancillas' are highest."""
        encoding = program.encoding
        assert encoding is not None
        counts, shots = by_vertex(encoding, by_bits), sum(by_bits.values())
        readout = cls(Distribution.of_amounts(program.search, counts, shots), counts, shots, True)
        if program.detection_bits is None and not encoding.is_one_hot:
            return readout
        clean = {bits: number for bits, number in by_bits.items() if encoding.accepts(bits)}
        if not (total := sum(clean.values())):
            return replace(readout, kept_share=0.0)
        kept = Distribution.of_amounts(program.search, by_vertex(encoding, clean), total)
        return replace(readout, kept_share=total / shots, kept=kept)

    def with_counts(self, counts: Counter[Outcome], shots: int, is_sampled: bool) -> Readout:
        """Add shots of the same state. If ``is_sampled``, they take the probabilities' place."""
        if not is_sampled:
            return replace(self, counts=counts, shots=shots)
        shares = Distribution.of_amounts(self.distribution.search, counts, shots)
        kept = shares if self.kept is self.distribution else self.kept
        return Readout(shares, counts, shots, True, self.kept_share, kept)

    def with_drawn_shots(self, shots: int | None, seed: int, is_sampled: bool) -> Readout:
        """Do the same with shots that are drawn from these probabilities, if any are wanted."""
        if shots is None:
            return self
        counts = self.distribution.sample(shots, np.random.default_rng(seed))
        return self.with_counts(counts, shots, is_sampled)


def by_vertex(encoding: Encoding, by_bits: Mapping[int, float]) -> Counter[Outcome]:
    """Add up amounts by the vertex that their bits name. Any ancillas' bits are set aside."""
    amounts: Counter[Outcome] = Counter()
    own = 2 ** len(encoding.measured_qubits) - 1
    for bits, amount in sorted(by_bits.items()):
        if amount and (outcome := encoding.decode(bits & own)):
            amounts[outcome] += amount  # type: ignore[assignment]
    return amounts


@dataclass(frozen=True, eq=False)
class Execution:
    """A program that has run, and where.

    Attributes:
        kind: As for :class:`~lackwalk.Result`.
        history: For a curve, the readout after 0, 1, 2, ... steps, or None where a circuit failed.
            A large search has only its ``curve`` of success probabilities.
        state: The final amplitudes of the encoding's qubits, or with no encoding of the arcs.
        simulator: The method that ran, in words.
        tolerance: How far rounding alone can move a probability.
        truncation_error: A bound on the distance to the exact state, if the method cuts any off.
    """

    program: Program
    backend: str
    kind: str
    readout: Readout
    history: Sequence[Readout | None] = ()
    curve: np.ndarray | None = None
    state: np.ndarray | None = None
    simulator: str = "Aer"
    seed: int | None = None
    tolerance: float = 0.0
    truncation_error: float | None = None
    notes: Sequence[str] = ()

    @classmethod
    def of_shots(
        cls,
        program: Program,
        backend: str,
        kind: str,
        runs: Sequence[Mapping[int, int]],
        is_curve: bool = False,
    ) -> Execution:
        """Read the shots of one circuit, or of a curve's. A circuit that failed has none."""
        history = [Readout.of_shots(program, run) if run else None for run in runs]
        assert history[-1] is not None
        return cls(program, backend, kind, history[-1], history if is_curve else ())


class MethodNote(str):
    """A note on how a result was computed. Nobody can act on it, so only the JSON shows it."""
