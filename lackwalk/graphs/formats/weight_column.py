"""Chooses which of the edges' further columns, or attributes, holds their weights."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from lackwalk.graphs.formats.listing import Listing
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


def edge_weights(listing: Listing, wanted: str | None) -> EdgeWeights:
    """Return the weights in the column called ``wanted``, or by default in the one that has any."""
    candidates = _candidates(listing) if wanted is None else [_named(listing, wanted)]
    missing = np.full(len(listing.edges), np.nan)
    unused = [_in_words(listing, each) for each in listing.columns if [each] != candidates]
    are_stated = wanted is not None or any(
        re.search(r"weight|^$" + "|^value$" * listing.has_attributes, each.title, re.I)
        for each in candidates
    )
    if len(candidates) > 1:
        names = " or ".join(_name(each) for each in candidates[:8])
        refusal = f"{names} could be the weight: give --weight-column (weight_column=)"
        return EdgeWeights(missing, "", unused, refusal, are_stated)
    given = [edge.weight for edge in listing.edges]
    are_stated = are_stated or any(weight is not None for weight in given)
    if not candidates and not any(isinstance(weight, str) for weight in given):
        return EdgeWeights(np.array(given, float), "", unused, listing.weight_refusal, are_stated)
    lines = [edge.line for edge in listing.edges]
    column = candidates[0] if candidates else Column("", [*map(as_cell, given)], lines, 0, " ")
    source = _in_words(listing, column) if candidates else ""
    try:
        return EdgeWeights(column.numbers(), source, unused, "", are_stated)
    except ValueError as error:
        return EdgeWeights(missing, source, unused, str(error), are_stated)


def attribute_columns(
    attributes: Sequence[Mapping[str, Any]], lines: Sequence[int] | None = None
) -> list[Column]:
    """Make a column of each attribute that any edge has."""
    names = dict.fromkeys(name for each in attributes for name in each)
    if len(names) * len(attributes) > 50 * sum(map(len, attributes)) + 10**6:
        raise ValueError(f"its edges have {len(names):,} different attributes")
    lines = lines or [0] * len(attributes)
    return [
        Column(str(name), [as_cell(each.get(name)) for each in attributes], lines) for name in names
    ]


def as_cell(value: Any) -> str:
    """Return a value as a table would hold it."""
    return "" if value is None else str(value).strip()


def _candidates(listing: Listing) -> list[Column]:
    """Return the columns that could be the weights, by the first rule that finds any."""
    columns = listing.columns
    numeric = [c for c in columns if c.has_numbers and not _IDENTIFIER.fullmatch(c.title)]
    return (
        [column for column in columns if column.title.lower() == "weight"]
        or [column for column in columns if "weight" in column.title.lower()]
        # GML and D3 have their own word for it.
        or [column for column in columns if listing.has_attributes and column.title == "value"]
        or (numeric if any(column.title for column in columns) else numeric[:1])
    )


def _named(listing: Listing, wanted: str) -> Column:
    for matches in (
        lambda column: column.title == wanted,
        lambda column: column.title.lower() == wanted.strip().lower(),
        lambda column: not column.title and _name(column) == wanted.strip(),
    ):
        if len(found := [*filter(matches, listing.columns)]) == 1:
            return found[0]
    names = ", ".join(map(_name, listing.columns[:20]))
    known = f"its edges have {names}" if names else "its edges have no further columns"
    raise InputError(
        "weight_column", f"the file has no one column called {reprlib.repr(wanted)}; {known}"
    )


def _name(column: Column) -> str:
    """Return what ``--weight-column`` calls a column: its title, or else its number from 1."""
    return reprlib.repr(column.title)[1:-1] if column.title else str(column.place + 1)


def _in_words(listing: Listing, column: Column) -> str:
    return f"attribute {reprlib.repr(column.title)}" if listing.has_attributes else str(column)
