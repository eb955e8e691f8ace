"""What every noiseless simulator does."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lackwalk.backends.results.marginal import Marginal
from lackwalk.backends.settings import Settings
from lackwalk.backends.simulators.aer import aer_seeds
from lackwalk.circuits.walk import Walk
from lackwalk.plumbing.progress import Progress


@dataclass
class Readout:
    """The end of a run: a marginal for each set, and the curve and shots if they were wanted.

    Attributes:
        simulator: The method that ran, in words.
        truncation_error: A bound on the distance to the exact state, if the method cuts any off.
    """

    marginals: Sequence[Marginal]
    curve: np.ndarray | None
    counts: Counter[int]
    simulator: str
    truncation_error: float | None = None


class Simulation(ABC):
    """A run of a walk's gates. With 0 shots it samples nothing.

    A curve needs a walk with literal steps: halfway through a pair, the state is not the walk's.
    """

    def __init__(self, walk: Walk, settings: Settings) -> None:
        self.walk, self.steps, self.curve = walk, settings.steps or 0, settings.curve
        self.shots, self.options = settings.shots, settings.aer_options
        self.seed = aer_seeds(settings.seed, 1)[0]
        self.schedule = walk.schedule(self.steps)

    @property
    @abstractmethod
    def gates(self) -> int:
        """How many gates the run applies."""

    @property
    @abstractmethod
    def seconds(self) -> float:
        """Roughly how long the run takes, on an ordinary machine."""

    @abstractmethod
    def run(self, progress: Progress) -> Readout: ...

    @property
    def tolerance(self) -> float:
        """How far rounding alone can move a probability: 1e-10, or one rounding for each gate."""
        precision = np.float32 if self.options.get("precision") == "single" else np.float64
        return max(1e-10, max(100, self.gates) * float(np.finfo(precision).eps))
