"""A problem as records and exported files hold it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from lackwalk.defaults.continuous import ContinuousWalk
from lackwalk.defaults.evolution import Evolution
from lackwalk.graphs.converting import as_graph
from lackwalk.plumbing import inputs
from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.on_a_graph import STORED_DEFAULTS
from lackwalk.problems.parts.ramp import RAMP, SCHEDULES, Ramp
from lackwalk.problems.parts.whole import ARGUMENTS
from lackwalk.problems.search import Search
from lackwalk.reference.ramp import MOST_STEPS


def checked_oracles(stored: Any, search: Problem) -> list[dict[str, Any] | None] | None:
    """Return ``Problem.oracles`` as it was stored, if it was. A damaged one is a ValueError."""

    def fits(about: Any) -> bool:
        names = about.get("variables") if isinstance(about, dict) else None
        return isinstance(names, list) and all(isinstance(name, str) for name in names)

    if stored is None:
        return None
    if not isinstance(stored, list) or len(stored) != len(search.sizes):
        raise ValueError("its oracles do not match its sets")
    if not all(about is None or fits(about) for about in stored):
        raise ValueError("an oracle lacks the names of its variables")
    return stored


def problem_from_dict(data: Mapping[str, Any]) -> Problem:
    """Return the inverse of ``Problem.to_dict``. Anything else is a ValueError or a TypeError."""
    if data.get("continuous") is True:
        return _continuous_walk({key: data[key] for key in data if key != "continuous"})
    if RAMP in data:
        search: Any = problem_from_dict({key: data[key] for key in data if key != RAMP})
        if not (search.ramp and isinstance(own := data[RAMP], Mapping)):
            raise ValueError("the problem has the key 'ramp', but is no ramp")
        steps = inputs.whole_number("steps", own.get("steps"), 1, MOST_STEPS)
        schedule = inputs.choice("schedule", own.get("schedule"), SCHEDULES)
        return search.with_parts(coin=Ramp(steps, schedule))
    kind = GraphSearch if "graph" in data and "n1" not in data else Search
    expected = {entry.name for entry in fields(kind) if entry.init}
    if missing := expected.difference(data, ARGUMENTS):
        raise ValueError(f"the problem lacks {', '.join(sorted(missing))}")
    if unknown := set(data) - expected:
        raise ValueError(f"the problem has the unknown key {min(unknown)!r}")
    return Search(**data) if kind is Search else GraphSearch(**_arguments(data, "negate"))


def _arguments(data: Mapping[str, Any], *defaults: str) -> dict[str, Any]:
    """Spell out the keys that are not stored. A stored graph is never the name of a file."""
    is_directed = bool(data.get("directed"))
    keys = defaults if is_directed else (*defaults, "edge_weights")
    graph = as_graph(data["graph"]) if isinstance(data["graph"], str) else data["graph"]
    return {**{key: STORED_DEFAULTS[key] for key in keys}, **data, "graph": graph}


def _continuous_walk(data: dict[str, Any]) -> Problem:
    needed = ("graph", "marked", "time", "gamma", "laplacian", "slices")
    if missing := [key for key in needed if data.get(key) is None]:
        raise ValueError(f"the problem lacks {', '.join(missing)}")
    slices = data.pop("slices")
    return Evolution.of(ContinuousWalk(**_arguments(data)), slices).search
