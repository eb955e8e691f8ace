"""Files of graphs and of loop weights. Their contents say which format they are in."""

from __future__ import annotations

import json
import re
import reprlib
import warnings
from collections.abc import Hashable, Sequence
from typing import Any

from lackwalk.graphs.base import Graph
from lackwalk.graphs.converting import from_networkx
from lackwalk.graphs.edge_list import read_edge_list
from lackwalk.graphs.network import MAX_EDGES, WEIGHTS_IGNORED, Network, check_size
from lackwalk.plumbing import files
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.tables import Row, read_table, real_number

MAX_FILE_BYTES = 64 * 2**20


def read_graph(path: files.PathLike) -> Graph:
    """A graph from GraphML, GML, node-link JSON, or an edge list as text or CSV.

    The vertices are numbered in the sorted order of their labels, so that every format gives the
    same graph. Labels that are all whole numbers become integers.
    """
    text = files.as_text("graph", path, files.read_bytes("graph", path, MAX_FILE_BYTES)).strip()
    try:
        if (parsed := _parse_with_networkx(text)) is not None:
            graph = from_networkx(parsed)
            labels = [graph.label(vertex) for vertex in range(graph.num_vertices)]
            return _in_order(labels, graph.edges().tolist(), graph.notes)
        check_size(text.count("\n") // 2 - MAX_EDGES // 100)  # Even if listed both ways.
        edges, weighted = read_edge_list(text)
    except InputError:
        raise
    except Exception as error:  # NetworkX passes on whatever its parsers raise.
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)[:200]
        raise InputError("graph", f"cannot read {path}: {cause}") from None
    place = {label: at for at, label in enumerate(dict.fromkeys(end for e in edges for end in e))}
    pairs = [(place[one], place[other]) for one, other in edges]
    return _in_order(list(place), pairs, [WEIGHTS_IGNORED] * weighted)


def read_weights(path: files.PathLike) -> dict[str, float] | list[float]:
    """Loop weights, as JSON or as a table: a label and a weight on each line, or just weights."""
    text = files.as_text("weights", path, files.read_bytes("weights", path, MAX_FILE_BYTES)).strip()
    try:
        if text.startswith(("{", "[")):
            return json.loads(text)
        return _weights_table(read_table(text))
    except (ValueError, RecursionError) as error:
        raise InputError("weights", f"cannot read {path}: {error}") from None


def _weights_table(rows: Sequence[Row]) -> dict[str, float] | list[float]:
    """Only a row that names the weights is a header, so that no damaged row passes for one."""
    titled = [
        (place, column)
        for place, row in enumerate(rows[:5])
        for column, cell in enumerate(row.cells)
        if re.fullmatch(r"(self[ _-]?)?(loop[ _-]?)?(weights?|values?|loops?)", cell, re.I)
        or (column and cell in ("l", "w"))
    ]
    if not rows or (titled and titled[-1][0] == len(rows) - 1):
        raise ValueError("it holds no weights")
    header, column = titled[-1] if titled else (-1, min(1, len(rows[0].cells) - 1))
    width, weights = len(rows[max(0, header)].cells), {}
    for number, (line, cells) in enumerate(rows[header + 1 :]):
        if not min(width, 2) <= len(cells) <= (width if titled else min(width, 2)):
            raise ValueError(f"line {line}: expected {'a label and ' * (width > 1)}a weight")
        label = cells[not column] if width > 1 else str(number)
        if label in weights:
            raise ValueError(f"line {line} repeats the vertex {reprlib.repr(label)}")
        try:
            weights[label] = real_number(cell := "".join(cells[column : column + 1]))
        except ValueError:
            hint = "; in a header, call the column weight" * (not titled and not number)
            raise ValueError(f"line {line}: {reprlib.repr(cell)} is no number{hint}") from None
    return weights if width > 1 else list(weights.values())


def _parse_with_networkx(text: str) -> Any:
    """None for what can only be an edge list."""
    is_gml = re.search(r"^\s*graph\s*\[", text, re.M)
    is_xml = re.match(r"<(\?xml|graphml|!)", text)
    if not (is_gml or is_xml or text.startswith("{")):
        return None
    import networkx

    if text.startswith("{"):
        data = json.loads(text)
        key = "links" if "links" in data else "edges"
        graph = networkx.node_link_graph({**data, "multigraph": True}, edges=key)
        if 0 < len(data["nodes"]) < len(graph):  # NetworkX adds them in silence, at the end.
            raise ValueError(f"an edge ends at {reprlib.repr([*graph][-1])}, which is no node")
        return graph
    if is_xml:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of attributes, which are not used.
            return networkx.parse_graphml(re.sub(r"^<\?xml.*?\?>", "", text))
    # Its GML reader takes ASCII only, and an edge that is listed twice only in a multigraph.
    escaped = text.encode("ascii", "xmlcharrefreplace").decode()
    escaped = re.sub(r"\bmultigraph\s+\d", "", escaped)
    escaped = re.sub(r"(?m)^\s*graph\s*\[", "graph [ multigraph 1", escaped, count=1)
    graph = networkx.parse_gml(escaped, label="id")
    labels = dict(graph.nodes(data="label"))
    usable = None not in labels.values() and len(set(labels.values())) == len(labels)
    return networkx.relabel_nodes(graph, labels) if usable else graph


def _in_order(labels: Sequence[Hashable], edges: Any, notes: Sequence[str]) -> Network:
    keys: list[Any] = list(labels)
    if all(re.fullmatch(r"-?(0|[1-9]\d{0,17})(\.0+)?", str(label)) for label in labels):
        keys = [int(str(label).partition(".")[0]) for label in labels]
    order = sorted(set(keys), key=lambda key: (0, key) if type(key) is int else (1, str(key)))
    number = {key: place for place, key in enumerate(order)}
    return Network(order, [(number[keys[one]], number[keys[other]]) for one, other in edges], notes)
