"""A problem as records and exported files hold it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.search import Search

_OPTIONAL = {"negate", "start_at"}


def problem_from_dict(data: Mapping[str, Any]) -> Problem:
    """The inverse of ``Problem.to_dict``. Anything else is a ValueError or a TypeError."""
    kind = GraphSearch if "graph" in data and "n1" not in data else Search
    expected = {entry.name for entry in fields(kind)}
    if missing := expected - set(data) - _OPTIONAL:
        raise ValueError(f"the problem lacks {', '.join(sorted(missing))}")
    if unknown := set(data) - expected:
        raise ValueError(f"the problem has the unknown key {min(unknown)!r}")
    return kind(**data)
