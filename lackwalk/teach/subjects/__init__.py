"""The parts of a lesson that depend on the kind of graph."""

from __future__ import annotations

from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.search import Search
from lackwalk.teach.subjects.any_graph import GraphSubject
from lackwalk.teach.subjects.base import Subject
from lackwalk.teach.subjects.bipartite import BipartiteSubject

_KINDS: dict[type[Problem], type[Subject]] = {Search: BipartiteSubject, GraphSearch: GraphSubject}


def subject_of(search: Problem) -> Subject:
    if type(search) not in _KINDS:
        raise InputError(
            "continuous", "a continuous-time walk has no lesson; lackwalk draw shows its gates"
        )
    return _KINDS[type(search)](search)


def lesson_encoding(search: Problem) -> str | None:
    """Return the encoding that a lesson uses unless it is told another, if there is a lesson."""
    return subject_of(search).default_encoding if type(search) in _KINDS else None
