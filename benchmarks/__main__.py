import argparse
import os
import platform
from importlib.metadata import version

from benchmarks import (
    continuous,
    error_factors,
    gate_counts,
    graphs,
    ibm_pulses,
    networks,
    noise,
    one_hot,
    ramp,
    simulators,
    solving,
    speed,
)
from lackwalk.plumbing.display import text_table

PARTS = {
    "gates": gate_counts.tables,
    "graphs": graphs.tables,
    "direction": graphs.direction_tables,
    "disorder": graphs.disorder_tables,
    "networks": networks.tables,
    "ramp": ramp.tables,
    "one-hot": one_hot.tables,
    "continuous": continuous.tables,
    "noise": noise.tables,
    "detection": noise.detection_tables,
    "fit": error_factors.tables,
    "spreading": noise.spreading_tables,
    "suppression": ibm_pulses.tables,
    "simulators": simulators.tables,
    "solve": solving.tables,
    "speed": speed.tables,
    "mps": speed.mps_tables,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("--only", choices=PARTS, action="append")
    wanted = parser.parse_args().only or PARTS
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("qiskit", "qiskit-aer", "hiperwalk")
    )
    machine = f"{os.cpu_count()} cores, {platform.machine()}"
    print(f"{machine}, Python {platform.python_version()}, {packages}")
    for part in wanted:
        for title, rows in PARTS[part]():
            print(f"\n{title}\n{text_table([list(map(str, row)) for row in rows])}", flush=True)


if __name__ == "__main__":
    main()
