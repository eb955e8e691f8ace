"""Finds trees of a chip's couplers, along which a cycle's Fourier shift needs no SWAP."""

from __future__ import annotations

from collections.abc import Sequence

import networkx
from qiskit.transpiler import Target

from lackwalk.circuits.construction import CouplerTree
from lackwalk.circuits.walk import Walk


def walks_along_trees(walk: Walk, steps: int, target: Target) -> list[Walk]:
    """Return the same walk on the shallowest trees, or none if its shift cannot follow one.

    Only a tree's shape matters here. Placement later moves it to the best qubits of that shape.
    """
    star, coupling = walk.star_qubits(steps), target.build_coupling_map()
    if len(star) < 4 or coupling is None:
        return []
    chip = networkx.Graph(list(coupling.get_edges()))
    trees: list[CouplerTree] = []
    for has_leaf in (True, False):
        grown = filter(None, (_grown(chip, root, star, has_leaf) for root in sorted(chip)))
        tree = min(grown, key=_total_depth, default=None)
        if tree is not None and all(tree.parents != other.parents for other in trees):
            trees.append(tree)
    return [Walk.encoded(walk.encoding, tree=tree) for tree in trees]


def _grown(
    chip: networkx.Graph, root: int, star: Sequence[int], has_leaf: bool
) -> CouplerTree | None:
    """Grow a tree breadth first. With ``has_leaf``, bit 1 gets no child, which saves a gate."""
    coin, lowest, *others = star
    holder, frontier = {root: coin}, [root]
    parents: dict[int, int] = {}
    for place in frontier:
        for neighbour in sorted(chip[place], key=lambda each: (chip.degree(each), each)):
            if neighbour not in holder and len(parents) < len(others):
                qubit = holder[neighbour] = others[len(parents)]
                parents[qubit] = holder[place]
                if not (has_leaf and qubit == others[0]):
                    frontier.append(neighbour)
    # The inverse transform begins with the lowest bit, so that goes beside the next that has room.
    places = sorted(holder, key=holder.__getitem__)
    free = [each for place in places for each in sorted(chip[place]) if each not in holder]
    if len(parents) < len(others) or not free:
        return None
    holder[free[0]] = lowest
    return CouplerTree(parents, sorted(holder, key=holder.__getitem__))


def _total_depth(tree: CouplerTree) -> int:
    depths: dict[int, int] = {}
    for qubit, parent in tree.parents.items():
        depths[qubit] = 1 + depths.get(parent, 0)
    return sum(depths.values())
