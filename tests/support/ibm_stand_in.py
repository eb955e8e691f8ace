"""Enough of IBM's services on 127.0.0.1 for the real client. It runs jobs on Aer, without noise."""

import json
import time
from pathlib import Path
from urllib.parse import parse_qs

import jwt
import numpy as np
from ibm_quantum_schemas.executor.version_2_0 import models as schema
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.fake_provider import FakeManilaV2
from qiskit_ibm_runtime.quantum_program.params_converters import QUANTUM_PROGRAM_PARAMS_CONVERTERS

from tests.support.stand_in import StandIn

TOKEN = "made-up-key-0123456789"
CRN = "crn:v1:bluemix:public:quantum-computing:us-east:a/made-up:instance::"
DEVICE = "ibm_stand_in"
PAID_CRN, PAID_DEVICE = CRN.replace(":instance:", ":paid:"), "ibm_paid_stand_in"
STATES = {
    "new": "Queued",
    "queued": "Queued",
    "running": "Running",
    "done": "Completed",
    "failed": "Failed",
    "cancelled": "Cancelled",
}


class IBMStandIn(StandIn):
    """An account with a free instance, and a paid one whose own device has the shorter queue."""

    backend, attempts = f"ibm:{DEVICE}", 6

    def __init__(self):
        super().__init__()
        self.online, self.no_results, self.rep_delay = True, "", 250e-6
        self.usage = {CRN: {"usage_limit_seconds": 600, "usage_consumed_seconds": 77}, PAID_CRN: {}}

    @property
    def environment(self):
        return {
            "IAM_URL": self.url,
            "GLOBAL_SEARCH_URL": self.url,
            "GLOBAL_CATALOG_URL": f"{self.url}/catalog",
            "QISKIT_IBM_URL": f"{self.url}/experimental",
            "QISKIT_IBM_TOKEN": TOKEN,
            "QISKIT_IBM_INSTANCE": CRN,
        }

    def route(self, request):
        crn = request.headers.get("Service-CRN")
        mine = {name: job for name, job in self.jobs.items() if job["crn"] == crn}
        match request.method, [part for part in request.parts if part != "experimental"]:
            case "POST", ["jobs"]:
                return "submit", lambda: self.create(request.body, crn)
            case "GET", ["jobs"]:
                found = [
                    self.describe(j) for j in mine.values() if j["tags"] == request.query["tags"]
                ]
                return "search", lambda: (200, {"jobs": found, "count": len(found)})
            case _, ["jobs", name, *_] if name not in mine:
                return None, lambda: (404, {})
            case "GET", ["jobs", name]:
                return "poll", lambda: (200, self.describe(mine[name]))
            case "GET", ["jobs", name, "results"]:
                return "results", lambda: self.results(mine[name])
            case "POST", ["jobs", name, "cancel"]:
                return "cancel", lambda: self.cancel(mine[name]) or (200, {})
            case _, parts:
                return None, lambda: self.account(parts, request.body, crn)

    def create(self, body, crn):
        self.on_submit()
        name, sent = f"job{len(self.jobs)}", json.loads(body)
        self.jobs[name] = {**sent, "id": name, "state": self.new_state, "crn": crn}
        program = decode_program(sent["params"])
        if sent["cost"] < 2 + len(program.items) * program.shots * self.rep_delay:
            self.jobs[name]["state"], self.reason = "cancelled", "RAN_TOO_LONG"
        return 200, {"id": name, "backend": sent["backend"]}

    def describe(self, job):
        ended_badly = self.reason and job["state"] in ("failed", "cancelled")
        reason = {"reason": self.reason} if ended_badly else {}
        return {
            "id": job["id"],
            "backend": job["backend"],
            "program": {"id": job["program_id"]},
            "tags": job["tags"],
            "state": {"status": STATES[job["state"]], **reason},
        }

    def results(self, job):
        return 200, run_on_aer(job["params"]) if job["state"] == "done" and not job.get(
            "lost"
        ) else self.no_results

    def account(self, parts, body, crn):
        match parts:
            case ["identity", "token"]:
                if parse_qs(body)["apikey"] != [TOKEN]:
                    return 400, {"errorMessage": "Provided API key could not be found."}
                claims = {"iat": int(time.time()), "exp": int(time.time()) + 3600}
                return 200, {"access_token": jwt.encode(claims, "k" * 32), "expires_in": 3600}
            case ["v3", "resources", "search"]:
                common = {"tags": [], "doc": {"extensions": {"allocated": True}}}
                items = [
                    {"crn": PAID_CRN, "name": "grant", "service_plan_unique_id": "paygo", **common},
                    {"crn": CRN, "name": "class", "service_plan_unique_id": "free", **common},
                ]
                return 200, {"items": items}
            case ["catalog", *_, pricing]:
                name = "Open" if pricing == "free" else "Pay-As-You-Go"
                plan = {"overview_ui": {"en": {"display_name": name}}}
                return 200, {**plan, "metadata": {"pricing": {"type": pricing}}}
            case ["instances", "usage"]:
                return 200, self.usage[crn]
            case ["backends"]:
                name, queue = (DEVICE, 9) if crn == CRN else (PAID_DEVICE, 0)
                entry = {"name": name, "status": {"name": "online"}, "qubits": 5}
                return 200, {"devices": [{**entry, "queue_length": queue}]}
            case ["backends", _, "status"]:
                state = {"state": self.online, "status": "active", "length_queue": 0}
                return 200, {**state, "backend_version": "1"}
            case ["backends", name, part]:
                wants_gates = part == "configuration"
                file = FakeManilaV2.conf_filename if wants_gates else FakeManilaV2.props_filename
                document = json.loads(Path(FakeManilaV2.dirname, file).read_text())
                delay = {"default_rep_delay": self.rep_delay * 1e6} if wants_gates else {}
                return 200, {**document, **delay, "backend_name": name}
        return 404, {}


def decode_program(params):
    converter = QUANTUM_PROGRAM_PARAMS_CONVERTERS[params["schema_version"]]
    return converter.decoder(converter.model.model_validate(params))[0]


def run_on_aer(params):
    program, items = decode_program(params), []
    for item in program.items:
        if hasattr(item, "samplex"):
            twirls = item.samplex.finalize().sample(
                item.samplex_arguments, num_randomizations=item.shape[0], rng=1
            )
            circuits = [
                item.circuit.assign_parameters(row) for row in twirls["parameter_values"].tolist()
            ]
            results = {
                name: twirls[name] for name in twirls if name.startswith("measurement_flips")
            }
            runs = [sample(c, program.shots, seed) for seed, c in enumerate(circuits)]
            results |= {name: np.array([run[name] for run in runs]) for name in runs[0]}
        else:
            results = sample(item.circuit, program.shots, len(items))
        tensors = {
            name: schema.CompressedTensorModel.from_numpy(array) for name, array in results.items()
        }
        items.append({"results": tensors, "metadata": {}})
    sent = params["quantum_program"]
    result = schema.QuantumProgramResultModel(
        data=items,
        metadata={"chunk_timing": []},
        passthrough_data=sent["passthrough_data"],
        semantic_role=sent["semantic_role"],
    )
    return result.model_dump(mode="json")


def sample(circuit, shots, seed):
    memory = (
        AerSimulator()
        .run(circuit, shots=shots, memory=True, seed_simulator=seed)
        .result()
        .get_memory()
    )
    by_register = zip(*(shot.split()[::-1] for shot in memory), strict=True)
    return {
        register.name: np.array([[bit == "1" for bit in reversed(bits)] for bits in shots])
        for register, shots in zip(circuit.cregs, by_register, strict=True)
    }
