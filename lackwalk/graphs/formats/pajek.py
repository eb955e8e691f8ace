"""Pajek: ``*Vertices N`` and their names, then ``*Edges`` or the directed ``*Arcs``, from 1.

After ``*Edgeslist`` or ``*Arcslist``, a line has a vertex and all its neighbours, and after
``*Matrix`` a row of the adjacency matrix. NetworkX's reader would merge vertices of the same name,
and drop those that have none.
"""

from __future__ import annotations

import re

from lackwalk.graphs.formats.listing import (
    Listing,
    check_counts,
    numbered_edge,
    numbered_lines,
    whole_numbers,
)
from lackwalk.plumbing.tables import is_number, real_number

# Comments and a title of up to three lines may come first.
SIGNATURE = re.compile(
    r"(?:%[^\n]*+\n\s*+)*+(?:[^*\n][^\n]*+\n\s*+){0,3}\*(network\b|vertices[ \t]+\d)", re.I
)
_NAME = re.compile(r'\d+\s+(?:"([^"]*)"|(\S+))')


def read(text: str) -> Listing:
    listing, section, size = Listing("a Pajek network", []), "", 0
    for line, content in numbered_lines(text):
        words = content.split()
        if content[0] == "*":
            if (section := words[0].lower()) == "*vertices":
                (size,) = whole_numbers(line, words[1:], 1)
                check_counts(size, 0)
            row = 0
        elif content[0] == "%":
            continue
        elif not section:
            listing.set_aside.append(f"line {line} (a title)")
        elif section == "*matrix":
            if len(words) != size or not all(map(is_number, words)):
                raise ValueError(f"line {line}: a row of this matrix has {size} numbers")
            row += 1
            cells = ([str(row), str(at), w] for at, w in enumerate(words, 1) if real_number(w))
            listing.edges += [numbered_edge(line, cell, size, directed=True) for cell in cells]
        elif section == "*vertices":
            if name := _NAME.match(content):
                listing.names[whole_numbers(line, words, 1)[0]] = name[1] or name[2] or ""
        elif section in ("*edges", "*arcs"):
            listing.edges.append(numbered_edge(line, words, size, section == "*arcs"))
        elif section in ("*edgeslist", "*arcslist"):
            pairs = ([words[0], other] for other in words[1:])
            listing.edges += [numbered_edge(line, p, size, section == "*arcslist") for p in pairs]
        else:
            raise ValueError(f"line {line}: Pajek's {section[:20]!r} is not read; save it as edges")
    listing.vertices = dict.fromkeys(range(1, size + 1), 0)
    return listing
