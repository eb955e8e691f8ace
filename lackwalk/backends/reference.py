"""The backend ``reference``: a result from the classical reference alone."""

from __future__ import annotations

from itertools import islice

import numpy as np

from lackwalk import reference
from lackwalk.backends.request import Backend, Request
from lackwalk.circuits.program import Program
from lackwalk.defaults.evolution import Evolution
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import Progress
from lackwalk.problems.base import Problem
from lackwalk.reference import spread
from lackwalk.results.readout import Execution, Readout

_NO_CIRCUIT = "it is for a circuit, and the reference runs none"


class Reference(Backend):
    name = "reference"

    def evolution(self, search: Problem, encoding: str, steps: object) -> Evolution:
        return Evolution.of(search, steps)

    def lay_out(self, search: Problem, encoding: str, ancillas: int | str) -> None:
        if encoding != "auto" or ancillas:
            raise InputError("ancillas" if ancillas else "encoding", _NO_CIRCUIT)

    def check(self, request: Request) -> None:
        if request.detect_errors or request.aer_options:
            raise InputError("aer_options" if request.aer_options else "detect_errors", _NO_CIRCUIT)

    def samples(self, request: Request) -> bool:
        return False

    def prepare(self, request: Request) -> Program:
        return Program(request.search, request.evolution.steps, notes=request.evolution.notes)

    def execute(self, program: Program, request: Request, progress: Progress) -> Execution:
        search, steps = request.search, request.evolution.steps
        history: list[Readout] = []
        curve: np.ndarray | None = None
        if request.keeps_history():
            history = [*map(Readout, islice(spread.distributions(search), steps + 1))]
        elif request.curve:
            curve = reference.success_curve(search, steps)
        last, state = spread.final(search, steps, request.keep_all)
        readout = Readout(last.naming_vertices()).with_drawn_shots(
            request.shots, request.seed, False
        )
        seed = request.shots and request.seed
        simulator = "classical reference"
        return Execution(
            program, self.name, "reference", readout, history, curve, state, simulator, seed
        )
