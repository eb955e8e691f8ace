"""Enough of AWS on 127.0.0.1 for Braket's real SDK. It runs tasks on the local simulator."""

import json
import re

import numpy as np
from braket.devices import LocalSimulator
from braket.ir.openqasm import Program

from tests.support.braket_documents import DEVICES, PROGRAM
from tests.support.stand_in import StandIn

KEY, REGION, ACCOUNT = "MADEUPKEY", "us-east-1", "000000000000"
STATES = {
    "new": "CREATED",
    "queued": "QUEUED",
    "running": "RUNNING",
    "cancelling": "CANCELLING",
    "done": "COMPLETED",
    "failed": "FAILED",
    "cancelled": "CANCELLED",
}


def arn_of(name):
    maker = DEVICES[name][0]
    if maker == "amazon":
        return f"arn:aws:braket:::device/quantum-simulator/amazon/{name.lower()}"
    return f"arn:aws:braket:{REGION}::device/qpu/{maker}/{name.replace(' ', '-')}"


def summary(name):
    maker, status, _ = DEVICES[name]
    return {
        "deviceArn": arn_of(name),
        "deviceName": name,
        "deviceStatus": status,
        "deviceType": "SIMULATOR" if maker == "amazon" else "QPU",
        "providerName": maker,
    }


