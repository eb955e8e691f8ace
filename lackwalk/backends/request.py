"""What is to be run, with every default decided once, and the backends that can run it."""

from __future__ import annotations

import secrets
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

from lackwalk.circuits.choosing import encode, evolution_in
from lackwalk.circuits.grover import ItemEncoding
from lackwalk.circuits.program import Program
from lackwalk.circuits.walk import ancillas_for
from lackwalk.defaults.evolution import Evolution
from lackwalk.encodings import Encoding
from lackwalk.plumbing import inputs, limits
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress
from lackwalk.problems.base import Problem
from lackwalk.problems.grover import GroverSearch
from lackwalk.reference import Peak
from lackwalk.results.readout import Execution

Options = Mapping[str, Any]
_STEPS_OF_AN_EXACT_CURVE = 40
# What a result holds unless it is asked to keep all: the state of so many qubits, and so many
# probabilities along a search's curve.
_MOST_QUBITS_KEPT, _MOST_PROBABILITIES_KEPT = 18, 2**22
# A curve stands beside the reference's and the classical walk's, and is copied to compare them.
_BYTES_PER_KEPT_PROBABILITY = 48


class Backend(ABC):
    """Anything that runs a walk on this machine: the reference, a simulator, or a noise model.

    Attributes:
        name: What a result calls it.
        is_noisy: A noisy backend may stop before the peak, and takes the ancillas that suit it.
        most_qubits: The widest circuit that ``auto`` may choose for it, if there is a limit.
    """

    name: str
    is_noisy: bool = False
    most_qubits: int | None = None

    def evolution(self, search: Problem, encoding: str, steps: object) -> Evolution:
        """Return the problem with its steps."""
        return evolution_in(search, encoding, steps)

    def lay_out(self, search: Problem, encoding: str, ancillas: int | str) -> Encoding | None:
        """Return the encoding of this name, or None if the backend runs no circuit."""
        most_gates = limits.MOST_NOISY_GATES if self.is_noisy else inf
        return encode(
            search, encoding, ancillas=ancillas, most_qubits=self.most_qubits, most_gates=most_gates
        )

    def check(self, request: Request) -> None:
        """Refuse at once what this backend cannot do on this machine."""
        return None

    def samples(self, request: Request) -> bool:
        """Say whether the result is made of shots. Otherwise any shots stand beside it."""
        return request.shots is not None

    @abstractmethod
    def prepare(self, request: Request) -> Program:
        """Build the gates to run."""

    @abstractmethod
    def execute(self, program: Program, request: Request, progress: Progress) -> Execution:
        """Run them."""


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of :func:`lackwalk.run`, which explains them, after they are checked.

    Attributes:
        evolution: The problem and its steps. Under noise, steps that were not given are the most
            that the backend may take.
        layout: The encoding, or None for the reference.
        is_layout_open: Whether a device may take ``one-hot`` in its place, because none was named.
        ancillas: None under noise, for as many as do best.
        shots: None if none are to be taken.
        keep_all: Whether the result holds the state and every vertex of a curve. With None, it does
            if they are small.
        warn_if_long: False for a caller that reports on the length of its whole work by itself.
    """

    evolution: Evolution
    layout: Encoding | None
    is_layout_open: bool = False
    ancillas: int | None = 0
    share_ladder: bool = True
    shots: int | None = None
    seed: int = 0
    curve: bool = False
    detect_errors: bool = False
    with_grover: bool = False
    keep_all: bool | None = False
    aer_options: Options = field(default_factory=dict)
    max_gates: int = limits.MAX_GATES
    force: bool = True
    warn_if_long: bool = True

    @classmethod
    def of(
        cls,
        search: Problem,
        backend: Backend,
        steps: object = None,
        *,
        encoding: str = "auto",
        ancillas: int | str | None = None,
        shots: object = None,
        seed: object = None,
        max_gates: object = limits.MAX_GATES,
        peak: Peak | None = None,
        **switches: Any,
    ) -> Request:
        """Read what a user passed or typed. ``switches`` are the fields that need no reading."""
        evolution = backend.evolution(search, encoding, steps)
        is_one_exact_step = evolution.step_time is not None and not evolution.is_sliced
        if switches.get("curve") and steps is None and is_one_exact_step:  # It still needs points.
            evolution = Evolution.of(evolution.search, _STEPS_OF_AN_EXACT_CURVE)
        allowed = ("auto" if backend.is_noisy else 0) if ancillas is None else ancillas
        request = cls(
            evolution=replace(evolution, own_peak=peak),
            layout=backend.lay_out(evolution.search, encoding, allowed),
            shots=None if shots is None else inputs.shots(shots),
            seed=secrets.randbits(32) if seed is None else inputs.seed(seed),
            max_gates=inputs.whole_number("max_gates", max_gates, low=1),
            is_layout_open=str(encoding).strip().lower() == "auto",
            **switches,
        )
        if request.with_grover and not (backend.is_noisy and any(search.counts)):
            raise InputError(
                "with_grover",
                "it is a control for a search under noise, so it needs marks and a noisy backend; "
                "lackwalk cost compares the two without noise",
            )
        if request.aer_options.get("noise_model") is not None:
            raise InputError(
                "aer_options",
                "give a noise model as backend=, so that the circuit is compiled to its gates",
            )
        backend.check(request)
        request.search.check_reference(evolution.given_steps or 0)
        if backend.is_noisy and ancillas is None:
            request = replace(request, ancillas=None)
        elif request.layout:
            number = ancillas_for(
                request.layout, allowed, evolution.given_steps, request.share_ladder
            )
            request = replace(request, ancillas=number)
        takes_default_shots = request.shots is None and backend.samples(request)
        return replace(request, shots=inputs.DEFAULT_SHOTS) if takes_default_shots else request

    @property
    def search(self) -> Problem:
        return self.evolution.search

    @property
    def encoding(self) -> Encoding:
        assert self.layout is not None
        return self.layout

    def about(self, encoding: Encoding, steps: int | None = None) -> Request:
        """Return the same request for another problem, or for other steps."""
        return replace(self, evolution=Evolution(encoding.search, steps), layout=encoding)

    def for_grover(self) -> Request:
        """Return the request for Grover's search beside this one. It has its own best count."""
        own = self.about(ItemEncoding(GroverSearch(self.search)))
        alone = dict.fromkeys(("with_grover", "curve", "is_layout_open", "detect_errors"), False)
        return replace(own, ancillas=None, seed=(self.seed + 1) % 2**32, **alone)  # type: ignore[arg-type]

    def keeps_state(self, amplitudes: float) -> bool:
        """Say whether the result is to hold a final state of this size."""
        return amplitudes <= 2**_MOST_QUBITS_KEPT if self.keep_all is None else self.keep_all

    def keeps_history(self) -> bool:
        """Say whether the result is to hold every vertex at every step, or refuse that."""
        size = (self.evolution.steps + 1) * sum(self.search.sizes)
        is_small = self.keep_all is None and size <= _MOST_PROBABILITIES_KEPT
        if not (self.curve and (is_small or self.keep_all or self.search.is_spreading)):
            return False
        needed = _BYTES_PER_KEPT_PROBABILITY * size
        limits.check_memory("curve", "every vertex at every step", needed, "take fewer steps")
        return True
