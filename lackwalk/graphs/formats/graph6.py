"""graph6 and sparse6: a whole graph as one word of the characters from ``?`` to ``~``."""

from __future__ import annotations

import re

from lackwalk.graphs.formats.attributes import from_networkx
from lackwalk.graphs.formats.listing import Listing, check_counts

SIGNATURE = re.compile(r"(>>graph6<<|>>sparse6<<|:)?[?-{}~]++(\n[:?-{}~]++)*+\s*+\Z")


def read(text: str) -> Listing:
    import networkx

    word, *others = text.split()
    if others:
        raise ValueError("it has one word on each line: several graphs in graph6, or no edges")
    if ":" in word:
        size, _ = networkx.readwrite.graph6.data_to_n(
            [ord(c) - 63 for c in word.partition(":")[2][:8]]
        )
        check_counts(size, len(word) // 2)
        return from_networkx("sparse6", networkx.from_sparse6_bytes(word.encode()))
    check_counts(0, len(word) // 2)
    return from_networkx("graph6", networkx.from_graph6_bytes(word.encode()))
