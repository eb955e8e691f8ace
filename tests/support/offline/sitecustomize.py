"""Stops any connection or look-up off loopback before it is made, here and in child processes."""

import os
import sys

LOCAL = {"127.0.0.1", "localhost", "::1", "", None}


def refuse_remote(event, arguments):
    if event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    else:
        return
    if host not in LOCAL:
        # Clients swallow connection errors, so leave a trace that fails the test.
        with open(os.environ["LACKWALK_TEST_REFUSED"], "a") as log:
            log.write(f"{event} {host}\n")
        raise PermissionError(f"tests may reach loopback only, not {host}")


sys.addaudithook(refuse_remote)
