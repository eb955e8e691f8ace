"""Pajek: ``*Vertices N`` and their names, then ``*Edges`` or the directed ``*Arcs``, from 1.

After ``*Edgeslist`` or ``*Arcslist``, a line has a vertex and all its neighbours, and after
``*Matrix`` a row of the adjacency matrix. NetworkX's reader would merge vertices of the same name,
and drop those that have none. An edge with no weight has the weight 1. A project may also hold
partitions and vectors, which are set aside.
"""

from __future__ import annotations

import re

from lackwalk.graphs.formats.listing import (
    Edge,
    Listing,
    check_counts,
    numbered_edge,
    numbered_lines,
    whole_numbers,
)
from lackwalk.plumbing.tables.columns import is_number

# Comments and a title of up to three lines may come first.
SIGNATURE = re.compile(
    r"(?:%[^\n]*+\n\s*+)*+(?:[^*\n][^\n]*+\n\s*+){0,3}"
    r"\*((network|partition|vector|permutation|cluster|hierarchy)\b|vertices[ \t]+\d)",
    re.I,
)
_NAME = re.compile(r'\d+\s+(?:"([^"]*)"|(\S+))')
_OTHER_OBJECTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read(text: str) -> Listing:
    listing, section, size = Listing("a Pajek network", [], is_multigraph=True), "", 0
    for line, content in _lines_of_the_network(text, listing.set_aside):
        words = content.split()
        if content[0] == "*":
            if (section := words[0].lower()) == "*vertices":
                (size,) = whole_numbers(line, words[1:], 1)
                check_counts(size, 0)
            row = 0
        elif not section:
            listing.set_aside.append(f"line {line} (a title)")
        elif section == "*matrix":
            if len(words) != size or not all(map(is_number, words)):
                raise ValueError(f"line {line}: a row of this matrix has {size} numbers")
            row += 1
            entries = [(at, w) for at, w in enumerate(words, 1) if re.match(r"[^eE]*[1-9]", w)]
            listing.edges += [_edge(line, [str(row), str(at), w], size, True) for at, w in entries]
        elif section == "*vertices":
            if name := _NAME.match(content):
                listing.names[whole_numbers(line, words, 1)[0]] = name[1] or name[2] or ""
        elif section in ("*edges", "*arcs"):
            listing.edges.append(_edge(line, words, size, section == "*arcs"))
        elif section in ("*edgeslist", "*arcslist"):
            pairs = ([words[0], other] for other in words[1:])
            listing.edges += [_edge(line, pair, size, section == "*arcslist") for pair in pairs]
        else:
            raise ValueError(f"line {line}: Pajek's {section[:20]!r} is not read; save it as edges")
    listing.vertices = dict.fromkeys(range(1, size + 1), 0)
    return listing


def _edge(line: int, words: list[str], size: int, directed: bool) -> Edge:
    edge = numbered_edge(line, words, size, directed)
    # Pairs such as "c Blue" say how to draw the edge, and may follow its ends directly.
    has_weight = edge.weight is not None and not (edge.weight.isalpha() and words[3:])
    return edge if has_weight else edge._replace(weight=1)


def _lines_of_the_network(text: str, set_aside: list[str]) -> list[tuple[int, str]]:
    """Return the lines of the one network. A project of several networks is refused."""
    kept, networks, relations, in_network = [], 0, set(), True
    for line, content in numbered_lines(text):
        word = content.split()[0].lower()
        if word in _OTHER_OBJECTS:
            in_network = False
            set_aside.append(f"the {word[1:]} from line {line}")
        in_network = in_network or word == "*network"
        if not in_network or word[0] == "%":
            continue
        networks += word == "*vertices"
        if relation := re.match(r"\*[a-z]+\s*:\s*(\d+)", content, re.I):
            relations.add(relation[1])
        elif word == "*matrix":
            relations.add(f"line {line}")
        kept.append((line, content))
    for count, what in ((networks, "networks"), (len(relations), "relations")):
        if count > 1:
            number = {2: "two", 3: "three"}.get(count, count)
            raise ValueError(f"it holds {number} {what}; save the one that you want by itself")
    return kept
