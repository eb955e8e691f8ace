"""graph6 and sparse6: a whole graph as one word of the characters from ``?`` to ``~``."""

from __future__ import annotations

import re

from lackwalk.graphs.formats.listing import Edge, Listing, check_counts

SIGNATURE = re.compile(r"(>>graph6<<|>>sparse6<<|:)?[?-{}~]++(\n[:?-{}~]++)*+\s*+\Z")


def read(text: str) -> Listing:
    import networkx

    word, *others = text.split()
    if others:
        raise ValueError("it has one word on each line: several graphs in graph6, or no edges")
    format, digits = "sparse6" if ":" in word else "graph6", word.partition(":")[2][:8] or "?"
    size, _ = networkx.readwrite.graph6.data_to_n([ord(digit) - 63 for digit in digits])
    check_counts(size, len(word) // 2)
    graph = getattr(networkx, f"from_{format}_bytes")(word.encode())
    return Listing(
        format, [Edge(u, v, directed=False) for u, v in graph.edges()], dict.fromkeys(graph, 0)
    )
