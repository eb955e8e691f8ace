"""Pajek: ``*Vertices N`` and their names, then ``*Edges`` or the directed ``*Arcs``, from 1.

After ``*Edgeslist`` or ``*Arcslist``, a line has a vertex and all its neighbours. NetworkX's reader
would merge vertices of the same name, and drop those that have none.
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

SIGNATURE = re.compile(r"(?:%[^\n]*+\n\s*+)*+\*(network|vertices)\b", re.I)
_NAME = re.compile(r'\d+\s+(?:"([^"]*)"|(\S+))')


def read(text: str) -> Listing:
    listing, section, size = Listing("a Pajek network", []), "", 0
    for line, content in numbered_lines(text):
        words = content.split()
        if content[0] == "*":
            if (section := words[0].lower()) == "*vertices":
                (size,) = whole_numbers(line, words[1:], 1)
                check_counts(size, 0)
        elif content[0] == "%":
            continue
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
