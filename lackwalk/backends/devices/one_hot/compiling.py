"""A walk in ``one-hot`` as a circuit in a device's own gates, and what should come of it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import exp, log

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit, transpile
from qiskit.transpiler import Target

from lackwalk import reference
from lackwalk.backends.devices.compiled import Compiled
from lackwalk.backends.devices.error_budget import ErrorRates, Losses, noisy_success
from lackwalk.backends.devices.one_hot.routing import Group, Route, Router
from lackwalk.backends.devices.targets import for_transpiler
from lackwalk.backends.devices.timing import lifetimes
from lackwalk.backends.request import Request
from lackwalk.circuits.one_hot.construction import itinerary_of
from lackwalk.circuits.one_hot.itinerary import Course
from lackwalk.circuits.one_hot.mixing import ROUNDING, SWAP, Mix, MixGate, merged
from lackwalk.circuits.one_hot.moves import Tree, gates_of
from lackwalk.circuits.walk import OUTCOME, Walk
from lackwalk.encodings import Encoding
from lackwalk.plumbing import limits
from lackwalk.plumbing.inputs import InputError

LEAST_KEPT = 0.01
MOST_ROUTED = 20_000  # Mixes, before routing.
# Fitted to noisy simulations: the share of the gates' errors that costs a shot, and the share of
# all errors that spoils a shot which is kept.
_DETECTED, _UNDETECTED = 0.75, 0.25
_MIXES_FOR_A_TRY, _BEAM, _USUAL_ROUTING = 220, 48, 1.7


@dataclass(frozen=True, eq=False)
class OneHotCompiled(Compiled):
    """Barriers keep each mix whole. Its qubits would otherwise idle in a superposition of 0 and 1,
    where mere dephasing makes a second 1.
    """

    @classmethod
    def best_of(
        cls, walk: Walk, steps: int, target: Target, tries: int, detect_errors: bool = False
    ) -> Compiled:
        itinerary = itinerary_of(walk.encoding)
        _check_fits(walk.encoding, steps, target)
        course = itinerary.course(steps)
        if target.build_coupling_map() is None:
            places = dict(zip(course.reached, range(len(course.reached)), strict=True))
            gates = [gate.on(places) for run in course.runs for gate in gates_of(run)]
            first, ends = places[course.first], [*places.values()]
        else:
            rounds = min(tries, 1 + _MIXES_FOR_A_TRY * tries // max(1, itinerary.gates(steps)))
            first, gates, ends = _routed(course, Router(*_costs(target), _BEAM), rounds)
        measured = dict(zip(course.reached, ends, strict=True))
        circuit = _native(first, gates, measured, walk.num_qubits, target)
        return cls(walk, steps, circuit, target, detect_errors=detect_errors)

    @cached_property
    def error_budget(self) -> Losses:
        """The errors that cost a shot. Only the walker can decay while a qubit is idle."""
        rates, times = ErrorRates(self.target), lifetimes(self.target)
        errors = defaultdict[bool, float](float)
        for name, qubits in self._pulses:
            errors[name == "measure"] += rates.of_gate(name, qubits)
        decay_rates = {qubit: 1 / times[qubit][0] for qubit in self.active_qubits}
        decay = (self.duration or 0) * float(np.mean([*decay_rates.values()]))
        if self._echoes and self._timing:  # Between two pulses, an empty qubit is in 1 too.
            errors[False] += sum(rates.of_gate(*pulse) for pulse in self._echoes)
            decay += sum(t.seconds * decay_rates[t.qubit] for t in self._timing.idle_times) / 2
        return Losses(_DETECTED * errors[False], decay, errors[True])

    @property
    def kept_share(self) -> float:
        """The share of the shots that should have exactly one 1."""
        return exp(-sum(self.error_budget))

    @cached_property
    def predicted_success(self) -> float:
        floor = self.walk.encoding.noise_alone(self.measured_bits).success
        error = _UNDETECTED * sum(self.error_budget)
        return self.kept_share * float(noisy_success(self._ideal, error, floor))

    @property
    def measured_bits(self) -> list[int]:
        return itinerary_of(self.walk.encoding).reached(self.steps)

    @property
    def why_wasted(self) -> str | None:
        if self.kept_share >= LEAST_KEPT:
            return None
        return f"fewer than {LEAST_KEPT:.0%} of the shots would be kept; take fewer steps"


def compile_one_hot(request: Request, target: Target) -> Compiled:
    """Compile a request. Steps that are left out are the best at which enough shots are kept."""
    walk, evolution = Walk.encoded(request.encoding), request.evolution
    itinerary, steps = itinerary_of(request.encoding), evolution.steps
    if evolution.given_steps is not None or not steps:
        limits.check_gates(20 * itinerary.gates(steps), request.max_gates)
        return replace(_carefully(walk, steps, target, request), notes=tuple(evolution.notes))
    curve, routing = reference.success_curve(request.search, steps), _USUAL_ROUTING
    while True:
        last = 1
        while last < steps and routing * least_error(walk.encoding, last + 1, target) < -log(
            LEAST_KEPT
        ):
            last += 1
        steps = 1 + int(curve[1 : last + 1].round(12).argmax())
        compiled = _carefully(walk, steps, target, request)
        if steps == 1 or not compiled.why_wasted:
            break
        routing, steps = (
            sum(compiled.error_budget) / least_error(walk.encoding, steps, target),
            steps - 1,
        )
    chosen = f"Steps chosen so that enough shots are kept: {steps} (ideal peak: {evolution.steps})."
    return replace(compiled, notes=(*evolution.notes, *[chosen] * (steps < evolution.steps)))


def least_error(encoding: Encoding, steps: int, target: Target) -> float:
    """Estimate the error with no routing, on good couplers. It is infinite if it cannot fit."""
    try:
        _check_fits(encoding, steps, target)
    except InputError:
        return np.inf
    return (
        2 * _DETECTED * ErrorRates(target).of_a_good_coupler * itinerary_of(encoding).gates(steps)
    )


def _carefully(walk: Walk, steps: int, target: Target, request: Request) -> Compiled:
    return OneHotCompiled.best_of(walk, steps, target, 16, request.detect_errors)


def _check_fits(encoding: Encoding, steps: int, target: Target) -> None:
    itinerary, coupling = itinerary_of(encoding), target.build_coupling_map()
    needed, room = len(itinerary.reached(steps)), target.num_qubits or np.inf
    if needed > room or (
        coupling and needed > (room := len(coupling.largest_connected_component()))
    ):
        raise InputError(
            "backend",
            f"one-hot needs {needed:,} qubits for these steps, and the device has {room} that are "
            "connected",
        )
    if (gates := itinerary.gates(steps)) > MOST_ROUTED:
        raise InputError(
            "steps",
            f"for a device, one-hot takes up to {2 * MOST_ROUTED:,} CX gates before routing, "
            f"and this walk has about {2 * gates:,}; take fewer steps",
        )


def _costs(target: Target) -> tuple[np.ndarray, np.ndarray]:
    """Return the cost of a mix on each coupler, and of reading each qubit, in typical mixes."""
    rates, size = ErrorRates(target), target.num_qubits
    pulses, gates, readout = np.zeros(size), np.zeros((size, size)), np.zeros(size)
    places = [(name, qubits) for name in target for qubits in target[name] if qubits]
    for name, qubits in places:
        if len(qubits) == 1:
            errors = readout if name == "measure" else pulses
            errors[qubits] = max(errors[qubits], rates.of_gate(name, qubits))
    for name, qubits in places:
        if len(qubits) == 2:
            error = 2 * rates.of_gate(name, qubits) + 4 * pulses[[*qubits]].sum()
            gates[qubits] = gates[qubits[::-1]] = max(error, 1e-9)
    # Half of a gate's cost is fixed, because each one also makes the circuit deeper.
    typical = 2 * np.median(gates[gates > 0])
    return (gates > 0) / 2 + gates / typical, readout / typical / _DETECTED


def _routed(course: Course, router: Router, rounds: int) -> tuple[int, list[Mix], list[int]]:
    """Return the chip's qubit for the first X gate, the mixes, and where the qubits end."""
    numbers = dict(zip(course.reached, range(len(course.reached)), strict=True))
    moves = [move.on(numbers) for run in course.runs for move in run]
    groups = [
        Group(move.qubits, isinstance(move, Tree) and move.reflects)
        for move in moves
        if len(move.qubits) > 1
    ]
    if not groups:
        best = int(router.readout.argmin())
        return best, [], [best]
    route = min(
        router.routes(groups, len(numbers), rounds),
        key=lambda route: route.cost + len(route.actions) / 4,
    )
    return int(route.before[numbers[course.first]]), _along(moves, route), route.after.tolist()


