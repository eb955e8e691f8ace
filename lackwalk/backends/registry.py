"""Finds the backend that a user means. A new backend is one more entry in ``BACKENDS``."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qiskit.providers import BackendV2
from qiskit_aer.noise import NoiseModel

from lackwalk.backends.devices.depolarizing import Depolarizing
from lackwalk.backends.devices.fake_devices import fake_device
from lackwalk.backends.devices.noisy_simulation import NoisyDevice
from lackwalk.backends.reference import Reference
from lackwalk.backends.request import Backend
from lackwalk.backends.simulators.mps import MatrixProductStates
from lackwalk.backends.simulators.on_qulacs import Qulacs
from lackwalk.backends.simulators.statevector import Shots, Statevector
from lackwalk.plumbing.inputs import InputError

# A name with a colon takes what follows it as an argument.
BACKENDS: dict[str, Callable[..., Backend]] = {
    "statevector": Statevector,
    "shots": Shots,
    "qulacs": Qulacs,
    "mps": MatrixProductStates,
    "reference": Reference,
    "depolarizing:P": Depolarizing,
}


def backend_for(given: Any) -> Backend:
    """Return the backend for a name, a Qiskit device or one of Aer's noise models."""
    if isinstance(given, BackendV2 | NoiseModel):
        return NoisyDevice.of(given)
    if not isinstance(given, str):
        kind = type(given).__name__
        raise TypeError(f"backend: must be a name, a BackendV2 or a NoiseModel, not {kind}")
    name, colon, argument = (part.strip() for part in given.lower().partition(":"))
    for key, make in BACKENDS.items():
        if key.partition(":")[0] == name.replace("ising", "izing") and (":" in key or not colon):
            return make(argument) if ":" in key else make()
    if name.startswith("fake"):
        return NoisyDevice.of(fake_device(name))
    if colon and name in ("ibm", "braket"):
        raise InputError("backend", f"{given!r} is a provider's; use lackwalk submit for it")
    raise InputError(
        "backend",
        f"must be {', '.join(BACKENDS)} or a fake device, not {given!r}; for other noise, pass "
        "one of Aer's NoiseModels in Python",
    )
