"""Chooses which of the edges' further columns, or attributes, holds their weights."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lackwalk.graphs.formats.listing import Listing, as_cell
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.tables.columns import Column

_IDENTIFIER = re.compile(r"(.*[ _.]|su|edge)?(id|key|index)|unnamed: ?\d+", re.I)


class EdgeWeights(NamedTuple):
    """What a file gives as weights.

    Attributes:
        values: One for each listed edge, with NaN where there is no number.
        source: The column that gave them, in words, if the format has columns.
        unused: The other columns, in words.
        refusal: Why the graph cannot be walked by its weights. It can still be walked without.
    """

    values: np.ndarray
    source: str = ""
    unused: Sequence[str] = ()
    refusal: str = ""
    are_stated: bool = False


def edge_weights(listing: Listing, wanted: str | None, is_meant: bool = False) -> EdgeWeights:
    """Return the weights in the column ``wanted``, or else in the one that could hold them."""
    stated = _stated(listing) if wanted is None else [_named(listing, wanted)]
    numeric = [c for c in listing.columns if c.has_numbers and not _is_identifier(c)]
    stated = stated or numeric * is_meant
    candidates, given = stated or numeric, [edge.weight for edge in listing.edges]
    unused = [_in_words(listing, each) for each in listing.columns if [each] != stated]
    are_stated = bool(stated) or any(weight is not None for weight in given)
    missing = EdgeWeights(
        np.full(len(given), np.nan), "", unused, listing.weight_refusal, are_stated
    )
    if len(candidates) > 1:
        names = " or ".join(map(_name, candidates))
        return missing._replace(refusal=f"{names} could be the weight: give --weight-column")
    if not candidates and not any(isinstance(weight, str) for weight in given):
        return missing._replace(values=np.array([np.nan if w is None else w for w in given]) + 0.0)
    lines = [edge.line for edge in listing.edges]
    column = candidates[0] if candidates else Column("", [*map(as_cell, given)], lines, 0, " ")
    missing = missing._replace(source=_in_words(listing, column) if stated else "")
    try:
        return missing._replace(values=column.all_numbers(may_be_empty=True))
    except ValueError as error:
        return missing._replace(refusal=str(error))


def _is_identifier(column: Column) -> bool:
    return bool(_IDENTIFIER.fullmatch(column.title)) if column.title else column.place == 0


def _stated(listing: Listing) -> list[Column]:
    """Return the columns that the file says are weights, by the first rule that finds any."""
    columns = listing.columns
    return (
        [column for column in columns if column.title.lower() == "weight"]
        or [column for column in columns if "weight" in column.title.lower()]
        # GML and D3 have their own word for it.
        or [column for column in columns if listing.has_attributes and column.title == "value"]
        or [
            column
            for column in columns
            if not column.title and column.place == listing.weight_place
        ]
    )


def _named(listing: Listing, wanted: str) -> Column:
    for matches in (
        lambda column: column.title == wanted,
        lambda column: column.title.lower() == wanted.strip().lower(),
        lambda column: not listing.has_attributes and str(column.place + 1) == wanted.strip(),
    ):
        if len(found := [*filter(matches, listing.columns)]) == 1:
            return found[0]
    names = ", ".join(map(_name, listing.columns))
    known = f"its edges have {names}" if names else "its edges have no further columns"
    raise InputError(
        "weight_column", f"the file has no one column called {reprlib.repr(wanted)}; {known}"
    )


def _name(column: Column) -> str:
    """Return what ``--weight-column`` calls a column: its title, or else its number from 1."""
    return repr(column.title[:60])[1:-1] if column.title else str(column.place + 1)


def _in_words(listing: Listing, column: Column) -> str:
    return f"attribute {reprlib.repr(column.title)}" if listing.has_attributes else str(column)
