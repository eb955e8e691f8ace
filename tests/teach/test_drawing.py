from pathlib import Path

import networkx
import numpy as np
import pytest
from qiskit.quantum_info import Operator, Statevector

from lackwalk import GraphSearch, Search, Walk
from lackwalk.graphs import Complete, Torus
from lackwalk.problems.arcs import BLOCKS
from lackwalk.teach import block_circuit
from lackwalk.teach.drawing import drawn_ops
from lackwalk.teach.snippets import snippet
from lackwalk.teach.subjects import subject_of
from lackwalk.validate import check_block
from tests.support import commands

WALKS = [
    Walk(Search(3, 2, [2]), encoding="edge"),
    Walk(Search(3, 5, [2], [1, 4], 0.5, 2, "stationary"), ancillas=2),
    Walk(Search(3, 2, [2], l2=0.3), encoding="pair"),
    Walk(Search(7, 2, [2]), encoding="reduced"),
    Walk(GraphSearch(Torus(3, 4), [5]), ancillas=2),
    Walk(GraphSearch(Complete(3), [1], [0, 1, 2])),
    Walk(GraphSearch(networkx.bull_graph(), [1]), ancillas=3),
]
each_walk = pytest.mark.parametrize(
    "walk", WALKS, ids=lambda w: f"{w.search.name} {w.encoding.name}"
)


def is_right(circuit, walk, block):
    return check_block(circuit, walk.search, block, encoding=walk.encoding.name)


@pytest.mark.parametrize("block", [*BLOCKS, "paired_x", "paired_y"])
def test_what_is_drawn_is_the_block(block):
    walk = Walk(Search(16, 3, [5]), ancillas=1)
    assert Operator(block_circuit(walk, block)) == Operator(walk.block(block))


@each_walk
def test_the_textbook_gates_do_the_same_job(walk):
    for block in ("start", "step"):
        circuit = block_circuit(walk, block, logical=True)
        assert is_right(circuit, walk, block)
        assert not {"rccx", "s", "sdg"} & set(circuit.count_ops())


@pytest.mark.parametrize("walk", WALKS[:4], ids=lambda walk: walk.encoding.name)
def test_a_snippet_of_plain_qiskit_builds_its_block(walk):
    for block in ("prepare", *BLOCKS[:4]):
        names = {}
        exec(code := snippet(walk, drawn_ops(walk, walk.block(block))), names)
        assert "lackwalk" not in code
        if block == "prepare":
            assert Statevector(names["qc"]) == Statevector(walk.block("prepare"))
        else:
            assert is_right(names["qc"], walk, block)


@pytest.mark.parametrize("encoding", ["edge", "pair"])
@pytest.mark.parametrize("logical", [False, True])
def test_prepare_makes_the_coins_state_at_each_vertex(encoding, logical):
    walk = Walk(Search(3, 2, [2], l1=0.5, l2=2), encoding=encoding)
    prepare = block_circuit(walk, "prepare", logical=logical)
    for side, first_arc, weights in ((0, 3, [1, 1, 0.5]), (1, 13, [1, 1, 1, 2])):
        vertex_one = side | 1 << walk.encoding.indices[side].qubits[0]
        state = Statevector.from_int(vertex_one, 2**walk.num_qubits).evolve(prepare)
        arcs = (walk.encoding.embedding.T @ state.data)[first_arc:][: len(weights)]
        np.testing.assert_allclose(arcs, np.sqrt(np.divide(weights, sum(weights))), atol=1e-12)


def test_one_controlled_ry_stands_for_the_compiled_three_gates(cli):
    line = "draw --n1 4 --n2 4 --marked-x 1 --block start"
    assert cli(line).out.count("Ry(0.67967)") == 1  # 2 atan sqrt(0.5 / 4)
    assert "Ry(0.67967)" not in cli(f"{line} --compiled").out
    assert "Ry(-1.9106)" in cli("draw --n1 3 --n2 2 --marked-x 2 --block prepare").out


@pytest.mark.parametrize("marks", ["--marked-x 1", "--marked-y 1"])
def test_the_coins_halves_are_labelled_x_then_y(cli, marks):
    drawn = cli(f"draw --n1 4 --n2 2 {marks} --block coin")
    assert drawn.out.index("X: reflect") < drawn.out.index("Y: reflect")
    assert "explain uses edge" in drawn.err


@pytest.mark.parametrize(
    ("ending", "magic"), [("svg", b"<?xml"), ("PNG", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_pictures(cli, ending, magic):
    assert cli(f"draw --block coin -o coin.{ending}").code == 0
    assert Path(f"coin.{ending}").read_bytes().startswith(magic)


def test_a_long_search_is_one_box(cli):
    assert (
        "(paired_y, paired_x) x 1,164,674"
        in cli(f"draw --n1 {2**40} --n2 {2**40} --marked-x 1 --block search").out
    )


def test_an_ascii_terminal_gets_an_ascii_drawing():
    drawn = commands.finish(commands.start("draw --block coin", PYTHONIOENCODING="ascii"))
    assert drawn.code == 0 and "unprepare" in drawn.out and "\\u" not in drawn.out


def test_a_subclass_of_a_search_has_its_lesson():
    class Mine(GraphSearch):
        pass

    assert subject_of(Mine("cycle:4", [1])).search.counts == (1,)
