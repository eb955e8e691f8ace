"""IBM's fake devices, which hold the calibration data of a real chip on one day."""

from __future__ import annotations

import difflib

from qiskit.providers import BackendV2

from lackwalk.plumbing.extras import require
from lackwalk.plumbing.inputs import InputError


def fake_device(name: str) -> BackendV2:
    """Return one of IBM's fake devices, by a name such as ``fake_marrakesh``."""
    provider = require("qiskit_ibm_runtime.fake_provider", "ibm")
    kinds = {
        kind.backend_name: kind
        for kind in vars(provider).values()
        if getattr(kind, "backend_name", None)
    }
    if name not in kinds:
        near = ", ".join(difflib.get_close_matches(name, kinds, cutoff=0))
        raise InputError("backend", f"there is no device {name!r}; the nearest names are {near}")
    return kinds[name]()
