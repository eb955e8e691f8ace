"""Enough of IBM's services on 127.0.0.1 for the real client. It runs jobs on Aer, without noise."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlparse

import jwt
import numpy as np
from ibm_quantum_schemas.executor.version_2_0 import models as schema
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.fake_provider import FakeManilaV2
from qiskit_ibm_runtime.quantum_program.params_converters import QUANTUM_PROGRAM_PARAMS_CONVERTERS

TOKEN = "made-up-key-0123456789"
CRN = "crn:v1:bluemix:public:quantum-computing:us-east:a/made-up:instance::"
DEVICE = "ibm_stand_in"
DROP = "drop"


class StandIn(ThreadingHTTPServer):
    """``faults[(method, path)]`` lists what to do instead of answering: a status, or DROP."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.jobs, self.faults, self.requests = {}, {}, []
        self.new_status = "Completed"
        self.on_submit = lambda: None
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    @property
    def environment(self):
        url = f"http://127.0.0.1:{self.server_port}"
        return {
            "IAM_URL": url,
            "GLOBAL_SEARCH_URL": url,
            "GLOBAL_CATALOG_URL": f"{url}/catalog",
            "QISKIT_IBM_URL": f"{url}/experimental",
            "QISKIT_IBM_TOKEN": TOKEN,
            "QISKIT_IBM_INSTANCE": CRN,
        }

    def answer(self, method, parts, query, body):
        match method, parts:
            case "POST", ["identity", "token"]:
                if parse_qs(body)["apikey"] != [TOKEN]:
                    return 400, {"errorMessage": "Provided API key could not be found."}
                claims = {"iat": int(time.time()), "exp": int(time.time()) + 3600}
                return 200, {"access_token": jwt.encode(claims, "k" * 32), "expires_in": 3600}
            case "POST", ["v3", "resources", "search"]:
                item = {"crn": CRN, "name": "test", "service_plan_unique_id": "plan", "tags": []}
                return 200, {"items": [{**item, "doc": {"extensions": {"allocated": True}}}]}
            case "GET", ["catalog", *_]:
                plan = {"overview_ui": {"en": {"display_name": "open"}}}
                return 200, {**plan, "metadata": {"pricing": {"type": "free"}}}
            case "GET", ["instances", "usage"]:
                return 200, {}
            case "GET", ["backends"]:
                entry = {
                    "name": DEVICE,
                    "status": {"name": "online"},
                    "qubits": 5,
                    "queue_length": 0,
                }
                return 200, {"devices": [entry]}
            case "GET", ["backends", _, "status"]:
                return 200, {
                    "state": True,
                    "status": "active",
                    "length_queue": 0,
                    "backend_version": "1",
                }
            case "GET", ["backends", _, part]:
                name = (
                    FakeManilaV2.conf_filename
                    if part == "configuration"
                    else FakeManilaV2.props_filename
                )
                return 200, {
                    **json.loads(Path(FakeManilaV2.dirname, name).read_text()),
                    "backend_name": DEVICE,
                }
            case "POST", ["jobs"]:
                self.on_submit()
                name = f"job{len(self.jobs)}"
                self.jobs[name] = {**json.loads(body), "id": name, "status": self.new_status}
                return 200, {"id": name, "backend": DEVICE}
            case "GET", ["jobs"]:
                found = [
                    describe(job) for job in self.jobs.values() if job["tags"] == query["tags"]
                ]
                return 200, {"jobs": found, "count": len(found)}
            case _, ["jobs", name, *_] if name not in self.jobs:
                return 404, {}
            case "GET", ["jobs", name]:
                return 200, describe(self.jobs[name])
            case "GET", ["jobs", name, "results"]:
                job = self.jobs[name]
                return 200, run_on_aer(job["params"]) if job["status"] == "Completed" else {}
            case "POST", ["jobs", name, "cancel"]:
                self.jobs[name]["status"] = "Cancelled"
                return 200, {}
        return 404, {}


class Handler(BaseHTTPRequestHandler):
    def respond(self):
        url = urlparse(self.path)
        path = url.path.removeprefix("/experimental")
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        self.server.requests.append((self.command, path))
        faults = self.server.faults.get((self.command, path))
        fault = faults.pop(0) if faults else None
        if isinstance(fault, int):
            status, reply = fault, {"echo": self.headers.get("Service-CRN")}
        else:
            status, reply = self.server.answer(
                self.command, path.strip("/").split("/"), parse_qs(url.query), body
            )
        if fault == DROP:
            return  # The request took effect, but its answer is lost.
        data = json.dumps(reply).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data)

    do_GET = do_POST = respond

    def log_message(self, *_):
        pass


def describe(job):
    reason = {"reason": "the fridge warmed up"} if job["status"] == "Failed" else {}
    return {
        "id": job["id"],
        "backend": DEVICE,
        "program": {"id": job["program_id"]},
        "tags": job["tags"],
        "state": {"status": job["status"], **reason},
    }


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
            results["outcome"] = np.array(
                [sample(c, program.shots, seed) for seed, c in enumerate(circuits)]
            )
        else:
            results = {"outcome": sample(item.circuit, program.shots, len(items))}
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
    return np.array([[bit == "1" for bit in reversed(bits)] for bits in memory])
