"""How to run a search, checked once and then passed around whole."""

from __future__ import annotations

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from lackwalk.circuits.choosing import encode
from lackwalk.circuits.walk import ancillas_for
from lackwalk.encodings import Encoding
from lackwalk.plumbing import inputs, limits
from lackwalk.problems.base import Problem
from lackwalk.reference import Peak

Options = Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The arguments of :func:`lackwalk.run`, which explains them.

    ``steps`` and ``ancillas`` stay None if they were left out, for the backend to choose. A caller
    that reports on the length of its whole work by itself turns off ``warn_if_long``. A caller with
    its own rule for where to stop gives the ``peak``.
    """

    steps: int | None = None
    ancillas: int | None = None
    has_auto_ancillas: bool = False
    share_ladder: bool = True
    shots: int = inputs.DEFAULT_SHOTS
    seed: int = 0
    curve: bool = False
    detect_errors: bool = False
    every_vertex: bool = False  # Whether the curve keeps the probability of every vertex too.
    aer_options: Options = field(default_factory=dict)
    max_gates: int = limits.MAX_GATES
    force: bool = True  # Only run() refuses a hopeless search: a sweep must have every point.
    warn_if_long: bool = True
    peak: Peak | None = None

    def encode_for_a_device(self, search: Problem, name: str, most_qubits: int | None) -> Encoding:
        """Lay a search out for a device, on which it has as many ancillas as help by default."""
        ancillas = "auto" if self.ancillas is None else self.ancillas
        return encode(search, name, ancillas=ancillas, most_qubits=most_qubits)

    def with_ancillas_for(self, encoding: Encoding) -> Settings:
        """Put a number in the place of ``auto``."""
        if not self.has_auto_ancillas:
            return self
        ancillas = ancillas_for(encoding, "auto", self.steps, self.share_ladder)
        return replace(self, ancillas=ancillas, has_auto_ancillas=False)

    @classmethod
    def checked(
        cls,
        *,
        steps: object = None,
        ancillas: object = None,
        share_ladder: object = True,
        shots: object = None,
        seed: object = None,
        curve: object = False,
        detect_errors: object = False,
        aer_options: Options | None = None,
        max_gates: object = limits.MAX_GATES,
    ) -> Settings:
        """Read what a user passed or typed. A seed that is left out is drawn."""
        return cls(
            steps=None if steps is None else inputs.whole_number("steps", steps),
            ancillas=None if ancillas is None else inputs.ancillas(ancillas),
            has_auto_ancillas=ancillas is not None and inputs.ancillas(ancillas) is None,
            share_ladder=bool(share_ladder),
            shots=inputs.shots(shots),
            seed=secrets.randbits(32) if seed is None else inputs.seed(seed),
            curve=bool(curve),
            detect_errors=bool(detect_errors),
            aer_options=dict(aer_options or {}),
            max_gates=inputs.whole_number("max_gates", max_gates, low=1),
        )
