"""What the providers' stand-ins share: a server on 127.0.0.1 whose requests can be made to fail."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qs, unquote, urlparse

DROP = "drop"  # The request takes effect, but its answer is lost.


class Late(NamedTuple):
    """The request takes effect, but a gateway answers with this status."""

    status: int


class Request(NamedTuple):
    method: str
    parts: list
    query: dict
    body: str
    headers: dict


class StandIn(ThreadingHTTPServer):
    """``faults[action]`` lists what the next requests get: a status, DROP, Late, or None.

    The actions are submit, search, poll, results and cancel. A job's ``state`` is one of new,
    queued, running, done, failed and cancelled, whatever its provider calls those.
    """

    attempts = 1  # How often the client tries a request that meets a server error.

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.jobs, self.faults, self.requests = {}, {}, []
        self.new_state, self.reason = "done", None
        self.on_submit = self.on_cancel = lambda: None
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def set_state(self, state):
        for job in self.jobs.values():
            job["state"] = state

    def cancel(self, job):
        self.on_cancel()
        if job["state"] not in ("new", "queued"):
            return 409, {"message": "too late to cancel"}
        job["state"] = "cancelled"
        return None

    def route(self, request):
        """The request's action, if it has one, and a function that gives the status and reply."""
        raise NotImplementedError


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def respond(self):
        url = urlparse(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        parts = [unquote(part) for part in url.path.strip("/").split("/")]
        request = Request(self.command, parts, parse_qs(url.query), body, self.headers)
        action, answer = self.server.route(request)
        self.server.requests.append(action)
        faults = self.server.faults.get(action)
        fault = faults.pop(0) if faults else None
        refusal = {"message": f"refused {self.headers.get('Service-CRN', 'by the stand-in')}"}
        status, reply = (fault, refusal) if isinstance(fault, int) else answer()
        self.close_connection = True
        if fault == DROP:
            return
        if isinstance(fault, Late):
            status, reply = fault.status, refusal
        data = (reply if isinstance(reply, str) else json.dumps(reply)).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(data)))
        self.send_header("Connection", "close")
        self.end_headers()
        self.wfile.write(data)

    do_GET = do_POST = do_PUT = respond

    def log_message(self, *_):
        pass