def _along(moves: Sequence[Mix | Tree], route: Route) -> list[Mix]:
    by_group = defaultdict[int, list](list)
    for action in route.actions:
        by_group[action.group].append(action)
    places, gates, groups = route.before.tolist(), list[Mix](), iter(by_group.values())
    for move in moves:
        if isinstance(move, Mix) and len(move.qubits) == 1:
            gates.append(move.on(places))
            continue
        actions = next(groups)
        merges = [action.merge for action in actions if action.merge][::-1][: len(move.qubits) - 1]
        own = iter(move.gates(merges) if isinstance(move, Tree) else [move])
        for (one, other), _, merge, swaps in actions:
            if swaps:
                gates.append(Mix((one, other), SWAP))
                places = [{one: other, other: one}.get(place, place) for place in places]
            if merge:
                gates.append(next(own).on(places))
    return gates


def _native(
    first: int, gates: Sequence[Mix], measured: dict[int, int], bits: int, target: Target
) -> QuantumCircuit:
    """``measured`` has the chip's qubit for each classical bit that is used."""
    is_routed = target.build_coupling_map() is not None
    circuit = QuantumCircuit(target.num_qubits if is_routed else len(measured))
    circuit.add_register(ClassicalRegister(bits, OUTCOME))
    circuit.x(first)
    for qubits, matrix in merged([gates], [first])[0]:
        if len(qubits) == 2:
            circuit.barrier(*qubits)
            if abs(matrix[1, 0]) > ROUNDING:
                circuit.compose(MixGate.of(matrix).definition, qubits, inplace=True, copy=False)
            else:
                circuit.p(np.angle(matrix[0, 0]), qubits[0])
                circuit.p(np.angle(matrix[1, 1]), qubits[1])
            circuit.barrier(*qubits)
    circuit.measure([*measured.values()], [*measured])
    layout = [*range(circuit.num_qubits)] if is_routed else None
    native = transpile(
        circuit, target=for_transpiler(target), optimization_level=1, initial_layout=layout
    )
    native.name, native.metadata = "lackwalk_search", {"encoding": "one-hot"}
    return native
