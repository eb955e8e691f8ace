"""An adjacency list: on each line a vertex, perhaps a colon, and its neighbours."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lackwalk.graphs.formats.listing import Edge, Listing, check_counts
from lackwalk.plumbing.tables.rows import Row, read_rows

# NetworkX begins its file with the command that wrote it, and the time.
SIGNATURE = re.compile(r"#[^\n]*+\n# GMT ")


def read(text: str) -> Listing:
    listing, has_colon = Listing("an adjacency list", []), has_colons(rows := read_rows(text))
    if any(cells[-1].endswith("}") for _, cells in rows):
        raise ValueError("it is NetworkX's multiline adjacency list: save it with write_adjlist")
    for line, cells in rows:
        vertex, *others = re.findall(r"[^\s,;:]+", " ".join(cells)) if has_colon else cells
        listing.vertices.setdefault(vertex, line)
        listing.edges += [Edge(vertex, other, line) for other in others if other]
        check_counts(len(listing.vertices), len(listing.edges))
    return listing


def has_colons(rows: Sequence[Row]) -> bool:
    """Return whether a colon follows the first word of every line."""
    return all(re.match(r"[^\s,;:]+ ?:(\s|$)", " ".join(cells[:2])) for _, cells in rows)
