"""Small made-up device documents, in the shapes that Braket's makers use."""

from itertools import pairwise

PROGRAM, PROGRAM_SET = "braket.ir.openqasm.program", "braket.ir.openqasm.program_set"


def header(name, version="1"):
    return {"braketSchemaHeader": {"name": f"braket.device_schema.{name}", "version": version}}


def document(kind, shots, price, unit="shot", sets=None, rules=None, windows=(), **parts):
    gates = ["x", "h", "t", "ti", "rx", "ry", "rz", "gpi", "gpi2", "cnot", "zz"]
    action = {PROGRAM: {"version": ["1"], "actionType": PROGRAM, "supportedOperations": gates}}
    action[PROGRAM] |= {"supportedModifiers": [], **(rules or {})}
    if sets:
        limits = {"maximumExecutables": sets[0], "maximumTotalShots": sets[1]}
        action[PROGRAM_SET] = {"version": ["1"], "actionType": PROGRAM_SET, **limits}
    service = {
        "executionWindows": [
            {"executionDay": day, "windowStartHour": start, "windowEndHour": end}
            for day, start, end in windows
        ],
        "shotsRange": shots,
        "deviceCost": {"price": price, "unit": unit},
    }
    return {**kind, "service": service, "action": action, "deviceParameters": {}, **parts}


def paradigm(labels, gates, coupled=False):
    graph = {str(label): [] for label in labels}
    for one, other in pairwise(graph):
        graph[one].append(other)
        graph[other].append(one)
    connectivity = {"fullyConnected": coupled, "connectivityGraph": graph}
    return {"connectivity": connectivity, "qubitCount": len(labels), "nativeGateSet": gates}


def calibration(labels, worn):
    """Error rates for a line of qubits. The couplers at ``worn`` are poor."""

    def fidelity(name, value):
        return {"fidelityType": {"name": name}, "fidelity": value}

    time = {"value": 1e-4, "unit": "S"}
    qubit = {
        "T1": time,
        "T2": time,
        "oneQubitFidelity": [
            fidelity("RANDOMIZED_BENCHMARKING", 0.9999),
            fidelity("READOUT", 0.99),
        ],
    }
    couplers = {
        f"{one}-{other}": {
            "twoQubitGateFidelity": [
                {"gateName": "CZ", **fidelity("RB", 0.8 if worn in (one, other) else 0.997)}
            ]
        }
        for one, other in pairwise(labels)
    }
    return {
        **header("standardized_gate_model_qpu_device_properties"),
        "oneQubitProperties": {str(label): qubit for label in labels},
        "twoQubitProperties": couplers,
    }


def ions(**parts):
    native = paradigm(range(12), ["GPI", "GPI2", "ZZ"], coupled=True)
    return document(
        header("ionq.ionq_device_capabilities"), [100, 5000], 0.08, paradigm=native, **parts
    )


def rated_singly(one_qubit_fidelity):
    """As AQT lists them: two-qubit gates for the whole device, and the others qubit by qubit."""

    def listed(value):
        kind = {"name": "RANDOMIZED_BENCHMARKING"}
        return [{"fidelityType": kind, "fidelity": value, "unit": "fraction"}]

    qubits = range(12) if one_qubit_fidelity else ()
    return {
        **header("standardized_gate_model_qpu_device_properties", "3"),
        "oneQubitProperties": {
            str(q): {"oneQubitFidelity": listed(one_qubit_fidelity)} for q in qubits
        },
        "twoQubitGateFidelity": listed(0.99),
        "readoutFidelity": listed(0.995),
    }


LINE = range(1, 8)
ION_FIDELITY = {"1Q": {"mean": 0.9999}, "2Q": {"mean": 0.99}, "spam": {"mean": 0.995}}
ION_TIMING = {"T1": 100.0, "T2": 0.5, "1Q": 5e-5, "2Q": 6e-4}
EVERY_QUBIT = {"requiresAllQubitsMeasurement": True, "requiresContiguousQubitIndices": True}
SIMULATOR = header("simulators.gate_model_simulator_device_capabilities")

# By name: the maker, the status and the document.
DEVICES = {
    "SV1": (
        "amazon",
        "ONLINE",
        document(
            SIMULATOR, [0, 100_000], 0.075, "minute", rules=EVERY_QUBIT, paradigm={"qubitCount": 20}
        ),
    ),
    "Ion Trap": ("ionq", "ONLINE", ions(provider={"fidelity": ION_FIDELITY, "timing": ION_TIMING})),
    "Unrated": ("ionq", "ONLINE", ions()),
    "Recompiler": ("ionq", "ONLINE", ions(rules={"supportPhysicalQubits": False})),
    "Rated Singly": ("ionq", "ONLINE", ions(standardized=rated_singly(0.998))),
    "Half Rated": ("ionq", "ONLINE", ions(standardized=rated_singly(None))),
    "Asleep": ("ionq", "OFFLINE", ions()),
    "Elder": ("ionq", "RETIRED", ions()),
    "Analog": ("quera", "ONLINE", {**ions(), "action": {}}),
    "Line": (
        "iqm",
        "ONLINE",
        document(
            header("iqm.iqm_device_capabilities"),
            [1, 2000],
            0.002,
            sets=(5, 6000),
            windows=[("Sunday", "22:00:00", "02:00:00")],
            paradigm=paradigm(LINE, ["cz", "prx"]),
            standardized=calibration(LINE, worn=2),
        ),
    ),
    "Lattice": (
        "rigetti",
        "ONLINE",
        document(
            header("rigetti.rigetti_device_capabilities", "2"),
            [10, 50_000],
            0.0005,
            paradigm=paradigm(LINE, ["rx", "rz", "cz"]),
            standardized=calibration(LINE, worn=2),
        ),
    ),
}
