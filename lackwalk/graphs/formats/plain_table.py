"""A table has no signature, so it is read only if every line fits one reading.

A reading in which fractions name vertices loses to any other.
Readings that give no self-loop, one-way edge or stray vertex come before those that do. Then a
reading that uses every cell comes before one that drops columns. If the readings that are left give
different graphs, the user has to choose.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence

from lackwalk.graphs.formats import adjacency_list, adjacency_matrix, edge_list, unread
from lackwalk.graphs.formats.listing import Listing
from lackwalk.graphs.formats.table_text import GraphText, graph_text
from lackwalk.graphs.formats.weight_column import attribute_columns
from lackwalk.plumbing.display import counted
from lackwalk.plumbing.tables.columns import is_fraction, is_number
from lackwalk.plumbing.tables.frame import Table, are_numbered, is_counting, with_header
from lackwalk.plumbing.tables.rows import Row, Rows


def _counted(rows: Rows) -> Listing:
    counts = 2 if [len(cells) for _, cells in rows[:2]] == [1, 1] else 1
    above = [f"line {row.line} (the counts)" for row in rows[:counts]]
    return edge_list.from_table(Table(rows[counts:], rows.delimiter, above=above))


def _numbered(rows: Rows) -> Listing:
    return edge_list.from_table(_without_titles(rows), (1, 2))


READINGS: dict[str, Callable[[Rows], Listing]] = {
    "edge-list": lambda rows: edge_list.from_table(edge_list.framed(rows)),
    "headed-edge-list": lambda rows: edge_list.from_table(with_header(rows, 0)),
    "counted-edge-list": _counted,
    "numbered-edge-list": _numbered,
    "adjacency-matrix": adjacency_matrix.from_rows,
    "adjacency-list": adjacency_list.from_rows,
}


def read(text: str, format: str | None = None, directed: bool = False) -> Listing:
    """Read a plain table.

    A ``format`` is obeyed even where the table looks like another.
    """
    table = graph_text(text)
    if not table.rows:
        return Listing("a table", [])
    if "#" in text:
        unread.check_error_cells(table.rows + table.doubtful)
    listing = READINGS[format](table.rows) if format else _only_reading(table, directed)
    if table.arrows:
        listing.edges = [e._replace(directed=table.arrows.get(e.line)) for e in listing.edges]
    if any(table.attributes.values()):
        lines = [edge.line for edge in listing.edges]
        listing.columns += attribute_columns([table.attributes.get(at, {}) for at in lines], lines)
        listing.has_attributes = True
    if doubtful := table.doubtful:
        listing.notes.append(
            f"Set aside: {counted(len(doubtful), 'comment')} could be an edge, first on line "
            f"{doubtful[0].line}. Put quotes around a name that begins with #."
        )
    comments = table.comments.values()
    listing.called_directed = any(re.match(r"\W*+directed graph", c, re.I) for c in comments)
    return listing


def _only_reading(table: GraphText, directed: bool) -> Listing:
    unread.check_table(table)
    found, failures = {}, []
    for name in _shapes(table.rows):
        try:
            listing = READINGS[name](table.rows)
            if "edge" in name:
                unread.check_one_block(table.rows, listing)
            found[name] = listing
        except ValueError as error:
            failures.append(error)
    sensible = {name: each for name, each in found.items() if not _has_fractions_as_ends(each)}
    if failures and not sensible:
        raise failures[0]
    found = sensible or found
    if _has_equal_entries_both_ways(found.get("adjacency-matrix")) and "edge-list" in found:
        edges = found["edge-list"]
        edges.notes.append("If it is a symmetric matrix, give --graph-format adjacency-matrix.")
        if not (_is_clean(edges) and _has_no_repeats(edges)) or _has_a_zero_weight(edges):
            found = {"adjacency-matrix": found["adjacency-matrix"]}
    found = _likeliest(table.rows, found, directed) if len(found) > 1 else found
    if len(found) > 1 and len({_edges(listing, directed) for listing in found.values()}) > 1:
        ways = " or ".join(f"{name} ({len(_edges(each)):,} edges)" for name, each in found.items())
        raise ValueError(f"it can be read as {ways}; say which with --graph-format")
    listing = next(iter(found.values()))
    ends = [str(end) for edge in listing.edges[:1] for end in edge[:2]]
    if len(listing.edges) > 2 and not any(map(is_number, ends)) and _begins_apart(listing):
        listing.notes.append(
            f"Line {table.rows[0].line} was read as an edge that meets no other. If it is a "
            "header, call the columns source and target, or give --graph-format headed-edge-list."
        )
    if "edge-list" in found:
        _doubt_first_edge(table.rows, listing)
    return listing


def _has_fractions_as_ends(listing: Listing) -> bool:
    ends = {str(end) for edge in listing.edges[:1000] for end in edge[:2]}
    return not listing.is_matrix and any(map(is_fraction, ends))


def _has_equal_entries_both_ways(matrix: Listing | None) -> bool:
    """Such a square may be a Hamiltonian, whose diagonal is no fault."""
    entries = {edge[:2]: edge.weight for edge in matrix.edges} if matrix else {}
    return bool(entries) and all(entries.get(at[::-1]) == entry for at, entry in entries.items())


def _has_a_zero_weight(listing: Listing) -> bool:
    cells = [cell for column in listing.columns for cell in column.cells if is_number(cell)]
    return any(not re.match(r"[^eE]*[1-9]", cell) for cell in cells)


def _likeliest(rows: Rows, found: dict[str, Listing], directed: bool) -> dict[str, Listing]:
    if directed:  # Self-loops and one-way edges then tell nothing.
        found = {name: each for name, each in found.items() if not _has_lone(each)} or found
        square = adjacency_matrix.find_square(rows)
        if "adjacency-matrix" in found and square and square.header:
            if sum(map(edge_list.is_usual_title, square.header.cells)) > 1 or (
                edge_list.names_the_ends(rows, rows.index(square.header))
                and not adjacency_matrix.has_default_names(square)
            ):
                del found["adjacency-matrix"]
            else:
                matrix = found["adjacency-matrix"]
                matrix.notes.append("If it is a list of edges, give --graph-format edge-list.")
                return {"adjacency-matrix": matrix}
        return {name: each for name, each in found.items() if len(each.columns) <= 1} or found
    clean = {name: listing for name, listing in found.items() if _is_clean(listing)}
    if not clean:
        return dict([*found.items()][:1])
    for is_better in (lambda listing: len(listing.columns) <= 1, _has_no_repeats):
        clean = {name: each for name, each in clean.items() if is_better(each)} or clean
    if "edge-list" in clean and not _is_connected(clean.get("numbered-edge-list")):
        clean.pop("numbered-edge-list", None)
    return clean


def _doubt_first_edge(rows: Rows, listing: Listing) -> None:
    """Mention, or refuse, a first edge ``0,1,2``, which is also the header that pandas writes."""
    edges = listing.edges
    top = next((cells for line, cells in rows if edges and line == edges[0].line), [])
    has_header = any("header" in role for role in listing.set_aside)
    if len(top) < 3 or len(edges) < 3 or has_header or not is_counting(top):
        return
    doubt = f"line {edges[0].line} could be an edge, or a header that counts the columns"
    advice = "--graph-format edge-list or headed-edge-list"
    repeats = any({edge.one, edge.other} == {"0", "1"} for edge in edges[1:])
    has_fractions = any(all(map(is_fraction, c.cells[1:])) for c in listing.columns)
    if rows.delimiter != " " and (repeats or has_fractions):
        raise ValueError(f"{doubt}; say which with {advice}")
    listing.notes.append(f"It was read as an edge, but {doubt}. To choose, give {advice}.")


def _shapes(rows: Rows) -> list[str]:
    """Return the readings whose outline the table has. The first stands if none is clean."""
    widths = {len(cells) for _, cells in rows}
    square = adjacency_matrix.find_square(rows)
    if adjacency_matrix.is_binary(rows) or (square and _is_surely_a_matrix(square)):
        return ["adjacency-matrix"]
    if _names_rows_and_columns_alike(rows):  # Even if it is damaged, it is no list of edges.
        return ["adjacency-matrix"]
    names = ["adjacency-matrix"] if square else []
    if adjacency_list.has_colons(rows):
        return ["adjacency-list"]
    if widths != {2} and adjacency_list.fits(rows):
        names.append("adjacency-list")
        if max(widths) > 3:
            return names
    if _begins_with_counts(rows):
        names.append("counted-edge-list")
    try:
        table = edge_list.framed(rows)
    except ValueError:
        return ["edge-list", *names]
    if table.titles and not is_counting(table.titles):
        return ["edge-list", *names]
    body = [cells for _, cells in table.body]
    if len(body) > 1 and min(map(len, body)) > 2 and are_numbered(table.body):
        ones, others = ({_kind(cells[at]) for cells in body} for at in (1, 2))
        if ones == others == {"name"}:
            return ["numbered-edge-list", *names]
        if ones == others == {"whole"}:
            return ["edge-list", "numbered-edge-list", *names]
    return ["edge-list", *names]


def _is_surely_a_matrix(square: adjacency_matrix.Square) -> bool:
    """Return whether a square cannot pass for a short list of edges with further columns."""
    header = square.header.cells if square.header else []
    if edge_list.title_words(" ".join(header[-len(square.body) :])) >= {"source", "target"}:
        return False
    firsts = [cell for _, cells in square.body for cell in cells[:2]]
    if square.row_names and header[-len(square.body) :] == square.row_names:
        return not is_counting(header[1:]) or len(square.body) > 4
    if adjacency_matrix.shared_names(square.row_names, header[-len(square.body) :]):
        return True
    is_damaged = any(_kind(cell) == "name" for _, cells in square.body for cell in cells if cell)
    symmetric = len(square.body) > 2 and adjacency_matrix.is_symmetric(square.body)
    is_large = len(square.body) > 4 and not header
    has_fractions = any(map(is_fraction, firsts)) and not header
    return is_damaged or is_large or has_fractions or symmetric


def _names_rows_and_columns_alike(rows: Rows) -> bool:
    """Return whether several words of the first row begin later rows, which hold only numbers."""
    words = {cell for cell in rows[0].cells if not is_number(cell)}
    named = [cells for _, cells in rows[1:] if cells[0] in words]
    has_numbers = all(is_number(cell) for cells in named for cell in cells[1:3] if cell)
    return len({cells[0] for cells in named}) > 2 and has_numbers


def _kind(cell: str) -> str:
    return "name" if not is_number(cell) else "fraction" if is_fraction(cell) else "whole"


def _without_titles(rows: Rows) -> Table:
    """Return a table with no header, even if its first row could be taken for one."""
    table = edge_list.framed(rows)
    return table if not table.titles else Table(rows, rows.delimiter)


def _begins_with_counts(rows: Sequence[Row]) -> bool:
    """Return whether the number of vertices, that of the edges, or both come first."""
    above = 2 if [len(cells) for _, cells in rows[:2]] == [1, 1] else 1
    counts, edges = [cell for row in rows[:above] for cell in row.cells], str(len(rows) - above)
    if len(rows) <= above or counts[1:] not in ([], [edges], [counts[0], edges]):
        return False
    ends = {cell for row in rows[above:] for cell in row.cells[:2]}
    numbers = [int(end) for end in ends if end.isdecimal() and len(end) < 19]
    highest = max(numbers) + (0 in numbers) if len(numbers) == len(ends) else None
    return counts[0] in (str(len(ends)), str(highest)) or counts == [edges]


def _edges(listing: Listing, directed: bool = False) -> frozenset[object]:
    ends = ((str(edge.one), str(edge.other)) for edge in listing.edges)
    return frozenset(ends if directed else map(frozenset, ends))


def _is_clean(listing: Listing) -> bool:
    arcs = {edge[:2] for edge in listing.edges if edge.directed}
    if any(edge.one == edge.other for edge in listing.edges) or _begins_apart(listing):
        return False
    return not _has_lone(listing) and all(arc[::-1] in arcs for arc in arcs)


def _has_lone(listing: Listing) -> bool:
    return not {end for edge in listing.edges for end in edge[:2]} >= set(listing.vertices)


def _has_no_repeats(listing: Listing) -> bool:
    is_table_of_edges = listing.format == "an edge list"
    return (
        not is_table_of_edges or not listing.columns or len(_edges(listing)) == len(listing.edges)
    )


def _is_connected(listing: Listing | None) -> bool:
    if listing is None:
        return False
    import networkx

    return networkx.is_connected(networkx.Graph([e[:2] for e in listing.edges]))


def _begins_apart(listing: Listing) -> bool:
    """Return whether the first line was read as an edge that meets no other."""
    if listing.set_aside or listing.vertices or len(listing.edges) < 2:
        return False
    degrees = Counter(end for edge in listing.edges for end in edge[:2])
    return all(degrees[end] == 1 for end in listing.edges[0][:2])
