"""Refuses a file with too many edges before it is parsed, which would take far more memory."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from operator import itemgetter

import numpy as np

from lackwalk.graphs import network
from lackwalk.graphs.formats.edge_list import end_columns, framed
from lackwalk.graphs.formats.table_text import graph_text
from lackwalk.plumbing.tables.rows import is_comment, split_rows

_SAMPLED_CHARACTERS = 20_000
_SHORTEST_EDGE = len("0 1\n")
# The two ends of an edge: in DIMACS, KONECT, Matrix Market and Pajek, then in XML, GML and JSON.
_LISTED_ENDS = re.compile(
    r"^[ \t]*+(?:[ea][ \t]++)?(\d++)[ \t]++(\d++)"
    r"|\bsource\W++([^\s\",]++)\W++target\W++([^\s\",}\]]++)"
    r"|\[\s*+([^\s,\[\]]++),\s*+([^\s,\[\]]++)",
    re.M,
)


def check_signed(text: str) -> None:
    """Check the number of edges in a format that has a signature."""
    if len(text) > _SHORTEST_EDGE * network.MAX_EDGES:
        found = _LISTED_ENDS.finditer(text)
        _check_distinct([*filter(None, ends.groups())] for ends in found)


def check_table(text: str) -> None:
    """Check a plain table, whose first lines show which columns hold the ends of an edge."""
    if text.count("\n") < network.MAX_EDGES:
        return
    sample = text[:_SAMPLED_CHARACTERS].rpartition("\n")[0]
    first_rows = graph_text(sample).rows
    if not first_rows or "(" in sample:
        network.check_size(text.count("\n") // 2)  # Even if each edge is listed both ways.
        return
    table = framed(first_rows)
    one, other = end_columns(table)
    lines = ["" if is_comment(line) else line for line in text.split("\n")]
    rows = split_rows(lines, table.delimiter)
    begins, ends = table.body[0].line if table.body else 0, itemgetter(one, other)
    _check_distinct(ends(c) for line, c in rows if line >= begins and len(c) > max(one, other))


def _check_distinct(edges: Iterable[Sequence[str]]) -> None:
    """Refuse too many different edges.

    One number stands for each edge, whichever way it points. That of a self-loop is 0.
    """
    keys = np.fromiter((hash(one) ^ hash(other) for one, other in edges), np.int64)
    network.check_size(int(np.count_nonzero(np.diff(np.sort(np.append(keys, 0))))))
