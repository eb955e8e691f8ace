"""Matrix Market: ``%%MatrixMarket``, a line of sizes, then an entry on each line, from 1."""

from __future__ import annotations

import io
import re

from lackwalk.graphs.formats.listing import (
    Listing,
    check_counts,
    numbered_lines,
    of_matrix,
    whole_numbers,
)
from lackwalk.plumbing.tables.columns import Column

SIGNATURE = re.compile(r"%%?MatrixMarket", re.I)


def read(text: str) -> Listing:
    from scipy.io import mmread

    (first, banner), *rest = numbered_lines(text)
    (at, sizes), *entries = [(n, s.split()) for n, s in rest if s[0] != "%"] or [(first, [])]
    is_listed = "coordinate" in banner.lower()
    rows, columns, *stated = whole_numbers(at, sizes, 3 if is_listed else 2)
    check_counts(
        rows + columns * (rows != columns), stated[0] if is_listed else rows * columns // 4
    )
    # SciPy would stop at the first character that it does not know, and take 3/4 for 3.
    words = [word for _, own in entries for word in own]
    column = Column("", words, [line for line, own in entries for _ in own])
    values = iter(column.all_numbers().tolist() if words else ())
    lines = (" ".join(f"{next(values):.17g}" for _ in own) for _, own in entries)
    clean = ["%%" + " ".join(banner.lstrip("%").split()), " ".join(sizes), *lines, ""]
    listing = of_matrix(mmread(io.StringIO("\n".join(clean))), first_label=1)
    listing.format = "a Matrix Market file"
    return listing
