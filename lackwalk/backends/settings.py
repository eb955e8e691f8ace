"""How to run a search, checked once and then passed around whole."""

from __future__ import annotations

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from lackwalk.plumbing import inputs, limits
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
    share_ladder: bool = True
    shots: int = inputs.DEFAULT_SHOTS
    seed: int = 0
    curve: bool = False
    detect_errors: bool = False
    every_vertex: bool = False  # Whether the curve keeps the probability of every vertex too.
    aer_options: Options = field(default_factory=dict)
    max_gates: int = limits.MAX_GATES
    warn_if_long: bool = True
    peak: Peak | None = None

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
            ancillas=None if ancillas is None else inputs.whole_number("ancillas", ancillas),
            share_ladder=bool(share_ladder),
            shots=inputs.shots(shots),
            seed=secrets.randbits(32) if seed is None else inputs.seed(seed),
            curve=bool(curve),
            detect_errors=bool(detect_errors),
            aer_options=dict(aer_options or {}),
            max_gates=inputs.whole_number("max_gates", max_gates, low=1),
        )