class BraketStandIn(StandIn):
    """In a program set, the circuits at the places ``broken`` fail."""

    backend, attempts = "braket:SV1", 2

    def __init__(self):
        super().__init__()
        self.broken, self.most_gates = (), 2000

    @property
    def environment(self):
        return {
            "AWS_ENDPOINT_URL": self.url,
            "AWS_ACCESS_KEY_ID": KEY,
            "AWS_SECRET_ACCESS_KEY": "made-up-secret",
            "AWS_REGION": REGION,
            "AWS_MAX_ATTEMPTS": str(self.attempts),
        }

    def route(self, request):
        if f"={KEY}/" not in request.headers["Authorization"]:
            return None, lambda: (403, {"message": "The security token is invalid."})
        match request.method, request.parts:
            case "POST", [""]:
                account = f"<GetCallerIdentityResult><Account>{ACCOUNT}</Account>"
                return None, lambda: (
                    200,
                    f"<Response>{account}</GetCallerIdentityResult></Response>",
                )
            case "POST", ["devices"]:
                return None, lambda: (200, {"devices": [summary(name) for name in DEVICES]})
            case "GET", ["device", arn]:
                name = next(name for name in DEVICES if arn_of(name) == arn)
                document = {"deviceCapabilities": json.dumps(DEVICES[name][2])}
                return None, lambda: (200, summary(name) | document)
            case "POST", ["quantum-task"]:
                return "submit", lambda: self.create(json.loads(request.body))
            case "POST", ["quantum-tasks"]:
                tasks = [self.describe(job) for job in self.jobs.values()]
                return "search", lambda: (200, {"quantumTasks": tasks})
            case "GET", ["quantum-task", arn]:
                return "poll", lambda: (200, self.describe(self.jobs[arn]))
            case "PUT", ["quantum-task", arn, "cancel"]:
                accepted = 200, {"quantumTaskArn": arn, "cancellationStatus": "CANCELLING"}
                return "cancel", lambda: self.cancel(self.jobs[arn]) or accepted
            case "GET", [_, "tasks", number, "results.json"]:
                return "results", lambda: self.results([*self.jobs.values()][int(number)])
        return None, lambda: (200, "")  # The bucket, and its settings.

    def create(self, sent):
        self.on_submit()
        if refusal := broken_rule(sent, self.most_gates):
            return 400, {"message": refusal}
        for job in self.jobs.values():
            if job["clientToken"] == sent["clientToken"]:
                return 201, {"quantumTaskArn": job["id"]}
        arn = f"arn:aws:braket:{REGION}:{ACCOUNT}:quantum-task/job{len(self.jobs)}"
        action = json.loads(sent["action"])
        self.jobs[arn] = {**sent, "id": arn, "state": self.new_state, "action": action}
        return 201, {"quantumTaskArn": arn}

    def describe(self, job):
        about = {key: job[key] for key in ("deviceArn", "shots", "outputS3Bucket", "tags")}
        ended_badly = self.reason and job["state"] in ("failed", "cancelled")
        return about | {
            "quantumTaskArn": job["id"],
            "status": STATES[job["state"]],
            "outputS3Directory": f"tasks/{[*self.jobs].index(job['id'])}",
            "actionMetadata": {"actionType": job["action"]["braketSchemaHeader"]["name"]},
            **({"failureReason": self.reason} if ended_badly else {}),
        }

    def results(self, job):
        if job.get("lost"):
            return 404, "<Error><Code>NoSuchKey</Code></Error>"
        action, shots = job["action"], job["shots"]
        about = {"id": job["id"], "deviceId": job["deviceArn"]}
        if "programs" not in action:
            extra = {
                "taskMetadata": {**about, "shots": shots},
                "additionalMetadata": {"action": action},
            }
            return 200, {**header("gate_model_task_result"), **measure(action, shots), **extra}
        programs, results = action["programs"], []
        for place, program in enumerate(programs):
            why = {"failureReason": self.reason, "retryable": False, "category": "DEVICE"}
            outcome = (
                {**header("program_set_executable_failure"), "failureMetadata": why}
                if place in self.broken
                else measure(program, shots // len(programs))
            )
            entry = {"executableResults": [{"inputsIndex": 0, **outcome}], "source": program}
            results.append({**entry, "additionalMetadata": {}})
        about |= {"requestedShots": shots, "successfulShots": shots, "totalFailedExecutables": 0}
        about["programMetadata"] = [{"executables": [{}]} for _ in programs]
        return 200, {
            **header("program_set_task_result"),
            "programResults": results,
            "taskMetadata": about,
        }


def broken_rule(sent, most_gates):
    """Why the service would refuse a task, from its device's document and AWS's quotas."""
    maker, _, document = next(
        DEVICES[name] for name in DEVICES if arn_of(name) == sent["deviceArn"]
    )
    rules, action = document["action"][PROGRAM], json.loads(sent["action"])
    if len(sent["action"]) > 5e6:
        return "the task is too large"
    for program in action.get("programs", [action]):
        lines = [line for line in program["source"].splitlines() if re.search(r"(q\[|\$)\d", line)]
        gates = [line for line in lines if "measure" not in line]
        touched, measured = (
            {int(qubit) for line in some for qubit in re.findall(r"(?:q\[|\$)(\d+)", line)}
            for some in (gates, set(lines) - set(gates))
        )
        if rules.get("requiresAllQubitsMeasurement") and touched - measured:
            return "the device requires all qubits in the program to be measured"
        if rules.get("requiresContiguousQubitIndices") and touched != set(range(max(measured) + 1)):
            return "non-contiguous qubit indices supplied"
        if maker == "ionq" and len(gates) > most_gates:
            return "too many gates"
    return None


def header(name):
    return {"braketSchemaHeader": {"name": f"braket.task_result.{name}", "version": "1"}}


def measure(program, shots):
    """The simulator wants a register in place of a device's own qubits, such as $3."""
    source = re.sub(r"#pragma braket verbatim\nbox\{|\}", "", program["source"])
    if labels := sorted(set(re.findall(r"\$\d+", source))):
        source = re.sub(r"\$\d+", lambda label: f"q[{labels.index(label[0])}]", source)
        source = source.replace(";", f";\nqubit[{len(labels)}] q;", 1)
    result = LocalSimulator().run(Program(source=source), shots=shots).result()
    # The columns go by qubit, whichever bits the program measured them into.
    order = np.argsort(result.measured_qubits)
    qubits = [int(labels[at][1:]) if labels else at for at in sorted(result.measured_qubits)]
    return {"measurements": result.measurements[:, order].tolist(), "measuredQubits": qubits}
