"""The parts of a lesson that depend on the kind of graph."""

from __future__ import annotations

from functools import singledispatch

from lackwalk.plumbing.inputs import InputError
from lackwalk.problems.base import Problem
from lackwalk.problems.graph_search import GraphSearch
from lackwalk.problems.search import Search
from lackwalk.teach.subjects.any_graph import GraphSubject
from lackwalk.teach.subjects.base import Subject
from lackwalk.teach.subjects.bipartite import BipartiteSubject


@singledispatch
def _subject(search: Problem) -> Subject | None:
    return None


_subject.register(Search, BipartiteSubject)
_subject.register(GraphSearch, GraphSubject)


def subject_of(search: Problem) -> Subject:
    if (subject := _subject(search)) is None:
        raise InputError(
            "continuous", "a continuous-time walk has no lesson; lackwalk draw shows its gates"
        )
    return subject


def lesson_encoding(search: Problem) -> str | None:
    """Return the encoding that a lesson uses unless it is told another, if there is a lesson."""
    return subject.default_encoding if (subject := _subject(search)) else None
