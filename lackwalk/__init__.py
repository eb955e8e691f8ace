"""Quantum walks and quantum walk search on graphs, as Qiskit circuits."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lackwalk.backends.run import run as run
    from lackwalk.circuits.costs.estimating import cost as cost
    from lackwalk.circuits.oracles.oracle import Oracle as Oracle
    from lackwalk.circuits.walk import Walk as Walk
    from lackwalk.circuits.walk import search_circuit as search_circuit
    from lackwalk.defaults.continuous import ContinuousWalk as ContinuousWalk
    from lackwalk.exchange.counts import decode as decode
    from lackwalk.exchange.export import export as export
    from lackwalk.graphs.reading import read_graph as read_graph
    from lackwalk.problems.graph_search import GraphSearch as GraphSearch
    from lackwalk.problems.parts.varying_coins import ByStep as ByStep
    from lackwalk.problems.parts.varying_coins import ByVertex as ByVertex
    from lackwalk.problems.search import Search as Search
    from lackwalk.results.result import Result as Result
    from lackwalk.study.planning import plan as plan
    from lackwalk.study.solving import solve as solve

__version__ = "0.7.0"

# Loaded on first use, so that planning and --help do not wait for Qiskit.
_HOMES = {
    "ByStep": "problems.parts.varying_coins",
    "ByVertex": "problems.parts.varying_coins",
    "ContinuousWalk": "defaults.continuous",
    "GraphSearch": "problems.graph_search",
    "Oracle": "circuits.oracles.oracle",
    "Result": "results.result",
    "Search": "problems.search",
    "Walk": "circuits.walk",
    "cost": "circuits.costs.estimating",
    "decode": "exchange.counts",
    "export": "exchange.export",
    "plan": "study.planning",
    "read_graph": "graphs.reading",
    "run": "backends.run",
    "search_circuit": "circuits.walk",
    "solve": "study.solving",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"lackwalk.{_HOMES[name]}"), name)
    if name in ("backends", "encodings", "graphs", "reference", "study", "teach", "validate"):
        return import_module(f"lackwalk.{name}")
    raise AttributeError(f"module 'lackwalk' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
