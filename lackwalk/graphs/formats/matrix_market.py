"""Matrix Market: ``%%MatrixMarket``, a line of sizes, then an entry on each line, from 1.

A square matrix is an adjacency matrix. The rows and the columns of any other are two
sets of vertices.
"""

from __future__ import annotations

import io
import re

from lackwalk.graphs.formats.listing import (
    Edge,
    Listing,
    check_counts,
    numbered_lines,
    whole_numbers,
)
from lackwalk.graphs.listed_weights import without_rounding

SIGNATURE = re.compile(r"%%?MatrixMarket", re.I)
TWO_SIDES = "The rows are the vertices r1, r2, ..., and the columns c1, c2, ..."


def read(text: str) -> Listing:
    from scipy import io as files
    from scipy import sparse

    banner, *rest = numbered_lines(text)
    (at, sizes), *entries = [entry for entry in rest if entry[1][0] != "%"] or [(banner[0], "")]
    listed = "coordinate" in banner[1].lower()
    rows, columns, *stated = whole_numbers(at, sizes.split(), 3 if listed else 2)
    check_counts(rows + columns * (rows != columns), stated[0] if listed else rows * columns // 4)
    # SciPy's reader is in C++, and must meet nothing but numbers.
    if bad := [line for line, entry in entries if re.search(r"[^-+.eE0-9\s]", entry)]:
        raise ValueError(f"line {bad[0]}: expected only numbers")
    clean = [
        "%%" + " ".join(banner[1].lstrip("%").split()),
        " ".join(sizes.split()),
        *(" ".join(entry.split()) for _, entry in entries),
        "",
    ]
    matrix = sparse.coo_array(files.mmread(io.StringIO("\n".join(clean))))
    square, lines = rows == columns, [line for line, _ in entries] if listed else []
    one, other = (int, int) if square else ("r{}".format, "c{}".format)
    found = zip(
        matrix.row.tolist(),
        matrix.col.tolist(),
        without_rounding(matrix.data).tolist(),
        strict=True,
    )
    edges = [
        Edge(one(row + 1), other(column + 1), lines[at] if at < len(lines) else 0, value, square)
        for at, (row, column, value) in enumerate(found)
        if value
    ]
    vertices = [*map(one, range(1, rows + 1)), *map(other, range(1, columns + 1))]
    notes = [] if square else [TWO_SIDES]
    return Listing(
        "a Matrix Market file", edges, dict.fromkeys(vertices, 0), notes=notes, is_matrix=square
    )
